"""The figure of a run or a solution: the panels that are asked for, and what its title and notes say."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from matplotlib.figure import Figure

from ...common.display import titled
from ...common.files import PathLike
from ...common.output import rounded
from ..policies.policy import Policy
from ..results.run import Run
from ..results.solution import Solution
from . import backdrop, cost_panels, fit_panels, limit_panels, panels, policy_panels, summary
from .backdrop import Fitted
from .captions import time_unit, unit_of
from .choice import Show, Shown, chosen, omissions
from .drawing import Panel
from .figures import Target, arranged
from .noise import is_noise
from .overview import LABELS, overview
from .panels import Courses

_LABELS_IF_NAMED = 60  # the most groups of a series of data that are drawn
_LISTED = 12  # the most values in a note


def figure(run: Run, solution: Solution | None, show: Show, path: Target) -> Figure:
    package = run._package
    asked, data = chosen(package, show), list(backdrop.fitted(run, solution))
    idle = backdrop.no_action(run, solution)
    label = "policy" if run._scenario.policy else "plan" if idle.run else ""
    courses = Courses(run, "" if solution and solution.fit else label, idle.run)
    drawn, shown = (
        (named(courses, asked, data), _with_limited(run, asked)) if asked else overview(courses, solution, data)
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
    if 0 < len(texts) <= _LISTED:
        yield f"Found: {', '.join(map(str.strip, texts))}."


def _runs(run: Run) -> Iterator[str]:
    if run.runs > 1:
        yield f"Lines are means of {run.runs:,} runs, and bands hold the middle 50% and 90% of them."
    elif run._scenario.random:
        yield f"This is one random run, of the seed {run._scenario.seed}."


def _omissions(run: Run, solution: Solution | None, shown: Shown, data: list[Fitted], asked: bool) -> Iterator[str]:
    package, most = run._package, _LABELS_IF_NAMED if asked else LABELS
    for fitted in data:
        if fitted.series in shown.outputs and (count := len(fitted.comparison.labels)) > most:
            more = "" if asked else " Name it with --show to draw more."
            yield f"Only the first {most} of the {count:,} groups of {fitted.series} are drawn.{more}"
    if solution and solution.policy and not asked:
        yield policy_panels.omitted(solution.policy)
    stocks = [] if asked or (solution and solution.fit) else package.named("compartment", "state")
    level = [name for name in stocks if name not in shown.outputs and not package.sets(name)][:_LISTED]
    if level:
        values = (f"{name} = {rounded(0 if is_noise(run, name) else run[name][0])}" for name in level)
        yield f"Constant, and so not drawn: {', '.join(values)}."
    summed = [name for name in shown.outputs if name in stocks and package.description.kinds[name] == "compartment"]
    yield omissions(package, shown._replace(outputs=[*shown.outputs, *level]), summed)


def named(courses: Courses, asked: Shown, data: list[Fitted]) -> list[Panel]:
    """The panels that `--show` asks for."""
    constraints, drawn = courses.run._package.constraints, list[Panel]()
    for name in asked.outputs:
        fits = [own for fit in data if fit.series == name for own in fit_panels.of_fit(courses, fit, _LABELS_IF_NAMED)]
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
