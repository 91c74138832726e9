"""Checks a sweep's arguments, and runs whatever its journal does not hold yet."""

import multiprocessing
import os
import time
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import astuple, dataclass
from datetime import timedelta
from typing import Any

import numpy as np

from ... import __version__
from ...common.formulas import Constants
from ...common.traits import ENGINES, METHODS
from ...common.workers import core_count
from ...diagnostics import InputError
from ..model import Names, Policies
from ..package import overrides
from ..package.package import Package
from ..policies.binding import Wiring
from ..policies.policy import Policy
from ..results import export
from . import store
from .design import Design
from .journal import FORMAT, Journal
from .pools import InTurn, Pool, Processes
from .result import Sweep
from .samples import Sampling
from .schedule import Schedule
from .shipping import Shipped
from .study import Case, Study
from .table import Layout
from .tree import require_trees

_BAR = 24  # characters


def listed(names: Names) -> list[str]:
    return list(dict.fromkeys([names] if isinstance(names, str) else names or []))


def policies_of(package: Package, given: Policies) -> dict[str, str | Policy]:
    """By the name in their rows. A learned one goes by its file or, if it has none, by its method and its place."""
    found: dict[str, str | Policy] = {}
    for number, each in enumerate([given] if isinstance(given, str | os.PathLike | Policy) else given or [], 1):
        if isinstance(policy := Policy._named(each), Policy):
            Wiring.of(policy, package)  # refuses one that does not fit the model
            found[f"{each.method} {number}" if isinstance(each, Policy) else os.fspath(each)] = policy
        else:
            name = package.choose("policy", policy, package.about["policies"])
            found[name] = name
    return found


def cases_of(package: Package, problems: Names, policies: Iterable[str], simulate: bool) -> list[Case]:
    """With nothing named, the only problem is solved, and a model that has none is simulated."""
    about = package.about
    cases = [Case(problem=package.choose("problem", name, about["problems"])) for name in listed(problems)]
    cases += [Case(policy=name) for name in policies]
    if simulate or not (cases or about["problems"]):
        cases.append(Case())
    return cases or [Case(problem=package.choose("problem", None, about["problems"]))]


def sampling_of(
    package: Package, design: Design, control: str | None, features: Names, where: str | None
) -> Sampling | None:
    """By default the features are the time, the control's sets, and the single numbers that are varied."""
    if control is None:
        if features or where:
            raise InputError.of("`features` and `where` belong to a tree", "Name the control to explain.")
        return None
    require_trees()
    sets = package.sets(package.choose("control", control, package.controls))
    varied = [name for name in design.names if name in package.named("param") and not package.sets(name)]
    return Sampling.of(package, control, listed(features) or ["t", *sets, *varied], where)


def study_of(
    package: Package, design: Design, params: Any, options: dict[str, Any], search: dict[str, Any], warm: bool,
    sampling: Sampling | None, policies: dict[str, str | Policy],
) -> Study:  # fmt: skip
    """Whatever would be wrong in every instance is refused now."""
    given = overrides.read_params(package, params)
    constants = Constants(package.about["constants"], given)
    for name in given:
        steady = not any(isinstance(bound, list) for bound in package.adjustable[name]["bounds"])
        if steady and not any(varied.partition("[")[0].strip() == name for varied in design.names):
            overrides.check_range(package, name, constants[name], constants)
    checks: dict[str, Callable[[Any], Any]] = {
        "engine": lambda value: package.choose("engine", value, ENGINES),
        "method": lambda value: package.choose("method", value, METHODS),
        "horizon": lambda value: overrides.positive(value, "horizon"),
        "starts": lambda value: overrides.whole(value, "starts", 1),
        "runs": lambda value: overrides.whole(value, "runs", 1),
        "controls": lambda value: {
            package.choose("control", name, package.controls): overrides.numbers(own, name)
            for name, own in overrides.mapping(value, "controls").items()
        },
    }
    options, search = (
        {name: checks[name](value) if name in checks and value is not None else value for name, value in part.items()}
        for part in (options, search)
    )
    return Study(Shipped.of(package), dict(params or {}), options, search, bool(warm), sampling, policies)


def run(
    study: Study, cases: list[Case], design: Design, out: str | os.PathLike[str] | None, workers: int | None,
    scheduler: str | None, progress: Callable[[str], None] | None,
) -> Sweep:  # fmt: skip
    package, size = study.shipped.model._package, len(cases) * design.size
    path = None if out is None else export.writable(out, export.TABLE_ENDINGS)
    if workers is not None and scheduler is not None:
        raise InputError.of("`workers` counts local processes, which a scheduler does not use", "Leave one out.")
    count = core_count() if workers is None else overrides.whole(workers, "workers", 1)
    layout, identity = Layout(package, design.names, cases), _identity(study, cases, design)
    notes: list[str] = []
    with closing(_pool(study, count, scheduler)) as pool, store.opened(path, identity, size, notes.append) as journal:
        resumed, bar = journal.finished, _Bar(journal, time.monotonic(), _share(journal))
        if isinstance(pool, Processes):
            pool.private.append(journal.descriptor())  # or a worker that outlived a kill would hold its lock
        with store.growing(path, layout, journal) as add:
            for row in Schedule(cases, design, journal).run(pool):
                if row:
                    add(row)
                if progress and bar.is_due():
                    progress(str(bar))
        sweep = Sweep(package, journal.rows(), layout, design.names, study.sampling, resumed, notes)
        if path:
            sweep.save(path)
    return sweep


def _pool(study: Study, count: int, scheduler: str | None) -> Pool:
    if scheduler is not None:
        from .cluster import Cluster

        return Cluster(study, scheduler)
    return InTurn(study) if multiprocessing.current_process().daemon else Processes(study, count)


def _identity(study: Study, cases: list[Case], design: Design) -> dict[str, Any]:
    given = sorted(overrides.read_params(study.shipped.model._package, study.params).items())
    options = [given, study.options, study.search, study.warm, study.sampling and astuple(study.sampling)]
    learned = [policy._digest() for policy in study.policies.values() if isinstance(policy, Policy)]
    return {
        "format": FORMAT, "epidsl": __version__, "model": study.shipped.digest,
        "instances": store.digest([cases, design.identity()]), "options": store.digest(options),
    } | ({"learned": store.digest(learned)} if learned else {})  # fmt: skip


def _share(journal: Journal) -> float:
    """Of the work. Most of it is in an instance's first search."""
    done = np.count_nonzero(journal.places >= 0, axis=1) / journal.places.shape[1]
    return 0.8 * done[0] + 0.2 * done[1:].mean()


@dataclass
class _Bar:
    journal: Journal
    began: float
    at_first: float
    shown: float = 0.0

    def is_due(self) -> bool:
        return time.monotonic() - self.shown > 0.2 or self.journal.finished == self.journal.places.shape[1]

    def __str__(self) -> str:
        self.shown, share = time.monotonic(), _share(self.journal)
        filled = round(_BAR * share)
        text = f"[{'#' * filled}{'-' * (_BAR - filled)}] {self.journal.finished:,} of {self.journal.places.shape[1]:,}"
        if share <= self.at_first:
            return text
        left = (self.shown - self.began) * (1 - share) / (share - self.at_first)
        return f"{text}, {timedelta(seconds=round(left))} left"
