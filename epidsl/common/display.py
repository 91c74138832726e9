"""How results reach the views that show them."""

import importlib
from collections.abc import Callable
from types import ModuleType

Progress = Callable[[str], None]
"""Is called with a line of text as the work goes on."""


def silent(text: str) -> None:
    """The progress that nobody asked for."""


def titled(name: str, synthetic: bool) -> str:
    """A model's name, as it heads a summary or a figure."""
    return f"{name} (synthetic data)" if synthetic else name


def view(name: str) -> ModuleType:
    """A module of `runtime/views`, for the `plot` and `str` of a result. This is the only way up through the layers."""
    return importlib.import_module(f"epidsl.runtime.views.{name}")
