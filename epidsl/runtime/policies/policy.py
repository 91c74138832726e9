"""A rule from state to action, as `neural` and `dp` return it."""

from __future__ import annotations

import copy
import hashlib
import json
import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ...common.display import titled
from ...common.files import replacing
from ...common.formulas import element_name
from ...diagnostics import InputError, suggest
from ..package import overrides
from ..results import export
from . import storage
from .storage import Arrays, Json, size

Array = np.ndarray


class Policy:
    """`Solution.policy`. Call it with a state, or pass it to `simulate`."""

    def __init__(self, about: Json, arrays: Arrays) -> None:
        self._about, self._arrays = about, arrays
        self._mapping: dict[str, str] = {}
        self.method: str = about["method"]
        self.inputs: dict[str, tuple[int, ...]] = _shapes(about["inputs"])
        self.controls: dict[str, tuple[int, ...]] = _shapes(about["controls"])

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Policy:
        """From a `.npz` file that `save` wrote, or from a solution saved as JSON."""
        return cls(*storage.read(Path(path)))

    @classmethod
    def _named(cls, policy: Any) -> Any:
        """Loads one that is given as its file. The name of a policy in a spec holds no dot."""
        return (
            cls.load(policy)
            if isinstance(policy, os.PathLike) or (isinstance(policy, str) and "." in policy)
            else policy
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a `.npz` file, without any mapping."""
        with replacing(export.writable(path, storage.ENDINGS)) as draft:
            draft.write_bytes(self._encoded())

    def mapped(self, names: Mapping[str, str]) -> Policy:
        """This policy for another model, as in `{"I": "E + I"}`. What is left out keeps its name."""
        for name, target in overrides.mapping(names, "names").items():
            self._known(name, [*self.inputs, *self.controls])
            if not isinstance(target, str):
                raise InputError.of(f"`{name}` must be mapped to names, not to {target!r}", 'Write {"I": "E + I"}.')
        other = copy.copy(self)
        other._mapping = self._mapping | dict(names)
        return other

    def __call__(self, state: Mapping[str, Any], t: float = 0.0) -> dict[str, Any]:
        """The controls for a state. Values with further axes in front give as many answers."""
        x = self._flat({"t": t} | dict(overrides.mapping(state, "state")))
        if self.method == "neural" and not ((x[..., -1] >= 0) & (x[..., -1] <= self._about["horizon"])).all():
            raise InputError.of(f"the policy decides from t = 0 to {self._about['horizon']:g} only", "Give such a `t`.")
        parts = np.split(self._decided(x.reshape(-1, x.shape[-1])), np.cumsum(self._sizes("controls"))[:-1], axis=1)
        shapes = self.controls.items()
        return {
            name: part.reshape((*x.shape[:-1], *shape))[()] for (name, shape), part in zip(shapes, parts, strict=True)
        }

    def value(self, state: Mapping[str, Any]) -> Any:
        """For `dp`, the expected objective from a state on, by the Bellman equation."""
        from .axes import interpolated

        self._require_grid("a value")
        return interpolated(self._axes, self._arrays["values"], self._flat(overrides.mapping(state, "state")))[()]

    def thresholds(self, along: str, at: Mapping[str, float] | None = None) -> list[tuple[float, dict[str, Any]]]:
        """For `dp`, each count of one input at which the controls change. The others are `at` their first values."""
        self._require_grid("thresholds")
        counts, choices = self._line(along, at)
        changes = np.flatnonzero(np.append(True, (choices[1:] != choices[:-1]).any(axis=1)))
        names = self._elements("controls")
        return [(float(counts[i]), dict(zip(names, choices[i].tolist(), strict=True))) for i in changes]

    def plot(self, path: str | os.PathLike[str] | None = None, at: Mapping[str, float] | None = None) -> Any:
        """A Matplotlib figure of the controls against the inputs. Those not on an axis are `at` their usual values."""
        from ..views.plots import arranged
        from ..views.policy_panels import of_policy

        model = titled(self._about["model"], self._about["synthetic"])
        return arranged(of_policy(self, at), f"{model}: the policy for {self._about['problem']}", path)

    def __deepcopy__(self, memo: Any) -> Policy:
        return self  # nothing changes it

    def __repr__(self) -> str:
        return f"<Policy by {self.method}: {', '.join(self.inputs)} -> {', '.join(self.controls)}>"

    def _decided(self, x: Array) -> Array:
        """A row of controls for each row of inputs, by the rule that the engines call."""
        from . import rules

        rows, inputs = np.hstack([x, np.zeros((len(x), sum(self._sizes("controls"))))]), x.shape[1]
        table = self._table([(i, i) for i in range(inputs)], list(range(inputs, rows.shape[1])))
        rules.decide_each(rules.rule(self.method).address, np.ascontiguousarray(rows), table, self._packed[1])
        return rows[:, inputs:]

    def _encoded(self) -> bytes:
        return storage.encoded(self._about, self._arrays)

    def _digest(self) -> str:
        """Changes with anything that changes its decisions."""
        digest = hashlib.sha256(json.dumps([self._about, self._mapping]).encode())
        for _, values in sorted(self._arrays.items()):
            digest.update(np.ascontiguousarray(values, dtype=float).data)
        return digest.hexdigest()

    @staticmethod
    def _known(name: Any, known: list[str]) -> int:
        if name not in known:
            raise InputError.of(
                f"the policy has no `{name}`", suggest(str(name), known, f"It has: {', '.join(known[:20])}.")
            )
        return known.index(name)

    def _require_grid(self, what: str) -> None:
        if self.method != "dp":
            raise InputError.of(f"only a policy by `dp` has {what}", "Simulate this one, or plot it.", "E402")

    def _sizes(self, side: str) -> list[int]:
        return [size(axes) for axes in self._about[side].values()]

    def _elements(self, side: str) -> list[str]:
        named = self._about[side].items()
        return [element_name(name, axes, i).replace('"', "") for name, axes in named for i in range(size(axes))]

    def _flat(self, state: Mapping[str, Any]) -> Array:
        """The inputs side by side on a last axis. A name that is no input is ignored."""
        parts = []
        for name, shape in self.inputs.items():
            if name not in state:
                raise InputError.of(f"the state has no `{name}`", f"Give each of: {', '.join(self.inputs)}.")
            values = overrides.numbers(state[name], name)
            if values.shape[max(0, values.ndim - len(shape)) :] != shape or not np.isfinite(values).all():
                raise InputError.of(
                    f"`{name}` takes finite numbers whose shape ends in {shape}", "Give a value per label."
                )
            parts.append(values.reshape(*values.shape[: values.ndim - len(shape)], -1))
        try:
            leading = np.broadcast_shapes(*(part.shape[:-1] for part in parts))
        except ValueError:
            raise InputError.of("the inputs hold different numbers of states", "Give arrays of one length.") from None
        return np.concatenate([np.broadcast_to(part, (*leading, part.shape[-1])) for part in parts], axis=-1)

    def _point(self, at: Mapping[str, float] | None, usual: Array) -> Array:
        point = usual.copy()
        for name, value in overrides.mapping(at, "at").items():
            point[self._known(name, self._elements("inputs"))] = overrides.numbers(value, name).mean()
        return point

    @property
    def _axes(self) -> list[Array]:
        return [self._arrays[f"axis{i}"] for i in range(len(self._arrays["start"]))]

    def _cell(self, at: Mapping[str, float] | None) -> list[Any]:
        point = self._point(at, self._arrays["start"])
        return [
            int(np.searchsorted(axis[1:] + axis[:-1], 2 * x, "right"))
            for axis, x in zip(self._axes, point, strict=True)
        ]

    def _line(self, along: str, at: Mapping[str, float] | None) -> tuple[Array, Array]:
        """The points of one axis that a run can be at, and the choices there."""
        axis, cell = self._known(along, self._elements("inputs")), self._cell(at)
        cell[axis] = slice(None)
        possible = ~np.isnan(self._arrays["values"][tuple(cell)])
        return self._axes[axis][possible], self._arrays["choices"][tuple(cell)][possible]

    @cached_property
    def _packed(self) -> tuple[list[int], Array]:
        """The sizes and the numbers that the compiled rule reads."""
        if self.method == "dp":
            return list(map(len, self._axes)), np.concatenate([*self._axes, self._arrays["choices"].ravel()])
        from .networks import packed

        return packed(self._about, self._arrays)

    def _table(self, terms: list[tuple[int, int]], targets: list[int], derived: bool = False) -> Array:
        header = [self.method == "dp", derived, sum(self._sizes("inputs")), len(terms), len(targets)]
        return np.array([*header, *np.ravel(terms), *targets, *self._packed[0]], dtype=np.int64)


def _shapes(named: dict[str, list[list[str]]]) -> dict[str, tuple[int, ...]]:
    return {name: tuple(map(len, axes)) for name, axes in named.items()}
