"""What compiled loops need beyond plain Python. Each function here is also what it means when they are interpreted."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

Array = np.ndarray
_PATIENCE = 500_000  # values computed, which take some milliseconds


def call(kernel: Any, arrays: tuple[Array, ...]) -> None:
    """Calls the C function at an address with pointers to the arrays, unless the address is 0."""
    if kernel:
        kernel(*arrays)


def copy(target: Array, to: int, source: Array, start: int, count: int) -> None:
    """Copies `count` elements between flat positions of two contiguous arrays."""
    target.ravel()[to : to + count] = source.ravel()[start : start + count]


def clear(target: Array, start: int, end: int) -> None:
    """Sets a stretch of a contiguous array to 0."""
    target.ravel()[start:end] = 0


def matrix(flat: Array, at: int, rows: int, columns: int) -> Array:
    """A stretch of an array, seen as a matrix."""
    return flat[at : at + rows * columns].reshape((rows, columns))


def scratch(count: int, kind: DTypeLike = np.float64) -> Array:
    """Room on the stack for a constant `count` of numbers."""
    return np.empty(count, kind)


def lanes_of(array: Array) -> int:
    """How many runs each element carries. It is a constant to the translator."""
    return 1


def of_run(rows: Array, run: int) -> Array:
    """One run's part of an array that has a row for each group of lanes."""
    return one_lane(rows[run // lanes_of(rows)], run % lanes_of(rows))


def one_lane(array: Array, lane: int) -> Array:
    """The numbers of one run, which are not contiguous if there are several."""
    return array


def side_by_side(array: Array, first: int, lanes: int) -> Array:
    """Some neighbouring elements, seen as the lanes of one."""
    return array[None, first : first + lanes]


def fused(x: Any, y: Any, z: Any) -> Any:
    """A product and a sum, which the processor may round once."""
    return x * y + z


def anywhere(condition: bool) -> bool:
    """Whether it holds in any lane."""
    return condition


def handle_signals() -> None:
    """Lets Python run its handlers, as for Ctrl-C. If one raises, so does the compiled function."""


def listen(unheard: int) -> int:
    """Takes the values computed since Ctrl-C last had a chance, and gives it one if they are many. Returns the rest."""
    if unheard < _PATIENCE:
        return unheard
    handle_signals()
    return 0
