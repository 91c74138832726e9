"""The end of a search for an equilibrium: what it found, or why it found nothing."""

from dataclasses import dataclass, replace

import numpy as np

from ...diagnostics import Diagnostic, RunError
from ..engines.equilibrium import DIES_OUT, GROWS, UNSOUND, UNSTABLE, Search
from ..engines.plan import DONE, FAULT
from ..engines.relaxation import PEOPLE
from ..package import faults
from ..package.package import Package

Array = np.ndarray
_RUN_IN = "To start from the end of a long run, leave out `equilibrium` and go on from it with `given ... until`."
_BIRTHS = (
    "Make the births equal the deaths. On the engine `mean`, a flow moves a little less than its rate times the "
    "people, so write the births as the sum of the flows of deaths."
)
_COMPLAINTS = {
    GROWS: ("{state} grows without end", "Balance what enters it with what leaves."),
    DIES_OUT: ("its population dies out", "Balance the deaths with births."),
    UNSTABLE: ("it rests at a state that is unstable", "Start it from other initial values."),
    UNSOUND: (
        "its rates read an initial value, which the equilibrium changes",
        "Put a parameter, or the current value, in the place of `initial`.",
    ),
}


@dataclass(frozen=True)
class Found:
    """`values` are for the offsets `slots`. `declared` is the run's array of values without them, after its setup."""

    package: Package
    search: Search
    outcome: int
    declared: Array
    slots: Array
    values: Array

    def applied(self, v: Array) -> Array:
        """A copy of an array of values, from which a run starts at the equilibrium."""
        v = v.copy()
        v[self.slots] = self.values
        return v

    def undone(self, v: Array) -> Array:
        """The reverse of `applied`."""
        v = v.copy()
        v[self.slots] = self.declared[self.slots]
        return v

    def require_settled(self) -> None:
        if self.outcome != DONE:
            raise self.failure()

    def _trend(self) -> str:
        """What the population did over the last stretch, if every compartment went one way throughout."""
        course, state = self.search.course, self.search.state
        people = course.kinds == PEOPLE
        rose, fell = state[people] >= course.high[people], state[people] <= course.low[people]
        gain = ((course.high - course.low)[people] * (1.0 * rose - fell)).sum()
        drifts = (rose | fell).all() and abs(gain) > 1e-9 * state[people].sum()
        return ("growing" if gain > 0 else "shrinking") if drifts else ""

    def failure(self) -> RunError:
        package, outcome, course = self.package, self.outcome, self.search.course
        name = package.settles_as or ""
        if outcome == FAULT:
            fault = faults.fault(
                package, course.w, course.scheme is None, course.scheme.atol if course.scheme else 0.0
            ).diagnostics[0]
            return RunError(replace(fault, message=f"on the way to the equilibrium of `{name}`, {fault.message}"))
        blamed, declared = int(course.blamed[0]), package.problems[name].equilibrium
        slot = package.slot_at(package.at.states + blamed)
        element = package.element(slot, package.at.states + blamed - package.places[slot].start)
        state = f"`{slot.split('.')[0] if '.' in slot else element}`"
        band = f"between {course.low[blamed]:.4g} and {course.high[blamed]:.4g}"
        if outcome in _COMPLAINTS:
            reason, remedy = _COMPLAINTS[outcome]
        elif trend := self._trend():
            reason, remedy = f"its population goes on {trend}", _BIRTHS
        elif course.cyclic:
            period = course.plan.times[-1]
            reason = f"{{state}} goes on changing from one period of {period:g} to the next, {band}"
            remedy = f"For a longer cycle, try a multiple, as in `equilibrium every {2 * period:g}`. {_RUN_IN}"
        else:
            reason = f"{{state}} goes on changing, {band}"
            remedy = f"It may have waves of its own, or be too near to having them. {_RUN_IN}"
        message = f"the model does not settle into an equilibrium for `{name}`: {reason.format(state=state)}"
        return RunError(Diagnostic("E508", message, package.span(declared) if declared else None, remedy))
