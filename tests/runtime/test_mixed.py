"""A few of the models of `make soak`."""

import pytest
from mixed import specs
from mixed.invariants import Family, checks

SEEDS = [2, 7, 9]


def test_the_shapes_here_have_every_feature():
    assert set().union(*(specs.shape(seed).features for seed in SEEDS)) == set(specs.FEATURES)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_mixed_model_keeps_every_invariant(seed, tmp_path):
    for _, check, case in checks(Family(seed, tmp_path), seed, draws=3):
        check(case)
