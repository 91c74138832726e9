"""Reads the times of rows as they are published: numbers, dates, weeks, months or years, in one column or several."""

import itertools
import re
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from . import calendars, dates, names, numbers
from .calendars import WEEKS, Period, Unit
from .cells import Cells
from .figures import is_dated
from .request import quoted
from .rows import Column, Rows

_SERIAL_ZERO = date(1899, 12, 30)
_LEAST_SERIAL = 10_000  # 1927. A smaller number is taken for a time.
_NEAR = 730  # days from the start, within which a large number is taken for a serial number
_YEARS = (1500, 2200)  # numbers outside these are not taken for years
_NEAR_YEARS = 50  # from the start, within which numbers that are taken for days may have been years
_DAYS_IN = {"week": 7, "month": 28, "year": 365}  # at the least
_FIRST_WEEKDAY = {"iso": 0, "mmwr": 6}  # Monday and Sunday
_SAMPLE = 500  # rows from all over a long column, which settle how each part of it is read
_ISO_WIDTH = 20  # bytes that hold 2020-06-01T12:00:00 and a NUL
_ISO_STAMPS = re.compile(rb"(?:[12]\d\d\d-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?\0+)*+")
_WEEK_NUMBER = re.compile(r"(?:w|wk|week|kw)? ?(\d{1,2})(?:\.0)?")
_WHOLE = re.compile(r"(\d{1,4})(?:\.0)?")


class Clock(NamedTuple):
    """The column of times. If it holds the numbers of weeks, months or days, other columns hold the rest."""

    at: int
    year: int | None = None
    month: int | None = None

    @property
    def columns(self) -> list[int]:
        return [at for at in (self.year, self.month, self.at) if at is not None]


class Moments(NamedTuple):
    """Row `i` is at `times[codes[i]]`. A week, a month or a year stands at its first day."""

    times: np.ndarray
    unit: Unit
    codes: np.ndarray

    def by_row(self) -> np.ndarray:
        return self.times[self.codes]


class _Spelled(NamedTuple):
    line: int
    text: str
    period: Period


def part_of_date(text: str, unit: str) -> int | None:
    """The number of a year, month, week or day, from a cell that holds it alone."""
    text = text.lower()
    if unit == "month" and text.removesuffix(".") in dates.MONTHS:
        return dates.MONTHS[text.removesuffix(".")]
    match = (_WEEK_NUMBER if unit == "week" else _WHOLE).fullmatch(text)
    return int(match[1]) if match and (unit != "year" or _YEARS[0] <= int(match[1]) <= _YEARS[1]) else None


def read_times(table: Cells, clock: Clock, start: date | None, labelling: Sequence[int] = ()) -> Moments:
    """The time of each row, counted from `start`. `labelling` columns hold no numbers."""
    if clock.year is not None:
        found = _joined(table, clock, _required(table, start))
    elif column := table.rows.column(clock.at):
        found = Moments(*_read(table, clock.at, column, start, labelling), column.codes)
    else:
        found = _many(table, clock.at, start, labelling)
    if "weeks" in table.request.options and found.unit not in WEEKS.values():
        message = f"{table.name}: `weeks` needs a year and a week, but the times are read as {found.unit.value}"
        raise table.error("E302", message, "Give each row its year, as in 2021-05 or a column `year`, or drop `weeks`.")
    return found


def _read(
    table: Cells, at: int, column: Column, start: date | None, labelling: Sequence[int], others: Sequence[str] = ()
) -> tuple[np.ndarray, Unit]:
    """The time of each distinct cell. `others` are cells of the same column, which may settle a date's order."""
    cells = list(zip(column.lines, column.texts, strict=True))
    if table.request.options.get("dates") not in ("serial", "none", "years"):
        if start and max(map(len, column.texts)) < _ISO_WIDTH:
            days = _iso_days(np.array([text.encode() for text in column.texts], f"S{_ISO_WIDTH}"), start)
            if days is not None:
                return days, Unit.DATE
        if found := _periods(table, at, cells, start):
            return found
        if all(map(dates.readings, column.texts)):
            known = itertools.chain(others, _sampled(table, at))
            return np.array(dates.days(cells, known, _required(table, start), table.request)), Unit.DATE
    _require_numbers(table, at, cells)
    firsts = Rows.of([(line, [""] * at + [text]) for line, text in cells], at + 1)
    return _counted(table, at, table.numbers(firsts, [at], labelling, values=False)[:, 0], start)


def _sampled(table: Cells, at: int) -> Iterator[str]:
    """A column's first cells in the file, whatever `where` picks. They are split only if they are needed."""
    yield from (row[at] for _, row in table.sheet.sample if at < len(row))


def _many(table: Cells, at: int, start: date | None, labelling: Sequence[int]) -> Moments:
    """A column with too many distinct cells to hold as strings."""
    sample, codes = list(table.rows.spread(_SAMPLE).texts(at)), np.arange(len(table.rows), dtype=np.int32)
    if all(map(numbers.is_number, sample)) and not all(map(dates.readings, sample)):
        return Moments(
            *_counted(table, at, table.numbers(table.rows, [at], labelling, values=False)[:, 0], start), codes
        )
    parts, units = [], set()
    for block in table.rows.blocks:
        if (days := _iso_days(block.cells([at]), _required(table, start))) is not None:
            parts.append(days)
            units.add(Unit.DATE)
            continue
        for column in Rows([block]).parts(at):
            times, unit = _read(table, at, column, start, labelling, sample)
            parts.append(times[column.codes])
            units.add(unit)
    if len(units) > 1:
        raise table.error(
            "E305", f"{table.name}: `{table.header[at]}` holds times of several kinds", "Write all alike."
        )
    return Moments(np.concatenate(parts), units.pop(), codes)


def _iso_days(cells: np.ndarray, start: date) -> np.ndarray | None:
    """What `dates.days` gives, for cells that NumPy can read at once."""
    if cells.dtype == object or not cells[0] or not _ISO_STAMPS.fullmatch(cells.tobytes()):
        return None
    try:
        seconds = (cells.astype("datetime64[s]") - np.datetime64(start)).astype(float)
    except ValueError:
        return None
    days, seconds = np.divmod(seconds, 86_400)
    hours = seconds // 3600 + seconds % 3600 // 60 / 60 + seconds % 60 / 3600
    return days + start.toordinal() + hours / 24 - start.toordinal() if (cells != b"").all() else None


def _periods(table: Cells, at: int, cells: list[tuple[int, str]], start: date | None) -> tuple[np.ndarray, Unit] | None:
    """The times of a column of weeks, months or quarters, if it is one."""
    if all(calendars.seven_days(text) for _, text in cells):
        firsts = filter(None, (calendars.seven_days(text) for _, text in cells))
        return _days(list(firsts), _required(table, start)), Unit.WEEK
    spelled = []
    for line, text in cells:
        if not (period := calendars.period(text, start.year if start else 2000)):
            return None
        spelled.append(_Spelled(line, text, period))
    kinds = {one.period.kind for one in spelled}
    stated = "week" if "weeks" in table.request.options else names.unit(table.header[at])
    if "digits" in kinds and (not start or stated not in ("week", "month") and "." in cells[0][1]):
        return None
    start = _required(table, start)
    if kinds == {"week"} or kinds <= {"week", "either", "digits"} and stated == "week":
        is_iso = all(re.fullmatch(r"\d{4}-?w\d\d?", one.text.lower()) for one in spelled)  # the standard's own spelling
        return _weeks(table, [at], spelled, start, "iso" if is_iso else "")
    if kinds == {"quarter"}:
        return _days([date(one.period.year, 3 * one.period.part - 2, 1) for one in spelled], start), Unit.QUARTER
    if kinds & {"week", "quarter"}:
        return None
    if "digits" in kinds and stated != "month":
        if min(abs(one.period.year - start.year) for one in spelled) > _NEAR_YEARS:
            return None
        if all(one.period.part <= 12 for one in spelled):
            message = f"{table.name}, line {cells[0][0]}: {quoted(cells[0][1])} is read as a month"
            table.request.warn(message, 'Name the column `month`, or add `weeks "iso"` or `weeks "mmwr"` for weeks.')
    return _months(table, spelled, start), Unit.MONTH


def _months(table: Cells, spelled: list[_Spelled], start: date) -> np.ndarray:
    for line, text, period in spelled:
        if not 1 <= period.part <= 12:
            remedy = 'If these are weeks, add `weeks "iso"` or `weeks "mmwr"` to the call.'
            raise table.error("E305", f"{table.name}, line {line}: {quoted(text)} is not a month", remedy)
    months = np.unique([12 * one.period.year + one.period.part for one in spelled])
    if spelled[0].period.kind == "short month" and len(months) > 1 and np.median(np.diff(months)) >= 12:
        message = f"{table.name}, line {spelled[0].line}: {quoted(spelled[0].text)} is ambiguous: a day, or a month"
        raise table.error("E306", message, "Write the year in full, as 2020-03-19 for a day or 2019-03 for a month.")
    return _days([date(one.period.year, one.period.part, 1) for one in spelled], start)


def _weeks(
    table: Cells, columns: list[int], spelled: list[_Spelled], start: date, usual: str = ""
) -> tuple[np.ndarray, Unit]:
    """The calendar is the option's, the header's, the `usual` one, or the only one that has all the weeks."""
    stated = table.request.options.get("weeks") or max(names.calendar(table.header[at]) for at in columns) or usual
    firsts = {
        calendar: [calendars.week_start(one.period.year, one.period.part, calendar) for one in spelled]
        for calendar in ([stated] if stated else WEEKS)
    }
    fitting = [calendar for calendar, days in firsts.items() if all(days)]
    if not fitting:
        line, _, period = spelled[max(days.index(None) for days in firsts.values())]
        which = f"{stated.upper()} " if stated else ""
        message = f"{table.name}, line {line}: {period.year} has no {which}week {period.part}"
        raise table.error("E305", message, 'Correct the row, or name the calendar: `weeks "iso"` or `weeks "mmwr"`.')
    if len(fitting) > 1:
        remedy = 'Add `weeks "iso"` for weeks from Monday, as in Europe, or `weeks "mmwr"` for the CDC\'s, from Sunday.'
        fitting = [calendar for calendar in fitting if start.weekday() == _FIRST_WEEKDAY[calendar]]
        if not fitting:
            message = f"{table.name}, line {spelled[0].line} is ambiguous: {quoted(spelled[0].text)}"
            raise table.error("E306", f"{message} may be an ISO or an MMWR week", remedy)
        message = f"{table.name} is read in {WEEKS[fitting[0]].value}, since the model starts on a {start:%A}"
        table.request.warn(message, remedy)
    return _days(list(filter(None, firsts[fitting[0]])), start), WEEKS[fitting[0]]


def _joined(table: Cells, clock: Clock, start: date) -> Moments:
    """A year with a week, a month, or a month and a day."""
    finest = "day" if clock.month is not None else "month" if names.unit(table.header[clock.at]) == "month" else "week"
    units = ["year", "month", "day"] if finest == "day" else ["year", finest]
    keys = np.zeros(len(table.rows), np.int32)
    for at, unit in zip(clock.columns, units, strict=True):
        keys = 100 * keys + _parts(table, at, unit)  # as in 20210103
    distinct = np.unique(keys)
    codes = np.searchsorted(distinct, keys).astype(np.int32)
    lines = np.zeros(len(distinct), np.uint32)
    lines[codes[::-1]] = np.concatenate([block.lines for block in table.rows.blocks])[::-1]
    found = list(zip(lines.tolist(), distinct.tolist(), strict=True))
    if finest == "day":
        cells = [(line, f"{key // 10_000}-{key // 100 % 100:02}-{key % 100:02}") for line, key in found]
        for line, text in cells:
            if not dates.readings(text):
                raise table.error("E305", f"{table.name}, line {line}: {text} is not a date", "Correct the row.")
        return Moments(np.array(dates.days(cells, (), start, table.request)), Unit.DATE, codes)
    spelled = [_Spelled(line, f"{key // 100}-{key % 100:02}", Period(finest, *divmod(key, 100))) for line, key in found]
    if finest == "month":
        return Moments(_months(table, spelled, start), Unit.MONTH, codes)
    return Moments(*_weeks(table, clock.columns, spelled, start), codes)


def _parts(table: Cells, at: int, unit: str) -> np.ndarray:
    parts = table.rows.mapped(at, lambda text: part_of_date(text, unit) or 0, np.int32)
    if (wrong := (parts == 0) | (parts > 99) & (unit != "year")).any():
        line, row = table.rows[int(wrong.argmax())]
        message = f"{table.name}, line {line}, column `{table.header[at]}`: {quoted(row[at])} is not a {unit}"
        raise table.error("E305", message, "Correct the row.")
    return parts


def _require_numbers(table: Cells, at: int, cells: list[tuple[int, str]]) -> None:
    """Reports the first cell that differs in kind from most of the times."""
    figures = {text for _, text in cells if numbers.is_number(text)}
    dated = [(line, text) for line, text in cells if text not in figures and is_dated(text)]
    good = {text for _, text in dated} if 2 * len(dated) > len(cells) else figures
    like = " like the others" if good else ""
    remedy = 'Write all times as numbers, or all as dates such as 2020-06-01. `time "name"` picks the column.'
    for line, text in cells:
        if text not in good:
            problem = f"{quoted(text)} is not a time or a date{like}" if text else "the time is empty"
            raise table.error("E305", f"{table.name}, line {line}: {problem}, in `{table.header[at]}`", remedy)
    if dated and "dates" in table.request.options:
        remedy = "Correct the option `dates`, or leave it out."
        raise table.error("E305", f"{table.name}, line {dated[0][0]}: {quoted(dated[0][1])} is not a number", remedy)
    if dated:
        line, text = next((one for one in dated if _kind(one[1]) != _kind(dated[0][1])), dated[0])
        raise table.error("E305", f"{table.name}, line {line}: {quoted(text)} is not a time like the others", remedy)


def _kind(text: str) -> str:
    period = calendars.period(text)
    return period.kind if period else "date"


def _counted(table: Cells, at: int, times: np.ndarray, start: date | None) -> tuple[np.ndarray, Unit]:
    """Numbers count from the model's start, unless they are years or a spreadsheet's serial numbers of dates."""
    given = table.request.options.get("dates")
    if not np.isfinite(times).all():
        raise table.error("E305", f"{table.name} has a time that is missing or not finite", "Remove that row.")
    if given == "none" or not start and given not in ("serial", "years"):
        return times, Unit.NUMBER
    start, place = _required(table, start), f"{table.name}, line {table.rows[0][0]}"
    if given == "serial" or given != "years" and times.min() > _LEAST_SERIAL:
        days = times - (start - _SERIAL_ZERO).days
        if given == "serial" or days.min() < _NEAR and days.max() > -_NEAR:
            return days, Unit.DATE
        message = f"{place}: {times[0]:.15g} is ambiguous: it may be a time or a date's serial number"
        raise table.error("E306", message, 'Add `dates "serial"` or `dates "none"` to the call.')
    unit, in_range = names.unit(table.header[at]), _YEARS[0] <= times.min() and times.max() <= _YEARS[1]
    if given == "years" and not in_range:
        message = f"{table.name}: its times are not all years from {_YEARS[0]} to {_YEARS[1]}"
        raise table.error("E305", message, "Correct the option `dates`, or leave it out.")
    if in_range and unit != "day":
        whole = bool((times % 1 == 0).all())
        around = times.min() - 1 <= start.year <= times.max() + 1 and not unit
        if given == "years" or unit == "year" or around and not (whole and table.header[at].lower() == "t"):
            return calendars.year_times(times, start), Unit.YEAR if whole else Unit.DECIMAL_YEAR
        if np.abs(times - start.year).min() <= _NEAR_YEARS:
            message = f"{place}: {times[0]:.15g} is read as a number of days from the start, but looks like a year"
            table.request.warn(message, 'Add `dates "years"` or `dates "none"` to the call.', "W114")
    elif unit == "hour" or unit in _DAYS_IN and (np.diff(np.unique(times)) < _DAYS_IN[unit]).any():
        message = f"{table.name}: `{table.header[at]}` is read in days, which are the unit of a model with a start date"
        table.request.warn(message, 'Give each row its year or date. If these are days, add `dates "none"`.', "W114")
    return times, Unit.NUMBER


def _days(firsts: list[date], start: date) -> np.ndarray:
    return np.array([(first - start).days for first in firsts], float)


def _required(table: Cells, start: date | None) -> date:
    if start is None:
        remedy = "Tie t = 0 to a date, as in `time discrete from 2020-06-01 for 90`."
        raise table.error("E201", f"{table.name} has dates, but the model has no start date", remedy)
    return start
