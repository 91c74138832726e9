"""A loss and its gradient by every level, one plan or eight at once, against a hand-written adjoint and jitted JAX."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import jax.numpy as jnp
import numpy as np

import epidsl

from .harness import SPECS, Row, agree, fastest, tables
from .peers import targeting_jax, targeting_numba
from .region import Region

PLANS = 8
_BY_HAND = "An adjoint written by hand"
_WHY = "It may reorder its sums, which we do not, and it checks no arguments."


def rows(data: Path | None) -> Iterator[Row]:
    region = Region.read(tables(data, "ile_de_france", "region"))
    one, each, jax, by_hand = _seconds(region, rounds=50)
    what = "The gradient of a plan with 315 decisions"
    yield Row(what, one, jax, 1 / 6, against="JAX", headline=6)
    yield Row(what, one, by_hand, 1.5, why=_WHY, against=_BY_HAND, headline=7)
    yield Row("Each of eight gradients at once, with 315 decisions", each, by_hand, 0.6, why=_WHY, against=_BY_HAND)
    one, each, jax, by_hand = _seconds(region.with_groups(90), rounds=20)
    yield Row("One gradient with 3,150 decisions", one, jax, against="JAX")
    yield Row("One gradient with 3,150 decisions", one, by_hand, why=_WHY, against=_BY_HAND)
    yield Row("Each of eight at once, with 3,150 decisions", each, by_hand, why=_WHY, against=_BY_HAND)


def _seconds(region: Region, rounds: int) -> tuple[float, float, float, float]:
    """For a gradient: ours alone, ours among eight, that of JAX, and that by hand."""
    with TemporaryDirectory() as folder:
        region.write(Path(folder))
        model = epidsl.load(SPECS / "confinement.epi", folder)
    levels = np.stack([region.random_plan(seed) for seed in range(1, PLANS + 1)])
    by_hand = targeting_numba.loss_and_gradient(region)
    one = partial(model.gradient, "by_both", controls={"level": levels[0]})
    eight = partial(model.gradients, "by_both", controls={"level": levels})
    peers = [partial(targeting_jax.loss_and_gradient(region), jnp.asarray(levels[0])), partial(by_hand, levels[0])]
    (loss, slopes), (losses, all_slopes) = one(), eight()
    pairs = [((loss, slopes["level"]), peer()) for peer in peers]
    pairs += zip(zip(losses, all_slopes["level"], strict=True), map(by_hand, levels), strict=True)
    for ours, theirs in pairs:
        agree("the loss", ours[0], theirs[0], 1e-10)
        agree("the gradient", ours[1], theirs[1], 1e-10)
    alone, together, jax, hand = fastest(one, eight, *peers, rounds=rounds)
    return alone, together / PLANS, jax, hand
