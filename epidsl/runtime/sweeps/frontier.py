"""The trade-off between two costs."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ...diagnostics import InputError
from ..package import overrides

Array = np.ndarray


class Frontier:
    """The points that no other beats in both of two costs, with straight lines between them. Less is better in both.

    Args:
        points: Pairs of costs. Those on the frontier are kept, as an array with a row for each, by rising first cost.
        costs: The two costs' names.
        instances: A number for each pair, by default its place. Those of the points that are kept are kept too.

    Raises:
        InputError: If the points are not pairs of finite numbers.
    """

    def __init__(
        self, points: ArrayLike, costs: Sequence[str] = ("x", "y"), instances: Sequence[int] | None = None
    ) -> None:
        given = overrides.numbers(points, "points")
        if given.ndim != 2 or given.shape[1] != 2 or not len(given) or not np.isfinite(given).all():
            raise InputError.of("a frontier needs pairs of finite numbers", "Give points such as [(1, 5), (2, 3)].")
        order = np.lexsort((given[:, 1], given[:, 0]))
        lowest = np.minimum.accumulate(given[order, 1])
        kept = order[np.r_[True, lowest[1:] < lowest[:-1]]]
        self.costs, self.points = tuple(costs), given[kept]
        self.instances: list[int] = (kept if instances is None else np.asarray(instances)[kept]).tolist()

    def gain(self, other: "Frontier") -> dict[str, Array]:
        """How much less of the second cost this frontier has than another, at equal values of the first.

        Args:
            other: The frontier to compare with.

        Returns:
            Three arrays. `at` holds the first cost at each corner of either, within the range that both cover. `gain`
            is the saving there, and `share` the saving over the other's cost.
        """
        own, theirs = self.points.T, other.points.T
        at = np.union1d(own[0], theirs[0])
        at = at[(at >= max(own[0, 0], theirs[0, 0])) & (at <= min(own[0, -1], theirs[0, -1]))]
        before = np.interp(at, *theirs)
        gain = before - np.interp(at, *own)
        with np.errstate(divide="ignore", invalid="ignore"):
            return {"at": at, "gain": gain, "share": gain / np.abs(before)}

    def efficiency(self, policy: object) -> float:
        """How near a policy comes to the frontier, which beyond its ends goes on parallel to the axes.

        Args:
            policy: A pair of costs, a run, a solution or a sweep's row.

        Returns:
            The product of the costs where the line from the origin to the policy meets the frontier, over the
            policy's. It is 1 on the frontier, and above 1 for a policy that beats it.

        Raises:
            InputError: If a cost of the policy is not above 0, or one of the frontier is below 0.
        """
        costs = policy.get("costs", policy) if isinstance(policy, Mapping) else getattr(policy, "costs", policy)
        if isinstance(costs, Mapping):
            costs = [costs.get(name) for name in self.costs]
        point = overrides.numbers(costs, "policy")
        if point.shape != (2,) or not (np.isfinite(point).all() and (point > 0).all() and (self.points >= 0).all()):
            message = "an efficiency ratio needs two costs above 0, and a frontier with none below 0"
            raise InputError.of(message, "Measure each cost from its least possible value.", "E402")
        x, y = (self.points / point).T
        if x[0] >= y[0] or x[-1] <= y[-1]:
            return float(x[0] if x[0] >= y[0] else y[-1]) ** 2
        return float(np.interp(0.0, x - y, x)) ** 2

    def __repr__(self) -> str:
        return f"<Frontier of {self.costs[0]} and {self.costs[1]}: {len(self.points)} points>"
