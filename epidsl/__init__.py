"""A language for deciding what to do about an epidemic.

The names in `__all__` are public, with their methods and attributes that do not start with an underscore, and so
is the command line. Every submodule is private and may change.
"""

from typing import TYPE_CHECKING

from .version import __version__ as __version__

__all__ = [
    "Comparison", "Diagnostic", "Ensemble", "EpidslError", "Frontier", "InputError", "Model", "Option", "Policy",
    "Run", "RunError", "Sensitivity", "Solution", "SpecError", "Sweep", "Tree", "build", "check", "load",
    "open_package",
]  # fmt: skip

if TYPE_CHECKING:
    from .interface import (
        Comparison,
        Diagnostic,
        Ensemble,
        EpidslError,
        Frontier,
        InputError,
        Model,
        Option,
        Policy,
        Run,
        RunError,
        Sensitivity,
        Solution,
        SpecError,
        Sweep,
        Tree,
        build,
        check,
        load,
        open_package,
    )
else:

    def __getattr__(name: str) -> object:
        """They load when first used, so that a command can prepare for Ctrl-C before it waits for NumPy."""
        if name not in __all__:
            raise AttributeError(f"module 'epidsl' has no attribute '{name}'")
        from . import interface

        return globals().setdefault(name, getattr(interface, name))

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
