"""A problem's objective and its gradient, by the adjoint."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...common.formulas import behind
from ...diagnostics import InputError
from ..package import faults, overrides
from ..simulation import differences
from ..simulation.scenario import ADJOINTS, SENSITIVITIES
from .task import Task

Array = np.ndarray
Values = Mapping[str, Any] | None


class Gradient(dict[str, Any]):
    """Derivatives by name. Those for most parameters cost a second reverse sweep, so they wait until they are read."""

    def __init__(self, known: dict[str, Any], more: Callable[[str], Any]) -> None:
        super().__init__(known)
        self._more = more

    def __missing__(self, name: str) -> Any:
        self[name] = self._more(name)
        return self[name]


class Differentiator:
    """Setting up can cost more than a gradient, so this serves again for other values of the same parameters."""

    def __init__(self, task: Task, names: tuple[str, ...]) -> None:
        self.task, self.scenario, self.package = task, task.scenario, task.package
        scenario, package = self.scenario, self.package
        scenario.require_expected("a gradient")
        if scenario.policy:
            message = f"`{task.name}` follows the policy `{scenario.policy}`, whose decisions have no gradient"
            raise InputError.of(message, "Solve it, or compare runs of `simulate`.", "E402", package.span(task.problem))
        asked = [name for name in names if name in package.adjustable and name not in package.controls]
        self.wide = any(name not in task.parameters for name in asked)
        package.kernels.prepare(SENSITIVITIES if self.wide else ADJOINTS)
        self.controls = [(name, at, scenario.timetable.shapes[name]) for name, at in scenario.timetable.places.items()]
        self.listed = [(name, *self._place(name)) for name in dict.fromkeys((*task.parameters, *asked))]
        self.reusable = len(asked) == len(names) and _only_in_kernels(task, set(names))
        if self.reusable and names:
            self.shapes = [package.shapes[name] for name in names]
            self.slots = package.offsets([package.adjustable[name]["given"] for name in names])
            ends = zip(*(overrides.bounds(package, scenario.constants, name) for name in names), strict=True)
            self.low, self.high = (np.concatenate([end.ravel() for end in side]) for side in ends)

    def _place(self, name: str) -> tuple[Any, tuple[int, ...]]:
        slot = self.package.adjustable[name]["value"]
        place, shape = self.package.places[slot], self.package.shapes[slot]
        return place if shape else place.start, shape

    def values_for(self, params: Values) -> Array | None:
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

    def _flat(self, controls: Values) -> Array:
        """Whole arrays, as an optimiser passes them, skip the general reader."""
        if controls is None:
            return self.task.fixed_controls
        if type(controls) is dict and len(controls) == len(self.controls) > 0:
            arrays: list[Any] = [controls.get(name) for name, _, _ in self.controls]
            if all(
                type(x) is Array and (x.shape, x.dtype) == (own[2], float)
                for x, own in zip(arrays, self.controls, strict=True)
            ):
                flat = np.concatenate(arrays, axis=None)
                if not math.isnan(flat.dot(flat)):
                    return flat
        return self.scenario.controls(controls, checked=False)

    def __call__(self, controls: Values, v: Array) -> tuple[float, Gradient]:
        task, scenario, package = self.task, self.scenario, self.package
        flat = self._flat(controls)
        if scenario.stepped or not task.has_extremes:
            trace = scenario.run(flat, v, task.plan, logged=True)
        else:
            trace = scenario.settle(flat, logged=True, v=v)
        value = float(trace.v[task.objective])
        if not math.isfinite(value):
            raise faults.unfinished(package, trace.v, trace.tape, trace.grid.times, f"{task.name}.objective")

        def sweep(every_parameter: bool) -> tuple[Array, Array]:
            seeds = scenario.seeds(trace)
            seeds[0][task.objective] = 1.0
            return scenario.backward(trace, seeds, every_parameter), seeds[0]

        slopes, a = sweep(self.wide)
        swept = [a] if self.wide else []

        def of_constant(name: str) -> Any:
            if package.adjustable[name]["in_condition"] and not scenario.stepped:
                return differences.of_parameter(task, flat, name)
            swept[:] = swept or [sweep(True)[1]]
            place, shape = self._place(name)
            return swept[0][place].reshape(shape)[()]

        known = {name: slopes[place].reshape(shape) for name, place, shape in self.controls}
        for name, place, shape in self.listed:
            moves_a_switch = not scenario.stepped and package.adjustable[name]["in_condition"]
            known[name] = (
                of_constant(name) if moves_a_switch else a[place].reshape(shape) if len(shape) > 1 else a[place]
            )
        return value, Gradient(known, of_constant)


def _only_in_kernels(task: Task, names: set[str]) -> bool:
    """Whether these constants change nothing that is worked out before a run: no time, setting, default or range."""
    about, problem = task.package.about, task.problem
    if not names:
        return True
    timed = not task.scenario.stepped and any(entry.get("in_condition") for entry in about["adjustable"].values())
    if timed or problem["given"] or problem["settings"] or about["time"]["delay"] is not None or problem["from"]:
        return False
    formulas: list[Any] = []
    for name, entry in about["adjustable"].items():
        if name in names and ("choices" in entry or "among" in entry):
            return False
        unbounded = entry["bounds"] == [-math.inf, math.inf] and "given" in entry
        formulas += [*entry["bounds"], *([] if name in names or unbounded else [["ref", name]])]
    return not task.sets_times(names) and not any(behind(formula, about["constants"]) & names for formula in formulas)
