"""The kernels `switches` and `watches`, which bound each switch while the time and the state run over intervals.

They are printed from the equations before those are scheduled, where a `max` over labels is still whole.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from ..analysis.pools import KEY
from ..analysis.program import Phase, Program, Statement
from ..analysis.schedule import sequence
from ..ir.expr import Expr, Letter, Op, Reduce, Ref, refs, walk
from ..ir.model import Random

KERNELS = {"switch": "switches", "watch": "watches"}
_NAMES = {
    "+": "plus", "-": "minus", "*": "times", "/": "over", "^": "power", "<": "below", "<=": "at_most", "==": "equal",
    "sum": "plus", "mean": "plus", "prod": "times", "+=": "plus",
}  # fmt: skip
_NEUTRAL = {"prod": "1.0", "min": "math.inf", "max": "-math.inf"}
_MIRRORED = {">": "<", ">=": "<="}


class BoundsPrinter:
    """`plain` prints a formula that does not change within a step, and `loop` the head of a loop over a letter."""

    def __init__(self, program: Program, plain: Callable[[Expr], str], loop: Callable[[Letter], str]) -> None:
        self.program, self.plain, self.loop, self.phases = program, plain, loop, program.phases()
        self.used: set[str] = set()  # the functions of `intervals.py.jinja`
        self._lines: list[str] = []
        self._indent, self._count = "", 0

    def kernel(self, role: str) -> list[str]:
        program, self._lines = self.program, []
        switches = [own for own in program.switches if program.variables[own.target.name].role == role]
        behind = program.ordered([ref.name for own in switches for ref in refs(own.value)])
        statements = sequence(program, [name for name in behind if self.phases[name] == Phase.STEP])
        for own in switches:
            letters = tuple(letter for letter in own.target.subscripts if isinstance(letter, Letter))
            statements.append(Statement(own.target, own.value, letters))
        for statement in statements:
            self._statement(statement)
        return self._lines

    def _statement(self, statement: Statement) -> None:
        self._indent = ""
        self._open(statement.loops)
        value, target = self._interval(statement.value), self._ends(statement.target)
        if statement.mode != "=":
            value = self._call(statement.mode, f"({target})", value)
        if isinstance(self.program.model.quantities.get(statement.target.name), Random):  # `ssa` holds its draw
            value = f"{self._call('point', self.plain(statement.target))} if {self.plain(KEY)} < 0.0 else {value}"
        self._lines.append(f"{self._indent}{target} = {value}")

    def _open(self, letters: tuple[Letter, ...]) -> None:
        for letter in letters:
            self._lines.append(self._indent + self.loop(letter))
            self._indent += "    "

    def _ends(self, ref: Ref) -> str:
        return ", ".join(self.plain(replace(ref, space=end)) for end in ("_low", "_high"))

    def _call(self, word: str, *arguments: str) -> str:
        name = _NAMES.get(word, word)
        self.used.add(name)
        return f"bound_{name}({', '.join(arguments)})"

    def _is_plain(self, expr: Expr) -> bool:
        moves = any(self.phases[ref.name] == Phase.STEP for ref in refs(expr))
        return not moves and not any(isinstance(node, Reduce) for node in walk(expr))

    def _interval(self, expr: Expr) -> str:
        if self._is_plain(expr):
            return self._call("point", self.plain(expr))
        if isinstance(expr, Ref):
            return f"({self._ends(expr)})"
        if isinstance(expr, Reduce):
            return self._reduction(expr)
        assert isinstance(expr, Op)
        if expr.op == "if" and self._is_plain(expr.args[0]):
            then, otherwise = map(self._interval, expr.args[1:])
            return f"({then} if ({self.plain(expr.args[0])}) != 0.0 else {otherwise})"
        if expr.op == "!=":
            return self._call("not", self._interval(replace(expr, op="==")))
        if expr.op in _MIRRORED:
            return self._interval(Op(_MIRRORED[expr.op], expr.args[::-1]))
        return self._call(expr.op, *map(self._interval, expr.args))

    def _reduction(self, expr: Reduce) -> str:
        self._count += 1
        name, indent = f"_{self._count}", self._indent
        self._lines.append(f"{indent}{name} = {self._call('point', _NEUTRAL.get(expr.op, '0.0'))}")
        self._open(expr.letters)
        term = self._interval(expr.body)
        self._lines.append(f"{self._indent}{name} = {self._call(expr.op, name, term)}")
        self._indent = indent
        count = float(math.prod(self.program.model.shape(expr.letters)))
        return self._call("/", name, f"({count}, {count})") if expr.op == "mean" else name
