"""Splits delimited text into rows, a block at a time, so that a large file is never held as cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from ...limits import MAX_LINE
from ..files import encoding_of
from .figures import is_figure
from .request import Request, Row
from .rows import Block
from .scanning import scanned
from .separators import separator

_BLOCK = 1 << 19  # bytes. A block's arrays then fit the processor's cache.
_LONGEST_CELL = 1 << 17  # that `csv` reads. A quote that stays open for longer is taken for a stray one.
_TOP = 100  # the rows that may hold the header, and show whether the rest have names
_HEAD = 10 * _TOP  # lines
_ENCODINGS = re.compile(r"utf-(8|16|32)|cp\d|iso8859|mac-|koi8|shift_jis|euc_|gb|big5|ascii|tis-")
_END = "\0"  # follows a block. It is a row of its own unless a quote was left open.
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}


class TextFile:
    """A file as UTF-8. Whether spaces split it into columns depends on the names that a call looks for."""

    def __init__(self, raw: bytes, request: Request) -> None:
        given = request.options.get("encoding")
        encoding = given or encoding_of(raw)
        self._guessed = not given and encoding == "cp1252"
        self._raw = _recoded(raw, encoding, request) if given or encoding != "utf-8-sig" else raw
        self._start = len(codecs.BOM_UTF8) * self._raw.startswith(codecs.BOM_UTF8)
        self._top = self._raw[self._start : self._start + _BLOCK].decode(errors="ignore")
        if len(re.findall("[\x01-\x08\x0e-\x19]", self._top[:2000])) > 5:
            raise request.error("E301", f"{request.name} is neither text nor a workbook", "Save it as CSV or xlsx.")
        self._texts: dict[str, Text] = {}

    def sheet(self, request: Request) -> "Text":
        hint = re.match(r'"?sep=([,;\t|])"?[,;\t]*(?=[\r\n])', self._top)
        delimiter = hint[1] if hint else separator(self._top, request)
        if delimiter not in self._texts:
            start = self._start + (hint.end() if hint else 0)
            self._texts[delimiter] = Text(self._raw, start, delimiter, self._guessed, request)
        return self._texts[delimiter]


class Text:
    """`head` holds the rows of the first block, which is short, and `sample` those of the first two.

    `guessed` says that the file is in some code page, taken as Western, and `quotes` that it holds some.
    """

    def __init__(self, raw: bytes, start: int, delimiter: str, guessed: bool, request: Request) -> None:
        self._raw, self.delimiter, self.guessed, self.quotes = raw, delimiter, guessed, b'"' in raw
        self.form = f"split at {_SEPARATORS[delimiter]}"
        self._blocks, self.last_line = self._cut(start, request)
        first = bytes(self._blocks[0][1]) if self._blocks else b""
        self.head = self._split(1, first, (), request)
        self._name_rows(first)
        self._request = request

    @cached_property
    def sample(self) -> list[Row]:
        return self.head + [
            row for line, text in self._blocks[1:2] for row in self._split(line, bytes(text), (), self._request)
        ]

    def rest(self, needles: Sequence[str], width: int, request: Request) -> Iterator[Block | list[Row]]:
        """The rows after `head` that are not blank. Those that lack one of the `needles` may be left out."""
        for line, text in self._blocks[1:]:
            lower = bytes(text).lower() if needles else b""
            if all(needle.encode() in lower for needle in needles):
                block = scanned(text, line, self.delimiter, width)
                yield self._split(line, bytes(text), needles, request) if block is None else block

    def _cut(self, start: int, request: Request) -> tuple[list[tuple[int, memoryview]], int]:
        """Runs of whole rows, each with the number of its first line, and the number of the last line."""
        raw, line = self._raw, 1
        blocks: list[tuple[int, memoryview]] = []
        newline, returns = b"\n" if b"\n" in raw else b"\r", b"\r" in raw
        while start < len(raw):
            size = _BLOCK if blocks else min(_BLOCK, _head_size(raw, start, newline))
            end = after = raw.find(newline, start + size) + 1 or len(raw)
            quotes = _count(raw, b'"', start, end) if self.quotes else 0
            while quotes % 2 and after < min(len(raw), end + _LONGEST_CELL):  # a quoted cell goes on
                before, after = after, raw.find(newline, after) + 1 or len(raw)
                quotes += raw.count(b'"', before, after)
            end = end if quotes % 2 and after < len(raw) else after
            if end - start > MAX_LINE + _BLOCK + _LONGEST_CELL:
                message = f"{request.name} has a line of more than {MAX_LINE // 10**6} MB"
                raise request.error("E004", message, "Give it a row for each time or label.")
            blocks.append((line, memoryview(raw)[start:end]))
            line += _count(raw, b"\n", start, end)
            line += _count(raw, b"\r", start, end) - raw.count(b"\r\n", start, end) if returns else 0
            start = end
        return blocks, line - raw.endswith((b"\n", b"\r"))

    def _name_rows(self, text: bytes) -> None:
        """R's `write.table` puts a name before each row, and nothing above those in the header."""
        top = [one for one in self.head[:_TOP] if not one[1][0].startswith("#")]
        if len(top) < 2 or any(len(row) != len(top[0][1]) + 1 for _, row in top[1:]):
            return
        names, lines = [row[0] for _, row in top[1:]], text.splitlines()
        is_quoted = all(line <= len(lines) and lines[line - 1].startswith(b'"') for line, _ in top[:2])
        is_counted = names == [str(i) for i in range(1, len(top))] and len(top[0][1]) > 1
        is_named = self.delimiter in " \t" and len(top[0][1]) > 1 and not any(map(is_figure, names))
        is_plain = self.delimiter != "," and (is_counted or is_named)  # a comma may have split every number
        if len(set(names)) == len(names) and any(row[-1] for _, row in top[1:]) and (is_quoted or is_plain):
            top[0][1].insert(0, "")

    def _split(self, first: int, block: bytes, needles: Sequence[str], request: Request) -> list[Row]:
        text = block.decode().replace("\0", "")
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        lines = text.split("\n")
        if needles and not any(line.count('"') % 2 for line in lines if '"' in line):  # each line is a row
            for needle in needles:
                lines = [line if needle in line.lower() else "" for line in lines]
            text = "\n".join(lines)
        if self.delimiter == " ":
            rows = self._unquote(first, "\n".join(map(str.strip, lines)), request)
        elif '"' in text:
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


def _head_size(raw: bytes, start: int, newline: bytes) -> int:
    """The bytes of enough lines to find the header in, even where many are blank."""
    return sum(len(line) + 1 for line in raw[start : start + _BLOCK].split(newline, _HEAD)[:_HEAD])


def _count(raw: bytes, byte: bytes, start: int, end: int) -> int:
    """As `bytes.count`, but several times faster."""
    return int(np.count_nonzero(np.frombuffer(raw, np.uint8, end - start, start) == ord(byte)))


def _recoded(raw: bytes, encoding: str, request: Request) -> bytes:
    """As UTF-8. It is decoded a block at a time, since a string may take four bytes for each character."""
    errors, content = "strict" if "encoding" in request.options else "replace", io.BytesIO()
    try:
        if not _ENCODINGS.match(name := codecs.lookup(encoding).name):
            raise LookupError
        if name in ("utf-16", "utf-32") and not raw.startswith((b"\xff\xfe", b"\xfe\xff", codecs.BOM_UTF32_BE)):
            name += "-le"
        decoder = codecs.getincrementaldecoder(name)(errors)
        for start in range(0, len(raw), _BLOCK):
            content.write(
                decoder.decode(raw[start : start + _BLOCK], start + _BLOCK >= len(raw)).encode(errors="replace")
            )
    except UnicodeError as error:
        line = raw.count(b"\n", 0, start + getattr(error, "start", 0)) + 1
        message = f"{request.name}, line {line} is not in the encoding {encoding}"
        raise request.error("E301", message, "Correct `encoding`, or leave it out.") from None
    except (LookupError, ValueError):
        raise request.error("E108", f'unknown encoding "{encoding}"', 'Write it as `encoding "cp1251"`.') from None
    return content.getvalue()
