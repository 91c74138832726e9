"""Takes a table out of a gzip or zip file."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import IO

from ...limits import MAX_UNPACKED
from .request import Request

ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP = b"\x1f\x8b"
_TABLES = (".csv", ".tsv", ".txt", ".dat", ".xlsx")
_PIECE = 1 << 20  # bytes that are unpacked between checks of the limit


def unpacked(raw: bytes, request: Request) -> bytes:
    """The bytes of the table in an archive. Any other file, such as a workbook, is returned as it is."""
    try:
        if raw.startswith(_GZIP):
            return _bounded(gzip.GzipFile(fileobj=io.BytesIO(raw)), request)
        if raw.startswith(ZIP):
            with zipfile.ZipFile(io.BytesIO(raw)) as archive:
                names = archive.namelist()
                if not any(name.startswith("xl/") or name in ("[Content_Types].xml", "mimetype") for name in names):
                    return _bounded(archive.open(_member(names, request)), request)
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile):
        message = f"{request.name} is a damaged archive or workbook, or has a password"
        raise request.error("E301", message, "Unpack it, or save it again as CSV or xlsx.") from None
    return raw


def _member(names: list[str], request: Request) -> str:
    """The file that is named, or else the only table."""
    paths = [PurePosixPath(name) for name in names if not name.endswith("/")]
    paths = [path for path in paths if not path.name.startswith(".")]  # macOS adds these
    if given := request.options.get("file"):
        found = [path for path in paths if str(path) == given] or [path for path in paths if path.name == given]
    else:
        found = [path for path in paths if path.suffix.lower() in _TABLES] or paths
        found = [path for path in found if path.suffix.lower() != ".txt"] or found  # beside a table, it is a note
    listed = ", ".join(map(str, (found or paths)[:20]))
    if not found:
        message = f'{request.name} holds no file "{given}"' if given else f"{request.name} is empty"
        raise request.error("E301", message, f"It holds: {listed}." if paths else "Put a table in it.")
    if len(found) > 1:
        message = f"{request.name} is ambiguous: the table may be any of {listed}"
        raise request.error("E306", message, f'Add `file "{found[0]}"` to the call.')
    return next(name for name in names if PurePosixPath(name) == found[0])


def _bounded(source: gzip.GzipFile | IO[bytes], request: Request) -> bytes:
    with source, io.BytesIO() as content:
        while piece := source.read(_PIECE):
            if content.tell() + len(piece) > MAX_UNPACKED:
                message = f"{request.name} unpacks to more than {MAX_UNPACKED // 10**6} MB"
                raise request.error("E004", message, "Unpack it, and read the table itself.")
            content.write(piece)
        return content.getvalue()
