"""Compiles a package's kernels on first use, and gives the engines their addresses."""

import multiprocessing
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numba import cfunc, types
from numba.core.compiler import Compiler

from ...common.files import import_source
from ...common.workers import thread_count, worker_count
from .interpreted import plain

_compiled: dict[tuple[str, str], Any] = {}
_PATIENCE = 60  # seconds, after which a kernel is compiled here instead: a fork can inherit a lock that is held


class _Unaliased(Compiler):
    """Tells LLVM that a kernel's arrays do not overlap, so that it need not read values again after each store."""

    def define_pipelines(self) -> Any:
        self.state.flags.noalias = True
        return super().define_pipelines()


class Kernels:
    """Runs a copy of `kernels.py` that lies in the cache, named after its code without the comments.

    So every package with the same equations shares one compilation, whatever its values, comments or folder.
    """

    ADDRESS: type = np.int64

    def __init__(self, source: str, functions: dict[str, str]) -> None:
        code = "".join(line for line in source.splitlines(keepends=True) if not line.lstrip().startswith("#"))
        self._module, self._functions = import_source("kernels", code), functions
        self._elsewhere: dict[str, Any] = {}  # by kernel, the process that is compiling it

    def prepare(self, kernels: Sequence[str]) -> None:
        """Has another process compile kernels that will be needed, unless that was done before or no core is free."""
        mark = Path(self._module.__file__ or "").with_suffix(f".{kernels[-1]}.done")
        if min(worker_count(), thread_count()) < 2 or mark.exists() or multiprocessing.parent_process():
            return
        with suppress(OSError), warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*fork")  # the child runs none of the parent's threads' code
            mark.touch()
            child = multiprocessing.get_context("fork").Process(target=self._compile, args=(kernels,), daemon=True)
            child.start()
            self._elsewhere = dict.fromkeys(kernels, child)

    def _compile(self, kernels: Sequence[str]) -> None:
        with suppress(BaseException):  # the parent will meet the same fault, and report it
            for kernel in kernels:
                self.address(kernel)

    def address(self, kernel: str) -> Any:
        """0 for a kernel that has nothing to do."""
        if kernel not in self._functions:
            return 0
        key = (self._module.__name__, self._functions[kernel])
        if key not in _compiled:
            if child := self._elsewhere.get(kernel):
                self._elsewhere = {}
                with suppress(AssertionError):  # a forked worker cannot wait for its parent's child
                    child.join(_PATIENCE)
            function = getattr(self._module, key[1]).py_func
            signature = types.void(*[types.CPointer(types.float64)] * function.__code__.co_argcount)
            _compiled[key] = cfunc(signature, cache=True, error_model="numpy", pipeline_class=_Unaliased)(function)
        return _compiled[key].address

    def interpret(self, kernel: str, *arrays: Any) -> None:
        """Runs a kernel as plain Python, which for a single small call is quicker than compiling it."""
        if kernel in self._functions:
            getattr(self._module, self._functions[kernel]).py_func(*arrays)


class TooLong(Exception):
    """The work is worth compiling for."""


class Interpreted(Kernels):
    """Gives the engines plain functions, for as many calls as are allowed."""

    ADDRESS = object

    def __init__(self, kernels: Kernels, calls: int) -> None:
        self._module, self._functions, self._calls = kernels._module, kernels._functions, calls

    def address(self, kernel: str) -> Callable[..., None] | None:
        if kernel not in self._functions:
            return None
        function = plain(getattr(self._module, self._functions[kernel]))

        def counted(*arrays: np.ndarray) -> None:
            self._calls -= 1
            if self._calls < 0:
                raise TooLong
            function(*arrays[: function.__code__.co_argcount])

        return counted
