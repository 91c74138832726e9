"""A simulation that is the only one of its process, as a command's is.

A small deterministic one is interpreted. That is decided by the model alone, and never by what is in the cache, so a
command always prints the same digits.
"""

import copy
from contextlib import suppress
from typing import Any

import numpy as np

from ..common.formulas import Constants
from ..common.traits import STOCHASTIC
from .engines.loader import Interpreted, TooLong
from .model import Model
from .results.run import Run
from .simulation.scenario import choose_engine

_WORK, _CALL = 800_000, 60  # in values computed, of which Python manages two million a second; and what a call costs


def simulate(model: Model, **options: Any) -> Run:
    package, about = copy.copy(model._package), model._package.about
    calls, engine = _WORK // (package.size + _CALL), choose_engine(package, options["engine"])
    horizon = options["horizon"] or float(Constants(about["constants"], {})["horizon"])
    small = horizon / package.step * (6 if engine == "ode" else 1) < calls and "switches" not in about["kernels"]
    if small and engine not in STOCHASTIC and options["runs"] == 1 and isinstance(options["policy"], str | None):
        package.memo, package.kernels = {}, Interpreted(package.kernels, calls)
        # Python raises where compiled code gives NaN, as at log(0). The compiled run then says what is wrong.
        with suppress(TooLong, ArithmeticError, ValueError), np.errstate(all="ignore"):
            return Model(package).simulate(**options)
    return model.simulate(**options)
