"""`spectral_radius` as scalar formulas, so that the chain rule needs no case of its own for it.

The helper `perron` finds the radius r of a matrix M, its right and left vectors x and y with y'x = 1, and a generalised
inverse G of rI - M. These count as constants. With E = M less a frozen copy of M, whose value is 0 and whose
derivatives are those of M, the radius to second order is

    r + y'Ex + (y'E - y'Ex y') G (Ex - x y'Ex)
"""

from collections.abc import Iterator
from dataclasses import replace

from ..common.format.description import Guard
from ..diagnostics import Span
from ..ir.expr import Expr, Label, Letter, Num, Reduce, Ref, add, free_letters, op, times
from .program import Phase, Program

RADIUS = "spectral_radius"
_LARGEST = 1e300  # as for any other value that must be finite


def declare_radius(program: Program, call: Reduce, owner: str, span: Span) -> Ref:
    """Gives the radius, and its matrix, a variable each. The `call` has been lowered."""
    name, outer, span = program.fresh(f"{owner}.radius"), free_letters(call), call.span or span
    matrix = program.define(f"{name}.matrix", outer + call.letters, call.body, span)
    complaint = "is {value:.6g}, but each entry of this matrix must be a number from 0 up"
    program.guards.append(Guard(matrix.name, RADIUS, 0.0, _LARGEST, "E503", complaint))
    return program.define(name, outer, replace(call, body=matrix), span)


def expansion(program: Program, call: Reduce) -> Iterator[tuple[Ref, Expr]]:
    """Variables with their formulas, each after its operands. The last is the radius."""
    matrix, (g, h), outer = call.body, call.letters, free_letters(call)
    assert isinstance(matrix, Ref)

    def declared(stem: str, *letters: Letter) -> Ref:
        return program.declare(f"{matrix.name}.{stem}", outer + letters, "value", Phase.SETUP, call.span)

    def at(ref: Ref, *subscripts: Letter | Label) -> Ref:
        return replace(ref, subscripts=outer + subscripts)

    def frozen(ref: Ref) -> Expr:
        """It names the root, so that it is read only once the helper has run."""
        return op("frozen", ref, root)

    root, right, left, spare = declared("root"), declared("right", h), declared("left", g), declared("scratch", g)
    inverse, first = declared("inverse", g, h), Label(program.model.sets[g.set].labels[0], 0)
    places = (at(matrix, first, first), at(inverse, first, first), *(at(own, first) for own in (right, left, spare)))
    yield root, op("perron", *places, Num(float(program.model.size(g.set))))
    change = op("-", matrix, frozen(matrix))
    yield (by_row := declared("by_row", g)), Reduce("sum", (h,), times(change, frozen(right)))
    yield (by_column := declared("by_column", h)), Reduce("sum", (g,), times(frozen(left), change))
    yield (slope := declared("slope")), Reduce("sum", (g,), times(frozen(left), by_row))
    before = op("-", at(by_column, g), times(slope, frozen(left)))
    after = op("-", at(by_row, h), times(slope, frozen(right)))
    yield (solved := declared("solved", g)), Reduce("sum", (h,), times(frozen(inverse), after))
    yield (curve := declared("curve")), Reduce("sum", (g,), times(before, solved))
    yield declared("radius"), add(root, slope, curve)
