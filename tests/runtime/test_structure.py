"""Which problems are called convex or geometric, and which term is blamed."""

import pytest

import epidsl
from epidsl import packages

LINEAR = """
time discrete for 10
compartment X = 50, Y
state x = -3
next x = 0.9 * x + v
control u = 0 in [0, 10], v = 0 in [-1, 1]
flow -> X total 12 - u
flow X -> Y rate 0.1
"""
GROWTH = """
time discrete for 10
param beta = 0.4, gamma = 0.2
compartment E = 100, I, H
control u = 1 in [0.2, 1]
flow -> E total beta * u * I
flow E -> I prob 0.3
flow I -> H rate 0.05
flow I -> rate gamma
cost effort = integral(1 / u - 1)
"""
PEOPLE = "time discrete for 10\ncompartment S = 990, I = 10, V\ncontrol u = 1 in [0.1, 1]\n"


@pytest.fixture
def outline(write):
    return lambda base, lines, more="": packages.outline(write(f"{base}\n{more}\nproblem p {{ {lines} }}"), None)


def underlined(model, method, **options):
    with pytest.raises(epidsl.InputError, match="E404") as caught:
        model.solve("p", method=method, **options)
    _, source, marks, remedy = str(caught.value).splitlines()
    assert "Use the method" in remedy and f"`{method}`" not in remedy
    return source[marks.index("^") : len(marks.rstrip())]


@pytest.mark.parametrize("time", ["discrete", "continuous"])
@pytest.mark.parametrize(
    "objective",
    [
        "minimize integral(u ^ 2 + abs(X - 60)) + 7",
        "minimize integral(max(0, X - 60) ^ 2) + peak(max(x, v))",
        "minimize integral((x - v) * (x - v) + 3 * u * u)",
        "minimize integral(X ^ 3 + (10 - u) ^ 3 + 1 / (2 - v))",
        "minimize integral(exp(-u) + 2 ^ v) + (final(x) - 1) ^ 2",
        "maximize integral(sqrt(u) + log(1 + u) + min(x, 1)) - at(5, X)",
    ],
)
def test_convex_costs_are_recognised(outline, time, objective):
    base = LINEAR if time == "discrete" else LINEAR.replace("discrete", time).replace("next x", "der x")
    assert outline(base, objective)._classes()["p"].startswith("a convex program")


@pytest.mark.parametrize(
    ("objective", "constraint", "term"),
    [
        ("minimize final(X) + integral(sqrt(u))", "", "sqrt(u)"),
        ("maximize integral(X + u ^ 2)", "", "u ^ 2"),
        ("minimize integral(X + x ^ 3)", "", "x ^ 3"),
        ("minimize integral(X + 1 / (v + 0.5))", "", "1 / (v + 0.5)"),
        ("minimize integral(X + u * v)", "", "u * v"),
        ("minimize integral(X + (u ^ 2 - 4) ^ 2)", "", "(u ^ 2 - 4) ^ 2"),
        ("minimize integral(X + min(u, 2))", "", "min(u, 2)"),
        ("minimize integral((t - 5) * u ^ 2)", "", "u ^ 2"),
        ("minimize integral(X + (1 if u > 2 else 0))", "", "u > 2"),
        ("minimize final(X)", "integral(1 + v ^ 2) == 12", "v ^ 2"),
        ("minimize final(X)", "always 1 + abs(x) >= 2", "abs(x)"),
    ],
)
def test_what_is_not_convex_is_blamed(outline, objective, constraint, term):
    model = outline(
        LINEAR, objective + "; subject to c" * bool(constraint), constraint and f"constraint c: {constraint}"
    )
    assert "global" not in model._classes()["p"]
    assert underlined(model, "convex") == term


@pytest.mark.parametrize(
    ("objective", "constraint"),
    [
        ("minimize effort - 5", "always H + 1 <= 20"),
        ("maximize 1000 - final(H)", "effort <= 10"),
        ("minimize peak(H) + effort; engine euler", "always I >= 0"),
        ("minimize integral(max(0, H - 14) + abs(I)) + effort", "always u >= 0.3"),
        ("minimize max(final(H), peak(I)) + sqrt(integral((I + H) ^ 2.5))", "always u == 0.5"),
    ],
)
def test_geometric_programs_are_recognised(outline, objective, constraint):
    model = outline(GROWTH, f"{objective}; subject to c", f"constraint c: {constraint}")
    assert model._classes()["p"].startswith("a geometric program")


@pytest.mark.parametrize(
    ("objective", "constraint", "term"),
    [
        ("minimize effort", "always I >= 1", "c"),
        ("minimize effort", "final(H) == 15", "final(H)"),
        ("minimize final(H)", "effort >= 3", "integral(1 / u - 1)"),
        ("minimize effort + integral(2 + u / E)", "", "u / E"),
        ("minimize final(H) + integral((1 - u) ^ 2)", "", "1 - u"),
        ("minimize effort + integral(min(H, 5))", "", "min(H, 5)"),
        ("minimize effort + integral(abs(H - 5))", "", "H - 5"),
        ("minimize effort + integral(1 / (1 + H))", "", "1 / (1 + H)"),
        ("minimize effort + integral(max(0, 5 - H))", "", "5 - H"),
        ("maximize final(H)", "", "final(H)"),
    ],
)
def test_a_relaxation_that_is_not_exact_is_refused(outline, objective, constraint, term):
    model = outline(
        GROWTH, objective + "; subject to c" * bool(constraint), constraint and f"constraint c: {constraint}"
    )
    assert "global" not in model._classes()["p"]
    assert underlined(model, "gp") == term


def test_a_peak_that_is_raised_is_blamed(load):
    assert underlined(load(LINEAR + "problem p { maximize final(X) + peak(x) }"), "convex") == "peak(x)"


def test_signs_are_those_at_the_runs_values(outline):
    model = outline(GROWTH, "minimize final(H) + effort")
    assert "global" in model._classes()["p"]
    assert underlined(model, "gp", params={"beta": -0.1}) == "beta * u * I"
    assert underlined(model, "gp", params={"gamma": 2}, engine="euler") == "flow I -> rate gamma"


@pytest.mark.parametrize("flow", ["prob 1e-4 * u * I", "rate 1e-4 * I", "total 1e-4 * u * S * I"])
@pytest.mark.parametrize("engine", ["mean", "euler"])
def test_mass_action_is_never_global(outline, flow, engine):
    model = outline(PEOPLE, f"minimize final(I) + integral(1 / u); engine {engine}", f"flow S -> I {flow}")
    assert model._classes()["p"] == "a nonlinear program, with local optima"
    with pytest.raises(epidsl.InputError, match="E404"):
        model.cvxpy()


@pytest.mark.parametrize("flows", ["flow S -> V total 200 * u", "flow S -> V total 200 * u; flow S -> I total 5"])
@pytest.mark.parametrize("method", ["convex", "gp"])
def test_a_total_that_its_source_caps_is_refused(outline, flows, method):
    with pytest.raises(epidsl.InputError, match="capped by what its source holds"):
        outline(PEOPLE, "minimize final(V) + integral(1 / u)", flows).solve(method=method)


@pytest.mark.parametrize("hidden", ["v", "y"])
def test_a_root_does_not_cancel_a_value_that_may_be_negative(outline, hidden):
    more = "control v = 0 in [-1, 1]\nstate y = -1\nnext y = y"
    model = outline(GROWTH, f"minimize final(H) + effort + integral(sqrt({hidden} ^ 2) - {hidden})", more)
    assert "global" not in model._classes()["p"]


def test_check_names_each_problems_class(cli, root):
    out = cli("check", *(root / f"models/{name}.epi" for name in ("mobility_gp", "vaccine_supply", "sir"))).out
    for line in ("fit: a nonlinear", "least_cost: a geometric", "cheapest: a convex", "flatten: a nonlinear"):
        assert line in out
