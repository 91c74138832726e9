"""Seeded problems in on/off and three-tier plans, against every plan run by hand. `python -m enumerated` tries 100."""

import argparse
import functools
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

import epidsl

SPEC = """
time continuous for {horizon}
set region = 1..{regions}
index r, s in region
param beta[r] = 0.3, first[r] = 0.001, price[r] = 1, cap = 1, harm = 0, fee = 0, most = 99, least = 0, power = 1
compartment S[r] = 1 - first[r], I[r] = first[r], R[r]
control u[r] in {{{levels}}} every 7 lasting least
flow S[r] -> I[r] rate beta[r] * (1 - 0.75 * u[r]) * (0.9 * I[r] + 0.1 * mean(s, I[s]))
flow I[r] -> R[r] rate 0.15
constraint beds[r]: always I[r] <= cap
constraint calm: sum(r, changes(u[r])) <= most
problem best {{
    minimize sum(r, price[r] * integral(u[r] ^ power) + harm * final(R[r] + I[r]) + fee * changes(u[r]))
    subject to beds, calm
    engine {engine}
}}
"""
_DOUBT = 1e-3  # of the cap: what the steps below cannot tell of a peak in continuous time


class Shape(NamedTuple):
    levels: tuple[float, ...]
    regions: int
    weeks: int
    engine: str


SHAPES = [
    Shape((0, 1), 1, 16, "ode"),
    Shape((0, 0.5, 1), 1, 10, "ode"),
    Shape((0, 1), 2, 9, "euler"),
    Shape((0, 0.4, 1), 2, 6, "euler"),
    Shape((0, 1), 1, 19, "euler"),
    Shape((0, 1), 3, 6, "euler"),
]


@functools.cache
def model_of(shape: Shape) -> epidsl.Model:
    text = SPEC.format(**shape._asdict() | {"horizon": 7 * shape.weeks, "levels": ", ".join(map(str, shape.levels))})
    with TemporaryDirectory() as folder:
        (path := Path(folder, "tiers.epi")).write_text(text)
        return epidsl.load(path)


def drawn(seed: int) -> tuple[Shape, dict]:
    rng, shape = np.random.default_rng(seed), SHAPES[seed % len(SHAPES)]
    counts = rng.uniform() < 0.5
    return shape, {
        "beta": rng.uniform(0.28, 0.5, shape.regions),
        "first": 10 ** rng.uniform(-2.7, -1.7, shape.regions),
        "price": rng.uniform(0.7, 1.3, shape.regions),
        "cap": rng.uniform(0.05, 0.18),
        "harm": rng.choice([0, rng.uniform(10, 100)]),
        "power": rng.choice([1, 2]),
        "least": rng.choice([0, 0, 14, 18]),
        "fee": counts * rng.choice([0, rng.uniform(0.5, 5)]),
        "most": rng.integers(2, 5) * shape.regions if counts else 99,
    }


def optimum(shape: Shape, p: dict) -> tuple[float, float]:
    """The least objective of all plans, with the cap a hair looser and a hair tighter."""
    options = np.array(np.meshgrid(*[shape.levels] * shape.regions), float).reshape(shape.regions, -1).T
    x = np.array([[1 - p["first"]], [p["first"]]])
    u, age = np.zeros((1, shape.regions)), np.full((1, shape.regions), np.inf)
    cost, count, peak = np.zeros((3, 1))
    doubt = _DOUBT if shape.engine == "ode" else 1e-6
    for _ in range(shape.weeks):
        changed = u[:, None] != options
        few = count[:, None] + changed.sum(axis=2) <= p["most"]
        allowed = few & (~changed | (age[:, None] >= p["least"])).all(axis=2) & (peak <= p["cap"] * 1.01)[:, None]
        old, new = np.nonzero(allowed)
        x, u, changed, peak = x[:, old], options[new], changed[old, new], peak[old]
        age, count = np.where(changed, 0, age[old]) + 7, count[old] + changed.sum(axis=1)
        cost = cost[old] + 7 * u ** p["power"] @ p["price"]
        x, highest = _week(x, p["beta"] * (1 - 0.75 * u), shape.engine)
        peak = np.maximum(peak, highest)
    total = cost + p["harm"] * (1 - x[0]).sum(axis=1) + p["fee"] * count
    return tuple(total[peak <= p["cap"] * (1 + side * doubt)].min(initial=np.inf) for side in (1, -1))


def _week(x: np.ndarray, rate: np.ndarray, engine: str) -> tuple[np.ndarray, np.ndarray]:
    def slope(y: np.ndarray) -> np.ndarray:
        infections = rate * y[0] * (0.9 * y[1] + 0.1 * y[1].mean(axis=1, keepdims=True))
        return np.array([-infections, infections - 0.15 * y[1]])

    highest = np.zeros(x.shape[1])
    for _ in range(7 if engine == "euler" else 14):
        if engine == "euler":
            x = x + slope(x)
        else:
            k = [slope(x)]
            k += (slope(x + step * k[-1]) for step in (0.25, 0.25, 0.5))
            x = x + (k[0] + 2 * k[1] + 2 * k[2] + k[3]) / 12
        highest = np.maximum(highest, x[1].max(axis=1))
    return x, highest


def shortfall(seed: int) -> float:
    """The share by which the answer is worse than the optimum. It is infinite if the verdict is false."""
    shape, params = drawn(seed)
    (low, high), found = optimum(shape, params), model_of(shape).solve("best", params)
    if found.status != "optimal":
        return 0.0 if high == np.inf else np.inf
    if found.objective < low * (1 - 1e-5) or (found.relaxed_objective or 0) > found.objective * (1 + 1e-9):
        return np.inf
    return found.objective / high - 1 if found.objective > high * (1 + 1e-5) else 0.0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--first", type=int, default=0)
    asked, missed = parser.parse_args(), []
    for seed in range(asked.first, asked.first + asked.count):
        if share := shortfall(seed):
            missed.append(share)
            print(f"seed {seed}: {share:.2%} worse than the optimum", flush=True)
    print(f"{asked.count - len(missed)} of {asked.count} are the true optimum")
    sys.exit(len(missed) > 0.05 * asked.count or max(missed, default=0) > 0.02)
