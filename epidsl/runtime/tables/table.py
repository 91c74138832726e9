"""Opens a file, and fills an array from a table in it."""

import difflib
import math
from collections import defaultdict
from dataclasses import replace
from datetime import date

import numpy as np

from ...diagnostics import Span
from ..choices import MAX_NUMBERS
from .cells import Cells
from .header import encoding_hint, find_header, select
from .labels import Positions, fold
from .layout import TIME, Axis, Layout, arrange, measured
from .numbers import MISSING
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
    @staticmethod
    def parse(text: str, name: str, span: Span) -> "Table":
        """A table whose cells may be any text."""
        request = Request(name, span, numeric=False)
        return File(text.encode(errors="replace"), request).table(request)

    def array(self, axes: list[Axis], column: str | None) -> np.ndarray:
        """One value for each combination of labels."""
        return _fill(self, axes, column, False, None)[1][0, ...]

    def series(self, axes: list[Axis], column: str | None, start: date | None) -> tuple[np.ndarray, np.ndarray]:
        """The times, in order, and the values with time first. A cell with no value is NaN."""
        return _fill(self, axes, column, True, start)


def _fill(
    whole: Cells, axes: list[Axis], column: str | None, timed: bool, start: date | None
) -> tuple[np.ndarray, np.ndarray]:
    """The times and the values. A table without times has one."""
    table = measured(whole, column)
    layout = arrange(table, axes, column if table is whole else None, timed, start)
    if table.ends_in_total() and layout.time is not None and not is_figure(table.rows[-1][1][layout.time]):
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
        raise _repeated(table, layout, *(rows[i] for i in np.flatnonzero(slots == slots[counts[slots] > 1][0])[:2]))
    if not known.all() and not counts.all():
        _check_strays(table, axes, layout, places, counts.reshape(shape) == 0, rows)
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
    _require(table, axes, layout, np.isnan(values).all(axis=0))
    used = counts.reshape(len(times), -1).any(axis=1) if layout.time is not None else slice(None)
    return times[used], np.ascontiguousarray(values[used])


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


def _repeated(table: Cells, layout: Layout, first: Row, second: Row) -> Exception:
    used = {*layout.values, *layout.keys.values(), layout.time}
    differing = [
        at for at, name in enumerate(table.header) if name and at not in used and first[1][at] != second[1][at]
    ]
    remedy = "Remove one of them."
    if differing:
        at = next((at for at in differing if not is_figure(first[1][at] or second[1][at])), differing[0])
        name = table.header[at] if table.header[at].isidentifier() else quoted(table.header[at])
        value = quoted(first[1][at] if second[1][at] else "")
        remedy = (
            f'They differ in `{table.header[at]}`. Pick with `where {name} = {value}`, or add up with `repeats "sum"`.'
        )
    which = ", ".join(quoted(second[1][at]) for at in (layout.time, *layout.keys.values()) if at is not None)
    message = f"{table.name}, lines {first[0]} and {second[0]} give the same value twice{which and f', for {which}'}"
    return table.error("E304", message, remedy)


def _check_strays(
    table: Cells, axes: list[Axis], layout: Layout, places: list[np.ndarray], gaps: np.ndarray, matched: list[Row]
) -> None:
    """Rows of other labels are left out, but not in silence if the label looks lost and its value is wanted."""
    used = {*layout.values, *layout.keys.values(), layout.time}
    seen = {at: {row[at] for _, row in matched} for at in range(len(table.header)) if at not in used}
    unknown = sum(place < 0 for place in places)

    def is_apart(row: list[str]) -> bool:
        return any(row[at] and row[at] not in texts and not is_figure(row[at]) for at, texts in seen.items())

    for k, (i, at) in enumerate(layout.keys.items(), 1):
        name, labels = axes[i]
        strays = defaultdict(list)
        for r in np.flatnonzero((places[k] < 0) & (unknown == 1)).tolist():
            strays[table.rows[r][1][at]].append(r)
        for text, own in strays.items():
            blank = fold(text) in MISSING - {"na"} or text.startswith("#") and text.endswith(("!", "?"))
            if len(own) * len(labels) > 10**7:
                continue
            others = tuple(place[own] for j, place in enumerate(places) if j != k)
            wanted = np.moveaxis(gaps, k, -1)[others]  # for each row, the labels that lack a value there
            if blank:
                found = [r for r, some in zip(own, wanted.any(axis=1), strict=True) if some]
            elif layout.time is not None and 2 * len(own) <= len(gaps):
                lacking = [fold(labels[j]) for j in np.flatnonzero(wanted.all(axis=0))[:100]]
                alike = difflib.get_close_matches(fold(text)[:200], lacking, 1, 0.6)
                found = own if alike or any(len(label) > 1 and label in fold(text) for label in lacking) else []
            else:
                continue
            for line, row in (table.rows[r] for r in found if not is_apart(table.rows[r][1])):
                problem = f"{quoted(row[at])} is not a label of `{name}`" if text else f"the label of `{name}` is empty"
                message = f"{table.name}, line {line}: {problem}, and one of its labels has no value there"
                if blank:
                    raise table.error("E303", message, "Write the label in that row, or remove the row.")
                return table.request.warn(message, "The row is left out. Correct its label, or remove it.")


def _require(table: Cells, axes: list[Axis], layout: Layout, missing: np.ndarray) -> None:
    if not np.any(missing):
        return
    at = np.argwhere(np.atleast_1d(missing))[0]
    which = ", ".join(f'{name} "{labels[i]}"' for (name, labels), i in zip(axes, at, strict=False))
    more = f" (and {np.sum(missing) - 1} more)" if np.sum(missing) > 1 else ""
    remedy = "Add the value, or spell its label as the set does."
    for i, key in layout.keys.items():
        positions = Positions(axes[i][1])
        strays = {row[key]: line for line, row in reversed(table.rows) if positions[row[key]] < 0}
        if strays and at[i] not in map(positions.__getitem__, table.texts(key)):
            close = difflib.get_close_matches(axes[i][1][at[i]], [text for text in strays if len(text) < 200][-999:], 1)
            text = close[0] if close else min(strays, key=strays.__getitem__)
            remedy = f"Line {strays[text]} has {quoted(text)}, which is not a label of `{axes[i][0]}`. {remedy}"
            break
    message = f"{table.name} has no value{' for ' if which else ''}{which}{more}"
    raise table.error("E303", message, remedy + encoding_hint(table.sheet.guessed))
