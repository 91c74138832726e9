"""Makes the runs behind Sobol's indices, and judges what they can say."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...common.display import Progress
from ...common.output import rounded
from ...diagnostics import InputError
from ...limits import MAX_NUMBERS
from ..comparisons.settings import Asked, Machines, Setting, mismatches, overridden, settings
from ..package import overrides
from ..package.overrides import Given, Values
from ..package.package import Package
from ..results import doubts
from ..results.run_sets import Option, run_sets
from ..session import Session, Simulation
from ..simulation.uncertain import Uncertainty
from . import sobol
from .result import Sensitivity

Array = np.ndarray
_DRAWS, _DRAWS_IF_LARGE, _FEWEST = 4096, 512, 16
_LARGE = 32  # states
_ROUNDING = 1e-12  # of a cost's size
_VAGUE = 0.3  # the width of an interval that says little


class Question(NamedTuple):
    """What a caller asks of `sensitivity`."""

    name: str | None
    of: str | None
    against: str | None
    params: Values | None
    asked: Asked
    seed: int
    machines: Machines


def sensitivity(session: Session, question: Question, progress: Progress) -> Sensitivity:
    package, wanted = session.package, question.asked.runs
    cost = package.choose("cost", question.of, package.named("cost"))
    usual = _DRAWS_IF_LARGE if len(package.offsets(package.named("compartment", "state"))) > _LARGE else _DRAWS
    wanted = usual if wanted is None else overrides.whole(wanted, "runs", 1)
    draws = max(_FEWEST, 1 << (wanted - 1).bit_length())
    if not (declared := list(package.description.randomness.laws)):
        remedy = "Give each uncertain one a distribution, as in `param beta ~ uniform(0.2, 0.4)`."
        raise InputError.of("no parameter has a `~`, so there is nothing uncertain to rank", remedy, "E402")
    question.machines.check()
    options = _options(session, question, progress)
    uncertainties = [Uncertainty(option.scenario) for option in options]
    drawn = [name for name in declared if any(name in own.drawn for own in uncertainties)]
    _require_drawable(package, options, drawn, draws)
    first, second = sobol.samples({name: package.shapes[name] for name in drawn}, draws, question.seed)
    runs = _Runs(options, uncertainties, cost, question)
    each = np.stack([runs.costs(shares, number, progress) for number, shares in enumerate(sobol.blocks(first, second))])
    costs = np.moveaxis(each[:, :, 0] - each[:, :, 1] if len(options) > 1 else each[:, :, 0], 0, 1)
    size, mean, sd = float(np.abs(each).mean()), float(costs[:, :2].mean()), float(costs[:, :2].std())
    if sd <= _ROUNDING * size:
        costs, sd = np.full_like(costs, mean), 0.0
    found, ends = sobol.indices(costs - mean), sobol.intervals(costs - mean, question.seed)
    warnings = [*doubts.of_spec(package), *_of_options(options, question), *runs.warnings]
    if draws != wanted:
        warnings.append(f"Sobol's sequence needs a power of 2, so there are {draws:,} draws, and not {wanted:,}.")
    warnings += _of_spread(options, cost, sd, size, float(np.ptp(ends, axis=-1).max()), draws)
    changes = dict(zip(drawn, (costs[:, 2:] - costs[:, :1]).mean(axis=0), strict=True))
    swings = {name: (mean + sobol.swing(first[name], second[name], changes[name])).tolist() for name in drawn}

    def by_name(values: Array) -> dict[str, float]:
        return dict.fromkeys(declared, 0.0) | dict(zip(drawn, np.clip(values, 0, 1).tolist(), strict=True))

    def ranges(values: Array) -> dict[str, tuple[float, float]]:
        lows, highs = map(by_name, values.T)
        return {name: (lows[name], highs[name]) for name in declared}

    return Sensitivity(
        name=question.name,
        of=cost,
        against=question.against,
        first_order=by_name(found.first_order),
        total=by_name(found.total),
        intervals={"first_order": ranges(ends[0]), "total": ranges(ends[1])},
        swings={name: (low, high) for name, (low, high) in swings.items()},
        fixed=[name for name in declared if name not in drawn],
        noise=min(found.noise, 1.0),
        mean=mean,
        sd=sd,
        runs=draws,
        simulations=each.size,
        seed=question.seed,
        statuses={own.name: own.solution.status for own in options if own.solution},
        warnings=list(dict.fromkeys(warnings)),
        _package=package,
    )


def _options(session: Session, question: Question, progress: Progress) -> list[Setting]:
    """The one that is studied, and then any that it is set against."""
    package, asked = session.package, question.asked._replace(runs=1)
    names = [package.problem_or_scenario(name) for name in (question.name, question.against) if name is not None]
    if len(names) > len(set(names)):
        raise InputError.of(f"`{question.name}` is set against itself", "Name another scenario or problem.")
    named = settings(session.chain(question.params, question.seed, progress), names, asked, progress) if names else []
    if question.name is not None:
        return named
    scenario = session.scenario(Simulation(question.params, asked.engine, 1, question.seed, horizon=asked.horizon))
    return [Setting("", scenario, scenario.controls(asked.controls), None, {}), *named]


def _require_drawable(package: Package, options: Sequence[Setting], drawn: list[str], draws: int) -> None:
    if not drawn:
        remedy = "Leave out the `set` line or the value that fixes one, or study another scenario."
        raise InputError.of("every parameter with a `~` is given a value here, so none is uncertain", remedy, "E402")
    if draws * (2 * len(package.offsets(drawn)) + len(drawn)) > MAX_NUMBERS:
        raise InputError.of(f"these draws would hold more than {MAX_NUMBERS:,} numbers", "Use fewer runs.", "E004")
    for option in (own for own in options if own.scenario.package.handover.each):
        problem = package.problems[option.name]
        message = f"`{option.name}` starts from the random runs of `{problem.given}`, whose draws cannot be chosen"
        raise InputError.of(message, "Study a scenario that covers both periods.", "E402", package.span(problem))


class _Runs:
    def __init__(self, options: list[Setting], uncertainties: list[Uncertainty], cost: str, question: Question) -> None:
        self.options, self.uncertainties, self.cost, self.question = options, uncertainties, cost, question
        self.repeats = 2 if any(own.scenario.stochastic for own in options) else 1
        self.warnings: list[str] = []

    def costs(self, shares: sobol.Shares, number: int, progress: Progress) -> Array:
        """Of one block, by repeat, option and draw."""
        question, found = self.question, np.empty((self.repeats, len(self.options), len(next(iter(shares.values())))))

        def told(text: str) -> None:
            progress(f"sample {number + 1} of {len(shares) + 2}: {text}")

        for places, given in self._together(shares):
            options = [self.options[place] for place in places]
            for repeat in range(self.repeats):
                runs = [Option(own.scenario.changed(seed=question.seed + repeat), own.controls) for own in options]
                made = run_sets(runs, given, progress=told, **question.machines._asdict())
                found[repeat, places] = [own.costs[self.cost] for own in made]
            for option, own in zip(options, made, strict=True) if not number else ():
                self.warnings += [f"in `{option.name}`, {text}" if option.name else text for text in own.warnings]
        return found

    def _together(self, shares: sobol.Shares) -> list[tuple[list[int], Given]]:
        """Options with the same values are run in one set, where they can share their equilibria."""
        first, *others = (own.at(shares) for own in self.uncertainties)
        if others and not (
            first.keys() == others[0].keys()
            and all(np.array_equal(own, others[0][name], True) for name, own in first.items())
        ):
            return [([0], first), ([1], others[0])]
        return [(list(range(len(self.options))), first)]


def _of_options(options: Sequence[Setting], question: Question) -> Iterator[str]:
    for option in options:
        yield from option.remarks
        if option.solution and option.solution.status != "optimal":
            reason = f"{option.solution.status}: {option.solution.message}"
            yield f"`{option.name}` is {reason}. The plan that is held is the best point reached, and no optimum."
    if question.name is not None:
        yield from mismatches(options)
        yield from overridden(options, overrides.read_params(options[0].scenario.package, question.params))


def _of_spread(options: Sequence[Setting], cost: str, sd: float, size: float, widest: float, draws: int) -> list[str]:
    subject = f"the difference in `{cost}`" if len(options) > 1 else f"`{cost}`"
    if not sd:
        return [f"{subject} is the same in every run, so it has no variance to share out, and every index is 0."]
    if any(not own.scenario.stepped and sd < 10 * own.scenario.rtol * size for own in options):
        return [f"{subject} varies by no more than the error of integration, so these indices may mean nothing."]
    if widest > _VAGUE:
        return [f"an interval is {rounded(widest, 2)} wide. For surer indices, use {4 * draws:,} runs or more."]
    return []
