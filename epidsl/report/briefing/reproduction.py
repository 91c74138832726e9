"""The reproduction number under each option, and before them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...diagnostics import InputError, RunError
from ...runtime.comparisons.settings import Setting
from ...runtime.package.package import Package
from ...runtime.results.ensemble import outcome
from ...runtime.results.run import Run
from .findings import Findings

_POINTS = 400  # the most of a curve, which is as many as a panel can show


class Course(NamedTuple):
    name: str
    package: Package
    start: float  # on the model's own clock
    times: np.ndarray  # since then
    values: np.ndarray


class Reproduction(NamedTuple):
    """`past` is that of a fit which begins before the options. An `obstacle` says why there is nothing."""

    options: list[Course]
    past: Course | None = None
    obstacle: str = ""


def reproduction(found: Findings) -> Reproduction:
    ready = [option._setting for option in found.comparison.options.values()]
    fitted = [own.trajectory for own in found.fits if not (own._is_regression or own.trajectory._scenario.random)]
    before = [run for run in fitted if _start(run) < min(own.start for own in ready)]
    try:
        options = [_course(own.name, _central(own)) for own in ready]
        past = _course("as fitted", before[-1]) if before else None
    except (InputError, RunError) as error:
        return Reproduction([], obstacle=error.diagnostics[0].message)
    if not any(np.any((own.values > 0) & (own.values < np.inf)) for own in options):
        return Reproduction([], obstacle="it has no infection that both spreads and ends")
    return Reproduction(options, past and past._replace(times=past.times[:-1], values=past.values[:-1]))


def _start(run: Run) -> float:
    return float(run._scenario.constants["time.origin"])


def _course(name: str, run: Run) -> Course:
    times = run._scenario.timetable.reported
    rows = np.unique(np.linspace(0, len(times) - 1, _POINTS).round().astype(int))
    return Course(name, run._package, _start(run), times[rows], run._reproduction(None).effective(rows))


def _central(option: Setting) -> Run:
    """One run, with nothing drawn."""
    scenario = option.scenario
    engine = scenario.traits.deterministic if scenario.stochastic else scenario.engine
    return outcome(scenario.changed(runs=1, engine=engine), option.controls)
