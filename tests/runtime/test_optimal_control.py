"""Problems with closed-form answers, by every method that uses derivatives."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import epidsl

pytestmark = pytest.mark.parametrize("method", ["ipopt", "reduced", "pyomo"])
CART = """
    time continuous for 4
    param reach = 2, fuel = 1, gain = 1 in [0, 5]
    state x = 0
    control u = 0.1 in [-3, 3] every 1
    der x = gain * u
    cost effort = integral(u ^ 2)
    constraint arrive: final(x) == reach
    constraint pass: final(x) >= reach
    constraint tank: effort <= fuel
    constraint slow: always -1 <= u <= 0.8
    constraint wall: always x <= 1
    constraint meet: at(1.5, x) == 1
    problem exact { minimize effort; subject to arrive }
    problem beyond { minimize effort; subject to pass, slow }
    problem far { maximize final(x); subject to tank }
    problem soon { minimize horizon; subject to pass, slow; horizon in [1, 9] }
    problem balance { minimize effort + horizon; subject to arrive; set reach = 2.6; horizon in [1, 9] }
    problem walled { maximize integral(x); subject to wall, slow }
    problem waypoint { minimize effort; subject to meet }
    problem geared { minimize effort + gain ^ 2; subject to arrive; over u, gain }
    problem hopeless { minimize effort; subject to pass, slow; set reach = 5 }
"""


def solved(model, problem, method, **options):
    best = model.solve(problem, method=method, starts=1, **options)
    assert (best.status, best.method, best.optimality) == ("optimal", method, "local"), best.message
    return best


@pytest.mark.parametrize("engine", ["ode", "euler"])
@pytest.mark.parametrize(
    ("problem", "objective", "u"),
    [("exact", 1, 0.5), ("beyond", 1, 0.5), ("far", 2, 0.5), ("geared", 2, 0.5)],
)
def test_a_steady_push_is_best(load, method, engine, problem, objective, u):
    best = solved(load(CART), problem, method, engine=engine)
    assert best.objective == pytest.approx(objective, rel=1e-5)
    assert_allclose(best.controls["u"], [u] * 4, atol=2e-3)


def test_a_constraint_at_one_time_inside_a_hold_period(load, method):
    assert_allclose(solved(load(CART), "waypoint", method).controls["u"], [0.8, 0.4, 0, 0], atol=1e-4)


def test_a_path_constraint(load, method):
    assert_allclose(solved(load(CART), "walled", method)["x"], [0, 0.8, 1, 1, 1], atol=1e-4)


@pytest.mark.parametrize(
    ("problem", "engine", "horizon", "objective"),
    [
        ("soon", "ode", 2.5, 2.5),
        ("soon", "euler", 3, 3),
        ("balance", "ode", 2.6, 5.2),
        ("balance", "euler", 3, 5.25333),
    ],
)
def test_a_free_end_time(load, method, problem, engine, horizon, objective):
    best = solved(load(CART), problem, method, engine=engine)
    assert best.objective == pytest.approx(objective, rel=1e-4)
    assert best.horizon == best.trajectory.time[-1] == pytest.approx(horizon, rel=2e-3)
    assert len(best.controls["u"]) == 3


@pytest.mark.parametrize(
    ("problem", "constraint", "limit", "value"), [("far", "tank", "fuel", 1), ("beyond", "pass", "reach", 3)]
)
def test_a_multiplier_is_the_gain_from_loosening_its_limit(load, method, problem, constraint, limit, value):
    model = load(CART)
    below, best, above = (solved(model, problem, method, params={limit: value + d}) for d in (-0.01, 0, 0.01))
    assert best.multipliers[constraint] == pytest.approx(abs(above.objective - below.objective) / 0.02, rel=2e-3)
    assert best.multipliers.get("slow", 0) == pytest.approx(0, abs=1e-4)


def test_an_infeasible_problem_names_what_it_could_not_meet(write, cli, method):
    outcome = cli("solve", write(CART), "hopeless", "--method", method)
    assert outcome.status == 1
    assert "infeasible" in outcome.err
    assert "`pass`" in outcome.err or "`slow" in outcome.err


def test_a_linear_quadratic_problem_matches_the_riccati_recursion(load, method):
    model = load("""
        time discrete for 8
        state x = 2
        control u = 0
        next x = 1.1 * x + 0.5 * u
        problem best { minimize integral(x ^ 2 + 3 * u ^ 2) + 4 * final(x ^ 2) }
    """)
    price = 4
    for _ in range(8):
        gain = 0.55 * price / (3 + 0.25 * price)
        price = 1 + 1.1 * price * (1.1 - 0.5 * gain)
    best = solved(model, "best", method)
    assert best.objective == pytest.approx(4 * price, rel=1e-7)
    assert best.controls["u"][0] == pytest.approx(-2 * gain, rel=1e-3)


def test_a_continuous_regulator_approaches_its_closed_form(load, method):
    model = load("""
        time continuous for 1 step 0.02
        state x = 1
        control u = 0
        der x = u
        problem best { minimize integral(x ^ 2 + u ^ 2) }
    """)
    assert 0 < solved(model, "best", method).objective - math.tanh(1) < 5e-5


@pytest.mark.parametrize("engine", ["ode", "euler"])
def test_the_lowest_peak_spreads_the_load(load, method, engine):
    model = load("""
        time continuous for 4
        compartment X
        control u = 0 in [0, 9]
        flow -> X total u
        constraint done: final(X) >= 21
        problem best { minimize peak(u if t < 2 else 3 * u); subject to done }
    """)
    assert solved(model, "best", method, engine=engine).objective == pytest.approx(21 * 3 / 8, rel=1e-5)


GROUPS = """
    time discrete for 6
    set age = young, old; set place = home, work, school
    index g in age; index p in place
    param aim[g, p] = [[1, 2, 3], [5, 8, 11]], shift[g] = 0 in [-9, 9], cap[g] = [1, inf]
    compartment X = 1
    control u[g, p] = 0 in [0, 20] every 3, w = 1 in [0, 20] every 4
    cost miss = integral(sum(g, p, (u[g, p] + shift[g] - aim[g, p] - t) ^ 2) + (w - t) ^ 2)
    constraint low[g]: always u[g, "work"] <= cap[g]
    problem each { minimize miss }
    problem by_place { minimize miss; tie u over age }
    problem by_age { minimize miss; tie u over place }
    problem same { minimize miss; tie u over age, place }
    problem only { minimize miss; over u }
    problem shifted { minimize miss; over shift }
    problem capped { minimize miss; subject to low }
"""
AIM = np.array([[1.0, 2, 3], [5, 8, 11]]) + np.array([1, 4])[:, None, None]


@pytest.mark.parametrize(("problem", "tied"), [("each", ()), ("by_place", 1), ("by_age", 2), ("same", (1, 2))])
def test_tied_controls_with_different_hold_periods_take_means(load, method, problem, tied):
    best = solved(load(GROUPS), problem, method)
    assert_allclose(best.controls["u"], np.broadcast_to(AIM.mean(axis=tied, keepdims=True), AIM.shape), atol=1e-3)
    assert_allclose(best.controls["w"], [1.5, 4.5], atol=1e-3)


def test_over_leaves_everything_else_as_it_is(load, method):
    model = load(GROUPS)
    assert_allclose(solved(model, "only", method, controls={"w": [2, 3]}).controls["w"], [2, 3])
    best = solved(model, "shifted", method)
    assert_allclose(best.params["shift"], [4.5, 9], atol=1e-4)
    assert_allclose(best.controls["u"], 0)


def test_an_indexed_path_constraint_has_a_multiplier_for_each_label(load, method):
    best = solved(load(GROUPS), "capped", method)
    assert_allclose(best.controls["u"][:, :, 1], [[1, 9], [1, 12]], atol=1e-3)
    assert_allclose(best.multipliers["low"], [2 * 3 * (2 + 5), 0], atol=0.05)


def test_a_starting_guess_selects_the_local_optimum(load, method):
    model = load("""
        time discrete for 1
        compartment X = 1
        control u = 0 in [-2, 2]
        cost c = integral((u ^ 2 - 1) ^ 2)
        problem left { minimize c; start u = -0.8 }
        problem right { minimize c; start u = 0.8 }
    """)
    assert [solved(model, side, method).controls["u"][0] for side in ("left", "right")] == pytest.approx([-1, 1], 1e-4)


def test_unknown_parameters_and_initial_values_are_recovered(load, method):
    model = load("""
        time continuous for 4
        param gamma = 0.2 in [0, 2], seed = 1 in [0, 10]
        compartment I = seed
        flow I -> rate gamma
        problem fit { minimize integral((I - 3 * exp(-0.5 * t)) ^ 2); over gamma, seed }
    """)
    assert solved(model, "fit", method).params == pytest.approx({"gamma": 0.5, "seed": 3}, rel=1e-4)


def test_a_problem_must_be_named_when_there_are_several(load, method):
    with pytest.raises(epidsl.InputError, match="exact"):
        load(CART).solve(method=method)


def test_another_problem_may_be_undefined_where_this_one_looks(load, method):
    model = load("""
        time continuous for 2
        compartment X = 1
        control u = 0
        problem positive { minimize integral(u - log(u)); start u = 2 }
        problem negative { minimize integral((u + 1) ^ 2) }
    """)
    assert_allclose(solved(model, "negative", method).controls["u"], -1, atol=1e-4)


AWKWARD = """
    time discrete for 4
    set age = a, b
    index g in age
    param most = 3, p = 1 in [0, 4]
    compartment X[g] = [1, 2]
    control u[g] = 0.2 in [0, 1], pinned = 1 in [1, 1]
    flow -> X[g] total u[g] * pinned
    cost people = final(sum(g, X[g]))
    constraint ratio: always u["a"] == 2 * u["b"]
    constraint ramp[g]: always u[g] - lag(u[g], 1, 0) <= 0.3
    constraint top: peak(X["a"]) <= 2
    constraint ahead: always next(X["a"]) <= 2.5
    constraint small: p <= most
    problem ratio { maximize people; subject to ratio }
    problem ramp { maximize people; subject to ramp }
    problem top { maximize people; subject to top }
    problem ahead { maximize people; subject to ahead }
    problem small { maximize p; over p; subject to small }
    problem seeds { minimize 1 + sum(g, (final(X[g]) - 7) ^ 2); over X }
    problem flat { minimize 3 }
"""


@pytest.mark.parametrize(
    ("problem", "objective"),
    [("ratio", 9), ("ramp", 8.6), ("top", 8), ("ahead", 8.5), ("small", 3), ("seeds", 1), ("flat", 3)],
)
def test_other_forms_of_constraint_and_unknown(load, method, problem, objective):
    assert solved(load(AWKWARD), problem, method).objective == pytest.approx(objective, rel=1e-6)
