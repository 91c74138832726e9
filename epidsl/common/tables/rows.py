"""Rows held as the bytes of their file and the place of each cell, since a string for each cell takes far more room."""

import bisect
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .numbers import Continued, Stored
from .request import Row

_FEW = 1 << 15  # the most distinct cells of a column that are kept as strings
_SAMPLE = 1000  # rows. Twice so many all but surely hold a repeat, if a column has few distinct cells.
_WIDEST = 256  # bytes. Cells are cut out at the width of the longest, unless it is longer than this.
_WORD = 8  # bytes that are cut out at once
_KEPT_BYTES = np.array([(1 << 8 * n) - 1 for n in range(_WORD + 1)], "<u8")
_BUCKET_BITS = 16  # more buckets than a block has rows
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio, which spreads a word over the high bits
_PREFIXES: dict[type, str] = {Stored: "\0n", Continued: "\0c"}  # no file's cell holds a NUL, so it can mark a kind
_KINDS = {prefix: kind for kind, prefix in _PREFIXES.items()}


def text_of(cell: bytes) -> str:
    text = cell.decode()
    return _KINDS[text[:2]](text[2:]) if text[:1] == "\0" else text.strip()


@dataclass(frozen=True)
class Block:
    """Some rows. A cell runs from its edge to one byte short of the next, and edges count from the row's start."""

    data: np.ndarray
    lines: np.ndarray
    starts: np.ndarray
    edges: np.ndarray
    quoted: bool = False  # whether a cell may stand in quotes

    @classmethod
    def cut(cls, data: np.ndarray, lines: np.ndarray, ends: np.ndarray, quoted: bool = False) -> "Block":
        """`ends` holds, by row and column, the place of the byte after each cell."""
        starts = np.concatenate([[0], ends[:-1, -1] + 1])
        edges = np.zeros((len(ends), ends.shape[1] + 1), np.min_scalar_type((ends[:, -1] - starts).max() + 1))
        np.subtract(ends, starts[:, None] - 1, out=edges[:, 1:], casting="unsafe")
        return cls(data, lines.astype(np.uint32), starts.astype(np.uint32), edges, quoted)

    @classmethod
    def of(cls, rows: Sequence[Row], width: int) -> "Block":
        """One row or more, each cut or padded to a width."""
        cells = [cell for _, row in rows for cell in (row if len(row) == width else (row + [""] * width)[:width])]
        packed = [(cell if type(cell) is str else _PREFIXES[type(cell)] + cell).encode() for cell in cells]
        ends = np.cumsum(np.fromiter(map(len, packed), np.intp, len(packed)) + 1) - 1
        data = np.frombuffer(b",".join(packed) + b",", np.uint8)
        return cls.cut(data, np.array([line for line, _ in rows]), ends.reshape(-1, width))

    def __len__(self) -> int:
        return len(self.lines)

    def take(self, which: np.ndarray | slice) -> "Block":
        return replace(self, lines=self.lines[which], starts=self.starts[which], edges=self.edges[which])

    def row(self, i: int) -> Row:
        firsts, lengths = self.take(slice(i, i + 1)).bounds(range(self.edges.shape[1] - 1))
        return int(self.lines[i]), [text_of(cell) for cell in self._sliced(firsts, lengths)]

    def bounds(self, columns: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
        """The first byte and the length of each cell of some columns, row by row."""
        if len(columns) == 1:
            left, right, starts = self.edges[:, columns[0]], self.edges[:, columns[0] + 1], self.starts
        else:
            at = np.array(columns)
            left, right, starts = self.edges[:, at], self.edges[:, at + 1], self.starts[:, None]
        firsts, lengths = (starts + left).astype(np.intp).ravel(), (right - left - 1).astype(np.intp).ravel()
        if self.quoted:
            inside = self.data[firsts] == ord('"')
            return firsts + inside, lengths - 2 * inside
        return firsts, lengths

    def cells(self, columns: Sequence[int]) -> np.ndarray:
        """The cells of some columns as bytes, row by row. In an array of fixed width, a NUL or more follows each."""
        firsts, lengths = self.bounds(columns)
        width = (int(lengths.max()) // _WORD + 1) * _WORD
        if width > _WIDEST:
            return np.array(self._sliced(firsts, lengths), object)
        padded = np.concatenate([self.data, np.zeros(width, np.uint8)])
        cells = np.ndarray(len(self.data), f"S{width}", padded, strides=(1,))[firsts]
        for i, word in enumerate(cells.view("<u8").reshape(len(cells), -1).T):
            word &= _KEPT_BYTES.take(lengths - _WORD * i, mode="clip")
        return cells

    def _sliced(self, firsts: np.ndarray, lengths: np.ndarray) -> list[bytes]:
        return [self.data[i : i + n].tobytes() for i, n in zip(firsts.tolist(), lengths.tolist(), strict=True)]


class Converter(dict[bytes, float]):
    """Applies a function to the text of cells, and remembers its latest answers."""

    def __init__(self, function: Callable[[str], float], dtype: type) -> None:
        self._function, self._dtype = function, dtype

    def __missing__(self, cell: bytes) -> float:
        if len(self) > _FEW:
            self.clear()
        self[cell] = found = self._function(text_of(cell))
        return found

    def __call__(self, cells: np.ndarray) -> np.ndarray:
        """Looks up only the first of equal cells, which a hash brings together. Others in its bucket go one by one."""
        if cells.dtype == object or len(cells) < _SAMPLE:
            return self._each(cells)
        words = cells.view("<u8").reshape(len(cells), -1).T
        hashes = words[0] * _MIXER
        for word in words[1:]:
            hashes = (hashes ^ word) * _MIXER
        buckets, rows = (hashes >> np.uint64(64 - _BUCKET_BITS)).astype(np.intp), np.arange(len(cells))
        firsts = np.full(1 << _BUCKET_BITS, len(cells))
        np.minimum.at(firsts, buckets, rows)
        twins = firsts[buckets]
        twins = np.where(np.all([word == word[twins] for word in words], axis=0), twins, rows)
        own = np.flatnonzero(twins == rows)
        found: np.ndarray = np.empty(len(cells), self._dtype)
        found[own] = self._each(cells[own])
        return found[twins]

    def _each(self, cells: np.ndarray) -> np.ndarray:
        return np.fromiter(map(self.__getitem__, cells.tolist()), self._dtype, len(cells))


class Column(NamedTuple):
    texts: list[str]  # the distinct cells, in the order of the rows
    lines: list[int]  # where each first stands
    codes: np.ndarray  # which of them each row holds


class Rows:
    """The rows of a table, all of one width. They are never changed."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.blocks = [block for block in blocks if len(block)]
        self._firsts = [0, *itertools.accumulate(map(len, self.blocks))]
        self._columns: dict[int, Column | None] = {}
        self._tops: dict[int, list[str]] = {}

    @classmethod
    def of(cls, rows: Sequence[Row], width: int) -> "Rows":
        return cls([Block.of(rows, width)] if rows else [])

    def __len__(self) -> int:
        return self._firsts[-1]

    def __getitem__(self, i: int) -> Row:
        i = range(len(self))[i]
        at = bisect.bisect_right(self._firsts, i) - 1
        return self.blocks[at].row(i - self._firsts[at])

    def __iter__(self) -> Iterator[Row]:
        return (block.row(i) for block in self.blocks for i in range(len(block)))

    def take(self, kept: np.ndarray) -> "Rows":
        """The rows where `kept` is true."""
        if kept.all():
            return self
        parts = np.split(kept, self._firsts[1:-1])
        return Rows([block if own.all() else block.take(own) for block, own in zip(self.blocks, parts, strict=True)])

    def between(self, first: int, end: int) -> "Rows":
        pairs = zip(self.blocks, self._firsts, strict=False)
        return Rows([block.take(slice(max(0, first - at), end - at)) for block, at in pairs if at < end])

    def spread(self, count: int) -> "Rows":
        """About so many rows, from all over the table."""
        return Rows([block.take(slice(None, None, max(1, len(self) // count))) for block in self.blocks])

    def top(self, at: int, count: int = 20) -> list[str]:
        """The first cells of a column, which show its kind."""
        if len(self._tops.get(at, ())) < min(count, len(self)):
            self._tops[at] = [text_of(cell) for block in self.between(0, count).blocks for cell in block.cells([at])]
        return self._tops[at][:count] if len(self) else []

    def column(self, at: int) -> Column | None:
        """A column by its distinct cells, unless those are too many to keep."""
        if at not in self._columns:
            self._columns[at] = None if self._is_all_distinct(at) else self._coded(at, _FEW)
        return self._columns[at]

    def parts(self, at: int) -> Iterator[Column]:
        """A column of any size, some rows at a time."""
        if column := self.column(at):
            yield column
            return
        for block in self.blocks:
            yield from filter(None, [Rows([block])._coded(at, len(block))])

    def texts(self, at: int) -> Iterator[str]:
        """Every text of a column, with few repeats."""
        return (text for part in self.parts(at) for text in part.texts)

    def located(self, at: int) -> Iterator[tuple[str, int]]:
        """As `texts`, each with its line."""
        return (cell for part in self.parts(at) for cell in zip(part.texts, part.lines, strict=True))

    def mapped(self, at: int, function: Callable[[str], float], dtype: type) -> np.ndarray:
        """A function of each cell of a column."""
        found = [np.fromiter(map(function, part.texts), dtype)[part.codes] for part in self.parts(at)]
        return found[0] if len(found) == 1 else np.concatenate(found)

    def are_equal(self, one: int, other: int) -> bool:
        """Whether two columns hold the same text in every row."""
        return all((block.cells([one]) == block.cells([other])).all() for block in self.blocks)

    def search(self, columns: Sequence[int], pattern: re.Pattern[bytes]) -> Iterator[tuple[int, int, str]]:
        """The line, column and text of each cell in which a pattern is found."""
        for block in self.blocks if columns else ():
            cells = block.cells(columns)
            if cells.dtype == object or pattern.search(cells.tobytes()):
                for i, cell in enumerate(cells.tolist()):
                    if pattern.search(cell):
                        yield int(block.lines[i // len(columns)]), columns[i % len(columns)], text_of(cell)

    def _is_all_distinct(self, at: int) -> bool:
        """Whether a long column has no repeat among its first rows, nor in a sample, so that coding it would fail."""
        if len(self) <= 2 * _FEW:
            return False
        samples = (self.between(0, _SAMPLE), self.between(_SAMPLE, len(self)).spread(_SAMPLE))
        cells = [cell for rows in samples for block in rows.blocks for cell in block.cells([at]).tolist()]
        return len(set(cells)) == len(cells)

    def _coded(self, at: int, most: int) -> Column | None:
        known: dict[str, int] = {}
        code = Converter(lambda text: known.setdefault(text, len(known)), np.int32)
        parts: list[np.ndarray] = [np.zeros(0, np.uint8)]
        lines: list[int] = []
        for block in self.blocks:
            codes = code(block.cells([at]))
            if len(known) > most:
                return None
            if len(known) > len(lines):  # codes are given out in order, so each is the greatest yet where it is new
                firsts = np.searchsorted(np.maximum.accumulate(codes), np.arange(len(lines), len(known)))
                lines += block.lines[firsts].tolist()
            parts.append(codes.astype(np.min_scalar_type(len(known))))
        return Column(list(known), lines, np.concatenate(parts))
