"""Three programmes from an endemic equilibrium. The values are SciPy's, by quadrature over the uncertainty."""

import numpy as np
import pytest

import epidsl

OPTIONS, PRICED = ["none", "half", "most"], {"cost": "euros", "burden": "qalys_lost", "threshold": 5000}


@pytest.fixture(scope="module")
def model(root):
    return epidsl.load((root / "tests/cases/options/programme.epi").read_text() + "scenario unsettled {}\n")


def test_at_the_means(model):
    found = model.compare(OPTIONS, **PRICED).options.values()
    assert [own.costs["euros"] for own in found] == pytest.approx([33_421_360, 44_545_650, 60_405_300], rel=1e-5)
    assert [own.costs["qalys_lost"] for own in found] == pytest.approx([3342.136, 1231.791, 239.5372], rel=1e-5)
    assert [own.icer for own in found][1:] == pytest.approx([5271.31, 15_983.5], rel=1e-5)


def test_over_the_uncertainty(model):
    runs = 2000
    found = model.compare(OPTIONS, runs=runs, **PRICED)
    for name, chance in zip(OPTIONS, (0.582, 0.414, 0.004), strict=True):
        assert abs(found[name].chance_best - chance) < 3 * np.sqrt(chance * (1 - chance) / runs)
    for name, icer in (("half", 5101.3), ("most", 17_672.5)):
        own, before = found[name].draws, found[found[name].icer_on].draws
        extra, averted = own["euros"] - before["euros"], before["qalys_lost"] - own["qalys_lost"]
        assert abs(found[name].icer - icer) < 3 * np.std(extra - icer * averted) / averted.mean() / np.sqrt(runs)
    assert abs(found.evpi - 2_014_000) < 3 * found.evpi_standard_error
    for name, value in (("loss", 1_993_000), ("R0", 168_000)):
        assert abs(found.evppi[name] - value) < 3 * found.evppi_standard_errors[name] < 300_000


def test_an_option_that_forgets_the_equilibrium_is_warned_of(model):
    warning = model.compare("unsettled", "half").warnings[0]
    assert "the initial values for `unsettled`; an equilibrium for `half`" in warning
