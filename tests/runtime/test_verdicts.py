"""Each spec in `tests/cases/verdicts` once gave a wrong answer or a wrong status. The right ones are closed forms,
or from SciPy or CasADi. Those about kinks, Pyomo, unused costs and silence are tested with their kin."""

import itertools
import json
import math

import numpy as np
import pytest
from pytest import approx

import epidsl


@pytest.fixture
def case(root):
    return lambda name: epidsl.load(root / f"tests/cases/verdicts/{name}.epi")


@pytest.mark.parametrize(
    ("name", "problem", "options", "optimum"),
    [
        *(("wide", "p", {"params": {"W": 1e8}, "method": method}, 1520.93) for method in (None, "reduced", "grid")),
        ("certify", "p_quad", {"params": {"W": 1e8}, "method": "ipopt"}, 1),
        ("certify", "p_kink", {"method": "reduced", "controls": {"u": 0.2, "v": 0.7}}, 0),
        ("certify", "p_hill", {"method": "reduced", "starts": 1}, 81),
        ("worse_of_two", "p", {"method": "reduced"}, 0.6),
        ("ramp", "twosided", {}, 141.114),
        ("ramp", "best", {}, 140.409),
    ],
)
def test_the_optimum_is_found(case, name, problem, options, optimum):
    found = case(name).solve(problem, **options)
    assert (found.status, found.objective) == ("optimal", approx(optimum, rel=5e-6, abs=1e-8))


@pytest.mark.parametrize(("problem", "c", "optimum"), [("p_lin", 1, 1), ("p_exp", 0.01, 0.0560517), ("p_gp", 1, 3)])
def test_a_generous_range_changes_no_optimum(case, problem, c, optimum):
    model, params = case("certify"), {"W": 1e12, "c": c}
    for method in ("ipopt", "reduced", "cma"):
        found = model.solve(problem, params, method, starts=1)
        assert (found.status, found.objective, found.gap) == ("optimal", approx(optimum, rel=1e-5), None)
    found = model.solve(problem, params)
    assert (found.optimality, found.objective) == ("global", approx(optimum, rel=1e-6))
    assert 0 <= found.gap <= 1e-4 * optimum and found.to_dict()["gap"] == found.gap


def least_for_growth(r):
    """Removing as fast as allowed is best, for ten days and at just the rate that empties `I`."""
    rate = 100 * r / (1 - (1 + r) ** -10)
    return sum(itertools.accumulate(range(9), lambda ill, _: (1 + r) * ill - rate, initial=100)) + 50 * rate


@pytest.mark.parametrize("r", [0.25, 0.3])
def test_growth_by_eleven_powers_of_ten_is_certified_at_its_optimum(case, r):
    found = case("growth").solve(params={"r": r})
    assert (found.status, found.optimality) == ("optimal", "global")
    assert found.objective == approx(least_for_growth(r), rel=1e-4)


@pytest.mark.parametrize("problem", ["p_log", "p_root"])
@pytest.mark.parametrize("method", [[], ["--method", "reduced"], ["--method", "ipopt"]])
def test_an_unbounded_problem_says_so(cli, root, problem, method):
    done = cli("solve", root / "tests/cases/verdicts/certify.epi", problem, *method, "--json")
    assert (done.status, json.loads(done.out)["status"]) == (1, "unbounded") and "`z` grows" in done.err


def test_a_start_on_a_plateau_is_not_infeasible(case):
    found = case("chemo").solve("best", starts=1)
    assert found.status == "optimal" and found.objective >= 17.05


def test_delays_in_states_and_controls(case):
    assert case("tbdelay").solve(starts=1).objective == approx(26788.8, rel=5e-5)


@pytest.mark.parametrize("method", ["reduced", "ipopt", None])
def test_a_change_point_is_fitted(case, method):
    found = case("changepoint").solve(method=method, starts=1)
    assert (found.status, found.objective) == ("optimal", approx(261.845, abs=5e-4))
    assert found.params["day"] == approx(20.3469, abs=2e-4)
    if method is None:
        assert found.fit.intervals()["beta"] == approx([0.49938, 0.50233], abs=1e-5)
        assert found.fit.standard_errors["beta"] == approx((0.50233 - 0.49938) / 3.92, rel=0.01)


def test_standard_errors_hold_where_the_switch_lands_on_a_row(root, load):
    """A row that is too high draws the switch onto its own time, where the likelihood has a corner."""
    spec = root / "tests/cases/verdicts/changepoint.epi"
    model = epidsl.load(spec)
    ill = np.round(model.simulate({"beta": 0.5, "cut": 0.4, "day": 20})["I"][1:40]) + 60 * (np.arange(1, 40) == 20)
    table = "t,ill\n" + "".join(f"{t},{count}\n" for t, count in enumerate(ill, 1))
    found = load(spec.read_text(), {"changepoint.csv": table}).solve(method="reduced", starts=1)
    low, high = found.fit.intervals()["day"]
    assert found.params["day"] == approx(20, abs=1e-3) and low < 19.98 and high > 20.02
    assert found.fit.standard_errors["day"] == approx((high - low) / 3.92, rel=0.05)


def test_weekly_means_are_fitted(case):
    found = case("weekly_window").solve(starts=1).params
    assert (found["beta"], found["rho"]) == approx((0.450091, 0.297891), abs=1e-6)


@pytest.mark.parametrize("starts", [1, None])
def test_a_rate_of_the_wrong_magnitude_is_found(case, starts):
    found = case("scale").solve(starts=starts)
    assert (found.status, found.objective) == ("optimal", approx(2495.64, abs=0.01))
    assert found.params["beta"] == approx(7.50086e-10, rel=2e-6)


def test_an_interval_without_an_upper_end(case):
    assert case("negbin_size").solve(starts=1).fit.intervals()["size"] == approx([903.79, math.inf], rel=5e-4)
