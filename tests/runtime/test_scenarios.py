"""`scenario`, and what the compiler refuses of it and of `equilibrium`."""

import pytest

import epidsl

SIR = """
time discrete for 40
param beta = 0.3, scenario = 1, equilibrium = 2
compartment S = 990, I = 10, R
control u = 0 in [0, 1] every 20
flow infection: S -> I rate beta * (1 - u) * I / 1000
flow I -> R prob 0.1
cost cases = integral(infection)
"""
OPTIONS = """
scenario none {}
scenario mild { set u = 0.3 }
problem best { like mild; minimize cases + integral(10 * u ^ 2); method reduced; horizon 30 }
scenario weak { like best; set beta = 0.2 }
scenario later { given mild until 20; set u = 0.9 }
"""


@pytest.fixture(scope="module")
def model():
    return epidsl.load(SIR + OPTIONS)


def test_scenarios_run_in_their_own_settings(model):
    assert (model.problems, model.scenarios) == (["best"], ["none", "mild", "weak", "later"])
    assert model.simulate(problem="none").costs == model.simulate().costs
    assert model.simulate(problem="weak").costs == model.simulate({"u": 0.3, "beta": 0.2}, horizon=30).costs
    assert model.simulate(problem="later")["I"][0] == model.simulate(problem="mild")["I"][20]
    assert model.r0(problem="mild") == pytest.approx(0.7 * model.r0())


def test_solve_picks_the_one_problem_and_says_what_to_do_with_a_scenario(model):
    assert model.solve().problem == "best"
    with pytest.raises(epidsl.InputError, match="`mild` is a scenario(.|\n)*epidsl simulate"):
        model.solve("mild")


def test_a_sweep_simulates_a_scenario(model):
    costs = model.sweep("mild", {"beta": [0.2, 0.3]}, workers=1).to_pandas()["cases"]
    assert list(costs) == [model.simulate({"beta": beta}, problem="mild").costs["cases"] for beta in (0.2, 0.3)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("scenario a { minimize cases }", "cannot have `minimize`"),
        ("scenario a { over u }", "cannot have `over`"),
        ("scenario a { horizon in [10, 20] }", "cannot have a free horizon"),
        ("scenario a {}\nproblem a { minimize cases }", "already declared"),
        ("scenario a {}\nproblem b { like a }", "`b` has no objective"),
        ("scenario a {}\nscenario b { set beta = optimum(a) }", "is a scenario, so it has no optimum"),
        ("scenario a { equilibrium; equilibrium every 7 }", "already has an `equilibrium` line"),
        ("scenario a { equilibrium every 0 }", "the period of the cycle"),
        ("scenario a { equilibrium every 7.5 }", "not a whole number of steps"),
        ("scenario a { equilibrium with cases = 0 }", "`cases` is a cost"),
        ("scenario a { equilibrium with beta = 1, u = beta }", "reads `beta` as the run has it"),
        ("scenario a { equilibrium with I = 0; set I = 5 }", "`set I` would do nothing"),
        ("scenario a {}\nscenario b { given a at 5; equilibrium }", "already says what state"),
    ],
)
def test_a_line_that_does_not_belong_is_an_error(write, text, message):
    with pytest.raises(epidsl.SpecError, match=message):
        epidsl.check(write(SIR + text))
