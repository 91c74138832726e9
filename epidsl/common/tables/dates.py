"""Dates in their common spellings. The order of day and month is settled for a column as a whole."""

import re
from collections.abc import Iterable, Sequence
from datetime import date

from .request import Request, quoted

_NAMES = "january february march april may june july august september october november december"
MONTHS = {name[:n]: i for i, name in enumerate(_NAMES.split(), 1) for n in (3, 4, 9)}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_CLOCK = re.compile(r"(?:,? +|t)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$")
_PART = r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?"
_BETWEEN = r"(?:[-/., 年月]{1,2}|(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d))"
_PARTS = re.compile(rf"{_PART}{_BETWEEN}{_PART}{_BETWEEN}{_PART}[.日]?")
_ISO = re.compile(r"(1[89]|20)\d\d(0[1-9]|1[0-2])[0-3]\d|\d{4}-?w\d\d(-?\d)?")
_ORDERS = {"day first": (2, 1, 0), "month first": (2, 0, 1), "year first": (0, 1, 2)}  # where year, month and day stand


def readings(text: str, near: int = 2000) -> dict[str, float]:
    """The day number of a date under each order that makes sense of it. A short year is the one nearest `near`."""
    if not 6 <= len(text) <= 60:
        return {}
    text, hours = _WEEKDAY.sub("", " ".join(text.lower().split())), 0.0
    if clock := _CLOCK.search(text):
        hour = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
        text, hours = text[: clock.start()], hour + int(clock[2]) / 60 + float(clock[3] or 0) / 3600
    return {order: day + hours / 24 for order, day in _days(text, near).items() if hours <= 24}


def full_year(year: str, near: int) -> int:
    return int(year) if len(year) == 4 else near - 50 + (int(year) - near + 50) % 100


def _days(text: str, near: int) -> dict[str, int]:
    if _ISO.fullmatch(text):
        try:
            return dict.fromkeys(_ORDERS, date.fromisoformat(text.upper()).toordinal())
        except ValueError:
            return {}
    if not (match := _PARTS.fullmatch(text)):
        return {}
    parts = match.groups()
    own = "month first" if parts[0].isalpha() else "year first" if len(parts[0]) == 4 else ""
    own = own or ("day first" if parts[1].isalpha() else "")
    found = {}
    for order in [own] if own else _ORDERS:
        year, month, day = (parts[i] for i in _ORDERS[order])
        if len(year) in (2, 4) and len(day) <= 2:
            try:
                found[order] = date(full_year(year, near), MONTHS.get(month) or int(month), int(day)).toordinal()
            except ValueError:
                continue
    return dict.fromkeys(_ORDERS, found[own]) if own in found else found


def days(cells: Sequence[tuple[int, str]], others: Iterable[str], start: date, request: Request) -> list[float]:
    """The days from `start` to each of some dates, given with their lines. `others` may settle their order."""
    read, zero = [readings(text, start.year) for _, text in cells], start.toordinal()

    def where(i: int) -> str:
        return f"{request.name}, line {cells[i][0]}: {quoted(cells[i][1])}"

    given = request.options.get("dates", "")
    orders, settled = [given] if given in _ORDERS else list(_ORDERS), 0
    for i, one in enumerate(read):
        left = [order for order in orders if order in one]
        if not left:
            cause = "" if given in _ORDERS else f", as on line {cells[settled][0]}"
            message = f"{where(i)} is not a date with the {orders[0]}{cause}"
            raise request.error("E305", message, "Write all dates alike, best as 2020-06-01.")
        orders, settled = left, i if left != orders else settled

    def farthest(order: str) -> float:
        return max(abs(one[order] - zero) for one in read)

    if orders[1:] and orders[-1] == "year first" and farthest(orders[-1]) >= min(map(farthest, orders[:-1])):
        orders.pop()  # nearly every date with a short year also reads year first, as one that is years away
    if orders == ["day first", "month first"] and all(text.count(".") >= 2 for _, text in cells):
        orders.pop()  # where dates have dots, the day is first
    unsure = next((i for i, one in enumerate(read) if len({one[order] for order in orders}) > 1), None)
    if unsure is not None:
        more = [one for text in set(others) if (one := readings(text, start.year))]
        left = [order for order in orders if all(order in one for one in more)]
        if len(left) != 1:
            both = " or ".join(dict.fromkeys(str(date.fromordinal(int(read[unsure][order]))) for order in orders))
            remedy = "Add " + " or ".join(f'`dates "{order}"`' for order in orders) + " to the call."
            raise request.error("E306", f"{where(unsure)} is ambiguous: the date may be {both}", remedy)
        orders = left
    return [float(one[orders[0]] - zero) for one in read]
