"""Seeded statistical checks. Each fails by chance less than once in ten thousand seeds."""

import numpy as np
from scipy import stats

LEVEL = 1e-4


def fits(sample, law, discrete=True):
    """A chi-square test on up to 50 bins of like probability."""
    edges = np.unique(law.ppf(np.linspace(0, 1, 51)[1:-1]))
    edges = np.union1d(edges, edges[0] - 1) if discrete else edges
    edges = edges[(law.sf(edges) * len(sample) > 5) & (law.cdf(edges) * len(sample) > 5)]
    assert len(edges), "the sample is too small for this law"
    assert not discrete or (sample == np.floor(sample)).all()
    counts = np.bincount(np.searchsorted(edges, sample), minlength=len(edges) + 1)
    return stats.chisquare(counts, len(sample) * np.diff(law.cdf(edges), prepend=0, append=1)).pvalue > LEVEL


def has_masses(sample, masses):
    """The same for the probabilities of 0, 1, 2 and so on. Rare values are pooled."""
    counts, expected = np.bincount(sample.astype(int), minlength=len(masses)), len(sample) * np.asarray(masses)
    if len(counts) > len(masses) or counts[expected == 0].any():
        return False
    rare = expected < 10
    pooled = [np.append(x[~rare], x[rare].sum()) if expected[rare].sum() else x[~rare] for x in (counts, expected)]
    return stats.chisquare(pooled[0], pooled[1] * len(sample) / pooled[1].sum()).pvalue > LEVEL


def has_moments(sample, mean, variance):
    """Whether both lie within four standard errors."""
    squares = (sample - sample.mean()) ** 2
    return all(abs(x.mean() - value) < 4 * stats.sem(x) for x, value in ((sample, mean), (squares, variance)))
