"""A briefing's figures. Each panel is a picture of its own, so that a narrow screen can stack them."""

from __future__ import annotations

import io
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from matplotlib.axes import Axes

from ...runtime.results.solution import Solution
from ...runtime.views import comparison_figures, fit_panels, panels, policy_panels
from ...runtime.views.backdrop import Fitted
from ...runtime.views.choice import Show, chosen
from ...runtime.views.comparison_panels import look
from ...runtime.views.drawing import Panel, from_zero, time_axis
from ...runtime.views.figures import arranged
from ...runtime.views.markup import Picture
from ...runtime.views.style import LIMIT, Style
from .findings import Findings
from .gains import capital, words
from .reproduction import Course, Reproduction

_WIDTH, _HEIGHT = 4.4, 2.6  # inches
_LABELS = 6  # the most panels for one series of data
_PAST: Style = {"color": "#000000", "linewidth": 1.0}


class Gallery(NamedTuple):
    pictures: list[Picture]
    note: str = ""


def _in_words(panel: Panel, axes: Axes) -> None:
    panel(axes)
    axes.set(title=capital(words(axes.get_title("left"))), xlabel=words(axes.get_xlabel()))
    axes.set_ylabel(words(axes.get_ylabel()))
    legend = axes.get_legend()
    for text in legend.get_texts() if legend else ():
        text.set_text(words(text.get_text()))


def _pictures(found: Findings, drawn: Iterable[Panel]) -> list[Picture]:
    """Each says so if the data are made up, since it may be copied without the page."""
    pictures, notes = [], ["Synthetic data"] if found.comparison.synthetic else []
    for panel in drawn:
        figure = arranged([partial(_in_words, panel)], "", png := io.BytesIO(), [_WIDTH], _HEIGHT, notes)
        pictures.append(Picture(png.getvalue(), " ".join(figure.axes[0].get_title("left").split())))
    return pictures


def curves(found: Findings, show: Show, limits: list[str]) -> Gallery:
    package = found.comparison._package
    asked, timed = chosen(package, show), [name for name in limits if package.constraints[name].always]
    named = (show, None) if asked and (asked.outputs or asked.constraints) else (None, timed)
    drawn, (bands, *_) = comparison_figures.over_time(found.comparison, *named)
    return Gallery(_pictures(found, drawn), bands.replace("draws", "simulations"))


def economics(found: Findings) -> Gallery:
    drawn, notes = comparison_figures.priced_panels(found.comparison)
    return Gallery(_pictures(found, drawn), " ".join(notes))


def plan(found: Findings, solution: Solution) -> Gallery:
    """What a problem decided, or what its policy does."""
    run = solution.trajectory
    decided = [*run._scenario.timetable.ruled, *run._package.problems[solution.problem].unknowns]
    controls = [name for name in run._package.named("control") if name in decided]
    drawn = [panel for name in controls for panel in panels.of_quantity(panels.Courses(run), name)]
    return Gallery(_pictures(found, drawn + (policy_panels.of_policy(solution.policy) if solution.policy else [])))


def fit(found: Findings, solution: Solution) -> Gallery:
    run, series = solution.trajectory, solution.fit._comparisons if solution.fit else []
    drawn = [panel for own in series for panel in fit_panels.of_fit(panels.Courses(run), Fitted(run, own), _LABELS)]
    cut = any(len(own.labels) > _LABELS for own in series)
    return Gallery(_pictures(found, drawn), f"Only the first {_LABELS} labels of a series are drawn." if cut else "")


def reproduction(found: Findings, numbers: Reproduction) -> Gallery:
    if numbers.obstacle:
        return Gallery([], f"It cannot be worked out for this model: {numbers.obstacle}.")
    comparison = found.comparison
    drawn = [partial(_reproduction, "so far", [(numbers.past, _PAST)])] if numbers.past else []
    options = [(own, look(comparison, own.name)) for own in numbers.options]
    drawn.append(partial(_reproduction, "under each option" if len(options) > 1 else "over time", options))
    random = any(option._setting.scenario.random for option in comparison.options.values())
    note = "This is how many people each case infects. Above 1 the epidemic grows, and below 1 it shrinks."
    return Gallery(_pictures(found, drawn), note + " It is shown for the central values of the inputs." * random)


def _reproduction(when: str, courses: list[tuple[Course, Style]], axes: Axes) -> None:
    apart = len({own.start for own, _ in courses}) > 1
    for own, style in courses:
        shift = own.start - own.package.begun if apart and not own.package.description.time.start else 0.0
        axes.plot(time_axis(own.package, axes, own.times + shift), own.values, label=own.name, **style)
    axes.axhline(1, **LIMIT)
    axes.set(title=f"reproduction number {when}", ylabel="infections per case")
    from_zero(axes)
    axes.legend()
