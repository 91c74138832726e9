"""All of a model's equations, in sections."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from ...common.traits import ENGINES
from ...syntax import tree
from ..listing import Listing, clauses, parts
from . import boxes
from .boxes import EQUALS, GAP, IN, Atom, Box, Fenced, joined, row, text
from .dynamics import Dynamics, Equation, captioned, equation
from .formulas import STEP, TIME, Formulas, Place, Term, summed
from .lines import lines
from .symbols import number

_WIDTH = 44  # ems: a page of 11-point type with margins of an inch
_LISTED = 10  # labels of a set
_DRAWN = Atom("relation", "∼")


@dataclass(frozen=True)
class Section:
    title: str
    equations: list[Equation]
    remark: str = ""

    def broken(self) -> list[tuple[Equation, list[Box]]]:
        """Each equation, with the lines of its right side."""
        room = max(_WIDTH / 2, _WIDTH - max(boxes.width(each.left) for each in self.equations))
        return [(each, lines(each.right, room)) for each in self.equations]


class Sheet:
    """A model in continuous time is set as differential equations, unless it counts in steps."""

    def __init__(self, listing: Listing, engine: str | None = None) -> None:
        self.listing, description = listing, listing.description
        self.formulas = Formulas(listing, description.time.discrete or bool(description.stepped_only))
        self.dynamics = Dynamics(self.formulas, compete=engine is None or ENGINES[engine].competing)

    def whole(self) -> list[Section]:
        given = [
            Section("Initial values", self._defined("compartment", "state")),
            Section("Parameters and data", self._defined("param", "series")),
        ]
        rules = [
            *map(self.policy, self.listing.description.policies),
            *map(self.problem, self.listing.description.problems),
        ]
        return [section for section in (*self.model(), *given, *rules) if section.equations]

    def model(self, period: tuple[float, str | None] | None = None) -> list[Section]:
        """What holds whatever the inputs and the problem. A run's `period` is its own horizon and start date."""
        motion = [*self.dynamics.compartments(), *self.dynamics.states()]
        sections = [
            Section("Time and indices", [*self._time(period), *self._sets()]),
            Section("Dynamics", motion, self._caveats()),
            Section("Flows", list(self.dynamics.flows())),
            Section("Definitions", self._defined("let", "random")),
            *(self._event(s) for s in self.listing.statements if isinstance(s, tree.Event)),
            Section("Controls", self._set_by(self._control, "control")),
            Section("Costs", self._defined("cost")),
            Section("Constraints", self._set_by(self._constraint, "constraint")),
        ]
        return [section for section in sections if section.equations]

    def derived(self) -> Section:
        """The parameters and initial values that are drawn, or computed from others."""
        chosen = [d for d in self.listing.definitions("param", "compartment", "state") if d.law or any(
            isinstance(node, tree.Name) and node.text != "inf" for node in parts(d.value))]  # fmt: skip
        return Section("Derived inputs, as declared", list(map(self._definition, chosen)))

    def policy(self, name: str) -> Section:
        node = next(s for s in self.listing.statements if isinstance(s, tree.Policy) and s.name.text == name)
        rules = [self._assigned(rule, TIME, EQUALS) for rule in node.rules]
        every = [Equation(text("decided every"), self._spaced(node.every))] if node.every else []
        every += [Equation(text("from"), self._spaced(node.decided_from))] if node.decided_from else []
        return Section(f"Policy {name}", rules + every, node.description)

    def problem(self, name: str) -> Section:
        node = next(s for s in self.listing.statements if isinstance(s, tree.Problem) and s.name.text == name)
        unknowns = [self.formulas.symbols[unknown] for unknown in self.listing.description.problems[name].unknowns]
        found = [(word, box) for line in node.lines for word, box in self._line(line)]
        found.sort(key=lambda pair: pair[0] not in ("minimize", "maximize"))
        found[1:1] = [("over", joined(unknowns))] if unknowns else []
        title = f"{'Scenario' if node.scenario else 'Problem'} {name}"
        return Section(title, [Equation(text(w), row(GAP, box)) for w, box in found], node.description)

    def _line(self, line: tree.Line) -> Iterator[tuple[str, Box]]:
        """The lines that state a problem, but not those that steer the search."""
        formulas, place = self.formulas, Place()
        words = joined(Atom("word", word.text) for word in line.words)
        if line.keyword in ("subject to", "using"):
            yield line.keyword, words
        elif line.keyword == "tie":
            tied = joined(formulas.symbols[word.text] for word in line.words)
            yield "with", row(tied, text(" the same across "), joined(Atom("word", word.text) for word in line.sets))
        elif line.keyword in ("set", "equilibrium"):
            rules = [
                self._assigned(rule, None if self.listing.is_held(rule.name.text) else boxes.ZERO, EQUALS)
                for rule in line.assignments
            ]
            settings = joined(row(rule.left, rule.right) for rule in rules)
            if line.keyword == "set":
                yield "with", settings
            else:
                period = formulas.box(line.value, place) if isinstance(line.value, tree.Node) else None
                state = row(text("the cycle of period "), period) if period else text("equilibrium")
                yield "from", row(state, row(text(" with "), settings) if rules else None)
        elif isinstance(line.value, tree.Bounds):
            if line.keyword == "horizon":
                yield "with", row(formulas.end, IN, self._range(line.value, place))
        elif line.keyword == "given":
            link = text(" until " if line.until else " at ")
            yield "given", row(words, row(link, formulas.box(line.value, place)) if line.value else None)
        elif line.value and line.keyword in ("minimize", "maximize", "holdout", "horizon", "from"):
            value = row(formulas.end, EQUALS) if line.keyword == "horizon" else None
            word = {"holdout": "held out from", "horizon": "with"}.get(line.keyword, line.keyword)
            yield word, row(value, formulas.box(line.value, place))

    def _caveats(self) -> str:
        kinds = {flow.kind.text for flow in self.listing.flows.values() if flow.source}
        remarks = ["A flow given as a total takes no more than its source holds."] * ("total" in kinds)
        return " ".join(remarks + ["Delayed flows act on those whom the others leave."] * ({"after"} < kinds))

    def _spaced(self, node: tree.Node) -> Box:
        return row(GAP, self.formulas.box(node, Place()))

    def _time(self, period: tuple[float, str | None] | None) -> Iterator[Equation]:
        time, formulas = next(s for s in self.listing.statements if isinstance(s, tree.Time)), self.formulas
        delay = row(boxes.PLUS, formulas.box(time.delay, Place())) if time.delay and not period else None
        end = number(float(f"{period[0]:g}")) if period else formulas.box(time.horizon, Place())
        start = period[1] if period else self.listing.description.time.start
        unit = row(GAP, text(time.unit)) if time.unit else None
        yield Equation(formulas.end, row(EQUALS, end, row(GAP, text(f"days from {start}"), delay) if start else unit))
        if not formulas.unit_step and formulas.stepped:
            yield Equation(STEP, row(EQUALS, number(self.listing.description.time.step)))

    def _sets(self) -> Iterator[Equation]:
        for name in (s.name.text for s in self.listing.statements if isinstance(s, tree.Set)):
            labels = self.listing.description.sets[name].labels
            shown: list[Box] = [text(label) for label in (labels if len(labels) <= _LISTED else labels[:3])]
            shown += [Atom("symbol", "…"), text(labels[-1])] if len(labels) > _LISTED else []
            letters = [self.formulas.symbols[letter] for letter, own in self.listing.letters.items() if own == name]
            left = row(*((joined(letters), IN) if letters else ()), Atom("word", name))
            yield Equation(left, row(EQUALS, Fenced(joined(shown), "{", "}")))

    def _place(self, name: tree.Name, at: Box | None) -> Place:
        return Place(at, letters=tuple(word.text for word in name.subscripts if not word.literal))

    def _defined(self, *keywords: str) -> list[Equation]:
        return self._set_by(self._definition, *keywords)

    def _set_by(self, setter: Callable[[tree.Definition], Equation], *keywords: str) -> list[Equation]:
        return [captioned(setter(node), node) for node in self.listing.definitions(*keywords)]

    def _definition(self, node: tree.Definition) -> Equation:
        formulas, at_start = self.formulas, node.keyword in ("param", "compartment", "state")
        place = self._place(node.name, boxes.ZERO if at_start and not node.period else self.dynamics.now)
        left = formulas.name(node.name, place)
        if node.law and node.value and node.keyword == "cost":
            place = self._place(node.name, TIME)
            chance = formulas.law(node.law, place, formulas.box(node.value, place))
            total = formulas.over_data(Term(row(Atom("function", "log"), Atom("times"), chance)))
            total = summed(formulas.ranges(list(place.letters), place), total) if place.letters else total
            return equation(formulas.symbols[node.name.text], row(boxes.NEGATIVE, total.box), place, node.description)
        if node.keyword == "series":
            place.remarks.extend(map(text, clauses(node)))
        elif node.every:
            place.remarks.append(row(text("one draw per "), formulas.box(node.every, place), text(" runs")))
        if node.bounds:
            place.remarks.append(row(text("in "), self._range(node.bounds, place)))
        if node.period:
            place.remarks.append(row(text("one value for each period of "), formulas.box(node.period, place)))
        if node.law and node.value:
            place.remarks.append(row(formulas.box(node.value, place), text(" unless drawn")))
        if node.law:
            return equation(left, formulas.law(node.law, place), place, node.description, _DRAWN)
        return equation(left, formulas.box(node.value, place) if node.value else boxes.ZERO, place, node.description)

    def _range(self, bounds: tree.Bounds | tree.Choices | tree.Word, place: Place) -> Box:
        if isinstance(bounds, tree.Word):
            return Atom("word", bounds.text)
        if isinstance(bounds, tree.Choices):
            return Fenced(joined(self.formulas.box(value, place) for value in bounds.values), "{", "}")
        low, high = (self.formulas.box(end, place) for end in (bounds.low, bounds.high))
        return Fenced(joined([low, high]), "[", ")" if high == Atom("symbol", "∞") else "]")

    def _control(self, node: tree.Definition) -> Equation:
        place = self._place(node.name, TIME)
        otherwise = "until then, and by default, " if node.decided_from else "by default "
        held = (("held for ", node.every), ("from ", node.decided_from), ("each change lasting ", node.lasting))
        for words, value in (*held, (otherwise, node.value)):
            place.remarks.extend([row(text(words), self.formulas.box(value, place))] if value else [])
        endless = Fenced(joined([row(boxes.NEGATIVE, Atom("symbol", "∞")), Atom("symbol", "∞")]))
        allowed = self._range(node.bounds, place) if node.bounds else endless
        return equation(self.formulas.name(node.name, place), allowed, place, node.description, IN)

    def _constraint(self, node: tree.Definition) -> Equation:
        assert node.value
        place = self._place(node.name, TIME)
        holds = self.formulas.condition(node.value, place).box
        every = [*map(self.formulas.symbols.__getitem__, place.letters), *[TIME] * node.always]
        place.remarks.extend([row(text("for all "), joined(every))] if every else [])
        return equation(text(f"{node.name.text}:"), holds, place, node.description, GAP)

    def _assigned(self, rule: tree.Definition, at: Box | None, relation: Box) -> Equation:
        """A target without subscripts stands for all of its elements."""
        assert rule.value
        place = self._place(rule.name if rule.name.subscripts else self.listing.declared[rule.name.text].name, at)
        return equation(self.formulas.name(rule.name, place), self.formulas.box(rule.value, place), place, "", relation)

    def _event(self, node: tree.Event) -> Section:
        trigger = self.formulas.condition(node.trigger, self._place(node.name, None)).box
        when = (
            row(TIME, EQUALS, self.formulas.box(node.trigger, self._place(node.name, None))) if node.timed else trigger
        )
        if node.every:
            when = row(when, text(" and then every "), self.formulas.box(node.every, self._place(node.name, None)))
        rules: Iterable[Equation] = (self._assigned(rule, None, Atom("relation", "←")) for rule in node.rules)
        first = Equation(text("at" if node.timed else "when"), row(GAP, when))
        return Section(f"Event {node.name.text}", [first, *rules], node.description)
