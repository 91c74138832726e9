"""The figure of a run or a solution: which panels it has, and what its title and notes say."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from ...common.display import titled
from ...common.files import PathLike
from ...common.output import rounded
from ..policies.policy import Policy
from ..results.run import Run
from ..results.solution import Solution
from . import backdrop, cost_panels, fit_panels, limit_panels, panels, policy_panels, summary
from .backdrop import Fitted
from .captions import by_unit, time_unit, unit_of
from .choice import Show, Shown, chosen, omissions
from .drawing import Panel
from .figures import Target, arranged
from .noise import is_level, is_noise
from .panels import Courses

_APART = 12  # compartments whose peaks differ by more than this factor get panels of their own
_SINGLY, _TOGETHER = 6, 4  # beside no action, so many compartments get a panel each; and the most that share one
_COSTS, _LABELS, _LABELS_IF_NAMED = 18, 12, 60  # the most that are drawn, the latter of each series of data


def figure(run: Run, solution: Solution | None, show: Show, path: Target) -> Figure:
    package = run._package
    asked, data = chosen(package, show), list(backdrop.fitted(run, solution))
    idle = backdrop.no_action(run, solution)
    label = "policy" if run._scenario.policy else "plan" if idle.run else ""
    courses = Courses(run, "" if solution and solution.fit else label, idle.run)
    drawn, shown = (
        (named(courses, asked, data), _with_limited(run, asked)) if asked else _overview(courses, solution, data)
    )
    notes = [*_found(solution), *_runs(run), idle.note, *_omissions(run, solution, shown, data, bool(asked))]
    if count := len((solution or run).warnings):
        notes.append(f"See the {'warning' if count == 1 else f'{count} warnings'} in the summary.")
    return arranged(drawn, title(run, solution), path, notes=notes)


def of_policy(policy: Policy, at: Mapping[str, float] | None, path: PathLike | None) -> Figure:
    description = policy._description
    title = f"{titled(description.model, description.synthetic)}: the policy for {description.problem}"
    return arranged(policy_panels.of_policy(policy, at), title, path, notes=[policy_panels.omitted(policy)])


def title(run: Run, solution: Solution | None) -> str:
    if solution:
        verdict = solution.status if solution.status == "optimal" else f"{solution.status}: this is no solution"
        return f"{summary.title(run)}: {solution.problem} ({verdict})"
    policy = run._scenario.policy
    rule = f"the policy {policy}" if isinstance(policy, str) else "a learned policy" if policy else ""
    return ": ".join(filter(None, (summary.title(run), ", under ".join(filter(None, (run._setting, rule))))))


def _found(solution: Solution | None) -> Iterator[str]:
    """The single numbers that a search chose, since no curve shows them."""
    if solution is None:
        return
    package = solution.trajectory._package
    problem = package.problems[solution.problem]
    found = {name: solution.params[name] for name in package.parameters_of(problem) if not package.sets(name)}
    texts = [
        f"{name} = {rounded(own)} {unit_of(package, name)}" for name, own in found.items() if not isinstance(own, str)
    ]
    texts += [f"horizon = {rounded(solution.horizon)} {time_unit(package)}"] if len(problem.horizon) == 2 else []
    if 0 < len(texts) <= _LABELS:
        yield f"Found: {', '.join(map(str.strip, texts))}."


def _runs(run: Run) -> Iterator[str]:
    if run.runs > 1:
        yield f"Lines are means of {run.runs:,} runs, and bands hold the middle 50% and 90% of them."
    elif run._scenario.random:
        yield f"This is one random run, of the seed {run._scenario.seed}."


def _series(fitted: Fitted) -> str:
    return fitted.comparison.name.partition(" ")[0]


def _omissions(run: Run, solution: Solution | None, shown: Shown, data: list[Fitted], asked: bool) -> Iterator[str]:
    package, most = run._package, _LABELS_IF_NAMED if asked else _LABELS
    for fitted in data:
        if _series(fitted) in shown.outputs and (count := len(fitted.comparison.labels)) > most:
            more = "" if asked else " Name it with --show to draw more."
            yield f"Only the first {most} of the {count:,} groups of {_series(fitted)} are drawn.{more}"
    if solution and solution.policy and not asked:
        yield policy_panels.omitted(solution.policy)
    stocks = [] if asked or (solution and solution.fit) else package.named("compartment", "state")
    level = [name for name in stocks if name not in shown.outputs and not package.sets(name)][:_SINGLY]
    if level:
        values = (f"{name} = {rounded(0 if is_noise(run, name) else run[name][0])}" for name in level)
        yield f"Constant, and so not drawn: {', '.join(values)}."
    summed = [name for name in shown.outputs if name in stocks and package.description.kinds[name] == "compartment"]
    yield omissions(package, shown._replace(outputs=[*shown.outputs, *level]), summed)


def named(courses: Courses, asked: Shown, data: list[Fitted]) -> list[Panel]:
    """The panels that `--show` asks for."""
    constraints, drawn = courses.run._package.constraints, list[Panel]()
    for name in asked.outputs:
        fits = [
            own for fit in data if _series(fit) == name for own in fit_panels.of_fit(courses, fit, _LABELS_IF_NAMED)
        ]
        drawn += fits or panels.of_quantity(courses, name, named=True)
    for name in asked.constraints:
        over_time = limit_panels.of_constraint(courses, name) if constraints[name].always else []
        drawn += over_time or cost_panels.of_constraint(courses, name)
    return drawn + cost_panels.of_costs(courses, asked.costs)


def _with_limited(run: Run, asked: Shown) -> Shown:
    """A constraint's panel also shows the value that it limits."""
    limits = [name for name in asked.constraints if run._package.constraints[name].always]
    return asked._replace(
        outputs=[*asked.outputs, *(own.name for name in limits for own in limit_panels.limited(run, name))]
    )


def _overview(courses: Courses, solution: Solution | None, data: list[Fitted]) -> tuple[list[Panel], Shown]:
    run, package = courses.run, courses.run._package
    problem = package.problems[solution.problem] if solution else None
    unknowns, series = problem.unknowns if problem else [], list(map(_series, data))
    drawn = [panel for fitted in data for panel in fit_panels.of_fit(courses, fitted, _LABELS)]
    if solution and solution.fit and data:
        found = [name for name in package.periodic if name in unknowns]
        drawn += [panel for name in found for panel in panels.of_quantity(courses, name)]
        return drawn, Shown([*series, *found], [], [])
    limits = [name for name in (problem or package).constraints if package.constraints[name].always]
    limits = [name for name in limits if limit_panels.limited(run, name)]
    limits = [name for name in limits if problem or not limit_panels.is_idle(run, name)]
    capped = [own.name for name in limits for own in limit_panels.limited(run, name)]
    groups = _grouped(
        courses, [name for name in package.named("compartment") if name not in capped or package.sets(name)]
    )
    stocks, wave = [name for group in groups for name in group], _wave(run)
    ends = panels.bands(run, stocks, summed=True)
    course: list[Panel] = [partial(panels.totals, courses, group, ends) for group in groups]
    course += [panel for name in wave for panel in panels.of_quantity(Courses(run), name)]
    states = [
        name for name in package.named("state") if (name not in capped or package.sets(name)) and _moves(courses, name)
    ]
    course += [panel for name in states for panel in panels.of_quantity(courses, name)]
    decided = [*unknowns, *run._scenario.timetable.ruled]
    controls = [
        name for name in (*package.named("control"), *package.periodic) if name in decided or _moves(courses, name)
    ]
    action = [panel for name in controls for panel in panels.of_quantity(courses, name)]
    action += [panel for name in limits for panel in limit_panels.of_constraint(courses, name)]
    drawn += action + course if courses.label else course + action
    drawn += policy_panels.of_policy(solution.policy, package=package) if solution and solution.policy else []
    costs = list(solution._relevant_costs if solution else run.costs)[:_COSTS]
    drawn += cost_panels.of_costs(courses, costs) + (cost_panels.of_objective(solution) if solution else [])
    if not drawn:
        first = Shown(run._outputs()[:1], [], [])
        return named(courses, first, data), first
    return drawn, Shown([*series, *stocks, *capped, *states, *controls], costs, limits)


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
