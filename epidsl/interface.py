"""The public names, which `epidsl` offers as its own."""

from .building import build
from .diagnostics import Diagnostic, EpidslError, InputError, RunError, SpecError
from .packages import check, load, open_package
from .runtime.comparisons.result import Comparison, Option
from .runtime.model import Model
from .runtime.policies.policy import Policy
from .runtime.results.ensemble import Ensemble
from .runtime.results.run import Run
from .runtime.results.solution import Solution
from .runtime.sensitivity.result import Sensitivity
from .runtime.sweeps.frontier import Frontier
from .runtime.sweeps.result import Sweep
from .runtime.sweeps.tree import Tree

__all__ = [
    "Comparison", "Diagnostic", "Ensemble", "EpidslError", "Frontier", "InputError", "Model", "Option", "Policy",
    "Run", "RunError", "Sensitivity", "Solution", "SpecError", "Sweep", "Tree", "build", "check", "load",
    "open_package",
]  # fmt: skip
