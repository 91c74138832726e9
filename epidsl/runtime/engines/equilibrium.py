"""Finds the stable state, or cycle, that a model settles into.

The model is run in ever longer stretches until it stays within a narrow band. Newton's method then finds the fixed
point, which counts only if it is stable and the run stayed near it. So the answer is the one that the run would reach.
"""

import math
from typing import NamedTuple

from ..native.intrinsics import call, clear, copy
from .base import fire, load_epoch
from .compiling import compiled, helper
from .fixed_points import NEGLIGIBLE, Matrices, change, factorise, is_stable, neutral_part, newton_step
from .plan import DONE, EVENTS, RUN, SETUP, STEP, STIFF, Array, Plan
from .relaxation import (
    MEMORY,
    PEOPLE,
    SPENT,
    UNSETTLED,
    Course,
    advance,
    begin_course,
    fill_registers,
    is_map,
    period,
    widen,
)

GROWS, DIES_OUT, UNSTABLE, UNSOUND = range(UNSETTLED + 1, UNSETTLED + 5)
_NEAR, _FAR_BELOW = 0.05, 1e-9  # as a share of a value, and of its size
_ROUGH = 1e-6  # the tolerance of a run that only has to come near
_SHIFT = 1e-5  # of a state's scale, for a difference
_ITERATIONS = 40


class Search(NamedTuple):
    """What one thread works with. Each link is a row of two offsets: where a value comes from, and where it goes."""

    course: Course
    matrices: Matrices
    setup: int
    tangent: int
    rtol: float
    slots: Array  # that take each initial value, and then the one that says so
    idle: Array  # the offsets that are set to 1, to keep events from firing
    to_values: Array  # the links of `with`, from the run's values to those of the search
    to_data: Array  # the same for controls
    from_data: Array  # the links from the run's data to that of the search
    reads_start: bool | None
    whole: bool  # whether the matrix needs the states that stay at 0, as a gradient does
    first: Array  # the values of the search, before it moved
    tangents: Array
    state: Array  # of the run
    point: Array  # of Newton's method
    image: Array
    shifted: Array
    scale: Array


@helper
def _fine(search: Search) -> float:
    return max(0.1 * search.rtol, 1e-13)


@helper
def _residual(course: Course, point: Array, rtol: float, out: Array) -> int:
    """The derivative of the states or, in steps or cycles, their change over one."""
    at, w, count, outcome = course.plan.at, course.w, len(point), DONE
    if course.cyclic is None:
        copy(w, at.states, point, 0, count)
        call(course.plan.kernels[STEP], (w,))
        copy(out, 0, w, at.ahead, count)
    else:
        copy(out, 0, point, 0, count)
        outcome = period(course, out, rtol, None)
    for i in range(count if is_map(course) else 0):
        out[i] -= point[i]
    return outcome


@helper
def _fill_column(search: Search, column: int) -> None:
    """From the slopes of the residual in `shifted`."""
    settled, scale = search.course.settled, search.scale
    for row in range(len(settled)):
        slope = search.shifted[settled[row]] * scale[settled[column]] / scale[settled[row]]
        search.matrices.matrix[row, column] = -slope if abs(slope) < math.inf else 0.0


@helper
def _by_tangents(search: Search) -> int:
    course, at, d = search.course, search.course.plan.at, search.tangents
    _residual(course, search.point, 0.0, search.image)
    for column in range(len(course.settled)):
        j = course.settled[column]
        clear(d, at.states, at.ahead)
        d[at.states + j] = 1.0
        call(search.tangent, (course.w, d))
        copy(search.shifted, 0, d, at.ahead, len(search.point))
        search.shifted[j] -= 1.0 if is_map(course) else 0.0
        _fill_column(search, column)
    return DONE


@helper
def _by_differences(search: Search, stale: bool, rough: bool) -> int:
    """The matrix takes a run from the point, and one for each state. The last run is for the residual."""
    course, point, settled = search.course, search.point, search.course.settled
    for column in range(-1 if stale else len(settled), len(settled) + 1):
        moves = 0 <= column < len(settled)
        if moves and not (search.matrices.reached[column] or (search.whole and not rough)):
            continue
        j = settled[column if moves else 0]
        before = point[j]
        point[j] += _SHIFT * search.scale[j] if moves else 0.0
        rtol = _ROUGH if (rough or column < len(settled)) and not course.jumps else _fine(search)
        outcome, shift = _residual(course, point, rtol, search.shifted), point[j] - before
        point[j] = before
        if outcome != DONE:
            return outcome
        if moves:
            for i in settled:
                search.shifted[i] = (search.shifted[i] - search.image[i]) / shift
            _fill_column(search, column)
        else:
            copy(search.image, 0, search.shifted, 0, len(point))
    return DONE


@helper
def _linearise(search: Search, stale: bool, rough: bool) -> bool:
    """Puts the residual at the point in the vector and, if the matrix is `stale`, minus its slopes in that.

    Both are over the states that settle, and in their scales.
    """
    course, point, scale, matrices = search.course, search.point, search.scale, search.matrices
    for row in range(len(course.settled) if stale else 0):
        i = course.settled[row]
        scale[i] = abs(point[i]) + NEGLIGIBLE * course.size[i]
        matrices.reached[row] = 1.0 if course.low[i] != 0.0 or course.high[i] != 0.0 else 0.0
        matrices.weights[row] = scale[i] / (abs(point[i]) + 1e-4 * course.size[i])
    if (_by_tangents(search) if course.cyclic is None else _by_differences(search, stale, rough)) != DONE:
        return False
    if stale:
        factorise(matrices, course.cyclic is not None)
    _scale_residual(search)
    return True


@helper
def _scale_residual(search: Search) -> None:
    settled = search.course.settled
    for row in range(len(settled)):
        search.matrices.vector[row] = search.image[settled[row]] / search.scale[settled[row]]


@helper
def _newton(search: Search) -> bool:
    """Moves the point to where the residual is 0. A cycle's matrix is costly, and is kept for as long as it serves.

    The matrix that is left is one from the answer, or within a rough run's error of it.
    """
    course, point, matrices, settled = search.course, search.point, search.matrices, search.course.settled
    rough, stale, previous = course.cyclic is not None, True, math.inf
    for _ in range(_ITERATIONS):
        if not _linearise(search, stale or course.cyclic is None, rough):
            return False
        drift = newton_step(matrices)
        size = change(matrices.vector)
        if not size < 10.0:
            return False
        for row in range(len(settled)):
            i = settled[row]
            point[i] += matrices.vector[row] * search.scale[i]
            if (point[i] < 0.0 and course.kinds[i] == PEOPLE) or abs(point[i]) < 1e-14 * course.size[i]:
                point[i] = 0.0
        stalled = size > 0.5 * previous
        if not rough and (size <= min(search.rtol, 1e-8) or (stalled and size < 1e-6)):
            return drift < 1e-5
        if drift > 10.0 and size < 1e-3:
            return False
        stale, previous = stalled, size
        if rough and size < 1e-4:
            rough, stale, previous = False, True, math.inf
    return False


@helper
def _farthest(course: Course, centre: Array, share: float) -> int:
    """The state that strayed farthest beyond a share of its `centre` in the last stretch, or -1 if none did."""
    worst, blamed = 1.0, -1
    for i in course.settled:
        gap = max(course.high[i] - centre[i], centre[i] - course.low[i])
        excess = gap / (share * abs(centre[i]) + _FAR_BELOW * course.size[i])
        if not excess <= worst:
            worst, blamed = excess, i
    return blamed


@helper
def _neutral_move(search: Search, origin: Array) -> float:
    """How far the point is from an `origin` along the directions in which the model neither returns nor departs."""
    settled = search.course.settled
    for row in range(len(settled)):
        i = settled[row]
        search.matrices.vector[row] = (search.point[i] - origin[i]) / search.scale[i]
    neutral_part(search.matrices)
    return change(search.matrices.vector)


@helper
def _people(course: Course, state: Array) -> float:
    total = 0.0
    for i in course.settled:
        total += state[i] if course.kinds[i] == PEOPLE else 0.0
    return total


@helper
def _relax(search: Search) -> int:
    """Leaves the equilibrium in the point. After a failure, the first of `course.blamed` is the state at fault."""
    course, state, point = search.course, search.state, search.point
    length, found, unstable, due = 50 if course.cyclic is None else 4, False, False, 0.0
    first = max(1.0, _people(course, state))
    for i in course.settled:
        first = max(first, abs(state[i]))
    while True:
        outcome = advance(course, state, length, _ROUGH)
        if outcome != DONE and outcome != UNSETTLED:
            return outcome
        most = widen(course, _people(course, state))
        for i in course.settled:
            if not abs(state[i]) < 1e30 * first:
                course.blamed[0] = i
                return GROWS
        if _people(course, state) < 1e-12 * most:
            return DIES_OUT
        course.blamed[0] = _farthest(course, state, 2 * _NEAR)
        calm, spent = course.blamed[0] < 0, course.progress[SPENT]
        if outcome == UNSETTLED:
            if calm:
                course.blamed[0] = max(_farthest(course, state, 0.0), course.settled[0])
            return UNSTABLE if calm and unstable else UNSETTLED
        if calm and spent >= due and not (found and _farthest(course, point, _NEAR) < 0):
            copy(point, 0, state, 0, len(state))
            # Where equilibria lie on a curve, as after an epidemic without births, only the run can say which is meant.
            found = _newton(search) and _neutral_move(search, state) < 1e-6
            unstable = found and not is_stable(search.matrices, course.cyclic is not None, is_map(course))
            found = found and not unstable
            due = course.progress[SPENT] + (3.0 * spent if found else course.progress[SPENT] - spent)
        if found and _farthest(course, point, _NEAR) < 0:
            return DIES_OUT if _people(course, point) < 1e-9 * most else DONE
        length += length // 4


@helper
def _stays(search: Search) -> bool:
    """Whether the point is still at rest once it has become what `initial` reads."""
    course, point = search.course, search.point
    for i in course.settled:
        course.w[search.slots[i]] = point[i]
    call(search.setup, (course.w,))
    begin_course(course)
    if _residual(course, point, _fine(search), search.image) != DONE:
        return False
    _scale_residual(search)
    factorise(search.matrices, course.cyclic is not None)
    return newton_step(search.matrices) < 1e-4


@helper
def _settle(search: Search, v: Array, data: Array) -> int:
    """Writes the equilibrium into the slots of `v` that take initial values. `data` is the run's own."""
    course, w, count = search.course, search.course.w, len(search.state)
    call(search.setup, (v,))
    copy(w, 0, v, 0, len(v))
    for i in range(len(search.to_values)):
        w[search.to_values[i, 1]] = v[search.to_values[i, 0]]
    for i in range(len(search.from_data)):
        course.data[search.from_data[i, 1]] = data[search.from_data[i, 0]]
    for i in range(len(search.to_data)):
        course.data[search.to_data[i, 1]] = v[search.to_data[i, 0]]
    for offset in search.idle:
        w[offset] = 1.0
    call(search.setup, (w,))
    copy(search.first, 0, w, 0, len(w))
    copy(search.state, 0, w, 0, count)
    copy(search.point, 0, w, 0, count)
    begin_course(course)
    outcome = _relax(search) if len(course.settled) else DONE
    if outcome == DONE and search.reads_start is not None and len(course.settled) and not _stays(search):
        outcome = UNSOUND
    if outcome == DONE and course.registers is not None:
        outcome = fill_registers(course, course.registers, search.point, search.shifted, _fine(search))
    if outcome != DONE:
        return outcome
    for i in range(count):
        search.state[i] = v[i]
    for i in range(count):
        if search.slots[i] >= 0:
            v[search.slots[i]] = search.point[i] if course.kinds[i] >= MEMORY else search.state[i]
    v[search.slots[count]] = 1.0
    return DONE


@compiled
def settle_each(
    search: Search, start: Array, runs: Array, offsets: Array, values: Array, data: Array, v: Array, kept: Array,
    outcomes: Array, out: Array,
) -> int:  # fmt: skip
    """Fills each row of `out` with the values at `kept`, for that row of `values`, unless its outcome is DONE already.

    It passes over a run that is too stiff for its scheme, and stops at any other failure. Returns that row, or -1.
    """
    for row in range(len(out)):
        if outcomes[row] == DONE:
            continue
        copy(v, 0, start, 0, len(v))
        v[RUN] = runs[row]
        for i in range(len(offsets)):
            v[offsets[i]] = values[row, i]
        outcomes[row] = _settle(search, v, data)
        for i in range(len(kept)):
            out[row, i] = v[kept[i]]
        if outcomes[row] != DONE and outcomes[row] != STIFF:
            return row
    return -1


@compiled
def changes_at(plan: Plan, v: Array, data: Array, people: int, stepped: bool, times: Array, out: Array) -> None:
    """Fills a row for each time: what the plan's events do there or, if it has none, what the equations do.

    The state is the declared one, with some `people` added to each compartment, and a little to each other state.
    """
    at, count, most = plan.at, out.shape[1], 0.0
    call(plan.kernels[SETUP], (v,))
    load_epoch(plan, v, data, 0)
    for i in range(people):
        most = max(most, v[i])
    for i in range(count):
        v[i] += (1e-3 + 1e-3 * i / count) * (most if i < people and most > 0.0 else 1.0 / count)
    for row in range(len(times)):
        copy(v, at.states, v, 0, count)
        v[at.t] = times[row]
        call(plan.kernels[STEP], (v,))
        if plan.kernels[EVENTS]:
            fire(plan, v)
        for i in range(count):
            moved = v[at.ahead + i] - v[i] if stepped else v[at.ahead + i]
            out[row, i] = v[at.states + i] - v[i] if plan.kernels[EVENTS] else moved
