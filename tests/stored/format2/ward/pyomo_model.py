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

    # ward.epi:3: compartment I = 5
    m.I = b.state('I')

    # ward.epi:2: param gamma = 0.3, price = table("price.csv", "price")
    m.gamma = b.given('gamma')

    # ward.epi:2: param gamma = 0.3, price = table("price.csv", "price")
    m.price = b.given('price')

    # ward.epi:3: compartment I = 5
    m.I_initial = b.given('I.initial')

    # ward.epi:4: control u = 0.2 in [0, 2] every 2
    m.u = b.control('u')

    # ward.epi:5: flow recovery: I -> rate gamma + u
    m.recovery_rate = b.expression('recovery.rate', m.point, rule=lambda m, k: m.gamma + m.u[b.period['u'][k]])

    # ward.epi:3: compartment I = 5
    m.I_hazard = b.expression('I.hazard', m.point, rule=lambda m, k: m.dt * m.recovery_rate[k])
    m.I_crowding = b.expression('I.crowding', m.point, rule=lambda m, k: choose(m.engine_compete, lambda: fraction(m.I_hazard[k]), lambda: 1.0))

    # ward.epi:5: flow recovery: I -> rate gamma + u
    m.recovery = b.expression('recovery', m.point, rule=lambda m, k: m.I[k] * (m.recovery_rate[k] * m.I_crowding[k]))

    # ward.epi:3: compartment I = 5
    m.I_ahead = b.expression('I.ahead', m.point, rule=lambda m, k: m.engine_keep * m.I[k] + m.engine_span[k] * (-m.recovery[k]))

    # ward.epi:6: cost illness = integral(I)
    m.illness_integrand = b.expression('illness.integrand', m.point, rule=lambda m, k: m.engine_span[k] * m.I[k])

    # ward.epi:7: cost effort = integral(I * u ^ 2)
    m.effort_integrand = b.expression('effort.integrand', m.point, rule=lambda m, k: m.engine_span[k] * (m.I[k] * m.u[b.period['u'][k]] ** 2))

    # ward.epi:6: cost illness = integral(I)
    m.illness_integral = b.measure('illness.integral', 'illness.integrand')

    # ward.epi:6: cost illness = integral(I)
    m.illness = b.expression('illness', rule=lambda m: m.illness_integral)

    # ward.epi:7: cost effort = integral(I * u ^ 2)
    m.effort_integral = b.measure('effort.integral', 'effort.integrand')

    # ward.epi:7: cost effort = integral(I * u ^ 2)
    m.effort = b.expression('effort', rule=lambda m: m.effort_integral)

    # ward.epi:9: problem plan { minimize illness + price * effort; engine mean; method reduced; starts...
    m.plan_objective = b.expression('plan.objective', rule=lambda m: m.illness + m.price * m.effort)

    # ward.epi:10: problem grid { minimize illness + price * effort; method dp; horizon 100; runs 200 }
    m.grid_objective = b.expression('grid.objective', rule=lambda m: m.illness + m.price * m.effort)

    # ward.epi:11: problem network { minimize illness + price * effort; method neural; layers 4; runs 4...
    m.network_objective = b.expression('network.objective', rule=lambda m: m.illness + m.price * m.effort)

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
