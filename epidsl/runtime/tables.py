"""CSV tables, matched to a model's labels by text and never by position."""

import csv
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from ..diagnostics import Diagnostic, Span, SpecError, suggest

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|[-+]?[iI]nf")
_EMPTY = {"", "NA", "N/A", "NaN", "nan"}

Axis = tuple[str, Sequence[str]]
"""A set's name and its labels."""


@dataclass(frozen=True)
class Table:
    """The cells of a file. Each row keeps its line number, and errors point at `span`, the call that reads it."""

    name: str
    span: Span
    header: list[str]
    rows: list[tuple[int, list[str]]]
    filtered: frozenset[int] = frozenset()
    keys: tuple[str, ...] = ()  # the columns of labels, where they are not the first ones

    @classmethod
    def parse(cls, text: str, name: str, span: Span) -> "Table":
        first = next((line for line in text.splitlines() if line.strip()), "")
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=max(",;\t", key=first.count))
        try:
            rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader if "".join(row).strip()]
        except csv.Error as error:
            raise SpecError(Diagnostic("E301", f"{name}, line {reader.line_num}: {error}", span)) from None
        if not rows:
            raise SpecError(Diagnostic("E301", f"{name} is empty", span, "Give it a header and rows."))
        table = cls(name, span, rows[0][1], rows[1:])
        for line, row in table.rows:
            if any(row[len(table.header) :]):
                remedy = "Write numbers with a decimal point and no thousands separator; quote text that holds a comma."
                raise table.error("E305", f"{name}, line {line} has more cells than the header", remedy)
            row += [""] * (len(table.header) - len(row))
        return table

    def error(self, code: str, message: str, remedy: str = "") -> SpecError:
        return SpecError(Diagnostic(code, message, self.span, remedy))

    def column(self, name: str) -> int:
        if self.header.count(name) > 1:
            raise self.error("E304", f"{self.name} has two columns named `{name}`")
        if name not in self.header:
            remedy = suggest(name, self.header, f"Its columns are: {', '.join(self.header[:20])}.")
            raise self.error("E302", f"{self.name} has no column `{name}`", remedy)
        return self.header.index(name)

    def where(self, name: str, value: str) -> "Table":
        at = self.column(name)
        rows = [(line, row) for line, row in self.rows if row[at] == value]
        if not rows:
            remedy = suggest(value, {row[at] for _, row in self.rows})
            raise self.error("E303", f'{self.name} has no row where {name} is "{value}"', remedy)
        return replace(self, rows=rows, filtered=self.filtered | {at})

    def labels(self, name: str) -> tuple[str, ...]:
        at = self.column(name)
        for line, row in self.rows:
            if not row[at]:
                raise self.error("E305", f"{self.name}, line {line}: `{name}` is empty", "Give every row a label.")
        return tuple(dict.fromkeys(row[at] for _, row in self.rows))

    def array(self, axes: list[Axis], column: str | None) -> np.ndarray:
        """One value for each combination of labels."""
        keys, cells = self._columns(axes, column, leading=0)
        row_axes = axes[: len(keys)]
        values = np.full([len(labels) for _, labels in row_axes] + [len(cells)], np.nan)
        for at, (line, row) in self._match(row_axes, keys, self.rows).items():
            values[at] = [self._number(line, row, cell, required=True) for cell in cells]
        self._require(np.isnan(values[..., 0]), row_axes)
        return values.reshape([len(labels) for _, labels in axes])

    def series(self, axes: list[Axis], column: str | None, start: date | None) -> tuple[np.ndarray, np.ndarray]:
        """The times, in order, and the values with time first. A cell with no value is NaN."""
        (when, *keys), cells = self._columns(axes, column, leading=1)
        row_axes = axes[: len(keys)]
        by_time: dict[float, list[tuple[int, list[str]]]] = {}
        for line, row in self.rows:
            by_time.setdefault(self._time(line, row[when], start), []).append((line, row))
        times = sorted(by_time)
        values = np.full([len(times)] + [len(labels) for _, labels in row_axes] + [len(cells)], np.nan)
        for i, time in enumerate(times):
            for at, (line, row) in self._match(row_axes, keys, by_time[time]).items():
                values[(i, *at)] = [self._number(line, row, cell, required=False) for cell in cells]
        values = values.reshape([len(times)] + [len(labels) for _, labels in axes])
        self._require(np.isnan(values).all(axis=0), axes)
        return np.array(times), values

    def _columns(self, axes: list[Axis], column: str | None, leading: int) -> tuple[list[int], list[int]]:
        """The columns that identify a row, and those that hold its values."""
        free = [i for i in range(len(self.header)) if i not in self.filtered]
        if column is not None:
            cells, wanted = [self.column(column)], leading + len(axes)
        elif axes:
            name, labels = axes[-1]
            absent = [label for label in labels if label not in self.header]
            if absent:
                remedy = 'Add that column, or name the column of values, as in table("file.csv", "value").'
                raise self.error("E303", f'{self.name} has no column for "{absent[0]}" of `{name}`', remedy)
            cells, wanted = [self.column(label) for label in labels], leading + len(axes) - 1
        else:
            cells, wanted = free[leading:], leading
            if len(cells) != 1:
                raise self.error("E302", f"say which column of {self.name} to read", 'Write table(file, "column").')
        keys = [i for i in free if i not in cells][:wanted]
        if self.keys:
            keys = keys[:leading] + list(map(self.column, self.keys))
        if len(keys) != wanted:
            raise self.error("E302", f"{self.name} needs {wanted} column(s) of labels or times before its values")
        return keys, cells

    def _match(
        self, axes: list[Axis], keys: list[int], rows: list[tuple[int, list[str]]]
    ) -> dict[tuple[int, ...], tuple[int, list[str]]]:
        """The row of each combination of labels. Rows of other labels are left out."""
        positions = [{label: i for i, label in enumerate(labels)} for _, labels in axes]
        found: dict[tuple[int, ...], tuple[int, list[str]]] = {}
        for line, row in rows:
            at = tuple(where.get(row[key], -1) for where, key in zip(positions, keys, strict=True))
            if at in found:
                raise self.error("E304", f"{self.name}, lines {found[at][0]} and {line} give the same value twice")
            if -1 not in at:
                found[at] = (line, row)
        return found

    def _require(self, missing: np.ndarray, axes: list[Axis]) -> None:
        if np.any(missing):
            at = np.argwhere(np.atleast_1d(missing))[0]
            which = ", ".join(f'{name} "{labels[i]}"' for (name, labels), i in zip(axes, at, strict=False))
            more = f" (and {np.sum(missing) - 1} more)" if np.sum(missing) > 1 else ""
            raise self.error("E303", f"{self.name} has no value{' for ' if which else ''}{which}{more}")

    def _number(self, line: int, row: list[str], cell: int, required: bool) -> float:
        text = row[cell]
        if _NUMBER.fullmatch(text):
            return float(text)
        if text in _EMPTY and not required:
            return math.nan
        problem = f'"{text}" is not a number' if text else "the cell is empty"
        raise self.error("E305", f"{self.name}, line {line}, column `{self.header[cell]}`: {problem}")

    def _time(self, line: int, text: str, start: date | None) -> float:
        if _NUMBER.fullmatch(text) and math.isfinite(float(text)):
            return float(text)
        try:
            day = date.fromisoformat(text)
        except ValueError:
            remedy = "A series' first column holds times as numbers, or dates as 2020-06-01."
            raise self.error("E305", f'{self.name}, line {line}: "{text}" is not a time or a date', remedy) from None
        if start is None:
            remedy = "Tie t = 0 to a date, as in `time discrete from 2020-06-01 for 90`."
            raise self.error("E201", f"{self.name} has dates, but the model has no start date", remedy)
        return float((day - start).days)


def trailing_mean(times: np.ndarray, values: np.ndarray, length: float) -> np.ndarray:
    """Each value as the mean of those in the `length` of time that ends with it. A missing value stays missing."""
    first = np.searchsorted(times, times - length * (1 - 1e-9))
    known = ~np.isnan(values)
    totals, counts = (np.cumsum(np.insert(x, 0, 0, axis=0), axis=0) for x in (np.where(known, values, 0), 1.0 * known))
    return np.where(known, (totals[1:] - totals[first]) / np.maximum(1, counts[1:] - counts[first]), np.nan)


def value_at(time: float, times: np.ndarray, values: np.ndarray, linear: bool) -> np.ndarray:
    """A series at one time."""
    found = []
    for column in values.reshape(len(times), -1).T:
        at, known = times[~np.isnan(column)], column[~np.isnan(column)]
        found.append(
            np.interp(time, at, known) if linear else known[max(0, np.searchsorted(at, time, side="right") - 1)]
        )
    return np.reshape(found, values.shape[1:])
