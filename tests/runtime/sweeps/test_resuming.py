"""Workers, kills and resuming leave a sweep's results as they would have been."""

import json
import os
import subprocess
import sys
import time

import pandas as pd
import pytest
from sweep_model import FILES, SPEC

import epidsl
from epidsl.runtime.sweeps.study import Study

VARY = {"centre": "linspace(1,9,40)"}


def steps(journal):
    records = map(json.loads, journal.read_bytes().splitlines()[1:])
    return [(record["round"], record["row"]["instance"]) for record in records]


def test_the_number_of_workers_changes_nothing(model):
    one, three = (model.sweep(["wavy", "capped"], {"centre": "1..9"}, workers=count).rows for count in (1, 3))
    assert one == three and any(row["warm"] for row in one)


def test_a_sweep_resumes_from_any_byte(model, tmp_path):
    out, journal = tmp_path / "rows.csv", tmp_path / "rows.csv.journal"
    model.sweep("wavy", VARY, out=out)
    table, whole = out.read_bytes(), journal.read_bytes()
    for share in (0.2, 0.6, 0.97, 1):
        cut = whole[: int(share * len(whole))]
        journal.write_bytes(cut)
        out.write_bytes(table[: int(share * len(table))])
        sweep = model.sweep("wavy", VARY, out=out)
        assert out.read_bytes() == table and journal.read_bytes().startswith(cut[: cut.rfind(b"\n")])
        assert sorted(steps(journal)) == [(round, instance) for round in range(3) for instance in range(40)]
    assert sweep.resumed == 40


def test_a_killed_command_loses_and_repeats_nothing(spec, model, cli, tmp_path):
    out, journal = tmp_path / "rows.csv", tmp_path / "rows.csv.journal"
    words = ["sweep", str(spec), "wavy", "--vary", "centre=linspace(1,9,150)", "--out", str(out), "--workers", "2"]
    with subprocess.Popen([sys.executable, "-m", "epidsl", *words], stdout=subprocess.PIPE) as process:
        while process.poll() is None and not (out.exists() and out.read_bytes().count(b"\n") > 5):
            time.sleep(0.005)
        process.kill()
        process.communicate(timeout=60)  # the workers hold the pipe too, so they have ended
    saved, before = pd.read_csv(out), journal.read_bytes()
    assert 5 <= len(saved) < 150
    done = cli(*words, "--json")
    assert json.loads(done.out)["rows"] == model.sweep("wavy", {"centre": "linspace(1,9,150)"}).to_dict()["rows"]
    assert journal.read_bytes().startswith(before[: before.rfind(b"\n")])
    assert len(steps(journal)) == len(set(steps(journal))) == 3 * 150


def test_an_interrupted_sweep_resumes_without_an_output(model):
    def interrupt(text):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        model.sweep(vary=VARY, simulate=True, progress=interrupt)
    assert [model.sweep(vary=VARY, simulate=True).resumed for _ in range(2)] == [1, 0]


@pytest.mark.skipif(sys.platform != "linux", reason="only a forked worker inherits the fault")
def test_a_worker_that_dies_is_replaced(model, monkeypatch, tmp_path):
    expected, first = model.sweep("balance", {"price": "1..6"}, warm=False).rows, Study._first

    def dying(study, step):
        if step.instance == 4 or (step.instance == 1 and not (tmp_path / "died").exists()):
            (tmp_path / f"died{'' if step.instance == 1 else ' always'}").touch()
            os._exit(1)
        return first(study, step)

    options = {"warm": False, "workers": 2, "out": tmp_path / "rows.json"}
    with monkeypatch.context() as patch:
        patch.setattr(Study, "_first", dying)
        patch.setattr("epidsl.common.pool.can_fork", lambda: True)  # whatever idle threads other tests have left
        rows = model.sweep("balance", {"price": "1..6"}, **options).rows
    assert rows[:4] + rows[5:] == expected[:4] + expected[5:] and "worker died" in rows[4]["message"]
    again = model.sweep("balance", {"price": "1..6"}, **options)
    assert again.resumed == 5 and again.rows == expected == json.loads((tmp_path / "rows.json").read_text())["rows"]


@pytest.mark.parametrize(
    ("text", "files", "words", "cause"),
    [
        (SPEC.replace("X = 1000", "X = 900"), FILES, [], "the spec or its data"),
        (SPEC, {"wish.csv": FILES["wish.csv"].replace("old,4", "old,5")}, [], "the spec or its data"),
        (SPEC, FILES, ["--set", "status=1"], "the options"),
        (SPEC, FILES, ["--vary", "centre=1"], "the instances"),
    ],
    ids=["spec", "data", "options", "instances"],
)
def test_a_change_is_noticed_and_the_old_results_kept(spec, model, write, cli, tmp_path, text, files, words, cause):
    out, command = tmp_path / "rows.csv", ["sweep", spec, "balance", "--vary", "price=1,2", "--out"]
    cli(*command, out)
    old = out.read_bytes()
    write(text, files)
    done = cli(*command, out, *words)
    assert f"{cause} changed" in done.err and "earlier run" not in done.out
    assert (tmp_path / "rows.old1.csv").read_bytes() == old != out.read_bytes()
    write(SPEC, FILES)
    assert "2 from an earlier run" in cli(*command, tmp_path / "rows.old1.csv").out


@pytest.mark.skipif(sys.platform == "win32", reason="journals are not locked there")
def test_two_sweeps_do_not_write_one_file(model, tmp_path):
    def second(text):
        with pytest.raises(epidsl.InputError, match="another sweep"):
            model.sweep("tied", out=tmp_path / "rows.csv")

    model.sweep("balance", out=tmp_path / "rows.csv", progress=second)
    assert pd.read_csv(tmp_path / "rows.csv")["problem"].tolist() == ["balance"]
