"""Runs a trace backward, for the gradient of its weighted results."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .. import engines
from ..engines.plan import SETUP, TOTAL
from . import differences
from .scenario import PHASES, Scenario
from .trace import Planned, Seeds, Trace

if TYPE_CHECKING:
    from ..engines.compiling import compiled
    from ..engines.jumps import Jumps
    from .dates import Motion

Array = np.ndarray
ADJOINTS, SENSITIVITIES = (tuple(f"{phase}_{kind}" for phase in PHASES) for kind in ("adjoint", "sensitivity"))
_TICK = 1e-7  # of a step


def backward(
    scenario: Scenario, trace: Trace, seeds: Seeds, every_parameter: bool = False, wanted: Collection[str] | None = None
) -> np.ndarray:
    """The gradient for the controls. That for the parameters is left in `seeds.values`. It works in `trace.v`.

    Only the slopes by the `wanted` controls and constants can be relied on. By default those are the unknowns of the
    problem that the scenario is focused on or, if there is none, all controls and the unknowns of every problem.
    """
    package = scenario.package
    if wanted is None:
        wanted = package.adjustable if every_parameter else _searched(scenario)
    if differences.jumped(scenario, trace) or differences.moves_a_delay(scenario, wanted):
        return differences.backward(scenario, trace, seeds, wanted)
    adjoints = package.addresses(*(SENSITIVITIES if every_parameter else ADJOINTS), bands=scenario.bands)
    jumps = None if trace.arrivals is None else _jumps(scenario, trace, np.zeros(len(trace.tape), dtype=np.bool_))
    gradient = _sweep(scenario, trace, seeds, adjoints, jumps=jumps)
    if trace.found and scenario.equilibrium:
        from . import equilibrium_adjoint

        sweep = _over_a_period(scenario, trace, adjoints)
        equilibrium_adjoint.backward(
            scenario.equilibrium, trace.found, sweep, int(adjoints[SETUP]), seeds.values, gradient
        )
    return gradient


def with_dates(
    scenario: Scenario, trace: Trace, seeds: Seeds, motion: "Motion", every_parameter: bool = False
) -> tuple[Array, Array]:
    """As `backward`, where `dates.have_slopes`. It also gives what the dates add to their slopes by moving stops."""
    rows = motion.at(trace.plan.times)
    rows[[0, -1]] = -1
    jumps = _jumps(scenario, trace, rows >= 0)
    adjoints = scenario.package.addresses(*(SENSITIVITIES if every_parameter else ADJOINTS))
    gradient = _sweep(scenario, trace, seeds, adjoints, jumps=jumps)
    return gradient, jumps.slopes[jumps.moving] @ motion.slopes[rows[jumps.moving]]


def _jumps(scenario: Scenario, trace: Trace, moving: Array) -> "Jumps":
    from ..engines.jumps import Jumps

    package, arrivals = scenario.package, np.zeros((0, 0)) if trace.arrivals is None else trace.arrivals
    events = int(package.addresses("events_adjoint")[0]) if len(arrivals) else 0
    scratch = np.zeros(len(moving)), np.zeros(package.at.ahead - package.at.states)
    return Jumps(events, package.stretch("aside").start, arrivals, moving, *scratch, _TICK * package.step)


def prepare(scenario: Scenario, kernels: Sequence[str]) -> None:
    """Has a second core compile these kernels and the reverse sweep, while this one compiles the run itself."""

    def compile_sweep() -> None:
        at, nothing = scenario.package.at, np.zeros((0, 0))
        grid, plan = scenario.coarse_plan
        log, holds = None if scenario.stepped else nothing, np.zeros((0, at.t - at.inputs))
        trace = Trace(grid, scenario.v.copy(), holds, nothing, plan, np.zeros(0), scenario.v, log=log)
        engine, arguments, _ = _arranged(scenario, trace, trace.seeds(), scenario.package.addresses(*ADJOINTS))
        engine.version_for(*arguments)

    plain = scenario.stepped or not (scenario.focus.delays or scenario.focus.means)  # others need a real run's arrays
    scenario.package.kernels.prepare(kernels, "backward" if plain else "", compile_sweep if plain else lambda: None)


def _over_a_period(scenario: Scenario, trace: Trace, adjoints: Array) -> Callable[[Array], tuple[Array, Array]]:
    """The reverse sweep from weights on the states after a period of a trace's equilibrium, or on their slopes."""
    assert scenario.equilibrium and trace.found
    course, (grid, plan) = trace.found.search.course, scenario.equilibrium.planned
    start, controls = trace.found.search.first.copy(), course.data[: len(scenario.equilibrium.controls)]
    start[trace.found.slots] = trace.found.values
    one_step = scenario.stepped or not course.cyclic
    if one_step:  # the loop of a stepped engine puts the weights on what is ahead of its last node
        times, epochs, held = grid.times[:-1], grid.epochs[:-1], slice(grid.epochs[-2] + 1)
        sources, decides, fresh = grid.sources[held], grid.decides[held], grid.fresh[held]
        grid = replace(grid, times=times, epochs=epochs, sources=sources, decides=decides, fresh=fresh)
        plan = plan._replace(times=times, epochs=epochs, sources=sources, decides=decides, fresh=fresh)
    period = scenario.run_from(start, controls, Planned(grid, plan), logged=True, in_steps=one_step)
    adjoints = np.where(np.arange(len(adjoints)) == TOTAL, 0, adjoints)

    def sweep(weights: Array) -> tuple[Array, Array]:
        seeds = period.seeds()
        return _sweep(scenario, replace(period, v=period.v.copy()), seeds, adjoints, weights), seeds.values

    return sweep


def _sweep(
    scenario: Scenario, trace: Trace, seeds: Seeds, adjoints: Array, ending: Array | None = None,
    jumps: "Jumps | None" = None,
) -> Array:  # fmt: skip
    """`ending` has weights on the states at the end."""
    engine, arguments, gradient = _arranged(scenario, trace, seeds, adjoints, ending, jumps)
    engine(*arguments)
    return gradient[: len(trace.controls)]


def _arranged(
    scenario: Scenario, trace: Trace, seeds: Seeds, adjoints: Array, ending: Array | None = None,
    jumps: "Jumps | None" = None,
) -> tuple["compiled[..., None]", tuple[object, ...], Array]:  # fmt: skip
    """The engine of a sweep, its arguments, and the one of those that will hold the gradient."""
    package = scenario.package
    gradient = np.zeros(len(trace.controls) + len(trace.grid.series))
    a, held, nodes = seeds
    kept = np.zeros((0, 0)) if trace.costates is None else trace.costates
    arguments = (trace.plan, adjoints, trace.v, a, trace.holds, trace.tape, held, nodes, gradient, kept)
    if trace.log is None and (scenario.stepped or ending is not None):
        a[package.at.states : package.at.ahead] += 0.0 if ending is None else ending
        return engines.stepped.backward, arguments, gradient
    from . import schemes

    assert trace.log is not None
    scheme, newton = schemes.prepared(scenario.focus, trace.implicit, trace.start, scenario.rtol, scenario.atol)
    past = trace.history
    if past:
        past = past._replace(known=past.known.copy(), pieces=past.pieces.copy(), weights=np.zeros_like(past.pieces))
    means = schemes.means(package, trace.plan.times) if scenario.focus.means else None
    flows = np.zeros((len(trace.tape), package.at.integrands - package.at.flows if means else 0))
    if means:
        copies = (trace.v.copy(), a.copy(), trace.holds, trace.tape, nodes.copy())
        engines.flow_means.backward(trace.plan, means, adjoints, *copies, flows)
    costates = np.zeros((len(scheme.nodes) + 1, scheme.points.shape[1]))
    costates[-1] = 0.0 if ending is None else ending[: costates.shape[1]]
    own = (scheme, newton, past, trace.log, costates, flows, jumps)
    return engines.ode_adjoint.backward, (*arguments, *own), gradient


def _searched(scenario: Scenario) -> set[str]:
    package = scenario.package
    if scenario.problem:
        return set(package.problems[scenario.problem].unknowns)
    return {*package.controls, *(name for problem in package.problems.values() for name in problem.unknowns)}
