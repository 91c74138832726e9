"""Under `ode`, small values are as accurate as large ones, and sources may run dry."""

import numpy as np
import pytest
from pytest import approx

# I falls by 43 powers of ten and comes back, so that log I is a known triangle.
VALLEY = """
time continuous for 200 step {step}
param r = 1, first = 1000, fast = 1
compartment I = first, E
flow -> E total (2 * r if t >= 100 else 0) * I
flow E -> I rate fast
flow I -> {exit}
cost c = final(log(I))
problem p {{ minimize c; over r }}
"""


@pytest.mark.parametrize("step", [0.5, 200])
@pytest.mark.parametrize("exit", ["rate r", "total r * I"])
@pytest.mark.parametrize(("first", "fast"), [(1000, 1e6), (1e-12, 2)])
def test_a_valley_of_any_depth_keeps_its_digits_and_its_gradient(load, step, exit, first, fast):
    def exact(r):
        slow, quick = np.sort(np.roots([1, fast + r, -fast * r]))[::-1]
        return np.log(first) - 100 * r + 100 * slow + np.log((-r - quick) / (slow - quick))

    value, slopes = load(VALLEY.format(step=step, exit=exit)).gradient("p", params={"first": first, "fast": fast})
    assert value == approx(exact(1), abs=2e-6)
    assert slopes["r"] == approx((exact(1.001) - exact(0.999)) / 0.002, abs=1e-3)


def test_a_trough_past_what_numbers_hold_is_owned_up_to(load):
    run = load("""
        time continuous for 400
        compartment S = 1e6, I = 10
        flow S -> I rate (10 if t > 200 else 0) * I / 1e6
        flow I -> rate 5
    """).simulate()
    assert "timing is lost" in run.warnings[0]


STRAINS = """
time continuous for 300
set strain = old, new
index s in strain
param imports = 0, harsh = 0.9, N = 1e5
compartment S = N, I[s] = N / 1000
let cut[s] = harsh if s == "new" and t < 100 else 0
flow infection[s]: S -> I[s] rate (0.2 if s == "old" else 0.5) * (1 - cut[s]) * I[s] / N
flow I[s] -> S rate 0.18
flow arrival[s]: -> I[s] total imports
"""


def test_the_warning_of_a_small_wave_names_its_strain_and_heeds_imports(load):
    model = load(STRAINS)
    assert "`I [new]` is" in model.simulate().warnings[0]
    assert model.simulate({"imports": 0.1}).warnings == model.simulate({"harsh": 0.5}).warnings == []
    assert model.simulate({"N": 1}).warnings == []  # in shares, it stays above one in ten billion


def test_a_derivative_that_is_only_noise_does_not_stall(load):
    run = load("""
        time continuous for 2000
        compartment S = 999_990, R, H
        let I = abs(1e6 - S - R)
        flow S -> rate 0.5 * I / 1e6
        flow -> R total 0.1 * (1e6 - S - R) * (S + R < 1e6)
        flow -> H total I
        flow H -> rate 0.3
    """).simulate()
    assert run["S"][-1] + run["R"][-1] == approx(1e6) and run["H"][-1] < 1e-6


@pytest.mark.parametrize(
    "formula", ["total 20 if S > 0 else 0", "total 20 * S / (S + T)", "rate 20 / S", "total S ^ 0.5"]
)
def test_a_source_runs_dry_on_every_engine(load, formula):
    model = load(f"""
        time continuous for 100
        compartment S = 700, T, V
        state alarms = 0; der alarms = 0
        flow S -> V {formula}
        event empty when S <= 0 {{ alarms = alarms + 1 }}
    """)
    for engine in ("ode", "binomial", "ssa"):
        run = model.simulate(engine=engine)
        assert (run["V"][-1], run["alarms"][-1]) == approx((700, 1))


@pytest.mark.parametrize("first", [700, 0])
def test_the_gradient_through_a_dry_source(load, first):
    model = load("""
        time continuous for 100
        param doses = 20, gamma = 0.1
        compartment S = 700, V, I = 10
        flow S -> V total doses
        flow I -> rate gamma
        problem p { minimize integral(S + I); over doses, gamma }
    """)
    slopes = model.gradient(params={"S": first})[1]
    assert slopes["doses"] == approx(-(first**2) / 800, rel=1e-6, abs=1e-6)
    assert slopes["gamma"] == approx(-1000 * (1 - 11 * np.exp(-10)), rel=1e-6)


@pytest.mark.parametrize(
    "seeding", ["event seed at 50 { I = 1e-40 }", "flow -> I total 1e-40 * 1e6 if 50 - 1e-6 <= t < 50 else 0"]
)
def test_a_tiny_seed_grows_accurately(load, seeding):
    run = load(f"time continuous for 100 step 50\ncompartment I, S = 1\nflow -> I total I\n{seeding}").simulate()
    assert run["I"][-1] == pytest.approx(1e-40 * np.exp(50), rel=2e-6, abs=0)


@pytest.mark.parametrize("rtol", [1e-8, 1e-13])
def test_an_inflow_that_starts_from_nothing_late_in_the_run(load, rtol):
    run = load("""
        time continuous for 1001 step 100
        set group = 1..80; index g in group
        compartment X[g], I = 1e-30
        flow -> X[g] total g * max(0, t - 1000) ^ 1.5
        flow -> I total I / 20
    """).simulate(rtol=rtol)
    assert run["X"][-1] == approx(np.arange(1, 81) / 2.5, rel=1e-7)
    assert run["I"][-1] == approx(1e-30 * np.exp(1001 / 20), rel=1e-6, abs=0)
