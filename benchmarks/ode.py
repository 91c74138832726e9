"""A year and ten years of the SEIHRD equations at a tolerance of 1e-8, with daily output, against jitted diffrax."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import epidsl

from .harness import SPECS, Row, agree, fastest
from .peers import seihrd_diffrax

_WHY = "We stop at every output; diffrax interpolates."


def rows(data: Path | None) -> Iterator[Row]:
    model = epidsl.load(SPECS / "seihrd_ode.epi")
    for days, target, place in ((365, 1 / 3, 8), (3650, None, None)):

        def ours(days: int = days) -> np.ndarray:
            return model.simulate(horizon=days, rtol=1e-8, atol=1e-8)["I"]

        def peer(days: int = days) -> np.ndarray:
            return np.asarray(seihrd_diffrax.daily(0.5, days))[:, 2]

        agree("the infectious", ours(), peer(), 1e-6)
        what, times = f"Simulating an ODE for {days:,} days", fastest(ours, peer, rounds=20)
        yield Row(what, *times, target, why=_WHY, against="diffrax", headline=place)
