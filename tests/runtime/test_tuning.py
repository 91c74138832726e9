"""The methods `grid` and `cma` tune a threshold policy, against brute force in NumPy."""

import numpy as np
import pytest

import epidsl

SPEC = """
time discrete for 80
param threshold = 0.1 in [0, 0.2], strength = 0.2 in [0, 1], cap = 0.04, price = 10
compartment S = 0.99, I = 0.01, R
control u = 0 in [0, 1]
flow infection: S -> I prob 0.5 * (1 - u) * I
flow I -> R prob 0.25
policy react every 5 { u = strength if I > threshold else 0 }
cost loss = integral(u ^ 2) + price * final(1 - S)
constraint beds: always I <= cap

problem free { minimize loss; using react; over threshold, strength; points 15 }
problem capped { minimize loss; using react; over threshold, strength; subject to beds; points 15 }
problem single { minimize loss; using react; over strength; set threshold = 0.02 }
problem open_ended { minimize loss; using react; over price }
"""


def play(threshold, strength):
    """The loss and the peak, for arrays of candidates."""
    S, I, effort, peak = 0.99, 0.01, 0.0, 0.01
    for t in range(80):
        if t % 5 == 0:
            u = np.where(threshold < I, strength, 0.0)
        new = 0.5 * (1 - u) * S * I
        S, I, effort = S - new, 0.75 * I + new, effort + u**2
        peak = np.maximum(peak, I)
    return effort + 10 * (1 - S), peak


def brute_force(problem, points):
    loss, peak = play(*np.meshgrid(np.linspace(0, 0.2, points), np.linspace(0, 1, points)))
    return loss[peak <= (0.04 if problem == "capped" else 1)].min()


def assert_true_to_its_parameters(best):
    loss, peak = play(best.params["threshold"], best.params["strength"])
    assert (best.status, best.optimality, best.objective) == ("optimal", "best-found", pytest.approx(loss, rel=1e-9))
    assert best.problem != "capped" or peak <= 0.04 * (1 + 1e-6)


@pytest.mark.parametrize("problem", ["free", "capped"])
def test_grid_finds_the_best_of_its_points(load, problem):
    best = load(SPEC).solve(problem, method="grid")
    assert_true_to_its_parameters(best)
    assert best.objective == pytest.approx(brute_force(problem, 15), rel=1e-9)


@pytest.mark.parametrize("problem", ["free", "capped"])
def test_cma_is_the_default_and_matches_a_fine_grid(load, problem):
    best = load(SPEC).solve(problem)
    assert best.method == "cma"
    assert_true_to_its_parameters(best)
    assert best.objective <= brute_force(problem, 401) * (1 + 1e-4)
    assert brute_force("capped", 401) > 1.01 * brute_force("free", 401)


def test_cma_with_one_unknown(load):
    best = load(SPEC).solve("single")
    assert_true_to_its_parameters(best)
    assert best.objective <= play(0.02, np.linspace(0, 1, 2001))[0].min() * (1 + 1e-4)


def test_a_seed_fixes_the_answer(load):
    model = load(SPEC)
    first, again, other = (model.solve("free", seed=seed, starts=3) for seed in (1, 1, 2))
    assert (first.params, first.optima) == (again.params, again.optima)
    assert first.optima != other.optima


@pytest.mark.parametrize("method", ["grid", "cma"])
def test_a_constraint_that_no_threshold_meets_is_named(load, method):
    best = load(SPEC).solve("capped", {"cap": 0.005}, method=method, starts=1)
    assert best.status == "infeasible" and "`beds" in best.message


def test_grid_needs_a_range(load):
    with pytest.raises(epidsl.InputError, match="finite range for `price`"):
        load(SPEC).solve("open_ended", method="grid")
