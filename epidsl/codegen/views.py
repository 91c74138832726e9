"""A model in each of the formats of `epidsl show`."""

from .diagram.dot import dot
from .diagram.graph import Graph, graph
from .diagram.mermaid import mermaid
from .diagram.svg import svg
from .listing import Listing
from .typeset import latex, plain
from .typeset.boxes import GAP, Atom, joined, row, text
from .typeset.dynamics import Equation
from .typeset.sheet import Section, Sheet

_DIAGRAMS = {"svg": svg, "mermaid": mermaid, "dot": dot}


def view(listing: Listing, form: str) -> str:
    if form in _DIAGRAMS:
        return _DIAGRAMS[form](graph(listing))
    sections = Sheet(listing).whole()
    if form == "latex":
        return latex.document(listing.name, sections)
    return f"Model {text(listing.name).text}\n" + plain.document([*_arrows(graph(listing)), *sections])


def _arrows(flows: Graph) -> list[Section]:
    """The diagram as a list."""
    rows = []
    for arrow in flows.arrows:
        source, target = (flows.nodes[end] if end else row() for end in (arrow.source, arrow.target))
        label = joined([joined(arrow.lines, text(" ")), *[text(f"({arrow.name})")] * bool(arrow.name)], GAP)
        rows.append(Equation(source, row(Atom("relation", "→"), target, text(":"), GAP, label)))
    return [Section("Diagram", rows)] if rows else []
