"""Whole commands on models/seihrd.epi, from the start of Python to its exit."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from .harness import MODELS, Row, agree, command, fastest, timed

SPEC = MODELS / "seihrd.epi"
SUPPRESSION = 15_147.80  # what the peer in CasADi finds


def rows(data: Path | None) -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        run = partial(command, EPIDSL_CACHE=f"{folder}/epidsl", NUMBA_CACHE_DIR=f"{folder}/numba")
        solve = partial(run, "solve", SPEC, "suppression", "--json")
        printed, first = timed(solve)
        agree("suppression", json.loads(printed)["objective"], SUPPRESSION, 1e-4)
        check, build = partial(run, "check", SPEC), partial(run, "build", SPEC, "-o", f"{folder}/generated")
        checking, building, repeated = fastest(check, build, solve, rounds=3)
    yield Row("`epidsl check`", checking, at_most=1)
    yield Row("`epidsl build`", building, at_most=3)
    yield Row("`epidsl solve`, with empty caches", first, at_most=20)
    yield Row("`epidsl solve`, repeated", repeated, at_most=2)
