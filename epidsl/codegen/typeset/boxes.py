"""Typeset mathematics, in no particular format."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

Kind = Literal[
    "letter", "word", "function", "number", "text", "code", "symbol", "big", "sign", "times", "relation", "comma",
    "joint", "gap", "bracket",
]  # fmt: skip
"""A `letter` is italic and a `word` upright. A `joint` is a word between conditions, and a `bracket` half of a pair
that a line break has parted. `times` is a dot, or with no text a thin space."""


@dataclass(frozen=True)
class Atom:
    kind: Kind
    text: str = ""


@dataclass(frozen=True)
class Row:
    items: tuple[Box, ...]


@dataclass(frozen=True)
class Scripts:
    """`below` is part of a name, or a limit. The `indices` follow it."""

    base: Box
    below: Box | None = None
    indices: tuple[Box, ...] = ()
    above: Box | None = None

    @property
    def lower(self) -> Box | None:
        parts = [*filter(None, [self.below]), *self.indices]
        return joined(parts, Atom("symbol", ",")) if parts else None


@dataclass(frozen=True)
class Fraction:
    above: Box
    below: Box


@dataclass(frozen=True)
class Root:
    body: Box


@dataclass(frozen=True)
class Fenced:
    body: Box
    opening: str = "("
    closing: str = ")"


@dataclass(frozen=True)
class Grid:
    """Cells that are aligned on the left."""

    rows: tuple[tuple[Box, ...], ...]


Box = Atom | Row | Scripts | Fraction | Root | Fenced | Grid

PLUS, MINUS, EQUALS, IN = Atom("sign", "+"), Atom("sign", "−"), Atom("relation", "="), Atom("relation", "∈")
NEGATIVE, COMMA, GAP = Atom("symbol", "−"), Atom("comma", ","), Atom("gap")
ZERO, ONE = Atom("number", "0"), Atom("number", "1")


def row(*items: Box | None) -> Box:
    kept = (item for item in items if item and item != Atom("text"))
    flat = tuple(part for item in kept for part in (item.items if isinstance(item, Row) else [item]))
    return flat[0] if len(flat) == 1 else Row(flat)


def joined(items: Iterable[Box], between: Box = COMMA) -> Box:
    return row(*[part for item in items for part in (between, item)][1:])


def text(words: str) -> Atom:
    """Whatever would end a line or steer a terminal becomes a space."""
    return Atom("text", "".join(c if c.isprintable() else " " for c in words))


def inner(box: Box) -> list[Box]:
    match box:
        case Atom():
            return []
        case Row():
            return list(box.items)
        case Scripts():
            return [part for part in (box.base, box.lower, box.above) if part]
        case Fraction():
            return [box.above, box.below]
        case Root() | Fenced():
            return [box.body]
        case Grid():
            return [cell for cells in box.rows for cell in cells]


def has_limits(box: Scripts) -> bool:
    """Whether the scripts stand under and over the base, as those of a sum do."""
    return isinstance(box.base, Atom) and box.base.text in ("∑", "∏", "min", "max") and box.base.kind == "big"


def is_tall(box: Box) -> bool:
    return isinstance(box, Fraction | Grid) or getattr(box, "kind", "") == "big" or any(map(is_tall, inner(box)))


def width(box: Box) -> float:
    """Roughly, in ems."""
    match box:
        case Atom():
            fixed = {"sign": 1.25, "relation": 1.35, "comma": 0.45, "gap": 1.0, "times": 0.17 + 0.55 * len(box.text)}
            spaces = {"joint": 0.7, "big": 1.0 * (len(box.text) == 1), "letter": 0.1, "bracket": 0.3}.get(box.kind, 0)
            return fixed.get(box.kind, spaces + sum(0.72 if c.isupper() else 0.5 for c in box.text))
        case Row():
            return sum(map(width, box.items))
        case Scripts():
            scripts = 0.75 * max(map(width, inner(box)[1:]), default=0)
            return max(width(box.base), scripts) + 0.17 if has_limits(box) else width(box.base) + scripts
        case Fraction():
            return max(width(box.above), width(box.below)) + 0.3
        case Root() | Fenced():
            return width(box.body) + (1.6 if is_tall(box.body) else 0.8)
        case Grid():
            return sum(max(map(width, column)) + 1 for column in zip(*box.rows, strict=True)) - 1


def inline(box: Box) -> Box:
    """The same on one line, with no fraction, root or grid."""
    match box:
        case Atom():
            return box
        case Row():
            items, dot = list(box.items), Atom("times", "·")
            dotted = [dot if isinstance(a, Fraction) and b == Atom("times") else b
                      for a, b in zip([None, *items], items, strict=False)]  # fmt: skip
            return row(*map(inline, dotted))
        case Scripts():
            below, above = (inline(part) if part else None for part in (box.below, box.above))
            return replace(box, base=inline(box.base), below=below, above=above)
        case Fraction():
            loose: tuple[Kind, ...] = ("sign", "big", "relation")
            return row(_guarded(box.above, loose), Atom("symbol", "/"), _guarded(box.below, (*loose, "times")))
        case Root():
            return row(Atom("symbol", "√"), Fenced(inline(box.body)))
        case Fenced(body=Fenced(closing="") as cases, opening="("):
            return inline(cases)
        case Fenced():
            return Fenced(inline(box.body), box.opening, box.closing or "}")
        case Grid():
            return joined((joined(map(inline, cells), text(" ")) for cells in box.rows), Atom("comma", ";"))


def _guarded(box: Box, kinds: tuple[Kind, ...]) -> Box:
    items = [item.base if isinstance(item, Scripts) else item for item in (inner(box) if isinstance(box, Row) else [])]
    loose = isinstance(box, Fraction) or any(isinstance(item, Atom) and item.kind in kinds for item in items)
    return Fenced(inline(box)) if loose else inline(box)
