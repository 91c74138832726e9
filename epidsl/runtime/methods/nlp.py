"""A sparse nonlinear program whose functions are linear in the variables and in the outputs of some blocks.

    [objective; constraints] = A @ outputs(x) + B @ x + c

The structure of the Jacobian and the Hessian is worked out once, so each evaluation is one sweep and one product.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..package.sparse_derivatives import Block

Array = np.ndarray


@dataclass
class Builder:
    """Collects variables, blocks and rows. Row 0 is the objective. Indices come back in the shape asked for."""

    start: list[Array] = field(default_factory=list)
    bounds: list[Array] = field(default_factory=list)
    limits: list[Array] = field(default_factory=lambda: [np.array([[-np.inf, np.inf]])])
    blocks: list[tuple[Block, Array]] = field(default_factory=list)
    by_output: list[list[Array]] = field(default_factory=list)
    by_variable: list[list[Array]] = field(default_factory=list)
    constants: list[list[Array]] = field(default_factory=list)

    def variables(self, start: Array, low: ArrayLike = -np.inf, high: ArrayLike = np.inf) -> Array:
        first = sum(map(len, self.start))
        self.start.append(start.ravel())
        self.bounds.append(np.column_stack([np.broadcast_to(side, start.shape).ravel() for side in (low, high)]))
        return first + np.arange(start.size).reshape(start.shape)

    def block(self, block: Block, sources: Array) -> Array:
        """`sources` names the variable behind each input at each point, or -1. Returns the outputs' indices."""
        first = sum(b.points.output_scales.size for b, _ in self.blocks)
        self.blocks.append((block, sources))
        return first + np.arange(block.points.output_scales.size).reshape(block.points.output_scales.shape)

    def rows(self, shape: tuple[int, ...], low: ArrayLike = 0.0, high: ArrayLike = 0.0) -> Array:
        first = sum(map(len, self.limits))
        self.limits.append(np.column_stack([np.broadcast_to(side, shape).ravel() for side in (low, high)]))
        return first + np.arange(len(self.limits[-1])).reshape(shape)

    def add_outputs(self, rows: ArrayLike, outputs: Array, weights: ArrayLike = 1.0) -> None:
        self.by_output.append([x.ravel() for x in np.broadcast_arrays(weights, rows, outputs)])

    def add_variables(self, rows: ArrayLike, variables: Array, weights: ArrayLike = 1.0) -> None:
        self.by_variable.append([x.ravel() for x in np.broadcast_arrays(weights, rows, variables)])

    def add_constants(self, rows: ArrayLike, values: ArrayLike) -> None:
        self.constants.append([x.ravel() for x in np.broadcast_arrays(values, rows)])


class Entries(NamedTuple):
    """A sparse matrix, in which repeated entries add up. Importing SciPy's would take longer than a small solve."""

    values: Array
    rows: Array
    columns: Array

    def times(self, x: Array, height: int) -> Array:
        return np.bincount(self.rows, self.values * x[self.columns], height).astype(float, copy=False)

    def transposed(self) -> "Entries":
        return Entries(self.values, self.columns, self.rows)

    def of_columns(self, columns: Array) -> "Entries":
        """The matrix made of these columns, which may repeat."""
        order = np.argsort(self.columns, kind="stable")
        counts = np.bincount(self.columns, minlength=columns.max(initial=0) + 1)
        lengths = counts[columns]
        shifts = np.cumsum(counts)[columns] - np.cumsum(lengths)
        taken = order[np.repeat(shifts, lengths) + np.arange(lengths.sum())]
        return Entries(self.values[taken], self.rows[taken], np.repeat(np.arange(len(columns)), lengths))


def _matrix(triples: list[list[Array]], width: int) -> Entries:
    """With each entry once, so that weights which cancel do so exactly."""
    nothing = [np.empty(0), np.empty(0, np.int64), np.empty(0, np.int64)]
    values, rows, columns = map(np.concatenate, zip(nothing, *triples, strict=True))
    keys, slot = np.unique((rows * width + columns)[values != 0], return_inverse=True)
    return Entries(np.bincount(slot, values[values != 0], len(keys)), *np.divmod(keys, width))


class Program:
    """The methods are the callbacks that cyipopt expects."""

    def __init__(self, builder: Builder) -> None:
        self.blocks, self.start = builder.blocks, np.concatenate(builder.start)
        self.bounds, self.limits = np.concatenate(builder.bounds), np.concatenate(builder.limits)[1:]
        rows, size = len(self.limits) + 1, len(self.start)
        self._ends = np.cumsum([0, *(block.points.output_scales.size for block, _ in self.blocks)])
        self._outputs = _matrix(builder.by_output, self._ends[-1])
        self._variables = _matrix(builder.by_variable, size)
        self._constants = np.zeros(rows)
        for values, at in builder.constants:
            np.add.at(self._constants, at, values)
        self._plan_jacobian(size)
        self._plan_hessian(size)
        self._last: dict[str, tuple[Array, Array]] = {}

    def _plan_jacobian(self, size: int) -> None:
        outputs, variables = [], []
        for (block, sources), first in zip(self.blocks, self._ends, strict=False):
            rows, columns = block.pattern.jacobian
            outputs.append((first + np.arange(len(sources))[:, None] * len(block.points.outputs) + rows).ravel())
            variables.append(sources[:, columns].ravel())
        output, variable = np.concatenate(outputs), np.concatenate(variables)
        terms, fixed = self._outputs.of_columns(output), self._variables
        weight, row, entry = (part[variable[terms.columns] >= 0] for part in terms)
        keys = np.concatenate([row * size + variable[entry], fixed.rows * size + fixed.columns])
        keys, slot = np.unique(keys, return_inverse=True)
        self._mix = Entries(weight, slot[: len(entry)], entry)
        self._fixed = np.bincount(slot[len(entry) :], fixed.values, len(keys))
        self._in_objective = int(np.searchsorted(keys, size))
        self._rows, self._columns = np.divmod(keys, size)

    def _plan_hessian(self, size: int) -> None:
        sides = [[sources[:, side].ravel() for side in block.pattern.hessian] for block, sources in self.blocks]
        first, second = (np.concatenate(side) for side in zip(*sides, strict=True))
        self._lower = np.flatnonzero((first >= second) & (second >= 0))
        keys, self._hessian_slot = np.unique(first[self._lower] * size + second[self._lower], return_inverse=True)
        self._hessian_entries = np.divmod(keys, size)

    def _inputs(self, x: Array) -> list[Array]:
        padded = np.append(x, 0.0)
        return [padded[sources] for _, sources in self.blocks]

    def _once(self, what: str, x: Array) -> Array:
        """The values or the Jacobian of all rows. Ipopt asks for the objective's part and the rest separately."""
        if what not in self._last or not np.array_equal(self._last[what][0], x):
            pairs = zip(self.blocks, self._inputs(x), strict=True)
            local = np.concatenate([getattr(block, what)(y).ravel() for (block, _), y in pairs])
            if what == "values":
                rows = len(self._constants)
                result = self._outputs.times(local, rows) + self._variables.times(x, rows) + self._constants
            else:
                result = self._mix.times(local, len(self._fixed)) + self._fixed
            self._last[what] = (x.copy(), result)
        return self._last[what][1]

    def objective(self, x: Array) -> float:
        return self._once("values", x)[0]

    def constraints(self, x: Array) -> Array:
        return self._once("values", x)[1:]

    def gradient(self, x: Array) -> Array:
        count = self._in_objective
        return np.bincount(self._columns[:count], self._once("jacobian", x)[:count], len(x)).astype(float)

    def jacobianstructure(self) -> tuple[Array, Array]:
        return self._rows[self._in_objective :] - 1, self._columns[self._in_objective :]

    def jacobian(self, x: Array) -> Array:
        return self._once("jacobian", x)[self._in_objective :]

    def slopes(self, x: Array) -> Entries:
        """The Jacobian of all rows, of which the objective is the first."""
        return Entries(self._once("jacobian", x), self._rows, self._columns)

    def hessianstructure(self) -> tuple[Array, Array]:
        return self._hessian_entries

    def hessian(self, x: Array, multipliers: Array, factor: float) -> Array:
        weights = self._outputs.transposed().times(np.append(factor, multipliers), self._ends[-1])
        parts = zip(self.blocks, self._inputs(x), np.split(weights, self._ends[1:-1]), strict=True)
        local = np.concatenate([block.hessian(y, w.reshape(len(y), -1)).ravel() for (block, _), y, w in parts])
        return np.bincount(self._hessian_slot, local[self._lower], len(self._hessian_entries[0])).astype(float)
