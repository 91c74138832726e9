"""models/vaccine.epi by hand: for each draw, a loop over SciPy's `solve_ivp`.

It is written as a careful modeller would. A draw's yearly cycle is found once and serves all three options, and its
search starts from the cycle at the means.
"""

import math
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

BIRTHS, GAMMA, AMPLITUDE, PRICE, DISCOUNT, YEARS = 100_000, 26, 0.05, 120, 0.03, 20
OPTIONS = {"none": (0.0, 0.0), "infants": (0.9, 0.0), "booster": (0.9, 0.8)}
MEANS = {"R0": 4.0, "immunity": 22.5, "protection": 12.0, "efficacy": 0.9, "loss": 0.002, "stay": 4000.0}


class Vaccine:
    def __init__(self, folder: Path, method: str = "LSODA", rtol: float = 1e-8) -> None:
        ages = np.loadtxt(folder / "ages.csv", delimiter=",", skiprows=1, usecols=range(1, 5))
        self.people, self.ageing, self.mortality, self.admitted = ages.T
        contacts = np.loadtxt(folder / "contacts.csv", delimiter=",", skiprows=1, usecols=range(1, 17))
        self.mixing = contacts / self.people
        self.radius = np.abs(np.linalg.eigvals(self.mixing * self.people[:, None])).max()
        self.method, self.rtol = method, rtol
        susceptible, infectious = self.people / MEANS["R0"], self.people / 1000
        self.usual = np.r_[susceptible, infectious, self.people - susceptible - infectious, np.zeros(18)]
        self.usual = self.cycle(MEANS)

    def field(self, draw: dict[str, float], coverage: float, boosted: float):
        """The states are S, I, R and V by age, and then the two costs. All that is linear is one matrix."""
        one, older = np.eye(16), np.diag(self.ageing[:-1], -1)
        staying = older - np.diag(np.append(self.ageing[:-1], 0) + self.mortality)
        taken = np.zeros((16, 16))
        taken[1, 0] = self.ageing[0] * boosted * draw["efficacy"]
        waning, fading, none = one / draw["immunity"], one / draw["protection"], 0 * one
        linear = np.zeros((66, 66))
        linear[:64, :64] = np.block([
            [staying - taken, none, waning, fading], [none, staying - GAMMA * one, none, none],
            [none, GAMMA * one, staying - waning, none], [taken, none, none, staying - fading],
        ])  # fmt: skip
        born = np.zeros(66)
        born[0], born[48] = BIRTHS * (1 - coverage * draw["efficacy"]), BIRTHS * coverage * draw["efficacy"]
        mixing = draw["R0"] * GAMMA / self.radius * self.mixing
        prices = np.array([draw["stay"] * self.admitted, draw["loss"] + 0.05 * self.admitted])
        doses = np.array([PRICE * (BIRTHS * coverage + self.ageing[0] * self.people[0] * boosted), 0.0])

        def slopes(t: float, y: np.ndarray) -> np.ndarray:
            infection = (1 + AMPLITUDE * math.sin(2 * math.pi * t)) * y[:16] * (mixing @ y[16:32])
            change = linear @ y + born
            change[:16] -= infection
            change[16:32] += infection
            change[64:] = math.exp(-DISCOUNT * t) * (prices @ infection + doses)
            return change

        return slopes

    def _run(self, field, state: np.ndarray, years: int) -> np.ndarray:
        return solve_ivp(field, (0, years), state, self.method, t_eval=[years], rtol=self.rtol, atol=1e-12).y[:, -1]

    def cycle(self, draw: dict[str, float]) -> np.ndarray:
        """Year after year, until no compartment moves by more than ten times the tolerance."""
        field, state = self.field(draw, 0.0, 0.0), self.usual
        while True:
            before, state = state, self._run(field, state, 1)
            state[64:] = 0.0
            if (np.abs(state - before) <= 10 * self.rtol * state).all():
                return state

    def costs(self, draw: dict[str, float]) -> np.ndarray:
        """By option, its euros and QALYs."""
        start = self.cycle(draw)
        return np.array([self._run(self.field(draw, *own), start, YEARS)[64:] for own in OPTIONS.values()])
