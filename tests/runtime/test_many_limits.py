"""Large plans under `always` limits: regions, doses and ramps. The right values are CasADi's, or published."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import epidsl
from epidsl.runtime.judge.judge import judge
from epidsl.runtime.methods import ipopt
from epidsl.runtime.methods.base import CONVERGED, Answer
from epidsl.runtime.problems.evaluator import Evaluator
from epidsl.runtime.problems.task import Task


@pytest.mark.parametrize(
    ("spec", "problem", "optimum", "within"),
    [
        ("plans/metapop", "best", 107.435, 5e-3),  # 107.431 with the caps at daily points only
        ("plans/tb", "best", 5152.14, 0.01),
        ("plans/hiv", "best", 29514.39, 0.01),
        ("verdicts/miclo", "best", 140.41, 5e-3),
    ],
)
def test_the_default_search_finds_the_optimum(root, spec, problem, optimum, within):
    found = epidsl.load(root / f"tests/cases/{spec}.epi").solve(problem)
    assert (found.status, found.objective) == ("optimal", approx(optimum, abs=within))


def test_doses_keep_within_the_supply_on_both_sides_of_each_change(root):
    found = epidsl.load(root / "tests/cases/plans/doses.epi").solve("best")
    assert (found.status, found.starts) == ("optimal", 1) and found.objective <= 78.03


RAMPED = """
time continuous for 100
param room = 0.02
compartment S = 0.995, I = 0.005, R
control u in [0, 0.9]
flow S -> I rate 0.3 * (1 - u) * I
flow I -> R rate 0.1
constraint cap: always I <= room
constraint slow: always abs(u - previous(u)) <= 0.1
constraint both: always -0.1 <= u - previous(u) <= 0.1
problem best { minimize integral(u ^ 2); subject to cap, slow; starts 1 }
problem twosided { minimize integral(u ^ 2); subject to cap, both; starts 1 }
problem hopeless { minimize integral(u ^ 2); subject to cap, slow; set room = 0.006; starts 1 }
"""


@pytest.mark.parametrize("engine", ["ode", "mean"])
def test_a_ramp_has_one_optimum_in_either_form_and_by_either_method(load, engine):
    model = load(RAMPED)
    exact = model.solve("best", engine=engine)
    assert np.abs(np.diff(exact.controls["u"], prepend=0)).max() <= 0.1 + 1e-7
    for problem, method in (("twosided", None), ("best", "reduced")):
        found = model.solve(problem, engine=engine, method=method)
        assert (found.status, found.objective) == ("optimal", approx(exact.objective, rel=3e-5))
        assert found.multipliers["cap"] == approx(exact.multipliers["cap"], rel=2e-2)


def test_limits_that_cannot_be_met_are_said_to_be(load):
    assert load(RAMPED).solve("hopeless", method="reduced").status == "infeasible"


def _task(model, problem="best", given=None):
    return Task.of(model._package, problem, given or {}, None, None, None)


def test_the_judge_is_not_misled_by_the_multipliers_that_it_is_handed(load):
    task = _task(load(RAMPED))
    best = ipopt.solve(task, task.unknowns.start)
    tighter = ipopt.solve(_task(load(RAMPED), given={"room": np.array(0.0195)}), task.unknowns.start)
    assert best.prices and judge(best).status == "optimal"
    assert judge(Answer(task, tighter.z, CONVERGED, prices=tighter.prices)).rival is not None
    wrong = {slot: own._replace(values=3 * own.values[::-1]) for slot, own in best.prices.items()}
    assert judge(replace(best, prices=wrong)).status == "optimal"


@pytest.mark.parametrize("link", ["abs(i - j) == 1", "j - i == 2 or i - j == 39"])
def test_passing_over_the_zeros_of_a_matrix_changes_no_value_or_slope(root, load, link):
    text = (root / "tests/cases/plans/metapop.epi").read_text(encoding="utf-8")
    model = load(text.replace("1..20", "1..40").replace("abs(i - j) == 1", link).replace("for 140", "for 21"))
    task, z = _task(model), np.random.default_rng(0).uniform(0, 0.8, 120)
    assert [band.reach for band in task.scenario.focused("best").bands] == [1 if "abs" in link else 2]
    found = []
    for own in (task, task.rescoring()):  # only a search passes over them
        evaluator = Evaluator(own, z)
        point = evaluator.at(z)
        found.append(np.append(point.excess, evaluator.gradient(point, 1.0, np.ones(len(point.excess)))))
    assert not task.rescoring().scenario.focused("best").bands
    assert found[0] == approx(found[1], rel=1e-10, abs=1e-12)
