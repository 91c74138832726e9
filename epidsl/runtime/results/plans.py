"""A solution's controls, which know the setting that they were made for."""

from typing import Any, NamedTuple

import numpy as np

from ...diagnostics import InputError
from ..package.overrides import Given, Values, read_params
from ..package.package import Package
from ..simulation.scenario import Scenario


class Setting(NamedTuple):
    problem: str
    start: float | None  # on the model's own clock, if the problem moved it
    horizon: float
    changed: Values  # what was found, set or given

    def starts_later(self, package: Package, given: Given) -> str | None:
        """The problem, if this model has it, it moves the start, and no initial value is `given` in its place."""
        problem = package.problems.get(self.problem)
        stocks = set(package.named("compartment", "state")) - set(self.changed)
        return self.problem if problem and problem.moves_start and not stocks & set(given) else None

    def differences(self, scenario: Scenario, chosen: set[str], given: Given) -> list[str]:
        """The first way in which a run is unlike this, but for the options `chosen` and the values `given`."""
        problem, start = scenario.package.problems.get(self.problem), float(scenario.constants["time.origin"])
        if self.start is not None and self.start != start:
            text = f"to start at t = {self.start:g}, but this run starts at t = {start:g}"
        elif "horizon" not in chosen and not np.isclose(self.horizon, scenario.horizon):
            text = f"for a horizon of {self.horizon:g}, but this run's is {scenario.horizon:g}"
        elif problem and "engine" not in chosen and problem.engine not in (None, scenario.engine):
            text = f"on the engine `{problem.engine}`, but this run is on `{scenario.engine}`"
        elif other := [name for name in self.changed if name not in given and self.differs(scenario, name)]:
            return [f"the plan was made with another `{other[0]}`. To use that, give the solution as `--params` too."]
        else:
            return []
        remedy = f" To run it as it was made, name the problem, as in `epidsl simulate MODEL {self.problem}`."
        return [f"the plan was made {text}.{remedy if problem else ''}"]

    def differs(self, scenario: Scenario, name: str) -> bool:
        """A parameter that this model lacks, or has in another shape, is not the same parameter."""
        if scenario.package.description.kinds.get(name) != "param":
            return False
        try:
            then = read_params(scenario.package, {name: self.changed[name]})[name]
        except InputError:
            return False
        if then.ndim and scenario.constants[name].shape not in (then.shape, then.shape[1:]):  # other periods
            return True
        return not (np.isnan(then) | np.isclose(then, scenario.constants[name], rtol=1e-9, atol=0)).all()


class PlannedControls(dict[str, Any]):
    """Values by control. A copy made by `dict` is a plain plan, which starts wherever the run does."""

    def __init__(self, values: Values, setting: Setting) -> None:
        super().__init__(values)
        self._setting = setting
