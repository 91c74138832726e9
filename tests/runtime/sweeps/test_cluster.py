"""A real Dask scheduler and two workers on loopback, each with a folder and a cache of its own."""

import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import epidsl
from epidsl.common import cluster as pool
from epidsl.runtime.results import ensemble
from epidsl.runtime.results.run_sets import Option, run_sets
from epidsl.runtime.simulation import batches
from epidsl.runtime.simulation.scenario import Scenario

distributed = pytest.importorskip("distributed")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The address, and the workers' processes and caches."""
    folder, processes = tmp_path_factory.mktemp("cluster"), []
    path = os.pathsep.join(filter(None, [str(Path(epidsl.__file__).parent.parent), os.environ.get("PYTHONPATH")]))

    def start(name, *words):
        (folder / name).mkdir()
        own = os.environ | {"EPIDSL_CACHE": str(folder / name), "PYTHONPATH": path}
        with (folder / f"{name}.log").open("w") as log:
            line = [sys.executable, "-m", "dask", *words, *LOOPBACK]
            processes.append(subprocess.Popen(line, cwd=folder / name, env=own, stdout=log, stderr=log))

    try:
        file, deadline = folder / "scheduler.json", time.monotonic() + 120
        start("scheduler", "scheduler", "--port", "0", "--scheduler-file", file)
        while not (file.exists() and file.read_text().rstrip().endswith("}")):
            assert processes[0].poll() is None and time.monotonic() < deadline
            time.sleep(0.05)
        address = json.loads(file.read_text())["address"]
        for name in ("first", "second"):
            start(name, "worker", address, "--nthreads", "2", "--no-nanny")
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes[1:], [folder / "first", folder / "second"]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_sweep_equals_the_local_one_with_no_shared_files(spec, model, cli, cluster):
    address, _, caches = cluster
    words = ["sweep", spec, "wavy", "--policy", "half", "--vary", "price=-1,1", "--vary", "centre=1..9", "--json"]
    local = cli(*words)
    assert cli(*words, "--scheduler", address) == local and '"warm": true' in local.out
    spec.unlink()
    assert model.sweep("balance", scheduler=address).rows == model.sweep("balance").rows
    assert [len(list(cache.glob("kernels/*.py"))) for cache in caches] == [1, 1]


@pytest.mark.parametrize("kept", [0, 10**7])
def test_an_ensemble_equals_the_local_one(spec, model, cli, cluster, monkeypatch, kept):
    monkeypatch.setattr(ensemble, "_KEPT", kept)
    words = ["simulate", spec, "--engine", "binomial", "--runs", 20_000, "--seed", 3, "--set", "price=2", "--json"]
    remote = cli(*words, "--scheduler", cluster[0])
    assert remote == cli(*words)
    assert json.loads(remote.out)["costs"]["left"] == pytest.approx(1000 * np.exp(-0.6), abs=0.5)


def test_a_comparison_equals_the_local_one(spec, model, cli, cluster):
    words = ["compare", spec, "balance", "tied", "--engine", "binomial", "--runs", 300, "--json"]
    assert cli(*words, "--scheduler", cluster[0]) == cli(*words, "--workers", 1)


def test_rows_of_values_give_the_local_runs(model, cluster, monkeypatch):
    monkeypatch.setattr(batches, "_EXPECTED_CALL", 0)
    scenario = Scenario(model._session.package, {}, "mean")
    options, given = [Option(scenario, scenario.controls())], {"price": np.linspace(0, 2, 100)}
    [local], [remote] = (run_sets(options, given, scheduler=address) for address in (None, cluster[0]))
    assert all((remote.costs[name] == costs).all() for name, costs in local.costs.items())


def test_a_learned_policy_reaches_the_workers_without_its_file(root, cluster, monkeypatch):
    """The path is relative, so it names nothing in a worker's folder."""
    monkeypatch.chdir(root / "tests/stored/format1")
    model = epidsl.open_package("ward")
    options = {"policy": "grid.npz", "engine": "binomial", "runs": 50}
    local = model.simulate(**options).costs
    assert model.simulate(**options, scheduler=cluster[0]).costs == local
    (row,) = model.sweep(policies=options.pop("policy"), **options, scheduler=cluster[0])
    assert row["costs"] == local


def test_a_worker_is_killed_midway(model, cluster, tmp_path):
    address, workers, _ = cluster
    vary, out, seen = {"centre": "linspace(1,9,80)"}, tmp_path / "rows.csv", []

    def kill(text):
        if not seen and (rows := out.read_text().count("\n") - 1) > 0:
            seen.append(rows)
            workers[0].kill()

    assert model.sweep("wavy", vary, scheduler=address, out=out, progress=kill).rows == model.sweep("wavy", vary).rows
    assert seen[0] < 80 and workers[0].wait(5)


def test_a_scheduler_without_workers_is_given_up(model, cluster, monkeypatch):
    monkeypatch.setattr(pool, "_DESERTED", 0.5)
    for worker in cluster[1]:
        worker.kill()
    with pytest.raises(epidsl.RunError, match="no worker"):
        model.sweep("tied", scheduler=cluster[0])


def test_a_scheduler_that_does_not_answer(spec, cli, monkeypatch, tmp_path):
    monkeypatch.setattr(pool, "_CONNECT", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        done = cli("sweep", spec, "balance", "--scheduler", address, "--out", tmp_path / "rows.csv")
    assert done.status == 2 and "cannot reach" in done.err and not list(tmp_path.glob("rows*"))
