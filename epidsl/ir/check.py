"""Builds the checked model from a spec's statements, and reports every error that it finds on the way."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..diagnostics import Diagnostic, Report, Span, SpecError
from ..limits import MAX_PROBLEMS, allow_chains
from ..syntax import tree
from ..syntax.sources import Sources
from . import problems, quantities
from .constants import check_values
from .counts import check_counts
from .cycles import check_cycles
from .delays import check_delays, count_cohorts, count_reaches
from .expr import ONE, Expr, Op, Ref, children, walk
from .extent import check_extent
from .model import Compartment, Constraint, Control, Declared, Model, Problem, Series, State, Time, Uncertain
from .neighbours import check_neighbours
from .observations import check_observed
from .resolve import Resolver, parse_date
from .scope import Refused, Scope, Skip
from .timing import check_timing, constants_behind, expressions


def check(sources: Sources) -> Model:
    allow_chains()
    report = Report()
    try:
        return _checked(Scope(sources.statements(report), sources, report))
    except Refused as refusal:
        raise SpecError(*report.found, *refusal.args) from None


def _checked(scope: Scope) -> Model:
    resolver, report = Resolver(scope), scope.report
    time = _time(resolver)
    captions: dict[str, tree.Caption] = {}
    model = Model(time, scope.sets, _quantities(resolver, time, captions), {}, {}, captions=captions)
    for node in scope.statements:
        if isinstance(node, tree.Policy):
            model.policies[node.name.text] = problems.policy(node, resolver)
    for node in scope.statements:
        if isinstance(node, tree.Problem):
            if len(model.problems) == MAX_PROBLEMS:
                message = f"the spec has more than {MAX_PROBLEMS} problems"
                raise Refused(Diagnostic("E004", message, node.name.span, "Vary one problem with `epidsl sweep`."))
            with _going_on(report):
                model.problems[node.name.text] = problems.problem(node, resolver, model.policies)
    model.quantities.update(resolver.hidden)
    check_extent(model)
    cyclic = check_cycles(model, report)
    mistimed = check_timing(model, report)
    unsound = cyclic | {name for name, quantity in model.quantities.items() if quantity.span in mistimed}
    check_values(model, report, unsound | ({"horizon"} if time.span in mistimed else set()))
    check_neighbours(model, report, unsound)
    _check_whole(model, scope)
    check_counts(model, report)
    check_delays(model, report)
    report.raise_errors()
    cohorts, reaches = count_cohorts(model, report), count_reaches(model, report)
    report.raise_errors()
    return replace(model, warnings=tuple(report.found), cohorts=cohorts, reaches=reaches)


@contextmanager
def _going_on(report: Report) -> Iterator[None]:
    try:
        yield
    except SpecError as error:
        report.extend(error.diagnostics)
    except Skip:
        pass


def _top(scope: Scope) -> Span:
    return Span(str(scope.sources.spec), 1, 1, 2, "")


def _time(resolver: Resolver) -> Time:
    scope, report = resolver.scope, resolver.scope.report
    lines = [node for node in scope.statements if isinstance(node, tree.Time)]
    if not lines:
        if "time" not in scope.unparsed:
            report.add("E201", "the model has no `time` line", _top(scope))
        return Time(True, None, ONE, 1.0, None)
    for extra in lines[1:]:
        report.add("E102", f"`time` is already declared at {lines[0].span}", extra.span, "Keep one `time` line.")
    node, step = lines[0], 1.0
    with _going_on(report):
        scope.start = parse_date(node.start, scope) if node.start else None
    if node.step and not 0 < node.step.value < math.inf:
        report.add("E207", "the step must be above 0", node.step.span, "Give a positive length of time.")
    elif node.step:
        step = node.step.value
    delay = resolver.expr(node.delay) if node.delay else None
    return Time(node.discrete, scope.start, resolver.expr(node.horizon), step, node.span, delay, node.unit)


def _quantities(resolver: Resolver, time: Time, captions: dict[str, tree.Caption]) -> dict[str, Declared]:
    """`captions` gains those that are not empty."""
    scope = resolver.scope
    definitions = [node for node in scope.statements if isinstance(node, tree.Definition)]
    updates = [node for node in definitions if node.keyword in ("next", "der")]
    found: dict[str, Declared] = {}
    taken = set(scope.kinds)

    def keep(key: str, quantity: Declared, caption: tree.Caption) -> None:
        found[key] = quantity
        if caption.unit or caption.title:
            captions[key] = caption

    for node in scope.statements:
        with _going_on(scope.report):
            if isinstance(node, tree.Set | tree.Index):
                scope.set(node.name if isinstance(node, tree.Set) else node.set)
            elif isinstance(node, tree.Flow):
                flow = quantities.flow(node, resolver, time.discrete, taken)
                taken.add(flow.name)
                keep(flow.name, flow, node.caption)
            elif isinstance(node, tree.Loop):
                quantities.check_loop(node, scope)
            elif isinstance(node, tree.Event):
                event = problems.event(node, resolver)
                found[event.name] = event
            elif isinstance(node, tree.Definition) and node.keyword in ("next", "der"):
                scope.expect(node.name.word, "state")
            elif isinstance(node, tree.Definition):
                built = quantities.definition(node, resolver, updates)
                key = quantities.constraint_key(built.name) if isinstance(built, Constraint) else built.name
                keep(key, built, node.caption)
    return found


def _check_whole(model: Model, scope: Scope) -> None:
    report = scope.report
    if not report.found and not model.all(Compartment) and not model.all(State):
        report.add("E211", "the model has no compartment and no state", _top(scope))
    unguarded = {name for expr, _, _ in expressions(model) for name in _unguarded(expr)}
    for node in (node for expr, _, _ in expressions(model) for node in walk(expr)):
        if isinstance(node, Op) and node.op == "observed":
            check_observed(model, node, report)
    for series in model.all(Series):
        if series.times[0] > 0 and series.name in unguarded:
            report.add("W101", f"`{series.name}` starts at t = {series.times[0]:g}, after the model does", series.span)
    for problem in model.problems.values():
        _check_chain(model, [problem.name], set(), report)
        for name in (name for name in problem.optima if name in model.problems and model.problems[name].scenario):
            report.add("E103", f"`{name}` is a scenario, so it has no optimum", problem.span, "Name a problem.")
        for name in (name for name in problem.unknowns if isinstance(model.quantities.get(name), Uncertain)):
            message = f"`{problem.name}` searches over `{name}`, so its `~` is ignored, and is not a prior"
            remedy = "For a prior, add its negative log-density to the objective."
            report.add("W103", message, problem.span, remedy)
        _check_equilibrium(problem, model, report)
        for rule in problem.settings:
            for name in sorted(constants_behind(rule.value, model) & set(problem.unknowns)):
                message = f"`set` is applied before the search, so it cannot follow the unknown `{name}`"
                report.add("E209", message, rule.span, "Put this formula in the declaration of its target.")


def _check_equilibrium(problem: Problem, model: Model, report: Report) -> None:
    earlier: set[str] = set()
    for rule in problem.equilibrium.settings if problem.equilibrium else ():
        name = rule.target.name
        for other in sorted(constants_behind(rule.value, model) & earlier):
            message = f"this reads `{other}` as the run has it, and not as this line has just set it"
            report.add("E209", message, rule.span, "Write the value out, or put this setting first.")
        is_stock = isinstance(model.quantities.get(name), Compartment | State)
        if is_stock and any(own.target.name == name for own in problem.settings):
            message = f"`{name}` starts at its equilibrium, which this sets out from, so `set {name}` would do nothing"
            remedy = f"To change it afterwards, write `event seed at 0 {{ {name} = {name} + 10 }}`."
            report.add("E209", message, rule.span, remedy)
        if isinstance(control := model.quantities.get(name), Control) and control.since:
            message = f"`{name}` follows its declared value until its `from`, so `with` cannot set it"
            report.add("E209", message, rule.span, "Set a parameter that this value reads.")
        earlier.add(name)


def _unguarded(expr: Expr) -> Iterator[str]:
    """The names that are read at every time, and not only under a condition or where they have data."""
    if isinstance(expr, Ref):
        yield expr.name
    elif not (isinstance(expr, Op) and expr.op in ("if", "observed")):
        for child in children(expr):
            yield from _unguarded(child)


def _check_chain(model: Model, path: list[str], seen: set[str], report: Report) -> None:
    """A loop of problems is reported from the one whose name comes first."""
    problem = model.problems.get(path[-1])
    for other in (*problem.optima, problem.given) if problem else ():
        if other == path[0]:
            message = f"`{other}` needs its own answer: {' -> '.join([*path, path[0]])}"
            report.add("E109", message, model.problems[path[0]].span, "Let one of them stand on its own.")
        elif other and other > path[0] and other not in seen:
            seen.add(other)
            _check_chain(model, [*path, other], seen, report)
