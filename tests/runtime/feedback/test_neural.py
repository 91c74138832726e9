"""The method `neural`, against closed forms and finite differences."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import epidsl
from epidsl.runtime.methods.learning.constraints import blind, regions
from epidsl.runtime.methods.learning.region import region
from epidsl.runtime.methods.learning.rollout import Rollout
from epidsl.runtime.policies.networks import untrained

REGULATOR = """
time discrete for 8
param r = 0.5, budget = 0.8, cap = 1.2
state x = 2
control u = 0 in [-100, 100]
random Z ~ normal(0, 1)
next x = x + u + Z
cost loss = integral(x ^ 2 + r * u ^ 2) + final(x ^ 2)
cost effort = integral(u ^ 2)
constraint thrift: effort <= budget
constraint round: always u ^ 2 <= 1
problem each { minimize loss; method neural; layers 16, 16; runs 100_000; passes 4 }
problem one { maximize -loss; method neural; layers 16, 16 shared; runs 100_000; passes 4 }
problem thrifty { minimize loss; subject to thrift; method neural; layers 16; runs 20_000; passes 20 }
problem curved { minimize loss; subject to round; method neural }
problem tuned { minimize loss; over r; method neural }
problem huge { minimize loss; method neural; layers 4000, 4000, 4000 }
"""

# Noise whose spread follows the state, a lag, a hold period, a peak, an uncertain parameter and a moving limit.
ODD = """
time discrete for 6
set side = left, right
index g in side
param pull ~ uniform(0.6, 0.9)
param supply = 1
state x[g] = [1, 2]
control u[g] = 0.1 in [0, 1] every 2
random Z[g] ~ normal(0.1 * x[g], 0.2 + 0.1 * x[g] ^ 2)
random W ~ uniform(0, 1 + u["left"]), G ~ gamma(4, 0.1 + u["right"] / 9)
next x[g] = tanh(pull * x[g] - lag(u[g], 1) - u[g] + Z[g]) + W * G
cost loss = integral(sum(g, x[g] ^ 2 + 0.1 * u[g] ^ 2)) + peak(x["right"] * t) + at(3, x["left"]) * final(x["right"])
constraint stock: always sum(g, u[g]) <= (0 if t < 2 else supply * 0.5)
constraint all: always sum(g, u[g]) == 0.7
problem free { minimize loss; method neural; engine binomial }
problem limited { minimize loss; subject to stock; method neural; layers 8; runs 2000; passes 20 }
problem spent { minimize loss; subject to all; method neural; layers 8; runs 2000; passes 20 }
"""


def riccati(r, steps=8, x=2.0):
    """The least expected loss with feedback and without, and the gain of each step."""
    P, noise, gains = 1.0, 0.0, []
    for _ in range(steps):
        gains.insert(0, P / (r + P))
        noise, P = noise + P, 1 + P - P * P / (r + P)
    return P * x * x + noise, P * x * x + steps * (steps + 1) / 2, gains


@pytest.mark.parametrize(("problem", "sign"), [("each", 1), ("one", -1)])
def test_the_regulator_reaches_its_closed_form(load, problem, sign):
    best, (closed, open_loop, gains) = load(REGULATOR).solve(problem), riccati(0.5)
    assert open_loop > 1.2 * closed and best.status == "optimal"
    assert sign * best.objective == pytest.approx(closed, rel=0.01)
    assert sign * best.open_loop.objective == pytest.approx(open_loop, rel=0.01)
    x = np.linspace(-1.5, 1.5, 7)
    assert_allclose(best.policy({"x": x}, t=4)["u"], -gains[4] * x, atol=0.1)


def test_a_budget_holds_on_average_at_its_price(load):
    """The constrained optimum is the regulator whose price of effort uses the budget up."""

    def outcome(r):
        square, loss, effort = 4.0, 0.0, 0.0
        for gain in riccati(r)[2]:
            loss, effort, square = loss + square, effort + gain**2 * square, (1 - gain) ** 2 * square + 1
        return effort, loss + square + 0.5 * effort

    efforts, losses = np.array([outcome(r) for r in np.geomspace(100, 0.5, 400)]).T
    best = load(REGULATOR).solve("thrifty", {"budget": 3})
    assert best.status == "optimal" and best.costs["effort"] == pytest.approx(3, rel=0.02)
    assert best.objective == pytest.approx(np.interp(3, efforts, losses), rel=0.02)


def test_the_gradient_is_that_of_the_runs(load):
    task = load(ODD).model._session.chain(None).task("free", None, None)
    rollout, rng = Rollout(task, None), np.random.default_rng(0)
    allowed = [replace(each, low=each.low - 9, high=each.high + 9) for each in regions(rollout)]
    fixed = blind(rollout, allowed, np.full(rollout.index.shape, 0.3))
    networks = untrained(fixed | {"gain": np.ones_like(fixed["gain"])}, 0.2, [5, 4], False, rng)
    networks.weights[:] += rng.normal(0, 0.1, len(networks.weights))
    slopes, weights = rollout.batch(networks, 0, 1.0)[2], networks.weights.copy()
    for direction in (slopes / np.linalg.norm(slopes), *rng.normal(0, 0.1, (4, len(weights)))):
        ends = []
        for step in (1e-3, -1e-3):
            networks.weights[:] = weights + step * direction
            ends.append(rollout.batch(networks, 0)[0].mean())
        assert (ends[0] - ends[1]) / 2e-3 == pytest.approx(slopes @ direction, abs=0.003 * math.hypot(*slopes))


def wild_states(policy, count=500):
    rng = np.random.default_rng(1)
    return {name: rng.normal(0, 30, (count, *shape)) for name, shape in policy.inputs.items() if name != "t"}


def test_constraints_on_controls_hold_in_any_state(load):
    model = load(ODD)
    limited, spent = (model.solve(name) for name in ("limited", "spent"))
    assert limited.status == spent.status == "optimal"
    for t, limit in ((0, 0), (3, 0.5)):
        u = limited.policy(wild_states(limited.policy), t)["u"]
        assert u.min() >= 0 and u.sum(axis=1).max() <= limit + 1e-9
    assert limited["u"][2].sum() > 0.45
    assert_allclose(spent.policy(wild_states(spent.policy), 3)["u"].sum(axis=1), 0.7)
    impossible = model.solve("limited", {"supply": -1})
    assert impossible.status == "infeasible" and impossible.policy is None and "stock" in impossible.message


def test_the_answer_does_not_depend_on_the_threads(load, monkeypatch):
    found = []
    for workers in "12":
        monkeypatch.setenv("EPIDSL_WORKERS", workers)
        found.append(load(ODD).solve("limited", runs=400).policy._encoded())
    assert found[0] == found[1]


@pytest.mark.parametrize("seed", range(10))
def test_a_region_holds_its_centre_and_no_point_beyond_its_walls(seed):
    rng = np.random.default_rng(seed)
    rows, low, high = rng.normal(size=(5, 3)) * [1, 100, 0.01], -np.ones(3), np.array([1, 2, np.inf])
    limits = rows @ rng.uniform(-1, 1, 3) + rng.uniform(0.01, 1, 5)
    found, y = region(low, high, np.zeros(3), np.ones(3), rows, limits), rng.normal(0, 3, (2000, 3))
    u = found.centre + y @ found.basis.T
    assert_array_equal(
        (y @ found.walls.T <= 1).all(axis=1), (u @ rows.T <= limits).all(1) & ((low <= u) & (u <= high)).all(1)
    )
    assert (rows @ found.centre < limits).all()


@pytest.mark.parametrize(
    ("problem", "words"), [("curved", "to be linear"), ("tuned", "only controls"), ("huge", "would hold")]
)
def test_refusals(load, problem, words):
    with pytest.raises(epidsl.InputError, match=words):
        load(REGULATOR).solve(problem)


def test_a_policy_for_an_epidemic_in_whole_people_beats_a_plan(load):
    """An outbreak from one case often dies out, and only a policy can then stop paying."""
    best = load("""
        time discrete for 30
        compartment S = 499, I = 1, R
        control u = 0 in [0, 0.9] every 5
        flow infection: S -> I rate 0.5 * (1 - u) * I / 500
        flow I -> R rate 0.25
        problem p { minimize integral(infection + 5 * u ^ 2); method neural; layers 16; runs 4000; passes 40 }
    """).solve()
    assert best.objective < 0.8 * best.open_loop.objective
