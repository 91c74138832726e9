"""A year of the SEIHRD equations at a tolerance of 1e-8, with daily output, against jitted diffrax."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import epidsl

from .harness import SPECS, Row, agree, fastest
from .peers import seihrd_diffrax


def rows(data: Path | None) -> Iterator[Row]:
    model = epidsl.load(SPECS / "seihrd_ode.epi")

    def ours() -> np.ndarray:
        return model.simulate(rtol=1e-8, atol=1e-8)["I"]

    def peer() -> np.ndarray:
        return np.asarray(seihrd_diffrax.year(0.5))[:, 2]

    agree("the infectious", ours(), peer(), 1e-6)
    yield Row("SEIHRD ODE for 365 days, against jitted diffrax (Tsit5)", *fastest(ours, peer, rounds=20), at_most=1 / 3)
