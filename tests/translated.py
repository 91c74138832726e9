"""Every way of running a kernel, against `kernels.py` under Numba. `python -m translated` tries many random models."""

import argparse
import ctypes
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numba
import numpy as np
from mixed import specs
from numpy.testing import assert_allclose, assert_array_equal
from random_models import random_spec

import epidsl
from epidsl.runtime.engines import lanes
from epidsl.runtime.engines.loader import Interpreted

POINTS = 8
ODD = [np.nan, np.inf, -np.inf, 0.0, -0.0, -1.5, 1e-310, 1e300]


def random_model(seed, folder):
    """Of either generator, with fewer labels than a vector has lanes, as many, or more."""
    labels = (3, 5, 8, 11, 17)[seed % 5]
    if seed % 2:
        shape = specs.shape(seed)._replace(groups=labels)
        (folder / "contacts.csv").write_text(specs.table(shape))
        text = specs.spec(shape)
    else:
        text = random_spec(seed, stepped=seed % 4 == 0, labels=labels)
    (folder / "random.epi").write_text(text)
    return epidsl.load(folder / "random.epi")


def arrays_for(package, name, count, rng):
    """By argument, point and offset. The first points are sound, and the later ones have ever more odd values."""
    arrays = rng.uniform(0.05, 0.95, (count, POINTS, package.size))
    if name in ("switches", "watches"):
        arrays[2] += arrays[1]
    people = package.stretch("step.state")
    arrays[0, :, people] = np.rint(10 ** rng.uniform(0, 4, (POINTS, people.stop - people.start)))
    given = package.offsets(package.having("given"))
    arrays[0, ::2, given[:, None]] = np.nan  # which stands for the spec's own formula
    shares = np.array([0, 0, 0, 0, 0.003, 0.01, 0.05, 0.3])[:, None] * (name != "leaps")  # its loop might not end
    odd = rng.random(arrays.shape) < shares
    odd[..., -4:] = False  # the keys of random streams are whole numbers
    arrays[odd] = rng.choice(ODD, odd.sum())
    arrays[0, :, -4:-1] = rng.integers(0, 2**40, (POINTS, 3))
    return arrays


def by_address(kernels, name, arrays, width):
    found = np.empty_like(arrays)
    function = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * len(arrays))(kernels.address(name, width))
    for first in range(0, POINTS, width):
        own = [lanes.zeros(arrays.shape[2:], width) for _ in arrays]
        for array, numbers in zip(own, arrays, strict=True):
            lanes.by_run(array)[:] = numbers[first : first + width]
        function(*(array.ctypes.data for array in own))
        found[:, first : first + width] = [lanes.by_run(array) for array in own]
    return found


def by_function(function, arrays):
    found = arrays.copy()
    for point in range(arrays.shape[1]):
        function(*found[:, point])
    return found


def check_kernels(model, seed, only=None):
    """Returns how many kernels it compared."""
    package, rng = model.model._package, np.random.default_rng(seed)
    reference = {}
    exec(package._files["kernels.py"].decode().replace("cache=True, ", ""), reference)
    names = [name for name in package.description.kernels if only is None or name in only]
    for name in names:
        function = reference[package.description.kernels[name]]
        assert isinstance(function, numba.core.dispatcher.Dispatcher)
        arrays = arrays_for(package, name, function.py_func.__code__.co_argcount, rng)
        expected, single = by_function(function, arrays), by_address(package.kernels, name, arrays, 1)
        assert not np.array_equal(expected, arrays, equal_nan=True), name
        assert_allclose(single, expected, rtol=1e-12, atol=0, err_msg=name)
        for width in (4, 8) if name != "leaps" else ():
            assert_array_equal(by_address(package.kernels, name, arrays, width), single, err_msg=f"{name}, {width}")
        if not ("draw" in name or "sample" in name or name == "leaps"):  # random runs are never interpreted
            with warnings.catch_warnings(action="ignore"):
                try:
                    plain = by_function(Interpreted(package.kernels, 10**9).address(name), arrays[:, :4])
                except (ArithmeticError, ValueError):  # as a command does, which then compiles
                    continue
            assert_allclose(plain, expected[:, :4], rtol=1e-12, atol=1e-300, err_msg=f"{name}, interpreted")
    return len(names)


def check_gradients(model, seed):
    """The lean step, alone and on lanes, against whole runs of the kernels that `check_kernels` tries."""
    rng = np.random.default_rng(seed)
    shapes = {name: slope.shape for name, slope in model.gradient("best", engine="mean")[1].items()}
    controls = {name: rng.uniform(0.1, 0.9, (11, *shapes[name])) for name in ("u", "q")}
    for names in (["k", "w"], ["k", "C"]):  # the second needs the kernels for every parameter
        params = {name: rng.uniform(0.2, 0.9, (11, *np.shape(model.params[name]))) for name in names}
        values, slopes = model.gradients("best", controls, params, "mean")
        for point in range(11):
            own = [{name: rows[point] for name, rows in given.items()} for given in (controls, params)]
            prepared = model.model._session._new_differentiator(own[1], ("best", "mean", None, 1e-8, 1e-10))
            assert prepared._lean
            whole = prepared._by_a_whole_run(prepared.flat(own[0]), prepared.scenario.v)
            for value, found in (whole, model.gradient("best", *own, "mean")):
                assert value == values[point]
                for name in slopes:
                    assert_array_equal(found[name], slopes[name][point], err_msg=name)


def check(seed):
    with tempfile.TemporaryDirectory() as folder:
        model = random_model(seed, Path(folder))
        if seed % 2 == 0:
            check_gradients(model, seed)
        return check_kernels(model, seed)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first model")
    parser.add_argument("--count", type=int, default=20, help="how many models")
    asked = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        kernels = sum(pool.map(check, range(asked.first, asked.first + asked.count)))
    print(f"{asked.count} models, {kernels} kernels: every way of running them agrees with Numba")
