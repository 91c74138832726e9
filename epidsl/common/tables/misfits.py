"""Errors about rows that are repeated, mislabelled or absent."""

import difflib
import functools
import itertools
from collections.abc import Iterator
from datetime import date

import numpy as np

from ...diagnostics import SpecError
from . import absent
from .calendars import Unit
from .cells import Cells
from .figures import is_figure
from .header import encoding_hint
from .labels import Positions, fold
from .layout import Axis, Layout
from .numbers import MISSING, Continued
from .request import quoted
from .rows import Rows

_MOST_GAPS = 10**7  # that are looked through for one stray label
_MOST_STRAYS = 999  # that are compared with a label that has no row


def repeated(table: Cells, layout: Layout, slots: np.ndarray) -> Exception:
    """About the first two rows that share a slot."""
    shared = slots[(np.bincount(slots) > 1)[slots].argmax()]
    first, second = (table.rows[i] for i in np.flatnonzero(slots == shared)[:2].tolist())
    used = layout.columns
    differing = [
        at for at, name in enumerate(table.header) if name and at not in used and first[1][at] != second[1][at]
    ]
    remedy = "Remove one of them."
    if differing:
        at = next((at for at in differing if not is_figure(first[1][at] or second[1][at])), differing[0])
        name = table.header[at] if table.header[at].isidentifier() else quoted(table.header[at])
        value = quoted(first[1][at] if second[1][at] else "")
        remedy = (
            f'They differ in `{table.header[at]}`. Pick with `where {name} = {value}`, add up with `repeats "sum"`, '
            'or count the rows of a line list with `repeats "count"`.'
        )
    which = ", ".join(
        quoted(second[1][at]) for at in (*(layout.time.columns if layout.time else ()), *layout.keys.values())
    )
    message = f"{table.name}, lines {first[0]} and {second[0]} give the same value twice{which and f', for {which}'}"
    return table.error("E304", message, remedy)


def check_strays(
    table: Cells, axes: list[Axis], layout: Layout, places: list[np.ndarray], gaps: np.ndarray, matched: Rows
) -> None:
    """Rows of other labels are left out, but not in silence if the label looks lost and its value is wanted."""
    unused = sorted(set(range(len(table.header))) - layout.columns)
    alone = sum((place < 0).astype(np.uint8) for place in places) == 1

    @functools.cache
    def is_seen(at: int, text: str) -> bool:
        return text in matched.texts(at)

    def is_apart(row: list[str]) -> bool:
        return any(row[at] and not is_figure(row[at]) and not is_seen(at, row[at]) for at in unused)

    for k, (i, at) in enumerate(layout.keys.items(), 1):
        name, labels = axes[i]
        for text, own in _grouped(table.rows, at, (places[k] < 0) & alone):
            blank = _is_blank(text)
            if len(own) * len(labels) > _MOST_GAPS or blank and table.request.counts:
                continue
            others = tuple(place[own] for j, place in enumerate(places) if j != k)
            wanted = np.moveaxis(gaps, k, -1)[others]  # for each row, the labels that lack a value there
            if blank:
                found = own[wanted.any(axis=1)]
            elif layout.time is not None and 2 * len(own) <= len(gaps):
                lacking = [fold(labels[j]) for j in np.flatnonzero(wanted.all(axis=0))[:100]]
                alike = difflib.get_close_matches(fold(text)[:200], lacking, 1, 0.6)
                found = own if alike or any(len(label) > 1 and label in fold(text) for label in lacking) else own[:0]
            else:
                continue
            for line, row in (one for one in map(table.rows.__getitem__, found) if not is_apart(one[1])):
                problem = f"{quoted(row[at])} is not a label of `{name}`" if text else f"the label of `{name}` is empty"
                message = f"{table.name}, line {line}: {problem}, and one of its labels has no value there"
                if blank:
                    raise table.error("E303", message, "Write the label in that row, or remove the row.")
                return table.request.warn(f"{message}; the row is left out", "Correct its label.")


def _is_blank(text: str) -> bool:
    return fold(text) in MISSING - {"na"} or text.startswith("#") and text.endswith(("!", "?"))


def _grouped(rows: Rows, at: int, chosen: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    """Each text of a column in the chosen rows, with the rows that hold it. Too many distinct texts give none."""
    if (column := rows.column(at)) and chosen.any():
        found = np.flatnonzero(chosen)
        found = found[np.argsort(column.codes[found], kind="stable")]
        for own in np.split(found, np.flatnonzero(np.diff(column.codes[found])) + 1):
            yield column.texts[column.codes[own[0]]], own


def check_uncounted(table: Cells, axes: list[Axis], layout: Layout, places: list[np.ndarray]) -> None:
    """Warns of the cases in a line list that have no label."""
    for (i, at), place in zip(layout.keys.items(), places, strict=True):
        blank = (place < 0) & table.rows.mapped(at, table.request.is_missing, bool)
        if blank.any():
            message = (
                f"{table.name}: {blank.sum():,} of {len(blank):,} rows have no `{axes[i][0]}`, and are not counted"
            )
            remedy = f"The first is on line {table.rows[int(blank.argmax())][0]}. Give each a label, or remove it."
            table.request.warn(message, remedy, "W115")


def check_counted(
    table: Cells, times: np.ndarray, unit: Unit, start: date | None, values: np.ndarray, present: np.ndarray
) -> None:
    """Warns of a line list that has times without a case, and no `absent` to say what those hold."""
    request = table.request
    is_list = request.counts or "repeats" in request.options and np.nansum(values) == len(table.rows)
    if not is_list:
        return
    try:
        complete = present.all() and len(absent.grid(times, unit, start, request, (times[0], times[-1]))) == len(times)
    except SpecError:  # its times lie on no grid
        complete = False
    if not complete:
        message = f"{table.name} has times without a row, where the last count holds and a fit compares nothing"
        request.warn(message, "Add `absent 0` to the call, if there were no cases then.", "W115")


def require_numbers(table: Cells, rows: Rows, columns: list[int], values: np.ndarray) -> None:
    if np.isnan(values).any():
        i, j = np.argwhere(np.isnan(values))[0]
        (line, row), at = rows[i], columns[j]
        problem = f"{quoted(row[at])} is not a number" if row[at] else "the cell is empty"
        if isinstance(row[at], Continued):
            problem = "the cell is merged with the one above, so its value may be of each row or of both"
        raise table.error("E305", f"{table.place(line, at)}: {problem}")


def require_finite(table: Cells, columns: list[int], values: np.ndarray) -> None:
    if np.isinf(values).any():
        i, j = np.argwhere(np.isinf(values))[0]
        (line, row), at = table.rows[i], columns[j]
        message = f"{table.place(line, at)}: {quoted(row[at])} is infinite, which a series cannot be"
        raise table.error("E305", message, f"Write a number, or skip such cells with `missing {quoted(row[at])}`.")


def require_all(table: Cells, axes: list[Axis], layout: Layout, missing: np.ndarray, rowless: np.ndarray) -> None:
    """Each combination of labels needs a value. `absent` gives one to those that have no row, with a warning."""
    request, is_filled = table.request, False
    if request.absent is not None and not rowless.all():
        is_filled = not np.any(missing & ~rowless)
        missing = _unseen(rowless) if is_filled else missing & ~rowless
    if not np.any(missing):
        return
    at = np.argwhere(np.atleast_1d(missing))[0]
    which = ", ".join(f'{name} "{labels[i]}"' for (name, labels), i in zip(axes, at, strict=False))
    more = f" (and {np.sum(missing) - 1} more)" if np.sum(missing) > 1 else ""
    remedy = "Add the value, or spell its label as the set does."
    for i, key in layout.keys.items():
        positions = Positions(axes[i][1])
        if at[i] not in map(positions.__getitem__, table.rows.texts(key)):
            cells = table.rows.located(key)
            if strays := dict(itertools.islice((cell for cell in cells if positions[cell[0]] < 0), _MOST_STRAYS)):
                close = difflib.get_close_matches(axes[i][1][at[i]], [text for text in strays if len(text) < 200], 1)
                text = close[0] if close else next(iter(strays))
                remedy = f"Line {strays[text]} has {quoted(text)}, which is not a label of `{axes[i][0]}`. {remedy}"
                break
    if is_filled:
        return request.warn(f"{table.name} has no row for {which}{more}, so it is {request.absent:g}", remedy, "W115")
    if request.counts and request.absent is None:
        remedy += " If it has no cases, add `absent 0`."
    message = f"{table.name} has no value{' for ' if which else ''}{which}{more}"
    raise table.error("E303", message, remedy + encoding_hint(table.sheet.guessed))


def _unseen(rowless: np.ndarray) -> np.ndarray:
    """The combinations with a label that has no row at all, and so may be mistyped."""
    found = np.zeros(rowless.shape, bool)
    for axis in range(rowless.ndim):
        found |= rowless.all(axis=tuple(i for i in range(rowless.ndim) if i != axis), keepdims=True)
    return found
