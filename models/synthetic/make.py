"""Writes the synthetic tables that the shipped models run on. They have the layout of the real files, and no real data.

python models/synthetic/make.py [FOLDER]
"""

import csv
import sys
from pathlib import Path

import numpy as np

AGES = ["0-9", "10-19", "20-29", "30-39", "40-49", "50-59", "60-69", "70-79", "80+"]
PLACES = ["retail_and_recreation", "grocery_and_pharmacy", "transit_stations", "workplaces"]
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


def dated(first: str, count: int, every: int = 1) -> list[str]:
    return (np.datetime64(first) + (every * np.arange(count)).astype("timedelta64[D]")).astype(str).tolist()


def first_wave(folder: Path) -> None:
    """Smooth curves of the shape of a spring lockdown and its wave. They do not come from the model."""
    by_age(folder / "population.csv", {"population": PEOPLE})
    day = np.arange(260)
    lockdown = np.interp(day, [25, 32, 80, 120, 260], [0, 1, 1, 0.45, 0.3])
    rows = [
        [date, *(round(-depth * x) for depth in (85, 45, 85, 70))]
        for date, x in zip(dated("2020-02-15", 260), lockdown, strict=True)
    ]
    write(folder / "mobility.csv", ["date", *PLACES], rows)
    day = np.arange(220)
    wave = 1 / (np.exp(-(day - 14) / 5) + np.exp((day - 14) / 35)) + 0.004 * np.exp(day / 50 - 1)
    counts = np.column_stack([16_000 * wave, 3000 * wave, 40 + 130 * np.cumsum(wave)]).round().astype(int).tolist()
    rows = [[date, *row] for date, row in zip(dated("2020-03-18", 220), counts, strict=True)]
    write(folder / "hospital.csv", ["date", "hospitalised", "icu", "deaths"], rows)


def counties(folder: Path) -> None:
    """Equations 1 to 6 of Hayhoe et al. with made-up values, and an epidemic that grows enough to fill the beds.

    The first county has Philadelphia's code, which the spec steers.
    """
    rng = np.random.default_rng(1)
    people = {"42101": 1_500_000, "90001": 800_000, "90002": 500_000, "90003": 300_000}
    write(folder / "population.csv", ["fips", "population"], [list(item) for item in people.items()])
    mobility, deaths = [], []
    for fips, size in people.items():
        weekly = (np.array([-25, -10, -40, -35]) + np.cumsum(rng.normal(0, 3, (16, 4)), axis=0)).round(1)
        mobility += [[week, fips, *row] for week, row in zip(dated("2020-06-14", 16, 7), weekly.tolist(), strict=True)]
        E, I, A, H, D = size * np.array([1e-3, 8e-4, 5e-4, 1e-4, 5e-4])
        for day, date in enumerate(dated("2020-06-14", 108)):
            deaths.append([date, fips, round(D)])
            beta = 0.08 * np.sum((1 + weekly[day // 7] / 100) ** 2) + 0.04
            D += rng.poisson(0.15 * 0.1 * H)
            E, I, A, H = 0.8 * E + beta * (0.5 * A + I), 0.865 * I + 0.12 * E, 0.85 * A + 0.08 * E, 0.9 * H + 0.015 * I
    write(folder / "mobility_weekly.csv", ["week_start", "fips", *PLACES], mobility)
    write(folder / "cases_deaths.csv", ["date", "fips", "deaths"], deaths)


def school(folder: Path) -> None:
    """An SIR epidemic with beta = 1.7 and gamma = 0.45, counted with negative-binomial noise of size 20."""
    rng, S, I, rows = np.random.default_rng(2), 762.0, 1.0, []
    for date in dated("1978-01-22", 14):
        for _ in range(1000):
            S, I = S - 1.7e-3 * S * I / 763, I + 1.7e-3 * S * I / 763 - 0.45e-3 * I
        rows.append([date, int(rng.negative_binomial(20, 20 / (20 + I)))])
    write(folder / "boarding_school_1978.csv", ["date", "in_bed"], rows)


def states(folder: Path) -> None:
    """Reported counts that rise or fall smoothly, in made-up states that have the paper's six codes."""
    people = {"AZ": 7e6, "CA": 40e6, "FL": 21e6, "MI": 10e6, "NJ": 9e6, "TX": 29e6}
    growth = {"AZ": 0.012, "CA": 0.01, "FL": 0.02, "MI": -0.015, "NJ": -0.02, "TX": 0.012}
    write(folder / "population.csv", ["state", "population"], [[code, round(size)] for code, size in people.items()])
    rows = []
    for code, size in people.items():
        active, deaths, recovered = 1e-3 * size, 5e-5 * size, 5e-4 * size
        for date in dated("2020-05-01", 122):
            rows.append([date, code, *map(round, (active + deaths + recovered, deaths, recovered, active))])
            deaths, recovered, active = deaths + 0.001 * active, recovered + 0.05 * active, active * (1 + growth[code])
    write(folder / "daily.csv", ["date", "state", "confirmed", "deaths", "recovered", "active"], rows)


def nation(folder: Path) -> None:
    """Regressions of the form of Chen, Pun and Wong's, with made-up mobility, slopes and noise."""
    rng, day, people = np.random.default_rng(3), np.arange(140), 328e6
    dates, weekend = dated("2020-02-15", len(day)), np.isin(day % 7, (0, 1))
    lockdown, summer = np.interp(day, [20, 42, 70, 140], [0, 1, 1, 0.5]), np.interp(day, [60, 140], [0, 1])
    mobility = np.outer(lockdown, [-42, -15, -15, -50, -47, 19]) + np.outer(summer, [5, 5, 60, 0, -8, 0])
    mobility += np.outer(weekend * lockdown, [-4, -2, 8, 5, 15, -7])
    mobility += rng.normal(0, [2, 3, 8, 1.5, 2, 1], (len(day), 6))
    places = [*PLACES[:2], "parks", *PLACES[2:], "residential"]
    mobility = mobility.round().astype(int)
    write(folder / "mobility.csv", ["date", *places], [[d, *m] for d, m in zip(dates, mobility.tolist(), strict=True)])
    I, R, D, cases, index = 3000, 100, 10, [], []
    for i, date in enumerate(dates):
        beta = -1.7 + mobility[max(0, i - 4) : i + 1].mean(axis=0) @ [-1, 0.5, -0.5, 3.5, 1, 0] / 100
        odds = np.array([beta, -4.3, -5.8 - i / 70]) + rng.normal(0, [0.3, 0.3, 0.15])
        new, recovered, dead = np.ceil(I / (1 + np.exp(-odds))).astype(int).tolist()
        I, R, D = I + new - recovered - dead, R + recovered, D + dead
        cases.append([date, I + R + D, I, R, D])
        close = 3100 + mobility[i] @ [10, -6, -1, 8, 0, 5] + 1e5 * I / people + rng.normal(0, 50)
        index += [] if weekend[i] else [[date, round(close, 2)]]
    write(folder / "cases_worldometer.csv", ["date", "total_cases", "active", "recovered", "deaths"], cases)
    write(folder / "sp500.csv", ["date", "close"], index)


def childhood(folder: Path) -> None:
    """A stationary population in 16 bands, with 100,000 births a year. Children meet most, and at their own age."""
    ages, band = [*(f"{5 * i}-{5 * i + 4}" for i in range(15)), "75+"], np.arange(16)
    ageing = np.where(band < 15, 0.2, 0.0)
    mortality = np.where(band < 15, 3e-4 + 3e-5 * np.exp(0.09 * (5 * band + 2.5)), 0.09).round(5)
    people = 1e5 * np.cumprod(np.append(1.0, ageing[:-1]) / (ageing + mortality))
    admitted = np.interp(band, [0, 1, 3, 11, 15], [0.03, 0.004, 0.001, 0.002, 0.012])
    rows = zip(
        ages, people.round().astype(int).tolist(), ageing.tolist(), mortality.tolist(), admitted.tolist(), strict=True
    )
    write(folder / "ages.csv", ["age", "population", "ageing", "mortality", "admitted"], list(map(list, rows)))
    gap, presence = (
        np.abs(np.subtract.outer(band, band)),
        np.interp(band, [0, 1, 3, 5, 11, 15], [1, 1.5, 1.4, 1, 0.9, 0.5]),
    )
    matrix = np.outer(presence, presence * people) * (0.25 + 2 * 0.35**gap + 0.4 * (np.abs(gap - 6) <= 1))
    matrix *= 12 * people.sum() / (people @ matrix.sum(axis=1))
    write(
        folder / "contacts.csv", ["age", *ages], [[age, *row] for age, row in zip(ages, matrix.tolist(), strict=True)]
    )


def main(folder: Path) -> None:
    region(folder / "region")
    first_wave(folder / "region")
    counties(folder / "counties")
    school(folder / "school")
    states(folder / "states")
    nation(folder / "nation")
    childhood(folder / "childhood")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
