"""Runs an engine and its kernels as plain Python, which for one small run is far quicker than compiling them."""

from collections.abc import Callable
from functools import cache, wraps
from types import FunctionType
from typing import TypeVar, cast

from .plan import Array, Plan

Function = TypeVar("Function", bound=Callable[..., object])


def _call(kernel: Callable[..., None] | None, arrays: tuple[Array, ...]) -> None:
    if kernel:
        kernel(*arrays)


def _copy(target: Array, to: int, source: Array, start: int, count: int) -> None:
    target.ravel()[to : to + count] = source.ravel()[start : start + count]


def _clear(target: Array, start: int, end: int) -> None:
    target.ravel()[start:end] = 0.0


_INTRINSICS = {"call": _call, "copy": _copy, "clear": _clear, "unsigned": int, "listen": lambda unheard: 0}


@cache
def plain(function: Callable[..., object]) -> FunctionType:
    """The Python behind a compiled function, calling the Python behind each compiled one that it names."""
    source = cast(FunctionType, getattr(function, "py_func", function))
    names = dict(source.__globals__)
    for name in source.__code__.co_names:
        if name in _INTRINSICS and callable(names.get(name)):
            names[name] = _INTRINSICS[name]
        elif hasattr(names.get(name), "py_func"):
            names[name] = plain(names[name])
    return FunctionType(source.__code__, names, source.__name__, source.__defaults__)


def or_interpreted(compile: Callable[[Function], Function]) -> Callable[[Function], Function]:
    """Compiles an engine's loop, which is then interpreted for a plan whose kernels are functions and not addresses."""

    def decorate(function: Function) -> Function:
        quick = compile(function)

        @wraps(function)
        def either(plan: Plan, *rest: object) -> object:
            return (plain(function) if plan.kernels.dtype.hasobject else quick)(plan, *rest)

        return cast(Function, either)

    return decorate
