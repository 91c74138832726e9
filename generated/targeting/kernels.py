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

SIZE = 3722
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
beta = 622  # over age
sigma = 631  # over age
mu = 640  # over age
p_H = 649  # over age
p_ICU = 658  # over age
H_R = 667  # over age
H_D = 676  # over age
ICU_R = 685  # over age
ICU_D = 694  # over age
ward_beds = 703
icu_beds = 704
test_capacity = 705
chi = 706
gdp = 707
r = 708
theta = 709
nu_fixed = 710
nu_other = 711
nu_work_given = 712
wage = 713  # over age
midpoint = 722  # over age
in_school = 731  # over age
schooling_given = 740  # over age
wage_at_given = 749  # over year
life_given = 819  # over age
delta = 828
p_lock = 829
strict = 830
relaxed = 831
rho_use = 832
rho_admissions = 833
rho_all = 834
rho_senior = 835
data_1 = 836  # over year
data_2 = 906  # over year
data_3 = 976  # over year
data_4 = 1046  # over year
dt_inverse = 1116
nu_work = 1117
schooling = 1118  # over age
wage_at = 1127  # over year
life = 1197  # over age
N_start = 1206  # over age
living = 1215  # over age
p_ss = 1224  # over age
onset_prob = 1233  # over age
recovery_prob = 1242  # over age
release_prob = 1251  # over age, light
H_to_Rq_prob = 1278  # over age
H_to_D_prob = 1287  # over age
ICU_to_Rq_prob = 1296  # over age
ICU_to_D_prob = 1305  # over age
E_share = 1314  # over age
H_share = 1323  # over age
ICU_share = 1332  # over age
no_denial_excess_limit = 1341
no_denial_excess2_limit = 1342
test_supply_excess_limit = 1343
equal_work_excess_limit = 1344  # over working, working
equal_outings_excess_limit = 1380  # over age, age, outing
time_open_excess_limit = 1623  # over closable
level_low = 1628  # over age, closable
level_high = 1673  # over age, closable
wage_at_part = 1718  # over year
life_part = 1788  # over age
living_part = 1797  # over age
ward_demand_part2 = 1806  # over age
icu_demand_part2 = 1815  # over age
value_part3 = 1824
onset_part = 1825
spreading_part2 = 1826
spreading_part3 = 1827
spreading_in_seniors_part2 = 1828
spreading_in_seniors_part3 = 1829
Iq_to_H_prob_part = 1830  # over age
Iq_to_ICU_prob_part = 1839  # over age
Iq_to_D_prob_part = 1848  # over age
economic_loss_integrand_part2 = 1857  # over age
time_open_excess_part = 1866
time_open_excess_part2 = 1867
level = 1868  # over age, closable
tests = 1913  # over age
test_supply_excess = 1922
equal_work_excess = 1923  # over working, working
equal_outings_excess = 1959  # over age, age, outing
contacts = 2202  # over age, age
value = 2283  # over age
contacts_part = 2292  # over age, age
contacts_part2 = 2373  # over age, closable
value_part = 2418
value_part2 = 2419
test_supply_excess_part = 2420
time_open_integrand_part = 2421  # over closable
t = 2426
engine_span = 2427
S = 2428  # over age
E = 2437  # over age
I = 2446  # over age
R = 2455  # over age
Iq = 2464  # over age, symptoms
Rq = 2500  # over age
H = 2509  # over age
ICU = 2518  # over age
D = 2527  # over age
admitting_past = 2536  # over steps.7
spreading_past = 2543  # over steps.7
spreading_in_seniors_past = 2550  # over steps.7
S_ahead = 2557  # over age
E_ahead = 2566  # over age
I_ahead = 2575  # over age
R_ahead = 2584  # over age
Iq_ahead = 2593  # over age, symptoms
Rq_ahead = 2629  # over age
H_ahead = 2638  # over age
ICU_ahead = 2647  # over age
D_ahead = 2656  # over age
admitting_past_ahead = 2665  # over steps.7
spreading_past_ahead = 2672  # over steps.7
spreading_in_seniors_past_ahead = 2679  # over steps.7
infection = 2686  # over age
onset = 2695  # over age
recovery = 2704  # over age
detection = 2713  # over age, symptoms
I_to_H = 2749  # over age
I_to_ICU = 2758  # over age
I_to_D = 2767  # over age
release = 2776  # over age, light
Iq_to_H = 2803  # over age
Iq_to_ICU = 2812  # over age
Iq_to_D = 2821  # over age
H_to_Rq = 2830  # over age
H_to_D = 2839  # over age
ICU_to_Rq = 2848  # over age
ICU_to_D = 2857  # over age
economic_loss_integrand = 2866
time_open_integrand = 2867  # over closable
economic_loss_sample = 2872
deaths_sample = 2873
no_denial_excess = 2874
no_denial_excess2 = 2875
N = 2876  # over age
severe = 2885  # over age
ward_inflow = 2894
icu_inflow = 2895
ward_demand = 2896
icu_demand = 2897
ward_refused = 2898
icu_refused = 2899
refused = 2900  # over age
dead = 2909  # over age
admitting = 2918
crowded = 2919
spreading = 2920
spreading_in_seniors = 2921
infection_prob = 2922  # over age
detection_prob = 2931  # over age, symptoms
I_to_H_prob = 2967  # over age
I_to_ICU_prob = 2976  # over age
I_to_D_prob = 2985  # over age
Iq_to_H_prob = 2994  # over age
Iq_to_ICU_prob = 3003  # over age
Iq_to_D_prob = 3012  # over age
S_share = 3021  # over age
I_probs = 3030  # over age
I_share = 3039  # over age
I_losses = 3048  # over age
Iq_probs = 3057  # over age, symptoms
Iq_share = 3093  # over age, symptoms
Iq_losses = 3129  # over age, symptoms
Rq_gains = 3165  # over age
ward_demand_part = 3174
icu_demand_part = 3175
admitting_part = 3176
crowded_part = 3177
spreading_past_ahead_part = 3178
spreading_part = 3179
spreading_in_seniors_past_ahead_part = 3180
spreading_in_seniors_part = 3181
infection_prob_part = 3182  # over age
infection_prob_part2 = 3191  # over age
detection_prob_part = 3200  # over age
economic_loss_integrand_part = 3209
economic_loss_integral = 3210
economic_loss_final = 3211
deaths_final = 3212
time_open_integral = 3213  # over closable
economic_loss = 3218
deaths = 3219
cost_of_deaths = 3220
time_open_excess = 3221  # over closable
uniform_objective = 3226
by_age_objective = 3227
by_activity_objective = 3228
by_both_objective = 3229
within_beds_objective = 3230
disparity_objective = 3231
budget_objective = 3232
testing_objective = 3233
testing_and_by_both_objective = 3234
icu_t_objective = 3235
hybrid_t_and_objective = 3236
hybrid_t_or_objective = 3237
time_switch = 3238
I_left = 3239  # over age
I_left_whole = 3248  # over age
Iq_left = 3257  # over age, symptoms
Iq_left_whole = 3293  # over age, symptoms
H_left = 3329  # over age
H_left_whole = 3338  # over age
ICU_left = 3347  # over age
ICU_left_whole = 3356  # over age
fully_open_rule = 3365
full_confinement_rule = 3366
icu_t_rule = 3367  # over age, closable
hybrid_t_and_rule = 3412
hybrid_t_or_rule = 3413
engine_sliding = 3414
engine_crossings = 3415
engine_rounding = 3416
E_summit = 3417
E_summit_time = 3418
I_summit = 3419
I_summit_time = 3420
Iq_summit = 3421
Iq_summit_time = 3422
H_summit = 3423
H_summit_time = 3424
ICU_summit = 3425
ICU_summit_time = 3426
S_wave = 3427
E_wave = 3428
I_wave = 3429
R_wave = 3430
Iq_wave = 3431
Rq_wave = 3432
H_wave = 3433
ICU_wave = 3434
D_wave = 3435
no_denial_excess_highest = 3436
no_denial_excess2_highest = 3437
test_supply_excess_highest = 3438
equal_work_excess_highest = 3439  # over working, working
equal_outings_excess_highest = 3475  # over age, age, outing
engine_seed = 3718
engine_run = 3719
engine_key = 3720
engine_fired = 3721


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
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        v[N_start + g] = v[S_initial + g] + v[E_initial + g] + v[I_initial + g] + v[R_initial + g]
        # targeting.epi:35: let living[g] = initial(N[g] + sum(j, Iq[g, j]) + Rq[g] + H[g] + ICU[g])
        v[living_part + g] = 0.0
        for j in range(4):
            v[living_part + g] += v[Iq_initial + 4 * g + j]
        v[living + g] = v[N_start + g] + v[living_part + g] + v[Rq_initial + g] + v[H_initial + g] + v[ICU_initial + g]
        # targeting.epi:37: let p_ss[g] = p_H[g] + p_ICU[g]
        v[p_ss + g] = v[p_H + g] + v[p_ICU + g]
        # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
        v[ward_demand_part2 + g] = 1.0 - v[H_R + g] - v[H_D + g]
        # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
        v[icu_demand_part2 + g] = 1.0 - v[ICU_R + g] - v[ICU_D + g]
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
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        v[recovery_prob + g] = v[mu + g] * (1.0 - v[p_ss + g])
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            v[release_prob + 3 * g + m] = v[mu + g]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        v[Iq_to_H_prob_part + g] = v[mu + g] * v[p_H + g] / v[p_ss + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_to_ICU_prob_part + g] = v[mu + g] * v[p_ICU + g] / v[p_ss + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_to_D_prob_part + g] = v[mu + g] / v[p_ss + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_Rq_prob + g] = v[H_R + g]
        v[H_to_D_prob + g] = v[H_D + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_Rq_prob + g] = v[ICU_R + g]
        v[ICU_to_D_prob + g] = v[ICU_D + g]
        # targeting.epi:26: compartment S[g] = table("initial_state.csv", "S"), E[g] = table("initial_state...
        v[E_share + g] = v[onset_prob + g]
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
        v[H_share + g] = v[H_to_Rq_prob + g] + v[H_to_D_prob + g]
        # targeting.epi:29: compartment ICU[g] = table("initial_state.csv", "ICU"), D[g] = table("initial_s...
        v[ICU_share + g] = v[ICU_to_Rq_prob + g] + v[ICU_to_D_prob + g]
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
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        a[ICU_D + g] += a[ICU_to_D_prob + g]
        a[ICU_R + g] += a[ICU_to_Rq_prob + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        a[H_D + g] += a[H_to_D_prob + g]
        a[H_R + g] += a[H_to_Rq_prob + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        a[mu + g] += weighted(1.0 / v[p_ss + g], a[Iq_to_D_prob_part + g])
        a[p_ss + g] -= weighted(v[mu + g] / v[p_ss + g] ** 2, a[Iq_to_D_prob_part + g])
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        a[mu + g] += weighted(v[p_ICU + g] / v[p_ss + g], a[Iq_to_ICU_prob_part + g])
        a[p_ICU + g] += weighted(v[mu + g] / v[p_ss + g], a[Iq_to_ICU_prob_part + g])
        a[p_ss + g] -= weighted(v[mu + g] * v[p_ICU + g] / v[p_ss + g] ** 2, a[Iq_to_ICU_prob_part + g])
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        a[mu + g] += weighted(v[p_H + g] / v[p_ss + g], a[Iq_to_H_prob_part + g])
        a[p_H + g] += weighted(v[mu + g] / v[p_ss + g], a[Iq_to_H_prob_part + g])
        a[p_ss + g] -= weighted(v[mu + g] * v[p_H + g] / v[p_ss + g] ** 2, a[Iq_to_H_prob_part + g])
        for m in range(3):
            # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
            a[mu + g] += a[release_prob + 3 * g + m]
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        a[mu + g] += (1.0 - v[p_ss + g]) * a[recovery_prob + g]
        a[p_ss + g] -= v[mu + g] * a[recovery_prob + g]
        # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
        a[sigma + g] += a[onset_prob + g]
        # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
        a[ICU_R + g] += -1.0 * a[icu_demand_part2 + g]
        a[ICU_D + g] += -1.0 * a[icu_demand_part2 + g]
        # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
        a[H_R + g] += -1.0 * a[ward_demand_part2 + g]
        a[H_D + g] += -1.0 * a[ward_demand_part2 + g]
        # targeting.epi:37: let p_ss[g] = p_H[g] + p_ICU[g]
        a[p_H + g] += a[p_ss + g]
        a[p_ICU + g] += a[p_ss + g]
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
    for g in range(9):
        for a_ in range(5):
            # targeting.epi:36: let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * (level[g, a] * level...
            v[contacts_part2 + 5 * g + a_] = v[level + 5 * g + a_] ** v[alpha]
        for h in range(9):
            v[contacts_part + 9 * g + h] = 0.0
    for g in range(9):
        for h in range(9):
            for a_ in range(5):
                v[contacts_part + 9 * g + h] += v[C + 81 * a_ + 9 * g + h + 81] * (v[contacts_part2 + 5 * g + a_] * v[contacts_part2 + 5 * h + a_])
            v[contacts + 9 * g + h] = v[C + 9 * g + h] + v[contacts_part + 9 * g + h]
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
    for g in range(9):
        for a_ in range(5):
            # targeting.epi:36: let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * (level[g, a] * level...
            d[contacts_part2 + 5 * g + a_] = v[alpha] * slope(v[level + 5 * g + a_], v[alpha] - 1.0) * d[level + 5 * g + a_]
        for h in range(9):
            d[contacts_part + 9 * g + h] = 0.0
    for g in range(9):
        for h in range(9):
            for a_ in range(5):
                d[contacts_part + 9 * g + h] += v[C + 81 * a_ + 9 * g + h + 81] * v[contacts_part2 + 5 * h + a_] * d[contacts_part2 + 5 * g + a_] + v[C + 81 * a_ + 9 * g + h + 81] * v[contacts_part2 + 5 * g + a_] * d[contacts_part2 + 5 * h + a_]
            d[contacts + 9 * g + h] = d[contacts_part + 9 * g + h]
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
        for h in range(9):
            # targeting.epi:36: let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * (level[g, a] * level...
            a[contacts_part + 9 * g + h] += a[contacts + 9 * g + h]
            for a_ in range(5):
                a[contacts_part2 + 5 * g + a_] += v[C + 81 * a_ + 9 * g + h + 81] * v[contacts_part2 + 5 * h + a_] * a[contacts_part + 9 * g + h]
                a[contacts_part2 + 5 * h + a_] += v[C + 81 * a_ + 9 * g + h + 81] * v[contacts_part2 + 5 * g + a_] * a[contacts_part + 9 * g + h]
    # targeting.epi:71: let value[g] = wage[g] / 365 * (nu_work * level[g, "work"] + nu_other * mean(h,...
    a[value_part2] += 0.037037037037037035 * v[nu_other] * a[value_part]
    for h in range(9):
        for o in range(3):
            a[level + 5 * h + o + 2] += a[value_part2]
    for g in range(9):
        for a_ in range(5):
            # targeting.epi:36: let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * (level[g, a] * level...
            a[level + 5 * g + a_] += weighted(v[alpha] * (v[contacts_part2 + 5 * g + a_] / v[level + 5 * g + a_] if v[level + 5 * g + a_] > 1e-30 else slope(v[level + 5 * g + a_], v[alpha] - 1.0)), a[contacts_part2 + 5 * g + a_])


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
        for h in range(9):
            # targeting.epi:36: let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * (level[g, a] * level...
            da[contacts_part + 9 * g + h] += da[contacts + 9 * g + h]
            for a_ in range(5):
                da[contacts_part2 + 5 * g + a_] += v[C + 81 * a_ + 9 * g + h + 81] * a[contacts_part + 9 * g + h] * d[contacts_part2 + 5 * h + a_] + v[C + 81 * a_ + 9 * g + h + 81] * v[contacts_part2 + 5 * h + a_] * da[contacts_part + 9 * g + h]
                da[contacts_part2 + 5 * h + a_] += v[C + 81 * a_ + 9 * g + h + 81] * a[contacts_part + 9 * g + h] * d[contacts_part2 + 5 * g + a_] + v[C + 81 * a_ + 9 * g + h + 81] * v[contacts_part2 + 5 * g + a_] * da[contacts_part + 9 * g + h]
    # targeting.epi:71: let value[g] = wage[g] / 365 * (nu_work * level[g, "work"] + nu_other * mean(h,...
    da[value_part2] += 0.037037037037037035 * v[nu_other] * da[value_part]
    for h in range(9):
        for o in range(3):
            da[level + 5 * h + o + 2] += da[value_part2]
    for g in range(9):
        for a_ in range(5):
            # targeting.epi:36: let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * (level[g, a] * level...
            da[level + 5 * g + a_] += weighted(weighted(v[alpha] * (1.0 / v[level + 5 * g + a_] if v[level + 5 * g + a_] > 1e-30 else 0.0), a[contacts_part2 + 5 * g + a_]), d[contacts_part2 + 5 * g + a_]) + weighted(weighted(v[alpha] * (-v[contacts_part2 + 5 * g + a_] / v[level + 5 * g + a_] ** 2 if v[level + 5 * g + a_] > 1e-30 else (v[alpha] - 1.0) * slope(v[level + 5 * g + a_], v[alpha] - 1.0 - 1.0)), a[contacts_part2 + 5 * g + a_]), d[level + 5 * g + a_]) + weighted(v[alpha] * (v[contacts_part2 + 5 * g + a_] / v[level + 5 * g + a_] if v[level + 5 * g + a_] > 1e-30 else slope(v[level + 5 * g + a_], v[alpha] - 1.0)), da[contacts_part2 + 5 * g + a_])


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
        for h in range(9):
            # targeting.epi:36: let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * (level[g, a] * level...
            a[C + 9 * g + h] += a[contacts + 9 * g + h]
            a[contacts_part + 9 * g + h] += a[contacts + 9 * g + h]
            for a_ in range(5):
                a[C + 81 * a_ + 9 * g + h + 81] += v[contacts_part2 + 5 * g + a_] * v[contacts_part2 + 5 * h + a_] * a[contacts_part + 9 * g + h]
                a[contacts_part2 + 5 * g + a_] += v[C + 81 * a_ + 9 * g + h + 81] * v[contacts_part2 + 5 * h + a_] * a[contacts_part + 9 * g + h]
                a[contacts_part2 + 5 * h + a_] += v[C + 81 * a_ + 9 * g + h + 81] * v[contacts_part2 + 5 * g + a_] * a[contacts_part + 9 * g + h]
    # targeting.epi:71: let value[g] = wage[g] / 365 * (nu_work * level[g, "work"] + nu_other * mean(h,...
    a[nu_other] += 0.037037037037037035 * v[value_part2] * a[value_part]
    a[value_part2] += 0.037037037037037035 * v[nu_other] * a[value_part]
    for h in range(9):
        for o in range(3):
            a[level + 5 * h + o + 2] += a[value_part2]
    for g in range(9):
        for a_ in range(5):
            # targeting.epi:36: let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * (level[g, a] * level...
            a[level + 5 * g + a_] += weighted(v[alpha] * (v[contacts_part2 + 5 * g + a_] / v[level + 5 * g + a_] if v[level + 5 * g + a_] > 1e-30 else slope(v[level + 5 * g + a_], v[alpha] - 1.0)), a[contacts_part2 + 5 * g + a_])
            a[alpha] += v[contacts_part2 + 5 * g + a_] * safe_log(v[level + 5 * g + a_]) * a[contacts_part2 + 5 * g + a_]


@kernel
def step(v):
    for g in range(9):
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        v[N + g] = v[S + g] + v[E + g] + v[I + g] + v[R + g]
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
        v[ward_demand_part] += v[ward_demand_part2 + g] * v[H + g]
    v[ward_demand] = v[ward_inflow] + v[ward_demand_part]
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    v[icu_demand_part] = 0.0
    for g in range(9):
        v[icu_demand_part] += v[icu_demand_part2 + g] * v[ICU + g]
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
    for h in range(9):
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        v[infection_prob_part2 + h] = v[I + h] / (v[N + h] + v[Rq + h])
    for g in range(9):
        for h in range(9):
            v[infection_prob_part + g] += v[contacts + 9 * g + h] * v[infection_prob_part2 + h]
        v[infection_prob + g] = unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0)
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
        v[Iq_to_H_prob + g] = unless_dry(v[Iq_to_H_prob_part + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_to_ICU_prob + g] = unless_dry(v[Iq_to_ICU_prob_part + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_to_D_prob + g] = unless_dry(v[Iq_to_D_prob_part + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:26: compartment S[g] = table("initial_state.csv", "S"), E[g] = table("initial_state...
        v[S_share + g] = v[infection_prob + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        v[infection + g] = v[S + g] * v[infection_prob + g] * v[onset_part]
        # targeting.epi:26: compartment S[g] = table("initial_state.csv", "S"), E[g] = table("initial_state...
        v[S_ahead + g] = v[engine_keep] * v[S + g] + v[engine_span] * (-v[infection + g])
        v[E_ahead + g] = v[engine_keep] * v[E + g] + v[engine_span] * (v[infection + g] - v[onset + g])
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        v[I_probs + g] = 0.0
        for j in range(4):
            v[I_probs + g] += v[detection_prob + 4 * g + j]
            v[detection + 4 * g + j] = v[I + g] * v[detection_prob + 4 * g + j] * v[onset_part]
        # targeting.epi:27: compartment I[g] = table("initial_state.csv", "I"), R[g] = table("initial_state...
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
        # targeting.epi:27: compartment I[g] = table("initial_state.csv", "I"), R[g] = table("initial_state...
        v[I_ahead + g] = v[engine_keep] * v[I + g] + v[engine_span] * (v[onset + g] - (v[recovery + g] + v[I_to_H + g] + v[I_to_ICU + g] + v[I_to_D + g] + v[I_losses + g]))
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
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
        v[Rq_ahead + g] = v[engine_keep] * v[Rq + g] + v[engine_span] * (v[H_to_Rq + g] + v[ICU_to_Rq + g] + v[Rq_gains + g])
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_D + g] = v[H + g] * v[H_to_D_prob + g] * v[onset_part]
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
        v[H_ahead + g] = v[engine_keep] * v[H + g] + v[engine_span] * (v[I_to_H + g] + v[Iq_to_H + g] - (v[H_to_Rq + g] + v[H_to_D + g]))
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_D + g] = v[ICU + g] * v[ICU_to_D_prob + g] * v[onset_part]
        # targeting.epi:29: compartment ICU[g] = table("initial_state.csv", "ICU"), D[g] = table("initial_s...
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
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        v[time_open_integrand + a_] = v[engine_span] * v[time_open_integrand_part + a_]


@kernel
def step_tangent(v, d):
    for g in range(9):
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        d[N + g] = d[S + g] + d[E + g] + d[I + g] + d[R + g]
        # targeting.epi:40: let severe[g] = mu[g] * (I[g] + Iq[g, "severe"] / p_ss[g])
        d[severe + g] = v[mu + g] * d[I + g] + weighted(v[mu + g] / v[p_ss + g], d[Iq + 4 * g + 3])
    # targeting.epi:41: let ward_inflow = sum(g, p_H[g] * severe[g])
    d[ward_inflow] = 0.0
    for g in range(9):
        d[ward_inflow] += v[p_H + g] * d[severe + g]
    # targeting.epi:42: let icu_inflow = sum(g, p_ICU[g] * severe[g])
    d[icu_inflow] = 0.0
    for g in range(9):
        d[icu_inflow] += v[p_ICU + g] * d[severe + g]
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    d[ward_demand_part] = 0.0
    for g in range(9):
        d[ward_demand_part] += v[ward_demand_part2 + g] * d[H + g]
    d[ward_demand] = d[ward_inflow] + d[ward_demand_part]
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    d[icu_demand_part] = 0.0
    for g in range(9):
        d[icu_demand_part] += v[icu_demand_part2 + g] * d[ICU + g]
    d[icu_demand] = d[icu_inflow] + d[icu_demand_part]
    # targeting.epi:45: let ward_refused = min(1, (ward_demand - ward_beds) / ward_inflow) if ward_dema...
    d[ward_refused] = weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else 1.0 / v[ward_inflow]) if v[ward_demand] > v[ward_beds] else 0.0, d[ward_demand]) + weighted((0.0 if 1.0 <= (v[ward_demand] - v[ward_beds]) / v[ward_inflow] else -(v[ward_demand] - v[ward_beds]) / v[ward_inflow] ** 2) if v[ward_demand] > v[ward_beds] else 0.0, d[ward_inflow])
    # targeting.epi:46: let icu_refused = min(1, (icu_demand - icu_beds) / icu_inflow) if icu_demand > ...
    d[icu_refused] = weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else 1.0 / v[icu_inflow]) if v[icu_demand] > v[icu_beds] else 0.0, d[icu_demand]) + weighted((0.0 if 1.0 <= (v[icu_demand] - v[icu_beds]) / v[icu_inflow] else -(v[icu_demand] - v[icu_beds]) / v[icu_inflow] ** 2) if v[icu_demand] > v[icu_beds] else 0.0, d[icu_inflow])
    for g in range(9):
        # targeting.epi:47: let refused[g] = p_H[g] * ward_refused + p_ICU[g] * icu_refused
        d[refused + g] = v[p_H + g] * d[ward_refused] + v[p_ICU + g] * d[icu_refused]
        # targeting.epi:73: let dead[g] = D[g] - initial(D[g])
        d[dead + g] = d[D + g]
        # targeting.epi:50: flow onset[g]:        E[g] -> I[g] prob sigma[g]
        d[onset + g] = v[onset_prob + g] * v[onset_part] * d[E + g]
    # targeting.epi:101: let admitting = window(icu_inflow * (1 - icu_refused), 7, 0) > rho_admissions
    d[admitting_past_ahead] = (1.0 - v[icu_refused]) * d[icu_inflow] - v[icu_inflow] * d[icu_refused]
    for ago in range(6):
        d[admitting_past_ahead + ago + 1] = d[admitting_past + ago]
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
        d[infection_prob + g] = (v[beta + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * d[infection_prob_part + g]
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        d[detection_prob_part + g] = weighted(1.0 / v[N + g], d[tests + g]) - weighted(v[tests + g] / v[N + g] ** 2, d[N + g])
        for j in range(4):
            d[detection_prob + 4 * g + j] = weighted((v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, d[detection_prob_part + g])
            d[detection + 4 * g + j] = v[onset_part] * v[detection_prob + 4 * g + j] * d[I + g] + v[onset_part] * v[I + g] * d[detection_prob + 4 * g + j]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        d[I_to_H_prob + g] = (-v[mu + g] * v[p_H + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * d[ward_refused]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        d[I_to_ICU_prob + g] = (-v[mu + g] * v[p_ICU + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * d[icu_refused]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        d[I_to_D_prob + g] = (v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0) == v[mu + g] * v[refused + g] else 0.0) * d[refused + g]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        d[Iq_to_H_prob + g] = (-v[Iq_to_H_prob_part + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_H_prob_part + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[Iq_to_H_prob_part + g] * (1.0 - v[ward_refused]) else 0.0) * d[ward_refused]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        d[Iq_to_ICU_prob + g] = (-v[Iq_to_ICU_prob_part + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_ICU_prob_part + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[Iq_to_ICU_prob_part + g] * (1.0 - v[icu_refused]) else 0.0) * d[icu_refused]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        d[Iq_to_D_prob + g] = (v[Iq_to_D_prob_part + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_D_prob_part + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[Iq_to_D_prob_part + g] * v[refused + g] else 0.0) * d[refused + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        d[infection + g] = v[onset_part] * v[infection_prob + g] * d[S + g] + v[onset_part] * v[S + g] * d[infection_prob + g]
        # targeting.epi:26: compartment S[g] = table("initial_state.csv", "S"), E[g] = table("initial_state...
        d[S_ahead + g] = v[engine_keep] * d[S + g] - v[engine_span] * d[infection + g]
        d[E_ahead + g] = v[engine_keep] * d[E + g] + v[engine_span] * d[infection + g] - v[engine_span] * d[onset + g]
        # targeting.epi:51: flow recovery[g]:     I[g] -> R[g] prob mu[g] * (1 - p_ss[g])
        d[recovery + g] = v[recovery_prob + g] * v[onset_part] * d[I + g]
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
        # targeting.epi:27: compartment I[g] = table("initial_state.csv", "I"), R[g] = table("initial_state...
        d[I_ahead + g] = v[engine_keep] * d[I + g] + v[engine_span] * d[onset + g] - v[engine_span] * d[recovery + g] - v[engine_span] * d[I_to_H + g] - v[engine_span] * d[I_to_ICU + g] - v[engine_span] * d[I_to_D + g] - v[engine_span] * d[I_losses + g]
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
        d[H_to_Rq + g] = v[H_to_Rq_prob + g] * v[onset_part] * d[H + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        d[ICU_to_Rq + g] = v[ICU_to_Rq_prob + g] * v[onset_part] * d[ICU + g]
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
        d[Rq_ahead + g] = v[engine_keep] * d[Rq + g] + v[engine_span] * d[H_to_Rq + g] + v[engine_span] * d[ICU_to_Rq + g] + v[engine_span] * d[Rq_gains + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        d[H_to_D + g] = v[H_to_D_prob + g] * v[onset_part] * d[H + g]
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
        d[H_ahead + g] = v[engine_keep] * d[H + g] + v[engine_span] * d[I_to_H + g] + v[engine_span] * d[Iq_to_H + g] - v[engine_span] * d[H_to_Rq + g] - v[engine_span] * d[H_to_D + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        d[ICU_to_D + g] = v[ICU_to_D_prob + g] * v[onset_part] * d[ICU + g]
        # targeting.epi:29: compartment ICU[g] = table("initial_state.csv", "ICU"), D[g] = table("initial_s...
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
    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    d[no_denial_excess] = (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * d[icu_demand]
    d[no_denial_excess2] = (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * d[ward_demand]
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        d[time_open_integrand + a_] = v[engine_span] * d[time_open_integrand_part + a_]


@kernel
def step_adjoint(v, a):
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        a[time_open_integrand_part + a_] += v[engine_span] * a[time_open_integrand + a_]
    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    a[ward_demand] += (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[no_denial_excess2]
    a[icu_demand] += (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * a[no_denial_excess]
    for g in range(9):
        # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
        a[dead + g] += a[deaths_sample]
        # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
        a[dead + g] += weighted(v[life + g], a[economic_loss_sample])
    a[economic_loss_integrand_part] += weighted(v[engine_span], a[economic_loss_integrand])
    for g in range(9):
        a[Rq + g] -= weighted(v[economic_loss_integrand_part2 + g], a[economic_loss_integrand_part])
        a[value + g] -= weighted(v[N + g], a[economic_loss_integrand_part])
        a[N + g] -= weighted(v[value + g], a[economic_loss_integrand_part])
        # targeting.epi:29: compartment ICU[g] = table("initial_state.csv", "ICU"), D[g] = table("initial_s...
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
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
        a[H + g] += v[engine_keep] * a[H_ahead + g]
        a[I_to_H + g] += v[engine_span] * a[H_ahead + g]
        a[Iq_to_H + g] += v[engine_span] * a[H_ahead + g]
        a[H_to_Rq + g] -= v[engine_span] * a[H_ahead + g]
        a[H_to_D + g] -= v[engine_span] * a[H_ahead + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        a[H + g] += v[H_to_D_prob + g] * v[onset_part] * a[H_to_D + g]
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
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
        # targeting.epi:27: compartment I[g] = table("initial_state.csv", "I"), R[g] = table("initial_state...
        a[R + g] += v[engine_keep] * a[R_ahead + g]
        a[recovery + g] += v[engine_span] * a[R_ahead + g]
        a[I + g] += v[engine_keep] * a[I_ahead + g]
        a[onset + g] += v[engine_span] * a[I_ahead + g]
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
            a[detection_prob_part + g] += weighted((v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, a[detection_prob + 4 * g + j])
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
        # targeting.epi:26: compartment S[g] = table("initial_state.csv", "S"), E[g] = table("initial_state...
        a[E + g] += v[engine_keep] * a[E_ahead + g]
        a[infection + g] += v[engine_span] * a[E_ahead + g]
        a[onset + g] -= v[engine_span] * a[E_ahead + g]
        a[S + g] += v[engine_keep] * a[S_ahead + g]
        a[infection + g] -= v[engine_span] * a[S_ahead + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[S + g] += v[onset_part] * v[infection_prob + g] * a[infection + g]
        a[infection_prob + g] += v[onset_part] * v[S + g] * a[infection + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        a[refused + g] += (v[Iq_to_D_prob_part + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_D_prob_part + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[Iq_to_D_prob_part + g] * v[refused + g] else 0.0) * a[Iq_to_D_prob + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        a[icu_refused] += (-v[Iq_to_ICU_prob_part + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_ICU_prob_part + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[Iq_to_ICU_prob_part + g] * (1.0 - v[icu_refused]) else 0.0) * a[Iq_to_ICU_prob + g]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        a[ward_refused] += (-v[Iq_to_H_prob_part + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_H_prob_part + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[Iq_to_H_prob_part + g] * (1.0 - v[ward_refused]) else 0.0) * a[Iq_to_H_prob + g]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        a[refused + g] += (v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0) == v[mu + g] * v[refused + g] else 0.0) * a[I_to_D_prob + g]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        a[icu_refused] += (-v[mu + g] * v[p_ICU + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * a[I_to_ICU_prob + g]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        a[ward_refused] += (-v[mu + g] * v[p_H + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * a[I_to_H_prob + g]
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        a[tests + g] += weighted(1.0 / v[N + g], a[detection_prob_part + g])
        a[N + g] -= weighted(v[tests + g] / v[N + g] ** 2, a[detection_prob_part + g])
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[infection_prob_part + g] += (v[beta + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * a[infection_prob + g]
        for h in range(9):
            a[contacts + 9 * g + h] += v[infection_prob_part2 + h] * a[infection_prob_part + g]
            a[infection_prob_part2 + h] += v[contacts + 9 * g + h] * a[infection_prob_part + g]
    for h in range(9):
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
        # targeting.epi:73: let dead[g] = D[g] - initial(D[g])
        a[D + g] += a[dead + g]
        # targeting.epi:47: let refused[g] = p_H[g] * ward_refused + p_ICU[g] * icu_refused
        a[ward_refused] += v[p_H + g] * a[refused + g]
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
        a[ICU + g] += v[icu_demand_part2 + g] * a[icu_demand_part]
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    a[ward_inflow] += a[ward_demand]
    a[ward_demand_part] += a[ward_demand]
    for g in range(9):
        a[H + g] += v[ward_demand_part2 + g] * a[ward_demand_part]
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
def step_second(v, d, a, da):
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        da[time_open_integrand_part + a_] += v[engine_span] * da[time_open_integrand + a_]
    # targeting.epi:81: constraint no_denial: always (icu_demand if t < horizon else 0) <= icu_beds and
    da[ward_demand] += (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * da[no_denial_excess2]
    da[icu_demand] += (1.0 if v[t] < v[horizon] - 1e-13 * lesser(abs(v[t]) + 0.01 * v[dt], 1e+300) else 0.0) * da[no_denial_excess]
    for g in range(9):
        # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
        da[dead + g] += da[deaths_sample]
        # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
        da[dead + g] += 0.0 if a[economic_loss_sample] == 0.0 and da[economic_loss_sample] == 0.0 and not math.isnan(d[engine_fired]) else v[life + g] * da[economic_loss_sample]
    da[economic_loss_integrand_part] += 0.0 if a[economic_loss_integrand] == 0.0 and da[economic_loss_integrand] == 0.0 and not math.isnan(d[engine_fired]) else v[engine_span] * da[economic_loss_integrand]
    for g in range(9):
        da[Rq + g] += 0.0 if a[economic_loss_integrand_part] == 0.0 and da[economic_loss_integrand_part] == 0.0 and not math.isnan(d[engine_fired]) else -v[economic_loss_integrand_part2 + g] * da[economic_loss_integrand_part]
        da[value + g] += 0.0 if a[economic_loss_integrand_part] == 0.0 and da[economic_loss_integrand_part] == 0.0 and not math.isnan(d[engine_fired]) else -a[economic_loss_integrand_part] * d[N + g] - v[N + g] * da[economic_loss_integrand_part]
        da[N + g] += 0.0 if a[economic_loss_integrand_part] == 0.0 and da[economic_loss_integrand_part] == 0.0 and not math.isnan(d[engine_fired]) else -a[economic_loss_integrand_part] * d[value + g] - v[value + g] * da[economic_loss_integrand_part]
        # targeting.epi:29: compartment ICU[g] = table("initial_state.csv", "ICU"), D[g] = table("initial_s...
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
        da[ICU + g] += v[ICU_to_D_prob + g] * v[onset_part] * da[ICU_to_D + g]
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
        da[H + g] += v[engine_keep] * da[H_ahead + g]
        da[I_to_H + g] += v[engine_span] * da[H_ahead + g]
        da[Iq_to_H + g] += v[engine_span] * da[H_ahead + g]
        da[H_to_Rq + g] -= v[engine_span] * da[H_ahead + g]
        da[H_to_D + g] -= v[engine_span] * da[H_ahead + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        da[H + g] += v[H_to_D_prob + g] * v[onset_part] * da[H_to_D + g]
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
        da[Rq + g] += v[engine_keep] * da[Rq_ahead + g]
        da[H_to_Rq + g] += v[engine_span] * da[Rq_ahead + g]
        da[ICU_to_Rq + g] += v[engine_span] * da[Rq_ahead + g]
        da[Rq_gains + g] += v[engine_span] * da[Rq_ahead + g]
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        da[ICU + g] += v[ICU_to_Rq_prob + g] * v[onset_part] * da[ICU_to_Rq + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        da[H + g] += v[H_to_Rq_prob + g] * v[onset_part] * da[H_to_Rq + g]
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
        # targeting.epi:27: compartment I[g] = table("initial_state.csv", "I"), R[g] = table("initial_state...
        da[R + g] += v[engine_keep] * da[R_ahead + g]
        da[recovery + g] += v[engine_span] * da[R_ahead + g]
        da[I + g] += v[engine_keep] * da[I_ahead + g]
        da[onset + g] += v[engine_span] * da[I_ahead + g]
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
            da[detection_prob_part + g] += weighted((v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, da[detection_prob + 4 * g + j])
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
        da[I + g] += v[recovery_prob + g] * v[onset_part] * da[recovery + g]
        # targeting.epi:26: compartment S[g] = table("initial_state.csv", "S"), E[g] = table("initial_state...
        da[E + g] += v[engine_keep] * da[E_ahead + g]
        da[infection + g] += v[engine_span] * da[E_ahead + g]
        da[onset + g] -= v[engine_span] * da[E_ahead + g]
        da[S + g] += v[engine_keep] * da[S_ahead + g]
        da[infection + g] -= v[engine_span] * da[S_ahead + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        da[S + g] += v[onset_part] * a[infection + g] * d[infection_prob + g] + v[onset_part] * v[infection_prob + g] * da[infection + g]
        da[infection_prob + g] += v[onset_part] * a[infection + g] * d[S + g] + v[onset_part] * v[S + g] * da[infection + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        da[refused + g] += (v[Iq_to_D_prob_part + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_D_prob_part + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[Iq_to_D_prob_part + g] * v[refused + g] else 0.0) * da[Iq_to_D_prob + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        da[icu_refused] += (-v[Iq_to_ICU_prob_part + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_ICU_prob_part + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[Iq_to_ICU_prob_part + g] * (1.0 - v[icu_refused]) else 0.0) * da[Iq_to_ICU_prob + g]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        da[ward_refused] += (-v[Iq_to_H_prob_part + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_H_prob_part + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[Iq_to_H_prob_part + g] * (1.0 - v[ward_refused]) else 0.0) * da[Iq_to_H_prob + g]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        da[refused + g] += (v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0) == v[mu + g] * v[refused + g] else 0.0) * da[I_to_D_prob + g]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        da[icu_refused] += (-v[mu + g] * v[p_ICU + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * da[I_to_ICU_prob + g]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        da[ward_refused] += (-v[mu + g] * v[p_H + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * da[I_to_H_prob + g]
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        da[tests + g] += weighted(weighted(-1.0 / v[N + g] ** 2, a[detection_prob_part + g]), d[N + g]) + weighted(1.0 / v[N + g], da[detection_prob_part + g])
        da[N + g] += -weighted(weighted(1.0 / v[N + g] ** 2, a[detection_prob_part + g]), d[tests + g]) - weighted(weighted(-2.0 * v[tests + g] / v[N + g] ** 3, a[detection_prob_part + g]), d[N + g]) - weighted(v[tests + g] / v[N + g] ** 2, da[detection_prob_part + g])
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        da[infection_prob_part + g] += (v[beta + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * da[infection_prob + g]
        for h in range(9):
            da[contacts + 9 * g + h] += a[infection_prob_part + g] * d[infection_prob_part2 + h] + v[infection_prob_part2 + h] * da[infection_prob_part + g]
            da[infection_prob_part2 + h] += a[infection_prob_part + g] * d[contacts + 9 * g + h] + v[contacts + 9 * g + h] * da[infection_prob_part + g]
    for h in range(9):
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
        # targeting.epi:73: let dead[g] = D[g] - initial(D[g])
        da[D + g] += da[dead + g]
        # targeting.epi:47: let refused[g] = p_H[g] * ward_refused + p_ICU[g] * icu_refused
        da[ward_refused] += v[p_H + g] * da[refused + g]
        da[icu_refused] += v[p_ICU + g] * da[refused + g]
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
        da[ICU + g] += v[icu_demand_part2 + g] * da[icu_demand_part]
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    da[ward_inflow] += da[ward_demand]
    da[ward_demand_part] += da[ward_demand]
    for g in range(9):
        da[H + g] += v[ward_demand_part2 + g] * da[ward_demand_part]
        # targeting.epi:42: let icu_inflow = sum(g, p_ICU[g] * severe[g])
        da[severe + g] += v[p_ICU + g] * da[icu_inflow]
        # targeting.epi:41: let ward_inflow = sum(g, p_H[g] * severe[g])
        da[severe + g] += v[p_H + g] * da[ward_inflow]
        # targeting.epi:40: let severe[g] = mu[g] * (I[g] + Iq[g, "severe"] / p_ss[g])
        da[I + g] += v[mu + g] * da[severe + g]
        da[Iq + 4 * g + 3] += weighted(v[mu + g] / v[p_ss + g], da[severe + g])
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        da[S + g] += da[N + g]
        da[E + g] += da[N + g]
        da[I + g] += da[N + g]
        da[R + g] += da[N + g]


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
    for g in range(9):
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
        # targeting.epi:29: compartment ICU[g] = table("initial_state.csv", "ICU"), D[g] = table("initial_s...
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
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
        a[H + g] += v[engine_keep] * a[H_ahead + g]
        a[I_to_H + g] += v[engine_span] * a[H_ahead + g]
        a[Iq_to_H + g] += v[engine_span] * a[H_ahead + g]
        a[H_to_Rq + g] -= v[engine_span] * a[H_ahead + g]
        a[H_to_D + g] -= v[engine_span] * a[H_ahead + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        a[H + g] += v[onset_part] * v[H_to_D_prob + g] * a[H_to_D + g]
        a[H_to_D_prob + g] += v[onset_part] * v[H + g] * a[H_to_D + g]
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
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
        # targeting.epi:27: compartment I[g] = table("initial_state.csv", "I"), R[g] = table("initial_state...
        a[R + g] += v[engine_keep] * a[R_ahead + g]
        a[recovery + g] += v[engine_span] * a[R_ahead + g]
        a[I + g] += v[engine_keep] * a[I_ahead + g]
        a[onset + g] += v[engine_span] * a[I_ahead + g]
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
            a[detection_prob_part + g] += weighted((v[p_ss + g] if float(j) == 3.0 else 0.3333333333333333 - 0.3333333333333333 * v[p_ss + g]) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, a[detection_prob + 4 * g + j])
            a[p_ss + g] += weighted(v[detection_prob_part + g] * (1.0 if float(j) == 3.0 else -0.3333333333333333) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, a[detection_prob + 4 * g + j])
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
        # targeting.epi:26: compartment S[g] = table("initial_state.csv", "S"), E[g] = table("initial_state...
        a[E + g] += v[engine_keep] * a[E_ahead + g]
        a[infection + g] += v[engine_span] * a[E_ahead + g]
        a[onset + g] -= v[engine_span] * a[E_ahead + g]
        a[S + g] += v[engine_keep] * a[S_ahead + g]
        a[infection + g] -= v[engine_span] * a[S_ahead + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[S + g] += v[onset_part] * v[infection_prob + g] * a[infection + g]
        a[infection_prob + g] += v[onset_part] * v[S + g] * a[infection + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        a[Iq_to_D_prob_part + g] += (v[refused + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_D_prob_part + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[Iq_to_D_prob_part + g] * v[refused + g] else 0.0) * a[Iq_to_D_prob + g]
        a[refused + g] += (v[Iq_to_D_prob_part + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_D_prob_part + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[Iq_to_D_prob_part + g] * v[refused + g] else 0.0) * a[Iq_to_D_prob + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        a[Iq_to_ICU_prob_part + g] += (1.0 - v[icu_refused] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_ICU_prob_part + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[Iq_to_ICU_prob_part + g] * (1.0 - v[icu_refused]) else 0.0) * a[Iq_to_ICU_prob + g]
        a[icu_refused] += (-v[Iq_to_ICU_prob_part + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_ICU_prob_part + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[Iq_to_ICU_prob_part + g] * (1.0 - v[icu_refused]) else 0.0) * a[Iq_to_ICU_prob + g]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        a[Iq_to_H_prob_part + g] += (1.0 - v[ward_refused] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_H_prob_part + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[Iq_to_H_prob_part + g] * (1.0 - v[ward_refused]) else 0.0) * a[Iq_to_H_prob + g]
        a[ward_refused] += (-v[Iq_to_H_prob_part + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_H_prob_part + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[Iq_to_H_prob_part + g] * (1.0 - v[ward_refused]) else 0.0) * a[Iq_to_H_prob + g]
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
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        a[tests + g] += weighted(1.0 / v[N + g], a[detection_prob_part + g])
        a[N + g] -= weighted(v[tests + g] / v[N + g] ** 2, a[detection_prob_part + g])
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[beta + g] += (v[infection_prob_part + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * a[infection_prob + g]
        a[infection_prob_part + g] += (v[beta + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * a[infection_prob + g]
        for h in range(9):
            a[contacts + 9 * g + h] += v[infection_prob_part2 + h] * a[infection_prob_part + g]
            a[infection_prob_part2 + h] += v[contacts + 9 * g + h] * a[infection_prob_part + g]
    for h in range(9):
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
        a[icu_demand_part2 + g] += v[ICU + g] * a[icu_demand_part]
        a[ICU + g] += v[icu_demand_part2 + g] * a[icu_demand_part]
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    a[ward_inflow] += a[ward_demand]
    a[ward_demand_part] += a[ward_demand]
    for g in range(9):
        a[ward_demand_part2 + g] += v[H + g] * a[ward_demand_part]
        a[H + g] += v[ward_demand_part2 + g] * a[ward_demand_part]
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
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        a[S + g] += a[N + g]
        a[E + g] += a[N + g]
        a[I + g] += a[N + g]
        a[R + g] += a[N + g]


@kernel
def total(v):
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    v[economic_loss] = v[economic_loss_integral] + v[economic_loss_final]
    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    v[deaths] = v[deaths_final]
    # targeting.epi:77: cost cost_of_deaths = chi * gdp * deaths
    v[cost_of_deaths] = v[chi] * v[gdp] * v[deaths]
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


@kernel
def total_tangent(v, d):
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    d[economic_loss] = d[economic_loss_integral] + d[economic_loss_final]
    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    d[deaths] = d[deaths_final]
    # targeting.epi:77: cost cost_of_deaths = chi * gdp * deaths
    d[cost_of_deaths] = v[chi] * v[gdp] * d[deaths]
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


@kernel
def total_adjoint(v, a):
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
    # targeting.epi:77: cost cost_of_deaths = chi * gdp * deaths
    a[deaths] += v[chi] * v[gdp] * a[cost_of_deaths]
    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    a[deaths_final] += a[deaths]
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    a[economic_loss_integral] += a[economic_loss]
    a[economic_loss_final] += a[economic_loss]


@kernel
def total_second(v, d, a, da):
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
    # targeting.epi:77: cost cost_of_deaths = chi * gdp * deaths
    da[deaths] += v[chi] * v[gdp] * da[cost_of_deaths]
    # targeting.epi:76: cost deaths = final(sum(g, dead[g]))
    da[deaths_final] += da[deaths]
    # targeting.epi:74: cost economic_loss = integral(sum(g, (wage[g] / 365 + schooling[g]) * (living[g...
    da[economic_loss_integral] += da[economic_loss]
    da[economic_loss_final] += da[economic_loss]


@kernel
def total_sensitivity(v, a):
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
    for g in range(9):
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        v[N + g] = v[S + g] + v[E + g] + v[I + g] + v[R + g]
        for a_ in range(5):
            # targeting.epi:36: let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * (level[g, a] * level...
            v[contacts_part2 + 5 * g + a_] = v[level + 5 * g + a_] ** v[alpha]
        for h in range(9):
            v[contacts_part + 9 * g + h] = 0.0
    for g in range(9):
        for h in range(9):
            for a_ in range(5):
                v[contacts_part + 9 * g + h] += v[C + 81 * a_ + 9 * g + h + 81] * (v[contacts_part2 + 5 * g + a_] * v[contacts_part2 + 5 * h + a_])
            v[contacts + 9 * g + h] = v[C + 9 * g + h] + v[contacts_part + 9 * g + h]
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
        v[ward_demand_part] += v[ward_demand_part2 + g] * v[H + g]
    v[ward_demand] = v[ward_inflow] + v[ward_demand_part]
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    v[icu_demand_part] = 0.0
    for g in range(9):
        v[icu_demand_part] += v[icu_demand_part2 + g] * v[ICU + g]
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
        v[Iq_to_H_prob + g] = unless_dry(v[Iq_to_H_prob_part + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_to_ICU_prob + g] = unless_dry(v[Iq_to_ICU_prob_part + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_to_D_prob + g] = unless_dry(v[Iq_to_D_prob_part + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        v[infection + g] = draw_binomial(stream(v[engine_key], infection + g), v[S + g], v[infection_prob + g]) * v[dt_inverse]
        # targeting.epi:26: compartment S[g] = table("initial_state.csv", "S"), E[g] = table("initial_state...
        v[S_ahead + g] = v[engine_keep] * v[S + g] + v[engine_span] * (-v[infection + g])
        v[E_ahead + g] = v[engine_keep] * v[E + g] + v[engine_span] * (v[infection + g] - v[onset + g])
        # targeting.epi:27: compartment I[g] = table("initial_state.csv", "I"), R[g] = table("initial_state...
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
            # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
            v[Iq_left + 4 * g + j] = v[Iq + 4 * g + j]
            v[Iq_left_whole + 4 * g + j] = 1.0
        # targeting.epi:27: compartment I[g] = table("initial_state.csv", "I"), R[g] = table("initial_state...
        v[I_ahead + g] = v[engine_keep] * v[I + g] + v[engine_span] * (v[onset + g] - (v[recovery + g] + v[I_to_H + g] + v[I_to_ICU + g] + v[I_to_D + g] + v[I_losses + g]))
        v[R_ahead + g] = v[engine_keep] * v[R + g] + v[engine_span] * v[recovery + g]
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
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
        v[H_left + g] = v[H + g]
        v[H_left_whole + g] = 1.0
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_Rq + g] = take(v, stream(v[engine_key], H_to_Rq + g), H_left + g, H_left_whole + g, v[H_to_Rq_prob + g]) * v[dt_inverse]
        # targeting.epi:29: compartment ICU[g] = table("initial_state.csv", "ICU"), D[g] = table("initial_s...
        v[ICU_left + g] = v[ICU + g]
        v[ICU_left_whole + g] = 1.0
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_Rq + g] = take(v, stream(v[engine_key], ICU_to_Rq + g), ICU_left + g, ICU_left_whole + g, v[ICU_to_Rq_prob + g]) * v[dt_inverse]
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
        v[Rq_ahead + g] = v[engine_keep] * v[Rq + g] + v[engine_span] * (v[H_to_Rq + g] + v[ICU_to_Rq + g] + v[Rq_gains + g])
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_D + g] = take(v, stream(v[engine_key], H_to_D + g), H_left + g, H_left_whole + g, v[H_to_D_prob + g]) * v[dt_inverse]
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
        v[H_ahead + g] = v[engine_keep] * v[H + g] + v[engine_span] * (v[I_to_H + g] + v[Iq_to_H + g] - (v[H_to_Rq + g] + v[H_to_D + g]))
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_D + g] = take(v, stream(v[engine_key], ICU_to_D + g), ICU_left + g, ICU_left_whole + g, v[ICU_to_D_prob + g]) * v[dt_inverse]
        # targeting.epi:29: compartment ICU[g] = table("initial_state.csv", "ICU"), D[g] = table("initial_s...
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
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        v[time_open_integrand_part + a_] = 0.0
        for g in range(9):
            v[time_open_integrand_part + a_] += v[level + 5 * g + a_] * v[living + g]
        v[time_open_integrand + a_] = v[engine_span] * v[time_open_integrand_part + a_]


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
        # targeting.epi:29: compartment ICU[g] = table("initial_state.csv", "ICU"), D[g] = table("initial_s...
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
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
        a[H + g] += v[engine_keep] * a[H_ahead + g]
        a[I_to_H + g] += v[engine_span] * a[H_ahead + g]
        a[Iq_to_H + g] += v[engine_span] * a[H_ahead + g]
        a[H_to_Rq + g] -= v[engine_span] * a[H_ahead + g]
        a[H_to_D + g] -= v[engine_span] * a[H_ahead + g]
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        a[H + g] += v[H_to_D_prob + g] * v[onset_part] * a[H_to_D + g]
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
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
        # targeting.epi:27: compartment I[g] = table("initial_state.csv", "I"), R[g] = table("initial_state...
        a[R + g] += v[engine_keep] * a[R_ahead + g]
        a[recovery + g] += v[engine_span] * a[R_ahead + g]
        a[I + g] += v[engine_keep] * a[I_ahead + g]
        a[onset + g] += v[engine_span] * a[I_ahead + g]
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
            a[detection_prob_part + g] += weighted((v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) if v[I + g] > 1e-06 or unless_dry(v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0), v[I + g], 0.0) == v[detection_prob_part + g] * (v[p_ss + g] if float(j) == 3.0 else (1.0 - v[p_ss + g]) / 3.0) else 0.0, a[detection_prob + 4 * g + j])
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
        # targeting.epi:26: compartment S[g] = table("initial_state.csv", "S"), E[g] = table("initial_state...
        a[E + g] += v[engine_keep] * a[E_ahead + g]
        a[infection + g] += v[engine_span] * a[E_ahead + g]
        a[onset + g] -= v[engine_span] * a[E_ahead + g]
        a[S + g] += v[engine_keep] * a[S_ahead + g]
        a[infection + g] -= v[engine_span] * a[S_ahead + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[S + g] += v[onset_part] * v[infection_prob + g] * a[infection + g]
        a[infection_prob + g] += v[onset_part] * v[S + g] * a[infection + g]
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        a[refused + g] += (v[Iq_to_D_prob_part + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_D_prob_part + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0) == v[Iq_to_D_prob_part + g] * v[refused + g] else 0.0) * a[Iq_to_D_prob + g]
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        a[icu_refused] += (-v[Iq_to_ICU_prob_part + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_ICU_prob_part + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0) == v[Iq_to_ICU_prob_part + g] * (1.0 - v[icu_refused]) else 0.0) * a[Iq_to_ICU_prob + g]
        # targeting.epi:57: flow Iq[g, "severe"] -> H[g]   prob mu[g] * p_H[g] / p_ss[g] * (1 - ward_refused)
        a[ward_refused] += (-v[Iq_to_H_prob_part + g] if v[Iq + 4 * g + 3] > 1e-06 or unless_dry(v[Iq_to_H_prob_part + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0) == v[Iq_to_H_prob_part + g] * (1.0 - v[ward_refused]) else 0.0) * a[Iq_to_H_prob + g]
        # targeting.epi:56: flow I[g] -> D[g]         prob mu[g] * refused[g]
        a[refused + g] += (v[mu + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[refused + g], v[I + g], 0.0) == v[mu + g] * v[refused + g] else 0.0) * a[I_to_D_prob + g]
        # targeting.epi:55: flow I[g] -> ICU[g]       prob mu[g] * p_ICU[g] * (1 - icu_refused)
        a[icu_refused] += (-v[mu + g] * v[p_ICU + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]), v[I + g], 0.0) == v[mu + g] * v[p_ICU + g] * (1.0 - v[icu_refused]) else 0.0) * a[I_to_ICU_prob + g]
        # targeting.epi:54: flow I[g] -> H[g]         prob mu[g] * p_H[g] * (1 - ward_refused)
        a[ward_refused] += (-v[mu + g] * v[p_H + g] if v[I + g] > 1e-06 or unless_dry(v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]), v[I + g], 0.0) == v[mu + g] * v[p_H + g] * (1.0 - v[ward_refused]) else 0.0) * a[I_to_H_prob + g]
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        a[tests + g] += weighted(1.0 / v[N + g], a[detection_prob_part + g])
        a[N + g] -= weighted(v[tests + g] / v[N + g] ** 2, a[detection_prob_part + g])
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        a[infection_prob_part + g] += (v[beta + g] if v[S + g] > 1e-06 or unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0) == v[beta + g] * v[infection_prob_part + g] else 0.0) * a[infection_prob + g]
        for h in range(9):
            a[contacts + 9 * g + h] += v[infection_prob_part2 + h] * a[infection_prob_part + g]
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
        a[ICU + g] += v[icu_demand_part2 + g] * a[icu_demand_part]
    # targeting.epi:43: let ward_demand = ward_inflow + sum(g, (1 - H_R[g] - H_D[g]) * H[g])
    a[ward_inflow] += a[ward_demand]
    a[ward_demand_part] += a[ward_demand]
    for g in range(9):
        a[H + g] += v[ward_demand_part2 + g] * a[ward_demand_part]
        # targeting.epi:42: let icu_inflow = sum(g, p_ICU[g] * severe[g])
        a[severe + g] += v[p_ICU + g] * a[icu_inflow]
        # targeting.epi:41: let ward_inflow = sum(g, p_H[g] * severe[g])
        a[severe + g] += v[p_H + g] * a[ward_inflow]
        # targeting.epi:40: let severe[g] = mu[g] * (I[g] + Iq[g, "severe"] / p_ss[g])
        a[I + g] += v[mu + g] * a[severe + g]
        a[Iq + 4 * g + 3] += weighted(v[mu + g] / v[p_ss + g], a[severe + g])
        for h in range(9):
            # targeting.epi:36: let contacts[g, h] = C["home", g, h] + sum(a, C[a, g, h] * (level[g, a] * level...
            a[contacts_part + 9 * g + h] += a[contacts + 9 * g + h]
            for a_ in range(5):
                a[contacts_part2 + 5 * g + a_] += v[C + 81 * a_ + 9 * g + h + 81] * v[contacts_part2 + 5 * h + a_] * a[contacts_part + 9 * g + h]
                a[contacts_part2 + 5 * h + a_] += v[C + 81 * a_ + 9 * g + h + 81] * v[contacts_part2 + 5 * g + a_] * a[contacts_part + 9 * g + h]
    for g in range(9):
        for a_ in range(5):
            a[level + 5 * g + a_] += weighted(v[alpha] * (v[contacts_part2 + 5 * g + a_] / v[level + 5 * g + a_] if v[level + 5 * g + a_] > 1e-30 else slope(v[level + 5 * g + a_], v[alpha] - 1.0)), a[contacts_part2 + 5 * g + a_])
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        a[S + g] += a[N + g]
        a[E + g] += a[N + g]
        a[I + g] += a[N + g]
        a[R + g] += a[N + g]


@kernel
def step_draw(v):
    for g in range(9):
        # targeting.epi:34: let N[g] = S[g] + E[g] + I[g] + R[g]
        v[N + g] = v[S + g] + v[E + g] + v[I + g] + v[R + g]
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
        v[ward_demand_part] += v[ward_demand_part2 + g] * v[H + g]
    v[ward_demand] = v[ward_inflow] + v[ward_demand_part]
    # targeting.epi:44: let icu_demand = icu_inflow + sum(g, (1 - ICU_R[g] - ICU_D[g]) * ICU[g])
    v[icu_demand_part] = 0.0
    for g in range(9):
        v[icu_demand_part] += v[icu_demand_part2 + g] * v[ICU + g]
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
    for h in range(9):
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        v[infection_prob_part2 + h] = v[I + h] / (v[N + h] + v[Rq + h])
    for g in range(9):
        for h in range(9):
            v[infection_prob_part + g] += v[contacts + 9 * g + h] * v[infection_prob_part2 + h]
        v[infection_prob + g] = unless_dry(v[beta + g] * v[infection_prob_part + g], v[S + g], 0.0)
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
        v[Iq_to_H_prob + g] = unless_dry(v[Iq_to_H_prob_part + g] * (1.0 - v[ward_refused]), v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:58: flow Iq[g, "severe"] -> ICU[g] prob mu[g] * p_ICU[g] / p_ss[g] * (1 - icu_refused)
        v[Iq_to_ICU_prob + g] = unless_dry(v[Iq_to_ICU_prob_part + g] * (1.0 - v[icu_refused]), v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:59: flow Iq[g, "severe"] -> D[g]   prob mu[g] / p_ss[g] * refused[g]
        v[Iq_to_D_prob + g] = unless_dry(v[Iq_to_D_prob_part + g] * v[refused + g], v[Iq + 4 * g + 3], 0.0)
        # targeting.epi:26: compartment S[g] = table("initial_state.csv", "S"), E[g] = table("initial_state...
        v[S_share + g] = v[infection_prob + g]
        # targeting.epi:49: flow infection[g]:    S[g] -> E[g] prob beta[g] * sum(h, contacts[g, h] * I[h] ...
        v[infection + g] = draw_binomial(stream(v[engine_key], infection + g), v[S + g], v[infection_prob + g]) * v[dt_inverse]
        # targeting.epi:26: compartment S[g] = table("initial_state.csv", "S"), E[g] = table("initial_state...
        v[S_ahead + g] = v[engine_keep] * v[S + g] + v[engine_span] * (-v[infection + g])
        v[E_ahead + g] = v[engine_keep] * v[E + g] + v[engine_span] * (v[infection + g] - v[onset + g])
        # targeting.epi:52: flow detection[g, j]: I[g] -> Iq[g, j] prob tests[g] / N[g] * (p_ss[g] if j == ...
        v[I_probs + g] = 0.0
        for j in range(4):
            v[I_probs + g] += v[detection_prob + 4 * g + j]
        # targeting.epi:27: compartment I[g] = table("initial_state.csv", "I"), R[g] = table("initial_state...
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
        # targeting.epi:27: compartment I[g] = table("initial_state.csv", "I"), R[g] = table("initial_state...
        v[I_ahead + g] = v[engine_keep] * v[I + g] + v[engine_span] * (v[onset + g] - (v[recovery + g] + v[I_to_H + g] + v[I_to_ICU + g] + v[I_to_D + g] + v[I_losses + g]))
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
        v[H_left + g] = v[H + g]
        v[H_left_whole + g] = 1.0
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_Rq + g] = take(v, stream(v[engine_key], H_to_Rq + g), H_left + g, H_left_whole + g, v[H_to_Rq_prob + g]) * v[dt_inverse]
        # targeting.epi:29: compartment ICU[g] = table("initial_state.csv", "ICU"), D[g] = table("initial_s...
        v[ICU_left + g] = v[ICU + g]
        v[ICU_left_whole + g] = 1.0
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_Rq + g] = take(v, stream(v[engine_key], ICU_to_Rq + g), ICU_left + g, ICU_left_whole + g, v[ICU_to_Rq_prob + g]) * v[dt_inverse]
        # targeting.epi:53: flow release[g, m]:   Iq[g, m] -> Rq[g] prob mu[g]
        v[Rq_gains + g] = 0.0
        for m in range(3):
            v[Rq_gains + g] += v[release + 3 * g + m]
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
        v[Rq_ahead + g] = v[engine_keep] * v[Rq + g] + v[engine_span] * (v[H_to_Rq + g] + v[ICU_to_Rq + g] + v[Rq_gains + g])
        # targeting.epi:60: flow H[g] -> Rq[g] prob H_R[g];     flow H[g] -> D[g] prob H_D[g]
        v[H_to_D + g] = take(v, stream(v[engine_key], H_to_D + g), H_left + g, H_left_whole + g, v[H_to_D_prob + g]) * v[dt_inverse]
        # targeting.epi:28: compartment Iq[g, j], Rq[g] = table("initial_state.csv", "Rq"), H[g] = table("i...
        v[H_ahead + g] = v[engine_keep] * v[H + g] + v[engine_span] * (v[I_to_H + g] + v[Iq_to_H + g] - (v[H_to_Rq + g] + v[H_to_D + g]))
        # targeting.epi:61: flow ICU[g] -> Rq[g] prob ICU_R[g]; flow ICU[g] -> D[g] prob ICU_D[g]
        v[ICU_to_D + g] = take(v, stream(v[engine_key], ICU_to_D + g), ICU_left + g, ICU_left_whole + g, v[ICU_to_D_prob + g]) * v[dt_inverse]
        # targeting.epi:29: compartment ICU[g] = table("initial_state.csv", "ICU"), D[g] = table("initial_s...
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
    for a_ in range(5):
        # targeting.epi:86: constraint time_open[a]: integral(sum(g, level[g, a] * living[g])) >= (1 - p_lo...
        v[time_open_integrand + a_] = v[engine_span] * v[time_open_integrand_part + a_]
