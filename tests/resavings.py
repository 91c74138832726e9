"""Writes one table in the many ways that people and spreadsheets save it."""

import csv
import io
from datetime import date

import openpyxl

DATES = ["%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d %b %Y", "%d-%b-%y", "%B %d, %Y", "%Y%m%d"]
DATES += ["%Y-%m-%d 00:00:00", "%Y-%m-%dT00:00:00Z", "%a %d %B %Y", "%m/%d/%Y 12:00 AM"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
TITLES = [[], [["Report"]], [["Cases, by age"], []], [["Source", "Ministry"], ["Date", "2021-01-05"], []], [["# note"]]]
NOTES = [[], [], [[], ["Figures are provisional"]], [["Source: the ministry"]]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def resave(header, rows, rng):
    """The bytes of a table of text, numbers and dates, with random habits that leave its meaning as it is."""
    order = rng.sample(range(len(header)), len(header))
    case, pad = rng.choice([str, str.upper, str.title]), rng.choice(["{}", " {} ", "{}\xa0"])
    table = [[row[i] for i in order] for row in [header, *rng.sample(rows, len(rows))]]
    table = [[pad.format(case(cell)) if isinstance(cell, str) else cell for cell in row] for row in table]
    for _ in range(rng.randrange(3)):
        table.insert(rng.randrange(1, len(table)), [])
    table = rng.choice(TITLES) + table + rng.choice(NOTES)
    if rng.random() < 0.15:
        return workbook(Notes=[["Read me first"]], Data=table)
    marks = rng.choice([("", "."), ("", ","), (",", "."), (".", ","), ("\xa0", ","), ("'", ".")])
    spelling = rng.choice(DATES)

    def text(cell):
        if isinstance(cell, float):
            return f"{cell:,}".translate(dict(zip(b",.", marks, strict=True)))
        return cell.strftime(spelling) if isinstance(cell, date) else cell

    width = rng.choice([0, len(header), len(header) + 1])
    writer = csv.writer(
        saved := io.StringIO(),
        delimiter=rng.choice(",;\t|"),
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    writer.writerows([*map(text, row), *[""] * (width - len(row))] for row in table)
    return saved.getvalue().encode(rng.choice(ENCODINGS))
