"""Report every error in specs and their tables."""

import sys
from argparse import ArgumentParser, Namespace

from ... import packages
from ..several_specs import each, spec_options


def declare(sub: ArgumentParser) -> None:
    spec_options(sub)


def run(arguments: Namespace) -> int:
    def action(path: str) -> str:
        model = packages.outline(path, arguments.data)
        for warning in model._package.warnings():
            print(warning, file=sys.stderr)
        return "\n".join([f"{path}: ok", *(f"  {name}: {kind}" for name, kind in model._classes().items())])

    return each(arguments.models, action)
