"""`equilibrium`, against closed forms, long runs and differences."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import epidsl

MU, GAMMA, N = 1 / (70 * 365), 0.1, 1e6
DAYS = np.arange(0, 730, 10)
SIRS = """
time continuous for 730
param R0 = 3 in [0, 30], before = 4, gamma = 0.1, mu = 1 / (70 * 365), waning = 0, coverage = 0, amplitude = 0
param seed = 1e-6, size = 1e6, imported = 0
control u = 0 in [0, 0.5] every 365
series seen = table("seen.csv")
compartment S = size - I, I = seed * size, R, D = 7
state cases = 5, smooth
let N = S + I + R
let season = 1 + amplitude * cos(2 * pi * t / 365)
flow -> S total mu * N * (1 - coverage)
flow -> R total mu * N * coverage
flow infection: S -> I rate (1 - u) * season * R0 * (gamma + mu) * I / N + imported
flow I -> R rate gamma
flow R -> S rate waning
for X in S, I, R { flow X -> D rate mu }
der cases = infection
der smooth = (I - smooth) / 7
cost burden = integral(I + smooth) + final(cases) + initial(I) + 1e5 * integral(u ^ 2)
observe fit: seen ~ normal(I, 1)
scenario steady { equilibrium }
scenario vaccinated { equilibrium with coverage = 0; set coverage = 0.5 }
scenario seasonal { equilibrium every 365; set amplitude = 0.1, waning = 0.002 }
scenario biennial { like seasonal; equilibrium every 730 }
scenario later { given vaccinated until 365 }
problem changed { equilibrium with R0 = before, coverage = coverage / 2; minimize burden; over u, R0, before }
problem cycled { like changed; equilibrium every 365 with R0 = before }
problem burnt { equilibrium with R0 = before; set mu = 0; minimize initial(S); over before }
problem plan { like steady; set waning = 0.002; minimize burden }
problem calibrate { like seasonal; horizon 200
  minimize fit; over R0, amplitude; start R0 = 2.7, amplitude = 0.07 }
"""
OTHERS = """
time continuous for 10
param a = 0, b = 0, c = 0, first = 0.2, r ~ uniform(1, 2)
compartment X = first, Y = 1
flow -> X total a * X ^ 2 * (1.3 - X) + b * r * X * (1 - X / 10) + max(c, 0) * X
flow X -> rate a * 0.3 + b * Y / (1 + X) + max(-c, 0)
flow -> Y total b * X * Y / (1 + X)
flow Y -> rate b * 0.3 + abs(c)
cost start = initial(X)
scenario usual { equilibrium }
"""


def endemic(R0, waning=0.0, coverage=0.0):
    """The shares S and I."""
    S = 1 / R0
    return S, ((waning + MU) * (1 - S) - MU * coverage) / (GAMMA + MU + waning)


def long_run(R0, amplitude, waning, years, times):
    """S and I at some times after so many years, by SciPy."""

    def slopes(t, y):
        beta, I = R0 * (GAMMA + MU) * (1 + amplitude * np.cos(2 * np.pi * t / 365)), np.exp(y[1])
        return [MU + waning * (1 - y[0] - I) - (beta * I + MU) * y[0], beta * y[0] - GAMMA - MU]

    times = 365 * years + np.asarray(times)
    S, I = solve_ivp(slopes, (0, times[-1]), [1 - 1e-6, np.log(1e-6)], "DOP853", times, rtol=1e-11, atol=1e-13).y
    return N * S, N * np.exp(I)


@pytest.fixture(scope="module")
def cycle():
    return long_run(3, 0.1, 0.002, 40, DAYS)


@pytest.fixture(scope="module")
def sirs(tmp_path_factory, cycle):
    folder = tmp_path_factory.mktemp("sirs")
    (folder / "seen.csv").write_text("t,seen\n" + "".join(f"{t},{x}\n" for t, x in zip(DAYS, cycle[1], strict=True)))
    (folder / "sirs.epi").write_text(SIRS)
    return epidsl.load(folder / "sirs.epi")


@pytest.fixture(scope="module")
def others():
    return epidsl.load(OTHERS)


def start(model, problem, params=None, engine=None, names="SI"):
    run = model.simulate(params, engine, problem=problem)
    return np.array([run[name][0] for name in names])


@pytest.mark.parametrize("engine", ["ode", "euler"])
@pytest.mark.parametrize(
    "params",
    [{"R0": 1.02}, {"R0": 2}, {"R0": 8, "coverage": 0.6}, {"R0": 3, "waning": 0.01, "mu": MU}, {"R0": 5, "size": 1.0}],
)
def test_an_endemic_state_matches_its_closed_form_after_the_deepest_trough(sirs, params, engine):
    shares = endemic(params["R0"], params.get("waning", 0), params.get("coverage", 0))
    assert_allclose(start(sirs, "steady", params, engine), params.get("size", N) * np.array(shares), rtol=1e-7)


def test_a_closed_population_keeps_its_total(sirs):
    S, I, R = start(sirs, "steady", {"mu": 0, "waning": 0.01}, names="SIR")
    assert_allclose([S, I, S + I + R], [N / 3, N * (2 / 3) * 0.01 / 0.11, N], rtol=1e-9)


def test_an_epidemic_without_births_ends_at_its_final_size(sirs):
    S, I = start(sirs, "steady", {"mu": 0}) / N
    assert I == 0 and np.log(S / (1 - 1e-6)) == pytest.approx(3 * (S - 1), rel=1e-6)


@pytest.mark.parametrize(("params", "S"), [({"R0": 0.9}, 1), ({"seed": 0}, 1), ({"coverage": 0.8}, 0.2)])
def test_the_disease_free_state_is_taken_where_it_is_reached(sirs, params, S):
    assert_allclose(start(sirs, "steady", params), [N * S, 0], rtol=1e-8)


def test_what_only_accumulates_starts_as_declared(sirs):
    I, D, cases, smooth = start(sirs, "steady", names=["I", "D", "cases", "smooth"])
    assert (D, cases) == (7, 5) and smooth == pytest.approx(I)


def test_a_programme_starts_from_the_state_without_it_and_has_its_own_r0(sirs):
    assert_allclose(start(sirs, "vaccinated", {"coverage": 0.7}), N * np.array(endemic(3)))
    assert sirs.r0(problem="vaccinated") == pytest.approx(1.5) and sirs.r0(problem="steady") == pytest.approx(3)
    assert sirs.simulate(problem="later")["S"][0] == sirs.simulate(problem="vaccinated")["S"][365]
    with pytest.raises(epidsl.InputError, match="no disease-free equilibrium"):
        sirs.r0({"imported": 1e-6}, problem="steady")


def test_a_seasonal_cycle_matches_a_long_run(sirs, cycle):
    run = sirs.simulate(problem="seasonal")
    assert_allclose([run["S"][DAYS], run["I"][DAYS]], cycle, rtol=1e-6)


def test_a_cycle_in_steps_repeats(sirs):
    run = sirs.simulate(problem="seasonal", engine="euler")
    assert_allclose(run["I"][:365], run["I"][365:730], rtol=1e-7)
    assert np.ptp(run["I"]) > 0.1 * run["I"].mean()


def test_a_cycle_of_two_years_needs_its_own_period(sirs):
    measles = {"R0": 17, "gamma": 1 / 13, "mu": 0.02 / 365, "amplitude": 0.08, "waning": 0, "imported": 1e-8}
    with pytest.raises(epidsl.RunError, match="`seasonal`: `[SI]` goes on changing from one period") as refusal:
        sirs.simulate(measles, problem="seasonal")
    assert "every 730" in str(refusal.value)
    I = sirs.simulate(measles, problem="biennial")["I"]
    assert I[730] == pytest.approx(I[0], rel=1e-6) and abs(np.log(I[365] / I[0])) > 0.1


def test_seasons_need_their_period(sirs):
    with pytest.raises(epidsl.InputError, match="have seasons, so it does not settle"):
        sirs.simulate({"amplitude": 0.1}, problem="steady")


@pytest.mark.parametrize(("first", "reached"), [(0.29, 0), (0.31, 1), (1.25, 1)])
def test_of_two_stable_states_the_one_that_is_reached_is_taken(others, first, reached):
    assert start(others, "usual", {"a": 1, "first": first}, names="X") == pytest.approx(reached, abs=1e-9)


@pytest.mark.parametrize(
    ("params", "reason"),
    [({"b": 1}, "goes on changing"), ({"c": 0.01}, "`X` grows without end"), ({"c": -0.01}, "dies out")],
)
def test_a_model_that_never_settles_is_refused_by_name(others, params, reason):
    with pytest.raises(epidsl.RunError, match=f"E508.*does not settle.*`usual`.*{reason}"):
        others.simulate(params, problem="usual")


def test_births_that_outrun_the_deaths_of_a_step_are_explained(sirs):
    with pytest.raises(epidsl.RunError, match="population goes on growing(.|\n)*sum of the flows of deaths"):
        sirs.simulate({"waning": 0.002}, "mean", problem="steady")


def test_a_run_that_does_not_settle_is_named(others):
    with pytest.raises(epidsl.RunError, match="does not settle.*in run 1, where r = "):
        others.simulate({"b": 1}, problem="usual", runs=4)


@pytest.mark.parametrize(("problem", "engine"), [(p, e) for p in ("changed", "cycled") for e in ("ode", "euler")])
def test_the_gradient_matches_differences(sirs, problem, engine):
    params = {
        "R0": 3.0,
        "before": 4.0,
        "gamma": 0.1,
        "waning": 0.003,
        "coverage": 0.3,
        "size": 1e6,
        "D": 7.0,
        "cases": 5.0,
    }
    params |= {"amplitude": 0.1} if problem == "cycled" else {}
    options = {"controls": {"u": [0.1, 0.2]}, "engine": engine, "rtol": 1e-11}
    value, slopes = sirs.gradient(problem, params=params, **options)
    for name, own in params.items():
        ends = [
            sirs.simulate(params | {name: own * x}, problem=problem, **options).costs["burden"]
            for x in (0.9999, 1.0001)
        ]
        assert slopes[name] * own == pytest.approx((ends[1] - ends[0]) / 2e-4, rel=1e-5, abs=1e-9 * value), name


def test_the_gradient_of_a_final_size_follows_the_way_to_it(sirs):
    value, slopes = sirs.gradient("burnt", params={"before": 2})
    S = 1e-6 * value
    assert 1e-6 * slopes["before"] == pytest.approx(S * (S - 1) / (1 - 2 * S), rel=1e-4)


def test_an_endemic_model_can_be_fitted(sirs):
    solution = sirs.solve("calibrate")
    assert (solution.status, solution.method) == ("optimal", "reduced")
    assert_allclose([solution.params["R0"], solution.params["amplitude"]], [3, 0.1], rtol=1e-5)
    with pytest.raises(epidsl.InputError, match="its equilibrium depends on the unknown `R0`"):
        sirs.solve("calibrate", method="ipopt")


def test_methods_agree_on_a_plan_from_an_equilibrium(sirs):
    plans = [sirs.solve("plan", method=method, engine="euler") for method in ("ipopt", "reduced")]
    assert [plan.status for plan in plans] == ["optimal"] * 2
    assert plans[0].objective == pytest.approx(plans[1].objective, rel=1e-6)


def test_a_stochastic_engine_starts_from_its_twin_rounded(sirs):
    exact = start(sirs, "steady", {"waning": 0.002, "mu": 0}, "mean", "SIR")
    runs = sirs.simulate({"waning": 0.002, "mu": 0}, "binomial", 1, problem="steady", horizon=2)
    drawn = np.array([runs[name][0] for name in "SIR"])
    assert (drawn == drawn.round()).all() and drawn.sum() == N and np.abs(drawn - exact).max() < 1


PROGRAMME = """
time continuous for 20 unit "years"
param N = 1e6, mu = 1 / 70, gamma = 26, coverage = 0, R0 ~ uniform(3, 6)
compartment S = N / 4, I = 100, R = N - S - I
flow -> S total mu * N * (1 - coverage)
flow doses: -> R total mu * N * coverage
flow infection: S -> I rate R0 * (gamma + mu) * I / N
flow I -> R rate gamma
for X in S, I, R { flow X -> rate mu }
cost euros = integral(exp(-0.03 * t) * (300 * doses + 200 * infection))
cost misfit = abs(initial(S) * R0 / N - 1)
scenario none { equilibrium with coverage = 0 }
scenario half { like none; set coverage = 0.5 }
scenario most { like none; set coverage = 0.9 }
"""


def test_three_programmes_cost_what_scipy_says_and_each_draw_has_its_own_equilibrium():
    model = epidsl.load(PROGRAMME)
    euros = [model.simulate(problem=name).costs["euros"] for name in model.scenarios]
    assert_allclose(euros, [33_421_360, 44_545_650, 60_405_300], rtol=1e-6)
    runs = model.simulate(problem="half", runs=20)
    assert runs.costs["misfit"] < 1e-12 and runs.costs["euros"] != pytest.approx(euros[1], rel=1e-4)


STEPS = """
time discrete for 60
set place = town, country
index g in place
param beta[g] = [0.3, 0.2], days = 8, before = 0.25, pulse = 0, cut = 0, term = 0
compartment S[g] = 9990, I[g] = 10, R[g]
state cases = 3
next cases = cases + sum(g, new[g])
let contact = (1 - cut * (t >= 10)) * (1 + term * (mod(t, 7) < 5))
flow new[g]: S[g] -> I[g] rate contact * beta[g] * I[g] / 10_000 * (1 - window(I[g], 7) / 10_000)
flow I[g] -> R[g] after gamma(4, days / 4) up to 30
flow R[g] -> S[g] rate 0.01
event campaign at 5 every 30 { R[g] = R[g] + pulse * S[g]; S[g] = (1 - pulse) * S[g] }
event seed at 70 { I[g] = I[g] + 50; S[g] = S[g] - 50 }
cost ill = integral(sum(g, I[g]))
scenario steady { equilibrium }
scenario monthly { equilibrium every 30 }
problem changed { equilibrium with beta["town"] = before; minimize ill; over before }
"""


@pytest.fixture(scope="module")
def steps():
    return epidsl.load(STEPS)


def test_cohorts_and_windows_settle_as_in_a_long_run_and_a_later_change_is_left_out(steps):
    run, long = steps.simulate({"cut": 0.5}, problem="steady"), steps.simulate(horizon=4000)
    assert_allclose(run["I"][:11], np.tile(run["I"][0], (11, 1)), rtol=1e-9)
    assert_allclose(run["I"][0], long["I"][-1], rtol=1e-7)
    assert run["cases"][0] == 3 and (run["I"][-1] < 0.5 * run["I"][0]).all()


def test_an_event_that_repeats_is_part_of_a_cycle(steps):
    run = steps.simulate({"pulse": 0.1}, problem="monthly")
    assert_allclose(run["S"][:30], run["S"][30:60], rtol=1e-7)
    assert (run["S"][5] < 0.95 * run["S"][4]).all()


@pytest.mark.parametrize(
    ("problem", "params", "reason"),
    [
        ("steady", {"pulse": 0.1}, "the event `campaign` repeats every 30"),
        ("steady", {"term": 0.1}, "have seasons"),
        ("monthly", {"term": 0.1}, "do not repeat every 30"),
        ("monthly", {"cut": 0.1}, "do not repeat every 30"),
    ],
)
def test_what_does_not_fit_the_period_is_refused(steps, problem, params, reason):
    with pytest.raises(epidsl.InputError, match=reason):
        steps.simulate(params, problem=problem)


def test_with_can_set_one_label(steps):
    assert_allclose(start(steps, "changed"), start(steps, "steady", {"beta": [0.25, 0.2]}), rtol=1e-9)
