"""The confinement model in JAX: a scan over the days, differentiated and jitted."""

from collections.abc import Callable

import jax
import jax.numpy as jnp
import numpy as np

from ..region import ALPHA, COMPARTMENTS, DAYS, HOLD, NU_FIXED, NU_OUTINGS, NU_WORK, PRICES, RATES, Region

jax.config.update("jax_enable_x64", True)


def loss_and_gradient(region: Region) -> Callable[[jax.Array], tuple[jax.Array, jax.Array]]:
    start, (wage, schooling, death) = region.columns(COMPARTMENTS), region.columns(PRICES)
    beta, sigma, mu, p_ward, p_icu, ward_r, ward_d, icu_r, icu_d = region.columns(RATES)
    periods = np.arange(DAYS) // HOLD

    def day(state: jax.Array, today: tuple[jax.Array, jax.Array]) -> tuple[jax.Array, jax.Array]:
        (S, E, I, R, Rq, H, ICU, _), (mixing, value) = state, today
        free = S + E + I + R
        infected, onset, leaving = beta * S * (mixing @ (I / (free + Rq))), sigma * E, mu * I
        changes = [
            -infected,
            infected - onset,
            onset - leaving,
            (1 - p_ward - p_icu) * leaving,
            ward_r * H + icu_r * ICU,
            p_ward * leaving - (ward_r + ward_d) * H,
            p_icu * leaving - (icu_r + icu_d) * ICU,
            ward_d * H + icu_d * ICU,
        ]
        return state + jnp.stack(changes), jnp.sum(value * free + (wage + schooling) * Rq)

    def loss(level: jax.Array, contacts: jax.Array) -> jax.Array:
        root = level**ALPHA
        mixing = contacts[0] + jnp.einsum("kga,agh,kha->kgh", root, contacts[1:], root)
        outings = level[..., 2:].mean(axis=(1, 2))[:, None]
        value = wage * (NU_WORK * level[..., 0] + NU_OUTINGS * outings + NU_FIXED) + schooling * level[..., 1]
        end, earned = jax.lax.scan(day, start, (mixing[periods], value[periods]))
        return DAYS * (wage + schooling) @ start[:-1].sum(axis=0) - earned.sum() + death @ (end[-1] - start[-1])

    compiled, contacts = jax.jit(jax.value_and_grad(loss)), jnp.asarray(region.contacts)
    return lambda level: jax.block_until_ready(compiled(level, contacts))
