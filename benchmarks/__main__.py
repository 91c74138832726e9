"""Times epidsl and a peer in one run, checks that their answers agree, and prints each ratio beside its target."""

import argparse
import os
import platform
import re
import sys
from functools import partial
from pathlib import Path

from epidsl.common.files import replacing

from .harness import isolated, rows_of, timed
from .page import PAGE, SETTING, on_terminal, rewritten

# Each is a module of this package with a function `rows(data: Path | None) -> Iterator[Row]`, and its page's heading.
GROUPS = {
    "commands": "Whole commands",
    "seihrd": "Plans for one population",
    "targeting": "Plans by age and activity",
    "plans": "Plans that can be enacted",
    "geometric": "Certified plans",
    "feedback": "Learned policies",
    "gradient": "The gradient of a plan",
    "multitask": "The gradient of a fit",
    "ode": "Differential equations",
    "ensembles": "Random runs",
    "options": "Comparing options",
    "sweeps": "Sweeps",
    "scaling": "More groups",
    "tables": "Reading tables",
    "editor": "The editor",
}


def _setting(data: Path | None) -> str:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    listing = Path("/proc/cpuinfo").read_text() if sys.platform == "linux" else ""
    named = re.search(r"model name\s*: (.*)", listing)
    machine = f"Python {platform.python_version()} on {cores} cores of {named[1] if named else platform.machine()}"
    return f"on {'real' if data else 'synthetic'} tables, with {machine}"


def _save(page: str) -> None:
    with replacing(PAGE) as draft:
        draft.write_text(page, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(GROUPS)} (default: all)")
    parser.add_argument("--data", type=Path, metavar="DIR", help="real tables, or the folder of their folders")
    parser.add_argument("--write", action="store_true", help=f"put these groups' rows in docs/{PAGE.name}")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.groups if name not in GROUPS]:
        parser.error(f"there is no group {unknown[0]}; choose from {', '.join(GROUPS)}")
    if arguments.data and not arguments.data.is_dir():
        parser.error(f"the data folder {arguments.data} does not exist")
    setting, read = _setting(arguments.data), partial(PAGE.read_text, encoding="utf-8")
    is_new = arguments.write and (before := SETTING.findall(read())[0]) != setting
    if is_new and arguments.groups:
        parser.error(f"the page's other rows were measured {before}, and not {setting}; name no group, to replace all")
    print(f"Measured {setting}.", flush=True)
    waiting = {}
    for name in arguments.groups or GROUPS:
        waiting[name], seconds = timed(partial(isolated, rows_of, name, arguments.data))
        print(f"\n{name}, in {seconds:.0f} s", *map(on_terminal, waiting[name]), sep="\n  ", flush=True)
        if arguments.write and (not is_new or len(waiting) == len(GROUPS)):  # a page never mixes two settings
            page = SETTING.sub(lambda _: setting, read())
            for group in list(waiting):
                page = rewritten(page, GROUPS[group], waiting.pop(group))
            _save(page)


if __name__ == "__main__":
    main()
