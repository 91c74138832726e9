"""Ctrl-C is heard within two seconds, and leaves nothing behind. The seconds are counted in CPU time."""

import os
import signal
import textwrap

import pytest
from processes import ENDLESS, Child, compile_kernels, contents, lay_out, needs_proc, status_of, until

pytestmark = needs_proc

# Runs the command, and presses Ctrl-C in a finaliser of one of LLVM's objects, where Python would drop the exception.
IN_A_FINALISER = """
import os, runpy, signal, time
from pathlib import Path
from llvmlite.binding import PassBuilder

finalise, mark = PassBuilder.__del__, Path(os.environ["MARK"])

def interrupted(builder):
    if not mark.exists():
        mark.write_text(f"{time.process_time()}\\n")
        signal.raise_signal(signal.SIGINT)
    finalise(builder)

PassBuilder.__del__ = interrupted
runpy.run_module("epidsl", run_name="__main__")
"""


@pytest.fixture(scope="module")
def under_way(tmp_path_factory):
    """The seconds of CPU after which a command is past its imports and its set-up."""
    compile_kernels()
    spec = lay_out(tmp_path_factory.mktemp("short"))
    with Child("-m", "epidsl", "solve", spec, "wavy", cwd=spec.parent) as child:
        until(lambda: not status_of(child.pid).alive, "the command to end")
        return child.cpu() + 0.5


def assert_stops(child, since):
    assert child.cpu_until_end(since, 2) <= 2
    done = child.finish(20)
    assert done.status == 130 and "interrupted" in done.err and "Traceback" not in done.err, done.err
    until(lambda: not child.survivors(), "the workers to end", 10)


def interrupt(child, send=os.killpg):
    """A terminal signals the whole group."""
    child.workers()
    since = child.cpu()
    send(child.pid, signal.SIGINT)
    assert_stops(child, since)


@pytest.mark.parametrize("words", ["simulate --out old.json", "report wavy -o new.html"])
def test_a_command_is_interrupted_in_a_long_ode(spec, under_way, words):
    (spec.parent / "old.json").write_text("{}")
    before, (verb, *rest) = contents(spec.parent), words.split()
    with Child("-m", "epidsl", verb, spec, *rest, *ENDLESS, cwd=spec.parent) as child:
        child.wait_for(lambda: child.cpu() > under_way, "a run under way")
        interrupt(child)
    assert contents(spec.parent) == before


def test_a_command_is_interrupted_inside_the_compiler(spec, tmp_path_factory):
    mark, cache = tmp_path_factory.mktemp("mark") / "cpu", tmp_path_factory.mktemp("cold")
    before, env = contents(spec.parent), {"EPIDSL_CACHE": cache, "NUMBA_CACHE_DIR": None, "MARK": mark}
    words = ["simulate", spec, *ENDLESS, "--out", "run.csv"]
    with Child("-c", IN_A_FINALISER, *words, cwd=spec.parent, env=env, workers=1) as child:
        until(lambda: mark.exists() and mark.read_text().endswith("\n"), "the compiler")
        assert_stops(child, float(mark.read_text()))
    assert contents(spec.parent) == before and not list(cache.rglob(".*"))


def test_a_first_solve_is_interrupted_while_it_compiles(spec, under_way, tmp_path_factory):
    cache = tmp_path_factory.mktemp("cold")
    env = {"EPIDSL_CACHE": cache, "NUMBA_CACHE_DIR": None}
    with Child("-m", "epidsl", "solve", spec, "wavy", *ENDLESS, cwd=spec.parent, env=env) as child:
        child.wait_for(lambda: child.cpu() > under_way, "a compilation under way")
        interrupt(child)


@pytest.mark.parametrize("send", ["killpg", "kill"])
def test_a_solve_is_interrupted_while_its_workers_search(spec, under_way, send):
    before, words = contents(spec.parent), ["--starts", 2000, "--set", "pace=2000", "--out", "plan.json"]
    with Child("-m", "epidsl", "solve", spec, "wavy", *words, cwd=spec.parent) as child:
        child.wait_for(lambda: sum(cpu > 0.2 for cpu in child.workers().values()) >= 2, "a pair of busy workers")
        interrupt(child, getattr(os, send))
    assert contents(spec.parent) == before


def test_a_sweep_is_interrupted_while_its_workers_are_in_long_odes(spec, under_way):
    before, words = contents(spec.parent), ["--simulate", "--vary", "beta=0.4,0.5,0.6", "--out", "rows.json"]
    with Child("-m", "epidsl", "sweep", spec, *words, *ENDLESS, cwd=spec.parent) as child:
        child.wait_for(lambda: child.cpu() + sum(child.workers().values()) > 2 * under_way, "a sweep under way")
        interrupt(child)
    assert set(contents(spec.parent)) - set(before) <= {"rows.json.journal"}


def test_a_script_catches_the_interrupt_and_goes_on_with_the_model(spec):
    compile_kernels()
    text = """
        import json
        from pathlib import Path
        import epidsl

        sir = epidsl.load("sir.epi")
        before = sir.simulate().to_dict(), sir.gradient("wavy")[1]["u"].tolist()
        Path("began").touch()
        try:
            sir.simulate({"pace": 100000}, horizon=20000)
        except KeyboardInterrupt:
            Path("caught").touch()
        print(json.dumps([before, (sir.simulate().to_dict(), sir.gradient("wavy")[1]["u"].tolist())]))
    """
    began, caught = spec.parent / "began", spec.parent / "caught"
    with Child("-c", textwrap.dedent(text), cwd=spec.parent) as child:
        child.wait_for(began.exists, "a loaded model")
        start = child.cpu()
        child.wait_for(lambda: child.cpu() > start + 0.5, "a run under way")
        since = child.cpu()
        os.killpg(child.pid, signal.SIGINT)
        until(lambda: caught.exists() or child.cpu() > since + 2, "the interrupt to be heard", 30)
        assert caught.exists()
        before, after = child.finish().json()
    assert after == before


@needs_proc
def test_a_script_is_interrupted_in_a_long_exact_run_that_follows_a_short_one(tmp_path):
    text = """
        from pathlib import Path
        import epidsl

        sir = epidsl.load("time continuous for 200; param N = 1000; compartment S = N, I = 1, R\\n"
                          "flow S -> I rate 0.5 * I / N; flow I -> R rate 0.25")
        sizes = (sir.simulate(engine="ssa", runs=2, seed=seed).paths("R")[:, -1] for seed in range(99))
        seed = next(seed for seed, (first, second) in enumerate(sizes) if first < 3 and second > 100)
        Path("began").touch()
        try:
            sir.simulate({"N": 2e9}, engine="ssa", runs=2, seed=seed)
        except KeyboardInterrupt:
            Path("caught").touch()
    """
    with Child("-c", textwrap.dedent(text), cwd=tmp_path) as child:
        child.wait_for((tmp_path / "began").exists, "a compiled model")
        start = child.cpu()
        child.wait_for(lambda: child.cpu() > start + 0.3, "a run under way")
        since = child.cpu()
        os.killpg(child.pid, signal.SIGINT)
        until(lambda: (tmp_path / "caught").exists() or child.cpu() > since + 2, "the interrupt to be heard", 30)
        assert (tmp_path / "caught").exists()
