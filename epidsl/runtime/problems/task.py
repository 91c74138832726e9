"""A problem made concrete: its scenario, and its unknowns as one vector."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...common.formulas import Constants, behind
from ...common.traits import STOCHASTIC
from ...diagnostics import InputError
from ..engines.plan import Plan
from ..package import overrides
from ..package.package import Json, Package
from ..package.timetable import CLOSE, Grid, count_periods
from ..policies.policy import Policy
from ..results.run import Run, Solution
from ..simulation.scenario import Scenario, choose_engine
from .unknowns import Unknowns, unknowns_of

Array = np.ndarray
_RUNS = 200


@dataclass(frozen=True)
class Task:
    """`free` is the range of a free end time. In continuous time, `last_step` lets the final step vary within it.

    A method may give up on a start whose signed objective will not come below `to_beat`.
    """

    package: Package
    name: str
    scenario: Scenario
    chosen: Mapping[str, Any]
    free: tuple[float, float] | None = None
    last_step: tuple[float, float] | None = None
    to_beat: float = np.inf
    changed: overrides.Given = field(default_factory=dict)  # what the caller, `set` and `given` made of the constants
    earlier: Mapping[str, Solution] = field(default_factory=dict)
    engine: str | None = None  # these two are None unless the caller or the problem chose them
    runs: int | None = None
    progress: Callable[[str], None] = field(default=lambda text: None)

    @classmethod
    def of(
        cls, package: Package, name: str, given: overrides.Given, engine: str | None,
        horizon: float | None, controls: Mapping[str, Any] | None, runs: int | None = None, seed: int = 0,
    ) -> Task:  # fmt: skip
        problem = package.about["problems"][name]
        package = package.delayed(given) if problem["from"] is None else _started(package, problem, given)
        constants = Constants(package.about["constants"], given)
        ends = [float(constants.evaluate(end, [])) for end in problem["horizon"]] if horizon is None else [horizon]
        if len(ends) == 2 and not 0 <= ends[0] <= ends[1]:
            raise InputError.of(f"the range of the horizon, {ends}, is empty", code="E207", span=package.span(problem))
        engine, end = engine or problem["engine"], ends[-1] if ends else None
        if end is not None and len(ends) == 2 and choose_engine(package, engine) not in ("ode", "ssa"):
            end = max(1.0, np.floor(end / package.step + CLOSE)) * package.step
        holdout = np.inf if problem["holdout"] is None else float(constants.evaluate(problem["holdout"], []))
        runs = problem["runs"] if runs is None else overrides.whole(runs, "runs", 1)
        count = runs or (_RUNS if engine in STOCHASTIC else 1)
        scenario = Scenario(
            package, given, engine, end, problem["policy"], holdout=holdout, runs=count, seed=seed, searching=True
        )
        free = (ends[0], scenario.horizon) if len(ends) == 2 else None
        return cls(package, name, scenario, overrides.mapping(controls, "controls"), free, engine=engine, runs=runs)

    def ending(self, horizon: float, exactly: bool = False) -> Task:
        """This free-time task with its end fixed to `horizon` exactly, or to the step that holds it."""
        assert self.free
        if exactly:
            return replace(self, scenario=self.scenario.changed(horizon=horizon), free=None)
        step, (earliest, latest) = self.package.step, self.free
        end = min(count_periods(horizon, step) * step, latest)
        last = (max(earliest, (count_periods(end, step) - 1 + 1e-6) * step), end)
        varies = not self.scenario.stepped and last[0] < last[1]
        return replace(self, scenario=self.scenario.changed(horizon=end), free=None, last_step=last if varies else None)

    def under(self, given: overrides.Given) -> Task:
        return replace(self, scenario=self.scenario.changed(given), changed=overrides.layered(self.changed, given))

    def rescoring(self) -> Task:
        """This task on the random numbers of a simulation, which the search has not seen."""
        return replace(self, scenario=self.scenario.changed(searching=False))

    def following(self, policy: Policy) -> Task:
        """This task with its unknowns left to a learned policy."""
        fixed = {name: values for name, values in self.chosen.items() if name not in policy.controls}
        return replace(self, scenario=self.scenario.changed(policy=policy), chosen=fixed)

    def restricted(self, unknowns: Unknowns) -> Task:
        """This task with other bounds or another start."""
        task = replace(self)
        vars(task)["unknowns"] = unknowns
        return task

    @cached_property
    def memo(self) -> dict[str, Any]:
        return {}

    @cached_property
    def measures(self) -> list[Json]:
        """Those that the objective or a constraint rests on."""
        return [measure for measure in self.package.about["measures"] if measure["name"] in self.problem["live"]]

    @cached_property
    def observations(self) -> list[Json]:
        """The sums over data that the problem rests on."""
        return [measure for measure in self.measures if measure["kind"] == "observed"]

    @cached_property
    def limits_path(self) -> bool:
        """Whether an `always` constraint reads the state."""
        return any(self.package.slots[part["excess"]]["phase"] == "step" for _, part in self.parts)

    @cached_property
    def has_extremes(self) -> bool:
        return self.limits_path or any(measure["kind"] == "peak" for measure in self.measures)

    @cached_property
    def plan(self) -> tuple[Grid, Plan]:
        """The scenario's, less what this problem does not need: nodes between steps, and the time after the data."""
        scenario = self.scenario
        grid, plan = scenario.planned(scenario.coarse) if scenario.extremes and not self.has_extremes else scenario.plan
        if self.parts or not self.observations or self.observations != self.measures:
            return grid, plan
        rows = plan.measures.copy()
        last = rows[np.isin(rows[:, 0], self.package.offsets([m["name"] for m in self.observations])), 2].max(initial=1)
        rows[:, 2] = np.minimum(rows[:, 2], last)
        nodes: dict[str, Any] = {"times": grid.times[: last + 1], "epochs": grid.epochs[: last + 1]}
        nodes |= {name: getattr(grid, name)[: grid.epochs[last] + 1] for name in ("sources", "decides", "fresh")}
        return replace(grid, **nodes), plan._replace(measures=rows, **nodes)

    @cached_property
    def is_fit(self) -> bool:
        return bool(self.observations) and len(self.parameters) == len(self.problem["unknowns"])

    @cached_property
    def problem(self) -> Json:
        return self.package.about["problems"][self.name]

    @cached_property
    def objective(self) -> int:
        return self.package.places[f"{self.name}.objective"].start

    @cached_property
    def sign(self) -> float:
        """Methods minimise the objective times this."""
        return -1.0 if self.problem["maximize"] else 1.0

    @cached_property
    def parameters(self) -> list[str]:
        """The unknowns that are parameters or initial values."""
        return [name for name in self.problem["unknowns"] if name not in self.package.controls]

    @cached_property
    def parts(self) -> list[tuple[str, Json]]:
        """Each comparison of each constraint that the problem imposes, with the constraint's name."""
        constraints = self.package.about["constraints"]
        return [(name, part) for name in self.problem["constraints"] for part in constraints[name]["parts"]]

    def sets_times(self, names: Iterable[str]) -> bool:
        """Whether any of these constants has a say in when a run stops, or in how its runs are grouped."""
        about, names = self.package.about, set(names)
        formulas = [["ref", "horizon"], self.problem["holdout"], *self.problem["horizon"]]
        formulas += [entry.get("every") for entry in (*about["adjustable"].values(), *about["policies"].values())]
        formulas += [*(measure.get("when") for measure in about["measures"]), *about["chance"]["groups"].values()]
        return any(behind(formula, about["constants"]) & names for formula in formulas)

    @cached_property
    def fixed_controls(self) -> Array:
        return self.scenario.controls(self.chosen)

    @cached_property
    def unknowns(self) -> Unknowns:
        return unknowns_of(self)

    @cached_property
    def choices(self) -> dict[int, Array]:
        """The values allowed for each element of the vector that has a finite set of them."""
        listed = {name: self.package.adjustable[name].get("choices") for name in self.problem["unknowns"]}
        return {
            int(i): np.array(own) for name, own in listed.items() if own for i in np.ravel(self.unknowns.index[name])
        }

    def allowed(self, z: Array) -> Array:
        """A vector with each such element at its nearest value."""
        z = z.copy()
        for i, values in self.choices.items():
            z[i] = values[np.argmin(np.abs(values - z[i]))]
        return z

    @cached_property
    def control_map(self) -> tuple[Array, Array]:
        """The places in the flat controls that are unknown, and the element of the vector that fills each."""
        table, index = self.scenario.timetable, self.unknowns.index
        return _paired([(table.places[name], index[name]) for name in index if name in table.places])

    @cached_property
    def parameter_map(self) -> tuple[Array, Array]:
        """The same for the array of values."""
        package, index = self.package, self.unknowns.index
        return _paired([(package.places[package.adjustable[name]["given"]], index[name]) for name in self.parameters])

    def filled(self, z: Array) -> tuple[Array, Array]:
        """The flat controls and the array of values, for a vector of unknowns."""
        controls, v = self.fixed_controls.copy(), self.scenario.v.copy() if self.parameters else self.scenario.v
        controls[self.control_map[0]] = z[self.control_map[1]]
        v[self.parameter_map[0]] = z[self.parameter_map[1]]
        return controls, v

    def gathered(self, by_control: Array, a: Array) -> Array:
        """The reverse of `filled`: a gradient for the vector, from those for the controls and the array of values."""
        size = len(self.unknowns.start)
        gradient = np.bincount(self.control_map[1], by_control[self.control_map[0]], size)
        if self.parameters:
            return gradient + np.bincount(self.parameter_map[1], a[self.parameter_map[0]], size)
        return gradient

    def replay(self, z: Array, horizon: float | None = None) -> Run:
        """Simulates an answer on the true model."""
        found = {name: np.array(z[self.unknowns.index[name]]) for name in self.parameters}
        scenario = self.scenario.changed(found, horizon) if found or horizon else self.scenario
        table, controls = self.scenario.timetable, self.filled(z)[0]
        kept = [controls[place][: np.prod(scenario.timetable.shapes[name])] for name, place in table.places.items()]
        return scenario.outcome(np.concatenate([controls[:0], *kept]))


def _started(package: Package, problem: Json, given: overrides.Given) -> Package:
    time = float(Constants(package.about["constants"], given).evaluate(problem["from"], []))
    if not (time.is_integer() and abs(time) < 1e5):
        message = f"`from` moves the start by {time:g}"
        raise InputError.of(message, "Give a date, or a whole number.", "E207", package.span(problem))
    return package.shifted(time)


def _paired(pairs: list[tuple[slice, Array]]) -> tuple[Array, Array]:
    nothing = [np.empty(0, dtype=np.int64)]
    places = np.concatenate(nothing + [np.arange(place.start, place.stop) for place, _ in pairs])
    return places, np.concatenate(nothing + [np.ravel(index) for _, index in pairs])
