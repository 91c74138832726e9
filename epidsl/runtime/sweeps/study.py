"""What a worker does for a sweep: one step of one instance."""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.output import ByName
from ...diagnostics import EpidslError
from ..package.overrides import Values
from ..policies.policy import Policy
from ..problems.task import Task
from ..results.run import Run
from ..results.solution import Solution
from ..session import Session, Simulation
from ..solve import solve
from . import warm
from .journal import row_of
from .rows import DONE, FAILED, Case, Row
from .samples import Sampling


class Step(NamedTuple):
    """After the first, a step has its instance's last record, and then its neighbours'."""

    round: int
    instance: int
    case: Case
    changes: ByName
    records: tuple[bytes, ...] = ()


class Outcome(NamedTuple):
    row: Row
    improvable: bool  # whether the neighbours' answers may yet improve it


class Options(NamedTuple):
    """The arguments of `Model.sweep` that hold for every instance."""

    params: Values
    controls: Values
    engine: str | None
    horizon: float | None
    runs: int | None
    seed: int
    method: str | None
    starts: int | None
    warm: bool


@dataclass(frozen=True)
class Study:
    """Everything that the instances share. It holds the model and any learned policy: a worker may see no file."""

    session: Session
    options: Options
    sampling: Sampling | None
    policies: dict[str, str | Policy]

    def __call__(self, step: Step) -> Outcome:
        if step.records:
            own, *others = map(row_of, step.records)
            with suppress(Exception):  # the answer in hand stands
                own = self._improved(step, own, others)
            return Outcome(own, True)
        try:
            return self._first(step)
        except EpidslError as error:
            return Outcome(failure(step, "; ".join(f"{d.code}: {d.message}" for d in error.diagnostics)), False)
        except Exception as error:  # a fault in a solver must not cost the other instances
            return Outcome(failure(step, f"{type(error).__name__}: {error}"), False)

    def _options(self, step: Step) -> Options:
        changes = dict(step.changes)
        horizon = changes.pop("horizon", self.options.horizon)
        fixed = {name: value for name, value in self.options.params.items() if name not in changes}
        return self.options._replace(params=fixed | changes, horizon=horizon)

    def _task(self, step: Step) -> Task:
        own = self._options(step)
        chain = self.session.chain(own.params, own.seed)
        return chain.task(step.case.problem, own.engine, own.horizon, own.controls, own.runs)

    def _first(self, step: Step) -> Outcome:
        own = self._options(step)
        if step.case.problem is None:
            policy = self.policies.get(step.case.policy or "")
            asked = Simulation(own.params, own.engine, own.runs or 1, own.seed, own.controls, policy, own.horizon)
            return Outcome(self._row(step, self.session.simulate(asked)), False)
        if step.case.problem in self.session.package.scenarios:
            asked = Simulation(own.params, own.engine, own.runs, own.seed, own.controls, None, own.horizon)
            return Outcome(self._row(step, self.session.simulate(asked._replace(problem=step.case.problem))), False)
        task = self._task(step)
        solution = solve(task, own.method, own.starts, None)
        return Outcome(self._solved(step, solution), own.warm and warm.applies(task, solution.method))

    def _improved(self, step: Step, own: Row, others: list[Row]) -> Row:
        task = self._task(step)
        if (start := warm.start(task, own, others)) is None:
            return own
        row = self._solved(step, solve(warm.starting(task, start), own["method"], 1, None))
        row["warm"] = True
        return row if warm.is_better(task, row, own) else own

    def _solved(self, step: Step, solution: Solution) -> Row:
        package = solution.trajectory._package
        problem = package.problems[solution.problem]
        return self._row(step, solution.trajectory) | {
            "status": solution.status,
            "objective": solution.objective,
            "standard_error": solution.standard_error,
            "method": solution.method,
            "message": solution.message,
            "warnings": solution._doubts,
            "found": {name: np.asarray(solution.params[name]).tolist() for name in package.estimates_of(problem)},
            "controls": {name: own.tolist() for name, own in solution.controls.items() if name in problem.unknowns},
        }

    def _row(self, step: Step, run: Run) -> Row:
        package, problem = run._package, step.case.problem
        imposed = package.problems[problem].constraints if problem else list(package.constraints)
        unmet = [name for name in imposed if not run._constraint(name).report["holds"]]
        row: Row = _blank(step) | {"status": DONE, "costs": run.costs, "horizon": run.horizon, "unmet": unmet}
        row["warnings"] = run._doubts
        if self.sampling:
            row["samples"] = self.sampling.take(run)
        return row


def _blank(step: Step) -> Row:
    return Row(
        instance=step.instance, problem=step.case.problem, policy=step.case.policy, params=step.changes, status=FAILED,
        objective=None, standard_error=None, costs={}, horizon=None, unmet=[], method=None, warm=False, message="",
        found={}, controls={}, warnings=[],
    )  # fmt: skip


def failure(step: Step, reason: str) -> Row:
    return _blank(step) | {"message": " ".join(reason.split())}
