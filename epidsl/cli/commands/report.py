"""Write one HTML file: a report on a problem or a simulation, or a briefing on several options."""

import shlex
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ...common.display import Progress
from ...common.files import replacing
from ...common.output import is_free, writable
from ...diagnostics import InputError
from ...packages import ListedModel
from ...runtime.comparisons.settings import Asked, Machines
from ...runtime.model import Model
from ...runtime.package import overrides
from ...runtime.problems.task import Allowance
from ...runtime.results.run import Run
from ...runtime.results.solution import Solution
from .. import inputs
from ..shared import RunOptions, afterwards, prepare, show, status_line
from . import compare, simulate, solve

if TYPE_CHECKING:
    from ...report.briefing.findings import Findings

_SEARCH = ("method", "starts", "profile", "save_policy")
_COMPARING, _MACHINES = ("against", "cost", "burden", "threshold"), ("workers", "scheduler")
_ALONE = ("method", "starts", "save_policy", "policy", "simulate")
_NOT_OF_THE_RUN = (
    "command", "run", "model", "problem", "problems", "out", "plot", "json", "simulate", "save_policy", "title",
    *_MACHINES,
)  # fmt: skip


class _Made(NamedTuple):
    path: Path
    page: str
    result: "Run | Solution | Findings"
    solutions: list[Solution]


def declare(sub: ArgumentParser) -> None:
    solve.search_options(sub)
    sub.add_argument("problems", nargs="*", metavar="NAME", help="further fits, scenarios and plans, for a briefing")
    sub.add_argument("--title", metavar="TEXT", help="the heading of the page")
    out = next(action for action in sub._actions if action.dest == "out")
    out.help = "the .html file (default: MODEL-PROBLEM.html, or MODEL-briefing.html)"
    sub.add_argument("-o", dest="out", metavar="FILE", help="the same as --out")
    simulate.policy_options(sub, "solve nothing, and simulate this policy, or one saved in this file")
    sub.add_argument("--simulate", action="store_true", help="solve nothing, as for a model with no problem")
    compare.comparing_options(sub)


def run(arguments: Namespace) -> int:
    if arguments.out is not None:
        writable(arguments.out, (".html", ".htm"))
    names = [*([] if arguments.problem is None else [arguments.problem]), *arguments.problems]
    arguments.problem = next(iter(names), None)
    with status_line() as progress:
        model, options = prepare(Namespace(**vars(arguments) | {"out": None}), progress)
        assert isinstance(model, ListedModel)
        if len(names) > 1 or arguments.problem in model.scenarios or _given(arguments, _COMPARING):
            made = _briefing(model, names, arguments, options, progress)
        else:
            made = _report(model, arguments, options, progress)
    with afterwards(lambda: show(made.result, arguments.json, arguments.show)), replacing(made.path) as draft:
        draft.write_text(made.page, encoding="utf-8", errors="replace")
    if not arguments.json:
        print(f"\nwrote {made.path}")
    if arguments.plot:
        made.result.plot(arguments.plot, show=arguments.show)
    failed = [solution for solution in made.solutions if solution.status != "optimal"]
    for solution in failed:
        print(f"no solution: `{solution.problem}` is {solution.status}: {solution.message}", file=sys.stderr)
    return 1 if failed else 0


def _report(model: ListedModel, arguments: Namespace, options: RunOptions, progress: Progress) -> _Made:
    """Of one problem, or of a simulation."""
    from ...report.inputs import Request
    from ...report.page import of_result

    if extra := _given(arguments, _MACHINES):
        raise InputError.of(f"`{extra}` is for a briefing", "Leave it out, or name several options.")
    problem = _problem(model, arguments)
    path = Path(arguments.out or _default_path(model, problem or (arguments.policy and Path(arguments.policy).stem)))
    result = _result(model, problem, arguments, options, progress)
    progress("writing the report")
    given = {
        f"--params {arguments.params}": inputs.params_file(arguments.params),
        "--set": dict(map(inputs.setting, arguments.set)),
    }
    controls = dict.fromkeys(options["controls"], f"--controls {arguments.controls}")
    request = Request(_commands(arguments, [problem] if problem else []), given, controls, arguments.data)
    page = of_result(model._listing(), result, request, arguments.title, arguments.show)
    return _Made(path, page, result, [result] if isinstance(result, Solution) else [])


def _briefing(
    model: ListedModel, names: list[str], arguments: Namespace, options: RunOptions, progress: Progress
) -> _Made:
    from ...report.briefing.findings import Commission, findings
    from ...report.page import of_findings
    from ...runtime.comparisons.compare import pricing_of

    if extra := _given(arguments, _ALONE):
        remedy = "Leave it out. A problem or a scenario can give its own `method`, `starts` and `using`."
        raise InputError.of(f"`{extra}` is for a report on one run, and not for a briefing", remedy)
    path = Path(arguments.out or _default_path(model, "briefing"))
    pricing = pricing_of(model._package, arguments.cost, arguments.burden, arguments.threshold)
    limit = None if arguments.time_limit is None else Allowance(overrides.positive(arguments.time_limit, "time_limit"))
    chain = model._session.chain(options["params"], options["seed"], progress, limit)
    asked = Asked(arguments.runs, options["engine"], options["horizon"], options["controls"])
    machines = Machines(arguments.workers, arguments.scheduler)
    found = findings(chain, Commission(names, arguments.against, asked, pricing, machines), progress)
    for fit in (own.fit for own in found.fits if own.fit and arguments.profile and own.status == "optimal"):
        fit._prepare(True)
    progress("writing the briefing")
    command = _commands(arguments, names)[0]
    page = of_findings(model._listing(), found, chain.asked, command, arguments.title, arguments.show)
    return _Made(path, page, found, found.solutions)


def _given(arguments: Namespace, names: Iterable[str]) -> str | None:
    """The first of some options that the caller gave."""
    return next((word for name in names for word in _option(name, getattr(arguments, name))), None)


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
    if extra := arguments.problem or _given(arguments, _SEARCH):
        raise InputError.of(f"a simulation solves nothing, so `{extra}` does not apply", "Leave out one or the other.")
    runs = 1 if arguments.runs is None else arguments.runs
    return model.simulate(policy=policy, runs=runs, progress=progress, **options)


def _commands(arguments: Namespace, names: list[str]) -> list[str]:
    """The commands that repeat the report, and the run alone."""
    words = [f"./{arguments.model}" if arguments.model.startswith("-") else arguments.model, *names]
    for name, values in vars(arguments).items():
        for value in () if name in _NOT_OF_THE_RUN else values if isinstance(values, list) else [values]:
            words += _option(name, value)
    again = words + [word for name in ("simulate", "title", "out") for word in _option(name, getattr(arguments, name))]
    return [
        shlex.join(["epidsl", "report", *again]),
        shlex.join(["epidsl", "solve" if names else "simulate", *words]),
    ]


def _option(name: str, value: object) -> list[str]:
    flag, text = (
        f"--{name.replace('_', '-')}",
        str(value).removesuffix(".0") if isinstance(value, float) else str(value),
    )
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    return [f"{flag}={text}"] if text.startswith("-") else [flag, text]
