"""`by_both` of Camelo et al. with default settings, against 500 iterations of limited-memory Ipopt in CasADi."""

from collections.abc import Iterator
from pathlib import Path

import epidsl

from .harness import MODELS, Row, agree, tables, timed
from .peers import targeting_casadi
from .region import Region


def rows(data: Path | None) -> Iterator[Row]:
    folder = tables(data, "ile_de_france", "region")
    model, region = epidsl.load(MODELS / "targeting.epi", folder), Region.read(folder)
    model.solve("by_both", starts=1)  # compiles the kernels
    best, seconds = timed(lambda: model.solve("by_both"))
    plan, peer_seconds = timed(lambda: targeting_casadi.best_plan(region))
    # The searches end at different optima, so what has to agree is each model's loss for the peer's plan.
    peer_loss = float(targeting_casadi.outcome(region, plan)[0])
    agree("the loss", model.gradient("by_both", {"level": plan}, {"icu_beds": 1e9})[0], peer_loss, 1e-9)
    yield Row("`by_both`: solve, against CasADi's build and solve", seconds, peer_seconds, at_most=0.1)
    yield Row("`by_both`: total loss, against CasADi's", best.objective / 1e9, peer_loss / 1e9, 1, "bn EUR")
