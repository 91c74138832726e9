"""Feed-forward networks with rectified units, one for each decision or one for all, and Adam to train them."""

import itertools

import numpy as np

from .storage import Arrays, Json

Array = np.ndarray


class Networks:
    """A decision's output is its `offset`, plus `reach` times its network's unless there are no `widths`.

    Every number that is learned lies in `parameters`, and its slope at the same place in `slopes`. A layer's last row
    is its bias.
    """

    def __init__(self, offset: Array, reach: float, widths: list[int], copies: int, rng: np.random.Generator) -> None:
        shapes = [offset.shape, *((copies, a + 1, b) for a, b in itertools.pairwise(widths))]
        ends = np.cumsum([np.prod(shape) for shape in shapes])
        self.first, self.reach, self.shared = offset, reach, copies == 1
        self.parameters, self.slopes, self._mean, self._square = np.zeros((4, ends[-1]), dtype=np.float32)
        (self._moved, *self.layers), (self._moved_slopes, *self._layer_slopes) = (
            [part.reshape(shape) for part, shape in zip(np.split(flat, ends[:-1]), shapes, strict=True)]
            for flat in (self.parameters, self.slopes)
        )
        for layer in self.layers[:-1]:  # the last starts at 0, so that training starts from the offsets
            layer[:, :-1] = rng.normal(0, np.sqrt(2 / layer.shape[1]), layer[:, :-1].shape)
        self._updates, self._usual = 0, np.inf

    @property
    def offset(self) -> Array:
        return self.first + self.reach * self._moved.astype(float)

    def forward(self, decision: int, x: Array | None) -> tuple[Array, list[Array]]:
        """The outputs, and each layer's inputs. With no `x`, one row that stands for all."""
        seen: list[Array] = []
        y = self._moved[decision][None]
        if x is not None:
            for layer in self.layers:
                weights = layer[0 if self.shared else decision]
                seen.append(np.maximum(x, 0, out=x) if seen else x)
                x = seen[-1] @ weights[:-1]
                x += weights[-1]
            y = x + y
        return self.first[decision] + self.reach * y.astype(float), seen

    def backward(self, decision: int, slopes: Array, seen: list[Array]) -> Array | None:
        """Adds to `slopes`, and returns those for the inputs."""
        g = (slopes * self.reach).astype(np.float32)
        ones, copy = np.ones(len(g), dtype=np.float32), 0 if self.shared else decision
        self._moved_slopes[decision] += ones @ g
        for depth in reversed(range(len(seen))):
            own = self._layer_slopes[depth][copy]
            own[:-1] += seen[depth].T @ g
            own[-1] += ones @ g
            g = g @ self.layers[depth][copy, :-1].T
            if depth:
                g *= seen[depth] > 0
        return g if seen else None

    def update(self, rate: float) -> None:
        """A step of Adam. A gradient far longer than usual is shortened, since one odd run can make it so."""
        g, length = self.slopes, float(np.linalg.norm(self.slopes))
        if 0 < length < np.inf:
            g *= min(1.0, 4 * self._usual / length)
            self._usual = 0.9 * self._usual + 0.1 * min(length, 4 * self._usual) if self._updates else length
            self._updates += 1
            self._mean += 0.1 * (g - self._mean)
            self._square += 0.01 * (g * g - self._square)
            size = rate * np.sqrt(1 - 0.99**self._updates) / (1 - 0.9**self._updates)
            self.parameters -= np.float32(size) * self._mean / (np.sqrt(self._square) + np.float32(1e-7 * self._usual))
        g[:] = 0

    def arrays(self) -> Arrays:
        """As they are stored, with `reach` taken into the last layer."""
        layers = [layer.astype(float) for layer in self.layers]
        return {"offset": self.offset} | {f"layer{i}": x for i, x in enumerate([*layers[:-1], layers[-1] * self.reach])}


def packed(about: Json, arrays: Arrays) -> tuple[list[int], Array]:
    """The sizes and the numbers that `native.network` reads: the period, a block per decision, and the networks."""

    def side_by_side(names: list[str]) -> Array:
        return np.concatenate([arrays[name].reshape(len(arrays[name]), -1) for name in names], axis=1)

    widths = [*about["layers"], arrays["offset"].shape[1]]
    blocks = side_by_side(["mean", "gain", "offset", "centre", "low", "high", "basis", "walls"])
    weights = side_by_side([f"layer{i}" for i in range(len(widths))])
    sizes = [len(blocks), arrays["walls"].shape[1], blocks.shape[1], weights.shape[1] * (len(weights) > 1), len(widths)]
    return [*sizes, *widths], np.concatenate([[about["every"]], blocks.ravel(), weights.ravel()])
