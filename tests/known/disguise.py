"""What a case is, and the changes of units, ranges and first guesses that leave its answer as it was."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

UNIT_DECADES = 9  # units change by up to this power of ten, either way
RANGE_DECADES = 12  # a range widens by up to this one
GUESS_DECADES = 9  # and a first guess is wrong by up to this one
CONSTANT_DECADES = 6  # a larger constant would leave too few digits to tell a good answer from a poor one
TIME_UNITS = [1e-9, 1e-4, 1e4, 1e9]  # few, since each is another build of the spec


class Optimum(NamedTuple):
    objective: float
    size: float  # a natural size of the objective there, without any constant that was added


@dataclass(frozen=True)
class Case:
    spec: str
    problem: str
    params: dict
    optima: list[Optimum] = field(default_factory=list)  # every local one, best first
    status: str = "optimal"
    maximize: bool = False
    violation: Callable = lambda solution: 0.0  # of the constraints, as a share of their natural size
    table: str = ""  # the content of `data.csv`


class Family(NamedTuple):
    draw: Callable
    methods: tuple[str, ...]  # those that take it


class Disguise:
    """Draws a case's parameters. An unknown `x` has a unit, a range and a guess: `x_unit`, `x_low` and so on."""

    def __init__(self, random, plain, finite):
        self.random, self.plain, self.finite = random, plain, finite
        self.params = {}

    def happens(self, chance):
        """Whether to apply a part of the disguise. The number is drawn in any case."""
        return self.random.random() < chance and not self.plain

    def uniform(self, low, high, count=None):
        return self.random.uniform(low, high, count)

    def pick(self, options):
        return options[self.random.integers(len(options))]

    def power(self, low, high, chance, count=None):
        """With that chance, a number between two powers of ten. Otherwise 1."""
        return 10.0 ** (self.uniform(low, high, count) * self.happens(chance))

    def unit(self, name, count=None):
        self.params[name] = self.power(-UNIT_DECADES, UNIT_DECADES, 0.6, count)
        return self.params[name]

    def time_unit(self):
        unit = self.pick(TIME_UNITS)
        self.params["day"] = unit if self.happens(0.6) else 1.0
        return self.params["day"]

    def unknown(self, name, high, low=0.0, *, count=None, unit=None, widen=True, guess=None):
        """Declares an unknown, by its range in natural units. That widens away from 0, and towards it if positive."""
        drawn = self.unit(f"{name}_unit", count)
        unit = self.params[f"{name}_unit"] = drawn if unit is None else unit
        usual = self.uniform(max(low, 0.05 * min(high, 10)), min(high, 10), count)
        wider, endless = self.power(0, RANGE_DECADES, 0.6, count), self.happens(0.2) and not self.finite
        wrong, at_zero = self.power(-GUESS_DECADES, GUESS_DECADES, 0.4, count), self.happens(0.2)
        if widen:
            low = low / wider if low >= 0 else low * (math.inf if endless else wider)
            high = high * (math.inf if endless else wider)
        if guess is None:
            guess = usual * wrong * (not at_zero)
        for part, value in {"low": low, "high": high, "guess": np.clip(guess, low, high)}.items():
            self.params[f"{name}_{part}"] = value * unit

    def optimum(self, objective, size=None):
        """Rescales and shifts the objective, as `weight * (... + constant)`, and gives the optimum that results."""
        size = abs(objective) if size is None else size
        if "weight" not in self.params:
            self.unit("weight")
            large, cancels = self.power(0, CONSTANT_DECADES, 1) * self.pick([-1, 1]), self.happens(0.15)
            added = self.happens(0.2)
            self.params["constant"] = -objective if cancels else large * size * added
        weight = self.params["weight"]
        return Optimum(weight * (objective + self.params["constant"]), weight * size)

    def case(self, spec, problem, values, *optima, **more):
        return Case(spec, problem, self.params | values, list(optima), **more)

    def natural(self, solution, name):
        """What was found for a control, in natural units, by hold period."""
        return solution.controls[name] / self.params[f"{name}_unit"]


def declared(kind, name, index="", every=""):
    """The lines of a spec for an unknown. Its capital letter, or its name in capitals, is it in natural units."""
    unit, low, high, guess = (f"{name}_{part}{index}" for part in ("unit", "low", "high", "guess"))
    return f"""
param {unit} = 1, {low} = 0.1, {high} = 1, {guess} = 0.5
{kind} {name}{index} = {guess} in [{low}, {high}] {every and f"every {every}"}
let {name.upper()}{index} = {name}{index} / {unit}
"""


def problems(**lines):
    """The lines of a spec for problems, each given as its sense, its objective and any further lines."""
    return "param weight = 1, constant = 0\n" + "".join(
        f"problem {name} {{ {sense} weight * ({objective} + constant); {rest} }}\n"
        for name, (sense, objective, rest) in lines.items()
    )
