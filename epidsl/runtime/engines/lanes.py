"""Arrays whose every element carries several runs, one in each lane of a vector register.

An engine or a kernel that is given such arrays is compiled for their width, and does to each lane exactly what it
would do to a single run.
"""

import math

import numpy as np

from ..native import machine

Array = np.ndarray
WORTH_COMPILING = 20_000_000  # values on all the tapes. For fewer, compiling the kernels again would take longer.
_LINE = 64  # bytes. A vector that straddles two lines of the processor's cache takes twice as long to move.
_MOST_BYTES = 2**28  # of a tape with lanes


def width(runs: int, numbers: int) -> int:
    """The lanes for so many runs, each of which keeps so many `numbers`. Results do not depend on it."""
    lanes = min(machine.widest(), 4 if runs <= 4 else 8)
    return lanes if runs > 2 and 8 * lanes * numbers <= _MOST_BYTES else 1


def zeros(shape: tuple[int, ...], lanes: int) -> Array:
    """With one lane, it is an ordinary array."""
    count = math.prod(shape) * lanes
    room = np.zeros(count + _LINE // 8)
    flat = room[-room.ctypes.data % _LINE // 8 :][:count]
    return (flat.view(f"V{8 * lanes}") if lanes > 1 else flat).reshape(shape)


def by_run(array: Array) -> Array:
    """The same memory as ordinary numbers, with a first axis for the lanes."""
    return np.moveaxis(array.reshape(-1).view(float).reshape(*array.shape, array.itemsize // 8), -1, 0)
