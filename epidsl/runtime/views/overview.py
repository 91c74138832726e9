"""The panels of a run or a solution, where `--show` has not chosen them."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from ..results.run import Run
from ..results.solution import Solution
from . import cost_panels, fit_panels, limit_panels, panels, policy_panels
from .backdrop import Fitted
from .captions import by_unit
from .choice import Shown
from .drawing import Panel
from .noise import is_level, is_noise
from .panels import Courses

_APART = 12  # compartments whose peaks differ by more than this factor get panels of their own
_SINGLY, _TOGETHER = 6, 4  # beside no action, so many compartments get a panel each; and the most that share one
_COSTS = 18
LABELS = 12
"""The most groups of a series of data that are drawn."""


def overview(courses: Courses, solution: Solution | None, data: list[Fitted]) -> tuple[list[Panel], Shown]:
    """With what they show. Where something was decided, that comes before the course of the epidemic."""
    run, package = courses.run, courses.run._package
    unknowns = package.problems[solution.problem].unknowns if solution else []
    drawn = [panel for fitted in data for panel in fit_panels.of_fit(courses, fitted, LABELS)]
    series = [fitted.series for fitted in data]
    if solution and solution.fit and data:
        found = [name for name in package.periodic if name in unknowns]
        return drawn + _each(courses, found), Shown([*series, *found], [], [])
    limits = _limits(run, solution)
    capped = [own.name for name in limits for own in limit_panels.limited(run, name)]
    course, stocks = _course(courses, [name for name in capped if name and not package.sets(name)])
    decided, held = [*unknowns, *run._scenario.timetable.ruled], [*package.named("control"), *package.periodic]
    controls = [name for name in held if name in decided or _moves(courses, name)]
    action = _each(courses, controls) + [own for name in limits for own in limit_panels.of_constraint(courses, name)]
    drawn += action + course if courses.label else course + action
    drawn += policy_panels.of_policy(solution.policy, package=package) if solution and solution.policy else []
    costs = list(solution._relevant_costs if solution else run.costs)[:_COSTS]
    drawn += cost_panels.of_costs(courses, costs) + (cost_panels.of_objective(solution) if solution else [])
    if not drawn:
        return _each(courses, run._outputs()[:1]), Shown(run._outputs()[:1], [], [])
    return drawn, Shown([*series, *stocks, *capped, *controls], costs, limits)


def _each(courses: Courses, names: list[str]) -> list[Panel]:
    return [panel for name in names for panel in panels.of_quantity(courses, name)]


def _limits(run: Run, solution: Solution | None) -> list[str]:
    """The `always` constraints that a problem imposes or, in a simulation, that are not idle."""
    package = run._package
    names = package.problems[solution.problem].constraints if solution else package.constraints
    limits = [name for name in names if package.constraints[name].always and limit_panels.limited(run, name)]
    return [name for name in limits if solution or not limit_panels.is_idle(run, name)]


def _course(courses: Courses, elsewhere: list[str]) -> tuple[list[Panel], list[str]]:
    """The panels of the compartments and the states, and their names."""
    run, package = courses.run, courses.run._package
    groups = _grouped(courses, [name for name in package.named("compartment") if name not in elsewhere])
    stocks = [name for group in groups for name in group]
    states = [name for name in package.named("state") if name not in elsewhere and _moves(courses, name)]
    ends = panels.bands(run, stocks, summed=True)
    drawn: list[Panel] = [partial(panels.totals, courses, group, ends) for group in groups]
    return drawn + _each(Courses(run), _wave(run)) + _each(courses, states), stocks + states


def _moves(courses: Courses, name: str) -> bool:
    """Whether a value changes over time, or differs from what it is with no action."""
    run, idle = courses.run, courses.no_action
    runs = [own for own in (run, idle) if own and not is_noise(own, name)]
    return bool(runs) and not is_level(np.concatenate([own[name] for own in runs]))


def _wave(run: Run) -> list[str]:
    """Sums hide who is hit and when, so the indexed compartment that rises and falls the most is shown by label."""
    totals = {name: panels.total(run, name) for name in run._package.named("compartment")}
    swings = {
        name: total.max() - max(total[0], total[-1])
        for name, total in totals.items()
        if run[name].ndim == 2 and run[name].shape[1] > 1 and total.max() > 2 * max(total[0], total[-1])
    }
    return sorted(swings, key=lambda name: -swings[name])[:1]


def _grouped(courses: Courses, names: list[str]) -> list[list[str]]:
    """The compartments that share a panel have one unit and a like size. Those that stay empty are left out."""
    run, runs = courses.run, [own for own in (courses.run, courses.no_action) if own]
    names = [name for name in names if any(own[name].any() and not is_noise(own, name) for own in runs)]
    if courses.no_action and len(names) <= _SINGLY:
        return [[name] for name in names]
    peaks = {name: panels.total(run, name).max() for name in names}
    found: list[list[str]] = []
    for alike in by_unit(run._package, names).values():
        sizes: list[list[str]] = []
        for name in sorted(alike, key=lambda name: -peaks[name]):
            if not sizes or (peaks[name] * _APART < peaks[sizes[-1][0]] and len(sizes) < 3):
                sizes.append([])
            sizes[-1].append(name)
        for group in sizes:
            count = math.ceil(len(group) / (_TOGETHER if courses.no_action else 2 * _TOGETHER))
            found += [part.tolist() for part in np.array_split(sorted(group, key=names.index), count)]
    return found
