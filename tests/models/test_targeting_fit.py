"""The calibration of Camelo et al., section EC.4.2."""

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose

import epidsl

SERIES = {
    "hospitalised": ("hospitalised", ["H", "ICU"], "2020-04-14", 2 / 3),
    "in_icu": ("icu", ["ICU"], "2020-04-08", 1 / 3),
    "died": ("deaths", ["D"], "2020-05-14", 2 / 3),
}
"""The column, the compartments that it counts, the day that has a weight of its own, and the weight of most days."""
TABLE_EC5 = {
    "first_case": 24, "changed_on": 130, "m_beta": 0.6, "m_icu": 1.66, "m_death": 1.13, "m_ward_exit": 1.5,
    "m_icu_exit": 2, "other_is_retail": 0.96, "alpha": 0.39, "school_spring": 0, "school_june": 0,
    "school_summer": 0.2, "school_autumn": 1,
}  # fmt: skip


def loss_by_hand(run, folder):
    table = pd.read_csv(folder / "hospital.csv", parse_dates=[0], index_col=0)
    days, total = pd.date_range("2019-12-08", periods=len(run.time)), 0.0
    for column, names, own_day, main in SERIES.values():
        weights = pd.Series(np.where(days < "2020-10-08", main, 1 - main), days)
        weights[[day for _, _, day, _ in SERIES.values()]] = 0.0
        weights[own_day] = 1 / 6
        counted = pd.Series(sum(run[name].sum(axis=1) for name in names), days)
        total += (weights * (counted / table[column] - 1).abs()).sum()
    return total


def test_the_loss_and_its_gradient(root):
    model, params = epidsl.load(root / "models/targeting_fit.epi"), {"first_case": 25.3, "changed_on": 110.4}
    folder, (value, slopes) = root / "models/synthetic/region", model.gradient("fit", params=params)
    run = model.simulate(params)
    assert value == pytest.approx(loss_by_hand(run, folder), rel=1e-10)
    people = sum(run[name].sum(axis=1) for name in ("S", "E", "I", "R", "Rq", "H", "ICU", "D"))
    assert_allclose(people, people[0], rtol=1e-12)
    for name in ("first_case", "changed_on", "m_beta", "m_icu_exit", "alpha", "school_june"):
        runs = (model.simulate(params | {name: (model.params | params)[name] + step}) for step in (1e-6, -1e-6))
        assert slopes[name] == pytest.approx(np.subtract(*(loss_by_hand(r, folder) for r in runs)) / 2e-6, rel=1e-4)


def test_ile_de_france_is_fitted_and_plotted(root, real_data):
    folder = real_data / "ile_de_france"
    model = epidsl.load(root / "models/targeting_fit.epi", data=folder)
    best = model.solve("fit", TABLE_EC5, starts=1)
    assert best.objective < loss_by_hand(model.simulate(TABLE_EC5), folder)
    table = pd.read_csv(folder / "hospital.csv")
    assert best.status == "optimal" and best.objective == pytest.approx(
        loss_by_hand(best.trajectory, folder), rel=1e-10
    )
    for name, (column, *_) in SERIES.items():
        assert best.fit.errors[name]["fitted"]["rmse"] < 0.15 * table[column].max()
    figure = best.plot()
    assert [axes.get_title("left") for axes in figure.axes] == list(SERIES)
    pyplot.close(figure)
