"""The peaks of a problem that can be written as smooth constraints."""

import numpy as np

from ...common.format.description import Measure
from .task import Task


def lowered_peaks(task: Task) -> list[Measure] | None:
    """The problem's peaks, if it gains from none being higher. Each can then be an unknown above every value."""
    peaks = [measure for measure in task.measures if measure.kind == "peak"]
    return peaks if not peaks or task.memo.get("lowered", lambda: _gains_from_none(task, peaks)) else None


def _gains_from_none(task: Task, peaks: list[Measure]) -> bool:
    package = task.package
    trace = task.scenario.focused(task.name).run(*task.filled(task.unknowns.start), strict=False)
    ends = [(task.objective, task.sign)]
    for _, part in task.parts:
        if package.slots[part.excess].phase == "total":
            ends += [(at, sign) for at in package.offsets([part.excess]) for sign in (1, -1)[: 1 + part.equal]]
    for at, sign in [] if trace.failed else ends:
        slopes = np.zeros_like(trace.v)
        slopes[at] = sign
        package.kernels.call("total_adjoint", trace.v, slopes)
        if (slopes[package.offsets([peak.name for peak in peaks])] < 0).any():
            return False
    return not trace.failed
