"""The compiled sweep of `dp`: line by line, the best controls at each point and the values that follow from them.

At a point, value = (cost per unit of time + the sum of rate * neighbour's value) / the sum of the rates. On an exact
grid the neighbours are those that a jump leads to. On a coarse one they are the next points along each axis, at rates
that give each count its true drift and, where the gaps allow, its true variance.
"""

import math
from typing import NamedTuple

from ...engines.compiling import compiled, helper
from ...engines.plan import Array
from ...native.intrinsics import call

HOLD, RATES, TALLY, STEP, TOTAL = range(5)
UP, DOWN, EXIT, GAIN, BEFORE = range(5)
_STUCK = 1e200  # stands for staying for ever at a cost, which is chosen only where nothing can happen anyway
_SCAN, _GOLDEN, _ROUNDS = 8, 0.3819660112501051, 50


class Model(NamedTuple):
    """All but `kernels`, `rule`, `moves`, `weights` and `sign` are offsets into `v`."""

    v: Array
    kernels: Array
    free: Array
    bound: Array
    rule: Array
    flows: Array
    moves: Array
    integrands: Array
    weights: Array
    finals: Array  # rows of a measure and what it reads
    objective: int
    sign: float


class Controls(NamedTuple):
    offsets: Array
    options: Array  # a row per combination of the finite ones' values; the first holds the declared values
    low: Array  # equal to `high` for a finite one
    high: Array
    best: Array


class Lattice(NamedTuple):
    """A point has a cell: the sum of its position on each axis times that axis' stride."""

    axes: Array  # padded to one length
    lengths: Array
    strides: Array
    steps: Array  # per neighbour, how far it is along each axis
    exact: bool
    ceiling: float  # of the sum of the counts
    along: int  # the axis of a line
    single: bool  # whether no neighbour lies further up the line
    tolerance: float
    values: Array
    choices: Array
    equations: Array  # if it has rows, per cell: the rate to each neighbour, and then the cost per unit of time
    cells: Array  # this and the rest are scratch space: the neighbours' cells, or -1
    rates: Array
    gaps: Array  # per axis, to the next point up and down
    line: Array  # rows UP to BEFORE


@helper
def _enter(model: Model, grid: Lattice, cell: int) -> bool:
    """Puts the model at a point. False if no run can be there."""
    v, people, possible = model.v, 0.0, True
    for j in range(len(grid.steps)):
        grid.cells[j] = cell
    for i in range(len(model.free)):
        at, last = cell // grid.strides[i] % grid.lengths[i], grid.lengths[i] - 1
        v[model.free[i]] = count = grid.axes[i, at]
        people += count
        grid.gaps[i, 0] = grid.axes[i, at + 1] - count if at < last else 1.0
        grid.gaps[i, 1] = count - grid.axes[i, at - 1] if at else 1.0
        for j in range(len(grid.steps)):
            inside = grid.cells[j] >= 0 and 0 <= at + grid.steps[j, i] <= last
            grid.cells[j] = grid.cells[j] + grid.steps[j, i] * grid.strides[i] if inside else -1
    for k in range(len(model.bound)):
        count = model.rule[k, -1]
        for i in range(len(model.free)):
            count += model.rule[k, i] * v[model.free[i]]
        v[model.bound[k]], possible = max(count, 0.0), possible and count > -0.5
    return not grid.exact or (possible and people <= grid.ceiling)


@helper
def _rates(model: Model, grid: Lattice) -> float:
    """Fills in the rate to each neighbour under the controls in `v`, and returns the cost per unit of time."""
    v, cost = model.v, 0.0
    for kernel in range(TALLY + 1):
        call(model.kernels[kernel], (v,))
    for i in range(len(model.weights)):
        cost += model.weights[i] * v[model.integrands[i]]
    for j in range(len(model.flows) if grid.exact else 0):
        grid.rates[j] = v[model.flows[j]]
    for i in range(0 if grid.exact else len(model.free)):
        drift, variance, above, below = 0.0, 0.0, grid.gaps[i, 0], grid.gaps[i, 1]
        for j in range(len(model.flows)):
            rate = v[model.flows[j]] * model.moves[j, i] if v[model.flows[j]] > 0.0 else 0.0
            drift, variance = drift + rate, variance + abs(rate)
        variance = max(variance, drift * above, -drift * below)
        grid.rates[2 * i] = (variance + drift * below) / (above * (above + below))
        grid.rates[2 * i + 1] = (variance - drift * above) / (below * (above + below))
    return cost


@helper
def _at_the_end(model: Model) -> float:
    call(model.kernels[STEP], (model.v,))
    for i in range(len(model.finals)):
        model.v[model.finals[i, 0]] = model.v[model.finals[i, 1]]
    call(model.kernels[TOTAL], (model.v,))
    return model.sign * model.v[model.objective]


@helper
def _score(model: Model, grid: Lattice, base: float) -> float:
    """The point's value under the controls in `v`, less `base`, which keeps the digits that tell two controls apart."""
    gain, total = _rates(model, grid), 0.0
    for j in range(len(grid.rates)):
        if grid.rates[j] > 0.0 and grid.cells[j] >= 0:
            gain, total = gain + grid.rates[j] * (grid.values[grid.cells[j]] - base), total + grid.rates[j]
    if total > 0.0:
        return gain / total if gain == gain else math.inf
    return _STUCK * (1.0 + gain) if gain > 0.0 else _at_the_end(model) - base


@helper
def _search(model: Model, grid: Lattice, base: float, at: int, low: float, high: float, least: float) -> float:
    """Moves the control at an offset to its best value, by a scan of its range and then Brent's method."""
    v, gap = model.v, (high - low) / _SCAN
    x, w, z, at_w, at_z, step, earlier = v[at], v[at], v[at], math.inf, math.inf, 0.0, 0.0
    a, b = low, high
    for turn in range(_SCAN + 100):
        small = 1e-8 * abs(x) + 1e-10 * (high - low)
        if turn == _SCAN + 1:
            a, b, earlier = max(low, x - gap), min(high, x + gap), gap
        if turn <= _SCAN:
            u = high if turn == _SCAN else low + turn * gap
        elif max(x - a, b - x) <= 3 * small:
            break
        elif not a < x < b:
            u = x + 2 * small if x == a else x - 2 * small
        else:
            p, q = (x - w) * (least - at_z), (x - z) * (least - at_w)
            parabola = ((x - z) * q - (x - w) * p) / (2 * (p - q))
            if abs(parabola) < abs(earlier) / 2 and a < x + parabola < b:
                earlier, step = step if abs(step) > small else earlier / 2, parabola
            else:
                earlier = b - x if b - x > x - a else a - x
                step = _GOLDEN * earlier
            u = x + (step if abs(step) > 2 * small else 2 * small if b - x > x - a else -2 * small)
        v[at] = u
        score = _score(model, grid, base)
        if turn > _SCAN:
            a, b = ((x, b) if u > x else (a, x)) if score < least else ((a, u) if u > x else (u, b))
        if score < least:
            x, w, z, least, at_w, at_z = u, x, w, score, least, at_w
        elif score <= at_w and u != x:
            w, z, at_w, at_z = u, w, score, at_w
        elif score <= at_z and u != x:
            z, at_z = u, score
    v[at] = x
    return least


@helper
def _decide(model: Model, controls: Controls, grid: Lattice, cell: int, base: float) -> None:
    """Leaves the best controls in `v`. The last choice is tried first, and stays unless another is better."""
    v, offsets, best, moving = model.v, controls.offsets, math.inf, 0
    for j in range(len(offsets)):
        controls.best[j], moving = grid.choices[cell, j], moving + (controls.low[j] < controls.high[j])
    for option in range(-1 if len(controls.options) > 1 else 0, len(controls.options)):
        for j in range(len(offsets)):
            kept = option < 0 or controls.low[j] < controls.high[j]
            v[offsets[j]] = controls.best[j] if kept else controls.options[option, j]
        least = _score(model, grid, base)
        for _ in range(0 if option < 0 else _ROUNDS if moving > 1 else moving):
            before = least
            for j in range(len(offsets)):
                if controls.low[j] < controls.high[j]:
                    least = _search(model, grid, base, offsets[j], controls.low[j], controls.high[j], least)
            if not before - least > 1e-13 * (abs(base) + abs(least)):
                break
        if least < best:
            best = least
            for j in range(len(offsets)):
                controls.best[j] = v[offsets[j]]
    for j in range(len(offsets)):
        v[offsets[j]] = grid.choices[cell, j] = controls.best[j]


@helper
def _improve(model: Model, controls: Controls, grid: Lattice, cell: int, k: int) -> None:
    """Decides at the k-th point of a line, and writes down its equation."""
    line, stride = grid.line, grid.strides[grid.along]
    up, down, leaves, gain = 0.0, 0.0, 0.0, math.nan
    if _enter(model, grid, cell):
        base = grid.values[cell - stride if grid.single and k else cell]
        _decide(model, controls, grid, cell, base if abs(base) < math.inf else 0.0)
        gain = _rates(model, grid)
        if len(grid.equations):
            grid.equations[cell, -1] = gain
        for j in range(len(grid.rates)):
            rate = grid.rates[j] if grid.rates[j] > 0.0 and grid.cells[j] >= 0 else 0.0
            if len(grid.equations):
                grid.equations[cell, j] = rate
            if rate and grid.cells[j] == cell + stride and grid.steps[j, grid.along] == 1:
                up += rate
            elif rate and grid.cells[j] == cell - stride and grid.steps[j, grid.along] == -1:
                down += rate
            elif rate:
                leaves, gain = leaves + rate, gain + rate * grid.values[grid.cells[j]]
        if up + down + leaves == 0.0:
            leaves, gain = 1.0, _at_the_end(model)
    line[UP, k], line[DOWN, k], line[EXIT, k], line[GAIN, k] = up, down, leaves, gain
    line[BEFORE, k] = grid.values[cell]
    gain += (up * grid.values[cell + stride] if up else 0.0) + (down * grid.values[cell - stride] if down else 0.0)
    grid.values[cell] = gain / (up + down + leaves)


@helper
def _evaluate(grid: Lattice, first: int) -> bool:
    """Solves a line's equations, without the subtractions that lose a rare end. True if no value has moved."""
    line, stride, count, settled = grid.line, grid.strides[grid.along], grid.lengths[grid.along], True
    for k in range(1, count):
        if line[DOWN, k]:
            share = line[DOWN, k] / (line[EXIT, k - 1] + line[UP, k - 1])
            line[EXIT, k] += share * line[EXIT, k - 1]
            line[GAIN, k] += share * line[GAIN, k - 1]
    value = 0.0
    for k in range(count - 1, -1, -1):
        value = (line[GAIN, k] + (line[UP, k] * value if line[UP, k] else 0.0)) / (line[EXIT, k] + line[UP, k])
        if abs(value - line[BEFORE, k]) > grid.tolerance * abs(value):
            settled = False
        grid.values[first + k * stride] = value
    return settled


@compiled
def sweep(model: Model, controls: Controls, grid: Lattice, firsts: Array, previous: int) -> int:
    """Solves the lines that start at `firsts`, each from the values of the one before unless `previous` is -2.

    Returns how many did not settle.
    """
    stride, count, unsettled = grid.strides[grid.along], grid.lengths[grid.along], 0
    for first in firsts:
        for k in range(count if previous >= 0 and not grid.single else 0):
            value = grid.values[previous + k * stride]
            grid.values[first + k * stride] = value if abs(value) < math.inf else 0.0
        for turn in range(_ROUNDS + 1):
            for k in range(count):
                _improve(model, controls, grid, first + k * stride, k)
            if grid.single or _evaluate(grid, first):
                break
            unsettled += turn == _ROUNDS
        previous = previous if previous == -2 else first
    return unsettled
