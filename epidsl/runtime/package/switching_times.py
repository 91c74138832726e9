"""Finds the times at which a condition on `t` changes, so that the engine `ode` steps over no pulse."""

import numpy as np

from .package import Package
from .sparse_derivatives import Block
from .timetable import Grid

_SAMPLES = 16


def switch_times(package: Package, v: np.ndarray, grid: Grid) -> np.ndarray:
    """Samples each interval, and bisects wherever the conditions differ between neighbours.

    What is found is sampled in the next round. So the corner of `abs(t - 20.3) < 0.001` leads to both of its edges.
    """
    series = package.stretch("hold.series")
    inputs = np.array([package.at.t, *range(series.start, series.stop)])
    table = grid.series.reshape(len(grid.sources), -1)

    def conditions(times: np.ndarray) -> np.ndarray:
        outputs = package.offsets(package.having("switch"))
        block = Block(package, v, ["setup", "hold", "step", "switches"], inputs, outputs, len(times), order=0)
        rows = table[grid.epochs[np.searchsorted(grid.times, times, side="right") - 1]]
        return np.nan_to_num(block.values(np.column_stack([times, rows])))

    shares = np.arange(_SAMPLES) / _SAMPLES
    samples = np.append((grid.times[:-1, None] + np.diff(grid.times)[:, None] * shares).ravel(), grid.times[-1])
    found = np.empty(0)
    for _ in range(20):
        modes = conditions(samples)
        wide = np.diff(samples) > 1e-12 * np.maximum(1, samples[1:])
        changing = np.flatnonzero((modes[:-1] != modes[1:]).any(axis=1) & wide)
        if not len(changing):
            break
        before, after, first = samples[changing], samples[changing + 1], modes[changing]
        while (after - before > 1e-13 * np.maximum(1, after)).any():
            middle = (before + after) / 2
            same = (conditions(middle) == first).all(axis=1)
            before, after = np.where(same, middle, before), np.where(same, after, middle)
        found, samples = np.append(found, after), np.union1d(samples, [before, after])
    return found
