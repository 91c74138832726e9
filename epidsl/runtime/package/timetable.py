"""The times that a run stops at, and which control periods and series rows hold between them."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...common.memo import Recomputed, cached_property
from ...common.tables.series import sampled
from ...diagnostics import InputError
from ...limits import MAX_NUMBERS, MAX_STEPS
from .package import Package

CLOSE = 1e-9
"""Two times that differ by less than this share of a step are the same time."""


def count_periods(horizon: float, every: float) -> int:
    return max(1, int(np.ceil(horizon / every - CLOSE)))


def period_of(times: np.ndarray, every: float, horizon: float) -> np.ndarray:
    return np.minimum(np.floor(times / every + CLOSE), count_periods(horizon, every) - 1).astype(np.int64)


def as_written(times: np.ndarray, step: float) -> np.ndarray:
    """Multiples of a step with no more decimals than it has, so that three steps of 0.1 are 0.3."""
    decimals = len(np.format_float_positional(step).partition(".")[2])
    return np.round(times, decimals) if 0 < decimals < 10 else times


class Ruling(NamedTuple):
    """The controls that a policy decides, how often, and when its first period begins."""

    controls: tuple[str, ...]
    every: float
    first: float = 0.0


@dataclass(frozen=True)
class Grid:
    """The data of a run is every control's values, by period, followed by `series`. `sources` points into it."""

    times: np.ndarray
    outputs: np.ndarray  # the nodes that are reported
    epochs: np.ndarray
    sources: np.ndarray
    decides: np.ndarray
    fresh: np.ndarray
    series: np.ndarray

    def node(self, times: np.ndarray, step: float) -> np.ndarray:
        """The last node at or before each time."""
        return np.searchsorted(self.times, times + CLOSE * step, side="right") - 1


class Timetable(Recomputed):
    """When things change, for one horizon and one set of hold periods. No run stops for an `unread` series.

    `first` is the time at which the first period of each control begins, which is 0 unless it is given.
    """

    def __init__(
        self, package: Package, stepped: bool, horizon: float, every: dict[str, float], policy: Ruling | None,
        unread: frozenset[str] = frozenset(), first: dict[str, float] | None = None,
    ) -> None:  # fmt: skip
        self.unread, self.first = unread, dict.fromkeys(every, 0.0) | (first or {})
        self.package, self.stepped, self.horizon, self.every, self.policy = package, stepped, horizon, every, policy
        shortest = min([package.step, *every.values(), *([policy.every] if policy else [])])
        if horizon / shortest > MAX_STEPS:
            raise InputError.of(f"a horizon of {horizon:g} has more than {MAX_STEPS:,} steps", "Shorten it.", "E004")
        steps = count_periods(horizon, package.step)
        if stepped and abs(steps * package.step - horizon) > 1e-6 * package.step:
            message = f"the horizon {horizon:g} is not a whole number of steps of {package.step:g}"
            raise InputError.of(message, f"Use {steps * package.step:g}, or change `step`.")
        self.reported = np.append(as_written(np.arange(steps) * package.step, package.step), horizon)
        counts = {name: count_periods(horizon - self.first[name], every[name]) for name in every}
        self.shapes = {name: (count, *package.shapes[name]) for name, count in counts.items()}
        _require_room(sum(map(math.prod, self.shapes.values())))
        ends = np.cumsum([0, *(np.prod(shape) for shape in self.shapes.values())])
        self.places = {name: slice(int(ends[i]), int(ends[i + 1])) for i, name in enumerate(self.shapes)}
        self.size = int(ends[-1])
        self.ruled: list[str] = list(policy.controls) if policy else []

    def beginnings(self, name: str) -> np.ndarray:
        """The time at which each period of a control begins."""
        return self.first[name] + np.arange(self.shapes[name][0]) * self.every[name]

    def periods(self, name: str, times: np.ndarray) -> np.ndarray:
        """A control's period at each time. Before the first, it is that one."""
        return np.maximum(period_of(times - self.first[name], self.every[name], self.horizon - self.first[name]), 0)

    def breaks(self) -> np.ndarray:
        """The times at which a control or a series changes, or the policy decides."""
        ruled = {*self.ruled, *(flag for name, flag in self.package.flags.items() if name in self.ruled)}
        periods = {(self.first[name], every) for name, every in self.every.items() if name not in ruled}
        periods |= {(self.policy.first, self.policy.every)} if self.policy else set()
        times = [first + np.arange(count_periods(self.horizon - first, every)) * every for first, every in periods]
        for series in (own for name, own in self.package.description.series.items() if name not in self.unread):
            times += [series.times] if series.ends is None else [series.times, series.ends]
            if series.ends is not None and self.stepped:  # a period opens for one step
                times.append(series.times + self.package.step)
        found = np.unique(np.concatenate([[0.0], *times]))
        return found[(found >= 0) & (found <= self.horizon + CLOSE * self.package.step)]

    @cached_property
    def plain(self) -> Grid:
        return self.grid()

    def grid(self, extra: np.ndarray | None = None) -> Grid:
        """A stepped engine stops at its steps alone. Otherwise a run also stops at each break and `extra` time."""
        package, close, breaks = self.package, CLOSE * self.package.step, self.breaks()
        times = self.reported
        if not self.stepped:
            times = merged(times, breaks, close)
        starts = np.unique(times[np.searchsorted(times, breaks - close)])
        if not self.stepped and extra is not None:  # the two edges of a pulse are one only if rounding parts them
            times = merged(times, extra, min(close, 1e-13 * (self.horizon + package.blur)))
        width = package.stretch("total").start - package.stretch("hold").start
        opening = np.searchsorted(times, starts)
        tape = package.stretch("step").stop - package.stretch("step").start
        _require_room(len(times) * tape + len(opening) * (width - tape))
        series = series_inputs(package, starts)
        columns = [self._control_sources(name, starts) for name in package.controls]
        columns.append(self.size + np.arange(series.size).reshape(series.shape))
        decides = np.zeros(len(starts), dtype=np.bool_)
        if self.policy:
            turns = period_of(starts - self.policy.first, self.policy.every, self.horizon - self.policy.first)
            decides = np.diff(np.maximum(turns, -1), prepend=-1) > 0
        epochs = np.searchsorted(opening, np.arange(len(times)), side="right") - 1
        sources = np.ascontiguousarray(np.concatenate(columns, axis=1), dtype=np.int64)
        controls = sources.shape[1] - series.shape[1]
        read = package.offsets(package.description.held_series) - package.at.inputs - controls
        watched = np.concatenate([sources[:, :controls], series[:, read]], axis=1)
        fresh = decides | np.append(True, (watched[1:] != watched[:-1]).any(axis=1))
        return Grid(times, np.searchsorted(times, self.reported), epochs, sources, decides, fresh, series.ravel())

    def _control_sources(self, name: str, starts: np.ndarray) -> np.ndarray:
        place, periods = self.places[name], self.periods(name, starts)
        sources = np.arange(place.start, place.stop).reshape(self.shapes[name][0], -1)[periods]
        if name in self.ruled:
            sources[0 if name in self.package.handover.carried else 1 :] = -1
        return sources


def _require_room(numbers: int) -> None:
    if numbers > MAX_NUMBERS:
        message = f"this run would hold more than {MAX_NUMBERS:,} numbers"
        raise InputError.of(message, "Use a longer step, a shorter horizon or fewer labels.", "E004")


def merged(times: np.ndarray, more: np.ndarray, close: float) -> np.ndarray:
    """Sorted times, with those of `more` that lie within them and are not already there."""
    more = np.unique(more[(more > times[0]) & (more < times[-1])])
    more = more[np.diff(more, prepend=-np.inf) > close]
    after = np.searchsorted(times, more)
    return np.union1d(times, more[np.minimum(times[after] - more, more - times[after - 1]) > close])


def among(times: np.ndarray, marks: np.ndarray, close: float) -> np.ndarray:
    """Whether each time is one of some sorted marks."""
    return np.searchsorted(marks, times + close, side="right") > np.searchsorted(marks, times - close)


def series_inputs(package: Package, times: np.ndarray) -> np.ndarray:
    """A row of the series' inputs for each time."""
    found = {"series.since": times[:, None]}
    for name, series in package.description.series.items():
        level, slope = sampled(times, series, close=CLOSE * package.step)
        found |= {name: level, f"{name}.level": level, f"{name}.slope": slope}
        if series.ends is not None:
            found[f"{name}.ended"] = sampled(times, replace(series, times=series.ends), CLOSE * package.step)[0]
            found[f"{name}.opens"] = 1.0 * among(times, series.times, CLOSE * package.step)[:, None]
    return np.concatenate([np.empty((len(times), 0)), *(found[name] for name in package.having("series"))], axis=1)


def step_ends(package: Package, times: np.ndarray) -> np.ndarray:
    """For each node, the one a step later, or the last."""
    return np.minimum(np.searchsorted(times, times + (1 - CLOSE) * package.step), len(times) - 1)
