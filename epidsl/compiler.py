"""The compiler's passes, in order. Data moves one way through them.

1. syntax     text -> statements with spans
2. ir         statements -> the checked model, with its tables read
3. analysis   model -> equations -> their schedule, layout and derivatives
4. codegen    those -> Numba kernels, Pyomo and CVXPY modules, and the data that the runtime reads
"""

from pathlib import PurePath

from .analysis.equations import equations
from .analysis.layout import layout
from .analysis.schedule import schedule
from .codegen.description import Describer
from .codegen.equations import EquationWriter
from .codegen.package import description_files, json_text
from .ir.check import check
from .ir.model import Event
from .runtime.package.package import FORMAT
from .syntax.sources import Sources


def compile_package(sources: Sources, runnable: bool = True) -> dict[str, bytes]:
    """The files of the generated package, by their paths within it. Unless `runnable`, it has no code."""
    model = check(sources)
    program = equations(model)
    scheduled = schedule(program)
    places = layout(scheduled)
    files = {"equations.json": json_text(EquationWriter(program, sources.key).write())}
    functions: dict[str, str] = {}
    if runnable:
        # Importing SymPy and Jinja takes longer than all of `epidsl check`.
        from .analysis.derivatives import kernels
        from .codegen.kernels import kernel_module
        from .codegen.pyomo import pyomo_module
        from .codegen.python import render

        files["kernels.py"], functions = kernel_module(scheduled, kernels(scheduled), places, sources.key)
        if not model.cohorts and not model.all(Event):  # Pyomo has no way to say these
            files["pyomo_model.py"] = pyomo_module(program, sources.key)
        files |= {name: render(name) for name in ("cvxpy_model.py", "__init__.py")}
    carried = _carried(list(sources.contents))
    head = {"format": FORMAT, "spec": sources.spec.name, "sources": carried, "synthetic": sources.synthetic}
    head |= {"files": list(files), "kernels": functions}
    return (
        {name: text.encode() for name, text in files.items()}
        | description_files(head | Describer(scheduled, places, sources.key).describe())
        | {path: sources.contents[key] for key, path in carried.items()}
    )


def _carried(keys: list[str]) -> dict[str, str]:
    """A path within the package for each file that was read."""
    paths: dict[str, str] = {}
    for number, key in enumerate(keys):
        name = PurePath(key.removeprefix("table:")).name.strip("<>")  # Windows has no file called <text>
        paths[key] = f"spec/{number}/{name}" if f"spec/{name}" in paths.values() else f"spec/{name}"
    return paths
