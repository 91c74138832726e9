"""Opens a file, and fills an array from a table in it."""

import math
from dataclasses import replace
from datetime import date

import numpy as np

from ...limits import MAX_NUMBERS
from . import dates, misfits
from .cells import Cells
from .header import find_header, select
from .labels import Positions
from .layout import TIME, Axis, Layout, arrange, measured
from .periods import Periods, Totals, periods
from .request import Request, Row, quoted
from .text import Text, is_figure
from .workbook import Workbook


class File:
    """A file of tables, told apart by its contents and not its name. Calls that pick the same rows share them."""

    def __init__(self, raw: bytes, request: Request) -> None:
        if raw.startswith(b"\xd0\xcf\x11\xe0"):
            message = f"{request.name} is an old xls workbook, or has a password"
            raise request.error("E301", message, "Save it as xlsx without a password, or as CSV.")
        zipped = raw.startswith((b"PK\x03\x04", b"PK\x05\x06"))
        self._content = Workbook(raw, request) if zipped else Text(raw, request)
        self._selected: dict[object, list[Row]] = {}

    def table(self, request: Request) -> "Table":
        sheet = self._content.sheet(request) if isinstance(self._content, Workbook) else self._content
        line, header = find_header(sheet.head, request)
        key = sheet, line, frozenset(request.filters)
        if key not in self._selected:
            self._selected[key] = select(sheet, (line, header), request)
        return Table(request, sheet, line, header, self._selected[key])


class Table(Cells):
    def array(self, axes: list[Axis], column: str | None) -> np.ndarray:
        """One value for each combination of labels."""
        return _fill(self, axes, column, False, None)[1][0, ...]

    def series(self, axes: list[Axis], column: str | None, start: date | None) -> tuple[np.ndarray, np.ndarray]:
        """The times, in order, and the values with time first. A cell with no value is NaN."""
        return _fill(self, axes, column, True, start)

    def totals(self, axes: list[Axis], column: str | None, start: date | None, kind: Totals) -> Periods:
        """The rows as totals over periods. Running totals are differenced."""
        times, values = self.series(axes, column, start)
        table = measured(self, column)
        layout = arrange(table, axes, column if table is self else None, True, start)
        cell = table.header[layout.values[0]] if layout.time is None else table.rows[0][1][layout.time]
        daily = bool(dates.readings(cell)) and len(np.unique(np.floor(times))) == len(times)
        return periods(np.floor(times) if daily else times, values, kind, start if daily else None, self.request)


def _fill(
    whole: Cells, axes: list[Axis], column: str | None, timed: bool, start: date | None
) -> tuple[np.ndarray, np.ndarray]:
    """The times and the values. A table without times has one."""
    table = measured(whole, column)
    layout = arrange(table, axes, column if table is whole else None, timed, start)
    if _has_total(table, layout):
        table = replace(table, rows=table.rows[:-1])
    labelling = list(layout.keys.values())
    places = [
        np.fromiter(map(Positions(axes[i][1]).__getitem__, table.texts(at)), np.intp) for i, at in layout.keys.items()
    ]
    shape = [len(axes[i][1]) for i in layout.keys]
    known = np.all([np.ones(len(table.rows), bool), *(place >= 0 for place in places)], axis=0)
    times, moments = np.zeros(1), np.zeros(len(table.rows), np.intp)
    if layout.time is not None:
        times, moments = np.unique(table.times(table.rows, layout.time, start, labelling), return_inverse=True)
    places, shape = [moments, *places], [len(times), *shape]
    if math.prod(shape) * len(layout.values) > MAX_NUMBERS:
        raise table.error(
            "E004", f"{table.name} would fill more than {MAX_NUMBERS:,} numbers", "Use fewer labels or times."
        )

    rows = table.rows if known.all() else [table.rows[i] for i in np.flatnonzero(known)]
    slots = np.ravel_multi_index([place[known] for place in places], shape)
    counts = np.bincount(slots, minlength=math.prod(shape))
    if counts.max() > 1 and "repeats" not in table.request.options:
        raise misfits.repeated(
            table, layout, *(rows[i] for i in np.flatnonzero(slots == slots[counts[slots] > 1][0])[:2])
        )
    if not known.all() and not counts.all():
        misfits.check_strays(table, axes, layout, places, counts.reshape(shape) == 0, rows)
    numbers = table.numbers(rows, layout.values, labelling)
    if not timed and np.isnan(numbers).any():
        i, j = np.argwhere(np.isnan(numbers))[0]
        (line, row), at = rows[i], layout.values[j]
        problem = f"{quoted(row[at])} is not a number" if row[at] else "the cell is empty"
        raise table.error("E305", f"{table.name}, line {line}, column `{table.header[at]}`: {problem}")
    values = np.full((len(counts), len(layout.values)), np.nan)
    values[slots] = numbers
    if counts.max() > 1:
        values[slots] = 0
        with np.errstate(all="ignore"):
            np.add.at(values, slots, numbers)

    values = values.reshape(*shape, -1)
    if layout.across == TIME:
        times, order = _header_times(table, layout, start)
        values = np.moveaxis(values[0], -1, 0)[order]
    else:
        values = values[..., 0] if layout.across is None else np.moveaxis(values, -1, 1 + layout.across)
    misfits.require_all(table, axes, layout, np.isnan(values).all(axis=0))
    used = counts.reshape(len(times), -1).any(axis=1) if layout.time is not None else slice(None)
    return times[used], np.ascontiguousarray(values[used])


def _has_total(table: Cells, layout: Layout) -> bool:
    """Whether the last row is a total that no label would leave out."""
    if layout.time is not None:
        return table.ends_in_total() and not is_figure(table.rows[-1][1][layout.time])
    return not layout.keys and "repeats" in table.request.options and table.ends_in_sums()


def _header_times(table: Cells, layout: Layout, start: date | None) -> tuple[np.ndarray, np.ndarray]:
    """The times across the header in order, and where each stands."""
    cells = [(table.line, [table.header[at]]) for at in layout.values]
    found = replace(table, header=["time"]).times(cells, 0, start, list(layout.keys.values()))
    times, order, counts = np.unique(found, return_index=True, return_counts=True)
    if counts.max() > 1:
        text = table.header[layout.values[order[counts.argmax()]]]
        message = f"{table.name}, line {table.line} has two columns for {quoted(text)}"
        raise table.error("E304", message, "Remove one of them.")
    return times, order
