"""Numba kernels, written by `epidsl build`. Edit the spec, not this file.

Every quantity has a place in one array `v` of SIZE numbers, at the offset named after it, in row-major order.
`d`, `a` and `da` have the same layout, and hold tangents, adjoints and the tangents of adjoints.

    setup   once per set of parameters          step    at each time: `X_ahead` from the state `X`
    hold    when a control or series changes    total   costs and objectives, after the run

`_tangent` carries `d` forward, `_adjoint` carries `a` back, and `_second` differentiates that reverse sweep along `d`.
`_sensitivity` is `_adjoint` for every parameter, and not only for those that a problem searches over.
`events_adjoint` carries `a` back through the event that `events` has just fired.
`_draw` is for the engine `binomial`. `step_jump`, `rates` and `tally` are for `ssa`, where a flow is its rate of jumps.
`switches` and `watches` bound the conditions on time and on the state, between the values in `_low` and `_high`.
`step_sample` draws a step for the method `neural`, and `step_pathwise` carries `a` back through it.
"""

import math

import numpy as np
from numba import njit

kernel = njit(cache=True, error_model="numpy")
quick = njit(cache=True, error_model="numpy", fastmath={"contract", "arcp"})
inlined = njit(cache=True, error_model="numpy", fastmath={"contract", "arcp"}, forceinline=True)

SIZE = 45
I_initial = 0
dt = 1
horizon = 2
time_origin = 3
engine_keep = 4
engine_compete = 5
engine_drain = 6
gamma = 7
price = 8
dt_inverse = 9
u = 10
recovery_rate = 11
I_hazard = 12
I_crowding = 13
I_share = 14
effort_integrand_part = 15
t = 16
engine_span = 17
I = 18
I_ahead = 19
recovery = 20
illness_integrand = 21
effort_integrand = 22
illness_integral = 23
effort_integral = 24
illness = 25
effort = 26
plan_objective = 27
grid_objective = 28
network_objective = 29
leap_left = 30
leap_total = 31
leap_negative = 32
leap_mark = 33
recovery_chosen = 34
recovery_jumps = 35
leap_people = 36
engine_sliding = 37
engine_crossings = 38
engine_rounding = 39
I_wave = 40
engine_seed = 41
engine_run = 42
engine_key = 43
engine_fired = 44


@kernel
def fraction(x, order):
    """(1 - exp(-x)) / x, or its derivative of order 1 or 2. Near 0 that cancels, so a series is summed."""
    return fraction_series(x, order) if abs(x) < 0.02 else fraction_of(-math.expm1(-x), x, order)


@kernel
def fraction_series(x, n):
    tail = 1 / (n + 4) - x * 0.25 * (1 / (n + 5) - x * 0.2 * (1 / (n + 6) - x * (1 / (6 * n + 42))))
    return (-1.0 if n == 1 else 1.0) * (1 / (n + 1) - x * (1 / (n + 2) - x * 0.5 * (1 / (n + 3) - x * (1 / 3) * tail)))


@kernel
def fraction_of(gone, x, order):
    first = (1.0 - gone - gone / x) / x
    return gone / x if order == 0 else first if order == 1 else (gone - 1.0 - 2.0 * first) / x


# Random numbers. A stream is a counter, and its i-th number a hash of it (SplitMix64). Each element of each variable
# has its own stream in each step, so two runs that differ in one draw go on sharing all the others.
GOLDEN = np.uint64(0x9E3779B97F4A7C15)
STRIDE = np.uint64(0x9E3779B97F4A7C15 * 257 % 2**64)


@inlined
def stream(key, at):
    return np.uint64(np.int64(key)) * np.uint64(0xD1342543DE82EF95) + np.uint64(at) * STRIDE


@inlined
def bits(s, i):
    z = s + np.uint64(i) * GOLDEN
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inlined
def chance(s, i):
    """Uniform between 0 and 1, and never either."""
    return (np.int64(bits(s, i) >> np.uint64(12)) + 0.5) * 2.0**-52


@kernel
def stirling(k):
    """What Stirling's formula for log k!, taken at k + 1, leaves out."""
    if k < 20.0:
        return math.lgamma(k + 1.0) - (k + 0.5) * math.log(k + 1.0) + k + 1.0 - 0.5 * math.log(2.0 * math.pi)
    x = 1.0 / (k + 1.0)
    return x * (1 / 12 - x * x * (1 / 360 - x * x * (1 / 1260 - x * x / 1680)))


@inlined
def draw_binomial(s, n, p):
    """For a mean of 10 or more, Hörmann's BTRD (1993). Four times in five, the first number falls in its box."""
    first = chance(s, 0)
    # The first test is implied by a later one, but a processor can settle it long before it knows n.
    if first > 0.86 * 0.92 or not (n * p >= 10.0 and p <= 0.5 and n < 1e18):
        return other_binomial(s, n, p)
    b = 1.15 + 2.53 * math.sqrt(n * p * (1.0 - p))
    box = 0.92 * b - 4.2
    if first * b > 0.86 * box:
        return binomial_by_rejection(s, n, p, b)
    a, u = 0.0248 * b + 0.01 * p - 0.0873, first * b - 0.43 * box  # here `box` and `u` are multiples of the paper's
    edge = 0.5 * box - abs(u)
    return np.floor((2.0 * a * box + b * edge) * u / (box * edge) + n * p + 0.5)


@quick
def other_binomial(s, n, p):
    if not (0.0 <= n < 1e18 and -1e-9 <= p <= 1.0 + 1e-9):
        return math.nan
    rarer = min(p, 1.0 - p)
    if n * rarer >= 10.0:
        k = binomial_by_rejection(s, n, rarer, 1.15 + 2.53 * math.sqrt(n * rarer * (1.0 - rarer)))
    else:
        k, u = 0.0, chance(s, 0)
        if u > 1.0 - n * rarer:  # which is below the chance of none
            mass, odds = math.exp(n * math.log1p(-rarer)), rarer / (1.0 - rarer)
            while u > mass and k < n and mass > 1e-30:
                u -= mass
                mass *= odds * (n - k) / (k + 1.0)
                k += 1.0
    return k if p <= 0.5 else n - k


@quick
def binomial_by_rejection(s, n, p, b):
    """Most tests are settled by a series for log(mass(k) / mass(mode)), and a bound on its rest."""
    a, box, height = 0.0248 * b + 0.01 * p - 0.0873, 0.92 - 4.2 / b, (2.83 + 5.1 / b) * (b - 1.15) / 2.53
    centre, over_box, i = (n + 1.0) * p, b / (0.92 * b - 4.2), 0
    mode, curve = np.floor(centre), 1.0 / (centre * (1.0 - p))
    while True:
        w, other = chance(s, i), chance(s, i + 1)
        i += 2
        if w <= 0.86 * box:
            u = w * over_box - 0.43
            return np.floor((2.0 * a / (0.5 - abs(u)) + b) * u + n * p + 0.5)
        side, above = w * over_box - 0.93, 1.0 * (w >= box)
        u = above * (other - 0.5) + (1.0 - above) * (math.copysign(0.5, side) - side)
        w = above * w + (1.0 - above) * other * box
        edge = 0.5 - abs(u)
        w = math.log(w * height * edge * edge / (a + b * edge * edge))
        k = np.floor((2.0 * a / edge + b) * u + n * p + 0.5)
        gap = abs(k - mode)
        x, y = k + 0.5 - centre, mode + 0.5 - centre
        series = curve * (curve * (0.5 - p) * ((x * x * x - y * y * y) / 3 - (x - y) / 12) - 0.5 * (x * x - y * y))
        rest = (gap * (gap + 1.0) * curve) ** 2 * curve / 6
        if gap * curve <= 0.5 and abs(w - series) > rest:
            if w < series:
                return k
        elif 0.0 <= k <= n and w <= log_of_binomial_ratio(n, p, k, mode):
            return k


@kernel
def log_of_binomial_ratio(n, p, k, mode):
    total = (k - mode) * math.log(p * (n - k + 1.0) / ((1.0 - p) * (k + 1.0)))
    total += (mode + 0.5) * math.log1p((mode - k) / (k + 1.0))
    total += (n - mode + 0.5) * math.log1p((k - mode) / (n - k + 1.0))
    return total + stirling(mode) + stirling(n - mode) - stirling(k) - stirling(n - k)


@inlined
def pick(v, mark, rate):
    """1 for the flow whose rate takes the mark at this offset past 0."""
    before = v[mark]
    v[mark] = before - rate
    return 1.0 if (before > 0.0) & (before <= rate) else 0.0


def layers(edge=7.69711747013105):
    """The widths of 256 layers of equal area under exp(-x), from the base up (Marsaglia and Tsang, 2000)."""
    area, widths = (edge + 1) * math.exp(-edge), [edge + 1, edge]
    while len(widths) < 256:
        widths.append(-math.log(math.exp(-widths[-1]) + area / widths[-1]))
    return np.array([*widths, 0.0])


LAYERS = layers()


@inlined
def draw_wait(s):
    """An exponential time with the mean 1."""
    i, offset = 0, 0.0
    while True:
        layer = bits(s, i) & np.uint64(255)
        x, above = chance(s, i) * LAYERS[layer], LAYERS[layer + np.uint64(1)]
        if x < above:
            return offset + x
        low = math.exp(-LAYERS[layer])
        if layer == 0:
            offset += above
        elif low + chance(s, i + 1) * (math.exp(-above) - low) < math.exp(-x):
            return offset + x
        i += 2


@inlined
def draw_uniform(s, low, high):
    return low + (high - low) * chance(s, 0) if low <= high else math.nan


@kernel
def setup(v):
    v[dt_inverse] = 1.0 / v[dt]


@kernel
def hold(v):
    # ward.epi:5: flow recovery: I -> rate gamma + u
    v[recovery_rate] = v[gamma] + v[u]
    # ward.epi:3: compartment I = 5
    v[I_hazard] = v[dt] * v[recovery_rate]
    v[I_crowding] = fraction(v[I_hazard], 0.0) if v[engine_compete] != 0.0 else 1.0
    v[I_share] = v[I_hazard] * v[I_crowding]
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    v[effort_integrand_part] = v[u] ** 2


@kernel
def hold_tangent(v, d):
    # ward.epi:5: flow recovery: I -> rate gamma + u
    d[recovery_rate] = d[u]
    # ward.epi:3: compartment I = 5
    d[I_hazard] = v[dt] * d[recovery_rate]
    d[I_crowding] = (fraction(v[I_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * d[I_hazard]
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    d[effort_integrand_part] = 2.0 * v[u] * d[u]


@kernel
def hold_adjoint(v, a):
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    a[u] += 2.0 * v[u] * a[effort_integrand_part]
    # ward.epi:3: compartment I = 5
    a[I_hazard] += (fraction(v[I_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * a[I_crowding]
    a[recovery_rate] += v[dt] * a[I_hazard]
    # ward.epi:5: flow recovery: I -> rate gamma + u
    a[u] += a[recovery_rate]


@kernel
def hold_second(v, d, a, da):
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    da[u] += 2.0 * a[effort_integrand_part] * d[u] + 2.0 * v[u] * da[effort_integrand_part]
    # ward.epi:3: compartment I = 5
    da[I_hazard] += a[I_crowding] * (fraction(v[I_hazard], 2.0) if v[engine_compete] != 0.0 else 0.0) * d[I_hazard] + (fraction(v[I_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * da[I_crowding]
    da[recovery_rate] += v[dt] * da[I_hazard]
    # ward.epi:5: flow recovery: I -> rate gamma + u
    da[u] += da[recovery_rate]


@kernel
def hold_sensitivity(v, a):
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    a[u] += 2.0 * v[u] * a[effort_integrand_part]
    # ward.epi:3: compartment I = 5
    a[I_hazard] += (fraction(v[I_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * a[I_crowding]
    a[recovery_rate] += v[dt] * a[I_hazard]
    # ward.epi:5: flow recovery: I -> rate gamma + u
    a[gamma] += a[recovery_rate]
    a[u] += a[recovery_rate]


@kernel
def step(v):
    # ward.epi:5: flow recovery: I -> rate gamma + u
    v[recovery] = v[I] * (v[recovery_rate] * v[I_crowding])
    # ward.epi:3: compartment I = 5
    v[I_ahead] = v[engine_keep] * v[I] + v[engine_span] * (-v[recovery])
    # ward.epi:6: cost illness = integral(I)
    v[illness_integrand] = v[engine_span] * v[I]
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    v[effort_integrand] = v[engine_span] * (v[I] * v[effort_integrand_part])


@kernel
def step_tangent(v, d):
    # ward.epi:5: flow recovery: I -> rate gamma + u
    d[recovery] = v[recovery_rate] * v[I_crowding] * d[I] + v[I] * v[I_crowding] * d[recovery_rate] + v[I] * v[recovery_rate] * d[I_crowding]
    # ward.epi:3: compartment I = 5
    d[I_ahead] = v[engine_keep] * d[I] - v[engine_span] * d[recovery]
    # ward.epi:6: cost illness = integral(I)
    d[illness_integrand] = v[engine_span] * d[I]
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    d[effort_integrand] = v[engine_span] * v[effort_integrand_part] * d[I] + v[engine_span] * v[I] * d[effort_integrand_part]


@kernel
def step_adjoint(v, a):
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    a[I] += v[engine_span] * v[effort_integrand_part] * a[effort_integrand]
    a[effort_integrand_part] += v[engine_span] * v[I] * a[effort_integrand]
    # ward.epi:6: cost illness = integral(I)
    a[I] += v[engine_span] * a[illness_integrand]
    # ward.epi:3: compartment I = 5
    a[I] += v[engine_keep] * a[I_ahead]
    a[recovery] -= v[engine_span] * a[I_ahead]
    # ward.epi:5: flow recovery: I -> rate gamma + u
    a[I] += v[recovery_rate] * v[I_crowding] * a[recovery]
    a[recovery_rate] += v[I] * v[I_crowding] * a[recovery]
    a[I_crowding] += v[I] * v[recovery_rate] * a[recovery]


@kernel
def step_second(v, d, a, da):
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    da[I] += v[engine_span] * a[effort_integrand] * d[effort_integrand_part] + v[engine_span] * v[effort_integrand_part] * da[effort_integrand]
    da[effort_integrand_part] += v[engine_span] * a[effort_integrand] * d[I] + v[engine_span] * v[I] * da[effort_integrand]
    # ward.epi:6: cost illness = integral(I)
    da[I] += v[engine_span] * da[illness_integrand]
    # ward.epi:3: compartment I = 5
    da[I] += v[engine_keep] * da[I_ahead]
    da[recovery] -= v[engine_span] * da[I_ahead]
    # ward.epi:5: flow recovery: I -> rate gamma + u
    da[I] += v[I_crowding] * a[recovery] * d[recovery_rate] + v[recovery_rate] * a[recovery] * d[I_crowding] + v[recovery_rate] * v[I_crowding] * da[recovery]
    da[recovery_rate] += v[I_crowding] * a[recovery] * d[I] + v[I] * a[recovery] * d[I_crowding] + v[I] * v[I_crowding] * da[recovery]
    da[I_crowding] += v[recovery_rate] * a[recovery] * d[I] + v[I] * a[recovery] * d[recovery_rate] + v[I] * v[recovery_rate] * da[recovery]


@kernel
def step_sensitivity(v, a):
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    a[I] += v[engine_span] * v[effort_integrand_part] * a[effort_integrand]
    a[effort_integrand_part] += v[engine_span] * v[I] * a[effort_integrand]
    # ward.epi:6: cost illness = integral(I)
    a[I] += v[engine_span] * a[illness_integrand]
    # ward.epi:3: compartment I = 5
    a[I] += v[engine_keep] * a[I_ahead]
    a[recovery] -= v[engine_span] * a[I_ahead]
    # ward.epi:5: flow recovery: I -> rate gamma + u
    a[I] += v[recovery_rate] * v[I_crowding] * a[recovery]
    a[recovery_rate] += v[I] * v[I_crowding] * a[recovery]
    a[I_crowding] += v[I] * v[recovery_rate] * a[recovery]


@kernel
def total(v):
    # ward.epi:6: cost illness = integral(I)
    v[illness] = v[illness_integral]
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    v[effort] = v[effort_integral]
    # ward.epi:9: problem plan { minimize illness + price * effort; engine mean; method reduced; starts...
    v[plan_objective] = v[illness] + v[price] * v[effort]
    # ward.epi:10: problem grid { minimize illness + price * effort; method dp; horizon 100; runs 200 }
    v[grid_objective] = v[illness] + v[price] * v[effort]
    # ward.epi:11: problem network { minimize illness + price * effort; method neural; layers 4; runs 4...
    v[network_objective] = v[illness] + v[price] * v[effort]


@kernel
def total_tangent(v, d):
    # ward.epi:6: cost illness = integral(I)
    d[illness] = d[illness_integral]
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    d[effort] = d[effort_integral]
    # ward.epi:9: problem plan { minimize illness + price * effort; engine mean; method reduced; starts...
    d[plan_objective] = d[illness] + v[price] * d[effort]
    # ward.epi:10: problem grid { minimize illness + price * effort; method dp; horizon 100; runs 200 }
    d[grid_objective] = d[illness] + v[price] * d[effort]
    # ward.epi:11: problem network { minimize illness + price * effort; method neural; layers 4; runs 4...
    d[network_objective] = d[illness] + v[price] * d[effort]


@kernel
def total_adjoint(v, a):
    # ward.epi:11: problem network { minimize illness + price * effort; method neural; layers 4; runs 4...
    a[illness] += a[network_objective]
    a[effort] += v[price] * a[network_objective]
    # ward.epi:10: problem grid { minimize illness + price * effort; method dp; horizon 100; runs 200 }
    a[illness] += a[grid_objective]
    a[effort] += v[price] * a[grid_objective]
    # ward.epi:9: problem plan { minimize illness + price * effort; engine mean; method reduced; starts...
    a[illness] += a[plan_objective]
    a[effort] += v[price] * a[plan_objective]
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    a[effort_integral] += a[effort]
    # ward.epi:6: cost illness = integral(I)
    a[illness_integral] += a[illness]


@kernel
def total_second(v, d, a, da):
    # ward.epi:11: problem network { minimize illness + price * effort; method neural; layers 4; runs 4...
    da[illness] += da[network_objective]
    da[effort] += v[price] * da[network_objective]
    # ward.epi:10: problem grid { minimize illness + price * effort; method dp; horizon 100; runs 200 }
    da[illness] += da[grid_objective]
    da[effort] += v[price] * da[grid_objective]
    # ward.epi:9: problem plan { minimize illness + price * effort; engine mean; method reduced; starts...
    da[illness] += da[plan_objective]
    da[effort] += v[price] * da[plan_objective]
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    da[effort_integral] += da[effort]
    # ward.epi:6: cost illness = integral(I)
    da[illness_integral] += da[illness]


@kernel
def total_sensitivity(v, a):
    # ward.epi:11: problem network { minimize illness + price * effort; method neural; layers 4; runs 4...
    a[illness] += a[network_objective]
    a[price] += v[effort] * a[network_objective]
    a[effort] += v[price] * a[network_objective]
    # ward.epi:10: problem grid { minimize illness + price * effort; method dp; horizon 100; runs 200 }
    a[illness] += a[grid_objective]
    a[price] += v[effort] * a[grid_objective]
    a[effort] += v[price] * a[grid_objective]
    # ward.epi:9: problem plan { minimize illness + price * effort; engine mean; method reduced; starts...
    a[illness] += a[plan_objective]
    a[price] += v[effort] * a[plan_objective]
    a[effort] += v[price] * a[plan_objective]
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    a[effort_integral] += a[effort]
    # ward.epi:6: cost illness = integral(I)
    a[illness_integral] += a[illness]


@kernel
def step_sample(v):
    # ward.epi:5: flow recovery: I -> rate gamma + u
    v[recovery_rate] = v[gamma] + v[u]
    # ward.epi:3: compartment I = 5
    v[I_hazard] = v[dt] * v[recovery_rate]
    v[I_crowding] = fraction(v[I_hazard], 0.0) if v[engine_compete] != 0.0 else 1.0
    # ward.epi:5: flow recovery: I -> rate gamma + u
    v[recovery] = draw_binomial(stream(v[engine_key], recovery), v[I], v[recovery_rate] * v[I_crowding] * v[dt]) * v[dt_inverse]
    # ward.epi:3: compartment I = 5
    v[I_ahead] = v[engine_keep] * v[I] + v[engine_span] * (-v[recovery])
    # ward.epi:6: cost illness = integral(I)
    v[illness_integrand] = v[engine_span] * v[I]
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    v[effort_integrand_part] = v[u] ** 2
    v[effort_integrand] = v[engine_span] * (v[I] * v[effort_integrand_part])


@kernel
def step_pathwise(v, a):
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    a[I] += v[engine_span] * v[effort_integrand_part] * a[effort_integrand]
    a[effort_integrand_part] += v[engine_span] * v[I] * a[effort_integrand]
    a[u] += 2.0 * v[u] * a[effort_integrand_part]
    # ward.epi:6: cost illness = integral(I)
    a[I] += v[engine_span] * a[illness_integrand]
    # ward.epi:3: compartment I = 5
    a[I] += v[engine_keep] * a[I_ahead]
    a[recovery] -= v[engine_span] * a[I_ahead]
    # ward.epi:5: flow recovery: I -> rate gamma + u
    a[I] += v[recovery_rate] * v[I_crowding] * a[recovery]
    a[recovery_rate] += v[I] * v[I_crowding] * a[recovery]
    a[I_crowding] += v[I] * v[recovery_rate] * a[recovery]
    # ward.epi:3: compartment I = 5
    a[I_hazard] += (fraction(v[I_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * a[I_crowding]
    a[recovery_rate] += v[dt] * a[I_hazard]
    # ward.epi:5: flow recovery: I -> rate gamma + u
    a[u] += a[recovery_rate]


@kernel
def step_draw(v):
    # ward.epi:5: flow recovery: I -> rate gamma + u
    v[recovery] = draw_binomial(stream(v[engine_key], recovery), v[I], v[recovery_rate] * v[I_crowding] * v[dt]) * v[dt_inverse]
    # ward.epi:3: compartment I = 5
    v[I_ahead] = v[engine_keep] * v[I] + v[engine_span] * (-v[recovery])
    # ward.epi:6: cost illness = integral(I)
    v[illness_integrand] = v[engine_span] * v[I]
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    v[effort_integrand] = v[engine_span] * (v[I] * v[effort_integrand_part])


@kernel
def step_jump(v):
    # ward.epi:5: flow recovery: I -> rate gamma + u
    v[recovery] = v[I] * v[recovery_rate]
    # ward.epi:6: cost illness = integral(I)
    v[illness_integrand] = v[engine_span] * v[I]
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    v[effort_integrand] = v[engine_span] * (v[I] * v[effort_integrand_part])


@kernel
def rates(v):
    # ward.epi:5: flow recovery: I -> rate gamma + u
    v[recovery] = v[I] * v[recovery_rate]


@kernel
def leaps(v):
    while v[leap_left] > 0.0:
        v[engine_key] += 1.0
        v[leap_mark] = v[leap_total] * draw_uniform(stream(v[engine_key], leap_mark), 0.0, 1.0)
        # ward.epi:5: flow recovery: I -> rate gamma + u
        v[recovery_chosen] = pick(v, leap_mark, v[recovery])
        v[I] -= v[recovery_chosen]
        v[recovery_jumps] += v[recovery_chosen]
        v[recovery] = v[I] * v[recovery_rate]
        v[leap_total] = 0.0
        v[leap_negative] = 0.0
        v[leap_total] += v[recovery]
        v[leap_negative] += 1.0 if v[recovery] < -1e-07 else 0.0
        v[leap_left] = v[leap_left] - draw_wait(stream(v[engine_key], leap_left)) / abs(v[leap_total]) if v[leap_negative] == 0.0 and v[leap_total] * v[leap_left] < 10000000000.0 else math.nan


@kernel
def tally(v):
    # ward.epi:6: cost illness = integral(I)
    v[illness_integrand] = v[engine_span] * v[I]
    # ward.epi:7: cost effort = integral(I * u ^ 2)
    v[effort_integrand] = v[engine_span] * (v[I] * v[effort_integrand_part])
