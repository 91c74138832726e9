"""Which column of a series holds its times."""

from datetime import date

import numpy as np

from . import dates, numbers
from .cells import Cells
from .labels import fold
from .text import is_figure

TIME_NAMES = ("date", "time", "t", "day", "days")
_TIME_WORDS = {*TIME_NAMES, "week", "weeks", "month", "months", "year", "years", "hour", "hours", "step", "period"}


def evident_time(table: Cells, free: list[int], start: date | None) -> int | None:
    """The column that holds dates, or is named as a time."""
    names = {i: fold(table.header[i]) for i in free}
    dated = [i for i in free if table.holds(i, dates.readings) and (i == free[0] or not _is_count(table, i))]
    named = [i for i in free if names[i] in TIME_NAMES and table.holds(i, is_figure)]
    if _sounds_timed(table, free[0]) and table.holds(free[0], is_figure) and _steps(table, free[0]).any():
        if not dated:
            return None
        named = sorted({free[0], *named})
    if start is None and set(named).difference(dated):
        named, dated = [i for i in named if i not in dated], []
    found = sorted({*named, *dated})
    if not dated and {"year", "month", "day"}.issubset(names.values()) and names[free[0]] not in TIME_NAMES:
        message = f"{table.name}, line {table.line}: the year, month and day are in separate columns"
        raise table.error("E302", message, 'Join them in one column, or pick one with `time "day"`.')
    if len(found) < 2 or free[0] in dated and names[free[0]] in TIME_NAMES:
        return found[0] if found else None
    rows = table.rows[:-1] if table.ends_in_total() else table.rows
    times = {i: table.times(rows, i, start, []) for i in found}
    for i in found:
        leads = i == free[0] and (i in dated or not dated) or "start" in names[i]
        if all((times[i] == other).all() or leads and (times[i] <= other).all() for other in times.values()):
            return i  # as when a week has a start and an end
    raise _ambiguous(table, found[0], found[1])


def first_time(table: Cells, free: list[int]) -> int:
    """The first column of numbers, unless another looks more like times by its name or its even steps."""
    found = [i for i in free if table.holds(i, is_figure)] or free
    found = [i for i in found if table.header[i]] or found
    if len(found) == 1 or _sounds_timed(table, found[0]):
        return found[0]

    own = _steps(table, found[0])
    for other in found[1:]:
        steps = _steps(table, other)
        even = len(set(steps)) == 1
        if fold(table.header[other]) in _TIME_WORDS and steps.any():
            if even and (len(own) < 2 or len(set(own)) > 1):
                return other
            raise _ambiguous(table, other, found[0])
        if even and len(steps) > 2 and len(set(own)) > 1 and (own.min() < 0 < own.max() or abs(steps[0]) in (1, 7)):
            raise _ambiguous(table, other, found[0])
    return found[0]


def _steps(table: Cells, at: int) -> np.ndarray:
    """The differences between a column's distinct numbers, in the order of the rows."""
    with np.errstate(all="ignore"):
        return np.diff([numbers.read(text, ".") or 0.0 for text in dict.fromkeys(table.texts(at))])


def _sounds_timed(table: Cells, at: int) -> bool:
    return not _TIME_WORDS.isdisjoint(fold(table.header[at]).split())


def _is_count(table: Cells, at: int) -> bool:
    """Eight digits may spell a date by chance."""
    return table.holds(at, str.isdigit) and fold(table.header[at]) not in TIME_NAMES


def _ambiguous(table: Cells, one: int, other: int) -> Exception:
    names = table.header
    message = f"{table.name}, line {table.line} is ambiguous: the times may be in `{names[one]}` or `{names[other]}`"
    return table.error("E306", message, f'Add `time "{names[one]}"` or `time "{names[other]}"` to the call.')
