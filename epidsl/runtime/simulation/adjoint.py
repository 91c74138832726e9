"""Runs a trace backward, for the gradient of its weighted results."""

import numpy as np

from .. import engines
from . import differences
from .scenario import PHASES, Scenario
from .trace import Seeds, Trace

ADJOINTS, SENSITIVITIES = (tuple(f"{phase}_{kind}" for phase in PHASES) for kind in ("adjoint", "sensitivity"))


def backward(scenario: Scenario, trace: Trace, seeds: Seeds, every_parameter: bool = False) -> np.ndarray:
    """The gradient for the controls. That for the parameters is left in `seeds.values`. It works in `trace.v`."""
    package = scenario.package
    if differences.jumped(scenario, trace):
        searched = {name for problem in package.problems.values() for name in problem.unknowns}
        names = [name for name, entry in package.adjustable.items() if entry.given]
        return differences.backward(scenario, trace, seeds, [n for n in names if every_parameter or n in searched])
    adjoints = package.addresses(*(SENSITIVITIES if every_parameter else ADJOINTS))
    gradient = np.zeros(scenario.timetable.size + len(trace.grid.series))
    a, held, nodes = seeds
    arguments = (trace.plan, adjoints, trace.v, a, trace.holds, trace.tape, held, nodes, gradient)
    if scenario.stepped:
        engines.stepped.backward(*arguments)
    else:
        from . import schemes

        assert trace.log is not None
        scheme, newton = schemes.prepared(package, trace.implicit, trace.start, scenario.rtol, scenario.atol)
        past = trace.history
        if past:
            past = past._replace(known=past.known.copy(), pieces=past.pieces.copy(), weights=np.zeros_like(past.pieces))
        means = schemes.means(package, trace.plan.times)
        flows = np.zeros((len(trace.tape), package.at.integrands - package.at.flows if means else 0))
        if means:
            copies = (trace.v.copy(), a.copy(), trace.holds, trace.tape, nodes.copy())
            engines.flow_means.backward(trace.plan, means, adjoints, *copies, flows)
        costates = np.zeros((len(scheme.nodes) + 1, scheme.points.shape[1]))
        engines.ode_adjoint.backward(*arguments, scheme, newton, past, trace.log, costates, flows)
    return gradient[: scenario.timetable.size]
