"""Each spec in `tests/cases/runs` once gave a wrong answer. The right ones are closed forms, or from SciPy."""

import json
import re

import numpy as np
import pytest
from pytest import approx

import epidsl


@pytest.fixture
def cases(root):
    return root / "tests/cases/runs"


@pytest.fixture
def ran(cli, cases):
    def ran(command, name, *more):
        done = cli(command, cases / f"{name}.epi", *more, "--json")
        assert done.status == 0, done.err
        return json.loads(done.out)

    return ran


@pytest.mark.parametrize(("name", "costs"), [("trough", {"pool": 334.521}), ("trough_years", {})])
def test_a_wave_returns_from_a_deep_trough_with_a_warning(ran, name, costs):
    found = ran("simulate", name)
    assert found["costs"] == approx({"cases": 1273.04} | costs, rel=3e-6)
    assert len(found["warnings"]) == 1 and "less than one person" in found["warnings"][0]


@pytest.mark.parametrize(
    ("name", "doses"), [("short_pulse", 30_000 * np.arccos(0.99) / np.pi), ("pulse_by_state", 1600)]
)
def test_short_pulses_are_seen(ran, name, doses):
    assert ran("simulate", name)["values"]["V"][-1] == approx(doses, rel=1e-8)
    drawn = ran("simulate", name, "--engine", "ssa", "--runs", 100)
    assert drawn["values"]["V"][-1] == approx(doses, abs=4 * np.sqrt(doses / 100))


def test_an_equality_fires_as_it_is_reached(ran, cli, cases):
    assert ran("simulate", "equals")["costs"]["top"] == approx(500, rel=1e-9)
    assert re.search(r"closed +0 +1 +1 +13\.52[12]", cli("simulate", cases / "equals.epi").out)


def test_times_that_differ_by_rounding_are_equal(ran):
    assert ran("simulate", "tenths")["costs"] == approx({"arrived": 5, "vaccinated": 80})
    found = ran("simulate", "step_late")
    assert found["values"]["X"][-1] == approx(9) and found["time"][3] == 0.9
    assert found["values"]["A"] == found["values"]["B"] == [0, 0, 0, 1, 1, 1, 1]


def test_a_peak_at_an_event_breaks_its_limit(ran):
    found = ran("simulate", "peak_at_event")
    assert found["costs"]["most"] == approx(100, rel=1e-9)
    assert found["constraints"]["beds"] == {"holds": False, "violation": approx(5), "where": "beds at t = 10.3"}


def test_the_summary_has_the_peak_between_its_rows(cli, cases):
    assert cli("simulate", cases / "summary_peak.epi").out.count("0.153927") == 2


def test_a_shared_supply_runs_dry(ran):
    values = ran("simulate", "pool")["values"]
    assert values["V"][50:] == approx([700] * 51) and values["W"][50:] == approx([300] * 51)


def test_sliding_is_blamed_on_its_condition(cases):
    with pytest.raises(epidsl.RunError) as caught:
        epidsl.load(cases / "threshold_rate.epi").simulate()
    span = caught.value.diagnostics[0].span
    assert span.text[span.column - 1 : span.end - 1] == "I > 0.03"


def test_ssa_counts_each_case_once_beside_an_event(cases):
    runs = epidsl.load(cases / "ssa_counts.epi").simulate(engine="ssa", runs=200)
    assert runs.paths("cases") == approx(runs.paths("left")) and runs.costs["cases"] == approx(957, abs=3)


@pytest.mark.parametrize("engine", ["binomial", "ssa"])
def test_rounding_keeps_people(cases, engine):
    runs = epidsl.load(cases / "round_event.epi").simulate(engine=engine, runs=20)
    assert (runs.paths("people") == 1000).all() and (runs.paths("S") + runs.paths("V") == 5).all()
    runs = epidsl.load(cases / "round_seed.epi").simulate(engine=engine, runs=400, horizon=1)
    seeds = runs.paths("I")[:, 0]
    assert (seeds.sum(axis=1) == 5).all() and (runs.paths("S")[:, 0] + seeds == 5000).all()
    assert seeds.mean(axis=0) == approx([5 / 16] * 16, abs=4 * np.sqrt(0.22 / 400))


def test_r0_of_a_model_without_flows_is_refused(cli, cases):
    done = cli("r0", cases / "r0_der.epi")
    assert done.status == 2 and "compartments" in done.err


def test_a_flow_is_fitted_as_it_was_output(ran):
    assert ran("fit", "flow_round_trip")["params"]["beta"] == approx(0.45, rel=1e-7)


def test_seasons_keep_their_place_under_until(ran, cases, load):
    assert "until" in ran("solve", "resume_season", "rest")["warnings"][0]
    rest = load((cases / "resume_season.epi").read_text().replace("past at", "past until")).solve("rest")
    assert rest.objective == approx(3809.54, rel=2e-6) and rest.warnings == []


def test_each_draw_goes_on_from_its_own_state(ran):
    assert ran("solve", "burn_in", "none")["costs"]["top"] == approx(680, abs=15)


def test_a_saved_plan_starts_when_it_was_meant_to(ran, tmp_path):
    plan = tmp_path / "plan.json"
    ran("solve", "replay", "plan", "--out", plan)
    for words in (["--params", plan], ["plan"], []):
        assert ran("simulate", "replay", *words, "--controls", plan)["costs"]["top"] == approx(0.1, rel=1e-4)
    early = ran("simulate", "replay", "--controls", plan, "--set", "I=0.002")
    assert "epidsl simulate MODEL plan" in early["warnings"][0]
