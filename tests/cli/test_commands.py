"""The command line: exit statuses, JSON, and the files that it reads and writes."""

import json

import numpy as np
import pandas
import pytest
from numpy.testing import assert_allclose

SPEC = """
time discrete from 2020-02-28 for 4
set age = young, old
index g in age
param gamma = 0.5 in [0, 1], price[g] = [1, 2]
compartment I[g] = [16, 32], R[g]
control u[g] = 0 in [0, 0.4] every 2
flow recovery[g]: I[g] -> R[g] prob gamma + u[g]
cost effort = integral(sum(g, price[g] * u[g] ^ 2))
constraint few: final(sum(g, I[g])) <= 1
policy hard { u = 0.25 }
problem best { minimize effort; subject to few }
"""
SIMULATE = {"engine", "runs", "time", "labels", "values", "costs", "constraints"}


@pytest.fixture
def spec(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write(SPEC)


def printed(outcome):
    assert (outcome.status, outcome.err) == (0, "")
    return json.loads(outcome.out, parse_constant=pytest.fail)


def test_check_goes_on_after_a_bad_spec(cli, spec, write):
    outcome = cli("check", write("nonsense", name="bad"), "missing.epi", spec)
    assert outcome.status == 2
    assert "E002" in outcome.err and "E001" in outcome.err and "model.epi: ok" in outcome.out


def test_build_writes_to_generated_or_the_folder_given(cli, spec, tmp_path):
    assert cli("build", spec).status == cli("build", spec, "-o", "a/b").status == 0
    assert (tmp_path / "generated/model/kernels.py").read_text() == (tmp_path / "a/b/model/kernels.py").read_text()


def test_simulate_prints_json(cli, spec):
    result = printed(cli("simulate", spec, "--json"))
    assert set(result) >= SIMULATE
    assert (result["engine"], result["runs"], result["time"]) == ("mean", 1, [0, 1, 2, 3, 4])
    assert result["labels"] == {"age": ["young", "old"]}
    assert result["values"]["I"] == [[16, 32], [8, 16], [4, 8], [2, 4], [1, 2]]
    assert (result["constraints"]["few"]["holds"], result["constraints"]["few"]["violation"]) == (False, 2)


def test_solve_prints_json_and_a_saved_solution_replays(cli, spec):
    result = printed(cli("solve", spec, "--set", "gamma=0.4", "--json", "best", "--starts", 1, "--out", "best.json"))
    assert set(result) >= SIMULATE | {"status", "optimality", "method", "objective", "horizon", "controls", "params"}
    assert (result["status"], result["optimality"], result["horizon"]) == ("optimal", "local", 4)
    assert np.shape(result["controls"]["u"]) == (2, 2)
    assert result["constraints"]["few"]["multiplier"] > 0
    replay = printed(cli("simulate", spec, "--params", "best.json", "--controls", "best.json", "--json"))
    assert replay["values"] == result["values"]
    assert replay["costs"]["effort"] == result["objective"]


@pytest.mark.parametrize(
    ("words", "last"),
    [
        ("--set gamma=3/4", [1 / 16, 1 / 8]),
        ("--set I=[32,16] --horizon 2", [8, 4]),
        ("--set I[old]=64", [1, 4]),
        ("--params p.json", [1 / 16, 1 / 8]),
        ("--params p.csv", [1 / 16, 1 / 8]),
        ("--params p.json --set gamma=0", [16, 32]),
        ("--controls u.json", [1 / 4, 1 / 8]),
        ("--policy hard", [1 / 16, 1 / 8]),
    ],
)
def test_options_change_the_run(cli, spec, write, words, last):
    files = {
        "p.json": '{"gamma": 0.75}',
        "p.csv": "name,value\ngamma,0.75",
        "u.json": '{"u": [[0, 0.25], [0.25, 0.25]]}',
    }
    write(SPEC, files)
    assert_allclose(printed(cli("simulate", spec, "--json", *words.split()))["values"]["I"][-1], last)


@pytest.mark.parametrize(
    ("verb", "words"), [("simulate", ["effort", "few"]), ("solve", ["optimal", "few"]), ("fit", ["optimal"])]
)
def test_a_summary_is_short_and_names_the_results(cli, spec, verb, words):
    outcome = cli(verb, spec)
    assert (outcome.status, outcome.err) == (0, "")
    assert all(word in outcome.out for word in words) and len(outcome.out.splitlines()) < 40


@pytest.mark.parametrize(("ending", "mark"), [("png", b"PNG"), ("pdf", b"%PDF"), ("svg", b"<svg")])
def test_out_and_plot_write_files(cli, spec, tmp_path, ending, mark):
    assert cli("solve", spec, "--starts", 1, "--out", "new/run.csv", "--plot", f"run.{ending}").status == 0
    table = pandas.read_csv(tmp_path / "new/run.csv")
    assert list(table["date"][:3]) == ["2020-02-28", "2020-02-29", "2020-03-01"]
    assert (table["I[young]"] + table["I[old]"]).iloc[-1] == pytest.approx(1)
    assert mark in (tmp_path / f"run.{ending}").read_bytes()[:400]


def test_a_failed_run_exits_1_and_leaves_the_old_output(cli, spec, tmp_path):
    (tmp_path / "run.csv").write_text("old")
    outcome = cli("simulate", spec, "--set", "gamma=1", "--policy", "hard", "--out", "run.csv")
    assert (outcome.status, outcome.out) == (1, "") and "E502" in outcome.err
    assert (tmp_path / "run.csv").read_text() == "old"


def test_an_infeasible_problem_exits_1_with_json(cli, spec):
    outcome = cli("solve", spec, "--set", "gamma=0.1", "--json")
    result = json.loads(outcome.out)
    assert (outcome.status, result["status"], result["constraints"]["few"]["holds"]) == (1, "infeasible", False)
    assert "few" in outcome.err


BAD = """--set gamma; --set gamma=x; --set gamma=2; --set gamma=nan; --set gamma=1/0; --set gama=1; --set price=[1,2,3];
    --set price=[1,[2]]; --set price=[null,1]; --set I[baby]=1; --set effort=1; --set I=inf; --horizon -1; --horizon 0;
    --horizon nan; --horizon inf; --horizon 1e15; --horizon 2.5; --engine warp; --engine ode; --params missing.json;
    --params model.epi; --params .; --controls missing.json; --data missing; --out run.doc; --out model.epi/run.csv;
    --plot run.doc; --nonsense"""


@pytest.mark.parametrize(
    "words",
    [f"{verb} {words.strip()}" for verb in ("simulate", "solve") for words in BAD.split(";")]
    + ["simulate --policy soft", "simulate --runs 0", "solve worst", "solve --method magic", "solve --starts 0"]
    + ["solve --seed -1", "explain", "frobnicate"],
)
def test_bad_input_exits_2_and_says_why(cli, spec, words):
    verb, *options = words.split()
    outcome = cli(verb, spec, *options)
    assert outcome.status == 2
    assert "error" in outcome.err
