"""What `solve` refuses before it searches. `check` refuses the same, so nothing here may run or compile a model."""

from dataclasses import replace

from ...common.formulas import behind
from ...common.traits import METHODS
from ...diagnostics import Diagnostic, InputError
from ..package import faults
from ..package.observations import observed
from ..package.timetable import count_periods
from ..problems.structure.classify import blame, certifier, lacks_gradient
from ..problems.task import Task
from ..results import doubts
from ..simulation.batches import require_drawable
from .base import feedback_obstacle, refuse
from .selection import obstacle, own_refusal, standing_in, suited


def admitted(task: Task, method: str | None) -> tuple[Task, str | None]:
    """The task to search, with its warnings, and the method that the caller or the problem names, if one does.

    Raises InputError if the problem cannot be solved as it stands, or not by that method.
    """
    _require_unknowns(task)
    _require_data(task)
    _require_known_lasting(task)
    task, method = _named(task, method)
    _require_times(task)
    _ = task.unknowns  # which refuses ties with no common value, and a first guess that is not a number
    if method and METHODS[method].certifies and (term := blame(task, method)):
        raise InputError(replace(term, remedy=f"Use the method `{_instead(task)}`."))
    if method and _only_compares_runs(method) and (refusal := own_refusal(task, method)):
        raise InputError(refusal)
    if task.scenario.random:
        require_drawable(task.scenario)
    return replace(task, remarks=(*task.remarks, *doubts.of_problem(task.package, task.problem))), method


def require_solvable(task: Task) -> None:
    """For a task at its declared values. Where earlier answers would change those, only its form is checked."""
    if task.problem.given or task.problem.optima:
        _require_unknowns(task)
        _named(task, None)
    else:
        admitted(task, None)


def _require_unknowns(task: Task) -> None:
    if not task.problem.unknowns and not task.free:
        message, remedy = f"`{task.name}` has nothing to decide", "Declare a control, or name parameters after `over`."
        raise InputError.of(message, remedy, "E209", task.package.span(task.problem))


def _require_known_lasting(task: Task) -> None:
    package = task.package
    for name, entry in package.adjustable.items():
        for unknown in sorted(behind(entry.lasting, package.description.constants) & set(task.problem.unknowns)):
            message = f"how long `{name}` lasts depends on the unknown `{unknown}`"
            raise InputError.of(message, "Compare its values with `epidsl sweep`.", "E209", package.span(task.problem))


def _require_data(task: Task) -> None:
    package, scenario = task.package, task.scenario
    for measure in task.observations:
        if not len(observed(package, measure, scenario.coarse.times, scenario.holdout).nodes):
            end = min(scenario.horizon, scenario.holdout)
            message = f"`{measure.series[0]}` has no value to fit between t = 0 and {end:g}"
            span = package.span(package.slots[measure.name])
            raise InputError.of(message, "Check the start date, the horizon and `holdout`.", "E207", span)


def _require_times(task: Task) -> None:
    """Each `at` must lie within the run, each row of data on a step, and a step within the range of a free end."""
    package, scenario = task.package, task.scenario
    scenario.sample_times()
    for measure in package.measures:
        if measure.kind == "observed":
            observed(package, measure, scenario.coarse.times, scenario.holdout)
    for name in (name for name in package.flags if name in task.problem.unknowns):
        if (first := scenario.timetable.first[name]) >= scenario.horizon:
            message = f"`{name}` is decided from {faults.when(package, first)}, and `{task.name}` has ended by then"
            raise InputError.of(message, "Lengthen the horizon, or move `from`.", "E207", package.span(task.problem))
    if task.free and count_periods(task.free.earliest, package.step) > count_periods(task.free.latest, package.step):
        message = "no whole number of steps lies in the range of the horizon"
        raise InputError.of(message, "Widen it.", "E207", package.span(task.problem))


def _named(task: Task, method: str | None) -> tuple[Task, str | None]:
    """As `admitted`, with only those refusals of a method that do not depend on values."""
    if not (method := method or task.problem.method):
        return task, None
    task, method = standing_in(task, task.package.choose("method", method, METHODS))
    if refusal := _wrong_form(task, method):
        raise InputError(refusal)
    return task, method


def _wrong_form(task: Task, method: str) -> Diagnostic | None:
    traits, scenario, description = METHODS[method], task.scenario, task.package.description
    hindered = scenario.random or task.choices or description.events or (traits.module and task.problem.in_a_radius)
    if (hindered or task.moves_equilibrium or task.counts_changes) and (refusal := obstacle(task, method)):
        return refusal
    # `obstacle` tells this by a missing module, but a package that is only checked has none at all.
    if traits.module and any(flow.kind == "after" for flow in description.flows.values()):
        return refuse(task, method, "the model has a flow with `after`", _instead(task))
    if traits.module and description.spreads:
        return refuse(task, method, "the model has a `delayed`", _instead(task))
    if traits.policy and (reason := feedback_obstacle(task)):
        return refuse(task, method, reason, "cma")
    if traits.certifies or not traits.smooth:
        return None
    if scenario.policy:
        return refuse(task, method, "a policy's decisions have no gradient", "cma")
    if traits.steps and not scenario.stepped:
        return refuse(task, method, "it needs a stepped engine", "ipopt")
    if traits.steps and task.parameters:
        return refuse(task, method, f"`{task.parameters[0]}` is not a control", "reduced")
    return None


def _only_compares_runs(method: str) -> bool:
    """Such a method needs no compiled code of its own, and so can be loaded and asked."""
    return not (METHODS[method].smooth or METHODS[method].policy)


def _instead(task: Task) -> str:
    """A method that takes the problem. Only a run could tell whether `ipopt` takes one with a `peak`."""
    if any(measure.kind == "peak" for measure in task.measures) and not lacks_gradient(task):
        return certifier(task) or "reduced"
    return suited(task)
