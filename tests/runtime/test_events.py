"""Timed and triggered events, on every engine."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from statistics_checks import has_moments

import epidsl

TIMED = """
    time continuous for 4
    param when = 2.5, dose = 20 in [0, 50]
    compartment X = 100
    flow X -> rate 0.5
    event reset at when { X = dose }
    problem best { minimize (final(X) - 10) ^ 2; over dose }
"""
REFILL = """
    time continuous for 10 step 0.5
    set tank = a, b
    index g in tank
    param k[g] = [1, 0.3], full = 100
    compartment X[g] = full
    state refills[g] = 0, last[g] = 0
    der refills[g] = 0; der last[g] = 0
    flow X[g] -> rate k[g]
    event low[g] when X[g] < 0.1 * full { X[g] = full; refills[g] = refills[g] + 1; last[g] = t }
"""
ENGINES = ["ode", "euler", "mean", "binomial", "ssa"]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("when", [0, 2, 4])
def test_output_shows_the_state_after_a_timed_event(load, engine, when):
    run = load(TIMED).simulate({"when": when}, engine, 50)
    assert (
        run["X"][when] == 20
        and (run["X"][:when] >= 100 * 0.5 ** np.arange(when)).all()
        and (run["X"][when + 1 :] < 20).all()
    )


def test_an_event_between_two_steps(load):
    model = load(TIMED)
    assert model.simulate()["X"][-1] == pytest.approx(20 * math.exp(-0.75), rel=1e-7)
    assert model.simulate(engine="mean")["X"][3] == 20
    for outside in (-1, 4.5):
        assert model.simulate({"when": outside})["X"][-1] == pytest.approx(100 * math.exp(-2), rel=1e-7)


def test_a_trigger_is_located_each_time(load):
    run, period = load(REFILL).simulate(), math.log(10) / np.array([1, 0.3])
    assert_allclose(run["X"], 100 * np.exp(-(run.time[:, None] % period) * [1, 0.3]), rtol=1e-6)
    assert_array_equal(run["refills"], run.time[:, None] // period)
    assert_allclose(run["last"][-1], [4, 1] * period, rtol=1e-7)


def test_a_trigger_on_a_stepped_engine(load):
    run = load(REFILL).simulate(engine="mean")
    assert_allclose(run["X"][:, 0], 100 * np.exp(-(run.time % 2.5)))
    assert load(REFILL).simulate(engine="binomial", runs=200).paths("X").min() == 10


def test_a_trigger_fires_at_the_jump_that_makes_it_true(load):
    """From 10 people to none takes a sum of exponential times."""
    run = load(REFILL).simulate({"full": 10, "k": [0.2, 0]}, "ssa", 5000, horizon=80)
    first = run.paths("last")[np.arange(run.runs), np.argmax(run.paths("refills")[:, :, 0] > 0, axis=1), 0]
    waits = 1 / (0.2 * np.arange(1, 11))
    assert has_moments(first, waits.sum(), (waits**2).sum())


@pytest.mark.parametrize("engine", ENGINES)
def test_the_order_of_events_and_policies(load, engine):
    run = load("""
        time continuous for 4
        compartment X = 1, Y = 5, N
        control u = 0 in [0, 100]
        event later when X > 15 { Y = Y + X }
        event swap at 2 { X = Y; Y = X }
        event triple at 2 { X = 3 * X + 1 }
        event already when Y > 0 { N = N + 1 }
        policy watch { u = Y }
    """).simulate(engine=engine, policy="watch")
    assert [list(run[name][1:3]) for name in ("X", "Y", "N", "u")] == [[1, 16], [5, 17], [1, 1], [5, 17]]


@pytest.mark.parametrize("engine", ["ode", "ssa"])
def test_a_trigger_on_a_state_that_drifts(load, engine):
    run = load("""
        time continuous for 5
        compartment N
        state x = 1
        der x = -x
        event bounce when x < 0.2 { x = 1; N = N + 1 }
    """).simulate(engine=engine)
    assert_allclose(run["x"], np.exp(-(run.time % math.log(5))), rtol=1e-4)
    assert run["N"][-1] == 3


def test_a_search_through_an_event(load):
    model = load(TIMED)
    best, left = model.solve(), math.exp(-0.75)
    assert (best.status, best.method) == ("optimal", "reduced")
    assert best.params["dose"] == pytest.approx(10 / left, rel=1e-4)
    slopes = model.gradient()[1]
    assert slopes["dose"] == pytest.approx(2 * (20 * left - 10) * left, rel=1e-4)
    assert slopes["when"] == pytest.approx(2 * (20 * left - 10) * 10 * left, rel=1e-3)
    for attempt in (lambda: model.solve(method="ipopt"), model.pyomo, model.cvxpy):
        with pytest.raises(epidsl.InputError, match="events"):
            attempt()


@pytest.mark.parametrize("engine", ENGINES)
def test_events_that_go_wrong_are_named(load, engine):
    model = load("""
        time continuous for 4
        param cull = 0
        compartment X = 5, Y
        event kill at 1 { X = X - cull }
        event on when Y == 0 and t >= 3 { Y = 1 }
        event off when Y == 1 { Y = 0 }
    """)
    with pytest.raises(epidsl.RunError, match="`kill` leaves a compartment negative.* t = 1"):
        model.simulate({"cull": 6}, engine)
    with pytest.raises(epidsl.RunError, match="never stop firing at t = 3"):
        model.simulate(engine=engine)
