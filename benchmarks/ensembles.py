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


def _quantiles(runs: int) -> float:
    run = epidsl.load(SPECS / "chain.epi").simulate(engine="binomial", runs=runs)
    assert run.quantiles([0.05])["D"][0, -1] < run.costs["deaths"]
    return peak_memory()


def _year(people: int) -> tuple[float, float]:
    model = epidsl.load(MODELS / "individuals.epi")
    year = partial(model.simulate, {"people": people}, engine="binomial", policy="thresholds")
    assert year()["R"][-1].sum() > 1e5
    return fastest(year, rounds=3)[0], peak_memory()


def _against_peers() -> Iterator[Row]:
    from .peers import ensembles as peers  # here, so that they do not count towards our memory

    for runs, rounds, targets, place in ((10_000, 8, (1 / 1.5, 1 / 3), 9), (100_000, 1, (None, None), None)):
        ours = partial(_ensemble, epidsl.load(SPECS / "chain.epi"), "binomial", runs)
        peer, row = partial(peers.chain_deaths, runs), partial(Row, why=_DRAWS, against="NumPy")
        _same_mean("deaths", ours(2), peer())
        one, two, numpy = fastest(partial(ours, 1), partial(ours, 2), peer, rounds=rounds)
        yield row(f"{runs:,} chain-binomial runs on one thread", one, numpy, targets[0])
        yield row(f"{runs:,} chain-binomial runs on two threads", two, numpy, targets[1], headline=place)
    for runs, rounds, target in ((100, 5, 1 / 1.5), (1000, 1, None)):
        ours, peer = partial(_ensemble, epidsl.load(SPECS / "jumps.epi"), "ssa", runs, 1), partial(peers.spared, runs)
        _same_mean("spared", ours(), peer())
        times = fastest(ours, peer, rounds=rounds)
        yield Row(f"{runs:,} exact SIR runs on one thread", *times, target, against="rebop")
    del os.environ["EPIDSL_WORKERS"]


def rows(data: Path | None) -> Iterator[Row]:
    yield from _against_peers()
    for runs, target in ((100_000, None), (1_000_000, 5e8)):
        what = f"{runs:,} chain-binomial runs and their quantiles: memory"
        yield Row(what, isolated(_quantiles, runs), at_most=target, unit="B")
    for millions, most_seconds, most_memory in ((5, 5, 1e9), (50, None, None)):
        words = ["--engine", "binomial", "--policy", "thresholds", "--set", f"people={millions}e6"]
        whole = partial(command, "simulate", MODELS / "individuals.epi", *words)
        whole()  # compiles the kernels
        what, (seconds, memory) = f"A year of {millions} million individuals", isolated(_year, millions * 10**6)
        yield Row(what, seconds, at_most=most_seconds)
        yield Row(f"{what}, as a whole command", timed(whole)[1], at_most=most_seconds)
        yield Row(f"{what}: memory", memory, at_most=most_memory, unit="B")
