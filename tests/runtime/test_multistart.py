"""Several starts find the best optimum, and the seed alone decides the answer."""

import json
import os
import subprocess
import sys

import pytest

WAVY = """
    time discrete for 2
    compartment X = 1
    control u = 9 in [0, 10]
    problem best { minimize integral(0.1 * (u - 3) ^ 2 - cos(3 * (u - 3))) }
"""


@pytest.mark.parametrize("method", ["ipopt", "reduced"])
def test_more_starts_find_a_better_optimum(load, method, monkeypatch):
    monkeypatch.setenv("EPIDSL_WORKERS", "1")
    model = load(WAVY)
    one, many, again, other = (
        model.solve(method=method, starts=starts, seed=seed) for starts, seed in ((1, 1), (40, 1), (40, 1), (40, 2))
    )
    assert many.objective == pytest.approx(-2) and one.objective > -1.9
    assert many.optima == again.optima == sorted(many.optima)
    assert many.optima != other.optima


def test_the_answer_does_not_depend_on_the_number_of_workers(root):
    def answer(workers):
        words = ["solve", root / "models/sir.epi", "--horizon", "40", "--starts", "6", "--seed", "3", "--json"]
        environment = os.environ | {"EPIDSL_WORKERS": workers}
        return json.loads(subprocess.check_output([sys.executable, "-m", "epidsl", *words], env=environment))

    alone, shared = answer("1"), answer("2")
    assert (alone["optima"], alone["controls"]) == (shared["optima"], shared["controls"])
