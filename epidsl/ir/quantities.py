"""Builds the IR of each named quantity: parameters, series, compartments, states, flows, costs and constraints."""

import math
from dataclasses import replace

import numpy as np

from ..diagnostics import Span
from ..syntax import tree
from . import laws, series
from .distributions import CUT
from .expr import ONE, ZERO, Expr, Letter, Num, Op, Reduce, Ref
from .following import following
from .model import (
    Compartment,
    Constraint,
    Control,
    Cost,
    Declared,
    Flow,
    Let,
    Likelihood,
    Param,
    Random,
    Relation,
    Series,
    State,
    Uncertain,
)
from .neighbours import ends_exist
from .observations import likelihood
from .resolve import INVALID, Resolver
from .scope import Scope, Skip


def constraint_key(name: str) -> str:
    """Constraints have names of their own, so they stand under another key among the quantities."""
    return f"{name}.constraint"


def definition(node: tree.Definition, resolver: Resolver, updates: list[tree.Definition]) -> Declared:
    scope = resolver.scope
    letters = scope.letters(node.name.subscripts)
    shape = resolver.shape(letters, node.name.span)
    head = (node.name.text, letters, node.name.span, node.description)
    if node.value is not None and node.keyword in ("series", "let", "cost", "constraint"):
        if node.keyword == "series" and node.totals:
            starts, stops, values = series.totals(node, node.totals, resolver)
            resolver.hold(values.size, node.name.span)
            return Series(*head, starts, values, False, stops)
        if node.keyword == "series":
            times, values = series.rows(node, resolver)
            resolver.hold(values.size, node.name.span)
            return Series(*head, times, values, node.linear)
        value = resolver.expr(node.value, letters)
        if node.law:
            law = laws.drawn(node.law, letters, resolver)
            total = likelihood(value, law, value.span or node.law.span)
            return Likelihood(
                node.name.text, (), *head[2:], Reduce("sum", letters, total) if letters else total, law.op[1:]
            )
        if node.keyword == "constraint":
            return Constraint(*head, node.always, _relations(value, node.value, resolver))
        if node.keyword == "cost" and letters:
            scope.fail("E104", "a cost is one number, so it takes no index", node.name.span, "Sum over the index.")
        return Let(*head, value) if node.keyword == "let" else Cost(*head, value)
    resolver.hold(math.prod(shape), node.name.span)
    every, ends = resolver.expr(node.every) if node.every else None, node.bounds
    if node.law:
        law = laws.drawn(node.law, letters, resolver)
        return Random(*head, law) if node.keyword == "random" else _uncertain(node, law, every or ONE, resolver)
    if isinstance(ends, tree.Word) and node.period:
        scope.fail("E107", "a parameter that holds a label cannot have one for each period", node.period.span)
    if isinstance(ends, tree.Word):
        return Param(*head, _label(node, ends, resolver), None, among=ends.text)
    value_of = resolver.expr if node.decided_from else resolver.value
    start = np.zeros(shape) if node.value is None else value_of(node.value, letters)
    choices = _choices(ends, resolver) if isinstance(ends, tree.Choices) else ()
    bounds: tuple[Expr, Expr] | None = (Num(choices[0]), Num(choices[-1])) if choices else None
    if isinstance(ends, tree.Bounds):
        bounds = resolver.expr(ends.low, letters), resolver.expr(ends.high, letters)
    if node.keyword == "compartment" and bounds:
        bounds = Op("max", (ZERO, bounds[0])), bounds[1]
    if node.keyword == "control":
        if node.value is None and bounds:
            start = Num(min(choices, key=abs)) if choices else Op("min", (Op("max", (ZERO, bounds[0])), bounds[1]))
        if node.lasting and not choices:
            remedy = "Give it one, as in `control u in {0, 0.5, 1} every 7 lasting 21`."
            scope.report.add("E207", "`lasting` needs a control with a set of values", node.lasting.span, remedy)
        lasting = resolver.expr(node.lasting) if node.lasting else None
        control = Control(*head, start, bounds, every, choices=choices, lasting=lasting)
        return following(control, node, resolver) if node.decided_from else control
    if node.period:
        return Control(*head, start, bounds, resolver.expr(node.period), choices=choices, is_parameter=True)
    if node.keyword == "state":
        return State(*head, start, bounds, *_update(node, letters, resolver, updates))
    return (Param if node.keyword == "param" else Compartment)(*head, start, bounds, choices=choices)


def _choices(node: tree.Choices, resolver: Resolver) -> tuple[float, ...]:
    values = set()
    for item in node.values:
        value = resolver.expr(item)
        if not isinstance(value, Num) or not np.isfinite(value.value):
            resolver.scope.fail("E207", "a set of values takes plain numbers", item.span, "Write it as {0, 0.5, 1}.")
        values.add(value.value)
    return tuple(sorted(values))


def _label(node: tree.Definition, among: tree.Word, resolver: Resolver) -> np.ndarray:
    scope = resolver.scope
    own = scope.set(among).name
    if node.name.subscripts or not isinstance(node.value, tree.Text):
        remedy = f'Write `param {node.name.text} = "{scope.sets[own].labels[0]}" in {own}`.'
        scope.fail("E107", "a parameter in a set holds one quoted label", node.name.span, remedy)
    return np.array(resolver.label_position(node.value, own))


def _uncertain(node: tree.Definition, law: Op, group: Expr, resolver: Resolver) -> Uncertain:
    letters, ends = resolver.scope.letters(node.name.subscripts), node.bounds
    bounds = None
    if isinstance(ends, tree.Bounds):
        bounds = resolver.expr(ends.low, letters), resolver.expr(ends.high, letters)
        law = Op(CUT, (law, *bounds), law.span)
    value = law if node.value is None else resolver.expr(node.value, letters)
    return Uncertain(node.name.text, letters, node.name.span, node.description, value, bounds, group, law)


def _update(
    state: tree.Definition, letters: tuple[Letter, ...], resolver: Resolver, updates: list[tree.Definition]
) -> tuple[str, Expr, tuple[Letter, ...], Span]:
    scope, name = resolver.scope, state.name.text
    own = [update for update in updates if update.name.text == name]
    if not own and name in scope.unparsed:
        raise Skip
    if not own:
        scope.fail("E206", f"nothing says how the state `{name}` changes", state.name.span)
    for extra in own[1:]:
        scope.report.add("E206", f"the state `{name}` already has a rule", extra.name.span, "Keep one of them.")
    rule = own[0]
    resolver.ref(rule.name, None)
    used = scope.letters(rule.name.subscripts)
    if [letter.set for letter in used] != [letter.set for letter in letters]:
        scope.fail("E206", f"this rule leaves out some labels of `{name}`", rule.name.span, "Use the state's indices.")
    return rule.keyword, resolver.expr(rule.value, used) if rule.value else ZERO, used, rule.name.span


def _relations(expr: Expr, node: tree.Node, resolver: Resolver) -> tuple[Relation, ...]:
    if isinstance(expr, Op) and expr.op == "and":
        return tuple(relation for part in expr.args for relation in _relations(part, node, resolver))
    if isinstance(expr, Op) and expr.op in ("<", "<=", "==", ">", ">="):
        left, right = reversed(expr.args) if expr.op[0] == ">" else expr.args
        return (Relation(left, right, expr.op == "=="),)
    if expr == INVALID:
        raise Skip
    resolver.scope.fail("E210", "a constraint compares the model's values with <=, >= or ==", node.span)


def flow(node: tree.Flow, resolver: Resolver, discrete: bool, taken: set[str]) -> Flow:
    scope = resolver.scope
    ends = [end for end in (node.source, node.target) if end]
    if node.name:
        name, letters = node.name.text, scope.letters(node.name.subscripts)
    else:
        words = {w.text: replace(w, offset=0.0) for end in ends for w in end.subscripts if not w.literal}
        name, letters = _flow_name(node, taken), scope.letters(tuple(words.values()))
    resolver.shape(letters, node.span)
    stay = laws.stay(node.value, letters, resolver) if node.kind.text == "after" else None
    amount = node.branch if stay else node.value
    value = resolver.expr(amount, letters) if amount else ONE
    if not ends:
        scope.fail("E205", "this flow has neither a source nor a target", node.span, "Name at least one of them.")
    if node.source is None and node.kind.text != "total":
        message = f"a flow with no source has nobody to apply its `{node.kind.text}` to"
        scope.report.add("E205", message, node.kind.span, "Give people per unit of time with `total`.")
    if node.kind.text == "prob" and not discrete:
        scope.report.add("E205", "`prob` needs discrete time", node.kind.span, "Use `rate`, or `time discrete`.")
    source, target = (_end(end, letters, resolver) for end in (node.source, node.target))
    if exist := ends_exist((source, target), scope.sets):
        value = Op("if", (exist, value, ZERO))
    span = node.name.span if node.name else node.span
    longest = resolver.expr(node.longest) if node.longest else None
    return Flow(name, letters, span, node.description, source, target, node.kind.text, value, stay, longest, not amount)


def check_loop(node: tree.Loop, scope: Scope) -> None:
    if node.name.text in scope.kinds:
        message = f"`{node.name.text}` is already a name of the model, so it cannot stand for each compartment"
        scope.report.add("E102", message, node.name.span, "Choose another name.")
    for i, word in enumerate(node.compartments):
        scope.expect(word, "compartment")
        if word.text in [other.text for other in node.compartments[:i]]:
            scope.report.add("E102", f"`{word.text}` is listed twice", word.span, "Keep one of them.")


def _end(name: tree.Name | None, letters: tuple[Letter, ...], resolver: Resolver) -> Ref | None:
    if name is None:
        return None
    try:
        resolver.scope.expect(name.word, "compartment")
        return resolver.ref(name, letters)
    except Skip:
        return replace(INVALID, span=name.span)


def _flow_name(node: tree.Flow, taken: set[str]) -> str:
    """An unnamed flow is output as `S_to_I`, `into_S` or `out_of_S`."""
    source, target = (end.text if end else "" for end in (node.source, node.target))
    stem = f"{source}_to_{target}" if source and target else f"into_{target}" if target else f"out_of_{source}"
    names = (stem if n == 1 else f"{stem}_{n}" for n in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)
