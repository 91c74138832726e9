"""The multitask loss of Hayhoe et al. and its gradient by every parameter of every county, against jitted JAX."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import jax.numpy as jnp
import numpy as np

import epidsl

from .harness import MODELS, Row, agree, fastest, tables
from .peers import mobility_jax


def rows(data: Path | None) -> Iterator[Row]:
    folder = tables(data, "philadelphia", "counties")
    model = epidsl.load(MODELS / "mobility_gp.epi", folder)
    task, rng = model._chain(None).task("fit", None, None), np.random.default_rng(0)
    z = task.unknowns.start * rng.uniform(0.9, 1.1, len(task.unknowns.start))
    z = np.clip(z, task.unknowns.low, task.unknowns.high)
    params = {name: z[index] for name, index in task.unknowns.index.items()}
    function = mobility_jax.loss_and_gradient(folder, list(map(int, model.labels["county"])))
    peer = partial(function, {name: jnp.asarray(values) for name, values in params.items()})

    def in_a_fit() -> tuple[float, np.ndarray]:
        trace = task.scenario.run(*task.filled(z), logged=True)
        seeds = task.scenario.seeds(trace)
        seeds[0][task.objective] = 1.0
        return trace.v[task.objective], task.gathered(task.scenario.backward(trace, seeds), seeds[0])

    by_name = partial(model.gradient, "fit", params=params)
    (loss, slopes), (own_loss, own_slopes), (peer_loss, peer_slopes) = in_a_fit(), by_name(), peer()
    agree("the loss", [loss, own_loss], float(peer_loss), 1e-10)
    for name, index in task.unknowns.index.items():
        for ours in (slopes[index], own_slopes[name]):
            agree(f"the gradient by {name}", ours, np.asarray(peer_slopes[name]), 1e-9)
    inner, outer, jax_seconds = fastest(in_a_fit, by_name, peer, rounds=10)
    yield Row("Multitask gradient within a fit, against jitted JAX", inner, jax_seconds, at_most=1 / 3)
    yield Row("Multitask gradient through `gradient(params=...)`, against jitted JAX", outer, jax_seconds)
