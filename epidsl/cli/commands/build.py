"""Write each spec as a Python package."""

from argparse import ArgumentParser, Namespace

from ... import building
from ...diagnostics import InputError
from ..several_specs import each, spec_options


def declare(sub: ArgumentParser) -> None:
    spec_options(sub)
    sub.add_argument("-o", "--output", default="generated", metavar="DIR", help="where to (default: generated)")


def run(arguments: Namespace) -> int:
    names: dict[str, str] = {}
    for path in arguments.models:
        if (other := names.setdefault(building.package_name(path), path)) != path:
            raise InputError.of(f"{other} and {path} would be the same package", "Rename one of them.", "E403")
    return each(arguments.models, lambda path: f"{path} -> {building.build(path, arguments.output, arguments.data)}")
