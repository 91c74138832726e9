"""What lies in the cache, and how to drop it. The folder may be a user's own, so each entry must show itself ours."""

import hashlib
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from .format.contents import listed_files

BLOCK = 4096  # bytes, which most disks give to each folder and to the last part of each file
_SEAL = 32  # bytes
_DIGEST = "[0-9a-f]{20,24}"  # earlier releases had the shorter
_DRAFT = r"\.[0-9a-f]{12}4[0-9a-f]{19}(\.\w+)?"  # what `drafted` leaves if its process is killed


class Kind(NamedTuple):
    meaning: str
    names: str  # a pattern


KINDS = {
    "compiled": Kind("machine code", rf"(.*\.)?{_DIGEST}(\..*)?\.(o|nbc|done)"),
    "kernels": Kind("generated code", rf"epidsl_\w+_{_DIGEST}\..+"),
    "packages": Kind("built models", _DIGEST),
    "receipts": Kind("what each was built from", _DIGEST),
    "grammars": Kind("the parser's tables", _DIGEST),
    "derivatives": Kind("the derivatives of formulas", _DIGEST),
    "templates": Kind("the code that writes packages", _DIGEST),
    "sweeps": Kind("interrupted sweeps", r"[0-9a-f]{32}\.journal"),
}
"""By the name of their folder."""


class Entry(NamedTuple):
    """A file or a package's folder, with a name such as epidsl gives."""

    used: float  # when it last was
    kind: str
    path: Path
    size: int


def root() -> Path:
    """`EPIDSL_CACHE`, or a folder in the user's cache. It may not exist."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(os.environ.get("EPIDSL_CACHE") or Path(home, "epidsl")).absolute()


def on_disk(size: int) -> int:
    return -(-size // BLOCK) * BLOCK


def sealed(path: Path, content: bytes) -> bytes:
    """The content, after a checksum of it and of the file's name."""
    return hashlib.sha256(os.fsencode(path.name) + content).digest() + content


def unsealed(path: Path) -> bytes | None:
    """The content of a sealed file, if it is whole."""
    try:
        whole = path.read_bytes()
    except OSError:
        return None
    return whole[_SEAL:] if whole == sealed(path, whole[_SEAL:]) else None


def mark_used(path: Path) -> None:
    """In the time of its last change, since many disks do not note when a file is read."""
    with suppress(OSError):
        os.utime(path, follow_symlinks=os.utime not in os.supports_follow_symlinks)


def entries() -> Iterator[Entry]:
    """Goes by names alone, which is quick. `own_files` looks closer."""
    places = [(kind, root() / kind) for kind in KINDS]
    if not os.path.islink(root() / "kernels"):
        places.append(("kernels", root() / "kernels" / "__pycache__"))  # of earlier releases
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        places.append(("compiled", Path(chosen, "epidsl")))
    for kind, folder in places:
        names = re.compile(f"{KINDS[kind].names}|{_DRAFT}")
        for path, status in _within(folder):
            if not names.fullmatch(path.name):
                continue
            if kind == "packages" and stat.S_ISDIR(status.st_mode):
                inner = [status, *(own for _, own in _below(path))]
                yield Entry(max(own.st_mtime for own in inner), kind, path, sum(map(_size, inner)))
            elif kind != "packages" and stat.S_ISREG(status.st_mode) and not (kind == "sweeps" and _is_locked(path)):
                yield Entry(status.st_mtime, kind, path, _size(status))


def own_files(entry: Entry) -> list[Path]:
    """Those that epidsl wrote, in the order to delete them. A bare digest could be anyone's name, so it needs proof."""
    if entry.kind == "packages":
        return _package_files(entry.path)
    return [] if re.fullmatch(_DIGEST, entry.path.name) and unsealed(entry.path) is None else [entry.path]


def drop(entry: Entry) -> None:
    """As far as it is allowed."""
    if not (files := own_files(entry)):
        return
    with suppress(OSError):
        for path in files:
            path.unlink(missing_ok=True)
    within = {folder for path in files for folder in path.parents if folder.is_relative_to(entry.path)}
    for folder in sorted(within, reverse=True):
        with suppress(OSError):
            folder.rmdir()  # only if nothing is left in it


def _package_files(folder: Path) -> list[Path]:
    """Its list comes last, so that a package that is half dropped is still known."""
    found = [path for path, status in _below(folder) if stat.S_ISREG(status.st_mode)]
    listing = folder / "model.json"
    listed = (listed_files(listing) if listing in found else None) or set()

    def is_ours(path: Path) -> bool:
        if path.parent == folder / "__pycache__":
            return f"{path.name.partition('.')[0]}.py" in listed
        return path.relative_to(folder).as_posix() in listed or bool(re.fullmatch(_DRAFT, path.name))

    return sorted(filter(is_ours, found), key=lambda path: path == listing)


def _size(status: os.stat_result) -> int:
    return BLOCK if stat.S_ISDIR(status.st_mode) else on_disk(status.st_size)


def _within(folder: Path) -> Iterator[tuple[Path, os.stat_result]]:
    """Follows no link, and passes over what another process has just dropped."""
    with suppress(OSError):
        for name in () if folder.is_symlink() else os.listdir(folder):
            with suppress(OSError):
                yield (path := folder / name), path.lstat()


def _below(folder: Path) -> Iterator[tuple[Path, os.stat_result]]:
    for path, status in _within(folder):
        yield path, status
        if stat.S_ISDIR(status.st_mode):
            yield from _below(path)


def _is_locked(journal: Path) -> bool:
    """Whether its sweep is running. Windows has no such lock, but does not delete an open file."""
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError), journal.open("rb") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            except BlockingIOError:
                return True
    return False
