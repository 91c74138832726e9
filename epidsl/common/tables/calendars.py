"""Weeks, months, quarters and years: their spellings, and the days on which they start."""

import re
from datetime import date
from enum import Enum
from typing import NamedTuple

import numpy as np

from .dates import MONTHS, full_year


class Unit(Enum):
    """What a table's times count, as `check --tables` says it."""

    NUMBER = "the model's units of time"
    DATE = "dates"
    ISO = "ISO weeks"
    MMWR = "MMWR weeks"
    WEEK = "weeks"
    MONTH = "months"
    QUARTER = "quarters"
    YEAR = "years"
    DECIMAL_YEAR = "decimal years"


WEEKS = {"iso": Unit.ISO, "mmwr": Unit.MMWR}
MONTHS_IN = {Unit.MONTH: 1, Unit.QUARTER: 3, Unit.YEAR: 12}
DAYS_IN = dict.fromkeys((Unit.ISO, Unit.MMWR, Unit.WEEK), 7)

_YEAR = r"(?P<year>(?:1[5-9]|2[01])\d\d)"
_WEEK = r"(?:w|wk|week|kw|ew) ?(?P<part>\d\d?)"
_NAME = r"(?P<part>[a-z]{3,9})\.?"
_GAP = r"[-/_., ]{0,2}"
_FORMS = [
    (kind, re.compile(form))
    for kind, form in [
        ("week", rf"{_YEAR}{_GAP}{_WEEK}"),
        ("week", rf"{_WEEK}[-/_., ]{{1,2}}{_YEAR}"),
        ("month", rf"{_YEAR}{_GAP}m(?P<part>\d\d?)"),
        ("month", rf"{_YEAR}{_GAP}{_NAME}"),
        ("month", rf"{_NAME}{_GAP}{_YEAR}"),
        ("short month", rf"{_NAME}[-/'](?P<year>\d\d)"),
        ("quarter", rf"{_YEAR}{_GAP}q(?P<part>[1-4])"),
        ("quarter", rf"q(?P<part>[1-4]){_GAP}{_YEAR}"),
        ("either", rf"{_YEAR}[-/_](?P<part>\d\d?)"),
        ("either", rf"(?P<part>\d\d?)[-/]{_YEAR}"),
        ("digits", rf"{_YEAR}\.?(?P<part>\d\d)"),
    ]
]
_SEVEN_DAYS = re.compile(r"(\d{4}-\d\d-\d\d)/(\d{4}-\d\d-\d\d)")  # as pandas writes a week
_LONGEST = 24  # characters in any of these


class Period(NamedTuple):
    """A part of a year. The kinds `either` and `digits`, as 2021-05 and 202105, may be a week or a month."""

    kind: str
    year: int
    part: int


def period(text: str, near: int = 2000) -> Period | None:
    """The period that a cell spells. A short year is the one nearest `near`."""
    text = text.lower() if len(text) <= _LONGEST else ""
    for kind, form in _FORMS if text else ():
        if (match := form.fullmatch(text)) and (match["part"].isdecimal() or match["part"] in MONTHS):
            return Period(kind, full_year(match["year"], near), MONTHS.get(match["part"]) or int(match["part"]))
    return None


def seven_days(text: str) -> date | None:
    """The first day of a week that is written as its first and last days."""
    try:
        first, last = map(date.fromisoformat, match.groups() if (match := _SEVEN_DAYS.fullmatch(text)) else ())
    except ValueError:
        return None
    return first if (last - first).days == 6 else None


def is_period(text: str) -> bool:
    """Whether a cell is a period, and not a number too."""
    found = period(text)
    return found.kind != "digits" if found else seven_days(text) is not None


def week_start(year: int, week: int, calendar: str) -> date | None:
    """The first day of a week, if that year has such a week."""
    from epiweeks import Week

    try:
        return Week(year, week, "cdc" if calendar == "mmwr" else "iso").startdate()
    except ValueError:
        return None


def year_times(years: np.ndarray, start: date) -> np.ndarray:
    """The days from `start` to some years, where a fraction is that share of its own year."""
    whole = np.floor(years)
    firsts = (whole - 1970).astype(np.int64).astype("datetime64[Y]")
    begins, ends = _days(firsts, start), _days(firsts + np.timedelta64(1, "Y"), start)
    return begins + (years - whole) * (ends - begins)


def months_of(times: np.ndarray, start: date) -> np.ndarray | None:
    """The month of each time, as a count, if all are the first moment of one."""
    months = (np.datetime64(start) + times.astype("timedelta64[D]")).astype("datetime64[M]")
    return months.astype(np.int64) if (_days(months, start) == times).all() else None


def month_times(months: np.ndarray, start: date) -> np.ndarray:
    """The reverse of `months_of`."""
    return _days(months.astype("datetime64[M]"), start)


def _days(moments: np.ndarray, start: date) -> np.ndarray:
    return (moments.astype("datetime64[D]") - np.datetime64(start)).astype(float)
