"""The frontiers of all the problems and policies of a sweep, compared."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import permutations

import numpy as np

from ...common.output import Json
from ...diagnostics import Diagnostic, RunError
from .frontier import Frontier
from .rows import Row, case_name, succeeded


class Tradeoff:
    """`points` has, by case, the two costs and the number of each instance that succeeded.

    `joint` is the frontier of all the problems together or, with none, of the simulations. The `leader` has most of it.
    """

    def __init__(self, rows: Iterable[Row], costs: tuple[str, str]) -> None:
        found: dict[str, list[list[float]]] = defaultdict(list)
        self.costs, simulated = costs, set()
        for row in filter(succeeded, rows):
            point = [*(row["costs"][name] for name in costs), row["instance"]]
            if np.isfinite(point).all():
                found[case_name(row)].append(point)
                if not row["problem"]:
                    simulated.add(case_name(row))
        if not found:
            raise RunError(Diagnostic("E505", "there is no frontier: no instance succeeded", None, "See the rows."))
        self.points = {name: np.array(points) for name, points in found.items()}
        self.frontiers = {name: self._frontier(points) for name, points in self.points.items()}
        solved = [name for name in found if name not in simulated] or list(found)
        self.joint = self._frontier(np.concatenate([self.points[name] for name in solved]))
        self.leader = max(solved, key=lambda name: np.isin(self.joint.instances, self.points[name][:, 2]).sum())

    def _frontier(self, points: np.ndarray) -> Frontier:
        return Frontier(points[:, :2], self.costs, points[:, 2].astype(int).tolist())

    def gain(self, of: str, over: str) -> dict[str, list[float]] | None:
        """The least and the most of each part of `Frontier.gain`, if the two overlap."""
        found = self.frontiers[of].gain(self.frontiers[over])
        return {key: [own.min(), own.max()] for key, own in found.items()} if len(found["at"]) else None

    def efficiency(self, name: str) -> list[float] | None:
        """The least and the most over a case's own frontier, if the costs allow a ratio."""
        points = [point for point in self.frontiers[name].points if (point > 0).all()]
        if not points or (self.joint.points < 0).any():
            return None
        ratios = list(map(self.joint.efficiency, points))
        return [min(ratios), max(ratios)]

    def to_dict(self) -> Json:
        cases = {
            name: {"points": own.points, "instances": own.instances, "efficiency": self.efficiency(name)}
            for name, own in self.frontiers.items()
        }
        pairs = permutations(self.frontiers, 2)
        gains = [{"of": of, "over": over} | gain for of, over in pairs if (gain := self.gain(of, over))]
        joint = {"points": self.joint.points, "instances": self.joint.instances}
        return {"costs": self.costs, **joint, "cases": cases, "gains": gains}
