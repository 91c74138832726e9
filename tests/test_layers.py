"""Imports run one way through the layers, wherever in a file they stand. docs/architecture.md shows the same order."""

import ast
import graphlib
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pytest

from epidsl.common.traits import METHODS
from epidsl.runtime.engines.compiling import INLINED_FROM

ROOT = Path(__file__).resolve().parent.parent
SHARED = ["limits version", "diagnostics", "common"]
COMPILER = ["syntax", "ir", "analysis", "codegen", "compiler"]
RUNTIME = [
    "native", "engines", "package", "policies", "simulation", "results", "problems", "methods", "judge", "inference",
    "solve", "session", "sweeps", "comparisons", "sensitivity", "views", "model interpreted_run",
]  # fmt: skip
TOP = ["report lsp building kept_builds", "packages", "interface cli", "__init__ __main__"]
LAYERS = [*SHARED, *COMPILER, *(" ".join(f"runtime/{name}" for name in row.split()) for row in RUNTIME), *TOP]
SLOW = {
    "cma", "cvxpy", "distributed", "epiweeks", "ipopt_wrapper", "jinja2", "lark", "llvmlite", "matplotlib",
    "numpy", "openpyxl", "pandas", "pygls", "pyomo", "pyomo_pounce", "rich", "scipy", "sklearn", "sympy", "tomllib",
    "xarray",
}  # fmt: skip
# With all that they import, the table readers, searches, engines and translator each take as long as a library.
SLOW_FILES = {
    "runtime/engines/compiling",
    "runtime/native/entries",
    "common/tables/numbers",
    "common/tables/table",
    "runtime/methods/base",
    "runtime/methods/libraries",
}
NOT_EVERYWHERE = {"fcntl"}

FILES = {path.relative_to(ROOT / "epidsl").with_suffix("").as_posix(): path for path in (ROOT / "epidsl").rglob("*.py")}


class Import(NamedTuple):
    target: str  # one of FILES, or the dotted name of what a library offers
    when: str  # "load", "call" or "typing"


def nodes(node, when="load"):
    for child in ast.iter_child_nodes(node):
        typing = isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING" and child in node.body
        own = "typing" if typing or when == "typing" else "call" if isinstance(node, ast.FunctionDef) else when
        yield child, own
        yield from nodes(child, own)


@cache
def imports(file):
    found = []
    for node, when in nodes(ast.parse(FILES[file].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            found += [Import(alias.name, when) for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and not node.level:
            found += [Import(f"{node.module}.{alias.name}", when) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = [*file.split("/")[: -node.level], *filter(None, (node.module or "").split("."))]
            for alias in node.names:
                tries = ([*base, alias.name], [*base, alias.name, "__init__"], base, [*base, "__init__"])
                found.append(Import(next(own for own in map("/".join, tries) if own in FILES), when))
    if file == "runtime/methods/selection":  # it loads them by name
        found += [Import(f"runtime/methods/{name}", "by name") for name in METHODS]
    return found


def own_imports(file):
    return {each.target for each in imports(file) if each.target in FILES}


def layer(file):
    return next(n for n, row in enumerate(LAYERS) for place in row.split() if f"{file}/".startswith(f"{place}/"))


def library(target):
    """SciPy's and Matplotlib's parts load apart."""
    parts = target.split(".")
    return ".".join(parts[: 2 if parts[0] in ("scipy", "matplotlib") else 1]) if parts[0] in SLOW else None


@cache
def slow_libraries(target):
    if target not in FILES:
        return {library(target)} - {None}
    loaded = (slow_libraries(each.target) for each in imports(target) if each.when == "load")
    return (SLOW_FILES & {target}).union(*loaded)


def test_no_import_runs_against_the_layers():
    files = set(FILES) - {"runtime/__init__"}
    assert [(file, other) for file in files for other in own_imports(file) if layer(other) > layer(file)] == []


def test_no_files_import_each_other_in_a_circle():
    order = list(graphlib.TopologicalSorter({file: own_imports(file) for file in FILES}).static_order())
    assert sorted(order) == sorted(FILES)


def test_the_compiler_and_the_runtime_meet_only_in_what_they_share():
    compiler = tuple(COMPILER)
    for file in FILES:
        others = own_imports(file)
        assert not (file.startswith("runtime") and any(other.startswith(compiler) for other in others)), file
        if file.startswith(("runtime", "common")):
            assert not {library(each.target) for each in imports(file)} & {"lark", "numba", "sympy", "jinja2"}, file


def test_nothing_goes_round_the_layers():
    """A result reaches its views by name. The other three load an engine, a method and a command."""
    by_name = {file for file, path in FILES.items() if "import_module(" in path.read_text(encoding="utf-8")}
    assert by_name == {"common/display", "runtime/engines/__init__", "runtime/methods/selection", "cli/main"}
    assert [file for file in FILES for each in imports(file) if each.target.split(".")[0] == "epidsl"] == []


def test_an_import_within_a_function_puts_off_a_slow_library():
    needless = [
        (file, each.target)
        for file in FILES
        for each in imports(file)
        if each.when == "call" and each.target not in NOT_EVERYWHERE
        if not slow_libraries(each.target) - slow_libraries(file)
    ]
    assert needless == []


@pytest.mark.parametrize("file", ["interface", *(file for file in FILES if file.startswith("cli/"))])
def test_starting_loads_no_slow_library_but_numpy(file):
    assert slow_libraries(file) <= {"numpy"}


def test_the_key_of_compiled_code_covers_each_file_that_it_could_inline_from():
    """Compiled functions read other functions and constants by their global names."""
    covered = tuple(place.removesuffix(".py") for place in INLINED_FROM)
    for file, path in FILES.items():
        tree = ast.parse(path.read_text(encoding="utf-8"))
        functions = [node for node in tree.body if isinstance(node, ast.FunctionDef) and node.decorator_list]
        marks = r"compiled|helper|or_interpreted"
        bodies = [node.body for node in functions if re.search(marks, ast.unparse(node.decorator_list[0]))]
        read = {node.id for body in bodies for line in body for node in ast.walk(line) if isinstance(node, ast.Name)}
        for node in tree.body:
            if isinstance(node, ast.ImportFrom) and node.level and read & {alias.name for alias in node.names}:
                source = "/".join([*file.split("/")[: -node.level], *(node.module or "").split(".")])
                assert source.startswith(covered) or Path(source).parent == Path(file).parent, (file, source)


def test_types_are_seldom_left_open():
    texts = [path.read_text(encoding="utf-8") for path in FILES.values()]
    assert 1000 * sum(len(re.findall(r"\bAny\b", text)) for text in texts) <= 5 * sum(t.count("\n") for t in texts)


def test_the_manual_shows_the_layers_in_this_order():
    section = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").split("## Layers")[1].split("\n## ")[0]
    rows = [re.findall(r"`(\S+?)(?:/|\.py)`", line.split("|")[1]) for line in section.splitlines() if line[:3] == "| `"]
    assert [place for row in rows for place in row] == " ".join(LAYERS).split()
