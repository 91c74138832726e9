"""The method `dp`, against value iteration written by hand, closed forms and simulation."""

import itertools
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import epidsl
from epidsl.runtime.policies.axes import axis

SIR = """
time continuous for 200
param N = 200, first = 5, b = 0.87, gamma = 0.217, k = 100, o = 0, waning = 0, death = 35_000, tiered = 0
compartment S = N - first, I = first, R
control beta = b in [0.001, b]
control level = 0.87 in {0.1, 0.22, 0.43, 0.87}
let rate = level if tiered else beta
flow infection: S -> I rate rate * I / N
flow removal: I -> R rate gamma
flow S -> R total o * N
cost loss = integral(k * (rate / b - log(rate / b) - 1) + 250 * I / N) + death * integral(removal) / N
constraint few: always I <= 50
problem free { minimize loss; over beta; method dp }
problem levels { minimize loss; over level; set tiered = 1; method dp }
problem gain { maximize -loss; over level; set tiered = 1; method dp }
problem exact { minimize loss; over level; set tiered = 1; method dp; points 5001; runs 1 }
problem coarse { minimize loss; over level; set tiered = 1; method dp; points 150; runs 1 }
problem vast { minimize loss; over beta; method dp; points 1_000_000 }
problem limited { minimize loss; subject to few; method dp }
problem peaked { minimize peak(I); method dp }
problem squared { minimize loss ^ 2; method dp }
problem timed { minimize integral(t * I); method dp }
"""
LEVELS = (0.1, 0.22, 0.43, 0.87)


def value_iteration(N, choose, o=0.0, death=35_000):
    """Jacobi sweeps of the uniformised chain. `choose` gives the candidates from the price of one unit of beta."""
    S, I = np.indices((N + 1, N + 1))
    V, inside = np.zeros((N + 1, N + 1)), S + I <= N
    for _ in range(2000):
        infected, removed, vaccinated = (np.roll(V, shift, (0, 1)) for shift in ((1, -1), (0, 1), (1, 0)))
        best = np.full_like(V, np.inf)
        for beta in choose(S * I / N * (infected - V)):
            rates = (beta * S * I / N, 0.217 * I, o * N * (S > 0))
            cost = 100 * (beta / 0.87 - np.log(beta / 0.87) - 1) + (250 + death * 0.217) * I / N
            with np.errstate(all="ignore"):
                ahead = rates[0] * infected + rates[1] * removed + rates[2] * vaccinated
                best = np.minimum(best, (cost + ahead) / sum(rates))
        best = np.where(inside & (I > 0), best, 0.0)
        if np.abs(best - V).max() < 1e-9:
            return np.where(inside, best, np.nan)
        V = best
    raise AssertionError("it did not converge")


def in_closed_form(price):
    return [np.clip(100 / np.maximum(100 / 0.87 + price, 1e-9), 0.001, 0.87)]


@pytest.mark.parametrize(
    ("problem", "choose", "params"),
    [
        ("free", in_closed_form, {}),
        ("levels", lambda price: LEVELS, {}),
        ("free", in_closed_form, {"o": 0.01, "death": 3000}),
    ],
)
def test_two_hundred_people_equal_value_iteration_and_simulation(load, problem, choose, params):
    best, expected = load(SIR).solve(problem, params, runs=5000), value_iteration(200, choose, **params)
    S, I = np.indices(expected.shape)
    assert_allclose(best.policy.value({"S": S, "I": I}), expected, rtol=1e-8, atol=1e-8)
    assert best.value == pytest.approx(expected[195, 5], rel=1e-8)
    assert best.trajectory.engine == "ssa" and abs(best.objective - best.value) < 1.96 * best.standard_error


@pytest.mark.parametrize("params", [{"first": 3}, {"first": 400}, {"first": 50, "death": 2000}])
def test_the_coarse_grid_is_near_the_exact_one_at_five_thousand(load, params):
    """The first two are suppressed to extinction, and the last is left to burn out."""
    exact, coarse = (load(SIR).solve(name, params | {"N": 5000}) for name in ("exact", "coarse"))
    assert "exact grid of 5,001" in exact.message and "coarse grid of 150" in coarse.message
    assert coarse.value == pytest.approx(exact.value, rel=0.05)
    near_extinction = {"S": 4000, "I": np.arange(1, 20)}
    assert_allclose(coarse.policy.value(near_extinction), exact.policy.value(near_extinction), rtol=0.05)


def test_maximising_turns_the_sign(load):
    least, most = (load(SIR).solve(name, {"N": 30}, runs=10) for name in ("levels", "gain"))
    assert most.value == -least.value < 0


def by_enumeration(states, jumps, cost, end, options):
    """Gauss-Seidel value iteration over a list of states."""
    V = dict.fromkeys(states, 0.0)
    for _ in range(20_000):
        before = dict(V)
        for x in states:
            found = []
            for u in options:
                moves = [(rate, y) for rate, y in jumps(*x, *u) if rate > 0 and y in V]
                total = sum(rate for rate, _ in moves)
                found.append((cost(*x, *u) + sum(r * V[y] for r, y in moves)) / total if total else end(*x))
            V[x] = min(found)
        if max(abs(V[x] - before[x]) for x in states) < 1e-12:
            return V
    raise AssertionError("it did not converge")


def test_three_counts_with_waning_and_two_controls(load):
    """People come back to S, so one pass is not enough. R follows from the rest, and is priced at the end."""
    best = load("""
        time continuous for 500
        compartment S = 5, E, I = 2, R, D
        control u in {0, 0.5}, w in {0, 1}
        flow S -> E rate (1 - u) * I / 7
        flow E -> I rate 0.5
        flow I -> R rate 0.3 + 0.2 * w
        flow R -> S rate 0.1
        problem p { minimize integral(I + u + 0.8 * w) + final(R + S) ^ 2; method dp; runs 4000 }
    """).solve()

    def jumps(S, E, I, u, w):
        yield from [((1 - u) * S * I / 7, (S - 1, E + 1, I)), (0.5 * E, (S, E - 1, I + 1))]
        yield from [((0.3 + 0.2 * w) * I, (S, E, I - 1)), (0.1 * (7 - S - E - I), (S + 1, E, I))]

    states = [x for x in itertools.product(range(8), repeat=3) if sum(x) <= 7]
    options = list(itertools.product((0, 0.5), (0, 1)))
    V = by_enumeration(states, jumps, lambda S, E, I, u, w: I + u + 0.8 * w, lambda S, E, I: 49.0, options)
    assert_allclose(best.policy.value(dict(zip("SEI", np.transpose(states), strict=True))), list(V.values()), rtol=1e-8)
    assert best.status == "optimal" and abs(best.objective - best.value) < 4 * best.standard_error


BIRTHS = """
time continuous for 300
param arrivals = 0
set kind = wild
index g in kind
compartment I[g] = 3 in [0, 60]
control u = 0 in [0, 2], w = 0 in [0, 2]
flow -> I[g] total 0.5 * I[g] + arrivals
flow I[g] -> rate 1 + u + w
problem p { minimize integral(sum(g, I[g]) * (4 + u ^ 2 + 2 * w ^ 2) + 1e-9); method dp }
"""


def test_an_open_population_with_two_continuous_controls(load):
    """Each case costs V, with 4 + u^2 + 2 w^2 = V (0.5 + u + w), u = V / 2 and w = V / 4."""
    best, V = load(BIRTHS).solve(), (-0.5 + math.sqrt(0.25 + 6)) / 0.75
    assert best.value == pytest.approx(3 * V, rel=1e-7)
    assert best.policy({"I[wild]": 2}) == pytest.approx({"u": V / 2, "w": V / 4}, rel=1e-4)
    assert abs(best.objective - best.value) < 4 * best.standard_error


def test_a_process_that_never_ends_is_an_error(load):
    with pytest.raises(epidsl.RunError, match="may never end"):
        load(BIRTHS).solve(params={"arrivals": 1})


def test_runs_that_outlast_the_horizon_are_reported(load):
    assert "had not ended" in load(SIR).solve("free", horizon=2, runs=500).message


def test_a_grid_that_is_too_large_is_refused_with_its_size(load):
    with pytest.raises(epidsl.InputError, match=r"1,000,000 x 1,000,000 points needs 24,000.0 GB"):
        load(SIR).solve("vast", {"N": 7e6})


@pytest.mark.parametrize(
    ("problem", "words"),
    [("limited", "constraints"), ("peaked", "weighted sum"), ("squared", "weighted sum"), ("timed", "depends on `t`")],
)
def test_refusals(load, problem, words):
    with pytest.raises(epidsl.InputError, match=words):
        load(SIR).solve(problem)


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("compartment A=5,B,C,D; flow A->B rate u; flow B->C rate 1; flow C->D rate 1; flow D-> rate 1", "over three"),
        ("compartment D = 5\nflow -> D total D\nflow D -> rate 2 + u", "largest value for `D`"),
        ("compartment A = 0.9, D = 0.1\nflow A -> D rate u", "whole people"),
    ],
)  # fmt: skip
def test_models_that_do_not_suit(load, spec, words):
    with pytest.raises(epidsl.InputError, match=words):
        load(f"time continuous for 9\ncontrol u in [0, 1]\n{spec}\nproblem p {{ minimize integral(D) }}").solve(
            method="dp"
        )


@pytest.mark.parametrize("seed", range(20))
def test_an_axis_runs_from_nobody_to_everybody_in_whole_people(seed):
    rng = np.random.default_rng(seed)
    most, points = int(10 ** rng.uniform(0, 9)), int(rng.integers(3, 400))
    counts = axis(most, points, bool(seed % 2))
    assert counts[:2].tolist() == [0, 1] and counts[-1] == most and len(counts) <= points
    assert (np.diff(counts) >= 1).all() and (counts % 1 == 0).all()


BANDS = """
time continuous for 100
set age = "[0,65)", "65+"
index g in age
compartment I[g] = [6, 4]
control u[g] = 0.1 in [0, 2] every 30
control k[g] = 0.3 in [0, 1] every 50
flow recovery[g]: I[g] -> rate k[g] + u[g]
problem care { minimize integral(sum(g, I[g] * (1 + u[g] ^ 2))); over u; method dp; runs 2000 }
"""


def test_labels_with_commas_and_a_fixed_control_that_differs_by_label(load):
    """A patient costs (1 + u^2) / (k + u), which is least where it is 2 u."""
    model, k = load(BANDS), np.array([0.3, 0.6])
    found, best = model.solve(controls={"k": k}), np.sqrt(k**2 + 1) - k
    assert found.value == pytest.approx(2 * best @ [6, 4], rel=1e-6)
    assert found.objective == pytest.approx(found.value, abs=4 * found.standard_error)
    assert_allclose(found.policy({"I[[0,65)]": 3, "I[65+]": 1})["u"], best, rtol=1e-3)
    with pytest.raises(epidsl.InputError, match="changes over time"):
        model.solve(controls={"k": [k, k / 2]})
