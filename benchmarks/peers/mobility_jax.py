"""The multitask loss of Hayhoe et al. in JAX: a scan over the days for all counties, differentiated and jitted."""

from collections.abc import Callable
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd

jax.config.update("jax_enable_x64", True)
PLACES = ["retail_and_recreation", "grocery_and_pharmacy", "transit_stations", "workplaces"]
Params = dict[str, jax.Array]


def loss_and_gradient(folder: Path, counties: list[int]) -> Callable[[Params], tuple[jax.Array, Params]]:
    days = pd.date_range("2020-07-01", "2020-08-31")
    people = pd.read_csv(folder / "population.csv", index_col="fips").loc[counties, "population"].to_numpy()
    counts = pd.read_csv(folder / "cases_deaths.csv", parse_dates=[0]).pivot(index="date", columns="fips")["deaths"]
    deaths = counts.rolling(7).mean().loc[days, counties].to_numpy()
    table = pd.read_csv(folder / "mobility_weekly.csv", parse_dates=[0], index_col=0)
    weekly = np.stack([1 + table[table.fips == county][PLACES].ffill() / 100 for county in counties], axis=1)
    weeks, week = np.unique(table.index.unique().searchsorted(days, side="right") - 1, return_inverse=True)

    def loss(p: Params) -> jax.Array:
        def day(state: jax.Array, beta: jax.Array) -> tuple[jax.Array, jax.Array]:
            E, I, A, H, D = state
            ahead = [
                (1 - p["rho_EI"] - p["rho_EA"]) * E + beta * (p["gamma_A"] * A + I),
                (1 - p["rho_IR"] - p["rho_IH"]) * I + p["rho_EI"] * E,
                (1 - p["rho_AR"]) * A + p["rho_EA"] * E,
                (1 - p["rho_HR"]) * H + p["rho_IH"] * I,
                D + p["alpha_D"] * p["rho_HR"] * H,
            ]
            return jnp.stack(ahead), D

        beta = (p["theta"] * weekly[weeks] ** p["alpha"]).sum(axis=2) + p["b"]
        _, dead = jax.lax.scan(day, jnp.stack([p[name] for name in "EIAHD"]), beta[week])
        return jnp.sum(((dead - deaths) * 1e5 / people) ** 2) / len(counties)

    compiled = jax.jit(jax.value_and_grad(loss))
    return lambda params: jax.block_until_ready(compiled(params))
