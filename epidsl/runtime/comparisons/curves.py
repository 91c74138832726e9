"""The options' values over time, as figures need them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..results import run_sets
from ..results.ensemble import outcome
from ..results.run_sets import RunSet
from .outcomes import ENDS, by_phase
from .settings import Setting

Array = np.ndarray
MOST_DRAWS = 400  # more would hardly move a band


class Curves(NamedTuple):
    """Of one option, by name or by slot."""

    times: Array  # since its start
    means: dict[str, Array]  # by time and element
    ends: dict[str, Array]  # the two ends of the middle 95% of the total over the elements, by time, if runs differ


def curves(options: Sequence[Setting], names: Sequence[str]) -> list[Curves]:
    """Random runs are made again, up to `MOST_DRAWS` of them."""
    random, draws = [own for own in options if own.scenario.random], max(own.draws for own in options)
    runs = options[0].scenario.runs // draws * min(draws, MOST_DRAWS)
    pairs = [run_sets.Option(own.scenario.changed(runs=runs), own.controls) for own in random]
    timed, fixed = by_phase(options[0].scenario.package, names)
    made = run_sets.run_sets(pairs, None, timed, ENDS, fixed) if random else []
    found = {own.name: _of_many(own, many, fixed, draws > 1) for own, many in zip(random, made, strict=True)}
    return [found[own.name] if own.name in found else _of_one(own, names) for own in options]


def _of_many(option: Setting, runs: RunSet, fixed: list[str], spread: bool) -> Curves:
    times, means, ends = option.scenario.timetable.reported, dict(runs.means), dict(runs.bands)
    for name in fixed:
        values = runs.costs[name].reshape(len(runs.costs[name]), -1)
        means[name] = np.tile(values.mean(axis=0), (len(times), 1))
        ends[name] = np.tile(np.quantile(values.sum(axis=1), ENDS, method="inverted_cdf")[:, None], len(times))
    return Curves(times, _flat(means), ends if spread else {})


def _of_one(option: Setting, names: Sequence[str]) -> Curves:
    run = outcome(option.scenario, option.controls)
    trace, package = run._trace, run._package
    values = {name: run[name] if name in run else trace.over_time(package, name)[trace.grid.outputs] for name in names}
    return Curves(option.scenario.timetable.reported, _flat(values), {})


def _flat(values: dict[str, Array]) -> dict[str, Array]:
    return {name: own.reshape(len(own), -1) for name, own in values.items()}
