"""Runs a plan on past its horizon, to see whether it keeps its limits only because nothing later counts."""

import math
from collections.abc import Iterator

import numpy as np

from ...common.output import rounded
from ...diagnostics import EpidslError
from ..methods.base import Answer
from ..package import faults
from ..problems.task import Task
from ..results.constraints import largest
from ..simulation.scenario import Scenario
from ..simulation.trace import Recording
from ..simulation.waves import small_waves

Array = np.ndarray
_SOON = 0.25  # of the horizon
_BROKEN = 0.05  # of a limit. A plan that rides one to its end may well drift a little past it.
_SAME = 1e-4  # of the largest state


def warnings(answer: Answer) -> list[str]:
    """For each limit that is soon broken, both if the last decisions go on and if the controls are as declared.

    A budget that only the first would overspend is no cause for alarm. Nor is a wave from less than one person.
    """
    task, limits = answer.task, _limits(answer.task)
    if not limits or task.is_fit or task.scenario.random:
        return []
    try:
        return list(_broken(answer, limits))
    except EpidslError:  # the model need not be defined beyond its horizon
        return []


def _limits(task: Task) -> dict[str, str]:
    """The slots of the excesses that read the state at all times, each with its constraint."""
    slots, peaks = task.package.slots, {own.name for own in task.measures if own.kind == "peak"}
    return {
        part.excess: name
        for name, part in task.parts
        if not (part.equal or part.ramp)
        and (slots[part.excess].phase == "step" or (peaks and _reads_only(task, part.excess, peaks)))
    }


def _reads_only(task: Task, slot: str, measures: set[str]) -> bool:
    """Whether a total changes with some of these measures, and with no other."""
    package = task.package
    if package.slots[slot].phase != "total":
        return False
    values, slopes = np.ones(package.size), np.zeros(package.size)
    slopes[package.places[slot]] = 1.0
    package.kernels.call("total_adjoint", values, slopes)
    read = {own.name for own in task.measures if slopes[package.places[own.name]].any()}
    return bool(read) and read <= measures


def _broken(answer: Answer, limits: dict[str, str]) -> Iterator[str]:
    task, run = answer.task, answer.run
    package, steps = task.package, len(run.time) - 1
    longer = run._scenario.changed(horizon=(steps + math.ceil(_SOON * steps)) * package.step)
    held, released = _continued(answer, longer)
    later = longer.run(held, plan=longer.coarse_plan)
    shares = {slot: _over(task, run._trace, later, slot) for slot in limits}
    if not any(own.max() > _BROKEN for own in shares.values()) or not _goes_on(answer, longer, later):
        return
    idle = later if np.array_equal(held, released) else longer.run(released, plan=longer.coarse_plan)
    told = set()
    for slot, name in limits.items():
        over = shares[slot] * (_over(task, run._trace, idle, slot).max(axis=0) > _BROKEN)
        over[later.grid.times <= run.horizon] = 0.0
        if over.max() > _BROKEN and name not in told:
            told.add(name)
            element = int(over.max(axis=0).argmax())
            time = later.grid.times[int(np.argmax(over[:, element] > 1e-3))]
            when = f"by {faults.when(package, time)}" if package.constraints[name].always else "soon afterwards"
            yield (
                f"the plan lets go at the end: if its last decisions went on, `{package.element(slot, element, name)}`"
                f" would be broken {when}, and exceeded by {rounded(100 * over.max(), 2)}% by"
                f" {faults.when(package, longer.horizon)}. Lengthen the horizon, or constrain the state at the end"
                " with `final`, as to herd immunity or to few infected."
            )


def _continued(answer: Answer, longer: Scenario) -> tuple[Array, Array]:
    """The flat controls of a longer run: with the last decisions going on, and with the declared values after them."""
    task, table = answer.task, longer.timetable
    planned, released = task.filled(answer.z).controls, longer.controls(checked=False, unknowns=task.problem.unknowns)
    held = released.copy()
    for name, shape in table.shapes.items():
        own = planned[task.scenario.timetable.places[name]].reshape(-1, *shape[1:])
        own = own[: answer.run._scenario.timetable.shapes[name][0]]
        held[table.places[name]] = own[np.minimum(np.arange(shape[0]), len(own) - 1)].ravel()
        kept = len(own) if name in task.problem.unknowns else shape[0]
        released[table.places[name]].reshape(shape)[:kept] = held[table.places[name]].reshape(shape)[:kept]
    return held, released


def _over(task: Task, run: Recording, later: Recording, slot: str) -> Array:
    """A later run's excess at each node, as a share of the limit or, if that is 0, of the plan's furthest from it."""
    excess, limit = run.excess_and_limit(task.package, slot)
    size = np.where(largest(limit) > 0, largest(limit), largest(excess))
    return np.nan_to_num(later.over_time(task.package, slot) / np.where(size > 0, size, np.inf), posinf=0.0)


def _goes_on(answer: Answer, longer: Scenario, later: Recording) -> bool:
    """Whether a longer run follows the plan's own, which it may not if a formula reads `horizon`, in a real wave."""
    package, own = longer.package, answer.run._trace
    row, states = len(own.grid.outputs) - 2, slice(package.at.states - package.at.t, package.at.ahead - package.at.t)
    before, after = (trace.tape[trace.grid.outputs[row], states] for trace in (own, later))
    waves = [len(list(small_waves(package, trace, longer.stepped))) for trace in (own, later)]
    return waves[1] <= waves[0] and np.allclose(before, after, rtol=0, atol=_SAME * np.abs(before).max(initial=0.0))
