"""What a problem does not use has no say in its runs, and differences take steps that do not depend on units."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import epidsl
from epidsl.runtime.simulation import adjoint, differences
from epidsl.runtime.simulation.scenario import Scenario

UNUSED_COST = Path(__file__).parent.parent / "cases" / "verdicts" / "unused_cost.epi"
PLAIN = """
time continuous for 20
param beta = 0.5 in [0, 1], fast = 0 in [0, inf], cap = 0.05
compartment S = 0.99, I = 0.01, R
control u = 0.2 in [0, 1] every 5
flow infect: S -> I rate beta * (1 - u) * I
flow I -> R rate 0.1 + fast * I
constraint icu: always I <= 0.5
problem level { minimize integral((I - cap) ^ 2 + u ^ 2); over u, beta }
problem limited { minimize peak(I) + at(7.3, S); over u; subject to icu }
"""
REPORTED = """
series cases = table("cases.csv")
state burden = 1000, wild = 1
der burden = 1e6 * (I - burden) + sqrt(0.05 - I)
der wild = wild ^ 3 * I + 1
cost days_over = integral(I > cap)
cost late = integral(I * (t > 3.21))
cost rough = integral(abs(sin(300 * t)) * I)
cost huge = integral(exp(1e5 * I)) + exp(1 / final(S))
cost undefined = integral(log(0.05 - I) + burden * S + wild * I)
cost moments = at(1.234, I) + peak(S * I)
cost echo = integral(lag(I, 3) * lag(u, 2))
observe seen: cases ~ poisson(1000 * infect)
constraint never: always S * I <= 0.01
problem other { minimize integral(max(I - 0.02, 0)) + days_over; over u }
"""


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    """Without what is only reported, and with it."""
    folder = tmp_path_factory.mktemp("unused")
    (folder / "cases.csv").write_text("t,cases\n0.5,3\n2.25,4\n7.75,9\n")
    (folder / "plain.epi").write_text(PLAIN)
    (folder / "full.epi").write_text(PLAIN + REPORTED)
    return epidsl.load(folder / "plain.epi"), epidsl.load(folder / "full.epi")


def logged_run(model, problem, params=None):
    scenario = Scenario(model._session.package, params or {}).focused(problem)
    return scenario, scenario.settle(scenario.controls(), logged=True)


def test_the_last_line_of_unused_cost_changes_no_step_and_no_slope(load):
    full, plain = epidsl.load(UNUSED_COST), load(UNUSED_COST.read_text().partition("cost days_over")[0])
    (value, slopes), (expected, expected_slopes) = full.gradient(), plain.gradient()
    assert value == expected
    assert_array_equal(slopes["beta"], expected_slopes["beta"])
    assert_array_equal(logged_run(full, "level")[1].log, logged_run(plain, "level")[1].log)
    assert full.simulate().costs["days_over"] > 10


@pytest.mark.parametrize("engine", ["ode", "mean"])
@pytest.mark.parametrize("problem", ["level", "limited"])
def test_what_is_only_reported_changes_no_gradient(models, problem, engine):
    (expected, expected_slopes), (value, slopes) = (own.gradient(problem, engine=engine) for own in models)
    assert value == pytest.approx(expected, rel=1e-13)
    for name in ("u", "beta", "cap"):
        assert_allclose(slopes[name], expected_slopes[name], rtol=1e-12, err_msg=name)


@pytest.mark.parametrize("problem", ["level", "limited"])
def test_what_is_only_reported_adds_no_stop_step_or_crossing(models, problem):
    (_, expected), (scenario, trace) = (logged_run(own, problem) for own in models)
    assert_allclose(trace.grid.times, expected.grid.times, rtol=1e-12)
    assert_allclose(trace.log[:, :3], expected.log[:, :3], rtol=1e-9)
    assert scenario.switching is None
    assert not differences.jumped(scenario, trace)


def test_a_stiff_run_is_not_spoilt_either(models):
    (expected, expected_slopes), (value, slopes) = (own.gradient("level", params={"fast": 1e7}) for own in models)
    assert value == pytest.approx(expected, rel=1e-9)
    assert_allclose(slopes["u"], expected_slopes["u"], rtol=1e-8)


def test_a_problem_still_heeds_its_own_conditions(models):
    scenario, trace = logged_run(models[1], "other")
    times = np.linspace(0, 20, 20_001)
    plain = Scenario(models[0]._session.package, {})
    dense = plain.run(plain.controls(), plan=plain.planned(plain.timetable.grid(times)))
    infected = dense.over_time(plain.package, "I")
    expected = np.trapezoid(np.maximum(infected[:, 0] - 0.02, 0) + (infected[:, 0] > 0.05), times)
    assert trace.v[scenario.package.places["other.objective"]] == pytest.approx(expected, abs=1e-3)
    assert differences.jumped(scenario, trace)


def test_the_focus_outlasts_a_change_and_a_pickle(models):
    scenario, trace = logged_run(models[1], "level")
    for other in (scenario.changed({"beta": np.array(0.5)}), pickle.loads(pickle.dumps(scenario))):
        assert other.focused("level") is other
        assert_array_equal(other.run(other.controls(), logged=True).log, trace.log)


@pytest.fixture(scope="module")
def crossing(tmp_path_factory):
    """x passes 1 at the time 1 / (1 + (push + u) / unit), so the objective has the slope 1 / unit at 0."""
    path = tmp_path_factory.mktemp("crossing") / "model.epi"
    path.write_text("""
        time continuous for 2
        param unit = 1, push = 0, begin = 0
        control u = 0 every 2
        state x = 0
        der x = 1 + (push + u) / unit
        problem above { minimize integral(x > 1); over push }
        problem timed { minimize integral(t > exp(begin / unit)); over begin }
    """)
    return epidsl.load(path)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_a_difference_at_zero_does_not_depend_on_units(crossing, unit):
    slopes = crossing.gradient("above", params={"unit": unit})[1]
    timed = crossing.gradient("timed", params={"unit": unit})[1]
    assert_allclose(np.hstack([slopes["push"], slopes["u"], -timed["begin"]]) * unit, 1, rtol=1e-5)


def test_differences_are_taken_only_for_the_unknowns(crossing):
    scenario, trace = logged_run(crossing, "above")
    seeds, places = trace.seeds(), scenario.package.places
    seeds.values[places["above.objective"]] = 1.0
    assert not adjoint.backward(scenario, trace, seeds).any()
    assert seeds.values[places["push"]] == pytest.approx(1, rel=1e-5)
