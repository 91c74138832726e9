"""models/seihrd_feedback.epi at the size of Washington State, and its replay on the full model."""

import numpy as np
import pytest

import epidsl


@pytest.fixture(scope="module")
def best(root):
    return epidsl.load(root / "models/seihrd_feedback.epi").solve("feedback", runs=100)


def test_the_policy_is_suppression(best):
    """Transmission stays well below removal until the last case, and nearly everybody escapes infection."""
    assert best.status == "optimal" and "1,000 x 1,000" in best.message
    beta = best.policy({"S": 7.49e6, "I": [0, 1, 100, 13_265]})["beta"]
    assert beta[0] == 0.87 and beta[1] < 0.217 and (beta[2:] < 0.6 * 0.217).all()
    assert best["S"][-1] > 0.998 * best["S"][0]
    assert abs(best.objective - best.value) < 3 * best.standard_error


def test_few_susceptibles_are_not_worth_protecting(best):
    assert best.policy({"S": 2e5, "I": 1e4})["beta"] > 0.6


def test_it_ends_the_epidemic_in_the_full_model(root, best):
    runs = epidsl.load(root / "models/seihrd_replay.epi").simulate(
        engine="binomial", runs=300, policy=best.policy.mapped({"I": "E + I"})
    )
    days = runs.paths("duration")
    assert days.max() < 400 and 10 < np.std(days) < 40
    assert runs.costs["total"] == pytest.approx(18_507.91, rel=0.15)  # the plan that leaves 1/e people infected
