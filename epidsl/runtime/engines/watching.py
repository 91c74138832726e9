"""Finds the first change of any switch within a step, however soon it changes back.

A kernel bounds every switch over a stretch of time, given bounds on the states there. Where that leaves a switch
undecided, the stretch is halved.
"""

import math
from typing import NamedTuple

from ..native.intrinsics import call, copy, listen
from .base import load_epoch, opens_epoch
from .compiling import helper, or_interpreted
from .plan import CROSSINGS, SETUP, SLIDING, Array, Plan

_LOOKS = 2000  # in one step, after which the bounds are given up for samples
_FEW_LOOKS = 250  # for a corner, or where that has happened before
_SAMPLES = 16
_CHATTER = 20  # changes in quick succession, after which a switch is left to the control of errors for a while
_QUICK = 1e-6  # of the horizon
MODE, MUTED, CHANGED, CHANGES = range(4)  # a switch's value as the step starts; times; and a count


class Watch(NamedTuple):
    """A switch's own place in the array of values is set to 1 if it could not be bounded."""

    kernel: int
    first: int  # the offset of the switches
    jumps: Array  # for each, false if it is only a corner
    heeded: Array  # for each, false if its changes do not matter
    places: Array  # the offsets of the inputs that change within a step
    curve: Array  # their polynomials in the share of the step, up to the fourth power
    low: Array
    high: Array
    switches: Array  # a row for each, by MODE to CHANGES


@helper
def reset_watch(watch: Watch, v: Array) -> None:
    for i in range(len(watch.jumps)):
        v[watch.first + i] = watch.switches[i, CHANGED] = watch.switches[i, CHANGES] = 0.0
        watch.switches[i, MUTED] = 0.0 if watch.heeded[i] else math.inf


@helper
def _bound(plan: Plan, watch: Watch, v: Array, times: tuple[float, float, float, float], a: float, b: float) -> None:
    """Between two shares of the step. A polynomial lies within its coefficients in Bernstein's form."""
    (time, step, earliest, latest), c, w = times, watch.curve, b - a
    watch.low[plan.at.t] = min(max(time + a * step, earliest), latest)
    watch.high[plan.at.t] = min(max(time + b * step, earliest), latest)
    for i in range(len(watch.places)):
        value = c[i, 0] + a * (c[i, 1] + a * (c[i, 2] + a * (c[i, 3] + a * c[i, 4])))
        first = w * (c[i, 1] + a * (2 * c[i, 2] + a * (3 * c[i, 3] + 4 * a * c[i, 4])))
        second = w * w * (c[i, 2] + a * (3 * c[i, 3] + 6 * a * c[i, 4]))
        third = w * w * w * (c[i, 3] + 4 * a * c[i, 4])
        early, middle = first / 4, first / 2 + second / 6
        late, end = 0.75 * first + second / 2 + third / 4, first + second + third + w * w * w * w * c[i, 4]
        watch.low[watch.places[i]] = value + min(0.0, early, middle, late, end)
        watch.high[watch.places[i]] = value + max(0.0, early, middle, late, end)
    call(watch.kernel, (v, watch.low, watch.high))


@helper
def _open_switch(watch: Watch, time: float, whole: bool) -> int:
    """One that may differ from its mode or, over the `whole` step, from itself. -1 if there is none."""
    for i in range(len(watch.jumps)):
        low, high = watch.low[watch.first + i], watch.high[watch.first + i]
        mode = low if whole else watch.switches[i, MODE]
        if (low < mode or high > mode) and time >= watch.switches[i, MUTED]:
            return i
    return -1


@helper
def scan(
    plan: Plan, watch: Watch, v: Array, times: tuple[float, float, float, float], precision: float
) -> tuple[int, float, float]:
    """The first switch to change, or -1, and two shares of the step between which it does, `precision` apart at most.

    `times` has the step's start and length, and the earliest and the latest time that the clock may read.
    """
    time, finest = times[0], 1e-15 * (times[0] + times[1] + plan.blur) / times[1]
    copy(watch.low, plan.at.t, v, plan.at.t, plan.at.ahead - plan.at.t)
    copy(watch.high, plan.at.t, v, plan.at.t, plan.at.ahead - plan.at.t)
    _bound(plan, watch, v, times, 0.0, 1.0)
    if _open_switch(watch, time, True) < 0:
        return -1, 0.0, 0.0
    _bound(plan, watch, v, times, 0.0, 0.0)
    for i in range(len(watch.jumps)):
        watch.switches[i, MODE] = watch.low[watch.first + i]
    share, width, looks, sampled, at_end = 0.0, 0.5, 0, False, False
    while share < 1.0:
        end = min(share + width, 1.0)
        _bound(plan, watch, v, times, end if sampled or at_end else share, end)
        i, looks = _open_switch(watch, time, False), looks + 1
        if i >= 0 and at_end:
            return i, share, end
        if i < 0 and (not at_end or sampled or width <= finest):
            share, width, at_end = end, min(2 * width, 1 / _SAMPLES if sampled else 1.0), False
        elif i >= 0 and width <= max(precision, finest):
            at_end = True
        else:
            width, at_end = width / 2, False
        if i >= 0 and not sampled and looks > (_LOOKS if watch.jumps[i] and not v[watch.first + i] else _FEW_LOOKS):
            if watch.jumps[i]:
                v[watch.first + i], sampled, width = 1.0, True, 1 / _SAMPLES
            else:
                watch.switches[i, MUTED] = time + times[1] + 0.01 * plan.times[-1]
            looks, at_end = 0, False
    return -1, 0.0, 0.0


@helper
def note_change(plan: Plan, watch: Watch, v: Array, i: int, time: float) -> None:
    quick = _QUICK * plan.times[-1]
    watch.switches[i, CHANGES] = watch.switches[i, CHANGES] + 1.0 if time < watch.switches[i, CHANGED] + quick else 0.0
    watch.switches[i, CHANGED] = time
    if watch.switches[i, CHANGES] > _CHATTER:
        watch.switches[i, MUTED] = time + 1000 * quick
    if watch.jumps[i]:
        v[plan.at.notes + CROSSINGS] += 1.0
        v[plan.at.notes + SLIDING] = watch.first + i if watch.switches[i, CHANGES] > 3 else 0


@or_interpreted
def switching_times(plan: Plan, watch: Watch, v: Array, data: Array, found: Array) -> int:
    """Gives `found` a row for each change of a switch of time alone: when, and which. Returns how many, or -1."""
    call(plan.kernels[SETUP], (v,))
    reset_watch(watch, v)
    count = unheard = 0
    for k in range(len(plan.times) - 1):
        if opens_epoch(plan, k):
            load_epoch(plan, v, data, plan.epochs[k])
        time, end = plan.times[k], plan.times[k + 1]
        while time < end:
            i, _, share = scan(plan, watch, v, (time, end - time, time, end), 0.0)
            if i < 0:
                break
            if count == len(found):
                return -1
            time += share * (end - time)
            found[count, 0], found[count, 1] = time, i
            count, unheard = count + 1, listen(unheard + 100 * len(watch.jumps))
    return count
