"""A plan in levels as a calendar: which level, where, from when, and for how long."""

import itertools
from typing import NotRequired, TypedDict

import numpy as np

from . import export
from .run import Run


class Spell(TypedDict):
    control: str
    labels: list[str]  # one for each of the control's sets
    level: float
    start: float  # on the spec's clock
    duration: float
    date: NotRequired[str]


def tiered(run: Run) -> list[str]:
    """The controls with a set of values, but for those that a policy decides as it goes."""
    package, ruled = run._package, run._scenario.timetable.ruled
    return [name for name in package.named("control") if package.adjustable[name].choices and name not in ruled]


def spells(run: Run) -> list[Spell]:
    return [spell for name in tiered(run) for spell in spells_of(run, name)]


def spells_of(run: Run, name: str) -> list[Spell]:
    """Those of a control with `from` begin with its first decision."""
    package, times, found = run._package, run._trace.grid.times, []
    first = int(np.searchsorted(times, run._scenario.timetable.first[name] - 1e-9 * package.step))
    values = run._trace.over_time(package, name)[first:-1]
    for labels, own in zip(itertools.product(*package.axes(name)), values.T, strict=True):
        changes = np.flatnonzero(np.diff(own, prepend=np.nan))
        edges = np.round(np.append(times[first + changes], times[-1]) + package.begun, 9)
        dates = export.dates(package, edges)
        for i, level in enumerate(own[changes].tolist()):
            start, duration = float(edges[i]), round(float(edges[i + 1] - edges[i]), 9)
            found.append(Spell(control=name, labels=list(labels), level=level, start=start, duration=duration))
            if dates is not None:
                found[-1]["date"] = str(dates[i])
    return found
