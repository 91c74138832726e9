"""Subsets, labels, lists and reductions, against NumPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import epidsl

HEAD = """time discrete for 1
set age = a, b, c, d; set some in age = d, b; set one in some = b; set year = 3..5
index g, h in age; index s, r in some; index o in one; index y in year
param M[g, h] = [[1, 2, 3, 4], [5, 0, 7, 8], [9, 1, -2, 3], [4, 5, 6, 7]], w[s] = [10, 20]
"""
M = np.array([[1, 2, 3, 4], [5, 0, 7, 8], [9, 1, -2, 3], [4, 5, 6, 7]])
X, SOME = np.array([2.0, 3, 5, 7]), [3, 1]
CASES = [
    ("[g]", "sum(h, M[g, h] * X[h])", M @ X),
    ("[g]", "sum(h, M[h, g] * X[h])", M.T @ X),
    ("[h, g]", "M[g, h] * X[g]", M.T * X),
    ("[g]", "M[g, g] * X[g]", np.diag(M) * X),
    ("", "sum(g, h, M[g, h] * X[g])", (M.T @ X).sum()),
    ("[g]", "prod(h, M[g, h] * X[h])", (M * X).prod(axis=1)),
    ("[g]", "mean(h, M[g, h] * X[h])", (M * X).mean(axis=1)),
    ("", "mean(g, s, M[g, s] * X[s])", (M * X)[:, SOME].mean()),
    ("[g]", "min(h, M[g, h] * X[h])", (M * X).min(axis=1)),
    ("", "max(g, -X[g])", -2),
    ("", "max(g, min(h, M[g, h] + X[h]))", (M + X).min(axis=1).max()),
    ("[g]", "max(X[g], 4)", [4, 4, 5, 7]),
    ("[g]", "sum(h, X[g])", 4 * X),
    ("", "sum(g, X[g]) * sum(g, 1)", 4 * X.sum()),
    ("[s]", "X[s] * w[s]", [70, 60]),
    ("[s, r]", "M[s, r] * X[r]", (M * X)[np.ix_(SOME, SOME)]),
    ("[o]", "X[o] * w[o]", [60]),
    ("", 'X["c"] * M["b", "d"] + w["b"]', 60),
    ("[g]", 'X[g] if g == "c" else 0', [0, 0, 5, 0]),
    ("[g]", "sum(h, X[h] if h != g else 0)", X.sum() - X),
    ("[g]", "sum(s, X[s] if s == g else 0)", [0, 3, 0, 7]),
    ("[y]", 'y * X["a"]', [6, 8, 10]),
    ("[g]", "[1, 2, 3, 4] * X[g]", X * [1, 2, 3, 4]),
]


@pytest.mark.parametrize(("declared", "kind"), [("param", "param"), ("compartment", "let")])
def test_indexed_formulas_match_numpy(load, declared, kind):
    lines = [f"{kind} z{i}{indices} = {formula}" for i, (indices, formula, _) in enumerate(CASES)]
    run = load(f"{HEAD}compartment Z\n{declared} X[g] = [2, 3, 5, 7]\n" + "\n".join(lines)).simulate()
    for i, (_, formula, expected) in enumerate(CASES):
        assert_allclose(run[f"z{i}"][0] if kind == "let" else run[f"z{i}"], expected, err_msg=formula)


def test_flows_join_subsets_fixed_labels_and_pairs(load):
    spec = """
        compartment X[g] = [2, 3, 5, 7], Y[g], Z, W[s]
        flow move[g, h]: X[g] -> X[h] prob abs(M[g, h]) / 100
        flow part[s]: X[s] -> W[s] prob w[s] / 100
        flow pool[g]: X[g] -> Z prob 0.1
        flow X["c"] -> Y["a"] prob 0.2
    """
    run = load(HEAD + spec).simulate()
    move = np.abs(M) / 100 * X[:, None]
    assert_allclose(run["move"][0], move)
    assert_allclose(run["X"][1], 0.9 * X + move.sum(axis=0) - move.sum(axis=1) - [0, 0.6, 1, 0.7])
    assert_allclose(run["W"][1], [0.7, 0.6])
    assert_allclose(run["Y"][1], [1, 0, 0, 0])
    assert run["Z"][1] == pytest.approx(1.7)


def test_what_is_computed_from_a_parameter_follows_it_for_one_run(load):
    model = load(HEAD + "param k = 2 in [0, 9], q[s] = k * w[s]\ncompartment X[s] = q[s] + 1")
    assert_allclose(model.simulate(params={"k": 3})["X"][0], [31, 61])
    assert_allclose(model.simulate(params={"w": [1, 2]})["X"][0], [3, 5])
    assert_allclose(model.simulate(params={"q": 5, "k": 3})["X"][0], [6, 6])
    assert_allclose(model.simulate(params={"X": [8, 9]})["X"][0], [8, 9])
    assert_allclose(model.simulate()["X"][0], [21, 41])
    for wrong in ({"k": 10}, {"w": [1, 2, 3]}, {"k": np.nan}, {"k": "two"}, {"X": -1}, {"w": -5}):
        with pytest.raises(epidsl.InputError):
            model.simulate(params=wrong)


def test_a_label_parameter_as_a_target_is_refused_with_the_way_round(write):
    spec = """
    time discrete for 2
    set town = north, south
    index g in town
    param first = "north" in town
    compartment I[g]
    event seed at 1 { I[first] = 5 }
    """
    with pytest.raises(epidsl.SpecError, match="if g == first"):
        epidsl.check(write(spec))
