"""Held values are kept while only series that they do not read change. Results and gradients must not show it."""

import numpy as np
import pytest
from differences import differences
from numpy.testing import assert_allclose

SPEC = """
time continuous for 12
series daily = table("daily.csv")
series weekly = table("weekly.csv")
param power = 1.5
state x = 1
control u = 1 in [0.1, 2] every 5
der x = (weekly * u) ^ power + daily * u
problem p { minimize final(x ^ 2); over u, power }
"""
DAILY, WEEKLY = np.arange(12.0) % 5, np.array([0.5, 0.8])


def by_hand(z):
    u = z[:3].repeat(5)[:12]
    return (1 + np.sum((WEEKLY.repeat(7)[:12] * u) ** z[3] + DAILY * u)) ** 2


@pytest.mark.parametrize("engine", ["euler", "ode"])
def test_series_that_change_at_different_times(load, engine):
    files = {
        "daily.csv": "\n".join(["t,y", *(f"{t},{y}" for t, y in enumerate(DAILY))]),
        "weekly.csv": f"t,y\n0,{WEEKLY[0]}\n7,{WEEKLY[1]}",
    }
    z = np.array([0.4, 1.3, 0.9, 1.5])
    value, slopes = load(SPEC, files).gradient(controls={"u": z[:3]}, engine=engine)
    assert value == pytest.approx(by_hand(z), rel=1e-10)
    assert_allclose([*slopes["u"], slopes["power"]], differences(by_hand, z), rtol=1e-7)
