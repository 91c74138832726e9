"""A generated package as the runtime sees it: its description, its values and its kernels."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from ...common import cache
from ...common.format.description import Constant, Description, Problem
from ...common.format.equations import Equations
from ...common.format.storage import read_record
from ...common.formulas import Constants, element_name
from ...common.memo import Memo, Recomputed, cached_property
from ...common.tables.series import value_at
from ...diagnostics import Diagnostic, InputError, Span, suggest
from ..engines.plan import Places

if TYPE_CHECKING:
    from ..engines.loader import Kernels
    from ..native.bands import Band


class Declared(Protocol):
    @property
    def span(self) -> Span | None: ...


class Starts(NamedTuple):
    """What each of some runs takes over: a row of `values` for the `offsets`, and any pieces of history."""

    offsets: np.ndarray
    values: np.ndarray
    pasts: list[np.ndarray | None]


class Handover(NamedTuple):
    """What a run takes over from an earlier one, beside its initial values."""

    carried: dict[str, np.ndarray]  # by slot
    past: np.ndarray | None = None  # the pieces of `engines/history.py`
    steps: int = 0  # that all earlier runs made
    doubts: tuple[str, ...] = ()
    # After random runs, it gives the starts of so many, which are a search's or not.
    each: Callable[[int, bool], Starts] | None = None


class Package(Recomputed):
    """A slot is a named stretch of the array of values that the kernels work on."""

    def __init__(self, read: Callable[[str], bytes], origin: Path | None = None) -> None:
        """Every file is read now, so that a later build into the same folder cannot change this model.

        Errors name the spec as lying in `origin`. Raises OSError or ValueError if a file is missing or damaged.
        """
        self.origin = origin or Path()
        self._files: dict[str, bytes] = {}

        def kept(name: str) -> bytes:
            return self._files.setdefault(name, read(name))

        self.description = description = read_record(Description, "model.json", kept)
        for name in description.files:
            kept(name)
        self.name = Path(description.spec).stem
        self.step, self.size, self.slots = description.time.step, description.size, description.slots
        self.adjustable, self.measures = description.adjustable, description.measures
        self.problems, self.constraints = description.problems, description.constraints
        self.scenarios = [name for name, own in self.problems.items() if own.scenario]  # which are among `problems`
        self.solvable = [name for name, own in self.problems.items() if not own.scenario]
        self.labels = {name: entry.labels for name, entry in description.sets.items()}
        self.shapes = {name: self.shape_over(slot.sets) for name, slot in self.slots.items()}
        self.places = {n: slice(s.at, s.at + math.prod(self.shapes[n])) for n, s in self.slots.items()}
        self.controls = self.having("control")  # with all else that is held for periods, as these two are
        self.periodic = [name for name in self.controls if description.kinds.get(name) == "param"]
        self.flags = {name: f"{name}.decided" for name in self.controls if f"{name}.decided" in self.slots}
        gained = {delay.gained for delay in description.delays}  # which only `ode` has a use for
        self.counts = [count.state for count in description.counts]  # which only a comparison with totals reads
        self.states = [name for name in self.having("state") if name not in (*gained, *self.counts)]
        self.remembered = [name for name in self.states if f"{name}.carried" in self.slots]
        self.begun = 0.0  # what the spec's `t` reads at the start. Within the runtime, times count from there.
        self.handover = Handover({})
        self.settles_as: str | None = None  # the problem from whose `equilibrium` its runs start
        self.memo = Memo()

    @cached_property
    def digest(self) -> str:
        """Changes with the spec, and with every number read from its tables."""
        return cache.digest(*(content for _, content in sorted(self._files.items())))

    def constants(self, given: Mapping[str, np.ndarray] | None = None) -> Constants:
        return Constants(self.description.constants, given or {})

    @property
    def blur(self) -> float:
        """Added to a time, the size that its rounding errors go by, as in `analysis/clock.py`."""
        return abs(self.begun) + 0.01 * self.step

    def lengths(self, given: Mapping[str, np.ndarray]) -> Constants:
        """The constants as `horizon` and `every` read them, to which a date is the time that is left until then."""
        return self.constants({**given, "time.begun": np.zeros(())} if self.begun else given)

    def declared_labels(self) -> dict[str, list[str]]:
        """A caller's own copy, without the sets that the compiler made."""
        return {name: list(labels) for name, labels in self.labels.items() if "." not in name}

    def elements(self, names: list[str]) -> list[str]:
        return [self.element(name, i) for name in names for i in range(math.prod(self.shapes[name]))]

    def parameters_of(self, problem: Problem) -> list[str]:
        """Its unknowns that are parameters or initial values."""
        return [name for name in problem.unknowns if name not in self.controls]

    def estimates_of(self, problem: Problem) -> list[str]:
        """Those, and the parameters among its unknowns that have a value for each period."""
        return [name for name in problem.unknowns if name not in self.controls or name in self.periodic]

    def output(self, name: str) -> str:
        """The slot that results show for a name. A control with `from` has another, which holds its past too."""
        return f"{name}.followed" if name in self.flags else name

    def having(self, role: str) -> list[str]:
        return [name for name, slot in self.slots.items() if slot.role == role]

    def named(self, *kinds: str) -> list[str]:
        """The spec's own names of some kinds, in the order of the kinds."""
        return [name for kind in kinds for name, own in self.description.kinds.items() if own == kind]

    def drained(self) -> set[str]:
        """The compartments that a `total` takes from, and so may empty."""
        return {flow.source.name for flow in self.description.flows.values() if flow.source and flow.kind == "total"}

    def shape_over(self, sets: list[str]) -> tuple[int, ...]:
        return tuple(len(self.labels[name]) for name in sets)

    def sets(self, name: str) -> list[str]:
        return self.slots[name].sets

    def axes(self, name: str) -> list[list[str]]:
        return [self.labels[axis] for axis in self.sets(name)]

    def element(self, name: str, flat: int, shown_as: str = "") -> str:
        return element_name(shown_as or name, self.axes(name), flat)

    def offsets(self, names: list[str]) -> np.ndarray:
        return np.array([i for n in names for i in range(self.places[n].start, self.places[n].stop)], dtype=np.int64)

    def slot_at(self, offset: int) -> str:
        return next(name for name, place in self.places.items() if place.start <= offset < place.stop)

    def stretch(self, name: str) -> slice:
        return slice(*self.description.stretches[name])

    def span(self, entry: Declared) -> Span | None:
        """Where a declaration stands, with its file as the user named it."""
        return self.located(entry.span)

    def located(self, span: Span | None) -> Span | None:
        if not span:
            return None
        return Span(self.memo.get(("file", span.file), lambda: str(self.origin / span.file)), *span[1:])

    def warnings(self) -> list[Diagnostic]:
        return [Diagnostic(w.code, w.message, self.span(w), w.remedy) for w in self.description.warnings]

    def choose(self, kind: str, name: object, known: Collection[str]) -> str:
        """A name from `known`. It may be left out when there is only one."""
        listed = f"Choose one of: {', '.join(known)}." if known else f"Declare a {kind} in the spec."
        if name is None and len(known) == 1:
            return next(iter(known))
        if name is None:
            raise InputError.of(f"say which {kind} is meant" if known else f"the model has no {kind}", listed)
        if not isinstance(name, str) or name not in known:
            raise InputError.of(f"unknown {kind} `{name}`", suggest(str(name), known, listed))
        return name

    def problem_or_scenario(self, name: object) -> str:
        return self.choose("problem or scenario" if self.scenarios else "problem", name, self.problems)

    def problem_to_solve(self, name: object) -> str:
        """It may be left out when there is only one, whatever scenarios there are."""
        if name in self.scenarios or (name is None and self.scenarios and not self.solvable):
            what = f"`{name}` is a scenario" if name else "the model has only scenarios"
            spec, shown = self.description.spec, name or self.scenarios[0]
            remedy = f"Run it with `epidsl simulate {spec} {shown}`, or set it beside others with `epidsl compare`."
            raise InputError.of(f"{what}, so there is nothing to solve", remedy)
        return self.choose("problem", name, self.solvable)

    def delayed(self, given: dict[str, np.ndarray]) -> "Package":
        """This model as it starts under `time ... from DATE + delay`."""
        if self.description.time.delay is None:
            return self
        delay = self.constants(given).number(self.description.time.delay)
        if not (delay.is_integer() and abs(delay) < 1e5):
            raise InputError.of(f"the start date is moved by {delay:g} days", "Move it by whole days.", "E207")
        return self.memo.latest("delayed", delay, lambda: self.shifted(delay))

    def shifted(self, time: float, begun: float = 0.0) -> "Package":
        """This model with its start moved to `time`, where `t` reads `begun`. Dates and series keep their place."""
        description, start = self.description, self.description.time.start
        series = {
            name: replace(entry, times=entry.times - time, ends=None if entry.ends is None else entry.ends - time)
            for name, entry in description.series.items()
        }
        constants = description.constants | {"time.origin": Constant([], time), "time.begun": Constant([], begun)}
        constants |= {name: replace(constants[name], value=value_at(0.0, entry)) for name, entry in series.items()}
        try:
            start = start and str(date.fromisoformat(start) + timedelta(days=time))
        except OverflowError:
            message = f"moving the start by {time:g} days leaves the calendar"
            raise InputError.of(message, "Move it less.", "E207") from None
        moved, clock = self.twin(), replace(description.time, start=start, delay=None)
        moved.description = replace(description, series=series, constants=constants, time=clock)
        moved.begun = begun
        return moved

    def at_equilibrium(self, problem: str) -> "Package":
        """This model as it starts under a problem's `equilibrium` line."""

        def make() -> Package:
            other = self.twin()
            other.settles_as = problem
            return other

        return self.memo.get(("equilibrium", problem), make)

    def twin(self) -> "Package":
        """A copy that may be changed before it is used. It shares the kernels, but nothing that follows from values."""
        other = object.__new__(Package)
        vars(other).update(vars(self), memo=Memo())
        return other

    def module(self, name: str) -> ModuleType:
        """One of the package's modules for another library."""
        return cache.import_source(name, self._files[f"{name}.py"].decode())

    @cached_property
    def equations(self) -> Equations:
        return read_record(Equations, "equations.json", self._files.__getitem__, spans=True)

    @cached_property
    def kernels(self) -> "Kernels":
        from ..engines.loader import Kernels

        return Kernels(self._files["kernels.py"].decode(), self.description.kernels)

    def addresses(self, *kernels: str, lanes: int = 1, bands: tuple["Band", ...] = ()) -> np.ndarray:
        def compiled() -> np.ndarray:
            return np.array([self.kernels.address(kernel, lanes, bands) for kernel in kernels], self.kernels.ADDRESS)

        return self.memo.get((*kernels, lanes, bands), compiled)

    @cached_property
    def at(self) -> Places:
        starts = "hold hold.path hold.value step step.state step.ahead step.flow step.integrand step.sample step.value"
        return Places(*(self.stretch(name).start for name in [*starts.split(), "total", "aside.note"]))
