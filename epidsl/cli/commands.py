"""What each command does. Each returns the exit status."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .. import packages
from ..diagnostics import EpidslError, InputError, catalogue, suggest
from ..runtime import export
from ..runtime.ensemble import Ensemble, Paths
from ..runtime.model import Model
from . import inputs


def _each(paths: list[str], action: Callable[[str], str]) -> int:
    """Goes on after a spec with errors, so that one run reports them all."""
    status = 0
    for path in paths:
        try:
            print(action(path))
        except EpidslError as error:
            print(f"{error}\n", file=sys.stderr)
            status = 2
    return status


def check(arguments: Namespace) -> int:
    def action(path: str) -> str:
        model = packages.outline(path, arguments.data)
        for warning in model._package.warnings():
            print(warning, file=sys.stderr)
        return "\n".join([f"{path}: ok", *(f"  {name}: {kind}" for name, kind in model._classes().items())])

    return _each(arguments.models, action)


def build(arguments: Namespace) -> int:
    names: dict[str, str] = {}
    for path in arguments.models:
        if (other := names.setdefault(packages.package_name(path), path)) != path:
            raise InputError.of(f"{other} and {path} would be the same package", "Rename one of them.", "E403")
    return _each(arguments.models, lambda path: f"{path} -> {packages.build(path, arguments.output, arguments.data)}")


def simulate(arguments: Namespace) -> int:
    with _progress() as progress:
        model, options = _prepare(arguments, progress)
        run = model.simulate(policy=arguments.policy, runs=arguments.runs, progress=progress, **options)
    if run.runs < arguments.runs:
        print(f"note: the engine `{run.engine}` is deterministic, so it ran once", file=sys.stderr)
    _deliver(Paths(run) if arguments.paths and isinstance(run, Ensemble) else run, arguments)
    return 0


def solve(arguments: Namespace) -> int:
    with _progress() as progress:
        model, options = _prepare(arguments, progress)
        choices = {"method": arguments.method, "starts": arguments.starts, "runs": arguments.runs, "progress": progress}
        solution = model.solve(arguments.problem, **choices, **options)
        if solution.fit and solution.status == "optimal":
            progress("profiling the likelihood")
            solution.fit._prepare(arguments.profile)
    _deliver(solution, arguments)
    if solution.status != "optimal":
        print(f"no solution: `{solution.problem}` is {solution.status}: {solution.message}", file=sys.stderr)
    return 0 if solution.status == "optimal" else 1


def r0(arguments: Namespace) -> int:
    from ..runtime.reproduction import ReproductionReport

    with _progress() as progress:
        model, options = _prepare(arguments, progress)
        infections = [name.strip() for name in arguments.infections.split(",")] if arguments.infections else None
        report = ReproductionReport(model.simulate(policy=arguments.policy, **options), infections)
    _deliver(report, arguments)
    return 0


def explain(arguments: Namespace) -> int:
    if arguments.code is None:
        print(catalogue.manual_page(), end="")
    elif arguments.code.upper() in catalogue.entries():
        print(catalogue.entry(arguments.code.upper()).markdown())
    else:
        listing = "`epidsl explain` lists them all."
        raise InputError.of(f"unknown code `{arguments.code}`", suggest(arguments.code, catalogue.entries(), listing))
    return 0


@contextmanager
def _progress() -> Iterator[Callable[[str], None]]:
    if not sys.stderr.isatty():
        yield lambda text: None
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("") as status:
        yield lambda text: status.update(Text(text))


def _prepare(arguments: Namespace, progress: Callable[[str], None]) -> tuple[Model, dict[str, Any]]:
    """The model and the options that every run takes. Bad paths are refused now, before any time is spent."""
    for path, endings in ((arguments.out, export.TABLE_ENDINGS), (arguments.plot, export.PLOT_ENDINGS)):
        if path is not None:
            export.writable(path, endings)
    params = inputs.params_file(arguments.params) | dict(map(inputs.setting, arguments.set))
    controls = inputs.controls_file(arguments.controls)
    progress("building")
    model = packages.load(arguments.model, arguments.data).model
    for warning in model._package.warnings():
        print(warning, file=sys.stderr)
    progress("running (the first run of a model compiles it)")
    options = {name: getattr(arguments, name) for name in ("engine", "horizon", "seed")}
    return model, options | {"params": params, "controls": controls}


def _deliver(result: Any, arguments: Namespace) -> None:
    """A file that cannot be written does not cost the printed result, nor a closed pipe the files."""
    try:
        print(json.dumps(result.to_dict()) if arguments.json else result)
    finally:
        if arguments.out:
            result.save(arguments.out)
        if arguments.plot:
            result.plot(arguments.plot)
