"""What the commands share: their common options, the line of progress, and how a result is delivered."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol, TypedDict

from .. import packages
from ..common.display import Progress
from ..common.interrupts import finally_
from ..common.output import PLOT_ENDINGS, TABLE_ENDINGS, ByName, Json, writable, write_json
from ..common.traits import ENGINES
from ..common.workers import harmless_threads
from ..diagnostics import printable
from ..runtime.model import Model
from ..runtime.results.doubts import general_warnings
from ..runtime.views.choice import chosen
from . import inputs
from .terminal import unfiltered


class RunOptions(TypedDict):
    """The arguments that every run takes."""

    params: ByName
    controls: ByName
    engine: str | None
    horizon: float | None
    seed: int | None


class Printable(Protocol):
    def _document(self) -> Json: ...

    def _summary(self, show: list[str] | None) -> str: ...


class Result(Printable, Protocol):
    def save(self, path: str) -> None: ...

    def plot(self, path: str, *, show: list[str] | None) -> object: ...


def running_options(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add("model", metavar="MODEL")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="change a parameter or an initial value")
    add("--params", metavar="FILE", help="take such values from a JSON or CSV file, or from a saved solution")
    add("--controls", metavar="FILE", help="take the controls from a JSON file or a saved solution")
    add("--horizon", type=float, metavar="H", help="the end time")
    add("--engine", metavar="E", help=", ".join(ENGINES))
    add("--seed", type=int, metavar="S", help="the seed of anything random (default: 0)")
    add("--data", metavar="DIR", help="read tables from this folder")
    add("--out", metavar="FILE", help="write the result to a .csv or .json file")
    add("--plot", metavar="FILE", help="draw it to a .png, .pdf or .svg file")
    add("--show", action="append", metavar="A,B", help="the values and costs that the summary and the plot show")
    add("--json", action="store_true", help="print it as JSON")


@contextmanager
def status_line() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield lambda text: None
        return
    from rich.console import Console
    from rich.text import Text

    status = Console(file=unfiltered(sys.stderr)).status("")
    with finally_(status.stop):  # which shows the cursor again
        with harmless_threads():
            status.start()
        yield lambda text: status.update(Text(printable(text)))


def prepare(arguments: Namespace, progress: Progress) -> tuple[Model, RunOptions]:
    """The model and the options that every run takes. Bad paths are refused now, before any time is spent."""
    for path, endings in ((arguments.out, TABLE_ENDINGS), (arguments.plot, PLOT_ENDINGS)):
        if path is not None:
            writable(path, endings)
    params = inputs.params_file(arguments.params) | dict(map(inputs.setting, arguments.set))
    controls = inputs.controls_file(arguments.controls)
    progress("building")
    model = packages.load(arguments.model, arguments.data).model
    chosen(model._package, arguments.show)
    for warning in general_warnings(model._package):
        print(warning, file=sys.stderr)
    progress("running (the first run of a model compiles it)")
    return model, RunOptions(
        params=params, controls=controls, engine=arguments.engine, horizon=arguments.horizon, seed=arguments.seed
    )


def show(result: Printable, as_json: bool, names: list[str] | None = None) -> None:
    if as_json:
        write_json(sys.stdout, result._document())
    else:
        print(result._summary(names))


@contextmanager
def afterwards(step: Callable[[], object]) -> Iterator[None]:
    """Takes a step even if the block fails, so that one output does not cost another. But Ctrl-C skips it."""
    try:
        yield
    except Exception:
        step()
        raise
    step()


def deliver(result: Result, arguments: Namespace) -> None:
    def write() -> None:
        if arguments.out:
            result.save(arguments.out)
        if arguments.plot:
            result.plot(arguments.plot, show=arguments.show)

    with afterwards(write):
        show(result, arguments.json, arguments.show)
