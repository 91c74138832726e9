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
    "suppression": lambda days: np.full(days, 0.08),
    "mitigation": lambda days: np.interp(np.arange(days), [0, 25, 40, 120, 200], [0.87, 0.87, 0.35, 0.45, 0.8]),
}
CASES = [("suppression", 91, 1), ("suppression", 910, None), ("mitigation", 406, None), ("mitigation", 4061, 1)]


def memory_to_solve(problem: str, days: int) -> float:
    epidsl.load(SPEC).solve(problem, horizon=days)
    return peak_memory()


def rows(data: Path | None) -> Iterator[Row]:
    from .peers import seihrd_casadi  # here, so that it does not count towards our memory

    model = epidsl.load(SPEC)
    for problem, days, target in CASES:
        ours = partial(model.solve, problem, horizon=days)
        peer = partial(seihrd_casadi.least_cost, GUESSES[problem](days))
        agree(problem, ours().objective, peer(), 1e-4)
        times = fastest(ours, peer, rounds=10 if days < 100 else 2)
        yield Row(f"`{problem}` over {days:,} days", *times, target, why=_CORNER, against="CasADi")
    for days, target in ((406, None), (4061, 1e9)):
        memory = isolated(memory_to_solve, "mitigation", days)
        yield Row(f"`mitigation` over {days:,} days: memory", memory, at_most=target, unit="B")
