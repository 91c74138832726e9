"""The Pyomo model, solved on its own, agrees with the kernels."""

import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pyomo_pounce  # noqa: F401 (registers the solver)
import pytest
from random_models import random_spec
from scipy.optimize import minimize

import epidsl
from epidsl.runtime.methods import pyomo as method
from epidsl.runtime.methods.base import UNFINISHED, Answer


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


VERDICTS = Path(__file__).resolve().parent.parent / "cases/verdicts"
KINKS = """
time discrete for 12
set town = north, south
index g in town
param price = 1, beta[g] = [0.5, 0.7]
compartment S[g] = 0.99, I[g] = 0.01
control u = 0.1 in [0, 1] every 3, w[g] = 0.1 in [0, 1] every 12
flow S[g] -> I[g] prob beta[g] * (1 - u) * (1 - w[g] / 2) * I[g]
flow I[g] -> prob 0.2
let ill = sum(g, I[g])
cost effort = integral(u ^ 2 + sum(g, w[g] ^ 2)) / 100
cost top = peak(ill)
cost overflow = integral(max(ill - 0.1, 0))
cost changes = integral(abs(u - previous(u)))
cost misses = integral(abs(ill - 0.05))
cost worst = final(max(g, 0.99 - S[g]))
cost safest = final(min(g, S[g]))
constraint near: always abs(ill - 0.05) <= 0.04
problem hinge { minimize effort + overflow }
problem variation { minimize effort + integral(ill) / 10 + changes / 20 }
problem deviations { minimize effort + misses }
problem fairest { minimize effort + price * worst }
problem safety { maximize safest - effort }
problem banded { minimize effort; subject to near }
problem flattest { minimize effort + 10 * top ^ 2 }
"""


@pytest.fixture(scope="module")
def kinks():
    return epidsl.load(KINKS)


def by_hand(problem):
    """The optimum of a problem of `KINKS`, with its own slack variables, by SciPy."""

    def parts(z):
        u, w, slack = np.repeat(z[:4], 3), z[4:6], z[6:]
        well, sick, ill = np.full(2, 0.99), np.full(2, 0.01), [0.02]
        for k in range(12):
            new = np.array([0.5, 0.7]) * (1 - u[k]) * (1 - w / 2) * well * sick
            well, sick = well - new, 0.8 * sick + new
            ill.append(sick.sum())
        ill, effort = np.array(ill), (u @ u + 12 * w @ w) / 100
        miss, steps = ill[:12] - 0.05, np.diff(u, prepend=0.1)
        return {
            "hinge": (effort + slack.sum(), [slack - ill[:12] + 0.1, slack]),
            "variation": (effort + ill[:12].sum() / 10 + slack.sum() / 20, [slack - steps, slack + steps]),
            "deviations": (effort + slack.sum(), [slack - miss, slack + miss]),
            "fairest": (effort + slack[0], [slack[0] - 0.99 + well]),
            "safety": (effort - slack[0], [well - slack[0]]),
            "banded": (effort, [0.09 - ill, ill - 0.01]),
            "flattest": (effort + 10 * slack[0] ** 2, [slack[0] - ill]),
        }[problem]

    rows = {"type": "ineq", "fun": lambda z: np.concatenate(parts(z)[1])}
    found = minimize(
        lambda z: parts(z)[0], np.full(18, 0.5), bounds=[(0, 1)] * 18, constraints=rows, tol=1e-12, method="SLSQP"
    )
    assert found.success
    return abs(found.fun)


def written(model, folder):
    model.write(str(folder / "model.nl"))
    return (folder / "model.nl").read_text()


def is_smooth(model, folder):
    """Whether the solver's file has no `abs` (o15) and no `if` (o35)."""
    return not {"o15", "o35"} & set(written(model, folder).split())


@pytest.mark.parametrize(("spec", "problem", "right"), [("certify", "p_kink", 0), ("worse_of_two", "p", 0.6)])
def test_an_optimum_on_a_kink_is_found(spec, problem, right):
    best = epidsl.load(VERDICTS / f"{spec}.epi").solve(problem, method="pyomo", controls={"u": 0.2})
    assert (best.status, best.objective) == ("optimal", pytest.approx(right, abs=1e-7))


@pytest.mark.parametrize("problem", ["hinge", "variation", "deviations", "fairest", "safety", "banded", "flattest"])
def test_kinks_become_smooth_constraints(kinks, problem, tmp_path):
    assert is_smooth(kinks.pyomo(problem), tmp_path)
    best = kinks.solve(problem, method="pyomo")
    assert (best.status, best.objective) == ("optimal", pytest.approx(by_hand(problem), rel=1e-6))


def test_the_sign_of_a_coefficient_is_read_when_the_model_is_solved(kinks, tmp_path):
    model = kinks.pyomo("fairest")
    assert is_smooth(model, tmp_path)
    model.price.set_value(-1)
    assert not is_smooth(model, tmp_path)
    assert not is_smooth(kinks.pyomo("fairest", params={"price": -1}), tmp_path)


@pytest.mark.parametrize(
    ("term", "smooth"),
    [
        (lambda m: m.top * (1 - m.u[0]) + m.top / (1 + m.u[0]) + m.top * m.I[3, "north"], True),
        (lambda m: pyo.log(m.top) + pyo.exp(m.top) - 1 / (1 + m.top) + m.top * m.overflow, True),
        (lambda m: m.top * (0.5 - m.u[0]), False),
        (lambda m: (m.top - 0.3) ** 2, False),
        (lambda m: m.top - 2 * m.top**2, False),
        (lambda m: 1 / m.top, False),
        (lambda m: pyo.sin(9 * m.top), False),
        (lambda m: m.top * (1 - m.overflow), False),
    ],
)
def test_a_kink_is_lifted_only_where_no_higher_value_could_gain(kinks, term, smooth, tmp_path):
    model = kinks.pyomo("fairest")
    model.objective.set_value(term(model))
    assert is_smooth(model, tmp_path) == smooth


def test_a_kink_that_stays_exact_grows_in_proportion(load, tmp_path):
    nested = "x"
    for i in range(24):
        nested = f"max(0.9 * {nested}, {i} - 30)" if i % 2 else f"min(0.9 * {nested}, 30 + {i} * u)"
    spec = f"time discrete for 1\nstate x = 1\ncontrol u = 0.5 in [0, 1]\nnext x = {nested} + u\n"
    model = load(spec + "problem p { minimize final((x - 0.5) ^ 2) }").pyomo()
    assert len(written(model, tmp_path)) < 10_000
    assert optimum(model) == pytest.approx(0, abs=1e-12)
    assert pyo.value(model.x_ahead[0] - model.u[0]) == pytest.approx(0.9**24)


@pytest.fixture(scope="module")
def peaked():
    return epidsl.load(VERDICTS / "pyomo_peak.epi")


@pytest.fixture(scope="module")
def capped_at_each_point(peaked):
    model = peaked.pyomo()
    model.cap = pyo.Constraint(model.point, rule=lambda m, k: m.I[k] <= 0.05)
    return optimum(model)


def highest(model):
    return max(own.value for own in model.I.values())


@pytest.mark.parametrize("plain", [True, False], ids=["plain", "scaled, in a list, in a clone"])
def test_a_limit_added_to_a_peak_is_a_limit_at_each_point(peaked, capped_at_each_point, plain, tmp_path):
    m = peaked.pyomo() if plain else peaked.pyomo().clone()
    if plain:
        m.cap = pyo.Constraint(expr=m.top <= 0.05)
    else:
        m.beds, m.caps = pyo.Param(initialize=50, mutable=True), pyo.ConstraintList()
        m.caps.add(m.beds >= 1000 * m.top)
    assert is_smooth(m, tmp_path)
    assert optimum(m) == pytest.approx(capped_at_each_point, rel=1e-7)
    assert pyo.value(m.top) == highest(m) == pytest.approx(0.05, rel=1e-6)


def test_a_peak_has_its_true_value_however_it_is_used(kinks):
    m = kinks.pyomo("fairest")

    def peak():
        return max(pyo.value(ill) for ill in m.ill.values())

    free = optimum(m)
    assert pyo.value(m.top) == peak() < 0.2
    m.cap = pyo.Constraint(expr=m.top <= 5)
    assert optimum(m) == pytest.approx(free) and pyo.value(2 * m.top) == 2 * peak()
    m.least = pyo.Constraint(expr=m.top >= 0.2)
    assert optimum(m) > free * 1.01 and peak() == pytest.approx(0.2)
    m.least.deactivate()
    m.objective.deactivate()
    m.other = pyo.Objective(expr=m.effort + 10 * m.top**2)
    optimum(m)
    assert pyo.value(m.other) == pytest.approx(by_hand("flattest"), rel=1e-6)


@pytest.mark.parametrize("name", ["ipopt.opt", "pounce.opt"])
def test_an_options_file_in_the_working_folder_is_not_read(kinks, name, tmp_path, monkeypatch):
    (tmp_path / name).write_text("acceptable_tol 1e9\nacceptable_iter 1\nacceptable_compl_inf_tol 1e9\nno_such 1\n")
    monkeypatch.chdir(tmp_path)
    best = kinks.solve("hinge", method="pyomo")
    assert (best.status, best.objective) == ("optimal", pytest.approx(by_hand("hinge"), rel=1e-6))


def task_of(package, problem):
    return package.model._session.written_out(problem, None, None, None, None)


def test_with_no_time_left_the_start_is_the_answer(kinks):
    task = replace(task_of(kinks, "hinge"), deadline=time.monotonic())
    answer = method.solve(task, task.unknowns.start)
    assert (answer.ending, list(answer.z)) == (UNFINISHED, list(task.unknowns.start))


def test_a_search_that_runs_out_of_time_gives_its_best_point(peaked, monkeypatch):
    task = task_of(peaked, "p")
    monkeypatch.setattr(type(task), "time_left", 1e-3)
    answer = method.solve(task, task.unknowns.start)
    assert answer.ending == UNFINISHED and "failed" not in answer.message
    assert answer.objective <= Answer(task, task.unknowns.start, UNFINISHED).objective


def test_a_solver_that_dies_gives_an_unfinished_answer(kinks, tmp_path, monkeypatch):
    (tmp_path / "ipopt").write_text("#!/bin/sh\nexit 3\n")
    (tmp_path / "ipopt").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    task = task_of(kinks, "hinge")
    answer = method.solve(task, task.unknowns.start)
    assert (answer.ending, list(answer.z)) == (UNFINISHED, list(task.unknowns.start))
    assert answer.message.startswith("Pyomo failed")
