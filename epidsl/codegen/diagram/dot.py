"""The Graphviz target."""

from ..typeset import plain
from .graph import Graph
from .svg import CONTROLLED, FILL


def _quoted(*lines: str) -> str:
    escaped = (line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines)
    return '"' + "\\n".join(escaped) + '"'


def dot(graph: Graph) -> str:
    out = ["rankdir=LR", f'node [shape=box, style="rounded,filled", fillcolor="{FILL}"]', "edge [fontsize=11]"]
    out += [f"{_quoted(name)} [label={_quoted(plain.formula(label))}]" for name, label in graph.nodes.items()]
    for number, arrow in enumerate(graph.arrows):
        outside = f"outside {number}"
        if not (arrow.source and arrow.target):
            out.append(f"{_quoted(outside)} [shape=point, style=invis]")
        label = _quoted(*arrow.label())
        colour = f', color="{CONTROLLED}"' * arrow.controlled
        out.append(f"{_quoted(arrow.source or outside)} -> {_quoted(arrow.target or outside)} [label={label}{colour}]")
    return f"digraph {_quoted(graph.title)} {{\n" + "".join(f"  {line};\n" for line in out) + "}\n"
