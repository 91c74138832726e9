"""Compare scenarios and solved problems, and their cost-effectiveness."""

import sys
from argparse import ArgumentParser, Namespace

from ..shared import deliver, prepare, running_options, status_line


def declare(sub: ArgumentParser) -> None:
    running_options(sub)
    sub.add_argument("problems", nargs="*", metavar="NAME", help="the options: scenarios, or problems to solve")
    sub.add_argument("--runs", type=int, metavar="N", help="how many random runs, which all the options share")
    sub.add_argument("--time-limit", type=float, metavar="SECONDS", help="end the searches then, with the best so far")
    comparing_options(sub)


def comparing_options(sub: ArgumentParser) -> None:
    sub.add_argument("--against", metavar="NAME", help="the baseline (default: the first)")
    add = sub.add_argument_group("cost-effectiveness").add_argument
    add("--cost", metavar="C", help="the cost that is money")
    add("--burden", metavar="B", help="the cost that is ill health, such as QALYs lost")
    add("--threshold", type=float, metavar="W", help="how much of C it is worth to avert one unit of B")
    add = sub.add_argument_group("workers").add_argument
    add("--workers", type=int, metavar="N", help="how many cores make the runs (default: all)")
    add("--scheduler", metavar="ADDRESS", help="make the runs on this Dask scheduler's workers")


def run(arguments: Namespace) -> int:
    with status_line() as progress:
        model, options = prepare(arguments, progress)
        same = ["against", "runs", "cost", "burden", "threshold", "time_limit", "workers", "scheduler"]
        chosen = {name: getattr(arguments, name) for name in same}
        comparison = model.compare(arguments.problems, progress=progress, **options, **chosen)
    if comparison.runs < (arguments.runs or 1):
        print("note: nothing in these options is random, so each ran once", file=sys.stderr)
    deliver(comparison, arguments)
    for name in comparison.failed:
        print(f"no solution: `{name}` is {comparison[name].status}", file=sys.stderr)
    return 1 if comparison.failed else 0
