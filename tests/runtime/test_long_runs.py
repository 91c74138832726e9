"""Runs too large to make: they can be interrupted, or say why they cannot be drawn."""

import signal
import time

import pytest

import epidsl

SPEC = """
time continuous for 1000
compartment X = 10, Y
control u = 0 in [0, 1]
flow X -> Y rate 1
flow Y -> X rate 1
policy weekly every 7 { u = 1 }
"""


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer signal")
@pytest.mark.parametrize("runs", [1, 64])
def test_ssa_hears_an_interrupt(load, runs):
    model = load(SPEC)
    before = model.simulate(engine="ssa", runs=runs)["X"]
    handler, began = signal.signal(signal.SIGALRM, signal.default_int_handler), time.perf_counter()
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.3)
        with pytest.raises(KeyboardInterrupt):
            model.simulate({"X": 5e6}, engine="ssa", runs=runs)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
    assert time.perf_counter() - began < 5
    assert (model.simulate(engine="ssa", runs=runs)["X"] == before).all()


def test_a_count_too_large_to_draw_from_is_an_error(load):
    with pytest.raises(epidsl.RunError, match="1e18"):
        load(SPEC).simulate({"X": 1e20}, engine="binomial")


def test_decisions_given_as_controls_point_to_the_policy(load):
    with pytest.raises(epidsl.InputError, match="name the policy"):
        load(SPEC).simulate(controls={"u": [1.0] * 143})
