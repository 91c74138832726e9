"""Builds a spec into a folder of the user's. The compiler is imported only then, and the runtime not at all."""

import keyword
import unicodedata
from pathlib import Path

from .codegen.package import require_place, write_package
from .common.files import PathLike
from .common.tables.frames import Data, tables_of


def build(path: PathLike, output: PathLike = "generated", data: Data = None) -> Path:
    """Writes a spec as a Python package. Building again keeps any file that you added to it.

    Args:
        path: The spec's file. The package is named after it.
        output: The folder to put the package in.
        data: The folder to read the tables from, in place of the one that the spec names. Or pandas or xarray
            objects by the names of the files that they replace, or just one if the spec reads one table.

    Returns:
        The package's folder.

    Raises:
        SpecError: If the spec or a table is wrong. It lists every error.
        InputError: If the package cannot be written, or a file that epidsl did not write is in its way.
    """
    from .compiler import compile_package
    from .syntax.sources import Sources

    folder = Path(output) / package_name(path)
    require_place(folder)
    tables = tables_of(data)
    write_package(folder, compile_package(Sources(Path(path), tables.folder, given=tables.given)))
    return folder


def package_name(path: PathLike) -> str:
    """The spec's name, made importable."""
    name = "".join(c if f"_{c}".isidentifier() else "_" for c in unicodedata.normalize("NFKC", Path(path).stem))
    return name if name.isidentifier() and not keyword.iskeyword(name) else f"model_{name}"
