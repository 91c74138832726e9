"""The generated samplers, against SciPy's laws."""

import numpy as np
import pytest
from scipy import stats
from statistics_checks import fits

import epidsl

SPEC = """
    time discrete for 9
    param n = 1, p = 0.5, mean = 1, a = 2, b = 3
    compartment X = 1
    set pair = 1..2
    index i in pair
    random B ~ binomial(n, p), P ~ poisson(mean), Z[i] ~ normal(-a, b), U ~ uniform(a, a + b)
    random G ~ gamma(a, b), Q ~ beta(a, b)
"""


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("samplers") / "samplers.epi"
    path.write_text(SPEC)
    return epidsl.load(path)


def draws(model, name, runs=20_000, **params):
    return model.simulate(params, "binomial", runs, seed=1).paths(name)


@pytest.mark.parametrize("n", [1, 2, 7, 20, 21, 45, 300, 10**4, 10**6, 10**9])
@pytest.mark.parametrize("p", [1e-3, 0.03, 0.25, 0.5, 0.6, 0.999])
def test_binomial(model, n, p):
    sample = draws(model, "B", n=n, p=p).ravel()
    assert sample.min() >= 0 and sample.max() <= n
    assert fits(sample, stats.binom(n, p))


@pytest.mark.parametrize("expected", [0.01, 3, 9.99, 10.01, 40])
def test_binomial_with_a_billion_trials_and_a_tiny_chance(model, expected):
    assert fits(draws(model, "B", n=1e9, p=expected / 1e9).ravel(), stats.binom(10**9, expected / 1e9))


@pytest.mark.parametrize(("n", "p", "value"), [(0, 0.3, 0), (9, 0, 0), (9, 1, 9), (1e9, 1, 1e9)])
def test_binomial_without_chance(model, n, p, value):
    assert (draws(model, "B", 100, n=n, p=p) == value).all()


@pytest.mark.parametrize("mean", [0.001, 0.7, 9.9, 10, 33, 1e4, 1e9])
def test_poisson(model, mean):
    assert fits(draws(model, "P", mean=mean).ravel(), stats.poisson(mean))


@pytest.mark.parametrize(("a", "b"), [(0.2, 0.3), (1, 1), (3, 6), (1e6, 40)])
def test_continuous_laws(model, a, b):
    laws = {"Z": stats.norm(-a, b), "U": stats.uniform(a, b), "G": stats.gamma(a, scale=b), "Q": stats.beta(a, b)}
    run, expected = model.simulate({"a": a, "b": b}, "binomial", 10_000), model.simulate({"a": a, "b": b})
    for name, law in laws.items():
        assert fits(run.paths(name).ravel(), law, discrete=False), name
        assert expected[name] == pytest.approx(law.mean())


def test_the_test_of_fit_notices_two_percent(model):
    assert not fits(draws(model, "B", n=7, p=0.25 * 1.02).ravel(), stats.binom(7, 0.25))
    assert not fits(draws(model, "P", mean=0.7 * 1.02).ravel(), stats.poisson(0.7))


def test_draws_are_independent_across_labels_variables_steps_and_runs(model):
    run = model.simulate(engine="binomial", runs=50_000)
    table = np.concatenate([run.paths(name).reshape(run.runs, -1) for name in "ZUG"], axis=1)
    correlations = np.corrcoef(np.hstack([table[1:], table[:-1]]).T) - np.eye(2 * table.shape[1])
    assert np.abs(correlations).max() < 5.5 / run.runs**0.5


def test_a_small_change_of_a_parameter_moves_most_draws_a_little(model):
    first, second = (draws(model, "B", 2000, n=1e4, p=p).ravel() for p in (0.3, 0.301))
    assert np.corrcoef(first, second)[0, 1] > 0.95


@pytest.mark.parametrize(
    ("params", "name"), [({"p": 1.2}, "B"), ({"n": -3}, "B"), ({"mean": -1}, "P"), ({"b": -1}, "Z")]
)
def test_an_argument_out_of_range_is_named(model, params, name):
    with pytest.raises(epidsl.RunError, match=f"at t = 0, `{name}.* cannot be drawn"):
        model.simulate(params, "binomial")
