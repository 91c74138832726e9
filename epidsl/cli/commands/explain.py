"""Explain an error code, or all of them."""

from argparse import ArgumentParser, Namespace

from ...diagnostics import InputError, catalogue, suggest


def declare(sub: ArgumentParser) -> None:
    sub.add_argument("code", nargs="?", metavar="CODE")


def run(arguments: Namespace) -> int:
    if arguments.code is None:
        print(catalogue.manual_page(), end="")
    elif arguments.code.upper() in catalogue.entries():
        print(catalogue.entry(arguments.code.upper()).markdown())
    else:
        listing = "`epidsl explain` lists them all."
        raise InputError.of(f"unknown code `{arguments.code}`", suggest(arguments.code, catalogue.entries(), listing))
    return 0
