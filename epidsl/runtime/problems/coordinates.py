"""The coordinates that a search moves in: each unknown over its typical size, or a power of that."""

import numpy as np

from .task import Task

Array = np.ndarray


def exponents(task: Task) -> Array:
    """For each unknown that can reach 0, the lowest power between 0 and 1 that it is raised to, or else 1."""
    unknowns = task.unknowns
    found = np.ones(len(unknowns.start))
    for name, index in unknowns.index.items():
        for formula, letters in (task.package.adjustable[name].exponents or ()) if name in task.problem.raised else ():
            values = task.scenario.constants.evaluate(formula, letters)
            found[index] = np.minimum(found[index], values[values > 0].min(initial=1.0))
    return np.where((unknowns.low >= 0) & (unknowns.low < 1e-3 * unknowns.scale), found, 1.0)


class Coordinates:
    """`u ^ 0.39` has an infinite slope at 0, but the model is smooth in `y = u ^ 0.39`, so the search uses `y`.

    The chain rule back to `y` is 0 times infinity at 0 itself. So `y` stops short of 0, and `exact` closes the gap.
    """

    def __init__(self, task: Task, roots: bool = True) -> None:
        self._unknowns = task.unknowns
        self._powers = exponents(task) if roots else np.ones(len(task.unknowns.start))
        self.rooted = bool((self._powers < 1).any())
        floor = np.where(self._powers < 1, np.maximum(1e-10, 1e-100**self._powers), -np.inf)
        self.low = np.maximum((self._unknowns.low / self._unknowns.scale) ** self._powers, floor)
        self.high = np.maximum((self._unknowns.high / self._unknowns.scale) ** self._powers, self.low)

    def of(self, z: Array) -> Array:
        return np.clip((z / self._unknowns.scale) ** self._powers, self.low, self.high)

    def unknowns(self, y: Array) -> tuple[Array, Array]:
        """The unknowns, and their derivatives with respect to `y`."""
        scale = self._unknowns.scale
        if not self.rooted:
            return y * scale, scale
        ratio = scale * y ** (1 / self._powers - 1)
        return ratio * y, ratio / self._powers

    def exact(self, y: Array) -> Array:
        """The unknowns, with those at a bound exactly on it."""
        low, high = self._unknowns.low, self._unknowns.high
        return np.where(y <= self.low, low, np.where(y >= self.high, high, np.clip(self.unknowns(y)[0], low, high)))
