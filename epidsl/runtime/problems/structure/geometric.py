"""Writes a problem as a geometric program.

Each update `x[k + 1] = posynomial` is relaxed to `>=`. That is exact, because no state has a negative exponent
anywhere: lowering a state onto its update breaks no other row and does not raise the objective. So it is with the
measures, once their constant terms are taken out, and with a `max` or a positive power in a cost or a constraint.
"""

from typing import NamedTuple

import numpy as np

from ....diagnostics import Span
from .algebra import ONE, Atom, Monomial, Sum, Symbol, Term, Unsuited
from .dependence import Sums, require_posynomial
from .expansion import Expansion
from .log_space import Divided, Factors, GeometricProgram, Rows, Terms

Array = np.ndarray
_SLACK = 1e-9  # of a limit: it leaves an interior where the limit can only just be met


class _Side(NamedTuple):
    """An element of one of the task's `parts`. An equality has both signs."""

    part: int
    element: int
    sign: int


class GeometricWriter:
    def __init__(self, expansion: Expansion, sums: Sums) -> None:
        self.expansion, self.mesh, self.task = expansion, expansion.mesh, expansion.task
        self.sums = sums
        self.count, self.rows = len(self.mesh.times), Rows(len(self.task.unknowns.start))
        self.stand_ins: dict[Symbol | Atom, Sum] = {}
        self.columns: dict[Symbol, Array] = {}

    def program(self) -> GeometricProgram:
        self._states()
        for symbol in sorted(self.expansion.rooted):
            if symbol.kind == "measure":
                require_posynomial(self._stand_in(symbol), "a root")
            else:
                self._factors(frozenset({(symbol, 1.0)}), np.arange(self.count))
        constant, sign, goal = self._objective(self._substituted(self.sums.objective))
        for number, ((name, part), excesses) in enumerate(zip(self.task.parts, self.sums.excesses, strict=True)):
            always = self.task.package.constraints[name].always
            points = self.mesh.watching(part.excess, part.inputs) if always else np.zeros(1, np.int64)
            for element, excess in enumerate(excesses):
                excess = self._substituted(excess)
                for signed in (excess, excess.negated(None))[: 1 + part.equal]:
                    self._limit(signed, points, name, _Side(number, element, 1 if signed is excess else -1))
        package, owner = self.task.package, self.expansion.owner
        states = {package.element(*owner(symbol)): self.columns[symbol] for symbol in sorted(self.sums.states)}
        return self.rows.pruned(self.task.unknowns, constant, sign, goal, states)

    def _factors(self, monomial: Monomial, points: Array) -> Factors:
        found = []
        for factor, power in monomial:
            assert isinstance(factor, Symbol)
            if factor not in self.columns:
                self.columns[factor] = self.expansion.unknown(factor)
                if (self.task.unknowns.low[self.columns[factor]] < 0).any():
                    raise Unsuited("the range of this unknown reaches below 0", self._declared(factor))
            found.append((self.columns[factor][points], power))
        return found

    def _declared(self, symbol: Symbol) -> Span | None:
        package = self.task.package
        return next(
            package.span(package.slots[n]) for n, at in package.places.items() if at.start <= symbol.offset < at.stop
        )

    def _add(self, total: Sum, points: Array, rows: Array, weights: Array | float, over: Factors) -> Array:
        """Adds a sum at some points to some rows, times `weights` and the factors `over`. Says where it is not 0."""
        reached = np.zeros(len(points), dtype=bool)
        for monomial, term in total.items():
            coefficients = np.broadcast_to(term.coefficient, self.count)[points] * weights
            factors = [(np.broadcast_to(c, points.shape), power) for c, power in self._factors(monomial, points) + over]
            kept = np.all([coefficients > 0, *(columns >= 0 for columns, _ in factors)], axis=0)
            own = np.broadcast_to(rows, points.shape)[kept]
            self.rows.terms.append(
                Terms(own, np.log(coefficients[kept]), [(columns[kept], p) for columns, p in factors])
            )
            reached |= kept
        return reached

    def _states(self) -> None:
        """A state that no term has reached yet is structurally 0, and has no variable."""
        states = self.sums.states
        alive = {symbol: [bool(initial)] for symbol, (initial, _) in states.items()}
        needs = {
            symbol: [
                (np.broadcast_to(term.coefficient, self.count).tolist(), [alive[f] for f, _ in m if f in alive])  # type: ignore[index]
                for m, term in ahead.items()
            ]
            for symbol, (_, ahead) in states.items()
        }
        for k in range(self.count - 1):
            for symbol, terms in needs.items():
                alive[symbol].append(any(values[k] > 0 and all(x[k] for x in factors) for values, factors in terms))
        for symbol, positive in alive.items():
            self.columns[symbol] = np.full(self.count, -1)
            self.columns[symbol][positive] = self.rows.variables(sum(positive))
        for symbol, (initial, ahead) in states.items():
            own = self.columns[symbol]
            for total, points in ((initial, np.flatnonzero(own[:1] >= 0)), (ahead, np.flatnonzero(own[1:] >= 0))):
                defined = own[points + (total is ahead)]
                self._add(total, points, self.rows.new(defined), 1.0, [(defined, -1.0)])

    def _substituted(self, total: Sum) -> Sum:
        """A sum with each measure and atom replaced by its stand-in."""
        found = Sum()
        for monomial, term in total.items():
            replaced = [pair for pair in monomial if isinstance(pair[0], Atom) or pair[0].kind == "measure"]
            product = Sum({monomial.difference(replaced): term._replace(span=None)})
            for factor, power in replaced:
                product = product.times(self._raised(self._stand_in(factor), power, term.span), None)
            found = found.plus(product.placed(term.span))
        return found

    def _stand_in(self, factor: Symbol | Atom) -> Sum:
        if factor not in self.stand_ins:
            self.stand_ins[factor] = self._atom(factor) if isinstance(factor, Atom) else self._measure(factor)
        return self.stand_ins[factor]

    def _atom(self, atom: Atom) -> Sum:
        """A negative constant moves out of a `max`, so that `max(H - beds, 0)` is `max(H, beds) - beds`."""
        if atom.function not in ("max", "abs", "^"):
            raise Unsuited("this term is not a product of powers of the unknowns", atom.span)
        arguments = [self._substituted(argument) for argument in atom.arguments]
        if atom.function == "^":
            return self._raised(arguments[0], atom.power, atom.span)
        shift = np.min(np.broadcast_arrays(0.0, *(a.value for a in arguments if atom.function == "max")), axis=0)
        above = self._above([argument.plus(Sum.constant(-shift)) for argument in arguments], atom.span)
        return above.plus(Sum.constant(shift))

    def _raised(self, base: Sum, power: float, span: Span | None) -> Sum:
        if power == 1 or (power > 0 and not base):
            return base
        raised = base.single_power(power, span)
        if raised is None and power > 0:
            return self._raised(self._above([base], span), power, span)
        if raised is None:
            raise Unsuited("this term divides by a sum", span)
        return raised

    def _above(self, totals: list[Sum], span: Span | None) -> Sum:
        """A new variable at each point, which lies above some posynomials. It is 0 where all of them are."""
        own, points = self.rows.variables(self.count), np.arange(self.count)
        reached = np.zeros(self.count, dtype=bool)
        for total in totals:
            require_posynomial(total.placed(span), "a `max`, an `abs` or a power")
            reached |= self._add(total, points, self.rows.new(own), 1.0, [(own, -1.0)])
        symbol = Symbol("above", int(own[0]))
        self.columns[symbol] = np.where(reached, own, -1)
        return Sum.of(symbol, span) if reached.any() else Sum()

    def _measure(self, symbol: Symbol) -> Sum:
        """The measure as a constant plus or minus a new variable, which lies above the measure's other terms."""
        measure, element, total = self.sums.measures[symbol]
        total, peak = self._substituted(total), measure.kind == "peak"
        weights = np.ones(self.count) if peak else self.mesh.summing(measure)[:, element]
        points = np.flatnonzero(weights)
        constant = np.broadcast_to(total.value, self.count)[points]
        shift = constant.min() if peak else constant @ weights[points]
        rest = Sum({m: t for m, t in total.items() if m or peak}).plus(Sum.constant(-shift if peak else 0.0))
        rest = Sum({m: t._replace(coefficient=t.coefficient * (weights > 0)) for m, t in rest.items()})
        sign = -1.0 if rest and not peak and all(np.max(term.coefficient) <= 0 for term in rest.values()) else 1.0
        rest = rest if sign > 0 else rest.negated(None)
        require_posynomial(rest, "a cost")
        variable = self.rows.variables(1)
        rows = self.rows.new(np.repeat(variable, len(points) if peak else 1))
        self.columns[symbol] = np.repeat(variable, self.count)
        if not self._add(rest, points, rows, weights[points], [(variable, -1.0)]).any():
            return Sum.constant(shift)
        blamed = next(iter(rest.values())).span if sign < 0 else self.expansion.place(measure.name)
        return Sum.constant(shift).plus(Sum({frozenset({(symbol, 1.0)}): Term(sign, blamed, sign < 0)}))

    def _objective(self, objective: Sum) -> tuple[float, float, int]:
        """Constants are left out. Maximising one product is minimising its inverse."""
        signed = objective if self.task.sign > 0 else objective.negated(None)
        rest, sign = Sum({m: term for m, term in signed.items() if m}), 1.0
        if not rest:
            raise Unsuited("no unknown reaches the objective", self.task.package.span(self.task.problem))
        if len(rest) == 1 and np.max(next(iter(rest.values())).coefficient) < 0:
            rest, sign = rest.negated(None).single_power(-1.0, None) or rest, -1.0
        require_posynomial(rest, "the objective")
        goal = self.rows.variables(1)
        self._add(rest, np.zeros(1, np.int64), self.rows.new(goal), 1.0, [(goal, -1.0)])
        return float(np.ravel(signed.value)[0]), sign, int(goal[0])

    def _limit(self, excess: Sum, points: Array, name: str, origin: _Side) -> None:
        """`excess <= 0`. Its one negative term moves across, and divides the rest."""
        if np.all(np.asarray(excess.value) == -np.inf):
            return
        below = [monomial for monomial, term in excess.items() if np.min(term.coefficient) < 0]
        place = self.task.package.span(self.task.package.constraints[name])
        if not below and all(not monomial for monomial in excess) and not np.any(excess.value):
            return
        if below and len(below) == len(excess) and all(np.max(term.coefficient) <= 0 for term in excess.values()):
            for monomial in excess:  # it always holds, once these are known to be positive
                self._factors(monomial, points)
            return
        divisor = ONE if ONE in below or not below else below[0]
        if not below or np.max(np.broadcast_to(excess[divisor].coefficient, self.count)[points]) >= 0:
            raise Unsuited(f"the limit of `{name}` is not positive", place)
        rest = Sum({monomial: term for monomial, term in excess.items() if monomial != divisor})
        inverse = Sum({frozenset((f, -p) for f, p in divisor): Term(1.0, excess[divisor].span)})
        require_posynomial(rest, f"`{name}`")
        require_posynomial(inverse, f"`{name}`")
        sizes = -np.broadcast_to(excess[divisor].coefficient, self.count)[points]
        rows, factors = self.rows.new(np.full(len(points), -1)), self._factors(divisor, points)
        self._add(rest, points, rows, 1 / (sizes * (1 + _SLACK)), [(columns, -power) for columns, power in factors])
        self.rows.divisors.append(Divided(origin.part, origin.element, rows, origin.sign * sizes, factors))
