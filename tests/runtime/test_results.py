"""Results and the right-hand side in other libraries."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp

import epidsl

SPEC = """
    time discrete from 2020-12-31 for 2
    set age = young, old
    index g, h in age
    param cap = 20
    compartment I[g] = [4, 8]
    flow gone[g]: I[g] -> prob 0.5
    let pair[g, h] = 10 * I[g] + I[h]
    constraint low[g]: always I[g] <= cap
"""


def test_xarray_and_pandas_carry_the_labels(load):
    run = load(SPEC).simulate()
    data, frame = run.to_xarray(), run.to_pandas()
    assert data["pair"].sel(time=1, age="old", age_2="young") == 42
    assert data["date"].values[1] == np.datetime64("2021-01-01")
    assert list(frame["I[old]"]) == [8, 4, 2]
    assert frame.loc[1, "pair[old,young]"] == 42


def test_a_plot_draws_the_values_asked_for(load):
    run = load(SPEC).simulate()
    drawn = [list(line.get_ydata()) for axes in run.plot(names=["I"]).axes for line in axes.lines]
    assert [4, 2, 1] in drawn and [8, 4, 2] in drawn
    assert any(list(line.get_ydata())[:1] == [20] for axes in run.plot().axes for line in axes.lines)
    with pytest.raises(KeyError, match="gone"):
        run["gon"]


def test_a_run_is_not_changed_by_later_runs_or_by_writing_to_its_arrays(load):
    model = load(SPEC)
    run = model.simulate()
    run["I"][:] = 0
    model.simulate()
    model.simulate({"I": 1})
    assert_array_equal(run["I"], [[4, 8], [2, 4], [1, 2]])


def test_a_failed_save_leaves_the_old_file(load, tmp_path, monkeypatch):
    run, path = load(SPEC).simulate(), tmp_path / "out" / "run.csv"
    run.save(path)
    before = path.read_bytes()

    def full(*arguments, **options):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("csv.writer", full)
    with pytest.raises(epidsl.InputError, match="E403"):
        run.save(path)
    assert [file.read_bytes() for file in path.parent.iterdir()] == [before]


@pytest.mark.parametrize("method", ["Radau", "BDF", "LSODA"])
def test_rhs_and_jacobian_fit_solve_ivp(root, method):
    sir = epidsl.load(root / "models/sir.epi")
    run = sir.simulate()
    path = solve_ivp(sir.rhs, (0, 100), sir.initial_state(), method, run.time, jac=sir.jacobian, rtol=1e-9, atol=1e-12)
    assert_allclose(path.y, [run[name] for name in sir.state_names], atol=1e-6)


def test_rhs_and_jacobian_take_parameters_and_controls(root):
    sir = epidsl.load(root / "models/sir.epi")
    options = {"params": {"beta": 2}, "controls": {"u": [0] * 50 + [0.5] * 50}}
    assert_allclose(sir.rhs(10, [0.5, 0.2, 0.3], **options), [-0.2, 0.15, 0.05])
    assert_allclose(sir.rhs(60, [0.5, 0.2, 0.3], **options), [-0.1, 0.05, 0.05])
    assert_allclose(sir.jacobian(60, [0.5, 0.2, 0.3], **options), [[-0.2, -0.5, 0], [0.2, 0.25, 0], [0, 0.25, 0]])
    with pytest.raises(epidsl.InputError):
        sir.rhs(0, [1, 0])
