"""The method `rold` against optima known in closed form. It is exact only to its trust region, 5% of the range."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import epidsl

STEP = 0.05
SPEC = """
time discrete for 8
control u = 0.5 in [0, 1] every 2
state x = 0
next x = x + u
param cap = 3, spare = 2
constraint level: always x <= cap
constraint steady: always u <= 0.2 + 0.1 * t
constraint total: integral(u) <= spare
cost tracking = integral((u - 0.2 * t + 0.1) ^ 2)

problem boxed { minimize tracking }
problem early { maximize integral(x); subject to level }
problem ramp { maximize final(x); subject to steady }
problem shared { minimize tracking; subject to total }
problem impossible { minimize tracking; subject to total; set spare = -1 }
"""


@pytest.mark.parametrize(
    ("problem", "plan"),
    [
        ("boxed", [0, 0.4, 0.8, 1]),
        ("early", [1, 0.5, 0, 0]),
        ("ramp", [0.2, 0.4, 0.6, 0.8]),
        ("shared", [0, 0, 0.3, 0.7]),
    ],
)
def test_it_ends_within_a_step_of_the_optimum(load, problem, plan):
    best = load(SPEC).solve(problem, method="rold")
    assert (best.status, best.method, best.optimality) == ("optimal", "rold", "best-found")
    assert_allclose(best.controls["u"], plan, rtol=0, atol=STEP + 1e-5)
    limit = {"early": "level", "ramp": "steady", "shared": "total"}.get(problem)
    assert limit is None or best.constraints[limit]["holds"]


def test_a_curved_path_constraint_holds_in_the_true_model(load):
    """Growth costs nothing until the ceiling, and holding there takes beta (1 - u) = gamma."""
    spec = """
    time discrete for 6
    control u = 0.8 in [0, 1]
    compartment I = 10
    flow -> I total 0.5 * (1 - u) * I
    flow I -> prob 0.25
    constraint ceiling: always I <= 10
    problem hold { minimize integral(u ^ 2); subject to ceiling }
    """
    best = load(spec).solve(method="rold")
    assert best.status == "optimal"
    assert_allclose(best.controls["u"], 0.5, rtol=0, atol=STEP + 1e-5)
    assert 10 * np.cumprod(0.75 + 0.5 * (1 - best.controls["u"])).max() <= 10 * (1 + 1e-6)


def test_an_impossible_constraint_is_named(load):
    best = load(SPEC).solve("impossible", method="rold")
    assert best.status == "infeasible" and "`total`" in best.message


def test_continuous_time_is_refused(load):
    model = load(SPEC.replace("discrete", "continuous").replace("next x = x + u", "der x = u"))
    with pytest.raises(epidsl.InputError, match="stepped engine"):
        model.solve("boxed", method="rold")


@pytest.mark.parametrize("method", [None, "rold"])
def test_a_control_under_a_power_below_1_reaches_exactly_0(load, method):
    """The cost is concave, so each period is at a bound: closed while u ^ 0.39 costs more than u earns."""
    spec = """
    time discrete for 4
    control u = 0.5 in [0, 1]
    compartment X
    flow -> X total (10 if t < 2 else 0.1) * u ^ 0.39
    problem p { minimize final(X) - integral(u) }
    """
    best = load(spec).solve(method=method)
    assert (best.status, best.controls["u"].tolist()) == ("optimal", [0, 0, 1, 1])
    assert best.objective == pytest.approx(-1.8)
