"""Tables that were once misread or refused, each in a folder of `tests/cases/tables`."""

import contextlib
import json
import runpy
import shutil
import tracemalloc
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import epidsl
from epidsl.common.tables import table
from epidsl.common.tables.series import sampled
from epidsl.ir.check import check
from epidsl.syntax.sources import Sources

CASES = Path(__file__).parent.parent / "cases" / "tables"
MATRIX = [[1.1, 2, 3], [4, 5, 6], [7, 8, 9]]


@pytest.fixture
def case(tmp_path):
    """The spec of a case, in a copy of its folder, with some text of it replaced."""

    def case(name, old="", new=""):
        spec = shutil.copytree(CASES / name, tmp_path / name, dirs_exist_ok=True) / "model.epi"
        spec.write_text(spec.read_text().replace(old, new))
        return spec

    return case


def read(spec, times):
    model = check(Sources(spec))
    values = sampled(np.array(times, float), model.quantities["x"])[0].squeeze()
    return values.tolist(), [warning.code for warning in model.warnings]


@pytest.mark.parametrize(
    ("name", "times", "values", "warnings"),
    [
        ("decimal-year", [0, 92, 184, 276], [10, 20, 30, 40], []),
        ("ecdc-yearweek", [0, 6, 7, 14], [10, 10, 20, 30], ["W102"]),
        ("gzip", [0, 1], [10, 20], []),
        ("hxl-row", [0, 1], [10, 20], []),
        ("late-start", [0, 3], [[1, 50], [4, 50]], ["W111"]),
        ("linelist-gaps", [0, 1, 4], [3, 3, 1], ["W115"]),
        ("merged-cells-where", [0, 1, 2], [10, 20, 30], []),
        ("monthly", [0, 30, 31], [10, 10, 20], []),
        ("series-outside-run", [0, 2], [30, 30], ["W110"]),
        ("space-separated", [0, 1, 2], [7, 8, 9], []),
        ("timestamp-late", [0, 1, 2, 3], [10, 10, 20, 30], ["W113"]),
        ("week-number-as-day", [0, 6, 7, 14, 21], [10, 10, 20, 30, 40], ["W102"]),
        ("wrong-time-month", [0, 30, 31, 59], [100, 100, 200, 300], []),
        ("year-as-day", [0, 364, 365, 730, 1095, 1096], [10, 10, 20, 30, 30, 40], []),
        ("year-week-columns", [0, 7, 14, 21], [10, 20, 30, 40], ["W102"]),
        ("zip", [0, 1], [10, 20], []),
    ],
)
def test_a_case_gives_its_values(name, times, values, warnings):
    assert read(CASES / name / "model.epi", times) == (values, warnings)


@pytest.mark.parametrize(
    ("name", "old", "new", "values"),
    [
        ("ecdc-yearweek", '"cases")', '"cases", weeks "iso")', [10, 10, 10]),
        ("late-start", '"deaths")', '"deaths", absent 0)', [[1, 0], [2, 0], [3, 0], [4, 50]]),
        ("linelist-gaps", '"sum")', '"sum", absent 0)', [3, 0, 0, 0, 1, 1]),
        ("linelist-ids", '"sum"', '"count"', [2, 1, 1]),
        ("suppressed", '"cases")', '"cases", missing "<5")', [10, 10, 30]),
        ("timestamp-late", '"cases")', '"cases", dates "whole days")', [10, 20, 30, 40]),
    ],
)
def test_the_option_that_a_message_names_gives_the_values(case, cli, name, old, new, values):
    assert new.strip(")").split(", ")[-1] in cli("check", case(name)).err
    assert read(case(name, old, new), range(len(values))) == (values, [])


@pytest.mark.parametrize(
    ("name", "message"),
    [("wrong-time-none", "E310.*no column of times.*`deaths`"), ("linelist-ids", "E306.*`id`"), ("suppressed", "E305")],
)
def test_a_case_is_refused(name, message):
    with pytest.raises(epidsl.SpecError, match=message):
        epidsl.check(CASES / name / "model.epi")


@pytest.mark.parametrize(
    ("name", "values"), [("matrix-header-only", MATRIX), ("matrix-headerless", MATRIX), ("total-first", [10, 20])]
)
def test_a_case_gives_its_array(name, values):
    model = check(Sources(CASES / name / "model.epi"))
    assert model.quantities["P"].value.tolist() == values and not model.warnings


@pytest.mark.parametrize(
    ("name", "option", "mean"), [("wrong-time-fit", "", 200), ("linelist-gaps", ", absent 0", 5 / 6)]
)
def test_a_fit_compares_the_right_rows(case, name, option, mean):
    solution = epidsl.load(case(name, '"sum"', f'"sum"{option}')).solve()
    assert solution.params["m"] == pytest.approx(mean, rel=1e-6)


def test_frames_are_data_and_controls(capsys):
    with contextlib.chdir(CASES / "dataframe-as-data"):
        found = runpy.run_path("run.py")
        frame = found["pd"].DataFrame({"t": [0, 1], "cases": [7, 8]})
        assert epidsl.load("model.epi", data={"d.csv": frame}).simulate()["x"].tolist() == [7, 8]
    with contextlib.chdir(CASES / "pandas-controls"):
        runpy.run_path("run.py")
    assert capsys.readouterr().out == "[10. 20.]\n[[1.0, 10.0], [2.0, 20.0]]\n"


def test_no_control_character_of_a_label_is_printed(cli):
    spec = CASES / "escape-in-summary" / "model.epi"
    printed = [
        cli("simulate", spec).out,
        str(epidsl.load(spec).simulate()),
        cli("simulate", spec, "--set", "I[b]=1").err,
    ]
    assert all("[31mred" in text and "\x1b" not in text for text in printed)
    assert "\\u001b[31mred" in json.dumps(json.loads(cli("simulate", spec, "--json").out))


def test_a_huge_integer_among_the_parameters_is_bad_input(cli):
    folder = CASES / "params-long-integer"
    status, _, err = cli("simulate", folder / "model.epi", "--params", folder / "p.json")
    assert status == 2 and "too many digits" in err


def test_a_large_file_is_read_in_five_times_its_size_or_refused_by_name(case, monkeypatch):
    spec, days = case("memory-traceback"), [date(2020, 1, 1) + timedelta(k) for k in range(100)]
    rows = "".join(f"{day},Place {p},{1000 + p},Other,{k * p},{k}\n" for k, day in enumerate(days) for p in range(1000))
    size = spec.with_name("d.csv").write_text("date,place,fips,state,cases,deaths\n" + 3 * rows)
    tracemalloc.start()
    try:
        values = check(Sources(spec)).quantities["x"].values
        assert tracemalloc.get_traced_memory()[1] < 5 * size
    finally:
        tracemalloc.stop()
    assert_array_equal(values, 3 * sum(range(1000)) * np.arange(100))
    monkeypatch.setattr(table, "fill", lambda *_: np.empty(1 << 50))
    with pytest.raises(epidsl.SpecError, match="E004.*d.csv needs more memory"):
        epidsl.check(spec)


def test_check_shows_how_each_table_was_read(cli):
    shown = " ".join(cli("check", "--tables", CASES / "week-number-as-day" / "model.epi").out.split())
    assert "header: line 2, split at commas values: `ILITOTAL` times: 4 in `YEAR`, `WEEK`, from 2021-01-03" in shown
    assert "unit: MMWR weeks" in shown and "rows: 4 used dropped: 1 by `where`" in shown
