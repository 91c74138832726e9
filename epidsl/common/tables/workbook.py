"""Reads the sheets of an xlsx workbook as rows of text."""

import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, time

from ...diagnostics import SpecError, suggest
from ...limits import MAX_UNPACKED
from .labels import Positions, fold
from .numbers import Continued, Stored, is_number
from .request import Request, Row

_MAX_ROWS = 1 << 20  # of the format
_TOP = 100  # the rows that show whether a sheet holds the table
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")


class Sheet:
    delimiter, guessed, quotes = "", False, False

    def __init__(self, title: str, rows: list[Row]) -> None:
        self.head, self.form, self.last_line = rows, f'on the sheet "{title}"', rows[-1][0] if rows else 0
        self.sample = rows

    def rest(self, needles: Sequence[str], width: int, request: Request) -> Iterator[list[Row]]:
        """Nothing, since `head` holds every row."""
        return iter(())


class Workbook:
    def __init__(self, raw: bytes, request: Request) -> None:
        with _reading(request), zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
                message = f"{request.name} unpacks to more than {MAX_UNPACKED // 10**6} MB"
                raise request.error("E004", message, "Save the sheet that you need as CSV.")
            from openpyxl import load_workbook

            books = [load_workbook(io.BytesIO(raw), True, data_only=only, keep_links=False) for only in (True, False)]
            self._values, self._formulas = ({sheet.title: sheet for sheet in book.worksheets} for book in books)
            self._tops = {title: self._rows(title, _TOP, request) for title in self._values}
        self._sheets: dict[tuple[str, bool], Sheet] = {}

    def sheet(self, request: Request) -> Sheet:
        title = self._title(request)
        if (key := (title, request.counts)) not in self._sheets:
            with _reading(request):
                self._sheets[key] = Sheet(
                    title, self._unmerged(title, self._rows(title, _MAX_ROWS + 1, request), request)
                )
        return self._sheets[key]

    def _title(self, request: Request) -> str:
        """The sheet that is named, or else the only one that can hold the table."""
        titles, given = list(self._values), request.options.get("sheet")
        if given is not None:
            if (at := Positions(titles)[given]) < 0:
                remedy = suggest(given, titles, f"Its sheets are: {', '.join(titles[:20])}.")
                raise request.error("E301", f'{request.name} has no sheet "{given}"', remedy)
            return titles[at]
        cells = {title: {fold(cell) for _, row in rows for cell in row} for title, rows in self._tops.items()}
        titles = [title for title in titles if cells[title] and self._values[title].sheet_state == "visible"]
        titles = [title for title in titles if cells[title].issuperset(map(fold, request.names))] or titles
        titles = [title for title in titles if any(map(is_number, cells[title]))] or titles
        if not titles:
            raise request.error("E301", f"{request.name} is empty", "Give it a header and rows.")
        if len(titles) > 1:
            message = f"{request.name} is ambiguous: the table may be on any of the sheets {', '.join(titles[:20])}"
            raise request.error("E306", message, f'Add `sheet "{titles[0]}"` to the call.')
        return titles[0]

    def _unmerged(self, title: str, rows: list[Row], request: Request) -> list[Row]:
        """The rows, with a merged cell's text in each that it spans. It is not copied across, as a title would be."""
        from openpyxl.utils import range_boundaries

        with self._values[title]._get_source() as source:  # read-only sheets do not list their merged cells
            spans = _MERGED.findall(source.read())
        by_line, count = dict(rows), 0
        for span in spans:
            column, first, _, last = range_boundaries(span.decode())
            if text := "".join(by_line.get(first, [])[column - 1 : column]):
                count += (last - first) * column
                request.limit_cells(count)
                for line in range(first + 1, min(last, _MAX_ROWS) + 1):
                    if line in by_line or request.counts:  # a row that has nothing of its own is still a case
                        row = by_line.setdefault(line, [])
                        row += [""] * (column - len(row))
                        row[column - 1] = row[column - 1] or Continued(text)
        return sorted(by_line.items())

    def _rows(self, title: str, most: int, request: Request) -> list[Row]:
        from openpyxl.cell.read_only import EMPTY_CELL

        values, formulas = self._values[title], self._formulas[title]
        for sheet in (values, formulas):
            sheet.reset_dimensions()  # some programs record them wrongly
        rows: dict[int, dict[int, str]] = {}
        blanks: dict[int, list[int]] = {}
        count = 0
        for line, cells in enumerate(itertools.islice(values.iter_rows(), most), 1):
            count += len(cells)
            request.limit_cells(count)
            if line > _MAX_ROWS:
                raise ValueError("too many rows")
            if present := [cell for cell in cells if cell is not EMPTY_CELL]:
                rows[line] = {cell.column - 1: _text(cell.value) for cell in present}
                blanks[line] = [cell.column - 1 for cell in present if cell.value is None and cell.data_type == "n"]
        # A formula that was never calculated looks blank. Its text is put in its place, so that it is not skipped.
        last = max((line for line in blanks if blanks[line]), default=0)
        for line, written in enumerate(itertools.islice(formulas.iter_rows(values_only=True), last), 1):
            for at in blanks.get(line, ()):
                rows[line][at] = _text(written[at])
        ends = {line: max((at + 1 for at, text in row.items() if text), default=0) for line, row in rows.items()}
        return [(line, [rows[line].get(at, "") for at in range(end)]) for line, end in ends.items() if end]


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value).removesuffix(".0"))
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat()
    return "" if value is None else str(value).strip()


@contextmanager
def _reading(request: Request) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            yield
    except SpecError:
        raise
    except Exception:  # a damaged file raises nearly any kind, from zipfile, zlib, the XML parser or openpyxl
        message = f"{request.name} is damaged, or is not an xlsx workbook"
        raise request.error("E301", message, "Open it in a spreadsheet, and save it as xlsx or CSV.") from None
