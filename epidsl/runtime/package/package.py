"""A generated package as the runtime sees it: its description, its values and its kernels."""

import copy
import io
import json
import math
from collections.abc import Callable
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.files import import_source
from ...common.formulas import Constants, element_name
from ...common.tables import value_at
from ...diagnostics import Diagnostic, InputError, Span, suggest

if TYPE_CHECKING:
    from ..engines.loader import Kernels
    from ..engines.plan import Places

FORMAT = 1
"""The version of a package's files. Whatever the version, `model.json` has `format`, `spec` and `sources`."""

Json = dict[str, Any]


def read_description(text: str, read: Callable[[str], bytes]) -> Json:
    """`model.json`. An array stands in it as its shape and either its numbers or the name of a NumPy file."""

    def revive(entry: Json) -> Any:
        if set(entry) != {"array.shape", "array.values"}:
            return entry
        values = entry["array.values"]
        array = np.load(io.BytesIO(read(values))) if isinstance(values, str) else np.array(values, dtype=float)
        array.flags.writeable = False
        return array.reshape(entry["array.shape"])

    return json.loads(text, object_hook=revive)


class Package:
    """A slot is a named stretch of the array of values that the kernels work on."""

    def __init__(self, read: Callable[[str], bytes], origin: Path | None = None) -> None:
        """Every file is read now, so that a later build into the same folder cannot change this model."""
        self.origin = origin or Path()
        self.contents: dict[str, bytes] = {}  # all that another process needs to make this package again

        def kept(name: str) -> bytes:
            return self.contents.setdefault(name, read(name))

        self.about = about = read_description(kept("model.json").decode(), kept)
        self._files = {name: kept(name).decode() for name in about["files"]}
        self.name: str = Path(about["spec"]).stem
        self.step: float = about["time"]["step"]
        self.size: int = about["size"]
        self.labels: dict[str, list[str]] = {name: entry["labels"] for name, entry in about["sets"].items()}
        self.slots: dict[str, Json] = about["slots"]
        self.adjustable: dict[str, Json] = about["adjustable"]
        self.shapes = {name: self.shape_over(slot["sets"]) for name, slot in self.slots.items()}
        self.places = {n: slice(s["at"], s["at"] + math.prod(self.shapes[n])) for n, s in self.slots.items()}
        self.controls = self.having("control")
        self.states = self.having("state")
        self.remembered = [name for name in self.states if f"{name}.carried" in self.slots]
        self.carried: dict[str, Any] = {}  # by slot, what `given ... at` hands on beside the initial values
        self.memo: dict[Any, Any] = {}

    def having(self, role: str) -> list[str]:
        return [name for name, slot in self.slots.items() if slot["role"] == role]

    def named(self, *kinds: str) -> list[str]:
        """The spec's own names of some kinds, in the order of the kinds."""
        return [name for kind in kinds for name, own in self.about["kinds"].items() if own == kind]

    def drained(self) -> set[str]:
        """The compartments that a `total` takes from, and so may empty."""
        return {
            flow["source"][0] for flow in self.about["flows"].values() if flow["source"] and flow["kind"] == "total"
        }

    def shape_over(self, sets: list[str]) -> tuple[int, ...]:
        return tuple(len(self.labels[name]) for name in sets)

    def sets(self, name: str) -> list[str]:
        return self.slots[name]["sets"]

    def axes(self, name: str) -> list[list[str]]:
        return [self.labels[axis] for axis in self.sets(name)]

    def element(self, name: str, flat: int, shown_as: str = "") -> str:
        return element_name(shown_as or name, self.axes(name), flat)

    def offsets(self, names: list[str]) -> np.ndarray:
        return np.array([i for n in names for i in range(self.places[n].start, self.places[n].stop)], dtype=np.int64)

    def stretch(self, name: str) -> slice:
        return slice(*self.about["stretches"][name])

    def span(self, entry: Json) -> Span | None:
        """Where a declaration stands, with its file as the user named it."""
        return Span(str(self.origin / entry["span"][0]), *entry["span"][1:]) if entry["span"] else None

    def warnings(self) -> list[Diagnostic]:
        return [Diagnostic(w[0], w[1], self.span({"span": w[2]}), *w[3:]) for w in self.about["warnings"]]

    def choose(self, kind: str, name: str | None, known: Any) -> str:
        """A name from `known`. It may be left out when there is only one."""
        listed = f"Choose one of: {', '.join(known)}." if known else f"Declare a {kind} in the spec."
        if name is None and len(known) == 1:
            return next(iter(known))
        if name is None:
            raise InputError.of(f"say which {kind} is meant" if known else f"the model has no {kind}", listed)
        if not isinstance(name, str) or name not in known:
            raise InputError.of(f"unknown {kind} `{name}`", suggest(str(name), known, listed))
        return name

    def delayed(self, given: dict[str, np.ndarray]) -> "Package":
        """This model as it starts under `time ... from DATE + delay`."""
        if self.about["time"]["delay"] is None:
            return self
        delay = float(Constants(self.about["constants"], given).evaluate(self.about["time"]["delay"], []))
        if not (delay.is_integer() and abs(delay) < 1e5):
            raise InputError.of(f"the start date is moved by {delay:g} days", "Move it by whole days.", "E207")
        if self.memo.get("delayed", [None])[0] != delay:
            self.memo["delayed"] = delay, self.shifted(delay)
        return self.memo["delayed"][1]

    def shifted(self, time: float) -> "Package":
        """This model with t = 0 moved to `time`: dates and series keep their place in the calendar."""
        moved, about = copy.copy(self), self.about
        series = {name: entry | {"times": entry["times"] - time} for name, entry in about["series"].items()}
        constants = {
            name: about["constants"][name] | {"value": value_at(0.0, **entry)} for name, entry in series.items()
        }
        constants["time.origin"] = {"letters": [], "value": time}
        try:
            start = about["time"]["start"] and str(date.fromisoformat(about["time"]["start"]) + timedelta(days=time))
        except OverflowError:
            raise InputError.of(
                f"moving the start by {time:g} days leaves the calendar", "Move it less.", "E207"
            ) from None
        changes = {
            "series": series,
            "constants": about["constants"] | constants,
            "time": about["time"] | {"start": start, "delay": None},
        }
        moved.about, moved.memo = about | changes, {}
        return moved

    def module(self, name: str) -> ModuleType:
        """One of the package's modules for another library."""
        return import_source(name, self._files[f"{name}.py"])

    @cached_property
    def equations(self) -> Json:
        return json.loads(self._files["equations.json"])

    @cached_property
    def kernels(self) -> "Kernels":
        from ..engines.loader import Kernels

        return Kernels(self._files["kernels.py"], self.about["kernels"])

    def addresses(self, *kernels: str) -> np.ndarray:
        if kernels not in self.memo:
            self.memo[kernels] = np.array([self.kernels.address(name) for name in kernels], dtype=self.kernels.ADDRESS)
        return self.memo[kernels]

    @cached_property
    def at(self) -> "Places":
        from ..engines.plan import Places

        starts = "hold hold.path hold.value step step.state step.ahead step.flow step.integrand step.sample step.value"
        return Places(*(self.stretch(name).start for name in [*starts.split(), "total"]))
