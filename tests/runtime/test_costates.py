"""Costates against differences of the optimal objective, when people are added at the start or later."""

import json
import pickle

import numpy as np
import pytest
from figure_checks import overlaps, words

import epidsl

# `extra` people are added at an even pace during the step that starts at `day`.
SPEC = """
time continuous for 40
param extra = 0, day = 0, to_I = 1
compartment S = 0.99, I = 0.01, R
control u in [0, 0.9] every 5
flow infection: S -> I rate 0.5 * (1 - u) * I
flow I -> R rate 0.2
let pulse = extra if day <= t < day + 1 else 0
flow -> I total pulse * to_I
flow -> S total pulse * (1 - to_I)
cost effort = integral(u ^ 2)
constraint cap: always I <= 0.08
constraint few: final(R) <= 0.5
problem free { minimize effort + 10 * final(R) }
problem capped { minimize effort; subject to cap }
problem ended { minimize effort; subject to few }
problem flat { minimize effort + 60 * peak(I) }
problem most { maximize final(S) - effort / 10; subject to cap }
constraint overflow: integral(max(0, I - 0.08)) <= 0.001
problem cornered { minimize effort; subject to overflow }
problem steady { minimize effort + integral(abs(u - previous(u))); subject to cap }
problem hinge { minimize effort + 1000 * integral(max(0, I - 0.08)) }
"""


@pytest.fixture(scope="module")
def model():
    return epidsl.load(SPEC)


def difference(model, best, changed, step=2e-5, **options):
    """Of the optimal objective. `changed` gives the parameters for a step."""
    ends = [model.solve(best.problem, changed(move), controls=best.controls, **options) for move in (step, -step)]
    assert [end.status for end in ends] == ["optimal"] * 2
    return (ends[0].objective - ends[1].objective) / (2 * step)


@pytest.mark.parametrize(
    ("problem", "engine"),
    [
        *((own, "euler") for own in ("free", "capped", "ended", "flat", "most", "hinge", "steady")),
        *((own, "ode") for own in ("free", "capped", "flat")),
    ],
)
def test_at_the_start(model, problem, engine):
    best = model.solve(problem, engine=engine, starts=1)
    assert all(price > 0 for price in best.multipliers.values())
    for name, value in (("I", 0.01), ("S", 0.99))[: 2 if engine == "euler" else 1]:
        slope = difference(model, best, lambda move, n=name, v=value: {n: v + move}, engine=engine)
        assert best.costates[name][0] == pytest.approx(slope, rel=1e-4)


@pytest.mark.parametrize("problem", ["free", "capped", "ended", "flat", "hinge"])
@pytest.mark.parametrize(("name", "day"), [("I", 6), ("S", 17)])
def test_later_in_steps(model, problem, name, day):
    def added(move):
        return {"extra": 2e-5 + move, "day": day, "to_I": name == "I"}

    best = model.solve(problem, added(0), engine="euler", starts=1)
    assert best.costates[name][day + 1] == pytest.approx(difference(model, best, added, engine="euler"), rel=1e-4)


@pytest.mark.parametrize("problem", ["capped", "ended"])
def test_later_in_continuous_time(model, problem):
    """Those who come between t = 2 and 3 cost the mean over that day, which six points give."""

    def added(move):
        return {"extra": 2e-5 + move, "day": 2}

    best = model.solve(problem, added(0), starts=1)
    mean = best.costates["I"][:6] @ [11, -93, 802, 802, -93, 11] / 1440
    assert mean == pytest.approx(difference(model, best, added), rel=1e-4)


def test_a_linear_cost_on_a_limit_in_continuous_time(root):
    """Which points of each day bind matters here, by 2%."""
    sir = epidsl.load(root / "models/sir.epi")
    best = sir.solve(starts=2)
    slope = difference(sir, best, lambda move: {"I": 0.01 + move}, 1e-6, starts=1)
    assert best.costates["I"][0] == pytest.approx(slope, rel=1e-4)


def test_they_do_not_depend_on_the_method(model):
    """Until the limit binds. From then on they are only as exact as the plan."""
    first, second = (model.solve("capped", engine="mean", method=own, starts=1) for own in ("ipopt", "reduced"))
    for name in "SI":
        np.testing.assert_allclose(second.costates[name][:10], first.costates[name][:10], rtol=1e-4)


def test_a_free_end_prices_the_final_state():
    """The least time to drain X at full speed is log(X / 0.1), and no control is free to show the multiplier."""
    spec = """time continuous for 5
    compartment X = 1
    control u in [0, 1]
    flow X -> rate u
    constraint low: final(X) <= 0.1
    problem fast { minimize integral(1); subject to low; horizon in [1, 5] }"""
    best = epidsl.load(spec).model.solve()
    np.testing.assert_allclose(best.costates["X"], 1 / best["X"], rtol=1e-4)


def test_by_label_in_a_linear_program():
    """Clearing one costs `price`, and leaving it costs 1 for each step to come. One foreseen is cleared before."""
    spec = """time discrete for 4
    set group = a, b
    index g in group
    param price[g] = [1.5, 10]
    state X[g] = 5
    control u[g] in [0, 100]
    next X[g] = X[g] - u[g] + 1
    constraint some[g]: always X[g] >= 1
    problem best { minimize integral(sum(g, X[g] + price[g] * u[g])); subject to some }"""
    best = epidsl.load(spec).model.solve()
    assert best.optimality == "global"
    np.testing.assert_allclose(best.costates["X"], [[2.5, 4], [1.5, 3], [1.5, 2], [1, 1], [0, 0]], atol=1e-6)


def test_the_papers_multiplier(root):
    """Palmer et al. give $2,841 million for the last infected person."""
    best = epidsl.load(root / "models/seihrd.epi").solve("suppression")
    assert 7.6e6 * best.costates["I"][-1] == pytest.approx(2841e6, rel=1e-3)
    figure = best.plot_costates()
    assert not overlaps(figure)
    assert "Always 0: R." in words(figure)


def test_they_survive_a_pickle_and_a_file(model, tmp_path):
    best = model.solve("capped", engine="euler", starts=1)
    copy = pickle.loads(pickle.dumps(best))
    best.save(tmp_path / "best.json")
    best.costates["I"][:] = 0
    saved = json.loads((tmp_path / "best.json").read_text())
    assert saved["costates"]["I"] == best.costates["I"].tolist() == copy.costates["I"].tolist()
    assert saved["costates"]["I"][0] > 0


def test_slow_ones_wait_to_be_asked_for(cli, write, tmp_path, monkeypatch):
    monkeypatch.setattr("epidsl.runtime.judge.costates._QUICK", 0)
    command = ["solve", write(SPEC), "capped", "--engine", "euler", "--starts", 1, "--json"]
    plain = json.loads(cli(*command).out)
    assert plain["costates"] is None
    assert "--costates" in plain["costates_message"]
    asked = json.loads(cli(*command, "--costates", "--plot-costates", tmp_path / "prices.png").out)
    assert (len(asked["costates"]["S"]), asked["costates_message"]) == (41, "")
    assert (tmp_path / "prices.png").stat().st_size


@pytest.mark.parametrize(
    ("problem", "params", "reason"), [("capped", {"I": 0.2}, "infeasible"), ("cornered", {}, "a corner of a limit")]
)
def test_where_there_are_none(model, problem, params, reason):
    best = model.solve(problem, params, engine="euler", starts=1)
    assert best.costates is None
    assert reason in best.costates_message
    with pytest.raises(epidsl.InputError, match=reason):
        best.plot_costates()
