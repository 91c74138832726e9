"""One random series in every layout, calendar and format, among decoys, gives its values or names an ambiguity."""

import csv
import gzip
import io
import itertools
import random
import zipfile
from datetime import date, datetime, timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from openpyxl import Workbook

from epidsl.common.tables import rows, text
from epidsl.common.tables.request import Request
from epidsl.common.tables.table import File
from epidsl.diagnostics import Span, SpecError

PLACES = ["north", "Île sud", "east"]
DECOYS = ["deaths", "population", "rate_14_day", "id", "cases_per_week", "x7", "code"]


def mmwr(day):
    """A week from Sunday belongs to the year of its Wednesday."""
    middle = day + timedelta(3)
    return middle.year, (middle.timetuple().tm_yday - 1) // 7 + 1


def iso(day):
    return day.isocalendar()[:2]


def days(first, count):
    return [first + timedelta(i) for i in range(count)]


def weeks(weekday):
    return lambda first, count: [first + timedelta((weekday - first.weekday()) % 7 + 7 * i) for i in range(count)]


def months(step):
    def firsts(first, count):
        counts = (12 * first.year + first.month // step * step + step * i for i in range(count))
        return [date(n // 12, n % 12 + 1, 1) for n in counts]

    return firsts


# The first days of the rows, the names of the columns, a row's cells, and the options that settle any ambiguity.
CALENDARS = {
    "dates": (days, ["date"], lambda d: [str(d)], {}),
    "slashes": (days, ["reported"], lambda d: [f"{d:%d/%m/%Y}"], {"dates": "day first"}),
    "stamps": (days, ["data"], lambda d: [f"{d}T{17 + d.day % 2}:00:00"], {}),
    "parts": (days, ["year", "month", "day"], lambda d: [d.year, d.month, d.day], {}),
    "named months": (days, ["Day", "Month", "Year"], lambda d: [d.day, f"{d:%b}", d.year], {}),
    "iso": (weeks(0), ["period"], lambda d: ["{}-W{:02}".format(*iso(d))], {}),
    "ecdc": (weeks(0), ["year_week"], lambda d: ["{}-{:02}".format(*iso(d))], {"weeks": "iso"}),
    "iso parts": (weeks(0), ["year", "week"], iso, {"weeks": "iso"}),
    "epiweek": (weeks(6), ["epiweek"], lambda d: ["{}{:02}".format(*mmwr(d))], {"weeks": "mmwr"}),
    "fluview": (weeks(6), ["YEAR", "WEEK"], mmwr, {"weeks": "mmwr"}),
    "mmwr parts": (weeks(6), ["MMWR Year", "MMWR Week"], mmwr, {}),
    "months": (months(1), ["date"], lambda d: [f"{d:%Y-%m}"], {}),
    "month names": (months(1), ["when"], lambda d: [f"{d:%b %Y}"], {}),
    "month codes": (months(1), ["TIME_PERIOD"], lambda d: [f"{d:%YM%m}"], {}),
    "month digits": (months(1), ["month"], lambda d: [f"{d:%Y%m}"], {}),
    "month parts": (months(1), ["year", "month"], lambda d: [d.year, d.month], {}),
    "quarters": (months(3), ["quarter"], lambda d: [f"{d.year}-Q{d.month // 3 + 1}"], {}),
    "years": (months(12), ["year"], lambda d: [d.year], {}),
}
ACROSS = ("dates", "iso", "months", "month names", "quarters", "years")  # these can stand in a header
FORMATS = ("csv", "semicolons", "tabs", "spaces", "r", "tags", "gzip", "zip", "xlsx", "merged")


def laid_out(layout, names, times, values):
    """A header and its rows."""
    cells = list(itertools.product(range(len(PLACES)), range(len(times))))
    if layout == "long":
        return ["place", *names, "cases"], [[PLACES[p], *times[t], values[t, p]] for p, t in cells]
    if layout == "list":
        return ["place", *names], [[PLACES[p], *times[t]] for p, t in cells for _ in range(values[t, p])]
    if layout == "wide":
        return [*names, *PLACES], [[*time, *own] for time, own in zip(times, values, strict=True)]
    return ["place", *(time[0] for time in times)], [[place, *own] for place, own in zip(PLACES, values.T, strict=True)]


def with_decoys(header, body, rng):
    """Columns of numbers that are random, even, constant, or like years or weeks, and then all in any order."""
    draws = [lambda i: rng.randrange(999), lambda i: i + 1, lambda i: 5000, lambda i: 2015 + i % 9, lambda i: i % 53]
    decoys = {name: rng.choice(draws) for name in rng.sample(DECOYS, rng.randrange(4))}
    table = [[*header, *decoys], *([*row, *(draw(i) for draw in decoys.values())] for i, row in enumerate(body))]
    order = rng.sample(range(len(table[0])), len(table[0]))
    return [[row[i].item() if isinstance(row[i], np.generic) else row[i] for i in order] for row in table]


def saved(form, table, rng):
    if form in ("xlsx", "merged"):
        sheet = Workbook().active
        for row in table:
            sheet.append(row)
        for at in (i for i, name in enumerate(table[0]) if form == "merged" and name in ("place", "year", "YEAR")):
            for _, run in itertools.groupby(range(2, len(table) + 1), lambda line, at=at: table[line - 1][at]):
                lines = list(run)
                sheet.merge_cells(None, lines[0], at + 1, lines[-1], at + 1)
        sheet.parent.save(packed := io.BytesIO())
        return packed.getvalue()
    if form == "r":
        table = [list(map(str, table[0])), *([str(i), *row] for i, row in enumerate(table[1:], 1))]
    if form == "tags":
        table = [table[0], [f"#tag+n{i}" for i in range(len(table[0]))], *table[1:]]
    delimiter = {"semicolons": ";", "tabs": "\t", "spaces": " ", "r": " "}.get(form, ",")
    quoting = csv.QUOTE_NONNUMERIC if form == "r" or rng.random() < 0.2 else csv.QUOTE_MINIMAL
    ending = rng.choice(["\n", "\r\n"])
    csv.writer(written := io.StringIO(), delimiter=delimiter, quoting=quoting, lineterminator=ending).writerows(table)
    raw = written.getvalue().encode()
    if form == "zip":
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            archive.writestr("README.txt", "Made up.")
            archive.writestr("data/t.csv", raw)
        return packed.getvalue()
    return gzip.compress(raw) if form == "gzip" else raw


def read(raw, layout, start, options):
    column, options = (
        "cases" if layout == "long" else None,
        options | ({"repeats": "count"} if layout == "list" else {}),
    )
    request = Request("t", Span("model.epi", 1, 1, 2, ""), column, options=options, whole_days=True)
    return File(raw, request).table(request).series([("region", PLACES)], column, start)


@pytest.mark.parametrize("calendar", CALENDARS)
def test_every_layout_and_format_gives_the_same_values_or_names_its_ambiguity(calendar, monkeypatch):
    firsts, names, spelled, settling = CALENDARS[calendar]
    layouts = ["long", "wide", "list", *(["across"] if calendar in ACROSS else [])]
    for layout, form in itertools.product(layouts, FORMATS):
        rng = random.Random(f"{calendar} {layout} {form}")
        # Weeks then cross the end of 2014 or 2015, which have 53 in just one of the calendars, or of 2020.
        own = firsts(
            date(rng.choice([2014, 2015, 2019, 2020]), 12, 1) + timedelta(rng.randrange(30)), rng.randint(2, 9)
        )
        start = own[0] + timedelta(rng.choice([0, -3, 2]))
        values = np.array([[rng.randint(1, 4 if layout == "list" else 3000) for _ in PLACES] for _ in own])
        header, body = laid_out(layout, names, [spelled(day) for day in own], values)
        if form != "merged" and rng.random() < 0.5:
            rng.shuffle(body)
        raw = saved(form, with_decoys(header, body, rng), rng)
        monkeypatch.setattr(text, "_HEAD", rng.choice([8, 1000]))  # so that most rows are scanned, or none
        try:
            times, found = read(raw, layout, start, {})
        except SpecError as error:
            remedies = [f'{name} "{value}"' for name, value in settling.items()]
            assert "E306" in str(error) and any(remedy in str(error) for remedy in remedies), (layout, form, raw)
            times, found = read(raw, layout, start, settling)
        assert_array_equal(times, [(day - start).days for day in own], f"{layout} {form}")
        assert_array_equal(found, values, f"{layout} {form}")


def test_decimal_years_are_shares_of_their_own_year():
    raw = b"deaths,time,north,east,\xc3\x8ele sud\n7,2019.5,1,1,1\n3,2020.5,2,2,2"
    assert_allclose(read(raw, "wide", date(2019, 1, 1), {})[0], [182, 365 + 183])


CELLS = ["1", "22.5", "", " 4 ", "NA", '"a, b"', '""', '"x""y"', "é", "\xa0", '"7"', 'a"b', '"two\nlines"', "w" * 300]


def test_scanned_rows_are_those_that_splitting_gives(monkeypatch):
    monkeypatch.setattr(text, "_BLOCK", 40)
    request = Request("t", Span("model.epi", 1, 1, 2, ""), "c", numeric=False)
    for seed in range(150):
        rng = random.Random(seed)
        cells = [cell for cell in rng.sample(CELLS, 4) if cell != 'a"b' or seed % 2] + [""]
        cells = [cell for cell in cells if "\n" not in cell or 'a"b' not in cells]
        lines = ["a,b,c", "1,2,3", *(",".join(rng.choices(cells, k=3)) for _ in range(40)), "1,2,3"]
        raw = rng.choice(["\n", "\r\n"]).join(lines).encode()
        expected = [[cell.strip() for cell in row] for row in csv.reader(io.StringIO(raw.decode(), None))][1:]
        assert [row for _, row in File(raw, request).table(request).rows] == [row for row in expected if any(row)], seed


@pytest.mark.parametrize("spelling", ["{t:g}", "{day:%Y-%m-%d %H:%M}", "{day:%d/%m/%Y %H:%M}"])
def test_a_column_with_many_distinct_cells_is_read_as_a_short_one_is(monkeypatch, spelling):
    monkeypatch.setattr(text, "_BLOCK", 600)
    monkeypatch.setattr(rows, "_FEW", 16)
    rng, times = random.Random(0), np.arange(200) / 4
    numbers = [f"{rng.uniform(-1, 1e4):.{rng.randrange(14)}f}" for _ in times]
    cells = (spelling.format(t=t, day=datetime(2020, 3, 1) + timedelta(t)) for t in times)
    raw = "time,y\n" + "".join(f"{cell},{number}\n" for cell, number in zip(cells, numbers, strict=True))
    request = Request("t", Span("model.epi", 1, 1, 2, ""), "y")
    found = File(raw.encode(), request).table(request).series([], "y", date(2020, 3, 1))
    assert_array_equal(found, [times, list(map(float, numbers))])
