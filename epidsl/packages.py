"""Building, loading and opening packages. The compiler is imported only when something has to be compiled."""

import hashlib
import json
import keyword
import os
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from .common.files import cache_folder, import_file, replacing
from .diagnostics import Diagnostic, InputError
from .runtime.model import Model
from .runtime.package.package import FORMAT, Package

if TYPE_CHECKING:
    from .codegen.listing import Listing
    from .syntax.sources import Sources

PathLike = str | os.PathLike[str]
_TEXT = Path("<text>")  # what a spec that is given as text is called
_STATEMENT = re.compile(r"""(^|;)\s*(time\s+(continuous|discrete)\s+(for|from)\s|use\s*"|(param|compartment)\s.*=)""")


class ListedModel(Model):
    """A model with the spec that its package carries. Showing that takes the parser, which the runtime goes without."""

    def __init__(self, read: Callable[[str], bytes], origin: Path | None = None) -> None:
        super().__init__(Package(read, origin))
        self._specs: dict[str, bytes] = {}
        with suppress(OSError):  # a package runs without its `spec/`
            carried = self._package.about["sources"].items()
            self._specs = {key: read(name) for key, name in carried if not key.startswith("table:")}

    def _listing(self) -> "Listing":
        from .codegen.listing import Listing

        return Listing(self._package.about, self._specs)

    def _repr_html_(self) -> str | None:
        from .report.page import of_model

        return of_model(self._listing()) if self._specs else None


def check(path: PathLike, data: PathLike | None = None) -> tuple[Diagnostic, ...]:
    """Checks a spec, or its text, and its tables. Returns the warnings, or raises a `SpecError` with every error."""
    return tuple(outline(path, data)._package.warnings())


def outline(path: PathLike, data: PathLike | None = None) -> ListedModel:
    """A checked model without its code: it can be analysed, but not run."""
    from .compiler import compile_package

    sources = _sources(*_spec(path), _folder(data))
    return ListedModel(compile_package(sources, runnable=False).__getitem__, sources.spec.parent)


def build(path: PathLike, output: PathLike = "generated", data: PathLike | None = None) -> Path:
    """Writes the package of a spec into the folder `output`, and returns the package's folder."""
    from .codegen.package import write_package
    from .compiler import compile_package
    from .syntax.sources import Sources

    folder = Path(output) / package_name(path)
    write_package(folder, compile_package(Sources(Path(path), _folder(data))))
    return folder


def load(path: PathLike, data: PathLike | None = None) -> ModuleType:
    """Builds a spec into the cache, unless it is there already, and imports its package.

    `path` may also be the text of a spec. Its tables and the files that it uses are then in the working folder.
    """
    (spec, text), tables = _spec(path), _folder(data)
    where = [os.fsencode(str(place)) for place in (spec.absolute(), tables and tables.absolute())]
    receipt = cache_folder("receipts") / f"{_digest(_generator(), *where, text or b'')}.json"
    folder = _still_current(receipt)
    if folder is None:
        from .compiler import compile_package

        sources = _sources(spec, text, tables)
        folder = _cached(compile_package(sources))
        read = {str(file): _digest(sources.contents[key]) for key, file in sources.paths.items()}
        with replacing(receipt) as draft:
            draft.write_text(json.dumps({"package": str(folder), "read": read}), encoding="utf-8")
    module = import_file(f"epidsl_package_{folder.name}", folder / "__init__.py")
    module.model._package.origin = spec.parent
    return module


def open_package(folder: PathLike) -> Model:
    """The model of a generated package. One in another format is rebuilt, in the cache, from the spec it carries."""
    folder = Path(folder)
    try:
        about = json.loads((folder / "model.json").read_text(encoding="utf-8"))
        if about["format"] == FORMAT:
            return _opened(folder)
        stored = {key: (folder / name).read_bytes() for key, name in about["sources"].items()}
    except (OSError, ValueError, KeyError) as error:
        raise InputError.of(f"the package in {folder} is damaged: {error}", "Build it again.", "E001") from None
    from .compiler import compile_package
    from .syntax.sources import Sources

    return _opened(_cached(compile_package(Sources(Path(about["spec"]), stored=stored))))


def _opened(folder: Path) -> Model:
    return ListedModel(lambda name: (folder / name).read_bytes())


def _spec(given: PathLike) -> tuple[Path, bytes | None]:
    """A spec's path, and its text if that is given. Unlike a mistyped path, text has lines or statements."""
    line = given.strip() if isinstance(given, str) else ""
    is_text = "\n" in line or "\r" in line or (_STATEMENT.search(line) and not line.endswith(".epi"))
    if isinstance(given, str) and is_text and not os.path.isfile(given):
        return _TEXT, given.encode(errors="replace")
    return Path(given), None


def _sources(spec: Path, text: bytes | None, tables: Path | None) -> "Sources":
    from .syntax.sources import Sources
    from .syntax.typed import TypedSources

    return Sources(spec, tables) if text is None else TypedSources(spec, tables, text=text)


def package_name(path: PathLike) -> str:
    """The spec's name, made importable."""
    name = "".join(c if f"_{c}".isidentifier() else "_" for c in unicodedata.normalize("NFKC", Path(path).stem))
    return name if name.isidentifier() and not keyword.iskeyword(name) else f"model_{name}"


def _folder(data: PathLike | None) -> Path | None:
    if data is not None and not os.path.isdir(data):
        raise InputError.of(f"the data folder {data} does not exist", "Check the path.", "E301")
    return None if data is None else Path(data)


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()[:24]


@cache
def _generator() -> bytes:
    """Changes whenever epidsl's own files do."""
    files = sorted(p for p in Path(__file__).parent.rglob("*") if p.suffix in (".py", ".jinja", ".lark"))
    return _digest(*(path.read_bytes() for path in files)).encode()


def _still_current(receipt: Path) -> Path | None:
    try:
        record = json.loads(receipt.read_text(encoding="utf-8"))
        unchanged = all(_digest(Path(path).read_bytes()) == digest for path, digest in record["read"].items())
    except (OSError, ValueError, KeyError):
        return None
    return Path(record["package"]) if unchanged and Path(record["package"], "model.json").exists() else None


def _cached(files: dict[str, bytes]) -> Path:
    """A folder named after the files' contents. If another process writes it first, that one serves."""
    from .codegen.package import write_package

    folder = cache_folder("packages") / _digest(*files.values())
    try:
        if not (folder / "model.json").exists():
            write_package(folder, files)
    except InputError:
        if not (folder / "model.json").exists():
            raise
    return folder
