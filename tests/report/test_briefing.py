"""What a briefing says, against answers in closed form, and how a browser shows it."""

import html
import json
import os
import re
import shlex
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from browser import CHROMIUM, in_chromium
from matplotlib.figure import Figure
from scipy import stats

from epidsl.report.briefing import pictures
from epidsl.report.briefing.fit_draws import strays
from epidsl.runtime.views import calendar_panel

# The fit is a regression through the origin: `slope` is 10, with a standard error of 1 / sqrt(1 + 4 + 9 + 16).
SPEC = """
time discrete for 4
series seen = table("seen.csv", "y")
param slope = 5 in [-50, 50], price = 3, cap = 30
state x = 0
control cut = 0 in [0, 1] every 4
der x = slope * (1 - cut)
observe counts: seen ~ normal(x, 1)
cost cases = final(x) unit "people" title "New cases"
cost spending = integral(price * cut) unit "EUR"
constraint beds: always x <= cap
problem learn { minimize counts; over slope; starts 1 }
scenario carry_on { given learn; subject to beds }   # Nothing changes.
scenario half_measures { like carry_on; set cut = 0.5 }
scenario unfitted { set cut = 0.5 }
problem plan { like carry_on; minimize spending; over cut }
problem hopeless { like plan; set cap = -1 }
"""
FILES = {"seen.csv": "t,y\n1,12\n2,19\n3,30\n4,40"}
ERROR = 1 / np.sqrt(30)


class Briefing:
    def __init__(self, outcome, path):
        self.outcome, self.source = outcome, path.read_text(encoding="utf-8")
        body = self.source[self.source.index("<body>") :]
        self.text = " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())
        self.alerts = [
            html.unescape(text) for text in re.findall(r'role="alert"[^>]*>(.*?)</p>', body.split("<h2>")[0])
        ]

    @property
    def document(self):
        return json.loads(self.outcome.out)


@pytest.fixture
def brief(cli, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def brief(*words, spec=SPEC, status=0):
        outcome = cli("report", write(spec, FILES).name, *words, "--json")
        assert outcome.status == status, outcome.err
        return Briefing(outcome, tmp_path / "model-briefing.html")

    return brief


def test_gains_come_first_with_the_uncertainty_of_the_fit(brief):
    page = brief("--title", "Winter & after", "learn", "half_measures", "plan", "--against", "carry_on")
    assert page.text.startswith("Winter & after") and not page.alerts
    assert "Carry on is the baseline, with new cases at 40 people and spending at 0 EUR." in page.text
    assert "Half measures lowers new cases by 20 people (50%) and raises spending by 6 EUR. It keeps" in page.text
    assert "Plan lowers new cases by 10 people (25%) and raises spending by 3 EUR." in page.text
    assert 45 <= int(re.search(r"at the best fit, but breaks it in (\d+)%", page.text)[1]) <= 55
    assert "20 lower bringing it to 20 range: 19.3 to 20.7 lower" in page.text and "Nothing changes" in page.text
    gaps = -2 * stats.norm(10, ERROR).ppf([0.975, 0.025])
    assert page.document["options"]["half_measures"]["fit_intervals"]["cases"] == pytest.approx(gaps, abs=0.3 * ERROR)
    order = ["What each option gains", "How sure", "The course", "What “plan” does", "How well", "The reproduction"]
    places = [page.text.index(heading) for heading in (*order, "Details for the modeller", "Optimality")]
    assert places == sorted(places)
    command = shlex.split(html.unescape(re.search(r"<pre><code>(.*?)</code>", page.source)[1]))
    assert command[2:] == shlex.split("model.epi learn half_measures plan --against carry_on --title 'Winter & after'")


def test_the_specs_own_uncertainty_is_drawn_unasked(brief):
    spec = SPEC.replace("price = 3", "price ~ uniform(-1, 7)")
    page = brief("carry_on", "half_measures", "--cost", "spending", "--burden", "cases", "--threshold", 1, spec=spec)
    half = page.document["options"]["half_measures"]
    assert half["intervals"]["spending"] == pytest.approx([-1.6, 13.6], abs=0.5) and "fit_intervals" not in half
    assert "same 400 simulations, which allow for the uncertainty in price" in page.text
    assert "fitted to the data is not counted" in page.text and "“half measures” is the best value" in page.text
    assert abs(int(re.search(r"In (\d+)% of simulations it lowers spending instead", page.text)[1]) - 12.5) < 5


def test_a_plan_alone_is_set_against_no_action_and_a_failure_is_said_first(brief):
    page = brief("learn", "hopeless", "--runs", 2, "--show", "cases,x", status=1)
    assert list(page.document["options"]) == ["no action", "hopeless"]
    assert page.document["options"]["no action"]["costs"]["cases"] == pytest.approx(40)
    assert len(page.alerts) == 1 and page.alerts[0].startswith("No solution for “hopeless”")
    assert "do not rely on this one" in page.text and "Costs that are not shown: spending" in page.text


def test_an_option_that_ignores_the_fit_is_said_first(brief):
    page = brief("learn", "unfitted")
    assert "do not rest on the fit" in page.alerts[0] and "there are no ranges" in page.text


def test_draws_from_a_fit_follow_a_skewed_likelihood(load):
    """Under a flat prior on its logarithm, the mean of these counts has a gamma distribution."""
    spec = """
    time discrete for 3
    series seen = table("seen.csv", "y")
    param level = 1 in [0, 100]
    compartment S = 1
    observe counts: seen ~ poisson(level)
    problem learn { minimize counts; over level; starts 1 }
    """
    solution = load(spec, {"seen.csv": "t,y\n0,1\n1,0\n2,2"}).solve()
    draws = [own["level"] for own in solution.fit._draws(400, 0)]
    assert stats.kstest(draws, stats.gamma(3, scale=1 / 3).cdf).statistic < 0.01 and not strays(solution)
    drifting = "t,y\n" + "\n".join(f"{t},{t}" for t in range(30))
    assert strays(load(spec.replace("for 3", "for 30"), {"seen.csv": drifting}).solve())


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("carry_on plann", "Did you mean `plan`"),
        ("carry_on carry_on", "named twice"),
        ("carry_on plan --starts 2", "not for a briefing"),
        ("carry_on plan --cost spending", "both a cost and a burden"),
        ("carry_on plan --show y", "unknown output"),
        ("learn --cost spending --burden cases", "needs an option"),
        ("plan --workers 2", "is for a briefing"),
    ],
)
def test_bad_arguments_write_nothing(cli, write, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    outcome = cli("report", write(SPEC, FILES), *words.split())
    assert outcome.status == 2 and cause in outcome.err and not list(tmp_path.glob("*.html"))


@pytest.mark.skipif(not CHROMIUM, reason="there is no Chromium")
@pytest.mark.filterwarnings("ignore:Glyph")
def test_a_browser_shows_titles_and_comments_as_text(brief, tmp_path):
    text = "<b onerror=x>&amp;</b><script>"
    spec = SPEC.replace("New cases", text).replace("EUR", text).replace("Nothing changes.", text)
    brief("carry_on", "half_measures", "--title", text, "--runs", 1, spec=spec)
    (tmp_path / "model-briefing.html").rename(tmp_path / "report.html")
    seen = in_chromium(tmp_path)
    assert seen["title"] == text and seen["foreign"] == 0 and f"lowers {text} by 20 people" in seen["text"]


@pytest.mark.skipif(not CHROMIUM, reason="there is no Chromium")
def test_a_browser_shows_the_briefing_for_the_region(cli, root, tmp_path):
    """The manual's command, on the real data where those are at hand."""
    manual = (root / "docs/reports.md").read_text(encoding="utf-8").replace("\\\n", " ")
    words = shlex.split(re.search(r"^epidsl report models/targeting_briefing.epi (.*)", manual, re.M)[1])
    real = os.environ.get("EPIDSL_TEST_DATA")
    words += ["--data", Path(real) / "ile_de_france"] if real else []
    words += ["--runs", 20, "-o", tmp_path / "report.html", "--json"]
    done = cli("report", root / "models/targeting_briefing.epi", *words)
    assert done.status == 0, done.err
    totals = {name: option["costs"]["total"] for name, option in json.loads(done.out)["options"].items()}
    assert len(totals) == 5 and min(totals, key=totals.get) == "best_plan"
    seen = in_chromium(tmp_path)
    assert seen["title"].startswith("Île-de-France") and ("Synthetic data" in seen["text"]) == (not real)
    assert seen["headings"][0] == "What each option gains" and seen["headings"][-1] == "Details for the modeller"
    assert len(seen["pictures"]) == 4 + 5 + 3 + 2 and min(seen["pictures"]) > 800
    assert seen["foreign"] == 0 and not seen["overflow"]
    assert not seen["phone"]["overflow"] and seen["phone"]["narrowest"] > 300


def test_a_calendar_keeps_its_key_of_levels(load):
    spec = "time discrete for 4\nstate x = 1\ncontrol tier = 1 in {0, 1, 2}\nnext x = x + tier"
    axes = Figure().subplots()
    pictures._in_words(partial(calendar_panel.draw, load(spec).simulate(), "tier"), axes)
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["0", "1", "2"]
