"""The compiler's passes, in order. Data moves one way through them.

1. syntax     text -> statements with spans
2. ir         statements -> the checked model, with its tables read
3. analysis   model -> equations -> their schedule, layout and derivatives
4. codegen    those -> Numba kernels, Pyomo and CVXPY modules, and the data that the runtime reads
"""

from pathlib import PurePath

from .analysis.derivatives import kernels
from .analysis.equations import equations
from .analysis.layout import layout
from .analysis.moments import in_steps
from .analysis.schedule import schedule
from .codegen.description import Describer
from .codegen.equations import EquationWriter
from .common.format.description import FORMAT, Heading
from .common.format.storage import record_files
from .ir.check import check
from .ir.model import Event
from .syntax.sources import Sources


def compile_package(sources: Sources, runnable: bool = True) -> dict[str, bytes]:
    """The files of the generated package, by their paths within it. Unless `runnable`, it has no code."""
    model = check(sources)
    sources.require_given_read()
    program = equations(model)
    scheduled, stepped = schedule(program), in_steps(program)
    places = layout(scheduled)
    files = record_files("equations.json", EquationWriter(stepped, sources.key).write(), spans=True)
    functions: dict[str, str] = {}
    if runnable:
        # `epidsl check` goes without Jinja.
        from .codegen.kernels import kernel_module
        from .codegen.pyomo import pyomo_module
        from .codegen.python import render

        source, functions = kernel_module(scheduled, program, kernels(scheduled), places, sources.key)
        modules = {"kernels.py": source}
        if not (model.cohorts or model.reaches or model.all(Event)):  # Pyomo has no way to say these
            modules["pyomo_model.py"] = pyomo_module(stepped, sources.key)
        modules |= {name: render(name) for name in ("cvxpy_model.py", "__init__.py")}
        files |= {name: text.encode() for name, text in modules.items()}
    carried = _carried(list(sources.contents))
    heading = Heading(FORMAT, sources.spec.name, carried)
    description = Describer(scheduled, places, sources.key).describe(heading, sources.synthetic, list(files), functions)
    copies = {path: sources.contents[key] for key, path in carried.items()}
    return files | record_files("model.json", description) | copies


def _carried(keys: list[str]) -> dict[str, str]:
    """A path within the package for each file that was read."""
    paths: dict[str, str] = {}
    for number, key in enumerate(keys):
        name = PurePath(key.removeprefix("table:")).name.strip("<>")  # Windows has no file called <text>
        paths[key] = f"spec/{number}/{name}" if f"spec/{name}" in paths.values() else f"spec/{name}"
    return paths
