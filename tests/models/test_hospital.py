"""The manual's first comparison."""

import re

import numpy as np
import pytest
from figure_checks import overlaps, words
from scipy.optimize import brentq

import epidsl

OPTIONS = ["none", "mild", "strict", "plan"]
FIGURE = re.compile(r"-?\d+(?:,\d{3})*(?:\.\d+)?")


@pytest.fixture(scope="module")
def comparisons(root):
    model = epidsl.load(root / "models/hospital.epi")
    return model.compare(OPTIONS), model.compare(OPTIONS, runs=1000, cost="euros", burden="admissions", threshold=2e4)


def test_admissions_follow_the_final_size(comparisons):
    for name, r0 in (("none", 2), ("mild", 1.7)):
        size = brentq(lambda z, r0=r0: 1 - z - 0.9999 * np.exp(-r0 * z), 0.1, 1)
        assert comparisons[0][name].costs["admissions"] == pytest.approx(5e4 * size, rel=1e-4)


def test_the_manual_quotes_the_spec_and_its_tables(root, comparisons):
    def parted(line):
        return FIGURE.sub("", line).split(), [float(own.replace(",", "")) for own in FIGURE.findall(line)]

    page = (root / "docs/comparing.md").read_text(encoding="utf-8").split("## A vaccine")[0]
    assert (root / "models/hospital.epi").read_text(encoding="utf-8") in page
    printed = [parted(line) for own in comparisons for line in str(own).splitlines()]
    for line in "".join(re.findall(r"```text\n(?!epidsl)(.*?)```", page, re.S)).splitlines():
        text, figures = parted(line)
        assert (text, pytest.approx(figures, rel=0.01)) in printed, line


def test_a_value_that_is_asked_for_is_drawn_against_its_limit(comparisons, tmp_path):
    figure = comparisons[1].plot(tmp_path / "figure.svg", show="H,admissions")
    assert set(figure.axes[0].lines[-1].get_ydata()) == {6000} and len(figure.axes[0].collections) == len(OPTIONS)
    assert overlaps(figure) == [] and "mild (dominated)" in words(figure)
