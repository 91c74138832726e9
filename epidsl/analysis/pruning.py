"""A model without the costs, constraints and states that one of its problems has no use for."""

from dataclasses import replace

from ..ir.expr import refs
from ..ir.model import Constraint, Cost, Declared, Let, Model, Problem, Random, State
from ..ir.timing import expressions


def needed_model(model: Model, problem: Problem) -> Model:
    """The model as if it had been written for this problem alone."""

    def is_optional(own: Declared) -> bool:
        return isinstance(own, Cost | Constraint | State | Let) and not isinstance(own, Random)

    kept = {name for name, own in model.quantities.items() if not is_optional(own) or name in problem.constraints}
    policies = {name: policy for name, policy in model.policies.items() if name == problem.policy}
    alone, fresh = replace(model, policies=policies, problems={problem.name: problem}), set(kept)
    while True:
        part = replace(alone, quantities={name: model.quantities[name] for name in fresh})
        fresh = {ref.name for expr, _, _ in expressions(part) for ref in refs(expr)} & model.quantities.keys() - kept
        kept |= fresh
        if not fresh:
            return replace(alone, quantities={name: own for name, own in model.quantities.items() if name in kept})
