"""Expressions of the IR."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import reduce

from ..diagnostics import Span

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
MEMORIES = ("lag", "window", "previous", "delayed")
MEASURES = ("integral", "final", "peak", "at", "observed", "changes")


@dataclass(frozen=True)
class Letter:
    """An index that runs over a set. `shift` moves it along the axis that it subscripts.

    The `offset` of `g + 1` moves it within its own set. It stops at the ends, where a condition discards what it reads.
    """

    name: str
    set: str
    shift: int = 0
    offset: int = field(default=0, repr=False)

    @property
    def plain(self) -> Letter:
        return replace(self, offset=0) if self.offset else self


@dataclass(frozen=True)
class Label:
    """A fixed label, and its position on the axis that it subscripts."""

    text: str
    position: int


Subscript = Letter | Label


@dataclass(frozen=True)
class Num:
    value: float
    span: Span | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Ref:
    """An element of a named quantity. `space` tells a value ("v") from its derivatives."""

    name: str
    subscripts: tuple[Subscript, ...] = ()
    space: str = "v"
    span: Span | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Position:
    """Where a letter stands in the set `within`, which contains the letter's own."""

    letter: Letter
    within: str
    span: Span | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Op:
    """An operator or function. `if` takes condition, then, else. A truth value is 1 or 0."""

    op: str
    args: tuple[Expr, ...]
    span: Span | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Reduce:
    op: str
    letters: tuple[Letter, ...]
    body: Expr
    span: Span | None = field(default=None, compare=False, repr=False)


Expr = Num | Ref | Position | Op | Reduce

ZERO, ONE = Num(0.0), Num(1.0)
T, DT = Ref("t"), Ref("dt")
ORIGIN = Ref("time.origin")
"""How long after the model's start date a run begins: 0, unless a problem takes over from another."""
BEGUN = Ref("time.begun")
"""What the spec's `t` reads as a run begins: 0, except after `given ... until`. `T` itself always starts from 0."""
ELAPSED = Ref("time.elapsed")
"""How long someone has been in a compartment, in the law of an `after` and within `each`."""


def op(name: str, *args: Expr) -> Op:
    return Op(name, args)


def add(*terms: Expr) -> Expr:
    kept = [term for term in terms if term != ZERO]
    return reduce(lambda a, b: op("+", a, b), kept) if kept else ZERO


def times(*factors: Expr) -> Expr:
    kept = [factor for factor in factors if factor != ONE]
    return reduce(lambda a, b: op("*", a, b), kept) if kept else ONE


def children(expr: Expr) -> tuple[Expr, ...]:
    if isinstance(expr, Op):
        return expr.args
    return (expr.body,) if isinstance(expr, Reduce) else ()


def map_children(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    if isinstance(expr, Op):
        return Op(expr.op, tuple(map(change, expr.args)), expr.span)
    return replace(expr, body=change(expr.body)) if isinstance(expr, Reduce) else expr


def substituted(expr: Expr, old: Expr, new: Expr) -> Expr:
    return new if expr == old else map_children(expr, lambda child: substituted(child, old, new))


def renamed(expr: Expr, names: dict[Letter, Letter]) -> Expr:
    def subscript(own: Subscript) -> Subscript:
        return replace(names[own.plain], offset=own.offset) if isinstance(own, Letter) and own.plain in names else own

    if isinstance(expr, Ref):
        return replace(expr, subscripts=tuple(map(subscript, expr.subscripts)))
    if isinstance(expr, Position):
        return replace(expr, letter=names.get(expr.letter, expr.letter))
    return map_children(expr, lambda child: renamed(child, names))


def walk(expr: Expr) -> Iterator[Expr]:
    pending = [expr]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(children(node)))


def refs(expr: Expr) -> list[Ref]:
    """The distinct references of an expression, in reading order."""
    return list(dict.fromkeys(node for node in walk(expr) if isinstance(node, Ref)))


def free_letters(expr: Expr) -> tuple[Letter, ...]:
    """The letters that an expression varies with, in reading order."""
    if isinstance(expr, Ref):
        found = [Letter(s.name, s.set) for s in expr.subscripts if isinstance(s, Letter)]
    elif isinstance(expr, Position):
        found = [expr.letter]
    else:
        bound = expr.letters if isinstance(expr, Reduce) else ()
        found = [letter for child in children(expr) for letter in free_letters(child) if letter not in bound]
    return tuple(dict.fromkeys(found))
