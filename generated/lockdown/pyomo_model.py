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
    m.us = b.set('us')
    m.move = b.set('move')
    m.case = b.set('case')
    m.stage = b.set('stage')
    m.steps_1 = b.set('steps.1')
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

    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    m.Im = b.state('Im')

    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    m.Is = b.state('Is')

    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    m.R = b.state('R')

    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    m.D = b.state('D')

    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    m.L = b.state('L')

    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    m.S = b.state('S')

    # lockdown.epi:45: state X[x] = [N - R - D, 0, 0, 0, seen["mild"], seen["severe"]] + inflation *
    m.X = b.state('X', m.stage)

    # lockdown.epi:46: [-1 - split["mild"] / 2, split["mild"] / 2, split["mild"], split["severe"], 0, 0...
    m.late = b.state('late', m.case)

    # lockdown.epi:59: state seen[v] = floor(split[v] * active[place] + 0.5), seen_dead = deaths[place]
    m.seen = b.state('seen', m.case)

    # lockdown.epi:59: state seen[v] = floor(split[v] * active[place] + 0.5), seen_dead = deaths[place]
    m.seen_dead = b.state('seen_dead')

    # lockdown.epi:11: param place = "MI" in us
    m.place = b.given('place')

    # lockdown.epi:12: param delay[s] = [31, 31, 31, 0, 0, 31], training_level[s] = [1, 1, 0, 2, 2, 1]
    m.delay = b.given('delay', m.us)

    # lockdown.epi:12: param delay[s] = [31, 31, 31, 0, 0, 31], training_level[s] = [1, 1, 0, 2, 2, 1]
    m.training_level = b.given('training_level', m.us)

    # lockdown.epi:13: param daily_cost[s] = [341.8, 2928, 978.6, 484.7, 577.1, 1761], beds[s] = [6537,...
    m.daily_cost = b.given('daily_cost', m.us)

    # lockdown.epi:13: param daily_cost[s] = [341.8, 2928, 978.6, 484.7, 577.1, 1761], beds[s] = [6537,...
    m.beds = b.given('beds', m.us)

    # lockdown.epi:14: param people[s] = table("population.csv", "population"), N = people[place], cap ...
    m.people = b.given('people', m.us)

    # lockdown.epi:14: param people[s] = table("population.csv", "population"), N = people[place], cap ...
    m.N_given = b.given('N.given')
    m.N = b.expression('N', rule=lambda m: choose(known(m.N_given), lambda: m.N_given, lambda: sum(choose(compare((m.us.ord(place_label) - 1), '==', m.place), lambda: m.people[place_label], lambda: 0.0) for place_label in m.us)))

    # lockdown.epi:14: param people[s] = table("population.csv", "population"), N = people[place], cap ...
    m.cap_given = b.given('cap.given')
    m.cap = b.expression('cap', rule=lambda m: choose(known(m.cap_given), lambda: m.cap_given, lambda: sum(choose(compare((m.us.ord(place_label) - 1), '==', m.place), lambda: m.beds[place_label], lambda: 0.0) for place_label in m.us)))

    # lockdown.epi:15: param p_S = 0.15 if place == "NJ" else 0.07 in [0, 1], split[v] = [1 - p_S, p_S]...
    m.p_S_given = b.given('p_S.given')
    m.p_S = b.expression('p_S', rule=lambda m: choose(known(m.p_S_given), lambda: m.p_S_given, lambda: choose(compare(m.place, '==', 4.0), lambda: 0.15, lambda: 0.07)))

    # lockdown.epi:15: param p_S = 0.15 if place == "NJ" else 0.07 in [0, 1], split[v] = [1 - p_S, p_S]...
    m.split_given = b.given('split.given', m.case)
    m.split = b.expression('split', m.case, rule=lambda m, v: choose(known(m.split_given[v]), lambda: m.split_given[v], lambda: choose(compare((m.case.ord(v) - 1), '<', 1.0), lambda: 1.0 - m.p_S, lambda: m.p_S)))

    # lockdown.epi:15: param p_S = 0.15 if place == "NJ" else 0.07 in [0, 1], split[v] = [1 - p_S, p_S]...
    m.inflation = b.given('inflation')

    # lockdown.epi:15: param p_S = 0.15 if place == "NJ" else 0.07 in [0, 1], split[v] = [1 - p_S, p_S]...
    m.trained = b.given('trained')

    # lockdown.epi:22: param P_before[j] = [0.2, 0.017, 0.024, 0.012, 0.009]
    m.P_before = b.given('P_before', m.move)

    # lockdown.epi:23: param P[j] = P_before[j] in [[0.05, 0.0005, 0.005, 0.005, 0.0005], [0.5, 0.05, 0...
    m.P_given = b.given('P.given', m.move)
    m.P = b.expression('P', m.move, rule=lambda m, j: choose(known(m.P_given[j]), lambda: m.P_given[j], lambda: m.P_before[j]))

    # lockdown.epi:26: param spread = 0, group = 1
    m.spread = b.given('spread')

    # lockdown.epi:26: param spread = 0, group = 1
    m.group = b.given('group')

    # lockdown.epi:27: param log_odds[j] ~ normal(logit(P[j]), spread * abs(logit(P[j])) / 3) per group...
    m.log_odds_given = b.given('log_odds.given', m.move)
    m.log_odds_argument = b.expression('log_odds.argument', m.move, rule=lambda m, j: logit(m.P[j]))
    m.log_odds = b.expression('log_odds', m.move, rule=lambda m, j: choose(known(m.log_odds_given[j]), lambda: m.log_odds_given[j], lambda: m.log_odds_argument[j]))

    # lockdown.epi:28: param drawn[j] = min(0.5, sigmoid(log_odds[j]))
    m.drawn_given = b.given('drawn.given', m.move)
    m.drawn = b.expression('drawn', m.move, rule=lambda m, j: choose(known(m.drawn_given[j]), lambda: m.drawn_given[j], lambda: b.least([0.5, sigmoid(m.log_odds[j])])))

    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    m.Im_given = b.given('Im.given')

    # lockdown.epi:45: state X[x] = [N - R - D, 0, 0, 0, seen["mild"], seen["severe"]] + inflation *
    m.X_given = b.given('X.given', m.stage)

    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    m.R_given = b.given('R.given')

    # lockdown.epi:18: series recovered[s] = table("daily.csv", "recovered"); series confirmed[s] = tab...
    m.recovered_initial = b.given('recovered.initial', m.us)

    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    m.R_initial = b.expression('R.initial', rule=lambda m: choose(known(m.R_given), lambda: m.R_given, lambda: m.inflation * sum(choose(compare((m.us.ord(place_label) - 1), '==', m.place), lambda: m.recovered_initial[place_label], lambda: 0.0) for place_label in m.us)))

    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    m.D_given = b.given('D.given')

    # lockdown.epi:17: series active[s] = table("daily.csv", "active"); series deaths[s] = table("daily...
    m.deaths_initial = b.given('deaths.initial', m.us)

    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    m.D_initial = b.expression('D.initial', rule=lambda m: choose(known(m.D_given), lambda: m.D_given, lambda: m.inflation * sum(choose(compare((m.us.ord(place_label) - 1), '==', m.place), lambda: m.deaths_initial[place_label], lambda: 0.0) for place_label in m.us)))

    # lockdown.epi:59: state seen[v] = floor(split[v] * active[place] + 0.5), seen_dead = deaths[place]
    m.seen_given = b.given('seen.given', m.case)

    # lockdown.epi:17: series active[s] = table("daily.csv", "active"); series deaths[s] = table("daily...
    m.active_initial = b.given('active.initial', m.us)

    # lockdown.epi:59: state seen[v] = floor(split[v] * active[place] + 0.5), seen_dead = deaths[place]
    m.seen_initial = b.expression('seen.initial', m.case, rule=lambda m, v: choose(known(m.seen_given[v]), lambda: m.seen_given[v], lambda: floor(m.split[v] * sum(choose(compare((m.us.ord(place_label) - 1), '==', m.place), lambda: m.active_initial[place_label], lambda: 0.0) for place_label in m.us) + 0.5)))

    # lockdown.epi:45: state X[x] = [N - R - D, 0, 0, 0, seen["mild"], seen["severe"]] + inflation *
    m.X_initial = b.expression('X.initial', m.stage, rule=lambda m, x: choose(known(m.X_given[x]), lambda: m.X_given[x], lambda: choose(compare((m.stage.ord(x) - 1), '<', 3.0), lambda: choose(compare((m.stage.ord(x) - 1), '<', 1.0), lambda: m.N - m.R_initial - m.D_initial, lambda: choose(compare((m.stage.ord(x) - 1), '<', 2.0), lambda: 0.0, lambda: 0.0)), lambda: choose(compare((m.stage.ord(x) - 1), '<', 4.0), lambda: 0.0, lambda: choose(compare((m.stage.ord(x) - 1), '<', 5.0), lambda: m.seen_initial['mild'], lambda: m.seen_initial['severe']))) + m.inflation * choose(compare((m.stage.ord(x) - 1), '<', 3.0), lambda: choose(compare((m.stage.ord(x) - 1), '<', 1.0), lambda: -1.0 - m.split['mild'] / 2.0, lambda: choose(compare((m.stage.ord(x) - 1), '<', 2.0), lambda: m.split['mild'] / 2.0, lambda: m.split['mild'])), lambda: choose(compare((m.stage.ord(x) - 1), '<', 4.0), lambda: m.split['severe'], lambda: choose(compare((m.stage.ord(x) - 1), '<', 5.0), lambda: 0.0, lambda: 0.0))) * sum(choose(compare((m.us.ord(place_label) - 1), '==', m.place), lambda: m.active_initial[place_label], lambda: 0.0) for place_label in m.us)))

    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    m.Im_initial = b.expression('Im.initial', rule=lambda m: choose(known(m.Im_given), lambda: m.Im_given, lambda: floor(m.X_initial['Im'] + 0.5)))

    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    m.Is_given = b.given('Is.given')
    m.Is_initial = b.expression('Is.initial', rule=lambda m: choose(known(m.Is_given), lambda: m.Is_given, lambda: floor(m.X_initial['Is'] + 0.5)))

    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    m.L_given = b.given('L.given')
    m.L_initial = b.expression('L.initial', rule=lambda m: choose(known(m.L_given), lambda: m.L_given, lambda: floor(m.X_initial['L'] + 0.5)))

    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    m.S_given = b.given('S.given')
    m.S_initial = b.expression('S.initial', rule=lambda m: choose(known(m.S_given), lambda: m.S_given, lambda: floor(m.X_initial['S'] + 0.5)))

    # lockdown.epi:34: control a = 0 in {0, 1, 2}
    m.a = b.control('a')

    # lockdown.epi:46: [-1 - split["mild"] / 2, split["mild"] / 2, split["mild"], split["severe"], 0, 0...
    m.late_initial = b.given('late.initial', m.case)

    # lockdown.epi:59: state seen[v] = floor(split[v] * active[place] + 0.5), seen_dead = deaths[place]
    m.seen_dead_given = b.given('seen_dead.given')
    m.seen_dead_initial = b.expression('seen_dead.initial', rule=lambda m: choose(known(m.seen_dead_given), lambda: m.seen_dead_given, lambda: sum(choose(compare((m.us.ord(place_label) - 1), '==', m.place), lambda: m.deaths_initial[place_label], lambda: 0.0) for place_label in m.us)))

    # lockdown.epi:77: param life = 4.7, theta = 0.5 in {0, 0.5, 1}, l = 1e-4 in {1e-6, 1e-5, 1e-4, 1e-3}
    m.life = b.given('life')

    # lockdown.epi:77: param life = 4.7, theta = 0.5 in {0, 0.5, 1}, l = 1e-4 in {1e-6, 1e-5, 1e-4, 1e-3}
    m.theta = b.given('theta')

    # lockdown.epi:77: param life = 4.7, theta = 0.5 in {0, 0.5, 1}, l = 1e-4 in {1e-6, 1e-5, 1e-4, 1e-3}
    m.l = b.given('l')

    # lockdown.epi:78: param u1 = 1e-3 in {1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 0.5}, u2 = 0.9 in {2e-5,...
    m.u1 = b.given('u1')

    # lockdown.epi:78: param u1 = 1e-3 in {1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 0.5}, u2 = 0.9 in {2e-5,...
    m.u2 = b.given('u2')

    # lockdown.epi:84: param hidden = 1 in {0, 1}
    m.hidden = b.given('hidden')

    # lockdown.epi:23: param P[j] = P_before[j] in [[0.05, 0.0005, 0.005, 0.005, 0.0005], [0.5, 0.05, 0...
    m.data_1 = b.given('data.1', m.move)

    # lockdown.epi:23: param P[j] = P_before[j] in [[0.05, 0.0005, 0.005, 0.005, 0.0005], [0.5, 0.05, 0...
    m.data_2 = b.given('data.2', m.move)

    # lockdown.epi:17: series active[s] = table("daily.csv", "active"); series deaths[s] = table("daily...
    m.active_ = b.series('active', m.us)

    # lockdown.epi:17: series active[s] = table("daily.csv", "active"); series deaths[s] = table("daily...
    m.deaths = b.series('deaths', m.us)

    # lockdown.epi:18: series recovered[s] = table("daily.csv", "recovered"); series confirmed[s] = tab...
    m.recovered = b.series('recovered', m.us)

    # lockdown.epi:18: series recovered[s] = table("daily.csv", "recovered"); series confirmed[s] = tab...
    m.confirmed = b.series('confirmed', m.us)

    # lockdown.epi:19: series confirmed_next[s] = table("daily.csv", "confirmed") ahead 1
    m.confirmed_next = b.series('confirmed_next', m.us)

    # lockdown.epi:29: let p[j] = P[j] if t < trained or spread == 0 else drawn[j]
    m.p = b.expression('p', m.point, m.move, rule=lambda m, k, j: choose(either(compare(m.t[k], '<', m.trained - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])), compare(m.spread, '==', 0.0)), lambda: m.P[j], lambda: m.drawn[j]))

    # lockdown.epi:35: let level = training_level[place] if t < trained else a
    m.level = b.expression('level', m.point, rule=lambda m, k: choose(compare(m.t[k], '<', m.trained - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])), lambda: sum(choose(compare((m.us.ord(place_label) - 1), '==', m.place), lambda: m.training_level[place_label], lambda: 0.0) for place_label in m.us), lambda: m.a[b.period['a'][k]]))

    # lockdown.epi:36: let p_death = min(0.5, p["death"] * (3 if Is > cap else 1))
    m.p_death = b.expression('p_death', m.point, rule=lambda m, k: b.least([0.5, m.p[k, 'death'] * choose(compare(m.Is[k], '>', m.cap), lambda: 3.0, lambda: 1.0)]))

    # lockdown.epi:47: let reported[v] = split[v] * max(0, confirmed_next[place] - confirmed[place])
    m.reported = b.expression('reported', m.point, m.case, rule=lambda m, k, v: m.split[v] * b.greatest([0.0, sum(choose(compare((m.us.ord(place_label) - 1), '==', m.place), lambda: m.confirmed_next[k, place_label], lambda: 0.0) for place_label in m.us) - sum(choose(compare((m.us.ord(place_label) - 1), '==', m.place), lambda: m.confirmed[k, place_label], lambda: 0.0) for place_label in m.us)]))

    # lockdown.epi:48: let leave[v] = [P_before["worsening"] + P_before["mild_recovery"],
    m.leave = b.expression('leave', m.point, m.case, rule=lambda m, k, v: choose(compare((m.case.ord(v) - 1), '<', 1.0), lambda: m.P_before['worsening'] + m.P_before['mild_recovery'], lambda: m.P_before['severe_recovery'] + m.P_before['death'] * choose(compare(m.X[k, 'Is'], '>', m.cap), lambda: 3.0, lambda: 1.0)))

    # lockdown.epi:50: let caught = X["S"] * (1 - exp(-(1.8 - level / 2) * leave["mild"] * X["Im"] / N))
    m.caught = b.expression('caught', m.point, rule=lambda m, k: m.X[k, 'S'] * (1.0 - pyo.exp(-(1.8 - m.level[k] / 2.0) * m.leave[k, 'mild'] * m.X[k, 'Im'] / m.N)))

    # lockdown.epi:54: let unseen[v] = [X["Im"] - X["seen_mild"], X["Is"] - X["seen_severe"]]
    m.unseen = b.expression('unseen', m.point, m.case, rule=lambda m, k, v: choose(compare((m.case.ord(v) - 1), '<', 1.0), lambda: m.X[k, 'Im'] - m.X[k, 'seen_mild'], lambda: m.X[k, 'Is'] - m.X[k, 'seen_severe']))

    # lockdown.epi:55: let testing[v] = min(1, reported[v] / max(1, unseen[v])) if t < trained else lat...
    m.testing = b.expression('testing', m.point, m.case, rule=lambda m, k, v: choose(compare(m.t[k], '<', m.trained - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])), lambda: b.least([1.0, m.reported[k, v] / b.greatest([1.0, m.unseen[k, v]])]), lambda: m.late[k, v]))

    # lockdown.epi:60: random tested[v] ~ binomial(max(0, [Im, Is] - seen[v]), testing[v])
    m.tested_argument = b.expression('tested.argument', m.point, m.case, rule=lambda m, k, v: b.greatest([0.0, choose(compare((m.case.ord(v) - 1), '<', 1.0), lambda: m.Im[k], lambda: m.Is[k]) - m.seen[k, v]]))
    m.tested_argument2 = b.expression('tested.argument2', m.point, m.case, rule=lambda m, k, v: m.testing[k, v])
    m.tested = b.expression('tested', m.point, m.case, rule=lambda m, k, v: m.tested_argument[k, v] * m.tested_argument2[k, v])

    # lockdown.epi:61: random worse[v] ~ binomial(seen[v], [p["worsening"], p_death])
    m.worse_argument = b.expression('worse.argument', m.point, m.case, rule=lambda m, k, v: m.seen[k, v])
    m.worse_argument2 = b.expression('worse.argument2', m.point, m.case, rule=lambda m, k, v: choose(compare((m.case.ord(v) - 1), '<', 1.0), lambda: m.p[k, 'worsening'], lambda: m.p_death[k]))
    m.worse = b.expression('worse', m.point, m.case, rule=lambda m, k, v: m.worse_argument[k, v] * m.worse_argument2[k, v])

    # lockdown.epi:62: random better[v] ~ binomial(seen[v] - worse[v],
    m.better_argument = b.expression('better.argument', m.point, m.case, rule=lambda m, k, v: m.seen[k, v] - m.worse[k, v])
    m.better_argument2 = b.expression('better.argument2', m.point, m.case, rule=lambda m, k, v: choose(compare((m.case.ord(v) - 1), '<', 1.0), lambda: m.p[k, 'mild_recovery'] / (1.0 - m.p[k, 'worsening']), lambda: m.p[k, 'severe_recovery'] / (1.0 - m.p_death[k])))
    m.better = b.expression('better', m.point, m.case, rule=lambda m, k, v: m.better_argument[k, v] * m.better_argument2[k, v])

    # lockdown.epi:79: let w = (theta * seen["mild"] + (1 - theta) * seen["severe"]) / N
    m.w = b.expression('w', m.point, rule=lambda m, k: (m.theta * m.seen[k, 'mild'] + (1.0 - m.theta) * m.seen[k, 'severe']) / m.N)

    # lockdown.epi:80: let due = t >= trained and (t - trained) / 14 == floor((t - trained) / 14)
    m.due = b.expression('due', m.point, rule=lambda m, k: both(compare(m.t[k], '>=', m.trained - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])), compare(b.abs((m.t[k] - m.trained) / 14.0 - floor((m.t[k] - m.trained) / 14.0 + 1e-13 * b.least([(b.abs(m.t[k]) + 0.01 * m.dt) / b.abs(14.0), 1e+300]))), '<=', 1e-13 * b.least([(b.abs(m.t[k]) + 0.01 * m.dt) / b.abs(14.0), 1e+300]))))

    # lockdown.epi:81: let last = training_level[place] if t == trained else lag(a, 1)
    m.last_past = b.state('last.past', m.steps_1)

    # lockdown.epi:34: control a = 0 in {0, 1, 2}
    m.a_initial = b.given('a.initial')

    # lockdown.epi:81: let last = training_level[place] if t == trained else lag(a, 1)
    m.last_past_initial = b.expression('last.past.initial', m.steps_1, rule=lambda m, ago: m.a_initial)
    terms = defaultdict(float)
    for k in m.point:
        terms[k, '0'] += m.a[b.period['a'][k]]
    m.last_past_ahead = b.expression('last.past.ahead', m.point, m.steps_1, rule=lambda m, *at: terms[at])
    m.last = b.expression('last', m.point, rule=lambda m, k: choose(compare(b.abs(m.t[k] - m.trained), '<=', 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])), lambda: sum(choose(compare((m.us.ord(place_label) - 1), '==', m.place), lambda: m.training_level[place_label], lambda: 0.0) for place_label in m.us), lambda: m.last_past[k, '0']))

    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    m.Im_to_Is_prob = b.expression('Im_to_Is.prob', m.point, rule=lambda m, k: m.p[k, 'worsening'])
    m.Im_to_Is = b.expression('Im_to_Is', m.point, rule=lambda m, k: m.Im[k] * (m.Im_to_Is_prob[k] * (1.0 / m.dt)))

    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    m.Im_to_R_prob = b.expression('Im_to_R.prob', m.point, rule=lambda m, k: m.p[k, 'mild_recovery'])
    m.Im_to_R = b.expression('Im_to_R', m.point, rule=lambda m, k: m.Im[k] * (m.Im_to_R_prob[k] * (1.0 / m.dt)))

    # lockdown.epi:38: flow L -> Im prob p["onset"]
    m.L_to_Im_prob = b.expression('L_to_Im.prob', m.point, rule=lambda m, k: m.p[k, 'onset'])
    m.L_to_Im = b.expression('L_to_Im', m.point, rule=lambda m, k: m.L[k] * (m.L_to_Im_prob[k] * (1.0 / m.dt)))

    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    m.Im_ahead = b.expression('Im.ahead', m.point, rule=lambda m, k: m.engine_keep * m.Im[k] + m.engine_span[k] * (m.L_to_Im[k] - (m.Im_to_Is[k] + m.Im_to_R[k])))

    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    m.Is_to_R_prob = b.expression('Is_to_R.prob', m.point, rule=lambda m, k: m.p[k, 'severe_recovery'])
    m.Is_to_R = b.expression('Is_to_R', m.point, rule=lambda m, k: m.Is[k] * (m.Is_to_R_prob[k] * (1.0 / m.dt)))

    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    m.death_prob = b.expression('death.prob', m.point, rule=lambda m, k: m.p_death[k])
    m.death = b.expression('death', m.point, rule=lambda m, k: m.Is[k] * (m.death_prob[k] * (1.0 / m.dt)))

    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    m.Is_ahead = b.expression('Is.ahead', m.point, rule=lambda m, k: m.engine_keep * m.Is[k] + m.engine_span[k] * (m.Im_to_Is[k] - (m.Is_to_R[k] + m.death[k])))

    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    m.R_ahead = b.expression('R.ahead', m.point, rule=lambda m, k: m.engine_keep * m.R[k] + m.engine_span[k] * (m.Im_to_R[k] + m.Is_to_R[k]))

    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    m.D_ahead = b.expression('D.ahead', m.point, rule=lambda m, k: m.engine_keep * m.D[k] + m.engine_span[k] * m.death[k])

    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    m.infection_rate = b.expression('infection.rate', m.point, rule=lambda m, k: (1.8 - m.level[k] / 2.0) * (m.p[k, 'worsening'] + m.p[k, 'mild_recovery']) * m.Im[k] / m.N)

    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    m.S_hazard = b.expression('S.hazard', m.point, rule=lambda m, k: m.dt * m.infection_rate[k])
    m.S_crowding = b.expression('S.crowding', m.point, rule=lambda m, k: choose(m.engine_compete, lambda: fraction(m.S_hazard[k]), lambda: 1.0))

    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    m.infection = b.expression('infection', m.point, rule=lambda m, k: m.S[k] * (m.infection_rate[k] * m.S_crowding[k]))

    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    m.L_ahead = b.expression('L.ahead', m.point, rule=lambda m, k: m.engine_keep * m.L[k] + m.engine_span[k] * (m.infection[k] - m.L_to_Im[k]))

    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    m.S_ahead = b.expression('S.ahead', m.point, rule=lambda m, k: m.engine_keep * m.S[k] + m.engine_span[k] * (-m.infection[k]))

    # lockdown.epi:51: next X[x] = X[x] + [-caught, caught - P_before["onset"] * X["L"], P_before["onse...
    m.X_ahead = b.expression('X.ahead', m.point, m.stage, rule=lambda m, k, x: m.X[k, x] + choose(compare((m.stage.ord(x) - 1), '<', 3.0), lambda: choose(compare((m.stage.ord(x) - 1), '<', 1.0), lambda: -m.caught[k], lambda: choose(compare((m.stage.ord(x) - 1), '<', 2.0), lambda: m.caught[k] - m.P_before['onset'] * m.X[k, 'L'], lambda: m.P_before['onset'] * m.X[k, 'L'] - m.leave[k, 'mild'] * m.X[k, 'Im'])), lambda: choose(compare((m.stage.ord(x) - 1), '<', 4.0), lambda: m.P_before['worsening'] * m.X[k, 'Im'] - m.leave[k, 'severe'] * m.X[k, 'Is'], lambda: choose(compare((m.stage.ord(x) - 1), '<', 5.0), lambda: m.reported[k, 'mild'] - m.leave[k, 'mild'] * m.X[k, 'seen_mild'], lambda: m.reported[k, 'severe'] + m.P_before['worsening'] * m.X[k, 'seen_mild'] - m.leave[k, 'severe'] * m.X[k, 'seen_severe']))))

    # lockdown.epi:56: next late[v] = late[v] + (testing[v] / 7 if trained - 7 <= t < trained else 0)
    m.late_ahead = b.expression('late.ahead', m.point, m.case, rule=lambda m, k, v: m.late[k, v] + choose(both(compare(m.trained - 7.0, '<=', m.t[k] + 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])), compare(m.t[k], '<', m.trained - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300]))), lambda: m.testing[k, v] / 7.0, lambda: 0.0))

    # lockdown.epi:64: next seen[v] = seen[v] + tested[v] - worse[v] - better[v] + [0, worse["mild"]]
    m.seen_ahead = b.expression('seen.ahead', m.point, m.case, rule=lambda m, k, v: m.seen[k, v] + m.tested[k, v] - m.worse[k, v] - m.better[k, v] + choose(compare((m.case.ord(v) - 1), '<', 1.0), lambda: 0.0, lambda: m.worse[k, 'mild']))

    # lockdown.epi:65: next seen_dead = seen_dead + worse["severe"]
    m.seen_dead_ahead = b.expression('seen_dead.ahead', m.point, rule=lambda m, k: m.seen_dead[k] + m.worse[k, 'severe'])

    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    m.misfit_sample = b.expression('misfit.sample', m.point, rule=lambda m, k: (sum(m.seen[k, v] for v in m.case) / sum(choose(compare((m.us.ord(place_label) - 1), '==', m.place), lambda: m.active_[k, place_label], lambda: 0.0) for place_label in m.us) - 1.0) ** 2)
    m.misfit_past = b.state('misfit.past', m.steps_7)
    m.misfit_past_initial = b.expression('misfit.past.initial', m.steps_7, rule=lambda m, ago: m.seen_dead_initial)
    terms = defaultdict(float)
    for k in m.point:
        terms[k, '0'] += m.seen_dead[k]
    for k in m.point:
        for ago in m.steps_7_newer:
            terms[k, str(int(ago) + 1)] += m.misfit_past[k, ago]
    m.misfit_past_ahead = b.expression('misfit.past.ahead', m.point, m.steps_7, rule=lambda m, *at: terms[at])
    m.misfit_past2 = b.state('misfit.past2', m.steps_7)
    m.misfit_past2_initial = b.expression('misfit.past2.initial', m.steps_7, rule=lambda m, ago: sum(choose(compare((m.us.ord(place_label) - 1), '==', m.place), lambda: m.deaths_initial[place_label], lambda: 0.0) for place_label in m.us))
    terms = defaultdict(float)
    for k in m.point:
        terms[k, '0'] += sum(choose(compare((m.us.ord(place_label) - 1), '==', m.place), lambda: m.deaths[k, place_label], lambda: 0.0) for place_label in m.us)
    for k in m.point:
        for ago in m.steps_7_newer:
            terms[k, str(int(ago) + 1)] += m.misfit_past2[k, ago]
    m.misfit_past2_ahead = b.expression('misfit.past2.ahead', m.point, m.steps_7, rule=lambda m, *at: terms[at])
    m.misfit_sample2 = b.expression('misfit.sample2', m.point, rule=lambda m, k: ((m.seen_dead[k] - m.misfit_past[k, '6']) / b.greatest([1.0, sum(choose(compare((m.us.ord(place_label) - 1), '==', m.place), lambda: m.deaths[k, place_label], lambda: 0.0) for place_label in m.us) - m.misfit_past2[k, '6']]) - 1.0) ** 2 * compare(m.t[k], '>=', 7.0 - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300])))

    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    m.lives_integrand = b.expression('lives.integrand', m.point, rule=lambda m, k: m.engine_span[k] * (m.life * choose(m.hidden, lambda: m.death[k], lambda: m.worse[k, 'severe']) * compare(m.t[k], '>=', m.trained - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300]))))

    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    m.lockdown_integrand = b.expression('lockdown.integrand', m.point, rule=lambda m, k: m.engine_span[k] * (m.level[k] / 2.0 * sum(choose(compare((m.us.ord(place_label) - 1), '==', m.place), lambda: m.daily_cost[place_label], lambda: 0.0) for place_label in m.us) * compare(m.t[k], '>=', m.trained - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300]))))

    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    m.denial_integrand = b.expression('denial.integrand', m.point, rule=lambda m, k: m.engine_span[k] * (m.life / 4.0 * b.greatest([0.0, choose(m.hidden, lambda: m.Is_ahead[k], lambda: m.seen_ahead[k, 'severe']) - m.cap]) * compare(m.t[k], '>=', m.trained - 1e-13 * b.least([b.abs(m.t[k]) + 0.01 * m.dt, 1e+300]))))

    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    m.misfit_observed = b.measure('misfit.observed', 'misfit.sample')

    # lockdown.epi:69: observed(((seen_dead - lag(seen_dead, 7)) / max(1, deaths[place] - lag(deaths[pl...
    m.misfit_observed2 = b.measure('misfit.observed2', 'misfit.sample2')

    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    m.misfit = b.expression('misfit', rule=lambda m: m.misfit_observed + m.misfit_observed2)

    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    m.lives_integral = b.measure('lives.integral', 'lives.integrand')

    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    m.lives = b.expression('lives', rule=lambda m: m.lives_integral)

    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    m.lockdown_integral = b.measure('lockdown.integral', 'lockdown.integrand')

    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    m.lockdown = b.expression('lockdown', rule=lambda m: m.lockdown_integral)

    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    m.denial_integral = b.measure('denial.integral', 'denial.integrand')

    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    m.denial = b.expression('denial', rule=lambda m: m.denial_integral)

    # lockdown.epi:88: constraint ordered: l <= u1 <= u2
    m.ordered_excess = b.expression('ordered.excess', rule=lambda m: m.l - m.u1)
    m.ordered_excess2 = b.expression('ordered.excess2', rule=lambda m: m.u1 - m.u2)

    # lockdown.epi:70: problem fit {
    m.fit_objective = b.expression('fit.objective', rule=lambda m: m.misfit)

    # lockdown.epi:89: problem policy {
    m.policy_objective = b.expression('policy.objective', rule=lambda m: m.lives + m.lockdown + m.denial)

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
