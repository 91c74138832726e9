"""A few of the problems with known optima of `make soak`, and tests of how it tells a false claim."""

from types import SimpleNamespace

import numpy as np
import pytest
from known import dynamic
from known.disguise import Case, Optimum
from known.trial import FALSE, FAMILIES, METHODS, SOLVED, UNSOLVED, Trial, attempt, classify
from known.workers import outcomes

# These share few specs, since compiling takes most of the time. Those left out have a spec each.
LEFT_OUT = {"sir_ode", "sir_stepped", "sir_beds", "switching_time", "event_time", "decay"}
SAMPLE = [trial for trial in map(Trial.of, range(2 * len(FAMILIES))) if trial.family not in LEFT_OUT]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("known")


@pytest.mark.parametrize("trial", SAMPLE, ids=lambda trial: f"{trial.seed}-{trial.family}-{trial.method}")
def test_a_disguised_problem_keeps_its_answer(trial, folder):
    outcome = attempt(trial, folder)
    assert outcome.kind == SOLVED, str(outcome)


def test_a_long_run_tries_each_family_under_each_method_that_takes_it():
    drawn = {(trial.family, trial.method) for trial in map(Trial.of, range(20_000))}
    assert drawn == {(name, method) for name, family in FAMILIES.items() for method in family.methods}
    assert len(METHODS) == 9


@pytest.mark.parametrize("engine", ["ode", "euler"])
def test_scipy_finds_one_optimum_of_each_sir_plan(engine):
    for beta, price in dynamic.SIR_SETTINGS:
        found = [dynamic.sir_optimum(beta, price, engine, start) for start in [(0, 0, 0), (5, 0, 0), (0, 5, 5)]]
        assert found == pytest.approx([dynamic.sir_optimum(beta, price, engine)] * 3, rel=1e-8)


@pytest.mark.parametrize(
    ("changes", "kind"),
    [
        ({}, SOLVED),
        ({"objective": 20.005}, SOLVED),
        ({"objective": 10.02}, FALSE),
        ({"objective": 9.9}, FALSE),
        ({"objective": np.nan}, FALSE),
        ({"status": "stopped"}, UNSOLVED),
        ({"status": "infeasible"}, FALSE),
        ({"status": "unbounded"}, FALSE),
        ({"excess": 0.01}, FALSE),
        ({"controls": {"x": np.array([1.1])}}, FALSE),
        ({"optimality": "global", "objective": 10.001, "gap": 0.001}, SOLVED),
        ({"optimality": "global", "objective": 10.001, "gap": 0.0005}, FALSE),
        ({"optimality": "global", "objective": 20, "gap": 10}, FALSE),
        ({"optimality": "global", "gap": None}, FALSE),
    ],
)
def test_a_spoilt_answer_is_told_from_a_right_one(changes, kind):
    params, optima = dict(x_low=0, x_high=1, x_unit=1), [Optimum(10, 10), Optimum(20, 10)]
    case = Case("", "", params, optima, violation=lambda solution: solution.excess)
    right = dict(status="optimal", optimality="local", objective=10, message="", controls={}, changed={}, excess=0)
    assert classify(case, SimpleNamespace(**right | changes))[0] == kind


def test_a_case_that_runs_out_of_time_is_unsolved():
    slow = Trial(0, "sir_ode", "cma", 1000)
    (outcome,) = outcomes([slow], workers=1, timeout=0.1, plain=True)
    assert (outcome.kind, outcome.reason) == (UNSOLVED, "no answer in 0.1 s")
