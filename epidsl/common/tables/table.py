"""Opens a file, and reads a set, an array or a series from a table in it."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta

import numpy as np

from ...limits import MAX_LABELS
from . import matrices, sums
from .archives import ZIP, unpacked
from .calendars import Unit
from .cells import Cells
from .filling import Filled, fill, with_absent
from .header import Selection, encoding_hint, find_header, select
from .labels import fold
from .layout import TIME, Axis, Layout, arrange, measured
from .periods import Periods, Totals, periods
from .reading import Reading
from .request import Request, quoted
from .text import TextFile
from .workbook import Workbook

_GARBLED = re.compile(
    "[\xc0-\xff]{4}|^[\xc0-\xff]{2,}$|[\ufffd\xa1\xa3-\xa6\xb1\xb3\xb9\xbc-\xbf\u0192\u201a][^\\W\\d]"
)
_LISTED = 6  # the columns that an account of a reading names


class File:
    """A file of tables, told apart by its contents and not its name. Calls that pick the same rows share them."""

    def __init__(self, raw: bytes, request: Request) -> None:
        with _within_memory(request):
            raw = unpacked(raw, request)
            if raw.startswith(b"\xd0\xcf\x11\xe0"):
                message = f"{request.name} is an old xls workbook, or has a password"
                raise request.error("E301", message, "Save it as xlsx without a password, or as CSV.")
            self._content = Workbook(raw, request) if raw.startswith(ZIP) else TextFile(raw, request)
        self._selected: dict[object, Selection] = {}

    def table(self, request: Request) -> "Table":
        with _within_memory(request):
            sheet = self._content.sheet(request)
            line, header = find_header(sheet.head, request)
            key = sheet, line, frozenset(request.filters)
            if key not in self._selected:
                self._selected[key] = select(sheet, (line, header), request)
        return Table(request, sheet, line, header, *self._selected[key])


class Table(Cells):
    """The rows that a call picks. Each method raises SpecError if they do not say what it asks for."""

    def labels(self, name: str) -> tuple[str, ...]:
        """The distinct labels of a column, each as it is first spelled. Past the limit on a set, the rest is unread."""
        at = self.column(name)
        found: dict[str, str] = {}
        with _within_memory(self.request):
            table = self.only(sums.without_total_label(self, at), "of totals")
            for text, line in table.rows.located(at):
                if not fold(text):
                    raise self.error("E305", f"{self.name}, line {line}: `{name}` is empty", "Give every row a label.")
                if self.sheet.guessed and _GARBLED.search(text):
                    message = f"{self.name}, line {line}: the encoding of {quoted(text)} is ambiguous"
                    raise self.error("E306", message, f"Save it as UTF-8.{encoding_hint(True)}")
                found.setdefault(fold(text), unicodedata.normalize("NFC", str(text)))
                if len(found) > MAX_LABELS:
                    break
        _record(table, [("labels", f"{len(found):,} from `{self.header[at]}`")])
        whole = all(re.fullmatch(r"\d+\.0", text) for text in found.values())  # codes that were taken for numbers
        return tuple(dict.fromkeys(text.removesuffix(".0") if whole else text for text in found.values()))

    def array(self, axes: list[Axis], column: str | None) -> np.ndarray:
        """One value for each combination of labels."""
        with _within_memory(self.request):
            if matrix := matrices.unlabelled(self, axes):
                _record(self, [("values", "every column"), ("labels", matrix[1])], len(matrix[0]))
                return matrix[0]
            filled = self._filled(axes, column, False, None, None)
            absent = self.request.absent
            return (filled.values if absent is None else np.where(filled.present, filled.values, absent))[0, ...]

    def series(self, axes: list[Axis], column: str | None, start: date | None) -> tuple[np.ndarray, np.ndarray]:
        """The times, in order, and the values with time first. A cell with no value is NaN."""
        with _within_memory(self.request):
            filled = with_absent(self._filled(axes, column, True, start, None), start, None)
        return filled.times, filled.values

    def totals(self, axes: list[Axis], column: str | None, start: date | None, kind: Totals) -> Periods:
        """The rows as totals over periods. Running totals are differenced."""
        with _within_memory(self.request):
            filled = with_absent(self._filled(axes, column, True, start, kind), start, kind)
            return periods(filled.times, filled.values, filled.unit, kind, start, self.request)

    def _filled(
        self, axes: list[Axis], column: str | None, timed: bool, start: date | None, kind: Totals | None
    ) -> Filled:
        table = measured(self, column)
        layout = arrange(table, axes, column if table is self else None, timed, start)
        filled = fill(table, axes, layout, start, kind)
        _record(filled.table, _facts(filled, axes, layout, start))
        return filled


@contextmanager
def _within_memory(request: Request) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        remedy = "Keep only the rows and columns that you need."
        raise request.error("E004", f"{request.name} needs more memory than there is", remedy) from None


def _record(table: Cells, facts: list[tuple[str, str]], used: int | None = None) -> None:
    """Notes how a table was read. `used` is the count of its rows, if the header is one of them."""
    used = used or len(table.rows)
    header = f"line {table.line}" if used == len(table.rows) else "none"
    account = (("header", f"{header}, {table.sheet.form}"), *facts)
    table.request.readings.append(Reading(table.name, table.request.span, account, used, table.dropped))


def _facts(filled: Filled, axes: list[Axis], layout: Layout, start: date | None) -> list[tuple[str, str]]:
    header = filled.table.header

    def listed(columns: list[int]) -> str:
        more = f" and {len(columns) - _LISTED:,} more" if len(columns) > _LISTED else ""
        return ", ".join(f"`{header[at]}`" if header[at] else f"column {at + 1}" for at in columns[:_LISTED]) + more

    def moment(time: float) -> str:
        if start and 1 <= start.toordinal() + time < date.max.toordinal():
            return f"{start + timedelta(time // 1)} (t = {time:g})"
        return f"t = {time:g}"

    facts = [("values", listed(layout.values) or "the count of rows")]
    for i, (name, _) in enumerate(axes):
        place = f"in {listed([layout.keys[i]])}" if i in layout.keys else "across the header"
        facts.append(("labels", f"`{name}` {place}"))
    if layout.time or layout.across == TIME:
        place = f"in {listed(layout.time.columns)}" if layout.time else "across the header"
        first, last = map(float, filled.times[[0, -1]])
        facts.append(("times", f"{len(filled.times):,} {place}, from {moment(first)} to {moment(last)}"))
        facts.append(("unit", "days" if start and filled.unit == Unit.NUMBER else filled.unit.value))
    if unused := [at for at, name in enumerate(header) if name and at not in layout.columns]:
        facts.append(("others", listed(unused)))
    return facts
