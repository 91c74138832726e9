"""A formula as a line of SVG text, and the room that it takes."""

import unicodedata
from collections.abc import Iterator
from html import escape
from typing import NamedTuple

from ..typeset.boxes import Atom, Box, Fenced, Row, Scripts, has_limits


class _Run(NamedTuple):
    """The size and the drop below the baseline are in ems of the line."""

    text: str
    italic: bool
    size: float
    drop: float


def _runs(box: Box, size: float = 1.0, drop: float = 0.0) -> Iterator[_Run]:
    match box:
        case Atom():
            space = "\u2009" if size == 1 else ""
            spaced = {"times": box.text or space, "comma": f"{box.text} ", "joint": f" {box.text} ", "gap": " "}
            spaced |= dict.fromkeys(("sign", "relation"), f"{space}{box.text}{space}")
            words = spaced.get(box.kind, box.text).replace("𝟏", "1").replace(" ", "\xa0")
            yield _Run(words, box.kind == "letter", size, drop)
        case Row():
            for item in box.items:
                yield from _runs(item, size, drop)
        case Fenced():
            yield from _runs(Row((Atom("symbol", box.opening), box.body, Atom("symbol", box.closing))), size, drop)
        case Scripts():
            yield from _runs(box.base, size, drop)
            for script, shift in ((box.lower, 0.22), (box.above, -0.38)):
                yield from _runs(script, 0.72 * size, drop + shift * size) if script else ()
            yield _Run("\u2009" * has_limits(box), False, size, drop)
        case _:
            raise AssertionError(f"{box} does not fit on a line")


def _advance(character: str) -> float:
    """Generously, for Times and the faces that stand in for it."""
    if character in "\u2009\xa0ijlft.,;:()[]|/·'":
        return 0.33
    if unicodedata.east_asian_width(character) in "WF" or character in "MW→":
        return 1.0
    return 0.76 if character.isupper() or character in "mw∑" else 0.52 if character.isalnum() else 0.62


def extent(box: Box, size: float) -> float:
    return size * sum(run.size * sum(map(_advance, run.text)) for run in _runs(box))


def lettering(box: Box, x: float, y: float, size: float, colour: str) -> str:
    """Centred on `x`. Scripts move by `dy`, which every viewer knows."""
    spans, level = [], 0.0
    for run in (run for run in _runs(box) if run.text):
        style = ' font-style="italic"' * run.italic + f' font-size="{size * run.size:.1f}"' * (run.size != 1)
        style += f' dy="{size * (run.drop - level):.1f}"' * (run.drop != level)
        spans.append(f"<tspan{style}>{escape(run.text)}</tspan>" if style else escape(run.text))
        level = run.drop
    return f'<text x="{x:.1f}" y="{y:.1f}" font-size="{size:g}" fill="{colour}">{"".join(spans)}</text>'
