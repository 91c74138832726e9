"""A simulation that is the only one of its process, as a command's is.

A small deterministic one is interpreted. That is decided by the model alone, and never by what is in the cache, so a
command always prints the same digits.
"""

import copy
from contextlib import suppress
from typing import Any

import numpy as np

from .choices import STOCHASTIC
from .model import Model
from .results import Run

_WORK, _CALL = 800_000, 60  # in values computed, of which Python manages two million a second; and what a call costs


def simulate(model: Model, **options: Any) -> Run:
    from .native import Interpreted, TooLong

    package, about = copy.copy(model._package), model._package.about
    random = options["engine"] in STOCHASTIC or options["runs"] != 1
    if not random and isinstance(options["policy"], str | None) and "switches" not in about["kernels"]:
        package.memo, package.kernels = {}, Interpreted(package.kernels, _WORK // (package.size + _CALL))
        # Python raises where compiled code gives NaN, as at log(0). The compiled run then says what is wrong.
        with suppress(TooLong, ArithmeticError, ValueError), np.errstate(all="ignore"):
            return Model(package).simulate(**options)
    return model.simulate(**options)
