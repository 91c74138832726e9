"""Numbers with a decimal point or comma, and with or without separators between thousands."""

import itertools
import math
import re
from collections.abc import Iterable

import numpy as np

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null"})

_SIGNS = str.maketrans(
    dict.fromkeys("\u2212\u2013", "-")
    | dict.fromkeys("\xa0\u2009\u202f\u2019'", " ")
    | {chr(ord(c) + 0xFEE0): c for c in "+,-.0123456789"}  # full-width forms
)
_EXACT_DIGITS = 15  # that a float holds without rounding
_POWERS = np.array([10**n for n in range(_EXACT_DIGITS + 1)], float)
_TELLING = 1000  # cells that show the decimal mark, after which no more are looked at
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def _form(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group} ]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?|[-+]?(?i:inf(inity)?)")


_FORMS = {".": _form(".", ","), ",": _form(",", ".")}


class Stored(str):
    """A number that a workbook holds as a number, so that it has one reading."""


class Continued(str):
    """The text of a workbook's merged cell, in one of its rows after the first."""


def _plain(text: str) -> str:
    """With ordinary signs and spaces. Accountants put a negative number in brackets."""
    if not text.isascii() or "'" in text:
        text = text.translate(_SIGNS)
    return f"-{text[1:-1]}" if text[:1] == "(" and text[-1] == ")" else text


def read(text: str, decimal: str) -> float | None:
    """The value of a cell, given its decimal mark. A missing one is NaN, and anything but a number None."""
    if isinstance(text, Stored):
        return float(text)
    text = _plain(text)
    if not _FORMS[decimal].fullmatch(text):
        return math.nan if text.lower() in MISSING else None
    try:
        return float(text.replace(" ", "").replace("," if decimal == "." else ".", "").replace(",", "."))
    except ValueError:
        return None


def read_plain(cells: np.ndarray, decimal: str) -> np.ndarray | None:
    """The values of an array of bytes, if each is empty, NA, or a number without separators of thousands."""
    if cells.dtype == object:
        return None
    if decimal == ",":
        text = cells.tobytes()
        if b"." in text:
            return None
        cells = np.frombuffer(text.replace(b",", b"."), cells.dtype)
    values = _read_short(cells)
    rest = np.flatnonzero(np.isnan(values))
    rest = rest[(cells[rest] != b"") & (cells[rest] != b"NA")]
    try:
        values[rest] = cells[rest].astype(float)
    except ValueError:
        return None
    return values


def _read_short(cells: np.ndarray) -> np.ndarray:
    """The cells of a few digits and at most one point, and NaN for others. One division rounds as `float` does."""
    if cells.itemsize > _EXACT_DIGITS + 1:
        return np.full(len(cells), np.nan)
    whole = np.zeros(len(cells))
    digits, decimals, points, others = np.zeros((4, len(cells)), np.uint8)
    for byte in np.ascontiguousarray(cells.view(np.uint8).reshape(len(cells), -1).T):
        if byte.any():
            digit = byte - np.uint8(ord("0"))
            is_digit, is_point = digit < 10, byte == ord(".")
            whole *= is_digit * np.uint8(9) + np.uint8(1)
            whole += digit * is_digit
            digits += is_digit
            decimals += is_digit & (points > 0)
            points += is_point
            others += ~(is_digit | is_point) & (byte > 0)
    whole /= _POWERS[decimals]
    whole[(digits == 0) | (points > 1) | (others > 0)] = np.nan
    return whole


def is_number(text: str) -> bool:
    text = _plain(text)
    return bool(_FORMS["."].fullmatch(text) or _FORMS[","].fullmatch(text))


def is_ambiguous(text: str) -> bool:
    """Whether a cell reads two ways, as 1.234 and 1,234 do."""
    return len(text) < 10 and bool(_EITHER.fullmatch(_plain(text))) and not isinstance(text, Stored)


def marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell can be read with, and with no other, among the first cells that tell."""
    marked = (text for text in cells if ("." in text or "," in text) and not isinstance(text, Stored))
    fitting = ([mark for mark, form in _FORMS.items() if form.fullmatch(_plain(text))] for text in marked)
    return set(itertools.islice((fits[0] for fits in fitting if len(fits) == 1), _TELLING))
