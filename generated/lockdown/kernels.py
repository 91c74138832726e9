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

SIZE = 420
Im_initial = 0
Is_initial = 1
R_initial = 2
D_initial = 3
L_initial = 4
S_initial = 5
X_initial = 6  # over stage
late_initial = 12  # over case
seen_initial = 14  # over case
seen_dead_initial = 16
last_past_initial = 17  # over steps.1
misfit_past_initial = 18  # over steps.7
misfit_past2_initial = 25  # over steps.7
dt = 32
horizon = 33
time_origin = 34
engine_keep = 35
engine_compete = 36
engine_drain = 37
place = 38
delay = 39  # over us
training_level = 45  # over us
daily_cost = 51  # over us
beds = 57  # over us
people = 63  # over us
N_given = 69
cap_given = 70
p_S_given = 71
split_given = 72  # over case
inflation = 74
trained = 75
P_before = 76  # over move
P_given = 81  # over move
spread = 86
group = 87
log_odds_given = 88  # over move
drawn_given = 93  # over move
Im_given = 98
Is_given = 99
R_given = 100
recovered_initial = 101  # over us
D_given = 107
deaths_initial = 108  # over us
L_given = 114
S_given = 115
X_given = 116  # over stage
active_initial = 122  # over us
seen_given = 128  # over case
seen_dead_given = 130
life = 131
theta = 132
l_ = 133
u1 = 134
u2 = 135
hidden = 136
data_1 = 137  # over move
data_2 = 142  # over move
a_initial = 147
dt_inverse = 148
N = 149
cap = 150
p_S = 151
split = 152  # over case
P = 154  # over move
log_odds_argument = 159  # over move
log_odds_argument2 = 164  # over move
log_odds_group = 169
log_odds = 170  # over move
drawn = 175  # over move
ordered_excess_limit = 180
ordered_excess2_limit = 181
N_part = 182
cap_part = 183
log_odds_argument2_part = 184
R_initial_part = 185
D_initial_part = 186
seen_initial_part = 187
level_part = 188
Im_to_Is_part = 189
lockdown_integrand_part = 190
denial_integrand_part = 191
a_ = 192
active = 193  # over us
deaths = 199  # over us
recovered = 205  # over us
confirmed = 211  # over us
confirmed_next = 217  # over us
reported = 223  # over case
reported_part = 225
reported_part2 = 226
reported_part3 = 227
misfit_sample_part2 = 228
misfit_past2_ahead_part = 229
t = 230
engine_span = 231
Im = 232
Is = 233
R = 234
D = 235
L = 236
S = 237
X = 238  # over stage
late = 244  # over case
seen = 246  # over case
seen_dead = 248
last_past = 249  # over steps.1
misfit_past = 250  # over steps.7
misfit_past2 = 257  # over steps.7
Im_ahead = 264
Is_ahead = 265
R_ahead = 266
D_ahead = 267
L_ahead = 268
S_ahead = 269
X_ahead = 270  # over stage
late_ahead = 276  # over case
seen_ahead = 278  # over case
seen_dead_ahead = 280
last_past_ahead = 281  # over steps.1
misfit_past_ahead = 282  # over steps.7
misfit_past2_ahead = 289  # over steps.7
Im_to_Is = 296
Im_to_R = 297
Is_to_R = 298
death = 299
L_to_Im = 300
infection = 301
lives_integrand = 302
lockdown_integrand = 303
denial_integrand = 304
misfit_sample = 305
misfit_sample2 = 306
p = 307  # over move
level = 312
p_death = 313
leave = 314  # over case
caught = 316
unseen = 317  # over case
testing = 319  # over case
tested_argument = 321  # over case
tested_argument2 = 323  # over case
tested = 325  # over case
worse_argument = 327  # over case
worse_argument2 = 329  # over case
worse = 331  # over case
better_argument = 333  # over case
better_argument2 = 335  # over case
better = 337  # over case
w = 339
due = 340
last = 341
infection_rate = 342
L_to_Im_prob = 343
Im_to_Is_prob = 344
Im_to_R_prob = 345
Is_to_R_prob = 346
death_prob = 347
Im_share = 348
Is_share = 349
L_share = 350
S_hazard = 351
S_crowding = 352
S_share = 353
misfit_observed_data = 354
misfit_observed_model = 355
misfit_observed2_data = 356
misfit_observed2_model = 357
p_part = 358
testing_part = 359
late_ahead_part = 360
misfit_sample_part = 361
misfit_observed = 362
misfit_observed2 = 363
lives_integral = 364
lockdown_integral = 365
denial_integral = 366
misfit = 367
lives = 368
lockdown = 369
denial = 370
ordered_excess = 371
ordered_excess2 = 372
fit_objective = 373
policy_objective = 374
time_switch = 375
time_switch2 = 376
time_switch3 = 377
time_switch4 = 378
time_switch5 = 379
Im_left = 380
Im_left_whole = 381
Is_left = 382
Is_left_whole = 383
thresholds_rule = 384
engine_sliding = 385
engine_crossings = 386
engine_rounding = 387
Im_summit = 388
Im_summit_time = 389
Is_summit = 390
Is_summit_time = 391
L_summit = 392
L_summit_time = 393
X_summit = 394
X_summit_time = 395
late_summit = 396
late_summit_time = 397
seen_summit = 398
seen_summit_time = 399
seen_dead_summit = 400
seen_dead_summit_time = 401
Im_wave = 402
Is_wave = 403
R_wave = 404
D_wave = 405
L_wave = 406
S_wave = 407
misfit_sample2_kink_side = 408
misfit_sample2_kink_side2 = 409
misfit_sample2_kink_given = 410
misfit_sample2_kink = 411
denial_integrand_kink_side = 412
denial_integrand_kink_side2 = 413
denial_integrand_kink_given = 414
denial_integrand_kink = 415
engine_seed = 416
engine_run = 417
engine_key = 418
engine_fired = 419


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


@inlined
def rounded(x, s):
    """A whole number whose mean is x. It takes a number of the stream that no draw reaches."""
    whole = np.floor(x)
    return whole + 1.0 if chance(s, 256) < x - whole else whole


@kernel
def grouped(seed, run, size, at):
    """The stream that a group of runs shares."""
    return stream(chance(stream(seed, 1), np.int64(run // size)) * 2.0**52, at)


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
    # lockdown.epi:14: param people[s] = table("population.csv", "population"), N = people[place], cap ...
    v[N_part] = 0.0
    for place_label in range(6):
        v[N_part] += v[people + place_label] if float(place_label) == v[place] else 0.0
    v[N] = v[N_given] if not math.isnan(v[N_given]) else v[N_part]
    v[cap_part] = 0.0
    for place_label in range(6):
        v[cap_part] += v[beds + place_label] if float(place_label) == v[place] else 0.0
    v[cap] = v[cap_given] if not math.isnan(v[cap_given]) else v[cap_part]
    # lockdown.epi:15: param p_S = 0.15 if place == "NJ" else 0.07 in [0, 1], split[v] = [1 - p_S, p_S]...
    v[p_S] = v[p_S_given] if not math.isnan(v[p_S_given]) else 0.15 if v[place] == 4.0 else 0.07
    for v_ in range(2):
        v[split + v_] = v[split_given + v_] if not math.isnan(v[split_given + v_]) else 1.0 - v[p_S] if float(v_) < 1.0 else v[p_S]
    for j in range(5):
        # lockdown.epi:23: param P[j] = P_before[j] in [[0.05, 0.0005, 0.005, 0.005, 0.0005], [0.5, 0.05, 0...
        v[P + j] = v[P_given + j] if not math.isnan(v[P_given + j]) else v[P_before + j]
        # lockdown.epi:27: param log_odds[j] ~ normal(logit(P[j]), spread * abs(logit(P[j])) / 3) per group...
        v[log_odds_argument + j] = logit(v[P + j])
    v[log_odds_argument2_part] = v[spread] / 3.0
    for j in range(5):
        v[log_odds_argument2 + j] = v[log_odds_argument2_part] * abs(logit(v[P + j]))
        v[log_odds + j] = v[log_odds_given + j] if not math.isnan(v[log_odds_given + j]) else v[log_odds_argument + j]
        # lockdown.epi:28: param drawn[j] = min(0.5, sigmoid(log_odds[j]))
        v[drawn + j] = v[drawn_given + j] if not math.isnan(v[drawn_given + j]) else lesser(0.5, sigmoid(v[log_odds + j]))
    # lockdown.epi:27: param log_odds[j] ~ normal(logit(P[j]), spread * abs(logit(P[j])) / 3) per group...
    v[log_odds_group] = v[group]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    v[R_initial_part] = 0.0
    for place_label in range(6):
        v[R_initial_part] += v[recovered_initial + place_label] if float(place_label) == v[place] else 0.0
    v[R_initial] = v[R_given] if not math.isnan(v[R_given]) else v[inflation] * v[R_initial_part]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    v[D_initial_part] = 0.0
    for place_label in range(6):
        v[D_initial_part] += v[deaths_initial + place_label] if float(place_label) == v[place] else 0.0
    v[D_initial] = v[D_given] if not math.isnan(v[D_given]) else v[inflation] * v[D_initial_part]
    # lockdown.epi:59: state seen[v] = floor(split[v] * active[place] + 0.5), seen_dead = deaths[place]
    v[seen_initial_part] = 0.0
    for place_label in range(6):
        v[seen_initial_part] += v[active_initial + place_label] if float(place_label) == v[place] else 0.0
    for v_ in range(2):
        v[seen_initial + v_] = v[seen_given + v_] if not math.isnan(v[seen_given + v_]) else np.floor(v[split + v_] * v[seen_initial_part] + 0.5)
    for x in range(6):
        # lockdown.epi:45: state X[x] = [N - R - D, 0, 0, 0, seen["mild"], seen["severe"]] + inflation *
        v[X_initial + x] = v[X_given + x] if not math.isnan(v[X_given + x]) else ((v[N] - v[R_initial] - v[D_initial] if float(x) < 1.0 else 0.0 if float(x) < 2.0 else 0.0) if float(x) < 3.0 else 0.0 if float(x) < 4.0 else v[seen_initial] if float(x) < 5.0 else v[seen_initial + 1]) + v[inflation] * ((-1.0 - v[split] / 2.0 if float(x) < 1.0 else v[split] / 2.0 if float(x) < 2.0 else v[split]) if float(x) < 3.0 else v[split + 1] if float(x) < 4.0 else 0.0 if float(x) < 5.0 else 0.0) * v[seen_initial_part]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    v[Im_initial] = v[Im_given] if not math.isnan(v[Im_given]) else np.floor(v[X_initial + 2] + 0.5)
    v[Is_initial] = v[Is_given] if not math.isnan(v[Is_given]) else np.floor(v[X_initial + 3] + 0.5)
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    v[L_initial] = v[L_given] if not math.isnan(v[L_given]) else np.floor(v[X_initial + 1] + 0.5)
    v[S_initial] = v[S_given] if not math.isnan(v[S_given]) else np.floor(v[X_initial] + 0.5)
    # lockdown.epi:59: state seen[v] = floor(split[v] * active[place] + 0.5), seen_dead = deaths[place]
    v[seen_dead_initial] = v[seen_dead_given] if not math.isnan(v[seen_dead_given]) else v[D_initial_part]
    # lockdown.epi:35: let level = training_level[place] if t < trained else a
    v[level_part] = 0.0
    for place_label in range(6):
        v[level_part] += v[training_level + place_label] if float(place_label) == v[place] else 0.0
    for ago in range(1):
        # lockdown.epi:81: let last = training_level[place] if t == trained else lag(a, 1)
        v[last_past_initial + ago] = v[a_initial]
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    v[Im_to_Is_part] = 1.0 / v[dt]
    for ago in range(7):
        # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
        v[misfit_past_initial + ago] = v[seen_dead_initial]
        v[misfit_past2_initial + ago] = 0.0
        for place_label in range(6):
            v[misfit_past2_initial + ago] += v[deaths_initial + place_label] if float(place_label) == v[place] else 0.0
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    v[lockdown_integrand_part] = 0.0
    for place_label in range(6):
        v[lockdown_integrand_part] += v[daily_cost + place_label] if float(place_label) == v[place] else 0.0
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    v[denial_integrand_part] = v[life] / 4.0
    # lockdown.epi:88: constraint ordered: l <= u1 <= u2
    v[ordered_excess_limit] = v[u1]
    v[ordered_excess2_limit] = v[u2]


@kernel
def setup_tangent(v, d):
    for j in range(5):
        # lockdown.epi:23: param P[j] = P_before[j] in [[0.05, 0.0005, 0.005, 0.005, 0.0005], [0.5, 0.05, 0...
        d[P + j] = (1.0 if not math.isnan(v[P_given + j]) else 0.0) * d[P_given + j]
        # lockdown.epi:27: param log_odds[j] ~ normal(logit(P[j]), spread * abs(logit(P[j])) / 3) per group...
        d[log_odds_argument + j] = weighted(1.0 / v[P + j] + 1.0 / (1.0 - v[P + j]), d[P + j])
        d[log_odds + j] = (0.0 if not math.isnan(v[log_odds_given + j]) else 1.0) * d[log_odds_argument + j]
        # lockdown.epi:28: param drawn[j] = min(0.5, sigmoid(log_odds[j]))
        d[drawn + j] = (0.0 if not math.isnan(v[drawn_given + j]) else 0.0 if 0.5 <= sigmoid(v[log_odds + j]) else sigmoid(v[log_odds + j]) * sigmoid(-v[log_odds + j])) * d[log_odds + j]


@kernel
def setup_adjoint(v, a):
    for j in range(5):
        # lockdown.epi:28: param drawn[j] = min(0.5, sigmoid(log_odds[j]))
        a[log_odds + j] += (0.0 if not math.isnan(v[drawn_given + j]) else 0.0 if 0.5 <= sigmoid(v[log_odds + j]) else sigmoid(v[log_odds + j]) * sigmoid(-v[log_odds + j])) * a[drawn + j]
        # lockdown.epi:27: param log_odds[j] ~ normal(logit(P[j]), spread * abs(logit(P[j])) / 3) per group...
        a[log_odds_argument + j] += (0.0 if not math.isnan(v[log_odds_given + j]) else 1.0) * a[log_odds + j]
        a[P + j] += weighted(1.0 / v[P + j] + 1.0 / (1.0 - v[P + j]), a[log_odds_argument + j])
        # lockdown.epi:23: param P[j] = P_before[j] in [[0.05, 0.0005, 0.005, 0.005, 0.0005], [0.5, 0.05, 0...
        a[P_given + j] += (1.0 if not math.isnan(v[P_given + j]) else 0.0) * a[P + j]


@kernel
def setup_second(v, d, a, da):
    for j in range(5):
        # lockdown.epi:28: param drawn[j] = min(0.5, sigmoid(log_odds[j]))
        da[log_odds + j] += a[drawn + j] * (0.0 if not math.isnan(v[drawn_given + j]) else 0.0 if 0.5 <= sigmoid(v[log_odds + j]) else sigmoid(-v[log_odds + j]) ** 2 * sigmoid(v[log_odds + j]) - sigmoid(v[log_odds + j]) ** 2 * sigmoid(-v[log_odds + j])) * d[log_odds + j] + (0.0 if not math.isnan(v[drawn_given + j]) else 0.0 if 0.5 <= sigmoid(v[log_odds + j]) else sigmoid(v[log_odds + j]) * sigmoid(-v[log_odds + j])) * da[drawn + j]
        # lockdown.epi:27: param log_odds[j] ~ normal(logit(P[j]), spread * abs(logit(P[j])) / 3) per group...
        da[log_odds_argument + j] += (0.0 if not math.isnan(v[log_odds_given + j]) else 1.0) * da[log_odds + j]
        da[P + j] += weighted(weighted(1.0 / (1.0 - v[P + j]) ** 2 - 1.0 / v[P + j] ** 2, a[log_odds_argument + j]), d[P + j]) + weighted(1.0 / v[P + j] + 1.0 / (1.0 - v[P + j]), da[log_odds_argument + j])
        # lockdown.epi:23: param P[j] = P_before[j] in [[0.05, 0.0005, 0.005, 0.005, 0.0005], [0.5, 0.05, 0...
        da[P_given + j] += (1.0 if not math.isnan(v[P_given + j]) else 0.0) * da[P + j]


@kernel
def setup_sensitivity(v, a):
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    a[life] += 0.25 * a[denial_integrand_part]
    for place_label in range(6):
        # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
        a[daily_cost + place_label] += (1.0 if float(place_label) == v[place] else 0.0) * a[lockdown_integrand_part]
        # lockdown.epi:35: let level = training_level[place] if t < trained else a
        a[training_level + place_label] += (1.0 if float(place_label) == v[place] else 0.0) * a[level_part]
    for ago in range(7):
        # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
        a[seen_dead_initial] += a[misfit_past_initial + ago]
    # lockdown.epi:59: state seen[v] = floor(split[v] * active[place] + 0.5), seen_dead = deaths[place]
    a[seen_dead_given] += (1.0 if not math.isnan(v[seen_dead_given]) else 0.0) * a[seen_dead_initial]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    a[S_given] += (1.0 if not math.isnan(v[S_given]) else 0.0) * a[S_initial]
    a[L_given] += (1.0 if not math.isnan(v[L_given]) else 0.0) * a[L_initial]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    a[Is_given] += (1.0 if not math.isnan(v[Is_given]) else 0.0) * a[Is_initial]
    a[Im_given] += (1.0 if not math.isnan(v[Im_given]) else 0.0) * a[Im_initial]
    for x in range(6):
        # lockdown.epi:45: state X[x] = [N - R - D, 0, 0, 0, seen["mild"], seen["severe"]] + inflation *
        a[X_given + x] += (1.0 if not math.isnan(v[X_given + x]) else 0.0) * a[X_initial + x]
        a[N] += (0.0 if not math.isnan(v[X_given + x]) else (1.0 if float(x) < 1.0 else 0.0) if float(x) < 3.0 else 0.0) * a[X_initial + x]
        a[R_initial] += (0.0 if not math.isnan(v[X_given + x]) else (-1.0 if float(x) < 1.0 else 0.0) if float(x) < 3.0 else 0.0) * a[X_initial + x]
        a[D_initial] += (0.0 if not math.isnan(v[X_given + x]) else (-1.0 if float(x) < 1.0 else 0.0) if float(x) < 3.0 else 0.0) * a[X_initial + x]
        a[seen_initial] += (0.0 if not math.isnan(v[X_given + x]) else 0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else 1.0 if float(x) < 5.0 else 0.0) * a[X_initial + x]
        a[seen_initial + 1] += (0.0 if not math.isnan(v[X_given + x]) else 0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else 0.0 if float(x) < 5.0 else 1.0) * a[X_initial + x]
        a[inflation] += (0.0 if not math.isnan(v[X_given + x]) else v[seen_initial_part] * ((-(1.0 + 0.5 * v[split]) if float(x) < 1.0 else 0.5 * v[split] if float(x) < 2.0 else v[split]) if float(x) < 3.0 else v[split + 1] if float(x) < 4.0 else 0.0 if float(x) < 5.0 else 0.0)) * a[X_initial + x]
        a[split] += (0.0 if not math.isnan(v[X_given + x]) else v[seen_initial_part] * v[inflation] * ((-0.5 if float(x) < 1.0 else 0.5 if float(x) < 2.0 else 1.0) if float(x) < 3.0 else 0.0)) * a[X_initial + x]
        a[split + 1] += (0.0 if not math.isnan(v[X_given + x]) else v[seen_initial_part] * v[inflation] * (0.0 if float(x) < 3.0 else 1.0 if float(x) < 4.0 else 0.0)) * a[X_initial + x]
    for v_ in range(2):
        # lockdown.epi:59: state seen[v] = floor(split[v] * active[place] + 0.5), seen_dead = deaths[place]
        a[seen_given + v_] += (1.0 if not math.isnan(v[seen_given + v_]) else 0.0) * a[seen_initial + v_]
        # lockdown.epi:15: param p_S = 0.15 if place == "NJ" else 0.07 in [0, 1], split[v] = [1 - p_S, p_S]...
        a[split_given + v_] += (1.0 if not math.isnan(v[split_given + v_]) else 0.0) * a[split + v_]
        a[p_S] += (0.0 if not math.isnan(v[split_given + v_]) else -1.0 if float(v_) < 1.0 else 1.0) * a[split + v_]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    a[D_given] += (1.0 if not math.isnan(v[D_given]) else 0.0) * a[D_initial]
    a[inflation] += (0.0 if not math.isnan(v[D_given]) else v[D_initial_part]) * a[D_initial]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    a[R_given] += (1.0 if not math.isnan(v[R_given]) else 0.0) * a[R_initial]
    a[inflation] += (0.0 if not math.isnan(v[R_given]) else v[R_initial_part]) * a[R_initial]
    for j in range(5):
        # lockdown.epi:28: param drawn[j] = min(0.5, sigmoid(log_odds[j]))
        a[drawn_given + j] += (1.0 if not math.isnan(v[drawn_given + j]) else 0.0) * a[drawn + j]
        a[log_odds + j] += (0.0 if not math.isnan(v[drawn_given + j]) else 0.0 if 0.5 <= sigmoid(v[log_odds + j]) else sigmoid(v[log_odds + j]) * sigmoid(-v[log_odds + j])) * a[drawn + j]
        # lockdown.epi:27: param log_odds[j] ~ normal(logit(P[j]), spread * abs(logit(P[j])) / 3) per group...
        a[log_odds_given + j] += (1.0 if not math.isnan(v[log_odds_given + j]) else 0.0) * a[log_odds + j]
        a[log_odds_argument + j] += (0.0 if not math.isnan(v[log_odds_given + j]) else 1.0) * a[log_odds + j]
        a[P + j] += weighted(1.0 / v[P + j] + 1.0 / (1.0 - v[P + j]), a[log_odds_argument + j])
        # lockdown.epi:23: param P[j] = P_before[j] in [[0.05, 0.0005, 0.005, 0.005, 0.0005], [0.5, 0.05, 0...
        a[P_given + j] += (1.0 if not math.isnan(v[P_given + j]) else 0.0) * a[P + j]
        a[P_before + j] += (0.0 if not math.isnan(v[P_given + j]) else 1.0) * a[P + j]
    # lockdown.epi:15: param p_S = 0.15 if place == "NJ" else 0.07 in [0, 1], split[v] = [1 - p_S, p_S]...
    a[p_S_given] += (1.0 if not math.isnan(v[p_S_given]) else 0.0) * a[p_S]
    # lockdown.epi:14: param people[s] = table("population.csv", "population"), N = people[place], cap ...
    a[cap_given] += (1.0 if not math.isnan(v[cap_given]) else 0.0) * a[cap]
    a[cap_part] += (0.0 if not math.isnan(v[cap_given]) else 1.0) * a[cap]
    for place_label in range(6):
        a[beds + place_label] += (1.0 if float(place_label) == v[place] else 0.0) * a[cap_part]
    a[N_given] += (1.0 if not math.isnan(v[N_given]) else 0.0) * a[N]
    a[N_part] += (0.0 if not math.isnan(v[N_given]) else 1.0) * a[N]
    for place_label in range(6):
        a[people + place_label] += (1.0 if float(place_label) == v[place] else 0.0) * a[N_part]


@kernel
def hold(v):
    # lockdown.epi:47: let reported[v] = split[v] * max(0, confirmed_next[place] - confirmed[place])
    v[reported_part2] = 0.0
    for place_label in range(6):
        v[reported_part2] += v[confirmed_next + place_label] if float(place_label) == v[place] else 0.0
    v[reported_part3] = 0.0
    for place_label in range(6):
        v[reported_part3] += v[confirmed + place_label] if float(place_label) == v[place] else 0.0
    v[reported_part] = greater(0.0, v[reported_part2] - v[reported_part3])
    for v_ in range(2):
        v[reported + v_] = v[split + v_] * v[reported_part]
    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    v[misfit_sample_part2] = 0.0
    for place_label in range(6):
        v[misfit_sample_part2] += v[active + place_label] if float(place_label) == v[place] else 0.0
    v[misfit_past2_ahead_part] = 0.0
    for place_label in range(6):
        v[misfit_past2_ahead_part] += v[deaths + place_label] if float(place_label) == v[place] else 0.0


@kernel
def hold_sensitivity(v, a):
    for v_ in range(2):
        # lockdown.epi:47: let reported[v] = split[v] * max(0, confirmed_next[place] - confirmed[place])
        a[split + v_] += v[reported_part] * a[reported + v_]


@kernel
def step(v):
    # lockdown.epi:29: let p[j] = P[j] if t < trained or spread == 0 else drawn[j]
    v[p_part] = 1.0 if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) or v[spread] == 0.0 else 0.0
    for j in range(5):
        v[p + j] = v[P + j] if v[p_part] != 0.0 else v[drawn + j]
    # lockdown.epi:35: let level = training_level[place] if t < trained else a
    v[level] = v[level_part] if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[a_]
    # lockdown.epi:36: let p_death = min(0.5, p["death"] * (3 if Is > cap else 1))
    v[p_death] = lesser(0.5, v[p + 4] * (3.0 if v[Is] > v[cap] else 1.0))
    for v_ in range(2):
        # lockdown.epi:48: let leave[v] = [P_before["worsening"] + P_before["mild_recovery"],
        v[leave + v_] = v[P_before + 1] + v[P_before + 2] if float(v_) < 1.0 else v[P_before + 3] + v[P_before + 4] * (3.0 if v[X + 3] > v[cap] else 1.0)
        # lockdown.epi:54: let unseen[v] = [X["Im"] - X["seen_mild"], X["Is"] - X["seen_severe"]]
        v[unseen + v_] = v[X + 2] - v[X + 4] if float(v_) < 1.0 else v[X + 3] - v[X + 5]
    # lockdown.epi:50: let caught = X["S"] * (1 - exp(-(1.8 - level / 2) * leave["mild"] * X["Im"] / N))
    v[caught] = v[X] * (1.0 - math.exp(-(1.8 - v[level] / 2.0) * v[leave] * v[X + 2] / v[N]))
    # lockdown.epi:55: let testing[v] = min(1, reported[v] / max(1, unseen[v])) if t < trained else lat...
    v[testing_part] = 1.0 if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0
    for v_ in range(2):
        v[testing + v_] = lesser(1.0, v[reported + v_] / greater(1.0, v[unseen + v_])) if v[testing_part] != 0.0 else v[late + v_]
        # lockdown.epi:60: random tested[v] ~ binomial(max(0, [Im, Is] - seen[v]), testing[v])
        v[tested_argument + v_] = greater(0.0, (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_])
        v[tested_argument2 + v_] = v[testing + v_]
        v[tested + v_] = v[tested_argument + v_] * v[tested_argument2 + v_]
        # lockdown.epi:61: random worse[v] ~ binomial(seen[v], [p["worsening"], p_death])
        v[worse_argument + v_] = v[seen + v_]
        v[worse_argument2 + v_] = v[p + 1] if float(v_) < 1.0 else v[p_death]
        v[worse + v_] = v[worse_argument + v_] * v[worse_argument2 + v_]
        # lockdown.epi:62: random better[v] ~ binomial(seen[v] - worse[v],
        v[better_argument + v_] = v[seen + v_] - v[worse + v_]
        v[better_argument2 + v_] = v[p + 2] / (1.0 - v[p + 1]) if float(v_) < 1.0 else v[p + 3] / (1.0 - v[p_death])
        v[better + v_] = v[better_argument + v_] * v[better_argument2 + v_]
    # lockdown.epi:79: let w = (theta * seen["mild"] + (1 - theta) * seen["severe"]) / N
    v[w] = (v[theta] * v[seen] + (1.0 - v[theta]) * v[seen + 1]) / v[N]
    # lockdown.epi:80: let due = t >= trained and (t - trained) / 14 == floor((t - trained) / 14)
    v[due] = 1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) and abs((v[t] - v[trained]) / 14.0 - np.floor((v[t] - v[trained]) / 14.0 + 1e-13 * lesser((abs(v[t]) + 0.01 * v[dt]) / abs(14.0), 1e+300))) <= 1e-13 * lesser((abs(v[t]) + 0.01 * v[dt]) / abs(14.0), 1e+300) else 0.0
    # lockdown.epi:81: let last = training_level[place] if t == trained else lag(a, 1)
    v[last_past_ahead] = v[a_]
    v[last] = v[level_part] if abs(v[t] - v[trained]) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[last_past]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    v[infection_rate] = (1.8 - v[level] / 2.0) * (v[p + 1] + v[p + 2]) * v[Im] / v[N]
    # lockdown.epi:38: flow L -> Im prob p["onset"]
    v[L_to_Im_prob] = v[p]
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    v[Im_to_Is_prob] = v[p + 1]
    v[Im_to_R_prob] = v[p + 2]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    v[Is_to_R_prob] = v[p + 3]
    v[death_prob] = v[p_death]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    v[Im_share] = v[Im_to_Is_prob] + v[Im_to_R_prob]
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    v[Im_to_Is] = v[Im] * (v[Im_to_Is_prob] * v[Im_to_Is_part])
    v[Im_to_R] = v[Im] * (v[Im_to_R_prob] * v[Im_to_Is_part])
    # lockdown.epi:38: flow L -> Im prob p["onset"]
    v[L_to_Im] = v[L] * (v[L_to_Im_prob] * v[Im_to_Is_part])
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    v[Im_ahead] = v[engine_keep] * v[Im] + v[engine_span] * (v[L_to_Im] - (v[Im_to_Is] + v[Im_to_R]))
    v[Is_share] = v[Is_to_R_prob] + v[death_prob]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    v[Is_to_R] = v[Is] * (v[Is_to_R_prob] * v[Im_to_Is_part])
    v[death] = v[Is] * (v[death_prob] * v[Im_to_Is_part])
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    v[Is_ahead] = v[engine_keep] * v[Is] + v[engine_span] * (v[Im_to_Is] - (v[Is_to_R] + v[death]))
    v[R_ahead] = v[engine_keep] * v[R] + v[engine_span] * (v[Im_to_R] + v[Is_to_R])
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    v[D_ahead] = v[engine_keep] * v[D] + v[engine_span] * v[death]
    v[L_share] = v[L_to_Im_prob]
    v[S_hazard] = v[dt] * v[infection_rate]
    v[S_crowding] = fraction(v[S_hazard], 0.0) if v[engine_compete] != 0.0 else 1.0
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    v[infection] = v[S] * (v[infection_rate] * v[S_crowding])
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    v[L_ahead] = v[engine_keep] * v[L] + v[engine_span] * (v[infection] - v[L_to_Im])
    v[S_share] = v[S_hazard] * v[S_crowding]
    v[S_ahead] = v[engine_keep] * v[S] + v[engine_span] * (-v[infection])
    for x in range(6):
        # lockdown.epi:51: next X[x] = X[x] + [-caught, caught - P_before["onset"] * X["L"], P_before["onse...
        v[X_ahead + x] = v[X + x] + ((-v[caught] if float(x) < 1.0 else v[caught] - v[P_before] * v[X + 1] if float(x) < 2.0 else v[P_before] * v[X + 1] - v[leave] * v[X + 2]) if float(x) < 3.0 else v[P_before + 1] * v[X + 2] - v[leave + 1] * v[X + 3] if float(x) < 4.0 else v[reported] - v[leave] * v[X + 4] if float(x) < 5.0 else v[reported + 1] + v[P_before + 1] * v[X + 4] - v[leave + 1] * v[X + 5])
    # lockdown.epi:56: next late[v] = late[v] + (testing[v] / 7 if trained - 7 <= t < trained else 0)
    v[late_ahead_part] = 1.0 if v[trained] - 7.0 <= v[t] + 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) and v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0
    for v_ in range(2):
        v[late_ahead + v_] = v[late + v_] + (v[testing + v_] / 7.0 if v[late_ahead_part] != 0.0 else 0.0)
        # lockdown.epi:64: next seen[v] = seen[v] + tested[v] - worse[v] - better[v] + [0, worse["mild"]]
        v[seen_ahead + v_] = v[seen + v_] + v[tested + v_] - v[worse + v_] - v[better + v_] + (0.0 if float(v_) < 1.0 else v[worse])
    # lockdown.epi:65: next seen_dead = seen_dead + worse["severe"]
    v[seen_dead_ahead] = v[seen_dead] + v[worse + 1]
    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    v[misfit_sample_part] = 0.0
    for v_ in range(2):
        v[misfit_sample_part] += v[seen + v_]
    v[misfit_sample] = (v[misfit_sample_part] / v[misfit_sample_part2] - 1.0) ** 2
    v[misfit_observed_data] = 0.0
    for place_label in range(6):
        v[misfit_observed_data] += v[active + place_label] if float(place_label) == v[place] else 0.0
    v[misfit_observed_model] = 0.0
    for v_ in range(2):
        v[misfit_observed_model] += v[seen + v_]
    v[misfit_past_ahead] = v[seen_dead]
    for ago in range(6):
        v[misfit_past_ahead + ago + 1] = v[misfit_past + ago]
    v[misfit_past2_ahead] = v[misfit_past2_ahead_part]
    for ago in range(6):
        v[misfit_past2_ahead + ago + 1] = v[misfit_past2 + ago]
    v[misfit_sample2] = ((v[seen_dead] - v[misfit_past + 6]) / greater(1.0, v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) ** 2 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0)
    v[misfit_observed2_data] = greater(1.0, v[misfit_past2_ahead_part] - v[misfit_past2 + 6])
    v[misfit_observed2_model] = v[seen_dead] - v[misfit_past + 6]
    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    v[lives_integrand] = v[engine_span] * (v[life] * (v[death] if v[hidden] != 0.0 else v[worse + 1]) * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0))
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    v[lockdown_integrand] = v[engine_span] * (v[level] / 2.0 * v[lockdown_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0))
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    v[denial_integrand] = v[engine_span] * (v[denial_integrand_part] * greater(0.0, (v[Is_ahead] if v[hidden] != 0.0 else v[seen_ahead + 1]) - v[cap]) * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0))


@kernel
def step_tangent(v, d):
    for j in range(5):
        # lockdown.epi:29: let p[j] = P[j] if t < trained or spread == 0 else drawn[j]
        d[p + j] = (1.0 if v[p_part] != 0.0 else 0.0) * d[P + j] + (0.0 if v[p_part] != 0.0 else 1.0) * d[drawn + j]
    # lockdown.epi:35: let level = training_level[place] if t < trained else a
    d[level] = (0.0 if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0) * d[a_]
    # lockdown.epi:36: let p_death = min(0.5, p["death"] * (3 if Is > cap else 1))
    d[p_death] = (0.0 if 0.5 <= v[p + 4] * (3.0 if v[Is] > v[cap] else 1.0) else 3.0 if v[Is] > v[cap] else 1.0) * d[p + 4]
    # lockdown.epi:50: let caught = X["S"] * (1 - exp(-(1.8 - level / 2) * leave["mild"] * X["Im"] / N))
    d[caught] = weighted(1.0 - math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]), d[X]) - weighted(0.5 * v[leave] * v[X] * v[X + 2] * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], d[level]) - weighted(v[leave] * v[X] * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], d[X + 2])
    for v_ in range(2):
        # lockdown.epi:54: let unseen[v] = [X["Im"] - X["seen_mild"], X["Is"] - X["seen_severe"]]
        d[unseen + v_] = (1.0 if float(v_) < 1.0 else 0.0) * d[X + 2] + (-1.0 if float(v_) < 1.0 else 0.0) * d[X + 4] + (0.0 if float(v_) < 1.0 else 1.0) * d[X + 3] + (0.0 if float(v_) < 1.0 else -1.0) * d[X + 5]
        # lockdown.epi:55: let testing[v] = min(1, reported[v] / max(1, unseen[v])) if t < trained else lat...
        d[testing + v_] = weighted((0.0 if 1.0 <= v[reported + v_] / greater(1.0, v[unseen + v_]) else -v[reported + v_] * (0.0 if 1.0 >= v[unseen + v_] else 1.0) / (1.0 if 1.0 >= v[unseen + v_] else v[unseen + v_]) ** 2) if v[testing_part] != 0.0 else 0.0, d[unseen + v_]) + (0.0 if v[testing_part] != 0.0 else 1.0) * d[late + v_]
        # lockdown.epi:60: random tested[v] ~ binomial(max(0, [Im, Is] - seen[v]), testing[v])
        d[tested_argument + v_] = (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else 1.0 if float(v_) < 1.0 else 0.0) * d[Im] + (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else 0.0 if float(v_) < 1.0 else 1.0) * d[Is] + (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else -1.0) * d[seen + v_]
        d[tested_argument2 + v_] = d[testing + v_]
        d[tested + v_] = v[tested_argument2 + v_] * d[tested_argument + v_] + v[tested_argument + v_] * d[tested_argument2 + v_]
        # lockdown.epi:61: random worse[v] ~ binomial(seen[v], [p["worsening"], p_death])
        d[worse_argument + v_] = d[seen + v_]
        d[worse_argument2 + v_] = (1.0 if float(v_) < 1.0 else 0.0) * d[p + 1] + (0.0 if float(v_) < 1.0 else 1.0) * d[p_death]
        d[worse + v_] = v[worse_argument2 + v_] * d[worse_argument + v_] + v[worse_argument + v_] * d[worse_argument2 + v_]
        # lockdown.epi:62: random better[v] ~ binomial(seen[v] - worse[v],
        d[better_argument + v_] = d[seen + v_] + -1.0 * d[worse + v_]
        d[better_argument2 + v_] = weighted(1.0 / (1.0 - v[p + 1]) if float(v_) < 1.0 else 0.0, d[p + 2]) + weighted(v[p + 2] / (1.0 - v[p + 1]) ** 2 if float(v_) < 1.0 else 0.0, d[p + 1]) + weighted(0.0 if float(v_) < 1.0 else 1.0 / (1.0 - v[p_death]), d[p + 3]) + weighted(0.0 if float(v_) < 1.0 else v[p + 3] / (1.0 - v[p_death]) ** 2, d[p_death])
        d[better + v_] = v[better_argument2 + v_] * d[better_argument + v_] + v[better_argument + v_] * d[better_argument2 + v_]
        # lockdown.epi:56: next late[v] = late[v] + (testing[v] / 7 if trained - 7 <= t < trained else 0)
        d[late_ahead + v_] = d[late + v_] + (0.14285714285714285 if v[late_ahead_part] != 0.0 else 0.0) * d[testing + v_]
    # lockdown.epi:81: let last = training_level[place] if t == trained else lag(a, 1)
    d[last_past_ahead] = d[a_]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    d[infection_rate] = -weighted(0.5 * v[Im] * (v[p + 1] + v[p + 2]) / v[N], d[level]) + weighted(v[Im] * (1.8 - 0.5 * v[level]) / v[N], d[p + 1]) + weighted(v[Im] * (1.8 - 0.5 * v[level]) / v[N], d[p + 2]) + weighted((1.8 - 0.5 * v[level]) * (v[p + 1] + v[p + 2]) / v[N], d[Im])
    # lockdown.epi:38: flow L -> Im prob p["onset"]
    d[L_to_Im_prob] = d[p]
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    d[Im_to_Is_prob] = d[p + 1]
    d[Im_to_R_prob] = d[p + 2]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    d[Is_to_R_prob] = d[p + 3]
    d[death_prob] = d[p_death]
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    d[Im_to_Is] = v[Im_to_Is_part] * v[Im_to_Is_prob] * d[Im] + v[Im_to_Is_part] * v[Im] * d[Im_to_Is_prob]
    d[Im_to_R] = v[Im_to_Is_part] * v[Im_to_R_prob] * d[Im] + v[Im_to_Is_part] * v[Im] * d[Im_to_R_prob]
    # lockdown.epi:38: flow L -> Im prob p["onset"]
    d[L_to_Im] = v[Im_to_Is_part] * v[L_to_Im_prob] * d[L] + v[Im_to_Is_part] * v[L] * d[L_to_Im_prob]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    d[Im_ahead] = v[engine_keep] * d[Im] + v[engine_span] * d[L_to_Im] - v[engine_span] * d[Im_to_Is] - v[engine_span] * d[Im_to_R]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    d[Is_to_R] = v[Im_to_Is_part] * v[Is_to_R_prob] * d[Is] + v[Im_to_Is_part] * v[Is] * d[Is_to_R_prob]
    d[death] = v[Im_to_Is_part] * v[death_prob] * d[Is] + v[Im_to_Is_part] * v[Is] * d[death_prob]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    d[Is_ahead] = v[engine_keep] * d[Is] + v[engine_span] * d[Im_to_Is] - v[engine_span] * d[Is_to_R] - v[engine_span] * d[death]
    d[R_ahead] = v[engine_keep] * d[R] + v[engine_span] * d[Im_to_R] + v[engine_span] * d[Is_to_R]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    d[D_ahead] = v[engine_keep] * d[D] + v[engine_span] * d[death]
    d[S_hazard] = v[dt] * d[infection_rate]
    d[S_crowding] = (fraction(v[S_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * d[S_hazard]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    d[infection] = v[infection_rate] * v[S_crowding] * d[S] + v[S] * v[S_crowding] * d[infection_rate] + v[S] * v[infection_rate] * d[S_crowding]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    d[L_ahead] = v[engine_keep] * d[L] + v[engine_span] * d[infection] - v[engine_span] * d[L_to_Im]
    d[S_ahead] = v[engine_keep] * d[S] - v[engine_span] * d[infection]
    for x in range(6):
        # lockdown.epi:51: next X[x] = X[x] + [-caught, caught - P_before["onset"] * X["L"], P_before["onse...
        d[X_ahead + x] = d[X + x] + ((-1.0 if float(x) < 1.0 else 1.0 if float(x) < 2.0 else 0.0) if float(x) < 3.0 else 0.0) * d[caught] + ((0.0 if float(x) < 1.0 else -v[P_before] if float(x) < 2.0 else v[P_before]) if float(x) < 3.0 else 0.0) * d[X + 1] + ((0.0 if float(x) < 1.0 else 0.0 if float(x) < 2.0 else -v[leave]) if float(x) < 3.0 else v[P_before + 1] if float(x) < 4.0 else 0.0) * d[X + 2] + (0.0 if float(x) < 3.0 else -v[leave + 1] if float(x) < 4.0 else 0.0) * d[X + 3] + (0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else -v[leave] if float(x) < 5.0 else v[P_before + 1]) * d[X + 4] + (0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else 0.0 if float(x) < 5.0 else -v[leave + 1]) * d[X + 5]
    for v_ in range(2):
        # lockdown.epi:64: next seen[v] = seen[v] + tested[v] - worse[v] - better[v] + [0, worse["mild"]]
        d[seen_ahead + v_] = d[seen + v_] + d[tested + v_] + -1.0 * d[worse + v_] + -1.0 * d[better + v_] + (0.0 if float(v_) < 1.0 else 1.0) * d[worse]
    # lockdown.epi:65: next seen_dead = seen_dead + worse["severe"]
    d[seen_dead_ahead] = d[seen_dead] + d[worse + 1]
    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    d[misfit_sample_part] = 0.0
    for v_ in range(2):
        d[misfit_sample_part] += d[seen + v_]
    d[misfit_sample] = weighted(2.0 * (v[misfit_sample_part] / v[misfit_sample_part2] - 1.0) / v[misfit_sample_part2], d[misfit_sample_part])
    d[misfit_past_ahead] = d[seen_dead]
    for ago in range(6):
        d[misfit_past_ahead + ago + 1] = d[misfit_past + ago]
    d[misfit_past2_ahead] = 0.0
    for ago in range(6):
        d[misfit_past2_ahead + ago + 1] = d[misfit_past2 + ago]
    d[misfit_sample2] = weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]), d[seen_dead]) - weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]), d[misfit_past + 6]) - weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) * (v[seen_dead] - v[misfit_past + 6]) * (0.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else -1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 2, d[misfit_past2 + 6])
    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    d[lives_integrand] = v[engine_span] * v[life] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (1.0 if v[hidden] != 0.0 else 0.0) * d[death] + v[engine_span] * v[life] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (0.0 if v[hidden] != 0.0 else 1.0) * d[worse + 1]
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    d[lockdown_integrand] = 0.5 * v[engine_span] * v[lockdown_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * d[level]
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    d[denial_integrand] = v[engine_span] * v[denial_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (0.0 if 0.0 >= (v[Is_ahead] if v[hidden] != 0.0 else v[seen_ahead + 1]) - v[cap] else 1.0 if v[hidden] != 0.0 else 0.0) * d[Is_ahead] + v[engine_span] * v[denial_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (0.0 if 0.0 >= (v[Is_ahead] if v[hidden] != 0.0 else v[seen_ahead + 1]) - v[cap] else 0.0 if v[hidden] != 0.0 else 1.0) * d[seen_ahead + 1]


@kernel
def step_adjoint(v, a):
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    a[Is_ahead] += v[engine_span] * v[denial_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (0.0 if 0.0 >= (v[Is_ahead] if v[hidden] != 0.0 else v[seen_ahead + 1]) - v[cap] else 1.0 if v[hidden] != 0.0 else 0.0) * a[denial_integrand]
    a[seen_ahead + 1] += v[engine_span] * v[denial_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (0.0 if 0.0 >= (v[Is_ahead] if v[hidden] != 0.0 else v[seen_ahead + 1]) - v[cap] else 0.0 if v[hidden] != 0.0 else 1.0) * a[denial_integrand]
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    a[level] += 0.5 * v[engine_span] * v[lockdown_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[lockdown_integrand]
    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    a[death] += v[engine_span] * v[life] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (1.0 if v[hidden] != 0.0 else 0.0) * a[lives_integrand]
    a[worse + 1] += v[engine_span] * v[life] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (0.0 if v[hidden] != 0.0 else 1.0) * a[lives_integrand]
    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    a[seen_dead] += weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]), a[misfit_sample2])
    a[misfit_past + 6] -= weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]), a[misfit_sample2])
    a[misfit_past2 + 6] -= weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) * (v[seen_dead] - v[misfit_past + 6]) * (0.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else -1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 2, a[misfit_sample2])
    for ago in range(6):
        a[misfit_past2 + ago] += a[misfit_past2_ahead + ago + 1]
        a[misfit_past + ago] += a[misfit_past_ahead + ago + 1]
    a[seen_dead] += a[misfit_past_ahead]
    a[misfit_sample_part] += weighted(2.0 * (v[misfit_sample_part] / v[misfit_sample_part2] - 1.0) / v[misfit_sample_part2], a[misfit_sample])
    for v_ in range(2):
        a[seen + v_] += a[misfit_sample_part]
        # lockdown.epi:64: next seen[v] = seen[v] + tested[v] - worse[v] - better[v] + [0, worse["mild"]]
        a[seen + v_] += a[seen_ahead + v_]
        a[tested + v_] += a[seen_ahead + v_]
        a[worse + v_] += -1.0 * a[seen_ahead + v_]
        a[better + v_] += -1.0 * a[seen_ahead + v_]
        a[worse] += (0.0 if float(v_) < 1.0 else 1.0) * a[seen_ahead + v_]
        # lockdown.epi:56: next late[v] = late[v] + (testing[v] / 7 if trained - 7 <= t < trained else 0)
        a[late + v_] += a[late_ahead + v_]
        a[testing + v_] += (0.14285714285714285 if v[late_ahead_part] != 0.0 else 0.0) * a[late_ahead + v_]
        # lockdown.epi:62: random better[v] ~ binomial(seen[v] - worse[v],
        a[better_argument + v_] += v[better_argument2 + v_] * a[better + v_]
        a[better_argument2 + v_] += v[better_argument + v_] * a[better + v_]
        a[p + 2] += weighted(1.0 / (1.0 - v[p + 1]) if float(v_) < 1.0 else 0.0, a[better_argument2 + v_])
        a[p + 1] += weighted(v[p + 2] / (1.0 - v[p + 1]) ** 2 if float(v_) < 1.0 else 0.0, a[better_argument2 + v_])
        a[p + 3] += weighted(0.0 if float(v_) < 1.0 else 1.0 / (1.0 - v[p_death]), a[better_argument2 + v_])
        a[p_death] += weighted(0.0 if float(v_) < 1.0 else v[p + 3] / (1.0 - v[p_death]) ** 2, a[better_argument2 + v_])
        a[seen + v_] += a[better_argument + v_]
        a[worse + v_] += -1.0 * a[better_argument + v_]
    # lockdown.epi:65: next seen_dead = seen_dead + worse["severe"]
    a[seen_dead] += a[seen_dead_ahead]
    a[worse + 1] += a[seen_dead_ahead]
    for x in range(6):
        # lockdown.epi:51: next X[x] = X[x] + [-caught, caught - P_before["onset"] * X["L"], P_before["onse...
        a[X + x] += a[X_ahead + x]
        a[caught] += ((-1.0 if float(x) < 1.0 else 1.0 if float(x) < 2.0 else 0.0) if float(x) < 3.0 else 0.0) * a[X_ahead + x]
        a[X + 1] += ((0.0 if float(x) < 1.0 else -v[P_before] if float(x) < 2.0 else v[P_before]) if float(x) < 3.0 else 0.0) * a[X_ahead + x]
        a[X + 2] += ((0.0 if float(x) < 1.0 else 0.0 if float(x) < 2.0 else -v[leave]) if float(x) < 3.0 else v[P_before + 1] if float(x) < 4.0 else 0.0) * a[X_ahead + x]
        a[X + 3] += (0.0 if float(x) < 3.0 else -v[leave + 1] if float(x) < 4.0 else 0.0) * a[X_ahead + x]
        a[X + 4] += (0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else -v[leave] if float(x) < 5.0 else v[P_before + 1]) * a[X_ahead + x]
        a[X + 5] += (0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else 0.0 if float(x) < 5.0 else -v[leave + 1]) * a[X_ahead + x]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    a[S] += v[engine_keep] * a[S_ahead]
    a[infection] -= v[engine_span] * a[S_ahead]
    a[L] += v[engine_keep] * a[L_ahead]
    a[infection] += v[engine_span] * a[L_ahead]
    a[L_to_Im] -= v[engine_span] * a[L_ahead]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    a[S] += v[infection_rate] * v[S_crowding] * a[infection]
    a[infection_rate] += v[S] * v[S_crowding] * a[infection]
    a[S_crowding] += v[S] * v[infection_rate] * a[infection]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    a[S_hazard] += (fraction(v[S_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * a[S_crowding]
    a[infection_rate] += v[dt] * a[S_hazard]
    a[D] += v[engine_keep] * a[D_ahead]
    a[death] += v[engine_span] * a[D_ahead]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    a[R] += v[engine_keep] * a[R_ahead]
    a[Im_to_R] += v[engine_span] * a[R_ahead]
    a[Is_to_R] += v[engine_span] * a[R_ahead]
    a[Is] += v[engine_keep] * a[Is_ahead]
    a[Im_to_Is] += v[engine_span] * a[Is_ahead]
    a[Is_to_R] -= v[engine_span] * a[Is_ahead]
    a[death] -= v[engine_span] * a[Is_ahead]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    a[Is] += v[Im_to_Is_part] * v[death_prob] * a[death]
    a[death_prob] += v[Im_to_Is_part] * v[Is] * a[death]
    a[Is] += v[Im_to_Is_part] * v[Is_to_R_prob] * a[Is_to_R]
    a[Is_to_R_prob] += v[Im_to_Is_part] * v[Is] * a[Is_to_R]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    a[Im] += v[engine_keep] * a[Im_ahead]
    a[L_to_Im] += v[engine_span] * a[Im_ahead]
    a[Im_to_Is] -= v[engine_span] * a[Im_ahead]
    a[Im_to_R] -= v[engine_span] * a[Im_ahead]
    # lockdown.epi:38: flow L -> Im prob p["onset"]
    a[L] += v[Im_to_Is_part] * v[L_to_Im_prob] * a[L_to_Im]
    a[L_to_Im_prob] += v[Im_to_Is_part] * v[L] * a[L_to_Im]
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    a[Im] += v[Im_to_Is_part] * v[Im_to_R_prob] * a[Im_to_R]
    a[Im_to_R_prob] += v[Im_to_Is_part] * v[Im] * a[Im_to_R]
    a[Im] += v[Im_to_Is_part] * v[Im_to_Is_prob] * a[Im_to_Is]
    a[Im_to_Is_prob] += v[Im_to_Is_part] * v[Im] * a[Im_to_Is]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    a[p_death] += a[death_prob]
    a[p + 3] += a[Is_to_R_prob]
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    a[p + 2] += a[Im_to_R_prob]
    a[p + 1] += a[Im_to_Is_prob]
    # lockdown.epi:38: flow L -> Im prob p["onset"]
    a[p] += a[L_to_Im_prob]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    a[level] -= weighted(0.5 * v[Im] * (v[p + 1] + v[p + 2]) / v[N], a[infection_rate])
    a[p + 1] += weighted(v[Im] * (1.8 - 0.5 * v[level]) / v[N], a[infection_rate])
    a[p + 2] += weighted(v[Im] * (1.8 - 0.5 * v[level]) / v[N], a[infection_rate])
    a[Im] += weighted((1.8 - 0.5 * v[level]) * (v[p + 1] + v[p + 2]) / v[N], a[infection_rate])
    # lockdown.epi:81: let last = training_level[place] if t == trained else lag(a, 1)
    a[a_] += a[last_past_ahead]
    for v_ in range(2):
        # lockdown.epi:61: random worse[v] ~ binomial(seen[v], [p["worsening"], p_death])
        a[worse_argument + v_] += v[worse_argument2 + v_] * a[worse + v_]
        a[worse_argument2 + v_] += v[worse_argument + v_] * a[worse + v_]
        a[p + 1] += (1.0 if float(v_) < 1.0 else 0.0) * a[worse_argument2 + v_]
        a[p_death] += (0.0 if float(v_) < 1.0 else 1.0) * a[worse_argument2 + v_]
        a[seen + v_] += a[worse_argument + v_]
        # lockdown.epi:60: random tested[v] ~ binomial(max(0, [Im, Is] - seen[v]), testing[v])
        a[tested_argument + v_] += v[tested_argument2 + v_] * a[tested + v_]
        a[tested_argument2 + v_] += v[tested_argument + v_] * a[tested + v_]
        a[testing + v_] += a[tested_argument2 + v_]
        a[Im] += (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else 1.0 if float(v_) < 1.0 else 0.0) * a[tested_argument + v_]
        a[Is] += (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else 0.0 if float(v_) < 1.0 else 1.0) * a[tested_argument + v_]
        a[seen + v_] += (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else -1.0) * a[tested_argument + v_]
        # lockdown.epi:55: let testing[v] = min(1, reported[v] / max(1, unseen[v])) if t < trained else lat...
        a[unseen + v_] += weighted((0.0 if 1.0 <= v[reported + v_] / greater(1.0, v[unseen + v_]) else -v[reported + v_] * (0.0 if 1.0 >= v[unseen + v_] else 1.0) / (1.0 if 1.0 >= v[unseen + v_] else v[unseen + v_]) ** 2) if v[testing_part] != 0.0 else 0.0, a[testing + v_])
        a[late + v_] += (0.0 if v[testing_part] != 0.0 else 1.0) * a[testing + v_]
        # lockdown.epi:54: let unseen[v] = [X["Im"] - X["seen_mild"], X["Is"] - X["seen_severe"]]
        a[X + 2] += (1.0 if float(v_) < 1.0 else 0.0) * a[unseen + v_]
        a[X + 4] += (-1.0 if float(v_) < 1.0 else 0.0) * a[unseen + v_]
        a[X + 3] += (0.0 if float(v_) < 1.0 else 1.0) * a[unseen + v_]
        a[X + 5] += (0.0 if float(v_) < 1.0 else -1.0) * a[unseen + v_]
    # lockdown.epi:50: let caught = X["S"] * (1 - exp(-(1.8 - level / 2) * leave["mild"] * X["Im"] / N))
    a[X] += weighted(1.0 - math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]), a[caught])
    a[level] -= weighted(0.5 * v[leave] * v[X] * v[X + 2] * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], a[caught])
    a[X + 2] -= weighted(v[leave] * v[X] * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], a[caught])
    # lockdown.epi:36: let p_death = min(0.5, p["death"] * (3 if Is > cap else 1))
    a[p + 4] += (0.0 if 0.5 <= v[p + 4] * (3.0 if v[Is] > v[cap] else 1.0) else 3.0 if v[Is] > v[cap] else 1.0) * a[p_death]
    # lockdown.epi:35: let level = training_level[place] if t < trained else a
    a[a_] += (0.0 if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0) * a[level]
    for j in range(5):
        # lockdown.epi:29: let p[j] = P[j] if t < trained or spread == 0 else drawn[j]
        a[P + j] += (1.0 if v[p_part] != 0.0 else 0.0) * a[p + j]
        a[drawn + j] += (0.0 if v[p_part] != 0.0 else 1.0) * a[p + j]


@kernel
def step_second(v, d, a, da):
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    da[Is_ahead] += v[engine_span] * v[denial_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (0.0 if 0.0 >= (v[Is_ahead] if v[hidden] != 0.0 else v[seen_ahead + 1]) - v[cap] else 1.0 if v[hidden] != 0.0 else 0.0) * da[denial_integrand]
    da[seen_ahead + 1] += v[engine_span] * v[denial_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (0.0 if 0.0 >= (v[Is_ahead] if v[hidden] != 0.0 else v[seen_ahead + 1]) - v[cap] else 0.0 if v[hidden] != 0.0 else 1.0) * da[denial_integrand]
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    da[level] += 0.5 * v[engine_span] * v[lockdown_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * da[lockdown_integrand]
    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    da[death] += v[engine_span] * v[life] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (1.0 if v[hidden] != 0.0 else 0.0) * da[lives_integrand]
    da[worse + 1] += v[engine_span] * v[life] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (0.0 if v[hidden] != 0.0 else 1.0) * da[lives_integrand]
    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    da[seen_dead] += 0.0 if a[misfit_sample2] == 0.0 and da[misfit_sample2] == 0.0 and not math.isnan(d[engine_fired]) else weighted(weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 2, a[misfit_sample2]), d[seen_dead]) + weighted(weighted(-2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 2, a[misfit_sample2]), d[misfit_past + 6]) + weighted(weighted(-(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (v[seen_dead] - v[misfit_past + 6]) * (0.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else -1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 3 + 2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) * (0.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else -1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 2), a[misfit_sample2]), d[misfit_past2 + 6]) + weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]), da[misfit_sample2])
    da[misfit_past + 6] += 0.0 if a[misfit_sample2] == 0.0 and da[misfit_sample2] == 0.0 and not math.isnan(d[engine_fired]) else -weighted(weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 2, a[misfit_sample2]), d[seen_dead]) - weighted(weighted(-2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 2, a[misfit_sample2]), d[misfit_past + 6]) - weighted(weighted(-(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (v[seen_dead] - v[misfit_past + 6]) * (0.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else -1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 3 + 2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) * (0.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else -1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 2), a[misfit_sample2]), d[misfit_past2 + 6]) - weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]), da[misfit_sample2])
    da[misfit_past2 + 6] += 0.0 if a[misfit_sample2] == 0.0 and da[misfit_sample2] == 0.0 and not math.isnan(d[engine_fired]) else -weighted(weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (v[seen_dead] - v[misfit_past + 6]) * (0.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else -1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 3 + 2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) * (0.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else -1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 2, a[misfit_sample2]), d[seen_dead]) - weighted(weighted(-(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (v[seen_dead] - v[misfit_past + 6]) * (0.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else -1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 3 + 2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) * (0.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else -1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 2), a[misfit_sample2]), d[misfit_past + 6]) - weighted(weighted(-(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (v[seen_dead] - v[misfit_past + 6]) ** 2 * (0.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else -1.0) ** 2 / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 4 + 2.0 * (2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0)) * (0.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else -1.0) ** 2 * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) * (v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 3), a[misfit_sample2]), d[misfit_past2 + 6]) - weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) * (v[seen_dead] - v[misfit_past + 6]) * (0.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else -1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 2, da[misfit_sample2])
    for ago in range(6):
        da[misfit_past2 + ago] += da[misfit_past2_ahead + ago + 1]
        da[misfit_past + ago] += da[misfit_past_ahead + ago + 1]
    da[seen_dead] += da[misfit_past_ahead]
    da[misfit_sample_part] += weighted(weighted(2.0 / v[misfit_sample_part2] ** 2, a[misfit_sample]), d[misfit_sample_part]) + weighted((2.0 * v[misfit_sample_part] / v[misfit_sample_part2] - 2.0) / v[misfit_sample_part2], da[misfit_sample])
    for v_ in range(2):
        da[seen + v_] += da[misfit_sample_part]
        # lockdown.epi:64: next seen[v] = seen[v] + tested[v] - worse[v] - better[v] + [0, worse["mild"]]
        da[seen + v_] += da[seen_ahead + v_]
        da[tested + v_] += da[seen_ahead + v_]
        da[worse + v_] += -1.0 * da[seen_ahead + v_]
        da[better + v_] += -1.0 * da[seen_ahead + v_]
        da[worse] += (0.0 if float(v_) < 1.0 else 1.0) * da[seen_ahead + v_]
        # lockdown.epi:56: next late[v] = late[v] + (testing[v] / 7 if trained - 7 <= t < trained else 0)
        da[late + v_] += da[late_ahead + v_]
        da[testing + v_] += (0.14285714285714285 if v[late_ahead_part] != 0.0 else 0.0) * da[late_ahead + v_]
        # lockdown.epi:62: random better[v] ~ binomial(seen[v] - worse[v],
        da[better_argument + v_] += a[better + v_] * d[better_argument2 + v_] + v[better_argument2 + v_] * da[better + v_]
        da[better_argument2 + v_] += a[better + v_] * d[better_argument + v_] + v[better_argument + v_] * da[better + v_]
        da[p + 2] += weighted(weighted(1.0 / (1.0 - v[p + 1]) ** 2 if float(v_) < 1.0 else 0.0, a[better_argument2 + v_]), d[p + 1]) + weighted(1.0 / (1.0 - v[p + 1]) if float(v_) < 1.0 else 0.0, da[better_argument2 + v_])
        da[p + 1] += weighted(weighted(1.0 / (1.0 - v[p + 1]) ** 2 if float(v_) < 1.0 else 0.0, a[better_argument2 + v_]), d[p + 2]) + weighted(weighted(2.0 * v[p + 2] / (1.0 - v[p + 1]) ** 3 if float(v_) < 1.0 else 0.0, a[better_argument2 + v_]), d[p + 1]) + weighted(v[p + 2] / (1.0 - v[p + 1]) ** 2 if float(v_) < 1.0 else 0.0, da[better_argument2 + v_])
        da[p + 3] += weighted(weighted(0.0 if float(v_) < 1.0 else 1.0 / (1.0 - v[p_death]) ** 2, a[better_argument2 + v_]), d[p_death]) + weighted(0.0 if float(v_) < 1.0 else 1.0 / (1.0 - v[p_death]), da[better_argument2 + v_])
        da[p_death] += weighted(weighted(0.0 if float(v_) < 1.0 else 1.0 / (1.0 - v[p_death]) ** 2, a[better_argument2 + v_]), d[p + 3]) + weighted(weighted(0.0 if float(v_) < 1.0 else 2.0 * v[p + 3] / (1.0 - v[p_death]) ** 3, a[better_argument2 + v_]), d[p_death]) + weighted(0.0 if float(v_) < 1.0 else v[p + 3] / (1.0 - v[p_death]) ** 2, da[better_argument2 + v_])
        da[seen + v_] += da[better_argument + v_]
        da[worse + v_] += -1.0 * da[better_argument + v_]
    # lockdown.epi:65: next seen_dead = seen_dead + worse["severe"]
    da[seen_dead] += da[seen_dead_ahead]
    da[worse + 1] += da[seen_dead_ahead]
    for x in range(6):
        # lockdown.epi:51: next X[x] = X[x] + [-caught, caught - P_before["onset"] * X["L"], P_before["onse...
        da[X + x] += da[X_ahead + x]
        da[caught] += ((-1.0 if float(x) < 1.0 else 1.0 if float(x) < 2.0 else 0.0) if float(x) < 3.0 else 0.0) * da[X_ahead + x]
        da[X + 1] += ((0.0 if float(x) < 1.0 else -v[P_before] if float(x) < 2.0 else v[P_before]) if float(x) < 3.0 else 0.0) * da[X_ahead + x]
        da[X + 2] += ((0.0 if float(x) < 1.0 else 0.0 if float(x) < 2.0 else -v[leave]) if float(x) < 3.0 else v[P_before + 1] if float(x) < 4.0 else 0.0) * da[X_ahead + x]
        da[X + 3] += (0.0 if float(x) < 3.0 else -v[leave + 1] if float(x) < 4.0 else 0.0) * da[X_ahead + x]
        da[X + 4] += (0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else -v[leave] if float(x) < 5.0 else v[P_before + 1]) * da[X_ahead + x]
        da[X + 5] += (0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else 0.0 if float(x) < 5.0 else -v[leave + 1]) * da[X_ahead + x]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    da[S] += v[engine_keep] * da[S_ahead]
    da[infection] -= v[engine_span] * da[S_ahead]
    da[L] += v[engine_keep] * da[L_ahead]
    da[infection] += v[engine_span] * da[L_ahead]
    da[L_to_Im] -= v[engine_span] * da[L_ahead]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    da[S] += v[S_crowding] * a[infection] * d[infection_rate] + v[infection_rate] * a[infection] * d[S_crowding] + v[infection_rate] * v[S_crowding] * da[infection]
    da[infection_rate] += v[S_crowding] * a[infection] * d[S] + v[S] * a[infection] * d[S_crowding] + v[S] * v[S_crowding] * da[infection]
    da[S_crowding] += v[infection_rate] * a[infection] * d[S] + v[S] * a[infection] * d[infection_rate] + v[S] * v[infection_rate] * da[infection]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    da[S_hazard] += a[S_crowding] * (fraction(v[S_hazard], 2.0) if v[engine_compete] != 0.0 else 0.0) * d[S_hazard] + (fraction(v[S_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * da[S_crowding]
    da[infection_rate] += v[dt] * da[S_hazard]
    da[D] += v[engine_keep] * da[D_ahead]
    da[death] += v[engine_span] * da[D_ahead]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    da[R] += v[engine_keep] * da[R_ahead]
    da[Im_to_R] += v[engine_span] * da[R_ahead]
    da[Is_to_R] += v[engine_span] * da[R_ahead]
    da[Is] += v[engine_keep] * da[Is_ahead]
    da[Im_to_Is] += v[engine_span] * da[Is_ahead]
    da[Is_to_R] -= v[engine_span] * da[Is_ahead]
    da[death] -= v[engine_span] * da[Is_ahead]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    da[Is] += v[Im_to_Is_part] * a[death] * d[death_prob] + v[Im_to_Is_part] * v[death_prob] * da[death]
    da[death_prob] += v[Im_to_Is_part] * a[death] * d[Is] + v[Im_to_Is_part] * v[Is] * da[death]
    da[Is] += v[Im_to_Is_part] * a[Is_to_R] * d[Is_to_R_prob] + v[Im_to_Is_part] * v[Is_to_R_prob] * da[Is_to_R]
    da[Is_to_R_prob] += v[Im_to_Is_part] * a[Is_to_R] * d[Is] + v[Im_to_Is_part] * v[Is] * da[Is_to_R]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    da[Im] += v[engine_keep] * da[Im_ahead]
    da[L_to_Im] += v[engine_span] * da[Im_ahead]
    da[Im_to_Is] -= v[engine_span] * da[Im_ahead]
    da[Im_to_R] -= v[engine_span] * da[Im_ahead]
    # lockdown.epi:38: flow L -> Im prob p["onset"]
    da[L] += v[Im_to_Is_part] * a[L_to_Im] * d[L_to_Im_prob] + v[Im_to_Is_part] * v[L_to_Im_prob] * da[L_to_Im]
    da[L_to_Im_prob] += v[Im_to_Is_part] * a[L_to_Im] * d[L] + v[Im_to_Is_part] * v[L] * da[L_to_Im]
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    da[Im] += v[Im_to_Is_part] * a[Im_to_R] * d[Im_to_R_prob] + v[Im_to_Is_part] * v[Im_to_R_prob] * da[Im_to_R]
    da[Im_to_R_prob] += v[Im_to_Is_part] * a[Im_to_R] * d[Im] + v[Im_to_Is_part] * v[Im] * da[Im_to_R]
    da[Im] += v[Im_to_Is_part] * a[Im_to_Is] * d[Im_to_Is_prob] + v[Im_to_Is_part] * v[Im_to_Is_prob] * da[Im_to_Is]
    da[Im_to_Is_prob] += v[Im_to_Is_part] * a[Im_to_Is] * d[Im] + v[Im_to_Is_part] * v[Im] * da[Im_to_Is]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    da[p_death] += da[death_prob]
    da[p + 3] += da[Is_to_R_prob]
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    da[p + 2] += da[Im_to_R_prob]
    da[p + 1] += da[Im_to_Is_prob]
    # lockdown.epi:38: flow L -> Im prob p["onset"]
    da[p] += da[L_to_Im_prob]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    da[level] += -weighted(weighted(0.5 * (v[p + 1] + v[p + 2]) / v[N], a[infection_rate]), d[Im]) - weighted(weighted(0.5 * v[Im] / v[N], a[infection_rate]), d[p + 1]) - weighted(weighted(0.5 * v[Im] / v[N], a[infection_rate]), d[p + 2]) - weighted(0.5 * v[Im] * (v[p + 1] + v[p + 2]) / v[N], da[infection_rate])
    da[p + 1] += weighted(weighted((1.8 - 0.5 * v[level]) / v[N], a[infection_rate]), d[Im]) + weighted(weighted(-0.5 * v[Im] / v[N], a[infection_rate]), d[level]) + weighted(v[Im] * (1.8 - 0.5 * v[level]) / v[N], da[infection_rate])
    da[p + 2] += weighted(weighted((1.8 - 0.5 * v[level]) / v[N], a[infection_rate]), d[Im]) + weighted(weighted(-0.5 * v[Im] / v[N], a[infection_rate]), d[level]) + weighted(v[Im] * (1.8 - 0.5 * v[level]) / v[N], da[infection_rate])
    da[Im] += weighted(weighted(-0.5 * (v[p + 1] + v[p + 2]) / v[N], a[infection_rate]), d[level]) + weighted(weighted((1.8 - 0.5 * v[level]) / v[N], a[infection_rate]), d[p + 1]) + weighted(weighted((1.8 - 0.5 * v[level]) / v[N], a[infection_rate]), d[p + 2]) + weighted((1.8 - 0.5 * v[level]) * (v[p + 1] + v[p + 2]) / v[N], da[infection_rate])
    # lockdown.epi:81: let last = training_level[place] if t == trained else lag(a, 1)
    da[a_] += da[last_past_ahead]
    for v_ in range(2):
        # lockdown.epi:61: random worse[v] ~ binomial(seen[v], [p["worsening"], p_death])
        da[worse_argument + v_] += a[worse + v_] * d[worse_argument2 + v_] + v[worse_argument2 + v_] * da[worse + v_]
        da[worse_argument2 + v_] += a[worse + v_] * d[worse_argument + v_] + v[worse_argument + v_] * da[worse + v_]
        da[p + 1] += (1.0 if float(v_) < 1.0 else 0.0) * da[worse_argument2 + v_]
        da[p_death] += (0.0 if float(v_) < 1.0 else 1.0) * da[worse_argument2 + v_]
        da[seen + v_] += da[worse_argument + v_]
        # lockdown.epi:60: random tested[v] ~ binomial(max(0, [Im, Is] - seen[v]), testing[v])
        da[tested_argument + v_] += a[tested + v_] * d[tested_argument2 + v_] + v[tested_argument2 + v_] * da[tested + v_]
        da[tested_argument2 + v_] += a[tested + v_] * d[tested_argument + v_] + v[tested_argument + v_] * da[tested + v_]
        da[testing + v_] += da[tested_argument2 + v_]
        da[Im] += (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else 1.0 if float(v_) < 1.0 else 0.0) * da[tested_argument + v_]
        da[Is] += (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else 0.0 if float(v_) < 1.0 else 1.0) * da[tested_argument + v_]
        da[seen + v_] += (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else -1.0) * da[tested_argument + v_]
        # lockdown.epi:55: let testing[v] = min(1, reported[v] / max(1, unseen[v])) if t < trained else lat...
        da[unseen + v_] += weighted(weighted((0.0 if 1.0 <= v[reported + v_] / greater(1.0, v[unseen + v_]) else 2.0 * v[reported + v_] * (0.0 if 1.0 >= v[unseen + v_] else 1.0) ** 2 / (1.0 if 1.0 >= v[unseen + v_] else v[unseen + v_]) ** 3) if v[testing_part] != 0.0 else 0.0, a[testing + v_]), d[unseen + v_]) + weighted((0.0 if 1.0 <= v[reported + v_] / greater(1.0, v[unseen + v_]) else -v[reported + v_] * (0.0 if 1.0 >= v[unseen + v_] else 1.0) / (1.0 if 1.0 >= v[unseen + v_] else v[unseen + v_]) ** 2) if v[testing_part] != 0.0 else 0.0, da[testing + v_])
        da[late + v_] += (0.0 if v[testing_part] != 0.0 else 1.0) * da[testing + v_]
        # lockdown.epi:54: let unseen[v] = [X["Im"] - X["seen_mild"], X["Is"] - X["seen_severe"]]
        da[X + 2] += (1.0 if float(v_) < 1.0 else 0.0) * da[unseen + v_]
        da[X + 4] += (-1.0 if float(v_) < 1.0 else 0.0) * da[unseen + v_]
        da[X + 3] += (0.0 if float(v_) < 1.0 else 1.0) * da[unseen + v_]
        da[X + 5] += (0.0 if float(v_) < 1.0 else -1.0) * da[unseen + v_]
    # lockdown.epi:50: let caught = X["S"] * (1 - exp(-(1.8 - level / 2) * leave["mild"] * X["Im"] / N))
    da[X] += weighted(weighted(-v[leave] * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], a[caught]), d[X + 2]) + weighted(weighted(-0.5 * v[leave] * v[X + 2] * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], a[caught]), d[level]) + weighted(1.0 - math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]), da[caught])
    da[level] += -weighted(weighted(0.5 * v[leave] * v[X + 2] * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], a[caught]), d[X]) - weighted(weighted(0.5 * v[leave] * v[X] * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N] + 0.5 * v[leave] * v[leave] * v[X] * v[X + 2] * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N] ** 2, a[caught]), d[X + 2]) - weighted(weighted(0.5 * (0.5 * v[leave]) * v[leave] * v[X] * v[X + 2] ** 2 * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N] ** 2, a[caught]), d[level]) - weighted(0.5 * v[leave] * v[X] * v[X + 2] * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], da[caught])
    da[X + 2] += -weighted(weighted(v[leave] * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], a[caught]), d[X]) - weighted(weighted(0.5 * v[leave] * v[X] * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N] + 0.5 * v[X] * v[X + 2] * v[leave] ** 2 * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N] ** 2, a[caught]), d[level]) - weighted(weighted(v[X] * v[leave] ** 2 * (0.5 * v[level] - 1.8) ** 2 * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N] ** 2, a[caught]), d[X + 2]) - weighted(v[leave] * v[X] * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], da[caught])
    # lockdown.epi:36: let p_death = min(0.5, p["death"] * (3 if Is > cap else 1))
    da[p + 4] += (0.0 if 0.5 <= v[p + 4] * (3.0 if v[Is] > v[cap] else 1.0) else 3.0 if v[Is] > v[cap] else 1.0) * da[p_death]
    # lockdown.epi:35: let level = training_level[place] if t < trained else a
    da[a_] += (0.0 if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0) * da[level]
    for j in range(5):
        # lockdown.epi:29: let p[j] = P[j] if t < trained or spread == 0 else drawn[j]
        da[P + j] += (1.0 if v[p_part] != 0.0 else 0.0) * da[p + j]
        da[drawn + j] += (0.0 if v[p_part] != 0.0 else 1.0) * da[p + j]


@kernel
def step_sensitivity(v, a):
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    a[denial_integrand_part] += v[engine_span] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (0.0 if 0.0 >= (v[Is_ahead] if v[hidden] != 0.0 else v[seen_ahead + 1]) - v[cap] else (v[Is_ahead] if v[hidden] != 0.0 else v[seen_ahead + 1]) - v[cap]) * a[denial_integrand]
    a[Is_ahead] += v[engine_span] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * v[denial_integrand_part] * (0.0 if 0.0 >= (v[Is_ahead] if v[hidden] != 0.0 else v[seen_ahead + 1]) - v[cap] else 1.0 if v[hidden] != 0.0 else 0.0) * a[denial_integrand]
    a[seen_ahead + 1] += v[engine_span] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * v[denial_integrand_part] * (0.0 if 0.0 >= (v[Is_ahead] if v[hidden] != 0.0 else v[seen_ahead + 1]) - v[cap] else 0.0 if v[hidden] != 0.0 else 1.0) * a[denial_integrand]
    a[cap] += v[engine_span] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * v[denial_integrand_part] * (0.0 if 0.0 >= (v[Is_ahead] if v[hidden] != 0.0 else v[seen_ahead + 1]) - v[cap] else -1.0) * a[denial_integrand]
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    a[level] += 0.5 * v[engine_span] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * v[lockdown_integrand_part] * a[lockdown_integrand]
    a[lockdown_integrand_part] += 0.5 * v[engine_span] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * v[level] * a[lockdown_integrand]
    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    a[life] += v[engine_span] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (v[death] if v[hidden] != 0.0 else v[worse + 1]) * a[lives_integrand]
    a[death] += v[engine_span] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * v[life] * (1.0 if v[hidden] != 0.0 else 0.0) * a[lives_integrand]
    a[worse + 1] += v[engine_span] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * v[life] * (0.0 if v[hidden] != 0.0 else 1.0) * a[lives_integrand]
    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    a[seen_dead] += weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]), a[misfit_sample2])
    a[misfit_past + 6] -= weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]), a[misfit_sample2])
    a[misfit_past2 + 6] -= weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) * (v[seen_dead] - v[misfit_past + 6]) * (0.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else -1.0) / (1.0 if 1.0 >= v[misfit_past2_ahead_part] - v[misfit_past2 + 6] else v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) ** 2, a[misfit_sample2])
    for ago in range(6):
        a[misfit_past2 + ago] += a[misfit_past2_ahead + ago + 1]
        a[misfit_past + ago] += a[misfit_past_ahead + ago + 1]
    a[seen_dead] += a[misfit_past_ahead]
    a[misfit_sample_part] += weighted(2.0 * (v[misfit_sample_part] / v[misfit_sample_part2] - 1.0) / v[misfit_sample_part2], a[misfit_sample])
    for v_ in range(2):
        a[seen + v_] += a[misfit_sample_part]
        # lockdown.epi:64: next seen[v] = seen[v] + tested[v] - worse[v] - better[v] + [0, worse["mild"]]
        a[seen + v_] += a[seen_ahead + v_]
        a[tested + v_] += a[seen_ahead + v_]
        a[worse + v_] += -1.0 * a[seen_ahead + v_]
        a[better + v_] += -1.0 * a[seen_ahead + v_]
        a[worse] += (0.0 if float(v_) < 1.0 else 1.0) * a[seen_ahead + v_]
        # lockdown.epi:56: next late[v] = late[v] + (testing[v] / 7 if trained - 7 <= t < trained else 0)
        a[late + v_] += a[late_ahead + v_]
        a[testing + v_] += (0.14285714285714285 if v[late_ahead_part] != 0.0 else 0.0) * a[late_ahead + v_]
        # lockdown.epi:62: random better[v] ~ binomial(seen[v] - worse[v],
        a[better_argument + v_] += v[better_argument2 + v_] * a[better + v_]
        a[better_argument2 + v_] += v[better_argument + v_] * a[better + v_]
        a[p + 2] += weighted(1.0 / (1.0 - v[p + 1]) if float(v_) < 1.0 else 0.0, a[better_argument2 + v_])
        a[p + 1] += weighted(v[p + 2] / (1.0 - v[p + 1]) ** 2 if float(v_) < 1.0 else 0.0, a[better_argument2 + v_])
        a[p + 3] += weighted(0.0 if float(v_) < 1.0 else 1.0 / (1.0 - v[p_death]), a[better_argument2 + v_])
        a[p_death] += weighted(0.0 if float(v_) < 1.0 else v[p + 3] / (1.0 - v[p_death]) ** 2, a[better_argument2 + v_])
        a[seen + v_] += a[better_argument + v_]
        a[worse + v_] += -1.0 * a[better_argument + v_]
    # lockdown.epi:65: next seen_dead = seen_dead + worse["severe"]
    a[seen_dead] += a[seen_dead_ahead]
    a[worse + 1] += a[seen_dead_ahead]
    for x in range(6):
        # lockdown.epi:51: next X[x] = X[x] + [-caught, caught - P_before["onset"] * X["L"], P_before["onse...
        a[X + x] += a[X_ahead + x]
        a[caught] += ((-1.0 if float(x) < 1.0 else 1.0 if float(x) < 2.0 else 0.0) if float(x) < 3.0 else 0.0) * a[X_ahead + x]
        a[P_before] += ((0.0 if float(x) < 1.0 else -v[X + 1] if float(x) < 2.0 else v[X + 1]) if float(x) < 3.0 else 0.0) * a[X_ahead + x]
        a[X + 1] += ((0.0 if float(x) < 1.0 else -v[P_before] if float(x) < 2.0 else v[P_before]) if float(x) < 3.0 else 0.0) * a[X_ahead + x]
        a[leave] += ((0.0 if float(x) < 1.0 else 0.0 if float(x) < 2.0 else -v[X + 2]) if float(x) < 3.0 else 0.0 if float(x) < 4.0 else -v[X + 4] if float(x) < 5.0 else 0.0) * a[X_ahead + x]
        a[X + 2] += ((0.0 if float(x) < 1.0 else 0.0 if float(x) < 2.0 else -v[leave]) if float(x) < 3.0 else v[P_before + 1] if float(x) < 4.0 else 0.0) * a[X_ahead + x]
        a[P_before + 1] += (0.0 if float(x) < 3.0 else v[X + 2] if float(x) < 4.0 else 0.0 if float(x) < 5.0 else v[X + 4]) * a[X_ahead + x]
        a[leave + 1] += (0.0 if float(x) < 3.0 else -v[X + 3] if float(x) < 4.0 else 0.0 if float(x) < 5.0 else -v[X + 5]) * a[X_ahead + x]
        a[X + 3] += (0.0 if float(x) < 3.0 else -v[leave + 1] if float(x) < 4.0 else 0.0) * a[X_ahead + x]
        a[reported] += (0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else 1.0 if float(x) < 5.0 else 0.0) * a[X_ahead + x]
        a[X + 4] += (0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else -v[leave] if float(x) < 5.0 else v[P_before + 1]) * a[X_ahead + x]
        a[reported + 1] += (0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else 0.0 if float(x) < 5.0 else 1.0) * a[X_ahead + x]
        a[X + 5] += (0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else 0.0 if float(x) < 5.0 else -v[leave + 1]) * a[X_ahead + x]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    a[S] += v[engine_keep] * a[S_ahead]
    a[infection] -= v[engine_span] * a[S_ahead]
    a[L] += v[engine_keep] * a[L_ahead]
    a[infection] += v[engine_span] * a[L_ahead]
    a[L_to_Im] -= v[engine_span] * a[L_ahead]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    a[S] += v[infection_rate] * v[S_crowding] * a[infection]
    a[infection_rate] += v[S] * v[S_crowding] * a[infection]
    a[S_crowding] += v[S] * v[infection_rate] * a[infection]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    a[S_hazard] += (fraction(v[S_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * a[S_crowding]
    a[infection_rate] += v[dt] * a[S_hazard]
    a[D] += v[engine_keep] * a[D_ahead]
    a[death] += v[engine_span] * a[D_ahead]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    a[R] += v[engine_keep] * a[R_ahead]
    a[Im_to_R] += v[engine_span] * a[R_ahead]
    a[Is_to_R] += v[engine_span] * a[R_ahead]
    a[Is] += v[engine_keep] * a[Is_ahead]
    a[Im_to_Is] += v[engine_span] * a[Is_ahead]
    a[Is_to_R] -= v[engine_span] * a[Is_ahead]
    a[death] -= v[engine_span] * a[Is_ahead]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    a[Is] += v[Im_to_Is_part] * v[death_prob] * a[death]
    a[death_prob] += v[Im_to_Is_part] * v[Is] * a[death]
    a[Is] += v[Im_to_Is_part] * v[Is_to_R_prob] * a[Is_to_R]
    a[Is_to_R_prob] += v[Im_to_Is_part] * v[Is] * a[Is_to_R]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    a[Im] += v[engine_keep] * a[Im_ahead]
    a[L_to_Im] += v[engine_span] * a[Im_ahead]
    a[Im_to_Is] -= v[engine_span] * a[Im_ahead]
    a[Im_to_R] -= v[engine_span] * a[Im_ahead]
    # lockdown.epi:38: flow L -> Im prob p["onset"]
    a[L] += v[Im_to_Is_part] * v[L_to_Im_prob] * a[L_to_Im]
    a[L_to_Im_prob] += v[Im_to_Is_part] * v[L] * a[L_to_Im]
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    a[Im] += v[Im_to_Is_part] * v[Im_to_R_prob] * a[Im_to_R]
    a[Im_to_R_prob] += v[Im_to_Is_part] * v[Im] * a[Im_to_R]
    a[Im] += v[Im_to_Is_part] * v[Im_to_Is_prob] * a[Im_to_Is]
    a[Im_to_Is_prob] += v[Im_to_Is_part] * v[Im] * a[Im_to_Is]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    a[p_death] += a[death_prob]
    a[p + 3] += a[Is_to_R_prob]
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    a[p + 2] += a[Im_to_R_prob]
    a[p + 1] += a[Im_to_Is_prob]
    # lockdown.epi:38: flow L -> Im prob p["onset"]
    a[p] += a[L_to_Im_prob]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    a[level] -= weighted(0.5 * v[Im] * (v[p + 1] + v[p + 2]) / v[N], a[infection_rate])
    a[p + 1] += weighted(v[Im] * (1.8 - 0.5 * v[level]) / v[N], a[infection_rate])
    a[p + 2] += weighted(v[Im] * (1.8 - 0.5 * v[level]) / v[N], a[infection_rate])
    a[Im] += weighted((1.8 - 0.5 * v[level]) * (v[p + 1] + v[p + 2]) / v[N], a[infection_rate])
    a[N] -= weighted(v[Im] * (1.8 - 0.5 * v[level]) * (v[p + 1] + v[p + 2]) / v[N] ** 2, a[infection_rate])
    # lockdown.epi:81: let last = training_level[place] if t == trained else lag(a, 1)
    a[a_] += a[last_past_ahead]
    for v_ in range(2):
        # lockdown.epi:61: random worse[v] ~ binomial(seen[v], [p["worsening"], p_death])
        a[worse_argument + v_] += v[worse_argument2 + v_] * a[worse + v_]
        a[worse_argument2 + v_] += v[worse_argument + v_] * a[worse + v_]
        a[p + 1] += (1.0 if float(v_) < 1.0 else 0.0) * a[worse_argument2 + v_]
        a[p_death] += (0.0 if float(v_) < 1.0 else 1.0) * a[worse_argument2 + v_]
        a[seen + v_] += a[worse_argument + v_]
        # lockdown.epi:60: random tested[v] ~ binomial(max(0, [Im, Is] - seen[v]), testing[v])
        a[tested_argument + v_] += v[tested_argument2 + v_] * a[tested + v_]
        a[tested_argument2 + v_] += v[tested_argument + v_] * a[tested + v_]
        a[testing + v_] += a[tested_argument2 + v_]
        a[Im] += (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else 1.0 if float(v_) < 1.0 else 0.0) * a[tested_argument + v_]
        a[Is] += (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else 0.0 if float(v_) < 1.0 else 1.0) * a[tested_argument + v_]
        a[seen + v_] += (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else -1.0) * a[tested_argument + v_]
        # lockdown.epi:55: let testing[v] = min(1, reported[v] / max(1, unseen[v])) if t < trained else lat...
        a[reported + v_] += weighted((0.0 if 1.0 <= v[reported + v_] / greater(1.0, v[unseen + v_]) else 1.0 / (1.0 if 1.0 >= v[unseen + v_] else v[unseen + v_])) if v[testing_part] != 0.0 else 0.0, a[testing + v_])
        a[unseen + v_] += weighted((0.0 if 1.0 <= v[reported + v_] / greater(1.0, v[unseen + v_]) else -v[reported + v_] * (0.0 if 1.0 >= v[unseen + v_] else 1.0) / (1.0 if 1.0 >= v[unseen + v_] else v[unseen + v_]) ** 2) if v[testing_part] != 0.0 else 0.0, a[testing + v_])
        a[late + v_] += (0.0 if v[testing_part] != 0.0 else 1.0) * a[testing + v_]
        # lockdown.epi:54: let unseen[v] = [X["Im"] - X["seen_mild"], X["Is"] - X["seen_severe"]]
        a[X + 2] += (1.0 if float(v_) < 1.0 else 0.0) * a[unseen + v_]
        a[X + 4] += (-1.0 if float(v_) < 1.0 else 0.0) * a[unseen + v_]
        a[X + 3] += (0.0 if float(v_) < 1.0 else 1.0) * a[unseen + v_]
        a[X + 5] += (0.0 if float(v_) < 1.0 else -1.0) * a[unseen + v_]
    # lockdown.epi:50: let caught = X["S"] * (1 - exp(-(1.8 - level / 2) * leave["mild"] * X["Im"] / N))
    a[X] += weighted(1.0 - math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]), a[caught])
    a[level] -= weighted(0.5 * v[X] * v[leave] * v[X + 2] * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], a[caught])
    a[leave] -= weighted(v[X] * v[X + 2] * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], a[caught])
    a[X + 2] -= weighted(v[X] * v[leave] * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], a[caught])
    a[N] += weighted(v[X] * v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N] ** 2, a[caught])
    for v_ in range(2):
        # lockdown.epi:48: let leave[v] = [P_before["worsening"] + P_before["mild_recovery"],
        a[P_before + 1] += (1.0 if float(v_) < 1.0 else 0.0) * a[leave + v_]
        a[P_before + 2] += (1.0 if float(v_) < 1.0 else 0.0) * a[leave + v_]
        a[P_before + 3] += (0.0 if float(v_) < 1.0 else 1.0) * a[leave + v_]
        a[P_before + 4] += (0.0 if float(v_) < 1.0 else 3.0 if v[X + 3] > v[cap] else 1.0) * a[leave + v_]
    # lockdown.epi:36: let p_death = min(0.5, p["death"] * (3 if Is > cap else 1))
    a[p + 4] += (0.0 if 0.5 <= v[p + 4] * (3.0 if v[Is] > v[cap] else 1.0) else 3.0 if v[Is] > v[cap] else 1.0) * a[p_death]
    # lockdown.epi:35: let level = training_level[place] if t < trained else a
    a[level_part] += (1.0 if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[level]
    a[a_] += (0.0 if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0) * a[level]
    for j in range(5):
        # lockdown.epi:29: let p[j] = P[j] if t < trained or spread == 0 else drawn[j]
        a[P + j] += (1.0 if v[p_part] != 0.0 else 0.0) * a[p + j]
        a[drawn + j] += (0.0 if v[p_part] != 0.0 else 1.0) * a[p + j]


@kernel
def total(v):
    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    v[misfit] = v[misfit_observed] + v[misfit_observed2]
    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    v[lives] = v[lives_integral]
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    v[lockdown] = v[lockdown_integral]
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    v[denial] = v[denial_integral]
    # lockdown.epi:88: constraint ordered: l <= u1 <= u2
    v[ordered_excess] = v[l_] - v[u1]
    v[ordered_excess2] = v[u1] - v[u2]
    # lockdown.epi:70: problem fit {
    v[fit_objective] = v[misfit]
    # lockdown.epi:89: problem policy {
    v[policy_objective] = v[lives] + v[lockdown] + v[denial]


@kernel
def total_tangent(v, d):
    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    d[misfit] = d[misfit_observed] + d[misfit_observed2]
    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    d[lives] = d[lives_integral]
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    d[lockdown] = d[lockdown_integral]
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    d[denial] = d[denial_integral]
    # lockdown.epi:88: constraint ordered: l <= u1 <= u2
    d[ordered_excess] = d[l_] + -1.0 * d[u1]
    d[ordered_excess2] = d[u1] + -1.0 * d[u2]
    # lockdown.epi:70: problem fit {
    d[fit_objective] = d[misfit]
    # lockdown.epi:89: problem policy {
    d[policy_objective] = d[lives] + d[lockdown] + d[denial]


@kernel
def total_adjoint(v, a):
    # lockdown.epi:89: problem policy {
    a[lives] += a[policy_objective]
    a[lockdown] += a[policy_objective]
    a[denial] += a[policy_objective]
    # lockdown.epi:70: problem fit {
    a[misfit] += a[fit_objective]
    # lockdown.epi:88: constraint ordered: l <= u1 <= u2
    a[u1] += a[ordered_excess2]
    a[u2] += -1.0 * a[ordered_excess2]
    a[l_] += a[ordered_excess]
    a[u1] += -1.0 * a[ordered_excess]
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    a[denial_integral] += a[denial]
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    a[lockdown_integral] += a[lockdown]
    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    a[lives_integral] += a[lives]
    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    a[misfit_observed] += a[misfit]
    a[misfit_observed2] += a[misfit]


@kernel
def total_second(v, d, a, da):
    # lockdown.epi:89: problem policy {
    da[lives] += da[policy_objective]
    da[lockdown] += da[policy_objective]
    da[denial] += da[policy_objective]
    # lockdown.epi:70: problem fit {
    da[misfit] += da[fit_objective]
    # lockdown.epi:88: constraint ordered: l <= u1 <= u2
    da[u1] += da[ordered_excess2]
    da[u2] += -1.0 * da[ordered_excess2]
    da[l_] += da[ordered_excess]
    da[u1] += -1.0 * da[ordered_excess]
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    da[denial_integral] += da[denial]
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    da[lockdown_integral] += da[lockdown]
    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    da[lives_integral] += da[lives]
    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    da[misfit_observed] += da[misfit]
    da[misfit_observed2] += da[misfit]


@kernel
def total_sensitivity(v, a):
    # lockdown.epi:89: problem policy {
    a[lives] += a[policy_objective]
    a[lockdown] += a[policy_objective]
    a[denial] += a[policy_objective]
    # lockdown.epi:70: problem fit {
    a[misfit] += a[fit_objective]
    # lockdown.epi:88: constraint ordered: l <= u1 <= u2
    a[u1] += a[ordered_excess2]
    a[u2] += -1.0 * a[ordered_excess2]
    a[l_] += a[ordered_excess]
    a[u1] += -1.0 * a[ordered_excess]
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    a[denial_integral] += a[denial]
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    a[lockdown_integral] += a[lockdown]
    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    a[lives_integral] += a[lives]
    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    a[misfit_observed] += a[misfit]
    a[misfit_observed2] += a[misfit]


@kernel
def policy_thresholds(v):
    # lockdown.epi:82: policy thresholds { a = previous(a) if not due else 2 if w >= u2 else 1 if w >= ...
    v[thresholds_rule] = v[a_] if v[due] == 0.0 else 2.0 if v[w] >= v[u2] else 1.0 if v[w] >= v[u1] else 0.0 if v[w] <= v[l_] else v[last]
    v[a_] = (0.0 if not math.isnan(v[thresholds_rule]) else v[thresholds_rule]) if v[thresholds_rule] <= 0.5 else (1.0 if not math.isnan(v[thresholds_rule]) else v[thresholds_rule]) if v[thresholds_rule] <= 1.5 else 2.0 if not math.isnan(v[thresholds_rule]) else v[thresholds_rule]


@kernel
def step_draw(v):
    # lockdown.epi:29: let p[j] = P[j] if t < trained or spread == 0 else drawn[j]
    v[p_part] = 1.0 if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) or v[spread] == 0.0 else 0.0
    for j in range(5):
        v[p + j] = v[P + j] if v[p_part] != 0.0 else v[drawn + j]
    # lockdown.epi:35: let level = training_level[place] if t < trained else a
    v[level] = v[level_part] if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[a_]
    # lockdown.epi:36: let p_death = min(0.5, p["death"] * (3 if Is > cap else 1))
    v[p_death] = lesser(0.5, v[p + 4] * (3.0 if v[Is] > v[cap] else 1.0))
    for v_ in range(2):
        # lockdown.epi:48: let leave[v] = [P_before["worsening"] + P_before["mild_recovery"],
        v[leave + v_] = v[P_before + 1] + v[P_before + 2] if float(v_) < 1.0 else v[P_before + 3] + v[P_before + 4] * (3.0 if v[X + 3] > v[cap] else 1.0)
        # lockdown.epi:54: let unseen[v] = [X["Im"] - X["seen_mild"], X["Is"] - X["seen_severe"]]
        v[unseen + v_] = v[X + 2] - v[X + 4] if float(v_) < 1.0 else v[X + 3] - v[X + 5]
    # lockdown.epi:50: let caught = X["S"] * (1 - exp(-(1.8 - level / 2) * leave["mild"] * X["Im"] / N))
    v[caught] = v[X] * (1.0 - math.exp(-(1.8 - v[level] / 2.0) * v[leave] * v[X + 2] / v[N]))
    # lockdown.epi:55: let testing[v] = min(1, reported[v] / max(1, unseen[v])) if t < trained else lat...
    v[testing_part] = 1.0 if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0
    for v_ in range(2):
        v[testing + v_] = lesser(1.0, v[reported + v_] / greater(1.0, v[unseen + v_])) if v[testing_part] != 0.0 else v[late + v_]
        # lockdown.epi:60: random tested[v] ~ binomial(max(0, [Im, Is] - seen[v]), testing[v])
        v[tested_argument + v_] = greater(0.0, (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_])
        v[tested_argument2 + v_] = v[testing + v_]
        v[tested + v_] = draw_binomial(stream(v[engine_key], tested + v_), rounded(v[tested_argument + v_], stream(v[engine_key], tested + v_)), v[tested_argument2 + v_])
        # lockdown.epi:61: random worse[v] ~ binomial(seen[v], [p["worsening"], p_death])
        v[worse_argument + v_] = v[seen + v_]
        v[worse_argument2 + v_] = v[p + 1] if float(v_) < 1.0 else v[p_death]
        v[worse + v_] = draw_binomial(stream(v[engine_key], worse + v_), rounded(v[worse_argument + v_], stream(v[engine_key], worse + v_)), v[worse_argument2 + v_])
        # lockdown.epi:62: random better[v] ~ binomial(seen[v] - worse[v],
        v[better_argument + v_] = v[seen + v_] - v[worse + v_]
        v[better_argument2 + v_] = v[p + 2] / (1.0 - v[p + 1]) if float(v_) < 1.0 else v[p + 3] / (1.0 - v[p_death])
        v[better + v_] = draw_binomial(stream(v[engine_key], better + v_), rounded(v[better_argument + v_], stream(v[engine_key], better + v_)), v[better_argument2 + v_])
    # lockdown.epi:79: let w = (theta * seen["mild"] + (1 - theta) * seen["severe"]) / N
    v[w] = (v[theta] * v[seen] + (1.0 - v[theta]) * v[seen + 1]) / v[N]
    # lockdown.epi:80: let due = t >= trained and (t - trained) / 14 == floor((t - trained) / 14)
    v[due] = 1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) and abs((v[t] - v[trained]) / 14.0 - np.floor((v[t] - v[trained]) / 14.0 + 1e-13 * lesser((abs(v[t]) + 0.01 * v[dt]) / abs(14.0), 1e+300))) <= 1e-13 * lesser((abs(v[t]) + 0.01 * v[dt]) / abs(14.0), 1e+300) else 0.0
    # lockdown.epi:81: let last = training_level[place] if t == trained else lag(a, 1)
    v[last_past_ahead] = v[a_]
    v[last] = v[level_part] if abs(v[t] - v[trained]) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[last_past]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    v[infection_rate] = (1.8 - v[level] / 2.0) * (v[p + 1] + v[p + 2]) * v[Im] / v[N]
    # lockdown.epi:38: flow L -> Im prob p["onset"]
    v[L_to_Im_prob] = v[p]
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    v[Im_to_Is_prob] = v[p + 1]
    v[Im_to_R_prob] = v[p + 2]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    v[Is_to_R_prob] = v[p + 3]
    v[death_prob] = v[p_death]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    v[Im_share] = v[Im_to_Is_prob] + v[Im_to_R_prob]
    v[Im_left] = v[Im]
    v[Im_left_whole] = 1.0
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    v[Im_to_Is] = take(v, stream(v[engine_key], Im_to_Is), Im_left, Im_left_whole, v[Im_to_Is_prob]) * v[dt_inverse]
    v[Im_to_R] = take(v, stream(v[engine_key], Im_to_R), Im_left, Im_left_whole, v[Im_to_R_prob]) * v[dt_inverse]
    # lockdown.epi:38: flow L -> Im prob p["onset"]
    v[L_to_Im] = draw_binomial(stream(v[engine_key], L_to_Im), v[L], v[L_to_Im_prob]) * v[dt_inverse]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    v[Im_ahead] = v[engine_keep] * v[Im] + v[engine_span] * (v[L_to_Im] - (v[Im_to_Is] + v[Im_to_R]))
    v[Is_share] = v[Is_to_R_prob] + v[death_prob]
    v[Is_left] = v[Is]
    v[Is_left_whole] = 1.0
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    v[Is_to_R] = take(v, stream(v[engine_key], Is_to_R), Is_left, Is_left_whole, v[Is_to_R_prob]) * v[dt_inverse]
    v[death] = take(v, stream(v[engine_key], death), Is_left, Is_left_whole, v[death_prob]) * v[dt_inverse]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    v[Is_ahead] = v[engine_keep] * v[Is] + v[engine_span] * (v[Im_to_Is] - (v[Is_to_R] + v[death]))
    v[R_ahead] = v[engine_keep] * v[R] + v[engine_span] * (v[Im_to_R] + v[Is_to_R])
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    v[D_ahead] = v[engine_keep] * v[D] + v[engine_span] * v[death]
    v[L_share] = v[L_to_Im_prob]
    v[S_hazard] = v[dt] * v[infection_rate]
    v[S_crowding] = fraction(v[S_hazard], 0.0) if v[engine_compete] != 0.0 else 1.0
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    v[infection] = draw_binomial(stream(v[engine_key], infection), v[S], v[infection_rate] * v[S_crowding] * v[dt]) * v[dt_inverse]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    v[L_ahead] = v[engine_keep] * v[L] + v[engine_span] * (v[infection] - v[L_to_Im])
    v[S_share] = v[S_hazard] * v[S_crowding]
    v[S_ahead] = v[engine_keep] * v[S] + v[engine_span] * (-v[infection])
    for x in range(6):
        # lockdown.epi:51: next X[x] = X[x] + [-caught, caught - P_before["onset"] * X["L"], P_before["onse...
        v[X_ahead + x] = v[X + x] + ((-v[caught] if float(x) < 1.0 else v[caught] - v[P_before] * v[X + 1] if float(x) < 2.0 else v[P_before] * v[X + 1] - v[leave] * v[X + 2]) if float(x) < 3.0 else v[P_before + 1] * v[X + 2] - v[leave + 1] * v[X + 3] if float(x) < 4.0 else v[reported] - v[leave] * v[X + 4] if float(x) < 5.0 else v[reported + 1] + v[P_before + 1] * v[X + 4] - v[leave + 1] * v[X + 5])
    # lockdown.epi:56: next late[v] = late[v] + (testing[v] / 7 if trained - 7 <= t < trained else 0)
    v[late_ahead_part] = 1.0 if v[trained] - 7.0 <= v[t] + 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) and v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0
    for v_ in range(2):
        v[late_ahead + v_] = v[late + v_] + (v[testing + v_] / 7.0 if v[late_ahead_part] != 0.0 else 0.0)
        # lockdown.epi:64: next seen[v] = seen[v] + tested[v] - worse[v] - better[v] + [0, worse["mild"]]
        v[seen_ahead + v_] = v[seen + v_] + v[tested + v_] - v[worse + v_] - v[better + v_] + (0.0 if float(v_) < 1.0 else v[worse])
    # lockdown.epi:65: next seen_dead = seen_dead + worse["severe"]
    v[seen_dead_ahead] = v[seen_dead] + v[worse + 1]
    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    v[misfit_sample_part] = 0.0
    for v_ in range(2):
        v[misfit_sample_part] += v[seen + v_]
    v[misfit_sample] = (v[misfit_sample_part] / v[misfit_sample_part2] - 1.0) ** 2
    v[misfit_observed_data] = 0.0
    for place_label in range(6):
        v[misfit_observed_data] += v[active + place_label] if float(place_label) == v[place] else 0.0
    v[misfit_observed_model] = 0.0
    for v_ in range(2):
        v[misfit_observed_model] += v[seen + v_]
    v[misfit_past_ahead] = v[seen_dead]
    for ago in range(6):
        v[misfit_past_ahead + ago + 1] = v[misfit_past + ago]
    v[misfit_past2_ahead] = v[misfit_past2_ahead_part]
    for ago in range(6):
        v[misfit_past2_ahead + ago + 1] = v[misfit_past2 + ago]
    v[misfit_sample2] = ((v[seen_dead] - v[misfit_past + 6]) / greater(1.0, v[misfit_past2_ahead_part] - v[misfit_past2 + 6]) - 1.0) ** 2 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0)
    v[misfit_observed2_data] = greater(1.0, v[misfit_past2_ahead_part] - v[misfit_past2 + 6])
    v[misfit_observed2_model] = v[seen_dead] - v[misfit_past + 6]
    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    v[lives_integrand] = v[engine_span] * (v[life] * (v[death] if v[hidden] != 0.0 else v[worse + 1]) * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0))
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    v[lockdown_integrand] = v[engine_span] * (v[level] / 2.0 * v[lockdown_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0))
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    v[denial_integrand] = v[engine_span] * (v[denial_integrand_part] * greater(0.0, (v[Is_ahead] if v[hidden] != 0.0 else v[seen_ahead + 1]) - v[cap]) * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0))


@kernel
def setup_draw(v):
    v[dt_inverse] = 1.0 / v[dt]
    # lockdown.epi:14: param people[s] = table("population.csv", "population"), N = people[place], cap ...
    v[N_part] = 0.0
    for place_label in range(6):
        v[N_part] += v[people + place_label] if float(place_label) == v[place] else 0.0
    v[N] = v[N_given] if not math.isnan(v[N_given]) else v[N_part]
    v[cap_part] = 0.0
    for place_label in range(6):
        v[cap_part] += v[beds + place_label] if float(place_label) == v[place] else 0.0
    v[cap] = v[cap_given] if not math.isnan(v[cap_given]) else v[cap_part]
    # lockdown.epi:15: param p_S = 0.15 if place == "NJ" else 0.07 in [0, 1], split[v] = [1 - p_S, p_S]...
    v[p_S] = v[p_S_given] if not math.isnan(v[p_S_given]) else 0.15 if v[place] == 4.0 else 0.07
    for v_ in range(2):
        v[split + v_] = v[split_given + v_] if not math.isnan(v[split_given + v_]) else 1.0 - v[p_S] if float(v_) < 1.0 else v[p_S]
    for j in range(5):
        # lockdown.epi:23: param P[j] = P_before[j] in [[0.05, 0.0005, 0.005, 0.005, 0.0005], [0.5, 0.05, 0...
        v[P + j] = v[P_given + j] if not math.isnan(v[P_given + j]) else v[P_before + j]
        # lockdown.epi:27: param log_odds[j] ~ normal(logit(P[j]), spread * abs(logit(P[j])) / 3) per group...
        v[log_odds_argument + j] = logit(v[P + j])
    v[log_odds_argument2_part] = v[spread] / 3.0
    for j in range(5):
        v[log_odds_argument2 + j] = v[log_odds_argument2_part] * abs(logit(v[P + j]))
    v[log_odds_group] = v[group]
    for j in range(5):
        v[log_odds + j] = v[log_odds_given + j] if not math.isnan(v[log_odds_given + j]) else draw_normal(grouped(v[engine_seed], v[engine_run], v[log_odds_group], log_odds + j), v[log_odds_argument + j], v[log_odds_argument2 + j])
        # lockdown.epi:28: param drawn[j] = min(0.5, sigmoid(log_odds[j]))
        v[drawn + j] = v[drawn_given + j] if not math.isnan(v[drawn_given + j]) else lesser(0.5, sigmoid(v[log_odds + j]))
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    v[R_initial_part] = 0.0
    for place_label in range(6):
        v[R_initial_part] += v[recovered_initial + place_label] if float(place_label) == v[place] else 0.0
    v[R_initial] = v[R_given] if not math.isnan(v[R_given]) else v[inflation] * v[R_initial_part]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    v[D_initial_part] = 0.0
    for place_label in range(6):
        v[D_initial_part] += v[deaths_initial + place_label] if float(place_label) == v[place] else 0.0
    v[D_initial] = v[D_given] if not math.isnan(v[D_given]) else v[inflation] * v[D_initial_part]
    # lockdown.epi:59: state seen[v] = floor(split[v] * active[place] + 0.5), seen_dead = deaths[place]
    v[seen_initial_part] = 0.0
    for place_label in range(6):
        v[seen_initial_part] += v[active_initial + place_label] if float(place_label) == v[place] else 0.0
    for v_ in range(2):
        v[seen_initial + v_] = v[seen_given + v_] if not math.isnan(v[seen_given + v_]) else np.floor(v[split + v_] * v[seen_initial_part] + 0.5)
    for x in range(6):
        # lockdown.epi:45: state X[x] = [N - R - D, 0, 0, 0, seen["mild"], seen["severe"]] + inflation *
        v[X_initial + x] = v[X_given + x] if not math.isnan(v[X_given + x]) else ((v[N] - v[R_initial] - v[D_initial] if float(x) < 1.0 else 0.0 if float(x) < 2.0 else 0.0) if float(x) < 3.0 else 0.0 if float(x) < 4.0 else v[seen_initial] if float(x) < 5.0 else v[seen_initial + 1]) + v[inflation] * ((-1.0 - v[split] / 2.0 if float(x) < 1.0 else v[split] / 2.0 if float(x) < 2.0 else v[split]) if float(x) < 3.0 else v[split + 1] if float(x) < 4.0 else 0.0 if float(x) < 5.0 else 0.0) * v[seen_initial_part]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    v[Im_initial] = v[Im_given] if not math.isnan(v[Im_given]) else np.floor(v[X_initial + 2] + 0.5)
    v[Is_initial] = v[Is_given] if not math.isnan(v[Is_given]) else np.floor(v[X_initial + 3] + 0.5)
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    v[L_initial] = v[L_given] if not math.isnan(v[L_given]) else np.floor(v[X_initial + 1] + 0.5)
    v[S_initial] = v[S_given] if not math.isnan(v[S_given]) else np.floor(v[X_initial] + 0.5)
    # lockdown.epi:59: state seen[v] = floor(split[v] * active[place] + 0.5), seen_dead = deaths[place]
    v[seen_dead_initial] = v[seen_dead_given] if not math.isnan(v[seen_dead_given]) else v[D_initial_part]
    for ago in range(1):
        # lockdown.epi:81: let last = training_level[place] if t == trained else lag(a, 1)
        v[last_past_initial + ago] = v[a_initial]
    for ago in range(7):
        # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
        v[misfit_past_initial + ago] = v[seen_dead_initial]
        v[misfit_past2_initial + ago] = 0.0
        for place_label in range(6):
            v[misfit_past2_initial + ago] += v[deaths_initial + place_label] if float(place_label) == v[place] else 0.0
    # lockdown.epi:88: constraint ordered: l <= u1 <= u2
    v[ordered_excess_limit] = v[u1]
    v[ordered_excess2_limit] = v[u2]
    # lockdown.epi:35: let level = training_level[place] if t < trained else a
    v[level_part] = 0.0
    for place_label in range(6):
        v[level_part] += v[training_level + place_label] if float(place_label) == v[place] else 0.0
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    v[Im_to_Is_part] = 1.0 / v[dt]
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    v[lockdown_integrand_part] = 0.0
    for place_label in range(6):
        v[lockdown_integrand_part] += v[daily_cost + place_label] if float(place_label) == v[place] else 0.0
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    v[denial_integrand_part] = v[life] / 4.0


@kernel
def lifted_setup(v):
    # lockdown.epi:14: param people[s] = table("population.csv", "population"), N = people[place], cap ...
    v[N_part] = 0.0
    for place_label in range(6):
        v[N_part] += v[people + place_label] if float(place_label) == v[place] else 0.0
    v[N] = v[N_given] if not math.isnan(v[N_given]) else v[N_part]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    v[R_initial_part] = 0.0
    for place_label in range(6):
        v[R_initial_part] += v[recovered_initial + place_label] if float(place_label) == v[place] else 0.0
    v[R_initial] = v[R_given] if not math.isnan(v[R_given]) else v[inflation] * v[R_initial_part]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    v[D_initial_part] = 0.0
    for place_label in range(6):
        v[D_initial_part] += v[deaths_initial + place_label] if float(place_label) == v[place] else 0.0
    v[D_initial] = v[D_given] if not math.isnan(v[D_given]) else v[inflation] * v[D_initial_part]
    # lockdown.epi:15: param p_S = 0.15 if place == "NJ" else 0.07 in [0, 1], split[v] = [1 - p_S, p_S]...
    v[p_S] = v[p_S_given] if not math.isnan(v[p_S_given]) else 0.15 if v[place] == 4.0 else 0.07
    for v_ in range(2):
        v[split + v_] = v[split_given + v_] if not math.isnan(v[split_given + v_]) else 1.0 - v[p_S] if float(v_) < 1.0 else v[p_S]
    # lockdown.epi:59: state seen[v] = floor(split[v] * active[place] + 0.5), seen_dead = deaths[place]
    v[seen_initial_part] = 0.0
    for place_label in range(6):
        v[seen_initial_part] += v[active_initial + place_label] if float(place_label) == v[place] else 0.0
    for v_ in range(2):
        v[seen_initial + v_] = v[seen_given + v_] if not math.isnan(v[seen_given + v_]) else np.floor(v[split + v_] * v[seen_initial_part] + 0.5)
    for x in range(6):
        # lockdown.epi:45: state X[x] = [N - R - D, 0, 0, 0, seen["mild"], seen["severe"]] + inflation *
        v[X_initial + x] = v[X_given + x] if not math.isnan(v[X_given + x]) else ((v[N] - v[R_initial] - v[D_initial] if float(x) < 1.0 else 0.0 if float(x) < 2.0 else 0.0) if float(x) < 3.0 else 0.0 if float(x) < 4.0 else v[seen_initial] if float(x) < 5.0 else v[seen_initial + 1]) + v[inflation] * ((-1.0 - v[split] / 2.0 if float(x) < 1.0 else v[split] / 2.0 if float(x) < 2.0 else v[split]) if float(x) < 3.0 else v[split + 1] if float(x) < 4.0 else 0.0 if float(x) < 5.0 else 0.0) * v[seen_initial_part]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    v[Im_initial] = v[Im_given] if not math.isnan(v[Im_given]) else np.floor(v[X_initial + 2] + 0.5)
    v[Is_initial] = v[Is_given] if not math.isnan(v[Is_given]) else np.floor(v[X_initial + 3] + 0.5)
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    v[L_initial] = v[L_given] if not math.isnan(v[L_given]) else np.floor(v[X_initial + 1] + 0.5)
    v[S_initial] = v[S_given] if not math.isnan(v[S_given]) else np.floor(v[X_initial] + 0.5)
    # lockdown.epi:59: state seen[v] = floor(split[v] * active[place] + 0.5), seen_dead = deaths[place]
    v[seen_dead_initial] = v[seen_dead_given] if not math.isnan(v[seen_dead_given]) else v[D_initial_part]
    for ago in range(1):
        # lockdown.epi:81: let last = training_level[place] if t == trained else lag(a, 1)
        v[last_past_initial + ago] = v[a_initial]
    for j in range(5):
        # lockdown.epi:23: param P[j] = P_before[j] in [[0.05, 0.0005, 0.005, 0.005, 0.0005], [0.5, 0.05, 0...
        v[P + j] = v[P_given + j] if not math.isnan(v[P_given + j]) else v[P_before + j]
        # lockdown.epi:27: param log_odds[j] ~ normal(logit(P[j]), spread * abs(logit(P[j])) / 3) per group...
        v[log_odds_argument + j] = logit(v[P + j])
        v[log_odds + j] = v[log_odds_given + j] if not math.isnan(v[log_odds_given + j]) else v[log_odds_argument + j]
        # lockdown.epi:28: param drawn[j] = min(0.5, sigmoid(log_odds[j]))
        v[drawn + j] = v[drawn_given + j] if not math.isnan(v[drawn_given + j]) else lesser(0.5, sigmoid(v[log_odds + j]))
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    v[Im_to_Is_part] = 1.0 / v[dt]
    # lockdown.epi:14: param people[s] = table("population.csv", "population"), N = people[place], cap ...
    v[cap_part] = 0.0
    for place_label in range(6):
        v[cap_part] += v[beds + place_label] if float(place_label) == v[place] else 0.0
    v[cap] = v[cap_given] if not math.isnan(v[cap_given]) else v[cap_part]
    # lockdown.epi:35: let level = training_level[place] if t < trained else a
    v[level_part] = 0.0
    for place_label in range(6):
        v[level_part] += v[training_level + place_label] if float(place_label) == v[place] else 0.0
    for ago in range(7):
        # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
        v[misfit_past_initial + ago] = v[seen_dead_initial]
        v[misfit_past2_initial + ago] = 0.0
        for place_label in range(6):
            v[misfit_past2_initial + ago] += v[deaths_initial + place_label] if float(place_label) == v[place] else 0.0
    v[misfit_sample2_kink_side] = 1.0
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    v[lockdown_integrand_part] = 0.0
    for place_label in range(6):
        v[lockdown_integrand_part] += v[daily_cost + place_label] if float(place_label) == v[place] else 0.0
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    v[denial_integrand_part] = v[life] / 4.0
    v[denial_integrand_kink_side] = 0.0


@kernel
def lifted_setup_tangent(v, d):
    for j in range(5):
        # lockdown.epi:23: param P[j] = P_before[j] in [[0.05, 0.0005, 0.005, 0.005, 0.0005], [0.5, 0.05, 0...
        d[P + j] = (1.0 if not math.isnan(v[P_given + j]) else 0.0) * d[P_given + j]
        # lockdown.epi:27: param log_odds[j] ~ normal(logit(P[j]), spread * abs(logit(P[j])) / 3) per group...
        d[log_odds_argument + j] = weighted(1.0 / v[P + j] + 1.0 / (1.0 - v[P + j]), d[P + j])
        d[log_odds + j] = (0.0 if not math.isnan(v[log_odds_given + j]) else 1.0) * d[log_odds_argument + j]
        # lockdown.epi:28: param drawn[j] = min(0.5, sigmoid(log_odds[j]))
        d[drawn + j] = (0.0 if not math.isnan(v[drawn_given + j]) else 0.0 if 0.5 <= sigmoid(v[log_odds + j]) else sigmoid(v[log_odds + j]) * sigmoid(-v[log_odds + j])) * d[log_odds + j]


@kernel
def lifted_setup_adjoint(v, a):
    for j in range(5):
        # lockdown.epi:28: param drawn[j] = min(0.5, sigmoid(log_odds[j]))
        a[log_odds + j] += (0.0 if not math.isnan(v[drawn_given + j]) else 0.0 if 0.5 <= sigmoid(v[log_odds + j]) else sigmoid(v[log_odds + j]) * sigmoid(-v[log_odds + j])) * a[drawn + j]
        # lockdown.epi:27: param log_odds[j] ~ normal(logit(P[j]), spread * abs(logit(P[j])) / 3) per group...
        a[log_odds_argument + j] += (0.0 if not math.isnan(v[log_odds_given + j]) else 1.0) * a[log_odds + j]
        a[P + j] += weighted(1.0 / v[P + j] + 1.0 / (1.0 - v[P + j]), a[log_odds_argument + j])
        # lockdown.epi:23: param P[j] = P_before[j] in [[0.05, 0.0005, 0.005, 0.005, 0.0005], [0.5, 0.05, 0...
        a[P_given + j] += (1.0 if not math.isnan(v[P_given + j]) else 0.0) * a[P + j]


@kernel
def lifted_setup_second(v, d, a, da):
    for j in range(5):
        # lockdown.epi:28: param drawn[j] = min(0.5, sigmoid(log_odds[j]))
        da[log_odds + j] += a[drawn + j] * (0.0 if not math.isnan(v[drawn_given + j]) else 0.0 if 0.5 <= sigmoid(v[log_odds + j]) else sigmoid(-v[log_odds + j]) ** 2 * sigmoid(v[log_odds + j]) - sigmoid(v[log_odds + j]) ** 2 * sigmoid(-v[log_odds + j])) * d[log_odds + j] + (0.0 if not math.isnan(v[drawn_given + j]) else 0.0 if 0.5 <= sigmoid(v[log_odds + j]) else sigmoid(v[log_odds + j]) * sigmoid(-v[log_odds + j])) * da[drawn + j]
        # lockdown.epi:27: param log_odds[j] ~ normal(logit(P[j]), spread * abs(logit(P[j])) / 3) per group...
        da[log_odds_argument + j] += (0.0 if not math.isnan(v[log_odds_given + j]) else 1.0) * da[log_odds + j]
        da[P + j] += weighted(weighted(1.0 / (1.0 - v[P + j]) ** 2 - 1.0 / v[P + j] ** 2, a[log_odds_argument + j]), d[P + j]) + weighted(1.0 / v[P + j] + 1.0 / (1.0 - v[P + j]), da[log_odds_argument + j])
        # lockdown.epi:23: param P[j] = P_before[j] in [[0.05, 0.0005, 0.005, 0.005, 0.0005], [0.5, 0.05, 0...
        da[P_given + j] += (1.0 if not math.isnan(v[P_given + j]) else 0.0) * da[P + j]


@kernel
def lifted_step(v):
    # lockdown.epi:81: let last = training_level[place] if t == trained else lag(a, 1)
    v[last_past_ahead] = v[a_]
    # lockdown.epi:29: let p[j] = P[j] if t < trained or spread == 0 else drawn[j]
    v[p_part] = 1.0 if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) or v[spread] == 0.0 else 0.0
    for j in range(5):
        v[p + j] = v[P + j] if v[p_part] != 0.0 else v[drawn + j]
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    v[Im_to_Is_prob] = v[p + 1]
    v[Im_to_Is] = v[Im] * (v[Im_to_Is_prob] * v[Im_to_Is_part])
    v[Im_to_R_prob] = v[p + 2]
    v[Im_to_R] = v[Im] * (v[Im_to_R_prob] * v[Im_to_Is_part])
    # lockdown.epi:38: flow L -> Im prob p["onset"]
    v[L_to_Im_prob] = v[p]
    v[L_to_Im] = v[L] * (v[L_to_Im_prob] * v[Im_to_Is_part])
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    v[Im_ahead] = v[engine_keep] * v[Im] + v[engine_span] * (v[L_to_Im] - (v[Im_to_Is] + v[Im_to_R]))
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    v[Is_to_R_prob] = v[p + 3]
    v[Is_to_R] = v[Is] * (v[Is_to_R_prob] * v[Im_to_Is_part])
    # lockdown.epi:36: let p_death = min(0.5, p["death"] * (3 if Is > cap else 1))
    v[p_death] = lesser(0.5, v[p + 4] * (3.0 if v[Is] > v[cap] else 1.0))
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    v[death_prob] = v[p_death]
    v[death] = v[Is] * (v[death_prob] * v[Im_to_Is_part])
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    v[Is_ahead] = v[engine_keep] * v[Is] + v[engine_span] * (v[Im_to_Is] - (v[Is_to_R] + v[death]))
    v[R_ahead] = v[engine_keep] * v[R] + v[engine_span] * (v[Im_to_R] + v[Is_to_R])
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    v[D_ahead] = v[engine_keep] * v[D] + v[engine_span] * v[death]
    # lockdown.epi:35: let level = training_level[place] if t < trained else a
    v[level] = v[level_part] if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[a_]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    v[infection_rate] = (1.8 - v[level] / 2.0) * (v[p + 1] + v[p + 2]) * v[Im] / v[N]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    v[S_hazard] = v[dt] * v[infection_rate]
    v[S_crowding] = fraction(v[S_hazard], 0.0) if v[engine_compete] != 0.0 else 1.0
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    v[infection] = v[S] * (v[infection_rate] * v[S_crowding])
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    v[L_ahead] = v[engine_keep] * v[L] + v[engine_span] * (v[infection] - v[L_to_Im])
    v[S_ahead] = v[engine_keep] * v[S] + v[engine_span] * (-v[infection])
    for v_ in range(2):
        # lockdown.epi:48: let leave[v] = [P_before["worsening"] + P_before["mild_recovery"],
        v[leave + v_] = v[P_before + 1] + v[P_before + 2] if float(v_) < 1.0 else v[P_before + 3] + v[P_before + 4] * (3.0 if v[X + 3] > v[cap] else 1.0)
        # lockdown.epi:54: let unseen[v] = [X["Im"] - X["seen_mild"], X["Is"] - X["seen_severe"]]
        v[unseen + v_] = v[X + 2] - v[X + 4] if float(v_) < 1.0 else v[X + 3] - v[X + 5]
    # lockdown.epi:50: let caught = X["S"] * (1 - exp(-(1.8 - level / 2) * leave["mild"] * X["Im"] / N))
    v[caught] = v[X] * (1.0 - math.exp(-(1.8 - v[level] / 2.0) * v[leave] * v[X + 2] / v[N]))
    for x in range(6):
        # lockdown.epi:51: next X[x] = X[x] + [-caught, caught - P_before["onset"] * X["L"], P_before["onse...
        v[X_ahead + x] = v[X + x] + ((-v[caught] if float(x) < 1.0 else v[caught] - v[P_before] * v[X + 1] if float(x) < 2.0 else v[P_before] * v[X + 1] - v[leave] * v[X + 2]) if float(x) < 3.0 else v[P_before + 1] * v[X + 2] - v[leave + 1] * v[X + 3] if float(x) < 4.0 else v[reported] - v[leave] * v[X + 4] if float(x) < 5.0 else v[reported + 1] + v[P_before + 1] * v[X + 4] - v[leave + 1] * v[X + 5])
    # lockdown.epi:56: next late[v] = late[v] + (testing[v] / 7 if trained - 7 <= t < trained else 0)
    v[late_ahead_part] = 1.0 if v[trained] - 7.0 <= v[t] + 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) and v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0
    # lockdown.epi:55: let testing[v] = min(1, reported[v] / max(1, unseen[v])) if t < trained else lat...
    v[testing_part] = 1.0 if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0
    for v_ in range(2):
        v[testing + v_] = lesser(1.0, v[reported + v_] / greater(1.0, v[unseen + v_])) if v[testing_part] != 0.0 else v[late + v_]
        # lockdown.epi:56: next late[v] = late[v] + (testing[v] / 7 if trained - 7 <= t < trained else 0)
        v[late_ahead + v_] = v[late + v_] + (v[testing + v_] / 7.0 if v[late_ahead_part] != 0.0 else 0.0)
        # lockdown.epi:60: random tested[v] ~ binomial(max(0, [Im, Is] - seen[v]), testing[v])
        v[tested_argument + v_] = greater(0.0, (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_])
        v[tested_argument2 + v_] = v[testing + v_]
        v[tested + v_] = v[tested_argument + v_] * v[tested_argument2 + v_]
        # lockdown.epi:61: random worse[v] ~ binomial(seen[v], [p["worsening"], p_death])
        v[worse_argument + v_] = v[seen + v_]
        v[worse_argument2 + v_] = v[p + 1] if float(v_) < 1.0 else v[p_death]
        v[worse + v_] = v[worse_argument + v_] * v[worse_argument2 + v_]
        # lockdown.epi:62: random better[v] ~ binomial(seen[v] - worse[v],
        v[better_argument + v_] = v[seen + v_] - v[worse + v_]
        v[better_argument2 + v_] = v[p + 2] / (1.0 - v[p + 1]) if float(v_) < 1.0 else v[p + 3] / (1.0 - v[p_death])
        v[better + v_] = v[better_argument + v_] * v[better_argument2 + v_]
    for v_ in range(2):
        # lockdown.epi:64: next seen[v] = seen[v] + tested[v] - worse[v] - better[v] + [0, worse["mild"]]
        v[seen_ahead + v_] = v[seen + v_] + v[tested + v_] - v[worse + v_] - v[better + v_] + (0.0 if float(v_) < 1.0 else v[worse])
    # lockdown.epi:65: next seen_dead = seen_dead + worse["severe"]
    v[seen_dead_ahead] = v[seen_dead] + v[worse + 1]
    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    v[misfit_sample_part] = 0.0
    for v_ in range(2):
        v[misfit_sample_part] += v[seen + v_]
    v[misfit_sample] = (v[misfit_sample_part] / v[misfit_sample_part2] - 1.0) ** 2
    v[misfit_past_ahead] = v[seen_dead]
    for ago in range(6):
        v[misfit_past_ahead + ago + 1] = v[misfit_past + ago]
    v[misfit_past2_ahead] = v[misfit_past2_ahead_part]
    for ago in range(6):
        v[misfit_past2_ahead + ago + 1] = v[misfit_past2 + ago]
    v[misfit_sample2_kink_side2] = v[misfit_past2_ahead_part] - v[misfit_past2 + 6]
    v[misfit_sample2_kink] = v[misfit_sample2_kink_given] if not math.isnan(v[misfit_sample2_kink_given]) else greater(v[misfit_sample2_kink_side], v[misfit_sample2_kink_side2])
    v[misfit_sample2] = ((v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] - 1.0) ** 2 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0)
    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    v[lives_integrand] = v[engine_span] * (v[life] * (v[death] if v[hidden] != 0.0 else v[worse + 1]) * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0))
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    v[lockdown_integrand] = v[engine_span] * (v[level] / 2.0 * v[lockdown_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0))
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    v[denial_integrand_kink_side2] = (v[Is_ahead] if v[hidden] != 0.0 else v[seen_ahead + 1]) - v[cap]
    v[denial_integrand_kink] = v[denial_integrand_kink_given] if not math.isnan(v[denial_integrand_kink_given]) else greater(v[denial_integrand_kink_side], v[denial_integrand_kink_side2])
    v[denial_integrand] = v[engine_span] * (v[denial_integrand_part] * v[denial_integrand_kink] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0))


@kernel
def lifted_step_tangent(v, d):
    # lockdown.epi:81: let last = training_level[place] if t == trained else lag(a, 1)
    d[last_past_ahead] = d[a_]
    for j in range(5):
        # lockdown.epi:29: let p[j] = P[j] if t < trained or spread == 0 else drawn[j]
        d[p + j] = (1.0 if v[p_part] != 0.0 else 0.0) * d[P + j] + (0.0 if v[p_part] != 0.0 else 1.0) * d[drawn + j]
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    d[Im_to_Is_prob] = d[p + 1]
    d[Im_to_Is] = v[Im_to_Is_part] * v[Im_to_Is_prob] * d[Im] + v[Im_to_Is_part] * v[Im] * d[Im_to_Is_prob]
    d[Im_to_R_prob] = d[p + 2]
    d[Im_to_R] = v[Im_to_Is_part] * v[Im_to_R_prob] * d[Im] + v[Im_to_Is_part] * v[Im] * d[Im_to_R_prob]
    # lockdown.epi:38: flow L -> Im prob p["onset"]
    d[L_to_Im_prob] = d[p]
    d[L_to_Im] = v[Im_to_Is_part] * v[L_to_Im_prob] * d[L] + v[Im_to_Is_part] * v[L] * d[L_to_Im_prob]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    d[Im_ahead] = v[engine_keep] * d[Im] + v[engine_span] * d[L_to_Im] - v[engine_span] * d[Im_to_Is] - v[engine_span] * d[Im_to_R]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    d[Is_to_R_prob] = d[p + 3]
    d[Is_to_R] = v[Im_to_Is_part] * v[Is_to_R_prob] * d[Is] + v[Im_to_Is_part] * v[Is] * d[Is_to_R_prob]
    # lockdown.epi:36: let p_death = min(0.5, p["death"] * (3 if Is > cap else 1))
    d[p_death] = (0.0 if 0.5 <= v[p + 4] * (3.0 if v[Is] > v[cap] else 1.0) else 3.0 if v[Is] > v[cap] else 1.0) * d[p + 4]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    d[death_prob] = d[p_death]
    d[death] = v[Im_to_Is_part] * v[death_prob] * d[Is] + v[Im_to_Is_part] * v[Is] * d[death_prob]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    d[Is_ahead] = v[engine_keep] * d[Is] + v[engine_span] * d[Im_to_Is] - v[engine_span] * d[Is_to_R] - v[engine_span] * d[death]
    d[R_ahead] = v[engine_keep] * d[R] + v[engine_span] * d[Im_to_R] + v[engine_span] * d[Is_to_R]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    d[D_ahead] = v[engine_keep] * d[D] + v[engine_span] * d[death]
    # lockdown.epi:35: let level = training_level[place] if t < trained else a
    d[level] = (0.0 if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0) * d[a_]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    d[infection_rate] = -weighted(0.5 * v[Im] * (v[p + 1] + v[p + 2]) / v[N], d[level]) + weighted(v[Im] * (1.8 - 0.5 * v[level]) / v[N], d[p + 1]) + weighted(v[Im] * (1.8 - 0.5 * v[level]) / v[N], d[p + 2]) + weighted((1.8 - 0.5 * v[level]) * (v[p + 1] + v[p + 2]) / v[N], d[Im])
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    d[S_hazard] = v[dt] * d[infection_rate]
    d[S_crowding] = (fraction(v[S_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * d[S_hazard]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    d[infection] = v[infection_rate] * v[S_crowding] * d[S] + v[S] * v[S_crowding] * d[infection_rate] + v[S] * v[infection_rate] * d[S_crowding]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    d[L_ahead] = v[engine_keep] * d[L] + v[engine_span] * d[infection] - v[engine_span] * d[L_to_Im]
    d[S_ahead] = v[engine_keep] * d[S] - v[engine_span] * d[infection]
    # lockdown.epi:50: let caught = X["S"] * (1 - exp(-(1.8 - level / 2) * leave["mild"] * X["Im"] / N))
    d[caught] = weighted(1.0 - math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]), d[X]) - weighted(0.5 * v[leave] * v[X] * v[X + 2] * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], d[level]) - weighted(v[leave] * v[X] * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], d[X + 2])
    for x in range(6):
        # lockdown.epi:51: next X[x] = X[x] + [-caught, caught - P_before["onset"] * X["L"], P_before["onse...
        d[X_ahead + x] = d[X + x] + ((-1.0 if float(x) < 1.0 else 1.0 if float(x) < 2.0 else 0.0) if float(x) < 3.0 else 0.0) * d[caught] + ((0.0 if float(x) < 1.0 else -v[P_before] if float(x) < 2.0 else v[P_before]) if float(x) < 3.0 else 0.0) * d[X + 1] + ((0.0 if float(x) < 1.0 else 0.0 if float(x) < 2.0 else -v[leave]) if float(x) < 3.0 else v[P_before + 1] if float(x) < 4.0 else 0.0) * d[X + 2] + (0.0 if float(x) < 3.0 else -v[leave + 1] if float(x) < 4.0 else 0.0) * d[X + 3] + (0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else -v[leave] if float(x) < 5.0 else v[P_before + 1]) * d[X + 4] + (0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else 0.0 if float(x) < 5.0 else -v[leave + 1]) * d[X + 5]
    for v_ in range(2):
        # lockdown.epi:54: let unseen[v] = [X["Im"] - X["seen_mild"], X["Is"] - X["seen_severe"]]
        d[unseen + v_] = (1.0 if float(v_) < 1.0 else 0.0) * d[X + 2] + (-1.0 if float(v_) < 1.0 else 0.0) * d[X + 4] + (0.0 if float(v_) < 1.0 else 1.0) * d[X + 3] + (0.0 if float(v_) < 1.0 else -1.0) * d[X + 5]
        # lockdown.epi:55: let testing[v] = min(1, reported[v] / max(1, unseen[v])) if t < trained else lat...
        d[testing + v_] = weighted((0.0 if 1.0 <= v[reported + v_] / greater(1.0, v[unseen + v_]) else -v[reported + v_] * (0.0 if 1.0 >= v[unseen + v_] else 1.0) / (1.0 if 1.0 >= v[unseen + v_] else v[unseen + v_]) ** 2) if v[testing_part] != 0.0 else 0.0, d[unseen + v_]) + (0.0 if v[testing_part] != 0.0 else 1.0) * d[late + v_]
        # lockdown.epi:56: next late[v] = late[v] + (testing[v] / 7 if trained - 7 <= t < trained else 0)
        d[late_ahead + v_] = d[late + v_] + (0.14285714285714285 if v[late_ahead_part] != 0.0 else 0.0) * d[testing + v_]
        # lockdown.epi:60: random tested[v] ~ binomial(max(0, [Im, Is] - seen[v]), testing[v])
        d[tested_argument + v_] = (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else 1.0 if float(v_) < 1.0 else 0.0) * d[Im] + (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else 0.0 if float(v_) < 1.0 else 1.0) * d[Is] + (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else -1.0) * d[seen + v_]
        d[tested_argument2 + v_] = d[testing + v_]
        d[tested + v_] = v[tested_argument2 + v_] * d[tested_argument + v_] + v[tested_argument + v_] * d[tested_argument2 + v_]
        # lockdown.epi:61: random worse[v] ~ binomial(seen[v], [p["worsening"], p_death])
        d[worse_argument + v_] = d[seen + v_]
        d[worse_argument2 + v_] = (1.0 if float(v_) < 1.0 else 0.0) * d[p + 1] + (0.0 if float(v_) < 1.0 else 1.0) * d[p_death]
        d[worse + v_] = v[worse_argument2 + v_] * d[worse_argument + v_] + v[worse_argument + v_] * d[worse_argument2 + v_]
        # lockdown.epi:62: random better[v] ~ binomial(seen[v] - worse[v],
        d[better_argument + v_] = d[seen + v_] + -1.0 * d[worse + v_]
        d[better_argument2 + v_] = weighted(1.0 / (1.0 - v[p + 1]) if float(v_) < 1.0 else 0.0, d[p + 2]) + weighted(v[p + 2] / (1.0 - v[p + 1]) ** 2 if float(v_) < 1.0 else 0.0, d[p + 1]) + weighted(0.0 if float(v_) < 1.0 else 1.0 / (1.0 - v[p_death]), d[p + 3]) + weighted(0.0 if float(v_) < 1.0 else v[p + 3] / (1.0 - v[p_death]) ** 2, d[p_death])
        d[better + v_] = v[better_argument2 + v_] * d[better_argument + v_] + v[better_argument + v_] * d[better_argument2 + v_]
    for v_ in range(2):
        # lockdown.epi:64: next seen[v] = seen[v] + tested[v] - worse[v] - better[v] + [0, worse["mild"]]
        d[seen_ahead + v_] = d[seen + v_] + d[tested + v_] + -1.0 * d[worse + v_] + -1.0 * d[better + v_] + (0.0 if float(v_) < 1.0 else 1.0) * d[worse]
    # lockdown.epi:65: next seen_dead = seen_dead + worse["severe"]
    d[seen_dead_ahead] = d[seen_dead] + d[worse + 1]
    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    d[misfit_sample_part] = 0.0
    for v_ in range(2):
        d[misfit_sample_part] += d[seen + v_]
    d[misfit_sample] = weighted(2.0 * (v[misfit_sample_part] / v[misfit_sample_part2] - 1.0) / v[misfit_sample_part2], d[misfit_sample_part])
    d[misfit_past_ahead] = d[seen_dead]
    for ago in range(6):
        d[misfit_past_ahead + ago + 1] = d[misfit_past + ago]
    d[misfit_past2_ahead] = 0.0
    for ago in range(6):
        d[misfit_past2_ahead + ago + 1] = d[misfit_past2 + ago]
    d[misfit_sample2_kink_side2] = -1.0 * d[misfit_past2 + 6]
    d[misfit_sample2_kink] = (1.0 if not math.isnan(v[misfit_sample2_kink_given]) else 0.0) * d[misfit_sample2_kink_given] + (0.0 if not math.isnan(v[misfit_sample2_kink_given]) else 0.0 if v[misfit_sample2_kink_side] >= v[misfit_sample2_kink_side2] else 1.0) * d[misfit_sample2_kink_side2]
    d[misfit_sample2] = weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] - 1.0) / v[misfit_sample2_kink], d[seen_dead]) - weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] - 1.0) / v[misfit_sample2_kink], d[misfit_past + 6]) - weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] - 1.0) * (v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] ** 2, d[misfit_sample2_kink])
    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    d[lives_integrand] = v[engine_span] * v[life] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (1.0 if v[hidden] != 0.0 else 0.0) * d[death] + v[engine_span] * v[life] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (0.0 if v[hidden] != 0.0 else 1.0) * d[worse + 1]
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    d[lockdown_integrand] = 0.5 * v[engine_span] * v[lockdown_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * d[level]
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    d[denial_integrand_kink_side2] = (1.0 if v[hidden] != 0.0 else 0.0) * d[Is_ahead] + (0.0 if v[hidden] != 0.0 else 1.0) * d[seen_ahead + 1]
    d[denial_integrand_kink] = (1.0 if not math.isnan(v[denial_integrand_kink_given]) else 0.0) * d[denial_integrand_kink_given] + (0.0 if not math.isnan(v[denial_integrand_kink_given]) else 0.0 if v[denial_integrand_kink_side] >= v[denial_integrand_kink_side2] else 1.0) * d[denial_integrand_kink_side2]
    d[denial_integrand] = v[engine_span] * v[denial_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * d[denial_integrand_kink]


@kernel
def lifted_step_adjoint(v, a):
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    a[denial_integrand_kink] += v[engine_span] * v[denial_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[denial_integrand]
    a[denial_integrand_kink_given] += (1.0 if not math.isnan(v[denial_integrand_kink_given]) else 0.0) * a[denial_integrand_kink]
    a[denial_integrand_kink_side2] += (0.0 if not math.isnan(v[denial_integrand_kink_given]) else 0.0 if v[denial_integrand_kink_side] >= v[denial_integrand_kink_side2] else 1.0) * a[denial_integrand_kink]
    a[Is_ahead] += (1.0 if v[hidden] != 0.0 else 0.0) * a[denial_integrand_kink_side2]
    a[seen_ahead + 1] += (0.0 if v[hidden] != 0.0 else 1.0) * a[denial_integrand_kink_side2]
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    a[level] += 0.5 * v[engine_span] * v[lockdown_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[lockdown_integrand]
    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    a[death] += v[engine_span] * v[life] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (1.0 if v[hidden] != 0.0 else 0.0) * a[lives_integrand]
    a[worse + 1] += v[engine_span] * v[life] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (0.0 if v[hidden] != 0.0 else 1.0) * a[lives_integrand]
    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    a[seen_dead] += weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] - 1.0) / v[misfit_sample2_kink], a[misfit_sample2])
    a[misfit_past + 6] -= weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] - 1.0) / v[misfit_sample2_kink], a[misfit_sample2])
    a[misfit_sample2_kink] -= weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] - 1.0) * (v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] ** 2, a[misfit_sample2])
    a[misfit_sample2_kink_given] += (1.0 if not math.isnan(v[misfit_sample2_kink_given]) else 0.0) * a[misfit_sample2_kink]
    a[misfit_sample2_kink_side2] += (0.0 if not math.isnan(v[misfit_sample2_kink_given]) else 0.0 if v[misfit_sample2_kink_side] >= v[misfit_sample2_kink_side2] else 1.0) * a[misfit_sample2_kink]
    a[misfit_past2 + 6] += -1.0 * a[misfit_sample2_kink_side2]
    for ago in range(6):
        a[misfit_past2 + ago] += a[misfit_past2_ahead + ago + 1]
        a[misfit_past + ago] += a[misfit_past_ahead + ago + 1]
    a[seen_dead] += a[misfit_past_ahead]
    a[misfit_sample_part] += weighted(2.0 * (v[misfit_sample_part] / v[misfit_sample_part2] - 1.0) / v[misfit_sample_part2], a[misfit_sample])
    for v_ in range(2):
        a[seen + v_] += a[misfit_sample_part]
        # lockdown.epi:64: next seen[v] = seen[v] + tested[v] - worse[v] - better[v] + [0, worse["mild"]]
        a[seen + v_] += a[seen_ahead + v_]
        a[tested + v_] += a[seen_ahead + v_]
        a[worse + v_] += -1.0 * a[seen_ahead + v_]
        a[better + v_] += -1.0 * a[seen_ahead + v_]
        a[worse] += (0.0 if float(v_) < 1.0 else 1.0) * a[seen_ahead + v_]
        # lockdown.epi:62: random better[v] ~ binomial(seen[v] - worse[v],
        a[better_argument + v_] += v[better_argument2 + v_] * a[better + v_]
        a[better_argument2 + v_] += v[better_argument + v_] * a[better + v_]
        a[p + 2] += weighted(1.0 / (1.0 - v[p + 1]) if float(v_) < 1.0 else 0.0, a[better_argument2 + v_])
        a[p + 1] += weighted(v[p + 2] / (1.0 - v[p + 1]) ** 2 if float(v_) < 1.0 else 0.0, a[better_argument2 + v_])
        a[p + 3] += weighted(0.0 if float(v_) < 1.0 else 1.0 / (1.0 - v[p_death]), a[better_argument2 + v_])
        a[p_death] += weighted(0.0 if float(v_) < 1.0 else v[p + 3] / (1.0 - v[p_death]) ** 2, a[better_argument2 + v_])
        a[seen + v_] += a[better_argument + v_]
        a[worse + v_] += -1.0 * a[better_argument + v_]
    # lockdown.epi:65: next seen_dead = seen_dead + worse["severe"]
    a[seen_dead] += a[seen_dead_ahead]
    a[worse + 1] += a[seen_dead_ahead]
    for v_ in range(2):
        # lockdown.epi:61: random worse[v] ~ binomial(seen[v], [p["worsening"], p_death])
        a[worse_argument + v_] += v[worse_argument2 + v_] * a[worse + v_]
        a[worse_argument2 + v_] += v[worse_argument + v_] * a[worse + v_]
        a[p + 1] += (1.0 if float(v_) < 1.0 else 0.0) * a[worse_argument2 + v_]
        a[p_death] += (0.0 if float(v_) < 1.0 else 1.0) * a[worse_argument2 + v_]
        a[seen + v_] += a[worse_argument + v_]
        # lockdown.epi:60: random tested[v] ~ binomial(max(0, [Im, Is] - seen[v]), testing[v])
        a[tested_argument + v_] += v[tested_argument2 + v_] * a[tested + v_]
        a[tested_argument2 + v_] += v[tested_argument + v_] * a[tested + v_]
        a[testing + v_] += a[tested_argument2 + v_]
        a[Im] += (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else 1.0 if float(v_) < 1.0 else 0.0) * a[tested_argument + v_]
        a[Is] += (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else 0.0 if float(v_) < 1.0 else 1.0) * a[tested_argument + v_]
        a[seen + v_] += (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else -1.0) * a[tested_argument + v_]
        # lockdown.epi:56: next late[v] = late[v] + (testing[v] / 7 if trained - 7 <= t < trained else 0)
        a[late + v_] += a[late_ahead + v_]
        a[testing + v_] += (0.14285714285714285 if v[late_ahead_part] != 0.0 else 0.0) * a[late_ahead + v_]
        # lockdown.epi:55: let testing[v] = min(1, reported[v] / max(1, unseen[v])) if t < trained else lat...
        a[unseen + v_] += weighted((0.0 if 1.0 <= v[reported + v_] / greater(1.0, v[unseen + v_]) else -v[reported + v_] * (0.0 if 1.0 >= v[unseen + v_] else 1.0) / (1.0 if 1.0 >= v[unseen + v_] else v[unseen + v_]) ** 2) if v[testing_part] != 0.0 else 0.0, a[testing + v_])
        a[late + v_] += (0.0 if v[testing_part] != 0.0 else 1.0) * a[testing + v_]
        # lockdown.epi:54: let unseen[v] = [X["Im"] - X["seen_mild"], X["Is"] - X["seen_severe"]]
        a[X + 2] += (1.0 if float(v_) < 1.0 else 0.0) * a[unseen + v_]
        a[X + 4] += (-1.0 if float(v_) < 1.0 else 0.0) * a[unseen + v_]
        a[X + 3] += (0.0 if float(v_) < 1.0 else 1.0) * a[unseen + v_]
        a[X + 5] += (0.0 if float(v_) < 1.0 else -1.0) * a[unseen + v_]
    for x in range(6):
        # lockdown.epi:51: next X[x] = X[x] + [-caught, caught - P_before["onset"] * X["L"], P_before["onse...
        a[X + x] += a[X_ahead + x]
        a[caught] += ((-1.0 if float(x) < 1.0 else 1.0 if float(x) < 2.0 else 0.0) if float(x) < 3.0 else 0.0) * a[X_ahead + x]
        a[X + 1] += ((0.0 if float(x) < 1.0 else -v[P_before] if float(x) < 2.0 else v[P_before]) if float(x) < 3.0 else 0.0) * a[X_ahead + x]
        a[X + 2] += ((0.0 if float(x) < 1.0 else 0.0 if float(x) < 2.0 else -v[leave]) if float(x) < 3.0 else v[P_before + 1] if float(x) < 4.0 else 0.0) * a[X_ahead + x]
        a[X + 3] += (0.0 if float(x) < 3.0 else -v[leave + 1] if float(x) < 4.0 else 0.0) * a[X_ahead + x]
        a[X + 4] += (0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else -v[leave] if float(x) < 5.0 else v[P_before + 1]) * a[X_ahead + x]
        a[X + 5] += (0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else 0.0 if float(x) < 5.0 else -v[leave + 1]) * a[X_ahead + x]
    # lockdown.epi:50: let caught = X["S"] * (1 - exp(-(1.8 - level / 2) * leave["mild"] * X["Im"] / N))
    a[X] += weighted(1.0 - math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]), a[caught])
    a[level] -= weighted(0.5 * v[leave] * v[X] * v[X + 2] * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], a[caught])
    a[X + 2] -= weighted(v[leave] * v[X] * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], a[caught])
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    a[S] += v[engine_keep] * a[S_ahead]
    a[infection] -= v[engine_span] * a[S_ahead]
    a[L] += v[engine_keep] * a[L_ahead]
    a[infection] += v[engine_span] * a[L_ahead]
    a[L_to_Im] -= v[engine_span] * a[L_ahead]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    a[S] += v[infection_rate] * v[S_crowding] * a[infection]
    a[infection_rate] += v[S] * v[S_crowding] * a[infection]
    a[S_crowding] += v[S] * v[infection_rate] * a[infection]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    a[S_hazard] += (fraction(v[S_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * a[S_crowding]
    a[infection_rate] += v[dt] * a[S_hazard]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    a[level] -= weighted(0.5 * v[Im] * (v[p + 1] + v[p + 2]) / v[N], a[infection_rate])
    a[p + 1] += weighted(v[Im] * (1.8 - 0.5 * v[level]) / v[N], a[infection_rate])
    a[p + 2] += weighted(v[Im] * (1.8 - 0.5 * v[level]) / v[N], a[infection_rate])
    a[Im] += weighted((1.8 - 0.5 * v[level]) * (v[p + 1] + v[p + 2]) / v[N], a[infection_rate])
    # lockdown.epi:35: let level = training_level[place] if t < trained else a
    a[a_] += (0.0 if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0) * a[level]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    a[D] += v[engine_keep] * a[D_ahead]
    a[death] += v[engine_span] * a[D_ahead]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    a[R] += v[engine_keep] * a[R_ahead]
    a[Im_to_R] += v[engine_span] * a[R_ahead]
    a[Is_to_R] += v[engine_span] * a[R_ahead]
    a[Is] += v[engine_keep] * a[Is_ahead]
    a[Im_to_Is] += v[engine_span] * a[Is_ahead]
    a[Is_to_R] -= v[engine_span] * a[Is_ahead]
    a[death] -= v[engine_span] * a[Is_ahead]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    a[Is] += v[Im_to_Is_part] * v[death_prob] * a[death]
    a[death_prob] += v[Im_to_Is_part] * v[Is] * a[death]
    a[p_death] += a[death_prob]
    # lockdown.epi:36: let p_death = min(0.5, p["death"] * (3 if Is > cap else 1))
    a[p + 4] += (0.0 if 0.5 <= v[p + 4] * (3.0 if v[Is] > v[cap] else 1.0) else 3.0 if v[Is] > v[cap] else 1.0) * a[p_death]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    a[Is] += v[Im_to_Is_part] * v[Is_to_R_prob] * a[Is_to_R]
    a[Is_to_R_prob] += v[Im_to_Is_part] * v[Is] * a[Is_to_R]
    a[p + 3] += a[Is_to_R_prob]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    a[Im] += v[engine_keep] * a[Im_ahead]
    a[L_to_Im] += v[engine_span] * a[Im_ahead]
    a[Im_to_Is] -= v[engine_span] * a[Im_ahead]
    a[Im_to_R] -= v[engine_span] * a[Im_ahead]
    # lockdown.epi:38: flow L -> Im prob p["onset"]
    a[L] += v[Im_to_Is_part] * v[L_to_Im_prob] * a[L_to_Im]
    a[L_to_Im_prob] += v[Im_to_Is_part] * v[L] * a[L_to_Im]
    a[p] += a[L_to_Im_prob]
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    a[Im] += v[Im_to_Is_part] * v[Im_to_R_prob] * a[Im_to_R]
    a[Im_to_R_prob] += v[Im_to_Is_part] * v[Im] * a[Im_to_R]
    a[p + 2] += a[Im_to_R_prob]
    a[Im] += v[Im_to_Is_part] * v[Im_to_Is_prob] * a[Im_to_Is]
    a[Im_to_Is_prob] += v[Im_to_Is_part] * v[Im] * a[Im_to_Is]
    a[p + 1] += a[Im_to_Is_prob]
    for j in range(5):
        # lockdown.epi:29: let p[j] = P[j] if t < trained or spread == 0 else drawn[j]
        a[P + j] += (1.0 if v[p_part] != 0.0 else 0.0) * a[p + j]
        a[drawn + j] += (0.0 if v[p_part] != 0.0 else 1.0) * a[p + j]
    # lockdown.epi:81: let last = training_level[place] if t == trained else lag(a, 1)
    a[a_] += a[last_past_ahead]


@kernel
def lifted_step_second(v, d, a, da):
    # lockdown.epi:87: cost denial = integral(life / 4 * max(0, next(Is if hidden else seen["severe"]) ...
    da[denial_integrand_kink] += v[engine_span] * v[denial_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * da[denial_integrand]
    da[denial_integrand_kink_given] += (1.0 if not math.isnan(v[denial_integrand_kink_given]) else 0.0) * da[denial_integrand_kink]
    da[denial_integrand_kink_side2] += (0.0 if not math.isnan(v[denial_integrand_kink_given]) else 0.0 if v[denial_integrand_kink_side] >= v[denial_integrand_kink_side2] else 1.0) * da[denial_integrand_kink]
    da[Is_ahead] += (1.0 if v[hidden] != 0.0 else 0.0) * da[denial_integrand_kink_side2]
    da[seen_ahead + 1] += (0.0 if v[hidden] != 0.0 else 1.0) * da[denial_integrand_kink_side2]
    # lockdown.epi:86: cost lockdown = integral(level / 2 * daily_cost[place] * (t >= trained))
    da[level] += 0.5 * v[engine_span] * v[lockdown_integrand_part] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * da[lockdown_integrand]
    # lockdown.epi:85: cost lives = integral(life * (death if hidden else worse["severe"]) * (t >= trai...
    da[death] += v[engine_span] * v[life] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (1.0 if v[hidden] != 0.0 else 0.0) * da[lives_integrand]
    da[worse + 1] += v[engine_span] * v[life] * (1.0 if v[t] >= v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (0.0 if v[hidden] != 0.0 else 1.0) * da[lives_integrand]
    # lockdown.epi:68: cost misfit = observed((sum(v, seen[v]) / active[place] - 1) ^ 2) +
    da[seen_dead] += 0.0 if a[misfit_sample2] == 0.0 and da[misfit_sample2] == 0.0 and not math.isnan(d[engine_fired]) else weighted(weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / v[misfit_sample2_kink] ** 2, a[misfit_sample2]), d[seen_dead]) + weighted(weighted(-2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / v[misfit_sample2_kink] ** 2, a[misfit_sample2]), d[misfit_past + 6]) + weighted(weighted(-(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] ** 3 + 2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] - 1.0) / v[misfit_sample2_kink] ** 2), a[misfit_sample2]), d[misfit_sample2_kink]) + weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] - 1.0) / v[misfit_sample2_kink], da[misfit_sample2])
    da[misfit_past + 6] += 0.0 if a[misfit_sample2] == 0.0 and da[misfit_sample2] == 0.0 and not math.isnan(d[engine_fired]) else -weighted(weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / v[misfit_sample2_kink] ** 2, a[misfit_sample2]), d[seen_dead]) - weighted(weighted(-2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / v[misfit_sample2_kink] ** 2, a[misfit_sample2]), d[misfit_past + 6]) - weighted(weighted(-(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] ** 3 + 2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] - 1.0) / v[misfit_sample2_kink] ** 2), a[misfit_sample2]), d[misfit_sample2_kink]) - weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] - 1.0) / v[misfit_sample2_kink], da[misfit_sample2])
    da[misfit_sample2_kink] += 0.0 if a[misfit_sample2] == 0.0 and da[misfit_sample2] == 0.0 and not math.isnan(d[engine_fired]) else -weighted(weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] ** 3 + 2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] - 1.0) / v[misfit_sample2_kink] ** 2, a[misfit_sample2]), d[seen_dead]) - weighted(weighted(-(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] ** 3 + 2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] - 1.0) / v[misfit_sample2_kink] ** 2), a[misfit_sample2]), d[misfit_past + 6]) - weighted(weighted(-(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * (v[seen_dead] - v[misfit_past + 6]) ** 2 / v[misfit_sample2_kink] ** 4 + 2.0 * (2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0)) * ((v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] - 1.0) * (v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] ** 3), a[misfit_sample2]), d[misfit_sample2_kink]) - weighted(2.0 * (1.0 if v[t] >= 7.0 - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * ((v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] - 1.0) * (v[seen_dead] - v[misfit_past + 6]) / v[misfit_sample2_kink] ** 2, da[misfit_sample2])
    da[misfit_sample2_kink_given] += (1.0 if not math.isnan(v[misfit_sample2_kink_given]) else 0.0) * da[misfit_sample2_kink]
    da[misfit_sample2_kink_side2] += (0.0 if not math.isnan(v[misfit_sample2_kink_given]) else 0.0 if v[misfit_sample2_kink_side] >= v[misfit_sample2_kink_side2] else 1.0) * da[misfit_sample2_kink]
    da[misfit_past2 + 6] += -1.0 * da[misfit_sample2_kink_side2]
    for ago in range(6):
        da[misfit_past2 + ago] += da[misfit_past2_ahead + ago + 1]
        da[misfit_past + ago] += da[misfit_past_ahead + ago + 1]
    da[seen_dead] += da[misfit_past_ahead]
    da[misfit_sample_part] += weighted(weighted(2.0 / v[misfit_sample_part2] ** 2, a[misfit_sample]), d[misfit_sample_part]) + weighted((2.0 * v[misfit_sample_part] / v[misfit_sample_part2] - 2.0) / v[misfit_sample_part2], da[misfit_sample])
    for v_ in range(2):
        da[seen + v_] += da[misfit_sample_part]
        # lockdown.epi:64: next seen[v] = seen[v] + tested[v] - worse[v] - better[v] + [0, worse["mild"]]
        da[seen + v_] += da[seen_ahead + v_]
        da[tested + v_] += da[seen_ahead + v_]
        da[worse + v_] += -1.0 * da[seen_ahead + v_]
        da[better + v_] += -1.0 * da[seen_ahead + v_]
        da[worse] += (0.0 if float(v_) < 1.0 else 1.0) * da[seen_ahead + v_]
        # lockdown.epi:62: random better[v] ~ binomial(seen[v] - worse[v],
        da[better_argument + v_] += a[better + v_] * d[better_argument2 + v_] + v[better_argument2 + v_] * da[better + v_]
        da[better_argument2 + v_] += a[better + v_] * d[better_argument + v_] + v[better_argument + v_] * da[better + v_]
        da[p + 2] += weighted(weighted(1.0 / (1.0 - v[p + 1]) ** 2 if float(v_) < 1.0 else 0.0, a[better_argument2 + v_]), d[p + 1]) + weighted(1.0 / (1.0 - v[p + 1]) if float(v_) < 1.0 else 0.0, da[better_argument2 + v_])
        da[p + 1] += weighted(weighted(1.0 / (1.0 - v[p + 1]) ** 2 if float(v_) < 1.0 else 0.0, a[better_argument2 + v_]), d[p + 2]) + weighted(weighted(2.0 * v[p + 2] / (1.0 - v[p + 1]) ** 3 if float(v_) < 1.0 else 0.0, a[better_argument2 + v_]), d[p + 1]) + weighted(v[p + 2] / (1.0 - v[p + 1]) ** 2 if float(v_) < 1.0 else 0.0, da[better_argument2 + v_])
        da[p + 3] += weighted(weighted(0.0 if float(v_) < 1.0 else 1.0 / (1.0 - v[p_death]) ** 2, a[better_argument2 + v_]), d[p_death]) + weighted(0.0 if float(v_) < 1.0 else 1.0 / (1.0 - v[p_death]), da[better_argument2 + v_])
        da[p_death] += weighted(weighted(0.0 if float(v_) < 1.0 else 1.0 / (1.0 - v[p_death]) ** 2, a[better_argument2 + v_]), d[p + 3]) + weighted(weighted(0.0 if float(v_) < 1.0 else 2.0 * v[p + 3] / (1.0 - v[p_death]) ** 3, a[better_argument2 + v_]), d[p_death]) + weighted(0.0 if float(v_) < 1.0 else v[p + 3] / (1.0 - v[p_death]) ** 2, da[better_argument2 + v_])
        da[seen + v_] += da[better_argument + v_]
        da[worse + v_] += -1.0 * da[better_argument + v_]
    # lockdown.epi:65: next seen_dead = seen_dead + worse["severe"]
    da[seen_dead] += da[seen_dead_ahead]
    da[worse + 1] += da[seen_dead_ahead]
    for v_ in range(2):
        # lockdown.epi:61: random worse[v] ~ binomial(seen[v], [p["worsening"], p_death])
        da[worse_argument + v_] += a[worse + v_] * d[worse_argument2 + v_] + v[worse_argument2 + v_] * da[worse + v_]
        da[worse_argument2 + v_] += a[worse + v_] * d[worse_argument + v_] + v[worse_argument + v_] * da[worse + v_]
        da[p + 1] += (1.0 if float(v_) < 1.0 else 0.0) * da[worse_argument2 + v_]
        da[p_death] += (0.0 if float(v_) < 1.0 else 1.0) * da[worse_argument2 + v_]
        da[seen + v_] += da[worse_argument + v_]
        # lockdown.epi:60: random tested[v] ~ binomial(max(0, [Im, Is] - seen[v]), testing[v])
        da[tested_argument + v_] += a[tested + v_] * d[tested_argument2 + v_] + v[tested_argument2 + v_] * da[tested + v_]
        da[tested_argument2 + v_] += a[tested + v_] * d[tested_argument + v_] + v[tested_argument + v_] * da[tested + v_]
        da[testing + v_] += da[tested_argument2 + v_]
        da[Im] += (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else 1.0 if float(v_) < 1.0 else 0.0) * da[tested_argument + v_]
        da[Is] += (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else 0.0 if float(v_) < 1.0 else 1.0) * da[tested_argument + v_]
        da[seen + v_] += (0.0 if 0.0 >= (v[Im] if float(v_) < 1.0 else v[Is]) - v[seen + v_] else -1.0) * da[tested_argument + v_]
        # lockdown.epi:56: next late[v] = late[v] + (testing[v] / 7 if trained - 7 <= t < trained else 0)
        da[late + v_] += da[late_ahead + v_]
        da[testing + v_] += (0.14285714285714285 if v[late_ahead_part] != 0.0 else 0.0) * da[late_ahead + v_]
        # lockdown.epi:55: let testing[v] = min(1, reported[v] / max(1, unseen[v])) if t < trained else lat...
        da[unseen + v_] += weighted(weighted((0.0 if 1.0 <= v[reported + v_] / greater(1.0, v[unseen + v_]) else 2.0 * v[reported + v_] * (0.0 if 1.0 >= v[unseen + v_] else 1.0) ** 2 / (1.0 if 1.0 >= v[unseen + v_] else v[unseen + v_]) ** 3) if v[testing_part] != 0.0 else 0.0, a[testing + v_]), d[unseen + v_]) + weighted((0.0 if 1.0 <= v[reported + v_] / greater(1.0, v[unseen + v_]) else -v[reported + v_] * (0.0 if 1.0 >= v[unseen + v_] else 1.0) / (1.0 if 1.0 >= v[unseen + v_] else v[unseen + v_]) ** 2) if v[testing_part] != 0.0 else 0.0, da[testing + v_])
        da[late + v_] += (0.0 if v[testing_part] != 0.0 else 1.0) * da[testing + v_]
        # lockdown.epi:54: let unseen[v] = [X["Im"] - X["seen_mild"], X["Is"] - X["seen_severe"]]
        da[X + 2] += (1.0 if float(v_) < 1.0 else 0.0) * da[unseen + v_]
        da[X + 4] += (-1.0 if float(v_) < 1.0 else 0.0) * da[unseen + v_]
        da[X + 3] += (0.0 if float(v_) < 1.0 else 1.0) * da[unseen + v_]
        da[X + 5] += (0.0 if float(v_) < 1.0 else -1.0) * da[unseen + v_]
    for x in range(6):
        # lockdown.epi:51: next X[x] = X[x] + [-caught, caught - P_before["onset"] * X["L"], P_before["onse...
        da[X + x] += da[X_ahead + x]
        da[caught] += ((-1.0 if float(x) < 1.0 else 1.0 if float(x) < 2.0 else 0.0) if float(x) < 3.0 else 0.0) * da[X_ahead + x]
        da[X + 1] += ((0.0 if float(x) < 1.0 else -v[P_before] if float(x) < 2.0 else v[P_before]) if float(x) < 3.0 else 0.0) * da[X_ahead + x]
        da[X + 2] += ((0.0 if float(x) < 1.0 else 0.0 if float(x) < 2.0 else -v[leave]) if float(x) < 3.0 else v[P_before + 1] if float(x) < 4.0 else 0.0) * da[X_ahead + x]
        da[X + 3] += (0.0 if float(x) < 3.0 else -v[leave + 1] if float(x) < 4.0 else 0.0) * da[X_ahead + x]
        da[X + 4] += (0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else -v[leave] if float(x) < 5.0 else v[P_before + 1]) * da[X_ahead + x]
        da[X + 5] += (0.0 if float(x) < 3.0 else 0.0 if float(x) < 4.0 else 0.0 if float(x) < 5.0 else -v[leave + 1]) * da[X_ahead + x]
    # lockdown.epi:50: let caught = X["S"] * (1 - exp(-(1.8 - level / 2) * leave["mild"] * X["Im"] / N))
    da[X] += weighted(weighted(-v[leave] * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], a[caught]), d[X + 2]) + weighted(weighted(-0.5 * v[leave] * v[X + 2] * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], a[caught]), d[level]) + weighted(1.0 - math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]), da[caught])
    da[level] += -weighted(weighted(0.5 * v[leave] * v[X + 2] * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], a[caught]), d[X]) - weighted(weighted(0.5 * v[leave] * v[X] * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N] + 0.5 * v[leave] * v[leave] * v[X] * v[X + 2] * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N] ** 2, a[caught]), d[X + 2]) - weighted(weighted(0.5 * (0.5 * v[leave]) * v[leave] * v[X] * v[X + 2] ** 2 * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N] ** 2, a[caught]), d[level]) - weighted(0.5 * v[leave] * v[X] * v[X + 2] * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], da[caught])
    da[X + 2] += -weighted(weighted(v[leave] * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], a[caught]), d[X]) - weighted(weighted(0.5 * v[leave] * v[X] * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N] + 0.5 * v[X] * v[X + 2] * v[leave] ** 2 * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N] ** 2, a[caught]), d[level]) - weighted(weighted(v[X] * v[leave] ** 2 * (0.5 * v[level] - 1.8) ** 2 * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N] ** 2, a[caught]), d[X + 2]) - weighted(v[leave] * v[X] * (0.5 * v[level] - 1.8) * math.exp(v[leave] * v[X + 2] * (0.5 * v[level] - 1.8) / v[N]) / v[N], da[caught])
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    da[S] += v[engine_keep] * da[S_ahead]
    da[infection] -= v[engine_span] * da[S_ahead]
    da[L] += v[engine_keep] * da[L_ahead]
    da[infection] += v[engine_span] * da[L_ahead]
    da[L_to_Im] -= v[engine_span] * da[L_ahead]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    da[S] += v[S_crowding] * a[infection] * d[infection_rate] + v[infection_rate] * a[infection] * d[S_crowding] + v[infection_rate] * v[S_crowding] * da[infection]
    da[infection_rate] += v[S_crowding] * a[infection] * d[S] + v[S] * a[infection] * d[S_crowding] + v[S] * v[S_crowding] * da[infection]
    da[S_crowding] += v[infection_rate] * a[infection] * d[S] + v[S] * a[infection] * d[infection_rate] + v[S] * v[infection_rate] * da[infection]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    da[S_hazard] += a[S_crowding] * (fraction(v[S_hazard], 2.0) if v[engine_compete] != 0.0 else 0.0) * d[S_hazard] + (fraction(v[S_hazard], 1.0) if v[engine_compete] != 0.0 else 0.0) * da[S_crowding]
    da[infection_rate] += v[dt] * da[S_hazard]
    # lockdown.epi:37: flow infection: S -> L rate (1.8 - level / 2) * (p["worsening"] + p["mild_recove...
    da[level] += -weighted(weighted(0.5 * (v[p + 1] + v[p + 2]) / v[N], a[infection_rate]), d[Im]) - weighted(weighted(0.5 * v[Im] / v[N], a[infection_rate]), d[p + 1]) - weighted(weighted(0.5 * v[Im] / v[N], a[infection_rate]), d[p + 2]) - weighted(0.5 * v[Im] * (v[p + 1] + v[p + 2]) / v[N], da[infection_rate])
    da[p + 1] += weighted(weighted((1.8 - 0.5 * v[level]) / v[N], a[infection_rate]), d[Im]) + weighted(weighted(-0.5 * v[Im] / v[N], a[infection_rate]), d[level]) + weighted(v[Im] * (1.8 - 0.5 * v[level]) / v[N], da[infection_rate])
    da[p + 2] += weighted(weighted((1.8 - 0.5 * v[level]) / v[N], a[infection_rate]), d[Im]) + weighted(weighted(-0.5 * v[Im] / v[N], a[infection_rate]), d[level]) + weighted(v[Im] * (1.8 - 0.5 * v[level]) / v[N], da[infection_rate])
    da[Im] += weighted(weighted(-0.5 * (v[p + 1] + v[p + 2]) / v[N], a[infection_rate]), d[level]) + weighted(weighted((1.8 - 0.5 * v[level]) / v[N], a[infection_rate]), d[p + 1]) + weighted(weighted((1.8 - 0.5 * v[level]) / v[N], a[infection_rate]), d[p + 2]) + weighted((1.8 - 0.5 * v[level]) * (v[p + 1] + v[p + 2]) / v[N], da[infection_rate])
    # lockdown.epi:35: let level = training_level[place] if t < trained else a
    da[a_] += (0.0 if v[t] < v[trained] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0) * da[level]
    # lockdown.epi:33: compartment D = inflation * deaths[place], L = floor(X["L"] + 0.5), S = floor(X[...
    da[D] += v[engine_keep] * da[D_ahead]
    da[death] += v[engine_span] * da[D_ahead]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    da[R] += v[engine_keep] * da[R_ahead]
    da[Im_to_R] += v[engine_span] * da[R_ahead]
    da[Is_to_R] += v[engine_span] * da[R_ahead]
    da[Is] += v[engine_keep] * da[Is_ahead]
    da[Im_to_Is] += v[engine_span] * da[Is_ahead]
    da[Is_to_R] -= v[engine_span] * da[Is_ahead]
    da[death] -= v[engine_span] * da[Is_ahead]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    da[Is] += v[Im_to_Is_part] * a[death] * d[death_prob] + v[Im_to_Is_part] * v[death_prob] * da[death]
    da[death_prob] += v[Im_to_Is_part] * a[death] * d[Is] + v[Im_to_Is_part] * v[Is] * da[death]
    da[p_death] += da[death_prob]
    # lockdown.epi:36: let p_death = min(0.5, p["death"] * (3 if Is > cap else 1))
    da[p + 4] += (0.0 if 0.5 <= v[p + 4] * (3.0 if v[Is] > v[cap] else 1.0) else 3.0 if v[Is] > v[cap] else 1.0) * da[p_death]
    # lockdown.epi:40: flow Is -> R prob p["severe_recovery"]; flow death: Is -> D prob p_death
    da[Is] += v[Im_to_Is_part] * a[Is_to_R] * d[Is_to_R_prob] + v[Im_to_Is_part] * v[Is_to_R_prob] * da[Is_to_R]
    da[Is_to_R_prob] += v[Im_to_Is_part] * a[Is_to_R] * d[Is] + v[Im_to_Is_part] * v[Is] * da[Is_to_R]
    da[p + 3] += da[Is_to_R_prob]
    # lockdown.epi:32: compartment Im = floor(X["Im"] + 0.5), Is = floor(X["Is"] + 0.5), R = inflation ...
    da[Im] += v[engine_keep] * da[Im_ahead]
    da[L_to_Im] += v[engine_span] * da[Im_ahead]
    da[Im_to_Is] -= v[engine_span] * da[Im_ahead]
    da[Im_to_R] -= v[engine_span] * da[Im_ahead]
    # lockdown.epi:38: flow L -> Im prob p["onset"]
    da[L] += v[Im_to_Is_part] * a[L_to_Im] * d[L_to_Im_prob] + v[Im_to_Is_part] * v[L_to_Im_prob] * da[L_to_Im]
    da[L_to_Im_prob] += v[Im_to_Is_part] * a[L_to_Im] * d[L] + v[Im_to_Is_part] * v[L] * da[L_to_Im]
    da[p] += da[L_to_Im_prob]
    # lockdown.epi:39: flow Im -> Is prob p["worsening"];      flow Im -> R prob p["mild_recovery"]
    da[Im] += v[Im_to_Is_part] * a[Im_to_R] * d[Im_to_R_prob] + v[Im_to_Is_part] * v[Im_to_R_prob] * da[Im_to_R]
    da[Im_to_R_prob] += v[Im_to_Is_part] * a[Im_to_R] * d[Im] + v[Im_to_Is_part] * v[Im] * da[Im_to_R]
    da[p + 2] += da[Im_to_R_prob]
    da[Im] += v[Im_to_Is_part] * a[Im_to_Is] * d[Im_to_Is_prob] + v[Im_to_Is_part] * v[Im_to_Is_prob] * da[Im_to_Is]
    da[Im_to_Is_prob] += v[Im_to_Is_part] * a[Im_to_Is] * d[Im] + v[Im_to_Is_part] * v[Im] * da[Im_to_Is]
    da[p + 1] += da[Im_to_Is_prob]
    for j in range(5):
        # lockdown.epi:29: let p[j] = P[j] if t < trained or spread == 0 else drawn[j]
        da[P + j] += (1.0 if v[p_part] != 0.0 else 0.0) * da[p + j]
        da[drawn + j] += (0.0 if v[p_part] != 0.0 else 1.0) * da[p + j]
    # lockdown.epi:81: let last = training_level[place] if t == trained else lag(a, 1)
    da[a_] += da[last_past_ahead]
