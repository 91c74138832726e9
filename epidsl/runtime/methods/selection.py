"""Finds a method by its name, and picks one from a problem's structure."""

import importlib
from typing import cast

from ..structure.classify import CLASSES, certifier
from ..task import Task
from .base import Method, lowered_peaks
from .coordinates import exponents

_DENSE = 2e6  # points times the square of the states and controls at one: past this, factorising costs too much


def load(name: str) -> Method:
    return cast(Method, importlib.import_module(f"{__package__}.{name}"))


def _jumps(task: Task) -> bool:
    return bool(task.scenario.policy) or any(task.package.adjustable[n]["in_condition"] for n in task.parameters)


def problem_class(task: Task) -> str:
    if _jumps(task):
        return "a search without gradients"
    method = certifier(task)
    return f"{CLASSES[method]}, with a global optimum" if method else "a nonlinear program, with local optima"


def suited(task: Task) -> list[str]:
    """The method that the problem's structure calls for, then any to try if that does not converge."""
    package = task.package
    if _jumps(task):
        return ["cma"]
    certified = [method] if (method := certifier(task)) else []
    width = len(package.offsets([*package.states, *package.controls]))
    points = len(task.scenario.coarse.times) * (1 if task.scenario.stepped else 9)
    few = len(task.parameters) == len(task.problem["unknowns"])
    varies = task.free and not task.scenario.stepped
    if (exponents(task) < 1).any() or (not varies and (few or points * width**2 > _DENSE)):
        return [*certified, "reduced"]
    return [*certified, "reduced"] if lowered_peaks(task) is None else [*certified, "ipopt", "reduced"]
