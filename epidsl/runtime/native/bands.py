"""Rewrites a kernel's sums over a matrix whose entries lie near its diagonal, so that they pass over the zeros."""

import ast
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .sources import Source


class Band(NamedTuple):
    """A square matrix in the array of values, which is 0 further than `reach` from its diagonal, as on a ring."""

    offset: int
    size: int
    reach: int


def banded(source: Source, bands: Sequence[Band]) -> Source:
    """Changes the tree of a plain kernel. An inner loop is shortened if all that it adds are multiples of one band."""
    for outer in [node for node in ast.walk(source.tree) if isinstance(node, ast.For)]:
        for inner in (line for line in outer.body if isinstance(line, ast.For)):
            i, j = ast.unparse(outer.target), ast.unparse(inner.target)
            for band in bands:
                whole = ast.unparse(outer.iter) == ast.unparse(inner.iter) == f"range({band.size})"
                if whole and all(_adds_a_multiple(line, source, band, i, j) for line in inner.body):
                    label = _expression(f"({i} + {j} + {band.size - band.reach}) % {band.size}")
                    inner.body = [_Relabeller(j, label).visit(line) for line in inner.body]
                    inner.iter = _expression(f"range({2 * band.reach + 1})")
    return source


def _expression(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body


def _adds_a_multiple(line: ast.stmt, source: Source, band: Band, i: str, j: str) -> bool:
    if not (isinstance(line, ast.AugAssign) and isinstance(line.op, ast.Add | ast.Sub)):
        return False
    names = [name for name, value in source.names.items() if type(value) is int and value == band.offset]
    entries = {f"v[{name} + {band.size} * {row} + {column}]" for name in names for row, column in ((i, j), (j, i))}
    return any(ast.unparse(factor) in entries for factor in _factors(line.value))


def _factors(term: ast.expr) -> Iterator[ast.expr]:
    match term:
        case ast.BinOp(left=left, op=ast.Mult(), right=right):
            yield from (*_factors(left), *_factors(right))
        case ast.BinOp(left=inner, op=ast.Div()) | ast.UnaryOp(op=ast.USub(), operand=inner):
            yield from _factors(inner)
        case _:
            yield term


class _Relabeller(ast.NodeTransformer):
    def __init__(self, letter: str, label: ast.expr) -> None:
        self._letter, self._label = letter, label

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return self._label if node.id == self._letter else node
