"""The cells of a table, read as labels, numbers or times."""

import itertools
import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from operator import itemgetter

import numpy as np

from ...diagnostics import SpecError
from . import dates, numbers
from .header import column, encoding_hint
from .labels import fold
from .request import Request, Row, quoted
from .text import Text
from .workbook import Sheet

_SERIAL_ZERO = date(1899, 12, 30)
_TOTAL = re.compile(r"(grand )?(totals?|sum):?")
_GARBLED = re.compile(
    "[\xc0-\xff]{4}|^[\xc0-\xff]{2,}$|[\ufffd\xa1\xa3-\xa6\xb1\xb3\xb9\xbc-\xbf\u0192\u201a][^\\W\\d]"
)


@dataclass(frozen=True)
class Cells:
    request: Request
    sheet: Text | Sheet
    line: int  # of the header
    header: list[str]
    rows: list[Row]

    @property
    def name(self) -> str:
        return self.request.name

    def error(self, code: str, message: str, remedy: str = "") -> SpecError:
        return self.request.error(code, message, remedy)

    def column(self, name: str) -> int:
        return column(self.header, name, self.request)

    def texts(self, at: int) -> list[str]:
        return [row[at] for _, row in self.rows]

    def holds(self, at: int, kind: Callable[[str], object]) -> bool:
        """Whether most of a column's first cells are of a kind."""
        texts = [row[at] for _, row in self.rows[:20] if row[at].lower() not in numbers.MISSING]
        return 2 * sum(bool(kind(text)) for text in texts) > len(texts)

    def labels(self, name: str) -> tuple[str, ...]:
        """The distinct labels of a column, each as it is first spelled."""
        at = self.column(name)
        found: dict[str, str] = {}
        for text, line in first_lines(self.rows[: -1 if self.ends_in_sums() else None], at).items():
            if not fold(text):
                raise self.error("E305", f"{self.name}, line {line}: `{name}` is empty", "Give every row a label.")
            if self.sheet.guessed and _GARBLED.search(text):
                message = f"{self.name}, line {line}: the encoding of {quoted(text)} is ambiguous"
                raise self.error("E306", message, f"Save it as UTF-8.{encoding_hint(True)}")
            found.setdefault(fold(text), unicodedata.normalize("NFC", str(text)))
        whole = all(re.fullmatch(r"\d+\.0", text) for text in found.values())  # codes that were taken for numbers
        return tuple(dict.fromkeys(text.removesuffix(".0") if whole else text for text in found.values()))

    def ends_in_total(self) -> bool:
        return len(self.rows) > 1 and any(_TOTAL.fullmatch(fold(cell)) for cell in self.rows[-1][1])

    def ends_in_sums(self) -> bool:
        """Whether the last row is called a total, and is one in some column."""
        for at, mark in itertools.product(range(len(self.header)), ".,") if self.ends_in_total() else ():
            *parts, total = (numbers.read(text, mark) for text in self.texts(at))
            if total and math.isclose(sum(filter(None, parts)), total, rel_tol=1e-3):
                return True
        return False

    def numbers(self, rows: list[Row], columns: list[int], labelling: list[int]) -> np.ndarray:
        """The values of some columns in some rows, NaN where there is none. `labelling` columns hold no numbers."""
        shape, pick = (len(rows), len(columns)), itemgetter(*columns)

        def texts() -> Iterator[str]:
            picked = map(pick, map(itemgetter(1), rows))
            return itertools.chain.from_iterable(picked) if len(columns) > 1 else picked

        def place(i: int) -> str:
            return f"{self.name}, line {rows[i // shape[1]][0]}, column `{self.header[columns[i % shape[1]]]}`"

        mark = self.request.options.get("decimal")
        if mark is None and (self.sheet.delimiter != "," or self.sheet.quotes):
            unsure = next(((i, text) for i, text in enumerate(texts()) if numbers.is_ambiguous(text)), None)
            if unsure:
                mark = self._mark(texts(), labelling, place(unsure[0]), unsure[1])
        if mark != ",":
            try:
                return np.fromiter(map(float, texts()), float, math.prod(shape)).reshape(shape)
            except ValueError:
                pass
        values = np.empty(math.prod(shape))
        for i, text in enumerate(texts()):
            value = numbers.read(text, mark or ".")
            if value is None and "decimal" not in self.request.options:
                value = numbers.read(text, "." if mark == "," else ",")
            if value is None:
                raise self.error("E305", f"{place(i)}: {quoted(text)} is not a number", _remedy(text))
            values[i] = value
        return values.reshape(shape)

    def _mark(self, texts: Iterator[str], labelling: list[int], place: str, text: str) -> str:
        """The decimal mark, where `text` could have either: that of the cells read, or else of the others."""
        own = "." if "." in text else ","
        found = numbers.marks(texts)
        if not found:
            rows = (row for line, row in (*self.sheet.head, *self.rows) if line > self.line)
            found = numbers.marks(cell for row in rows for at, cell in enumerate(row) if at not in labelling)
            if self.sheet.delimiter == "," and own == ".":
                found.add(".")
        if len(found) == 1:
            return found.pop()
        if not found and self.sheet.delimiter == ",":
            whole = text.replace(",", "")
            self.request.warn(f"{place}: {quoted(text)} is read as {whole}", 'Say so with `decimal "."`, or give ",".')
            return "."
        remedy = 'Add `decimal "."` or `decimal ","` to the call, to say which is the decimal mark.'
        both = f"{text.replace(own, '')} or {text.replace(own, '.').rstrip('0').rstrip('.')}"
        raise self.error("E306", f"{place}: {quoted(text)} is ambiguous: it may be {both}", remedy)

    def times(self, rows: list[Row], at: int, start: date | None, labelling: list[int]) -> np.ndarray:
        """The time of each row, from a column of numbers or of dates."""
        lines = first_lines(rows, at)
        dated = self.request.options.get("dates") not in ("serial", "none") and all(map(dates.readings, lines))
        if dated:
            others = (row[at] for _, row in self.sheet.head if at < len(row))
            found = dates.days([(line, text) for text, line in lines.items()], others, self._start(start), self.request)
        else:
            self._require_numbers(lines)
            firsts = [(line, [text] * (at + 1)) for text, line in lines.items()]
            found = self._counted(
                self.numbers(firsts, [at], labelling)[:, 0], next(iter(lines.values())), start
            ).tolist()
        time = dict(zip(lines, found, strict=True))
        return np.array([time[row[at]] for _, row in rows])

    def _require_numbers(self, lines: dict[str, int]) -> None:
        """Reports the first cell that differs in kind from most of the times."""
        dated = [text for text in lines if dates.readings(text) and not numbers.is_number(text)]
        good = set(dated) if 2 * len(dated) > len(lines) else set(filter(numbers.is_number, lines))
        like = " like the others" if good else ""
        for text, line in lines.items():
            if text not in good:
                problem = f"{quoted(text)} is not a time or a date{like}" if text else "the time is empty"
                remedy = (
                    'Write all times as numbers, or all as dates such as 2020-06-01. `time "name"` picks the column.'
                )
                raise self.error("E305", f"{self.name}, line {line}: {problem}", remedy)
        if dated:
            remedy = "Correct the option `dates`, or leave it out."
            raise self.error("E305", f"{self.name}, line {lines[dated[0]]}: {quoted(dated[0])} is not a number", remedy)

    def _counted(self, times: np.ndarray, line: int, start: date | None) -> np.ndarray:
        """Numbers count from the model's start, unless they are a spreadsheet's serial numbers of dates."""
        given = self.request.options.get("dates")
        if not np.isfinite(times).all():
            raise self.error("E305", f"{self.name} has a time that is not finite", "Remove that row.")
        if given == "serial" or given != "none" and start and times.min() > 10_000:
            days = times - (self._start(start) - _SERIAL_ZERO).days
            if given == "serial" or days.min() < 730 and days.max() > -730:
                return days
            message = (
                f"{self.name}, line {line}: {times[0]:.15g} is ambiguous: it may be a time or a date's serial number"
            )
            raise self.error("E306", message, 'Add `dates "serial"` or `dates "none"` to the call.')
        return times

    def _start(self, start: date | None) -> date:
        if start is None:
            remedy = "Tie t = 0 to a date, as in `time discrete from 2020-06-01 for 90`."
            raise self.error("E201", f"{self.name} has dates, but the model has no start date", remedy)
        return start


def first_lines(rows: Sequence[Row], at: int) -> dict[str, int]:
    """The distinct cells of a column, each with the first line that holds it."""
    found: dict[str, int] = {}
    for line, row in rows:
        found.setdefault(row[at], line)
    return found


def _remedy(text: str) -> str:
    if text.startswith("="):
        return "A formula needs a saved value. Open the file in a spreadsheet, and save it again."
    return "Write a share as 0.12, or a percentage as 12, without the sign." if text.endswith("%") else ""
