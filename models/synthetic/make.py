"""Writes the synthetic tables that the shipped models run on. They have the layout of the real files, and no real data.

python models/synthetic/make.py [FOLDER]
"""

import csv
import sys
from pathlib import Path

import numpy as np

AGES = ["0-9", "10-19", "20-29", "30-39", "40-49", "50-59", "60-69", "70-79", "80+"]
PEOPLE = np.array([12, 12, 13, 14, 13, 12, 11, 8, 5]) * 1e5

# Printed in Tables EC.1 and EC.2 of Camelo et al.
P_WARD = np.array([0.001556, 0.001556, 0.00531, 0.010933, 0.013226, 0.02534, 0.049132, 0.084863, 0.30208])
P_ICU = np.array([0.000444, 0.000444, 0.00069, 0.002067, 0.003774, 0.00966, 0.021868, 0.028137, 0.01792])
P_DEATH = np.array([0.006, 0.006, 0.011, 0.019, 0.033, 0.065, 0.126, 0.21, 0.316])
WARD_DAYS, ICU_DAYS = 14.94, 21.96


def write(path: Path, header: list[str], rows: list[list]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows([f"{x:.6g}" if isinstance(x, float) and x < 1e5 else x for x in row] for row in rows)


def by_age(path: Path, columns: dict[str, np.ndarray]) -> None:
    table = np.column_stack([np.broadcast_to(values, len(AGES)) for values in columns.values()])
    write(path, ["age_group", *columns], [[age, *row] for age, row in zip(AGES, table.tolist(), strict=True)])


def contact_matrices() -> dict[str, np.ndarray]:
    """In each place, people meet in proportion to how present both are, and more often at a like age."""
    gap = np.abs(np.subtract.outer(np.arange(9), np.arange(9)))
    places = {
        "home": (3.5, [1, 1, 0.9, 1, 1, 0.9, 0.8, 0.7, 0.6], 0.3 + 1.0 * (gap == 0) + 0.8 * (gap == 3)),
        "work": (8.0, [0, 0.1, 1, 1, 1, 0.9, 0.3, 0, 0], 0.8**gap),
        "school": (2.0, [1, 1, 0.2, 0.05, 0.05, 0.05, 0, 0, 0], 0.15**gap),
        "transport": (0.4, [0.3, 1, 1, 0.8, 0.8, 0.7, 0.5, 0.3, 0.2], 0.7**gap),
        "leisure": (2.0, [0.6, 1, 1, 0.8, 0.7, 0.7, 0.8, 0.7, 0.4], 0.5**gap),
        "other": (1.5, [0.6, 0.7, 0.9, 1, 1, 1, 1, 0.9, 0.7], 0.8**gap),
    }
    matrices = {}
    for place, (mean, presence, likeness) in places.items():
        matrix = np.outer(presence, np.array(presence) * PEOPLE) * likeness
        matrices[place] = matrix * mean * PEOPLE.sum() / (PEOPLE @ matrix.sum(axis=1))
    return matrices


def region(folder: Path) -> None:
    """Ten million people, early in a second wave with a basic reproduction number of 1.7."""
    matrices = contact_matrices()
    rows = [[place, age, *row] for place, m in matrices.items() for age, row in zip(AGES, m.tolist(), strict=True)]
    write(folder / "contacts.csv", ["activity", "age_group", *AGES], rows)
    contacts = sum(matrices.values())
    beta = 1.7 * 0.25 / np.abs(np.linalg.eigvals(contacts)).max()
    exits = {"lambda_H": WARD_DAYS, "lambda_ICU": ICU_DAYS}
    rates = {f"{n}_{end}": p / days for n, days in exits.items() for end, p in (("R", 1 - P_DEATH), ("D", P_DEATH))}
    by_age(
        folder / "seir_parameters.csv", {"beta": beta, "sigma": 0.25, "mu": 0.25, "p_H": P_WARD, "p_ICU": P_ICU} | rates
    )
    exposure = PEOPLE * contacts.sum(axis=1) / 17
    ill, past = 0.0025 * exposure, 0.1 * exposure
    state = {"E": ill, "I": ill, "R": past, "Rq": past * P_WARD, "H": 2 * ill * P_WARD, "ICU": 2.5 * ill * P_ICU}
    state = {name: values.round() for name, values in (state | {"D": past * P_WARD * P_DEATH}).items()}
    by_age(folder / "initial_state.csv", {"S": PEOPLE - sum(state.values())} | state)


def main(folder: Path) -> None:
    region(folder / "region")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
