"""Matrices whose rows have no labels, as contact matrices are often published."""

import re

import numpy as np

from . import numbers
from .cells import Cells
from .labels import Positions
from .layout import Axis
from .misfits import require_numbers
from .rows import Block, Rows

_NUMBERED = re.compile(r"(?:[xv]|\.\.\.|col(?:umn)? ?)(\d+)", re.IGNORECASE)  # as R and spreadsheets name columns


def unlabelled(table: Cells, axes: list[Axis]) -> tuple[np.ndarray, str] | None:
    """The values of a table that is all numbers and has just the shape of two sets, and the order they are taken in."""
    if len(axes) != 2 or table.request.names or "repeats" in table.request.options:
        return None
    (down, rows), (across, columns) = axes
    header = table.header[: max(i + 1 for i, cell in enumerate(table.header) if cell)]
    everything = list(range(len(header)))
    if len(header) != len(columns) or not all(table.holds(at, numbers.is_number) for at in everything):
        return None
    if all(map(numbers.is_number, header)) and len(table.rows) + 1 == len(rows):
        whole = Rows([Block.of([(table.line, table.header)], len(table.header)), *table.rows.blocks])
        return _values(table, whole, everything), f"none; rows are in the order of `{down}`, columns of `{across}`"
    if len(table.rows) != len(rows):
        return None
    order = list(map(Positions(columns).__getitem__, header))
    if sorted(order) == everything:
        values = _values(table, table.rows, everything)[:, np.argsort(order)]
        if list(rows) == list(columns):
            return values[np.argsort(order)], f"`{across}` across the header; rows are in the header's order"
        return values, f"`{across}` across the header; rows are in the order of `{down}`"
    if [int(match[1]) - 1 if (match := _NUMBERED.fullmatch(cell)) else -1 for cell in header] == everything:
        return _values(table, table.rows, everything), f"none; rows are in the order of `{down}`, columns of `{across}`"
    return None


def _values(table: Cells, rows: Rows, columns: list[int]) -> np.ndarray:
    values = table.numbers(rows, columns, [])
    require_numbers(table, rows, columns, values)
    return values
