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
        scheme, newton = schemes.prepared(package, trace.implicit, scenario.rtol, scenario.atol)
        costates = np.zeros((len(scheme.nodes) + 1, scheme.points.shape[1]))
        engines.ode.backward(*arguments, scheme, newton, trace.log, costates)
    return gradient[: scenario.timetable.size]
