"""Central differences, for where the adjoint does not serve: above all where the state set off an event or a jump.

When a condition on the state switches, as in `rate a if X > c else b`, every input also acts by moving the time of
the switch. The adjoint holds that time fixed, and so would be wrong.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Collection
from functools import partial
from typing import NamedTuple

import numpy as np

from ..engines.plan import CROSSINGS
from .scenario import Scenario
from .trace import Planned, Seeds, Trace

Array = np.ndarray
STEP = 1e-4
"""As a share of a value. A central difference then errs by about its square, as the run's own errors over it do."""
_TIGHTER = 1e-4  # times the tolerances, since a difference magnifies their errors by the inverse of `STEP`
_LEAP = 1e4  # the factor by which a step from 0 changes when a trial shows no effect, or cannot be run
_TRIALS = 12  # of a step from 0: leaps enough for any units, and a few more to close in
_NEAR = 10.0  # an effect within this factor of `STEP` will do


class Outcome(NamedTuple):
    """Of a run: what is differentiated, the size of its terms, and the states at the end. NaN if it failed."""

    value: float
    size: float
    states: Array

    def change(self, other: Outcome) -> float:
        """How far another is from this one, as a share."""
        moves = np.array([abs(other.value - self.value), np.abs(other.states - self.states).max(initial=0.0)])
        sizes = np.array([self.size, np.abs(self.states).max(initial=0.0)])
        return float((moves / np.where(sizes > 0, sizes, np.inf)).max())


def step_from_zero(outcome: Callable[[float], Outcome]) -> float:
    """A value of 0 has no size to take a share of. So its step is one that changes the outcome by the share `STEP`."""
    centre, step, found, too_long = outcome(0.0), STEP, STEP, np.inf
    for _ in range(_TRIALS):
        change = centre.change(outcome(step))
        if change == 0 and step * _LEAP >= too_long:
            break
        if 0 < change < np.inf:
            found = step
            if STEP / _NEAR <= change <= STEP * _NEAR:
                break
            power = 1.0 if change > STEP else 0.5  # an effect may grow with the square of the step
            step *= max((STEP / change) ** power, _LEAP**-2)
        elif change == 0:
            step *= _LEAP
        else:
            too_long, step = step, step / _LEAP
    return found


def jumped(scenario: Scenario, trace: Trace) -> bool:
    """Whether the adjoint cannot serve for a run: by its events, a jump, or an equilibrium that is not regular."""
    if (scenario.package.description.events and trace.arrivals is None) or trace.v[trace.plan.at.notes + CROSSINGS]:
        return True
    if not (trace.found and scenario.equilibrium):
        return False
    from .equilibrium_adjoint import is_regular

    return not is_regular(scenario.equilibrium, trace.found)


def moves_a_delay(scenario: Scenario, names: Collection[str]) -> bool:
    """Whether one of these constants sets a fixed delay under `ode`, and so the times at which jumps come back."""
    return not scenario.stepped and any(name in names for delay in scenario.focus.delays for name in delay.moved_by)


def backward(scenario: Scenario, trace: Trace, seeds: Seeds, names: Collection[str]) -> Array:
    """As `adjoint.backward`, for the named controls and constants. The slopes by other controls are left at 0."""
    package, at, (a, held, often) = scenario.package, trace.plan.at, seeds
    scenario = copy.copy(scenario)
    scenario.rtol, scenario.atol = _TIGHTER * scenario.rtol, _TIGHTER * scenario.atol
    weights, (controls, v) = a.copy(), (trace.controls.copy(), trace.start.copy())
    declared = trace.found.declared if trace.found else trace.v
    v = trace.found.undone(v) if trace.found else v

    def outcome(array: Array, places: Array | int, value: float) -> Outcome:
        before, array[places] = array[places], value
        run = scenario.run(controls, v, Planned(trace.grid, trace.plan), strict=False, tracked=trace.tracked)
        array[places] = before
        paths = run.holds[:, at.held_paths - at.inputs : at.held_values - at.inputs]
        pairs = ((weights, run.v), (held, paths), (often, run.tape[:, at.integrands - at.t : at.step_values - at.t]))
        terms = np.array([np.nan]) if run.failed else np.concatenate([w[w != 0] * x[w != 0] for w, x in pairs])
        return Outcome(terms.sum(), np.abs(terms).sum(), run.v[scenario.focus.states])

    def slope(array: Array, i: int, centre: float, step: float) -> float:
        """One-sided where the model cannot be run on the other side."""
        ends = [outcome(array, i, centre + move).value for move in (-step, step)]
        if np.isnan(ends).any():
            return (np.nansum(ends) - outcome(array, i, centre).value) / (step if np.isnan(ends[0]) else -step)
        return (ends[1] - ends[0]) / (2 * step)

    def slopes(array: Array, places: Array, centres: Array) -> list[float]:
        steps = STEP * np.abs(centres)
        if not steps.all():
            steps[centres == 0] = step_from_zero(partial(outcome, array, places[centres == 0]))
        return [slope(array, *each) for each in zip(places, centres, steps, strict=True)]

    gradient = np.zeros(len(controls))
    for name in names:
        if entry := package.adjustable[name].given:
            given, value = package.offsets([entry]), package.offsets([package.adjustable[name].value])
            a[given] = a[value] = slopes(v, given, declared[value])
        else:
            places = np.r_[scenario.timetable.places[name]]
            gradient[places] = slopes(controls, places, controls[places])
    return gradient


def central(function: Callable[[Array], Array | float], at: Array, moves: Array) -> Array:
    """A row of slopes for each move, which is along one axis."""
    return np.array([(function(at + move) - function(at - move)) / (2 * move.sum()) for move in moves])
