"""Three options of models/vaccine.epi over many draws, each with its own yearly cycle, against a loop over `solve_ivp`.

The peer is timed on a sample of the same draws. Each of our timings has a process of its own, for its peak memory.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import epidsl

from .harness import MODELS, Row, agree, isolated, peak_memory, timed
from .peers.vaccine_numpy import MEANS, OPTIONS, Vaccine

SPEC, COSTS = MODELS / "vaccine.epi", ("euros", "qalys_lost")
DRAWS, SAMPLE = 1000, 20


def _compared(draws: int, workers: int | None = None) -> tuple[np.ndarray, float, float]:
    """The costs by draw, option and cost; the seconds, once compiled; and the peak memory."""
    model = epidsl.load(SPEC)

    def compare(runs: int) -> epidsl.Comparison:
        return model.compare(list(OPTIONS), runs=runs, cost=COSTS[0], burden=COSTS[1], threshold=3e4, workers=workers)

    compare(2)
    found, seconds = timed(lambda: compare(draws))
    costs = np.array([[option.draws[name] for name in COSTS] for option in found.options.values()])
    return np.moveaxis(costs, -1, 0), seconds, peak_memory()


def rows(data: Path | None) -> Iterator[Row]:
    model, peer = epidsl.load(SPEC), Vaccine(MODELS / "synthetic" / "childhood")
    model.compare(list(OPTIONS), runs=2)  # so that no process below has to compile
    sample = model.simulate(problem="none", runs=SAMPLE)
    draws = [dict(zip(MEANS, own, strict=True)) for own in zip(*map(sample.paths, MEANS), strict=True)]
    theirs, seconds = timed(lambda: np.array([peer.costs(draw) for draw in draws]))
    costs, ours, memory = isolated(_compared, DRAWS)
    for k, name in enumerate(COSTS):
        agree(name, costs[:SAMPLE, :, k], theirs[..., k], 1e-6)
    against, by_hand = "SciPy's `solve_ivp`", seconds * DRAWS / SAMPLE
    yield Row("1,000 draws of three options", ours, by_hand, 1 / 20, against=against, headline=10)
    yield Row("100 draws, on one thread", isolated(_compared, DRAWS // 10, 1)[1], by_hand / 10, against=against)
    _, tenth, less = isolated(_compared, DRAWS // 10)
    yield Row("Ten times the draws", ours, 10 * tenth, 1.1, against="100 draws, ten times over", published=False)
    yield Row("Ten times the draws: memory", memory, less, 1.05, "B", against="100 draws")
