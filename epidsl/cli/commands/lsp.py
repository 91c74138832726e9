"""Serve an editor, over standard input and output."""

from argparse import SUPPRESS, ArgumentParser, Namespace


def declare(sub: ArgumentParser) -> None:
    sub.add_argument("--stdio", action="store_true", help=SUPPRESS)  # many editors add it unasked


def run(arguments: Namespace) -> int:
    from ...lsp.features import serve

    return serve()
