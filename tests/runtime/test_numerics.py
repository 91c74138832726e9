"""The judge's least squares and descent, and the sparse matrices of Ipopt's programs, against SciPy and NumPy."""

from itertools import islice

import numpy as np
import pytest
from scipy.optimize import Bounds, minimize, nnls, rosen, rosen_der

from epidsl.runtime.methods.least_squares import nonnegative
from epidsl.runtime.methods.nlp import Entries
from epidsl.runtime.methods.quasi_newton import descent

MATRICES = {
    "plain": lambda a, rng: a,
    "in other units": lambda a, rng: a * 10.0 ** rng.integers(-6, 6, a.shape[1]),
    "with zeros": lambda a, rng: a * rng.integers(2, size=a.shape[1]),
    "nearly repeated": lambda a, rng: a[:, rng.integers(2, size=a.shape[1])] + 10.0 ** -rng.integers(3, 7) * a,
    "repeated": lambda a, rng: a[:, rng.integers(2, size=a.shape[1])],
}


@pytest.mark.parametrize("kind", MATRICES)
def test_least_squares_come_as_near_as_scipys(kind):
    rng = np.random.default_rng(0)
    for number in range(60):
        matrix = MATRICES[kind](rng.normal(size=rng.integers(2, 30, 2)), rng)
        target = rng.normal(size=len(matrix)) if number % 2 else matrix @ rng.uniform(size=matrix.shape[1])
        ours, theirs = nonnegative(matrix, target), nnls(matrix, target, maxiter=1000)[0]
        distances = [np.linalg.norm(matrix @ weights - target) for weights in (ours, theirs)]
        assert ours.min() >= 0 and distances[0] <= distances[1] + 1e-8 * np.linalg.norm(target)


@pytest.mark.parametrize("seed", range(10))
def test_a_descent_ends_as_low_as_scipys(seed):
    rng = np.random.default_rng(seed)
    matrix, target = rng.normal(size=(40, 30)) * rng.uniform(0.1, 2, 30), rng.normal(size=40)
    low, high = np.where(rng.uniform(size=30) < 0.3, -np.inf, -0.1), rng.uniform(0, 0.3, 30)

    def function(x):
        errors = matrix @ x - target
        return np.hypot(1, errors).sum(), (errors / np.hypot(1, errors)) @ matrix

    steps = list(descent(function, np.zeros(30), low, high))
    best = minimize(function, np.zeros(30), jac=True, method="L-BFGS-B", bounds=Bounds(low, high), tol=1e-14)
    assert all((low <= step.x).all() and (step.x <= high).all() for step in steps)
    assert (np.diff([step.value for step in steps]) < 0).all()
    assert steps[-1].value == pytest.approx(best.fun, rel=1e-9) and len(steps) < 2 * best.nit


def test_a_descent_follows_a_curved_valley():
    *_, end = descent(lambda x: (rosen(x), rosen_der(x)), np.array([-1.2, 1.0]), np.full(2, -5.0), np.full(2, 5.0))
    assert end.x == pytest.approx([1, 1], abs=1e-5)


def test_a_descent_leaves_a_saddle_within_the_judges_eight_steps():
    curvatures = np.append(np.linspace(0.01, 0.05, 49), -0.005)
    start = 1e-2 * np.random.default_rng(0).standard_normal(50)
    steps = descent(lambda x: (1 + curvatures @ x**2 / 2, curvatures * x), start, np.full(50, -0.3), np.full(50, 0.3))
    assert list(islice(steps, 9))[-1].value < 1 - 1e-5


def test_sparse_entries_act_as_their_matrix():
    rng = np.random.default_rng(0)
    entries, dense = Entries(rng.normal(size=20), rng.integers(5, size=20), rng.integers(9, size=20)), np.zeros((6, 12))
    np.add.at(dense, (entries.rows, entries.columns), entries.values)
    x, columns = rng.normal(size=12), rng.integers(12, size=30)
    assert entries.times(x, 6) == pytest.approx(dense @ x)
    assert entries.transposed().times(x[:6], 12) == pytest.approx(x[:6] @ dense)
    assert entries.of_columns(columns).times(x[columns], 6) == pytest.approx(dense[:, columns] @ x[columns])
