"""Whether a value changes over a run, or differs from 0, by more than rounding errors."""

import numpy as np

from ..results.run import Run
from ..results.terms import term_size

_SMALL = 1e-9  # of the largest state, or of 1,000: the terms of a larger value are not worked out
_LEFT_OVER = 1e-11  # the share of those terms that rounding may leave


def is_level(values: np.ndarray) -> bool:
    """Whether each column stays the same down its rows."""
    with np.errstate(invalid="ignore"):
        return bool((np.ptp(values, axis=0) <= 1e-9 * np.abs(values).max(axis=0)).all())


def is_noise(run: Run, slot: str) -> bool:
    """Whether all that a slot holds is what rounding has left of larger terms. A value that is merely small is not."""
    package, trace = run._package, run._trace
    values = np.abs(trace.over_time(package, slot))
    largest = np.abs(trace.v[package.at.states : package.at.ahead]).max(initial=1e3)
    if not 0 < values.max() < _SMALL * largest or run._scenario.random:
        return False
    span = 1.0
    if f"{slot}.ahead" in package.slots:  # a state gathers the errors of its rate of change
        slot, span = f"{slot}.ahead", run.horizon / (package.step if run._scenario.stepped else 1)
    node, element = map(int, np.unravel_index(values.argmax(), values.shape))
    return bool(values.max() < _LEFT_OVER * span * term_size(package, trace, slot, element, node))
