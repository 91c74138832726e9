"""Unknowns that say when something happens: their gradients, against closed forms and differences, and searches."""

import math
from itertools import pairwise

import numpy as np
import pytest
from differences import differences
from pytest import approx

import epidsl
from epidsl.runtime.problems import evaluator, gradient
from epidsl.runtime.problems.task import Task
from epidsl.runtime.simulation import differences as whole_runs

DECAY = """
time continuous for {end} step {unit}
param on = {unit} in [0, {end}], off = {end} in [0, {end}], day = {unit} in [0, {end}], look = {end} in [0, {end}]
param fast = 0.5 in [0, 1], kept = 0.6 in [0, 1]
compartment X = 1
flow X -> rate (fast if on <= t < off else 0.1) / {unit}
event dose at day {{ X = kept * X + 0.02 * t / {unit} }}
problem p {{
    minimize integral(X * (1 + (t > on))) / {unit} + at(look, X * t / {unit})
    over on, off, day, look, fast, kept
}}
"""
REGIONS = """
time continuous for 40
set region = north, south
index r, q in region
param begin[r] = [8.3, 12.6] in [0, 40], day = 5.4 in [0, 40], gap = 13.3 in [5, 30], cover = 0.2 in [0, 1]
control u = 0.5 in [0, 1] every 10
compartment S[r] = 0.99, I[r] = 0.01
let force[r] = 0.25 * (u if begin[r] <= t < begin[r] + 14 else 1) * sum(q, I[q]) * (1 + t / 100)
flow S[r] -> I[r] rate force[r]
flow I[r] -> rate 0.15
event campaign[r] at day every gap { S[r] = S[r] * (1 - cover * u / (1 + force[r])) }
constraint beds[r]: always I[r] <= 0.2
problem capped {
    minimize peak(force["north"]) + integral(sum(r, I[r]))
    over begin, day, gap, cover, u
    subject to beds
}
problem together { minimize integral(sum(r, I[r])); over begin; tie begin over region }
"""


@pytest.fixture
def exactly(monkeypatch):
    """Fails where a gradient would come from differences of whole runs."""
    for owner, name in (
        (whole_runs, "backward"),
        (gradient, "_by_differences"),
        (evaluator.Evaluator, "_by_differences"),
    ):
        monkeypatch.setattr(owner, name, lambda *_: pytest.fail("differences were used"))


def decayed(on, off, day, look, fast, kept):
    """The objective of `DECAY` by hand, in steps."""
    x, total, times = 1.0, 0.0, sorted({0.0, on, off, day, look, 10.0})
    for start, end in pairwise([*times, 10.0]):
        x = kept * x + 0.02 * day if start == day else x
        total += x * look if start == look else 0.0
        rate = fast if on <= start < off else 0.1
        total += (1 + (start >= on)) * x * -math.expm1(-rate * (end - start)) / rate
        x *= math.exp(-rate * (end - start))
    return total


def by_hand(point, name):
    """Central differences give the mean of the two sides of a corner. At an end of the run there is only one."""
    way = -1 if point[name] == 10 else 1
    slope = differences(
        lambda x: decayed(**point | {name: way * float(x)}), way * point[name], 1e-7, point[name] in (0, 10)
    )
    return way * slope


USUAL = {"on": 2.3, "off": 6.7, "day": 4.4, "look": 8.2, "fast": 0.5, "kept": 0.6}
PLACES = [
    {},
    {"on": 2.0, "off": 7.0, "day": 4.0, "look": 8.0},  # on nodes
    {"day": 2.3, "look": 6.7},  # on each other
    {"on": 3.0, "day": 3.0},
    {"on": 0.0, "off": 10.0},  # at the ends
    {"day": 0.0, "look": 10.0},
    {"day": 10.0},
    {"on": 6.7, "off": 2.3},
    *(dict(zip(USUAL, np.random.default_rng(seed).uniform(0, 10, 4), strict=False)) for seed in range(4)),
]


@pytest.mark.parametrize("unit", [1, 86400, 0.001])
def test_slopes_by_dates_are_those_of_the_closed_form(load, exactly, unit):
    model = load(DECAY.format(unit=unit, end=10 * unit))
    units = dict.fromkeys(USUAL, unit) | {"fast": 1, "kept": 1}
    for point in (USUAL | changes for changes in PLACES):
        value, slopes = model.gradient(params={name: own * units[name] for name, own in point.items()})
        assert value == approx(decayed(**point), rel=1e-7)
        for name in point:
            assert slopes[name] * units[name] == approx(by_hand(point, name), rel=1e-5, abs=1e-6), (point, name)


def evaluated(model, problem, **options):
    task = Task.of(model._session.package, problem, {}, None, None, None)
    return task, evaluator.Evaluator(task, task.unknowns.start, **options)


def test_a_search_has_the_same_slopes(load, exactly):
    task, own = evaluated(load(DECAY.format(unit=1, end=10)), "p")
    places = {name: int(task.unknowns.index[name]) for name in USUAL}
    for point in (USUAL | changes for changes in PLACES):
        found = own.at(np.array([point[name] for name in sorted(point, key=places.get)]))
        assert found.value == approx(decayed(**point), rel=1e-7)
        assert own.gradient(found)[list(places.values())] == approx([by_hand(point, name) for name in point], abs=1e-5)


@pytest.fixture(scope="module")
def regions(tmp_path_factory):
    (spec := tmp_path_factory.mktemp("dates") / "regions.epi").write_text(REGIONS)
    return epidsl.load(spec)


@pytest.mark.parametrize(("problem", "lifted"), [("capped", True), ("capped", False), ("together", True)])
def test_limits_and_peaks_have_slopes_through_switches_and_repeated_events(regions, exactly, problem, lifted):
    _, own = evaluated(regions, problem, lifted=lifted)
    rng = np.random.default_rng(0)
    x, duals = own.start * rng.uniform(0.9, 1.1, len(own.start)), rng.uniform(size=len(own.equal))
    duals[own.at(x).excess < -1e20] = 0.0  # rows in reserve

    def weighted(x):
        point = own.at(x, tight=True)
        return 2 * point.value + point.excess @ duals

    assert own.gradient(own.at(x), 2.0, duals) == approx(differences(weighted, x), rel=1e-5, abs=1e-7)


def test_a_peak_just_before_a_switch_moves_with_it(regions, exactly):
    point = {"begin": np.array([12.6, 12.6]), "day": 11.0, "gap": 9.5, "cover": 0.9}

    def at(changes, controls=None):
        return regions.gradient("capped", controls, point | changes, rtol=1e-11, atol=1e-13)

    slopes = at({})[1]
    for name, value in point.items():
        assert slopes[name] == approx(differences(lambda x, name=name: at({name: x})[0], value), rel=1e-4, abs=1e-7)
    assert slopes["u"] == approx(differences(lambda u: at({}, {"u": u})[0], np.full(4, 0.5)), rel=1e-5, abs=1e-8)


SIR = """
time continuous for 120
param begin = 10 in [0, 100]
compartment S = 0.999, I = 0.001
flow S -> I rate 0.3 * {contact} * I
flow I -> rate 0.1
problem p {{ minimize {objective}; over begin }}
"""
WINDOW = "(0.4 if begin <= t < begin + 20 else 1)"


@pytest.mark.parametrize("contact", [f"{WINDOW} * (1.2 if I > 0.05 else 1)", f"{WINDOW} / (1 + lag({WINDOW}, 5))"])
def test_a_date_beside_a_threshold_or_a_delay_has_its_slope(load, contact):
    model = load(SIR.format(contact=contact, objective="final(S)"))
    expected = differences(lambda x: model.gradient(params={"begin": x}, rtol=1e-11)[0], 21.3, 1e-2)
    assert model.gradient(params={"begin": 21.3})[1]["begin"] == approx(expected, rel=1e-3)


def test_a_date_without_a_slope_is_still_searched_without_one(load):
    model = load(SIR.format(contact=WINDOW, objective="peak(I)"))
    smooth, stepped = model.solve(), model.solve(engine="euler", starts=2)
    assert (smooth.method, stepped.method) == ("reduced", "cma")
    days = [model.gradient(params={"begin": day}, engine="euler") for day in range(101)]
    assert stepped.objective == approx(min(value for value, _ in days), rel=1e-9)
    assert all(slopes["begin"] == 0 for _, slopes in days)
    near = [model.gradient(params={"begin": smooth.params["begin"] + move})[0] for move in (-5, -0.01, 0.01, 5)]
    assert smooth.objective < min(near)
    weekly = load(
        SIR.format(contact="(0.4 if 0 <= 7 * floor(t / 7) - begin < 21 else 1)", objective="-final(S)"), name="w"
    )
    assert weekly.solve(starts=1).method == "cma"


def test_a_limit_on_a_date_has_its_price(load):
    """The latest time to act is when 1 has grown to the limit, and so it changes by 1 / (0.1 * limit)."""
    best = load("""
        time continuous for 30
        param day = 1 in [0, 30]
        compartment X = 1
        flow -> X total 0.1 * X * (t < day)
        constraint cap: always X <= 4
        problem p { maximize day; over day; subject to cap }
    """).solve()
    assert (best.status, best.method) == ("optimal", "reduced")
    assert (best.objective, best.multipliers["cap"]) == approx((10 * math.log(4), 2.5), rel=1e-5)


def test_many_dates_that_start_alike_each_find_their_place(load):
    """The regions differ only by a head start, of log(r) over the early growth rate, so their dates differ by that."""
    best = load("""
        time continuous for 150
        set region = 1..9
        index r in region
        param begin[r] = 30 in [0, 100]
        compartment S[r] = 1, I[r] = 1e-6 * r
        flow S[r] -> I[r] rate 0.5 * (0.4 if begin[r] <= t < begin[r] + 14 else 1) * I[r]
        flow I[r] -> rate 0.2
        problem p { minimize sum(r, peak(I[r])); over begin }
    """).solve(starts=1)
    assert best.status == "optimal"
    assert np.ptp(best.params["begin"] + np.log(np.arange(1, 10)) / 0.3) < 0.01


def test_a_fit_finds_a_change_point_from_a_flow(load, exactly):
    """X is 100 times exp(-0.02 t), until the rate becomes 0.1 at 11.4. The data are what it loses in each step."""
    lost = -np.diff([100 * math.exp(-0.02 * t - 0.08 * max(t - 11.4, 0)) for t in range(31)])
    spec = """
        time continuous for 30
        param day = 20 in [0, 30], later = 0.5 in [0, 1]
        compartment X = 100
        flow leaving: X -> rate later if t > day else 0.02
        series y = table("y.csv")
        observe misfit: y ~ normal(leaving, 0.1)
        problem p { minimize misfit; over day, later }
    """
    best = load(spec, {"y.csv": "t,y\n" + "".join(f"{t},{y:.12g}\n" for t, y in enumerate(lost))}).solve()
    assert (best.method, best.params["day"], best.params["later"]) == ("reduced", approx(11.4, 1e-5), approx(0.1, 1e-5))


def test_costates_are_found_where_a_date_rests_on_a_step(load):
    """It is best to begin at once, and then X decays at 0.5 to the end."""
    best = load(DECAY.format(unit=1, end=10) + "problem q { minimize final(X); over on }").solve("q")
    assert best.params["on"] == 0
    assert best.costates["X"][[0, 5]] == approx([0.6 * math.exp(-5), math.exp(-2.5)], rel=1e-6)


@pytest.mark.parametrize(("name", "right", "within"), [("morris", 0.150561, 1e-4), ("profile", 0.1383, 1e-3)])
def test_the_interventions_of_morris_et_al(root, exactly, name, right, within):
    best = epidsl.load(root / f"tests/cases/plans/{name}.epi").solve()
    assert (best.status, best.method) == ("optimal", "reduced")
    assert best.objective == approx(right, rel=within)
