"""A model with its parameters, engine and horizon settled: ready to run for any controls."""

import math
from typing import TypedDict, Unpack

import numpy as np

from ...common.format.description import Adjustable, DeclaredPolicy
from ...common.memo import Recomputed, cached_property
from ...common.traits import ENGINES
from ...diagnostics import InputError
from ...limits import MAX_NUMBERS
from .. import engines
from ..engines.plan import DONE, INTEGRAL, LOG_FULL, PEAK, STIFF, Plan
from ..package import faults, overrides
from ..package.observations import observed
from ..package.overrides import Given, Values
from ..package.package import Package
from ..package.timetable import CLOSE, Grid, Ruling, Timetable
from ..policies.binding import Binding
from ..policies.policy import Policy
from . import inputs
from .trace import Planned, Trace

Array = np.ndarray
PHASES = ("setup", "hold", "step", "total")
RTOL, ATOL = 1e-8, 1e-10


def choose_engine(package: Package, engine: str | None) -> str:
    obstacle = package.description.stepped_only
    if engine is None:
        return "mean" if package.description.time.discrete or obstacle else "ode"
    traits = ENGINES[package.choose("engine", engine, ENGINES)]
    if obstacle and not traits.stepped:
        message = f"`{obstacle.word}` counts in steps, so the engine `{engine}` cannot run it"
        remedy = f"Use the engine `{traits.in_steps}`" + ("." if traits.stochastic else " or `euler`.")
        raise InputError.of(message, remedy, "E402", package.span(obstacle))
    return engine


class Changes(TypedDict, total=False):
    engine: str
    policy: Policy
    rtol: float
    atol: float
    runs: int
    searching: bool


class Scenario(Recomputed):
    """`runs`, `seed` and `searching` matter where it is `random`. A search has random numbers of its own."""

    def __init__(
        self, package: Package, given: Given, engine: str | None = None, horizon: float | None = None,
        policy: str | Policy | None = None, rtol: float = RTOL, atol: float = ATOL, holdout: float = math.inf,
        runs: int = 1, seed: int = 0, searching: bool = False,
    ) -> None:  # fmt: skip
        package = package.delayed(given)
        self.package, self.given, self.rtol, self.atol = package, given, rtol, atol
        self.holdout, self.runs, self.seed, self.searching = holdout, runs, seed, searching
        self.engine = choose_engine(package, engine)
        self.traits = ENGINES[self.engine]
        self.stepped, self.stochastic = self.traits.stepped, self.traits.stochastic
        self.random = self.stochastic or (runs > 1 and bool(package.description.randomness.groups))
        named = not isinstance(policy, Policy | None)
        self.policy = package.choose("policy", str(policy), package.description.policies) if named else policy
        self.learned = Binding.of(self.policy, package) if isinstance(self.policy, Policy) else None
        if horizon is None and self.learned:
            horizon = self.learned.policy._description.horizon
        fixed = {} if horizon is None else {"horizon": overrides.numbers(horizon, "horizon")}
        self.constants = package.constants(given | fixed)
        self.horizon = overrides.positive(self.constants["horizon"], "horizon")
        if given or fixed:
            overrides.check_ranges(package, self.constants)
        if self.learned:
            self.learned.check(package, self.constants, self.horizon)
        self.timetable = self._timetable()
        self.v = inputs.constants(package, self.constants, self.traits, self.horizon)

    def changed(
        self, given: Given | None = None, horizon: float | None = None, **others: Unpack[Changes]
    ) -> "Scenario":
        names = ("engine", "policy", "rtol", "atol", "holdout", "runs", "seed", "searching")
        kept = {name: getattr(self, name) for name in names}
        kept.update(others)
        return Scenario(self.package, self.given | (given or {}), horizon=horizon or self.horizon, **kept)

    def _timetable(self) -> Timetable:
        package = self.package

        def period(name: str, entry: Adjustable | DeclaredPolicy) -> float:
            every = package.step if entry.every is None else self.constants.number(entry.every)
            return overrides.positive(every, f"every, of {name}")

        every = {name: period(name, package.adjustable[name]) for name in package.controls}
        policy = Ruling(self.learned.controls, self.learned.every or package.step) if self.learned else None
        if isinstance(self.policy, str):
            entry = package.description.policies[self.policy]
            policy = Ruling(tuple(entry.controls), period(self.policy, entry))
        key = (self.stepped, self.horizon, *every.values(), policy)
        return package.memo.latest(
            "timetable", key, lambda: Timetable(package, self.stepped, self.horizon, every, policy)
        )

    def controls(self, chosen: Values | None = None, checked: bool = True) -> Array:
        return inputs.controls(self.package, self.constants, self.timetable, self.policy, chosen, checked)

    def sample_times(self) -> dict[str, Array]:
        """The time of each element of each `at`."""
        found = {}
        for measure in self.package.measures:
            if measure.when is not None:
                times = found[measure.name] = self.constants.evaluate(measure.when, measure.letters).ravel()
                if not (inside := (times >= 0) & (times <= self.horizon * (1 + CLOSE))).all():
                    message = f"at({times[~inside][0]:g}, ...) lies outside the run, which ends at {self.horizon:g}"
                    span = self.package.span(self.package.slots[measure.name])
                    raise InputError.of(message, "Use a time from 0 to the horizon.", "E207", span)
        return found

    @cached_property
    def coarse(self) -> Grid:
        """The grid with every time that the model must stop at, and no other."""
        table, package = self.timetable, self.package
        if self.stepped or not (
            self.sample_times() or package.description.events or "switches" in package.description.kernels
        ):
            return table.plain
        events = package.description.events.values()
        stops = [np.empty(0), *self.sample_times().values()]
        stops += [self.constants.evaluate(event.at, event.letters).ravel() for event in events if event.at is not None]
        if "switches" in package.description.kernels:
            from ..package.switching_times import switch_times

            stops.append(switch_times(package, self.v, table.plain))
        return table.grid(np.concatenate(stops))

    @cached_property
    def extremes(self) -> list[str]:
        """The slots whose largest value over time matters."""
        package = self.package
        peaks = [measure.source for measure in package.measures if measure.kind == "peak"]
        return [name for name in (*peaks, *package.having("path")) if package.slots[name].phase == "step"]

    @cached_property
    def plan(self) -> Planned:
        """In continuous time an extreme may lie between two steps, so each is then divided in four."""
        return self.planned(self.coarse if self.stepped or not self.extremes else self.divided(self.coarse.times, 4))

    def divided(self, times: Array, parts: int) -> Grid:
        shares = np.arange(parts) / parts
        return self.timetable.grid((times[:-1, None] + np.diff(times)[:, None] * shares).ravel())

    def planned(self, grid: Grid) -> Planned:
        package, times = self.package, self.sample_times()
        rows: list[tuple[int, int, int]] = []
        for measure in package.measures:
            results, sources = package.places[measure.name], package.places[measure.source]
            if measure.kind == "observed":
                at, elements = observed(package, measure, grid.times, self.holdout)
                rows += zip(results.start + elements, sources.start + elements, at, strict=True)
                continue
            node = {"integral": INTEGRAL, "peak": PEAK, "final": len(grid.times) - 1}.get(measure.kind)
            count = results.stop - results.start
            nodes = grid.node(times[measure.name], package.step) if node is None else [node] * count
            rows += [(results.start + i, sources.start + i, nodes[i]) for i in range(count)]
        checks = package.memo.get(
            ("checks", self.stepped, self.atol), lambda: faults.checks(package, self.stepped, self.atol)
        )
        kernels = package.addresses(
            *self._kernels(), f"policy.{self.policy}" if isinstance(self.policy, str) else "", "events", "triggers"
        )
        measures = np.array(rows, dtype=np.int64).reshape(-1, 3)
        fields = (kernels, grid.times, grid.epochs, grid.sources, grid.decides, grid.fresh, measures)
        plan = Plan(package.at, *fields, *checks)
        return Planned(grid, self.learned.applied(plan) if self.learned else plan)

    def _kernels(self) -> tuple[str, ...]:
        if not self.stochastic:
            return PHASES
        setup = "setup_draw" if self.package.description.randomness.groups else "setup"
        return setup, "hold", "step_draw" if self.stepped else "step_jump", "total"

    def require_expected(self, purpose: str) -> None:
        if self.stochastic:
            message = f"{purpose} needs a deterministic engine, and `{self.engine}` is not one"
            raise InputError.of(message, f"Use the engine `{self.traits.deterministic}`.", "E402")

    def run(
        self, controls: Array, v: Array | None = None, plan: Planned | None = None, logged: bool = False,
        strict: bool = True,
    ) -> Trace:  # fmt: skip
        """One run. It must be `logged` to be run backward. Unless `strict`, a fault marks the trace as failed."""
        grid, settled = plan or self.plan
        at, start = settled.at, self.v if v is None else v
        data = np.concatenate((controls, grid.series)) if len(grid.series) else controls
        holds, tape = np.empty((len(grid.sources), at.t - at.inputs)), np.empty((len(grid.times), at.total - at.t))
        trace = Trace(grid, start.copy(), holds, tape, settled, controls, start)
        if self.stepped:
            trace.failed = engines.stepped.forward(settled, trace.v, data, holds, tape) != DONE
        else:
            self._integrate(trace, start, data, logged)
        if trace.failed and strict:
            raise faults.fault(self.package, trace.v, self.stepped, self.atol)
        return trace

    def _integrate(self, trace: Trace, start: Array, data: Array, logged: bool) -> None:
        """Runs again from the start when the model turns out stiff, or the log too short.

        Every run starts explicit, since a search may pass through a few stiff points on its way to ordinary ones.
        """
        from . import schemes

        at, timed = (
            trace.plan.at,
            "switches" in self.package.description.kernels or bool(self.package.description.events),
        )
        arrays = (trace.plan, trace.v, data, trace.holds, trace.tape)
        rows, implicit = 16 * len(trace.tape) if logged else 0, False
        while True:
            if implicit and (count := at.ahead - at.states) * (count + at.samples - at.ahead) > MAX_NUMBERS:
                message = f"the model is stiff, and the Jacobian of its {count:,} states is too large"
                raise InputError.of(message, "Use the engine `mean`, with a short `step`.", "E004")
            log = np.empty((rows, 3 + at.ahead - at.states))
            scheme, newton = schemes.prepared(self.package, implicit, self.rtol, self.atol)
            outcome, taken = engines.ode.forward(*arrays, scheme, newton, log, timed)
            if outcome not in (STIFF, LOG_FULL):
                trace.implicit, trace.log, trace.failed = implicit, log[:taken], outcome != DONE
                return
            implicit, rows = implicit or outcome == STIFF, rows * (4 if outcome == LOG_FULL else 1)
            trace.v[:] = start

    def settle(self, controls: Array, logged: bool = False, v: Array | None = None) -> Trace:
        """A run whose results are all finite. In continuous time it is repeated with more nodes around each extreme."""
        package, trace = self.package, self.run(controls, v, logged=logged)
        if not self.stepped and self.extremes:
            times, nodes = trace.grid.times, [trace.over_time(package, name).argmax(axis=0) for name in self.extremes]
            around = np.unique(np.concatenate(nodes))
            closer = np.linspace(times[np.maximum(around - 1, 0)], times[np.minimum(around + 1, len(times) - 1)], 65)
            trace = self.run(controls, v, self.planned(self.timetable.grid(np.append(times, closer))), logged=logged)
        if not math.isfinite(trace.v[package.at.states : package.at.ahead].sum()):
            raise faults.fault(package, trace.v, self.stepped, self.atol)
        return trace
