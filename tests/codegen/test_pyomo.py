"""The Pyomo model, solved on its own, agrees with the kernels."""

import pyomo.environ as pyo
import pyomo_pounce  # noqa: F401 (registers the solver)
import pytest
from random_models import random_spec

import epidsl


def optimum(model):
    options = {"tol": 1e-9, "nlp_scaling_method": "user-scaling", "bound_relax_factor": 0.0}
    assert pyo.check_optimal_termination(pyo.SolverFactory("pounce").solve(model, options=options))
    return pyo.value(model.objective)


@pytest.mark.parametrize(
    ("name", "problem"), [("seihrd", "suppression"), ("seihrd", "elimination"), ("sir", "flatten")]
)
def test_both_routes_reach_the_same_optimum(root, name, problem):
    model = epidsl.load(root / f"models/{name}.epi")
    assert optimum(model.pyomo(problem)) == pytest.approx(model.solve(problem, starts=1).objective, rel=1e-6)


def test_a_solver_with_its_default_options_solves_it(root):
    model = epidsl.load(root / "models/seihrd.epi").pyomo("suppression")
    assert pyo.check_optimal_termination(pyo.SolverFactory("pounce").solve(model))
    assert pyo.value(model.objective) == pytest.approx(15_147.80, rel=1e-6)


@pytest.mark.parametrize(("seed", "engine"), [(1, "mean"), (2, "euler")])
def test_the_optimum_of_a_random_model_has_that_value_in_the_kernels(load, seed, engine):
    package = load(random_spec(seed, engine != "ode"))
    model = package.pyomo("best", engine=engine)
    value, ages = optimum(model), package.labels["age"]
    controls = {"u": [[model.u[k, g].value for g in ages] for k in range(2)], "q": [q.value for q in model.q.values()]}
    params = {"k": model.k.value, "w": [model.w[g].value for g in ages]}
    assert package.gradient("best", controls, params, engine)[0] == pytest.approx(value, rel=1e-5)


def test_the_model_has_the_names_of_the_spec_and_can_be_extended(load):
    model = load("""
        time discrete for 2
        set age = young, old
        index g in age
        compartment X[g]
        control u[g] = 0 in [0, 5]
        flow arrival[g]: -> X[g] total u[g]
        cost people = final(sum(g, X[g]))
        constraint cap[g]: always X[g] <= 7
        problem most { maximize people; subject to cap }
    """).pyomo()
    assert list(model.age) == ["young", "old"] and model.cap.ctype is pyo.Constraint
    model.extra = pyo.Constraint(expr=model.u[0, "old"] + model.arrival[1, "old"] <= 3)
    assert optimum(model) == pytest.approx(10) == pyo.value(model.people)
    assert model.X[2, "young"].value == pytest.approx(7)
