"""The processes that run starts and sweeps need no guard, outlive no command, and can be lost without loss."""

import os
import signal
from collections import defaultdict
from types import MappingProxyType

import pytest
import sweep_model
from processes import Child, compile_kernels, needs_proc, script, status_of, until

pytestmark = needs_proc


@pytest.fixture(autouse=True)
def _compiled():
    compile_kernels()


def test_a_script_without_a_guard_sweeps_and_solves_while_other_threads_run_and_compile(spec):
    text = """
        import json, threading
        import numba, numba.extending
        import epidsl

        with open("began", "a") as file:
            file.write("once")
        sir, done, compiling = epidsl.load("sir.epi"), threading.Event(), threading.Event()

        def compile_slowly():
            while not done.wait(0.02):
                def stub():
                    pass

                @numba.extending.overload(stub)
                def typed():
                    compiling.set()
                    done.wait(0.3)  # Numba holds its lock meanwhile
                    return lambda: 1

                numba.njit(lambda: stub())()

        def keep_simulating():
            while not done.wait(0.005):
                sir.simulate({"beta": 0.9})

        def sweep(workers):
            return sir.sweep("plan", {"price": [1, 2, 4, 8]}, warm=False, workers=workers).rows

        def solve():
            return sir.solve("wavy", {"pace": 200}, starts=12).to_dict()

        threads = [threading.Thread(target=work, daemon=True) for work in (compile_slowly, keep_simulating)]
        threads[0].start()
        compiling.wait()
        busy = [sweep(2)]
        threads[1].start()
        busy += [sweep(2), solve()]
        done.set()
        for thread in threads:
            thread.join()
        print(json.dumps([busy, [sweep(1), sweep(1), solve()]]))
    """
    busy, quiet = script(text, cwd=spec.parent).json()
    assert busy == quiet and (spec.parent / "began").read_text() == "once"


@pytest.mark.parametrize(
    "words",
    [["solve", "--starts", 200], ["sweep", "--vary", "centre=linspace(1,9,200)"]],
    ids=["starts", "sweep"],
)
def test_a_command_that_is_killed_leaves_no_orphans(spec, words):
    with Child("-m", "epidsl", words[0], spec, "wavy", *words[1:], "--set", "pace=2000", cwd=spec.parent) as child:
        child.wait_for(lambda: sum(cpu > 0.2 for cpu in child.workers().values()) >= 2, "a pair of busy workers")
        child.process.kill()
        until(lambda: not child.survivors(), "the workers to end", 20)


@pytest.mark.parametrize(
    "words",
    [["solve", "--starts", 24], ["sweep", "--vary", "centre=linspace(1,9,24)", "--cold"]],
    ids=["starts", "sweep"],
)
def test_a_worker_that_is_killed_loses_nothing(spec, words):
    line = ["-m", "epidsl", words[0], spec, "wavy", *words[1:], "--set", "pace=300", "--out"]
    with Child(*line, "alone.json", cwd=spec.parent, workers=1) as child:
        used = {}
        until(lambda: used.update(child.workers()) or not status_of(child.pid).alive, "the command to end")
        whole = child.cpu() + sum(used.values())
        assert child.finish().status == 0

    with Child(*line, "shared.json", cwd=spec.parent) as child:

        def busiest_midway():
            workers = child.workers()
            midway = child.cpu() + sum(workers.values()) > whole / 2 and max(workers.values(), default=0) > 0.1
            return midway and max(workers, key=workers.get)

        os.kill(child.wait_for(busiest_midway, "a worker in mid-search"), signal.SIGKILL)
        done = child.finish()
    assert done.status == 0, done.err
    assert (spec.parent / "shared.json").read_text() == (spec.parent / "alone.json").read_text()


def test_a_fresh_worker_takes_parameters_in_the_callers_own_classes(load, monkeypatch):
    monkeypatch.setattr("epidsl.common.pool.can_fork", lambda: False)
    model = load(sweep_model.SPEC, sweep_model.FILES)
    params = {"wish": defaultdict(lambda: 0, young=5), "noise": MappingProxyType({"old": 2}), "home": "old"}
    params["status"] = 1
    (row,) = model.sweep(simulate=True, params=params, workers=1)
    assert row["costs"] == model.simulate(params).costs != model.simulate().costs
