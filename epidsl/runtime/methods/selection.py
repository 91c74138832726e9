"""Finds a method by its name, and picks one from a problem's structure."""

import importlib
import math
from typing import cast

from ...common.traits import FEEDBACK
from ...diagnostics import Diagnostic
from ..problems.coordinates import exponents
from ..problems.structure.classify import CLASSES, certifier
from ..problems.task import Task
from .base import Method, lowered_peaks, refuse

_LISTED = 5000  # combinations of values, up to which all are tried
_DENSE = 2e6  # points times the square of the states and controls at one: past this, factorising costs too much
_DENSE_OTHERWISE = 1e5  # the same for collocation with no limit on the state's path, which `reduced` does much faster


def load(name: str) -> Method:
    return cast(Method, importlib.import_module(f"{__package__}.{name}"))


def _jumps(task: Task) -> bool:
    if task.scenario.policy or task.scenario.random or task.choices:
        return True
    return any(task.package.adjustable[name]["in_condition"] for name in task.parameters)


def obstacle(task: Task, method: str) -> Diagnostic | None:
    """What keeps a whole family of methods from a problem."""
    if method in ("cma", "grid", *FEEDBACK):
        return None
    if task.scenario.random or task.choices:
        reason = "its runs are random" if task.scenario.random else "an unknown has a finite set of values"
        return refuse(task, method, reason, suited(task)[0])
    if task.package.about["events"] and method != "reduced":
        return refuse(task, method, "the model has events", suited(task)[0])
    if method == "pyomo" and "pyomo_model.py" not in task.package.about["files"]:
        return refuse(task, method, "the model has a flow with `after`", suited(task)[0])
    return None


def problem_class(task: Task) -> str:
    if task.problem["method"] in FEEDBACK:
        return f"a search for a feedback policy, by {task.problem['method']}"
    if _jumps(task):
        return "a search without gradients"
    method = certifier(task)
    return f"{CLASSES[method]}, with a global optimum" if method else "a nonlinear program, with local optima"


def suited(task: Task) -> list[str]:
    """The method that the problem's structure calls for, then any to try if that does not converge."""
    package = task.package
    if _jumps(task):
        listed = len(task.choices) == len(task.unknowns.start) > 0
        return ["grid" if listed and math.prod(map(len, task.choices.values())) <= _LISTED else "cma"]
    if package.about["events"]:
        return ["reduced"]
    certified = [method] if (method := certifier(task)) else []
    width = len(package.offsets([*package.states, *package.controls]))
    points = len(task.scenario.coarse.times) * (1 if task.scenario.stepped else 9)
    few = len(task.parameters) == len(task.problem["unknowns"])
    varies = task.free and not task.scenario.stepped
    most = _DENSE if task.scenario.stepped or task.limits_path else _DENSE_OTHERWISE
    if (exponents(task) < 1).any() or (not varies and (few or points * width**2 > most)):
        return [*certified, "reduced"]
    return [*certified, "reduced"] if lowered_peaks(task) is None else [*certified, "ipopt", "reduced"]
