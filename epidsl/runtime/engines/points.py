"""Evaluates a chain of kernels at many independent points, with sparse first and second derivatives.

Inputs and outputs are scaled: an input is `offset + scale * y`, or `offset + scale * sinh(y)` where it is curved, and
a curved output goes through asinh. That acts as a logarithm on a count that spans decades, yet is defined at 0.
"""

import math
from typing import NamedTuple

from ..native.intrinsics import call, clear
from .compiling import compiled, helper
from .plan import FIRED, Array

VALUE, TANGENT, ADJOINT, SECOND = range(4)


class Points(NamedTuple):
    chain: Array  # per kernel, its addresses by VALUE, TANGENT, ADJOINT and SECOND
    inputs: Array  # offsets into the array of values
    curved_inputs: Array
    offsets: Array  # this and the scales have a row for each point
    scales: Array
    outputs: Array
    curved_outputs: Array
    output_scales: Array
    lowest: int  # the kernels write nothing below this offset


class Colours(NamedTuple):
    """Groups of inputs that share no output, so that one sweep gives a column of each. All in compressed rows."""

    seed_starts: Array
    seeds: Array
    jacobian_starts: Array
    jacobian_rows: Array
    hessian_starts: Array
    hessian_rows: Array


@helper
def _load(points: Points, y: Array, v: Array, point: int) -> None:
    for i in range(len(points.inputs)):
        position = math.sinh(y[point, i]) if points.curved_inputs[i] else y[point, i]
        v[points.inputs[i]] = points.offsets[point, i] + points.scales[point, i] * position
    for link in range(len(points.chain)):
        call(points.chain[link, VALUE], (v,))


@compiled
def evaluate(points: Points, y: Array, v: Array, out: Array) -> None:
    for point in range(len(y)):
        _load(points, y, v, point)
        for i in range(len(points.outputs)):
            value = v[points.outputs[i]] / points.output_scales[point, i]
            out[point, i] = math.asinh(value) if points.curved_outputs[i] else value


@compiled
def differentiate(
    points: Points, colours: Colours, seed: float, y: Array, weights: Array, work: Array, slopes: Array,
    jacobian: Array, hessian: Array,
) -> None:  # fmt: skip
    """Fills the Jacobian's entries and, when `weights` has rows, those of the weighted outputs' Hessian.

    `work` has the rows v, d, a and da. `slopes` has two rows of scratch space for each input and output.
    """
    v, d, a, da = work[0], work[1], work[2], work[3]
    inputs, outputs, links, size = len(points.inputs), len(points.outputs), len(points.chain), work.shape[1]
    d[size + FIRED] = seed
    for point in range(len(y)):
        _load(points, y, v, point)
        for i in range(inputs):
            scale, curved = points.scales[point, i], points.curved_inputs[i]
            slopes[0, i] = scale * math.cosh(y[point, i]) if curved else scale
            slopes[1, i] = v[points.inputs[i]] - points.offsets[point, i] if curved else 0.0
        for i in range(outputs):
            scale, value = points.output_scales[point, i], v[points.outputs[i]]
            slope = 1.0 / (math.hypot(scale, value) if points.curved_outputs[i] else scale)
            slopes[0, inputs + i] = slope
            slopes[1, inputs + i] = -value * slope * slope * slope
        if len(weights):
            clear(a, points.lowest, size)
            for i in range(outputs):
                a[points.outputs[i]] += weights[point, i] * slopes[0, inputs + i]
            for link in range(links - 1, -1, -1):
                call(points.chain[link, ADJOINT], (v, a))
        for colour in range(len(colours.seed_starts) - 1):
            first, end = colours.seed_starts[colour], colours.seed_starts[colour + 1]
            for j in range(first, end):
                d[points.inputs[colours.seeds[j]]] = seed * slopes[0, colours.seeds[j]]
            for link in range(links):
                call(points.chain[link, TANGENT], (v, d))
            for j in range(colours.jacobian_starts[colour], colours.jacobian_starts[colour + 1]):
                i = colours.jacobian_rows[j]
                jacobian[point, j] = slopes[0, inputs + i] * d[points.outputs[i]]
            if len(weights):
                clear(da, points.lowest, size)
                for i in range(outputs):
                    if points.curved_outputs[i]:
                        da[points.outputs[i]] += weights[point, i] * slopes[1, inputs + i] * d[points.outputs[i]]
                for link in range(links - 1, -1, -1):
                    call(points.chain[link, SECOND], (v, d, a, da))
                for j in range(colours.hessian_starts[colour], colours.hessian_starts[colour + 1]):
                    i = colours.hessian_rows[j]
                    at = points.inputs[i]
                    bend = slopes[1, i] * a[at] * d[at] / slopes[0, i] if points.curved_inputs[i] else 0.0
                    hessian[point, j] = slopes[0, i] * da[at] + bend
            for j in range(first, end):
                d[points.inputs[colours.seeds[j]]] = 0.0
