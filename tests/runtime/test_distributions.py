"""The table of distributions, against scipy.stats: densities, their slopes, means, draws, and cuts to a range."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import epidsl
from epidsl.common.cuts import NUMBERED, cut_quantile, plain_cut_mean
from epidsl.common.laws import ARGUMENTS
from epidsl.ir.distributions import DISTRIBUTIONS
from epidsl.runtime.simulation.uncertain import quantiles
from epidsl.runtime.sweeps.axes import axis


class Inflated:
    def __init__(self, share, plain):
        self.share, self.plain = share, plain

    def logpmf(self, k):
        zero = np.logaddexp(np.log(self.share), np.log1p(-self.share) + self.plain.logpmf(0))
        return np.where(k == 0, zero, np.log1p(-self.share) + self.plain.logpmf(k))

    def cdf(self, k):
        return np.where(k < 0, 0, self.share + (1 - self.share) * self.plain.cdf(k))

    def mean(self):
        return (1 - self.share) * self.plain.mean()


def triangular(low, mode, high):
    return stats.triang((mode - low) / (high - low), low, high - low)


def negbin(mean, size):
    return stats.nbinom(size, size / (size + mean))


# For each: SciPy's, then rows of a value and the arguments. The first row is ordinary, and the others are extreme.
LAWS = {
    "normal": (stats.norm, [(1.5, 1, 2), (1e9, 0, 1e-3)]),
    "student": (stats.t, [(2, 3.5, 1, 2), (1e100, 0.1, 0, 1), (3, 1e7, 0, 1), (1e-9, 1, 0, 1e-12)]),
    "uniform": (lambda a, b: stats.uniform(a, b - a), [(2, 1, 4), (0, -1e200, 1e200)]),
    "triangular": (triangular, [(3, 1, 2, 5), (1e-9, 0, 1, 1), (0.5, 0, 0, 1)]),
    "beta": (stats.beta, [(0.3, 2, 5), (1e-200, 0.01, 0.01), (0.5001, 1e6, 1e6), (1 - 1e-12, 40, 3)]),
    "gamma": (lambda k, s: stats.gamma(k, scale=s), [(2, 3, 1.5), (1e-99, 1e-3, 1), (1e6, 1e6, 1), (1e12, 2, 1e-3)]),
    "exponential": (lambda mean: stats.expon(scale=mean), [(2, 3), (1e9, 1e-9)]),
    "lognormal": (lambda mu, sd: stats.lognorm(sd, scale=math.exp(mu)), [(2, 1, 0.5), (1e-200, 30, 5)]),
    "weibull": (lambda k, s: stats.weibull_min(k, scale=s), [(2, 1.5, 3), (1e-100, 0.1, 1e9), (3, 100, 2)]),
    "poisson": (stats.poisson, [(2, 3), (0, 1e9), (1000, 1e-100)]),
    "negbin": (negbin, [(2, 3, 1.5), (10_000, 1e-3, 1e-3)]),
    "binomial": (stats.binom, [(2, 10, 0.3), (0, 1e9, 1e-12), (50, 50, 1e-100), (400_100, 1e6, 0.4)]),
    "beta_binomial": (
        lambda n, p, size: stats.betabinom(n, p * size, (1 - p) * size),
        [(2, 10, 0.3, 4), (0, 100, 1e-6, 1e-3), (30, 30, 0.999, 1e4), (400, 1000, 0.3, 1e5)],
    ),
    "zero_inflated_poisson": (
        lambda share, mean: Inflated(share, stats.poisson(mean)),
        [(2, 0.2, 3), (0, 0.2, 3), (0, 1e-30, 1e6), (9, 0.999, 1e-9)],
    ),
    "zero_inflated_negbin": (lambda share, *rest: Inflated(share, negbin(*rest)), [(0, 0.2, 3, 1.5), (7, 0.2, 3, 1.5)]),
}  # fmt: skip


def written(name, arguments):
    texts = list(map(str, arguments))
    if name.startswith("zero_inflated_"):
        return f"zero_inflated({texts[0]}, {written(name.removeprefix('zero_inflated_'), texts[1:])})"
    return f"{name}({', '.join(texts)})"


def usual(name):
    return LAWS[name][1][0][1:]


def symbols(name):
    return [f"{name}_{argument}" for argument in ("y", *ARGUMENTS[name])]


def log_density(name, y, *arguments):
    law = LAWS[name][0](*arguments)
    return float(law.logpmf(y) if DISTRIBUTIONS[name].counts else law.logpdf(y))


@pytest.fixture(scope="module")
def observing(tmp_path_factory):
    lines = ["time discrete for 1", 'series one = table("one.csv", "one")', "compartment X = 2"]
    for name, (_, rows) in LAWS.items():
        y, *arguments = symbols(name)
        lines += [f"param {symbol} = {value}" for symbol, value in zip(symbols(name), rows[0], strict=True)]
        lines += [f"observe {name}_loss: {y} * one ~ {written(name, arguments)}"]
        lines += [f"problem {name} {{ minimize {name}_loss; over {', '.join(arguments)} }}"]
    folder = tmp_path_factory.mktemp("observing")
    (folder / "one.csv").write_text("t,one\n0,1")
    (folder / "model.epi").write_text("\n".join(lines))
    return epidsl.load(folder / "model.epi")


def test_every_distribution_is_checked_and_can_be_cut():
    assert list(LAWS) == list(DISTRIBUTIONS) == list(NUMBERED)


@pytest.mark.parametrize(("name", "row"), [(name, row) for name, (_, rows) in LAWS.items() for row in rows])
def test_the_loss_and_its_slopes_are_those_of_the_density(observing, name, row):
    loss, slopes = observing.gradient(name, params=dict(zip(symbols(name), row, strict=True)))
    assert loss == pytest.approx(-log_density(name, *row), rel=1e-8, abs=1e-12)
    for i, symbol in list(enumerate(symbols(name)))[1:]:
        step = 1e-6 * (min(row[i], 1 - row[i]) if symbol.endswith(("_p", "_share")) else abs(row[i]))
        moved = [(*row[:i], row[i] + side * step, *row[i + 1 :]) for side in (-1, 1)] if step else []
        assert math.isfinite(slopes[symbol])
        # SciPy has no density for a fraction of a trial, and too few digits for a difference at the largest shapes.
        if step and not symbol.endswith("_n") and np.isfinite(ends := [log_density(name, *at) for at in moved]).all():
            noise = 1e-14 * (1 + abs(loss) + min(max(map(abs, row[1:])), 1e7) * 10) / step
            assert slopes[symbol] == pytest.approx((ends[0] - ends[1]) / (2 * step), rel=1e-5, abs=noise)


@pytest.mark.parametrize("name", LAWS)
def test_the_fitted_value_is_the_mean(observing, name):
    from epidsl.runtime.results.residuals import comparisons

    measure = next(own for own in observing._package.measures if own.name.startswith(f"{name}_loss."))
    (comparison,) = comparisons(observing.simulate(), [measure])
    assert comparison.model[0, 0] == pytest.approx(LAWS[name][0](*usual(name)).mean(), rel=1e-12)


@pytest.mark.parametrize(
    "wrong",
    [{"binomial_y": 11}, {"binomial_p": 1.2}, {"beta_y": 1.5}, {"gamma_y": -1}, {"lognormal_y": 0}, {"uniform_y": 5},
     {"triangular_mode": 9}, {"student_df": -1}, {"zero_inflated_poisson_share": -0.1}, {"weibull_scale": -3}],
    ids=str,
)  # fmt: skip
def test_a_value_that_cannot_occur_is_blamed_on_its_row(observing, wrong):
    name = next(iter(wrong)).rpartition("_")[0]
    with pytest.raises(epidsl.RunError, match=f"`one` is .* at t = 0, which {name}"):
        observing.gradient(name, params=wrong)


CUTS = [(1, 4), (-math.inf, 2.5), (2, math.inf)]
FAR = [("normal", (0, 1), 8, math.inf), ("normal", (1e-9, 1e-10), -math.inf, 0), ("gamma", (20, 1), 0, 0.5),
       ("student", (1, 0, 1), 0, 10), ("poisson", (3,), 30, 40), ("beta", (2000, 18_000), 0.1, 0.11)]  # fmt: skip


def chance_within(name, law, low, x):
    """From the upper tail where that is the smaller."""
    low = math.ceil(low) - 1 if DISTRIBUTIONS[name].counts and low > -math.inf else low
    return law.sf(low) - law.sf(x) if law.cdf(low) > 0.99 else law.cdf(x) - law.cdf(low)


@pytest.mark.parametrize(
    ("name", "arguments", "low", "high"),
    [(name, usual(name), *np.divide(cut, 10 if name == "beta" else 1)) for name in LAWS for cut in CUTS] + FAR,
)
def test_a_cut_distribution_has_scipys_mean_and_quantiles(name, arguments, low, high):
    law, operands = LAWS[name][0](*arguments), (NUMBERED.index(name), low, high, *(*arguments, 0.0, 0.0)[:3])
    mass, quantile = chance_within(name, law, low, high), cut_quantile(0.3, *operands)
    if DISTRIBUTIONS[name].counts:
        k = np.arange(max(low, 0), min(high, 500) + 0.1)
        mean = k @ np.exp(law.logpmf(k)) / mass
        assert chance_within(name, law, low, quantile - 1) < 0.3 * mass <= chance_within(name, law, low, quantile)
    else:
        ends = np.clip([low, high], *law.support()) if arguments[0] != 1e-9 else (-1e-9, 0)
        mean = integrate.quad(lambda x: x * law.pdf(x) / mass, *ends, epsabs=0, epsrel=1e-10)[0]
        assert chance_within(name, law, low, quantile) == pytest.approx(0.3 * mass, rel=1e-8, abs=0)
    assert plain_cut_mean(*operands) == pytest.approx(mean, rel=1e-8, abs=0)


@pytest.fixture(scope="module")
def drawing(tmp_path_factory):
    lines = [f"random {name}_draw ~ {written(name, usual(name))}" for name in LAWS]
    path = tmp_path_factory.mktemp("drawing") / "model.epi"
    path.write_text("\n".join(lines) + """
        time discrete for 4000
        compartment X = 1
        param mu = 0.5, level = 1
        param half ~ normal(0, 1) in [0, inf], far ~ normal(0, 1) in [6, 7], few ~ poisson(3) in [1, 4]
        param told = 2 ~ lognormal(mu, 1), follows ~ normal(mu, 1) in [0, inf], long ~ weibull(2, 3)
        problem fit { minimize (final(X) * follows - 2) ^ 2; over mu; horizon 1 }
        problem other { minimize (final(X) * half - level) ^ 2; over level; horizon 1 }
    """)  # fmt: skip
    return epidsl.load(path)


@pytest.mark.parametrize("name", LAWS)
def test_draws_follow_the_distribution(drawing, name):
    law, draws = LAWS[name][0](*usual(name)), drawing.simulate(engine="binomial", seed=1)[f"{name}_draw"]
    assert drawing.simulate(horizon=1)[f"{name}_draw"] == pytest.approx(law.mean(), rel=1e-12)
    spread = np.random.default_rng(0).random(len(draws)) * DISTRIBUTIONS[name].counts  # makes a count's level uniform
    levels = law.cdf(draws) - spread * (law.cdf(draws) - law.cdf(draws - 1))
    assert stats.kstest(levels, "uniform").pvalue > 1e-3


def test_a_range_cuts_the_draws_and_sets_the_default(drawing):
    runs, one = drawing.simulate(engine="binomial", runs=4000, horizon=1, seed=1), drawing.simulate(horizon=1)
    for name, law in (("half", stats.halfnorm()), ("far", stats.truncnorm(6, 7))):
        assert stats.kstest(runs.paths(name).ravel(), law.cdf).pvalue > 1e-3
        assert one[name] == pytest.approx(law.mean(), rel=1e-10)
    weights = stats.poisson(3).pmf([1, 2, 3, 4])
    seen = np.bincount(runs.paths("few").ravel().astype(int))
    assert seen[0] == 0 and stats.chisquare(seen[1:], 4000 * weights / weights.sum()).pvalue > 1e-3
    assert (one["told"], one["long"]) == pytest.approx((2, 3 * math.gamma(1.5)))
    assert stats.kstest(np.log(runs.paths("told")).ravel(), stats.norm(0.5).cdf).pvalue > 1e-3
    with pytest.raises(epidsl.InputError, match="outside"):
        drawing.simulate(params={"half": -1})


def test_the_mean_of_a_cut_distribution_follows_an_unknown(drawing):
    mu = drawing.solve("fit").changed["mu"]
    assert stats.truncnorm(-mu, np.inf, mu).mean() == pytest.approx(2, rel=1e-6)
    assert drawing.solve("other", method="pyomo").changed["level"] == pytest.approx(math.sqrt(2 / math.pi), rel=1e-6)
    with pytest.raises(epidsl.InputError, match="cut to a range"):
        drawing.solve("fit", method="pyomo")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("param x ~ gamma(2, 1) in [-2, -1]", "has no mean within its range"),
        ("param x ~ student(1, 0, 1) in [0, inf]", "has no mean within its range"),
        ("param x ~ normal(0, -1) in [0, 1]", "is not valid"),
        ("param x = 3 ~ normal(0, 1) in [0, 1]", "outside"),
        ("param x = 1 ~ normal(x, 1)", "depends on itself"),
        ("param x ~ zero_inflated(0.1, normal(0, 1))", "takes `poisson` or `negbin`"),
        ("random x ~ student(3, 1)", r"student\(df, location, scale\)"),
    ],
)
def test_a_wrong_distribution_is_refused(write, line, message):
    with pytest.raises(epidsl.SpecError, match=message):
        epidsl.check(write(f"time discrete for 1\ncompartment X = 1\n{line}"))


@pytest.fixture(scope="module")
def one_parameter(tmp_path_factory):
    path = tmp_path_factory.mktemp("varied") / "model.epi"
    path.write_text("time discrete for 1\nparam x = 1\nstate y = 0\nnext y = x")
    return epidsl.load(path).model._package


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize("ends", [(), (0.4, 3.5), (0.9, math.inf)])
def test_a_sweep_and_sobol_draw_by_the_same_distribution_function(one_parameter, name, ends):
    make, ((_, *arguments), *_) = LAWS[name]
    low, high = ends or (-np.finfo(float).max, np.finfo(float).max)
    varied = axis(one_parameter, "x", written(name, arguments) + (f" in [{low}, {high}]" if ends else ""))
    shares, law = np.array([0.003, 0.21, 0.52, 0.83, 0.998]), make(*arguments)
    values = np.array([varied.quantile(share) for share in shares.tolist()])
    assert quantiles(name, shares, *np.array([low, high, *arguments])) == pytest.approx(values, rel=1e-9)
    first, last = law.cdf(np.array(ends or (-math.inf, math.inf)))
    below, reached = ((law.cdf(x) - first) / (last - first) for x in (values - 1e-7, values + 1e-7))
    assert (below < shares).all() and (shares < reached).all()


def test_far_tails_no_spread_and_logarithms(one_parameter):
    shares = np.array([0.1, 0.9])
    assert quantiles("normal", shares, *np.array([9, 10, 0, 1.0])) == pytest.approx(stats.truncnorm(9, 10).ppf(shares))
    assert quantiles("normal", shares, *np.array([0, 9, 2, 0.0])).tolist() == [2, 2]
    assert np.isnan(quantiles("gamma", shares, *np.array([0, 9, -1, 1.0]))).all()
    assert axis(one_parameter, "x", "lognormal(log(1/5), 2)").quantile(0.5) == pytest.approx(0.2)
    assert axis(one_parameter, "x", "loguniform(1, 1e6) in [1, 100]").quantile(0.5) == pytest.approx(10)
