"""Finds a method by its name, and picks one from a problem's structure."""

import importlib
import math
from dataclasses import replace
from typing import TYPE_CHECKING, Protocol, cast

from ...common.format.expressions import Operation
from ...common.formulas import behind
from ...common.traits import METHODS
from ...diagnostics import Diagnostic, InputError
from ..problems.coordinates import exponents
from ..problems.dated import dates_of
from ..problems.evaluator import moves_a_jump
from ..problems.kinks import has_kinks
from ..problems.peaks import lowered_peaks
from ..problems.structure.classify import WRITERS, certifier, lacks_gradient, takes_tiers
from ..problems.task import Task
from .base import Method, refuse

if TYPE_CHECKING:
    from .conic import Conic

_FEW = 12  # unknowns, up to which a search without gradients is worth trying last
_TOO_DENSE = 4e6  # as `_DENSE`, for `ipopt` as a last resort
_LISTED = 5000  # combinations of values, up to which all are tried
_DENSE = 2e6  # points times the square of the states and controls at one: past this, factorising costs too much
_DENSE_OTHERWISE = 1e5  # the same for collocation with no limit on the state's path, which `reduced` does much faster


class Certifying(Method, Protocol):
    def cvxpy_problem(self, task: Task) -> "Conic": ...


def load(name: str) -> Method:
    return cast(Method, importlib.import_module(f"{__package__}.{name}"))


def obstacle(task: Task, method: str) -> Diagnostic | None:
    """What keeps a whole family of methods from a problem."""
    traits, description = METHODS[method], task.package.description
    if traits.smooth and (task.scenario.random or task.choices):
        reason = "its runs are random" if task.scenario.random else "an unknown has a finite set of values"
    elif task.counts_changes and (traits.pointwise or traits.steps):
        reason = "it counts `changes`"
    elif description.events and not traits.events:
        reason = "the model has events"
    elif task.moves_equilibrium and (traits.pointwise or traits.steps):
        reason = f"its equilibrium depends on the unknown `{task.estimates[0]}`"
    elif traits.module and (names := task.problem.in_a_radius):
        reason = f"a `spectral_radius` depends on the unknown `{names[0]}`"
    elif traits.module and traits.module not in description.files:
        reason = "the model has " + ("a `delayed`" if description.spreads else "a flow with `after`")
    elif traits.module and (name := _moving_cut(task)):
        reason = f"`{name}` is cut to a range, and its mean follows an unknown"
    else:
        return None
    return refuse(task, method, reason, suited(task))


def _moving_cut(task: Task) -> str | None:
    """A parameter that stands for the mean of a cut distribution, whose arguments the search would change."""
    constants, unknowns = task.package.description.constants, set(task.problem.unknowns)
    for name in (name for name in task.package.description.randomness.groups if name not in unknowns):
        value = constants[name].value
        if isinstance(value, Operation) and value.operator == "cut_mean" and behind(value, constants) & unknowns:
            return name
    return None


def own_refusal(task: Task, method: str) -> Diagnostic | None:
    """Why the method itself declines, if it does. One that certifies cannot know what to use instead."""
    found = load(method).refusal(task)
    if found and METHODS[method].certifies:
        return replace(found, remedy=f"Use the method `{suited(task)}`.")
    return found


def standing_in(task: Task, method: str) -> tuple[Task, str]:
    """What is solved, and how, where a method that was asked for cannot follow the past in continuous time."""
    traits, scenario = METHODS[method], task.scenario
    if traits.pointwise and (needed := task.needs_history(traits.lagged_controls)):
        remark = f"the method `{method}` cannot {needed} under `ode`, so `reduced` was used in its place."
        return replace(task, remarks=(remark,)), "reduced"
    if traits.pointwise and not (scenario.random or task.choices) and (moving := moves_a_jump(task)):
        remark = f"the method `{method}` cannot move a time by `{moving[0]}`, so `reduced` was used in its place."
        return replace(task, remarks=(remark,)), "reduced"
    if traits.steps and task.package.description.memory and not scenario.stepped and task.engine is None:
        remark = f"the method `{method}` needs fixed steps, so the model ran on the engine `mean`, not continuously."
        return replace(task, scenario=scenario.changed(engine="mean"), remarks=(remark,)), method
    return task, method


def suited(task: Task) -> str:
    """The method that the problem's structure calls for."""
    if lacks_gradient(task):
        listed = len(task.choices) == len(task.unknowns.start) > 0
        listed = listed and math.prod(map(len, task.choices.values())) <= _LISTED
        return "tiers" if takes_tiers(task) and not (listed and task.parameters) else "grid" if listed else "cma"
    if task.package.description.events or task.moves_equilibrium or task.needs_history(lagged_controls=True):
        return "reduced"
    if dates_of(task) or task.counts_changes:
        return "reduced"
    if certifying := certifier(task):
        return certifying
    few = len(task.estimates) == len(task.problem.unknowns)
    varies = task.free and not task.scenario.stepped
    most = _DENSE if task.scenario.stepped or task.limits_path else _DENSE_OTHERWISE
    if (exponents(task) < 1).any() or (not varies and (few or _work(task) > most)):
        return "reduced"
    return "reduced" if lowered_peaks(task) is None else "ipopt"


def successors(task: Task, method: str) -> list[str]:
    """The methods that go on from an answer that the judge refused, in order."""
    if method == "tiers":
        return [method]
    if not task.is_smooth or (method == "grid" and task.problem.points):
        return [method if task.problem.points else "cma"]
    names = [method] * (method != "grid") + (["ipopt", "reduced"] if _suits_ipopt(task) else ["reduced"])
    if certifying := certifier(task):
        names.insert(1, certifying)
    if method in ("cma", "grid"):
        names = ["reduced", *names]
    return list(dict.fromkeys(names + ["cma"] * (len(task.unknowns.start) <= _FEW)))


def second_opinion(task: Task, method: str) -> str | None:
    """A method that writes corners as smooth constraints, where one that does not may have stalled on them."""
    return (
        "ipopt" if not METHODS[method].pointwise and task.is_smooth and has_kinks(task) and _suits_ipopt(task) else None
    )


def _suits_ipopt(task: Task) -> bool:
    if obstacle(task, "ipopt") or own_refusal(task, "ipopt") or task.needs_history(lagged_controls=True):
        return False
    return _work(task) < _TOO_DENSE and not moves_a_jump(task)


def _work(task: Task) -> float:
    width = len(task.package.offsets([*task.scenario.states, *task.package.controls]))
    return len(task.scenario.coarse.times) * (1 if task.scenario.stepped else 9) * width**2


def conic_problem(task: Task) -> "Conic":
    """The task in CVXPY. Raises InputError, with the term that keeps it out of each class, if it is in none."""
    if (method := certifier(task)) is None:
        raise InputError(*filter(None, (own_refusal(task, name) for name in WRITERS)))
    return cast(Certifying, load(method)).cvxpy_problem(task)
