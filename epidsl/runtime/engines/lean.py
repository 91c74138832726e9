"""Rewrites a step and its adjoint for runs of which only the results and their gradient are read.

Such a step tapes only what its adjoint and the measures need, and does so itself. What lives within one pass of a loop
becomes a local name, which LLVM keeps in a register. The arithmetic is unchanged, and so are the digits.
"""

import ast
import itertools
from collections import defaultdict
from collections.abc import Collection
from types import ModuleType

from ..native import intrinsics
from ..native.loops import Use, distributed, uses_in
from ..native.sources import Source
from .plan import Places


class LeanStep:
    """A row of its tape has the integrands, samples and paths as `v` has them, and then what the adjoint reads.

    `places` has the kernels' variables by name. `checked` are the offsets that the engine reads after a step, and
    `ones` those that hold 1 in every run.
    """

    def __init__(
        self, step: Source, adjoint: Source, places: dict[str, range], at: Places,
        checked: Collection[int], ones: Collection[int],
    ) -> None:  # fmt: skip
        self._step, self._adjoint, self._at, self._places = step, adjoint, at, places
        self._own = {name for name, place in places.items() if at.t <= place.start < at.total}
        self._checked = {name for name in self._own if any(offset in checked for offset in places[name])}
        self._ones = {name for name, place in places.items() if len(place) == 1 and place.start in ones}
        self._measured = {
            name: places[name].start - at.integrands for name in self._between(at.integrands, at.step_values)
        }
        self._columns, self.width = dict(self._measured), at.step_values - at.integrands
        for name in _uses(adjoint.tree, "v"):
            if name in self._own and name not in self._columns and places[name].start != at.t + 1:  # the span is fixed
                self._columns[name], self.width = self.width, self.width + len(places[name])

    def _between(self, first: int, end: int) -> list[str]:
        return [name for name, place in self._places.items() if first <= place.start < end]

    def _known(self, uses: dict[str, list[Use]]) -> dict[int, ast.expr]:
        return {id(use.node): ast.Constant(1.0) for name in self._ones for use in uses[name]}

    def forward(self) -> Source:
        """`step(v, row)`, which leaves the states of the next step in `v`."""
        at, tree = self._at, distributed(self._step).tree
        uses, after = _uses(tree, "v"), []
        needed = {*self._between(at.t, at.flows), *self._checked}
        for name, column in self._columns.items():
            if name in needed:
                after += _lines(f"copy(row, {column}, v, {self._places[name].start}, {len(self._places[name])})")
            else:
                _move(uses[name], "row", column - self._places[name].start)
        local = self._known(uses)
        for name in [name for name in uses if name in self._own - needed - set(self._columns)]:
            local |= _in_a_register(tree, name, uses[name])
        after += _lines(f"copy(v, {at.states}, v, {at.ahead}, {at.ahead - at.states})")
        return _finished(self._step, tree, "v, row", [], after, local)

    def backward(self) -> Source:
        """`step_adjoint(v, a, row, seeds)`, which takes the states' weights from one step to the one before."""
        at, tree = self._at, distributed(self._adjoint).tree
        values, weights = _uses(tree, "v"), _uses(tree, "a")
        for name, column in self._columns.items():
            _move(values[name], "row", column - self._places[name].start)
        for name in self._measured:
            _move(weights.pop(name, []), "seeds", -at.integrands)
        local = self._known(values)
        before = _lines(
            f"copy(a, {at.ahead}, a, {at.states}, {at.ahead - at.states})\nclear(a, {at.states}, {at.ahead})"
        )
        for name in [name for name in weights if name in self._own - set(self._between(at.states, at.flows))]:
            local |= (found := _in_a_register(tree, name, weights[name]))
            before += [] if found else _lines(f"clear(a, {self._places[name].start}, {self._places[name].stop})")
        return _finished(self._adjoint, tree, "v, a, row, seeds", before, [], local)


def _lines(text: str) -> list[ast.stmt]:
    return ast.parse(text).body


def _uses(tree: ast.FunctionDef, array: str) -> dict[str, list[Use]]:
    return defaultdict(list, {name: uses for (own, name), uses in uses_in(tree.body).items() if own == array})


def _move(uses: list[Use], array: str, shift: int) -> None:
    for node, _ in uses:
        node.value, node.slice = ast.Name(f"the {array}"), ast.BinOp(node.slice, ast.Add(), ast.Constant(shift))


def _in_a_register(tree: ast.FunctionDef, name: str, uses: list[Use]) -> dict[int, ast.expr]:
    """The name that can stand for each use, if all are of one element in each pass of the loops that they share."""
    index = uses[0].node.slice
    if len({ast.dump(use.node.slice) for use in uses}) > 1 or any(
        isinstance(n, ast.Subscript) for n in ast.walk(index)
    ):
        return {}
    letters = {node.id for node in ast.walk(index) if isinstance(node, ast.Name)} - {name}
    loops = uses[0].loops[: len(letters)]
    if {ast.unparse(loop.target) for loop in loops} != letters or any(use.loops[: len(loops)] != loops for use in uses):
        return {}
    local = ast.Name(f"the value of {name}")
    start = ast.Assign([local], ast.Constant(-0.0), lineno=0)  # adding to -0 changes no number, so LLVM drops that
    (loops[-1] if loops else tree).body.insert(0, start)
    return {id(use.node): local for use in uses}


class _Replacer(ast.NodeTransformer):
    def __init__(self, replacements: dict[int, ast.expr]) -> None:
        self._replacements = replacements

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        return self._replacements.get(id(node), node)


def _finished(
    source: Source, tree: ast.FunctionDef, arguments: str, before: list[ast.stmt], after: list[ast.stmt],
    local: dict[int, ast.expr],
) -> Source:  # fmt: skip
    """The names that are added have a space, so that none can be a spec's."""
    added = {"row", "seeds", "copy", "clear"}
    for statement in (*before, *after):
        for node in ast.walk(statement):
            if isinstance(node, ast.Name) and node.id in added:
                node.id = f"the {node.id}"
    tree.args.args = [ast.arg(f"the {name}" if name in added else name) for name in arguments.split(", ")]
    tree.body = [*before, *_Replacer(local).visit(tree).body, *after]
    return source._replace(tree=tree, names=source.names | {"the copy": intrinsics.copy, "the clear": intrinsics.clear})


def places_in(kernels: ModuleType) -> dict[str, range]:
    """Of each variable. Their offsets follow the size, in order."""
    names = list(vars(kernels).items())
    after = names[[name for name, _ in names].index("SIZE") + 1 :]
    starts = dict(itertools.takewhile(lambda item: isinstance(item[1], int), after))
    ends = [*list(starts.values())[1:], kernels.SIZE]
    return {name: range(start, end) for (name, start), end in zip(starts.items(), ends, strict=True)}


def inverses_of(offsets: Collection[int], setup: Source, places: dict[str, range]) -> list[int]:
    """Where `setup` puts the inverses of some numbers."""
    inverses = {f"1.0 / v[{name}]" for name, place in places.items() if place.start in offsets}
    plain = [line for line in setup.tree.body if isinstance(line, ast.Assign) and isinstance(line.value, ast.BinOp)]
    targets = [ast.unparse(line.targets[0]) for line in plain if ast.unparse(line.value) in inverses]
    return [place.start for name, place in places.items() if f"v[{name}]" in targets]
