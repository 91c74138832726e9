"""Finds the commands, and gives the exit status: 0 done, 1 the run failed or found nothing, 2 bad input."""

import argparse
import atexit
import gc
import importlib
import io
import os
import pkgutil
import sys

from ..diagnostics import Diagnostic, EpidslError, RunError
from ..version import __version__
from . import commands
from .terminal import printable_streams
from .watchdog import INTERRUPTED, Watchdog


def parser(command: str = "") -> argparse.ArgumentParser:
    """Given the name of a command, it loads and knows only that one."""
    top = argparse.ArgumentParser(prog="epidsl", description="Decide what to do about an epidemic.")
    top.add_argument("--version", action="version", version=f"epidsl {__version__}")
    verbs = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    names = [found.name for found in pkgutil.iter_modules(commands.__path__)]
    for name in [command] if command in names else names:
        module = importlib.import_module(f"{commands.__name__}.{name}")
        summary, aliases = (module.__doc__ or "").partition("\n")[0], getattr(module, "ALIASES", ())
        sub = verbs.add_parser(name, aliases=aliases, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(run=module.run)
        module.declare(sub)
    return top


def _parse(words: list[str] | None) -> argparse.Namespace:
    """argparse cannot place an optional positional that follows an option, as in `solve MODEL --json PROBLEM`."""
    top = parser(next(iter(sys.argv[1:] if words is None else words), ""))
    arguments, rest = top.parse_known_args(words)
    if len(rest) == 1 and not rest[0].startswith("-") and getattr(arguments, "problem", "") is None:
        arguments.problem = rest.pop()
    if hasattr(arguments, "problems") and not any(word.startswith("-") for word in rest):
        arguments.problems, rest = [*arguments.problems, *rest], []
    if rest:
        top.error(f"unrecognized arguments: {' '.join(rest)}")
    return arguments


def _collect_less() -> None:
    """Importing libraries makes many objects and no garbage. Searching them took a fifth of a short command."""
    gc.set_threshold(500_000, 20, 20)
    atexit.register(gc.freeze)


def main(words: list[str] | None = None) -> int:
    watchdog = Watchdog()
    try:
        if words is None:  # the process is ours
            _collect_less()
            watchdog.start()
        status = _run(words)
        if not watchdog.heard:
            return status
    except BaseException as error:  # a library may turn the interrupt into an error of its own
        if not (watchdog.heard or isinstance(error, KeyboardInterrupt)):
            raise
    watchdog.say()
    return INTERRUPTED


def _run(words: list[str] | None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = _parse(words)
    try:
        with printable_streams():
            status = arguments.run(arguments)
        sys.stdout.flush()
        return status
    except EpidslError as error:
        print(error, file=sys.stderr)
        return 1 if isinstance(error, RunError) else 2
    except (MemoryError, RecursionError) as error:
        what = "needs more memory than there is" if isinstance(error, MemoryError) else "is nested too deeply"
        print(Diagnostic("E004", f"the model {what}"), file=sys.stderr)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
