"""Camelo et al. `replay` is the paper's equations EC.1 to EC.11 and EC.19 to EC.23, written apart from the spec."""

import json
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import epidsl

GDP = 37_199.03
WAGE = np.array([0, 2084.79, 11743.20, 25799.29, 31746.68, 32573.79, 12640.83, 0, 0])
SCHOOLING = 0.5 * np.array([1.03**-15, 0.907 * 1.03**-5, *[0] * 7]) * WAGE[2] / 365
LIFE = np.array([(WAGE.repeat(10)[age:70] / 1.03 ** np.arange(70 - age)).sum() for age in range(5, 90, 10)])
COMPARTMENTS = ["S", "E", "I", "R", "Iq", "Rq", "H", "ICU", "D"]
OPEN, NO_TESTS = np.ones((7, 9, 5)), np.zeros((26, 9))
TRIGGERS = ["icu_t", "hybrid_t_and", "hybrid_t_or"]


def replay(folder, level, tests=NO_TESTS, ward_beds=np.inf, icu_beds=2900, chi=50, days=90):
    """`level` is an array by period, or a function of the day and the record so far."""
    p, first = (pd.read_csv(folder / f"{name}.csv", index_col=0) for name in ("seir_parameters", "initial_state"))
    p = {name: column.to_numpy() for name, column in p.items()}
    table = pd.read_csv(folder / "contacts.csv", index_col=[0, 1])
    home, *places = (table.loc[a].to_numpy() for a in ("home", "work", "school", "transport", "leisure", "other"))
    x = {name: column.to_numpy(float) for name, column in first.items()} | {"Iq": np.zeros((9, 4))}
    mu, severe = p["mu"], p["p_H"] + p["p_ICU"]
    symptoms = np.column_stack([(1 - severe) / 3] * 3 + [severe])
    normal, record = WAGE / 365 + SCHOOLING, defaultdict(list)
    loss = days * normal @ first.drop(columns="D").sum(axis=1).to_numpy()
    for t in range(days + 1):
        for name in COMPARTMENTS:
            record[name].append(x[name])
        if t == days:
            break
        now = level(t, record) if callable(level) else level[t // 14]
        S, E, I, R, Iq, Rq = (x[name] for name in COMPARTMENTS[:6])
        N = S + E + I + R
        contacts = home + sum(c * np.outer(now[:, a], now[:, a]) ** 0.39 for a, c in enumerate(places))
        infected, found = p["beta"] * S * (contacts @ (I / (N + Rq))), tests[t // 7] * I / N
        x = x | {
            "S": S - infected,
            "E": E + infected - p["sigma"] * E,
            "I": I + p["sigma"] * E - mu * I - found,
            "R": R + mu * (1 - severe) * I,
            "Iq": Iq + symptoms * found[:, None] - mu[:, None] * Iq,
            "Rq": Rq + mu * Iq[:, :3].sum(axis=1),
        }
        for unit, beds in (("H", ward_beds), ("ICU", icu_beds)):
            arriving = mu * (p[f"p_{unit}"] * I + p[f"p_{unit}"] / severe * Iq[:, 3])
            recovering, dying = p[f"lambda_{unit}_R"] * x[unit], p[f"lambda_{unit}_D"] * x[unit]
            wanted = x[unit] - recovering - dying + arriving
            denied = arriving / arriving.sum() * max(0, wanted.sum() - beds)
            x |= {unit: wanted - denied, "Rq": x["Rq"] + recovering, "D": x["D"] + dying + denied}
            record[f"denied {unit}"].append(denied.sum())
            record[f"admitted {unit}"].append((arriving - denied).sum())
        record["level"].append(now)
        record["onset"].append(p["sigma"] * E)
        value = WAGE / 365 * (0.43 * now[:, 0] + 0.1 * now[:, 2:].mean() + 0.47) + SCHOOLING * now[:, 1]
        loss -= value @ N + normal @ Rq
    dead = x["D"] - first["D"].to_numpy()
    costs = {"economic_loss": loss + LIFE @ dead, "deaths": dead.sum()}
    costs["total"] = costs["economic_loss"] + chi * GDP * dead.sum()
    return {name: np.array(rows) for name, rows in record.items()} | costs


def trigger(policy, values):
    """Algorithms 5 and 6. Nobody falls ill or is admitted before the start."""

    def decide(t, record):
        crowded = record["ICU"][t].sum() / 2900 > values["rho_use"]
        if policy == "icu_t":
            if sum(record["admitted ICU"][-7:]) / 7 > values["rho_admissions"]:
                return np.full((9, 5), values["strict"])
            return record["level"][-1] if crowded and t else np.full((9, 5), values["relaxed"])
        cases, people = sum(record["onset"][-7:], np.zeros(9)), sum(record[name][0] for name in "SEIR")
        everyone, seniors = cases.sum() / people.sum(), cases[6:].sum() / people[6:].sum()
        alarms = [everyone > values["rho_all"], seniors > values["rho_senior"], crowded]
        return np.full((9, 5), values["strict" if (all if policy == "hybrid_t_and" else any)(alarms) else "relaxed"])

    return decide


def assert_same(run, expected):
    for name in COMPARTMENTS:
        assert_allclose(run[name], expected[name], rtol=1e-9, atol=1e-9, err_msg=name)
    for name in ("economic_loss", "deaths"):
        assert run.costs[name] == pytest.approx(expected[name], rel=1e-9)


@pytest.fixture(scope="module")
def spec(root):
    return root / "models/targeting.epi"


@pytest.fixture(scope="module")
def region(root):
    return root / "models/synthetic/region"


@pytest.fixture(scope="module")
def synthetic(spec):
    return epidsl.load(spec)


@pytest.fixture(scope="module")
def paris(real_data):
    return real_data / "ile_de_france"


@pytest.fixture(scope="module")
def real(spec, paris):
    return epidsl.load(spec, paris)


def test_the_spec_is_under_130_lines(spec):
    assert len(spec.read_text(encoding="utf-8").splitlines()) < 130


@pytest.mark.parametrize(("ward", "icu"), [(np.inf, np.inf), (np.inf, 1500), (6000, np.inf), (6000, 1500)])
def test_a_run_with_testing_matches_the_paper_and_conserves_people(synthetic, region, ward, icu):
    rng = np.random.default_rng(0)
    controls = {"level": rng.uniform(0.8, 1, (7, 9, 5)), "tests": rng.uniform(0, 20_000, (13, 9))}
    controls["level"][2, ::2, 1] = 0
    run = synthetic.simulate({"ward_beds": ward, "icu_beds": icu}, controls=controls)
    expected = replay(region, **controls, ward_beds=ward, icu_beds=icu)
    assert_same(run, expected)
    assert [expected[f"denied {unit}"].sum() > 100 for unit in ("H", "ICU")] == [ward < np.inf, icu < np.inf]
    assert run.constraints["no_denial"]["holds"] == (ward == icu)
    people = sum(run[name].reshape(91, 9, -1).sum(axis=2) for name in COMPARTMENTS)
    assert_allclose(people / people[0], 1, rtol=1e-12)


@pytest.mark.parametrize("policy", TRIGGERS)
def test_a_trigger_policy_matches_its_algorithm(synthetic, region, policy):
    values = {"strict": 0.05, "relaxed": 0.95, "rho_admissions": 60, "rho_use": 0.35}
    values |= {"rho_all": 0.004, "rho_senior": 0.002}
    run, expected = synthetic.simulate(values, policy=policy), replay(region, trigger(policy, values))
    assert np.count_nonzero(np.diff(expected["level"][:, 0, 0])) >= 2
    assert_allclose(run["level"][:90], expected["level"])
    assert_same(run, expected)


@pytest.mark.parametrize("policy", TRIGGERS)
def test_a_tuned_trigger_beats_its_defaults(synthetic, region, policy):
    best = synthetic.solve(policy, starts=1)
    assert (best.status, best.method) == ("optimal", "cma")
    assert_allclose(best["level"][:90], replay(region, trigger(policy, best.params))["level"])
    assert best.objective < replay(region, trigger(policy, synthetic.params))["total"]


PLANS = {
    "uniform": lambda level, tests, people: np.ptp(level, axis=(1, 2)).max() == 0,
    "by_age": lambda level, tests, people: np.ptp(level, axis=2).max() == 0,
    "by_activity": lambda level, tests, people: np.ptp(level, axis=1).max() == 0,
    "by_both": lambda level, tests, people: level.min() == 0 and not tests.any(),
    "within_beds": lambda level, tests, people: not tests.any(),
    "disparity": lambda level, tests, people: (
        max(np.ptp(level[:, 1:7, 0], axis=1).max(), np.ptp(level[:, :, 2:], axis=1).max()) <= 0.5 + 1e-6
    ),
    "budget": lambda level, tests, people: (people @ level.repeat(14, axis=0)[:90].mean(axis=0)).min() > 0.9 - 1e-6,
    "testing": lambda level, tests, people: level.min() == 1 and 59_000 < tests.sum(axis=1).max() < 60_000.1,
    "testing_and_by_both": lambda level, tests, people: level.min() < 1 and 0 < tests.sum(axis=1).max() < 60_000.1,
}


def test_every_problem_is_tested(synthetic):
    assert set(synthetic.problems) == {*PLANS, *TRIGGERS}


@pytest.mark.parametrize("problem", PLANS)
def test_a_problem_solves_on_the_synthetic_tables(synthetic, region, problem):
    best = synthetic.solve(problem, starts=2)
    assert best.status == "optimal", best.message
    expected = replay(region, **best.controls)
    assert best.objective == pytest.approx(expected["total"], rel=1e-9)
    assert best.objective < replay(region, OPEN)["total"]
    people = sum(expected[name][0] for name in ("S", "E", "I", "R", "Rq", "H", "ICU"))
    assert PLANS[problem](**best.controls, people=people / people.sum())


def test_results_on_the_shipped_tables_are_marked_synthetic(cli, spec, synthetic):
    assert synthetic.solve("uniform", starts=1).to_dict()["synthetic"] is True
    assert json.loads(cli("simulate", spec, "--json").out)["synthetic"] is True
    for command in (["simulate", spec], ["r0", spec], ["solve", spec, "uniform", "--starts", 1]):
        assert "synthetic" in cli(*command).out.lower()


@pytest.mark.parametrize(
    ("policy", "level", "deaths", "loss"),
    [("full_confinement", 0, 913.8, 27.482e9), ("fully_open", 1, 21_279.5, 2.311e9)],
)
def test_a_fixed_policy_in_ile_de_france(real, paris, policy, level, deaths, loss):
    run = real.simulate(policy=policy)
    assert [run.costs["deaths"], run.costs["economic_loss"]] == pytest.approx([deaths, loss], rel=1e-3)
    assert not run.synthetic
    assert_same(run, replay(paris, level * OPEN))


@pytest.mark.parametrize(
    ("problem", "known"),
    [("uniform", 9.4570e9), ("by_activity", 7.9742e9), ("by_age", 7.0313e9), ("by_both", 4.7523e9)],
)
def test_default_settings_reach_the_best_known_loss(real, paris, problem, known):
    best = real.solve(problem)
    assert best.status == "optimal"
    assert replay(paris, **best.controls)["total"] == pytest.approx(best.objective, rel=1e-9)
    assert best.objective <= 1.005 * known
    assert len(best.optima) > 1 and best.optima[0] == pytest.approx(best.objective)


def test_nobody_is_turned_away_from_1200_beds(real, paris):
    best = real.solve("within_beds", {"icu_beds": 1200, "chi": 0})
    assert best.status == "optimal" and best.constraints["no_denial"]["holds"]
    expected = replay(paris, **best.controls, icu_beds=1200, chi=0)
    assert expected["denied ICU"].sum() < 0.01
    assert best["icu_demand"][:-1].max() == pytest.approx(1200, rel=1e-4)


def test_loss_does_not_fall_as_the_disparity_limit_tightens(real):
    found = [real.solve("disparity", {"delta": delta}, starts=8) for delta in (0.8, 0.4, 0.1)]
    assert {best.status for best in found} == {"optimal"}
    assert found[0].objective <= found[1].objective <= found[2].objective


def test_a_horizon_of_360_days_solves(real, paris):
    best = real.solve("by_both", horizon=360, starts=2)
    assert (best.status, best.controls["level"].shape) == ("optimal", (26, 9, 5))
    assert replay(paris, **best.controls, days=360)["total"] == pytest.approx(best.objective, rel=1e-9)


def test_the_basic_reproduction_number(real, synthetic):
    assert real.r0() == pytest.approx(1.74, abs=0.005)
    assert synthetic.r0() == pytest.approx(1.7, rel=1e-4)
