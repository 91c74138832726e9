"""Any re-saving of a table gives the clean result, and any damage to one gives a result or a diagnostic."""

import io
import itertools
import random
import zipfile
from datetime import date, timedelta

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from resavings import resave, workbook

from epidsl.common.tables.request import Request
from epidsl.common.tables.table import File
from epidsl.diagnostics import Span, SpecError

START = date(2020, 3, 10)
DAYS = [START + timedelta(n) for n in (0, 1, 2, 5, 30)]
AXES = [("place", ["home", "Île, nord", "at_work"]), ("age", ["0-9", "10-19", "80+"])]
LAYOUTS = [(timed, across) for timed in (False, True) for across in (None, *range(2 + timed))]


def example(timed, across, rng):
    """Values, and their table with one dimension across the header, or none."""
    dimensions = [("date", DAYS)] * timed + AXES
    shape = [len(labels) for _, labels in dimensions]
    values = np.reshape([round(rng.uniform(-1, 3) * 10 ** rng.randrange(7), 2) for _ in np.ndindex(*shape)], shape)
    down = [dimension for i, dimension in enumerate(dimensions) if i != across]
    heads = ["value"] if across is None else dimensions[across][1]
    cells = (values if across is None else np.moveaxis(values, across, -1)).reshape(-1, len(heads)).tolist()
    keys = itertools.product(*(labels for _, labels in down))
    return values, [name for name, _ in down] + heads, [[*key, *row] for key, row in zip(keys, cells, strict=True)]


def read(raw, timed, column):
    request = Request("t.csv", Span("model.epi", 1, 1, 2, ""), column)
    table = File(raw, request).table(request)
    return table.series(AXES, column, START) if timed else ([], table.array(AXES, column))


@pytest.mark.parametrize(("timed", "across"), LAYOUTS)
def test_a_resaved_table_gives_the_clean_result(timed, across):
    for seed in range(60):
        rng = random.Random(seed)
        values, header, rows = example(timed, across, rng)
        times, found = read(resave(header, rows, rng), timed, rng.choice(["value", None]))
        assert_array_equal(found, values, f"seed {seed}")
        assert list(times) == [0, 1, 2, 5, 30] * timed


PIECES = [b'"', b",", b";", b"\t", b"\n", b"\r", b"\0", b"\xff", b"-", b".", b"/", b"9" * 400, b"1e999", b"inf", b"nan"]
PIECES += [b"Total", b"date", b"value", b"age", b"0001-01-01", b"31/12/9999 24:00", b"=1+1", "²٣".encode(), b"<", b"0"]


def mutate(raw, rng):
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(raw) + 1) if rng.random() < 0.7 else rng.randrange(60)
        start = rng.randrange(len(raw) + 1)
        piece = rng.choice([b"", rng.choice(PIECES), rng.choice(PIECES), raw[start : start + 40], rng.randbytes(2)])
        raw = raw[:at] + piece + raw[at + rng.choice([0, 1, 1, 5, 30, 10**6]) :]
    return raw


def mutate_part(raw, rng):
    """A sound archive with one damaged part."""
    with zipfile.ZipFile(io.BytesIO(raw)) as old, zipfile.ZipFile(saved := io.BytesIO(), "w") as new:
        damaged = rng.choice([*old.namelist(), *["xl/worksheets/sheet1.xml"] * 9])
        for name in old.namelist():
            content = old.read(name)
            if name == damaged and rng.random() < 0.5:
                content = content.replace(str(rng.randrange(10)).encode(), rng.choice(PIECES), rng.randint(1, 30))
            elif name == damaged:
                content = mutate(content, rng)
            new.writestr(name, content)
    return saved.getvalue()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(("kind", "count"), [("text", 600), ("archive", 40), ("part", 80)])
def test_a_damaged_table_gives_a_result_or_a_diagnostic(kind, count):
    refused = 0
    for seed in range(count):
        rng = random.Random(seed)
        timed, across = rng.choice(LAYOUTS)
        values, header, rows = example(timed, across, rng)
        raw = resave(header, rows, rng) if kind == "text" else workbook(Data=[header, *rows])
        try:
            _, found = read((mutate_part if kind == "part" else mutate)(raw, rng), timed, rng.choice(["value", None]))
            assert found.shape[-2:] == values.shape[-2:]
        except SpecError as error:
            assert "t.csv" in str(error) and "help: " in str(error)
            refused += 1
    assert refused > count / 2
