"""Sets up what one run in continuous time works with: its Runge-Kutta steps, history, watch and means of flows."""

import numpy as np

from ...common.format.description import Delay
from ..engines.flow_means import Means
from ..engines.history import DEGREE, EACH, KIND, LAG, SHIFTS, SPREAD, TERMS, WINDOW, History
from ..engines.runge_kutta import TABLEAUS, Newton, Scheme
from ..engines.watching import CHANGES, Watch
from ..package.package import Package
from ..package.timetable import step_ends
from .focus import Focus

Array = np.ndarray
# The least `rtol` beside a spread delay. Its own error is larger, and its work grows as the square of the steps.
_FINEST = 1e-9


def moving_states(package: Package) -> int:
    """How many states `ode` follows: all but the last, in which a stepped engine keeps the past."""
    registers = [package.places[delay.register].start for delay in package.description.delays]
    return min([package.at.ahead, *registers]) - package.at.states


def prepared(focus: Focus, implicit: bool, v: Array, rtol: float, atol: float) -> tuple[Scheme, Newton | None]:
    """A scheme with its scratch space, and what Newton's method needs if it is implicit."""
    package = focus.package
    at, tableau = package.at, TABLEAUS[implicit]
    count, width, stages = moving_states(package), at.samples - at.ahead, len(tableau.nodes)
    rtol = max(rtol, _FINEST) if any(delay.spread for delay in focus.delays) else rtol
    longest = package.step / 8 if focus.smooth_in_time else package.step
    y, size, floors, estimates, strikes = np.zeros((5, width))
    floors[:] = atol
    points, slopes, curve = np.empty((stages, count)), np.empty((stages, width)), np.empty((count, DEGREE + 1))
    drain = v[package.places["engine.drain"].start]
    scheme = Scheme(*tableau, rtol, atol, longest, drain, y, size, points, slopes, curve, floors, estimates, strikes)
    if not implicit:
        return scheme, None
    matrices = (np.empty((width, count)), np.empty((count, count)), np.empty(count, np.int64), np.empty(count))
    return scheme, Newton(package.addresses("step_tangent")[0], np.zeros(package.size), *matrices)


def history(focus: Focus, v: Array, inherited: Array | None, steps: int) -> History | None:
    """With room for so many steps, after the pieces before the start. None if nothing is remembered."""
    package = focus.package
    delays, past, places = package.description.delays, package.stretch("step.past"), package.places
    if not focus.delays:
        return None
    rows = np.array([row for own in focus.delays for row in _delay_rows(package, own)], dtype=np.int64)
    before = max(delay.steps for delay in delays) if inherited is None else len(inherited)
    count = past.stop - past.start
    pieces = np.zeros((before + steps, TERMS + EACH * count))
    if inherited is not None:
        pieces[:before] = inherited
    gained, known = places[delays[0].gained].start - package.at.states, np.zeros(1, dtype=np.int64)
    whole_steps = not (rows[:, KIND] == SHIFTS).any()
    fixed = (rows, v, whole_steps, package.step, past.start, gained, count, before, inherited is not None)
    return History(*fixed, known, pieces, pieces[:0])


def _delay_rows(package: Package, delay: Delay) -> list[list[int]]:
    """As in `History.delays`. Where each label has its own distribution, it has its own row."""
    places, register = package.places, package.places[f"{delay.register}.initial"]
    first = places[delay.past].start - package.stretch("step.past").start
    labels = (register.stop - register.start) // delay.steps
    if not delay.times:
        return [[first, first + labels, delay.steps, WINDOW if delay.window else LAG, register.start, labels, 0, 0, 0]]
    times, shares, length = places[delay.times], places[delay.shares], package.shapes[delay.shares][-1]
    kind, width = SPREAD if delay.spread else SHIFTS, labels * length // (shares.stop - shares.start)
    return [
        [first + i, first + i + width, delay.steps, kind, register.start + i, labels]
        + [times.start + i * length, shares.start + i * length, length]
        for i in range(0, labels, width)
    ]


def watch(package: Package, role: str, places: Array, unused: frozenset[str] = frozenset()) -> Watch | None:
    """Of the switches with a role, while the values at `places` move. None if all are `unused`."""
    names = package.having(role)
    if unused.issuperset(names):
        return None
    corners = package.description.corners
    jumps = np.array([name not in corners for name in names for _ in package.offsets([name])])
    heeded = np.array([name not in unused for name in names for _ in package.offsets([name])])
    kernel = package.addresses({"switch": "switches", "watch": "watches"}[role])[0]
    curve, (low, high) = np.zeros((len(places), DEGREE + 1)), np.zeros((2, package.size))
    return Watch(
        kernel,
        package.stretch(f"aside.{role}").start,
        jumps,
        heeded,
        places,
        curve,
        low,
        high,
        np.zeros((len(jumps), CHANGES + 1)),
    )


def means(package: Package, times: Array) -> Means | None:
    """None if no flow is compared with data."""
    stretch = package.stretch("step.mean")
    if stretch.start == stretch.stop:
        return None
    names = package.having("mean")
    terms = [name for own in package.measures if own.kind == "observed" for name in (own.source, *own.pair)]
    flows = package.offsets([name.removesuffix(".mean") for name in names])
    return Means(stretch.start, flows, package.offsets(terms), step_ends(package, times))
