"""Times epidsl and a peer in one run, checks that their answers agree, and prints a Markdown table."""

import argparse
import os
import platform
import re
import sys
from pathlib import Path

from epidsl.common.files import replacing

from .harness import HEADER, isolated, rows_of

PAGE = Path(__file__).resolve().parent.parent / "docs" / "benchmarks.md"
MARK = "## Results\n\n"  # what follows is replaced

# Each is a module of this package with a function `rows(data: Path | None) -> Iterator[Row]`.
BENCHMARKS = [
    "commands",
    "seihrd",
    "ode",
    "gradient",
    "targeting",
    "scaling",
    "geometric",
    "multitask",
    "ensembles",
    "sweeps",
    "feedback",
    "tables",
    "editor",
]


def _heading(data: Path | None) -> str:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    listing = Path("/proc/cpuinfo").read_text() if sys.platform == "linux" else ""
    named = re.search(r"model name\s*: (.*)", listing)
    machine = f"Python {platform.python_version()} on {cores} cores of {named[1] if named else platform.machine()}"
    return f"One run on {'real' if data else 'synthetic'} tables, with {machine}.\n\n{HEADER}"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)} (default: all)")
    parser.add_argument("--data", type=Path, metavar="DIR", help="real tables, or the folder of their folders")
    parser.add_argument("--write", action="store_true", help=f"put the table in docs/{PAGE.name}")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in BENCHMARKS]:
        parser.error(f"there is no benchmark {unknown[0]}; choose from {', '.join(BENCHMARKS)}")
    if arguments.data and not arguments.data.is_dir():
        parser.error(f"the data folder {arguments.data} does not exist")
    if arguments.write and arguments.names:
        parser.error("the table is of one whole run, so --write takes no names")
    lines = [_heading(arguments.data)]
    print(lines[0], flush=True)
    for name in arguments.names or BENCHMARKS:
        lines.append("\n".join(map(str, isolated(rows_of, name, arguments.data))))
        print(lines[-1], flush=True)
    if arguments.write:
        kept = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
        with replacing(PAGE) as draft:
            draft.write_text(kept + MARK + "\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
