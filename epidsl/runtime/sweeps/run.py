"""Runs whatever a sweep's journal does not hold yet."""

import time
from contextlib import closing
from dataclasses import astuple, dataclass
from datetime import timedelta

import numpy as np

from ...common.cluster import Cluster
from ...common.display import Progress
from ...common.files import PathLike
from ...common.output import TABLE_ENDINGS, writable
from ...common.pool import InTurn, Pool, Processes
from ...common.workers import core_count, may_have_children
from ...diagnostics import InputError
from ...version import __version__
from ..package import overrides
from ..policies.policy import Policy
from . import store
from .design import Design
from .journal import FORMAT, Identity, Journal
from .result import Sweep
from .rows import Case
from .schedule import Schedule
from .study import Outcome, Step, Study
from .table import Layout

_BAR = 24  # characters


def run(
    study: Study, cases: list[Case], design: Design, out: PathLike | None, workers: int | None,
    scheduler: str | None, progress: Progress | None,
) -> Sweep:  # fmt: skip
    package, size = study.session.package, len(cases) * design.size
    path = None if out is None else writable(out, TABLE_ENDINGS)
    if workers is not None and scheduler is not None:
        raise InputError.of("`workers` counts local processes, which a scheduler does not use", "Leave one out.")
    count = core_count() if workers is None else overrides.whole(workers, "workers", 1)
    layout, identity = Layout(package, design.names, cases), _identity(study, cases, design)
    notes: list[str] = []
    with closing(_pool(study, count, scheduler)) as pool, store.opened(path, identity, size, notes) as journal:
        resumed, bar = journal.finished, _Bar(journal, time.monotonic(), _share(journal))
        if isinstance(pool, Processes):
            pool.private += journal.descriptors  # or a worker would hold its lock for a moment after a kill
        with store.growing(path, layout, journal) as add:
            for row in Schedule(cases, design, journal).run(pool):
                if row:
                    add(row)
                if progress and bar.is_due():
                    progress(str(bar))
        sweep = Sweep(package, journal.rows(), layout, design.names, study.sampling, resumed, notes)
        if path:
            sweep._save(path, {}, store.permissions(path))
    return sweep


def _pool(study: Study, count: int, scheduler: str | None) -> Pool[Step, Outcome]:
    if scheduler is not None:
        return Cluster(study, scheduler)
    return Processes(study, count) if may_have_children() else InTurn(study)


def _identity(study: Study, cases: list[Case], design: Design) -> Identity:
    given = sorted(overrides.read_params(study.session.package, study.options.params).items())
    options = [given, study.options._replace(params={}), study.sampling and astuple(study.sampling)]
    learned = [policy._digest() for policy in study.policies.values() if isinstance(policy, Policy)]
    identity: Identity = {
        "format": FORMAT, "epidsl": __version__, "model": study.session.package.digest,
        "instances": store.digest([cases, design.identity()]), "options": store.digest(options),
    }  # fmt: skip
    return identity | ({"learned": store.digest(learned)} if learned else {})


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
