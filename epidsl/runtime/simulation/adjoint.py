"""Runs a trace backward, for the gradient of its weighted results."""

from collections.abc import Collection

import numpy as np

from .. import engines
from . import differences
from .scenario import PHASES, Scenario
from .trace import Seeds, Trace

ADJOINTS, SENSITIVITIES = (tuple(f"{phase}_{kind}" for phase in PHASES) for kind in ("adjoint", "sensitivity"))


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
    adjoints = package.addresses(*(SENSITIVITIES if every_parameter else ADJOINTS))
    gradient = np.zeros(scenario.timetable.size + len(trace.grid.series))
    a, held, nodes = seeds
    arguments = (trace.plan, adjoints, trace.v, a, trace.holds, trace.tape, held, nodes, gradient)
    if scenario.stepped:
        engines.stepped.backward(*arguments)
    else:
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
        engines.ode_adjoint.backward(*arguments, scheme, newton, past, trace.log, costates, flows)
    return gradient[: scenario.timetable.size]


def _searched(scenario: Scenario) -> set[str]:
    package = scenario.package
    if scenario.problem:
        return set(package.problems[scenario.problem].unknowns)
    return {*package.controls, *(name for problem in package.problems.values() for name in problem.unknowns)}
