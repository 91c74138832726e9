"""The warning for a plan that keeps its limits only until the horizon."""

import re

import numpy as np
import pytest

import epidsl

SPEC = """
time discrete for 60
param N = 1e6, beds = 3000
compartment S = N - I, I = 2000, H, R
state spent = 0
control u in [0, 0.9] every 5
flow S -> I prob 0.4 * (1 - u) * I / N
flow I -> H prob 0.01
flow I -> R prob 0.19
flow H -> R prob 0.1
next spent = spent + u
cost effort = integral(u ^ 2)
constraint cap: always H <= beds
constraint top: peak(H) <= beds
constraint gone: final(I) <= 0.5
constraint budget: always spent <= 20
problem short { minimize effort; subject to cap }
problem peaked { minimize effort; subject to top }
problem ended { minimize effort; subject to cap, gone; start u = 0.8 }
problem thrifty { minimize final(R) / N + effort / 1000; subject to budget; start u = 0.3 }
"""


@pytest.fixture(scope="module")
def model():
    return epidsl.load(SPEC)


def test_it_says_when_and_by_how_much(model):
    best = model.solve("short", starts=1)
    (text,) = best.warnings
    held = np.append(best.controls["u"], [best.controls["u"][-1]] * 3)
    beyond = model.simulate(controls={"u": held}, horizon=75)["H"] / 3000 - 1
    assert f"`cap` would be broken by t = {np.argmax(beyond > 1e-3)}," in text
    assert float(re.search(r"by ([\d.]+)%", text)[1]) == pytest.approx(100 * beyond.max(), rel=0.05)
    assert "Lengthen the horizon" in text


def test_a_limit_on_a_peak(model):
    (text,) = model.solve("peaked", starts=1).warnings
    assert "`top` would be broken" in text


@pytest.mark.parametrize(("problem", "horizon"), [("short", 300), ("ended", 150), ("thrifty", 60)])
def test_no_false_alarm(model, problem, horizon):
    best = model.solve(problem, starts=1, horizon=horizon)
    assert (best.status, best.warnings) == ("optimal", [])


@pytest.mark.parametrize(
    ("growth", "warned"), [("0.2", True), ("0.2 + 0 * sqrt(20.5 - t)", False), ("4 / horizon", False)]
)
def test_in_continuous_time_and_where_the_model_cannot_go_on(growth, warned):
    spec = f"""time continuous for 20
    state X = 1, Y = 0
    control u in [0, 1] every 5
    der X = ({growth}) * X - u * X
    der Y = X - Y
    constraint cap: always Y <= 5
    problem best {{ minimize integral(u ^ 2) + at(10, X) / 100; subject to cap }}"""
    best = epidsl.load(spec).model.solve(starts=1)
    assert (best.status, bool(best.warnings)) == ("optimal", warned)
