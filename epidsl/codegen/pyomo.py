"""The Pyomo target: `pyomo_model.py`, an indexed ConcreteModel with the spec's names."""

from collections.abc import Callable
from itertools import groupby

from ..analysis.program import Phase, Program, Statement, Variable
from ..analysis.spectra import RADIUS
from ..ir.expr import COMPARISONS, Expr, Label, Letter, Op, Position, Reduce, Ref, Subscript
from . import cuts
from .python import ATOM, Code, Names, Printer, comment, render

_PYOMO = {"exp", "log", "sqrt", "sin", "cos", "tanh"}
_RENAMED = {"abs": "b.abs", "if": "choose", "and": "both", "or": "either", "not": "negation"}
_REDUCTIONS = {"sum": "sum", "prod": "math.prod", "mean": "mean", "min": "b.least", "max": "b.greatest"}
_INTERNAL = ("value", "signal", "jumps")
_LOCALS = (
    "m", "k", "b", "pyo", "math", "sum", "mean", "compare", "known", "floor", "fraction",
    "stirling_error", "half_deviance", "sigmoid", "logit", "terms", "defaultdict", "l", "O",
    "neighbour", "spectral_radius", "cut_mean", "plan", "str", "int", "float", *_RENAMED.values(),
)  # fmt: skip
# What a Pyomo model has of its own, and what the template adds.
_ATTRIBUTES = (
    "PRETTY_NAME", "Skip", "activate", "active", "active_blocks", "add_component", "all_blocks", "block_data_objects",
    "clear", "clear_suffix_value", "clone", "cname", "collect_ctypes", "component", "component_data_iterindex",
    "component_data_objects", "component_map", "component_objects", "components", "compute_statistics", "config",
    "construct", "contains_component", "create_instance", "ctype", "deactivate", "del_component", "dim", "display",
    "doc", "dual", "find_component", "get", "get_suffix_value", "getname", "id_index_map", "imposed", "index",
    "index_set", "is_component_type", "is_constructed", "is_expression_type", "is_indexed", "is_logical_type",
    "is_named_expression_type", "is_numeric_type", "is_parameter_type", "is_reference", "is_variable_type", "items",
    "keys", "load", "local_name", "model", "name", "nconstraints", "nobjectives", "nvariables", "objective",
    "parent_block", "parent_component", "point", "pprint", "preprocess", "private_data", "reclassify_component_type",
    "reconstruct", "register_private_data_initializer", "root_block", "scaling_factor", "set_suffix_value",
    "set_value", "slice", "solutions", "statistics", "to_dense_data", "to_string", "transfer_attributes_from",
    "transform", "type", "valid_model_component", "valid_problem_types", "values",
    "with_smooth_constraints", "write",
)  # fmt: skip


def pyomo_module(program: Program, key: Callable[[str], str]) -> str:
    printer = _PyomoPrinter(program)
    wanted = [v.name for v in program.variables.values() if "." not in v.name or v.role not in _INTERNAL]
    lines = printer.sets()
    for span, group in groupby(map(program.variables.__getitem__, printer.order(wanted)), key=lambda v: v.span):
        lines += ["", *([comment(span, key)] if span else [])]
        for variable in group:
            lines += printer.component(variable)
    helpers = cuts.source() if any("cut_mean(" in line for line in lines) else ""
    calls = [name for name in ("neighbour", RADIUS) if any(f"{name}(" in line for line in lines)]
    return render(
        "pyomo_model.py", lines=lines, accumulates="terms = defaultdict(float)" in lines, calls=calls, cuts=helpers
    )


def _operands(expr: Expr, name: str) -> list[Expr]:
    """Those of `max(a, max(b, c))` are a, b and c."""
    if isinstance(expr, Op) and expr.op == name:
        return [operand for argument in expr.args for operand in _operands(argument, name)]
    return [expr]


class _PyomoPrinter(Printer):
    def __init__(self, program: Program) -> None:
        self.program, self.model, self.phases = program, program.model, program.phases()
        self.names = Names(_ATTRIBUTES, [*self.model.sets, *program.variables])
        self.letters = Names(_LOCALS)
        self.measures = {measure.name: measure for measure in program.measures}

    def order(self, roots: list[str]) -> list[str]:
        """Inputs first, and a measure after what it measures."""
        names = self.program.ordered(roots)
        return sorted(names, key=lambda name: self.phases[name] == Phase.TOTAL)

    def sets(self) -> list[str]:
        return [f"m.{self.names[name]} = b.set({name!r})" for name in self.model.sets]

    def component(self, variable: Variable) -> list[str]:
        name = variable.name
        own = self.names[name]
        sets = "".join(f", m.{self.names[s]}" for s in variable.sets)
        statements = self.program.statements.get(name)
        if not statements:
            kind = "given" if variable.role == "initial" else variable.role
            source = f", {self.measures[name].source!r}" if kind == "measure" else ""
            return [f"m.{own} = b.{kind}({name!r}{source}{sets})"]
        timed = self._timed(name)
        sets = (", m.point" if timed else "") + sets
        only = statements[0]
        if len(statements) == 1 and only.mode == "=" and only.target.subscripts == only.loops:
            letters = "".join(f", {x}" for x in (["k"] if timed else []) + [self.letters[x.name] for x in only.loops])
            return [f"m.{own} = b.expression({name!r}{sets}, rule=lambda m{letters}: {self.text(only.value)})"]
        lines = ["terms = defaultdict(float)"]
        for statement in statements:
            lines += self._accumulation(statement, timed)
        return [*lines, f"m.{own} = b.expression({name!r}{sets}, rule=lambda m, *at: terms[{'at' if sets else '()'}])"]

    def _accumulation(self, statement: Statement, timed: bool) -> list[str]:
        heads = ["for k in m.point:"] if timed else []
        heads += [f"for {self.letters[x.name]} in m.{self.names[x.set]}:" for x in statement.loops]
        at = self._subscripts(statement.target)
        body = f"terms[{', '.join(at)}{',' * (len(at) == 1) if at else '()'}] += {self.text(statement.value)}"
        return ["    " * depth + line for depth, line in enumerate([*heads, body])]

    def _timed(self, name: str) -> bool:
        return self.phases[name] in (Phase.HOLD, Phase.STEP)

    def _subscripts(self, ref: Ref) -> list[str]:
        def text(subscript: Subscript) -> str:
            if isinstance(subscript, Label):
                return repr(subscript.text)
            name = self.letters[subscript.name]
            if subscript.offset:
                return f"neighbour(m.{self.names[subscript.set]}, {name}, {subscript.offset})"
            return f"str(int({name}) + {subscript.shift})" if subscript.shift else name

        held = self.program.variables[ref.name].role == "control"
        when = [f"b.period[{ref.name!r}][k]" if held else "k"] if self._timed(ref.name) else []
        return when + list(map(text, ref.subscripts))

    def ref(self, ref: Ref) -> str:
        at = self._subscripts(ref)
        return f"m.{self.names[ref.name]}" + (f"[{', '.join(at)}]" if at else "")

    def position(self, position: Position) -> str:
        return f"(m.{self.names[position.within]}.ord({self.letters[position.letter.name]}) - 1)"

    def reduction(self, reduction: Reduce) -> str:
        if reduction.op == RADIUS:
            rows, columns = map(self._loop, reduction.letters)
            return f"spectral_radius([[{self.text(reduction.body)}{columns}]{rows}])"
        return f"{_REDUCTIONS[reduction.op]}({self.text(reduction.body)}{''.join(map(self._loop, reduction.letters))})"

    def _loop(self, letter: Letter) -> str:
        return f" for {self.letters[letter.name]} in m.{self.names[letter.set]}"

    def operation(self, expr: Op) -> Code:
        if expr.op in COMPARISONS:
            return f"compare({self.text(expr.args[0])}, {expr.op!r}, {self.text(expr.args[1])})", ATOM
        if expr.op in ("min", "max"):
            return f"{_REDUCTIONS[expr.op]}([{', '.join(map(self.text, _operands(expr, expr.op)))}])", ATOM
        if expr.op == "if":
            condition, then, otherwise = map(self.text, expr.args)
            return f"choose({condition}, lambda: {then}, lambda: {otherwise})", ATOM
        if expr.op in (
            "fraction",
            "stirling_error",
            "half_deviance",
            "cut_mean",
        ):  # each ends with a derivative's order
            return self.call(expr.op, expr.args[:-1])
        return self.call(f"pyo.{expr.op}" if expr.op in _PYOMO else _RENAMED.get(expr.op, expr.op), expr.args)
