"""Hayhoe et al.: the fit and the two geometric programs, against their equations in NumPy and the general methods."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import epidsl

PLACES = ["retail_and_recreation", "grocery_and_pharmacy", "transit_stations", "workplaces"]


@pytest.fixture(scope="module")
def model(root):
    return epidsl.load(root / "models/mobility_gp.epi")


@pytest.fixture(scope="module")
def fit(model):
    return model.solve("fit", starts=1)


def by_hand(p, state, mobility):
    """Equations 1 to 7: E, I, A, H and D by day and county, for mobility by day, county and place."""
    rows = [np.array(state)]
    for m in mobility:
        E, I, A, H, D = rows[-1]
        beta = (p["theta"] * m ** p["alpha"]).sum(axis=1) + p["b"]
        ahead = [
            (1 - p["rho_EI"] - p["rho_EA"]) * E + beta * (p["gamma_A"] * A + I),
            (1 - p["rho_IR"] - p["rho_IH"]) * I + p["rho_EI"] * E,
            (1 - p["rho_AR"]) * A + p["rho_EA"] * E,
            (1 - p["rho_HR"]) * H + p["rho_IH"] * I,
            D + p["alpha_D"] * p["rho_HR"] * H,
        ]
        rows.append(np.array(ahead))
    return np.array(rows)


def test_the_fit_is_equation_8_on_weekly_means(root, model, fit):
    folder, days = root / "models/synthetic/counties", pd.date_range("2020-07-01", "2020-09-21")
    counties = list(map(int, model.labels["county"]))
    deaths = pd.read_csv(folder / "cases_deaths.csv", parse_dates=[0]).pivot(index="date", columns="fips")
    deaths = deaths["deaths"].rolling(7).mean().loc[days, counties].to_numpy()
    weekly = pd.read_csv(folder / "mobility_weekly.csv", parse_dates=[0], index_col=0)
    change = np.stack([weekly[weekly.fips == c][PLACES].reindex(days, method="ffill") for c in counties], axis=1)
    gaps = by_hand(fit.params, [fit.params[name] for name in "EIAHD"], 1 + change[:-1] / 100)[:, 4] - deaths
    assert fit.status == "optimal"
    assert fit.objective == pytest.approx(((gaps[:62] * 1e5 / fit.params["N"]) ** 2).sum() / 4, rel=1e-8)
    errors = fit.fit.errors["deaths"]
    assert errors["held_out"]["rmse"] == pytest.approx(np.sqrt(np.mean(gaps[62:] ** 2)), rel=1e-8)
    assert errors["held_out"]["rmse"] < errors["straight_line"]["rmse"]


def test_the_plans_keep_to_the_beds_in_the_papers_equations(model, fit):
    best = model.solve("fewest_deaths", fit.changed)
    cheapest = best.earlier["least_cost"]
    assert cheapest.objective > 0 and best.costs["restrictions"] == pytest.approx(1.5 * cheapest.objective, rel=1e-6)
    for plan in (cheapest, best):
        levels = plan.controls["u"].repeat(7, axis=0)[:, None]
        path = by_hand(fit.params, [fit[name][62] for name in "EIAHD"], levels)[:, :, 0]
        assert (plan.optimality, plan.method) == ("global", "gp")
        assert_allclose(plan["H"][:, 0], path[:, 3], rtol=1e-10)
        assert path[:, 3].max() <= 2639.5 * (1 + 1e-6)
    discounts = 0.99 ** np.arange(22) * np.r_[0, np.ones(20), 100]
    assert best.objective == pytest.approx(discounts @ path[:, 4], rel=1e-10)


@pytest.mark.parametrize("days", [21, 180, 730])
@pytest.mark.parametrize("problem", ["least_cost", "fewest_deaths"])
def test_no_start_of_a_general_method_beats_the_certified_optimum(model, fit, problem, days):
    best = model.solve(problem, fit.changed, horizon=days)
    general = model.solve(problem, best.changed, horizon=days, method="ipopt", starts=4 if days < 365 else 1)
    many = model.solve(problem, best.changed, horizon=days, method="reduced", starts=8)
    assert (best.optimality, general.optimality) == ("global", "local")
    assert general.objective == pytest.approx(best.objective, rel=1e-5)
    assert min(general.optima + many.optima) >= best.objective * (1 - 1e-6)


def test_one_command_fits_and_plans_for_philadelphia(cli, root, real_data, tmp_path):
    spec, saved = root / "models/mobility_gp.epi", tmp_path / "plan.json"
    status, out, _ = cli("solve", spec, "fewest_deaths", "--data", real_data / "philadelphia", "--out", saved)
    plan = json.loads(saved.read_text())
    assert status == 0 and "held out  straight line" in out
    errors, counties = plan["earlier"]["fit"]["fit"]["errors"]["deaths"], plan["labels"]["county"]
    assert [errors[kind]["count"] / len(counties) for kind in ("fitted", "held_out", "straight_line")] == [62, 21, 21]
    for solution in (plan["earlier"]["least_cost"], plan):
        assert solution["optimality"] == "global" and solution["constraints"]["hospital"]["holds"]
    assert np.array(plan["values"]["H"])[:, counties.index("42101")].max() <= 2639.5 * (1 + 1e-6)
