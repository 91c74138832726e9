"""Matches the values of a pandas or xarray object to a model's labels, and to the periods of a control."""

import itertools
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from ...diagnostics import InputError, suggest
from .package import Package

_TIME = -1  # in the place of an axis
_TIME_NAMES = ("time", "t", "date")
_CLOSE = 1e-6  # of a period, by which a time may miss its start


class Labelled(NamedTuple):
    """Values in the order of the model's labels, with NaN for those that are not given."""

    values: np.ndarray
    times: np.ndarray | None  # numbers or dates, if the first axis is of time


class _Dimension(NamedTuple):
    name: str
    labels: np.ndarray
    codes: np.ndarray  # the label of each value, in a shape that broadcasts
    counted: bool  # whether the labels only count from 0, so that the order is all there is


def arranged(package: Package, name: str, value: Any, skipped: int = 0, timed: bool = False) -> Labelled:
    """Each dimension goes to the set of its name, or else to the first that has its labels.

    The first `skipped` sets of `name` are already picked. If `timed`, one dimension may be of time.
    """
    sets, axes = package.sets(name)[skipped:], package.axes(name)[skipped:]
    values, dimensions = _parts(name, value, timed)
    options = [_options(name, one, sets, axes, timed, len(dimensions) > len(sets)) for one in dimensions]
    chosen = next((own for own in itertools.product(*options) if len(set(own)) == len(own)), None)
    if chosen is None:
        wanted = ", ".join(["time"] * timed + sets) or "none"
        raise InputError.of(f"`{name}` is given with more dimensions than it has", f"Its dimensions are: {wanted}.")
    times = dimensions[chosen.index(_TIME)].labels if _TIME in chosen else None
    shape = {_TIME: len(times)} if times is not None else {}
    shape |= {at: len(labels) for at, labels in enumerate(axes)}
    places = dict.fromkeys(shape, np.zeros(values.shape, np.intp))
    for one, at in zip(dimensions, chosen, strict=True):
        found = None if at == _TIME else _positions(name, one, axes[at])
        places[at] = np.broadcast_to(one.codes if found is None else found[one.codes], values.shape)
    target = np.full([size if at in chosen else 1 for at, size in shape.items()], np.nan)
    target[tuple(places.values())] = values
    if np.count_nonzero(~np.isnan(target)) < values.size:
        raise InputError.of(f"`{name}` is given twice for one label or time", "Remove the repeat.")
    return Labelled(np.broadcast_to(target, tuple(shape.values())).copy(), times)


def by_period(package: Package, name: str, given: Labelled, every: float, beginnings: np.ndarray) -> np.ndarray:
    """The row at the start of each period. Rows that are numbered from 0 or 1 are the periods in order."""
    if given.times is None:
        return given.values
    times, start = given.times, package.description.time.start
    starts, count = package.begun + beginnings, len(beginnings)
    if times.dtype.kind == "M":
        if start is None:
            raise InputError.of(f"`{name}` is given by date, but the model has no start date", "Give it by time.")
        times = package.begun + (times - np.datetime64(date.fromisoformat(start))) / np.timedelta64(1, "D")
    order = np.argsort(times)
    rows = order[np.searchsorted(times[order], starts - _CLOSE * every).clip(max=len(times) - 1)]
    lacking = np.abs(times[rows] - starts) > _CLOSE * every
    if not lacking.any():
        within = (times > starts[0]) & (times < starts[-1] + every * (1 - _CLOSE))
        held = rows[((times[within] - starts[0]) / every + _CLOSE).astype(np.intp)]
        if np.array_equal(given.values[within], given.values[held], equal_nan=True):
            return given.values[rows]
    if given.times.dtype.kind != "M" and any(np.array_equal(times[order], i + np.arange(count)) for i in (0, 1)):
        return given.values[order]
    problem = f"has no value at t = {starts[lacking.argmax()]:g}" if lacking.any() else "changes within a period"
    remedy = f"Give a row for the start of each of its {count:,} periods of {every:g}, or an array without labels."
    raise InputError.of(f"`{name}` {problem}", remedy)


def _parts(name: str, value: Any, timed: bool) -> tuple[np.ndarray, list[_Dimension]]:
    import pandas as pd

    try:
        values = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        values = np.array(np.nan)
    if np.isnan(values).any() or not values.size:
        message = f"`{name}` takes numbers, and this {type(value).__name__} has a gap or something else"
        raise InputError.of(message, "Give a Series, DataFrame or DataArray of numbers, with labels in its index.")
    if hasattr(value, "dims"):
        indexes = [(value.get_index(own), own not in value.coords) for own in value.dims]
    else:
        own = getattr(value, "axes", None) or [pd.RangeIndex(size) for size in values.shape]
        indexes = [(index, (timed or not hasattr(value, "axes")) and isinstance(index, pd.RangeIndex)) for index in own]
    dimensions = []
    for axis, (index, counted) in enumerate(indexes):
        for level in map(index.get_level_values, range(index.nlevels)):
            level = level.to_timestamp() if isinstance(level, pd.PeriodIndex) else level
            level = pd.DatetimeIndex(level).tz_localize(None) if level.inferred_type.startswith("date") else level
            codes, labels = level.factorize(use_na_sentinel=False)
            shape = [-1 if i == axis else 1 for i in range(values.ndim)]
            dimensions.append(_Dimension(str(level.name), labels.to_numpy(), codes.reshape(shape), counted))
    return values, dimensions


def _texts(name: str, dimension: _Dimension) -> list[str]:
    """The labels as text. A column of results, such as `u[old]`, stands for its label."""
    if dimension.labels.dtype.kind == "M":
        return [str(label) for label in dimension.labels.astype("datetime64[D]")]
    texts = [str(label) for label in dimension.labels]
    return [text[len(name) + 1 : -1] if text.startswith(f"{name}[") else text for text in texts]


def _positions(name: str, dimension: _Dimension, labels: list[str]) -> np.ndarray | None:
    """Where each of a dimension's labels stands in a set, if all do."""
    places = {label: i for i, label in enumerate(labels)}
    found = np.array([places.get(text, -1) for text in _texts(name, dimension)])
    if dimension.counted and len(found) == len(labels) and (found < 0).any():
        return np.arange(len(labels))
    return found if (found >= 0).all() else None


def _options(
    name: str, dimension: _Dimension, sets: list[str], axes: list[list[str]], timed: bool, time_first: bool
) -> list[int]:
    """The axes that a dimension can be, the likeliest first."""
    names = [f"{own}_{sets[:i].count(own) + 1}" if own in sets[:i] else own for i, own in enumerate(sets)]
    named = [i for i in range(len(sets)) if dimension.name == names[i]]  # as `to_xarray` names them
    named += [i for i in range(len(sets)) if dimension.name == sets[i] != names[i]]
    found = [at for at in named or range(len(sets)) if _positions(name, dimension, axes[at]) is not None]
    if timed and not named and dimension.labels.dtype.kind in "iufM":
        if dimension.name in _TIME_NAMES:
            return [_TIME]
        return [_TIME, *found] if time_first else [*found, _TIME]
    if found:
        return found
    texts = _texts(name, dimension)
    if not sets:
        raise InputError.of(f'`{name}` has no further index for the label "{texts[0]}"', "Leave the label out.")
    labels = max((axes[at] for at in named or range(len(sets))), key=lambda own: len(set(own).intersection(texts)))
    if dimension.counted:
        raise InputError.of(f"`{name}` takes {len(labels)} values, not {len(texts)}", "Give a value per label.")
    known = set(labels)
    stray = next(text for text in texts if text not in known)
    remedy = suggest(stray, labels, f"Its labels are: {', '.join(labels[:12])}.")
    raise InputError.of(f'`{name}` has no label "{stray}"', remedy)
