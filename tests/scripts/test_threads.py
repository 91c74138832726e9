"""Threads get the answers that calls in turn get, and no two results or models share anything that can change."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
from processes import SPEC, compile_kernels, lay_out, script

import epidsl

GROUPS = f"""
time continuous for 10
set group = {", ".join(f"g{number}" for number in range(250))}
index g, h in group
param beta = 0.002, contact[g, h] = 1
compartment S[g] = 0.99, I[g] = 0.01
flow infection[g]: S[g] -> I[g] rate beta * sum(h, contact[g, h] * I[h])
flow recovery[g]: I[g] -> rate 0.25
"""


def together(call, arguments, rounds=1):
    """A thread for each argument. They start at once, and are switched as often as Python can."""
    barrier, interval = threading.Barrier(len(arguments)), sys.getswitchinterval()

    def work(argument):
        barrier.wait()
        return [call(argument) for _ in range(rounds)]

    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(len(arguments)) as pool:
            return list(pool.map(work, arguments))
    finally:
        sys.setswitchinterval(interval)


def wrong_under_threads(call, arguments, rounds):
    expected = [call(argument) for argument in arguments]
    found = zip(together(call, arguments, rounds), expected, strict=True)
    return sum(not np.array_equal(answer, right) for answers, right in found for answer in answers)


@pytest.mark.parametrize(("name", "rounds"), [("rhs", 1000), ("jacobian", 8)])
def test_four_threads_evaluate_the_vector_field_of_250_groups(load, name, rounds):
    function = getattr(load(GROUPS), name)
    states = list(np.random.default_rng(0).uniform(size=(4, 500)))
    assert wrong_under_threads(lambda x: function(0, x), states, rounds) == 0


def test_threads_take_gradients_at_different_controls_and_parameters(sir):
    def slopes(level):
        value, found = sir.gradient("plan", {"u": level}, {"pace": 20, "gamma": 0.2 + level / 10})
        return np.r_[value, found["u"], found["gamma"], found["beta"]]

    assert wrong_under_threads(slopes, [0.1, 0.3, 0.5, 0.7], 25) == 0


def test_threads_simulate_with_different_parameters_and_horizons(sir):
    def infected(case):
        beta, horizon, level = case
        return sir.simulate({"beta": beta, "pace": 20}, controls={"u": level}, horizon=horizon)["I"]

    assert wrong_under_threads(infected, [(0.4, 12, 0), (0.4, 12, 0.5), (0.6, 12, 0), (0.6, 30, 0)], 50) == 0


def test_two_threads_solve_with_several_starts(spec):
    compile_kernels()
    text = """
        import json, threading
        from concurrent.futures import ThreadPoolExecutor
        import epidsl

        sir, barrier = epidsl.load("sir.epi"), threading.Barrier(2)

        def solve(centre):
            found = sir.solve("wavy", {"centre": centre, "pace": 20}, starts=12)
            return found.objective, found.controls["u"].tolist(), found.to_dict()["optima"]

        def in_step(centre):
            barrier.wait()
            return solve(centre)

        alone = [solve(2), solve(7)]
        with ThreadPoolExecutor(2) as pool:
            print(json.dumps([alone, list(pool.map(in_step, [2, 7]))]))
    """
    alone, threaded = script(text, cwd=spec.parent).json()
    assert threaded == alone and alone[0] != alone[1]


def test_threads_read_the_quantiles_and_paths_of_one_ensemble(sir):
    ensemble = sir.simulate(engine="binomial", runs=200)

    def read(name):
        return np.concatenate([ensemble.quantiles([0.1, 0.9], [name])[name], ensemble.paths(name)])

    assert wrong_under_threads(read, ["S", "I", "R", "infection"], 10) == 0


def test_threads_iterate_over_one_sweep(sir):
    sweep = sir.sweep(vary={"beta": "linspace(0.2,1,60)"}, simulate=True, workers=1)
    assert wrong_under_threads(lambda cost: [row["costs"][cost] for row in sweep], ["illness", "counts"] * 2, 20) == 0


def test_threads_load_a_spec_that_is_not_in_the_cache(tmp_path):
    price = np.random.default_rng().uniform(1, 2)
    spec = lay_out(tmp_path, SPEC.replace("price = 1,", f"price = {price},"))
    assert together(lambda path: epidsl.load(path).params["price"], [spec] * 4) == [[price]] * 4


def test_identical_specs_in_two_folders_each_name_their_own_file(tmp_path):
    specs = [lay_out(tmp_path / name) for name in ("north", "south")]
    for spec, model in [(spec, epidsl.load(spec)) for spec in specs]:
        with pytest.raises(epidsl.RunError) as raised:
            model.simulate({"gamma": -1})
        assert str(spec) in str(raised.value)


@pytest.mark.parametrize("options", [{}, {"engine": "binomial", "runs": 5}], ids=["run", "ensemble"])
def test_editing_a_dataset_changes_nothing_in_the_run(sir, options):
    run = sir.simulate(**options)
    before, dataset = run.to_dict(), run.to_xarray()
    dataset["I"] *= 2
    for variable in dataset.variables.values():
        with suppress(ValueError):  # xarray may protect a coordinate
            variable.values[...] = -1
    assert (dataset["I"] == -1).all() and run.to_dict() == before


def test_editing_a_data_frame_changes_nothing_in_the_run(sir):
    run = sir.simulate()
    before, frame = run.to_dict(), run.to_pandas()
    frame.iloc[:, :] = -1.0
    with suppress(ValueError):  # pandas may protect its index
        frame.index.values[...] = -1
    assert run.to_dict() == before
