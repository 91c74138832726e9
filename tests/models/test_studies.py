"""The specs for the papers' sweeps agree with the papers' own specs."""

import numpy as np
import pytest

import epidsl


def test_suppression_lasts_as_the_logarithm_of_the_population(root):
    model = epidsl.load(root / "models/seihrd_study.epi")
    small, own, large = model.sweep("suppress", {"N": "geomspace(7.6e5,7.6e7,3)"})
    assert (own["objective"], own["horizon"]) == (pytest.approx(15_072.27, abs=0.01), 83)
    assert large["horizon"] - 83 == pytest.approx(83 - small["horizon"], abs=2) and large["horizon"] > 100


def test_the_gradient_of_the_tree_is_the_slope_of_a_groups_value(root):
    model = epidsl.load(root / "models/targeting_study.epi")
    open_, gradient = model.simulate(horizon=1)["value"][0], model.params["econ_gradient"]
    for g, a in np.ndindex(gradient.shape):
        level = np.ones(gradient.shape)
        level[g, a] = 0
        closed = model.simulate(horizon=1, controls={"level": level})["value"][0]
        assert open_[g] - closed[g] == pytest.approx(gradient[g, a], abs=1e-9)
