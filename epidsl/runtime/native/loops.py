"""Rewrites a kernel's loops over labels, so that neighbouring labels share the lanes of a vector.

LLVM seldom does that for the few labels that a set has. Each number still gets the same operations in the same order.
"""

import ast
import copy
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from . import intrinsics
from .sources import Source

_FEWEST = 4  # labels that are worth a vector


class Use(NamedTuple):
    """An element of an array, within some loops."""

    node: ast.Subscript
    loops: tuple[ast.For, ...]


def _within(statements: list[ast.stmt], loops: tuple[ast.For, ...] = ()) -> Iterator[Use]:
    for statement in statements:
        if isinstance(statement, ast.For):
            yield from _within(statement.body, (*loops, statement))
        else:
            yield from (Use(node, loops) for node in ast.walk(statement) if isinstance(node, ast.Subscript))


def _terms(index: ast.expr) -> list[ast.expr]:
    if isinstance(index, ast.BinOp) and isinstance(index.op, ast.Add):
        return [*_terms(index.left), index.right]
    return [index]


def uses_in(statements: list[ast.stmt]) -> dict[tuple[str, str], list[Use]]:
    """By the array, and by the variable, whose name is the first term of the index."""
    found = defaultdict(list)
    for use in _within(statements):
        first = _terms(use.node.slice)[0]
        found[getattr(use.node.value, "id", ""), getattr(first, "id", "")].append(use)
    return found


def is_plain(source: Source) -> bool:
    """Whether it only assigns to elements of its arrays, in loops over ranges, and passes them to no function."""
    arrays = _arrays(source)
    for node in ast.walk(source.tree):
        named = isinstance(node, ast.Assign) and not isinstance(node.targets[0], ast.Subscript)
        if named or isinstance(node, ast.While | ast.If):
            return False
        if isinstance(node, ast.Call) and any(getattr(argument, "id", "") in arrays for argument in node.args):
            return False
    return True


def _arrays(source: Source) -> set[str]:
    return {argument.arg for argument in source.tree.args.args}


def _letters(node: ast.AST, letter: str) -> int:
    return sum(isinstance(part, ast.Name) and part.id == letter for part in ast.walk(node))


def _follows(node: ast.Subscript, letter: str) -> bool:
    """Whether the next label has the next element."""
    return _letters(node, letter) == 1 and any(getattr(term, "id", "") == letter for term in _terms(node.slice))


def _keeps_to_its_label(uses: list[Use], letter: str) -> bool:
    """Whether no pass of a loop can touch what another writes."""
    nodes = [use.node for use in uses]
    if not any(isinstance(node.ctx, ast.Store) for node in nodes):
        return True
    return _follows(nodes[0], letter) and len({ast.dump(node.slice) for node in nodes}) == 1


def _loop(like: ast.For, body: list[ast.stmt], *ends: int) -> ast.For:
    over = ast.Call(ast.Name("range"), [ast.Constant(end) for end in ends], []) if ends else like.iter
    return ast.copy_location(ast.For(like.target, over, body, []), like)


def _length(loop: ast.For) -> int:
    assert isinstance(loop.iter, ast.Call)
    return int(ast.literal_eval(loop.iter.args[0]))


def distributed(source: Source) -> Source:
    """A copy of a plain kernel, in which inner loops stand apart from the statements beside them."""
    tree = copy.deepcopy(source.tree)
    tree.body = [part for line in tree.body for part in (_parts(line) if isinstance(line, ast.For) else [line])]
    return source._replace(tree=tree)


def _parts(loop: ast.For) -> list[ast.For]:
    letter = ast.unparse(loop.target)
    for cut in range(1, len(loop.body) if _length(loop) >= _FEWEST else 0):
        first, rest = loop.body[:cut], loop.body[cut:]
        if isinstance(first[-1], ast.For) or isinstance(rest[0], ast.For):
            before, after = uses_in(first), uses_in(rest)
            shared = [before[key] + after[key] for key in set(before) & set(after)]
            if all(_keeps_to_its_label(uses, letter) and _has_no_inner_letter(uses) for uses in shared):
                return [_loop(loop, first), *_parts(_loop(loop, rest))]
    return [loop]


def _has_no_inner_letter(uses: list[Use]) -> bool:
    """Or is only read."""
    inner = (_letters(node, ast.unparse(loop.target)) for node, loops in uses for loop in loops)
    return not (any(isinstance(use.node.ctx, ast.Store) for use in uses) and any(inner))


def widened(source: Source, lanes: int) -> Source:
    """Changes the tree of a kernel that was plain, so that loops take up to so many labels at a time."""
    source.tree.body = _widened(source.tree.body, _arrays(source), lanes)
    return source._replace(names=source.names | {"side by side": intrinsics.side_by_side})


def _widened(statements: list[ast.stmt], arrays: set[str], lanes: int) -> list[ast.stmt]:
    found: list[ast.stmt] = []
    for line in statements:
        if not isinstance(line, ast.For):
            found.append(line)
        elif not _can_widen(line, arrays):
            found.append(_loop(line, _widened(line.body, arrays, lanes)))
        else:
            length, letter = _length(line), ast.unparse(line.target)
            whole = length - length % lanes
            for first, end, width in ((0, whole, lanes), (whole, length, length - whole)):
                body = [_Widener(letter, width).visit(copy.deepcopy(own)) for own in line.body] if first < end else []
                found += [_loop(line, body, first, end, width)] if body else []
    return found


def _can_widen(loop: ast.For, arrays: set[str]) -> bool:
    """Names may be set too, if each pass starts them afresh."""
    letter, uses = ast.unparse(loop.target), uses_in(loop.body)
    if _length(loop) < _FEWEST or any(isinstance(line, ast.For) for line in loop.body):
        return False
    fresh = set()
    for line in loop.body:
        target = line.targets[0] if isinstance(line, ast.Assign) else getattr(line, "target", None)
        if isinstance(target, ast.Name) and isinstance(getattr(line, "value", None), ast.Constant):
            fresh.add(target.id if isinstance(line, ast.Assign) else "")
        if isinstance(target, ast.Name) and target.id not in fresh:
            return False
    following = sum(_follows(use.node, letter) for (array, _), own in uses.items() if array in arrays for use in own)
    independent = all(_keeps_to_its_label(own, letter) for own in uses.values())
    return independent and following == sum(_letters(line, letter) for line in loop.body)


class _Widener(ast.NodeTransformer):
    def __init__(self, letter: str, lanes: int) -> None:
        self._letter, self._lanes = letter, lanes

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        if self._lanes == 1 or not _letters(node, self._letter):
            return node
        wide = ast.Call(ast.Name("side by side"), [node.value, node.slice, ast.Constant(self._lanes)], [])
        return ast.Subscript(wide, ast.Constant(0), node.ctx)
