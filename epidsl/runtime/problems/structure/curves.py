"""The smooth convex functions of one argument, from which a program in epigraph form takes all its curvature."""

from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

Array = np.ndarray


class Curve(NamedTuple):
    """Each variable in `columns` lies above the function of the matching one of `rows`.

    The function is `exp(s)`, `-log(s)` or `s ^ power`, which is negated if it is a root.
    """

    function: str
    power: float
    rows: Array
    columns: Array

    @property
    def falls(self) -> bool:
        """Such a function needs a positive argument."""
        return self.function == "log" or (self.function == "^" and self.power < 1)

    @property
    def even(self) -> bool:
        return self.function == "^" and self.power > 0 and self.power % 2 == 0

    @property
    def sign(self) -> float:
        """What makes the function convex."""
        return -1.0 if self.function == "log" or (self.function == "^" and 0 < self.power < 1) else 1.0

    def value(self, s: Array) -> Array:
        if self.function == "exp":
            return np.exp(s)
        s = s if self.even else np.maximum(s, 0.0)
        return self.sign * (np.log(s) if self.function == "log" else s**self.power)

    def slope(self, s: Array) -> Array:
        if self.function == "exp":
            return np.exp(s)
        return self.sign * (1 / s if self.function == "log" else self.power * s ** (self.power - 1))

    def least(self, weight: Array, slope: Array) -> Array:
        """The least of `weight * value(s) - slope * s` over all `s`: the negative of the conjugate function."""
        if self.function == "exp":
            least = np.where(slope == 0, 0.0, slope - xlogy(slope, slope / weight))
        elif self.function == "log":
            least = np.where(weight == 0, 0.0, weight + xlogy(weight, np.abs(slope) / weight))
        else:
            pull = np.abs(slope) if self.even or self.falls else np.maximum(slope, 0.0)
            height = (pull / (weight * abs(self.power))) ** (self.power / (self.power - 1))
            idle = weight == 0 if self.falls else pull == 0
            least = np.where(idle, 0.0, self.sign * (1 - self.power) * weight * height)
        endless = (weight < 0) | (self.falls & (slope > 0)) | ((self.function == "exp") & (slope < 0))
        return np.where(endless, -np.inf, least)
