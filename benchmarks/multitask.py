"""The multitask loss of Hayhoe et al. and its gradient by every parameter of every county, against jitted JAX."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import jax.numpy as jnp
import numpy as np
import pandas as pd

import epidsl

from .harness import MODELS, Row, agree, fastest, tables
from .peers import mobility_jax

_WHY = "Nearly half of so short a call is Python, which reads and checks each parameter by name."


def rows(data: Path | None) -> Iterator[Row]:
    folder = tables(data, "philadelphia", "counties")
    yield _row(folder, rounds=60, target=1 / 3)
    with TemporaryDirectory() as larger:
        for name in ("population.csv", "cases_deaths.csv", "mobility_weekly.csv"):
            table = pd.read_csv(folder / name)
            copies = [table.assign(fips=table["fips"] + 100_000 * number) for number in range(10)]
            pd.concat(copies).to_csv(Path(larger, name), index=False)
        yield _row(Path(larger), rounds=20)


def _row(folder: Path, rounds: int, target: float | None = None) -> Row:
    model = epidsl.load(MODELS / "mobility_gp.epi", folder)
    task, rng = model._session.chain(None).task("fit", None, None), np.random.default_rng(0)
    z = task.unknowns.start * rng.uniform(0.9, 1.1, len(task.unknowns.start))
    z = np.clip(z, task.unknowns.low, task.unknowns.high)
    params = {name: z[index] for name, index in task.unknowns.index.items()}
    function = mobility_jax.loss_and_gradient(folder, list(map(int, model.labels["county"])))
    peer = partial(function, {name: jnp.asarray(values) for name, values in params.items()})

    ours = partial(model.gradient, "fit", params=params)
    ours()  # later calls reuse its set-up
    (loss, slopes), (peer_loss, peer_slopes) = ours(), peer()
    agree("the loss", loss, float(peer_loss), 1e-10)
    for name in params:
        agree(f"the gradient by {name}", slopes[name], np.asarray(peer_slopes[name]), 1e-9)
    what = f"The gradient of a fit to {len(model.labels['county'])} counties"
    return Row(what, *fastest(ours, peer, rounds=rounds), target, why=_WHY, against="JAX")
