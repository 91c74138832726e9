"""The multiplier of each limit at each time, in the spec's units, so that it can pass from one mesh to another."""

from typing import NamedTuple

import numpy as np

from .evaluator import Evaluator, Rows

Array = np.ndarray


class Price(NamedTuple):
    times: Array
    values: Array  # for each time and element, what the signed objective gains by a unit more of room


Prices = dict[str, Price]
"""By the slot of an excess."""


def prices_of(evaluator: Evaluator, duals: Array) -> Prices:
    """From the multipliers of an evaluator's rows, whose times must not move."""
    return {
        rows.slot: Price(_times(evaluator, rows), duals[rows.place].reshape(-1, len(rows.scale)) / rows.scale)
        for rows in evaluator.rows
    }


def duals_of(evaluator: Evaluator, prices: Prices) -> Array:
    """The reverse. A price goes to the last row that is not later than it."""
    duals, hair = np.zeros(len(evaluator.equal)), 1e-9 * evaluator.package.step
    for rows in evaluator.rows:
        times, values = prices[rows.slot]
        places = np.searchsorted(_times(evaluator, rows), times + hair, side="right") - 1
        np.add.at(duals[rows.place].reshape(-1, len(rows.scale)), places, values * rows.scale)
    return duals


def priced_times(prices: Prices) -> Array:
    """Those at which some limit binds."""
    return np.concatenate([times[values.any(axis=1)] for times, values in prices.values()])


def _times(evaluator: Evaluator, rows: Rows) -> Array:
    grid, phase = evaluator.task.plan.grid, evaluator.package.slots[rows.slot].phase
    if phase == "hold":
        return grid.times[np.searchsorted(grid.epochs, np.arange(len(grid.sources)))]
    return grid.times if phase == "step" else grid.times[:1]
