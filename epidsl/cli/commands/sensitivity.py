"""Find which uncertain parameters a cost depends on, by Sobol's indices."""

import sys
from argparse import ArgumentParser, Namespace

from ...runtime.views.choice import chosen_parameters
from ..shared import deliver, prepare, running_options, status_line


def declare(sub: ArgumentParser) -> None:
    running_options(sub)
    next(action for action in sub._actions if action.dest == "show").help = "the parameters that are shown"
    add = sub.add_argument
    add("problem", nargs="?", metavar="NAME", help="a scenario, or a problem whose plan is held (default: neither)")
    add("--of", metavar="COST", help="the cost, which may be left out if there is only one")
    add("--against", metavar="NAME", help="study the difference from this scenario or problem")
    add("--runs", type=int, metavar="N", help="the draws, raised to a power of 2 (default: 4096, or 512 if large)")
    add("--workers", type=int, metavar="N", help="how many threads (default: one per core)")
    add("--scheduler", metavar="ADDRESS", help="use the workers of this Dask scheduler")


def run(arguments: Namespace) -> int:
    with status_line() as progress:
        model, options = prepare(Namespace(**vars(arguments) | {"show": None}), progress)
        chosen_parameters(model._package, arguments.show, arguments.of)
        same = {name: getattr(arguments, name) for name in ("of", "against", "runs", "workers", "scheduler")}
        result = model.sensitivity(arguments.problem, progress=progress, **same, **options)
    deliver(result, arguments)
    failed = {name: status for name, status in result.statuses.items() if status != "optimal"}
    for name, status in failed.items():
        print(f"no solution: `{name}` is {status}", file=sys.stderr)
    return 1 if failed else 0
