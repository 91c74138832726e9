"""The times at which a large search under `ode` imposes its `always` limits.

It begins with the model's own steps, and adds a time only where a simulation shows a limit to be broken between them.
"""

from dataclasses import replace

import numpy as np

from ..problems.task import Task

Array = np.ndarray
_LARGE, _COSTLY = 100, 300  # unknowns
JUST_BEFORE = 1e-6  # of a step


def _keeps_its_rows(task: Task) -> bool:
    """Whether each row of its limits is that of one constraint at one time, whatever the unknowns."""
    peaks = any(measure.kind == "peak" for measure in task.measures)
    return not (peaks or task.package.description.events or task.last_step or task.parameters)


def is_large(task: Task) -> bool:
    """Whether it is worth choosing its times, and handing its multipliers to the judge."""
    return len(task.unknowns.start) >= _LARGE and _limited_in_continuous_time(task) and _keeps_its_rows(task)


def is_costly(task: Task) -> bool:
    """Whether each start takes so long that there is only one by default."""
    return len(task.unknowns.start) >= _COSTLY and _limited_in_continuous_time(task)


def _limited_in_continuous_time(task: Task) -> bool:
    return task.limits_path and not task.scenario.stepped


def coarsest(task: Task) -> Task:
    """A limit that jumps with the controls is watched on both sides of each jump."""
    grid = task.scenario.focused(task.name).coarse
    jumps = any(part.inputs and not part.ramp and not part.certain for _, part in task.parts)
    ends = grid.times[np.flatnonzero(np.diff(grid.epochs)) + 1] - JUST_BEFORE * task.package.step
    return replace(task, nodes=ends if jumps else ends[:0])


def finer(task: Task, z: Array, scales: dict[str, Array], allowed: float) -> Task | None:
    """With the worst time of each interval in which a limit is broken by more than the `allowed` share of its scale."""
    assert task.nodes is not None
    trace, times = task.scenario.focused(task.name).settle(task.filled(z).controls), task.plan.grid.times
    over = np.zeros(len(trace.grid.times))
    for _, part in task.parts:
        if task.package.slots[part.excess].phase == "step":
            excess = trace.over_time(task.package, part.excess) / scales[part.excess]
            over = np.fmax(over, (np.abs(excess) if part.equal else excess).max(axis=1))
    if over.max() <= allowed:
        return None
    broken = np.flatnonzero(over > 0.5 * allowed)  # those that are nearly so would each cost another round
    broken = trace.grid.times[broken[np.argsort(-over[broken], kind="stable")]]
    broken = broken[~np.isin(broken, times)]
    worst = broken[np.unique(np.searchsorted(times, broken), return_index=True)[1]]
    return replace(task, nodes=np.append(task.nodes, worst)) if len(worst) else None
