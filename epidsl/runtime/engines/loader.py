"""Compiles a package's kernels on first use, and gives the engines their addresses."""

import math
import multiprocessing
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial
from types import FunctionType, ModuleType

import numpy as np
from numba import types
from numba.core.dispatcher import Dispatcher

from ...common import cache as disk
from ...common.processes import Forked
from ...common.workers import can_fork, thread_count, worker_count
from .compiling import VERSIONS, Unaliased, address_of, cached, is_loaded, source_key
from .interpreted import plain

_KEY = source_key(address_of)


class Kernels:
    """Runs a copy of `kernels.py` that is named after its code without the comments.

    So every package with the same equations shares one compilation, whatever its values, comments or folder.
    """

    ADDRESS: type = np.int64

    def __init__(self, source: str, functions: dict[str, str]) -> None:
        code = "".join(line for line in source.splitlines(keepends=True) if not line.lstrip().startswith("#"))
        module = disk.import_source("kernels", _undecorated(code, set(functions.values())))
        self._module, self._functions = _with_our_cache(module), functions
        self._elsewhere: dict[str, Forked] = {}  # by kernel, the process that is compiling it

    def _function(self, kernel: str) -> FunctionType:
        return getattr(self._module, self._functions[kernel])

    def prepare(self, kernels: Sequence[str]) -> None:
        """Has another process compile kernels into the cache, unless that was done before or no core is free."""
        if min(worker_count(), thread_count()) < 2 or multiprocessing.parent_process() or not can_fork():
            return
        mark = disk.folder("kernels") / f"{self._module.__name__}.{kernels[-1]}.{disk.digest(_KEY, VERSIONS)}.done"
        if disk.read(mark) is None and disk.write(mark, b""):
            self._elsewhere = dict.fromkeys(kernels, Forked(partial(self._compile, kernels)))

    def _compile(self, kernels: Sequence[str]) -> None:
        with suppress(Exception):  # the parent will meet the same fault, and report it
            for kernel in kernels:
                self.address(kernel)

    def address(self, kernel: str) -> int:
        """0 for a kernel that has nothing to do."""
        if kernel not in self._functions:
            return 0
        function = self._function(kernel)
        if not is_loaded(function) and (child := self._elsewhere.get(kernel)):
            child.wait()
            self._elsewhere = {}
        return address_of(function, [types.float64] * function.__code__.co_argcount, _KEY, Unaliased)

    def interpret(self, kernel: str, *arrays: np.ndarray) -> None:
        """Runs a kernel as plain Python, which for a single small call is quicker than compiling it."""
        if kernel in self._functions:
            with np.errstate(all="ignore"):
                _forgiving(self._function(kernel))(*arrays)


class _Math:
    """`math` as it is in compiled code, where a value outside a function's domain gives NaN or infinity."""

    def __getattr__(self, name: str) -> object:
        return (
            getattr(np, name)
            if name in ("exp", "expm1", "log", "log1p", "sqrt", "sin", "cos", "floor")
            else getattr(math, name)
        )


@cache
def _forgiving(function: FunctionType) -> FunctionType:
    return FunctionType(function.__code__, function.__globals__ | {"math": _Math()}, function.__name__)


def _undecorated(code: str, kernels: set[str]) -> str:
    """Without Numba's own cache. A kernel is called only by address, so just the helpers need to be Numba's."""
    bare = re.sub(r"@kernel\n(def (\w+))", lambda found: found[1] if found[2] in kernels else found[0], code)
    return bare.replace("njit(cache=True, ", "njit(")


@cache
def _with_our_cache(module: ModuleType) -> ModuleType:
    for function in vars(module).values():
        if isinstance(function, Dispatcher):
            cached(function, "")  # the module's name is a digest of its code
    return module


class TooLong(Exception):
    """The work is worth compiling for."""


class Interpreted(Kernels):
    """Gives the engines plain functions, for as many calls as are allowed."""

    ADDRESS = object

    def __init__(self, kernels: Kernels, calls: int) -> None:
        self._module, self._functions, self._calls = kernels._module, kernels._functions, calls

    def address(self, kernel: str) -> Callable[..., None] | None:  # type: ignore[override]
        if kernel not in self._functions:
            return None
        function = plain(self._function(kernel))

        def counted(*arrays: np.ndarray) -> None:
            self._calls -= 1
            if self._calls < 0:
                raise TooLong
            function(*arrays[: function.__code__.co_argcount])

        return counted
