"""Gives a problem that is `like` another the other's lines."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from ..diagnostics import Report
from ..limits import MAX_PROBLEMS
from . import tree

_KINDS = {"maximize": "minimize", "infer": "minimize"}
_BY_TARGET = ("set", "start")


def with_inherited_lines(statements: list[tree.Statement], report: Report) -> list[tree.Statement]:
    """A problem keeps its `like` line, whose name is checked with its other names."""
    problems = [statement for statement in statements if isinstance(statement, tree.Problem)]
    if len(problems) > MAX_PROBLEMS:  # the spec will be refused
        return statements
    named = {problem.name.text: problem for problem in reversed(problems)}
    formulas = {
        s.name.text: s.value for s in statements if isinstance(s, tree.Definition) and s.keyword != "constraint"
    }
    done: dict[tree.Word, tuple[tree.Line, ...]] = {}

    def lines(problem: tree.Problem, path: list[str]) -> tuple[tree.Line, ...]:
        other = next((line.words[0] for line in problem.lines if line.keyword == "like"), None)
        if other is None or other.text not in named:
            return problem.lines
        if other.text in path:
            circle = " -> ".join([*path[path.index(other.text) :], other.text])
            report.add("E109", f"`{other.text}` is like itself: {circle}", other.span, "Write one of them out.")
            return done.setdefault(problem.name, problem.lines)
        if problem.name not in done:
            inherited = tuple(filter(partial(_suits, problem), lines(named[other.text], [*path, other.text])))
            done[problem.name] = _merged(inherited, problem.lines, formulas)
        return done[problem.name]

    return [replace(s, lines=lines(s, [s.name.text])) if isinstance(s, tree.Problem) else s for s in statements]


def _suits(heir: tree.Problem, line: tree.Line) -> bool:
    """A scenario inherits no search, and what takes over from another run starts from no equilibrium."""
    if line.keyword == "equilibrium":
        return not any(own.keyword == "given" and own.value for own in heir.lines)
    return not (heir.scenario and line.is_of_a_search)


def _merged(
    inherited: tuple[tree.Line, ...], own: tuple[tree.Line, ...], formulas: dict[str, tree.Node | None]
) -> tuple[tree.Line, ...]:
    replaced = {_KINDS.get(line.keyword, line.keyword) for line in own}
    found = [line for line in inherited if _KINDS.get(line.keyword, line.keyword) not in replaced]
    found += [line for line in own if line.keyword not in _BY_TARGET]
    for keyword in _BY_TARGET:
        if first := next((line for line in own if line.keyword == keyword), None):
            rules = _by_target(_assignments(inherited, keyword), _assignments(own, keyword), formulas)
            found.append(replace(first, assignments=rules))
    return tuple(found)


def _assignments(lines: Iterable[tree.Line], keyword: str) -> list[tree.Definition]:
    return [rule for line in lines if line.keyword == keyword for rule in line.assignments]


def _by_target(
    inherited: list[tree.Definition], own: list[tree.Definition], formulas: dict[str, tree.Node | None]
) -> tuple[tree.Definition, ...]:
    """Assignments apply in order. So an inherited one that followed from a replaced one comes after its replacement."""
    targets = {rule.name.text for rule in own}
    changed: set[str] = set()
    before: list[tree.Definition] = []
    after: list[tree.Definition] = []
    for rule in inherited:
        name = rule.name.text
        if not any(_covers(other.name, rule.name) for other in own):
            follows = changed & _behind(rule.value, formulas) or any(other.name.text == name for other in after)
            (after if follows else before).append(rule)
            changed |= {name} if follows else set()
        changed |= {name} & targets
    late = {rule.name.text for rule in after}
    return (*before, *(r for r in own if r.name.text not in late), *after, *(r for r in own if r.name.text in late))


def _covers(target: tree.Name, other: tree.Name) -> bool:
    ours, theirs = ([(word.text, word.literal) for word in name.subscripts] for name in (target, other))
    return target.text == other.text and ours in ([], theirs)


def _behind(value: tree.Node | None, formulas: dict[str, tree.Node | None]) -> set[str]:
    """The names that a formula reads, and those that their declarations do."""
    found: set[str] = set()
    pending = [value]
    while pending:
        fresh = set(_names(pending.pop())) - found
        found |= fresh
        pending += map(formulas.get, fresh)
    return found


def _names(node: tree.Node | None) -> Iterator[str]:
    match node:
        case tree.Name():
            yield from (word.text for word in (node.word, *node.subscripts) if not word.literal)
        case tree.Operation(operands=parts) | tree.Call(arguments=parts) | tree.Listing(items=parts):
            for part in parts:
                yield from _names(part)
