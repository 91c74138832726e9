"""The kinds of the arguments that a function is compiled for."""

from typing import NamedTuple, TypeAlias

import numpy as np

MISMATCH, NONE, FIRST_TYPE = range(3)  # places in the tuple of `expected`


class ArrayType(NamedTuple):
    kind: str
    axes: int
    contiguous: bool
    lanes: int


class TupleType(NamedTuple):
    items: tuple["Signature", ...]
    names: tuple[str, ...]


Signature: TypeAlias = ArrayType | TupleType | str | None  # a number's is the name of its NumPy type


def signature_of(arguments: tuple[object, ...]) -> TupleType:
    """Raises TypeError for an argument that compiled code cannot take."""
    return TupleType(tuple(map(_signature, arguments)), getattr(arguments, "_fields", ()))


def _signature(thing: object) -> Signature:
    if thing is None:
        return None
    if isinstance(thing, tuple):
        return signature_of(thing)
    if isinstance(thing, np.ndarray) and thing.ndim and thing.dtype.isnative and thing.dtype.kind in "biufV":
        if thing.dtype.kind == "V":
            return ArrayType("float64", thing.ndim, thing.flags.c_contiguous, thing.itemsize // 8)
        return ArrayType(thing.dtype.name, thing.ndim, thing.flags.c_contiguous, 1)
    if isinstance(thing, bool | int | float | np.number | np.bool_):
        return np.dtype(type(thing)).name
    raise TypeError(f"compiled code cannot take {thing!r}")


def expected(arguments: tuple[object, ...]) -> tuple[object, ...]:
    """What a compiled function returns for other arguments, then None, and then the type of each item."""
    return NotImplemented, None, *_types(arguments)


def _types(items: tuple[object, ...]) -> list[type]:
    return [own for item in items for own in (type(item), *(_types(item) if isinstance(item, tuple) else ()))]
