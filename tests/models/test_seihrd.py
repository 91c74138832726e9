"""Palmer, Zabinsky and Liu (2021). Reference values come from a separate CasADi model of the paper's equations."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import epidsl
from epidsl.runtime.methods.ipopt import OPTIONS


@pytest.fixture(scope="module")
def seihrd(root):
    return epidsl.load(root / "models/seihrd.epi")


def test_the_spec_is_under_100_lines(root):
    assert len((root / "models/seihrd.epi").read_text(encoding="utf-8").splitlines()) < 100


def test_a_run_matches_the_equations_written_by_hand(seihrd):
    beta, N, cost = np.linspace(0.8, 0.1, 91), 7.6e6, 0.0
    S, E, I, H, D = 7_497_705, 7044, 6221, 338, 0
    for now in beta:
        cost += 100 * (now / 0.87 - math.log(now / 0.87) - 1) + (3500 * H + 1750 * H**2 / N) / N
        new = now * S * I / N
        S, E, I, H, D = (
            max(0, S - new - N / 100), 0.808 * E + new, (1 - 0.217195) * I + 0.192 * E, 0.887 * H + 0.008 * I,
            D + 0.000195 * I + 0.013 * H,
        )  # fmt: skip
    run = seihrd.simulate({"o": 0.01}, controls={"beta": beta})
    assert_allclose([run[name][-1] for name in "SEIHD"], [S, E, I, H, D], rtol=1e-10, atol=1e-8)
    assert run.costs["measures"] + run.costs["hospital"] == pytest.approx(cost, rel=1e-12)


def test_suppression(seihrd):
    best = seihrd.solve("suppression")
    assert (best.status, best.objective) == ("optimal", pytest.approx(15_147.80, rel=1e-4))
    assert sum(best.terms.values()) == pytest.approx(best.objective)


def test_elimination_ends_on_day_107(seihrd):
    best = seihrd.solve("elimination")
    assert (best.status, best.horizon, best.objective) == ("optimal", 107, pytest.approx(18_507.91, rel=1e-4))
    assert best["infected"][-1] == pytest.approx(math.exp(-1), rel=1e-5)
    assert best.multipliers["extinct"] > 0


def test_mitigation_dips_at_the_peak_and_ends_by_herd_immunity(seihrd):
    best = seihrd.solve("mitigation")
    assert best.status == "optimal"
    assert 30_191.80 * (1 - 1e-4) <= best.objective <= 30_226
    beta = best.controls["beta"]
    assert np.median(beta) > 0.8 and beta[:200].min() < 0.6
    assert best["S"][-1] / 7.6e6 < 0.217195 / 0.87


@pytest.mark.parametrize(
    ("problem", "paper", "reference"),
    [("vaccine_suppression", 13_701, 13_667.75), ("vaccine_delay", 8041, 7985.45), ("vaccine_delay_us", 7556, 7510.44)],
)
def test_vaccine_problems(seihrd, problem, paper, reference):
    best = seihrd.solve(problem)
    assert best.status == "optimal"
    assert best.objective == pytest.approx(paper, rel=0.01)
    assert best.objective == pytest.approx(reference, rel=1e-4)


def test_a_guess_that_is_far_from_the_best_plan(root, monkeypatch):
    """Over so long a time mitigation beats the lockdown that is guessed. The value is CasADi's."""
    monkeypatch.setitem(OPTIONS, "max_iter", 60)
    best = epidsl.load(root / "models/seihrd.epi").solve("suppression", horizon=910)
    assert (best.status, best.method) == ("optimal", "ipopt")
    assert best.objective == pytest.approx(30373.0368, rel=1e-7)


def test_the_search_for_an_end_time_stops_where_the_cost_is_level(root):
    study, said = epidsl.load(root / "models/seihrd_study.epi"), []
    best = study.solve("mitigate_until_best", {"k": 250}, progress=said.append)
    assert (best.status, round(best.objective)) == ("optimal", 33355)
    assert sum(text.startswith("end time") for text in said) == 5
