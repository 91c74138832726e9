"""The engines `binomial` and `ssa`, against closed forms and the master equation."""

import math
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats
from statistics_checks import fits, has_masses, has_moments

import epidsl

POPULATION = """
    time continuous for 4 step {step}
    param birth = 0, death = 0.5, arrivals = 0, reset = 99
    compartment X = 20
    flow -> X total birth * X + arrivals
    flow X -> rate death
    event restart at reset {{ X = 20 }}
"""
SEASON = """
    time continuous for 3 step {step}
    param size = 30
    compartment X
    flow arrival: -> X total size * (1 + sin(5 * t))
    flow X -> rate 0.4 * t
    cost came = integral(arrival)
    cost stay = integral(X)
"""
SIR = """
    time continuous for 80 step {step}
    param beta = 0.25, gamma = 1
    compartment S = 8, I = 2, R
    flow infection: S -> I rate beta * I
    flow I -> R rate gamma
"""


def sample(model, engine, runs, name="X", **params):
    return model.simulate(params, engine, runs, seed=3).paths(name)[:, -1]


def chain_moments(birth, death, arrivals, steps, step, x=20.0):
    """Of the stepped process, by the laws of total expectation and variance."""
    mean, variance, stay = x, 0.0, math.exp(-death * step)
    for _ in range(steps):
        noise = mean * stay * (1 - stay) + (birth * mean + arrivals) * step
        mean, variance = (stay + birth * step) * mean + arrivals * step, (stay + birth * step) ** 2 * variance + noise
    return mean, variance


@pytest.mark.parametrize("error", [1, 1.02])
@pytest.mark.parametrize(
    ("params", "mean", "variance", "steps"),
    [
        ({"birth": 0.6}, 20 * math.e**0.4, 20 * 11 * math.e**0.4 * (math.e**0.4 - 1), 8),
        ({"arrivals": 7}, 14 + 6 * math.e**-2, 14 * (1 - math.e**-2) + 20 * math.e**-2 * (1 - math.e**-2), 8),
        ({"reset": 2.3}, 20 * math.e**-0.85, 20 * math.e**-0.85 * (1 - math.e**-0.85), 3),
    ],
    ids=["birth-death", "immigration-death", "timed reset"],
)
def test_means_and_variances(load, params, mean, variance, steps, error):
    model, wrong = load(POPULATION.format(step=0.5)), {"death": 0.5 * error}
    assert has_moments(sample(model, "ssa", 40_000, **params | wrong), mean, variance) == (error == 1)
    stepped = chain_moments(params.get("birth", 0), 0.5, params.get("arrivals", 0), steps, 0.5)
    assert has_moments(sample(model, "binomial", 40_000, **params | wrong), *stepped) == (error == 1)


@pytest.mark.parametrize("error", [1, 1.02])
def test_rates_that_vary_in_time(load, error):
    """Arrivals that are Poisson and leave on their own are Poisson at any time."""
    model = load(SEASON.format(step=1))
    mean = integrate.quad(lambda s: 30 * (1 + math.sin(5 * s)) * math.exp(-0.2 * (9 - s * s)), 0, 3)[0]
    assert fits(sample(model, "ssa", 20_000, size=30 * error), stats.poisson(mean)) == (error == 1)
    stepped = 0.0
    for t in range(3):
        stepped = stepped * math.exp(-0.4 * t) + 30 * (1 + math.sin(5 * t))
    assert fits(sample(model, "binomial", 20_000, size=30 * error), stats.poisson(stepped)) == (error == 1)


@pytest.mark.parametrize("engine", ["ssa", "binomial"])
def test_integrals_count_jumps_and_time(load, engine):
    model = load(SEASON.format(step=0.5))
    run, expected = (
        model.simulate(engine=engine, runs=5000),
        model.simulate(engine="ode" if engine == "ssa" else "mean"),
    )
    assert_allclose(run.paths("came"), run.paths("arrival")[:, :-1].sum(axis=1) * 0.5, atol=1e-9)
    for name in ("came", "stay"):
        assert abs(run.costs[name] - expected.costs[name]) < 4 * run.standard_errors[name]


def final_sizes(moves):
    """The law of the last S, from each state's chances of moving to others."""

    @cache
    def law(s, i):
        if i == 0:
            return np.eye(9)[s]
        onward = {state: chance for state, chance in moves(s, i).items() if state != (s, i) and chance > 0}
        return sum(chance * law(*state) for state, chance in onward.items()) / sum(onward.values())

    return law(8, 2)


@pytest.mark.parametrize("error", [1, 1.02])
def test_the_final_size_of_a_small_epidemic(load, error):
    def step(s, i):
        caught, cured = stats.binom(s, -math.expm1(-0.25 * i * 0.5)), stats.binom(i, -math.expm1(-0.5))
        return {(s - a, i + a - b): caught.pmf(a) * cured.pmf(b) for a in range(s + 1) for b in range(i + 1)}

    model = load(SIR.format(step=0.5))
    laws = {"ssa": lambda s, i: {(s - 1, i + 1): 0.25 * s * i, (s, i - 1): i}, "binomial": step}
    for engine, moves in laws.items():
        run = model.simulate({"beta": 0.25 * error}, engine, 200_000, horizon=25)
        assert has_masses(run.paths("S")[:, -1], final_sizes(moves)) == (error == 1), engine


MIXED = """
    time continuous for 6 step 0.1
    set age = young, old
    index g, h in age
    param doses = 4
    compartment S[g] = [30, 10], I[g] = 3, V, W
    state z = 0
    der z = sum(g, infection[g]) - 0.2 * z
    control u = 0 in {0, 0.5}
    random Z ~ normal(0, 1)
    flow infection[g]: S[g] -> I[g] rate 0.02 * (1 - u) * exp(0.2 * Z) * sum(h, I[h])
    flow ageing: S["young"] -> S["old"] rate 0.1 if t > 2.03 else 0
    flow first[g]: S[g] -> V total doses
    flow second[g]: S[g] -> W total 3 * doses
    flow I[g] -> W rate 0.3
    cost top = peak(sum(g, I[g]))
    cost early = at(1.5, V)
    policy brake every 0.5 { u = sum(g, I[g]) / 20 }
"""


@pytest.mark.parametrize("engine", ["ssa", "binomial"])
@pytest.mark.parametrize("seed", range(3))
def test_people_are_whole_conserved_and_accounted_for(load, engine, seed):
    run = load(MIXED).simulate({"doses": 4**seed}, engine, 300, seed, policy="brake")
    S, I, V, W = map(run.paths, "SIVW")
    for counts in (S, I, V, W):
        assert counts.min() >= 0 and (counts == counts.round()).all()
    assert (S.sum(axis=2) + I.sum(axis=2) + V + W == 46).all()
    assert_allclose(np.diff(V), 0.1 * run.paths("first")[:, :-1].sum(axis=2), atol=1e-9)
    assert_array_equal(run.paths("early"), V[:, 15])
    assert (run.paths("top") >= I.sum(axis=2).max(axis=1)).all()
    assert (run.paths("top") > I.sum(axis=2).max(axis=1)).any() == (engine == "ssa")
    assert set(np.unique(run.paths("u"))) == {0, 0.5} and not run["ageing"][:20].any()
    shares = run["first"].sum() / run["second"].sum()
    assert shares == pytest.approx(1 / 3, rel=0.08)


def test_a_large_population_follows_the_deterministic_engines(load):
    model, big = load(SIR.format(step=0.5)), {"S": 1e5, "I": 1e3, "beta": 2e-5}
    for engine, expected in (("ssa", "ode"), ("binomial", "mean")):
        run, mean = (model.simulate(big, name, 1000, horizon=20) for name in (engine, expected))
        for name in ("I", "infection"):  # the mean of a nonlinear process differs by a share of about 1 / 1000
            assert (np.abs(run[name] - mean[name]) <= 4 * run.sd[name] / 1000**0.5 + 1e-3 * mean[name].max()).all()


@pytest.mark.parametrize("engine", ["ssa", "binomial"])
def test_a_run_depends_on_its_seed_and_number_alone(load, engine, monkeypatch):
    model, found = load(MIXED), []
    for threads in "12":
        monkeypatch.setenv("EPIDSL_WORKERS", threads)
        found.append(model.simulate(engine=engine, runs=4000, seed=5).to_dict())
    assert found[0] == found[1]
    few, more, other = (model.simulate(engine=engine, runs=n, seed=s).paths("Z") for n, s in ((3, 5), (70, 5), (3, 6)))
    assert_array_equal(few, more[:3])
    assert len({path.tobytes() for path in (*more, *other)}) == 73


@pytest.mark.parametrize("engine", ["ssa", "binomial"])
def test_a_rate_that_turns_negative_is_named(load, engine):
    with pytest.raises(epidsl.RunError, match="`into_X` is negative"):
        load(POPULATION.format(step=0.5)).simulate({"birth": 1, "arrivals": -15, "death": 3}, engine, 100)


def test_what_a_stochastic_engine_cannot_do_is_refused(load):
    model = load(SIR.format(step=1) + "problem p { minimize final(R); over beta }")
    with pytest.raises(epidsl.InputError, match="counts whole people"):
        model.simulate({"S": 0.99, "I": 0.01}, "binomial")
    with pytest.raises(epidsl.InputError, match="deterministic engine"):
        model.gradient(engine="ssa")
    with pytest.raises(epidsl.InputError, match="deterministic engine"):
        model.r0(engine="binomial")
    with pytest.raises(epidsl.RunError, match="billions of jumps"):
        model.simulate({"S": 1e9, "I": 1e9}, "ssa")
    with pytest.raises(epidsl.InputError, match="`prob` counts in steps"):
        load("time discrete for 2\ncompartment I = 5\nflow I -> prob 0.5", name="steps").simulate(engine="ssa")
