"""Nothing is dropped or averaged in silence, and `check` refuses what `solve` would."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import norm

import epidsl
from epidsl.runtime.results import ensemble
from epidsl.runtime.simulation.batches import Batches

CASES = Path(__file__).parent.parent / "cases" / "verdicts"
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture
def prior(write):
    more = """
cost belief = 0.5 * ((beta - 0.3) / 0.001) ^ 2
problem posterior { minimize fit + belief; over beta }
problem seeded { minimize fit; over I }
"""
    return write((CASES / "prior_ignored.epi").read_text() + more, {"sero.csv": (CASES / "sero.csv").read_text()})


def test_check_warns_of_a_distribution_on_an_unknown(cli):
    outcome = cli("check", CASES / "prior_ignored.epi")
    assert outcome.status == 0 and "W103: `p` searches over `beta`, so its `~` is ignored" in outcome.err
    assert [warning.code for warning in epidsl.check(CASES / "prior_ignored.epi")] == ["W103"]


def test_only_the_problem_that_ignores_a_distribution_warns_of_it(prior):
    model = epidsl.load(prior)
    (warning,) = model.solve("p", starts=1).warnings
    assert "`p` searches over `beta`" in warning and "negative log-density" in warning
    assert not any("`~`" in text for text in (*model.solve("seeded", starts=1).warnings, *model.simulate().warnings))


def test_a_prior_that_is_added_by_hand_counts(prior):
    model = epidsl.load(prior)

    def loss(beta):
        return model.simulate({"beta": beta}).costs["fit"] - norm.logpdf(beta, 0.3, 0.001)

    posterior, mode = model.solve("posterior", starts=1), minimize_scalar(loss, bounds=(0.2, 0.5)).x
    assert posterior.params["beta"] == pytest.approx(mode, rel=1e-4)
    assert posterior.fit.standard_errors["beta"] < 0.002


def test_a_limit_on_the_mean_says_how_many_runs_break_it():
    solution = epidsl.load(CASES / "always_on_mean.epi").solve()
    report, broken = solution.constraints["cap"], round(50 * solution.costs["breach"])
    assert broken > 25 and report["holds"] and report["chance"] == broken / 50
    assert json.loads(json.dumps(solution.to_dict()))["constraints"]["cap"]["chance"] == broken / 50
    assert f"constraint cap holds on average, but is broken in {broken} of 50 runs" in str(solution)
    assert any(f"`cap` holds only on average, and is broken in {broken} of 50" in text for text in solution.warnings)
    assert "State on average" in solution._repr_html_() and f">{broken} of 50 runs<" in solution._repr_html_()


DEATHS = """
time continuous for 10
set town = north, south
index g in town
param group = 1, level = 40 in [0, 100]
param gamma ~ uniform(0.05, 0.15) per group runs
compartment I[g] = 100, D[g]
flow I[g] -> D[g] rate gamma
constraint daily[g]: always D[g] <= 68
constraint left: final(I["north"]) >= level
constraint slow: gamma <= 0.12
constraint loose[g]: always I[g] <= 100
cost over_daily = max(g, final(D[g])) > 68.01
cost over_left = final(I["north"]) < level - 0.001
cost over_slow = gamma > 0.12
cost over_loose = peak(I["north"]) > 100
problem wary { maximize level; over level; subject to left; engine binomial; runs 40; starts 1; method grid }
problem careless { maximize level; over level; engine binomial; runs 40 }
"""


@pytest.mark.parametrize("kept", [True, False])
@pytest.mark.parametrize(("engine", "group"), [("binomial", 1), ("binomial", 20), ("mean", 1)])
def test_the_chance_of_each_kind_of_constraint_is_that_of_single_runs(load, monkeypatch, engine, group, kept):
    if not kept:
        monkeypatch.setattr(ensemble, "_KEPT", 0)
    runs = load(DEATHS).simulate({"group": group}, engine, runs=200)
    chances = {name: report["chance"] for name, report in runs.constraints.items()}
    assert chances == pytest.approx({name: runs.costs[f"over_{name}"] for name in chances})
    assert 0 < chances["daily"] < 1 and "constraint loose holds on average, and in all 200 runs" in str(runs)


def test_a_run_that_breaks_a_limit_between_two_steps_is_counted(load):
    text = """time continuous for 20 step 10
    param height ~ uniform(0, 2)
    state x = 0
    der x = height * cos(t * 3.14159265 / 10) * 3.14159265 / 10
    constraint cap: always x <= 1
    cost breach = height > 1"""
    runs = load(text).simulate(runs=30)
    assert runs["x"].max() < 0.01 and 0 < runs.constraints["cap"]["chance"] == pytest.approx(runs.costs["breach"])


def test_only_an_imposed_limit_is_warned_of(load):
    model = load(DEATHS)
    (warning,) = model.solve("wary").warnings
    assert warning.startswith("`left` holds only on average")
    assert model.simulate({"level": 30}, problem="wary").warnings
    assert model.simulate({"level": 30}, problem="careless").warnings == []


def test_one_deterministic_run_has_no_chance(load):
    run = load(DEATHS).simulate(engine="mean")
    assert "chance" not in run.constraints["left"] and "average" not in str(run)


def test_no_run_is_made_again_in_a_search_or_without_constraints(load, monkeypatch):
    monkeypatch.setattr(ensemble, "_KEPT", 0)
    again, original = [], Batches.at_their_worst
    monkeypatch.setattr(Batches, "at_their_worst", lambda self: again.append(self.scenario) or original(self))
    assert load(DEATHS).solve("wary").constraints["left"]["chance"] > 0
    assert again and not any(scenario.searching for scenario in again)
    again.clear()
    free = load("time discrete for 5\ncompartment I = 100\nflow I -> prob 0.1", name="free")
    runs = free.simulate(engine="binomial", runs=50)
    assert runs.constraints == {} and runs.warnings == [] and again == []


SIR = """
time continuous for 10
set age = young, old
index g in age
param beta = 0.5 in [0, 1], threshold = 5, low[g] = [0, 2]
compartment S = 99, I = 1
control u in [0, 1], w[g] = low[g] in [low[g], low[g] + 1]
flow S -> I rate beta * (1 - u) * I / 100
series ill = table("ill.csv")
policy brake { u = 1 if I > threshold else 0 }
"""
ILL = {"ill.csv": "t,ill\n8,3\n9,4\n"}
REFUSED = {
    "over u; method convex": "is not a convex program",
    "over u; method gp": "is not a geometric program",
    "over u; method rold": "needs a stepped engine",
    "over beta; method rold; engine euler": "`beta` is not a control",
    "over u; method ipopt; engine binomial": "its runs are random",
    "over beta; using brake; method reduced": "a policy's decisions have no gradient",
    "over beta; using brake; method pyomo": "a policy's decisions have no gradient",
    "over beta; method neural": "only controls can be its unknowns",
    "over u; method dp; horizon in [5, 10]": "its end time is free",
    "over threshold; using brake; method grid": "needs a finite range for `threshold`",
    "over u; method grid; points 11": "too many runs",
    "using brake": "nothing to decide",
    "over w; tie w over age": "have no value in common",
    "over u; set beta = 0.5; horizon in [20 * beta, 5]": "is empty",
    "over u; engine euler; horizon in [5.2, 5.8]": "no whole number of steps",
    "over u; engine binomial; set S = 0.9, I = 0.1": "counts whole people",
    "over u; start u = log(-beta)": "is not a number",
}
OTHERWISE = [
    ("problem p { minimize observed((I - ill) ^ 2); over beta; horizon 5 }", "has no value to fit"),
    ("problem p { minimize observed((I - ill) ^ 2); over beta; holdout from 3 }", "has no value to fit"),
    ("problem p { minimize at(8, I); over u; horizon 5 }", "lies outside the run"),
    ("problem p { minimize peak(I); over u; method convex }", "is not a convex program"),
    ("flow I -> prob 0.1\nproblem p { minimize final(I); engine ode }", "cannot run it"),
    ("flow I -> after 3\nproblem p { minimize peak(I); method pyomo }", "a flow with `after`"),
    ("event e at 3 { I = I + 1 }\nproblem p { minimize final(I); method ipopt }", "the model has events"),
    ("param x ~ normal(0, 1) per 7 runs\nproblem p { minimize final(I) + x; runs 10 }", "whole groups of 7"),
]
SPECS = [(f"problem p {{ minimize final(I); {lines} }}", why) for lines, why in REFUSED.items()] + OTHERWISE


def spec(lines):
    return (SIR.replace("continuous", "discrete") if "prob " in lines else SIR) + lines


@pytest.mark.parametrize(("lines", "why"), SPECS)
def test_check_refuses_what_solve_does_in_the_same_words(write, cli, lines, why):
    path = write(spec(lines), ILL)
    checked, solved = cli("check", path), cli("solve", path)
    assert checked.status == solved.status == 2
    assert why in checked.err and checked.err.strip() == solved.err.strip()


ACCEPTED = """
problem by_pyomo { minimize peak(I); over u; method pyomo }
problem by_rold { minimize final(I); over u; method rold; engine euler }
problem by_cma { minimize final(I); over beta; using brake }
problem by_neural { minimize final(I); over u; method neural; engine binomial }
problem soonest { minimize final(I); using brake; horizon in [5, 10] }
problem later { minimize observed((I - ill) ^ 2); over beta; given by_pyomo until 6; horizon 4 }
"""


def test_check_accepts_what_solve_does(write, cli):
    outcome = cli("check", write(SIR + ACCEPTED, ILL))
    assert outcome.status == 0 and outcome.out.count("\n") == 7


def test_check_compiles_nothing(write):
    paths = [write(spec(lines), ILL, f"spec{i}") for i, (lines, _) in enumerate([*SPECS, (ACCEPTED, "")])]
    code = "import sys; from epidsl.cli.main import main; main(['check', *sys.argv[1:]])"
    code += "; print('llvmlite' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code, *paths], capture_output=True, text=True, check=True)
    assert done.stdout.endswith("False\n") and done.stderr.count("error E") == len(SPECS)


def test_check_reports_each_problem_that_is_refused(write, cli):
    text = (CASES / "nothing.epi").read_text() + "problem b { minimize final(S) }"
    refusals = cli("check", write(text)).err
    assert "`a` has nothing to decide" in refusals and "`b` has nothing to decide" in refusals


def test_a_problem_with_nothing_to_decide_still_builds_and_runs(cli, tmp_path):
    path = CASES / "nothing.epi"
    assert cli("check", path).err.strip() == cli("solve", path).err.strip() != ""
    model = epidsl.open_package(epidsl.build(path, tmp_path / "built"))
    logistic = 1 / (1 + 99 * np.exp(-10))
    assert model.simulate(problem="a")["I"][-1] == pytest.approx(logistic)
    assert model.gradient("a")[0] == pytest.approx(logistic)


@pytest.mark.parametrize("call", ["solve", "gradient"])
def test_a_mean_of_zero_is_blamed_on_its_first_row(call):
    with pytest.raises(epidsl.RunError) as raised:
        getattr(epidsl.load(CASES / "zero_mean_message.epi"), call)()
    (cause,) = raised.value.diagnostics
    assert "`cases` is 2 at t = 1 (2021-01-04), where the model's mean is 0" in cause.message
    assert "background" in cause.remedy and "poisson" in cause.span.text


COUNTS = """
time discrete from 2021-01-01 for 6
set town = north, south
index g in town
series cases[g] = table("cases.csv")
param x = 1 in [0.5, 2], gap[g] = [1, 1], spread = 1, people = 1
compartment I = 1
let share = I / people
let expected[g] = x * share * (gap[g] if t >= 2 else 1)
observe counts[g]: cases[g] ~ poisson(expected[g])
observe clustered[g]: cases[g] ~ negbin(expected[g], spread)
observe measured[g]: cases[g] ~ normal(expected[g], spread)
problem poisson { minimize counts; over x }
problem negbin { minimize clustered; over x }
problem normal { minimize measured; over x }
problem relative { minimize sum(g, observed((cases[g] / expected[g] - 1) ^ 2)); over x }
"""
ROWS = {"cases.csv": "date,north,south\n2021-01-02,1,2\n2021-01-03,3,\n2021-01-04,4,0\n2021-01-05,5,7\n"}
SOUTH = '`cases["south"]` is 7 at t = 4 (2021-01-05), where'
FIRST = '`cases["north"]` is 1 at t = 1 (2021-01-02), where'


@pytest.mark.parametrize(
    ("problem", "params", "blame"),
    [
        ("poisson", {"gap": [1, 0]}, f"{SOUTH} the model's mean is 0"),
        ("negbin", {"gap": [1, 0]}, f"{SOUTH} the model's mean is 0"),
        ("poisson", {"gap": [-1, 1]}, "is 3 at t = 2 (2021-01-03), where the model's mean is negative"),
        ("negbin", {"spread": 0}, f"{FIRST} the `size` is 0"),
        ("normal", {"spread": 0}, f"{FIRST} the `sd` is 0"),
        ("poisson", {"people": 0}, "`share` is not finite at t = 1 (2021-01-02), where `cases` has a value"),
        ("relative", {"gap": [1, 0]}, "is not finite at t = 3 (2021-01-04), where `cases` has a value"),
    ],
)
def test_a_loss_that_is_not_finite_names_the_first_row_to_blame(load, problem, params, blame):
    with pytest.raises(epidsl.RunError) as raised:
        load(COUNTS, ROWS).solve(problem, params, starts=1)
    assert blame in raised.value.diagnostics[0].message


def test_a_likelihood_that_is_infinite_only_at_the_first_guess_is_not_refused(load):
    model = load(COUNTS.replace("x = 1 in [0.5, 2]", "x = 0 in [0, 10]"), ROWS)
    assert model.solve("poisson").params["x"] == pytest.approx(22 / 7, rel=1e-4)
