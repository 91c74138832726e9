"""A problem as a geometric program in logarithms: minimise y[goal] subject to sum(exp(F y + g)) <= 1 for each row.

Each update `x[k + 1] = posynomial` is relaxed to `>=`. That is exact, because no state has a negative exponent
anywhere: lowering a state onto its update breaks no other row and does not raise the objective. So it is with the
measures, once their constant terms are taken out.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ...diagnostics import Span
from ..methods.mesh import Mesh
from .algebra import ONE, Atom, Monomial, Sum, Symbol, Term, Unsuited
from .dependence import gather
from .expansion import Expansion

Array = np.ndarray
_FLOOR = 1e-9  # of its range: the least value of an unknown that may be 0, which has no logarithm
_SLACK = 1e-9


@dataclass(frozen=True)
class Divisor:
    """The term that the rows of one element of a constraint were divided by, for turning duals into multipliers."""

    part: int
    element: int
    rows: Array
    exponents: Any
    sizes: Array


@dataclass(frozen=True)
class GeometricProgram:
    """The task's unknowns are the first variables. Its signed objective is `constant + sign * exp(sign * goal)`."""

    exponents: Any
    logarithms: Array
    rows: Array  # of each term, in order
    defines: Array  # per row, the variable that it bounds from below, or -1
    low: Array
    high: Array
    goal: int
    constant: float
    sign: float
    divisors: list[Divisor]
    columns: dict[str, Array]  # the variable of each state at each step, or -1 where it is 0 or does not matter


def _require_posynomial(total: Sum, what: str) -> None:
    for monomial, term in total.items():
        for factor, power in monomial:
            if isinstance(factor, Atom):
                raise Unsuited("this term is not a product of powers of the unknowns", factor.span)
            if power < 0 and factor.kind in ("state", "measure"):
                raise Unsuited(f"this term of {what} falls as a state or a cost rises", term.span)
        if not np.min(term.coefficient) >= 0 or not np.max(term.coefficient) < np.inf:
            raise Unsuited(f"this term enters {what} with a negative sign", term.span)


def geometric_program(mesh: Mesh) -> GeometricProgram:
    if not mesh.task.scenario.stepped:
        raise Unsuited("its time is continuous", mesh.task.package.span(mesh.task.problem))
    return _Writer(Expansion(mesh, multiply_out=True)).program()


class _Writer:
    def __init__(self, expansion: Expansion) -> None:
        self.expansion, self.mesh, self.task = expansion, expansion.mesh, expansion.task
        self.sums = gather(expansion, lambda total, name: _require_posynomial(total, f"the update of `{name}`"))
        self.count, self.size = len(self.mesh.times), len(self.task.unknowns.start)
        self.terms: list[tuple[Array, Array, list[tuple[Array, float]]]] = []
        self.defines: list[Array] = []
        self.divisors: list[tuple[int, int, Array, Array, list[tuple[Array, float]]]] = []
        self.columns: dict[Symbol, Array] = {}

    def program(self) -> GeometricProgram:
        self._states()
        shifts = {symbol: self._measure(symbol) for symbol in self.sums.measures}
        constant, sign, goal = self._objective(_substituted(self.sums.objective, shifts))
        for number, ((name, part), excesses) in enumerate(zip(self.task.parts, self.sums.excesses, strict=True)):
            always = self.task.package.about["constraints"][name]["always"]
            points = self.mesh.watching(part["excess"], part["inputs"]) if always else np.zeros(1, np.int64)
            for element, excess in enumerate(excesses):
                excess = _substituted(excess, shifts)
                for signed in (excess, excess.negated(None))[: 1 + part["equal"]]:
                    self._limit(signed, points, name, (number, element, 1 if signed is excess else -1))
        return self._pruned(constant, sign, goal)

    def _variables(self, count: int) -> Array:
        self.size += count
        return np.arange(self.size - count, self.size)

    def _rows(self, defines: Array) -> Array:
        self.defines.append(defines)
        end = sum(map(len, self.defines))
        return np.arange(end - len(defines), end)

    def _factors(self, monomial: Monomial, points: Array) -> list[tuple[Array, float]]:
        found = []
        for factor, power in monomial:
            assert isinstance(factor, Symbol)
            if factor not in self.columns:
                self.columns[factor] = self.expansion.unknown(factor)
                if (self.task.unknowns.low[self.columns[factor]] < 0).any():
                    raise Unsuited("this unknown may be negative", self._declared(factor))
            found.append((self.columns[factor][points], power))
        return found

    def _declared(self, symbol: Symbol) -> Span | None:
        package = self.task.package
        return next(
            package.span(package.slots[n]) for n, at in package.places.items() if at.start <= symbol.offset < at.stop
        )

    def _add(self, total: Sum, points: Array, rows: Any, weights: Any, over: list[tuple[Array, float]]) -> None:
        """Adds the terms of a sum at some points to some rows, times `weights` and the factors `over`."""
        for monomial, term in total.items():
            coefficients = np.broadcast_to(term.coefficient, self.count)[points] * weights
            factors = [(np.broadcast_to(c, points.shape), power) for c, power in self._factors(monomial, points) + over]
            kept = np.all([coefficients > 0, *(columns >= 0 for columns, _ in factors)], axis=0)
            own = np.broadcast_to(rows, points.shape)[kept]
            self.terms.append((own, np.log(coefficients[kept]), [(columns[kept], p) for columns, p in factors]))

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
            self.columns[symbol][positive] = self._variables(sum(positive))
        for symbol, (initial, ahead) in states.items():
            own = self.columns[symbol]
            for total, points in ((initial, np.flatnonzero(own[:1] >= 0)), (ahead, np.flatnonzero(own[1:] >= 0))):
                defined = own[points + (total is ahead)]
                self._add(total, points, self._rows(defined), 1.0, [(defined, -1.0)])

    def _measure(self, symbol: Symbol) -> Sum:
        """The measure as a constant plus or minus a new variable, which lies above the measure's other terms."""
        measure, element, total = self.sums.measures[symbol]
        peak = measure["kind"] == "peak"
        weights = np.ones(self.count) if peak else self.mesh.summing(measure)[:, element]
        points = np.flatnonzero(weights)
        constant = np.broadcast_to(total.value, self.count)[points]
        shift = constant.min() if peak else constant @ weights[points]
        rest = Sum({m: t for m, t in total.items() if m or peak}).plus(Sum.constant(-shift if peak else 0.0))
        rest = Sum({m: t._replace(coefficient=t.coefficient * (weights > 0)) for m, t in rest.items()})
        sign = -1.0 if rest and not peak and all(np.max(term.coefficient) <= 0 for term in rest.values()) else 1.0
        rest = rest if sign > 0 else rest.negated(None)
        _require_posynomial(rest, "a cost")
        variable, before = self._variables(1), len(self.terms)
        rows = self._rows(np.repeat(variable, len(points) if peak else 1))
        self._add(rest, points, rows, weights[points], [(variable, -1.0)])
        self.columns[symbol] = np.repeat(variable, self.count)
        if not any(len(own) for own, _, _ in self.terms[before:]):
            return Sum.constant(shift)
        blamed = next(iter(rest.values())).span
        return Sum.constant(shift).plus(Sum({frozenset({(symbol, 1.0)}): Term(sign, blamed, sign < 0)}))

    def _objective(self, objective: Sum) -> tuple[float, float, int]:
        """Constants are left out. Maximising one product is minimising its inverse."""
        signed = objective if self.task.sign > 0 else objective.negated(None)
        rest, sign = Sum({m: term for m, term in signed.items() if m}), 1.0
        if not rest:
            raise Unsuited("no unknown reaches the objective", self.task.package.span(self.task.problem))
        if len(rest) == 1 and np.max(next(iter(rest.values())).coefficient) < 0:
            rest, sign = rest.negated(None).single_power(-1.0, None) or rest, -1.0
        _require_posynomial(rest, "the objective")
        goal = self._variables(1)
        self._add(rest, np.zeros(1, np.int64), self._rows(goal), 1.0, [(goal, -1.0)])
        return float(np.ravel(signed.value)[0]), sign, int(goal[0])

    def _limit(self, excess: Sum, points: Array, name: str, origin: tuple[int, int, int]) -> None:
        """`excess <= 0`. Its one negative term moves across, and divides the rest."""
        if np.all(np.asarray(excess.value) == -np.inf):
            return
        below = [monomial for monomial, term in excess.items() if np.min(term.coefficient) < 0]
        place = self.task.package.span(self.task.package.about["constraints"][name])
        if not below and all(not monomial for monomial in excess) and not np.any(excess.value):
            return
        divisor = ONE if ONE in below or not below else below[0]
        if not below or np.max(np.broadcast_to(excess[divisor].coefficient, self.count)[points]) >= 0:
            raise Unsuited(f"the limit of `{name}` is not positive", place)
        rest = Sum({monomial: term for monomial, term in excess.items() if monomial != divisor})
        inverse = Sum({frozenset((f, -p) for f, p in divisor): Term(1.0, excess[divisor].span)})
        _require_posynomial(rest, f"`{name}`")
        _require_posynomial(inverse, f"`{name}`")
        sizes = -np.broadcast_to(excess[divisor].coefficient, self.count)[points]
        rows, factors = self._rows(np.full(len(points), -1)), self._factors(divisor, points)
        self._add(rest, points, rows, 1 / (sizes * (1 + _SLACK)), [(columns, -power) for columns, power in factors])
        self.divisors.append((origin[0], origin[1], rows, origin[2] * sizes, factors))

    def _pruned(self, constant: float, sign: float, goal: int) -> GeometricProgram:
        """Keeps the rows that the objective and the constraints rest on. Others would leave variables unbounded."""
        unknowns, defines = self.task.unknowns, np.concatenate(self.defines)
        rows, logarithms = (np.concatenate([term[i] for term in self.terms]) for i in (0, 1))
        exponents = sparse.vstack([_matrix(factors, len(own), self.size) for own, _, factors in self.terms]).tocsr()
        entries = exponents.tocoo()
        needer = np.where(defines >= 0, defines, goal)[rows[entries.row]]
        graph = sparse.csr_matrix((np.ones(entries.nnz), (needer, entries.col)), shape=(self.size, self.size))
        needed = np.arange(self.size) < len(unknowns.start)
        needed[csgraph.breadth_first_order(graph, goal, return_predecessors=False)] = True
        kept_rows = ((defines < 0) | needed[defines]) & (np.bincount(rows, minlength=len(defines)) > 0)
        new_row, new_column = (np.append(np.where(k, np.cumsum(k) - 1, -1), -1) for k in (kept_rows, needed))
        order = np.flatnonzero(kept_rows[rows])
        order = order[np.argsort(rows[order], kind="stable")]
        free = np.full(needed.sum() - len(unknowns.start), np.inf)
        with np.errstate(divide="ignore"):
            floor = np.minimum(_FLOOR * unknowns.scale, np.where(unknowns.high > 0, unknowns.high, np.inf))
            low = np.log(np.where(unknowns.low > 0, unknowns.low, floor))
            high = np.maximum(low, np.log(np.maximum(unknowns.high, 0)))
        divisors = [
            Divisor(part, element, new_row[own], _matrix(factors, len(own), self.size)[:, needed], sizes)
            for part, element, own, sizes, factors in self.divisors
        ]
        package = self.task.package
        names = {
            package.element(*self.expansion.owner(s)): new_column[self.columns[s]] for s in sorted(self.sums.states)
        }
        return GeometricProgram(
            exponents[order][:, needed], logarithms[order], new_row[rows[order]], new_column[defines[kept_rows]],
            np.append(low, -free), np.append(high, free), int(new_column[goal]), constant, sign, divisors, names,
        )  # fmt: skip


def _matrix(factors: list[tuple[Array, float]], count: int, size: int) -> Any:
    columns = np.concatenate([np.empty(0, np.int64), *(columns for columns, _ in factors)])
    powers = np.repeat([power for _, power in factors], count)
    return sparse.csr_matrix((powers, (np.tile(np.arange(count), len(factors)), columns)), shape=(count, size))


def _substituted(total: Sum, shifts: dict[Symbol, Sum]) -> Sum:
    """A sum with each measure replaced by its constant and its variable."""
    found = Sum()
    for monomial, term in total.items():
        product = Sum({frozenset(pair for pair in monomial if pair[0] not in shifts): term._replace(span=None)})
        for factor, power in monomial:
            if isinstance(factor, Symbol) and factor in shifts:
                single = shifts[factor].single_power(power, None) if power != 1 else shifts[factor]
                if single is None and power not in range(2, 7):
                    raise Unsuited("this power of a cost is not a posynomial", term.span)
                for part in [single] if single is not None else [shifts[factor]] * int(power):
                    product = product.times(part, None)
        found = found.plus(Sum({m: t if t.span else t._replace(span=term.span) for m, t in product.items()}))
    return found
