"""The statistics of a comparison, against brute force and closed forms."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from epidsl.runtime.comparisons import economics
from epidsl.runtime.comparisons.economics import Standing, standings
from epidsl.runtime.comparisons.information import partial_information


def normal_loss(mean, sd):
    """What knowing a normal difference between two options is worth."""
    return sd * stats.norm.pdf(mean / sd) - abs(mean) * stats.norm.sf(abs(mean) / sd)


def two_options(difference):
    return np.column_stack([np.zeros_like(difference), difference])


def test_strict_and_extended_dominance_with_the_cheapest_in_the_middle():
    found = standings(costs=[300, 100, 0, 400, 250], burdens=[4, 9, 10, 5, 5])
    assert found[2] == Standing()
    assert found[1] == Standing("extended", (2, 4))
    assert found[4] == Standing(icer=50, icer_on=2)
    assert found[0] == Standing(icer=50, icer_on=4)
    assert found[3] == Standing("strict", (0,))


def test_rounding_makes_no_icer():
    assert standings([1, 2], [5, 5 * (1 - 1e-12)])[1] == Standing("strict", (0,))
    assert standings([1, 1 + 1e-12], [5, 4]) == [Standing("strict", (1,)), Standing()]


def beaten_by_a_mixture(point, one, other):
    """In exact arithmetic: whether the mixture that has this burden is cheaper."""
    if not one[1] > point[1] > other[1]:
        return False
    share = Fraction(one[1] - point[1], one[1] - other[1])
    return one[0] + share * (other[0] - one[0]) < point[0]


@pytest.mark.parametrize("units", [(1, 1), (1e9 / 3, 1e-7 / 7)])
def test_standings_against_every_pair_and_mixture(units):
    """Small whole numbers make many ties, and many points in a line."""
    random = np.random.default_rng(0)
    for _ in range(400):
        points = list(map(tuple, random.integers(-3, 6, (random.integers(1, 8), 2)).tolist()))
        found = standings(*(np.array(points) * units).T)
        for point, own in zip(points, found, strict=True):
            strictly = [p for p in points if p != point and p[0] <= point[0] and p[1] <= point[1]]
            mixed = any(beaten_by_a_mixture(point, *pair) for pair in itertools.permutations(points, 2))
            assert own.dominance == ("strict" if strictly else "extended" if mixed else None)
            named = [points[k] for k in own.beaten_by]
            assert named[0] in strictly if strictly else beaten_by_a_mixture(point, *named) if mixed else not named
            cheaper = [p for p, other in zip(points, found, strict=True) if not other.dominance and p[0] < point[0]]
            if own.dominance or not cheaper:
                assert own.icer is None
                continue
            before = max(cheaper)
            assert points[own.icer_on] == before
            assert own.icer == pytest.approx((point[0] - before[0]) / (before[1] - point[1]) * units[0] / units[1])


def test_the_frontier_of_acceptability_changes_hands_at_the_icers():
    random = np.random.default_rng(1)
    costs, burdens = random.normal([0, 40, 60, 200], 20, (300, 4)), random.normal([10, 9, 6, 4], 1, (300, 4))
    found = standings(costs.mean(axis=0), burdens.mean(axis=0))
    assert [own.dominance for own in found] == [None, "extended", None, None]
    thresholds = np.outer([found[2].icer, found[3].icer], [0.999, 1]).ravel()
    curves = economics.acceptability(costs, burdens, thresholds)
    assert curves.best.tolist() == [0, 2, 2, 3]
    for threshold, chances, evpi in zip(thresholds, curves.chances, curves.evpi, strict=True):
        benefits = (-threshold * burdens - costs).tolist()
        winners = [row.index(max(row)) for row in benefits]
        assert chances == pytest.approx([winners.count(k) / 300 for k in range(4)])
        assert evpi == pytest.approx(np.mean(list(map(max, benefits))) - np.mean(benefits, axis=0).max())


def test_options_that_tie_share_their_chance():
    losses = np.array([[1, 1, 2], [3, 3 + 1e-13, 2], [0, 0, 0], [1, 1, 5.0]])
    assert economics.chances_of_being_best(losses) == pytest.approx([1 / 3, 1 / 3, 1 / 3])


def test_perfect_information_on_a_normal_difference_and_its_standard_error():
    draws = np.random.default_rng(2).normal(1, 3, (400, 500))
    values, errors = np.array([economics.perfect_information(two_options(own)) for own in draws]).T
    assert abs(values.mean() - normal_loss(1, 3)) < 3 * values.std() / np.sqrt(len(values))
    assert errors.mean() == pytest.approx(values.std(), rel=0.1)


@pytest.mark.parametrize(
    ("elements", "effect", "exact"),
    [
        (1, lambda x: 0.3 + x[:, 0], normal_loss(0.3, 1)),
        (1, lambda x: x[:, 0] ** 2 - 1, 2 * stats.norm.pdf(1)),
        (1, lambda x: np.where(x[:, 0] > 1, -2, 1), 2 * stats.norm.sf(1)),
        (2, lambda x: x[:, 0] * x[:, 1], 1 / np.pi),
        (16, lambda x: 0.3 + x.sum(axis=1) / 4, normal_loss(0.3, 1)),
        (16, lambda x: 1 - np.exp(x.sum(axis=1) / 4), 0.5 - np.exp(0.5) * stats.norm.cdf(-1)),
    ],
    ids=["straight", "square", "step", "product", "total", "growth with a total"],
)
def test_partial_information_against_closed_forms(elements, effect, exact):
    random = np.random.default_rng(3)
    x, noise = random.standard_normal((4000, elements)), random.standard_normal(4000)
    found = partial_information(two_options(effect(x) + noise), x)
    assert abs(found.value - exact) < 3 * found.standard_error < 0.2 * exact


@pytest.mark.parametrize("elements", [1, 8])
def test_a_parameter_that_does_not_matter_is_worth_next_to_nothing(elements):
    """Even where the options tie on average, so that any wiggle of a fit would seem to pay."""
    random = np.random.default_rng(4)
    noises = random.standard_normal((40, 300))
    values = [partial_information(two_options(y - y.mean()), random.random((300, elements))).value for y in noises]
    assert np.median(values) == 0 and np.mean(values) < 0.02 * normal_loss(0, 1)


def test_partial_information_on_a_coin_is_that_of_the_means_by_side_in_any_units():
    random = np.random.default_rng(5)
    side = random.integers(2, size=2000)
    losses = np.array([[0, 1, 3], [2, 1.5, 0]])[side] + random.standard_normal((2000, 3))
    by_side = sum(np.mean(side == k) * losses[side == k].mean(axis=0).min() for k in (0, 1))
    found = partial_information(losses, side[:, None]).value
    assert found == pytest.approx(losses.mean(axis=0).min() - by_side, rel=0.01)
    assert partial_information(1e9 * (losses + 7), 5 + 1e-6 * side[:, None]).value == pytest.approx(1e9 * found)
    assert partial_information(losses, np.ones((2000, 1))).value == 0
