"""Which instances a sweep has, what their rows hold, and what is refused."""

import itertools
import json
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sweep_model import balanced


def changes(model, vary=None, **options):
    return [row["params"] for row in model.sweep(vary=vary, simulate=True, workers=1, **options)]


def test_the_command_gives_each_optimum(spec, model, cli):
    done = cli("sweep", spec, "--json", "balance", "--vary", "price=0,1/2,3")
    rows = json.loads(done.out)["rows"]
    assert done.status == 0 and [row["params"] for row in rows] == [{"price": p} for p in (0, 0.5, 3)]
    for row in rows:
        price = row["params"]["price"]
        effort, miss = balanced(price)
        assert row["status"] == "optimal" and row["objective"] == pytest.approx(effort + price * miss, abs=1e-6)
        assert (row["costs"]["effort"], row["costs"]["miss"]) == pytest.approx((effort, miss), abs=1e-3)
        assert model.simulate(row["params"], controls=row["controls"]).costs == row["costs"]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ("1..3,10", [1, 2, 3, 10]),
        ("linspace(0, 1, 11)", [n / 10 for n in range(11)]),
        ("0,geomspace(1,1000,4)", [0, 1, 10, 100, 1000]),
        (np.arange(2), [0, 1]),
        (4, [4]),
    ],
)
def test_lists_and_ranges(model, values, expected):
    assert changes(model, {"centre": values}) == [{"centre": value} for value in expected]


def test_products_labels_elements_and_horizons(model):
    vary = {"home": "old,=1+1", "wish[old]": [1, 5], "horizon": "2,4"}
    sweep = model.sweep(vary=vary, simulate=True, params={"status": 1})
    expected = list(itertools.product(["old", "=1+1"], [1, 5], [2, 4]))
    assert [tuple(row["params"].values()) for row in sweep] == expected
    left = [1000 * np.exp(-0.1 * end) + (wish if home == "old" else 7) for home, wish, end in expected]
    assert [row["costs"]["left"] for row in sweep] == pytest.approx(left)


def test_one_at_a_time(model):
    found = changes(model, {"price": [2, 3], "noise": "[1,2,3]"}, one_at_a_time=True)
    assert found == [{}, {"price": 2}, {"price": 3}, {"noise": [1, 2, 3]}]


def test_draws_follow_their_laws_and_the_seed(model):
    vary = {"price": "loguniform(1,100)", "centre": "normal(2,3,0,4)", "status": "uniform(-1,1)"}
    drawn = pd.DataFrame(changes(model, vary, draws=400))
    laws = stats.loguniform(1, 100), stats.truncnorm(-2 / 3, 2 / 3, 2, 3), stats.uniform(-1, 2)
    assert all(stats.kstest(drawn[name], law.cdf).pvalue > 1e-3 for name, law in zip(vary, laws, strict=True))
    assert np.abs(drawn.corr("spearman") - np.eye(3)).max().max() < 0.2
    fewer = [changes(model, {"status": vary["status"]}, draws=3, seed=seed) for seed in (0, 1)]
    assert fewer[0] == drawn[["status"]][:3].to_dict("records") != fewer[1]


def test_a_table_of_instances(model, tmp_path):
    (tmp_path / "runs.csv").write_bytes("price;home\r\n2;old\r\n;young\r\n\r\n".encode("utf-8-sig"))
    rows = [{"price": 2, "home": "old"}, {"home": "young"}]
    expected = [row | {"centre": centre} for row in rows for centre in (0, 1)]
    for table in (tmp_path / "runs.csv", rows, pd.DataFrame(rows)):
        assert changes(model, {"centre": [0, 1]}, instances=table) == expected


def test_a_failed_instance_is_a_row(spec, model, cli):
    done = cli("sweep", spec, "capped", "--vary", "price=-1,1", "--vary", "centre=-1,2", "--json")
    rows = json.loads(done.out)["rows"]
    assert done.status == 0 and "3 of 4" in done.err
    assert [row["status"] for row in rows] == ["failed", "failed", "infeasible", "optimal"]
    assert "`price` is -1" in rows[0]["message"] and rows[0]["objective"] is None and rows[2]["unmet"] == ["small"]
    assert cli("sweep", spec, "capped", "--vary", "centre=-1").status == 1


def test_csv_keeps_text_as_text_and_columns_apart(model, tmp_path):
    sweep = model.sweep("placed", {"home": ["=1+1"], "price": [2], "status": [0]}, out=tmp_path / "rows.csv")
    (row,) = pd.read_csv(tmp_path / "rows.csv").to_dict("records")
    assert (row["home"], row["status"], row["params.status"], row["format"]) == ("'=1+1", "optimal", 0, 1)
    assert row["found.status"] == pytest.approx(2, abs=1e-5) and list(row) == list(sweep.to_pandas())


def test_neighbours_improve_an_answer_but_leave_a_guess_alone(model):
    vary = {"centre": "linspace(5,9,17)"}
    cold, warm = (np.array([r["objective"] for r in model.sweep("wavy", vary, warm=own)]) for own in (False, True))
    assert cold.tolist() == [model.solve("wavy", {"centre": c}).objective for c in np.linspace(5, 9, 17)]
    assert (warm <= cold).all() and (warm < cold - 0.1).any()
    assert np.isclose(warm, -3).sum() > np.isclose(cold, -3).sum()
    assert [row["objective"] for row in model.sweep("guided", vary)] == cold.tolist()


def test_progress_tells_the_time_left(model):
    lines = []
    model.sweep("balance", {"price": "1..4"}, progress=lines.append)
    assert lines[-1] == f"[{'#' * 24}] 4 of 4, 0:00:00 left"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("balance --vary prize=1", "Did you mean `price`"),
        ("balance --vary price", "no name and values"),
        ("balance --vary price=", "cannot vary `price`"),
        ("balance --vary price=0:1:5", "linspace(first,last,count)"),
        ("balance --vary price=1,000", "not thousands"),
        ("balance --vary price=nan", "takes numbers"),
        ("balance --vary price=geomspace(0,1,5)", "above 0"),
        ("balance --vary price=linspace(0,1,0.1)", "whole number"),
        ("balance --vary price=1 --vary price=2", "varied twice"),
        ("balance --vary price=1..5000 --vary centre=1..5000", "25,000,000 instances"),
        ("balance --vary price=uniform(0,1)", "--draws"),
        ("balance --vary price=uniform(1,0) --draws 2", "low must be below high"),
        ("balance --vary price=gamma(2) --draws 2", "its arguments are shape, scale"),
        ("balance --vary price=gamma(2,-1) --draws 2", "with shape = 2, scale = -1"),
        ("balance --vary price=beta(2,2)in[3,4] --draws 2", "does not reach into that range"),
        ("balance --vary price=zero_inflated(0.1,normal(0,1)) --draws 2", "takes `poisson` or `negbin`"),
        ("balance --vary price=1,gamma(2,1) --draws 2", "cannot stand in a list"),
        ("balance --vary price=1 --draws 2", "nothing is drawn"),
        ("balance --vary home=elder", "is not one"),
        ("balance --set price=-1", "outside"),
        ("balance --instances absent.csv", "cannot read"),
        ("balance --method newton", "unknown method"),
        ("balance --method gp", "not a geometric program"),
        ("balance --workers 0", "whole number"),
        ("balance --frontier effort", "two costs"),
        ("balance --frontier effort,mis", "Did you mean `miss`"),
        ("balance --explain u --features pul", "Did you mean `pull`"),
        ("balance --explain u --features pair", "does not fit"),
        ("balance --features pull", "Name the control"),
        ("balance --out rows.doc", "E403"),
        ("balanse", "Did you mean `balance`"),
        ("--vary price=1", "say which problem"),
    ],
)
def test_bad_input(spec, cli, words, cause):
    done = cli("sweep", spec, *words.split())
    assert done.status == 2 and cause in done.err + done.out


def test_a_bad_cell_is_named_by_its_line(spec, cli, tmp_path):
    (tmp_path / "runs.csv").write_text("price\n1\n2x\n")
    done = cli("sweep", spec, "balance", "--instances", tmp_path / "runs.csv")
    assert done.status == 2 and "runs.csv, line 3" in done.err


@pytest.mark.parametrize(
    ("module", "words", "extra"), [("distributed", "--scheduler unused", "dask"), ("sklearn", "--explain u", "tree")]
)
def test_a_missing_extra_is_named(spec, cli, monkeypatch, module, words, extra):
    monkeypatch.setitem(sys.modules, module, None)
    done = cli("sweep", spec, "balance", *words.split())
    assert done.status == 2 and f"extra `{extra}`" in done.err
