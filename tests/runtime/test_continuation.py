"""Runs that go on from others."""

import json
import pickle

import numpy as np
import pytest
from pytest import approx

import epidsl

SPEC = """
time continuous from 2021-01-01 for 40
param beta {beta}, idle = 0 in {{0}}, opening = 2021-01-25
compartment S = 9900, I = 100, R, V
control u = 0 in [0, 1]
flow infection: S -> I rate beta * (1 - u) * (1 + 0.3 * cos(t / 4)) * (1.2 if t >= opening else 1) * {infectious} / 1e4
flow I -> R {recovery}
event early at 5 {{ S = S - 100; V = V + 100 }}
event at_the_cut at 20 {{ S = S - 100; V = V + 100 }}
event late at 2021-01-31 {{ S = S - 100; V = V + 100 }}
policy rising every 5 {{ u = previous(u) + 0.05 }}
cost then = at(10, I)
cost later = at(30, I)
cost last = at(horizon, I)
problem first {{ minimize idle; over idle; using rising; {lines} }}
problem rest {{ minimize idle; over idle; using rising; given first until 20; horizon 2021-02-10; {lines} }}
problem moved {{ minimize idle; over idle; given first until 20; horizon 20; set I = 7; {lines} }}
"""


def spec(beta="= 0.3", infectious="I", recovery="rate 0.2", lines=""):
    return SPEC.format(beta=beta, infectious=infectious, recovery=recovery, lines=lines)


@pytest.mark.parametrize(
    "form",
    [
        {"infectious": "window(lag(I, 2), 3)"},
        {"infectious": "window(lag(I, 2), 3)", "beta": "~ uniform(0.2, 0.4)", "lines": "runs 5"},
        {"infectious": "lag(I, 2)", "recovery": "after gamma(4, 1)"},
        {"infectious": "lag(I, 2)", "recovery": "after gamma(4, 1)", "lines": "engine binomial; runs 5"},
    ],
)
def test_a_run_cut_in_two_is_the_whole_run(load, form):
    model = load(spec(**form))
    whole, rest = model.simulate(problem="first"), model.simulate(problem="rest")
    assert list(rest.time) == list(range(20, 41)) and rest.costs == approx(whole.costs, rel=1e-7)
    for name in ("S", "I", "V", "u", "infection"):
        ours, theirs = (run.paths(name) if run.runs > 1 else run[name][None] for run in (rest, whole))
        assert ours == approx(theirs[:, 20:], rel=1e-6), name
    assert str(rest.to_xarray()["date"][0].values).startswith("2021-01-21") and rest.warnings == []


def test_a_later_run_may_have_more_runs_or_one_or_another_engine(load):
    model = load(spec("~ uniform(0.2, 0.4)", "window(I, 3)", lines="runs 5"))
    whole = model.simulate(problem="first", runs=9)
    more = pickle.loads(pickle.dumps(model.simulate(problem="rest", runs=9)))
    assert more.paths("I")[:, 0] == approx(whole.paths("I")[:, 20])
    one = model.simulate(problem="rest", runs=1)
    assert one["I"][0] == approx(whole.paths("I")[:5, 20].mean()) and "mean of the earlier runs" in one.warnings[0]
    stepped = model.simulate(problem="rest", engine="euler")
    assert stepped["infection"][0] == approx(whole.paths("infection")[:5, 20].mean(), rel=0.05)
    moved = model.simulate(problem="moved")
    assert (moved.paths("I")[:, 0] == 7).all() and moved.paths("S")[:, 0] == approx(whole.paths("S")[:5, 20])


@pytest.mark.parametrize(
    ("line", "warned"),
    [
        ("flow I -> rate 0.1 if t >= 2021-01-09 else 0.2", False),
        ("param d = 2021-01-09; let since = t - d; flow I -> rate exp(-since / 9)", False),
        ("event e at 2021-01-09 { I = 5 }", False),
        ("flow I -> rate 0.1 if t >= 8 else 0.2", True),
        ("let years = t / 365; flow I -> rate years", True),
        ("event e at 8 { I = 5 }", True),
    ],
)
def test_at_warns_of_plain_time_but_not_of_dates(load, line, warned):
    model = load(f"""
        time continuous from 2021-01-01 for 10
        param idle = 0 in {{0}}; compartment I = 9
        {line}
        problem first {{ minimize idle; over idle }}
        problem rest {{ minimize final(I); over idle; given first at 5 }}
    """)
    assert ["until" in text for text in model.simulate(problem="rest").warnings] == [True] * warned


def test_a_past_time_cannot_be_part_of_the_objective(load):
    with pytest.raises(epidsl.InputError, match="this time is past"):
        load(spec().replace("problem rest { minimize idle", "problem rest { minimize then")).solve("rest")


def test_commands_take_a_problem_for_their_setting(write, cli):
    path = write("""
        time continuous for 10
        param beta = 0.5; compartment S = 990, I = 10; control u = 0 in [0, 1] every 4
        flow S -> I rate beta * (1 - u) * I / 1000; flow I -> rate 0.25
        problem mild { minimize final(I) + integral(u); set beta = 0.3; horizon 12; engine euler }
    """)
    assert json.loads(cli("r0", path, "mild", "--json").out)["r0"] == approx(1.2)
    assert "as in the problem mild: engine euler, t = 0 to 12" in cli("simulate", path, "mild").out
    model = epidsl.load(path)
    plan = model.solve("mild")
    assert model.simulate(controls=plan.controls, problem="mild")["I"] == approx(plan["I"])
    assert "horizon of 12" in model.simulate(controls=plan.controls).warnings[0]
    assert "another `beta`" in model.simulate(controls=plan.controls, horizon=12, engine="ode").warnings[0]
    assert model.simulate({"beta": 0.4}, "ode", controls=plan.controls, horizon=12).warnings == []
    assert model.simulate(controls=dict(plan.controls)).warnings == []


def test_a_sweep_gives_its_rows_warnings(root):
    model = epidsl.load(root / "tests/cases/runs/trough.epi")
    sweep = model.sweep(vary={"beta": [0.01, 0.6]}, workers=1)
    assert [len(row["warnings"]) for row in sweep] == [0, 1]
    assert sweep.to_dict()["warnings"] == sweep.warnings and sweep.warnings[0].startswith("instance 1: a wave")
    assert np.isfinite(sweep.to_pandas()["cases"]).all()


def test_a_peak_at_the_cut_does_not_make_the_policy_decide_twice(load):
    model = load("""
        time continuous for 10
        param idle = 0 in {0}; compartment I = 1; control u = 0
        flow -> I total 0.2 * I if u < 1.5 else 0; flow I -> rate 0.1
        policy rising every 5 { u = previous(u) + 1 }
        cost top = peak(I)
        problem first { minimize idle; over idle; using rising }
        problem rest { minimize idle; over idle; using rising; given first until 5; horizon 5 }
    """)
    assert model.simulate(problem="rest")["u"][0] == model.simulate(problem="first")["u"][5] == 2
