"""A sweep as a few lines for a person."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from ...common.display import titled
from ...common.output import number, rounded, text_table
from ...diagnostics import InputError
from ..package.package import Package
from ..sweeps.result import Sweep
from ..sweeps.rows import Row, case_name, succeeded
from ..sweeps.tradeoff import Tradeoff
from ..sweeps.tree import Node, Tree
from .captions import timed, title_of, unit_of, with_unit
from .choice import Show, chosen, left_out
from .summary import warning_lines

_ROWS, _COSTS, _REASONS = 24, 5, 5  # the most that are shown


def title(package: Package) -> str:
    return titled(package.name, package.description.synthetic)


def _head(package: Package, name: str) -> str:
    """A title would make a column too wide, so it stands below the table."""
    return timed(package, name) if name == "horizon" else with_unit(name, unit_of(package, name.partition("[")[0]))


def _cell(value: object) -> str:
    return "" if value is None else number(value) if isinstance(value, float) else str(value)


def _given(value: object) -> str:
    return (f"{value:,.8g}" if abs(value) < 1e8 else number(value)) if isinstance(value, float) else _cell(value)


def chosen_costs(package: Package, show: Show) -> list[str] | None:
    """Raises InputError for a name that is not a cost, since a sweep keeps nothing else of its runs."""
    asked = chosen(package, show)
    if asked and (others := [name for name in (*asked.outputs, *asked.constraints) if name not in asked.costs]):
        remedy = f"Make a cost of it, or choose from: {', '.join(package.named('cost')) or 'none so far'}."
        raise InputError.of(f"a sweep shows only costs, and `{others[0]}` is not one", remedy)
    return asked.costs if asked else None


def of_sweep(sweep: Sweep, frontier: Sequence[str] = (), show: Show = None) -> str:
    costs = chosen_costs(sweep._package, show) or _costs(sweep, frontier)
    titles = {name: title_of(sweep._package, name) for name in (*sweep._varied, *costs)}
    notes = [f"{name}: {text}" for name, text in titles.items() if text]
    notes += filter(None, [left_out("costs", sweep._package.named("cost"), costs)])
    counts = ", ".join(f"{count:,} {status}" for status, count in sweep.statuses.items())
    resumed = f"; {sweep.resumed:,} from an earlier run" if sweep.resumed else ""
    head = f"{title(sweep._package)}: {len(sweep):,} instance{'s' * (len(sweep) != 1)}, {counts}{resumed}"
    table = (_each if len(sweep) <= _ROWS else _ranges)(sweep, costs)
    return "\n".join([head, *table, *(["", *notes] if notes else []), *_reasons(sweep), *warning_lines(sweep._doubts)])


def _costs(sweep: Sweep, frontier: Sequence[str]) -> list[str]:
    """Those of the frontier, then the terms of the objectives, then any others but likelihoods. In the spec's order."""
    description, declared = sweep._package.description, sweep._package.named("cost")
    terms = [name for problem in sweep._layout.problems for name in problem.costs]
    others = [name for name in declared if name not in description.likelihoods]
    return sorted(list(dict.fromkeys([*frontier, *terms, *others] or declared))[:_COSTS], key=declared.index)


def _results(costs: list[str], row: Row) -> dict[str, float | None]:
    return {"objective": row["objective"]} | {name: row["costs"].get(name) for name in costs}


def _filled(table: list[list[str]]) -> list[str]:
    """Without the columns that are empty."""
    columns = [column for column in zip(*table, strict=True) if any(column[1:])]
    return text_table([list(row) for row in zip(*columns, strict=True)])


def _each(sweep: Sweep, costs: list[str]) -> list[str]:
    rows = sweep.rows
    ends = len({row["horizon"] for row in rows} - {None}) > 1 and "horizon" not in sweep._varied
    heads = [*sweep._varied, "status", *_results(costs, rows[0]), "horizon"]
    table = [["", *(_head(sweep._package, name) for name in heads)]]
    for row in rows:
        varied, results = map(row["params"].get, sweep._varied), _results(costs, row).values()
        table.append([case_name(row), *map(_given, varied), row["status"], *map(_cell, results)])
        table[-1].append(_given(row["horizon"]) if ends else "")
    return _filled(table)


def _ranges(sweep: Sweep, costs: list[str]) -> list[str]:
    ends: dict[str, dict[str, list[float]]] = {}
    for row in filter(succeeded, sweep):
        own = ends.setdefault(case_name(row), {})
        for name, value in _results(costs, row).items():
            if value is not None:
                low, high = own.get(name, (value, value))
                own[name] = [min(low, value), max(high, value)]
    names = list(dict.fromkeys(name for own in ends.values() for name in own))
    heads = ["", *(_head(sweep._package, name) for name in names)]
    return text_table([heads, *([case, *(_span(own.get(n)) for n in names)] for case, own in ends.items())])


def _span(ends: Sequence[float] | None, show: Callable[[float], str] = number) -> str:
    return "" if ends is None else " to ".join(dict.fromkeys(map(show, ends)))


def _reasons(sweep: Sweep) -> list[str]:
    count = 0
    lines: list[str] = []
    for row in sweep:
        if not succeeded(row):
            count += 1
            if len(lines) < _REASONS:
                values = "".join(f", {name}={_given(value)}" for name, value in row["params"].items())
                lines.append(f"instance {row['instance']} ({case_name(row)}{values}) {row['status']}: {row['message']}")
    more = [f"and {count - len(lines):,} more without an answer"] if count > len(lines) else []
    return ["", *lines, *more] if lines else []


def of_tradeoff(package: Package, tradeoff: Tradeoff) -> str:
    """The gains over the first case, and the leader's over the rest."""
    first, second = (_head(package, name) for name in tradeoff.costs)
    percent = "{:.1%}".format
    cases = [["frontier", "points", first, second, "efficiency"]]
    for name, own in tradeoff.frontiers.items():
        spans = (_span([column.min(), column.max()]) for column in own.points.T)
        cases.append([name, str(len(own.points)), *spans, _span(tradeoff.efficiency(name), percent)])
    base, *rest = tradeoff.frontiers
    pairs = [(name, base) for name in rest if base != tradeoff.leader]
    pairs += [(tradeoff.leader, name) for name in tradeoff.frontiers if name != tradeoff.leader]
    gains = [[f"gain at equal {tradeoff.costs[0]}", first, second, "share"]]
    for of, over in dict.fromkeys(pairs):
        if gain := tradeoff.gain(of, over):
            gains.append([f"{of} over {over}", _span(gain["at"]), _span(gain["gain"]), _span(gain["share"], percent)])
    return "\n".join([*_filled(cases), *text_table(gains)])


def of_tree(tree: Tree) -> str:
    head = f"tree of {tree.control}: {tree.samples:,} decisions, RMSE {rounded(tree.rmse)}, R^2 {tree.r2:.3f}"
    used = [[name, rounded(value)] for name, value in tree.importances.items() if value]
    return "\n".join([head, "", *_rules(tree.root, tree.control, ""), *text_table([["feature", "importance"], *used])])


def question(node: Node) -> str:
    """What holds `below`. A feature such as `age=old` is 1 or 0."""
    name, is_label, label = node["feature"].partition("=")
    return f"{name} is not {label}" if is_label else f"{name} <= {rounded(node['threshold'], 4)}"


def _rules(node: Node, control: str, indent: str) -> Iterator[str]:
    if "feature" not in node:
        yield f"{indent}{control} = {rounded(node['value'])}  ({node['samples']:,})"
        return
    for line, side in ((f"if {question(node)}", node["below"]), ("else", node["above"])):
        yield indent + line
        yield from _rules(side, control, indent + "  ")
