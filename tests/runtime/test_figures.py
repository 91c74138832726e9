"""Figures and summaries, as someone who is handed them would read them."""

import io
import itertools
import json
import math

import numpy as np
import pytest
from figure_checks import overlaps, words
from matplotlib import colors, dates
from numpy.testing import assert_allclose

import epidsl
from epidsl.common.output import number, rounded
from epidsl.runtime.views import lettering, style

DISTRICTS = ", ".join(f'"The metropolitan district of Somewhere {i}"' for i in range(40))
SPEC = f"""
time discrete from 2021-12-20 for 10
set place = {DISTRICTS}
index p in place
series seen = table("seen.csv", "seen") unit "people" title "Carriers seen"
param growth = 0.05 in [0, 1]
compartment I = 100 unit "people" title "Carriers of the variant that was first found in the northern districts"
compartment W[p] = 31_415_926.5 unit "mosquitoes", dead unit "mosquitoes", Z
control cut = 0 in [0, 0.5] every 5 unit "per day" title "Isolation"
state trace = 1e-13 unit "mg/l", left = 0, level = 0.3
next trace = 1.1 * trace
let unaccounted = sum(p, W[p]) + dead - 40 * 31_415_926.5
next left = left + unaccounted
next level = level + unaccounted / 1e9
flow spread: -> I total growth * I
flow isolation: I -> prob cut
flow W[p] -> dead prob 0.01
observe misfit: seen ~ normal(I, 1)
cost effort = integral(1e9 * cut ^ 2) unit "EUR" title "Loss of gross domestic product through isolation"
cost burden = integral(I) unit "days ill"
constraint beds: always I <= 300
problem fit {{ minimize misfit; over growth; starts 1 }}
problem plan {{ minimize effort + 1000 * burden; subject to beds; given fit until 10; horizon 20; starts 1 }}
"""
SEEN = 100 * 1.1 ** np.arange(11)
START = dates.date2num(np.datetime64("2021-12-20"))


@pytest.fixture(scope="module")
def spec(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures")
    (folder / "seen.csv").write_text("t,seen\n" + "".join(f"{t},{seen}\n" for t, seen in enumerate(SEEN)))
    (folder / "town.epi").write_text(SPEC)
    return folder / "town.epi"


@pytest.fixture(scope="module")
def model(spec):
    return epidsl.load(spec)


@pytest.fixture(scope="module")
def plan(model):
    return model.solve("plan", method="reduced")


@pytest.fixture(scope="module")
def figure(plan):
    return plan.plot(io.BytesIO())


def panel(figure, title):
    (axes,) = [axes for axes in figure.axes if axes.get_title("left").startswith(title)]
    return axes


def test_the_data_and_the_course_with_no_action_stand_behind_a_plan(plan, figure):
    axes = panel(figure, "Carriers seen")
    assert [text.get_text() for text in axes.get_legend().texts] == ["data", "fit", "plan", "no action"]
    data, fit, planned, idle = (line.get_xydata() for line in axes.lines[:4])
    assert_allclose(data, np.c_[START + np.arange(11), SEEN])
    assert_allclose(fit, data, rtol=1e-5)
    assert_allclose(planned, np.c_[START + plan.trajectory.time, plan["I"]])
    assert_allclose(idle[:, 1], 100 * 1.1 ** (idle[:, 0] - START), rtol=1e-4)
    assert idle[0, 0] == START + 10 and planned[:, 1].max() < 300.01 < idle[:, 1].max()
    assert "no action (cut = 0)" in words(figure) and rounded(idle[:-1, 1].sum()) in words(figure)


def test_the_course_with_no_action_has_the_draws_of_the_plan(load):
    model = load("""
        time discrete for 1
        param decay ~ uniform(0, 1), loss = 0
        compartment X = 1
        control u = decay in [0, 1]
        flow X -> prob loss * u / 2
        scenario wide { set loss = decay; runs 100 }
    """)
    declared = model.simulate(problem="wide")
    assert "no action" not in words(declared.plot(io.BytesIO()))
    planned = model.simulate(problem="wide", controls={"u": 0.1})
    assert_allclose(planned.plot(io.BytesIO(), show="X").axes[0].lines[1].get_ydata(), declared["X"])


def test_each_axis_has_dates_and_one_unit(figure):
    units = {"Isolation": "per day", "Carriers of": "people", "W, all groups": "mosquitoes", "trace": "mg/l"}
    assert {title: panel(figure, title).get_ylabel() for title in units} == units
    assert all(word in words(figure) for word in ("Jan 2022", "burden (days ill)", "(EUR)", "million"))


def test_rounding_noise_is_not_drawn_but_small_values_are(plan, figure):
    assert 0 < np.abs(plan["left"]).max() < 1e-3 and np.ptp(plan["level"]) > 0
    assert not {"left", "level", "Z"} & {axes.get_title("left") for axes in figure.axes}
    assert "Z = 0, left = 0, level = 0.3" in words(figure) and panel(figure, "trace").get_ylim()[1] < 1e-11
    left, level = (np.ptp(axes.get_ylim()) for axes in plan.plot(io.BytesIO(), show="left,level").axes)
    assert left >= 1 and level >= 0.3


def test_no_text_overlaps_or_is_cut_off(model, figure):
    grid = {"growth": "linspace(0,0.1,9)", "cut": "linspace(0,0.33,9)"}
    sweep = model.sweep(vary=grid, simulate=True, workers=1)
    drawn = sweep.plot(io.BytesIO(), show="burden")
    for each in (figure, model.simulate().plot(io.BytesIO(), show=["W", "effort"]), drawn):
        assert overlaps(each) == []
    ratios = 1 + np.linspace(0, 0.1, 9) - np.linspace(0, 0.33, 9)[:, None]
    assert_allclose(drawn.axes[0].collections[0].get_array(), 100 * (ratios[..., None] ** np.arange(10)).sum(axis=2))


def test_what_is_left_out_is_named(plan, figure):
    for text in (words(figure), " ".join(str(plan).split())):
        assert "Costs not shown: misfit." in text and "Name a sum with --show" in text
        assert "spread, isolation" in text.split("Values not shown:")[1]


def test_show_chooses_what_a_command_prints_and_draws(spec, cli, tmp_path):
    status, out, _ = cli("simulate", spec, "--show", "spread, burden", "--show", "W", "--plot", tmp_path / "run.svg")
    rows = {line.split()[0]: line.split() for line in out.splitlines() if line}
    assert (
        status == 0
        and rows["spread"][1:6] == ["(people", "per", "day)", "5", number(5 * 1.05**10)]
        and "Somewhere 39" in out
    )
    assert "burden" in rows and not {"I:", "effort:"} & set(rows) and "Costs not shown: misfit, effort." in out
    assert "spread" in (tmp_path / "run.svg").read_text() and "Carriers" not in (tmp_path / "run.svg").read_text()
    assert "beds at" in cli("simulate", spec, "--show", "spread", "--set", "growth=0.5").out  # since it is broken
    assert "spread" in cli("r0", spec, "--infections", "spread", "--show", "spread").out.splitlines()[-1]
    swept = cli("sweep", spec, "--simulate", "--show", "burden", "--workers", 1).out
    assert "burden (days ill)" in swept and "Costs not shown: misfit, effort." in swept
    assert json.loads(cli("simulate", spec, "--show", "I", "--json").out)["costs"]["effort"] == 0


@pytest.mark.parametrize(
    ("command", "show", "message"),
    [
        ("solve", "I,burdn", "Did you mean `burden`?"),
        ("simulate", "growth", "neither a cost nor a value over time"),
        ("r0", ",", "no name"),
        ("sweep", "I", "only costs"),
    ],
)
def test_a_name_that_cannot_be_shown_is_refused_before_the_work(spec, cli, tmp_path, command, show, message):
    status, out, err = cli(command, spec, "plan", "--show", show, "--out", tmp_path / "result.json")
    assert (status, out) == (2, "") and message in err and not list(tmp_path.iterdir())


def test_numbers_have_one_style():
    values = [-0.0, 1.5e-7, 0.1234567, 999.9999, 1234.567, 99999.99, 12345678.9, -2.5e12, math.inf]
    assert (
        " ".join(map(number, values)) == "0 1.5e-07 0.123457 1,000 1,234.57 100,000 12,345,679 -2,500,000,000,000 inf"
    )
    assert (
        "; ".join(map(rounded, values)) == "0; 1.5e-07; 0.123; 1,000; 1,230; 100,000; 12.3 million; -2.5 trillion; inf"
    )
    assert lettering.Numbers().format_ticks([0, 2.5e6, 5e6]) == ["0", "2.5 million", "5 million"]
    assert lettering.Numbers().format_ticks([1000.001, 1000.002]) == ["1,000.001", "1,000.002"]


# Machado, Oliveira and Fernandes (2009), on linear RGB.
EYES = {
    "usual": np.eye(3),
    "protanopia": [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
    "deuteranopia": [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.01182, 0.04294, 0.968881]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def seen_as(colour, eye):
    """In CIELAB, where a distance of about 2 can just be seen."""
    rgb = np.array(colors.to_rgb(colour))
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    xyz = TO_XYZ @ np.clip(EYES[eye] @ linear, 0, 1) / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("eye", EYES)
def test_curves_with_the_same_dash_differ_in_colour_to_any_eye(eye):
    for first, second in itertools.combinations(map(style.line_style, range(16)), 2):
        if first["linestyle"] == second["linestyle"]:
            assert np.linalg.norm(seen_as(first["color"], eye) - seen_as(second["color"], eye)) > 15
