"""Builds the IR of problems and policies."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace

from ..common.traits import ENGINES, METHODS
from ..diagnostics import suggest
from ..limits import MAX_COUNTS
from ..syntax import tree
from .expr import Expr, Letter, Num, Ref
from .model import Assignment, Equilibrium, Event, Policy, Problem
from .resolve import Resolver
from .scope import Scope, Skip

_ADJUSTABLE = ("param", "control", "compartment", "state")
_REPEATABLE = ("subject to", "over", "tie", "set", "start")


def policy(node: tree.Policy, resolver: Resolver) -> Policy:
    rules = tuple(_assignments(node.rules, resolver, "control"))
    every = resolver.expr(node.every) if node.every else None
    since = resolver.expr(node.decided_from) if node.decided_from else None
    return Policy(node.name.text, node.name.span, node.description, every, rules, since)


def event(node: tree.Event, resolver: Resolver) -> Event:
    """An event with indices is one for each label. Events have names of their own, as constraints do."""
    letters = resolver.scope.letters(node.name.subscripts)
    resolver.shape(letters, node.name.span)
    rules = tuple(_assignments(node.rules, resolver, "compartment", "state", outer=letters))
    trigger = resolver.expr(node.trigger, letters)
    name, every = f"{node.name.text}.event", resolver.expr(node.every, letters) if node.every else None
    return Event(name, letters, node.name.span, node.description, node.timed, trigger, rules, every)


def problem(node: tree.Problem, resolver: Resolver, policies: dict[str, Policy]) -> Problem:
    scope = resolver.scope
    lines = _by_keyword(node, scope)

    def names(keyword: str, *kinds: str) -> tuple[str, ...]:
        return _names([word for line in lines.get(keyword, []) for word in line.words], scope, *kinds)

    def assignments(keyword: str) -> tuple[Assignment, ...]:
        written = tuple(a for line in lines.get(keyword, []) for a in line.assignments)
        return tuple(_assignments(written, resolver, *_ADJUSTABLE))

    if "like" in lines and not names("like", "problem"):
        raise Skip
    using = next(iter(names("using", "policy")), None)
    ruled = {rule.target.name for rule in policies[using].rules} if using in policies else set()
    controls = tuple(name for name, kind in scope.kinds.items() if kind == "control" and name not in ruled)
    unknowns = names("over", *_ADJUSTABLE) if "over" in lines else () if "using" in lines or node.scenario else controls
    for line in lines.get("over", []):
        for word in line.words:
            if word.text in ruled:
                scope.report.add("E209", f"`{word.text}` is decided by the policy `{using}`", word.span,
                                 "Put the policy's parameters after `over`.")  # fmt: skip
    guesses = assignments("start")
    for guess in guesses:
        if guess.target.name not in unknowns:
            message = f"`{guess.target.name}` is not an unknown of this problem"
            scope.report.add("E209", message, guess.span, "Add it to `over`, or fix its value with `set`.")
    optima: list[str] = []
    resolver.optima = optima
    constraints, settings = names("subject to", "constraint"), assignments("set")
    resolver.optima = None
    given = next(iter(names("given", "problem")), None)
    holdout, given_at, since = (
        next((x for line in lines.get(keyword, []) for x in _values(line, resolver)), None)
        for keyword in ("holdout", "given", "from")
    )
    if since and given_at:
        scope.report.add("E209", "`given` already says when this problem starts", lines["from"][0].span, "Keep one.")
    ties = tuple(_ties(lines.get("tie", []), unknowns, scope))
    horizon = tuple(x for line in lines.get("horizon", []) for x in _values(line, resolver))
    engine, method = _choice(lines, "engine", ENGINES, scope), _choice(lines, "method", METHODS, scope)
    starts, points = _count(lines, "starts", scope), _count(lines, "points", scope)
    runs, rounds, updates = _count(lines, "runs", scope), _count(lines, "repeat", scope) or 1, assignments("repeat")
    passes, words = _count(lines, "passes", scope), [word for line in lines.get("layers", []) for word in line.words]
    layers = tuple(_whole(word, "layers", scope) or 1 for word in words if word.literal)
    shared = len(layers) < len(words)
    for word in (word for line in lines.get("over", []) for word in line.words if word.text in scope.among):
        scope.report.add("E209", f"`{word.text}` holds a label, so it cannot be searched over", word.span)
    equilibrium = None
    for line in lines.get("equilibrium", []):
        equilibrium = Equilibrium(line.span, next(iter(_values(line, resolver)), None), assignments("equilibrium"))
        if given_at:
            scope.report.add("E209", "`given` already says what state this starts from", line.span, "Keep one.")
    if "minimize" not in lines and not node.scenario:
        remedy = "Add `minimize` or `maximize`. If there is nothing to decide, write `scenario` for `problem`."
        scope.fail("E209", f"`{node.name.text}` has no objective", node.name.span, remedy)
    goal = next(iter(lines.get("minimize", [])), None)
    objective, maximize = (_values(goal, resolver)[0], goal.keyword == "maximize") if goal else (Num(0.0), False)
    return Problem(
        node.name.text, node.name.span, node.description, objective, maximize,
        constraints, unknowns, ties, horizon, settings, guesses, using, engine, method, starts, points,
        holdout, given, given_at, tuple(dict.fromkeys(optima)), runs, rounds, updates, since, passes, layers, shared,
        any(line.until for line in lines.get("given", [])), node.scenario, equilibrium,
    )  # fmt: skip


def _by_keyword(node: tree.Problem, scope: Scope) -> dict[str, list[tree.Line]]:
    lines: dict[str, list[tree.Line]] = {}
    for line in node.lines:
        keyword = "minimize" if line.keyword == "maximize" else line.keyword
        if node.scenario and line.is_of_a_search:
            what = "a free horizon" if keyword == "horizon" else f"`{line.keyword}`"
            remedy = "Remove this line or, to search, write `problem` for `scenario`."
            scope.report.add("E209", f"a scenario has nothing to decide, so it cannot have {what}", line.span, remedy)
        elif keyword in lines and keyword not in _REPEATABLE:
            what = "an objective" if keyword == "minimize" else f"{'an' if keyword[0] == 'e' else 'a'} `{keyword}` line"
            kind = "scenario" if node.scenario else "problem"
            scope.report.add("E209", f"this {kind} already has {what}", line.span, "Keep one of them.")
        else:
            lines.setdefault(keyword, []).append(line)
    return lines


def _values(line: tree.Line, resolver: Resolver) -> list[Expr]:
    nodes = [line.value.low, line.value.high] if isinstance(line.value, tree.Bounds) else [line.value]
    return [resolver.expr(node) for node in nodes if node]


def _names(words: list[tree.Word], scope: Scope, *kinds: str) -> tuple[str, ...]:
    found = []
    for word in words:
        with suppress(Skip):
            scope.expect(word, *kinds)
            found.append(word.text)
    return tuple(dict.fromkeys(found))


def _assignments(
    nodes: tuple[tree.Definition, ...], resolver: Resolver, *kinds: str, outer: tuple[Letter, ...] = ()
) -> Iterator[Assignment]:
    """A target without subscripts stands for all of its elements."""
    scope = resolver.scope
    for node in nodes:
        with suppress(Skip):
            scope.expect(node.name.word, *kinds)
            if node.name.subscripts:
                scope.letters(tuple(word for word in node.name.subscripts if not word.literal))
                target = resolver.ref(node.name, None)
            else:
                axes = scope.letters(scope.heads[node.name.text])
                summed = _summed(node.value) if node.value else set()
                own = tuple(replace(x, name=f"{x.name}.") if x.name in summed else x for x in axes)
                target = Ref(node.name.text, own)
            letters = tuple(dict.fromkeys((*(s for s in target.subscripts if isinstance(s, Letter)), *outer)))
            resolver.shape(letters, node.name.span)
            if node.name.text in scope.among and isinstance(node.value, tree.Text):
                own_set = scope.set(scope.among[node.name.text]).name
                yield Assignment(target, Num(resolver.label_position(node.value, own_set)), node.name.span)
            elif node.value:
                yield Assignment(target, resolver.expr(node.value, letters), node.name.span)


def _summed(node: tree.Node) -> set[str]:
    """The letters that a formula sums over, which a target without subscripts must leave free."""
    parts = node.arguments if isinstance(node, tree.Call) else node.operands if isinstance(node, tree.Operation) else ()
    heads = parts[:-1] if isinstance(node, tree.Call) else ()
    return {head.text for head in heads if isinstance(head, tree.Name)}.union(*map(_summed, parts))


def _ties(lines: list[tree.Line], unknowns: tuple[str, ...], scope: Scope) -> Iterator[tuple[str, str]]:
    for line in lines:
        for word, set_word in ((w, s) for w in line.words for s in line.sets):
            with suppress(Skip):
                scope.expect(word, *_ADJUSTABLE)
                tied = scope.set(set_word).name
                if word.text not in unknowns:
                    scope.fail(
                        "E209", f"`{word.text}` is not an unknown of this problem", word.span, "Add it to `over`."
                    )
                axes = [letter.set for letter in scope.letters(scope.heads[word.text])]
                if not any(axis in scope.ancestry(tied) or tied in scope.ancestry(axis) for axis in axes):
                    remedy = f"Tie it over one of: {', '.join(axes)}." if axes else "Remove this line."
                    scope.fail("E105", f"`{word.text}` has no index over `{tied}`", set_word.span, remedy)
                yield word.text, tied


def _choice(lines: dict[str, list[tree.Line]], keyword: str, known: Collection[str], scope: Scope) -> str | None:
    if keyword not in lines:
        return None
    word = lines[keyword][0].words[0]
    if word.text not in known:
        remedy = suggest(word.text, known, f"Choose one of: {', '.join(known)}.")
        scope.report.add("E101", f"unknown {keyword} `{word.text}`", word.span, remedy)
    return word.text


def _count(lines: dict[str, list[tree.Line]], keyword: str, scope: Scope) -> int | None:
    return _whole(lines[keyword][0].words[0], keyword, scope) if keyword in lines else None


def _whole(word: tree.Word, keyword: str, scope: Scope) -> int | None:
    number = float(word.text)
    if number > MAX_COUNTS[keyword]:
        scope.report.add("E004", f"`{keyword}` can be at most {MAX_COUNTS[keyword]:,}", word.span, "Use fewer.")
        return None
    if number >= 1 and number.is_integer():
        return int(number)
    scope.report.add("E207", f"`{keyword}` takes a whole number from 1", word.span, f"Write `{keyword} 10`.")
    return None
