"""Merges the loops of a sequence of statements wherever that cannot change the result."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..ir.expr import Letter, Op, Ref, refs, walk
from .program import Statement

_Access = tuple[Ref, str]


@dataclass
class Loop:
    letter: Letter
    body: list[Loop | Statement]


@dataclass
class _Group:
    """Statements that share a loop, and how they touch each array: `read`, or the mode of a write."""

    letter: Letter | None
    serial: bool
    statements: list[Statement] = field(default_factory=list)
    accesses: dict[tuple[str, str], set[_Access]] = field(default_factory=dict)

    def take(self, statement: Statement, accesses: list[_Access]) -> None:
        self.statements.append(statement)
        for ref, mode in accesses:
            self.accesses.setdefault((ref.name, ref.space), set()).add((ref, mode))

    def conflicts(self, accesses: list[_Access]) -> list[tuple[Ref, Ref]]:
        """The pairs of accesses whose order matters."""
        return [
            (ours, theirs)
            for theirs, mode in accesses
            for ours, own_mode in self.accesses.get((theirs.name, theirs.space), ())
            if not (mode == own_mode and mode in ("read", "+="))
        ]


def nest(statements: list[Statement], depth: int = 0, sorted_out: bool = False) -> list[Loop | Statement]:
    """Each statement joins the latest loop over its letter that it can reach without passing a conflict.

    If they are `sorted_out`, those that must take one label at a time stay out of the loops that could take several.
    """
    groups: list[_Group] = []
    for statement in statements:
        letter = statement.loops[depth] if depth < len(statement.loops) else None
        accesses = [(statement.target, statement.mode), *((ref, "read") for ref in refs(statement.value))]
        serial = sorted_out and letter is not None and _is_serial(statement, letter)
        home = _home(groups, letter, serial, accesses) if letter else None
        if home is None:
            home = _Group(letter, serial)
            groups.append(home)
        home.take(statement, accesses)
    return [Loop(g.letter, nest(g.statements, depth + 1)) if g.letter else g.statements[0] for g in groups]


def shifts_labels(statement: Statement) -> bool:
    """Whether it has a subscript such as `g + 1`, which is looked up in a table."""
    subscripts = (own for ref in (statement.target, *refs(statement.value)) for own in ref.subscripts)
    return any(isinstance(own, Letter) and own.offset for own in subscripts)


def _is_serial(statement: Statement, letter: Letter) -> bool:
    calls = any(isinstance(node, Op) and node.op == "fraction" for node in walk(statement.value))
    return calls or shifts_labels(statement) or letter not in statement.target.subscripts


def _home(groups: list[_Group], letter: Letter, serial: bool, accesses: list[_Access]) -> _Group | None:
    for group in reversed(groups):
        conflicts = group.conflicts(accesses)
        same_turn = all((letter, letter) in zip(a.subscripts, b.subscripts, strict=True) for a, b in conflicts)
        if group.letter == letter and group.serial == serial and same_turn:
            return group
        if conflicts:
            break
    return None
