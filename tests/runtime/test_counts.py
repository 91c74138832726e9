"""Totals over periods and `count`, against integrals by SciPy and sums of a run's own flows."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp

import epidsl

TRUTH = {"beta": 0.5, "rho": [0.3, 0.6]}
DYNAMICS = """
time continuous from 2021-01-04 for 210
set town = a, b
index g in town
param N[g] = [1e9, 2e4], beta = 0.4 in [0.1, 2], rho[g] = 0.5 in [0.01, 1]
compartment S[g] = N[g] - 10, I[g] = 10
flow infection[g]: S[g] -> I[g] rate beta * I[g] / N[g]
flow I[g] -> rate 0.25
"""
SPEC = f"""{DYNAMICS}
series daily[g] = table("daily.csv", "n") totals starting
series weekly[g] = table("weekly.csv", "n") totals ending
series running[g] = table("running.csv", "n") totals cumulative
series late[g] = table("weekly.csv", "n") totals ending from 2021-07-04
observe by_day[g]: daily[g] ~ poisson(rho[g] * count(infection[g]))
observe by_week[g]: weekly[g] ~ poisson(rho[g] * count(infection[g]))
observe so_far[g]: running[g] ~ poisson(count(rho[g] * infection[g]))
cost seen = observed(count(infection["b"]) + 0 * weekly["b"])
cost days = observed(count(1) + 0 * weekly["b"])
cost tail = observed(count(infection["b"]) + 0 * late["b"])
problem days_fit {{ minimize by_day; over beta, rho }}
problem weeks_fit {{ minimize by_week; over beta, rho }}
problem running_fit {{ minimize so_far; over beta, rho }}
problem early {{ minimize by_week; over beta, rho; holdout from 70; starts 1 }}
problem later {{ minimize by_week; over rho; given early until 31; horizon 70; starts 1 }}
problem moved {{ minimize days; over beta; from 2021-01-08; horizon 30 }}
"""
MISSING = 5  # the week that the weekly tables lack
WEEKS = np.delete(np.arange(30), MISSING)


def by_scipy(beta):
    """Each day's infections, integrated on their own so that small ones keep their digits."""
    size, found = np.array([1e9, 2e4]), []
    state = np.r_[size - 10, 10, 10]

    def slope(t, y):
        new = beta * y[:2] * y[2:4] / size
        return np.r_[-new, new - 0.25 * y[2:4], new]

    for _ in range(210):
        y = solve_ivp(slope, (0, 1), np.r_[state, 0, 0], "DOP853", rtol=1e-12, atol=1e-40, first_step=0.5).y[:, -1]
        state = y[:4]
        found.append(y[4:])
    return np.array(found)


def by_hand_in_steps(beta):
    size, found = np.array([1e9, 2e4]), []
    well, ill = size - 10, np.full(2, 10.0)
    for _ in range(210):
        found.append(-well * np.expm1(-beta * ill / size))
        well, ill = well - found[-1], ill * np.exp(-0.25) + found[-1]
    return np.array(found)


def weekly(days):
    return days.reshape(30, 7, *days.shape[1:]).sum(axis=1)


def tables(days):
    def table(last_days, values):
        dates = np.datetime64("2021-01-04") + last_days
        rows = (
            f"{day},{town},{float(x)!r}"
            for day, row in zip(dates, values, strict=True)
            for town, x in zip("ab", row, strict=True)
        )
        return "\n".join(["date,town,n", *rows])

    return {
        "daily.csv": table(np.arange(210), days),
        "weekly.csv": table(7 * WEEKS + 6, weekly(days)[WEEKS]),
        "running.csv": table(7 * WEEKS[:20] + 6, weekly(days).cumsum(axis=0)[WEEKS[:20]]),
    }


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    """For each of two engines, the model with the data of that engine's own run."""
    found = {}
    for engine, run in (("ode", by_scipy), ("mean", by_hand_in_steps)):
        folder = tmp_path_factory.mktemp(engine)
        for name, text in (tables(run(TRUTH["beta"]) * TRUTH["rho"]) | {"model.epi": SPEC}).items():
            (folder / name).write_text(text)
        found[engine] = epidsl.load(folder / "model.epi")
    return found


@pytest.mark.parametrize("engine", ["ode", "mean"])
@pytest.mark.parametrize("problem", ["days_fit", "weeks_fit", "running_fit"])
def test_totals_of_a_noiseless_run_give_back_its_parameters(models, engine, problem):
    solution = models[engine].solve(problem, engine=engine, params={"beta": 0.48}, starts=1)
    assert solution.status == "optimal"
    for name, value in TRUTH.items():
        assert solution.changed[name] == pytest.approx(value, rel=1e-5)


def test_the_cost_is_the_likelihood_of_each_period(models):
    data, mean = weekly(by_scipy(0.5) * TRUTH["rho"])[WEEKS], weekly(by_scipy(0.4) * 0.5)[WEEKS]
    expected = np.sum(mean - data - data * np.log(mean / data) - stats.gamma.logpdf(data, data + 1))
    assert models["ode"].simulate().costs["by_week"] == pytest.approx(expected, rel=1e-6)


def test_small_counts_late_in_a_large_epidemic_keep_their_digits(models):
    days = by_scipy(0.9)[:, 1]
    assert days[175:].sum() < 1e-15 * days.sum()
    costs = models["ode"].simulate(params={"beta": 0.9}).costs
    assert costs["tail"] == pytest.approx(days[175:].sum(), rel=1e-6, abs=0)


@pytest.mark.parametrize("engine", ["ode", "euler", "mean", "binomial", "ssa"])
def test_a_count_is_the_sum_of_the_runs_own_flows(models, engine):
    run = models["ode"].simulate(engine=engine, params={"N": [100, 3000], "beta": 0.35}, seed=2)
    flows = weekly(run["infection"][:210, 1])
    assert flows[MISSING] > 10
    assert run.costs["seen"] == pytest.approx(flows[WEEKS].sum(), rel=1e-10)
    assert run.costs["days"] == pytest.approx(7 * 29, rel=1e-10)


@pytest.mark.parametrize("engine", ["ode", "euler", "mean"])
def test_the_gradient_is_exact(models, engine):
    def cost(beta):
        return models["ode"].simulate(params={"beta": beta}, engine=engine, rtol=1e-11).costs["so_far"]

    slope = models["ode"].gradient("running_fit", engine=engine)[1]["beta"]
    assert slope == pytest.approx((cost(0.4 + 1e-6) - cost(0.4 - 1e-6)) / 2e-6, rel=1e-6)


def test_a_period_is_held_out_unless_it_has_ended(models, tmp_path):
    solution = models["ode"].solve("early", params={"beta": 0.48})
    errors = solution.fit.errors["weekly"]
    assert (errors["fitted"]["count"], errors["held_out"]["count"]) == (2 * 9, 2 * 20)
    assert errors["held_out"]["rmse"] < 1e-4 * errors["straight_line"]["rmse"]
    data, model = solution.plot(tmp_path / "fit.png").axes[1].lines[:2]
    assert len(model.get_ydata()) == 29
    assert model.get_ydata() == pytest.approx(data.get_ydata(), rel=1e-4)


def test_a_period_that_is_partly_outside_the_run_is_not_compared(models):
    assert models["ode"].gradient("moved")[0] == pytest.approx(3 * 7)
    later = models["ode"].solve("later", params={"beta": 0.48})
    assert later.fit.errors["weekly"]["fitted"]["count"] == 2 * 8


def test_as_an_input_a_total_holds_during_its_period(models):
    run, totals = models["ode"].simulate(), weekly(by_scipy(0.5) * TRUTH["rho"])
    assert run["weekly"][[0, 6, 7, 13, 14]] == pytest.approx(totals[[0, 0, 1, 1, 2]])


@pytest.fixture(scope="module")
def published(tmp_path_factory, root):
    spec = (root / "tests/cases/verdicts/weekly_window.epi").read_text()
    spec = spec.replace('"cases")', '"cases") totals ending').replace("7 * window(infection, 7)", "count(infection)")
    path = tmp_path_factory.mktemp("weekly") / "model.epi"
    path.write_text(spec.replace("2021-01-03", "2021-01-04"))  # the first week is from the 4th to the 10th
    return epidsl.load(path, data=root / "tests/cases/verdicts")


@pytest.mark.parametrize("method", ["reduced", "ipopt", "pyomo", "cma"])
def test_every_method_fits_weekly_counts_without_bias(published, method):
    solution = published.solve("p", method=method)
    assert solution.method == method
    assert solution.changed == pytest.approx({"beta": 0.450091, "rho": 0.297891}, rel=1e-4)


def test_methods_agree_in_steps(published):
    best = [published.solve("p", method=method, engine="mean").objective for method in ("reduced", "ipopt", "pyomo")]
    assert best == pytest.approx([best[0]] * 3, rel=1e-8)


def test_a_count_is_no_state_of_the_model(published):
    assert published.state_names == ["S", "I", "R"]
    assert published.r0() == pytest.approx(2, rel=1e-3)


SMALL = """
time continuous for 14
compartment I = 100
flow out: I -> rate 0.2
series y = table("y.csv") totals ending
series plain = table("y.csv")
"""
FILES = {"y.csv": "t,n\n7,75\n14,19", "z.csv": "t,n\n4,1\n7,2\n10,3", "half.csv": "t,n\n2.5,1\n5,2"}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("let x = count(out)", "`count` has no period here"),
        ("cost c = integral(count(out))", "`count` has no period here"),
        ("observe c: y ~ poisson(lag(count(out), 1))", "`count` has no period within `lag`"),
        ("observe c: y ~ poisson(count(count(out)))", "within `count`"),
        ("observe c: plain ~ poisson(count(out))", "needs data that are totals"),
        ("cost c = observed(count(y))", "no series here"),
        ('series z = table("y.csv") totals ending linear', "cannot also be `linear`"),
        ('series z = table("y.csv") totals starting mean over 7', "cannot also be `mean over`"),
        ('series z = table("z.csv") totals ending\nobserve c: z ~ binomial(y, 0.1)', "end at t = 7 start at different"),
        ('series z = table("half.csv") totals ending\nobserve c: z ~ poisson(count(out))\n'
         "problem p { minimize c; over I; engine mean }", "t = 2.5, between two steps"),
    ],
)  # fmt: skip
def test_what_has_no_meaning_is_refused(write, lines, message):
    with pytest.raises(epidsl.SpecError, match=message):
        epidsl.check(write(SMALL + lines, FILES))


@pytest.mark.parametrize(
    ("mean", "warned"), [("7 * out", True), ("plain * count(out)", True), ("count(plain * out)", False), ("I", False)]
)
def test_a_value_that_is_read_as_the_period_ends_is_warned_of(write, mean, warned):
    warnings = epidsl.check(write(f"{SMALL}observe c: y ~ poisson({mean})", FILES))
    assert ("W120" in [warning.code for warning in warnings]) == warned


def test_the_new_words_are_not_reserved(write):
    spec = "time discrete for 2\nparam totals = 1, ending = 2, count = 3, delayed = 4\ncompartment cumulative = count\n"
    assert epidsl.check(write(spec + "flow cumulative -> rate totals / ending / delayed")) == ()


def test_the_equations_show_totals_counts_and_delays(write, cli):
    lines = "param k = 3 ~ gamma(2, 2) in [1, 8]\nobserve c: y ~ poisson(count(delayed(out, gamma(k, 2))))"
    shown = cli("show", write(SMALL + lines, FILES)).out
    for part in ("∫_(period(t)) E_(τ∼Gamma(k, 2))[out(s − τ)]", "totals ending", "in [1, 8]  3 unless drawn"):
        assert part in shown
