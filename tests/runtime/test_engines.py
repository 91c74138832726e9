"""The deterministic engines against closed forms and SciPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import epidsl

ENGINES = ["ode", "euler", "mean"]
COMPETING = """
    time continuous for 5 step 0.5
    param a = 0.3, b = 0.1
    compartment I = 100, R, D
    flow recovery: I -> R rate a
    flow death: I -> D rate b
"""


@pytest.mark.parametrize("engine", ENGINES)
def test_competing_rates_split_in_proportion(load, engine):
    run = load(COMPETING).simulate(engine=engine)
    left = 100 * (0.8 ** np.arange(11) if engine == "euler" else np.exp(-0.4 * run.time))
    assert_allclose(run.time, np.arange(11) / 2)
    assert_allclose([run["I"], run["R"], run["D"]], [left, 0.75 * (100 - left), 0.25 * (100 - left)], rtol=1e-7)
    assert_allclose(run["death"][:-1] * 0.5, np.diff(run["D"]), rtol=1e-9)
    assert_allclose(load(COMPETING).simulate({"a": 0, "b": 0}, engine)["I"], 100)


def test_the_default_engine_follows_the_kind_of_time(load):
    assert load(COMPETING).simulate().engine == "ode"
    assert load(COMPETING.replace("continuous", "discrete")).simulate().engine == "mean"


def test_a_horizon_between_outputs_is_reached(load):
    run = load(COMPETING).simulate(horizon=1.2)
    assert run.time[-1] == 1.2
    assert run["I"][-1] == pytest.approx(100 * np.exp(-0.48))


@pytest.mark.parametrize("engine", ENGINES)
def test_a_step_of_a_tenth_does_not_drift(load, engine):
    model = load("""
        time continuous for 2.1 step 0.1
        compartment X, Y
        control u = 0 in [0, 9] every 0.3
        flow -> X total u
        flow -> Y total 1 if t >= 0.3 and t < 0.8 else 0
    """)
    run = model.simulate(engine=engine, controls={"u": np.arange(7)})
    assert_allclose(np.diff(run["X"]), np.repeat(np.arange(7), 3) / 10, atol=1e-12)
    assert run["Y"][-1] == pytest.approx(0.5)


@pytest.mark.parametrize("engine", ENGINES)
def test_totals_never_take_more_than_the_source_holds(load, engine):
    run = load("""
        time continuous for 6
        compartment A = 10, B, C = 10, D, E, F = 10, G, H, J, K
        flow A -> B total 4
        flow C -> D total 3
        flow C -> E total 1
        flow F -> G total 4
        flow F -> H rate 0.2
        flow -> J total 1
        flow served: J -> K total 5
    """).simulate(engine=engine)
    taken = np.minimum(4 * run.time, 10)
    assert_allclose([run["B"], run["D"], run["E"]], [taken, 0.75 * taken, 0.25 * taken], atol=1e-5)
    assert_allclose([run["A"] + run["B"], run["F"] + run["G"] + run["H"]], 10, atol=1e-7)
    assert_allclose(run["J"] + run["K"], run.time, atol=1e-7)
    assert run["F"][-1] == pytest.approx(0, abs=1e-6)
    assert run["served"][3] == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("engine", ENGINES)
def test_people_are_conserved_and_flows_match_the_changes(root, engine):
    run = epidsl.load(root / "models/vaccination.epi").simulate(engine=engine, controls={"doses": 900})
    assert_allclose(sum(run[name] for name in "SIRVD"), [[250_000, 550_000, 200_000]] * 181, rtol=1e-12)
    assert_allclose(np.diff(run["I"], axis=0), (run["infection"] - run["recovery"] - run["death"])[:-1], atol=1e-7)
    assert run.costs["cases"] == pytest.approx(run["infection"][:-1].sum(), rel=1e-9)


def test_an_age_model_matches_one_written_by_hand(root):
    people, fatality = np.array([250_000, 550_000, 200_000]), np.array([0.0001, 0.002, 0.03])
    contacts = np.array([[9, 5, 1], [2.3, 8, 1.2], [1.25, 3.3, 3]])

    def slope(t, x):
        S, I, _ = x.reshape(3, 3)
        infection = 0.024 * S * (contacts @ (I / people))
        return np.concatenate([-infection - 900 * S / people, infection - 0.2 * I, 0.2 * fatality * I])

    run = epidsl.load(root / "models/vaccination.epi").simulate(controls={"doses": 900})
    start = np.concatenate([people - 20, [20] * 3, [0] * 3])
    expected = solve_ivp(slope, (0, 180), start, t_eval=run.time, rtol=1e-11, atol=1e-11).y.T
    assert_allclose(np.hstack([run["S"], run["I"], run["D"]]), expected, rtol=1e-6)


PULSES = {
    "t >= 50.3 and t < 50.4": 0.1,
    "50.3 <= t < 50.4": 0.1,
    "begin < t and begin + 0.1 > t": 0.1,
    "abs(t - 50.35) < 0.05": 0.1,
    "(t - 50.35) ^ 2 < 0.0025": 0.1,
    "(t > 50.3) - (t > 50.4)": 0.1,
    "not (t < 50.3 or t > 50.4)": 0.1,
    "0 < since and since < 0.1": 0.1,
    "floor(10 * t) == 503": 0.1,
    "t - 30 * floor(t / 30) > 29.9": 0.3,
    "max(0, 1 - abs(t - 50.35) / 0.05)": 0.05,
    "cos((t - 50.35) / 20) > cos(0.0025)": 0.1,
    "blip": 0.1,
}


@pytest.mark.parametrize("pulse", PULSES)
def test_a_short_pulse_of_transmission_is_not_stepped_over(load, pulse):
    spec = f"""
        time continuous for 100 step 10
        param begin = 50.3
        series blip = table("blip.csv")
        let since = t - begin
        compartment S = 1, I
        flow S -> I rate 5 * ({pulse})
    """
    run = load(spec, {"blip.csv": "t,y\n0,0\n50.3,1\n50.4,0"}).simulate()
    assert run["S"][-1] == pytest.approx(np.exp(-5 * PULSES[pulse]), rel=1e-6)


def test_a_stiff_run_leaves_no_mark_on_the_next(load):
    model = load("""
        time continuous for 10
        compartment A = 1, B
        control u in [0, 1e6] every 10
        flow A -> B rate 1 + u
        flow B -> A rate 1
        cost left = integral(A)
        problem least { minimize left }
    """)
    gentle, stiff = {"u": np.array([1.0])}, {"u": np.array([1e6])}
    before = model.gradient(controls=gentle)
    assert model.gradient(controls=stiff)[0] == pytest.approx(1.1e-5, rel=1e-4)
    assert model.gradient(controls=gentle) == before


def test_a_stiff_model_and_its_gradient_match_scipy(load):
    model = load("""
        time continuous for 1000 step 100
        param k1 = 0.04, k2 = 3e7, k3 = 1e4
        compartment A = 1, B, C
        flow A -> B rate k1
        flow B -> C rate k2 * B
        flow B -> A rate k3 * C
        cost made = final(C)
        problem most { maximize made; over k1 }
    """)

    def reference(k1=0.04, k2=3e7, k3=1e4):
        def slope(t, x):
            forth, back, on = k1 * x[0], k3 * x[1] * x[2], k2 * x[1] ** 2
            return [back - forth, forth - back - on, on]

        return solve_ivp(slope, (0, 1000), [1, 0, 0], "LSODA", np.arange(11) * 100, rtol=1e-12, atol=1e-16).y

    run = model.simulate()
    assert_allclose([run[name] for name in "ABC"], reference(), rtol=1e-5, atol=1e-10)
    slopes = model.gradient()[1]
    for name, value in model.params.items():
        above, below = (reference(**{name: value * factor})[2, -1] for factor in (1.001, 0.999))
        assert slopes[name] == pytest.approx((above - below) / (0.002 * value), rel=1e-4)


@pytest.mark.parametrize(
    ("engine", "params", "code"),
    [(engine, {"a": -1}, "E501") for engine in ENGINES]
    + [(engine, {"b": -1}, "E503") for engine in ENGINES]
    + [("euler", {"a": 2}, "E502")],
)
def test_a_fault_names_the_flow_the_labels_and_the_time(load, engine, params, code):
    model = load("""
        time continuous for 10
        set age = young, old
        index g in age
        param a = 0.1, b = 1
        compartment I[g] = 1, R[g]
        flow recovery[g]: I[g] -> R[g] rate a * sqrt(b) if g == "old" and t >= 4 else 0.1
    """)
    with pytest.raises(epidsl.RunError) as caught:
        model.simulate(params, engine)
    (found,) = caught.value.diagnostics
    assert found.code == code
    assert all(part in found.message for part in ("recovery", "old", "t = 4")), found.message
    assert model.simulate(engine=engine)["I"][-1, 1] > 0
