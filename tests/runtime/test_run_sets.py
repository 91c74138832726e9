"""A set of runs, against the same runs made one at a time, and against closed forms."""

from types import SimpleNamespace

import numpy as np
import pytest

import epidsl
from epidsl.runtime.engines import lanes
from epidsl.runtime.results.run_sets import Option, draws, run_sets
from epidsl.runtime.session import Simulation
from epidsl.runtime.simulation import batches
from epidsl.runtime.simulation.batches import Batches
from epidsl.runtime.simulation.equilibrium import Equilibrium
from epidsl.runtime.simulation.repetition import is_gentle

EPIDEMIC = """
time continuous for 60 step 0.5
set age = "young", "old"
index g in age
param beta[g] ~ uniform(0.3, 0.6), gamma ~ uniform(0.15, 0.25), threshold = 40
control u = 0.1 in [0, 1] every 7.5
compartment S[g] = 1000, I[g] = 10 * gamma, R[g] = 0
flow infection[g]: S[g] -> I[g] rate (1 - u) * beta[g] * I[g] / 1000
flow I[g] -> R[g] rate gamma
event cull when I["old"] > threshold { I["old"] = I["old"] / 2 }
let effort = u * gamma
let reports = lag(infection["young"], 3)
cost cases = integral(sum(g, infection[g]))
cost worst = peak(I["young"])
cost late = at(20.5, reports)
constraint beds: always I["young"] <= 100
constraint budget: cases <= 1000
"""
DECAY = """
time continuous for 10
param k ~ uniform(0.1, 0.3) in [0, 1], fast ~ lognormal(0, 0.1), price ~ normal(2 * k, 0.01), opens = 4, slow = 1
param twice = 2 * k in [0, 0.8]
control u = 1 in [0, 3] every 10
compartment A = 1000, B = 0, C = 1000, D = 0, E = 1000
flow decay: A -> rate k * u
flow C -> D rate fast * slow
flow D -> C rate fast * slow
flow E -> B rate k if t > opens else 0
cost left = final(A)
cost moved = final(D)
cost later = final(E)
cost paid = price * integral(decay)
constraint room: always t * A <= 2000
problem aim {
    minimize (log(left / 1000) + 3) ^ 2 + (k - 0.2) ^ 2
    over k, u; engine mean; method grid; points 11
}
scenario none {}
scenario halved { set opens = 2; set k = k / opens }
scenario fixed { set k = 0.25; horizon 5; engine mean }
scenario tripled { set k = 3 * k - 0.25 }
"""


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sets")
    for name, text in {"epidemic": EPIDEMIC, "decay": DECAY}.items():
        (folder / f"{name}.epi").write_text(text)
    return {name: epidsl.load(folder / f"{name}.epi") for name in ("epidemic", "decay")}


def option(model, **asked):
    scenario = model._session.scenario(Simulation(**asked))
    return Option(scenario, scenario.controls(asked.get("controls")))


@pytest.fixture
def compiled_only(monkeypatch):
    monkeypatch.setattr(Batches, "trace", lambda *_: pytest.fail("a run was made by itself"))


@pytest.mark.parametrize(("engine", "close"), [("ode", 1e-6), ("mean", 1e-13), ("euler", 1e-13)])
def test_each_run_is_what_it_would_be_alone(models, compiled_only, engine, close):
    model, names = models["epidemic"], ["I", "infection", "effort", "reports"]
    asked = {"engine": engine, "controls": {"u": np.linspace(0, 0.35, 8)}}
    [found] = run_sets([option(model, runs=12, seed=4, **asked)], curves=names, levels=[0, 1])
    alone = [model.simulate({name: own[i] for name, own in found.parameters.items()}, **asked) for i in range(12)]
    ensemble = model.simulate(runs=12, seed=4, **asked)
    for name, costs in found.costs.items():
        assert costs == pytest.approx([run.costs[name] for run in alone], rel=close)
        assert ensemble.paths(name) == pytest.approx(costs, rel=close)
    for name in names:
        paths = np.array([run[name] for run in alone])
        totals = paths.reshape(12, len(found.time), -1).sum(axis=2)
        np.testing.assert_allclose(ensemble.paths(name), paths, rtol=close, atol=close)
        np.testing.assert_allclose(found.means[name], paths.mean(axis=0), rtol=close, atol=close)
        np.testing.assert_allclose(found.bands[name], [totals.min(axis=0), totals.max(axis=0)], rtol=close, atol=close)
    for name, broken in found.broken.items():
        reports = [run.constraints[name] for run in alone]
        assert broken.tolist() == [not report["holds"] for report in reports]
        assert 0 < broken.sum() < 12
        assert found.excesses[name].clip(0) == pytest.approx([own["violation"] for own in reports], abs=200 * close)
        assert ensemble.constraints[name]["chance"] == broken.mean()
    assert ensemble._summit("I") == pytest.approx(np.mean([run._summit("I") for run in alone], axis=0), rel=100 * close)


@pytest.mark.parametrize("engine", ["ode", "mean", "binomial"])
def test_no_result_depends_on_the_threads_or_on_how_many_runs_follow(models, engine, monkeypatch):
    monkeypatch.setattr(batches, "_EXPECTED_CALL", 0)
    asked = [option(models["decay"], runs=1200, engine=engine, problem=name) for name in ("none", "halved")]
    one, many = (run_sets(asked, curves=["A"], workers=workers) for workers in (1, 5))
    few = run_sets([Option(own.scenario.changed(runs=37), own.controls) for own in asked])
    for first, second, third in zip(one, many, few, strict=True):
        assert (first.means["A"] == second.means["A"]).all() and (first.bands["A"] == second.bands["A"]).all()
        for name, costs in first.costs.items():
            assert (costs == second.costs[name]).all() and (costs[:37] == third.costs[name]).all()


def test_options_share_their_draws_and_set_lines_follow_each(models, compiled_only):
    model = models["decay"]
    asked = [option(model, runs=50, seed=2, problem=name) for name in ("none", "halved", "fixed")]
    none, halved, fixed = run_sets(asked)
    k = none.parameters["k"]
    assert all((draws(own.scenario)["k"] == k).all() for own in asked) and 0.05 < k.std() < 0.07
    assert (halved.parameters["k"] == k / 2).all() and (fixed.parameters["k"] == 0.25).all()
    assert (fixed.parameters["fast"] == none.parameters["fast"]).all()
    assert halved.parameters["price"] - k == pytest.approx(none.parameters["price"] - 2 * k)
    assert none.costs["left"] == pytest.approx(1000 * np.exp(-10 * k), rel=1e-7)
    assert halved.costs["left"] == pytest.approx(1000 * np.exp(-5 * k), rel=1e-7)
    assert halved.costs["later"] == pytest.approx(1000 * np.exp(-4 * k), rel=1e-7)
    assert fixed.costs["left"] == pytest.approx(1000 * np.exp(-1.25), rel=1e-12)
    assert model.simulate(runs=50, seed=2, problem="halved").paths("k") == pytest.approx(k / 2)
    assert model.simulate(runs=50, seed=2, problem="halved", engine="binomial").paths("k") == pytest.approx(k / 2)
    assert (model.simulate({"k": 0.2}, runs=50, problem="halved").paths("k") == 0.2).all()


def test_rows_of_values_stand_in_for_draws(models, compiled_only):
    given = {"k": np.array([0.1, 0.2, np.nan]), "A": np.array([10, np.nan, 30])}
    asked = [option(models["decay"], problem=name) for name in ("none", "halved", "fixed")]
    none, halved, fixed = run_sets(asked, given)
    assert (fixed.parameters["k"] == 0.25).all()
    k = np.array([0.1, 0.2, draws(asked[0].scenario.changed(runs=3))["k"][2]])
    assert none.costs["left"] == pytest.approx([10, 1000, 30] * np.exp(-10 * k), rel=1e-7)
    assert halved.costs["left"] == pytest.approx([10, 1000, 30] * np.exp(-5 * k), rel=1e-7)
    [counted] = run_sets([option(models["decay"], engine="binomial")], {"A": np.arange(5000.0), "k": np.zeros(5000)})
    assert (counted.costs["left"] == np.arange(5000)).all()


def test_a_limit_is_judged_between_the_steps_and_its_curve_is_at_them(models, compiled_only):
    excess = models["decay"]._session.package.constraints["room"].parts[0].excess
    [found] = run_sets([option(models["decay"], runs=9)], curves=[excess])
    k = found.parameters["k"]
    assert found.excesses["room"] == pytest.approx(1000 / (np.e * k) - 2000, abs=1e-3)
    heights = 1000 * found.time * np.exp(-k[:, None] * found.time)
    assert found.means[excess] == pytest.approx(heights.mean(axis=0) - 2000, abs=1e-3)


def test_lanes_change_no_digit_and_hide_no_fault(models, monkeypatch):
    model, found = models["decay"], []
    for worth in (0, np.inf):
        monkeypatch.setattr(lanes, "WORTH_COMPILING", worth)
        runs = model.simulate(runs=21, engine="mean")
        found.append([runs.paths("A").tolist(), runs.paths("paid").tolist(), runs._summit("D"), runs.constraints])
        with pytest.raises(epidsl.RunError, match=r"in run 11, "):
            run_sets([option(model, engine="mean")], {"slow": np.where(np.arange(21) == 10, -1.0, 1.0)})
        best = model.solve("aim", method="grid")
        assert best.params["k"] == pytest.approx(0.2) and best.controls["u"] == pytest.approx(1.5)
    assert found[0] == found[1]


def test_stiff_runs_among_ordinary_ones(models, compiled_only):
    slow = np.array([0.01, 1e6, 0.1, 1e7])
    [found] = run_sets([option(models["decay"])], {"slow": slow})
    assert found.costs["moved"] == pytest.approx(500 * (1 - np.exp(-20 * slow * found.parameters["fast"])), rel=1e-7)


def test_rows_may_move_a_switch_or_a_control(models):
    opens, u = np.array([0.5, 3.3, 9.9]), np.array([0.0, 1.5, 3.0])
    [found] = run_sets([option(models["decay"], params={"k": 0.2})], {"opens": opens, "u": u})
    assert found.costs["later"] == pytest.approx(1000 * np.exp(-0.2 * (10 - opens)), rel=1e-7)
    assert found.costs["left"] == pytest.approx(1000 * np.exp(-2 * u), rel=1e-7)


def test_a_stochastic_engine_refuses_rows_that_it_cannot_follow(models):
    with pytest.raises(epidsl.InputError, match="a control or a time cannot differ between these runs"):
        run_sets([option(models["decay"], engine="binomial")], {"u": np.array([1.0, 2.0])})


def test_an_error_names_the_run_and_its_draws(models):
    model = models["decay"]
    run = int(np.argmax(2 * (3 * draws(option(model, runs=40).scenario)["k"] - 0.25) > 0.8)) + 1
    with pytest.raises(epidsl.InputError, match=rf"`twice` is .*, outside \[0, 0.8\] \(in run {run}, where k = "):
        model.simulate(runs=40, problem="tripled")
    with pytest.raises(epidsl.RunError, match=r"flow `C_to_D` is negative .* \(in run 3, where slow = -1, "):
        run_sets([option(model)], {"slow": np.array([1.0, 2.0, -1.0, -2.0])})


def test_options_share_the_search_for_an_equilibrium(load, monkeypatch):
    model = load("""
        time discrete for 2
        param inflow ~ uniform(1, 2), leak = 0.1
        compartment X = 1
        flow -> X total inflow
        flow X -> prob leak
        cost first = initial(X)
        cost last = final(X)
        scenario none { equilibrium with leak = 0.1 }
        scenario more { like none; set leak = 0.2 }
        scenario other { equilibrium with leak = 0.4 }
    """)
    searches, states = [], Equilibrium.states
    monkeypatch.setattr(Equilibrium, "states", lambda *own: searches.append(own[0].name) or states(*own))
    none, more, other = run_sets([option(model, runs=8, problem=name) for name in ("none", "more", "other")])
    inflow = none.parameters["inflow"]
    assert searches == ["none", "other"]
    assert more.costs["last"] == pytest.approx(inflow * (5 + 5 * 0.8**2))
    assert other.costs["first"] == pytest.approx(inflow / 0.4)


def test_only_smooth_seasons_allow_long_steps_to_a_cycle():
    def probe(season):
        return SimpleNamespace(changes=lambda times: season(times)[:, None])

    assert is_gentle(probe(lambda t: 1 + 0.1 * np.sin(2 * np.pi * t) + 0.1 * np.cos(4 * np.pi * t)), 1.0)
    assert not is_gentle(probe(lambda t: np.sin(2 * np.pi * t) + np.exp(-(((t - 0.3) / 0.002) ** 2))), 1.0)
    assert not is_gentle(probe(np.ones_like), 1.0)  # a draw may yet turn on a pulse


def test_a_drawn_period_and_a_parameter_that_has_one(load):
    model = load("""
        time discrete for 12
        param gap ~ uniform(1, 5), level ~ uniform(1, 2), inflow = level every 1 + floor(gap)
        compartment X = 0
        flow -> X total inflow
        cost last = final(X)
    """)
    runs = model.simulate(runs=6)
    assert runs.paths("last") == pytest.approx(12 * runs.paths("level"))


def test_the_share_of_runs_whose_wave_grows_from_nothing(load):
    model = load("""
        time continuous for 20
        param R0 ~ uniform(3, 6)
        compartment S = 250_000, I = 100, R = 749_900
        flow -> S total 1e6 / 70
        flow S -> I rate R0 * 26 * I / 1e6
        flow I -> R rate 26
        for X in S, I, R { flow X -> rate 1 / 70 }
    """)
    runs = model.simulate(runs=20)
    warned = sum(bool(model.simulate({"R0": value}).warnings) for value in runs.paths("R0"))
    assert 0 < warned < 20 and runs.warnings[0].startswith(f"in {5 * warned}% of the runs, a wave of `I` grows")
