"""Labels stay text in the CSV files that are written."""

import csv

import pytest

from epidsl.common.output import text_cell


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\tx", "\rx", "-"])
def test_a_formula_is_marked_as_text(text):
    assert text_cell(text) == "'" + text


@pytest.mark.parametrize("text", ["", "old", "0-9", "80+", "-1.5", "+3", "-1e-3", "S[=1]"])
def test_other_text_and_signed_numbers_are_left_alone(text):
    assert text_cell(text) == text


def test_no_cell_of_a_saved_run_is_a_formula(load, tmp_path):
    spec = 'time discrete for 1\nset s = labels("t.csv", "s")\nindex g in s\ncompartment X[g] = 1'
    load(spec, {"t.csv": 's\n=1+1\n"a"",=2"\n'}).simulate().save(tmp_path / "run.csv")
    with (tmp_path / "run.csv").open(newline="") as file:
        assert next(csv.reader(file)) == ["time", "X[=1+1]", 'X[a",=2]']
