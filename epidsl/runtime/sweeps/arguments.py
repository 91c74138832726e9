"""Checks a sweep's arguments. Whatever would be wrong in every instance is refused before the first."""

import os
from collections.abc import Iterable

import numpy as np

from ...common.format.expressions import Computed
from ...common.traits import ENGINES, METHODS
from ...diagnostics import InputError
from ..package import overrides
from ..package.package import Package
from ..policies.binding import Binding
from ..policies.policy import Policy
from ..session import Names, Policies
from .design import Design
from .rows import Case
from .samples import Sampling
from .study import Options
from .tree import require_trees


def listed(names: Names) -> list[str]:
    return list(dict.fromkeys([names] if isinstance(names, str) else names or []))


def policies_of(package: Package, given: Policies) -> dict[str, str | Policy]:
    """By the name in their rows. A learned one goes by its file or, if it has none, by its method and its place."""
    found: dict[str, str | Policy] = {}
    for number, each in enumerate([given] if isinstance(given, str | os.PathLike | Policy) else given or [], 1):
        if isinstance(policy := Policy._named(each), Policy):
            Binding.of(policy, package)  # refuses one that does not fit the model
            found[f"{each.method} {number}" if isinstance(each, Policy) else os.fspath(each)] = policy
        else:
            name = package.choose("policy", policy, package.description.policies)
            found[name] = name
    return found


def cases_of(package: Package, problems: Names, policies: Iterable[str], simulate: bool) -> list[Case]:
    """With nothing named, the only problem is solved, and a model that has none is simulated."""
    cases = [Case(problem=package.problem_or_scenario(name)) for name in listed(problems)]
    cases += [Case(policy=name) for name in policies]
    if simulate or not (cases or package.solvable):
        cases.append(Case())
    return cases or [Case(problem=package.problem_to_solve(None))]


def sampling_of(
    package: Package, design: Design, control: str | None, features: Names, where: str | None
) -> Sampling | None:
    """By default the features are the time, the control's sets, and the single numbers that are varied."""
    if control is None:
        if features or where:
            raise InputError.of("`features` and `where` belong to a tree", "Name the control to explain.")
        return None
    require_trees()
    sets = package.sets(package.choose("control", control, package.named("control")))
    varied = [name for name in design.names if name in package.named("param") and not package.sets(name)]
    return Sampling.of(package, control, listed(features) or ["t", *sets, *varied], where)


def checked(package: Package, design: Design, options: Options) -> Options:
    given = overrides.read_params(package, options.params)
    constants = package.constants(given)
    for name in given:
        steady = not any(isinstance(bound, Computed) for bound in package.adjustable[name].bounds)
        if steady and not any(varied.partition("[")[0].strip() == name for varied in design.names):
            overrides.check_range(package, name, constants[name], constants)
    controls = overrides.mapping(options.controls, "controls").items()
    return options._replace(
        params={str(key): _portable(overrides.in_order(package, key, own)) for key, own in options.params.items()},
        controls={
            package.choose("control", n, package.named("control")): overrides.control(package, n, own)
            for n, own in controls
        },
        engine=None if options.engine is None else package.choose("engine", options.engine, ENGINES),
        horizon=None if options.horizon is None else overrides.positive(options.horizon, "horizon"),
        runs=None if options.runs is None else overrides.whole(options.runs, "runs", 1),
        method=None if options.method is None else package.choose("method", options.method, METHODS),
        starts=None if options.starts is None else overrides.whole(options.starts, "starts", 1),
    )


def _portable(value: object) -> object:
    """A value of `params` that has been checked, without the caller's own classes, which a worker may not know."""
    if hasattr(value, "items"):
        return {str(label): _portable(inner) for label, inner in value.items()}
    if isinstance(value, list):
        return list(map(_portable, value))
    if value is None or isinstance(value, str):
        return value and str(value)
    try:
        return np.array(value, dtype=float)[()]
    except (TypeError, ValueError):
        return str(value)  # a label
