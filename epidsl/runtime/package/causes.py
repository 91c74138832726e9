"""Follows a value that is not finite back to the declaration where that began."""

from collections.abc import Callable, Iterator

from ...common.format.expressions import Operation, Reduction, Reference
from .package import Package


def operands_of(package: Package, name: str) -> Iterator[str]:
    """The slots that one is computed from, at the same time or as a measure."""
    yield from (measure.source for measure in package.measures if measure.name == name)
    pending = [statement.value for statement in package.equations.statements.get(name, ())]
    while pending:
        match pending.pop():
            case Reference(name=operand):
                yield operand
            case Operation(operands=operands):
                pending += reversed(operands)
            case Reduction(body=body):
                pending.append(body)


def trail(package: Package, name: str, is_wrong: Callable[[str], bool]) -> list[str]:
    """A slot, then an operand of it that is wrong too, and so on for as long as there is one."""
    found = [name]
    while wrong := next((own for own in operands_of(package, found[-1]) if own not in found and is_wrong(own)), None):
        found.append(wrong)
    return found


def origin(package: Package, slots: list[str]) -> str | None:
    """The last of them that the spec declares. An infinite parameter is meant, and so is never the cause."""
    kinds = package.description.kinds
    return next((name for name in reversed(slots) if kinds.get(name) not in (None, "param")), None)
