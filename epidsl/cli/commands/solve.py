"""Solve one of a model's problems."""

import sys
from argparse import ArgumentParser, Namespace

from ...common.display import Progress
from ...common.output import PLOT_ENDINGS, writable
from ...common.traits import METHODS, learns_policy
from ...diagnostics import InputError
from ...runtime.model import Model
from ...runtime.policies.storage import ENDINGS
from ...runtime.results.solution import Solution
from ..shared import RunOptions, afterwards, deliver, prepare, running_options, status_line

ALIASES = ("fit",)


def declare(sub: ArgumentParser) -> None:
    search_options(sub)
    sub.add_argument("--costates", action="store_true", help="put the costates in the JSON, even if that is slow")
    sub.add_argument("--plot-costates", metavar="FILE", help="draw what one more person costs at each time")


def search_options(sub: ArgumentParser) -> None:
    running_options(sub)
    sub.add_argument("problem", nargs="?", metavar="PROBLEM", help="may be left out if there is only one")
    sub.add_argument("--method", metavar="M", help=f"{', '.join(METHODS)} (default: by the problem's structure)")
    sub.add_argument("--starts", type=int, metavar="N", help="how many starting points to try")
    sub.add_argument("--runs", type=int, metavar="N", help="how many random runs make an expected value")
    sub.add_argument("--time-limit", type=float, metavar="SECONDS", help="end the search then, with the best so far")
    sub.add_argument("--save-policy", metavar="FILE", help="write the policy that neural or dp learns to a .npz file")
    sub.add_argument("--profile", action="store_true", help="give a fit's intervals even with over 10 unknowns")


def solved(model: Model, arguments: Namespace, options: RunOptions, progress: Progress) -> Solution:
    if arguments.save_policy:
        _require_policy(model, arguments)
    choices = {"method": arguments.method, "starts": arguments.starts, "runs": arguments.runs, "progress": progress}
    solution = model.solve(arguments.problem, time_limit=arguments.time_limit, **choices, **options)
    if solution.fit and solution.status == "optimal":
        progress("profiling the likelihood")
        solution.fit._prepare(arguments.profile)
    return solution


def keep_policy(solution: Solution, arguments: Namespace) -> None:
    if arguments.save_policy and solution.policy:
        solution.policy.save(arguments.save_policy)


def run(arguments: Namespace) -> int:
    if arguments.plot_costates is not None:
        writable(arguments.plot_costates, PLOT_ENDINGS)
    with status_line() as progress:
        model, options = prepare(arguments, progress)
        solution = solved(model, arguments, options, progress)
        if arguments.costates or arguments.plot_costates:
            progress("working out the costates")
            solution._costates()

    def draw_costates() -> None:
        if arguments.plot_costates and solution.status == "optimal":
            solution.plot_costates(arguments.plot_costates, arguments.show)

    with afterwards(draw_costates), afterwards(lambda: keep_policy(solution, arguments)):
        deliver(solution, arguments)
    if solution.status != "optimal":
        print(f"no solution: `{solution.problem}` is {solution.status}: {solution.message}", file=sys.stderr)
    return 0 if solution.status == "optimal" else 1


def _require_policy(model: Model, arguments: Namespace) -> None:
    """Refuses now what would otherwise be found out after the search."""
    writable(arguments.save_policy, ENDINGS)
    problems = model._package.problems
    name = model._package.problem_to_solve(arguments.problem)
    if not learns_policy(arguments.method or problems[name].method):
        raise InputError.of(
            f"`{name}` is answered with a plan, so there is no policy to save",
            "Use `--out`, or the method `neural` or `dp`.",
        )
