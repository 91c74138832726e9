"""Sets a spec's expressions, with the brackets that their meaning needs and no others."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...common.laws import WRITTEN
from ...syntax import tree
from ..listing import Listing
from . import boxes
from .boxes import EQUALS, IN, MINUS, ONE, PLUS, Atom, Box, Fenced, Fraction, Grid, Row, Scripts, joined, row, text
from .symbols import Symbols, indexed, number

CASES, OR, AND, NOT, COMPARE, SUM, BIG, PRODUCT, POWER, ATOM = range(10)
_RELATIONS = {"<": "<", "<=": "≤", ">": ">", ">=": "≥", "==": "=", "!=": "≠"}
_LOGIC = {"or": OR, "and": AND}
_BIG = {"sum": "∑", "prod": "∏", "mean": "∑", "min": "min", "max": "max"}
_LAWS = {"negbin": "NegBin", "negative_binomial": "NegBin", "lognormal": "LogNormal"}
_LAWS |= {"beta_binomial": "BetaBinomial", "zero_inflated": "ZeroInflated"}
TIME, STEP = Atom("letter", "t"), row(Atom("letter", "Δ"), Atom("letter", "t"))


class Term(NamedTuple):
    """A box, and how tightly its outermost operator binds. `BIG` is a sum sign, which takes all factors after it."""

    box: Box
    binding: int = ATOM
    negated: Term | None = None  # what follows a minus sign, which moves to the front of a product

    def within(self, binding: int) -> Box:
        return self.box if self.binding >= binding else Fenced(self.box)


@dataclass(frozen=True)
class Place:
    """Where a formula stands. Values are those at the time `at`, if that is written out.

    A flow that is set into a compartment's equation has its letters `renamed`. What needs saying after the formula is
    added to `remarks`.
    """

    at: Box | None = None
    renamed: Mapping[str, Box] = field(default_factory=dict)
    letters: tuple[str, ...] = ()
    remarks: list[Box] = field(default_factory=list)
    offsets: Mapping[str, float] = field(default_factory=dict)  # of renamed letters: what enters at g left g - 1


def moved(letter: Box, offset: float) -> Box:
    return row(letter, PLUS if offset > 0 else MINUS, number(abs(offset))) if offset else letter


def _edge(box: Box, end: int) -> str:
    while isinstance(box, Row | Scripts):
        box = box.items[end] if isinstance(box, Row) else box.base
    return box.kind if isinstance(box, Atom) else type(box).__name__


def product(left: Term, right: Term) -> Term:
    """Factors stand side by side, with a dot where they would run into each other."""
    first, second = left.within(PRODUCT), right.within(BIG)
    edges = _edge(first, -1), _edge(second, 0)
    dotted = edges[0] == "word" or edges[1] in ("word", "number") or edges == ("number", "Fraction")
    if edges == ("letter", "Fenced") and isinstance(second, Fenced):
        dotted = TIME in boxes.inner(second.body)  # r (t + 1) would be r at that time
    return Term(row(first, Atom("times", "·" * dotted), second), BIG if right.binding == BIG else PRODUCT)


def _negative(term: Term) -> Term:
    return Term(row(boxes.NEGATIVE, term.within(BIG)), SUM, term)


def _quotient(above: Term, below: Term) -> Term:
    """A sum sign, or anything long, stays on the line."""
    if above.binding == BIG or boxes.width(above.box) > 26:
        return product(Term(Fraction(ONE, below.box), PRODUCT), above)
    return Term(Fraction(above.box, below.box), PRODUCT)


def summed(below: Box, body: Term, above: Box | None = None, sign: str = "∑") -> Term:
    return Term(row(Scripts(Atom("big", sign), below, above=above), body.within(BIG)), BIG)


def indicator(condition: Box) -> Term:
    return Term(row(Atom("symbol", "𝟏"), Fenced(condition, "[", "]")))


def applied(function: str, arguments: Box) -> Box:
    return row(Atom("function", function), Fenced(arguments))


def exponential(power: Box) -> Term:
    if boxes.width(power) > 7 or boxes.is_tall(power):
        return Term(applied("exp", power))
    return Term(Scripts(Atom("word", "e"), above=power), POWER)


class Formulas:
    def __init__(self, listing: Listing, stepped: bool) -> None:
        self.listing, self.stepped = listing, stepped
        picked = [
            (n.text, n.subscripts[0].text) for n in listing.names if len(n.subscripts) == 1 and n.subscripts[0].literal
        ]
        self.symbols = Symbols([*listing.kinds, *listing.letters], picked)
        self.end = self.symbols.spare("T", "end")
        self.unit_step = listing.description.time.step == 1
        self.step = ONE if self.unit_step else STEP

    def box(self, node: tree.Node, place: Place) -> Box:
        return self._cases(node, place) if getattr(node, "op", "") == "if" else self.value(node, place).box

    def value(self, node: tree.Node, place: Place) -> Term:
        match node:
            case tree.Number():
                box = number(node.value)
                return Term(box, PRODUCT if isinstance(box, Row) else POWER if isinstance(box, Scripts) else ATOM)
            case tree.Text() | tree.Date():
                return Term(text(node.value))
            case tree.Name():
                return Term(self.name(node, place))
            case tree.Listing():
                return Term(self._listing(node, place, 0))
            case tree.Call():
                return self._call(node, place)
            case tree.Operation() if node.op in (*_RELATIONS, *_LOGIC, "not"):
                return indicator(self.condition(node, place).box)
            case tree.Operation():
                return self._arithmetic(node, place)

    def condition(self, node: tree.Node, place: Place) -> Term:
        if not isinstance(node, tree.Operation) or node.op not in (*_RELATIONS, *_LOGIC, "not"):
            return self.value(node, place)
        if node.op == "not":
            return Term(row(text("not "), self.condition(node.operands[0], place).within(SUM)), NOT)
        left, right = node.operands
        if node.op in _RELATIONS:
            sides = (self.value(side, place).within(SUM) for side in node.operands)
            return Term(joined(sides, Atom("relation", _RELATIONS[node.op])), COMPARE)
        if isinstance(left, tree.Operation) and isinstance(right, tree.Operation) and _is_chain(left, right):
            rest = Atom("relation", _RELATIONS[right.op]), self.value(right.operands[1], place).within(SUM)
            return Term(row(self.condition(left, place).box, *rest), COMPARE)  # a chain, as in 0 <= x < 5
        sides = (self.condition(side, place).within(_LOGIC[node.op]) for side in node.operands)
        return Term(joined(sides, Atom("joint", node.op)), _LOGIC[node.op])

    def letter(self, name: str, place: Place) -> Box:
        return moved(self._plain_letter(name, place), place.offsets.get(name, 0.0))

    def _plain_letter(self, name: str, place: Place) -> Box:
        return place.renamed.get(name) or self.symbols[name]

    def subscript(self, word: tree.Word, place: Place) -> Box:
        if word.literal:
            return text(word.text)
        return moved(self._plain_letter(word.text, place), place.offsets.get(word.text, 0.0) + word.offset)

    def name(self, node: tree.Name, place: Place) -> Box:
        built_in = {"t": place.at or TIME, "dt": STEP, "horizon": self.end, "inf": Atom("symbol", "∞")}
        if node.text in built_in and node.text not in (*self.listing.kinds, *self.listing.letters):
            return Fenced(place.at) if node.text == "t" and isinstance(place.at, Row) else built_in[node.text]
        symbol = indexed(self.symbol(node.text, place), (self.subscript(word, place) for word in node.subscripts))
        if not node.subscripts and place.offsets.get(node.text):  # an index that stands for its number
            return Fenced(symbol)
        return self.timed(symbol, place) if self.listing.varies(node.text) else symbol

    def symbol(self, name: str, place: Place) -> Box:
        """A flow that the spec does not name is called f, with its ends."""
        flow = self.listing.flows.get(name)
        if flow is None or flow.name:
            return self.letter(name, place)
        source, target = (self.symbols[end.text] if end else None for end in (flow.source, flow.target))
        twins = [n for n, other in self.listing.flows.items() if not other.name and _ends(other) == _ends(flow)]
        count = Atom("number", f",{twins.index(name) + 1}") if len(twins) > 1 else None
        return Scripts(Atom("letter", "f"), above=row(source, Atom("symbol", "→"), target, count))

    def timed(self, symbol: Box, place: Place) -> Box:
        return row(symbol, Fenced(place.at)) if place.at else symbol

    def ranges(self, letters: list[str], place: Place) -> Box:
        """What stands under a sum. Several letters stand alone, as their sets are listed with the model."""
        if len(letters) > 1:
            return joined((self.letter(letter, place) for letter in letters), Atom("symbol", ","))
        return row(self.letter(letters[0], place), IN, Atom("word", self.listing.letters[letters[0]]))

    def law(self, call: tree.Call, place: Place, observed: Box | None = None) -> Box:
        """A law or, given what was `observed`, its density there."""
        name = _LAWS.get(call.function.text, call.function.text.capitalize())
        arguments = joined(self._law_or_value(argument, place) for argument in call.arguments)
        if observed is None:
            return applied(name, arguments)
        density = Scripts(Atom("word", "Pr"), Atom("word", name))
        return row(density, Fenced(row(observed, Atom("relation", "∣"), arguments)))

    def _law_or_value(self, node: tree.Node, place: Place) -> Box:
        is_law = isinstance(node, tree.Call) and node.function.text in WRITTEN
        return self.law(node, place) if isinstance(node, tree.Call) and is_law else self.box(node, place)

    def over_data(self, body: Term) -> Term:
        return summed(row(TIME, IN, Atom("word", "data")), body)

    def _arithmetic(self, node: tree.Operation, place: Place) -> Term:
        if node.op == "if":
            condition, then, otherwise = node.operands
            if isinstance(otherwise, tree.Number) and otherwise.value == 0:
                return product(indicator(self.condition(condition, place).box), self.value(then, place))
            return Term(self._cases(node, place), CASES)
        left, *others = (self.value(operand, place) for operand in node.operands)
        if node.op == "neg":
            return _negative(left)
        right = others[0]
        if node.op in ("+", "-"):
            return Term(row(left.within(SUM), PLUS if node.op == "+" else MINUS, right.within(BIG)), SUM)
        if node.op == "^":
            return self._power(left, boxes.inline(right.box))
        whole = (product if node.op == "*" else _quotient)(left.negated or left, right)
        return _negative(whole) if left.negated else whole

    def _power(self, base: Term, exponent: Box) -> Term:
        box = base.within(ATOM)
        if isinstance(box, Scripts) and box.above is None:
            return Term(replace(box, above=exponent), POWER)
        if isinstance(box, Row) and isinstance(box.items[-1], Fenced):  # as in I(t), or log(x)
            return Term(row(*box.items[:-1], Scripts(box.items[-1], above=exponent)), POWER)
        return Term(Scripts(box if isinstance(box, Atom | Fenced) else Fenced(box), above=exponent), POWER)

    def _cases(self, node: tree.Node, place: Place) -> Box:
        rows: list[tuple[Box, ...]] = []
        while isinstance(node, tree.Operation) and node.op == "if":
            condition, then, node = node.operands
            rows.append((self.value(then, place).within(SUM), row(text("if "), self.condition(condition, place).box)))
        return Fenced(Grid((*rows, (self.value(node, place).box, text("otherwise")))), "{", "")

    def _listing(self, node: tree.Listing, place: Place, depth: int) -> Box:
        """Numbers stand in a row, and formulas in a column. The subscript picks one."""
        items = [self._listing(x, place, depth + 1) if isinstance(x, tree.Listing) else self.box(x, place)
                 for x in node.items]  # fmt: skip
        short = not any(isinstance(x, tree.Listing) for x in node.items) and max(map(boxes.width, items)) < 6
        whole = Fenced(joined(items) if short else Grid(tuple((item,) for item in items)))
        return indexed(whole, (self.letter(letter, place) for letter in place.letters[depth : depth + 1]))

    def _call(self, node: tree.Call, place: Place) -> Term:
        name, (*heads, last) = node.function.text, node.arguments
        letters = [x.text for x in heads if isinstance(x, tree.Name) and x.text in self.listing.letters]
        if name == "table":
            words = [x.value for x in node.arguments if isinstance(x, tree.Text)]
            words += [f"{key.text} = {value.text}" for key, value in node.filters]
            return Term(applied(name, joined(Atom("code", text(word).text) for word in words)))
        if name in _BIG and heads and len(letters) == len(heads):
            body = self.value(last, replace(place, letters=(*place.letters, *letters)))
            whole = summed(self.ranges(letters, place), body, sign=_BIG[name])
            sizes = (Fenced(Atom("word", self.listing.letters[letter]), "|", "|") for letter in letters)
            return product(Term(Fraction(ONE, joined(sizes, Atom("times")))), whole) if name == "mean" else whole
        if name == "spectral_radius":
            entry = self.box(last, replace(place, letters=(*place.letters, *letters)))
            matrix = indexed(Fenced(entry, "[", "]"), (self.letter(letter, place) for letter in letters))
            return Term(applied("spectral radius", matrix))
        if over_time := self._over_time(name, node.arguments, place):
            return over_time
        arguments = joined(self.box(argument, place) for argument in node.arguments)
        if name == "exp":
            return exponential(arguments)
        if name == "sqrt":
            return Term(boxes.Root(arguments), POWER)
        if name in ("abs", "floor"):
            return Term(Fenced(arguments, *("||" if name == "abs" else "⌊⌋")))
        return Term(applied(name, arguments))

    def _over_time(self, name: str, arguments: tuple[tree.Node, ...], place: Place) -> Term | None:
        """The functions that look at other times, if this is one."""
        now = place.at or TIME

        def at(time: Box, argument: int = 0) -> Term:
            return self.value(arguments[argument], replace(place, at=time))

        def steps(count: Box) -> Box:
            return count if self.unit_step else row(count, Atom("times"), STEP)

        if name in ("lag", "window") and len(arguments) == 3:
            before = self.box(arguments[2], replace(place, at=None))
            place.remarks.append(row(text("taking "), before, text(" before the start")))
        match name:
            case "initial" | "final":
                return at(boxes.ZERO if name == "initial" else self.end)
            case "at":
                return at(self.box(arguments[0], place), 1)
            case "next":
                return at(row(now, PLUS, self.step))
            case "changes":
                return Term(Fenced(row(text("changes of "), self.box(arguments[0], place))))
            case "previous":
                return at(Scripts(TIME, Atom("word", "previous")))
            case "lag":
                return at(row(now, MINUS, steps(self.box(arguments[1], place))))
            case "window" if not self.stepped:
                back, length = self.symbols.spare("τ", "back"), steps(self.box(arguments[1], place))
                sign, past = Scripts(Atom("big", "∫"), boxes.ZERO, above=length), at(row(now, MINUS, back))
                total = Term(row(sign, past.within(BIG), Atom("times"), Atom("word", "d"), back), BIG)
                return product(Term(Fraction(ONE, length)), total)
            case "window":
                back, count = self.symbols.spare("τ", "back"), self.box(arguments[1], place)
                total = summed(row(back, EQUALS, ONE), at(row(now, MINUS, steps(back))), count)
                return product(Term(Fraction(ONE, count)), total)
            case "integral" if self.stepped:
                total = summed(row(TIME, EQUALS, boxes.ZERO), at(TIME), row(self.end, MINUS, self.step))
                return total if self.unit_step else product(Term(STEP), total)
            case "integral":
                sign = Scripts(Atom("big", "∫"), boxes.ZERO, above=self.end)
                return Term(row(sign, at(TIME).within(BIG), Atom("times"), Atom("word", "d"), TIME), BIG)
            case "count":
                time, period = self.symbols.spare("s", "time"), applied("period", now)
                if self.stepped:
                    total = summed(row(time, IN, period), at(time))
                    return total if self.unit_step else product(Term(STEP), total)
                sign = Scripts(Atom("big", "∫"), period)
                return Term(row(sign, at(time).within(BIG), Atom("times"), Atom("word", "d"), time), BIG)
            case "delayed":
                law, length = arguments[1], self._law_or_value(arguments[1], replace(place, at=None))
                if not (isinstance(law, tree.Call) and law.function.text in (*WRITTEN, "table")):
                    return at(row(now, MINUS, Fenced(length) if isinstance(law, tree.Operation) else length))
                back = self.symbols.spare("τ", "back")
                mean = Scripts(Atom("word", "E"), row(back, Atom("relation", "∼"), length))
                return Term(row(mean, Fenced(at(row(now, MINUS, back)).box, "[", "]")))
            case "peak":
                return summed(joined([boxes.ZERO, TIME, self.end], Atom("relation", "≤")), at(TIME), sign="max")
            case "observed":
                return self.over_data(at(TIME))
            case "each":
                elapsed = self.symbols["elapsed"]
                return summed(elapsed, product(at(joined([now, elapsed])), self.value(arguments[1], place)))
        return None


def _ends(flow: tree.Flow) -> list[str | None]:
    return [end.text if end else None for end in (flow.source, flow.target)]


def _is_chain(left: tree.Operation, right: tree.Operation) -> bool:
    """The parser makes `a < b < c` into `a < b and b < c`, with one node for both `b`."""
    last = left.operands[-1]
    return last is right.operands[0] or (
        left.op == "and" and isinstance(last, tree.Operation) and _is_chain(last, right)
    )
