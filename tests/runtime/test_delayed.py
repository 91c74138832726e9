"""`delayed`, against convolutions by SciPy."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

import epidsl

LAWS = {
    "gamma(shape, scale)": stats.gamma(2.5, scale=2),
    "gamma(0.5, 3)": stats.gamma(0.5, scale=3),
    "lognormal(1.2, 0.4)": stats.lognorm(0.4, scale=np.exp(1.2)),
    "exponential(0.3)": stats.expon(scale=0.3),
    "beta(2, 3, 10)": stats.beta(2, 3, scale=10),
}
SPEC = """
time continuous for 42
set town = a, b
index g in town
param shape = 2.5 in [1, 8], scale = 2 in [0.5, 4], d = 3.4 in [0, 10], r = 0.2 in [0.05, 1], own[g] = [1, 3]
compartment X = 1000, Y[g] = [1, 2]
flow out: X -> rate r
flow Y[g] -> rate 0.1
let fixed = delayed(out, d)
let whole = delayed(X, 3) - lag(X, 3)
let listed = delayed(out, table("delay.csv", "weight"))
let each[g] = delayed(Y[g], exponential(own[g]))
series spread = table("data.csv", "spread") totals ending
series shifted = table("data.csv", "shifted") totals ending
observe by_law: spread ~ poisson(count(late0))
observe by_time: shifted ~ poisson(0.01 + count(delayed(out, d)))
problem law_fit { minimize by_law; over shape, scale; starts 1 }
problem time_fit { minimize by_time; over d, r; starts 1 }
problem all { minimize by_law; over shape, scale, r, X }
problem later { minimize final(late0); over r; given law_fit until 10; horizon 20 }
""" + "".join(f"let late{i} = delayed(out, {law})\n" for i, law in enumerate(LAWS))
TIMES = np.arange(43.0)


def outflow(t):
    return np.where(t >= 0, 200 * np.exp(-0.2 * t), 0.0)


def convolved(function, law, t):
    return quad(lambda u: function(t - law.ppf(u)), 0, law.cdf(t), epsabs=0, epsrel=1e-9, limit=200)[0]


def gone(t):
    return -1000 * np.expm1(-0.2 * np.maximum(t, 0))


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder, ends = tmp_path_factory.mktemp("delayed"), TIMES[::2]
    spread = np.diff([convolved(gone, stats.gamma(4, scale=1.5), t) for t in ends])
    rows = zip(ends[1:], spread, 0.01 + np.diff(gone(ends - 4.7)), strict=True)
    (folder / "data.csv").write_text("\n".join(["t,spread,shifted", *(",".join(map(str, row)) for row in rows)]))
    (folder / "delay.csv").write_text("day,weight\n0,1\n1.5,2\n4,1")
    (folder / "model.epi").write_text(SPEC)
    return epidsl.load(folder / "model.epi")


@pytest.mark.parametrize(("i", "law"), list(enumerate(LAWS.values())), ids=list(LAWS))
def test_under_ode_it_is_the_convolution(model, i, law):
    times = [1, 3, 10, 25]
    expected = [convolved(outflow, law, t) for t in times]
    assert model.simulate()[f"late{i}"][times] == pytest.approx(expected, rel=1e-4, abs=1e-3)


@pytest.mark.parametrize(("i", "law"), list(enumerate(LAWS.values())), ids=list(LAWS))
def test_in_steps_it_is_the_convolution_of_values_that_hold_for_a_step(model, i, law):
    run = model.simulate(engine="mean")
    nodes, sizes = np.polynomial.legendre.leggauss(200)
    means = law.cdf(TIMES[:, None] + ((nodes + 1) / 2) ** 2) @ (sizes * (nodes + 1) / 2)
    expected = np.convolve(run["out"], np.diff(means, prepend=0))[:43]
    assert run[f"late{i}"] == pytest.approx(expected, rel=1e-4, abs=1e-4)


def test_a_fixed_delay_shifts(model):
    run = model.simulate()
    assert run["fixed"] == pytest.approx(outflow(TIMES - 3.4), rel=1e-6)
    assert run["whole"] == pytest.approx(0, abs=1e-9)
    mixed = (outflow(TIMES) + 2 * outflow(TIMES - 1.5) + outflow(TIMES - 4)) / 4
    assert run["listed"] == pytest.approx(mixed, rel=1e-6)
    for short in (0, 0.3):
        assert model.simulate(params={"d": short})["fixed"] == pytest.approx(outflow(TIMES - short), rel=1e-6)


@pytest.mark.parametrize("engine", ["euler", "mean", "binomial"])
def test_in_steps_a_fixed_delay_lies_between_two_lags(model, engine):
    run = model.simulate(engine=engine)
    assert run["fixed"] == pytest.approx(np.convolve(run["out"], [0, 0, 0, 0.6, 0.4])[:43])


def test_each_label_has_its_own_delay_and_rests_before_the_start(model):
    mean, t = np.array([1, 3]), TIMES[:, None]
    expected = [1, 2] * (np.exp(-0.1 * t) - 0.1 * mean * np.exp(-t / mean)) / (1 - 0.1 * mean)
    assert model.simulate()["each"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("engine", ["ode", "mean"])
@pytest.mark.parametrize(
    ("problem", "at"), [("all", {"shape": 2.5, "scale": 2, "r": 0.2, "X": 1000}), ("time_fit", {"d": 3.4})]
)
def test_the_gradient_is_that_of_the_values(model, engine, problem, at):
    slopes = model.gradient(problem, engine=engine)[1]
    for name, value in at.items():
        low, high = (model.gradient(problem, params={name: value * k}, engine=engine)[0] for k in (0.9999, 1.0001))
        assert slopes[name] == pytest.approx((high - low) / (2e-4 * value), rel=1e-4)


@pytest.mark.parametrize(
    ("problem", "truth"), [("law_fit", {"shape": 4, "scale": 1.5}), ("time_fit", {"d": 4.7, "r": 0.2})]
)
def test_noiseless_counts_give_back_the_delay(model, problem, truth):
    solution = model.solve(problem)
    assert solution.status == "optimal"
    assert solution.changed == pytest.approx(truth, rel=1e-5)


def test_a_later_problem_remembers_the_past(model):
    truth = {"shape": 4, "scale": 1.5}
    assert model.gradient("later")[0] == pytest.approx(model.simulate(params=truth)["late0"][30], rel=1e-5)


def test_a_flow_may_depend_on_its_own_delayed_value(load):
    model = load("""
        time continuous for 60 step 0.25
        compartment S = 9990, I = 10, A = 9990, B = 10
        state heard = 0
        flow infection: S -> I rate 0.5 * I / 10_000 / (1 + delayed(infection, exponential(4)) / 20)
        flow other: A -> B rate 0.5 * B / 10_000 / (1 + heard / 20)
        der heard = (other - heard) / 4
        flow I -> rate 0.2
        flow B -> rate 0.2
    """)
    exact, stepped = model.simulate(), model.simulate(engine="euler")
    assert exact["I"] == pytest.approx(exact["B"], rel=1e-5)
    assert stepped["I"] == pytest.approx(stepped["B"], rel=0.03)


def test_what_cannot_run_is_refused(model):
    with pytest.raises(epidsl.InputError, match="`delayed` reads the past"):
        model.simulate(engine="ssa")
    with pytest.raises(epidsl.InputError, match="has a `delayed`"):
        model.solve("law_fit", engine="mean", method="pyomo")
    with pytest.raises(epidsl.RunError, match="E507.*`each.*has a `delayed` that is not valid, or lasts"):
        model.simulate(params={"own": 500})


@pytest.mark.parametrize(
    ("law", "message"),
    [("-1", "not valid"), ("gamma(0, 1)", "not valid"), ("normal(1, 1)", "unknown law"), ("X", "a constant is needed"),
     ("gamma(1)", "takes 2"), ("inf", "must last from")],
)  # fmt: skip
def test_a_wrong_delay_is_refused(write, law, message):
    with pytest.raises(epidsl.SpecError, match=message):
        epidsl.check(write(f"time continuous for 5\ncompartment X = 1\nlet y = delayed(X, {law})"))
