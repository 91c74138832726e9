"""The SEIHRD equations in diffrax."""

from functools import partial

import diffrax
import jax
import jax.numpy as jnp

jax.config.update("jax_enable_x64", True)


def slope(t: float, state: jax.Array, beta: float) -> jax.Array:
    S, E, I, H, _, _ = state
    infection, onset, admission = beta * S * I / 7.6e6, 0.192 * E, 0.008 * I
    ill = [infection - onset, onset - admission - (0.209 + 0.000195) * I, admission - (0.1 + 0.013) * H]
    return jnp.stack([-infection, *ill, 0.209 * I + 0.1 * H, 0.000195 * I + 0.013 * H])


@partial(jax.jit, static_argnums=1)
def daily(beta: float, days: int) -> jax.Array:
    """S, E, I, H, R and D on each day."""
    return diffrax.diffeqsolve(
        diffrax.ODETerm(slope),
        diffrax.Tsit5(),
        t0=0.0,
        t1=float(days),
        dt0=None,
        y0=jnp.array([7_497_705.0, 7044, 6221, 338, 88_692, 0]),
        args=beta,
        saveat=diffrax.SaveAt(ts=jnp.arange(days + 1.0)),
        stepsize_controller=diffrax.PIDController(rtol=1e-8, atol=1e-8),
    ).ys
