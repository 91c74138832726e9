"""What a worker does for a sweep: one step of one instance."""

import json
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...diagnostics import EpidslError
from ..policies.policy import Policy
from ..results.run import Run, Solution
from ..solve import solve
from . import warm
from .rows import DONE, FAILED, Row
from .samples import Sampling
from .shipping import Shipped


class Case(NamedTuple):
    """A problem to solve, or a policy to simulate, or with neither the controls as they stand."""

    problem: str | None = None
    policy: str | None = None


class Step(NamedTuple):
    """After the first, a step has its instance's last record, and then its neighbours'."""

    instance: int
    case: Case
    changes: dict[str, Any]
    records: tuple[bytes, ...] = ()


@dataclass(frozen=True)
class Study:
    """Everything that the instances share. `options` go to `simulate`, and with `search` to `solve`."""

    shipped: Shipped
    params: dict[str, Any]
    options: dict[str, Any]
    search: dict[str, Any]
    warm: bool
    sampling: Sampling | None
    policies: dict[str, str | Policy]  # a learned one itself, since a worker may not see its file

    def __call__(self, step: Step) -> tuple[Row, bool]:
        """The instance's row, and whether its neighbours' answers may yet improve it."""
        if step.records:
            own, *others = (json.loads(record)["row"] for record in step.records)
            return self._improved(step, own, others), True
        try:
            return self._first(step)
        except EpidslError as error:
            return failure(step, "; ".join(f"{d.code}: {d.message}" for d in error.diagnostics)), False
        except Exception as error:  # a fault in a solver must not cost the other instances
            return failure(step, f"{type(error).__name__}: {error}"), False

    def _arguments(self, step: Step) -> dict[str, Any]:
        changes = dict(step.changes)
        horizon = changes.pop("horizon", self.options["horizon"])
        fixed = {name: value for name, value in self.params.items() if name not in changes}
        return self.options | {"params": fixed | changes, "horizon": horizon}

    def _first(self, step: Step) -> tuple[Row, bool]:
        model, arguments = self.shipped.model, self._arguments(step)
        if step.case.problem is None:
            arguments["runs"] = arguments["runs"] or 1
            run = model.simulate(policy=self.policies.get(step.case.policy or ""), **arguments)
            return self._row(step, run, status=DONE), False
        solution = model.solve(step.case.problem, **arguments, **self.search)
        return self._solved(step, solution), self.warm and warm.applies(solution, arguments)

    def _improved(self, step: Step, own: Row, others: list[Row]) -> Row:
        given = self._arguments(step)
        chain = self.shipped.model._chain(given["params"], given["seed"])
        task = chain.task(step.case.problem, given["engine"], given["horizon"], given["controls"], given["runs"])
        for start in warm.starts(task, own, others):
            try:
                solution = solve(warm.starting(task, start), own["method"], 1, None)
                row = self._solved(step, solution) | {"warm": True}
            except Exception:  # the answer in hand stands
                continue
            own = row if warm.is_better(task, row, own) else own
        return own

    def _solved(self, step: Step, solution: Solution) -> Row:
        unknowns = solution.trajectory._package.about["problems"][solution.problem]["unknowns"]
        found = {key: getattr(solution, key) for key in ("status", "objective", "message", "method", "standard_error")}
        found["controls"] = {name: own.tolist() for name, own in solution.controls.items() if name in unknowns}
        named = [name for name in unknowns if name not in solution.trajectory._package.controls]
        found["found"] = {name: np.asarray(solution.params[name]).tolist() for name in named}
        return self._row(step, solution.trajectory, **found)

    def _row(self, step: Step, run: Run, **findings: Any) -> Row:
        row = _blank(step) | {"costs": run.costs, "horizon": run.horizon} | findings
        about = run._package.about
        imposed = (about["problems"][step.case.problem] if step.case.problem else about)["constraints"]
        row["unmet"] = [name for name in imposed if not run._constraint(name)[0]["holds"]]
        return row | ({"samples": self.sampling.take(run)} if self.sampling else {})


def _blank(step: Step) -> Row:
    return {
        "instance": step.instance, **step.case._asdict(), "params": step.changes, "status": FAILED, "objective": None,
        "standard_error": None, "costs": {}, "horizon": None, "unmet": [], "method": None, "warm": False, "message": "",
        "found": {}, "controls": {},
    }  # fmt: skip


def failure(step: Step, reason: str) -> Row:
    return _blank(step) | {"message": " ".join(reason.split())}
