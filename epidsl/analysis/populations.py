"""Which compartments belong together: as one population, and as the infected of one outbreak."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ..common.format.description import Outbreak
from ..ir.expr import COMPARISONS, Expr, Op, Reduce, Ref, children
from ..ir.model import Compartment, Event, Flow, Let, Model, State
from ..ir.timing import constants_behind

_DRIVES, _DAMPENS, _DIVIDES = range(3)  # where a value stands in a formula: as I, R or N in `I * (1 - R) / N`
_PLACES = {("/", 1): _DIVIDES, **dict.fromkeys([("-", 1), ("exp", 0), ("sigmoid", 0), ("^", 1)], _DAMPENS)}


class _Read(NamedTuple):
    """A compartment or a state in a formula, and the sets whose labels are `mixed` there."""

    name: str
    place: int
    mixed: frozenset[str]


def _reads(expr: Expr, model: Model) -> Iterator[_Read]:
    """Through `let` and flows, but not conditions or initial values."""
    pending: list[tuple[Expr, int, frozenset[str]]] = [(expr, _DRIVES, frozenset())]
    seen = set()
    while pending:
        node, place, mixed = pending.pop()
        if isinstance(node, Ref) and (own := model.quantities.get(node.name)):
            pairs = zip(node.subscripts, own.letters, strict=True)
            mixed |= {axis.set for subscript, axis in pairs if getattr(subscript, "set", None) != axis.set}
            if isinstance(own, Compartment | State):
                yield _Read(node.name, place, mixed)
            elif isinstance(own, Let | Flow) and (key := (node.name, place, mixed)) not in seen:
                seen.add(key)
                source = [own.source] if isinstance(own, Flow) and own.source and own.kind != "total" else []
                pending += [(part, place, mixed) for part in (own.value, *source)]
        elif isinstance(node, Reduce):
            pending.append((node.body, place, mixed | {letter.set for letter in node.letters}))
        elif isinstance(node, Op) and node.op == "-" and isinstance(kept := node.args[1], Op) and kept.op == "exp":
            pending += [(part, place, mixed) for part in (node.args[0], *kept.args)]  # I drives 1 - exp(-b * I)
        elif isinstance(node, Op) and node.op not in (*COMPARISONS, "initial"):
            pending += [
                (x, max(place, _PLACES.get((node.op, i), _DRIVES)), mixed) for i, x in enumerate(children(node))
            ]


def divisors(expr: Expr, model: Model) -> set[str]:
    """The compartments and states that a formula divides by."""
    return {read.name for read in _reads(expr, model) if read.place == _DIVIDES}


def _reached(links: Iterable[tuple[str, str]], first: str) -> set[str]:
    onward: dict[str, list[str]] = {}
    for start, end in links:
        onward.setdefault(start, []).append(end)
    found, pending = {first}, [first]
    while pending:
        new = set(onward.get(pending.pop(), ())) - found
        found |= new
        pending += new
    return found


def populations(model: Model) -> list[list[str]]:
    """The compartments, in groups that no flow, event or initial value joins."""
    names = [own.name for own in model.all(Compartment)]
    links = [(flow.source.name, flow.target.name) for flow in model.all(Flow) if flow.source and flow.target]
    for event in model.all(Event):
        written = [rule.target.name for rule in event.rules if rule.target.name in names]
        links += [(name, written[0]) for name in written]
    for own in model.all(Compartment):
        behind = () if isinstance(own.value, np.ndarray) else constants_behind(own.value, model)
        links += [(own.name, name) for name in behind if name in names]
    links += [(end, start) for start, end in links]
    found: list[list[str]] = []
    placed: set[str] = set()
    for name in names:
        if name not in placed:
            group = _reached(links, name)
            placed |= group
            found.append([own for own in names if own in group])
    return found


class _Link(NamedTuple):
    """People move along it or, if it `infects`, those at its start bring others to its end."""

    start: str
    end: str
    infects: bool
    mixed: frozenset[str]


def _links(model: Model) -> tuple[list[_Link], list[Flow]]:
    """With the flows that bring people in from outside, whoever is there."""
    links, arrivals = [], []
    for flow in model.all(Flow):
        if not flow.target:
            continue
        reads, source = list(_reads(flow.value, model)), flow.source.name if flow.source else ""
        drivers = [read for read in reads if read.place == _DRIVES and read.name != source]
        # Births in proportion to everyone spread nothing.
        everyone = len({read.name for read in drivers}) > 1 and not source
        if drivers and not everyone:
            links += [_Link(read.name, flow.target.name, True, read.mixed) for read in drivers]
            continue
        arrivals.append(flow)
        if flow.source:
            unshared = set(flow.source.subscripts) ^ set(flow.target.subscripts)
            mixed = frozenset(getattr(subscript, "set", "") for subscript in unshared)
            links.append(_Link(source, flow.target.name, False, mixed))
    for state in model.all(State):
        reads = [read for read in _reads(state.update, model) if read.place == _DRIVES and read.name != state.name]
        links += [_Link(read.name, state.name, False, read.mixed) for read in reads]
    return links, arrivals


def outbreaks(model: Model) -> list[Outbreak]:
    """An outbreak's compartments lie on a loop, along which the infected infect others."""
    links, arrivals = _links(model)
    forward, found = [link[:2] for link in links], []
    placed: set[str] = set()
    for link in (link for link in links if link.infects and link.start not in placed):
        loop = _reached(forward, link.start) & _reached([(end, start) for start, end in forward], link.start)
        members = [own for own in model.all(Compartment) if own.name in loop]
        if link.end not in loop or not members:
            continue
        placed |= loop
        mixed = {name for own in links if {own.start, own.end} <= loop for name in own.mixed}
        shared = [letter.set for letter in members[0].letters if letter.set not in mixed]
        apart = [name for name in shared if all([x.set for x in own.letters].count(name) == 1 for own in members)]
        entering = [
            flow
            for flow in model.all(Flow)
            if flow.target and flow.target.name in loop and not (flow.source and flow.source.name in loop)
        ]
        infections, imports = (
            [flow.name for flow in entering if (flow in arrivals) == wanted] for wanted in (False, True)
        )
        seeded = any(rule.target.name in loop for event in model.all(Event) for rule in event.rules)
        found.append(Outbreak([own.name for own in members], apart, infections, imports, seeded))
    return found
