"""The engines `binomial` and `ssa` against NumPy and rebop, and the memory of large ensembles."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import epidsl

from .harness import MODELS, SPECS, Row, agree, command, fastest, isolated, peak_memory, timed

_DRAWS = "Half of the time is the exact sampler's rejection step, which NumPy has too."


def _ensemble(model: epidsl.Model, engine: str, runs: int, threads: int) -> epidsl.Ensemble:
    os.environ["EPIDSL_WORKERS"] = str(threads)
    return model.simulate(engine=engine, runs=runs)


def _same_mean(what: str, ours: epidsl.Ensemble, peer: np.ndarray) -> None:
    error = np.hypot(ours.standard_errors[what], peer.std() / len(peer) ** 0.5)
    agree(what, ours.costs[what], peer.mean(), 4 * error / peer.mean())


def _million() -> float:
    run = epidsl.load(SPECS / "chain.epi").simulate(engine="binomial", runs=1_000_000)
    assert run.quantiles([0.05])["D"][0, -1] < run.costs["deaths"]
    return peak_memory()


def _year() -> tuple[float, float]:
    model = epidsl.load(MODELS / "individuals.epi")
    year = partial(model.simulate, engine="binomial", policy="thresholds")
    assert year()["R"][-1].sum() > 1e5
    return fastest(year, rounds=3)[0], peak_memory()


def rows(data: Path | None) -> Iterator[Row]:
    from .peers import ensembles as peers

    chain = partial(_ensemble, epidsl.load(SPECS / "chain.epi"), "binomial", 10_000)
    _same_mean("deaths", chain(1), peers.chain_deaths(10_000))
    one, two, numpy = fastest(partial(chain, 1), partial(chain, 2), partial(peers.chain_deaths, 10_000), rounds=8)
    yield Row("10,000 chain-binomial runs on one thread, against NumPy", one, numpy, at_most=1 / 1.5, why=_DRAWS)
    yield Row("The same on two threads", two, numpy, at_most=1 / 3, why=_DRAWS)
    many = partial(_ensemble, epidsl.load(SPECS / "chain.epi"), "binomial", 100_000, 2)
    yield Row("100,000 such runs on two threads", *fastest(many, partial(peers.chain_deaths, 100_000), rounds=2))
    jumps = partial(_ensemble, epidsl.load(SPECS / "jumps.epi"), "ssa", 100, 1)
    _same_mean("spared", jumps(), peers.spared(100))
    yield Row("100 exact SIR runs on one thread, against rebop", *fastest(jumps, partial(peers.spared, 100)), 1 / 1.5)
    del os.environ["EPIDSL_WORKERS"]
    yield Row("A million chain-binomial runs and their quantiles: memory", isolated(_million), at_most=5e8, unit="B")
    whole = partial(command, "simulate", MODELS / "individuals.epi", "--engine", "binomial", "--policy", "thresholds")
    whole()  # compiles the kernels
    seconds, memory = isolated(_year)
    yield Row("A year of five million individuals", seconds, at_most=5)
    yield Row("The same as a whole command, repeated", timed(whole)[1], at_most=5)
    yield Row("The same: memory", memory, at_most=1e9, unit="B")
