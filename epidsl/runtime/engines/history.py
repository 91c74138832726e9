"""The past under `ode`, which `lag`, `window` and `delayed` read.

Each step leaves a *piece*: for each value that is remembered, a polynomial in the share of the step, which times the
step's width is the value's integral so far. A window adds pieces up, and so keeps its digits however far the value
has fallen. To make that quick, the n-th piece also holds the integral over a *block*: the last 2^k pieces, where 2^k is
the largest power that divides n.
"""

from typing import NamedTuple

import numpy as np

from ...common.quadrature import GAUSS_NODES, GAUSS_WEIGHTS, LOBATTO_NODES
from .compiling import helper
from .plan import Array

START, WIDTH, ECHOES, TERMS = range(4)  # the columns of a piece
FIRST, END, STEPS, KIND, REGISTER, LABELS, TIMES, SHARES, LENGTH = range(9)  # those of a delay
LAG, WINDOW, SHIFTS, SPREAD = range(4)  # its kinds. `analysis/delayed.py` describes the tables of the last two.
DEGREE, EACH = 4, 5  # from TERMS on, EACH value has DEGREE terms, from the first power up, and then its block
FRESH = 3.0  # how many times a jump is followed as it comes back through the delays
_SPANNED = 8  # the most pieces that one step may read across, so that it passes over nothing brief in the past
_LEAST = 1e-14  # share of a step that counts as gone by, so that a mean over it is defined
_SPENT = 1e-14  # a chance of a longer delay below which the rest of the past is not read
_NODES, _WEIGHTS = np.array(GAUSS_NODES), np.array(GAUSS_WEIGHTS)
# By power and then node: the slope of the cubic that is 1 at one of a bin's nodes and 0 at the others.
_SLOPES = np.linalg.inv(np.vander(LOBATTO_NODES, increasing=True))[1:] * np.arange(1, 4)[:, None]


class History(NamedTuple):
    """`pieces` has those before the start too. `weights` is the same for the reverse sweep, or has no rows."""

    # Rows of: the range of its values, its steps, its kind, the offset of its first past, and how many labels that
    # has. Then the offsets of its tables of times and of shares, and their length.
    delays: Array
    constants: Array  # the run's array of values, for those tables
    whole_steps: bool  # whether every jump comes back after a whole number of steps
    dt: float
    past: int  # the offset of the values that are supplied
    gained: int  # the first of the states whose derivatives are remembered
    values: int  # how many those are
    before: int  # pieces
    inherited: bool  # whether those come from an earlier run, and not from the spec's values before the start
    known: Array  # its one element counts the pieces so far
    pieces: Array
    weights: Array


@helper
def _edge(history: History, time: float, step: float) -> float:
    """Wider than the step by which a jump is crossed."""
    return min(3e-11 * (time + history.dt), 0.25 * step)


@helper
def _piece_at(history: History, time: float) -> int:
    low, high = 0, history.known[0]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if history.pieces[middle, START] <= time else (low, middle)
    return low


@helper
def _block_size(piece: int) -> int:
    return (piece + 1) & -(piece + 1)


@helper
def add_up_block(history: History, piece: int, backward: bool) -> None:
    """A block is its last piece and some smaller blocks. Going `backward`, its weight goes to those."""
    table, width = history.weights if backward else history.pieces, history.pieces[piece, WIDTH]
    for first in range(TERMS, TERMS + EACH * history.values, EACH):
        total, weight, size = 0.0, table[piece, first + DEGREE] if backward else 0.0, 1
        for term in range(first, first + DEGREE):
            total += width * table[piece, term]
            table[piece, term] += width * weight
        while size < _block_size(piece):
            total += table[piece - size, first + DEGREE]
            table[piece - size, first + DEGREE] += weight
            size *= 2
        table[piece, first + DEGREE] = total


@helper
def begin_history(history: History, v: Array, backward: bool) -> None:
    """Makes the pieces before the start from the setup's values. Going `backward`, carries their weights to those."""
    history.known[0] = history.before
    for turn in range(history.before):
        piece = history.before - 1 - turn if backward else turn
        age = history.before - 1 - piece
        if backward:
            add_up_block(history, piece, True)
        for d in range(0 if history.inherited else len(history.delays)):
            history.pieces[piece, START], history.pieces[piece, WIDTH] = -(age + 1) * history.dt, history.dt
            first, end = history.delays[d, FIRST], history.delays[d, END]
            for i in range(first, end if age < history.delays[d, STEPS] else first):
                place = history.delays[d, REGISTER] + age * history.delays[d, LABELS] + i - first
                if backward:
                    v[place] += history.weights[piece, TERMS + EACH * i]
                else:
                    history.pieces[piece, TERMS + EACH * i] = v[place]
        if not backward:
            add_up_block(history, piece, False)


@helper
def _shifts(history: History, d: int) -> int:
    """How many fixed lengths of time a delay reads back by."""
    kind = history.delays[d, KIND]
    return int(0 if kind == SPREAD else history.delays[d, LENGTH] if kind == SHIFTS else 1)


@helper
def _shift(history: History, d: int, which: int) -> tuple[float, float]:
    """One of those lengths, and its share."""
    if history.delays[d, KIND] != SHIFTS:
        return history.delays[d, STEPS] * history.dt, 1.0
    return history.constants[history.delays[d, TIMES] + which], history.constants[history.delays[d, SHARES] + which]


@helper
def _density(table: Array, tails: int, power: int) -> float:
    """A coefficient of a delay's density in the share of a bin, whose chances of a longer delay start at `tails`."""
    total = 0.0
    for node in range(1, 4):
        total += _SLOPES[power, node] * (table[tails] - table[tails + node])
    return total


@helper
def _read_spread(history: History, d: int, v: Array, time: float, elapsed: float, backward: bool) -> None:
    """Integrates the past times a delay's density, exactly over each stretch on which both are polynomials.

    The `elapsed` part of the step that began at `time` is not a piece yet. For that it supplies the level and the slope
    of the line that is nearest to the density, and the kernel multiplies them by what the step has gained so far.
    """
    table, pieces, weights, row = history.constants, history.pieces, history.weights, history.delays[d]
    first, end, labels, past, current = row[FIRST], row[END], row[LABELS], history.past, history.known[0]
    piece, near = current, 0.0
    for node in range(0, row[LENGTH], 4):
        tails, left, right = row[SHARES] + node, table[row[TIMES] + node], table[row[TIMES] + node + 3]
        if not table[tails] > _SPENT:
            break
        f0, f1, f2 = _density(table, tails, 0), _density(table, tails, 1), _density(table, tails, 2)
        per_bin, on_f0, on_f1, on_f2 = 1.0 / (right - left), 0.0, 0.0, 0.0
        while near < right:
            # Over this stretch, x is the share of the piece, or how long ago as a share of `elapsed`.
            began = elapsed if piece == current else elapsed + (time - pieces[piece, START])
            far = min(right, began) if piece else right
            origin, scale = (0.0, 1.0 / elapsed) if piece == current else (began, -1.0 / pieces[piece, WIDTH])
            on_m0 = on_m1 = on_m2 = on_m3 = m0 = m1 = m2 = m3 = 0.0
            for i in range(first, end if backward else first):
                if piece == current:
                    level, slope = v[past + labels + i] * scale, v[past + 2 * labels + i] * scale * scale
                    on_m0, on_m1 = on_m0 + 4.0 * level - 6.0 * slope, on_m1 + 12.0 * slope - 6.0 * level
                else:
                    column, weight = TERMS + EACH * i, v[past + i]
                    on_m0 += weight * pieces[piece, column]
                    on_m1 += 2.0 * weight * pieces[piece, column + 1]
                    on_m2 += 3.0 * weight * pieces[piece, column + 2]
                    on_m3 += 4.0 * weight * pieces[piece, column + 3]
            for point in range(3):  # adds up the density's moments in x
                ago, size = near + (far - near) * _NODES[point], (far - near) * _WEIGHTS[point] * per_bin
                u, x = (ago - left) * per_bin, min(max((ago - origin) * scale, 0.0), 1.0)
                mass, pull = size * (f0 + u * (f1 + u * f2)), size * (on_m0 + x * (on_m1 + x * (on_m2 + x * on_m3)))
                m0, m1, m2, m3 = m0 + mass, m1 + mass * x, m2 + mass * x * x, m3 + mass * x * x * x
                on_f0, on_f1, on_f2 = on_f0 + pull, on_f1 + pull * u, on_f2 + pull * u * u
            for i in range(first, end):
                column = TERMS + EACH * i
                if piece == current and not backward:
                    v[past + labels + i] += (4.0 * m0 - 6.0 * m1) * scale
                    v[past + 2 * labels + i] += (12.0 * m1 - 6.0 * m0) * scale * scale
                elif not backward:
                    v[past + i] += m0 * pieces[piece, column] + 2.0 * m1 * pieces[piece, column + 1]
                    v[past + i] += 3.0 * m2 * pieces[piece, column + 2] + 4.0 * m3 * pieces[piece, column + 3]
                elif piece != current:
                    weights[piece, column] += m0 * v[past + i]
                    weights[piece, column + 1] += 2.0 * m1 * v[past + i]
                    weights[piece, column + 2] += 3.0 * m2 * v[past + i]
                    weights[piece, column + 3] += 4.0 * m3 * v[past + i]
            near, piece = far, piece - 1 if far < right else piece
        for k in range(4 if backward else 0):
            v[tails + k] -= on_f0 * _SLOPES[0, k] + on_f1 * _SLOPES[1, k] + on_f2 * _SLOPES[2, k]


@helper
def read_past(history: History, v: Array, time: float, step: float, share: float, backward: bool) -> None:
    """Supplies the past at a share of a step or, going `backward`, spreads the weights in `v` over the pieces.

    At either end of the step, a value that jumped is read as it was within.
    """
    edge, pieces = _edge(history, time, step), history.pieces
    inner = time + min(max(share * step, edge), step - edge)
    for i in range(0 if backward else history.values):
        v[history.past + i] = 0.0
    for d in range(len(history.delays)):
        first, end, window = history.delays[d, FIRST], history.delays[d, END], history.delays[d, KIND] == WINDOW
        if history.delays[d, KIND] == SPREAD:
            _read_spread(history, d, v, time, max(share, _LEAST) * step, backward)
        for which in range(_shifts(history, d)):
            delay, portion = _shift(history, d, which)
            oldest = _piece_at(history, inner - delay)
            x = min(max((time + share * step - delay - pieces[oldest, START]) / pieces[oldest, WIDTH], 0.0), 1.0)
            piece = history.known[0] - 1 if window else oldest
            while piece >= oldest:
                whole, power, part = piece - _block_size(piece) >= oldest, 1.0, x if piece == oldest else 0.0
                for term in range(DEGREE if whole else 0, EACH if whole else DEGREE):
                    weight = (1.0 if whole else pieces[piece, WIDTH] * (1.0 - power * part)) / delay
                    weight, power = weight if window else portion * (term + 1) * power, power * part
                    for i in range(first, end):
                        if backward:
                            history.weights[piece, TERMS + EACH * i + term] += weight * v[history.past + i]
                        else:
                            v[history.past + i] += weight * pieces[piece, TERMS + EACH * i + term]
                piece -= _block_size(piece) if whole else 1


@helper
def next_stop(history: History, time: float, end: float) -> tuple[float, float]:
    """The latest that a step may end, so as to read across no jump, and how often that jump is still followed."""
    stop, echoes, edge = end, 0.0, _edge(history, end, history.dt)
    for d in range(len(history.delays)):
        for which in range(_shifts(history, d)):
            delay = _shift(history, d, which)[0]
            if time + delay < min(stop, end - edge):  # a step cannot read its own piece
                stop, echoes = time + delay, 0.0
            oldest = _piece_at(history, time + edge - delay)
            for piece in range(oldest + 1, min(oldest + _SPANNED + 1, history.known[0])):
                if history.pieces[piece, ECHOES] > 0.0 or piece == oldest + _SPANNED:
                    if history.pieces[piece, START] + delay < min(stop, end - edge):
                        stop, echoes = history.pieces[piece, START] + delay, history.pieces[piece, ECHOES] - 1.0
                    break
    return stop, echoes


@helper
def extend_history(history: History, dense: Array, slopes: Array, time: float, step: float, echoes: float) -> None:
    """Keeps a step, from its stages' slopes. They count from the first, so that a constant is kept exactly."""
    piece = history.known[0]
    history.pieces[piece, START], history.pieces[piece, WIDTH], history.pieces[piece, ECHOES] = time, step, echoes
    for i in range(history.values):
        first = slopes[0, history.gained + i]
        for term in range(DEGREE):
            total = 0.0 if term else first
            for stage in range(1, len(dense)):
                total += dense[stage, term] * (slopes[stage, history.gained + i] - first)
            history.pieces[piece, TERMS + EACH * i + term] = total
    add_up_block(history, piece, False)
    history.known[0] = piece + 1
