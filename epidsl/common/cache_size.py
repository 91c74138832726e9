"""Keeps the cache under its limit, without listing it at each write, and at no cost to a command that only reads.

A tally has a line `=bytes` for what the last listing found, and `+bytes` for each write since. Processes only append to
it, and it is deleted before a listing starts. So with no lock a write may be counted twice, but is never missed.
"""

import os
import re
from contextlib import suppress
from pathlib import Path

from ..diagnostics import InputError
from ..limits import CACHE_BYTES
from .cache_entries import BLOCK, KINDS, drop, entries, root

_VARIABLE = "EPIDSL_CACHE_SIZE"
_SHARE = 0.8  # of the limit, which a full cache is cut down to, so that it is not soon full again
_LINES = 2000  # of the tally. An earlier release that shares the cache adds none, so a listing is due now and then.
_OVERHEAD = (len(KINDS) + 8) * BLOCK  # the folders of the kinds, and the tally


def limit() -> int:
    """In bytes. Raises InputError if the environment gives no size, such as a number without a unit."""
    if not (asked := os.environ.get(_VARIABLE, "").strip()):
        return CACHE_BYTES
    if asked == "0":
        return 0
    if not (found := re.fullmatch(r"([0-9]{1,18}(?:\.[0-9]+)?) *(?:([kmgt])(ib|b)?|b)", asked.lower())):
        remedy = "Give a number with its unit, such as 200MB or 2GB, or 0 to keep nothing."
        raise InputError.of(f"{_VARIABLE} is `{asked}`, which is not a size", remedy, "E401")
    return round(float(found[1]) * (1024 if found[3] == "ib" else 1000) ** " kmgt".index(found[2] or " "))


def has_room_for(size: int) -> bool:
    """Whether an entry could stay if all others were dropped."""
    return size + _OVERHEAD <= _SHARE * limit()


def grown_by(size: int) -> None:
    """To be called after a write. If the cache is now full, what was used least recently is dropped."""
    total = _total(_append(f"+{size}"))
    if total is None or total > limit():
        _trim()


def clear() -> None:
    """Drops all that it may."""
    for entry in list(entries()):
        drop(entry)
    _forget()


def _trim() -> None:
    _forget()
    found = sorted(entries())
    total = _OVERHEAD + sum(entry.size for entry in found)
    goal = _SHARE * limit() if total > limit() else total
    for entry in found:
        if total <= goal:
            break
        drop(entry)
        total -= entry.size  # even if it stays, or each later write would try again
    _append(f"={total}")


def _tally() -> Path:
    return root() / "epidsl-cache.tally"


def _forget() -> None:
    with suppress(OSError):
        if not _tally().is_symlink():
            _tally().unlink()


def _append(line: str) -> list[bytes]:
    """Returns all the lines, or none if it cannot."""

    def opener(path: str, flags: int) -> int:
        return os.open(path, flags | getattr(os, "O_NOFOLLOW", 0), 0o666)

    with suppress(OSError):
        root().mkdir(parents=True, exist_ok=True)
        with open(_tally(), "a+b", buffering=0, opener=opener) as file:
            file.write(f"{line}\n".encode())
            file.seek(0)
            return file.read().split()
    return []


def _total(lines: list[bytes]) -> int | None:
    """None if the cache has to be listed to tell."""
    if len(lines) > _LINES or not all(line[:1] in b"+=" and line[1:].isdigit() and len(line) < 30 for line in lines):
        return None
    listed, added = ([int(line[1:]) for line in lines if line.startswith(sign)] for sign in (b"=", b"+"))
    return max(listed) + sum(added) if listed else None
