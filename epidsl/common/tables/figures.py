"""Tells the cells that hold data from those that hold names."""

import re

from . import calendars, dates, numbers
from .labels import fold

_TOTAL = re.compile(r"(grand )?(totals?|sum):?")
_LIKE_TOTAL = re.compile(
    r"(grand |sub-? ?)?(totals?|totale?s?|sum):?|totals?\W.*|.* totals?|overall|all( \w+){0,2}|(ins)?gesamt|ensemble"
)


def is_dated(text: str) -> bool:
    """Whether a cell holds a date, a week, a month or a quarter."""
    return bool(dates.readings(text)) or calendars.is_period(text)


def is_figure(text: str) -> bool:
    """Whether a cell holds a number or a time."""
    return numbers.is_number(text) or is_dated(text)


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(fold(text)))


def is_like_total(text: str) -> bool:
    """Whether a label may stand for all the others, as `All ages` does."""
    return bool(_LIKE_TOTAL.fullmatch(fold(text)))
