"""The inputs of the model of Camelo et al., for the peers and for specs/confinement.epi."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

PLACES = ["home", "work", "school", "transport", "leisure", "other"]
COMPARTMENTS = ["S", "E", "I", "R", "Rq", "H", "ICU", "D"]
RATES = ["beta", "sigma", "mu", "p_H", "p_ICU", "lambda_H_R", "lambda_H_D", "lambda_ICU_R", "lambda_ICU_D"]
PRICES = ["wage", "schooling", "death"]  # euros for a day of work, a day of school, and a death
DAYS, HOLD, PERIODS, ACTIVITIES, ALPHA = 90, 14, 7, 5, 0.39
NU_WORK, NU_OUTINGS, NU_FIXED = 0.43, 0.1, 0.47


def prices() -> dict[str, np.ndarray]:
    """Section EC.2 and Table EC.6, with a death at 50 times GDP per head on top of the wages lost."""
    yearly = np.array([0, 2084.79, 11743.20, 25799.29, 31746.68, 32573.79, 12640.83, 0, 0])
    ahead = np.arange(90) - np.arange(5, 90, 10)[:, None]
    pupils = np.pad([1.03**-15, 0.907 * 1.03**-5], (0, 7))
    death = 50 * 37_199.03 + ((ahead >= 0) / 1.03**ahead) @ yearly.repeat(10)
    return {"wage": yearly / 365, "schooling": 0.5 * pupils * yearly[2] / 365, "death": death}


@dataclass(frozen=True)
class Region:
    groups: pd.DataFrame
    contacts: np.ndarray  # by place, group and group

    @classmethod
    def read(cls, folder: Path) -> "Region":
        """From the tables of models/targeting.epi."""
        state, rates = (
            pd.read_csv(folder / f"{name}.csv", index_col=0) for name in ("initial_state", "seir_parameters")
        )
        table, ages = pd.read_csv(folder / "contacts.csv", index_col=[0, 1]), state.index
        contacts = np.stack([table.loc[place].loc[ages, ages] for place in PLACES])
        return cls(state.join(rates).assign(**prices()), contacts)

    def resampled(self, count: int, seed: int = 0) -> "Region":
        """`count` groups drawn from these, with random contacts of the same mean in each place."""
        rng = np.random.default_rng(seed)
        groups = self.groups.iloc[rng.integers(len(self.groups), size=count)]
        labels = pd.Index([f"g{number}" for number in range(count)], name="age_group")
        mean = self.contacts.sum(axis=2).mean(axis=1)[:, None, None] / count
        return Region(groups.set_axis(labels), (mean * rng.uniform(0, 2, (len(PLACES), count, count))).round(7))

    def with_groups(self, count: int) -> "Region":
        return self if count == len(self.groups) else self.resampled(count)

    def write(self, folder: Path) -> None:
        self.groups.to_csv(folder / "groups.csv")
        rows = pd.MultiIndex.from_product([PLACES, self.groups.index], names=["activity", "age_group"])
        pd.DataFrame(np.concatenate(self.contacts), rows, self.groups.index).to_csv(folder / "contacts.csv")

    def columns(self, names: list[str]) -> np.ndarray:
        """A row for each name."""
        return np.array(self.groups[names].T, dtype=float, order="C")

    def random_plan(self, seed: int = 1) -> np.ndarray:
        return np.random.default_rng(seed).uniform(0.1, 1, (PERIODS, len(self.groups), ACTIVITIES))
