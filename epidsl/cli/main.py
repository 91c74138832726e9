"""The arguments of each command, and the exit status: 0 done, 1 the run failed or found nothing, 2 bad input."""

import argparse
import io
import os
import sys

from .. import __version__
from ..diagnostics import Diagnostic, EpidslError, RunError
from ..runtime.choices import ENGINES, METHODS
from . import commands


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="epidsl", description="Decide what to do about an epidemic.")
    top.add_argument("--version", action="version", version=f"epidsl {__version__}")
    verbs = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, *aliases: str) -> argparse.ArgumentParser:
        sub = verbs.add_parser(name, aliases=aliases, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(run=getattr(commands, name))
        return sub

    check = command("check", "report every error in specs and their tables")
    build = command("build", "write each spec as a Python package")
    build.add_argument("-o", "--output", default="generated", metavar="DIR", help="where to (default: generated)")
    for sub in (check, build):
        sub.add_argument("models", nargs="+", metavar="MODEL")
        sub.add_argument("--data", metavar="DIR", help="read tables from this folder")

    simulate = command("simulate", "run a model")
    _running(simulate)
    simulate.add_argument("--policy", metavar="NAME", help="let this policy decide the controls")
    simulate.add_argument("--runs", type=int, default=1, metavar="N", help="how many random runs (default: 1)")
    simulate.add_argument("--paths", action="store_true", help="give every run in JSON and CSV, and not only summaries")

    solve = command("solve", "solve one of a model's problems", "fit")
    _running(solve)
    solve.add_argument("problem", nargs="?", metavar="PROBLEM", help="may be left out if there is only one")
    solve.add_argument("--method", metavar="M", help=f"{', '.join(METHODS)} (default: by the problem's structure)")
    solve.add_argument("--starts", type=int, metavar="N", help="how many starting points to try")
    solve.add_argument("--runs", type=int, metavar="N", help="how many random runs make an expected value")
    solve.add_argument("--profile", action="store_true", help="give a fit's intervals even with over 10 unknowns")

    r0 = command("r0", "the basic reproduction number, and the effective one along a run")
    _running(r0)
    r0.add_argument("--policy", metavar="NAME", help="let this policy decide the controls")
    r0.add_argument("--infections", metavar="A,B", help="the flows of new infections (default: found from the flows)")

    explain = command("explain", "explain an error code, or all of them")
    explain.add_argument("code", nargs="?", metavar="CODE")
    return top


def _running(sub: argparse.ArgumentParser) -> None:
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
    add("--json", action="store_true", help="print it as JSON")


def _parse(words: list[str] | None) -> argparse.Namespace:
    """argparse cannot place an optional positional that follows an option, as in `solve MODEL --json PROBLEM`."""
    top = parser()
    arguments, rest = top.parse_known_args(words)
    if len(rest) == 1 and not rest[0].startswith("-") and getattr(arguments, "problem", "") is None:
        arguments.problem = rest.pop()
    if rest:
        top.error(f"unrecognized arguments: {' '.join(rest)}")
    return arguments


def main(words: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = _parse(words)
    try:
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
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
