"""Chains of kernels at many points: their sparsity, the colouring that compresses it, and their derivatives."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.memo import cached_property
from ...diagnostics import InputError
from ...limits import MAX_NUMBERS
from ..engines import points as engine
from ..engines.points import Colours, Points
from .package import Package

Array = np.ndarray
_SUFFIXES = ("", "_tangent", "_adjoint", "_second")
_NO_WEIGHTS = np.empty((0, 0))


@dataclass(frozen=True)
class Pattern:
    """The entries that can be nonzero, as pairs of output and input, or of two inputs, in the order they are filled."""

    colours: Colours
    jacobian: tuple[Array, Array]
    hessian: tuple[Array, Array]


class Derivatives(NamedTuple):
    jacobian: Array
    hessian: Array


class Block:
    """Maps `inputs` to `outputs`, both offsets into `v`. Only the first `active` inputs are differentiated.

    `order` is the highest derivative that will be asked for, so that no other kernel is compiled. Each call has
    its own arrays to work in, so threads can share a block. If it is `lifted`, an input can replace each kink.
    """

    def __init__(
        self, package: Package, v: Array, phases: list[str], inputs: Array, outputs: Array, count: int, order: int,
        active: int | None = None, lifted: bool = False,
    ) -> None:  # fmt: skip
        self.package, self.order = package, order
        self.kernels = [
            f"lifted_{own}" if lifted and f"lifted_{own}" in package.description.kernels else own for own in phases
        ]
        self.active = len(inputs) if active is None else active
        self._v = v.copy()
        wanted = _SUFFIXES[: (1, 2, 4)[order]]
        chain = np.zeros((len(phases), 4), dtype=np.int64)
        chain[:, : len(wanted)] = [package.addresses(*(name + suffix for suffix in wanted)) for name in self.kernels]
        self.points = Points(
            chain, inputs, np.zeros(len(inputs), np.bool_), np.zeros((count, len(inputs))),
            np.ones((count, len(inputs))), outputs, np.zeros(len(outputs), np.bool_), np.ones((count, len(outputs))),
            package.stretch(phases[0]).start,
        )  # fmt: skip

    def values(self, y: Array, v: Array | None = None) -> Array:
        """Works in `v`, if the caller wants to see what the kernels leave there."""
        out = np.empty((len(y), len(self.points.outputs)))
        engine.evaluate(self.points, y, self._v.copy() if v is None else v, out)
        return out

    def jacobian(self, y: Array) -> Array:
        return self._sweep(self.points, self.pattern.colours, 1.0, y, _NO_WEIGHTS, self._v).jacobian

    def hessian(self, y: Array, weights: Array) -> Array:
        return self._sweep(self.points, self.pattern.colours, 1.0, y, weights, self._v).hessian

    def _sweep(self, points: Points, colours: Colours, seed: float, y: Array, weights: Array, v: Array) -> Derivatives:
        work, slopes = np.zeros((4, len(v))), np.empty((2, len(points.inputs) + len(points.outputs)))
        work[0] = v
        jacobian = np.empty((len(y), len(colours.jacobian_rows)))
        hessian = np.empty((len(weights), len(colours.hessian_rows)))
        engine.differentiate(points, colours, seed, y, weights, work, slopes, jacobian, hessian)
        return Derivatives(jacobian, hessian)

    @cached_property
    def pattern(self) -> Pattern:
        """Which inputs and outputs are curved must be settled before this is read."""
        points = self.points
        arrays = (points.inputs, points.curved_inputs, points.outputs, points.curved_outputs)
        key = ("pattern", *self.kernels, self.order, self.active, *(array.tobytes() for array in arrays))
        return self.package.memo.get(key, lambda: _coloured(*self.traced()))

    def traced(self) -> Derivatives:
        """Per input, the outputs and the inputs whose derivatives a NaN in its tangent reaches.

        The kernels that compute values are left out, and each value is an arbitrary one between 0 and 1. Should that
        make a NaN of its own, the pattern only gains entries that are always 0.
        """
        count, outputs = self.active, len(self.points.outputs)
        points = self.points._replace(
            chain=self.points.chain * [0, 1, 1, 1], offsets=np.zeros_like(self.points.offsets[:1]),
            scales=np.ones_like(self.points.scales[:1]), output_scales=np.ones((1, outputs)),
        )  # fmt: skip
        every, inner = np.arange(count + 1), count if self.order > 1 else 0
        if 2 * count * (outputs + inner) > MAX_NUMBERS:
            message = f"tracing the derivatives of {count:,} states and unknowns needs over {MAX_NUMBERS:,} numbers"
            raise InputError.of(message, "Use fewer labels or, to solve, the method `reduced`.", "E004")
        colours = Colours(
            every, every[:-1].copy(), every * outputs, np.tile(np.arange(outputs), count), every * inner,
            np.tile(np.arange(inner), count),
        )  # fmt: skip
        v = np.random.default_rng(0).uniform(0.3, 0.7, len(self._v))
        y, weights = np.full((1, len(points.inputs)), 0.4), np.ones((1, outputs)) if inner else _NO_WEIGHTS
        marked = self._sweep(points, colours, np.nan, y, weights, v)
        jacobian, hessian = map(np.isnan, marked)
        return Derivatives(jacobian.reshape(count, outputs), hessian.reshape(count, inner))


def _coloured(jacobian: Array, hessian: Array) -> Pattern:
    reach = np.concatenate([jacobian, hessian], axis=1)
    groups: list[list[int]] = []
    taken = np.zeros_like(reach)
    for column in np.flatnonzero(reach.any(axis=1)):
        clashes = taken[: len(groups) + 1, reach[column]].any(axis=1)
        colour = int(np.argmin(clashes))
        if colour == len(groups):
            groups.append([])
        groups[colour].append(int(column))
        taken[colour] |= reach[column]
    seeds = np.array([column for group in groups for column in group], dtype=np.int64)
    starts = np.cumsum([0, *map(len, groups)])
    entries, compressed = [], []
    for matrix in (jacobian, hessian):
        position, rows = np.nonzero(matrix[seeds])
        entries.append((rows, seeds[position]))
        compressed += [np.searchsorted(position, starts), np.ascontiguousarray(rows)]
    return Pattern(Colours(starts, seeds, *compressed), *entries)
