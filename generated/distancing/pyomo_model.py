"""The model in Pyomo, written by `epidsl build`. Edit the spec, not this file.

`build(plan)` needs only Pyomo. The package's `pyomo(problem)` calls it with the plan of one problem: plain lists and
dictionaries that give the values, the points in time, the unknowns and their first guesses.

What changes over time is indexed by `point` first, and `m.t[k]` is the time of point k. A control is indexed by its
hold period. `X_ahead[k]` is the next state on a stepped engine, and in continuous time its derivative times the span.

`abs`, `min`, `max` and `peak` are kinks. A solver gets each as smooth constraints, where that is exact.
"""

import contextlib
import itertools
import math
import operator
from collections import defaultdict

import pyomo.core.expr as EXPR  # type: ignore[import-untyped]
import pyomo.environ as pyo  # type: ignore[import-untyped]
from pyomo.core.base.expression import (  # type: ignore[import-untyped]
    ExpressionData,
    IndexedExpression,
    NamedExpressionData,
)
from pyomo.core.base.var import VarData  # type: ignore[import-untyped]


def build(plan):
    m = Model(plan["name"])
    b = Builder(m, plan)
    m.place = b.set('place')
    m.count = b.set('count')
    m.component_ = b.set('component')
    m.steps_4 = b.set('steps.4')
    m.steps_4_newer = b.set('steps.4.newer')

    m.dt = b.given('dt')
    m.horizon = b.given('horizon')
    m.time_origin = b.given('time.origin')
    m.engine_keep = b.given('engine.keep')
    m.engine_compete = b.given('engine.compete')
    m.engine_drain = b.given('engine.drain')
    m.t = b.clock('t')
    m.engine_span = b.clock('engine.span')

    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    m.S = b.state('S')

    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    m.I = b.state('I')

    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    m.R = b.state('R')

    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    m.D = b.state('D')

    # distancing.epi:47: state gamma = logit(max(1, R - X1["recovered"]) / X1["active"]), delta = logit...
    m.gamma = b.state('gamma')

    # distancing.epi:47: state gamma = logit(max(1, R - X1["recovered"]) / X1["active"]), delta = logit...
    m.delta = b.state('delta')

    # distancing.epi:6: param week = 4 in {1, 2, 3, 4, 5}
    m.week = b.given('week')

    # distancing.epi:7: param N = 328_239_523
    m.N = b.given('N')

    # distancing.epi:26: param c0 = 0.3282, c[k] = [-16.9957, 4.4961, -1.4419, 28.5379, 3.7798, 34.698]...
    m.c0 = b.given('c0')

    # distancing.epi:26: param c0 = 0.3282, c[k] = [-16.9957, 4.4961, -1.4419, 28.5379, 3.7798, 34.698]...
    m.c = b.given('c', m.place)

    # distancing.epi:26: param c0 = 0.3282, c[k] = [-16.9957, 4.4961, -1.4419, 28.5379, 3.7798, 34.698]...
    m.sigma_beta = b.given('sigma_beta')

    # distancing.epi:27: param mu_gamma = 0.0176, sigma_gamma = 0.1919 in [0.001, 10], mu_delta = 0.006...
    m.mu_gamma = b.given('mu_gamma')

    # distancing.epi:27: param mu_gamma = 0.0176, sigma_gamma = 0.1919 in [0.001, 10], mu_delta = 0.006...
    m.sigma_gamma = b.given('sigma_gamma')

    # distancing.epi:27: param mu_gamma = 0.0176, sigma_gamma = 0.1919 in [0.001, 10], mu_delta = 0.006...
    m.mu_delta = b.given('mu_delta')

    # distancing.epi:27: param mu_gamma = 0.0176, sigma_gamma = 0.1919 in [0.001, 10], mu_delta = 0.006...
    m.sigma_delta = b.given('sigma_delta')

    # distancing.epi:28: param kappa0 = 2875.8, kappa[k] = [1108.1, -1100.5, -301, 1001.4, -179.1, 1195.2]
    m.kappa0 = b.given('kappa0')

    # distancing.epi:28: param kappa0 = 2875.8, kappa[k] = [1108.1, -1100.5, -301, 1001.4, -179.1, 1195.2]
    m.kappa = b.given('kappa', m.place)

    # distancing.epi:29: param kappa_I = 2.772e5, kappa_R = 1.957e5, kappa_D = -2.217e6, sigma_SPX = 75...
    m.kappa_I = b.given('kappa_I')

    # distancing.epi:29: param kappa_I = 2.772e5, kappa_R = 1.957e5, kappa_D = -2.217e6, sigma_SPX = 75...
    m.kappa_R = b.given('kappa_R')

    # distancing.epi:29: param kappa_I = 2.772e5, kappa_R = 1.957e5, kappa_D = -2.217e6, sigma_SPX = 75...
    m.kappa_D = b.given('kappa_D')

    # distancing.epi:29: param kappa_I = 2.772e5, kappa_R = 1.957e5, kappa_D = -2.217e6, sigma_SPX = 75...
    m.sigma_SPX = b.given('sigma_SPX')

    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    m.S_given = b.given('S.given')

    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    m.I_given = b.given('I.given')

    # distancing.epi:16: series X[n] = table("cases_worldometer.csv")
    m.X_initial = b.given('X.initial', m.count)

    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    m.I_initial = b.expression('I.initial', rule=lambda m: choose(known(m.I_given), lambda: m.I_given, lambda: m.X_initial['active']))

    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    m.R_given = b.given('R.given')
    m.R_initial = b.expression('R.initial', rule=lambda m: choose(known(m.R_given), lambda: m.R_given, lambda: m.X_initial['recovered']))

    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    m.D_given = b.given('D.given')
    m.D_initial = b.expression('D.initial', rule=lambda m: choose(known(m.D_given), lambda: m.D_given, lambda: m.X_initial['deaths']))

    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    m.S_initial = b.expression('S.initial', rule=lambda m: choose(known(m.S_given), lambda: m.S_given, lambda: m.N - m.I_initial - m.R_initial - m.D_initial))

    # distancing.epi:43: control alpha[k] = 0 in [-1, 1]
    m.alpha = b.control('alpha', m.place)

    # distancing.epi:47: state gamma = logit(max(1, R - X1["recovered"]) / X1["active"]), delta = logit...
    m.gamma_given = b.given('gamma.given')

    # distancing.epi:17: series X1[n] = table("cases_worldometer.csv") behind 1
    m.X1_initial = b.given('X1.initial', m.count)

    # distancing.epi:47: state gamma = logit(max(1, R - X1["recovered"]) / X1["active"]), delta = logit...
    m.gamma_initial = b.expression('gamma.initial', rule=lambda m: choose(known(m.gamma_given), lambda: m.gamma_given, lambda: logit(b.greatest([1.0, m.R_initial - m.X1_initial['recovered']]) / m.X1_initial['active'])))

    # distancing.epi:47: state gamma = logit(max(1, R - X1["recovered"]) / X1["active"]), delta = logit...
    m.delta_given = b.given('delta.given')
    m.delta_initial = b.expression('delta.initial', rule=lambda m: choose(known(m.delta_given), lambda: m.delta_given, lambda: logit(b.greatest([1.0, m.D_initial - m.X1_initial['deaths']]) / m.X1_initial['active'])))

    # distancing.epi:56: param lambda = 0.01 in [0, inf], r = 0
    m.lambda_ = b.given('lambda')

    # distancing.epi:56: param lambda = 0.01 in [0, inf], r = 0
    m.r = b.given('r')

    # distancing.epi:73: policy alerts { alpha[k] = [0.07, 0.02, 0.12, 0.02, 0.02, -0.01] }
    m.data_1 = b.given('data.1', m.place)

    # distancing.epi:74: policy schools { alpha[k] = [0.055, 0.09, 0.15, -0.045, -0.015, 0.01] }
    m.data_2 = b.given('data.2', m.place)

    # distancing.epi:75: policy workplaces { alpha[k] = [-0.3, -0.07, 0.06, -0.42, -0.4, 0.15] }
    m.data_3 = b.given('data.3', m.place)

    # distancing.epi:16: series X[n] = table("cases_worldometer.csv")
    m.X = b.series('X', m.count)

    # distancing.epi:17: series X1[n] = table("cases_worldometer.csv") behind 1
    m.X1 = b.series('X1', m.count)

    # distancing.epi:18: series X2[n] = table("cases_worldometer.csv") behind 2 from 2020-03-21
    m.X2 = b.series('X2', m.count)

    # distancing.epi:19: series close = table("sp500.csv", "close") from 2020-03-09
    m.close = b.series('close')

    # distancing.epi:20: series mobility[k] = table("mobility.csv")
    m.mobility = b.series('mobility', m.place)

    # distancing.epi:21: series recent[k] = table("mobility.csv") mean over 5
    m.recent = b.series('recent', m.place)

    # distancing.epi:22: series coming[k] = table("mobility.csv") ahead 1
    m.coming = b.series('coming', m.place)

    # distancing.epi:23: series friday[k] = table("mobility.csv") behind 2
    m.friday = b.series('friday', m.place)

    # distancing.epi:66: series A[j, k] = components(mobility)
    m.A = b.series('A', m.component_, m.place)

    # distancing.epi:67: series lowest[j] = components_min(mobility)
    m.lowest = b.series('lowest', m.component_)

    # distancing.epi:68: series highest[j] = components_max(mobility)
    m.highest = b.series('highest', m.component_)

    # distancing.epi:44: random Z_beta ~ normal(0, 1), Z_gamma ~ normal(0, 1), Z_delta ~ normal(0, 1)
    m.Z_beta_argument = b.expression('Z_beta.argument', rule=lambda m: 0.0)
    m.Z_beta = b.expression('Z_beta', m.point, rule=lambda m, k: m.Z_beta_argument)

    # distancing.epi:44: random Z_beta ~ normal(0, 1), Z_gamma ~ normal(0, 1), Z_delta ~ normal(0, 1)
    m.Z_gamma_argument = b.expression('Z_gamma.argument', rule=lambda m: 0.0)
    m.Z_gamma = b.expression('Z_gamma', m.point, rule=lambda m, k: m.Z_gamma_argument)

    # distancing.epi:44: random Z_beta ~ normal(0, 1), Z_gamma ~ normal(0, 1), Z_delta ~ normal(0, 1)
    m.Z_delta_argument = b.expression('Z_delta.argument', rule=lambda m: 0.0)
    m.Z_delta = b.expression('Z_delta', m.point, rule=lambda m, k: m.Z_delta_argument)

    # distancing.epi:46: let beta = c0 + sum(k, c[k] * (alpha[k] + 4 * window(100 * alpha[k], 4, coming...
    m.beta_past = b.state('beta.past', m.steps_4, m.place)
    m.coming_earlier_4 = b.given('coming.earlier.4', m.steps_4, m.place)
    m.beta_past_initial = b.expression('beta.past.initial', m.steps_4, m.place, rule=lambda m, ago, k_: m.coming_earlier_4[ago, k_])
    terms = defaultdict(float)
    for k in m.point:
        for k_ in m.place:
            terms[k, '0', k_] += 100.0 * m.alpha[b.period['alpha'][k], k_]
    for k in m.point:
        for ago in m.steps_4_newer:
            for k_ in m.place:
                terms[k, str(int(ago) + 1), k_] += m.beta_past[k, ago, k_]
    m.beta_past_ahead = b.expression('beta.past.ahead', m.point, m.steps_4, m.place, rule=lambda m, *at: terms[at])
    m.beta = b.expression('beta', m.point, rule=lambda m, k: m.c0 + sum(m.c[k_] * (m.alpha[b.period['alpha'][k], k_] + 4.0 * mean(m.beta_past[k, ago, k_] for ago in m.steps_4) / 100.0) for k_ in m.place) / 5.0 + m.sigma_beta * m.Z_beta[k])

    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    m.epidemic = b.expression('epidemic', m.point, rule=lambda m, k: (m.kappa_I * m.I[k] + m.kappa_R * m.R[k] + m.kappa_D * m.D[k]) / m.N)

    # distancing.epi:51: flow infection: S -> I prob sigmoid(beta) * I / N
    m.infection_prob = b.expression('infection.prob', m.point, rule=lambda m, k: sigmoid(m.beta[k]) * m.I[k] / m.N)
    m.infection = b.expression('infection', m.point, rule=lambda m, k: m.S[k] * (m.infection_prob[k] * (1.0 / m.dt)))

    # distancing.epi:48: next gamma = gamma * (1 + mu_gamma + sigma_gamma * Z_gamma)
    m.gamma_ahead = b.expression('gamma.ahead', m.point, rule=lambda m, k: m.gamma[k] * (1.0 + m.mu_gamma + m.sigma_gamma * m.Z_gamma[k]))

    # distancing.epi:49: next delta = delta * (1 + mu_delta + sigma_delta * Z_delta)
    m.delta_ahead = b.expression('delta.ahead', m.point, rule=lambda m, k: m.delta[k] * (1.0 + m.mu_delta + m.sigma_delta * m.Z_delta[k]))

    # distancing.epi:52: flow recovery:  I -> R prob min(sigmoid(next(gamma)), 1 - sigmoid(next(delta)))
    m.recovery_prob = b.expression('recovery.prob', m.point, rule=lambda m, k: b.least([sigmoid(m.gamma_ahead[k]), 1.0 - sigmoid(m.delta_ahead[k])]))
    m.recovery = b.expression('recovery', m.point, rule=lambda m, k: m.I[k] * (m.recovery_prob[k] * (1.0 / m.dt)))

    # distancing.epi:53: flow death:     I -> D prob sigmoid(next(delta))
    m.death_prob = b.expression('death.prob', m.point, rule=lambda m, k: sigmoid(m.delta_ahead[k]))
    m.death = b.expression('death', m.point, rule=lambda m, k: m.I[k] * (m.death_prob[k] * (1.0 / m.dt)))

    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    m.I_ahead = b.expression('I.ahead', m.point, rule=lambda m, k: m.engine_keep * m.I[k] + m.engine_span[k] * (m.infection[k] - (m.recovery[k] + m.death[k])))

    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    m.R_ahead = b.expression('R.ahead', m.point, rule=lambda m, k: m.engine_keep * m.R[k] + m.engine_span[k] * m.recovery[k])

    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    m.D_ahead = b.expression('D.ahead', m.point, rule=lambda m, k: m.engine_keep * m.D[k] + m.engine_span[k] * m.death[k])

    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    m.epidemic_next = b.expression('epidemic.next', m.point, rule=lambda m, k: (m.kappa_I * m.I_ahead[k] + m.kappa_R * m.R_ahead[k] + m.kappa_D * m.D_ahead[k]) / m.N)

    # distancing.epi:58: let SPX = kappa0 + sum(k, kappa[k] * alpha[k]) + next(epidemic)
    m.SPX = b.expression('SPX', m.point, rule=lambda m, k: m.kappa0 + sum(m.kappa[k_] * m.alpha[b.period['alpha'][k], k_] for k_ in m.place) + m.epidemic_next[k])

    # distancing.epi:23: series friday[k] = table("mobility.csv") behind 2
    m.friday_initial = b.given('friday.initial', m.place)

    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    m.epidemic_start = b.expression('epidemic.start', rule=lambda m: (m.kappa_I * m.I_initial + m.kappa_R * m.R_initial + m.kappa_D * m.D_initial) / m.N)

    # distancing.epi:59: let SPX0 = initial(kappa0 + sum(k, kappa[k] * friday[k] / 100) + epidemic)
    m.SPX0 = b.expression('SPX0', rule=lambda m: m.kappa0 + sum(m.kappa[k_] * m.friday_initial[k_] / 100.0 for k_ in m.place) + m.epidemic_start)

    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    m.S_ahead = b.expression('S.ahead', m.point, rule=lambda m, k: m.engine_keep * m.S[k] + m.engine_span[k] * (-m.infection[k]))

    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    m.infections_sample = b.expression('infections.sample', m.point, rule=lambda m, k: 0.5 * ((logit((m.X[k, 'total_cases'] - m.X1[k, 'total_cases']) / (m.X1[k, 'active'] * (1.0 - m.X1[k, 'total_cases'] / m.N))) - (m.c0 + sum(m.c[k_] * m.recent[k, k_] / 100.0 for k_ in m.place))) / m.sigma_beta) ** 2 + pyo.log(m.sigma_beta) + 0.9189385332046727)

    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    m.recoveries_sample = b.expression('recoveries.sample', m.point, rule=lambda m, k: 0.5 * ((logit((m.X[k, 'recovered'] - m.X1[k, 'recovered']) / m.X1[k, 'active']) / logit((m.X1[k, 'recovered'] - m.X2[k, 'recovered']) / m.X2[k, 'active']) - 1.0 - m.mu_gamma) / m.sigma_gamma) ** 2 + pyo.log(m.sigma_gamma) + 0.9189385332046727)

    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    m.fatalities_sample = b.expression('fatalities.sample', m.point, rule=lambda m, k: 0.5 * ((logit((m.X[k, 'deaths'] - m.X1[k, 'deaths']) / m.X1[k, 'active']) / logit((m.X1[k, 'deaths'] - m.X2[k, 'deaths']) / m.X2[k, 'active']) - 1.0 - m.mu_delta) / m.sigma_delta) ** 2 + pyo.log(m.sigma_delta) + 0.9189385332046727)

    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    m.market_sample = b.expression('market.sample', m.point, rule=lambda m, k: 0.5 * ((m.close[k] - (m.kappa0 + sum(m.kappa[k_] * m.mobility[k, k_] / 100.0 for k_ in m.place) + (m.kappa_I * m.X[k, 'active'] + m.kappa_R * m.X[k, 'recovered'] + m.kappa_D * m.X[k, 'deaths']) / m.N)) / m.sigma_SPX) ** 2 + pyo.log(m.sigma_SPX) + 0.9189385332046727)

    # distancing.epi:61: cost health = integral(beta)
    m.health_integrand = b.expression('health.integrand', m.point, rule=lambda m, k: m.engine_span[k] * m.beta[k])

    # distancing.epi:62: cost economy = integral((SPX - SPX0 * (1 + r * (t + 1))) ^ 2)
    m.economy_integrand = b.expression('economy.integrand', m.point, rule=lambda m, k: m.engine_span[k] * (m.SPX[k] - m.SPX0 * (1.0 + m.r * (m.t[k] + 1.0))) ** 2)

    # distancing.epi:67: series lowest[j] = components_min(mobility)
    m.lowest_initial = b.given('lowest.initial', m.component_)

    # distancing.epi:66: series A[j, k] = components(mobility)
    m.A_initial = b.given('A.initial', m.component_, m.place)

    # distancing.epi:69: constraint familiar[j]: always initial(lowest[j]) <= 100 * sum(k, initial(A[j,...
    m.familiar_excess = b.expression('familiar.excess', m.point, m.component_, rule=lambda m, k, j: m.lowest_initial[j] - 100.0 * sum(m.A_initial[j, k_] * m.alpha[b.period['alpha'][k], k_] for k_ in m.place))

    # distancing.epi:68: series highest[j] = components_max(mobility)
    m.highest_initial = b.given('highest.initial', m.component_)

    # distancing.epi:69: constraint familiar[j]: always initial(lowest[j]) <= 100 * sum(k, initial(A[j,...
    m.familiar_excess2 = b.expression('familiar.excess2', m.point, m.component_, rule=lambda m, k, j: 100.0 * sum(m.A_initial[j, k_] * m.alpha[b.period['alpha'][k], k_] for k_ in m.place) - m.highest_initial[j])

    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    m.infections_observed = b.measure('infections.observed', 'infections.sample')

    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    m.infections = b.expression('infections', rule=lambda m: m.infections_observed)

    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    m.recoveries_observed = b.measure('recoveries.observed', 'recoveries.sample')

    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    m.recoveries = b.expression('recoveries', rule=lambda m: m.recoveries_observed)

    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    m.fatalities_observed = b.measure('fatalities.observed', 'fatalities.sample')

    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    m.fatalities = b.expression('fatalities', rule=lambda m: m.fatalities_observed)

    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    m.market_observed = b.measure('market.observed', 'market.sample')

    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    m.market = b.expression('market', rule=lambda m: m.market_observed)

    # distancing.epi:61: cost health = integral(beta)
    m.health_integral = b.measure('health.integral', 'health.integrand')

    # distancing.epi:61: cost health = integral(beta)
    m.health = b.expression('health', rule=lambda m: m.health_integral)

    # distancing.epi:62: cost economy = integral((SPX - SPX0 * (1 + r * (t + 1))) ^ 2)
    m.economy_integral = b.measure('economy.integral', 'economy.integrand')

    # distancing.epi:62: cost economy = integral((SPX - SPX0 * (1 + r * (t + 1))) ^ 2)
    m.economy = b.expression('economy', rule=lambda m: m.economy_integral)

    # distancing.epi:63: cost infection_rate = sigmoid(health / horizon)
    m.infection_rate = b.expression('infection_rate', rule=lambda m: sigmoid(m.health / m.horizon))

    # distancing.epi:64: cost tracking_error = sqrt(economy / horizon) / SPX0
    m.tracking_error = b.expression('tracking_error', rule=lambda m: pyo.sqrt(m.economy / m.horizon) / m.SPX0)

    # distancing.epi:79: problem fit {
    m.fit_objective = b.expression('fit.objective', rule=lambda m: m.infections + m.recoveries + m.fatalities + m.market + pyo.log(1.0 / (m.sigma_gamma * m.sigma_delta)))

    # distancing.epi:88: problem efficient {
    m.efficient_objective = b.expression('efficient.objective', rule=lambda m: m.health + m.lambda_ * m.economy)

    b.finish()
    return m


class Builder:
    """Makes each kind of component from the plan. Values come as flat lists, in the order of their index."""

    def __init__(self, m, plan):
        self.m, self.plan, self.period = m, plan, plan["periods"]
        self.made, self.ties = {}, []
        m.point = pyo.RangeSet(0, len(plan["times"]) - 1)
        m.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
        m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        m._kinks, m._lifted, m._compartments = Kinks(pyo.NonNegativeIntegers), pyo.Block(), []
        m._lifted.deactivate()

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
        terms = _indexed(sets, about["terms"])

        def rule(m, *at):
            at = at if sets else ()
            if about["kind"] == "peak":
                return self.greatest(values[k, *at] for k in about["points"])
            return sum(weight * values[k, *at] for k, weight in terms[_key(at)])

        return self.expression(name, *sets, rule=rule)

    def greatest(self, values):
        """The exact formula compares two halves. Each is named, so that a solver reads it once."""
        values = list(values)
        if len(values) == 1 or all(map(pyo.is_constant, values)):
            return values[0] if len(values) == 1 else max(map(pyo.value, values))
        half = len(values) // 2
        x, y = self.greatest(values[:half]), self.greatest(values[half:])
        return self._kink(values, choose(compare(x, ">=", y), lambda: x, lambda: y))

    def least(self, values):
        return -self.greatest(-value for value in values)

    def abs(self, x):
        return abs(x) if pyo.is_constant(x) else self._kink([x], abs(x))

    def _kink(self, operands, exact):
        kinks, at = self.m._kinks, len(self.m._kinks)
        kinks[at] = exact
        kinks[at].operands = tuple(operands)
        return kinks[at]

    def finish(self):
        m, plan = self.m, self.plan
        for name in plan["states"]:
            self._dynamics(name)
        m._compartments += [self.made[name] for name in plan["compartments"]]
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
        restarts = set(self.plan["restarts"].get(name, ()))

        def rule(m, k, *at):
            if k == 0:
                return state[k, *at] == first[_key(at)]
            carry = -1 if k in restarts else self.plan["carry"][k]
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


def _log_ratio(above, below, gap):
    """log(above / below), which keeps its digits near 0 because `gap` is their difference."""
    return 2 * pyo.asinh(gap / (2 * pyo.sqrt(above) * pyo.sqrt(below)))


def _is_infinite(x):
    return pyo.is_fixed(x) and pyo.value(x) == math.inf


def stirling_error(x):
    """log(x!) less Stirling's formula for it: by its series, eight steps further up."""
    if _is_infinite(x):
        return 0
    steps = sum((x + i + 0.5) * _log_ratio(x + i + 1, x + i, 1) - 1 for i in range(8))
    z = 1 / (x + 8)
    return steps + z * (1 / 12 - z**2 * (1 / 360 - z**2 * (1 / 1260 - z**2 / 1680)))


def half_deviance(count, mean, size):
    """Of the negative binomial, which is Poisson's distribution if the size is infinite."""
    seen = compare(count, ">", 0)
    hits, expected = choose(seen, lambda: count, lambda: 1), choose(seen, lambda: mean, lambda: 1)
    if _is_infinite(size):
        return count * _log_ratio(hits, expected, hits - expected) - (count - mean)
    odds = _log_ratio(hits * (1 + expected / size), expected * (1 + hits / size), hits - expected)
    return count * odds - size * _log_ratio(count + size, mean + size, count - mean)


LOWER, HIGHER, EITHER = frozenset([1]), frozenset([-1]), frozenset([1, -1])
"""Which way a term may move for the problem to gain."""

_INCREASING = {"exp": (0, math.inf), "sqrt": (0, math.inf), "tanh": (-1, 1), "log": None, "asinh": None}
"""The functions that only rise, and the range of each that has one."""
_ANY = (-math.inf, math.inf)


class Kink(ExpressionData):
    """The greatest of its operands, or the absolute value of a lone one.

    A solver is given `expr`: the exact formula, or a variable above every piece. Its value never comes from that.
    """

    __slots__ = ("operands",)

    @property
    def pieces(self):
        return self.operands if len(self.operands) > 1 else (self.operands[0], -self.operands[0])

    def __call__(self, exception=True):
        values = [pyo.value(x, exception=exception is not False) for x in self.operands]
        return None if None in values else max(values) if len(values) > 1 else abs(values[0])

    def is_fixed(self):
        return all(map(pyo.is_fixed, self.operands))

    def polynomial_degree(self):
        return 0 if self.is_fixed() else None

    def nargs(self):
        """Pyomo's evaluators stop here and ask the methods below. In `expr` they would meet each operand many times."""
        return 0

    def _apply_operation(self, values):
        return self()

    def _is_fixed(self, values):
        return self.is_fixed()

    def _compute_polynomial_degree(self, values):
        return self.polynomial_degree()

    def _to_string(self, values, verbose, smap):
        return f"{'max' if len(self.operands) > 1 else 'abs'}({', '.join(map(str, self.operands))})"

    def create_node_with_local_data(self, values, classtype=None):
        return values[0]


class Kinks(IndexedExpression):
    _ComponentDataClass = Kink


class Model(pyo.ConcreteModel):
    """Smooths its kinks whenever it is written for a solver. Only then are its objective and constraints known."""

    def write(self, *args, **kwargs):
        with self.with_smooth_constraints():
            return super().write(*args, **kwargs)

    @contextlib.contextmanager
    def with_smooth_constraints(self):
        """Within this, each kink that the problem gains from lowering is a variable, held above each of its pieces."""
        if not self._kinks or self._lifted.active:
            yield
            return
        kinks = Monotonicity(self).lowered()
        exact = [kink.expr for kink in kinks]
        try:
            self._lift(kinks)
            yield
        finally:
            self._lifted.deactivate()
            for kink, formula in zip(kinks, exact, strict=True):
                kink.set_value(formula)

    def _lift(self, kinks):
        for suffix in self.component_objects(pyo.Suffix, descend_into=False):
            for old in self._lifted.component_data_objects((pyo.Var, pyo.Constraint)):
                suffix.clear_value(old)
        self.del_component("_lifted")
        block = self._lifted = pyo.Block()
        block.top, block.above = pyo.Var(range(len(kinks))), pyo.ConstraintList()
        for top, kink in zip(block.top.values(), kinks, strict=True):
            top.set_value(kink(exception=False), skip_validation=True)
            top.setlb(max((pyo.value(x) for x in kink.pieces if pyo.is_fixed(x)), default=None))
            rows = [block.above.add(x - top <= 0) for x in kink.pieces if not pyo.is_fixed(x)]
            if hasattr(self, "scaling_factor"):
                size = self._typical_size(kink)
                self.scaling_factor.update((own, 1 / size if 0 < size < math.inf else 1) for own in (top, *rows))
        for top, kink in zip(block.top.values(), kinks, strict=True):
            kink.set_value(top)

    def _typical_size(self, node):
        """From the scales of its variables, since a kink is often 0 at the start."""
        if isinstance(node, Kink):
            return max((self._typical_size(x) for x in node.operands if not pyo.is_fixed(x)), default=0)
        if isinstance(node, VarData) and node in self.scaling_factor:
            return 1 / self.scaling_factor[node]
        if isinstance(node, EXPR.ProductExpression):
            return math.prod(map(self._typical_size, node.args))
        if isinstance(node, EXPR.DivisionExpression):
            return self._typical_size(node.args[0]) / (self._typical_size(node.args[1]) or 1)
        if isinstance(node, EXPR.SumExpression | EXPR.NegationExpression | NamedExpressionData):
            return max(map(self._typical_size, node.args), default=0)
        return abs(pyo.value(node, exception=False) or 0)


class Monotonicity:
    """Finds the kinks that no active objective or constraint can gain from raising, anywhere within the bounds."""

    def __init__(self, m):
        self.m, self.kinked, self.ranges, self.seen, self.kinks = m, {}, {}, {}, {}
        self.known = {id(x): (0, math.inf) for compartment in m._compartments for x in compartment.values()}

    def lowered(self):
        rows = list(self.m.component_data_objects(pyo.Constraint, active=True))
        for row in rows:  # such as a state's first value
            if isinstance(row.expr, EXPR.EqualityExpression):
                left, right = row.expr.args
                if isinstance(left, VarData) and pyo.is_fixed(right):
                    self.known[id(left)] = self.range(right)
        for goal in self.m.component_data_objects(pyo.Objective, active=True):
            self.visit(goal.expr, LOWER if goal.is_minimizing() else HIGHER)
        for row in rows:
            self.visit(row.body, frozenset([1] * row.has_ub() + [-1] * row.has_lb()))
        return [kink for key, kink in self.kinks.items() if self.seen[key] == LOWER and not kink.is_fixed()]

    def visit(self, node, ways):
        if not ways or not self.has_kink(node):
            return
        if isinstance(node, NamedExpressionData):
            if ways <= self.seen.get(id(node), frozenset()):
                return
            self.seen[id(node)] = ways | self.seen.get(id(node), frozenset())
        if isinstance(node, Kink):
            self.kinks[id(node)] = node
        operands = node.operands if isinstance(node, Kink) else node.args
        for operand, slopes in zip(operands, self.slopes(node), strict=False):
            self.visit(operand, frozenset(way * slope for way in ways for slope in slopes))

    def has_kink(self, node):
        if not hasattr(node, "is_expression_type") or not node.is_expression_type():
            return False
        if id(node) not in self.kinked:  # the node is kept, so that no other takes its id
            self.kinked[id(node)] = node, isinstance(node, Kink) or any(map(self.has_kink, node.args))
        return self.kinked[id(node)][1]

    def slopes(self, node):
        """For each operand, the signs that the node's slope by it can have."""
        if isinstance(node, Kink):
            return itertools.repeat({1}) if len(node.operands) > 1 else [self.signs(node.operands[0])]
        if isinstance(node, EXPR.SumExpression | NamedExpressionData):
            return itertools.repeat({1})
        if isinstance(node, EXPR.NegationExpression):
            return [{-1}]
        if isinstance(node, EXPR.ProductExpression):
            return [self.signs(node.args[1]), self.signs(node.args[0])]
        if isinstance(node, EXPR.DivisionExpression):
            above, below = map(self.signs, node.args)
            return [below, {-sign for sign in above} if len(below) == 1 else EITHER]
        if isinstance(node, EXPR.PowExpression) and pyo.is_fixed(node.args[1]):
            base, power = self.signs(node.args[0]), pyo.value(node.args[1])
            if base <= {1}:
                return [_signs(power, power), EITHER]
            return [EITHER if power < 0 or power % 1 else {1} if power % 2 else base, EITHER]
        if isinstance(node, EXPR.Expr_ifExpression):
            return [EITHER, {1}, {1}]
        if isinstance(node, EXPR.UnaryFunctionExpression) and node.getname() in _INCREASING:
            return [{1}]
        return itertools.repeat(EITHER)

    def signs(self, node):
        return _signs(*self.range(node))

    def range(self, node):
        """Bounds on a term. They hold whether or not the kinks in it become variables."""
        if id(node) not in self.ranges:
            low, high = self._range(node)
            self.ranges[id(node)] = node, (low, high) if low <= high else _ANY
        return self.ranges[id(node)][1]

    def _range(self, node):
        if pyo.is_fixed(node):
            value = pyo.value(node, exception=False)
            return _ANY if value is None else (value, value)
        if isinstance(node, VarData):
            low, high = self.known.get(id(node), _ANY)
            return max(low, node.lb) if node.has_lb() else low, min(high, node.ub) if node.has_ub() else high
        if isinstance(node, Kink):
            return max(self.range(x)[0] for x in node.operands) if len(node.operands) > 1 else 0, math.inf
        if isinstance(node, EXPR.Expr_ifExpression):
            lows, highs = zip(*map(self.range, node.args[1:]), strict=True)
            return min(lows), max(highs)
        ranges = list(map(self.range, node.args))
        if isinstance(node, EXPR.SumExpression | NamedExpressionData):
            return sum(low for low, _ in ranges), sum(high for _, high in ranges)
        if isinstance(node, EXPR.NegationExpression):
            return _product(ranges[0], (-1, -1))
        if isinstance(node, EXPR.ProductExpression):
            return _product(*ranges)
        if isinstance(node, EXPR.DivisionExpression):
            return _product(ranges[0], _reciprocal(*ranges[1]))
        if isinstance(node, EXPR.PowExpression):
            (base, _), (low, high) = ranges
            return (0, math.inf) if base >= 0 or (low == high and low % 2 == 0) else _ANY
        return _INCREASING.get(node.getname()) or _ANY


def _signs(low, high):
    return frozenset([-1] * (low < 0) + [1] * (high > 0))


def _product(first, second):
    ends = [x * y if x and y else 0 for x in first for y in second]
    return min(ends), max(ends)


def _reciprocal(low, high):
    return _ANY if low < 0 < high else (1 / high if high else -math.inf, 1 / low if low else math.inf)
