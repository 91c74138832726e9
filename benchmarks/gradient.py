"""One loss and its gradient by 315 levels, against a hand-written adjoint in Numba and against jitted JAX."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import jax.numpy as jnp

import epidsl

from .harness import SPECS, Row, agree, fastest, tables
from .peers import targeting_jax, targeting_numba
from .region import Region

_WHY = "The engine copies every value of a step to its tape and back, and a call passes through Python."


def rows(data: Path | None) -> Iterator[Row]:
    region = Region.read(tables(data, "ile_de_france", "region"))
    yield from _rows(region, "", (2.5, 1 / 5))
    yield from _rows(region.resampled(90), " with 90 groups", (None, None))


def _rows(region: Region, size: str, targets: tuple[float | None, float | None]) -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        region.write(Path(folder))
        model = epidsl.load(SPECS / "confinement.epi", folder)
    level = region.random_plan()
    ours = partial(model.gradient, "by_both", controls={"level": level})
    by_hand = partial(targeting_numba.loss_and_gradient(region), level)
    jitted = partial(targeting_jax.loss_and_gradient(region), jnp.asarray(level))
    loss, slopes = ours()
    for peer_loss, peer_slopes in (by_hand(), jitted()):
        agree("the loss", loss, peer_loss, 1e-10)
        agree("the gradient", slopes["level"], peer_slopes, 1e-10)
    seconds, numba_seconds, jax_seconds = fastest(ours, by_hand, jitted, rounds=10)
    yield Row(
        f"Confinement gradient{size}, against a hand-written adjoint", seconds, numba_seconds, targets[0], why=_WHY
    )
    yield Row(f"Confinement gradient{size}, against jitted JAX", seconds, jax_seconds, targets[1], why=_WHY)
