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
