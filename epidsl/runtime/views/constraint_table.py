"""Which constraints bind, when, and at what price."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...common.output import number
from ..package import faults
from ..results.chances import share_in_words
from ..results.constraints import TOLERANCE_BETWEEN_POINTS, tolerated
from ..results.run import Run
from ..results.solution import Solution
from .captions import captioned, constraint_key
from .markup import Paragraph, Part, Table

_BINDS = TOLERANCE_BETWEEN_POINTS  # the share of its limit within which a constraint counts as binding
_LISTED = 500  # elements


def moment(run: Run, time: float) -> str:
    return faults.when(run._package, float(time))


def _margins(run: Run, name: str) -> tuple[np.ndarray, np.ndarray]:
    """The least room that each element has, and whether it binds at each time."""
    package, trace, rooms, tight = run._package, run._trace, [], []
    for part in package.constraints[name].parts:
        excess = trace.over_time(package, part.excess)
        rooms.append(-np.abs(excess) if part.equal else -excess)
        # In continuous time a value under a held control only touches its limit, and sags a little in between.
        near, sag = tolerated(package, trace, part.excess, np.abs(excess), _BINDS), 1 if run._scenario.stepped else 10
        tight.append((rooms[-1] <= sag * near) & (rooms[-1].min(axis=0) <= near))
    return np.min(rooms, axis=(0, 1)), np.any(tight, axis=0)


def _when(run: Run, tight: np.ndarray) -> str:
    """The stretches of time in which a constraint binds. Gaps of up to a step are passed over."""
    times = run._trace.grid.times[tight]
    stretches = np.split(times, np.flatnonzero(np.diff(times) > 1.5 * run._package.step) + 1)
    if len(stretches) > 3:
        return f"at times between {moment(run, times[0])} and {moment(run, times[-1])}"
    return ", ".join(
        f"at {moment(run, own[0])}" if len(own) == 1 else f"from {moment(run, own[0])} to {moment(run, own[-1])}"
        for own in stretches
    )


def _row(run: Run, name: str, label: str, room: float, tight: np.ndarray, imposed: bool) -> list[str]:
    if not run.constraints[name]["holds"] and not room >= 0:
        return [label, f"violated, by {number(-room)}", ""]
    if not tight.any():
        return [label, "slack", number(room)]
    when = f" {_when(run, tight)}" if run._package.constraints[name].always else ""
    return [label, ("binding" if imposed else "at its limit") + when, "0"]


def constraint_parts(run: Run, solution: Solution | None) -> Iterator[Part]:
    package = run._package
    imposed = package.problems[solution.problem].constraints if solution else []
    prices = solution.multipliers if solution else {}
    rows, elements, averaged = [], [], run.runs > 1 and run._scenario.random
    for name in sorted(package.constraints, key=lambda name: name not in imposed):
        room, tight = _margins(run, name)
        price = np.ravel(prices[name]) if name in prices else None
        rows.append(
            _row(
                run,
                name,
                captioned(package, constraint_key(name), name),
                room.min(),
                np.max(tight, axis=1),
                name in imposed,
            )
        )
        if averaged:
            rows[-1].append(share_in_words(run.constraints[name]["chance"], run.runs))
        unpriced = "none given" if name in imposed else "not imposed"
        if solution:
            rows[-1].append(unpriced if price is None else number(price.sum()))
        slot = package.constraints[name].parts[0].excess
        for i in np.flatnonzero(tight.any(axis=0))[:_LISTED] if package.sets(slot) and name in imposed else ():
            own = _row(run, name, package.element(slot, int(i), name), room[i], tight[:, i], True)
            elements.append([*own[:2], unpriced if price is None else number(price[i])])
    if rows:
        states = ["State on average", "Least room", "Broken in"] if averaged else ["State", "Least room"]
        head = ["Constraint", *states, *(["Price"] if solution else [])]
        yield Table(head, rows, "llrrr"[: len(head)])
    if elements:
        yield Table(
            ["Element", "State", "Price"], elements, "llr", "The elements that bind" if len(elements) > 12 else ""
        )
    if solution and imposed:
        meaning = (
            "A price is the constraint's multiplier: the gain in the objective per unit that it is loosened, "
            "at all times and for all labels at once."
        )
        reason = (
            f"The method {solution.method} gives" if solution.status == "optimal" else "Without a solution there are"
        )
        yield Paragraph(meaning if prices else f"{reason} no prices.")
