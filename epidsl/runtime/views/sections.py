"""What a run or a solution found, as the parts of a page."""

from __future__ import annotations

import io
from collections.abc import Iterator

import numpy as np

from ...common.output import number
from ..package import overrides
from ..results.run import Run
from ..results.solution import Solution
from . import calendar, plots, summary
from .captions import captioned
from .choice import Show, chosen, left_out
from .constraint_table import constraint_parts, moment
from .markup import Heading, Paragraph, Part, Picture, Table, fragment

_OPTIMALITY = {
    "global": "global optimum: a bound proves that no better answer exists",
    "local": "local optimum: no small change improves it, but a better answer may exist elsewhere",
    "best-found": "best-found: the best answer that the search came upon, with no proof that it is optimal",
}
_FAILURES = {
    "infeasible": "No solution: the problem is infeasible, as far as the solver could tell",
    "unbounded": "No solution: the objective has no best value",
    "stopped": "No solution: the solver did not converge",
}
MADE_UP = "Synthetic data: the tables behind these results are made up, so they say nothing of any real place."
_OPEN, _CELLS = 16, 20_000  # the most rows of a table that is not folded, and the most numbers of any


def notebook(result: Run | Solution) -> str:
    return fragment(sections(result, brief=True))


def sections(result: Run | Solution, brief: bool = False, show: Show = None) -> list[Part]:
    """A `brief` page leaves out the controls' numbers. `show` chooses the figure's panels and the table of values."""
    run, solution = (result.trajectory, result) if isinstance(result, Solution) else (result, None)
    parts: list[Part] = [Paragraph(MADE_UP, alert=True)] if run.synthetic else []
    if solution and solution.status != "optimal":
        reason = f" ({solution.message})" if solution.message else ""
        failure = (
            f"{_FAILURES[solution.status]}{reason}. What follows is the best point that it reached, not an optimum."
        )
        parts.append(Paragraph(failure, alert=True))
    parts += [Table(["", ""], list(_outcome(run, solution)), "ll"), _picture(run, solution, show)]
    titled: dict[str, list[Part]] = {
        "Policy": [*decisions(solution), *control_parts(run, solution, brief)],
        "Fit": list(fit_parts(solution)),
        "Cost by term": list(_costs(run, solution, show)),
        "Constraints": list(constraint_parts(run, solution)),
        "Solved first": list(_earlier(solution)),
        "Values" if show else "Compartments and states": list(_values(run, show)),
    }
    if solution and solution._is_regression:  # the run plays no part in it
        titled = {title: titled[title] for title in ("Fit", "Cost by term", "Solved first")}
    return parts + [part for title, own in titled.items() if own for part in (Heading(title), *own)]


def ruler(run: Run) -> str:
    """The policy that a run follows: one of the spec's, or one that a method learned."""
    policy = run._scenario.policy
    return f"the policy {policy}" if isinstance(policy, str) else "a learned policy"


def _outcome(run: Run, solution: Solution | None) -> Iterator[list[str]]:
    if solution:
        problem = run._package.problems[solution.problem]
        yield ["Problem", ": ".join(filter(None, (solution.problem, problem.description)))]
        converged = solution.status == "optimal"
        yield ["Status", solution.status + (f" ({solution.message})" if converged and solution.message else "")]
        yield ["Optimality", _OPTIMALITY[solution.optimality]]
        aim = f"{number(solution.objective)}, {'maximized' if problem.maximize else 'minimized'}"
        yield ["Objective", "; ".join([aim, *summary._rescored(solution)])]
        yield ["Method", "; ".join([solution.method, *summary._optima(solution)])]
    yield ["Run", f"{summary._engine(run)}, from {moment(run, 0)} to {moment(run, run.horizon)}"]
    yield from (["Warning", text] for text in (solution or run)._doubts)


def _picture(run: Run, solution: Solution | None, show: Show = None) -> Picture:
    plots.figure(run, solution, show, png := io.BytesIO())
    return Picture(png.getvalue(), "The run over time")


def _folded(head: list[str], rows: list[list[str]], align: str, what: str) -> Table:
    return Table(head, rows, align, f"{what} ({len(rows):,} rows)" if len(rows) > _OPEN else "")


def _found(solution: Solution) -> Table | None:
    """The parameters and initial values that were searched over."""
    (_, _, *uncertainties), *rows = summary.estimates_table(solution)
    head = ["Parameter", "Value found", *map(str.capitalize, uncertainties)]
    return _folded(head, rows, "l".ljust(len(head), "r"), "The values found") if rows else None


def decisions(solution: Solution | None) -> list[Part]:
    """What was decided, other than controls over time."""
    return [*_calendar(solution), *_tuned(solution), *_learned(solution)]


def _calendar(solution: Solution | None) -> Iterator[Part]:
    head, *rows = calendar.table(solution) if solution else [[]]
    if rows:
        yield _folded(list(map(str.capitalize, head)), rows, "l".ljust(len(head), "r"), "The calendar")


def _tuned(solution: Solution | None) -> Iterator[Part]:
    if solution and not solution.fit and (table := _found(solution)):
        yield table


def _learned(solution: Solution | None) -> Iterator[Part]:
    """What a learned policy reads and, if it has a few levels, where it switches."""
    if solution is None or (policy := solution.policy) is None:
        return
    controls, inputs = ", ".join(policy.controls), ", ".join(policy.inputs)
    yield Paragraph(f"The method {policy.method} learned a rule that sets {controls} from {inputs}.")
    declared = solution.trajectory._package.adjustable
    for name in policy.inputs if all(declared[own].choices for own in policy.controls) else ():
        if 1 < len(found := policy.thresholds(name)) <= _OPEN:
            rows = [[f"{count:,.0f}", *map(number, levels.values())] for count, levels in found]
            yield Table([f"From {name} =", *policy._control_names], rows, "r" * len(rows[0]))


def control_parts(run: Run, solution: Solution | None, brief: bool) -> Iterator[Part]:
    package, ruled = run._package, run._scenario.timetable.ruled
    unknowns = package.problems[solution.problem].unknowns if solution else []
    rows, schedules = [], []
    for name in package.named("control"):
        values = run._trace.over_time(package, name)[:-1]
        how = ruler(run) if name in ruled else "the solver" if name in unknowns else "the inputs"
        rows.append([captioned(package, name), how, *map(number, (values.min(), _mean(run, values), values.max()))])
        ends = (end.ravel() for end in overrides.bounds(package, run._scenario.constants, name))
        rows[-1] += [
            f"{_mean(run, np.isclose(values, end, rtol=1e-6, atol=1e-9 * np.ptp(values))):.0%}" for end in ends
        ]
        schedules += [] if brief or not np.ptp(values) else [_schedule(run, name, values)]
    if rows:
        head = ["Control", "Set by", "Least", "Mean", "Most", "Time at lower bound", "Time at upper bound"]
        yield Table(head, rows, "llrrrrr")
    if run.runs > 1 and ruled:
        yield Paragraph("The policy decides anew in each run. These are the means over the runs.")
    yield from schedules


def _mean(run: Run, values: np.ndarray) -> float:
    return float(np.average(values.mean(axis=1), weights=np.diff(run._trace.grid.times)))


def _schedule(run: Run, name: str, values: np.ndarray) -> Part:
    """A control's values, from each time at which any of them changes."""
    changes = np.flatnonzero(np.r_[True, (np.diff(values, axis=0) != 0).any(axis=1)])
    if len(changes) * values.shape[1] > _CELLS:
        return Paragraph(f"{name} has too many values to list. Save them with --out.")
    times = [f"from {moment(run, time)}" for time in run._trace.grid.times[changes]]
    elements = [run._package.element(name, i) for i in range(values.shape[1])]
    wide = len(elements) > len(times)
    across, down, cells = (times, elements, values[changes].T) if wide else (elements, times, values[changes])
    rows = [
        [label, *(number(float(f"{x:.4g}") if abs(x) < 1e3 else x) for x in own)]
        for label, own in zip(down, cells, strict=True)
    ]
    return _folded(["", *across], rows, "l" + "r" * len(across), f"Every value of {name}")


def fit_parts(solution: Solution | None) -> Iterator[Part]:
    if solution is None or solution.fit is None:
        return
    yield from filter(None, [_found(solution)])
    errors = solution.fit.errors
    kinds = [kind for kind in ("fitted", "held_out", "straight_line") if any(kind in own for own in errors.values())]
    labels = {name: captioned(solution.trajectory._package, name) for name in errors}
    rows = [
        [labels[name], *(number(own[k]["rmse"]) if k in own else "" for k in kinds)] for name, own in errors.items()
    ]
    head = ["Root mean square error", *(kind.replace("_", " ").capitalize() for kind in kinds)]
    for test, title in (("r_squared", "R²"), ("shapiro_p", "Shapiro-Wilk p")):
        found = [own.get("fitted", {}).get(test) for own in errors.values()]
        if any(value is not None for value in found):
            head.append(title)
            rows = [[*own, "" if x is None else f"{round(x, 4) + 0.0:.4f}"] for own, x in zip(rows, found, strict=True)]
    if rows:
        yield Table(head, rows, "l".ljust(len(head), "r"))
    yield from (Paragraph(f"Warning: {warning}.", alert=True) for warning in solution.fit.warnings)


def _costs(run: Run, solution: Solution | None, show: Show = None) -> Iterator[Part]:
    costs, terms = (solution._relevant_costs, solution.terms) if solution else (run.costs, {})
    if asked := chosen(run._package, show):
        costs = costs | {name: run.costs[name] for name in asked.costs}
    errors = getattr(run, "standard_errors", {}) if run.runs > 1 else {}
    shared = min(terms.values(), default=0) >= 0 and sum(terms.values()) > 0
    rows = []
    for name, value in costs.items():
        label = captioned(run._package, name)
        rows.append([label, number(value), *([number(errors[name]).replace("nan", "-")] if errors else [])])
        if terms:
            rows[-1].append(number(terms[name]) if name in terms else "")
        rows[-1] += [f"{terms[name] / sum(terms.values()):.1%}" if name in terms else ""] if shared else []
    head = ["Cost", *(["Mean", "Standard error"] if errors else ["Value"])]
    if terms:
        head += ["In the objective", "Share"] if shared else ["In the objective"]
    if solution and terms:
        rows.append(
            ["objective", *[""] * (1 + bool(errors)), number(solution.objective), *(["100.0%"] if shared else [])]
        )
    if rows:
        yield Table(head, rows, "l".ljust(len(head), "r"))
    if note := left_out("costs", run.costs, costs):
        yield Paragraph(note)
    if solution and rows and not terms:
        yield Paragraph(
            "The objective could not be split into a multiple of each cost. Its formula is among the equations."
        )


def _earlier(solution: Solution | None) -> Iterator[Part]:
    earlier = solution.earlier.values() if solution else ()
    rows = [[own.problem, own.status, own.optimality, own.method, number(own.objective)] for own in earlier]
    if rows:
        yield Table(["Problem", "Status", "Optimality", "Method", "Objective"], rows, "llllr")
    for own in earlier:
        yield from fit_parts(own)


def _values(run: Run, show: Show) -> Iterator[Part]:
    asked = chosen(run._package, show)
    names = asked.outputs if asked else run._package.named("compartment", "state")
    _, *rows = summary.values_table(run, names, bool(asked))
    rows = [[*row[:4], f"t = {row[4]}" + "".join(f" ({day})" for day in row[5:])] for row in rows]
    if rows:
        yield Table(["", "Start", "End", "Peak", "Time of the peak"], rows, "lrrrl")
