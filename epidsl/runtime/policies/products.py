"""Products of the small matrices of a network, in single precision. BLAS spends as long arranging those as on sums."""

import numpy as np

from ..engines.compiling import helper
from ..native.intrinsics import fused, side_by_side

Array = np.ndarray
_ROWS = 5  # of a tile. With two vectors in each, its sums fill the registers, and none waits for the one before.


@helper
def _tile(left: Array, right: Array, out: Array, row: int, column: int, lanes: int) -> None:
    last = len(out) - 1
    rows = row, min(row + 1, last), min(row + 2, last), min(row + 3, last), min(row + 4, last)
    a = b = c = d = e = np.float32(0.0)
    for i in range(len(right)):
        part = side_by_side(right[i], column, lanes)[0]
        a, b, c = fused(left[rows[0], i], part, a), fused(left[rows[1], i], part, b), fused(left[rows[2], i], part, c)
        d, e = fused(left[rows[3], i], part, d), fused(left[rows[4], i], part, e)
    sums = a, b, c, d, e
    for j in range(_ROWS):
        side_by_side(out[rows[j]], column, lanes)[0] = sums[j]


@helper
def _tiles(left: Array, right: Array, out: Array, lanes: int) -> None:
    """The last tile of a row overlaps the one before."""
    for column in range(0, out.shape[1], lanes):
        for row in range(0, len(out), _ROWS):
            _tile(left, right, out, row, min(column, out.shape[1] - lanes), lanes)


@helper
def multiply(left: Array, right: Array, out: Array, widest: int) -> None:
    """`left` may be transposed. `widest` is a constant: the doubles that a vector holds. No digit depends on it."""
    if out.shape[1] >= 4 * widest:
        _tiles(left, right, out, 4 * widest)
    elif out.shape[1] >= 2 * widest:
        _tiles(left, right, out, 2 * widest)
    elif out.shape[1] >= 4:
        _tiles(left, right, out, 4)
    else:
        _tiles(left, right, out, 1)
