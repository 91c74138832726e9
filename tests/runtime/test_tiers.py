"""Controls with a set of values: `lasting`, `changes`, the method `tiers` and the calendar."""

import itertools
import json

import enumerated
import numpy as np
import pytest
from figure_checks import overlaps, words
from scipy.optimize import minimize_scalar

import epidsl
from epidsl.runtime.judge.judge import judge
from epidsl.runtime.methods.base import CONVERGED, Answer
from epidsl.runtime.problems.stages import Stages

TOWNS = """
time continuous from 2025-03-03 for 42
set town = a, b
index g in town
param least = 14, most = 99, spare = 0.1 in [0, 1], beta[g] = [0.4, 0.3]
compartment S[g] = 990, I[g] = 10
control u[g] in {0, 0.5, 1} every 7 lasting least
flow infection[g]: S[g] -> I[g] rate beta[g] * (1 - 0.8 * u[g]) * I[g] / 1000
flow I[g] -> rate 0.15 + 0.1 * spare
cost moves = sum(g, changes(u[g]))
cost strain = sum(g, peak(I[g]) + at(17, I[g]))
cost loss = sum(g, integral(u[g] + 0.02 * infection[g])) + 0.01 * strain + moves + 9 * spare ^ 2
constraint beds[g]: always I[g] <= 80
constraint staff: always sum(g, u[g]) <= 1.5
constraint calm: moves <= most
policy slow every 14 { u[g] = 1 if t > 10 and t < 20 else 0 }
policy hasty every 7 { u[g] = 1 }
problem plan { minimize loss; subject to beds, staff, calm }
problem tied { minimize loss; tie u over town; engine euler }
problem tuned { minimize loss; over u, spare; tie u over town; engine euler }
problem fixed { minimize loss; over spare; engine euler }
problem free { minimize loss - 2 * horizon; tie u over town; horizon in [26, 30]; engine euler }
"""
PLAN = np.array([[0, 0, 1, 1, 0.5, 0.5], [0.5, 0.5, 0.5, 0, 0, 1]]).T
LINEAR = """
time discrete for 12
param fee = 0.7, most = 4, cap = 7
state x = 5
control u = 1 in {0, 1, 3} lasting 2, w in [0, 0.5] every 12
next x = 1.1 * x + 0.8 + 0.1 * t - u - w
constraint room: always x <= cap
constraint calm: changes(u) <= most
problem best { minimize integral(u + 0.3 * abs(x - 3) + 3 * w) + fee * changes(u); subject to room, calm }
"""


def loaded(folders, text):
    (path := folders.mktemp("tiers") / "model.epi").write_text(text)
    return epidsl.load(path)


@pytest.fixture(scope="module")
def towns(tmp_path_factory):
    return loaded(tmp_path_factory, TOWNS)


@pytest.fixture(scope="module")
def linear(tmp_path_factory):
    return loaded(tmp_path_factory, LINEAR)


def plans(levels, periods, least, before=0):
    """Each plan that keeps `lasting`, with its number of changes."""
    for plan in itertools.product(levels, repeat=periods):
        changes = [i for i in range(periods) if plan[i] != (plan[i - 1] if i else before)]
        if all(later - earlier >= least for earlier, later in itertools.pairwise(changes)):
            yield np.array(plan, float), len(changes)


def both(plan):
    return {"u": np.column_stack([plan, plan])}


def test_weekly_lockdowns_reach_the_optimum_of_dynamic_programming(root):
    best = epidsl.load(root / "tests/cases/plans/onoff.epi").solve()
    assert (best.status, best.method) == ("optimal", "tiers")
    assert best.objective == pytest.approx(91, abs=1e-9)
    assert 50 < best.relaxed_objective < 91
    assert "so keeping to them costs" in str(best)


@pytest.mark.parametrize("seed", [2, 8, 14, 20])
def test_the_answer_is_the_best_of_all_plans(seed):
    assert enumerated.shortfall(seed) == 0


@pytest.mark.parametrize("engine", ["ode", "euler", "binomial", "ssa"])
def test_changes_are_counted_from_the_declared_value(towns, engine):
    assert towns.simulate(controls={"u": PLAN}, engine=engine, runs=3).costs["moves"] == 5
    assert towns.simulate(policy="slow", engine=engine, runs=3).costs["moves"] == 4
    assert towns.simulate({"u": 0.5}, controls={"u": PLAN}, engine=engine).costs["moves"] == 5


def test_a_plan_that_changes_too_soon_is_refused(towns):
    with pytest.raises(epidsl.InputError, match=r'`u\["a"\]` changes again at .*2025-03-10.*lasted for 14'):
        towns.simulate(controls=both([1, 0, 0, 0, 0, 0]))
    with pytest.raises(epidsl.InputError, match="lasted for 15"):
        towns.simulate({"least": 15}, controls={"u": PLAN})
    with pytest.raises(epidsl.InputError, match="changes again"):
        towns.solve("fixed", controls=both([0, 1, 0, 0, 0, 0]))
    with pytest.raises(epidsl.InputError, match="the policy decides it every 7"):
        towns.simulate(policy="hasty")
    with pytest.raises(epidsl.InputError, match="has `lasting`"):
        towns.solve("plan", method="dp")
    assert towns.simulate({"u": 1}, controls=both([1, 0, 0, 0, 0, 1])).costs["moves"] == 4


def test_the_judge_refuses_a_change_that_comes_too_soon(towns):
    task = towns._session.chain(None).task("tied", None, None, None)
    assert judge(Answer(task, np.array([1.0, 0, 1, 1, 1, 0]), CONVERGED)).status != "optimal"


@pytest.mark.parametrize("method", ["tiers", "grid", "cma"])
def test_every_method_keeps_each_value_for_long_enough(towns, method):
    losses = [
        towns.simulate({"least": 21}, "euler", controls=both(p)).costs["loss"] for p, _ in plans([0, 0.5, 1], 6, 3)
    ]
    best = towns.solve("tied", {"least": 21}, method=method, starts=1)
    assert best.status == "optimal"
    assert towns.simulate({"least": 21}, "euler", controls=best.controls).costs["loss"] == best.objective
    assert method == "cma" or best.objective == pytest.approx(min(losses))


def test_a_free_end_keeps_it_too(towns):
    best = towns.solve("free")
    assert best.status == "optimal"
    assert all(
        spell["duration"] >= 14 or spell["start"] in (0, best.horizon - spell["duration"]) for spell in best.calendar
    )


def test_other_unknowns_are_tuned_with_the_tiers(towns):
    def least_loss(plan):
        def loss(spare):
            return towns.simulate({"least": 28, "spare": spare}, "euler", controls=both(plan)).costs["loss"]

        return minimize_scalar(loss, bounds=(0, 1), options={"xatol": 1e-4}).fun

    best = towns.solve("tuned", {"least": 28})
    assert best.objective == pytest.approx(min(least_loss(plan) for plan, _ in plans([0, 0.5, 1], 6, 4)), rel=1e-4)
    assert towns.solve("fixed", controls=both(best.controls["u"][:, 0])).objective == pytest.approx(best.objective)


@pytest.mark.parametrize(("engine", "resumes"), [("ode", True), ("ode", False), ("euler", True)])
def test_a_run_in_stages_is_a_whole_run(towns, engine, resumes):
    stages = Stages(towns._session.chain(None).task("plan", engine, None, None), PLAN.ravel())
    stages.resumes, so_far = resumes, stages.begun(PLAN.reshape(1, -1))
    for first, last in itertools.pairwise([*np.unique(stages.first_nodes), stages.last]):
        so_far = stages.advanced(so_far, first, last)
    run, totals = towns.simulate(controls={"u": PLAN}, engine=engine), stages.totals(so_far)
    assert totals.objective[0] == pytest.approx(run.costs["loss"], rel=1e-6)
    assert so_far.over[0, :2].max() == pytest.approx(run.constraints["beds"]["violation"] / 80, abs=2e-4)


@pytest.mark.parametrize(("fee", "most"), [(0.7, 4), (0, 2)])
def test_a_linear_problem_is_certified(linear, fee, most):
    found = [(plan, count) for plan, count in plans([0, 1, 3], 8, 2, before=1) if count <= most]
    u, w = np.array([plan for plan, _ in found]), np.linspace(0, 0.5, 501)[:, None]
    x, highest, total = 5.0, 5.0, fee * np.array([count for _, count in found])
    for t in range(8):
        total = total + u[:, t] + 0.3 * abs(x - 3) + 3 * w
        x = 1.1 * x + 0.8 + 0.1 * t - u[:, t] - w
        highest = np.maximum(highest, x)
    best = linear.solve(params={"fee": fee, "most": most}, horizon=8)
    assert (best.status, best.optimality) == ("optimal", "global")
    assert best.objective == pytest.approx(total[highest <= 7].min(), rel=1e-3)
    assert best.gap <= 1e-4 * best.objective
    assert best.relaxed_objective < best.objective


def test_limits_that_no_levels_meet_are_infeasible(linear, towns):
    assert linear.solve(params={"most": 0, "cap": 5}).status == "infeasible"
    assert towns.solve("plan", {"most": 0}, engine="euler").status == "infeasible"


def test_the_calendar_lists_each_spell(towns):
    best = towns.solve("plan", engine="euler")
    calendar, rebuilt = json.loads(json.dumps(best.to_dict()))["calendar"], {"a": [], "b": []}
    for spell in calendar:
        assert spell["date"] == str(np.datetime64("2025-03-03") + len(rebuilt[spell["labels"][0]]))
        rebuilt[spell["labels"][0]] += [spell["level"]] * int(spell["duration"])
    assert np.array_equal(np.array([rebuilt["a"], rebuilt["b"]]).T, best["u"][:-1])
    assert calendar[-1]["date"] in str(best)
    assert "u: days at each level" in words(figure := best.plot(show="u"))
    assert overlaps(figure) == []


def test_a_condition_on_the_level_leaves_no_smooth_plan(load):
    best = load("""
        time discrete for 4; state x = 0; control u in {0, 1, 2}; let strict = u == 1
        next x = x + (t - 1.5) * strict + 0.1 * u
        problem best { minimize final(x) }
    """).solve()
    assert (list(best.controls["u"]), best.relaxed_objective) == ([1, 1, 0, 0], None)


def test_a_control_with_a_past_is_held_from_its_first_decision(load):
    model = load("""
        time discrete for 10; state x = 0; next x = x + (u - (t == 4 or t > 7)) ^ 2 * (2 if t == 4 else 1)
        control u = t < 2 in {0, 1} lasting 3 from 4
        event bump at 6 { x = x + 1 }
        problem best { minimize final(x) + 0.1 * changes(u) }
    """)
    best = model.solve()
    decided = [model.simulate(controls={"u": plan})["x"][-1] + 0.1 * (n + 1) for plan, n in plans([0, 1], 6, 3)]
    assert best.objective == pytest.approx(min(decided))
    assert best.calendar[0]["start"] == 4


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("control u in [0, 1] lasting 3", "`lasting` needs a control with a set of values"),
        ("control u in {0, 1} lasting -3", "must be 0 or more"),
        ("control u in {0, 1} lasting x", "a constant is needed"),
        ("control u in [0, 1]; cost c = changes(u)", "takes a control with a set of values"),
        ("control u in {0, 1}; cost c = changes(2 * u)", "takes a control with a set of values"),
        ("control u in {0, 1}; cost c = integral(changes(u))", "known only when the run is over"),
        ("param d = 2 in [1, 5]; control u in {0, 1} lasting d; problem p { minimize d; over u, d }", "unknown `d`"),
    ],
)
def test_mistakes_are_explained(write, line, message):
    with pytest.raises(epidsl.EpidslError, match=message):
        epidsl.check(write(f"time discrete for 9; state x; next x = x\n{line}"))


def test_the_new_forms_are_formatted_and_shown(write, cli):
    path = write(
        "time discrete for 9; state x; next x = x\ncontrol u in {0,1} every 2  lasting(3)\ncost c=changes( u )\n"
    )
    cli("fmt", path)
    assert "every 2 lasting (3)\ncost c = changes(u)" in path.read_text()
    shown = cli("show", path).out
    assert "each change lasting 3" in shown
    assert "changes of u" in shown
