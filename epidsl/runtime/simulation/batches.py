"""Makes the runs of an ensemble, a batch at a time, on as many threads as there are cores.

A run's numbers follow from the seed and the run's number alone, and the batches from the size of the ensemble. So no
result depends on the threads, and any run can be made again.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...common.memo import Recomputed, cached_property
from ...common.workers import thread_count
from ...diagnostics import Diagnostic, InputError, RunError
from .. import engines
from ..engines import lanes
from ..engines.plan import DONE, FAULT, INTEGRAL, PEAK, ROUND, RUN, SEED, SUMMITS, TOO_MANY, Plan
from ..package import faults, overrides
from ..package.flows import flow_ends
from ..package.overrides import Given
from ..package.package import Package
from .draws import Draws, seeded
from .followed import HIGHEST
from .scenario import Scenario
from .spreading import Found, on_threads
from .totals import network
from .trace import Recording, Trace

if TYPE_CHECKING:
    from ..engines.records import Record
    from ..engines.ssa import Jumps, Later
    from ..engines.watching import Watch
    from .expected import Loop

Array = np.ndarray
Shared = dict[Hashable, Array]
_BATCH, _CALL = 200_000, 400_000  # numbers, so that a batch stays in the processor's cache; and values computed
_EXPECTED_BATCH, _EXPECTED_CALL = 1_000_000, 16_000_000  # those of a deterministic engine, which takes more setting up
_STAGES = 50  # a guess at the evaluations of `ode` between two nodes
_LANES = 8


class Batch(NamedTuple):
    rows: Array
    v: Array  # the array of values after the last run


class Moments(NamedTuple):
    batch: Batch
    mean: Array
    squares: Array  # the sums of squares about the means


@dataclass
class Statistic(Recording):
    """One number for each recorded value, read as a run is. Its `tape` has the columns in `places`."""

    places: dict[str, slice]

    def over_time(self, package: Package, name: str) -> Array:
        if name in self.places:
            return self.tape[:, self.places[name]]
        return np.broadcast_to(self.v[package.places[name]], (len(self.tape), len(self.v[package.places[name]])))


class Batches(Recomputed):
    """A row is one run or, where runs share their uncertain parameters, the mean of such a group.

    A `brief` one holds only what costs and constraints need, and the values that are `shown`. Unless `grouped`, each
    is one run in any case. So it is where the runs are `given`: by parameter or initial value, a row for each.
    """

    def __init__(
        self, scenario: Scenario, controls: Array, brief: bool = False, grouped: bool = True,
        shown: Sequence[str] | None = None, given: Given | None = None,
    ) -> None:  # fmt: skip
        self.scenario, self.package, self.controls = scenario, scenario.package, controls
        package, description = self.package, self.package.description
        self.grid = scenario.coarse if scenario.stochastic else scenario.timetable.plain
        pairs = [name for measure in description.measures for name in measure.pair]
        limits = [name + end for name in package.having("path") for end in ("", ".limit")]
        flows = [] if brief and not scenario.traits.jumps else package.having("flow")
        others = shown or [] if brief else [*description.kinds, *pairs, *package.remembered]
        names = dict.fromkeys([*flows, *limits, *others])
        self.group = group_size(scenario) if grouped and not given else 1
        self.rows = len(next(iter(given.values()))) if given else scenario.runs // self.group
        self.draws = Draws(scenario, self.rows * self.group, given or {})
        varied = self.draws.varying.union(description.randomness.uncertain)
        constants = [name for name, slot in package.slots.items() if name in varied and slot.phase == "setup"]
        notes = package.having("watch") + package.having("note")[SUMMITS:]
        if brief:
            notes = [] if shown is None else [name for name in notes if ".summit" not in name]
        self.once = np.r_[package.stretch("total"), package.offsets(constants + notes)].astype(np.int64)
        self._lay_out([name for name in names if package.slots[name].phase in ("hold", "step")])
        self.start = seeded(scenario)
        if scenario.stochastic:
            _require_counts(scenario)
            _require_fixed_times(self.draws)

    def _lay_out(self, names: list[str]) -> None:
        """A row holds these at each node."""
        package = self.package
        ends = np.cumsum([0, *(len(package.offsets([name])) for name in names)])
        self.places = {name: slice(int(ends[i]), int(ends[i + 1])) for i, name in enumerate(names)}
        self.columns = package.offsets([package.output(name) for name in names])
        self.width = len(self.grid.times) * len(self.columns) + len(self.once)

    def changed(self, controls: Array, v: Array) -> Batches:
        """These runs with other controls and parameters, which must leave the times that they stop at alone."""
        other = copy.copy(self)
        other.arguments = self.arguments
        other.controls, other.start = controls, v.copy()
        other.start[SEED] = self.start[SEED]
        return other

    def at_their_worst(self) -> Batches:
        """The same runs, `with_worst`, and each in a row of its own."""
        other = self.with_worst()
        other.group, other.rows = 1, self.rows * self.group
        return other

    def with_worst(self) -> Batches:
        """The same rows. Under `ode` they also hold each constraint's worst excess of each step, as its HIGHEST."""
        other, package = copy.copy(self), self.package
        if not (self.scenario.stepped or self.scenario.stochastic):
            paths = [name for name in package.having("path") if package.slots[name].phase == "step"]
            other._lay_out([*self.places, *(name + HIGHEST for name in paths)])
        return other

    @cached_property
    def size(self) -> int:
        """A batch is long enough to be worth its call. How long a run of `ssa` takes cannot be told from its size."""
        work = len(self.grid.times) * (self.package.at.total - self.package.at.t) * self.group
        if self.scenario.stochastic:
            least = _CALL // work if self.scenario.stepped else 1
            return max(1, min(max(least, self.rows // 32), _BATCH // self.width))
        size = min(_EXPECTED_CALL // (work * (1 if self.scenario.stepped else _STAGES)), _EXPECTED_BATCH // self.width)
        size = max(size, min(_LANES, _EXPECTED_BATCH // self.width), 1)
        return size - size % _LANES if size > _LANES else size

    def each(self, use: Callable[[Batch], Found]) -> Iterator[Found]:
        """What `use` makes of each batch, in order."""
        self.prepare()
        firsts, deaf = range(0, self.rows, self.size), self.scenario.traits.jumps
        return on_threads(lambda first, stop: use(self.batch(first, stop)), firsts, thread_count(), deaf)

    def prepare(self) -> None:
        """Compiles what another thread would, where Ctrl-C cannot stop it."""
        if self.scenario.traits.jumps:
            _ = self._watch(self.arguments[1]), self._fixed_jumps

    def read(self, row: Array, v: Array) -> Statistic:
        """A row as a run, with the constants of `v`."""
        v, end = v.copy(), len(row) - len(self.once)
        v[self.once] = row[end:]
        return Statistic(self.grid, v, np.empty((0, 0)), row[:end].reshape(len(self.grid.times), -1), self.places)

    def values(self, rows: Array, name: str, v: Array) -> Array:
        """By row, reported time and element. A parameter or a total has one time. `v` holds what no run changes."""
        package, outputs, end = self.package, self.grid.outputs, self.width - len(self.once)
        if name in self.places:
            values = rows[:, :end].reshape(len(rows), len(self.grid.times), -1)[:, outputs, self.places[name]]
            if package.slots[name].role == "flow" and not self.scenario.stepped:
                values[:, :-1] /= np.diff(self.grid.times[outputs])[:, None]
            return values
        place = package.places[name]
        own = (self.once >= place.start) & (self.once < place.stop)
        values = rows[:, end:][:, own] if own.any() else np.tile(v[place], (len(rows), 1))
        timed = package.description.kinds.get(name, "param") != "param" and package.slots[name].phase != "total"
        return np.broadcast_to(values[:, None], (len(rows), len(outputs) if timed else 1, values.shape[1]))

    @staticmethod
    def moments(batch: Batch) -> Moments:
        rows = batch.rows
        sums, squares = np.zeros((2, rows.shape[1]))
        engines.records.summarise(rows, sums, squares)
        with np.errstate(invalid="ignore"):
            return Moments(batch, rows[0] + sums / len(rows), np.maximum(squares - sums * sums / len(rows), 0.0))

    @staticmethod
    def sums(batch: Batch) -> Moments:
        """As `moments`, with nothing left of the rows but their number."""
        return Batches.moments(batch)._replace(batch=Batch(np.empty((len(batch.rows), 0)), batch.v))

    def batch(self, first: int, stop: Array, count: int = 0, shared: Shared | None = None) -> Batch:
        """Another thread may set the one element of `stop`, to abandon the runs.

        Options that make the same batch one after another find each equilibrium once, by what they have `shared`.
        """
        v, total, count = self.start.copy(), np.empty(0), count or min(self.size, self.rows - first)
        stochastic, first = self.scenario.stochastic, first * self.group
        tabled = bool(self.scenario.equilibrium or not self.draws.only_drawn) if stochastic else self._loop is not None
        table = self._table(first, count * self.group, {} if shared is None else shared) if tabled else None
        for member in range(self.group):
            rows = np.empty((count, self.width))
            (self._drawn if stochastic else self._expected)(v, first + member, table, rows, stop)
            total = total + rows if member else rows
        return Batch(total / self.group if self.group > 1 else total, v)

    @cached_property
    def arguments(self) -> tuple[Plan, Record]:
        package, scenario, randomness = self.package, self.scenario, self.package.description.randomness
        plan = scenario.planned(self.grid).plan
        measures = plan.measures[np.argsort(plan.measures[:, 2], kind="stable")]
        counted = [own.name for own in scenario.focus.measures if own.kind == "changes"]
        last = package.offsets([f"{name}.last" for name in counted])
        changes, measures = np.column_stack([measures[: len(last), :2], last]), measures[len(last) :]
        peaks, timed = (int(np.sum(measures[:, 2] <= kind)) for kind in (PEAK, INTEGRAL))
        people, memory = len(package.offsets(randomness.people)), package.stretch("aside.memory").start
        starts, varied = (
            self.draws.inherited,
            bool(randomness.groups or package.handover.each or package.settles_as or not self.draws.only_drawn),
        )
        inherited = (starts.offsets, starts.values, package.handover.steps)
        columns = self.columns.astype(np.uint64)
        record = engines.records.Record(columns, self.once, people, memory, peaks, timed, varied, *inherited, changes)
        first = _initial_people(scenario)
        fractions = varied or scenario.searching or package.description.events or (first != np.floor(first)).any()
        if scenario.stochastic and fractions and len(first):
            kernels = plan.kernels.copy()
            kernels[ROUND] = engines.rounding.address()
            plan = plan._replace(kernels=kernels, network=network(package))
        return plan._replace(measures=measures), record

    def _drawn(self, v: Array, first: int, table: tuple[Array, Array] | None, rows: Array, stop: Array) -> None:
        scenario, (plan, record) = self.scenario, self.arguments
        if table:  # an engine finds a run's row by the remainder of its number
            record = record._replace(inherited=table[0], starts=np.roll(table[1], first - first % self.group, axis=0))
        data = np.concatenate([self.controls, self.grid.series])
        if scenario.stepped:
            runs = partial(engines.binomial.runs, plan)
            if self._lanes > 1:
                wide, side = lanes.zeros(v.shape, self._lanes), scenario.on_lanes(plan, self._lanes)
                if runs(side, record, v, wide, data, first, self.group, rows) == DONE:
                    return
            outcome = runs(plan, record, v, v, data, first, self.group, rows)
        else:
            jumps = self._jumps(record, stop)
            plain, followed = (True, None) if self._plain else (None, True)
            further = (jumps, plain, followed, self._watch(record), self._later())
            outcome = engines.ssa.runs(plan, record, v, data, first, self.group, rows, *further)
        if outcome == TOO_MANY:
            message = f"at {faults.when(self.package, v[plan.at.t])}, a step has billions of jumps"
            raise RunError(Diagnostic("E504", message, None, "Use the engine `binomial`."))
        if outcome != DONE and not stop[0]:
            raise faults.fault(self.package, v, scenario.stepped, scenario.atol)

    @cached_property
    def _lanes(self) -> int:
        """Of the engine `binomial`. A lane that a batch leaves spare costs as much as any."""
        work = self.scenario.runs * len(self.grid.times) * (self.package.at.total - self.package.at.t)
        worth = self.scenario.takes_lanes and work > lanes.WORTH_COMPILING and self.size >= 2 * _LANES
        return lanes.width(self.size, self.package.size) if worth else 1

    @cached_property
    def _plain(self) -> bool:
        """Whether `ssa` has nothing to follow between two nodes but the jumps."""
        description = self.package.description
        followed = any(measure.kind in ("integral", "peak") for measure in description.measures)
        followed |= bool(description.counts)
        watched = any(event.at is None for event in description.events.values())
        return not (
            followed or watched or self.scenario.learned or description.randomness.drifts or self.package.named("state")
        )

    @cached_property
    def _fixed_jumps(self) -> Callable[..., Jumps]:
        """Makes the `Jumps` of a batch, given what that batch alone may write to."""
        package, grid, randomness = self.package, self.grid, self.package.description.randomness
        spare = package.size + RUN  # read only at the start of a run, so it can count arrivals and exits
        ends = flow_ends(package, "source"), flow_ends(package, "target")
        sources, targets = (np.where(end < 0, spare, end + package.at.states).astype(np.uint64) for end in ends)
        rates, tally, leaps = package.addresses(*(("", "", "leaps") if self._plain else ("rates", "tally", "")))
        return partial(
            engines.ssa.Jumps,
            rates=rates,
            tally=tally,
            leaps=leaps,
            left=package.places["leap.left"].start,
            counts=package.stretch("aside.jumps").start,
            sources=sources,
            targets=targets,
            reported=grid.outputs[np.searchsorted(grid.outputs, np.arange(len(grid.times)), side="right") - 1],
            counts_flows=randomness.counts_flows,
            drifts=randomness.drifts,
            longest=package.step / 8,
        )

    def _watch(self, record: Record) -> Watch | None:
        """Between two jumps of `ssa`, a condition can change only if something drifts."""
        from . import schemes

        at, drifts = self.package.at, self.package.description.randomness.drifts
        return schemes.watch(self.package, "watch", np.arange(at.states + record.people, at.ahead)) if drifts else None

    def _later(self) -> Later | None:
        from . import schemes

        at, grid = self.package.at, self.grid
        if not (means := schemes.means(self.package, grid.times)):
            return None
        holds, tape = np.zeros((len(grid.sources), at.t - at.inputs)), np.zeros((len(grid.times), at.total - at.t))
        return engines.ssa.Later(means, holds, tape, np.flatnonzero(np.isin(self.columns, means.terms)))

    def _jumps(self, record: Record, stop: Array) -> Jumps:
        at = self.package.at
        followed = 1 + at.ahead - at.states - record.people + at.samples - at.integrands
        sums, (y, trial), slopes = np.zeros(at.integrands - at.flows), np.zeros((2, followed)), np.zeros((4, followed))
        return self._fixed_jumps(sums=sums, y=y, trial=trial, slopes=slopes, stop=stop)

    def trace(self, run: int) -> Trace:
        """One run of a deterministic engine by itself, with its own draws and its own start."""
        values = {name: own[0, ...] for name, own in self.draws.of(self.start, run, 1).items()}
        scenario = self.draws.alone(run, values)
        controls = self.draws.controls_of(scenario, self.controls)
        try:
            return scenario.settle(controls)
        except RunError as error:
            raise self.draws.in_run(error, run, values) from None

    @cached_property
    def _loop(self) -> Loop | None:
        """None where each run needs a scenario of its own."""
        from . import expected

        own_pasts = self.package.handover.each and any(past is not None for past in self.draws.inherited.pasts)
        if self.draws.move_times() or own_pasts:
            return None
        return expected.prepared(self.scenario, expected.Layout(self.grid, self.places, self.once))

    def _table(self, first: int, count: int, shared: Shared) -> tuple[Array, Array]:
        """The offsets at which some runs differ, and a row of values for each, which are all within their ranges."""
        values = self.draws.of(self.start, first, count)
        self.draws.check(first, count, values)
        offsets, table = self.draws.table(self.start, first, count, values)
        if not (equilibrium := self.scenario.equilibrium):
            return offsets, table
        from .equilibrium import Rows

        def blame(error: RunError, row: int) -> RunError:
            return self.draws.in_run(error, first + row, {name: own[row, ...] for name, own in values.items()})

        if len(offsets):
            runs = Rows(self.start, first + np.arange(count), offsets, table)
            if (key := equilibrium.key(runs, self.controls)) not in shared:
                shared[key] = equilibrium.states(runs, self.controls, blame)
            states = shared[key]
        else:
            (found := equilibrium.found(self.start, self.controls)).require_settled()
            states = np.tile(found.values, (count, 1))
        kept = ~np.isin(offsets, equilibrium.slots)
        return np.append(offsets[kept], equilibrium.slots), np.hstack([table[:, kept], states])

    def _expected(self, v: Array, first: int, table: tuple[Array, Array] | None, rows: Array, stop: Array) -> None:
        """A run that fails in the compiled loop is made again by itself, which says what is wrong."""
        from . import expected

        outcomes, layout = np.full(len(rows), FAULT), expected.Layout(self.grid, self.places, self.once)
        if self._loop and table:
            values = np.ascontiguousarray(table[1][first % self.group :: self.group])
            runs = expected.Runs(self.start, table[0], values, outcomes, stop)
            expected.fill(self._loop, runs, self.controls, v, rows, self.draws.runs)
        for row in np.flatnonzero(outcomes != DONE).tolist():
            if not stop[0]:
                expected.record(self.trace(first + row * self.group), self.scenario, layout, v, rows[row])


def group_size(scenario: Scenario) -> int:
    """How many runs share their uncertain parameters."""
    sizes = {1}
    for name, formula in scenario.package.description.randomness.groups.items():
        size = scenario.constants.number(formula)
        sizes.add(overrides.whole(int(size) if size.is_integer() else size, f"per, of {name}", 1))
    group = min(int(np.lcm.reduce(list(sizes))), scenario.runs)
    if scenario.runs % group:
        remedy = f"Use {group * (scenario.runs // group + 1)} runs."
        raise InputError.of(f"{scenario.runs} runs do not make whole groups of {group}", remedy)
    return group


def require_drawable(scenario: Scenario) -> None:
    """Refuses what making the runs would, without making any."""
    group_size(scenario)
    if scenario.stochastic:
        _require_counts(scenario)


def _require_fixed_times(draws: Draws) -> None:
    """A stochastic engine follows whatever a `~` moves, but not what rows or `set` lines do."""
    if not draws.only_drawn and draws.move_times(drawn_too=False):
        message = f"under the engine `{draws.scenario.engine}`, a control or a time cannot differ between these runs"
        raise InputError.of(message, f"Use the engine `{draws.scenario.traits.deterministic}`, or a sweep.", "E402")


def _initial_people(scenario: Scenario) -> Array:
    names = scenario.package.named("compartment")
    return np.concatenate([np.empty(0), *(scenario.constants[name].ravel() for name in names)])


def _require_counts(scenario: Scenario) -> None:
    """Initial values are rounded. That would make nonsense of a model in shares of a population."""
    package, names = scenario.package, scenario.package.named("compartment")
    people = _initial_people(scenario)
    if not package.handover.each and people.sum() < 1.5 and np.abs(people - people.round()).sum() > 1e-9:
        message = (
            f"the engine `{scenario.engine}` counts whole people, but the compartments hold {people.sum():.6g} in all"
        )
        span = package.span(package.adjustable[names[0]])
        raise InputError.of(message, "Give initial values as numbers of people, not as shares.", "E402", span)
