"""One loss and its gradient by 315 levels, against a hand-written adjoint in Numba and against jitted JAX."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import jax.numpy as jnp
import numpy as np

import epidsl

from .harness import SPECS, Row, agree, fastest, tables
from .peers import targeting_jax, targeting_numba
from .region import Region

_WHY = "The engine copies every value of a step to its tape and back, and a call passes through Python."


def rows(data: Path | None) -> Iterator[Row]:
    region = Region.read(tables(data, "ile_de_france", "region"))
    ours, jax, by_hand = _seconds(region, targeting_numba.loss_and_gradient(region))
    yield Row("Confinement gradient, against a hand-written adjoint", ours, by_hand, 2.5, why=_WHY)
    yield Row("Confinement gradient, against jitted JAX", ours, jax, 1 / 5, why=_WHY)
    ours, jax = _seconds(region.resampled(90))  # the hand-written adjoint is for nine groups only
    yield Row("The same with 90 groups", ours, jax, why=_WHY)


def _seconds(region: Region, *others: Callable[[np.ndarray], Any]) -> list[float]:
    with TemporaryDirectory() as folder:
        region.write(Path(folder))
        model = epidsl.load(SPECS / "confinement.epi", folder)
    level = region.random_plan()
    ours = partial(model.gradient, "by_both", controls={"level": level})
    peers = [partial(targeting_jax.loss_and_gradient(region), jnp.asarray(level))]
    peers += [partial(other, level) for other in others]
    loss, slopes = ours()
    for peer_loss, peer_slopes in (peer() for peer in peers):
        agree("the loss", loss, peer_loss, 1e-10)
        agree("the gradient", slopes["level"], peer_slopes, 1e-10)
    return fastest(ours, *peers, rounds=60)
