"""The boarding school: a fit in continuous time, against SciPy's integrator and likelihood, and the plan after it."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.integrate import solve_ivp

import epidsl


def checked_fit(root, folder):
    plan = epidsl.load(root / "models/influenza.epi", data=folder).solve("plan", starts=1)
    fit, counts = plan.earlier["fit"], pd.read_csv(folder / "boarding_school_1978.csv")["in_bed"]
    beta, gamma, size = (fit.params[name] for name in ("beta", "gamma", "spread"))

    def slope(t, x):
        return [-beta * x[0] * x[1] / 763, (beta * x[0] / 763 - gamma) * x[1]]

    ill = solve_ivp(slope, (0, 14), [762, 1], t_eval=np.arange(1, 15), rtol=1e-11, atol=1e-11).y[1]
    assert fit.objective == pytest.approx(-stats.nbinom.logpmf(counts, size, size / (size + ill)).sum(), rel=1e-7)
    assert (plan.status, plan.params["beta"]) == ("optimal", beta) and plan["I"].max() <= 100 * (1 + 1e-4)
    return fit


def test_the_values_behind_the_synthetic_table_are_recovered(root):
    intervals = checked_fit(root, root / "models/synthetic/school").fit.intervals()
    for name, truth in {"beta": 1.7, "gamma": 0.45, "spread": 20}.items():
        assert intervals[name][0] < truth < intervals[name][1]


def test_the_outbreak_of_1978(root, real_data):
    assert checked_fit(root, real_data / "classic").fit.warnings == []
