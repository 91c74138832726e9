"""Checks many mixed models: `python -m mixed`, from the folder `tests`. It exits with 1 if an invariant is broken."""

import argparse
import sys
import tempfile
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import epidsl

from .invariants import Family, checks


def broken(draws, seed):
    warnings.simplefilter("error", RuntimeWarning)
    found = []
    with tempfile.TemporaryDirectory() as folder:
        for draw, check, case in checks(Family(seed, Path(folder)), seed, draws):
            try:
                check(case)
            except (AssertionError, RuntimeWarning, epidsl.EpidslError) as error:
                lines = [line for line in str(error).splitlines() if line and not line.startswith(("Not eq", " ["))]
                found.append((check.__name__, f"shape {seed}, draw {draw}: {check.__name__}: {' '.join(lines)[:240]}"))
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first shape")
    parser.add_argument("--shapes", type=int, default=50, help="how many sets of equations, each of which is compiled")
    parser.add_argument("--draws", type=int, default=40, help="how many sets of values for each")
    asked, counts = parser.parse_args(), Counter()
    with ProcessPoolExecutor() as pool:
        for found in pool.map(partial(broken, asked.draws), range(asked.first, asked.first + asked.shapes)):
            counts.update(name for name, _ in found)
            print("".join(f"{text}\n" for _, text in found), end="", flush=True)
    print(f"{asked.shapes * asked.draws:,} models; broken invariants: {dict(counts) or 'none'}")
    return 1 if counts else 0


if __name__ == "__main__":
    sys.exit(main())
