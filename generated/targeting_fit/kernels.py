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

SIZE = 3846
S_initial = 0  # over age
E_initial = 9  # over age
I_initial = 18  # over age
R_initial = 27  # over age
Iq_initial = 36  # over age, symptoms
Rq_initial = 72  # over age
H_initial = 81  # over age
ICU_initial = 90  # over age
D_initial = 99  # over age
admitting_past_initial = 108  # over steps.7
spreading_past_initial = 115  # over steps.7
spreading_in_seniors_past_initial = 122  # over steps.7
dt = 129
horizon = 130
time_origin = 131
engine_keep = 132
engine_compete = 133
engine_drain = 134
C = 135  # over place, age, age
alpha = 621
sigma = 622  # over age
mu = 631  # over age
ward_beds = 640
icu_beds = 641
test_capacity = 642
chi = 643
gdp = 644
r = 645
theta = 646
nu_fixed = 647
nu_other = 648
nu_work_given = 649
wage = 650  # over age
midpoint = 659  # over age
in_school = 668  # over age
schooling_given = 677  # over age
wage_at_given = 686  # over year
life_given = 756  # over age
delta = 765
p_lock = 766
strict = 767
relaxed = 768
rho_use = 769
rho_admissions = 770
rho_all = 771
rho_senior = 772
first_case = 773
changed_on = 774
m_beta = 775
m_icu = 776
m_death = 777
m_ward_exit = 778
m_icu_exit = 779
other_is_retail = 780
school_spring = 781
school_june = 782
school_summer = 783
school_autumn = 784
beta_before_given = 785  # over age
p_severe = 794  # over age
p_icu_before = 803  # over age
p_death_before = 812  # over age
averaged = 821
data_1 = 822  # over year
data_2 = 892  # over year
data_3 = 962  # over year
data_4 = 1032  # over year
data_5 = 1102  # over age
dt_inverse = 1111
nu_work = 1112
schooling = 1113  # over age
wage_at = 1122  # over year
life = 1192  # over age
beta_before = 1201  # over age
N_start = 1210  # over age
living = 1219  # over age
onset_prob = 1228  # over age
release_prob = 1237  # over age, light
E_share = 1264  # over age
no_denial_excess_limit = 1273
no_denial_excess2_limit = 1274
test_supply_excess_limit = 1275
equal_work_excess_limit = 1276  # over working, working
equal_outings_excess_limit = 1312  # over age, age, outing
time_open_excess_limit = 1555  # over closable
level_low = 1560  # over age, closable
level_high = 1605  # over age, closable
wage_at_part = 1650  # over year
life_part = 1720  # over age
living_part = 1729  # over age
value_part3 = 1738
onset_part = 1739
spreading_part2 = 1740
spreading_part3 = 1741
spreading_in_seniors_part2 = 1742
spreading_in_seniors_part3 = 1743
S_spare_part = 1744
economic_loss_integrand_part2 = 1745  # over age
time_open_excess_part = 1754
time_open_excess_part2 = 1755
level = 1756  # over age, closable
tests = 1801  # over age
change = 1810  # over google
hospitalised = 1814
in_icu = 1815
died = 1816
test_supply_excess = 1817
equal_work_excess = 1818  # over working, working
equal_outings_excess = 1854  # over age, age, outing
value = 2097  # over age
value_part = 2106
value_part2 = 2107
test_supply_excess_part = 2108
time_open_integrand_part = 2109  # over closable
t = 2114
engine_span = 2115
S = 2116  # over age
E = 2125  # over age
I = 2134  # over age
R = 2143  # over age
Iq = 2152  # over age, symptoms
Rq = 2188  # over age
H = 2197  # over age
ICU = 2206  # over age
D = 2215  # over age
admitting_past = 2224  # over steps.7
spreading_past = 2231  # over steps.7
spreading_in_seniors_past = 2238  # over steps.7
S_ahead = 2245  # over age
E_ahead = 2254  # over age
I_ahead = 2263  # over age
R_ahead = 2272  # over age
Iq_ahead = 2281  # over age, symptoms
Rq_ahead = 2317  # over age
H_ahead = 2326  # over age
ICU_ahead = 2335  # over age
D_ahead = 2344  # over age
admitting_past_ahead = 2353  # over steps.7
spreading_past_ahead = 2360  # over steps.7
spreading_in_seniors_past_ahead = 2367  # over steps.7
infection = 2374  # over age
arrival = 2383
onset = 2384  # over age
recovery = 2393  # over age
detection = 2402  # over age, symptoms
I_to_H = 2438  # over age
I_to_ICU = 2447  # over age
I_to_D = 2456  # over age
release = 2465  # over age, light
Iq_to_H = 2492  # over age
Iq_to_ICU = 2501  # over age
Iq_to_D = 2510  # over age
H_to_Rq = 2519  # over age
H_to_D = 2528  # over age
ICU_to_Rq = 2537  # over age
ICU_to_D = 2546  # over age
economic_loss_integrand = 2555
time_open_integrand = 2556  # over closable
economic_loss_sample = 2561
deaths_sample = 2562
hospital_error_sample = 2563
icu_error_sample = 2564
death_error_sample = 2565
no_denial_excess = 2566
no_denial_excess2 = 2567
beta = 2568  # over age
p_H = 2577  # over age
p_ICU = 2586  # over age
H_R = 2595  # over age
H_D = 2604  # over age
ICU_R = 2613  # over age
ICU_D = 2622  # over age
N = 2631  # over age
contacts = 2640  # over age, age
p_ss = 2721  # over age
severe = 2730  # over age
ward_inflow = 2739
icu_inflow = 2740
ward_demand = 2741
icu_demand = 2742
ward_refused = 2743
icu_refused = 2744
refused = 2745  # over age
dead = 2754  # over age
admitting = 2763
crowded = 2764
spreading = 2765
spreading_in_seniors = 2766
after = 2767
p_death = 2768  # over age
ward_exit = 2777
icu_exit = 2778
moving = 2779  # over google
school = 2783
activity = 2784  # over closable
tail_ = 2789
main = 2790
infection_prob = 2791  # over age
recovery_prob = 2800  # over age
detection_prob = 2809  # over age, symptoms
I_to_H_prob = 2845  # over age
I_to_ICU_prob = 2854  # over age
I_to_D_prob = 2863  # over age
Iq_to_H_prob = 2872  # over age
Iq_to_ICU_prob = 2881  # over age
Iq_to_D_prob = 2890  # over age
H_to_Rq_prob = 2899  # over age
H_to_D_prob = 2908  # over age
ICU_to_Rq_prob = 2917  # over age
ICU_to_D_prob = 2926  # over age
arrival_total = 2935
S_share = 2936  # over age
S_spare = 2945  # over age
S_totals = 2954  # over age
S_asked = 2963  # over age
S_losses = 2972  # over age
I_probs = 2981  # over age
I_share = 2990  # over age
I_gains = 2999  # over age
I_losses = 3008  # over age
Iq_probs = 3017  # over age, symptoms
Iq_share = 3053  # over age, symptoms
Iq_losses = 3089  # over age, symptoms
Rq_gains = 3125  # over age
H_share = 3134  # over age
ICU_share = 3143  # over age
hospital_error_observed_data = 3152
hospital_error_observed_model = 3153
icu_error_observed_data = 3154
icu_error_observed_model = 3155
death_error_observed_data = 3156
death_error_observed_model = 3157
beta_part = 3158
p_ICU_part = 3159
p_death_part = 3160
moving_part = 3161
contacts_part = 3162  # over age, age
contacts_part2 = 3243  # over closable
ward_demand_part = 3248
icu_demand_part = 3249
admitting_part = 3250
crowded_part = 3251
spreading_past_ahead_part = 3252
spreading_part = 3253
spreading_in_seniors_past_ahead_part = 3254
spreading_in_seniors_part = 3255
infection_prob_part = 3256  # over age
infection_prob_part2 = 3265  # over age
detection_prob_part = 3274  # over age
economic_loss_integrand_part = 3283
hospital_error_sample_part = 3284
death_error_sample_part = 3285
economic_loss_integral = 3286
economic_loss_final = 3287
deaths_final = 3288
hospital_error_observed = 3289
icu_error_observed = 3290
death_error_observed = 3291
time_open_integral = 3292  # over closable
economic_loss = 3297
deaths = 3298
cost_of_deaths = 3299
hospital_error = 3300
icu_error = 3301
death_error = 3302
time_open_excess = 3303  # over closable
uniform_objective = 3308
by_age_objective = 3309
by_activity_objective = 3310
by_both_objective = 3311
within_beds_objective = 3312
disparity_objective = 3313
budget_objective = 3314
testing_objective = 3315
testing_and_by_both_objective = 3316
icu_t_objective = 3317
hybrid_t_and_objective = 3318
hybrid_t_or_objective = 3319
fit_objective = 3320
time_switch = 3321
time_switch2 = 3322
time_switch3 = 3323
time_switch4 = 3324
time_switch5 = 3325
time_switch6 = 3326
time_switch7 = 3327
time_switch8 = 3328
time_switch9 = 3329
time_switch10 = 3330
time_switch11 = 3331
time_switch12 = 3332
time_switch13 = 3333
time_switch14 = 3334
time_switch15 = 3335
S_moved = 3336  # over age
S_moved_whole = 3345  # over age
I_left = 3354  # over age
I_left_whole = 3363  # over age
Iq_left = 3372  # over age, symptoms
Iq_left_whole = 3408  # over age, symptoms
H_left = 3444  # over age
H_left_whole = 3453  # over age
ICU_left = 3462  # over age
ICU_left_whole = 3471  # over age
fully_open_rule = 3480
full_confinement_rule = 3481
icu_t_rule = 3482  # over age, closable
hybrid_t_and_rule = 3527
hybrid_t_or_rule = 3528
engine_sliding = 3529
engine_crossings = 3530
engine_rounding = 3531
E_summit = 3532
E_summit_time = 3533
I_summit = 3534
I_summit_time = 3535
Iq_summit = 3536
Iq_summit_time = 3537
H_summit = 3538
H_summit_time = 3539
ICU_summit = 3540
ICU_summit_time = 3541
S_wave = 3542
E_wave = 3543
I_wave = 3544
R_wave = 3545
Iq_wave = 3546
Rq_wave = 3547
H_wave = 3548
ICU_wave = 3549
D_wave = 3550
no_denial_excess_highest = 3551
no_denial_excess2_highest = 3552
test_supply_excess_highest = 3553
equal_work_excess_highest = 3554  # over working, working
equal_outings_excess_highest = 3590  # over age, age, outing
hospital_error_sample_kink_side = 3833
hospital_error_sample_kink_given = 3834
hospital_error_sample_kink = 3835
icu_error_sample_kink_side = 3836
icu_error_sample_kink_given = 3837
icu_error_sample_kink = 3838
death_error_sample_kink_side = 3839
death_error_sample_kink_given = 3840
death_error_sample_kink = 3841
engine_seed = 3842
engine_run = 3843
engine_key = 3844
engine_fired = 3845


@kernel
def lesser(x, y):
    """The minimum, or NaN if either is NaN."""
    return x if x <= y or x != x else y


@kernel
def greater(x, y):
    """The maximum, or NaN if either is NaN."""
    return x if x >= y or x != x else y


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


@kernel
def unless_dry(x, source, instead):
    """A flow's formula, unless that is not a valid one and nobody is left in the source but for rounding."""
    return x if 0.0 <= x < math.inf or not source <= 1e-9 else instead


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
    # targeting.epi:64: param gdp = 37_199.03, r = 0.03, theta = 0.5, nu_fixed = 0.47, nu_other = 0.1, ...
    v[nu_work] = v[nu_work_given] if not math.isnan(v[nu_work_given]) else 1.0 - v[nu_fixed] - v[nu_other]
    for g in range(9):
        # targeting.epi:67: param schooling[g] = theta * in_school[g] * (1 + r) ^ (midpoint[g] - 20) * wage...
        v[schooling + g] = v[schooling_given + g] if not math.isnan(v[schooling_given + g]) else v[theta] * v[in_school + g] * (1.0 + v[r]) ** (v[midpoint + g] - 20.0) * v[wage + 2] / 365.0
        # targeting.epi:69: param life[g] = sum(y, wage_at[y] * (1 + r) ^ (midpoint[g] - y) if y >= midpoin...
        v[life_part + g] = 0.0
    for y in range(70):
        # targeting.epi:68: param wage_at[y] = sum(h, wage[h] if midpoint[h] - 5 <= y < midpoint[h] + 5 els...
        v[wage_at_part + y] = 0.0
        for h in range(9):
            v[wage_at_part + y] += v[wage + h] if v[midpoint + h] - 5.0 <= v[data_1 + y] and v[data_2 + y] < v[midpoint + h] + 5.0 else 0.0
        v[wage_at + y] = v[wage_at_given + y] if not math.isnan(v[wage_at_given + y]) else v[wage_at_part + y]
    for g in range(9):
        for y in range(70):
            # targeting.epi:69: param life[g] = sum(y, wage_at[y] * (1 + r) ^ (midpoint[g] - y) if y >= midpoin...
            v[life_part + g] += v[wage_at + y] * (1.0 + v[r]) ** (v[midpoint + g] - v[data_4 + y]) if v[data_3 + y] >= v[midpoint + g] else 0.0
        v[life + g] = v[life_given + g] if not math.isnan(v[life_given + g]) else v[life_part + g]
        # targeting_fit.epi:25: param beta_before[g] = table("seir_parameters.csv", "beta") / 0.6
        v[beta_before + g] = v[beta_before_given + g] if not math.isnan(v[beta_before_given + g]) else v[data_5 + g] / 0.6
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        v[N_start + g] = v[S_initial + g] + v[E_initial + g] + v[I_initial + g] + v[R_initial + g]
        # targeting.epi:35: let living[g] = initial(N[g] + sum(j, Iq[g, j]) + Rq[g] + H[g] + ICU[g])
        v[living_part + g] = 0.0
        for j in range(4):
            v[living_part + g] += v[Iq_initial + 4 * g + j]
        v[living + g] = v[N_start + g] + v[living_part + g] + v[Rq_initial + g] + v[H_initial + g] + v[ICU_initial + g]
        # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
        v[onset_prob + g] = v[sigma + g]
    # targeting.epi:71: let value[g] = wage[g] / 365 * (nu_work * level[g, "work"] + nu_other * mean(h,...
    v[value_part3] = 1.0 / 365.0
    for ago in range(7):
        # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
        v[admitting_past_initial + ago] = 0.0
        # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
        v[spreading_past_initial + ago] = 0.0
        for g in range(9):
            v[spreading_past_initial + ago] += 0.0
        # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
        v[spreading_in_seniors_past_initial + ago] = 0.0
        for s in range(3):
            v[spreading_in_seniors_past_initial + ago] += 0.0
    # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
    v[onset_part] = 1.0 / v[dt]
    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    v[spreading_part3] = 0.0
    for g in range(9):
        v[spreading_part3] += v[N_start + g]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            v[release_prob + 3 * g + m] = v[mu + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[E_share + g] = v[onset_prob + g]
        # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
        v[economic_loss_integrand_part2 + g] = v[wage + g] * v[value_part3] + v[schooling + g]
        for h in range(9):
            for o in range(3):
                # targeting.epi:85: constraint equal_outings[g, h, o]: always level[g, o] - level[h, o] <= delta
                v[equal_outings_excess_limit + 27 * g + 3 * h + o] = v[delta]
    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    v[spreading_part2] = v[rho_all] * v[spreading_part3]
    # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
    v[spreading_in_seniors_part3] = 0.0
    for s in range(3):
        v[spreading_in_seniors_part3] += v[N_start + s + 6]
    v[spreading_in_seniors_part2] = v[rho_senior] * v[spreading_in_seniors_part3]
    # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
    v[S_spare_part] = 1.0 / v[engine_drain]
    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    v[no_denial_excess_limit] = v[icu_beds]
    v[no_denial_excess2_limit] = v[ward_beds]
    # targeting.epi:83: constraint test_supply: always sum(g, tests[g]) <= test_capacity
    v[test_supply_excess_limit] = v[test_capacity]
    for w in range(6):
        for x in range(6):
            # targeting.epi:84: constraint equal_work[w, x]: always level[w, "work"] - level[x, "work"] <= delta
            v[equal_work_excess_limit + 6 * w + x] = v[delta]
    # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
    v[time_open_excess_part2] = 0.0
    for g in range(9):
        v[time_open_excess_part2] += v[living + g]
        for a_ in range(5):
            # targeting.epi:31: control level[g, a] = 1 in [0, 1] every 14
            v[level_low + 5 * g + a_] = 0.0
            v[level_high + 5 * g + a_] = 1.0
    # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
    v[time_open_excess_part] = (1.0 - v[p_lock]) * v[horizon] * v[time_open_excess_part2]
    for a_ in range(5):
        v[time_open_excess_limit + a_] = v[time_open_excess_part]


@kernel
def setup_sensitivity(v, a):
    # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
    a[p_lock] -= v[horizon] * v[time_open_excess_part2] * a[time_open_excess_part]
    a[time_open_excess_part2] += v[horizon] * (1.0 - v[p_lock]) * a[time_open_excess_part]
    for g in range(9):
        a[living + g] += a[time_open_excess_part2]
        # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
        a[wage + g] += weighted(v[value_part3], a[economic_loss_integrand_part2 + g])
        a[schooling + g] += a[economic_loss_integrand_part2 + g]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            a[mu + g] += a[release_prob + 3 * g + m]
        # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
        a[sigma + g] += a[onset_prob + g]
        # targeting.epi:35: let living[g] = initial(N[g] + sum(j, Iq[g, j]) + Rq[g] + H[g] + ICU[g])
        a[N_start + g] += a[living + g]
        a[living_part + g] += a[living + g]
        a[Rq_initial + g] += a[living + g]
        a[H_initial + g] += a[living + g]
        a[ICU_initial + g] += a[living + g]
        for j in range(4):
            a[Iq_initial + 4 * g + j] += a[living_part + g]
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        a[S_initial + g] += a[N_start + g]
        a[E_initial + g] += a[N_start + g]
        a[I_initial + g] += a[N_start + g]
        a[R_initial + g] += a[N_start + g]
        # targeting_fit.epi:25: param beta_before[g] = table("seir_parameters.csv", "beta") / 0.6
        a[beta_before_given + g] += (1.0 if not math.isnan(v[beta_before_given + g]) else 0.0) * a[beta_before + g]
        a[data_5 + g] += (0.0 if not math.isnan(v[beta_before_given + g]) else 1.6666666666666667) * a[beta_before + g]
        # targeting.epi:69: param life[g] = sum(y, wage_at[y] * (1 + r) ^ (midpoint[g] - y) if y >= midpoin...
        a[life_given + g] += weighted(1.0 if not math.isnan(v[life_given + g]) else 0.0, a[life + g])
        a[life_part + g] += weighted(0.0 if not math.isnan(v[life_given + g]) else 1.0, a[life + g])
        for y in range(70):
            a[wage_at + y] += weighted((1.0 + v[r]) ** (v[midpoint + g] - v[data_4 + y]) if v[data_3 + y] >= v[midpoint + g] else 0.0, a[life_part + g])
            a[r] += weighted(v[wage_at + y] * (v[midpoint + g] - v[data_4 + y]) * slope(1.0 + v[r], v[midpoint + g] - 1.0 - v[data_4 + y]) if v[data_3 + y] >= v[midpoint + g] else 0.0, a[life_part + g])
            a[midpoint + g] += weighted(v[wage_at + y] * (1.0 + v[r]) ** (v[midpoint + g] - v[data_4 + y]) * safe_log(1.0 + v[r]) if v[data_3 + y] >= v[midpoint + g] else 0.0, a[life_part + g])
            a[data_4 + y] += weighted(-v[wage_at + y] * (1.0 + v[r]) ** (v[midpoint + g] - v[data_4 + y]) * safe_log(1.0 + v[r]) if v[data_3 + y] >= v[midpoint + g] else 0.0, a[life_part + g])
        # targeting.epi:67: param schooling[g] = theta * in_school[g] * (1 + r) ^ (midpoint[g] - 20) * wage...
        a[schooling_given + g] += weighted(1.0 if not math.isnan(v[schooling_given + g]) else 0.0, a[schooling + g])
        a[theta] += weighted(0.0 if not math.isnan(v[schooling_given + g]) else 0.0027397260273972603 * v[in_school + g] * v[wage + 2] * (1.0 + v[r]) ** (v[midpoint + g] - 20.0), a[schooling + g])
        a[in_school + g] += weighted(0.0 if not math.isnan(v[schooling_given + g]) else 0.0027397260273972603 * v[theta] * v[wage + 2] * (1.0 + v[r]) ** (v[midpoint + g] - 20.0), a[schooling + g])
        a[r] += weighted(0.0 if not math.isnan(v[schooling_given + g]) else 0.0027397260273972603 * v[theta] * v[in_school + g] * v[wage + 2] * (v[midpoint + g] - 20.0) * slope(1.0 + v[r], v[midpoint + g] - 21.0), a[schooling + g])
        a[midpoint + g] += weighted(0.0 if not math.isnan(v[schooling_given + g]) else 0.0027397260273972603 * v[theta] * v[in_school + g] * v[wage + 2] * (1.0 + v[r]) ** (v[midpoint + g] - 20.0) * safe_log(1.0 + v[r]), a[schooling + g])
        a[wage + 2] += weighted(0.0 if not math.isnan(v[schooling_given + g]) else 0.0027397260273972603 * v[theta] * v[in_school + g] * (1.0 + v[r]) ** (v[midpoint + g] - 20.0), a[schooling + g])
    for y in range(70):
        # targeting.epi:68: param wage_at[y] = sum(h, wage[h] if midpoint[h] - 5 <= y < midpoint[h] + 5 els...
        a[wage_at_given + y] += (1.0 if not math.isnan(v[wage_at_given + y]) else 0.0) * a[wage_at + y]
        a[wage_at_part + y] += (0.0 if not math.isnan(v[wage_at_given + y]) else 1.0) * a[wage_at + y]
        for h in range(9):
            a[wage + h] += (1.0 if v[midpoint + h] - 5.0 <= v[data_1 + y] and v[data_2 + y] < v[midpoint + h] + 5.0 else 0.0) * a[wage_at_part + y]
    # targeting.epi:64: param gdp = 37_199.03, r = 0.03, theta = 0.5, nu_fixed = 0.47, nu_other = 0.1, ...
    a[nu_work_given] += (1.0 if not math.isnan(v[nu_work_given]) else 0.0) * a[nu_work]
    a[nu_fixed] += (0.0 if not math.isnan(v[nu_work_given]) else -1.0) * a[nu_work]
    a[nu_other] += (0.0 if not math.isnan(v[nu_work_given]) else -1.0) * a[nu_work]


@kernel
def hold(v):
    # targeting.epi:71: let value[g] = wage[g] / 365 * (nu_work * level[g, "work"] + nu_other * mean(h,...
    v[value_part2] = 0.0
    for h in range(9):
        for o in range(3):
            v[value_part2] += v[level + 5 * h + o + 2]
    v[value_part] = v[nu_other] * (v[value_part2] / 27.0)
    for g in range(9):
        v[value + g] = v[wage + g] * (v[nu_work] * v[level + 5 * g] + v[value_part] + v[nu_fixed]) * v[value_part3] + v[schooling + g] * v[level + 5 * g + 1]
    # targeting.epi:83: constraint test_supply: always sum(g, tests[g]) <= test_capacity
    v[test_supply_excess_part] = 0.0
    for g in range(9):
        v[test_supply_excess_part] += v[tests + g]
        for h in range(9):
            for o in range(3):
                # targeting.epi:85: constraint equal_outings[g, h, o]: always level[g, o] - level[h, o] <= delta
                v[equal_outings_excess + 27 * g + 3 * h + o] = v[level + 5 * g + o + 2] - v[level + 5 * h + o + 2] - v[delta]
    # targeting.epi:83: constraint test_supply: always sum(g, tests[g]) <= test_capacity
    v[test_supply_excess] = v[test_supply_excess_part] - v[test_capacity]
    for w in range(6):
        for x in range(6):
            # targeting.epi:84: constraint equal_work[w, x]: always level[w, "work"] - level[x, "work"] <= delta
            v[equal_work_excess + 6 * w + x] = v[level + 5 * w + 5] - v[level + 5 * x + 5] - v[delta]
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        v[time_open_integrand_part + a_] = 0.0
        for g in range(9):
            v[time_open_integrand_part + a_] += v[level + 5 * g + a_] * v[living + g]


@kernel
def hold_tangent(v, d):
    # targeting.epi:71: let value[g] = wage[g] / 365 * (nu_work * level[g, "work"] + nu_other * mean(h,...
    d[value_part2] = 0.0
    for h in range(9):
        for o in range(3):
            d[value_part2] += d[level + 5 * h + o + 2]
    d[value_part] = 0.037037037037037035 * v[nu_other] * d[value_part2]
    for g in range(9):
        d[value + g] = v[wage + g] * v[nu_work] * v[value_part3] * d[level + 5 * g] + v[wage + g] * v[value_part3] * d[value_part] + v[schooling + g] * d[level + 5 * g + 1]
    # targeting.epi:83: constraint test_supply: always sum(g, tests[g]) <= test_capacity
    d[test_supply_excess_part] = 0.0
    for g in range(9):
        d[test_supply_excess_part] += d[tests + g]
        for h in range(9):
            for o in range(3):
                # targeting.epi:85: constraint equal_outings[g, h, o]: always level[g, o] - level[h, o] <= delta
                d[equal_outings_excess + 27 * g + 3 * h + o] = d[level + 5 * g + o + 2] + -1.0 * d[level + 5 * h + o + 2]
    # targeting.epi:83: constraint test_supply: always sum(g, tests[g]) <= test_capacity
    d[test_supply_excess] = d[test_supply_excess_part]
    for w in range(6):
        for x in range(6):
            # targeting.epi:84: constraint equal_work[w, x]: always level[w, "work"] - level[x, "work"] <= delta
            d[equal_work_excess + 6 * w + x] = d[level + 5 * w + 5] + -1.0 * d[level + 5 * x + 5]
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        d[time_open_integrand_part + a_] = 0.0
        for g in range(9):
            d[time_open_integrand_part + a_] += v[living + g] * d[level + 5 * g + a_]


@kernel
def hold_adjoint(v, a):
    for a_ in range(5):
        for g in range(9):
            # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
            a[level + 5 * g + a_] += v[living + g] * a[time_open_integrand_part + a_]
    for g in range(9):
        for h in range(9):
            for o in range(3):
                # targeting.epi:85: constraint equal_outings[g, h, o]: always level[g, o] - level[h, o] <= delta
                a[level + 5 * g + o + 2] += a[equal_outings_excess + 27 * g + 3 * h + o]
                a[level + 5 * h + o + 2] += -1.0 * a[equal_outings_excess + 27 * g + 3 * h + o]
    for w in range(6):
        for x in range(6):
            # targeting.epi:84: constraint equal_work[w, x]: always level[w, "work"] - level[x, "work"] <= delta
            a[level + 5 * w + 5] += a[equal_work_excess + 6 * w + x]
            a[level + 5 * x + 5] += -1.0 * a[equal_work_excess + 6 * w + x]
    # targeting.epi:83: constraint test_supply: always sum(g, tests[g]) <= test_capacity
    a[test_supply_excess_part] += a[test_supply_excess]
    for g in range(9):
        a[tests + g] += a[test_supply_excess_part]
        # targeting.epi:71: let value[g] = wage[g] / 365 * (nu_work * level[g, "work"] + nu_other * mean(h,...
        a[level + 5 * g] += weighted(v[wage + g] * v[nu_work] * v[value_part3], a[value + g])
        a[value_part] += weighted(v[wage + g] * v[value_part3], a[value + g])
        a[level + 5 * g + 1] += weighted(v[schooling + g], a[value + g])
    a[value_part2] += 0.037037037037037035 * v[nu_other] * a[value_part]
    for h in range(9):
        for o in range(3):
            a[level + 5 * h + o + 2] += a[value_part2]


@kernel
def hold_second(v, d, a, da):
    for a_ in range(5):
        for g in range(9):
            # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
            da[level + 5 * g + a_] += v[living + g] * da[time_open_integrand_part + a_]
    for g in range(9):
        for h in range(9):
            for o in range(3):
                # targeting.epi:85: constraint equal_outings[g, h, o]: always level[g, o] - level[h, o] <= delta
                da[level + 5 * g + o + 2] += da[equal_outings_excess + 27 * g + 3 * h + o]
                da[level + 5 * h + o + 2] += -1.0 * da[equal_outings_excess + 27 * g + 3 * h + o]
    for w in range(6):
        for x in range(6):
            # targeting.epi:84: constraint equal_work[w, x]: always level[w, "work"] - level[x, "work"] <= delta
            da[level + 5 * w + 5] += da[equal_work_excess + 6 * w + x]
            da[level + 5 * x + 5] += -1.0 * da[equal_work_excess + 6 * w + x]
    # targeting.epi:83: constraint test_supply: always sum(g, tests[g]) <= test_capacity
    da[test_supply_excess_part] += da[test_supply_excess]
    for g in range(9):
        da[tests + g] += da[test_supply_excess_part]
        # targeting.epi:71: let value[g] = wage[g] / 365 * (nu_work * level[g, "work"] + nu_other * mean(h,...
        da[level + 5 * g] += 0.0 if a[value + g] == 0.0 and da[value + g] == 0.0 and not math.isnan(d[engine_fired]) else v[wage + g] * v[nu_work] * v[value_part3] * da[value + g]
        da[value_part] += 0.0 if a[value + g] == 0.0 and da[value + g] == 0.0 and not math.isnan(d[engine_fired]) else v[wage + g] * v[value_part3] * da[value + g]
        da[level + 5 * g + 1] += 0.0 if a[value + g] == 0.0 and da[value + g] == 0.0 and not math.isnan(d[engine_fired]) else v[schooling + g] * da[value + g]
    da[value_part2] += 0.037037037037037035 * v[nu_other] * da[value_part]
    for h in range(9):
        for o in range(3):
            da[level + 5 * h + o + 2] += da[value_part2]


@kernel
def hold_sensitivity(v, a):
    for a_ in range(5):
        for g in range(9):
            # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
            a[level + 5 * g + a_] += v[living + g] * a[time_open_integrand_part + a_]
            a[living + g] += v[level + 5 * g + a_] * a[time_open_integrand_part + a_]
    for g in range(9):
        for h in range(9):
            for o in range(3):
                # targeting.epi:85: constraint equal_outings[g, h, o]: always level[g, o] - level[h, o] <= delta
                a[level + 5 * g + o + 2] += a[equal_outings_excess + 27 * g + 3 * h + o]
                a[level + 5 * h + o + 2] += -1.0 * a[equal_outings_excess + 27 * g + 3 * h + o]
                a[delta] += -1.0 * a[equal_outings_excess + 27 * g + 3 * h + o]
    for w in range(6):
        for x in range(6):
            # targeting.epi:84: constraint equal_work[w, x]: always level[w, "work"] - level[x, "work"] <= delta
            a[level + 5 * w + 5] += a[equal_work_excess + 6 * w + x]
            a[level + 5 * x + 5] += -1.0 * a[equal_work_excess + 6 * w + x]
            a[delta] += -1.0 * a[equal_work_excess + 6 * w + x]
    # targeting.epi:83: constraint test_supply: always sum(g, tests[g]) <= test_capacity
    a[test_supply_excess_part] += a[test_supply_excess]
    a[test_capacity] += -1.0 * a[test_supply_excess]
    for g in range(9):
        a[tests + g] += a[test_supply_excess_part]
        # targeting.epi:71: let value[g] = wage[g] / 365 * (nu_work * level[g, "work"] + nu_other * mean(h,...
        a[wage + g] += weighted(v[value_part3] * (v[value_part] + v[nu_fixed] + v[nu_work] * v[level + 5 * g]), a[value + g])
        a[nu_work] += weighted(v[value_part3] * v[wage + g] * v[level + 5 * g], a[value + g])
        a[level + 5 * g] += weighted(v[value_part3] * v[wage + g] * v[nu_work], a[value + g])
        a[value_part] += weighted(v[value_part3] * v[wage + g], a[value + g])
        a[nu_fixed] += weighted(v[value_part3] * v[wage + g], a[value + g])
        a[schooling + g] += weighted(v[level + 5 * g + 1], a[value + g])
        a[level + 5 * g + 1] += weighted(v[schooling + g], a[value + g])
    a[nu_other] += 0.037037037037037035 * v[value_part2] * a[value_part]
    a[value_part2] += 0.037037037037037035 * v[nu_other] * a[value_part]
    for h in range(9):
        for o in range(3):
            a[level + 5 * h + o + 2] += a[value_part2]


@kernel
def step(v):
    # targeting_fit.epi:29: let after = min(1, max(0, 1 + (t - changed_on) / 15))
    v[after] = lesser(1.0, greater(0.0, 1.0 + (v[t] - v[changed_on]) / 15.0))
    # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
    v[beta_part] = 1.0 + (v[m_beta] - 1.0) * v[after]
    for g in range(9):
        v[beta + g] = v[beta_before + g] * v[beta_part]
    # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
    v[p_ICU_part] = 1.0 + (v[m_icu] - 1.0) * v[after]
    for g in range(9):
        v[p_ICU + g] = v[p_icu_before + g] * v[p_ICU_part]
        # targeting_fit.epi:35: override let p_H[g] = p_severe[g] - p_ICU[g]
        v[p_H + g] = v[p_severe + g] - v[p_ICU + g]
    # targeting_fit.epi:31: let ward_exit = (1 + (m_ward_exit - 1) * after) / 14.94
    v[ward_exit] = (1.0 + (v[m_ward_exit] - 1.0) * v[after]) / 14.94
    # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
    v[p_death_part] = 1.0 + (v[m_death] - 1.0) * v[after]
    for g in range(9):
        v[p_death + g] = v[p_death_before + g] * v[p_death_part]
        # targeting_fit.epi:36: override let H_R[g] = ward_exit * (1 - p_death[g]);  override let H_D[g] = ...
        v[H_R + g] = v[ward_exit] * (1.0 - v[p_death + g])
        v[H_D + g] = v[ward_exit] * v[p_death + g]
    # targeting_fit.epi:32: let icu_exit = (1 + (m_icu_exit - 1) * after) / 21.96
    v[icu_exit] = (1.0 + (v[m_icu_exit] - 1.0) * v[after]) / 21.96
    for g in range(9):
        # targeting_fit.epi:37: override let ICU_R[g] = icu_exit * (1 - p_death[g]); override let ICU_D[g] ...
        v[ICU_R + g] = v[icu_exit] * (1.0 - v[p_death + g])
        v[ICU_D + g] = v[icu_exit] * v[p_death + g]
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        v[N + g] = v[S + g] + v[E + g] + v[I + g] + v[R + g]
        for h in range(9):
            # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
            v[contacts_part + 9 * g + h] = 0.0
    # targeting_fit.epi:40: let moving[k] = 1 + change[k] / 100 if t >= 2020-02-15 else 1
    v[moving_part] = 1.0 if v[t] >= 69.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0
    for k in range(4):
        v[moving + k] = 1.0 + v[change + k] / 100.0 if v[moving_part] != 0.0 else 1.0
    # targeting_fit.epi:41: let school = 1 if t < 2020-03-17 else school_spring if t < 2020-05-11 else ...
    v[school] = 1.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[school_spring] if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[school_june] if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[school_summer] if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[school_autumn]
    for a_ in range(5):
        # targeting_fit.epi:43: let activity[a] = [moving["workplaces"], max(school, 1e-6), moving["transit...
        v[activity + a_] = (v[moving + 3] if float(a_) < 1.0 else greater(v[school], 1e-06)) if float(a_) < 2.0 else v[moving + 2] if float(a_) < 3.0 else v[moving] if float(a_) < 4.0 else v[other_is_retail] * v[moving] + (1.0 - v[other_is_retail]) * v[moving + 1]
        # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
        v[contacts_part2 + a_] = v[activity + a_] ** (2.0 * v[alpha])
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        v[time_open_integrand + a_] = v[engine_span] * v[time_open_integrand_part + a_]
    for g in range(9):
        for h in range(9):
            for a_ in range(5):
                # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
                v[contacts_part + 9 * g + h] += v[C + 81 * a_ + 9 * g + h + 81] * v[contacts_part2 + a_]
            v[contacts + 9 * g + h] = v[C + 9 * g + h] + v[contacts_part + 9 * g + h]
        # targeting.epi:37: let p_ss[g] = p_H[g] + p_ICU[g]
        v[p_ss + g] = v[p_H + g] + v[p_ICU + g]
        # targeting.epi:40: let severe[g] = mu[g] * (I[g] + Iq[g, "severe"] / p_ss[g])
        v[severe + g] = v[mu + g] * (v[I + g] + v[Iq + 4 * g + 3] / v[p_ss + g])
    # targeting.epi:41: let ward_inflow = sum(g, p_H[g] * severe[g])
    v[ward_inflow] = 0.0
    for g in range(9):
        v[ward_inflow] += v[p_H + g] * v[severe + g]
    # targeting.epi:42: let icu_inflow = sum(g, p_ICU[g] * severe[g])
    v[icu_inflow] = 0.0
    for g in range(9):
        v[icu_inflow] += v[p_ICU + g] * v[severe + g]
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    v[ward_demand_part] = 0.0
    for g in range(9):
        v[ward_demand_part] += (1.0 - v[H_R + g] - v[H_D + g]) * v[H + g]
    v[ward_demand] = v[ward_inflow] + v[ward_demand_part]
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    v[icu_demand_part] = 0.0
    for g in range(9):
        v[icu_demand_part] += (1.0 - v[ICU_R + g] - v[ICU_D + g]) * v[ICU + g]
    v[icu_demand] = v[icu_inflow] + v[icu_demand_part]
    # targeting.epi:45: let ward_refused = min(1, (ward_demand - ward_beds) / ward_inflow) if ward_dema...
    v[ward_refused] = lesser(1.0, (v[ward_demand] - v[ward_beds]) / v[ward_inflow]) if v[ward_demand] > v[ward_beds] else 0.0
    # targeting.epi:46: let icu_refused = min(1, (icu_demand - icu_beds) / icu_inflow) if icu_demand > ...
    v[icu_refused] = lesser(1.0, (v[icu_demand] - v[icu_beds]) / v[icu_inflow]) if v[icu_demand] > v[icu_beds] else 0.0
    for g in range(9):
        # targeting.epi:47: let refused[g] = p_H[g] * ward_refused + p_ICU[g] * icu_refused
        v[refused + g] = v[p_H + g] * v[ward_refused] + v[p_ICU + g] * v[icu_refused]
        # targeting.epi:73: let dead[g] = D[g] - initial(D[g])
        v[dead + g] = v[D + g] - v[D_initial + g]
    # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
    v[admitting_past_ahead] = v[icu_inflow] * (1.0 - v[icu_refused])
    for ago in range(6):
        v[admitting_past_ahead + ago + 1] = v[admitting_past + ago]
    v[admitting_part] = 0.0
    for ago in range(7):
        v[admitting_part] += v[admitting_past + ago]
    v[admitting] = 1.0 if v[admitting_part] / 7.0 > v[rho_admissions] else 0.0
    # targeting.epi:102: let crowded = sum(g, ICU[g]) > rho_use * icu_beds
    v[crowded_part] = 0.0
    for g in range(9):
        v[crowded_part] += v[ICU + g]
        # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
        v[onset + g] = v[E + g] * v[onset_prob + g] * v[onset_part]
    # targeting.epi:102: let crowded = sum(g, ICU[g]) > rho_use * icu_beds
    v[crowded] = 1.0 if v[crowded_part] > v[rho_use] * v[icu_beds] else 0.0
    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    v[spreading_past_ahead_part] = 0.0
    for g in range(9):
        v[spreading_past_ahead_part] += v[onset + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        v[infection_prob_part + g] = 0.0
    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    v[spreading_past_ahead] = v[spreading_past_ahead_part]
    for ago in range(6):
        v[spreading_past_ahead + ago + 1] = v[spreading_past + ago]
    v[spreading_part] = 0.0
    for ago in range(7):
        v[spreading_part] += v[spreading_past + ago]
    v[spreading] = 1.0 if 7.0 * (v[spreading_part] / 7.0) > v[spreading_part2] else 0.0
    # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
    v[spreading_in_seniors_past_ahead_part] = 0.0
    for s in range(3):
        v[spreading_in_seniors_past_ahead_part] += v[onset + s + 6]
    v[spreading_in_seniors_past_ahead] = v[spreading_in_seniors_past_ahead_part]
    for ago in range(6):
        v[spreading_in_seniors_past_ahead + ago + 1] = v[spreading_in_seniors_past + ago]
    v[spreading_in_seniors_part] = 0.0
    for ago in range(7):
        v[spreading_in_seniors_part] += v[spreading_in_seniors_past + ago]
    v[spreading_in_seniors] = 1.0 if 7.0 * (v[spreading_in_seniors_part] / 7.0) > v[spreading_in_seniors_part2] else 0.0
    # targeting_fit.epi:50: let tail = (t >= 2020-10-08) / (13 if averaged else 1)
    v[tail_] = (1.0 if v[t] >= 305.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / (13.0 if v[averaged] != 0.0 else 1.0)
    # targeting_fit.epi:51: let main = (t < 2020-10-08 and t != 2020-04-08 and t != 2020-04-14 and t !=...
    v[main] = (1.0 if v[t] < 305.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) and abs(v[t] - (122.0 - v[time_origin])) > 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) and abs(v[t] - (128.0 - v[time_origin])) > 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) and abs(v[t] - (158.0 - v[time_origin])) > 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / (201.0 if v[averaged] != 0.0 else 1.0)
    for h in range(9):
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        v[infection_prob_part2 + h] = v[I + h] / (v[N + h] + v[Rq + h])
    for g in range(9):
        for h in range(9):
            v[infection_prob_part + g] += v[contacts + 9 * g + h] * v[infection_prob_part2 + h]
        v[infection_prob + g] = unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0)
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        v[recovery_prob + g] = v[mu + g] * (1.0 - v[p_ss + g])
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        v[detection_prob_part + g] = v[tests + g] / v[N + g]
        for j in range(4):
            v[detection_prob + 4 * g + j] = unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0)
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        v[I_to_H_prob + g] = unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0)
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        v[I_to_ICU_prob + g] = unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0)
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        v[I_to_D_prob + g] = unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0)
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        v[Iq_to_H_prob + g] = unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_to_ICU_prob + g] = unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_to_D_prob + g] = unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_Rq_prob + g] = v[H_R + g]
        v[H_to_D_prob + g] = v[H_D + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_Rq_prob + g] = v[ICU_R + g]
        v[ICU_to_D_prob + g] = v[ICU_D + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[S_share + g] = v[infection_prob + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        v[infection + g] = v[S + g] * v[infection_prob + g] * v[onset_part]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[S_spare + g] = v[S + g] * v[S_spare_part] - v[infection + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    v[arrival_total] = greater(0.0, 1.0 - abs(v[t] + 1.0 - v[first_case]))
    for i_0 in range(9):
        v[S_totals + i_0] = 0.0
        v[S_losses + i_0] = 0.0
        v[I_gains + i_0] = 0.0
    v[S_totals + 4] += v[arrival_total]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[S_asked + g] = v[S_totals + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    v[arrival] = lesser(v[arrival_total], v[S_spare + 4])
    v[S_losses + 4] += v[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[S_ahead + g] = v[engine_keep] * v[S + g] + v[engine_span] * (-(v[infection + g] + v[S_losses + g]))
        v[E_ahead + g] = v[engine_keep] * v[E + g] + v[engine_span] * (v[infection + g] - v[onset + g])
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        v[I_probs + g] = 0.0
        for j in range(4):
            v[I_probs + g] += v[detection_prob + 4 * g + j]
            v[detection + 4 * g + j] = v[I + g] * v[detection_prob + 4 * g + j] * v[onset_part]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[I_share + g] = v[recovery_prob + g] + v[I_to_H_prob + g] + v[I_to_ICU_prob + g] + v[I_to_D_prob + g] + v[I_probs + g]
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        v[recovery + g] = v[I + g] * v[recovery_prob + g] * v[onset_part]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        v[I_to_H + g] = v[I + g] * v[I_to_H_prob + g] * v[onset_part]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        v[I_to_ICU + g] = v[I + g] * v[I_to_ICU_prob + g] * v[onset_part]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        v[I_to_D + g] = v[I + g] * v[I_to_D_prob + g] * v[onset_part]
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        v[I_losses + g] = 0.0
        for j in range(4):
            v[I_losses + g] += v[detection + 4 * g + j]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    v[I_gains + 4] += v[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[I_ahead + g] = v[engine_keep] * v[I + g] + v[engine_span] * (v[onset + g] + v[I_gains + g] - (v[recovery + g] + v[I_to_H + g] + v[I_to_ICU + g] + v[I_to_D + g] + v[I_losses + g]))
        v[R_ahead + g] = v[engine_keep] * v[R + g] + v[engine_span] * v[recovery + g]
        for i_1 in range(4):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            v[Iq_probs + 4 * g + i_1] = 0.0
            v[Iq_losses + 4 * g + i_1] = 0.0
        for m in range(3):
            v[Iq_probs + 4 * g + m] += v[release_prob + 3 * g + m]
            v[release + 3 * g + m] = v[Iq + 4 * g + m] * v[release_prob + 3 * g + m] * v[onset_part]
            v[Iq_losses + 4 * g + m] += v[release + 3 * g + m]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        v[Iq_probs + 4 * g + 3] += v[Iq_to_H_prob + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_probs + 4 * g + 3] += v[Iq_to_ICU_prob + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_probs + 4 * g + 3] += v[Iq_to_D_prob + g]
        for j in range(4):
            # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
            v[Iq_share + 4 * g + j] = v[Iq_probs + 4 * g + j]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        v[Iq_to_H + g] = v[Iq + 4 * g + 3] * v[Iq_to_H_prob + g] * v[onset_part]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_to_ICU + g] = v[Iq + 4 * g + 3] * v[Iq_to_ICU_prob + g] * v[onset_part]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_to_D + g] = v[Iq + 4 * g + 3] * v[Iq_to_D_prob + g] * v[onset_part]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        v[Iq_losses + 4 * g + 3] += v[Iq_to_H + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_losses + 4 * g + 3] += v[Iq_to_ICU + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_losses + 4 * g + 3] += v[Iq_to_D + g]
        for j in range(4):
            # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
            v[Iq_ahead + 4 * g + j] = v[engine_keep] * v[Iq + 4 * g + j] + v[engine_span] * (v[detection + 4 * g + j] - v[Iq_losses + 4 * g + j])
        # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
        v[Rq_gains + g] = 0.0
        for m in range(3):
            v[Rq_gains + g] += v[release + 3 * g + m]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_Rq + g] = v[H + g] * v[H_to_Rq_prob + g] * v[onset_part]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_Rq + g] = v[ICU + g] * v[ICU_to_Rq_prob + g] * v[onset_part]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[Rq_ahead + g] = v[engine_keep] * v[Rq + g] + v[engine_span] * (v[H_to_Rq + g] + v[ICU_to_Rq + g] + v[Rq_gains + g])
        v[H_share + g] = v[H_to_Rq_prob + g] + v[H_to_D_prob + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_D + g] = v[H + g] * v[H_to_D_prob + g] * v[onset_part]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[H_ahead + g] = v[engine_keep] * v[H + g] + v[engine_span] * (v[I_to_H + g] + v[Iq_to_H + g] - (v[H_to_Rq + g] + v[H_to_D + g]))
        v[ICU_share + g] = v[ICU_to_Rq_prob + g] + v[ICU_to_D_prob + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_D + g] = v[ICU + g] * v[ICU_to_D_prob + g] * v[onset_part]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[ICU_ahead + g] = v[engine_keep] * v[ICU + g] + v[engine_span] * (v[I_to_ICU + g] + v[Iq_to_ICU + g] - (v[ICU_to_Rq + g] + v[ICU_to_D + g]))
        v[D_ahead + g] = v[engine_keep] * v[D + g] + v[engine_span] * (v[I_to_D + g] + v[Iq_to_D + g] + v[H_to_D + g] + v[ICU_to_D + g])
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    v[economic_loss_integrand_part] = 0.0
    for g in range(9):
        v[economic_loss_integrand_part] += v[economic_loss_integrand_part2 + g] * (v[living + g] - v[Rq + g]) - v[value + g] * v[N + g]
    v[economic_loss_integrand] = v[engine_span] * v[economic_loss_integrand_part]
    v[economic_loss_sample] = 0.0
    for g in range(9):
        v[economic_loss_sample] += v[life + g] * v[dead + g]
    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    v[deaths_sample] = 0.0
    for g in range(9):
        v[deaths_sample] += v[dead + g]
    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    v[hospital_error_sample_part] = 0.0
    for g in range(9):
        v[hospital_error_sample_part] += v[H + g] + v[ICU + g]
    v[hospital_error_sample] = abs(v[hospital_error_sample_part] / v[hospitalised] - 1.0) * (0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (128.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0)
    v[hospital_error_observed_data] = v[hospitalised]
    v[hospital_error_observed_model] = 0.0
    for g in range(9):
        v[hospital_error_observed_model] += v[H + g] + v[ICU + g]
    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    v[icu_error_sample] = abs(v[crowded_part] / v[in_icu] - 1.0) * (v[main] / 3.0 + 0.6666666666666666 * v[tail_] + (1.0 if abs(v[t] - (122.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0)
    v[icu_error_observed_data] = v[in_icu]
    v[icu_error_observed_model] = 0.0
    for g in range(9):
        v[icu_error_observed_model] += v[ICU + g]
    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    v[death_error_sample_part] = 0.0
    for g in range(9):
        v[death_error_sample_part] += v[D + g]
    v[death_error_sample] = abs(v[death_error_sample_part] / v[died] - 1.0) * (0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (158.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0)
    v[death_error_observed_data] = v[died]
    v[death_error_observed_model] = 0.0
    for g in range(9):
        v[death_error_observed_model] += v[D + g]
    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    v[no_denial_excess] = (v[icu_demand] if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) - v[icu_beds]
    v[no_denial_excess2] = (v[ward_demand] if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) - v[ward_beds]


@kernel
def step_tangent(v, d):
    # targeting_fit.epi:29: let after = min(1, max(0, 1 + (t - changed_on) / 15))
    d[after] = weighted(0.0 if 1.0 <= greater(0.0, 1.0 + (v[t] - v[changed_on]) / 15.0) else 0.0 if 0.0 >= 1.0 + (v[t] - v[changed_on]) / 15.0 else -0.06666666666666667, d[changed_on])
    # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
    d[beta_part] = v[after] * d[m_beta] + (v[m_beta] - 1.0) * d[after]
    for g in range(9):
        d[beta + g] = v[beta_before + g] * d[beta_part]
    # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
    d[p_ICU_part] = v[after] * d[m_icu] + (v[m_icu] - 1.0) * d[after]
    for g in range(9):
        d[p_ICU + g] = v[p_icu_before + g] * d[p_ICU_part]
        # targeting_fit.epi:35: override let p_H[g] = p_severe[g] - p_ICU[g]
        d[p_H + g] = -1.0 * d[p_ICU + g]
    # targeting_fit.epi:31: let ward_exit = (1 + (m_ward_exit - 1) * after) / 14.94
    d[ward_exit] = 0.06693440428380187 * v[after] * d[m_ward_exit] + (0.06693440428380187 * v[m_ward_exit] - 0.06693440428380187) * d[after]
    # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
    d[p_death_part] = v[after] * d[m_death] + (v[m_death] - 1.0) * d[after]
    for g in range(9):
        d[p_death + g] = v[p_death_before + g] * d[p_death_part]
        # targeting_fit.epi:36: override let H_R[g] = ward_exit * (1 - p_death[g]);  override let H_D[g] = ...
        d[H_R + g] = (1.0 - v[p_death + g]) * d[ward_exit] - v[ward_exit] * d[p_death + g]
        d[H_D + g] = v[p_death + g] * d[ward_exit] + v[ward_exit] * d[p_death + g]
    # targeting_fit.epi:32: let icu_exit = (1 + (m_icu_exit - 1) * after) / 21.96
    d[icu_exit] = 0.04553734061930783 * v[after] * d[m_icu_exit] + (0.04553734061930783 * v[m_icu_exit] - 0.04553734061930783) * d[after]
    for g in range(9):
        # targeting_fit.epi:37: override let ICU_R[g] = icu_exit * (1 - p_death[g]); override let ICU_D[g] ...
        d[ICU_R + g] = (1.0 - v[p_death + g]) * d[icu_exit] - v[icu_exit] * d[p_death + g]
        d[ICU_D + g] = v[p_death + g] * d[icu_exit] + v[icu_exit] * d[p_death + g]
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        d[N + g] = d[S + g] + d[E + g] + d[I + g] + d[R + g]
        for h in range(9):
            # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
            d[contacts_part + 9 * g + h] = 0.0
    # targeting_fit.epi:41: let school = 1 if t < 2020-03-17 else school_spring if t < 2020-05-11 else ...
    d[school] = (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * d[school_spring] + (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * d[school_june] + (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * d[school_summer] + (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0) * d[school_autumn]
    for a_ in range(5):
        # targeting_fit.epi:43: let activity[a] = [moving["workplaces"], max(school, 1e-6), moving["transit...
        d[activity + a_] = ((0.0 if float(a_) < 1.0 else 1.0 if v[school] >= 1e-06 else 0.0) if float(a_) < 2.0 else 0.0) * d[school] + (0.0 if float(a_) < 2.0 else 0.0 if float(a_) < 3.0 else 0.0 if float(a_) < 4.0 else v[moving] - v[moving + 1]) * d[other_is_retail]
        # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
        d[contacts_part2 + a_] = 2.0 * v[alpha] * slope(v[activity + a_], 2.0 * v[alpha] - 1.0) * d[activity + a_] + 2.0 * v[activity + a_] ** (2.0 * v[alpha]) * safe_log(v[activity + a_]) * d[alpha]
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        d[time_open_integrand + a_] = v[engine_span] * d[time_open_integrand_part + a_]
    for g in range(9):
        for h in range(9):
            for a_ in range(5):
                # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
                d[contacts_part + 9 * g + h] += v[C + 81 * a_ + 9 * g + h + 81] * d[contacts_part2 + a_]
            d[contacts + 9 * g + h] = d[contacts_part + 9 * g + h]
        # targeting.epi:37: let p_ss[g] = p_H[g] + p_ICU[g]
        d[p_ss + g] = d[p_H + g] + d[p_ICU + g]
        # targeting.epi:40: let severe[g] = mu[g] * (I[g] + Iq[g, "severe"] / p_ss[g])
        d[severe + g] = v[mu + g] * d[I + g] + weighted(v[mu + g] / v[p_ss + g], d[Iq + 4 * g + 3]) - weighted(v[mu + g] * v[Iq + 4 * g + 3] / v[p_ss + g] ** 2, d[p_ss + g])
    # targeting.epi:41: let ward_inflow = sum(g, p_H[g] * severe[g])
    d[ward_inflow] = 0.0
    for g in range(9):
        d[ward_inflow] += v[severe + g] * d[p_H + g] + v[p_H + g] * d[severe + g]
    # targeting.epi:42: let icu_inflow = sum(g, p_ICU[g] * severe[g])
    d[icu_inflow] = 0.0
    for g in range(9):
        d[icu_inflow] += v[severe + g] * d[p_ICU + g] + v[p_ICU + g] * d[severe + g]
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    d[ward_demand_part] = 0.0
    for g in range(9):
        d[ward_demand_part] += -v[H + g] * d[H_R + g] - v[H + g] * d[H_D + g] + (1.0 - v[H_R + g] - v[H_D + g]) * d[H + g]
    d[ward_demand] = d[ward_inflow] + d[ward_demand_part]
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    d[icu_demand_part] = 0.0
    for g in range(9):
        d[icu_demand_part] += -v[ICU + g] * d[ICU_R + g] - v[ICU + g] * d[ICU_D + g] + (1.0 - v[ICU_R + g] - v[ICU_D + g]) * d[ICU + g]
    d[icu_demand] = d[icu_inflow] + d[icu_demand_part]
    # targeting.epi:45: let ward_refused = min(1, (ward_demand - ward_beds) / ward_inflow) if ward_dema...
    d[ward_refused] = weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else 1.0 / v[ward_inflow]) if v[ward_demand] > v[ward_beds] else 0.0, d[ward_demand]) + weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else -(v[ward_demand] - v[ward_beds]) / v[ward_inflow] ** 2) if v[ward_demand] > v[ward_beds] else 0.0, d[ward_inflow])
    # targeting.epi:46: let icu_refused = min(1, (icu_demand - icu_beds) / icu_inflow) if icu_demand > ...
    d[icu_refused] = weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else 1.0 / v[icu_inflow]) if v[icu_demand] > v[icu_beds] else 0.0, d[icu_demand]) + weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else -(v[icu_demand] - v[icu_beds]) / v[icu_inflow] ** 2) if v[icu_demand] > v[icu_beds] else 0.0, d[icu_inflow])
    for g in range(9):
        # targeting.epi:47: let refused[g] = p_H[g] * ward_refused + p_ICU[g] * icu_refused
        d[refused + g] = v[ward_refused] * d[p_H + g] + v[p_H + g] * d[ward_refused] + v[icu_refused] * d[p_ICU + g] + v[p_ICU + g] * d[icu_refused]
        # targeting.epi:73: let dead[g] = D[g] - initial(D[g])
        d[dead + g] = d[D + g]
    # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
    d[admitting_past_ahead] = (1.0 - v[icu_refused]) * d[icu_inflow] - v[icu_inflow] * d[icu_refused]
    for ago in range(6):
        d[admitting_past_ahead + ago + 1] = d[admitting_past + ago]
    # targeting.epi:102: let crowded = sum(g, ICU[g]) > rho_use * icu_beds
    d[crowded_part] = 0.0
    for g in range(9):
        d[crowded_part] += d[ICU + g]
        # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
        d[onset + g] = v[onset_prob + g] * v[onset_part] * d[E + g]
    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    d[spreading_past_ahead_part] = 0.0
    for g in range(9):
        d[spreading_past_ahead_part] += d[onset + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        d[infection_prob_part + g] = 0.0
    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    d[spreading_past_ahead] = d[spreading_past_ahead_part]
    for ago in range(6):
        d[spreading_past_ahead + ago + 1] = d[spreading_past + ago]
    # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
    d[spreading_in_seniors_past_ahead_part] = 0.0
    for s in range(3):
        d[spreading_in_seniors_past_ahead_part] += d[onset + s + 6]
    d[spreading_in_seniors_past_ahead] = d[spreading_in_seniors_past_ahead_part]
    for ago in range(6):
        d[spreading_in_seniors_past_ahead + ago + 1] = d[spreading_in_seniors_past + ago]
    for h in range(9):
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        d[infection_prob_part2 + h] = weighted(1.0 / (v[N + h] + v[Rq + h]), d[I + h]) - weighted(v[I + h] / (v[N + h] + v[Rq + h]) ** 2, d[N + h]) - weighted(v[I + h] / (v[N + h] + v[Rq + h]) ** 2, d[Rq + h])
    for g in range(9):
        for h in range(9):
            d[infection_prob_part + g] += v[infection_prob_part2 + h] * d[contacts + 9 * g + h] + v[contacts + 9 * g + h] * d[infection_prob_part2 + h]
        d[infection_prob + g] = (v[infection_prob_part + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * d[beta + g] + (v[beta + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * d[infection_prob_part + g]
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        d[recovery_prob + g] = -v[mu + g] * d[p_ss + g]
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        d[detection_prob_part + g] = weighted(1.0 / v[N + g], d[tests + g]) - weighted(v[tests + g] / v[N + g] ** 2, d[N + g])
        for j in range(4):
            d[detection_prob + 4 * g + j] = weighted((v[p_ss + g] if float(j) == 3.0 else 0.3333333333333333 - 0.3333333333333333 * v[p_ss + g]) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, d[detection_prob_part + g]) + weighted(v[detection_prob_part + g] * (1.0 if float(j) == 3.0 else -0.3333333333333333) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, d[p_ss + g])
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        d[I_to_H_prob + g] = (v[mu + g] * (1.0 - v[ward_refused]) if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * d[p_H + g] + (-v[mu + g] * v[p_H + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * d[ward_refused]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        d[I_to_ICU_prob + g] = (v[mu + g] * (1.0 - v[icu_refused]) if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * d[p_ICU + g] + (-v[mu + g] * v[p_ICU + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * d[icu_refused]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        d[I_to_D_prob + g] = (v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0) == v[mu + g] * v[refused + g] else 0.0) * d[refused + g]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        d[Iq_to_H_prob + g] = weighted(v[mu + g] * (1.0 - v[ward_refused]) / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, d[p_H + g]) + weighted(-v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, d[p_ss + g]) + weighted(-v[mu + g] * v[p_H + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, d[ward_refused])
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        d[Iq_to_ICU_prob + g] = weighted(v[mu + g] * (1.0 - v[icu_refused]) / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, d[p_ICU + g]) + weighted(-v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, d[p_ss + g]) + weighted(-v[mu + g] * v[p_ICU + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, d[icu_refused])
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        d[Iq_to_D_prob + g] = weighted(-v[mu + g] * v[refused + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, d[p_ss + g]) + weighted(v[mu + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, d[refused + g])
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        d[H_to_Rq_prob + g] = d[H_R + g]
        d[H_to_D_prob + g] = d[H_D + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        d[ICU_to_Rq_prob + g] = d[ICU_R + g]
        d[ICU_to_D_prob + g] = d[ICU_D + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        d[infection + g] = v[onset_part] * v[infection_prob + g] * d[S + g] + v[onset_part] * v[S + g] * d[infection_prob + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        d[S_spare + g] = v[S_spare_part] * d[S + g] + -1.0 * d[infection + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    d[arrival_total] = (0.0 if 0.0 >= 1.0 - abs(v[t] + 1.0 - v[first_case]) else -(-1.0 if v[t] + 1.0 - v[first_case] >= 0.0 else 1.0)) * d[first_case]
    d[arrival] = (1.0 if v[arrival_total] <= v[S_spare + 4] else 0.0) * d[arrival_total] + (0.0 if v[arrival_total] <= v[S_spare + 4] else 1.0) * d[S_spare + 4]
    for i_0 in range(9):
        d[S_losses + i_0] = 0.0
        d[I_gains + i_0] = 0.0
    d[S_losses + 4] += d[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        d[S_ahead + g] = v[engine_keep] * d[S + g] - v[engine_span] * d[infection + g] - v[engine_span] * d[S_losses + g]
        d[E_ahead + g] = v[engine_keep] * d[E + g] + v[engine_span] * d[infection + g] - v[engine_span] * d[onset + g]
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        d[recovery + g] = v[onset_part] * v[recovery_prob + g] * d[I + g] + v[onset_part] * v[I + g] * d[recovery_prob + g]
        for j in range(4):
            # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
            d[detection + 4 * g + j] = v[onset_part] * v[detection_prob + 4 * g + j] * d[I + g] + v[onset_part] * v[I + g] * d[detection_prob + 4 * g + j]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        d[I_to_H + g] = v[onset_part] * v[I_to_H_prob + g] * d[I + g] + v[onset_part] * v[I + g] * d[I_to_H_prob + g]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        d[I_to_ICU + g] = v[onset_part] * v[I_to_ICU_prob + g] * d[I + g] + v[onset_part] * v[I + g] * d[I_to_ICU_prob + g]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        d[I_to_D + g] = v[onset_part] * v[I_to_D_prob + g] * d[I + g] + v[onset_part] * v[I + g] * d[I_to_D_prob + g]
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        d[I_losses + g] = 0.0
        for j in range(4):
            d[I_losses + g] += d[detection + 4 * g + j]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    d[I_gains + 4] += d[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        d[I_ahead + g] = v[engine_keep] * d[I + g] + v[engine_span] * d[onset + g] + v[engine_span] * d[I_gains + g] - v[engine_span] * d[recovery + g] - v[engine_span] * d[I_to_H + g] - v[engine_span] * d[I_to_ICU + g] - v[engine_span] * d[I_to_D + g] - v[engine_span] * d[I_losses + g]
        d[R_ahead + g] = v[engine_keep] * d[R + g] + v[engine_span] * d[recovery + g]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            d[release + 3 * g + m] = v[release_prob + 3 * g + m] * v[onset_part] * d[Iq + 4 * g + m]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        d[Iq_to_H + g] = v[onset_part] * v[Iq_to_H_prob + g] * d[Iq + 4 * g + 3] + v[onset_part] * v[Iq + 4 * g + 3] * d[Iq_to_H_prob + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        d[Iq_to_ICU + g] = v[onset_part] * v[Iq_to_ICU_prob + g] * d[Iq + 4 * g + 3] + v[onset_part] * v[Iq + 4 * g + 3] * d[Iq_to_ICU_prob + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        d[Iq_to_D + g] = v[onset_part] * v[Iq_to_D_prob + g] * d[Iq + 4 * g + 3] + v[onset_part] * v[Iq + 4 * g + 3] * d[Iq_to_D_prob + g]
        for i_1 in range(4):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            d[Iq_losses + 4 * g + i_1] = 0.0
        for m in range(3):
            d[Iq_losses + 4 * g + m] += d[release + 3 * g + m]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        d[Iq_losses + 4 * g + 3] += d[Iq_to_H + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        d[Iq_losses + 4 * g + 3] += d[Iq_to_ICU + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        d[Iq_losses + 4 * g + 3] += d[Iq_to_D + g]
        for j in range(4):
            # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
            d[Iq_ahead + 4 * g + j] = v[engine_keep] * d[Iq + 4 * g + j] + v[engine_span] * d[detection + 4 * g + j] - v[engine_span] * d[Iq_losses + 4 * g + j]
        # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
        d[Rq_gains + g] = 0.0
        for m in range(3):
            d[Rq_gains + g] += d[release + 3 * g + m]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        d[H_to_Rq + g] = v[onset_part] * v[H_to_Rq_prob + g] * d[H + g] + v[onset_part] * v[H + g] * d[H_to_Rq_prob + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        d[ICU_to_Rq + g] = v[onset_part] * v[ICU_to_Rq_prob + g] * d[ICU + g] + v[onset_part] * v[ICU + g] * d[ICU_to_Rq_prob + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        d[Rq_ahead + g] = v[engine_keep] * d[Rq + g] + v[engine_span] * d[H_to_Rq + g] + v[engine_span] * d[ICU_to_Rq + g] + v[engine_span] * d[Rq_gains + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        d[H_to_D + g] = v[onset_part] * v[H_to_D_prob + g] * d[H + g] + v[onset_part] * v[H + g] * d[H_to_D_prob + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        d[H_ahead + g] = v[engine_keep] * d[H + g] + v[engine_span] * d[I_to_H + g] + v[engine_span] * d[Iq_to_H + g] - v[engine_span] * d[H_to_Rq + g] - v[engine_span] * d[H_to_D + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        d[ICU_to_D + g] = v[onset_part] * v[ICU_to_D_prob + g] * d[ICU + g] + v[onset_part] * v[ICU + g] * d[ICU_to_D_prob + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        d[ICU_ahead + g] = v[engine_keep] * d[ICU + g] + v[engine_span] * d[I_to_ICU + g] + v[engine_span] * d[Iq_to_ICU + g] - v[engine_span] * d[ICU_to_Rq + g] - v[engine_span] * d[ICU_to_D + g]
        d[D_ahead + g] = v[engine_keep] * d[D + g] + v[engine_span] * d[I_to_D + g] + v[engine_span] * d[Iq_to_D + g] + v[engine_span] * d[H_to_D + g] + v[engine_span] * d[ICU_to_D + g]
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    d[economic_loss_integrand_part] = 0.0
    for g in range(9):
        d[economic_loss_integrand_part] += -v[economic_loss_integrand_part2 + g] * d[Rq + g] - v[N + g] * d[value + g] - v[value + g] * d[N + g]
    d[economic_loss_integrand] = v[engine_span] * d[economic_loss_integrand_part]
    d[economic_loss_sample] = 0.0
    for g in range(9):
        d[economic_loss_sample] += v[life + g] * d[dead + g]
    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    d[deaths_sample] = 0.0
    for g in range(9):
        d[deaths_sample] += d[dead + g]
    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    d[hospital_error_sample_part] = 0.0
    for g in range(9):
        d[hospital_error_sample_part] += d[H + g] + d[ICU + g]
    d[hospital_error_sample] = weighted((0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (128.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0) * (1.0 / v[hospitalised] if v[hospital_error_sample_part] / v[hospitalised] - 1.0 >= 0.0 else -1.0 / v[hospitalised]), d[hospital_error_sample_part])
    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    d[icu_error_sample] = weighted((v[main] / 3.0 + 0.6666666666666666 * v[tail_] + (1.0 if abs(v[t] - (122.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0) * (1.0 / v[in_icu] if v[crowded_part] / v[in_icu] - 1.0 >= 0.0 else -1.0 / v[in_icu]), d[crowded_part])
    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    d[death_error_sample_part] = 0.0
    for g in range(9):
        d[death_error_sample_part] += d[D + g]
    d[death_error_sample] = weighted((0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (158.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0) * (1.0 / v[died] if v[death_error_sample_part] / v[died] - 1.0 >= 0.0 else -1.0 / v[died]), d[death_error_sample_part])
    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    d[no_denial_excess] = (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * d[icu_demand]
    d[no_denial_excess2] = (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * d[ward_demand]


@kernel
def step_adjoint(v, a):
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        a[time_open_integrand_part + a_] += v[engine_span] * a[time_open_integrand + a_]
    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    a[ward_demand] += (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[no_denial_excess2]
    a[icu_demand] += (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[no_denial_excess]
    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    a[death_error_sample_part] += weighted((0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (158.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0) * (1.0 / v[died] if v[death_error_sample_part] / v[died] - 1.0 >= 0.0 else -1.0 / v[died]), a[death_error_sample])
    for g in range(9):
        a[D + g] += a[death_error_sample_part]
    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    a[crowded_part] += weighted((v[main] / 3.0 + 0.6666666666666666 * v[tail_] + (1.0 if abs(v[t] - (122.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0) * (1.0 / v[in_icu] if v[crowded_part] / v[in_icu] - 1.0 >= 0.0 else -1.0 / v[in_icu]), a[icu_error_sample])
    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    a[hospital_error_sample_part] += weighted((0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (128.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0) * (1.0 / v[hospitalised] if v[hospital_error_sample_part] / v[hospitalised] - 1.0 >= 0.0 else -1.0 / v[hospitalised]), a[hospital_error_sample])
    for g in range(9):
        a[H + g] += a[hospital_error_sample_part]
        a[ICU + g] += a[hospital_error_sample_part]
        # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
        a[dead + g] += a[deaths_sample]
        # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
        a[dead + g] += weighted(v[life + g], a[economic_loss_sample])
    a[economic_loss_integrand_part] += weighted(v[engine_span], a[economic_loss_integrand])
    for g in range(9):
        a[Rq + g] -= weighted(v[economic_loss_integrand_part2 + g], a[economic_loss_integrand_part])
        a[value + g] -= weighted(v[N + g], a[economic_loss_integrand_part])
        a[N + g] -= weighted(v[value + g], a[economic_loss_integrand_part])
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[D + g] += v[engine_keep] * a[D_ahead + g]
        a[I_to_D + g] += v[engine_span] * a[D_ahead + g]
        a[Iq_to_D + g] += v[engine_span] * a[D_ahead + g]
        a[H_to_D + g] += v[engine_span] * a[D_ahead + g]
        a[ICU_to_D + g] += v[engine_span] * a[D_ahead + g]
        a[ICU + g] += v[engine_keep] * a[ICU_ahead + g]
        a[I_to_ICU + g] += v[engine_span] * a[ICU_ahead + g]
        a[Iq_to_ICU + g] += v[engine_span] * a[ICU_ahead + g]
        a[ICU_to_Rq + g] -= v[engine_span] * a[ICU_ahead + g]
        a[ICU_to_D + g] -= v[engine_span] * a[ICU_ahead + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        a[ICU + g] += v[onset_part] * v[ICU_to_D_prob + g] * a[ICU_to_D + g]
        a[ICU_to_D_prob + g] += v[onset_part] * v[ICU + g] * a[ICU_to_D + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[H + g] += v[engine_keep] * a[H_ahead + g]
        a[I_to_H + g] += v[engine_span] * a[H_ahead + g]
        a[Iq_to_H + g] += v[engine_span] * a[H_ahead + g]
        a[H_to_Rq + g] -= v[engine_span] * a[H_ahead + g]
        a[H_to_D + g] -= v[engine_span] * a[H_ahead + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        a[H + g] += v[onset_part] * v[H_to_D_prob + g] * a[H_to_D + g]
        a[H_to_D_prob + g] += v[onset_part] * v[H + g] * a[H_to_D + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[Rq + g] += v[engine_keep] * a[Rq_ahead + g]
        a[H_to_Rq + g] += v[engine_span] * a[Rq_ahead + g]
        a[ICU_to_Rq + g] += v[engine_span] * a[Rq_ahead + g]
        a[Rq_gains + g] += v[engine_span] * a[Rq_ahead + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        a[ICU + g] += v[onset_part] * v[ICU_to_Rq_prob + g] * a[ICU_to_Rq + g]
        a[ICU_to_Rq_prob + g] += v[onset_part] * v[ICU + g] * a[ICU_to_Rq + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        a[H + g] += v[onset_part] * v[H_to_Rq_prob + g] * a[H_to_Rq + g]
        a[H_to_Rq_prob + g] += v[onset_part] * v[H + g] * a[H_to_Rq + g]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            a[release + 3 * g + m] += a[Rq_gains + g]
        for j in range(4):
            # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
            a[Iq + 4 * g + j] += v[engine_keep] * a[Iq_ahead + 4 * g + j]
            a[detection + 4 * g + j] += v[engine_span] * a[Iq_ahead + 4 * g + j]
            a[Iq_losses + 4 * g + j] -= v[engine_span] * a[Iq_ahead + 4 * g + j]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        a[Iq_to_D + g] += a[Iq_losses + 4 * g + 3]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        a[Iq_to_ICU + g] += a[Iq_losses + 4 * g + 3]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        a[Iq_to_H + g] += a[Iq_losses + 4 * g + 3]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            a[release + 3 * g + m] += a[Iq_losses + 4 * g + m]
            a[Iq + 4 * g + m] += v[release_prob + 3 * g + m] * v[onset_part] * a[release + 3 * g + m]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        a[Iq + 4 * g + 3] += v[onset_part] * v[Iq_to_D_prob + g] * a[Iq_to_D + g]
        a[Iq_to_D_prob + g] += v[onset_part] * v[Iq + 4 * g + 3] * a[Iq_to_D + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        a[Iq + 4 * g + 3] += v[onset_part] * v[Iq_to_ICU_prob + g] * a[Iq_to_ICU + g]
        a[Iq_to_ICU_prob + g] += v[onset_part] * v[Iq + 4 * g + 3] * a[Iq_to_ICU + g]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        a[Iq + 4 * g + 3] += v[onset_part] * v[Iq_to_H_prob + g] * a[Iq_to_H + g]
        a[Iq_to_H_prob + g] += v[onset_part] * v[Iq + 4 * g + 3] * a[Iq_to_H + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[R + g] += v[engine_keep] * a[R_ahead + g]
        a[recovery + g] += v[engine_span] * a[R_ahead + g]
        a[I + g] += v[engine_keep] * a[I_ahead + g]
        a[onset + g] += v[engine_span] * a[I_ahead + g]
        a[I_gains + g] += v[engine_span] * a[I_ahead + g]
        a[recovery + g] -= v[engine_span] * a[I_ahead + g]
        a[I_to_H + g] -= v[engine_span] * a[I_ahead + g]
        a[I_to_ICU + g] -= v[engine_span] * a[I_ahead + g]
        a[I_to_D + g] -= v[engine_span] * a[I_ahead + g]
        a[I_losses + g] -= v[engine_span] * a[I_ahead + g]
        for j in range(4):
            # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
            a[detection + 4 * g + j] += a[I_losses + g]
            a[I + g] += v[onset_part] * v[detection_prob + 4 * g + j] * a[detection + 4 * g + j]
            a[detection_prob + 4 * g + j] += v[onset_part] * v[I + g] * a[detection + 4 * g + j]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        a[I + g] += v[onset_part] * v[I_to_D_prob + g] * a[I_to_D + g]
        a[I_to_D_prob + g] += v[onset_part] * v[I + g] * a[I_to_D + g]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        a[I + g] += v[onset_part] * v[I_to_ICU_prob + g] * a[I_to_ICU + g]
        a[I_to_ICU_prob + g] += v[onset_part] * v[I + g] * a[I_to_ICU + g]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        a[I + g] += v[onset_part] * v[I_to_H_prob + g] * a[I_to_H + g]
        a[I_to_H_prob + g] += v[onset_part] * v[I + g] * a[I_to_H + g]
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        a[I + g] += v[onset_part] * v[recovery_prob + g] * a[recovery + g]
        a[recovery_prob + g] += v[onset_part] * v[I + g] * a[recovery + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[E + g] += v[engine_keep] * a[E_ahead + g]
        a[infection + g] += v[engine_span] * a[E_ahead + g]
        a[onset + g] -= v[engine_span] * a[E_ahead + g]
        a[S + g] += v[engine_keep] * a[S_ahead + g]
        a[infection + g] -= v[engine_span] * a[S_ahead + g]
        a[S_losses + g] -= v[engine_span] * a[S_ahead + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    a[arrival] += a[I_gains + 4]
    a[arrival] += a[S_losses + 4]
    a[arrival_total] += (1.0 if v[arrival_total] <= v[S_spare + 4] else 0.0) * a[arrival]
    a[S_spare + 4] += (0.0 if v[arrival_total] <= v[S_spare + 4] else 1.0) * a[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[S + g] += v[S_spare_part] * a[S_spare + g]
        a[infection + g] += -1.0 * a[S_spare + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[S + g] += v[onset_part] * v[infection_prob + g] * a[infection + g]
        a[infection_prob + g] += v[onset_part] * v[S + g] * a[infection + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        a[ICU_D + g] += a[ICU_to_D_prob + g]
        a[ICU_R + g] += a[ICU_to_Rq_prob + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        a[H_D + g] += a[H_to_D_prob + g]
        a[H_R + g] += a[H_to_Rq_prob + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        a[p_ss + g] += weighted(-v[mu + g] * v[refused + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, a[Iq_to_D_prob + g])
        a[refused + g] += weighted(v[mu + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, a[Iq_to_D_prob + g])
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        a[p_ICU + g] += weighted(v[mu + g] * (1.0 - v[icu_refused]) / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g])
        a[p_ss + g] += weighted(-v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g])
        a[icu_refused] += weighted(-v[mu + g] * v[p_ICU + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g])
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        a[p_H + g] += weighted(v[mu + g] * (1.0 - v[ward_refused]) / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g])
        a[p_ss + g] += weighted(-v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g])
        a[ward_refused] += weighted(-v[mu + g] * v[p_H + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g])
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        a[refused + g] += (v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0) == v[mu + g] * v[refused + g] else 0.0) * a[I_to_D_prob + g]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        a[p_ICU + g] += (v[mu + g] * (1.0 - v[icu_refused]) if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * a[I_to_ICU_prob + g]
        a[icu_refused] += (-v[mu + g] * v[p_ICU + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * a[I_to_ICU_prob + g]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        a[p_H + g] += (v[mu + g] * (1.0 - v[ward_refused]) if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * a[I_to_H_prob + g]
        a[ward_refused] += (-v[mu + g] * v[p_H + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * a[I_to_H_prob + g]
        for j in range(4):
            # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
            a[detection_prob_part + g] += weighted((v[p_ss + g] if float(j) == 3.0 else 0.3333333333333333 - 0.3333333333333333 * v[p_ss + g]) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, a[detection_prob + 4 * g + j])
            a[p_ss + g] += weighted(v[detection_prob_part + g] * (1.0 if float(j) == 3.0 else -0.3333333333333333) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, a[detection_prob + 4 * g + j])
        a[tests + g] += weighted(1.0 / v[N + g], a[detection_prob_part + g])
        a[N + g] -= weighted(v[tests + g] / v[N + g] ** 2, a[detection_prob_part + g])
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        a[p_ss + g] -= v[mu + g] * a[recovery_prob + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[beta + g] += (v[infection_prob_part + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * a[infection_prob + g]
        a[infection_prob_part + g] += (v[beta + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * a[infection_prob + g]
        for h in range(9):
            a[contacts + 9 * g + h] += v[infection_prob_part2 + h] * a[infection_prob_part + g]
            a[infection_prob_part2 + h] += v[contacts + 9 * g + h] * a[infection_prob_part + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    a[first_case] += (0.0 if 0.0 >= 1.0 - abs(v[t] + 1.0 - v[first_case]) else -(-1.0 if v[t] + 1.0 - v[first_case] >= 0.0 else 1.0)) * a[arrival_total]
    for h in range(9):
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[I + h] += weighted(1.0 / (v[N + h] + v[Rq + h]), a[infection_prob_part2 + h])
        a[N + h] -= weighted(v[I + h] / (v[N + h] + v[Rq + h]) ** 2, a[infection_prob_part2 + h])
        a[Rq + h] -= weighted(v[I + h] / (v[N + h] + v[Rq + h]) ** 2, a[infection_prob_part2 + h])
    for ago in range(6):
        # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
        a[spreading_in_seniors_past + ago] += a[spreading_in_seniors_past_ahead + ago + 1]
        # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
        a[spreading_past + ago] += a[spreading_past_ahead + ago + 1]
        # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
        a[admitting_past + ago] += a[admitting_past_ahead + ago + 1]
    # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
    a[spreading_in_seniors_past_ahead_part] += a[spreading_in_seniors_past_ahead]
    for s in range(3):
        a[onset + s + 6] += a[spreading_in_seniors_past_ahead_part]
    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    a[spreading_past_ahead_part] += a[spreading_past_ahead]
    for g in range(9):
        a[onset + g] += a[spreading_past_ahead_part]
        # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
        a[E + g] += v[onset_prob + g] * v[onset_part] * a[onset + g]
        # targeting.epi:102: let crowded = sum(g, ICU[g]) > rho_use * icu_beds
        a[ICU + g] += a[crowded_part]
        # targeting.epi:73: let dead[g] = D[g] - initial(D[g])
        a[D + g] += a[dead + g]
        # targeting.epi:47: let refused[g] = p_H[g] * ward_refused + p_ICU[g] * icu_refused
        a[p_H + g] += v[ward_refused] * a[refused + g]
        a[ward_refused] += v[p_H + g] * a[refused + g]
        a[p_ICU + g] += v[icu_refused] * a[refused + g]
        a[icu_refused] += v[p_ICU + g] * a[refused + g]
    # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
    a[icu_inflow] += (1.0 - v[icu_refused]) * a[admitting_past_ahead]
    a[icu_refused] -= v[icu_inflow] * a[admitting_past_ahead]
    # targeting.epi:46: let icu_refused = min(1, (icu_demand - icu_beds) / icu_inflow) if icu_demand > ...
    a[icu_demand] += weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else 1.0 / v[icu_inflow]) if v[icu_demand] > v[icu_beds] else 0.0, a[icu_refused])
    a[icu_inflow] += weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else -(v[icu_demand] - v[icu_beds]) / v[icu_inflow] ** 2) if v[icu_demand] > v[icu_beds] else 0.0, a[icu_refused])
    # targeting.epi:45: let ward_refused = min(1, (ward_demand - ward_beds) / ward_inflow) if ward_dema...
    a[ward_demand] += weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else 1.0 / v[ward_inflow]) if v[ward_demand] > v[ward_beds] else 0.0, a[ward_refused])
    a[ward_inflow] += weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else -(v[ward_demand] - v[ward_beds]) / v[ward_inflow] ** 2) if v[ward_demand] > v[ward_beds] else 0.0, a[ward_refused])
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    a[icu_inflow] += a[icu_demand]
    a[icu_demand_part] += a[icu_demand]
    for g in range(9):
        a[ICU_R + g] -= v[ICU + g] * a[icu_demand_part]
        a[ICU_D + g] -= v[ICU + g] * a[icu_demand_part]
        a[ICU + g] += (1.0 - v[ICU_R + g] - v[ICU_D + g]) * a[icu_demand_part]
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    a[ward_inflow] += a[ward_demand]
    a[ward_demand_part] += a[ward_demand]
    for g in range(9):
        a[H_R + g] -= v[H + g] * a[ward_demand_part]
        a[H_D + g] -= v[H + g] * a[ward_demand_part]
        a[H + g] += (1.0 - v[H_R + g] - v[H_D + g]) * a[ward_demand_part]
        # targeting.epi:42: let icu_inflow = sum(g, p_ICU[g] * severe[g])
        a[p_ICU + g] += v[severe + g] * a[icu_inflow]
        a[severe + g] += v[p_ICU + g] * a[icu_inflow]
        # targeting.epi:41: let ward_inflow = sum(g, p_H[g] * severe[g])
        a[p_H + g] += v[severe + g] * a[ward_inflow]
        a[severe + g] += v[p_H + g] * a[ward_inflow]
        # targeting.epi:40: let severe[g] = mu[g] * (I[g] + Iq[g, "severe"] / p_ss[g])
        a[I + g] += v[mu + g] * a[severe + g]
        a[Iq + 4 * g + 3] += weighted(v[mu + g] / v[p_ss + g], a[severe + g])
        a[p_ss + g] -= weighted(v[mu + g] * v[Iq + 4 * g + 3] / v[p_ss + g] ** 2, a[severe + g])
        # targeting.epi:37: let p_ss[g] = p_H[g] + p_ICU[g]
        a[p_H + g] += a[p_ss + g]
        a[p_ICU + g] += a[p_ss + g]
        for h in range(9):
            # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
            a[contacts_part + 9 * g + h] += a[contacts + 9 * g + h]
            for a_ in range(5):
                a[contacts_part2 + a_] += v[C + 81 * a_ + 9 * g + h + 81] * a[contacts_part + 9 * g + h]
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        a[S + g] += a[N + g]
        a[E + g] += a[N + g]
        a[I + g] += a[N + g]
        a[R + g] += a[N + g]
        # targeting_fit.epi:37: override let ICU_R[g] = icu_exit * (1 - p_death[g]); override let ICU_D[g] ...
        a[icu_exit] += v[p_death + g] * a[ICU_D + g]
        a[p_death + g] += v[icu_exit] * a[ICU_D + g]
        a[icu_exit] += (1.0 - v[p_death + g]) * a[ICU_R + g]
        a[p_death + g] -= v[icu_exit] * a[ICU_R + g]
        # targeting_fit.epi:36: override let H_R[g] = ward_exit * (1 - p_death[g]);  override let H_D[g] = ...
        a[ward_exit] += v[p_death + g] * a[H_D + g]
        a[p_death + g] += v[ward_exit] * a[H_D + g]
        a[ward_exit] += (1.0 - v[p_death + g]) * a[H_R + g]
        a[p_death + g] -= v[ward_exit] * a[H_R + g]
        # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
        a[p_death_part] += v[p_death_before + g] * a[p_death + g]
        # targeting_fit.epi:35: override let p_H[g] = p_severe[g] - p_ICU[g]
        a[p_ICU + g] += -1.0 * a[p_H + g]
        # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
        a[p_ICU_part] += v[p_icu_before + g] * a[p_ICU + g]
        # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
        a[beta_part] += v[beta_before + g] * a[beta + g]
    for a_ in range(5):
        # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
        a[activity + a_] += weighted(2.0 * v[alpha] * (v[contacts_part2 + a_] / v[activity + a_] if v[activity + a_] > 1e-30 else slope(v[activity + a_], 2.0 * v[alpha] - 1.0)), a[contacts_part2 + a_])
        a[alpha] += 2.0 * v[contacts_part2 + a_] * safe_log(v[activity + a_]) * a[contacts_part2 + a_]
        # targeting_fit.epi:43: let activity[a] = [moving["workplaces"], max(school, 1e-6), moving["transit...
        a[school] += ((0.0 if float(a_) < 1.0 else 1.0 if v[school] >= 1e-06 else 0.0) if float(a_) < 2.0 else 0.0) * a[activity + a_]
        a[other_is_retail] += (0.0 if float(a_) < 2.0 else 0.0 if float(a_) < 3.0 else 0.0 if float(a_) < 4.0 else v[moving] - v[moving + 1]) * a[activity + a_]
    # targeting_fit.epi:41: let school = 1 if t < 2020-03-17 else school_spring if t < 2020-05-11 else ...
    a[school_spring] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[school]
    a[school_june] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[school]
    a[school_summer] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[school]
    a[school_autumn] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0) * a[school]
    # targeting_fit.epi:32: let icu_exit = (1 + (m_icu_exit - 1) * after) / 21.96
    a[m_icu_exit] += 0.04553734061930783 * v[after] * a[icu_exit]
    a[after] += (0.04553734061930783 * v[m_icu_exit] - 0.04553734061930783) * a[icu_exit]
    # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
    a[m_death] += v[after] * a[p_death_part]
    a[after] += (v[m_death] - 1.0) * a[p_death_part]
    # targeting_fit.epi:31: let ward_exit = (1 + (m_ward_exit - 1) * after) / 14.94
    a[m_ward_exit] += 0.06693440428380187 * v[after] * a[ward_exit]
    a[after] += (0.06693440428380187 * v[m_ward_exit] - 0.06693440428380187) * a[ward_exit]
    # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
    a[m_icu] += v[after] * a[p_ICU_part]
    a[after] += (v[m_icu] - 1.0) * a[p_ICU_part]
    # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
    a[m_beta] += v[after] * a[beta_part]
    a[after] += (v[m_beta] - 1.0) * a[beta_part]
    # targeting_fit.epi:29: let after = min(1, max(0, 1 + (t - changed_on) / 15))
    a[changed_on] += weighted(0.0 if 1.0 <= greater(0.0, 1.0 + (v[t] - v[changed_on]) / 15.0) else 0.0 if 0.0 >= 1.0 + (v[t] - v[changed_on]) / 15.0 else -0.06666666666666667, a[after])


@kernel
def step_second(v, d, a, da):
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        da[time_open_integrand_part + a_] += v[engine_span] * da[time_open_integrand + a_]
    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    da[ward_demand] += (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * da[no_denial_excess2]
    da[icu_demand] += (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * da[no_denial_excess]
    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    da[death_error_sample_part] += weighted((0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (158.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0) * (1.0 / v[died] if v[death_error_sample_part] / v[died] - 1.0 >= 0.0 else -1.0 / v[died]), da[death_error_sample])
    for g in range(9):
        da[D + g] += da[death_error_sample_part]
    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    da[crowded_part] += weighted((v[main] / 3.0 + 0.6666666666666666 * v[tail_] + (1.0 if abs(v[t] - (122.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0) * (1.0 / v[in_icu] if v[crowded_part] / v[in_icu] - 1.0 >= 0.0 else -1.0 / v[in_icu]), da[icu_error_sample])
    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    da[hospital_error_sample_part] += weighted((0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (128.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0) * (1.0 / v[hospitalised] if v[hospital_error_sample_part] / v[hospitalised] - 1.0 >= 0.0 else -1.0 / v[hospitalised]), da[hospital_error_sample])
    for g in range(9):
        da[H + g] += da[hospital_error_sample_part]
        da[ICU + g] += da[hospital_error_sample_part]
        # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
        da[dead + g] += da[deaths_sample]
        # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
        da[dead + g] += 0.0 if a[economic_loss_sample] == 0.0 and da[economic_loss_sample] == 0.0 and not math.isnan(d[engine_fired]) else v[life + g] * da[economic_loss_sample]
    da[economic_loss_integrand_part] += 0.0 if a[economic_loss_integrand] == 0.0 and da[economic_loss_integrand] == 0.0 and not math.isnan(d[engine_fired]) else v[engine_span] * da[economic_loss_integrand]
    for g in range(9):
        da[Rq + g] += 0.0 if a[economic_loss_integrand_part] == 0.0 and da[economic_loss_integrand_part] == 0.0 and not math.isnan(d[engine_fired]) else -v[economic_loss_integrand_part2 + g] * da[economic_loss_integrand_part]
        da[value + g] += 0.0 if a[economic_loss_integrand_part] == 0.0 and da[economic_loss_integrand_part] == 0.0 and not math.isnan(d[engine_fired]) else -a[economic_loss_integrand_part] * d[N + g] - v[N + g] * da[economic_loss_integrand_part]
        da[N + g] += 0.0 if a[economic_loss_integrand_part] == 0.0 and da[economic_loss_integrand_part] == 0.0 and not math.isnan(d[engine_fired]) else -a[economic_loss_integrand_part] * d[value + g] - v[value + g] * da[economic_loss_integrand_part]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        da[D + g] += v[engine_keep] * da[D_ahead + g]
        da[I_to_D + g] += v[engine_span] * da[D_ahead + g]
        da[Iq_to_D + g] += v[engine_span] * da[D_ahead + g]
        da[H_to_D + g] += v[engine_span] * da[D_ahead + g]
        da[ICU_to_D + g] += v[engine_span] * da[D_ahead + g]
        da[ICU + g] += v[engine_keep] * da[ICU_ahead + g]
        da[I_to_ICU + g] += v[engine_span] * da[ICU_ahead + g]
        da[Iq_to_ICU + g] += v[engine_span] * da[ICU_ahead + g]
        da[ICU_to_Rq + g] -= v[engine_span] * da[ICU_ahead + g]
        da[ICU_to_D + g] -= v[engine_span] * da[ICU_ahead + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        da[ICU + g] += v[onset_part] * a[ICU_to_D + g] * d[ICU_to_D_prob + g] + v[onset_part] * v[ICU_to_D_prob + g] * da[ICU_to_D + g]
        da[ICU_to_D_prob + g] += v[onset_part] * a[ICU_to_D + g] * d[ICU + g] + v[onset_part] * v[ICU + g] * da[ICU_to_D + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        da[H + g] += v[engine_keep] * da[H_ahead + g]
        da[I_to_H + g] += v[engine_span] * da[H_ahead + g]
        da[Iq_to_H + g] += v[engine_span] * da[H_ahead + g]
        da[H_to_Rq + g] -= v[engine_span] * da[H_ahead + g]
        da[H_to_D + g] -= v[engine_span] * da[H_ahead + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        da[H + g] += v[onset_part] * a[H_to_D + g] * d[H_to_D_prob + g] + v[onset_part] * v[H_to_D_prob + g] * da[H_to_D + g]
        da[H_to_D_prob + g] += v[onset_part] * a[H_to_D + g] * d[H + g] + v[onset_part] * v[H + g] * da[H_to_D + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        da[Rq + g] += v[engine_keep] * da[Rq_ahead + g]
        da[H_to_Rq + g] += v[engine_span] * da[Rq_ahead + g]
        da[ICU_to_Rq + g] += v[engine_span] * da[Rq_ahead + g]
        da[Rq_gains + g] += v[engine_span] * da[Rq_ahead + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        da[ICU + g] += v[onset_part] * a[ICU_to_Rq + g] * d[ICU_to_Rq_prob + g] + v[onset_part] * v[ICU_to_Rq_prob + g] * da[ICU_to_Rq + g]
        da[ICU_to_Rq_prob + g] += v[onset_part] * a[ICU_to_Rq + g] * d[ICU + g] + v[onset_part] * v[ICU + g] * da[ICU_to_Rq + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        da[H + g] += v[onset_part] * a[H_to_Rq + g] * d[H_to_Rq_prob + g] + v[onset_part] * v[H_to_Rq_prob + g] * da[H_to_Rq + g]
        da[H_to_Rq_prob + g] += v[onset_part] * a[H_to_Rq + g] * d[H + g] + v[onset_part] * v[H + g] * da[H_to_Rq + g]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            da[release + 3 * g + m] += da[Rq_gains + g]
        for j in range(4):
            # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
            da[Iq + 4 * g + j] += v[engine_keep] * da[Iq_ahead + 4 * g + j]
            da[detection + 4 * g + j] += v[engine_span] * da[Iq_ahead + 4 * g + j]
            da[Iq_losses + 4 * g + j] -= v[engine_span] * da[Iq_ahead + 4 * g + j]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        da[Iq_to_D + g] += da[Iq_losses + 4 * g + 3]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        da[Iq_to_ICU + g] += da[Iq_losses + 4 * g + 3]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        da[Iq_to_H + g] += da[Iq_losses + 4 * g + 3]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            da[release + 3 * g + m] += da[Iq_losses + 4 * g + m]
            da[Iq + 4 * g + m] += v[release_prob + 3 * g + m] * v[onset_part] * da[release + 3 * g + m]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        da[Iq + 4 * g + 3] += v[onset_part] * a[Iq_to_D + g] * d[Iq_to_D_prob + g] + v[onset_part] * v[Iq_to_D_prob + g] * da[Iq_to_D + g]
        da[Iq_to_D_prob + g] += v[onset_part] * a[Iq_to_D + g] * d[Iq + 4 * g + 3] + v[onset_part] * v[Iq + 4 * g + 3] * da[Iq_to_D + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        da[Iq + 4 * g + 3] += v[onset_part] * a[Iq_to_ICU + g] * d[Iq_to_ICU_prob + g] + v[onset_part] * v[Iq_to_ICU_prob + g] * da[Iq_to_ICU + g]
        da[Iq_to_ICU_prob + g] += v[onset_part] * a[Iq_to_ICU + g] * d[Iq + 4 * g + 3] + v[onset_part] * v[Iq + 4 * g + 3] * da[Iq_to_ICU + g]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        da[Iq + 4 * g + 3] += v[onset_part] * a[Iq_to_H + g] * d[Iq_to_H_prob + g] + v[onset_part] * v[Iq_to_H_prob + g] * da[Iq_to_H + g]
        da[Iq_to_H_prob + g] += v[onset_part] * a[Iq_to_H + g] * d[Iq + 4 * g + 3] + v[onset_part] * v[Iq + 4 * g + 3] * da[Iq_to_H + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        da[R + g] += v[engine_keep] * da[R_ahead + g]
        da[recovery + g] += v[engine_span] * da[R_ahead + g]
        da[I + g] += v[engine_keep] * da[I_ahead + g]
        da[onset + g] += v[engine_span] * da[I_ahead + g]
        da[I_gains + g] += v[engine_span] * da[I_ahead + g]
        da[recovery + g] -= v[engine_span] * da[I_ahead + g]
        da[I_to_H + g] -= v[engine_span] * da[I_ahead + g]
        da[I_to_ICU + g] -= v[engine_span] * da[I_ahead + g]
        da[I_to_D + g] -= v[engine_span] * da[I_ahead + g]
        da[I_losses + g] -= v[engine_span] * da[I_ahead + g]
        for j in range(4):
            # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
            da[detection + 4 * g + j] += da[I_losses + g]
            da[I + g] += v[onset_part] * a[detection + 4 * g + j] * d[detection_prob + 4 * g + j] + v[onset_part] * v[detection_prob + 4 * g + j] * da[detection + 4 * g + j]
            da[detection_prob + 4 * g + j] += v[onset_part] * a[detection + 4 * g + j] * d[I + g] + v[onset_part] * v[I + g] * da[detection + 4 * g + j]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        da[I + g] += v[onset_part] * a[I_to_D + g] * d[I_to_D_prob + g] + v[onset_part] * v[I_to_D_prob + g] * da[I_to_D + g]
        da[I_to_D_prob + g] += v[onset_part] * a[I_to_D + g] * d[I + g] + v[onset_part] * v[I + g] * da[I_to_D + g]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        da[I + g] += v[onset_part] * a[I_to_ICU + g] * d[I_to_ICU_prob + g] + v[onset_part] * v[I_to_ICU_prob + g] * da[I_to_ICU + g]
        da[I_to_ICU_prob + g] += v[onset_part] * a[I_to_ICU + g] * d[I + g] + v[onset_part] * v[I + g] * da[I_to_ICU + g]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        da[I + g] += v[onset_part] * a[I_to_H + g] * d[I_to_H_prob + g] + v[onset_part] * v[I_to_H_prob + g] * da[I_to_H + g]
        da[I_to_H_prob + g] += v[onset_part] * a[I_to_H + g] * d[I + g] + v[onset_part] * v[I + g] * da[I_to_H + g]
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        da[I + g] += v[onset_part] * a[recovery + g] * d[recovery_prob + g] + v[onset_part] * v[recovery_prob + g] * da[recovery + g]
        da[recovery_prob + g] += v[onset_part] * a[recovery + g] * d[I + g] + v[onset_part] * v[I + g] * da[recovery + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        da[E + g] += v[engine_keep] * da[E_ahead + g]
        da[infection + g] += v[engine_span] * da[E_ahead + g]
        da[onset + g] -= v[engine_span] * da[E_ahead + g]
        da[S + g] += v[engine_keep] * da[S_ahead + g]
        da[infection + g] -= v[engine_span] * da[S_ahead + g]
        da[S_losses + g] -= v[engine_span] * da[S_ahead + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    da[arrival] += da[I_gains + 4]
    da[arrival] += da[S_losses + 4]
    da[arrival_total] += (1.0 if v[arrival_total] <= v[S_spare + 4] else 0.0) * da[arrival]
    da[S_spare + 4] += (0.0 if v[arrival_total] <= v[S_spare + 4] else 1.0) * da[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        da[S + g] += v[S_spare_part] * da[S_spare + g]
        da[infection + g] += -1.0 * da[S_spare + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        da[S + g] += v[onset_part] * a[infection + g] * d[infection_prob + g] + v[onset_part] * v[infection_prob + g] * da[infection + g]
        da[infection_prob + g] += v[onset_part] * a[infection + g] * d[S + g] + v[onset_part] * v[S + g] * da[infection + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        da[ICU_D + g] += da[ICU_to_D_prob + g]
        da[ICU_R + g] += da[ICU_to_Rq_prob + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        da[H_D + g] += da[H_to_D_prob + g]
        da[H_R + g] += da[H_to_Rq_prob + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        da[p_ss + g] += weighted(weighted(-v[mu + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, a[Iq_to_D_prob + g]), d[refused + g]) + weighted(weighted(2.0 * v[mu + g] * v[refused + g] / v[p_ss + g] ** 3 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, a[Iq_to_D_prob + g]), d[p_ss + g]) + weighted(-v[mu + g] * v[refused + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, da[Iq_to_D_prob + g])
        da[refused + g] += weighted(weighted(-v[mu + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, a[Iq_to_D_prob + g]), d[p_ss + g]) + weighted(v[mu + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, da[Iq_to_D_prob + g])
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        da[p_ICU + g] += weighted(weighted(-v[mu + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g]), d[icu_refused]) + weighted(weighted(-v[mu + g] * (1.0 - v[icu_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g]), d[p_ss + g]) + weighted(v[mu + g] * (1.0 - v[icu_refused]) / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, da[Iq_to_ICU_prob + g])
        da[p_ss + g] += weighted(weighted(-v[mu + g] * (1.0 - v[icu_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g]), d[p_ICU + g]) + weighted(weighted(v[mu + g] * v[p_ICU + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g]), d[icu_refused]) + weighted(weighted(2.0 * v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) / v[p_ss + g] ** 3 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g]), d[p_ss + g]) + weighted(-v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, da[Iq_to_ICU_prob + g])
        da[icu_refused] += weighted(weighted(-v[mu + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g]), d[p_ICU + g]) + weighted(weighted(v[mu + g] * v[p_ICU + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g]), d[p_ss + g]) + weighted(-v[mu + g] * v[p_ICU + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, da[Iq_to_ICU_prob + g])
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        da[p_H + g] += weighted(weighted(-v[mu + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g]), d[ward_refused]) + weighted(weighted(-v[mu + g] * (1.0 - v[ward_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g]), d[p_ss + g]) + weighted(v[mu + g] * (1.0 - v[ward_refused]) / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, da[Iq_to_H_prob + g])
        da[p_ss + g] += weighted(weighted(-v[mu + g] * (1.0 - v[ward_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g]), d[p_H + g]) + weighted(weighted(v[mu + g] * v[p_H + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g]), d[ward_refused]) + weighted(weighted(2.0 * v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) / v[p_ss + g] ** 3 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g]), d[p_ss + g]) + weighted(-v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, da[Iq_to_H_prob + g])
        da[ward_refused] += weighted(weighted(-v[mu + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g]), d[p_H + g]) + weighted(weighted(v[mu + g] * v[p_H + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g]), d[p_ss + g]) + weighted(-v[mu + g] * v[p_H + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, da[Iq_to_H_prob + g])
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        da[refused + g] += (v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0) == v[mu + g] * v[refused + g] else 0.0) * da[I_to_D_prob + g]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        da[p_ICU + g] += a[I_to_ICU_prob + g] * (-v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * d[icu_refused] + (v[mu + g] * (1.0 - v[icu_refused]) if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * da[I_to_ICU_prob + g]
        da[icu_refused] += a[I_to_ICU_prob + g] * (-v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * d[p_ICU + g] + (-v[mu + g] * v[p_ICU + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * da[I_to_ICU_prob + g]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        da[p_H + g] += a[I_to_H_prob + g] * (-v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * d[ward_refused] + (v[mu + g] * (1.0 - v[ward_refused]) if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * da[I_to_H_prob + g]
        da[ward_refused] += a[I_to_H_prob + g] * (-v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * d[p_H + g] + (-v[mu + g] * v[p_H + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * da[I_to_H_prob + g]
        for j in range(4):
            # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
            da[detection_prob_part + g] += weighted(weighted((1.0 if float(j) == 3.0 else -0.3333333333333333) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, a[detection_prob + 4 * g + j]), d[p_ss + g]) + weighted((v[p_ss + g] if float(j) == 3.0 else 0.3333333333333333 - 0.3333333333333333 * v[p_ss + g]) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, da[detection_prob + 4 * g + j])
            da[p_ss + g] += weighted(weighted((1.0 if float(j) == 3.0 else -0.3333333333333333) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, a[detection_prob + 4 * g + j]), d[detection_prob_part + g]) + weighted((1.0 if float(j) == 3.0 else -0.3333333333333333) * v[detection_prob_part + g] if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, da[detection_prob + 4 * g + j])
        da[tests + g] += weighted(weighted(-1.0 / v[N + g] ** 2, a[detection_prob_part + g]), d[N + g]) + weighted(1.0 / v[N + g], da[detection_prob_part + g])
        da[N + g] += -weighted(weighted(1.0 / v[N + g] ** 2, a[detection_prob_part + g]), d[tests + g]) - weighted(weighted(-2.0 * v[tests + g] / v[N + g] ** 3, a[detection_prob_part + g]), d[N + g]) - weighted(v[tests + g] / v[N + g] ** 2, da[detection_prob_part + g])
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        da[p_ss + g] -= v[mu + g] * da[recovery_prob + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        da[beta + g] += a[infection_prob + g] * (1.0 if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * d[infection_prob_part + g] + (v[infection_prob_part + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * da[infection_prob + g]
        da[infection_prob_part + g] += a[infection_prob + g] * (1.0 if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * d[beta + g] + (v[beta + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * da[infection_prob + g]
        for h in range(9):
            da[contacts + 9 * g + h] += a[infection_prob_part + g] * d[infection_prob_part2 + h] + v[infection_prob_part2 + h] * da[infection_prob_part + g]
            da[infection_prob_part2 + h] += a[infection_prob_part + g] * d[contacts + 9 * g + h] + v[contacts + 9 * g + h] * da[infection_prob_part + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    da[first_case] += (0.0 if 0.0 >= 1.0 - abs(v[t] + 1.0 - v[first_case]) else -(-1.0 if v[t] + 1.0 - v[first_case] >= 0.0 else 1.0)) * da[arrival_total]
    for h in range(9):
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        da[I + h] += weighted(weighted(-1.0 / (v[N + h] + v[Rq + h]) ** 2, a[infection_prob_part2 + h]), d[N + h]) + weighted(weighted(-1.0 / (v[N + h] + v[Rq + h]) ** 2, a[infection_prob_part2 + h]), d[Rq + h]) + weighted(1.0 / (v[N + h] + v[Rq + h]), da[infection_prob_part2 + h])
        da[N + h] += -weighted(weighted(1.0 / (v[N + h] + v[Rq + h]) ** 2, a[infection_prob_part2 + h]), d[I + h]) - weighted(weighted(-2.0 * v[I + h] / (v[N + h] + v[Rq + h]) ** 3, a[infection_prob_part2 + h]), d[N + h]) - weighted(weighted(-2.0 * v[I + h] / (v[N + h] + v[Rq + h]) ** 3, a[infection_prob_part2 + h]), d[Rq + h]) - weighted(v[I + h] / (v[N + h] + v[Rq + h]) ** 2, da[infection_prob_part2 + h])
        da[Rq + h] += -weighted(weighted(1.0 / (v[N + h] + v[Rq + h]) ** 2, a[infection_prob_part2 + h]), d[I + h]) - weighted(weighted(-2.0 * v[I + h] / (v[N + h] + v[Rq + h]) ** 3, a[infection_prob_part2 + h]), d[N + h]) - weighted(weighted(-2.0 * v[I + h] / (v[N + h] + v[Rq + h]) ** 3, a[infection_prob_part2 + h]), d[Rq + h]) - weighted(v[I + h] / (v[N + h] + v[Rq + h]) ** 2, da[infection_prob_part2 + h])
    for ago in range(6):
        # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
        da[spreading_in_seniors_past + ago] += da[spreading_in_seniors_past_ahead + ago + 1]
        # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
        da[spreading_past + ago] += da[spreading_past_ahead + ago + 1]
        # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
        da[admitting_past + ago] += da[admitting_past_ahead + ago + 1]
    # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
    da[spreading_in_seniors_past_ahead_part] += da[spreading_in_seniors_past_ahead]
    for s in range(3):
        da[onset + s + 6] += da[spreading_in_seniors_past_ahead_part]
    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    da[spreading_past_ahead_part] += da[spreading_past_ahead]
    for g in range(9):
        da[onset + g] += da[spreading_past_ahead_part]
        # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
        da[E + g] += v[onset_prob + g] * v[onset_part] * da[onset + g]
        # targeting.epi:102: let crowded = sum(g, ICU[g]) > rho_use * icu_beds
        da[ICU + g] += da[crowded_part]
        # targeting.epi:73: let dead[g] = D[g] - initial(D[g])
        da[D + g] += da[dead + g]
        # targeting.epi:47: let refused[g] = p_H[g] * ward_refused + p_ICU[g] * icu_refused
        da[p_H + g] += a[refused + g] * d[ward_refused] + v[ward_refused] * da[refused + g]
        da[ward_refused] += a[refused + g] * d[p_H + g] + v[p_H + g] * da[refused + g]
        da[p_ICU + g] += a[refused + g] * d[icu_refused] + v[icu_refused] * da[refused + g]
        da[icu_refused] += a[refused + g] * d[p_ICU + g] + v[p_ICU + g] * da[refused + g]
    # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
    da[icu_inflow] += -a[admitting_past_ahead] * d[icu_refused] + (1.0 - v[icu_refused]) * da[admitting_past_ahead]
    da[icu_refused] += -a[admitting_past_ahead] * d[icu_inflow] - v[icu_inflow] * da[admitting_past_ahead]
    # targeting.epi:46: let icu_refused = min(1, (icu_demand - icu_beds) / icu_inflow) if icu_demand > ...
    da[icu_demand] += weighted(weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else -1.0 / v[icu_inflow] ** 2) if v[icu_demand] > v[icu_beds] else 0.0, a[icu_refused]), d[icu_inflow]) + weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else 1.0 / v[icu_inflow]) if v[icu_demand] > v[icu_beds] else 0.0, da[icu_refused])
    da[icu_inflow] += weighted(weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else -1.0 / v[icu_inflow] ** 2) if v[icu_demand] > v[icu_beds] else 0.0, a[icu_refused]), d[icu_demand]) + weighted(weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else 2.0 * (v[icu_demand] - v[icu_beds]) / v[icu_inflow] ** 3) if v[icu_demand] > v[icu_beds] else 0.0, a[icu_refused]), d[icu_inflow]) + weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else -(v[icu_demand] - v[icu_beds]) / v[icu_inflow] ** 2) if v[icu_demand] > v[icu_beds] else 0.0, da[icu_refused])
    # targeting.epi:45: let ward_refused = min(1, (ward_demand - ward_beds) / ward_inflow) if ward_dema...
    da[ward_demand] += weighted(weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else -1.0 / v[ward_inflow] ** 2) if v[ward_demand] > v[ward_beds] else 0.0, a[ward_refused]), d[ward_inflow]) + weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else 1.0 / v[ward_inflow]) if v[ward_demand] > v[ward_beds] else 0.0, da[ward_refused])
    da[ward_inflow] += weighted(weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else -1.0 / v[ward_inflow] ** 2) if v[ward_demand] > v[ward_beds] else 0.0, a[ward_refused]), d[ward_demand]) + weighted(weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else 2.0 * (v[ward_demand] - v[ward_beds]) / v[ward_inflow] ** 3) if v[ward_demand] > v[ward_beds] else 0.0, a[ward_refused]), d[ward_inflow]) + weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else -(v[ward_demand] - v[ward_beds]) / v[ward_inflow] ** 2) if v[ward_demand] > v[ward_beds] else 0.0, da[ward_refused])
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    da[icu_inflow] += da[icu_demand]
    da[icu_demand_part] += da[icu_demand]
    for g in range(9):
        da[ICU_R + g] += -a[icu_demand_part] * d[ICU + g] - v[ICU + g] * da[icu_demand_part]
        da[ICU_D + g] += -a[icu_demand_part] * d[ICU + g] - v[ICU + g] * da[icu_demand_part]
        da[ICU + g] += -a[icu_demand_part] * d[ICU_R + g] - a[icu_demand_part] * d[ICU_D + g] + (1.0 - v[ICU_R + g] - v[ICU_D + g]) * da[icu_demand_part]
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    da[ward_inflow] += da[ward_demand]
    da[ward_demand_part] += da[ward_demand]
    for g in range(9):
        da[H_R + g] += -a[ward_demand_part] * d[H + g] - v[H + g] * da[ward_demand_part]
        da[H_D + g] += -a[ward_demand_part] * d[H + g] - v[H + g] * da[ward_demand_part]
        da[H + g] += -a[ward_demand_part] * d[H_R + g] - a[ward_demand_part] * d[H_D + g] + (1.0 - v[H_R + g] - v[H_D + g]) * da[ward_demand_part]
        # targeting.epi:42: let icu_inflow = sum(g, p_ICU[g] * severe[g])
        da[p_ICU + g] += a[icu_inflow] * d[severe + g] + v[severe + g] * da[icu_inflow]
        da[severe + g] += a[icu_inflow] * d[p_ICU + g] + v[p_ICU + g] * da[icu_inflow]
        # targeting.epi:41: let ward_inflow = sum(g, p_H[g] * severe[g])
        da[p_H + g] += a[ward_inflow] * d[severe + g] + v[severe + g] * da[ward_inflow]
        da[severe + g] += a[ward_inflow] * d[p_H + g] + v[p_H + g] * da[ward_inflow]
        # targeting.epi:40: let severe[g] = mu[g] * (I[g] + Iq[g, "severe"] / p_ss[g])
        da[I + g] += v[mu + g] * da[severe + g]
        da[Iq + 4 * g + 3] += weighted(weighted(-v[mu + g] / v[p_ss + g] ** 2, a[severe + g]), d[p_ss + g]) + weighted(v[mu + g] / v[p_ss + g], da[severe + g])
        da[p_ss + g] += -weighted(weighted(v[mu + g] / v[p_ss + g] ** 2, a[severe + g]), d[Iq + 4 * g + 3]) - weighted(weighted(-2.0 * v[mu + g] * v[Iq + 4 * g + 3] / v[p_ss + g] ** 3, a[severe + g]), d[p_ss + g]) - weighted(v[mu + g] * v[Iq + 4 * g + 3] / v[p_ss + g] ** 2, da[severe + g])
        # targeting.epi:37: let p_ss[g] = p_H[g] + p_ICU[g]
        da[p_H + g] += da[p_ss + g]
        da[p_ICU + g] += da[p_ss + g]
        for h in range(9):
            # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
            da[contacts_part + 9 * g + h] += da[contacts + 9 * g + h]
            for a_ in range(5):
                da[contacts_part2 + a_] += v[C + 81 * a_ + 9 * g + h + 81] * da[contacts_part + 9 * g + h]
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        da[S + g] += da[N + g]
        da[E + g] += da[N + g]
        da[I + g] += da[N + g]
        da[R + g] += da[N + g]
        # targeting_fit.epi:37: override let ICU_R[g] = icu_exit * (1 - p_death[g]); override let ICU_D[g] ...
        da[icu_exit] += a[ICU_D + g] * d[p_death + g] + v[p_death + g] * da[ICU_D + g]
        da[p_death + g] += a[ICU_D + g] * d[icu_exit] + v[icu_exit] * da[ICU_D + g]
        da[icu_exit] += -a[ICU_R + g] * d[p_death + g] + (1.0 - v[p_death + g]) * da[ICU_R + g]
        da[p_death + g] += -a[ICU_R + g] * d[icu_exit] - v[icu_exit] * da[ICU_R + g]
        # targeting_fit.epi:36: override let H_R[g] = ward_exit * (1 - p_death[g]);  override let H_D[g] = ...
        da[ward_exit] += a[H_D + g] * d[p_death + g] + v[p_death + g] * da[H_D + g]
        da[p_death + g] += a[H_D + g] * d[ward_exit] + v[ward_exit] * da[H_D + g]
        da[ward_exit] += -a[H_R + g] * d[p_death + g] + (1.0 - v[p_death + g]) * da[H_R + g]
        da[p_death + g] += -a[H_R + g] * d[ward_exit] - v[ward_exit] * da[H_R + g]
        # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
        da[p_death_part] += v[p_death_before + g] * da[p_death + g]
        # targeting_fit.epi:35: override let p_H[g] = p_severe[g] - p_ICU[g]
        da[p_ICU + g] += -1.0 * da[p_H + g]
        # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
        da[p_ICU_part] += v[p_icu_before + g] * da[p_ICU + g]
        # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
        da[beta_part] += v[beta_before + g] * da[beta + g]
    for a_ in range(5):
        # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
        da[activity + a_] += weighted(weighted(2.0 * (v[contacts_part2 + a_] / v[activity + a_] if v[activity + a_] > 1e-30 else slope(v[activity + a_], 2.0 * v[alpha] - 1.0)) + 2.0 * v[alpha] * (0.0 if v[activity + a_] > 1e-30 else 2.0 * safe_log(v[activity + a_]) * slope(v[activity + a_], 2.0 * v[alpha] - 1.0)), a[contacts_part2 + a_]), d[alpha]) + weighted(weighted(2.0 * v[alpha] * (1.0 / v[activity + a_] if v[activity + a_] > 1e-30 else 0.0), a[contacts_part2 + a_]), d[contacts_part2 + a_]) + weighted(weighted(2.0 * v[alpha] * (-v[contacts_part2 + a_] / v[activity + a_] ** 2 if v[activity + a_] > 1e-30 else (2.0 * v[alpha] - 1.0) * slope(v[activity + a_], 2.0 * v[alpha] - 2.0)), a[contacts_part2 + a_]), d[activity + a_]) + weighted(2.0 * v[alpha] * (v[contacts_part2 + a_] / v[activity + a_] if v[activity + a_] > 1e-30 else slope(v[activity + a_], 2.0 * v[alpha] - 1.0)), da[contacts_part2 + a_])
        da[alpha] += 2.0 * a[contacts_part2 + a_] * safe_log(v[activity + a_]) * d[contacts_part2 + a_] + 2.0 * v[contacts_part2 + a_] * a[contacts_part2 + a_] * slope(v[activity + a_], -1.0) * d[activity + a_] + 2.0 * v[contacts_part2 + a_] * safe_log(v[activity + a_]) * da[contacts_part2 + a_]
        # targeting_fit.epi:43: let activity[a] = [moving["workplaces"], max(school, 1e-6), moving["transit...
        da[school] += ((0.0 if float(a_) < 1.0 else 1.0 if v[school] >= 1e-06 else 0.0) if float(a_) < 2.0 else 0.0) * da[activity + a_]
        da[other_is_retail] += (0.0 if float(a_) < 2.0 else 0.0 if float(a_) < 3.0 else 0.0 if float(a_) < 4.0 else v[moving] - v[moving + 1]) * da[activity + a_]
    # targeting_fit.epi:41: let school = 1 if t < 2020-03-17 else school_spring if t < 2020-05-11 else ...
    da[school_spring] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * da[school]
    da[school_june] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * da[school]
    da[school_summer] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * da[school]
    da[school_autumn] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0) * da[school]
    # targeting_fit.epi:32: let icu_exit = (1 + (m_icu_exit - 1) * after) / 21.96
    da[m_icu_exit] += 0.04553734061930783 * a[icu_exit] * d[after] + 0.04553734061930783 * v[after] * da[icu_exit]
    da[after] += 0.04553734061930783 * a[icu_exit] * d[m_icu_exit] + (0.04553734061930783 * v[m_icu_exit] - 0.04553734061930783) * da[icu_exit]
    # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
    da[m_death] += a[p_death_part] * d[after] + v[after] * da[p_death_part]
    da[after] += a[p_death_part] * d[m_death] + (v[m_death] - 1.0) * da[p_death_part]
    # targeting_fit.epi:31: let ward_exit = (1 + (m_ward_exit - 1) * after) / 14.94
    da[m_ward_exit] += 0.06693440428380187 * a[ward_exit] * d[after] + 0.06693440428380187 * v[after] * da[ward_exit]
    da[after] += 0.06693440428380187 * a[ward_exit] * d[m_ward_exit] + (0.06693440428380187 * v[m_ward_exit] - 0.06693440428380187) * da[ward_exit]
    # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
    da[m_icu] += a[p_ICU_part] * d[after] + v[after] * da[p_ICU_part]
    da[after] += a[p_ICU_part] * d[m_icu] + (v[m_icu] - 1.0) * da[p_ICU_part]
    # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
    da[m_beta] += a[beta_part] * d[after] + v[after] * da[beta_part]
    da[after] += a[beta_part] * d[m_beta] + (v[m_beta] - 1.0) * da[beta_part]
    # targeting_fit.epi:29: let after = min(1, max(0, 1 + (t - changed_on) / 15))
    da[changed_on] += weighted(0.0 if 1.0 <= greater(0.0, 1.0 + (v[t] - v[changed_on]) / 15.0) else 0.0 if 0.0 >= 1.0 + (v[t] - v[changed_on]) / 15.0 else -0.06666666666666667, da[after])


@kernel
def step_sensitivity(v, a):
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        a[time_open_integrand_part + a_] += v[engine_span] * a[time_open_integrand + a_]
    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    a[ward_demand] += (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[no_denial_excess2]
    a[ward_beds] += -1.0 * a[no_denial_excess2]
    a[icu_demand] += (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[no_denial_excess]
    a[icu_beds] += -1.0 * a[no_denial_excess]
    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    a[death_error_sample_part] += weighted((0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (158.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0) * (1.0 / v[died] if v[death_error_sample_part] / v[died] - 1.0 >= 0.0 else -1.0 / v[died]), a[death_error_sample])
    for g in range(9):
        a[D + g] += a[death_error_sample_part]
    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    a[crowded_part] += weighted((v[main] / 3.0 + 0.6666666666666666 * v[tail_] + (1.0 if abs(v[t] - (122.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0) * (1.0 / v[in_icu] if v[crowded_part] / v[in_icu] - 1.0 >= 0.0 else -1.0 / v[in_icu]), a[icu_error_sample])
    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    a[hospital_error_sample_part] += weighted((0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (128.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0) * (1.0 / v[hospitalised] if v[hospital_error_sample_part] / v[hospitalised] - 1.0 >= 0.0 else -1.0 / v[hospitalised]), a[hospital_error_sample])
    for g in range(9):
        a[H + g] += a[hospital_error_sample_part]
        a[ICU + g] += a[hospital_error_sample_part]
        # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
        a[dead + g] += a[deaths_sample]
        # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
        a[life + g] += weighted(v[dead + g], a[economic_loss_sample])
        a[dead + g] += weighted(v[life + g], a[economic_loss_sample])
    a[economic_loss_integrand_part] += weighted(v[engine_span], a[economic_loss_integrand])
    for g in range(9):
        a[economic_loss_integrand_part2 + g] += weighted(v[living + g] - v[Rq + g], a[economic_loss_integrand_part])
        a[living + g] += weighted(v[economic_loss_integrand_part2 + g], a[economic_loss_integrand_part])
        a[Rq + g] -= weighted(v[economic_loss_integrand_part2 + g], a[economic_loss_integrand_part])
        a[value + g] -= weighted(v[N + g], a[economic_loss_integrand_part])
        a[N + g] -= weighted(v[value + g], a[economic_loss_integrand_part])
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[D + g] += v[engine_keep] * a[D_ahead + g]
        a[I_to_D + g] += v[engine_span] * a[D_ahead + g]
        a[Iq_to_D + g] += v[engine_span] * a[D_ahead + g]
        a[H_to_D + g] += v[engine_span] * a[D_ahead + g]
        a[ICU_to_D + g] += v[engine_span] * a[D_ahead + g]
        a[ICU + g] += v[engine_keep] * a[ICU_ahead + g]
        a[I_to_ICU + g] += v[engine_span] * a[ICU_ahead + g]
        a[Iq_to_ICU + g] += v[engine_span] * a[ICU_ahead + g]
        a[ICU_to_Rq + g] -= v[engine_span] * a[ICU_ahead + g]
        a[ICU_to_D + g] -= v[engine_span] * a[ICU_ahead + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        a[ICU + g] += v[onset_part] * v[ICU_to_D_prob + g] * a[ICU_to_D + g]
        a[ICU_to_D_prob + g] += v[onset_part] * v[ICU + g] * a[ICU_to_D + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[H + g] += v[engine_keep] * a[H_ahead + g]
        a[I_to_H + g] += v[engine_span] * a[H_ahead + g]
        a[Iq_to_H + g] += v[engine_span] * a[H_ahead + g]
        a[H_to_Rq + g] -= v[engine_span] * a[H_ahead + g]
        a[H_to_D + g] -= v[engine_span] * a[H_ahead + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        a[H + g] += v[onset_part] * v[H_to_D_prob + g] * a[H_to_D + g]
        a[H_to_D_prob + g] += v[onset_part] * v[H + g] * a[H_to_D + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[Rq + g] += v[engine_keep] * a[Rq_ahead + g]
        a[H_to_Rq + g] += v[engine_span] * a[Rq_ahead + g]
        a[ICU_to_Rq + g] += v[engine_span] * a[Rq_ahead + g]
        a[Rq_gains + g] += v[engine_span] * a[Rq_ahead + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        a[ICU + g] += v[onset_part] * v[ICU_to_Rq_prob + g] * a[ICU_to_Rq + g]
        a[ICU_to_Rq_prob + g] += v[onset_part] * v[ICU + g] * a[ICU_to_Rq + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        a[H + g] += v[onset_part] * v[H_to_Rq_prob + g] * a[H_to_Rq + g]
        a[H_to_Rq_prob + g] += v[onset_part] * v[H + g] * a[H_to_Rq + g]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            a[release + 3 * g + m] += a[Rq_gains + g]
        for j in range(4):
            # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
            a[Iq + 4 * g + j] += v[engine_keep] * a[Iq_ahead + 4 * g + j]
            a[detection + 4 * g + j] += v[engine_span] * a[Iq_ahead + 4 * g + j]
            a[Iq_losses + 4 * g + j] -= v[engine_span] * a[Iq_ahead + 4 * g + j]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        a[Iq_to_D + g] += a[Iq_losses + 4 * g + 3]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        a[Iq_to_ICU + g] += a[Iq_losses + 4 * g + 3]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        a[Iq_to_H + g] += a[Iq_losses + 4 * g + 3]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            a[release + 3 * g + m] += a[Iq_losses + 4 * g + m]
            a[Iq + 4 * g + m] += v[onset_part] * v[release_prob + 3 * g + m] * a[release + 3 * g + m]
            a[release_prob + 3 * g + m] += v[onset_part] * v[Iq + 4 * g + m] * a[release + 3 * g + m]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        a[Iq + 4 * g + 3] += v[onset_part] * v[Iq_to_D_prob + g] * a[Iq_to_D + g]
        a[Iq_to_D_prob + g] += v[onset_part] * v[Iq + 4 * g + 3] * a[Iq_to_D + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        a[Iq + 4 * g + 3] += v[onset_part] * v[Iq_to_ICU_prob + g] * a[Iq_to_ICU + g]
        a[Iq_to_ICU_prob + g] += v[onset_part] * v[Iq + 4 * g + 3] * a[Iq_to_ICU + g]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        a[Iq + 4 * g + 3] += v[onset_part] * v[Iq_to_H_prob + g] * a[Iq_to_H + g]
        a[Iq_to_H_prob + g] += v[onset_part] * v[Iq + 4 * g + 3] * a[Iq_to_H + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[R + g] += v[engine_keep] * a[R_ahead + g]
        a[recovery + g] += v[engine_span] * a[R_ahead + g]
        a[I + g] += v[engine_keep] * a[I_ahead + g]
        a[onset + g] += v[engine_span] * a[I_ahead + g]
        a[I_gains + g] += v[engine_span] * a[I_ahead + g]
        a[recovery + g] -= v[engine_span] * a[I_ahead + g]
        a[I_to_H + g] -= v[engine_span] * a[I_ahead + g]
        a[I_to_ICU + g] -= v[engine_span] * a[I_ahead + g]
        a[I_to_D + g] -= v[engine_span] * a[I_ahead + g]
        a[I_losses + g] -= v[engine_span] * a[I_ahead + g]
        for j in range(4):
            # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
            a[detection + 4 * g + j] += a[I_losses + g]
            a[I + g] += v[onset_part] * v[detection_prob + 4 * g + j] * a[detection + 4 * g + j]
            a[detection_prob + 4 * g + j] += v[onset_part] * v[I + g] * a[detection + 4 * g + j]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        a[I + g] += v[onset_part] * v[I_to_D_prob + g] * a[I_to_D + g]
        a[I_to_D_prob + g] += v[onset_part] * v[I + g] * a[I_to_D + g]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        a[I + g] += v[onset_part] * v[I_to_ICU_prob + g] * a[I_to_ICU + g]
        a[I_to_ICU_prob + g] += v[onset_part] * v[I + g] * a[I_to_ICU + g]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        a[I + g] += v[onset_part] * v[I_to_H_prob + g] * a[I_to_H + g]
        a[I_to_H_prob + g] += v[onset_part] * v[I + g] * a[I_to_H + g]
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        a[I + g] += v[onset_part] * v[recovery_prob + g] * a[recovery + g]
        a[recovery_prob + g] += v[onset_part] * v[I + g] * a[recovery + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[E + g] += v[engine_keep] * a[E_ahead + g]
        a[infection + g] += v[engine_span] * a[E_ahead + g]
        a[onset + g] -= v[engine_span] * a[E_ahead + g]
        a[S + g] += v[engine_keep] * a[S_ahead + g]
        a[infection + g] -= v[engine_span] * a[S_ahead + g]
        a[S_losses + g] -= v[engine_span] * a[S_ahead + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    a[arrival] += a[I_gains + 4]
    a[arrival] += a[S_losses + 4]
    a[arrival_total] += (1.0 if v[arrival_total] <= v[S_spare + 4] else 0.0) * a[arrival]
    a[S_spare + 4] += (0.0 if v[arrival_total] <= v[S_spare + 4] else 1.0) * a[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[S + g] += v[S_spare_part] * a[S_spare + g]
        a[infection + g] += -1.0 * a[S_spare + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[S + g] += v[onset_part] * v[infection_prob + g] * a[infection + g]
        a[infection_prob + g] += v[onset_part] * v[S + g] * a[infection + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        a[ICU_D + g] += a[ICU_to_D_prob + g]
        a[ICU_R + g] += a[ICU_to_Rq_prob + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        a[H_D + g] += a[H_to_D_prob + g]
        a[H_R + g] += a[H_to_Rq_prob + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        a[mu + g] += weighted(v[refused + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, a[Iq_to_D_prob + g])
        a[p_ss + g] += weighted(-v[mu + g] * v[refused + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, a[Iq_to_D_prob + g])
        a[refused + g] += weighted(v[mu + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, a[Iq_to_D_prob + g])
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        a[mu + g] += weighted(v[p_ICU + g] * (1.0 - v[icu_refused]) / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g])
        a[p_ICU + g] += weighted(v[mu + g] * (1.0 - v[icu_refused]) / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g])
        a[p_ss + g] += weighted(-v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g])
        a[icu_refused] += weighted(-v[mu + g] * v[p_ICU + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g])
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        a[mu + g] += weighted(v[p_H + g] * (1.0 - v[ward_refused]) / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g])
        a[p_H + g] += weighted(v[mu + g] * (1.0 - v[ward_refused]) / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g])
        a[p_ss + g] += weighted(-v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g])
        a[ward_refused] += weighted(-v[mu + g] * v[p_H + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g])
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        a[mu + g] += (v[refused + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0) == v[mu + g] * v[refused + g] else 0.0) * a[I_to_D_prob + g]
        a[refused + g] += (v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0) == v[mu + g] * v[refused + g] else 0.0) * a[I_to_D_prob + g]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        a[mu + g] += (v[p_ICU + g] * (1.0 - v[icu_refused]) if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * a[I_to_ICU_prob + g]
        a[p_ICU + g] += (v[mu + g] * (1.0 - v[icu_refused]) if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * a[I_to_ICU_prob + g]
        a[icu_refused] += (-v[mu + g] * v[p_ICU + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * a[I_to_ICU_prob + g]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        a[mu + g] += (v[p_H + g] * (1.0 - v[ward_refused]) if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * a[I_to_H_prob + g]
        a[p_H + g] += (v[mu + g] * (1.0 - v[ward_refused]) if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * a[I_to_H_prob + g]
        a[ward_refused] += (-v[mu + g] * v[p_H + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * a[I_to_H_prob + g]
        for j in range(4):
            # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
            a[detection_prob_part + g] += weighted((v[p_ss + g] if float(j) == 3.0 else 0.3333333333333333 - 0.3333333333333333 * v[p_ss + g]) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, a[detection_prob + 4 * g + j])
            a[p_ss + g] += weighted(v[detection_prob_part + g] * (1.0 if float(j) == 3.0 else -0.3333333333333333) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, a[detection_prob + 4 * g + j])
        a[tests + g] += weighted(1.0 / v[N + g], a[detection_prob_part + g])
        a[N + g] -= weighted(v[tests + g] / v[N + g] ** 2, a[detection_prob_part + g])
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        a[mu + g] += (1.0 - v[p_ss + g]) * a[recovery_prob + g]
        a[p_ss + g] -= v[mu + g] * a[recovery_prob + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[beta + g] += (v[infection_prob_part + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * a[infection_prob + g]
        a[infection_prob_part + g] += (v[beta + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * a[infection_prob + g]
        for h in range(9):
            a[contacts + 9 * g + h] += v[infection_prob_part2 + h] * a[infection_prob_part + g]
            a[infection_prob_part2 + h] += v[contacts + 9 * g + h] * a[infection_prob_part + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    a[first_case] += (0.0 if 0.0 >= 1.0 - abs(v[t] + 1.0 - v[first_case]) else -(-1.0 if v[t] + 1.0 - v[first_case] >= 0.0 else 1.0)) * a[arrival_total]
    for h in range(9):
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[I + h] += weighted(1.0 / (v[N + h] + v[Rq + h]), a[infection_prob_part2 + h])
        a[N + h] -= weighted(v[I + h] / (v[N + h] + v[Rq + h]) ** 2, a[infection_prob_part2 + h])
        a[Rq + h] -= weighted(v[I + h] / (v[N + h] + v[Rq + h]) ** 2, a[infection_prob_part2 + h])
    for ago in range(6):
        # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
        a[spreading_in_seniors_past + ago] += a[spreading_in_seniors_past_ahead + ago + 1]
        # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
        a[spreading_past + ago] += a[spreading_past_ahead + ago + 1]
        # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
        a[admitting_past + ago] += a[admitting_past_ahead + ago + 1]
    # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
    a[spreading_in_seniors_past_ahead_part] += a[spreading_in_seniors_past_ahead]
    for s in range(3):
        a[onset + s + 6] += a[spreading_in_seniors_past_ahead_part]
    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    a[spreading_past_ahead_part] += a[spreading_past_ahead]
    for g in range(9):
        a[onset + g] += a[spreading_past_ahead_part]
        # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
        a[E + g] += v[onset_part] * v[onset_prob + g] * a[onset + g]
        a[onset_prob + g] += v[onset_part] * v[E + g] * a[onset + g]
        # targeting.epi:102: let crowded = sum(g, ICU[g]) > rho_use * icu_beds
        a[ICU + g] += a[crowded_part]
        # targeting.epi:73: let dead[g] = D[g] - initial(D[g])
        a[D + g] += a[dead + g]
        a[D_initial + g] += -1.0 * a[dead + g]
        # targeting.epi:47: let refused[g] = p_H[g] * ward_refused + p_ICU[g] * icu_refused
        a[p_H + g] += v[ward_refused] * a[refused + g]
        a[ward_refused] += v[p_H + g] * a[refused + g]
        a[p_ICU + g] += v[icu_refused] * a[refused + g]
        a[icu_refused] += v[p_ICU + g] * a[refused + g]
    # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
    a[icu_inflow] += (1.0 - v[icu_refused]) * a[admitting_past_ahead]
    a[icu_refused] -= v[icu_inflow] * a[admitting_past_ahead]
    # targeting.epi:46: let icu_refused = min(1, (icu_demand - icu_beds) / icu_inflow) if icu_demand > ...
    a[icu_demand] += weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else 1.0 / v[icu_inflow]) if v[icu_demand] > v[icu_beds] else 0.0, a[icu_refused])
    a[icu_beds] += weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else -1.0 / v[icu_inflow]) if v[icu_demand] > v[icu_beds] else 0.0, a[icu_refused])
    a[icu_inflow] += weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else -(v[icu_demand] - v[icu_beds]) / v[icu_inflow] ** 2) if v[icu_demand] > v[icu_beds] else 0.0, a[icu_refused])
    # targeting.epi:45: let ward_refused = min(1, (ward_demand - ward_beds) / ward_inflow) if ward_dema...
    a[ward_demand] += weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else 1.0 / v[ward_inflow]) if v[ward_demand] > v[ward_beds] else 0.0, a[ward_refused])
    a[ward_beds] += weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else -1.0 / v[ward_inflow]) if v[ward_demand] > v[ward_beds] else 0.0, a[ward_refused])
    a[ward_inflow] += weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else -(v[ward_demand] - v[ward_beds]) / v[ward_inflow] ** 2) if v[ward_demand] > v[ward_beds] else 0.0, a[ward_refused])
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    a[icu_inflow] += a[icu_demand]
    a[icu_demand_part] += a[icu_demand]
    for g in range(9):
        a[ICU_R + g] -= v[ICU + g] * a[icu_demand_part]
        a[ICU_D + g] -= v[ICU + g] * a[icu_demand_part]
        a[ICU + g] += (1.0 - v[ICU_R + g] - v[ICU_D + g]) * a[icu_demand_part]
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    a[ward_inflow] += a[ward_demand]
    a[ward_demand_part] += a[ward_demand]
    for g in range(9):
        a[H_R + g] -= v[H + g] * a[ward_demand_part]
        a[H_D + g] -= v[H + g] * a[ward_demand_part]
        a[H + g] += (1.0 - v[H_R + g] - v[H_D + g]) * a[ward_demand_part]
        # targeting.epi:42: let icu_inflow = sum(g, p_ICU[g] * severe[g])
        a[p_ICU + g] += v[severe + g] * a[icu_inflow]
        a[severe + g] += v[p_ICU + g] * a[icu_inflow]
        # targeting.epi:41: let ward_inflow = sum(g, p_H[g] * severe[g])
        a[p_H + g] += v[severe + g] * a[ward_inflow]
        a[severe + g] += v[p_H + g] * a[ward_inflow]
        # targeting.epi:40: let severe[g] = mu[g] * (I[g] + Iq[g, "severe"] / p_ss[g])
        a[mu + g] += weighted(v[I + g] + v[Iq + 4 * g + 3] / v[p_ss + g], a[severe + g])
        a[I + g] += v[mu + g] * a[severe + g]
        a[Iq + 4 * g + 3] += weighted(v[mu + g] / v[p_ss + g], a[severe + g])
        a[p_ss + g] -= weighted(v[mu + g] * v[Iq + 4 * g + 3] / v[p_ss + g] ** 2, a[severe + g])
        # targeting.epi:37: let p_ss[g] = p_H[g] + p_ICU[g]
        a[p_H + g] += a[p_ss + g]
        a[p_ICU + g] += a[p_ss + g]
        for h in range(9):
            # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
            a[C + 9 * g + h] += a[contacts + 9 * g + h]
            a[contacts_part + 9 * g + h] += a[contacts + 9 * g + h]
            for a_ in range(5):
                a[C + 81 * a_ + 9 * g + h + 81] += v[contacts_part2 + a_] * a[contacts_part + 9 * g + h]
                a[contacts_part2 + a_] += v[C + 81 * a_ + 9 * g + h + 81] * a[contacts_part + 9 * g + h]
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        a[S + g] += a[N + g]
        a[E + g] += a[N + g]
        a[I + g] += a[N + g]
        a[R + g] += a[N + g]
        # targeting_fit.epi:37: override let ICU_R[g] = icu_exit * (1 - p_death[g]); override let ICU_D[g] ...
        a[icu_exit] += v[p_death + g] * a[ICU_D + g]
        a[p_death + g] += v[icu_exit] * a[ICU_D + g]
        a[icu_exit] += (1.0 - v[p_death + g]) * a[ICU_R + g]
        a[p_death + g] -= v[icu_exit] * a[ICU_R + g]
        # targeting_fit.epi:36: override let H_R[g] = ward_exit * (1 - p_death[g]);  override let H_D[g] = ...
        a[ward_exit] += v[p_death + g] * a[H_D + g]
        a[p_death + g] += v[ward_exit] * a[H_D + g]
        a[ward_exit] += (1.0 - v[p_death + g]) * a[H_R + g]
        a[p_death + g] -= v[ward_exit] * a[H_R + g]
        # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
        a[p_death_before + g] += v[p_death_part] * a[p_death + g]
        a[p_death_part] += v[p_death_before + g] * a[p_death + g]
        # targeting_fit.epi:35: override let p_H[g] = p_severe[g] - p_ICU[g]
        a[p_severe + g] += a[p_H + g]
        a[p_ICU + g] += -1.0 * a[p_H + g]
        # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
        a[p_icu_before + g] += v[p_ICU_part] * a[p_ICU + g]
        a[p_ICU_part] += v[p_icu_before + g] * a[p_ICU + g]
        # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
        a[beta_before + g] += v[beta_part] * a[beta + g]
        a[beta_part] += v[beta_before + g] * a[beta + g]
    for a_ in range(5):
        # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
        a[activity + a_] += weighted(2.0 * v[alpha] * (v[contacts_part2 + a_] / v[activity + a_] if v[activity + a_] > 1e-30 else slope(v[activity + a_], 2.0 * v[alpha] - 1.0)), a[contacts_part2 + a_])
        a[alpha] += 2.0 * v[contacts_part2 + a_] * safe_log(v[activity + a_]) * a[contacts_part2 + a_]
        # targeting_fit.epi:43: let activity[a] = [moving["workplaces"], max(school, 1e-6), moving["transit...
        a[school] += ((0.0 if float(a_) < 1.0 else 1.0 if v[school] >= 1e-06 else 0.0) if float(a_) < 2.0 else 0.0) * a[activity + a_]
        a[other_is_retail] += (0.0 if float(a_) < 2.0 else 0.0 if float(a_) < 3.0 else 0.0 if float(a_) < 4.0 else v[moving] - v[moving + 1]) * a[activity + a_]
    # targeting_fit.epi:41: let school = 1 if t < 2020-03-17 else school_spring if t < 2020-05-11 else ...
    a[school_spring] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[school]
    a[school_june] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[school]
    a[school_summer] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[school]
    a[school_autumn] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0) * a[school]
    # targeting_fit.epi:32: let icu_exit = (1 + (m_icu_exit - 1) * after) / 21.96
    a[m_icu_exit] += 0.04553734061930783 * v[after] * a[icu_exit]
    a[after] += (0.04553734061930783 * v[m_icu_exit] - 0.04553734061930783) * a[icu_exit]
    # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
    a[m_death] += v[after] * a[p_death_part]
    a[after] += (v[m_death] - 1.0) * a[p_death_part]
    # targeting_fit.epi:31: let ward_exit = (1 + (m_ward_exit - 1) * after) / 14.94
    a[m_ward_exit] += 0.06693440428380187 * v[after] * a[ward_exit]
    a[after] += (0.06693440428380187 * v[m_ward_exit] - 0.06693440428380187) * a[ward_exit]
    # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
    a[m_icu] += v[after] * a[p_ICU_part]
    a[after] += (v[m_icu] - 1.0) * a[p_ICU_part]
    # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
    a[m_beta] += v[after] * a[beta_part]
    a[after] += (v[m_beta] - 1.0) * a[beta_part]
    # targeting_fit.epi:29: let after = min(1, max(0, 1 + (t - changed_on) / 15))
    a[changed_on] += weighted(0.0 if 1.0 <= greater(0.0, 1.0 + (v[t] - v[changed_on]) / 15.0) else 0.0 if 0.0 >= 1.0 + (v[t] - v[changed_on]) / 15.0 else -0.06666666666666667, a[after])


@kernel
def total(v):
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    v[economic_loss] = v[economic_loss_integral] + v[economic_loss_final]
    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    v[deaths] = v[deaths_final]
    # targeting.epi:77: cost cost_of_deaths = chi * gdp * deaths
    v[cost_of_deaths] = v[chi] * v[gdp] * v[deaths]
    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    v[hospital_error] = v[hospital_error_observed]
    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    v[icu_error] = v[icu_error_observed]
    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    v[death_error] = v[death_error_observed]
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        v[time_open_excess + a_] = v[time_open_excess_part] - v[time_open_integral + a_]
    # targeting.epi:88: problem uniform     { minimize economic_loss + cost_of_deaths; over level; tie ...
    v[uniform_objective] = v[economic_loss] + v[cost_of_deaths]
    # targeting.epi:89: problem by_age      { minimize economic_loss + cost_of_deaths; over level; tie ...
    v[by_age_objective] = v[economic_loss] + v[cost_of_deaths]
    # targeting.epi:90: problem by_activity { minimize economic_loss + cost_of_deaths; over level; tie ...
    v[by_activity_objective] = v[economic_loss] + v[cost_of_deaths]
    # targeting.epi:91: problem by_both     { minimize economic_loss + cost_of_deaths; over level }
    v[by_both_objective] = v[economic_loss] + v[cost_of_deaths]
    # targeting.epi:92: problem within_beds { minimize economic_loss + cost_of_deaths; over level; subj...
    v[within_beds_objective] = v[economic_loss] + v[cost_of_deaths]
    # targeting.epi:93: problem disparity   { minimize economic_loss + cost_of_deaths; over level; subj...
    v[disparity_objective] = v[economic_loss] + v[cost_of_deaths]
    # targeting.epi:94: problem budget { minimize economic_loss + cost_of_deaths; over level; tie level...
    v[budget_objective] = v[economic_loss] + v[cost_of_deaths]
    # targeting.epi:95: problem testing             { minimize economic_loss + cost_of_deaths; over tes...
    v[testing_objective] = v[economic_loss] + v[cost_of_deaths]
    # targeting.epi:96: problem testing_and_by_both { minimize economic_loss + cost_of_deaths; subject ...
    v[testing_and_by_both_objective] = v[economic_loss] + v[cost_of_deaths]
    # targeting.epi:112: problem icu_t { minimize economic_loss + cost_of_deaths; using icu_t; over str...
    v[icu_t_objective] = v[economic_loss] + v[cost_of_deaths]
    # targeting.epi:113: problem hybrid_t_and {
    v[hybrid_t_and_objective] = v[economic_loss] + v[cost_of_deaths]
    # targeting.epi:116: problem hybrid_t_or {
    v[hybrid_t_or_objective] = v[economic_loss] + v[cost_of_deaths]
    # targeting_fit.epi:57: problem fit {
    v[fit_objective] = v[hospital_error] + v[icu_error] + v[death_error]


@kernel
def total_tangent(v, d):
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    d[economic_loss] = d[economic_loss_integral] + d[economic_loss_final]
    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    d[deaths] = d[deaths_final]
    # targeting.epi:77: cost cost_of_deaths = chi * gdp * deaths
    d[cost_of_deaths] = v[chi] * v[gdp] * d[deaths]
    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    d[hospital_error] = d[hospital_error_observed]
    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    d[icu_error] = d[icu_error_observed]
    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    d[death_error] = d[death_error_observed]
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        d[time_open_excess + a_] = -1.0 * d[time_open_integral + a_]
    # targeting.epi:88: problem uniform     { minimize economic_loss + cost_of_deaths; over level; tie ...
    d[uniform_objective] = d[economic_loss] + d[cost_of_deaths]
    # targeting.epi:89: problem by_age      { minimize economic_loss + cost_of_deaths; over level; tie ...
    d[by_age_objective] = d[economic_loss] + d[cost_of_deaths]
    # targeting.epi:90: problem by_activity { minimize economic_loss + cost_of_deaths; over level; tie ...
    d[by_activity_objective] = d[economic_loss] + d[cost_of_deaths]
    # targeting.epi:91: problem by_both     { minimize economic_loss + cost_of_deaths; over level }
    d[by_both_objective] = d[economic_loss] + d[cost_of_deaths]
    # targeting.epi:92: problem within_beds { minimize economic_loss + cost_of_deaths; over level; subj...
    d[within_beds_objective] = d[economic_loss] + d[cost_of_deaths]
    # targeting.epi:93: problem disparity   { minimize economic_loss + cost_of_deaths; over level; subj...
    d[disparity_objective] = d[economic_loss] + d[cost_of_deaths]
    # targeting.epi:94: problem budget { minimize economic_loss + cost_of_deaths; over level; tie level...
    d[budget_objective] = d[economic_loss] + d[cost_of_deaths]
    # targeting.epi:95: problem testing             { minimize economic_loss + cost_of_deaths; over tes...
    d[testing_objective] = d[economic_loss] + d[cost_of_deaths]
    # targeting.epi:96: problem testing_and_by_both { minimize economic_loss + cost_of_deaths; subject ...
    d[testing_and_by_both_objective] = d[economic_loss] + d[cost_of_deaths]
    # targeting.epi:112: problem icu_t { minimize economic_loss + cost_of_deaths; using icu_t; over str...
    d[icu_t_objective] = d[economic_loss] + d[cost_of_deaths]
    # targeting.epi:113: problem hybrid_t_and {
    d[hybrid_t_and_objective] = d[economic_loss] + d[cost_of_deaths]
    # targeting.epi:116: problem hybrid_t_or {
    d[hybrid_t_or_objective] = d[economic_loss] + d[cost_of_deaths]
    # targeting_fit.epi:57: problem fit {
    d[fit_objective] = d[hospital_error] + d[icu_error] + d[death_error]


@kernel
def total_adjoint(v, a):
    # targeting_fit.epi:57: problem fit {
    a[hospital_error] += a[fit_objective]
    a[icu_error] += a[fit_objective]
    a[death_error] += a[fit_objective]
    # targeting.epi:116: problem hybrid_t_or {
    a[economic_loss] += a[hybrid_t_or_objective]
    a[cost_of_deaths] += a[hybrid_t_or_objective]
    # targeting.epi:113: problem hybrid_t_and {
    a[economic_loss] += a[hybrid_t_and_objective]
    a[cost_of_deaths] += a[hybrid_t_and_objective]
    # targeting.epi:112: problem icu_t { minimize economic_loss + cost_of_deaths; using icu_t; over str...
    a[economic_loss] += a[icu_t_objective]
    a[cost_of_deaths] += a[icu_t_objective]
    # targeting.epi:96: problem testing_and_by_both { minimize economic_loss + cost_of_deaths; subject ...
    a[economic_loss] += a[testing_and_by_both_objective]
    a[cost_of_deaths] += a[testing_and_by_both_objective]
    # targeting.epi:95: problem testing             { minimize economic_loss + cost_of_deaths; over tes...
    a[economic_loss] += a[testing_objective]
    a[cost_of_deaths] += a[testing_objective]
    # targeting.epi:94: problem budget { minimize economic_loss + cost_of_deaths; over level; tie level...
    a[economic_loss] += a[budget_objective]
    a[cost_of_deaths] += a[budget_objective]
    # targeting.epi:93: problem disparity   { minimize economic_loss + cost_of_deaths; over level; subj...
    a[economic_loss] += a[disparity_objective]
    a[cost_of_deaths] += a[disparity_objective]
    # targeting.epi:92: problem within_beds { minimize economic_loss + cost_of_deaths; over level; subj...
    a[economic_loss] += a[within_beds_objective]
    a[cost_of_deaths] += a[within_beds_objective]
    # targeting.epi:91: problem by_both     { minimize economic_loss + cost_of_deaths; over level }
    a[economic_loss] += a[by_both_objective]
    a[cost_of_deaths] += a[by_both_objective]
    # targeting.epi:90: problem by_activity { minimize economic_loss + cost_of_deaths; over level; tie ...
    a[economic_loss] += a[by_activity_objective]
    a[cost_of_deaths] += a[by_activity_objective]
    # targeting.epi:89: problem by_age      { minimize economic_loss + cost_of_deaths; over level; tie ...
    a[economic_loss] += a[by_age_objective]
    a[cost_of_deaths] += a[by_age_objective]
    # targeting.epi:88: problem uniform     { minimize economic_loss + cost_of_deaths; over level; tie ...
    a[economic_loss] += a[uniform_objective]
    a[cost_of_deaths] += a[uniform_objective]
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        a[time_open_integral + a_] += -1.0 * a[time_open_excess + a_]
    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    a[death_error_observed] += a[death_error]
    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    a[icu_error_observed] += a[icu_error]
    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    a[hospital_error_observed] += a[hospital_error]
    # targeting.epi:77: cost cost_of_deaths = chi * gdp * deaths
    a[deaths] += v[chi] * v[gdp] * a[cost_of_deaths]
    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    a[deaths_final] += a[deaths]
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    a[economic_loss_integral] += a[economic_loss]
    a[economic_loss_final] += a[economic_loss]


@kernel
def total_second(v, d, a, da):
    # targeting_fit.epi:57: problem fit {
    da[hospital_error] += da[fit_objective]
    da[icu_error] += da[fit_objective]
    da[death_error] += da[fit_objective]
    # targeting.epi:116: problem hybrid_t_or {
    da[economic_loss] += da[hybrid_t_or_objective]
    da[cost_of_deaths] += da[hybrid_t_or_objective]
    # targeting.epi:113: problem hybrid_t_and {
    da[economic_loss] += da[hybrid_t_and_objective]
    da[cost_of_deaths] += da[hybrid_t_and_objective]
    # targeting.epi:112: problem icu_t { minimize economic_loss + cost_of_deaths; using icu_t; over str...
    da[economic_loss] += da[icu_t_objective]
    da[cost_of_deaths] += da[icu_t_objective]
    # targeting.epi:96: problem testing_and_by_both { minimize economic_loss + cost_of_deaths; subject ...
    da[economic_loss] += da[testing_and_by_both_objective]
    da[cost_of_deaths] += da[testing_and_by_both_objective]
    # targeting.epi:95: problem testing             { minimize economic_loss + cost_of_deaths; over tes...
    da[economic_loss] += da[testing_objective]
    da[cost_of_deaths] += da[testing_objective]
    # targeting.epi:94: problem budget { minimize economic_loss + cost_of_deaths; over level; tie level...
    da[economic_loss] += da[budget_objective]
    da[cost_of_deaths] += da[budget_objective]
    # targeting.epi:93: problem disparity   { minimize economic_loss + cost_of_deaths; over level; subj...
    da[economic_loss] += da[disparity_objective]
    da[cost_of_deaths] += da[disparity_objective]
    # targeting.epi:92: problem within_beds { minimize economic_loss + cost_of_deaths; over level; subj...
    da[economic_loss] += da[within_beds_objective]
    da[cost_of_deaths] += da[within_beds_objective]
    # targeting.epi:91: problem by_both     { minimize economic_loss + cost_of_deaths; over level }
    da[economic_loss] += da[by_both_objective]
    da[cost_of_deaths] += da[by_both_objective]
    # targeting.epi:90: problem by_activity { minimize economic_loss + cost_of_deaths; over level; tie ...
    da[economic_loss] += da[by_activity_objective]
    da[cost_of_deaths] += da[by_activity_objective]
    # targeting.epi:89: problem by_age      { minimize economic_loss + cost_of_deaths; over level; tie ...
    da[economic_loss] += da[by_age_objective]
    da[cost_of_deaths] += da[by_age_objective]
    # targeting.epi:88: problem uniform     { minimize economic_loss + cost_of_deaths; over level; tie ...
    da[economic_loss] += da[uniform_objective]
    da[cost_of_deaths] += da[uniform_objective]
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        da[time_open_integral + a_] += -1.0 * da[time_open_excess + a_]
    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    da[death_error_observed] += da[death_error]
    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    da[icu_error_observed] += da[icu_error]
    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    da[hospital_error_observed] += da[hospital_error]
    # targeting.epi:77: cost cost_of_deaths = chi * gdp * deaths
    da[deaths] += v[chi] * v[gdp] * da[cost_of_deaths]
    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    da[deaths_final] += da[deaths]
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    da[economic_loss_integral] += da[economic_loss]
    da[economic_loss_final] += da[economic_loss]


@kernel
def total_sensitivity(v, a):
    # targeting_fit.epi:57: problem fit {
    a[hospital_error] += a[fit_objective]
    a[icu_error] += a[fit_objective]
    a[death_error] += a[fit_objective]
    # targeting.epi:116: problem hybrid_t_or {
    a[economic_loss] += a[hybrid_t_or_objective]
    a[cost_of_deaths] += a[hybrid_t_or_objective]
    # targeting.epi:113: problem hybrid_t_and {
    a[economic_loss] += a[hybrid_t_and_objective]
    a[cost_of_deaths] += a[hybrid_t_and_objective]
    # targeting.epi:112: problem icu_t { minimize economic_loss + cost_of_deaths; using icu_t; over str...
    a[economic_loss] += a[icu_t_objective]
    a[cost_of_deaths] += a[icu_t_objective]
    # targeting.epi:96: problem testing_and_by_both { minimize economic_loss + cost_of_deaths; subject ...
    a[economic_loss] += a[testing_and_by_both_objective]
    a[cost_of_deaths] += a[testing_and_by_both_objective]
    # targeting.epi:95: problem testing             { minimize economic_loss + cost_of_deaths; over tes...
    a[economic_loss] += a[testing_objective]
    a[cost_of_deaths] += a[testing_objective]
    # targeting.epi:94: problem budget { minimize economic_loss + cost_of_deaths; over level; tie level...
    a[economic_loss] += a[budget_objective]
    a[cost_of_deaths] += a[budget_objective]
    # targeting.epi:93: problem disparity   { minimize economic_loss + cost_of_deaths; over level; subj...
    a[economic_loss] += a[disparity_objective]
    a[cost_of_deaths] += a[disparity_objective]
    # targeting.epi:92: problem within_beds { minimize economic_loss + cost_of_deaths; over level; subj...
    a[economic_loss] += a[within_beds_objective]
    a[cost_of_deaths] += a[within_beds_objective]
    # targeting.epi:91: problem by_both     { minimize economic_loss + cost_of_deaths; over level }
    a[economic_loss] += a[by_both_objective]
    a[cost_of_deaths] += a[by_both_objective]
    # targeting.epi:90: problem by_activity { minimize economic_loss + cost_of_deaths; over level; tie ...
    a[economic_loss] += a[by_activity_objective]
    a[cost_of_deaths] += a[by_activity_objective]
    # targeting.epi:89: problem by_age      { minimize economic_loss + cost_of_deaths; over level; tie ...
    a[economic_loss] += a[by_age_objective]
    a[cost_of_deaths] += a[by_age_objective]
    # targeting.epi:88: problem uniform     { minimize economic_loss + cost_of_deaths; over level; tie ...
    a[economic_loss] += a[uniform_objective]
    a[cost_of_deaths] += a[uniform_objective]
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        a[time_open_excess_part] += a[time_open_excess + a_]
        a[time_open_integral + a_] += -1.0 * a[time_open_excess + a_]
    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    a[death_error_observed] += a[death_error]
    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    a[icu_error_observed] += a[icu_error]
    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    a[hospital_error_observed] += a[hospital_error]
    # targeting.epi:77: cost cost_of_deaths = chi * gdp * deaths
    a[chi] += v[gdp] * v[deaths] * a[cost_of_deaths]
    a[gdp] += v[chi] * v[deaths] * a[cost_of_deaths]
    a[deaths] += v[chi] * v[gdp] * a[cost_of_deaths]
    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    a[deaths_final] += a[deaths]
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    a[economic_loss_integral] += a[economic_loss]
    a[economic_loss_final] += a[economic_loss]


@kernel
def policy_fully_open(v):
    # targeting.epi:106: policy fully_open { level = 1 }
    v[fully_open_rule] = 1.0
    for g in range(9):
        for a_ in range(5):
            v[level + 5 * g + a_] = lesser(greater(v[fully_open_rule], v[level_low + 5 * g + a_]), v[level_high + 5 * g + a_])


@kernel
def policy_full_confinement(v):
    # targeting.epi:107: policy full_confinement { level = 0 }
    v[full_confinement_rule] = 0.0
    for g in range(9):
        for a_ in range(5):
            v[level + 5 * g + a_] = lesser(greater(v[full_confinement_rule], v[level_low + 5 * g + a_]), v[level_high + 5 * g + a_])


@kernel
def policy_icu_t(v):
    for g in range(9):
        for a_ in range(5):
            # targeting.epi:108: policy icu_t { level[g, a] = strict if admitting else previous(level[g, a]) if...
            v[icu_t_rule + 5 * g + a_] = v[strict] if v[admitting] != 0.0 else v[level + 5 * g + a_] if v[crowded] != 0.0 and v[t] > 0.0 + 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[relaxed]
            v[level + 5 * g + a_] = lesser(greater(v[icu_t_rule + 5 * g + a_], v[level_low + 5 * g + a_]), v[level_high + 5 * g + a_])


@kernel
def policy_hybrid_t_and(v):
    # targeting.epi:109: policy hybrid_t_and { level = strict if spreading and spreading_in_seniors and...
    v[hybrid_t_and_rule] = v[strict] if v[spreading] != 0.0 and v[spreading_in_seniors] != 0.0 and v[crowded] != 0.0 else v[relaxed]
    for g in range(9):
        for a_ in range(5):
            v[level + 5 * g + a_] = lesser(greater(v[hybrid_t_and_rule], v[level_low + 5 * g + a_]), v[level_high + 5 * g + a_])


@kernel
def policy_hybrid_t_or(v):
    # targeting.epi:110: policy hybrid_t_or { level = strict if spreading or spreading_in_seniors or cr...
    v[hybrid_t_or_rule] = v[strict] if v[spreading] != 0.0 or v[spreading_in_seniors] != 0.0 or v[crowded] != 0.0 else v[relaxed]
    for g in range(9):
        for a_ in range(5):
            v[level + 5 * g + a_] = lesser(greater(v[hybrid_t_or_rule], v[level_low + 5 * g + a_]), v[level_high + 5 * g + a_])


@kernel
def step_sample(v):
    # targeting_fit.epi:29: let after = min(1, max(0, 1 + (t - changed_on) / 15))
    v[after] = lesser(1.0, greater(0.0, 1.0 + (v[t] - v[changed_on]) / 15.0))
    # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
    v[beta_part] = 1.0 + (v[m_beta] - 1.0) * v[after]
    for g in range(9):
        v[beta + g] = v[beta_before + g] * v[beta_part]
    # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
    v[p_ICU_part] = 1.0 + (v[m_icu] - 1.0) * v[after]
    for g in range(9):
        v[p_ICU + g] = v[p_icu_before + g] * v[p_ICU_part]
        # targeting_fit.epi:35: override let p_H[g] = p_severe[g] - p_ICU[g]
        v[p_H + g] = v[p_severe + g] - v[p_ICU + g]
    # targeting_fit.epi:31: let ward_exit = (1 + (m_ward_exit - 1) * after) / 14.94
    v[ward_exit] = (1.0 + (v[m_ward_exit] - 1.0) * v[after]) / 14.94
    # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
    v[p_death_part] = 1.0 + (v[m_death] - 1.0) * v[after]
    for g in range(9):
        v[p_death + g] = v[p_death_before + g] * v[p_death_part]
        # targeting_fit.epi:36: override let H_R[g] = ward_exit * (1 - p_death[g]);  override let H_D[g] = ...
        v[H_R + g] = v[ward_exit] * (1.0 - v[p_death + g])
        v[H_D + g] = v[ward_exit] * v[p_death + g]
    # targeting_fit.epi:32: let icu_exit = (1 + (m_icu_exit - 1) * after) / 21.96
    v[icu_exit] = (1.0 + (v[m_icu_exit] - 1.0) * v[after]) / 21.96
    for g in range(9):
        # targeting_fit.epi:37: override let ICU_R[g] = icu_exit * (1 - p_death[g]); override let ICU_D[g] ...
        v[ICU_R + g] = v[icu_exit] * (1.0 - v[p_death + g])
        v[ICU_D + g] = v[icu_exit] * v[p_death + g]
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        v[N + g] = v[S + g] + v[E + g] + v[I + g] + v[R + g]
        for h in range(9):
            # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
            v[contacts_part + 9 * g + h] = 0.0
    # targeting_fit.epi:40: let moving[k] = 1 + change[k] / 100 if t >= 2020-02-15 else 1
    v[moving_part] = 1.0 if v[t] >= 69.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0
    for k in range(4):
        v[moving + k] = 1.0 + v[change + k] / 100.0 if v[moving_part] != 0.0 else 1.0
    # targeting_fit.epi:41: let school = 1 if t < 2020-03-17 else school_spring if t < 2020-05-11 else ...
    v[school] = 1.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[school_spring] if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[school_june] if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[school_summer] if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[school_autumn]
    for a_ in range(5):
        # targeting_fit.epi:43: let activity[a] = [moving["workplaces"], max(school, 1e-6), moving["transit...
        v[activity + a_] = (v[moving + 3] if float(a_) < 1.0 else greater(v[school], 1e-06)) if float(a_) < 2.0 else v[moving + 2] if float(a_) < 3.0 else v[moving] if float(a_) < 4.0 else v[other_is_retail] * v[moving] + (1.0 - v[other_is_retail]) * v[moving + 1]
        # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
        v[contacts_part2 + a_] = v[activity + a_] ** (2.0 * v[alpha])
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        v[time_open_integrand_part + a_] = 0.0
        for g in range(9):
            v[time_open_integrand_part + a_] += v[level + 5 * g + a_] * v[living + g]
        v[time_open_integrand + a_] = v[engine_span] * v[time_open_integrand_part + a_]
    for g in range(9):
        for h in range(9):
            for a_ in range(5):
                # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
                v[contacts_part + 9 * g + h] += v[C + 81 * a_ + 9 * g + h + 81] * v[contacts_part2 + a_]
            v[contacts + 9 * g + h] = v[C + 9 * g + h] + v[contacts_part + 9 * g + h]
        # targeting.epi:37: let p_ss[g] = p_H[g] + p_ICU[g]
        v[p_ss + g] = v[p_H + g] + v[p_ICU + g]
        # targeting.epi:40: let severe[g] = mu[g] * (I[g] + Iq[g, "severe"] / p_ss[g])
        v[severe + g] = v[mu + g] * (v[I + g] + v[Iq + 4 * g + 3] / v[p_ss + g])
    # targeting.epi:41: let ward_inflow = sum(g, p_H[g] * severe[g])
    v[ward_inflow] = 0.0
    for g in range(9):
        v[ward_inflow] += v[p_H + g] * v[severe + g]
    # targeting.epi:42: let icu_inflow = sum(g, p_ICU[g] * severe[g])
    v[icu_inflow] = 0.0
    for g in range(9):
        v[icu_inflow] += v[p_ICU + g] * v[severe + g]
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    v[ward_demand_part] = 0.0
    for g in range(9):
        v[ward_demand_part] += (1.0 - v[H_R + g] - v[H_D + g]) * v[H + g]
    v[ward_demand] = v[ward_inflow] + v[ward_demand_part]
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    v[icu_demand_part] = 0.0
    for g in range(9):
        v[icu_demand_part] += (1.0 - v[ICU_R + g] - v[ICU_D + g]) * v[ICU + g]
    v[icu_demand] = v[icu_inflow] + v[icu_demand_part]
    # targeting.epi:45: let ward_refused = min(1, (ward_demand - ward_beds) / ward_inflow) if ward_dema...
    v[ward_refused] = lesser(1.0, (v[ward_demand] - v[ward_beds]) / v[ward_inflow]) if v[ward_demand] > v[ward_beds] else 0.0
    # targeting.epi:46: let icu_refused = min(1, (icu_demand - icu_beds) / icu_inflow) if icu_demand > ...
    v[icu_refused] = lesser(1.0, (v[icu_demand] - v[icu_beds]) / v[icu_inflow]) if v[icu_demand] > v[icu_beds] else 0.0
    for g in range(9):
        # targeting.epi:47: let refused[g] = p_H[g] * ward_refused + p_ICU[g] * icu_refused
        v[refused + g] = v[p_H + g] * v[ward_refused] + v[p_ICU + g] * v[icu_refused]
    # targeting.epi:71: let value[g] = wage[g] / 365 * (nu_work * level[g, "work"] + nu_other * mean(h,...
    v[value_part2] = 0.0
    for h in range(9):
        for o in range(3):
            v[value_part2] += v[level + 5 * h + o + 2]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        v[infection_prob_part2 + h] = v[I + h] / (v[N + h] + v[Rq + h])
    # targeting.epi:71: let value[g] = wage[g] / 365 * (nu_work * level[g, "work"] + nu_other * mean(h,...
    v[value_part] = v[nu_other] * (v[value_part2] / 27.0)
    for g in range(9):
        v[value + g] = v[wage + g] * (v[nu_work] * v[level + 5 * g] + v[value_part] + v[nu_fixed]) * v[value_part3] + v[schooling + g] * v[level + 5 * g + 1]
        # targeting.epi:73: let dead[g] = D[g] - initial(D[g])
        v[dead + g] = v[D + g] - v[D_initial + g]
        # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
        v[onset + g] = draw_binomial(stream(v[engine_key], onset + g), v[E + g], v[onset_prob + g]) * v[dt_inverse]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        v[infection_prob_part + g] = 0.0
        for h in range(9):
            v[infection_prob_part + g] += v[contacts + 9 * g + h] * v[infection_prob_part2 + h]
        v[infection_prob + g] = unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0)
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        v[recovery_prob + g] = v[mu + g] * (1.0 - v[p_ss + g])
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        v[detection_prob_part + g] = v[tests + g] / v[N + g]
        for j in range(4):
            v[detection_prob + 4 * g + j] = unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0)
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        v[I_to_H_prob + g] = unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0)
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        v[I_to_ICU_prob + g] = unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0)
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        v[I_to_D_prob + g] = unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0)
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        v[Iq_to_H_prob + g] = unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_to_ICU_prob + g] = unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_to_D_prob + g] = unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_Rq_prob + g] = v[H_R + g]
        v[H_to_D_prob + g] = v[H_D + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_Rq_prob + g] = v[ICU_R + g]
        v[ICU_to_D_prob + g] = v[ICU_D + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        v[infection + g] = draw_binomial(stream(v[engine_key], infection + g), v[S + g], v[infection_prob + g]) * v[dt_inverse]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[S_spare + g] = v[S + g] * v[S_spare_part] - v[infection + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    v[arrival_total] = greater(0.0, 1.0 - abs(v[t] + 1.0 - v[first_case]))
    for i_0 in range(9):
        v[S_totals + i_0] = 0.0
        v[S_losses + i_0] = 0.0
        v[I_gains + i_0] = 0.0
    v[S_totals + 4] += v[arrival_total]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[S_asked + g] = v[S_totals + g]
        v[S_moved + g] = lesser(draw_poisson(stream(v[engine_key], S_moved + g), v[S_asked + g] * v[dt]), np.floor(v[S_spare + g] * v[dt] + 0.5))
        v[S_moved_whole + g] = v[S_asked + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    v[arrival] = take(v, stream(v[engine_key], arrival), S_moved + 4, S_moved_whole + 4, v[arrival_total]) * v[dt_inverse]
    v[S_losses + 4] += v[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[S_ahead + g] = v[engine_keep] * v[S + g] + v[engine_span] * (-(v[infection + g] + v[S_losses + g]))
        v[E_ahead + g] = v[engine_keep] * v[E + g] + v[engine_span] * (v[infection + g] - v[onset + g])
        v[I_left + g] = v[I + g]
        v[I_left_whole + g] = 1.0
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        v[recovery + g] = take(v, stream(v[engine_key], recovery + g), I_left + g, I_left_whole + g, v[recovery_prob + g]) * v[dt_inverse]
        for j in range(4):
            # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
            v[detection + 4 * g + j] = take(v, stream(v[engine_key], detection + 4 * g + j), I_left + g, I_left_whole + g, v[detection_prob + 4 * g + j]) * v[dt_inverse]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        v[I_to_H + g] = take(v, stream(v[engine_key], I_to_H + g), I_left + g, I_left_whole + g, v[I_to_H_prob + g]) * v[dt_inverse]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        v[I_to_ICU + g] = take(v, stream(v[engine_key], I_to_ICU + g), I_left + g, I_left_whole + g, v[I_to_ICU_prob + g]) * v[dt_inverse]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        v[I_to_D + g] = take(v, stream(v[engine_key], I_to_D + g), I_left + g, I_left_whole + g, v[I_to_D_prob + g]) * v[dt_inverse]
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        v[I_losses + g] = 0.0
        for j in range(4):
            v[I_losses + g] += v[detection + 4 * g + j]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    v[I_gains + 4] += v[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[I_ahead + g] = v[engine_keep] * v[I + g] + v[engine_span] * (v[onset + g] + v[I_gains + g] - (v[recovery + g] + v[I_to_H + g] + v[I_to_ICU + g] + v[I_to_D + g] + v[I_losses + g]))
        v[R_ahead + g] = v[engine_keep] * v[R + g] + v[engine_span] * v[recovery + g]
        for j in range(4):
            # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
            v[Iq_left + 4 * g + j] = v[Iq + 4 * g + j]
            v[Iq_left_whole + 4 * g + j] = 1.0
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            v[release + 3 * g + m] = take(v, stream(v[engine_key], release + 3 * g + m), Iq_left + 4 * g + m, Iq_left_whole + 4 * g + m, v[release_prob + 3 * g + m]) * v[dt_inverse]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        v[Iq_to_H + g] = take(v, stream(v[engine_key], Iq_to_H + g), Iq_left + 4 * g + 3, Iq_left_whole + 4 * g + 3, v[Iq_to_H_prob + g]) * v[dt_inverse]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_to_ICU + g] = take(v, stream(v[engine_key], Iq_to_ICU + g), Iq_left + 4 * g + 3, Iq_left_whole + 4 * g + 3, v[Iq_to_ICU_prob + g]) * v[dt_inverse]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_to_D + g] = take(v, stream(v[engine_key], Iq_to_D + g), Iq_left + 4 * g + 3, Iq_left_whole + 4 * g + 3, v[Iq_to_D_prob + g]) * v[dt_inverse]
        for i_1 in range(4):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            v[Iq_losses + 4 * g + i_1] = 0.0
        for m in range(3):
            v[Iq_losses + 4 * g + m] += v[release + 3 * g + m]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        v[Iq_losses + 4 * g + 3] += v[Iq_to_H + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_losses + 4 * g + 3] += v[Iq_to_ICU + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_losses + 4 * g + 3] += v[Iq_to_D + g]
        for j in range(4):
            # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
            v[Iq_ahead + 4 * g + j] = v[engine_keep] * v[Iq + 4 * g + j] + v[engine_span] * (v[detection + 4 * g + j] - v[Iq_losses + 4 * g + j])
        # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
        v[Rq_gains + g] = 0.0
        for m in range(3):
            v[Rq_gains + g] += v[release + 3 * g + m]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[H_left + g] = v[H + g]
        v[H_left_whole + g] = 1.0
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_Rq + g] = take(v, stream(v[engine_key], H_to_Rq + g), H_left + g, H_left_whole + g, v[H_to_Rq_prob + g]) * v[dt_inverse]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[ICU_left + g] = v[ICU + g]
        v[ICU_left_whole + g] = 1.0
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_Rq + g] = take(v, stream(v[engine_key], ICU_to_Rq + g), ICU_left + g, ICU_left_whole + g, v[ICU_to_Rq_prob + g]) * v[dt_inverse]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[Rq_ahead + g] = v[engine_keep] * v[Rq + g] + v[engine_span] * (v[H_to_Rq + g] + v[ICU_to_Rq + g] + v[Rq_gains + g])
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_D + g] = take(v, stream(v[engine_key], H_to_D + g), H_left + g, H_left_whole + g, v[H_to_D_prob + g]) * v[dt_inverse]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[H_ahead + g] = v[engine_keep] * v[H + g] + v[engine_span] * (v[I_to_H + g] + v[Iq_to_H + g] - (v[H_to_Rq + g] + v[H_to_D + g]))
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_D + g] = take(v, stream(v[engine_key], ICU_to_D + g), ICU_left + g, ICU_left_whole + g, v[ICU_to_D_prob + g]) * v[dt_inverse]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[ICU_ahead + g] = v[engine_keep] * v[ICU + g] + v[engine_span] * (v[I_to_ICU + g] + v[Iq_to_ICU + g] - (v[ICU_to_Rq + g] + v[ICU_to_D + g]))
        v[D_ahead + g] = v[engine_keep] * v[D + g] + v[engine_span] * (v[I_to_D + g] + v[Iq_to_D + g] + v[H_to_D + g] + v[ICU_to_D + g])
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    v[economic_loss_integrand_part] = 0.0
    for g in range(9):
        v[economic_loss_integrand_part] += v[economic_loss_integrand_part2 + g] * (v[living + g] - v[Rq + g]) - v[value + g] * v[N + g]
    v[economic_loss_integrand] = v[engine_span] * v[economic_loss_integrand_part]
    v[economic_loss_sample] = 0.0
    for g in range(9):
        v[economic_loss_sample] += v[life + g] * v[dead + g]
    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    v[deaths_sample] = 0.0
    for g in range(9):
        v[deaths_sample] += v[dead + g]
    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    v[no_denial_excess] = (v[icu_demand] if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) - v[icu_beds]
    v[no_denial_excess2] = (v[ward_demand] if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) - v[ward_beds]
    # targeting.epi:83: constraint test_supply: always sum(g, tests[g]) <= test_capacity
    v[test_supply_excess_part] = 0.0
    for g in range(9):
        v[test_supply_excess_part] += v[tests + g]
        for h in range(9):
            for o in range(3):
                # targeting.epi:85: constraint equal_outings[g, h, o]: always level[g, o] - level[h, o] <= delta
                v[equal_outings_excess + 27 * g + 3 * h + o] = v[level + 5 * g + o + 2] - v[level + 5 * h + o + 2] - v[delta]
    # targeting.epi:83: constraint test_supply: always sum(g, tests[g]) <= test_capacity
    v[test_supply_excess] = v[test_supply_excess_part] - v[test_capacity]
    for w in range(6):
        for x in range(6):
            # targeting.epi:84: constraint equal_work[w, x]: always level[w, "work"] - level[x, "work"] <= delta
            v[equal_work_excess + 6 * w + x] = v[level + 5 * w + 5] - v[level + 5 * x + 5] - v[delta]


@kernel
def step_pathwise(v, a):
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        a[time_open_integrand_part + a_] += v[engine_span] * a[time_open_integrand + a_]
        for g in range(9):
            a[level + 5 * g + a_] += v[living + g] * a[time_open_integrand_part + a_]
    for g in range(9):
        for h in range(9):
            for o in range(3):
                # targeting.epi:85: constraint equal_outings[g, h, o]: always level[g, o] - level[h, o] <= delta
                a[level + 5 * g + o + 2] += a[equal_outings_excess + 27 * g + 3 * h + o]
                a[level + 5 * h + o + 2] += -1.0 * a[equal_outings_excess + 27 * g + 3 * h + o]
    for w in range(6):
        for x in range(6):
            # targeting.epi:84: constraint equal_work[w, x]: always level[w, "work"] - level[x, "work"] <= delta
            a[level + 5 * w + 5] += a[equal_work_excess + 6 * w + x]
            a[level + 5 * x + 5] += -1.0 * a[equal_work_excess + 6 * w + x]
    # targeting.epi:83: constraint test_supply: always sum(g, tests[g]) <= test_capacity
    a[test_supply_excess_part] += a[test_supply_excess]
    for g in range(9):
        a[tests + g] += a[test_supply_excess_part]
        # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
        a[dead + g] += a[deaths_sample]
        # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
        a[dead + g] += weighted(v[life + g], a[economic_loss_sample])
    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    a[ward_demand] += (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[no_denial_excess2]
    a[icu_demand] += (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[no_denial_excess]
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    a[economic_loss_integrand_part] += weighted(v[engine_span], a[economic_loss_integrand])
    for g in range(9):
        a[Rq + g] -= weighted(v[economic_loss_integrand_part2 + g], a[economic_loss_integrand_part])
        a[value + g] -= weighted(v[N + g], a[economic_loss_integrand_part])
        a[N + g] -= weighted(v[value + g], a[economic_loss_integrand_part])
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[D + g] += v[engine_keep] * a[D_ahead + g]
        a[I_to_D + g] += v[engine_span] * a[D_ahead + g]
        a[Iq_to_D + g] += v[engine_span] * a[D_ahead + g]
        a[H_to_D + g] += v[engine_span] * a[D_ahead + g]
        a[ICU_to_D + g] += v[engine_span] * a[D_ahead + g]
        a[ICU + g] += v[engine_keep] * a[ICU_ahead + g]
        a[I_to_ICU + g] += v[engine_span] * a[ICU_ahead + g]
        a[Iq_to_ICU + g] += v[engine_span] * a[ICU_ahead + g]
        a[ICU_to_Rq + g] -= v[engine_span] * a[ICU_ahead + g]
        a[ICU_to_D + g] -= v[engine_span] * a[ICU_ahead + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        a[ICU + g] += v[ICU_to_D_prob + g] * v[onset_part] * a[ICU_to_D + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[H + g] += v[engine_keep] * a[H_ahead + g]
        a[I_to_H + g] += v[engine_span] * a[H_ahead + g]
        a[Iq_to_H + g] += v[engine_span] * a[H_ahead + g]
        a[H_to_Rq + g] -= v[engine_span] * a[H_ahead + g]
        a[H_to_D + g] -= v[engine_span] * a[H_ahead + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        a[H + g] += v[H_to_D_prob + g] * v[onset_part] * a[H_to_D + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[Rq + g] += v[engine_keep] * a[Rq_ahead + g]
        a[H_to_Rq + g] += v[engine_span] * a[Rq_ahead + g]
        a[ICU_to_Rq + g] += v[engine_span] * a[Rq_ahead + g]
        a[Rq_gains + g] += v[engine_span] * a[Rq_ahead + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        a[ICU + g] += v[ICU_to_Rq_prob + g] * v[onset_part] * a[ICU_to_Rq + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        a[H + g] += v[H_to_Rq_prob + g] * v[onset_part] * a[H_to_Rq + g]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            a[release + 3 * g + m] += a[Rq_gains + g]
        for j in range(4):
            # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
            a[Iq + 4 * g + j] += v[engine_keep] * a[Iq_ahead + 4 * g + j]
            a[detection + 4 * g + j] += v[engine_span] * a[Iq_ahead + 4 * g + j]
            a[Iq_losses + 4 * g + j] -= v[engine_span] * a[Iq_ahead + 4 * g + j]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        a[Iq_to_D + g] += a[Iq_losses + 4 * g + 3]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        a[Iq_to_ICU + g] += a[Iq_losses + 4 * g + 3]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        a[Iq_to_H + g] += a[Iq_losses + 4 * g + 3]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            a[release + 3 * g + m] += a[Iq_losses + 4 * g + m]
            a[Iq + 4 * g + m] += v[release_prob + 3 * g + m] * v[onset_part] * a[release + 3 * g + m]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        a[Iq + 4 * g + 3] += v[onset_part] * v[Iq_to_D_prob + g] * a[Iq_to_D + g]
        a[Iq_to_D_prob + g] += v[onset_part] * v[Iq + 4 * g + 3] * a[Iq_to_D + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        a[Iq + 4 * g + 3] += v[onset_part] * v[Iq_to_ICU_prob + g] * a[Iq_to_ICU + g]
        a[Iq_to_ICU_prob + g] += v[onset_part] * v[Iq + 4 * g + 3] * a[Iq_to_ICU + g]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        a[Iq + 4 * g + 3] += v[onset_part] * v[Iq_to_H_prob + g] * a[Iq_to_H + g]
        a[Iq_to_H_prob + g] += v[onset_part] * v[Iq + 4 * g + 3] * a[Iq_to_H + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[R + g] += v[engine_keep] * a[R_ahead + g]
        a[recovery + g] += v[engine_span] * a[R_ahead + g]
        a[I + g] += v[engine_keep] * a[I_ahead + g]
        a[onset + g] += v[engine_span] * a[I_ahead + g]
        a[I_gains + g] += v[engine_span] * a[I_ahead + g]
        a[recovery + g] -= v[engine_span] * a[I_ahead + g]
        a[I_to_H + g] -= v[engine_span] * a[I_ahead + g]
        a[I_to_ICU + g] -= v[engine_span] * a[I_ahead + g]
        a[I_to_D + g] -= v[engine_span] * a[I_ahead + g]
        a[I_losses + g] -= v[engine_span] * a[I_ahead + g]
        for j in range(4):
            # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
            a[detection + 4 * g + j] += a[I_losses + g]
            a[I + g] += v[onset_part] * v[detection_prob + 4 * g + j] * a[detection + 4 * g + j]
            a[detection_prob + 4 * g + j] += v[onset_part] * v[I + g] * a[detection + 4 * g + j]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        a[I + g] += v[onset_part] * v[I_to_D_prob + g] * a[I_to_D + g]
        a[I_to_D_prob + g] += v[onset_part] * v[I + g] * a[I_to_D + g]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        a[I + g] += v[onset_part] * v[I_to_ICU_prob + g] * a[I_to_ICU + g]
        a[I_to_ICU_prob + g] += v[onset_part] * v[I + g] * a[I_to_ICU + g]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        a[I + g] += v[onset_part] * v[I_to_H_prob + g] * a[I_to_H + g]
        a[I_to_H_prob + g] += v[onset_part] * v[I + g] * a[I_to_H + g]
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        a[I + g] += v[recovery_prob + g] * v[onset_part] * a[recovery + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[E + g] += v[engine_keep] * a[E_ahead + g]
        a[infection + g] += v[engine_span] * a[E_ahead + g]
        a[onset + g] -= v[engine_span] * a[E_ahead + g]
        a[S + g] += v[engine_keep] * a[S_ahead + g]
        a[infection + g] -= v[engine_span] * a[S_ahead + g]
        a[S_losses + g] -= v[engine_span] * a[S_ahead + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    a[arrival] += a[I_gains + 4]
    a[arrival] += a[S_losses + 4]
    a[S_spare + 4] += (0.0 if v[arrival_total] <= v[S_spare + 4] else 1.0) * a[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[S + g] += v[S_spare_part] * a[S_spare + g]
        a[infection + g] += -1.0 * a[S_spare + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[S + g] += v[onset_part] * v[infection_prob + g] * a[infection + g]
        a[infection_prob + g] += v[onset_part] * v[S + g] * a[infection + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        a[refused + g] += weighted(v[mu + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, a[Iq_to_D_prob + g])
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        a[icu_refused] += weighted(-v[mu + g] * v[p_ICU + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g])
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        a[ward_refused] += weighted(-v[mu + g] * v[p_H + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g])
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        a[refused + g] += (v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0) == v[mu + g] * v[refused + g] else 0.0) * a[I_to_D_prob + g]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        a[icu_refused] += (-v[mu + g] * v[p_ICU + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * a[I_to_ICU_prob + g]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        a[ward_refused] += (-v[mu + g] * v[p_H + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * a[I_to_H_prob + g]
        for j in range(4):
            # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
            a[detection_prob_part + g] += weighted((v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, a[detection_prob + 4 * g + j])
        a[tests + g] += weighted(1.0 / v[N + g], a[detection_prob_part + g])
        a[N + g] -= weighted(v[tests + g] / v[N + g] ** 2, a[detection_prob_part + g])
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[infection_prob_part + g] += (v[beta + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * a[infection_prob + g]
        for h in range(9):
            a[infection_prob_part2 + h] += v[contacts + 9 * g + h] * a[infection_prob_part + g]
        # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
        a[E + g] += v[onset_prob + g] * v[onset_part] * a[onset + g]
        # targeting.epi:73: let dead[g] = D[g] - initial(D[g])
        a[D + g] += a[dead + g]
        # targeting.epi:71: let value[g] = wage[g] / 365 * (nu_work * level[g, "work"] + nu_other * mean(h,...
        a[level + 5 * g] += weighted(v[wage + g] * v[nu_work] * v[value_part3], a[value + g])
        a[value_part] += weighted(v[wage + g] * v[value_part3], a[value + g])
        a[level + 5 * g + 1] += weighted(v[schooling + g], a[value + g])
        # targeting.epi:47: let refused[g] = p_H[g] * ward_refused + p_ICU[g] * icu_refused
        a[ward_refused] += v[p_H + g] * a[refused + g]
        a[icu_refused] += v[p_ICU + g] * a[refused + g]
    for h in range(9):
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[I + h] += weighted(1.0 / (v[N + h] + v[Rq + h]), a[infection_prob_part2 + h])
        a[N + h] -= weighted(v[I + h] / (v[N + h] + v[Rq + h]) ** 2, a[infection_prob_part2 + h])
        a[Rq + h] -= weighted(v[I + h] / (v[N + h] + v[Rq + h]) ** 2, a[infection_prob_part2 + h])
    # targeting.epi:71: let value[g] = wage[g] / 365 * (nu_work * level[g, "work"] + nu_other * mean(h,...
    a[value_part2] += 0.037037037037037035 * v[nu_other] * a[value_part]
    for h in range(9):
        for o in range(3):
            a[level + 5 * h + o + 2] += a[value_part2]
    # targeting.epi:46: let icu_refused = min(1, (icu_demand - icu_beds) / icu_inflow) if icu_demand > ...
    a[icu_demand] += weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else 1.0 / v[icu_inflow]) if v[icu_demand] > v[icu_beds] else 0.0, a[icu_refused])
    a[icu_inflow] += weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else -(v[icu_demand] - v[icu_beds]) / v[icu_inflow] ** 2) if v[icu_demand] > v[icu_beds] else 0.0, a[icu_refused])
    # targeting.epi:45: let ward_refused = min(1, (ward_demand - ward_beds) / ward_inflow) if ward_dema...
    a[ward_demand] += weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else 1.0 / v[ward_inflow]) if v[ward_demand] > v[ward_beds] else 0.0, a[ward_refused])
    a[ward_inflow] += weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else -(v[ward_demand] - v[ward_beds]) / v[ward_inflow] ** 2) if v[ward_demand] > v[ward_beds] else 0.0, a[ward_refused])
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    a[icu_inflow] += a[icu_demand]
    a[icu_demand_part] += a[icu_demand]
    for g in range(9):
        a[ICU + g] += (1.0 - v[ICU_R + g] - v[ICU_D + g]) * a[icu_demand_part]
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    a[ward_inflow] += a[ward_demand]
    a[ward_demand_part] += a[ward_demand]
    for g in range(9):
        a[H + g] += (1.0 - v[H_R + g] - v[H_D + g]) * a[ward_demand_part]
        # targeting.epi:42: let icu_inflow = sum(g, p_ICU[g] * severe[g])
        a[severe + g] += v[p_ICU + g] * a[icu_inflow]
        # targeting.epi:41: let ward_inflow = sum(g, p_H[g] * severe[g])
        a[severe + g] += v[p_H + g] * a[ward_inflow]
        # targeting.epi:40: let severe[g] = mu[g] * (I[g] + Iq[g, "severe"] / p_ss[g])
        a[I + g] += v[mu + g] * a[severe + g]
        a[Iq + 4 * g + 3] += weighted(v[mu + g] / v[p_ss + g], a[severe + g])
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        a[S + g] += a[N + g]
        a[E + g] += a[N + g]
        a[I + g] += a[N + g]
        a[R + g] += a[N + g]


@kernel
def step_draw(v):
    # targeting_fit.epi:29: let after = min(1, max(0, 1 + (t - changed_on) / 15))
    v[after] = lesser(1.0, greater(0.0, 1.0 + (v[t] - v[changed_on]) / 15.0))
    # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
    v[beta_part] = 1.0 + (v[m_beta] - 1.0) * v[after]
    for g in range(9):
        v[beta + g] = v[beta_before + g] * v[beta_part]
    # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
    v[p_ICU_part] = 1.0 + (v[m_icu] - 1.0) * v[after]
    for g in range(9):
        v[p_ICU + g] = v[p_icu_before + g] * v[p_ICU_part]
        # targeting_fit.epi:35: override let p_H[g] = p_severe[g] - p_ICU[g]
        v[p_H + g] = v[p_severe + g] - v[p_ICU + g]
    # targeting_fit.epi:31: let ward_exit = (1 + (m_ward_exit - 1) * after) / 14.94
    v[ward_exit] = (1.0 + (v[m_ward_exit] - 1.0) * v[after]) / 14.94
    # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
    v[p_death_part] = 1.0 + (v[m_death] - 1.0) * v[after]
    for g in range(9):
        v[p_death + g] = v[p_death_before + g] * v[p_death_part]
        # targeting_fit.epi:36: override let H_R[g] = ward_exit * (1 - p_death[g]);  override let H_D[g] = ...
        v[H_R + g] = v[ward_exit] * (1.0 - v[p_death + g])
        v[H_D + g] = v[ward_exit] * v[p_death + g]
    # targeting_fit.epi:32: let icu_exit = (1 + (m_icu_exit - 1) * after) / 21.96
    v[icu_exit] = (1.0 + (v[m_icu_exit] - 1.0) * v[after]) / 21.96
    for g in range(9):
        # targeting_fit.epi:37: override let ICU_R[g] = icu_exit * (1 - p_death[g]); override let ICU_D[g] ...
        v[ICU_R + g] = v[icu_exit] * (1.0 - v[p_death + g])
        v[ICU_D + g] = v[icu_exit] * v[p_death + g]
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        v[N + g] = v[S + g] + v[E + g] + v[I + g] + v[R + g]
        for h in range(9):
            # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
            v[contacts_part + 9 * g + h] = 0.0
    # targeting_fit.epi:40: let moving[k] = 1 + change[k] / 100 if t >= 2020-02-15 else 1
    v[moving_part] = 1.0 if v[t] >= 69.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0
    for k in range(4):
        v[moving + k] = 1.0 + v[change + k] / 100.0 if v[moving_part] != 0.0 else 1.0
    # targeting_fit.epi:41: let school = 1 if t < 2020-03-17 else school_spring if t < 2020-05-11 else ...
    v[school] = 1.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[school_spring] if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[school_june] if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[school_summer] if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[school_autumn]
    for a_ in range(5):
        # targeting_fit.epi:43: let activity[a] = [moving["workplaces"], max(school, 1e-6), moving["transit...
        v[activity + a_] = (v[moving + 3] if float(a_) < 1.0 else greater(v[school], 1e-06)) if float(a_) < 2.0 else v[moving + 2] if float(a_) < 3.0 else v[moving] if float(a_) < 4.0 else v[other_is_retail] * v[moving] + (1.0 - v[other_is_retail]) * v[moving + 1]
        # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
        v[contacts_part2 + a_] = v[activity + a_] ** (2.0 * v[alpha])
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        v[time_open_integrand + a_] = v[engine_span] * v[time_open_integrand_part + a_]
    for g in range(9):
        for h in range(9):
            for a_ in range(5):
                # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
                v[contacts_part + 9 * g + h] += v[C + 81 * a_ + 9 * g + h + 81] * v[contacts_part2 + a_]
            v[contacts + 9 * g + h] = v[C + 9 * g + h] + v[contacts_part + 9 * g + h]
        # targeting.epi:37: let p_ss[g] = p_H[g] + p_ICU[g]
        v[p_ss + g] = v[p_H + g] + v[p_ICU + g]
        # targeting.epi:40: let severe[g] = mu[g] * (I[g] + Iq[g, "severe"] / p_ss[g])
        v[severe + g] = v[mu + g] * (v[I + g] + v[Iq + 4 * g + 3] / v[p_ss + g])
    # targeting.epi:41: let ward_inflow = sum(g, p_H[g] * severe[g])
    v[ward_inflow] = 0.0
    for g in range(9):
        v[ward_inflow] += v[p_H + g] * v[severe + g]
    # targeting.epi:42: let icu_inflow = sum(g, p_ICU[g] * severe[g])
    v[icu_inflow] = 0.0
    for g in range(9):
        v[icu_inflow] += v[p_ICU + g] * v[severe + g]
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    v[ward_demand_part] = 0.0
    for g in range(9):
        v[ward_demand_part] += (1.0 - v[H_R + g] - v[H_D + g]) * v[H + g]
    v[ward_demand] = v[ward_inflow] + v[ward_demand_part]
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    v[icu_demand_part] = 0.0
    for g in range(9):
        v[icu_demand_part] += (1.0 - v[ICU_R + g] - v[ICU_D + g]) * v[ICU + g]
    v[icu_demand] = v[icu_inflow] + v[icu_demand_part]
    # targeting.epi:45: let ward_refused = min(1, (ward_demand - ward_beds) / ward_inflow) if ward_dema...
    v[ward_refused] = lesser(1.0, (v[ward_demand] - v[ward_beds]) / v[ward_inflow]) if v[ward_demand] > v[ward_beds] else 0.0
    # targeting.epi:46: let icu_refused = min(1, (icu_demand - icu_beds) / icu_inflow) if icu_demand > ...
    v[icu_refused] = lesser(1.0, (v[icu_demand] - v[icu_beds]) / v[icu_inflow]) if v[icu_demand] > v[icu_beds] else 0.0
    for g in range(9):
        # targeting.epi:47: let refused[g] = p_H[g] * ward_refused + p_ICU[g] * icu_refused
        v[refused + g] = v[p_H + g] * v[ward_refused] + v[p_ICU + g] * v[icu_refused]
        # targeting.epi:73: let dead[g] = D[g] - initial(D[g])
        v[dead + g] = v[D + g] - v[D_initial + g]
    # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
    v[admitting_past_ahead] = v[icu_inflow] * (1.0 - v[icu_refused])
    for ago in range(6):
        v[admitting_past_ahead + ago + 1] = v[admitting_past + ago]
    v[admitting_part] = 0.0
    for ago in range(7):
        v[admitting_part] += v[admitting_past + ago]
    v[admitting] = 1.0 if v[admitting_part] / 7.0 > v[rho_admissions] else 0.0
    # targeting.epi:102: let crowded = sum(g, ICU[g]) > rho_use * icu_beds
    v[crowded_part] = 0.0
    for g in range(9):
        v[crowded_part] += v[ICU + g]
        # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
        v[onset + g] = draw_binomial(stream(v[engine_key], onset + g), v[E + g], v[onset_prob + g]) * v[dt_inverse]
    # targeting.epi:102: let crowded = sum(g, ICU[g]) > rho_use * icu_beds
    v[crowded] = 1.0 if v[crowded_part] > v[rho_use] * v[icu_beds] else 0.0
    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    v[spreading_past_ahead_part] = 0.0
    for g in range(9):
        v[spreading_past_ahead_part] += v[onset + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        v[infection_prob_part + g] = 0.0
    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    v[spreading_past_ahead] = v[spreading_past_ahead_part]
    for ago in range(6):
        v[spreading_past_ahead + ago + 1] = v[spreading_past + ago]
    v[spreading_part] = 0.0
    for ago in range(7):
        v[spreading_part] += v[spreading_past + ago]
    v[spreading] = 1.0 if 7.0 * (v[spreading_part] / 7.0) > v[spreading_part2] else 0.0
    # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
    v[spreading_in_seniors_past_ahead_part] = 0.0
    for s in range(3):
        v[spreading_in_seniors_past_ahead_part] += v[onset + s + 6]
    v[spreading_in_seniors_past_ahead] = v[spreading_in_seniors_past_ahead_part]
    for ago in range(6):
        v[spreading_in_seniors_past_ahead + ago + 1] = v[spreading_in_seniors_past + ago]
    v[spreading_in_seniors_part] = 0.0
    for ago in range(7):
        v[spreading_in_seniors_part] += v[spreading_in_seniors_past + ago]
    v[spreading_in_seniors] = 1.0 if 7.0 * (v[spreading_in_seniors_part] / 7.0) > v[spreading_in_seniors_part2] else 0.0
    # targeting_fit.epi:50: let tail = (t >= 2020-10-08) / (13 if averaged else 1)
    v[tail_] = (1.0 if v[t] >= 305.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / (13.0 if v[averaged] != 0.0 else 1.0)
    # targeting_fit.epi:51: let main = (t < 2020-10-08 and t != 2020-04-08 and t != 2020-04-14 and t !=...
    v[main] = (1.0 if v[t] < 305.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) and abs(v[t] - (122.0 - v[time_origin])) > 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) and abs(v[t] - (128.0 - v[time_origin])) > 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) and abs(v[t] - (158.0 - v[time_origin])) > 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / (201.0 if v[averaged] != 0.0 else 1.0)
    for h in range(9):
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        v[infection_prob_part2 + h] = v[I + h] / (v[N + h] + v[Rq + h])
    for g in range(9):
        for h in range(9):
            v[infection_prob_part + g] += v[contacts + 9 * g + h] * v[infection_prob_part2 + h]
        v[infection_prob + g] = unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0)
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        v[recovery_prob + g] = v[mu + g] * (1.0 - v[p_ss + g])
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        v[detection_prob_part + g] = v[tests + g] / v[N + g]
        for j in range(4):
            v[detection_prob + 4 * g + j] = unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0)
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        v[I_to_H_prob + g] = unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0)
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        v[I_to_ICU_prob + g] = unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0)
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        v[I_to_D_prob + g] = unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0)
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        v[Iq_to_H_prob + g] = unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_to_ICU_prob + g] = unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_to_D_prob + g] = unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_Rq_prob + g] = v[H_R + g]
        v[H_to_D_prob + g] = v[H_D + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_Rq_prob + g] = v[ICU_R + g]
        v[ICU_to_D_prob + g] = v[ICU_D + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[S_share + g] = v[infection_prob + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        v[infection + g] = draw_binomial(stream(v[engine_key], infection + g), v[S + g], v[infection_prob + g]) * v[dt_inverse]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    v[arrival_total] = greater(0.0, 1.0 - abs(v[t] + 1.0 - v[first_case]))
    for i_0 in range(9):
        v[S_totals + i_0] = 0.0
        v[S_losses + i_0] = 0.0
        v[I_gains + i_0] = 0.0
    v[S_totals + 4] += v[arrival_total]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[S_asked + g] = v[S_totals + g]
        v[S_spare + g] = v[S + g] * v[S_spare_part] - v[infection + g]
        v[S_moved + g] = lesser(draw_poisson(stream(v[engine_key], S_moved + g), v[S_asked + g] * v[dt]), np.floor(v[S_spare + g] * v[dt] + 0.5))
        v[S_moved_whole + g] = v[S_asked + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    v[arrival] = take(v, stream(v[engine_key], arrival), S_moved + 4, S_moved_whole + 4, v[arrival_total]) * v[dt_inverse]
    v[S_losses + 4] += v[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[S_ahead + g] = v[engine_keep] * v[S + g] + v[engine_span] * (-(v[infection + g] + v[S_losses + g]))
        v[E_ahead + g] = v[engine_keep] * v[E + g] + v[engine_span] * (v[infection + g] - v[onset + g])
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        v[I_probs + g] = 0.0
        for j in range(4):
            v[I_probs + g] += v[detection_prob + 4 * g + j]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[I_share + g] = v[recovery_prob + g] + v[I_to_H_prob + g] + v[I_to_ICU_prob + g] + v[I_to_D_prob + g] + v[I_probs + g]
        v[I_left + g] = v[I + g]
        v[I_left_whole + g] = 1.0
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        v[recovery + g] = take(v, stream(v[engine_key], recovery + g), I_left + g, I_left_whole + g, v[recovery_prob + g]) * v[dt_inverse]
        for j in range(4):
            # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
            v[detection + 4 * g + j] = take(v, stream(v[engine_key], detection + 4 * g + j), I_left + g, I_left_whole + g, v[detection_prob + 4 * g + j]) * v[dt_inverse]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        v[I_to_H + g] = take(v, stream(v[engine_key], I_to_H + g), I_left + g, I_left_whole + g, v[I_to_H_prob + g]) * v[dt_inverse]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        v[I_to_ICU + g] = take(v, stream(v[engine_key], I_to_ICU + g), I_left + g, I_left_whole + g, v[I_to_ICU_prob + g]) * v[dt_inverse]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        v[I_to_D + g] = take(v, stream(v[engine_key], I_to_D + g), I_left + g, I_left_whole + g, v[I_to_D_prob + g]) * v[dt_inverse]
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        v[I_losses + g] = 0.0
        for j in range(4):
            v[I_losses + g] += v[detection + 4 * g + j]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    v[I_gains + 4] += v[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[I_ahead + g] = v[engine_keep] * v[I + g] + v[engine_span] * (v[onset + g] + v[I_gains + g] - (v[recovery + g] + v[I_to_H + g] + v[I_to_ICU + g] + v[I_to_D + g] + v[I_losses + g]))
        v[R_ahead + g] = v[engine_keep] * v[R + g] + v[engine_span] * v[recovery + g]
        for i_1 in range(4):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            v[Iq_probs + 4 * g + i_1] = 0.0
            v[Iq_losses + 4 * g + i_1] = 0.0
        for m in range(3):
            v[Iq_probs + 4 * g + m] += v[release_prob + 3 * g + m]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        v[Iq_probs + 4 * g + 3] += v[Iq_to_H_prob + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_probs + 4 * g + 3] += v[Iq_to_ICU_prob + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_probs + 4 * g + 3] += v[Iq_to_D_prob + g]
        for j in range(4):
            # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
            v[Iq_share + 4 * g + j] = v[Iq_probs + 4 * g + j]
            v[Iq_left + 4 * g + j] = v[Iq + 4 * g + j]
            v[Iq_left_whole + 4 * g + j] = 1.0
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            v[release + 3 * g + m] = take(v, stream(v[engine_key], release + 3 * g + m), Iq_left + 4 * g + m, Iq_left_whole + 4 * g + m, v[release_prob + 3 * g + m]) * v[dt_inverse]
            v[Iq_losses + 4 * g + m] += v[release + 3 * g + m]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        v[Iq_to_H + g] = take(v, stream(v[engine_key], Iq_to_H + g), Iq_left + 4 * g + 3, Iq_left_whole + 4 * g + 3, v[Iq_to_H_prob + g]) * v[dt_inverse]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_to_ICU + g] = take(v, stream(v[engine_key], Iq_to_ICU + g), Iq_left + 4 * g + 3, Iq_left_whole + 4 * g + 3, v[Iq_to_ICU_prob + g]) * v[dt_inverse]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_to_D + g] = take(v, stream(v[engine_key], Iq_to_D + g), Iq_left + 4 * g + 3, Iq_left_whole + 4 * g + 3, v[Iq_to_D_prob + g]) * v[dt_inverse]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        v[Iq_losses + 4 * g + 3] += v[Iq_to_H + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_losses + 4 * g + 3] += v[Iq_to_ICU + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_losses + 4 * g + 3] += v[Iq_to_D + g]
        for j in range(4):
            # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
            v[Iq_ahead + 4 * g + j] = v[engine_keep] * v[Iq + 4 * g + j] + v[engine_span] * (v[detection + 4 * g + j] - v[Iq_losses + 4 * g + j])
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[H_left + g] = v[H + g]
        v[H_left_whole + g] = 1.0
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_Rq + g] = take(v, stream(v[engine_key], H_to_Rq + g), H_left + g, H_left_whole + g, v[H_to_Rq_prob + g]) * v[dt_inverse]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[ICU_left + g] = v[ICU + g]
        v[ICU_left_whole + g] = 1.0
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_Rq + g] = take(v, stream(v[engine_key], ICU_to_Rq + g), ICU_left + g, ICU_left_whole + g, v[ICU_to_Rq_prob + g]) * v[dt_inverse]
        # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
        v[Rq_gains + g] = 0.0
        for m in range(3):
            v[Rq_gains + g] += v[release + 3 * g + m]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[Rq_ahead + g] = v[engine_keep] * v[Rq + g] + v[engine_span] * (v[H_to_Rq + g] + v[ICU_to_Rq + g] + v[Rq_gains + g])
        v[H_share + g] = v[H_to_Rq_prob + g] + v[H_to_D_prob + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_D + g] = take(v, stream(v[engine_key], H_to_D + g), H_left + g, H_left_whole + g, v[H_to_D_prob + g]) * v[dt_inverse]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[H_ahead + g] = v[engine_keep] * v[H + g] + v[engine_span] * (v[I_to_H + g] + v[Iq_to_H + g] - (v[H_to_Rq + g] + v[H_to_D + g]))
        v[ICU_share + g] = v[ICU_to_Rq_prob + g] + v[ICU_to_D_prob + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_D + g] = take(v, stream(v[engine_key], ICU_to_D + g), ICU_left + g, ICU_left_whole + g, v[ICU_to_D_prob + g]) * v[dt_inverse]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[ICU_ahead + g] = v[engine_keep] * v[ICU + g] + v[engine_span] * (v[I_to_ICU + g] + v[Iq_to_ICU + g] - (v[ICU_to_Rq + g] + v[ICU_to_D + g]))
        v[D_ahead + g] = v[engine_keep] * v[D + g] + v[engine_span] * (v[I_to_D + g] + v[Iq_to_D + g] + v[H_to_D + g] + v[ICU_to_D + g])
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    v[economic_loss_integrand_part] = 0.0
    for g in range(9):
        v[economic_loss_integrand_part] += v[economic_loss_integrand_part2 + g] * (v[living + g] - v[Rq + g]) - v[value + g] * v[N + g]
    v[economic_loss_integrand] = v[engine_span] * v[economic_loss_integrand_part]
    v[economic_loss_sample] = 0.0
    for g in range(9):
        v[economic_loss_sample] += v[life + g] * v[dead + g]
    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    v[deaths_sample] = 0.0
    for g in range(9):
        v[deaths_sample] += v[dead + g]
    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    v[hospital_error_sample_part] = 0.0
    for g in range(9):
        v[hospital_error_sample_part] += v[H + g] + v[ICU + g]
    v[hospital_error_sample] = abs(v[hospital_error_sample_part] / v[hospitalised] - 1.0) * (0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (128.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0)
    v[hospital_error_observed_data] = v[hospitalised]
    v[hospital_error_observed_model] = 0.0
    for g in range(9):
        v[hospital_error_observed_model] += v[H + g] + v[ICU + g]
    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    v[icu_error_sample] = abs(v[crowded_part] / v[in_icu] - 1.0) * (v[main] / 3.0 + 0.6666666666666666 * v[tail_] + (1.0 if abs(v[t] - (122.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0)
    v[icu_error_observed_data] = v[in_icu]
    v[icu_error_observed_model] = 0.0
    for g in range(9):
        v[icu_error_observed_model] += v[ICU + g]
    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    v[death_error_sample_part] = 0.0
    for g in range(9):
        v[death_error_sample_part] += v[D + g]
    v[death_error_sample] = abs(v[death_error_sample_part] / v[died] - 1.0) * (0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (158.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0)
    v[death_error_observed_data] = v[died]
    v[death_error_observed_model] = 0.0
    for g in range(9):
        v[death_error_observed_model] += v[D + g]
    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    v[no_denial_excess] = (v[icu_demand] if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) - v[icu_beds]
    v[no_denial_excess2] = (v[ward_demand] if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) - v[ward_beds]


@kernel
def lifted_step(v):
    # targeting_fit.epi:29: let after = min(1, max(0, 1 + (t - changed_on) / 15))
    v[after] = lesser(1.0, greater(0.0, 1.0 + (v[t] - v[changed_on]) / 15.0))
    # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
    v[p_ICU_part] = 1.0 + (v[m_icu] - 1.0) * v[after]
    for g in range(9):
        v[p_ICU + g] = v[p_icu_before + g] * v[p_ICU_part]
        # targeting_fit.epi:35: override let p_H[g] = p_severe[g] - p_ICU[g]
        v[p_H + g] = v[p_severe + g] - v[p_ICU + g]
        # targeting.epi:37: let p_ss[g] = p_H[g] + p_ICU[g]
        v[p_ss + g] = v[p_H + g] + v[p_ICU + g]
        # targeting.epi:40: let severe[g] = mu[g] * (I[g] + Iq[g, "severe"] / p_ss[g])
        v[severe + g] = v[mu + g] * (v[I + g] + v[Iq + 4 * g + 3] / v[p_ss + g])
    # targeting.epi:42: let icu_inflow = sum(g, p_ICU[g] * severe[g])
    v[icu_inflow] = 0.0
    for g in range(9):
        v[icu_inflow] += v[p_ICU + g] * v[severe + g]
    # targeting_fit.epi:32: let icu_exit = (1 + (m_icu_exit - 1) * after) / 21.96
    v[icu_exit] = (1.0 + (v[m_icu_exit] - 1.0) * v[after]) / 21.96
    # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
    v[p_death_part] = 1.0 + (v[m_death] - 1.0) * v[after]
    for g in range(9):
        v[p_death + g] = v[p_death_before + g] * v[p_death_part]
        # targeting_fit.epi:37: override let ICU_R[g] = icu_exit * (1 - p_death[g]); override let ICU_D[g] ...
        v[ICU_R + g] = v[icu_exit] * (1.0 - v[p_death + g])
        v[ICU_D + g] = v[icu_exit] * v[p_death + g]
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    v[icu_demand_part] = 0.0
    for g in range(9):
        v[icu_demand_part] += (1.0 - v[ICU_R + g] - v[ICU_D + g]) * v[ICU + g]
        # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
        v[onset + g] = v[E + g] * v[onset_prob + g] * v[onset_part]
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    v[icu_demand] = v[icu_inflow] + v[icu_demand_part]
    # targeting.epi:46: let icu_refused = min(1, (icu_demand - icu_beds) / icu_inflow) if icu_demand > ...
    v[icu_refused] = lesser(1.0, (v[icu_demand] - v[icu_beds]) / v[icu_inflow]) if v[icu_demand] > v[icu_beds] else 0.0
    # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
    v[admitting_past_ahead] = v[icu_inflow] * (1.0 - v[icu_refused])
    for ago in range(6):
        v[admitting_past_ahead + ago + 1] = v[admitting_past + ago]
    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    v[spreading_past_ahead_part] = 0.0
    for g in range(9):
        v[spreading_past_ahead_part] += v[onset + g]
    v[spreading_past_ahead] = v[spreading_past_ahead_part]
    for ago in range(6):
        v[spreading_past_ahead + ago + 1] = v[spreading_past + ago]
    # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
    v[spreading_in_seniors_past_ahead_part] = 0.0
    for s in range(3):
        v[spreading_in_seniors_past_ahead_part] += v[onset + s + 6]
    v[spreading_in_seniors_past_ahead] = v[spreading_in_seniors_past_ahead_part]
    for ago in range(6):
        v[spreading_in_seniors_past_ahead + ago + 1] = v[spreading_in_seniors_past + ago]
    # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
    v[beta_part] = 1.0 + (v[m_beta] - 1.0) * v[after]
    for g in range(9):
        v[beta + g] = v[beta_before + g] * v[beta_part]
        for h in range(9):
            # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
            v[contacts_part + 9 * g + h] = 0.0
    # targeting_fit.epi:40: let moving[k] = 1 + change[k] / 100 if t >= 2020-02-15 else 1
    v[moving_part] = 1.0 if v[t] >= 69.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0
    for k in range(4):
        v[moving + k] = 1.0 + v[change + k] / 100.0 if v[moving_part] != 0.0 else 1.0
    # targeting_fit.epi:41: let school = 1 if t < 2020-03-17 else school_spring if t < 2020-05-11 else ...
    v[school] = 1.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[school_spring] if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[school_june] if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[school_summer] if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else v[school_autumn]
    for a_ in range(5):
        # targeting_fit.epi:43: let activity[a] = [moving["workplaces"], max(school, 1e-6), moving["transit...
        v[activity + a_] = (v[moving + 3] if float(a_) < 1.0 else greater(v[school], 1e-06)) if float(a_) < 2.0 else v[moving + 2] if float(a_) < 3.0 else v[moving] if float(a_) < 4.0 else v[other_is_retail] * v[moving] + (1.0 - v[other_is_retail]) * v[moving + 1]
        # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
        v[contacts_part2 + a_] = v[activity + a_] ** (2.0 * v[alpha])
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        v[time_open_integrand + a_] = v[engine_span] * v[time_open_integrand_part + a_]
    for g in range(9):
        for h in range(9):
            for a_ in range(5):
                # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
                v[contacts_part + 9 * g + h] += v[C + 81 * a_ + 9 * g + h + 81] * v[contacts_part2 + a_]
            v[contacts + 9 * g + h] = v[C + 9 * g + h] + v[contacts_part + 9 * g + h]
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        v[N + g] = v[S + g] + v[E + g] + v[I + g] + v[R + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        v[infection_prob_part + g] = 0.0
    for h in range(9):
        v[infection_prob_part2 + h] = v[I + h] / (v[N + h] + v[Rq + h])
    for g in range(9):
        for h in range(9):
            v[infection_prob_part + g] += v[contacts + 9 * g + h] * v[infection_prob_part2 + h]
        v[infection_prob + g] = unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0)
        v[infection + g] = v[S + g] * v[infection_prob + g] * v[onset_part]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[S_spare + g] = v[S + g] * v[S_spare_part] - v[infection + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    v[arrival_total] = greater(0.0, 1.0 - abs(v[t] + 1.0 - v[first_case]))
    v[arrival] = lesser(v[arrival_total], v[S_spare + 4])
    for i_0 in range(9):
        v[S_losses + i_0] = 0.0
        v[I_gains + i_0] = 0.0
    v[S_losses + 4] += v[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[S_ahead + g] = v[engine_keep] * v[S + g] + v[engine_span] * (-(v[infection + g] + v[S_losses + g]))
        v[E_ahead + g] = v[engine_keep] * v[E + g] + v[engine_span] * (v[infection + g] - v[onset + g])
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        v[recovery_prob + g] = v[mu + g] * (1.0 - v[p_ss + g])
        v[recovery + g] = v[I + g] * v[recovery_prob + g] * v[onset_part]
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        v[detection_prob_part + g] = v[tests + g] / v[N + g]
        for j in range(4):
            v[detection_prob + 4 * g + j] = unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0)
            v[detection + 4 * g + j] = v[I + g] * v[detection_prob + 4 * g + j] * v[onset_part]
    # targeting.epi:41: let ward_inflow = sum(g, p_H[g] * severe[g])
    v[ward_inflow] = 0.0
    for g in range(9):
        v[ward_inflow] += v[p_H + g] * v[severe + g]
    # targeting_fit.epi:31: let ward_exit = (1 + (m_ward_exit - 1) * after) / 14.94
    v[ward_exit] = (1.0 + (v[m_ward_exit] - 1.0) * v[after]) / 14.94
    for g in range(9):
        # targeting_fit.epi:36: override let H_R[g] = ward_exit * (1 - p_death[g]);  override let H_D[g] = ...
        v[H_R + g] = v[ward_exit] * (1.0 - v[p_death + g])
        v[H_D + g] = v[ward_exit] * v[p_death + g]
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    v[ward_demand_part] = 0.0
    for g in range(9):
        v[ward_demand_part] += (1.0 - v[H_R + g] - v[H_D + g]) * v[H + g]
    v[ward_demand] = v[ward_inflow] + v[ward_demand_part]
    # targeting.epi:45: let ward_refused = min(1, (ward_demand - ward_beds) / ward_inflow) if ward_dema...
    v[ward_refused] = lesser(1.0, (v[ward_demand] - v[ward_beds]) / v[ward_inflow]) if v[ward_demand] > v[ward_beds] else 0.0
    for g in range(9):
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        v[I_to_H_prob + g] = unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0)
        v[I_to_H + g] = v[I + g] * v[I_to_H_prob + g] * v[onset_part]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        v[I_to_ICU_prob + g] = unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0)
        v[I_to_ICU + g] = v[I + g] * v[I_to_ICU_prob + g] * v[onset_part]
        # targeting.epi:47: let refused[g] = p_H[g] * ward_refused + p_ICU[g] * icu_refused
        v[refused + g] = v[p_H + g] * v[ward_refused] + v[p_ICU + g] * v[icu_refused]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        v[I_to_D_prob + g] = unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0)
        v[I_to_D + g] = v[I + g] * v[I_to_D_prob + g] * v[onset_part]
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        v[I_losses + g] = 0.0
        for j in range(4):
            v[I_losses + g] += v[detection + 4 * g + j]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    v[I_gains + 4] += v[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[I_ahead + g] = v[engine_keep] * v[I + g] + v[engine_span] * (v[onset + g] + v[I_gains + g] - (v[recovery + g] + v[I_to_H + g] + v[I_to_ICU + g] + v[I_to_D + g] + v[I_losses + g]))
        v[R_ahead + g] = v[engine_keep] * v[R + g] + v[engine_span] * v[recovery + g]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            v[release + 3 * g + m] = v[Iq + 4 * g + m] * v[release_prob + 3 * g + m] * v[onset_part]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        v[Iq_to_H_prob + g] = unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0)
        v[Iq_to_H + g] = v[Iq + 4 * g + 3] * v[Iq_to_H_prob + g] * v[onset_part]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_to_ICU_prob + g] = unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0)
        v[Iq_to_ICU + g] = v[Iq + 4 * g + 3] * v[Iq_to_ICU_prob + g] * v[onset_part]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_to_D_prob + g] = unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0)
        v[Iq_to_D + g] = v[Iq + 4 * g + 3] * v[Iq_to_D_prob + g] * v[onset_part]
        for i_1 in range(4):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            v[Iq_losses + 4 * g + i_1] = 0.0
        for m in range(3):
            v[Iq_losses + 4 * g + m] += v[release + 3 * g + m]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        v[Iq_losses + 4 * g + 3] += v[Iq_to_H + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_losses + 4 * g + 3] += v[Iq_to_ICU + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_losses + 4 * g + 3] += v[Iq_to_D + g]
        for j in range(4):
            # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
            v[Iq_ahead + 4 * g + j] = v[engine_keep] * v[Iq + 4 * g + j] + v[engine_span] * (v[detection + 4 * g + j] - v[Iq_losses + 4 * g + j])
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_Rq_prob + g] = v[H_R + g]
        v[H_to_Rq + g] = v[H + g] * v[H_to_Rq_prob + g] * v[onset_part]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_Rq_prob + g] = v[ICU_R + g]
        v[ICU_to_Rq + g] = v[ICU + g] * v[ICU_to_Rq_prob + g] * v[onset_part]
        # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
        v[Rq_gains + g] = 0.0
        for m in range(3):
            v[Rq_gains + g] += v[release + 3 * g + m]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[Rq_ahead + g] = v[engine_keep] * v[Rq + g] + v[engine_span] * (v[H_to_Rq + g] + v[ICU_to_Rq + g] + v[Rq_gains + g])
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_D_prob + g] = v[H_D + g]
        v[H_to_D + g] = v[H + g] * v[H_to_D_prob + g] * v[onset_part]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[H_ahead + g] = v[engine_keep] * v[H + g] + v[engine_span] * (v[I_to_H + g] + v[Iq_to_H + g] - (v[H_to_Rq + g] + v[H_to_D + g]))
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_D_prob + g] = v[ICU_D + g]
        v[ICU_to_D + g] = v[ICU + g] * v[ICU_to_D_prob + g] * v[onset_part]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        v[ICU_ahead + g] = v[engine_keep] * v[ICU + g] + v[engine_span] * (v[I_to_ICU + g] + v[Iq_to_ICU + g] - (v[ICU_to_Rq + g] + v[ICU_to_D + g]))
        v[D_ahead + g] = v[engine_keep] * v[D + g] + v[engine_span] * (v[I_to_D + g] + v[Iq_to_D + g] + v[H_to_D + g] + v[ICU_to_D + g])
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    v[economic_loss_integrand_part] = 0.0
    for g in range(9):
        v[economic_loss_integrand_part] += v[economic_loss_integrand_part2 + g] * (v[living + g] - v[Rq + g]) - v[value + g] * v[N + g]
        # targeting.epi:73: let dead[g] = D[g] - initial(D[g])
        v[dead + g] = v[D + g] - v[D_initial + g]
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    v[economic_loss_integrand] = v[engine_span] * v[economic_loss_integrand_part]
    v[economic_loss_sample] = 0.0
    for g in range(9):
        v[economic_loss_sample] += v[life + g] * v[dead + g]
    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    v[deaths_sample] = 0.0
    for g in range(9):
        v[deaths_sample] += v[dead + g]
    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    v[hospital_error_sample_part] = 0.0
    for g in range(9):
        v[hospital_error_sample_part] += v[H + g] + v[ICU + g]
    v[hospital_error_sample_kink_side] = v[hospital_error_sample_part] / v[hospitalised] - 1.0
    v[hospital_error_sample_kink] = v[hospital_error_sample_kink_given] if not math.isnan(v[hospital_error_sample_kink_given]) else abs(v[hospital_error_sample_kink_side])
    # targeting_fit.epi:51: let main = (t < 2020-10-08 and t != 2020-04-08 and t != 2020-04-14 and t !=...
    v[main] = (1.0 if v[t] < 305.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) and abs(v[t] - (122.0 - v[time_origin])) > 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) and abs(v[t] - (128.0 - v[time_origin])) > 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) and abs(v[t] - (158.0 - v[time_origin])) > 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / (201.0 if v[averaged] != 0.0 else 1.0)
    # targeting_fit.epi:50: let tail = (t >= 2020-10-08) / (13 if averaged else 1)
    v[tail_] = (1.0 if v[t] >= 305.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / (13.0 if v[averaged] != 0.0 else 1.0)
    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    v[hospital_error_sample] = v[hospital_error_sample_kink] * (0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (128.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0)
    # targeting.epi:102: let crowded = sum(g, ICU[g]) > rho_use * icu_beds
    v[crowded_part] = 0.0
    for g in range(9):
        v[crowded_part] += v[ICU + g]
    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    v[icu_error_sample_kink_side] = v[crowded_part] / v[in_icu] - 1.0
    v[icu_error_sample_kink] = v[icu_error_sample_kink_given] if not math.isnan(v[icu_error_sample_kink_given]) else abs(v[icu_error_sample_kink_side])
    v[icu_error_sample] = v[icu_error_sample_kink] * (v[main] / 3.0 + 0.6666666666666666 * v[tail_] + (1.0 if abs(v[t] - (122.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0)
    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    v[death_error_sample_part] = 0.0
    for g in range(9):
        v[death_error_sample_part] += v[D + g]
    v[death_error_sample_kink_side] = v[death_error_sample_part] / v[died] - 1.0
    v[death_error_sample_kink] = v[death_error_sample_kink_given] if not math.isnan(v[death_error_sample_kink_given]) else abs(v[death_error_sample_kink_side])
    v[death_error_sample] = v[death_error_sample_kink] * (0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (158.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0)
    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    v[no_denial_excess] = (v[icu_demand] if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) - v[icu_beds]
    v[no_denial_excess2] = (v[ward_demand] if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) - v[ward_beds]


@kernel
def lifted_step_tangent(v, d):
    # targeting_fit.epi:29: let after = min(1, max(0, 1 + (t - changed_on) / 15))
    d[after] = weighted(0.0 if 1.0 <= greater(0.0, 1.0 + (v[t] - v[changed_on]) / 15.0) else 0.0 if 0.0 >= 1.0 + (v[t] - v[changed_on]) / 15.0 else -0.06666666666666667, d[changed_on])
    # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
    d[p_ICU_part] = v[after] * d[m_icu] + (v[m_icu] - 1.0) * d[after]
    for g in range(9):
        d[p_ICU + g] = v[p_icu_before + g] * d[p_ICU_part]
        # targeting_fit.epi:35: override let p_H[g] = p_severe[g] - p_ICU[g]
        d[p_H + g] = -1.0 * d[p_ICU + g]
        # targeting.epi:37: let p_ss[g] = p_H[g] + p_ICU[g]
        d[p_ss + g] = d[p_H + g] + d[p_ICU + g]
        # targeting.epi:40: let severe[g] = mu[g] * (I[g] + Iq[g, "severe"] / p_ss[g])
        d[severe + g] = v[mu + g] * d[I + g] + weighted(v[mu + g] / v[p_ss + g], d[Iq + 4 * g + 3]) - weighted(v[mu + g] * v[Iq + 4 * g + 3] / v[p_ss + g] ** 2, d[p_ss + g])
    # targeting.epi:42: let icu_inflow = sum(g, p_ICU[g] * severe[g])
    d[icu_inflow] = 0.0
    for g in range(9):
        d[icu_inflow] += v[severe + g] * d[p_ICU + g] + v[p_ICU + g] * d[severe + g]
    # targeting_fit.epi:32: let icu_exit = (1 + (m_icu_exit - 1) * after) / 21.96
    d[icu_exit] = 0.04553734061930783 * v[after] * d[m_icu_exit] + (0.04553734061930783 * v[m_icu_exit] - 0.04553734061930783) * d[after]
    # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
    d[p_death_part] = v[after] * d[m_death] + (v[m_death] - 1.0) * d[after]
    for g in range(9):
        d[p_death + g] = v[p_death_before + g] * d[p_death_part]
        # targeting_fit.epi:37: override let ICU_R[g] = icu_exit * (1 - p_death[g]); override let ICU_D[g] ...
        d[ICU_R + g] = (1.0 - v[p_death + g]) * d[icu_exit] - v[icu_exit] * d[p_death + g]
        d[ICU_D + g] = v[p_death + g] * d[icu_exit] + v[icu_exit] * d[p_death + g]
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    d[icu_demand_part] = 0.0
    for g in range(9):
        d[icu_demand_part] += -v[ICU + g] * d[ICU_R + g] - v[ICU + g] * d[ICU_D + g] + (1.0 - v[ICU_R + g] - v[ICU_D + g]) * d[ICU + g]
        # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
        d[onset + g] = v[onset_prob + g] * v[onset_part] * d[E + g]
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    d[icu_demand] = d[icu_inflow] + d[icu_demand_part]
    # targeting.epi:46: let icu_refused = min(1, (icu_demand - icu_beds) / icu_inflow) if icu_demand > ...
    d[icu_refused] = weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else 1.0 / v[icu_inflow]) if v[icu_demand] > v[icu_beds] else 0.0, d[icu_demand]) + weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else -(v[icu_demand] - v[icu_beds]) / v[icu_inflow] ** 2) if v[icu_demand] > v[icu_beds] else 0.0, d[icu_inflow])
    # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
    d[admitting_past_ahead] = (1.0 - v[icu_refused]) * d[icu_inflow] - v[icu_inflow] * d[icu_refused]
    for ago in range(6):
        d[admitting_past_ahead + ago + 1] = d[admitting_past + ago]
    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    d[spreading_past_ahead_part] = 0.0
    for g in range(9):
        d[spreading_past_ahead_part] += d[onset + g]
    d[spreading_past_ahead] = d[spreading_past_ahead_part]
    for ago in range(6):
        d[spreading_past_ahead + ago + 1] = d[spreading_past + ago]
    # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
    d[spreading_in_seniors_past_ahead_part] = 0.0
    for s in range(3):
        d[spreading_in_seniors_past_ahead_part] += d[onset + s + 6]
    d[spreading_in_seniors_past_ahead] = d[spreading_in_seniors_past_ahead_part]
    for ago in range(6):
        d[spreading_in_seniors_past_ahead + ago + 1] = d[spreading_in_seniors_past + ago]
    # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
    d[beta_part] = v[after] * d[m_beta] + (v[m_beta] - 1.0) * d[after]
    for g in range(9):
        d[beta + g] = v[beta_before + g] * d[beta_part]
        for h in range(9):
            # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
            d[contacts_part + 9 * g + h] = 0.0
    # targeting_fit.epi:41: let school = 1 if t < 2020-03-17 else school_spring if t < 2020-05-11 else ...
    d[school] = (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * d[school_spring] + (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * d[school_june] + (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * d[school_summer] + (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0) * d[school_autumn]
    for a_ in range(5):
        # targeting_fit.epi:43: let activity[a] = [moving["workplaces"], max(school, 1e-6), moving["transit...
        d[activity + a_] = ((0.0 if float(a_) < 1.0 else 1.0 if v[school] >= 1e-06 else 0.0) if float(a_) < 2.0 else 0.0) * d[school] + (0.0 if float(a_) < 2.0 else 0.0 if float(a_) < 3.0 else 0.0 if float(a_) < 4.0 else v[moving] - v[moving + 1]) * d[other_is_retail]
        # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
        d[contacts_part2 + a_] = 2.0 * v[alpha] * slope(v[activity + a_], 2.0 * v[alpha] - 1.0) * d[activity + a_] + 2.0 * v[activity + a_] ** (2.0 * v[alpha]) * safe_log(v[activity + a_]) * d[alpha]
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        d[time_open_integrand + a_] = v[engine_span] * d[time_open_integrand_part + a_]
    for g in range(9):
        for h in range(9):
            for a_ in range(5):
                # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
                d[contacts_part + 9 * g + h] += v[C + 81 * a_ + 9 * g + h + 81] * d[contacts_part2 + a_]
            d[contacts + 9 * g + h] = d[contacts_part + 9 * g + h]
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        d[N + g] = d[S + g] + d[E + g] + d[I + g] + d[R + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        d[infection_prob_part + g] = 0.0
    for h in range(9):
        d[infection_prob_part2 + h] = weighted(1.0 / (v[N + h] + v[Rq + h]), d[I + h]) - weighted(v[I + h] / (v[N + h] + v[Rq + h]) ** 2, d[N + h]) - weighted(v[I + h] / (v[N + h] + v[Rq + h]) ** 2, d[Rq + h])
    for g in range(9):
        for h in range(9):
            d[infection_prob_part + g] += v[infection_prob_part2 + h] * d[contacts + 9 * g + h] + v[contacts + 9 * g + h] * d[infection_prob_part2 + h]
        d[infection_prob + g] = (v[infection_prob_part + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * d[beta + g] + (v[beta + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * d[infection_prob_part + g]
        d[infection + g] = v[onset_part] * v[infection_prob + g] * d[S + g] + v[onset_part] * v[S + g] * d[infection_prob + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        d[S_spare + g] = v[S_spare_part] * d[S + g] + -1.0 * d[infection + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    d[arrival_total] = (0.0 if 0.0 >= 1.0 - abs(v[t] + 1.0 - v[first_case]) else -(-1.0 if v[t] + 1.0 - v[first_case] >= 0.0 else 1.0)) * d[first_case]
    d[arrival] = (1.0 if v[arrival_total] <= v[S_spare + 4] else 0.0) * d[arrival_total] + (0.0 if v[arrival_total] <= v[S_spare + 4] else 1.0) * d[S_spare + 4]
    for i_0 in range(9):
        d[S_losses + i_0] = 0.0
        d[I_gains + i_0] = 0.0
    d[S_losses + 4] += d[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        d[S_ahead + g] = v[engine_keep] * d[S + g] - v[engine_span] * d[infection + g] - v[engine_span] * d[S_losses + g]
        d[E_ahead + g] = v[engine_keep] * d[E + g] + v[engine_span] * d[infection + g] - v[engine_span] * d[onset + g]
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        d[recovery_prob + g] = -v[mu + g] * d[p_ss + g]
        d[recovery + g] = v[onset_part] * v[recovery_prob + g] * d[I + g] + v[onset_part] * v[I + g] * d[recovery_prob + g]
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        d[detection_prob_part + g] = weighted(1.0 / v[N + g], d[tests + g]) - weighted(v[tests + g] / v[N + g] ** 2, d[N + g])
        for j in range(4):
            d[detection_prob + 4 * g + j] = weighted((v[p_ss + g] if float(j) == 3.0 else 0.3333333333333333 - 0.3333333333333333 * v[p_ss + g]) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, d[detection_prob_part + g]) + weighted(v[detection_prob_part + g] * (1.0 if float(j) == 3.0 else -0.3333333333333333) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, d[p_ss + g])
            d[detection + 4 * g + j] = v[onset_part] * v[detection_prob + 4 * g + j] * d[I + g] + v[onset_part] * v[I + g] * d[detection_prob + 4 * g + j]
    # targeting.epi:41: let ward_inflow = sum(g, p_H[g] * severe[g])
    d[ward_inflow] = 0.0
    for g in range(9):
        d[ward_inflow] += v[severe + g] * d[p_H + g] + v[p_H + g] * d[severe + g]
    # targeting_fit.epi:31: let ward_exit = (1 + (m_ward_exit - 1) * after) / 14.94
    d[ward_exit] = 0.06693440428380187 * v[after] * d[m_ward_exit] + (0.06693440428380187 * v[m_ward_exit] - 0.06693440428380187) * d[after]
    for g in range(9):
        # targeting_fit.epi:36: override let H_R[g] = ward_exit * (1 - p_death[g]);  override let H_D[g] = ...
        d[H_R + g] = (1.0 - v[p_death + g]) * d[ward_exit] - v[ward_exit] * d[p_death + g]
        d[H_D + g] = v[p_death + g] * d[ward_exit] + v[ward_exit] * d[p_death + g]
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    d[ward_demand_part] = 0.0
    for g in range(9):
        d[ward_demand_part] += -v[H + g] * d[H_R + g] - v[H + g] * d[H_D + g] + (1.0 - v[H_R + g] - v[H_D + g]) * d[H + g]
    d[ward_demand] = d[ward_inflow] + d[ward_demand_part]
    # targeting.epi:45: let ward_refused = min(1, (ward_demand - ward_beds) / ward_inflow) if ward_dema...
    d[ward_refused] = weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else 1.0 / v[ward_inflow]) if v[ward_demand] > v[ward_beds] else 0.0, d[ward_demand]) + weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else -(v[ward_demand] - v[ward_beds]) / v[ward_inflow] ** 2) if v[ward_demand] > v[ward_beds] else 0.0, d[ward_inflow])
    for g in range(9):
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        d[I_to_H_prob + g] = (v[mu + g] * (1.0 - v[ward_refused]) if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * d[p_H + g] + (-v[mu + g] * v[p_H + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * d[ward_refused]
        d[I_to_H + g] = v[onset_part] * v[I_to_H_prob + g] * d[I + g] + v[onset_part] * v[I + g] * d[I_to_H_prob + g]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        d[I_to_ICU_prob + g] = (v[mu + g] * (1.0 - v[icu_refused]) if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * d[p_ICU + g] + (-v[mu + g] * v[p_ICU + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * d[icu_refused]
        d[I_to_ICU + g] = v[onset_part] * v[I_to_ICU_prob + g] * d[I + g] + v[onset_part] * v[I + g] * d[I_to_ICU_prob + g]
        # targeting.epi:47: let refused[g] = p_H[g] * ward_refused + p_ICU[g] * icu_refused
        d[refused + g] = v[ward_refused] * d[p_H + g] + v[p_H + g] * d[ward_refused] + v[icu_refused] * d[p_ICU + g] + v[p_ICU + g] * d[icu_refused]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        d[I_to_D_prob + g] = (v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0) == v[mu + g] * v[refused + g] else 0.0) * d[refused + g]
        d[I_to_D + g] = v[onset_part] * v[I_to_D_prob + g] * d[I + g] + v[onset_part] * v[I + g] * d[I_to_D_prob + g]
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        d[I_losses + g] = 0.0
        for j in range(4):
            d[I_losses + g] += d[detection + 4 * g + j]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    d[I_gains + 4] += d[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        d[I_ahead + g] = v[engine_keep] * d[I + g] + v[engine_span] * d[onset + g] + v[engine_span] * d[I_gains + g] - v[engine_span] * d[recovery + g] - v[engine_span] * d[I_to_H + g] - v[engine_span] * d[I_to_ICU + g] - v[engine_span] * d[I_to_D + g] - v[engine_span] * d[I_losses + g]
        d[R_ahead + g] = v[engine_keep] * d[R + g] + v[engine_span] * d[recovery + g]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            d[release + 3 * g + m] = v[release_prob + 3 * g + m] * v[onset_part] * d[Iq + 4 * g + m]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        d[Iq_to_H_prob + g] = weighted(v[mu + g] * (1.0 - v[ward_refused]) / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, d[p_H + g]) + weighted(-v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, d[p_ss + g]) + weighted(-v[mu + g] * v[p_H + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, d[ward_refused])
        d[Iq_to_H + g] = v[onset_part] * v[Iq_to_H_prob + g] * d[Iq + 4 * g + 3] + v[onset_part] * v[Iq + 4 * g + 3] * d[Iq_to_H_prob + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        d[Iq_to_ICU_prob + g] = weighted(v[mu + g] * (1.0 - v[icu_refused]) / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, d[p_ICU + g]) + weighted(-v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, d[p_ss + g]) + weighted(-v[mu + g] * v[p_ICU + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, d[icu_refused])
        d[Iq_to_ICU + g] = v[onset_part] * v[Iq_to_ICU_prob + g] * d[Iq + 4 * g + 3] + v[onset_part] * v[Iq + 4 * g + 3] * d[Iq_to_ICU_prob + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        d[Iq_to_D_prob + g] = weighted(-v[mu + g] * v[refused + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, d[p_ss + g]) + weighted(v[mu + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, d[refused + g])
        d[Iq_to_D + g] = v[onset_part] * v[Iq_to_D_prob + g] * d[Iq + 4 * g + 3] + v[onset_part] * v[Iq + 4 * g + 3] * d[Iq_to_D_prob + g]
        for i_1 in range(4):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            d[Iq_losses + 4 * g + i_1] = 0.0
        for m in range(3):
            d[Iq_losses + 4 * g + m] += d[release + 3 * g + m]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        d[Iq_losses + 4 * g + 3] += d[Iq_to_H + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        d[Iq_losses + 4 * g + 3] += d[Iq_to_ICU + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        d[Iq_losses + 4 * g + 3] += d[Iq_to_D + g]
        for j in range(4):
            # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
            d[Iq_ahead + 4 * g + j] = v[engine_keep] * d[Iq + 4 * g + j] + v[engine_span] * d[detection + 4 * g + j] - v[engine_span] * d[Iq_losses + 4 * g + j]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        d[H_to_Rq_prob + g] = d[H_R + g]
        d[H_to_Rq + g] = v[onset_part] * v[H_to_Rq_prob + g] * d[H + g] + v[onset_part] * v[H + g] * d[H_to_Rq_prob + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        d[ICU_to_Rq_prob + g] = d[ICU_R + g]
        d[ICU_to_Rq + g] = v[onset_part] * v[ICU_to_Rq_prob + g] * d[ICU + g] + v[onset_part] * v[ICU + g] * d[ICU_to_Rq_prob + g]
        # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
        d[Rq_gains + g] = 0.0
        for m in range(3):
            d[Rq_gains + g] += d[release + 3 * g + m]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        d[Rq_ahead + g] = v[engine_keep] * d[Rq + g] + v[engine_span] * d[H_to_Rq + g] + v[engine_span] * d[ICU_to_Rq + g] + v[engine_span] * d[Rq_gains + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        d[H_to_D_prob + g] = d[H_D + g]
        d[H_to_D + g] = v[onset_part] * v[H_to_D_prob + g] * d[H + g] + v[onset_part] * v[H + g] * d[H_to_D_prob + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        d[H_ahead + g] = v[engine_keep] * d[H + g] + v[engine_span] * d[I_to_H + g] + v[engine_span] * d[Iq_to_H + g] - v[engine_span] * d[H_to_Rq + g] - v[engine_span] * d[H_to_D + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        d[ICU_to_D_prob + g] = d[ICU_D + g]
        d[ICU_to_D + g] = v[onset_part] * v[ICU_to_D_prob + g] * d[ICU + g] + v[onset_part] * v[ICU + g] * d[ICU_to_D_prob + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        d[ICU_ahead + g] = v[engine_keep] * d[ICU + g] + v[engine_span] * d[I_to_ICU + g] + v[engine_span] * d[Iq_to_ICU + g] - v[engine_span] * d[ICU_to_Rq + g] - v[engine_span] * d[ICU_to_D + g]
        d[D_ahead + g] = v[engine_keep] * d[D + g] + v[engine_span] * d[I_to_D + g] + v[engine_span] * d[Iq_to_D + g] + v[engine_span] * d[H_to_D + g] + v[engine_span] * d[ICU_to_D + g]
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    d[economic_loss_integrand_part] = 0.0
    for g in range(9):
        d[economic_loss_integrand_part] += -v[economic_loss_integrand_part2 + g] * d[Rq + g] - v[N + g] * d[value + g] - v[value + g] * d[N + g]
        # targeting.epi:73: let dead[g] = D[g] - initial(D[g])
        d[dead + g] = d[D + g]
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    d[economic_loss_integrand] = v[engine_span] * d[economic_loss_integrand_part]
    d[economic_loss_sample] = 0.0
    for g in range(9):
        d[economic_loss_sample] += v[life + g] * d[dead + g]
    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    d[deaths_sample] = 0.0
    for g in range(9):
        d[deaths_sample] += d[dead + g]
    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    d[hospital_error_sample_part] = 0.0
    for g in range(9):
        d[hospital_error_sample_part] += d[H + g] + d[ICU + g]
    d[hospital_error_sample_kink_side] = weighted(1.0 / v[hospitalised], d[hospital_error_sample_part])
    d[hospital_error_sample_kink] = (1.0 if not math.isnan(v[hospital_error_sample_kink_given]) else 0.0) * d[hospital_error_sample_kink_given] + (0.0 if not math.isnan(v[hospital_error_sample_kink_given]) else 1.0 if v[hospital_error_sample_kink_side] >= 0.0 else -1.0) * d[hospital_error_sample_kink_side]
    d[hospital_error_sample] = weighted(0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (128.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0, d[hospital_error_sample_kink])
    # targeting.epi:102: let crowded = sum(g, ICU[g]) > rho_use * icu_beds
    d[crowded_part] = 0.0
    for g in range(9):
        d[crowded_part] += d[ICU + g]
    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    d[icu_error_sample_kink_side] = weighted(1.0 / v[in_icu], d[crowded_part])
    d[icu_error_sample_kink] = (1.0 if not math.isnan(v[icu_error_sample_kink_given]) else 0.0) * d[icu_error_sample_kink_given] + (0.0 if not math.isnan(v[icu_error_sample_kink_given]) else 1.0 if v[icu_error_sample_kink_side] >= 0.0 else -1.0) * d[icu_error_sample_kink_side]
    d[icu_error_sample] = weighted(v[main] / 3.0 + 0.6666666666666666 * v[tail_] + (1.0 if abs(v[t] - (122.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0, d[icu_error_sample_kink])
    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    d[death_error_sample_part] = 0.0
    for g in range(9):
        d[death_error_sample_part] += d[D + g]
    d[death_error_sample_kink_side] = weighted(1.0 / v[died], d[death_error_sample_part])
    d[death_error_sample_kink] = (1.0 if not math.isnan(v[death_error_sample_kink_given]) else 0.0) * d[death_error_sample_kink_given] + (0.0 if not math.isnan(v[death_error_sample_kink_given]) else 1.0 if v[death_error_sample_kink_side] >= 0.0 else -1.0) * d[death_error_sample_kink_side]
    d[death_error_sample] = weighted(0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (158.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0, d[death_error_sample_kink])
    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    d[no_denial_excess] = (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * d[icu_demand]
    d[no_denial_excess2] = (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * d[ward_demand]


@kernel
def lifted_step_adjoint(v, a):
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        a[time_open_integrand_part + a_] += v[engine_span] * a[time_open_integrand + a_]
    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    a[ward_demand] += (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[no_denial_excess2]
    a[icu_demand] += (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[no_denial_excess]
    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    a[death_error_sample_kink] += weighted(0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (158.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0, a[death_error_sample])
    a[death_error_sample_kink_given] += weighted(1.0 if not math.isnan(v[death_error_sample_kink_given]) else 0.0, a[death_error_sample_kink])
    a[death_error_sample_kink_side] += weighted(0.0 if not math.isnan(v[death_error_sample_kink_given]) else 1.0 if v[death_error_sample_kink_side] >= 0.0 else -1.0, a[death_error_sample_kink])
    a[death_error_sample_part] += weighted(1.0 / v[died], a[death_error_sample_kink_side])
    for g in range(9):
        a[D + g] += a[death_error_sample_part]
    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    a[icu_error_sample_kink] += weighted(v[main] / 3.0 + 0.6666666666666666 * v[tail_] + (1.0 if abs(v[t] - (122.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0, a[icu_error_sample])
    a[icu_error_sample_kink_given] += weighted(1.0 if not math.isnan(v[icu_error_sample_kink_given]) else 0.0, a[icu_error_sample_kink])
    a[icu_error_sample_kink_side] += weighted(0.0 if not math.isnan(v[icu_error_sample_kink_given]) else 1.0 if v[icu_error_sample_kink_side] >= 0.0 else -1.0, a[icu_error_sample_kink])
    a[crowded_part] += weighted(1.0 / v[in_icu], a[icu_error_sample_kink_side])
    for g in range(9):
        # targeting.epi:102: let crowded = sum(g, ICU[g]) > rho_use * icu_beds
        a[ICU + g] += a[crowded_part]
    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    a[hospital_error_sample_kink] += weighted(0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (128.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0, a[hospital_error_sample])
    a[hospital_error_sample_kink_given] += weighted(1.0 if not math.isnan(v[hospital_error_sample_kink_given]) else 0.0, a[hospital_error_sample_kink])
    a[hospital_error_sample_kink_side] += weighted(0.0 if not math.isnan(v[hospital_error_sample_kink_given]) else 1.0 if v[hospital_error_sample_kink_side] >= 0.0 else -1.0, a[hospital_error_sample_kink])
    a[hospital_error_sample_part] += weighted(1.0 / v[hospitalised], a[hospital_error_sample_kink_side])
    for g in range(9):
        a[H + g] += a[hospital_error_sample_part]
        a[ICU + g] += a[hospital_error_sample_part]
        # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
        a[dead + g] += a[deaths_sample]
        # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
        a[dead + g] += weighted(v[life + g], a[economic_loss_sample])
        # targeting.epi:73: let dead[g] = D[g] - initial(D[g])
        a[D + g] += a[dead + g]
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    a[economic_loss_integrand_part] += weighted(v[engine_span], a[economic_loss_integrand])
    for g in range(9):
        a[Rq + g] -= weighted(v[economic_loss_integrand_part2 + g], a[economic_loss_integrand_part])
        a[value + g] -= weighted(v[N + g], a[economic_loss_integrand_part])
        a[N + g] -= weighted(v[value + g], a[economic_loss_integrand_part])
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[D + g] += v[engine_keep] * a[D_ahead + g]
        a[I_to_D + g] += v[engine_span] * a[D_ahead + g]
        a[Iq_to_D + g] += v[engine_span] * a[D_ahead + g]
        a[H_to_D + g] += v[engine_span] * a[D_ahead + g]
        a[ICU_to_D + g] += v[engine_span] * a[D_ahead + g]
        a[ICU + g] += v[engine_keep] * a[ICU_ahead + g]
        a[I_to_ICU + g] += v[engine_span] * a[ICU_ahead + g]
        a[Iq_to_ICU + g] += v[engine_span] * a[ICU_ahead + g]
        a[ICU_to_Rq + g] -= v[engine_span] * a[ICU_ahead + g]
        a[ICU_to_D + g] -= v[engine_span] * a[ICU_ahead + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        a[ICU + g] += v[onset_part] * v[ICU_to_D_prob + g] * a[ICU_to_D + g]
        a[ICU_to_D_prob + g] += v[onset_part] * v[ICU + g] * a[ICU_to_D + g]
        a[ICU_D + g] += a[ICU_to_D_prob + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[H + g] += v[engine_keep] * a[H_ahead + g]
        a[I_to_H + g] += v[engine_span] * a[H_ahead + g]
        a[Iq_to_H + g] += v[engine_span] * a[H_ahead + g]
        a[H_to_Rq + g] -= v[engine_span] * a[H_ahead + g]
        a[H_to_D + g] -= v[engine_span] * a[H_ahead + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        a[H + g] += v[onset_part] * v[H_to_D_prob + g] * a[H_to_D + g]
        a[H_to_D_prob + g] += v[onset_part] * v[H + g] * a[H_to_D + g]
        a[H_D + g] += a[H_to_D_prob + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[Rq + g] += v[engine_keep] * a[Rq_ahead + g]
        a[H_to_Rq + g] += v[engine_span] * a[Rq_ahead + g]
        a[ICU_to_Rq + g] += v[engine_span] * a[Rq_ahead + g]
        a[Rq_gains + g] += v[engine_span] * a[Rq_ahead + g]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            a[release + 3 * g + m] += a[Rq_gains + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        a[ICU + g] += v[onset_part] * v[ICU_to_Rq_prob + g] * a[ICU_to_Rq + g]
        a[ICU_to_Rq_prob + g] += v[onset_part] * v[ICU + g] * a[ICU_to_Rq + g]
        a[ICU_R + g] += a[ICU_to_Rq_prob + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        a[H + g] += v[onset_part] * v[H_to_Rq_prob + g] * a[H_to_Rq + g]
        a[H_to_Rq_prob + g] += v[onset_part] * v[H + g] * a[H_to_Rq + g]
        a[H_R + g] += a[H_to_Rq_prob + g]
        for j in range(4):
            # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
            a[Iq + 4 * g + j] += v[engine_keep] * a[Iq_ahead + 4 * g + j]
            a[detection + 4 * g + j] += v[engine_span] * a[Iq_ahead + 4 * g + j]
            a[Iq_losses + 4 * g + j] -= v[engine_span] * a[Iq_ahead + 4 * g + j]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        a[Iq_to_D + g] += a[Iq_losses + 4 * g + 3]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        a[Iq_to_ICU + g] += a[Iq_losses + 4 * g + 3]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        a[Iq_to_H + g] += a[Iq_losses + 4 * g + 3]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            a[release + 3 * g + m] += a[Iq_losses + 4 * g + m]
            a[Iq + 4 * g + m] += v[release_prob + 3 * g + m] * v[onset_part] * a[release + 3 * g + m]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        a[Iq + 4 * g + 3] += v[onset_part] * v[Iq_to_D_prob + g] * a[Iq_to_D + g]
        a[Iq_to_D_prob + g] += v[onset_part] * v[Iq + 4 * g + 3] * a[Iq_to_D + g]
        a[p_ss + g] += weighted(-v[mu + g] * v[refused + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, a[Iq_to_D_prob + g])
        a[refused + g] += weighted(v[mu + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, a[Iq_to_D_prob + g])
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        a[Iq + 4 * g + 3] += v[onset_part] * v[Iq_to_ICU_prob + g] * a[Iq_to_ICU + g]
        a[Iq_to_ICU_prob + g] += v[onset_part] * v[Iq + 4 * g + 3] * a[Iq_to_ICU + g]
        a[p_ICU + g] += weighted(v[mu + g] * (1.0 - v[icu_refused]) / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g])
        a[p_ss + g] += weighted(-v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g])
        a[icu_refused] += weighted(-v[mu + g] * v[p_ICU + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g])
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        a[Iq + 4 * g + 3] += v[onset_part] * v[Iq_to_H_prob + g] * a[Iq_to_H + g]
        a[Iq_to_H_prob + g] += v[onset_part] * v[Iq + 4 * g + 3] * a[Iq_to_H + g]
        a[p_H + g] += weighted(v[mu + g] * (1.0 - v[ward_refused]) / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g])
        a[p_ss + g] += weighted(-v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g])
        a[ward_refused] += weighted(-v[mu + g] * v[p_H + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g])
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[R + g] += v[engine_keep] * a[R_ahead + g]
        a[recovery + g] += v[engine_span] * a[R_ahead + g]
        a[I + g] += v[engine_keep] * a[I_ahead + g]
        a[onset + g] += v[engine_span] * a[I_ahead + g]
        a[I_gains + g] += v[engine_span] * a[I_ahead + g]
        a[recovery + g] -= v[engine_span] * a[I_ahead + g]
        a[I_to_H + g] -= v[engine_span] * a[I_ahead + g]
        a[I_to_ICU + g] -= v[engine_span] * a[I_ahead + g]
        a[I_to_D + g] -= v[engine_span] * a[I_ahead + g]
        a[I_losses + g] -= v[engine_span] * a[I_ahead + g]
        for j in range(4):
            # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
            a[detection + 4 * g + j] += a[I_losses + g]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        a[I + g] += v[onset_part] * v[I_to_D_prob + g] * a[I_to_D + g]
        a[I_to_D_prob + g] += v[onset_part] * v[I + g] * a[I_to_D + g]
        a[refused + g] += (v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0) == v[mu + g] * v[refused + g] else 0.0) * a[I_to_D_prob + g]
        # targeting.epi:47: let refused[g] = p_H[g] * ward_refused + p_ICU[g] * icu_refused
        a[p_H + g] += v[ward_refused] * a[refused + g]
        a[ward_refused] += v[p_H + g] * a[refused + g]
        a[p_ICU + g] += v[icu_refused] * a[refused + g]
        a[icu_refused] += v[p_ICU + g] * a[refused + g]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        a[I + g] += v[onset_part] * v[I_to_ICU_prob + g] * a[I_to_ICU + g]
        a[I_to_ICU_prob + g] += v[onset_part] * v[I + g] * a[I_to_ICU + g]
        a[p_ICU + g] += (v[mu + g] * (1.0 - v[icu_refused]) if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * a[I_to_ICU_prob + g]
        a[icu_refused] += (-v[mu + g] * v[p_ICU + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * a[I_to_ICU_prob + g]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        a[I + g] += v[onset_part] * v[I_to_H_prob + g] * a[I_to_H + g]
        a[I_to_H_prob + g] += v[onset_part] * v[I + g] * a[I_to_H + g]
        a[p_H + g] += (v[mu + g] * (1.0 - v[ward_refused]) if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * a[I_to_H_prob + g]
        a[ward_refused] += (-v[mu + g] * v[p_H + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * a[I_to_H_prob + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    a[arrival] += a[I_gains + 4]
    # targeting.epi:45: let ward_refused = min(1, (ward_demand - ward_beds) / ward_inflow) if ward_dema...
    a[ward_demand] += weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else 1.0 / v[ward_inflow]) if v[ward_demand] > v[ward_beds] else 0.0, a[ward_refused])
    a[ward_inflow] += weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else -(v[ward_demand] - v[ward_beds]) / v[ward_inflow] ** 2) if v[ward_demand] > v[ward_beds] else 0.0, a[ward_refused])
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    a[ward_inflow] += a[ward_demand]
    a[ward_demand_part] += a[ward_demand]
    for g in range(9):
        a[H_R + g] -= v[H + g] * a[ward_demand_part]
        a[H_D + g] -= v[H + g] * a[ward_demand_part]
        a[H + g] += (1.0 - v[H_R + g] - v[H_D + g]) * a[ward_demand_part]
        # targeting_fit.epi:36: override let H_R[g] = ward_exit * (1 - p_death[g]);  override let H_D[g] = ...
        a[ward_exit] += v[p_death + g] * a[H_D + g]
        a[p_death + g] += v[ward_exit] * a[H_D + g]
        a[ward_exit] += (1.0 - v[p_death + g]) * a[H_R + g]
        a[p_death + g] -= v[ward_exit] * a[H_R + g]
        # targeting.epi:41: let ward_inflow = sum(g, p_H[g] * severe[g])
        a[p_H + g] += v[severe + g] * a[ward_inflow]
        a[severe + g] += v[p_H + g] * a[ward_inflow]
        for j in range(4):
            # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
            a[I + g] += v[onset_part] * v[detection_prob + 4 * g + j] * a[detection + 4 * g + j]
            a[detection_prob + 4 * g + j] += v[onset_part] * v[I + g] * a[detection + 4 * g + j]
            a[detection_prob_part + g] += weighted((v[p_ss + g] if float(j) == 3.0 else 0.3333333333333333 - 0.3333333333333333 * v[p_ss + g]) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, a[detection_prob + 4 * g + j])
            a[p_ss + g] += weighted(v[detection_prob_part + g] * (1.0 if float(j) == 3.0 else -0.3333333333333333) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, a[detection_prob + 4 * g + j])
        a[tests + g] += weighted(1.0 / v[N + g], a[detection_prob_part + g])
        a[N + g] -= weighted(v[tests + g] / v[N + g] ** 2, a[detection_prob_part + g])
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        a[I + g] += v[onset_part] * v[recovery_prob + g] * a[recovery + g]
        a[recovery_prob + g] += v[onset_part] * v[I + g] * a[recovery + g]
        a[p_ss + g] -= v[mu + g] * a[recovery_prob + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[E + g] += v[engine_keep] * a[E_ahead + g]
        a[infection + g] += v[engine_span] * a[E_ahead + g]
        a[onset + g] -= v[engine_span] * a[E_ahead + g]
        a[S + g] += v[engine_keep] * a[S_ahead + g]
        a[infection + g] -= v[engine_span] * a[S_ahead + g]
        a[S_losses + g] -= v[engine_span] * a[S_ahead + g]
    # targeting_fit.epi:31: let ward_exit = (1 + (m_ward_exit - 1) * after) / 14.94
    a[m_ward_exit] += 0.06693440428380187 * v[after] * a[ward_exit]
    a[after] += (0.06693440428380187 * v[m_ward_exit] - 0.06693440428380187) * a[ward_exit]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    a[arrival] += a[S_losses + 4]
    a[arrival_total] += (1.0 if v[arrival_total] <= v[S_spare + 4] else 0.0) * a[arrival]
    a[S_spare + 4] += (0.0 if v[arrival_total] <= v[S_spare + 4] else 1.0) * a[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        a[S + g] += v[S_spare_part] * a[S_spare + g]
        a[infection + g] += -1.0 * a[S_spare + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[S + g] += v[onset_part] * v[infection_prob + g] * a[infection + g]
        a[infection_prob + g] += v[onset_part] * v[S + g] * a[infection + g]
        a[beta + g] += (v[infection_prob_part + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * a[infection_prob + g]
        a[infection_prob_part + g] += (v[beta + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * a[infection_prob + g]
        for h in range(9):
            a[contacts + 9 * g + h] += v[infection_prob_part2 + h] * a[infection_prob_part + g]
            a[infection_prob_part2 + h] += v[contacts + 9 * g + h] * a[infection_prob_part + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    a[first_case] += (0.0 if 0.0 >= 1.0 - abs(v[t] + 1.0 - v[first_case]) else -(-1.0 if v[t] + 1.0 - v[first_case] >= 0.0 else 1.0)) * a[arrival_total]
    for h in range(9):
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[I + h] += weighted(1.0 / (v[N + h] + v[Rq + h]), a[infection_prob_part2 + h])
        a[N + h] -= weighted(v[I + h] / (v[N + h] + v[Rq + h]) ** 2, a[infection_prob_part2 + h])
        a[Rq + h] -= weighted(v[I + h] / (v[N + h] + v[Rq + h]) ** 2, a[infection_prob_part2 + h])
    for g in range(9):
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        a[S + g] += a[N + g]
        a[E + g] += a[N + g]
        a[I + g] += a[N + g]
        a[R + g] += a[N + g]
        for h in range(9):
            # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
            a[contacts_part + 9 * g + h] += a[contacts + 9 * g + h]
            for a_ in range(5):
                a[contacts_part2 + a_] += v[C + 81 * a_ + 9 * g + h + 81] * a[contacts_part + 9 * g + h]
        # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
        a[beta_part] += v[beta_before + g] * a[beta + g]
    for a_ in range(5):
        # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
        a[activity + a_] += weighted(2.0 * v[alpha] * (v[contacts_part2 + a_] / v[activity + a_] if v[activity + a_] > 1e-30 else slope(v[activity + a_], 2.0 * v[alpha] - 1.0)), a[contacts_part2 + a_])
        a[alpha] += 2.0 * v[contacts_part2 + a_] * safe_log(v[activity + a_]) * a[contacts_part2 + a_]
        # targeting_fit.epi:43: let activity[a] = [moving["workplaces"], max(school, 1e-6), moving["transit...
        a[school] += ((0.0 if float(a_) < 1.0 else 1.0 if v[school] >= 1e-06 else 0.0) if float(a_) < 2.0 else 0.0) * a[activity + a_]
        a[other_is_retail] += (0.0 if float(a_) < 2.0 else 0.0 if float(a_) < 3.0 else 0.0 if float(a_) < 4.0 else v[moving] - v[moving + 1]) * a[activity + a_]
    # targeting_fit.epi:41: let school = 1 if t < 2020-03-17 else school_spring if t < 2020-05-11 else ...
    a[school_spring] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[school]
    a[school_june] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[school]
    a[school_summer] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[school]
    a[school_autumn] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0) * a[school]
    # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
    a[m_beta] += v[after] * a[beta_part]
    a[after] += (v[m_beta] - 1.0) * a[beta_part]
    for ago in range(6):
        # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
        a[spreading_in_seniors_past + ago] += a[spreading_in_seniors_past_ahead + ago + 1]
        # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
        a[spreading_past + ago] += a[spreading_past_ahead + ago + 1]
        # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
        a[admitting_past + ago] += a[admitting_past_ahead + ago + 1]
    # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
    a[spreading_in_seniors_past_ahead_part] += a[spreading_in_seniors_past_ahead]
    for s in range(3):
        a[onset + s + 6] += a[spreading_in_seniors_past_ahead_part]
    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    a[spreading_past_ahead_part] += a[spreading_past_ahead]
    for g in range(9):
        a[onset + g] += a[spreading_past_ahead_part]
        # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
        a[E + g] += v[onset_prob + g] * v[onset_part] * a[onset + g]
    # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
    a[icu_inflow] += (1.0 - v[icu_refused]) * a[admitting_past_ahead]
    a[icu_refused] -= v[icu_inflow] * a[admitting_past_ahead]
    # targeting.epi:46: let icu_refused = min(1, (icu_demand - icu_beds) / icu_inflow) if icu_demand > ...
    a[icu_demand] += weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else 1.0 / v[icu_inflow]) if v[icu_demand] > v[icu_beds] else 0.0, a[icu_refused])
    a[icu_inflow] += weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else -(v[icu_demand] - v[icu_beds]) / v[icu_inflow] ** 2) if v[icu_demand] > v[icu_beds] else 0.0, a[icu_refused])
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    a[icu_inflow] += a[icu_demand]
    a[icu_demand_part] += a[icu_demand]
    for g in range(9):
        a[ICU_R + g] -= v[ICU + g] * a[icu_demand_part]
        a[ICU_D + g] -= v[ICU + g] * a[icu_demand_part]
        a[ICU + g] += (1.0 - v[ICU_R + g] - v[ICU_D + g]) * a[icu_demand_part]
        # targeting_fit.epi:37: override let ICU_R[g] = icu_exit * (1 - p_death[g]); override let ICU_D[g] ...
        a[icu_exit] += v[p_death + g] * a[ICU_D + g]
        a[p_death + g] += v[icu_exit] * a[ICU_D + g]
        a[icu_exit] += (1.0 - v[p_death + g]) * a[ICU_R + g]
        a[p_death + g] -= v[icu_exit] * a[ICU_R + g]
        # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
        a[p_death_part] += v[p_death_before + g] * a[p_death + g]
        # targeting.epi:42: let icu_inflow = sum(g, p_ICU[g] * severe[g])
        a[p_ICU + g] += v[severe + g] * a[icu_inflow]
        a[severe + g] += v[p_ICU + g] * a[icu_inflow]
        # targeting.epi:40: let severe[g] = mu[g] * (I[g] + Iq[g, "severe"] / p_ss[g])
        a[I + g] += v[mu + g] * a[severe + g]
        a[Iq + 4 * g + 3] += weighted(v[mu + g] / v[p_ss + g], a[severe + g])
        a[p_ss + g] -= weighted(v[mu + g] * v[Iq + 4 * g + 3] / v[p_ss + g] ** 2, a[severe + g])
        # targeting.epi:37: let p_ss[g] = p_H[g] + p_ICU[g]
        a[p_H + g] += a[p_ss + g]
        a[p_ICU + g] += a[p_ss + g]
        # targeting_fit.epi:35: override let p_H[g] = p_severe[g] - p_ICU[g]
        a[p_ICU + g] += -1.0 * a[p_H + g]
        # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
        a[p_ICU_part] += v[p_icu_before + g] * a[p_ICU + g]
    # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
    a[m_death] += v[after] * a[p_death_part]
    a[after] += (v[m_death] - 1.0) * a[p_death_part]
    # targeting_fit.epi:32: let icu_exit = (1 + (m_icu_exit - 1) * after) / 21.96
    a[m_icu_exit] += 0.04553734061930783 * v[after] * a[icu_exit]
    a[after] += (0.04553734061930783 * v[m_icu_exit] - 0.04553734061930783) * a[icu_exit]
    # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
    a[m_icu] += v[after] * a[p_ICU_part]
    a[after] += (v[m_icu] - 1.0) * a[p_ICU_part]
    # targeting_fit.epi:29: let after = min(1, max(0, 1 + (t - changed_on) / 15))
    a[changed_on] += weighted(0.0 if 1.0 <= greater(0.0, 1.0 + (v[t] - v[changed_on]) / 15.0) else 0.0 if 0.0 >= 1.0 + (v[t] - v[changed_on]) / 15.0 else -0.06666666666666667, a[after])


@kernel
def lifted_step_second(v, d, a, da):
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        da[time_open_integrand_part + a_] += v[engine_span] * da[time_open_integrand + a_]
    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    da[ward_demand] += (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * da[no_denial_excess2]
    da[icu_demand] += (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * da[no_denial_excess]
    # targeting_fit.epi:55: cost death_error = observed(abs(sum(g, D[g]) / died - 1) * (2 / 3 * main + ...
    da[death_error_sample_kink] += 0.0 if a[death_error_sample] == 0.0 and da[death_error_sample] == 0.0 and not math.isnan(d[engine_fired]) else weighted(0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (158.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0, da[death_error_sample])
    da[death_error_sample_kink_given] += 0.0 if a[death_error_sample_kink] == 0.0 and da[death_error_sample_kink] == 0.0 and not math.isnan(d[engine_fired]) else (1.0 if not math.isnan(v[death_error_sample_kink_given]) else 0.0) * da[death_error_sample_kink]
    da[death_error_sample_kink_side] += 0.0 if a[death_error_sample_kink] == 0.0 and da[death_error_sample_kink] == 0.0 and not math.isnan(d[engine_fired]) else (0.0 if not math.isnan(v[death_error_sample_kink_given]) else 1.0 if v[death_error_sample_kink_side] >= 0.0 else -1.0) * da[death_error_sample_kink]
    da[death_error_sample_part] += weighted(1.0 / v[died], da[death_error_sample_kink_side])
    for g in range(9):
        da[D + g] += da[death_error_sample_part]
    # targeting_fit.epi:54: cost icu_error = observed(abs(sum(g, ICU[g]) / in_icu - 1) * (main / 3 + 2 ...
    da[icu_error_sample_kink] += 0.0 if a[icu_error_sample] == 0.0 and da[icu_error_sample] == 0.0 and not math.isnan(d[engine_fired]) else weighted(v[main] / 3.0 + 0.6666666666666666 * v[tail_] + (1.0 if abs(v[t] - (122.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0, da[icu_error_sample])
    da[icu_error_sample_kink_given] += 0.0 if a[icu_error_sample_kink] == 0.0 and da[icu_error_sample_kink] == 0.0 and not math.isnan(d[engine_fired]) else (1.0 if not math.isnan(v[icu_error_sample_kink_given]) else 0.0) * da[icu_error_sample_kink]
    da[icu_error_sample_kink_side] += 0.0 if a[icu_error_sample_kink] == 0.0 and da[icu_error_sample_kink] == 0.0 and not math.isnan(d[engine_fired]) else (0.0 if not math.isnan(v[icu_error_sample_kink_given]) else 1.0 if v[icu_error_sample_kink_side] >= 0.0 else -1.0) * da[icu_error_sample_kink]
    da[crowded_part] += weighted(1.0 / v[in_icu], da[icu_error_sample_kink_side])
    for g in range(9):
        # targeting.epi:102: let crowded = sum(g, ICU[g]) > rho_use * icu_beds
        da[ICU + g] += da[crowded_part]
    # targeting_fit.epi:52: cost hospital_error = observed(abs(sum(g, H[g] + ICU[g]) / hospitalised - 1) *
    da[hospital_error_sample_kink] += 0.0 if a[hospital_error_sample] == 0.0 and da[hospital_error_sample] == 0.0 and not math.isnan(d[engine_fired]) else weighted(0.6666666666666666 * v[main] + v[tail_] / 3.0 + (1.0 if abs(v[t] - (128.0 - v[time_origin])) <= 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) / 6.0, da[hospital_error_sample])
    da[hospital_error_sample_kink_given] += 0.0 if a[hospital_error_sample_kink] == 0.0 and da[hospital_error_sample_kink] == 0.0 and not math.isnan(d[engine_fired]) else (1.0 if not math.isnan(v[hospital_error_sample_kink_given]) else 0.0) * da[hospital_error_sample_kink]
    da[hospital_error_sample_kink_side] += 0.0 if a[hospital_error_sample_kink] == 0.0 and da[hospital_error_sample_kink] == 0.0 and not math.isnan(d[engine_fired]) else (0.0 if not math.isnan(v[hospital_error_sample_kink_given]) else 1.0 if v[hospital_error_sample_kink_side] >= 0.0 else -1.0) * da[hospital_error_sample_kink]
    da[hospital_error_sample_part] += weighted(1.0 / v[hospitalised], da[hospital_error_sample_kink_side])
    for g in range(9):
        da[H + g] += da[hospital_error_sample_part]
        da[ICU + g] += da[hospital_error_sample_part]
        # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
        da[dead + g] += da[deaths_sample]
        # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
        da[dead + g] += 0.0 if a[economic_loss_sample] == 0.0 and da[economic_loss_sample] == 0.0 and not math.isnan(d[engine_fired]) else v[life + g] * da[economic_loss_sample]
        # targeting.epi:73: let dead[g] = D[g] - initial(D[g])
        da[D + g] += da[dead + g]
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    da[economic_loss_integrand_part] += 0.0 if a[economic_loss_integrand] == 0.0 and da[economic_loss_integrand] == 0.0 and not math.isnan(d[engine_fired]) else v[engine_span] * da[economic_loss_integrand]
    for g in range(9):
        da[Rq + g] += 0.0 if a[economic_loss_integrand_part] == 0.0 and da[economic_loss_integrand_part] == 0.0 and not math.isnan(d[engine_fired]) else -v[economic_loss_integrand_part2 + g] * da[economic_loss_integrand_part]
        da[value + g] += 0.0 if a[economic_loss_integrand_part] == 0.0 and da[economic_loss_integrand_part] == 0.0 and not math.isnan(d[engine_fired]) else -a[economic_loss_integrand_part] * d[N + g] - v[N + g] * da[economic_loss_integrand_part]
        da[N + g] += 0.0 if a[economic_loss_integrand_part] == 0.0 and da[economic_loss_integrand_part] == 0.0 and not math.isnan(d[engine_fired]) else -a[economic_loss_integrand_part] * d[value + g] - v[value + g] * da[economic_loss_integrand_part]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        da[D + g] += v[engine_keep] * da[D_ahead + g]
        da[I_to_D + g] += v[engine_span] * da[D_ahead + g]
        da[Iq_to_D + g] += v[engine_span] * da[D_ahead + g]
        da[H_to_D + g] += v[engine_span] * da[D_ahead + g]
        da[ICU_to_D + g] += v[engine_span] * da[D_ahead + g]
        da[ICU + g] += v[engine_keep] * da[ICU_ahead + g]
        da[I_to_ICU + g] += v[engine_span] * da[ICU_ahead + g]
        da[Iq_to_ICU + g] += v[engine_span] * da[ICU_ahead + g]
        da[ICU_to_Rq + g] -= v[engine_span] * da[ICU_ahead + g]
        da[ICU_to_D + g] -= v[engine_span] * da[ICU_ahead + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        da[ICU + g] += v[onset_part] * a[ICU_to_D + g] * d[ICU_to_D_prob + g] + v[onset_part] * v[ICU_to_D_prob + g] * da[ICU_to_D + g]
        da[ICU_to_D_prob + g] += v[onset_part] * a[ICU_to_D + g] * d[ICU + g] + v[onset_part] * v[ICU + g] * da[ICU_to_D + g]
        da[ICU_D + g] += da[ICU_to_D_prob + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        da[H + g] += v[engine_keep] * da[H_ahead + g]
        da[I_to_H + g] += v[engine_span] * da[H_ahead + g]
        da[Iq_to_H + g] += v[engine_span] * da[H_ahead + g]
        da[H_to_Rq + g] -= v[engine_span] * da[H_ahead + g]
        da[H_to_D + g] -= v[engine_span] * da[H_ahead + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        da[H + g] += v[onset_part] * a[H_to_D + g] * d[H_to_D_prob + g] + v[onset_part] * v[H_to_D_prob + g] * da[H_to_D + g]
        da[H_to_D_prob + g] += v[onset_part] * a[H_to_D + g] * d[H + g] + v[onset_part] * v[H + g] * da[H_to_D + g]
        da[H_D + g] += da[H_to_D_prob + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        da[Rq + g] += v[engine_keep] * da[Rq_ahead + g]
        da[H_to_Rq + g] += v[engine_span] * da[Rq_ahead + g]
        da[ICU_to_Rq + g] += v[engine_span] * da[Rq_ahead + g]
        da[Rq_gains + g] += v[engine_span] * da[Rq_ahead + g]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            da[release + 3 * g + m] += da[Rq_gains + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        da[ICU + g] += v[onset_part] * a[ICU_to_Rq + g] * d[ICU_to_Rq_prob + g] + v[onset_part] * v[ICU_to_Rq_prob + g] * da[ICU_to_Rq + g]
        da[ICU_to_Rq_prob + g] += v[onset_part] * a[ICU_to_Rq + g] * d[ICU + g] + v[onset_part] * v[ICU + g] * da[ICU_to_Rq + g]
        da[ICU_R + g] += da[ICU_to_Rq_prob + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        da[H + g] += v[onset_part] * a[H_to_Rq + g] * d[H_to_Rq_prob + g] + v[onset_part] * v[H_to_Rq_prob + g] * da[H_to_Rq + g]
        da[H_to_Rq_prob + g] += v[onset_part] * a[H_to_Rq + g] * d[H + g] + v[onset_part] * v[H + g] * da[H_to_Rq + g]
        da[H_R + g] += da[H_to_Rq_prob + g]
        for j in range(4):
            # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
            da[Iq + 4 * g + j] += v[engine_keep] * da[Iq_ahead + 4 * g + j]
            da[detection + 4 * g + j] += v[engine_span] * da[Iq_ahead + 4 * g + j]
            da[Iq_losses + 4 * g + j] -= v[engine_span] * da[Iq_ahead + 4 * g + j]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        da[Iq_to_D + g] += da[Iq_losses + 4 * g + 3]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        da[Iq_to_ICU + g] += da[Iq_losses + 4 * g + 3]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        da[Iq_to_H + g] += da[Iq_losses + 4 * g + 3]
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            da[release + 3 * g + m] += da[Iq_losses + 4 * g + m]
            da[Iq + 4 * g + m] += v[release_prob + 3 * g + m] * v[onset_part] * da[release + 3 * g + m]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        da[Iq + 4 * g + 3] += v[onset_part] * a[Iq_to_D + g] * d[Iq_to_D_prob + g] + v[onset_part] * v[Iq_to_D_prob + g] * da[Iq_to_D + g]
        da[Iq_to_D_prob + g] += v[onset_part] * a[Iq_to_D + g] * d[Iq + 4 * g + 3] + v[onset_part] * v[Iq + 4 * g + 3] * da[Iq_to_D + g]
        da[p_ss + g] += weighted(weighted(-v[mu + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, a[Iq_to_D_prob + g]), d[refused + g]) + weighted(weighted(2.0 * v[mu + g] * v[refused + g] / v[p_ss + g] ** 3 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, a[Iq_to_D_prob + g]), d[p_ss + g]) + weighted(-v[mu + g] * v[refused + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, da[Iq_to_D_prob + g])
        da[refused + g] += weighted(weighted(-v[mu + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, a[Iq_to_D_prob + g]), d[p_ss + g]) + weighted(v[mu + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] / v[p_ss + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[mu + g] / v[p_ss + g] * v[refused + g] else 0.0, da[Iq_to_D_prob + g])
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        da[Iq + 4 * g + 3] += v[onset_part] * a[Iq_to_ICU + g] * d[Iq_to_ICU_prob + g] + v[onset_part] * v[Iq_to_ICU_prob + g] * da[Iq_to_ICU + g]
        da[Iq_to_ICU_prob + g] += v[onset_part] * a[Iq_to_ICU + g] * d[Iq + 4 * g + 3] + v[onset_part] * v[Iq + 4 * g + 3] * da[Iq_to_ICU + g]
        da[p_ICU + g] += weighted(weighted(-v[mu + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g]), d[icu_refused]) + weighted(weighted(-v[mu + g] * (1.0 - v[icu_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g]), d[p_ss + g]) + weighted(v[mu + g] * (1.0 - v[icu_refused]) / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, da[Iq_to_ICU_prob + g])
        da[p_ss + g] += weighted(weighted(-v[mu + g] * (1.0 - v[icu_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g]), d[p_ICU + g]) + weighted(weighted(v[mu + g] * v[p_ICU + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g]), d[icu_refused]) + weighted(weighted(2.0 * v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) / v[p_ss + g] ** 3 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g]), d[p_ss + g]) + weighted(-v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, da[Iq_to_ICU_prob + g])
        da[icu_refused] += weighted(weighted(-v[mu + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g]), d[p_ICU + g]) + weighted(weighted(v[mu + g] * v[p_ICU + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, a[Iq_to_ICU_prob + g]), d[p_ss + g]) + weighted(-v[mu + g] * v[p_ICU + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_ICU + g] / v[p_ss + g] * (1.0 - v[icu_refused]) else 0.0, da[Iq_to_ICU_prob + g])
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        da[Iq + 4 * g + 3] += v[onset_part] * a[Iq_to_H + g] * d[Iq_to_H_prob + g] + v[onset_part] * v[Iq_to_H_prob + g] * da[Iq_to_H + g]
        da[Iq_to_H_prob + g] += v[onset_part] * a[Iq_to_H + g] * d[Iq + 4 * g + 3] + v[onset_part] * v[Iq + 4 * g + 3] * da[Iq_to_H + g]
        da[p_H + g] += weighted(weighted(-v[mu + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g]), d[ward_refused]) + weighted(weighted(-v[mu + g] * (1.0 - v[ward_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g]), d[p_ss + g]) + weighted(v[mu + g] * (1.0 - v[ward_refused]) / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, da[Iq_to_H_prob + g])
        da[p_ss + g] += weighted(weighted(-v[mu + g] * (1.0 - v[ward_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g]), d[p_H + g]) + weighted(weighted(v[mu + g] * v[p_H + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g]), d[ward_refused]) + weighted(weighted(2.0 * v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) / v[p_ss + g] ** 3 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g]), d[p_ss + g]) + weighted(-v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, da[Iq_to_H_prob + g])
        da[ward_refused] += weighted(weighted(-v[mu + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g]), d[p_H + g]) + weighted(weighted(v[mu + g] * v[p_H + g] / v[p_ss + g] ** 2 if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, a[Iq_to_H_prob + g]), d[p_ss + g]) + weighted(-v[mu + g] * v[p_H + g] / v[p_ss + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[mu + g] * v[p_H + g] / v[p_ss + g] * (1.0 - v[ward_refused]) else 0.0, da[Iq_to_H_prob + g])
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        da[R + g] += v[engine_keep] * da[R_ahead + g]
        da[recovery + g] += v[engine_span] * da[R_ahead + g]
        da[I + g] += v[engine_keep] * da[I_ahead + g]
        da[onset + g] += v[engine_span] * da[I_ahead + g]
        da[I_gains + g] += v[engine_span] * da[I_ahead + g]
        da[recovery + g] -= v[engine_span] * da[I_ahead + g]
        da[I_to_H + g] -= v[engine_span] * da[I_ahead + g]
        da[I_to_ICU + g] -= v[engine_span] * da[I_ahead + g]
        da[I_to_D + g] -= v[engine_span] * da[I_ahead + g]
        da[I_losses + g] -= v[engine_span] * da[I_ahead + g]
        for j in range(4):
            # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
            da[detection + 4 * g + j] += da[I_losses + g]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        da[I + g] += v[onset_part] * a[I_to_D + g] * d[I_to_D_prob + g] + v[onset_part] * v[I_to_D_prob + g] * da[I_to_D + g]
        da[I_to_D_prob + g] += v[onset_part] * a[I_to_D + g] * d[I + g] + v[onset_part] * v[I + g] * da[I_to_D + g]
        da[refused + g] += (v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0) == v[mu + g] * v[refused + g] else 0.0) * da[I_to_D_prob + g]
        # targeting.epi:47: let refused[g] = p_H[g] * ward_refused + p_ICU[g] * icu_refused
        da[p_H + g] += a[refused + g] * d[ward_refused] + v[ward_refused] * da[refused + g]
        da[ward_refused] += a[refused + g] * d[p_H + g] + v[p_H + g] * da[refused + g]
        da[p_ICU + g] += a[refused + g] * d[icu_refused] + v[icu_refused] * da[refused + g]
        da[icu_refused] += a[refused + g] * d[p_ICU + g] + v[p_ICU + g] * da[refused + g]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        da[I + g] += v[onset_part] * a[I_to_ICU + g] * d[I_to_ICU_prob + g] + v[onset_part] * v[I_to_ICU_prob + g] * da[I_to_ICU + g]
        da[I_to_ICU_prob + g] += v[onset_part] * a[I_to_ICU + g] * d[I + g] + v[onset_part] * v[I + g] * da[I_to_ICU + g]
        da[p_ICU + g] += a[I_to_ICU_prob + g] * (-v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * d[icu_refused] + (v[mu + g] * (1.0 - v[icu_refused]) if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * da[I_to_ICU_prob + g]
        da[icu_refused] += a[I_to_ICU_prob + g] * (-v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * d[p_ICU + g] + (-v[mu + g] * v[p_ICU + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * da[I_to_ICU_prob + g]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        da[I + g] += v[onset_part] * a[I_to_H + g] * d[I_to_H_prob + g] + v[onset_part] * v[I_to_H_prob + g] * da[I_to_H + g]
        da[I_to_H_prob + g] += v[onset_part] * a[I_to_H + g] * d[I + g] + v[onset_part] * v[I + g] * da[I_to_H + g]
        da[p_H + g] += a[I_to_H_prob + g] * (-v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * d[ward_refused] + (v[mu + g] * (1.0 - v[ward_refused]) if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * da[I_to_H_prob + g]
        da[ward_refused] += a[I_to_H_prob + g] * (-v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * d[p_H + g] + (-v[mu + g] * v[p_H + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * da[I_to_H_prob + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    da[arrival] += da[I_gains + 4]
    # targeting.epi:45: let ward_refused = min(1, (ward_demand - ward_beds) / ward_inflow) if ward_dema...
    da[ward_demand] += weighted(weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else -1.0 / v[ward_inflow] ** 2) if v[ward_demand] > v[ward_beds] else 0.0, a[ward_refused]), d[ward_inflow]) + weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else 1.0 / v[ward_inflow]) if v[ward_demand] > v[ward_beds] else 0.0, da[ward_refused])
    da[ward_inflow] += weighted(weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else -1.0 / v[ward_inflow] ** 2) if v[ward_demand] > v[ward_beds] else 0.0, a[ward_refused]), d[ward_demand]) + weighted(weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else 2.0 * (v[ward_demand] - v[ward_beds]) / v[ward_inflow] ** 3) if v[ward_demand] > v[ward_beds] else 0.0, a[ward_refused]), d[ward_inflow]) + weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else -(v[ward_demand] - v[ward_beds]) / v[ward_inflow] ** 2) if v[ward_demand] > v[ward_beds] else 0.0, da[ward_refused])
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    da[ward_inflow] += da[ward_demand]
    da[ward_demand_part] += da[ward_demand]
    for g in range(9):
        da[H_R + g] += -a[ward_demand_part] * d[H + g] - v[H + g] * da[ward_demand_part]
        da[H_D + g] += -a[ward_demand_part] * d[H + g] - v[H + g] * da[ward_demand_part]
        da[H + g] += -a[ward_demand_part] * d[H_R + g] - a[ward_demand_part] * d[H_D + g] + (1.0 - v[H_R + g] - v[H_D + g]) * da[ward_demand_part]
        # targeting_fit.epi:36: override let H_R[g] = ward_exit * (1 - p_death[g]);  override let H_D[g] = ...
        da[ward_exit] += a[H_D + g] * d[p_death + g] + v[p_death + g] * da[H_D + g]
        da[p_death + g] += a[H_D + g] * d[ward_exit] + v[ward_exit] * da[H_D + g]
        da[ward_exit] += -a[H_R + g] * d[p_death + g] + (1.0 - v[p_death + g]) * da[H_R + g]
        da[p_death + g] += -a[H_R + g] * d[ward_exit] - v[ward_exit] * da[H_R + g]
        # targeting.epi:41: let ward_inflow = sum(g, p_H[g] * severe[g])
        da[p_H + g] += a[ward_inflow] * d[severe + g] + v[severe + g] * da[ward_inflow]
        da[severe + g] += a[ward_inflow] * d[p_H + g] + v[p_H + g] * da[ward_inflow]
        for j in range(4):
            # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
            da[I + g] += v[onset_part] * a[detection + 4 * g + j] * d[detection_prob + 4 * g + j] + v[onset_part] * v[detection_prob + 4 * g + j] * da[detection + 4 * g + j]
            da[detection_prob + 4 * g + j] += v[onset_part] * a[detection + 4 * g + j] * d[I + g] + v[onset_part] * v[I + g] * da[detection + 4 * g + j]
            da[detection_prob_part + g] += weighted(weighted((1.0 if float(j) == 3.0 else -0.3333333333333333) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, a[detection_prob + 4 * g + j]), d[p_ss + g]) + weighted((v[p_ss + g] if float(j) == 3.0 else 0.3333333333333333 - 0.3333333333333333 * v[p_ss + g]) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, da[detection_prob + 4 * g + j])
            da[p_ss + g] += weighted(weighted((1.0 if float(j) == 3.0 else -0.3333333333333333) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, a[detection_prob + 4 * g + j]), d[detection_prob_part + g]) + weighted((1.0 if float(j) == 3.0 else -0.3333333333333333) * v[detection_prob_part + g] if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, da[detection_prob + 4 * g + j])
        da[tests + g] += weighted(weighted(-1.0 / v[N + g] ** 2, a[detection_prob_part + g]), d[N + g]) + weighted(1.0 / v[N + g], da[detection_prob_part + g])
        da[N + g] += -weighted(weighted(1.0 / v[N + g] ** 2, a[detection_prob_part + g]), d[tests + g]) - weighted(weighted(-2.0 * v[tests + g] / v[N + g] ** 3, a[detection_prob_part + g]), d[N + g]) - weighted(v[tests + g] / v[N + g] ** 2, da[detection_prob_part + g])
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        da[I + g] += v[onset_part] * a[recovery + g] * d[recovery_prob + g] + v[onset_part] * v[recovery_prob + g] * da[recovery + g]
        da[recovery_prob + g] += v[onset_part] * a[recovery + g] * d[I + g] + v[onset_part] * v[I + g] * da[recovery + g]
        da[p_ss + g] -= v[mu + g] * da[recovery_prob + g]
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        da[E + g] += v[engine_keep] * da[E_ahead + g]
        da[infection + g] += v[engine_span] * da[E_ahead + g]
        da[onset + g] -= v[engine_span] * da[E_ahead + g]
        da[S + g] += v[engine_keep] * da[S_ahead + g]
        da[infection + g] -= v[engine_span] * da[S_ahead + g]
        da[S_losses + g] -= v[engine_span] * da[S_ahead + g]
    # targeting_fit.epi:31: let ward_exit = (1 + (m_ward_exit - 1) * after) / 14.94
    da[m_ward_exit] += 0.06693440428380187 * a[ward_exit] * d[after] + 0.06693440428380187 * v[after] * da[ward_exit]
    da[after] += 0.06693440428380187 * a[ward_exit] * d[m_ward_exit] + (0.06693440428380187 * v[m_ward_exit] - 0.06693440428380187) * da[ward_exit]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    da[arrival] += da[S_losses + 4]
    da[arrival_total] += (1.0 if v[arrival_total] <= v[S_spare + 4] else 0.0) * da[arrival]
    da[S_spare + 4] += (0.0 if v[arrival_total] <= v[S_spare + 4] else 1.0) * da[arrival]
    for g in range(9):
        # targeting_fit.epi:21: override compartment S[g] = table("population.csv", "population"), E[g], I[...
        da[S + g] += v[S_spare_part] * da[S_spare + g]
        da[infection + g] += -1.0 * da[S_spare + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        da[S + g] += v[onset_part] * a[infection + g] * d[infection_prob + g] + v[onset_part] * v[infection_prob + g] * da[infection + g]
        da[infection_prob + g] += v[onset_part] * a[infection + g] * d[S + g] + v[onset_part] * v[S + g] * da[infection + g]
        da[beta + g] += a[infection_prob + g] * (1.0 if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * d[infection_prob_part + g] + (v[infection_prob_part + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * da[infection_prob + g]
        da[infection_prob_part + g] += a[infection_prob + g] * (1.0 if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * d[beta + g] + (v[beta + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * da[infection_prob + g]
        for h in range(9):
            da[contacts + 9 * g + h] += a[infection_prob_part + g] * d[infection_prob_part2 + h] + v[infection_prob_part2 + h] * da[infection_prob_part + g]
            da[infection_prob_part2 + h] += a[infection_prob_part + g] * d[contacts + 9 * g + h] + v[contacts + 9 * g + h] * da[infection_prob_part + g]
    # targeting_fit.epi:22: flow arrival: S["40-49"] -> I["40-49"] total max(0, 1 - abs(t + 1 - first_c...
    da[first_case] += (0.0 if 0.0 >= 1.0 - abs(v[t] + 1.0 - v[first_case]) else -(-1.0 if v[t] + 1.0 - v[first_case] >= 0.0 else 1.0)) * da[arrival_total]
    for h in range(9):
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        da[I + h] += weighted(weighted(-1.0 / (v[N + h] + v[Rq + h]) ** 2, a[infection_prob_part2 + h]), d[N + h]) + weighted(weighted(-1.0 / (v[N + h] + v[Rq + h]) ** 2, a[infection_prob_part2 + h]), d[Rq + h]) + weighted(1.0 / (v[N + h] + v[Rq + h]), da[infection_prob_part2 + h])
        da[N + h] += -weighted(weighted(1.0 / (v[N + h] + v[Rq + h]) ** 2, a[infection_prob_part2 + h]), d[I + h]) - weighted(weighted(-2.0 * v[I + h] / (v[N + h] + v[Rq + h]) ** 3, a[infection_prob_part2 + h]), d[N + h]) - weighted(weighted(-2.0 * v[I + h] / (v[N + h] + v[Rq + h]) ** 3, a[infection_prob_part2 + h]), d[Rq + h]) - weighted(v[I + h] / (v[N + h] + v[Rq + h]) ** 2, da[infection_prob_part2 + h])
        da[Rq + h] += -weighted(weighted(1.0 / (v[N + h] + v[Rq + h]) ** 2, a[infection_prob_part2 + h]), d[I + h]) - weighted(weighted(-2.0 * v[I + h] / (v[N + h] + v[Rq + h]) ** 3, a[infection_prob_part2 + h]), d[N + h]) - weighted(weighted(-2.0 * v[I + h] / (v[N + h] + v[Rq + h]) ** 3, a[infection_prob_part2 + h]), d[Rq + h]) - weighted(v[I + h] / (v[N + h] + v[Rq + h]) ** 2, da[infection_prob_part2 + h])
    for g in range(9):
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        da[S + g] += da[N + g]
        da[E + g] += da[N + g]
        da[I + g] += da[N + g]
        da[R + g] += da[N + g]
        for h in range(9):
            # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
            da[contacts_part + 9 * g + h] += da[contacts + 9 * g + h]
            for a_ in range(5):
                da[contacts_part2 + a_] += v[C + 81 * a_ + 9 * g + h + 81] * da[contacts_part + 9 * g + h]
        # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
        da[beta_part] += v[beta_before + g] * da[beta + g]
    for a_ in range(5):
        # targeting_fit.epi:45: override let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * activit...
        da[activity + a_] += weighted(weighted(2.0 * (v[contacts_part2 + a_] / v[activity + a_] if v[activity + a_] > 1e-30 else slope(v[activity + a_], 2.0 * v[alpha] - 1.0)) + 2.0 * v[alpha] * (0.0 if v[activity + a_] > 1e-30 else 2.0 * safe_log(v[activity + a_]) * slope(v[activity + a_], 2.0 * v[alpha] - 1.0)), a[contacts_part2 + a_]), d[alpha]) + weighted(weighted(2.0 * v[alpha] * (1.0 / v[activity + a_] if v[activity + a_] > 1e-30 else 0.0), a[contacts_part2 + a_]), d[contacts_part2 + a_]) + weighted(weighted(2.0 * v[alpha] * (-v[contacts_part2 + a_] / v[activity + a_] ** 2 if v[activity + a_] > 1e-30 else (2.0 * v[alpha] - 1.0) * slope(v[activity + a_], 2.0 * v[alpha] - 2.0)), a[contacts_part2 + a_]), d[activity + a_]) + weighted(2.0 * v[alpha] * (v[contacts_part2 + a_] / v[activity + a_] if v[activity + a_] > 1e-30 else slope(v[activity + a_], 2.0 * v[alpha] - 1.0)), da[contacts_part2 + a_])
        da[alpha] += 2.0 * a[contacts_part2 + a_] * safe_log(v[activity + a_]) * d[contacts_part2 + a_] + 2.0 * v[contacts_part2 + a_] * a[contacts_part2 + a_] * slope(v[activity + a_], -1.0) * d[activity + a_] + 2.0 * v[contacts_part2 + a_] * safe_log(v[activity + a_]) * da[contacts_part2 + a_]
        # targeting_fit.epi:43: let activity[a] = [moving["workplaces"], max(school, 1e-6), moving["transit...
        da[school] += ((0.0 if float(a_) < 1.0 else 1.0 if v[school] >= 1e-06 else 0.0) if float(a_) < 2.0 else 0.0) * da[activity + a_]
        da[other_is_retail] += (0.0 if float(a_) < 2.0 else 0.0 if float(a_) < 3.0 else 0.0 if float(a_) < 4.0 else v[moving] - v[moving + 1]) * da[activity + a_]
    # targeting_fit.epi:41: let school = 1 if t < 2020-03-17 else school_spring if t < 2020-05-11 else ...
    da[school_spring] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * da[school]
    da[school_june] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * da[school]
    da[school_summer] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0 if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * da[school]
    da[school_autumn] += (0.0 if v[t] < 100.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 155.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 206.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0 if v[t] < 268.0 - v[time_origin] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 1.0) * da[school]
    # targeting_fit.epi:33: override let beta[g] = beta_before[g] * (1 + (m_beta - 1) * after)
    da[m_beta] += a[beta_part] * d[after] + v[after] * da[beta_part]
    da[after] += a[beta_part] * d[m_beta] + (v[m_beta] - 1.0) * da[beta_part]
    for ago in range(6):
        # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
        da[spreading_in_seniors_past + ago] += da[spreading_in_seniors_past_ahead + ago + 1]
        # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
        da[spreading_past + ago] += da[spreading_past_ahead + ago + 1]
        # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
        da[admitting_past + ago] += da[admitting_past_ahead + ago + 1]
    # targeting.epi:104: let spreading_in_seniors = 7 * window(sum(s, onset[s]), 7) > rho_senior * sum(...
    da[spreading_in_seniors_past_ahead_part] += da[spreading_in_seniors_past_ahead]
    for s in range(3):
        da[onset + s + 6] += da[spreading_in_seniors_past_ahead_part]
    # targeting.epi:103: let spreading = 7 * window(sum(g, onset[g]), 7) > rho_all * sum(g, initial(N[g]))
    da[spreading_past_ahead_part] += da[spreading_past_ahead]
    for g in range(9):
        da[onset + g] += da[spreading_past_ahead_part]
        # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
        da[E + g] += v[onset_prob + g] * v[onset_part] * da[onset + g]
    # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
    da[icu_inflow] += -a[admitting_past_ahead] * d[icu_refused] + (1.0 - v[icu_refused]) * da[admitting_past_ahead]
    da[icu_refused] += -a[admitting_past_ahead] * d[icu_inflow] - v[icu_inflow] * da[admitting_past_ahead]
    # targeting.epi:46: let icu_refused = min(1, (icu_demand - icu_beds) / icu_inflow) if icu_demand > ...
    da[icu_demand] += weighted(weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else -1.0 / v[icu_inflow] ** 2) if v[icu_demand] > v[icu_beds] else 0.0, a[icu_refused]), d[icu_inflow]) + weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else 1.0 / v[icu_inflow]) if v[icu_demand] > v[icu_beds] else 0.0, da[icu_refused])
    da[icu_inflow] += weighted(weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else -1.0 / v[icu_inflow] ** 2) if v[icu_demand] > v[icu_beds] else 0.0, a[icu_refused]), d[icu_demand]) + weighted(weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else 2.0 * (v[icu_demand] - v[icu_beds]) / v[icu_inflow] ** 3) if v[icu_demand] > v[icu_beds] else 0.0, a[icu_refused]), d[icu_inflow]) + weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else -(v[icu_demand] - v[icu_beds]) / v[icu_inflow] ** 2) if v[icu_demand] > v[icu_beds] else 0.0, da[icu_refused])
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    da[icu_inflow] += da[icu_demand]
    da[icu_demand_part] += da[icu_demand]
    for g in range(9):
        da[ICU_R + g] += -a[icu_demand_part] * d[ICU + g] - v[ICU + g] * da[icu_demand_part]
        da[ICU_D + g] += -a[icu_demand_part] * d[ICU + g] - v[ICU + g] * da[icu_demand_part]
        da[ICU + g] += -a[icu_demand_part] * d[ICU_R + g] - a[icu_demand_part] * d[ICU_D + g] + (1.0 - v[ICU_R + g] - v[ICU_D + g]) * da[icu_demand_part]
        # targeting_fit.epi:37: override let ICU_R[g] = icu_exit * (1 - p_death[g]); override let ICU_D[g] ...
        da[icu_exit] += a[ICU_D + g] * d[p_death + g] + v[p_death + g] * da[ICU_D + g]
        da[p_death + g] += a[ICU_D + g] * d[icu_exit] + v[icu_exit] * da[ICU_D + g]
        da[icu_exit] += -a[ICU_R + g] * d[p_death + g] + (1.0 - v[p_death + g]) * da[ICU_R + g]
        da[p_death + g] += -a[ICU_R + g] * d[icu_exit] - v[icu_exit] * da[ICU_R + g]
        # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
        da[p_death_part] += v[p_death_before + g] * da[p_death + g]
        # targeting.epi:42: let icu_inflow = sum(g, p_ICU[g] * severe[g])
        da[p_ICU + g] += a[icu_inflow] * d[severe + g] + v[severe + g] * da[icu_inflow]
        da[severe + g] += a[icu_inflow] * d[p_ICU + g] + v[p_ICU + g] * da[icu_inflow]
        # targeting.epi:40: let severe[g] = mu[g] * (I[g] + Iq[g, "severe"] / p_ss[g])
        da[I + g] += v[mu + g] * da[severe + g]
        da[Iq + 4 * g + 3] += weighted(weighted(-v[mu + g] / v[p_ss + g] ** 2, a[severe + g]), d[p_ss + g]) + weighted(v[mu + g] / v[p_ss + g], da[severe + g])
        da[p_ss + g] += -weighted(weighted(v[mu + g] / v[p_ss + g] ** 2, a[severe + g]), d[Iq + 4 * g + 3]) - weighted(weighted(-2.0 * v[mu + g] * v[Iq + 4 * g + 3] / v[p_ss + g] ** 3, a[severe + g]), d[p_ss + g]) - weighted(v[mu + g] * v[Iq + 4 * g + 3] / v[p_ss + g] ** 2, da[severe + g])
        # targeting.epi:37: let p_ss[g] = p_H[g] + p_ICU[g]
        da[p_H + g] += da[p_ss + g]
        da[p_ICU + g] += da[p_ss + g]
        # targeting_fit.epi:35: override let p_H[g] = p_severe[g] - p_ICU[g]
        da[p_ICU + g] += -1.0 * da[p_H + g]
        # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
        da[p_ICU_part] += v[p_icu_before + g] * da[p_ICU + g]
    # targeting_fit.epi:30: let p_death[g] = p_death_before[g] * (1 + (m_death - 1) * after)
    da[m_death] += a[p_death_part] * d[after] + v[after] * da[p_death_part]
    da[after] += a[p_death_part] * d[m_death] + (v[m_death] - 1.0) * da[p_death_part]
    # targeting_fit.epi:32: let icu_exit = (1 + (m_icu_exit - 1) * after) / 21.96
    da[m_icu_exit] += 0.04553734061930783 * a[icu_exit] * d[after] + 0.04553734061930783 * v[after] * da[icu_exit]
    da[after] += 0.04553734061930783 * a[icu_exit] * d[m_icu_exit] + (0.04553734061930783 * v[m_icu_exit] - 0.04553734061930783) * da[icu_exit]
    # targeting_fit.epi:34: override let p_ICU[g] = p_icu_before[g] * (1 + (m_icu - 1) * after)
    da[m_icu] += a[p_ICU_part] * d[after] + v[after] * da[p_ICU_part]
    da[after] += a[p_ICU_part] * d[m_icu] + (v[m_icu] - 1.0) * da[p_ICU_part]
    # targeting_fit.epi:29: let after = min(1, max(0, 1 + (t - changed_on) / 15))
    da[changed_on] += weighted(0.0 if 1.0 <= greater(0.0, 1.0 + (v[t] - v[changed_on]) / 15.0) else 0.0 if 0.0 >= 1.0 + (v[t] - v[changed_on]) / 15.0 else -0.06666666666666667, da[after])
