"""Compiled loops over time. They are compiled once for all models, and call a model's kernels by address."""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

__all__ = [
    "base",
    "binomial",
    "flow_means",
    "ode",
    "ode_adjoint",
    "records",
    "repeated",
    "rounding",
    "ssa",
    "stepped",
    "watching",
]

if TYPE_CHECKING:
    from . import base, binomial, flow_means, ode, ode_adjoint, records, repeated, rounding, ssa, stepped, watching
else:

    def __getattr__(name: str) -> ModuleType:
        """An engine is imported when it is first used, so that a command loads only its own."""
        if name not in __all__:
            raise AttributeError(name)
        return importlib.import_module(f"{__name__}.{name}")
