"""The compartments, and an arrow for each flow."""

from dataclasses import dataclass

from ...syntax import tree
from ..listing import Listing
from ..typeset import plain
from ..typeset.boxes import Atom, Box, Fenced, inline, joined, row, text, width
from ..typeset.dynamics import stay
from ..typeset.formulas import Formulas, Place
from ..typeset.lines import lines

_LINE, _LONGEST = 12, 16  # ems: where a label is broken, and where it is left to the equations


@dataclass(frozen=True)
class Arrow:
    """An arrival has no source, and an exit no target. `lines` hold its formula, and `name` may be empty."""

    source: str | None
    target: str | None
    lines: tuple[Box, ...]
    name: str
    controlled: bool

    def label(self) -> list[str]:
        return [*(plain.formula(line).strip() for line in self.lines), *filter(None, [self.name])]


@dataclass(frozen=True)
class Graph:
    title: str
    nodes: dict[str, Box]
    arrows: list[Arrow]


def graph(listing: Listing) -> Graph:
    formulas = Formulas(listing, stepped=bool(listing.description.stepped_only))
    nodes = {d.name.text: formulas.name(d.name, Place()) for d in listing.definitions("compartment")}
    arrows = []
    for name, flow in listing.flows.items():
        source, target = (end.text if end else None for end in (flow.source, flow.target))
        label = _label(formulas, name, flow)
        named = name if label and flow.name else ""
        label = label or [formulas.symbol(name, Place())]
        arrows.append(Arrow(source, target, tuple(label), named, listing.is_controlled(flow)))
    return Graph(text(listing.name).text, nodes, arrows)


def _label(formulas: Formulas, name: str, flow: tree.Flow) -> list[Box]:
    """What acts on each person in the source, if that is short enough."""
    place = Place(letters=tuple(formulas.listing.flow_letters(name)))
    if flow.kind.text == "after":
        found = [row(None if isinstance(flow.value, tree.Call) else text("after "), stay(formulas, flow, place))]
        found += [row(text("with "), formulas.box(flow.branch, place))] if flow.branch else []
    else:
        total = text(" in all") if flow.kind.text == "total" and flow.source else None
        found = lines(inline(row(formulas.box(flow.value, place), total)), _LINE, within_brackets=False)
    ends = [end for end in (flow.source, flow.target) if end]
    if len(ends) == 2 and any(word.offset for end in ends for word in end.subscripts):
        source, target = (joined(formulas.subscript(word, place) for word in end.subscripts) for end in ends)
        found.append(Fenced(row(source, Atom("relation", "→"), target)))
    found = list(map(inline, found))
    return found if len(found) <= 2 and max(map(width, found)) <= _LONGEST else []
