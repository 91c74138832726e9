"""Formulas as data, so that editing a value recompiles nothing."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np


class Letter(NamedTuple):
    """An index, such as `g`, and the number of labels that it runs over."""

    name: str
    size: int


class Subscript(NamedTuple):
    """`positions` places each of the index's labels on the axis. It is None where both have the same set."""

    letter: str
    positions: list[int] | None


class Target(NamedTuple):
    """What a line assigns to, or an end of a flow. A subscript that is a number is the position of one label."""

    name: str
    subscripts: list[int | Subscript]


@dataclass(slots=True)
class Reference:
    name: str
    subscripts: list[int | Subscript]


@dataclass(slots=True)
class Position:
    """The place of an index's label within a set, as a number."""

    subscript: Subscript


@dataclass(slots=True)
class Reduction:
    operator: str
    letters: list[Letter]
    body: "Formula"
    span: int | None = None  # in `equations.json`, the number of its place in the source


@dataclass(slots=True)
class Operation:
    operator: str
    operands: list["Formula"]
    span: int | None = None


Computed: TypeAlias = Reference | Position | Reduction | Operation
Formula: TypeAlias = float | np.ndarray | Computed
