"""The Numba target: `kernels.py`, scalar loops over one flat array."""

import math
from collections.abc import Callable

from ..analysis.layout import Layout
from ..analysis.leaps import LEFT
from ..analysis.loops import Loop, nest, shifts_labels
from ..analysis.pools import KEY, RUN, SEED
from ..analysis.program import Program, Statement
from ..diagnostics import Span
from ..ir.distributions import DISTRIBUTIONS
from ..ir.expr import COMPARISONS, Expr, Label, Letter, Op, Position, Ref, walk
from ..ir.model import Uncertain
from ..ir.timing import stepped_only
from . import cuts
from .bounds import KERNELS, BoundsPrinter
from .python import AND, ATOM, CHOICE, COMPARE, NOT, OR, Code, Names, Printer, comment, render, wrap

_MATH = {"exp", "log", "sqrt", "sin", "cos", "tanh"}
_OTHER = {"abs": "abs", "floor": "np.floor", "min": "lesser", "max": "greater"}
_HELPERS = (
    "lesser", "greater", "sigmoid", "logit", "slope", "safe_log", "fraction", "weighted", "unless_dry",
    "stirling_error", "half_deviance", "deviance_term",
)  # fmt: skip
_LOGIC = {*COMPARISONS, "and", "or", "not", "known"}
_ARGUMENTS = {"tangent": "v, d", "second": "v, d, a, da"} | dict.fromkeys(
    ("adjoint", "sensitivity", "pathwise"), "v, a"
)
_RESERVED = (
    "v", "d", "a", "da", "np", "math", "njit", "kernel", "quick", "inlined", "range", "len", "slice", "print", "abs",
    "float", "int", "min", "max", "SIZE", "l", "O", *_HELPERS,
    "GOLDEN", "STRIDE", "LAYERS", "layers", "stream", "bits", "chance", "grouped", "stirling", "take", "pick",
    "other_binomial", "binomial_by_rejection", "log_of_binomial_ratio", "log_of_gamma_draw", "draw_wait",
    "tail", "difference", "plain_tail", "gamma_tail", "beta_head", "rounded", *(f"draw_{law}" for law in DISTRIBUTIONS),
    "other_stream", "inflated", "draw_cut", "cut_mean", "cut_point",
    "fraction_series", "fraction_of", "perron", "perron_root", "invert_shifted", "multiply_vector",
)  # fmt: skip
_BUILT_ON = {
    "~lognormal": ["~normal"], "~student": ["~gamma"], "~negbin": ["~gamma", "~poisson"],
    "~beta_binomial": ["~beta", "~binomial"], "~zero_inflated_poisson": ["~poisson"],
    "~zero_inflated_negbin": ["~negbin", "~gamma", "~poisson"], "~cut": ["cut_mean"],
}  # fmt: skip
"""The helpers that others call."""


def kernel_module(
    program: Program, whole: Program, kernels: dict[str, list[Statement]], layout: Layout, key: Callable[[str], str]
) -> tuple[str, dict[str, str]]:
    """The source, and the name of each kernel's function. A kernel with nothing to do is left out.

    `whole` is the `program` before it was scheduled.
    """
    kernels = {name: statements for name, statements in kernels.items() if statements}
    printer = _KernelPrinter(program, layout, key, [name for name in (*kernels, *KERNELS.values()) if "." not in name])
    functions = {name: printer.names[name] if "." in name else name for name in kernels}
    # Flows to the next label would keep every loop of the step from being vectorised, which halves its speed.
    sorted_out = ["step"] if any(map(shifts_labels, kernels.get("step", []))) else []
    bodies = [
        (
            functions[name],
            _ARGUMENTS.get("" if "." in name else name.rpartition("_")[2], "v"),
            printer.repeated(body) if name == "leaps" else printer.lines(nest(body, 0, name in sorted_out)),
        )
        for name, body in kernels.items()
    ]
    bounds = BoundsPrinter(whole, printer.text, printer.loop)
    for role, name in KERNELS.items():
        if whole.having(role) and not (stepped_only(whole.model) and whole.model.time.discrete):
            functions[name] = name
            bodies.append((name, "v, _low, _high", bounds.kernel(role)))
    used = {n.op for body in kernels.values() for s in body for n in walk(s.value) if isinstance(n, Op)}
    used |= {n.op for switch in whole.switches if bounds.used for n in walk(switch.value) if isinstance(n, Op)}
    used |= {statement.mode for body in kernels.values() for statement in body}
    used |= {helper for name in used for helper in _BUILT_ON.get(name, ())}
    source = render(
        "kernels.py",
        size=layout.size,
        offsets=[(printer.names[name], at, program.variables[name].sets) for name, at in layout.offsets.items()],
        positions=printer.positions,
        helpers={_OTHER.get(name, name) for name in used},
        bounds=bounds.used,
        cuts=cuts.source("@kernel") if "cut_mean" in used else "",
        uses_math=bool(bounds.used)
        or any("math." in line for *_, lines in bodies for line in lines)
        or bool(used & {*_HELPERS, "tail", "perron", "cut_mean", "stream", "grouped"} - {"slope", "weighted"}),
        uses_numpy=bool(printer.positions or bounds.used or used & {"floor", "stream", "grouped"}),
        inlines=bool(used & {"stream", "grouped"}),
        functions=bodies,
    )
    return source, functions


def _offset(element: str) -> str:
    return element.removeprefix("v[").removesuffix("]")


class _KernelPrinter(Printer):
    def __init__(self, program: Program, layout: Layout, key: Callable[[str], str], kernels: list[str]) -> None:
        self.program, self.layout, self.key = program, layout, key
        alike = [name for name in program.variables if name.startswith("bound_")]  # as the functions on intervals
        alike += cuts.NAMES if any(own.bounds for own in program.model.all(Uncertain)) else []
        self.names = Names([*_RESERVED, *kernels, *alike], program.variables)
        self.positions: dict[str, list[int]] = {}
        self._commented: Span | None = None
        self._target = ""

    def lines(self, block: list[Loop | Statement], depth: int = 0) -> list[str]:
        found, indent = [], "    " * depth
        if depth == 0:
            self._commented = None
        for item in block:
            if isinstance(item, Loop):
                found.append(indent + self.loop(item.letter))
                found += self.lines(item.body, depth + 1)
                continue
            if item.span and (not self._commented or item.span[:2] != self._commented[:2]):
                found.append(indent + comment(item.span, self.key))
                self._commented = item.span
            found.append(indent + self._statement(item))
        return found

    def loop(self, letter: Letter) -> str:
        return f"for {self.names[letter.name]} in range({self.program.model.size(letter.set)}):"

    def repeated(self, body: list[Statement]) -> list[str]:
        return [f"while {self.ref(LEFT)} > 0.0:", *(f"    {line}" for line in self.lines(nest(body)))]

    def _statement(self, statement: Statement) -> str:
        target, value, mode = self.ref(statement.target), statement.value, statement.mode
        self._target = target
        if mode == "+=" and isinstance(value, Op) and value.op == "neg":
            return f"{target} -= {self.text(value.args[0])}"
        if mode in ("min", "max"):
            return f"{target} = {self.text(Op(mode, (statement.target, value)))}"
        return f"{target} {mode} {self.text(value)}"

    def ref(self, ref: Ref) -> str:
        shape, sets = self.layout.shapes[ref.name], self.program.variables[ref.name].sets
        terms, fixed = [self.names[ref.name]], 0
        for axis, subscript in enumerate(ref.subscripts):
            stride = math.prod(shape[axis + 1 :])
            if isinstance(subscript, Label):
                fixed += stride * subscript.position
            else:
                index, first = self._index(subscript, sets[axis])
                terms.append(index if stride == 1 else f"{stride} * {index}")
                fixed += stride * (first + subscript.shift)
        return f"{ref.space}[{' + '.join(terms + ([str(fixed)] if fixed else []))}]"

    def _index(self, letter: Letter, within: str) -> tuple[str, int]:
        """Where a letter stands in a set that contains its own, as source text plus a number."""
        name = self.names[letter.name]
        if letter.offset:
            table = self.names[f"{letter.set}.{'up' if letter.offset > 0 else 'down'}.{abs(letter.offset)}.in.{within}"]
            self.positions[table] = self.program.model.subscripted(letter, within)
            return f"{table}[{name}]", 0
        if letter.set == within:
            return name, 0
        positions = self.program.model.positions(letter.set, within)
        if positions == list(range(positions[0], positions[0] + len(positions))):
            return name, positions[0]
        table = self.names[f"{letter.set}.in.{within}"]
        self.positions[table] = positions
        return f"{table}[{name}]", 0

    def position(self, position: Position) -> str:
        index, first = self._index(position.letter, position.within)
        return f"float({index} + {first})" if first else f"float({index})"

    def operation(self, expr: Op) -> Code:
        if expr.op in _LOGIC:
            return f"1.0 if {wrap(self._condition(expr), OR)} else 0.0", CHOICE
        if expr.op == "if":
            condition, then, otherwise = expr.args
            return (
                f"{self.text(then, OR)} if {wrap(self._condition(condition), OR)} else {self.text(otherwise)}",
                CHOICE,
            )
        if expr.op in ("stream", "grouped"):
            keys = [KEY] if expr.op == "stream" else [SEED, RUN, *expr.args]
            return f"{expr.op}({', '.join(map(self.text, keys))}, {_offset(self._target)})", ATOM
        if expr.op == "frozen":
            return self.code(expr.args[0])
        if expr.op == "perron":
            *places, size = map(self.text, expr.args)
            return f"perron(v, {', '.join(map(_offset, places))}, {size.removesuffix('.0')})", ATOM
        if expr.op == "pick":
            return f"pick(v, {_offset(self.text(expr.args[0]))}, {self.text(expr.args[1])})", ATOM
        if expr.op == "take":
            numbers, people, whole, part = map(self.text, expr.args)
            return f"take(v, {numbers}, {_offset(people)}, {_offset(whole)}, {part})", ATOM
        if expr.op.startswith("~"):
            return self.call(f"draw_{expr.op[1:]}", expr.args)
        return self.call(f"math.{expr.op}" if expr.op in _MATH else _OTHER.get(expr.op, expr.op), expr.args)

    def _condition(self, expr: Expr) -> Code:
        if not isinstance(expr, Op) or expr.op not in _LOGIC:
            return f"{self.text(expr, COMPARE + 1)} != 0.0", COMPARE
        if expr.op == "known":
            return f"not math.isnan({self.text(expr.args[0])})", NOT
        if expr.op == "not" and isinstance(expr.args[0], Ref):
            return f"{self.text(expr.args[0])} == 0.0", COMPARE
        if expr.op == "not":
            return f"not {wrap(self._condition(expr.args[0]), NOT)}", NOT
        if expr.op in ("and", "or"):
            binding = AND if expr.op == "and" else OR
            return f" {expr.op} ".join(wrap(self._condition(arg), binding) for arg in expr.args), binding
        return f" {expr.op} ".join(self.text(arg, COMPARE + 1) for arg in expr.args), COMPARE
