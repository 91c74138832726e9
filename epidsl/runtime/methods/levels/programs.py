"""Mixed-integer linear programs, by HiGHS: one that rounds a smooth plan, and the problem itself where it is linear."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, milp

from ...problems.mesh import mesh_for
from ...problems.structure.algebra import Symbol, Unsuited
from ...problems.structure.convex import ConvexWriter, Function, Shape
from ...problems.structure.dependence import Sums, gather, require_affine
from ...problems.structure.epigraph import ConvexEpigraph, convex_epigraph
from ...problems.structure.expansion import Expansion
from ...problems.structure.units import in_units, natural_units
from ...problems.task import Task
from ...problems.tiers import Tier
from ..libraries import SOLVER, quietly

Array = np.ndarray
_ROUNDING = {"node_limit": 20, "mip_rel_gap": 0.2}  # it is only a first plan
_EXACT = {"node_limit": 50_000, "mip_rel_gap": 1e-6}
_LONGEST = 120  # periods, beyond which rounding takes longer than the search that follows
_INFEASIBLE = 2


class Exact(NamedTuple):
    z: Array | None
    bound: float  # on the signed objective. It is infinite if the constraints cannot be met.


class _Program:
    """Collects variables, and rows as sums of sparse matrices times some of those."""

    def __init__(self) -> None:
        self.low, self.high, self.whole = np.empty((3, 0))
        self._entries: list[tuple[Array, Array, Array]] = []
        self._ends = np.empty((0, 2))

    def variables(self, count: int, low: Array | float, high: Array | float, whole: bool = False) -> Array:
        self.low, self.high, self.whole = (
            np.append(own, np.broadcast_to(new, count))
            for own, new in ((self.low, low), (self.high, high), (self.whole, whole))
        )
        return np.arange(len(self.low) - count, len(self.low))

    def rows(self, low: Array | float, high: Array | float, *terms: tuple[sparse.spmatrix | Array, Array]) -> None:
        for matrix, columns in terms:
            own = sparse.coo_matrix(matrix)
            self._entries.append((own.data, own.row + len(self._ends), columns[own.col]))
        ends = [np.broadcast_to(end, own.shape[0]) for end in (low, high)]
        self._ends = np.vstack([self._ends, np.column_stack(ends)])

    def levels(self, tier: Tier) -> tuple[Array, Array]:
        """By period and level, the variables that are 1 where the tier is at that level, and where it enters it."""
        periods, count = len(tier.elements), len(tier.levels)
        at, enters = self.variables(periods * count, 0, 1, whole=True), self.variables(periods * count, 0, 1)
        same, earlier = sparse.eye(periods * count), sparse.eye(periods * count, k=-count)
        before = np.append(tier.levels == tier.before, np.zeros((periods - 1) * count))
        self.rows(1, 1, (sparse.kron(sparse.eye(periods), np.ones((1, count))), at))
        self.rows(-before, np.inf, (same, enters), (earlier - same, at))
        self.rows(-np.inf, 1 - before, (same, enters), (earlier, at))
        lately = sum(sparse.eye(periods * count, k=-count * back) for back in range(min(tier.least, periods)))
        self.rows(-np.inf, 0, (lately, enters), (-same, at))
        return at, enters

    def solved(self, columns: Array, cost: Array, options: dict[str, float], seconds: float) -> OptimizeResult:
        values, rows, places = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = sparse.csr_matrix((values, (rows, places)), (len(self._ends), len(self.low)))
        with SOLVER.taken(), quietly():
            return milp(
                np.bincount(columns, cost, len(self.low)), integrality=self.whole, bounds=Bounds(self.low, self.high),
                constraints=LinearConstraint(matrix, *self._ends.T), options=options | {"time_limit": seconds},
            )  # fmt: skip


def rounded(task: Task, smooth: Array) -> Array:
    """The plan in levels whose running total stays nearest to that of a smooth one, as in Sager's decomposition."""
    z = task.allowed(smooth)
    for tier in task.tiers:
        values, periods, span = smooth[tier.elements], len(tier.elements), np.ptp(tier.levels)
        if np.allclose(values, z[tier.elements], rtol=0, atol=1e-3 * span) or periods > _LONGEST:
            continue
        program, sums = _Program(), np.cumsum(values / span)
        at, gap = program.levels(tier)[0], program.variables(1, 0, np.inf)
        running, each = np.kron(np.tri(periods), tier.levels / span), np.ones((periods, 1))
        program.rows(sums, np.inf, (running, at), (each, gap))
        program.rows(-np.inf, sums, (running, at), (-each, gap))
        if (x := program.solved(gap, np.ones(1), _ROUNDING, task.time_left).x) is not None:
            z[tier.elements] = tier.levels[x[at].reshape(periods, -1).argmax(axis=1)]
    return task.allowed(np.clip(z, task.unknowns.low, task.unknowns.high))


class _Counting(ConvexWriter):
    """Gives each count of changes a variable of its own, after the states."""

    def __init__(self, expansion: Expansion, sums: Sums) -> None:
        super().__init__(expansion, sums)
        counted = [symbol for symbol, own in sums.measures.items() if own.measure.kind == "changes"]
        self.counts = {symbol: self.size + i for i, symbol in enumerate(counted)}
        self.size += len(counted)
        self.bounds = (
            np.append(self.bounds[0], np.zeros(len(counted))),
            np.append(self.bounds[1], np.full(len(counted), np.inf)),
        )
        self.least = np.append(self.least, np.zeros(len(counted)))

    def _measure(self, symbol: Symbol, plain: Function) -> tuple[Function, Shape]:
        if symbol not in self.counts:
            return super()._measure(symbol, plain)
        matrix = sparse.csr_matrix(([1.0], ([0], [self.counts[symbol]])), shape=(1, self.size))
        return plain | {"matrix": matrix}, Shape([], [], True)

    def counted_tiers(self, tiers: list[Tier]) -> dict[int, int]:
        """For the variable of each count, the number of its tier. Raises Unsuited if it has none, or not that alone."""
        found = {}
        for symbol, column in self.counts.items():
            terms = [(monomial, term) for monomial, term in self.sums.measures[symbol].source.items() if monomial]
            control = next(iter(terms[0][0]))[0] if len(terms) == 1 else None
            if not isinstance(control, Symbol) or np.ptp(terms[0][1].coefficient):
                raise Unsuited("it counts the changes of what it does not decide", None)
            first = self.expansion.unknown(control)[0]
            own = [i for i, tier in enumerate(tiers) if first in tier.elements and not np.isnan(tier.before)]
            if not own or tiers[own[0]].name in self.task.package.flags:
                raise Unsuited("it counts changes from values that differ", None)
            found[column] = own[0]
        return found


def exactly(task: Task) -> Exact | None:
    """Branch and bound, if the problem is linear but for its sets of values."""
    smooth = task.relaxed(counting=True)
    if task.package.description.events or task.moves_equilibrium or task.needs_history():
        return None
    try:
        expansion = Expansion(mesh_for(smooth), multiply_out=False)
        writer = _Counting(expansion, gather(expansion, require_affine))
        form, counts = writer.program(), writer.counted_tiers(task.tiers)
    except Unsuited:
        return None
    linear = convex_epigraph(form, smooth.unknowns)
    return None if linear.curves else _branched(task, linear, counts)


def _branched(task: Task, linear: ConvexEpigraph, counts: dict[int, int]) -> Exact | None:
    size = len(task.unknowns.start)
    units = natural_units(linear)
    program, right = _Program(), -linear.vector / units.rows
    x = program.variables(len(linear.cost), linear.low / units.variables, linear.high / units.variables)
    program.rows(
        np.where(linear.equal, right, -np.inf), right, (in_units(linear.matrix, units.rows, units.variables), x)
    )
    entries, planned = [], {int(element) for tier in task.tiers for element in tier.elements}
    single = [Tier("", [], np.array([i]), own, np.nan, 1) for i, own in task.choices.items() if i not in planned]
    for tier in (*task.tiers, *single):
        at, enters = program.levels(tier)
        values = sparse.kron(sparse.diags(1 / units.variables[tier.elements]), tier.levels[None])
        program.rows(0, 0, (values, at), (-sparse.eye(len(tier.elements)), tier.elements))
        entries.append(enters)
    for column, number in counts.items():
        each = np.ones((1, len(entries[number])))
        program.rows(0, 0, (each, entries[number]), (-units.variables[None, [column]], np.array([column])))
    constant = program.variables(1, 1, 1)  # so that the gap is a share of the whole objective
    cost = np.append(linear.cost * units.variables, linear.constant) / units.objective
    found = program.solved(np.append(x, constant), cost, _EXACT, task.time_left)
    if found.x is None:
        return Exact(None, np.inf) if found.status == _INFEASIBLE else None
    z = np.clip((found.x[x] * units.variables)[:size], task.unknowns.low, task.unknowns.high)
    return Exact(task.allowed(z), found.mip_dual_bound * units.objective)
