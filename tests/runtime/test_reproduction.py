"""Reproduction numbers against closed forms."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

HEAD = "time continuous for 60\nparam beta = 0.6, gamma = 0.2\n"
PEOPLE = "compartment S = 900, I = 100, R\n"
FLOWS = "flow infection: S -> I rate beta * I / N\nflow recovery: I -> R rate gamma\n"
FIXED, SUMMED = "param N = 1000\n", "let N = S + I + R\n"
SIR = HEAD + PEOPLE + FIXED + FLOWS
SEIR = """
compartment S = 900, E = 40, I = 60, R
flow infection: S -> E rate beta * I / N
flow onset: E -> I rate 0.25
flow recovery: I -> R rate gamma
"""
VITAL = """
let N = S + E + I + R
flow -> S total 0.02 * N
flow S -> rate 0.02; flow E -> rate 0.02; flow I -> rate 0.02; flow R -> rate 0.02
"""
SIS = """
compartment S = 900, I = 100
flow S -> I rate beta * I / (S + I)
flow I -> S rate gamma
"""
VECTOR = """
compartment S = 990, I = 10, R, Sv = 4900, Ev, Iv = 100
let N = S + I + R
flow S -> I rate 0.3 * 0.5 * Iv / N
flow I -> R rate gamma
flow Sv -> Ev rate 0.3 * 0.4 * I / N
flow Ev -> Iv rate 0.125
flow -> Sv total 500
flow Sv -> rate 0.1; flow Ev -> rate 0.1; flow Iv -> rate 0.1
"""
LEAKY = """
compartment S = 590, V = 400, I = 10, R
let force = beta * I / (S + V + I + R)
flow S -> I rate force
flow V -> I rate 0.3 * force
flow I -> R rate gamma
"""
WATER = """
compartment S = 990, I = 10, R
state W = 5
der W = 2 * I - 0.5 * W
flow S -> I rate beta * I / 1000 + 0.1 * W / (4000 + W)
flow I -> R rate gamma
"""
CLOSED_FORMS = {
    "SIR": (SIR, 3),
    "SIR, N summed": (HEAD + PEOPLE + SUMMED + FLOWS, 3),
    "SEIR": (HEAD + FIXED + SEIR, 3),
    "SEIR, N summed": (HEAD + "let N = S + E + I + R" + SEIR, 3),
    "births and deaths": (HEAD + SEIR + VITAL, 0.6 * 0.25 / (0.27 * 0.22)),
    "SIS": (HEAD + SIS, 3),
    "SIRS": (HEAD + PEOPLE + SUMMED + FLOWS + "flow R -> S rate 0.05", 3),
    "vector": (HEAD + VECTOR, np.sqrt(0.15 / 0.1 * 0.125 / 0.225 * 0.12 * 5 / 0.2)),
    "leaky vaccine": (HEAD + LEAKY, 3 * (0.6 + 0.3 * 0.4)),
    "reservoir": (HEAD + WATER, 3 + 0.1 * 1000 / 4000 * 2 / (0.5 * 0.2)),
    "no transmission": (HEAD + PEOPLE + "flow S -> I rate beta\nflow I -> R rate gamma", 0),
    "discrete": (SIR.replace("continuous", "discrete").replace("rate", "prob"), 3),
    "discrete, half steps": (SIR.replace("continuous for 60", "discrete for 60 step 0.5").replace("rate", "prob"), 3),
}
AGES = """
set age = young, old
index g, h in age
param C[g, h] = table("contacts.csv"), leaving[g] = [0.25, 0.1], size[g] = [700, 300]
compartment S[g] = size[g] - 20, I[g] = 20, R[g]
flow infection[g]: S[g] -> I[g] rate 0.05 * sum(h, C[g, h] * I[h] / (S[h] + I[h] + R[h]))
flow I[g] -> R[g] rate leaving[g]
"""
REGIONS = """
set region = north, south
index i, j in region
param spread[i] = [0.6, 0.1], travel[i, j] = table("travel.csv"), size[i] = [1000, 3000]
compartment S[i] = size[i] - 10, I[i] = 10, R[i]
flow infection[i]: S[i] -> I[i] rate spread[i] * I[i] / (S[i] + I[i] + R[i])
flow I[i] -> R[i] rate gamma
flow S[i] -> S[j] rate travel[i, j]; flow I[i] -> I[j] rate travel[i, j]; flow R[i] -> R[j] rate travel[i, j]
"""


def radius(matrix):
    return np.abs(np.linalg.eigvals(matrix)).max()


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_r0_has_its_closed_form(load, name):
    spec, expected = CLOSED_FORMS[name]
    assert load(spec).r0() == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("name", ["SIR", "SIR, N summed", "SEIR, N summed", "SIS", "SIRS", "discrete"])
def test_the_effective_number_falls_with_the_susceptible_share(load, name):
    run = load(CLOSED_FORMS[name][0]).simulate()
    assert_allclose(run.reproduction_number(), 3 * run["S"] / 1000, rtol=1e-7)


def test_the_effective_number_with_a_leaky_vaccine(load):
    run = load(HEAD + LEAKY).simulate()
    assert_allclose(run.reproduction_number(), 3 * (run["S"] + 0.3 * run["V"]) / 1000, rtol=1e-7)


def test_parameters_and_controls_count(load):
    model = load(SIR.replace("beta * I", "beta * (1 - u) * I") + "control u = 0 in [0, 1] every 20")
    assert model.r0({"gamma": 0.1}, controls={"u": 0.25}) == pytest.approx(4.5)
    run = model.simulate(controls={"u": [1, 0, 0.5]})
    assert_allclose(run.reproduction_number(), 3 * (1 - run["u"]) * run["S"] / 1000, rtol=1e-7, atol=1e-12)


def test_the_mean_engine_stays_infectious_for_a_geometric_time(load):
    model = load(SIR.replace("continuous", "discrete"))
    assert model.r0(engine="euler") == pytest.approx(3)
    assert model.r0(engine="mean") == pytest.approx(0.6 / -np.expm1(-0.2))


def test_age_structure(load):
    model = load(HEAD + AGES, {"contacts.csv": "age,young,old\nyoung,9,2\nold,5,3\n"})
    size = np.array([700, 300])
    per_susceptible = 0.05 * np.array([[9, 2], [5, 3]]) / (size * [0.25, 0.1])
    found = model.next_generation()
    assert (found.states, found.infections) == (['I["young"]', 'I["old"]'], ["infection"])
    assert_allclose(found.matrix, size[:, None] * per_susceptible, rtol=1e-9)
    assert found.r0 == pytest.approx(radius(size[:, None] * per_susceptible))
    run = model.simulate()
    assert_allclose(run.reproduction_number(), [radius(S[:, None] * per_susceptible) for S in run["S"]], rtol=1e-7)


def test_regions_with_travel(load):
    found = load(HEAD + REGIONS, {"travel.csv": "from,north,south\nnorth,0,0.09\nsouth,0.03,0\n"}).next_generation()
    expected = np.diag([0.6, 0.1]) @ np.linalg.inv([[0.29, -0.03], [-0.09, 0.23]])
    assert_allclose(found.matrix, expected, rtol=1e-9)
    assert (found.r0, found.infections) == (pytest.approx(radius(expected)), ["infection"])


def test_naming_the_infections_chooses_what_a_generation_is(load):
    """Counting only people, a generation is there and back, so the number is the square of the default one."""
    model = load(
        HEAD + VECTOR.replace("flow S -> I", "flow bitten: S -> I").replace("flow Sv -> Ev", "flow fed: Sv -> Ev")
    )
    expected = CLOSED_FORMS["vector"][1]
    assert model.r0(infections=["bitten", "fed"]) == pytest.approx(expected)
    assert model.r0(infections=["bitten"]) == pytest.approx(expected**2)


def test_the_command(cli, write):
    spec = write(SIR)
    found = json.loads(cli("r0", spec, "--set", "beta=0.5", "--json").out)
    assert (found["r0"], found["effective"][0]) == pytest.approx((2.5, 2.25))
    outcome = cli("r0", spec, "--infections", "infection")
    assert outcome.status == 0 and "R0 = 3 (engine ode)" in outcome.out
    outcome = cli("r0", spec, "--infections", "infektion")
    assert outcome.status == 2 and "`infection`" in outcome.err


def test_a_state_that_only_counts_does_not_stand_in_the_way_of_an_r0_of_0(load):
    assert load("time continuous for 5\ncompartment I = 9\nflow f: I -> rate 1\nstate n = 0\nder n = f").r0() == 0
