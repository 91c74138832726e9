"""Which columns hold times, labels and values. Their contents say so; their order decides only what those cannot."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from . import calendars, dates, names, numbers
from .cells import Cells
from .clock import evident_time, likely_time, named_time
from .figures import is_dated, is_figure
from .header import find_column
from .labels import Positions, fold
from .names import TIME_NAMES
from .times import Clock, part_of_date

Axis = tuple[str, Sequence[str]]
"""A set's name and its labels."""

TIME = -1
_LIKE_DATE = re.compile(r"\d.*|.*\d\D+\d.*")  # unlike `rate_14_day` or `pop2020`
_MANY = 10_000  # rows. In a longer table, a column that starts with figures is not searched for words.


@dataclass(frozen=True)
class Layout:
    values: list[int]  # the columns of values, of which there are none if rows are counted
    across: int | None  # what those run over: an axis, TIME, or nothing
    keys: dict[int, int]  # the column of each other axis
    time: Clock | None

    @property
    def columns(self) -> set[int]:
        return {*self.values, *self.keys.values(), *(self.time.columns if self.time else ())}


def arrange(table: Cells, axes: list[Axis], column: str | None, timed: bool, start: date | None) -> Layout:
    request = table.request
    by = list(map(table.column, request.by))
    filtered = {table.column(name) for name, _ in request.filters}
    given = table.column(request.options["time"]) if timed and "time" in request.options else None
    if request.counts and column is not None:  # its cells are not read, unless they are the dates
        at = table.column(column)
        given = at if timed and given is None and table.holds(at, is_dated) else given
    taken = {*by, given, *filtered}
    free = [i for i in range(len(table.header)) if i not in taken and (table.header[i] or any(table.rows.texts(i)))]
    across, values = (None, []) if request.counts else _values(table, axes, column, free, timed and given is None)
    free = sorted(set(free) - set(values))
    down = {i: axis for i, axis in enumerate(axes) if i != across}
    needs_time, needs_values = timed and across != TIME and given is None, not values and not request.counts
    if by and len(by) != len(down):
        remedy = "Give one `by` for each index whose labels stand in a column, in the order of the indices."
        raise table.error(
            "E302", f"{table.name} needs {len(down)} column(s) of labels, but `by` names {len(by)}", remedy
        )
    if len(free) < needs_time + (0 if by else len(down)) + needs_values:
        if needs_values and axes:
            raise _no_values(table, axes, free)
        wanted = needs_time + len(down)
        raise table.error("E302", f"{table.name} needs {wanted} column(s) of labels or times beside its values")
    open_to_time = [i for i in free if by or not _holds_set(table, down, i)] or free
    usable = sorted({*open_to_time, *filtered})
    time = None if given is None else named_time(table, given, usable, start)
    if needs_time:
        time = evident_time(table, open_to_time, usable, start, math.prod(len(own) for _, own in down.values()))
    rest = [i for i in free if not time or i not in time.columns]
    if not by and len(rest) < len(down):
        raise table.error("E302", f"{table.name} needs {len(down)} column(s) of labels beside its times and values")
    keys = dict(zip(down, by, strict=True)) if by else _keys(table, down, rest, needs_time and time is None)
    if needs_values and any(not _covered(table, axes[i], at) for i, at in keys.items()):
        raise _no_values(table, axes, free)
    rest = [i for i in rest if i not in keys.values()]
    if needs_time and time is None:
        time = likely_time(table, rest, values, list(keys.values()), start)
    if needs_values:
        values = [_only_values(table, axes, free, [i for i in rest if not time or i != time.at])]
    if time and is_figure(table.header[time.at]) and all(is_figure(table.header[i]) for i in values):
        message = f"{table.name} has no header: line {table.line} holds data"
        raise table.error("E302", message, "Add a first row that names the columns.")
    return Layout(values, across, keys, time)


def measured(table: Cells, column: str | None) -> Cells:
    """In a table turned on its side, the rows that carry the name of the wanted column."""
    if column is not None and find_column(table.header, column, table.request) is None:
        for at, name in enumerate(table.header):
            if len(table.rows) > _MANY and table.holds(at, is_figure) and not is_figure(column):
                continue
            spellings = {text for text in table.rows.texts(at) if fold(text) == fold(column)}
            if spellings:
                wanted = {column} if column in spellings else spellings
                rows = table.rows.take(table.rows.mapped(at, wanted.__contains__, bool))
                request = replace(table.request, filters=(*table.request.filters, (name, column)))
                return replace(table.only(rows, f"that are not of `{column}`"), request=request)
    return table


def _values(
    table: Cells, axes: list[Axis], column: str | None, free: list[int], timed: bool
) -> tuple[int | None, list[int]]:
    """The named column, or else what the header runs over and in which columns, if it does."""
    named = None if column is None else find_column(table.header, column, table.request)
    if named is not None:
        return None, [named]
    across, values = _across(table, axes, free, timed)
    if column is not None:
        if across is None:
            table.column(column)
        over = "times" if across == TIME else f"labels of `{axes[across or 0][0]}`"
        message = f"{table.name} has no column `{column}`, so the values under its {over} are read"
        table.request.warn(message, "If you mean those, leave the column out of the call.")
    return across, values


def _only_values(table: Cells, axes: list[Axis], free: list[int], rest: list[int]) -> int:
    """The one column of numbers that is left, where the call names none."""
    found = rest if len(rest) == 1 else [i for i in rest if table.header[i] and table.holds(i, numbers.is_number)]
    if len(found) != 1:
        raise _no_values(table, axes, free)
    name = table.header[found[0]]
    if "repeats" in table.request.options and names.is_identifier(name):
        message = f"{table.name} is ambiguous: its rows may be counted, or the numbers in `{name}` added up"
        raise table.error("E306", message, f'Write `repeats "count"` for a line list, or name the column "{name}".')
    return found[0]


def _holds_set(table: Cells, axes: dict[int, Axis], at: int) -> bool:
    """Whether a column of years, weeks or months holds the labels of an index, and so is no part of the time."""
    name = table.header[at]
    if names.unit(name) == "year" or fold(name) not in TIME_NAMES and table.holds(at, calendars.is_period):
        return any(_covered(table, axis, at) == len(axis[1]) for axis in axes.values())
    return bool(names.unit(name)) and any(fold(name) == fold(axis[0]) for axis in axes.values())


def _across(table: Cells, axes: list[Axis], free: list[int], timed: bool) -> tuple[int | None, list[int]]:
    """What the header runs over, and in which columns. The last index comes first."""
    header = table.header
    numbered = [i for i in free if numbers.is_number(header[i])] if timed else []
    others = sorted(set(free) - set(numbered))
    counting = len(numbered) > 1 and not any(fold(header[i]) in TIME_NAMES or table.holds(i, is_dated) for i in others)
    if counting and {fold(header[i]) for i in others} & {fold(name) for name, _ in axes[-1:]}:
        return TIME, numbered  # even if the labels are numbers too
    for at in reversed(range(len(axes))):
        if columns := _headed(table, axes[at][1], free):
            return at, columns
    dated = [i for i in free if dates.readings(header[i])] if timed else []
    if timed and not dated and not any(names.sounds_timed(header[i]) or table.holds(i, is_dated) for i in free):
        dated = [i for i in free if is_dated(header[i])]
    if dated and not table.holds(dated[0], is_dated):
        for i in set(range(dated[0], dated[-1])).intersection(free).difference(dated):
            if _LIKE_DATE.fullmatch(header[i]):
                return TIME, sorted([*dated, i])  # a mistyped date, which is reported when the times are read
        return TIME, dated
    yearly = all(part_of_date(header[i], "year") for i in numbered)
    yearly = yearly and not any(names.sounds_timed(header[i]) for i in others)
    if counting and others and (yearly or not table.holds(others[0], is_figure)):
        return TIME, numbered
    return None, []


def _headed(table: Cells, labels: Sequence[str], free: list[int]) -> list[int]:
    """The column of each label, if all have one. The headers may share an ending, as in `parks_percent_change`."""
    if len(labels) > len(free):
        return []
    positions, found = Positions(labels), {}
    exact = set(labels).intersection(table.header[i] for i in free)
    for i in free:
        at = positions[table.header[i]]
        if at >= 0 and (table.header[i] in exact or labels[at] not in exact):
            if at in found:
                message = f"{table.name}, line {table.line} has two columns named `{labels[at]}`"
                raise table.error("E304", message, "Rename or remove one of them.")
            found[at] = i
    if len(found) == len(labels):
        return [found[at] for at in range(len(labels))]
    if found or len(labels) < 2 or table.request.column:
        return []
    heads = [fold(table.header[i]) for i in free]
    counts, first = Counter(heads), fold(labels[0])
    endings = [name.removeprefix(first) for name in heads if name.startswith(f"{first} ")]
    endings = [ending for ending in endings if all(counts[fold(label) + ending] == 1 for label in labels)]
    return [free[heads.index(fold(label) + endings[0])] for label in labels] if len(endings) == 1 else []


def _no_values(table: Cells, axes: list[Axis], free: list[int]) -> Exception:
    if axes and not any(_covered(table, axes[-1], i) for i in free[len(axes) - 1 :]):
        name, labels = axes[-1]
        positions = Positions(labels)
        present = {positions[cell] for cell in table.header}
        absent = next((label for i, label in enumerate(labels) if i not in present), labels[0])
        remedy = 'Add that column, or name the column of values, as in table("file.csv", "value").'
        return table.error("E303", f'{table.name}, line {table.line} has no column for "{absent}" of `{name}`', remedy)
    remedy = 'Write table(file, "column"), or count the rows of a line list with `repeats "count"`.'
    return table.error("E302", f"say which column of {table.name} to read", remedy)


def _covered(table: Cells, axis: Axis, at: int) -> int:
    """How many of the labels a column holds."""
    if len(table.rows) > _MANY and table.holds(at, is_figure) and not any(map(is_figure, axis[1])):
        return 0
    return len(set(map(Positions(axis[1]).__getitem__, table.rows.texts(at))) - {-1})


def _keys(table: Cells, axes: dict[int, Axis], free: list[int], after_time: bool) -> dict[int, int]:
    """The column of each axis: the first ones in order if they hold the labels, or else those that hold the most."""
    keys = dict(zip(axes, free[after_time:], strict=False))
    sets = Counter(fold(name) for name, _ in axes.values())

    def is_named(i: int, at: int) -> bool:
        return fold(table.header[at]) == fold(axes[i][0]) and sets[fold(axes[i][0])] == 1

    plain = all(table.header[at] or not table.holds(at, numbers.is_number) for at in keys.values())
    plain = plain and not any(is_named(i, at) for i in axes for at in free if at != keys[i])
    if plain and all(_covered(table, axes[i], at) == len(axes[i][1]) for i, at in keys.items()):
        return keys
    scores = np.array([[_covered(table, axis, at) for at in free] for axis in axes.values()], float)
    if (np.count_nonzero(scores, axis=1) == 1).all() and (np.count_nonzero(scores, axis=0) <= 1).all():
        return {i: free[j] for i, j in zip(axes, scores.argmax(axis=1), strict=True)}
    from scipy.optimize import linear_sum_assignment

    scores += 0.5 * np.array([[is_named(i, at) for at in free] for i in axes])
    scores -= 0.1 * np.array([not table.header[at] for at in free]) * (scores > 0)
    disorder = (np.arange(len(free)) - np.arange(len(axes))[:, None] - after_time) ** 2
    chosen = linear_sum_assignment(disorder / (20.0 * (1 + disorder.sum())) - scores)[1].tolist()
    for (name, _), own, j in zip(axes.values(), scores, chosen, strict=True):
        for rival in set(np.flatnonzero(own == own[j]).tolist()).difference(chosen) if own[j] >= 1 else ():
            if not table.rows.are_equal(free[rival], free[j]):
                one, other = table.header[free[j]], table.header[free[rival]]
                message = f"{table.name}, line {table.line} is ambiguous: `{one}` and `{other}` hold labels of `{name}`"
                raise table.error("E306", message, f'Name the column of each index, as in `by "{one}"`.')
    return {i: free[j] for i, j in zip(axes, chosen, strict=True)}
