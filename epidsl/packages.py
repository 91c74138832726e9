"""Checking, loading and opening packages. The compiler is imported only when something has to be compiled."""

import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, cast

from . import kept_builds
from .common import cache
from .common.files import PathLike
from .common.format.description import FORMAT, Heading
from .common.format.storage import read_record
from .common.tables.frames import Data, Tables, tables_of
from .common.tables.reading import Reading
from .diagnostics import Diagnostic, InputError, SpecError
from .runtime.model import Model
from .runtime.package.package import Package

if TYPE_CHECKING:
    from .codegen.listing import Listing
    from .syntax.sources import Sources

_TEXT = Path("<text>")  # what a spec that is given as text is called
_STATEMENT = re.compile(r"""(^|;)\s*(time\s+(continuous|discrete)\s+(for|from)\s|use\s*"|(param|compartment)\s.*=)""")


class ListedModel(Model):
    """A model with the spec that its package carries. Showing that takes the parser, which the runtime goes without."""

    def __init__(self, read: Callable[[str], bytes], origin: Path | None = None) -> None:
        super().__init__(Package(read, origin))
        self._specs: dict[str, bytes] = {}
        with suppress(OSError):  # a package runs without its `spec/`
            carried = self._package.description.sources.items()
            self._specs = {key: read(name) for key, name in carried if not key.startswith("table:")}

    def _listing(self) -> "Listing":
        from .codegen.listing import Listing

        return Listing(self._package.description, self._specs)

    def _repr_html_(self) -> str | None:
        from .report.page import of_model

        return of_model(self._listing()) if self._specs else None


if TYPE_CHECKING:

    class LoadedPackage(Model):
        """What `load` returns, as a type checker should see it."""

        model: Model

else:

    class LoadedPackage(ModuleType):
        """What `load` returns: a module that offers the attributes of its `model`. Unlike others, it can be pickled."""

        def __init__(self, name: str, model: Model) -> None:
            super().__init__(name, f"The package of {model._package.name}. See `help(epidsl.Model)`.")
            self.model = model

        def __getattr__(self, name: str) -> object:
            return getattr(self.model, name)

        def __dir__(self) -> list[str]:
            return ["model", *(name for name in dir(self.model) if not name.startswith("_"))]

        def __reduce__(self) -> tuple[type, tuple[str, Model]]:
            return type(self), (self.__name__, self.model)


def check(path: PathLike, data: Data = None) -> tuple[Diagnostic, ...]:
    """Checks a spec and its tables, and compiles nothing.

    Args:
        path: The spec's file, or its text.
        data: The folder to read the tables from, in place of the one that the spec names. Or pandas or xarray
            objects by the names of the files that they replace, or just one if the spec reads one table.

    Returns:
        The warnings.

    Raises:
        SpecError: If the spec or a table is wrong, or `solve` would refuse a problem. It lists every error.
        InputError: If the folder `data` does not exist, or `data` gives a table that the spec does not read.
    """
    model = outline(path, data)
    try:
        model._classes()
    except InputError as error:
        first = model._package.span(next(iter(model._package.problems.values())))
        raise SpecError(*(replace(own, span=own.span or first) for own in error.diagnostics)) from None
    return tuple(model._package.warnings())


def outline(path: PathLike, data: Data = None, readings: list[Reading] | None = None) -> ListedModel:
    """A checked model without its code: it can be analysed, but not run. `readings` is told of each table."""
    from .compiler import compile_package

    sources = _sources(*_spec(path), tables_of(data))
    if readings is not None:
        sources.readings = readings
    return ListedModel(compile_package(sources, runnable=False).__getitem__, sources.spec.parent)


def load(path: PathLike, data: Data = None) -> LoadedPackage:
    """Builds a spec into the cache, unless it is there already, and imports its package.

    Args:
        path: The spec's file, or its text. A text's tables, and the files that it uses, are in the working folder.
        data: The folder to read the tables from, in place of the one that the spec names. Or pandas or xarray
            objects by the names of the files that they replace, or just one if the spec reads one table.

    Returns:
        A module that holds a `Model` as `model`, and offers its attributes, such as `simulate` and `solve`.

    Raises:
        SpecError: If the spec or a table is wrong. It lists every error.
        InputError: If the folder `data` does not exist, or `data` gives a table that the spec does not read.
    """
    (spec, text), tables = _spec(path), tables_of(data)
    given = (part for name, content in tables.given.items() for part in (name, content))
    request = cache.digest(str(spec.absolute()), str(tables.folder and tables.folder.absolute()), text or b"", *given)
    if (kept := kept_builds.current(request)) is None:
        from .compiler import compile_package

        sources = _sources(spec, text, tables)
        files = compile_package(sources)
        kept = kept_builds.keep(request, files, {file: sources.contents[key] for key, file in sources.paths.items()})
    name = f"epidsl_package_{cache.digest(str(kept.folder), str(spec.parent))}"
    if name not in sys.modules:
        package = LoadedPackage(name, ListedModel(kept.files.__getitem__, spec.parent))  # type: ignore[arg-type, call-arg]
        vars(package).update(__file__=str(kept.folder / "__init__.py"), __path__=[str(kept.folder)])
        sys.modules.setdefault(name, cast(ModuleType, package))
    return cast(LoadedPackage, sys.modules[name])


def open_package(folder: PathLike) -> Model:
    """Opens a generated package. One in another format is built again, in memory, from the spec that it carries.

    Args:
        folder: The package's folder, as `build` returns it.

    Returns:
        Its model.

    Raises:
        InputError: If a file of the package is missing or damaged.
    """

    def read(name: str) -> bytes:
        return Path(folder, name).read_bytes()

    try:
        heading = read_record(Heading, "model.json", read, arrays=False)
        if heading.format == FORMAT:
            return ListedModel(read)
        stored = {key: read(name) for key, name in heading.sources.items()}
    except (OSError, ValueError) as error:
        raise InputError.of(f"the package in {folder} is damaged: {error}", "Build it again.", "E001") from None
    from .compiler import compile_package
    from .syntax.sources import Sources

    return ListedModel(compile_package(Sources(Path(heading.spec), stored=stored)).__getitem__)


def _spec(given: PathLike) -> tuple[Path, bytes | None]:
    """A spec's path, and its text if that is given. Unlike a mistyped path, text has lines or statements."""
    line = given.strip() if isinstance(given, str) else ""
    is_text = "\n" in line or "\r" in line or (_STATEMENT.search(line) and not line.endswith(".epi"))
    if isinstance(given, str) and is_text and not os.path.isfile(given):
        return _TEXT, given.encode(errors="replace")
    return Path(given), None


def _sources(spec: Path, text: bytes | None, tables: Tables) -> "Sources":
    from .syntax.sources import Sources
    from .syntax.typed import TypedSources

    if text is None:
        return Sources(spec, tables.folder, given=tables.given)
    return TypedSources(spec, tables.folder, given=tables.given, text=text)
