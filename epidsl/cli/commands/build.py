"""Write each spec as a Python package."""

from argparse import ArgumentParser, Namespace

from ... import packages
from ...diagnostics import InputError
from ..shared import each, spec_options


def declare(sub: ArgumentParser) -> None:
    spec_options(sub)
    sub.add_argument("-o", "--output", default="generated", metavar="DIR", help="where to (default: generated)")


def run(arguments: Namespace) -> int:
    names: dict[str, str] = {}
    for path in arguments.models:
        if (other := names.setdefault(packages.package_name(path), path)) != path:
            raise InputError.of(f"{other} and {path} would be the same package", "Rename one of them.", "E403")
    return each(arguments.models, lambda path: f"{path} -> {packages.build(path, arguments.output, arguments.data)}")
