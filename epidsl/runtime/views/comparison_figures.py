"""The figure of a comparison: which panels it has."""

from __future__ import annotations

import io
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from ...common.format.description import Relation
from ..comparisons.curves import MOST_DRAWS, Curves
from ..comparisons.curves import curves as curves_of
from ..comparisons.result import Comparison
from ..package.package import Package
from ..results.run import outputs_of
from . import comparison_panels as panels
from . import comparison_sections as sections
from .captions import title_of
from .choice import Show, chosen, left_out
from .comparison_panels import look as look
from .drawing import Panel
from .figures import Target, arranged
from .markup import Paragraph, Picture, fragment

_CURVES, _CONTROLS, _LIMITS, _COSTS = 3, 2, 3, 6  # the most panels of each kind, unless more are asked for
_SLIGHT = 0.15  # of a panel's height
_CANDIDATES = 24  # values over time, among which the usual choice is made


def whole(comparison: Comparison, show: Show, target: Target) -> Figure:
    """The curves, then what each option averts, then any cost-effectiveness."""
    package, asked = comparison._package, chosen(comparison._package, show)
    drawn, notes = over_time(comparison, show)
    priced = [comparison.cost, comparison.burden] if comparison.cost and comparison.burden else []
    costs = asked.costs if asked else [name for name in sections.shown_costs(comparison) if name not in priced]
    costs = costs if asked else [name for name in costs if _differs(comparison, name)][:_COSTS]
    drawn += [partial(panels.cost, comparison, name) for name in costs]
    if costs and comparison._draws > 1 and len(comparison.options) > 1:
        notes.append("A whisker holds the middle 95% of the differences within a draw.")
    further, remarks = priced_panels(comparison)
    notes += [*remarks, left_out("costs", package.named("cost"), [*costs, *priced])]
    return _arranged(comparison, drawn + further, target, notes)


def _differs(comparison: Comparison, cost: str) -> bool:
    return any(sections.averted(comparison, option, cost) for option in comparison.options.values())


def curves(comparison: Comparison, show: Show, target: Target) -> Figure:
    drawn, notes = over_time(comparison, show)
    if not drawn:  # only costs were asked for
        drawn, notes = over_time(comparison, None)
    return _arranged(comparison, drawn, target, notes)


def economics(comparison: Comparison, target: Target) -> Figure:
    """For a comparison with a cost and a burden."""
    drawn, notes = priced_panels(comparison)
    others = left_out("costs", comparison._package.named("cost"), [comparison.cost or "", comparison.burden or ""])
    return _arranged(comparison, drawn, target, [*notes, others.removesuffix(" Choose with --show.")])


def notebook(comparison: Comparison) -> str:
    whole(comparison, None, png := io.BytesIO())
    head = Paragraph(f"{sections.title(comparison)}, {sections.setting(comparison)}")
    parts = [head, *sections.alerts(comparison), *sections.headline(comparison), *sections.cost_parts(comparison)]
    parts += [*sections.constraint_parts(comparison), *sections.economics_parts(comparison)]
    return fragment([*parts, Picture(png.getvalue(), "The options side by side"), *sections.solver_parts(comparison)])


def _arranged(comparison: Comparison, drawn: list[Panel], target: Target, notes: list[str]) -> Figure:
    failed = [f"{name} is {comparison[name].status}, so it is not a best plan." for name in comparison.failed]
    spans = {option._setting.span for option in comparison.options.values()}
    unlike = "The options do not cover the same time, so their costs are not like for like." if len(spans) > 1 else ""
    return arranged(drawn, sections.title(comparison), target, notes=[*failed, unlike, *notes])


def over_time(comparison: Comparison, show: Show, limits: list[str] | None = None) -> tuple[list[Panel], list[str]]:
    """The panels, then a note on their bands and one on what they leave out. `limits` replaces the choice of those."""
    package, asked = comparison._package, chosen(comparison._package, show)
    if limits is None:
        limits = asked.constraints if asked else _usual_limits(comparison)
    names = asked.outputs if asked else _candidates(package)
    always = [name for name in limits if package.constraints[name].always]
    plain = [part for name in _timed_limits(package) for part in package.constraints[name].parts]
    plain = [part for part in plain if asked and names and not package.sets(part.excess)]
    excesses = [
        part.excess for part in (*plain, *(part for name in always for part in package.constraints[name].parts))
    ]
    wanted = list(dict.fromkeys([*names, *excesses, *(f"{slot}.limit" for slot in excesses)]))
    found = curves_of([option._setting for option in comparison.options.values()], wanted) if wanted else []
    if not asked:
        limits = [name for name in limits if _is_stirred(comparison, name, found)][:_LIMITS]
        names = _telling(package, names, limits, found)
    drawn: list[Panel] = [
        partial(panels.limit if name in always else panels.breach, comparison, found, name) for name in limits
    ]
    for name in names:
        drawn.append(partial(panels.value, comparison, found, name, [on for on in plain if _limits(on, name, found)]))
    count = min(comparison._draws, MOST_DRAWS)
    some = f"the first {count:,}" if count < comparison._draws else f"{count:,}"
    note = f"Curves are means of {some} draws, and bands hold the middle 95% of them." if wanted and count > 1 else ""
    return drawn, [note, "" if asked else left_out("limits", _timed_limits(package), limits)]


def _timed_limits(package: Package) -> list[str]:
    return [name for name, constraint in package.constraints.items() if constraint.always]


def _usual_limits(comparison: Comparison) -> list[str]:
    """First those that an option breaks, then those that one imposes."""
    package, options = comparison._package, comparison.options
    broken = {name for own in options.values() for name, report in own.constraints.items() if not report["holds"]}
    imposed = {name for option in options for name in package.problems[option].constraints}
    return sorted(_timed_limits(package), key=lambda name: (name not in broken, name not in imposed))[: 2 * _LIMITS]


def _is_stirred(comparison: Comparison, name: str, found: list[Curves]) -> bool:
    """False if what it limits stays at one value in all the options, and within the limit."""
    for part in comparison._package.constraints[name].parts:
        values = np.concatenate([panels.limited(own, part) for own in found])
        room = np.nan_to_num(found[0].means[part.excess], posinf=0, neginf=0)
        if not np.allclose(values, values[0], rtol=1e-6, atol=1e-9 * np.abs(room).max()):
            return True
    return not all(option.constraints[name]["holds"] for option in comparison.options.values())


def _candidates(package: Package) -> list[str]:
    """In the order of their interest: new infections, whatever has a title, the infected, and then the rest."""
    outbreaks, known = package.description.outbreaks, outputs_of(package)
    names = [*(own.infections[0] for own in outbreaks if len(own.infections) == 1)]
    names += [name for own in outbreaks for name in reversed(own.infected)]
    titled = [name for name in package.named("let", "compartment", "state") if title_of(package, name)]
    names = [*names[:1], *titled, *names[1:], *reversed(package.named("compartment")), *package.named("state", "let")]
    return [name for name in dict.fromkeys(names) if name in known][:_CANDIDATES] + package.named("control")


def _alike(one: np.ndarray, other: np.ndarray) -> bool:
    size = np.abs(one[np.isfinite(one)]).max(initial=0)
    return one.shape == other.shape and bool(np.allclose(one, other, rtol=1e-6, atol=1e-9 * size))


def _limits(part: Relation, name: str, found: list[Curves]) -> bool:
    """Whether what a comparison limits is this value, or its total."""
    pairs = [(own.means[name], panels.limited(own, part)) for own in found]
    return all(_alike(value, side) or _alike(value.sum(axis=1, keepdims=True), side) for value, side in pairs)


def _is_slight(name: str, found: list[Curves]) -> bool:
    """Whether the options' curves lie close together, on an axis from 0."""
    totals = [own.means[name].sum(axis=1) for own in found]
    shared = np.array([total[: min(map(len, totals))] for total in totals])
    return bool(np.ptp(shared, axis=0).max() < _SLIGHT * np.abs(shared).max())


def _telling(package: Package, names: list[str], limits: list[str], found: list[Curves]) -> list[str]:
    """Those in which the options differ, less any that the panel of a limit shows."""
    parts = [part for limit in limits for part in package.constraints[limit].parts]
    names = [name for name in names if not any(_limits(part, name, found) for part in parts)]
    differ = [name for name in names if not all(_alike(own.means[name], found[0].means[name]) for own in found)]
    differ.sort(key=lambda name: _is_slight(name, found))
    controls = package.named("control")
    values = [name for name in differ or names if name not in controls][: max(2, _CURVES - len(limits))]
    moving = [name for name in names if name in controls and np.ptp(found[0].means[name], axis=0).any()]
    return values + [name for name in controls if name in (*differ, *moving)][:_CONTROLS]


def priced_panels(comparison: Comparison) -> tuple[list[Panel], list[str]]:
    if not comparison.cost:
        return [], []
    drawn: list[Panel] = [partial(panels.plane, comparison)]
    notes = ["On the plane, the frontier joins the options that are not dominated."]
    if comparison._draws > 1:
        found = comparison.acceptability()
        drawn += [partial(panels.acceptability, comparison, found), partial(panels.information, comparison, found)]
        drawn += [partial(panels.information_by_parameter, comparison)] if comparison.evppi else []
        notes.append("Each dot is a draw. Among the chances, the frontier follows the option that is best on average.")
    return drawn, notes
