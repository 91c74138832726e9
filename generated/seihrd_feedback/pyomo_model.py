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

    m.dt = b.given('dt')
    m.horizon = b.given('horizon')
    m.time_origin = b.given('time.origin')
    m.engine_keep = b.given('engine.keep')
    m.engine_compete = b.given('engine.compete')
    m.engine_drain = b.given('engine.drain')
    m.t = b.clock('t')
    m.engine_span = b.clock('engine.span')

    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    m.S = b.state('S')

    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    m.I = b.state('I')

    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    m.R = b.state('R')

    # seihrd_feedback.epi:6: param N = 7.6e6
    m.N = b.given('N')

    # seihrd_feedback.epi:7: param lambda0 = 0.008
    m.lambda0 = b.given('lambda0')

    # seihrd_feedback.epi:8: param gamma0 = 0.209, gamma1 = 0.1
    m.gamma0 = b.given('gamma0')

    # seihrd_feedback.epi:8: param gamma0 = 0.209, gamma1 = 0.1
    m.gamma1 = b.given('gamma1')

    # seihrd_feedback.epi:9: param delta0 = 0.000195, delta1 = 0.013
    m.delta0 = b.given('delta0')

    # seihrd_feedback.epi:9: param delta0 = 0.000195, delta1 = 0.013
    m.delta1 = b.given('delta1')

    # seihrd_feedback.epi:10: param b = 0.87 in [0.001, 10]
    m.b = b.given('b')

    # seihrd_feedback.epi:11: param o = 0 in [0, 1]
    m.o = b.given('o')

    # seihrd_feedback.epi:13: param k = 100 in [0, inf]
    m.k = b.given('k')

    # seihrd_feedback.epi:14: param c0 = 3500, c1 = 1750
    m.c0 = b.given('c0')

    # seihrd_feedback.epi:14: param c0 = 3500, c1 = 1750
    m.c1 = b.given('c1')

    # seihrd_feedback.epi:15: param d = 7e6
    m.d = b.given('d')

    # seihrd_feedback.epi:18: param gamma = lambda0 + gamma0 + delta0
    m.gamma_given = b.given('gamma.given')
    m.gamma = b.expression('gamma', rule=lambda m: choose(known(m.gamma_given), lambda: m.gamma_given, lambda: m.lambda0 + m.gamma0 + m.delta0))

    # seihrd_feedback.epi:19: param p_H = lambda0 / (gamma1 + delta1)
    m.p_H_given = b.given('p_H.given')
    m.p_H = b.expression('p_H', rule=lambda m: choose(known(m.p_H_given), lambda: m.p_H_given, lambda: m.lambda0 / (m.gamma1 + m.delta1)))

    # seihrd_feedback.epi:20: param p_D = (delta0 + lambda0 * delta1 / (gamma1 + delta1)) / gamma
    m.p_D_given = b.given('p_D.given')
    m.p_D = b.expression('p_D', rule=lambda m: choose(known(m.p_D_given), lambda: m.p_D_given, lambda: (m.delta0 + m.lambda0 * m.delta1 / (m.gamma1 + m.delta1)) / m.gamma))

    # seihrd_feedback.epi:22: param infected = 7044 + 6221, removed = 338 + 88_692
    m.infected = b.given('infected')

    # seihrd_feedback.epi:22: param infected = 7044 + 6221, removed = 338 + 88_692
    m.removed = b.given('removed')

    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    m.S_given = b.given('S.given')
    m.S_initial = b.expression('S.initial', rule=lambda m: choose(known(m.S_given), lambda: m.S_given, lambda: m.N - m.infected - m.removed))

    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    m.I_given = b.given('I.given')
    m.I_initial = b.expression('I.initial', rule=lambda m: choose(known(m.I_given), lambda: m.I_given, lambda: m.infected))

    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    m.R_given = b.given('R.given')
    m.R_initial = b.expression('R.initial', rule=lambda m: choose(known(m.R_given), lambda: m.R_given, lambda: m.removed))

    # seihrd_feedback.epi:25: control beta = b in [1e-4, b]
    m.beta = b.control('beta')

    # seihrd_feedback.epi:26: control level = 0.868 in {0.1085, 0.217, 0.434, 0.868}
    m.level = b.control('level')

    # seihrd_feedback.epi:27: param tiered = 0
    m.tiered = b.given('tiered')

    # seihrd_feedback.epi:28: let transmission = level if tiered else beta
    m.transmission = b.expression('transmission', m.point, rule=lambda m, k: choose(m.tiered, lambda: m.level[b.period['level'][k]], lambda: m.beta[b.period['beta'][k]]))

    # seihrd_feedback.epi:34: let H = p_H * I
    m.H = b.expression('H', m.point, rule=lambda m, k: m.p_H * m.I[k])

    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    m.infection_rate = b.expression('infection.rate', m.point, rule=lambda m, k: m.transmission[k] * m.I[k] / m.N)

    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    m.S_hazard = b.expression('S.hazard', m.point, rule=lambda m, k: m.dt * m.infection_rate[k])
    m.S_crowding = b.expression('S.crowding', m.point, rule=lambda m, k: choose(m.engine_compete, lambda: fraction(m.S_hazard[k]), lambda: 1.0))

    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    m.infection = b.expression('infection', m.point, rule=lambda m, k: m.S[k] * (m.infection_rate[k] * m.S_crowding[k]))

    # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
    m.vaccination_total = b.expression('vaccination.total', rule=lambda m: m.o * m.N)

    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    m.S_spare = b.expression('S.spare', m.point, rule=lambda m, k: m.S[k] / m.engine_drain - m.infection[k])

    # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
    m.vaccination = b.expression('vaccination', m.point, rule=lambda m, k: lesser(m.vaccination_total, m.S_spare[k]))

    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    m.S_ahead = b.expression('S.ahead', m.point, rule=lambda m, k: m.engine_keep * m.S[k] + m.engine_span[k] * (-(m.infection[k] + m.vaccination[k])))

    # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
    m.removal_rate = b.expression('removal.rate', rule=lambda m: m.gamma)

    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    m.I_hazard = b.expression('I.hazard', rule=lambda m: m.dt * m.removal_rate)
    m.I_crowding = b.expression('I.crowding', rule=lambda m: choose(m.engine_compete, lambda: fraction(m.I_hazard), lambda: 1.0))

    # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
    m.removal = b.expression('removal', m.point, rule=lambda m, k: m.I[k] * (m.removal_rate * m.I_crowding))

    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    m.I_ahead = b.expression('I.ahead', m.point, rule=lambda m, k: m.engine_keep * m.I[k] + m.engine_span[k] * (m.infection[k] - m.removal[k]))

    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    m.R_ahead = b.expression('R.ahead', m.point, rule=lambda m, k: m.engine_keep * m.R[k] + m.engine_span[k] * (m.removal[k] + m.vaccination[k]))

    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    m.measures_integrand = b.expression('measures.integrand', m.point, rule=lambda m, k: m.engine_span[k] * choose(compare(m.I[k], '>', 0.0), lambda: m.k * (m.transmission[k] / m.b - pyo.log(m.transmission[k] / m.b) - 1.0), lambda: 0.0))

    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    m.hospital_integrand = b.expression('hospital.integrand', m.point, rule=lambda m, k: m.engine_span[k] * (m.c0 * m.H[k] + m.c1 * m.H[k] ** 2 / m.N))

    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    m.deaths_integrand = b.expression('deaths.integrand', m.point, rule=lambda m, k: m.engine_span[k] * m.removal[k])

    # seihrd_feedback.epi:38: cost duration = integral(I > 0)
    m.duration_integrand = b.expression('duration.integrand', m.point, rule=lambda m, k: m.engine_span[k] * compare(m.I[k], '>', 0.0))

    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    m.measures_integral = b.measure('measures.integral', 'measures.integrand')

    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    m.measures = b.expression('measures', rule=lambda m: m.measures_integral)

    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    m.hospital_integral = b.measure('hospital.integral', 'hospital.integrand')

    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    m.hospital = b.expression('hospital', rule=lambda m: m.hospital_integral / m.N)

    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    m.deaths_integral = b.measure('deaths.integral', 'deaths.integrand')

    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    m.deaths = b.expression('deaths', rule=lambda m: m.d * m.p_D * m.deaths_integral / m.N)

    # seihrd_feedback.epi:38: cost duration = integral(I > 0)
    m.duration_integral = b.measure('duration.integral', 'duration.integrand')

    # seihrd_feedback.epi:38: cost duration = integral(I > 0)
    m.duration = b.expression('duration', rule=lambda m: m.duration_integral)

    # seihrd_feedback.epi:41: problem feedback {
    m.feedback_objective = b.expression('feedback.objective', rule=lambda m: m.measures + m.hospital + m.deaths)

    # seihrd_feedback.epi:48: problem levels {
    m.levels_objective = b.expression('levels.objective', rule=lambda m: m.measures + m.hospital + m.deaths)

    # seihrd_feedback.epi:56: problem vaccine {
    m.vaccine_objective = b.expression('vaccine.objective', rule=lambda m: m.measures + m.hospital + m.deaths)

    # seihrd_feedback.epi:64: problem vaccine_levels {
    m.vaccine_levels_objective = b.expression('vaccine_levels.objective', rule=lambda m: m.measures + m.hospital + m.deaths)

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
