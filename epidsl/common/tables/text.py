"""Splits delimited text into rows, a block at a time, so that a large file is never held as cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from ..files import encoding_of
from . import dates, numbers
from .request import Request, Row

_BLOCK = 1 << 19
_ENCODINGS = re.compile(r"utf-(8|16|32)|cp\d|iso8859|mac-|koi8|shift_jis|euc_|gb|big5|ascii|tis-")
_END = "\0"  # follows a block. It is a row of its own unless a quote was left open.


class Text:
    """`head` holds the rows of the first block.

    `guessed` says that the file is in some code page, taken as Western, and `quotes` that it holds some.
    """

    def __init__(self, raw: bytes, request: Request) -> None:
        given = request.options.get("encoding")
        encoding = given or encoding_of(raw)
        self.guessed = not given and encoding == "cp1252"
        if given or encoding != "utf-8-sig":
            raw = _decoded(raw, encoding, request).encode(errors="replace")
        self._raw, self._start = raw, len(codecs.BOM_UTF8) * raw.startswith(codecs.BOM_UTF8)
        top = raw[self._start : self._start + _BLOCK].decode(errors="ignore")
        if len(re.findall("[\x01-\x08\x0e-\x19]", top[:2000])) > 5:
            raise request.error("E301", f"{request.name} is neither text nor a workbook", "Save it as CSV or xlsx.")
        hint = re.match(r'"?sep=([,;\t|])"?[,;\t]*(?=[\r\n])', top)
        self.delimiter = hint[1] if hint else _delimiter(top)
        self._start += hint.end() if hint else 0
        self.head = self._split(*next(self._blocks(), (1, b"")), (), request)
        self.quotes = b'"' in raw

    def rows(self, needles: Sequence[str], request: Request) -> Iterator[list[Row]]:
        """The rows that are not blank, in blocks. Those that lack one of the `needles` may be left out."""
        if not request.filters:
            request.limit_cells(self._raw.count(self.delimiter.encode()) + self._raw.count(b"\n"))
        yield self.head
        blocks = self._blocks()
        next(blocks, None)
        for line, block in blocks:
            lower = block.lower() if needles else b""
            if all(needle.encode() in lower for needle in needles):
                yield self._split(line, block, needles, request)

    def _blocks(self) -> Iterator[tuple[int, bytes]]:
        """Runs of whole rows, each with the number of its first line."""
        raw, start, line = self._raw, self._start, 1
        while start < len(raw):
            end = raw.find(b"\n", start + _BLOCK) + 1 or len(raw)
            quotes = raw.count(b'"', start, end) if raw.find(b'"', start, end) >= 0 else 0
            while quotes % 2 and end < len(raw):  # a quoted cell goes on
                after = raw.find(b"\n", max(end, raw.find(b'"', end))) + 1 or len(raw)
                quotes, end = quotes + raw.count(b'"', end, after), after
            block = raw[start:end]
            yield line, block
            line += block.count(b"\n") + (block.count(b"\r") - block.count(b"\r\n") if b"\r" in block else 0)
            start = end

    def _split(self, first: int, block: bytes, needles: Sequence[str], request: Request) -> list[Row]:
        text = block.decode().replace("\0", "")
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        lines = text.split("\n")
        if needles and not any(line.count('"') % 2 for line in lines if '"' in line):  # each line is a row
            for needle in needles:
                lines = [line if needle in line.lower() else "" for line in lines]
            text = "\n".join(lines)
        if '"' in text:
            rows = self._unquote(first, text, request)
        else:
            rows = ((i, line.split(self.delimiter)) for i, line in enumerate(lines, first) if line)
        return [(i, cells) for i, row in rows if any(cells := list(map(str.strip, row)))]

    def _unquote(self, first: int, text: str, request: Request) -> Iterator[Row]:
        reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=self.delimiter, skipinitialspace=True)
        line = first
        with suppress(csv.Error):  # a cell of more than 128 kB
            for row in reader:
                if row == [_END]:
                    return
                if row and row[-1].endswith(_END):
                    break
                yield line, row
                line = first + reader.line_num
        remedy = "Close the quote. A quote inside a quoted cell is written twice."
        raise request.error("E301", f"{request.name}, line {line}: a quote is not closed, or a cell is huge", remedy)


def _decoded(raw: bytes, encoding: str, request: Request) -> str:
    try:
        if not _ENCODINGS.match(codecs.lookup(encoding).name):
            raise LookupError
        return raw.decode(encoding, "strict" if "encoding" in request.options else "replace")
    except UnicodeError as error:
        line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = f"{request.name}, line {line} is not in the encoding {encoding}"
        raise request.error("E301", message, "Correct `encoding`, or leave it out.") from None
    except (LookupError, ValueError):
        raise request.error("E108", f'unknown encoding "{encoding}"', 'Write it as `encoding "cp1251"`.') from None


def _delimiter(text: str) -> str:
    """The one that splits most lines, and leaves most of their text as whole numbers and dates."""
    lines = [line[:200] for line in re.split("[\r\n]+", text, maxsplit=60)[:60] if line.strip()]
    present = [delimiter for delimiter in "\t;|," if any(delimiter in line for line in lines)]
    if present == [","] and "," not in lines[0] and all(map(numbers.is_number, lines[1:])):
        return ";"  # one column, with commas in its numbers

    def score(delimiter: str) -> float:
        total = 0.0
        for line in lines:
            cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
            if len(cells) > 1:
                total += 1 + 2 * sum(len(cell) for cell in cells if is_figure(cell)) / len(line)
        return total

    return max(present, key=score) if len(present) > 1 else (*present, ",")[0]


def is_figure(text: str) -> bool:
    """Whether a cell holds a number or a date."""
    return numbers.is_number(text) or bool(dates.readings(text))
