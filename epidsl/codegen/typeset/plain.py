"""The plain text target, for a terminal and for the labels of other tools' diagrams."""

import textwrap

from .boxes import Atom, Box, Fenced, Row, Scripts, has_limits, inline, text
from .sheet import Section

_COLUMNS = 110


def _text(box: Box, script: bool = False) -> str:
    match box:
        case Atom(kind="sign" | "relation" | "joint"):
            return box.text if script else f" {box.text} "
        case Atom():
            spaced = {"times": box.text or "·", "comma": f"{box.text} ", "gap": "  "}
            return spaced.get(box.kind, box.text).replace("\u2009", "_").replace("𝟏", "1")
        case Row():
            return "".join(_text(item, script) for item in box.items)
        case Fenced():
            return f"{box.opening}{_text(box.body, script)}{box.closing}"
        case Scripts():
            below, above = (
                f"{mark}{_script(part)}" if part else "" for mark, part in (("_", box.below), ("^", box.above))
            )
            indices = f"[{','.join(map(_text, box.indices))}]" if box.indices else ""
            after = " " if has_limits(box) or box.base == Atom("big", "∫") else ""
            return f"{_text(box.base)}{below}{indices}{above}{after}"
    raise AssertionError(f"{box} does not fit on a line")


def _script(box: Box) -> str:
    return _text(box) if isinstance(box, Atom) else f"({_text(box, True)})"


def formula(box: Box) -> str:
    return _text(inline(box))


def document(sections: list[Section]) -> str:
    out = []
    for section in sections:
        out += [
            "",
            section.title,
            *textwrap.wrap(text(section.remark).text, _COLUMNS, initial_indent="  ", subsequent_indent="  "),
        ]
        lefts = [formula(equation.left) for equation in section.equations]
        margin = min(max(map(len, lefts)), 24)
        for left, equation in zip(lefts, section.equations, strict=True):
            line = f"  {left:>{margin}}{formula(equation.right)}"
            indent = " " * (margin + 7)
            out += textwrap.wrap(
                line, _COLUMNS, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
            )
    return "\n".join([*out, ""])
