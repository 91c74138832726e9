"""How functions are compiled by Numba, and where their machine code is kept."""

import functools
import os
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from types import FrameType
from typing import Any, ParamSpec, TypeVar

import numba
import numpy as np
from numba import extending, types
from numba.core import serialize, sigutils
from numba.core.caching import NullCache
from numba.core.ccallback import CFunc
from numba.core.compiler import Compiler, CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

from ...common import cache
from ...common.interrupts import postponed

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Numba's type hints leave out its private options and attributes, and that an intrinsic's first argument is implied.
Private = Any
njit: Private = numba.njit
intrinsic: Private = extending.intrinsic

INLINED_FROM = ("limits.py", "runtime/engines", "runtime/policies")
"""Where compiled code may take functions and constants from, beside its own folder."""
VERSIONS = f"{sys.version} {numba.__version__} {np.__version__}"
_ROOT = Path(__file__).parents[2]


class _MachineCode(NullCache):
    """Takes the place of Numba's cache, which needs a folder to write, trusts what it reads, and looks at one file.

    `key` must change with all the code that the function is compiled from.
    """

    def __init__(self, function: Callable[..., object], key: str) -> None:
        self._name, self._key = function.__name__, f"{function.__module__} {function.__qualname__} {key}"

    def _entry(self, signature: object, processor: object) -> Path:
        chosen = os.environ.get("NUMBA_CACHE_DIR")
        folder = Path(chosen, "epidsl") if chosen else cache.folder("compiled")
        key = cache.digest(self._key, str(signature), str(processor), VERSIONS)
        return folder / f"{self._name[:60]}.{key}.nbc"

    def load_overload(self, sig: object, target_context: Private) -> CompileResult | None:
        rtsys.initialize(target_context)  # all that loading needs. Numba's own cache imports its whole library here.
        saved = cache.read(self._entry(sig, target_context.codegen().magic_tuple()))
        return CompileResult._rebuild(target_context, *pickle.loads(saved)) if saved else None

    def save_overload(self, sig: object, cres: Private) -> None:
        if not cres.library.has_dynamic_globals:  # those are addresses in this process
            cache.write(self._entry(sig, cres.codegen.magic_tuple()), serialize.dumps(cres._reduce()))


def _would_be_lost(frame: FrameType | None) -> bool:
    """Python drops an exception that is raised in a finaliser, or where LLVM calls it back."""
    while frame and not frame.f_code.co_name.startswith(("_raw_object_cache", "__del__")):
        frame = frame.f_back
    return frame is not None


def cached(dispatcher: Private, key: str) -> Private:
    """Keeps a function's machine code in the cache, and lets Ctrl-C stop its compilation."""
    compile = dispatcher.compile

    def interruptible(signature: object) -> object:
        with postponed(_would_be_lost):
            return compile(signature)

    dispatcher._cache = _MachineCode(dispatcher.py_func, key)
    dispatcher.compile = interruptible
    return dispatcher


@functools.cache
def _digest(place: Path) -> str:
    return cache.digest(*(path.read_bytes() for path in (sorted(place.glob("*.py")) if place.is_dir() else [place])))


def source_key(function: Callable[..., object]) -> str:
    """The key of one of epidsl's own functions."""
    own = Path(sys.modules[function.__module__].__file__ or "").parent
    return " ".join(map(_digest, (own, *(_ROOT / place for place in INLINED_FROM))))


def compiled(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compiles on first use, without reference counting: the caller allocates every array."""
    dispatcher = njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(function)
    return cached(dispatcher, source_key(function))


def of_fixed_types(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """As `compiled`, for callers that always pass the same types. Working those out takes as long as a short run."""
    dispatcher: Private = compiled(function)
    entry: list[Callable[..., Result]] = []

    def direct(*arguments: Arguments.args, **_: Arguments.kwargs) -> Result:
        if not entry:
            entry.append(dispatcher.compile(tuple(map(numba.typeof, arguments))))
        return entry[0](*arguments)

    return direct


def helper(function: Callable[..., Result]) -> Callable[..., Result]:
    """A compiled function that only other compiled functions call."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True, "_nrt": False}
    return njit(error_model="numpy", **options)(function)


class Unaliased(Compiler):
    """Tells LLVM that a function's arrays do not overlap, so that it need not read values again after each store."""

    def define_pipelines(self) -> list[object]:
        self.state.flags.noalias = True
        return super().define_pipelines()


_by_address: dict[Callable[..., None], Private] = {}  # an address is good only for as long as these live


def is_loaded(function: Callable[..., None]) -> bool:
    return function in _by_address


def address_of(
    function: Callable[..., None], arrays: list[types.Type], key: str, pipeline: type[Compiler] = Compiler
) -> int:
    """Compiles a function of pointers to `arrays` of those types, for an engine to call."""
    if function not in _by_address:
        signature = sigutils.normalize_signature(types.void(*map(types.CPointer, arrays)))
        made: Private = CFunc(function, signature, {}, {"error_model": "numpy"}, pipeline)
        made._cache = _MachineCode(function, key)
        with postponed(_would_be_lost), global_compiler_lock:
            if function not in _by_address:
                made.compile()
                _by_address[function] = made
    return _by_address[function].address


if hasattr(os, "register_at_fork"):  # a caller's own fork must not copy a compilation that is half done
    os.register_at_fork(
        before=global_compiler_lock.acquire,
        after_in_parent=global_compiler_lock.release,
        after_in_child=global_compiler_lock.release,
    )
