"""The cells of a table, and those of them that are numbers."""

import itertools
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...diagnostics import SpecError
from . import numbers
from .header import column
from .request import Request, quoted
from .rows import Converter, Rows, text_of
from .text import Text
from .workbook import Sheet

_MARKED = re.compile(rb"[.,]")
_MAY_BE_AMBIGUOUS = re.compile(rb"[.,]\d\d\d(?!\d)|\xef\xbc")  # the second starts a full-width digit or mark
_LONGEST_MARK = 20  # characters. Longer text in place of a number is hardly a mark for a missing one.


class _NoNumber(Exception):
    """Its argument is the text of a cell."""


@dataclass(frozen=True)
class Cells:
    request: Request
    sheet: Text | Sheet
    line: int  # of the header
    header: list[str]
    rows: Rows
    dropped: tuple[tuple[str, int], ...] = ()  # why rows were left out, and how many

    @property
    def name(self) -> str:
        return self.request.name

    def error(self, code: str, message: str, remedy: str = "") -> SpecError:
        return self.request.error(code, message, remedy)

    def column(self, name: str) -> int:
        return column(self.header, name, self.request)

    def only(self, rows: Rows, reason: str) -> "Cells":
        """The table with some of its rows, and why the others are dropped."""
        dropped = (*self.dropped, (reason, len(self.rows) - len(rows)))
        return Cells(self.request, self.sheet, self.line, self.header, rows, dropped)

    def holds(self, at: int, kind: Callable[[str], object]) -> bool:
        """Whether most of a column's first cells are of a kind."""
        texts = [text for text in self.rows.top(at) if not self.request.is_missing(text)]
        return 2 * sum(bool(kind(text)) for text in texts) > len(texts)

    def numbers(self, rows: Rows, columns: list[int], labelling: Sequence[int], values: bool = True) -> np.ndarray:
        """The numbers of some columns in some rows, NaN where there is none. `labelling` columns hold no numbers.

        Among `values`, a declared mark is missing, and a merged cell counts in its first row alone.
        """
        mark = self.request.options.get("decimal") or self._mark(rows, columns, labelling)

        def read(text: str) -> float:
            if values and (isinstance(text, numbers.Continued) or self.request.is_missing(text)):
                return math.nan
            value = numbers.read(text, mark)
            if value is None and "decimal" not in self.request.options:
                value = numbers.read(text, "." if mark == "," else ",")
            if value is None:
                raise _NoNumber(text)
            return value

        found, each, first = np.empty((len(rows), len(columns))), Converter(read, float), 0
        for block in rows.blocks:
            cells = block.cells(columns)
            try:
                plain = numbers.read_plain(cells, mark)
                own = each(cells) if plain is None else plain
            except _NoNumber as error:
                i, j = divmod([text_of(cell) for cell in cells].index(error.args[0]), len(columns))
                message = f"{self.place(block.lines[i], columns[j])}: {quoted(error.args[0])} is not a number"
                raise self.error("E305", message, _remedy(error.args[0], values)) from None
            found[first : first + len(block)] = own.reshape(len(block), -1)
            first += len(block)
        for code in (numbers.read(text, mark) for text in self.request.missing if values):
            found[found == (math.nan if code is None else code)] = math.nan
        return found

    def place(self, line: int, at: int) -> str:
        return f"{self.name}, line {line}, column `{self.header[at]}`"

    def _mark(self, rows: Rows, columns: list[int], labelling: Sequence[int]) -> str:
        """The decimal mark. Where a cell could have either, it is that of the cells read, or else of the others."""
        if self.sheet.delimiter == "," and not self.sheet.quotes:
            return "."
        unsure = (cell for cell in rows.search(columns, _MAY_BE_AMBIGUOUS) if numbers.is_ambiguous(cell[2]))
        line, at, text = next(unsure, (0, 0, ""))
        if not text:  # either mark gives the same numbers, but the right one gives them sooner
            return "," if numbers.marks(rows.top(columns[0])) == {","} else "."
        own = "." if "." in text else ","
        found = numbers.marks(text for _, _, text in rows.search(columns, _MARKED))
        if not found:
            found = numbers.marks(self._others(labelling))
            if self.sheet.delimiter == "," and own == ".":
                found.add(".")
        if len(found) == 1:
            return found.pop()
        if not found and self.sheet.delimiter == ",":
            message = f"{self.place(line, at)}: {quoted(text)} is read as {text.replace(',', '')}"
            self.request.warn(message, 'Say so with `decimal "."`, or give ",".')
            return "."
        remedy = 'Add `decimal "."` or `decimal ","` to the call, to say which is the decimal mark.'
        both = f"{text.replace(own, '')} or {text.replace(own, '.').rstrip('0').rstrip('.')}"
        raise self.error("E306", f"{self.place(line, at)}: {quoted(text)} is ambiguous: it may be {both}", remedy)

    def _others(self, labelling: Sequence[int]) -> Iterator[str]:
        """The cells that may show the decimal mark, also in rows that `where` leaves out."""
        head = (row for line, row in self.sheet.sample if line > self.line)
        columns = [at for at in range(len(self.header)) if at not in labelling]
        return itertools.chain(
            (cell for row in head for at, cell in enumerate(row) if at not in labelling),
            (text for _, _, text in self.rows.search(columns, _MARKED)),
        )


def _remedy(text: str, values: bool) -> str:
    if text.startswith("="):
        return "A formula needs a saved value. Open the file in a spreadsheet, and save it again."
    if text.endswith("%"):
        return "Write a share as 0.12, or a percentage as 12, without the sign."
    if values and len(text) <= _LONGEST_MARK:
        return f"Write a plain number. If this marks a missing or suppressed value, add `missing {quoted(text)}`."
    return ""
