"""The data target: `model.json`, which tells the runtime what lies where, and holds every value.

Kernels hold none of these values, so changing one compiles nothing.
"""

from collections.abc import Callable
from typing import Any

from ..analysis.equations import excess_names, given_slot, is_floor, varies_smoothly_with_time
from ..analysis.layout import Layout
from ..analysis.pathwise import Pathwise
from ..analysis.pools import written
from ..analysis.program import Measure, Phase, Program
from ..analysis.structure import (
    compared_constants,
    has_conditions_on_state,
    is_likelihood,
    linear_integrals,
    live,
    powers,
)
from ..analysis.variants import counts_flows, drifts, uncertain_constants
from ..diagnostics import Span
from ..ir.constants import Definitions, formula, natural_range, sized, subscripts
from ..ir.expr import Expr, Letter, Op, Reduce, Ref, children, free_letters, refs
from ..ir.model import (
    Assignment,
    Compartment,
    Constraint,
    Control,
    Cost,
    Event,
    Flow,
    Likelihood,
    Param,
    Problem,
    Random,
    Series,
    Uncertain,
    Valued,
)  # fmt: skip
from ..ir.timing import Timing, stepped_only

Json = dict[str, Any]
_KINDS = {Likelihood: "cost", Uncertain: "param"}


class Describer:
    def __init__(self, program: Program, layout: Layout, key: Callable[[str], str]) -> None:
        self.program, self.model, self.layout, self.key = program, program.model, layout, key
        self.timing = Timing(program.model)
        self.compared, self.pathwise = compared_constants(program.model), Pathwise(program)

    def describe(self) -> Json:
        model, program, time = self.model, self.program, self.model.time
        named = [q for q in model.quantities.values() if "." not in q.name and not isinstance(q, Constraint)]
        return {
            "time": {"discrete": time.discrete, "start": time.start and time.start.isoformat(), "step": time.step}
            | {"delay": self._formula(time.delay)},
            "smooth_in_time": varies_smoothly_with_time(model),
            "conditions_on_state": has_conditions_on_state(model),
            "stepped_only": self._stepped_only(),
            "sets": {name: {"labels": list(s.labels), "parent": s.parent} for name, s in model.sets.items()},
            "size": self.layout.size,
            "stretches": self.layout.stretches,
            "slots": {name: self._slot(name) for name in self.layout.offsets},
            "kinds": {q.name: _KINDS.get(type(q), type(q).__name__.lower()) for q in named},
            "descriptions": {q.name: q.description for q in named if q.description},
            "constants": Definitions(model).complete(),
            "adjustable": {q.name: self._adjustable(q) for q in model.all(Valued)},
            "series": {s.name: {"times": s.times, "values": s.values, "linear": s.linear} for s in model.all(Series)},
            "held_series": self._held_series(),
            "flows": {flow.name: self._flow(flow) for flow in model.all(Flow)},
            "events": {event.name: self._event(event) for event in model.all(Event)},
            "guards": [vars(guard) for guard in program.guards],
            "chance": self._chance(),
            "measures": list(map(self._measure, program.measures)),
            "likelihoods": [cost.name for cost in model.all(Likelihood)],
            "constraints": {c.name: self._constraint(c) for c in model.all(Constraint)},
            "policies": {
                p.name: {"every": self._formula(p.every), "controls": sorted({r.target.name for r in p.rules})}
                for p in model.policies.values()
            },
            "problems": {problem.name: self._problem(problem) for problem in model.problems.values()},
            "warnings": [[w.code, w.message, self._span(w.span), w.remedy] for w in model.warnings],
        }

    def _span(self, span: Span | None) -> list[Any] | None:
        return span.stored(self.key) if span else None

    def _formula(self, expr: Expr | None) -> Any:
        return None if expr is None else formula(expr, self.model)

    def _slot(self, name: str) -> Json:
        variable = self.program.variables[name]
        slot = {"at": self.layout.offsets[name], "sets": variable.sets, "role": variable.role}
        return slot | {"phase": variable.phase.name.lower(), "span": self._span(variable.span)}

    def _held_series(self) -> list[str]:
        """The series that a held value is computed from. When any other changes, those values still stand."""
        program = self.program
        read = {name for v in program.variables.values() if v.phase == Phase.HOLD for name in program.operands(v.name)}
        return [v.name for v in program.having("series") if v.name in read]

    def _stepped_only(self) -> Json | None:
        found = stepped_only(self.model)
        return {"word": found[0], "span": self._span(found[1])} if found else None

    def _event(self, event: Event) -> Json:
        at = self._formula(event.trigger) if event.timed else None
        return {"at": at, "letters": sized(event.letters, self.model), "span": self._span(event.span)}

    def _chance(self) -> Json:
        """What the stochastic engines need to know."""
        model = self.model
        return {
            "people": [
                *(compartment.name for compartment in model.all(Compartment)),
                *(f"{n}.older" for n in model.cohorts),
            ],
            "groups": {quantity.name: self._formula(quantity.group) for quantity in model.all(Uncertain)},
            "uncertain": uncertain_constants(model),
            "drifts": drifts(model),
            "counts_flows": counts_flows(self.program),
        }

    def _adjustable(self, quantity: Valued) -> Json:
        entry: Json = {"sets": [letter.set for letter in quantity.letters], "span": self._span(quantity.span)}
        entry["bounds"] = list(map(self._formula, quantity.bounds or ())) or list(map(float, natural_range(quantity)))
        entry |= {} if isinstance(quantity, Param | Control) else {"natural": list(map(float, natural_range(quantity)))}
        entry |= {"choices": quantity.choices} if quantity.choices else {}
        entry |= {"among": quantity.among} if isinstance(quantity, Param) and quantity.among else {}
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

    def _measure(self, measure: Measure) -> Json:
        entry: Json = {"name": measure.name, "kind": measure.kind, "source": measure.source}
        entry |= {"letters": sized(measure.letters, self.model), "inputs": self._inputs(measure.source)}
        if measure.data:
            series = [ref.name for ref in refs(measure.data) if isinstance(self.model.quantities.get(ref.name), Series)]
            entry |= {
                "series": list(dict.fromkeys(series)),
                "present": self._present(measure.data),
                "pair": measure.pair,
            }
            # Data that are worked out of several series go by the name of their `observe`.
            owner = self.model.quantities.get(measure.name.split(".")[0])
            law = owner.law if isinstance(owner, Likelihood) else ""
            data = {ref.name for ref in refs(measure.data.args[0])} if law and isinstance(measure.data, Op) else set()
            shown = owner.name if owner and len(data & set(series)) > 1 else series[0]
            entry |= {"shown_as": shown, "normal": law == "normal"}
        return entry | ({"when": self._formula(measure.when)} if measure.when else {})

    def _present(self, expr: Expr) -> Any:
        """A formula that is 1 where every series has a value, given each series as such a mask with time first."""
        if isinstance(expr, Ref) and isinstance(self.model.quantities.get(expr.name), Series):
            return ["ref", expr.name, ["t.", None], *subscripts(expr, self.model)]
        found: Any = 1.0
        for part in map(self._present, children(expr)):
            found = part if found == 1.0 else found if part == 1.0 else ["min", found, part]
        if isinstance(expr, Reduce) and found != 1.0:
            return ["reduce", "min", sized(expr.letters, self.model), found]
        return found

    def _certain(self, name: str) -> bool:
        """Whether a variable follows from the controls and the time alone, the same in every run."""
        behind = self.program.ordered([name])
        chance = any(isinstance(self.model.quantities.get(n), Random | Uncertain) for n in behind)
        return not chance and all(self.program.variables[n].role not in ("state", "flow", "measure") for n in behind)

    def _constraint(self, constraint: Constraint) -> Json:
        parts = [
            {"excess": name, "equal": relation.equal, "inputs": self._inputs(name)}
            | {"floor": is_floor(relation, self.timing), "certain": self._certain(name)}
            for name, relation in zip(excess_names(constraint), constraint.relations, strict=True)
        ]
        return {"always": constraint.always, "parts": parts, "span": self._span(constraint.span)}

    def _assignment(self, rule: Assignment) -> Json:
        letters = tuple(s for s in rule.target.subscripts if isinstance(s, Letter))
        optima = [ref.name.removesuffix(".optimum") for ref in refs(rule.value) if ref.name.endswith(".optimum")]
        target = [rule.target.name, *subscripts(rule.target, self.model)]
        return {
            "target": target,
            "letters": sized(letters, self.model),
            "value": self._formula(rule.value),
            "optima": optima,
        }

    def _rests_on(self, problem: Problem) -> list[str]:
        """The states, inputs and chance that can affect a random run's objective or constraints."""
        matters, random = self.pathwise.live(problem), (Random, Uncertain)
        return [
            name
            for name, variable in self.program.variables.items()
            if name in matters
            and (
                name == "t"
                or variable.role in ("state", "series")
                or isinstance(self.model.quantities.get(name), random)
            )
        ]

    def _problem(self, problem: Problem) -> Json:
        terms, matters = {ref.name for ref in refs(problem.objective)}, live(self.program, problem)
        return {
            "description": problem.description,
            "span": self._span(problem.span),
            "maximize": problem.maximize,
            "costs": [cost.name for cost in self.model.all(Cost) if cost.name in terms],
            "live": [v.name for v in self.program.having("state", "measure") if v.name in matters],
            "rests_on": self._rests_on(problem),
            "fits": any(m.kind == "observed" and m.name in matters for m in self.program.measures),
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
            "runs": problem.runs,
            "passes": problem.passes,
            "layers": problem.layers,
            "shared": problem.shared,
            "rounds": problem.rounds,
            "updates": list(map(self._assignment, problem.updates)),
            "likelihood": not problem.maximize and is_likelihood(problem.objective, self.model),
            "holdout": self._formula(problem.holdout),
            "from": self._formula(problem.since),
            "given": problem.given,
            "given_at": self._formula(problem.given_at),
            "optima": problem.optima,
        }
