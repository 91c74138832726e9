"""pandas and xarray objects as tables, parameters and controls."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

import epidsl
from epidsl.ir.check import check
from epidsl.packages import _sources, _spec, tables_of

HEAD = """time discrete from 2021-01-04 for 4
set age = young, old; set place = home, work, pub
index g, h in age; index p in place
compartment X = 1
"""
SPEC = f"""{HEAD}
param C[g, p] = 9
param K[g, h] = 9
control u[g] = 7 in [0, 100] every 2
control v = 0 in [0, 100] every 2
let c[g, p] = C[g, p]
let k[g, h] = K[g, h]
cost spent = integral(sum(g, (g == "old") * u[g]) + (v - 3) ^ 2 + X) + C["old", "home"]
problem least {{ minimize spent; over v }}
"""
C = pd.DataFrame([[6, 4, 5], [3, 1, 2]], ["old", "young"], ["pub", "home", "work"])
ARRAY = xr.DataArray(C, dims=["age", "place"])
DAYS = pd.date_range("2021-01-04", periods=2)
WIDE = pd.DataFrame({"old": [10, 20], "young": [1, 2]})


@pytest.fixture(scope="module")
def model():
    return epidsl.load(SPEC)


def series(line, data):
    x = check(_sources(*_spec(HEAD + line), tables_of(data))).quantities["x"]
    return x.times.tolist(), x.values.tolist()


@pytest.mark.parametrize(
    ("table", "times"),
    [
        (WIDE.set_axis(DAYS), [0, 1]),
        (WIDE.assign(t=[0, 3]), [0, 3]),
        (WIDE.assign(t=[0, 3]).set_axis([17, 4]), [0, 3]),
        (WIDE.set_axis(DAYS).stack(), [0, 1]),
        (WIDE.set_axis(pd.period_range("2021-01-04", periods=2, freq="W")), [0, 7]),
        (WIDE.set_axis(pd.period_range("2021-01", periods=2, freq="M")), [-3, 28]),
        (xr.DataArray(WIDE.set_axis(DAYS).T, dims=["age", "date"]), [0, 1]),
        (WIDE.set_axis(DAYS).rename_axis("date").to_xarray(), [0, 1]),
    ],
)
def test_a_frame_is_read_as_its_file_would_be(table, times):
    for data in (table, {"t.csv": table}):
        assert series('series x[g] = table("t.csv")', data) == (times, [[1, 10], [2, 20]])


def test_a_changed_frame_is_read_again_and_a_built_package_carries_it(write, tmp_path):
    spec = write(HEAD + 'param a = table("a.csv")\nparam b = table("b.csv")', {"b.csv": "n\n5"})
    for a in (0.1, 1 / 3):
        params = epidsl.load(spec, {"a.csv": pd.DataFrame({"n": [a]})}).params
        assert (params["a"], params["b"]) == (a, 5)
    folder = epidsl.build(spec, tmp_path / "built", {"a.csv": pd.DataFrame({"n": [4]})})
    assert epidsl.open_package(folder).params["a"] == 4


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        ({"aa.csv": C}, "(?s)no table aa.csv.*a.csv"),
        ({"a.csv": [1]}, "type list"),
        (3, "type int"),
        (C[["pub"]][:1], "one table"),
    ],
)
def test_data_that_would_go_unread_is_refused(write, data, problem):
    spec = write(HEAD + 'param a = table("a.csv")\nparam b = table("b.csv")', {"a.csv": "n\n4", "b.csv": "n\n5"})
    with pytest.raises(epidsl.EpidslError, match=problem):
        epidsl.check(spec, data)


@pytest.mark.parametrize(
    "value", [C, C.T, C.stack(), C.T.stack(), ARRAY, ARRAY.T, {"old": ARRAY[0], "young": C.loc["young"]}]
)
def test_parameters_are_matched_by_label(model, value):
    assert_array_equal(model.simulate({"C": value})["c"][0], [[1, 2, 3], [4, 5, 6]])


def test_a_label_that_is_left_out_keeps_its_value_and_a_square_keeps_its_order(model):
    square = xr.DataArray([[4, 2], [3, 1]], {"age_2": ["old", "young"], "age": ["old", "young"]})
    run = model.simulate({"C[old]": pd.Series({"pub": 1}), "K": square}, controls={"u": pd.Series({"old": 1})})
    assert_array_equal(run["c"][0], [[9, 9, 9], [9, 9, 1]])
    assert_array_equal(run["k"][0], [[1, 2], [3, 4]])
    assert_array_equal(run["u"][0], [7, 1])


@pytest.mark.parametrize(
    "value",
    [
        WIDE,
        WIDE.T,
        WIDE.set_axis([0.0, 2.0])[::-1],
        WIDE.set_axis(pd.to_datetime(["2021-01-04", "2021-01-06"]))[::-1],
        WIDE.loc[[0, 0, 1, 1, 1]].set_axis(np.arange(5.0)).add_prefix("u[").add_suffix("]"),
        xr.DataArray(WIDE.to_numpy().T, {"age": ["old", "young"]}, ["age", "period"]),
        xr.DataArray([[1, 10], [2, 20]]),
        lambda t: WIDE.loc[t // 2],
    ],
)
def test_controls_are_matched_by_label_and_time(model, value):
    assert_array_equal(model.simulate(controls={"u": value})["u"][[0, 2]], [[1, 10], [2, 20]])


def test_solves_and_sweeps_match_by_label_too(model):
    expected = 2 * 10 + 2 * 20 + 4 + 4
    assert model.solve(params={"C": ARRAY.T}, controls={"u": WIDE}).objective == pytest.approx(expected)
    for options in ({"vary": {"K": [1]}, "params": {"C": ARRAY.T}}, {"vary": {"C": [C.T]}}):
        sweep = model.sweep(controls={"u": WIDE}, workers=1, **options)
        assert sweep.to_pandas()["objective"].tolist() == pytest.approx([expected])


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ({"params": {"C": C.rename({"old": "odl"})}}, '(?s)no label "odl".*old'),
        ({"params": {"C": C.set_axis(["old", "old"])}}, "twice"),
        ({"params": {"C": C.where(C > 1)}}, "takes numbers"),
        ({"params": {"C": ARRAY.to_dataset(name="C")}}, "takes numbers"),
        ({"params": {"X": C}}, "no further index"),
        ({"controls": {"u": WIDE.set_axis([0, 3])}}, "no value at t = 2"),
        ({"controls": {"v": pd.Series([1, 2, 3, 4])}}, "changes within a period"),
    ],
)
def test_labels_that_do_not_match_are_refused(model, options, problem):
    with pytest.raises(epidsl.InputError, match=problem):
        model.simulate(**options)
