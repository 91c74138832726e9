"""Write a starter model."""

import os
import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...common.files import replacing
from ...diagnostics import InputError

_STARTER = Path(__file__).parents[1] / "starter.epi"


def declare(sub: ArgumentParser) -> None:
    sub.add_argument("path", nargs="?", default=".", metavar="FILE", help="a new file, or a folder for model.epi")


def run(arguments: Namespace) -> int:
    path = Path(arguments.path)
    if os.path.isdir(path) or arguments.path.endswith(("/", os.sep)):
        path /= "model.epi"
    elif path.suffix != ".epi":
        path = path.with_name(f"{path.name}.epi")
    if os.path.lexists(path):
        raise InputError.of(f"{path} exists already", "Give another name, as in `epidsl init flu.epi`.", "E403")
    with replacing(path) as draft:
        draft.write_bytes(_STARTER.read_bytes())
    name = shlex.quote(str(path))
    print(f"Wrote {path}. Try:\n  epidsl simulate {name}\n  epidsl solve {name} --plot plan.png")
    return 0
