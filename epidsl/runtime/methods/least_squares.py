"""Least squares with weights of 0 or more, by Lawson and Hanson. Importing SciPy's takes longer than most solves."""

import math
from typing import NamedTuple

import numpy as np

Array = np.ndarray
_DEPENDENT = 1e-13  # of its length: a column that is this near to the span of others adds nothing
_ROUNDING = 1e-15  # of a vector's length


def nonnegative(matrix: Array, target: Array) -> Array:
    """The weights that bring the columns' sum nearest to the target, or the best after ten steps for each column."""
    lengths = np.linalg.norm(matrix, axis=0)
    lengths[lengths == 0] = np.inf
    columns, weights = np.ascontiguousarray((matrix / lengths).T), np.zeros(len(lengths))
    span, left, pulls = _Span(columns), target, columns @ target
    for _ in range(10 * len(lengths)):
        new, distance = int(pulls.argmax()), math.sqrt(left @ left)
        if not (pulls[new] > _ROUNDING * distance and distance > _ROUNDING * math.sqrt(target @ target)):
            break
        pulls[new] = 0.0
        if not span.took(new, left):
            continue
        while ((wanted := span.weights(target)) <= 0).any():  # go towards those until one weight is 0, and drop it
            now = weights[span.members]
            shares = np.where(wanted <= 0, now / np.maximum(now - wanted, 1e-300), np.inf)
            weights[span.members] = np.maximum(now + shares.min() * (wanted - now), 0.0)
            weights[span.dropped(int(shares.argmin()))] = 0.0
        weights[span.members] = wanted
        pulls = columns @ (left := span.beyond(target))
        pulls[span.members] = 0.0
    return weights / lengths


class Nearest(NamedTuple):
    move: Array
    duals: Array  # of each row


def least_distance(rows: Array, excess: Array) -> Nearest | None:
    """The shortest `move` with `rows @ move + excess <= 0`, by Lawson and Hanson's reduction. None if there is none."""
    lengths, duals = np.linalg.norm(rows, axis=1), np.zeros(len(rows))
    if (excess[lengths == 0] > 0).any():
        return None
    kept = lengths > 0
    rows, distances = rows[kept] / lengths[kept, None], excess[kept] / lengths[kept]
    if (unit := distances.max(initial=0.0)) <= 0:
        return Nearest(np.zeros(rows.shape[1]), duals)
    matrix, target = np.vstack([-rows.T, distances / unit]), np.append(np.zeros(rows.shape[1]), 1.0)
    weights = nonnegative(matrix, target)
    if not (left := matrix @ weights - target)[-1] < -1e-12:
        return None
    duals[kept] = -unit * weights / (left[-1] * lengths[kept])
    return Nearest(-unit * left[:-1] / left[-1], duals)


class _Span:
    """Of some columns. It has an orthonormal basis, and a matrix that turns coordinates in that into weights."""

    def __init__(self, columns: Array) -> None:
        most = min(columns.shape)
        self._columns, self._basis, self._inverse = columns, np.zeros((most, columns.shape[1])), np.zeros((most, most))
        self.members: list[int] = []

    def beyond(self, vector: Array) -> Array:
        """The part that is orthogonal to the span. The second pass removes the rounding of the first."""
        basis = self._basis[: len(self.members)]
        vector = vector - (basis @ vector) @ basis
        return np.asarray(vector - (basis @ vector) @ basis)

    def weights(self, vector: Array) -> Array:
        count = len(self.members)
        return np.asarray(self._inverse[:count, :count] @ (self._basis[:count] @ vector))

    def took(self, new: int, left: Array) -> bool:
        """Adds a column, unless it is within the span or would get no weight."""
        column, count = self._columns[new], len(self.members)
        part = self.beyond(column)
        length = math.sqrt(part @ part)
        if count == len(self._basis) or length < _DEPENDENT or part @ left <= 0:
            return False
        self._inverse[:count, count] = -self.weights(column) / length
        self._inverse[count, :count], self._inverse[count, count] = 0.0, 1 / length
        self._basis[count] = part / length
        self.members.append(new)
        return True

    def dropped(self, place: int) -> int:
        """Removes a column. A reflection makes the one direction that only it reaches the last of the basis."""
        count = len(self.members)
        basis, inverse = self._basis[:count], self._inverse[:count, :count]
        normal = inverse[place] / np.linalg.norm(inverse[place])
        normal[-1] += math.copysign(1.0, normal[-1])
        normal *= math.sqrt(2 / (normal @ normal))
        basis -= np.outer(normal, normal @ basis)
        inverse -= np.outer(inverse @ normal, normal)
        inverse[place:-1] = inverse[place + 1 :]
        return self.members.pop(place)
