"""An error names where the trouble began, and nothing is printed before it."""

import pytest

import epidsl

pytestmark = pytest.mark.filterwarnings("error")
HEAD = "time continuous for 10\nparam none = 0\ncompartment S = 990, I = 10\nflow S -> I rate I / 2000\n"


@pytest.mark.parametrize("engine", ["ode", "mean"])
@pytest.mark.parametrize(
    ("lines", "message", "underlined"),
    [
        ("let root = sqrt(5 - t)\nlet twice = 2 * root\nflow I -> rate twice", "because `root` is NaN", "root"),
        ("let z = log(S - 1000)\ncost a = final(S) + peak(z)", "`z` is not finite at t = 0", "z"),
        ("cost a = final(log(none))\nobserve o: y ~ normal(I, none)", "a term of `a`", "a"),
        ("event e at none / none { I = 0 }", "not a number", "e"),
    ],
)
def test_the_first_cause_is_underlined(load, engine, lines, message, underlined):
    with pytest.raises(epidsl.EpidslError, match=message) as caught:
        load(f'{HEAD}series y = table("y.csv")\n{lines}', {"y.csv": "t,y\n0,1"}).simulate(engine=engine)
    span = caught.value.diagnostics[0].span
    assert span.text[span.column - 1 : span.end - 1] == underlined


@pytest.mark.parametrize("method", ["ipopt", "reduced"])
def test_a_search_prints_nothing_before_its_error(load, method):
    model = load(HEAD + "control u = 0 in [0, 1] every 5\nproblem p { minimize final(I) / none + integral(u) }")
    with pytest.raises(epidsl.RunError, match="`p` is infinite"):
        model.solve(method=method, starts=1)
