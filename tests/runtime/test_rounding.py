"""Random rounding keeps means, and whole totals."""

import numpy as np
import pytest
from pytest import approx

TABLE = """
time discrete for 2
set town = 1..3; set age = 1..4
index i in town; index g in age
compartment S[i, g], I[i, g], R[g, i], mosquitoes = 2.5, larvae = 0.5
flow S[i, g] -> I[i, g] prob 0; flow I[i, g] -> R[g, i] prob 0; flow larvae -> mosquitoes prob 0
"""


@pytest.mark.parametrize("seed", range(5))
def test_each_total_of_initial_values_is_kept_as_nearly_as_it_can_be(load, seed):
    rng = np.random.default_rng(seed)
    given = rng.dirichlet([1, 1, 1], (3, 4)).transpose(2, 0, 1) * rng.integers(1, 9, (3, 4))
    runs = load(TABLE).simulate({"S": given[0], "I": given[1], "R": given[2].T}, "binomial", runs=2000)
    drawn = np.stack([runs.paths("S")[:, 0], runs.paths("I")[:, 0], runs.paths("R")[:, 0].swapaxes(1, 2)], axis=1)
    assert (np.abs(drawn - given) < 1).all() and drawn.mean(axis=0) == approx(given, abs=4 * 0.5 / np.sqrt(2000))
    assert (drawn.sum(axis=1) == given.sum(axis=0).round()).all()
    assert (np.abs(drawn.sum(axis=(2, 3)) - given.sum(axis=(1, 2))) < 1).all()
    assert (runs.paths("mosquitoes") + runs.paths("larvae") == 3).all()


@pytest.mark.parametrize("engine", ["binomial", "ssa"])
def test_each_event_keeps_its_own_total(load, engine):
    runs = load("""
        time continuous for 2
        set age = 1..16; index g in age
        compartment S[g] = 5, V[g], I[g]
        flow S[g] -> I[g] rate 0
        event seeds[g] at 1 { I[g] = I[g] + 5 / 16 }
        event campaign[g] at 1 { S[g] = 0.7 * S[g]; V[g] = 0.3 * S[g] }
    """).simulate(engine=engine, runs=200)
    assert (runs.paths("S") + runs.paths("V") == 5).all() and (runs.paths("V")[:, -1].sum(axis=1) == 24).all()
    assert (runs.paths("I")[:, -1].sum(axis=1) == 5).all()


def test_a_fractional_number_of_trials_keeps_its_mean(load):
    model = load("time discrete for 20\ncompartment X = 5\nrandom z ~ binomial(X / 2, 1)")
    assert model.simulate(engine="binomial", runs=200)["z"].mean() == approx(2.5, abs=0.04)
