"""The translator gives what Python and Numba give, alone and on lanes. `make soak` tries many more models."""

import itertools
import math
from typing import NamedTuple

import numpy as np
import pytest
import translated
from numpy.testing import assert_array_equal

from epidsl.runtime.engines import lanes
from epidsl.runtime.engines.compiling import compiled, helper
from epidsl.runtime.native import machine
from epidsl.runtime.native.values import Untranslatable
from epidsl.runtime.policies.products import multiply

REALS = [0.0, -0.0, 1.0, -1.0, 0.3, -7.5, 2.0, 1e300, math.inf, -math.inf, math.nan]
FUNCTIONS = """
time discrete for 4
set group = 1..5
index g, h in group
param K[g, h] = 0.3, size = 4, rho = spectral_radius(g, h, K[g, h])
param k ~ gamma(2, size) in [1, 8], m[g] ~ student(5, 0, 1) in [0, inf], p ~ beta(2, 3)
compartment S[g] = 90, I[g] = 9, R[g]
random a[g] ~ negbin(I[g], size), b[g] ~ beta_binomial(S[g], p, size), c[g] ~ triangular(0, p, 1)
random e[g] ~ zero_inflated(p, poisson(I[g])), f[g] ~ lognormal(p, 1), w[g] ~ weibull(k, p)
series y = table("y.csv", "y")
flow S[g] -> I[g] rate rho * m[g] * sigmoid(logit(p) + (a[g] + b[g] + c[g] + e[g] + f[g] + w[g]) / 99)
flow I[g] -> R[g] after gamma(k, 1)
observe seen: y ~ negbin(max(sum(g, I[g]) ^ p, mod(t, 3)), size)
problem fit { minimize seen; over p, size }
"""


class Pair(NamedTuple):
    numbers: np.ndarray
    shift: float | None


@compiled
def arithmetic(x, y):
    return x % y, x // y, min(x, y), max(x, y, 0.5), abs(x), x**2, x**-1, -x < y <= 1, x in (y, 2), not (x or y)


@compiled
def whole_arithmetic(x, y):
    return x % y, x // y, x / y, x * -y >> 1, abs(x) ^ 5, True + (x > y)


@helper
def collatz(x):
    steps = 0
    while x > 1.0:
        x = x / 2 if x % 2 == 0 else 3 * x + 1
        steps += 0.5  # so it is widened to a real number
    return steps, x > 0.0


@compiled
def each(numbers, out):
    for i in range(len(numbers) - 1, -1, -1):
        if i == 1:
            continue
        steps, positive = collatz(numbers[i]) if numbers[i] < 50.0 else (-1, False)
        out[i] = steps + positive


@compiled
def total(pair):
    found = 0
    for i in range(len(pair.numbers)):
        found += pair.numbers[i, -1] + (0 if pair.shift is None else pair.shift)
    return found


@compiled
def sorts(numbers):
    return sorted(numbers)


def test_real_arithmetic_is_pythons():
    with np.errstate(all="ignore"):
        for x, y in itertools.product(REALS, repeat=2):
            assert_array_equal(arithmetic(x, y), arithmetic.py_func(np.float64(x), np.float64(y)), err_msg=f"{x}, {y}")


def test_whole_arithmetic_is_pythons():
    for x, y in itertools.product([-7, -6, 0, 1, 9], [-3, 1, 2]):
        assert whole_arithmetic(x, y) == whole_arithmetic.py_func(x, y)
    assert whole_arithmetic(3, 0)[:3] == (0, 0, math.inf)


@pytest.mark.parametrize("width", [1, 4, 8])
def test_lanes_that_part_ways_each_get_their_own_answer(width):
    rows = np.random.default_rng(width).integers(0, 70, (width, 6)).astype(float)
    numbers, out, expected = lanes.zeros((6,), width), lanes.zeros((6,), width), np.zeros_like(rows)
    lanes.by_run(numbers)[:] = rows
    each(numbers, out)
    for own in zip(rows, expected, strict=True):
        each.py_func(*own)
    assert_array_equal(lanes.by_run(out), expected)


def test_a_function_is_compiled_again_for_other_kinds_of_arguments():
    table = np.arange(12.0).reshape(3, 4)
    arrays = [table, table.T, table[::-1, ::2], table.astype(np.float32), table.astype(np.int32), table > 4, table[:0]]
    for numbers, shift in itertools.product(arrays, [None, 2, np.float64(0.5)]):
        assert total(Pair(numbers, shift)) == numbers[:, -1].sum() + len(numbers) * (shift or 0)
    for wrong in (table.astype(">f8"), [[1.0]]):
        with pytest.raises(TypeError, match="cannot take"):
            total(Pair(wrong, None))


def test_what_cannot_be_translated_is_refused_with_its_line():
    with pytest.raises(Untranslatable, match="sorted") as raised:
        sorts(np.zeros(2))
    assert raised.value.__notes__ == [f"{__file__}:{sorts.py_func.__code__.co_firstlineno + 2}"]


def test_machine_code_is_kept_apart_for_each_processor(monkeypatch):
    ours, other = machine.entry_of("step", "key"), machine.processor()._replace(features="+sse2")
    monkeypatch.setattr(machine, "processor", lambda: other)
    monkeypatch.setattr(machine, "_versions", machine._versions.__wrapped__)
    assert machine.entry_of("step", "key") != ours


@pytest.mark.parametrize(("seed", "kernels"), [(8, ["step", "step_adjoint"]), (1, ["events", "watches", "switches"])])
def test_the_kernels_of_a_random_model_agree_with_numba(seed, kernels, tmp_path):
    assert translated.check_kernels(translated.random_model(seed, tmp_path), seed, kernels) >= 2


def test_samplers_likelihoods_and_other_functions_agree_with_numba(load):
    model = load(FUNCTIONS, {"y.csv": "t,y\n1,3\n2,5\n"})
    assert translated.check_kernels(model, 0, ["setup", "setup_draw", "step_draw"]) == 3


@pytest.mark.parametrize("seed", [0, 6])
def test_a_gradient_has_the_same_digits_by_a_lean_step_and_in_any_lane(seed, tmp_path):
    translated.check_gradients(translated.random_model(seed, tmp_path), seed)


def test_a_random_run_does_not_depend_on_its_lane(load, monkeypatch):
    spec = """
        time discrete for 12
        param beta ~ uniform(0.2, 0.9)
        compartment S = 900.5, I = 20, R
        control u = 0 in [0, 1]
        flow S -> I rate beta * (1 - u) * I / 900
        flow I -> R prob 0.2; flow I -> prob 0.01
        policy brake every 2 { u = 0.5 if I > 40 else previous(u) }
        cost worst = peak(I) + integral(u) + at(3, R)
    """
    found = []
    for worth in (0, math.inf):
        monkeypatch.setattr(lanes, "WORTH_COMPILING", worth)
        found.append(load(spec).simulate(engine="binomial", policy="brake", runs=203))
    assert [own._batches._lanes > 1 for own in found] == [True, False]
    assert found[0].costs == found[1].costs and np.ptp(found[0].paths("I")[:, -1]) > 0
    assert_array_equal(found[0].paths("I"), found[1].paths("I"))


@compiled
def product(left, right, out, turned):
    multiply(left.T if turned else left, right, out, 8)


@pytest.mark.parametrize(("rows", "inner", "columns"), [(1, 1, 1), (7, 3, 3), (50, 30, 6), (4, 9, 30), (13, 64, 70)])
def test_a_product_of_matrices_is_numpys(rows, inner, columns):
    rng = np.random.default_rng(0)
    left, right = (rng.integers(-9, 9, shape).astype(np.float32) for shape in ((rows, inner), (inner, columns)))
    for turned in (False, True):
        out = np.full((rows, columns), np.nan, np.float32)
        product(left.T.copy() if turned else left, right, out, turned)
        assert_array_equal(out, left @ right)
