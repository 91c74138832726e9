"""What each option gains over the baseline, in sentences and as the cells of one table."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from ...common.output import rounded
from ...runtime.comparisons.outcomes import ENDS
from ...runtime.comparisons.result import Option
from ...runtime.views import comparison_sections as sections
from ...runtime.views.captions import constraint_key, heading, title_of, unit_of, with_unit
from ...runtime.views.choice import Show, chosen
from ...runtime.views.comparison_sections import amount, averted, joined
from .findings import Findings


class Cell(NamedTuple):
    """`tone` is "better" or "worse" where the cell shows a fall or a rise, or a limit that is kept or broken."""

    main: str
    notes: list[str]
    tone: str = ""


class Row(NamedTuple):
    name: str
    description: str
    mark: str  # that it is the baseline, or no optimum
    sentence: str  # which follows the name
    cells: list[Cell]


def spoken(text: str) -> str:
    """With the spec's names as words, and dates written out."""

    def written(found: re.Match[str]) -> str:
        day = date.fromisoformat(found[0])
        return f"{day.day} {day:%B} {day.year}"

    return re.sub(r"\b\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])\b", written, words(text))


def words(text: str) -> str:
    return re.sub(r"(?<=\w)_(?=\w)", " ", text)


def capital(text: str) -> str:
    """A word with capitals of its own, such as `pH`, is left alone."""
    return text[:1].upper() + text[1:] if not text[1:2].isupper() else text


def lowered(text: str) -> str:
    """A title, within a sentence."""
    return text[:1].lower() + text[1:] if text[1:2].islower() and text[1:].islower() else text


def share(part: float) -> str:
    """In whole per cent. Only all is 100%, and only none is 0%."""
    return "under 1%" if 0 < part < 0.01 else "over 99%" if 0.99 < part < 1 else f"{part:,.0%}"


class Gains:
    def __init__(self, found: Findings, show: Show) -> None:
        self.found, self.comparison, self.package = found, found.comparison, found.comparison._package
        comparison, asked = self.comparison, chosen(self.package, show)
        costs = asked.costs if asked and asked.costs else self._usual_costs()
        self.costs = list(dict.fromkeys([*costs, *filter(None, (comparison.burden, comparison.cost))]))
        problems = self.package.problems
        imposed = [limit for name in comparison.options for limit in problems[name].constraints]
        self.limits = list(dict.fromkeys([*(asked.constraints if asked else []), *imposed] or self.package.constraints))
        self.baseline = comparison[comparison.baseline]
        self.others = [option for option in comparison.options.values() if option is not self.baseline]

    def _usual_costs(self) -> list[str]:
        """Of two with the same heading and values, the later, which is the one that was written for the reader."""
        options, costs = self.comparison.options.values(), sections.shown_costs(self.comparison)
        return list({(self._cost(cost), *(own.costs[cost] for own in options)): cost for cost in costs}.values())

    def head(self) -> list[str]:
        costs = (with_unit(words(heading(self.package, cost)), unit_of(self.package, cost)) for cost in self.costs)
        return [*map(capital, costs), *(f"Limit: {self._limit(name)}" for name in self.limits)]

    def rows(self) -> Iterator[Row]:
        for option in (self.baseline, *self.others):
            marks = ["baseline"] if option is self.baseline and self.others else []
            marks += [f"no solution: {option.status}"] if option.name in self.comparison.failed else []
            cells = [self._cost_cell(option, cost) for cost in self.costs]
            cells += [self._limit_cell(option, limit) for limit in self.limits]
            description = self.package.problems[option.name].description.rstrip(".")
            yield Row(capital(words(option.name)), description, ", ".join(marks), self._sentence(option), cells)

    def lead(self) -> str:
        """The verdict at a threshold, or else which option is lowest in each cost."""
        if verdict := self._verdict():
            return verdict
        lowest: dict[str, list[str]] = {}
        options = [own for own in (self.baseline, *self.others) if own.name not in self.comparison.failed]
        for cost in self.costs if len(options) > 2 else ():
            first, second, *_ = sorted(options, key=lambda own: own.costs[cost])
            if averted(self.comparison, first, cost, second.costs[cost] - first.costs[cost]):
                lowest.setdefault(first.name, []).append(self._cost(cost))
        told = (f"“{capital(words(name))}” has the lowest {joined(costs)}." for name, costs in lowest.items())
        return " ".join(told)

    def _verdict(self) -> str:
        own, package = self.comparison, self.package
        if not (own.best and own.cost and own.burden and own.threshold is not None and self.others):
            return ""
        best, worth = own[own.best], f"{rounded(own.threshold, 6)} {unit_of(package, own.cost)}".strip()
        burden = with_unit(self._cost(own.burden), unit_of(package, own.burden))
        text = f"If it is worth {worth} to lower {burden} by one, “{words(best.name)}” is the best value for money"
        text += "." if best.chance_best is None else f" on average, and in {share(best.chance_best)} of simulations."
        text += " Its lead is too small to be sure of." if len(list(sections.verdict(own))) > 1 else ""
        broken = [self._limit(name) for name in self.limits if not best.constraints[name]["holds"]]
        return text + (f" But it breaks the limit on {joined(broken)}." if broken else "")

    def key(self) -> str:
        """How to read the table, and which costs it leaves out, but for the losses of fits and for copies."""
        comments, options = self.package.description.comments, self.comparison.options.values()
        texts = [f"Lower and higher are against “{words(self.baseline.name)}”."] if self.others and self.costs else []
        texts += ["A range holds the middle 95% of the simulations."] if self.found.spreads and self.costs else []
        texts += [f"{capital(self._cost(c))}: {comments[c].rstrip('.')}." for c in self.costs if comments.get(c)]
        shown = [[own.costs[cost] for own in options] for cost in self.costs]
        hidden = [c for c in sections.shown_costs(self.comparison) if [own.costs[c] for own in options] not in shown]
        texts += [f"Costs that are not shown: {joined(list(map(self._cost, hidden)))}."] if hidden else []
        return " ".join(texts)

    def _cost(self, name: str) -> str:
        return lowered(words(heading(self.package, name)))

    def _limit(self, name: str) -> str:
        return lowered(words(title_of(self.package, constraint_key(name)) or name))

    def _gain(self, option: Option, cost: str) -> float:
        return averted(self.comparison, option, cost)

    def _gains(self, option: Option, cost: str) -> np.ndarray:
        """What it averts in each draw, if there are any."""
        gaps = self.found.gaps(option.name, cost) if self.found.spreads else ()
        return np.array([averted(self.comparison, option, cost, gap) for gap in gaps])

    def _part(self, option: Option, cost: str) -> str:
        whole = self.baseline.costs[cost]
        part = abs(self._gain(option, cost)) / whole if 0 < whole < np.inf else np.inf
        return share(part) if part < 2 else ""

    def _sentence(self, option: Option) -> str:
        if option is self.baseline:
            levels = [f"{self._cost(cost)} at {amount(self.package, cost, option.costs[cost])}" for cost in self.costs]
            text = "is the baseline" if self.others else "is the only option"
            text += f", with {joined(levels)}." if levels else "."
        else:
            changes = [self._change(option, cost) for cost in self.costs]
            text = f"{joined(changes)}." if changes else "has no cost to compare."
        for cost in self.costs:
            gain, gains = self._gain(option, cost), self._gains(option, cost)
            if len(gains) and (contrary := float(np.mean(gains * gain < 0))) >= ENDS[0]:
                way = "raises" if gain > 0 else "lowers"
                text += f" In {share(contrary)} of simulations it {way} {self._cost(cost)} instead."
        text += "".join(self._limit_sentence(option, name) for name in self.limits)
        return text + (" No best plan was found, so do not rely on this one." * (option.name in self.comparison.failed))

    def _change(self, option: Option, cost: str) -> str:
        if not (gain := self._gain(option, cost)):
            return f"leaves {self._cost(cost)} unchanged"
        text = f"{'lowers' if gain > 0 else 'raises'} {self._cost(cost)} by {amount(self.package, cost, abs(gain))}"
        return with_unit(text, self._part(option, cost))

    def _breach(self, option: Option, limit: str) -> str | None:
        """How often a limit is broken, or None if it never is."""
        if not self.found.spreads:
            return None if option.constraints[limit]["holds"] else ""
        chance = self.found.spreads[option.name].chances[limit]
        return None if not chance else " in every simulation" if chance == 1 else f" in {share(chance)} of simulations"

    def _limit_sentence(self, option: Option, limit: str) -> str:
        """A limit that is kept is worth a sentence only if the baseline breaks it."""
        how, subject = self._breach(option, limit), f"the limit on {self._limit(limit)}"
        if how is None:
            return "" if self._breach(self.baseline, limit) is None else f" It keeps within {subject}."
        if self.found.carried and option.constraints[limit]["holds"]:
            return f" It keeps within {subject} at the best fit, but breaks it{how}."
        return f" It breaks {subject}{how}."

    def _limit_cell(self, option: Option, limit: str) -> Cell:
        report, how = option.constraints[limit], self._breach(option, limit)
        if how is None:
            return Cell("kept", ["in every simulation"] if self.found.spreads else [], "better")
        excess = f"by up to {amount(self.package, constraint_key(limit), report['violation'])}"
        if self.found.carried:
            return Cell("broken", [how.strip(), f"{'kept' if report['holds'] else excess} at the best fit"], "worse")
        return Cell("broken", [how.strip() or excess], "worse")

    def _cost_cell(self, option: Option, cost: str) -> Cell:
        level = rounded(option.costs[cost])
        if option is self.baseline:
            draws = self.found.spreads[option.name].costs[cost] if self.found.spreads else np.zeros(1)
            return Cell(level, _range(*np.quantile(draws, ENDS)))
        gain, gains, notes = self._gain(option, cost), self._gains(option, cost), []
        if len(gains):
            least, most = np.quantile(gains, ENDS)
            notes = [f"{text} {_way(least + most)}" for text in _range(*sorted(map(abs, (least, most))))]
            notes = [f"range: {rounded(most)} lower to {rounded(-least)} higher"] if least < 0 < most else notes
        if not gain:
            return Cell("no change", notes)
        tone = "better" if gain > 0 else "worse"
        return Cell(f"{rounded(abs(gain))} {_way(gain)}", [f"bringing it to {level}", *notes], tone)


def _range(low: float, high: float) -> list[str]:
    """As `range: 2 to 3 billion`. There is none if the ends read alike."""
    first, last = rounded(low), rounded(high)
    word = last.partition(" ")[2]
    return [] if first == last else [f"range: {first.removesuffix(f' {word}')} to {last}"]


def _way(gain: float) -> str:
    return "lower" if gain > 0 else "higher"
