"""Subscripts such as `g + 1`: where they have a label, and whether a formula reads them only there."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from ..common.formulas import OPERATORS, Constants
from ..diagnostics import Report
from .constants import Definitions, formula, sized
from .expr import COMPARISONS, Expr, Letter, Num, Op, Position, Ref, children, free_letters, op, walk
from .model import Flow, Let, Model, Set
from .timing import constants_behind, expressions

_LOGIC = ("and", "or", "not")
_MOST_CASES = 10_000_000  # combinations of labels over which conditions are tried


def _neighbours(ref: Ref | None) -> list[Letter]:
    return [own for own in (ref.subscripts if ref else ()) if isinstance(own, Letter) and own.offset]


def ends_exist(ends: tuple[Ref | None, ...], sets: dict[str, Set]) -> Expr | None:
    """The condition under which each subscript of a flow's ends has a label. None if they always do."""
    tests: list[Expr] = []
    for letter in (letter for end in ends for letter in _neighbours(end)):
        position, size = Position(letter.plain, letter.set), len(sets[letter.set].labels)
        limit = Num(float(size - letter.offset if letter.offset > 0 else -letter.offset))
        tests.append(op("<" if letter.offset > 0 else ">=", position, limit))
    return reduce(lambda a, b: op("and", a, b), tests) if tests else None


def check_neighbours(model: Model, report: Report, unsound: set[str]) -> None:
    """Reports each subscript that could leave its set. The names in `unsound` have an error already."""
    guards = _Guards(model, unsound)
    flows = [(flow, ends_exist((flow.source, flow.target), model.sets)) for flow in model.all(Flow)]
    given = {id(part): (exist,) for flow, exist in flows if exist for part in (flow.stay, flow.longest)}
    for expr, _, span in expressions(model):
        if not any(_neighbours(node) for node in walk(expr) if isinstance(node, Ref)):
            continue
        for ref, conditions in _reads(expr, given.get(id(expr), ())):
            for letter in _neighbours(ref):
                if (label := guards.stray_label(letter, conditions)) is None:
                    continue
                written = f"{letter.name} {'+' if letter.offset > 0 else '-'} {abs(letter.offset)}"
                message = f'`{written}` leaves the set `{letter.set}` where `{letter.name}` is "{label}"'
                test = f'{letter.name} {"<" if letter.offset > 0 else ">"} "{label}"'
                report.add("E107", message, ref.span or span, f"Guard it, as in `x[{written}] if {test} else 0`.")


def _reads(expr: Expr, conditions: tuple[Expr, ...]) -> Iterator[tuple[Ref, tuple[Expr, ...]]]:
    """Each reference, with the conditions that hold wherever its value counts."""
    if isinstance(expr, Ref):
        yield expr, conditions
    parts = children(expr)
    further: list[tuple[Expr, ...]] = [()] * len(parts)
    match expr:
        case Op(op="if"):
            further = [(), (parts[0],), (op("not", parts[0]),)]
        case Op(op="and"):
            further = [(), (parts[0],)]
        case Op(op="or"):
            further = [(), (op("not", parts[0]),)]
        case Op(op="*"):
            further = [_tests_among_factors(other) for other in reversed(parts)]
    for part, own in zip(parts, further, strict=True):
        yield from _reads(part, conditions + own)


def _tests_among_factors(expr: Expr) -> tuple[Expr, ...]:
    if isinstance(expr, Op) and expr.op == "*":
        return tuple(test for factor in expr.args for test in _tests_among_factors(factor))
    return (expr,) if isinstance(expr, Op) and expr.op in (*COMPARISONS, *_LOGIC) else ()


class _Guards:
    """Only a condition on labels alone can guard. One on a parameter cannot, since a run may change that."""

    def __init__(self, model: Model, unsound: set[str]) -> None:
        self.model, self.unsound = model, unsound
        self.constants = Constants(Definitions(model), {})

    def stray_label(self, letter: Letter, conditions: tuple[Expr, ...]) -> str | None:
        """The innermost label that the conditions allow, and from which the offset leads out of the set."""
        labels = self.model.sets[letter.set].labels
        relevant = [test for test in conditions if letter.plain in free_letters(test)]
        letters = tuple(dict.fromkeys((letter.plain, *free_letters(op("all", *relevant)))))
        allowed = np.ones(len(labels), dtype=bool)
        if relevant and np.prod(self.model.shape(letters), dtype=float) <= _MOST_CASES:
            cases = np.ones(self.model.shape(letters), dtype=bool)
            for test in relevant:
                cases &= self._may_be(True, test, letters)
            allowed = np.asarray(cases.reshape(len(labels), -1).any(axis=1))
        stray = [i for i in np.flatnonzero(allowed).tolist() if not 0 <= i + letter.offset < len(labels)]
        return labels[stray[0 if letter.offset > 0 else -1]] if stray else None

    def _may_be(self, truth: bool, test: Expr, letters: tuple[Letter, ...]) -> np.ndarray:
        if isinstance(test, Op) and test.op == "not":
            return self._may_be(not truth, test.args[0], letters)
        if isinstance(test, Op) and test.op in _LOGIC:
            first, second = (self._may_be(truth, part, letters) for part in test.args)
            return first & second if truth == (test.op == "and") else first | second
        if not self._is_of_labels(test):
            return np.array(True)
        return (self.constants.evaluate(formula(test, self.model), sized(letters, self.model)) != 0) == truth

    def _is_of_labels(self, test: Expr) -> bool:
        names = constants_behind(test, self.model)
        lets = [own for own in map(self.model.quantities.get, names) if type(own) is Let]
        fixed = len(lets) + sum(name.startswith("data.") for name in names) == len(names)
        parts = (node for expr in (test, *(let.value for let in lets)) for node in walk(expr))
        plain = all(node.op in OPERATORS for node in parts if isinstance(node, Op))
        return fixed and plain and not names & self.unsound
