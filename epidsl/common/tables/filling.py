"""Puts each row's values in their place in an array, by its labels and its time."""

import math
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from ...limits import MAX_NUMBERS
from . import absent, misfits, sums
from .calendars import Unit
from .cells import Cells
from .labels import Positions
from .layout import TIME, Axis, Layout
from .periods import Totals
from .request import quoted
from .rows import Rows
from .times import Clock, Moments, read_times

_PAST = 1e-3  # a time after the last row, so that `absent` is the value that holds from then on


class Filled(NamedTuple):
    table: Cells  # with the rows that were used
    times: np.ndarray  # in order. A table without times has one.
    unit: Unit
    values: np.ndarray  # with time first
    present: np.ndarray  # whether a row gave each value


def fill(table: Cells, axes: list[Axis], layout: Layout, start: date | None, totals: Totals | None) -> Filled:
    """The array that the rows of a table make, without any that are totals or have other labels."""
    table = _without_extras(table, layout)
    places = [table.rows.mapped(at, Positions(axes[i][1]).__getitem__, np.int32) for i, at in layout.keys.items()]
    known = np.ones(len(table.rows), bool)
    for place in places:
        known &= place >= 0
    if table.request.counts and not known.all():
        misfits.check_uncounted(table, axes, layout, places)
    times, unit, moments = np.zeros(1), Unit.NUMBER, np.zeros(len(table.rows), np.int32)
    if layout.time:
        found = read_times(table, layout.time, start, list(layout.keys.values()))
        times, unit, moments = _ordered(_by_day(table, found, places, totals))
        del found
    places, shape = [moments, *places], [len(times), *(len(axes[i][1]) for i in layout.keys)]
    _limit(table, math.prod(shape) * max(1, len(layout.values)))
    used = table.only(table.rows.take(known), "with other labels")
    slots = _slots([place if known.all() else place[known] for place in places], shape)
    present = np.zeros(math.prod(shape), bool)
    present[slots] = True
    repeats = int(np.count_nonzero(present)) < len(slots)
    if repeats and "repeats" not in table.request.options:
        raise misfits.repeated(used, layout, slots)
    if not known.all() and not present.all():
        misfits.check_strays(table, axes, layout, places, ~present.reshape(shape), used.rows)
    del places, moments
    values = _values(used, layout, slots, present, repeats).reshape(*shape, -1)
    present = np.broadcast_to(present.reshape(*shape, 1), values.shape)
    if layout.across == TIME:
        times, unit, order = _header_times(table, layout, start, totals)
        values, present = (np.moveaxis(array[0], -1, 0)[order] for array in (values, present))
    elif layout.across is None:
        values, present = values[..., 0], present[..., 0]
    else:
        values, present = (np.moveaxis(array, -1, 1 + layout.across) for array in (values, present))
    misfits.require_all(table, axes, layout, np.isnan(values).all(axis=0), np.all(~present, axis=0))
    kept = present.reshape(len(times), -1).any(axis=1)
    if not kept.all() and table.request.absent is None:
        times, values, present = times[kept], values[kept], present[kept]
    return Filled(used, times, unit, np.ascontiguousarray(values), present)


def with_absent(filled: Filled, start: date | None, totals: Totals | None) -> Filled:
    """A series with the value of `absent` at each time that has no row, from the start of the run to its end."""
    table, times, unit, values, present = filled
    request = table.request
    if request.absent is None:
        misfits.check_counted(table, times, unit, start, values, present)
        return filled
    if totals == "cumulative":  # a running total does not fall back, so only its start can be absent
        return filled._replace(values=np.where(np.logical_or.accumulate(present), values, request.absent))
    reach = min(times[0], 0.0), max(times[-1] + _PAST, request.horizon or 0.0)
    grid = absent.grid(times, unit, start, request, reach)
    _limit(table, len(grid) * values[0].size)
    whole, given = (
        np.full((len(grid), *values.shape[1:]), request.absent),
        np.zeros((len(grid), *values.shape[1:]), bool),
    )
    at = np.searchsorted(grid, times)
    whole[at], given[at] = np.where(present, values, request.absent), present
    if request.fitted and at[-1] + 1 < len(grid) and grid[at[-1] + 1] <= (request.horizon or math.inf):
        message = f"{table.name} ends at t = {times[-1]:g}, and a fit takes the rest of the run as {request.absent:g}"
        request.warn(message, "If nothing is known of those times, end the run where the data end.", "W115")
    return Filled(table, grid, unit, whole, given)


def _limit(table: Cells, count: int) -> None:
    if count > MAX_NUMBERS:
        message = f"{table.name} would fill more than {MAX_NUMBERS:,} numbers"
        raise table.error("E004", message, "Use fewer labels or times.")


def _without_extras(table: Cells, layout: Layout) -> Cells:
    """Without the totals that no label would leave out, and the cases of a line list that have no time."""
    if not layout.time:
        is_summed = not layout.keys and "repeats" in table.request.options
        return table.only(sums.without_sum(table), "of totals") if is_summed else table
    for at in layout.time.columns:
        table = table.only(sums.without_untimed_totals(table, at), "of totals")
    if table.request.counts:
        undated = table.rows.mapped(layout.time.at, table.request.is_missing, bool)
        if undated.any() and not undated.all():
            message = f"{table.name}: {undated.sum():,} of {len(undated):,} rows have no time, and are not counted"
            remedy = f"The first is on line {table.rows[int(undated.argmax())][0]}. Give each a time, or remove it."
            table.request.warn(message, remedy, "W115")
            return table.only(table.rows.take(~undated), "without a time")
    return table


def _by_day(table: Cells, found: Moments, places: list[np.ndarray], totals: Totals | None) -> Moments:
    """Drops the time of day where the call asks for that, or where totals are a day or more apart."""
    if table.request.whole_days:
        return found._replace(times=np.floor(found.times))
    if found.unit != Unit.DATE or (found.times % 1 == 0).all():
        return found
    if not table.request.counts and not _once_a_day(found, places):
        return found
    if totals:
        return found._replace(times=np.floor(found.times))
    line = table.rows[int((found.by_row() % 1 != 0).argmax())][0]
    message = f"{table.name}, line {line} has a time of day, so its value holds only from that hour"
    table.request.warn(message, 'Add `dates "whole days"` to the call, if each row stands for its day.', "W113")
    return found


def _once_a_day(found: Moments, places: list[np.ndarray]) -> bool:
    """Whether no label has two times within one day."""
    times = found.by_row()
    order = np.lexsort([times, *places])
    times = times[order]
    twice = (times[1:] != times[:-1]) & (np.floor(times[1:]) == np.floor(times[:-1]))
    for place in places:
        twice &= np.diff(place[order]) == 0
    return not twice.any()


def _ordered(found: Moments) -> Moments:
    """With distinct times, in order."""
    if (found.times[1:] > found.times[:-1]).all():
        return found
    times = np.unique(found.times)
    return Moments(times, found.unit, np.searchsorted(times, found.times).astype(np.int32)[found.codes])


def _slots(places: list[np.ndarray], shape: list[int]) -> np.ndarray:
    """The place of each row in the flattened array. The limit on numbers keeps it within 32 bits."""
    slots = places[0].astype(np.int32)
    for place, size in zip(places[1:], shape[1:], strict=True):
        slots *= size
        slots += place
    return slots


def _values(table: Cells, layout: Layout, slots: np.ndarray, present: np.ndarray, repeats: bool) -> np.ndarray:
    """The values of each slot, NaN where it has no row."""
    if repeats:
        named = {table.column(name) for name, _ in table.request.filters}
        sums.check_summed(table, table.rows, sorted(set(range(len(table.header))) - layout.columns - named))
    if table.request.counts:
        return np.where(present, np.bincount(slots, minlength=len(present)), np.nan)
    numbers = table.numbers(table.rows, layout.values, list(layout.keys.values()))
    if layout.time or layout.across == TIME:
        misfits.require_finite(table, layout.values, numbers)
    else:
        misfits.require_numbers(table, table.rows, layout.values, numbers)
    if len(slots) == len(present) and (slots[1:] > slots[:-1]).all():  # the rows are in order, so need no copy
        return numbers
    values = np.full((len(present), len(layout.values)), np.nan)
    if repeats:
        values[present] = 0
        with np.errstate(all="ignore"):
            for j in range(len(layout.values)):
                np.add.at(values[:, j], slots, numbers[:, j])
    else:
        values[slots] = numbers
    return values


def _header_times(table: Cells, layout: Layout, start: date | None, totals: Totals | None) -> Moments:
    """The times across the header in order, and as their codes, where each stands."""
    cells = Rows.of([(table.line, [table.header[at]]) for at in layout.values], 1)
    turned = replace(table, header=["the header"], rows=cells)
    found = _by_day(turned, read_times(turned, Clock(0), start, list(layout.keys.values())), [], totals)
    times, order, counts = np.unique(found.by_row(), return_index=True, return_counts=True)
    if counts.max() > 1:
        text = table.header[layout.values[order[counts.argmax()]]]
        message = f"{table.name}, line {table.line} has two columns for {quoted(text)}"
        raise table.error("E304", message, "Remove one of them.")
    return Moments(times, found.unit, order)
