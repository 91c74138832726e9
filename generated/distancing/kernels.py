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

SIZE = 507
S_initial = 0
I_initial = 1
R_initial = 2
D_initial = 3
gamma_initial = 4
delta_initial = 5
beta_past_initial = 6  # over steps.4, place
dt = 30
horizon = 31
time_origin = 32
engine_keep = 33
engine_compete = 34
engine_drain = 35
week = 36
N = 37
c0 = 38
c = 39  # over place
sigma_beta = 45
mu_gamma = 46
sigma_gamma = 47
mu_delta = 48
sigma_delta = 49
kappa0 = 50
kappa = 51  # over place
kappa_I = 57
kappa_R = 58
kappa_D = 59
sigma_SPX = 60
S_given = 61
I_given = 62
X_initial = 63  # over count
R_given = 67
D_given = 68
gamma_given = 69
X1_initial = 70  # over count
delta_given = 74
lambda_ = 75
r = 76
data_1 = 77  # over place
data_2 = 83  # over place
data_3 = 89  # over place
coming_earlier_4 = 95  # over steps.4, place
friday_initial = 119  # over place
lowest_initial = 125  # over component
A_initial = 131  # over component, place
highest_initial = 167  # over component
dt_inverse = 173
Z_beta_argument = 174
Z_beta_argument2 = 175
Z_gamma_argument = 176
Z_gamma_argument2 = 177
Z_delta_argument = 178
Z_delta_argument2 = 179
epidemic_start = 180
SPX0 = 181
familiar_excess_limit = 182  # over component
familiar_excess2_limit = 188  # over component
alpha_low = 194  # over place
alpha_high = 200  # over place
beta_part2 = 206
infection_part = 207
SPX0_part = 208
SPX0_part2 = 209
infections_sample_part3 = 210
recoveries_sample_part2 = 211
fatalities_sample_part2 = 212
market_sample_part3 = 213
alpha = 214  # over place
X = 220  # over count
X1 = 224  # over count
X2 = 228  # over count
close = 232
mobility = 233  # over place
recent = 239  # over place
coming = 245  # over place
friday = 251  # over place
A = 257  # over component, place
lowest = 293  # over component
highest = 299  # over component
familiar_excess = 305  # over component
familiar_excess2 = 311  # over component
SPX_part = 317
SPX_part2 = 318
infections_sample_part = 319
infections_sample_part2 = 320
infections_observed_data_part = 321
infections_observed_model_part = 322
recoveries_sample_part = 323
recoveries_observed_data_part = 324
fatalities_sample_part = 325
fatalities_observed_data_part = 326
market_sample_part = 327
market_sample_part2 = 328
market_observed_model_part = 329
familiar_excess_part = 330  # over component
t = 336
engine_span = 337
S = 338
I = 339
R = 340
D = 341
gamma = 342
delta = 343
beta_past = 344  # over steps.4, place
S_ahead = 368
I_ahead = 369
R_ahead = 370
D_ahead = 371
gamma_ahead = 372
delta_ahead = 373
beta_past_ahead = 374  # over steps.4, place
infection = 398
recovery = 399
death = 400
health_integrand = 401
economy_integrand = 402
infections_sample = 403
recoveries_sample = 404
fatalities_sample = 405
market_sample = 406
Z_beta = 407
Z_gamma = 408
Z_delta = 409
beta = 410
epidemic = 411
epidemic_next = 412
SPX = 413
infection_prob = 414
recovery_prob = 415
death_prob = 416
S_share = 417
I_share = 418
infections_observed_data = 419
infections_observed_model = 420
recoveries_observed_data = 421
recoveries_observed_model = 422
fatalities_observed_data = 423
fatalities_observed_model = 424
market_observed_data = 425
market_observed_model = 426
beta_part = 427
beta_part3 = 428  # over place
infections_observed = 434
recoveries_observed = 435
fatalities_observed = 436
market_observed = 437
health_integral = 438
economy_integral = 439
infections = 440
recoveries = 441
fatalities = 442
market = 443
health = 444
economy = 445
infection_rate = 446
tracking_error = 447
fit_objective = 448
efficient_objective = 449
I_left = 450
I_left_whole = 451
baseline_rule = 452
alerts_rule = 453  # over place
schools_rule = 459  # over place
workplaces_rule = 465  # over place
history_rule = 471  # over place
history_rule_part = 477
engine_sliding = 478
engine_crossings = 479
engine_rounding = 480
I_summit = 481
I_summit_time = 482
gamma_summit = 483
gamma_summit_time = 484
delta_summit = 485
delta_summit_time = 486
S_wave = 487
I_wave = 488
R_wave = 489
D_wave = 490
familiar_excess_highest = 491  # over component
familiar_excess2_highest = 497  # over component
engine_seed = 503
engine_run = 504
engine_key = 505
engine_fired = 506


@kernel
def lesser(x, y):
    """The minimum, or NaN if either is NaN."""
    return x if x <= y or x != x else y


@kernel
def greater(x, y):
    """The maximum, or NaN if either is NaN."""
    return x if x >= y or x != x else y


@kernel
def sigmoid(x):
    return 1.0 / (1.0 + math.exp(-x))


@kernel
def logit(x):
    return math.log(x / (1.0 - x))


@kernel
def slope(x, exponent):
    """A power within a derivative. Where it would be infinite, at 0, it is taken just above 0."""
    return (1e-30 if x == 0.0 and exponent < 0.0 else x) ** exponent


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
def draw_normal(s, mean, sd):
    z = math.sqrt(-2.0 * math.log(chance(s, 0))) * math.cos(2.0 * math.pi * chance(s, 1))
    return mean + sd * z if sd >= 0.0 else math.nan


@kernel
def setup(v):
    v[dt_inverse] = 1.0 / v[dt]
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    v[I_initial] = v[I_given] if not math.isnan(v[I_given]) else v[X_initial + 1]
    v[R_initial] = v[R_given] if not math.isnan(v[R_given]) else v[X_initial + 2]
    v[D_initial] = v[D_given] if not math.isnan(v[D_given]) else v[X_initial + 3]
    v[S_initial] = v[S_given] if not math.isnan(v[S_given]) else v[N] - v[I_initial] - v[R_initial] - v[D_initial]
    # distancing.epi:47: state gamma = logit(max(1, R - X1["recovered"]) / X1["active"]), delta = logit...
    v[gamma_initial] = v[gamma_given] if not math.isnan(v[gamma_given]) else logit(greater(1.0, v[R_initial] - v[X1_initial + 2]) / v[X1_initial + 1])
    v[delta_initial] = v[delta_given] if not math.isnan(v[delta_given]) else logit(greater(1.0, v[D_initial] - v[X1_initial + 3]) / v[X1_initial + 1])
    # distancing.epi:44: random Z_beta ~ normal(0, 1), Z_gamma ~ normal(0, 1), Z_delta ~ normal(0, 1)
    v[Z_beta_argument] = 0.0
    v[Z_beta_argument2] = 1.0
    v[Z_gamma_argument] = 0.0
    v[Z_gamma_argument2] = 1.0
    v[Z_delta_argument] = 0.0
    v[Z_delta_argument2] = 1.0
    for ago in range(4):
        for k in range(6):
            # distancing.epi:46: let beta = c0 + sum(k, c[k] * (alpha[k] + 4 * window(100 * alpha[k], 4, coming...
            v[beta_past_initial + 6 * ago + k] = v[coming_earlier_4 + 6 * ago + k]
    v[beta_part2] = 4.0 / 100.0
    # distancing.epi:51: flow infection: S -> I prob sigmoid(beta) * I / N
    v[infection_part] = 1.0 / v[dt]
    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    v[epidemic_start] = (v[kappa_I] * v[I_initial] + v[kappa_R] * v[R_initial] + v[kappa_D] * v[D_initial]) / v[N]
    # distancing.epi:59: let SPX0 = initial(kappa0 + sum(k, kappa[k] * friday[k] / 100) + epidemic)
    v[SPX0_part2] = 1.0 / 100.0
    v[SPX0_part] = 0.0
    for k in range(6):
        v[SPX0_part] += v[kappa + k] * v[friday_initial + k] * v[SPX0_part2]
        # distancing.epi:43: control alpha[k] = 0 in [-1, 1]
        v[alpha_low + k] = -1.0
        v[alpha_high + k] = 1.0
    # distancing.epi:59: let SPX0 = initial(kappa0 + sum(k, kappa[k] * friday[k] / 100) + epidemic)
    v[SPX0] = v[kappa0] + v[SPX0_part] + v[epidemic_start]
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    v[infections_sample_part3] = math.log(v[sigma_beta])
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    v[recoveries_sample_part2] = math.log(v[sigma_gamma])
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    v[fatalities_sample_part2] = math.log(v[sigma_delta])
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    v[market_sample_part3] = math.log(v[sigma_SPX])
    for j in range(6):
        # distancing.epi:69: constraint familiar[j]: always initial(lowest[j]) <= 100 * sum(k, initial(A[j,...
        v[familiar_excess_limit + j] = v[lowest_initial + j]
        v[familiar_excess2_limit + j] = v[highest_initial + j]


@kernel
def setup_tangent(v, d):
    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    d[epidemic_start] = weighted(v[I_initial] / v[N], d[kappa_I]) + weighted(v[R_initial] / v[N], d[kappa_R]) + weighted(v[D_initial] / v[N], d[kappa_D])
    # distancing.epi:59: let SPX0 = initial(kappa0 + sum(k, kappa[k] * friday[k] / 100) + epidemic)
    d[SPX0_part] = 0.0
    for k in range(6):
        d[SPX0_part] += v[friday_initial + k] * v[SPX0_part2] * d[kappa + k]
    d[SPX0] = d[kappa0] + d[SPX0_part] + d[epidemic_start]
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    d[infections_sample_part3] = weighted(1.0 / v[sigma_beta], d[sigma_beta])
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    d[recoveries_sample_part2] = weighted(1.0 / v[sigma_gamma], d[sigma_gamma])
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    d[fatalities_sample_part2] = weighted(1.0 / v[sigma_delta], d[sigma_delta])
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    d[market_sample_part3] = weighted(1.0 / v[sigma_SPX], d[sigma_SPX])


@kernel
def setup_adjoint(v, a):
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    a[sigma_SPX] += weighted(1.0 / v[sigma_SPX], a[market_sample_part3])
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    a[sigma_delta] += weighted(1.0 / v[sigma_delta], a[fatalities_sample_part2])
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    a[sigma_gamma] += weighted(1.0 / v[sigma_gamma], a[recoveries_sample_part2])
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    a[sigma_beta] += weighted(1.0 / v[sigma_beta], a[infections_sample_part3])
    # distancing.epi:59: let SPX0 = initial(kappa0 + sum(k, kappa[k] * friday[k] / 100) + epidemic)
    a[kappa0] += a[SPX0]
    a[SPX0_part] += a[SPX0]
    a[epidemic_start] += a[SPX0]
    for k in range(6):
        a[kappa + k] += v[friday_initial + k] * v[SPX0_part2] * a[SPX0_part]
    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    a[kappa_I] += weighted(v[I_initial] / v[N], a[epidemic_start])
    a[kappa_R] += weighted(v[R_initial] / v[N], a[epidemic_start])
    a[kappa_D] += weighted(v[D_initial] / v[N], a[epidemic_start])


@kernel
def setup_second(v, d, a, da):
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    da[sigma_SPX] += 0.0 if a[market_sample_part3] == 0.0 and da[market_sample_part3] == 0.0 and not math.isnan(d[engine_fired]) else weighted(weighted(-1.0 / v[sigma_SPX] ** 2, a[market_sample_part3]), d[sigma_SPX]) + weighted(1.0 / v[sigma_SPX], da[market_sample_part3])
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    da[sigma_delta] += 0.0 if a[fatalities_sample_part2] == 0.0 and da[fatalities_sample_part2] == 0.0 and not math.isnan(d[engine_fired]) else weighted(weighted(-1.0 / v[sigma_delta] ** 2, a[fatalities_sample_part2]), d[sigma_delta]) + weighted(1.0 / v[sigma_delta], da[fatalities_sample_part2])
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    da[sigma_gamma] += 0.0 if a[recoveries_sample_part2] == 0.0 and da[recoveries_sample_part2] == 0.0 and not math.isnan(d[engine_fired]) else weighted(weighted(-1.0 / v[sigma_gamma] ** 2, a[recoveries_sample_part2]), d[sigma_gamma]) + weighted(1.0 / v[sigma_gamma], da[recoveries_sample_part2])
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    da[sigma_beta] += 0.0 if a[infections_sample_part3] == 0.0 and da[infections_sample_part3] == 0.0 and not math.isnan(d[engine_fired]) else weighted(weighted(-1.0 / v[sigma_beta] ** 2, a[infections_sample_part3]), d[sigma_beta]) + weighted(1.0 / v[sigma_beta], da[infections_sample_part3])
    # distancing.epi:59: let SPX0 = initial(kappa0 + sum(k, kappa[k] * friday[k] / 100) + epidemic)
    da[kappa0] += da[SPX0]
    da[SPX0_part] += da[SPX0]
    da[epidemic_start] += da[SPX0]
    for k in range(6):
        da[kappa + k] += v[friday_initial + k] * v[SPX0_part2] * da[SPX0_part]
    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    da[kappa_I] += weighted(v[I_initial] / v[N], da[epidemic_start])
    da[kappa_R] += weighted(v[R_initial] / v[N], da[epidemic_start])
    da[kappa_D] += weighted(v[D_initial] / v[N], da[epidemic_start])


@kernel
def setup_sensitivity(v, a):
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    a[sigma_SPX] += weighted(1.0 / v[sigma_SPX], a[market_sample_part3])
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    a[sigma_delta] += weighted(1.0 / v[sigma_delta], a[fatalities_sample_part2])
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    a[sigma_gamma] += weighted(1.0 / v[sigma_gamma], a[recoveries_sample_part2])
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    a[sigma_beta] += weighted(1.0 / v[sigma_beta], a[infections_sample_part3])
    # distancing.epi:59: let SPX0 = initial(kappa0 + sum(k, kappa[k] * friday[k] / 100) + epidemic)
    a[kappa0] += a[SPX0]
    a[SPX0_part] += a[SPX0]
    a[epidemic_start] += a[SPX0]
    for k in range(6):
        a[kappa + k] += v[friday_initial + k] * v[SPX0_part2] * a[SPX0_part]
    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    a[kappa_I] += weighted(v[I_initial] / v[N], a[epidemic_start])
    a[I_initial] += weighted(v[kappa_I] / v[N], a[epidemic_start])
    a[kappa_R] += weighted(v[R_initial] / v[N], a[epidemic_start])
    a[R_initial] += weighted(v[kappa_R] / v[N], a[epidemic_start])
    a[kappa_D] += weighted(v[D_initial] / v[N], a[epidemic_start])
    a[D_initial] += weighted(v[kappa_D] / v[N], a[epidemic_start])
    a[N] -= weighted((v[kappa_I] * v[I_initial] + v[kappa_R] * v[R_initial] + v[kappa_D] * v[D_initial]) / v[N] ** 2, a[epidemic_start])
    # distancing.epi:47: state gamma = logit(max(1, R - X1["recovered"]) / X1["active"]), delta = logit...
    a[delta_given] += (1.0 if not math.isnan(v[delta_given]) else 0.0) * a[delta_initial]
    a[D_initial] += weighted(0.0 if not math.isnan(v[delta_given]) else (0.0 if 1.0 >= v[D_initial] - v[X1_initial + 3] else 1.0) / (1.0 if 1.0 >= v[D_initial] - v[X1_initial + 3] else v[D_initial] - v[X1_initial + 3]) + (0.0 if 1.0 >= v[D_initial] - v[X1_initial + 3] else 1.0) / (v[X1_initial + 1] * (1.0 - (1.0 if 1.0 >= v[D_initial] - v[X1_initial + 3] else v[D_initial] - v[X1_initial + 3]) / v[X1_initial + 1])), a[delta_initial])
    a[gamma_given] += (1.0 if not math.isnan(v[gamma_given]) else 0.0) * a[gamma_initial]
    a[R_initial] += weighted(0.0 if not math.isnan(v[gamma_given]) else (0.0 if 1.0 >= v[R_initial] - v[X1_initial + 2] else 1.0) / (1.0 if 1.0 >= v[R_initial] - v[X1_initial + 2] else v[R_initial] - v[X1_initial + 2]) + (0.0 if 1.0 >= v[R_initial] - v[X1_initial + 2] else 1.0) / (v[X1_initial + 1] * (1.0 - (1.0 if 1.0 >= v[R_initial] - v[X1_initial + 2] else v[R_initial] - v[X1_initial + 2]) / v[X1_initial + 1])), a[gamma_initial])
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    a[S_given] += (1.0 if not math.isnan(v[S_given]) else 0.0) * a[S_initial]
    a[N] += (0.0 if not math.isnan(v[S_given]) else 1.0) * a[S_initial]
    a[I_initial] += (0.0 if not math.isnan(v[S_given]) else -1.0) * a[S_initial]
    a[R_initial] += (0.0 if not math.isnan(v[S_given]) else -1.0) * a[S_initial]
    a[D_initial] += (0.0 if not math.isnan(v[S_given]) else -1.0) * a[S_initial]
    a[D_given] += (1.0 if not math.isnan(v[D_given]) else 0.0) * a[D_initial]
    a[R_given] += (1.0 if not math.isnan(v[R_given]) else 0.0) * a[R_initial]
    a[I_given] += (1.0 if not math.isnan(v[I_given]) else 0.0) * a[I_initial]


@kernel
def hold(v):
    # distancing.epi:58: let SPX = kappa0 + sum(k, kappa[k] * alpha[k]) + next(epidemic)
    v[SPX_part2] = 0.0
    for k in range(6):
        v[SPX_part2] += v[kappa + k] * v[alpha + k]
    v[SPX_part] = v[kappa0] + v[SPX_part2]
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    v[infections_sample_part2] = 0.0
    for k in range(6):
        v[infections_sample_part2] += v[c + k] * v[recent + k] * v[SPX0_part2]
    v[infections_sample_part] = 0.5 * ((logit((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N]))) - (v[c0] + v[infections_sample_part2])) / v[sigma_beta]) ** 2 + v[infections_sample_part3] + 0.9189385332046727
    v[infections_observed_data_part] = logit((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N])))
    v[infections_observed_model_part] = v[c0] + v[infections_sample_part2]
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    v[recoveries_sample_part] = 0.5 * ((logit((v[X + 2] - v[X1 + 2]) / v[X1 + 1]) / logit((v[X1 + 2] - v[X2 + 2]) / v[X2 + 1]) - 1.0 - v[mu_gamma]) / v[sigma_gamma]) ** 2 + v[recoveries_sample_part2] + 0.9189385332046727
    v[recoveries_observed_data_part] = logit((v[X + 2] - v[X1 + 2]) / v[X1 + 1]) / logit((v[X1 + 2] - v[X2 + 2]) / v[X2 + 1]) - 1.0
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    v[fatalities_sample_part] = 0.5 * ((logit((v[X + 3] - v[X1 + 3]) / v[X1 + 1]) / logit((v[X1 + 3] - v[X2 + 3]) / v[X2 + 1]) - 1.0 - v[mu_delta]) / v[sigma_delta]) ** 2 + v[fatalities_sample_part2] + 0.9189385332046727
    v[fatalities_observed_data_part] = logit((v[X + 3] - v[X1 + 3]) / v[X1 + 1]) / logit((v[X1 + 3] - v[X2 + 3]) / v[X2 + 1]) - 1.0
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    v[market_sample_part2] = 0.0
    for k in range(6):
        v[market_sample_part2] += v[kappa + k] * v[mobility + k] * v[SPX0_part2]
    v[market_sample_part] = 0.5 * ((v[close] - (v[kappa0] + v[market_sample_part2] + (v[kappa_I] * v[X + 1] + v[kappa_R] * v[X + 2] + v[kappa_D] * v[X + 3]) / v[N])) / v[sigma_SPX]) ** 2 + v[market_sample_part3] + 0.9189385332046727
    v[market_observed_model_part] = v[kappa0] + v[market_sample_part2] + (v[kappa_I] * v[X + 1] + v[kappa_R] * v[X + 2] + v[kappa_D] * v[X + 3]) / v[N]
    for j in range(6):
        # distancing.epi:69: constraint familiar[j]: always initial(lowest[j]) <= 100 * sum(k, initial(A[j,...
        v[familiar_excess_part + j] = 0.0
        for k in range(6):
            v[familiar_excess_part + j] += v[A_initial + 6 * j + k] * v[alpha + k]
        v[familiar_excess + j] = v[lowest_initial + j] - 100.0 * v[familiar_excess_part + j]
        v[familiar_excess2 + j] = 100.0 * v[familiar_excess_part + j] - v[highest_initial + j]


@kernel
def hold_tangent(v, d):
    # distancing.epi:58: let SPX = kappa0 + sum(k, kappa[k] * alpha[k]) + next(epidemic)
    d[SPX_part2] = 0.0
    for k in range(6):
        d[SPX_part2] += v[alpha + k] * d[kappa + k] + v[kappa + k] * d[alpha + k]
    d[SPX_part] = d[kappa0] + d[SPX_part2]
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    d[infections_sample_part2] = 0.0
    for k in range(6):
        d[infections_sample_part2] += v[recent + k] * v[SPX0_part2] * d[c + k]
    d[infections_sample_part] = weighted(0.5 * (2.0 * v[c0] + 2.0 * v[infections_sample_part2] - 2.0 * logit((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N])))) / v[sigma_beta] ** 2, d[c0]) + weighted(0.5 * (2.0 * v[c0] + 2.0 * v[infections_sample_part2] - 2.0 * logit((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N])))) / v[sigma_beta] ** 2, d[infections_sample_part2]) - weighted((logit((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N]))) - v[c0] - v[infections_sample_part2]) ** 2 / v[sigma_beta] ** 3, d[sigma_beta]) + d[infections_sample_part3]
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    d[recoveries_sample_part] = weighted(0.5 * (2.0 * v[mu_gamma] - 2.0 * (logit((v[X + 2] - v[X1 + 2]) / v[X1 + 1]) / logit((v[X1 + 2] - v[X2 + 2]) / v[X2 + 1]) - 1.0)) / v[sigma_gamma] ** 2, d[mu_gamma]) - weighted((logit((v[X + 2] - v[X1 + 2]) / v[X1 + 1]) / logit((v[X1 + 2] - v[X2 + 2]) / v[X2 + 1]) - 1.0 - v[mu_gamma]) ** 2 / v[sigma_gamma] ** 3, d[sigma_gamma]) + d[recoveries_sample_part2]
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    d[fatalities_sample_part] = weighted(0.5 * (2.0 * v[mu_delta] - 2.0 * (logit((v[X + 3] - v[X1 + 3]) / v[X1 + 1]) / logit((v[X1 + 3] - v[X2 + 3]) / v[X2 + 1]) - 1.0)) / v[sigma_delta] ** 2, d[mu_delta]) - weighted((logit((v[X + 3] - v[X1 + 3]) / v[X1 + 1]) / logit((v[X1 + 3] - v[X2 + 3]) / v[X2 + 1]) - 1.0 - v[mu_delta]) ** 2 / v[sigma_delta] ** 3, d[sigma_delta]) + d[fatalities_sample_part2]
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    d[market_sample_part2] = 0.0
    for k in range(6):
        d[market_sample_part2] += v[mobility + k] * v[SPX0_part2] * d[kappa + k]
    d[market_sample_part] = weighted(0.5 * (2.0 * v[kappa0] + 2.0 * v[market_sample_part2] + 2.0 * (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N] - 2.0 * v[close]) / v[sigma_SPX] ** 2, d[kappa0]) + weighted(0.5 * (2.0 * v[kappa0] + 2.0 * v[market_sample_part2] + 2.0 * (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N] - 2.0 * v[close]) / v[sigma_SPX] ** 2, d[market_sample_part2]) - weighted(v[X + 1] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] * v[sigma_SPX] ** 2), d[kappa_I]) - weighted(v[X + 2] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] * v[sigma_SPX] ** 2), d[kappa_R]) - weighted(v[X + 3] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] * v[sigma_SPX] ** 2), d[kappa_D]) - weighted((v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) ** 2 / v[sigma_SPX] ** 3, d[sigma_SPX]) + d[market_sample_part3]
    for j in range(6):
        # distancing.epi:69: constraint familiar[j]: always initial(lowest[j]) <= 100 * sum(k, initial(A[j,...
        d[familiar_excess_part + j] = 0.0
        for k in range(6):
            d[familiar_excess_part + j] += v[A_initial + 6 * j + k] * d[alpha + k]
        d[familiar_excess + j] = -100.0 * d[familiar_excess_part + j]
        d[familiar_excess2 + j] = 100.0 * d[familiar_excess_part + j]


@kernel
def hold_adjoint(v, a):
    for j in range(6):
        # distancing.epi:69: constraint familiar[j]: always initial(lowest[j]) <= 100 * sum(k, initial(A[j,...
        a[familiar_excess_part + j] += 100.0 * a[familiar_excess2 + j]
        a[familiar_excess_part + j] += -100.0 * a[familiar_excess + j]
        for k in range(6):
            a[alpha + k] += v[A_initial + 6 * j + k] * a[familiar_excess_part + j]
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    a[kappa0] += weighted(0.5 * (2.0 * v[kappa0] + 2.0 * v[market_sample_part2] + 2.0 * (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N] - 2.0 * v[close]) / v[sigma_SPX] ** 2, a[market_sample_part])
    a[market_sample_part2] += weighted(0.5 * (2.0 * v[kappa0] + 2.0 * v[market_sample_part2] + 2.0 * (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N] - 2.0 * v[close]) / v[sigma_SPX] ** 2, a[market_sample_part])
    a[kappa_I] -= weighted(v[X + 1] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part])
    a[kappa_R] -= weighted(v[X + 2] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part])
    a[kappa_D] -= weighted(v[X + 3] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part])
    a[sigma_SPX] -= weighted((v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) ** 2 / v[sigma_SPX] ** 3, a[market_sample_part])
    a[market_sample_part3] += a[market_sample_part]
    for k in range(6):
        a[kappa + k] += v[mobility + k] * v[SPX0_part2] * a[market_sample_part2]
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    a[mu_delta] += weighted(0.5 * (2.0 * v[mu_delta] - 2.0 * (logit((v[X + 3] - v[X1 + 3]) / v[X1 + 1]) / logit((v[X1 + 3] - v[X2 + 3]) / v[X2 + 1]) - 1.0)) / v[sigma_delta] ** 2, a[fatalities_sample_part])
    a[sigma_delta] -= weighted((logit((v[X + 3] - v[X1 + 3]) / v[X1 + 1]) / logit((v[X1 + 3] - v[X2 + 3]) / v[X2 + 1]) - 1.0 - v[mu_delta]) ** 2 / v[sigma_delta] ** 3, a[fatalities_sample_part])
    a[fatalities_sample_part2] += a[fatalities_sample_part]
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    a[mu_gamma] += weighted(0.5 * (2.0 * v[mu_gamma] - 2.0 * (logit((v[X + 2] - v[X1 + 2]) / v[X1 + 1]) / logit((v[X1 + 2] - v[X2 + 2]) / v[X2 + 1]) - 1.0)) / v[sigma_gamma] ** 2, a[recoveries_sample_part])
    a[sigma_gamma] -= weighted((logit((v[X + 2] - v[X1 + 2]) / v[X1 + 1]) / logit((v[X1 + 2] - v[X2 + 2]) / v[X2 + 1]) - 1.0 - v[mu_gamma]) ** 2 / v[sigma_gamma] ** 3, a[recoveries_sample_part])
    a[recoveries_sample_part2] += a[recoveries_sample_part]
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    a[c0] += weighted(0.5 * (2.0 * v[c0] + 2.0 * v[infections_sample_part2] - 2.0 * logit((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N])))) / v[sigma_beta] ** 2, a[infections_sample_part])
    a[infections_sample_part2] += weighted(0.5 * (2.0 * v[c0] + 2.0 * v[infections_sample_part2] - 2.0 * logit((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N])))) / v[sigma_beta] ** 2, a[infections_sample_part])
    a[sigma_beta] -= weighted((logit((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N]))) - v[c0] - v[infections_sample_part2]) ** 2 / v[sigma_beta] ** 3, a[infections_sample_part])
    a[infections_sample_part3] += a[infections_sample_part]
    for k in range(6):
        a[c + k] += v[recent + k] * v[SPX0_part2] * a[infections_sample_part2]
    # distancing.epi:58: let SPX = kappa0 + sum(k, kappa[k] * alpha[k]) + next(epidemic)
    a[kappa0] += a[SPX_part]
    a[SPX_part2] += a[SPX_part]
    for k in range(6):
        a[kappa + k] += v[alpha + k] * a[SPX_part2]
        a[alpha + k] += v[kappa + k] * a[SPX_part2]


@kernel
def hold_second(v, d, a, da):
    for j in range(6):
        # distancing.epi:69: constraint familiar[j]: always initial(lowest[j]) <= 100 * sum(k, initial(A[j,...
        da[familiar_excess_part + j] += 100.0 * da[familiar_excess2 + j]
        da[familiar_excess_part + j] += -100.0 * da[familiar_excess + j]
        for k in range(6):
            da[alpha + k] += v[A_initial + 6 * j + k] * da[familiar_excess_part + j]
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    da[kappa0] += 0.0 if a[market_sample_part] == 0.0 and da[market_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else weighted(weighted(1.0 / v[sigma_SPX] ** 2, a[market_sample_part]), d[kappa0]) + weighted(weighted(1.0 / v[sigma_SPX] ** 2, a[market_sample_part]), d[market_sample_part2]) + weighted(weighted(v[X + 1] / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa_I]) + weighted(weighted(v[X + 2] / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa_R]) + weighted(weighted(v[X + 3] / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa_D]) + weighted(weighted(-2.0 * (v[kappa0] + v[market_sample_part2] + 0.5 * (2.0 * v[X + 1] * v[kappa_I] + 2.0 * v[X + 2] * v[kappa_R] + 2.0 * v[X + 3] * v[kappa_D]) / v[N] - 0.5 * (2.0 * v[close])) / v[sigma_SPX] ** 3, a[market_sample_part]), d[sigma_SPX]) + weighted((v[kappa0] + v[market_sample_part2] + 0.5 * (2.0 * v[X + 1] * v[kappa_I] + 2.0 * v[X + 2] * v[kappa_R] + 2.0 * v[X + 3] * v[kappa_D]) / v[N] - 0.5 * (2.0 * v[close])) / v[sigma_SPX] ** 2, da[market_sample_part])
    da[market_sample_part2] += 0.0 if a[market_sample_part] == 0.0 and da[market_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else weighted(weighted(1.0 / v[sigma_SPX] ** 2, a[market_sample_part]), d[kappa0]) + weighted(weighted(1.0 / v[sigma_SPX] ** 2, a[market_sample_part]), d[market_sample_part2]) + weighted(weighted(v[X + 1] / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa_I]) + weighted(weighted(v[X + 2] / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa_R]) + weighted(weighted(v[X + 3] / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa_D]) + weighted(weighted(-2.0 * (v[kappa0] + v[market_sample_part2] + 0.5 * (2.0 * v[X + 1] * v[kappa_I] + 2.0 * v[X + 2] * v[kappa_R] + 2.0 * v[X + 3] * v[kappa_D]) / v[N] - 0.5 * (2.0 * v[close])) / v[sigma_SPX] ** 3, a[market_sample_part]), d[sigma_SPX]) + weighted((v[kappa0] + v[market_sample_part2] + 0.5 * (2.0 * v[X + 1] * v[kappa_I] + 2.0 * v[X + 2] * v[kappa_R] + 2.0 * v[X + 3] * v[kappa_D]) / v[N] - 0.5 * (2.0 * v[close])) / v[sigma_SPX] ** 2, da[market_sample_part])
    da[kappa_I] += 0.0 if a[market_sample_part] == 0.0 and da[market_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else -weighted(weighted(-v[X + 1] / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa0]) - weighted(weighted(-v[X + 1] / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part]), d[market_sample_part2]) - weighted(weighted(-v[X + 1] ** 2 / (v[N] ** 2 * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa_I]) - weighted(weighted(-v[X + 1] * v[X + 2] / (v[N] ** 2 * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa_R]) - weighted(weighted(-v[X + 1] * v[X + 3] / (v[N] ** 2 * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa_D]) - weighted(weighted(-2.0 * v[X + 1] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] * v[sigma_SPX] ** 3), a[market_sample_part]), d[sigma_SPX]) - weighted(v[X + 1] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] * v[sigma_SPX] ** 2), da[market_sample_part])
    da[kappa_R] += 0.0 if a[market_sample_part] == 0.0 and da[market_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else -weighted(weighted(-v[X + 2] / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa0]) - weighted(weighted(-v[X + 2] / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part]), d[market_sample_part2]) - weighted(weighted(-v[X + 2] * v[X + 1] / (v[N] ** 2 * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa_I]) - weighted(weighted(-v[X + 2] ** 2 / (v[N] ** 2 * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa_R]) - weighted(weighted(-v[X + 2] * v[X + 3] / (v[N] ** 2 * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa_D]) - weighted(weighted(-2.0 * v[X + 2] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 2] * v[kappa_R] + v[X + 1] * v[kappa_I] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] * v[sigma_SPX] ** 3), a[market_sample_part]), d[sigma_SPX]) - weighted(v[X + 2] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 2] * v[kappa_R] + v[X + 1] * v[kappa_I] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] * v[sigma_SPX] ** 2), da[market_sample_part])
    da[kappa_D] += 0.0 if a[market_sample_part] == 0.0 and da[market_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else -weighted(weighted(-v[X + 3] / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa0]) - weighted(weighted(-v[X + 3] / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part]), d[market_sample_part2]) - weighted(weighted(-v[X + 3] * v[X + 1] / (v[N] ** 2 * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa_I]) - weighted(weighted(-v[X + 3] * v[X + 2] / (v[N] ** 2 * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa_R]) - weighted(weighted(-v[X + 3] ** 2 / (v[N] ** 2 * v[sigma_SPX] ** 2), a[market_sample_part]), d[kappa_D]) - weighted(weighted(-2.0 * v[X + 3] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 3] * v[kappa_D] + v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R]) / v[N]) / (v[N] * v[sigma_SPX] ** 3), a[market_sample_part]), d[sigma_SPX]) - weighted(v[X + 3] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 3] * v[kappa_D] + v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R]) / v[N]) / (v[N] * v[sigma_SPX] ** 2), da[market_sample_part])
    da[sigma_SPX] += 0.0 if a[market_sample_part] == 0.0 and da[market_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else -weighted(weighted((2.0 * v[kappa0] + 2.0 * v[market_sample_part2] + 2.0 * (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N] - 2.0 * v[close]) / v[sigma_SPX] ** 3, a[market_sample_part]), d[kappa0]) - weighted(weighted((2.0 * v[kappa0] + 2.0 * v[market_sample_part2] + 2.0 * (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N] - 2.0 * v[close]) / v[sigma_SPX] ** 3, a[market_sample_part]), d[market_sample_part2]) - weighted(weighted(-2.0 * v[X + 1] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] * v[sigma_SPX] ** 3), a[market_sample_part]), d[kappa_I]) - weighted(weighted(-2.0 * v[X + 2] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] * v[sigma_SPX] ** 3), a[market_sample_part]), d[kappa_R]) - weighted(weighted(-2.0 * v[X + 3] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] * v[sigma_SPX] ** 3), a[market_sample_part]), d[kappa_D]) - weighted(weighted(-3.0 * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) ** 2 / v[sigma_SPX] ** 4, a[market_sample_part]), d[sigma_SPX]) - weighted((v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) ** 2 / v[sigma_SPX] ** 3, da[market_sample_part])
    da[market_sample_part3] += 0.0 if a[market_sample_part] == 0.0 and da[market_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else da[market_sample_part]
    for k in range(6):
        da[kappa + k] += v[mobility + k] * v[SPX0_part2] * da[market_sample_part2]
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    da[mu_delta] += 0.0 if a[fatalities_sample_part] == 0.0 and da[fatalities_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else weighted(weighted(1.0 / v[sigma_delta] ** 2, a[fatalities_sample_part]), d[mu_delta]) + weighted(weighted(-2.0 * (v[mu_delta] - 0.5 * (2.0 * (logit((v[X + 3] - v[X1 + 3]) / v[X1 + 1]) / logit((v[X1 + 3] - v[X2 + 3]) / v[X2 + 1]) - 1.0))) / v[sigma_delta] ** 3, a[fatalities_sample_part]), d[sigma_delta]) + weighted((v[mu_delta] - 0.5 * (2.0 * (logit((v[X + 3] - v[X1 + 3]) / v[X1 + 1]) / logit((v[X1 + 3] - v[X2 + 3]) / v[X2 + 1]) - 1.0))) / v[sigma_delta] ** 2, da[fatalities_sample_part])
    da[sigma_delta] += 0.0 if a[fatalities_sample_part] == 0.0 and da[fatalities_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else -weighted(weighted((2.0 * v[mu_delta] - 2.0 * (logit((v[X + 3] - v[X1 + 3]) / v[X1 + 1]) / logit((v[X1 + 3] - v[X2 + 3]) / v[X2 + 1]) - 1.0)) / v[sigma_delta] ** 3, a[fatalities_sample_part]), d[mu_delta]) - weighted(weighted(-3.0 * (logit((v[X + 3] - v[X1 + 3]) / v[X1 + 1]) / logit((v[X1 + 3] - v[X2 + 3]) / v[X2 + 1]) - 1.0 - v[mu_delta]) ** 2 / v[sigma_delta] ** 4, a[fatalities_sample_part]), d[sigma_delta]) - weighted((logit((v[X + 3] - v[X1 + 3]) / v[X1 + 1]) / logit((v[X1 + 3] - v[X2 + 3]) / v[X2 + 1]) - 1.0 - v[mu_delta]) ** 2 / v[sigma_delta] ** 3, da[fatalities_sample_part])
    da[fatalities_sample_part2] += 0.0 if a[fatalities_sample_part] == 0.0 and da[fatalities_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else da[fatalities_sample_part]
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    da[mu_gamma] += 0.0 if a[recoveries_sample_part] == 0.0 and da[recoveries_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else weighted(weighted(1.0 / v[sigma_gamma] ** 2, a[recoveries_sample_part]), d[mu_gamma]) + weighted(weighted(-2.0 * (v[mu_gamma] - 0.5 * (2.0 * (logit((v[X + 2] - v[X1 + 2]) / v[X1 + 1]) / logit((v[X1 + 2] - v[X2 + 2]) / v[X2 + 1]) - 1.0))) / v[sigma_gamma] ** 3, a[recoveries_sample_part]), d[sigma_gamma]) + weighted((v[mu_gamma] - 0.5 * (2.0 * (logit((v[X + 2] - v[X1 + 2]) / v[X1 + 1]) / logit((v[X1 + 2] - v[X2 + 2]) / v[X2 + 1]) - 1.0))) / v[sigma_gamma] ** 2, da[recoveries_sample_part])
    da[sigma_gamma] += 0.0 if a[recoveries_sample_part] == 0.0 and da[recoveries_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else -weighted(weighted((2.0 * v[mu_gamma] - 2.0 * (logit((v[X + 2] - v[X1 + 2]) / v[X1 + 1]) / logit((v[X1 + 2] - v[X2 + 2]) / v[X2 + 1]) - 1.0)) / v[sigma_gamma] ** 3, a[recoveries_sample_part]), d[mu_gamma]) - weighted(weighted(-3.0 * (logit((v[X + 2] - v[X1 + 2]) / v[X1 + 1]) / logit((v[X1 + 2] - v[X2 + 2]) / v[X2 + 1]) - 1.0 - v[mu_gamma]) ** 2 / v[sigma_gamma] ** 4, a[recoveries_sample_part]), d[sigma_gamma]) - weighted((logit((v[X + 2] - v[X1 + 2]) / v[X1 + 1]) / logit((v[X1 + 2] - v[X2 + 2]) / v[X2 + 1]) - 1.0 - v[mu_gamma]) ** 2 / v[sigma_gamma] ** 3, da[recoveries_sample_part])
    da[recoveries_sample_part2] += 0.0 if a[recoveries_sample_part] == 0.0 and da[recoveries_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else da[recoveries_sample_part]
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    da[c0] += 0.0 if a[infections_sample_part] == 0.0 and da[infections_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else weighted(weighted(1.0 / v[sigma_beta] ** 2, a[infections_sample_part]), d[c0]) + weighted(weighted(1.0 / v[sigma_beta] ** 2, a[infections_sample_part]), d[infections_sample_part2]) + weighted(weighted(-2.0 * (v[c0] + v[infections_sample_part2] - 0.5 * (2.0 * logit((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N]))))) / v[sigma_beta] ** 3, a[infections_sample_part]), d[sigma_beta]) + weighted((v[c0] + v[infections_sample_part2] - 0.5 * (2.0 * logit((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N]))))) / v[sigma_beta] ** 2, da[infections_sample_part])
    da[infections_sample_part2] += 0.0 if a[infections_sample_part] == 0.0 and da[infections_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else weighted(weighted(1.0 / v[sigma_beta] ** 2, a[infections_sample_part]), d[c0]) + weighted(weighted(1.0 / v[sigma_beta] ** 2, a[infections_sample_part]), d[infections_sample_part2]) + weighted(weighted(-2.0 * (v[c0] + v[infections_sample_part2] - 0.5 * (2.0 * logit((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N]))))) / v[sigma_beta] ** 3, a[infections_sample_part]), d[sigma_beta]) + weighted((v[c0] + v[infections_sample_part2] - 0.5 * (2.0 * logit((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N]))))) / v[sigma_beta] ** 2, da[infections_sample_part])
    da[sigma_beta] += 0.0 if a[infections_sample_part] == 0.0 and da[infections_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else -weighted(weighted((2.0 * v[c0] + 2.0 * v[infections_sample_part2] - 2.0 * logit((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N])))) / v[sigma_beta] ** 3, a[infections_sample_part]), d[c0]) - weighted(weighted((2.0 * v[c0] + 2.0 * v[infections_sample_part2] - 2.0 * logit((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N])))) / v[sigma_beta] ** 3, a[infections_sample_part]), d[infections_sample_part2]) - weighted(weighted(-3.0 * (logit((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N]))) - v[c0] - v[infections_sample_part2]) ** 2 / v[sigma_beta] ** 4, a[infections_sample_part]), d[sigma_beta]) - weighted((logit((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N]))) - v[c0] - v[infections_sample_part2]) ** 2 / v[sigma_beta] ** 3, da[infections_sample_part])
    da[infections_sample_part3] += 0.0 if a[infections_sample_part] == 0.0 and da[infections_sample_part] == 0.0 and not math.isnan(d[engine_fired]) else da[infections_sample_part]
    for k in range(6):
        da[c + k] += v[recent + k] * v[SPX0_part2] * da[infections_sample_part2]
    # distancing.epi:58: let SPX = kappa0 + sum(k, kappa[k] * alpha[k]) + next(epidemic)
    da[kappa0] += da[SPX_part]
    da[SPX_part2] += da[SPX_part]
    for k in range(6):
        da[kappa + k] += a[SPX_part2] * d[alpha + k] + v[alpha + k] * da[SPX_part2]
        da[alpha + k] += a[SPX_part2] * d[kappa + k] + v[kappa + k] * da[SPX_part2]


@kernel
def hold_sensitivity(v, a):
    for j in range(6):
        # distancing.epi:69: constraint familiar[j]: always initial(lowest[j]) <= 100 * sum(k, initial(A[j,...
        a[familiar_excess_part + j] += 100.0 * a[familiar_excess2 + j]
        a[familiar_excess_part + j] += -100.0 * a[familiar_excess + j]
        for k in range(6):
            a[alpha + k] += v[A_initial + 6 * j + k] * a[familiar_excess_part + j]
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    a[kappa0] += weighted(0.5 * (2.0 * v[kappa0] + 2.0 * v[market_sample_part2] + 2.0 * (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N] - 2.0 * v[close]) / v[sigma_SPX] ** 2, a[market_sample_part])
    a[market_sample_part2] += weighted(0.5 * (2.0 * v[kappa0] + 2.0 * v[market_sample_part2] + 2.0 * (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N] - 2.0 * v[close]) / v[sigma_SPX] ** 2, a[market_sample_part])
    a[kappa_I] -= weighted(v[X + 1] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part])
    a[kappa_R] -= weighted(v[X + 2] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part])
    a[kappa_D] -= weighted(v[X + 3] * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] * v[sigma_SPX] ** 2), a[market_sample_part])
    a[N] += weighted((v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) * (v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) / (v[N] ** 2 * v[sigma_SPX] ** 2), a[market_sample_part])
    a[sigma_SPX] -= weighted((v[close] - v[kappa0] - v[market_sample_part2] - (v[X + 1] * v[kappa_I] + v[X + 2] * v[kappa_R] + v[X + 3] * v[kappa_D]) / v[N]) ** 2 / v[sigma_SPX] ** 3, a[market_sample_part])
    a[market_sample_part3] += a[market_sample_part]
    for k in range(6):
        a[kappa + k] += v[mobility + k] * v[SPX0_part2] * a[market_sample_part2]
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    a[mu_delta] += weighted(0.5 * (2.0 * v[mu_delta] - 2.0 * (logit((v[X + 3] - v[X1 + 3]) / v[X1 + 1]) / logit((v[X1 + 3] - v[X2 + 3]) / v[X2 + 1]) - 1.0)) / v[sigma_delta] ** 2, a[fatalities_sample_part])
    a[sigma_delta] -= weighted((logit((v[X + 3] - v[X1 + 3]) / v[X1 + 1]) / logit((v[X1 + 3] - v[X2 + 3]) / v[X2 + 1]) - 1.0 - v[mu_delta]) ** 2 / v[sigma_delta] ** 3, a[fatalities_sample_part])
    a[fatalities_sample_part2] += a[fatalities_sample_part]
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    a[mu_gamma] += weighted(0.5 * (2.0 * v[mu_gamma] - 2.0 * (logit((v[X + 2] - v[X1 + 2]) / v[X1 + 1]) / logit((v[X1 + 2] - v[X2 + 2]) / v[X2 + 1]) - 1.0)) / v[sigma_gamma] ** 2, a[recoveries_sample_part])
    a[sigma_gamma] -= weighted((logit((v[X + 2] - v[X1 + 2]) / v[X1 + 1]) / logit((v[X1 + 2] - v[X2 + 2]) / v[X2 + 1]) - 1.0 - v[mu_gamma]) ** 2 / v[sigma_gamma] ** 3, a[recoveries_sample_part])
    a[recoveries_sample_part2] += a[recoveries_sample_part]
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    a[N] += weighted(0.5 * (-(2.0 * v[X1] / (v[N] ** 2 * (1.0 - v[X1] / v[N])) + 2.0 * (v[X] - v[X1]) * v[X1] / (v[X1 + 1] * v[N] ** 2 * (1.0 - v[X1] / v[N]) ** 2 * (1.0 - (v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N])))))) * (math.log((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N]))) - v[c0] - v[infections_sample_part2] - math.log(1.0 - (v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N])))) / v[sigma_beta] ** 2, a[infections_sample_part])
    a[c0] += weighted(0.5 * (2.0 * v[c0] + 2.0 * v[infections_sample_part2] + 2.0 * math.log(1.0 - (v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N]))) - 2.0 * math.log((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N])))) / v[sigma_beta] ** 2, a[infections_sample_part])
    a[infections_sample_part2] += weighted(0.5 * (2.0 * v[c0] + 2.0 * v[infections_sample_part2] + 2.0 * math.log(1.0 - (v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N]))) - 2.0 * math.log((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N])))) / v[sigma_beta] ** 2, a[infections_sample_part])
    a[sigma_beta] -= weighted((math.log((v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N]))) - v[c0] - v[infections_sample_part2] - math.log(1.0 - (v[X] - v[X1]) / (v[X1 + 1] * (1.0 - v[X1] / v[N])))) ** 2 / v[sigma_beta] ** 3, a[infections_sample_part])
    a[infections_sample_part3] += a[infections_sample_part]
    for k in range(6):
        a[c + k] += v[recent + k] * v[SPX0_part2] * a[infections_sample_part2]
    # distancing.epi:58: let SPX = kappa0 + sum(k, kappa[k] * alpha[k]) + next(epidemic)
    a[kappa0] += a[SPX_part]
    a[SPX_part2] += a[SPX_part]
    for k in range(6):
        a[kappa + k] += v[alpha + k] * a[SPX_part2]
        a[alpha + k] += v[kappa + k] * a[SPX_part2]


@kernel
def step(v):
    # distancing.epi:44: random Z_beta ~ normal(0, 1), Z_gamma ~ normal(0, 1), Z_delta ~ normal(0, 1)
    v[Z_beta] = v[Z_beta_argument]
    v[Z_gamma] = v[Z_gamma_argument]
    v[Z_delta] = v[Z_delta_argument]
    for k in range(6):
        # distancing.epi:46: let beta = c0 + sum(k, c[k] * (alpha[k] + 4 * window(100 * alpha[k], 4, coming...
        v[beta_past_ahead + k] = 100.0 * v[alpha + k]
        v[beta_part3 + k] = 0.0
        for ago in range(4):
            v[beta_part3 + k] += v[beta_past + 6 * ago + k]
    for ago in range(3):
        for k in range(6):
            v[beta_past_ahead + 6 * ago + k + 6] = v[beta_past + 6 * ago + k]
    v[beta_part] = 0.0
    for k in range(6):
        v[beta_part] += v[c + k] * (v[alpha + k] + v[beta_part2] * (v[beta_part3 + k] / 4.0))
    v[beta] = v[c0] + v[beta_part] / 5.0 + v[sigma_beta] * v[Z_beta]
    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    v[epidemic] = (v[kappa_I] * v[I] + v[kappa_R] * v[R] + v[kappa_D] * v[D]) / v[N]
    # distancing.epi:51: flow infection: S -> I prob sigmoid(beta) * I / N
    v[infection_prob] = sigmoid(v[beta]) * v[I] / v[N]
    v[infection] = v[S] * (v[infection_prob] * v[infection_part])
    # distancing.epi:48: next gamma = gamma * (1 + mu_gamma + sigma_gamma * Z_gamma)
    v[gamma_ahead] = v[gamma] * (1.0 + v[mu_gamma] + v[sigma_gamma] * v[Z_gamma])
    # distancing.epi:49: next delta = delta * (1 + mu_delta + sigma_delta * Z_delta)
    v[delta_ahead] = v[delta] * (1.0 + v[mu_delta] + v[sigma_delta] * v[Z_delta])
    # distancing.epi:52: flow recovery:  I -> R prob min(sigmoid(next(gamma)), 1 - sigmoid(next(delta)))
    v[recovery_prob] = lesser(sigmoid(v[gamma_ahead]), 1.0 - sigmoid(v[delta_ahead]))
    v[recovery] = v[I] * (v[recovery_prob] * v[infection_part])
    # distancing.epi:53: flow death:     I -> D prob sigmoid(next(delta))
    v[death_prob] = sigmoid(v[delta_ahead])
    v[death] = v[I] * (v[death_prob] * v[infection_part])
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    v[I_ahead] = v[engine_keep] * v[I] + v[engine_span] * (v[infection] - (v[recovery] + v[death]))
    v[R_ahead] = v[engine_keep] * v[R] + v[engine_span] * v[recovery]
    v[D_ahead] = v[engine_keep] * v[D] + v[engine_span] * v[death]
    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    v[epidemic_next] = (v[kappa_I] * v[I_ahead] + v[kappa_R] * v[R_ahead] + v[kappa_D] * v[D_ahead]) / v[N]
    # distancing.epi:58: let SPX = kappa0 + sum(k, kappa[k] * alpha[k]) + next(epidemic)
    v[SPX] = v[SPX_part] + v[epidemic_next]
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    v[S_share] = v[infection_prob]
    v[S_ahead] = v[engine_keep] * v[S] + v[engine_span] * (-v[infection])
    v[I_share] = v[recovery_prob] + v[death_prob]
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    v[infections_sample] = v[infections_sample_part]
    v[infections_observed_data] = v[infections_observed_data_part]
    v[infections_observed_model] = v[infections_observed_model_part]
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    v[recoveries_sample] = v[recoveries_sample_part]
    v[recoveries_observed_data] = v[recoveries_observed_data_part]
    v[recoveries_observed_model] = v[mu_gamma]
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    v[fatalities_sample] = v[fatalities_sample_part]
    v[fatalities_observed_data] = v[fatalities_observed_data_part]
    v[fatalities_observed_model] = v[mu_delta]
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    v[market_sample] = v[market_sample_part]
    v[market_observed_data] = v[close]
    v[market_observed_model] = v[market_observed_model_part]
    # distancing.epi:61: cost health = integral(beta)
    v[health_integrand] = v[engine_span] * v[beta]
    # distancing.epi:62: cost economy = integral((SPX - SPX0 * (1 + r * (t + 1))) ^ 2)
    v[economy_integrand] = v[engine_span] * (v[SPX] - v[SPX0] * (1.0 + v[r] * (v[t] + 1.0))) ** 2


@kernel
def step_tangent(v, d):
    for k in range(6):
        # distancing.epi:46: let beta = c0 + sum(k, c[k] * (alpha[k] + 4 * window(100 * alpha[k], 4, coming...
        d[beta_past_ahead + k] = 100.0 * d[alpha + k]
        d[beta_part3 + k] = 0.0
        for ago in range(4):
            d[beta_part3 + k] += d[beta_past + 6 * ago + k]
    for ago in range(3):
        for k in range(6):
            d[beta_past_ahead + 6 * ago + k + 6] = d[beta_past + 6 * ago + k]
    d[beta_part] = 0.0
    for k in range(6):
        d[beta_part] += (v[alpha + k] + 0.25 * v[beta_part2] * v[beta_part3 + k]) * d[c + k] + v[c + k] * d[alpha + k] + 0.25 * v[beta_part2] * v[c + k] * d[beta_part3 + k]
    d[beta] = d[c0] + 0.2 * d[beta_part] + v[Z_beta] * d[sigma_beta]
    # distancing.epi:51: flow infection: S -> I prob sigmoid(beta) * I / N
    d[infection_prob] = weighted(v[I] * sigmoid(v[beta]) * sigmoid(-v[beta]) / v[N], d[beta]) + weighted(sigmoid(v[beta]) / v[N], d[I])
    d[infection] = v[infection_part] * v[infection_prob] * d[S] + v[infection_part] * v[S] * d[infection_prob]
    # distancing.epi:48: next gamma = gamma * (1 + mu_gamma + sigma_gamma * Z_gamma)
    d[gamma_ahead] = (1.0 + v[mu_gamma] + v[Z_gamma] * v[sigma_gamma]) * d[gamma] + v[gamma] * d[mu_gamma] + v[Z_gamma] * v[gamma] * d[sigma_gamma]
    # distancing.epi:49: next delta = delta * (1 + mu_delta + sigma_delta * Z_delta)
    d[delta_ahead] = (1.0 + v[mu_delta] + v[Z_delta] * v[sigma_delta]) * d[delta] + v[delta] * d[mu_delta] + v[Z_delta] * v[delta] * d[sigma_delta]
    # distancing.epi:52: flow recovery:  I -> R prob min(sigmoid(next(gamma)), 1 - sigmoid(next(delta)))
    d[recovery_prob] = (sigmoid(v[gamma_ahead]) * sigmoid(-v[gamma_ahead]) if sigmoid(v[gamma_ahead]) <= 1.0 - sigmoid(v[delta_ahead]) else 0.0) * d[gamma_ahead] + (0.0 if sigmoid(v[gamma_ahead]) <= 1.0 - sigmoid(v[delta_ahead]) else -sigmoid(v[delta_ahead]) * sigmoid(-v[delta_ahead])) * d[delta_ahead]
    d[recovery] = v[infection_part] * v[recovery_prob] * d[I] + v[infection_part] * v[I] * d[recovery_prob]
    # distancing.epi:53: flow death:     I -> D prob sigmoid(next(delta))
    d[death_prob] = sigmoid(v[delta_ahead]) * sigmoid(-v[delta_ahead]) * d[delta_ahead]
    d[death] = v[infection_part] * v[death_prob] * d[I] + v[infection_part] * v[I] * d[death_prob]
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    d[I_ahead] = v[engine_keep] * d[I] + v[engine_span] * d[infection] - v[engine_span] * d[recovery] - v[engine_span] * d[death]
    d[R_ahead] = v[engine_keep] * d[R] + v[engine_span] * d[recovery]
    d[D_ahead] = v[engine_keep] * d[D] + v[engine_span] * d[death]
    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    d[epidemic_next] = weighted(v[I_ahead] / v[N], d[kappa_I]) + weighted(v[kappa_I] / v[N], d[I_ahead]) + weighted(v[R_ahead] / v[N], d[kappa_R]) + weighted(v[kappa_R] / v[N], d[R_ahead]) + weighted(v[D_ahead] / v[N], d[kappa_D]) + weighted(v[kappa_D] / v[N], d[D_ahead])
    # distancing.epi:58: let SPX = kappa0 + sum(k, kappa[k] * alpha[k]) + next(epidemic)
    d[SPX] = d[SPX_part] + d[epidemic_next]
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    d[S_ahead] = v[engine_keep] * d[S] - v[engine_span] * d[infection]
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    d[infections_sample] = d[infections_sample_part]
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    d[recoveries_sample] = d[recoveries_sample_part]
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    d[fatalities_sample] = d[fatalities_sample_part]
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    d[market_sample] = d[market_sample_part]
    # distancing.epi:61: cost health = integral(beta)
    d[health_integrand] = v[engine_span] * d[beta]
    # distancing.epi:62: cost economy = integral((SPX - SPX0 * (1 + r * (t + 1))) ^ 2)
    d[economy_integrand] = v[engine_span] * (2.0 * v[SPX] - 2.0 * (1.0 + v[r] * (v[t] + 1.0)) * v[SPX0]) * d[SPX] - 2.0 * v[engine_span] * (1.0 + v[r] * (v[t] + 1.0)) * (v[SPX] - (1.0 + v[r] * (v[t] + 1.0)) * v[SPX0]) * d[SPX0]


@kernel
def step_adjoint(v, a):
    # distancing.epi:62: cost economy = integral((SPX - SPX0 * (1 + r * (t + 1))) ^ 2)
    a[SPX] += v[engine_span] * (2.0 * v[SPX] - 2.0 * (1.0 + v[r] * (v[t] + 1.0)) * v[SPX0]) * a[economy_integrand]
    a[SPX0] -= 2.0 * v[engine_span] * (1.0 + v[r] * (v[t] + 1.0)) * (v[SPX] - (1.0 + v[r] * (v[t] + 1.0)) * v[SPX0]) * a[economy_integrand]
    # distancing.epi:61: cost health = integral(beta)
    a[beta] += v[engine_span] * a[health_integrand]
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    a[market_sample_part] += a[market_sample]
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    a[fatalities_sample_part] += a[fatalities_sample]
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    a[recoveries_sample_part] += a[recoveries_sample]
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    a[infections_sample_part] += a[infections_sample]
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    a[S] += v[engine_keep] * a[S_ahead]
    a[infection] -= v[engine_span] * a[S_ahead]
    # distancing.epi:58: let SPX = kappa0 + sum(k, kappa[k] * alpha[k]) + next(epidemic)
    a[SPX_part] += a[SPX]
    a[epidemic_next] += a[SPX]
    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    a[kappa_I] += weighted(v[I_ahead] / v[N], a[epidemic_next])
    a[I_ahead] += weighted(v[kappa_I] / v[N], a[epidemic_next])
    a[kappa_R] += weighted(v[R_ahead] / v[N], a[epidemic_next])
    a[R_ahead] += weighted(v[kappa_R] / v[N], a[epidemic_next])
    a[kappa_D] += weighted(v[D_ahead] / v[N], a[epidemic_next])
    a[D_ahead] += weighted(v[kappa_D] / v[N], a[epidemic_next])
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    a[D] += v[engine_keep] * a[D_ahead]
    a[death] += v[engine_span] * a[D_ahead]
    a[R] += v[engine_keep] * a[R_ahead]
    a[recovery] += v[engine_span] * a[R_ahead]
    a[I] += v[engine_keep] * a[I_ahead]
    a[infection] += v[engine_span] * a[I_ahead]
    a[recovery] -= v[engine_span] * a[I_ahead]
    a[death] -= v[engine_span] * a[I_ahead]
    # distancing.epi:53: flow death:     I -> D prob sigmoid(next(delta))
    a[I] += v[infection_part] * v[death_prob] * a[death]
    a[death_prob] += v[infection_part] * v[I] * a[death]
    a[delta_ahead] += sigmoid(v[delta_ahead]) * sigmoid(-v[delta_ahead]) * a[death_prob]
    # distancing.epi:52: flow recovery:  I -> R prob min(sigmoid(next(gamma)), 1 - sigmoid(next(delta)))
    a[I] += v[infection_part] * v[recovery_prob] * a[recovery]
    a[recovery_prob] += v[infection_part] * v[I] * a[recovery]
    a[gamma_ahead] += (sigmoid(v[gamma_ahead]) * sigmoid(-v[gamma_ahead]) if sigmoid(v[gamma_ahead]) <= 1.0 - sigmoid(v[delta_ahead]) else 0.0) * a[recovery_prob]
    a[delta_ahead] += (0.0 if sigmoid(v[gamma_ahead]) <= 1.0 - sigmoid(v[delta_ahead]) else -sigmoid(v[delta_ahead]) * sigmoid(-v[delta_ahead])) * a[recovery_prob]
    # distancing.epi:49: next delta = delta * (1 + mu_delta + sigma_delta * Z_delta)
    a[delta] += (1.0 + v[mu_delta] + v[Z_delta] * v[sigma_delta]) * a[delta_ahead]
    a[mu_delta] += v[delta] * a[delta_ahead]
    a[sigma_delta] += v[Z_delta] * v[delta] * a[delta_ahead]
    # distancing.epi:48: next gamma = gamma * (1 + mu_gamma + sigma_gamma * Z_gamma)
    a[gamma] += (1.0 + v[mu_gamma] + v[Z_gamma] * v[sigma_gamma]) * a[gamma_ahead]
    a[mu_gamma] += v[gamma] * a[gamma_ahead]
    a[sigma_gamma] += v[Z_gamma] * v[gamma] * a[gamma_ahead]
    # distancing.epi:51: flow infection: S -> I prob sigmoid(beta) * I / N
    a[S] += v[infection_part] * v[infection_prob] * a[infection]
    a[infection_prob] += v[infection_part] * v[S] * a[infection]
    a[beta] += weighted(v[I] * sigmoid(v[beta]) * sigmoid(-v[beta]) / v[N], a[infection_prob])
    a[I] += weighted(sigmoid(v[beta]) / v[N], a[infection_prob])
    # distancing.epi:46: let beta = c0 + sum(k, c[k] * (alpha[k] + 4 * window(100 * alpha[k], 4, coming...
    a[c0] += a[beta]
    a[beta_part] += 0.2 * a[beta]
    a[sigma_beta] += v[Z_beta] * a[beta]
    for k in range(6):
        a[c + k] += (v[alpha + k] + 0.25 * v[beta_part2] * v[beta_part3 + k]) * a[beta_part]
        a[alpha + k] += v[c + k] * a[beta_part]
        a[beta_part3 + k] += 0.25 * v[beta_part2] * v[c + k] * a[beta_part]
        for ago in range(4):
            a[beta_past + 6 * ago + k] += a[beta_part3 + k]
        a[alpha + k] += 100.0 * a[beta_past_ahead + k]
    for ago in range(3):
        for k in range(6):
            a[beta_past + 6 * ago + k] += a[beta_past_ahead + 6 * ago + k + 6]


@kernel
def step_second(v, d, a, da):
    # distancing.epi:62: cost economy = integral((SPX - SPX0 * (1 + r * (t + 1))) ^ 2)
    da[SPX] += 2.0 * v[engine_span] * a[economy_integrand] * d[SPX] - v[engine_span] * (2.0 * (1.0 + v[r] * (v[t] + 1.0))) * a[economy_integrand] * d[SPX0] + v[engine_span] * (2.0 * v[SPX] - 2.0 * (1.0 + v[r] * (v[t] + 1.0)) * v[SPX0]) * da[economy_integrand]
    da[SPX0] += -2.0 * v[engine_span] * (1.0 + v[r] * (v[t] + 1.0)) * a[economy_integrand] * d[SPX] + 2.0 * v[engine_span] * (1.0 + v[r] * (v[t] + 1.0)) * (1.0 + v[r] * (v[t] + 1.0)) * a[economy_integrand] * d[SPX0] - 2.0 * v[engine_span] * (1.0 + v[r] * (v[t] + 1.0)) * (v[SPX] - (1.0 + v[r] * (v[t] + 1.0)) * v[SPX0]) * da[economy_integrand]
    # distancing.epi:61: cost health = integral(beta)
    da[beta] += v[engine_span] * da[health_integrand]
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    da[market_sample_part] += 0.0 if a[market_sample] == 0.0 and da[market_sample] == 0.0 and not math.isnan(d[engine_fired]) else da[market_sample]
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    da[fatalities_sample_part] += 0.0 if a[fatalities_sample] == 0.0 and da[fatalities_sample] == 0.0 and not math.isnan(d[engine_fired]) else da[fatalities_sample]
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    da[recoveries_sample_part] += 0.0 if a[recoveries_sample] == 0.0 and da[recoveries_sample] == 0.0 and not math.isnan(d[engine_fired]) else da[recoveries_sample]
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    da[infections_sample_part] += 0.0 if a[infections_sample] == 0.0 and da[infections_sample] == 0.0 and not math.isnan(d[engine_fired]) else da[infections_sample]
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    da[S] += v[engine_keep] * da[S_ahead]
    da[infection] -= v[engine_span] * da[S_ahead]
    # distancing.epi:58: let SPX = kappa0 + sum(k, kappa[k] * alpha[k]) + next(epidemic)
    da[SPX_part] += da[SPX]
    da[epidemic_next] += da[SPX]
    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    da[kappa_I] += weighted(weighted(1.0 / v[N], a[epidemic_next]), d[I_ahead]) + weighted(v[I_ahead] / v[N], da[epidemic_next])
    da[I_ahead] += weighted(weighted(1.0 / v[N], a[epidemic_next]), d[kappa_I]) + weighted(v[kappa_I] / v[N], da[epidemic_next])
    da[kappa_R] += weighted(weighted(1.0 / v[N], a[epidemic_next]), d[R_ahead]) + weighted(v[R_ahead] / v[N], da[epidemic_next])
    da[R_ahead] += weighted(weighted(1.0 / v[N], a[epidemic_next]), d[kappa_R]) + weighted(v[kappa_R] / v[N], da[epidemic_next])
    da[kappa_D] += weighted(weighted(1.0 / v[N], a[epidemic_next]), d[D_ahead]) + weighted(v[D_ahead] / v[N], da[epidemic_next])
    da[D_ahead] += weighted(weighted(1.0 / v[N], a[epidemic_next]), d[kappa_D]) + weighted(v[kappa_D] / v[N], da[epidemic_next])
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    da[D] += v[engine_keep] * da[D_ahead]
    da[death] += v[engine_span] * da[D_ahead]
    da[R] += v[engine_keep] * da[R_ahead]
    da[recovery] += v[engine_span] * da[R_ahead]
    da[I] += v[engine_keep] * da[I_ahead]
    da[infection] += v[engine_span] * da[I_ahead]
    da[recovery] -= v[engine_span] * da[I_ahead]
    da[death] -= v[engine_span] * da[I_ahead]
    # distancing.epi:53: flow death:     I -> D prob sigmoid(next(delta))
    da[I] += v[infection_part] * a[death] * d[death_prob] + v[infection_part] * v[death_prob] * da[death]
    da[death_prob] += v[infection_part] * a[death] * d[I] + v[infection_part] * v[I] * da[death]
    da[delta_ahead] += (a[death_prob] * sigmoid(-v[delta_ahead]) ** 2 * sigmoid(v[delta_ahead]) - a[death_prob] * sigmoid(v[delta_ahead]) ** 2 * sigmoid(-v[delta_ahead])) * d[delta_ahead] + sigmoid(v[delta_ahead]) * sigmoid(-v[delta_ahead]) * da[death_prob]
    # distancing.epi:52: flow recovery:  I -> R prob min(sigmoid(next(gamma)), 1 - sigmoid(next(delta)))
    da[I] += v[infection_part] * a[recovery] * d[recovery_prob] + v[infection_part] * v[recovery_prob] * da[recovery]
    da[recovery_prob] += v[infection_part] * a[recovery] * d[I] + v[infection_part] * v[I] * da[recovery]
    da[gamma_ahead] += a[recovery_prob] * (sigmoid(-v[gamma_ahead]) ** 2 * sigmoid(v[gamma_ahead]) - sigmoid(v[gamma_ahead]) ** 2 * sigmoid(-v[gamma_ahead]) if sigmoid(v[gamma_ahead]) <= 1.0 - sigmoid(v[delta_ahead]) else 0.0) * d[gamma_ahead] + (sigmoid(v[gamma_ahead]) * sigmoid(-v[gamma_ahead]) if sigmoid(v[gamma_ahead]) <= 1.0 - sigmoid(v[delta_ahead]) else 0.0) * da[recovery_prob]
    da[delta_ahead] += a[recovery_prob] * (0.0 if sigmoid(v[gamma_ahead]) <= 1.0 - sigmoid(v[delta_ahead]) else sigmoid(v[delta_ahead]) ** 2 * sigmoid(-v[delta_ahead]) - sigmoid(-v[delta_ahead]) ** 2 * sigmoid(v[delta_ahead])) * d[delta_ahead] + (0.0 if sigmoid(v[gamma_ahead]) <= 1.0 - sigmoid(v[delta_ahead]) else -sigmoid(v[delta_ahead]) * sigmoid(-v[delta_ahead])) * da[recovery_prob]
    # distancing.epi:49: next delta = delta * (1 + mu_delta + sigma_delta * Z_delta)
    da[delta] += a[delta_ahead] * d[mu_delta] + v[Z_delta] * a[delta_ahead] * d[sigma_delta] + (1.0 + v[mu_delta] + v[Z_delta] * v[sigma_delta]) * da[delta_ahead]
    da[mu_delta] += a[delta_ahead] * d[delta] + v[delta] * da[delta_ahead]
    da[sigma_delta] += v[Z_delta] * a[delta_ahead] * d[delta] + v[Z_delta] * v[delta] * da[delta_ahead]
    # distancing.epi:48: next gamma = gamma * (1 + mu_gamma + sigma_gamma * Z_gamma)
    da[gamma] += a[gamma_ahead] * d[mu_gamma] + v[Z_gamma] * a[gamma_ahead] * d[sigma_gamma] + (1.0 + v[mu_gamma] + v[Z_gamma] * v[sigma_gamma]) * da[gamma_ahead]
    da[mu_gamma] += a[gamma_ahead] * d[gamma] + v[gamma] * da[gamma_ahead]
    da[sigma_gamma] += v[Z_gamma] * a[gamma_ahead] * d[gamma] + v[Z_gamma] * v[gamma] * da[gamma_ahead]
    # distancing.epi:51: flow infection: S -> I prob sigmoid(beta) * I / N
    da[S] += v[infection_part] * a[infection] * d[infection_prob] + v[infection_part] * v[infection_prob] * da[infection]
    da[infection_prob] += v[infection_part] * a[infection] * d[S] + v[infection_part] * v[S] * da[infection]
    da[beta] += weighted(weighted(sigmoid(v[beta]) * sigmoid(-v[beta]) / v[N], a[infection_prob]), d[I]) + weighted(weighted(v[I] * sigmoid(-v[beta]) ** 2 * sigmoid(v[beta]) / v[N] - v[I] * sigmoid(v[beta]) ** 2 * sigmoid(-v[beta]) / v[N], a[infection_prob]), d[beta]) + weighted(v[I] * sigmoid(v[beta]) * sigmoid(-v[beta]) / v[N], da[infection_prob])
    da[I] += weighted(weighted(sigmoid(v[beta]) * sigmoid(-v[beta]) / v[N], a[infection_prob]), d[beta]) + weighted(sigmoid(v[beta]) / v[N], da[infection_prob])
    # distancing.epi:46: let beta = c0 + sum(k, c[k] * (alpha[k] + 4 * window(100 * alpha[k], 4, coming...
    da[c0] += da[beta]
    da[beta_part] += 0.2 * da[beta]
    da[sigma_beta] += v[Z_beta] * da[beta]
    for k in range(6):
        da[c + k] += a[beta_part] * d[alpha + k] + 0.25 * v[beta_part2] * a[beta_part] * d[beta_part3 + k] + (v[alpha + k] + 0.25 * v[beta_part2] * v[beta_part3 + k]) * da[beta_part]
        da[alpha + k] += a[beta_part] * d[c + k] + v[c + k] * da[beta_part]
        da[beta_part3 + k] += 0.25 * v[beta_part2] * a[beta_part] * d[c + k] + 0.25 * v[beta_part2] * v[c + k] * da[beta_part]
        for ago in range(4):
            da[beta_past + 6 * ago + k] += da[beta_part3 + k]
        da[alpha + k] += 100.0 * da[beta_past_ahead + k]
    for ago in range(3):
        for k in range(6):
            da[beta_past + 6 * ago + k] += da[beta_past_ahead + 6 * ago + k + 6]


@kernel
def step_sensitivity(v, a):
    # distancing.epi:62: cost economy = integral((SPX - SPX0 * (1 + r * (t + 1))) ^ 2)
    a[SPX] += v[engine_span] * (2.0 * v[SPX] - 2.0 * v[SPX0] * (1.0 + (v[t] + 1.0) * v[r])) * a[economy_integrand]
    a[SPX0] += v[engine_span] * (-(2.0 + 2.0 * (v[t] + 1.0) * v[r])) * (v[SPX] - v[SPX0] * (1.0 + (v[t] + 1.0) * v[r])) * a[economy_integrand]
    a[r] -= 2.0 * v[engine_span] * (v[t] + 1.0) * v[SPX0] * (v[SPX] - v[SPX0] * (1.0 + (v[t] + 1.0) * v[r])) * a[economy_integrand]
    # distancing.epi:61: cost health = integral(beta)
    a[beta] += v[engine_span] * a[health_integrand]
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    a[market_sample_part] += a[market_sample]
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    a[fatalities_sample_part] += a[fatalities_sample]
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    a[recoveries_sample_part] += a[recoveries_sample]
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    a[infections_sample_part] += a[infections_sample]
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    a[S] += v[engine_keep] * a[S_ahead]
    a[infection] -= v[engine_span] * a[S_ahead]
    # distancing.epi:58: let SPX = kappa0 + sum(k, kappa[k] * alpha[k]) + next(epidemic)
    a[SPX_part] += a[SPX]
    a[epidemic_next] += a[SPX]
    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    a[kappa_I] += weighted(v[I_ahead] / v[N], a[epidemic_next])
    a[I_ahead] += weighted(v[kappa_I] / v[N], a[epidemic_next])
    a[kappa_R] += weighted(v[R_ahead] / v[N], a[epidemic_next])
    a[R_ahead] += weighted(v[kappa_R] / v[N], a[epidemic_next])
    a[kappa_D] += weighted(v[D_ahead] / v[N], a[epidemic_next])
    a[D_ahead] += weighted(v[kappa_D] / v[N], a[epidemic_next])
    a[N] -= weighted((v[kappa_I] * v[I_ahead] + v[kappa_R] * v[R_ahead] + v[kappa_D] * v[D_ahead]) / v[N] ** 2, a[epidemic_next])
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    a[D] += v[engine_keep] * a[D_ahead]
    a[death] += v[engine_span] * a[D_ahead]
    a[R] += v[engine_keep] * a[R_ahead]
    a[recovery] += v[engine_span] * a[R_ahead]
    a[I] += v[engine_keep] * a[I_ahead]
    a[infection] += v[engine_span] * a[I_ahead]
    a[recovery] -= v[engine_span] * a[I_ahead]
    a[death] -= v[engine_span] * a[I_ahead]
    # distancing.epi:53: flow death:     I -> D prob sigmoid(next(delta))
    a[I] += v[infection_part] * v[death_prob] * a[death]
    a[death_prob] += v[infection_part] * v[I] * a[death]
    a[delta_ahead] += sigmoid(v[delta_ahead]) * sigmoid(-v[delta_ahead]) * a[death_prob]
    # distancing.epi:52: flow recovery:  I -> R prob min(sigmoid(next(gamma)), 1 - sigmoid(next(delta)))
    a[I] += v[infection_part] * v[recovery_prob] * a[recovery]
    a[recovery_prob] += v[infection_part] * v[I] * a[recovery]
    a[gamma_ahead] += (sigmoid(v[gamma_ahead]) * sigmoid(-v[gamma_ahead]) if sigmoid(v[gamma_ahead]) <= 1.0 - sigmoid(v[delta_ahead]) else 0.0) * a[recovery_prob]
    a[delta_ahead] += (0.0 if sigmoid(v[gamma_ahead]) <= 1.0 - sigmoid(v[delta_ahead]) else -sigmoid(v[delta_ahead]) * sigmoid(-v[delta_ahead])) * a[recovery_prob]
    # distancing.epi:49: next delta = delta * (1 + mu_delta + sigma_delta * Z_delta)
    a[delta] += (1.0 + v[mu_delta] + v[Z_delta] * v[sigma_delta]) * a[delta_ahead]
    a[mu_delta] += v[delta] * a[delta_ahead]
    a[sigma_delta] += v[Z_delta] * v[delta] * a[delta_ahead]
    # distancing.epi:48: next gamma = gamma * (1 + mu_gamma + sigma_gamma * Z_gamma)
    a[gamma] += (1.0 + v[mu_gamma] + v[Z_gamma] * v[sigma_gamma]) * a[gamma_ahead]
    a[mu_gamma] += v[gamma] * a[gamma_ahead]
    a[sigma_gamma] += v[Z_gamma] * v[gamma] * a[gamma_ahead]
    # distancing.epi:51: flow infection: S -> I prob sigmoid(beta) * I / N
    a[S] += v[infection_part] * v[infection_prob] * a[infection]
    a[infection_prob] += v[infection_part] * v[S] * a[infection]
    a[beta] += weighted(v[I] * sigmoid(v[beta]) * sigmoid(-v[beta]) / v[N], a[infection_prob])
    a[I] += weighted(sigmoid(v[beta]) / v[N], a[infection_prob])
    a[N] -= weighted(v[I] * sigmoid(v[beta]) / v[N] ** 2, a[infection_prob])
    # distancing.epi:46: let beta = c0 + sum(k, c[k] * (alpha[k] + 4 * window(100 * alpha[k], 4, coming...
    a[c0] += a[beta]
    a[beta_part] += 0.2 * a[beta]
    a[sigma_beta] += v[Z_beta] * a[beta]
    for k in range(6):
        a[c + k] += (v[alpha + k] + 0.25 * v[beta_part2] * v[beta_part3 + k]) * a[beta_part]
        a[alpha + k] += v[c + k] * a[beta_part]
        a[beta_part3 + k] += 0.25 * v[beta_part2] * v[c + k] * a[beta_part]
        for ago in range(4):
            a[beta_past + 6 * ago + k] += a[beta_part3 + k]
        a[alpha + k] += 100.0 * a[beta_past_ahead + k]
    for ago in range(3):
        for k in range(6):
            a[beta_past + 6 * ago + k] += a[beta_past_ahead + 6 * ago + k + 6]


@kernel
def total(v):
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    v[infections] = v[infections_observed]
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    v[recoveries] = v[recoveries_observed]
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    v[fatalities] = v[fatalities_observed]
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    v[market] = v[market_observed]
    # distancing.epi:61: cost health = integral(beta)
    v[health] = v[health_integral]
    # distancing.epi:62: cost economy = integral((SPX - SPX0 * (1 + r * (t + 1))) ^ 2)
    v[economy] = v[economy_integral]
    # distancing.epi:63: cost infection_rate = sigmoid(health / horizon)
    v[infection_rate] = sigmoid(v[health] / v[horizon])
    # distancing.epi:64: cost tracking_error = sqrt(economy / horizon) / SPX0
    v[tracking_error] = math.sqrt(v[economy] / v[horizon]) / v[SPX0]
    # distancing.epi:79: problem fit {
    v[fit_objective] = v[infections] + v[recoveries] + v[fatalities] + v[market] + math.log(1.0 / (v[sigma_gamma] * v[sigma_delta]))
    # distancing.epi:88: problem efficient {
    v[efficient_objective] = v[health] + v[lambda_] * v[economy]


@kernel
def total_tangent(v, d):
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    d[infections] = d[infections_observed]
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    d[recoveries] = d[recoveries_observed]
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    d[fatalities] = d[fatalities_observed]
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    d[market] = d[market_observed]
    # distancing.epi:61: cost health = integral(beta)
    d[health] = d[health_integral]
    # distancing.epi:62: cost economy = integral((SPX - SPX0 * (1 + r * (t + 1))) ^ 2)
    d[economy] = d[economy_integral]
    # distancing.epi:63: cost infection_rate = sigmoid(health / horizon)
    d[infection_rate] = weighted(sigmoid(v[health] / v[horizon]) * sigmoid(-v[health] / v[horizon]) / v[horizon], d[health])
    # distancing.epi:64: cost tracking_error = sqrt(economy / horizon) / SPX0
    d[tracking_error] = weighted(0.5 * slope(v[economy] / v[horizon], -0.5) / (v[horizon] * v[SPX0]), d[economy]) - weighted(math.sqrt(v[economy] / v[horizon]) / v[SPX0] ** 2, d[SPX0])
    # distancing.epi:79: problem fit {
    d[fit_objective] = d[infections] + d[recoveries] + d[fatalities] + d[market] - weighted(1.0 / v[sigma_gamma], d[sigma_gamma]) - weighted(1.0 / v[sigma_delta], d[sigma_delta])
    # distancing.epi:88: problem efficient {
    d[efficient_objective] = d[health] + v[lambda_] * d[economy]


@kernel
def total_adjoint(v, a):
    # distancing.epi:88: problem efficient {
    a[health] += a[efficient_objective]
    a[economy] += v[lambda_] * a[efficient_objective]
    # distancing.epi:79: problem fit {
    a[infections] += a[fit_objective]
    a[recoveries] += a[fit_objective]
    a[fatalities] += a[fit_objective]
    a[market] += a[fit_objective]
    a[sigma_gamma] -= weighted(1.0 / v[sigma_gamma], a[fit_objective])
    a[sigma_delta] -= weighted(1.0 / v[sigma_delta], a[fit_objective])
    # distancing.epi:64: cost tracking_error = sqrt(economy / horizon) / SPX0
    a[economy] += weighted(0.5 * slope(v[economy] / v[horizon], -0.5) / (v[horizon] * v[SPX0]), a[tracking_error])
    a[SPX0] -= weighted(math.sqrt(v[economy] / v[horizon]) / v[SPX0] ** 2, a[tracking_error])
    # distancing.epi:63: cost infection_rate = sigmoid(health / horizon)
    a[health] += weighted(sigmoid(v[health] / v[horizon]) * sigmoid(-v[health] / v[horizon]) / v[horizon], a[infection_rate])
    # distancing.epi:62: cost economy = integral((SPX - SPX0 * (1 + r * (t + 1))) ^ 2)
    a[economy_integral] += a[economy]
    # distancing.epi:61: cost health = integral(beta)
    a[health_integral] += a[health]
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    a[market_observed] += a[market]
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    a[fatalities_observed] += a[fatalities]
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    a[recoveries_observed] += a[recoveries]
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    a[infections_observed] += a[infections]


@kernel
def total_second(v, d, a, da):
    # distancing.epi:88: problem efficient {
    da[health] += da[efficient_objective]
    da[economy] += v[lambda_] * da[efficient_objective]
    # distancing.epi:79: problem fit {
    da[infections] += 0.0 if a[fit_objective] == 0.0 and da[fit_objective] == 0.0 and not math.isnan(d[engine_fired]) else da[fit_objective]
    da[recoveries] += 0.0 if a[fit_objective] == 0.0 and da[fit_objective] == 0.0 and not math.isnan(d[engine_fired]) else da[fit_objective]
    da[fatalities] += 0.0 if a[fit_objective] == 0.0 and da[fit_objective] == 0.0 and not math.isnan(d[engine_fired]) else da[fit_objective]
    da[market] += 0.0 if a[fit_objective] == 0.0 and da[fit_objective] == 0.0 and not math.isnan(d[engine_fired]) else da[fit_objective]
    da[sigma_gamma] += 0.0 if a[fit_objective] == 0.0 and da[fit_objective] == 0.0 and not math.isnan(d[engine_fired]) else -weighted(weighted(-1.0 / v[sigma_gamma] ** 2, a[fit_objective]), d[sigma_gamma]) - weighted(1.0 / v[sigma_gamma], da[fit_objective])
    da[sigma_delta] += 0.0 if a[fit_objective] == 0.0 and da[fit_objective] == 0.0 and not math.isnan(d[engine_fired]) else -weighted(weighted(-1.0 / v[sigma_delta] ** 2, a[fit_objective]), d[sigma_delta]) - weighted(1.0 / v[sigma_delta], da[fit_objective])
    # distancing.epi:64: cost tracking_error = sqrt(economy / horizon) / SPX0
    da[economy] += 0.0 if a[tracking_error] == 0.0 and da[tracking_error] == 0.0 and not math.isnan(d[engine_fired]) else weighted(weighted(-0.25 * slope(v[economy] / v[horizon], -1.5) / (v[horizon] ** 2 * v[SPX0]), a[tracking_error]), d[economy]) + weighted(weighted(-0.5 * slope(v[economy] / v[horizon], -0.5) / (v[horizon] * v[SPX0] ** 2), a[tracking_error]), d[SPX0]) + weighted(0.5 * slope(v[economy] / v[horizon], -0.5) / (v[horizon] * v[SPX0]), da[tracking_error])
    da[SPX0] += 0.0 if a[tracking_error] == 0.0 and da[tracking_error] == 0.0 and not math.isnan(d[engine_fired]) else -weighted(weighted(0.5 * slope(v[economy] / v[horizon], -0.5) / (v[horizon] * v[SPX0] ** 2), a[tracking_error]), d[economy]) - weighted(weighted(-2.0 * math.sqrt(v[economy] / v[horizon]) / v[SPX0] ** 3, a[tracking_error]), d[SPX0]) - weighted(math.sqrt(v[economy] / v[horizon]) / v[SPX0] ** 2, da[tracking_error])
    # distancing.epi:63: cost infection_rate = sigmoid(health / horizon)
    da[health] += weighted(weighted(sigmoid(-v[health] / v[horizon]) ** 2 * sigmoid(v[health] / v[horizon]) / v[horizon] ** 2 - sigmoid(v[health] / v[horizon]) ** 2 * sigmoid(-v[health] / v[horizon]) / v[horizon] ** 2, a[infection_rate]), d[health]) + weighted(sigmoid(v[health] / v[horizon]) * sigmoid(-v[health] / v[horizon]) / v[horizon], da[infection_rate])
    # distancing.epi:62: cost economy = integral((SPX - SPX0 * (1 + r * (t + 1))) ^ 2)
    da[economy_integral] += da[economy]
    # distancing.epi:61: cost health = integral(beta)
    da[health_integral] += da[health]
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    da[market_observed] += da[market]
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    da[fatalities_observed] += da[fatalities]
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    da[recoveries_observed] += da[recoveries]
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    da[infections_observed] += da[infections]


@kernel
def total_sensitivity(v, a):
    # distancing.epi:88: problem efficient {
    a[health] += a[efficient_objective]
    a[lambda_] += v[economy] * a[efficient_objective]
    a[economy] += v[lambda_] * a[efficient_objective]
    # distancing.epi:79: problem fit {
    a[infections] += a[fit_objective]
    a[recoveries] += a[fit_objective]
    a[fatalities] += a[fit_objective]
    a[market] += a[fit_objective]
    a[sigma_gamma] -= weighted(1.0 / v[sigma_gamma], a[fit_objective])
    a[sigma_delta] -= weighted(1.0 / v[sigma_delta], a[fit_objective])
    # distancing.epi:64: cost tracking_error = sqrt(economy / horizon) / SPX0
    a[economy] += weighted(0.5 * slope(v[economy] / v[horizon], -0.5) / (v[horizon] * v[SPX0]), a[tracking_error])
    a[SPX0] -= weighted(math.sqrt(v[economy] / v[horizon]) / v[SPX0] ** 2, a[tracking_error])
    # distancing.epi:63: cost infection_rate = sigmoid(health / horizon)
    a[health] += weighted(sigmoid(v[health] / v[horizon]) * sigmoid(-v[health] / v[horizon]) / v[horizon], a[infection_rate])
    # distancing.epi:62: cost economy = integral((SPX - SPX0 * (1 + r * (t + 1))) ^ 2)
    a[economy_integral] += a[economy]
    # distancing.epi:61: cost health = integral(beta)
    a[health_integral] += a[health]
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    a[market_observed] += a[market]
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    a[fatalities_observed] += a[fatalities]
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    a[recoveries_observed] += a[recoveries]
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    a[infections_observed] += a[infections]


@kernel
def policy_baseline(v):
    # distancing.epi:72: policy baseline { alpha[k] = 0 }
    v[baseline_rule] = 0.0
    for k in range(6):
        v[alpha + k] = lesser(greater(v[baseline_rule], v[alpha_low + k]), v[alpha_high + k])


@kernel
def policy_alerts(v):
    for k in range(6):
        # distancing.epi:73: policy alerts { alpha[k] = [0.07, 0.02, 0.12, 0.02, 0.02, -0.01] }
        v[alerts_rule + k] = v[data_1 + k]
        v[alpha + k] = lesser(greater(v[alerts_rule + k], v[alpha_low + k]), v[alpha_high + k])


@kernel
def policy_schools(v):
    for k in range(6):
        # distancing.epi:74: policy schools { alpha[k] = [0.055, 0.09, 0.15, -0.045, -0.015, 0.01] }
        v[schools_rule + k] = v[data_2 + k]
        v[alpha + k] = lesser(greater(v[schools_rule + k], v[alpha_low + k]), v[alpha_high + k])


@kernel
def policy_workplaces(v):
    for k in range(6):
        # distancing.epi:75: policy workplaces { alpha[k] = [-0.3, -0.07, 0.06, -0.42, -0.4, 0.15] }
        v[workplaces_rule + k] = v[data_3 + k]
        v[alpha + k] = lesser(greater(v[workplaces_rule + k], v[alpha_low + k]), v[alpha_high + k])


@kernel
def policy_history(v):
    # distancing.epi:76: policy history { alpha[k] = coming[k] / 100 }
    v[history_rule_part] = 1.0 / 100.0
    for k in range(6):
        v[history_rule + k] = v[coming + k] * v[history_rule_part]
        v[alpha + k] = lesser(greater(v[history_rule + k], v[alpha_low + k]), v[alpha_high + k])


@kernel
def step_sample(v):
    # distancing.epi:44: random Z_beta ~ normal(0, 1), Z_gamma ~ normal(0, 1), Z_delta ~ normal(0, 1)
    v[Z_beta] = draw_normal(stream(v[engine_key], Z_beta), v[Z_beta_argument], v[Z_beta_argument2])
    v[Z_gamma] = draw_normal(stream(v[engine_key], Z_gamma), v[Z_gamma_argument], v[Z_gamma_argument2])
    v[Z_delta] = draw_normal(stream(v[engine_key], Z_delta), v[Z_delta_argument], v[Z_delta_argument2])
    for k in range(6):
        # distancing.epi:46: let beta = c0 + sum(k, c[k] * (alpha[k] + 4 * window(100 * alpha[k], 4, coming...
        v[beta_past_ahead + k] = 100.0 * v[alpha + k]
        v[beta_part3 + k] = 0.0
        for ago in range(4):
            v[beta_part3 + k] += v[beta_past + 6 * ago + k]
    for ago in range(3):
        for k in range(6):
            v[beta_past_ahead + 6 * ago + k + 6] = v[beta_past + 6 * ago + k]
    v[beta_part] = 0.0
    for k in range(6):
        v[beta_part] += v[c + k] * (v[alpha + k] + v[beta_part2] * (v[beta_part3 + k] / 4.0))
    v[beta] = v[c0] + v[beta_part] / 5.0 + v[sigma_beta] * v[Z_beta]
    # distancing.epi:51: flow infection: S -> I prob sigmoid(beta) * I / N
    v[infection_prob] = sigmoid(v[beta]) * v[I] / v[N]
    v[infection] = draw_binomial(stream(v[engine_key], infection), v[S], v[infection_prob]) * v[dt_inverse]
    # distancing.epi:48: next gamma = gamma * (1 + mu_gamma + sigma_gamma * Z_gamma)
    v[gamma_ahead] = v[gamma] * (1.0 + v[mu_gamma] + v[sigma_gamma] * v[Z_gamma])
    # distancing.epi:49: next delta = delta * (1 + mu_delta + sigma_delta * Z_delta)
    v[delta_ahead] = v[delta] * (1.0 + v[mu_delta] + v[sigma_delta] * v[Z_delta])
    # distancing.epi:52: flow recovery:  I -> R prob min(sigmoid(next(gamma)), 1 - sigmoid(next(delta)))
    v[recovery_prob] = lesser(sigmoid(v[gamma_ahead]), 1.0 - sigmoid(v[delta_ahead]))
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    v[I_left] = v[I]
    v[I_left_whole] = 1.0
    # distancing.epi:52: flow recovery:  I -> R prob min(sigmoid(next(gamma)), 1 - sigmoid(next(delta)))
    v[recovery] = take(v, stream(v[engine_key], recovery), I_left, I_left_whole, v[recovery_prob]) * v[dt_inverse]
    # distancing.epi:53: flow death:     I -> D prob sigmoid(next(delta))
    v[death_prob] = sigmoid(v[delta_ahead])
    v[death] = take(v, stream(v[engine_key], death), I_left, I_left_whole, v[death_prob]) * v[dt_inverse]
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    v[I_ahead] = v[engine_keep] * v[I] + v[engine_span] * (v[infection] - (v[recovery] + v[death]))
    v[R_ahead] = v[engine_keep] * v[R] + v[engine_span] * v[recovery]
    v[D_ahead] = v[engine_keep] * v[D] + v[engine_span] * v[death]
    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    v[epidemic_next] = (v[kappa_I] * v[I_ahead] + v[kappa_R] * v[R_ahead] + v[kappa_D] * v[D_ahead]) / v[N]
    # distancing.epi:58: let SPX = kappa0 + sum(k, kappa[k] * alpha[k]) + next(epidemic)
    v[SPX_part2] = 0.0
    for k in range(6):
        v[SPX_part2] += v[kappa + k] * v[alpha + k]
    v[SPX_part] = v[kappa0] + v[SPX_part2]
    v[SPX] = v[SPX_part] + v[epidemic_next]
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    v[S_ahead] = v[engine_keep] * v[S] + v[engine_span] * (-v[infection])
    # distancing.epi:61: cost health = integral(beta)
    v[health_integrand] = v[engine_span] * v[beta]
    # distancing.epi:62: cost economy = integral((SPX - SPX0 * (1 + r * (t + 1))) ^ 2)
    v[economy_integrand] = v[engine_span] * (v[SPX] - v[SPX0] * (1.0 + v[r] * (v[t] + 1.0))) ** 2
    for j in range(6):
        # distancing.epi:69: constraint familiar[j]: always initial(lowest[j]) <= 100 * sum(k, initial(A[j,...
        v[familiar_excess_part + j] = 0.0
        for k in range(6):
            v[familiar_excess_part + j] += v[A_initial + 6 * j + k] * v[alpha + k]
        v[familiar_excess + j] = v[lowest_initial + j] - 100.0 * v[familiar_excess_part + j]
        v[familiar_excess2 + j] = 100.0 * v[familiar_excess_part + j] - v[highest_initial + j]


@kernel
def step_pathwise(v, a):
    for j in range(6):
        # distancing.epi:69: constraint familiar[j]: always initial(lowest[j]) <= 100 * sum(k, initial(A[j,...
        a[familiar_excess_part + j] += 100.0 * a[familiar_excess2 + j]
        a[familiar_excess_part + j] += -100.0 * a[familiar_excess + j]
        for k in range(6):
            a[alpha + k] += v[A_initial + 6 * j + k] * a[familiar_excess_part + j]
    # distancing.epi:62: cost economy = integral((SPX - SPX0 * (1 + r * (t + 1))) ^ 2)
    a[SPX] += v[engine_span] * (2.0 * v[SPX] - 2.0 * (v[SPX0] * (1.0 + v[r] * (v[t] + 1.0)))) * a[economy_integrand]
    # distancing.epi:61: cost health = integral(beta)
    a[beta] += v[engine_span] * a[health_integrand]
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    a[S] += v[engine_keep] * a[S_ahead]
    a[infection] -= v[engine_span] * a[S_ahead]
    # distancing.epi:58: let SPX = kappa0 + sum(k, kappa[k] * alpha[k]) + next(epidemic)
    a[SPX_part] += a[SPX]
    a[epidemic_next] += a[SPX]
    a[SPX_part2] += a[SPX_part]
    for k in range(6):
        a[alpha + k] += v[kappa + k] * a[SPX_part2]
    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    a[I_ahead] += weighted(v[kappa_I] / v[N], a[epidemic_next])
    a[R_ahead] += weighted(v[kappa_R] / v[N], a[epidemic_next])
    a[D_ahead] += weighted(v[kappa_D] / v[N], a[epidemic_next])
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    a[D] += v[engine_keep] * a[D_ahead]
    a[death] += v[engine_span] * a[D_ahead]
    a[R] += v[engine_keep] * a[R_ahead]
    a[recovery] += v[engine_span] * a[R_ahead]
    a[I] += v[engine_keep] * a[I_ahead]
    a[infection] += v[engine_span] * a[I_ahead]
    a[recovery] -= v[engine_span] * a[I_ahead]
    a[death] -= v[engine_span] * a[I_ahead]
    # distancing.epi:53: flow death:     I -> D prob sigmoid(next(delta))
    a[I] += v[infection_part] * v[death_prob] * a[death]
    a[death_prob] += v[infection_part] * v[I] * a[death]
    a[delta_ahead] += sigmoid(v[delta_ahead]) * sigmoid(-v[delta_ahead]) * a[death_prob]
    # distancing.epi:52: flow recovery:  I -> R prob min(sigmoid(next(gamma)), 1 - sigmoid(next(delta)))
    a[I] += v[infection_part] * v[recovery_prob] * a[recovery]
    a[recovery_prob] += v[infection_part] * v[I] * a[recovery]
    a[gamma_ahead] += (sigmoid(v[gamma_ahead]) * sigmoid(-v[gamma_ahead]) if sigmoid(v[gamma_ahead]) <= 1.0 - sigmoid(v[delta_ahead]) else 0.0) * a[recovery_prob]
    a[delta_ahead] += (0.0 if sigmoid(v[gamma_ahead]) <= 1.0 - sigmoid(v[delta_ahead]) else -sigmoid(v[delta_ahead]) * sigmoid(-v[delta_ahead])) * a[recovery_prob]
    # distancing.epi:49: next delta = delta * (1 + mu_delta + sigma_delta * Z_delta)
    a[delta] += (1.0 + v[mu_delta] + v[sigma_delta] * v[Z_delta]) * a[delta_ahead]
    # distancing.epi:48: next gamma = gamma * (1 + mu_gamma + sigma_gamma * Z_gamma)
    a[gamma] += (1.0 + v[mu_gamma] + v[sigma_gamma] * v[Z_gamma]) * a[gamma_ahead]
    # distancing.epi:51: flow infection: S -> I prob sigmoid(beta) * I / N
    a[S] += v[infection_part] * v[infection_prob] * a[infection]
    a[infection_prob] += v[infection_part] * v[S] * a[infection]
    a[beta] += weighted(v[I] * sigmoid(v[beta]) * sigmoid(-v[beta]) / v[N], a[infection_prob])
    a[I] += weighted(sigmoid(v[beta]) / v[N], a[infection_prob])
    # distancing.epi:46: let beta = c0 + sum(k, c[k] * (alpha[k] + 4 * window(100 * alpha[k], 4, coming...
    a[beta_part] += 0.2 * a[beta]
    for k in range(6):
        a[alpha + k] += v[c + k] * a[beta_part]
        a[beta_part3 + k] += 0.25 * v[c + k] * v[beta_part2] * a[beta_part]
        for ago in range(4):
            a[beta_past + 6 * ago + k] += a[beta_part3 + k]
        a[alpha + k] += 100.0 * a[beta_past_ahead + k]
    for ago in range(3):
        for k in range(6):
            a[beta_past + 6 * ago + k] += a[beta_past_ahead + 6 * ago + k + 6]


@kernel
def step_draw(v):
    # distancing.epi:44: random Z_beta ~ normal(0, 1), Z_gamma ~ normal(0, 1), Z_delta ~ normal(0, 1)
    v[Z_beta] = draw_normal(stream(v[engine_key], Z_beta), v[Z_beta_argument], v[Z_beta_argument2])
    v[Z_gamma] = draw_normal(stream(v[engine_key], Z_gamma), v[Z_gamma_argument], v[Z_gamma_argument2])
    v[Z_delta] = draw_normal(stream(v[engine_key], Z_delta), v[Z_delta_argument], v[Z_delta_argument2])
    for k in range(6):
        # distancing.epi:46: let beta = c0 + sum(k, c[k] * (alpha[k] + 4 * window(100 * alpha[k], 4, coming...
        v[beta_past_ahead + k] = 100.0 * v[alpha + k]
        v[beta_part3 + k] = 0.0
        for ago in range(4):
            v[beta_part3 + k] += v[beta_past + 6 * ago + k]
    for ago in range(3):
        for k in range(6):
            v[beta_past_ahead + 6 * ago + k + 6] = v[beta_past + 6 * ago + k]
    v[beta_part] = 0.0
    for k in range(6):
        v[beta_part] += v[c + k] * (v[alpha + k] + v[beta_part2] * (v[beta_part3 + k] / 4.0))
    v[beta] = v[c0] + v[beta_part] / 5.0 + v[sigma_beta] * v[Z_beta]
    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    v[epidemic] = (v[kappa_I] * v[I] + v[kappa_R] * v[R] + v[kappa_D] * v[D]) / v[N]
    # distancing.epi:51: flow infection: S -> I prob sigmoid(beta) * I / N
    v[infection_prob] = sigmoid(v[beta]) * v[I] / v[N]
    v[infection] = draw_binomial(stream(v[engine_key], infection), v[S], v[infection_prob]) * v[dt_inverse]
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    v[I_left] = v[I]
    v[I_left_whole] = 1.0
    # distancing.epi:48: next gamma = gamma * (1 + mu_gamma + sigma_gamma * Z_gamma)
    v[gamma_ahead] = v[gamma] * (1.0 + v[mu_gamma] + v[sigma_gamma] * v[Z_gamma])
    # distancing.epi:49: next delta = delta * (1 + mu_delta + sigma_delta * Z_delta)
    v[delta_ahead] = v[delta] * (1.0 + v[mu_delta] + v[sigma_delta] * v[Z_delta])
    # distancing.epi:52: flow recovery:  I -> R prob min(sigmoid(next(gamma)), 1 - sigmoid(next(delta)))
    v[recovery_prob] = lesser(sigmoid(v[gamma_ahead]), 1.0 - sigmoid(v[delta_ahead]))
    v[recovery] = take(v, stream(v[engine_key], recovery), I_left, I_left_whole, v[recovery_prob]) * v[dt_inverse]
    # distancing.epi:53: flow death:     I -> D prob sigmoid(next(delta))
    v[death_prob] = sigmoid(v[delta_ahead])
    v[death] = take(v, stream(v[engine_key], death), I_left, I_left_whole, v[death_prob]) * v[dt_inverse]
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    v[I_ahead] = v[engine_keep] * v[I] + v[engine_span] * (v[infection] - (v[recovery] + v[death]))
    v[R_ahead] = v[engine_keep] * v[R] + v[engine_span] * v[recovery]
    v[D_ahead] = v[engine_keep] * v[D] + v[engine_span] * v[death]
    # distancing.epi:57: let epidemic = (kappa_I * I + kappa_R * R + kappa_D * D) / N
    v[epidemic_next] = (v[kappa_I] * v[I_ahead] + v[kappa_R] * v[R_ahead] + v[kappa_D] * v[D_ahead]) / v[N]
    # distancing.epi:58: let SPX = kappa0 + sum(k, kappa[k] * alpha[k]) + next(epidemic)
    v[SPX] = v[SPX_part] + v[epidemic_next]
    # distancing.epi:42: compartment S = N - I - R - D, I = X["active"], R = X["recovered"], D = X["dea...
    v[S_share] = v[infection_prob]
    v[S_ahead] = v[engine_keep] * v[S] + v[engine_span] * (-v[infection])
    v[I_share] = v[recovery_prob] + v[death_prob]
    # distancing.epi:32: observe infections: logit((X["total_cases"] - X1["total_cases"]) / (X1["active...
    v[infections_sample] = v[infections_sample_part]
    v[infections_observed_data] = v[infections_observed_data_part]
    v[infections_observed_model] = v[infections_observed_model_part]
    # distancing.epi:34: observe recoveries: logit((X["recovered"] - X1["recovered"]) / X1["active"]) /
    v[recoveries_sample] = v[recoveries_sample_part]
    v[recoveries_observed_data] = v[recoveries_observed_data_part]
    v[recoveries_observed_model] = v[mu_gamma]
    # distancing.epi:36: observe fatalities: logit((X["deaths"] - X1["deaths"]) / X1["active"]) /
    v[fatalities_sample] = v[fatalities_sample_part]
    v[fatalities_observed_data] = v[fatalities_observed_data_part]
    v[fatalities_observed_model] = v[mu_delta]
    # distancing.epi:38: observe market: close ~ normal(kappa0 + sum(k, kappa[k] * mobility[k] / 100) +
    v[market_sample] = v[market_sample_part]
    v[market_observed_data] = v[close]
    v[market_observed_model] = v[market_observed_model_part]
    # distancing.epi:61: cost health = integral(beta)
    v[health_integrand] = v[engine_span] * v[beta]
    # distancing.epi:62: cost economy = integral((SPX - SPX0 * (1 + r * (t + 1))) ^ 2)
    v[economy_integrand] = v[engine_span] * (v[SPX] - v[SPX0] * (1.0 + v[r] * (v[t] + 1.0))) ** 2
