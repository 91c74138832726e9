"""What the commands that take several specs share."""

import sys
from argparse import ArgumentParser
from collections.abc import Callable

from ..diagnostics import EpidslError


def spec_options(sub: ArgumentParser) -> None:
    sub.add_argument("models", nargs="+", metavar="MODEL")
    sub.add_argument("--data", metavar="DIR", help="read tables from this folder")


def each(paths: list[str], action: Callable[[str], str]) -> int:
    """Goes on after a spec with errors, so that one run reports them all."""
    status = 0
    for path in paths:
        try:
            print(action(path))
        except EpidslError as error:
            print(f"{error}\n", file=sys.stderr)
            status = 2
    return status
