"""The kernels of the stochastic engines: the model's own, with some variables computed another way."""

from dataclasses import replace

from ..ir.expr import COMPARISONS, ZERO, Op, Ref, op, walk
from ..ir.model import Compartment, Flow, Model, Random, Series, State, Uncertain
from ..ir.timing import CLOCK, SERIES, Timing, constants_behind, expressions
from .equations import varies_smoothly_with_time
from .leaps import leaps
from .pools import KEY, written
from .program import Phase, Program, Statement
from .schedule import sequence


def stochastic_kernels(program: Program, continuous: bool) -> dict[str, list[Statement]]:
    """Only a model that can run in `continuous` time gets the kernels of `ssa`."""
    model, results = program.model, _results(program)
    found = {"step_draw": _kernel(program, program.variants["draw"], results)}
    if model.all(Uncertain):
        constants = [name for name, variable in program.variables.items() if variable.phase == Phase.SETUP]
        found["setup_draw"] = _kernel(program, program.variants["draw"], constants, (Phase.SETUP,))
    if not continuous:
        return found
    randoms, flows = [q.name for q in model.all(Random)], [flow.name for flow in model.all(Flow)]
    jumps, drawn = program.variants["jump"], {name: program.variants["draw"][name] for name in randoms}
    unused = {f"{compartment.name}.{part}" for compartment in model.all(Compartment) for part in ("ahead", "share")}
    whole = _kernel(program, jumps | drawn, [name for name in results if name not in unused])
    # Between two steps the key is negative, and a random variable keeps its value.
    found["step_jump"] = [
        replace(s, value=op("if", op("<", KEY, ZERO), s.target, s.value)) if s.target.name in drawn else s
        for s in whole
    ]
    found["rates"] = _kernel(program, jumps | dict.fromkeys(randoms, []), flows)
    found["leaps"] = leaps(program, found["rates"])
    found["tally"] = _kernel(program, dict.fromkeys(randoms + flows, []), _tallied(program))
    return found


def _kernel(
    program: Program, changes: dict[str, list[Statement]], roots: list[str],
    phases: tuple[Phase, ...] = (Phase.STEP, Phase.ASIDE),
) -> list[Statement]:  # fmt: skip
    changed = replace(program, statements=program.statements | changes)
    return sequence(changed, [name for name in changed.ordered(roots) if program.variables[name].phase in phases])


def _results(program: Program) -> list[str]:
    """The values of a step that are wanted for their own sake, and not only as parts of others."""
    step = [variable for variable in program.variables.values() if variable.phase == Phase.STEP]
    parts = {operand for variable in step for operand in program.operands(variable.name)}
    parts -= {written(flow).name for flow in program.model.all(Flow)} | {guard.slot for guard in program.guards}
    parts -= {name for measure in program.measures for name in measure.pair}
    wanted = (".share", ".limit")
    return [
        v.name for v in step if v.name not in parts or v.role != "value" or "." not in v.name or v.name.endswith(wanted)
    ]


def _tallied(program: Program) -> list[str]:
    """What `ssa` follows between two nodes, besides the jumps."""
    sources = [measure.source for measure in program.measures if measure.kind in ("integral", "peak")]
    states = [*(state.name for state in program.model.all(State)), *(count.state for count in program.counts)]
    return sources + [f"{name}.ahead" for name in states]


def counts_flows(program: Program) -> bool:
    """Whether an integral or a state adds up a flow, and so changes at each of its jumps."""
    return any(program.variables[name].role == "flow" for name in program.ordered(_tallied(program)))


def drifts(model: Model) -> bool:
    """Whether anything can change between two jumps, other than at times that are known before the run."""
    timing, uncertain = Timing(model), {quantity.name for quantity in model.all(Uncertain)}
    for expr, role, _ in expressions(model):
        for node in walk(expr) if role not in ("policy", "guess") else ():
            found = timing.of(node) if isinstance(node, Op) and node.op in (*COMPARISONS, "floor") else frozenset()
            if CLOCK in found and (found - {CLOCK, SERIES} or constants_behind(node, model) & uncertain):
                return True
    moving = any(state.update != ZERO for state in model.all(State))
    return moving or varies_smoothly_with_time(model) or any(series.linear for series in model.all(Series))


def uncertain_constants(model: Model) -> list[str]:
    """The named constants that differ from run to run."""
    uncertain, timing = {quantity.name for quantity in model.all(Uncertain)}, Timing(model)
    named = [Ref(name) for name in model.quantities if "." not in name and uncertain]
    return [ref.name for ref in named if not timing.of(ref) and constants_behind(ref, model) & uncertain]
