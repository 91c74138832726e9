"""The panels of a run's costs. These seldom share a unit, so they are a table and not bars."""

from __future__ import annotations

from functools import partial

from matplotlib.axes import Axes

from ...common.output import rounded
from ..results.solution import Solution
from .captions import constraint_key, heading, labelled, shared_unit, title_of, unit_of
from .drawing import Panel
from .lettering import shortened, wrapped
from .panels import Courses
from .style import COLOURS

_ROWS, _WIDTH = 6, 2.8  # of a panel, the latter in inches


def of_costs(courses: Courses, names: list[str]) -> list[Panel]:
    return [partial(_table, courses, names[first : first + _ROWS]) for first in range(0, len(names), _ROWS)]


def _table(courses: Courses, names: list[str], axes: Axes) -> None:
    run, idle = courses.run, courses.no_action
    columns = [(0.71, courses.label, run), (1.0, "no action", idle)] if idle else [(1.0, "", run)]
    axes.set(title="costs" if run.runs == 1 else "mean costs", xlim=(0, 1), ylim=(_ROWS, -0.6 if idle else 0))
    axes.set_axis_off()
    for x, head, _ in columns:
        axes.text(x, -0.3, head, ha="right", va="center", fontsize=8, fontweight="bold")
    for row, name in enumerate(names):
        label = labelled(run._package, name)
        apart = 0.21 * (shortened(label, 1.15 if idle else 2.0, 8) != label)  # a long label has a line to itself
        axes.text(0, row + 0.5 - apart, shortened(label, _WIDTH, 8), va="center", fontsize=8)
        axes.axhline(row, color="0.85", linewidth=0.6, clip_on=False)
        for x, _, own in columns:
            axes.text(x, row + 0.5 + apart, rounded(own.costs[name]), ha="right", va="center", fontsize=8)


def of_constraint(courses: Courses, name: str) -> list[Panel]:
    """One on the whole run has no curve, and so is told in words."""
    return [partial(_verdict, courses, name)]


def _verdict(courses: Courses, name: str, axes: Axes) -> None:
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
    largest = sorted(terms, key=lambda name: -abs(terms[name]))[: _ROWS - (len(terms) > _ROWS)]
    rows = [(heading(package, name), value) for name, value in terms.items() if name in largest]
    if rest := [value for name, value in terms.items() if name not in largest]:
        rows.append((f"{len(rest)} other terms", sum(rest)))
    for row, (label, value) in enumerate(rows):
        axes.barh(row + 0.68, value, height=0.36, color=COLOURS[0])
        text = f"{shortened(label, _WIDTH - 0.9, 8)}: {rounded(value)}"
        axes.text(0.015, row + 0.26, text, transform=axes.get_yaxis_transform(), va="center", fontsize=8)
    axes.set(title="objective by term", yticks=[], ylim=(max(len(rows), 4) + 0.1, 0))
    axes.spines["left"].set_visible(False)
    axes.locator_params(axis="x", nbins=4)
    unweighted = [name for name, value in terms.items() if value and value == solution.costs[name]]
    axes.set_xlabel(shared_unit(package, unweighted) or "in the objective's units")
