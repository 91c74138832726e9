"""The past under `ode`, which `lag` and `window` read.

Each step leaves a *piece*: for each value that is remembered, a polynomial in the share of the step, which times the
step's width is the value's integral so far. A window adds pieces up, and so keeps its digits however far the value
has fallen. To make that quick, the n-th piece also holds the integral over a *block*: the last 2^k pieces, where 2^k is
the largest power that divides n.
"""

from typing import NamedTuple

from .compiling import helper
from .plan import Array

START, WIDTH, ECHOES, TERMS = range(4)  # the columns of a piece
FIRST, END, STEPS, WINDOW, REGISTER = range(5)  # those of a delay
DEGREE, EACH = 4, 5  # from TERMS on, EACH value has DEGREE terms, from the first power up, and then its block
FRESH = 3.0  # how many times a jump is followed as it comes back through the delays
_SPANNED = 8  # the most pieces that one step may read across, so that it passes over nothing brief in the past


class History(NamedTuple):
    """`pieces` has those before the start too. `weights` is the same for the reverse sweep, or has no rows."""

    delays: Array  # rows of: the range of its values, its steps, whether it is a window, the offset of its first past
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
                place = history.delays[d, REGISTER] + age * (end - first) + i - first
                if backward:
                    v[place] += history.weights[piece, TERMS + EACH * i]
                else:
                    history.pieces[piece, TERMS + EACH * i] = v[place]
        if not backward:
            add_up_block(history, piece, False)


@helper
def read_past(history: History, v: Array, time: float, step: float, share: float, backward: bool) -> None:
    """Supplies the past at a share of a step or, going `backward`, spreads the weights in `v` over the pieces.

    At either end of the step, a value that jumped is read as it was within.
    """
    edge, pieces = _edge(history, time, step), history.pieces
    inner = time + min(max(share * step, edge), step - edge)
    for d in range(len(history.delays)):
        first, end, window = history.delays[d, FIRST], history.delays[d, END], history.delays[d, WINDOW]
        delay = history.delays[d, STEPS] * history.dt
        oldest = _piece_at(history, inner - delay)
        x = min(max((time + share * step - delay - pieces[oldest, START]) / pieces[oldest, WIDTH], 0.0), 1.0)
        for i in range(first, first if backward else end):
            v[history.past + i] = 0.0
        piece = history.known[0] - 1 if window else oldest
        while piece >= oldest:
            whole, power, part = piece - _block_size(piece) >= oldest, 1.0, x if piece == oldest else 0.0
            for term in range(DEGREE if whole else 0, EACH if whole else DEGREE):
                weight = (1.0 if whole else pieces[piece, WIDTH] * (1.0 - power * part)) / delay
                weight, power = weight if window else (term + 1) * power, power * part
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
        delay = history.delays[d, STEPS] * history.dt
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
