"""`g + 1`, `for` and `spectral_radius`, against NumPy, SciPy and finite differences."""

import math

import numpy as np
import pytest
from scipy.linalg import expm

import epidsl
from epidsl.codegen.python import render

AGEING = """
time continuous for 6
set age = 7, 5, 9, 2
set adult in age = 5, 2
index g, h in age
index a in adult
param ageing[g] = [0.3, 0.2, 0.1, 0.7], mu[g] = [0.01, 0.02, 0.03, 0.04], back = 0.05
param C[g, h] = [[4, 1, 0.5, 0], [2, 3, 1, 1], [0.2, 1, 2, 1], [0, 0.3, 2, 1]], shield = 0.6 in [0.05, 2]
param gain = 1.5 in [0.1, 4]
compartment S[g] = [1000, 500, 0, 200], R[g] = 100
control u[g] = 0 in [0, 1] every 2

let radius = spectral_radius(g, h, gain * C[g, h] * (shield if g == "5" else 1))
let gap[g] = S[g + 1] - S[g] if g != "2" else 0
for X in S, R {
  flow X[g] -> X[g + 1] rate ageing[g]
  flow X[g] -> rate mu[g] * 3 / radius
}
flow younger[g]: R[g] -> R[g - 1] rate back
flow S[a - 1] -> R[a] rate ageing[a - 1]
flow -> S[g - 1] total 10 * u[g]

problem supply { minimize integral(sum(g, u[g] ^ 2)) - 0.1 * final(sum(g, S[g])); engine euler }
problem tune {
  minimize (radius - 5) ^ 2 + (shield - 1) ^ 2 + (gain - 2) ^ 2 + 1e-3 * final(R["2"])
  over shield, gain; engine euler
}
"""
CONTACTS = np.array([[4, 1, 0.5, 0], [2, 3, 1, 1], [0.2, 1, 2, 1], [0, 0.3, 2, 1]])
START = np.array([1000, 500, 0, 200, 100, 100, 100, 100.0])


def radius_of(matrix):
    return np.abs(np.linalg.eigvals(matrix)).max()


def generator(shield=0.6, gain=1.5):
    """The rates between S and R by age, written out."""
    radius, rates = radius_of(gain * CONTACTS * np.array([1, shield, 1, 1])[:, None]), np.zeros((8, 8))
    for i, ageing in enumerate([0.3, 0.2, 0.1]):
        rates[i + 1, i] = rates[i + 5, i + 4] = ageing
        rates[i + 4, i + 5] = 0.05
    rates[7, 1] = 0.2
    return radius, rates - np.diag(rates.sum(axis=0) + np.tile([0.01, 0.02, 0.03, 0.04], 2) * 3 / radius)


def stocks(run):
    return np.concatenate([run["S"][-1], run["R"][-1]])


@pytest.fixture(scope="module")
def model():
    return epidsl.load(AGEING)


def test_ageing_follows_the_order_of_the_set(model):
    radius, rates = generator()
    run = model.simulate()
    assert stocks(run) == pytest.approx(expm(6 * rates) @ START, rel=1e-7)
    assert run["radius"] == pytest.approx(radius, rel=1e-13)
    assert run["gap"][0].tolist() == [-500, -500, 200, 0]
    assert run["S_to_S"].shape == run["out_of_R"].shape == (7, 4)
    assert not run["R_to_R"][:, -1].any() and not run["younger"][:, 0].any() and not run["S_to_R"][:, 0].any()
    stepped = np.linalg.matrix_power(np.eye(8) + rates, 6) @ START
    assert stocks(model.simulate(engine="euler")) == pytest.approx(stepped, rel=1e-12)


@pytest.mark.parametrize("engine", ["ssa", "binomial"])
def test_random_ageing_has_the_expected_mean(model, engine):
    runs = model.simulate(engine=engine, runs=1000, seed=1)
    expected = stocks(model.simulate(engine="ode" if engine == "ssa" else "mean"))
    assert np.all(np.abs(stocks(runs) - expected) < 4 * np.sqrt(expected / 1000))  # counts vary less than Poisson's


def test_a_plan_with_ageing_is_certified_and_written_out(model):
    step = np.eye(8) + generator()[1]
    worth = np.array([np.linalg.matrix_power(step, 5 - k)[:4, :3].sum(axis=0) for k in range(6)])
    best = np.column_stack([np.zeros(3), worth.reshape(3, 2, 3).sum(axis=1) / 4])
    solution = model.solve("supply")
    assert solution.optimality == "global"
    assert solution.controls["u"] == pytest.approx(best, abs=1e-4)
    written = model.pyomo("supply", controls=solution.controls)
    assert written.objective() == pytest.approx(solution.objective, rel=1e-9)
    rows = written.S_dynamics.values()
    assert max(abs(row.body() - row.upper()) for row in rows) < 1e-9


def test_the_radius_has_its_gradient(model):
    def objective(shield, gain):
        radius, rates = generator(shield, gain)
        last = (np.linalg.matrix_power(np.eye(8) + rates, 6) @ START)[-1]
        return (radius - 5) ** 2 + (shield - 1) ** 2 + (gain - 2) ** 2 + 1e-3 * last

    value, slopes = model.gradient("tune")
    assert value == pytest.approx(objective(0.6, 1.5), rel=1e-12)
    assert slopes["shield"] == pytest.approx((objective(0.60001, 1.5) - objective(0.59999, 1.5)) / 2e-5, rel=1e-7)
    assert slopes["gain"] == pytest.approx((objective(0.6, 1.50001) - objective(0.6, 1.49999)) / 2e-5, rel=1e-7)


def test_what_the_radius_cannot_take_is_refused_by_name(model):
    with pytest.raises(epidsl.InputError, match="`spectral_radius` depends on the unknown `shield`"):
        model.pyomo("tune")
    with pytest.raises(epidsl.RunError, match=r'spectral_radius\["7", "5"\]` is -3, but each entry'):
        model.simulate({"C[7, 5]": -2})


def perron(matrix):
    """The kernels' helper, as plain Python: the root, the generalised inverse, and the right and left vectors."""
    names, n = {"kernel": lambda function: function, "math": math}, len(matrix)
    exec(render("spectra.py"), names)
    v, at = np.concatenate([np.ravel(matrix), np.zeros(n * n + 3 * n)]), 2 * n * n
    with np.errstate(all="ignore"):
        root = names["perron"](v, 0, n * n, at, at + n, at + 2 * n, n)
    assert np.isfinite(v).all()
    return root, v[n * n : at].reshape(n, n), v[at : at + n], v[at + n : at + 2 * n]


@pytest.mark.parametrize(
    ("matrix", "radius"),
    [
        ([[3.0]], 3),
        ([[0, 4e9], [1e-9, 0]], 2),
        (np.roll(np.diag([1, 2, 32.0]), 1, axis=0), 4),
        ([[1, 5], [0, 2]], 2),
        ([[2, 0], [7, 1]], 2),
        (np.eye(3), 1),
        (np.eye(12) + np.eye(12, k=1), 1),
        (np.eye(4, k=1), 0),
        (np.zeros((2, 2)), 0),
        (1e-30 * np.ones((3, 3)), 3e-30),
    ],
)
def test_the_radius_of_awkward_matrices(matrix, radius):
    assert perron(matrix)[0] == pytest.approx(radius, rel=1e-13, abs=1e-60)


@pytest.mark.parametrize("seed", range(6))
def test_the_radius_has_two_derivatives(seed):
    rng = np.random.default_rng(seed)
    matrix, change = rng.uniform(size=(6, 6)) * (rng.uniform(size=(6, 6)) < 0.5), rng.uniform(size=(6, 6))
    root, inverse, x, y = perron(matrix)
    below, at, above = (radius_of(matrix + step * change) for step in (-1e-4, 0, 1e-4))
    slope = y @ change @ x
    assert root == pytest.approx(at, rel=1e-13)
    assert slope == pytest.approx((above - below) / 2e-4, rel=1e-5)
    curve = (y @ change - slope * y) @ inverse @ (change @ x - slope * x)
    assert 2 * curve == pytest.approx((above - 2 * at + below) / 1e-8, rel=1e-4, abs=1e-6)
