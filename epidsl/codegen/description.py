"""The data target: `model.json`, which tells the runtime what lies where, and holds every value.

Kernels hold none of these values, so changing one compiles nothing.
"""

from collections.abc import Callable
from dataclasses import replace

from ..analysis.clock import plain_time
from ..analysis.equations import excess_names, given_slot, is_floor, varies_smoothly_with_time
from ..analysis.layout import Layout
from ..analysis.pathwise import Pathwise
from ..analysis.pools import written
from ..analysis.populations import outbreaks, populations
from ..analysis.program import Measure, Phase, Program
from ..analysis.pruning import needed_model
from ..analysis.settling import settling
from ..analysis.structure import (
    behind_radii,
    compared_constants,
    compared_controls,
    is_likelihood,
    linear_integrals,
    live,
    powers,
)
from ..analysis.switches import behind_switches
from ..analysis.unused import unused
from ..analysis.variants import counts_flows, drifts, uncertain_constants
from ..common.format import description as record
from ..common.format.expressions import Formula, Operation, Reduction, Reference, Subscript, Target
from ..common.laws import ARGUMENTS
from ..diagnostics import Span
from ..ir.constants import Definitions, formula, natural_range, sized, subscripts
from ..ir.distributions import CUT, DISTRIBUTIONS
from ..ir.expr import Expr, Letter, Num, Op, Reduce, Ref, children, free_letters, refs
from ..ir.model import (
    Assignment,
    Compartment,
    Constraint,
    Control,
    Cost,
    Declared,
    Equilibrium,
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
from ..ir.timing import Timing, first_memory, stepped_only

_KINDS = {Likelihood: "cost", Uncertain: "param"}


def _kind(quantity: Declared) -> str:
    """The keyword that declares it."""
    if isinstance(quantity, Control) and quantity.is_parameter:
        return "param"
    return _KINDS.get(type(quantity), type(quantity).__name__.lower())


class Describer:
    def __init__(self, program: Program, layout: Layout, key: Callable[[str], str]) -> None:
        self.program, self.model, self.layout, self.key = program, program.model, layout, key
        self.timing, self.smooth_in_time = Timing(program.model), varies_smoothly_with_time(program.model)
        self.compared, self.pathwise = compared_constants(program.model), Pathwise(program)
        self.switched = behind_switches(program)

    def describe(
        self, heading: record.Heading, synthetic: bool, files: list[str], kernels: dict[str, str]
    ) -> record.Description:
        model, program, time = self.model, self.program, self.model.time
        named = [q for q in model.quantities.values() if "." not in q.name and not isinstance(q, Constraint)]
        start = time.start.isoformat() if time.start else None
        return record.Description(
            **vars(heading),
            synthetic=synthetic,
            files=files,
            kernels=kernels,
            time=record.Time(time.discrete, start, time.step, self._optional(time.delay), time.unit),
            smooth_in_time=self.smooth_in_time,
            stepped_only=self._obstacle(stepped_only(model)),
            memory=self._obstacle(first_memory(model)),
            delays=[record.Delay(**vars(delay)) for delay in program.delays],
            corners=[switch.target.name for switch in program.switches if not switch.jumps],
            outbreaks=outbreaks(model),
            sets={name: record.Set(list(own.labels), own.parent) for name, own in model.sets.items()},
            size=self.layout.size,
            stretches={name: record.Stretch(*ends) for name, ends in self.layout.stretches.items()},
            slots={name: self._slot(name) for name in self.layout.offsets},
            kinds={q.name: _kind(q) for q in named},
            comments={q.name: q.description for q in named if q.description},
            constants=Definitions(model).complete(),
            adjustable={q.name: self._adjustable(q) for q in model.all(Valued)},
            series={s.name: record.Series(s.times, s.values, s.linear, s.ends) for s in model.all(Series)},
            held_series=self._held_series(),
            flows={flow.name: self._flow(flow) for flow in model.all(Flow)},
            events={event.name: self._event(event) for event in model.all(Event)},
            guards=list(program.guards),
            randomness=self._randomness(),
            measures=list(map(self._measure, program.measures)),
            likelihoods=[cost.name for cost in model.all(Likelihood)],
            constraints={c.name: self._constraint(c) for c in model.all(Constraint)},
            policies={
                p.name: record.DeclaredPolicy(
                    self._optional(p.every), sorted({r.target.name for r in p.rules}), self._optional(p.since)
                )
                for p in model.policies.values()
            },
            settling=settling(program) if model.has_equilibria else None,
            problems={problem.name: self._problem(problem) for problem in model.problems.values()},
            warnings=[record.SpecWarning(w.code, w.message, self._span(w.span), w.remedy) for w in model.warnings],
            kinks=self._kinks(),
            counts=[record.Count(**vars(count)) for count in program.counts],
            spreads=bool(model.reaches),
            captions={name: record.Caption(own.unit, own.title) for name, own in model.captions.items()},
        )

    def _span(self, span: Span | None) -> Span | None:
        return span.stored(self.key) if span else None

    def _formula(self, expr: Expr) -> Formula:
        return formula(expr, self.model)

    def _optional(self, expr: Expr | None) -> Formula | None:
        return None if expr is None else self._formula(expr)

    def _target(self, ref: Ref) -> Target:
        return Target(ref.name, subscripts(ref, self.model))

    def _slot(self, name: str) -> record.Slot:
        variable = self.program.variables[name]
        phase, span = variable.phase.name.lower(), self._span(variable.span)
        return record.Slot(self.layout.offsets[name], list(variable.sets), variable.role, phase, span)

    def _kinks(self) -> list[record.Kink]:
        if (lifted := self.program.lifted) is None:
            return []
        return [
            record.Kink(
                name=kink.name,
                kind=kink.kind,
                given=kink.given,
                sides=list(kink.sides),
                phase=lifted.variables[kink.name].phase.name.lower(),
                inputs=[
                    name
                    for name in lifted.ordered([kink.name])
                    if name not in lifted.statements and lifted.variables[name].role != "lift"
                ],
                problems=list(kink.problems),
            )
            for kink in lifted.kinks
        ]

    def _held_series(self) -> list[str]:
        """The series that a held value is computed from. When any other changes, those values still stand."""
        program = self.program
        read = {name for v in program.variables.values() if v.phase == Phase.HOLD for name in program.operands(v.name)}
        return [v.name for v in program.having("series") if v.name in read]

    def _obstacle(self, found: tuple[str, Span | None] | None) -> record.Obstacle | None:
        return record.Obstacle(found[0], self._span(found[1])) if found else None

    def _event(self, event: Event) -> record.Event:
        at = self._formula(event.trigger) if event.timed else None
        return record.Event(at, sized(event.letters, self.model), self._span(event.span), self._optional(event.every))

    def _randomness(self) -> record.Randomness:
        model = self.model
        return record.Randomness(
            people=[*(own.name for own in model.all(Compartment)), *(f"{name}.older" for name in model.cohorts)],
            populations=populations(model),
            groups={quantity.name: self._formula(quantity.group) for quantity in model.all(Uncertain)},
            uncertain=uncertain_constants(model),
            drifts=drifts(model),
            counts_flows=counts_flows(self.program),
            laws={quantity.name: self._law(quantity) for quantity in model.all(Uncertain)},
        )

    def _law(self, quantity: Uncertain) -> record.Law:
        law = quantity.law.args[0] if quantity.law.op == CUT else quantity.law
        assert isinstance(law, Op)
        return record.Law(law.op[1:], [self._formula(argument) for argument in law.args])

    def _adjustable(self, quantity: Valued) -> record.Adjustable:
        natural = record.Bounds(*natural_range(quantity))
        entry = record.Adjustable(
            sets=[letter.set for letter in quantity.letters],
            span=self._span(quantity.span),
            bounds=record.Bounds(*map(self._formula, quantity.bounds)) if quantity.bounds else natural,
            natural=None if isinstance(quantity, Param | Control) else natural,
            choices=list(quantity.choices) or None,
            among=quantity.among if isinstance(quantity, Param) else None,
        )
        if isinstance(quantity, Control):
            exponents = dict.fromkeys(exponent for name, exponent in powers(self.model) if name == quantity.name)
            raised = [record.Exponent(self._formula(own), sized(free_letters(own), self.model)) for own in exponents]
            every, since, lasting = map(self._optional, (quantity.every, quantity.since, quantity.lasting))
            return replace(entry, every=every, exponents=raised, since=since, lasting=lasting)
        value = quantity.name if isinstance(quantity, Param) else f"{quantity.name}.initial"
        given, compared = given_slot(quantity), quantity.name in self.compared
        return replace(entry, given=given, value=value, in_condition=compared, in_switch=given in self.switched)

    def _flow(self, flow: Flow) -> record.Flow:
        source, target = (self._target(end) if end else None for end in (flow.source, flow.target))
        return record.Flow(flow.kind, written(flow).name, source, target, sized(flow.letters, self.model))

    def _inputs(self, name: str) -> list[str]:
        """The controls, series and clock that a variable changes with."""
        behind = self.program.ordered([name])
        roles = ("control", "series")
        return [n for n in behind if n == "t" or self.program.variables[n].role in roles]

    def _measure(self, measure: Measure) -> record.Measure:
        letters, inputs = sized(measure.letters, self.model), self._inputs(measure.source)
        entry = record.Measure(
            measure.name, measure.kind, measure.source, letters, inputs, when=self._optional(measure.when)
        )
        if not measure.data:
            return entry
        series = [ref.name for ref in refs(measure.data) if isinstance(self.model.quantities.get(ref.name), Series)]
        # Data that are worked out of several series go by the name of their `observe`.
        owner = self.model.quantities.get(measure.name.split(".")[0])
        law = owner.law if isinstance(owner, Likelihood) else ""
        data = {ref.name for ref in refs(measure.data.args[0])} if law and isinstance(measure.data, Op) else set()
        return replace(
            entry,
            series=list(dict.fromkeys(series)),
            present=self._present(measure.data),
            pair=list(measure.pair),
            shown_as=owner.name if owner and len(data & set(series)) > 1 else series[0],
            normal=law == "normal",
            law=f"{law}({', '.join(ARGUMENTS[law])})" if law else "",
            support=DISTRIBUTIONS[law].support if law else "",
        )

    def _present(self, expr: Expr) -> Formula:
        """A formula that is 1 where every series has a value, given each series as such a mask with time first."""
        if isinstance(expr, Ref) and isinstance(self.model.quantities.get(expr.name), Series):
            return Reference(expr.name, [Subscript("t.", None), *subscripts(expr, self.model)])
        found: Formula = 1.0
        for part in map(self._present, children(expr)):
            found = part if found == 1.0 else found if part == 1.0 else Operation("min", [found, part])
        if isinstance(expr, Reduce) and found != 1.0:
            return Reduction("min", sized(expr.letters, self.model), found)
        return found

    def _certain(self, name: str) -> bool:
        """Whether a variable follows from the controls and the time alone, the same in every run."""
        behind = self.program.ordered([name])
        chance = any(isinstance(self.model.quantities.get(n), Random | Uncertain) for n in behind)
        return not chance and all(self.program.variables[n].role not in ("state", "flow", "measure") for n in behind)

    def _is_ramp(self, name: str) -> bool:
        variables = map(self.program.variables.__getitem__, self.program.ordered([name]))
        moving = {own.name for own in variables if own.role in ("state", "past") or own.name == "t"}
        lagged = {slot for delay in self.program.delays if delay.control for slot in (delay.register, delay.past)}
        return bool(moving) and moving <= lagged

    def _constraint(self, constraint: Constraint) -> record.Constraint:
        parts = [
            record.Relation(
                name,
                own.equal,
                self._inputs(name),
                is_floor(own, self.timing),
                self._certain(name),
                self._is_ramp(name),
            )
            for name, own in zip(excess_names(constraint), constraint.relations, strict=True)
        ]
        return record.Constraint(constraint.always, parts, self._span(constraint.span))

    def _assignment(self, rule: Assignment) -> record.Assignment:
        letters = tuple(s for s in rule.target.subscripts if isinstance(s, Letter))
        optima = [ref.name.removesuffix(".optimum") for ref in refs(rule.value) if ref.name.endswith(".optimum")]
        return record.Assignment(
            self._target(rule.target), sized(letters, self.model), self._formula(rule.value), optima
        )

    def _random_dependencies(self, problem: Problem) -> list[str]:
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

    def _problem(self, problem: Problem) -> record.Problem:
        terms, matters = {ref.name for ref in refs(problem.objective)}, live(self.program, problem)
        alone = needed_model(self.model, problem)
        in_radii = behind_radii(alone)
        return record.Problem(
            description=problem.description,
            span=self._span(problem.span),
            maximize=problem.maximize,
            costs=[cost.name for cost in self.model.all(Cost) if cost.name in terms],
            dependencies=[v.name for v in self.program.having("state", "measure") if v.name in matters],
            random_dependencies=self._random_dependencies(problem),
            fits=any(m.kind == "observed" and m.name in matters for m in self.program.measures),
            linear_integrals=linear_integrals(self.program, problem),
            constraints=list(problem.constraints),
            unknowns=list(problem.unknowns),
            ties=[record.Tie(*tie) for tie in problem.ties],
            horizon=list(map(self._formula, problem.horizon)),
            settings=list(map(self._assignment, problem.settings)),
            guesses=list(map(self._assignment, problem.guesses)),
            policy=problem.policy,
            engine=problem.engine,
            method=problem.method,
            starts=problem.starts,
            points=problem.points,
            runs=problem.runs,
            passes=problem.passes,
            layers=list(problem.layers),
            shared=problem.shared,
            rounds=problem.rounds,
            updates=list(map(self._assignment, problem.updates)),
            likelihood=not problem.maximize and is_likelihood(problem.objective, self.model),
            holdout=self._optional(problem.holdout),
            since=self._optional(problem.since),
            given=problem.given,
            given_at=self._optional(problem.given_at),
            until=problem.until,
            plain_time=self._span(plain_time(self.model, problem)) if problem.given_at and not problem.until else None,
            averages=any(variable.name in matters for variable in self.program.having("mean")),
            optima=list(problem.optima),
            unused=unused(self.program, problem),
            smooth_in_time=varies_smoothly_with_time(alone) or not self.smooth_in_time,
            raised=sorted({name for name, power in powers(alone) if not (isinstance(power, Num) and power.value >= 1)}),
            compared_elsewhere=sorted(self.compared - compared_constants(alone)),
            in_a_radius=[name for name in problem.unknowns if name in in_radii],
            compared_controls=sorted(compared_controls(alone)),
            scenario=problem.scenario,
            equilibrium=self._equilibrium(problem.equilibrium) if problem.equilibrium else None,
        )

    def _equilibrium(self, own: Equilibrium) -> record.Equilibrium:
        settings = list(map(self._assignment, own.settings))
        return record.Equilibrium(self._span(own.span), self._optional(own.every), settings)
