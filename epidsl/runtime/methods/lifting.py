"""Kinks as smooth constraints: a variable for each `abs` and `max` that lies above its sides, or below for a `min`.

That is exact where the objective and every inequality can only gain as the variable comes closer to its sides. So a
program is first built with every kink lifted, and its slopes then show which must go back to what they were.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...common.format.description import Kink
from .blocks import Chain, Inputs, Outputs
from .nlp import Builder, Program

Array = np.ndarray
_NUDGE = 0.1  # of a variable's scale: far enough to leave a slope of 0, and near enough for the model to be defined
_CLEAR = 0.5  # of its scale, by which a variable starts off its sides. Close to them, interior-point steps are tiny.
_REMOTE = 1e12  # times a kink's scale. A side that lies so far off stands for no limit, and gets no row.


class Lift(NamedTuple):
    """One kink in one block. A *run* is a stretch of points at which it reads the very same inputs."""

    kink: Kink
    variables: Array  # for each run and element, or -1 where it is not lifted
    firsts: Array  # the first point of each run
    real: Array  # for each run, element and side, whether that needs a row
    inputs: Inputs
    sides: Outputs

    @property
    def direction(self) -> float:
        return _direction(self.kink)


class Tied(NamedTuple):
    """Rows, and the variable that each of them is there to hold."""

    rows: Array
    variables: Array


@dataclass
class Lifting:
    """The lifts of one program. `barred` has, by kink, the runs and elements that an earlier one has ruled out."""

    builder: Builder
    barred: dict[str, Array]
    lifts: list[Lift] = field(default_factory=list)
    sides: list[Tied] = field(default_factory=list)
    measures: list[Tied] = field(default_factory=list)  # the equations that give each measure its variable

    @property
    def rows(self) -> int:
        return sum(len(own.rows) for own in self.sides)

    def lift(self, kink: Kink, chain: Chain) -> Lift:
        """Adds the variables, which start at the kink's value, and are scaled by that and by how its sides move."""
        package, builder = chain.package, self.builder
        own, size = package.offsets([kink.name]), len(package.offsets([kink.name]))
        sides = np.hstack([package.offsets([side]).reshape(size, -1) for side in kink.sides])
        wired = chain.wired([Outputs(own), Outputs(sides.ravel())], order=0)
        read = np.isin(wired.block.points.inputs, package.offsets(kink.inputs))
        keys = np.hstack([wired.sources[:, read], wired.block.points.offsets[:, read]])
        opens = np.append(True, (keys[1:] != keys[:-1]).any(axis=1))
        start = np.concatenate(builder.start)
        here, near = (wired.values(x)[opens] for x in (start, _nudged(start, np.concatenate(builder.bounds))))
        values, operands = here[:, :size], here[:, size:].reshape(-1, *sides.shape)
        with np.errstate(invalid="ignore"):
            moves = (near - here)[:, size:].reshape(operands.shape) / _NUDGE
        scales = np.maximum(_largest(values, 0), _largest(moves, (0, 2)))
        scales[scales == 0] = 1.0
        kept = np.isfinite(values) & ~self.barred.get(kink.name, np.False_)
        variables = np.full(kept.shape, -1)
        variables[kept] = builder.variables((values / scales)[kept] + _direction(kink) * _CLEAR)
        sources = variables[np.cumsum(opens) - 1]
        inputs = Inputs(package.offsets([kink.given]), sources, np.where(sources < 0, np.nan, 0.0), scales)
        real = kept[:, :, None] & (np.abs(operands) < _REMOTE * scales[:, None])
        outputs = Outputs(sides.ravel(), np.repeat(scales, sides.shape[1]))
        self.lifts.append(Lift(kink, variables, np.flatnonzero(opens), real, inputs, outputs))
        return self.lifts[-1]

    def constrain(self, lift: Lift, sides: Array) -> None:
        """Adds the rows, given the indices of the outputs that are the sides at each point."""
        outputs = sides[lift.firsts].reshape(lift.real.shape)[lift.real]
        variables = np.broadcast_to(lift.variables[:, :, None], lift.real.shape)[lift.real]
        for sign in (1.0, -1.0) if lift.kink.kind == "abs" else (lift.direction,):
            rows = self.builder.rows(outputs.shape, -np.inf, 0.0)
            self.builder.add_outputs(rows, outputs, sign)
            self.builder.add_variables(rows, variables, -lift.direction)
            self.sides.append(Tied(rows, variables))

    def narrowed(self, program: Program, unknowns: Array) -> dict[str, Array] | None:
        """What to bar from the next program, or None if every lift of this one is exact and of use.

        A slope of the wrong sign at any point bars an element at all of them, as it shows that the sign can change.
        """
        if not self.rows:
            return None
        slopes = [program.slopes(x) for x in (program.start, self._probe(program, unknowns))]
        rows, columns, values = (
            np.concatenate([getattr(own, part) for own in slopes]) for part in ("row", "col", "data")
        )
        holds, measured = (_by_row(tied, len(program.limits) + 1)[rows] for tied in (self.sides, self.measures))
        equal = np.append(False, np.isfinite(program.limits[:, 0]))[rows] & (values != 0)
        rising, falling = np.zeros((2, len(program.start) + 1), dtype=bool)  # whether something loses by that
        plain = (measured < 0) & (holds != columns)
        rising[columns[plain & ((values > 0) | equal)]] = True
        falling[columns[plain & ((values < 0) | equal)]] = True
        summed = (measured >= 0) & (measured != columns)
        for loses, opposite in ((rising, falling), (falling, rising)):
            loses[columns[summed & (((values > 0) & loses[measured]) | ((values < 0) & opposite[measured]))]] = True
        failed = np.zeros_like(rising)
        for lift in self.lifts:
            pressed, drawn = (rising, falling) if lift.direction > 0 else (falling, rising)
            failed[lift.variables] = drawn[lift.variables].any(axis=0) | ~pressed[lift.variables]
        failed[-1] = False  # which stands for no variable
        if not failed.any():
            return None
        failed[columns[failed[holds] & (holds != columns) & (values != 0)]] = False  # judged once the outer one is gone
        return {lift.kink.name: (lift.variables < 0) | failed[lift.variables] for lift in self.lifts}

    def _probe(self, program: Program, unknowns: Array) -> Array:
        """A point near the start, with the lifts off their sides. It shows the slope of a square at 0, say."""
        x = program.start.copy()
        x[unknowns] = _nudged(x[unknowns], program.bounds[unknowns])
        for lift in self.lifts:
            x[lift.variables[lift.variables >= 0]] += lift.direction * _NUDGE
        for rows, variables in self.measures:
            x[variables] += program.constraints(x)[rows - 1] - program.constraints(program.start)[rows - 1]
        return x


def _direction(kink: Kink) -> float:
    """In which its variable is free to leave its sides."""
    return -1.0 if kink.kind == "min" else 1.0


def _by_row(tied: list[Tied], count: int) -> Array:
    """The variable that each row holds, or -1."""
    found = np.full(count, -1)
    for rows, variables in tied:
        found[rows] = variables
    return found


def _nudged(x: Array, bounds: Array) -> Array:
    """Each element moves by its own amount, so that differences move too, and at most halfway to its further bound."""
    below, above = x - bounds[:, 0], bounds[:, 1] - x
    moves = np.minimum(_NUDGE * np.random.default_rng(0).uniform(size=len(x)), np.maximum(below, above) / 2)
    return x + np.where(above >= below, moves, -moves)


def _largest(values: Array, axis: int | tuple[int, ...]) -> Array:
    return np.asarray(np.where(np.isfinite(values), np.abs(values), 0.0).max(axis=axis))
