"""No moment is missed: not a pulse, not a threshold, and neither side of an event."""

import numpy as np
import pytest
from pytest import approx

# Each adds one person in all. C is a clock that the compiler cannot know for one.
PULSES = {
    "1e7 if 5.5 <= t < 5.5 + 1e-7 else 0": 1e-5,
    "1e3 * (sin(t / 20) > cos(2.5e-5) and t < 60)": 1e-5,
    "exp(-((t - 37.3) / 0.01) ^ 2) / 0.017724538509055": 1e-7,
    "100 * (sigmoid(3000 * (t - 7)) - sigmoid(3000 * (t - 7.01))) * (t < 8)": 1e-7,
    "1e4 if abs(C - 31.7) < 5e-5 else 0": 1e-5,
    "exp(-((C - 37.3) / 0.01) ^ 2) / 0.017724538509055": 1e-7,
    "1e3 * max(0, 1 - abs(C - 31.7) / 0.001)": 1e-7,
    "1e3 * (floor(1000 * max(g, share[g] * C)) == 20_000)": 1e-6,
    "1e3 * (30 < lag(C, 1, 0) + 100 * (t < 100) < 30.001)": 1e-5,
}


@pytest.mark.parametrize("pulse", PULSES)
def test_a_pulse_far_shorter_than_a_step_is_found(load, pulse):
    run = load(f"""
        time continuous for 200 step 100
        set group = a, b; index g in group
        param share[g] = [0.5, 1]
        compartment V, C
        flow -> C total 1
        flow -> V total {pulse}
    """).simulate()
    assert run["V"][-1] == approx(1, rel=PULSES[pulse]) and run.warnings == []


def test_an_event_fires_on_a_brief_condition_under_ode_and_ssa(load):
    model = load("""
        time continuous for 10
        compartment X
        state x = 0; der x = 1
        event brief when (x - 3.3) ^ 2 < 1e-8 { X = X + 1 }
    """)
    assert [model.simulate(engine=engine)["X"][-1] for engine in ("ode", "ssa")] == [1, 1]


def test_a_condition_that_cannot_be_bounded_is_warned_of(load):
    run = load("""
        time continuous for 50
        compartment S = 990, I = 10, V
        flow S -> I rate I / 2000
        flow -> V total 1 if S + I > 1000 + 1e-9 else 0
    """).simulate()
    assert len(run.warnings) == 1 and "model.epi:5:" in run.warnings[0] and "missed" in run.warnings[0]


@pytest.mark.parametrize(
    "condition",
    [
        "t - 0.1 >= 0.2",
        "floor(t / 0.1) >= 3",
        "since >= 0",
        "clock >= 0.3",
        "not t < 3 * dt",
        "(t - 0.25) / (0 * dt) > 1",
        "min(t, (t + 1) / (0 * dt)) >= 0.3",
        "(t / (0 * dt) if dt < 0 else t) >= 0.3",
    ],
)
def test_times_that_differ_by_rounding_are_equal_however_they_are_written(load, condition):
    run = load(f"""
        time discrete for 1 step 0.1
        state clock = 0.7 - 0.7; der clock = 1
        let since = t - 0.1 - 0.2
        let on = {condition}
    """).simulate()
    assert list(run["on"]) == [0] * 3 + [1] * 8


@pytest.mark.parametrize("engine", ["ode", "euler", "ssa"])
def test_an_equality_fires_at_each_crossing_but_a_tier_must_be_met(load, engine):
    run = load("""
        time continuous for 20
        state x = 0, hits = 0, tier = 0, wrong = 0
        der x = cos(t); der hits = 0; der tier = 0; der wrong = 0
        event hit when x == 0.5 { hits = hits + 1 }
        event jump at 5 { tier = 2 }
        event passed when tier == 1 or t - 7 * floor(t / 7) == 30 { wrong = 1 }
    """).simulate(engine=engine)
    assert (run["hits"][-1], run["wrong"][-1]) == (7, 0)


@pytest.mark.parametrize("engine", ["ode", "mean", "binomial", "ssa"])
@pytest.mark.parametrize("trigger", ["at 10", "when H >= 150"])
def test_the_value_before_an_event_counts(load, engine, trigger):
    run = load(f"""
        time continuous for 12
        compartment H = 100
        state before = 0; der before = 0
        flow -> H total 5 if before == 0 else 0
        event discharge {trigger} {{ before = H; H = 0 }}
        cost most = peak(H)
        constraint beds: always H <= 120
    """).simulate(engine=engine, seed=2, horizon=30)
    assert run.costs["most"] == approx(run["before"][-1]) and run._summit("H")[0] == approx(run.costs["most"])
    assert run.constraints["beds"]["violation"] == approx(run["before"][-1] - 120)


def test_a_peak_just_before_a_control_changes_has_its_value_and_gradient(load):
    model = load("""
        time continuous for 20 step 10
        param r = 0.3
        compartment I = 1
        control u = 0 every 10
        flow cases: -> I total r * (1 - u) * I
        problem p { minimize peak(cases); over r }
    """)
    value, slopes = model.gradient(controls={"u": [0, 0.9]})
    assert (value, slopes["r"]) == approx((0.3 * np.exp(3), 4 * np.exp(3)), rel=1e-6)


@pytest.mark.parametrize("engine", ["binomial", "ssa"])
def test_the_peak_of_random_runs_is_the_mean_of_their_peaks(load, engine):
    spec = "time continuous for 60 step 5\ncompartment S = 95, I = 5\nflow S -> I rate I / 200\nflow I -> rate 0.1\n"
    measured = load(spec + "cost top = peak(I)").simulate(engine=engine, runs=2000)
    assert measured._summit("I")[0] == approx(measured.costs["top"])
    plain = load(spec, name="plain").simulate(engine=engine, runs=2000, seed=1)
    assert plain._summit("I")[0] == approx(measured.costs["top"], abs=6 * measured.standard_errors["top"])


def test_an_event_of_more_labels_than_a_thousand_fires_for_all(load):
    model = load(
        "time continuous for 2\nset k = 1..1500; index i in k\ncompartment X[i]\nevent e[i] at 1 { X[i] = 0.5 }"
    )
    assert model.simulate(engine="binomial")["X"][-1].sum() == 750


@pytest.mark.parametrize(("end", "warned"), [(5.7, True), (6.2, False)])
def test_fixed_steps_warn_of_a_pulse_that_they_cannot_follow(load, end, warned):
    model = load(f"time continuous for 10\ncompartment V\nflow -> V total 10 if 5.2 <= t < {end} else 0")
    for engine in ("mean", "binomial"):
        assert ["twice within a step at t = 5.2" in text for text in model.simulate(engine=engine).warnings] == [
            True
        ] * warned
