"""Two problems of Palmer et al., with kernels compiled, against CasADi's build plus solve."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import epidsl

from .harness import MODELS, Row, agree, fastest, isolated, peak_memory, timed

SPEC = MODELS / "seihrd.epi"
_CORNER = "Its corner is written as smooth constraints, which makes Ipopt's program larger, and the answer is judged."
CASES = [  # the problem, its days, the rounds after the one that checks its answer, its target, and why it may lose
    ("suppression", 91, 10, 1, _CORNER),
    ("suppression", 910, 2, None, _CORNER),
    ("mitigation", 406, 3, None, _CORNER),
    ("mitigation", 4061, 2, 1, _CORNER),
]


def memory_to_solve(problem: str, days: int) -> float:
    epidsl.load(SPEC).solve(problem, horizon=days)
    return peak_memory()


def rows(data: Path | None) -> Iterator[Row]:
    from .peers import seihrd_casadi  # here, so that it does not count towards our memory

    model = epidsl.load(SPEC)
    for problem, days, rounds, target, why in CASES:
        ours = partial(model.solve, problem, horizon=days)
        peer = partial(seihrd_casadi.least_cost, seihrd_casadi.first_guess(problem, days))
        (best, seconds), (cost, peer_seconds) = timed(ours), timed(peer)
        agree(problem, best.objective, cost, 1e-4)
        if rounds:
            seconds, peer_seconds = fastest(ours, peer, rounds=rounds)
        yield Row(f"`{problem}` over {days:,} days", seconds, peer_seconds, target, why=why, against="CasADi")
    for days, target in ((406, None), (4061, 1e9)):
        memory = isolated(memory_to_solve, "mitigation", days)
        yield Row(f"`mitigation` over {days:,} days: memory", memory, at_most=target, unit="B")
