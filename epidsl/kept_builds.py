"""The packages that `load` has built, kept in the cache for as long as nothing that they were built from changes."""

import functools
import hashlib
import json
import os
from pathlib import Path
from typing import NamedTuple

from .common import cache
from .common.cache_entries import mark_used


class Kept(NamedTuple):
    folder: Path  # named after the files' contents. Where the cache cannot be written, it does not exist.
    files: dict[str, bytes]


class _Receipt(NamedTuple):
    package: str  # the folder's name
    files: list[str]
    read: dict[str, str]  # the digest of each spec and table


@functools.cache
def _generator() -> str:
    """Changes whenever epidsl's own files do. Each command reads all of them, which `pathlib` would make slow."""
    digest = hashlib.sha256()
    for folder, inner, names in os.walk(os.path.dirname(__file__)):
        inner[:] = sorted(set(inner) - {"__pycache__"})
        for name in sorted(name for name in names if name.endswith((".py", ".jinja", ".lark"))):
            with open(os.path.join(folder, name), "rb", buffering=0) as file:
                digest.update(file.read())
    return digest.hexdigest()


def _receipt(request: str) -> Path:
    return cache.folder("receipts") / cache.digest(_generator(), request)


def keep(request: str, files: dict[str, bytes], read: dict[Path, bytes]) -> Kept:
    """`request` names what was asked for, and `read` has the specs and tables that the `files` were built from."""
    folder = cache.folder("packages") / cache.digest(*files.values())
    names = sorted(files, key=lambda name: name != "model.json")  # first, since it lists what may be deleted
    if cache.mirror_all({folder / name: files[name] for name in names}):
        receipt = _Receipt(folder.name, list(files), {str(path): cache.digest(own) for path, own in read.items()})
        cache.write(_receipt(request), json.dumps(receipt).encode())
    return Kept(folder, files)


def current(request: str) -> Kept | None:
    """What was kept for the request, unless it is out of date or damaged."""
    if (saved := cache.read(_receipt(request))) is None:
        return None
    receipt = _Receipt(*json.loads(saved))
    folder = cache.folder("packages") / receipt.package
    try:
        if any(cache.digest(Path(path).read_bytes()) != digest for path, digest in receipt.read.items()):
            return None
        files = {name: (folder / name).read_bytes() for name in receipt.files}
    except OSError:
        return None
    mark_used(folder)
    return Kept(folder, files) if cache.digest(*files.values()) == folder.name else None
