"""Results as a few lines for a person."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable

import numpy as np

from ...common.display import titled
from ...common.output import number, rounded, text_table
from ..package import periods
from ..results import export
from ..results.chances import share_in_words
from ..results.constraints import ConstraintReport
from ..results.ensemble import Ensemble
from ..results.run import Run
from ..results.solution import Solution
from . import calendar
from .captions import captioned, constraint_key, timed
from .choice import ADDED_UP, Show, Shown, chosen, omissions
from .noise import is_level, is_noise

_MOST_ROWS, _MOST_PERIODS = 30, 400  # of estimates that are listed one by one: in all, and of those by period
_COLUMNS = 120


def title(run: Run) -> str:
    """The model's name, and a mark if its numbers rest on made-up tables."""
    return titled(run._package.name, run.synthetic)


def title_and_setting(run: Run) -> str:
    kind = "scenario" if run._setting in run._package.scenarios else "problem"
    return title(run) + (f", as in the {kind} {run._setting}" if run._setting else "")


def warning_lines(doubts: list[str]) -> list[str]:
    return ["", *(f"warning: {text}" for text in doubts)] if doubts else []


def _moment(run: Run, time: float) -> list[str]:
    """The cells for a time since the start: its `t`, and any date."""
    days = export.dates(run._package, np.array([time + run._package.begun + 1e-9]))
    return [number(round(time + run._package.begun, 9)), *([] if days is None else [str(days[0])[:10]])]


def _course(run: Run, label: str, values: np.ndarray, summit: tuple[float, float] | None = None) -> list[str]:
    peak, time = summit or (values.max(), run._scenario.timetable.reported[values.argmax()])
    if is_level(np.append(values, peak)):  # then only rounding says when it is highest
        time = 0.0
    return [label, *map(number, (values[0], values[-1], peak)), *_moment(run, time)]


def values_table(run: Run, names: list[str], by_label: bool) -> list[list[str]]:
    """A header, then the start, the end and the peak of each value. Labels are added up where that makes sense."""
    package = run._package
    rows = [["", "start", "end", "peak", timed(package, "at t"), *(["on"] if package.description.time.start else [])]]
    for name in names:
        kind, values = package.description.kinds[name], run[name].reshape(len(run.time), -1)
        values = np.zeros_like(values) if (noise := is_noise(run, name)) else values
        if kind in ADDED_UP or not package.sets(name):
            label = captioned(package, name, name + (" (sum)" if package.sets(name) else ""))
            summit = run._summit(name) if kind in ("compartment", "state") and not noise else None
            rows.append(_course(run, label, values.sum(axis=1), summit))
        for i, column in enumerate(values.T if by_label and package.sets(name) else ()):
            rows.append(_course(run, captioned(package, name, package.element(name, i)), column))
    return rows


def _omitted(run: Run, shown: Shown, summed: list[str]) -> list[str]:
    text = omissions(run._package, shown, summed)
    return ["", *textwrap.wrap(text, _COLUMNS, break_on_hyphens=False)] if text else []


def _printed(reports: dict[str, ConstraintReport], imposed: Iterable[str], asked: Shown | None) -> list[str]:
    """The constraints to print. One that is broken is never left out."""
    if asked is None:
        return list(imposed)
    broken = (name for name in imposed if not reports[name]["holds"] or reports[name].get("chance"))
    return list(dict.fromkeys([*asked.constraints, *broken]))


def named_tables(run: Run, asked: Shown) -> list[str]:
    """Only what `--show` names."""
    costs = _costs(run, {name: run.costs[name] for name in asked.costs})
    constraints = _constraints({name: run.constraints[name] for name in asked.constraints}, run)
    return [*text_table(values_table(run, asked.outputs, True)), *costs, *constraints]


def _costs(run: Run, costs: dict[str, float]) -> list[str]:
    rows = {name: [captioned(run._package, name), number(value)] for name, value in costs.items()}
    if isinstance(run, Ensemble) and run.runs > 1:
        errors = run.standard_errors
        with_errors = ([*row, number(errors[name]).replace("nan", "-")] for name, row in rows.items())
        return text_table([["cost", "mean", "standard error"], *with_errors])
    return text_table([["cost", "value"], *rows.values()])


def _constraints(reports: dict[str, ConstraintReport], run: Run) -> list[str]:
    lines = []
    for name, report in reports.items():
        state = "holds" if report["holds"] else f"is exceeded by {number(report['violation'])}"
        state += ", the most of any label" if "[" in report.get("where", "") else ""
        state += _among_runs(report, run.runs)
        price = f", multiplier {number(np.sum(report['multiplier']))}" if "multiplier" in report else ""
        label = captioned(run._package, constraint_key(name), report.get("where", name))
        lines.append(f"constraint {label} {state}{price}")
    return ["", *lines] if lines else []


def _among_runs(report: ConstraintReport, runs: int) -> str:
    if runs == 1 or "chance" not in report:
        return ""
    if not report["chance"]:
        return f" on average, and in all {runs:,} runs"
    broken = f"is broken in {share_in_words(report['chance'], runs)}"
    return f" on average, but {broken}" if report["holds"] else f", on average, and {broken}"


def _engine(run: Run) -> str:
    if not run._scenario.random:
        return f"engine {run.engine}"
    count = f"mean of {run.runs:,} runs" if run.runs > 1 else "one run"
    return f"engine {run.engine}, {count}, seed {run._scenario.seed}"


def _rescored(solution: Solution) -> list[str]:
    lines = []
    if solution.standard_error is not None:
        own = solution.search_objective
        lines.append(f"that is on fresh runs, with standard error {number(solution.standard_error)}")
        lines[0] += "" if own is None else f"; on its own runs the search saw {number(own)}"
    if solution.gap is not None:
        lines.append(f"no plan is better by more than {rounded(solution.gap, 2)}")
    lines += calendar.price(solution)
    if solution.value is not None:
        lines.append(f"the Bellman equation gives {number(solution.value)}")
    if plan := solution.open_loop:
        error = "" if plan.standard_error is None else f", with standard error {number(plan.standard_error)}"
        broken = "" if plan.status == "optimal" else f", but {plan.message}"
        lines.append(f"the best open-loop plan scores {number(plan.objective)} on the same runs{error}{broken}")
    return lines


def _thresholds(solution: Solution) -> list[str]:
    """Where a policy with a few levels switches, along each state from the initial one."""
    policy, declared, lines = solution.policy, solution.trajectory._package.adjustable, []
    if policy is None or not all(declared[name].choices for name in policy.controls):
        return []
    for name in policy.inputs:
        if 1 < len(found := policy.thresholds(name)) <= 12:
            rows = [[f"{count:,.0f}", *map(number, controls.values())] for count, controls in found]
            lines += text_table([[f"from {name} =", *policy._control_names], *rows])
    return lines


def _span(run: Run) -> str:
    text = timed(run._package, f"t = {number(run.time[0])} to {number(run.time[-1])}")
    days = export.dates(run._package, run.time[[0, -1]])
    return text if days is None else f"{text}, {str(days[0])[:10]} to {str(days[1])[:10]}"


def of_run(run: Run, show: Show = None) -> str:
    package, asked = run._package, chosen(run._package, show)
    shown = asked or Shown(package.named("compartment", "state"), list(run.costs), [])
    shown = shown._replace(constraints=_printed(run.constraints, package.constraints, asked))
    lines = [
        f"{title_and_setting(run)}: {_engine(run)}, {_span(run)}",
        *text_table(values_table(run, shown.outputs, bool(asked))),
        *_costs(run, {name: run.costs[name] for name in shown.costs}),
        *_constraints({name: run.constraints[name] for name in shown.constraints}, run),
        *_omitted(run, shown, [] if asked else shown.outputs),
        *warning_lines(run._doubts),
    ]
    return "\n".join(lines)


def _unknowns(solution: Solution) -> list[str]:
    rows = [["parameter" if solution.fit else "decision", "least", "mean", "most"]]
    problem = solution.trajectory._package.problems[solution.problem]
    found = {name: solution.params[name] for name in problem.unknowns if name in solution.params}
    for name, values in (({} if solution.fit else solution.controls) | found).items():
        if not np.size(values):  # a policy whose first decision lies past the end
            continue
        spread = (np.min(values), np.mean(values), np.max(values))
        label = captioned(solution.trajectory._package, name)
        rows.append([label, *map(number, spread)] if np.size(values) > 1 else [label, "", number(spread[1]), ""])
    return text_table(rows)


def _optima(solution: Solution) -> list[str]:
    optima = np.array(solution.optima)
    count = f"{solution.starts} starts" + (
        f", {len(optima)} of them run to the end" if len(optima) < solution.starts else ""
    )
    if len(optima) < 2:
        line = count if len(optima) else f"{solution.starts} starts, of which none converged"
        return [line] if solution.starts > 1 else []
    gaps = np.abs(optima - optima[0]) / (abs(optima[0]) or 1.0)
    if gaps.max() < 1e-5:
        return [f"{count}: all agree"]
    median, worst = (f"{number(optima[i])} ({gaps[i]:.2%} worse)" for i in (len(optima) // 2, -1))
    return [f"{count}: {np.sum(gaps < 1e-3)} within 0.1% of the best, median {median}, worst {worst}"]


def estimates_table(solution: Solution) -> list[list[str]]:
    """A header in lower case, then a row for each element of the parameters and initial values that were found."""
    package, known = solution.trajectory._package, solution.fit.to_dict() if solution.fit else {}
    errors, intervals = known.get("standard_errors"), known.get("intervals")
    rows = [["parameter", "estimate"]]
    if errors:
        rows[0].append("standard error")
    if intervals:
        rows[0].append("95% profile interval")
    table = solution.trajectory._scenario.timetable
    for name in package.estimates_of(package.problems[solution.problem]):
        for i, value in enumerate(np.ravel(solution.params[name])):
            rows.append([captioned(package, name, periods.element(table, name, i)), number(value)])
            if errors:
                rows[-1].append(number(np.ravel(errors[name])[i]).replace("nan", "-"))
            if intervals:
                rows[-1].append(" to ".join(map(number, intervals[name].reshape(-1, 2)[i])))
    return rows


def _estimates(solution: Solution) -> list[str]:
    """A row per element, with its uncertainty, unless there are too many to read."""
    package = solution.trajectory._package
    sizes = {name: np.size(solution.params[name]) for name in package.problems[solution.problem].unknowns}
    by_period = sum(size for name, size in sizes.items() if name in package.periodic)
    if sum(sizes.values()) - by_period > _MOST_ROWS or by_period > _MOST_PERIODS:
        return _unknowns(solution)
    return text_table(estimates_table(solution))


def _fit(solution: Solution) -> list[str]:
    if solution.fit is None:
        return []
    errors = solution.fit.errors
    kinds = [kind for kind in ("fitted", "held_out", "straight_line") if any(kind in own for own in errors.values())]
    tests = (
        {"r_squared": "R^2", "shapiro_p": "Shapiro-Wilk p"}
        if any("shapiro_p" in e["fitted"] for e in errors.values())
        else {}
    )
    rows = [["root mean square error", *(kind.replace("_", " ") for kind in kinds), *tests.values()]]
    for name, own in errors.items():
        rows.append(
            [
                captioned(solution.trajectory._package, name),
                *(number(own[kind]["rmse"]) if kind in own else "" for kind in kinds),
            ]
        )
        rows[-1] += [f"{round(own['fitted'][test], 4) + 0.0:.4f}" if test in own["fitted"] else "" for test in tests]
    return [*text_table(rows), *(f"warning: {text}" for text in solution.fit.warnings)]


def _earlier(solution: Solution) -> list[str]:
    outcome = f"{solution.status} ({solution.optimality}), by {solution.method}, objective {number(solution.objective)}"
    return [f"first, problem {solution.problem}: {outcome}", *_fit(solution)[1:], ""]


def of_solution(solution: Solution, show: Show = None) -> str:
    run, package = solution.trajectory, solution.trajectory._package
    problem, asked = package.problems[solution.problem], chosen(package, show)
    stocks = [] if solution._is_regression else package.named("compartment", "state")
    shown = asked or Shown(stocks, list(solution._relevant_costs), [])
    shown = shown._replace(constraints=_printed(solution.constraints, problem.constraints, asked))
    elsewhere = [*problem.unknowns, *(solution.fit.errors if solution.fit else solution.controls)]
    horizon = timed(package, number(solution.horizon))
    lines = [
        *(line for earlier in solution.earlier.values() for line in _earlier(earlier)),
        f"{title(run)}, problem {solution.problem}: {solution.status} ({solution.optimality}), by {solution.method}",
        *([solution.message] if solution.message else []),
        f"objective {number(solution.objective)} at horizon {horizon}, {_engine(run)}",
        *_rescored(solution),
        *_optima(solution),
        *_costs(run, {name: run.costs[name] for name in shown.costs}),
        *_constraints({name: solution.constraints[name] for name in shown.constraints}, run),
        *(_estimates(solution) if solution.fit else _unknowns(solution)),
        *calendar.lines(solution),
        *_thresholds(solution),
        *_fit(solution),
        *text_table(values_table(run, shown.outputs, bool(asked))),
        *_omitted(run, shown._replace(outputs=[*shown.outputs, *elsewhere]), [] if asked else stocks),
        *warning_lines(solution._doubts),
    ]
    return "\n".join(lines)
