"""A simulation that is the only one of its process, as a command's is.

A small deterministic one is interpreted. That is decided by the model alone, and never by what is in the cache, so a
command always prints the same digits.
"""

from contextlib import suppress

import numpy as np

from ..common.traits import ENGINES
from .engines.loader import Interpreted, TooLong
from .results.run import Run
from .session import Session, Simulation
from .simulation.scenario import choose_engine

_WORK, _CALL = 800_000, 60  # in values computed, of which Python manages two million a second; and what a call costs
_STAGES = 6  # the calls in a step of `ode`


def simulate(session: Session, asked: Simulation) -> Run | None:
    """None if the run is not of that kind, or turns out to be worth compiling for."""
    package = session.package
    calls, engine = _WORK // (package.size + _CALL), ENGINES[choose_engine(package, asked.engine)]
    horizon = asked.horizon or float(package.constants()["horizon"])
    small = horizon / package.step * (1 if engine.stepped else _STAGES) < calls
    plain = not engine.stochastic and asked.runs in (None, 1) and isinstance(asked.policy, str | None)
    if small and plain and asked.in_its_setting(package).problem is None:
        twin = package.twin()
        twin.kernels = Interpreted(package.kernels, calls)
        # Python raises where compiled code gives NaN, as at log(0). The compiled run then says what is wrong.
        with suppress(TooLong, ArithmeticError, ValueError), np.errstate(all="ignore"):
            return Session(twin).simulate(asked)
    return None
