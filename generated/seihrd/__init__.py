"""A model package, written by `epidsl build` from the spec in `spec/`. Edit the original spec and build again."""

from typing import TYPE_CHECKING

import epidsl

model: epidsl.Model = epidsl.open_package(__path__[0])

if TYPE_CHECKING:  # what an editor completes, and a type checker knows
    compare = model.compare
    cvxpy = model.cvxpy
    gradient = model.gradient
    gradients = model.gradients
    initial_state = model.initial_state
    jacobian = model.jacobian
    labels = model.labels
    next_generation = model.next_generation
    params = model.params
    policies = model.policies
    problems = model.problems
    pyomo = model.pyomo
    r0 = model.r0
    rhs = model.rhs
    scenarios = model.scenarios
    sensitivity = model.sensitivity
    simulate = model.simulate
    solve = model.solve
    state_names = model.state_names
    sweep = model.sweep
else:

    def __getattr__(name):
        """`simulate`, `solve`, `gradient` and the rest are those of `model`."""
        return getattr(model, name)

    def __dir__():
        return ["model", *(name for name in dir(model) if not name.startswith("_"))]
