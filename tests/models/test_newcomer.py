"""Three models written from the manual alone: vaccine by age, a vector with two hosts, and regions linked by travel.

Most run on `euler`, which compiles fastest and has the same reproduction numbers as the differential equations.
"""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import epidsl
from epidsl.runtime.methods.selection import suited
from epidsl.runtime.problems.task import Task
from epidsl.runtime.simulation import schemes

SPECS = Path(__file__).parent / "newcomer"
REGIONS = [f"R{i:02}" for i in range(1, 51)]
PEOPLE = np.random.default_rng(1).integers(50_000, 500_000, 50)
LINKS = sum(np.roll(np.eye(50), step, axis=1) for step in (1, -1, 7))
TRIPS = LINKS * (np.minimum.outer(PEOPLE, PEOPLE) // 250)


@pytest.fixture(scope="module")
def regions(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    places = [f"{name},{people},{people // 700}" for name, people in zip(REGIONS, PEOPLE, strict=True)]
    pairs = [f"{REGIONS[i]},{REGIONS[j]},{trips}" for (i, j), trips in np.ndenumerate(TRIPS)]
    (folder / "regions.csv").write_text("\n".join(["region,population,beds", *places]))
    (folder / "travel.csv").write_text("\n".join(["origin,destination,trips", *pairs]))
    return epidsl.load(SPECS / "regions.epi", data=folder)


def test_doses_keep_within_the_supply_and_beat_equal_shares():
    model = epidsl.load(SPECS / "allocation.epi")
    lines = []
    best = model.solve("fewest_deaths", engine="euler", method="reduced", starts=1, progress=lines.append)
    assert best.status == "optimal"
    assert lines[0].startswith("constraints still off by ")
    daily = best["doses"][:-1].sum(axis=1)
    assert daily.max() <= 5000 * (1 + 1e-6)
    assert daily.sum() == pytest.approx(400_000, rel=1e-4)
    shares = model.params["N"] / 1e6
    equal = model.simulate(engine="euler", controls={"doses": lambda t: 400_000 / 84 * shares * (t < 84)})
    assert equal.constraints["stock"]["holds"]
    assert best.objective < 0.95 * equal.costs["deaths"]


def test_later_starts_seldom_empty_a_group(monkeypatch):
    stiff, prepared = [], schemes.prepared
    monkeypatch.setenv("EPIDSL_WORKERS", "1")
    monkeypatch.setattr(schemes, "prepared", lambda *given: stiff.append(given[1]) or prepared(*given))
    best = epidsl.load(SPECS / "allocation.epi").solve("fewest_deaths", starts=2)
    assert best.status == "optimal"
    assert "2 starts, 1 of them run to the end" in str(best)
    assert np.mean(stiff) < 0.1


def test_a_vector_with_two_hosts_has_the_closed_form_r0():
    model = epidsl.load(SPECS / "vector.epi")
    p = model.params
    share = p["pref"] * p["N"] / (p["pref"] @ p["N"])
    to_host = p["a"] * p["b"] * share / p["mu"] / (1 + p["mu"] * p["eip"])
    to_vector = p["a"] * p["c"] * share * p["M"] / p["N"] / (p["gamma"] + p["mu_h"])
    assert model.r0(engine="euler") == pytest.approx(np.sqrt(to_host @ to_vector))
    assert model.r0(engine="euler", infections=["bite"]) == pytest.approx(to_host @ to_vector)


@pytest.mark.parametrize(("spec", "problem"), [("allocation", "fewest_deaths"), ("vector", "plan")])
def test_collocation_is_not_chosen_where_it_is_far_slower(spec, problem):
    task = Task.of(epidsl.load(SPECS / f"{spec}.epi")._package, problem, {}, None, None, None)
    assert suited(task) == "reduced"


def test_travel_follows_a_loop_in_numpy(regions):
    x = np.zeros((3, 50))
    x[1, 0] = 100
    x[0] = PEOPLE - x[1]
    moves = 0.5 * TRIPS / PEOPLE[:, None]
    for _ in range(150):
        new, over = 0.4 * x[0] * x[1] / x.sum(axis=0), 0.2 * x[1]
        x = x + [-new, new - over, over] + x @ moves - x * moves.sum(axis=1)
    run = regions.simulate({"ban": 0.5}, "euler")
    assert_allclose([run[name][-1] for name in "SIR"], x, rtol=1e-9)


def test_a_broken_limit_is_placed_where_it_is_broken_most(regions):
    run = regions.simulate(engine="euler")
    excess = 0.02 * run["I"] - PEOPLE // 700
    day, region = np.unravel_index(excess.argmax(), excess.shape)
    report = run.constraints["hospital"]
    assert report["violation"] == pytest.approx(excess.max())
    assert report["where"] == f'hospital["{REGIONS[region]}"] at t = {day}'
    assert "the most of any label" in str(run)


def test_the_plot_shows_the_wave_in_each_region(regions, tmp_path):
    run = regions.simulate(engine="euler")
    (axes,) = [axes for axes in run.plot(tmp_path / "run.png").axes if axes.get_title("left") == "I"]
    assert_allclose(axes.collections[0].get_array(), run["I"][:-1].T)
