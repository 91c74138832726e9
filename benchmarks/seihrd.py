"""Two problems of Palmer et al., with kernels compiled, against CasADi's build plus solve."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import epidsl

from .harness import MODELS, Row, agree, fastest, isolated, peak_memory

SPEC = MODELS / "seihrd.epi"
_CORNER = "Its corner is written as smooth constraints, which makes Ipopt's program larger, and the answer is judged."
GUESSES = {
    "suppression": np.full(91, 0.08),
    "mitigation": np.interp(np.arange(4061), [0, 25, 40, 120, 200], [0.87, 0.87, 0.35, 0.45, 0.8]),
}


def memory_to_solve(problem: str) -> float:
    epidsl.load(SPEC).solve(problem)
    return peak_memory()


def rows(data: Path | None) -> Iterator[Row]:
    from .peers import seihrd_casadi  # here, so that it does not count towards our memory

    model = epidsl.load(SPEC)
    for problem, guess in GUESSES.items():
        ours, peer = partial(model.solve, problem), partial(seihrd_casadi.least_cost, guess)
        agree(problem, ours().objective, peer(), 1e-4)
        what = f"`{problem}`: solve, against CasADi's build and solve"
        yield Row(what, *fastest(ours, peer, rounds=3), at_most=1, why=_CORNER)
    yield Row("`mitigation`: peak memory", isolated(memory_to_solve, "mitigation"), at_most=1e9, unit="B")
