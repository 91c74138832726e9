"""Central differences, for where the adjoint does not serve: above all a run with events, or in which a slope jumped.

When a condition on the state switches, as in `rate a if X > c else b`, every input also acts by moving the time of
the switch. The adjoint holds that time fixed, and so would be wrong.
"""

from __future__ import annotations

import copy
from collections.abc import Callable

import numpy as np

from ..engines.plan import CROSSINGS
from .scenario import Scenario
from .trace import Planned, Seeds, Trace

Array = np.ndarray


def jumped(scenario: Scenario, trace: Trace) -> bool:
    return bool(scenario.package.description.events or trace.v[trace.plan.at.notes + CROSSINGS])


def backward(scenario: Scenario, trace: Trace, seeds: Seeds, names: list[str]) -> Array:
    """As `adjoint.backward`, for the controls and the named constants."""
    package, at, (a, held, often) = scenario.package, trace.plan.at, seeds
    scenario = copy.copy(scenario)
    scenario.rtol, scenario.atol = 1e-4 * scenario.rtol, 1e-4 * scenario.atol  # a difference magnifies their errors
    weights, (controls, v) = a.copy(), (trace.controls.copy(), trace.start.copy())

    def weighted() -> float:
        run = scenario.run(controls, v, Planned(trace.grid, trace.plan), strict=False, tracked=trace.tracked)
        paths = run.holds[:, at.held_paths - at.inputs : at.held_values - at.inputs]
        pairs = ((weights, run.v), (held, paths), (often, run.tape[:, at.integrands - at.t : at.step_values - at.t]))
        return np.nan if run.failed else sum(float(w[w != 0] @ values[w != 0]) for w, values in pairs)

    def slope(array: Array, i: int, centre: float) -> float:
        """One-sided where the model cannot be run on the other side."""
        step, before, ends = 1e-4 * (abs(centre) or 1.0), array[i], []
        for array[i] in (centre - step, centre + step):
            ends.append(weighted())
        array[i] = before
        if np.isnan(ends).any():
            return (np.nansum(ends) - weighted()) / (step if np.isnan(ends[0]) else -step)
        return (ends[1] - ends[0]) / (2 * step)

    for entry in map(package.adjustable.__getitem__, names):
        for given, value in zip(package.offsets([entry.given]), package.offsets([entry.value]), strict=True):
            a[given] = a[value] = slope(v, given, trace.v[value])
    return np.array([slope(controls, i, controls[i]) for i in range(len(controls))])


def central(function: Callable[[Array], Array | float], at: Array, moves: Array) -> Array:
    """A row of slopes for each move, which is along one axis."""
    return np.array([(function(at + move) - function(at - move)) / (2 * move.sum()) for move in moves])
