"""What a report says, against answers in closed form, and how a browser shows it."""

import html
import json
import re
import shlex
from pathlib import Path

import hostile
import pytest
from browser import CHROMIUM, in_chromium

from epidsl.runtime.judge.verdict import Verdict

# To arrive at 4 in two steps costs 2 * 2^2 = 8, and the price of a further unit is 4.
SPEC = """
time discrete for 2
data "synthetic"
set side = left, right
index g in side
param goal = 4, weight = 1, fee = 3, size[g] = table("sizes.csv", "n"), twice = 2 * fee
series seen = table("seen.csv", "y")
param drift = 0 in [-9, 9]
state x = 0, y = 0
control u = 0 in [0, 5]
der x = u
der y = drift
cost effort = integral(u ^ 2)
cost fixed = integral(fee / 2)
cost misfit = observed((y - seen) ^ 2)
constraint arrive: final(x) >= goal
constraint cap: always x <= 10
policy steady { u = 1 }
problem fit { minimize misfit; over drift; starts 1 }
problem plan { minimize effort + 2 * fixed; subject to arrive, cap }
problem later { minimize effort; subject to arrive; given fit; set goal = 2 }
"""
FILES = {"synthetic/sizes.csv": "side,n\nleft,7\nright,8", "synthetic/seen.csv": "t,y\n1,1.5\n2,3"}


class Page:
    def __init__(self, path):
        # Matplotlib's layout can differ by a pixel between two drawings of one figure.
        self.text = re.sub(r'base64,[^"]*', "", Path(path).read_text(encoding="utf-8"))
        cells = (
            re.findall(r"<td[^>]*>(.*?)</td>", row, re.S) for row in re.findall(r"<tr>(.*?)</tr>", self.text, re.S)
        )
        self.rows = [list(map(html.unescape, row)) for row in cells if row]
        self.commands = [
            shlex.split(html.unescape(line)) for line in re.findall(r"<code>(.*?)</code>", self.text, re.S)
        ]
        self.alerts = re.findall(r'role="alert"[^>]*>(.*?)</p>', self.text)

    def row(self, name):
        return next(row[1:] for row in self.rows if row[0] == name)

    def input(self, name):
        """Its value and its origin."""
        return next(row[2:4] for row in reversed(self.rows) if row[0] == name and len(row) == 5)


@pytest.fixture
def report(cli, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def report(*words, spec=SPEC, files=FILES, name="model", status=0):
        outcome = cli("report", write(spec, files, name).name, *words, "--out", "report.html")
        assert outcome.status == status, outcome.err
        return Page("report.html")

    return report


def test_the_policy_costs_prices_and_optimality(report):
    page = report("plan")
    assert page.row("Optimality")[0].startswith("global")
    assert page.row("u")[:4] == ["the solver", "2", "2", "2"]
    assert page.row("effort") == ["8", "8", "57.1%"] and page.row("fixed") == ["3", "6", "42.9%"]
    assert page.row("arrive")[0] == "binding" and float(page.row("arrive")[2]) == pytest.approx(4, rel=1e-4)
    assert page.row("cap")[:2] == ["slack", "6"] and float(page.row("cap")[2]) == pytest.approx(0, abs=1e-5)
    assert len(page.alerts) == 1 and page.alerts[0].startswith("Synthetic data")
    assert report("plan", "--method", "reduced").row("Optimality")[0].startswith("local")


def test_each_input_has_its_origin(report):
    files = FILES | {"mine.json": '{"weight": 5, "fee": 1}'}
    page = report("later", "--params", "mine.json", "--set", "fee=2", "--set", "size[right]=9", files=files)
    table = "table synthetic/sizes.csv, column n, synthetic (model.epi, line 6)"
    assert page.input("size[g]") == ["7; 9", f'--set for size["right"]; otherwise {table}']
    assert page.input("weight") == ["5", "--params mine.json"]
    assert page.input("fee") == ["2", "--set"]
    assert page.input("twice") == ["4", "computed from fee (model.epi, line 6)"]
    assert page.input("goal") == ["2", "set by the problem (model.epi, line 21)"]
    assert page.input("drift") == ["1.5", "found by the earlier fit (fit)"]
    assert page.input("x") == ["0", "model.epi, line 9"]
    assert page.input("u")[1] == "found by this problem (later)"


def test_other_tables_are_not_called_synthetic(report):
    files = {name.replace("synthetic", "real"): text for name, text in FILES.items()}
    page = report("plan", "--data", "real", files=files)
    assert not page.alerts and page.input("seen")[1] == "table real/seen.csv, column y (model.epi, line 7)"


def test_the_commands_repeat_the_report_and_the_run(report, cli):
    page = report("--set", "size[left]=1/4", "--set", "goal=6", "--horizon", "3", "plan", name="it's a $model")
    again, alone = page.commands
    Path("report.html").unlink()
    assert cli(*again[1:]).status == 0 and Page("report.html").text == page.text
    assert json.loads(cli(*alone[1:], "--json").out)["objective"] == pytest.approx(3 * 2**2 + 2 * 4.5)


def test_no_solution_is_not_passed_off_as_one(report):
    page = report("plan", "--set", "goal=11", status=1)
    assert "No solution" in page.alerts[1] and "not an optimum" in page.alerts[1]
    assert page.row("Optimality")[0].startswith("best-found") and page.row("arrive")[0].startswith("violated")


def test_a_search_that_stops_says_that_it_did_not_converge(report, monkeypatch):
    monkeypatch.setattr("epidsl.runtime.judge.appeal.judge", lambda answer: Verdict("stopped"))
    page = report("plan", status=1)
    assert "did not converge" in page.alerts[1] and page.row("arrive")[2] == "none given"


def test_simulations(report, cli):
    page = report("--policy", "steady")
    assert page.row("u")[:2] == ["the policy steady", "1"] and page.row("arrive")[0] == "violated, by 2"
    assert page.commands[1] == ["epidsl", "simulate", "model.epi", "--policy", "steady"]
    assert report("--simulate").row("effort") == ["0"]
    Path("plain.epi").write_text(SPEC.partition("problem")[0])
    assert cli("report", "plain.epi").status == 0 and Page("plain.html").row("effort") == ["0"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "say which problem"),
        (["plan", "--policy", "steady"], "solves nothing"),
        (["--simulate", "--starts", "0"], "solves nothing"),
        (["plan", "--out", "model.epi"], "E403"),
    ],
)
def test_bad_arguments_write_nothing(cli, write, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    outcome = cli("report", write(SPEC, FILES), *words)
    assert outcome.status == 2 and cause in outcome.err
    assert not list(tmp_path.glob("*.html")) and (tmp_path / "model.epi").read_text() == SPEC


@pytest.mark.skipif(not CHROMIUM, reason="there is no Chromium")
def test_a_browser_shows_the_whole_report_offline(report, root, tmp_path):
    report("suppression", spec=(root / "models/seihrd.epi").read_text(encoding="utf-8"))
    seen = in_chromium(tmp_path)
    assert seen["title"] == "model: suppression" and seen["foreign"] == 0 and not seen["overflow"]
    wanted = {"Policy", "Cost by term", "Constraints", "Flow diagram", "Equations", "Inputs and their origin"}
    assert wanted <= set(seen["headings"])
    assert len(seen["pictures"]) == 1 and seen["pictures"][0] > 1000
    assert seen["fractions"] and all(seen["fractions"])
    assert (seen["boxes"], seen["clashes"]) == (6, 0)


@pytest.mark.skipif(not CHROMIUM, reason="there is no Chromium")
@pytest.mark.filterwarnings("ignore:Glyph")
def test_a_browser_shows_labels_and_comments_as_text(report, tmp_path):
    report(spec=hostile.SPEC, files=hostile.FILES, name="<b>&amp;")
    seen = in_chromium(tmp_path)
    assert seen["title"] == "<b>&amp;: best" and seen["foreign"] == 0 and len(seen["pictures"]) == 1
    assert all(f'cap["{label}"]' in seen["text"] and f"k{label}" in seen["text"] for label in hostile.LABELS)
    assert hostile.COMMENT.split("\x0c")[0] in seen["text"]
