"""Marks the functions that run as machine code. `runtime/native/` translates them, when they are first called."""

import functools
import sys
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any, Generic, ParamSpec, TypeVar, cast

from ...common import cache
from ..native import machine
from ..native.signatures import expected, signature_of
from ..native.sources import source_of

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Function = TypeVar("Function", bound=Callable[..., object])

INLINED_FROM = ("limits.py", "runtime/native", "runtime/engines", "runtime/policies")
"""Where compiled code may take functions and constants from, beside its own folder."""
_ROOT = Path(__file__).parents[2]


@functools.cache
def _digest(place: Path) -> str:
    return cache.digest(*(path.read_bytes() for path in (sorted(place.glob("*.py")) if place.is_dir() else [place])))


def source_key(function: Callable[..., object]) -> str:
    """Changes with all the code that one of epidsl's own functions may be compiled from."""
    own = Path(sys.modules[function.__module__].__file__ or "").parent
    return " ".join([function.__module__, *map(_digest, (own, *(_ROOT / place for place in INLINED_FROM)))])


class compiled(Generic[Arguments, Result]):
    """A function that Python calls, with its arguments by position. It is compiled once for each of their kinds."""

    def __init__(self, function: Callable[Arguments, Result]) -> None:
        functools.update_wrapper(self, function)
        self.py_func, self._versions = cast(FunctionType, function), list[Callable[..., Any]]()

    def __call__(self, *arguments: Arguments.args, **_: Arguments.kwargs) -> Result:
        for version in self._versions:
            if (found := version(*arguments)) is not NotImplemented:
                return found
        return self.version_for(*arguments)(*arguments)

    def version_for(self, *arguments: object) -> Callable[..., Result]:
        function, signature = self.py_func, signature_of(arguments)

        def translate(symbol: str) -> str:
            from ..native import entries

            return entries.from_python(symbol, source_of(function), signature)

        code = machine.address(function.__name__, f"{source_key(function)} {signature}", translate)
        version = machine.built_in(function.__name__, code, expected(arguments))
        self._versions.append(version)
        return version


def helper(function: Function) -> Function:
    """A function that only compiled code calls. It is written out at each call."""
    return function


def or_interpreted(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """An engine's loop. It is compiled, unless the kernels of its first argument are functions and not addresses.

    For one small run, that is quicker than compiling the kernels.
    """
    quick = compiled(function)

    @functools.wraps(function)
    def either(*arguments: Any) -> Result:
        return cast(Any, function if arguments[0].kernels.dtype.hasobject else quick)(*arguments)

    vars(either)["py_func"] = function
    return cast(Callable[Arguments, Result], either)


@functools.cache
def address_of(function: Callable[..., None], *kinds: str) -> int:
    """Compiles a function of pointers to arrays of those `kinds`, for an engine to call."""

    def translate(symbol: str) -> str:
        from ..native import entries

        return entries.by_pointers(symbol, source_of(cast(FunctionType, function)), kinds)

    return machine.address(function.__name__, source_key(function), translate)
