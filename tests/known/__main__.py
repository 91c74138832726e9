"""Solves problems with known optima: `python -m known`, from the folder `tests`.

It exits with 1 if any claim is false, or if too few are solved. `--first SEED --count 1` repeats a case.
"""

import argparse
import itertools
import os
import sys
from collections import Counter

from .trial import FALSE, FAMILIES, METHODS, SOLVED, UNSOLVED, Trial
from .workers import outcomes

LEAST_SOLVED = 0.98
SLOWEST = 5  # how many of the slowest cases are listed


def _options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first case")
    parser.add_argument("--count", type=int, default=5000, help="how many cases")
    parser.add_argument("--family", choices=FAMILIES, nargs="+", help="skip the seeds of other families")
    parser.add_argument("--method", choices=METHODS, nargs="+", help="skip the seeds of other methods")
    parser.add_argument("--workers", type=int, default=os.cpu_count(), help="how many processes")
    parser.add_argument("--timeout", type=float, default=120, help="the seconds for a case, with any compiling")
    parser.add_argument("--plain", action="store_true", help="leave the cases undisguised")
    parser.add_argument("--show", action="store_true", help="print each case's spec and values, and solve nothing")
    asked = parser.parse_args()
    asked.family, asked.method = asked.family or FAMILIES, asked.method or METHODS
    if not any(method in FAMILIES[family].methods for family in asked.family for method in asked.method):
        parser.error("that method does not take that family")
    if min(asked.count, asked.workers) < 1 or asked.first < 0:
        parser.error("--count and --workers must be positive, and --first not negative")
    return asked


def _show(trial, case):
    print(f"# {trial}\n# `{case.problem}` is {case.status}: {case.optima}\n{case.spec}{case.table}")
    print({name: getattr(value, "tolist", lambda value=value: value)() for name, value in case.params.items()})


def _tabulate(found, field):
    print(f"\n{field:<16}{SOLVED:>9}{UNSOLVED:>9}{FALSE:>9}{'s a case':>10}")
    for name in sorted({getattr(outcome.trial, field) for outcome in found}):
        own = [outcome for outcome in found if getattr(outcome.trial, field) == name]
        counts, mean = Counter(outcome.kind for outcome in own), sum(outcome.seconds for outcome in own) / len(own)
        print(f"{name:<16}{counts[SOLVED]:>9}{counts[UNSOLVED]:>9}{counts[FALSE]:>9}{mean:>10.2f}")


def main():
    asked, found = _options(), []
    every = map(Trial.of, itertools.count(asked.first))
    wanted = (trial for trial in every if trial.family in asked.family and trial.method in asked.method)
    trials = list(itertools.islice(wanted, asked.count))
    if asked.show:
        for trial in trials:
            _show(trial, trial.case(asked.plain))
        return 0
    for outcome in outcomes(trials, asked.workers, asked.timeout, asked.plain):
        found.append(outcome)
        if outcome.kind != SOLVED:
            print(outcome, flush=True)
    _tabulate(found, "family")
    _tabulate(found, "method")
    print("\nThe slowest:")
    for outcome in sorted(found, key=lambda outcome: -outcome.seconds)[:SLOWEST]:
        print(f"{outcome.seconds:7.1f} s  {outcome.trial}")
    counts = Counter(outcome.kind for outcome in found)
    share = counts[SOLVED] / len(found)
    print(f"\n{len(found):,} cases: {share:.1%} solved, {counts[UNSOLVED]:,} unsolved, {counts[FALSE]:,} false")
    return 1 if counts[FALSE] or share < LEAST_SOLVED else 0


if __name__ == "__main__":
    sys.exit(main())
