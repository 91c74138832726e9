"""Values as a caller gives them: typed after `--set` or `--vary`, or in a file."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

from ..diagnostics import InputError, Span

if TYPE_CHECKING:
    from .tables.table import Table


def given_file(path: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError.of(f"cannot read {path}: {str(error.strerror).lower()}", "Check the path.") from None


def given_table(path: str) -> "Table":
    from .tables.request import Request
    from .tables.table import File

    request = Request(path, Span(path, 1, 1, 2, ""), numeric=False)
    return File(given_file(path), request).table(request)


def typed_value(name: str, text: str) -> object:
    """A number, a fraction such as 1/300, a list in brackets, or a label."""
    try:
        if text.strip().startswith("[") and "null" not in text:
            return json.loads(text)
        if text.strip().isidentifier() and text.strip().lower() not in ("inf", "nan", "infinity"):
            return text.strip()  # a label
        above, slash, below = text.partition("/")
        return float(above) / float(below) if slash else float(above)
    except (ValueError, ZeroDivisionError):
        remedy = "Write a number such as 0.4, a fraction such as 1/300, or a list such as [1,2]."
        raise InputError.of(f"the value of `{name}`, `{text}`, is not a number", remedy) from None
