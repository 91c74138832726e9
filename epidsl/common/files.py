"""Text decoding, atomic writes, the cache folder, and imports by path."""

import codecs
import hashlib
import importlib.util
import os
import sys
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import ModuleType

from ..diagnostics import InputError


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
def replacing(path: Path) -> Iterator[Path]:
    """Yields a path to write. It takes the place of `path` only if the block ends well."""
    path = path.resolve()
    draft = path.with_name(f".{uuid.uuid4().hex}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        os.replace(draft, path)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def unwritable(path: Path, error: OSError) -> InputError:
    return InputError.of(f"cannot write {path}: {(error.strerror or str(error)).lower()}", code="E403")


def cache_folder(name: str) -> Path:
    """A folder under `EPIDSL_CACHE` or the user's cache; a fresh temporary one if that cannot be written."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folder = Path(os.environ.get("EPIDSL_CACHE") or Path(home, "epidsl")).absolute() / name
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else Path(tempfile.mkdtemp(prefix="epidsl-"))


def import_file(name: str, path: Path) -> ModuleType:
    """Imports a module or a package's `__init__.py` under a name of the caller's choosing."""
    if name not in sys.modules:
        specification = importlib.util.spec_from_file_location(name, path)
        assert specification and specification.loader
        module = sys.modules[name] = importlib.util.module_from_spec(specification)
        try:
            specification.loader.exec_module(module)
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def import_source(stem: str, code: str) -> ModuleType:
    """Imports generated code from a file in the cache that is named after it."""
    name = f"epidsl_{stem}_{hashlib.sha256(code.encode()).hexdigest()[:20]}"
    if name in sys.modules:
        return sys.modules[name]
    path = cache_folder("kernels") / f"{name}.py"
    if not path.exists():
        with replacing(path) as draft:
            draft.write_text(code, encoding="utf-8")
    return import_file(name, path)
