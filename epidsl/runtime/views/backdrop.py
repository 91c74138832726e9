"""What stands behind a plan in its figure: the course with no action, and the data that it rests on."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...common.output import rounded
from ...diagnostics import InputError, RunError
from ..package.overrides import Given
from ..results.ensemble import Ensemble, outcome
from ..results.residuals import Comparison, comparisons
from ..results.run import Run
from ..results.solution import Solution
from ..simulation.batches import group_size
from ..simulation.scenario import Scenario

_RUNS = 200  # the most that are made for the course with no action
_PEOPLE = 2000  # above this many, that course is made in steps, since its epidemic may be far larger than the plan's


class NoAction(NamedTuple):
    """The `run` is None if nothing was done, or if it failed. The `note` says what it is."""

    run: Run | None = None
    note: str = ""


class Fitted(NamedTuple):
    """Data beside the run that they were compared with."""

    run: Run
    comparison: Comparison

    @property
    def series(self) -> str:
        """Without the number that tells two comparisons of one series apart."""
        return self.comparison.name.partition(" ")[0]


def no_action(run: Run, solution: Solution | None) -> NoAction:
    """The same setting, with no policy, and with whatever was decided left as it is declared."""
    package, scenario = run._package, run._scenario
    problem = package.problems[solution.problem] if solution else None
    unknowns = problem.unknowns if problem else [name for name in package.named("control") if not _follows(run, name)]
    if problem and problem.fits:  # what a fit estimates is no action
        unknowns = [name for name in unknowns if name in package.named("control")]
    decided = list(dict.fromkeys([*scenario.timetable.ruled, *unknowns]))
    if not decided or (solution and solution.fit):
        return NoAction()
    kept = {name: own for name, own in solution.controls.items() if name not in decided} if solution else {}
    try:
        idle = _idle(run, decided)
        made = outcome(idle, idle.controls(kept, checked=False))
    except (InputError, RunError):
        return NoAction(None, "The course with no action is not drawn, since it cannot be run.")
    settings = [_setting(made, name) for name in decided if name in package.controls or not scenario.policy]
    how = f", as the mean of {made.runs:,} runs" if made.runs > 1 else ""
    how += f" by the engine {made.engine}" if made.engine != run.engine else ""
    return NoAction(made, f"Dotted lines: no action ({', '.join(settings)}){how}.")


def _idle(run: Run, decided: list[str]) -> Scenario:
    package, own = run._package, run._scenario
    dropped = set(decided) - set(package.named("control"))

    def without(given: Given) -> Given:
        return {name: values for name, values in given.items() if name not in dropped}

    people = sum(run[name][0].sum() for name in package.named("compartment"))
    engine = own.traits.in_steps if own.traits.jumps and people > _PEOPLE else own.engine
    group = group_size(own) if own.random else 1
    runs = min(own.runs, max(1, _RUNS // group) * group)
    given = without(own.given)
    idle = Scenario(package, given, engine, own.horizon, None, own.rtol, own.atol, own.holdout, runs, own.seed)
    idle.settings = own.settings and own.settings._replace(asked=without(own.settings.asked))
    return idle


def _follows(run: Run, control: str) -> bool:
    """Whether a control was as it is declared."""
    package = run._package
    if control in package.flags:
        decided = run._trace.over_time(package, package.flags[control]).any()
        return control in run._scenario.given or not decided
    if isinstance(run, Ensemble):  # whose declared value may follow each draw
        place = run._scenario.timetable.places[control]
        return np.array_equal(run._batches.controls[place], run._scenario.controls()[place])
    return np.allclose(run[control], run._scenario.constants[control], rtol=1e-9, atol=0)


def _setting(run: Run, name: str) -> str:
    values = run[name]
    same = np.ptp(values) <= 1e-9 * np.abs(values).max()
    return f"{name} = {rounded(values.flat[0])}" if same else f"{name} as declared"


def fitted(run: Run, solution: Solution | None) -> Iterator[Fitted]:
    """The data of a fit, or of each fit that a problem is `given`. Of one not solved, only those within this run."""
    if solution and solution.fit:
        yield from (Fitted(run, comparison) for comparison in solution.fit._comparisons)
        return
    package, earlier, name = run._package, solution.earlier if solution else {}, run._setting
    while name:
        problem = package.problems[name]
        if name in earlier and (fit := earlier[name].fit):
            yield from (Fitted(earlier[name].trajectory, comparison) for comparison in fit._comparisons)
        elif problem.fits:
            measures = [measure for measure in package.measures if measure.name in problem.dependencies]
            yield from (Fitted(run, comparison) for comparison in comparisons(run, measures))
        name = problem.given or ""
