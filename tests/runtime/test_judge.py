"""The judge alone: right answers pass, and answers that are spoilt on purpose do not, whatever their method says."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import epidsl
from epidsl.runtime.judge.judge import judge
from epidsl.runtime.methods.base import BLOCKED, CONVERGED, UNFINISHED, Answer
from epidsl.runtime.problems.evaluator import Evaluator

STATIC = """time discrete for 1
param unit = 1, worth = 1, W = 10, offset = 0
param a = unit in [-W * unit, W * unit], b = unit in [-W * unit, W * unit], c = unit in [0, inf]
param level = 1 in {1, 2, 3, 4}
state s = 0
next s = s
let x = a / unit
let y = b / unit
let z = c / unit
constraint disc: x ^ 2 + y ^ 2 <= 2
constraint line: x - 2 * y == 0
constraint far: max(z - 30, 0) >= 5
constraint window: max(0, 1 - abs(z - 37)) >= 0.5
constraint beyond: x >= 2 * W
problem bowl { minimize worth * ((x - 3) ^ 2 + (y + 1) ^ 2 + 1 + offset); over a, b }
problem valley { minimize worth * (1e4 * (y - x ^ 2) ^ 2 + (x - 1) ^ 2 + 1); over a, b }
problem saddle { minimize worth * ((x + y) ^ 2 - 1e-2 * (x - y) ^ 2 + 1e-4 * (x - y) ^ 4 + 1); over a, b }
problem corner { minimize worth * (10 * abs(x - y) + (x + y - 6) ^ 2 + 1); over a, b }
problem round { maximize worth * (x + y); over a, b; subject to disc }
problem straight { minimize worth * ((x - 3) ^ 2 + (y + 1) ^ 2); over a, b; subject to line }
problem ledge { minimize worth * (1 + (max(z - 50, 0) - 20) ^ 2); over c }
problem endless { maximize worth * log(z); over c }
problem reach { minimize worth * z; over c; subject to far }
problem narrow { minimize worth * z; over c; subject to window }
problem never { minimize worth * x ^ 2; over a; subject to beyond }
problem listed { minimize worth * ((level - 3) ^ 2 + (x - 1) ^ 2 + 1); over level, a }
"""
SIR = """time continuous for 120
param price = 30, cap = 0.05, day = 20 in [5, 60], pulse = 200 in [1, 200], length = 30.5 in [1, 60]
compartment S = 0.999, I = 0.001, R
control u in [0, 0.8] every 5
flow S -> I rate 0.4 * (1 - u) * (0.9 if day <= t < day + length else 1) * I
flow I -> R rate 0.2
constraint beds: always I <= cap
problem priced { minimize integral(u ^ 2) + price * final(R) }
problem capped { minimize integral(u ^ 2) + price * final(R); subject to beds }
problem topped { minimize integral(u ^ 2) + 10 * price * peak(I) }
problem timed { minimize final(R); over day, length, u; subject to beds }
"""
RIGHT = {
    "bowl": [3, -1], "valley": [1, 1], "saddle": [50**0.5 / 2, -(50**0.5) / 2], "corner": [3, 3], "round": [1, 1],
    "straight": [2, 1], "ledge": [70], "reach": [35],
}  # fmt: skip
SPOILT = [
    ("bowl", [3.02, -1]), ("bowl", [0, 0]), ("bowl", [10, 10]), ("bowl", [1e-9, 1e-9]), ("valley", [0.9, 0.81]),
    ("saddle", [0, 0]), ("corner", [2.9, 2.9]), ("round", [1.4, 0.2]), ("round", [0.999, 0.999]),
    ("round", [-1, -1]), ("round", [1.001, 1.001]), ("straight", [2.1, 1.05]), ("straight", [3, -1]),
    ("ledge", [1]), ("ledge", [0]), ("reach", [36]), ("reach", [0]),
]  # fmt: skip
DISGUISES = [{}, {"unit": 1e-9, "worth": 1e9, "W": 1e12}, {"unit": 1e9, "worth": 1e-9}]


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("judge")
    for name, text in {"static": STATIC, "sir": SIR}.items():
        (folder / f"{name}.epi").write_text(text)
    return {name: epidsl.load(folder / f"{name}.epi") for name in ("static", "sir")}


def task_of(model, problem, params=None, engine=None):
    return model._session.chain(params).task(problem, engine, None)


@np.errstate(all="ignore")
def verdict(task, z, ending=CONVERGED):
    return judge(Answer(task, np.array(z, dtype=float), ending))


@pytest.mark.parametrize("disguise", DISGUISES)
def test_right_answers_pass_whatever_their_method_says(models, disguise):
    for problem, z in RIGHT.items():
        task = task_of(models["static"], problem, disguise)
        for ending in (CONVERGED, UNFINISHED, BLOCKED):
            found = verdict(task, np.array(z) * disguise.get("unit", 1), ending)
            assert (problem, found.status, found.optimality, found.gap) == (problem, "optimal", "local", None)


@pytest.mark.parametrize("disguise", DISGUISES)
@pytest.mark.parametrize(("problem", "z"), SPOILT)
def test_a_spoilt_answer_is_refused_for_a_better_one(models, problem, z, disguise):
    task, z = task_of(models["static"], problem, disguise), np.array(z) * disguise.get("unit", 1)
    found = verdict(task, z)
    assert found.status == "stopped" and Answer(task, found.rival, UNFINISHED).rank < Answer(task, z, CONVERGED).rank


def test_a_large_constant_hides_no_gain(models):
    assert verdict(task_of(models["static"], "bowl", {"offset": 1e8}), [3.2, -1]).status == "stopped"


def test_an_objective_without_end_is_unbounded_wherever_the_search_gave_up(models):
    assert {verdict(task_of(models["static"], "endless"), [z]).status for z in (1e-6, 1, 1e15)} == {"unbounded"}


def test_infeasible_is_never_said_on_a_plateau(models):
    assert verdict(task_of(models["static"], "reach"), [0], BLOCKED).status == "stopped"
    found = verdict(task_of(models["static"], "narrow"), [0], BLOCKED)
    assert found.status == "stopped" and "`start`" in found.message
    assert verdict(task_of(models["static"], "never"), [10], UNFINISHED).status == "infeasible"


def test_without_gradients_the_neighbours_are_tried(models):
    task = task_of(models["static"], "listed")
    assert (verdict(task, [3, 1]).status, verdict(task, [3, 1]).optimality) == ("optimal", "best-found")
    assert {verdict(task, z).status for z in ([2, 1], [3, 1.1])} == {"stopped"}


@pytest.mark.parametrize("engine", ["ode", "euler"])
@pytest.mark.parametrize("problem", ["priced", "capped", "topped"])
def test_a_spoilt_plan_is_refused(models, problem, engine):
    model, random = models["sir"], np.random.default_rng(0)
    task, best = task_of(model, problem, engine=engine), model.solve(problem, engine=engine, starts=1).controls["u"]
    assert verdict(task, best).status == "optimal"
    spoilt = {
        "for another price": model.solve(problem, {"price": 36}, engine=engine, starts=1).controls["u"],
        "for a lower limit": model.solve("capped", {"cap": 0.048}, engine=engine, starts=1).controls["u"],
        "too strong": 1.03 * best,
        "too weak": 0.97 * best,
        "late": np.roll(best, 1),
        "noisy": best + 0.01 * random.standard_normal(len(best)),
        "wrong in one period": best + 0.05 * (np.arange(len(best)) == 7),
    }
    passed = [how for how, plan in spoilt.items() if verdict(task, np.clip(plan, 0, 0.8)).status != "stopped"]
    assert passed == []


def test_the_gradient_follows_an_unknown_switching_time(models):
    """Against differences of whole simulations, at times other than those that the grid was first made for."""
    model = models["sir"]
    task = task_of(model, "timed")
    evaluator, z = Evaluator(task, task.unknowns.start), np.append([27.3, 12.4], np.full(24, 0.1))

    def results(z):
        run = model.simulate({"day": z[0], "length": z[1]}, controls={"u": z[2:]}, rtol=1e-12, atol=1e-14)
        return np.array([run["R"][-1], run["I"][60] / 0.05 - 1])

    point = evaluator.at(z)
    row = np.isclose(point.excess, results(z)[1], rtol=1e-6, atol=0) * 1.0
    expected = np.array([(results(z + move) - results(z - move)) / 2e-4 for move in 1e-4 * np.eye(len(z))[:5]])
    assert row.sum() == 1 and point.value == approx(results(z)[0], rel=1e-7)
    assert evaluator.gradient(point)[:5] == approx(expected[:, 0], rel=1e-4)
    assert evaluator.gradient(point, 0.0, row)[:5] == approx(expected[:, 1], rel=1e-4)


@pytest.mark.parametrize("method", ["ipopt", "reduced", "cma", "grid", "pyomo"])
def test_no_method_can_pass_off_a_wrong_answer(models, method, monkeypatch):
    """Each claims its start as the optimum. The judge has another find the right one."""
    monkeypatch.setattr(f"epidsl.runtime.methods.{method}.solve", lambda task, start: Answer(task, start, CONVERGED))
    found = models["static"].solve("round", method=method, starts=1)
    assert found.status == "optimal" and found.objective == approx(2, rel=1e-4)


def test_a_deadline_ends_the_judge_too(models):
    assert "time limit" in verdict(replace(task_of(models["static"], "bowl"), deadline=0.0), [3, -1]).message
