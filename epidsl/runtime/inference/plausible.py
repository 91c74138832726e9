"""Values of a fit's unknowns, drawn in proportion to their likelihood."""

from collections.abc import Callable

import numpy as np

Array = np.ndarray
_TRIALS, _FREEDOM = 2048, 5  # of Student's distribution, whose tails are to be heavier than the likelihood's
_FEWEST = 200  # the effective number of trials


def plausible(
    loss: Callable[[Array], float], best: Array, root: Array, low: Array, high: Array, count: int, seed: int
) -> Array | None:
    """A row for each draw, by importance resampling. None if the likelihood is too far from a bell for that.

    `root @ root.T` is the inverse of the Hessian at `best`. It only guides the trials, which the likelihood itself then
    weighs. An unknown that cannot be negative is drawn on the scale of its logarithm.
    """
    from scipy import stats

    random, width = np.random.default_rng(seed), root.shape[1]
    shares = stats.qmc.Sobol(width + 1, rng=random).random(_TRIALS) + 2.0**-31
    units = stats.norm.ppf(shares[:, 1:]) * np.sqrt(_FREEDOM / stats.chi2.ppf(shares[:, :1], _FREEDOM))
    steps, positive = units @ root.T, (low >= 0) & (best > 0)
    with np.errstate(all="ignore"):
        trials = np.where(positive, best * np.exp(steps / best), best + steps)
        losses = np.array([loss(own) if ((low <= own) & (own <= high)).all() else np.inf for own in trials])
        logarithms = (_FREEDOM + width) / 2 * np.log1p((units**2).sum(axis=1) / _FREEDOM) - losses
        weights = np.nan_to_num(np.exp(logarithms - np.nanmax(logarithms)))
    if not weights.sum() ** 2 > _FEWEST * (weights @ weights):
        return None
    order = np.argsort(units[:, 0])  # so that the draws spread evenly along one direction at least
    marks = (np.arange(count) + 0.5) / count * weights.sum()
    return trials[order[np.searchsorted(np.cumsum(weights[order]), marks)]]
