"""Generated derivatives against finite differences. Every random model starts with some compartments empty."""

import numpy as np
import pytest
from differences import differences
from numpy.testing import assert_allclose
from random_models import random_spec
from scipy import sparse

import epidsl
from epidsl.runtime.methods.transcription import Transcription
from epidsl.runtime.model import Model
from epidsl.runtime.problems.mesh import mesh_for
from epidsl.runtime.problems.task import Task

MODELS = [(1, "mean"), (2, "euler"), (3, "mean"), (4, "ode"), (5, "ode"), (6, "ode")]


@pytest.fixture(scope="module", params=MODELS, ids=lambda case: f"{case[0]}-{case[1]}")
def case(request, tmp_path_factory):
    seed, engine = request.param
    path = tmp_path_factory.mktemp("random") / "model.epi"
    path.write_text(random_spec(seed, engine != "ode"))
    return epidsl.load(path).model, engine, np.random.default_rng(seed)


def check_gradient(model, engine, controls, params, tolerance=2e-6, **accuracy):
    def objective(controls=controls, params=None):
        return sum(model.simulate(params, engine, controls=controls, rtol=1e-12, atol=1e-13).costs.values())

    value, slopes = model.gradient("best", controls, engine=engine, **accuracy)
    costs = model.simulate(engine=engine, controls=controls, **accuracy).costs
    assert value == pytest.approx(sum(costs.values()), rel=1e-9)
    for name, values in controls.items():
        expected = differences(lambda x, name=name: objective(controls | {name: x}), values)
        assert_allclose(slopes[name], expected, rtol=tolerance, atol=tolerance, err_msg=name)
    for name, values in params.items():
        expected = differences(lambda x, name=name: objective(params={name: x}), values, forward=True)
        assert_allclose(slopes[name], expected, rtol=tolerance, atol=tolerance, err_msg=name)


def check_program(task, rng):
    program = Transcription(mesh_for(task), task.unknowns.start, True).program
    size, rows = len(program.start), len(program.limits)
    weights = rng.normal(size=rows)

    def jacobian(x):
        return sparse.coo_matrix((program.jacobian(x), program.jacobianstructure()), (rows, size))

    def functions(x):
        return np.append(program.objective(x), program.constraints(x))

    def lagrangian_gradient(x):
        return 0.7 * program.gradient(x) + jacobian(x).T @ weights

    for x in (program.start, program.start + rng.uniform(0, 0.02, size)):
        lower = sparse.coo_matrix((program.hessian(x, weights, 0.7), program.hessianstructure()), (size, size))
        assert sparse.triu(lower, 1).nnz == 0
        directions = rng.normal(size=(size, 4))
        for exact, function in (
            (sparse.vstack([program.gradient(x)[None], jacobian(x)]), functions),
            (lower + sparse.tril(lower, -1).T, lagrangian_gradient),
        ):
            expected = differences(lambda a, x=x, f=function, d=directions: f(x + d @ a), np.zeros(4), 1e-6)
            assert_allclose(exact @ directions, expected, rtol=1e-5, atol=1e-5, equal_nan=False)


def test_people_are_conserved(case):
    model, engine, _ = case
    run = model.simulate(engine=engine)
    people = (run["S"] + run["I"] + run["R"]).sum(axis=1)
    assert_allclose(people, people[0], rtol=1e-12)


def test_the_gradient_by_controls_parameters_and_initial_values(case):
    model, engine, rng = case
    controls = {"u": rng.uniform(0.1, 0.9, (2, 3)), "q": rng.uniform(0.1, 0.9, 3)}
    run = model.simulate(engine=engine)
    check_gradient(model, engine, controls, model.params | {name: run[name][0] for name in "SIRz"})


def test_the_jacobian_of_the_right_hand_side(case):
    model, _, rng = case
    start = model.initial_state()
    for x in (start, rng.uniform(0.2, 1, len(start))):
        expected = differences(lambda x: model.rhs(0.7, x), x, forward=True)
        assert_allclose(model.jacobian(0.7, x), expected, atol=1e-7, equal_nan=False)


@pytest.mark.parametrize("problem", ["best", "free"])
@pytest.mark.parametrize("case", MODELS[:4], indirect=True, ids=str)  # second derivatives are slow to compile
def test_the_jacobian_and_hessian_of_the_nonlinear_program(case, problem):
    model, engine, rng = case
    check_program(Task.of(model._package, problem, {}, engine, None, None), rng)


@pytest.mark.parametrize("engine", ["mean", "ode"])
def test_derivatives_through_kinks_and_rationed_totals(load, engine):
    model = load("""
        time continuous for 4
        set age = a, b, c
        index g in age
        param k = 0.8, begin = 1.3
        compartment S[g] = [1, 2, 0.5], V[g], W
        control u[g] = 0.4 in [0, 1] every 2
        flow S[g] -> V[g] total u[g]
        flow S[g] -> W total 0.1 * k
        flow V[g] -> W rate k * u[g] if t > begin else 0.1
        cost c = integral(max(g, V[g]) + min(g, u[g]) + abs(W - 0.3) + max(0, W - k) ^ 2) + peak(V["b"])
        problem best { minimize c }
    """).model
    controls = {"u": np.array([[0.3, 0.2, 0.45], [0.5, 0.35, 0.6]])}
    params, tolerance = model.params | {"S": [1, 2, 0.5]}, 1e-6 if engine == "mean" else 1e-5
    check_gradient(model, engine, controls, params, tolerance, rtol=1e-12, atol=1e-13)


@pytest.mark.parametrize("engine", ["mean", "ode"])
def test_derivatives_are_finite_where_nobody_is(load, engine):
    model = load("""
        time continuous for 3
        param p = 1.5, beta = 0.5
        compartment S = 1, I, R
        control u = 0.5 in [0, 1]
        flow S -> I rate beta * u * I ^ p + (I / (I + R) if I + R > 0 else 0)
        flow I -> R rate 0.1 * sqrt(I)
        cost c = integral(u ^ 2 + I ^ 2 + (I * log(I) if I > 0 else 0))
        problem best { minimize c }
    """).model
    slopes = model.gradient(engine=engine)[1]
    assert_allclose(slopes["u"], 1)
    assert (slopes["p"], slopes["beta"]) == (0, 0)
    assert_allclose(model.jacobian(0, [1, 0, 0]), 0)


def test_the_gradient_across_a_switch_on_the_state(load):
    model = load("""
        time continuous for 4
        param a = 1, c = 0.5
        compartment X = 1
        control u = 1 in [0, 2] every 4
        flow X -> rate a * u if X > c else 0.1
        problem best { minimize final(X) }
    """)

    def left(x):
        a, c, u = x
        return c * np.exp(-0.1 * (4 + np.log(c) / (a * u)))

    slopes = model.gradient()[1]
    assert_allclose([slopes["a"], slopes["c"], slopes["u"][0]], differences(left, [1, 0.5, 1]), rtol=1e-3)


def test_the_gradient_by_the_time_of_a_sample(load):
    model = load("""
        time continuous for 4
        param day = 1.3
        compartment X = 1
        flow X -> rate 1
        problem best { minimize at(day, X) }
    """)
    assert model.gradient()[1]["day"] == pytest.approx(-np.exp(-1.3), rel=1e-3)


def test_a_gradient_whose_set_up_is_reused_equals_a_fresh_one(load):
    spec = """
        time discrete for 6
        param k = 0.2 in [0, 1], w = 2, share = 0.1, hold = 2
        compartment X = 1 - share, Y = share
        control u = 0.5 in [0, 1] every hold
        flow X -> Y prob k * u ^ w
        problem best { minimize final(X) }
    """
    model = load(spec).model
    for name, values in {"k": (0.3, 0.6), "w": (1.5, 0.4), "share": (0.2, 0.3), "hold": (1, 3)}.items():
        for value in values:
            (found, slopes), (fresh, expected) = (
                m.gradient(params={name: value}) for m in (model, Model(model._package))
            )
            assert found == fresh and all(np.array_equal(slopes[n], expected[n]) for n in ("u", "k", "w", "share"))
    for name, wrong in (("k", 1.5), ("k", np.nan), ("k", [0.1, 0.2]), ("share", 1.2)):
        model.gradient(params={name: 0.3})
        with pytest.raises(epidsl.InputError):
            model.gradient(params={name: wrong})


def test_a_cost_that_the_problem_leaves_out_cannot_spoil_its_derivatives(load):
    """The root is NaN wherever the solver looks, and the answer is that of u^2 + (1 - u)^2."""
    spec = """
    time discrete for 1
    compartment X = 1
    control u = 0 in [0, 1]
    flow X -> prob u
    cost used = integral(u ^ 2) + final(X ^ 2)
    cost unused = integral(u * exp((X - 2 * u - 1) ^ 1.5))
    problem p { minimize used; method ipopt; starts 1 }
    """
    best = load(spec).solve()
    assert (best.status, best.objective) == ("optimal", pytest.approx(0.5))
