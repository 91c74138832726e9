"""Training the networks of Chen, Pun and Wong against jitted JAX, and the Bellman equation of Palmer et al."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import epidsl

from .harness import MODELS, Row, agree, tables, timed
from .peers import distancing_jax

_RUNS, _PASSES = 20_000, 100
_WHY = "A tenth of our time goes to the best open-loop plan and to scoring; the peer finds no such plan."


def numbers(model: Any, params: dict[str, Any]) -> dict[str, Any]:
    """What the peer needs of the fitted model and its data."""
    run, before = (model.simulate(params | {"week": week}, horizon=7) for week in (4, 3))
    first = {name: run[name][0] for name in ("A", "lowest", "highest", "SPX0")}
    first |= {"people": [run[name][0] for name in "SIRD"], "odds": [run["gamma"][0], run["delta"][0]]}
    return model.params | params | first | {"past": before["coming"][6:2:-1] / 100}


def rows(data: Path | None) -> Iterator[Row]:
    model = epidsl.load(MODELS / "distancing.epi", tables(data, "us_national", "nation"))
    params = model.solve("fit").changed
    model.solve("efficient", params, runs=250)  # compiles it
    ours, seconds = timed(lambda: model.solve("efficient", params))
    peer, peer_seconds = timed(distancing_jax.trainer(numbers(model, params), _RUNS, _PASSES))
    agree("the objective", ours.objective, peer, 0.02)
    yield Row("Neural policy at the paper's size, against jitted JAX", seconds, peer_seconds, at_most=1, why=_WHY)

    model = epidsl.load(MODELS / "seihrd_feedback.epi")
    small = {"N": 999, "infected": 5, "removed": 0}
    model.solve("feedback", small | {"N": 20}, runs=1)  # compiles it
    for what, params in (("exact, 999 people", small), ("coarse, Washington State", None)):
        seconds = timed(lambda: model.solve("feedback", params, runs=1))[1]  # noqa: B023
        yield Row(f"Bellman equation on 1,000 x 1,000 points, {what}", seconds, at_most=10)
