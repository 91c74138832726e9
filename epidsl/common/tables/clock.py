"""Which columns of a series hold its times. Their names or their cells must show it: nothing is taken by default."""

import math
from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np

from ...diagnostics import Report, SpecError
from . import calendars, dates, names, numbers, sums
from .calendars import DAYS_IN, MONTHS_IN, WEEKS, Unit
from .cells import Cells
from .figures import is_figure
from .labels import fold
from .names import TIME_NAMES
from .periods import usual_gap
from .times import Clock, part_of_date, read_times

_GREATEST = {"year": 9999, "month": 12, "week": 53, "day": 31}
_DATE_SLACK = 14  # days by which the date of a week or a month, such as that of its report, may lie outside it
_TELLING = 5  # numbers. Fewer may fill a grid by chance, if they are in no order.
_LISTED = 8  # the candidates that an error names


def named_time(table: Cells, at: int, usable: list[int], start: date | None) -> Clock:
    """The column that the call names, with those of the `usable` that hold the rest of its date."""
    return _completed(table, at, usable) or Clock(at) if start and _wants_dates(table) else Clock(at)


def evident_time(table: Cells, free: list[int], usable: list[int], start: date | None, labels: int) -> Clock | None:
    """The columns that hold dates or periods, or one that is named as a time.

    The `usable` columns may hold a year, and each time may have a row for so many `labels`.
    """
    if not start or not _wants_dates(table) or not (rivals := _calendars(table, free, usable)):
        at = _dated_or_named(table, free, start)
        return None if at is None else Clock(at)
    calendar = rivals[0]
    rest = [i for i in free if not any(i in rival.columns for rival in rivals)]
    at = _dated_or_named(table, rest, start) if rest and "weeks" not in table.request.options else None
    if at is None and rest and "weeks" not in table.request.options:
        at = _numbered(table, free, rest, calendar, start, labels)
    if at is None and len(rivals) > 1:
        raise _ambiguous(table, calendar.at, rivals[1].at)
    if at is None or not _varies(table, at) and _varies(table, calendar.at):  # such as the date of the file
        return calendar
    dated = table.holds(at, dates.readings)
    if (
        dated
        and fold(table.header[at]) in TIME_NAMES
        or _agree(table, at, calendar, start, _DATE_SLACK if dated else 1)
    ):
        return Clock(at)
    raise _ambiguous(table, at, calendar.at)


def _wants_dates(table: Cells) -> bool:
    return table.request.options.get("dates") not in ("none", "serial", "years")


def _numbered(table: Cells, free: list[int], rest: list[int], calendar: Clock, start: date, labels: int) -> int | None:
    """A first column that is named as a time, or that counts the days of the weeks or months beside it."""
    name, first = table.header[rest[0]], free[0]
    if names.sounds_timed(name) and names.unit(name) in ("", "day") and table.holds(rest[0], numbers.is_number):
        return rest[0]
    if first not in rest or calendar.month is not None or "repeats" in table.request.options:
        return None
    if not table.header[first] or names.sounds_measured(table.header[first]):
        return None
    if not table.holds(first, numbers.is_number) or not _is_even(steps := _numbers(table, first)) or len(steps) < 2:
        return None
    periods = math.prod(len(set(table.rows.texts(at))) for at in calendar.columns)
    is_finer = len(table.rows) > periods * labels  # so the periods alone would not tell the rows apart
    in_step = usual_gap(np.sort(steps)) >= DAYS_IN[Unit.WEEK]
    return first if (is_finer or in_step) and _agree(table, first, calendar, start, 1) else None


def _calendars(table: Cells, free: list[int], usable: list[int]) -> list[Clock]:
    """The finest of the weeks, months, and dates in parts that the table holds."""
    found: dict[str, list[Clock]] = {"day": [], "week": [], "month": [], "quarter": []}
    for at in free:
        unit = names.unit(table.header[at])
        if clock := _completed(table, at, usable):
            found[unit].append(clock)
        elif table.holds(at, calendars.is_period) or _is_coded(table, at):
            kinds = {period.kind for period in map(calendars.period, table.rows.top(at)) if period}
            unsure = "week" if "weeks" in table.request.options and unit != "month" else unit
            kind = next((kind for kind in ("week", "quarter") if kind in kinds), unsure)
            found[kind if kind in ("week", "quarter") else "month"].append(Clock(at))
    finest = found["week"] if "weeks" in table.request.options else next(filter(None, found.values()), [])
    stated = table.request.options.get("weeks")
    finest = [clock for clock in finest if names.calendar(table.header[clock.at]) == stated] or finest
    return [clock for clock in finest if names.sounds_timed(table.header[clock.at])] or finest


def _is_coded(table: Cells, at: int) -> bool:
    """Whether a column that is named as a week or a month holds digits such as 202105."""
    return names.unit(table.header[at]) in ("week", "month") and table.holds(at, calendars.period)


def _completed(table: Cells, at: int, usable: list[int]) -> Clock | None:
    """For a column of the numbers of weeks, months or days, the columns that make them dates."""
    unit = names.unit(table.header[at])
    if unit not in ("week", "month", "day") or not _holds_part(table, at, unit):
        return None
    found = []
    for wanted in ("year", "month") if unit == "day" else ("year",):
        own = [i for i in usable if names.unit(table.header[i]) == wanted and _holds_part(table, i, wanted)]
        twin = fold(table.header[at]).replace(unit, wanted)
        own = [i for i in own if fold(table.header[i]) == twin] or own
        if not own:
            return None
        if not all(table.rows.are_equal(own[0], other) for other in own[1:]):
            message = f"{table.name}, line {table.line} is ambiguous: the {wanted} of `{table.header[at]}` may be"
            remedy = f"Rename the one that belongs to it as `{twin}`."
            raise table.error("E306", f"{message} `{table.header[own[0]]}` or `{table.header[own[1]]}`", remedy)
        found.append(own[0])
    if unit == "day" and any(part_of_date(text, unit) in (0, _GREATEST[unit] + 1) for text in table.rows.texts(at)):
        return None  # it counts the days of an outbreak
    return Clock(at, *found)


def _holds_part(table: Cells, at: int, unit: str) -> bool:
    return table.holds(at, lambda text: 0 < (part_of_date(text, unit) or 0) <= _GREATEST[unit])


def _trial(table: Cells, **options: str) -> Cells:
    """The table without totals, for readings that are only compared, and so warn of nothing."""
    request = replace(table.request, report=Report(), options=table.request.options | options)
    return replace(table, request=request, rows=sums.without_ends(table))


def _agree(table: Cells, at: int, calendar: Clock, start: date, slack: int) -> bool:
    """Whether the times of a column lie within their rows' periods, give or take some days."""
    times, readable = read_times(_trial(table), Clock(at), start).by_row(), False
    for options in ({}, *({"weeks": name} for name in WEEKS)):
        try:
            found = read_times(_trial(table, **options), calendar, start)
        except SpecError:
            continue
        readable, length = True, DAYS_IN.get(found.unit) or 31 * MONTHS_IN.get(found.unit, 0)
        late = times - found.by_row()
        if late.min() >= -slack and late.max() <= length + slack:
            return True
    return not readable


def _dated_or_named(table: Cells, free: list[int], start: date | None) -> int | None:
    header = {i: fold(table.header[i]) for i in free}
    dated = [i for i in free if table.holds(i, dates.readings) and (i == free[0] or not _is_count(table, i))]
    named = [i for i in free if header[i] in TIME_NAMES and table.holds(i, is_figure)]
    if names.sounds_timed(header[free[0]]) and table.holds(free[0], numbers.is_number) and _varies(table, free[0]):
        if not dated:
            return None
        named = sorted({free[0], *named})
    if start is None and set(named).difference(dated):
        named, dated = [i for i in named if i not in dated], []
    if table.request.counts and dated:  # in a line list, no date of a case is the evident one
        if len(dated) > 1:
            raise _ambiguous(table, dated[0], dated[1])
        return dated[0]
    found = sorted({*named, *dated})
    if len(found) == 1 and not dated and header[found[0]] == "days":
        _require_no_duration(table, found[0], free)
    if len(found) < 2 or free[0] in dated and header[free[0]] in TIME_NAMES:
        return found[0] if found else None
    times = {i: read_times(_trial(table), Clock(i), start).by_row() for i in found}
    for i in found:
        leads = i == free[0] and (i in dated or not dated) or "start" in header[i]
        if all((times[i] == other).all() or leads and (times[i] <= other).all() for other in times.values()):
            return i  # as when a week has a start and an end
    raise _ambiguous(table, found[0], found[1])


def _require_no_duration(table: Cells, at: int, free: list[int]) -> None:
    """A column named `days` may hold the length of a stay. It does not outrank one whose steps are those of a time."""
    own = _numbers(table, at)
    for other in free if not (_is_ordered(own) and _is_even(own)) else ():
        name = table.header[other]
        if other != at and name and not names.sounds_measured(name) and table.holds(other, numbers.is_number):
            steps = _numbers(table, other)
            if len(steps) > 2 and _is_ordered(steps) and _is_even(steps) and len(steps) >= len(own):
                raise _ambiguous(table, other, at)


def likely_time(table: Cells, free: list[int], values: list[int], keys: list[int], start: date | None) -> Clock:
    """A column of numbers that sounds like a time, or whose steps are those of one. `keys` hold the labels."""
    found = [i for i in free if table.holds(i, numbers.is_number)]
    found = [i for i in found if table.header[i]] or found
    unread = [i for i in free if i not in found and _sounds_dated(table, i)]
    if not found and unread:
        return Clock(unread[0])  # reading it says what is wrong
    if not found:
        raise _no_times(table, free)
    timed = [i for i in found if names.sounds_timed(table.header[i])]
    if start and len(timed) == 1 and _is_yearly(table, timed[0], keys):
        return Clock(timed[0])
    first = _likeliest(table, found, timed)
    if names.sounds_timed(table.header[first]):
        return Clock(first)
    leading = all(first < i for i in (*values, *unread)) and first == found[0]
    steps, measured = _numbers(table, first), names.sounds_measured(table.header[first])
    ordered = _is_ordered(steps)
    if leading and not table.request.counts:
        taken = _is_even(steps) and len(steps) > 2 if measured else ordered or _is_even(steps)
    else:
        telling = len(steps) >= _TELLING or ordered and (len(steps) > 2 or steps.min() in (0, 1))
        taken = not measured and (not unread or all(first < i for i in values)) and telling and _is_even(steps)
    if not taken and unread:
        return Clock(unread[0])
    if not taken:
        raise _no_times(table, found)
    if measured or unread or not _is_even(steps) or not (leading or ordered and (len(steps) > 2 or not steps.min())):
        name = table.header[first]
        table.request.warn(
            f"{table.name}: `{name}` is read as the times", f'If it is, add `time "{name}"` to the call.'
        )
    return Clock(first)


def _is_yearly(table: Cells, at: int, keys: list[int]) -> bool:
    """Whether a column of years varies, and tells apart the rows of each label."""
    if names.unit(table.header[at]) != "year" or not _holds_part(table, at, "year") or not _varies(table, at):
        return False
    codes = [column.codes for column in map(table.rows.column, (at, *keys)) if column]
    return table.request.counts or len(np.unique(np.column_stack(codes), axis=0)) == len(table.rows)


def _likeliest(table: Cells, found: list[int], timed: list[int]) -> int:
    """The first of some columns of numbers, unless another looks more like times by its name or its even steps."""
    if len(found) == 1 or found[0] in timed and (_varies(table, found[0]) or len(timed) == 1):
        if len(timed) > 1 and names.unit(table.header[found[0]]) == "year" and _completed(table, timed[-1], found):
            raise _ambiguous(table, timed[-1], found[0], " A start date in the model would let them be joined.")
        return found[0]
    own = np.diff(_numbers(table, found[0]))
    for other in found[1:]:
        steps = np.diff(_numbers(table, other))
        even = len(set(steps)) == 1
        if names.is_time_word(table.header[other]) and steps.any():
            if even and (len(own) < 2 or len(set(own)) > 1) or names.sounds_measured(table.header[found[0]]) and even:
                return other
            raise _ambiguous(table, other, found[0])
        if even and len(steps) > 2 and len(set(own)) > 1 and (own.min() < 0 < own.max() or abs(steps[0]) in (1, 7)):
            raise _ambiguous(table, other, found[0])
    return found[0]


def _sounds_dated(table: Cells, at: int) -> bool:
    return names.sounds_timed(table.header[at]) or table.holds(at, is_figure)


def _numbers(table: Cells, at: int) -> np.ndarray:
    """A column's distinct numbers, in the order of the rows. Of a very long column, they are the first."""
    read = (_number(text) for text in next(table.rows.parts(at)).texts)
    return np.array(list(dict.fromkeys(number for number in read if np.isfinite(number))) or [0.0])


def _number(text: str) -> float:
    read = partial(numbers.read, text)
    return next((number for number in map(read, ".,") if number is not None), np.nan)


def _is_ordered(times: np.ndarray) -> bool:
    return bool((np.diff(times) > 0).all() or (np.diff(times) < 0).all())


def _is_even(times: np.ndarray) -> bool:
    """Whether times lie on a grid, of which they fill most. Decimals may have been rounded."""
    if len(times) < 3:
        return True
    steps = np.diff(np.sort(times)) / usual_gap(np.sort(times))
    single = np.count_nonzero(steps.round() == 1)
    return bool(np.allclose(steps, steps.round(), rtol=0.02) and 2 * single > len(steps))


def _varies(table: Cells, at: int) -> bool:
    column = table.rows.column(at)
    return column is None or len(column.texts) > 1


def _is_count(table: Cells, at: int) -> bool:
    """Eight digits may spell a date by chance."""
    return table.holds(at, str.isdigit) and fold(table.header[at]) not in TIME_NAMES


def _no_times(table: Cells, candidates: list[int]) -> Exception:
    listed = [table.header[i] for i in candidates if table.header[i]][:_LISTED]
    message, remedy = f"{table.name} has no column of times", "Add a column of dates or times."
    if listed:
        message += f": nothing shows that {' or '.join(f'`{name}`' for name in listed)} holds them"
        remedy += f' If it has one, name it, as in `time "{listed[0]}"`.'
    return table.error("E310", message, remedy)


def _ambiguous(table: Cells, one: int, other: int, more: str = "") -> Exception:
    header = table.header
    message = f"{table.name}, line {table.line} is ambiguous: the times may be in `{header[one]}` or `{header[other]}`"
    return table.error("E306", message, f'Add `time "{header[one]}"` or `time "{header[other]}"` to the call.{more}')
