"""Turns flows into an equation for each compartment."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from ...syntax import tree
from . import boxes
from .boxes import EQUALS, GAP, IN, MINUS, NEGATIVE, ONE, PLUS, Atom, Box, Fraction, Scripts, joined, row, text
from .formulas import BIG, PRODUCT, STEP, SUM, TIME, Formulas, Place, Term, exponential, indicator, product, summed
from .symbols import indexed

_INLINE = 17  # ems; a flow with a longer formula goes by its name, and has an equation of its own
_STAYS = ("gamma", "lognormal", "weibull", "beta", "exponential")


@dataclass(frozen=True)
class Equation:
    """Equations are aligned between `left` and `right`. The `note` is the spec's comment."""

    left: Box
    right: Box
    note: str = ""


def equation(left: Box, right: Box, place: Place, note: str = "", relation: Box = EQUALS) -> Equation:
    return Equation(left, joined([row(relation, right), *dict.fromkeys(place.remarks)], GAP), note)


def captioned(own: Equation, node: tree.Definition | tree.Flow) -> Equation:
    """With the declaration's title and unit after it."""
    caption = " ".join(filter(None, (node.caption.title, node.caption.unit and f"({node.caption.unit})")))
    return replace(own, right=joined([own.right, text(caption)], GAP)) if caption else own


def stay(formulas: Formulas, flow: tree.Flow, place: Place) -> Box:
    """The time that an `after` takes: a law, a table or a formula."""
    if isinstance(flow.value, tree.Call) and flow.value.function.text in _STAYS:
        return formulas.law(flow.value, place)
    return formulas.box(flow.value, place)


class Dynamics:
    """In steps, the rates out of a compartment `compete`, as under `mean`, or else are Euler's."""

    def __init__(self, formulas: Formulas, compete: bool) -> None:
        self.formulas, self.listing = formulas, formulas.listing
        self.compete = compete and formulas.stepped
        self.now = TIME if formulas.stepped else None
        read = {node.text for node in self.listing.names}
        read |= {name for name, flow in self.listing.flows.items() if flow.caption != tree.Caption()}
        self.named = [name for name in self.listing.flows if name in read or self._is_long(name)]

    def _is_long(self, name: str) -> bool:
        if self.listing.flows[name].kind.text == "after":
            return True
        return boxes.width(self._amount(name, Place(self.now))[0].box) > _INLINE

    def change(self, name: tree.Name, rule: str, place: Place) -> Box:
        """The left side of an equation of motion."""
        if rule == "der" and not self.formulas.stepped:
            d = Atom("word", "d")
            return Fraction(row(d, self.formulas.name(name, replace(place, at=None))), row(d, TIME))
        return self.formulas.name(name, replace(place, at=row(TIME, PLUS, self.formulas.step)))

    def compartments(self) -> Iterator[Equation]:
        for declared in self.listing.definitions("compartment"):
            head, place = declared.name, Place(self.now)
            items: list[Box] = [self.formulas.name(head, place)] if self.formulas.stepped else []
            for end, sign in (("target", PLUS), ("source", MINUS)):
                for name, flow in self.listing.flows.items():
                    if getattr(getattr(flow, end), "text", None) == head.text:
                        term = self._at(head, name, getattr(flow, end), place, self._moved)
                        items += [sign, term.within(BIG)]
            first = (
                boxes.ZERO if not items else NEGATIVE if items[0] == MINUS else None if items[0] == PLUS else items[0]
            )
            yield equation(self.change(head, "der", place), row(first, *items[1:]), place)

    def states(self) -> Iterator[Equation]:
        for rule in self.listing.definitions("next", "der"):
            assert rule.value
            place = Place(self.now, letters=tuple(word.text for word in rule.name.subscripts))
            right = self.formulas.box(rule.value, place)
            if rule.keyword == "der" and self.formulas.stepped:
                slope = self._times_step(self.formulas.value(rule.value, place))
                right = row(self.formulas.name(rule.name, place), PLUS, slope.within(BIG))
            yield equation(self.change(rule.name, rule.keyword, place), right, place, rule.description)

    def flows(self) -> Iterator[Equation]:
        for name in self.named:
            flow, place = self.listing.flows[name], Place(self.now, letters=tuple(self.listing.flow_letters(name)))
            if flow.kind.text == "after":
                delay = equation(
                    self._symbol(name, place), self._delay(flow, place), place, flow.description, text(": ")
                )
                yield captioned(delay, flow)
                continue
            amount, per_step = self._amount(name, place)
            if per_step and not self.formulas.unit_step:
                amount = product(Term(Fraction(ONE, STEP)), amount)
            yield captioned(equation(self._symbol(name, place), amount.box, place, flow.description), flow)
        for declared in self.listing.definitions("compartment"):
            head, place, rates = declared.name, Place(self.now), self._rates(declared.name.text)
            if self.compete and not self._has_one_rate(head.text) and rates:
                terms = (self._at(head, name, end, place, self._value).within(SUM) for name, end in rates.items())
                yield equation(self._hazard(head, place), joined(terms, PLUS), place, f"all rates out of {head.text}")

    def _delay(self, flow: tree.Flow, place: Place) -> Box:
        formulas = self.formulas
        assert flow.source
        shared = any(other.branch and other.source and other.source.text == flow.source.text
                     for other in self.listing.flows.values())  # fmt: skip
        chance = row(text("with probability "), formulas.box(flow.branch, place)) if flow.branch else None
        longest = row(text("at most "), formulas.box(flow.longest, place)) if flow.longest else None
        after = row(text("after "), stay(formulas, flow, place))
        return joined(filter(None, (after, longest, chance or (text("for the rest") if shared else None))))

    def _at(
        self, head: tree.Name, name: str, end: tree.Name, place: Place, term_of: Callable[[str, Place], Term]
    ) -> Term:
        """A flow's term in the equation of one of its ends, in the letters that the compartment is declared with."""
        formulas, sets = self.formulas, self.listing.letters
        renamed: dict[str, Box] = {}
        offsets: dict[str, float] = {}
        conditions: list[Box] = []
        for own, word in zip(head.subscripts, end.subscripts, strict=True):
            letter = formulas.symbols[own.text]
            if word.literal or word.text in renamed:
                conditions.append(row(letter, EQUALS, formulas.subscript(word, Place(None, renamed, offsets=offsets))))
                continue
            renamed[word.text], offsets[word.text] = letter, -word.offset
            if sets[word.text] != sets[own.text]:
                conditions.append(row(letter, IN, Atom("word", sets[word.text])))
        letters = self.listing.flow_letters(name)
        others = [letter for letter in letters if letter not in renamed]
        primed = {own.text: row(formulas.symbols[own.text], Atom("symbol", "′")) for own in head.subscripts}
        place = replace(place, renamed=primed | renamed, letters=tuple(letters), offsets=offsets)
        term = term_of(name, place)
        if existing := self._existing(name, place):
            term = product(indicator(joined(existing)), term)
        term = summed(formulas.ranges(others, place), term) if others else term
        return product(indicator(joined(conditions)), term) if conditions else term

    def _existing(self, name: str, place: Place) -> list[Box]:
        """The conditions that a flow's ends have labels, other than the one whose equation this is."""
        flow, sets = self.listing.flows[name], self.listing.letters
        words = [word for end in (flow.source, flow.target) if end for word in end.subscripts if not word.literal]
        words += [replace(word, offset=0.0) for word in words]
        moved = [word for word in words if word.offset + place.offsets.get(word.text, 0.0)]
        tests = (row(self.formulas.subscript(word, place), IN, Atom("word", sets[word.text])) for word in moved)
        return list(dict.fromkeys(tests))

    def _symbol(self, name: str, place: Place) -> Box:
        indices = (self.formulas.letter(letter, place) for letter in self.listing.flow_letters(name))
        return self.formulas.timed(indexed(self.formulas.symbol(name, place), indices), place)

    def _value(self, name: str, place: Place) -> Term:
        return self.formulas.value(self.listing.flows[name].value, place)

    def _times_step(self, term: Term) -> Term:
        return product(Term(STEP), term) if self.formulas.stepped and not self.formulas.unit_step else term

    def _moved(self, name: str, place: Place) -> Term:
        amount, per_step = (Term(self._symbol(name, place)), False) if name in self.named else self._amount(name, place)
        return amount if per_step else self._times_step(amount)

    def _amount(self, name: str, place: Place) -> tuple[Term, bool]:
        """The people that a flow moves, and whether that is in a step rather than in a unit of time."""
        flow, value = self.listing.flows[name], self._value(name, place)
        if flow.kind.text == "total" or flow.source is None:
            return value, False
        people = Term(self.formulas.name(flow.source, place))
        if flow.kind.text == "prob" or not self.compete:
            return product(*((people, value) if value.binding == BIG else (value, people))), flow.kind.text == "prob"
        alone = self._has_one_rate(flow.source.text)
        hazard = value if alone else Term(self._hazard(flow.source, place))
        stays = exponential(row(NEGATIVE, self._times_step(hazard).within(BIG)))
        leave = product(people, Term(row(ONE, MINUS, stays.box), SUM))
        return leave if alone else product(Term(Fraction(value.within(SUM), hazard.box), PRODUCT), leave), True

    def _rates(self, compartment: str) -> dict[str, tree.Name]:
        flows = self.listing.flows.items()
        return {n: f.source for n, f in flows if f.source and f.source.text == compartment and f.kind.text == "rate"}

    def _has_one_rate(self, compartment: str) -> bool:
        """Whether each person there is subject to a single rate, and not to one for each label of some letter."""
        rates = self._rates(compartment)
        return len(rates) == 1 and all(
            set(self.listing.flow_letters(name)) <= {word.text for word in end.subscripts if not word.literal}
            for name, end in rates.items()
        )

    def _hazard(self, source: tree.Name, place: Place) -> Box:
        symbol = Scripts(Atom("letter", "Λ"), above=self.formulas.symbols[source.text])
        return self.formulas.timed(
            indexed(symbol, (self.formulas.subscript(w, place) for w in source.subscripts)), place
        )
