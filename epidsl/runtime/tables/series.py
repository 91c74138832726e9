"""Arithmetic on a series that has been read."""

import numpy as np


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
