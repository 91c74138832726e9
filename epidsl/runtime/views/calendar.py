"""A plan in levels, in words: its calendar, and what keeping to the levels costs."""

from ...common.output import number, rounded, text_table
from ..results.solution import Solution
from .captions import timed

_MOST_ROWS = 120


def table(solution: Solution) -> list[list[str]]:
    """A header in lower case, then a row for each stretch of time at one level."""
    package, spells = solution.trajectory._package, solution.calendar
    rows = [["calendar", "level", "from" if package.description.time.start else "from t", timed(package, "for")]]
    for spell in spells:
        where = spell["control"] + (f"[{', '.join(spell['labels'])}]" if spell["labels"] else "")
        rows.append(
            [where, number(spell["level"]), spell.get("date", number(spell["start"])), number(spell["duration"])]
        )
    return rows


def lines(solution: Solution) -> list[str]:
    if len(rows := table(solution)) > _MOST_ROWS:
        return ["", f"The calendar has {len(rows) - 1:,} entries. They are under `calendar` with --json."]
    return text_table(rows)


def price(solution: Solution) -> list[str]:
    if (relaxed := solution.relaxed_objective) is None:
        return []
    lost = abs(solution.objective - relaxed)
    if lost <= 1e-6 * abs(relaxed):
        return ["a plan that is free of the levels does no better"]
    share = f" ({rounded(100 * lost / abs(relaxed), 2)}%)" if abs(relaxed) > 1e-3 * lost else ""
    return [
        f"a plan that is free of the levels reaches {number(relaxed)}, so keeping to them costs {rounded(lost)}{share}"
    ]
