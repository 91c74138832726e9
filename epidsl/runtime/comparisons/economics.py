"""Cost-effectiveness, from a cost and a burden of which less is better. Arrays have a row for each draw, and a column
for each option. At a threshold, which is what averting one unit of burden is worth, the best option has the least
`cost + threshold * burden`."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

Array = np.ndarray
Dominance = Literal["strict", "extended"]
_SAME = 1e-8  # two totals that differ by less than this share are equal, as far as an integrator can tell


class Standing(NamedTuple):
    """An option's place on the plane. Other options are given by their positions."""

    dominance: Dominance | None = None
    beaten_by: tuple[int, ...] = ()  # one option or, if the dominance is extended, the two whose mixture beats it
    icer: float | None = None
    icer_on: int | None = None


class Estimate(NamedTuple):
    value: float
    standard_error: float


class Acceptability(NamedTuple):
    """A row for each threshold."""

    thresholds: Array
    chances: Array  # that each option is the best
    best: Array  # the position of the option that is best on average
    evpi: Array


def standings(costs: Sequence[float], burdens: Sequence[float]) -> list[Standing]:
    """Options that are equal in both share a standing. One on the line between two others is not dominated."""
    points = list(zip(_levelled(costs), _levelled(burdens), strict=True))

    def ratio(cheaper: int, dearer: int) -> float:
        return (points[dearer][0] - points[cheaper][0]) / (points[cheaper][1] - points[dearer][1])

    order = sorted({points.index(point) for point in points}, key=points.__getitem__)
    frontier: list[int] = []
    for k in order:
        if frontier and points[k][1] >= points[frontier[-1]][1]:
            continue
        while len(frontier) > 1 and ratio(frontier[-2], frontier[-1]) > ratio(frontier[-1], k) * (1 + _SAME):
            frontier.pop()
        frontier.append(k)

    def standing(k: int) -> Standing:
        if k in frontier:
            before = frontier[: frontier.index(k)]
            return Standing(icer=ratio(before[-1], k), icer_on=before[-1]) if before else Standing()
        cheaper = order[: order.index(k)]
        if better := [other for other in cheaper if points[other][1] <= points[k][1]]:
            return Standing("strict", (min(better, key=lambda other: (other not in frontier, points[other][1])),))
        place = sum(other in cheaper for other in frontier)
        return Standing("extended", (frontier[place - 1], frontier[place]))

    return [standing(points.index(point)) for point in points]


def _levelled(values: Sequence[float]) -> list[float]:
    """With those that are equal but for rounding made exactly so."""
    found: list[float] = []
    for value in values:
        found.append(next((other for other in found if np.isclose(other, value, rtol=_SAME, atol=0)), float(value)))
    return found


def best_on_average(losses: Array, burdens: Array) -> int:
    """Of equals, the first with the least burden. So an option is taken at a threshold that equals its ICER."""
    ranks = list(zip(_levelled(losses.mean(axis=0)), _levelled(burdens.mean(axis=0)), strict=True))
    return ranks.index(min(ranks))


def chances_of_being_best(losses: Array) -> Array:
    """Options that tie in a draw share it."""
    least = losses.min(axis=1, keepdims=True)
    wins = losses - least <= _SAME * np.abs(least)
    return (wins / wins.sum(axis=1, keepdims=True)).mean(axis=0)


def chance_lower(draws: Array, others: Array) -> float:
    return float(np.mean(draws < others - _SAME * np.abs(others)))


def perfect_information(losses: Array) -> Estimate:
    """The EVPI: what is gained on average by choosing the best option of each draw, and not the best on average."""
    regrets = losses[:, np.argmin(losses.mean(axis=0))] - losses.min(axis=1)
    return Estimate(float(regrets.mean()), float(standard_error(regrets)))


def standard_error(draws: Array) -> Array:
    """Of the mean over the first axis."""
    return draws.std(axis=0, ddof=1) / np.sqrt(len(draws))


def acceptability(costs: Array, burdens: Array, thresholds: Array) -> Acceptability:
    chances, best, evpi = [], [], []
    for threshold in thresholds:
        losses = costs + threshold * burdens
        chances.append(chances_of_being_best(losses))
        best.append(best_on_average(losses, burdens))
        evpi.append(perfect_information(losses).value)
    return Acceptability(thresholds, np.array(chances), np.array(best), np.array(evpi))
