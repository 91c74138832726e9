"""Lay out specs in the standard way."""

import os
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...common.files import decode, replacing
from ...diagnostics import EpidslError, InputError

_ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", "cp1252")


def declare(sub: ArgumentParser) -> None:
    sub.add_argument("models", nargs="+", metavar="MODEL", help="a spec, or a folder of them")
    sub.add_argument("--check", action="store_true", help="change nothing, and exit with 1 if a file would change")


def run(arguments: Namespace) -> int:
    status = 0
    for given in map(Path, arguments.models):
        for path in sorted(given.rglob("*.epi")) if os.path.isdir(given) else [given]:
            try:
                if _format(path, write=not arguments.check):
                    print(f"{path}: {'would be formatted' if arguments.check else 'formatted'}")
                    status = max(status, int(arguments.check))
            except EpidslError as error:
                print(f"{error}\n", file=sys.stderr)
                status = 2
    return status


def _format(path: Path, write: bool) -> bool:
    """Whether the file differs from its formatted self, which has the same encoding and byte-order mark."""
    from ...syntax.formatter import formatted
    from ...syntax.sources import Sources

    raw = Sources(path)._read(path.name, path, None, "E001")
    text = decode(raw)
    tidy = formatted(text, str(path))
    if tidy == text:
        return False
    saved_as = [(m, e) for m in ("", "\ufeff") for e in _ENCODINGS if (m + text).encode(e, "ignore") == raw]
    if not saved_as:
        raise InputError.of(f"{path} has bytes that are not text", "Save it as UTF-8.", "E001")
    if write:
        mark, encoding = saved_as[0]
        with replacing(path) as draft:
            draft.write_bytes((mark + tidy).encode(encoding))
    return True
