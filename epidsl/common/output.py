"""What results are written as: JSON, cells of a CSV file, and numbers and tables for a person."""

import json
import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..diagnostics import InputError, printable
from .files import PathLike, replacing, require_writable

Json = dict[str, Any]
ByName = dict[str, Any]
"""For each name, a number or an array."""

RESULT_FORMAT = 1
"""The version of a result's JSON."""
TABLE_ENDINGS = (".csv", ".json")
PLOT_ENDINGS = (".png", ".pdf", ".svg", ".jpg", ".jpeg", ".eps")
SIGNATURE = "Written by epidsl"
"""Stands in each report and figure."""
AT_ONCE = 100_000  # the most numbers that are turned into text in one go
_WORDS = ((1e12, " trillion"), (1e9, " billion"), (1e6, " million"))
_FORMULA = re.compile(r"[\t\r]|\s*[-+=@]")
_SIGNED_NUMBER = re.compile(r"[-+]([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")


def writable(path: PathLike, endings: tuple[str, ...]) -> Path:
    """Checks an output, so that it can be refused before the work starts. Raises InputError."""
    path = Path(path)
    if path.suffix.lower() not in endings:
        raise InputError.of(f"cannot tell the format of {path}", f"End it in one of: {', '.join(endings)}.", "E403")
    require_writable(path)
    return path


def is_free(path: Path) -> bool:
    """Whether a report or a figure may take a name that the user did not give: no file has it, or one of ours."""
    try:
        return not os.path.lexists(path) or (path.is_file() and SIGNATURE.encode() in path.read_bytes())
    except OSError:
        return False


@contextmanager
def text_file(path: Path, like: os.stat_result | None = None) -> Iterator[IO[str]]:
    """An output, which appears whole or not at all."""
    with replacing(path, like) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        yield file


def is_json(path: Path) -> bool:
    return path.suffix.lower() == ".json"


@dataclass(frozen=True)
class Pieces:
    """A list that `write_json` takes a part at a time, so that it is never whole in memory."""

    parts: Callable[[], Iterable[Sequence[object] | np.ndarray]]


def plain(value: Any) -> Any:
    """Lists, dictionaries and numbers that strict JSON can hold. A number that is not finite becomes null."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist() if np.isfinite(value).all() else plain(value.tolist())
    if isinstance(value, dict):
        return {key: plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [plain(inner) for inner in value]
    if isinstance(value, Pieces):
        return [item for part in value.parts() for item in plain(part)]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def write_json(file: IO[str], document: Json) -> None:
    """Writes `plain(document)` as one line."""
    file.writelines(_json(document))
    file.write("\n")


def _json(value: object) -> Iterator[str]:
    if isinstance(value, dict):
        yield from _joined("{", (_member(str(key), inner) for key, inner in value.items()), "}")
    elif isinstance(value, Pieces):
        yield from _joined("[", (items for part in value.parts() for items in _items(part)), "]")
    elif isinstance(value, np.ndarray) and value.size > AT_ONCE:
        yield from _joined("[", _items(value), "]")
    else:
        yield json.dumps(plain(value))


def _member(key: str, value: object) -> Iterator[str]:
    yield f"{json.dumps(key)}: "
    yield from _json(value)


def _items(part: Sequence[object] | np.ndarray) -> Iterator[Iterable[str]]:
    """The text of some items of a list, several at a time unless each is large."""
    size = part.size // max(1, len(part)) if isinstance(part, np.ndarray) else 1
    count = AT_ONCE // max(1, size)
    if not count:
        yield from map(_json, part)
        return
    for first in range(0, len(part), count):
        yield [json.dumps(plain(part[first : first + count]))[1:-1]]


def _joined(opening: str, items: Iterable[Iterable[str]], closing: str) -> Iterator[str]:
    yield opening
    for place, item in enumerate(items):
        if place:
            yield ", "
        yield from item
    yield closing


def text_cell(text: str) -> str:
    """Text for a CSV cell. An apostrophe goes before what a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def number(value: float) -> str:
    """For a table: six digits, or all of a larger whole part, as in `0.123457`, `1,234.57` and `12,345,679`."""
    return f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value + 0.0:,.6g}"


def rounded(value: float, digits: int = 3, like: float | None = None) -> str:
    """For a sentence or a figure: `0.123`, `12,300` or `1.23 million`. Its word is that of `like`, if that is given."""
    value = float(f"{value:.{digits}g}") + 0.0
    size = abs(value if like is None else like)
    if not (value and 1e-4 <= size < 1e15):
        return f"{value:.{digits}g}"
    scale, word = next((pair for pair in _WORDS if size >= pair[0]), (1.0, ""))
    return f"{Decimal(f'{value / scale:.{digits}g}'):,f}{word}"


def text_table(rows: list[list[str]]) -> list[str]:
    """Aligned lines after a blank one, or none if there is only the header."""
    rows = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in rows]
    return ["", *lines] if len(rows) > 1 else []
