"""The compiler's passes, in order. Data moves one way through them.

1. syntax     text -> statements with spans
2. ir         statements -> the checked model, with its tables read
3. analysis   model -> equations -> their schedule, layout and derivatives
4. codegen    those -> Numba kernels, a Pyomo model, and the description that the runtime reads
"""

from pathlib import PurePath

from .analysis.derivatives import kernels
from .analysis.equations import equations
from .analysis.layout import layout
from .analysis.schedule import schedule
from .codegen.description import Describer
from .codegen.kernels import kernel_module
from .codegen.package import description_files
from .codegen.pyomo import pyomo_module
from .codegen.python import render
from .ir.check import check
from .runtime.package import FORMAT
from .syntax.sources import Sources


def compile_package(sources: Sources) -> dict[str, bytes]:
    """The files of the generated package, by their paths within it."""
    model = check(sources)
    program = equations(model)
    scheduled = schedule(program)
    places = layout(scheduled)
    kernel_source, functions = kernel_module(scheduled, kernels(scheduled), places, sources.key)
    carried = _carried(list(sources.contents))
    description = {"format": FORMAT, "spec": sources.spec.name, "sources": carried, "kernels": functions}
    description["synthetic"] = sources.synthetic
    modules = {
        "__init__.py": render("__init__.py"),
        "kernels.py": kernel_source,
        "pyomo_model.py": pyomo_module(program, sources.key),
    }
    return (
        {name: text.encode() for name, text in modules.items()}
        | description_files(description | Describer(scheduled, places, sources.key).describe())
        | {path: sources.contents[key] for key, path in carried.items()}
    )


def _carried(keys: list[str]) -> dict[str, str]:
    """A path within the package for each file that was read."""
    paths: dict[str, str] = {}
    for number, key in enumerate(keys):
        name = PurePath(key.removeprefix("table:")).name
        paths[key] = f"spec/{number}/{name}" if f"spec/{name}" in paths.values() else f"spec/{name}"
    return paths
