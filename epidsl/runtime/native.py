"""Compiles a package's kernels on first use, and gives the engines their addresses."""

from typing import Any

from numba import cfunc, types
from numba.core.compiler import Compiler

from .files import import_source

_compiled: dict[tuple[str, str], Any] = {}


class _Unaliased(Compiler):
    """Tells LLVM that a kernel's arrays do not overlap, so that it need not read values again after each store."""

    def define_pipelines(self) -> Any:
        self.state.flags.noalias = True
        return super().define_pipelines()


class Kernels:
    """Runs a copy of `kernels.py` that lies in the cache, named after its code without the comments.

    So every package with the same equations shares one compilation, whatever its values, comments or folder.
    """

    def __init__(self, source: str, functions: dict[str, str]) -> None:
        code = "".join(line for line in source.splitlines(keepends=True) if not line.lstrip().startswith("#"))
        self._module, self._functions = import_source("kernels", code), functions

    def address(self, kernel: str) -> int:
        """0 for a kernel that has nothing to do."""
        if kernel not in self._functions:
            return 0
        key = (self._module.__name__, self._functions[kernel])
        if key not in _compiled:
            function = getattr(self._module, key[1]).py_func
            signature = types.void(*[types.CPointer(types.float64)] * function.__code__.co_argcount)
            _compiled[key] = cfunc(signature, cache=True, error_model="numpy", pipeline_class=_Unaliased)(function)
        return _compiled[key].address

    def interpret(self, kernel: str, *arrays: Any) -> None:
        """Runs a kernel as plain Python, which for a single small call is quicker than compiling it."""
        if kernel in self._functions:
            getattr(self._module, self._functions[kernel]).py_func(*arrays)
