"""Single habits of spreadsheets and typists, the ambiguities among them, and the options that settle those."""

import io
import re
import zipfile
from datetime import datetime

import pytest
from resavings import workbook

import epidsl
from epidsl import limits
from epidsl.common.tables import request
from epidsl.ir.check import check
from epidsl.limits import MAX_SPEC_BYTES, MAX_USE_DEPTH
from epidsl.syntax.sources import Sources

HEAD = """time discrete from 2020-04-03 for 5
set age = young, old; set zone = 1..2; set code = "01001", "42101"; set town = "Омск", "Łódź"; set kind = a, A
index g, h in age; index z in zone; index c in code; index w in town; index k in kind
compartment X = 1
"""
N = 'param x[g] = table("t.csv", "n")'
Y = 'series x = table("t.csv", "y")'
YG = 'series x[g] = table("t.csv", "y")'


@pytest.fixture
def read(write):
    """The values that a line reads, with their times if it is a series, and the warnings about the table."""

    def read(line, table, option=""):
        model = check(Sources(write(HEAD + (f"{line[:-1]}, {option})" if option else line), {"t.csv": table})))
        warnings = [d.message for d in model.warnings if d.code == "W102"]
        if line.startswith("set"):
            return list(model.sets["x"].labels), warnings
        if line.startswith("series"):
            x = model.quantities["x"]
            return dict(zip(x.times.tolist(), x.values.tolist(), strict=True)), warnings
        return model.quantities["x"].value.tolist(), warnings

    return read


@pytest.mark.parametrize(
    ("line", "table", "expected"),
    [
        (N, "age;n\nyoung;1.234\nold;0,5", [1234, 0.5]),
        (N, "age;n;share\nyoung;1.234;0.5\nold;7;1", [1.234, 7]),
        (N, 'age,n\nyoung,1.234\n"old",7', [1.234, 7]),
        (N, 'age,n\nyoung,"1,234"\nold,"12,34,567"', [1234, 1234567]),
        (N, "age,n\nyoung,−1 234\nold,(2.5)", [-1234, -2.5]),
        (N, "sep=;\nage;n\n;(people)\nyoung;1\nold;2\nTotal;3\nSource: a; b; c", [1, 2]),
        (N, "Groups,Counts\nAge,N\nYOUNG,1\n Old ,2", [1, 2]),
        (N, "measure,old,young\nm,8,9\nn,2,1", [1, 2]),
        (N, "age,measure,value\nold,m,8\nold,n,2\nyoung,n,1", [1, 2]),
        (N, workbook(a=[["age", "m"], ["old", 9]], b=[["age", "n"], ["old", 1.234], ["young", "0,5"]]), [0.5, 1.234]),
        ('param x = table("t.csv")', "n\n1,5", 1.5),
        ('param x[k] = table("t.csv", "n")', "kind,N,n\nA,9,2\na,9,1", [1, 2]),
        ('param x[c] = table("t.csv", "n")', "fips,n\n1001.0,1\n4.2101E+04,2", [1, 2]),
        ('param x[z] = table("t.csv", "n")', "rank,n,zone\n1,20,2\n2,10,1", [10, 20]),
        ('param x[z] = table("t.csv", "n")', ",id,n\n0,3,30\n1,2,20\n2,1,10", [10, 20]),
        (
            'param x[g, h] = table("t.csv")',
            "n,a,b\n1,young,young\n2,young,old\n3,old,young\n4,old,old",
            [[1, 2], [3, 4]],
        ),
        ('set x = labels("t.csv", "town")', "town,n\nLund,1\nLUND,2\nA\u030are,3\nTotal,6", ["Lund", "Åre"]),
        ('set x = labels("t.csv", "count")', "count,n\nnew,1\ntotal,6", ["new", "total"]),
        ('set x = labels("t.csv", "fips")', "fips\n1001.0\n42101.0", ["1001", "42101"]),
        (Y, "date,y\n03/04/2020,1\n13/04/2020,2\nTotal,3", {0: 1, 10: 2}),
        (Y, "date,y\n03.04.2020,1", {0: 1}),
        (Y, 'date,y\n"April 3rd, 2020",1\n4Apr2020,2\n2020-04-05 12:00,3', {0: 1, 1: 2, 2.5: 3}),
        (Y, "date,y\n43924,1\n43926,2", {0: 1, 2: 2}),
        (Y, "deaths,y,week\n0,5,1\n1,9,2", {1: 5, 2: 9}),
        ('param x[g] = table("t.csv")', "Source,Census\nYear,2020\n\nage,n\nyoung,1\nold,2", [1, 2]),
        (Y, "week,y,days\n1,5,3\n2,9,0", {1: 5, 2: 9}),
        (Y, ",y,day\n0,1,5\n1,2,7", {5: 1, 7: 2}),
        (Y, "week_end,week_start,y\n2020-04-09,2020-04-03,1", {0: 1}),
        (Y, workbook(a=[["y", "when"], [1, datetime(2020, 4, 4, 6)]]), {1.25: 1}),
        ('series x = table("t.csv", "y", where k = "a")', "date,k,y\n03/04/2020,a,1\n13/04/2020,b,2", {0: 1}),
        ('series x[z] = table("t.csv")', "zone,0,1,2\n2,4,5,6\n1,1,2,3", {0: [1, 4], 1: [2, 5], 2: [3, 6]}),
        ('series x[z] = table("t.csv")', "jour,2,1\n0,4,1\n1,5,2", {0: [1, 4], 1: [2, 5]}),
    ],
    ids=lambda value: "xlsx" if isinstance(value, bytes) else None,
)
def test_a_table_that_reads_one_way_needs_no_option(read, line, table, expected):
    assert read(line, table) == (expected, [])


SHEETS = workbook(north=[["t", "y"], [0, 1]], south=[["t", "y"], [0, 2]])


@pytest.mark.parametrize(
    ("line", "table", "place", "option", "expected"),
    [
        (Y, "date,y\n04/04/2020,1\n03/04/2020,2", "line 3", 'dates "day first"', {0: 2, 1: 1}),
        (Y, "date,y\n03/04/2020,2", "line 2", 'dates "month first"', {-30: 2}),
        (Y, "date,y\n20/04/05,2", "line 2", 'dates "year first"', {2: 2}),
        (Y, "date,y\n42462,2", "line 2", 'dates "none"', {42462: 2}),
        (Y, "day,date,y\n1,2020-04-03,2", "line 1", 'time "date"', {0: 2}),
        (Y, "z,y,jour\n5,1,0\n2,1,1\n9,1,2\n1,1,3", "line 1", 'time "jour"', dict.fromkeys(range(4), 1)),
        (Y, SHEETS, "south", 'sheet "north"', {0: 1}),
        (N, "age;n\nyoung;5678\nold;12.345", "line 3", 'decimal ","', [5678, 12345]),
        (N, "age\tn\nyoung\t1,234\nold\t2", "line 2", 'decimal "."', [1234, 2]),
        (N, "id,a,b,n\nx,young,old,1\ny,old,young,2", "line 1", 'by "a"', [1, 2]),
        ('set x = labels("t.csv", "w")', "w\nОмск".encode("cp1251"), "line 2", 'encoding "cp1251"', ["Омск"]),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else None,
)
def test_an_ambiguity_names_its_place_and_the_option_that_settles_it(read, line, table, place, option, expected):
    with pytest.raises(epidsl.SpecError, match=f"(?s)E306.*{place}.*help: .*{re.escape(option)}"):
        read(line, table)
    assert read(line, table, option) == (expected, [])


@pytest.mark.parametrize(
    ("line", "table", "expected", "warning"),
    [
        (N, 'age,n\nyoung,"1,234"\nold,2', [1234, 2], "read as 1234"),
        (N, "old,young\n2,1", [1, 2], "no column `n`"),
        (YG, "t,age,y\n0,young,1\n0,old,2\n1,yuong,3\n1,old,4", None, 'line 4: "yuong"'),
    ],
)
def test_a_likely_reading_comes_with_a_warning(read, line, table, expected, warning):
    values, (message,) = read(line, table)
    assert warning in message and expected in (values, None)


@pytest.mark.parametrize(
    ("line", "table", "problem"),
    [
        (N, "Title\n\nage,n\nyoung,1\nold,2\nOLD,3", "E304.*lines 5 and 6"),
        (N, "age,n\nyoung,1\nodl,2", '(?s)E303.*"old".*Line 3 has "odl"'),
        (N, "age,n\nyoung,1\n,2", "E303.*line 3.*empty"),
        (YG, "t,age,y\n0,young,1\n0,old,2\n1,,3\n1,old,4", "E303.*line 4.*empty"),
        (N, "age,n\nyoung,1,5\nold,2,5", "E305.*line 2 has more cells"),
        (N, "age,n,\nyoung,1,\nold,2,000,", "E305.*line 3 has more cells"),
        (N, "age,n\nyoung,12%\nold,2", "E305.*line 2"),
        (N, 'age,n\nyoung,1\n"old,2\nother,3', "E301.*line 3.*quote"),
        (Y, "t,y\n0,1\n\nt,y\n1,2", "E305.*line 4"),
        ('series x = table("t.csv")', "t,y\n0,1\n\nday,z\n1,2", "E305.*line 4"),
        (Y, "year,month,day,y\n2020,4,31,1", "E305.*line 2: 2020-04-31 is not a date"),
        (N, "age,n\n", "E303.*no rows"),
        (N, b"\xd0\xcf\x11\xe0", "E301.*xls"),
        (Y, workbook(a=[["t", "y"], [0, 1], [1, "=B2+1"]]), "(?s)E305.*line 3.*formula"),
        (Y, "date,y\n13/04/2020,1\n04/14/2020,2", "E305.*line 3.*line 2"),
        (Y, "date,y\n2020-04-03,1\n2020-04-31,2\n2020-04-05,2", "E305.*line 3"),
        ('series x = table("t.csv")', "0,1\n5,2", "E302.*no header"),
        ('series x[g] = table("t.csv")', "age,4/13/20,4/31/20,5/1/20\nold,1,2,3\nyoung,1,2,3", "E305.*4/31/20"),
        ('series x[g] = table("t.csv")', "age,4/13/20,2020-04-13\nold,1,2\nyoung,1,2", "E304.*line 1"),
        ('param x[w] = table("t.csv", "n")', "w,n\nОмск,1".encode("cp1251"), "(?s)E303.*encoding"),
        ('param x = table("t.csv", encoding "hex")', "n\n1", "E108.*encoding"),
        ('param x = table("t.csv", decimal ";")', "n\n1", "E108.*decimal"),
        ('param x = table("t.csv", decimal ",")', "n\n0.5", "E305.*line 2"),
        ('param x = table("t.csv", shet "a")', "n\n1", "(?s)E108.*`sheet`"),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else None,
)
def test_a_wrong_table_is_refused_with_its_row(read, line, table, problem):
    with pytest.raises(epidsl.SpecError, match=problem):
        read(line, table)


def test_a_workbook_stands_in_for_a_csv_file_until_that_exists(load):
    spec = HEAD + 'param n = table("t.csv", "n")'
    assert load(spec, {"T.xlsx": workbook(a=[["n"], [1]])}).params["n"] == 1
    with pytest.raises(epidsl.SpecError, match="E306"):
        load(spec, {"t.tsv": "n\n3"})
    assert load(spec, {"t.csv": "n\n2"}).params["n"] == 2


def test_files_past_the_limits_are_refused(read, write, monkeypatch):
    with pytest.raises(epidsl.SpecError, match="E004.*larger than 2 MB"):
        epidsl.check(write(HEAD + "#" * MAX_SPEC_BYTES))
    chain = {f"{i}.epi": f'use "{i + 1}.epi"' for i in range(MAX_USE_DEPTH + 1)} | {f"{MAX_USE_DEPTH + 1}.epi": HEAD}
    assert not epidsl.check(write('use "2.epi"', chain))
    with pytest.raises(epidsl.SpecError, match="E004.*nested"):
        epidsl.check(write('use "1.epi"'))
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.infolist()[0].file_size = limits.MAX_UNPACKED + 1
    with pytest.raises(epidsl.SpecError, match="E004.*unpacks"):
        read(N, packed.getvalue())
    monkeypatch.setattr(request, "MAX_CELLS", 5)
    with pytest.raises(epidsl.SpecError, match="E004.*cells"):
        read(N, "age,n\nyoung,1\nold,2\n")
    monkeypatch.setattr("epidsl.syntax.sources.MAX_BYTES", 5)
    with pytest.raises(epidsl.SpecError, match="E004.*larger"):
        read(N, "age,n\n")
