"""Outputs are checked before the work, streamed, and never replace what the user did not name or has protected."""

import json
import re
import stat
from contextlib import suppress
from pathlib import Path

import pytest
from processes import Child, command, contents, needs_proc, read_only, status_of, until

DOOMED = ["--set", "gamma=-1"]
"""Makes the work fail with status 1, so a refusal shows that it was never started."""
OUTPUTS = {
    "simulate --out": "run.csv",
    "simulate --plot": "run.png",
    "solve plan --out": "plan.json",
    "solve learn --save-policy": "policy.npz",
    "sweep plan --vary price=1,2 --plot": "rows.png",
    "report plan -o": "plan.html",
}


@pytest.fixture(autouse=True)
def _beside_the_spec(spec, monkeypatch):
    monkeypatch.chdir(spec.parent)


def line(words, path):
    verb, *rest = words.split()
    return [verb, "sir.epi", *rest, path]


def assert_refused(done, code="E403"):
    assert (done.status, done.out) == (2, "") and code in done.err, done.err


def test_doomed_work_fails_and_checking_its_outputs_leaves_nothing(cli, tmp_path):
    before = contents(tmp_path)
    assert cli("simulate", "sir.epi", *DOOMED, "--out", "run.csv", "--plot", "run.png").status == 1
    assert contents(tmp_path) == before


@pytest.mark.parametrize("words", OUTPUTS)
def test_an_output_under_a_file_is_refused_before_the_work(cli, words):
    assert_refused(cli(*line(words, f"seen.csv/new/{OUTPUTS[words]}"), *DOOMED))


@pytest.mark.parametrize("words", OUTPUTS)
def test_an_output_in_a_read_only_folder_is_refused_before_the_work(tmp_path, words):
    (tmp_path / "shut").mkdir()
    with read_only(tmp_path / "shut"):
        assert_refused(command(*line(words, f"shut/{OUTPUTS[words]}"), *DOOMED, cwd=tmp_path, obey_modes=True))


@needs_proc
def test_too_many_paths_are_refused_before_the_work(tmp_path):
    words = ["--engine", "binomial", "--runs", 10**8, "--horizon", 100, "--paths", "--out", "runs.json"]
    with Child("-m", "epidsl", "simulate", "sir.epi", *words, cwd=tmp_path) as child:
        until(lambda: not status_of(child.pid).alive or child.cpu() > 15, "the refusal")
        assert not status_of(child.pid).alive, "the runs were started"
        assert_refused(child.finish(), "E004")


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("simulate --out", "run.csv"),
        ("simulate --out", "run.json"),
        ("simulate --plot", "run.svg"),
        ("show -o", "diagram.svg"),
    ],
)
def test_a_private_file_stays_private(cli, words, name):
    path = Path(name)
    path.write_text("earlier")
    path.chmod(0o600)
    assert cli(*line(words, name)).status == 0
    assert path.read_text() != "earlier" and stat.S_IMODE(path.stat().st_mode) == 0o600


@pytest.mark.parametrize("words", ["simulate --out", "simulate --plot", "report plan -o"])
def test_a_read_only_file_is_refused_and_left_as_it_was(cli, tmp_path, words):
    path = Path(OUTPUTS[words])
    path.write_text("earlier")
    path.chmod(0o444)
    before = contents(tmp_path)
    assert_refused(cli(*line(words, path)))
    assert contents(tmp_path) == before and stat.S_IMODE(path.stat().st_mode) == 0o444


def peak_memory(*words, cwd):
    """In bytes. `ru_maxrss` will not do, since it starts at the size of the parent."""
    peak = 0

    def ended():
        nonlocal peak
        with suppress(OSError, TypeError):
            peak = 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{child.pid}/status").read_text())[1])
        return not status_of(child.pid).alive

    with Child("-m", "epidsl", *words, cwd=cwd, workers=1) as child:
        until(ended, "the command to end")
        done = child.finish()
    assert done.status == 0, done.err
    return peak


@needs_proc
def test_paths_are_streamed_to_json_and_csv(sir, tmp_path):
    runs, words = 20_000, ["simulate", "sir.epi", "--engine", "binomial", "--set", "S=1e6", "--set", "I=1e5"]
    expected = sir.simulate({"S": 1e6, "I": 1e5}, "binomial", runs).paths("I")
    usual, growth = peak_memory(*words, "--runs", runs, "--out", "summary.json", cwd=tmp_path), {}
    for name in ("runs.json", "runs.csv"):
        peak = peak_memory(*words, "--runs", runs, "--paths", "--out", name, cwd=tmp_path)
        growth[name] = (peak - usual) / Path(name).stat().st_size
    assert json.loads(Path("runs.json").read_text())["paths"]["I"] == expected.tolist()
    assert Path("runs.csv").read_text().count("\n") == 1 + expected.size
    assert max(growth.values()) < 4, growth


@pytest.mark.parametrize("notes", ["Monday: began the sweep\n", '{"day": "Monday"}\n'])
def test_a_users_file_in_the_place_of_a_journal_is_refused(cli, tmp_path, notes):
    Path("rows.csv.journal").write_text(notes)
    before = contents(tmp_path)
    assert_refused(cli("sweep", "sir.epi", "--simulate", "--vary", "beta=0.4,0.6", "--workers", 1, "--out", "rows.csv"))
    assert contents(tmp_path) == before


def test_a_report_with_no_name_replaces_an_earlier_report_but_not_a_users_page(cli):
    page, own = Path("sir-plan.html"), "<!DOCTYPE html>\n<title>My notes on the epidsl plan</title>\n"
    page.write_text(own)
    done = cli("report", "sir.epi", "plan")
    assert done.status == 2 and "E403" in done.err and page.read_text() == own
    assert cli("report", "sir.epi", "plan", "-o", page).status == 0
    earlier = page.read_text()
    assert cli("report", "sir.epi", "plan", "--set", "price=3").status == 0
    assert page.read_text() != earlier != own


def test_a_tree_beside_a_frontier_does_not_replace_a_users_picture(cli, tmp_path):
    pytest.importorskip("sklearn")
    Path("plot.tree.png").write_bytes(b"an oak")
    words = ["--vary", "price=0.5,2,8", "--cold", "--workers", 1, "--frontier", "illness,effort", "--explain", "u"]
    assert cli("sweep", "sir.epi", "plan", *words, "--plot", "plot.png").status == 0
    drawn = [name for name, content in contents(tmp_path).items() if content.startswith(b"\x89PNG")]
    assert Path("plot.tree.png").read_bytes() == b"an oak" and len(drawn) == 2 and "plot.png" in drawn


@pytest.mark.parametrize("ending", [".csv", ".json"])
def test_a_sweep_onto_a_link_to_a_private_file_keeps_both_as_they_are(sir, tmp_path, ending):
    real, link = tmp_path / f"real{ending}", tmp_path / f"rows{ending}"
    real.write_text("earlier")
    real.chmod(0o600)
    link.symlink_to(real)
    sir.sweep(simulate=True, out=link)
    assert link.is_symlink() and "done" in real.read_text()
    assert (tmp_path / f"rows.old1{ending}").read_text() == "earlier"
    assert {stat.S_IMODE(path.stat().st_mode) for path in tmp_path.glob("rows*")} == {0o600}
