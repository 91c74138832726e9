"""The panels of a run's costs. These seldom share a unit, so they are a table and not bars."""

from __future__ import annotations

from functools import partial

from matplotlib.axes import Axes

from ...common.output import rounded
from ..results.solution import Solution
from .captions import constraint_key, heading, labelled, shared_unit, title_of, unit_of
from .drawing import Panel, bars
from .lettering import wrapped
from .panels import Courses

_ROWS = 6  # in a panel


def of_costs(courses: Courses, names: list[str]) -> list[Panel]:
    return [partial(_table, courses, names[first : first + _ROWS]) for first in range(0, len(names), _ROWS)]


def _table(courses: Courses, names: list[str], axes: Axes) -> None:
    run, idle = courses.run, courses.no_action
    columns = [(0.68, courses.label, run), (1.0, "no action", idle)] if idle else [(1.0, "", run)]
    axes.set(title="costs" if run.runs == 1 else "mean costs", xlim=(0, 1), ylim=(_ROWS, -0.6 if idle else 0))
    axes.set_axis_off()
    for row, name in enumerate(names):
        label = wrapped(labelled(run._package, name), 1.3 if idle else 2.1, 8, lines=2)
        axes.text(0, row + 0.5, label, va="center", fontsize=8)
        axes.axhline(row, color="0.85", linewidth=0.6, clip_on=False)
    for x, head, own in columns:
        axes.text(x, -0.3, head, ha="right", va="center", fontsize=8, fontweight="bold")
        for row, name in enumerate(names):
            axes.text(x, row + 0.5, rounded(own.costs[name]), ha="right", va="center", fontsize=8)


def verdict(courses: Courses, name: str, axes: Axes) -> None:
    """A constraint on the whole run has no curve."""
    run, key = courses.run, constraint_key(name)
    lines = []
    for label, own in ((courses.label, run), ("no action", courses.no_action)):
        if own:
            report = own.constraints[name]
            excess = f"exceeded by {rounded(report['violation'])} {unit_of(run._package, key)}"
            lines.append(": ".join(filter(None, (label, "holds" if report["holds"] else excess))))
    axes.text(0, 0.95, wrapped("\n".join(lines), 3, 9, lines=6), va="top")
    axes.set_title(title_of(run._package, key) or f"constraint {name}")
    axes.set_axis_off()


def of_objective(solution: Solution) -> list[Panel]:
    """What each cost adds to the objective, if there are several."""
    terms = solution.terms
    return [partial(_terms, solution, terms)] if len(terms) > 1 else []


def _terms(solution: Solution, terms: dict[str, float], axes: Axes) -> None:
    package = solution.trajectory._package
    kept = list(terms)
    if len(kept) > _ROWS + 1:
        kept = [name for name in terms if name in sorted(terms, key=lambda name: -abs(terms[name]))[:_ROWS]]
    distinct = len({heading(package, name) for name in kept}) == len(kept)
    values = {heading(package, name) if distinct else name: terms[name] for name in kept}
    if rest := [value for name, value in terms.items() if name not in kept]:
        values[f"{len(rest)} other terms"] = sum(rest)
    bars("objective by term", values, axes)
    unweighted = [name for name, value in terms.items() if value and value == solution.costs[name]]
    axes.set_xlabel(shared_unit(package, unweighted) or "in the objective's units")
