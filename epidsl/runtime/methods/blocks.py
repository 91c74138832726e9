"""The model's kernels as a block of a nonlinear program: which variables go in, and which values come out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..package.package import Package
from ..package.sparse_derivatives import Block

Array = np.ndarray


@dataclass(frozen=True)
class Inputs:
    """Some inputs of a block: `offset + scale * variable`, through sinh where `curved`."""

    slots: Array
    sources: ArrayLike = -1
    offsets: ArrayLike = 0.0
    scales: ArrayLike = 1.0
    curved: ArrayLike = False


@dataclass(frozen=True)
class Outputs:
    slots: Array
    scales: Array | float = 1.0
    curved: ArrayLike = False


class Wired(NamedTuple):
    block: Block
    sources: Array  # the variable behind each input at each point, or -1

    def values(self, x: Array) -> Array:
        """The outputs at each point, for the program's variables."""
        return self.block.values(np.append(x, 0.0)[self.sources])


@dataclass(frozen=True)
class Chain:
    """The kernels of some `phases` at `count` points. What no input or kernel sets is as in `v`."""

    package: Package
    v: Array
    phases: list[str]
    count: int
    moving: list[Inputs]
    fixed: list[Inputs]  # which are not differentiated
    lifted: bool

    def wired(self, outputs: Sequence[Outputs], order: int = 2) -> Wired:
        inputs, points = self.moving + self.fixed, (self.count,)
        active, slots = sum(len(group.slots) for group in self.moving), _joined(inputs, "slots")
        block = Block(
            self.package, self.v, self.phases, slots, _joined(outputs, "slots"), self.count, order, active, self.lifted
        )
        own = block.points
        own.curved_inputs[:], own.curved_outputs[:] = _joined(inputs, "curved"), _joined(outputs, "curved")
        own.offsets[:], own.scales[:] = _joined(inputs, "offsets", points), _joined(inputs, "scales", points)
        own.output_scales[:] = _joined(outputs, "scales", points)
        return Wired(block, _joined(inputs, "sources", points))


def _joined(groups: Sequence[Inputs | Outputs], field: str, rows: tuple[int, ...] = ()) -> Array:
    return np.concatenate([np.broadcast_to(getattr(g, field), (*rows, len(g.slots))) for g in groups], axis=-1)
