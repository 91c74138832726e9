"""Solve one of a model's problems."""

import sys
from argparse import ArgumentParser, Namespace

from ...runtime.choices import METHODS
from ..shared import deliver, prepare, running_options, status_line

ALIASES = ("fit",)


def declare(sub: ArgumentParser) -> None:
    running_options(sub)
    sub.add_argument("problem", nargs="?", metavar="PROBLEM", help="may be left out if there is only one")
    sub.add_argument("--method", metavar="M", help=f"{', '.join(METHODS)} (default: by the problem's structure)")
    sub.add_argument("--starts", type=int, metavar="N", help="how many starting points to try")
    sub.add_argument("--runs", type=int, metavar="N", help="how many random runs make an expected value")
    sub.add_argument("--profile", action="store_true", help="give a fit's intervals even with over 10 unknowns")


def run(arguments: Namespace) -> int:
    with status_line() as progress:
        model, options = prepare(arguments, progress)
        choices = {"method": arguments.method, "starts": arguments.starts, "runs": arguments.runs, "progress": progress}
        solution = model.solve(arguments.problem, **choices, **options)
        if solution.fit and solution.status == "optimal":
            progress("profiling the likelihood")
            solution.fit._prepare(arguments.profile)
    deliver(solution, arguments)
    if solution.status != "optimal":
        print(f"no solution: `{solution.problem}` is {solution.status}: {solution.message}", file=sys.stderr)
    return 0 if solution.status == "optimal" else 1
