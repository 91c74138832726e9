"""Run a model."""

import sys
from argparse import ArgumentParser, Namespace

from ...diagnostics import InputError
from ...runtime.policies.policy import Policy
from ...runtime.results import paths
from ...runtime.results.ensemble import Ensemble
from ...runtime.session import Simulation
from ..shared import deliver, prepare, running_options, status_line


def declare(sub: ArgumentParser) -> None:
    running_options(sub)
    sub.add_argument("problem", nargs="?", metavar="NAME", help="run in the setting of this scenario or problem")
    policy_options(sub, "let this policy, or one saved in this file, decide the controls")
    sub.add_argument("--runs", type=int, metavar="N", help="how many random runs (default: 1, or the problem's)")
    sub.add_argument("--paths", action="store_true", help="give every run in JSON and CSV, and not only summaries")
    sub.add_argument("--scheduler", metavar="ADDRESS", help="make the random runs on this Dask scheduler's workers")


def policy_options(sub: ArgumentParser, purpose: str) -> None:
    sub.add_argument("--policy", metavar="NAME", help=purpose)
    mapping = "what stands for an input or a control of a saved policy, as in I=E+I"
    sub.add_argument("--map", action="append", default=[], metavar="NAME=NAMES", help=mapping)


def chosen_policy(arguments: Namespace) -> str | Policy | None:
    policy, pairs = Policy._named(arguments.policy), [text.partition("=") for text in arguments.map]
    if pairs and not (isinstance(policy, Policy) and all(sign for _, sign, _ in pairs)):
        raise InputError.of("`--map` takes NAME=NAMES, for a saved policy", "Write --policy FILE --map I=E+I.")
    if isinstance(policy, Policy) and pairs:
        return policy.mapped({name.strip(): names for name, _, names in pairs})
    return policy


def run(arguments: Namespace) -> int:
    from ...runtime import interpreted_run

    with status_line() as progress:
        model, options = prepare(arguments, progress)
        policy = chosen_policy(arguments)
        asked = Simulation(runs=arguments.runs, policy=policy, problem=arguments.problem, **options)
        if arguments.paths and (scenario := model._session.scenario(asked.in_its_setting(model._package))).random:
            paths.require_room(scenario)
        result = interpreted_run.simulate(model._session, asked) or model.simulate(
            runs=arguments.runs,
            policy=policy,
            problem=arguments.problem,
            progress=progress,
            scheduler=arguments.scheduler,
            **options,
        )
    if result.runs < (arguments.runs or 1):
        print(f"note: the engine `{result.engine}` is deterministic, so it ran once", file=sys.stderr)
    deliver(paths.Paths(result) if arguments.paths and isinstance(result, Ensemble) else result, arguments)
    return 0
