"""`compare`, against closed forms, single simulations, and a baseline by SciPy."""

import csv
import json
import pickle
import re

import numpy as np
import pytest
from scipy import stats

import epidsl
from epidsl.runtime import solve
from epidsl.runtime.views import comparison_sections

# With u = 0, `lost` is 1000 (1 - exp(-k t)), and `harm` is normal.
DECAY = """
time continuous for 10
set group = a, b, c
index g in group
param k = 0.1 in [0.01, 1], price = 0, shield = 0, most = 800
param effect ~ normal(2, 1), idle ~ uniform(0, 1), weight[g] ~ normal(1, 0.5)
series seen = table("seen.csv", "seen")
compartment X = 1000, Y
control u = 0 in [0, 1] every 5
flow loss: X -> Y rate k * (1 - u)
cost lost = integral(loss)
cost money = price + integral(u ^ 2) unit "EUR"
cost harm = 10 - shield * (effect + sum(g, weight[g])) title "Harm"
observe counts: seen ~ poisson(X)
constraint room: always Y <= most
policy late every 1 { u = t >= 4 }
scenario none {}
scenario guard { set price = 4.5; set shield = 1 }
scenario twin { like guard }
scenario waste { set price = 9 }
scenario sure { like guard; set effect = 2 }
scenario ruled { using late }
scenario short { horizon 5 }
problem plan { minimize money; subject to room; set most = 400 }
problem hopeless { like plan; set most = -1; starts 1 }
problem fit { minimize counts; over k }
scenario fitted { given fit }
problem refitted { like plan; given fit }
scenario onward { given fit until 4; horizon 10 }
"""
SEEN = "t,seen\n" + "".join(f"{t},{round(1000 * np.exp(-0.2 * t))}\n" for t in range(11))
PRICED = {"cost": "money", "burden": "harm", "threshold": 1}


@pytest.fixture(scope="module")
def spec(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compare")
    (folder / "seen.csv").write_text(SEEN)
    (folder / "decay.epi").write_text(DECAY)
    return folder / "decay.epi"


@pytest.fixture(scope="module")
def model(spec):
    return epidsl.load(spec).model


@pytest.fixture(scope="module")
def priced(model):
    return model.compare(["none", "guard", "waste"], runs=4000, **PRICED)


def lost(k, t):
    return 1000 * (1 - np.exp(-k * t))


def test_scenarios_plans_and_policies_side_by_side(model):
    found = model.compare("ruled", "plan", against="none")
    assert list(found.options) == ["none", "ruled", "plan"] and found.runs == 1
    assert [text.partition(":")[0] for text in found.warnings] == ["in `plan`, the plan lets go at the end"]
    assert found["ruled"].differences["lost"] == pytest.approx(lost(0.1, 4) - lost(0.1, 10))
    level = 1 + np.log(0.6)
    assert found["plan"].solution.controls["u"] == pytest.approx([level, level], rel=1e-4)
    assert found["plan"].costs == pytest.approx(found["plan"].solution.costs, rel=1e-12)
    assert [own.status for own in found.options.values()] == [None, None, "optimal"]
    assert found["ruled"].run["Y"][-1] == pytest.approx(lost(0.1, 4))
    assert "uncertainty in effect, idle and weight is left out" in str(found)
    assert "Costs not shown: counts" in str(found)


def test_differences_are_paired_and_match_their_closed_form(priced):
    guard, sd = priced["guard"], np.sqrt(1 + 3 * 0.25)
    assert guard.standard_errors["harm"] == pytest.approx(sd / np.sqrt(4000), rel=0.04)
    assert abs(guard.differences["harm"] + 5) < 3 * guard.standard_errors["harm"]
    assert guard.intervals["harm"] == pytest.approx(stats.norm.interval(0.95, -5, sd), abs=3 * 2.7 * sd / np.sqrt(4000))
    assert guard.intervals["lost"] == (0, 0) and guard.chance_lower["lost"] == 0


def test_cost_effectiveness_matches_its_closed_form(priced):
    def worth(sd):
        return sd * stats.norm.pdf(0.5 / sd) - 0.5 * stats.norm.sf(0.5 / sd)

    assert (priced.best, priced["waste"].dominance, priced["waste"].chance_best) == ("guard", "strict", 0)
    assert priced["guard"].icer == pytest.approx(4.5 / 5, rel=0.015)
    assert priced["guard"].net_benefit == pytest.approx(-priced["guard"].differences["harm"] - 4.5)
    assert priced["guard"].chance_best == pytest.approx(stats.norm.cdf(0.5 / 1.75**0.5), abs=1.5 / np.sqrt(4000))
    assert abs(priced.evpi - worth(1.75**0.5)) < 3 * priced.evpi_standard_error
    for name, sd in (("effect", 1), ("weight", 0.75**0.5)):
        assert abs(priced.evppi[name] - worth(sd)) < 3 * priced.evppi_standard_errors[name] < 0.04
    assert priced.evppi["idle"] == 0
    curves = priced.acceptability([0, 1, 100])
    assert curves["best"] == ["none", "guard", "guard"] and curves["evpi"][1] == priced.evpi


def test_every_option_has_the_draws_of_its_own_simulation(model):
    found = model.compare("sure", "guard", "twin", runs=200, seed=3, workers=2, **PRICED)
    for name in ("sure", "guard"):
        alone = model.simulate(problem=name, runs=200, seed=3)
        assert found[name].draws["harm"] == pytest.approx(alone.paths("harm"), rel=1e-12)
    assert found["guard"].chance_best == found["twin"].chance_best > 0
    assert found.evppi["effect"] == pytest.approx(found.evpi, rel=1e-3) and found.evppi["weight"] == 0


def test_random_runs_share_their_luck_and_report_how_often_a_limit_breaks(model):
    found = model.compare("none", "waste", "ruled", engine="binomial", runs=600, params={"most": 640}, **PRICED)
    assert found["waste"].intervals["lost"] == (0, 0)
    assert found["ruled"].chance_lower["lost"] == 1 and found["ruled"].constraints["room"]["chance"] == 0
    report, chance = found["none"].constraints["room"], stats.binom.sf(640, 1000, 1 - np.exp(-1))
    assert report["holds"] and report["chance"] == pytest.approx(chance, abs=1.5 / np.sqrt(600))
    assert "holds on average, but is broken in" in str(found)
    assert any("its own luck" in text for text in found.warnings)
    assert "only one random draw" in model.compare("none", "ruled", engine="binomial", runs=1).warnings[-1]


def test_a_fit_is_solved_once_for_all_that_are_given_it(model, monkeypatch):
    solved, original = [], solve.solve
    monkeypatch.setattr(solve, "solve", lambda task, *rest: solved.append(task.name) or original(task, *rest))
    found = model.compare("fitted", "refitted")
    assert solved == ["fit", "refitted"] and list(found.earlier) == ["fit"]
    assert found["fitted"].costs["lost"] == pytest.approx(lost(0.2, 10), rel=1e-3)
    assert found["fitted"].constraints["room"]["holds"] is False and "broken by 64." in str(found)
    assert found["refitted"].costs["lost"] == pytest.approx(400, rel=1e-4)
    assert pickle.loads(pickle.dumps(found)).to_dict() == found.to_dict()


@pytest.mark.parametrize(
    ("names", "params", "words"),
    [
        (["none", "short"], {}, "t = 0 to 10 for `none`; t = 0 to 5 for `short`"),
        (["fitted", "onward"], {}, "t = 0 to 10 for `fitted`; t = 4 to 14 for `onward`"),
        (["none", "fitted"], {}, "no fit for `none`; `fit` for `fitted`"),
        (["none", "guard"], {"shield": 2}, "in place of the `set` line of `guard`"),
    ],
)
def test_unlike_options_are_not_compared_silently(model, names, params, words):
    found = model.compare(names, params=params)
    assert len(found.warnings) == 1 and words in found.warnings[0] and words in str(found)


def test_one_horizon_for_all(model):
    found = model.compare("none", "short", horizon=7)
    assert found.warnings == [] and found["short"].costs["lost"] == pytest.approx(lost(0.1, 7))


def test_a_problem_with_no_answer_shows_everywhere(spec, cli, tmp_path):
    done = cli("compare", spec, "none", "hopeless", "--engine", "mean", "--out", tmp_path / "out.json")
    assert done.status == 1 and "hopeless (infeasible)" in done.out and "warning: `hopeless` is infeasible" in done.out
    saved = json.loads((tmp_path / "out.json").read_text())
    assert saved["options"]["hopeless"]["status"] == "infeasible" and "infeasible" in saved["warnings"][0]


def test_the_command_gives_the_same_as_the_method(spec, priced, cli, tmp_path):
    words = ["--cost", "money", "--burden", "harm", "--threshold", 1, "--runs", 4000, "--out", tmp_path / "out.csv"]
    done = cli("compare", spec, "none", "guard", *words, "waste", "--json")
    assert done.status == 0 and (found := json.loads(done.out)) == priced.to_dict()
    assert [own["dominated"] for own in found["options"].values()] == [False, False, True]
    with (tmp_path / "out.csv").open() as file:
        rows = {row["option"]: row for row in csv.DictReader(file)}
    assert float(rows["guard"]["icer"]) == priced["guard"].icer == priced.to_pandas().loc["guard", "icer"]
    assert float(rows["guard"]["low(harm)"]) == found["options"]["guard"]["intervals"]["harm"][0]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "no option is named"),
        ("none gaurd", "`guard`"),
        ("none none", "named twice"),
        ("none guard --against nobody", "unknown problem or scenario `nobody`"),
        ("none guard --cost money", "both a cost and a burden"),
        ("none guard --threshold 5", "both a cost and a burden"),
        ("none guard --cost money --burden money", "both the cost and the burden"),
        ("none guard --cost money --burden X", "unknown cost `X`"),
        ("none guard --cost money --burden harm --threshold -1", "a number from 0"),
        ("none guard --cost money --burden harm --threshold nan", "takes numbers"),
        ("none guard --runs 0", "a whole number from 1"),
        ("none guard --workers 0", "a whole number from 1"),
    ],
)
def test_bad_input(spec, cli, words, message):
    done = cli("compare", spec, *words.split())
    assert done.status == 2 and message in done.err


def test_a_pickle_draws_its_curves_against_the_limit_and_its_plane(priced, tmp_path):
    copy = pickle.loads(pickle.dumps(priced))
    assert str(copy) == str(priced)
    figure = copy.plot(tmp_path / "figure.svg", show="room,lost")
    panels = {axes.get_title("left"): {own.get_label(): own for own in axes.lines} for axes in figure.axes}
    assert panels["constraint room"]["guard"].get_ydata() == pytest.approx(lost(0.1, np.arange(11)), abs=1e-4)
    assert set(panels["constraint room"]["limit"].get_ydata()) == {800}
    point = panels["cost-effectiveness plane"]["guard"].get_xydata()[0]
    assert point == pytest.approx([-priced["guard"].differences["harm"], 4.5])
    assert "Costs not shown: counts" in " ".join(figure.get_supxlabel().split())


def test_the_headline_says_what_each_option_changes(priced):
    text = " ".join(part.text for part in comparison_sections.headline(priced))
    assert "guard leaves lost unchanged, raises money by 4.5 EUR and lowers Harm" in text
    pattern = r"lowers Harm by (\S+) \(\S+%; (\S+) to (\S+) in 95% of the runs\)"
    expected = [-priced["guard"].differences["harm"], *sorted(-np.array(priced["guard"].intervals["harm"]))]
    assert list(map(float, re.search(pattern, text).groups())) == pytest.approx(expected, rel=0.005)


def test_a_notebook_shows_one_option_alone(model):
    page = model.compare("ruled")._repr_html_()
    assert "<img" in page and "329.68" in page
