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
    m.age = b.set('age')
    m.working = b.set('working')
    m.senior = b.set('senior')
    m.place = b.set('place')
    m.closable = b.set('closable')
    m.outing = b.set('outing')
    m.symptoms = b.set('symptoms')
    m.light = b.set('light')
    m.year = b.set('year')
    m.google = b.set('google')
    m.steps_7 = b.set('steps.7')
    m.steps_7_newer = b.set('steps.7.newer')

    m.dt = b.given('dt')
    m.horizon = b.given('horizon')
    m.time_origin = b.given('time.origin')
    m.engine_keep = b.given('engine.keep')
    m.engine_compete = b.given('engine.compete')
    m.engine_drain = b.given('engine.drain')
    m.t = b.clock('t')
    m.engine_span = b.clock('engine.span')

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.S = b.state('S', m.age)

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.E = b.state('E', m.age)

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.I = b.state('I', m.age)

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.R = b.state('R', m.age)

    # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
    m.Iq = b.state('Iq', m.age, m.symptoms)

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.Rq = b.state('Rq', m.age)

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.H = b.state('H', m.age)

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.ICU = b.state('ICU', m.age)

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.D = b.state('D', m.age)

    # targeting.epi:18: param C[p, g, h] = table("contacts.csv"), alpha = 0.39 in [0, 2]
    m.C = b.given('C', m.place, m.age, m.age)

    # targeting_fit.epi:19: override param alpha = 0.5 in [0.1, 2], icu_beds = inf
    m.alpha = b.given('alpha')

    # targeting.epi:20: param sigma[g] = table("seir_parameters.csv", "sigma"), mu[g] = table("seir_par...
    m.sigma = b.given('sigma', m.age)

    # targeting.epi:20: param sigma[g] = table("seir_parameters.csv", "sigma"), mu[g] = table("seir_par...
    m.mu = b.given('mu', m.age)

    # targeting.epi:24: param ward_beds = inf in [0, inf], icu_beds = 2900 in [0, inf], test_capacity =...
    m.ward_beds = b.given('ward_beds')

    # targeting_fit.epi:19: override param alpha = 0.5 in [0.1, 2], icu_beds = inf
    m.icu_beds = b.given('icu_beds')

    # targeting.epi:24: param ward_beds = inf in [0, inf], icu_beds = 2900 in [0, inf], test_capacity =...
    m.test_capacity = b.given('test_capacity')

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.S_initial = b.given('S.initial', m.age)

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.E_initial = b.given('E.initial', m.age)

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.I_initial = b.given('I.initial', m.age)

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.R_initial = b.given('R.initial', m.age)

    # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
    m.Iq_initial = b.given('Iq.initial', m.age, m.symptoms)

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.Rq_initial = b.given('Rq.initial', m.age)

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.H_initial = b.given('H.initial', m.age)

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.ICU_initial = b.given('ICU.initial', m.age)

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.D_initial = b.given('D.initial', m.age)

    # targeting.epi:31: control level[g, a] = 1 in [0, 1] every 14
    m.level = b.control('level', m.age, m.closable)

    # targeting.epi:32: control tests[g] = 0 in [0, test_capacity] every 7
    m.tests = b.control('tests', m.age)

    # targeting.epi:63: param chi = 50 in [0, inf]
    m.chi = b.given('chi')

    # targeting.epi:64: param gdp = 37_199.03, r = 0.03, theta = 0.5, nu_fixed = 0.47, nu_other = 0.1, ...
    m.gdp = b.given('gdp')

    # targeting.epi:64: param gdp = 37_199.03, r = 0.03, theta = 0.5, nu_fixed = 0.47, nu_other = 0.1, ...
    m.r = b.given('r')

    # targeting.epi:64: param gdp = 37_199.03, r = 0.03, theta = 0.5, nu_fixed = 0.47, nu_other = 0.1, ...
    m.theta = b.given('theta')

    # targeting.epi:64: param gdp = 37_199.03, r = 0.03, theta = 0.5, nu_fixed = 0.47, nu_other = 0.1, ...
    m.nu_fixed = b.given('nu_fixed')

    # targeting.epi:64: param gdp = 37_199.03, r = 0.03, theta = 0.5, nu_fixed = 0.47, nu_other = 0.1, ...
    m.nu_other = b.given('nu_other')

    # targeting.epi:64: param gdp = 37_199.03, r = 0.03, theta = 0.5, nu_fixed = 0.47, nu_other = 0.1, ...
    m.nu_work_given = b.given('nu_work.given')
    m.nu_work = b.expression('nu_work', rule=lambda m: choose(known(m.nu_work_given), lambda: m.nu_work_given, lambda: 1.0 - m.nu_fixed - m.nu_other))

    # targeting.epi:65: param wage[g] = [0, 2084.79, 11743.20, 25799.29, 31746.68, 32573.79, 12640.83, ...
    m.wage = b.given('wage', m.age)

    # targeting.epi:66: param midpoint[g] = [5, 15, 25, 35, 45, 55, 65, 75, 85], in_school[g] = [1, 0.9...
    m.midpoint = b.given('midpoint', m.age)

    # targeting.epi:66: param midpoint[g] = [5, 15, 25, 35, 45, 55, 65, 75, 85], in_school[g] = [1, 0.9...
    m.in_school = b.given('in_school', m.age)

    # targeting.epi:67: param schooling[g] = theta * in_school[g] * (1 + r) ^ (midpoint[g] - 20) * wage...
    m.schooling_given = b.given('schooling.given', m.age)
    m.schooling = b.expression('schooling', m.age, rule=lambda m, g: choose(known(m.schooling_given[g]), lambda: m.schooling_given[g], lambda: m.theta * m.in_school[g] * (1.0 + m.r) ** (m.midpoint[g] - 20.0) * m.wage['20-29'] / 365.0))

    # targeting.epi:68: param wage_at[y] = sum(h, wage[h] if midpoint[h] - 5 <= y < midpoint[h] + 5 els...
    m.wage_at_given = b.given('wage_at.given', m.year)

    # targeting.epi:68: param wage_at[y] = sum(h, wage[h] if midpoint[h] - 5 <= y < midpoint[h] + 5 els...
    m.data_1 = b.given('data.1', m.year)
    m.data_2 = b.given('data.2', m.year)

    # targeting.epi:68: param wage_at[y] = sum(h, wage[h] if midpoint[h] - 5 <= y < midpoint[h] + 5 els...
    m.wage_at = b.expression('wage_at', m.year, rule=lambda m, y: choose(known(m.wage_at_given[y]), lambda: m.wage_at_given[y], lambda: sum(choose(both(compare(m.midpoint[h] - 5.0, '<=', m.data_1[y]), compare(m.data_2[y], '<', m.midpoint[h] + 5.0)), lambda: m.wage[h], lambda: 0.0) for h in m.age)))

    # targeting.epi:69: param life[g] = sum(y, wage_at[y] * (1 + r) ^ (midpoint[g] - y) if y >= midpoin...
    m.life_given = b.given('life.given', m.age)

    # targeting.epi:69: param life[g] = sum(y, wage_at[y] * (1 + r) ^ (midpoint[g] - y) if y >= midpoin...
    m.data_3 = b.given('data.3', m.year)

    # targeting.epi:69: param life[g] = sum(y, wage_at[y] * (1 + r) ^ (midpoint[g] - y) if y >= midpoin...
    m.data_4 = b.given('data.4', m.year)

    # targeting.epi:69: param life[g] = sum(y, wage_at[y] * (1 + r) ^ (midpoint[g] - y) if y >= midpoin...
    m.life = b.expression('life', m.age, rule=lambda m, g: choose(known(m.life_given[g]), lambda: m.life_given[g], lambda: sum(choose(compare(m.data_3[y], '>=', m.midpoint[g]), lambda: m.wage_at[y] * (1.0 + m.r) ** (m.midpoint[g] - m.data_4[y]), lambda: 0.0) for y in m.year)))

    # targeting.epi:79: param delta = 0.5 in [0, 1]
    m.delta = b.given('delta')

    # targeting.epi:80: param p_lock = 0.1 in [0, 1]
    m.p_lock = b.given('p_lock')

    # targeting.epi:99: param strict = 0.1 in [0, 1], relaxed = 0.9 in [0, 1], rho_use = 0.3 in [0, 1]
    m.strict = b.given('strict')

    # targeting.epi:99: param strict = 0.1 in [0, 1], relaxed = 0.9 in [0, 1], rho_use = 0.3 in [0, 1]
    m.relaxed = b.given('relaxed')

    # targeting.epi:99: param strict = 0.1 in [0, 1], relaxed = 0.9 in [0, 1], rho_use = 0.3 in [0, 1]
    m.rho_use = b.given('rho_use')

    # targeting.epi:100: param rho_admissions = 50 in [0, 200], rho_all = 0.0025 in [0, 0.02], rho_seni...
    m.rho_admissions = b.given('rho_admissions')

    # targeting.epi:100: param rho_admissions = 50 in [0, 200], rho_all = 0.0025 in [0, 0.02], rho_seni...
    m.rho_all = b.given('rho_all')

    # targeting.epi:100: param rho_admissions = 50 in [0, 200], rho_all = 0.0025 in [0, 0.02], rho_seni...
    m.rho_senior = b.given('rho_senior')

    # targeting_fit.epi:14: param first_case = 25 in [0, 50], changed_on = 120 in [84, 144]
    m.first_case = b.given('first_case')

    # targeting_fit.epi:14: param first_case = 25 in [0, 50], changed_on = 120 in [84, 144]
    m.changed_on = b.given('changed_on')

    # targeting_fit.epi:15: param m_beta = 1 in [0.5, 2], m_icu = 1 in [0.5, 2], m_death = 1 in [0.5, 2]
    m.m_beta = b.given('m_beta')

    # targeting_fit.epi:15: param m_beta = 1 in [0.5, 2], m_icu = 1 in [0.5, 2], m_death = 1 in [0.5, 2]
    m.m_icu = b.given('m_icu')

    # targeting_fit.epi:15: param m_beta = 1 in [0.5, 2], m_icu = 1 in [0.5, 2], m_death = 1 in [0.5, 2]
    m.m_death = b.given('m_death')

    # targeting_fit.epi:16: param m_ward_exit = 1 in [0.5, 2], m_icu_exit = 1 in [0.5, 2], other_is_ret...
    m.m_ward_exit = b.given('m_ward_exit')

    # targeting_fit.epi:16: param m_ward_exit = 1 in [0.5, 2], m_icu_exit = 1 in [0.5, 2], other_is_ret...
    m.m_icu_exit = b.given('m_icu_exit')

    # targeting_fit.epi:16: param m_ward_exit = 1 in [0.5, 2], m_icu_exit = 1 in [0.5, 2], other_is_ret...
    m.other_is_retail = b.given('other_is_retail')

    # targeting_fit.epi:17: param school_spring = 0 in [0, 0.1], school_june = 0.5 in [0, 1]
    m.school_spring = b.given('school_spring')

    # targeting_fit.epi:17: param school_spring = 0 in [0, 0.1], school_june = 0.5 in [0, 1]
    m.school_june = b.given('school_june')

    # targeting_fit.epi:18: param school_summer = 0.1 in [0, 0.2], school_autumn = 0.8 in [0.5, 1]
    m.school_summer = b.given('school_summer')

    # targeting_fit.epi:18: param school_summer = 0.1 in [0, 0.2], school_autumn = 0.8 in [0.5, 1]
    m.school_autumn = b.given('school_autumn')

    # targeting_fit.epi:25: param beta_before[g] = table("seir_parameters.csv", "beta") / 0.6
    m.beta_before_given = b.given('beta_before.given', m.age)

    # targeting_fit.epi:25: param beta_before[g] = table("seir_parameters.csv", "beta") / 0.6
    m.data_5 = b.given('data.5', m.age)

    # targeting_fit.epi:25: param beta_before[g] = table("seir_parameters.csv", "beta") / 0.6
    m.beta_before = b.expression('beta_before', m.age, rule=lambda m, g: choose(known(m.beta_before_given[g]), lambda: m.beta_before_given[g], lambda: m.data_5[g] / 0.6))

    # targeting_fit.epi:26: param p_severe[g] = [0.002, 0.002, 0.006, 0.013, 0.017, 0.035, 0.071, 0.113...
    m.p_severe = b.given('p_severe', m.age)

    # targeting_fit.epi:27: param p_icu_before[g] = [0.000444, 0.000444, 0.00069, 0.002067, 0.003774, 0...
    m.p_icu_before = b.given('p_icu_before', m.age)

    # targeting_fit.epi:28: param p_death_before[g] = [0.006, 0.006, 0.011, 0.019, 0.033, 0.065, 0.126,...
    m.p_death_before = b.given('p_death_before', m.age)

    # targeting_fit.epi:47: param averaged = 0
    m.averaged = b.given('averaged')

    # targeting_fit.epi:8: series change[k] = table("mobility.csv")
    m.change = b.series('change', m.google)

    # targeting_fit.epi:9: series hospitalised = table("hospital.csv", "hospitalised")
    m.hospitalised = b.series('hospitalised')

    # targeting_fit.epi:10: series in_icu = table("hospital.csv", "icu")
    m.in_icu = b.series('in_icu')

    # targeting_fit.epi:11: series died = table("hospital.csv", "deaths")
    m.died = b.series('died')

    # targeting_fit.epi:29: let after = min(1, max(0, 1 + (t - changed_on) / 15))
    m.after = b.expression('after', m.point, rule=lambda m, k: b.least([1.0, b.greatest([0.0, 1.0 + (m.t[k] - m.changed_on) / 15.0])]))

    # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
    m.beta = b.expression('beta', m.point, m.age, rule=lambda m, k, g: m.beta_before[g] * (1.0 + (m.m_beta - 1.0) * m.after[k]))

    # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
    m.p_ICU = b.expression('p_ICU', m.point, m.age, rule=lambda m, k, g: m.p_icu_before[g] * (1.0 + (m.m_icu - 1.0) * m.after[k]))

    # targeting_fit.epi:35: override let p_H[g] = p_severe[g] - p_ICU[g]
    m.p_H = b.expression('p_H', m.point, m.age, rule=lambda m, k, g: m.p_severe[g] - m.p_ICU[k, g])

    # targeting_fit.epi:31: let ward_exit = (1 + (m_ward_exit - 1) * after) / 14.94
    m.ward_exit = b.expression('ward_exit', m.point, rule=lambda m, k: (1.0 + (m.m_ward_exit - 1.0) * m.after[k]) / 14.94)

    # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
    m.p_death = b.expression('p_death', m.point, m.age, rule=lambda m, k, g: m.p_death_before[g] * (1.0 + (m.m_death - 1.0) * m.after[k]))

    # targeting_fit.epi:36: override let H_R[g] = ward_exit * (1 - p_death[g]);  override let H_D[g] = ...
    m.H_R = b.expression('H_R', m.point, m.age, rule=lambda m, k, g: m.ward_exit[k] * (1.0 - m.p_death[k, g]))

    # targeting_fit.epi:36: override let H_R[g] = ward_exit * (1 - p_death[g]);  override let H_D[g] = ...
    m.H_D = b.expression('H_D', m.point, m.age, rule=lambda m, k, g: m.ward_exit[k] * m.p_death[k, g])

    # targeting_fit.epi:32: let icu_exit = (1 + (m_icu_exit - 1) * after) / 21.96
    m.icu_exit = b.expression('icu_exit', m.point, rule=lambda m, k: (1.0 + (m.m_icu_exit - 1.0) * m.after[k]) / 21.96)

    # targeting_fit.epi:37: override let ICU_R[g] = icu_exit * (1 - p_death[g]); override let ICU_D[g] ...
    m.ICU_R = b.expression('ICU_R', m.point, m.age, rule=lambda m, k, g: m.icu_exit[k] * (1.0 - m.p_death[k, g]))

    # targeting_fit.epi:37: override let ICU_R[g] = icu_exit * (1 - p_death[g]); override let ICU_D[g] ...
    m.ICU_D = b.expression('ICU_D', m.point, m.age, rule=lambda m, k, g: m.icu_exit[k] * m.p_death[k, g])

    # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
    m.N = b.expression('N', m.point, m.age, rule=lambda m, k, g: m.S[k, g] + m.E[k, g] + m.I[k, g] + m.R[k, g])
    m.N_start = b.expression('N.start', m.age, rule=lambda m, g: m.S_initial[g] + m.E_initial[g] + m.I_initial[g] + m.R_initial[g])

    # targeting.epi:35: let living[g] = initial(N[g] + sum(j, Iq[g, j]) + Rq[g] + H[g] + ICU[g])
    m.living = b.expression('living', m.age, rule=lambda m, g: m.N_start[g] + sum(m.Iq_initial[g, j] for j in m.symptoms) + m.Rq_initial[g] + m.H_initial[g] + m.ICU_initial[g])

    # targeting_fit.epi:40: let moving[k] = 1 + change[k] / 100 if t >= 2020-02-15 else 1
    m.moving = b.expression('moving', m.point, m.google, rule=lambda m, k, k_: choose(compare(m.t[k], '>=', 69.0 - m.time_origin - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])), lambda: 1.0 + m.change[k, k_] / 100.0, lambda: 1.0))

    # targeting_fit.epi:41: let school = 1 if t < 2020-03-17 else school_spring if t < 2020-05-11 else ...
    m.school = b.expression('school', m.point, rule=lambda m, k: choose(compare(m.t[k], '<', 100.0 - m.time_origin - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])), lambda: 1.0, lambda: choose(compare(m.t[k], '<', 155.0 - m.time_origin - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])), lambda: m.school_spring, lambda: choose(compare(m.t[k], '<', 206.0 - m.time_origin - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])), lambda: m.school_june, lambda: choose(compare(m.t[k], '<', 268.0 - m.time_origin - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])), lambda: m.school_summer, lambda: m.school_autumn)))))

    # targeting_fit.epi:43: let activity[a] = [moving["workplaces"], max(school, 1e-6), moving["transit...
    m.activity = b.expression('activity', m.point, m.closable, rule=lambda m, k, a: choose(compare((m.closable.ord(a) - 1), '<', 2.0), lambda: choose(compare((m.closable.ord(a) - 1), '<', 1.0), lambda: m.moving[k, 'workplaces'], lambda: b.greatest([m.school[k], 1e-06])), lambda: choose(compare((m.closable.ord(a) - 1), '<', 3.0), lambda: m.moving[k, 'transit_stations'], lambda: choose(compare((m.closable.ord(a) - 1), '<', 4.0), lambda: m.moving[k, 'retail_and_recreation'], lambda: m.other_is_retail * m.moving[k, 'retail_and_recreation'] + (1.0 - m.other_is_retail) * m.moving[k, 'grocery_and_pharmacy']))))

    # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
    m.contacts = b.expression('contacts', m.point, m.age, m.age, rule=lambda m, k, g, h: m.C['home', g, h] + sum(m.C[a, g, h] * m.activity[k, a] ** (2.0 * m.alpha) for a in m.closable))

    # targeting.epi:37: let p_ss[g] = p_H[g] + p_ICU[g]
    m.p_ss = b.expression('p_ss', m.point, m.age, rule=lambda m, k, g: m.p_H[k, g] + m.p_ICU[k, g])

    # targeting.epi:40: let severe[g] = mu[g] * (I[g] + Iq[g, "severe"] / p_ss[g])
    m.severe = b.expression('severe', m.point, m.age, rule=lambda m, k, g: m.mu[g] * (m.I[k, g] + m.Iq[k, g, 'severe'] / m.p_ss[k, g]))

    # targeting.epi:41: let ward_inflow = sum(g, p_H[g] * severe[g])
    m.ward_inflow = b.expression('ward_inflow', m.point, rule=lambda m, k: sum(m.p_H[k, g] * m.severe[k, g] for g in m.age))

    # targeting.epi:42: let icu_inflow = sum(g, p_ICU[g] * severe[g])
    m.icu_inflow = b.expression('icu_inflow', m.point, rule=lambda m, k: sum(m.p_ICU[k, g] * m.severe[k, g] for g in m.age))

    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    m.ward_demand = b.expression('ward_demand', m.point, rule=lambda m, k: m.ward_inflow[k] + sum((1.0 - m.H_R[k, g] - m.H_D[k, g]) * m.H[k, g] for g in m.age))

    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    m.icu_demand = b.expression('icu_demand', m.point, rule=lambda m, k: m.icu_inflow[k] + sum((1.0 - m.ICU_R[k, g] - m.ICU_D[k, g]) * m.ICU[k, g] for g in m.age))

    # targeting.epi:45: let ward_refused = min(1, (ward_demand - ward_beds) / ward_inflow) if ward_dema...
    m.ward_refused = b.expression('ward_refused', m.point, rule=lambda m, k: choose(compare(m.ward_demand[k], '>', m.ward_beds), lambda: b.least([1.0, (m.ward_demand[k] - m.ward_beds) / m.ward_inflow[k]]), lambda: 0.0))

    # targeting.epi:46: let icu_refused = min(1, (icu_demand - icu_beds) / icu_inflow) if icu_demand > ...
    m.icu_refused = b.expression('icu_refused', m.point, rule=lambda m, k: choose(compare(m.icu_demand[k], '>', m.icu_beds), lambda: b.least([1.0, (m.icu_demand[k] - m.icu_beds) / m.icu_inflow[k]]), lambda: 0.0))

    # targeting.epi:47: let refused[g] = p_H[g] * ward_refused + p_ICU[g] * icu_refused
    m.refused = b.expression('refused', m.point, m.age, rule=lambda m, k, g: m.p_H[k, g] * m.ward_refused[k] + m.p_ICU[k, g] * m.icu_refused[k])

    # targeting.epi:71: let value[g] = wage[g] / 365 * (nu_work * level[g, "work"] + nu_other * mean(h,...
    m.value = b.expression('value', m.point, m.age, rule=lambda m, k, g: m.wage[g] / 365.0 * (m.nu_work * m.level[b.period['level'][k], g, 'work'] + m.nu_other * mean(m.level[b.period['level'][k], h, o] for h in m.age for o in m.outing) + m.nu_fixed) + m.schooling[g] * m.level[b.period['level'][k], g, 'school'])

    # targeting.epi:73: let dead[g] = D[g] - initial(D[g])
    m.dead = b.expression('dead', m.point, m.age, rule=lambda m, k, g: m.D[k, g] - m.D_initial[g])

    # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
    m.admitting_past = b.state('admitting.past', m.steps_7)
    m.admitting_past_initial = b.expression('admitting.past.initial', m.steps_7, rule=lambda m, ago: 0.0)
    terms = defaultdict(float)
    for k in m.point:
        terms[k, '0'] += m.icu_inflow[k] * (1.0 - m.icu_refused[k])
    for k in m.point:
        for ago in m.steps_7_newer:
            terms[k, str(int(ago) + 1)] += m.admitting_past[k, ago]
    m.admitting_past_ahead = b.expression('admitting.past.ahead', m.point, m.steps_7, rule=lambda m, *at: terms[at])
    m.admitting = b.expression('admitting', m.point, rule=lambda m, k: compare(mean(m.admitting_past[k, ago] for ago in m.steps_7), '>', m.rho_admissions))

    # targeting.epi:102: let crowded = sum(g, ICU[g]) > rho_use * icu_beds
    m.crowded = b.expression('crowded', m.point, rule=lambda m, k: compare(sum(m.ICU[k, g] for g in m.age), '>', m.rho_use * m.icu_beds))

    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    m.spreading_past = b.state('spreading.past', m.steps_7)
    m.spreading_past_initial = b.expression('spreading.past.initial', m.steps_7, rule=lambda m, ago: sum(0.0 for g in m.age))

    # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
    m.onset_prob = b.expression('onset.prob', m.age, rule=lambda m, g: m.sigma[g])
    m.onset = b.expression('onset', m.point, m.age, rule=lambda m, k, g: m.E[k, g] * (m.onset_prob[g] * (1.0 / m.dt)))

    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    terms = defaultdict(float)
    for k in m.point:
        terms[k, '0'] += sum(m.onset[k, g] for g in m.age)
    for k in m.point:
        for ago in m.steps_7_newer:
            terms[k, str(int(ago) + 1)] += m.spreading_past[k, ago]
    m.spreading_past_ahead = b.expression('spreading.past.ahead', m.point, m.steps_7, rule=lambda m, *at: terms[at])
    m.spreading = b.expression('spreading', m.point, rule=lambda m, k: compare(7.0 * mean(m.spreading_past[k, ago] for ago in m.steps_7), '>', m.rho_all * sum(m.N_start[g] for g in m.age)))

    # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
    m.spreading_in_seniors_past = b.state('spreading_in_seniors.past', m.steps_7)
    m.spreading_in_seniors_past_initial = b.expression('spreading_in_seniors.past.initial', m.steps_7, rule=lambda m, ago: sum(0.0 for s in m.senior))
    terms = defaultdict(float)
    for k in m.point:
        terms[k, '0'] += sum(m.onset[k, s] for s in m.senior)
    for k in m.point:
        for ago in m.steps_7_newer:
            terms[k, str(int(ago) + 1)] += m.spreading_in_seniors_past[k, ago]
    m.spreading_in_seniors_past_ahead = b.expression('spreading_in_seniors.past.ahead', m.point, m.steps_7, rule=lambda m, *at: terms[at])
    m.spreading_in_seniors = b.expression('spreading_in_seniors', m.point, rule=lambda m, k: compare(7.0 * mean(m.spreading_in_seniors_past[k, ago] for ago in m.steps_7), '>', m.rho_senior * sum(m.N_start[s] for s in m.senior)))

    # targeting_fit.epi:50: let tail = (t >= 2020-10-08) / (13 if averaged else 1)
    m.tail = b.expression('tail', m.point, rule=lambda m, k: compare(m.t[k], '>=', 305.0 - m.time_origin - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])) / choose(m.averaged, lambda: 13.0, lambda: 1.0))

    # targeting_fit.epi:51: let main = (t < 2020-10-08 and t != 2020-04-08 and t != 2020-04-14 and t !=...
    m.main = b.expression('main', m.point, rule=lambda m, k: both(both(both(compare(m.t[k], '<', 305.0 - m.time_origin - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])), compare(b.abs(m.t[k] - (122.0 - m.time_origin)), '>', 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300]))), compare(b.abs(m.t[k] - (128.0 - m.time_origin)), '>', 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300]))), compare(b.abs(m.t[k] - (158.0 - m.time_origin)), '>', 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300]))) / choose(m.averaged, lambda: 201.0, lambda: 1.0))

    # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
    m.infection_prob = b.expression('infection.prob', m.point, m.age, rule=lambda m, k, g: m.beta[k, g] * sum(m.contacts[k, g, h] * m.I[k, h] / (m.N[k, h] + m.Rq[k, h]) for h in m.age))
    m.infection = b.expression('infection', m.point, m.age, rule=lambda m, k, g: m.S[k, g] * (m.infection_prob[k, g] * (1.0 / m.dt)))

    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    m.arrival_total = b.expression('arrival.total', m.point, rule=lambda m, k: b.greatest([0.0, 1.0 - b.abs(m.t[k] + 1.0 - m.first_case)]))

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.S_spare = b.expression('S.spare', m.point, m.age, rule=lambda m, k, g: m.S[k, g] / m.engine_drain - m.infection[k, g])

    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    m.arrival = b.expression('arrival', m.point, rule=lambda m, k: b.least([m.arrival_total[k], m.S_spare[k, '40-49']]))

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    terms = defaultdict(float)
    for k in m.point:
        terms[k, '40-49'] += m.arrival[k]
    m.S_losses = b.expression('S.losses', m.point, m.age, rule=lambda m, *at: terms[at])
    m.S_ahead = b.expression('S.ahead', m.point, m.age, rule=lambda m, k, g: m.engine_keep * m.S[k, g] + m.engine_span[k] * (-(m.infection[k, g] + m.S_losses[k, g])))

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.E_ahead = b.expression('E.ahead', m.point, m.age, rule=lambda m, k, g: m.engine_keep * m.E[k, g] + m.engine_span[k] * (m.infection[k, g] - m.onset[k, g]))

    # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
    m.recovery_prob = b.expression('recovery.prob', m.point, m.age, rule=lambda m, k, g: m.mu[g] * (1.0 - m.p_ss[k, g]))
    m.recovery = b.expression('recovery', m.point, m.age, rule=lambda m, k, g: m.I[k, g] * (m.recovery_prob[k, g] * (1.0 / m.dt)))

    # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
    m.detection_prob = b.expression('detection.prob', m.point, m.age, m.symptoms, rule=lambda m, k, g, j: m.tests[b.period['tests'][k], g] / m.N[k, g] * choose(compare((m.symptoms.ord(j) - 1), '==', 3.0), lambda: m.p_ss[k, g], lambda: (1.0 - m.p_ss[k, g]) / 3.0))
    m.detection = b.expression('detection', m.point, m.age, m.symptoms, rule=lambda m, k, g, j: m.I[k, g] * (m.detection_prob[k, g, j] * (1.0 / m.dt)))

    # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
    m.I_to_H_prob = b.expression('I_to_H.prob', m.point, m.age, rule=lambda m, k, g: m.mu[g] * m.p_H[k, g] * (1.0 - m.ward_refused[k]))
    m.I_to_H = b.expression('I_to_H', m.point, m.age, rule=lambda m, k, g: m.I[k, g] * (m.I_to_H_prob[k, g] * (1.0 / m.dt)))

    # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
    m.I_to_ICU_prob = b.expression('I_to_ICU.prob', m.point, m.age, rule=lambda m, k, g: m.mu[g] * m.p_ICU[k, g] * (1.0 - m.icu_refused[k]))
    m.I_to_ICU = b.expression('I_to_ICU', m.point, m.age, rule=lambda m, k, g: m.I[k, g] * (m.I_to_ICU_prob[k, g] * (1.0 / m.dt)))

    # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
    m.I_to_D_prob = b.expression('I_to_D.prob', m.point, m.age, rule=lambda m, k, g: m.mu[g] * m.refused[k, g])
    m.I_to_D = b.expression('I_to_D', m.point, m.age, rule=lambda m, k, g: m.I[k, g] * (m.I_to_D_prob[k, g] * (1.0 / m.dt)))

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    terms = defaultdict(float)
    for k in m.point:
        terms[k, '40-49'] += m.arrival[k]
    m.I_gains = b.expression('I.gains', m.point, m.age, rule=lambda m, *at: terms[at])
    terms = defaultdict(float)
    for k in m.point:
        for g in m.age:
            for j in m.symptoms:
                terms[k, g] += m.detection[k, g, j]
    m.I_losses = b.expression('I.losses', m.point, m.age, rule=lambda m, *at: terms[at])
    m.I_ahead = b.expression('I.ahead', m.point, m.age, rule=lambda m, k, g: m.engine_keep * m.I[k, g] + m.engine_span[k] * (m.onset[k, g] + m.I_gains[k, g] - (m.recovery[k, g] + m.I_to_H[k, g] + m.I_to_ICU[k, g] + m.I_to_D[k, g] + m.I_losses[k, g])))

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.R_ahead = b.expression('R.ahead', m.point, m.age, rule=lambda m, k, g: m.engine_keep * m.R[k, g] + m.engine_span[k] * m.recovery[k, g])

    # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
    m.release_prob = b.expression('release.prob', m.age, m.light, rule=lambda m, g, m_: m.mu[g])
    m.release = b.expression('release', m.point, m.age, m.light, rule=lambda m, k, g, m_: m.Iq[k, g, m_] * (m.release_prob[g, m_] * (1.0 / m.dt)))

    # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
    m.Iq_to_H_prob = b.expression('Iq_to_H.prob', m.point, m.age, rule=lambda m, k, g: m.mu[g] * m.p_H[k, g] / m.p_ss[k, g] * (1.0 - m.ward_refused[k]))
    m.Iq_to_H = b.expression('Iq_to_H', m.point, m.age, rule=lambda m, k, g: m.Iq[k, g, 'severe'] * (m.Iq_to_H_prob[k, g] * (1.0 / m.dt)))

    # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
    m.Iq_to_ICU_prob = b.expression('Iq_to_ICU.prob', m.point, m.age, rule=lambda m, k, g: m.mu[g] * m.p_ICU[k, g] / m.p_ss[k, g] * (1.0 - m.icu_refused[k]))
    m.Iq_to_ICU = b.expression('Iq_to_ICU', m.point, m.age, rule=lambda m, k, g: m.Iq[k, g, 'severe'] * (m.Iq_to_ICU_prob[k, g] * (1.0 / m.dt)))

    # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
    m.Iq_to_D_prob = b.expression('Iq_to_D.prob', m.point, m.age, rule=lambda m, k, g: m.mu[g] / m.p_ss[k, g] * m.refused[k, g])
    m.Iq_to_D = b.expression('Iq_to_D', m.point, m.age, rule=lambda m, k, g: m.Iq[k, g, 'severe'] * (m.Iq_to_D_prob[k, g] * (1.0 / m.dt)))

    # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
    terms = defaultdict(float)
    for k in m.point:
        for g in m.age:
            for m_ in m.light:
                terms[k, g, m_] += m.release[k, g, m_]
    for k in m.point:
        for g in m.age:
            terms[k, g, 'severe'] += m.Iq_to_H[k, g]
    for k in m.point:
        for g in m.age:
            terms[k, g, 'severe'] += m.Iq_to_ICU[k, g]
    for k in m.point:
        for g in m.age:
            terms[k, g, 'severe'] += m.Iq_to_D[k, g]
    m.Iq_losses = b.expression('Iq.losses', m.point, m.age, m.symptoms, rule=lambda m, *at: terms[at])
    m.Iq_ahead = b.expression('Iq.ahead', m.point, m.age, m.symptoms, rule=lambda m, k, g, j: m.engine_keep * m.Iq[k, g, j] + m.engine_span[k] * (m.detection[k, g, j] - m.Iq_losses[k, g, j]))

    # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
    m.H_to_Rq_prob = b.expression('H_to_Rq.prob', m.point, m.age, rule=lambda m, k, g: m.H_R[k, g])
    m.H_to_Rq = b.expression('H_to_Rq', m.point, m.age, rule=lambda m, k, g: m.H[k, g] * (m.H_to_Rq_prob[k, g] * (1.0 / m.dt)))

    # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
    m.ICU_to_Rq_prob = b.expression('ICU_to_Rq.prob', m.point, m.age, rule=lambda m, k, g: m.ICU_R[k, g])
    m.ICU_to_Rq = b.expression('ICU_to_Rq', m.point, m.age, rule=lambda m, k, g: m.ICU[k, g] * (m.ICU_to_Rq_prob[k, g] * (1.0 / m.dt)))

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    terms = defaultdict(float)
    for k in m.point:
        for g in m.age:
            for m_ in m.light:
                terms[k, g] += m.release[k, g, m_]
    m.Rq_gains = b.expression('Rq.gains', m.point, m.age, rule=lambda m, *at: terms[at])
    m.Rq_ahead = b.expression('Rq.ahead', m.point, m.age, rule=lambda m, k, g: m.engine_keep * m.Rq[k, g] + m.engine_span[k] * (m.H_to_Rq[k, g] + m.ICU_to_Rq[k, g] + m.Rq_gains[k, g]))

    # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
    m.H_to_D_prob = b.expression('H_to_D.prob', m.point, m.age, rule=lambda m, k, g: m.H_D[k, g])
    m.H_to_D = b.expression('H_to_D', m.point, m.age, rule=lambda m, k, g: m.H[k, g] * (m.H_to_D_prob[k, g] * (1.0 / m.dt)))

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.H_ahead = b.expression('H.ahead', m.point, m.age, rule=lambda m, k, g: m.engine_keep * m.H[k, g] + m.engine_span[k] * (m.I_to_H[k, g] + m.Iq_to_H[k, g] - (m.H_to_Rq[k, g] + m.H_to_D[k, g])))

    # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
    m.ICU_to_D_prob = b.expression('ICU_to_D.prob', m.point, m.age, rule=lambda m, k, g: m.ICU_D[k, g])
    m.ICU_to_D = b.expression('ICU_to_D', m.point, m.age, rule=lambda m, k, g: m.ICU[k, g] * (m.ICU_to_D_prob[k, g] * (1.0 / m.dt)))

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.ICU_ahead = b.expression('ICU.ahead', m.point, m.age, rule=lambda m, k, g: m.engine_keep * m.ICU[k, g] + m.engine_span[k] * (m.I_to_ICU[k, g] + m.Iq_to_ICU[k, g] - (m.ICU_to_Rq[k, g] + m.ICU_to_D[k, g])))

    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    m.D_ahead = b.expression('D.ahead', m.point, m.age, rule=lambda m, k, g: m.engine_keep * m.D[k, g] + m.engine_span[k] * (m.I_to_D[k, g] + m.Iq_to_D[k, g] + m.H_to_D[k, g] + m.ICU_to_D[k, g]))

    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    m.economic_loss_integrand = b.expression('economic_loss.integrand', m.point, rule=lambda m, k: m.engine_span[k] * sum((m.wage[g] / 365.0 + m.schooling[g]) * (m.living[g] - m.Rq[k, g]) - m.value[k, g] * m.N[k, g] for g in m.age))
    m.economic_loss_sample = b.expression('economic_loss.sample', m.point, rule=lambda m, k: sum(m.life[g] * m.dead[k, g] for g in m.age))

    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    m.deaths_sample = b.expression('deaths.sample', m.point, rule=lambda m, k: sum(m.dead[k, g] for g in m.age))

    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    m.hospital_error_sample = b.expression('hospital_error.sample', m.point, rule=lambda m, k: b.abs(sum(m.H[k, g] + m.ICU[k, g] for g in m.age) / m.hospitalised[k] - 1.0) * (0.6666666666666666 * m.main[k] + m.tail[k] / 3.0 + compare(b.abs(m.t[k] - (128.0 - m.time_origin)), '<=', 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])) / 6.0))

    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    m.icu_error_sample = b.expression('icu_error.sample', m.point, rule=lambda m, k: b.abs(sum(m.ICU[k, g] for g in m.age) / m.in_icu[k] - 1.0) * (m.main[k] / 3.0 + 0.6666666666666666 * m.tail[k] + compare(b.abs(m.t[k] - (122.0 - m.time_origin)), '<=', 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])) / 6.0))

    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    m.death_error_sample = b.expression('death_error.sample', m.point, rule=lambda m, k: b.abs(sum(m.D[k, g] for g in m.age) / m.died[k] - 1.0) * (0.6666666666666666 * m.main[k] + m.tail[k] / 3.0 + compare(b.abs(m.t[k] - (158.0 - m.time_origin)), '<=', 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])) / 6.0))

    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    m.no_denial_excess = b.expression('no_denial.excess', m.point, rule=lambda m, k: choose(compare(m.t[k], '<', m.horizon - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])), lambda: m.icu_demand[k], lambda: 0.0) - m.icu_beds)
    m.no_denial_excess2 = b.expression('no_denial.excess2', m.point, rule=lambda m, k: choose(compare(m.t[k], '<', m.horizon - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])), lambda: m.ward_demand[k], lambda: 0.0) - m.ward_beds)

    # targeting.epi:83: constraint test_supply: always sum(g, tests[g]) <= test_capacity
    m.test_supply_excess = b.expression('test_supply.excess', m.point, rule=lambda m, k: sum(m.tests[b.period['tests'][k], g] for g in m.age) - m.test_capacity)

    # targeting.epi:84: constraint equal_work[w, x]: always level[w, "work"] - level[x, "work"] <= delta
    m.equal_work_excess = b.expression('equal_work.excess', m.point, m.working, m.working, rule=lambda m, k, w, x: m.level[b.period['level'][k], w, 'work'] - m.level[b.period['level'][k], x, 'work'] - m.delta)

    # targeting.epi:85: constraint equal_outings[g, h, o]: always level[g, o] - level[h, o] <= delta
    m.equal_outings_excess = b.expression('equal_outings.excess', m.point, m.age, m.age, m.outing, rule=lambda m, k, g, h, o: m.level[b.period['level'][k], g, o] - m.level[b.period['level'][k], h, o] - m.delta)

    # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
    m.time_open_integrand = b.expression('time_open.integrand', m.point, m.closable, rule=lambda m, k, a: m.engine_span[k] * sum(m.level[b.period['level'][k], g, a] * m.living[g] for g in m.age))

    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    m.economic_loss_integral = b.measure('economic_loss.integral', 'economic_loss.integrand')

    # targeting.epi:75: final(sum(g, life[g] * dead[g]))
    m.economic_loss_final = b.measure('economic_loss.final', 'economic_loss.sample')

    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    m.economic_loss = b.expression('economic_loss', rule=lambda m: m.economic_loss_integral + m.economic_loss_final)

    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    m.deaths_final = b.measure('deaths.final', 'deaths.sample')

    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    m.deaths = b.expression('deaths', rule=lambda m: m.deaths_final)

    # targeting.epi:77: cost cost_of_deaths = chi * gdp * deaths
    m.cost_of_deaths = b.expression('cost_of_deaths', rule=lambda m: m.chi * m.gdp * m.deaths)

    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    m.hospital_error_observed = b.measure('hospital_error.observed', 'hospital_error.sample')

    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    m.hospital_error = b.expression('hospital_error', rule=lambda m: m.hospital_error_observed)

    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    m.icu_error_observed = b.measure('icu_error.observed', 'icu_error.sample')

    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    m.icu_error = b.expression('icu_error', rule=lambda m: m.icu_error_observed)

    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    m.death_error_observed = b.measure('death_error.observed', 'death_error.sample')

    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    m.death_error = b.expression('death_error', rule=lambda m: m.death_error_observed)

    # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
    m.time_open_integral = b.measure('time_open.integral', 'time_open.integrand', m.closable)

    # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
    m.time_open_excess = b.expression('time_open.excess', m.closable, rule=lambda m, a: (1.0 - m.p_lock) * m.horizon * sum(m.living[g] for g in m.age) - m.time_open_integral[a])

    # targeting.epi:88: problem uniform     { minimize economic_loss + cost_of_deaths; over level; tie ...
    m.uniform_objective = b.expression('uniform.objective', rule=lambda m: m.economic_loss + m.cost_of_deaths)

    # targeting.epi:89: problem by_age      { minimize economic_loss + cost_of_deaths; over level; tie ...
    m.by_age_objective = b.expression('by_age.objective', rule=lambda m: m.economic_loss + m.cost_of_deaths)

    # targeting.epi:90: problem by_activity { minimize economic_loss + cost_of_deaths; over level; tie ...
    m.by_activity_objective = b.expression('by_activity.objective', rule=lambda m: m.economic_loss + m.cost_of_deaths)

    # targeting.epi:91: problem by_both     { minimize economic_loss + cost_of_deaths; over level }
    m.by_both_objective = b.expression('by_both.objective', rule=lambda m: m.economic_loss + m.cost_of_deaths)

    # targeting.epi:92: problem within_beds { minimize economic_loss + cost_of_deaths; over level; subj...
    m.within_beds_objective = b.expression('within_beds.objective', rule=lambda m: m.economic_loss + m.cost_of_deaths)

    # targeting.epi:93: problem disparity   { minimize economic_loss + cost_of_deaths; over level; subj...
    m.disparity_objective = b.expression('disparity.objective', rule=lambda m: m.economic_loss + m.cost_of_deaths)

    # targeting.epi:94: problem budget { minimize economic_loss + cost_of_deaths; over level; tie level...
    m.budget_objective = b.expression('budget.objective', rule=lambda m: m.economic_loss + m.cost_of_deaths)

    # targeting.epi:95: problem testing             { minimize economic_loss + cost_of_deaths; over tes...
    m.testing_objective = b.expression('testing.objective', rule=lambda m: m.economic_loss + m.cost_of_deaths)

    # targeting.epi:96: problem testing_and_by_both { minimize economic_loss + cost_of_deaths; subject ...
    m.testing_and_by_both_objective = b.expression('testing_and_by_both.objective', rule=lambda m: m.economic_loss + m.cost_of_deaths)

    # targeting.epi:112: problem icu_t { minimize economic_loss + cost_of_deaths; using icu_t; over str...
    m.icu_t_objective = b.expression('icu_t.objective', rule=lambda m: m.economic_loss + m.cost_of_deaths)

    # targeting.epi:113: problem hybrid_t_and {
    m.hybrid_t_and_objective = b.expression('hybrid_t_and.objective', rule=lambda m: m.economic_loss + m.cost_of_deaths)

    # targeting.epi:116: problem hybrid_t_or {
    m.hybrid_t_or_objective = b.expression('hybrid_t_or.objective', rule=lambda m: m.economic_loss + m.cost_of_deaths)

    # targeting_fit.epi:57: problem fit {
    m.fit_objective = b.expression('fit.objective', rule=lambda m: m.hospital_error + m.icu_error + m.death_error)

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
