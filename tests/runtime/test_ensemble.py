"""What is gathered from many runs, uncertain parameters, and searches on expected values."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from statistics_checks import fits

import epidsl
from epidsl.runtime.results.quantiles import quantiles

DECAY = """
    time continuous for 3
    param size = 1, k ~ gamma(4, 0.1) per size runs, half = k / 2, n = 1000
    compartment X = n
    flow exit: X -> rate 2 * half
    cost left = final(X)
    constraint some: always X >= 400
"""
NEWS = """
    time discrete for 10
    param stock = 50 in [0, 200], level = 0 in {10, 20, 25, 30, 0}
    compartment X = 1
    control order = 0 in {0, 1, 3} every 5
    random demand ~ poisson(stock * 0 + 40)
    cost waste = integral(max(0, stock - demand) + 4 * max(0, demand - stock))
    constraint served: integral(demand > stock) <= 0.5
    problem best { minimize waste; over stock; engine binomial; runs 2000 }
    problem safe { minimize waste; over stock; subject to served; engine binomial; runs 2000 }
    problem listed { minimize (level - 24) ^ 2 + integral((order - (2.1 if t < 5 else 0.9)) ^ 2); over level, order }
"""


@pytest.mark.parametrize("runs", [50, 300_000])
def test_the_summaries_are_those_of_the_paths(load, runs):
    run = load(DECAY).simulate(engine="binomial", runs=runs)
    for name in ("X", "exit"):
        paths = run.paths(name)
        assert_allclose(run[name], paths.mean(axis=0), rtol=1e-12)
        assert_allclose(run.sd[name], paths.std(axis=0, ddof=1), rtol=1e-9)
        exact = np.quantile(paths, [0.05, 0.5, 0.95], axis=0, method="inverted_cdf")
        assert_array_equal(run.quantiles([0.05, 0.5, 0.95])[name], exact)
    assert run.standard_errors["left"] == pytest.approx(stats.sem(run.paths("left")))
    assert run.constraints["some"]["violation"] == pytest.approx(400 - run["X"][-1])


def test_quantiles_of_a_table_that_does_not_fit():
    table = np.random.default_rng(0).lognormal([0, 20, 0], [1, 1e-3, 2], (100_000, 3))
    levels = np.array([0, 0.05, 0.5, 0.95])
    found = quantiles(lambda: iter(np.array_split(table, 1000)), *table.shape, levels)
    assert np.abs((table <= found[:, None]).mean(axis=1) - levels[:, None]).max() < 2e-3


def test_a_parameter_is_drawn_for_each_run_on_any_engine(load):
    model = load(DECAY)
    for engine in ("ode", "binomial", "ssa"):
        run = model.simulate({"n": 100}, engine, 1500, seed=2)
        assert fits(run.paths("k"), stats.gamma(4, scale=0.1), discrete=False)
        assert_allclose(run.paths("half"), run.paths("k") / 2)
        assert abs(run.costs["left"] - 100 * 1.3**-4) < 4 * run.standard_errors["left"]
    run = model.simulate(runs=20)
    assert_allclose(run.paths("left"), 1000 * np.exp(-3 * run.paths("k")), rtol=1e-6)
    assert_allclose(run.paths("exit")[:, :-1], -np.diff(run.paths("X")), rtol=1e-6)
    assert model.simulate().costs["left"] == pytest.approx(1000 * np.exp(-1.2))
    assert (model.simulate({"k": 0.7}, "binomial", 5).paths("k") == 0.7).all()


def test_a_group_of_runs_shares_its_parameters(load):
    model = load(DECAY)
    run = model.simulate({"size": 100}, "binomial", 20_000)
    k, left = run.paths("k"), run.paths("left")
    assert len(k) == 200 and fits(k, stats.gamma(4, scale=0.1), discrete=False)
    chance = np.exp(-3 * k)
    assert np.std((left - 1000 * chance) / np.sqrt(1000 * chance * (1 - chance) / 100)) == pytest.approx(1, abs=0.2)
    assert run.standard_errors["left"] == pytest.approx(stats.sem(left))
    with pytest.raises(epidsl.InputError, match="whole groups of 100"):
        model.simulate({"size": 100}, "binomial", 250)
    assert "nan" not in str(model.simulate({"size": 100}, "binomial", 100))


@pytest.mark.parametrize("method", ["cma", "grid"])
def test_the_newsvendor_stocks_a_quantile(load, method):
    model = load(NEWS)
    best, demand = model.solve("best", method=method, seed=4), stats.poisson(40)
    assert (best.status, best.optimality) == ("optimal", "best-found")
    assert best.params["stock"] == pytest.approx(demand.ppf(0.8), abs=1.5)
    stock = best.params["stock"]
    expected = 10 * demand.expect(lambda d: np.maximum(0, stock - d) + 4 * np.maximum(0, d - stock))
    assert abs(best.objective - expected) < 4 * best.standard_error
    assert best.objective != best.search_objective
    assert model.simulate(best.changed, "binomial", 2000, seed=4).costs["waste"] == pytest.approx(best.objective)


def test_a_constraint_on_an_expected_value(load):
    best = load(NEWS).solve("safe")
    assert best.status == "optimal" and best.params["stock"] == pytest.approx(stats.poisson(40).ppf(0.95), abs=1.1)


def test_a_fit_on_expected_values_recovers_a_rate(load):
    rows = "".join(f"{t},{1000 * np.exp(-0.3 * t)}\n" for t in range(6))
    spec = """
        time continuous for 5
        param k = 0.8 in [0, 1]
        series y = table("y.csv")
        compartment X = 1000
        flow X -> rate k
        problem fit { minimize observed((X - y) ^ 2); over k; engine ssa; runs 30; starts 1 }
    """
    best = load(spec, {"y.csv": "t,y\n" + rows}).solve()
    assert best.params["k"] == pytest.approx(0.3, rel=0.03) and best.fit.errors["y"]["fitted"]["rmse"] < 8


@pytest.mark.parametrize(("method", "used"), [(None, "grid"), ("cma", "cma")])
def test_finite_sets_of_values(load, method, used):
    best = load(NEWS).solve("listed", method=method)
    assert (best.method, best.params["level"], list(best.controls["order"])) == (used, 25, [3, 1])


def test_a_value_outside_its_set_and_a_smooth_method_are_refused(load):
    model = load(NEWS)
    with pytest.raises(epidsl.InputError, match=r"`order` is 2, not one of \{0, 1, 3\}"):
        model.simulate(controls={"order": [1, 2]})
    for problem, method in (("listed", "ipopt"), ("best", "reduced"), ("listed", "convex")):
        with pytest.raises(epidsl.InputError, match="E402"):
            model.solve(problem, method=method)


def test_rounds_alternate_and_the_best_is_kept(load):
    model = load("""
        time discrete for 1
        param x = 0 in [-9, 9], old = 8
        compartment X = 1
        problem p { minimize (x - old / 2) ^ 2 + (old - 2) ^ 2 + final(X); over x; repeat 5 with old = x }
        problem q { minimize final(X) + (x - old) ^ 2; over x; given p }
    """)
    best = model.solve("p")
    assert (best.params["old"], best.params["x"]) == pytest.approx((2, 1), abs=1e-4)
    assert model.solve("q").params["x"] == pytest.approx(2, abs=1e-4)


def test_the_command_prints_saves_and_plots(cli, write, tmp_path):
    words = ("simulate", write(DECAY), "--engine", "ssa", "--runs", 40, "--seed", 7)
    assert "standard error" in cli(*words, "--out", tmp_path / "mean.csv", "--plot", tmp_path / "plot.png").out
    found = json.loads(cli(*words, "--json", "--paths", "--out", tmp_path / "paths.csv").out)
    assert (found["runs"], found["seed"], np.shape(found["quantiles"]["X"])) == (40, 7, (5, 4))
    assert_allclose(np.std(found["paths"]["X"], axis=0, ddof=1), found["sd"]["X"])
    paths, mean = (pd.read_csv(tmp_path / name) for name in ("paths.csv", "mean.csv"))
    assert_allclose(paths.groupby("time")["X"].agg(["mean", "std"]), mean[["X", "sd(X)"]])
    assert "ran once" in cli("simulate", write(NEWS, name="news"), "--runs", 5).err


def test_a_plot_has_bands(load, tmp_path):
    run = load(DECAY).simulate(engine="binomial", runs=200)
    outer = run.plot(tmp_path / "plot.png").axes[0].collections[0].get_paths()[0].vertices
    assert sorted(set(outer[outer[:, 0] == 3, 1])) == list(run.quantiles([0.05, 0.95])["X"][:, -1])
