"""Single habits of those who publish data, and what is said where a table leaves room for doubt."""

import gzip
import io
import zipfile

import pytest
from openpyxl import Workbook

import epidsl
from epidsl.common.tables import archives, text
from epidsl.ir.check import check
from epidsl.syntax.formatter import formatted
from epidsl.syntax.sources import Sources

HEAD = """time discrete from 2021-01-06 for 4
set age = young, old
index g, h in age
compartment X = 1
"""
Y = 'series x = table("t.csv", "y"{})'
YG = 'series x[g] = table("t.csv", "y"{})'
LIST = 'series x = table("t.csv", repeats "count"{})'
N = 'param x[g] = table("t.csv", "n"{})'
C = 'param x[g, h] = table("t.csv"{})'
SET = 'set x = labels("t.csv", "age"{})'


def zipped(**files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(f"{name}.csv", content)
    return packed.getvalue()


def merged(rows, *spans):
    sheet = Workbook().active
    for row in rows:
        sheet.append(row)
    for span in spans:
        sheet.merge_cells(span)
    sheet.parent.save(packed := io.BytesIO())
    return packed.getvalue()


@pytest.fixture
def read(write):
    def read(line, table, options=""):
        model = check(Sources(write(HEAD + line.format(options and f", {options}"), {"t.csv": table})))
        warnings = " ".join(str(warning) for warning in model.warnings if warning.code != "W110")
        if line.startswith("set"):
            return list(model.sets["x"].labels), warnings
        x = model.quantities["x"]
        if line.startswith("param"):
            return x.value.tolist(), warnings
        return {t: y for t, y in zip(x.times.tolist(), x.values.tolist(), strict=True) if y == y}, warnings

    return read


def name(value):
    return "bytes" if isinstance(value, bytes) else None


@pytest.mark.parametrize(
    ("line", "table", "options", "expected"),
    [
        (Y, "k,y\n0,5\n2,6\n4,7", "", {0: 5, 2: 6, 4: 7}),
        (Y, "k,y\n2,6\n0,5\n1,7\n5,1\n3,2", "", {0: 5, 1: 7, 2: 6, 3: 2, 5: 1}),
        (Y, "k,month,y\n1,2021-01,5\n2,2021-01,6\n3,2021-01,7", "", {1: 5, 2: 6, 3: 7}),
        (Y, "k,year,week,y\n4,2021,1,5\n5,2021,2,6", 'weeks "iso"', {-2: 5, 5: 6}),
        (Y, "k,period,y\n4,2021-W01,5\n5,2021-W02,6", "", {-2: 5, 5: 6}),
        (Y, "Tag,y\n0,5\n1,6\n9,7", "", {0: 5, 1: 6, 9: 7}),
        (Y, "date,y\nTotal,3\n2021-01-06,1\n2021-01-07,2", "", {0: 1, 1: 2}),
        (Y, "date,y\nJan-21,1\nFeb-21,2", "", {-5: 1, 26: 2}),
        (Y, "date,y\n2021-W1,1\n2021-W2,2", "", {-2: 1, 5: 2}),
        (Y, "date,y\n2021-W1,1\n2021-W2,2", 'weeks "mmwr"', {-3: 1, 4: 2}),
        (Y, "week,y\n2021-01-03/2021-01-09,1", "", {-3: 1}),
        (Y, "as of,year,week,y\n2021-06-01,2021,1,1\n2021-06-01,2021,2,2", 'weeks "iso"', {-2: 1, 5: 2}),
        (Y, "as of,year,month,y\n2021-06-01,2021,1,1\n2021-06-01,2021,2,2", "", {-5: 1, 26: 2}),
        (Y, "year,week,ending,y\n2021,1,2021-01-09,1\n2021,2,2021-01-16,2", "", {3: 1, 10: 2}),
        (Y, "dateRep,day,month,year,y\n13/01/2021,13,1,2021,1\n14/01/2021,14,1,2021,2", "", {7: 1, 8: 2}),
        (Y, "t,y\n2021,1\n2022,2", 'dates "years"', {-5: 1, 360: 2}),
        (Y, "week,y\n0,1\n1,2", 'dates "none"', {0: 1, 1: 2}),
        (Y, "date,y\n06/01/2021 18:00,1\n07/01/2021 18:00,2", 'dates "day first", dates "whole days"', {0: 1, 1: 2}),
        (
            Y,
            "t,y\n0,1\n1,<5\n2,..\n3,-99\n4,Suppressed",
            'missing "<5", missing "..", missing "-99", missing "suppressed"',
            {0: 1},
        ),
        (Y, "# made up, all of it\n t    y\n 0  1.5\n 1   NA\n10 20.0", "", {0: 1.5, 10: 20}),
        (Y, "t\ty\n1\t0\t5\n2\t1\t6", "", {0: 5, 1: 6}),
        (Y, zipped(a="t,y\n0,1", b="t,y\n0,2"), 'file "b.csv"', {0: 2}),
        (Y, merged([["Title"], ["t", "y"], [0, 5], [1], [2, 6]], "A1:B1", "B3:B4"), "", {0: 5, 2: 6}),
        (Y, "t,y\n1,5\n3,6", "absent 0", {0: 0, 1: 5, 2: 0, 3: 6, 4: 0}),
        (Y, "t,y\n0,5\n14,6", "absent 0", {0: 5, 7: 0, 14: 6, 21: 0}),
        (Y, "year,month,y\n2021,1,5\n2021,2,6\nTotal,3,11", "", {-5: 5, 26: 6}),
        (Y, "month,y\n2021-01,5\n2021-03,6", "absent 0", {-5: 5, 26: 0, 54: 6, 85: 0}),
        (LIST, "id,onset\n1,2021-01-07\n2,2021-01-09\n3,2021-01-07", "absent 0", {0: 0, 1: 2, 2: 0, 3: 1, 4: 0}),
        (LIST, "born,onset\n1950-01-01,2021-01-07", 'time "onset"', {1: 1}),
        ('param x[g] = table("t.csv"{})', "id,age\n1,old\n2,young\n3,old", 'repeats "count"', [1, 2]),
        (C, '"old" "young"\n"young" 2 1\n"old" 4 3', "", [[1, 2], [3, 4]]),
        (C, "old,young\n4,3\n2,1", "", [[1, 2], [3, 4]]),
        (C, "X1,X2\n1,2\n3,4", "", [[1, 2], [3, 4]]),
        (C, "1.5 2\n3 4", "", [[1.5, 2], [3, 4]]),
        (SET, "age\nunder 5\nover 5", "", ["under 5", "over 5"]),
        (SET, "t,age,n\n0,a,1\n0,All ages,3\n0,b,2\n1,a,2\n1,All ages,6\n1,b,4", "", ["a", "b"]),
        ('param x = table("t.csv"{})', "all people\n1 234", "", 1234),
    ],
    ids=name,
)
def test_a_published_form_is_read(read, line, table, options, expected):
    assert read(line, table, options) == (expected, "")


@pytest.mark.parametrize(
    ("line", "table", "options", "warning"),
    [
        (Y, "k,y\n0,5\n1,6\n9,7", "", 'time "k"'),
        (Y, "deaths,y\n0,5\n1,6\n2,7", "", 'time "deaths"'),
        (Y, "week,y\n0,1\n1,2", "", "W114"),
        (Y, "t,y\n2021,1\n2022,2", "", 'dates "years"'),
        (Y, "date,y\n202101,1\n202102,2", "", "read as a month"),
        (Y, "t,age,y\n0,Total,3\n0,young,1\n0,old,2", 'repeats "sum"', "W112"),
        (Y, "age,t,y\nold,0,1\n,1,2\nyoung,0,3\n,1,4", 'where age = "old"', "empty below each"),
        (YG, "t,age,y\n0,young,1\n0,odl,2", "absent 0", 'no row for age "old"'),
        (LIST, "id,onset\n1,2021-01-07\n2,\n3,2021-01-08", "", "1 of 3 rows have no time"),
        (LIST.replace("x =", "x[g] ="), "onset,age\n2021-01-06,old\n2021-01-06,young\n2021-01-06,", "", "no `age`"),
        (LIST + "\nobserve o: x ~ poisson(X)", "onset\n2021-01-07", "absent 0", "a fit takes the rest"),
        (SET, "age,n\nAll ages,35\na,10\nb,20", "", "W112"),
    ],
)
def test_a_doubt_gives_a_warning(read, line, table, options, warning):
    assert warning in read(line, table, options)[1]


@pytest.mark.parametrize(
    ("line", "table", "options", "problem"),
    [
        (Y, "deaths,y\n0,5\n1,6\n9,7", "", '(?s)E310.*`deaths`.*time "deaths"'),
        (Y, "k,y,days\n0,5,9\n1,6,2\n2,7,4", "", "E306.*`k` or `days`"),
        (Y, "y,k\n5,0\n6,1\n7,9", "", "E310"),
        (Y, "date,y,deaths\n1 avril 2020,1,0\n2 avril 2020,2,1\n3 avril 2020,3,2", "", "E305.*avril.*`date`"),
        (Y, "date,y,deaths\n1-Apr,1,0\n2-Apr,2,1", "", "E305.*1-Apr"),
        (Y, "date,y\nMar-19,1\nMar-20,2", "", "E306.*a day, or a month"),
        (Y, "year,week,y\n2021,1,1", "", '(?s)E306.*weeks "iso".*weeks "mmwr"'),
        (Y, "year,week,y\n2021,52,1\n2021,53,1", 'weeks "iso"', "E305.*line 3: 2021 has no ISO week 53"),
        (Y, "season,y\n2019-20,1\n2020-21,2", "", "E305.*not a month"),
        (Y, "week,y\n1,1\n2,1", 'weeks "iso"', "E302.*needs a year"),
        (Y, "date,y\n2021-01,1\n2021-W05,2", "", "E305.*line 3"),
        (Y, "t,year,month,y\n1,2021,1,1\n2,2021,2,1\n3,2021,3,1", "", "E306.*`t` or `month`"),
        (Y, "t,y\n0,1\n1,inf", "", "E305.*line 3.*infinite"),
        (Y, "t,y\n0,1\n1,1e999", "", "E305.*line 3.*infinite"),
        (Y, "t z y\n0 1 2\n1 3\n2 1 2", "", "E305.*line 3 has fewer"),
        (Y, "t,y\n0,1", 'absent "none"', "E108.*number"),
        (Y, "t,y\n0,1\n0.3,1\n1,1", "absent 0", "E303.*no even grid"),
        (Y, zipped(a="t,y\n0,1", b="t,y\n0,2"), "", '(?s)E306.*file "a.csv"'),
        (Y, gzip.compress(b"t,y\n0,1")[:-9], "", "E301.*damaged"),
        (LIST, "born,onset\n1950-01-01,2021-01-07", "", "E306.*`born` or `onset`"),
        (N, merged([["age", "n"], ["young", 5], ["old"]], "B2:B3"), "", "E305.*line 3.*merged"),
        (C, "1,2\n3,4\n5,6", "", "E30"),
    ],
    ids=name,
)
def test_a_table_that_does_not_say_it_is_refused(read, line, table, options, problem):
    with pytest.raises(epidsl.SpecError, match=problem):
        read(line, table, options)


def test_archives_and_lines_have_limits(read, monkeypatch):
    monkeypatch.setattr(archives, "MAX_UNPACKED", 5)
    with pytest.raises(epidsl.SpecError, match="E004.*t.csv unpacks"):
        read(Y, gzip.compress(b"t,y\n0,1"))
    monkeypatch.setattr(text, "MAX_LINE", 0)
    with pytest.raises(epidsl.SpecError, match="E004.*t.csv has a line"):
        read(Y, "t,y\n0," + "1" * 10**6)


def test_an_option_with_a_number_is_formatted():
    assert formatted('series x=table("t.csv",absent   0)\n', "m.epi") == 'series x = table("t.csv", absent 0)\n'
