"""Sobol's indices, against closed forms."""

import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import epidsl

SPEC = """
time discrete for 1
set side = left, right
index g in side
param x ~ uniform(-pi, pi), y ~ uniform(-pi, pi), z ~ uniform(-pi, pi)
param a ~ gamma(4, 0.5), b ~ normal(0, 1) in [0, inf]
param each[g] ~ normal(0, 1), centre = sum(g, each[g]), follower ~ normal(centre, 1)
param dose = 1
compartment S = 100
control u = 0 in [0, 9]
flow S -> prob 0.3 + x / 20
cost ishigami = sin(x) + 7 * sin(y) ^ 2 + 0.1 * z ^ 4 * sin(x)
cost product = a * b unit "EUR" title "Spending"
cost chained = follower
cost dosed = dose * x + y + 1000
cost planned = integral((u - 2) ^ 2 + u * x) + y
cost left = final(S)
cost flat = (0.1 + x) - x

scenario none { set dose = 0 }
scenario double { set dose = 2 }
scenario known { set x = 1, each["left"] = 0 }
scenario halved { set x = x / 2 }
scenario wider { set centre = 2 * sum(g, each[g]) }
problem plan { minimize planned }
problem impossible { minimize planned; subject to never }
constraint never: always u >= 10
"""
NAMES = ["x", "y", "z", "a", "b", "each", "follower"]


@pytest.fixture(scope="module")
def spec(tmp_path_factory):
    path = tmp_path_factory.mktemp("sobol") / "model.epi"
    path.write_text(SPEC)
    return path


@pytest.fixture(scope="module")
def model(spec):
    return epidsl.load(spec).model


def check(result, first_order, total=None, within=0.01):
    """Any other parameter has no part in the cost."""
    for kind, wanted in (("first_order", first_order), ("total", total or first_order)):
        whole = dict.fromkeys(NAMES, 0) | wanted
        assert getattr(result, kind) == pytest.approx(whole, abs=within)
        assert all(low - 1e-9 <= whole[name] <= high + 1e-9 for name, (low, high) in result.intervals[kind].items())


def test_ishigami(model):
    x, y, xz = (1 + math.pi**4 / 50) ** 2 / 2, 49 / 8, 0.08 * math.pi**8 / 225
    whole, result = x + y + xz, model.sensitivity(of="ishigami")
    check(result, {"x": x / whole, "y": y / whole}, {"x": (x + xz) / whole, "y": y / whole, "z": xz / whole})
    assert (result.mean, result.sd) == pytest.approx((3.5, math.sqrt(whole)), rel=0.005)
    assert (result.noise, result.warnings, result.simulations) == (0, [], 9 * 4096)


def test_a_product_with_a_cut_factor(model):
    a, b = stats.gamma(4, scale=0.5), stats.halfnorm()
    alone = {"a": a.var() * b.mean() ** 2, "b": b.var() * a.mean() ** 2}
    both = a.var() * b.var()
    whole, result = sum(alone.values()) + both, model.sensitivity(of="product")
    total = {name: (own + both) / whole for name, own in alone.items()}
    check(result, {name: own / whole for name, own in alone.items()}, total)
    tenths = b.expect(ub=b.ppf(0.1), conditional=True), b.expect(lb=b.ppf(0.9), conditional=True)
    assert result.swings["b"] == pytest.approx(a.mean() * np.array(tenths), rel=0.03)
    assert result.swings["x"] == (result.mean, result.mean)


def test_labels_count_together_and_a_distribution_follows_what_it_reads(model):
    check(model.sensitivity(of="chained", runs=2048), {"each": 2 / 3, "follower": 1 / 3})
    check(model.sensitivity("known", "chained", runs=2048), {"each": 1 / 2, "follower": 1 / 2})
    check(model.sensitivity("wider", "chained", runs=2048), {"each": 8 / 9, "follower": 1 / 9})


def test_scenarios_and_their_difference(model):
    check(model.sensitivity("double", "dosed", runs=256), {"x": 0.8, "y": 0.2})
    check(model.sensitivity("halved", "dosed", runs=256), {"x": 0.2, "y": 0.8})
    difference = model.sensitivity("double", "dosed", against="none", runs=256)
    check(difference, {"x": 1})
    assert difference.sd == pytest.approx(2 * math.pi / math.sqrt(3), rel=1e-3)
    for known in (model.sensitivity("known", "dosed", runs=256), model.sensitivity(None, "dosed", params={"x": 1})):
        check(known, {"y": 1})
        assert known.fixed == ["x"] and "given a value: x" in str(known)
    check(model.sensitivity(of="dosed", against="known", runs=256), {"x": 1})


def test_a_plan_is_held(model, spec, cli):
    check(model.sensitivity("plan", "planned", runs=256), {"x": 0.8, "y": 0.2})
    done = cli("sensitivity", spec, "impossible", "--of", "planned", "--runs", 16)
    assert done.status == 1 and "no optimum" in done.out and "infeasible" in done.err


def test_chance_has_a_share_of_its_own(model):
    spread = (math.pi / 20) ** 2 / 3
    explained, noise = 100**2 * spread, 100 * (0.3 * 0.7 - spread)
    result = model.sensitivity(of="left", engine="binomial")
    check(result, {"x": explained / (explained + noise)}, within=0.04)
    assert result.noise == pytest.approx(noise / (explained + noise), abs=0.02)


def test_a_cost_that_does_not_vary(model, tmp_path):
    result = model.sensitivity(of="flat", runs=16)
    check(result, {}, within=0)
    assert "the same in every run" in result.warnings[0]
    result.plot(tmp_path / "flat.png")


def test_the_command(spec, model, cli, tmp_path):
    words = ["sensitivity", spec, "--of", "product", "--runs", 50, "--seed", 3]
    done = cli(*words, "--json", "--out", tmp_path / "indices.csv", "--plot", tmp_path / "tornado.svg")
    found, same = json.loads(done.out), pickle.loads(pickle.dumps(model.sensitivity(of="product", runs=50, seed=3)))
    assert found == same.to_dict() and found["runs"] == 64 and "power of 2" in found["warnings"][0]
    assert found["total"] != model.sensitivity(of="product", runs=64, workers=1).total
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "indices.csv", index_col=0), same.to_pandas())
    assert "Spending (EUR)" in (tmp_path / "tornado.svg").read_text()
    printed = cli(*words, "--show", "a,b").out
    assert [line[:2] for line in printed.splitlines()[4:7]] == ["b ", "a ", ""] and "not shown: x, y, z" in printed


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "say which cost"),
        ("--of produkt", "Did you mean `product`"),
        ("duble --of product", "Did you mean `double`"),
        ("none --of product --against none", "against itself"),
        ("--of product --runs 0", "whole number"),
        ("--of product --show S", "--of"),
        ("--of left " + " ".join(f"--set {name}=1" for name in NAMES), "none is uncertain"),
    ],
)
def test_bad_input(spec, cli, words, cause):
    done = cli("sensitivity", spec, *words.split())
    assert done.status == 2 and cause in done.err
