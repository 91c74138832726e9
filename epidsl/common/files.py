"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import errno
import os
import stat
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..diagnostics import InputError
from .interrupts import finally_

PathLike = str | os.PathLike[str]


def encoding_of(raw: bytes) -> str:
    """How editors and spreadsheets save text: as UTF-8, UTF-16 or UTF-32, or else in Windows-1252."""
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = raw[:400:2].count(0), raw[1:400:2].count(0)
    if abs(even - odd) > len(raw[:400]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    decoder, piece = codecs.getincrementaldecoder("utf-8")(), 1 << 20
    try:
        for start in range(0, len(raw), piece):
            decoder.decode(raw[start : start + piece], final=start + piece >= len(raw))
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def decode(raw: bytes) -> str:
    return raw.decode(encoding_of(raw), errors="replace")


@contextmanager
def drafted(path: Path, old: os.stat_result | None = None) -> Iterator[Path]:
    """Yields a path to write. If the block ends well it takes the place of `path`, with the mode and owner of `old`.

    Raises OSError.
    """
    draft = path.with_name(f".{uuid.uuid4().hex}{path.suffix}")
    path.parent.mkdir(parents=True, exist_ok=True)
    with finally_(draft.unlink):
        draft.touch(0o600 if old else 0o666, exist_ok=False)
        yield draft
        if old:
            inherit(draft, old)
        os.replace(draft, path)


def inherit(draft: Path, old: os.stat_result) -> None:
    """As far as this user and this kind of disk allow. Anyone may keep the group, but only root the owner."""
    for owner, group in ((-1, old.st_gid), (old.st_uid, -1)) if hasattr(os, "chown") else ():
        with suppress(OSError):
            os.chown(draft, owner, group)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))


@contextmanager
def replacing(path: Path, like: os.stat_result | None = None) -> Iterator[Path]:
    """As `drafted`, for an output. It goes through a link, and straight into a pipe. Raises InputError.

    A new file takes its mode and owner from `like`.
    """
    try:
        old = _replaceable(path) or like
        if old and not stat.S_ISREG(old.st_mode):
            yield path
        else:
            with drafted(Path(os.path.realpath(path)), old) as draft:
                yield draft
    except OSError as error:
        raise unwritable(path, error) from None


def require_writable(path: Path, shown: Path | None = None) -> None:
    """Raises now the InputError that `replacing` would raise after the work. It leaves nothing behind."""
    try:
        old = _replaceable(path)
        if old is None or stat.S_ISREG(old.st_mode):
            folder = next(folder for folder in Path(os.path.realpath(path)).parents if folder.exists())
            tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise unwritable(shown or path, error) from None


def _replaceable(path: Path) -> os.stat_result | None:
    """The status of the file that is there, if one is."""
    try:
        old = path.stat()
    except FileNotFoundError:
        return None
    if stat.S_ISDIR(old.st_mode):
        raise IsADirectoryError(errno.EISDIR, "it is a folder")
    if is_read_only(path):
        raise PermissionError(errno.EACCES, "it is read-only")
    return old


def is_read_only(path: Path) -> bool:
    """Root could write any file, but should respect its mode too."""
    return not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK))


def unwritable(path: Path, error: OSError) -> InputError:
    return InputError.of(f"cannot write {path}: {(error.strerror or str(error)).lower()}", code="E403")
