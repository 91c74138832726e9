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
    """The values of an array of bytes, if all are missing or have nothing but digits, a sign and the decimal mark."""
    if cells.dtype == object:
        return None
    if decimal == ",":
        text = cells.tobytes()
        if b"." in text:
            return None
        cells = np.frombuffer(text.replace(b",", b"."), cells.dtype)
    try:
        return np.where((cells == b"") | (cells == b"NA"), b"nan", cells).astype(float)
    except ValueError:
        return None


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
    return set(itertools.islice((fits[0] for fits in fitting if len(fits) == 1), 10_000))
