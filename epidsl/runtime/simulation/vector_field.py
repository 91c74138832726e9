"""The right-hand side and its Jacobian, for SciPy's integrators."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ...common.memo import cached_property
from ...diagnostics import InputError
from ..package import overrides
from ..package.overrides import Values
from ..package.package import Package
from ..package.sparse_derivatives import Block
from ..package.timetable import series_inputs
from .scenario import Scenario


class VectorField:
    def __init__(self, package: Package, given: overrides.Given) -> None:
        self.package = package
        self.scenario = Scenario(
            package, given, "mean" if package.description.stepped_only or package.description.memory else "ode"
        )
        at = package.at
        self.states = package.offsets(package.states) - at.states
        self.count = len(self.states)
        self.inputs = np.r_[at.states + self.states, at.t, at.inputs : at.held_paths]
        setup = Block(package, self.scenario.v, ["setup"], self.inputs[:0], self.states, 1, order=0)
        self.v = self.scenario.v.copy()
        self._initial = setup.values(np.empty((1, 0)), self.v)[0]
        self._plain = self._block(order=0)

    def _block(self, order: int) -> Block:
        outputs = self.states + self.package.at.ahead
        return Block(self.package, self.v, ["hold", "step"], self.inputs, outputs, 1, order, active=self.count)

    @cached_property
    def _differentiated(self) -> Block:
        return self._block(order=1)

    def initial(self) -> np.ndarray:
        return self._initial.copy()

    def slope(self, t: float, x: ArrayLike, controls: Values | None) -> np.ndarray:
        point = self._point(t, x, controls)
        ahead = self._plain.values(point)[0]
        return (ahead - point[0, : self.count]) / self.package.step if self.scenario.stepped else ahead

    def jacobian(self, t: float, x: ArrayLike, controls: Values | None) -> sparse.csc_matrix:
        block = self._differentiated
        entries = block.jacobian(self._point(t, x, controls))[0]
        matrix = sparse.csc_matrix((entries, block.pattern.jacobian), shape=(self.count, self.count))
        if self.scenario.stepped:
            return (matrix - sparse.identity(self.count, format="csc")) / self.package.step
        return matrix

    def _point(self, t: float, x: ArrayLike, controls: Values | None) -> np.ndarray:
        x, time, table = np.asarray(x, dtype=float), np.array([float(t)]), self.scenario.timetable
        if x.shape != (self.count,):
            message = f"the state has {self.count} elements, but `x` has the shape {x.shape}"
            raise InputError.of(message, "`state_names` lists them, and `initial_state()` gives their first values.")
        held = []
        if self.package.controls:
            flat = self.scenario.controls(controls, checked=False)
            for name, shape in table.shapes.items():
                period = table.periods(name, time)[0]
                held.append(flat[table.places[name]].reshape(shape[0], -1)[period])
        return np.concatenate([x, time, *held, series_inputs(self.package, time)[0]])[None]
