"""Times epidsl and a peer in one run, checks that their answers agree, and prints a Markdown table."""

import argparse
from pathlib import Path

from .harness import HEADER, isolated, rows_of

# Each is a module of this package with a function `rows(data: Path | None) -> Iterator[Row]`.
BENCHMARKS = [
    "seihrd",
    "ode",
    "commands",
    "gradient",
    "targeting",
    "scaling",
    "geometric",
    "multitask",
    "ensembles",
    "sweeps",
    "feedback",
    "editor",
]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)} (default: all)")
    parser.add_argument("--data", type=Path, metavar="DIR", help="real tables, or the folder of their folders")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in BENCHMARKS]:
        parser.error(f"there is no benchmark {unknown[0]}; choose from {', '.join(BENCHMARKS)}")
    if arguments.data and not arguments.data.is_dir():
        parser.error(f"the data folder {arguments.data} does not exist")
    print(f"Tables: {arguments.data or 'synthetic'}. A ratio is ours over the peer's.\n\n{HEADER}", flush=True)
    for name in arguments.names or BENCHMARKS:
        print(*isolated(rows_of, name, arguments.data), sep="\n", flush=True)


if __name__ == "__main__":
    main()
