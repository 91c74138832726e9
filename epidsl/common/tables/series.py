"""Arithmetic on a series that has been read."""

from typing import Protocol

import numpy as np


class Timed(Protocol):
    """A series: a row of values for each time, with NaN for a gap, and whether it is interpolated between rows."""

    @property
    def times(self) -> np.ndarray: ...
    @property
    def values(self) -> np.ndarray: ...
    @property
    def linear(self) -> bool: ...


def trailing_mean(times: np.ndarray, values: np.ndarray, length: float) -> np.ndarray:
    """Each value as the mean of those in the `length` of time that ends with it. A missing value stays missing."""
    first = np.searchsorted(times, times - length * (1 - 1e-9))
    known = ~np.isnan(values)
    totals, counts = (np.cumsum(np.insert(x, 0, 0, axis=0), axis=0) for x in (np.where(known, values, 0), 1.0 * known))
    return np.where(known, (totals[1:] - totals[first]) / np.maximum(1, counts[1:] - counts[first]), np.nan)


def sampled(wanted: np.ndarray, series: Timed, close: float = 0.0) -> tuple[np.ndarray, np.ndarray]:
    """The levels and the slopes, by time. A gap is bridged, and the first and last values extend outward.

    A time that falls short of a row's by at most `close` has reached it.
    """
    times, linear = series.times, series.linear
    columns = series.values.reshape(len(times), -1)
    level, slope = np.zeros((2, len(wanted), columns.shape[1]))
    for i, column in enumerate(columns.T):
        at, known = times[~np.isnan(column)], column[~np.isnan(column)]
        row = np.searchsorted(at, wanted + close, side="right")
        level[:, i] = np.interp(wanted, at, known) if linear else known[np.maximum(row - 1, 0)]
        if linear:
            slope[:, i] = np.concatenate([[0], np.diff(known) / np.diff(at), [0]])[row]
    return level, slope


def value_at(time: float, series: Timed) -> np.ndarray:
    return sampled(np.array([time]), series)[0].reshape(series.values.shape[1:])
