"""`by_both` of Camelo et al. with default settings, against 500 iterations of limited-memory Ipopt in CasADi."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import epidsl

from .harness import MODELS, Row, agree, tables, timed
from .peers import targeting_casadi
from .region import Region

_STARTS = "We search from several starts and judge the answer; the peer searches from one."
_LOCAL = "Both searches are local."


def rows(data: Path | None) -> Iterator[Row]:
    folder = tables(data, "ile_de_france", "region")
    model, region = epidsl.load(MODELS / "targeting.epi", folder), Region.read(folder)
    model.solve("by_both", starts=1)  # compiles the kernels
    for days, targets, place in ((90, (0.1, 1), 3), (9, (None, None), None)):
        best, seconds = timed(partial(model.solve, "by_both", horizon=days))
        plan, peer_seconds = timed(partial(targeting_casadi.best_plan, region, days))
        # The searches end at different optima, so what has to agree is each model's loss for the peer's plan.
        peer_loss = float(targeting_casadi.outcome(region, plan, days)[0])
        loss = model.gradient("by_both", {"level": plan}, {"icu_beds": 1e9}, horizon=days)[0]
        agree("the loss", loss, peer_loss, 1e-9)
        what, losses = f"Planning {days} days by age and activity", (best.objective / 1e9, peer_loss / 1e9)
        yield Row(what, seconds, peer_seconds, targets[0], why=_STARTS, against="CasADi", headline=place)
        yield Row(f"The loss under the {days}-day plan", *losses, targets[1], "bn EUR", _LOCAL, "CasADi")
