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

SIZE = 103
S_initial = 0
I_initial = 1
R_initial = 2
dt = 3
horizon = 4
time_origin = 5
engine_keep = 6
engine_compete = 7
engine_drain = 8
N = 9
lambda0 = 10
gamma0 = 11
gamma1 = 12
delta0 = 13
delta1 = 14
b = 15
o = 16
k = 17
c0 = 18
c1 = 19
d_ = 20
gamma_given = 21
p_H_given = 22
p_D_given = 23
infected = 24
removed = 25
S_given = 26
I_given = 27
R_given = 28
tiered = 29
dt_inverse = 30
gamma = 31
p_H = 32
p_D = 33
removal_rate = 34
vaccination_total = 35
S_asked = 36
I_hazard = 37
I_crowding = 38
I_share = 39
beta = 40
level = 41
transmission = 42
t = 43
engine_span = 44
S = 45
I = 46
R = 47
S_ahead = 48
I_ahead = 49
R_ahead = 50
infection = 51
vaccination = 52
removal = 53
measures_integrand = 54
hospital_integrand = 55
deaths_integrand = 56
duration_integrand = 57
H = 58
infection_rate = 59
S_hazard = 60
S_crowding = 61
S_share = 62
S_spare = 63
measures_integral = 64
hospital_integral = 65
deaths_integral = 66
duration_integral = 67
measures = 68
hospital = 69
deaths = 70
duration = 71
feedback_objective = 72
levels_objective = 73
vaccine_objective = 74
vaccine_levels_objective = 75
S_moved = 76
S_moved_whole = 77
leap_left = 78
leap_total = 79
leap_negative = 80
leap_mark = 81
infection_chosen = 82
vaccination_chosen = 83
removal_chosen = 84
infection_jumps = 85
vaccination_jumps = 86
removal_jumps = 87
leap_people = 88
time_watch = 89
time_watch2 = 90
engine_sliding = 91
engine_crossings = 92
engine_rounding = 93
I_summit = 94
I_summit_time = 95
S_wave = 96
I_wave = 97
R_wave = 98
engine_seed = 99
engine_run = 100
engine_key = 101
engine_fired = 102


@kernel
def lesser(x, y):
    """The minimum, or NaN if either is NaN."""
    return x if x <= y or x != x else y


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


@kernel
def weighted(x, weight):
    """The product, which is 0 when the weight is, even if x is not finite."""
    return 0.0 if weight == 0.0 else x * weight


# Interval arithmetic. Each value is a pair: the least and the most that it can be. A condition that may go either way
# is (0, 1).


@kernel
def bound_point(x):
    return x, x


@kernel
def bound_minus(x, y):
    return x[0] - y[1], x[1] - y[0]


@kernel
def bound_times(x, y):
    least, most = math.inf, -math.inf
    for product in (x[0] * y[0], x[0] * y[1], x[1] * y[0], x[1] * y[1]):
        if product == product:
            least, most = min(least, product), max(most, product)
    return (least, most) if least <= most else (0.0, 0.0)


@kernel
def bound_over(x, y):
    if y[0] < y[1] and y[0] <= 0.0 <= y[1]:
        return (0.0, 0.0) if x[0] == x[1] == 0.0 else (-math.inf, math.inf)
    first, second, third, fourth = x[0] / y[0], x[0] / y[1], x[1] / y[0], x[1] / y[1]
    return min(first, second, third, fourth), max(first, second, third, fourth)


@kernel
def bound_fraction(x, order):
    return -math.expm1(-x[1]) / x[1] if x[1] else 1.0, -math.expm1(-x[0]) / x[0] if x[0] else 1.0


@kernel
def bound_below(x, y):
    return 1.0 * (x[1] < y[0]), 1.0 * (x[0] < y[1])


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
def take(v, s, people, whole, part):
    """One flow's turn in a multinomial draw. `people` and `whole` are the offsets of what is left for the others."""
    k = 0.0
    if part > 0.0 and v[people] > 0.0:
        k = draw_binomial(s, v[people], part / v[whole] if part < v[whole] else 1.0)
        v[people] -= k
        v[whole] -= part
    return k


@kernel
def draw_poisson(s, mean):
    """By inversion or, for a mean of 10 or more, by Hörmann's PTRS (1993)."""
    if not -1e-7 <= mean < 1e18:
        return math.nan
    if mean < 10.0:
        k, u, mass = 0.0, chance(s, 0), math.exp(-mean)
        while u > mass and mass > 1e-30:
            u -= mass
            k += 1.0
            mass *= mean / k
        return k
    b, i = 0.931 + 2.53 * math.sqrt(mean), 0
    a, box, height = 0.02483 * b - 0.059, 0.9277 - 3.6224 / (b - 2.0), 1.1239 + 1.1328 / (b - 3.4)
    while True:
        u, w = chance(s, i) - 0.5, chance(s, i + 1)
        edge, i = 0.5 - abs(u), i + 2
        k = np.floor((2.0 * a / edge + b) * u + mean + 0.43)
        if edge >= 0.07 and w <= box:
            return k
        if k >= 0.0 and (edge >= 0.013 or w <= edge):
            gap = k + 1.0 - mean
            exact = gap - k * math.log1p(gap / mean) - 0.5 * math.log(2.0 * math.pi * (k + 1.0)) - stirling(k)
            if math.log(w * height / (a / (edge * edge) + b)) <= exact:
                return k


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
    # seihrd_feedback.epi:18: param gamma = lambda0 + gamma0 + delta0
    v[gamma] = v[gamma_given] if not math.isnan(v[gamma_given]) else v[lambda0] + v[gamma0] + v[delta0]
    # seihrd_feedback.epi:19: param p_H = lambda0 / (gamma1 + delta1)
    v[p_H] = v[p_H_given] if not math.isnan(v[p_H_given]) else v[lambda0] / (v[gamma1] + v[delta1])
    # seihrd_feedback.epi:20: param p_D = (delta0 + lambda0 * delta1 / (gamma1 + delta1)) / gamma
    v[p_D] = v[p_D_given] if not math.isnan(v[p_D_given]) else (v[delta0] + v[lambda0] * v[delta1] / (v[gamma1] + v[delta1])) / v[gamma]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    v[S_initial] = v[S_given] if not math.isnan(v[S_given]) else v[N] - v[infected] - v[removed]
    v[I_initial] = v[I_given] if not math.isnan(v[I_given]) else v[infected]
    v[R_initial] = v[R_given] if not math.isnan(v[R_given]) else v[removed]
    # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
    v[removal_rate] = v[gamma]
    # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
    v[vaccination_total] = v[o] * v[N]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    v[S_asked] = v[vaccination_total]
    v[I_hazard] = v[dt] * v[removal_rate]
    v[I_crowding] = fraction(v[I_hazard], 0.0) if v[engine_compete] != 0.0 else 1.0
    v[I_share] = v[I_hazard] * v[I_crowding]


@kernel
def setup_sensitivity(v, a):
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    a[I_hazard] += (fraction(v[I_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * a[I_crowding]
    a[removal_rate] += v[dt] * a[I_hazard]
    # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
    a[o] += v[N] * a[vaccination_total]
    a[N] += v[o] * a[vaccination_total]
    # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
    a[gamma] += a[removal_rate]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    a[R_given] += (1.0 if not math.isnan(v[R_given]) else 0.0) * a[R_initial]
    a[removed] += (0.0 if not math.isnan(v[R_given]) else 1.0) * a[R_initial]
    a[I_given] += (1.0 if not math.isnan(v[I_given]) else 0.0) * a[I_initial]
    a[infected] += (0.0 if not math.isnan(v[I_given]) else 1.0) * a[I_initial]
    a[S_given] += (1.0 if not math.isnan(v[S_given]) else 0.0) * a[S_initial]
    a[N] += (0.0 if not math.isnan(v[S_given]) else 1.0) * a[S_initial]
    a[infected] += (0.0 if not math.isnan(v[S_given]) else -1.0) * a[S_initial]
    a[removed] += (0.0 if not math.isnan(v[S_given]) else -1.0) * a[S_initial]
    # seihrd_feedback.epi:20: param p_D = (delta0 + lambda0 * delta1 / (gamma1 + delta1)) / gamma
    a[p_D_given] += (1.0 if not math.isnan(v[p_D_given]) else 0.0) * a[p_D]
    a[delta0] += weighted(0.0 if not math.isnan(v[p_D_given]) else 1.0 / v[gamma], a[p_D])
    a[lambda0] += weighted(0.0 if not math.isnan(v[p_D_given]) else v[delta1] / (v[gamma] * (v[delta1] + v[gamma1])), a[p_D])
    a[delta1] += weighted(0.0 if not math.isnan(v[p_D_given]) else (v[lambda0] / (v[delta1] + v[gamma1]) - v[lambda0] * v[delta1] / (v[delta1] + v[gamma1]) ** 2) / v[gamma], a[p_D])
    a[gamma1] += weighted(0.0 if not math.isnan(v[p_D_given]) else -v[lambda0] * v[delta1] / (v[gamma] * (v[delta1] + v[gamma1]) ** 2), a[p_D])
    a[gamma] += weighted(0.0 if not math.isnan(v[p_D_given]) else -(v[delta0] + v[lambda0] * v[delta1] / (v[delta1] + v[gamma1])) / v[gamma] ** 2, a[p_D])
    # seihrd_feedback.epi:19: param p_H = lambda0 / (gamma1 + delta1)
    a[p_H_given] += (1.0 if not math.isnan(v[p_H_given]) else 0.0) * a[p_H]
    a[lambda0] += weighted(0.0 if not math.isnan(v[p_H_given]) else 1.0 / (v[gamma1] + v[delta1]), a[p_H])
    a[gamma1] += weighted(0.0 if not math.isnan(v[p_H_given]) else -v[lambda0] / (v[gamma1] + v[delta1]) ** 2, a[p_H])
    a[delta1] += weighted(0.0 if not math.isnan(v[p_H_given]) else -v[lambda0] / (v[gamma1] + v[delta1]) ** 2, a[p_H])
    # seihrd_feedback.epi:18: param gamma = lambda0 + gamma0 + delta0
    a[gamma_given] += (1.0 if not math.isnan(v[gamma_given]) else 0.0) * a[gamma]
    a[lambda0] += (0.0 if not math.isnan(v[gamma_given]) else 1.0) * a[gamma]
    a[gamma0] += (0.0 if not math.isnan(v[gamma_given]) else 1.0) * a[gamma]
    a[delta0] += (0.0 if not math.isnan(v[gamma_given]) else 1.0) * a[gamma]


@kernel
def hold(v):
    # seihrd_feedback.epi:28: let transmission = level if tiered else beta
    v[transmission] = v[level] if v[tiered] != 0.0 else v[beta]


@kernel
def hold_tangent(v, d):
    # seihrd_feedback.epi:28: let transmission = level if tiered else beta
    d[transmission] = (1.0 if v[tiered] != 0.0 else 0.0) * d[level] + (0.0 if v[tiered] != 0.0 else 1.0) * d[beta]


@kernel
def hold_adjoint(v, a):
    # seihrd_feedback.epi:28: let transmission = level if tiered else beta
    a[level] += (1.0 if v[tiered] != 0.0 else 0.0) * a[transmission]
    a[beta] += (0.0 if v[tiered] != 0.0 else 1.0) * a[transmission]


@kernel
def hold_second(v, d, a, da):
    # seihrd_feedback.epi:28: let transmission = level if tiered else beta
    da[level] += (1.0 if v[tiered] != 0.0 else 0.0) * da[transmission]
    da[beta] += (0.0 if v[tiered] != 0.0 else 1.0) * da[transmission]


@kernel
def hold_sensitivity(v, a):
    # seihrd_feedback.epi:28: let transmission = level if tiered else beta
    a[level] += (1.0 if v[tiered] != 0.0 else 0.0) * a[transmission]
    a[beta] += (0.0 if v[tiered] != 0.0 else 1.0) * a[transmission]


@kernel
def step(v):
    # seihrd_feedback.epi:34: let H = p_H * I
    v[H] = v[p_H] * v[I]
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    v[infection_rate] = v[transmission] * v[I] / v[N]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    v[S_hazard] = v[dt] * v[infection_rate]
    v[S_crowding] = fraction(v[S_hazard], 0.0) if v[engine_compete] != 0.0 else 1.0
    v[S_share] = v[S_hazard] * v[S_crowding]
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    v[infection] = v[S] * (v[infection_rate] * v[S_crowding])
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    v[S_spare] = v[S] / v[engine_drain] - v[infection]
    # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
    v[vaccination] = lesser(v[vaccination_total], v[S_spare])
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    v[S_ahead] = v[engine_keep] * v[S] + v[engine_span] * (-(v[infection] + v[vaccination]))
    # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
    v[removal] = v[I] * (v[removal_rate] * v[I_crowding])
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    v[I_ahead] = v[engine_keep] * v[I] + v[engine_span] * (v[infection] - v[removal])
    v[R_ahead] = v[engine_keep] * v[R] + v[engine_span] * (v[removal] + v[vaccination])
    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    v[measures_integrand] = v[engine_span] * (v[k] * (v[transmission] / v[b] - math.log(v[transmission] / v[b]) - 1.0) if v[I] > 0.0 else 0.0)
    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    v[hospital_integrand] = v[engine_span] * (v[c0] * v[H] + v[c1] * v[H] ** 2 / v[N])
    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    v[deaths_integrand] = v[engine_span] * v[removal]
    # seihrd_feedback.epi:38: cost duration = integral(I > 0)
    v[duration_integrand] = v[engine_span] * (1.0 if v[I] > 0.0 else 0.0)


@kernel
def step_tangent(v, d):
    # seihrd_feedback.epi:34: let H = p_H * I
    d[H] = v[p_H] * d[I]
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    d[infection_rate] = weighted(v[I] / v[N], d[transmission]) + weighted(v[transmission] / v[N], d[I])
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    d[S_hazard] = v[dt] * d[infection_rate]
    d[S_crowding] = (fraction(v[S_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * d[S_hazard]
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    d[infection] = v[infection_rate] * v[S_crowding] * d[S] + v[S] * v[S_crowding] * d[infection_rate] + v[S] * v[infection_rate] * d[S_crowding]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    d[S_spare] = weighted(1.0 / v[engine_drain], d[S]) + -1.0 * d[infection]
    # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
    d[vaccination] = (0.0 if v[vaccination_total] <= v[S_spare] else 1.0) * d[S_spare]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    d[S_ahead] = v[engine_keep] * d[S] - v[engine_span] * d[infection] - v[engine_span] * d[vaccination]
    # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
    d[removal] = v[removal_rate] * v[I_crowding] * d[I]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    d[I_ahead] = v[engine_keep] * d[I] + v[engine_span] * d[infection] - v[engine_span] * d[removal]
    d[R_ahead] = v[engine_keep] * d[R] + v[engine_span] * d[removal] + v[engine_span] * d[vaccination]
    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    d[measures_integrand] = weighted(v[engine_span] * (v[k] * (1.0 / v[b] - 1.0 / v[transmission]) if v[I] > 0.0 else 0.0), d[transmission])
    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    d[hospital_integrand] = weighted(v[engine_span] * (v[c0] + 2.0 * v[c1] * v[H] / v[N]), d[H])
    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    d[deaths_integrand] = v[engine_span] * d[removal]


@kernel
def step_adjoint(v, a):
    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    a[removal] += v[engine_span] * a[deaths_integrand]
    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    a[H] += weighted(v[engine_span] * (v[c0] + 2.0 * v[c1] * v[H] / v[N]), a[hospital_integrand])
    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    a[transmission] += weighted(v[engine_span] * (v[k] * (1.0 / v[b] - 1.0 / v[transmission]) if v[I] > 0.0 else 0.0), a[measures_integrand])
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    a[R] += v[engine_keep] * a[R_ahead]
    a[removal] += v[engine_span] * a[R_ahead]
    a[vaccination] += v[engine_span] * a[R_ahead]
    a[I] += v[engine_keep] * a[I_ahead]
    a[infection] += v[engine_span] * a[I_ahead]
    a[removal] -= v[engine_span] * a[I_ahead]
    # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
    a[I] += v[removal_rate] * v[I_crowding] * a[removal]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    a[S] += v[engine_keep] * a[S_ahead]
    a[infection] -= v[engine_span] * a[S_ahead]
    a[vaccination] -= v[engine_span] * a[S_ahead]
    # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
    a[S_spare] += (0.0 if v[vaccination_total] <= v[S_spare] else 1.0) * a[vaccination]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    a[S] += weighted(1.0 / v[engine_drain], a[S_spare])
    a[infection] += -1.0 * a[S_spare]
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    a[S] += v[infection_rate] * v[S_crowding] * a[infection]
    a[infection_rate] += v[S] * v[S_crowding] * a[infection]
    a[S_crowding] += v[S] * v[infection_rate] * a[infection]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    a[S_hazard] += (fraction(v[S_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * a[S_crowding]
    a[infection_rate] += v[dt] * a[S_hazard]
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    a[transmission] += weighted(v[I] / v[N], a[infection_rate])
    a[I] += weighted(v[transmission] / v[N], a[infection_rate])
    # seihrd_feedback.epi:34: let H = p_H * I
    a[I] += v[p_H] * a[H]


@kernel
def step_second(v, d, a, da):
    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    da[removal] += v[engine_span] * da[deaths_integrand]
    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    da[H] += weighted(weighted(v[engine_span] * (2.0 * v[c1]) / v[N], a[hospital_integrand]), d[H]) + weighted(v[engine_span] * (v[c0] + 2.0 * v[c1] * v[H] / v[N]), da[hospital_integrand])
    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    da[transmission] += 0.0 if a[measures_integrand] == 0.0 and da[measures_integrand] == 0.0 and not math.isnan(d[engine_fired]) else weighted(weighted(v[engine_span] * (v[k] / v[transmission] ** 2 if v[I] > 0.0 else 0.0), a[measures_integrand]), d[transmission]) + weighted(v[engine_span] * (v[k] * (1.0 / v[b] - 1.0 / v[transmission]) if v[I] > 0.0 else 0.0), da[measures_integrand])
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    da[R] += v[engine_keep] * da[R_ahead]
    da[removal] += v[engine_span] * da[R_ahead]
    da[vaccination] += v[engine_span] * da[R_ahead]
    da[I] += v[engine_keep] * da[I_ahead]
    da[infection] += v[engine_span] * da[I_ahead]
    da[removal] -= v[engine_span] * da[I_ahead]
    # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
    da[I] += v[removal_rate] * v[I_crowding] * da[removal]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    da[S] += v[engine_keep] * da[S_ahead]
    da[infection] -= v[engine_span] * da[S_ahead]
    da[vaccination] -= v[engine_span] * da[S_ahead]
    # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
    da[S_spare] += (0.0 if v[vaccination_total] <= v[S_spare] else 1.0) * da[vaccination]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    da[S] += weighted(1.0 / v[engine_drain], da[S_spare])
    da[infection] += -1.0 * da[S_spare]
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    da[S] += v[S_crowding] * a[infection] * d[infection_rate] + v[infection_rate] * a[infection] * d[S_crowding] + v[infection_rate] * v[S_crowding] * da[infection]
    da[infection_rate] += v[S_crowding] * a[infection] * d[S] + v[S] * a[infection] * d[S_crowding] + v[S] * v[S_crowding] * da[infection]
    da[S_crowding] += v[infection_rate] * a[infection] * d[S] + v[S] * a[infection] * d[infection_rate] + v[S] * v[infection_rate] * da[infection]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    da[S_hazard] += a[S_crowding] * (fraction(v[S_hazard], 2.0) if v[engine_compete] != 0.0 else 0.0) * d[S_hazard] + (fraction(v[S_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * da[S_crowding]
    da[infection_rate] += v[dt] * da[S_hazard]
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    da[transmission] += weighted(weighted(1.0 / v[N], a[infection_rate]), d[I]) + weighted(v[I] / v[N], da[infection_rate])
    da[I] += weighted(weighted(1.0 / v[N], a[infection_rate]), d[transmission]) + weighted(v[transmission] / v[N], da[infection_rate])
    # seihrd_feedback.epi:34: let H = p_H * I
    da[I] += v[p_H] * da[H]


@kernel
def step_sensitivity(v, a):
    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    a[removal] += v[engine_span] * a[deaths_integrand]
    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    a[c0] += v[engine_span] * v[H] * a[hospital_integrand]
    a[H] += weighted(v[engine_span] * (v[c0] + 2.0 * v[H] * v[c1] / v[N]), a[hospital_integrand])
    a[c1] += weighted(v[engine_span] * v[H] ** 2 / v[N], a[hospital_integrand])
    a[N] -= weighted(v[engine_span] * v[c1] * v[H] ** 2 / v[N] ** 2, a[hospital_integrand])
    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    a[k] += weighted(v[engine_span] * (v[transmission] / v[b] - 1.0 - math.log(v[transmission] / v[b]) if v[I] > 0.0 else 0.0), a[measures_integrand])
    a[transmission] += weighted(v[engine_span] * (v[k] * (1.0 / v[b] - 1.0 / v[transmission]) if v[I] > 0.0 else 0.0), a[measures_integrand])
    a[b] += weighted(v[engine_span] * (v[k] * (1.0 / v[b] - v[transmission] / v[b] ** 2) if v[I] > 0.0 else 0.0), a[measures_integrand])
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    a[R] += v[engine_keep] * a[R_ahead]
    a[removal] += v[engine_span] * a[R_ahead]
    a[vaccination] += v[engine_span] * a[R_ahead]
    a[I] += v[engine_keep] * a[I_ahead]
    a[infection] += v[engine_span] * a[I_ahead]
    a[removal] -= v[engine_span] * a[I_ahead]
    # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
    a[I] += v[removal_rate] * v[I_crowding] * a[removal]
    a[removal_rate] += v[I] * v[I_crowding] * a[removal]
    a[I_crowding] += v[I] * v[removal_rate] * a[removal]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    a[S] += v[engine_keep] * a[S_ahead]
    a[infection] -= v[engine_span] * a[S_ahead]
    a[vaccination] -= v[engine_span] * a[S_ahead]
    # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
    a[vaccination_total] += (1.0 if v[vaccination_total] <= v[S_spare] else 0.0) * a[vaccination]
    a[S_spare] += (0.0 if v[vaccination_total] <= v[S_spare] else 1.0) * a[vaccination]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    a[S] += weighted(1.0 / v[engine_drain], a[S_spare])
    a[infection] += -1.0 * a[S_spare]
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    a[S] += v[infection_rate] * v[S_crowding] * a[infection]
    a[infection_rate] += v[S] * v[S_crowding] * a[infection]
    a[S_crowding] += v[S] * v[infection_rate] * a[infection]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    a[S_hazard] += (fraction(v[S_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * a[S_crowding]
    a[infection_rate] += v[dt] * a[S_hazard]
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    a[transmission] += weighted(v[I] / v[N], a[infection_rate])
    a[I] += weighted(v[transmission] / v[N], a[infection_rate])
    a[N] -= weighted(v[transmission] * v[I] / v[N] ** 2, a[infection_rate])
    # seihrd_feedback.epi:34: let H = p_H * I
    a[p_H] += v[I] * a[H]
    a[I] += v[p_H] * a[H]


@kernel
def total(v):
    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    v[measures] = v[measures_integral]
    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    v[hospital] = v[hospital_integral] / v[N]
    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    v[deaths] = v[d_] * v[p_D] * v[deaths_integral] / v[N]
    # seihrd_feedback.epi:38: cost duration = integral(I > 0)
    v[duration] = v[duration_integral]
    # seihrd_feedback.epi:41: problem feedback {
    v[feedback_objective] = v[measures] + v[hospital] + v[deaths]
    # seihrd_feedback.epi:48: problem levels {
    v[levels_objective] = v[measures] + v[hospital] + v[deaths]
    # seihrd_feedback.epi:56: problem vaccine {
    v[vaccine_objective] = v[measures] + v[hospital] + v[deaths]
    # seihrd_feedback.epi:64: problem vaccine_levels {
    v[vaccine_levels_objective] = v[measures] + v[hospital] + v[deaths]


@kernel
def total_tangent(v, d):
    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    d[measures] = d[measures_integral]
    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    d[hospital] = weighted(1.0 / v[N], d[hospital_integral])
    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    d[deaths] = weighted(v[d_] * v[p_D] / v[N], d[deaths_integral])
    # seihrd_feedback.epi:38: cost duration = integral(I > 0)
    d[duration] = d[duration_integral]
    # seihrd_feedback.epi:41: problem feedback {
    d[feedback_objective] = d[measures] + d[hospital] + d[deaths]
    # seihrd_feedback.epi:48: problem levels {
    d[levels_objective] = d[measures] + d[hospital] + d[deaths]
    # seihrd_feedback.epi:56: problem vaccine {
    d[vaccine_objective] = d[measures] + d[hospital] + d[deaths]
    # seihrd_feedback.epi:64: problem vaccine_levels {
    d[vaccine_levels_objective] = d[measures] + d[hospital] + d[deaths]


@kernel
def total_adjoint(v, a):
    # seihrd_feedback.epi:64: problem vaccine_levels {
    a[measures] += a[vaccine_levels_objective]
    a[hospital] += a[vaccine_levels_objective]
    a[deaths] += a[vaccine_levels_objective]
    # seihrd_feedback.epi:56: problem vaccine {
    a[measures] += a[vaccine_objective]
    a[hospital] += a[vaccine_objective]
    a[deaths] += a[vaccine_objective]
    # seihrd_feedback.epi:48: problem levels {
    a[measures] += a[levels_objective]
    a[hospital] += a[levels_objective]
    a[deaths] += a[levels_objective]
    # seihrd_feedback.epi:41: problem feedback {
    a[measures] += a[feedback_objective]
    a[hospital] += a[feedback_objective]
    a[deaths] += a[feedback_objective]
    # seihrd_feedback.epi:38: cost duration = integral(I > 0)
    a[duration_integral] += a[duration]
    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    a[deaths_integral] += weighted(v[d_] * v[p_D] / v[N], a[deaths])
    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    a[hospital_integral] += weighted(1.0 / v[N], a[hospital])
    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    a[measures_integral] += a[measures]


@kernel
def total_second(v, d, a, da):
    # seihrd_feedback.epi:64: problem vaccine_levels {
    da[measures] += da[vaccine_levels_objective]
    da[hospital] += da[vaccine_levels_objective]
    da[deaths] += da[vaccine_levels_objective]
    # seihrd_feedback.epi:56: problem vaccine {
    da[measures] += da[vaccine_objective]
    da[hospital] += da[vaccine_objective]
    da[deaths] += da[vaccine_objective]
    # seihrd_feedback.epi:48: problem levels {
    da[measures] += da[levels_objective]
    da[hospital] += da[levels_objective]
    da[deaths] += da[levels_objective]
    # seihrd_feedback.epi:41: problem feedback {
    da[measures] += da[feedback_objective]
    da[hospital] += da[feedback_objective]
    da[deaths] += da[feedback_objective]
    # seihrd_feedback.epi:38: cost duration = integral(I > 0)
    da[duration_integral] += da[duration]
    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    da[deaths_integral] += weighted(v[d_] * v[p_D] / v[N], da[deaths])
    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    da[hospital_integral] += weighted(1.0 / v[N], da[hospital])
    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    da[measures_integral] += da[measures]


@kernel
def total_sensitivity(v, a):
    # seihrd_feedback.epi:64: problem vaccine_levels {
    a[measures] += a[vaccine_levels_objective]
    a[hospital] += a[vaccine_levels_objective]
    a[deaths] += a[vaccine_levels_objective]
    # seihrd_feedback.epi:56: problem vaccine {
    a[measures] += a[vaccine_objective]
    a[hospital] += a[vaccine_objective]
    a[deaths] += a[vaccine_objective]
    # seihrd_feedback.epi:48: problem levels {
    a[measures] += a[levels_objective]
    a[hospital] += a[levels_objective]
    a[deaths] += a[levels_objective]
    # seihrd_feedback.epi:41: problem feedback {
    a[measures] += a[feedback_objective]
    a[hospital] += a[feedback_objective]
    a[deaths] += a[feedback_objective]
    # seihrd_feedback.epi:38: cost duration = integral(I > 0)
    a[duration_integral] += a[duration]
    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    a[d_] += weighted(v[p_D] * v[deaths_integral] / v[N], a[deaths])
    a[p_D] += weighted(v[d_] * v[deaths_integral] / v[N], a[deaths])
    a[deaths_integral] += weighted(v[d_] * v[p_D] / v[N], a[deaths])
    a[N] -= weighted(v[d_] * v[p_D] * v[deaths_integral] / v[N] ** 2, a[deaths])
    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    a[hospital_integral] += weighted(1.0 / v[N], a[hospital])
    a[N] -= weighted(v[hospital_integral] / v[N] ** 2, a[hospital])
    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    a[measures_integral] += a[measures]


@kernel
def step_sample(v):
    # seihrd_feedback.epi:28: let transmission = level if tiered else beta
    v[transmission] = v[level] if v[tiered] != 0.0 else v[beta]
    # seihrd_feedback.epi:34: let H = p_H * I
    v[H] = v[p_H] * v[I]
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    v[infection_rate] = v[transmission] * v[I] / v[N]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    v[S_hazard] = v[dt] * v[infection_rate]
    v[S_crowding] = fraction(v[S_hazard], 0.0) if v[engine_compete] != 0.0 else 1.0
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    v[infection] = draw_binomial(stream(v[engine_key], infection), v[S], v[infection_rate] * v[S_crowding] * v[dt]) * v[dt_inverse]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    v[S_spare] = v[S] / v[engine_drain] - v[infection]
    v[S_moved] = lesser(draw_poisson(stream(v[engine_key], S_moved), v[S_asked] * v[dt]), np.floor(v[S_spare] * v[dt] + 0.5))
    v[S_moved_whole] = v[S_asked]
    # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
    v[vaccination] = take(v, stream(v[engine_key], vaccination), S_moved, S_moved_whole, v[vaccination_total]) * v[dt_inverse]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    v[S_ahead] = v[engine_keep] * v[S] + v[engine_span] * (-(v[infection] + v[vaccination]))
    # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
    v[removal] = draw_binomial(stream(v[engine_key], removal), v[I], v[removal_rate] * v[I_crowding] * v[dt]) * v[dt_inverse]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    v[I_ahead] = v[engine_keep] * v[I] + v[engine_span] * (v[infection] - v[removal])
    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    v[measures_integrand] = v[engine_span] * (v[k] * (v[transmission] / v[b] - math.log(v[transmission] / v[b]) - 1.0) if v[I] > 0.0 else 0.0)
    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    v[hospital_integrand] = v[engine_span] * (v[c0] * v[H] + v[c1] * v[H] ** 2 / v[N])
    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    v[deaths_integrand] = v[engine_span] * v[removal]


@kernel
def step_pathwise(v, a):
    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    a[removal] += v[engine_span] * a[deaths_integrand]
    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    a[H] += weighted(v[engine_span] * (v[c0] + 2.0 * v[c1] * v[H] / v[N]), a[hospital_integrand])
    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    a[transmission] += weighted(v[engine_span] * (v[k] * (1.0 / v[b] - 1.0 / v[transmission]) if v[I] > 0.0 else 0.0), a[measures_integrand])
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    a[I] += v[engine_keep] * a[I_ahead]
    a[infection] += v[engine_span] * a[I_ahead]
    a[removal] -= v[engine_span] * a[I_ahead]
    # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
    a[I] += v[removal_rate] * v[I_crowding] * a[removal]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    a[S] += v[engine_keep] * a[S_ahead]
    a[infection] -= v[engine_span] * a[S_ahead]
    a[vaccination] -= v[engine_span] * a[S_ahead]
    # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
    a[S_spare] += (0.0 if v[vaccination_total] <= v[S_spare] else 1.0) * a[vaccination]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    a[S] += weighted(1.0 / v[engine_drain], a[S_spare])
    a[infection] += -1.0 * a[S_spare]
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    a[S] += v[infection_rate] * v[S_crowding] * a[infection]
    a[infection_rate] += v[S] * v[S_crowding] * a[infection]
    a[S_crowding] += v[S] * v[infection_rate] * a[infection]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    a[S_hazard] += (fraction(v[S_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * a[S_crowding]
    a[infection_rate] += v[dt] * a[S_hazard]
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    a[transmission] += weighted(v[I] / v[N], a[infection_rate])
    a[I] += weighted(v[transmission] / v[N], a[infection_rate])
    # seihrd_feedback.epi:34: let H = p_H * I
    a[I] += v[p_H] * a[H]
    # seihrd_feedback.epi:28: let transmission = level if tiered else beta
    a[level] += (1.0 if v[tiered] != 0.0 else 0.0) * a[transmission]
    a[beta] += (0.0 if v[tiered] != 0.0 else 1.0) * a[transmission]


@kernel
def step_draw(v):
    # seihrd_feedback.epi:34: let H = p_H * I
    v[H] = v[p_H] * v[I]
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    v[infection_rate] = v[transmission] * v[I] / v[N]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    v[S_hazard] = v[dt] * v[infection_rate]
    v[S_crowding] = fraction(v[S_hazard], 0.0) if v[engine_compete] != 0.0 else 1.0
    v[S_share] = v[S_hazard] * v[S_crowding]
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    v[infection] = draw_binomial(stream(v[engine_key], infection), v[S], v[infection_rate] * v[S_crowding] * v[dt]) * v[dt_inverse]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    v[S_spare] = v[S] / v[engine_drain] - v[infection]
    v[S_moved] = lesser(draw_poisson(stream(v[engine_key], S_moved), v[S_asked] * v[dt]), np.floor(v[S_spare] * v[dt] + 0.5))
    v[S_moved_whole] = v[S_asked]
    # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
    v[vaccination] = take(v, stream(v[engine_key], vaccination), S_moved, S_moved_whole, v[vaccination_total]) * v[dt_inverse]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    v[S_ahead] = v[engine_keep] * v[S] + v[engine_span] * (-(v[infection] + v[vaccination]))
    # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
    v[removal] = draw_binomial(stream(v[engine_key], removal), v[I], v[removal_rate] * v[I_crowding] * v[dt]) * v[dt_inverse]
    # seihrd_feedback.epi:23: compartment S = N - infected - removed, I = infected, R = removed
    v[I_ahead] = v[engine_keep] * v[I] + v[engine_span] * (v[infection] - v[removal])
    v[R_ahead] = v[engine_keep] * v[R] + v[engine_span] * (v[removal] + v[vaccination])
    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    v[measures_integrand] = v[engine_span] * (v[k] * (v[transmission] / v[b] - math.log(v[transmission] / v[b]) - 1.0) if v[I] > 0.0 else 0.0)
    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    v[hospital_integrand] = v[engine_span] * (v[c0] * v[H] + v[c1] * v[H] ** 2 / v[N])
    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    v[deaths_integrand] = v[engine_span] * v[removal]
    # seihrd_feedback.epi:38: cost duration = integral(I > 0)
    v[duration_integrand] = v[engine_span] * (1.0 if v[I] > 0.0 else 0.0)


@kernel
def step_jump(v):
    # seihrd_feedback.epi:34: let H = p_H * I
    v[H] = v[p_H] * v[I]
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    v[infection_rate] = v[transmission] * v[I] / v[N]
    v[infection] = v[S] * v[infection_rate]
    # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
    v[vaccination] = v[vaccination_total] if v[S] > 0.0 else 0.0
    # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
    v[removal] = v[I] * v[removal_rate]
    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    v[measures_integrand] = v[engine_span] * (v[k] * (v[transmission] / v[b] - math.log(v[transmission] / v[b]) - 1.0) if v[I] > 0.0 else 0.0)
    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    v[hospital_integrand] = v[engine_span] * (v[c0] * v[H] + v[c1] * v[H] ** 2 / v[N])
    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    v[deaths_integrand] = v[engine_span] * v[removal]
    # seihrd_feedback.epi:38: cost duration = integral(I > 0)
    v[duration_integrand] = v[engine_span] * (1.0 if v[I] > 0.0 else 0.0)


@kernel
def rates(v):
    # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
    v[infection_rate] = v[transmission] * v[I] / v[N]
    v[infection] = v[S] * v[infection_rate]
    # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
    v[removal] = v[I] * v[removal_rate]
    # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
    v[vaccination] = v[vaccination_total] if v[S] > 0.0 else 0.0


@kernel
def leaps(v):
    while v[leap_left] > 0.0:
        v[engine_key] += 1.0
        v[leap_mark] = v[leap_total] * draw_uniform(stream(v[engine_key], leap_mark), 0.0, 1.0)
        # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
        v[infection_chosen] = pick(v, leap_mark, v[infection])
        v[S] -= v[infection_chosen]
        v[I] += v[infection_chosen]
        v[infection_jumps] += v[infection_chosen]
        # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
        v[removal_chosen] = pick(v, leap_mark, v[removal])
        v[I] -= v[removal_chosen]
        v[R] += v[removal_chosen]
        v[removal_jumps] += v[removal_chosen]
        # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
        v[vaccination_chosen] = pick(v, leap_mark, v[vaccination])
        v[S] -= v[vaccination_chosen]
        v[R] += v[vaccination_chosen]
        v[vaccination_jumps] += v[vaccination_chosen]
        v[I_summit_time] = -v[leap_left] if v[I] > v[I_summit] else v[I_summit_time]
        v[I_summit] = v[I] if v[I] > v[I_summit] else v[I_summit]
        # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
        v[infection_rate] = v[transmission] * v[I] / v[N]
        v[infection] = v[S] * v[infection_rate]
        # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
        v[removal] = v[I] * v[removal_rate]
        # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
        v[vaccination] = v[vaccination_total] if v[S] > 0.0 else 0.0
        v[leap_total] = 0.0
        v[leap_negative] = 0.0
        # seihrd_feedback.epi:30: flow infection:   S -> I rate transmission * I / N
        v[leap_total] += v[infection]
        v[leap_negative] += 1.0 if v[infection] < -1e-07 else 0.0
        # seihrd_feedback.epi:31: flow removal:     I -> R rate gamma
        v[leap_total] += v[removal]
        v[leap_negative] += 1.0 if v[removal] < -1e-07 else 0.0
        # seihrd_feedback.epi:32: flow vaccination: S -> R total o * N
        v[leap_total] += v[vaccination]
        v[leap_negative] += 1.0 if v[vaccination] < -1e-07 else 0.0
        v[leap_left] = v[leap_left] - draw_wait(stream(v[engine_key], leap_left)) / abs(v[leap_total]) if v[leap_negative] == 0.0 and v[leap_total] * v[leap_left] < 10000000000.0 else math.nan


@kernel
def tally(v):
    # seihrd_feedback.epi:35: cost measures = integral(k * (transmission / b - log(transmission / b) - ...
    v[measures_integrand] = v[engine_span] * (v[k] * (v[transmission] / v[b] - math.log(v[transmission] / v[b]) - 1.0) if v[I] > 0.0 else 0.0)
    # seihrd_feedback.epi:34: let H = p_H * I
    v[H] = v[p_H] * v[I]
    # seihrd_feedback.epi:36: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    v[hospital_integrand] = v[engine_span] * (v[c0] * v[H] + v[c1] * v[H] ** 2 / v[N])
    # seihrd_feedback.epi:37: cost deaths = d * p_D * integral(removal) / N
    v[deaths_integrand] = v[engine_span] * v[removal]
    # seihrd_feedback.epi:38: cost duration = integral(I > 0)
    v[duration_integrand] = v[engine_span] * (1.0 if v[I] > 0.0 else 0.0)


@kernel
def watches(v, _low, _high):
    _low[infection_rate], _high[infection_rate] = bound_over(bound_times(bound_point(v[transmission]), (_low[I], _high[I])), bound_point(v[N]))
    _low[S_hazard], _high[S_hazard] = bound_times(bound_point(v[dt]), (_low[infection_rate], _high[infection_rate]))
    _low[S_crowding], _high[S_crowding] = (bound_fraction((_low[S_hazard], _high[S_hazard]), bound_point(0.0)) if (v[engine_compete]) != 0.0 else bound_point(1.0))
    _low[infection], _high[infection] = bound_times((_low[S], _high[S]), bound_times((_low[infection_rate], _high[infection_rate]), (_low[S_crowding], _high[S_crowding])))
    _low[S_spare], _high[S_spare] = bound_minus(bound_over((_low[S], _high[S]), bound_point(v[engine_drain])), (_low[infection], _high[infection]))
    _low[time_watch], _high[time_watch] = bound_below(bound_point(0.0), (_low[I], _high[I]))
    _low[time_watch2], _high[time_watch2] = bound_below((_low[S_spare], _high[S_spare]), bound_point(v[S_asked]))
