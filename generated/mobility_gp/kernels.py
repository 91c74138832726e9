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

SIZE = 404
E_initial = 0  # over county
I_initial = 4  # over county
A_initial = 8  # over county
H_initial = 12  # over county
R_initial = 16  # over county
D_initial = 20  # over county
dt = 24
horizon = 25
time_origin = 26
engine_keep = 27
engine_compete = 28
engine_drain = 29
N = 30  # over county
rho_EI = 34
rho_EA = 35
rho_AR = 36
rho_IR = 37
rho_IH = 38
rho_HR = 39
alpha_D = 40
theta = 41  # over county, place
alpha = 57  # over county, place
b = 73  # over county
gamma_A = 77  # over county
E_given = 81  # over county
I_given = 85  # over county
A_given = 89  # over county
H_given = 93  # over county
D_given = 97  # over county
deaths_initial = 101  # over county
steering = 105
lowest = 106  # over place
beds = 110
discount = 111
weight = 112  # over place
budget = 116
dt_inverse = 117
E_to_I_prob = 118  # over county
E_to_A_prob = 122  # over county
A_to_R_prob = 126  # over county
I_to_H_prob = 130  # over county
I_to_R_prob = 134  # over county
H_to_R_prob = 138  # over county
death_prob = 142  # over county
E_share = 146  # over county
I_share = 150  # over county
A_share = 154  # over county
H_share = 158  # over county
hospital_excess_limit = 162  # over steered
spending_excess_limit = 163
m_part = 164  # over county
H_to_R_prob_part = 168
E_to_I_part = 169
restrictions_integrand_part2 = 170  # over place
discounted_deaths_part = 174
u = 175  # over place
change = 179  # over county, place
deaths = 195  # over county
m = 199  # over county, place
beta = 215  # over county
beta_part = 219  # over county
beta_part2 = 223  # over county, place
restrictions_integrand_part = 239
t = 240
engine_span = 241
E = 242  # over county
I = 246  # over county
A = 250  # over county
H = 254  # over county
R = 258  # over county
D = 262  # over county
E_ahead = 266  # over county
I_ahead = 270  # over county
A_ahead = 274  # over county
H_ahead = 278  # over county
R_ahead = 282  # over county
D_ahead = 286  # over county
infection = 290  # over county
E_to_I = 294  # over county
E_to_A = 298  # over county
I_to_H = 302  # over county
I_to_R = 306  # over county
A_to_R = 310  # over county
H_to_R = 314  # over county
death = 318  # over county
restrictions_integrand = 322
discounted_deaths_integrand = 323
misfit_sample = 324  # over county
discounted_deaths_sample = 328
hospital_excess = 329  # over steered
infection_total = 330  # over county
misfit_observed_data = 334  # over county
misfit_observed_model = 338  # over county
misfit_observed = 342  # over county
restrictions_integral = 346
discounted_deaths_integral = 347
discounted_deaths_final = 348
misfit = 349
restrictions = 350
discounted_deaths = 351
spending_excess = 352
fit_objective = 353
least_cost_objective = 354
fewest_deaths_objective = 355
misfit_part = 356
time_switch = 357
E_left = 358  # over county
E_left_whole = 362  # over county
I_left = 366  # over county
I_left_whole = 370  # over county
H_left = 374  # over county
H_left_whole = 378  # over county
engine_sliding = 382
engine_crossings = 383
engine_rounding = 384
E_summit = 385
E_summit_time = 386
I_summit = 387
I_summit_time = 388
A_summit = 389
A_summit_time = 390
H_summit = 391
H_summit_time = 392
E_wave = 393
I_wave = 394
A_wave = 395
H_wave = 396
R_wave = 397
D_wave = 398
hospital_excess_highest = 399  # over steered
engine_seed = 400
engine_run = 401
engine_key = 402
engine_fired = 403


@kernel
def lesser(x, y):
    """The minimum, or NaN if either is NaN."""
    return x if x <= y or x != x else y


@kernel
def slope(x, exponent):
    """A power within a derivative. Where it would be infinite, at 0, it is taken just above 0."""
    return (1e-30 if x == 0.0 and exponent < 0.0 else x) ** exponent


@kernel
def safe_log(x):
    """The logarithm within the derivative of a power, which multiplies it by 0 where x is 0."""
    return math.log(x) if x > 0.0 else 0.0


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
    for c in range(4):
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        v[E_initial + c] = v[E_given + c] if not math.isnan(v[E_given + c]) else 0.0005 * v[N + c]
        v[I_initial + c] = v[I_given + c] if not math.isnan(v[I_given + c]) else 0.0005 * v[N + c]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        v[A_initial + c] = v[A_given + c] if not math.isnan(v[A_given + c]) else 0.0003 * v[N + c]
        v[H_initial + c] = v[H_given + c] if not math.isnan(v[H_given + c]) else 0.0001 * v[N + c]
        v[D_initial + c] = v[D_given + c] if not math.isnan(v[D_given + c]) else v[deaths_initial + c]
        # mobility_gp.epi:30: let m[c, k] = u[k] if steering and c == "42101" else 1 + change[c, k] / 100
        v[m_part + c] = 1.0 if v[steering] != 0.0 and float(c) == 0.0 else 0.0
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        v[E_to_I_prob + c] = v[rho_EI]
        v[E_to_A_prob + c] = v[rho_EA]
        v[A_to_R_prob + c] = v[rho_AR]
        # mobility_gp.epi:36: flow I[c] -> H[c] prob rho_IH;  flow I[c] -> R[c] prob rho_IR
        v[I_to_H_prob + c] = v[rho_IH]
        v[I_to_R_prob + c] = v[rho_IR]
    # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
    v[H_to_R_prob_part] = (1.0 - v[alpha_D]) * v[rho_HR]
    for c in range(4):
        v[H_to_R_prob + c] = v[H_to_R_prob_part]
        # mobility_gp.epi:38: flow death[c]: H[c] -> D[c] prob alpha_D * rho_HR
        v[death_prob + c] = v[alpha_D] * v[rho_HR]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        v[E_share + c] = v[E_to_I_prob + c] + v[E_to_A_prob + c]
        v[I_share + c] = v[I_to_H_prob + c] + v[I_to_R_prob + c]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        v[A_share + c] = v[A_to_R_prob + c]
        v[H_share + c] = v[H_to_R_prob + c] + v[death_prob + c]
    # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
    v[E_to_I_part] = 1.0 / v[dt]
    for k in range(4):
        # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
        v[restrictions_integrand_part2 + k] = 1.0 / v[lowest + k] - 1.0
    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    v[discounted_deaths_part] = v[discount] ** v[horizon]
    for p in range(1):
        # mobility_gp.epi:54: constraint hospital[p]: always H[p] <= beds
        v[hospital_excess_limit + p] = v[beds]
    # mobility_gp.epi:55: constraint spending: restrictions <= budget
    v[spending_excess_limit] = v[budget]


@kernel
def setup_tangent(v, d):
    for c in range(4):
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        d[E_initial + c] = (1.0 if not math.isnan(v[E_given + c]) else 0.0) * d[E_given + c]
        d[I_initial + c] = (1.0 if not math.isnan(v[I_given + c]) else 0.0) * d[I_given + c]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        d[A_initial + c] = (1.0 if not math.isnan(v[A_given + c]) else 0.0) * d[A_given + c]
        d[H_initial + c] = (1.0 if not math.isnan(v[H_given + c]) else 0.0) * d[H_given + c]
        d[D_initial + c] = (1.0 if not math.isnan(v[D_given + c]) else 0.0) * d[D_given + c]
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        d[E_to_I_prob + c] = d[rho_EI]
        d[E_to_A_prob + c] = d[rho_EA]
        d[A_to_R_prob + c] = d[rho_AR]
        # mobility_gp.epi:36: flow I[c] -> H[c] prob rho_IH;  flow I[c] -> R[c] prob rho_IR
        d[I_to_H_prob + c] = d[rho_IH]
        d[I_to_R_prob + c] = d[rho_IR]
    # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
    d[H_to_R_prob_part] = -v[rho_HR] * d[alpha_D] + (1.0 - v[alpha_D]) * d[rho_HR]
    for c in range(4):
        d[H_to_R_prob + c] = d[H_to_R_prob_part]
        # mobility_gp.epi:38: flow death[c]: H[c] -> D[c] prob alpha_D * rho_HR
        d[death_prob + c] = v[rho_HR] * d[alpha_D] + v[alpha_D] * d[rho_HR]


@kernel
def setup_adjoint(v, a):
    for c in range(4):
        # mobility_gp.epi:38: flow death[c]: H[c] -> D[c] prob alpha_D * rho_HR
        a[alpha_D] += v[rho_HR] * a[death_prob + c]
        a[rho_HR] += v[alpha_D] * a[death_prob + c]
        # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
        a[H_to_R_prob_part] += a[H_to_R_prob + c]
        # mobility_gp.epi:36: flow I[c] -> H[c] prob rho_IH;  flow I[c] -> R[c] prob rho_IR
        a[rho_IR] += a[I_to_R_prob + c]
        a[rho_IH] += a[I_to_H_prob + c]
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        a[rho_AR] += a[A_to_R_prob + c]
        a[rho_EA] += a[E_to_A_prob + c]
        a[rho_EI] += a[E_to_I_prob + c]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        a[D_given + c] += (1.0 if not math.isnan(v[D_given + c]) else 0.0) * a[D_initial + c]
        a[H_given + c] += (1.0 if not math.isnan(v[H_given + c]) else 0.0) * a[H_initial + c]
        a[A_given + c] += (1.0 if not math.isnan(v[A_given + c]) else 0.0) * a[A_initial + c]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        a[I_given + c] += (1.0 if not math.isnan(v[I_given + c]) else 0.0) * a[I_initial + c]
        a[E_given + c] += (1.0 if not math.isnan(v[E_given + c]) else 0.0) * a[E_initial + c]
    # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
    a[alpha_D] -= v[rho_HR] * a[H_to_R_prob_part]
    a[rho_HR] += (1.0 - v[alpha_D]) * a[H_to_R_prob_part]


@kernel
def setup_second(v, d, a, da):
    for c in range(4):
        # mobility_gp.epi:38: flow death[c]: H[c] -> D[c] prob alpha_D * rho_HR
        da[alpha_D] += a[death_prob + c] * d[rho_HR] + v[rho_HR] * da[death_prob + c]
        da[rho_HR] += a[death_prob + c] * d[alpha_D] + v[alpha_D] * da[death_prob + c]
        # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
        da[H_to_R_prob_part] += da[H_to_R_prob + c]
        # mobility_gp.epi:36: flow I[c] -> H[c] prob rho_IH;  flow I[c] -> R[c] prob rho_IR
        da[rho_IR] += da[I_to_R_prob + c]
        da[rho_IH] += da[I_to_H_prob + c]
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        da[rho_AR] += da[A_to_R_prob + c]
        da[rho_EA] += da[E_to_A_prob + c]
        da[rho_EI] += da[E_to_I_prob + c]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        da[D_given + c] += (1.0 if not math.isnan(v[D_given + c]) else 0.0) * da[D_initial + c]
        da[H_given + c] += (1.0 if not math.isnan(v[H_given + c]) else 0.0) * da[H_initial + c]
        da[A_given + c] += (1.0 if not math.isnan(v[A_given + c]) else 0.0) * da[A_initial + c]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        da[I_given + c] += (1.0 if not math.isnan(v[I_given + c]) else 0.0) * da[I_initial + c]
        da[E_given + c] += (1.0 if not math.isnan(v[E_given + c]) else 0.0) * da[E_initial + c]
    # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
    da[alpha_D] += -a[H_to_R_prob_part] * d[rho_HR] - v[rho_HR] * da[H_to_R_prob_part]
    da[rho_HR] += -a[H_to_R_prob_part] * d[alpha_D] + (1.0 - v[alpha_D]) * da[H_to_R_prob_part]


@kernel
def setup_sensitivity(v, a):
    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    a[discount] += weighted(v[horizon] * (v[discounted_deaths_part] / v[discount] if v[discount] > 1e-30 else slope(v[discount], v[horizon] - 1.0)), a[discounted_deaths_part])
    for k in range(4):
        # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
        a[lowest + k] -= weighted(1.0 / v[lowest + k] ** 2, a[restrictions_integrand_part2 + k])
    for c in range(4):
        # mobility_gp.epi:38: flow death[c]: H[c] -> D[c] prob alpha_D * rho_HR
        a[alpha_D] += v[rho_HR] * a[death_prob + c]
        a[rho_HR] += v[alpha_D] * a[death_prob + c]
        # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
        a[H_to_R_prob_part] += a[H_to_R_prob + c]
        # mobility_gp.epi:36: flow I[c] -> H[c] prob rho_IH;  flow I[c] -> R[c] prob rho_IR
        a[rho_IR] += a[I_to_R_prob + c]
        a[rho_IH] += a[I_to_H_prob + c]
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        a[rho_AR] += a[A_to_R_prob + c]
        a[rho_EA] += a[E_to_A_prob + c]
        a[rho_EI] += a[E_to_I_prob + c]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        a[D_given + c] += (1.0 if not math.isnan(v[D_given + c]) else 0.0) * a[D_initial + c]
        a[H_given + c] += (1.0 if not math.isnan(v[H_given + c]) else 0.0) * a[H_initial + c]
        a[N + c] += (0.0 if not math.isnan(v[H_given + c]) else 0.0001) * a[H_initial + c]
        a[A_given + c] += (1.0 if not math.isnan(v[A_given + c]) else 0.0) * a[A_initial + c]
        a[N + c] += (0.0 if not math.isnan(v[A_given + c]) else 0.0003) * a[A_initial + c]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        a[I_given + c] += (1.0 if not math.isnan(v[I_given + c]) else 0.0) * a[I_initial + c]
        a[N + c] += (0.0 if not math.isnan(v[I_given + c]) else 0.0005) * a[I_initial + c]
        a[E_given + c] += (1.0 if not math.isnan(v[E_given + c]) else 0.0) * a[E_initial + c]
        a[N + c] += (0.0 if not math.isnan(v[E_given + c]) else 0.0005) * a[E_initial + c]
    # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
    a[alpha_D] -= v[rho_HR] * a[H_to_R_prob_part]
    a[rho_HR] += (1.0 - v[alpha_D]) * a[H_to_R_prob_part]


@kernel
def hold(v):
    for c in range(4):
        for k in range(4):
            # mobility_gp.epi:30: let m[c, k] = u[k] if steering and c == "42101" else 1 + change[c, k] / 100
            v[m + 4 * c + k] = v[u + k] if v[m_part + c] != 0.0 else 1.0 + v[change + 4 * c + k] / 100.0
            # mobility_gp.epi:31: let beta[c] = sum(k, theta[c, k] * m[c, k] ^ alpha[c, k]) + b[c]
            v[beta_part2 + 4 * c + k] = v[m + 4 * c + k] ** v[alpha + 4 * c + k]
        v[beta_part + c] = 0.0
        for k in range(4):
            v[beta_part + c] += v[theta + 4 * c + k] * v[beta_part2 + 4 * c + k]
        v[beta + c] = v[beta_part + c] + v[b + c]
    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    v[restrictions_integrand_part] = 0.0
    for k in range(4):
        v[restrictions_integrand_part] += v[weight + k] * (1.0 / v[u + k] - 1.0) / v[restrictions_integrand_part2 + k]


@kernel
def hold_tangent(v, d):
    for c in range(4):
        for k in range(4):
            # mobility_gp.epi:30: let m[c, k] = u[k] if steering and c == "42101" else 1 + change[c, k] / 100
            d[m + 4 * c + k] = (1.0 if v[m_part + c] != 0.0 else 0.0) * d[u + k]
            # mobility_gp.epi:31: let beta[c] = sum(k, theta[c, k] * m[c, k] ^ alpha[c, k]) + b[c]
            d[beta_part2 + 4 * c + k] = v[alpha + 4 * c + k] * slope(v[m + 4 * c + k], v[alpha + 4 * c + k] - 1.0) * d[m + 4 * c + k] + v[m + 4 * c + k] ** v[alpha + 4 * c + k] * safe_log(v[m + 4 * c + k]) * d[alpha + 4 * c + k]
        d[beta_part + c] = 0.0
        for k in range(4):
            d[beta_part + c] += v[beta_part2 + 4 * c + k] * d[theta + 4 * c + k] + v[theta + 4 * c + k] * d[beta_part2 + 4 * c + k]
        d[beta + c] = d[beta_part + c] + d[b + c]
    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    d[restrictions_integrand_part] = 0.0
    for k in range(4):
        d[restrictions_integrand_part] -= weighted(v[weight + k] / (v[restrictions_integrand_part2 + k] * v[u + k] ** 2), d[u + k])


@kernel
def hold_adjoint(v, a):
    for k in range(4):
        # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
        a[u + k] -= weighted(v[weight + k] / (v[restrictions_integrand_part2 + k] * v[u + k] ** 2), a[restrictions_integrand_part])
    for c in range(4):
        # mobility_gp.epi:31: let beta[c] = sum(k, theta[c, k] * m[c, k] ^ alpha[c, k]) + b[c]
        a[beta_part + c] += a[beta + c]
        a[b + c] += a[beta + c]
        for k in range(4):
            a[theta + 4 * c + k] += v[beta_part2 + 4 * c + k] * a[beta_part + c]
            a[beta_part2 + 4 * c + k] += v[theta + 4 * c + k] * a[beta_part + c]
            a[m + 4 * c + k] += weighted(v[alpha + 4 * c + k] * (v[beta_part2 + 4 * c + k] / v[m + 4 * c + k] if v[m + 4 * c + k] > 1e-30 else slope(v[m + 4 * c + k], v[alpha + 4 * c + k] - 1.0)), a[beta_part2 + 4 * c + k])
            a[alpha + 4 * c + k] += v[beta_part2 + 4 * c + k] * safe_log(v[m + 4 * c + k]) * a[beta_part2 + 4 * c + k]
            # mobility_gp.epi:30: let m[c, k] = u[k] if steering and c == "42101" else 1 + change[c, k] / 100
            a[u + k] += (1.0 if v[m_part + c] != 0.0 else 0.0) * a[m + 4 * c + k]


@kernel
def hold_second(v, d, a, da):
    for k in range(4):
        # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
        da[u + k] += -weighted(weighted(-2.0 * v[weight + k] / (v[restrictions_integrand_part2 + k] * v[u + k] ** 3), a[restrictions_integrand_part]), d[u + k]) - weighted(v[weight + k] / (v[restrictions_integrand_part2 + k] * v[u + k] ** 2), da[restrictions_integrand_part])
    for c in range(4):
        # mobility_gp.epi:31: let beta[c] = sum(k, theta[c, k] * m[c, k] ^ alpha[c, k]) + b[c]
        da[beta_part + c] += da[beta + c]
        da[b + c] += da[beta + c]
        for k in range(4):
            da[theta + 4 * c + k] += a[beta_part + c] * d[beta_part2 + 4 * c + k] + v[beta_part2 + 4 * c + k] * da[beta_part + c]
            da[beta_part2 + 4 * c + k] += a[beta_part + c] * d[theta + 4 * c + k] + v[theta + 4 * c + k] * da[beta_part + c]
            da[m + 4 * c + k] += weighted(weighted(v[alpha + 4 * c + k] * (0.0 if v[m + 4 * c + k] > 1e-30 else safe_log(v[m + 4 * c + k]) * slope(v[m + 4 * c + k], v[alpha + 4 * c + k] - 1.0)) + (v[beta_part2 + 4 * c + k] / v[m + 4 * c + k] if v[m + 4 * c + k] > 1e-30 else slope(v[m + 4 * c + k], v[alpha + 4 * c + k] - 1.0)), a[beta_part2 + 4 * c + k]), d[alpha + 4 * c + k]) + weighted(weighted(v[alpha + 4 * c + k] * (1.0 / v[m + 4 * c + k] if v[m + 4 * c + k] > 1e-30 else 0.0), a[beta_part2 + 4 * c + k]), d[beta_part2 + 4 * c + k]) + weighted(weighted(v[alpha + 4 * c + k] * (-v[beta_part2 + 4 * c + k] / v[m + 4 * c + k] ** 2 if v[m + 4 * c + k] > 1e-30 else (v[alpha + 4 * c + k] - 1.0) * slope(v[m + 4 * c + k], v[alpha + 4 * c + k] - 2.0)), a[beta_part2 + 4 * c + k]), d[m + 4 * c + k]) + weighted(v[alpha + 4 * c + k] * (v[beta_part2 + 4 * c + k] / v[m + 4 * c + k] if v[m + 4 * c + k] > 1e-30 else slope(v[m + 4 * c + k], v[alpha + 4 * c + k] - 1.0)), da[beta_part2 + 4 * c + k])
            da[alpha + 4 * c + k] += a[beta_part2 + 4 * c + k] * safe_log(v[m + 4 * c + k]) * d[beta_part2 + 4 * c + k] + v[beta_part2 + 4 * c + k] * a[beta_part2 + 4 * c + k] * slope(v[m + 4 * c + k], -1.0) * d[m + 4 * c + k] + v[beta_part2 + 4 * c + k] * safe_log(v[m + 4 * c + k]) * da[beta_part2 + 4 * c + k]
            # mobility_gp.epi:30: let m[c, k] = u[k] if steering and c == "42101" else 1 + change[c, k] / 100
            da[u + k] += (1.0 if v[m_part + c] != 0.0 else 0.0) * da[m + 4 * c + k]


@kernel
def hold_sensitivity(v, a):
    for k in range(4):
        # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
        a[weight + k] += weighted((1.0 / v[u + k] - 1.0) / v[restrictions_integrand_part2 + k], a[restrictions_integrand_part])
        a[u + k] -= weighted(v[weight + k] / (v[u + k] ** 2 * v[restrictions_integrand_part2 + k]), a[restrictions_integrand_part])
        a[restrictions_integrand_part2 + k] -= weighted(v[weight + k] * (1.0 / v[u + k] - 1.0) / v[restrictions_integrand_part2 + k] ** 2, a[restrictions_integrand_part])
    for c in range(4):
        # mobility_gp.epi:31: let beta[c] = sum(k, theta[c, k] * m[c, k] ^ alpha[c, k]) + b[c]
        a[beta_part + c] += a[beta + c]
        a[b + c] += a[beta + c]
        for k in range(4):
            a[theta + 4 * c + k] += v[beta_part2 + 4 * c + k] * a[beta_part + c]
            a[beta_part2 + 4 * c + k] += v[theta + 4 * c + k] * a[beta_part + c]
            a[m + 4 * c + k] += weighted(v[alpha + 4 * c + k] * (v[beta_part2 + 4 * c + k] / v[m + 4 * c + k] if v[m + 4 * c + k] > 1e-30 else slope(v[m + 4 * c + k], v[alpha + 4 * c + k] - 1.0)), a[beta_part2 + 4 * c + k])
            a[alpha + 4 * c + k] += v[beta_part2 + 4 * c + k] * safe_log(v[m + 4 * c + k]) * a[beta_part2 + 4 * c + k]
            # mobility_gp.epi:30: let m[c, k] = u[k] if steering and c == "42101" else 1 + change[c, k] / 100
            a[u + k] += (1.0 if v[m_part + c] != 0.0 else 0.0) * a[m + 4 * c + k]


@kernel
def step(v):
    for c in range(4):
        # mobility_gp.epi:34: flow infection[c]: -> E[c] total beta[c] * (gamma_A[c] * A[c] + I[c])
        v[infection_total + c] = v[beta + c] * (v[gamma_A + c] * v[A + c] + v[I + c])
        v[infection + c] = v[infection_total + c]
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        v[E_to_I + c] = v[E + c] * v[E_to_I_prob + c] * v[E_to_I_part]
        v[E_to_A + c] = v[E + c] * v[E_to_A_prob + c] * v[E_to_I_part]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        v[E_ahead + c] = v[engine_keep] * v[E + c] + v[engine_span] * (v[infection + c] - (v[E_to_I + c] + v[E_to_A + c]))
        # mobility_gp.epi:36: flow I[c] -> H[c] prob rho_IH;  flow I[c] -> R[c] prob rho_IR
        v[I_to_H + c] = v[I + c] * v[I_to_H_prob + c] * v[E_to_I_part]
        v[I_to_R + c] = v[I + c] * v[I_to_R_prob + c] * v[E_to_I_part]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        v[I_ahead + c] = v[engine_keep] * v[I + c] + v[engine_span] * (v[E_to_I + c] - (v[I_to_H + c] + v[I_to_R + c]))
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        v[A_to_R + c] = v[A + c] * v[A_to_R_prob + c] * v[E_to_I_part]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        v[A_ahead + c] = v[engine_keep] * v[A + c] + v[engine_span] * (v[E_to_A + c] - v[A_to_R + c])
        # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
        v[H_to_R + c] = v[H + c] * v[H_to_R_prob + c] * v[E_to_I_part]
        # mobility_gp.epi:38: flow death[c]: H[c] -> D[c] prob alpha_D * rho_HR
        v[death + c] = v[H + c] * v[death_prob + c] * v[E_to_I_part]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        v[H_ahead + c] = v[engine_keep] * v[H + c] + v[engine_span] * (v[I_to_H + c] - (v[H_to_R + c] + v[death + c]))
        v[R_ahead + c] = v[engine_keep] * v[R + c] + v[engine_span] * (v[A_to_R + c] + v[I_to_R + c] + v[H_to_R + c])
        v[D_ahead + c] = v[engine_keep] * v[D + c] + v[engine_span] * v[death + c]
        # mobility_gp.epi:41: cost misfit = mean(c, observed(((D[c] - deaths[c]) * 1e5 / N[c]) ^ 2))
        v[misfit_sample + c] = ((v[D + c] - v[deaths + c]) * 100000.0 / v[N + c]) ** 2
        v[misfit_observed_data + c] = v[deaths + c]
        v[misfit_observed_model + c] = v[D + c]
    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    v[restrictions_integrand] = v[engine_span] * v[restrictions_integrand_part]
    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    v[discounted_deaths_integrand] = v[engine_span] * (v[discount] ** v[t] * v[D] if v[t] > 0.0 + 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0)
    v[discounted_deaths_sample] = v[D]
    for p in range(1):
        # mobility_gp.epi:54: constraint hospital[p]: always H[p] <= beds
        v[hospital_excess + p] = v[H + p] - v[beds]


@kernel
def step_tangent(v, d):
    for c in range(4):
        # mobility_gp.epi:34: flow infection[c]: -> E[c] total beta[c] * (gamma_A[c] * A[c] + I[c])
        d[infection_total + c] = (v[I + c] + v[gamma_A + c] * v[A + c]) * d[beta + c] + v[beta + c] * v[A + c] * d[gamma_A + c] + v[beta + c] * v[gamma_A + c] * d[A + c] + v[beta + c] * d[I + c]
        d[infection + c] = d[infection_total + c]
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        d[E_to_I + c] = v[E_to_I_part] * v[E_to_I_prob + c] * d[E + c] + v[E_to_I_part] * v[E + c] * d[E_to_I_prob + c]
        d[E_to_A + c] = v[E_to_I_part] * v[E_to_A_prob + c] * d[E + c] + v[E_to_I_part] * v[E + c] * d[E_to_A_prob + c]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        d[E_ahead + c] = v[engine_keep] * d[E + c] + v[engine_span] * d[infection + c] - v[engine_span] * d[E_to_I + c] - v[engine_span] * d[E_to_A + c]
        # mobility_gp.epi:36: flow I[c] -> H[c] prob rho_IH;  flow I[c] -> R[c] prob rho_IR
        d[I_to_H + c] = v[E_to_I_part] * v[I_to_H_prob + c] * d[I + c] + v[E_to_I_part] * v[I + c] * d[I_to_H_prob + c]
        d[I_to_R + c] = v[E_to_I_part] * v[I_to_R_prob + c] * d[I + c] + v[E_to_I_part] * v[I + c] * d[I_to_R_prob + c]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        d[I_ahead + c] = v[engine_keep] * d[I + c] + v[engine_span] * d[E_to_I + c] - v[engine_span] * d[I_to_H + c] - v[engine_span] * d[I_to_R + c]
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        d[A_to_R + c] = v[E_to_I_part] * v[A_to_R_prob + c] * d[A + c] + v[E_to_I_part] * v[A + c] * d[A_to_R_prob + c]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        d[A_ahead + c] = v[engine_keep] * d[A + c] + v[engine_span] * d[E_to_A + c] - v[engine_span] * d[A_to_R + c]
        # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
        d[H_to_R + c] = v[E_to_I_part] * v[H_to_R_prob + c] * d[H + c] + v[E_to_I_part] * v[H + c] * d[H_to_R_prob + c]
        # mobility_gp.epi:38: flow death[c]: H[c] -> D[c] prob alpha_D * rho_HR
        d[death + c] = v[E_to_I_part] * v[death_prob + c] * d[H + c] + v[E_to_I_part] * v[H + c] * d[death_prob + c]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        d[H_ahead + c] = v[engine_keep] * d[H + c] + v[engine_span] * d[I_to_H + c] - v[engine_span] * d[H_to_R + c] - v[engine_span] * d[death + c]
        d[R_ahead + c] = v[engine_keep] * d[R + c] + v[engine_span] * d[A_to_R + c] + v[engine_span] * d[I_to_R + c] + v[engine_span] * d[H_to_R + c]
        d[D_ahead + c] = v[engine_keep] * d[D + c] + v[engine_span] * d[death + c]
        # mobility_gp.epi:41: cost misfit = mean(c, observed(((D[c] - deaths[c]) * 1e5 / N[c]) ^ 2))
        d[misfit_sample + c] = weighted((20000000000.0 * v[D + c] - 20000000000.0 * v[deaths + c]) / v[N + c] ** 2, d[D + c])
    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    d[restrictions_integrand] = v[engine_span] * d[restrictions_integrand_part]
    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    d[discounted_deaths_integrand] = v[engine_span] * (v[discount] ** v[t] if v[t] > 0.0 + 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * d[D]
    d[discounted_deaths_sample] = d[D]
    for p in range(1):
        # mobility_gp.epi:54: constraint hospital[p]: always H[p] <= beds
        d[hospital_excess + p] = d[H + p]


@kernel
def step_adjoint(v, a):
    for p in range(1):
        # mobility_gp.epi:54: constraint hospital[p]: always H[p] <= beds
        a[H + p] += a[hospital_excess + p]
    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    a[D] += a[discounted_deaths_sample]
    a[D] += weighted(v[engine_span] * (v[discount] ** v[t] if v[t] > 0.0 + 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0), a[discounted_deaths_integrand])
    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    a[restrictions_integrand_part] += v[engine_span] * a[restrictions_integrand]
    for c in range(4):
        # mobility_gp.epi:41: cost misfit = mean(c, observed(((D[c] - deaths[c]) * 1e5 / N[c]) ^ 2))
        a[D + c] += weighted((20000000000.0 * v[D + c] - 20000000000.0 * v[deaths + c]) / v[N + c] ** 2, a[misfit_sample + c])
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        a[D + c] += v[engine_keep] * a[D_ahead + c]
        a[death + c] += v[engine_span] * a[D_ahead + c]
        a[R + c] += v[engine_keep] * a[R_ahead + c]
        a[A_to_R + c] += v[engine_span] * a[R_ahead + c]
        a[I_to_R + c] += v[engine_span] * a[R_ahead + c]
        a[H_to_R + c] += v[engine_span] * a[R_ahead + c]
        a[H + c] += v[engine_keep] * a[H_ahead + c]
        a[I_to_H + c] += v[engine_span] * a[H_ahead + c]
        a[H_to_R + c] -= v[engine_span] * a[H_ahead + c]
        a[death + c] -= v[engine_span] * a[H_ahead + c]
        # mobility_gp.epi:38: flow death[c]: H[c] -> D[c] prob alpha_D * rho_HR
        a[H + c] += v[E_to_I_part] * v[death_prob + c] * a[death + c]
        a[death_prob + c] += v[E_to_I_part] * v[H + c] * a[death + c]
        # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
        a[H + c] += v[E_to_I_part] * v[H_to_R_prob + c] * a[H_to_R + c]
        a[H_to_R_prob + c] += v[E_to_I_part] * v[H + c] * a[H_to_R + c]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        a[A + c] += v[engine_keep] * a[A_ahead + c]
        a[E_to_A + c] += v[engine_span] * a[A_ahead + c]
        a[A_to_R + c] -= v[engine_span] * a[A_ahead + c]
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        a[A + c] += v[E_to_I_part] * v[A_to_R_prob + c] * a[A_to_R + c]
        a[A_to_R_prob + c] += v[E_to_I_part] * v[A + c] * a[A_to_R + c]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        a[I + c] += v[engine_keep] * a[I_ahead + c]
        a[E_to_I + c] += v[engine_span] * a[I_ahead + c]
        a[I_to_H + c] -= v[engine_span] * a[I_ahead + c]
        a[I_to_R + c] -= v[engine_span] * a[I_ahead + c]
        # mobility_gp.epi:36: flow I[c] -> H[c] prob rho_IH;  flow I[c] -> R[c] prob rho_IR
        a[I + c] += v[E_to_I_part] * v[I_to_R_prob + c] * a[I_to_R + c]
        a[I_to_R_prob + c] += v[E_to_I_part] * v[I + c] * a[I_to_R + c]
        a[I + c] += v[E_to_I_part] * v[I_to_H_prob + c] * a[I_to_H + c]
        a[I_to_H_prob + c] += v[E_to_I_part] * v[I + c] * a[I_to_H + c]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        a[E + c] += v[engine_keep] * a[E_ahead + c]
        a[infection + c] += v[engine_span] * a[E_ahead + c]
        a[E_to_I + c] -= v[engine_span] * a[E_ahead + c]
        a[E_to_A + c] -= v[engine_span] * a[E_ahead + c]
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        a[E + c] += v[E_to_I_part] * v[E_to_A_prob + c] * a[E_to_A + c]
        a[E_to_A_prob + c] += v[E_to_I_part] * v[E + c] * a[E_to_A + c]
        a[E + c] += v[E_to_I_part] * v[E_to_I_prob + c] * a[E_to_I + c]
        a[E_to_I_prob + c] += v[E_to_I_part] * v[E + c] * a[E_to_I + c]
        # mobility_gp.epi:34: flow infection[c]: -> E[c] total beta[c] * (gamma_A[c] * A[c] + I[c])
        a[infection_total + c] += a[infection + c]
        a[beta + c] += (v[I + c] + v[gamma_A + c] * v[A + c]) * a[infection_total + c]
        a[gamma_A + c] += v[beta + c] * v[A + c] * a[infection_total + c]
        a[A + c] += v[beta + c] * v[gamma_A + c] * a[infection_total + c]
        a[I + c] += v[beta + c] * a[infection_total + c]


@kernel
def step_second(v, d, a, da):
    for p in range(1):
        # mobility_gp.epi:54: constraint hospital[p]: always H[p] <= beds
        da[H + p] += da[hospital_excess + p]
    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    da[D] += da[discounted_deaths_sample]
    da[D] += 0.0 if a[discounted_deaths_integrand] == 0.0 and da[discounted_deaths_integrand] == 0.0 and not math.isnan(d[engine_fired]) else v[engine_span] * (v[discount] ** v[t] if v[t] > 0.0 + 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * da[discounted_deaths_integrand]
    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    da[restrictions_integrand_part] += v[engine_span] * da[restrictions_integrand]
    for c in range(4):
        # mobility_gp.epi:41: cost misfit = mean(c, observed(((D[c] - deaths[c]) * 1e5 / N[c]) ^ 2))
        da[D + c] += weighted(weighted(20000000000.0 / v[N + c] ** 2, a[misfit_sample + c]), d[D + c]) + weighted((20000000000.0 * v[D + c] - 20000000000.0 * v[deaths + c]) / v[N + c] ** 2, da[misfit_sample + c])
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        da[D + c] += v[engine_keep] * da[D_ahead + c]
        da[death + c] += v[engine_span] * da[D_ahead + c]
        da[R + c] += v[engine_keep] * da[R_ahead + c]
        da[A_to_R + c] += v[engine_span] * da[R_ahead + c]
        da[I_to_R + c] += v[engine_span] * da[R_ahead + c]
        da[H_to_R + c] += v[engine_span] * da[R_ahead + c]
        da[H + c] += v[engine_keep] * da[H_ahead + c]
        da[I_to_H + c] += v[engine_span] * da[H_ahead + c]
        da[H_to_R + c] -= v[engine_span] * da[H_ahead + c]
        da[death + c] -= v[engine_span] * da[H_ahead + c]
        # mobility_gp.epi:38: flow death[c]: H[c] -> D[c] prob alpha_D * rho_HR
        da[H + c] += v[E_to_I_part] * a[death + c] * d[death_prob + c] + v[E_to_I_part] * v[death_prob + c] * da[death + c]
        da[death_prob + c] += v[E_to_I_part] * a[death + c] * d[H + c] + v[E_to_I_part] * v[H + c] * da[death + c]
        # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
        da[H + c] += v[E_to_I_part] * a[H_to_R + c] * d[H_to_R_prob + c] + v[E_to_I_part] * v[H_to_R_prob + c] * da[H_to_R + c]
        da[H_to_R_prob + c] += v[E_to_I_part] * a[H_to_R + c] * d[H + c] + v[E_to_I_part] * v[H + c] * da[H_to_R + c]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        da[A + c] += v[engine_keep] * da[A_ahead + c]
        da[E_to_A + c] += v[engine_span] * da[A_ahead + c]
        da[A_to_R + c] -= v[engine_span] * da[A_ahead + c]
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        da[A + c] += v[E_to_I_part] * a[A_to_R + c] * d[A_to_R_prob + c] + v[E_to_I_part] * v[A_to_R_prob + c] * da[A_to_R + c]
        da[A_to_R_prob + c] += v[E_to_I_part] * a[A_to_R + c] * d[A + c] + v[E_to_I_part] * v[A + c] * da[A_to_R + c]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        da[I + c] += v[engine_keep] * da[I_ahead + c]
        da[E_to_I + c] += v[engine_span] * da[I_ahead + c]
        da[I_to_H + c] -= v[engine_span] * da[I_ahead + c]
        da[I_to_R + c] -= v[engine_span] * da[I_ahead + c]
        # mobility_gp.epi:36: flow I[c] -> H[c] prob rho_IH;  flow I[c] -> R[c] prob rho_IR
        da[I + c] += v[E_to_I_part] * a[I_to_R + c] * d[I_to_R_prob + c] + v[E_to_I_part] * v[I_to_R_prob + c] * da[I_to_R + c]
        da[I_to_R_prob + c] += v[E_to_I_part] * a[I_to_R + c] * d[I + c] + v[E_to_I_part] * v[I + c] * da[I_to_R + c]
        da[I + c] += v[E_to_I_part] * a[I_to_H + c] * d[I_to_H_prob + c] + v[E_to_I_part] * v[I_to_H_prob + c] * da[I_to_H + c]
        da[I_to_H_prob + c] += v[E_to_I_part] * a[I_to_H + c] * d[I + c] + v[E_to_I_part] * v[I + c] * da[I_to_H + c]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        da[E + c] += v[engine_keep] * da[E_ahead + c]
        da[infection + c] += v[engine_span] * da[E_ahead + c]
        da[E_to_I + c] -= v[engine_span] * da[E_ahead + c]
        da[E_to_A + c] -= v[engine_span] * da[E_ahead + c]
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        da[E + c] += v[E_to_I_part] * a[E_to_A + c] * d[E_to_A_prob + c] + v[E_to_I_part] * v[E_to_A_prob + c] * da[E_to_A + c]
        da[E_to_A_prob + c] += v[E_to_I_part] * a[E_to_A + c] * d[E + c] + v[E_to_I_part] * v[E + c] * da[E_to_A + c]
        da[E + c] += v[E_to_I_part] * a[E_to_I + c] * d[E_to_I_prob + c] + v[E_to_I_part] * v[E_to_I_prob + c] * da[E_to_I + c]
        da[E_to_I_prob + c] += v[E_to_I_part] * a[E_to_I + c] * d[E + c] + v[E_to_I_part] * v[E + c] * da[E_to_I + c]
        # mobility_gp.epi:34: flow infection[c]: -> E[c] total beta[c] * (gamma_A[c] * A[c] + I[c])
        da[infection_total + c] += da[infection + c]
        da[beta + c] += a[infection_total + c] * d[I + c] + v[A + c] * a[infection_total + c] * d[gamma_A + c] + v[gamma_A + c] * a[infection_total + c] * d[A + c] + (v[I + c] + v[gamma_A + c] * v[A + c]) * da[infection_total + c]
        da[gamma_A + c] += v[A + c] * a[infection_total + c] * d[beta + c] + v[beta + c] * a[infection_total + c] * d[A + c] + v[beta + c] * v[A + c] * da[infection_total + c]
        da[A + c] += v[gamma_A + c] * a[infection_total + c] * d[beta + c] + v[beta + c] * a[infection_total + c] * d[gamma_A + c] + v[beta + c] * v[gamma_A + c] * da[infection_total + c]
        da[I + c] += a[infection_total + c] * d[beta + c] + v[beta + c] * da[infection_total + c]


@kernel
def step_sensitivity(v, a):
    for p in range(1):
        # mobility_gp.epi:54: constraint hospital[p]: always H[p] <= beds
        a[H + p] += a[hospital_excess + p]
        a[beds] += -1.0 * a[hospital_excess + p]
    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    a[D] += a[discounted_deaths_sample]
    a[discount] += weighted(v[engine_span] * (v[t] * v[D] * slope(v[discount], v[t] - 1.0) if v[t] > 0.0 + 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0), a[discounted_deaths_integrand])
    a[D] += weighted(v[engine_span] * (v[discount] ** v[t] if v[t] > 0.0 + 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0), a[discounted_deaths_integrand])
    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    a[restrictions_integrand_part] += v[engine_span] * a[restrictions_integrand]
    for c in range(4):
        # mobility_gp.epi:41: cost misfit = mean(c, observed(((D[c] - deaths[c]) * 1e5 / N[c]) ^ 2))
        a[D + c] += weighted((20000000000.0 * v[D + c] - 20000000000.0 * v[deaths + c]) / v[N + c] ** 2, a[misfit_sample + c])
        a[N + c] -= weighted(2.0 * (100000.0 * v[D + c] - 100000.0 * v[deaths + c]) ** 2 / v[N + c] ** 3, a[misfit_sample + c])
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        a[D + c] += v[engine_keep] * a[D_ahead + c]
        a[death + c] += v[engine_span] * a[D_ahead + c]
        a[R + c] += v[engine_keep] * a[R_ahead + c]
        a[A_to_R + c] += v[engine_span] * a[R_ahead + c]
        a[I_to_R + c] += v[engine_span] * a[R_ahead + c]
        a[H_to_R + c] += v[engine_span] * a[R_ahead + c]
        a[H + c] += v[engine_keep] * a[H_ahead + c]
        a[I_to_H + c] += v[engine_span] * a[H_ahead + c]
        a[H_to_R + c] -= v[engine_span] * a[H_ahead + c]
        a[death + c] -= v[engine_span] * a[H_ahead + c]
        # mobility_gp.epi:38: flow death[c]: H[c] -> D[c] prob alpha_D * rho_HR
        a[H + c] += v[E_to_I_part] * v[death_prob + c] * a[death + c]
        a[death_prob + c] += v[E_to_I_part] * v[H + c] * a[death + c]
        # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
        a[H + c] += v[E_to_I_part] * v[H_to_R_prob + c] * a[H_to_R + c]
        a[H_to_R_prob + c] += v[E_to_I_part] * v[H + c] * a[H_to_R + c]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        a[A + c] += v[engine_keep] * a[A_ahead + c]
        a[E_to_A + c] += v[engine_span] * a[A_ahead + c]
        a[A_to_R + c] -= v[engine_span] * a[A_ahead + c]
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        a[A + c] += v[E_to_I_part] * v[A_to_R_prob + c] * a[A_to_R + c]
        a[A_to_R_prob + c] += v[E_to_I_part] * v[A + c] * a[A_to_R + c]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        a[I + c] += v[engine_keep] * a[I_ahead + c]
        a[E_to_I + c] += v[engine_span] * a[I_ahead + c]
        a[I_to_H + c] -= v[engine_span] * a[I_ahead + c]
        a[I_to_R + c] -= v[engine_span] * a[I_ahead + c]
        # mobility_gp.epi:36: flow I[c] -> H[c] prob rho_IH;  flow I[c] -> R[c] prob rho_IR
        a[I + c] += v[E_to_I_part] * v[I_to_R_prob + c] * a[I_to_R + c]
        a[I_to_R_prob + c] += v[E_to_I_part] * v[I + c] * a[I_to_R + c]
        a[I + c] += v[E_to_I_part] * v[I_to_H_prob + c] * a[I_to_H + c]
        a[I_to_H_prob + c] += v[E_to_I_part] * v[I + c] * a[I_to_H + c]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        a[E + c] += v[engine_keep] * a[E_ahead + c]
        a[infection + c] += v[engine_span] * a[E_ahead + c]
        a[E_to_I + c] -= v[engine_span] * a[E_ahead + c]
        a[E_to_A + c] -= v[engine_span] * a[E_ahead + c]
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        a[E + c] += v[E_to_I_part] * v[E_to_A_prob + c] * a[E_to_A + c]
        a[E_to_A_prob + c] += v[E_to_I_part] * v[E + c] * a[E_to_A + c]
        a[E + c] += v[E_to_I_part] * v[E_to_I_prob + c] * a[E_to_I + c]
        a[E_to_I_prob + c] += v[E_to_I_part] * v[E + c] * a[E_to_I + c]
        # mobility_gp.epi:34: flow infection[c]: -> E[c] total beta[c] * (gamma_A[c] * A[c] + I[c])
        a[infection_total + c] += a[infection + c]
        a[beta + c] += (v[I + c] + v[gamma_A + c] * v[A + c]) * a[infection_total + c]
        a[gamma_A + c] += v[beta + c] * v[A + c] * a[infection_total + c]
        a[A + c] += v[beta + c] * v[gamma_A + c] * a[infection_total + c]
        a[I + c] += v[beta + c] * a[infection_total + c]


@kernel
def total(v):
    # mobility_gp.epi:41: cost misfit = mean(c, observed(((D[c] - deaths[c]) * 1e5 / N[c]) ^ 2))
    v[misfit_part] = 0.0
    for c in range(4):
        v[misfit_part] += v[misfit_observed + c]
    v[misfit] = v[misfit_part] / 4.0
    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    v[restrictions] = v[restrictions_integral]
    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    v[discounted_deaths] = v[discounted_deaths_integral] + v[discounted_deaths_part] / (1.0 - v[discount]) * v[discounted_deaths_final]
    # mobility_gp.epi:55: constraint spending: restrictions <= budget
    v[spending_excess] = v[restrictions] - v[budget]
    # mobility_gp.epi:43: problem fit {
    v[fit_objective] = v[misfit]
    # mobility_gp.epi:58: problem least_cost {
    v[least_cost_objective] = v[restrictions]
    # mobility_gp.epi:67: problem fewest_deaths {
    v[fewest_deaths_objective] = v[discounted_deaths]


@kernel
def total_tangent(v, d):
    # mobility_gp.epi:41: cost misfit = mean(c, observed(((D[c] - deaths[c]) * 1e5 / N[c]) ^ 2))
    d[misfit_part] = 0.0
    for c in range(4):
        d[misfit_part] += d[misfit_observed + c]
    d[misfit] = 0.25 * d[misfit_part]
    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    d[restrictions] = d[restrictions_integral]
    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    d[discounted_deaths] = d[discounted_deaths_integral] + weighted(v[discounted_deaths_part] / (1.0 - v[discount]), d[discounted_deaths_final])
    # mobility_gp.epi:55: constraint spending: restrictions <= budget
    d[spending_excess] = d[restrictions]
    # mobility_gp.epi:43: problem fit {
    d[fit_objective] = d[misfit]
    # mobility_gp.epi:58: problem least_cost {
    d[least_cost_objective] = d[restrictions]
    # mobility_gp.epi:67: problem fewest_deaths {
    d[fewest_deaths_objective] = d[discounted_deaths]


@kernel
def total_adjoint(v, a):
    # mobility_gp.epi:67: problem fewest_deaths {
    a[discounted_deaths] += a[fewest_deaths_objective]
    # mobility_gp.epi:58: problem least_cost {
    a[restrictions] += a[least_cost_objective]
    # mobility_gp.epi:43: problem fit {
    a[misfit] += a[fit_objective]
    # mobility_gp.epi:55: constraint spending: restrictions <= budget
    a[restrictions] += a[spending_excess]
    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    a[discounted_deaths_integral] += a[discounted_deaths]
    a[discounted_deaths_final] += weighted(v[discounted_deaths_part] / (1.0 - v[discount]), a[discounted_deaths])
    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    a[restrictions_integral] += a[restrictions]
    # mobility_gp.epi:41: cost misfit = mean(c, observed(((D[c] - deaths[c]) * 1e5 / N[c]) ^ 2))
    a[misfit_part] += 0.25 * a[misfit]
    for c in range(4):
        a[misfit_observed + c] += a[misfit_part]


@kernel
def total_second(v, d, a, da):
    # mobility_gp.epi:67: problem fewest_deaths {
    da[discounted_deaths] += 0.0 if a[fewest_deaths_objective] == 0.0 and da[fewest_deaths_objective] == 0.0 and not math.isnan(d[engine_fired]) else da[fewest_deaths_objective]
    # mobility_gp.epi:58: problem least_cost {
    da[restrictions] += da[least_cost_objective]
    # mobility_gp.epi:43: problem fit {
    da[misfit] += da[fit_objective]
    # mobility_gp.epi:55: constraint spending: restrictions <= budget
    da[restrictions] += da[spending_excess]
    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    da[discounted_deaths_integral] += 0.0 if a[discounted_deaths] == 0.0 and da[discounted_deaths] == 0.0 and not math.isnan(d[engine_fired]) else da[discounted_deaths]
    da[discounted_deaths_final] += 0.0 if a[discounted_deaths] == 0.0 and da[discounted_deaths] == 0.0 and not math.isnan(d[engine_fired]) else weighted(v[discounted_deaths_part] / (1.0 - v[discount]), da[discounted_deaths])
    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    da[restrictions_integral] += da[restrictions]
    # mobility_gp.epi:41: cost misfit = mean(c, observed(((D[c] - deaths[c]) * 1e5 / N[c]) ^ 2))
    da[misfit_part] += 0.25 * da[misfit]
    for c in range(4):
        da[misfit_observed + c] += da[misfit_part]


@kernel
def total_sensitivity(v, a):
    # mobility_gp.epi:67: problem fewest_deaths {
    a[discounted_deaths] += a[fewest_deaths_objective]
    # mobility_gp.epi:58: problem least_cost {
    a[restrictions] += a[least_cost_objective]
    # mobility_gp.epi:43: problem fit {
    a[misfit] += a[fit_objective]
    # mobility_gp.epi:55: constraint spending: restrictions <= budget
    a[restrictions] += a[spending_excess]
    a[budget] += -1.0 * a[spending_excess]
    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    a[discounted_deaths_integral] += a[discounted_deaths]
    a[discounted_deaths_part] += weighted(v[discounted_deaths_final] / (1.0 - v[discount]), a[discounted_deaths])
    a[discount] += weighted(v[discounted_deaths_part] * v[discounted_deaths_final] / (1.0 - v[discount]) ** 2, a[discounted_deaths])
    a[discounted_deaths_final] += weighted(v[discounted_deaths_part] / (1.0 - v[discount]), a[discounted_deaths])
    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    a[restrictions_integral] += a[restrictions]
    # mobility_gp.epi:41: cost misfit = mean(c, observed(((D[c] - deaths[c]) * 1e5 / N[c]) ^ 2))
    a[misfit_part] += 0.25 * a[misfit]
    for c in range(4):
        a[misfit_observed + c] += a[misfit_part]


@kernel
def step_sample(v):
    for c in range(4):
        for k in range(4):
            # mobility_gp.epi:30: let m[c, k] = u[k] if steering and c == "42101" else 1 + change[c, k] / 100
            v[m + 4 * c + k] = v[u + k] if v[m_part + c] != 0.0 else 1.0 + v[change + 4 * c + k] / 100.0
            # mobility_gp.epi:31: let beta[c] = sum(k, theta[c, k] * m[c, k] ^ alpha[c, k]) + b[c]
            v[beta_part2 + 4 * c + k] = v[m + 4 * c + k] ** v[alpha + 4 * c + k]
        v[beta_part + c] = 0.0
        for k in range(4):
            v[beta_part + c] += v[theta + 4 * c + k] * v[beta_part2 + 4 * c + k]
        v[beta + c] = v[beta_part + c] + v[b + c]
        # mobility_gp.epi:34: flow infection[c]: -> E[c] total beta[c] * (gamma_A[c] * A[c] + I[c])
        v[infection_total + c] = v[beta + c] * (v[gamma_A + c] * v[A + c] + v[I + c])
        v[infection + c] = draw_poisson(stream(v[engine_key], infection + c), v[infection_total + c] * v[dt]) * v[dt_inverse]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        v[E_left + c] = v[E + c]
        v[E_left_whole + c] = 1.0
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        v[E_to_I + c] = take(v, stream(v[engine_key], E_to_I + c), E_left + c, E_left_whole + c, v[E_to_I_prob + c]) * v[dt_inverse]
        v[E_to_A + c] = take(v, stream(v[engine_key], E_to_A + c), E_left + c, E_left_whole + c, v[E_to_A_prob + c]) * v[dt_inverse]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        v[E_ahead + c] = v[engine_keep] * v[E + c] + v[engine_span] * (v[infection + c] - (v[E_to_I + c] + v[E_to_A + c]))
        v[I_left + c] = v[I + c]
        v[I_left_whole + c] = 1.0
        # mobility_gp.epi:36: flow I[c] -> H[c] prob rho_IH;  flow I[c] -> R[c] prob rho_IR
        v[I_to_H + c] = take(v, stream(v[engine_key], I_to_H + c), I_left + c, I_left_whole + c, v[I_to_H_prob + c]) * v[dt_inverse]
        v[I_to_R + c] = take(v, stream(v[engine_key], I_to_R + c), I_left + c, I_left_whole + c, v[I_to_R_prob + c]) * v[dt_inverse]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        v[I_ahead + c] = v[engine_keep] * v[I + c] + v[engine_span] * (v[E_to_I + c] - (v[I_to_H + c] + v[I_to_R + c]))
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        v[A_to_R + c] = draw_binomial(stream(v[engine_key], A_to_R + c), v[A + c], v[A_to_R_prob + c]) * v[dt_inverse]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        v[A_ahead + c] = v[engine_keep] * v[A + c] + v[engine_span] * (v[E_to_A + c] - v[A_to_R + c])
        v[H_left + c] = v[H + c]
        v[H_left_whole + c] = 1.0
        # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
        v[H_to_R + c] = take(v, stream(v[engine_key], H_to_R + c), H_left + c, H_left_whole + c, v[H_to_R_prob + c]) * v[dt_inverse]
        # mobility_gp.epi:38: flow death[c]: H[c] -> D[c] prob alpha_D * rho_HR
        v[death + c] = take(v, stream(v[engine_key], death + c), H_left + c, H_left_whole + c, v[death_prob + c]) * v[dt_inverse]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        v[H_ahead + c] = v[engine_keep] * v[H + c] + v[engine_span] * (v[I_to_H + c] - (v[H_to_R + c] + v[death + c]))
        v[D_ahead + c] = v[engine_keep] * v[D + c] + v[engine_span] * v[death + c]
    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    v[restrictions_integrand_part] = 0.0
    for k in range(4):
        v[restrictions_integrand_part] += v[weight + k] * (1.0 / v[u + k] - 1.0) / v[restrictions_integrand_part2 + k]
    v[restrictions_integrand] = v[engine_span] * v[restrictions_integrand_part]
    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    v[discounted_deaths_integrand] = v[engine_span] * (v[discount] ** v[t] * v[D] if v[t] > 0.0 + 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0)
    v[discounted_deaths_sample] = v[D]
    for p in range(1):
        # mobility_gp.epi:54: constraint hospital[p]: always H[p] <= beds
        v[hospital_excess + p] = v[H + p] - v[beds]


@kernel
def step_pathwise(v, a):
    for p in range(1):
        # mobility_gp.epi:54: constraint hospital[p]: always H[p] <= beds
        a[H + p] += a[hospital_excess + p]
    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    a[D] += a[discounted_deaths_sample]
    a[D] += weighted(v[engine_span] * (v[discount] ** v[t] if v[t] > 0.0 + 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0), a[discounted_deaths_integrand])
    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    a[restrictions_integrand_part] += v[engine_span] * a[restrictions_integrand]
    for k in range(4):
        a[u + k] -= weighted(v[weight + k] / (v[restrictions_integrand_part2 + k] * v[u + k] ** 2), a[restrictions_integrand_part])
    for c in range(4):
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        a[D + c] += v[engine_keep] * a[D_ahead + c]
        a[death + c] += v[engine_span] * a[D_ahead + c]
        a[H + c] += v[engine_keep] * a[H_ahead + c]
        a[I_to_H + c] += v[engine_span] * a[H_ahead + c]
        a[H_to_R + c] -= v[engine_span] * a[H_ahead + c]
        a[death + c] -= v[engine_span] * a[H_ahead + c]
        # mobility_gp.epi:38: flow death[c]: H[c] -> D[c] prob alpha_D * rho_HR
        a[H + c] += v[death_prob + c] * v[E_to_I_part] * a[death + c]
        # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
        a[H + c] += v[H_to_R_prob + c] * v[E_to_I_part] * a[H_to_R + c]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        a[A + c] += v[engine_keep] * a[A_ahead + c]
        a[E_to_A + c] += v[engine_span] * a[A_ahead + c]
        a[A_to_R + c] -= v[engine_span] * a[A_ahead + c]
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        a[A + c] += v[A_to_R_prob + c] * v[E_to_I_part] * a[A_to_R + c]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        a[I + c] += v[engine_keep] * a[I_ahead + c]
        a[E_to_I + c] += v[engine_span] * a[I_ahead + c]
        a[I_to_H + c] -= v[engine_span] * a[I_ahead + c]
        a[I_to_R + c] -= v[engine_span] * a[I_ahead + c]
        # mobility_gp.epi:36: flow I[c] -> H[c] prob rho_IH;  flow I[c] -> R[c] prob rho_IR
        a[I + c] += v[I_to_R_prob + c] * v[E_to_I_part] * a[I_to_R + c]
        a[I + c] += v[I_to_H_prob + c] * v[E_to_I_part] * a[I_to_H + c]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        a[E + c] += v[engine_keep] * a[E_ahead + c]
        a[infection + c] += v[engine_span] * a[E_ahead + c]
        a[E_to_I + c] -= v[engine_span] * a[E_ahead + c]
        a[E_to_A + c] -= v[engine_span] * a[E_ahead + c]
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        a[E + c] += v[E_to_A_prob + c] * v[E_to_I_part] * a[E_to_A + c]
        a[E + c] += v[E_to_I_prob + c] * v[E_to_I_part] * a[E_to_I + c]
        # mobility_gp.epi:34: flow infection[c]: -> E[c] total beta[c] * (gamma_A[c] * A[c] + I[c])
        a[infection_total + c] += a[infection + c]
        a[beta + c] += (v[I + c] + v[gamma_A + c] * v[A + c]) * a[infection_total + c]
        a[A + c] += v[gamma_A + c] * v[beta + c] * a[infection_total + c]
        a[I + c] += v[beta + c] * a[infection_total + c]
        # mobility_gp.epi:31: let beta[c] = sum(k, theta[c, k] * m[c, k] ^ alpha[c, k]) + b[c]
        a[beta_part + c] += a[beta + c]
        for k in range(4):
            a[beta_part2 + 4 * c + k] += v[theta + 4 * c + k] * a[beta_part + c]
            a[m + 4 * c + k] += weighted(v[alpha + 4 * c + k] * (v[beta_part2 + 4 * c + k] / v[m + 4 * c + k] if v[m + 4 * c + k] > 1e-30 else slope(v[m + 4 * c + k], v[alpha + 4 * c + k] - 1.0)), a[beta_part2 + 4 * c + k])
            # mobility_gp.epi:30: let m[c, k] = u[k] if steering and c == "42101" else 1 + change[c, k] / 100
            a[u + k] += (1.0 if v[m_part + c] != 0.0 else 0.0) * a[m + 4 * c + k]


@kernel
def step_draw(v):
    for c in range(4):
        # mobility_gp.epi:34: flow infection[c]: -> E[c] total beta[c] * (gamma_A[c] * A[c] + I[c])
        v[infection_total + c] = v[beta + c] * (v[gamma_A + c] * v[A + c] + v[I + c])
        v[infection + c] = draw_poisson(stream(v[engine_key], infection + c), v[infection_total + c] * v[dt]) * v[dt_inverse]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        v[E_left + c] = v[E + c]
        v[E_left_whole + c] = 1.0
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        v[E_to_I + c] = take(v, stream(v[engine_key], E_to_I + c), E_left + c, E_left_whole + c, v[E_to_I_prob + c]) * v[dt_inverse]
        v[E_to_A + c] = take(v, stream(v[engine_key], E_to_A + c), E_left + c, E_left_whole + c, v[E_to_A_prob + c]) * v[dt_inverse]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        v[E_ahead + c] = v[engine_keep] * v[E + c] + v[engine_span] * (v[infection + c] - (v[E_to_I + c] + v[E_to_A + c]))
        v[I_left + c] = v[I + c]
        v[I_left_whole + c] = 1.0
        # mobility_gp.epi:36: flow I[c] -> H[c] prob rho_IH;  flow I[c] -> R[c] prob rho_IR
        v[I_to_H + c] = take(v, stream(v[engine_key], I_to_H + c), I_left + c, I_left_whole + c, v[I_to_H_prob + c]) * v[dt_inverse]
        v[I_to_R + c] = take(v, stream(v[engine_key], I_to_R + c), I_left + c, I_left_whole + c, v[I_to_R_prob + c]) * v[dt_inverse]
        # mobility_gp.epi:24: compartment E[c] = 5e-4 * N[c] in [0, N[c] / 200], I[c] = 5e-4 * N[c] in [0, ...
        v[I_ahead + c] = v[engine_keep] * v[I + c] + v[engine_span] * (v[E_to_I + c] - (v[I_to_H + c] + v[I_to_R + c]))
        # mobility_gp.epi:35: flow E[c] -> I[c] prob rho_EI;  flow E[c] -> A[c] prob rho_EA;  flow A[c] -> ...
        v[A_to_R + c] = draw_binomial(stream(v[engine_key], A_to_R + c), v[A + c], v[A_to_R_prob + c]) * v[dt_inverse]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        v[A_ahead + c] = v[engine_keep] * v[A + c] + v[engine_span] * (v[E_to_A + c] - v[A_to_R + c])
        v[H_left + c] = v[H + c]
        v[H_left_whole + c] = 1.0
        # mobility_gp.epi:37: flow H[c] -> R[c] prob (1 - alpha_D) * rho_HR
        v[H_to_R + c] = take(v, stream(v[engine_key], H_to_R + c), H_left + c, H_left_whole + c, v[H_to_R_prob + c]) * v[dt_inverse]
        # mobility_gp.epi:38: flow death[c]: H[c] -> D[c] prob alpha_D * rho_HR
        v[death + c] = take(v, stream(v[engine_key], death + c), H_left + c, H_left_whole + c, v[death_prob + c]) * v[dt_inverse]
        # mobility_gp.epi:25: compartment A[c] = 3e-4 * N[c] in [0, N[c] / 200], H[c] = 1e-4 * N[c] in [0, ...
        v[H_ahead + c] = v[engine_keep] * v[H + c] + v[engine_span] * (v[I_to_H + c] - (v[H_to_R + c] + v[death + c]))
        v[R_ahead + c] = v[engine_keep] * v[R + c] + v[engine_span] * (v[A_to_R + c] + v[I_to_R + c] + v[H_to_R + c])
        v[D_ahead + c] = v[engine_keep] * v[D + c] + v[engine_span] * v[death + c]
        # mobility_gp.epi:41: cost misfit = mean(c, observed(((D[c] - deaths[c]) * 1e5 / N[c]) ^ 2))
        v[misfit_sample + c] = ((v[D + c] - v[deaths + c]) * 100000.0 / v[N + c]) ** 2
        v[misfit_observed_data + c] = v[deaths + c]
        v[misfit_observed_model + c] = v[D + c]
    # mobility_gp.epi:51: cost restrictions = integral(sum(k, weight[k] * (1 / u[k] - 1) / (1 / lowest[...
    v[restrictions_integrand] = v[engine_span] * v[restrictions_integrand_part]
    # mobility_gp.epi:52: cost discounted_deaths = integral(discount ^ t * D["42101"] if t > 0 else 0) +
    v[discounted_deaths_integrand] = v[engine_span] * (v[discount] ** v[t] * v[D] if v[t] > 0.0 + 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0)
    v[discounted_deaths_sample] = v[D]
    for p in range(1):
        # mobility_gp.epi:54: constraint hospital[p]: always H[p] <= beds
        v[hospital_excess + p] = v[H + p] - v[beds]
