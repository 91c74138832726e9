"""The partial derivatives of one scalar formula. Operands are opaque symbols, whatever their names and indices.

What is left is the formula's *shape*. Its derivatives are kept in the cache, so SymPy is loaded only for a new one.
"""

import functools
import json
import math
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

from ..common import cache
from ..ir.expr import ZERO, Expr, Num, Op, Ref, map_children, op, refs, walk
from .effort import FLAT

Words = list[float | str | tuple[str, int]]
"""A shape with each operator before its operands: numbers, names, and operators with their counts of operands."""


def partials(expr: Expr, active: Callable[[Ref], bool]) -> list[tuple[Ref, Expr]]:
    """Each active operand that the formula varies with, and the derivative with respect to it."""
    leaves: dict[Expr, Ref] = {}

    def abstract(node: Expr) -> Expr:
        if isinstance(node, Num) and math.isfinite(node.value):
            return node
        if isinstance(node, Op) and node.op not in FLAT and any(map(active, refs(node))):
            node = _as_choice(node)
            if node.op == "if":
                return op("if", leaf(node.args[0], "c"), *map(abstract, node.args[1:]))
            return map_children(node, abstract)
        return leaf(node, "x" if isinstance(node, Ref) and active(node) else "c")

    def leaf(node: Expr, kind: str) -> Ref:
        key = node if kind == "x" else op("constant", node)
        return leaves.setdefault(key, Ref(f"{kind}{len(leaves):03}"))

    def concrete(node: Expr) -> Expr:
        return meaning[node] if isinstance(node, Ref) else map_children(node, concrete)

    shape = abstract(expr)
    meaning = {symbol: key.args[0] if isinstance(key, Op) else key for key, symbol in leaves.items()}
    operands = {symbol: key for key, symbol in leaves.items() if isinstance(key, Ref)}
    return [(operands[symbol], concrete(slope)) for symbol, slope in _gradient(shape)]


def _as_choice(node: Op) -> Op:
    """A corner as a condition. On the corner itself, the first argument's derivative is taken."""
    if node.op in ("min", "max"):
        return op("if", op("<=" if node.op == "min" else ">=", *node.args), *node.args)
    if node.op == "unless_dry":
        value, source, _ = node.args  # the first test only spares the second
        return op("if", op("or", op(">", source, Num(1e-6)), op("==", node, value)), value, ZERO)
    if node.op == "abs":
        return op("if", op(">=", node.args[0], ZERO), node.args[0], op("neg", node.args[0]))
    return node


@functools.cache
def _gradient(shape: Expr) -> list[tuple[Ref, Expr]]:
    entry = cache.folder("derivatives") / cache.digest(_rules(), json.dumps(_words(shape)))
    if (saved := cache.read(entry)) is None:
        from .symbolic import gradient

        saved = json.dumps({ref.name: _words(slope) for ref, slope in gradient(shape)}).encode()
        cache.write(entry, saved)
    return [(Ref(name), _shape(words)) for name, words in json.loads(saved).items()]


@functools.cache
def _rules() -> str:
    """Changes with SymPy's version, and with each file that has a say in a derivative."""
    own, sympy = Path(__file__), find_spec("sympy")
    assert sympy and sympy.origin
    files = [own, own.with_name("symbolic.py"), own.parents[1] / "ir/expr.py", own.parents[1] / "common/formulas.py"]
    return cache.digest(*(file.read_bytes() for file in (*files, Path(sympy.origin).with_name("release.py"))))


def _words(shape: Expr) -> Words:
    words: Words = []
    for node in walk(shape):
        assert isinstance(node, Num | Ref | Op), "positions are opaque, and reductions have been scheduled away"
        words.append(
            node.value if isinstance(node, Num) else node.name if isinstance(node, Ref) else (node.op, len(node.args))
        )
    return words


def _shape(words: Words) -> Expr:
    found: list[Expr] = []
    for word in reversed(words):
        if isinstance(word, str):
            found.append(Ref(word))
        elif isinstance(word, float | int):
            found.append(Num(math.nan if math.isnan(word) else word))  # a NaN equals only the very same object
        else:
            found.append(op(word[0], *(found.pop() for _ in range(word[1]))))
    return found.pop()
