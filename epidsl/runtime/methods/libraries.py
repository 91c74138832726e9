"""What the solvers' libraries keep for the whole process, and how searches in several threads share it."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from typing import Any

from threadpoolctl import ThreadpoolController

from ...common.workers import Turns

SOLVER = Turns()
"""Ipopt's MUMPS, CVXPY, Pyomo and Python's filters of warnings each serve one thread at a time."""


@contextmanager
def quietly() -> Iterator[None]:
    """A turn at a library whose warnings say nothing that its result does not."""
    with SOLVER.taken(), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def ipopt_problem() -> Any:
    """`cyipopt.Problem`, from its extension module. The package around that would import `scipy.optimize`.

    The extension needs only the package's `exceptions`, so that is loaded alone. A later `import cyipopt` runs as
    usual, and finds both modules loaded. Call this within a turn at `SOLVER`.
    """
    name = "cyipopt.exceptions"
    package = None if name in sys.modules or "cyipopt" in sys.modules else find_spec("cyipopt")
    if package and (spec := PathFinder.find_spec(name, package.submodule_search_locations)) and spec.loader:
        spec.loader.exec_module(module := module_from_spec(spec))
        vars(module)["exceptions"] = module  # the package gets this attribute by its `from .exceptions import *`
        sys.modules.setdefault(name, module)
    from ipopt_wrapper import Problem

    return Problem


class _Blas:
    """The limit on threads holds from the start of the first search to the end of the last."""

    def __init__(self) -> None:
        self._turns, self._searches = Turns(), 0
        self._found: dict[str, ThreadpoolController] = {}
        self._limited: set[str] = set()
        self._restore = ExitStack()

    @contextmanager
    def on_one_thread(self, method: str) -> Iterator[None]:
        """For a method that has been loaded. On vectors this short, threads only get in the way."""
        try:
            with self._turns.taken():
                self._searches += 1
                if method not in self._found:  # looking for the libraries takes longer than a small search
                    self._found[method] = ThreadpoolController()
                if method not in self._limited:
                    self._restore.enter_context(self._found[method].limit(limits=1))
                    self._limited.add(method)
            yield
        finally:
            with self._turns.taken():
                self._searches -= 1
                if not self._searches:
                    self._restore.close()
                    self._limited.clear()


BLAS = _Blas()
