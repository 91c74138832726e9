"""Show a model's flow diagram or its equations."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ... import packages
from ...common.files import replacing
from ...common.output import writable
from ...diagnostics import InputError

_ENDINGS = {
    ".svg": "svg", ".mmd": "mermaid", ".mermaid": "mermaid", ".dot": "dot", ".gv": "dot", ".tex": "latex",
    ".txt": "text",
}  # fmt: skip


def declare(sub: ArgumentParser) -> None:
    sub.add_argument("model", metavar="MODEL")
    sub.add_argument(
        "--format",
        choices=list(dict.fromkeys(_ENDINGS.values())),
        help="the diagram as svg, mermaid or dot, the equations as latex, or text (default: by --out, else text)",
    )
    sub.add_argument("-o", "--out", metavar="FILE", help=f"write to this file: {', '.join(_ENDINGS)}")
    sub.add_argument("--data", metavar="DIR", help="read tables from this folder")


def run(arguments: Namespace) -> int:
    from ...codegen.views import view

    out, form = arguments.out and Path(arguments.out), arguments.format
    if out:
        named = _ENDINGS.get(out.suffix.lower())
        if form and (named not in (None, "text", form) or out.suffix.lower() == ".epi"):
            raise InputError.of(f"{out} is no name for {form}", "Change its ending, or leave out --format.", "E403")
        writable(out, (out.suffix.lower(),) if form else tuple(_ENDINGS))
        form = form or named
    shown = view(packages.outline(arguments.model, arguments.data)._listing(), form or "text")
    if out:
        with replacing(out) as draft:
            draft.write_text(shown, encoding="utf-8")
    elif form in (None, "text") or sys.stdout.isatty():
        print(shown, end="")
    else:  # other programs read these as UTF-8, whatever the terminal's encoding
        sys.stdout.buffer.write(shown.encode())
    return 0
