"""Tables and series are matched by label and by time."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import epidsl

HEAD = """time discrete from 2020-02-27 for 5
set age = young, old; set place = home, work
index g, h in age; index p in place
compartment X = 1
"""


@pytest.mark.parametrize(
    ("call", "table"),
    [
        ('table("t.csv", "n")', "place,age,n\nwork,old,4\nhome,old,2\nwork,young,3\nhome,young,1\npub,old,9"),
        ('table("t.csv")', "place,old,note,young\nwork,4,x,3\nhome,2,y,1\n"),
        ('table("t.csv")', "\ufeffplace;old;young\r\n work ; 4 ; 3\r\n\r\nhome;2;1e0\r\n;;\r\n"),
        ('table("t.csv")', ',old,young\n"work",4,3\n"home",2,1\n'),
        ('table("t.csv", where year = "2020")', "year,place,old,young\n2019,home,0,0\n2020,work,4,3\n2020,home,2,1"),
        ('2 * table("t.csv") - 1', "place,young,old\nhome,1,1.5\nwork,2,2.5"),
    ],
    ids=["long", "wide", "spreadsheet", "unnamed corner", "where", "in a formula"],
)
def test_values_are_matched_by_label(load, call, table):
    assert_array_equal(load(f"{HEAD}param C[p, g] = {call}", {"t.csv": table}).params["C"], [[1, 2], [3, 4]])


def test_a_square_table_is_not_transposed(load):
    model = load(HEAD + 'param C[h, g] = table("t.csv")', {"t.csv": "age,old,young\nold,4,3\nyoung,2,1"})
    assert_array_equal(model.params["C"], [[1, 2], [3, 4]])


def test_a_set_takes_the_distinct_labels_of_a_column_in_order(load):
    model = load(HEAD + 'set town = labels("t.csv", "town")', {"t.csv": 'town\nb\n007\nb\n"x, y"\nNA'})
    assert model.labels["town"] == ["b", "007", "x, y", "NA"]


@pytest.mark.parametrize(
    ("table", "code", "mentions"),
    [
        ("age,n\nyoung,1", "E303", "old"),
        ("age,n\nyoung,1\nold,", "E305", "line 3"),
        ("age,n\nyoung,1\nold,1,000", "E305", "line 3"),
        ("age,n\nyoung,1\nold,nan", "E305", "line 3"),
        ("age,n,n\nyoung,1,2\nold,1,2", "E304", "`n`"),
        ("", "E301", "empty"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(write, table, code, mentions):
    with pytest.raises(epidsl.SpecError, match=f"{code}.*{mentions}"):
        epidsl.check(write(HEAD + 'param N[g] = table("t.csv", "n")', {"t.csv": table}))


def test_a_changed_table_is_read_again(load):
    spec = HEAD + 'param n = table("t.csv", "n")'
    assert [load(spec, {"t.csv": f"n\n{n}"}).params["n"] for n in (1, 2)] == [1, 2]


def test_series_are_held_or_linear_across_gaps_and_count_dates_from_the_start(load):
    table = "date,old,young\n2020-03-02,50,5\n2020-02-25,0,0\n2020-02-27,10,\n2020-02-29,,4\n"
    run = load(HEAD + 'series a[g] = table("t.csv")\nseries b[g] = table("t.csv") linear', {"t.csv": table}).simulate()
    assert_allclose(run["a"].T, [[0, 0, 4, 4, 5, 5], [10, 10, 10, 10, 50, 50]])
    assert_allclose(run["b"].T, [[2, 3, 4, 4.5, 5, 5], [10, 20, 30, 40, 50, 50]])


def test_the_ode_engine_integrates_series_with_rows_between_outputs_exactly(load):
    spec = """
        time continuous for 4
        series held = table("t.csv", "y")
        series ramp = table("t.csv", "y") linear
        compartment A, B
        flow -> A total held
        flow -> B total ramp
    """
    run = load(spec, {"t.csv": "t,y\n0,0\n1.25,8\n1.5,2\n3.5,0"}).simulate()
    assert_allclose(run["A"], [0, 0, 3, 5, 6], atol=1e-10)
    assert run["B"][-1] == pytest.approx(np.trapezoid([0, 8, 2, 0], [0, 1.25, 1.5, 3.5]), abs=1e-10)
