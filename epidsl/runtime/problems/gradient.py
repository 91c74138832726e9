"""A problem's objective and its gradient, by the adjoint."""

import math
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...common.format.expressions import Formula, Reference
from ...common.formulas import behind
from ...common.memo import Memo, cached_property
from ...diagnostics import InputError, RunError
from ..package import faults, overrides
from ..package.overrides import Values
from ..simulation import adjoint, differences
from ..simulation.adjoint import ADJOINTS, SENSITIVITIES
from ..simulation.dates import Dates, have_slopes
from ..simulation.lean_runs import LeanRuns
from ..simulation.trace import Trace
from .task import Task

Array = np.ndarray
_FLOAT = np.dtype(float)


class Gradient(dict[str, Any]):
    """Derivatives by name. Those for most parameters cost a second reverse sweep, so they wait until they are read."""

    _more: "_Sensitivities"

    def __missing__(self, name: str) -> Array:
        return self.setdefault(name, self._more.of(name))


class _Sensitivities:
    """The derivatives by each constant at one point. `swept` is the array of all of them, once that is known."""

    def __init__(self, task: Task, controls: Array, v: Array, trace: Trace | None) -> None:
        self.task, self.controls, self.v, self.trace = task, controls, v, trace
        self.swept: Array | None = None

    def of(self, name: str) -> Array:
        task, package = self.task, self.task.package
        if _moves_a_switch(task, name):
            exact = _by_a_date(task, self.controls, name)
            return _by_differences(task, self.controls, name) if exact is None else exact
        if (swept := self.swept) is None:
            trace = replace(self.trace, v=self.trace.v.copy()) if self.trace else _run(task, self.controls, self.v)
            complete = not differences.jumped(task.scenario, trace)
            _, swept = _sweep(task, trace, True, [name])
            self.swept = swept if complete else None
        slot = package.adjustable[name].value
        return swept[package.places[slot]].reshape(package.shapes[slot])[()]

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"trace": None}  # it holds addresses


def _moves_a_switch(task: Task, name: str) -> bool:
    return not task.scenario.stepped and task.scenario.focus.in_condition(name)


def _run(task: Task, controls: Array, v: Array) -> Trace:
    if task.scenario.stepped or not task.has_extremes:
        return task.scenario.run(controls, v, task.plan, logged=True)
    return task.scenario.settle(controls, logged=True, v=v)


def _sweep(task: Task, trace: Trace, every_parameter: bool, wanted: Collection[str]) -> tuple[Array, Array]:
    """The objective's slopes by the controls, and by the array of values."""
    seeds = trace.seeds()
    seeds.values[task.objective] = 1.0
    return adjoint.backward(task.scenario, trace, seeds, every_parameter, wanted), seeds.values


class _Listed(NamedTuple):
    name: str
    place: slice | int
    shape: tuple[int, ...]
    moves_a_switch: bool


class Differentiator:
    """Setting up can cost more than a gradient, so this serves again for other values of the same parameters."""

    def __init__(self, task: Task, names: tuple[str, ...]) -> None:
        task = replace(task, scenario=task.scenario.focused(task.name))
        self.task, self.scenario, self.package = task, task.scenario, task.package
        scenario, package = self.scenario, self.package
        scenario.require_expected("a gradient")
        if scenario.policy:
            message = f"`{task.name}` follows the policy `{scenario.policy}`, whose decisions have no gradient"
            raise InputError.of(message, "Solve it, or compare runs of `simulate`.", "E402", package.span(task.problem))
        asked = [name for name in names if name in package.adjustable and name not in package.controls]
        self.wide = any(name not in task.parameters for name in asked)
        if not scenario.takes_lanes:
            adjoint.prepare(scenario, SENSITIVITIES if self.wide else ADJOINTS)
        table, held = scenario.timetable, [name for name in package.controls if name not in package.flags.values()]
        self.controls = [(name, table.places[name], table.shapes[name]) for name in held]
        self.listed = [self._listed(name) for name in dict.fromkeys((*task.parameters, *asked))]
        self.wanted = [*held, *(own.name for own in self.listed if not own.moves_a_switch)]
        self.objective, self.constants, self._memo = task.objective, package.at.inputs, Memo()
        self.reusable = len(asked) == len(names) and _only_in_kernels(task, set(names))
        if self.reusable and names:
            self.shapes = [package.shapes[name] for name in names]
            self.slots = package.offsets([package.adjustable[name].given for name in names])
            ends = zip(*(overrides.bounds(package, scenario.constants, name) for name in names), strict=True)
            self.low, self.high = (np.concatenate([end.ravel() for end in side]) for side in ends)

    @cached_property
    def _lean(self) -> LeanRuns | None:
        return self.lean_for(1)

    def lean_for(self, runs: int) -> LeanRuns | None:
        """For about so many runs at a time. None if the problem needs whole runs."""
        make = partial(LeanRuns.of, self.scenario, self.task.plan, self.objective, self.wide, min(runs, 8))
        return self._memo.get(min(runs, 8), make)

    def _listed(self, name: str) -> _Listed:
        entry = self.package.adjustable[name]
        place, shape = self.package.places[entry.value], self.package.shapes[entry.value]
        return _Listed(name, place if shape else place.start, shape, _moves_a_switch(self.task, name))

    def values_for(self, params: Values | None) -> Array | None:
        """The array of values with these parameters, or None if they need the full set-up and its checks."""
        if not self.reusable or not params:
            return self.scenario.v if self.reusable else None
        try:
            arrays = [np.asarray(value, dtype=float) for value in params.values() if not hasattr(value, "items")]
        except (TypeError, ValueError, OverflowError):
            return None
        if (flat := self.constants_for(arrays, ())) is None:
            return None
        v = self.scenario.v.copy()
        v[self.slots] = flat
        return v

    def constants_for(self, arrays: list[Array], rows: tuple[int, ...]) -> Array | None:
        """What goes into the `slots`, for each of some `rows`. None for a wrong shape, or a value out of its range."""
        if [array.shape for array in arrays] != ([rows + shape for shape in self.shapes] if rows else self.shapes):
            return None
        flat = np.hstack([array.reshape(*rows, -1) for array in arrays]) if rows else np.concatenate(arrays, axis=None)
        return flat if np.count_nonzero((flat >= self.low) & (flat <= self.high)) == flat.size else None

    def flat(self, controls: Values | None) -> Array:
        if controls is None:
            return self.task.fixed_controls
        return self.scenario.controls(controls, checked=False, unknowns=self.task.problem.unknowns)

    def _whole(self, controls: Values | None) -> Array | None:
        """Whole arrays, as an optimiser passes them, skip the general reader. They may still hold NaN."""
        if type(controls) is not dict or len(controls) != len(self.controls) or self.package.flags:
            return None
        flat = np.empty(self.scenario.timetable.size)
        for name, place, shape in self.controls:
            own = controls.get(name)
            if type(own) is not Array or own.shape != shape or own.dtype is not _FLOAT:
                return None
            flat[place] = own.ravel()
        return flat if controls else None

    def __call__(self, controls: Values | None, v: Array) -> tuple[float, Gradient]:
        if (flat := self._whole(controls)) is None:
            flat = self.flat(controls)
        if lean := self._lean:
            room = lean.take()
            room.controls[:] = flat
            if lean.run(room, v) and math.isfinite(value := room.values.item(self.objective)):
                a = room.weights[: self.constants].copy() if self.listed or self.wide else None
                found = self._named(room.slopes.copy(), _Sensitivities(self.task, flat, v, None), a, self.wide)
                lean.give_back(room)
                return value, found
        return self._by_a_whole_run(self.flat(controls) if math.isnan(flat.dot(flat)) else flat, v)

    def _by_a_whole_run(self, flat: Array, v: Array) -> tuple[float, Gradient]:
        """Also where a lean run has failed, since this says why."""
        task, package = self.task, self.package
        trace = _run(task, flat, v)
        value = float(trace.v[task.objective])
        if not math.isfinite(value):
            raise faults.unfinished(
                package, partial(trace.over_time, package), trace.grid.times, f"{task.name}.objective"
            )
        complete = self.wide and not differences.jumped(self.scenario, trace)
        slopes, a = _sweep(task, trace, self.wide, self.wanted)
        return value, self._named(slopes, _Sensitivities(task, flat, v, trace), a, complete)

    def _named(self, slopes: Array, more: _Sensitivities, a: Array | None, complete: bool) -> Gradient:
        """`a` has the slopes by the constants, and by all of them if it is `complete`."""
        found = Gradient()
        found._more, more.swept = more, a if complete else None
        for name, place, shape in self.controls:
            found[name] = slopes[place].reshape(shape)
        for name, at, shape, moves_a_switch in self.listed:
            assert a is not None
            found[name] = more.of(name) if moves_a_switch else a[at].reshape(shape) if len(shape) > 1 else a[at]
        return found


def _only_in_kernels(task: Task, names: set[str]) -> bool:
    """Whether these constants change nothing that is worked out before a run: no time, setting, default or range."""
    description, problem = task.package.description, task.problem
    if not names:
        return True
    timed = any(_moves_a_switch(task, name) for name in description.adjustable)
    if (
        timed
        or task.package.flags
        or problem.given
        or problem.settings
        or description.time.delay is not None
        or problem.since
    ):
        return False
    formulas: list[Formula] = []
    for name, entry in description.adjustable.items():
        if name in names and (entry.choices or entry.among):
            return False
        unbounded = entry.bounds == (-math.inf, math.inf) and entry.given
        formulas += [*entry.bounds, *([] if name in names or unbounded else [Reference(name, [])])]
    return not task.sets_times(names) and not any(
        behind(formula, description.constants) & names for formula in formulas
    )


def _by_a_date(task: Task, controls: Array, name: str) -> Array | None:
    """For a parameter that may move a stop, as in `t > begin`. None where the sweep cannot follow that."""
    scenario, package = task.scenario, task.package
    if not have_slopes(scenario) or task.sets_times([name], samples=False):
        return None
    dates, fixed, found = Dates(scenario, [name]), scenario.timetable.plain.times, []
    for values in [dates.values] if dates.motion(dates.values, fixed) else dates.beside(dates.values):
        try:
            moved = task.under(dates.named(values))
            motion, trace = dates.motion(values, fixed), _run(moved, controls, moved.scenario.v)
        except (InputError, RunError):  # such as an `at` beyond the run
            continue
        if motion:
            seeds = trace.seeds()
            seeds.values[task.objective] = 1.0
            by_date = adjoint.with_dates(moved.scenario, trace, seeds, motion, name not in task.parameters)[1]
            found.append(by_date + seeds.values[package.places[package.adjustable[name].value]])
    return np.mean(found, axis=0).reshape(package.shapes[name])[()] if found else None


def _by_differences(task: Task, controls: Array, name: str) -> Array:
    """For a parameter in a condition on the state, or a date that also acts through a delay or an equilibrium."""
    scenario = task.scenario
    value = scenario.constants[name]
    low, high = overrides.bounds(task.package, scenario.constants, name)

    def outcome(at: tuple[int, ...], moved: float | Array) -> differences.Outcome:
        changed = value.copy()
        changed[at] = moved
        v = scenario.changed({name: changed}).settle(controls).v
        return differences.Outcome(v[task.objective], abs(v[task.objective]), v[scenario.focus.states])

    def tried(at: tuple[int, ...], step: float) -> differences.Outcome:
        """A step from 0, towards the wider side of the range."""
        try:
            return outcome(at, float(np.clip(step if high[at] >= -low[at] else -step, low[at], high[at])))
        except (InputError, RunError):
            return differences.Outcome(math.nan, math.nan, np.full(len(scenario.focus.states), math.nan))

    slopes = np.zeros(value.shape)
    for at in np.ndindex(value.shape):
        step = differences.STEP * abs(value[at]) or differences.step_from_zero(partial(tried, at))
        below, above = max(low[at], value[at] - step), min(high[at], value[at] + step)
        slopes[at] = (outcome(at, above).value - outcome(at, below).value) / (above - below or 1.0)
    return slopes[()]
