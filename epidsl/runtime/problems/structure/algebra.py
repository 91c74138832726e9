"""Sums of products of powers, with a coefficient for each point in time, that remember where each term came from."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....diagnostics import Span

Coefficient = float | np.ndarray
"""One number, or one for each point in time."""


class Unsuited(Exception):
    """The term at `span` keeps a problem out of a class."""

    def __init__(self, reason: str, span: Span | None) -> None:
        super().__init__(reason)
        self.reason, self.span = reason, span


class Symbol(NamedTuple):
    """An element of a state, a control, an unknown constant or a measure, by its offset in the array of values."""

    kind: str
    offset: int


@dataclass(frozen=True, eq=False)
class Atom:
    """A function of sums that is not itself a sum of products. `power` is the exponent of a `^`."""

    function: str
    arguments: tuple[Sum, ...]
    span: Span | None
    power: float = 0.0


Monomial = frozenset[tuple[Symbol | Atom, float]]
ONE: Monomial = frozenset()


class Term(NamedTuple):
    """`span` is the subtraction that gave the term its sign (it is then `signed`), or else the product that made it."""

    coefficient: Coefficient
    span: Span | None = None
    signed: bool = False


def _any(coefficient: Coefficient) -> bool:
    return bool(coefficient) if isinstance(coefficient, float) else bool(np.count_nonzero(coefficient))


def _least(coefficient: Coefficient) -> float:
    return coefficient.min() if isinstance(coefficient, np.ndarray) else coefficient


class Sum(dict[Monomial, Term]):
    """Terms whose coefficient is 0 at every time are dropped."""

    @classmethod
    def constant(cls, value: Coefficient) -> Sum:
        return cls({ONE: Term(value)} if _any(value) else {})

    @classmethod
    def of(cls, factor: Symbol | Atom, span: Span | None = None) -> Sum:
        return cls({frozenset({(factor, 1.0)}): Term(1.0, span)})

    @property
    def is_constant(self) -> bool:
        return len(self) == (ONE in self)

    @property
    def value(self) -> Coefficient:
        """The constant term."""
        return self[ONE].coefficient if ONE in self else 0.0

    def same(self, other: Sum) -> bool:
        return self.keys() == other.keys() and all(
            np.all(t.coefficient == other[m].coefficient) for m, t in self.items()
        )

    def take(self, monomial: Monomial, term: Term) -> None:
        """Adds a term. Of like terms, the more negative or else the larger is kept to blame. Cancelling leaves 0."""
        if monomial in self:
            other = self.pop(monomial)
            total = other.coefficient + term.coefficient
            own, theirs = _least(term.coefficient), _least(other.coefficient)
            blamed = term if (own < theirs if min(own, theirs) < 0 else own > theirs) else other
            term = blamed._replace(coefficient=np.where(np.abs(total) < 1e-14 * np.abs(other.coefficient), 0.0, total))
        if _any(term.coefficient):
            self[monomial] = term

    def plus(self, *others: Sum) -> Sum:
        total = Sum(self)
        for other in others:
            for monomial, term in other.items():
                total.take(monomial, term)
        return total

    def placed(self, span: Span | None) -> Sum:
        """With `span` for each term that has none."""
        return Sum({m: term if term.span else term._replace(span=span) for m, term in self.items()})

    def negated(self, span: Span | None) -> Sum:
        signed = span is not None
        return Sum({m: Term(-t.coefficient, span or t.span, signed or t.signed) for m, t in self.items()})

    def times(self, other: Sum, span: Span | None) -> Sum:
        product = Sum()
        for first, left in self.items():
            for second, right in other.items():
                powers = dict(first)
                for factor, power in second:
                    powers[factor] = powers.get(factor, 0.0) + power
                blamed = [term for term, own in ((left, first), (right, second)) if own and term.signed]
                joined = span if first and second else None
                inherited = (left.span if first else None) or (right.span if second else None)
                product.take(
                    frozenset(pair for pair in powers.items() if pair[1]),
                    Term(
                        left.coefficient * right.coefficient,
                        blamed[0].span if blamed else joined or inherited or span,
                        bool(blamed),
                    ),
                )
        return product

    def single_power(self, power: float, span: Span | None) -> Sum | None:
        """The power of a sum of one term, where that is a term again. Its factors are taken to be positive."""
        if len(self) != 1:
            return None
        ((monomial, term),) = self.items()
        if not (float(power).is_integer() or np.min(term.coefficient) >= 0) or (
            power < 0 and not np.all(term.coefficient)
        ):
            return None
        raised = frozenset((factor, exponent * power) for factor, exponent in monomial)
        return Sum({raised: Term(np.power(term.coefficient, power, dtype=float), span or term.span)})
