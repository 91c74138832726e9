"""Expands a model's equations into sums of products of its states and unknowns, at a task's parameter values.

Elements are expanded when they are asked for, so what cannot affect the problem is never looked at.
"""

import itertools
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from ....common.format.equations import Statement
from ....common.format.expressions import Formula, Operation, Position, Reduction, Reference, Subscript
from ....common.formulas import OPERATORS, spectral_radius
from ....diagnostics import Span
from ..mesh import Mesh
from .algebra import Atom, Sum, Symbol, Unsuited

Array = np.ndarray
_MOST_STEPS, _MOST_TERMS = 300_000, 20_000
_ATOMS = ("exp", "log", "abs", "min", "max")
_FOLDS = {"sum": "+", "mean": "+", "prod": "*", "min": "min", "max": "max"}


def _fraction(x: Array, order: Array) -> Array:
    return np.where(x == 0, 1.0, -np.expm1(-x) / np.where(x == 0, 1.0, x))


def _position(subscript: int | Subscript, scope: dict[str, int]) -> int:
    if isinstance(subscript, int):
        return subscript
    return scope[subscript.letter] if subscript.positions is None else subscript.positions[scope[subscript.letter]]


class Element(NamedTuple):
    name: str
    position: int  # flat


class Expansion:
    """With `multiply_out`, powers are expanded, as a geometric program needs. Otherwise they are atoms."""

    def __init__(self, mesh: Mesh, multiply_out: bool) -> None:
        self.mesh, self.task, self.package, self.multiply_out = mesh, mesh.task, mesh.task.package, multiply_out
        task, package, grid = self.task, self.package, mesh.grid
        self.equations, self.v, self.steps = package.equations, mesh.values(), 0
        self._rows = grid.sources[mesh.epochs]
        self._data = np.concatenate([task.fixed_controls, grid.series])
        self._unknown = np.full(len(self._data), -1)
        self._unknown[task.control_map.places] = task.control_map.elements
        self._constants = dict(zip(*(side.tolist() for side in task.parameter_map), strict=True))
        self._spans: dict[int | None, Span | None] = {None: None}
        self.rooted: set[Symbol] = set()  # taken to be positive under a root, even if they then cancel out
        self._known: dict[tuple[str, tuple[int, ...]], Sum] = {}
        self._owners = [(name, package.places[name]) for name in (*package.states, *package.having("measure"))]

    def unknown(self, symbol: Symbol) -> Array:
        """At each point, the element of the task's vector that a control or an unknown constant stands for."""
        if symbol.kind == "control":
            return self._unknown[self._rows[:, symbol.offset - self.package.at.inputs]]
        return np.full(len(self._rows), self._constants[symbol.offset])

    def owner(self, symbol: Symbol) -> Element:
        """The state or measure that a symbol is an element of."""
        return next(
            Element(n, symbol.offset - at.start) for n, at in self._owners if at.start <= symbol.offset < at.stop
        )

    def place(self, name: str) -> Span | None:
        return self._span(self.equations.places.get(name))

    def flat(self, name: str, position: int) -> Sum:
        return self.element(name, tuple(map(int, np.unravel_index(position, self.package.shapes[name]))))

    def element(self, name: str, at: tuple[int, ...]) -> Sum:
        if (name, at) not in self._known:
            statements = self.equations.statements.get(name)
            with np.errstate(all="ignore"):
                found = self._input(name, at) if statements is None else self._defined(name, statements, at)
            # A state or an unknown is never to blame by itself, so its term waits for the formula that uses it.
            place = self.place(name) if statements or self.package.slots[name].role == "measure" else None
            self._known[name, at] = Sum({m: t if t.span or not m else t._replace(span=place) for m, t in found.items()})
        return self._known[name, at]

    def _span(self, number: int | None) -> Span | None:
        if number not in self._spans:
            self._spans[number] = self.package.located(self.equations.spans[str(number)])
        return self._spans[number]

    def _input(self, name: str, at: tuple[int, ...]) -> Sum:
        package, role = self.package, self.package.slots[name].role
        offset = package.places[name].start + (int(np.ravel_multi_index(at, package.shapes[name])) if at else 0)
        if role in ("state", "measure"):
            return Sum.of(Symbol(role, offset))
        if role == "clock":
            return Sum.constant(self.mesh.clock if name == "t" else self.mesh.spans)
        if role in ("control", "series"):
            rows = self._rows[:, offset - package.at.inputs]
            return Sum.of(Symbol(role, offset)) if self._unknown[rows[0]] >= 0 else Sum.constant(self._data[rows])
        return Sum.of(Symbol("constant", offset)) if offset in self._constants else Sum.constant(self.v[offset])

    def _defined(self, name: str, statements: list[Statement], at: tuple[int, ...]) -> Sum:
        parts = []
        for target, loops, value in statements:
            choices: dict[str, Sequence[int]] = {letter: range(size) for letter, size in loops}
            for subscript, position in zip(target, at, strict=True):
                if isinstance(subscript, int) and subscript != position:
                    break
                if not isinstance(subscript, int):
                    letter, positions = subscript
                    picks = [position] if positions is None else np.flatnonzero(np.equal(positions, position)).tolist()
                    choices[letter] = [own for own in picks if own in choices[letter]]
            else:
                for combination in itertools.product(*choices.values()):
                    parts.append(self._expand(value, dict(zip(choices, combination, strict=True)), name))
        return parts[0] if len(parts) == 1 else Sum().plus(*parts)

    def _expand(self, expr: Formula, scope: dict[str, int], name: str) -> Sum:
        self.steps += 1
        if self.steps > _MOST_STEPS:
            raise Unsuited("the model is too large to analyse", self.place(name))
        match expr:
            case Reference():
                return self.element(expr.name, tuple(_position(subscript, scope) for subscript in expr.subscripts))
            case Position():
                return Sum.constant(float(_position(expr.subscript, scope)))
            case Reduction():
                return self._reduction(expr, scope, name)
            case Operation():
                return self._operation(expr, scope, name)
        return Sum.constant(expr)

    def _reduction(self, expr: Reduction, scope: dict[str, int], name: str) -> Sum:
        letters, fold, span = dict(expr.letters), _FOLDS.get(expr.operator), self._span(expr.span)
        scopes = (dict(zip(letters, at, strict=True)) for at in itertools.product(*map(range, letters.values())))
        parts = [self._expand(expr.body, scope | inner, name) for inner in scopes]
        if fold is None:
            if not all(part.is_constant for part in parts):
                raise Unsuited("the matrix of this `spectral_radius` depends on the unknowns", span)
            return Sum.constant(spectral_radius(np.reshape([p.value for p in parts], list(letters.values())), (0, 1)))
        if fold == "+":
            return Sum().plus(*parts).times(Sum.constant(1 / len(parts) if expr.operator == "mean" else 1.0), span)
        return reduce(lambda a, b: self._apply(fold, [a, b], span, name), parts)

    def _operation(self, expr: Operation, scope: dict[str, int], name: str) -> Sum:
        head, span = expr.operator, self._span(expr.span)
        if head == "if":
            return self._choice(expr.operands, scope, span, name)
        left = self._expand(expr.operands[0], scope, name)
        if head == "*" and not left:
            return left
        others = [self._expand(part, scope, name) for part in expr.operands[1:]]
        if head == "*" and not left.is_constant and left.same(others[0]):
            return self._apply("^", [left, Sum.constant(2.0)], span, name)
        return self._apply(head, [left, *others], span, name)

    def _choice(self, parts: list[Formula], scope: dict[str, int], span: Span | None, name: str) -> Sum:
        condition = self._expand(parts[0], scope, name)
        if not condition.is_constant:
            raise Unsuited("this condition depends on the run", span or self.place(name))
        holds, total = np.asarray(condition.value) != 0, Sum()
        for mask, branch in ((holds, parts[1]), (~holds, parts[2])):
            for monomial, term in self._expand(branch, scope, name).items() if mask.any() else ():
                total.take(monomial, term._replace(coefficient=np.where(mask, term.coefficient, 0.0)))
        return total

    def _apply(self, head: str, parts: list[Sum], span: Span | None, name: str) -> Sum:
        if head == "known":
            return Sum.constant(1.0 - (parts[0].is_constant and np.isnan(parts[0].value)))
        if all(part.is_constant for part in parts) and head in (*OPERATORS, "fraction"):
            function = OPERATORS.get(head, _fraction)
            return Sum.constant(np.asarray(function(*(np.asarray(p.value, dtype=float) for p in parts)), dtype=float))
        blamed = span or self.place(name)
        if span is None and head in (">", "and"):  # the test of whether totals must share what their source holds
            raise Unsuited(_REASONS["min"], blamed)
        if head in ("+", "-", "neg"):
            last = parts[-1] if head == "+" else parts[-1].negated(span)
            return parts[0].plus(last) if len(parts) > 1 else last
        if head in ("*", "/"):
            other = parts[1] if head == "*" else self._apply("^", [parts[1], Sum.constant(-1.0)], span, name)
            if len(parts[0]) * len(other) > _MOST_TERMS:
                raise Unsuited("this product has too many terms to analyse", blamed)
            return parts[0].times(other, span)
        if head in ("^", "sqrt"):
            return self._power(parts[0], parts[1] if head == "^" else Sum.constant(0.5), blamed, name)
        if head in _ATOMS and span is not None:  # without a span, it is the `min` that caps a flow
            return Sum.of(Atom(head, tuple(parts), blamed), blamed)
        raise Unsuited(_REASONS.get(head, "this term is not a sum, product or power of the unknowns"), blamed)

    def _power(self, base: Sum, exponent: Sum, span: Span | None, name: str) -> Sum:
        if base.is_constant and np.min(base.value) > 0:
            return self._apply("exp", [exponent.times(Sum.constant(np.log(base.value)), span)], span, name)
        if not exponent.is_constant or np.ptp(exponent.value) > 0:
            raise Unsuited("this exponent is not a constant", span)
        power = float(np.ravel(exponent.value)[0])
        if power in (0, 1):
            return base if power else Sum.constant(1.0)
        if self.multiply_out and (single := base.single_power(power, span)):
            if not power.is_integer():
                self.rooted |= {factor for monomial in base for factor, _ in monomial if isinstance(factor, Symbol)}
            return single
        if self.multiply_out and power in range(2, 7):
            return reduce(lambda a, b: self._apply("*", [a, b], span, name), [base] * int(power))
        return Sum.of(Atom("^", (base,), span, power), span)


_REASONS = {
    "min": "a `total` is capped by what its source holds",
    "fraction": "under the engine `mean`, a rate that depends on the run enters through an exponential",
}
