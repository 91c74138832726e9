"""The convex teaching model, against the general method."""

import cvxpy as cp
import pytest

import epidsl
from epidsl.runtime.methods import conic


@pytest.fixture(scope="module")
def model(root):
    return epidsl.load(root / "models/vaccine_supply.epi")


@pytest.mark.parametrize("days", [21, 180, 730])
def test_no_start_of_ipopt_beats_the_certified_optimum(model, days):
    options = {"problem": "cheapest", "params": {"coverage": 0.3}, "horizon": days}
    best, general = model.solve(**options), model.solve(**options, method="ipopt", starts=4)
    assert (best.optimality, general.optimality) == ("global", "local")
    assert general.objective == pytest.approx(best.objective, rel=1e-5)
    assert min(general.optima) >= best.objective * (1 - 1e-7)


def test_ipopt_takes_over_when_the_conic_solver_fails(model, monkeypatch):
    expected = model.solve("cheapest").objective
    monkeypatch.setattr(conic, "run_clarabel", lambda problem: "unfinished")
    best = model.solve("cheapest")
    assert (best.optimality, best.objective) == ("global", pytest.approx(expected, rel=1e-7))


def test_the_cvxpy_problem_names_the_units_of_large_variables(model):
    best, problem = model.solve("soonest"), model.cvxpy("soonest")
    assert (best.optimality, best.costs["spending"]) == ("global", pytest.approx(12))
    assert problem.solve(cp.CLARABEL) == pytest.approx(best.objective, rel=1e-6)
    assert 1e5 * problem.var_dict["made/1e5"].value == pytest.approx(best.controls["made"], abs=5)
