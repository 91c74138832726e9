"""The confinement model with 9, 90 and 900 groups. Its targets are set against the same model with fewer groups."""

import os
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

import epidsl

from .harness import SPECS, Row, agree, command, fastest, isolated, peak_memory, tables
from .region import Region

SPEC = SPECS / "confinement.epi"
COUNTS = (9, 90, 900)


class Figures(NamedTuple):
    build: float
    bare_build: float  # with one number in place of the table of contacts
    source: float
    gradient: float
    memory: float


def differentiate(folder: Path, level: np.ndarray) -> tuple[np.ndarray, float, float]:
    """The gradient, its time, and the peak memory."""
    gradient = partial(epidsl.load(SPEC, folder).gradient, "by_both", controls={"level": level})
    return gradient()[1]["level"], fastest(gradient, rounds=3)[0], peak_memory()


def measure(region: Region, folder: Path) -> Figures:
    from .peers import targeting_jax  # here, so that it does not count towards our memory

    region.write(folder)
    bare = folder / "bare.epi"
    bare.write_text(SPEC.read_text(encoding="utf-8").replace('table("contacts.csv")', "0.001"), encoding="utf-8")
    builds = [partial(command, "build", spec, "--data", folder, "-o", folder / "built") for spec in (SPEC, bare)]
    build, bare_build = fastest(*builds, rounds=2)
    source = sum(path.stat().st_size for path in (folder / "built" / SPEC.stem).glob("*.py"))
    level = region.random_plan()
    differentiate(folder, level)  # fills the caches, so that the memory below is not the compiler's
    slopes, seconds, memory = isolated(differentiate, folder, level)
    agree("the gradient", slopes, targeting_jax.loss_and_gradient(region)(level)[1], 1e-9)
    return Figures(build, bare_build, source, seconds, memory)


def rows(data: Path | None) -> Iterator[Row]:
    region, found = Region.read(tables(data, "ile_de_france", "region")), {}
    for count in COUNTS:
        with TemporaryDirectory() as folder, TemporaryDirectory() as cache:
            os.environ["EPIDSL_CACHE"] = cache  # the largest package is too big to leave in the user's
            found[count] = measure(region.resampled(count), Path(folder))
    for count, own in found.items():
        yield Row(f"`epidsl build` with {count} groups", own.build)
        yield Row(f"The code that it generates for {count} groups", own.source, unit="B")
        yield Row(f"A gradient with {count} groups: memory", own.memory, unit="B")
    yield Row(f"A gradient with {COUNTS[-1]} groups", found[COUNTS[-1]].gradient)
    least = found[COUNTS[0]]
    for fewer, count in pairwise(COUNTS):
        now, before, growth = found[count], found[fewer], (count / fewer) ** 2
        flat, growing = (partial(Row, against=f"{other} groups", published=False) for other in (COUNTS[0], fewer))
        yield flat(f"A build with {count} groups, contact table aside", now.bare_build, least.bare_build, 1.5)
        yield flat(f"The code for {count} groups", now.source, least.source, 1.5, "B")
        yield growing(f"A gradient with {count} groups", now.gradient, before.gradient, growth)
        yield growing(f"Its memory with {count} groups", now.memory, before.memory, growth, "B")
