"""Connects a learned policy's inputs and controls to a model, which need not be the one that it was learned on."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common.formulas import Constants
from ...diagnostics import InputError, suggest
from ..engines.plan import POLICY, Plan
from ..package import overrides
from ..package.package import Package
from .policy import Policy
from .storage import sizes

_ELEMENT = re.compile(r"([^\[\]]+?)\s*(?:\[(.*)\])?")
_TERMS = re.compile(r"\+(?![^\[]*\])")  # a plus outside brackets, since a label may hold one


@dataclass(frozen=True)
class Binding:
    """`controls` are the model's. `every` is None for a rule that holds at all times."""

    policy: Policy
    controls: tuple[str, ...]
    every: float | None
    targets: list[int]  # the offset of each of the policy's controls
    table: np.ndarray
    in_steps: bool  # whether it reads the past as a stepped engine keeps it

    @classmethod
    def of(cls, policy: Policy, package: Package) -> "Binding":
        terms, first, derived, in_steps = [], 0, False, False
        for name, axes in policy._description.inputs.items():
            for term in _TERMS.split(policy._mapping[name]) if name in policy._mapping else [name]:
                slot, offsets = _offsets(package, name, axes, term.strip(), summed=name in policy._mapping)
                terms += [(first + i, int(at)) for i, own in enumerate(offsets) for at in own]
                derived |= package.slots[slot].role not in ("state", "clock")
                in_steps |= any(slot == delay.register for delay in package.description.delays)
            first += len(offsets)
        targets: list[int] = []
        controls: list[str] = []
        free = package.named("control")
        for name, axes in policy._description.controls.items():
            slot, offsets = _offsets(package, name, axes, policy._mapping.get(name, name).strip(), summed=False)
            if slot not in free or offsets.size != len(package.offsets([slot])) or slot in controls:
                message = f"the policy's `{name}` needs a whole control of its own, and `{slot}` is not that"
                raise InputError.of(message, f"Map it to one of: {', '.join(free)}.")
            targets, controls = [*targets, *offsets.ravel()], [*controls, slot]
        table = policy._table(terms, targets, derived)
        return cls(policy, tuple(controls), policy._description.every, targets, table, in_steps)

    def applied(self, plan: Plan) -> Plan:
        from . import rules

        kernels = plan.kernels.copy()
        kernels[POLICY] = rules.address(self.policy._description)
        return plan._replace(kernels=kernels, table=self.table, numbers=self.policy._packed.numbers)

    def check(self, package: Package, constants: Constants, horizon: float) -> None:
        """The policy must cover the run, and keep within the model's ranges."""
        description, arrays = self.policy._description, self.policy._arrays
        if horizon > (description.horizon or np.inf) * (1 + 1e-9):
            message = f"the policy was trained up to t = {description.horizon:g}, and this run goes on to {horizon:g}"
            raise InputError.of(message, "Shorten the horizon, or train for the longer one.")
        count = sum(sizes(description.controls))
        least, most = (arrays[side if side in arrays else "choices"].reshape(-1, count) for side in ("low", "high"))
        for name in self.controls:
            if choices := package.adjustable[name].choices:
                taken = np.unique(least[:, np.isin(self.targets, package.offsets([name]))])
                if not description.on_grid or not np.isclose(taken[:, None], choices, 1e-12, 0).any(axis=1).all():
                    message = f"`{name}` has a finite set of values, and the policy gives others"
                    raise InputError.of(message, "Map it to a control with a range, or learn a policy for this one.")
        for ends in (least.min(axis=0), most.max(axis=0)):
            v = np.zeros(package.size)
            v[self.targets] = np.nan_to_num(ends)
            for name in self.controls:
                overrides.check_range(
                    package, name, v[package.places[name]].reshape(package.shapes[name]), constants, 1e-9
                )


def _offsets(package: Package, name: str, axes: list[list[str]], term: str, summed: bool) -> tuple[str, np.ndarray]:
    """For each of the policy's elements, a row of the model's, matched by label. A single number may be their sum."""
    match = _ELEMENT.fullmatch(term)
    slot, inside = match.groups() if match else (term, None)
    if slot not in package.slots or package.slots[slot].phase not in ("setup", "hold", "step"):
        hint = suggest(slot, package.description.kinds, f"Map it to the model's names, as in --map {name}=E+I.")
        raise InputError.of(f"the policy needs `{name}`, and the model has no `{slot}` to stand for it", hint)
    own, offsets = package.axes(slot), package.offsets([slot]).reshape(package.shapes[slot])
    wanted = own if summed and not axes else axes
    if inside is not None:
        wanted = [[label] for label in _labels(inside, own)]
    if len(wanted) != len(own) or (inside is not None and axes):
        raise InputError.of(f"`{term}` and the policy's `{name}` have different indices", f"Map `{name}` to a `let`.")
    for label, labels in ((label, labels) for some, labels in zip(wanted, own, strict=True) for label in some):
        if label not in labels:
            raise InputError.of(f'the policy needs the label "{label}", which `{slot}` lacks', suggest(label, labels))
    positions = ([labels.index(label) for label in some] for some, labels in zip(wanted, own, strict=True))
    chosen = np.array([offsets[at] for at in itertools.product(*positions)])
    return slot, chosen.reshape(-1, 1) if axes else chosen.reshape(1, -1)


def _labels(inside: str, axes: list[list[str]]) -> Sequence[str]:
    """Those between a term's brackets. A label may hold a comma, as `[0,65)` does."""
    whole = (labels for labels in itertools.product(*axes) if ", ".join(labels).replace('"', "") == inside)
    return next(whole, None) or [label.strip().strip("\"'") for label in inside.split(",")]
