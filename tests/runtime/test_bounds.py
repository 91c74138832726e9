"""The bound behind `global`: never above the optimum, and close to it, whatever the units and the ranges."""

import subprocess
import sys
import time
from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

import epidsl
from epidsl.runtime.judge.bound import gap_floor, lower_bound
from epidsl.runtime.methods import cones, conic, convex, gp, linear
from epidsl.runtime.methods.base import CONVERGED, UNFINISHED, Answer
from epidsl.runtime.problems.structure.curves import Curve


@pytest.fixture(scope="module")
def certify(root):
    return epidsl.load(root / "tests/cases/verdicts/certify.epi")


@pytest.fixture(scope="module")
def growth(root):
    return epidsl.load(root / "tests/cases/verdicts/growth.epi")


def task_of(model, problem, params=None):
    return model._session.written_out(problem, params, None, None, None)


def solved(model, problem, params=None, method=convex):
    task = task_of(model, problem, params)
    return method.solve(task, task.unknowns.start)


def assert_certified(answer, optimum, share=1e-5, known=1e-12):
    """`optimum` is signed, and is right to the share `known`."""
    assert (answer.ending, answer.rank.violation) == (CONVERGED, 0)
    assert answer.rank.objective == pytest.approx(optimum, rel=share, abs=0)
    assert optimum - share * abs(optimum) <= lower_bound(answer) <= optimum + known * abs(optimum)


@pytest.mark.parametrize("width", [10, 1e8, 1e12, np.inf])
@pytest.mark.parametrize(
    ("problem", "params", "optimum"),
    [
        ("p_lin", {}, 1),
        ("p_exp", {"c": 0.01}, 0.01 * (1 + np.log(100))),
        ("p_gp", {}, 3),
        ("p_quad", {}, 1),
        ("p_two", {}, 1),
        ("p_two", {"k": 1e9}, 1),
    ],
)
def test_a_range_does_not_change_the_optimum(certify, problem, params, optimum, width):
    answer = solved(certify, problem, params | {"W": width}, gp if problem == "p_gp" else convex)
    assert_certified(answer, optimum, 1e-7)


@pytest.mark.parametrize("width", [10, 1e8, 1e12, np.inf])
@pytest.mark.parametrize("problem", ["p_kink", "p_quad", "p_lin"])
def test_an_optimum_of_zero_is_bounded_within_the_floor(certify, problem, width):
    answer = solved(certify, problem, {"W": width, "c": 0})
    assert answer.ending == CONVERGED and lower_bound(answer) <= 0
    assert answer.objective - lower_bound(answer) <= gap_floor(answer) < 1e-9


def test_an_optimum_may_lie_far_from_the_first_guess(certify):
    assert_certified(solved(certify, "p_lin", {"k": -1, "W": 1e12}), 1 - 1e12)
    assert_certified(solved(certify, "p_quad", {"a": 3e11, "W": 1e12}), 1)
    assert_certified(solved(certify, "p_gp", {"k": 1e-45}, gp), 3e-30)


@pytest.mark.parametrize("cap", [50, 1e12, np.inf])
@pytest.mark.parametrize("r", [0.2, 0.25, 0.3])
def test_removals_empty_a_growing_outbreak_in_their_first_period(growth, r, cap):
    u = 100 * r / (1 - (1 + r) ** -10)
    infected = u / r + (100 - u / r) * (1 + r) ** np.arange(10)
    assert_certified(solved(growth, "p", {"r": r, "cap": cap}), infected.sum() + 50 * u, 2e-5)


def test_an_outbreak_that_outgrows_its_removals_is_bounded(growth, load, root):
    infected = 10 / 0.3 + (100 - 10 / 0.3) * 1.3 ** np.arange(100)
    assert_certified(solved(growth, "p", {"r": 0.3, "cap": 10}), infected.sum() + 5000)
    squares = load((root / "tests/cases/verdicts/growth.epi").read_text().replace("I + price * u", "I ^ 2 + u ^ 2"))
    assert_certified(solved(squares, "p", {"r": 0.3, "cap": 10}), infected @ infected + 1e4)


WARD = """
time discrete for 400
param top = 10
state W = 50
control u = 1 in [0, top]
next W = 0.9 * W + 12 - u
constraint exact: final(W) == 70
problem landing { minimize integral(u ^ 2); subject to exact }
problem endless { minimize integral(1 / u) }
"""


@pytest.mark.parametrize("top", [1e12, np.inf])
def test_prices_that_fade_over_a_long_horizon_leave_the_bound_tight(load, top):
    assert_certified(solved(load(WARD), "landing", {"top": top}), 50**2 * (1 - 0.9**2))


def test_a_geometric_program_with_no_least_point_returns_one_that_can_be_run(load):
    answer = solved(load(WARD.replace("400", "2")), "endless", {"top": np.inf}, gp)
    assert (answer.ending, answer.rank.violation) == (UNFINISHED, 0) and lower_bound(answer) <= 0


@pytest.mark.parametrize(("problem", "params"), [("p_log", {}), ("p_root", {}), ("p_lin", {"k": -1, "W": np.inf})])
def test_an_unbounded_problem_has_a_finite_point_and_no_bound(certify, problem, params):
    answer = solved(certify, problem, params)
    assert (answer.ending, lower_bound(answer)) == (UNFINISHED, -np.inf) and np.isfinite(answer.z).all()


# `people`, `dose` and `money` are units, which change no optimum. `top` is far above any useful dose.
CLINICS = """
time discrete for 12
set site = a, b
index g in site
param people = 1, dose = 1, money = 1, top = 100
param keep[g] = 1, first[g] = 50, price[g] = 1, beds[g] = 80, aim = 40, budget = 60
state W[g] = first[g] * people
control u[g] = 0 in [0, top * dose] every 3
let given[g] = u[g] / dose
let load[g] = W[g] / people
next W[g] = keep[g] * W[g] + people * (5 - given[g])
cost bill = integral(sum(g, price[g] * given[g]))
constraint room[g]: always W[g] <= beds[g] * people
constraint spend: money * bill <= money * budget

problem linear { minimize money * (bill + 0.1 * integral(sum(g, abs(load[g] - aim)))); subject to room }
problem highest { minimize money * (3 * peak(sum(g, load[g])) + bill) }
problem square { minimize money * integral(sum(g, given[g] ^ 2 + max(0, load[g] - aim) ^ 2 / 50)); subject to room }
problem power { minimize money * integral(sum(g, given[g] ^ 1.5 + load[g] / 4)); subject to room }
problem utility { maximize money * integral(sum(g, log(1 + given[g]) + sqrt(given[g]))); subject to spend }
problem steep { minimize money * (bill + integral(sum(g, exp(load[g] / 30)))) }
problem capped { maximize money * integral(sum(g, min(given[g], 2) - 1 / (1 + given[g]))); subject to spend }
"""
CLINIC_PROBLEMS = ["linear", "highest", "square", "power", "utility", "steep", "capped"]

OUTBREAK = """
time discrete for 12
param people = 1, dose = 1, money = 1, top = 100
param rate = 0.4, keep = 0.8, beds = 120, price = 1
state I = 100 * people
control u = dose in [0, top * dose] every 3
next I = (keep + rate * u / dose) * I
constraint room: always I <= beds * people
problem mild { minimize money * integral(price * dose / u + I / people / 100); subject to room }
problem closed { minimize money * integral(price * u / dose + I / people / 100) }
"""


def clinics_by_hand(problem, p):
    held = cp.Variable((4, 2), nonneg=True)
    u, W = np.repeat(np.eye(4), 3, axis=0) @ held, cp.Variable((13, 2))
    bill, now, room = cp.sum(u @ p["price"]), W[:-1], [W[:, g] <= p["beds"][g] for g in range(2)]
    cost, constraints = {
        "linear": (bill + 0.1 * cp.sum(cp.abs(now - p["aim"])), room),
        "highest": (3 * cp.max(cp.sum(W, axis=1)) + bill, []),
        "square": (cp.sum_squares(u) + cp.sum_squares(cp.pos(now - p["aim"])) / 50, room),
        "power": (cp.sum(u**1.5 + now / 4), [*room, held <= 1e3]),
        "utility": (-cp.sum(cp.log(1 + u) + cp.sqrt(u)), [bill <= p["budget"]]),
        "steep": (bill + cp.sum(cp.exp(now / 30)), []),
        "capped": (-cp.sum(cp.minimum(u, 2) - cp.inv_pos(1 + u)), [bill <= p["budget"]]),
    }[problem]
    moves = [W[0] == p["first"], W[1:] == now @ np.diag(p["keep"]) + 5 - u]
    return cp.Problem(cp.Minimize(cost), moves + constraints).solve(cp.CLARABEL, canon_backend="SCIPY")


def outbreak_by_hand(problem, p):
    if problem == "closed":
        return np.sum(p["keep"] ** np.arange(12))
    u, infected = cp.Variable(4, pos=True), [cp.Constant(1.0)]
    for day in range(12):
        infected.append(infected[-1] * (p["keep"] + p["rate"] * u[day // 3]))
    cost = 3 * p["price"] * cp.sum(1 / u) + cp.sum(cp.hstack(infected[:-1]))
    return cp.Problem(cp.Minimize(cost), [cp.hstack(infected[3::3]) <= p["beds"] / 100]).solve(cp.CLARABEL, gp=True)


def random_case(problem, seed):
    """Parameters in random units, and the signed optimum."""
    rng = np.random.default_rng(seed)
    units = dict(zip(["people", "dose", "money"], 10 ** rng.uniform(-9, 9, 3), strict=True))
    units["top"] = rng.choice([1e3, 1e8, 1e12, np.inf])
    if problem in CLINIC_PROBLEMS:
        p = {"keep": rng.uniform(0.7, 1.3, 2), "first": rng.uniform(10, 60, 2), "price": rng.uniform(0.3, 3, 2)}
        p |= {"beds": rng.uniform(61, 120, 2), "aim": rng.uniform(10, 50), "budget": rng.uniform(10, 200)}
        return p | units, units["money"] * clinics_by_hand(problem, p)
    p = {"rate": rng.uniform(0.1, 1), "keep": rng.uniform(0.5, 0.95), "beds": rng.uniform(101, 300)}
    p["price"] = rng.uniform(0.1, 10)
    return p | units, units["money"] * outbreak_by_hand(problem, p)


def spoilt(duals, rng):
    """The same duals with errors of every size, in all of them or in a few."""

    def marred(values):
        noise = 10 ** rng.uniform(-15, 3) * rng.normal(size=len(values))
        noise *= rng.random(len(values)) < rng.choice([0.03, 1])
        changed = [values * (1 + noise), values + noise * np.abs(values).max(), values * (1 + noise[0])]
        return [*changed, values * (noise == 0), np.where(noise == 0, values, np.nan), values][rng.integers(6)]

    return duals._replace(multipliers=marred(duals.multipliers), point=marred(duals.point))


@pytest.fixture(scope="module")
def families(tmp_path_factory):
    folder = tmp_path_factory.mktemp("families")
    (folder / "clinics.epi").write_text(CLINICS)
    (folder / "outbreak.epi").write_text(OUTBREAK)
    clinics, outbreak = (epidsl.load(folder / name) for name in ("clinics.epi", "outbreak.epi"))
    return dict.fromkeys(CLINIC_PROBLEMS, (clinics, convex)) | dict.fromkeys(["mild", "closed"], (outbreak, gp))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("problem", [*CLINIC_PROBLEMS, "mild", "closed"])
def test_a_random_program_in_any_units_is_bounded_tightly_and_never_wrongly(families, problem, seed):
    (model, method), (params, optimum) = families[problem], random_case(problem, seed)
    answer, rng = solved(model, problem, params, method), np.random.default_rng(seed)
    assert_certified(answer, optimum, known=1e-6)
    bounds = [lower_bound(replace(answer, duals=spoilt(answer.duals, rng))) for _ in range(100)]
    assert np.max(bounds) <= optimum + 1e-6 * abs(optimum)


@pytest.mark.parametrize("problem", ["square", "utility", "steep", "mild"])
def test_the_answer_of_ipopt_has_a_bound_too(families, monkeypatch, problem):
    (model, method), (params, optimum) = families[problem], random_case(problem, 0)
    monkeypatch.setattr(conic, "run_clarabel", lambda problem: UNFINISHED)
    plain = params | {"people": 1, "dose": 1, "money": 1, "top": 1e3}
    assert_certified(solved(model, problem, plain, method), optimum / params["money"], known=1e-6)


def test_the_duals_of_another_problem_prove_nothing_false(certify):
    narrow = solved(certify, "p_quad", {"W": 2})
    assert_certified(narrow, 2)
    assert lower_bound(replace(narrow, task=task_of(certify, "p_quad", {"W": 1e12}))) <= 1
    assert lower_bound(replace(narrow, task=task_of(certify, "p_kink"))) == -np.inf
    assert lower_bound(Answer(narrow.task, narrow.z, CONVERGED)) == -np.inf


@pytest.mark.parametrize(("function", "power"), [("exp", 0), ("log", 0), *(("^", p) for p in (-2, 0.3, 1.5, 2, 4))])
def test_a_curves_least_value_is_that_on_a_fine_grid(function, power):
    curve = Curve(function, power, np.empty(0), np.empty(0))
    grid = np.linspace(-5 if curve.even or function == "exp" else 1e-4, 5, 200_001)
    slopes = 3 * curve.slope(grid[[20_000, 90_000, 150_000]])
    expected = (3 * curve.value(grid) - slopes[:, None] * grid).min(axis=1)
    assert curve.least(np.full(3, 3.0), slopes) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_the_unit_of_time_does_not_change_the_optimum(load, scale):
    model = load(f"""
        time continuous for {2 * scale:.10f} step {scale / 2:.10f}
        state x = 1
        der x = u
        control u = 0 in [-inf, inf] every {scale / 2:.10f}
        problem p {{ minimize {scale:.10f} * integral(u ^ 2) + 3 * final(x ^ 2) }}
    """)
    assert_certified(solved(model, "p"), 3 / 7, known=1e-9)


@pytest.mark.parametrize(("problem", "method"), [("p_lin", convex), ("p_quad", convex), ("p_gp", gp)])
def test_solvers_get_the_time_that_is_left_and_do_not_start_without_any(certify, monkeypatch, problem, method):
    given = []

    def noting(solver):
        return lambda program, units, seconds: given.append(seconds) or solver(program, units, seconds)

    monkeypatch.setattr(convex, "by_highs", noting(linear.by_highs))
    monkeypatch.setattr(method, "by_clarabel", noting(cones.by_clarabel))
    task = task_of(certify, problem)
    late = method.solve(replace(task, deadline=0.0), task.unknowns.start)
    assert (late.ending, given) == (UNFINISHED, []) and np.array_equal(late.z, task.unknowns.start)
    assert method.solve(replace(task, deadline=time.monotonic() + 100), task.unknowns.start).ending == CONVERGED
    assert 0 < given[0] <= 100


def test_solving_does_not_load_cvxpy(root):
    spec = str(root / "tests/cases/verdicts/certify.epi")
    code = f"import sys, epidsl; epidsl.load({spec!r}).solve('p_lin'); print('cvxpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"
