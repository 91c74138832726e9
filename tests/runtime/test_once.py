"""A command's small run is interpreted, and gives what the compiled engines do."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import epidsl

EVENTS = """
time continuous for 20
compartment S = 99, I = 1, R
control u = 0 in [0, 1]
flow S -> I rate 0.6 * (1 - u) * I / 100
flow I -> R rate 0.2
event import when S < 80 { I = I + 3 }
policy brake every 2 { u = 0.5 if I > 10 else 0 }
cost worst = peak(I) + integral(u)
"""


def run_alone(tmp_path, *words):
    """Returns the JSON, and the files of machine code that it wrote."""
    caches = {"NUMBA_CACHE_DIR": str(tmp_path / "numba")}
    line = [sys.executable, "-m", "epidsl", "simulate", *map(str, words), "--json"]
    printed = subprocess.run(line, env=os.environ | caches, capture_output=True, check=True).stdout
    return json.loads(printed), list((tmp_path / "numba").rglob("*.o"))


@pytest.mark.parametrize(("name", "policy"), [("sir", None), ("seihrd", None), (None, "brake")])
def test_a_small_run_compiles_nothing(root, write, tmp_path, name, policy):
    spec = root / f"models/{name}.epi" if name else write(EVENTS)
    printed, compiled = run_alone(tmp_path, spec, *(["--policy", policy] if policy else []))
    run = epidsl.load(spec).simulate(policy=policy)
    assert not compiled and printed["costs"] == pytest.approx(run.costs, rel=1e-9)
    for name, values in run.values.items():
        assert_allclose(printed["values"][name], values, rtol=1e-9, atol=1e-12)


def test_a_run_that_turns_out_long_is_compiled(cli, write):
    spec = write("time continuous for 50\nstate x = 1, y\nder x = 40 * y\nder y = -40 * x")
    assert_allclose(
        json.loads(cli("simulate", spec, "--json").out)["values"]["x"], np.cos(40 * np.arange(51)), atol=1e-4
    )


def test_a_fault_is_reported_as_by_compiled_code(cli, write):
    outcome = cli("simulate", write("time discrete for 5\ncompartment X = 1\nflow X -> rate log(X - 2)"))
    assert outcome.status == 1 and "is NaN at t = 0" in outcome.err


def test_values_tables_and_comments_compile_nothing_again(write):
    spec = '# {note}\ntime discrete for 5\nparam a = {a}, b = table("b.csv")\ncompartment X = 9\n'
    spec += "flow X -> prob a * b  # {note}"
    first = epidsl.load(write(spec.format(note="one", a=0.1), {"b.csv": "b\n1"}))
    second = epidsl.load(write("\n" + spec.format(note="two", a=0.2), {"b.csv": "b\n2"}))
    assert [model.simulate()["X"][1] for model in (first, second)] == pytest.approx([8.1, 5.4])
    assert first.model._package.kernels.address("step") == second.model._package.kernels.address("step")
