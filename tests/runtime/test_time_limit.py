"""`time_limit`, on a clock that ticks whenever it is read, so that no test depends on the machine's speed."""

import itertools
import json
import time

import pytest

import epidsl


@pytest.fixture
def sir(root):
    return epidsl.load(root / "models/sir.epi")


@pytest.fixture
def ticking(monkeypatch):
    class Clock:
        monotonic = staticmethod(itertools.count().__next__)

    for module in ("solve", "problems.task", "judge.appeal"):
        monkeypatch.setattr(f"epidsl.runtime.{module}.time", Clock)
    monkeypatch.setenv("EPIDSL_WORKERS", "1")
    assert time.monotonic is not Clock.monotonic


@pytest.mark.parametrize("method", ["reduced", "cma", "rold"])
def test_a_search_that_is_cut_short_returns_its_best_and_claims_nothing(sir, ticking, method):
    options = {"method": method, "engine": "euler", "starts": 1}
    first, later = (sir.solve(**options, time_limit=limit) for limit in (1, 22))
    assert {first.status, later.status} == {"stopped"} and "time limit" in later.message
    assert later.trajectory.constraints == sir.simulate(controls=later.controls, engine="euler").constraints
    shortfall = [max(report["violation"] for report in found.constraints.values()) for found in (first, later)]
    assert (shortfall[1], later.objective) < (shortfall[0], first.objective)


def test_a_generous_limit_changes_nothing(sir):
    assert sir.solve(time_limit=1e4).objective == sir.solve().objective


def test_the_command_takes_it(cli, root):
    done = cli("solve", root / "models/sir.epi", "--time-limit", "1e-9", "--json")
    assert (done.status, json.loads(done.out)["status"]) == (1, "stopped") and "time limit" in done.err
    done = cli("solve", root / "models/sir.epi", "--time-limit", "0")
    assert done.status == 2 and "time_limit" in done.err
