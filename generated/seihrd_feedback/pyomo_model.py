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
    m.vaccination = b.expression('vaccination', m.point, rule=lambda m, k: b.least([m.vaccination_total, m.S_spare[k]]))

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
