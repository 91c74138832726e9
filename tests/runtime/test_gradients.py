"""`Model.gradients`, and the repeated calls of `gradient` that skip its set-up."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import epidsl

SPEC = """
time continuous for 6
param row = 0.5 in [0, 2], copy = 1, seeds = 3
state x = seeds
compartment X = 10
control u = 0.2 in [0, 1] every 2
der x = -row * u * x
flow X -> rate log(1 + u) * copy
cost top = peak(x * t)
problem best { minimize final(x); over u, row }
problem highest { minimize top + integral(X); over u }
"""


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("gradients") / "decay.epi"
    path.write_text(SPEC)
    return epidsl.load(path)


@pytest.mark.parametrize("count", [1, 3, 8, 21])
def test_many_gradients_match_the_closed_form(model, count):
    rng = np.random.default_rng(count)
    u, rate, start = rng.random((count, 3)), rng.random(count), rng.uniform(1, 5, count)
    values, slopes = model.gradients("best", {"u": u}, {"row": rate, "seeds": start}, engine="euler")
    kept = 1 - rate[:, None] * u
    assert_allclose(values, start * kept.prod(axis=1) ** 2, rtol=1e-13)
    assert_allclose(slopes["u"], -2 * values[:, None] * rate[:, None] / kept, rtol=1e-13)
    assert_allclose(slopes["row"], -2 * values * (u / kept).sum(axis=1), rtol=1e-13)
    assert_allclose(slopes["seeds"], values / start, rtol=1e-13)


@pytest.mark.parametrize("engine", ["euler", "ode"])
@pytest.mark.parametrize("given", ["constant controls", "parameters alone"])
def test_each_row_is_what_gradient_gives(model, engine, given):
    rows = np.linspace(0.1, 0.9, 9)  # each has its peak at another time
    arguments = {"controls": {"u": rows}} if given == "constant controls" else {"params": {"row": 2 * rows}}
    values, slopes = model.gradients("highest", engine=engine, **arguments)
    for i in range(len(rows)):
        own = {kind: {name: x[i] for name, x in named.items()} for kind, named in arguments.items()}
        value, found = model.gradient("highest", engine=engine, **own)
        assert value == values[i] and set(found) == set(slopes)
        assert_array_equal(found["u"], slopes["u"][i])


@pytest.mark.parametrize(
    ("controls", "params", "message"),
    [
        (None, None, "no points"),
        ({"u": 0.5}, None, "single number"),
        ({"u": [0.1, 0.2]}, {"row": [1, 1, 1]}, "`u` has 2, `row` has 3"),
        ({"u": np.zeros((4, 2))}, None, r"takes the shape \(3,\)"),
        ({"u": [0.1, np.nan, 0.3]}, None, "takes numbers"),
        (None, {"row": [1, 1, 7, 1]}, r"`row`.*\(in row 2\)"),
        (None, {"row": {"a": 1}}, "has labels"),
        (None, {"rows": [1, 1, 1]}, "unknown parameter"),
    ],
)
def test_wrong_points_are_refused(model, controls, params, message):
    with pytest.raises(epidsl.InputError, match=message):
        model.gradients("best", controls, params, engine="euler")


def test_a_fault_in_one_lane_names_its_row(model):
    with pytest.raises(epidsl.RunError, match=r"negative.*\(in row 5\)"):
        model.gradients("highest", {"u": np.where(np.arange(9) == 5, -0.5, 0.5)}, engine="euler")


def test_a_control_that_is_nan_is_refused_though_nothing_reads_it(load):
    model = load(
        "time discrete for 3\nstate x = 1\ncontrol u = 1, w = 1\nnext x = u * x\nproblem p { minimize final(x) }"
    )
    with pytest.raises(epidsl.InputError, match="`w` takes numbers"):
        model.gradient(controls={"u": np.ones(3), "w": np.array([1, np.nan, 1])})


def test_later_calls_and_other_threads_leave_a_gradient_alone(model):
    def one(level):
        u = np.full(3, level)
        found = model.gradient("best", {"u": u}, engine="euler")[1]
        u[:] = 0.0
        return found

    levels = np.linspace(0.1, 0.9, 200)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(one, levels))
    assert_allclose([own["u"][0] for own in found], -3 * (1 - levels / 2) ** 5, rtol=1e-13)
    assert_allclose([own["seeds"] for own in found[::50]], (1 - levels[::50] / 2) ** 6, rtol=1e-13)
