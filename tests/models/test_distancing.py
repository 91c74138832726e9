"""models/distancing.epi, against least squares and the paper's equations written out in NumPy."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from scipy.special import expit, logit

import epidsl

N = 328_239_523


@pytest.fixture(scope="module", params=["synthetic", "real"])
def folder(request, root):
    return (
        request.getfixturevalue("real_data") / "us_national"
        if request.param == "real"
        else root / "models/synthetic/nation"
    )


@pytest.fixture(scope="module")
def model(root, folder):
    return epidsl.load(root / "models/distancing.epi", folder)


@pytest.fixture(scope="module")
def fitted(model):
    return model.solve("fit")


@pytest.fixture(scope="module")
def tables(folder):
    names = ("cases_worldometer", "mobility", "sp500")
    cases, mobility, index = (pd.read_csv(folder / f"{name}.csv", index_col=0)[:"2020-06-21"] for name in names)
    return cases, mobility / 100, index.close


def odds(cases, column):
    return logit(cases[column].diff() / cases.active.shift())


def test_the_fits_are_least_squares(fitted, tables):
    (cases, mobility, close), errors = tables, fitted.fit.standard_errors
    beta = logit(cases.total_cases.diff() / (cases.active * (1 - cases.total_cases / N)).shift())["2020-03-02":]
    shares = mobility.join(cases[["active", "recovered", "deaths"]] / N)
    for name, y, X, own in [
        ("infections", beta, mobility.rolling(5).mean(), ["c0", "c"]),
        ("close", close["2020-03-09":], shares, ["kappa0", "kappa", "kappa_I", "kappa_R", "kappa_D"]),
    ]:
        X = np.column_stack([np.ones(len(y)), X.loc[y.index]])
        slopes = np.linalg.lstsq(X, y)[0]
        residuals, report = y - X @ slopes, fitted.fit.errors[name]["fitted"]
        expected = residuals.std(ddof=0) * np.sqrt(np.diag(np.linalg.inv(X.T @ X)))
        assert_allclose(np.hstack([fitted.params[n] for n in own]) / expected, slopes / expected, atol=1e-4)
        assert_allclose(np.hstack([errors[n] for n in own]), expected, rtol=1e-3)
        assert report["r_squared"] == pytest.approx(1 - residuals.var() / y.var())
        assert report["shapiro_p"] == pytest.approx(stats.shapiro(residuals).pvalue, abs=1e-4)
    for name, column in (("gamma", "recovered"), ("delta", "deaths")):
        changes = (odds(cases, column) / odds(cases, column).shift() - 1)["2020-03-21":]
        assert_allclose([fitted.params[f"{n}_{name}"] for n in ("mu", "sigma")], [changes.mean(), changes.std()], 1e-5)


def test_the_real_fits_are_near_the_papers(root, real_data):
    """Each is allowed the distance of a plain refit on the revised data, and half of its last digit."""
    best = epidsl.load(root / "models/distancing.epi", real_data / "us_national").solve("fit")
    found = best.params | {name: own["fitted"]["r_squared"] for name, own in best.fit.errors.items()}
    for name, paper, refit, digit in [
        ("infections", 0.841, 0.834, 1e-3), ("sigma_beta", 0.517, 0.523, 1e-3), ("close", 0.898, 0.902, 1e-3),
        ("mu_gamma", 0.0176, 0.0159, 1e-4), ("sigma_gamma", 0.192, 0.188, 1e-3),
        ("mu_delta", 0.0061, 0.0058, 1e-4), ("sigma_delta", 0.0451, 0.0450, 1e-4),
    ]:  # fmt: skip
        assert abs(found[name] - paper) <= abs(refit - paper) + digit / 2, name


def by_hand(p, tables, plan, runs):
    """Equations 1, 3 and 5 to 7 from 21 June: the mean of each cost."""
    (cases, mobility, _), noise = tables, np.random.default_rng(0).normal(size=(len(plan), 3, runs))
    I, R, D = cases[["active", "recovered", "deaths"]].iloc[-1] / N
    gamma, delta, past = odds(cases, "recovered").iloc[-1], odds(cases, "deaths").iloc[-1], list(mobility.to_numpy())

    def index(alpha):
        return p["kappa0"] + p["kappa"] @ alpha + p["kappa_I"] * I + p["kappa_R"] * R + p["kappa_D"] * D

    target, health, economy = index(past[-3]), 0.0, 0.0
    for alpha, z in zip(plan, noise, strict=True):
        past.append(alpha)
        beta = p["c0"] + p["c"] @ np.mean(past[-5:], axis=0) + p["sigma_beta"] * z[0]
        gamma, delta = (
            x * (1 + p[f"mu_{n}"] + p[f"sigma_{n}"] * y) for x, n, y in [(gamma, "gamma", z[1]), (delta, "delta", z[2])]
        )
        new, recovered, dead = I * (1 - I - R - D) * expit(beta), I * expit(gamma), I * expit(delta)
        I, R, D = I + new - recovered - dead, R + recovered, D + dead
        health, economy = health + beta.mean(), economy + np.mean((index(alpha) - target) ** 2)
    return health, economy


def test_a_run_follows_the_equations(model, fitted, tables):
    plan = tables[1].to_numpy()[-12:-7]
    runs = model.simulate(fitted.changed, "binomial", 40_000, controls={"alpha": plan}, horizon=5)
    for name, expected in zip(("health", "economy"), by_hand(fitted.params, tables, plan, 200_000), strict=True):
        assert abs(runs.costs[name] - expected) < 4.5 * runs.standard_errors[name]


def test_the_network_matches_the_best_plan_inside_its_bounds(model, fitted, tables):
    past, price = tables[1].to_numpy(), 0.001
    axes = np.linalg.svd(past - past.mean(axis=0))[2]
    low, high = np.quantile(past @ axes.T, [0, 1], axis=0)

    def objective(plan):
        return np.dot(by_hand(fitted.params, tables, plan.reshape(5, 6), 1000), [1, price])

    familiar = optimize.LinearConstraint(np.kron(np.eye(5), axes), np.tile(low, 5), np.tile(high, 5))
    plan = optimize.minimize(objective, np.tile(past[-1], 5), bounds=[(-1, 1)] * 30, constraints=familiar, tol=1e-3).x
    best = model.solve("efficient", fitted.changed | {"lambda": price}, runs=3000)
    run = model.simulate(fitted.changed, "binomial", 3000, controls={"alpha": plan.reshape(5, 6)}, horizon=5)
    planned = run.costs["health"] + price * run.costs["economy"]
    assert best.status == "optimal" and best.objective <= planned + 0.01 * abs(planned)
    assert best.open_loop.objective == pytest.approx(planned, rel=0.01)
    alpha = best.trajectory.paths("alpha").reshape(-1, 6)
    assert np.abs(alpha).max() <= 1 and (low - 1e-5 <= alpha @ axes.T).all() and (alpha @ axes.T <= high + 1e-5).all()


def test_only_closing_workplaces_contains_the_epidemic(root, real_data):
    model = epidsl.load(root / "models/distancing.epi", real_data / "us_national")
    for name in ("baseline", "alerts", "schools", "workplaces"):
        escaped = np.median(model.simulate(engine="binomial", runs=500, policy=name).paths("S")[:, -1]) / N
        assert escaped > 0.5 if name == "workplaces" else escaped < 0.1
