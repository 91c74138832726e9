"""The controls that are allowed at each decision, and a map onto them from any output of a network.

The output `y` is shortened until it lies inside the linear constraints, and then stands for `centre + basis @ y`, which
is clipped to the controls' ranges. The basis makes the region about as wide in every direction.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog

Array = np.ndarray


@dataclass(frozen=True)
class Region:
    centre: Array
    basis: Array
    walls: Array  # inside, `walls @ y` is at most 1
    low: Array
    high: Array

    def position(self, controls: Array) -> Array:
        """An output that gives these controls, or the last that are allowed on the way to them from the centre."""
        y = np.linalg.pinv(self.basis) @ (controls - self.centre)
        return y / (self.walls @ y).max(initial=1.0)


def stacked(regions: list[Region]) -> dict[str, Array]:
    """Each field with the decision as a first axis."""
    most = max(len(each.walls) for each in regions)
    arrays = {name: np.array([getattr(each, name) for each in regions]) for name in ("centre", "basis", "low", "high")}
    return arrays | {"walls": np.array([np.pad(each.walls, ((0, most - len(each.walls)), (0, 0))) for each in regions])}


def region(low: Array, high: Array, start: Array, scale: Array, rows: Array, limits: Array) -> Region | None:
    """Of the controls within their ranges for which `rows @ u <= limits`. None if there are none."""
    count, moves = len(start), np.abs(rows).max(axis=1, initial=0.0) > 0
    if (limits[~moves] < -1e-9).any():
        return None
    if not moves.any():
        return Region(start, np.diag(scale / 2), np.empty((0, count)), low, high)
    # From here on a point is `start + scale * x`, and the ranges are rows like any other.
    rows, limits = np.vstack([rows[moves], np.eye(count), -np.eye(count)]), np.concatenate([limits[moves], high, -low])
    rows, limits = rows[np.isfinite(limits)], limits[np.isfinite(limits)]
    rows, limits = rows * scale, limits - rows @ start
    norms = np.linalg.norm(rows, axis=1)
    rows, limits = rows / norms[:, None], limits / norms
    if (x := _inside(rows, limits)) is None:
        return None
    loose = limits - rows @ x > 1e-10
    free = null_space(rows[~loose]) if not loose.all() else np.eye(count)
    x, root = _centre(x, free, rows[loose], limits[loose])
    walls = rows[loose] @ root / (limits - rows @ x)[loose, None]
    return Region(start + scale * x, scale[:, None] * root, walls, low, high)


def _inside(rows: Array, limits: Array) -> Array | None:
    """A point at which every row that can have slack has some. The others hold as equations."""
    size, count = rows.shape
    matrix = np.hstack([rows, -limits[:, None], np.eye(size)])
    bounds = [(None, None)] * count + [(1, 1e7)] + [(0, 1)] * size
    found = linprog(np.r_[np.zeros(count + 1), -np.ones(size)], matrix, np.zeros(size), bounds=bounds)
    return found.x[:count] / found.x[count] if found.success else None


def _centre(x: Array, free: Array, rows: Array, limits: Array) -> tuple[Array, Array]:
    """The analytic centre, drawn towards 0 in case the region has no end, and the axes of the ellipsoid around it."""
    for _ in range(200):
        pulls = rows @ free / (limits - rows @ x)[:, None]
        hessian, gradient = pulls.T @ pulls + np.eye(free.shape[1]), pulls.sum(axis=0) + free.T @ x
        step = np.linalg.solve(hessian, gradient)
        if (decrement := np.sqrt(abs(gradient @ step))) < 1e-6:
            break
        x = x - free @ step / (1 + decrement)
    values, vectors = np.linalg.eigh(hessian)
    return x, free @ (vectors / np.sqrt(values)) @ vectors.T @ free.T
