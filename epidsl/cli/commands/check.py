"""Report every error in specs and their tables."""

import sys
from argparse import ArgumentParser, Namespace

from ... import packages
from ...common.tables.reading import Reading
from ..several_specs import each, spec_options


def declare(sub: ArgumentParser) -> None:
    spec_options(sub)
    sub.add_argument("--tables", action="store_true", help="show how each table was read")


def run(arguments: Namespace) -> int:
    def action(path: str) -> str:
        readings: list[Reading] = []
        try:
            model = packages.outline(path, arguments.data, readings)
        finally:  # the tables that were read may explain an error
            for reading in dict.fromkeys(readings) if arguments.tables else ():
                print(f"{reading}\n")
        for warning in model._package.warnings():
            print(warning, file=sys.stderr)
        return "\n".join([f"{path}: ok", *(f"  {name}: {kind}" for name, kind in model._classes().items())])

    return each(arguments.models, action)
