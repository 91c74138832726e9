"""The parts of a page, and their HTML. All text is escaped here. Styles are inline, for notebooks."""

import base64
from dataclasses import dataclass
from html import escape

_CELL = "padding:0.2em 0.7em;vertical-align:top;border-bottom:1px solid #8884;text-align:"
ALERT = "border-left:4px solid #d55e00;background:#d55e0018;padding:0.5em 0.8em"


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    alert: bool = False


@dataclass(frozen=True)
class Picture:
    png: bytes
    description: str


@dataclass(frozen=True)
class Table:
    """`align` has an `l` or an `r` for each column. A table that is `folded` opens at a click on those words."""

    head: list[str]
    rows: list[list[str]]
    align: str
    folded: str = ""


Part = Heading | Paragraph | Picture | Table


def _table(table: Table) -> str:
    def line(tag: str, cells: list[str]) -> str:
        styles = ({"l": "left", "r": "right" + ";white-space:nowrap" * (tag == "td")}[side] for side in table.align)
        inside = (f'<{tag} style="{_CELL}{style}">{escape(c)}</{tag}>' for c, style in zip(cells, styles, strict=True))
        return f"<tr>{''.join(inside)}</tr>\n"

    body = line("th", table.head) * any(table.head) + "".join(line("td", cells) for cells in table.rows)
    whole = (
        f'<div style="overflow-x:auto;margin:0.6em 0"><table style="border-collapse:collapse">\n{body}</table></div>'
    )
    return f"<details><summary>{escape(table.folded)}</summary>{whole}</details>" if table.folded else whole


def html(part: Part, level: int = 2) -> str:
    match part:
        case Heading():
            return f"<h{level}>{escape(part.text)}</h{level}>"
        case Paragraph(alert=True):
            return f'<p role="alert" style="{ALERT}">{escape(part.text)}</p>'
        case Paragraph():
            return f"<p>{escape(part.text)}</p>"
        case Picture():
            source = f"data:image/png;base64,{base64.b64encode(part.png).decode()}"
            width = int.from_bytes(part.png[16:20], "big") // 2  # it is drawn at twice the size, to be sharp
            return f'<img alt="{escape(part.description)}" width="{width}" style="max-width:100%" src="{source}">'
        case Table():
            return _table(part)


def fragment(parts: list[Part]) -> str:
    """The classes keep a notebook from reading a label between dollar signs as TeX."""
    return '<div class="tex2jax_ignore mathjax_ignore">\n' + "\n".join(html(part, 4) for part in parts) + "\n</div>"
