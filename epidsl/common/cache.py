"""The cache. Nothing in it is trusted or needed: a damaged entry counts as missing, and a failed write is skipped."""

import hashlib
import marshal
import os
import sys
from contextlib import suppress
from pathlib import Path
from types import ModuleType

from .files import drafted

_SEAL = 32  # bytes


def folder(name: str) -> Path:
    """A folder under `EPIDSL_CACHE` or the user's cache. It may not exist."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(os.environ.get("EPIDSL_CACHE") or Path(home, "epidsl")).absolute() / name


def digest(*parts: bytes | str) -> str:
    """A name for an entry, which changes with any of the parts."""
    encoded = (os.fsencode(part) if isinstance(part, str) else part for part in parts)
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in encoded)).hexdigest()[:24]


def read(path: Path) -> bytes | None:
    """What `write` left there, if it is whole."""
    try:
        sealed = path.read_bytes()
    except OSError:
        return None
    return sealed[_SEAL:] if sealed[:_SEAL] == _seal(path, sealed[_SEAL:]) else None


def write(path: Path, content: bytes) -> bool:
    """Says whether it could."""
    return mirror(path, _seal(path, content) + content)


def _seal(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(os.fsencode(path.name) + content).digest()


def mirror(path: Path, content: bytes) -> bool:
    """Makes a plain file, which others can read, hold exactly this. Says whether it does."""
    with suppress(OSError):
        if path.read_bytes() == content:
            return True
    try:
        with drafted(path) as draft:
            draft.write_bytes(content)
    except OSError:
        return False
    return True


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
