"""Feed-forward networks with rectified units, one for each decision or one for all, and Adam to train them."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from ..engines.compiling import compiled, helper, njit, of_fixed_types
from ..engines.intrinsics import unsigned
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
    """What a chunk of runs keeps of each decision, for the way back."""

    units: Array  # by decision and layer, a matrix with a row per run
    outputs: Array  # by decision and run
    controls: Array
    reaches: Array
    walls: Array
    noise: Array  # which is added to the outputs
    spare: Array  # three more matrices
    slopes: Array  # by the weights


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


def memory(networks: Networks, runs: int) -> Memory:
    decisions, widths, widest = len(networks.active), networks.widths, int(networks.widths.max())
    outputs, controls, noise = np.zeros((3, decisions, runs, widths[-1]))
    units = np.zeros((decisions, len(widths), runs * widest), dtype=np.float32)
    spare, walls = np.zeros((3, max(runs, widest) * widest), dtype=np.float32), np.zeros((decisions, runs), np.int64)
    return Memory(units, outputs, controls, np.zeros(walls.shape), walls, noise, spare, np.zeros_like(networks.weights))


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


@njit(inline="always")  # a function without reference counts cannot return an array
def matrix(flat: Array, at: int, rows: int, columns: int) -> Array:
    return flat[at : at + rows * columns].reshape((rows, columns))


@njit(nogil=True, _nrt=True)
def _multiply(left: Array, right: Array, out: Array) -> None:
    np.dot(left, right, out)


@compiled
def forward(networks: Networks, kept: Memory, k: int) -> None:
    """Fills in the controls of the k-th decision, from the scaled inputs in its first matrix of units."""
    widths, weights, runs, depth = networks.widths, networks.weights, kept.reaches.shape[1], len(networks.widths) - 1
    count, block = widths[-1], networks.blocks[k]
    at = len(networks.active) * count + k * networks.stride
    for layer in range(depth if networks.active[k] else 0):
        a, b = widths[layer], widths[layer + 1]
        out, bias = matrix(kept.units[k, layer + 1], 0, runs, b), weights[at + a * b :]
        _multiply(matrix(kept.units[k, layer], 0, runs, a), matrix(weights, at, a, b), out)
        floor, at = np.float32(0.0 if layer + 1 < depth else -np.inf), at + (a + 1) * b
        for run in range(runs):
            for j in range(unsigned(b)):
                out[run, j] = max(out[run, j] + bias[j], floor)
    for run in range(runs):
        y = kept.outputs[k, run]
        for j in range(count):
            own = weights[k * count + j] + kept.units[k, depth, run * count + j]
            y[j] = block[2 * widths[0] + j] + networks.reach * own + kept.noise[k, run, j]
        found = constrain(block, 2 * widths[0] + count, count, networks.walls, y, kept.controls[k, run])
        kept.reaches[k, run], kept.walls[k, run] = found


@helper
def _through_region(networks: Networks, kept: Memory, k: int, run: int, slopes: Array, g: Array) -> None:
    """Outside the region, the true slope across its edge is 0. One that leads back in is passed all the same."""
    count, block, reach, outward = len(g), networks.blocks[k], kept.reaches[k, run], 0.0
    at = 2 * networks.widths[0] + count
    for i in range(0 if networks.walls else count):
        u = kept.controls[k, run, i]
        slopes[i] *= u > block[at + count + i] if slopes[i] > 0.0 else u < block[at + 2 * count + i]
    for j in range(count):
        slope = 0.0
        for i in range(count):
            slope += slopes[i] * block[unsigned(at + (3 + i) * count + j)]
        g[j], outward = slope * (networks.reach / reach), outward + slope * kept.outputs[k, run, j]
    for j in range(count if reach > 1.0 and outward < 0.0 else 0):
        g[j] -= outward * block[at + (3 + count + kept.walls[k, run]) * count + j] * (networks.reach / reach)


@compiled
def backward(networks: Networks, kept: Memory, k: int, slopes: Array) -> int:
    """Adds to the weights' slopes, from those by each run's controls. Returns which spare matrix has the inputs'."""
    widths, runs, count, turn = networks.widths, len(slopes), slopes.shape[1], 0
    for run in range(runs):
        _through_region(networks, kept, k, run, slopes[run], kept.spare[0, run * count : (run + 1) * count])
        for j in range(count):
            kept.slopes[k * count + j] += kept.spare[0, run * count + j]
    at = len(networks.active) * count + k * networks.stride
    for layer in range(len(widths) - 1):
        at += (widths[layer] + 1) * widths[layer + 1]
    for layer in range(len(widths) - 2 if networks.active[k] else -1, -1, -1):
        a, b = widths[layer], widths[layer + 1]
        at -= (a + 1) * b
        g, seen = matrix(kept.spare[turn], 0, runs, b), kept.units[k, layer]
        own, product, below = kept.slopes[at:], kept.spare[2], kept.spare[1 - turn]
        _multiply(matrix(seen, 0, runs, a).T, g, matrix(product, 0, a, b))
        _multiply(g, matrix(networks.weights, at, a, b).T, matrix(below, 0, runs, a))
        for i in range(unsigned(a * b)):
            own[i] += product[i]
        bias, turn = own[a * b :], 1 - turn
        for run in range(runs):
            for j in range(unsigned(b)):
                bias[j] += g[run, j]
        for i in range(unsigned(runs * a if layer else 0)):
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


@of_fixed_types
def _step(weights: Array, moments: Array, slopes: Array, numbers: Array) -> None:
    share, rate, tiny = numbers[0], numbers[1], numbers[2]
    mean, square = moments[0], moments[1]
    for i in range(len(weights)):
        g = share * slopes[i] + np.float32(1e-8) * tiny  # keeps the moments of dead units from turning subnormal
        mean[i] += np.float32(0.1) * (g - mean[i])
        square[i] += np.float32(0.01) * (g * g + tiny * tiny - square[i])
        weights[i] -= rate * mean[i] / np.sqrt(square[i])
