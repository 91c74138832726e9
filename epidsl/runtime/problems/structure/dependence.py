"""The sums that make up a problem: its objective and constraints, and every state and measure that they reach."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....common.format.description import Measure
from .algebra import Atom, Sum, Symbol, Unsuited
from .expansion import Expansion

Check = Callable[[Sum, str], None]


class Update(NamedTuple):
    initial: Sum
    ahead: Sum


class Measured(NamedTuple):
    measure: Measure
    element: int
    source: Sum


@dataclass(frozen=True)
class Sums:
    """`excesses` has a list of elements for each part of each constraint."""

    objective: Sum
    excesses: list[list[Sum]]
    states: dict[Symbol, Update]
    measures: dict[Symbol, Measured]


def symbols(total: Sum) -> Iterator[Symbol]:
    for factor in (factor for monomial in total for factor, _ in monomial):
        if isinstance(factor, Atom):
            yield from (symbol for argument in factor.arguments for symbol in symbols(argument))
        else:
            yield factor


def gather(expansion: Expansion, check_state: Check) -> Sums:
    """`check_state` sees each equation as soon as it is expanded, so that most problems are turned away early."""
    task, package = expansion.task, expansion.package
    if task.scenario.policy or task.free or task.last_step:
        reason = "its controls follow a policy" if task.scenario.policy else "its end time is free"
        raise Unsuited(reason, package.span(task.problem))
    sums = Sums(expansion.element(f"{task.name}.objective", ()), [], {}, {})
    _follow(expansion, sums, [sums.objective], check_state)
    for slot in (part.excess for _, part in task.parts):
        sums.excesses.append([expansion.flat(slot, i) for i in range(len(package.offsets([slot])))])
        _follow(expansion, sums, list(sums.excesses[-1]), check_state)
    while hidden := {symbol for symbol in expansion.rooted if symbol.kind in ("state", "measure")} - {
        *sums.states,
        *sums.measures,
    }:
        _follow(expansion, sums, [Sum.of(symbol) for symbol in sorted(hidden)], check_state)
    return sums


def _follow(expansion: Expansion, sums: Sums, pending: list[Sum], check_state: Check) -> None:
    package = expansion.package
    measures = {measure.name: measure for measure in package.measures}
    while pending:
        for symbol in sorted(set(symbols(pending.pop())), reverse=True):
            if symbol.kind not in ("state", "measure") or symbol in sums.states or symbol in sums.measures:
                continue
            name, at = expansion.owner(symbol)
            if symbol.kind == "state":
                sums.states[symbol] = Update(expansion.flat(f"{name}.initial", at), expansion.flat(f"{name}.ahead", at))
                for total, end in zip(sums.states[symbol], ("initial", "ahead"), strict=True):
                    check_state(total.placed(expansion.place(f"{name}.{end}")), package.element(name, at))
                pending += sums.states[symbol]
            elif measures[name].kind == "observed":
                raise Unsuited("it is a fit to data", expansion.place(name))
            else:
                sums.measures[symbol] = Measured(measures[name], at, expansion.flat(measures[name].source, at))
                _follow(expansion, sums, [sums.measures[symbol].source], check_state)


def require_affine(total: Sum, name: str) -> None:
    for monomial, term in total.items():
        if len(monomial) > 1 or any(power != 1 or isinstance(factor, Atom) for factor, power in monomial):
            raise Unsuited(f"this term makes the dynamics of `{name}` nonlinear", term.span)


def require_posynomial(total: Sum, what: str) -> None:
    for monomial, term in total.items():
        for factor, power in monomial:
            if isinstance(factor, Atom):
                raise Unsuited("this term is not a product of powers of the unknowns", factor.span)
            if power < 0 and factor.kind not in ("control", "constant"):
                raise Unsuited(f"this term of {what} falls as a state or a cost rises", term.span)
        if not np.min(term.coefficient) >= 0 or not np.max(term.coefficient) < np.inf:
            raise Unsuited(f"this term enters {what} with a negative sign", term.span)
