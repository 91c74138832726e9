"""`given`, `optimum` and `override`, on a model of decay whose answers are known."""

import json

import pytest

import epidsl

SPEC = """
time discrete from 2021-01-01 for 10
series y = table("y.csv")
series price = table("price.csv")
param keep = 0.5 in [0, 1], extra = 0, budget = 0, limit = 10
compartment X = 1
control u = 1 in [0.01, 1] every 100
state bought = 0
next bought = bought + price + 1000 * (t == 2021-01-07)
flow X -> prob 1 - keep * u
flow -> X total extra
cost misfit = observed((X - y) ^ 2)
cost effort = final(1 / u)
constraint low: final(X) <= limit
constraint spend: effort <= budget

problem fit { minimize misfit; over keep, X; starts 1 }
problem cheapest { minimize effort; subject to low; given fit; horizon 2 }
problem later { minimize effort; subject to low; given fit at 2021-01-06; horizon 2 }
problem fed { minimize effort; given fit at 5; set extra = 3; horizon 2 }
problem halved { minimize effort; given fit at 5; set keep = keep / 2, X = 2 * initial(X); horizon 2 }
problem third { minimize effort; given later at 7; horizon 1 }
problem richer { minimize final(X); subject to spend; given fit; set budget = 2 * optimum(cheapest); horizon 2 }
problem too_late { minimize effort; given fit at 50 }
"""
FILES = {
    "y.csv": "\n".join(["t,y", *(f"{t},{100 * 0.9**t}" for t in range(11))]),
    "price.csv": "t,price\n0,1\n6,20",
}
FIFTH = 100 * 0.9**5


@pytest.fixture
def model(load):
    return load(SPEC, FILES)


def test_given_takes_over_what_was_found(model):
    best = model.solve("cheapest")
    assert (best.optimality, list(best.earlier)) == ("global", ["fit"])
    assert best.objective == pytest.approx(0.9 * 10**0.5, rel=1e-6)


def test_given_at_takes_over_the_state_and_the_calendar(model):
    best = model.solve("later")
    assert best.objective == pytest.approx(0.9 * (FIFTH / 10) ** 0.5, rel=1e-6)
    assert list(best["bought"]) == [5, 6, 1026]


def test_a_third_problem_inherits_from_the_first(model):
    assert model.solve("third")["X"] == pytest.approx([10, 9], rel=1e-5)


def test_optimum_is_solved_once_unless_it_is_overridden(model):
    best = model.solve("richer")
    assert (list(best.earlier), best.objective) == (["fit", "cheapest"], pytest.approx(10 / 4, rel=1e-6))
    given = model.solve("richer", {"budget": 9})
    assert (list(given.earlier), given.objective) == (["fit"], pytest.approx(1, rel=1e-6))


@pytest.mark.parametrize(
    ("problem", "expected"), [("fed", [FIFTH, 0.9 * FIFTH + 3]), ("halved", [2 * FIFTH, 0.9 * FIFTH])]
)
def test_a_saved_fit_stands_for_solving_it(model, problem, expected):
    direct, saved = model.solve(problem), model.solve(problem, model.solve("fit").changed)
    assert not saved.earlier
    for best in (direct, saved):
        assert best["X"][:2] == pytest.approx(expected, rel=1e-5)


def test_a_saved_plan_does_not_change_the_run_before_it(cli, write, tmp_path):
    spec, saved = write(SPEC, FILES), tmp_path / "fed.json"
    assert "first, problem fit: optimal" in cli("solve", spec, "fed", "--out", saved).out
    again = json.loads(cli("solve", spec, "fed", "--params", saved, "--json").out)
    assert again["values"]["X"] == pytest.approx(json.loads(saved.read_text())["values"]["X"], rel=1e-9)


def test_a_broken_link_is_explained(model):
    with pytest.raises(epidsl.InputError, match="no step at t = 50"):
        model.solve("too_late")
    with pytest.raises(epidsl.RunError, match="needs the answer of `cheapest`, which is infeasible"):
        model.solve("richer", {"limit": 1e-4})


def test_problems_cannot_wait_for_each_other(load):
    more = "problem a { minimize effort; given b }\nproblem b { minimize effort; set budget = optimum(a) }"
    with pytest.raises(epidsl.SpecError):
        load(SPEC + more, FILES)


def test_override_replaces_a_declaration_of_another_file(load):
    files = FILES | {"base.epi": SPEC}
    model = load('use "base.epi"\noverride param limit = 40\n', files)
    assert model.solve("cheapest").objective == pytest.approx(0.9 * 2.5**0.5, rel=1e-6)
    with pytest.raises(epidsl.SpecError, match="limits"):
        load('use "base.epi"\noverride param limits = 40\n', files)


REMEMBERING = """
time discrete from 2021-01-01 for 10
set side = left, right
index s in side
param a = 0 in [0, 1], pace[s] = [1, 2]
compartment X, Y
state x[s] = 0
next x[s] = x[s] + pace[s]
let recent[s] = window(x[s], 3) + 100 * lag(x[s], 2, 7)
event grown when x["left"] > 2 { X = X + 1 }
event dated at 2021-01-06 { Y = Y + 1 }
event ahead at 2021-01-08 { Y = Y + 10 }

problem first { minimize (a - 0.5) ^ 2; over a; method grid; points 3; runs 2 }
problem drawn { minimize (a - 0.5) ^ 2; over a; method grid; points 3; runs 2; engine binomial }
problem second { minimize a; over a; method grid; points 3; given first at 5; horizon 5 }
problem after_drawn { minimize a; over a; method grid; points 3; given drawn at 5; horizon 5; engine binomial }
"""


@pytest.mark.parametrize("problem", ["second", "after_drawn"])
def test_given_at_goes_on_as_the_whole_run_would(load, problem):
    model = load(REMEMBERING)
    whole, rest = model.simulate(), model.solve(problem)
    for name in ("recent", "X", "Y"):
        assert rest[name] == pytest.approx(whole[name][5:]), name
