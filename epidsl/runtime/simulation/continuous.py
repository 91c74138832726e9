"""Drives the compiled loops of continuous time: the search for switching times, and a run under `ode`."""

from typing import NamedTuple

import numpy as np

from ...diagnostics import InputError
from ...limits import MAX_NUMBERS, MAX_STEPS
from ..engines import flow_means, ode, watching
from ..engines.extremes import BEST, SEEN, WHEN
from ..engines.plan import DONE, LOG_FULL, STIFF, Plan
from ..package.package import Package
from . import schemes
from .focus import Focus
from .trace import Trace

Array = np.ndarray


class Switching(NamedTuple):
    times: Array
    jumps: Array  # for each, the offset of its switch, or -1 if that is only a corner
    unsure: list[str]  # the switches that could only be sampled


def switching(focus: Focus, plan: Plan, start: Array, data: Array) -> Switching:
    """Where the conditions on time alone change."""
    package = focus.package
    watch, room = schemes.watch(package, "switch", np.empty(0, dtype=np.int64), focus.unused), 4 * len(plan.times)
    assert watch
    while True:
        v, found = start.copy(), np.empty((room, 2))
        if (count := watching.switching_times(plan, watch, v, data, found)) >= 0:
            which = found[:count, 1].astype(int)
            unsure = [name for name in focus.switches if v[package.places[name]].any()]
            return Switching(found[:count, 0], np.where(watch.jumps[which], watch.first + which, -1), unsure)
        if room >= MAX_STEPS:
            span = package.span(package.slots[focus.switches[0]])
            message = f"the conditions on `t` change more than {MAX_STEPS:,} times"
            raise InputError.of(message, "Use their mean, or a shorter horizon.", "E004", span)
        room = min(16 * room, MAX_STEPS)


def _stays_empty(package: Package, trace: Trace) -> bool:
    """Whether a `total` asks for people where there are none. That is stiff only to the reverse sweep."""
    for name in package.drained():
        empty = trace.over_time(package, name) == 0
        if (empty[:-1] & empty[1:] & (trace.over_time(package, f"{name}.asked")[:-1] > 0)).any():
            return True
    return False


def watch_of(focus: Focus) -> watching.Watch | None:
    """Of the conditions on the state."""
    if not focus.watches:
        return None
    package, first = focus.package, focus.package.at.states
    moving = np.r_[first : first + schemes.moving_states(package), package.stretch("step.past")]
    return schemes.watch(package, "watch", moving, focus.unused)


def is_timed(focus: Focus, tracked: bool) -> bool:
    """Whether the evaluation at a node cannot serve the steps on both sides of it."""
    return bool(focus.watches or tracked or focus.package.description.events or focus.delays or focus.switches)


def integrate(
    focus: Focus, trace: Trace, data: Array, inherited: Array | None, tolerances: tuple[float, float], logged: bool
) -> None:
    """Fills the trace. It runs again from the start when the model turns out stiff, or a log too short.

    Every run starts explicit, since a search may pass through a few stiff points on its way to ordinary ones.
    """
    package = focus.package
    description, plan, at, count = package.description, trace.plan, package.at, schemes.moving_states(package)
    watch, timed = watch_of(focus), is_timed(focus, trace.tracked)
    extremes = np.zeros((len(plan.highs) if trace.tracked else 0, SEEN + 3))
    plan = plan if trace.arrivals is None else plan._replace(arrivals=trace.arrivals)
    reversible = logged and (trace.arrivals is not None or not description.events)
    room, implicit = 16 * len(trace.tape), False
    while True:
        if implicit and count * (count + at.samples - at.ahead) > MAX_NUMBERS:
            message = f"the model is stiff, and the Jacobian of its {count:,} states is too large"
            raise InputError.of(message, "Use the engine `mean`, with a short `step`.", "E004")
        log, past = np.empty((room if logged else 0, 3 + count)), schemes.history(focus, trace.v, inherited, room)
        scheme, newton = schemes.prepared(focus, implicit, trace.start, *tolerances)
        extremes[:, BEST] = -np.inf
        arrays = (trace.v, data, trace.holds, trace.tape)
        outcome, taken = ode.forward(plan, *arrays, scheme, newton, past, watch, extremes, log, timed)
        if reversible and outcome == DONE and not implicit and _stays_empty(package, trace):
            outcome = STIFF
        if outcome not in (STIFF, LOG_FULL):
            break
        implicit, room = implicit or outcome == STIFF, room * (4 if outcome == LOG_FULL else 1)
        trace.v[:] = trace.start
    trace.implicit, trace.log, trace.failed, trace.crests = implicit, log[:taken], outcome != DONE, extremes[:, WHEN]
    if past:
        trace.history = past._replace(pieces=past.pieces[: past.known[0]])
        trace.pieces = trace.history.pieces
    if outcome == DONE and focus.means and (means := schemes.means(package, plan.times)):
        flow_means.forward(plan, means, trace.v, trace.holds, trace.tape)
