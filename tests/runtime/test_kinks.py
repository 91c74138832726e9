"""`abs`, `min` and `max` as smooth constraints under `ipopt`, against closed forms and models lifted by hand."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

import epidsl
from epidsl.runtime.methods import ipopt
from epidsl.runtime.methods.base import CONVERGED
from epidsl.runtime.methods.transcription import Transcription
from epidsl.runtime.problems.kinks import has_kinks
from epidsl.runtime.problems.mesh import mesh_for

VERDICTS = Path(__file__).parent.parent / "cases" / "verdicts"
CASES = [0.01, 0.0125, 0.0131, 0.04, 0.0195, 0.0201, 0.0262, 0.027, 0.0329]
SPEC = """
time continuous for 40 step 2
set group = a, b
index g in group
param beta[g] = [0.3, 0.4], w = 1, k = 0.5 in [0, 2], q = 0.1 in [-3, 3]
compartment S[g] = 0.99, I[g] = 0.01, R[g]
control u[g] = 0.5 in [0, 0.9] every 10
control spare[g] = 1 in [0, 1] every 2
series cases = table("cases.csv")
flow S[g] -> I[g] rate k * 2 * beta[g] * (1 - u[g]) * I[g]
flow I[g] -> R[g] rate 0.1
let over[g] = max(I[g] - 0.03, 0)
let change[g] = u[g] - previous(u[g])
cost effort = integral(sum(g, u[g] ^ 2))
constraint budget: effort <= 10
constraint icu: always max(g, I[g]) <= 0.03
constraint icus[g]: always I[g] <= 0.03
constraint covered[g]: always -spare[g] <= change[g] <= spare[g]
constraint level: final(R["a"]) == final(R["b"])
constraint apart: abs(final(R["a"]) - final(R["b"])) == 0.1
problem hinge { minimize effort + 100 * integral(sum(g, over[g])); over u }
problem squared { minimize effort + 1000 * integral(sum(g, over[g] ^ 2)); over u }
problem smooth { minimize effort + 1000 * integral(sum(g, max(0, I[g] - 0.03) ^ 2)); over u }
problem within { minimize max(0, abs(q - 1) + q - 0.5) ^ 2; over q }
problem limited { minimize effort; over u; subject to icu }
problem each { minimize effort; over u; subject to icus }
problem variation { minimize effort + 5 * integral(sum(g, abs(change[g]))); over u; subject to icus }
problem by_hand { minimize effort + 5 * integral(sum(g, spare[g])); over u, spare; subject to icus, covered }
problem worst { minimize max(g, final(R[g])); over u; subject to budget }
problem best { maximize min(g, 1 - final(R[g])); over u; subject to budget }
problem even { minimize final(R["a"]); over u; subject to budget, level }
problem deviations { minimize observed(abs(cases - I["a"])); over k }
problem nested { minimize max(abs(q - 1), 2 * abs(q + 1)) + integral(abs(u["a"] - q - 1) if t >= 20 else 0); over q }
problem signed { minimize integral(w * abs(u["a"] - 0.4)); over u }
problem inner { minimize integral(min(abs(u["a"] - 0.4), 5)); over u }
problem equality { minimize effort; over u; subject to apart }
problem constant { minimize abs(w) * effort; over u }
"""


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kinks")
    (folder / "cases.csv").write_text("t,cases\n" + "".join(f"{4 * i},{x}\n" for i, x in enumerate(CASES)))
    (folder / "model.epi").write_text(SPEC)
    return epidsl.load(folder / "model.epi")


def task_of(model, problem, engine=None, params=None):
    return model._session.chain(params).task(problem, engine, None)


def solved(*arguments):
    task = task_of(*arguments)
    answer = ipopt.solve(task, task.unknowns.start)
    assert (answer.ending, answer.rank.violation) == (CONVERGED, 0)
    return answer


def lifts(task):
    """How many variables each kink has."""
    transcription = Transcription(mesh_for(task), task.unknowns.start, True)
    return [int((lift.variables >= 0).sum()) for lift in transcription.lifting.lifts]


@pytest.mark.parametrize(
    ("spec", "problem", "controls", "optimum"),
    [("certify", "p_kink", {"u": 0.2, "v": 0.7}, 0.0), ("worse_of_two", "p", None, 0.6)],
)
def test_an_optimum_along_a_kink_is_found(spec, problem, controls, optimum):
    best = epidsl.load(VERDICTS / f"{spec}.epi").solve(problem, controls=controls, method="ipopt", starts=1)
    assert best.status == "optimal"
    assert best.objective == pytest.approx(optimum, abs=1e-7)


def test_the_square_of_a_corner_at_0_is_lifted_only_for_another_within_it(model):
    assert lifts(task_of(model, "smooth")) == []
    assert lifts(task_of(model, "within")) == [1, 1]


def test_a_ramp_with_abs_has_the_optimum_of_the_two_sided_one():
    assert solved(epidsl.load(VERDICTS / "ramp.epi"), "ramped").objective == pytest.approx(141.11435, rel=1e-6)


@pytest.mark.parametrize("engine", ["ode", "mean"])
@pytest.mark.parametrize(
    ("kinked", "smooth"), [("limited", "each"), ("variation", "by_hand"), ("worst", "even"), ("squared", "smooth")]
)
def test_a_kink_gives_what_its_smooth_form_does(model, engine, kinked, smooth):
    assert solved(model, kinked, engine).objective == pytest.approx(solved(model, smooth, engine).objective, rel=1e-5)


def test_the_least_can_be_maximised(model):
    assert solved(model, "best").objective == pytest.approx(1 - solved(model, "even").objective, rel=1e-6)


@pytest.mark.parametrize(("problem", "engine"), [("hinge", "ode"), ("hinge", "mean"), ("squared", "mean")])
def test_no_nearby_plan_beats_that_for_a_hinge(model, problem, engine):
    answer, rng = solved(model, problem, engine), np.random.default_rng(1)
    task = answer.task
    assert sum(lifts(task)) > 0
    for size in np.repeat([1e-1, 1e-2, 1e-3], 30):
        z = np.clip(answer.z + size * rng.normal(size=len(answer.z)), 0, 0.9)
        assert task.scenario.run(*task.filled(z)).v[task.objective] > answer.objective * (1 - 1e-5)


@pytest.mark.parametrize("engine", ["ode", "mean"])
def test_least_absolute_deviations(model, engine):
    def loss(k):
        return np.abs(model.simulate({"k": k}, engine).values["I"][:17:2, 0] - CASES).sum()

    expected = minimize_scalar(loss, (0.4, 0.5), method="golden", tol=1e-9)
    answer = solved(model, "deviations", engine)
    assert_allclose([answer.z[0], answer.objective], [expected.x, expected.fun], rtol=1e-6)


def test_nested_kinks_of_a_parameter_and_one_under_a_condition(model):
    """The integral is 20 * abs(q + 0.5), which outweighs the slope of the rest."""
    answer = solved(model, "nested", "mean")
    assert_allclose([answer.z[0], answer.objective], [-0.5, 1.5], rtol=1e-6)
    assert sorted(lifts(answer.task)) == [1, 1, 1, 10]


@pytest.mark.parametrize("engine", ["ode", "mean"])
def test_a_kink_is_lifted_once_a_period_and_only_where_its_sign_allows(model, engine):
    assert lifts(task_of(model, "signed", engine)) == [4]
    assert lifts(task_of(model, "signed", engine, {"w": -1})) == [0]
    assert lifts(task_of(model, "inner", engine)) == [4, 0]
    assert solved(model, "signed", engine, {"w": -1}).objective == pytest.approx(-20, rel=1e-6)
    assert solved(model, "inner", engine).objective == pytest.approx(0, abs=1e-6)


def test_only_kinks_that_can_be_lifted_count(model, load):
    smooth = {"each", "by_hand", "even", "equality", "constant", "smooth"}
    assert {name for name in model._session.package.problems if not has_kinks(task_of(model, name))} == smooth
    read = load("""
        time discrete for 3
        control u in [-1, 1]
        let size = abs(u)
        let gap = abs(u - 1)
        state x = 0
        next x = x + size
        problem by_dynamics { minimize final(x) + integral(size) }
        problem by_a_condition { minimize integral(gap + (gap > 1)) }
    """)
    assert not has_kinks(task_of(read, "by_dynamics"))
    assert not has_kinks(task_of(read, "by_a_condition"))
    assert not any(name.startswith("lifted") for name in read._session.package.description.kernels)
