"""models/lockdown.epi and models/individuals.epi, against the paper's equations written out in NumPy."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import epidsl

P = np.array([0.2, 0.004, 0.05, 0.04, 0.01])
BEDS = {"MI": 11_320, "TX": 30_784}


@pytest.fixture(scope="module")
def model(root):
    return epidsl.load(root / "models/lockdown.epi")


def by_hand(folder, place, first, level, runs):
    """Sections 2.2 and 2.3 with no lockdown after day 40. Returns the hidden and the observed process on day 90."""
    rng, (onset, worse, mild_cure, severe_cure, death) = np.random.default_rng(0), P
    table = pd.read_csv(folder / "daily.csv", index_col="date").query("state == @place").loc[first:]
    N = pd.read_csv(folder / "population.csv", index_col="state").population[place]
    day, new, split = table.iloc[0], np.diff(table.confirmed), np.array([0.93, 0.07])
    ill = 10 * split * day.active
    start = np.array([N - 1.5 * ill[0] - ill[1] - 10 * (day.recovered + day.deaths), ill[0] / 2, *ill])
    (S, L, M, V), D = np.outer(start.round().astype(int), np.ones(runs, int)), 10 * day.deaths
    (m, v), d = np.outer((split * day.active).round().astype(int), np.ones(runs, int)), day.deaths
    x, seen, tests = start, (split * day.active).round(), []

    def out(people, first, second):
        chances = np.column_stack(np.broadcast_arrays(first, second, 1 - first - second, people)[:3])
        return rng.multinomial(people, chances).T[:2]

    for t in range(89):
        contact = (1.8 - (level if t < 39 else 0) / 2) * (worse + mild_cure) / N
        tests.append(
            np.minimum(1, split * new[t] / np.maximum(1, x[2:] - seen)) if t < 39 else np.mean(tests[32:39], 0)
        )
        leave = np.array([worse + mild_cure, severe_cure + death * (3 if x[3] > BEDS[place] else 1)])
        caught = x[0] * -np.expm1(-contact * x[2])
        x = x + [-caught, caught - onset * x[1], onset * x[1] - leave[0] * x[2], worse * x[2] - leave[1] * x[3]]
        seen = seen + split * new[t] - leave * seen + [0, worse * seen[0]]
        dying = death * np.where(V > BEDS[place], 3, 1)
        found = [rng.binomial(np.maximum(0, a - b), p) for a, b, p in zip((M, V), (m, v), tests[-1], strict=True)]
        (z1, z2), (z3, z4) = out(m, worse, mild_cure), out(v, severe_cure, dying)
        y1, y2 = rng.binomial(S, -np.expm1(-contact * M)), rng.binomial(L, onset)
        (y3, y4), (y5, y6) = out(M, worse, mild_cure), out(V, severe_cure, dying)
        S, L, M, V, D = S - y1, L + y1 - y2, M + y2 - y3 - y4, V + y3 - y5 - y6, D + y6
        m, v, d = m + found[0] - z1 - z2, v + found[1] + z1 - z3 - z4, d + z4
    return {"Is": V, "D": D, "seen": v, "seen_dead": d}


@pytest.mark.parametrize(("place", "first", "level"), [("MI", "2020-05-01", 2), ("TX", "2020-06-01", 1)])
def test_both_processes_are_the_papers(model, root, place, first, level):
    run = model.simulate({"place": place, "P_before": P}, "binomial", 1000)
    assert str(run.to_xarray().date[0].values)[:10] == first
    for name, expected in by_hand(root / "models/synthetic/states", place, first, level, 1000).items():
        found = run.paths(name)[:, -1]
        assert stats.ks_2samp(found[:, 1] if name == "seen" else found, expected).pvalue > 1e-4, name


def test_the_policy_follows_its_thresholds_every_14_days(model):
    thresholds = {"l": 1e-4, "u1": 1e-3, "u2": 2e-3, "theta": 1}
    run = model.simulate(
        {"place": "FL", "P_before": [0.2, 0.004, 0.2, 0.04, 0.01]} | thresholds, "binomial", 20, policy="thresholds"
    )
    for levels, w in zip(run.paths("level"), run.paths("w"), strict=True):
        level = 0
        for t in range(39, 89, 14):
            level = 2 if w[t] >= 2e-3 else 1 if w[t] >= 1e-3 else 0 if w[t] <= 1e-4 else level
            assert (levels[t : min(89, t + 14)] == level).all()
    assert len(np.unique(run.paths("level"))) > 1
    assert run.costs["lockdown"] == pytest.approx(978.6 / 2 * run["level"][39:-1].sum())


def test_the_band_opens_after_the_training_days(model):
    run = model.simulate({"P_before": P, "spread": 1, "group": 10}, "binomial", 2000)
    odds = np.log(P / (1 - P))
    assert_allclose(run.paths("log_odds").std(axis=0), np.abs(odds) / 3, rtol=0.2)
    width = np.ptp(run.quantiles([0.05, 0.95], "D")["D"], axis=0) / run["D"]
    assert width[39] < 0.02 and width[-1] > 0.3


def test_arizona_needs_no_lockdown(cli, root, real_data):
    found = json.loads(
        cli(
            "solve",
            root / "models/lockdown.epi",
            "policy",
            "--set",
            "place=AZ",
            "--data",
            real_data / "us_states",
            "--json",
        ).out
    )
    assert (found["status"], found["params"]["place"], found["earlier"]["fit"]["status"]) == (
        "optimal",
        "AZ",
        "optimal",
    )
    assert not np.any(found["values"]["level"][39:])
    assert found["values"]["seen_dead"][-1] == pytest.approx(5389, rel=0.15)


def test_a_label_that_is_not_in_the_set_is_refused(cli, root):
    outcome = cli("simulate", root / "models/lockdown.epi", "--set", "place=MX")
    assert outcome.status == 2 and '"MX" is not one' in outcome.err


def test_five_million_people_are_kept_and_distancing_saves_lives(root):
    model = epidsl.load(root / "models/individuals.epi")
    free, ruled = (model.simulate(engine="binomial", runs=2, policy=policy) for policy in (None, "thresholds"))
    for run in (free, ruled):
        people = sum(
            run.paths(name).reshape(2, 366, -1).sum(axis=2) for name in ("S", "L", "A", "M", "H", "ICU", "R", "D")
        )
        assert (people == people[0, 0]).all() and people[0, 0] == pytest.approx(5e6, rel=1e-4)
    assert ruled.costs["deaths"] < free.costs["deaths"] / 5 and free["strain"].max() > 2.9 > ruled["strain"].max()
    distancing = ruled.paths("distancing")
    assert (distancing[..., 1] >= distancing[..., 0]).all() and np.ptp(distancing, axis=2).any()
    onsets = free["L_to_M"][:-1].sum(axis=(0, 1, 2)) / (free["L_to_M"] + free["L_to_A"])[:-1].sum(axis=(0, 1, 2))
    assert_allclose(onsets, [0.5, 0.75], rtol=0.005)
