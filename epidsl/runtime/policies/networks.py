"""Feed-forward networks with rectified units, one for each decision or one for all, and Adam to train them."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from ..engines import lanes
from ..engines.compiling import compiled, helper
from ..native.intrinsics import clear, lanes_of, matrix, of_run
from .products import multiply
from .rules import constrain
from .storage import Arrays, Packed, PolicyDescription

Array = np.ndarray
_BLOCK = ["mean", "gain", "offset", "centre", "low", "high", "basis", "walls"]


class Networks(NamedTuple):
    """A decision's output is its offset, plus `reach` times the sum of a learned shift and its network's output."""

    weights: Array  # all that is learned, in single precision: the shifts, and then each network's layers
    widths: Array  # from the inputs to the controls
    stride: int  # from one decision's network to the next
    reach: float
    active: Array  # per decision, whether its network is used
    blocks: Array  # per decision, its arrays of `_BLOCK` side by side
    walls: int


class Memory(NamedTuple):
    """What a chunk of runs keeps of each decision, for the way back. What is by group has a run in each lane."""

    runs: int
    outputs: Array  # by decision and group
    controls: Array
    noise: Array  # which is added to the outputs
    reaches: Array
    walls: Array
    by_outputs: Array  # the slopes of one group
    units: Array  # by decision and layer, a matrix with a row per run
    spare: Array  # three more matrices
    slopes: Array  # by the weights
    turned: Array  # the weights, with each layer's matrix transposed


def _side_by_side(arrays: Arrays, names: list[str]) -> Array:
    return np.concatenate([arrays[name].reshape(len(arrays[name]), -1) for name in names], axis=1)


def untrained(fixed: Arrays, reach: float, layers: list[int], shared: bool, rng: np.random.Generator) -> Networks:
    """The last layer starts at 0, so the first outputs are the offsets. A decision with no gain needs no network."""
    (decisions, count), active = fixed["offset"].shape, np.count_nonzero(fixed["gain"], axis=1) > 0
    widths, parts = [fixed["gain"].shape[1], *layers, count], [np.zeros(decisions * count)]
    for _ in range((1 if shared else decisions) * active.any()):
        for depth, (a, b) in enumerate(itertools.pairwise(widths)):
            parts += [rng.normal(0, math.sqrt(2 / a) * (depth < len(layers)), a * b), np.zeros(b)]
    stride = 0 if shared else sum((a + 1) * b for a, b in itertools.pairwise(widths))
    weights, blocks = np.concatenate(parts, dtype=np.float32), _side_by_side(fixed, _BLOCK)
    return Networks(weights, np.array(widths), stride, float(reach), active, blocks, fixed["walls"].shape[1])


def memory(networks: Networks, runs: int, width: int) -> Memory:
    """For groups of `width` runs."""
    decisions, widths, widest = len(networks.active), networks.widths, int(networks.widths.max())
    groups = (decisions, -(-runs // width))
    outputs, controls, noise = (lanes.zeros((*groups, widths[-1]), width) for _ in range(3))
    reaches, walls, by_outputs = (lanes.zeros(shape, width) for shape in (groups, groups, (1, widths[-1])))
    units = np.zeros((decisions, len(widths), runs * widest), dtype=np.float32)
    spare = np.zeros((3, max(runs, widest) * widest), dtype=np.float32)
    slopes, turned = np.zeros((2, len(networks.weights)), dtype=np.float32)
    return Memory(runs, outputs, controls, noise, reaches, walls, by_outputs, units, spare, slopes, turned)


def learned(networks: Networks) -> Arrays:
    """The offsets and layers as they are stored, with the shifts and `reach` taken into them."""
    widths, decisions, weights = networks.widths.tolist(), len(networks.active), networks.weights.astype(float)
    shifts, sizes = weights[: decisions * widths[-1]], [(a + 1) * b for a, b in itertools.pairwise(widths)]
    offsets = networks.blocks[:, 2 * widths[0] :][:, : widths[-1]] + networks.reach * shifts.reshape(decisions, -1)
    copies = weights[len(shifts) :].reshape(-1, sum(sizes)) if networks.active.any() else np.zeros((1, sum(sizes)))
    copies[:, -sizes[-1] :] *= networks.reach
    layers = zip(np.split(copies, np.cumsum(sizes)[:-1], axis=1), widths[1:], strict=True)
    return {"offset": offsets} | {f"layer{i}": x.reshape(len(x), -1, units) for i, (x, units) in enumerate(layers)}


def packed(description: PolicyDescription, arrays: Arrays) -> Packed:
    """The sizes and the numbers that `rules.network` reads: the period, a block per decision, and the networks."""
    widths = [*(description.layers or []), arrays["offset"].shape[1]]
    blocks, weights = _side_by_side(arrays, _BLOCK), _side_by_side(arrays, [f"layer{i}" for i in range(len(widths))])
    sizes = [len(blocks), arrays["walls"].shape[1], blocks.shape[1], weights.shape[1] * (len(weights) > 1), len(widths)]
    return Packed([*sizes, *widths], np.concatenate([[description.every or 0.0], blocks.ravel(), weights.ravel()]))


@helper
def forward(networks: Networks, kept: Memory, k: int) -> None:
    """Fills in the controls of the k-th decision, from the scaled inputs in its first matrix of units."""
    widths, weights, runs, depth = networks.widths, networks.weights, kept.runs, len(networks.widths) - 1
    count, block = widths[-1], networks.blocks[k]
    at = len(networks.active) * count + k * networks.stride
    for layer in range(depth if networks.active[k] else 0):
        a, b = widths[layer], widths[layer + 1]
        out, bias = matrix(kept.units[k, layer + 1], 0, runs, b), weights[at + a * b :]
        multiply(matrix(kept.units[k, layer], 0, runs, a), matrix(weights, at, a, b), out, lanes_of(kept.outputs))
        floor, at = np.float32(0.0 if layer + 1 < depth else -np.inf), at + (a + 1) * b
        for run in range(runs):
            for j in range(b):
                out[run, j] = max(out[run, j] + bias[j], floor)
    clear(kept.outputs[k], 0, kept.outputs[k].size)
    for run in range(runs):
        for j in range(count):
            of_run(kept.outputs[k], run)[j] = weights[k * count + j] + kept.units[k, depth, run * count + j]
    for group in range(kept.outputs.shape[1]):
        y = kept.outputs[k, group]
        for j in range(count):
            y[j] = block[2 * widths[0] + j] + networks.reach * y[j] + kept.noise[k, group, j]
        found = constrain(block, 2 * widths[0] + count, count, networks.walls, y, kept.controls[k, group])
        kept.reaches[k, group], kept.walls[k, group] = found


@helper
def _along_the_wall(g: Array, walls: Array, wall: int, outward: float, scale: float) -> None:
    for j in range(len(g)):
        g[j] -= outward * walls[wall * len(g) + j] * scale


@helper
def _through_region(networks: Networks, kept: Memory, k: int, group: int, slopes: Array, g: Array) -> None:
    """Outside the region, the true slope across its edge is 0. One that leads back in is passed all the same."""
    count, block, reach, outward = len(g), networks.blocks[k], kept.reaches[k, group], 0.0
    at, scale = 2 * networks.widths[0] + count, networks.reach / reach
    for i in range(0 if networks.walls else count):
        u = kept.controls[k, group, i]
        slopes[i] *= u > block[at + count + i] if slopes[i] > 0.0 else u < block[at + 2 * count + i]
    for j in range(count):
        slope = 0.0
        for i in range(count):
            slope += slopes[i] * block[at + (3 + i) * count + j]
        g[j], outward = slope * scale, outward + slope * kept.outputs[k, group, j]
    if reach > 1.0 and outward < 0.0:
        _along_the_wall(g, block[at + (3 + count) * count :], int(kept.walls[k, group]), outward, scale)


@helper
def turn_weights(networks: Networks, kept: Memory) -> None:
    """Must come between a change of the weights and `backward`."""
    widths, at = networks.widths, len(networks.active) * networks.widths[-1]
    while at < len(networks.weights):
        for layer in range(len(widths) - 1):
            a, b = widths[layer], widths[layer + 1]
            for j in range(b):
                for i in range(a):
                    kept.turned[at + j * a + i] = networks.weights[at + i * b + j]
            at += (a + 1) * b


@helper
def backward(networks: Networks, kept: Memory, k: int, slopes: Array) -> int:
    """Adds to the weights' slopes, from those by each group's controls. Returns which spare matrix has the inputs'."""
    widths, runs, count, width, turn = networks.widths, kept.runs, slopes.shape[1], lanes_of(slopes), 0
    for group in range(len(slopes)):
        _through_region(networks, kept, k, group, slopes[group], kept.by_outputs[0])
        for run in range(group * width, min(runs, (group + 1) * width)):
            for j in range(count):
                kept.spare[0, run * count + j] = of_run(kept.by_outputs, run - group * width)[j]
                kept.slopes[k * count + j] += kept.spare[0, run * count + j]
    at = len(networks.active) * count + k * networks.stride
    for layer in range(len(widths) - 1):
        at += (widths[layer] + 1) * widths[layer + 1]
    for layer in range(len(widths) - 2 if networks.active[k] else -1, -1, -1):
        a, b = widths[layer], widths[layer + 1]
        at -= (a + 1) * b
        g, seen = matrix(kept.spare[turn], 0, runs, b), kept.units[k, layer]
        own, product, below = kept.slopes[at:], kept.spare[2], kept.spare[1 - turn]
        multiply(matrix(seen, 0, runs, a).T, g, matrix(product, 0, a, b), width)
        multiply(g, matrix(kept.turned, at, b, a), matrix(below, 0, runs, a), width)
        for i in range(a * b):
            own[i] += product[i]
        bias, turn = own[a * b :], 1 - turn
        for run in range(runs):
            for j in range(b):
                bias[j] += g[run, j]
        for i in range(runs * a if layer else 0):
            below[i] = below[i] if seen[i] > 0.0 else np.float32(0.0)
    return turn


class Adam:
    """A gradient far longer than usual is shortened first, since one odd run can make it so."""

    def __init__(self, weights: Array) -> None:
        self.weights, self.moments = weights, np.zeros((2, len(weights)), dtype=np.float32)
        self.updates, self.usual = 0, math.inf

    def update(self, slopes: Array, rate: float) -> None:
        if 0 < (length := math.sqrt(slopes @ slopes)) < math.inf:
            kept = min(length, 4 * self.usual)
            self.usual, self.updates = 0.9 * self.usual + 0.1 * kept if self.updates else kept, self.updates + 1
            rate *= math.sqrt(1 - 0.99**self.updates) / (1 - 0.9**self.updates)
            _step(self.weights, self.moments, slopes, np.array([kept / length, rate, 1e-7 * self.usual], np.float32))


@compiled
def _step(weights: Array, moments: Array, slopes: Array, numbers: Array) -> None:
    share, rate, tiny = numbers[0], numbers[1], numbers[2]
    mean, square = moments[0], moments[1]
    for i in range(len(weights)):
        g = share * slopes[i] + np.float32(1e-8) * tiny  # keeps the moments of dead units from turning subnormal
        mean[i] += np.float32(0.1) * (g - mean[i])
        square[i] += np.float32(0.01) * (g * g + tiny * tiny - square[i])
        weights[i] -= rate * mean[i] / np.sqrt(square[i])
