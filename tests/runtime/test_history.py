"""`lag`, `window` and `previous` in continuous time, and flows that are compared with data."""

import numpy as np
import pytest
from pytest import approx

import epidsl


@pytest.mark.parametrize(("step", "steps"), [(1, 1), (0.1, 10)])
def test_the_delay_equation_of_the_textbooks(load, step, steps):
    """By the method of steps, x(3) = b (1 - 3 k + 2 k^2 - k^3 / 6)."""
    model = load(f"""
        time continuous for 3 step {step}
        param k = 1, b = 1
        state x = b
        der x = -k * lag(x, {steps})
        problem p {{ minimize final(x); over k, b }}
    """)
    assert model.simulate().engine == "ode" and model.simulate()["x"][-1] == approx(-1 / 6, abs=1e-12)
    value, slopes = model.gradient()
    assert (slopes["k"], slopes["b"]) == approx((0.5, -1 / 6), abs=1e-10)
    ends = [model.simulate({"k": k})["x"][-1] for k in (1 - 1e-5, 1 + 1e-5)]
    assert slopes["k"] == approx((ends[1] - ends[0]) / 2e-5, rel=1e-8)


def test_a_window_is_the_exact_mean_and_keeps_its_digits(load):
    run = load("time continuous for 100\ncompartment I = 1\nflow I -> rate 2\nlet w = window(I, 3)").simulate()
    t = run.time
    exact = np.where(t < 3, (3 - t + (1 - np.exp(-2 * t)) / 2) / 3, np.exp(-2 * t) * (np.exp(6) - 1) / 6)
    assert run["w"] == approx(exact, rel=1e-6, abs=0)


@pytest.mark.parametrize("fast", [1, 1e5])
def test_gradients_through_delays_match_differences(load, fast):
    model = load(f"""
        time continuous for 12
        set age = a, b; index g, h in age
        param k = 0.5, first = 3
        compartment S[g] = 500, E[g], I[g] = [10, 1]
        control u = 0 every 2.5
        flow f[g]: S[g] -> E[g] rate k * (1 - lag(u, 2)) * sum(h, window(I[h], 3, first)) / 1000
        flow E[g] -> I[g] rate {fast}
        flow I[g] -> rate 0.2
        cost c = integral(sum(g, lag(window(f[g], 2), 1) * I[g])) + at(5.3, lag(I["a"], 4)) + peak(I["b"])
        problem p {{ minimize c; over u, k, first }}
    """)
    point = {"k": np.array(0.5), "first": np.array(3.0), "u": np.array([0.1, 0.5, 0.2, 0.4, 0.3])}

    def cost(k, first, u):
        return model.simulate({"k": k, "first": first}, controls={"u": u}, rtol=1e-10).costs["c"]

    slopes = model.gradient(controls={"u": point["u"]})[1]
    for name, value in point.items():
        move = 1e-4 * np.cos(np.arange(value.size)).reshape(value.shape)
        change = (cost(**point | {name: value + move}) - cost(**point | {name: value - move})) / 2
        assert np.sum(slopes[name] * move) == approx(change, rel=1e-5), name


SIR = """
time continuous for 60
param beta = 0.5
compartment S = 990, I = 10, R
control u = 0 in [0, 0.8] every 10
flow infection: S -> I rate beta * (1 - u) * {} / 1000
flow I -> R rate 0.25
constraint cap: always I <= 80
constraint gradual: always abs(u - previous(u)) <= 0.15
problem free {{ minimize integral(u ^ 2); subject to cap; starts 1 }}
problem ramped {{ minimize integral(u ^ 2); subject to cap, gradual; starts 1 }}
"""


def test_an_unused_ramp_changes_nothing_and_a_used_one_holds_under_ode(load):
    model = load(SIR.format("I"))
    plain = load(SIR.format("I").replace("previous(u)", "u"), name="plain")
    assert model.simulate()["I"] == approx(plain.simulate()["I"], rel=1e-7)
    free = model.solve("free")
    assert (free.method, free.objective) == ("ipopt", approx(plain.solve("free").objective))
    ramped = model.solve("ramped", method="pyomo")
    assert (ramped.status, ramped.trajectory.engine) == ("optimal", "ode") and "`reduced`" in ramped.warnings[0]
    assert np.abs(np.diff(ramped.controls["u"], prepend=0)).max() == approx(0.15, rel=1e-4)
    default = model.solve("ramped")
    assert (default.method, default.warnings) == ("ipopt", [])
    assert default.objective == approx(ramped.objective, abs=1e-4 * 80 * default.multipliers["cap"])  # as tolerated
    with pytest.warns(UserWarning, match="engine `mean`"):
        assert "gradual_excess" in dir(model.pyomo("ramped"))


@pytest.mark.parametrize("infectious", ["lag(I, 3)", "window(lag(I, 2), 4)"])
def test_a_delay_leaves_r0_alone(load, infectious):
    assert load(SIR.format(infectious)).r0() == approx(2)


def test_what_still_counts_in_steps_says_so(load):
    recurrence = load("time continuous for 3\ncompartment I = 1\nlet n = 1 + lag(n, 1, 0)")
    assert list(recurrence.simulate()["n"]) == [1, 2, 3, 4] and "counts in steps" in recurrence.simulate().warnings[0]
    assert recurrence.simulate(engine="mean").warnings == []
    with pytest.raises(epidsl.InputError, match="`previous` reads the past"):
        load(SIR.format("I"), name="other").simulate(engine="ssa")


COUNTED = """
time continuous for 6
param k = 0.3
compartment I = 1000
flow leaving: I -> rate k
series y = table("y.csv")
cost c = observed(y * leaving)
problem p { minimize c; over k }
"""


def test_a_flow_beside_data_is_its_mean_over_the_step_ahead(load):
    def exact(k):
        return 1000 * ((np.exp(-k) + 2 * np.exp(-2.5 * k)) * (1 - np.exp(-k)) + 3 * k * np.exp(-6 * k))

    value, slopes = load(COUNTED, {"y.csv": "t,y\n1,1\n2.5,2\n6,3"}).gradient()
    assert (value, slopes["k"]) == approx((exact(0.3), (exact(0.30001) - exact(0.29999)) / 2e-5), rel=1e-6)


@pytest.mark.parametrize("engine", ["ode", "mean", "binomial", "ssa"])
def test_and_so_it_is_the_flow_of_the_results_on_every_engine(load, engine):
    run = load(COUNTED, {"y.csv": "t,y\n1,1\n2,2\n6,3"}).simulate(engine=engine)
    assert run.costs["c"] == approx(run["leaving"][[1, 2, 6]] @ [1, 2, 3])


def test_a_policy_that_learned_from_a_lag_keeps_to_steps(load):
    model = load("""
        time continuous for 4
        compartment I = 20
        control u = 0 in [0, 1]
        flow I -> rate 0.1 + u
        problem p { minimize integral(lag(I, 2) + 30 * u ^ 2); method neural; layers 2; runs 40; passes 2 }
    """)
    policy = model.solve().policy
    assert model.simulate(policy=policy).engine == "mean"
    with pytest.raises(epidsl.InputError, match="counts in steps"):
        model.simulate(policy=policy, engine="ode")


def test_the_equations_show_a_window_as_an_integral_and_until_by_name(write, cli):
    text = SIR.format("window(I, 4)") + "problem later { minimize final(I); given free until 30 }"
    shown = cli("show", write(text), "--format", "latex").out
    assert r"\frac{1}{4}" in shown and r"\int_{0}^{4}" in shown and "until" in shown


def test_ipopt_follows_lagged_controls_as_the_adjoint_does(load):
    model = load("""
        time continuous for 20
        set age = a, b; index g in age
        compartment I[g] = [5, 10]
        control u[g] = 0.3 in [0, 2] every 2.5
        flow -> I[g] total 2
        flow I[g] -> rate 0.05 + lag(u[g], 3)
        constraint gradual[g]: always -0.1 <= u[g] - previous(u[g]) <= 0.1
        problem p { minimize integral(sum(g, I[g] + 9 * u[g] ^ 2)) + at(5.5, sum(g, lag(u[g], 3))); subject to gradual }
    """)
    ipopt, reduced = (model.solve(method=method, starts=1) for method in ("ipopt", "reduced"))
    assert (ipopt.status, ipopt.method) == ("optimal", "ipopt") and ipopt.objective == approx(reduced.objective, 1e-6)
    assert ipopt.controls["u"] == approx(reduced.controls["u"], abs=1e-3)
    assert ipopt.multipliers["gradual"] == approx(reduced.multipliers["gradual"], rel=0.01)
