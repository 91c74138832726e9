"""The value of learning one parameter (EVPPI), by the regression of Strong, Oakley and Brennan (2014).

Each option's loss, less that of the best on average, is regressed on the parameter. The fitted values stand for its
expectation once the parameter is known. Every term is shrunk towards 0, by as much as the marginal likelihood asks, so
that a parameter that does not matter mostly gets a flat fit, and a value of 0.
"""

import itertools
from typing import NamedTuple

import numpy as np

from ..methods.libraries import BLAS
from .economics import Estimate, standard_error

Array = np.ndarray
_MOST_DRAWS = 100_000  # of a regression, which holds some hundreds of numbers for each
_WAVES = 24  # the most cosines of one element
_TERMS = 160  # about the most cosines of all elements together, and the most products of two
_SHRINKAGES = np.geomspace(1e-3, 1e9, 73)  # the ratios of a term's variance to the noise's, times the number of draws
_EVIDENCE = 1.0  # the log likelihood by which a fit must beat the flat one


class _Fit(NamedTuple):
    """Both are about the mean. `unseen` is what each draw would be given by a fit to the others."""

    values: Array
    unseen: Array


def partial_information(losses: Array, parameter: Array) -> Estimate:
    """`parameter` has a row for each draw, and a column for each element. All the elements are learned together."""
    excess = losses - losses[:, [np.argmin(losses.mean(axis=0))]]
    some = excess[:_MOST_DRAWS]
    with BLAS.on_one_thread("regression"):
        expected = excess.mean(axis=0) + _regression(parameter[:_MOST_DRAWS], some - some.mean(axis=0))
    chosen = np.take_along_axis(some, expected.argmin(axis=1)[:, None], axis=1)[:, 0]
    value = np.clip(-expected.min(axis=1).mean(), 0.0, -excess.min(axis=1).mean())
    return Estimate(float(value) + 0.0, float(standard_error(chosen)))


def _regression(x: Array, y: Array) -> Array:
    """Elements often act through one combination, such as a total. So a fit to many is then bent to suit the draws."""
    x = x[:, np.ptp(x, axis=0) > 0]
    if not x.shape[1]:
        return np.zeros_like(y)
    first = _shrunk(_terms(x), y)
    if x.shape[1] == 1:
        return first.values
    return np.column_stack([_regression(first.unseen[:, [k]], y[:, [k]]) for k in range(y.shape[1])])


def _terms(x: Array) -> Array:
    """Each element itself, cosines of its rank, and products of those for two elements. Faster waves are smaller."""
    count = x.shape[1]
    angles = np.pi * np.column_stack([_ranks(column) for column in x.T])
    waves = [np.cos(k * angles) for k in range(1, min(_WAVES, _TERMS // count) + 1)]
    straight = (x - x.mean(axis=0)) / x.std(axis=0)
    terms = [straight, *(wave / k for k, wave in enumerate(waves, 1))]
    if 1 < count and (pairs := count * (count - 1) // 2) <= _TERMS:
        left, right = np.triu_indices(count, 1)
        factors = [straight, *waves][: min(6, int(np.sqrt(_TERMS / pairs)))]
        for (j, one), (k, other) in itertools.product(enumerate(factors, 1), repeat=2):
            terms.append(one[:, left] * other[:, right] / (j * k * np.sqrt(count)))
    table = np.concatenate(terms, axis=1)
    return table - table.mean(axis=0)


def _ranks(values: Array) -> Array:
    """From 0 to 1. Equal values share a rank."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - counts / 2)[places] / len(values)


def _shrunk(terms: Array, y: Array) -> _Fit:
    """Ridge regression of each column of `y`, with a penalty of its own."""
    axes, sizes, _ = np.linalg.svd(terms, full_matrices=False)
    draws, along = len(y), axes.T @ y
    signal = np.outer(_SHRINKAGES / draws, sizes**2)
    shares = signal / (1 + signal)
    explained = shares @ along**2 / np.maximum((y**2).sum(axis=0), np.finfo(float).tiny)
    gains = -0.5 * ((draws - 1) * np.log(np.maximum(1 - explained, 1e-14)) + np.log1p(signal).sum(axis=1)[:, None])
    kept = shares[gains.argmax(axis=0)].T * (gains.max(axis=0) > _EVIDENCE)
    values, leverage = axes @ (kept * along), axes**2 @ kept
    return _Fit(values, (values - leverage * y) / (1 - leverage))
