"""A model with its parameters, engine and horizon settled: ready to run for any controls."""

import copy
import math
from collections.abc import Collection
from typing import TYPE_CHECKING, NamedTuple, TypedDict, TypeVar, Unpack

import numpy as np

from ...common.format.description import Adjustable, Assignment, DeclaredPolicy, Event, Problem
from ...common.formulas import Constants
from ...common.memo import Memo, Recomputed, cached_property
from ...common.traits import ENGINES
from ...diagnostics import InputError
from ...limits import MAX_STEPS
from .. import engines
from ..engines.plan import CHANGED, CROSSINGS, DONE, INTEGRAL, PEAK, SEED, STEP, Plan
from ..native.bands import Band
from ..package import faults, lasting, overrides
from ..package.bands import bands_in
from ..package.observations import observed, present
from ..package.overrides import Given, Values
from ..package.package import Package
from ..package.timetable import CLOSE, Grid, Ruling, Timetable
from ..policies.binding import Binding
from ..policies.policy import Policy
from . import inputs
from .focus import Focus
from .followed import followed
from .trace import Planned, Trace

if TYPE_CHECKING:
    from .continuous import Switching
    from .equilibrium import Equilibrium, Found

Array = np.ndarray
Times = TypeVar("Times", float, Array)
PHASES = ("setup", "hold", "step", "total")
RTOL, ATOL = 1e-8, 1e-10


def choose_engine(package: Package, engine: str | None, learned: Binding | None = None) -> str:
    description = package.description
    obstacle = description.stepped_only or (description.memory if learned and learned.in_steps else None)
    if engine is None:
        return "mean" if description.time.discrete or obstacle else "ode"
    traits = ENGINES[package.choose("engine", engine, ENGINES)]
    reason = "counts in steps" if obstacle else "reads the past"
    if not traits.stepped and (obstacle := obstacle or (description.memory if traits.jumps else None)):
        message = f"`{obstacle.word}` {reason}, so the engine `{engine}` cannot run it"
        remedy = f"Use the engine `{traits.in_steps}`" + ("." if traits.stochastic else " or `euler`.")
        raise InputError.of(message, remedy, "E402", package.span(obstacle))
    return engine


class Changes(TypedDict, total=False):
    engine: str
    policy: str | Policy | None
    rtol: float
    atol: float
    runs: int
    seed: int
    searching: bool


class Settings(NamedTuple):
    """How a problem's `set` lines made a scenario's constants. A set of runs applies them again, to each draw."""

    problem: Problem
    background: Given  # what the lines see
    asked: Given  # what overrides them

    @property
    def rules(self) -> list[Assignment]:
        """One that needs an optimum is left out, if that was not worked out."""
        return [
            own for own in self.problem.settings if all(f"{name}.optimum" in self.background for name in own.optima)
        ]


class Scenario(Recomputed):
    """`runs`, `seed` and `searching` matter where it is `random`. A search has random numbers of its own.

    `problem` is the one that it is `focused` on, if any.
    """

    def __init__(
        self, package: Package, given: Given, engine: str | None = None, horizon: float | None = None,
        policy: str | Policy | None = None, rtol: float = RTOL, atol: float = ATOL, holdout: float = math.inf,
        runs: int = 1, seed: int = 0, searching: bool = False, problem: str | None = None,
    ) -> None:  # fmt: skip
        package = package.delayed(given)
        self.package, self.given, self.rtol, self.atol = package, given, rtol, atol
        self.settings: Settings | None = None
        self.holdout, self.runs, self.seed, self.searching = holdout, runs, seed, searching
        named = not isinstance(policy, Policy | None)
        self.policy = package.choose("policy", str(policy), package.description.policies) if named else policy
        self.learned = Binding.of(self.policy, package) if isinstance(self.policy, Policy) else None
        self.engine, self.asked_engine = choose_engine(package, engine, self.learned), engine
        self.traits = ENGINES[self.engine]
        self.stepped, self.stochastic = self.traits.stepped, self.traits.stochastic
        varied = package.description.randomness.groups or package.handover.each
        self.random, self.past = self.stochastic or (runs > 1 and bool(varied)), package.handover.past
        if horizon is None and self.learned:
            horizon = self.learned.policy._description.horizon
        fixed = {} if horizon is None else {"horizon": overrides.numbers(horizon, "horizon")}
        if package.begun and not fixed:
            fixed = {"horizon": package.lengths(given)["horizon"]}
        self.constants = package.constants(given | fixed)
        self.horizon = overrides.positive(self.constants["horizon"], "horizon")
        if given or fixed:
            overrides.check_ranges(package, self.constants)
        if self.learned:
            self.learned.check(package, self.constants, self.horizon)
        self.problem, self.focus = problem, self._focus(problem)
        self.timetable = self._timetable()
        lasting.require_slow_policy(self.timetable, self.constants)
        self._event_times = self._events_under(self.constants)
        self.v = inputs.constants(package, self.constants, self.traits, self.horizon)

    def changed(
        self, given: Given | None = None, horizon: float | None = None, **others: Unpack[Changes]
    ) -> "Scenario":
        names = ("policy", "rtol", "atol", "holdout", "runs", "seed", "searching", "problem")
        kept = {name: getattr(self, name) for name in names}
        kept["engine"] = self.asked_engine
        kept.update(others)
        other = Scenario(self.package, self.given | (given or {}), horizon=horizon or self.horizon, **kept)
        other.settings = self.settings and self.settings._replace(asked=self.settings.asked | (given or {}))
        return other

    def focused(self, problem: str) -> "Scenario":
        """This scenario for runs of which only a problem's objective and constraints are read.

        They neither stop for anything else nor follow it, so their other totals and states mean nothing.
        """

        def narrowed() -> Scenario:
            other = copy.copy(self)
            other.problem, other.focus = problem, self._focus(problem)
            other.timetable = other._timetable()
            return other

        return self if problem == self.problem else self.memo.get(problem, narrowed)

    @cached_property
    def memo(self) -> Memo:
        return Memo()

    def _focus(self, problem: str | None) -> Focus:
        """Random numbers go by the nodes, and another policy may read anything. So such runs attend to everything."""
        whole = problem is None or self.random or self.policy != self.package.problems[problem].policy
        return Focus.of(self.package, None if whole else problem)

    def _events_under(self, constants: Constants) -> list[Array]:
        events = self.package.description.events.values()
        return [self._time_of(event, constants) for event in events if event.at is not None]

    def times_under(self, constants: Constants) -> list[Array]:
        """Of the timed events and of each `at`, with other constants. They may lie outside the run."""
        samples = [constants.evaluate(own.when, own.letters) for own in self.focus.measures if own.when is not None]
        return self._events_under(constants) + [times.ravel() - self.package.begun for times in samples]

    def _time_of(self, event: Event, constants: Constants) -> Array:
        assert event.at is not None
        times = constants.evaluate(event.at, event.letters).ravel() - self.package.begun
        if np.isnan(times).any():
            raise InputError.of("the time of this event is not a number", code="E207", span=self.package.span(event))
        return times if event.every is None else self._repeats(event, times, constants)

    def _repeats(self, event: Event, firsts: Array, constants: Constants) -> Array:
        """The times within the run at which an event with `every` fires."""
        assert event.every is not None
        gaps, span = constants.evaluate(event.every, event.letters).ravel(), self.package.span(event)
        if not ((gaps > 0) & (gaps < math.inf)).all() or (firsts == -math.inf).any():
            message = "an event repeats from a finite time, at a finite interval above 0"
            raise InputError.of(message, "Check the values after `at` and `every`.", "E207", span)
        if self.horizon / gaps.min() > MAX_STEPS:
            raise InputError.of(f"this event fires more than {MAX_STEPS:,} times", "Write it as a flow.", "E004", span)
        found = [np.empty(0)]
        for first, gap in {pair for pair in zip(firsts, gaps, strict=True) if pair[0] <= self.horizon}:
            found.append(first + gap * np.arange(max(0, -first // gap), (self.horizon - first) // gap + 1))
        return np.unique(np.concatenate(found))

    def _timetable(self) -> Timetable:
        package = self.package
        lengths = package.lengths(self.constants.given) if package.begun else self.constants

        def period(name: str, entry: Adjustable | DeclaredPolicy) -> float:
            every = package.step if entry.every is None else lengths.number(entry.every)
            return overrides.positive(every, f"every, of {name}")

        def beginning(name: str, entry: Adjustable | DeclaredPolicy) -> float:
            """Of the first period. If `from` is past, that is the period in which the run begins."""
            if entry.since is None:
                return -package.handover.steps * package.step if name in package.periodic else 0.0
            time, length = self.constants.number(entry.since) - package.begun, period(name, entry)
            if not math.isfinite(time):
                raise InputError.of(f"`{name}` is decided from {time:g}", "Give a time or a date.", "E207")
            return time if time >= 0 else min(0.0, time + length * math.floor(CLOSE - time / length))

        every = {name: period(name, package.adjustable[name]) for name in package.controls}
        first = {name: beginning(name, package.adjustable[name]) for name in package.controls}
        policy = Ruling(self.learned.controls, self.learned.every or package.step) if self.learned else None
        if isinstance(self.policy, str):
            entry = package.description.policies[self.policy]
            policy = Ruling(tuple(entry.controls), period(self.policy, entry), beginning(self.policy, entry))
        key = (self.stepped, self.horizon, *every.values(), *first.values(), policy)
        unread = self.focus.unused.intersection(package.description.series)
        return package.memo.latest(
            " ".join(["timetable", *sorted(unread)]),
            key,
            lambda: Timetable(package, self.stepped, self.horizon, every, policy, unread, first),
        )

    @property
    def states(self) -> list[str]:
        """Those that this engine moves. In continuous time the past is kept in a history, and not in states."""
        unused = set() if self.stepped else {delay.register for delay in self.package.description.delays}
        return [name for name in (*self.package.states, *self.package.counts) if name not in unused]

    def controls(self, chosen: Values | None = None, checked: bool = True, unknowns: Collection[str] = ()) -> Array:
        return inputs.controls(self.package, self.constants, self.timetable, self.policy, chosen, checked, unknowns)

    def sample_times(self) -> dict[str, Array]:
        """The time of each element of each `at`. It is negative where an earlier run has handed the value over."""
        found, begun, carried = {}, self.package.begun, self.package.handover.carried
        for measure in self.focus.measures:
            if measure.when is not None:
                times = found[measure.name] = self.constants.evaluate(measure.when, measure.letters).ravel() - begun
                started = (times >= -CLOSE * self.package.step) | (measure.name in carried)
                if not (inside := started & (times <= self.horizon * (1 + CLOSE))).all():
                    time, end = times[~inside][0] + begun, self.horizon + begun
                    message = f"at({time:g}, ...) lies outside the run, which ends at {end:g}"
                    span = self.package.span(self.package.slots[measure.name])
                    raise InputError.of(message, "Use a time from 0 to the horizon.", "E207", span)
        return found

    @cached_property
    def switching(self) -> "Switching | None":
        """When the conditions on time alone change. None if there are none, or the steps are the model's own."""
        return self.switching_under(self.v)

    def switching_under(self, v: Array) -> "Switching | None":
        """Likewise, for another array of values."""
        description = self.package.description
        if (self.stepped and description.time.discrete) or not self.focus.switches:
            return None
        if not description.kernels:  # a spec that is only checked has no code to find them with
            return None
        from .continuous import switching

        plan, data = self._scanned
        return switching(self.focus, plan, v, data)

    @cached_property
    def _scanned(self) -> tuple[Plan, Array]:
        """The plan and the data over which the conditions on time are followed."""
        grid = self.timetable.plain
        plan = self._plan(grid, self.package.addresses("setup", "hold"), np.empty((0, 3), dtype=np.int64))
        return plan, np.concatenate([self.controls(), grid.series])

    @cached_property
    def stops(self) -> Array:
        """The times that constants can move: of each `at`, each timed event, and each change of a switch."""
        switches = [self.switching.times] if self.switching and not self.stepped else []
        return np.concatenate([np.empty(0), *self.sample_times().values(), *self._event_times, *switches])

    @cached_property
    def coarse(self) -> Grid:
        """The grid with every time that the model must stop at, and no other."""
        table, package = self.timetable, self.package
        if self.stepped:
            return table.plain
        stops = [*self.sample_times().values(), *([self.switching.times] if self.switching else [])]
        stops += self._event_times
        lagged = [delay for delay in self.focus.delays if delay.control]
        stops += [table.breaks() + delay.steps * package.step for delay in lagged]
        if self.focus.means:
            stops += [present(package, own)[0] + package.step for own in self.focus.measures if own.kind == "observed"]
        return table.grid(np.concatenate(stops)) if stops else table.plain

    @property
    def extremes(self) -> list[str]:
        """The slots whose largest value over time matters."""
        return self.focus.extremes

    @cached_property
    def plan(self) -> Planned:
        """In continuous time an extreme may lie between two steps, so each is then divided in four."""
        return (
            self.coarse_plan if self.stepped or not self.extremes else self.planned(self.divided(self.coarse.times, 4))
        )

    @cached_property
    def coarse_plan(self) -> Planned:
        return self.planned(self.coarse)

    def divided(self, times: Array, parts: int) -> Grid:
        shares = np.arange(parts) / parts
        return self.timetable.grid((times[:-1, None] + np.diff(times)[:, None] * shares).ravel())

    def planned(self, grid: Grid) -> Planned:
        package, times = self.package, self.sample_times()
        rows: list[tuple[int, int, int]] = []
        for measure in self.focus.measures:
            results, sources = package.places[measure.name], package.places[measure.source]
            if measure.kind == "observed":
                at, elements = observed(package, measure, grid.times, self.holdout)
                rows += zip(results.start + elements, sources.start + elements, at, strict=True)
                continue
            if measure.kind == lasting.UNCOUNTED:
                continue
            kinds = {"integral": INTEGRAL, "peak": PEAK, "changes": CHANGED, "final": len(grid.times) - 1}
            node = kinds.get(measure.kind)
            count = results.stop - results.start
            nodes = grid.node(times[measure.name], package.step) if node is None else [node] * count
            rows += [(results.start + i, sources.start + i, nodes[i]) for i in range(count) if node or nodes[i] >= 0]
        kernels = package.addresses(*self._kernels(), bands=self.bands)
        plan = self._plan(grid, kernels, np.array(rows, dtype=np.int64).reshape(-1, 3))
        return Planned(grid, self.learned.applied(plan) if self.learned else plan)

    @cached_property
    def bands(self) -> tuple[Band, ...]:
        """Those of its constants, where it serves a search that changes none of them."""
        package, problem = self.package, self.problem
        if not (problem and self.searching and package.description.kernels) or self.random or package.settles_as:
            return ()
        return () if package.parameters_of(package.problems[problem]) else bands_in(package, self.v)

    @property
    def takes_lanes(self) -> bool:
        """Whether its runs all take the same steps, and so can be made side by side."""
        return self.stepped and not (self.learned or self.package.description.events)

    @cached_property
    def sweeps_events(self) -> bool:
        """Whether the reverse sweep can go through all its events: under `ode`, those that come at set times."""
        description = self.package.description
        timed = all(event.at is not None for event in description.events.values())
        plain = not (self.stepped or description.delays or self.package.settles_as)
        return not description.events or (timed and plain and "events_adjoint" in description.kernels)

    def at_nodes(self, planned: Planned) -> Planned:
        """A plan whose extremes are read at its nodes alone, even beside events, so that it can be swept."""
        return Planned(planned.grid, planned.plan._replace(highs=planned.plan.highs[:0]))

    def on_lanes(self, plan: Plan, lanes: int, step: int = 0) -> Plan:
        """One of its plans, for arrays with so many lanes. `step` is the address of a step other than the model's."""
        names = ["" if step and i == STEP else name for i, name in enumerate(self._kernels())]
        kernels = self.package.addresses(*names, lanes=lanes).copy()
        kernels[STEP] = step or kernels[STEP]
        return plan._replace(kernels=kernels)

    def _plan(self, grid: Grid, kernels: Array, measures: Array) -> Plan:
        package, focus = self.package, self.focus
        checks = package.memo.get(("checks", focus.problem, self.stepped, self.atol), self._checks)
        between = package.memo.get(("followed", focus.problem), lambda: followed(focus))
        fields = (kernels, grid.times, grid.epochs, grid.sources, grid.decides, grid.fresh, measures)
        return Plan(package.at, *fields, *checks, *between, package.blur, idle=focus.idle, counts=focus.counts)

    def _checks(self) -> faults.Checks:
        offsets, limits, each_step = faults.checks(self.package, self.stepped, self.atol)
        kept = ~np.isin(offsets, self.focus.idle)
        return faults.Checks(offsets[kept], limits[kept], int(kept[:each_step].sum()))

    def _kernels(self) -> tuple[str, ...]:
        others = f"policy.{self.policy}" if isinstance(self.policy, str) else "", "events", "triggers", ""
        if not self.stochastic:
            return *PHASES, *others
        setup = "setup_draw" if self.package.description.randomness.groups else "setup"
        return setup, "hold", "step_draw" if self.stepped else "step_jump", "total", *others

    @cached_property
    def equilibrium(self) -> "Equilibrium | None":
        """What its runs start from, if that is an equilibrium. A spec that is only checked has no code to find one."""
        return self.settling() if self.package.settles_as and self.package.description.kernels else None

    def settling(self, own_settings: bool = False) -> "Equilibrium":
        from .equilibrium import Equilibrium, Setting

        setting = Setting(self.focus, self.constants, self.traits, self.timetable, self.rtol, self.atol, self._plan)
        return Equilibrium(setting, own_settings)

    def require_expected(self, purpose: str) -> None:
        if self.stochastic:
            message = f"{purpose} needs a deterministic engine, and `{self.engine}` is not one"
            raise InputError.of(message, f"Use the engine `{self.traits.deterministic}`.", "E402")

    def run(
        self, controls: Array, v: Array | None = None, plan: Planned | None = None, logged: bool = False,
        strict: bool = True, tracked: bool = False,
    ) -> Trace:  # fmt: skip
        """One run. It must be `logged` to be run backward. Unless `strict`, a fault marks the trace as failed.

        Under `ode`, extremes are found between the nodes too if it is `tracked`, as a model with events always is.
        """
        start, found = self.v if v is None else v, None
        if self.equilibrium:
            found = self.equilibrium.found(start, controls)
            if strict:
                found.require_settled()
            start = found.applied(start)
        trace = self.run_from(start, controls, plan or self.plan, logged, tracked, found)
        if trace.failed and strict:
            raise faults.fault(self.package, trace.v, self.stepped, self.atol)
        return trace

    def run_from(
        self, start: Array, controls: Array, plan: Planned, logged: bool, tracked: bool = False,
        found: "Found | None" = None, in_steps: bool = False,
    ) -> Trace:  # fmt: skip
        """As `run`, from an array of values as it stands. It fails at once if no equilibrium was `found`.

        `in_steps` evaluates the equations of any engine once at each node.
        """
        (grid, settled), at = plan, plan.plan.at
        data = np.concatenate((controls, grid.series)) if len(grid.series) else controls
        holds, tape = np.empty((len(grid.sources), at.t - at.inputs)), np.empty((len(grid.times), at.total - at.t))
        trace = Trace(grid, start.copy(), holds, tape, settled, controls, start, found=found)
        if found and found.outcome != DONE:
            trace.failed, holds[:], tape[:] = True, np.nan, np.nan
        elif self.stepped or in_steps:
            trace.failed = engines.stepped.forward(settled, trace.v, data, holds, tape) != DONE
        else:
            from .continuous import integrate

            trace.tracked = len(settled.highs) > 0 and (tracked or bool(self.package.description.events))
            if logged and self.package.description.events and self.sweeps_events and not trace.tracked:
                memory = self.package.stretch("aside.memory").start - SEED
                trace.arrivals = np.empty((len(tape), at.ahead - at.states + len(start) - memory))
            integrate(self.focus, trace, data, self.past, (self.rtol, self.atol), logged)
        return trace

    def hair(self, time: Times) -> Times:
        """Just enough to tell the two sides of a jump at that time apart."""
        return 1e-8 * self.package.step + 1e-10 * (time + self.package.blur)

    def settle(self, controls: Array, logged: bool = False, v: Array | None = None) -> Trace:
        """A run whose results are all finite. Under `ode` it is repeated, with nodes at and beside each extreme."""
        package = self.package
        trace = self.run(controls, v, self.coarse_plan, logged, tracked=True)
        if trace.tracked and trace.crests is not None:
            hair = self.hair(trace.crests)  # an extreme may be one side of a jump
            times = np.concatenate([self.plan.grid.times, trace.crests - hair, trace.crests, trace.crests + hair])
            crossed = bool(trace.v[package.at.notes + CROSSINGS])  # then the jump may move past those nodes
            plan = self.planned(self.timetable.grid(times))
            plan = self.at_nodes(plan) if logged and self.sweeps_events and not crossed else plan
            trace = self.run(controls, v, plan, logged=logged, tracked=crossed)
        if not np.isfinite(trace.v[self.focus.states]).all():
            raise faults.fault(package, trace.v, self.stepped, self.atol)
        return trace
