"""A problem's objective and its gradient, by the adjoint."""

import math
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...common.format.expressions import Formula, Reference
from ...common.formulas import behind
from ...common.memo import cached_property
from ...common.output import ByName
from ...diagnostics import InputError, RunError
from ..package import faults, overrides
from ..package.overrides import Values
from ..simulation import adjoint, differences
from ..simulation.adjoint import ADJOINTS, SENSITIVITIES
from ..simulation.lean_runs import LeanRuns
from ..simulation.trace import Trace
from .task import Task

Array = np.ndarray


class Gradient(dict[str, Any]):
    """Derivatives by name. Those for most parameters cost a second reverse sweep, so they wait until they are read."""

    def __init__(self, known: ByName, more: "_Sensitivities") -> None:
        super().__init__(known)
        self._more = more

    def __missing__(self, name: str) -> Array:
        return self.setdefault(name, self._more.of(name))


class _Sensitivities:
    """The derivatives by each constant at one point. `swept` is the array of all of them, once that is known."""

    def __init__(self, task: Task, controls: Array, v: Array, trace: Trace | None, swept: Array | None) -> None:
        self.task, self.controls, self.v, self.trace, self.swept = task, controls, v, trace, swept

    def of(self, name: str) -> Array:
        task, package = self.task, self.task.package
        if _moves_a_switch(task, name):
            return _by_differences(task, self.controls, name)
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
        package.kernels.prepare(SENSITIVITIES if self.wide else ADJOINTS)
        table, held = scenario.timetable, [name for name in package.controls if name not in package.flags.values()]
        self.controls = [(name, table.places[name], table.shapes[name]) for name in held]
        self.listed = [self._listed(name) for name in dict.fromkeys((*task.parameters, *asked))]
        self.wanted = [*held, *(own.name for own in self.listed if not own.moves_a_switch)]
        self._objective, self._constants = task.objective, package.at.inputs
        self.reusable = len(asked) == len(names) and _only_in_kernels(task, set(names))
        if self.reusable and names:
            self.shapes = [package.shapes[name] for name in names]
            self.slots = package.offsets([package.adjustable[name].given for name in names])
            ends = zip(*(overrides.bounds(package, scenario.constants, name) for name in names), strict=True)
            self.low, self.high = (np.concatenate([end.ravel() for end in side]) for side in ends)

    @cached_property
    def _lean(self) -> LeanRuns | None:
        return self._lean_for(1)

    def _lean_for(self, runs: int) -> LeanRuns | None:
        return LeanRuns.of(self.scenario, self.task.plan, self.task.objective, self.wide, runs)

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
        if [array.shape for array in arrays] != self.shapes:
            return None
        flat, v = np.concatenate(arrays, axis=None), self.scenario.v.copy()
        v[self.slots] = flat
        return v if np.count_nonzero((flat >= self.low) & (flat <= self.high)) == len(flat) else None

    def _flat(self, controls: Values | None) -> Array:
        """Whole arrays, as an optimiser passes them, skip the general reader."""
        if controls is None:
            return self.task.fixed_controls
        if isinstance(controls, dict) and len(controls) == len(self.controls) > 0 and not self.package.flags:
            arrays = [controls.get(name, ()) for name, _, _ in self.controls]
            if all(
                type(x) is Array and (x.shape, x.dtype) == (shape, float)
                for x, (_, _, shape) in zip(arrays, self.controls, strict=True)
            ):
                flat = np.concatenate(arrays, axis=None)
                if not math.isnan(flat.dot(flat)):
                    return flat
        return self.scenario.controls(controls, checked=False, unknowns=self.task.problem.unknowns)

    def __call__(self, controls: Values | None, v: Array) -> tuple[float, Gradient]:
        flat = self._flat(controls)
        if lean := self._lean:
            room = lean.take()
            room.controls[:] = flat
            sound = lean.run(room, v)
            value, slopes = float(room.values[self._objective]), room.slopes.copy()
            a = room.weights[: self._constants].copy() if self.listed or self.wide else slopes
            lean.give_back(room)
            if sound and math.isfinite(value):  # or else a whole run says what is wrong
                return value, self._named(slopes, a, _Sensitivities(self.task, flat, v, None, a if self.wide else None))
        return self._by_a_whole_run(flat, v)

    def _by_a_whole_run(self, flat: Array, v: Array) -> tuple[float, Gradient]:
        task, package = self.task, self.package
        trace = _run(task, flat, v)
        value = float(trace.v[task.objective])
        if not math.isfinite(value):
            raise faults.unfinished(
                package, partial(trace.over_time, package), trace.grid.times, f"{task.name}.objective"
            )
        complete = self.wide and not differences.jumped(self.scenario, trace)
        slopes, a = _sweep(task, trace, self.wide, self.wanted)
        return value, self._named(slopes, a, _Sensitivities(task, flat, v, trace, a if complete else None))

    def _named(self, slopes: Array, a: Array, more: _Sensitivities) -> Gradient:
        known = {name: slopes[place].reshape(shape) for name, place, shape in self.controls}
        for name, place, shape, moves_a_switch in self.listed:
            known[name] = more.of(name) if moves_a_switch else a[place].reshape(shape) if len(shape) > 1 else a[place]
        return Gradient(known, more)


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


def _by_differences(task: Task, controls: Array, name: str) -> Array:
    """The adjoint misses what a parameter does by moving the time at which a condition changes, as in `t > begin`."""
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
