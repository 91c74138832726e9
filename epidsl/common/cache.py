"""The cache. Nothing in it is trusted or needed: a damaged entry counts as missing, and a failed write is skipped."""

import hashlib
import marshal
import os
import sys
from contextlib import suppress
from pathlib import Path
from types import ModuleType

from . import cache_size
from .cache_entries import BLOCK, mark_used, on_disk, root, sealed, unsealed
from .files import drafted


def folder(name: str) -> Path:
    """A folder under `EPIDSL_CACHE` or the user's cache. It may not exist. Raises InputError for a bad limit."""
    cache_size.limit()  # so that a mistake shows at once, and not when something is first written
    return root() / name


def digest(*parts: bytes | str) -> str:
    """A name for an entry, which changes with any of the parts."""
    encoded = (os.fsencode(part) if isinstance(part, str) else part for part in parts)
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in encoded)).hexdigest()[:24]


def read(path: Path) -> bytes | None:
    """What `write` left there, if it is whole."""
    if (content := unsealed(path)) is not None:
        mark_used(path)
    return content


def write(path: Path, content: bytes) -> bool:
    """Says whether it could."""
    return mirror(path, sealed(path, content))


def mirror(path: Path, content: bytes) -> bool:
    """Makes a plain file, which others can read, hold exactly this. Says whether it does."""
    return mirror_all({path: content})


def mirror_all(files: dict[Path, bytes]) -> bool:
    """As `mirror`, for the files of one entry, in order. None is written if together they are too large to keep."""
    missing = {path: content for path, content in files.items() if not _holds(path, content)}
    if not missing:
        return True
    folders = len({path.parent for path in files}) if len(files) > 1 else 0
    size = folders * BLOCK + sum(on_disk(len(content)) for content in files.values())
    if not cache_size.has_room_for(size):
        return False
    written = 0
    with suppress(OSError):
        for path, content in missing.items():
            with drafted(path) as draft:
                draft.write_bytes(content)
            written += 1
    if written:
        cache_size.grown_by(size)
    return written == len(missing)


def _holds(path: Path, content: bytes) -> bool:
    with suppress(OSError):
        if path.read_bytes() == content:
            mark_used(path)
            return True
    return False


def import_source(stem: str, source: str) -> ModuleType:
    """Runs generated code as a module that is named after it. Its file in the cache is only for tracebacks."""
    name = f"epidsl_{stem}_{digest(source)}"
    if name not in sys.modules:
        path = folder("kernels") / f"{name}.py"
        mirror(path, source.encode())
        entry = path.with_suffix(f".{digest(sys.version, str(path))}.code")
        if saved := read(entry):
            code = marshal.loads(saved)
        else:
            code = compile(source, path, "exec", dont_inherit=True)
            write(entry, marshal.dumps(code))
        module = ModuleType(name)
        module.__file__ = str(path)
        exec(code, vars(module))
        sys.modules.setdefault(name, module)  # only now, so that no thread finds half of it
    return sys.modules[name]
