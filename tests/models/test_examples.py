"""The teaching models, and a model of confinement by age and activity."""

import numpy as np
import pytest
from differences import differences
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import epidsl

BY_ACTIVITY = """
time discrete from 2020-10-21 for 90

set age = labels("population.csv", "age_group")
set place = home, work, school, transport, leisure, other
set closable in place = work, school, transport, leisure, other
index g, h in age
index p in place
index a in closable

param beta = 0.0235, alpha = 0.39, price = 1e4
param N[g] = table("population.csv", "population")
param C[p, g, h] = table("contacts.csv")

compartment S[g] = N[g] - 100, E[g], I[g] = 100, R[g]
control level[g, a] = 1 in [0, 1] every 14

let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * (level[g, a] * level[h, a]) ^ alpha)

flow infection[g]: S[g] -> E[g] prob beta * sum(h, contacts[g, h] * I[h] / N[h])
flow onset[g]:     E[g] -> I[g] prob 1 / 4
flow recovery[g]:  I[g] -> R[g] prob 1 / 4

cost cases = integral(sum(g, infection[g]))
cost closure = integral(sum(g, a, N[g] * (1 - level[g, a])))

problem by_activity {
  minimize closure + price * cases
  tie level over age
}
"""
PLACES = ["home", "work", "school", "transport", "leisure", "other"]


def test_flatten_meets_its_limit_when_scipy_runs_the_controls(root):
    best = epidsl.load(root / "models/sir.epi").solve()
    assert best.status == "optimal"
    x, highest = [0.99, 0.01], 0.0
    for u in best.controls["u"]:

        def slope(t, x, beta=0.5 * (1 - u)):
            return [-beta * x[0] * x[1], (beta * x[0] - 0.25) * x[1]]

        path = solve_ivp(slope, (0, 1), x, t_eval=np.linspace(0, 1, 21), rtol=1e-10, atol=1e-12).y
        x, highest = path[:, -1], max(highest, path[1].max())
    assert highest == pytest.approx(0.1, rel=1e-4)
    # With no holds, the optimum waits for I = 0.1, then keeps u = 1 - 1 / (2 S) while S falls by 0.025 a day.
    S = 0.99
    for _ in range(100):
        S = 0.9 + 0.5 * np.log(S / 0.99)
    assert best.objective == pytest.approx(40 * (S - 0.5 - 0.5 * np.log(2 * S)), rel=0.01)


def test_the_soonest_end_spends_the_whole_budget(root):
    best = epidsl.load(root / "models/outbreak.epi").solve()
    assert best.status == "optimal"
    assert (best.costs["spending"], best["E"][-1] + best["I"][-1]) == pytest.approx((6, 1), rel=1e-4)


def test_each_vaccination_plan_is_the_better_one_for_its_own_aim(root):
    model = epidsl.load(root / "models/vaccination.epi")
    deaths, cases = (model.solve(problem, starts=1) for problem in ("fewest_deaths", "fewest_cases"))
    assert deaths.status == cases.status == "optimal"
    assert deaths.costs["deaths"] <= cases.costs["deaths"] * (1 + 1e-6)
    assert cases.costs["cases"] <= deaths.costs["cases"] * (1 + 1e-6)


def check_by_activity(model):
    people, contacts = model.params["N"], model.params["C"]

    def loss(level):
        S, E, I, total = people - 100, 0 * people, 100 + 0 * people, 0.0
        for now in np.repeat(level, 14, axis=0)[:90]:
            new = 0.0235 * S * ((contacts[0] + np.tensordot(now**0.78, contacts[1:], 1)) @ (I / people))
            S, E, I = S - new, 0.75 * E + new, 0.75 * I + E / 4
            total += 1e4 * new.sum() + people.sum() * (1 - now).sum()
        return total

    best = model.solve()
    level = best.controls["level"]
    assert (best.status, level.shape) == ("optimal", (7, len(people), 5))
    assert_allclose(np.ptp(level, axis=1), 0)
    assert best.objective == pytest.approx(loss(level[:, 0]), rel=1e-10)
    slopes = differences(loss, level[:, 0], 1e-7, forward=True) / best.objective
    assert_allclose(np.clip(level[:, 0] - slopes, 0, 1), level[:, 0], atol=1e-3)


def test_confinement_by_activity_on_small_tables(load):
    rng = np.random.default_rng(0)
    rows = [f"{p},{g},{rng.uniform(0.5, 2.5)},{rng.uniform(0.5, 2.5)}" for p in PLACES for g in ("0-39", "40+")]
    files = {
        "population.csv": "age_group,population\n0-39,600000\n40+,400000",
        "contacts.csv": "\n".join(["activity,age_group,0-39,40+", *rows]),
    }
    check_by_activity(load(BY_ACTIVITY, files))


def test_confinement_by_activity_in_ile_de_france(write, real_data):
    check_by_activity(epidsl.load(write(BY_ACTIVITY), data=real_data / "ile_de_france"))
