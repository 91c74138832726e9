"""Shifted and cut series, their principal components, and their rows as the past of a run."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import epidsl

DATA = np.random.default_rng(0).normal(size=(30, 3)) @ [[3, 1, 0], [0, 1, 1], [0, 0, 0.3]]
TABLE = "date,a,b,c\n" + "".join(f"2020-01-{i + 1:02},{a},{b},{c}\n" for i, (a, b, c) in enumerate(DATA))
HEAD = """
time discrete from 2020-01-11 for 6
set place = a, b, c
set component = 1..2
index k in place
index j in component
series m[k] = table("m.csv")
compartment X = 1
"""
SPEC = (
    HEAD
    + """
series late[k] = table("m.csv") behind 2
series cut = table("m.csv", "a") from 2020-01-14
series A[j, k] = components(m)
series low[j] = components_min(m)
series high[j] = components_max(m)
control u[k] = 7
let back[k] = lag(u[k], 3, m[k])
let usual = window(u["b"], 2, m["b"])
param level = 0
problem early { minimize observed((level - m["a"]) ^ 2); over level; from 2020-01-01; horizon 2020-01-05 }
problem recent { minimize observed((level - cut) ^ 2); over level }
"""
)


@pytest.fixture
def model(load):
    return load(SPEC, {"m.csv": TABLE})


def test_a_series_can_lag_and_be_the_past(model):
    run = model.simulate()
    assert_allclose(run["late"], DATA[8:15])
    assert_allclose(run["back"], [*DATA[7:10], *np.full((4, 3), 7)])
    assert_allclose(run["usual"][:3], [DATA[8:10, 1].mean(), (DATA[9, 1] + 7) / 2, 7])


def test_components_use_the_rows_up_to_their_time(model):
    run = model.simulate()
    for t in range(7):
        past = DATA[: 11 + t]
        axes = np.linalg.svd(past - past.mean(axis=0))[2][:2]
        assert_allclose(np.abs(run["A"][t] @ axes.T), np.eye(2), atol=1e-5)
        assert_allclose([run["low"][t], run["high"][t]], np.quantile(past @ run["A"][t].T, [0, 1], axis=0))


def test_a_fit_sees_the_rows_from_its_own_start_or_the_series(model):
    early = model.solve("early")
    assert early.params["level"] == pytest.approx(DATA[:5, 0].mean())
    assert early.fit.errors["m"]["fitted"]["r_squared"] == pytest.approx(0, abs=1e-9)
    assert model.solve("recent").params["level"] == pytest.approx(DATA[13:17, 0].mean())


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("series A[j] = components(m)", r"Declare it as `A\[j, k\]`"),
        ("series A[j, k] = components(X)", "bare name of a series"),
        ("series A[j, k] = components(A)", "bare name of a series"),
        ('series s = table("m.csv", "a") from 2021-01-01', "no value from 2021-01-01"),
        ('series s[k] = table("m.csv") from 2020-01-29\nseries A[j, k] = components(s)', "over 3 complete rows"),
        ("problem p { minimize 1 }\nproblem q { minimize 1; given p at 2; from 1 }", "already says when"),
    ],
)
def test_errors(write, line, words):
    with pytest.raises(epidsl.SpecError, match=words):
        epidsl.check(write(HEAD + line, {"m.csv": TABLE}))
