"""A problem made concrete: its scenario, and its unknowns as one vector."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ...common.display import Progress, silent
from ...common.format.description import Delay, Measure, Problem, Relation
from ...common.format.expressions import Formula, Reference
from ...common.formulas import behind
from ...common.memo import Memo, Recomputed, cached_property
from ...common.traits import ENGINES
from ...diagnostics import InputError
from ..package import lasting, overrides
from ..package.overrides import Values
from ..package.package import Package
from ..package.timetable import CLOSE, count_periods, step_ends
from ..policies.policy import Policy
from ..results.constraints import largest
from ..results.ensemble import outcome
from ..results.run import Run
from ..results.solution import Solution
from ..simulation import adjoint
from ..simulation.scenario import Scenario, choose_engine
from ..simulation.trace import Planned, Trace
from .tiers import Tier, loosened, tiers_of
from .unknowns import Sizing, Unknowns, unknowns_of

Array = np.ndarray
_RUNS = 200
_ROUNDING = 1e-4  # of a constraint's excess nearby, below which its own excess says nothing of its size


class Filling(NamedTuple):
    """Places in a flat array, and the element of the vector of unknowns that fills each."""

    places: Array
    elements: Array


class Filled(NamedTuple):
    controls: Array  # flat
    v: Array


@dataclass
class Allowance:
    """The seconds that are left for the searches of one call."""

    seconds: float


class EndTimes(NamedTuple):
    earliest: float
    latest: float


@dataclass(frozen=True)
class Task(Recomputed):
    """`free` is the range of a free end time. In continuous time, `last_step` lets the final step vary within it.

    A method may give up on a start whose signed objective will not come below `to_beat`.
    """

    package: Package
    name: str
    scenario: Scenario
    chosen: Values
    free: EndTimes | None = None
    last_step: EndTimes | None = None
    to_beat: float = np.inf
    changed: overrides.Given = field(default_factory=dict)  # what the caller, `set` and `given` made of the constants
    earlier: Mapping[str, Solution] = field(default_factory=dict)
    engine: str | None = None  # these two are None unless the caller or the problem chose them
    runs: int | None = None
    progress: Progress = silent
    box: Unknowns | None = None  # in place of the problem's own bounds and start
    remarks: tuple[str, ...] = ()  # warnings about how it is solved
    sizing: Mapping[str, Sizing] = field(default_factory=dict)
    objective_size: float = 0.0  # at an answer that the judge refused
    deadline: float = np.inf  # on the clock of `time.monotonic`
    nodes: Array | None = None  # under `ode`, the times between steps at which limits are watched, if not the usual

    @classmethod
    def of(
        cls, package: Package, name: str, given: overrides.Given, engine: str | None,
        horizon: float | None, controls: Values | None, runs: int | None = None, seed: int = 0,
    ) -> Task:  # fmt: skip
        problem = package.problems[name]
        package = package.at_equilibrium(name) if problem.equilibrium else package
        package = package.delayed(given) if problem.since is None else _started(package, problem, given)
        constants = package.constants(given)
        ends = [package.lengths(given).number(end) for end in problem.horizon] if horizon is None else [horizon]
        if len(ends) == 2 and not 0 <= ends[0] <= ends[1]:
            raise InputError.of(f"the range of the horizon, {ends}, is empty", code="E207", span=package.span(problem))
        engine, end = engine or problem.engine, ends[-1] if ends else None
        if end is not None and len(ends) == 2 and ENGINES[choose_engine(package, engine)].stepped:
            end = max(1.0, np.floor(end / package.step + CLOSE)) * package.step
        holdout = np.inf if problem.holdout is None else constants.number(problem.holdout) - package.begun
        runs = problem.runs if runs is None else overrides.whole(runs, "runs", 1)
        count = runs or (_RUNS if ENGINES[choose_engine(package, engine)].stochastic else 1)
        scenario = Scenario(
            package, given, engine, end, problem.policy, holdout=holdout, runs=count, seed=seed, searching=True
        )
        chosen = {
            name: own if callable(own) else overrides.control(package, name, own)
            for name, own in overrides.mapping(controls, "controls").items()
        }
        free = EndTimes(ends[0], scenario.horizon) if len(ends) == 2 else None
        return cls(package, name, scenario, chosen, free, engine=engine, runs=runs)

    def ending(self, horizon: float, exactly: bool = False) -> Task:
        """This free-time task with its end fixed to `horizon` exactly, or to the step that holds it."""
        assert self.free
        if exactly:
            return replace(self, scenario=self.scenario.changed(horizon=horizon), free=None)
        step, (earliest, latest) = self.package.step, self.free
        end = min(count_periods(horizon, step) * step, latest)
        last = EndTimes(max(earliest, (count_periods(end, step) - 1 + 1e-6) * step), end)
        varies = not self.scenario.stepped and last.earliest < last.latest
        return replace(self, scenario=self.scenario.changed(horizon=end), free=None, last_step=last if varies else None)

    def under(self, given: overrides.Given) -> Task:
        return replace(self, scenario=self.scenario.changed(given), changed=overrides.layered(self.changed, given))

    def ended(self, horizon: float | None) -> Task:
        """This task with its last step fixed, where an answer put it."""
        if horizon is None or horizon == self.scenario.horizon:
            return replace(self, last_step=None) if self.last_step else self
        return replace(self, scenario=self.scenario.changed(horizon=horizon), last_step=None)

    def rescoring(self) -> Task:
        """This task on the random numbers of a simulation, which the search has not seen."""
        return replace(self, scenario=self.scenario.changed(searching=False))

    def following(self, policy: Policy) -> Task:
        """This task with its unknowns left to a learned policy."""
        fixed = {name: values for name, values in self.chosen.items() if name not in policy.controls}
        return replace(self, scenario=self.scenario.changed(policy=policy), chosen=fixed)

    def around(self, z: Array) -> Task:
        """This task from another start, in the scales of that."""
        return self.restricted(self.unknowns.at(z, self.package.controls))

    def restricted(self, unknowns: Unknowns) -> Task:
        """This task with other bounds or another start."""
        return replace(self, box=unknowns)

    @property
    def time_left(self) -> float:
        """In seconds. Once it is 0, a method returns the best that it has."""
        return max(0.0, self.deadline - time.monotonic())

    def __getstate__(self) -> dict[str, object]:
        """A caller's functions may not pickle. Progress is dropped, and a control's function becomes its values."""
        table = self.scenario.timetable
        chosen = {name: self.fixed_controls[table.places[name]].reshape(table.shapes[name]) for name in self.chosen}
        return super().__getstate__() | {"progress": silent, "chosen": chosen}

    @cached_property
    def memo(self) -> Memo:
        return Memo()

    @cached_property
    def measures(self) -> list[Measure]:
        """Those that the objective or a constraint rests on."""
        return [measure for measure in self.package.measures if measure.name in self.problem.dependencies]

    @cached_property
    def observations(self) -> list[Measure]:
        """The sums over data that the problem rests on."""
        return [measure for measure in self.measures if measure.kind == "observed"]

    @cached_property
    def delays(self) -> list[Delay]:
        """Those that the problem rests on, and that its engine follows in continuous time."""
        delays = [] if self.scenario.stepped else self.package.description.delays
        return [delay for delay in delays if delay.register in self.problem.dependencies]

    def needs_history(self, lagged_controls: bool = False) -> str:
        """What it takes, if anything, that the equations at one moment cannot say, even with `lagged_controls`."""
        if any(delay.times for delay in self.delays):
            return "follow a `delayed`"
        if any(not (lagged_controls and delay.control) for delay in self.delays):
            return "follow a `lag`, `window` or `previous`"
        return "compare a flow with data" if self.problem.averages and not self.scenario.stepped else ""

    @cached_property
    def limits_path(self) -> bool:
        """Whether an `always` constraint reads the state."""
        return any(self.package.slots[part.excess].phase == "step" for _, part in self.parts)

    @cached_property
    def has_extremes(self) -> bool:
        return self.limits_path or any(measure.kind == "peak" for measure in self.measures)

    @cached_property
    def plan(self) -> Planned:
        """The scenario's, less what this problem does not need: nodes between steps, and the time after the data."""
        scenario = self.scenario.focused(self.name)
        if self.nodes is not None:
            return scenario.planned(scenario.timetable.grid(np.append(scenario.coarse.times, self.nodes)))
        grid, plan = scenario.plan if self.has_extremes else scenario.coarse_plan
        if self.parts or not self.observations or self.observations != self.measures:
            return Planned(grid, plan)
        rows = plan.measures.copy()
        last = rows[np.isin(rows[:, 0], self.package.offsets([m.name for m in self.observations])), 2].max(initial=1)
        if self.problem.averages and not scenario.stepped:
            last = step_ends(self.package, grid.times)[last]
        rows[:, 2] = np.minimum(rows[:, 2], last)
        times, epochs, held = grid.times[: last + 1], grid.epochs[: last + 1], slice(grid.epochs[last] + 1)
        sources, decides, fresh = grid.sources[held], grid.decides[held], grid.fresh[held]
        return Planned(
            replace(grid, times=times, epochs=epochs, sources=sources, decides=decides, fresh=fresh),
            plan._replace(times=times, epochs=epochs, sources=sources, decides=decides, fresh=fresh, measures=rows),
        )

    @property
    def moves_equilibrium(self) -> bool:
        """Whether its runs start from an equilibrium that may change with the unknowns."""
        return bool(self.problem.equilibrium and self.estimates)

    @cached_property
    def is_fit(self) -> bool:
        return bool(self.observations) and len(self.estimates) == len(self.problem.unknowns)

    @property
    def is_guessed(self) -> bool:
        """Whether the problem or the caller gives a first guess, and so has chosen among the local optima."""
        return bool(self.problem.guesses or set(self.chosen) & set(self.problem.unknowns))

    @cached_property
    def problem(self) -> Problem:
        return self.package.problems[self.name]

    @cached_property
    def objective(self) -> int:
        return self.package.places[f"{self.name}.objective"].start

    @cached_property
    def sign(self) -> float:
        """Methods minimise the objective times this."""
        return -1.0 if self.problem.maximize else 1.0

    @cached_property
    def parameters(self) -> list[str]:
        return self.package.parameters_of(self.problem)

    @cached_property
    def estimates(self) -> list[str]:
        """The `parameters`, and those with a value for each period, which a search takes as it does controls."""
        return self.package.estimates_of(self.problem)

    @cached_property
    def parts(self) -> list[tuple[str, Relation]]:
        """Each comparison of each constraint that the problem imposes, with the constraint's name."""
        constraints = self.package.constraints
        return [(name, part) for name in self.problem.constraints for part in constraints[name].parts]

    def sets_times(self, names: Iterable[str], samples: bool = True) -> bool:
        """Whether any of these constants has a say in when a run stops, or in how its runs are grouped.

        The times of `at` are left out unless `samples` is true.
        """
        description, names = self.package.description, set(names)
        formulas: list[Formula | None] = [Reference("horizon", []), self.problem.holdout, *self.problem.horizon]
        formulas += [entry.every for entry in description.adjustable.values()]
        formulas += [self.problem.equilibrium.every] if self.problem.equilibrium else []
        formulas += [policy.every for policy in description.policies.values()]
        formulas += [own.since for own in description.policies.values()]
        formulas += [entry.since for entry in description.adjustable.values()]
        formulas += [
            *(measure.when for measure in description.measures if samples),
            *description.randomness.groups.values(),
        ]
        return any(behind(formula, description.constants) & names for formula in formulas)

    @cached_property
    def fixed_controls(self) -> Array:
        return self.scenario.controls(self.chosen, unknowns=self.problem.unknowns)

    @cached_property
    def unknowns(self) -> Unknowns:
        if self.box:
            return self.box
        declared = unknowns_of(self.scenario, self.problem, self.fixed_controls, self.chosen)
        return declared.with_sizing(self.sizing) if self.sizing else declared

    @property
    def is_smooth(self) -> bool:
        """Whether it has gradients: one run, no policy's decisions, and unknowns that vary freely."""
        return not (self.scenario.policy or self.scenario.random or self.choices)

    @cached_property
    def choices(self) -> dict[int, Array]:
        """The values allowed for each element of the vector that has a finite set of them."""
        listed = {name: self.package.adjustable[name].choices for name in self.problem.unknowns}
        return {
            int(i): np.array(own) for name, own in listed.items() if own for i in np.ravel(self.unknowns.index[name])
        }

    def allowed(self, z: Array) -> Array:
        """A vector with each such element at its nearest value, and with no change sooner than `lasting` allows."""
        z = z.copy()
        for i, values in self.choices.items():
            z[i] = values[np.argmin(np.abs(values - z[i]))]
        for tier in self.tiers:
            z[tier.elements] = tier.kept(z[tier.elements])
        return z

    @cached_property
    def tiers(self) -> list[Tier]:
        return tiers_of(self.scenario, self.unknowns)

    def changes_too_soon(self, z: Array) -> int:
        """How often a vector breaks the `lasting` of a control."""
        held = (tier for tier in self.tiers if tier.least > 1)
        return sum(int(lasting.too_soon(z[tier.elements], tier.before, tier.least).sum()) for tier in held)

    @property
    def counts_changes(self) -> bool:
        return any(measure.kind == "changes" for measure in self.measures)

    def relaxed(self, counting: bool = False) -> Task:
        """This task with a range for each set of values, and no `lasting`. Unless it is `counting`, `changes` is 0."""
        package, scenario = loosened(self.package, self.problem.unknowns, counting), self.scenario
        settled = (scenario.asked_engine, scenario.horizon, scenario.policy, scenario.rtol, scenario.atol)
        rest = (scenario.holdout, scenario.runs, scenario.seed, scenario.searching)
        other = Scenario(package, scenario.given, *settled, *rest)
        other.settings = scenario.settings
        return replace(self, package=package, scenario=other, box=self.unknowns)

    @cached_property
    def control_map(self) -> Filling:
        """The places in the flat controls that are unknown, and the element of the vector that fills each."""
        table, index = self.scenario.timetable, self.unknowns.index
        return _paired([(table.places[name], index[name]) for name in index if name in table.places])

    @cached_property
    def parameter_map(self) -> Filling:
        """The same for the array of values."""
        package, index = self.package, self.unknowns.index
        return _paired([(package.places[package.adjustable[name].given], index[name]) for name in self.parameters])

    def filled(self, z: Array) -> Filled:
        """The flat controls and the array of values, for a vector of unknowns."""
        controls, v = self.fixed_controls.copy(), self.scenario.v.copy() if self.parameters else self.scenario.v
        controls[self.control_map.places] = z[self.control_map.elements]
        v[self.parameter_map.places] = z[self.parameter_map.elements]
        return Filled(controls, v)

    def gathered(self, by_control: Array, a: Array) -> Array:
        """The reverse of `filled`: a gradient for the vector, from those for the controls and the array of values."""
        size = len(self.unknowns.start)
        gradient = np.bincount(self.control_map.elements, by_control[self.control_map.places], size)
        if self.parameters:
            return gradient + np.bincount(self.parameter_map.elements, a[self.parameter_map.places], size)
        return gradient

    def limit_size(self, trace: Trace, slot: str) -> Array:
        """What a search measures a constraint's excess against. Unlike a tolerance, it is not 0 at a start of 0."""
        excess, limit = trace.excess_and_limit(self.package, slot)
        if (size := largest(limit)).all():
            return size
        gap = largest(excess)
        if not self._stirred.failed:
            other, other_limit = self._stirred.excess_and_limit(self.package, slot)
            gap = np.where(gap > _ROUNDING * largest(other), gap, largest(other))
            size = np.where(size > 0, size, largest(other_limit))
        return np.where(size > 0, size, np.where(gap > 0, gap, gap.max() or 1.0))

    @cached_property
    def _stirred(self) -> Trace:
        """A run near the start, in which no two unknowns are alike, so that terms do not cancel."""
        shares = np.random.default_rng(0).uniform(0.02, 0.2, len(self.unknowns.start))
        z = self.unknowns.nearby(self.unknowns.start, shares)
        return self.scenario.focused(self.name).run(*self.filled(z), strict=False)

    def slopes(self, trace: Trace, offset: int, weight: float = 1.0) -> Array:
        """The gradient for the vector, of one total of a logged run times `weight`."""
        seeds = trace.seeds()
        seeds.values[offset] = weight
        return self.gathered(adjoint.backward(self.scenario, trace, seeds), seeds.values)

    def simulated(self) -> Run:
        """A run in this setting, with nothing decided."""
        return outcome(self.scenario.changed(searching=False), self.fixed_controls)

    def replay(self, z: Array, horizon: float | None = None) -> Run:
        """Simulates an answer on the true model."""
        found = {name: np.array(z[self.unknowns.index[name]]) for name in self.estimates}
        scenario = self.scenario.changed(found, horizon) if found or horizon else self.scenario
        table, controls = self.scenario.timetable, self.filled(z).controls
        kept = [controls[place][: np.prod(scenario.timetable.shapes[name])] for name, place in table.places.items()]
        return outcome(scenario, np.concatenate([controls[:0], *kept]))


def _started(package: Package, problem: Problem, given: overrides.Given) -> Package:
    assert problem.since is not None
    time = package.constants(given).number(problem.since)
    if not (time.is_integer() and abs(time) < 1e5):
        message = f"`from` moves the start by {time:g}"
        raise InputError.of(message, "Give a date, or a whole number.", "E207", package.span(problem))
    return package.shifted(time)


def _paired(pairs: list[tuple[slice, Array]]) -> Filling:
    nothing = [np.empty(0, dtype=np.int64)]
    places = np.concatenate(nothing + [np.arange(place.start, place.stop) for place, _ in pairs])
    return Filling(places, np.concatenate(nothing + [np.ravel(index) for _, index in pairs]))
