"""Rows that hold the sum of others, and would be counted twice."""

import itertools
import math
from functools import partial

import numpy as np

from . import numbers
from .cells import Cells
from .figures import is_figure, is_like_total, is_total
from .request import quoted
from .rows import Rows

_CLOSE = 1e-3  # a total may be off by this share, since its parts are rounded
_SAMPLE = 2000  # the first rows, in which totals among summed rows are looked for


def ends(table: Cells) -> list[int]:
    """Which of the first and last rows are called totals."""
    rows = table.rows
    return [i for i in (0, len(rows) - 1) if len(rows) > 1 and any(map(is_total, rows[i][1]))]


def without_ends(table: Cells) -> Rows:
    return _without(table.rows, ends(table)) or table.rows


def without_untimed_totals(table: Cells, at: int) -> Rows:
    """The rows but those that are called totals and have no time in a column."""
    rows = _without(table.rows, [i for i in ends(table) if not is_figure(table.rows[i][1][at])])
    if rows and (column := rows.column(at)) and any(map(is_like_total, column.texts)):
        rows = rows.take(~rows.mapped(at, is_like_total, bool))
    return rows or table.rows


def without_sum(table: Cells) -> Rows:
    """The rows but a first or last one that is called a total, and is one."""
    for i in reversed(ends(table)):
        if adds_up(table, np.arange(len(table.rows)) == i):
            return _without(table.rows, [i])
    return table.rows


def without_total_label(table: Cells, at: int) -> Rows:
    """The rows but those whose label in a column is called a total, and is one. Others so called get a warning."""
    rows = table.rows
    if len(rows) - 1 in ends(table) and adds_up(table, np.arange(len(rows)) == len(rows) - 1):
        rows = _without(rows, [len(rows) - 1])
    column = rows.column(at)
    for text, line in zip(column.texts, column.lines, strict=True) if column and len(column.texts) > 1 else ():
        if column and is_like_total(text):
            if len(column.texts) > 2 and adds_up(table, table.rows.mapped(at, text.__eq__, bool)):
                return rows.take(~rows.mapped(at, text.__eq__, bool))
            message = f"{table.name}, line {line}: {quoted(text)} looks like a total, but is kept as a label"
            table.request.warn(message, "If it is one, list the other labels in the set, or remove its rows.", "W112")
    return rows


def check_summed(table: Cells, rows: Rows, unused: list[int]) -> None:
    """Warns if a total is among the rows that are added up."""
    first = rows.between(0, _SAMPLE)
    for at in (at for at in unused if not table.holds(at, is_figure)):
        for some in (first, rows.between(max(0, len(rows) - _SAMPLE), len(rows))):
            column = next(some.parts(at))
            for text, line in zip(column.texts, column.lines, strict=True) if len(column.texts) > 1 else ():
                if is_like_total(text):
                    message = f"{table.name}, line {line}: {quoted(text)} looks like a total, but is added to the rest"
                    remedy = f"Pick its rows alone, with `where {quoted(table.header[at])} = {quoted(text)}`."
                    return table.request.warn(message, remedy, "W112")


def adds_up(table: Cells, chosen: np.ndarray) -> bool:
    """Whether, in some column, the chosen rows add up to the same as the others."""
    for at, mark in itertools.product(range(len(table.header)), ".,"):
        if table.holds(at, numbers.is_number):
            values = table.rows.mapped(at, partial(_amount, mark=mark), float)
            total = values[chosen].sum()
            if total and math.isclose(values[~chosen].sum(), total, rel_tol=_CLOSE):
                return True
    return False


def _amount(text: str, mark: str) -> float:
    value = numbers.read(text, mark)
    return value if value and math.isfinite(value) else 0.0


def _without(rows: Rows, dropped: list[int]) -> Rows:
    kept = np.ones(len(rows), bool)
    kept[dropped] = False
    return rows.take(kept)
