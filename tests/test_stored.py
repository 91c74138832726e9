"""What a release wrote must open in every later one. If a test here fails, mend the code and not the sample."""

import importlib
import json
import math
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from store_samples import COUNTS, SWEEP

import epidsl
from epidsl.common.format.description import FORMAT
from epidsl.runtime.sweeps import run as sweeping

HERE = Path(__file__).with_name("stored")


@pytest.fixture(params=sorted(folder.name for folder in HERE.glob("format*")))
def stored(request, tmp_path):
    return shutil.copytree(HERE / request.param, tmp_path / "stored")


@pytest.fixture
def model(stored):
    return epidsl.open_package(stored / "ward")


def test_a_package_imports_and_runs(stored, monkeypatch):
    monkeypatch.syspath_prepend(stored)
    ward = importlib.import_module("ward")
    del sys.modules["ward"]
    assert ward.params == {"gamma": 0.3, "price": 1.5}
    assert ward.simulate()["I"][-1] == pytest.approx(5 * math.exp(-2), rel=1e-6)
    saved = json.loads((stored / "plan.json").read_text())
    assert ward.solve("plan").objective == pytest.approx(saved["objective"], rel=1e-7)
    assert {"u", "I"} <= set(dir(ward.pyomo("plan")))


def test_a_package_is_rebuilt_once_its_format_is_old(stored, model, monkeypatch):
    monkeypatch.setattr("epidsl.packages.FORMAT", FORMAT + 1)
    (stored / "ward/kernels.py").unlink()
    assert epidsl.open_package(stored / "ward").simulate().costs == pytest.approx(model.simulate().costs)


def keys(value, path=""):
    """The path to every key. Of slots and the like, whose names the compiler chooses, only the fields count."""
    if isinstance(value, list):
        return set().union(*(keys(item, path) for item in value))
    chosen = path in ("/slots", "/constants", "/sets")
    steps = [(f"{path}/{'*' if chosen else key}", own) for key, own in value.items()] if isinstance(value, dict) else []
    return {step for step, _ in steps}.union(*(keys(own, step) for step, own in steps))


def test_a_package_of_this_format_has_every_key_that_is_written_now(tmp_path):
    """The runtime reads them without looking. So a new one means raising FORMAT, and storing new samples."""
    old = HERE / f"format{FORMAT}/ward"
    about = json.loads((old / "model.json").read_text())
    for key, name in about["sources"].items():
        shutil.copy(old / name, tmp_path / key.removeprefix("table:"))
    new = epidsl.build(tmp_path / "ward.epi", tmp_path)
    for name in ("model.json", "equations.json"):
        assert keys(json.loads((new / name).read_text())) - keys(json.loads((old / name).read_text())) == set()
    assert set(json.loads((new / "model.json").read_text())["kernels"]) <= set(about["kernels"])


def test_a_solution_replays(stored, model, cli):
    saved = json.loads((stored / "plan.json").read_text())
    (stored / "ward.epi").write_bytes(model._specs["ward.epi"])
    (stored / "price.csv").write_text("price\n1.5\n")
    files = ["--controls", stored / "plan.json", "--params", stored / "plan.json"]
    done = cli("simulate", stored / "ward.epi", "--engine", "mean", *files, "--json")
    assert json.loads(done.out)["costs"] == pytest.approx(saved["costs"], rel=1e-10)
    assert set(saved) <= set(model.solve("plan").to_dict())


@pytest.mark.parametrize("file", ["grid.npz", "network.npz", "network.json"])
def test_a_policy_decides_as_it_did(stored, model, file):
    policy, then = (
        epidsl.Policy.load(stored / file),
        json.loads((stored / "decisions.json").read_text()),
    )
    assert_allclose(policy({"I": COUNTS}, t=2)["u"], then[Path(file).stem], rtol=1e-12)
    run = model.simulate(engine="mean", policy=stored / file)
    assert run["u"][2] == pytest.approx(policy({"I": run["I"][2]}, t=2)["u"])


def test_a_grid_keeps_its_values(stored):
    """Each patient costs (1 + 1.5 u^2) / (0.3 + u), which is least where it is 3 u."""
    best = math.sqrt(0.3**2 + 1 / 1.5) - 0.3
    assert_allclose(
        epidsl.Policy.load(stored / "grid.npz").value({"I": COUNTS}),
        3 * best * np.array(COUNTS),
        1e-6,
    )


def test_a_journal_is_read_back(stored, model, monkeypatch):
    """Rows of two releases are never mixed, so this sweep has to pass for the one that wrote the journal."""
    heading, then = (
        json.loads((stored / "rows.csv.journal").read_bytes().splitlines()[0]),
        pd.read_csv(stored / "rows.csv"),
    )
    monkeypatch.setattr(sweeping, "_identity", lambda *_: heading)
    sweep = model.sweep(**SWEEP, out=stored / "rows.csv")
    assert sweep.resumed == 3 and sweep.frontier("illness", "effort").instances == [
        0,
        1,
        2,
    ]
    pd.testing.assert_frame_equal(pd.read_csv(stored / "rows.csv")[then.columns], then)


def test_a_later_release_keeps_a_sweep_and_makes_it_again(stored, model, monkeypatch):
    before = {end: (stored / f"rows.{end}").read_bytes() for end in ("csv", "csv.journal")}
    monkeypatch.setattr(sweeping, "__version__", "later")
    sweep = model.sweep(**SWEEP, out=stored / "rows.csv")
    assert "version of epidsl" in sweep.notes[0]
    assert {end: (stored / f"rows.old1.{end}").read_bytes() for end in before} == before
    assert_allclose(
        sweep.to_pandas()["objective"],
        pd.read_csv(stored / "rows.old1.csv")["objective"],
        rtol=1e-7,
    )
