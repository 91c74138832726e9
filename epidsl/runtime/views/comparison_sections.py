"""What a comparison found, as the parts of a page and as text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator

import numpy as np

from ...common.display import titled
from ...common.output import number, rounded, text_table
from ..comparisons.curves import MOST_DRAWS, curves
from ..comparisons.result import Comparison, Option
from ..package.package import Package
from ..results.chances import share_in_words
from ..results.constraints import ConstraintReport
from .captions import captioned, constraint_key, heading, labelled, timed, unit_of, with_unit
from .choice import Show, chosen, left_out
from .markup import Paragraph, Part, Table

_WIDTH = 110  # characters, of a paragraph in a terminal
_NOISE = 1e-8  # of a cost: a difference within that is rounding
_SPREAD = (
    " The range is that of this difference from draw to draw, and more runs do not narrow it."
    " The error is the Monte Carlo standard error of its mean, which more runs make smaller."
)


def title(comparison: Comparison) -> str:
    name = titled(comparison._package.name, comparison.synthetic)
    return f"{name}: options against {comparison.baseline}" if len(comparison.options) > 1 else name


def setting(comparison: Comparison) -> str:
    """The times, the engine and the runs, as far as all the options share them."""
    ready = [option._setting for option in comparison.options.values()]
    spans, engines = {own.span for own in ready}, dict.fromkeys(own.scenario.engine for own in ready)
    span = spans.pop() if len(spans) == 1 else "over different times"
    parts = [timed(comparison._package, span) if span.startswith("t =") else span, f"engine {' or '.join(engines)}"]
    if any(own.scenario.random for own in ready):
        count = f"means of the same {comparison.runs:,} runs" if comparison.runs > 1 else "one run"
        groups = f" in {comparison._draws:,} groups" if 1 < comparison._draws < comparison.runs else ""
        parts += [count + groups, f"seed {comparison.seed}"]
    return ", ".join(parts)


def shown_costs(comparison: Comparison, show: Show = None) -> list[str]:
    """If none is asked for, all but the losses of fits, which say nothing of an option."""
    package = comparison._package
    if (asked := chosen(package, show)) and asked.costs:
        return asked.costs
    costs, problems = package.named("cost"), package.problems
    losses = {*package.description.likelihoods, *(cost for own in problems.values() if own.fits for cost in own.costs)}
    own = {comparison.cost, comparison.burden, *(cost for name in comparison.options for cost in problems[name].costs)}
    return [name for name in costs if name not in losses - own] or costs


def averted(comparison: Comparison, option: Option, cost: str, difference: float | None = None) -> float:
    """The negative of a difference, by default the mean one, and 0 where that is only rounding."""
    gap = option.differences[cost] if difference is None else difference
    size = max(abs(comparison[comparison.baseline].costs[cost]), abs(option.costs[cost]))
    return 0.0 if abs(gap) <= _NOISE * size < np.inf else -gap


def percent(share: float) -> str:
    """Only all is 100%, and only none is 0%."""
    if 0 < abs(share) < 0.0005:
        return "<0.1%" if share > 0 else ">-0.1%"
    return ">99.9%" if 0.9995 <= share < 1 else f"{share + 0.0:,.1%}"


def _share(comparison: Comparison, option: Option, cost: str) -> float | None:
    whole = comparison[comparison.baseline].costs[cost]
    return averted(comparison, option, cost) / whole if 0 < whole < np.inf else None


def alerts(comparison: Comparison) -> list[Part]:
    made_up = "Synthetic data: the tables behind these results are made up, so they say nothing of any real place."
    texts = [*([made_up] if comparison.synthetic else []), *(f"Warning: {text}" for text in comparison._doubts)]
    return [Paragraph(text, alert=True) for text in texts]


def headline(comparison: Comparison, show: Show = None) -> list[Part]:
    """A sentence or two for each option: what it changes, how sure that is, and which limits it breaks."""
    package, costs, texts = comparison._package, shown_costs(comparison, show), list[str]()
    for name, option in comparison.options.items():
        broken = [
            heading(package, constraint_key(limit)).removesuffix(".constraint") + _how_often(comparison, own)
            for limit, own in option.constraints.items()
            if not own["holds"] or own.get("chance")
        ]
        if name == comparison.baseline:
            levels = [f"{heading(package, cost)} at {amount(package, cost, option.costs[cost])}" for cost in costs]
            text = f"The baseline is {name}" + (f", with {joined(levels)}." if levels else ".")
        else:
            changes = [_change(comparison, option, cost) for cost in costs]
            text = f"Against {comparison.baseline}, {name} {joined(changes)}." if changes else f"Another is {name}."
        text += f" It breaks the limit on {joined(broken)}." if broken else ""
        text += f" Its problem is {option.status}, so it is not a best plan." if name in comparison.failed else ""
        texts.insert(0 if name == comparison.baseline else len(texts), text)
    return [Paragraph(text) for text in (*verdict(comparison), *texts, *_caveats(comparison))]


def _how_often(comparison: Comparison, report: ConstraintReport) -> str:
    return f" in {percent(report['chance'])} of the runs" if "chance" in report and comparison._draws > 1 else ""


def joined(texts: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(texts[:-1]), *texts[-1:])))


def amount(package: Package, cost: str, value: float) -> str:
    return f"{rounded(value)} {unit_of(package, cost)}".strip()


def _change(comparison: Comparison, option: Option, cost: str) -> str:
    package, gain = comparison._package, averted(comparison, option, cost)
    ends = sorted(averted(comparison, option, cost, end) for end in option.intervals.get(cost, ()))
    if not (gain or any(ends)):
        return f"leaves {heading(package, cost)} unchanged"
    share = _share(comparison, option, cost)
    remarks = [] if share is None else [percent(abs(share))]
    if ends and ends[0] < 0 < ends[1]:
        remarks.append(f"in 95% of the runs, from {rounded(ends[1])} lower to {rounded(-ends[0])} higher")
    elif ends and rounded(ends[0]) != rounded(ends[1]):
        low, high = sorted(np.sign(gain or 1.0) * end for end in ends)
        remarks.append(f"{rounded(low)} to {rounded(high)} in 95% of the runs")
    text = f"{'lowers' if gain > 0 else 'raises'} {heading(package, cost)} by {amount(package, cost, abs(gain))}"
    return with_unit(text, "; ".join(remarks))


def _caveats(comparison: Comparison) -> Iterator[str]:
    """What is uncertain, and is taken as known."""
    scenarios = [option._setting.scenario for option in comparison.options.values()]
    uncertain = comparison._package.description.randomness.groups
    free = [name for name in uncertain if any(np.isnan(own.given.get(name, np.nan)).any() for own in scenarios)]
    if free and not any(own.random for own in scenarios):
        yield f"The uncertainty in {joined(free)} is left out. To draw from it, give --runs."
    if fits := [name for name, solution in comparison.earlier.items() if solution.fit]:
        yield f"The values that {joined(fits)} fitted are taken as known, so their uncertainty is left out."


def cost_parts(comparison: Comparison, show: Show = None) -> list[Part]:
    package, costs, spread = comparison._package, shown_costs(comparison, show), comparison._draws > 1
    several, rows = len(comparison.options) > 1, []
    for cost in costs:
        for place, (name, option) in enumerate(comparison.options.items()):
            label = with_unit(name, option.status or "") if name in comparison.failed else name
            cells = [captioned(package, cost) if place == 0 else "", label, number(option.costs[cost])]
            rows.append(cells + ([] if name == comparison.baseline else _gains(comparison, option, cost)))
    head = ["Cost", "Option", "Mean" if spread else "Value"]
    head += ["Averted", "Share", *(["In 95% of draws", "Error of mean"] if spread else [])] if several else []
    filled = [row + [""] * (len(head) - len(row)) for row in rows]
    key = f"Averted is the cost under {comparison.baseline} less the option's. A negative number is added."
    key += _SPREAD if spread else ""
    known = package.named("cost")
    notes = [key if several and rows else "", left_out("costs", known, costs)]
    notes += [] if known else ["The spec declares no cost, so only the curves can be compared."]
    table: list[Part] = [Table(head, filled, "ll".ljust(len(head), "r"))] if rows else []
    return [*table, *map(Paragraph, filter(None, notes))]


def _gains(comparison: Comparison, option: Option, cost: str) -> list[str]:
    share = _share(comparison, option, cost)
    cells = [number(averted(comparison, option, cost)), "" if share is None else percent(share)]
    if not option.draws:
        return cells
    ends = [number(averted(comparison, option, cost, end)) for end in reversed(option.intervals[cost])]
    error = abs(averted(comparison, option, cost, option.standard_errors[cost]))
    return [*cells, " to ".join(ends) if error or ends[0] != ends[1] else "the same in all", number(error)]


def constraint_parts(comparison: Comparison, show: Show = None) -> list[Part]:
    """Every constraint that an option breaks, whatever is asked for."""
    package, rows, kept = comparison._package, [], []
    for limit in package.constraints:
        states = {name: _state(comparison, option.constraints[limit]) for name, option in comparison.options.items()}
        if set(states.values()) == {"holds"}:
            kept.append(limit)
            continue
        label = captioned(package, constraint_key(limit), limit)
        rows += [[label if place == 0 else "", *pair] for place, pair in enumerate(states.items())]
    table: list[Part] = [Table(["Constraint", "Option", "State"], rows, "lll")] if rows else []
    return table + ([Paragraph(f"Every option keeps within {joined(kept)}.")] if kept else [])


def _state(comparison: Comparison, report: ConstraintReport) -> str:
    broken = f"broken by {number(report['violation'])}"
    if "chance" not in report or comparison._draws == 1:
        where = report.get("where", "")
        place = f", for {where}" if "[" in where else "".join(where.partition(" at ")[1:])
        return "holds" if report["holds"] else broken + place
    share = share_in_words(report["chance"], comparison._draws)
    share = share if comparison._draws == comparison.runs else share.replace("runs", "groups")
    if report["holds"]:
        return f"holds on average, but is broken in {share}" if report["chance"] else "holds"
    return f"{broken} on average, and in {share}"


def currency(comparison: Comparison) -> str:
    """The unit of the cost that is money, or else its name."""
    assert comparison.cost
    return unit_of(comparison._package, comparison.cost) or heading(comparison._package, comparison.cost)


def economics_parts(comparison: Comparison) -> list[Part]:
    if not (comparison.cost and comparison.burden):
        return []
    package, cost, burden, rows = comparison._package, comparison.cost, comparison.burden, []
    for option in sorted(comparison.options.values(), key=lambda own: (own.costs[cost], own.costs[burden])):
        rows.append([option.name, number(option.costs[cost]), number(option.costs[burden]), *_standing(option)])
        if option.net_benefit is not None:
            worth = comparison.threshold or 0.0
            rows[-1].append(number(averted(comparison, option, cost) + worth * averted(comparison, option, burden)))
        rows[-1] += [] if option.chance_best is None else [percent(option.chance_best)]
    head = ["Cheapest first", labelled(package, cost), labelled(package, burden), "ICER", "", "Net benefit"]
    head = [*head, "Chance best"][: len(rows[0])]
    note = f"An ICER is the extra {currency(comparison)} that it takes to lower {labelled(package, burden)} by 1."
    note += f" Net benefit is over {comparison.baseline}." if comparison.best else ""
    table = Table(head, rows, "lrrrlrr"[: len(head)])
    return [table, Paragraph(" ".join([note, *verdict(comparison)])), *_information(comparison)]


def _standing(option: Option) -> list[str]:
    if option.dominated_by:
        by = " and ".join(option.dominated_by)
        return ["", f"dominated by {by}" if option.dominance == "strict" else f"dominated by a mix of {by}"]
    return ["", "cheapest"] if option.icer is None else [number(option.icer), f"on {option.icer_on}"]


def verdict(comparison: Comparison) -> Iterator[str]:
    if comparison.best is None or comparison.threshold is None or len(comparison.options) == 1:
        return
    best, worth = comparison[comparison.best], f"{rounded(comparison.threshold, 6)} {currency(comparison)}"
    text = f"At a threshold of {worth}, {best.name} has the highest net benefit"
    text += (
        "." if best.chance_best is None else f" on average, and is best in {percent(best.chance_best)} of the draws."
    )
    broken = joined([name for name, own in best.constraints.items() if not own["holds"]])
    yield f"{text} But it breaks {broken}." if broken else text
    if best.draws and comparison.cost and comparison.burden:
        losses = comparison._table(comparison.cost) + comparison.threshold * comparison._table(comparison.burden)
        gaps = losses - losses[:, [list(comparison.options).index(best.name)]]
        errors = gaps.std(axis=0, ddof=1) / np.sqrt(len(gaps))
        lead = zip(comparison.options, gaps.mean(axis=0), errors, strict=True)
        if near := [name for name, gap, error in lead if _NOISE * np.abs(losses).mean() < 2 * error > gap]:
            yield f"Its lead over {joined(near)} is within two Monte Carlo errors, so more runs may change the order."


def _information(comparison: Comparison) -> Iterator[Part]:
    if comparison.evpi is None or comparison.evpi_standard_error is None or not comparison.cost:
        return
    package, errors = comparison._package, comparison.evppi_standard_errors
    rows = [["everything (EVPI)", number(comparison.evpi), number(comparison.evpi_standard_error)]]
    for name, value in sorted(comparison.evppi.items(), key=lambda pair: -pair[1]):
        rows.append([captioned(package, name), number(value), number(errors[name])])
    worth = with_unit("Is worth", currency(comparison))
    yield Table(["Perfect information on", worth, "Standard error"], rows, "lrr")


def solver_parts(comparison: Comparison) -> list[Part]:
    solutions = [*comparison.earlier.values(), *filter(None, (own.solution for own in comparison.options.values()))]
    rows = [[own.problem, own.status, own.optimality, own.method, number(own.objective)] for own in solutions]
    return [Table(["Problem", "Status", "Optimality", "Method", "Objective"], rows, "llllr")] if rows else []


def _value_parts(comparison: Comparison, show: Show) -> list[Part]:
    """For the values over time that are asked for."""
    package, asked, rows = comparison._package, chosen(comparison._package, show), []
    names = asked.outputs if asked else []
    found = curves([own._setting for own in comparison.options.values()], names) if names else []
    for name in names:
        for place, (option, own) in enumerate(zip(comparison.options, found, strict=True)):
            total = own.means[name].sum(axis=1)
            label = captioned(package, name, f"{name} (sum)" if package.sets(name) else name) if place == 0 else ""
            rows.append([label, option, *map(number, (total[0], total[-1], total.max()))])
    count = min(comparison._draws, MOST_DRAWS)
    first = f"Mean of {count:,} draws" if count > 1 else "Value"
    return [Table([first, "Option", "Start", "End", "Highest at a step"], rows, "llrrr")] if rows else []


def text(comparison: Comparison, show: Show = None) -> str:
    parts = [*cost_parts(comparison, show), *_value_parts(comparison, show), *constraint_parts(comparison)]
    parts += [*economics_parts(comparison), *solver_parts(comparison)]
    parts += [Paragraph(caveats)] if (caveats := " ".join(_caveats(comparison))) else []
    warnings = [f"warning: {doubt}" for doubt in comparison._doubts]
    lines = [f"{title(comparison)}, {setting(comparison)}", *_lines(parts), *([""] if warnings else []), *warnings]
    return "\n".join(lines)


def _lines(parts: Iterable[Part]) -> Iterator[str]:
    for part in parts:
        if isinstance(part, Paragraph):
            yield from ("", *textwrap.wrap(part.text, _WIDTH, break_on_hyphens=False))
        elif isinstance(part, Table):
            rows = [part.head, *part.rows]
            widths = [max(len(row[i]) for row in rows) * (side == "l") for i, side in enumerate(part.align)]
            yield from text_table([list(map(str.ljust, row, widths)) for row in rows])
