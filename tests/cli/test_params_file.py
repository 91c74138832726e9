"""`--params` reads a table as a spec does, and a package keeps a warning whole."""

import openpyxl
import pytest

import epidsl
from epidsl.cli.inputs import params_file


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b'name,value\nN,1.500\nk,1/4\nw,"[1,2]"\nwho,old', {"N": 1.5, "k": 0.25, "w": [1, 2], "who": "old"}),
        (b"name;value\nN;1.500\nk;0,25", {"N": 1500, "k": 0.25}),
        (b"name;value\nN;1.500\nk;0.25", {"N": 1.5, "k": 0.25}),
        ("My values\n\nValue\tName\n\u22122 000\tN".encode("utf-16"), {"N": -2000}),
        (b"name,value\nwho,old", {"who": "old"}),
    ],
)
def test_numbers_are_read_as_in_any_table(tmp_path, content, expected):
    (tmp_path / "p.csv").write_bytes(content)
    assert params_file(str(tmp_path / "p.csv")) == expected


@pytest.mark.parametrize("content", ["name;value\nN;1.500", "name;value\nN;1,500", 'name,value\nN,"1,500"'])
def test_a_number_that_reads_two_ways_is_refused(tmp_path, content):
    (tmp_path / "p.csv").write_text(content)
    with pytest.raises(epidsl.InputError, match="(?s)E306.*line 2.*ambiguous.*Write it without"):
        params_file(str(tmp_path / "p.csv"))


def test_a_workbook_is_read(tmp_path):
    book = openpyxl.Workbook()
    for row in [("name", "value"), ("N", 1.125), ("k", "1/4")]:
        book.active.append(row)
    book.save(tmp_path / "p.xlsx")
    assert params_file(str(tmp_path / "p.xlsx")) == {"N": 1.125, "k": 0.25}


def test_a_warning_keeps_its_remedy_in_the_package(write):
    (warning,) = epidsl.check(
        write('time discrete for 1\ncompartment S = table("n.csv", "n")', {"n.csv": 'n\n"1,500"'})
    )
    assert warning.code == "W102" and '`decimal "."`' in warning.remedy
