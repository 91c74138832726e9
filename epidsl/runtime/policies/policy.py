"""A rule from state to action, as `neural` and `dp` return it."""

from __future__ import annotations

import copy
import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ...common.display import view
from ...common.files import PathLike, replacing
from ...common.formulas import element_name
from ...common.memo import Recomputed, cached_property
from ...common.output import ByName, writable
from ...diagnostics import InputError, suggest
from ..package import overrides
from ..package.overrides import Values
from . import storage
from .axes import interpolated
from .storage import Arrays, Labelled, Packed, PolicyDescription, sizes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Array = np.ndarray


class Policy(Recomputed):
    """A rule from the state to the controls, as in `Solution.policy`. Call it, or pass it to `Model.simulate`.

    Attributes:
        method: "neural" or "dp".
        inputs: The shape of each value that it reads.
        controls: The shape of each control that it sets.
    """

    def __init__(self, description: PolicyDescription, arrays: Arrays) -> None:
        self._description, self._arrays = description, arrays
        self._mapping: dict[str, str] = {}
        self.method: str = description.method
        self.inputs: dict[str, tuple[int, ...]] = _shapes(description.inputs)
        self.controls: dict[str, tuple[int, ...]] = _shapes(description.controls)

    @classmethod
    def load(cls, path: PathLike) -> Policy:
        """Reads a saved policy.

        Args:
            path: A `.npz` file that `save` wrote, or a solution saved as JSON.

        Returns:
            The policy.

        Raises:
            InputError: If the file cannot be read, holds no policy, or is damaged.
        """
        return cls(*storage.read(Path(path)))

    @classmethod
    def _named(cls, policy: PathLike | Policy | None) -> str | Policy | None:
        """Loads one that is given as its file. The name of a policy in a spec holds no dot."""
        if isinstance(policy, os.PathLike) or (isinstance(policy, str) and "." in policy):
            return cls.load(policy)
        return policy

    def save(self, path: PathLike) -> None:
        """Saves the policy, without any mapping.

        Args:
            path: A `.npz` file. It appears whole or not at all.

        Raises:
            InputError: If the file's ending is unknown, or it cannot be written.
        """
        with replacing(writable(path, storage.ENDINGS)) as draft:
            draft.write_bytes(self._encoded())

    def mapped(self, names: Mapping[str, str]) -> Policy:
        """This policy for another model.

        Args:
            names: What stands for each input or control there, as in `{"I": "E + I"}`. The rest keep their names.

        Returns:
            A new policy.

        Raises:
            InputError: If a key is no input or control of the policy.
        """
        for name, target in overrides.mapping(names, "names").items():
            self._known(name, [*self.inputs, *self.controls])
            if not isinstance(target, str):
                raise InputError.of(f"`{name}` must be mapped to names, not to {target!r}", 'Write {"I": "E + I"}.')
        other = copy.copy(self)
        other._mapping = self._mapping | dict(names)
        return other

    def __call__(self, state: Values, t: float = 0.0) -> ByName:
        """Decides.

        Args:
            state: The value of each input. Values with further axes in front give as many answers.
            t: The time, which only a policy by `neural` reads.

        Returns:
            The value of each control.

        Raises:
            InputError: If an input is missing or has the wrong shape, or `t` is outside the time that it covers.
        """
        x = self._flat({"t": t} | dict(overrides.mapping(state, "state")))
        horizon = self._description.horizon
        if horizon is not None and not ((x[..., -1] >= 0) & (x[..., -1] <= horizon)).all():
            raise InputError.of(f"the policy decides from t = 0 to {horizon:g} only", "Give such a `t`.")
        parts = np.split(
            self._decided(x.reshape(-1, x.shape[-1])), np.cumsum(sizes(self._description.controls))[:-1], axis=1
        )
        shapes = self.controls.items()
        return {
            name: part.reshape((*x.shape[:-1], *shape))[()] for (name, shape), part in zip(shapes, parts, strict=True)
        }

    def value(self, state: Values) -> float | Array:
        """For `dp`, the expected objective from a state on, by the Bellman equation.

        Args:
            state: The value of each input. Values with further axes in front give as many answers.

        Returns:
            The objective, or NaN outside the grid.

        Raises:
            InputError: If an input is missing, or the policy is not by `dp`.
        """
        self._require_grid("a value")
        return interpolated(self._axes, self._arrays["values"], self._flat(overrides.mapping(state, "state")))[()]

    def thresholds(self, along: str, at: Mapping[str, float] | None = None) -> list[tuple[float, dict[str, float]]]:
        """For `dp`, where the controls change along one input.

        Args:
            along: That input.
            at: The other inputs. By default they have their initial values.

        Returns:
            Each count at which the controls change, with the controls from there on.

        Raises:
            InputError: If a name is unknown, or the policy is not by `dp`.
        """
        self._require_grid("thresholds")
        counts, choices = self._line(along, at)
        changes = np.flatnonzero(np.append(True, (choices[1:] != choices[:-1]).any(axis=1)))
        names = self._control_names
        return [(float(counts[i]), dict(zip(names, choices[i].tolist(), strict=True))) for i in changes]

    def plot(self, path: PathLike | None = None, at: Mapping[str, float] | None = None) -> Figure:
        """Draws the controls against the inputs.

        Args:
            path: A `.png`, `.pdf`, `.svg`, `.jpg` or `.eps` file to save it to. Without one, `pyplot.show()` shows it.
            at: The inputs that are not on an axis. By default they have their usual values.

        Returns:
            The Matplotlib figure.

        Raises:
            InputError: If a name or the file's ending is unknown, or the file cannot be written.
        """
        return view("plots").of_policy(self, at, path)

    def __deepcopy__(self, memo: object) -> Policy:
        return self  # nothing changes it

    def __repr__(self) -> str:
        return f"<Policy by {self.method}: {', '.join(self.inputs)} -> {', '.join(self.controls)}>"

    def _decided(self, x: Array) -> Array:
        """A row of controls for each row of inputs, by the rule that the engines call."""
        from . import rules

        rows, inputs = np.hstack([x, np.zeros((len(x), sum(sizes(self._description.controls))))]), x.shape[1]
        table = self._table([(i, i) for i in range(inputs)], list(range(inputs, rows.shape[1])))
        rules.decide_each(rules.address(self._description), np.ascontiguousarray(rows), table, self._packed.numbers)
        return rows[:, inputs:]

    def _encoded(self) -> bytes:
        return storage.encoded(self._description, self._arrays)

    def _digest(self) -> str:
        """Changes with anything that changes its decisions."""
        digest = hashlib.sha256(json.dumps([vars(self._description), self._mapping]).encode())
        for _, values in sorted(self._arrays.items()):
            digest.update(np.ascontiguousarray(values, dtype=float).data)
        return digest.hexdigest()

    @staticmethod
    def _known(name: str, known: list[str]) -> int:
        if name not in known:
            raise InputError.of(
                f"the policy has no `{name}`", suggest(str(name), known, f"It has: {', '.join(known[:20])}.")
            )
        return known.index(name)

    def _require_grid(self, what: str) -> None:
        if not self._description.on_grid:
            raise InputError.of(f"only a policy by `dp` has {what}", "Simulate this one, or plot it.", "E402")

    @property
    def _input_names(self) -> list[str]:
        return _elements(self._description.inputs)

    @property
    def _control_names(self) -> list[str]:
        return _elements(self._description.controls)

    def _flat(self, state: Values) -> Array:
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
            point[self._known(name, self._input_names)] = overrides.numbers(value, name).mean()
        return point

    @property
    def _axes(self) -> list[Array]:
        return [self._arrays[f"axis{i}"] for i in range(len(self._arrays["start"]))]

    def _cell(self, at: Mapping[str, float] | None) -> list[int | slice]:
        point = self._point(at, self._arrays["start"])
        return [
            int(np.searchsorted(axis[1:] + axis[:-1], 2 * x, "right"))
            for axis, x in zip(self._axes, point, strict=True)
        ]

    def _line(self, along: str, at: Mapping[str, float] | None) -> tuple[Array, Array]:
        """The points of one axis that a run can be at, and the choices there."""
        axis, cell = self._known(along, self._input_names), self._cell(at)
        cell[axis] = slice(None)
        possible = ~np.isnan(self._arrays["values"][tuple(cell)])
        return self._axes[axis][possible], self._arrays["choices"][tuple(cell)][possible]

    @cached_property
    def _packed(self) -> Packed:
        if self._description.on_grid:
            return Packed(list(map(len, self._axes)), np.concatenate([*self._axes, self._arrays["choices"].ravel()]))
        from .networks import packed

        return packed(self._description, self._arrays)

    def _table(self, terms: list[tuple[int, int]], targets: list[int], derived: bool = False) -> Array:
        header = [self._description.on_grid, derived, sum(sizes(self._description.inputs)), len(terms), len(targets)]
        return np.array([*header, *np.ravel(terms), *targets, *self._packed.sizes], dtype=np.int64)


def _shapes(named: Labelled) -> dict[str, tuple[int, ...]]:
    return {name: tuple(map(len, axes)) for name, axes in named.items()}


def _elements(named: Labelled) -> list[str]:
    counted = zip(named.items(), sizes(named), strict=True)
    return [element_name(name, axes, i).replace('"', "") for (name, axes), size in counted for i in range(size)]
