"""The model in Pyomo, written by `epidsl build`. Edit the spec, not this file.

`build(plan)` needs only Pyomo. The package's `pyomo(problem)` calls it with the plan of one problem: plain lists and
dictionaries that give the values, the points in time, the unknowns and their first guesses.

What changes over time is indexed by `point` first, and `m.t[k]` is the time of point k. A control is indexed by its
hold period. `X_ahead[k]` is the next state on a stepped engine, and in continuous time its derivative times the span.
"""

import itertools
import math
import operator

import pyomo.environ as pyo  # type: ignore[import-untyped]


def build(plan):
    m = pyo.ConcreteModel(plan["name"])
    b = Builder(m, plan)
    m.county = b.set('county')
    m.steered = b.set('steered')
    m.place = b.set('place')

    m.dt = b.given('dt')
    m.horizon = b.given('horizon')
    m.time_origin = b.given('time.origin')
    m.engine_keep = b.given('engine.keep')
    m.engine_compete = b.given('engine.compete')
    m.engine_drain = b.given('engine.drain')
    m.t = b.clock('t')
    m.engine_span = b.clock('engine.span')

    # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
    m.E = b.state('E', m.county)

    # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
    m.I = b.state('I', m.county)

    # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
    m.A = b.state('A', m.county)

    # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
    m.H = b.state('H', m.county)

    # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
    m.R = b.state('R', m.county)

    # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
    m.D = b.state('D', m.county)

    # mobility_gp.epi:11: param N[c] = table("population.csv", "population")
    m.N = b.given('N', m.county)

    # mobility_gp.epi:16: param rho_EI = 0.12 in [0.05, 0.3], rho_EA = 0.08 in [0.02, 0.2], rho_AR = 0....
    m.rho_EI = b.given('rho_EI')

    # mobility_gp.epi:16: param rho_EI = 0.12 in [0.05, 0.3], rho_EA = 0.08 in [0.02, 0.2], rho_AR = 0....
    m.rho_EA = b.given('rho_EA')

    # mobility_gp.epi:16: param rho_EI = 0.12 in [0.05, 0.3], rho_EA = 0.08 in [0.02, 0.2], rho_AR = 0....
    m.rho_AR = b.given('rho_AR')

    # mobility_gp.epi:17: param rho_IR = 0.12 in [0.05, 0.3], rho_IH = 0.015 in [0.005, 0.05], rho_HR =...
    m.rho_IR = b.given('rho_IR')

    # mobility_gp.epi:17: param rho_IR = 0.12 in [0.05, 0.3], rho_IH = 0.015 in [0.005, 0.05], rho_HR =...
    m.rho_IH = b.given('rho_IH')

    # mobility_gp.epi:17: param rho_IR = 0.12 in [0.05, 0.3], rho_IH = 0.015 in [0.005, 0.05], rho_HR =...
    m.rho_HR = b.given('rho_HR')

    # mobility_gp.epi:18: param alpha_D = 0.15 in [0.05, 0.3]
    m.alpha_D = b.given('alpha_D')

    # mobility_gp.epi:21: param theta[c, k] = 0.05 in [0.005, 0.3], alpha[c, k] = 1 in [0.5, 3], b[c] =...
    m.theta = b.given('theta', m.county, m.place)

    # mobility_gp.epi:21: param theta[c, k] = 0.05 in [0.005, 0.3], alpha[c, k] = 1 in [0.5, 3], b[c] =...
    m.alpha = b.given('alpha', m.county, m.place)

    # mobility_gp.epi:21: param theta[c, k] = 0.05 in [0.005, 0.3], alpha[c, k] = 1 in [0.5, 3], b[c] =...
    m.b = b.given('b', m.county)

    # mobility_gp.epi:22: param gamma_A[c] = 0.5 in [0.1, 1]
    m.gamma_A = b.given('gamma_A', m.county)

    # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
    m.E_given = b.given('E.given', m.county)
    m.E_initial = b.expression('E.initial', m.county, rule=lambda m, c: choose(known(m.E_given[c]), lambda: m.E_given[c], lambda: 0.0005 * m.N[c]))

    # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
    m.I_given = b.given('I.given', m.county)
    m.I_initial = b.expression('I.initial', m.county, rule=lambda m, c: choose(known(m.I_given[c]), lambda: m.I_given[c], lambda: 0.0005 * m.N[c]))

    # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
    m.A_given = b.given('A.given', m.county)
    m.A_initial = b.expression('A.initial', m.county, rule=lambda m, c: choose(known(m.A_given[c]), lambda: m.A_given[c], lambda: 0.0003 * m.N[c]))

    # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
    m.H_given = b.given('H.given', m.county)
    m.H_initial = b.expression('H.initial', m.county, rule=lambda m, c: choose(known(m.H_given[c]), lambda: m.H_given[c], lambda: 0.0001 * m.N[c]))

    # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
    m.R_initial = b.given('R.initial', m.county)

    # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
    m.D_given = b.given('D.given', m.county)

    # mobility_gp.epi:13: series deaths[c] = table("cases_deaths.csv", "deaths", by "fips") mean over 7
    m.deaths_initial = b.given('deaths.initial', m.county)

    # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
    m.D_initial = b.expression('D.initial', m.county, rule=lambda m, c: choose(known(m.D_given[c]), lambda: m.D_given[c], lambda: m.deaths_initial[c]))

    # mobility_gp.epi:27: param steering = 0
    m.steering = b.given('steering')

    # mobility_gp.epi:28: param lowest[k] = [0.4, 0.7, 0.3, 0.4]
    m.lowest = b.given('lowest', m.place)

    # mobility_gp.epi:29: control u[k] = 1 in [lowest[k], 1] every 7
    m.u = b.control('u', m.place)

    # mobility_gp.epi:49: param beds = 2639.5 in [0, inf], discount = 0.99 in [0, 0.9999], weight[k] = ...
    m.beds = b.given('beds')

    # mobility_gp.epi:49: param beds = 2639.5 in [0, inf], discount = 0.99 in [0, 0.9999], weight[k] = ...
    m.discount = b.given('discount')

    # mobility_gp.epi:49: param beds = 2639.5 in [0, inf], discount = 0.99 in [0, 0.9999], weight[k] = ...
    m.weight = b.given('weight', m.place)

    # mobility_gp.epi:49: param beds = 2639.5 in [0, inf], discount = 0.99 in [0, 0.9999], weight[k] = ...
    m.budget = b.given('budget')

    # mobility_gp.epi:12: series change[c, k] = table("mobility_weekly.csv", by "fips")
    m.change = b.series('change', m.county, m.place)

    # mobility_gp.epi:13: series deaths[c] = table("cases_deaths.csv", "deaths", by "fips") mean over 7
    m.deaths = b.series('deaths', m.county)

    # mobility_gp.epi:30: let m[c, k] = u[k] if steering and c == "42101" else 1 + change[c, k] / 100
    m.m = b.expression('m', m.point, m.county, m.place, rule=lambda m, k, c, k_: choose(both(m.steering, compare((m.county.ord(c) - 1), '==', 0.0)), lambda: m.u[b.period['u'][k], k_], lambda: 1.0 + m.change[k, c, k_] / 100.0))

    # mobility_gp.epi:31: let beta[c] = sum(k, theta[c, k] * m[c, k] ^ alpha[c, k]) + b[c]
    m.beta = b.expression('beta', m.point, m.county, rule=lambda m, k, c: sum(m.theta[c, k_] * m.m[k, c, k_] ** m.alpha[c, k_] for k_ in m.place) + m.b[c])

    # mobility_gp.epi:34: flow infection[c]: -> E[c] total beta[c] * (gamma_A[c] * A[c] + I[c])
    m.infection_total = b.expression('infection.total', m.point, m.county, rule=lambda m, k, c: m.beta[k, c] * (m.gamma_A[c] * m.A[k, c] + m.I[k, c]))
    m.infection = b.expression('infection', m.point, m.county, rule=lambda m, k, c: m.infection_total[k, c])

    # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
    m.E_to_I_prob = b.expression('E_to_I.prob', m.county, rule=lambda m, c: m.rho_EI)
    m.E_to_I = b.expression('E_to_I', m.point, m.county, rule=lambda m, k, c: m.E[k, c] * (m.E_to_I_prob[c] * (1.0 / m.dt)))

    # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
    m.E_to_A_prob = b.expression('E_to_A.prob', m.county, rule=lambda m, c: m.rho_EA)
    m.E_to_A = b.expression('E_to_A', m.point, m.county, rule=lambda m, k, c: m.E[k, c] * (m.E_to_A_prob[c] * (1.0 / m.dt)))

    # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
    m.E_ahead = b.expression('E.ahead', m.point, m.county, rule=lambda m, k, c: m.engine_keep * m.E[k, c] + m.engine_span[k] * (m.infection[k, c] - (m.E_to_I[k, c] + m.E_to_A[k, c])))

    # mobility_gp.epi:36: flow I[c] -> H[c] prob rho_IH;  flow I[c] -> R[c] prob rho_IR
    m.I_to_H_prob = b.expression('I_to_H.prob', m.county, rule=lambda m, c: m.rho_IH)
    m.I_to_H = b.expression('I_to_H', m.point, m.county, rule=lambda m, k, c: m.I[k, c] * (m.I_to_H_prob[c] * (1.0 / m.dt)))

    # mobility_gp.epi:36: flow I[c] -> H[c] prob rho_IH;  flow I[c] -> R[c] prob rho_IR
    m.I_to_R_prob = b.expression('I_to_R.prob', m.county, rule=lambda m, c: m.rho_IR)
    m.I_to_R = b.expression('I_to_R', m.point, m.county, rule=lambda m, k, c: m.I[k, c] * (m.I_to_R_prob[c] * (1.0 / m.dt)))

    # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
    m.I_ahead = b.expression('I.ahead', m.point, m.county, rule=lambda m, k, c: m.engine_keep * m.I[k, c] + m.engine_span[k] * (m.E_to_I[k, c] - (m.I_to_H[k, c] + m.I_to_R[k, c])))

    # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
    m.A_to_R_prob = b.expression('A_to_R.prob', m.county, rule=lambda m, c: m.rho_AR)
    m.A_to_R = b.expression('A_to_R', m.point, m.county, rule=lambda m, k, c: m.A[k, c] * (m.A_to_R_prob[c] * (1.0 / m.dt)))

    # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
    m.A_ahead = b.expression('A.ahead', m.point, m.county, rule=lambda m, k, c: m.engine_keep * m.A[k, c] + m.engine_span[k] * (m.E_to_A[k, c] - m.A_to_R[k, c]))

    # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
    m.H_to_R_prob = b.expression('H_to_R.prob', m.county, rule=lambda m, c: (1.0 - m.alpha_D) * m.rho_HR)
    m.H_to_R = b.expression('H_to_R', m.point, m.county, rule=lambda m, k, c: m.H[k, c] * (m.H_to_R_prob[c] * (1.0 / m.dt)))

    # mobility_gp.epi:38: flow death[c]: H[c] -> D[c] prob alpha_D * rho_HR
    m.death_prob = b.expression('death.prob', m.county, rule=lambda m, c: m.alpha_D * m.rho_HR)
    m.death = b.expression('death', m.point, m.county, rule=lambda m, k, c: m.H[k, c] * (m.death_prob[c] * (1.0 / m.dt)))

    # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
    m.H_ahead = b.expression('H.ahead', m.point, m.county, rule=lambda m, k, c: m.engine_keep * m.H[k, c] + m.engine_span[k] * (m.I_to_H[k, c] - (m.H_to_R[k, c] + m.death[k, c])))

    # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
    m.R_ahead = b.expression('R.ahead', m.point, m.county, rule=lambda m, k, c: m.engine_keep * m.R[k, c] + m.engine_span[k] * (m.A_to_R[k, c] + m.I_to_R[k, c] + m.H_to_R[k, c]))

    # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
    m.D_ahead = b.expression('D.ahead', m.point, m.county, rule=lambda m, k, c: m.engine_keep * m.D[k, c] + m.engine_span[k] * m.death[k, c])

    # mobility_gp.epi:41: cost misfit = mean(c, observed(((D[c] - deaths[c]) * 1e5 / N[c]) ^ 2))
    m.misfit_sample = b.expression('misfit.sample', m.point, m.county, rule=lambda m, k, c: ((m.D[k, c] - m.deaths[k, c]) * 100000.0 / m.N[c]) ** 2)

    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    m.restrictions_integrand = b.expression('restrictions.integrand', m.point, rule=lambda m, k: m.engine_span[k] * sum(m.weight[k_] * (1.0 / m.u[b.period['u'][k], k_] - 1.0) / (1.0 / m.lowest[k_] - 1.0) for k_ in m.place))

    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    m.discounted_deaths_integrand = b.expression('discounted_deaths.integrand', m.point, rule=lambda m, k: m.engine_span[k] * choose(compare(m.t[k], '>', 0.0 + 1e-13 * lesser(abs(m.t[k]) + 0.01 * m.dt, 1e+300)), lambda: m.discount ** m.t[k] * m.D[k, '42101'], lambda: 0.0))
    m.discounted_deaths_sample = b.expression('discounted_deaths.sample', m.point, rule=lambda m, k: m.D[k, '42101'])

    # mobility_gp.epi:54: constraint hospital[p]: always H[p] <= beds
    m.hospital_excess = b.expression('hospital.excess', m.point, m.steered, rule=lambda m, k, p: m.H[k, p] - m.beds)

    # mobility_gp.epi:41: cost misfit = mean(c, observed(((D[c] - deaths[c]) * 1e5 / N[c]) ^ 2))
    m.misfit_observed = b.measure('misfit.observed', 'misfit.sample', m.county)

    # mobility_gp.epi:41: cost misfit = mean(c, observed(((D[c] - deaths[c]) * 1e5 / N[c]) ^ 2))
    m.misfit = b.expression('misfit', rule=lambda m: mean(m.misfit_observed[c] for c in m.county))

    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    m.restrictions_integral = b.measure('restrictions.integral', 'restrictions.integrand')

    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    m.restrictions = b.expression('restrictions', rule=lambda m: m.restrictions_integral)

    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    m.discounted_deaths_integral = b.measure('discounted_deaths.integral', 'discounted_deaths.integrand')

    # mobility_gp.epi:53: discount ^ horizon / (1 - discount) * final(D["42101"])
    m.discounted_deaths_final = b.measure('discounted_deaths.final', 'discounted_deaths.sample')

    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    m.discounted_deaths = b.expression('discounted_deaths', rule=lambda m: m.discounted_deaths_integral + m.discount ** m.horizon / (1.0 - m.discount) * m.discounted_deaths_final)

    # mobility_gp.epi:55: constraint spending: restrictions <= budget
    m.spending_excess = b.expression('spending.excess', rule=lambda m: m.restrictions - m.budget)

    # mobility_gp.epi:43: problem fit {
    m.fit_objective = b.expression('fit.objective', rule=lambda m: m.misfit)

    # mobility_gp.epi:58: problem least_cost {
    m.least_cost_objective = b.expression('least_cost.objective', rule=lambda m: m.restrictions)

    # mobility_gp.epi:67: problem fewest_deaths {
    m.fewest_deaths_objective = b.expression('fewest_deaths.objective', rule=lambda m: m.discounted_deaths)

    b.finish()
    return m


class Builder:
    """Makes each kind of component from the plan. Values come as flat lists, in the order of their index."""

    def __init__(self, m, plan):
        self.m, self.plan, self.period = m, plan, plan["periods"]
        self.made, self.ties, self.peaks = {}, [], []
        m.point = pyo.RangeSet(0, len(plan["times"]) - 1)
        m.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
        m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)

    def set(self, name):
        return pyo.Set(initialize=self.plan["sets"][name])

    def expression(self, name, *sets, rule):
        return self._keep(name, pyo.Expression(*sets, rule=rule))

    def given(self, name, *sets):
        if name in self.plan["unknowns"]:
            return self._unknown(name, sets)
        values = _indexed(sets, self.plan["values"][name])
        if name.endswith(".given") and all(math.isnan(value) for value in values.values()):
            return values if sets else math.nan
        return self._keep(name, pyo.Param(*sets, initialize=values, mutable=not name.startswith("engine.")))

    def control(self, name, *sets):
        return self._unknown(name, (range(max(self.period[name]) + 1), *sets))

    def series(self, name, *sets):
        return pyo.Param(self.m.point, *sets, initialize=_indexed((self.m.point, *sets), self.plan["values"][name]))

    def state(self, name, *sets):
        return self._unknown(name, (self.m.point, *sets))

    def clock(self, name):
        values, slopes = self.plan["clock"][name]
        late = self.made["horizon"] - self.plan["values"]["horizon"][0] if any(slopes) else 0
        return pyo.Expression(self.m.point, rule=lambda m, k: values[k] + (slopes[k] * late if slopes[k] else 0))

    def measure(self, name, source, *sets):
        about, values = self.plan["measures"][name], self.made[source]
        if about["kind"] == "peak" and name in self.plan["unknowns"]:
            self.peaks.append((name, values, about["points"], sets))
            return self._unknown(name, sets)
        terms = _indexed(sets, about["terms"])

        def rule(m, *at):
            at = at if sets else ()
            if about["kind"] == "peak":
                return greatest(values[k, *at] for k in about["points"])
            return sum(weight * values[k, *at] for k, weight in terms[_key(at)])

        return self.expression(name, *sets, rule=rule)

    def finish(self):
        m, plan = self.m, self.plan
        for name in plan["states"]:
            self._dynamics(name)
        for name, values, points, sets in self.peaks:
            rows = [values[k, *at] - self.made[name][_key(at)] for k in points for at in itertools.product(*sets)]
            self._add(f"{name}_above", pyo.Constraint(range(len(rows)), rule=lambda m, i, rows=rows: rows[i] <= 0))
        if self.ties:
            self._add("ties", pyo.Constraint(range(len(self.ties)), rule=lambda m, i: self.ties[i][0] == self.ties[i][1]))
        sense = pyo.maximize if plan["maximize"] else pyo.minimize
        m.objective = pyo.Objective(expr=self.made[plan["objective"]], sense=sense)
        m.scaling_factor[m.objective] = plan["objective_scaling"]
        m.components, m.imposed = self.made, None
        m.imposed = [self._constraint(about) for about in plan["constraints"]]
        for name, about in plan["unknowns"].items():
            for variable, scale, fixed in zip(self.made[name].values(), about["scale"], about["fixed"], strict=True):
                if fixed:
                    variable.fix()
                else:
                    m.scaling_factor[variable] = 1 / scale

    def _dynamics(self, name):
        state, ahead, first = (self.made[name + end] for end in ("", ".ahead", ".initial"))

        def rule(m, k, *at):
            if k == 0:
                return state[k, *at] == first[_key(at)]
            carry = self.plan["carry"][k]
            linked = sum(weight * ahead[j, *at] for j, weight in self.plan["links"][k])
            return state[k, *at] == (state[carry, *at] if carry >= 0 else 0) + linked

        rows = self._add(f"{state.local_name}_dynamics", pyo.Constraint(state.index_set(), rule=rule))
        for row, scale in zip(rows.values(), self.plan["unknowns"][name]["scale"], strict=True):
            self.m.scaling_factor[row] = 1 / scale

    def _constraint(self, about):
        excess, sets = self.made[about["excess"]], [self.plan["sets"][name] for name in about["sets"]]
        scales, timed = _indexed(sets, about["scale"]), about["points"] is not None

        def rule(m, *at):
            body, scale = excess[_key(at)], scales[_key(at[timed:])]
            if not body.is_potentially_variable() or body.is_fixed() or pyo.value(body) == -math.inf:
                return pyo.Constraint.Skip
            return body == 0 if about["equal"] else body <= 1e-9 * scale

        rows = self._add(about["name"], pyo.Constraint(*[about["points"]] * timed, *sets, rule=rule))
        for at, row in rows.items():
            labels = (at if isinstance(at, tuple) else (at,))[timed:]
            self.m.scaling_factor[row] = 1 / scales[_key(labels)]
        return rows

    def _unknown(self, name, sets):
        about = self.plan["unknowns"][name]
        limits = [tuple(x if math.isfinite(x) else None for x in pair) for pair in about["bounds"]]
        bounds, start = _indexed(sets, limits), _indexed(sets, about["start"])
        variable = self._keep(name, pyo.Var(*sets, initialize=start, bounds=lambda m, *at: bounds[_key(at)]))
        variable.construct()
        elements = list(variable.values())
        self.ties += [(elements[i], elements[first]) for i, first in enumerate(about.get("same", ())) if i != first]
        return variable

    def _keep(self, name, component):
        self.made[name] = component
        return component

    def _add(self, name, component):
        name = name.replace(".", "_")
        while hasattr(self.m, name):
            name += "_"
        self.m.add_component(name, component)
        return component


def _key(at):
    return None if not at or at == (None,) else at[0] if len(at) == 1 else tuple(at)


def _indexed(sets, values):
    return dict(zip(map(_key, itertools.product(*sets)), values, strict=True))


_COMPARISONS = {"<": operator.lt, "<=": operator.le, "==": operator.eq}


def _test(condition):
    """A condition as Pyomo takes it. One that came from `compare` gives back its comparison."""
    if hasattr(condition, "args") and condition.getname() == "Expr_if" and _is_truth(*condition.args[1:]):
        return condition.args[0]
    return abs(condition) > 0


def _is_truth(then, otherwise):
    return (type(then), type(otherwise)) == (int, int) and (then, otherwise) == (1, 0)


def compare(x, sign, y):
    if sign == "!=":
        return 1 - compare(x, "==", y)
    test = _COMPARISONS[sign.replace(">", "<")](*((y, x) if ">" in sign else (x, y)))
    return int(test) if isinstance(test, bool) else pyo.Expr_if(IF=test, THEN=1, ELSE=0)


def choose(condition, then, otherwise):
    if pyo.is_constant(condition):
        return then() if pyo.value(condition) else otherwise()
    return pyo.Expr_if(IF=_test(condition), THEN=then(), ELSE=otherwise())


def known(x):
    return not math.isnan(pyo.value(x))


def both(x, y):
    return choose(x, lambda: choose(y, lambda: 1, lambda: 0), lambda: 0)


def either(x, y):
    return choose(x, lambda: 1, lambda: choose(y, lambda: 1, lambda: 0))


def negation(x):
    return choose(x, lambda: 0, lambda: 1)


def lesser(x, y):
    return choose(compare(x, "<=", y), lambda: x, lambda: y)


def greater(x, y):
    return choose(compare(x, ">=", y), lambda: x, lambda: y)


def greatest(values):
    values = list(values)
    half = len(values) // 2
    return greater(greatest(values[:half]), greatest(values[half:])) if half else values[0]


def least(values):
    return -greatest(-value for value in values)


def mean(values):
    values = list(values)
    return sum(values) / len(values)


def floor(x):
    return math.floor(pyo.value(x)) if pyo.is_fixed(x) else pyo.floor(x)


def sigmoid(x):
    return (1 + pyo.tanh(x / 2)) / 2


def logit(x):
    return pyo.log(x / (1 - x))


def fraction(x):
    """(1 - exp(-x)) / x, written so that it neither cancels nor divides by 0 when x is 0."""
    half = x / 2 + 1e-12
    return 1 / (half / pyo.tanh(half) + half)


def log_gamma(x):
    """By Stirling's series, eight steps further up."""
    z = x + 8
    series = (z - 0.5) * pyo.log(z) - z + 0.5 * math.log(2 * math.pi) + 1 / (12 * z) - 1 / (360 * z**3)
    return series + 1 / (1260 * z**5) - sum(pyo.log(x + i) for i in range(8))
