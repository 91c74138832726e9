"""Frontiers, gains, efficiency ratios, trees and their pictures."""

import json

import numpy as np
import pytest
from sweep_model import balanced

from epidsl import Frontier, InputError
from epidsl.runtime.views.sweep_summary import of_sweep


@pytest.mark.parametrize("seed", range(20))
def test_a_frontier_is_the_points_that_none_beats(seed):
    points = np.random.default_rng(seed).integers(1, 12, (15, 2))
    kept = {tuple(p) for p in points if not any((q <= p).all() and (q < p).any() for q in points)}
    frontier = Frontier(points)
    assert list(map(tuple, frontier.points)) == sorted(kept)
    assert (points[frontier.instances] == frontier.points).all()
    for point in frontier.points:
        assert [frontier.efficiency(point * scale) for scale in (1, 2)] == pytest.approx([1, 0.25])


def test_gain_and_efficiency_by_hand():
    good, poor = Frontier([(1, 3), (3, 1)]), Frontier([(2, 8), (4, 4)])
    assert {key: own.tolist() for key, own in good.gain(poor).items()} == {
        "at": [2, 3], "gain": [6, 5], "share": [6 / 8, 5 / 6]
    }  # fmt: skip
    assert not len(good.gain(Frontier([(9, 9)]))["at"])
    ratios = [good.efficiency(point) for point in [(4, 4), (1, 1), (2, 60), {"x": 60, "y": 4}]]
    assert ratios == pytest.approx([1 / 4, 4, 1 / 4, 1 / 16])
    with pytest.raises(InputError, match="above 0"):
        good.efficiency((0, 1))


def test_a_policy_is_placed_on_the_closed_form_frontier(model):
    """The frontier is sqrt(effort) + sqrt(miss) = sqrt(60)."""
    sweep = model.sweep(["tied", "balance"], {"price": "geomspace(0.1,20,41)"}, policies="half", warm=False)
    frontier, run = sweep.frontier("effort", "miss", "balance"), model.simulate(policy="half")
    assert frontier.points == pytest.approx(np.transpose(balanced(np.geomspace(0.1, 20, 41))), abs=1e-3)
    exact = (60 / (run.costs["effort"] ** 0.5 + run.costs["miss"] ** 0.5) ** 2) ** 2
    assert frontier.efficiency(run) == frontier.efficiency(sweep.rows[-1]) == pytest.approx(exact, rel=3e-3)
    assert len(sweep.frontier("effort", "miss", "half").points) == 1
    gain = frontier.gain(sweep.frontier("effort", "miss", "tied"))
    tied = 6 + (54**0.5 - gain["at"] ** 0.5) ** 2
    assert gain["gain"] == pytest.approx(tied - (60**0.5 - gain["at"] ** 0.5) ** 2, abs=0.06)


def test_a_tree_finds_the_feature_that_decides(model):
    pytest.importorskip("sklearn")
    features = ["t", "noise", "X", "pull", "few", "centre"]
    sweep = model.sweep("balance", {"price": "linspace(0.2,3,15)"}, explain="u", features=features, warm=False)
    tree = sweep.tree()
    decisions = np.array([row["controls"]["u"] for row in sweep])
    assert tree.samples == decisions.size and tree.root["value"] == pytest.approx(decisions.mean())
    assert tree.root["feature"] == next(iter(tree.importances)) == "pull" and tree.r2 > 0.99
    assert tree.importances["pull"] == pytest.approx(2 * decisions.var(), rel=0.3) and not tree.importances["centre"]
    stump = sweep.tree(1, ["noise"]).root  # 5 for the young, and 1 for the old
    assert [stump[side]["value"] for side in ("above", "below")] == pytest.approx(decisions.mean(axis=(0, 1)))


def test_the_command_compares_explains_and_draws(spec, model, cli, tmp_path):
    pytest.importorskip("sklearn")
    words = ["sweep", spec, "tied,balance", "--policy", "half", "--vary", "price=1,2,4", "--frontier", "effort,miss"]
    words += ["--explain", "u", "--where", "early", "--depth", 2, "--out", tmp_path / "rows.json"]
    done = cli(*words, "--plot", tmp_path / "plot.svg")
    assert done.status == 0 and "balance over tied" in done.out and "if few is not" in done.out
    assert "policy half" in (tmp_path / "plot.svg").read_text() and (tmp_path / "plot.tree.svg").exists()
    found = json.loads(cli(*words, "--json").out)
    assert found == json.loads((tmp_path / "rows.json").read_text()) and found["tree"]["samples"] == 9 * 2
    assert found["frontier"]["cases"]["balance"]["efficiency"] == pytest.approx([1, 1])


@pytest.mark.parametrize(
    ("vary", "options", "across"),
    [
        ({"price": "1..4", "home": "young,old"}, {}, {"price"}),
        ({"price": "1,2", "home": "old"}, {"one_at_a_time": True}, {"price", "home"}),
        ({"price": "uniform(0,1)", "centre": "uniform(0,1)"}, {"draws": 9}, {"price", "centre"}),
        ({}, {}, {""}),
    ],
)
def test_results_are_drawn_against_what_was_varied(model, tmp_path, vary, options, across):
    figure = model.sweep("balance", vary, policies="half", warm=False, **options).plot(tmp_path / "plot.svg")
    assert {axes.get_xlabel() for axes in figure.axes} == across and all(axes.lines for axes in figure.axes)


MANY_COSTS = """
time discrete for 2
series seen = table("seen.csv", "seen")
param m = 1 in {1, 2}
compartment X = 10
flow X -> rate 0.1
observe likely: seen ~ normal(m, 1)
cost a = 1 + m; cost b = 2 + m; cost c = 3 + m; cost d = 4 + m; cost e = 5 + m; cost f = (m - 2) ^ 2
problem fit { minimize likely; over m; method grid }
problem last { minimize f; over m; method grid }
"""


def test_the_summary_shows_the_costs_that_matter(load):
    model = load(MANY_COSTS, {"seen.csv": "t,seen\n0,1\n1,2\n"})

    def shown(sweep, *frontier):
        return of_sweep(sweep, frontier).splitlines()[2].split()[-5:]

    simulated = model.sweep(simulate=True, workers=1)
    assert shown(simulated) == list("abcde") and shown(simulated, "f", "e") == list("abcef")
    assert shown(model.sweep("last", workers=1)) == list("abcdf")
    assert shown(model.sweep("fit", workers=1)) == ["likely", *"abcd"]
