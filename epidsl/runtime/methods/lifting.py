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
_STEEP = 2.0  # the slope in an inequality past which a variable is rescaled, to start well inside that as well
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


class Revision(NamedTuple):
    """What earlier programs have shown, by kink."""

    barred: dict[str, Array]  # for each run and element, whether it must not be lifted
    steepness: dict[str, Array]  # for each element, what its scale is divided by


class Slopes(NamedTuple):
    """The entries of a program's Jacobian, with the variable that each one's row is there to hold, or -1."""

    columns: Array
    values: Array
    equal: Array  # whether the row is an equation
    limits: Array  # whether it is an inequality
    lift: Array
    measure: Array


@dataclass
class Lifting:
    """The lifts of one program."""

    builder: Builder
    revision: Revision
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
        scales = np.where(scales > 0, scales, 1.0) / self.revision.steepness.get(kink.name, 1.0)
        kept = np.isfinite(values) & ~self.revision.barred.get(kink.name, np.False_)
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

    def revised(self, program: Program, unknowns: Array) -> Revision | None:
        """For the next program, or None if every lift of this one is exact, of use and well scaled."""
        if not self.rows:
            return None
        slopes, size = self._slopes(program, unknowns), len(program.start) + 1  # the last stands for no variable
        failed, steepest = self._failed(slopes, size), np.ones(size)
        limiting = slopes.limits & (slopes.lift != slopes.columns) & np.isfinite(slopes.values) & ~failed[slopes.lift]
        np.maximum.at(steepest, slopes.columns[limiting], np.abs(slopes.values[limiting]))
        steep = {lift.kink.name: steepest[lift.variables].max(axis=0) for lift in self.lifts}
        steepness = {name: own for name, own in steep.items() if own.max() > _STEEP} | self.revision.steepness
        if not failed.any() and len(steepness) == len(self.revision.steepness):
            return None
        return Revision({own.kink.name: (own.variables < 0) | failed[own.variables] for own in self.lifts}, steepness)

    def _slopes(self, program: Program, unknowns: Array) -> Slopes:
        """At the start, with every lift on its kink, and at a point near that."""
        exact = program.start.copy()
        for own in self.lifts:
            exact[own.variables[own.variables >= 0]] -= own.direction * _CLEAR
        both = [program.slopes(x) for x in (exact, self._probe(program, unknowns, exact))]
        values, rows, columns = map(np.concatenate, zip(*both, strict=True))
        values, rows, columns = values[values != 0], rows[values != 0], columns[values != 0]
        count = len(program.limits) + 1
        equal = np.append(False, np.isfinite(program.limits[:, 0]))[rows]
        lift, measure = (_by_row(tied, count)[rows] for tied in (self.sides, self.measures))
        return Slopes(columns, values, equal, ~equal & (rows > 0), lift, measure)

    def _failed(self, slopes: Slopes, size: int) -> Array:
        """The variables that nothing presses against their sides, or that something draws away from them.

        A slope of the wrong sign at any point fails an element at all of them, as it shows that the sign can change.
        """
        columns, values, equal, _, lifted, measure = slopes
        rising, falling = np.zeros((2, size), dtype=bool)  # whether something loses as a variable moves so
        direct, summed = (measure < 0) & (lifted != columns), (measure >= 0) & (measure != columns)
        rising[columns[direct & ((values > 0) | equal)]] = True
        falling[columns[direct & ((values < 0) | equal)]] = True
        for loses, opposite in ((rising, falling), (falling, rising)):
            loses[columns[summed & (((values > 0) & loses[measure]) | ((values < 0) & opposite[measure]))]] = True
        failed = np.zeros(size, dtype=bool)
        for lift in self.lifts:
            pressed, drawn = (rising, falling) if lift.direction > 0 else (falling, rising)
            failed[lift.variables] = drawn[lift.variables].any(axis=0) | ~pressed[lift.variables]
        failed[-1] = False
        failed[columns[failed[lifted] & (lifted != columns)]] = False  # an inner kink waits until the outer one is gone
        return failed

    def _probe(self, program: Program, unknowns: Array, exact: Array) -> Array:
        """A point near the start, where the measures have followed the lifts. It shows a slope that starts at 0."""
        x = exact + (program.start - exact) * _NUDGE / _CLEAR
        x[unknowns] = _nudged(x[unknowns], program.bounds[unknowns])
        residuals = program.constraints(x)
        for rows, variables in self.measures:
            x[variables] += residuals[rows - 1]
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
