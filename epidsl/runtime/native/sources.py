"""The syntax trees of the functions that are translated."""

import ast
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import NamedTuple


class Source(NamedTuple):
    """A function, with the global names that it sees."""

    tree: ast.FunctionDef
    names: dict[str, object]
    file: str
    quick: bool = False  # it may round a product and a sum once, and multiply by a constant's reciprocal
    apart: bool = False  # it stays a function of its own, where others are written out at each call


@cache
def _lines(file: str) -> list[str]:
    return Path(file).read_text(encoding="utf-8").splitlines()


@cache
def source_of(function: FunctionType) -> Source:
    """Of a function at the top of its module. A module that has no file keeps its text in `__source__`.

    Only its own lines are parsed, as a module of kernels is long and few of them are needed at a time.
    """
    code, names = function.__code__, function.__globals__
    lines = names["__source__"].splitlines() if "__source__" in names else _lines(code.co_filename)
    first = code.co_firstlineno - 1
    end = next(i for i in range(first, len(lines)) if lines[i].startswith("def ")) + 1
    while end < len(lines) and lines[end][:1] in ("", " ", ")"):
        end += 1
    tree = ast.parse("\n" * first + "\n".join(lines[first:end])).body[0]
    assert isinstance(tree, ast.FunctionDef)
    if ast.get_docstring(tree):
        del tree.body[0]
    options = getattr(function, "numba_options", None)
    apart = options is not None and not options.get("forceinline") and len(tree.body) > 2
    return Source(tree, names, code.co_filename, bool(options and options.get("fastmath")), apart)


def assigned(statements: list[ast.stmt]) -> list[str]:
    """The names that they may set."""
    found: dict[str, None] = {}
    for statement in statements:
        if isinstance(statement, ast.For | ast.While | ast.If):
            found |= dict.fromkeys(assigned(statement.body + statement.orelse))
        targets = getattr(statement, "targets", [getattr(statement, "target", None)])
        while targets := [target for target in targets if isinstance(target, ast.Name | ast.Tuple)]:
            found |= dict.fromkeys(target.id for target in targets if isinstance(target, ast.Name))
            targets = [item for target in targets if isinstance(target, ast.Tuple) for item in target.elts]
    return list(found)
