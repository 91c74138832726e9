"""The compiled rules of a learned policy, which an engine calls by address as it does a spec's policy.

Each takes the array of values, a table of whole numbers and the policy's own numbers. The table has a header, then for
each term of the inputs its element and its offset, then the controls' offsets, and last the policy's own sizes.
"""

import math

from ..engines.compiling import address_of, compiled, helper
from ..engines.plan import CONTROLS, HEADER, INPUTS, TERMS, Array
from ..native.intrinsics import call, scratch
from .storage import WIDEST, PolicyDescription


@helper
def _gather(v: Array, table: Array, x: Array) -> int:
    """Adds up the inputs, and returns where the controls' offsets start."""
    for i in range(table[INPUTS]):
        x[i] = 0.0
    for i in range(table[TERMS]):
        x[table[HEADER + 2 * i]] += v[table[HEADER + 2 * i + 1]]
    return HEADER + 2 * table[TERMS]


def grid(v: Array, table: Array, numbers: Array) -> None:
    """Takes the controls of the nearest point. The sizes are the axes' lengths; the numbers, axes and choices."""
    x = scratch(WIDEST)  # since the threads of an ensemble share everything else
    targets, first, cell = _gather(v, table, x), 0, 0
    for axis in range(table[INPUTS]):
        size = table[targets + table[CONTROLS] + axis]
        low, high = 0, size - 1
        while low < high:
            middle = (low + high) // 2
            if 2.0 * x[axis] >= numbers[first + middle] + numbers[first + middle + 1]:
                low = middle + 1
            else:
                high = middle
        first, cell = first + size, cell * size + low
    for j in range(table[CONTROLS]):
        v[table[targets + j]] = numbers[first + cell * table[CONTROLS] + j]


@helper
def constrain(numbers: Array, at: int, count: int, walls: int, y: Array, controls: Array) -> tuple[float, int]:
    """The controls for an output, in the region laid out from `at`. Returns what divided `y`, and at which wall."""
    reach, wall = 1.0, 0
    for i in range(walls):
        height = 0.0
        for j in range(count):
            height += numbers[at + (3 + count + i) * count + j] * y[j]
        reach, wall = (height, i) if height > reach else (reach, wall)
    for j in range(count):
        y[j] /= reach
    for i in range(count):
        u = numbers[at + i]
        for j in range(count):
            u += numbers[at + (3 + i) * count + j] * y[j]
        controls[i] = min(max(u, numbers[at + count + i]), numbers[at + 2 * count + i])
    return reach, wall


def network(v: Array, table: Array, numbers: Array) -> None:
    """The networks for one state, in double precision. `networks.packed` lays out the sizes and numbers."""
    x, y, inputs, count = scratch(WIDEST), scratch(WIDEST), table[INPUTS], table[CONTROLS]
    targets = _gather(v, table, x)
    own = targets + count
    decisions, walls, block, weights, depth = table[own], table[own + 1], table[own + 2], table[own + 3], table[own + 4]
    decision = min(decisions - 1, max(0, int(math.floor(x[inputs - 1] / numbers[0] + 1e-9))))
    at, w, width = 1 + decision * block, 1 + decisions * block + decision * weights, inputs
    for i in range(inputs):
        x[i] = (x[i] - numbers[at + i]) * numbers[at + inputs + i]
    for layer in range(depth):
        units = table[own + 5 + layer]
        for j in range(units):
            y[j] = numbers[w + width * units + j]
        for i in range(width):
            if x[i] != 0.0:
                for j in range(units):
                    y[j] += x[i] * numbers[w + i * units + j]
        for j in range(units):
            x[j] = max(y[j], 0.0)
        w, width = w + (width + 1) * units, units
    for j in range(count):
        y[j] += numbers[at + 2 * inputs + j]
    constrain(numbers, at + 2 * inputs + count, count, walls, y, x)
    for j in range(count):
        v[table[targets + j]] = x[j]


def address(description: PolicyDescription) -> int:
    rule = grid if description.on_grid else network
    return address_of(rule, "float64", "int64", "float64")


@compiled
def decide_each(address: int, rows: Array, table: Array, numbers: Array) -> None:
    for i in range(len(rows)):
        call(address, (rows[i], table, numbers))
