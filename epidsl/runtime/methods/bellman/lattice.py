"""Lays a grid over a jump process, and solves its Bellman equation there.

Where no run can come back to a line of the grid that it has left, the lines are solved once, in turn. Otherwise sweeps
alternate with a sparse solution of all the equations, which is policy iteration.
"""

import itertools
import math

import numpy as np

from ....diagnostics import InputError
from ....limits import MAX_NUMBERS
from ...package import overrides
from ...policies.axes import axis
from ..libraries import quietly
from . import bellman
from .process import Process

Array = np.ndarray
# By the number of free counts, where one sweep is enough and where it is not:
_EXACT = {True: (2_000_000, 2048, 232), False: (2_000_000, 401, 41)}  # the longest axis that is exact by default
_COARSE = {True: (10_000, 1000, 100), False: (10_000, 300, 40)}  # the default number of points on a longer one
_FILL = 300  # numbers that a point takes in a sparse factorisation
_AT_ONCE, _ITERATIONS = 50_000, 60


def _order(steps: Array) -> tuple[tuple[int, ...], tuple[int, ...]] | None:
    """The axes from outermost to innermost, and their directions, so that each step leads to a line already solved."""
    count, found = steps.shape[1], []
    for axes, signs in itertools.product(
        itertools.permutations(range(count)), itertools.product((1, -1), repeat=count - 1)
    ):
        outer = [tuple(row) for row in steps[:, axes[:-1]] * signs]
        if max(outer) <= (0,) * (count - 1):
            rises = any(not any(row) and step > 0 for row, step in zip(outer, steps[:, axes[-1]], strict=True))
            found.append((rises, axes, signs))
    return min(found, key=lambda each: each[0])[1:] if found else None


def _neighbours(moves: Array) -> Array:
    """On a coarse grid: up and down each axis."""
    return np.kron(np.eye(moves.shape[1]), [[1], [-1]]).astype(np.int64)


class Lattice:
    """Settles the axes and the order of the sweep. A grid that is too large is refused before it is allocated."""

    def __init__(self, process: Process) -> None:
        self.process, task, moves = process, process.task, process.moves
        most, count, points = process.most(), len(process.free), task.problem.points
        self.exact = max(most) < (points or _EXACT[_order(moves) is not None][count - 1])
        self.steps = moves if self.exact else _neighbours(moves)
        taken = np.array([(moves @ step > 0).any() for step in self.steps])
        self.order = _order(self.steps[taken])
        longest = points or (math.inf if self.exact else _COARSE[self.order is not None][count - 1])
        lengths = [int(min(end + 1, longest)) for end in most]
        each = 1 + 2 * len(task.package.offsets(task.problem.unknowns)) + (0 if self.order else _FILL * (count - 1))
        if (needed := math.prod(lengths) * each) > MAX_NUMBERS:
            shape = " x ".join(f"{length:,}" for length in lengths)
            message = (
                f"a grid of {shape} points needs {needed * 8e-9:,.1f} GB, and the limit is {MAX_NUMBERS * 8e-9:g} GB"
            )
            remedy = f"Use a coarser one, as with `points {int((MAX_NUMBERS / each) ** (1 / count) / 2)}`."
            raise InputError.of(message, remedy, "E004", task.package.span(task.problem))
        one_way = [own.min() >= 0 or own.max() <= 0 for own in moves.T]
        self.axes = list(map(axis, map(int, most), lengths, one_way))
        self.along = self.order[0][-1] if self.order else count - 1
        in_line = ~np.delete(self.steps, self.along, axis=1).any(axis=1)
        self.single = self.order is not None and not (taken & in_line & (self.steps[:, self.along] > 0)).any()

    def solve(self) -> tuple[Array, Array, bool]:
        """The signed values, the choices, and whether they settled."""
        model, controls = self._model()
        grid, shape = self._grid(controls), tuple(map(len, self.axes))
        axes, signs = self.order or (tuple(range(len(shape))), (1,) * (len(shape) - 1))
        outer = [np.arange(shape[i])[::sign] * grid.strides[i] for i, sign in zip(axes, signs, strict=False)]
        firsts = np.ravel(sum(np.ix_(*outer))).astype(np.int64)
        for iteration in range(1 if self.order else _ITERATIONS):
            before, settled, batch = grid.values.copy() if iteration else None, True, 1 + _AT_ONCE // shape[self.along]
            for i in range(0, len(firsts), batch):
                self.process.task.progress(f"Bellman equation, sweep {iteration + 1}: {i / len(firsts):.0%}")
                previous = -2 if iteration else firsts[i - 1] if i else -1
                settled &= not bellman.sweep(model, controls, grid, firsts[i : i + batch], previous)
            if not self.order:
                _evaluate(grid)
                change = np.inf if before is None else np.abs(grid.values - before)
                if settled := not np.any(change > grid.tolerance * np.nanmax(np.abs(grid.values), initial=0.0)):
                    break
                if not self.process.task.time_left:
                    break
        return grid.values.reshape(shape), grid.choices.reshape(*shape, -1), settled

    def _model(self) -> tuple[bellman.Model, bellman.Controls]:
        process, task, package = self.process, self.process.task, self.process.task.package
        v, at, names = process.values(), package.at, task.problem.unknowns
        model = bellman.Model(
            v, package.addresses("hold", "rates", "tally", "step_jump", "total"), process.free + at.states,
            process.bound + at.states, np.ascontiguousarray(process.rule), process.flows + at.flows, process.moves,
            process.measures("integral").sources, process.weights(v), np.column_stack(process.measures("final")),
            task.objective, task.sign,
        )  # fmt: skip
        offsets = package.offsets(names)
        listed = [package.adjustable[name].choices for name in names for _ in package.offsets([name])]
        ends = zip(*(overrides.bounds(package, task.scenario.constants, name) for name in names), strict=True)
        low, high = (np.concatenate([np.ravel(end) for end in side]) for side in ends)
        options = np.array(list(itertools.product(*(own or [v[i]] for own, i in zip(listed, offsets, strict=True)))))
        high = np.where([bool(own) for own in listed], low, high)
        return model, bellman.Controls(offsets, options, low, high, v[offsets])

    def _grid(self, controls: bellman.Controls) -> bellman.Lattice:
        lengths = np.array(list(map(len, self.axes)))
        cells, neighbours = int(lengths.prod()), len(self.steps)
        return bellman.Lattice(
            np.array([np.resize(own, lengths.max()) for own in self.axes]), lengths, cells // np.cumprod(lengths),
            self.steps, bool(self.exact), float(self.process.people.sum() if self.process.closed else np.inf),
            self.along, bool(self.single), 1e-11 if self.exact else 1e-5, np.zeros(cells),
            np.tile(controls.best, (cells, 1)), np.zeros((0 if self.order else cells, neighbours + 1)),
            np.zeros(neighbours, dtype=np.int64), np.zeros(neighbours), np.zeros((len(lengths), 2)),
            np.zeros((5, lengths[self.along])),
        )  # fmt: skip


def _evaluate(grid: bellman.Lattice) -> None:
    """The values of the present choices, at all points at once. A point that nothing leaves keeps its value."""
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    rates, size = grid.equations[:, :-1], len(grid.values)
    (cells, slots), totals = np.nonzero(rates), rates.sum(axis=1)
    shares = rates[cells, slots] / totals[cells], (cells, cells + (grid.steps @ grid.strides)[slots])
    moving = np.flatnonzero(totals > 0)
    chain = sparse.csr_array(shares, (size, size))[moving]
    known = chain @ np.where(totals > 0, 0.0, np.nan_to_num(grid.values)) + grid.equations[moving, -1] / totals[moving]
    with quietly():  # the matrix may be singular
        grid.values[moving] = spsolve(sparse.csc_array(sparse.eye_array(len(moving)) - chain[:, moving]), known)
