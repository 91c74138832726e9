"""Builds a spec into a folder of the user's. The compiler is imported only then, and the runtime not at all."""

import keyword
import os
import unicodedata
from pathlib import Path

from .codegen.package import require_place, write_package
from .common.files import PathLike
from .diagnostics import InputError


def build(path: PathLike, output: PathLike = "generated", data: PathLike | None = None) -> Path:
    """Writes a spec as a Python package. Building again keeps any file that you added to it.

    Args:
        path: The spec's file. The package is named after it.
        output: The folder to put the package in.
        data: The folder to read the tables from, in place of the one that the spec names.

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
    write_package(folder, compile_package(Sources(Path(path), data_folder(data))))
    return folder


def package_name(path: PathLike) -> str:
    """The spec's name, made importable."""
    name = "".join(c if f"_{c}".isidentifier() else "_" for c in unicodedata.normalize("NFKC", Path(path).stem))
    return name if name.isidentifier() and not keyword.iskeyword(name) else f"model_{name}"


def data_folder(data: PathLike | None) -> Path | None:
    if data is not None and not os.path.isdir(data):
        raise InputError.of(f"the data folder {data} does not exist", "Check the path.", "E301")
    return None if data is None else Path(data)
