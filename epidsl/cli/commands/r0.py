"""Give the basic reproduction number, and the effective one along a run."""

from argparse import ArgumentParser, Namespace

from ...runtime.views.reproduction_report import ReproductionReport
from ..shared import deliver, prepare, running_options, status_line


def declare(sub: ArgumentParser) -> None:
    running_options(sub)
    sub.add_argument("problem", nargs="?", metavar="NAME", help="take them in the setting of this scenario or problem")
    sub.add_argument("--policy", metavar="NAME", help="let this policy decide the controls")
    sub.add_argument("--infections", metavar="A,B", help="the flows of new infections (default: found from the flows)")


def run(arguments: Namespace) -> int:
    with status_line() as progress:
        model, options = prepare(arguments, progress)
        infections = [name.strip() for name in arguments.infections.split(",")] if arguments.infections else None
        simulated = model.simulate(policy=arguments.policy, problem=arguments.problem, runs=1, **options)
        report = ReproductionReport(simulated, infections)
    deliver(report, arguments)
    return 0
