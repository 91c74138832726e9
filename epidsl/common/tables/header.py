"""Finds the table in a sheet: its header below any title, and the rows that pass `where`, without units or notes."""

import itertools
import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from ...diagnostics import suggest
from .figures import is_figure
from .labels import Positions, fold, needle
from .numbers import MISSING, Continued, is_number
from .request import Request, Row, quoted
from .rows import Block, Rows
from .text import Text
from .workbook import Sheet

_TOP = 100  # the rows that may hold the header
_UNIT = re.compile(r"|-|\(.*\)|\[.*\]")
_NOTE = re.compile(r"#(?!\d)|[*©]|```|(source|note)s? ?:", re.IGNORECASE)
_TAG = re.compile(r"#[a-z]\w*( ?\+\w+)*", re.IGNORECASE)  # of the Humanitarian Exchange Language
_BATCH = 100_000  # the cells that are packed into one block


class Selection(NamedTuple):
    rows: Rows
    dropped: tuple[tuple[str, int], ...]  # why others were left out, and how many


def find_header(head: list[Row], request: Request) -> Row:
    """The first row that spans the table, unless it lacks a column that the call names and a row of words has them."""
    top = head[:_TOP]
    if not top:
        raise request.error("E301", f"{request.name} is empty", "Give it a header and rows.")
    lower = top[len(top) // 2 :][:10]
    filled = Counter(i for _, row in lower for i, cell in enumerate(row) if cell)
    dense = sorted(i for i, count in filled.items() if 2 * count >= len(lower))

    def spans(row: list[str]) -> bool:
        named = [i < len(row) and bool(row[i]) for i in dense]
        return any(named) and named == sorted(named)  # columns of labels may be unnamed

    found, names = top[_first_spanning(top, spans, request.numeric)], set(map(fold, request.names))
    if not names or names.issubset(map(fold, found[1])):
        return found
    naming = [one for one in top if names.issubset(map(fold, one[1]))]
    naming = [one for one in naming if one < found or not any(is_figure(c) and fold(c) not in names for c in one[1])]
    return max(naming, key=lambda one: sum(map(bool, one[1])), default=found)


def _first_spanning(top: list[Row], spans: Callable[[list[str]], bool], numeric: bool) -> int:
    """A title may span the table too. A row of words then follows it at once, or after a blank line or comments."""
    at = next((i for i, (_, row) in enumerate(top) if spans(row)), 0)
    if at and 1 < len(top[at - 1][1]) < len(top[at][1]) and top[at - 1][0] + 1 == top[at][0]:
        above, cells = top[at - 1][1], top[at][1]
        if _is_words(above) and not _NOTE.match(above[0]) and any(map(is_number, cells)):
            return at - 1  # the rows are longer than their header, which is reported with the row
    for i in range(at + 1, min(at + 20, len(top) - 1) if numeric else 0):
        (line, row), (before, above) = top[i], top[i - 1]
        if _is_words(top[at][1]) and _is_data(top[at][1], [cells for _, cells in top[at + 1 : i]], row):
            break
        opens = i == at + 1 or line > before + 1 or _NOTE.match(above[0])
        if opens and _is_words(row) and spans(row) and any(map(is_figure, top[i + 1][1])):
            at = i
    return at


def _is_data(header: list[str], rows: list[list[str]], after: list[str]) -> bool:
    """Whether some rows make a table of their own, and are not details of the one that may follow."""
    if any(cell and fold(cell) == fold(other) for cell, other in zip(header, after, strict=False)):
        return bool(rows)
    return any(is_figure(row[0]) for row in rows) or sum(any(map(is_number, row)) for row in rows) > 2


def _is_words(row: list[str]) -> bool:
    """Whether a row holds two or more distinct names, and nothing else."""
    cells = [cell for cell in row if cell]
    if any(is_figure(cell) or cell.lower() in MISSING or _UNIT.fullmatch(cell) for cell in cells):
        return False
    if _is_tags(row):
        return False
    return len(set(cells)) == len(cells) > 1


def _is_tags(row: list[str]) -> bool:
    return all(_TAG.fullmatch(cell) for cell in row if cell)


def find_column(header: list[str], name: str, request: Request) -> int | None:
    found = [i for i, cell in enumerate(header) if cell == name]
    found = found or [i for i, cell in enumerate(header) if fold(cell) == fold(name)]
    if len(found) > 1:
        raise request.error("E304", f"{request.name} has two columns named `{name}`", "Rename or remove one of them.")
    return found[0] if found else None


def column(header: list[str], name: str, request: Request) -> int:
    at = find_column(header, name, request)
    if at is None:
        remedy = suggest(name, header, f"Its columns are: {', '.join(map(quoted, header[:20]))}.")
        raise request.error("E302", f"{request.name} has no column `{name}`", remedy)
    return at


def select(sheet: Text | Sheet, heading: Row, request: Request) -> Selection:
    """The rows of data that pass the filters, each as long as the header."""
    first, header = heading
    width = max(i + 1 for i, cell in enumerate(header) if cell)
    filters = [(column(header, name, request), Positions([value])) for name, value in request.filters]
    needles = [found for _, value in request.filters if (found := needle(value))]
    body = _body(sheet.head, first)
    blocks: list[Block] = []
    count = 0
    for part in itertools.chain([body], sheet.rest(needles, len(header), request)):
        if isinstance(part, Block):
            rows = Rows([part])
            for at, wanted in filters:
                rows = rows and rows.take(rows.mapped(at, wanted.__getitem__, int) == 0)
            count += len(rows)
            request.limit_cells((count + 1) * len(header))
            blocks += rows.blocks
            continue
        _require_width(part, header, width, sheet.delimiter, request)
        for at, wanted in filters:
            part = [one for one in part if wanted[one[1][at] if at < len(one[1]) else ""] == 0]
        count += len(part)
        request.limit_cells((count + 1) * len(header))
        batch = _BATCH // len(header) + 1
        blocks += [Block.of(part[i : i + batch], len(header)) for i in range(0, len(part), batch)]
    if not count:
        raise _nothing(sheet, heading, request)
    for name, value in request.filters:
        _check_continued(body, column(header, name, request), name, value, request)
    rows = Rows(blocks)
    rows = rows.between(0, _notes(rows, width, request.numeric))
    extra = sum(line > first for line, _ in sheet.head) - len(body)
    others = sheet.last_line - first - extra - count if filters else 0
    return Selection(rows, (("of units or tags", extra), ("by `where`", others), ("of notes", count - len(rows))))


def _require_width(rows: list[Row], header: list[str], width: int, delimiter: str, request: Request) -> None:
    for line, row in rows:
        if len(row) > width and _overflows(row, header, width, delimiter):
            problem = "more cells than the header"
            remedy = "Put quotes around a number or a text that holds the separator, or name the extra column."
        elif delimiter == " " and len(row) < width and is_figure(row[-1]):
            problem = "fewer cells than the header, and spaces do not show which is empty"
            remedy = "Write NA in the empty cell, and put quotes around a name that holds a space."
        else:
            continue
        if not _NOTE.match(row[0]) or any(map(is_figure, row[1:width])) and delimiter != " ":
            raise request.error("E305", f"{request.name}, line {line} has {problem}", remedy)


def _check_continued(body: list[Row], at: int, name: str, value: str, request: Request) -> None:
    """Warns of a label that is written only in the first of its rows, as merged cells are when saved as text."""
    cells = [row[at] if at < len(row) else "" for _, row in body[:_TOP] if value and any(map(is_figure, row))]
    labels = [cell for cell in cells if cell]
    heads = cells[:1] == labels[:1] and not any(map(all, itertools.pairwise(cells))) and len(cells) > 1
    if labels and heads and len(set(labels)) == len(labels):
        message = f"{request.name}: `{name}` is empty below each of its labels, and `where` leaves those rows out"
        request.warn(message, "If they belong to the label above them, write it in each.")


def _body(head: list[Row], first: int) -> list[Row]:
    """The rows below the header, and below a row of tags or units."""
    rows = [one for one in head if one[0] > first]
    if len(rows) > 1 and _is_tags(rows[0][1]) and not _is_tags(rows[1][1]):
        rows = rows[1:]
    if len(rows) > 1 and not any(map(is_figure, rows[0][1])) and any(map(is_figure, rows[1][1])):
        own = ["" if isinstance(cell, Continued) else cell for cell in rows[0][1]]
        cells = [cell for cell in own if cell]
        if not own[0] and len(cells) > 1 or all(map(_UNIT.fullmatch, cells)):
            return rows[1:]
    return rows


def _overflows(row: list[str], header: list[str], width: int, delimiter: str) -> bool:
    """Whether a row may have been split inside a cell. A remark in an unnamed column is harmless."""
    return bool(delimiter) and (any(row[len(header) :]) or len(row) > len(header) and is_number(row[width]))


def _notes(rows: Rows, width: int, numeric: bool) -> int:
    """Where the notes below a table start. They hold no data, and follow a blank line or a word such as Source."""
    start = len(rows)
    for i in range(len(rows) - 1, max(0, len(rows) - _TOP), -1):
        line, row = rows[i]
        if any(map(is_figure, row[:width])):
            break
        alone = numeric and width > 1 and not any(row[1:])
        if row[0].startswith("```") or width > 1 and _NOTE.match(row[0]) or alone and line > rows[i - 1][0] + 1:
            start = i
        elif not alone:
            break
    return start


def _nothing(sheet: Text | Sheet, heading: Row, request: Request) -> Exception:
    first, header = heading
    if not request.filters:
        return request.error("E303", f"{request.name} has no rows below its header on line {first}", "Add the rows.")
    remedy = ""
    for name, value in request.filters:
        at, wanted = column(header, name, request), Positions([value])
        known = {row[at] for line, row in sheet.sample if line > first and at < len(row)}
        if not remedy and all(wanted[text] for text in known):
            some = ", ".join(map(quoted, sorted(known)[:8]))
            remedy = suggest(value, known, f"`{name}` holds values such as {some}.")
    wanted_all = " and ".join(f'{name} is "{value}"' for name, value in request.filters)
    remedy = (remedy or "Each value occurs, but in no row together.") + encoding_hint(sheet.guessed)
    return request.error("E303", f"{request.name} has no row where {wanted_all}", remedy)


def encoding_hint(guessed: bool) -> str:
    return ' The file was read as Windows-1252; name any other encoding, as in `encoding "cp1251"`.' * guessed
