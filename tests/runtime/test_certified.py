"""The methods `convex` and `gp`, against closed forms, CVXPY models written by hand, and differences of the optimum."""

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from epidsl.runtime.methods import conic

WARDS = """
time discrete for 20
set site = a, b
index g in site
param cap[g] = [60, 90], budget = 60, goal = 70, floor = 45, scale = 1, top = 10
compartment W[g] = 50 * scale, Z
control u[g] = 0 in [0, top * scale] every 2
flow -> W[g] total 12 * scale - u[g]
flow W[g] -> Z prob 0.1
cost effort = integral(sum(g, u[g] ^ 2))
constraint beds[g]: always W[g] <= cap[g] * scale
constraint spend: integral(sum(g, u[g])) <= budget
constraint exact: final(W["a"]) == goal
constraint busy: always W["a"] >= floor

problem quadratic { minimize effort + 7 * scale ^ 2; subject to beds }
problem tied { minimize effort; subject to beds; tie u over site }
problem lowest_peak { minimize peak(sum(g, W[g])); subject to spend }
problem tracking { minimize integral(sum(g, abs(W[g] - 60) + 0.5 * u[g])) }
problem overflow { minimize integral(max(0, W["a"] - 60) ^ 2 + max(g, u[g])) }
problem landing { maximize 100 - effort; subject to exact }
problem fewest { minimize final(Z); subject to busy }
problem utility { maximize integral(sum(g, log(1 + u[g]))); subject to spend }
problem cubic { minimize integral(W["a"] ^ 3) / 1e4 + effort }
problem late_root { maximize integral(sqrt(W["a"] - 55) if t > 10 else 0) - integral(u["b"]) }
problem short { minimize effort; subject to beds, spend; set budget = 1 }
"""


def wards_by_hand(problem):
    held = cp.Variable((10, 2), bounds=[0, 10])
    u, W = np.repeat(np.eye(10), 2, axis=0) @ held, cp.Variable((21, 2))
    effort, a, spend = cp.sum_squares(u), W[:-1, 0], cp.sum(u) <= 60
    beds = [W[:, 0] <= 60, W[:, 1] <= 90]
    aim, constraints = {
        "quadratic": (cp.Minimize(effort + 7), beds),
        "tied": (cp.Minimize(effort), [*beds, held[:, 0] == held[:, 1]]),
        "lowest_peak": (cp.Minimize(cp.max(cp.sum(W, axis=1))), [spend]),
        "tracking": (cp.Minimize(cp.sum(cp.abs(W[:-1] - 60) + 0.5 * u)), []),
        "overflow": (cp.Minimize(cp.sum_squares(cp.pos(a - 60)) + cp.sum(cp.max(u, axis=1))), []),
        "landing": (cp.Maximize(100 - effort), [W[-1, 0] == 70]),
        "fewest": (cp.Minimize(0.1 * cp.sum(W[:-1])), [W[:, 0] >= 45]),
        "utility": (cp.Maximize(cp.sum(cp.log(1 + u))), [spend]),
        "cubic": (cp.Minimize(100 * cp.sum((a / 100) ** 3) + effort), []),
        "late_root": (cp.Maximize(cp.sum(cp.sqrt(a[11:] - 55)) - cp.sum(u[:, 1])), []),
    }[problem]
    whole = cp.Problem(aim, [W[0] == 50, W[1:] == 0.9 * W[:-1] + 12 - u, *constraints])
    return whole.solve(cp.CLARABEL, canon_backend="SCIPY")


def certified(model, problem, method, params=None, **options):
    best = model.solve(problem, params, **options)
    assert (best.status, best.optimality, best.method) == ("optimal", "global", method)
    return best


def slope(model, problem, name, value, step):
    above, below = (model.solve(problem, {name: value + side * step}).objective for side in (1, -1))
    return (above - below) / (2 * step)


@pytest.mark.parametrize(
    "problem",
    ["quadratic", "tied", "lowest_peak", "tracking", "overflow", "landing", "fewest", "utility", "cubic", "late_root"],
)
def test_a_convex_optimum_is_that_of_a_model_by_hand(load, problem):
    model, expected = load(WARDS), wards_by_hand(problem)
    assert certified(model, problem, "convex").objective == pytest.approx(expected, rel=1e-6)
    assert model.cvxpy(problem).solve(cp.CLARABEL) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("scale", "top"), [(1e-6, 10), (1e6, 10), (1, 1e9), (1e6, np.inf)])
def test_the_optimum_does_not_depend_on_units_or_idle_bounds(load, scale, top):
    plain, other = (certified(load(WARDS), "quadratic", "convex", p) for p in (None, {"scale": scale, "top": top}))
    assert other.objective / scale**2 == pytest.approx(plain.objective, rel=1e-7)
    assert_allclose(other.multipliers["beds"] / scale, plain.multipliers["beds"], rtol=1e-5)


@pytest.mark.parametrize(
    ("problem", "constraint", "name", "value", "sign"),
    [
        ("quadratic", "beds", "cap[a]", 60, -1),
        ("lowest_peak", "spend", "budget", 60, -1),
        ("utility", "spend", "budget", 60, 1),
        ("landing", "exact", "goal", 70, 1),
        ("fewest", "busy", "floor", 45, 1),
    ],
)
def test_convex_multipliers_are_slopes_of_the_optimum(load, problem, constraint, name, value, sign):
    model = load(WARDS)
    multiplier = np.ravel(model.solve(problem).multipliers[constraint])[0]
    assert multiplier == pytest.approx(sign * slope(model, problem, name, value, 0.01), rel=1e-4)


def test_an_infeasible_convex_problem_says_so(load):
    best = load(WARDS).solve("short")
    assert (best.status, best.optimality) == ("infeasible", "best-found") and "could not meet" in best.message


def test_a_regulator_in_continuous_time_has_its_closed_form(load):
    model = load("""
        time continuous for 2
        state x = 1
        der x = u
        control u = 0 in [-inf, inf] every 0.5
        problem p { minimize integral(u ^ 2) + 3 * final(x ^ 2) }
    """)
    best = certified(model, "p", "convex")
    assert best.objective == pytest.approx(3 / 7, rel=1e-7)
    assert_allclose(best.controls["u"], -3 / 7, rtol=1e-5)


GROWTH = """
time discrete for 20
param beds = 16, budget = 10, least = 0.7
compartment E = 100, I, H, D
control u = 1 in [0.2, 1] every 5
flow -> E total 0.4 * u * I
flow E -> I prob 0.3
flow I -> H rate 0.05
flow I -> rate 0.2
flow H -> D prob 0.1
cost effort = integral(1 / u - 1)
constraint capacity: always H + 1 <= beds + 1
constraint spend: effort <= budget
constraint open: always u >= least

problem cheapest { minimize effort; subject to capacity }
problem survivors { maximize 1000 - final(D); subject to spend }
problem mild { minimize final(D); subject to open }
problem flat { minimize peak(H) + 0.1 * effort }
problem overflow { minimize integral(max(0, H - 14)) + effort }
problem norm { minimize sqrt(integral((I + H) ^ 2)) + max(final(D), peak(H)) + effort }
"""


def growth_by_hand(problem, engine):
    """Day by day, with the days on which a compartment is still empty left out."""
    u, leaving = cp.Variable(4, pos=True), 0.25 if engine == "euler" else -np.expm1(-0.25)
    E, I, H, D = ([None] * 21 for _ in range(4))
    E[0], rules = 100, [u >= 0.2, u <= 1]
    for k in range(20):
        for x, terms in (
            (E, [(0.7, E), (0.4 * u[k // 5], I)]),
            (I, [(1 - leaving, I), (0.3, E)]),
            (H, [(0.9, H), (0.2 * leaving, I)]),
            (D, [(1, D), (0.1, H)]),
        ):
            if present := [weight * source[k] for weight, source in terms if source[k] is not None]:
                x[k + 1] = cp.Variable(pos=True)
                rules.append(sum(present[1:], present[0]) <= x[k + 1])
    effort, ward = 5 * cp.sum(1 / u), cp.hstack(H[2:])
    norm = (I[1] ** 2 + cp.sum((cp.hstack(I[2:20]) + ward[:-1]) ** 2)) ** 0.5
    cost, constraints, sign, constant = {
        "cheapest": (effort, [ward <= 16], 1, -20),
        "survivors": (D[20], [effort <= 30], -1, 1000),
        "mild": (D[20], [u >= 0.7], 1, 0),
        "flat": (cp.max(ward) + 0.1 * effort, [], 1, -2),
        "overflow": (cp.sum(cp.maximum(ward[:-1], 14)) + effort, [], 1, -20 - 18 * 14),
        "norm": (norm + cp.maximum(D[20], cp.max(ward)) + effort, [], 1, -20),
    }[problem]
    return constant + sign * cp.Problem(cp.Minimize(cost), rules + constraints).solve(cp.CLARABEL, gp=True)


@pytest.mark.parametrize(
    ("problem", "engine"),
    [
        ("cheapest", "euler"),
        *((name, "mean") for name in ["cheapest", "survivors", "mild", "flat", "overflow", "norm"]),
    ],
)
def test_a_geometric_optimum_is_that_of_a_model_by_hand(load, problem, engine):
    model, expected = load(GROWTH), growth_by_hand(problem, engine)
    assert certified(model, problem, "gp", engine=engine).objective == pytest.approx(expected, rel=1e-5)


def test_the_cvxpy_problem_has_the_specs_objective_and_grows_linearly(load):
    model = load(GROWTH)
    problem = model.cvxpy("cheapest")
    assert problem.solve(cp.CLARABEL) == pytest.approx(model.solve("cheapest").objective, rel=1e-5)
    assert_allclose(np.exp(problem.var_dict["log_u"].value), model.solve("cheapest").controls["u"], rtol=1e-3)
    problems = [model.cvxpy("cheapest", horizon=days) for days in (100, 200, 300)]
    assert len({len(problem.constraints) for problem in problems}) == 1
    assert np.diff([p.get_problem_data(cp.CLARABEL)[0]["A"].nnz for p in problems], 2) == 0


@pytest.mark.parametrize("conic_fails", [False, True])
@pytest.mark.parametrize(
    ("problem", "constraint", "name", "value", "sign"),
    [
        ("cheapest", "capacity", "beds", 16, -1),
        ("survivors", "spend", "budget", 10, 1),
        ("mild", "open", "least", 0.7, 1),
    ],
)
def test_geometric_multipliers_are_slopes_of_the_optimum(
    load, monkeypatch, conic_fails, problem, constraint, name, value, sign
):
    model = load(GROWTH)
    objective, expected = model.solve(problem).objective, sign * slope(model, problem, name, value, 1e-3 * value)
    if conic_fails:
        monkeypatch.setattr(conic, "run_clarabel", lambda problem: "unfinished")
    best = certified(model, problem, "gp")
    assert best.objective == pytest.approx(objective, rel=1e-7)
    assert best.multipliers[constraint] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("problem", "params"), [("cheapest", {"beds": 2}), ("survivors", {"budget": -1})])
def test_an_infeasible_geometric_problem_says_so(load, problem, params):
    best = load(GROWTH).solve(problem, params)
    assert (best.status, best.optimality) == ("infeasible", "best-found") and "could not meet" in best.message
