"""`mod`, repeating events, parameters by period and controls with `from`, against closed forms."""

import numpy as np
import pytest

import epidsl

RATES = np.array([0.02, 0.08, 0.05, 0.01])
PAST = np.array([0.9, 0.1, 0.4, 0.7, 0.2, 0.6])  # for five days each
PERIODS = """
time continuous from 2024-01-01 for 42 unit "days"
param b = 0.03 in [0, 1] every 7 unit "per day" title "Clearance"
param scale = 1 in [0, 2]
series seen = table("seen.csv", "seen") unit "people" title "Carriers seen"
series past = table("past.csv", "past")
control u = scale * past in [0, 0.5] every 7 from 2024-01-11 title "Effort"
compartment I = 1000 unit "people" title "Carriers", J = 1000 unit "people"
flow I -> rate b
flow J -> rate 0.1 * u
observe misfit: seen ~ normal(I, 2)
cost effort = integral((u - t / 100) ^ 2) unit "EUR" title "Effort spent"
policy ramp every 7 from 2024-01-11 { u = previous(u) / 2 + b }

problem fit { minimize misfit; over b; horizon 28 }
problem plan { minimize effort; engine euler }
problem later { like plan; given fit until 10; horizon 25 }
problem moved { like plan; given fit; from 2024-01-03 }
problem refit { minimize misfit; over b; given fit until 10; horizon 18; start b = 0.3 if t >= 7 else 0.02 }
problem short { like plan; horizon 30; set b = 0.1, scale = 5 * 0.1 }
problem shorter { like short; horizon 20; set b = 0.2 }
"""


def held(values, length, days, first=0):
    """The value on each day, of values that each hold for some days."""
    return np.asarray(values)[np.clip((np.arange(days) - first) // length, 0, len(values) - 1)]


def left(rates):
    return 1000 * np.exp(-np.append(0, np.cumsum(rates)))


@pytest.fixture(scope="module")
def spec(tmp_path_factory):
    folder = tmp_path_factory.mktemp("periods")
    (folder / "seen.csv").write_text("t,seen\n" + "".join(f"{t},{x}\n" for t, x in enumerate(left(held(RATES, 7, 28)))))
    (folder / "past.csv").write_text("t,past\n" + "".join(f"{5 * k},{x}\n" for k, x in enumerate(PAST)))
    (folder / "model.epi").write_text(PERIODS)
    return folder / "model.epi"


@pytest.fixture(scope="module")
def model(spec):
    return epidsl.load(spec)


@pytest.fixture(scope="module")
def fit(model):
    return model.solve("fit", starts=1)


@pytest.mark.parametrize("engine", ["ode", "mean"])
def test_a_parameter_is_set_by_period(model, engine):
    values = [0.01, 0.02, 0.03, 0.04, 0.05, 0.06]
    run = model.simulate({"b": values}, engine=engine)
    assert run["I"] == pytest.approx(left(held(values, 7, 42)), rel=1e-7)
    assert run.values["b"].tolist() == held(values, 7, 43).tolist()
    assert model.simulate({"b": 0.1}, engine=engine)["I"] == pytest.approx(left(np.full(42, 0.1)), rel=1e-7)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"params": {"b": [0.1]}}, "each of 6 periods of 7, not for 1"),
        ({"params": {"b": [0.1] * 5 + [2]}}, r"`b` is 2, outside \[0, 1\]"),
        ({"params": {"b": [[0.1]] * 6}}, "cannot take the shape"),
        ({"controls": {"b": 0.1}}, "`b` is a parameter"),
        ({"controls": {"u": [0.1] * 6}}, r"takes the shape \(5,\)"),
        ({"params": {"u": 0.9}}, r"`u` is 0.9, outside \[0, 0.5\]"),
        ({"problem": "moved", "params": {"b": RATES}}, "the periods of `b` differ"),
    ],
)
def test_wrong_values_by_period_are_refused(model, arguments, words):
    with pytest.raises(epidsl.InputError, match=words):
        model.simulate(**arguments)


def test_a_parameter_is_fitted_by_period_with_its_errors(fit):
    exposure = np.clip(np.arange(29)[:, None] - 7 * np.arange(4), 0, 7)
    slopes = left(held(RATES, 7, 28))[:, None] * exposure / 2
    assert fit.status == "optimal" and not fit.controls
    assert fit.params["b"] == pytest.approx(RATES, rel=1e-5)
    assert fit.fit.standard_errors["b"] == pytest.approx(np.sqrt(np.diag(np.linalg.inv(slopes.T @ slopes))), rel=1e-3)
    assert "b from t = 7 (2024-01-08): Clearance (per day)" in str(fit)


def test_fitted_periods_keep_their_place_when_handed_on(model):
    run = model.simulate(problem="later", engine="ode", params={"b": RATES})
    assert run["I"] == pytest.approx(left(held(RATES, 7, 35))[10:], rel=1e-6)
    assert any("`b` has values until t = 28" in warning for warning in run.warnings)
    solution = model.solve("later")
    assert solution.params["b"] == pytest.approx([*RATES, RATES[-1]], rel=1e-4)
    assert solution.controls["u"] == pytest.approx([0.13, 0.2, 0.27, 0.325], abs=1e-5)


def test_a_later_fit_leaves_past_periods_alone(model):
    solution = model.solve("refit")
    assert solution.params["b"] == pytest.approx(RATES, rel=1e-4)
    assert np.isnan(solution.fit.standard_errors["b"]).tolist() == [True, False, False, False]
    assert not solution.fit.warnings


@pytest.mark.parametrize("engine", ["ode", "mean"])
def test_a_control_follows_the_past_until_it_is_decided(model, engine):
    plan = [0.5, 0.0, 0.3, 0.1, 0.2]
    for arguments, later in (
        ({"controls": {"u": plan}}, held(plan, 7, 43, 10)),
        ({"controls": {"u": lambda t: t / 100}}, held([0.1, 0.17, 0.24, 0.31, 0.38], 7, 43, 10)),
        ({"params": {"u": 0.25}}, 0.25),
        ({}, held(PAST, 5, 43)),
        ({"policy": "ramp"}, held(0.06 + (0.1 - 0.06) / 2.0 ** np.arange(1, 6), 7, 43, 10)),
    ):
        run, expected = (
            model.simulate(engine=engine, **arguments),
            np.where(np.arange(43) < 10, held(PAST, 5, 43), later),
        )
        assert run["u"] == pytest.approx(expected)
        assert run["J"] == pytest.approx(left(0.1 * expected[:-1]), rel=1e-7)


def test_random_runs_follow_periods_too(model):
    runs = model.simulate({"b": [0, 0, 0.2, 0, 0, 0]}, engine="ssa", runs=400, controls={"u": 0}, seed=2)
    assert runs["I"][14] == 1000 and runs["I"][21] == runs["I"][42] == pytest.approx(1000 * np.exp(-1.4), abs=3)
    assert runs["J"][10] == runs["J"][42] == pytest.approx(1000 * np.exp(-0.5), abs=3)
    assert runs["u"][[0, 9, 10]] == pytest.approx([0.9, 0.1, 0])


def test_only_the_periods_from_the_date_are_decided(model):
    solution = model.solve("plan")
    assert solution.optimality == "global"
    assert solution.controls["u"] == pytest.approx([0.13, 0.2, 0.27, 0.34, 0.395], abs=1e-5)
    assert model.pyomo("plan", controls=solution.controls).objective() == pytest.approx(solution.objective)
    _, slopes = model.gradient("plan", controls={"u": np.zeros(5)}, params={"scale": 1})
    days = np.arange(42)
    assert slopes["u"] == pytest.approx(np.bincount((days[10:] - 10) // 7, -2 * days[10:] / 100))
    assert slopes["scale"] == pytest.approx(np.sum(2 * (held(PAST, 5, 10) - days[:10] / 100) * held(PAST, 5, 10)))
    with pytest.raises(epidsl.InputError, match="a control has `from`"):
        model.solve("plan", method="neural")
    with pytest.raises(epidsl.InputError, match=r"`u` is decided from t = 10 \(2024-01-11\), and `plan` has ended"):
        model.solve("plan", horizon=9)


def test_like_takes_the_lines_that_it_does_not_replace(model):
    run = model.simulate(problem="shorter")
    assert (run.engine, run.horizon, run["b"][0], run["scale"]) == ("euler", 20, 0.2, 0.5)


def test_units_and_titles_are_printed(model, fit, spec, cli, tmp_path):
    run = model.simulate()
    for words in ("I: Carriers (people)", "J (people)", "effort: Effort spent (EUR)", "at t (days)"):
        assert words in str(run)
    stocks = run.plot(tmp_path / "run.png").axes[0]
    assert (stocks.get_ylabel(), [text.get_text() for text in stocks.get_legend().texts]) == (
        "people",
        ["Carriers", "J"],
    )
    drawn = [(axes.get_title("left"), axes.get_ylabel()) for axes in fit.plot(tmp_path / "fit.png").axes]
    assert drawn == [("Carriers seen", "people"), ("Clearance", "per day")]
    assert cli("report", spec, "later", "--out", tmp_path / "report.html").status == 0
    page = (tmp_path / "report.html").read_text()
    assert all(words in page for words in ("b: Clearance (per day)", "u: Effort", "found by the earlier fit"))


CYCLES = """
time continuous for 20 step 0.5
set place = north, south
index i in place
param first = 2, gap[i] = [6, 0.2], cycle = 7
compartment X[i] = 0, I = 1000
state open = 0
der open = 1 if mod(t, cycle) < 5 else 0
let phase = mod(t - 3, 1.1)
let signs = mod(-1, 7) + 100 * mod(1, -cycle)
flow I -> rate 0.01 * mod(t, cycle) ^ 2.5 / 50
event dose[i] at first every gap[i] { X[i] = X[i] + 1 }
cost area = integral(mod(t, cycle) + cos(pi * t) ^ 2)
problem early { minimize area + integral(X["north"]); over cycle; horizon 8 }
problem rest { like early; given early until 8; horizon 12 }
"""


@pytest.fixture(scope="module")
def cycles():
    return epidsl.load(CYCLES)


def test_ode_stops_at_the_jumps_of_mod(cycles):
    run = cycles.simulate({"cycle": 6.3})
    assert run["open"][-1] == pytest.approx(3 * 5 + 1.1, rel=1e-9)
    assert run.costs["area"] == pytest.approx((3 * 6.3**2 + 1.1**2) / 2 + 10, rel=1e-7)
    assert run["I"][-1] == pytest.approx(1000 * np.exp(-0.01 * (3 * 6.3**3.5 + 1.1**3.5) / 3.5 / 50), rel=1e-6)
    assert run["phase"] == pytest.approx((5 * np.arange(41) - 30) % 11 / 10, abs=1e-12)
    assert run["signs"] == pytest.approx(6 + 100 * np.mod(1, -6.3))
    assert not run.warnings


@pytest.mark.parametrize("engine", ["ode", "euler"])
@pytest.mark.parametrize("first", [20, 0, -25, 23, 300])
def test_an_event_repeats(cycles, engine, first):
    """In tenths of a day. Times before the start are past, and those between two steps come at the next."""
    times = [[t for t in range(first, 201, gap) if t >= 0] for gap in (60, 2)]
    expected = [[sum(t <= now for t in own) for own in times] for now in range(0, 201, 5)]
    assert cycles.simulate({"first": first / 10}, engine=engine)["X"].tolist() == expected


def test_an_event_goes_on_repeating_after_until(cycles):
    later = cycles.simulate({"cycle": 7}, problem="rest")
    assert later["X"].tolist() == cycles.simulate()["X"][16:].tolist()
    with pytest.raises(epidsl.InputError, match="interval above 0"):
        cycles.simulate({"gap": 0})
