"""The period that each row of totals covers."""

from datetime import date

import pytest

from epidsl.common.tables.request import Request
from epidsl.common.tables.table import File
from epidsl.diagnostics import Span, SpecError


def totals(text, kind, **options):
    request = Request("t.csv", Span("model.epi", 1, 1, 2, ""), "n", options=options)
    found = File(text.encode(), request).table(request).totals([], "n", date(2021, 1, 3), kind)
    return list(zip(*(part.tolist() for part in found), strict=True))


@pytest.mark.parametrize(
    ("table", "kind", "expected"),
    [
        ("date,n\n2021-01-09,1\n2021-01-16,2\n2021-01-30,3", "ending", [(0, 7, 1), (7, 14, 2), (21, 28, 3)]),
        ("date,n\n2021-01-03,1\n2021-01-10,2", "starting", [(0, 7, 1), (7, 14, 2)]),
        ("t,n\n7,1\n14,2\n21,3\n24,4", "ending", [(0, 7, 1), (7, 14, 2), (14, 21, 3), (21, 24, 4)]),
        ("t,n\n0,1\n7,3\n14,\n21,9", "cumulative", [(0, 7, 2), (7, 21, 6)]),
        ("date,n\n2021-01-03,1\n2021-01-04,3\n2021-01-06,9", "cumulative", [(1, 2, 2), (2, 4, 6)]),
        ("date,n\n2021-01-03T18:00,1\n2021-01-04T17:00,2", "ending", [(0, 1, 1), (1, 2, 2)]),
        ("date,n\n2021-01-03T12:00,1\n2021-01-03T18:00,2", "ending", [(0.25, 0.5, 1), (0.5, 0.75, 2)]),
        ("date,n\n2021-01-31,1\n2021-02-28,2", "ending", [(-2, 29, 1), (29, 57, 2)]),
        ("date,n\n2021-02-01,1\n2021-03-01,2", "starting", [(29, 57, 1), (57, 88, 2)]),
    ],
)
def test_a_row_covers_its_period(table, kind, expected):
    assert totals(table, kind) == expected


@pytest.mark.parametrize("kind", ["ending", "cumulative"])
def test_one_row_has_no_period(kind):
    with pytest.raises(SpecError, match="E303.*one r"):
        totals("t,n\n7,1", kind)
