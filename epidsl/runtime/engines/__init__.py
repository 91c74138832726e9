"""Compiled loops over time. They are compiled once for all models, and call a model's kernels by address."""

import importlib
from typing import Any


def __getattr__(name: str) -> Any:
    """An engine is imported when it is first used, so that checking a spec does not wait for Numba."""
    if name not in ("base", "binomial", "ode", "runge_kutta", "ssa", "stepped"):
        raise AttributeError(name)
    return importlib.import_module(f"{__name__}.{name}")
