"""Solve or simulate a model, and write a report as one HTML file."""

import shlex
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...common.display import Progress
from ...common.files import replacing
from ...common.output import is_free, writable
from ...diagnostics import InputError
from ...packages import ListedModel
from ...runtime.model import Model
from ...runtime.results.run import Run
from ...runtime.results.solution import Solution
from .. import inputs
from ..shared import RunOptions, afterwards, prepare, show, status_line
from . import simulate, solve

_SEARCH = ("method", "starts", "profile", "save_policy")
_NOT_OF_THE_RUN = ("command", "run", "model", "problem", "out", "plot", "json", "simulate", "save_policy")


def declare(sub: ArgumentParser) -> None:
    solve.declare(sub)
    out = next(action for action in sub._actions if action.dest == "out")
    out.help = "the .html file (default: MODEL-PROBLEM.html)"
    sub.add_argument("-o", dest="out", metavar="FILE", help="the same as --out")
    simulate.policy_options(sub, "solve nothing, and simulate this policy, or one saved in this file")
    sub.add_argument("--simulate", action="store_true", help="solve nothing, as for a model with no problem")


def run(arguments: Namespace) -> int:
    from ...report.inputs import Request
    from ...report.page import of_result

    if arguments.out is not None:
        writable(arguments.out, (".html", ".htm"))
    with status_line() as progress:
        model, options = prepare(Namespace(**vars(arguments) | {"out": None}), progress)
        assert isinstance(model, ListedModel)
        problem = _problem(model, arguments)
        path = Path(
            arguments.out or _default_path(model, problem or (arguments.policy and Path(arguments.policy).stem))
        )
        result = _result(model, problem, arguments, options, progress)
        progress("writing the report")
        given = {
            f"--params {arguments.params}": inputs.params_file(arguments.params),
            "--set": dict(map(inputs.setting, arguments.set)),
        }
        controls = dict.fromkeys(options["controls"], f"--controls {arguments.controls}")
        request = Request(_commands(arguments, problem), given, controls, arguments.data)
        page = of_result(model._listing(), result, request)
    with afterwards(lambda: show(result, arguments.json)), replacing(path) as draft:
        draft.write_text(page, encoding="utf-8", errors="replace")
    if not arguments.json:
        print(f"\nwrote {path}")
    if arguments.plot:
        result.plot(arguments.plot)
    if isinstance(result, Solution) and result.status != "optimal":
        print(f"no solution: `{problem}` is {result.status}: {result.message}", file=sys.stderr)
        return 1
    return 0


def _problem(model: Model, arguments: Namespace) -> str | None:
    """None for a simulation."""
    if arguments.simulate or arguments.policy or not (model.problems or arguments.problem):
        return None
    return model._package.choose("problem", arguments.problem, model.problems)


def _default_path(model: Model, subject: str | None) -> Path:
    path = writable("-".join(filter(None, (model._package.name, subject))) + ".html", (".html",))
    if not is_free(path):
        raise InputError.of(f"{path} exists, and is not a report", "Name the report's file with -o.", "E403")
    return path


def _result(
    model: Model, problem: str | None, arguments: Namespace, options: RunOptions, progress: Progress
) -> Run | Solution:
    policy = simulate.chosen_policy(arguments)
    if problem:
        solution = solve.solved(model, arguments, options, progress)
        solve.keep_policy(solution, arguments)
        return solution
    searching = [word for name in _SEARCH for word in _option(name, getattr(arguments, name))]
    if extra := arguments.problem or next(iter(searching), None):
        raise InputError.of(f"a simulation solves nothing, so `{extra}` does not apply", "Leave out one or the other.")
    runs = 1 if arguments.runs is None else arguments.runs
    return model.simulate(policy=policy, runs=runs, progress=progress, **options)


def _commands(arguments: Namespace, problem: str | None) -> list[str]:
    """The commands that repeat the report, and the run alone."""
    words = [f"./{arguments.model}" if arguments.model.startswith("-") else arguments.model, *filter(None, [problem])]
    for name, values in vars(arguments).items():
        for value in () if name in _NOT_OF_THE_RUN else values if isinstance(values, list) else [values]:
            words += _option(name, value)
    again = [*words, *_option("simulate", arguments.simulate), *_option("out", arguments.out)]
    return [
        shlex.join(["epidsl", "report", *again]),
        shlex.join(["epidsl", "solve" if problem else "simulate", *words]),
    ]


def _option(name: str, value: object) -> list[str]:
    flag, text = (
        f"--{name.replace('_', '-')}",
        str(value).removesuffix(".0") if isinstance(value, float) else str(value),
    )
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    return [f"{flag}={text}"] if text.startswith("-") else [flag, text]
