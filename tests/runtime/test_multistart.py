"""Several starts find the best optimum, and the seed alone decides the answer."""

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


@pytest.mark.parametrize("forked", [True, False])
def test_the_answer_does_not_depend_on_the_number_of_workers(load, monkeypatch, forked):
    for least in ("_WORTH_FORKING", "_WORTH_STARTING"):  # a problem this small would get no workers
        monkeypatch.setattr(f"epidsl.runtime.methods.multistart.{least}", 0)
    if not forked:
        monkeypatch.setattr("epidsl.common.pool.can_fork", lambda: False)
    answers = []
    for workers in "12":
        monkeypatch.setenv("EPIDSL_WORKERS", workers)
        best = load(WAVY).solve(starts=20, seed=3)
        answers.append((best.optima, best.controls["u"].tolist()))
    assert answers[0] == answers[1]
