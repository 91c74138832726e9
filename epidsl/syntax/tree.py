"""The syntax tree: what a file says, before any name is looked up."""

from __future__ import annotations

from dataclasses import dataclass

from ..diagnostics import Span


@dataclass(frozen=True)
class Word:
    """A name, keyword or label as written. A quoted label or a number is `literal`. `g + 1` has an `offset`."""

    text: str
    span: Span
    literal: bool = False
    offset: float = 0.0


@dataclass(frozen=True)
class Number:
    value: float
    span: Span


@dataclass(frozen=True)
class Text:
    value: str
    span: Span


@dataclass(frozen=True)
class Date:
    value: str
    span: Span


@dataclass(frozen=True)
class Name:
    word: Word
    subscripts: tuple[Word, ...]
    span: Span

    @property
    def text(self) -> str:
        return self.word.text


@dataclass(frozen=True)
class Operation:
    """An operator. `if` has the operands condition, then, else; `neg` is the unary minus."""

    op: str
    operands: tuple[Node, ...]
    span: Span


@dataclass(frozen=True)
class Option:
    """`by "column"` and the like, among the arguments of `table`."""

    name: Word
    value: Word


@dataclass(frozen=True)
class Call:
    function: Word
    arguments: tuple[Node, ...]
    filters: tuple[tuple[Word, Word], ...]
    span: Span
    options: tuple[Option, ...] = ()


@dataclass(frozen=True)
class Listing:
    items: tuple[Node, ...]
    span: Span


Node = Number | Text | Date | Name | Operation | Call | Listing


@dataclass(frozen=True)
class Bounds:
    low: Node
    high: Node
    span: Span


@dataclass(frozen=True)
class Choices:
    values: tuple[Node, ...]
    span: Span


@dataclass(frozen=True)
class Time:
    discrete: bool
    start: Date | None
    horizon: Node
    step: Number | None
    span: Span
    delay: Node | None
    unit: str = ""


@dataclass(frozen=True)
class Path:
    """`use "file"` or `data "folder"`."""

    keyword: str
    path: str
    span: Span


@dataclass(frozen=True)
class LabelRange:
    first: Number
    last: Number


@dataclass(frozen=True)
class Set:
    name: Word
    parent: Word | None
    labels: tuple[Word, ...] | LabelRange | Call


@dataclass(frozen=True)
class Index:
    letters: tuple[Word, ...]
    set: Word


@dataclass(frozen=True)
class Caption:
    """What follows a declaration as its `unit` and `title`."""

    unit: str = ""
    title: str = ""


@dataclass(frozen=True)
class Definition:
    """`keyword name[indices] = value`, with the clauses that its keyword allows. `every` also holds a `per`."""

    keyword: str
    name: Name
    value: Node | None
    bounds: Bounds | Choices | Word | None = None
    every: Node | None = None
    linear: bool = False
    always: bool = False
    law: Call | None = None
    averaged: Number | None = None
    ahead: float = 0.0
    since: Date | None = None
    totals: Word | None = None
    overrides: bool = False
    description: str = ""
    period: Node | None = None  # the `every` of a parameter
    decided_from: Node | None = None  # the `from` of a control
    caption: Caption = Caption()
    lasting: Node | None = None


@dataclass(frozen=True)
class Flow:
    name: Name | None
    source: Name | None
    target: Name | None
    kind: Word
    value: Node
    span: Span
    description: str = ""
    overrides: bool = False
    branch: Node | None = None
    longest: Node | None = None
    caption: Caption = Caption()


@dataclass(frozen=True)
class Loop:
    """`for name in compartments { flows }`."""

    name: Word
    compartments: tuple[Word, ...]
    flows: tuple[Flow, ...]
    description: str = ""


@dataclass(frozen=True)
class Event:
    """`trigger` is a time if the event is `timed`, and otherwise a condition."""

    name: Name
    timed: bool
    trigger: Node
    rules: tuple[Definition, ...]
    description: str = ""
    every: Node | None = None


_OF_A_SEARCH = (
    "minimize", "maximize", "over", "tie", "start", "method", "starts", "points", "passes", "layers", "repeat",
)  # fmt: skip


@dataclass(frozen=True)
class Line:
    """A line of a problem. Its keyword decides which of the other fields are filled."""

    keyword: str
    span: Span
    value: Node | Bounds | None = None
    words: tuple[Word, ...] = ()
    sets: tuple[Word, ...] = ()
    assignments: tuple[Definition, ...] = ()
    until: bool = False  # whether a `given` lets the clock run on

    @property
    def is_of_a_search(self) -> bool:
        return self.keyword in _OF_A_SEARCH or (self.keyword == "horizon" and isinstance(self.value, Bounds))


@dataclass(frozen=True)
class Problem:
    name: Word
    lines: tuple[Line, ...]
    description: str = ""
    scenario: bool = False  # whether it has nothing to decide


@dataclass(frozen=True)
class Policy:
    name: Word
    every: Node | None
    rules: tuple[Definition, ...]
    description: str = ""
    decided_from: Node | None = None


@dataclass(frozen=True)
class Broken:
    """A statement that did not parse. Its words may be declarations, so using them is no further error."""

    words: tuple[str, ...]


Statement = Time | Path | Set | Index | Definition | Flow | Loop | Event | Problem | Policy | Broken
