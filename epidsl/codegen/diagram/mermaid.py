"""The Mermaid target."""

import re

from ..typeset import plain
from .graph import Graph
from .svg import CONTROLLED

# Mermaid reads HTML, Markdown, TeX and icon names in a label, but takes a character's number for the character.
_MEANINGFUL = re.compile(r"""[!"#$%&'*:;<>\\`{|}~@]|(?<![^\W_])_|_(?![^\W_])|\](?=\()|^[-+=]|(?<=\d)[.)](?= )""")


def _quoted(*lines: str) -> str:
    return '"' + "<br>".join(_MEANINGFUL.sub(lambda found: f"#{ord(found[0])};", line) for line in lines) + '"'


def mermaid(graph: Graph) -> str:
    """Nodes go by numbers, as a compartment may be named after one of Mermaid's keywords."""
    ids: dict[str | None, str] = {name: f"c{number}" for number, name in enumerate(graph.nodes)}
    out = [f"{ids[name]}({_quoted(plain.formula(label))})" for name, label in graph.nodes.items()]
    for number, arrow in enumerate(graph.arrows):
        source, target = (ids.get(end, f'outside{number}[" "]:::outside') for end in (arrow.source, arrow.target))
        out.append(f"{source} -->|{_quoted(*arrow.label())}| {target}")
    if not all(arrow.source and arrow.target for arrow in graph.arrows):
        out.append("classDef outside fill:none,stroke:none")
    if controlled := [str(number) for number, arrow in enumerate(graph.arrows) if arrow.controlled]:
        out.append(f"linkStyle {','.join(controlled)} stroke:{CONTROLLED},stroke-width:2px")
    return "flowchart LR\n" + "".join(f"  {line}\n" for line in out)
