"""The data target: `model.json`, which tells the runtime what lies where, and holds every value.

Kernels hold none of these values, so changing one compiles nothing.
"""

from collections.abc import Callable
from typing import Any

from ..analysis.equations import excess_names, given_slot, is_floor, varies_smoothly_with_time
from ..analysis.flows import written
from ..analysis.layout import Layout
from ..analysis.program import Program
from ..analysis.structure import compared_constants, linear_integrals, live, powers
from ..diagnostics import Span
from ..ir.constants import Definitions, formula, natural_range, sized, subscripts
from ..ir.expr import Expr, Letter, Op, Ref, free_letters, refs, walk
from ..ir.model import (
    Assignment,
    Constraint,
    Control,
    Cost,
    Flow,
    Param,
    Problem,
    Series,
    State,
    Valued,
)  # fmt: skip
from ..ir.timing import Timing, expressions

Json = dict[str, Any]


class Describer:
    def __init__(self, program: Program, layout: Layout, key: Callable[[str], str]) -> None:
        self.program, self.model, self.layout, self.key = program, program.model, layout, key
        self.compared = compared_constants(program.model)

    def describe(self) -> Json:
        model, program, time = self.model, self.program, self.model.time
        named = [q for q in model.quantities.values() if "." not in q.name and not isinstance(q, Constraint)]
        return {
            "time": {"discrete": time.discrete, "start": time.start and time.start.isoformat(), "step": time.step},
            "smooth_in_time": varies_smoothly_with_time(model),
            "stepped_only": self._stepped_only(),
            "sets": {name: {"labels": list(s.labels), "parent": s.parent} for name, s in model.sets.items()},
            "size": self.layout.size,
            "stretches": self.layout.stretches,
            "slots": {name: self._slot(name) for name in self.layout.offsets},
            "kinds": {q.name: type(q).__name__.lower() for q in named},
            "descriptions": {q.name: q.description for q in named if q.description},
            "constants": Definitions(model).complete(),
            "adjustable": {q.name: self._adjustable(q) for q in model.all(Valued)},
            "series": {s.name: {"times": s.times, "values": s.values, "linear": s.linear} for s in model.all(Series)},
            "flows": {flow.name: self._flow(flow) for flow in model.all(Flow)},
            "measures": [
                {"name": m.name, "kind": m.kind, "source": m.source, "letters": sized(m.letters, model)}
                | {"inputs": self._inputs(m.source)}
                | ({"when": self._formula(m.when)} if m.when else {})
                for m in program.measures
            ],
            "constraints": {c.name: self._constraint(c) for c in model.all(Constraint)},
            "policies": {
                p.name: {"every": self._formula(p.every), "controls": sorted({r.target.name for r in p.rules})}
                for p in model.policies.values()
            },
            "problems": {problem.name: self._problem(problem) for problem in model.problems.values()},
            "warnings": [[w.code, w.message, self._span(w.span)] for w in model.warnings],
        }

    def _span(self, span: Span | None) -> list[Any] | None:
        return [self.key(span.file), *span[1:]] if span else None

    def _formula(self, expr: Expr | None) -> Any:
        return None if expr is None else formula(expr, self.model)

    def _slot(self, name: str) -> Json:
        variable = self.program.variables[name]
        slot = {"at": self.layout.offsets[name], "sets": variable.sets, "role": variable.role}
        return slot | {"phase": variable.phase.name.lower(), "span": self._span(variable.span)}

    def _stepped_only(self) -> Json | None:
        """The first thing that has no meaning in continuous time."""
        found: list[tuple[str, Span | None]] = [("prob", f.span) for f in self.model.all(Flow) if f.kind == "prob"]
        found += [("next", state.span) for state in self.model.all(State) if state.rule == "next"]
        for expr, role, span in expressions(self.model):
            words = ("next", "lag", "window") if role == "policy" else ("next", "lag", "window", "previous")
            found += [(n.op, n.span or span) for n in walk(expr) if isinstance(n, Op) and n.op in words]
        return {"word": found[0][0], "span": self._span(found[0][1])} if found else None

    def _adjustable(self, quantity: Valued) -> Json:
        entry: Json = {"sets": [letter.set for letter in quantity.letters], "span": self._span(quantity.span)}
        entry["bounds"] = list(map(self._formula, quantity.bounds or ())) or list(map(float, natural_range(quantity)))
        if isinstance(quantity, Control):
            exponents = dict.fromkeys(exponent for name, exponent in powers(self.model) if name == quantity.name)
            raised = [[self._formula(exponent), sized(free_letters(exponent), self.model)] for exponent in exponents]
            return entry | {"every": self._formula(quantity.every), "exponents": raised}
        value = quantity.name if isinstance(quantity, Param) else f"{quantity.name}.initial"
        return entry | {"given": given_slot(quantity), "value": value, "in_condition": quantity.name in self.compared}

    def _flow(self, flow: Flow) -> Json:
        def end(ref: Ref | None) -> list[Any] | None:
            return [ref.name, *subscripts(ref, self.model)] if ref else None

        ends = {"source": end(flow.source), "target": end(flow.target), "letters": sized(flow.letters, self.model)}
        return {"kind": flow.kind, "written": written(flow).name} | ends

    def _inputs(self, name: str) -> list[str]:
        """The controls, series and clock that a variable changes with."""
        behind = self.program.ordered([name])
        roles = ("control", "series")
        return [n for n in behind if n == "t" or self.program.variables[n].role in roles]

    def _constraint(self, constraint: Constraint) -> Json:
        parts = [
            {"excess": name, "equal": relation.equal, "inputs": self._inputs(name)}
            | {"floor": is_floor(relation, Timing(self.model))}
            for name, relation in zip(excess_names(constraint), constraint.relations, strict=True)
        ]
        return {"always": constraint.always, "parts": parts, "span": self._span(constraint.span)}

    def _assignment(self, rule: Assignment) -> Json:
        letters = tuple(s for s in rule.target.subscripts if isinstance(s, Letter))
        target = [rule.target.name, *subscripts(rule.target, self.model)]
        return {"target": target, "letters": sized(letters, self.model), "value": self._formula(rule.value)}

    def _problem(self, problem: Problem) -> Json:
        terms, matters = {ref.name for ref in refs(problem.objective)}, live(self.program, problem)
        return {
            "description": problem.description,
            "span": self._span(problem.span),
            "maximize": problem.maximize,
            "costs": [cost.name for cost in self.model.all(Cost) if cost.name in terms],
            "live": [v.name for v in self.program.having("state", "measure") if v.name in matters],
            "linear": linear_integrals(self.program, problem),
            "constraints": problem.constraints,
            "unknowns": problem.unknowns,
            "ties": problem.ties,
            "horizon": list(map(self._formula, problem.horizon)),
            "settings": list(map(self._assignment, problem.settings)),
            "guesses": list(map(self._assignment, problem.guesses)),
            "policy": problem.policy,
            "engine": problem.engine,
            "method": problem.method,
            "starts": problem.starts,
            "points": problem.points,
        }
