"""The likelihoods for counts keep their digits at extreme arguments. The textbook formulas in mpmath are the check."""

import itertools
import math
from functools import cache

import mpmath
import numpy as np
import pyomo.environ as pyo
import pytest

import epidsl
from epidsl.runtime.engines.loader import Interpreted, Kernels
from epidsl.runtime.native.intrinsics import call

SPEC = """
time discrete for 1
series one = table("one.csv", "one")
param y = 3 in [0, inf], mu = 2 in [0, inf], size = 5 in [0, inf]
state x = 0
next x = x
observe spread: y * one ~ negbin(mu + x, size)
observe tight: y * one ~ poisson(mu + x)
problem negbin_fit { minimize spread; over y, mu, size }
problem poisson_fit { minimize tight; over y, mu }
problem both { minimize spread + tight; over mu }
"""
COUNTS = [0.0, 1.0, 7.0, 250.0, 1e9, 1e12]
SIZES = [1e-8, 0.3, 14.5, 1e4, 1e9, 1e12, 1e15, 1e40, 1e300, math.inf]
CASES = [
    (y, mu, size)
    for y, size in itertools.product(COUNTS, SIZES)
    for mu in (1e-100, 1e-3, y + 2 * math.sqrt(y) + 0.5, 1.08 * y + 20, 1e100)
]
DIGITS = 400  # a size of 1e300 cancels 303 of them
TINY = 1e-290  # below this, a product may have underflowed


@cache
def textbook(y, mu, size):
    """The negative log-likelihood and its derivatives, by the names of what they are taken by."""
    with mpmath.workdps(DIGITS):
        y, mu = mpmath.mpf(y), mpmath.mpf(mu)
        if size == math.inf:
            found = {"": mu - y * mpmath.log(mu) + mpmath.loggamma(y + 1), "mu": 1 - y / mu, "mu mu": y / mu**2}
            return {by: float(found.get(by, 0)) for by in ("", "mu", "size", "mu mu", "mu size", "size size")}
        r = mpmath.mpf(size)
        ways = mpmath.loggamma(r) + mpmath.loggamma(y + 1) - mpmath.loggamma(y + r)
        found = {
            "": ways + r * mpmath.log1p(mu / r) - y * mpmath.log(mu / (mu + r)),
            "mu": (y + r) / (mu + r) - y / mu,
            "size": psi(0, r) - psi(0, y + r) + mpmath.log1p(mu / r) + (y - mu) / (mu + r),
            "mu mu": y / mu**2 - (y + r) / (mu + r) ** 2,
            "mu size": (mu - y) / (mu + r) ** 2,
            "size size": psi(1, r) - psi(1, y + r) - mu / (r * (mu + r)) - (y - mu) / (mu + r) ** 2,
        }
        return {by: float(value) for by, value in found.items()}


psi = cache(mpmath.psi)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("likelihoods")
    (folder / "one.csv").write_text("t,one\n0,1\n")
    (folder / "counts.epi").write_text(SPEC)
    return epidsl.load(folder / "counts.epi").model


def interpreted(kernels, name, *arrays):
    call(Interpreted(kernels, 1).address(name), arrays)


def swept(model, cost, way, **given):
    """The loss and its first two derivatives, from the kernels' forward, reverse and second-order sweeps."""
    package = model._package
    kernels, places = package.kernels, package.places
    (source,) = (measure.source for measure in package.measures if measure.name.startswith(cost))
    at = {name: places[package.adjustable[name].given].start for name in given}

    def run(phases, ending, *arrays):
        for phase in phases:
            way(kernels, phase + ending, *arrays)

    forward, found = ("setup", "hold", "step"), {}
    for first in given:
        v, d, a, da = np.zeros((4, package.size))
        v[list(at.values())], v[places["one"]], d[at[first]], a[places[source]] = list(given.values()), 1, 1, 1
        with np.errstate(all="ignore"):
            run(forward, "", v)
            run(forward, "_tangent", v, d)
            for phase in reversed(forward):
                run([phase], "_adjoint", v, a)
                run([phase], "_second", v, d, a, da)
        found |= {"": v[places[source]][0], first: a[at[first]]}
        found |= {f"{first} {second}": da[at[second]] for second in given}
    return found


@pytest.mark.parametrize("way", [Kernels.call, interpreted])
def test_the_kernels_keep_their_digits(model, way):
    for y, mu, size in CASES:
        for cost in ["spread", "tight"] if size == math.inf else ["spread"]:
            found, right = swept(model, cost, way, y=y, mu=mu, size=size), textbook(y, mu, size)
            # A slope by the size crosses 0 where the count's spread is as expected. This is the size of its terms.
            terms = {"size": y / size / (y + size), "size size": y / size / size / (y + size)}
            for by, value in right.items():
                floor = max(TINY, 1e-13 * terms.get(by, 0.0))
                assert found[by] == pytest.approx(value, rel=1e-10, abs=floor), (by, y, mu, size)


def test_a_huge_size_gives_poissons_likelihood_and_the_right_slope(model):
    y, mu = 30.0, 21.0
    for size in (1e12, 1e15, 1e100):
        value, slopes = model.gradient("negbin_fit", params={"y": y, "mu": mu, "size": size})
        by_log_size = ((y - mu) ** 2 - y) / (2 * size)  # the first term of the series in 1 / size
        assert size * slopes["size"] == pytest.approx(by_log_size, rel=1e-9, abs=0)
        assert value == pytest.approx(mu - y * math.log(mu) + math.lgamma(y + 1) - by_log_size, rel=1e-13)


@pytest.mark.parametrize("size", [1e-8, 2.0, math.inf])
def test_a_mean_of_0_explains_a_count_of_0_and_no_other(model, size):
    found = swept(model, "spread", interpreted, y=0.0, mu=0.0, size=size)
    assert [found[by] for by in ("", "mu", "size", "mu mu", "size size")] == pytest.approx([0, 1, 0, -1 / size, 0])
    assert swept(model, "spread", interpreted, y=1.0, mu=0.0, size=size)[""] == math.inf


def test_a_parameter_may_scale_the_count(model):
    y, mu, size = 6.5, 4.0, 2.5
    found = swept(model, "spread", interpreted, y=y, mu=mu, size=size)
    right = {
        "y": psi(0, y + 1) - psi(0, y + size) - math.log(mu / (mu + size)),
        "y y": psi(1, y + 1) - psi(1, y + size),
        "y mu": 1 / (mu + size) - 1 / mu,
        "y size": 1 / (mu + size) - psi(1, y + size),
    }
    assert [found[by] for by in right] == pytest.approx([float(value) for value in right.values()], rel=1e-11)


def test_the_pyomo_model_has_the_same_values(model):
    for y, size in itertools.product(COUNTS, [1e-8, 14.5, 1e15, 1e300, math.inf]):
        mu = y + 2 * math.sqrt(y) + 0.5
        m = model.pyomo("both", params={"y": y, "mu": mu, "size": size})
        right = [textbook(y, mu, size)[""], textbook(y, mu, math.inf)[""]]
        assert [pyo.value(m.spread), pyo.value(m.tight)] == pytest.approx(right, rel=1e-9, abs=0), (y, size)


def test_the_method_pyomo_finds_the_mean_of_a_large_count(model):
    best = model.solve("both", params={"y": 1e9, "mu": 9e8, "size": 1e15}, method="pyomo")
    assert best.params["mu"] == pytest.approx(1e9, rel=1e-8)
    assert best.objective == pytest.approx(textbook(1e9, 1e9, 1e15)[""] + textbook(1e9, 1e9, math.inf)[""], rel=1e-8)


@pytest.mark.parametrize("law", ["poisson(x)", "negbin(x, 2)"])
def test_a_negative_count_is_refused(write, law):
    spec = f'time discrete for 1\nseries n = table("n.csv", "n")\nstate x = 1\nnext x = x\nobserve c: n ~ {law}\n'
    with pytest.raises(epidsl.SpecError, match="this law is for counts"):
        epidsl.check(write(spec, {"n.csv": "t,n\n0,-1\n"}))
