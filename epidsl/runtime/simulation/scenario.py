"""A model with its parameters, engine and horizon settled: ready to run forward and backward for any controls."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...common.formulas import Constants
from ...common.traits import ENGINES, STOCHASTIC
from ...diagnostics import InputError
from ...limits import MAX_NUMBERS
from .. import engines
from ..engines.plan import DONE, INTEGRAL, LOG_FULL, PEAK, STIFF, Plan
from ..package import faults, overrides
from ..package.observations import observed
from ..package.overrides import Given
from ..package.package import Package
from ..package.timetable import CLOSE, Grid, Timetable
from ..policies.binding import Wiring
from ..policies.policy import Policy
from ..results.ensemble import Ensemble
from ..results.run import Run
from . import differences, inputs

Array = np.ndarray
PHASES = ("setup", "hold", "step", "total")
ADJOINTS, SENSITIVITIES = (tuple(f"{phase}_{kind}" for phase in PHASES) for kind in ("adjoint", "sensitivity"))
RTOL, ATOL = 1e-8, 1e-10


@dataclass
class Trace:
    """What a run recorded: a row of `holds` per epoch, a row of `tape` per node, and the totals in `v`."""

    grid: Grid
    plan: Plan
    v: Array
    holds: Array
    tape: Array
    inputs: tuple[Array, Array]  # the controls and the array of values that it started from
    implicit: bool = False
    log: Array | None = None
    failed: bool = False

    def over_time(self, package: Package, name: str) -> Array:
        """A slot at every node, with its elements flat."""
        place, phase, at = package.places[name], package.slots[name]["phase"], package.at
        if phase == "step":
            return self.tape[:, place.start - at.t : place.stop - at.t]
        if phase == "hold":
            return self.holds[:, place.start - at.inputs : place.stop - at.inputs][self.grid.epochs]
        return np.broadcast_to(self.v[place], (len(self.tape), place.stop - place.start))


def choose_engine(package: Package, engine: str | None) -> str:
    obstacle = package.about["stepped_only"]
    if engine is None:
        return "mean" if package.about["time"]["discrete"] or obstacle else "ode"
    if package.choose("engine", engine, ENGINES) in ("ode", "ssa") and obstacle:
        message = f"`{obstacle['word']}` counts in steps, so the engine `{engine}` cannot run it"
        remedy = "Use the engine `mean` or `euler`." if engine == "ode" else "Use the engine `binomial`."
        raise InputError.of(message, remedy, "E402", package.span(obstacle))
    return engine


class Scenario:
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
        self.stepped, self.stochastic = self.engine not in ("ode", "ssa"), self.engine in STOCHASTIC
        self.random = self.stochastic or (runs > 1 and bool(package.about["chance"]["groups"]))
        named = not isinstance(policy, Policy | None)
        self.policy = package.choose("policy", str(policy), package.about["policies"]) if named else policy
        self.learned = Wiring.of(self.policy, package) if isinstance(self.policy, Policy) else None
        if horizon is None and self.learned:
            horizon = self.learned.policy._about.get("horizon")
        fixed = {} if horizon is None else {"horizon": overrides.numbers(horizon, "horizon")}
        self.constants = Constants(package.about["constants"], given | fixed)
        self.horizon = overrides.positive(self.constants["horizon"], "horizon")
        if given or fixed:
            overrides.check_ranges(package, self.constants)
        if self.learned:
            self.learned.check(package, self.constants, self.horizon)
        self.timetable = self._timetable()
        self.v = inputs.constants(self)

    def changed(self, given: Given | None = None, horizon: float | None = None, **others: Any) -> "Scenario":
        names = ("engine", "policy", "rtol", "atol", "holdout", "runs", "seed", "searching")
        kept = {name: getattr(self, name) for name in names}
        return Scenario(self.package, self.given | (given or {}), horizon=horizon or self.horizon, **kept | others)

    def _timetable(self) -> Timetable:
        package = self.package

        def period(name: str, entry: dict[str, Any]) -> float:
            every = package.step if entry["every"] is None else self.constants.evaluate(entry["every"], [])
            return overrides.positive(every, f"every, of {name}")

        every = {name: period(name, package.adjustable[name]) for name in package.controls}
        policy = (self.learned.controls, self.learned.every or package.step) if self.learned else None
        if isinstance(self.policy, str):
            entry = package.about["policies"][self.policy]
            policy = tuple(entry["controls"]), period(self.policy, entry)
        key = (self.stepped, self.horizon, *every.values(), policy)
        if package.memo.get("timetable", [None])[0] != key:
            package.memo["timetable"] = (key, Timetable(package, self.stepped, self.horizon, every, policy))
        return package.memo["timetable"][1]

    def controls(self, chosen: Mapping[str, Any] | None = None, checked: bool = True) -> Array:
        return inputs.controls(self, chosen, checked)

    def sample_times(self) -> dict[str, Array]:
        """The time of each element of each `at`."""
        found = {}
        for measure in self.package.about["measures"]:
            if "when" in measure:
                times = found[measure["name"]] = self.constants.evaluate(measure["when"], measure["letters"]).ravel()
                if not (inside := (times >= 0) & (times <= self.horizon * (1 + CLOSE))).all():
                    message = f"at({times[~inside][0]:g}, ...) lies outside the run, which ends at {self.horizon:g}"
                    span = self.package.span(self.package.slots[measure["name"]])
                    raise InputError.of(message, "Use a time from 0 to the horizon.", "E207", span)
        return found

    @cached_property
    def coarse(self) -> Grid:
        """The grid with every time that the model must stop at, and no other."""
        table, package = self.timetable, self.package
        if self.stepped or not (
            self.sample_times() or package.about["events"] or "switches" in package.about["kernels"]
        ):
            return table.plain
        timed = [event for event in package.about["events"].values() if event["at"] is not None]
        stops = [np.empty(0), *self.sample_times().values()]
        stops += [self.constants.evaluate(event["at"], event["letters"]).ravel() for event in timed]
        if "switches" in package.about["kernels"]:
            from ..package.switching_times import switch_times

            stops.append(switch_times(package, self.v, table.plain))
        return table.grid(np.concatenate(stops))

    @cached_property
    def extremes(self) -> list[str]:
        """The slots whose largest value over time matters."""
        package = self.package
        peaks = [measure["source"] for measure in package.about["measures"] if measure["kind"] == "peak"]
        return [name for name in (*peaks, *package.having("path")) if package.slots[name]["phase"] == "step"]

    @cached_property
    def plan(self) -> tuple[Grid, Plan]:
        """In continuous time an extreme may lie between two steps, so each is then divided in four."""
        return self.planned(self.coarse if self.stepped or not self.extremes else self.divided(self.coarse.times, 4))

    def divided(self, times: Array, parts: int) -> Grid:
        shares = np.arange(parts) / parts
        return self.timetable.grid((times[:-1, None] + np.diff(times)[:, None] * shares).ravel())

    def planned(self, grid: Grid) -> tuple[Grid, Plan]:
        package, times = self.package, self.sample_times()
        rows: list[Any] = []
        for measure in package.about["measures"]:
            results, sources = (package.places[measure[key]] for key in ("name", "source"))
            if measure["kind"] == "observed":
                at, elements = observed(package, measure, grid.times, self.holdout)
                rows += zip(results.start + elements, sources.start + elements, at, strict=True)
                continue
            node = {"integral": INTEGRAL, "peak": PEAK, "final": len(grid.times) - 1}.get(measure["kind"])
            nodes = grid.node(times[measure["name"]], package.step) if node is None else None
            for i in range(results.stop - results.start):
                rows.append((results.start + i, sources.start + i, node if nodes is None else nodes[i]))
        key = ("checks", self.stepped, self.atol)
        if key not in package.memo:
            package.memo[key] = faults.checks(package, self.stepped, self.atol)
        kernels = package.addresses(
            *self._kernels(), f"policy.{self.policy}" if isinstance(self.policy, str) else "", "events", "triggers"
        )
        measures = np.array(rows, dtype=np.int64).reshape(-1, 3)
        fields = (kernels, grid.times, grid.epochs, grid.sources, grid.decides, grid.fresh, measures)
        plan = Plan(package.at, *fields, *package.memo[key])
        return grid, self.learned.applied(plan) if self.learned else plan

    def _kernels(self) -> tuple[str, ...]:
        if not self.stochastic:
            return PHASES
        setup = "setup_draw" if self.package.about["chance"]["groups"] else "setup"
        return setup, "hold", "step_draw" if self.stepped else "step_jump", "total"

    def require_expected(self, purpose: str) -> None:
        if self.stochastic:
            message = f"{purpose} needs a deterministic engine, and `{self.engine}` is not one"
            raise InputError.of(message, f"Use the engine `{'mean' if self.stepped else 'ode'}`.", "E402")

    def outcome(self, controls: Array, progress: Callable[[str], None] | None = None) -> Run:
        if not self.random:
            return Run(self, self.settle(controls))
        from .batches import Batches

        return Ensemble(Batches(self, controls), progress)

    def run(
        self, controls: Array, v: Array | None = None, plan: tuple[Grid, Plan] | None = None, logged: bool = False,
        strict: bool = True,
    ) -> Trace:  # fmt: skip
        """One run. It must be `logged` to be run backward. Unless `strict`, a fault marks the trace as failed."""
        grid, settled = plan or self.plan
        at, start = settled.at, self.v if v is None else v
        data = np.concatenate((controls, grid.series)) if len(grid.series) else controls
        holds, tape = np.empty((len(grid.sources), at.t - at.inputs)), np.empty((len(grid.times), at.total - at.t))
        trace = Trace(grid, settled, start.copy(), holds, tape, (controls, start))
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
        at, timed = trace.plan.at, "switches" in self.package.about["kernels"] or bool(self.package.about["events"])
        arrays = (trace.plan, trace.v, data, trace.holds, trace.tape)
        rows, implicit = 16 * len(trace.tape) if logged else 0, False
        while True:
            if implicit and (count := at.ahead - at.states) * (count + at.samples - at.ahead) > MAX_NUMBERS:
                message = f"the model is stiff, and the Jacobian of its {count:,} states is too large"
                raise InputError.of(message, "Use the engine `mean`, with a short `step`.", "E004")
            log = np.empty((rows, 3 + at.ahead - at.states))
            scheme, newton = engines.runge_kutta.prepared(self.package, implicit, self.rtol, self.atol)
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

    def seeds(self, trace: Trace) -> tuple[Array, Array, Array]:
        """Zero weights: on the array of values, on each epoch's paths, and on each node's integrands and paths."""
        at = trace.plan.at
        held, often = (
            (len(trace.holds), at.held_values - at.held_paths),
            (len(trace.tape), at.step_values - at.integrands),
        )
        return np.zeros(len(trace.v)), np.zeros(held), np.zeros(often)

    def backward(self, trace: Trace, seeds: tuple[Array, Array, Array], every_parameter: bool = False) -> Array:
        """The gradient of the weighted results for the controls. That for the parameters is left in `seeds[0]`."""
        a, held, often = seeds
        if differences.jumped(self, trace):
            about = self.package.about
            searched = {name for problem in about["problems"].values() for name in problem["unknowns"]}
            names = [n for n, entry in about["adjustable"].items() if "given" in entry]
            return differences.backward(self, trace, seeds, [n for n in names if every_parameter or n in searched])
        adjoints = self.package.addresses(*(SENSITIVITIES if every_parameter else ADJOINTS))
        gradient = np.zeros(self.timetable.size + len(trace.grid.series))
        arguments = (trace.plan, adjoints, trace.v, a, trace.holds, trace.tape, held, often, gradient)
        if self.stepped:
            engines.stepped.backward(*arguments)
        else:
            scheme, newton = engines.runge_kutta.prepared(self.package, trace.implicit, self.rtol, self.atol)
            engines.ode.backward(
                *arguments, scheme, newton, trace.log, np.zeros((len(scheme.nodes) + 1, scheme.points.shape[1]))
            )
        return gradient[: self.timetable.size]
