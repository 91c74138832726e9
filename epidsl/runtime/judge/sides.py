"""The sides of the corners that an answer lies on, found from the gradients a hair away from it.

A reverse sweep takes one side of each `abs`, `min` or `max`, where the optimum's own slope is a blend of both.
"""

from typing import NamedTuple

import numpy as np

from ..problems.evaluator import Evaluator, Point

Array = np.ndarray
_HAIR = 1e-6  # of each unknown's size
_JUMP = 1e-3  # of the slopes: a smaller change over a hair is only curvature
_FIRST, _MOST = 16, 2048  # points


class Sides(NamedTuple):
    """Each row of `slopes` is a way in which the objective's gradient jumps. It is `blends` of those at the `points`.

    The last point is the answer.
    """

    slopes: Array
    blends: Array
    points: Array


def around(evaluator: Evaluator, point: Point, rows: Array) -> Sides | None:
    """Tries twice as many points until they show no new jump. None if one of the binding `rows` has a corner too."""
    random, weights = np.random.default_rng(0), np.zeros(len(point.excess))
    weights[rows] = random.uniform(1, 2, len(rows))

    def slopes(at: Point) -> Array:
        limits = evaluator.gradient(at, 0.0, weights) if len(rows) else np.zeros(len(at.x))
        return np.nan_to_num(np.array([evaluator.gradient(at), limits]) * evaluator.scale, posinf=0.0, neginf=0.0)

    centre, points, jumps, rank = slopes(point), list[Array](), list[Array](), -1
    while True:
        for _ in range(len(points) or _FIRST):
            move = _HAIR * evaluator.scale * random.standard_normal(len(point.x))
            if not (near := evaluator.at(np.clip(point.x + move, evaluator.low, evaluator.high))).run:
                return None
            points.append(near.x)
            jumps.append(slopes(near) - centre)
        of_objective, of_limits = np.moveaxis(np.array(jumps), 1, 0)
        if np.abs(of_limits).max() > _JUMP * np.abs(centre[1]).max():
            return None
        blends, sizes, ways = np.linalg.svd(of_objective, full_matrices=False)
        kept = sizes > _JUMP * max(sizes[0], np.abs(centre[0]).max(), abs(point.value) / len(point.x))
        if kept.sum() == rank or len(points) >= _MOST:
            blends = (blends[:, kept] / sizes[kept]).T
            return Sides(ways[kept], np.column_stack([blends, -blends.sum(axis=1)]), np.array([*points, point.x]))
        rank = kept.sum()
