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

SIZE = 118
S_initial = 0
E_initial = 1
I_initial = 2
H_initial = 3
R_initial = 4
D_initial = 5
dt = 6
horizon = 7
time_origin = 8
engine_keep = 9
engine_compete = 10
engine_drain = 11
N = 12
alpha = 13
lambda0 = 14
gamma0 = 15
gamma1 = 16
delta0 = 17
delta1 = 18
b = 19
o = 20
k = 21
c0 = 22
c1 = 23
d_ = 24
mu = 25
dt_inverse = 26
onset_prob = 27
admission_prob = 28
recovery_prob = 29
death_prob = 30
discharge_prob = 31
hospital_death_prob = 32
vaccination_total = 33
S_asked = 34
E_share = 35
I_share = 36
H_share = 37
extinct_excess_limit = 38
infection_part = 39
onset_part = 40
admission_part = 41
recovery_part = 42
death_part = 43
discharge_part = 44
hospital_death_part = 45
beta = 46
measures_integrand_part = 47
t = 48
engine_span = 49
S = 50
E = 51
I = 52
H = 53
R = 54
D = 55
S_ahead = 56
E_ahead = 57
I_ahead = 58
H_ahead = 59
R_ahead = 60
D_ahead = 61
infection = 62
vaccination = 63
onset = 64
admission = 65
recovery = 66
death = 67
discharge = 68
hospital_death = 69
measures_integrand = 70
hospital_integrand = 71
deaths_sample = 72
penalty_sample = 73
infected = 74
infection_prob = 75
S_share = 76
S_spare = 77
measures_integral = 78
hospital_integral = 79
deaths_final = 80
penalty_final = 81
measures = 82
hospital = 83
deaths = 84
penalty = 85
extinct_excess = 86
suppression_objective = 87
mitigation_objective = 88
elimination_objective = 89
vaccine_suppression_objective = 90
vaccine_delay_objective = 91
vaccine_delay_us_objective = 92
S_moved = 93
S_moved_whole = 94
I_left = 95
I_left_whole = 96
H_left = 97
H_left_whole = 98
engine_sliding = 99
engine_crossings = 100
engine_rounding = 101
E_summit = 102
E_summit_time = 103
I_summit = 104
I_summit_time = 105
H_summit = 106
H_summit_time = 107
S_wave = 108
E_wave = 109
I_wave = 110
H_wave = 111
R_wave = 112
D_wave = 113
engine_seed = 114
engine_run = 115
engine_key = 116
engine_fired = 117


@kernel
def lesser(x, y):
    """The minimum, or NaN if either is NaN."""
    return x if x <= y or x != x else y


@kernel
def greater(x, y):
    """The maximum, or NaN if either is NaN."""
    return x if x >= y or x != x else y


@kernel
def weighted(x, weight):
    """The product, which is 0 when the weight is, even if x is not finite."""
    return 0.0 if weight == 0.0 else x * weight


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


@kernel
def setup(v):
    v[dt_inverse] = 1.0 / v[dt]
    # seihrd.epi:23: flow onset:          E -> I prob alpha
    v[onset_prob] = v[alpha]
    # seihrd.epi:24: flow admission:      I -> H prob lambda0
    v[admission_prob] = v[lambda0]
    # seihrd.epi:25: flow recovery:       I -> R prob gamma0
    v[recovery_prob] = v[gamma0]
    # seihrd.epi:26: flow death:          I -> D prob delta0
    v[death_prob] = v[delta0]
    # seihrd.epi:27: flow discharge:      H -> R prob gamma1
    v[discharge_prob] = v[gamma1]
    # seihrd.epi:28: flow hospital_death: H -> D prob delta1
    v[hospital_death_prob] = v[delta1]
    # seihrd.epi:29: flow vaccination:    S -> R total o * N
    v[vaccination_total] = v[o] * v[N]
    # seihrd.epi:22: flow infection:      S -> E prob beta * I / N
    v[infection_part] = 1.0 / v[dt]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[S_asked] = v[vaccination_total]
    v[E_share] = v[onset_prob]
    # seihrd.epi:23: flow onset:          E -> I prob alpha
    v[onset_part] = v[onset_prob] * (1.0 / v[dt])
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[I_share] = v[admission_prob] + v[recovery_prob] + v[death_prob]
    # seihrd.epi:24: flow admission:      I -> H prob lambda0
    v[admission_part] = v[admission_prob] * (1.0 / v[dt])
    # seihrd.epi:25: flow recovery:       I -> R prob gamma0
    v[recovery_part] = v[recovery_prob] * (1.0 / v[dt])
    # seihrd.epi:26: flow death:          I -> D prob delta0
    v[death_part] = v[death_prob] * (1.0 / v[dt])
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[H_share] = v[discharge_prob] + v[hospital_death_prob]
    # seihrd.epi:27: flow discharge:      H -> R prob gamma1
    v[discharge_part] = v[discharge_prob] * (1.0 / v[dt])
    # seihrd.epi:28: flow hospital_death: H -> D prob delta1
    v[hospital_death_part] = v[hospital_death_prob] * (1.0 / v[dt])
    # seihrd.epi:38: constraint extinct: final(infected) <= exp(-1)
    v[extinct_excess_limit] = 0.36787944117144233


@kernel
def setup_sensitivity(v, a):
    # seihrd.epi:28: flow hospital_death: H -> D prob delta1
    a[hospital_death_prob] += weighted(1.0 / v[dt], a[hospital_death_part])
    # seihrd.epi:27: flow discharge:      H -> R prob gamma1
    a[discharge_prob] += weighted(1.0 / v[dt], a[discharge_part])
    # seihrd.epi:26: flow death:          I -> D prob delta0
    a[death_prob] += weighted(1.0 / v[dt], a[death_part])
    # seihrd.epi:25: flow recovery:       I -> R prob gamma0
    a[recovery_prob] += weighted(1.0 / v[dt], a[recovery_part])
    # seihrd.epi:24: flow admission:      I -> H prob lambda0
    a[admission_prob] += weighted(1.0 / v[dt], a[admission_part])
    # seihrd.epi:23: flow onset:          E -> I prob alpha
    a[onset_prob] += weighted(1.0 / v[dt], a[onset_part])
    # seihrd.epi:29: flow vaccination:    S -> R total o * N
    a[o] += v[N] * a[vaccination_total]
    a[N] += v[o] * a[vaccination_total]
    # seihrd.epi:28: flow hospital_death: H -> D prob delta1
    a[delta1] += a[hospital_death_prob]
    # seihrd.epi:27: flow discharge:      H -> R prob gamma1
    a[gamma1] += a[discharge_prob]
    # seihrd.epi:26: flow death:          I -> D prob delta0
    a[delta0] += a[death_prob]
    # seihrd.epi:25: flow recovery:       I -> R prob gamma0
    a[gamma0] += a[recovery_prob]
    # seihrd.epi:24: flow admission:      I -> H prob lambda0
    a[lambda0] += a[admission_prob]
    # seihrd.epi:23: flow onset:          E -> I prob alpha
    a[alpha] += a[onset_prob]


@kernel
def hold(v):
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    v[measures_integrand_part] = v[k] * (v[beta] / v[b] - math.log(v[beta] / v[b]) - 1.0)


@kernel
def hold_tangent(v, d):
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    d[measures_integrand_part] = weighted(v[k] * (1.0 / v[b] - 1.0 / v[beta]), d[beta])


@kernel
def hold_adjoint(v, a):
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    a[beta] += weighted(v[k] * (1.0 / v[b] - 1.0 / v[beta]), a[measures_integrand_part])


@kernel
def hold_second(v, d, a, da):
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    da[beta] += 0.0 if a[measures_integrand_part] == 0.0 and da[measures_integrand_part] == 0.0 and not math.isnan(d[engine_fired]) else weighted(weighted(v[k] / v[beta] ** 2, a[measures_integrand_part]), d[beta]) + weighted(v[k] * (1.0 / v[b] - 1.0 / v[beta]), da[measures_integrand_part])


@kernel
def hold_sensitivity(v, a):
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    a[k] += weighted(v[beta] / v[b] - 1.0 - math.log(v[beta] / v[b]), a[measures_integrand_part])
    a[beta] += weighted(v[k] * (1.0 / v[b] - 1.0 / v[beta]), a[measures_integrand_part])
    a[b] += weighted(v[k] * (1.0 / v[b] - v[beta] / v[b] ** 2), a[measures_integrand_part])


@kernel
def step(v):
    # seihrd.epi:31: let infected = E + I + H
    v[infected] = v[E] + v[I] + v[H]
    # seihrd.epi:22: flow infection:      S -> E prob beta * I / N
    v[infection_prob] = v[beta] * v[I] / v[N]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[S_share] = v[infection_prob]
    # seihrd.epi:22: flow infection:      S -> E prob beta * I / N
    v[infection] = v[S] * (v[infection_prob] * v[infection_part])
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[S_spare] = v[S] / v[engine_drain] - v[infection]
    # seihrd.epi:29: flow vaccination:    S -> R total o * N
    v[vaccination] = lesser(v[vaccination_total], v[S_spare])
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[S_ahead] = v[engine_keep] * v[S] + v[engine_span] * (-(v[infection] + v[vaccination]))
    # seihrd.epi:23: flow onset:          E -> I prob alpha
    v[onset] = v[E] * v[onset_part]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[E_ahead] = v[engine_keep] * v[E] + v[engine_span] * (v[infection] - v[onset])
    # seihrd.epi:24: flow admission:      I -> H prob lambda0
    v[admission] = v[I] * v[admission_part]
    # seihrd.epi:25: flow recovery:       I -> R prob gamma0
    v[recovery] = v[I] * v[recovery_part]
    # seihrd.epi:26: flow death:          I -> D prob delta0
    v[death] = v[I] * v[death_part]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[I_ahead] = v[engine_keep] * v[I] + v[engine_span] * (v[onset] - (v[admission] + v[recovery] + v[death]))
    # seihrd.epi:27: flow discharge:      H -> R prob gamma1
    v[discharge] = v[H] * v[discharge_part]
    # seihrd.epi:28: flow hospital_death: H -> D prob delta1
    v[hospital_death] = v[H] * v[hospital_death_part]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[H_ahead] = v[engine_keep] * v[H] + v[engine_span] * (v[admission] - (v[discharge] + v[hospital_death]))
    v[R_ahead] = v[engine_keep] * v[R] + v[engine_span] * (v[recovery] + v[discharge] + v[vaccination])
    v[D_ahead] = v[engine_keep] * v[D] + v[engine_span] * (v[death] + v[hospital_death])
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    v[measures_integrand] = v[engine_span] * v[measures_integrand_part]
    # seihrd.epi:34: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    v[hospital_integrand] = v[engine_span] * (v[c0] * v[H] + v[c1] * v[H] ** 2 / v[N])
    # seihrd.epi:35: cost deaths = d * final(D) / N
    v[deaths_sample] = v[D]
    # seihrd.epi:36: cost penalty = max(0, final(infected) - exp(-1)) ^ 2 / (2 * mu)
    v[penalty_sample] = v[infected]


@kernel
def step_tangent(v, d):
    # seihrd.epi:31: let infected = E + I + H
    d[infected] = d[E] + d[I] + d[H]
    # seihrd.epi:22: flow infection:      S -> E prob beta * I / N
    d[infection_prob] = weighted(v[I] / v[N], d[beta]) + weighted(v[beta] / v[N], d[I])
    d[infection] = v[infection_part] * v[infection_prob] * d[S] + v[infection_part] * v[S] * d[infection_prob]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    d[S_spare] = weighted(1.0 / v[engine_drain], d[S]) + -1.0 * d[infection]
    # seihrd.epi:29: flow vaccination:    S -> R total o * N
    d[vaccination] = (0.0 if v[vaccination_total] <= v[S_spare] else 1.0) * d[S_spare]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    d[S_ahead] = v[engine_keep] * d[S] - (v[infection] + v[vaccination]) * d[engine_span] - v[engine_span] * d[infection] - v[engine_span] * d[vaccination]
    # seihrd.epi:23: flow onset:          E -> I prob alpha
    d[onset] = v[onset_part] * d[E]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    d[E_ahead] = v[engine_keep] * d[E] + (v[infection] - v[onset]) * d[engine_span] + v[engine_span] * d[infection] - v[engine_span] * d[onset]
    # seihrd.epi:24: flow admission:      I -> H prob lambda0
    d[admission] = v[admission_part] * d[I]
    # seihrd.epi:25: flow recovery:       I -> R prob gamma0
    d[recovery] = v[recovery_part] * d[I]
    # seihrd.epi:26: flow death:          I -> D prob delta0
    d[death] = v[death_part] * d[I]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    d[I_ahead] = v[engine_keep] * d[I] + (v[onset] - v[admission] - v[recovery] - v[death]) * d[engine_span] + v[engine_span] * d[onset] - v[engine_span] * d[admission] - v[engine_span] * d[recovery] - v[engine_span] * d[death]
    # seihrd.epi:27: flow discharge:      H -> R prob gamma1
    d[discharge] = v[discharge_part] * d[H]
    # seihrd.epi:28: flow hospital_death: H -> D prob delta1
    d[hospital_death] = v[hospital_death_part] * d[H]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    d[H_ahead] = v[engine_keep] * d[H] + (v[admission] - v[discharge] - v[hospital_death]) * d[engine_span] + v[engine_span] * d[admission] - v[engine_span] * d[discharge] - v[engine_span] * d[hospital_death]
    d[R_ahead] = v[engine_keep] * d[R] + (v[recovery] + v[discharge] + v[vaccination]) * d[engine_span] + v[engine_span] * d[recovery] + v[engine_span] * d[discharge] + v[engine_span] * d[vaccination]
    d[D_ahead] = v[engine_keep] * d[D] + (v[death] + v[hospital_death]) * d[engine_span] + v[engine_span] * d[death] + v[engine_span] * d[hospital_death]
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    d[measures_integrand] = v[measures_integrand_part] * d[engine_span] + v[engine_span] * d[measures_integrand_part]
    # seihrd.epi:34: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    d[hospital_integrand] = weighted(v[c0] * v[H] + v[c1] * v[H] ** 2 / v[N], d[engine_span]) + weighted(v[engine_span] * (v[c0] + 2.0 * v[c1] * v[H] / v[N]), d[H])
    # seihrd.epi:35: cost deaths = d * final(D) / N
    d[deaths_sample] = d[D]
    # seihrd.epi:36: cost penalty = max(0, final(infected) - exp(-1)) ^ 2 / (2 * mu)
    d[penalty_sample] = d[infected]


@kernel
def step_adjoint(v, a):
    # seihrd.epi:36: cost penalty = max(0, final(infected) - exp(-1)) ^ 2 / (2 * mu)
    a[infected] += a[penalty_sample]
    # seihrd.epi:35: cost deaths = d * final(D) / N
    a[D] += a[deaths_sample]
    # seihrd.epi:34: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    a[engine_span] += weighted(v[c0] * v[H] + v[c1] * v[H] ** 2 / v[N], a[hospital_integrand])
    a[H] += weighted(v[engine_span] * (v[c0] + 2.0 * v[c1] * v[H] / v[N]), a[hospital_integrand])
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    a[engine_span] += weighted(v[measures_integrand_part], a[measures_integrand])
    a[measures_integrand_part] += weighted(v[engine_span], a[measures_integrand])
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    a[D] += v[engine_keep] * a[D_ahead]
    a[engine_span] += (v[death] + v[hospital_death]) * a[D_ahead]
    a[death] += v[engine_span] * a[D_ahead]
    a[hospital_death] += v[engine_span] * a[D_ahead]
    a[R] += v[engine_keep] * a[R_ahead]
    a[engine_span] += (v[recovery] + v[discharge] + v[vaccination]) * a[R_ahead]
    a[recovery] += v[engine_span] * a[R_ahead]
    a[discharge] += v[engine_span] * a[R_ahead]
    a[vaccination] += v[engine_span] * a[R_ahead]
    a[H] += v[engine_keep] * a[H_ahead]
    a[engine_span] += (v[admission] - v[discharge] - v[hospital_death]) * a[H_ahead]
    a[admission] += v[engine_span] * a[H_ahead]
    a[discharge] -= v[engine_span] * a[H_ahead]
    a[hospital_death] -= v[engine_span] * a[H_ahead]
    # seihrd.epi:28: flow hospital_death: H -> D prob delta1
    a[H] += v[hospital_death_part] * a[hospital_death]
    # seihrd.epi:27: flow discharge:      H -> R prob gamma1
    a[H] += v[discharge_part] * a[discharge]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    a[I] += v[engine_keep] * a[I_ahead]
    a[engine_span] += (v[onset] - v[admission] - v[recovery] - v[death]) * a[I_ahead]
    a[onset] += v[engine_span] * a[I_ahead]
    a[admission] -= v[engine_span] * a[I_ahead]
    a[recovery] -= v[engine_span] * a[I_ahead]
    a[death] -= v[engine_span] * a[I_ahead]
    # seihrd.epi:26: flow death:          I -> D prob delta0
    a[I] += v[death_part] * a[death]
    # seihrd.epi:25: flow recovery:       I -> R prob gamma0
    a[I] += v[recovery_part] * a[recovery]
    # seihrd.epi:24: flow admission:      I -> H prob lambda0
    a[I] += v[admission_part] * a[admission]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    a[E] += v[engine_keep] * a[E_ahead]
    a[engine_span] += (v[infection] - v[onset]) * a[E_ahead]
    a[infection] += v[engine_span] * a[E_ahead]
    a[onset] -= v[engine_span] * a[E_ahead]
    # seihrd.epi:23: flow onset:          E -> I prob alpha
    a[E] += v[onset_part] * a[onset]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    a[S] += v[engine_keep] * a[S_ahead]
    a[engine_span] -= (v[infection] + v[vaccination]) * a[S_ahead]
    a[infection] -= v[engine_span] * a[S_ahead]
    a[vaccination] -= v[engine_span] * a[S_ahead]
    # seihrd.epi:29: flow vaccination:    S -> R total o * N
    a[S_spare] += (0.0 if v[vaccination_total] <= v[S_spare] else 1.0) * a[vaccination]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    a[S] += weighted(1.0 / v[engine_drain], a[S_spare])
    a[infection] += -1.0 * a[S_spare]
    # seihrd.epi:22: flow infection:      S -> E prob beta * I / N
    a[S] += v[infection_part] * v[infection_prob] * a[infection]
    a[infection_prob] += v[infection_part] * v[S] * a[infection]
    a[beta] += weighted(v[I] / v[N], a[infection_prob])
    a[I] += weighted(v[beta] / v[N], a[infection_prob])
    # seihrd.epi:31: let infected = E + I + H
    a[E] += a[infected]
    a[I] += a[infected]
    a[H] += a[infected]


@kernel
def step_second(v, d, a, da):
    # seihrd.epi:36: cost penalty = max(0, final(infected) - exp(-1)) ^ 2 / (2 * mu)
    da[infected] += da[penalty_sample]
    # seihrd.epi:35: cost deaths = d * final(D) / N
    da[D] += da[deaths_sample]
    # seihrd.epi:34: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    da[engine_span] += weighted(weighted(v[c0] + 2.0 * v[c1] * v[H] / v[N], a[hospital_integrand]), d[H]) + weighted(v[c0] * v[H] + v[c1] * v[H] ** 2 / v[N], da[hospital_integrand])
    da[H] += weighted(weighted(v[c0] + 2.0 * v[c1] * v[H] / v[N], a[hospital_integrand]), d[engine_span]) + weighted(weighted(2.0 * v[c1] * v[engine_span] / v[N], a[hospital_integrand]), d[H]) + weighted(v[engine_span] * (v[c0] + 2.0 * v[c1] * v[H] / v[N]), da[hospital_integrand])
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    da[engine_span] += 0.0 if a[measures_integrand] == 0.0 and da[measures_integrand] == 0.0 and not math.isnan(d[engine_fired]) else a[measures_integrand] * d[measures_integrand_part] + v[measures_integrand_part] * da[measures_integrand]
    da[measures_integrand_part] += 0.0 if a[measures_integrand] == 0.0 and da[measures_integrand] == 0.0 and not math.isnan(d[engine_fired]) else a[measures_integrand] * d[engine_span] + v[engine_span] * da[measures_integrand]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    da[D] += v[engine_keep] * da[D_ahead]
    da[engine_span] += a[D_ahead] * d[death] + a[D_ahead] * d[hospital_death] + (v[death] + v[hospital_death]) * da[D_ahead]
    da[death] += a[D_ahead] * d[engine_span] + v[engine_span] * da[D_ahead]
    da[hospital_death] += a[D_ahead] * d[engine_span] + v[engine_span] * da[D_ahead]
    da[R] += v[engine_keep] * da[R_ahead]
    da[engine_span] += a[R_ahead] * d[recovery] + a[R_ahead] * d[discharge] + a[R_ahead] * d[vaccination] + (v[recovery] + v[discharge] + v[vaccination]) * da[R_ahead]
    da[recovery] += a[R_ahead] * d[engine_span] + v[engine_span] * da[R_ahead]
    da[discharge] += a[R_ahead] * d[engine_span] + v[engine_span] * da[R_ahead]
    da[vaccination] += a[R_ahead] * d[engine_span] + v[engine_span] * da[R_ahead]
    da[H] += v[engine_keep] * da[H_ahead]
    da[engine_span] += a[H_ahead] * d[admission] - a[H_ahead] * d[discharge] - a[H_ahead] * d[hospital_death] + (v[admission] - v[discharge] - v[hospital_death]) * da[H_ahead]
    da[admission] += a[H_ahead] * d[engine_span] + v[engine_span] * da[H_ahead]
    da[discharge] += -a[H_ahead] * d[engine_span] - v[engine_span] * da[H_ahead]
    da[hospital_death] += -a[H_ahead] * d[engine_span] - v[engine_span] * da[H_ahead]
    # seihrd.epi:28: flow hospital_death: H -> D prob delta1
    da[H] += v[hospital_death_part] * da[hospital_death]
    # seihrd.epi:27: flow discharge:      H -> R prob gamma1
    da[H] += v[discharge_part] * da[discharge]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    da[I] += v[engine_keep] * da[I_ahead]
    da[engine_span] += a[I_ahead] * d[onset] - a[I_ahead] * d[admission] - a[I_ahead] * d[recovery] - a[I_ahead] * d[death] + (v[onset] - v[admission] - v[recovery] - v[death]) * da[I_ahead]
    da[onset] += a[I_ahead] * d[engine_span] + v[engine_span] * da[I_ahead]
    da[admission] += -a[I_ahead] * d[engine_span] - v[engine_span] * da[I_ahead]
    da[recovery] += -a[I_ahead] * d[engine_span] - v[engine_span] * da[I_ahead]
    da[death] += -a[I_ahead] * d[engine_span] - v[engine_span] * da[I_ahead]
    # seihrd.epi:26: flow death:          I -> D prob delta0
    da[I] += v[death_part] * da[death]
    # seihrd.epi:25: flow recovery:       I -> R prob gamma0
    da[I] += v[recovery_part] * da[recovery]
    # seihrd.epi:24: flow admission:      I -> H prob lambda0
    da[I] += v[admission_part] * da[admission]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    da[E] += v[engine_keep] * da[E_ahead]
    da[engine_span] += a[E_ahead] * d[infection] - a[E_ahead] * d[onset] + (v[infection] - v[onset]) * da[E_ahead]
    da[infection] += a[E_ahead] * d[engine_span] + v[engine_span] * da[E_ahead]
    da[onset] += -a[E_ahead] * d[engine_span] - v[engine_span] * da[E_ahead]
    # seihrd.epi:23: flow onset:          E -> I prob alpha
    da[E] += v[onset_part] * da[onset]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    da[S] += v[engine_keep] * da[S_ahead]
    da[engine_span] += -a[S_ahead] * d[infection] - a[S_ahead] * d[vaccination] - (v[infection] + v[vaccination]) * da[S_ahead]
    da[infection] += -a[S_ahead] * d[engine_span] - v[engine_span] * da[S_ahead]
    da[vaccination] += -a[S_ahead] * d[engine_span] - v[engine_span] * da[S_ahead]
    # seihrd.epi:29: flow vaccination:    S -> R total o * N
    da[S_spare] += (0.0 if v[vaccination_total] <= v[S_spare] else 1.0) * da[vaccination]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    da[S] += weighted(1.0 / v[engine_drain], da[S_spare])
    da[infection] += -1.0 * da[S_spare]
    # seihrd.epi:22: flow infection:      S -> E prob beta * I / N
    da[S] += v[infection_part] * a[infection] * d[infection_prob] + v[infection_part] * v[infection_prob] * da[infection]
    da[infection_prob] += v[infection_part] * a[infection] * d[S] + v[infection_part] * v[S] * da[infection]
    da[beta] += weighted(weighted(1.0 / v[N], a[infection_prob]), d[I]) + weighted(v[I] / v[N], da[infection_prob])
    da[I] += weighted(weighted(1.0 / v[N], a[infection_prob]), d[beta]) + weighted(v[beta] / v[N], da[infection_prob])
    # seihrd.epi:31: let infected = E + I + H
    da[E] += da[infected]
    da[I] += da[infected]
    da[H] += da[infected]


@kernel
def step_sensitivity(v, a):
    # seihrd.epi:36: cost penalty = max(0, final(infected) - exp(-1)) ^ 2 / (2 * mu)
    a[infected] += a[penalty_sample]
    # seihrd.epi:35: cost deaths = d * final(D) / N
    a[D] += a[deaths_sample]
    # seihrd.epi:34: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    a[c0] += v[engine_span] * v[H] * a[hospital_integrand]
    a[H] += weighted(v[engine_span] * (v[c0] + 2.0 * v[H] * v[c1] / v[N]), a[hospital_integrand])
    a[c1] += weighted(v[engine_span] * v[H] ** 2 / v[N], a[hospital_integrand])
    a[N] -= weighted(v[engine_span] * v[c1] * v[H] ** 2 / v[N] ** 2, a[hospital_integrand])
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    a[measures_integrand_part] += weighted(v[engine_span], a[measures_integrand])
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    a[D] += v[engine_keep] * a[D_ahead]
    a[death] += v[engine_span] * a[D_ahead]
    a[hospital_death] += v[engine_span] * a[D_ahead]
    a[R] += v[engine_keep] * a[R_ahead]
    a[recovery] += v[engine_span] * a[R_ahead]
    a[discharge] += v[engine_span] * a[R_ahead]
    a[vaccination] += v[engine_span] * a[R_ahead]
    a[H] += v[engine_keep] * a[H_ahead]
    a[admission] += v[engine_span] * a[H_ahead]
    a[discharge] -= v[engine_span] * a[H_ahead]
    a[hospital_death] -= v[engine_span] * a[H_ahead]
    # seihrd.epi:28: flow hospital_death: H -> D prob delta1
    a[H] += v[hospital_death_part] * a[hospital_death]
    a[hospital_death_part] += v[H] * a[hospital_death]
    # seihrd.epi:27: flow discharge:      H -> R prob gamma1
    a[H] += v[discharge_part] * a[discharge]
    a[discharge_part] += v[H] * a[discharge]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    a[I] += v[engine_keep] * a[I_ahead]
    a[onset] += v[engine_span] * a[I_ahead]
    a[admission] -= v[engine_span] * a[I_ahead]
    a[recovery] -= v[engine_span] * a[I_ahead]
    a[death] -= v[engine_span] * a[I_ahead]
    # seihrd.epi:26: flow death:          I -> D prob delta0
    a[I] += v[death_part] * a[death]
    a[death_part] += v[I] * a[death]
    # seihrd.epi:25: flow recovery:       I -> R prob gamma0
    a[I] += v[recovery_part] * a[recovery]
    a[recovery_part] += v[I] * a[recovery]
    # seihrd.epi:24: flow admission:      I -> H prob lambda0
    a[I] += v[admission_part] * a[admission]
    a[admission_part] += v[I] * a[admission]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    a[E] += v[engine_keep] * a[E_ahead]
    a[infection] += v[engine_span] * a[E_ahead]
    a[onset] -= v[engine_span] * a[E_ahead]
    # seihrd.epi:23: flow onset:          E -> I prob alpha
    a[E] += v[onset_part] * a[onset]
    a[onset_part] += v[E] * a[onset]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    a[S] += v[engine_keep] * a[S_ahead]
    a[infection] -= v[engine_span] * a[S_ahead]
    a[vaccination] -= v[engine_span] * a[S_ahead]
    # seihrd.epi:29: flow vaccination:    S -> R total o * N
    a[vaccination_total] += (1.0 if v[vaccination_total] <= v[S_spare] else 0.0) * a[vaccination]
    a[S_spare] += (0.0 if v[vaccination_total] <= v[S_spare] else 1.0) * a[vaccination]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    a[S] += weighted(1.0 / v[engine_drain], a[S_spare])
    a[infection] += -1.0 * a[S_spare]
    # seihrd.epi:22: flow infection:      S -> E prob beta * I / N
    a[S] += v[infection_part] * v[infection_prob] * a[infection]
    a[infection_prob] += v[infection_part] * v[S] * a[infection]
    a[beta] += weighted(v[I] / v[N], a[infection_prob])
    a[I] += weighted(v[beta] / v[N], a[infection_prob])
    a[N] -= weighted(v[beta] * v[I] / v[N] ** 2, a[infection_prob])
    # seihrd.epi:31: let infected = E + I + H
    a[E] += a[infected]
    a[I] += a[infected]
    a[H] += a[infected]


@kernel
def total(v):
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    v[measures] = v[measures_integral]
    # seihrd.epi:34: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    v[hospital] = v[hospital_integral] / v[N]
    # seihrd.epi:35: cost deaths = d * final(D) / N
    v[deaths] = v[d_] * v[deaths_final] / v[N]
    # seihrd.epi:36: cost penalty = max(0, final(infected) - exp(-1)) ^ 2 / (2 * mu)
    v[penalty] = greater(0.0, v[penalty_final] - 0.36787944117144233) ** 2 / (2.0 * v[mu])
    # seihrd.epi:38: constraint extinct: final(infected) <= exp(-1)
    v[extinct_excess] = v[penalty_final] - 0.36787944117144233
    # seihrd.epi:41: problem suppression {
    v[suppression_objective] = v[measures] + v[hospital] + v[deaths] + v[penalty]
    # seihrd.epi:47: problem mitigation {
    v[mitigation_objective] = v[measures] + v[hospital] + v[deaths] + v[penalty]
    # seihrd.epi:54: problem elimination {
    v[elimination_objective] = v[measures] + v[hospital] + v[deaths]
    # seihrd.epi:61: problem vaccine_suppression {
    v[vaccine_suppression_objective] = v[measures] + v[hospital] + v[deaths] + v[penalty]
    # seihrd.epi:69: problem vaccine_delay {
    v[vaccine_delay_objective] = v[measures] + v[hospital] + v[deaths] + v[penalty]
    # seihrd.epi:77: problem vaccine_delay_us {
    v[vaccine_delay_us_objective] = v[measures] + v[hospital] + v[deaths] + v[penalty]


@kernel
def total_tangent(v, d):
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    d[measures] = d[measures_integral]
    # seihrd.epi:34: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    d[hospital] = weighted(1.0 / v[N], d[hospital_integral])
    # seihrd.epi:35: cost deaths = d * final(D) / N
    d[deaths] = weighted(v[d_] / v[N], d[deaths_final])
    # seihrd.epi:36: cost penalty = max(0, final(infected) - exp(-1)) ^ 2 / (2 * mu)
    d[penalty] = weighted(2.0 * (0.0 if 0.0 >= v[penalty_final] - 0.36787944117144233 else 1.0) * (0.0 if 0.0 >= v[penalty_final] - 0.36787944117144233 else v[penalty_final] - 0.36787944117144233) / (2.0 * v[mu]), d[penalty_final])
    # seihrd.epi:38: constraint extinct: final(infected) <= exp(-1)
    d[extinct_excess] = d[penalty_final]
    # seihrd.epi:41: problem suppression {
    d[suppression_objective] = d[measures] + d[hospital] + d[deaths] + d[penalty]
    # seihrd.epi:47: problem mitigation {
    d[mitigation_objective] = d[measures] + d[hospital] + d[deaths] + d[penalty]
    # seihrd.epi:54: problem elimination {
    d[elimination_objective] = d[measures] + d[hospital] + d[deaths]
    # seihrd.epi:61: problem vaccine_suppression {
    d[vaccine_suppression_objective] = d[measures] + d[hospital] + d[deaths] + d[penalty]
    # seihrd.epi:69: problem vaccine_delay {
    d[vaccine_delay_objective] = d[measures] + d[hospital] + d[deaths] + d[penalty]
    # seihrd.epi:77: problem vaccine_delay_us {
    d[vaccine_delay_us_objective] = d[measures] + d[hospital] + d[deaths] + d[penalty]


@kernel
def total_adjoint(v, a):
    # seihrd.epi:77: problem vaccine_delay_us {
    a[measures] += a[vaccine_delay_us_objective]
    a[hospital] += a[vaccine_delay_us_objective]
    a[deaths] += a[vaccine_delay_us_objective]
    a[penalty] += a[vaccine_delay_us_objective]
    # seihrd.epi:69: problem vaccine_delay {
    a[measures] += a[vaccine_delay_objective]
    a[hospital] += a[vaccine_delay_objective]
    a[deaths] += a[vaccine_delay_objective]
    a[penalty] += a[vaccine_delay_objective]
    # seihrd.epi:61: problem vaccine_suppression {
    a[measures] += a[vaccine_suppression_objective]
    a[hospital] += a[vaccine_suppression_objective]
    a[deaths] += a[vaccine_suppression_objective]
    a[penalty] += a[vaccine_suppression_objective]
    # seihrd.epi:54: problem elimination {
    a[measures] += a[elimination_objective]
    a[hospital] += a[elimination_objective]
    a[deaths] += a[elimination_objective]
    # seihrd.epi:47: problem mitigation {
    a[measures] += a[mitigation_objective]
    a[hospital] += a[mitigation_objective]
    a[deaths] += a[mitigation_objective]
    a[penalty] += a[mitigation_objective]
    # seihrd.epi:41: problem suppression {
    a[measures] += a[suppression_objective]
    a[hospital] += a[suppression_objective]
    a[deaths] += a[suppression_objective]
    a[penalty] += a[suppression_objective]
    # seihrd.epi:38: constraint extinct: final(infected) <= exp(-1)
    a[penalty_final] += a[extinct_excess]
    # seihrd.epi:36: cost penalty = max(0, final(infected) - exp(-1)) ^ 2 / (2 * mu)
    a[penalty_final] += weighted(2.0 * (0.0 if 0.0 >= v[penalty_final] - 0.36787944117144233 else 1.0) * (0.0 if 0.0 >= v[penalty_final] - 0.36787944117144233 else v[penalty_final] - 0.36787944117144233) / (2.0 * v[mu]), a[penalty])
    # seihrd.epi:35: cost deaths = d * final(D) / N
    a[deaths_final] += weighted(v[d_] / v[N], a[deaths])
    # seihrd.epi:34: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    a[hospital_integral] += weighted(1.0 / v[N], a[hospital])
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    a[measures_integral] += a[measures]


@kernel
def total_second(v, d, a, da):
    # seihrd.epi:77: problem vaccine_delay_us {
    da[measures] += da[vaccine_delay_us_objective]
    da[hospital] += da[vaccine_delay_us_objective]
    da[deaths] += da[vaccine_delay_us_objective]
    da[penalty] += da[vaccine_delay_us_objective]
    # seihrd.epi:69: problem vaccine_delay {
    da[measures] += da[vaccine_delay_objective]
    da[hospital] += da[vaccine_delay_objective]
    da[deaths] += da[vaccine_delay_objective]
    da[penalty] += da[vaccine_delay_objective]
    # seihrd.epi:61: problem vaccine_suppression {
    da[measures] += da[vaccine_suppression_objective]
    da[hospital] += da[vaccine_suppression_objective]
    da[deaths] += da[vaccine_suppression_objective]
    da[penalty] += da[vaccine_suppression_objective]
    # seihrd.epi:54: problem elimination {
    da[measures] += da[elimination_objective]
    da[hospital] += da[elimination_objective]
    da[deaths] += da[elimination_objective]
    # seihrd.epi:47: problem mitigation {
    da[measures] += da[mitigation_objective]
    da[hospital] += da[mitigation_objective]
    da[deaths] += da[mitigation_objective]
    da[penalty] += da[mitigation_objective]
    # seihrd.epi:41: problem suppression {
    da[measures] += da[suppression_objective]
    da[hospital] += da[suppression_objective]
    da[deaths] += da[suppression_objective]
    da[penalty] += da[suppression_objective]
    # seihrd.epi:38: constraint extinct: final(infected) <= exp(-1)
    da[penalty_final] += da[extinct_excess]
    # seihrd.epi:36: cost penalty = max(0, final(infected) - exp(-1)) ^ 2 / (2 * mu)
    da[penalty_final] += weighted(weighted(2.0 * (0.0 if 0.0 >= v[penalty_final] - 0.36787944117144233 else 1.0) ** 2 / (2.0 * v[mu]), a[penalty]), d[penalty_final]) + weighted(2.0 * (0.0 if 0.0 >= v[penalty_final] - 0.36787944117144233 else 1.0) * (0.0 if 0.0 >= v[penalty_final] - 0.36787944117144233 else v[penalty_final] - 0.36787944117144233) / (2.0 * v[mu]), da[penalty])
    # seihrd.epi:35: cost deaths = d * final(D) / N
    da[deaths_final] += weighted(v[d_] / v[N], da[deaths])
    # seihrd.epi:34: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    da[hospital_integral] += weighted(1.0 / v[N], da[hospital])
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    da[measures_integral] += da[measures]


@kernel
def total_sensitivity(v, a):
    # seihrd.epi:77: problem vaccine_delay_us {
    a[measures] += a[vaccine_delay_us_objective]
    a[hospital] += a[vaccine_delay_us_objective]
    a[deaths] += a[vaccine_delay_us_objective]
    a[penalty] += a[vaccine_delay_us_objective]
    # seihrd.epi:69: problem vaccine_delay {
    a[measures] += a[vaccine_delay_objective]
    a[hospital] += a[vaccine_delay_objective]
    a[deaths] += a[vaccine_delay_objective]
    a[penalty] += a[vaccine_delay_objective]
    # seihrd.epi:61: problem vaccine_suppression {
    a[measures] += a[vaccine_suppression_objective]
    a[hospital] += a[vaccine_suppression_objective]
    a[deaths] += a[vaccine_suppression_objective]
    a[penalty] += a[vaccine_suppression_objective]
    # seihrd.epi:54: problem elimination {
    a[measures] += a[elimination_objective]
    a[hospital] += a[elimination_objective]
    a[deaths] += a[elimination_objective]
    # seihrd.epi:47: problem mitigation {
    a[measures] += a[mitigation_objective]
    a[hospital] += a[mitigation_objective]
    a[deaths] += a[mitigation_objective]
    a[penalty] += a[mitigation_objective]
    # seihrd.epi:41: problem suppression {
    a[measures] += a[suppression_objective]
    a[hospital] += a[suppression_objective]
    a[deaths] += a[suppression_objective]
    a[penalty] += a[suppression_objective]
    # seihrd.epi:38: constraint extinct: final(infected) <= exp(-1)
    a[penalty_final] += a[extinct_excess]
    # seihrd.epi:36: cost penalty = max(0, final(infected) - exp(-1)) ^ 2 / (2 * mu)
    a[penalty_final] += weighted((0.0 if 0.0 >= v[penalty_final] - 0.36787944117144233 else 1.0) * (0.0 if 0.0 >= v[penalty_final] - 0.36787944117144233 else v[penalty_final] - 0.36787944117144233) / v[mu], a[penalty])
    a[mu] -= weighted(0.5 * (0.0 if 0.0 >= v[penalty_final] - 0.36787944117144233 else v[penalty_final] - 0.36787944117144233) ** 2 / v[mu] ** 2, a[penalty])
    # seihrd.epi:35: cost deaths = d * final(D) / N
    a[d_] += weighted(v[deaths_final] / v[N], a[deaths])
    a[deaths_final] += weighted(v[d_] / v[N], a[deaths])
    a[N] -= weighted(v[d_] * v[deaths_final] / v[N] ** 2, a[deaths])
    # seihrd.epi:34: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    a[hospital_integral] += weighted(1.0 / v[N], a[hospital])
    a[N] -= weighted(v[hospital_integral] / v[N] ** 2, a[hospital])
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    a[measures_integral] += a[measures]


@kernel
def step_sample(v):
    # seihrd.epi:31: let infected = E + I + H
    v[infected] = v[E] + v[I] + v[H]
    # seihrd.epi:22: flow infection:      S -> E prob beta * I / N
    v[infection_prob] = v[beta] * v[I] / v[N]
    v[infection] = draw_binomial(stream(v[engine_key], infection), v[S], v[infection_prob]) * v[dt_inverse]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[S_spare] = v[S] / v[engine_drain] - v[infection]
    v[S_moved] = lesser(draw_poisson(stream(v[engine_key], S_moved), v[S_asked] * v[dt]), np.floor(v[S_spare] * v[dt] + 0.5))
    v[S_moved_whole] = v[S_asked]
    # seihrd.epi:29: flow vaccination:    S -> R total o * N
    v[vaccination] = take(v, stream(v[engine_key], vaccination), S_moved, S_moved_whole, v[vaccination_total]) * v[dt_inverse]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[S_ahead] = v[engine_keep] * v[S] + v[engine_span] * (-(v[infection] + v[vaccination]))
    # seihrd.epi:23: flow onset:          E -> I prob alpha
    v[onset] = draw_binomial(stream(v[engine_key], onset), v[E], v[onset_prob]) * v[dt_inverse]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[E_ahead] = v[engine_keep] * v[E] + v[engine_span] * (v[infection] - v[onset])
    v[I_left] = v[I]
    v[I_left_whole] = 1.0
    # seihrd.epi:24: flow admission:      I -> H prob lambda0
    v[admission] = take(v, stream(v[engine_key], admission), I_left, I_left_whole, v[admission_prob]) * v[dt_inverse]
    # seihrd.epi:25: flow recovery:       I -> R prob gamma0
    v[recovery] = take(v, stream(v[engine_key], recovery), I_left, I_left_whole, v[recovery_prob]) * v[dt_inverse]
    # seihrd.epi:26: flow death:          I -> D prob delta0
    v[death] = take(v, stream(v[engine_key], death), I_left, I_left_whole, v[death_prob]) * v[dt_inverse]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[I_ahead] = v[engine_keep] * v[I] + v[engine_span] * (v[onset] - (v[admission] + v[recovery] + v[death]))
    v[H_left] = v[H]
    v[H_left_whole] = 1.0
    # seihrd.epi:27: flow discharge:      H -> R prob gamma1
    v[discharge] = take(v, stream(v[engine_key], discharge), H_left, H_left_whole, v[discharge_prob]) * v[dt_inverse]
    # seihrd.epi:28: flow hospital_death: H -> D prob delta1
    v[hospital_death] = take(v, stream(v[engine_key], hospital_death), H_left, H_left_whole, v[hospital_death_prob]) * v[dt_inverse]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[H_ahead] = v[engine_keep] * v[H] + v[engine_span] * (v[admission] - (v[discharge] + v[hospital_death]))
    v[D_ahead] = v[engine_keep] * v[D] + v[engine_span] * (v[death] + v[hospital_death])
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    v[measures_integrand_part] = v[k] * (v[beta] / v[b] - math.log(v[beta] / v[b]) - 1.0)
    v[measures_integrand] = v[engine_span] * v[measures_integrand_part]
    # seihrd.epi:34: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    v[hospital_integrand] = v[engine_span] * (v[c0] * v[H] + v[c1] * v[H] ** 2 / v[N])
    # seihrd.epi:35: cost deaths = d * final(D) / N
    v[deaths_sample] = v[D]
    # seihrd.epi:36: cost penalty = max(0, final(infected) - exp(-1)) ^ 2 / (2 * mu)
    v[penalty_sample] = v[infected]


@kernel
def step_pathwise(v, a):
    # seihrd.epi:36: cost penalty = max(0, final(infected) - exp(-1)) ^ 2 / (2 * mu)
    a[infected] += a[penalty_sample]
    # seihrd.epi:35: cost deaths = d * final(D) / N
    a[D] += a[deaths_sample]
    # seihrd.epi:34: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    a[H] += weighted(v[engine_span] * (v[c0] + 2.0 * v[c1] * v[H] / v[N]), a[hospital_integrand])
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    a[measures_integrand_part] += weighted(v[engine_span], a[measures_integrand])
    a[beta] += weighted(v[k] * (1.0 / v[b] - 1.0 / v[beta]), a[measures_integrand_part])
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    a[D] += v[engine_keep] * a[D_ahead]
    a[death] += v[engine_span] * a[D_ahead]
    a[hospital_death] += v[engine_span] * a[D_ahead]
    a[H] += v[engine_keep] * a[H_ahead]
    a[admission] += v[engine_span] * a[H_ahead]
    a[discharge] -= v[engine_span] * a[H_ahead]
    a[hospital_death] -= v[engine_span] * a[H_ahead]
    # seihrd.epi:28: flow hospital_death: H -> D prob delta1
    a[H] += v[hospital_death_part] * a[hospital_death]
    # seihrd.epi:27: flow discharge:      H -> R prob gamma1
    a[H] += v[discharge_part] * a[discharge]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    a[I] += v[engine_keep] * a[I_ahead]
    a[onset] += v[engine_span] * a[I_ahead]
    a[admission] -= v[engine_span] * a[I_ahead]
    a[recovery] -= v[engine_span] * a[I_ahead]
    a[death] -= v[engine_span] * a[I_ahead]
    # seihrd.epi:26: flow death:          I -> D prob delta0
    a[I] += v[death_part] * a[death]
    # seihrd.epi:25: flow recovery:       I -> R prob gamma0
    a[I] += v[recovery_part] * a[recovery]
    # seihrd.epi:24: flow admission:      I -> H prob lambda0
    a[I] += v[admission_part] * a[admission]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    a[E] += v[engine_keep] * a[E_ahead]
    a[infection] += v[engine_span] * a[E_ahead]
    a[onset] -= v[engine_span] * a[E_ahead]
    # seihrd.epi:23: flow onset:          E -> I prob alpha
    a[E] += v[onset_part] * a[onset]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    a[S] += v[engine_keep] * a[S_ahead]
    a[infection] -= v[engine_span] * a[S_ahead]
    a[vaccination] -= v[engine_span] * a[S_ahead]
    # seihrd.epi:29: flow vaccination:    S -> R total o * N
    a[S_spare] += (0.0 if v[vaccination_total] <= v[S_spare] else 1.0) * a[vaccination]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    a[S] += weighted(1.0 / v[engine_drain], a[S_spare])
    a[infection] += -1.0 * a[S_spare]
    # seihrd.epi:22: flow infection:      S -> E prob beta * I / N
    a[S] += v[infection_part] * v[infection_prob] * a[infection]
    a[infection_prob] += v[infection_part] * v[S] * a[infection]
    a[beta] += weighted(v[I] / v[N], a[infection_prob])
    a[I] += weighted(v[beta] / v[N], a[infection_prob])
    # seihrd.epi:31: let infected = E + I + H
    a[E] += a[infected]
    a[I] += a[infected]
    a[H] += a[infected]


@kernel
def step_draw(v):
    # seihrd.epi:31: let infected = E + I + H
    v[infected] = v[E] + v[I] + v[H]
    # seihrd.epi:22: flow infection:      S -> E prob beta * I / N
    v[infection_prob] = v[beta] * v[I] / v[N]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[S_share] = v[infection_prob]
    # seihrd.epi:22: flow infection:      S -> E prob beta * I / N
    v[infection] = draw_binomial(stream(v[engine_key], infection), v[S], v[infection_prob]) * v[dt_inverse]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[S_spare] = v[S] / v[engine_drain] - v[infection]
    v[S_moved] = lesser(draw_poisson(stream(v[engine_key], S_moved), v[S_asked] * v[dt]), np.floor(v[S_spare] * v[dt] + 0.5))
    v[S_moved_whole] = v[S_asked]
    # seihrd.epi:29: flow vaccination:    S -> R total o * N
    v[vaccination] = take(v, stream(v[engine_key], vaccination), S_moved, S_moved_whole, v[vaccination_total]) * v[dt_inverse]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[S_ahead] = v[engine_keep] * v[S] + v[engine_span] * (-(v[infection] + v[vaccination]))
    # seihrd.epi:23: flow onset:          E -> I prob alpha
    v[onset] = draw_binomial(stream(v[engine_key], onset), v[E], v[onset_prob]) * v[dt_inverse]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[E_ahead] = v[engine_keep] * v[E] + v[engine_span] * (v[infection] - v[onset])
    v[I_left] = v[I]
    v[I_left_whole] = 1.0
    # seihrd.epi:24: flow admission:      I -> H prob lambda0
    v[admission] = take(v, stream(v[engine_key], admission), I_left, I_left_whole, v[admission_prob]) * v[dt_inverse]
    # seihrd.epi:25: flow recovery:       I -> R prob gamma0
    v[recovery] = take(v, stream(v[engine_key], recovery), I_left, I_left_whole, v[recovery_prob]) * v[dt_inverse]
    # seihrd.epi:26: flow death:          I -> D prob delta0
    v[death] = take(v, stream(v[engine_key], death), I_left, I_left_whole, v[death_prob]) * v[dt_inverse]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[I_ahead] = v[engine_keep] * v[I] + v[engine_span] * (v[onset] - (v[admission] + v[recovery] + v[death]))
    v[H_left] = v[H]
    v[H_left_whole] = 1.0
    # seihrd.epi:27: flow discharge:      H -> R prob gamma1
    v[discharge] = take(v, stream(v[engine_key], discharge), H_left, H_left_whole, v[discharge_prob]) * v[dt_inverse]
    # seihrd.epi:28: flow hospital_death: H -> D prob delta1
    v[hospital_death] = take(v, stream(v[engine_key], hospital_death), H_left, H_left_whole, v[hospital_death_prob]) * v[dt_inverse]
    # seihrd.epi:18: compartment S = 7_497_705, E = 7044, I = 6221, H = 338, R = 88_692, D
    v[H_ahead] = v[engine_keep] * v[H] + v[engine_span] * (v[admission] - (v[discharge] + v[hospital_death]))
    v[R_ahead] = v[engine_keep] * v[R] + v[engine_span] * (v[recovery] + v[discharge] + v[vaccination])
    v[D_ahead] = v[engine_keep] * v[D] + v[engine_span] * (v[death] + v[hospital_death])
    # seihrd.epi:33: cost measures = integral(k * (beta / b - log(beta / b) - 1))
    v[measures_integrand] = v[engine_span] * v[measures_integrand_part]
    # seihrd.epi:34: cost hospital = integral(c0 * H + c1 * H ^ 2 / N) / N
    v[hospital_integrand] = v[engine_span] * (v[c0] * v[H] + v[c1] * v[H] ** 2 / v[N])
    # seihrd.epi:35: cost deaths = d * final(D) / N
    v[deaths_sample] = v[D]
    # seihrd.epi:36: cost penalty = max(0, final(infected) - exp(-1)) ^ 2 / (2 * mu)
    v[penalty_sample] = v[infected]
