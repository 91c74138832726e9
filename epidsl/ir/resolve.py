"""Turns syntax into IR expressions: looks up names, checks indices against their sets, and reads tables."""

import math
from dataclasses import replace
from datetime import date
from functools import reduce

import numpy as np

from ..common.formulas import OPERATORS
from ..common.tables.layout import Axis
from ..diagnostics import Diagnostic, Span, SpecError, suggest
from ..limits import MAX_COMPARISON_DEPTH, MAX_DECLARATIONS, MAX_DEPTH, MAX_INDICES, MAX_LAG, MAX_NUMBERS, MAX_VALUES
from ..syntax import tree
from . import laws
from .expr import (
    BEGUN,
    ELAPSED,
    MEMORIES,
    ORIGIN,
    ZERO,
    Expr,
    Label,
    Letter,
    Num,
    Op,
    Position,
    Reduce,
    Ref,
    Subscript,
    T,
    op,
)
from .model import Declared, Param, followed_name
from .observations import with_pair
from .scope import Refused, Scope, Skip

VALUES = ("param", "series", "compartment", "state", "let", "random", "flow", "control", "cost", "built-in")
REDUCTIONS = ("sum", "prod", "mean", "min", "max", "spectral_radius")
NUMBERS = {"inf": math.inf, "pi": math.pi}
"""Each stands unless the spec declares that name."""
ARITY = {
    **dict.fromkeys(("exp", "log", "sqrt", "abs", "floor", "sin", "cos", "tanh", "sigmoid", "logit"), (1,)),
    **dict.fromkeys(("initial", "next", "previous", "integral", "final", "peak", "observed", "optimum"), (1,)),
    "mod": (2,), "at": (2,), "each": (2,), "lag": (2, 3), "window": (2, 3), "count": (1,), "delayed": (2,),
    "changes": (1,),
}  # fmt: skip
INVALID = Ref(".invalid")
"""Stands for a term whose error has been reported, so that the rest of its expression is checked too."""


class Resolver:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.hidden: dict[str, Declared] = {}
        self.optima: list[str] | None = None  # the problems named by `optimum`, while that is allowed
        self._in_each = self._in_observed = False
        self._held = self._open_mods = 0
        problems = [node for node in scope.statements if isinstance(node, tree.Problem)]
        self._runs_on = any(line.until for problem in problems for line in problem.lines)
        self._whole: tree.Node | None = None  # the formula of a constant, whose values are counted already

    def value(self, node: tree.Node, letters: tuple[Letter, ...]) -> Expr | np.ndarray:
        """A constant's value: numbers where it is a table, a list or a number, and otherwise its formula."""
        self._whole = node
        expr = self.expr(node, letters)
        if isinstance(expr, Num):
            return np.full(self.shape(letters, node.span), expr.value)
        data = self.hidden.get(expr.name) if isinstance(expr, Ref) and expr.name.startswith("data.") else None
        if isinstance(data, Param) and data.letters == letters:
            del self.hidden[data.name]
            return data.value
        return expr

    def shape(self, letters: tuple[Letter, ...], span: Span) -> tuple[int, ...]:
        shape = tuple(len(labels) for _, labels in self.axes(letters))
        if len(shape) > MAX_INDICES:
            self.scope.fail("E004", f"more than {MAX_INDICES} indices are in use here", span, "Use fewer.")
        if math.prod(shape) > MAX_NUMBERS:
            self.scope.fail("E004", f"these indices run over {math.prod(shape):,} combinations", span)
        return shape

    def hold(self, count: int, span: Span) -> None:
        """Counts values that the compiler is about to keep."""
        self._held += count
        if self._held > MAX_VALUES:
            message = f"the model's constants and series hold more than {MAX_VALUES:,} values"
            raise Refused(Diagnostic("E004", message, span, "Use fewer labels, or write a rule as a `let`."))

    def axes(self, letters: tuple[Letter, ...]) -> list[Axis]:
        return [(letter.set, self.scope.sets[letter.set].labels) for letter in letters]

    def expr(self, node: tree.Node, bound: tuple[Letter, ...] = ()) -> Expr:
        try:
            return self._expr(node, bound)
        except SpecError as error:
            self.scope.report.extend(error.diagnostics)
        except Skip:
            pass
        return INVALID

    def ref(self, name: tree.Name, bound: tuple[Letter, ...] | None) -> Ref:
        """A subscripted name. With `bound` as None, its letters introduce themselves."""
        axes = self.scope.letters(self.scope.heads[name.text])
        if len(axes) != len(name.subscripts):
            usage = f"{name.text}[{', '.join(a.name for a in axes)}]" if axes else name.text
            count = {0: "no index", 1: "1 index"}.get(len(axes), f"{len(axes)} indices")
            self.scope.fail("E104", f"`{name.text}` takes {count}, not {len(name.subscripts)}", name.span,
                            f"Write it as `{usage}`.")  # fmt: skip
        pairs = zip(name.subscripts, axes, strict=True)
        return Ref(name.text, tuple(self._subscript(w, a.set, name.text, bound) for w, a in pairs), span=name.span)

    def _expr(self, node: tree.Node, bound: tuple[Letter, ...]) -> Expr:
        match node:
            case tree.Number():
                return Num(node.value, node.span)
            case tree.Date():
                return self._on_the_clock(Op("-", (Num(self.days(node), node.span), ORIGIN), node.span))
            case tree.Text():
                self.scope.fail("E103", f'"{node.value}" is text, not a value', node.span,
                                'Text is a label, as in S["old"] or g == "old".')  # fmt: skip
            case tree.Name():
                return self._name(node, bound)
            case tree.Listing():
                return self._listing(node, bound, 0)
            case tree.Call():
                return self._call(node, bound)
            case tree.Operation():
                operands = self._label_comparison(node, bound) or tuple(self.expr(x, bound) for x in node.operands)
                return _folded(Op(node.op, operands, node.span))

    def _on_the_clock(self, time: Expr) -> Expr:
        """A time since the start of the run, as the spec's clock reads it."""
        return Op("+", (time, BEGUN), time.span) if self._runs_on else time

    def now(self, span: Span) -> Expr:
        """The spec's `t`."""
        return self._on_the_clock(replace(T, span=span))

    def days(self, node: tree.Date) -> float:
        if self.scope.start is None:
            self.scope.fail("E201", "a date needs a start date to count from", node.span,
                            "Tie t = 0 to a date, as in `time discrete from 2020-06-01 for 90`.")  # fmt: skip
        return float((parse_date(node, self.scope) - self.scope.start).days)

    def _name(self, node: tree.Name, bound: tuple[Letter, ...]) -> Expr:
        if node.text in NUMBERS and node.text not in self.scope.kinds and not node.subscripts:
            return Num(NUMBERS[node.text], node.span)
        if node.text == "elapsed" and self._in_each and not node.subscripts:
            return ELAPSED
        if self._is_letter(node):
            letter = self._bound_letter(node.word, bound)
            labels = self.scope.sets[letter.set].labels
            if all(label.isdecimal() for label in labels):
                self.hold(len(labels), node.span)
                return self.data(np.array(labels, dtype=float), (letter,), node.span, "index")
        self.scope.expect(node.word, *VALUES)
        if node.text in self.scope.among:
            remedy = f'Use it as a subscript, or compare it with a label, as in {node.text} == "a".'
            self.scope.fail("E103", f"`{node.text}` holds a label, not a value", node.span, remedy)
        picks = {w.text: self._picker(w) for w in node.subscripts if not w.literal and w.text in self.scope.among}
        found: Expr = self.ref(node, (*bound, *picks.values()))
        if node.text in self.scope.following and isinstance(found, Ref):
            found = replace(found, name=followed_name(node.text))
        for name, letter in picks.items():
            chosen = op("==", Position(letter, self.scope.ancestry(letter.set)[-1]), Ref(name))
            found = Reduce("sum", (letter,), op("if", chosen, found, ZERO), node.span)
        is_time = node.text in ("t", "horizon") and self.scope.kinds[node.text] == "built-in"
        return self._on_the_clock(found) if is_time else found

    def _picker(self, word: tree.Word) -> Letter:
        """A parameter that holds a label is read as a sum over its set, in which one term counts."""
        return Letter(f"{word.text}.label", self.scope.set(self.scope.among[word.text]).name)

    @staticmethod
    def is_function(name: str) -> bool:
        return name in ARITY or name in REDUCTIONS

    def _is_letter(self, node: tree.Node) -> bool:
        return isinstance(node, tree.Name) and not node.subscripts and self.scope.kinds.get(node.text) == "index"

    def _bound_letter(self, word: tree.Word, bound: tuple[Letter, ...] | None) -> Letter:
        letter = self.scope.letter(word)
        if bound is not None and letter not in bound:
            remedy = f"Sum over it with sum({word.text}, ...), or add it to the indices on the left."
            self.scope.fail("E106", f"nothing here runs over the index `{word.text}`", word.span, remedy)
        return letter

    def _subscript(self, word: tree.Word, axis: str, owner: str, bound: tuple[Letter, ...] | None) -> Subscript:
        if word.literal:
            return self.label(word.text, word.span, axis)
        if word.offset and bound is not None:
            return self._neighbour(word, axis, owner, bound)
        if word.text not in self.scope.kinds and word.text in self.scope.sets[axis].labels:
            self.scope.fail("E101", f"unknown index `{word.text}`", word.span, f'Quote a label: "{word.text}".')
        picked = word.text in self.scope.among and self._picker(word) in (bound or ())
        letter = self._picker(word) if picked else self.scope.letter(word)
        if axis not in self.scope.ancestry(letter.set):
            message = f"`{word.text}` runs over `{letter.set}`, but this index of `{owner}` runs over `{axis}`"
            self.scope.fail("E105", message, word.span, f"Use a letter of `{axis}` here, or check the order.")
        return letter if picked else self._bound_letter(word, bound)

    def _neighbour(self, word: tree.Word, axis: str, owner: str, bound: tuple[Letter, ...]) -> Letter:
        if word.text in self.scope.among:
            self.scope.fail("E103", f"`{word.text}` is a param, and only an index can be moved", word.span)
        letter = self._subscript(replace(word, offset=0.0), axis, owner, bound)
        assert isinstance(letter, Letter)
        size = len(self.scope.sets[letter.set].labels)
        if not word.offset.is_integer():
            self.scope.fail("E107", "an index moves by a whole number of labels", word.span, f"Write {word.text} + 1.")
        return replace(letter, offset=int(min(max(word.offset, -size), size)))

    def label_position(self, text: tree.Text, own: str) -> float:
        """How a parameter in a set holds a label: as its position in the outermost set."""
        label = self.label(text.value, text.span, own).text
        return float(self.scope.sets[self.scope.ancestry(own)[-1]].labels.index(label))

    def label(self, text: str, span: Span, axis: str) -> Label:
        labels = self.scope.sets[axis].labels
        if text not in labels:
            remedy = suggest(text, labels, f"Its labels are: {', '.join(labels[:12])}.")
            self.scope.fail("E107", f'"{text}" is not a label of `{axis}`', span, remedy)
        return Label(text, labels.index(text))

    def _label_comparison(self, node: tree.Operation, bound: tuple[Letter, ...]) -> tuple[Expr, ...] | None:
        """The operands of `g == h` or `g >= "60-69"`, as positions in the set that holds both."""
        among = self.scope.among
        names = [x for x in node.operands if isinstance(x, tree.Name) and (self._is_letter(x) or x.text in among)]
        texts = [x for x in node.operands if isinstance(x, tree.Text)]
        unknown = {x.text for x in node.operands if isinstance(x, tree.Name) and x.text not in self.scope.kinds}
        if texts and unknown & self.scope.unparsed:
            raise Skip  # it may be a parameter that holds a label, on a line that has an error of its own
        if node.op not in ("<", "<=", ">", ">=", "==", "!=") or not names or len(names) + len(texts) != 2:
            return None
        letters = [self._picker(x.word) if x.text in among else self._bound_letter(x.word, bound) for x in names]
        roots = [self.scope.ancestry(letter.set)[-1] for letter in letters]
        if roots[0] != roots[-1]:
            self.scope.fail("E105", f"this compares labels of `{roots[0]}` with labels of `{roots[-1]}`", node.span)
        positions = iter(
            Ref(x.text) if x.text in among else Position(letter, roots[0])
            for x, letter in zip(names, letters, strict=True)
        )
        return tuple(
            Num(float(self.label(x.value, x.span, roots[0]).position)) if isinstance(x, tree.Text) else next(positions)
            for x in node.operands
        )

    def _listing(self, node: tree.Listing, bound: tuple[Letter, ...], axis: int) -> Expr:
        """A list runs over the first index, and lists within it over the next."""
        if axis >= len(bound):
            self.scope.fail("E208", "there is no index for this list to run over", node.span)
        letter, size = bound[axis], len(self.scope.sets[bound[axis].set].labels)
        if len(node.items) != size:
            message = f"this list has {len(node.items)} values, but `{letter.set}` has {size} labels"
            self.scope.fail("E208", message, node.span)
        nested = [isinstance(item, tree.Listing) for item in node.items]
        if axis + 1 < len(bound) and not all(nested):
            self.scope.fail("E208", f"each value needs a list of its own, over `{bound[axis + 1].name}`", node.span)
        items = [
            self._listing(item, bound, axis + 1) if isinstance(item, tree.Listing) else self.expr(item, bound)
            for item in node.items
        ]
        rows = [self._numbers(item) for item in items]
        if all(row is not None for row in rows):
            for item in items:
                self.hidden.pop(getattr(item, "name", ""), None)
            return self.data(np.array(rows, dtype=float), bound[axis:], node.span)
        return _pick(Position(letter, letter.set), items, 0)

    def _numbers(self, item: Expr) -> object:
        data = self.hidden.get(item.name) if isinstance(item, Ref) else None
        if isinstance(data, Param) and data.description == "list":
            return data.value
        return item.value if isinstance(item, Num) else None

    def data(self, values: np.ndarray, letters: tuple[Letter, ...], span: Span, origin: str = "list") -> Ref:
        if len(self.hidden) >= MAX_DECLARATIONS:
            message = f"the formulas hold more than {MAX_DECLARATIONS:,} lists, tables and indices used as numbers"
            raise Refused(Diagnostic("E004", message, span, "Read them from one table, or name them with `param`."))
        number = len(self.hidden) + 1  # only the latest are ever taken out
        data = Param(f"data.{number}", letters, span, origin, values, None)
        self.hidden[data.name] = data
        return data.ref

    def _call(self, node: tree.Call, bound: tuple[Letter, ...]) -> Expr:
        name = node.function.text
        if name == "table":
            self.hold(0 if node is self._whole else math.prod(self.shape(bound, node.span)), node.span)
            table, column = self.scope.table(node)
            return self.data(table.array(self.axes(bound), column), bound, node.span, "table")
        if name not in ARITY and name not in REDUCTIONS:
            remedy = "Subscripts take square brackets, and a product takes `*`." if name in self.scope.kinds else ""
            remedy = remedy or suggest(name, [*ARITY, *REDUCTIONS, "table"], "The language reference lists them.")
            self.scope.fail("E101", f"unknown function `{name}`", node.function.span, remedy)
        if node.filters or node.options:
            self.scope.fail(
                "E108", f"`{name}` takes no `where` or other option", node.span, "Write `x if condition else 0`."
            )
        if name in REDUCTIONS:
            return self._reduction(node, bound)
        if len(node.arguments) not in ARITY[name]:
            counts = " or ".join(map(str, ARITY[name]))
            self.scope.fail("E108", f"`{name}` takes {counts} argument(s), not {len(node.arguments)}", node.span)
        if name == "optimum":
            return self._optimum(node)
        if name == "mod":
            return self._mod(node, bound)
        if name == "observed" and self._in_observed:
            self.scope.fail("E204", "this term is known only when the run is over", node.span)
        outer, self._in_each = self._in_each, name == "each" or (self._in_each and name not in MEMORIES)
        observing, self._in_observed = self._in_observed, self._in_observed or name == "observed"
        args = tuple(self.expr(argument, bound) for argument in node.arguments[: 1 if name == "delayed" else None])
        args += (laws.delay(node.arguments[1], bound, self),) if name == "delayed" else ()
        self._in_each, self._in_observed = outer, observing
        if INVALID in args:
            return INVALID
        if name in ("lag", "window") and not (isinstance(args[1], Num) and args[1].value in range(1, MAX_LAG + 1)):
            message = f"`{name}` takes a whole number of steps, from 1 to {MAX_LAG:,}"
            self.scope.fail("E108", message, node.arguments[1].span, f"Write the number itself, as in {name}(x, 7).")
        first = args[0].name.removesuffix(followed_name("")) if isinstance(args[0], Ref) else ""
        if name == "previous" and self.scope.kinds.get(first) != "control":
            self.scope.fail("E108", "`previous` takes a control", node.span, "For other values, write lag(x, 1).")
        if name == "changes" and first not in self.scope.tiered:
            remedy = "Name one that is declared as in `control u in {0, 1}`."
            self.scope.fail("E108", "`changes` takes a control with a set of values", node.span, remedy)
        if name == "observed":
            return with_pair(args[0], self.scope.kinds.get, node.span)
        return _folded(Op(name, args, node.span))

    def _mod(self, node: tree.Call, bound: tuple[Letter, ...]) -> Expr:
        """Written with `floor`, whose jumps the engines stop at. `remainder` keeps rounding from taking it past 0."""
        if self._open_mods == MAX_COMPARISON_DEPTH:  # as there, each level writes its operands out twice
            message = f"`mod` is nested more than {MAX_COMPARISON_DEPTH} deep"
            self.scope.fail("E004", message, node.span, "Name the inner ones with `let`.")
        self._open_mods += 1
        x, y = (self.expr(argument, bound) for argument in node.arguments)
        self._open_mods -= 1
        if isinstance(y, Num) and not 0 < abs(y.value) < math.inf:
            self.scope.fail("E207", f"`mod` cannot divide by {y.value:g}", node.span, "Give the length of a cycle.")

        def applied(name: str, *args: Expr) -> Expr:
            return _folded(Op(name, args, node.span))

        return applied("remainder", applied("-", x, applied("*", y, applied("floor", applied("/", x, y)))), y)

    def _optimum(self, node: tree.Call) -> Ref:
        if self.optima is None or not isinstance(node.arguments[0], tree.Name):
            remedy = "Use it in a problem, as in `set budget = 1.5 * optimum(cheapest)`."
            self.scope.fail("E108", "`optimum` takes the name of a problem, in a `set` line", node.span, remedy)
        self.scope.expect(node.arguments[0].word, "problem")
        self.optima.append(node.arguments[0].text)
        return Ref(f"{node.arguments[0].text}.optimum", span=node.span)

    def _reduction(self, node: tree.Call, bound: tuple[Letter, ...]) -> Expr:
        name, arguments = node.function.text, node.arguments
        heads = [x for x in arguments[:-1] if isinstance(x, tree.Name) and not x.subscripts]
        over_letters = len(arguments) > 1 and len(heads) == len(arguments) - 1
        if name in ("min", "max") and len(arguments) > 1:
            taken = [letter.name for letter in bound]
            if not (over_letters and all(self._is_letter(x) and x.text not in taken for x in heads)):
                if len(arguments) > MAX_DEPTH:
                    message = f"`{name}` takes up to {MAX_DEPTH} values"
                    self.scope.fail("E004", message, node.function.span, f"Write it over an index: {name}(g, x[g]).")
                values = [self.expr(argument, bound) for argument in arguments]
                return reduce(lambda a, b: _folded(Op(name, (a, b), node.span)), values)
        if name == "spectral_radius" and not (over_letters and len(heads) == 2):
            self.scope.fail(
                "E108", f"`{name}` takes two indices, then a matrix", node.span, f"Write {name}(g, h, K[g, h])."
            )
        if not over_letters:
            self.scope.fail("E108", f"`{name}` takes indices, then an expression", node.span, f"Write {name}(g, x[g]).")
        letters = self.scope.letters(tuple(head.word for head in heads))
        for letter, head in zip(letters, heads, strict=True):
            if letter in bound:
                remedy = f"Use another letter of `{letter.set}`."
                self.scope.fail("E106", f"the index `{letter.name}` is already in use here", head.span, remedy)
        if name == "spectral_radius" and letters[0].set != letters[1].set:
            message = f"this matrix has its rows over `{letters[0].set}`, but its columns over `{letters[1].set}`"
            self.scope.fail("E105", message, node.span, "Use two letters of one set.")
        self.shape(bound + letters, node.span)
        return Reduce(name, letters, self.expr(arguments[-1], bound + letters), node.span)


def parse_date(node: tree.Date, scope: Scope) -> date:
    try:
        return date.fromisoformat(node.value)
    except ValueError:
        scope.fail("E201", f"{node.value} is not a date", node.span, "Write year, month and day, as 2020-06-01.")


def _pick(position: Position, items: list[Expr], first: int) -> Expr:
    if len(items) == 1:
        return items[0]
    half = len(items) // 2
    below = op("<", position, Num(float(first + half)))
    return op("if", below, _pick(position, items[:half], first), _pick(position, items[half:], first + half))


def _folded(expr: Op) -> Expr:
    """Arithmetic on plain numbers, done now."""
    numbers = [np.float64(arg.value) for arg in expr.args if isinstance(arg, Num)]
    if expr.op not in OPERATORS or len(numbers) < len(expr.args):
        return expr
    with np.errstate(all="ignore"):
        return Num(float(OPERATORS[expr.op](*numbers)), expr.span)
