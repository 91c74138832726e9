"""A problem as a convex program: affine dynamics, with costs and constraints built by the rules of convex composition.

A function of the variables is a dictionary that stands for `matrix @ x + vector`, plus `weights @ function(arguments)`
for each of its `atoms`. The variables are the task's unknowns, then each state at each point.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypedDict

import numpy as np
from scipy import sparse

from ....diagnostics import Span
from .algebra import Atom, Monomial, Sum, Symbol, Unsuited
from .dependence import Sums
from .expansion import Expansion

Array = np.ndarray


class Function(TypedDict):
    """A dictionary, since the generated `cvxpy_model.py` reads it."""

    matrix: sparse.csr_matrix
    vector: Array
    atoms: list["Nonlinear"]


class Nonlinear(TypedDict):
    function: str
    power: float
    arguments: Sequence[Function]
    weights: sparse.spmatrix


class Limit(NamedTuple):
    """An element of one of the task's `parts`."""

    part: int
    element: int
    equal: bool
    excess: Function


class Shape(NamedTuple):
    """`not_convex` and `not_concave` hold the term to blame, inside a list, or are empty."""

    not_convex: list[Span | None]
    not_concave: list[Span | None]
    positive: bool


@dataclass(frozen=True)
class ConvexProgram:
    """Minimise `objective`, with `dynamics` equal to 0, and each of `limits` at or below 0."""

    objective: Function
    dynamics: Function
    limits: list[Limit]
    low: Array
    high: Array
    columns: dict[str, Array]


class ConvexWriter:
    def __init__(self, expansion: Expansion, sums: Sums) -> None:
        self.expansion, self.mesh, self.task = expansion, expansion.mesh, expansion.task
        self.sums = sums
        self.count, first = len(self.mesh.times), len(self.task.unknowns.start)
        self.columns = {
            s: first + i * self.count + np.arange(self.count) for i, s in enumerate(sorted(self.sums.states))
        }
        self.size = first + len(self.columns) * self.count
        free = np.full(self.size - first, np.inf)
        self.bounds = np.append(self.task.unknowns.low, -free), np.append(self.task.unknowns.high, free)
        self.least = self.bounds[0].copy()  # a run in which a compartment falls below 0 is an error
        for symbol, own in self.columns.items():
            if expansion.owner(symbol).name in self.task.package.named("compartment"):
                self.least[own] = 0.0

    def program(self) -> ConvexProgram:
        task, package, start = self.task, self.task.package, np.zeros(1, np.int64)
        signed = self.sums.objective if task.sign > 0 else self.sums.objective.negated(None)
        objective = self._convex(signed, start, "the objective is not " + ("convex" if task.sign > 0 else "concave"))
        limits = []
        for number, ((name, part), excesses) in enumerate(zip(task.parts, self.sums.excesses, strict=True)):
            always = package.constraints[name].always
            points = self.mesh.watching(part.excess, part.inputs) if always else start
            for element, excess in enumerate(excesses):
                own = points[np.broadcast_to(excess.value, self.count)[points] > -np.inf]
                if part.equal:
                    self._convex(excess.negated(None), own, f"the equality `{name}` is not linear")
                if len(own):
                    limits.append(
                        Limit(number, element, part.equal, self._convex(excess, own, f"`{name}` is not convex"))
                    )
        names = {package.element(*self.expansion.owner(symbol)): own for symbol, own in self.columns.items()}
        return ConvexProgram(objective, self._dynamics(), limits, *self.bounds, names)

    def _convex(self, total: Sum, points: Array, complaint: str) -> Function:
        function, shape = self._function(total, points)
        if shape.not_convex:
            raise Unsuited(f"with this term, {complaint}", shape.not_convex[0])
        return function

    def _dynamics(self) -> Function:
        mesh, every = self.mesh, np.arange(self.count)
        square = (self.count, self.count)
        links = sparse.csr_matrix((mesh.links.weights, (mesh.links.points, mesh.links.sources)), shape=square)
        carried = np.flatnonzero(mesh.carry >= 0)
        steps = sparse.csr_matrix((np.ones(len(carried)), (carried, mesh.carry[carried])), square) - sparse.eye(*square)
        first = sparse.csr_matrix(([1.0], ([0], [0])), shape=(self.count, 1))
        matrices, vectors = [sparse.csr_matrix((0, self.size))], [np.empty(0)]
        for symbol, (initial, ahead) in self.sums.states.items():
            own, begun, moved = (
                self._function(*p)[0] for p in ((Sum.of(symbol), every), (initial, every[:1]), (ahead, every))
            )
            matrices.append(steps @ own["matrix"] + first @ begun["matrix"] + links @ moved["matrix"])
            vectors.append(first @ begun["vector"] + links @ moved["vector"])
        return {"matrix": sparse.vstack(matrices).tocsr(), "vector": np.concatenate(vectors), "atoms": []}

    def _function(self, total: Sum, points: Array) -> tuple[Function, Shape]:
        """A sum at some points."""
        count = len(points)
        found: Function = {"matrix": sparse.csr_matrix((count, self.size)), "vector": np.zeros(count), "atoms": []}
        shape = Shape([], [], True)
        for monomial, term in total.items():
            weights = np.broadcast_to(term.coefficient, self.count)[points].astype(float)
            if not np.isfinite(weights).all():
                raise Unsuited("this term is not finite", term.span)
            if not weights.any():
                continue
            used = np.flatnonzero(weights)  # elsewhere, the domain of a root or a logarithm must not bind
            inner, own = self._product(monomial, points[used], term.span)
            spread = sparse.csr_matrix((weights[used], (used, np.arange(len(used)))), shape=(count, len(used)))
            found["matrix"] += spread @ inner["matrix"]
            found["vector"] += spread @ inner["vector"]
            found["atoms"] += [atom | {"weights": spread @ atom["weights"]} for atom in inner["atoms"]]
            up, down = bool(weights.max() > 0), bool(weights.min() < 0)
            shape = Shape(
                shape.not_convex + own.not_convex * up + own.not_concave * down,
                shape.not_concave + own.not_concave * up + own.not_convex * down,
                shape.positive and own.positive and not down,
            )
        if not shape.positive and not found["atoms"]:
            entries = found["matrix"].tocoo()
            ends = np.where(entries.data > 0, self.least[entries.col], self.bounds[1][entries.col])
            least = found["vector"] + np.bincount(entries.row, entries.data * ends, count)
            shape = shape._replace(positive=bool((least >= 0).all()))
        return found, shape

    def _product(self, monomial: Monomial, points: Array, span: Span | None) -> tuple[Function, Shape]:
        count = len(points)
        plain: Function = {"matrix": sparse.csr_matrix((count, self.size)), "vector": np.zeros(count), "atoms": []}
        if not monomial:
            return plain | {"vector": np.ones(count)}, Shape([], [], True)
        if len(monomial) > 1:
            raise Unsuited("this product of unknowns is neither convex nor concave", span)
        ((factor, power),) = monomial
        if power != 1:
            factor = Atom("^", (Sum.of(factor, span),), span, power)
        if isinstance(factor, Atom):
            arguments, shapes = zip(*(self._function(argument, points) for argument in factor.arguments), strict=True)
            atom = Nonlinear(
                function=factor.function, power=factor.power, arguments=arguments, weights=sparse.eye(count)
            )
            return plain | {"atoms": [atom]}, _composed(factor, shapes)
        if factor.kind == "measure":
            return self._measure(factor, plain)
        columns = self.columns[factor][points] if factor in self.columns else self.expansion.unknown(factor)[points]
        matrix = sparse.csr_matrix((np.ones(count), (np.arange(count), columns)), shape=(count, self.size))
        return plain | {"matrix": matrix}, Shape([], [], bool((self.least[columns] >= 0).all()))

    def _measure(self, symbol: Symbol, plain: Function) -> tuple[Function, Shape]:
        measure, element, total = self.sums.measures[symbol]
        if measure.kind == "peak":
            inner, shape = self._function(total, self.mesh.watching(measure.source, measure.inputs))
            atom = Nonlinear(function="peak", power=0.0, arguments=[inner], weights=sparse.eye(1))
            return plain | {"atoms": [atom]}, shape._replace(not_concave=[self.expansion.place(measure.name)])
        weights = self.mesh.summing(measure)[:, element]
        inner, shape = self._function(total, np.flatnonzero(weights))
        row = sparse.csr_matrix(weights[weights != 0])
        atoms: list[Nonlinear] = [atom | {"weights": row @ atom["weights"]} for atom in inner["atoms"]]
        return {"matrix": row @ inner["matrix"], "vector": row @ inner["vector"], "atoms": atoms}, shape


def _composed(atom: Atom, arguments: tuple[Shape, ...]) -> Shape:
    """The shape of a function of arguments of known shapes."""
    here, power, first = [atom.span], atom.power, arguments[0]
    not_convex = [span for shape in arguments for span in shape.not_convex]
    not_concave = [span for shape in arguments for span in shape.not_concave]
    if atom.function in ("exp", "max"):
        return Shape(not_convex, here, atom.function == "exp" or any(shape.positive for shape in arguments))
    if atom.function in ("log", "min") or (atom.function == "^" and 0 < power < 1):
        positive = atom.function == "^" or (atom.function == "min" and all(shape.positive for shape in arguments))
        return Shape(here, not_concave, positive)
    even = atom.function == "abs" or (power > 0 and power % 2 == 0)
    if not (first.positive or even or not power.is_integer()):
        return Shape(here, here, False)
    if power < 0:
        return Shape(not_concave and here, here, True)
    return Shape(not_convex or ([] if first.positive or not not_concave else here), here, True)
