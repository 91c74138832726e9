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


def rows(data: Path | None) -> Iterator[Row]:
    region = Region.read(tables(data, "ile_de_france", "region"))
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
    yield Row("Confinement gradient, against a hand-written Numba adjoint", seconds, numba_seconds, at_most=2.5)
    yield Row("Confinement gradient, against jitted JAX", seconds, jax_seconds, at_most=1 / 5)
