"""Chen, Pun and Wong's training, written by hand in JAX: a network a day, in single precision, a pass in one call."""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

DAYS, UNITS, BATCH, RATE = 5, 64, 400, 3e-3


def trainer(p: dict[str, Any], runs: int, passes: int) -> Callable[[], float]:
    """`p` has the model's numbers. The function trains from nothing, and returns the objective on fresh noise."""
    p = {name: jnp.asarray(value, jnp.float32) for name, value in p.items()}
    middle, half = (p["highest"] + p["lowest"]) / 200, (p["highest"] - p["lowest"]) / 200
    first = jnp.concatenate([p["people"] / p["N"], p["odds"], p["past"].ravel()])
    typical = jnp.concatenate(
        [p["people"][1] / p["N"] * jnp.array([0.1, 0.1, 0.1, 0.01]), jnp.ones(2), jnp.full(24, 0.2)]
    )

    def cost(networks: Any, noise: Any) -> Any:
        w, total = jnp.tile(first, (noise.shape[1], 1)), 0.0
        for layers, z in zip(networks, noise, strict=True):
            x = (w - first) / typical
            for weights, bias in layers[:-1]:
                x = jax.nn.relu(x @ weights + bias)
            # The components' ranges are a box, so a squashed output meets them exactly.
            alpha = (middle + half * jnp.tanh(0.1 * x @ layers[-1][0] + 10 * layers[-1][1])) @ p["A"]
            (S, I, R, D, gamma, delta), past = w[:, :6].T, w[:, 6:]
            beta = p["c0"] + (alpha + past.reshape(-1, 4, 6).sum(axis=1)) / 5 @ p["c"] + p["sigma_beta"] * z[:, 0]
            gamma = gamma * (1 + p["mu_gamma"] + p["sigma_gamma"] * z[:, 1])
            delta = delta * (1 + p["mu_delta"] + p["sigma_delta"] * z[:, 2])
            new, recovered, dead = (I * jax.nn.sigmoid(odds) for odds in (beta, gamma, delta))
            S, I, R, D = S - S * new, I + S * new - recovered - dead, R + recovered, D + dead
            index = p["kappa0"] + alpha @ p["kappa"] + p["kappa_I"] * I + p["kappa_R"] * R + p["kappa_D"] * D
            total += beta + p["lambda"] * (index - p["SPX0"]) ** 2
            w = jnp.column_stack([S, I, R, D, gamma, delta, alpha, past[:, :18]])
        return total.mean()

    def update(carry: Any, noise: Any) -> tuple[Any, None]:
        networks, mean, square, step = carry
        slopes, step = jax.grad(cost)(networks, noise), step + 1
        mean = jax.tree.map(lambda m, g: m + 0.1 * (g - m), mean, slopes)
        square = jax.tree.map(lambda s, g: s + 0.01 * (g * g - s), square, slopes)
        rate = RATE * (1 + jnp.cos(jnp.pi * step * BATCH / (runs * passes))) / 2
        rate *= jnp.sqrt(1 - 0.99**step) / (1 - 0.9**step)
        networks = jax.tree.map(lambda x, m, s: x - rate * m / (jnp.sqrt(s) + 1e-8), networks, mean, square)
        return (networks, mean, square, step), None

    one_pass = jax.jit(lambda carry, noise: jax.lax.scan(update, carry, noise)[0])
    rng, widths = np.random.default_rng(0), [30, UNITS, UNITS, 6]
    samples = jnp.asarray(rng.normal(size=(runs // BATCH, DAYS, BATCH, 3)), jnp.float32)
    fresh = jnp.asarray(rng.normal(size=(DAYS, runs, 3)), jnp.float32)
    score = jax.jit(cost)

    def layer(a: int, b: int) -> tuple[Any, Any]:
        return jnp.asarray(rng.normal(0, np.sqrt(2 / a) * (b == UNITS), (a, b)), jnp.float32), jnp.zeros(b, jnp.float32)

    networks = [[layer(a, b) for a, b in zip(widths, widths[1:], strict=False)] for _ in range(DAYS)]
    zeros = jax.tree.map(jnp.zeros_like, networks)
    start = (networks, zeros, zeros, jnp.float32(0))
    score(one_pass(start, samples)[0], fresh)  # compiles both

    def train() -> float:
        carry = start
        for _ in range(passes):
            carry = one_pass(carry, samples)
        return float(score(carry[0], fresh))

    return train
