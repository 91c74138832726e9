"""Expressions that read other times, and policies."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import epidsl


def test_initial_next_lag_and_window(load):
    run = load("""
        time discrete for 5
        set age = young, old
        index g in age
        compartment X[g] = [1, 3]
        flow birth[g]: -> X[g] total X[g]
        let first[g] = initial(X[g] + t + 1)
        let ahead[g] = next(X[g] ^ 2 + t)
        let behind[g] = lag(X[g], 2, -1)
        let padded[g] = lag(X[g], 2)
        let recent[g] = window(birth[g], 3, 0)
        let smooth = window(X["old"], 2)
        let twice = lag(lag(X["young"], 1, 7), 1, 9)
        let summed = sum(g, lag(X[g], 1, 0))
    """).simulate()
    x = 2.0 ** np.arange(7)[:, None] * [1, 3]
    assert_allclose(run["first"], [[2, 4]] * 6)
    assert_allclose(run["ahead"][:5], x[1:6] ** 2 + np.arange(1, 6)[:, None])
    assert_allclose(run["behind"], [[-1, -1], [-1, -1], *x[:4]])
    assert_allclose(run["padded"], [x[0], x[0], *x[:4]])
    assert_allclose(run["recent"], [x[max(0, k - 3) : k].sum(axis=0) / 3 for k in range(6)])
    assert_allclose(run["smooth"], [3, 3, 4.5, 9, 18, 36])
    assert_allclose(run["twice"], [9, 7, 1, 2, 4, 8])
    assert_allclose(run["summed"], [0, 4, 8, 16, 32, 64])


def test_states_step_together(load):
    run = load("""
        time discrete for 3 step 0.5
        state a = 0, b = 1, c = 1, d = 1
        next a = b
        next b = a + b
        der c = -c
        next d = d + lag(d, 1, 0)
    """).simulate()
    assert_allclose(run["a"], [0, 1, 1, 2, 3, 5, 8])
    assert_allclose(run["c"], 0.5 ** np.arange(7))
    assert_allclose(run["d"], run["b"])


def test_measures_on_a_stepped_engine(load):
    run = load("""
        time discrete for 3 step 0.5
        compartment X = 8
        flow gone: X -> prob 0.5
        cost area = integral(X)
        cost left = integral(gone)
        cost last = final(X + t)
        cost top = peak(t * X)
        cost low = peak(-X)
        cost then = at(1, X) + 10 * at(0, X) + 100 * at(horizon, X)
        cost mixed = area * last / horizon + dt
    """).simulate()
    expected = {"area": 7.875, "left": 7.875, "last": 3.125, "top": 2, "low": -0.125, "then": 94.5}
    assert run.costs == pytest.approx(expected | {"mixed": 7.875 * 3.125 / 3 + 0.5})


def test_measures_in_continuous_time_see_between_outputs(load):
    model = load("""
        time continuous for 6 step 2
        compartment A = 1, B
        flow A -> B rate 1
        flow B -> rate 1
        cost area = integral(B)
        cost top = peak(B)
        cost then = at(0.3, B)
        constraint cap: always B <= 0.3
    """)
    run = model.simulate()
    assert run.costs["area"] == pytest.approx(1 - 7 * math.exp(-6), rel=1e-7)
    assert run.costs["then"] == pytest.approx(0.3 * math.exp(-0.3), rel=1e-7)
    assert run.costs["top"] == pytest.approx(math.exp(-1), rel=1e-4)
    assert not run.constraints["cap"]["holds"]
    assert run.constraints["cap"]["violation"] == pytest.approx(math.exp(-1) - 0.3, rel=1e-3)
    with pytest.raises(epidsl.InputError):
        model.simulate(horizon=0.2)


def test_the_ode_engine_refuses_what_needs_steps(load):
    model = load("time discrete for 3\ncompartment X = 1\nflow X -> total lag(X, 1, 0) / 4")
    assert_allclose(model.simulate(engine="euler")["X"], [1, 1, 0.75, 0.5])
    with pytest.raises(epidsl.InputError, match="E402"):
        model.simulate(engine="ode")


@pytest.mark.parametrize("engine", ["euler", "ode"])
def test_a_policy_decides_at_its_own_times_from_the_state_then(load, engine):
    model = load("""
        time continuous for 7
        compartment X = 1
        control u = 2 in [0, 100], w = 1 in [0, 5]
        flow -> X total u * w
        policy react every 2 { u = X + previous(u) }
        policy none { u = 0 }
    """)
    run = model.simulate(policy="react", engine=engine)
    assert_allclose(run["u"][:7], [3, 3, 10, 10, 37, 37, 100])
    assert_allclose(run["X"], [1, 4, 7, 17, 27, 64, 101, 201])
    assert_allclose(model.simulate(policy="none", engine=engine)["X"], 1)
    assert_allclose(model.simulate(engine=engine)["X"], 1 + 2 * np.arange(8))


@pytest.mark.parametrize("engine", ["euler", "ode"])
def test_controls_are_held_for_their_own_periods(load, engine):
    model = load("""
        time continuous for 7
        compartment X
        control u = 0 in [0, 9] every 3, w = 1 in [0, 9] every 2
        flow -> X total u * w
    """)
    run = model.simulate(controls={"u": [1, 2, 3], "w": [1, 2, 3, 4]}, engine=engine)
    assert_allclose(np.diff(run["X"]), [1, 1, 2, 4, 6, 6, 12])
    for wrong in ({"u": [1, 2]}, {"u": 10}, {"v": 1}, {"u": [1, np.nan, 1]}):
        with pytest.raises(epidsl.InputError):
            model.simulate(controls=wrong, engine=engine)
