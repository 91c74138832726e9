"""Records as JSON, and back. A dataclass is an object, and a named tuple a list. A field with a default is optional.

    ["ref", name, subscript...]           a subscript is a position, or [letter, positions or null]
    ["position", letter, positions]
    ["reduce", operator, letters, body]   with spans: ["OPERATOR over", span, letters, body]
    [operator, operand...]                with spans: [operator, span, operand...]

An array is its shape and either its numbers or, if they are many, the name of a NumPy file.
"""

import io
import json
import math
from collections.abc import Callable
from dataclasses import MISSING, Field, dataclass, field, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, dataclass_transform, get_args, get_origin

import numpy as np

from .expressions import Formula, Letter, Operation, Position, Reduction, Reference, Subscript, Target

Record = TypeVar("Record")
Reader = Callable[[Any], Any]
_INLINE = 1000  # numbers; a larger array gets a file of its own


def stored(key: str = "", beside: str = "", **options: Any) -> Any:
    """A field that has another `key` in the file, or that is written whenever the field `beside` is."""
    return field(metadata={"key": key, "beside": beside}, **options)


@dataclass_transform(eq_default=False, frozen_default=True)
def record(kind: type[Record]) -> type[Record]:
    """A dataclass that only the type checker holds to be frozen. Every command makes these, and so it is quick."""
    kind.__doc__ = kind.__doc__ or kind.__name__  # or it would be worked out from the signature
    return dataclass(eq=False, repr=False)(kind)


def _key(own: Field[object]) -> str:
    return own.metadata.get("key") or own.name


def record_files(name: str, content: object, spans: bool = False) -> dict[str, bytes]:
    """The file `name`, with a line for each entry of each section, and the arrays that are too large for it."""
    writer = _Writer(spans)
    return {name: (_text(writer.plain(content), 0) + "\n").encode()} | writer.arrays


def _text(value: object, depth: int) -> str:
    if depth == 2 or not (isinstance(value, dict) and value):
        return json.dumps(value, ensure_ascii=False)
    lines = [f"{'  ' * (depth + 1)}{_text(key, 2)}: {_text(inner, depth + 1)}" for key, inner in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{'  ' * depth}}}"


class _Writer:
    def __init__(self, spans: bool) -> None:
        self.spans = spans
        self.arrays: dict[str, bytes] = {}

    def plain(self, value: object) -> object:
        match value:
            case str() | float() | int() | None:
                return value
            case Reference():
                return ["ref", value.name, *value.subscripts]
            case Operation():
                head = [value.operator, value.span] if self.spans else [value.operator]
                return [*head, *map(self.plain, value.operands)]
            case Position():
                return ["position", *value.subscript]
            case Reduction():
                head = [f"{value.operator} over", value.span] if self.spans else ["reduce", value.operator]
                return [*head, value.letters, self.plain(value.body)]
            case Target():
                return [value.name, *value.subscripts]
            case np.ndarray():
                return self._array(value)
            case list() | tuple():
                return list(map(self.plain, value))
            case dict():
                return {key: self.plain(inner) for key, inner in value.items()}
        return {_key(own): self.plain(getattr(value, own.name)) for own in _written(value)}

    def _array(self, array: np.ndarray) -> dict[str, object]:
        if array.size <= _INLINE:
            numbers = [x if math.isfinite(x) else str(x) for x in array.ravel().tolist()]
            return {"array.shape": array.shape, "array.values": numbers}
        name, buffer = f"inputs/{len(self.arrays) + 1}.npy", io.BytesIO()
        np.save(buffer, np.ascontiguousarray(array, dtype="<f8"))
        self.arrays[name] = buffer.getvalue()
        return {"array.shape": array.shape, "array.values": name}


def _written(content: object) -> list[Field[object]]:
    assert is_dataclass(content)

    def is_set(own: Field[object]) -> bool:
        default = own.default if own.default_factory is MISSING else own.default_factory()
        value = getattr(content, own.name)
        return default is MISSING or isinstance(value, np.ndarray) or value != default

    chosen = {own.name for own in fields(content) if is_set(own)}
    return [own for own in fields(content) if own.name in chosen or own.metadata.get("beside") in chosen]


def read_record(
    kind: type[Record], name: str, read: Callable[[str], bytes], spans: bool = False, arrays: bool = True
) -> Record:
    """The record in the file `name`. `read` gives the bytes of that file, and of any `arrays`.

    Raises ValueError if they hold no such record. Keys that the record lacks are passed over.
    """

    def revive(entry: dict[str, Any]) -> object:
        if entry.keys() != {"array.shape", "array.values"}:
            return entry
        values = entry["array.values"]
        array = np.load(io.BytesIO(read(values))) if isinstance(values, str) else np.array(values, dtype=float)
        array.flags.writeable = False
        return array.reshape(entry["array.shape"])

    try:
        return _reader(kind, spans)(json.loads(read(name), object_hook=revive if arrays else None))  # type: ignore[arg-type]
    except (TypeError, LookupError, AttributeError, EOFError) as error:
        raise ValueError(f"{name} is not as `epidsl build` writes it") from error


@cache
def _reader(kind: Any, spans: bool) -> Reader:
    """The function that makes a value of this type from its JSON."""
    parts = get_args(kind)
    if kind in (Formula, Formula | None):
        return lambda value: read_formula(value, spans)
    if kind == int | Subscript:
        return _subscript
    if kind is Target:
        return lambda value: Target(value[0], list(map(_subscript, value[1:])))
    if isinstance(kind, UnionType):
        present = _reader(next(part for part in parts if part is not NoneType), spans)
        return lambda value: None if value is None else present(value)
    if get_origin(kind) is list:
        item = _reader(parts[0], spans)
        return lambda value: list(map(item, value))
    if get_origin(kind) is dict:
        entry = _reader(parts[1], spans)
        return lambda value: {key: entry(inner) for key, inner in value.items()}
    if is_dataclass(kind) and isinstance(kind, type):
        known = [(own.name, _key(own), _reader(own.type, spans)) for own in fields(kind)]  # type: ignore[arg-type]
        return lambda value: kind(**{name: read(value[key]) for name, key, read in known if key in value})
    if issubclass(kind, tuple):
        readers = [_reader(part, spans) for part in kind.__annotations__.values()]
        return lambda value: kind(*[read(part) for read, part in zip(readers, value, strict=True)])
    return lambda value: value


def _subscript(value: Any) -> int | Subscript:
    return value if isinstance(value, int) else Subscript(*value)


def read_formula(value: Any, spans: bool = False) -> Formula:
    if type(value) is not list:
        return value
    head, *rest = value
    if head == "ref":
        return Reference(rest[0], list(map(_subscript, rest[1:])))
    if head == "position":
        return Position(Subscript(*rest))
    span = rest.pop(0) if spans else None
    if head == "reduce" or head.endswith(" over"):
        operator = head.removesuffix(" over") if spans else rest.pop(0)
        letters, body = rest
        return Reduction(operator, [Letter(*letter) for letter in letters], read_formula(body, spans), span)
    return Operation(head, [read_formula(operand, spans) for operand in rest], span)
