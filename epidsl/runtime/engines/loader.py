"""Compiles a package's kernels on first use, and gives the engines their addresses."""

import ctypes
import multiprocessing
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import partial
from types import FunctionType, ModuleType
from typing import NamedTuple

import numpy as np

from ...common import cache
from ...common.memo import cached_property
from ...common.processes import Forked
from ...common.workers import can_fork, thread_count, worker_count
from ..native import machine
from ..native.bands import Band, banded
from ..native.loops import distributed, is_plain, widened
from ..native.sources import Source, source_of
from .compiling import source_key
from .lean import LeanStep, inverses_of, places_in
from .plan import Places

# Stands in for Numba's decorator, on one line so that the others keep their numbers.
_MARKER = "njit = lambda **options: lambda function: setattr(function, 'numba_options', options) or function"


class Lean(NamedTuple):
    """The addresses of a lean step and its adjoint, and the numbers that it tapes."""

    step: int
    adjoint: int
    width: int


class Kernels:
    """Runs a copy of `kernels.py` that is named after its code without the comments.

    So every package with the same equations shares one compilation, whatever its values, comments or folder.
    """

    ADDRESS: type = np.int64

    def __init__(self, source: str, functions: dict[str, str]) -> None:
        code = "".join(line for line in source.splitlines(keepends=True) if not line.lstrip().startswith("#"))
        self._code, self._functions = code.replace("from numba import njit", _MARKER), functions
        self._key = cache.digest(code)
        self._addresses: dict[tuple[str, int, tuple[Band, ...]], int] = {}

    @cached_property
    def _module(self) -> ModuleType:
        """As plain Python. Code that is in the cache does not need it."""
        module = cache.import_source("kernels", self._code)
        vars(module)["__source__"] = self._code
        return module

    def _function(self, kernel: str) -> FunctionType:
        return getattr(self._module, self._functions[kernel])

    def prepare(self, kernels: Sequence[str], engine: str, compile_engine: Callable[[], object]) -> None:
        """Has another process compile kernels and an engine into the cache, unless that was done or no core is free."""
        if min(worker_count(), thread_count()) < 2 or multiprocessing.parent_process() or not can_fork():
            return

        def work() -> None:
            with suppress(Exception):  # the parent will meet the same fault, and report it
                for kernel in kernels:
                    self.address(kernel)
                compile_engine()

        mark = machine.entry_of(kernels[-1], self._key).with_suffix(".done")
        busy = any(is_running() for is_running in list(machine.elsewhere.values()))
        if not busy and cache.read(mark) is None and cache.write(mark, b""):
            machine.elsewhere.update(dict.fromkeys([*kernels, engine], Forked(work).is_running))

    def address(self, kernel: str, lanes: int = 1, bands: tuple[Band, ...] = ()) -> int:
        """0 for a kernel that has nothing to do. With several `lanes`, each element of its arrays carries that many.

        With `bands`, a step and its adjoint are right only for values that have those.
        """
        if kernel not in self._functions:
            return 0
        bands = bands if kernel in ("step", "step_adjoint") else ()
        if (version := (kernel, lanes, bands)) not in self._addresses:
            key = " ".join(map(str, (self._key, lanes, *bands)))
            self._addresses[version] = machine.address(
                self._functions[kernel], key, partial(self._translated, *version)
            )
        return self._addresses[version]

    def _translated(self, kernel: str, lanes: int, bands: tuple[Band, ...], symbol: str) -> str:
        source = self._source(kernel)
        plain, sizes = is_plain(source), [self._module.SIZE] * len(source.tree.args.args)
        return _translated(banded(distributed(source), bands) if plain else source, plain, sizes, lanes, symbol)

    def _source(self, kernel: str) -> Source:
        return source_of(self._function(kernel))

    def lean(
        self, adjoint: str, at: Places, checked: Collection[int], ones: Collection[int], lanes: int
    ) -> Lean | None:
        """The step and one of its adjoints, as `LeanStep` rewrites them. None if it cannot."""
        if not {"step", adjoint} <= set(self._functions):
            return None
        sources, size = (self._source("step"), self._source(adjoint)), self._module.SIZE
        if not all(map(is_plain, sources)):
            return None
        places = places_in(self._module)
        inverses = inverses_of(ones, self._source("setup"), places) if "setup" in self._functions else []
        step = LeanStep(*sources, places, at, checked, {*ones, *inverses})
        key = f"{self._key} {lanes} {adjoint} {at} {sorted(checked)} {sorted(ones)} {source_key(LeanStep)}"

        def translated(rewrite: Callable[[], Source], sizes: list[int], symbol: str) -> str:
            return _translated(rewrite(), True, sizes, lanes, symbol)

        seeds = at.step_values - at.integrands
        there = machine.address("lean_step", key, partial(translated, step.forward, [size, step.width]))
        back = machine.address("lean_adjoint", key, partial(translated, step.backward, [size, size, step.width, seeds]))
        return Lean(there, back, step.width)

    def call(self, kernel: str, *arrays: np.ndarray) -> None:
        """Calls a kernel from Python."""
        assert all(array.flags.c_contiguous and array.dtype == float for array in arrays)
        if address := Kernels.address(self, kernel):
            ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * len(arrays))(address)(*(array.ctypes.data for array in arrays))


def _translated(source: Source, plain: bool, sizes: list[int], lanes: int, symbol: str) -> str:
    """Where the lanes do not carry runs, they carry labels."""
    from ..native import entries

    return entries.by_pointers(
        symbol, widened(source, machine.widest()) if plain and lanes == 1 else source, sizes, lanes
    )


class TooLong(Exception):
    """The work is worth compiling for."""


class Interpreted(Kernels):
    """Gives the engines plain functions, for as many calls as are allowed."""

    ADDRESS = object

    def __init__(self, kernels: Kernels, calls: int) -> None:
        vars(self).update(vars(kernels), _calls=calls)
        self._calls: int

    def address(  # type: ignore[override]
        self, kernel: str, lanes: int = 1, bands: tuple[Band, ...] = ()
    ) -> Callable[..., None] | None:
        if kernel not in self._functions:
            return None
        function = self._function(kernel)

        def counted(*arrays: np.ndarray) -> None:
            self._calls -= 1
            if self._calls < 0:
                raise TooLong
            function(*arrays[: function.__code__.co_argcount])

        return counted
