"""Training the networks of Chen, Pun and Wong against jitted JAX, and the Bellman equation of Palmer et al."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import epidsl

from .harness import MODELS, Row, agree, tables, timed
from .peers import distancing_jax

_PASSES = 100
_WHY = "We also find the best fixed plan and score both, which the peer does not."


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
    reached = []
    for runs, target, place in ((20_000, 1, 5), (2_000, None, None)):
        ours, seconds = timed(partial(model.solve, "efficient", params, runs=runs))
        peer, peer_seconds = timed(distancing_jax.trainer(numbers(model, params), runs, _PASSES))
        reached.append(peer)
        agree("the objective", ours.objective, reached[0], 0.02)  # on 2,000 runs the peer stops short of the optimum
        what = f"Training a neural policy on {runs:,} runs"
        yield Row(what, seconds, peer_seconds, target, why=_WHY, against="JAX", headline=place)

    text = (MODELS / "seihrd_feedback.epi").read_text(encoding="utf-8")
    for points, target in ((316, None), (1000, 10)):
        model = epidsl.load(f"{text}\nproblem sized {{ like feedback; points {points} }}")
        small = {"N": points - 1, "infected": 5, "removed": 0}
        model.solve("sized", small | {"N": 20}, runs=1)  # compiles it
        for what, params in ((f"exact for {points - 1} people", small), ("for Washington State", None)):
            seconds = timed(partial(model.solve, "sized", params, runs=1))[1]
            yield Row(f"The Bellman equation on {points:,} × {points:,} points, {what}", seconds, at_most=target)
