"""Fits to data, against scipy.stats, SciPy's optimisers and the values that the data were drawn from."""

import json

import numpy as np
import pytest
from differences import differences
from numpy.testing import assert_allclose
from scipy import optimize, stats

import epidsl

TOWNS = """
time discrete from 2021-01-01 for 29
set town = a, b
index g in town
series cases[g] = table("towns.csv", "cases", by "town")
series smooth[g] = table("towns.csv", "cases", by "town") mean over 7
series reported = table("weekly.csv", "share")
param r[g] = 0.05 in [0, 1], sd = 5 in [0.01, 100], size = 10 in [0.1, 1e4], k = 1 in [0.1, 10], idle = 1 in [0, 2]
compartment X[g] = 10
flow -> X[g] total r[g] * X[g]

observe counts[g]: cases[g] ~ poisson(X[g])
observe gauss[g]: cases[g] ~ normal(X[g], sd)
observe wide[g]: cases[g] ~ negbin(k * X[g], size)
observe thinned[g]: cases[g] ~ poisson(reported * X[g])
cost squared = sum(g, observed((X[g] / 1000 - cases[g] / (1000 * k)) ^ 2))
cost absolute = observed(sum(g, abs(X[g] - cases[g])))
cost recent = sum(g, observed(0.9 ^ (horizon - t) * (X[g] / cases[g] - 1) ^ 2))

problem by_counts { minimize counts; over r, X }
problem by_gauss { minimize gauss; over r, X, sd; holdout from 2021-01-24 }
problem by_wide { minimize wide; over r, X, size }
problem by_thinned { minimize thinned; over r, X }
problem by_squares { minimize squared; over r, X }
problem by_absolute { minimize absolute; over r, X }
problem by_recent { minimize recent; over r, X }
problem shared { minimize counts; over r, X; tie X over town }
problem confounded { minimize wide; over r, X, k, idle }
problem confounded_squares { minimize squared; over X, idle; set r[g] = 0.1 }
problem nothing_left { minimize counts; over r; holdout from 0 }
"""
DAYS = np.arange(30)[:, None]
CASES = np.random.default_rng(0).negative_binomial(30, 30 / (30 + 20 * np.array([1.1, 1.15]) ** DAYS)).astype(float)
CASES[3::7, 0] = np.nan
SHARES = np.array([0.5, 0.6, 0.8, 0.9, 1.0])


def curve(x):
    return x[2:4] * (1 + x[:2]) ** DAYS


LOSSES = {
    "by_counts": lambda x: -np.nansum(stats.poisson.logpmf(CASES, curve(x))),
    "by_gauss": lambda x: -np.nansum(stats.norm.logpdf(CASES, curve(x), x[4])[:23]),
    "by_wide": lambda x: -np.nansum(stats.nbinom.logpmf(CASES, x[4], x[4] / (x[4] + curve(x)))),
    "by_thinned": lambda x: -np.nansum(stats.poisson.logpmf(CASES, SHARES[DAYS // 7] * curve(x))),
    "by_squares": lambda x: np.nansum((curve(x) - CASES) ** 2) / 1e6,
    "by_absolute": lambda x: np.nansum(np.abs(curve(x) - CASES).sum(axis=1)),
    "by_recent": lambda x: np.nansum(0.9 ** (29 - DAYS) * (curve(x) / CASES - 1) ** 2),
}
EXTRA = {"by_gauss": ["sd"], "by_wide": ["size"]}


@pytest.fixture(scope="module")
def spec(tmp_path_factory):
    folder, first = tmp_path_factory.mktemp("towns"), np.datetime64("2021-01-01")
    days = first + np.arange(len(CASES)).astype("timedelta64[D]")
    rows = [f"{days[day]},{'ab'[g]},{value}".replace("nan", "NA") for (day, g), value in np.ndenumerate(CASES)]
    (folder / "towns.csv").write_text("\n".join(["date,town,cases", *rows]))
    (folder / "weekly.csv").write_text("\n".join(["t,share", *(f"{7 * i},{x}" for i, x in enumerate(SHARES))]))
    (folder / "towns.epi").write_text(TOWNS)
    return folder / "towns.epi"


@pytest.fixture(scope="module")
def model(spec):
    return epidsl.load(spec)


def flat(values, problem):
    return np.hstack([values[name] for name in ("r", "X", *EXTRA.get(problem, []))])


def polished(loss, x):
    """The least loss that Nelder and Mead's method finds from `x`."""
    return optimize.minimize(lambda y: loss(x * y), np.ones(len(x)), method="Nelder-Mead", tol=1e-7).fun


@pytest.mark.parametrize("problem", LOSSES)
def test_each_loss_and_its_gradient(model, problem):
    params = {"r": [0.11, 0.14], "X": [18.5, 23.5], "sd": 7.0, "size": 12.0}
    value, slopes = model.gradient(problem, params=params)
    assert value == pytest.approx(LOSSES[problem](flat(params, problem)), rel=1e-11)
    assert_allclose(flat(slopes, problem), differences(LOSSES[problem], flat(params, problem), 1e-6), rtol=1e-5)


@pytest.mark.parametrize("problem", LOSSES)
def test_each_fit_is_a_minimum_and_reports_its_own_series(model, problem):
    best = model.solve(problem)
    x = flat(best.params, problem)
    assert (best.status, best.optimality) == ("optimal", "local")
    assert best.objective <= polished(LOSSES[problem], x) * (1 + 1e-4)
    assert list(best.fit.errors) == ["cases"] and best.fit.unidentified == []
    assert list(best.fit.errors["cases"]["fitted"]["rmse_by_label"]) == ["a", "b"]


def test_data_that_is_scaled_is_compared_as_scaled(model):
    best = model.solve("by_squares", starts=1)
    assert best.fit.errors["cases"]["fitted"]["rmse"] == pytest.approx(np.sqrt(best.objective / 56))


def test_a_tied_initial_value_is_shared(model):
    best = model.solve("shared", starts=1)
    x = flat(best.params, "shared")
    assert x[2] == x[3]
    assert best.objective == pytest.approx(polished(lambda y: LOSSES["by_counts"](y[[0, 1, 2, 2]]), x[:3]), rel=1e-8)


def test_a_trailing_mean_skips_what_is_missing(model):
    smooth = model.simulate()["smooth"]
    for day in (2, 9, 12, 29):
        assert_allclose(smooth[day], np.nanmean(CASES[max(0, day - 6) : day + 1], axis=0))


def test_held_out_errors_beside_a_straight_line(model):
    best = model.solve("by_gauss", starts=1)
    errors, gaps = best.fit.errors["cases"], curve(flat(best.params, "by_gauss")) - CASES
    before = [[day for day in range(16, 23) if not np.isnan(CASES[day, g])] for g in (0, 1)]
    lines = [np.polyval(np.polyfit(days, CASES[days, g], 1), range(23, 30)) for g, days in enumerate(before)]
    for kind, own in {
        "fitted": gaps[:23],
        "held_out": gaps[23:],
        "straight_line": np.transpose(lines) - CASES[23:],
    }.items():
        expected = np.isfinite(own).sum(), np.sqrt(np.nanmean(own**2)), np.nanmean(np.abs(own))
        assert (errors[kind]["count"], errors[kind]["rmse"], errors[kind]["mae"]) == pytest.approx(expected)


def test_standard_errors_are_those_of_the_fisher_information(model):
    """A Poisson regression on the logarithm of the mean, whose information is known, and the delta method."""
    best = model.solve("by_counts", starts=1)
    x = flat(best.params, "by_counts")
    for g in (0, 1):
        seen = ~np.isnan(CASES[:, g])
        design = np.column_stack([np.arange(30), np.ones(30)])[seen]
        errors = np.sqrt(np.diag(np.linalg.inv(design.T * curve(x)[seen, g] @ design))) * [1 + x[g], x[2 + g]]
        assert [best.fit.standard_errors[name][g] for name in ("r", "X")] == pytest.approx(errors, rel=1e-5)


@pytest.mark.parametrize("level", [0.8, 0.95])
def test_the_profile_rises_by_the_chi_squared_quantile_at_each_end(model, level):
    best = model.solve("by_wide", starts=1)
    x = flat(best.params, "by_wide")
    for end in best.fit.intervals(level)["size"]:
        rise = polished(lambda y, end=end: LOSSES["by_wide"](np.append(y, end)), x[:4]) - best.objective
        assert 2 * rise == pytest.approx(stats.chi2.ppf(level, 1), rel=2e-3)


def test_what_the_data_cannot_identify_is_named(model):
    fit = model.solve("confounded", starts=1).fit
    assert fit.unidentified == ["X", "k", "idle"] and "do not identify X, k, idle" in fit.warnings[0]
    assert np.isnan(fit.standard_errors["k"]) and np.isfinite(fit.standard_errors["r"]).all()
    assert (list(fit.intervals()["k"]), list(fit.intervals()["idle"])) == ([0.1, 10], [0, 2])
    assert model.solve("confounded_squares", starts=1).fit.unidentified == ["idle"]


def test_what_cannot_be_done_is_refused(model):
    with pytest.raises(epidsl.InputError, match="no value to fit"):
        model.solve("nothing_left")
    with pytest.raises(epidsl.InputError, match="has no intervals"):
        model.solve("by_squares", starts=1).fit.intervals()
    with pytest.raises(epidsl.InputError, match="between 0 and 1"):
        model.solve("by_counts", starts=1).fit.intervals(95)


def test_the_command_prints_saves_and_plots_a_fit(cli, spec, tmp_path):
    saved, picture = tmp_path / "fit.json", tmp_path / "fit.png"
    status, out, _ = cli("fit", spec, "by_gauss", "--starts", 1, "--out", saved, "--plot", picture)
    assert status == 0 and picture.stat().st_size > 0
    assert all(words in out for words in ("standard error", "95% profile interval", "held out", "straight line"))
    fit, again = json.loads(saved.read_text()), json.loads(cli("simulate", spec, "--params", saved, "--json").out)
    assert_allclose(again["values"]["X"], fit["values"]["X"], rtol=1e-12)


REPEATS = """
time discrete for 40
set draw = 1..100
index d in draw
series draws[d] = table("draws.csv")
param pick = 1, beta = 0.6 in [0.1, 0.9], gamma = 0.3 in [0.02, 0.9], size = 5 in [0.5, 1000]
compartment S = 9980, I = 20, R
flow S -> I prob beta * I / 10_000
flow I -> R prob gamma
observe counts: sum(d, draws[d] * (d == pick)) ~ negbin(I, size)
problem fit { minimize counts; over beta, gamma, size; starts 1 }
"""


def test_fits_recover_the_truth_and_intervals_cover_it(load):
    truth, S, I = {"beta": 0.45, "gamma": 0.2}, 9980.0, [20.0]
    for _ in range(40):
        new = truth["beta"] * S * I[-1] / 10_000
        S, I = S - new, [*I, (1 - truth["gamma"]) * I[-1] + new]
    draws = np.random.default_rng(1).negative_binomial(20, 20 / (20 + np.array(I)), (100, 41))
    rows = [["t", *range(1, 101)], *([day, *column] for day, column in enumerate(draws.T))]
    model = load(REPEATS, {"draws.csv": "\n".join(",".join(map(str, row)) for row in rows)})
    fits = [model.solve(params={"pick": pick}) for pick in range(1, 101)]
    for name, value in truth.items():
        estimates, errors = np.transpose([(best.params[name], best.fit.standard_errors[name]) for best in fits])
        low, high = np.transpose([best.fit.intervals()[name] for best in fits])
        covered = int(((low < value) & (value < high)).sum())
        assert stats.binomtest(covered, 100, 0.95).pvalue > 0.01
        assert abs(estimates.mean() - value) < 3 * estimates.std() / 10
        assert errors.mean() == pytest.approx(estimates.std(), rel=0.2)
