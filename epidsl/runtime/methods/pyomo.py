"""The method `pyomo`: the generated Pyomo model, solved by an `ipopt` program on the PATH or else by POUNCE."""

from __future__ import annotations

import contextlib
import logging
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ...common.format.description import Relation
from ...common.output import Json
from ...diagnostics import Diagnostic, InputError
from ..problems.mesh import Mesh, mesh_for
from ..problems.task import Task
from ..simulation.trace import Trace
from .base import BLOCKED, CONVERGED, UNFINISHED, Answer, objective_scale, summed_multipliers
from .full_space import Attempt, full_space_refusal, until_confirmed
from .libraries import SOLVER
from .transcription import imposed_at

if TYPE_CHECKING:
    from pyomo.environ import ConcreteModel

Array = np.ndarray
_OPTIONS = {
    "nlp_scaling_method": "user-scaling", "tol": 1e-9, "max_iter": 1000, "mu_init": 1e-2, "bound_push": 1e-3,
    "bound_frac": 1e-3, "bound_relax_factor": 0.0,
}  # fmt: skip
_GRACE = 5.0  # seconds past the time limit in which the solver may finish a step and write its point
_LEAST_TIME = 1e-3  # seconds; a solver refuses a limit of 0


def refusal(task: Task) -> Diagnostic | None:
    return full_space_refusal(task, "pyomo")


def default_starts(task: Task) -> int:
    return 1


def concrete_model(task: Task) -> ConcreteModel:
    if reason := refusal(task):
        raise InputError(reason)
    return _build(task, plan_for(mesh_for(task), task.unknowns.start))


def solve(task: Task, start: Array) -> Answer:
    return until_confirmed(task, start, _attempt)


def _build(task: Task, plan: Json) -> ConcreteModel:
    with SOLVER.taken():
        return task.package.module("pyomo_model").build(plan)


@contextlib.contextmanager
def _unlogged() -> Iterator[None]:
    """Pyomo would report a failed search on standard output. The solution reports it instead."""
    log = logging.getLogger("pyomo")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        log.setLevel(level)


def _attempt(mesh: Mesh, start: Array) -> Attempt:
    import pyomo.environ as pyo

    task = mesh.task
    unmoved = Answer(task, task.unknowns.snapped(start), UNFINISHED, "the time limit was reached")
    out_of_time = Attempt(unmoved, np.nan, np.nan)
    if not task.time_left:
        return out_of_time
    plan = plan_for(mesh, start)
    try:
        with _unlogged():
            model = _build(task, plan)
            if not task.time_left:
                return out_of_time
            answer = _answer(task, model, *_search(task, model))
            believed = pyo.value(model.objective, exception=False) or 0.0
    except Exception as error:  # Pyomo has no class of its own for a formula it cannot write, or a solver that dies
        failure = f"Pyomo failed: {str(error).strip() or type(error).__name__}".splitlines()[0]
        return Attempt(replace(unmoved, message=failure), np.nan, np.nan) if task.time_left else out_of_time
    if answer.ending == UNFINISHED:  # the last point of an interior search need not be its best
        best = unmoved if unmoved.beats(answer) else answer
        answer = replace(best, message=answer.message if task.time_left else unmoved.message)
    return Attempt(answer, believed, objective_scale(task, start))


def _search(task: Task, model: ConcreteModel) -> tuple[str, str]:
    """Leaves the solver's last point in the model. Returns how the search ended, and a message if it failed."""
    import pyomo.environ as pyo

    name, limit = ("ipopt", "max_cpu_time") if shutil.which("ipopt") else ("pounce", "max_wall_time")
    if name == "pounce":
        import pyomo_pounce  # noqa: F401 (registers the solver)
    with SOLVER.taken(), tempfile.TemporaryDirectory() as folder, model.with_smooth_constraints():
        empty = Path(folder, "empty.opt")  # naming a file keeps the solver from those in the working folder
        empty.touch()
        options, timeout = _OPTIONS | {"option_file_name": str(empty)}, None
        if task.time_left < np.inf:
            options[limit], timeout = max(task.time_left, _LEAST_TIME), task.time_left + _GRACE
        outcome = pyo.SolverFactory(name).solve(model, options=options, load_solutions=False, timelimit=timeout)
        if len(outcome.solution) and str(outcome.solver.status) in ("ok", "warning"):
            model.solutions.load_from(outcome)
    condition = str(outcome.solver.termination_condition)
    ending = {"optimal": CONVERGED, "infeasible": BLOCKED}.get(condition, UNFINISHED)
    return ending, "" if ending == CONVERGED else f"{name}: {condition}"


def _answer(task: Task, model: ConcreteModel, ending: str, message: str) -> Answer:
    z, package = task.unknowns.start.copy(), task.package
    for name, index in task.unknowns.index.items():
        slot = package.adjustable[name].given or name
        z[np.ravel(index)] = [variable.value for variable in model.components[slot].values()]
    prices = []
    for (_, part), rows in zip(task.parts, model.imposed, strict=True):
        duals = [model.dual.get(rows[at], 0.0) if at in rows else 0.0 for at in rows.index_set()]
        prices.append(-task.sign * np.reshape(duals, (-1, len(package.offsets([part.excess])))))
    horizon = model.components["horizon"].value if task.last_step else None
    return Answer(task, task.unknowns.snapped(z), ending, message, summed_multipliers(task, prices), horizon)


def plan_for(mesh: Mesh, start: Array) -> Json:
    """Everything that the generated `build` needs, as plain lists and dictionaries."""
    task, package = mesh.task, mesh.task.package
    trace, nodes = mesh.simulated(start)
    v = mesh.values()
    values = {name: v[package.places[name]] for name, slot in package.slots.items() if slot.phase == "setup"}
    held = mesh.grid.series.reshape(len(mesh.grid.sources), -1)[mesh.epochs]
    for name in package.having("series"):
        values[name] = held[:, package.offsets([name]) - package.stretch("hold.series").start]
    links: list[list[tuple[int, float]]] = [[] for _ in mesh.times]
    for point, source, weight in zip(*(column.tolist() for column in mesh.links), strict=True):
        links[point].append((source, weight))
    measures = {}
    for measure in package.measures:
        columns = mesh.summing(measure).T
        terms = [list(zip(np.flatnonzero(w).tolist(), w[w != 0].tolist(), strict=True)) for w in columns]
        points = mesh.watching(measure.source, measure.inputs).tolist()
        measures[measure.name] = {"kind": measure.kind, "points": points, "terms": terms}
    return {
        "name": f"{package.name}: {task.name}",
        "sets": package.labels,
        "values": {name: array.ravel().tolist() for name, array in values.items()},
        "times": mesh.times.tolist(),
        "clock": {
            name: (array.tolist(), slopes.tolist())
            for name, array, slopes in zip(("t", "engine.span"), (mesh.clock, mesh.spans), mesh.stretch, strict=True)
        },
        "carry": mesh.carry.tolist(),
        "links": links,
        "periods": {name: mesh.periods(name).tolist() for name in package.controls},
        "states": [*package.states, *package.counts],
        "restarts": {name: _restarts(mesh, name) for name in package.counts},
        "compartments": package.named("compartment"),
        "unknowns": _unknowns(task, start, trace, nodes),
        "measures": measures,
        "constraints": [_constraint(mesh, trace, name, part) for name, part in task.parts],
        "objective": f"{task.name}.objective",
        "objective_scaling": max(10, len(start)) / objective_scale(task, start),
        "maximize": task.problem.maximize,
    }


def _restarts(mesh: Mesh, count: str) -> list[int]:
    """The points at which a `count` carries nothing over."""
    return np.flatnonzero(~mesh.carrying(mesh.task.package.offsets([count]))[:, 0]).tolist()


def _variable(
    start: ArrayLike, scale: ArrayLike = 1.0, low: ArrayLike = -np.inf, high: ArrayLike = np.inf, fixed: bool = False
) -> Json:
    start, scale, low, high = (array.ravel().tolist() for array in np.broadcast_arrays(start, scale, low, high))
    return {"start": start, "scale": scale, "bounds": list(zip(low, high, strict=True)), "fixed": [fixed] * len(start)}


def _unknowns(task: Task, start: Array, trace: Trace, nodes: Array) -> Json:
    package, unknowns, places = task.package, task.unknowns, task.scenario.timetable.places
    found = {name: _variable(task.fixed_controls[place], fixed=True) for name, place in places.items()}
    for name, index in unknowns.index.items():
        _, first, group = np.unique(index, return_index=True, return_inverse=True)
        variable = _variable(start[index], unknowns.scale[index], unknowns.low[index], unknowns.high[index])
        found[package.adjustable[name].given or name] = variable | {"same": first[group.ravel()].tolist()}
    for name in (*package.states, *package.counts):
        values = trace.over_time(package, name)[nodes]
        largest = np.abs(values).max(axis=0)
        decaying = task.scenario.stepped & (values.min(axis=0) > 0)
        scale = np.where(decaying, np.maximum(values, 1e-9 * largest), np.where(largest > 0, largest, 1.0))
        found[name] = _variable(values, scale)
    if task.last_step:
        found["horizon"] = _variable(task.scenario.horizon, package.step, *task.last_step)
    return found


def _constraint(mesh: Mesh, trace: Trace, name: str, part: Relation) -> Json:
    package, slot = mesh.task.package, part.excess
    excess = trace.over_time(package, slot)
    scale, always = mesh.task.limit_size(trace, slot), package.constraints[name].always
    points = imposed_at(mesh, part, excess[0] / scale).tolist() if always else None
    return {"name": name, "sets": package.sets(slot), "scale": scale.tolist(), "points": points} | vars(part)
