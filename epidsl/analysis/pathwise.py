"""The step of a random run, as a function that can be differentiated with its noise held fixed.

Going forward, flows and random variables are drawn. Going back, a random variable counts as its mean plus its spread
times a fixed number, which is exact for normal and uniform laws, and a flow counts as its expected value.
"""

from dataclasses import replace

from ..ir.distributions import mean_of, spread_of
from ..ir.expr import ZERO, Expr, Op, Ref, add, map_children, op, refs, times
from ..ir.model import Control, Event, Problem, Random
from .program import Phase, Program, Statement
from .schedule import sequence
from .structure import live


class Pathwise:
    """`program` has each random variable written with a placeholder for its noise."""

    def __init__(self, source: Program) -> None:
        self.program = replace(source, statements=dict(source.statements))
        self._noises: dict[str, Expr] = {}
        for quantity in source.model.all(Random):
            draw = source.variants["draw"][quantity.name][0]
            assert isinstance(draw.value, Op)
            arguments = (refs(argument)[0] for argument in draw.value.args[1:])  # without the rounding of a count
            law, noise = Op(draw.value.op, tuple(arguments)), Ref(f"{quantity.name}.noise")
            mean, spread = mean_of(law), spread_of(law)
            self.program.statements[quantity.name] = [replace(draw, value=add(mean, times(spread, noise)))]
            self._noises[noise.name] = op(
                "if", op(">", spread, ZERO), op("/", op("-", draw.target, mean), spread), ZERO
            )

    def live(self, problem: Problem) -> set[str]:
        return live(self.program, problem) - set(self._noises)

    def sweeps(self) -> tuple[list[Statement], list[Statement]]:
        """What a step draws, and the smooth statements that stand for that. Both keep to what some plan needs."""
        program, model = self.program, self.program.model
        controls = {control.name for control in model.all(Control)}
        plans = [p for p in model.problems.values() if controls & set(p.unknowns) and not model.all(Event)]
        needed = set().union(*map(self.live, plans))
        timed = {name for name, variable in program.variables.items() if Phase.SETUP < variable.phase != Phase.TOTAL}
        smooth = [name for name in program.ordered() if name in needed and name in timed]
        drawn = replace(program, statements=program.statements | program.variants["draw"])
        return sequence(drawn, [name for name in drawn.ordered(smooth) if name in timed]), sequence(program, smooth)

    def with_noise(self, statements: list[Statement]) -> list[Statement]:
        """Puts the noise that was drawn in the place of each placeholder."""

        def filled(expr: Expr) -> Expr:
            return self._noises.get(expr.name, expr) if isinstance(expr, Ref) else map_children(expr, filled)

        return [replace(statement, value=filled(statement.value)) for statement in statements]
