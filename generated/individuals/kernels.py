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

SIZE = 136440
S_initial = 0  # over cluster, community, risk
L_initial = 180  # over cluster, community, risk
A_initial = 360  # over cluster, community, risk
M_initial = 540  # over cluster, community, risk
H_initial = 720  # over risk
ICU_initial = 722  # over risk
R_initial = 724  # over risk
D_initial = 726  # over risk
L_older_initial = 728  # over cluster, community, risk, cohorts.21.but_one
A_older_initial = 4328  # over cluster, community, risk, cohorts.20.but_one
M_older_initial = 7748  # over cluster, community, risk, cohorts.20.but_one
H_older_initial = 11168  # over risk, cohorts.54.but_one
ICU_older_initial = 11274  # over risk, cohorts.60.but_one
dt = 11392
horizon = 11393
time_origin = 11394
engine_keep = 11395
engine_compete = 11396
engine_drain = 11397
people = 11398
share = 11399  # over risk
N_given = 11401  # over cluster
density = 11410  # over cluster
beta = 11419
effect = 11420
nearby = 11421
far = 11422
imports = 11423
S_given = 11424  # over cluster, community, risk
L_given = 11604  # over cluster, community, risk
p_silent = 11784  # over risk
p_severe = 11786  # over risk
p_critical = 11788  # over risk
overload = 11790
p_home_death = 11791  # over risk
p_ward_death = 11793  # over risk
p_icu_death = 11795  # over risk
life = 11797
bed_day = 11798
distancing_day = 11799  # over risk
c1 = 11801
c2 = 11802
c3 = 11803
dt_inverse = 11804
N = 11805  # over cluster
imported_total = 11814  # over cluster, community, risk
L_to_A_after = 11994  # over cluster, community, risk
L_to_M_after = 12174  # over cluster, community, risk
A_to_R_after = 12354  # over cluster, community, risk
M_to_R_after = 12534  # over cluster, community, risk
M_to_H_after = 12714  # over cluster, community, risk
M_to_D_after = 12894  # over cluster, community, risk
H_to_ICU_after = 13074  # over risk
S_asked = 13076  # over cluster, community, risk
L_remainder = 13256  # over cluster, community, risk
L_branches = 13436  # over cluster, community, risk
L_to_A_beyond = 13616
L_to_A_until = 13617  # over cohorts.21
L_to_A_past = 13638  # over cohorts.21
L_to_M_beyond = 13659
L_to_M_until = 13660  # over cohorts.21
L_to_M_past = 13681  # over cohorts.21
L_waiting = 13702  # over cluster, community, risk, cohorts.21
L_to_A_chance = 17482  # over cluster, community, risk, cohorts.21
L_to_M_chance = 21262  # over cluster, community, risk, cohorts.21
A_remainder = 25042  # over cluster, community, risk
A_branches = 25222  # over cluster, community, risk
A_to_R_beyond = 25402
A_to_R_until = 25403  # over cohorts.20
A_to_R_past = 25423  # over cohorts.20
A_waiting = 25443  # over cluster, community, risk, cohorts.20
A_to_R_chance = 29043  # over cluster, community, risk, cohorts.20
M_remainder = 32643  # over cluster, community, risk
M_branches = 32823  # over cluster, community, risk
M_to_R_beyond = 33003
M_to_R_until = 33004  # over cohorts.20
M_to_R_past = 33024  # over cohorts.20
M_to_H_beyond = 33044
M_to_H_until = 33045  # over cohorts.20
M_to_H_past = 33065  # over cohorts.20
M_to_D_beyond = 33085
M_to_D_until = 33086  # over cohorts.20
M_to_D_past = 33106  # over cohorts.20
M_waiting = 33126  # over cluster, community, risk, cohorts.20
M_to_R_chance = 36726  # over cluster, community, risk, cohorts.20
M_to_H_chance = 40326  # over cluster, community, risk, cohorts.20
M_to_D_chance = 43926  # over cluster, community, risk, cohorts.20
H_to_ICU_beyond = 47526
H_to_ICU_until = 47527  # over cohorts.54
H_to_ICU_past = 47581  # over cohorts.54
H_to_D_beyond = 47635
H_to_D_until = 47636  # over cohorts.54
H_to_D_past = 47690  # over cohorts.54
H_to_R_beyond = 47744
H_to_R_until = 47745  # over cohorts.54
H_to_R_past = 47799  # over cohorts.54
ICU_to_D_beyond = 47853
ICU_to_D_until = 47854  # over cohorts.60
ICU_to_D_past = 47914  # over cohorts.60
ICU_to_R_beyond = 47974
ICU_to_R_until = 47975  # over cohorts.60
ICU_to_R_past = 48035  # over cohorts.60
ordered_excess_limit = 48095
shedding_part2 = 48096  # over cohorts.20
shedding_part3 = 48116
shedding_part5 = 48117
exposure_part = 48118
exposure_part2 = 48119  # over cluster
imported_total_part = 48128  # over risk
imported_total_part2 = 48130
A_remainder_part = 48131
S_spare_part = 48132
economy_integrand_part2 = 48133  # over cluster, risk
distancing = 48151  # over cluster, risk
contact = 48169  # over cluster, risk
infection_rate_part = 48187  # over cluster, risk
economy_integrand_part = 48205
t = 48206
engine_span = 48207
S = 48208  # over cluster, community, risk
L = 48388  # over cluster, community, risk
A = 48568  # over cluster, community, risk
M = 48748  # over cluster, community, risk
H = 48928  # over risk
ICU = 48930  # over risk
R = 48932  # over risk
D = 48934  # over risk
L_older = 48936  # over cluster, community, risk, cohorts.21.but_one
A_older = 52536  # over cluster, community, risk, cohorts.20.but_one
M_older = 55956  # over cluster, community, risk, cohorts.20.but_one
H_older = 59376  # over risk, cohorts.54.but_one
ICU_older = 59482  # over risk, cohorts.60.but_one
S_ahead = 59600  # over cluster, community, risk
L_ahead = 59780  # over cluster, community, risk
A_ahead = 59960  # over cluster, community, risk
M_ahead = 60140  # over cluster, community, risk
H_ahead = 60320  # over risk
ICU_ahead = 60322  # over risk
R_ahead = 60324  # over risk
D_ahead = 60326  # over risk
L_older_ahead = 60328  # over cluster, community, risk, cohorts.21.but_one
A_older_ahead = 63928  # over cluster, community, risk, cohorts.20.but_one
M_older_ahead = 67348  # over cluster, community, risk, cohorts.20.but_one
H_older_ahead = 70768  # over risk, cohorts.54.but_one
ICU_older_ahead = 70874  # over risk, cohorts.60.but_one
infection = 70992  # over cluster, community, risk
imported = 71172  # over cluster, community, risk
L_to_A = 71352  # over cluster, community, risk
L_to_M = 71532  # over cluster, community, risk
A_to_R = 71712  # over cluster, community, risk
M_to_R = 71892  # over cluster, community, risk
M_to_H = 72072  # over cluster, community, risk
M_to_D = 72252  # over cluster, community, risk
H_to_ICU = 72432  # over risk
H_to_D = 72434  # over risk
H_to_R = 72436  # over risk
ICU_to_D = 72438  # over risk
ICU_to_R = 72440  # over risk
economy_integrand = 72442
hospital_days_integrand = 72443
deaths_sample = 72444
shedding = 72445  # over cluster, community
exposure = 72535  # over cluster, community
active = 72625  # over cluster, risk
strain = 72643
h = 72644  # over cluster
applies = 72653  # over cluster, risk
infection_rate = 72671  # over cluster, community, risk
H_to_D_after = 72851  # over risk
H_to_R_after = 72853  # over risk
ICU_to_D_after = 72855  # over risk
ICU_to_R_after = 72857  # over risk
S_hazard = 72859  # over cluster, community, risk
S_crowding = 73039  # over cluster, community, risk
S_share = 73219  # over cluster, community, risk
S_spare = 73399  # over cluster, community, risk
L_newest = 73579  # over cluster, community, risk
L_cohorts = 73759  # over cluster, community, risk, cohorts.21
L_to_A_by_cohort = 77539  # over cluster, community, risk, cohorts.21
L_to_M_by_cohort = 81319  # over cluster, community, risk, cohorts.21
L_staying = 85099  # over cluster, community, risk, cohorts.21
A_newest = 88879  # over cluster, community, risk
A_cohorts = 89059  # over cluster, community, risk, cohorts.20
A_to_R_by_cohort = 92659  # over cluster, community, risk, cohorts.20
A_staying = 96259  # over cluster, community, risk, cohorts.20
M_newest = 99859  # over cluster, community, risk
M_cohorts = 100039  # over cluster, community, risk, cohorts.20
M_to_R_by_cohort = 103639  # over cluster, community, risk, cohorts.20
M_to_H_by_cohort = 107239  # over cluster, community, risk, cohorts.20
M_to_D_by_cohort = 110839  # over cluster, community, risk, cohorts.20
M_staying = 114439  # over cluster, community, risk, cohorts.20
H_newest = 118039  # over risk
H_cohorts = 118041  # over risk, cohorts.54
H_remainder = 118149  # over risk
H_branches = 118151  # over risk
H_waiting = 118153  # over risk, cohorts.54
H_to_ICU_chance = 118261  # over risk, cohorts.54
H_to_D_chance = 118369  # over risk, cohorts.54
H_to_R_chance = 118477  # over risk, cohorts.54
H_to_ICU_by_cohort = 118585  # over risk, cohorts.54
H_to_D_by_cohort = 118693  # over risk, cohorts.54
H_to_R_by_cohort = 118801  # over risk, cohorts.54
H_staying = 118909  # over risk, cohorts.54
H_gains = 119017  # over risk
ICU_newest = 119019  # over risk
ICU_cohorts = 119021  # over risk, cohorts.60
ICU_remainder = 119141  # over risk
ICU_branches = 119143  # over risk
ICU_waiting = 119145  # over risk, cohorts.60
ICU_to_D_chance = 119265  # over risk, cohorts.60
ICU_to_R_chance = 119385  # over risk, cohorts.60
ICU_to_D_by_cohort = 119505  # over risk, cohorts.60
ICU_to_R_by_cohort = 119625  # over risk, cohorts.60
ICU_staying = 119745  # over risk, cohorts.60
R_gains = 119865  # over risk
D_gains = 119867  # over risk
M_newest_part = 119869  # over cluster, community, risk
A_newest_part = 120049  # over cluster, community, risk
shedding_part = 120229  # over cluster, community, risk
shedding_part4 = 120409  # over cluster, community, risk
exposure_part3 = 120589  # over cluster
exposure_part4 = 120598  # over cluster
exposure_part5 = 120607
exposure_part6 = 120608
strain_part = 120609
h_part = 120610  # over cluster
applies_part = 120619  # over cluster
L_newest_part = 120628  # over cluster, community, risk
H_newest_part = 120808  # over risk
ICU_newest_part = 120810  # over risk
hospital_days_integrand_part = 120812
economy_integral = 120813
deaths_final = 120814
hospital_days_integral = 120815
economy = 120816
deaths = 120817
hospital_days = 120818
ordered_excess = 120819
tune_objective = 120820
S_moved = 120821  # over cluster, community, risk
S_moved_whole = 121001  # over cluster, community, risk
L_cohorts_left = 121181  # over cluster, community, risk, cohorts.21
L_cohorts_left_whole = 124961  # over cluster, community, risk, cohorts.21
M_cohorts_left = 128741  # over cluster, community, risk, cohorts.20
M_cohorts_left_whole = 132341  # over cluster, community, risk, cohorts.20
H_cohorts_left = 135941  # over risk, cohorts.54
H_cohorts_left_whole = 136049  # over risk, cohorts.54
ICU_cohorts_left = 136157  # over risk, cohorts.60
ICU_cohorts_left_whole = 136277  # over risk, cohorts.60
thresholds_rule = 136397  # over cluster, risk
engine_sliding = 136415
engine_crossings = 136416
engine_rounding = 136417
L_summit = 136418
L_summit_time = 136419
A_summit = 136420
A_summit_time = 136421
M_summit = 136422
M_summit_time = 136423
H_summit = 136424
H_summit_time = 136425
ICU_summit = 136426
ICU_summit_time = 136427
S_wave = 136428
L_wave = 136429
A_wave = 136430
M_wave = 136431
H_wave = 136432
ICU_wave = 136433
R_wave = 136434
D_wave = 136435
engine_seed = 136436
engine_run = 136437
engine_key = 136438
engine_fired = 136439


@kernel
def lesser(x, y):
    """The minimum, or NaN if either is NaN."""
    return x if x <= y or x != x else y


@kernel
def greater(x, y):
    """The maximum, or NaN if either is NaN."""
    return x if x >= y or x != x else y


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


@kernel
def tail(law, x, a, b, order):
    """The chance of exceeding x. The digits of `order`, in base 3, count central differences in x, a and b."""
    if order == 0.0:
        return plain_tail(law, x, a, b)
    total = 0.0
    for point in range(27):
        weight, at_x = difference(x, order % 3, point % 3 - 1)
        by_a, at_a = difference(a, order // 3 % 3, point // 3 % 3 - 1)
        by_b, at_b = difference(b, order // 9, point // 9 - 1)
        if weight * by_a * by_b != 0.0:
            total += weight * by_a * by_b * plain_tail(law, at_x, at_a, at_b)
    return total


@kernel
def difference(x, order, side):
    """The weight and the place of one of three points."""
    step = 1e-4 * max(abs(x), 1e-2)
    weight = 1.0 - abs(side) if order == 0 else 0.5 * side / step if order == 1 else (3 * abs(side) - 2) / step**2
    return weight, x + side * step


@kernel
def plain_tail(law, x, a, b):
    """The laws are gamma(a, b), log-normal(a, b), Weibull(a, b) and beta(a, b), numbered from 0."""
    if not (b > 0.0 and (a > 0.0 or law == 1) and a + b + x < math.inf):
        return math.nan
    if x <= 0.0:
        return 1.0
    if law == 0:
        return gamma_tail(x / b, a)
    if law == 1:
        return 0.5 * math.erfc((math.log(x) - a) / (b * math.sqrt(2.0)))
    if law == 2:
        return math.exp(-((x / b) ** a))
    if x >= 1.0:
        return 0.0
    return 1.0 - beta_head(x, a, b) if x < a / (a + b) else beta_head(1.0 - x, b, a)


@kernel
def gamma_tail(x, a):
    """A series for the head below the mode, and Legendre's continued fraction above it."""
    front = math.exp(a * math.log(x) - x - math.lgamma(a))
    if x < a + 1.0:
        total = term = 1.0 / a
        while term > 1e-17 * total:
            a += 1.0
            term *= x / a
            total += term
        return 1.0 - front * total
    rest = 0.0
    for n in range(int(100 + 10 * math.sqrt(a)), 0, -1):
        rest = n * (a - n) / (x + 2 * n + 1.0 - a + rest)
    return front / (x + 1.0 - a + rest)


@kernel
def beta_head(x, a, b):
    """By its hypergeometric series, for x up to the mean."""
    total = term = 1.0
    n = 0.0
    while term > 1e-17 * total:
        term *= x * (a + b + n) / (a + 1.0 + n)
        total, n = total + term, n + 1.0
    logarithm = a * math.log(x) + b * math.log1p(-x) + math.lgamma(a + b) - math.lgamma(a + 1.0) - math.lgamma(b)
    return total * math.exp(logarithm)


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
    for k in range(9):
        for c in range(10):
            for r in range(2):
                for cohort in range(20):
                    # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                    v[L_older_initial + 400 * k + 40 * c + 20 * r + cohort] = 0.0
                for cohort in range(19):
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    v[A_older_initial + 380 * k + 38 * c + 19 * r + cohort] = 0.0
                    v[M_older_initial + 380 * k + 38 * c + 19 * r + cohort] = 0.0
                # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                v[L_initial + 20 * k + 2 * c + r] = v[L_given + 20 * k + 2 * c + r] if not math.isnan(v[L_given + 20 * k + 2 * c + r]) else 50.0 if float(k) == 0.0 and float(c) == 0.0 and float(r) == 0.0 else 0.0
        # individuals.epi:11: param people = 5e6, share[r] = [0.8, 0.2], N[k] = people / 9
        v[N + k] = v[N_given + k] if not math.isnan(v[N_given + k]) else v[people] / 9.0
        for c in range(10):
            for r in range(2):
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                v[S_initial + 20 * k + 2 * c + r] = v[S_given + 20 * k + 2 * c + r] if not math.isnan(v[S_given + 20 * k + 2 * c + r]) else np.floor(v[N + k] / 10.0 * v[share + r] + 0.5) - v[L_initial + 20 * k + 2 * c + r]
    for r in range(2):
        for cohort in range(53):
            # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
            v[H_older_initial + 53 * r + cohort] = 0.0
        for cohort in range(59):
            v[ICU_older_initial + 59 * r + cohort] = 0.0
    # individuals.epi:24: let shedding[k, c] = sum(q, contact[k, q] *
    v[shedding_part3] = 1.0 / 10.0
    for cohort in range(20):
        v[shedding_part2 + cohort] = math.exp(-float(cohort) * v[dt] * v[shedding_part3])
        # individuals.epi:38: flow A[k, c, r] -> R[r] after beta(3, 6, 21)
        v[A_to_R_until + cohort] = 1.0 if float(cohort) == 0.0 else tail(3.0, float(cohort) * v[dt] / 21.0 if 21.0 > 0.0 else math.nan, 3.0, 6.0, 0.0)
        v[A_to_R_past + cohort] = tail(3.0, (float(cohort) + 1.0) * v[dt] / 21.0 if 21.0 > 0.0 else math.nan, 3.0, 6.0, 0.0)
        # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
        v[M_to_R_until + cohort] = 1.0 if float(cohort) == 0.0 else tail(3.0, float(cohort) * v[dt] / 21.0 if 21.0 > 0.0 else math.nan, 3.0, 6.0, 0.0)
        v[M_to_R_past + cohort] = tail(3.0, (float(cohort) + 1.0) * v[dt] / 21.0 if 21.0 > 0.0 else math.nan, 3.0, 6.0, 0.0)
        # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
        v[M_to_H_until + cohort] = 1.0 if float(cohort) == 0.0 else tail(3.0, float(cohort) * v[dt] / 21.0 if 21.0 > 0.0 else math.nan, 3.0, 6.0, 0.0)
        v[M_to_H_past + cohort] = tail(3.0, (float(cohort) + 1.0) * v[dt] / 21.0 if 21.0 > 0.0 else math.nan, 3.0, 6.0, 0.0)
        # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
        v[M_to_D_until + cohort] = 1.0 if float(cohort) == 0.0 else tail(3.0, float(cohort) * v[dt] / 21.0 if 21.0 > 0.0 else math.nan, 3.0, 6.0, 0.0)
        v[M_to_D_past + cohort] = tail(3.0, (float(cohort) + 1.0) * v[dt] / 21.0 if 21.0 > 0.0 else math.nan, 3.0, 6.0, 0.0)
    # individuals.epi:24: let shedding[k, c] = sum(q, contact[k, q] *
    v[shedding_part5] = 1.0 / 2.0
    # individuals.epi:26: let exposure[k, c] = (1 - nearby - far) * shedding[k, c] / (N[k] / 10) + near...
    v[exposure_part] = 1.0 - v[nearby] - v[far]
    for k in range(9):
        v[exposure_part2 + k] = 1.0 / (v[N + k] * v[shedding_part3])
    # individuals.epi:29: flow imported[k, c, r]:  S[k, c, r] -> L[k, c, r] total imports * share[r] / 90
    v[imported_total_part2] = v[imports] / 90.0
    for r in range(2):
        v[imported_total_part + r] = v[imported_total_part2] * v[share + r]
        # individuals.epi:42: flow H[r] -> ICU[r] after gamma(3, 1.5) with p_critical[r]
        v[H_to_ICU_after + r] = v[p_critical + r]
    for k in range(9):
        for c in range(10):
            for r in range(2):
                # individuals.epi:29: flow imported[k, c, r]:  S[k, c, r] -> L[k, c, r] total imports * share[r] / 90
                v[imported_total + 20 * k + 2 * c + r] = v[imported_total_part + r]
                # individuals.epi:36: flow L[k, c, r] -> A[k, c, r] after lognormal(1.6, 0.4) with p_silent[r] up t...
                v[L_to_A_after + 20 * k + 2 * c + r] = v[p_silent + r]
                # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                v[L_remainder + 20 * k + 2 * c + r] = greater(0.0, 1.0 - v[L_to_A_after + 20 * k + 2 * c + r])
                # individuals.epi:37: flow L[k, c, r] -> M[k, c, r] after lognormal(1.6, 0.4) up to 21
                v[L_to_M_after + 20 * k + 2 * c + r] = v[L_remainder + 20 * k + 2 * c + r]
    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
    v[A_remainder_part] = greater(0.0, 1.0 - 0.0)
    for k in range(9):
        for c in range(10):
            for r in range(2):
                v[A_remainder + 20 * k + 2 * c + r] = v[A_remainder_part]
                # individuals.epi:38: flow A[k, c, r] -> R[r] after beta(3, 6, 21)
                v[A_to_R_after + 20 * k + 2 * c + r] = v[A_remainder + 20 * k + 2 * c + r]
                # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
                v[M_to_H_after + 20 * k + 2 * c + r] = v[p_severe + r]
                # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
                v[M_to_D_after + 20 * k + 2 * c + r] = v[p_home_death + r]
                # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                v[M_remainder + 20 * k + 2 * c + r] = greater(0.0, 1.0 - (v[M_to_H_after + 20 * k + 2 * c + r] + v[M_to_D_after + 20 * k + 2 * c + r]))
                # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                v[M_to_R_after + 20 * k + 2 * c + r] = v[M_remainder + 20 * k + 2 * c + r]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                v[S_asked + 20 * k + 2 * c + r] = v[imported_total + 20 * k + 2 * c + r]
                # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                v[L_branches + 20 * k + 2 * c + r] = 1.0 if v[L_to_A_after + 20 * k + 2 * c + r] + v[L_to_M_after + 20 * k + 2 * c + r] == 0.0 else v[L_to_A_after + 20 * k + 2 * c + r] + v[L_to_M_after + 20 * k + 2 * c + r]
    # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
    v[S_spare_part] = 1.0 / v[engine_drain]
    # individuals.epi:36: flow L[k, c, r] -> A[k, c, r] after lognormal(1.6, 0.4) with p_silent[r] up t...
    v[L_to_A_beyond] = tail(1.0, 21.0, 1.6, 0.4, 0.0) * (1.0 if 21.0 > 21.0 + 1e-09 * v[dt] else 0.0)
    for cohort in range(21):
        v[L_to_A_until + cohort] = 1.0 if float(cohort) == 0.0 else tail(1.0, float(cohort) * v[dt], 1.6, 0.4, 0.0) * (1.0 if 21.0 > float(cohort) * v[dt] + 1e-09 * v[dt] else 0.0)
        v[L_to_A_past + cohort] = tail(1.0, (float(cohort) + 1.0) * v[dt], 1.6, 0.4, 0.0) * (1.0 if 21.0 > (float(cohort) + 1.0) * v[dt] + 1e-09 * v[dt] else 0.0)
        # individuals.epi:37: flow L[k, c, r] -> M[k, c, r] after lognormal(1.6, 0.4) up to 21
        v[L_to_M_until + cohort] = 1.0 if float(cohort) == 0.0 else tail(1.0, float(cohort) * v[dt], 1.6, 0.4, 0.0) * (1.0 if 21.0 > float(cohort) * v[dt] + 1e-09 * v[dt] else 0.0)
        v[L_to_M_past + cohort] = tail(1.0, (float(cohort) + 1.0) * v[dt], 1.6, 0.4, 0.0) * (1.0 if 21.0 > (float(cohort) + 1.0) * v[dt] + 1e-09 * v[dt] else 0.0)
    v[L_to_M_beyond] = tail(1.0, 21.0, 1.6, 0.4, 0.0) * (1.0 if 21.0 > 21.0 + 1e-09 * v[dt] else 0.0)
    for k in range(9):
        for c in range(10):
            for r in range(2):
                for cohort in range(21):
                    # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                    v[L_waiting + 420 * k + 42 * c + 21 * r + cohort] = v[L_to_A_after + 20 * k + 2 * c + r] * v[L_to_A_until + cohort] + v[L_to_M_after + 20 * k + 2 * c + r] * v[L_to_M_until + cohort]
                    # individuals.epi:36: flow L[k, c, r] -> A[k, c, r] after lognormal(1.6, 0.4) with p_silent[r] up t...
                    v[L_to_A_chance + 420 * k + 42 * c + 21 * r + cohort] = v[L_to_A_after + 20 * k + 2 * c + r] * (greater(v[L_to_A_until + cohort] - v[L_to_A_past + cohort], 0.0) / v[L_waiting + 420 * k + 42 * c + 21 * r + cohort] if v[L_waiting + 420 * k + 42 * c + 21 * r + cohort] > 0.0 else 1.0)
                    # individuals.epi:37: flow L[k, c, r] -> M[k, c, r] after lognormal(1.6, 0.4) up to 21
                    v[L_to_M_chance + 420 * k + 42 * c + 21 * r + cohort] = v[L_to_M_after + 20 * k + 2 * c + r] * (greater(v[L_to_M_until + cohort] - v[L_to_M_past + cohort], 0.0) / v[L_waiting + 420 * k + 42 * c + 21 * r + cohort] if v[L_waiting + 420 * k + 42 * c + 21 * r + cohort] > 0.0 else 1.0)
                # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                v[A_branches + 20 * k + 2 * c + r] = 1.0 if v[A_to_R_after + 20 * k + 2 * c + r] == 0.0 else v[A_to_R_after + 20 * k + 2 * c + r]
                for cohort in range(20):
                    v[A_waiting + 400 * k + 40 * c + 20 * r + cohort] = v[A_to_R_after + 20 * k + 2 * c + r] * v[A_to_R_until + cohort]
                    # individuals.epi:38: flow A[k, c, r] -> R[r] after beta(3, 6, 21)
                    v[A_to_R_chance + 400 * k + 40 * c + 20 * r + cohort] = v[A_to_R_after + 20 * k + 2 * c + r] * (greater(v[A_to_R_until + cohort] - v[A_to_R_past + cohort], 0.0) / v[A_waiting + 400 * k + 40 * c + 20 * r + cohort] if v[A_waiting + 400 * k + 40 * c + 20 * r + cohort] > 0.0 else 1.0)
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] = v[M_to_R_after + 20 * k + 2 * c + r] * v[M_to_R_until + cohort] + v[M_to_H_after + 20 * k + 2 * c + r] * v[M_to_H_until + cohort] + v[M_to_D_after + 20 * k + 2 * c + r] * v[M_to_D_until + cohort]
                    # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                    v[M_to_R_chance + 400 * k + 40 * c + 20 * r + cohort] = v[M_to_R_after + 20 * k + 2 * c + r] * (greater(v[M_to_R_until + cohort] - v[M_to_R_past + cohort], 0.0) / v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] if v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] > 0.0 else 1.0)
                    # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
                    v[M_to_H_chance + 400 * k + 40 * c + 20 * r + cohort] = v[M_to_H_after + 20 * k + 2 * c + r] * (greater(v[M_to_H_until + cohort] - v[M_to_H_past + cohort], 0.0) / v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] if v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] > 0.0 else 1.0)
                    # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
                    v[M_to_D_chance + 400 * k + 40 * c + 20 * r + cohort] = v[M_to_D_after + 20 * k + 2 * c + r] * (greater(v[M_to_D_until + cohort] - v[M_to_D_past + cohort], 0.0) / v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] if v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] > 0.0 else 1.0)
                # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                v[M_branches + 20 * k + 2 * c + r] = 1.0 if v[M_to_R_after + 20 * k + 2 * c + r] + v[M_to_H_after + 20 * k + 2 * c + r] + v[M_to_D_after + 20 * k + 2 * c + r] == 0.0 else v[M_to_R_after + 20 * k + 2 * c + r] + v[M_to_H_after + 20 * k + 2 * c + r] + v[M_to_D_after + 20 * k + 2 * c + r]
        for r in range(2):
            # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
            v[economy_integrand_part2 + 2 * k + r] = v[N + k] * v[share + r] * v[distancing_day + r]
    # individuals.epi:38: flow A[k, c, r] -> R[r] after beta(3, 6, 21)
    v[A_to_R_beyond] = tail(3.0, 20.0 / 21.0 if 21.0 > 0.0 else math.nan, 3.0, 6.0, 0.0)
    # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
    v[M_to_R_beyond] = tail(3.0, 20.0 / 21.0 if 21.0 > 0.0 else math.nan, 3.0, 6.0, 0.0)
    # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
    v[M_to_H_beyond] = tail(3.0, 20.0 / 21.0 if 21.0 > 0.0 else math.nan, 3.0, 6.0, 0.0)
    # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
    v[M_to_D_beyond] = tail(3.0, 20.0 / 21.0 if 21.0 > 0.0 else math.nan, 3.0, 6.0, 0.0)
    # individuals.epi:42: flow H[r] -> ICU[r] after gamma(3, 1.5) with p_critical[r]
    v[H_to_ICU_beyond] = tail(0.0, 54.0, 3.0, 1.5, 0.0)
    for cohort in range(54):
        v[H_to_ICU_until + cohort] = 1.0 if float(cohort) == 0.0 else tail(0.0, float(cohort) * v[dt], 3.0, 1.5, 0.0)
        v[H_to_ICU_past + cohort] = tail(0.0, (float(cohort) + 1.0) * v[dt], 3.0, 1.5, 0.0)
        # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
        v[H_to_D_until + cohort] = 1.0 if float(cohort) == 0.0 else tail(0.0, float(cohort) * v[dt], 4.0, 2.0, 0.0)
        v[H_to_D_past + cohort] = tail(0.0, (float(cohort) + 1.0) * v[dt], 4.0, 2.0, 0.0)
        # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
        v[H_to_R_until + cohort] = 1.0 if float(cohort) == 0.0 else tail(0.0, float(cohort) * v[dt], 4.0, 2.5, 0.0)
        v[H_to_R_past + cohort] = tail(0.0, (float(cohort) + 1.0) * v[dt], 4.0, 2.5, 0.0)
    # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
    v[H_to_D_beyond] = tail(0.0, 54.0, 4.0, 2.0, 0.0)
    # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
    v[H_to_R_beyond] = tail(0.0, 54.0, 4.0, 2.5, 0.0)
    # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
    v[ICU_to_D_beyond] = tail(2.0, 60.0, 2.0, 12.0, 0.0)
    for cohort in range(60):
        v[ICU_to_D_until + cohort] = 1.0 if float(cohort) == 0.0 else tail(2.0, float(cohort) * v[dt], 2.0, 12.0, 0.0)
        v[ICU_to_D_past + cohort] = tail(2.0, (float(cohort) + 1.0) * v[dt], 2.0, 12.0, 0.0)
        # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
        v[ICU_to_R_until + cohort] = 1.0 if float(cohort) == 0.0 else tail(2.0, float(cohort) * v[dt], 2.0, 16.0, 0.0)
        v[ICU_to_R_past + cohort] = tail(2.0, (float(cohort) + 1.0) * v[dt], 2.0, 16.0, 0.0)
    v[ICU_to_R_beyond] = tail(2.0, 60.0, 2.0, 16.0, 0.0)
    # individuals.epi:59: constraint ordered: c1 <= c2
    v[ordered_excess_limit] = v[c2]


@kernel
def setup_sensitivity(v, a):
    for k in range(9):
        for r in range(2):
            # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
            a[N + k] += v[share + r] * v[distancing_day + r] * a[economy_integrand_part2 + 2 * k + r]
            a[share + r] += v[N + k] * v[distancing_day + r] * a[economy_integrand_part2 + 2 * k + r]
            a[distancing_day + r] += v[N + k] * v[share + r] * a[economy_integrand_part2 + 2 * k + r]
        for c in range(10):
            for r in range(2):
                for cohort in range(20):
                    # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
                    a[M_to_D_after + 20 * k + 2 * c + r] += weighted(greater(v[M_to_D_until + cohort] - v[M_to_D_past + cohort], 0.0) / v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] if v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] > 0.0 else 1.0, a[M_to_D_chance + 400 * k + 40 * c + 20 * r + cohort])
                    a[M_waiting + 400 * k + 40 * c + 20 * r + cohort] += weighted(v[M_to_D_after + 20 * k + 2 * c + r] * (-greater(v[M_to_D_until + cohort] - v[M_to_D_past + cohort], 0.0) / v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] ** 2 if v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] > 0.0 else 0.0), a[M_to_D_chance + 400 * k + 40 * c + 20 * r + cohort])
                    # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
                    a[M_to_H_after + 20 * k + 2 * c + r] += weighted(greater(v[M_to_H_until + cohort] - v[M_to_H_past + cohort], 0.0) / v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] if v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] > 0.0 else 1.0, a[M_to_H_chance + 400 * k + 40 * c + 20 * r + cohort])
                    a[M_waiting + 400 * k + 40 * c + 20 * r + cohort] += weighted(v[M_to_H_after + 20 * k + 2 * c + r] * (-greater(v[M_to_H_until + cohort] - v[M_to_H_past + cohort], 0.0) / v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] ** 2 if v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] > 0.0 else 0.0), a[M_to_H_chance + 400 * k + 40 * c + 20 * r + cohort])
                    # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                    a[M_to_R_after + 20 * k + 2 * c + r] += weighted(greater(v[M_to_R_until + cohort] - v[M_to_R_past + cohort], 0.0) / v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] if v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] > 0.0 else 1.0, a[M_to_R_chance + 400 * k + 40 * c + 20 * r + cohort])
                    a[M_waiting + 400 * k + 40 * c + 20 * r + cohort] += weighted(v[M_to_R_after + 20 * k + 2 * c + r] * (-greater(v[M_to_R_until + cohort] - v[M_to_R_past + cohort], 0.0) / v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] ** 2 if v[M_waiting + 400 * k + 40 * c + 20 * r + cohort] > 0.0 else 0.0), a[M_to_R_chance + 400 * k + 40 * c + 20 * r + cohort])
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    a[M_to_R_after + 20 * k + 2 * c + r] += v[M_to_R_until + cohort] * a[M_waiting + 400 * k + 40 * c + 20 * r + cohort]
                    a[M_to_H_after + 20 * k + 2 * c + r] += v[M_to_H_until + cohort] * a[M_waiting + 400 * k + 40 * c + 20 * r + cohort]
                    a[M_to_D_after + 20 * k + 2 * c + r] += v[M_to_D_until + cohort] * a[M_waiting + 400 * k + 40 * c + 20 * r + cohort]
                for cohort in range(21):
                    # individuals.epi:37: flow L[k, c, r] -> M[k, c, r] after lognormal(1.6, 0.4) up to 21
                    a[L_to_M_after + 20 * k + 2 * c + r] += weighted(greater(v[L_to_M_until + cohort] - v[L_to_M_past + cohort], 0.0) / v[L_waiting + 420 * k + 42 * c + 21 * r + cohort] if v[L_waiting + 420 * k + 42 * c + 21 * r + cohort] > 0.0 else 1.0, a[L_to_M_chance + 420 * k + 42 * c + 21 * r + cohort])
                    a[L_waiting + 420 * k + 42 * c + 21 * r + cohort] += weighted(v[L_to_M_after + 20 * k + 2 * c + r] * (-greater(v[L_to_M_until + cohort] - v[L_to_M_past + cohort], 0.0) / v[L_waiting + 420 * k + 42 * c + 21 * r + cohort] ** 2 if v[L_waiting + 420 * k + 42 * c + 21 * r + cohort] > 0.0 else 0.0), a[L_to_M_chance + 420 * k + 42 * c + 21 * r + cohort])
                    # individuals.epi:36: flow L[k, c, r] -> A[k, c, r] after lognormal(1.6, 0.4) with p_silent[r] up t...
                    a[L_to_A_after + 20 * k + 2 * c + r] += weighted(greater(v[L_to_A_until + cohort] - v[L_to_A_past + cohort], 0.0) / v[L_waiting + 420 * k + 42 * c + 21 * r + cohort] if v[L_waiting + 420 * k + 42 * c + 21 * r + cohort] > 0.0 else 1.0, a[L_to_A_chance + 420 * k + 42 * c + 21 * r + cohort])
                    a[L_waiting + 420 * k + 42 * c + 21 * r + cohort] += weighted(v[L_to_A_after + 20 * k + 2 * c + r] * (-greater(v[L_to_A_until + cohort] - v[L_to_A_past + cohort], 0.0) / v[L_waiting + 420 * k + 42 * c + 21 * r + cohort] ** 2 if v[L_waiting + 420 * k + 42 * c + 21 * r + cohort] > 0.0 else 0.0), a[L_to_A_chance + 420 * k + 42 * c + 21 * r + cohort])
                    # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                    a[L_to_A_after + 20 * k + 2 * c + r] += v[L_to_A_until + cohort] * a[L_waiting + 420 * k + 42 * c + 21 * r + cohort]
                    a[L_to_M_after + 20 * k + 2 * c + r] += v[L_to_M_until + cohort] * a[L_waiting + 420 * k + 42 * c + 21 * r + cohort]
                # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                a[M_remainder + 20 * k + 2 * c + r] += a[M_to_R_after + 20 * k + 2 * c + r]
                # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                a[M_to_H_after + 20 * k + 2 * c + r] += (0.0 if 0.0 >= 1.0 - (v[M_to_H_after + 20 * k + 2 * c + r] + v[M_to_D_after + 20 * k + 2 * c + r]) else -1.0) * a[M_remainder + 20 * k + 2 * c + r]
                a[M_to_D_after + 20 * k + 2 * c + r] += (0.0 if 0.0 >= 1.0 - (v[M_to_H_after + 20 * k + 2 * c + r] + v[M_to_D_after + 20 * k + 2 * c + r]) else -1.0) * a[M_remainder + 20 * k + 2 * c + r]
                # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
                a[p_home_death + r] += a[M_to_D_after + 20 * k + 2 * c + r]
                # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
                a[p_severe + r] += a[M_to_H_after + 20 * k + 2 * c + r]
                # individuals.epi:37: flow L[k, c, r] -> M[k, c, r] after lognormal(1.6, 0.4) up to 21
                a[L_remainder + 20 * k + 2 * c + r] += a[L_to_M_after + 20 * k + 2 * c + r]
                # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                a[L_to_A_after + 20 * k + 2 * c + r] += (0.0 if 0.0 >= 1.0 - v[L_to_A_after + 20 * k + 2 * c + r] else -1.0) * a[L_remainder + 20 * k + 2 * c + r]
                # individuals.epi:36: flow L[k, c, r] -> A[k, c, r] after lognormal(1.6, 0.4) with p_silent[r] up t...
                a[p_silent + r] += a[L_to_A_after + 20 * k + 2 * c + r]
                # individuals.epi:29: flow imported[k, c, r]:  S[k, c, r] -> L[k, c, r] total imports * share[r] / 90
                a[imported_total_part + r] += a[imported_total + 20 * k + 2 * c + r]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                a[S_given + 20 * k + 2 * c + r] += (1.0 if not math.isnan(v[S_given + 20 * k + 2 * c + r]) else 0.0) * a[S_initial + 20 * k + 2 * c + r]
                a[L_initial + 20 * k + 2 * c + r] += (0.0 if not math.isnan(v[S_given + 20 * k + 2 * c + r]) else -1.0) * a[S_initial + 20 * k + 2 * c + r]
                # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                a[L_given + 20 * k + 2 * c + r] += (1.0 if not math.isnan(v[L_given + 20 * k + 2 * c + r]) else 0.0) * a[L_initial + 20 * k + 2 * c + r]
        # individuals.epi:26: let exposure[k, c] = (1 - nearby - far) * shedding[k, c] / (N[k] / 10) + near...
        a[N + k] -= weighted(1.0 / (v[shedding_part3] * v[N + k] ** 2), a[exposure_part2 + k])
        # individuals.epi:11: param people = 5e6, share[r] = [0.8, 0.2], N[k] = people / 9
        a[N_given + k] += (1.0 if not math.isnan(v[N_given + k]) else 0.0) * a[N + k]
        a[people] += (0.0 if not math.isnan(v[N_given + k]) else 0.1111111111111111) * a[N + k]
    for r in range(2):
        # individuals.epi:42: flow H[r] -> ICU[r] after gamma(3, 1.5) with p_critical[r]
        a[p_critical + r] += a[H_to_ICU_after + r]
        # individuals.epi:29: flow imported[k, c, r]:  S[k, c, r] -> L[k, c, r] total imports * share[r] / 90
        a[imported_total_part2] += v[share + r] * a[imported_total_part + r]
        a[share + r] += v[imported_total_part2] * a[imported_total_part + r]
    a[imports] += 0.011111111111111112 * a[imported_total_part2]
    # individuals.epi:26: let exposure[k, c] = (1 - nearby - far) * shedding[k, c] / (N[k] / 10) + near...
    a[nearby] += -1.0 * a[exposure_part]
    a[far] += -1.0 * a[exposure_part]


@kernel
def hold(v):
    for k in range(9):
        for r in range(2):
            # individuals.epi:23: let contact[k, r] = 1 - effect * distancing[k, r]
            v[contact + 2 * k + r] = 1.0 - v[effect] * v[distancing + 2 * k + r]
            # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
            v[infection_rate_part + 2 * k + r] = v[beta] * v[density + k] * v[contact + 2 * k + r]
    # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
    v[economy_integrand_part] = 0.0
    for k in range(9):
        for r in range(2):
            v[economy_integrand_part] += v[economy_integrand_part2 + 2 * k + r] * v[distancing + 2 * k + r]


@kernel
def hold_tangent(v, d):
    for k in range(9):
        for r in range(2):
            # individuals.epi:23: let contact[k, r] = 1 - effect * distancing[k, r]
            d[contact + 2 * k + r] = -v[effect] * d[distancing + 2 * k + r]
            # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
            d[infection_rate_part + 2 * k + r] = v[beta] * v[density + k] * d[contact + 2 * k + r]
    # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
    d[economy_integrand_part] = 0.0
    for k in range(9):
        for r in range(2):
            d[economy_integrand_part] += v[economy_integrand_part2 + 2 * k + r] * d[distancing + 2 * k + r]


@kernel
def hold_adjoint(v, a):
    for k in range(9):
        for r in range(2):
            # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
            a[distancing + 2 * k + r] += v[economy_integrand_part2 + 2 * k + r] * a[economy_integrand_part]
            # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
            a[contact + 2 * k + r] += v[beta] * v[density + k] * a[infection_rate_part + 2 * k + r]
            # individuals.epi:23: let contact[k, r] = 1 - effect * distancing[k, r]
            a[distancing + 2 * k + r] -= v[effect] * a[contact + 2 * k + r]


@kernel
def hold_second(v, d, a, da):
    for k in range(9):
        for r in range(2):
            # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
            da[distancing + 2 * k + r] += v[economy_integrand_part2 + 2 * k + r] * da[economy_integrand_part]
            # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
            da[contact + 2 * k + r] += v[beta] * v[density + k] * da[infection_rate_part + 2 * k + r]
            # individuals.epi:23: let contact[k, r] = 1 - effect * distancing[k, r]
            da[distancing + 2 * k + r] -= v[effect] * da[contact + 2 * k + r]


@kernel
def hold_sensitivity(v, a):
    for k in range(9):
        for r in range(2):
            # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
            a[economy_integrand_part2 + 2 * k + r] += v[distancing + 2 * k + r] * a[economy_integrand_part]
            a[distancing + 2 * k + r] += v[economy_integrand_part2 + 2 * k + r] * a[economy_integrand_part]
            # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
            a[beta] += v[density + k] * v[contact + 2 * k + r] * a[infection_rate_part + 2 * k + r]
            a[density + k] += v[beta] * v[contact + 2 * k + r] * a[infection_rate_part + 2 * k + r]
            a[contact + 2 * k + r] += v[beta] * v[density + k] * a[infection_rate_part + 2 * k + r]
            # individuals.epi:23: let contact[k, r] = 1 - effect * distancing[k, r]
            a[effect] -= v[distancing + 2 * k + r] * a[contact + 2 * k + r]
            a[distancing + 2 * k + r] -= v[effect] * a[contact + 2 * k + r]


@kernel
def step(v):
    for k in range(9):
        for c in range(10):
            for r in range(2):
                # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                v[M_newest_part + 20 * k + 2 * c + r] = 0.0
                for cohort in range(19):
                    v[M_newest_part + 20 * k + 2 * c + r] += v[M_older + 380 * k + 38 * c + 19 * r + cohort]
                v[M_newest + 20 * k + 2 * c + r] = v[M + 20 * k + 2 * c + r] - v[M_newest_part + 20 * k + 2 * c + r]
                v[M_cohorts + 400 * k + 40 * c + 20 * r] = v[M_newest + 20 * k + 2 * c + r]
                for cohort in range(19):
                    v[M_cohorts + 400 * k + 40 * c + 20 * r + cohort + 1] = v[M_older + 380 * k + 38 * c + 19 * r + cohort]
                v[A_newest_part + 20 * k + 2 * c + r] = 0.0
                for cohort in range(19):
                    v[A_newest_part + 20 * k + 2 * c + r] += v[A_older + 380 * k + 38 * c + 19 * r + cohort]
                v[A_newest + 20 * k + 2 * c + r] = v[A + 20 * k + 2 * c + r] - v[A_newest_part + 20 * k + 2 * c + r]
                v[A_cohorts + 400 * k + 40 * c + 20 * r] = v[A_newest + 20 * k + 2 * c + r]
                for cohort in range(19):
                    v[A_cohorts + 400 * k + 40 * c + 20 * r + cohort + 1] = v[A_older + 380 * k + 38 * c + 19 * r + cohort]
            for q in range(2):
                # individuals.epi:24: let shedding[k, c] = sum(q, contact[k, q] *
                v[shedding_part + 20 * k + 2 * c + q] = 0.0
                for cohort in range(20):
                    v[shedding_part + 20 * k + 2 * c + q] += v[M_cohorts + 400 * k + 40 * c + 20 * q + cohort] * v[shedding_part2 + cohort]
                v[shedding_part4 + 20 * k + 2 * c + q] = 0.0
                for cohort in range(20):
                    v[shedding_part4 + 20 * k + 2 * c + q] += v[A_cohorts + 400 * k + 40 * c + 20 * q + cohort] * v[shedding_part2 + cohort]
            v[shedding + 10 * k + c] = 0.0
            for q in range(2):
                v[shedding + 10 * k + c] += v[contact + 2 * k + q] * (v[shedding_part + 20 * k + 2 * c + q] + v[shedding_part4 + 20 * k + 2 * c + q] * v[shedding_part5])
        # individuals.epi:26: let exposure[k, c] = (1 - nearby - far) * shedding[k, c] / (N[k] / 10) + near...
        v[exposure_part4 + k] = 0.0
        for d_ in range(10):
            v[exposure_part4 + k] += v[shedding + 10 * k + d_]
        v[exposure_part3 + k] = v[nearby] * v[exposure_part4 + k] / v[N + k]
    v[exposure_part6] = 0.0
    for m in range(9):
        for d_ in range(10):
            v[exposure_part6] += v[shedding + 10 * m + d_]
    v[exposure_part5] = v[far] * v[exposure_part6] / v[people]
    for k in range(9):
        for c in range(10):
            v[exposure + 10 * k + c] = v[exposure_part] * v[shedding + 10 * k + c] * v[exposure_part2 + k] + v[exposure_part3 + k] + v[exposure_part5]
        for r in range(2):
            # individuals.epi:34: let active[k, r] = sum(c, A[k, c, r] + M[k, c, r])
            v[active + 2 * k + r] = 0.0
            for c in range(10):
                v[active + 2 * k + r] += v[A + 20 * k + 2 * c + r] + v[M + 20 * k + 2 * c + r]
    # individuals.epi:35: let strain = 3 - 2 / (1 + (sum(k, active[k, "high"]) / overload) ^ 2)
    v[strain_part] = 0.0
    for k in range(9):
        v[strain_part] += v[active + 2 * k + 1]
        # individuals.epi:55: let h[k] = mean(r, active[k, r] / (N[k] * share[r]))
        v[h_part + k] = 0.0
        for r in range(2):
            v[h_part + k] += v[active + 2 * k + r] / (v[N + k] * v[share + r])
        v[h + k] = v[h_part + k] / 2.0
        # individuals.epi:56: let applies[k, r] = h[k] > c2 and (r == "high" or active[k, "low"] > c3 * act...
        v[applies_part + k] = 1.0 if v[active + 2 * k] > v[c3] * v[active + 2 * k + 1] else 0.0
        for r in range(2):
            v[applies + 2 * k + r] = 1.0 if v[h + k] > v[c2] and (float(r) == 1.0 or v[applies_part + k] != 0.0) else 0.0
        for c in range(10):
            for r in range(2):
                # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
                v[infection_rate + 20 * k + 2 * c + r] = v[infection_rate_part + 2 * k + r] * v[exposure + 10 * k + c]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                v[S_hazard + 20 * k + 2 * c + r] = v[dt] * v[infection_rate + 20 * k + 2 * c + r]
                v[S_crowding + 20 * k + 2 * c + r] = fraction(v[S_hazard + 20 * k + 2 * c + r], 0.0) if v[engine_compete] != 0.0 else 1.0
                v[S_share + 20 * k + 2 * c + r] = v[S_hazard + 20 * k + 2 * c + r] * v[S_crowding + 20 * k + 2 * c + r]
                # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
                v[infection + 20 * k + 2 * c + r] = v[S + 20 * k + 2 * c + r] * (v[infection_rate + 20 * k + 2 * c + r] * v[S_crowding + 20 * k + 2 * c + r])
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                v[S_spare + 20 * k + 2 * c + r] = v[S + 20 * k + 2 * c + r] * v[S_spare_part] - v[infection + 20 * k + 2 * c + r]
                # individuals.epi:29: flow imported[k, c, r]:  S[k, c, r] -> L[k, c, r] total imports * share[r] / 90
                v[imported + 20 * k + 2 * c + r] = lesser(v[imported_total + 20 * k + 2 * c + r], v[S_spare + 20 * k + 2 * c + r])
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                v[S_ahead + 20 * k + 2 * c + r] = v[engine_keep] * v[S + 20 * k + 2 * c + r] + v[engine_span] * (-(v[infection + 20 * k + 2 * c + r] + v[imported + 20 * k + 2 * c + r]))
                # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                v[L_newest_part + 20 * k + 2 * c + r] = 0.0
                for cohort in range(20):
                    v[L_newest_part + 20 * k + 2 * c + r] += v[L_older + 400 * k + 40 * c + 20 * r + cohort]
                v[L_newest + 20 * k + 2 * c + r] = v[L + 20 * k + 2 * c + r] - v[L_newest_part + 20 * k + 2 * c + r]
                v[L_cohorts + 420 * k + 42 * c + 21 * r] = v[L_newest + 20 * k + 2 * c + r]
                for cohort in range(20):
                    v[L_cohorts + 420 * k + 42 * c + 21 * r + cohort + 1] = v[L_older + 400 * k + 40 * c + 20 * r + cohort]
                for cohort in range(21):
                    # individuals.epi:36: flow L[k, c, r] -> A[k, c, r] after lognormal(1.6, 0.4) with p_silent[r] up t...
                    v[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort] = v[L_cohorts + 420 * k + 42 * c + 21 * r + cohort] * v[L_to_A_chance + 420 * k + 42 * c + 21 * r + cohort] * v[dt_inverse]
                v[L_to_A + 20 * k + 2 * c + r] = 0.0
                for cohort in range(21):
                    v[L_to_A + 20 * k + 2 * c + r] += v[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort]
                    # individuals.epi:37: flow L[k, c, r] -> M[k, c, r] after lognormal(1.6, 0.4) up to 21
                    v[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort] = v[L_cohorts + 420 * k + 42 * c + 21 * r + cohort] * v[L_to_M_chance + 420 * k + 42 * c + 21 * r + cohort] * v[dt_inverse]
                v[L_to_M + 20 * k + 2 * c + r] = 0.0
                for cohort in range(21):
                    v[L_to_M + 20 * k + 2 * c + r] += v[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort]
                    # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                    v[L_staying + 420 * k + 42 * c + 21 * r + cohort] = v[L_cohorts + 420 * k + 42 * c + 21 * r + cohort] - v[dt] * (v[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort] + v[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort])
                for cohort in range(20):
                    v[L_older_ahead + 400 * k + 40 * c + 20 * r + cohort] = v[L_staying + 420 * k + 42 * c + 21 * r + cohort] + (v[L_staying + 420 * k + 42 * c + 21 * r + 20] if float(cohort) == 19.0 else 0.0)
                v[L_ahead + 20 * k + 2 * c + r] = v[engine_keep] * v[L + 20 * k + 2 * c + r] + v[engine_span] * (v[infection + 20 * k + 2 * c + r] + v[imported + 20 * k + 2 * c + r] - (v[L_to_A + 20 * k + 2 * c + r] + v[L_to_M + 20 * k + 2 * c + r]))
                for cohort in range(20):
                    # individuals.epi:38: flow A[k, c, r] -> R[r] after beta(3, 6, 21)
                    v[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] = v[A_cohorts + 400 * k + 40 * c + 20 * r + cohort] * v[A_to_R_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse]
                v[A_to_R + 20 * k + 2 * c + r] = 0.0
                for cohort in range(20):
                    v[A_to_R + 20 * k + 2 * c + r] += v[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    v[A_staying + 400 * k + 40 * c + 20 * r + cohort] = v[A_cohorts + 400 * k + 40 * c + 20 * r + cohort] - v[dt] * v[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                    v[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] = v[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] * v[M_to_R_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse]
                for cohort in range(19):
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    v[A_older_ahead + 380 * k + 38 * c + 19 * r + cohort] = v[A_staying + 400 * k + 40 * c + 20 * r + cohort] + (v[A_staying + 400 * k + 40 * c + 20 * r + 19] if float(cohort) == 18.0 else 0.0)
                v[A_ahead + 20 * k + 2 * c + r] = v[engine_keep] * v[A + 20 * k + 2 * c + r] + v[engine_span] * (v[L_to_A + 20 * k + 2 * c + r] - v[A_to_R + 20 * k + 2 * c + r])
                # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                v[M_to_R + 20 * k + 2 * c + r] = 0.0
                for cohort in range(20):
                    v[M_to_R + 20 * k + 2 * c + r] += v[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
                    v[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort] = v[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] * v[M_to_H_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse]
                v[M_to_H + 20 * k + 2 * c + r] = 0.0
                for cohort in range(20):
                    v[M_to_H + 20 * k + 2 * c + r] += v[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
                    v[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort] = v[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] * v[M_to_D_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse]
                v[M_to_D + 20 * k + 2 * c + r] = 0.0
                for cohort in range(20):
                    v[M_to_D + 20 * k + 2 * c + r] += v[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    v[M_staying + 400 * k + 40 * c + 20 * r + cohort] = v[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] - v[dt] * (v[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] + v[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort] + v[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort])
                for cohort in range(19):
                    v[M_older_ahead + 380 * k + 38 * c + 19 * r + cohort] = v[M_staying + 400 * k + 40 * c + 20 * r + cohort] + (v[M_staying + 400 * k + 40 * c + 20 * r + 19] if float(cohort) == 18.0 else 0.0)
                v[M_ahead + 20 * k + 2 * c + r] = v[engine_keep] * v[M + 20 * k + 2 * c + r] + v[engine_span] * (v[L_to_M + 20 * k + 2 * c + r] - (v[M_to_R + 20 * k + 2 * c + r] + v[M_to_H + 20 * k + 2 * c + r] + v[M_to_D + 20 * k + 2 * c + r]))
    # individuals.epi:35: let strain = 3 - 2 / (1 + (sum(k, active[k, "high"]) / overload) ^ 2)
    v[strain] = 3.0 - 2.0 / (1.0 + (v[strain_part] / v[overload]) ** 2)
    for r in range(2):
        # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
        v[H_to_D_after + r] = v[p_ward_death + r] * v[strain]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        v[H_remainder + r] = greater(0.0, 1.0 - (v[H_to_ICU_after + r] + v[H_to_D_after + r]))
        # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
        v[H_to_R_after + r] = v[H_remainder + r]
        # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
        v[ICU_to_D_after + r] = v[p_icu_death + r] * v[strain]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        v[ICU_remainder + r] = greater(0.0, 1.0 - v[ICU_to_D_after + r])
        # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
        v[ICU_to_R_after + r] = v[ICU_remainder + r]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        v[H_newest_part + r] = 0.0
        for cohort in range(53):
            v[H_newest_part + r] += v[H_older + 53 * r + cohort]
        v[H_newest + r] = v[H + r] - v[H_newest_part + r]
        v[H_cohorts + 54 * r] = v[H_newest + r]
        for cohort in range(53):
            v[H_cohorts + 54 * r + cohort + 1] = v[H_older + 53 * r + cohort]
        v[H_branches + r] = 1.0 if v[H_to_ICU_after + r] + v[H_to_D_after + r] + v[H_to_R_after + r] == 0.0 else v[H_to_ICU_after + r] + v[H_to_D_after + r] + v[H_to_R_after + r]
        for cohort in range(54):
            v[H_waiting + 54 * r + cohort] = v[H_to_ICU_after + r] * v[H_to_ICU_until + cohort] + v[H_to_D_after + r] * v[H_to_D_until + cohort] + v[H_to_R_after + r] * v[H_to_R_until + cohort]
            # individuals.epi:42: flow H[r] -> ICU[r] after gamma(3, 1.5) with p_critical[r]
            v[H_to_ICU_chance + 54 * r + cohort] = v[H_to_ICU_after + r] * (greater(v[H_to_ICU_until + cohort] - v[H_to_ICU_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] if v[H_waiting + 54 * r + cohort] > 0.0 else 1.0)
            # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
            v[H_to_D_chance + 54 * r + cohort] = v[H_to_D_after + r] * (greater(v[H_to_D_until + cohort] - v[H_to_D_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] if v[H_waiting + 54 * r + cohort] > 0.0 else 1.0)
            # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
            v[H_to_R_chance + 54 * r + cohort] = v[H_to_R_after + r] * (greater(v[H_to_R_until + cohort] - v[H_to_R_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] if v[H_waiting + 54 * r + cohort] > 0.0 else 1.0)
            # individuals.epi:42: flow H[r] -> ICU[r] after gamma(3, 1.5) with p_critical[r]
            v[H_to_ICU_by_cohort + 54 * r + cohort] = v[H_cohorts + 54 * r + cohort] * v[H_to_ICU_chance + 54 * r + cohort] * v[dt_inverse]
        v[H_to_ICU + r] = 0.0
        for cohort in range(54):
            v[H_to_ICU + r] += v[H_to_ICU_by_cohort + 54 * r + cohort]
            # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
            v[H_to_D_by_cohort + 54 * r + cohort] = v[H_cohorts + 54 * r + cohort] * v[H_to_D_chance + 54 * r + cohort] * v[dt_inverse]
        v[H_to_D + r] = 0.0
        for cohort in range(54):
            v[H_to_D + r] += v[H_to_D_by_cohort + 54 * r + cohort]
            # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
            v[H_to_R_by_cohort + 54 * r + cohort] = v[H_cohorts + 54 * r + cohort] * v[H_to_R_chance + 54 * r + cohort] * v[dt_inverse]
        v[H_to_R + r] = 0.0
        for cohort in range(54):
            v[H_to_R + r] += v[H_to_R_by_cohort + 54 * r + cohort]
            # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
            v[H_staying + 54 * r + cohort] = v[H_cohorts + 54 * r + cohort] - v[dt] * (v[H_to_ICU_by_cohort + 54 * r + cohort] + v[H_to_D_by_cohort + 54 * r + cohort] + v[H_to_R_by_cohort + 54 * r + cohort])
        for cohort in range(53):
            v[H_older_ahead + 53 * r + cohort] = v[H_staying + 54 * r + cohort] + (v[H_staying + 54 * r + 53] if float(cohort) == 52.0 else 0.0)
        # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
        v[H_gains + r] = 0.0
    for k in range(9):
        for c in range(10):
            for r in range(2):
                v[H_gains + r] += v[M_to_H + 20 * k + 2 * c + r]
    for r in range(2):
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        v[H_ahead + r] = v[engine_keep] * v[H + r] + v[engine_span] * (v[H_gains + r] - (v[H_to_ICU + r] + v[H_to_D + r] + v[H_to_R + r]))
        v[ICU_newest_part + r] = 0.0
        for cohort in range(59):
            v[ICU_newest_part + r] += v[ICU_older + 59 * r + cohort]
        v[ICU_newest + r] = v[ICU + r] - v[ICU_newest_part + r]
        v[ICU_cohorts + 60 * r] = v[ICU_newest + r]
        for cohort in range(59):
            v[ICU_cohorts + 60 * r + cohort + 1] = v[ICU_older + 59 * r + cohort]
        v[ICU_branches + r] = 1.0 if v[ICU_to_D_after + r] + v[ICU_to_R_after + r] == 0.0 else v[ICU_to_D_after + r] + v[ICU_to_R_after + r]
        for cohort in range(60):
            v[ICU_waiting + 60 * r + cohort] = v[ICU_to_D_after + r] * v[ICU_to_D_until + cohort] + v[ICU_to_R_after + r] * v[ICU_to_R_until + cohort]
            # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
            v[ICU_to_D_chance + 60 * r + cohort] = v[ICU_to_D_after + r] * (greater(v[ICU_to_D_until + cohort] - v[ICU_to_D_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] if v[ICU_waiting + 60 * r + cohort] > 0.0 else 1.0)
            # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
            v[ICU_to_R_chance + 60 * r + cohort] = v[ICU_to_R_after + r] * (greater(v[ICU_to_R_until + cohort] - v[ICU_to_R_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] if v[ICU_waiting + 60 * r + cohort] > 0.0 else 1.0)
            # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
            v[ICU_to_D_by_cohort + 60 * r + cohort] = v[ICU_cohorts + 60 * r + cohort] * v[ICU_to_D_chance + 60 * r + cohort] * v[dt_inverse]
        v[ICU_to_D + r] = 0.0
        for cohort in range(60):
            v[ICU_to_D + r] += v[ICU_to_D_by_cohort + 60 * r + cohort]
            # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
            v[ICU_to_R_by_cohort + 60 * r + cohort] = v[ICU_cohorts + 60 * r + cohort] * v[ICU_to_R_chance + 60 * r + cohort] * v[dt_inverse]
        v[ICU_to_R + r] = 0.0
        for cohort in range(60):
            v[ICU_to_R + r] += v[ICU_to_R_by_cohort + 60 * r + cohort]
            # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
            v[ICU_staying + 60 * r + cohort] = v[ICU_cohorts + 60 * r + cohort] - v[dt] * (v[ICU_to_D_by_cohort + 60 * r + cohort] + v[ICU_to_R_by_cohort + 60 * r + cohort])
        for cohort in range(59):
            v[ICU_older_ahead + 59 * r + cohort] = v[ICU_staying + 60 * r + cohort] + (v[ICU_staying + 60 * r + 59] if float(cohort) == 58.0 else 0.0)
        v[ICU_ahead + r] = v[engine_keep] * v[ICU + r] + v[engine_span] * (v[H_to_ICU + r] - (v[ICU_to_D + r] + v[ICU_to_R + r]))
        # individuals.epi:38: flow A[k, c, r] -> R[r] after beta(3, 6, 21)
        v[R_gains + r] = 0.0
    for k in range(9):
        for c in range(10):
            for r in range(2):
                v[R_gains + r] += v[A_to_R + 20 * k + 2 * c + r]
                # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                v[R_gains + r] += v[M_to_R + 20 * k + 2 * c + r]
    for r in range(2):
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        v[R_ahead + r] = v[engine_keep] * v[R + r] + v[engine_span] * (v[H_to_R + r] + v[ICU_to_R + r] + v[R_gains + r])
        # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
        v[D_gains + r] = 0.0
    for k in range(9):
        for c in range(10):
            for r in range(2):
                v[D_gains + r] += v[M_to_D + 20 * k + 2 * c + r]
    for r in range(2):
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        v[D_ahead + r] = v[engine_keep] * v[D + r] + v[engine_span] * (v[H_to_D + r] + v[ICU_to_D + r] + v[D_gains + r])
    # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
    v[economy_integrand] = v[engine_span] * v[economy_integrand_part]
    # individuals.epi:50: cost deaths = final(sum(r, D[r]))
    v[deaths_sample] = 0.0
    for r in range(2):
        v[deaths_sample] += v[D + r]
    # individuals.epi:51: cost hospital_days = integral(sum(r, H[r] + ICU[r]))
    v[hospital_days_integrand_part] = 0.0
    for r in range(2):
        v[hospital_days_integrand_part] += v[H + r] + v[ICU + r]
    v[hospital_days_integrand] = v[engine_span] * v[hospital_days_integrand_part]


@kernel
def step_tangent(v, d):
    for k in range(9):
        for c in range(10):
            for r in range(2):
                # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                d[M_newest_part + 20 * k + 2 * c + r] = 0.0
                for cohort in range(19):
                    d[M_newest_part + 20 * k + 2 * c + r] += d[M_older + 380 * k + 38 * c + 19 * r + cohort]
                d[M_newest + 20 * k + 2 * c + r] = d[M + 20 * k + 2 * c + r] + -1.0 * d[M_newest_part + 20 * k + 2 * c + r]
                d[M_cohorts + 400 * k + 40 * c + 20 * r] = d[M_newest + 20 * k + 2 * c + r]
                for cohort in range(19):
                    d[M_cohorts + 400 * k + 40 * c + 20 * r + cohort + 1] = d[M_older + 380 * k + 38 * c + 19 * r + cohort]
                d[A_newest_part + 20 * k + 2 * c + r] = 0.0
                for cohort in range(19):
                    d[A_newest_part + 20 * k + 2 * c + r] += d[A_older + 380 * k + 38 * c + 19 * r + cohort]
                d[A_newest + 20 * k + 2 * c + r] = d[A + 20 * k + 2 * c + r] + -1.0 * d[A_newest_part + 20 * k + 2 * c + r]
                d[A_cohorts + 400 * k + 40 * c + 20 * r] = d[A_newest + 20 * k + 2 * c + r]
                for cohort in range(19):
                    d[A_cohorts + 400 * k + 40 * c + 20 * r + cohort + 1] = d[A_older + 380 * k + 38 * c + 19 * r + cohort]
            for q in range(2):
                # individuals.epi:24: let shedding[k, c] = sum(q, contact[k, q] *
                d[shedding_part + 20 * k + 2 * c + q] = 0.0
                for cohort in range(20):
                    d[shedding_part + 20 * k + 2 * c + q] += v[shedding_part2 + cohort] * d[M_cohorts + 400 * k + 40 * c + 20 * q + cohort]
                d[shedding_part4 + 20 * k + 2 * c + q] = 0.0
                for cohort in range(20):
                    d[shedding_part4 + 20 * k + 2 * c + q] += v[shedding_part2 + cohort] * d[A_cohorts + 400 * k + 40 * c + 20 * q + cohort]
            d[shedding + 10 * k + c] = 0.0
            for q in range(2):
                d[shedding + 10 * k + c] += (v[shedding_part + 20 * k + 2 * c + q] + v[shedding_part5] * v[shedding_part4 + 20 * k + 2 * c + q]) * d[contact + 2 * k + q] + v[contact + 2 * k + q] * d[shedding_part + 20 * k + 2 * c + q] + v[shedding_part5] * v[contact + 2 * k + q] * d[shedding_part4 + 20 * k + 2 * c + q]
        # individuals.epi:26: let exposure[k, c] = (1 - nearby - far) * shedding[k, c] / (N[k] / 10) + near...
        d[exposure_part4 + k] = 0.0
        for d_ in range(10):
            d[exposure_part4 + k] += d[shedding + 10 * k + d_]
        d[exposure_part3 + k] = weighted(v[nearby] / v[N + k], d[exposure_part4 + k])
    d[exposure_part6] = 0.0
    for m in range(9):
        for d_ in range(10):
            d[exposure_part6] += d[shedding + 10 * m + d_]
    d[exposure_part5] = weighted(v[far] / v[people], d[exposure_part6])
    for k in range(9):
        for c in range(10):
            d[exposure + 10 * k + c] = v[exposure_part] * v[exposure_part2 + k] * d[shedding + 10 * k + c] + d[exposure_part3 + k] + d[exposure_part5]
        for r in range(2):
            # individuals.epi:34: let active[k, r] = sum(c, A[k, c, r] + M[k, c, r])
            d[active + 2 * k + r] = 0.0
            for c in range(10):
                d[active + 2 * k + r] += d[A + 20 * k + 2 * c + r] + d[M + 20 * k + 2 * c + r]
    # individuals.epi:35: let strain = 3 - 2 / (1 + (sum(k, active[k, "high"]) / overload) ^ 2)
    d[strain_part] = 0.0
    for k in range(9):
        d[strain_part] += d[active + 2 * k + 1]
        for c in range(10):
            for r in range(2):
                # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
                d[infection_rate + 20 * k + 2 * c + r] = v[exposure + 10 * k + c] * d[infection_rate_part + 2 * k + r] + v[infection_rate_part + 2 * k + r] * d[exposure + 10 * k + c]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                d[S_hazard + 20 * k + 2 * c + r] = v[dt] * d[infection_rate + 20 * k + 2 * c + r]
                d[S_crowding + 20 * k + 2 * c + r] = (fraction(v[S_hazard + 20 * k + 2 * c + r], 1.0) if v[engine_compete] != 0.0 else 0.0) * d[S_hazard + 20 * k + 2 * c + r]
                # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
                d[infection + 20 * k + 2 * c + r] = v[infection_rate + 20 * k + 2 * c + r] * v[S_crowding + 20 * k + 2 * c + r] * d[S + 20 * k + 2 * c + r] + v[S + 20 * k + 2 * c + r] * v[S_crowding + 20 * k + 2 * c + r] * d[infection_rate + 20 * k + 2 * c + r] + v[S + 20 * k + 2 * c + r] * v[infection_rate + 20 * k + 2 * c + r] * d[S_crowding + 20 * k + 2 * c + r]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                d[S_spare + 20 * k + 2 * c + r] = v[S_spare_part] * d[S + 20 * k + 2 * c + r] + -1.0 * d[infection + 20 * k + 2 * c + r]
                # individuals.epi:29: flow imported[k, c, r]:  S[k, c, r] -> L[k, c, r] total imports * share[r] / 90
                d[imported + 20 * k + 2 * c + r] = (0.0 if v[imported_total + 20 * k + 2 * c + r] <= v[S_spare + 20 * k + 2 * c + r] else 1.0) * d[S_spare + 20 * k + 2 * c + r]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                d[S_ahead + 20 * k + 2 * c + r] = v[engine_keep] * d[S + 20 * k + 2 * c + r] - v[engine_span] * d[infection + 20 * k + 2 * c + r] - v[engine_span] * d[imported + 20 * k + 2 * c + r]
                # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                d[L_newest_part + 20 * k + 2 * c + r] = 0.0
                for cohort in range(20):
                    d[L_newest_part + 20 * k + 2 * c + r] += d[L_older + 400 * k + 40 * c + 20 * r + cohort]
                d[L_newest + 20 * k + 2 * c + r] = d[L + 20 * k + 2 * c + r] + -1.0 * d[L_newest_part + 20 * k + 2 * c + r]
                d[L_cohorts + 420 * k + 42 * c + 21 * r] = d[L_newest + 20 * k + 2 * c + r]
                for cohort in range(20):
                    d[L_cohorts + 420 * k + 42 * c + 21 * r + cohort + 1] = d[L_older + 400 * k + 40 * c + 20 * r + cohort]
                for cohort in range(21):
                    # individuals.epi:36: flow L[k, c, r] -> A[k, c, r] after lognormal(1.6, 0.4) with p_silent[r] up t...
                    d[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort] = v[L_to_A_chance + 420 * k + 42 * c + 21 * r + cohort] * v[dt_inverse] * d[L_cohorts + 420 * k + 42 * c + 21 * r + cohort]
                d[L_to_A + 20 * k + 2 * c + r] = 0.0
                for cohort in range(21):
                    d[L_to_A + 20 * k + 2 * c + r] += d[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort]
                    # individuals.epi:37: flow L[k, c, r] -> M[k, c, r] after lognormal(1.6, 0.4) up to 21
                    d[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort] = v[L_to_M_chance + 420 * k + 42 * c + 21 * r + cohort] * v[dt_inverse] * d[L_cohorts + 420 * k + 42 * c + 21 * r + cohort]
                d[L_to_M + 20 * k + 2 * c + r] = 0.0
                for cohort in range(21):
                    d[L_to_M + 20 * k + 2 * c + r] += d[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort]
                    # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                    d[L_staying + 420 * k + 42 * c + 21 * r + cohort] = d[L_cohorts + 420 * k + 42 * c + 21 * r + cohort] - v[dt] * d[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort] - v[dt] * d[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort]
                for cohort in range(20):
                    d[L_older_ahead + 400 * k + 40 * c + 20 * r + cohort] = d[L_staying + 420 * k + 42 * c + 21 * r + cohort] + (1.0 if float(cohort) == 19.0 else 0.0) * d[L_staying + 420 * k + 42 * c + 21 * r + 20]
                d[L_ahead + 20 * k + 2 * c + r] = v[engine_keep] * d[L + 20 * k + 2 * c + r] + v[engine_span] * d[infection + 20 * k + 2 * c + r] + v[engine_span] * d[imported + 20 * k + 2 * c + r] - v[engine_span] * d[L_to_A + 20 * k + 2 * c + r] - v[engine_span] * d[L_to_M + 20 * k + 2 * c + r]
                for cohort in range(20):
                    # individuals.epi:38: flow A[k, c, r] -> R[r] after beta(3, 6, 21)
                    d[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] = v[A_to_R_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse] * d[A_cohorts + 400 * k + 40 * c + 20 * r + cohort]
                d[A_to_R + 20 * k + 2 * c + r] = 0.0
                for cohort in range(20):
                    d[A_to_R + 20 * k + 2 * c + r] += d[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    d[A_staying + 400 * k + 40 * c + 20 * r + cohort] = d[A_cohorts + 400 * k + 40 * c + 20 * r + cohort] - v[dt] * d[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                    d[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] = v[M_to_R_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse] * d[M_cohorts + 400 * k + 40 * c + 20 * r + cohort]
                for cohort in range(19):
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    d[A_older_ahead + 380 * k + 38 * c + 19 * r + cohort] = d[A_staying + 400 * k + 40 * c + 20 * r + cohort] + (1.0 if float(cohort) == 18.0 else 0.0) * d[A_staying + 400 * k + 40 * c + 20 * r + 19]
                d[A_ahead + 20 * k + 2 * c + r] = v[engine_keep] * d[A + 20 * k + 2 * c + r] + v[engine_span] * d[L_to_A + 20 * k + 2 * c + r] - v[engine_span] * d[A_to_R + 20 * k + 2 * c + r]
                # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                d[M_to_R + 20 * k + 2 * c + r] = 0.0
                for cohort in range(20):
                    d[M_to_R + 20 * k + 2 * c + r] += d[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
                    d[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort] = v[M_to_H_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse] * d[M_cohorts + 400 * k + 40 * c + 20 * r + cohort]
                d[M_to_H + 20 * k + 2 * c + r] = 0.0
                for cohort in range(20):
                    d[M_to_H + 20 * k + 2 * c + r] += d[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
                    d[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort] = v[M_to_D_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse] * d[M_cohorts + 400 * k + 40 * c + 20 * r + cohort]
                d[M_to_D + 20 * k + 2 * c + r] = 0.0
                for cohort in range(20):
                    d[M_to_D + 20 * k + 2 * c + r] += d[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    d[M_staying + 400 * k + 40 * c + 20 * r + cohort] = d[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] - v[dt] * d[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] - v[dt] * d[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort] - v[dt] * d[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                for cohort in range(19):
                    d[M_older_ahead + 380 * k + 38 * c + 19 * r + cohort] = d[M_staying + 400 * k + 40 * c + 20 * r + cohort] + (1.0 if float(cohort) == 18.0 else 0.0) * d[M_staying + 400 * k + 40 * c + 20 * r + 19]
                d[M_ahead + 20 * k + 2 * c + r] = v[engine_keep] * d[M + 20 * k + 2 * c + r] + v[engine_span] * d[L_to_M + 20 * k + 2 * c + r] - v[engine_span] * d[M_to_R + 20 * k + 2 * c + r] - v[engine_span] * d[M_to_H + 20 * k + 2 * c + r] - v[engine_span] * d[M_to_D + 20 * k + 2 * c + r]
    # individuals.epi:35: let strain = 3 - 2 / (1 + (sum(k, active[k, "high"]) / overload) ^ 2)
    d[strain] = weighted(4.0 * v[strain_part] / (v[overload] ** 2 * (1.0 + v[strain_part] ** 2 / v[overload] ** 2) ** 2), d[strain_part])
    for r in range(2):
        # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
        d[H_to_D_after + r] = v[p_ward_death + r] * d[strain]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        d[H_remainder + r] = (0.0 if 0.0 >= 1.0 - (v[H_to_ICU_after + r] + v[H_to_D_after + r]) else -1.0) * d[H_to_D_after + r]
        # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
        d[H_to_R_after + r] = d[H_remainder + r]
        # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
        d[ICU_to_D_after + r] = v[p_icu_death + r] * d[strain]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        d[ICU_remainder + r] = (0.0 if 0.0 >= 1.0 - v[ICU_to_D_after + r] else -1.0) * d[ICU_to_D_after + r]
        # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
        d[ICU_to_R_after + r] = d[ICU_remainder + r]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        d[H_newest_part + r] = 0.0
        for cohort in range(53):
            d[H_newest_part + r] += d[H_older + 53 * r + cohort]
        d[H_newest + r] = d[H + r] + -1.0 * d[H_newest_part + r]
        d[H_cohorts + 54 * r] = d[H_newest + r]
        for cohort in range(53):
            d[H_cohorts + 54 * r + cohort + 1] = d[H_older + 53 * r + cohort]
        for cohort in range(54):
            d[H_waiting + 54 * r + cohort] = v[H_to_D_until + cohort] * d[H_to_D_after + r] + v[H_to_R_until + cohort] * d[H_to_R_after + r]
            # individuals.epi:42: flow H[r] -> ICU[r] after gamma(3, 1.5) with p_critical[r]
            d[H_to_ICU_chance + 54 * r + cohort] = weighted(v[H_to_ICU_after + r] * (-greater(v[H_to_ICU_until + cohort] - v[H_to_ICU_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 2 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0), d[H_waiting + 54 * r + cohort])
            # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
            d[H_to_D_chance + 54 * r + cohort] = weighted(greater(v[H_to_D_until + cohort] - v[H_to_D_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] if v[H_waiting + 54 * r + cohort] > 0.0 else 1.0, d[H_to_D_after + r]) + weighted(v[H_to_D_after + r] * (-greater(v[H_to_D_until + cohort] - v[H_to_D_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 2 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0), d[H_waiting + 54 * r + cohort])
            # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
            d[H_to_R_chance + 54 * r + cohort] = weighted(greater(v[H_to_R_until + cohort] - v[H_to_R_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] if v[H_waiting + 54 * r + cohort] > 0.0 else 1.0, d[H_to_R_after + r]) + weighted(v[H_to_R_after + r] * (-greater(v[H_to_R_until + cohort] - v[H_to_R_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 2 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0), d[H_waiting + 54 * r + cohort])
            # individuals.epi:42: flow H[r] -> ICU[r] after gamma(3, 1.5) with p_critical[r]
            d[H_to_ICU_by_cohort + 54 * r + cohort] = v[dt_inverse] * v[H_to_ICU_chance + 54 * r + cohort] * d[H_cohorts + 54 * r + cohort] + v[dt_inverse] * v[H_cohorts + 54 * r + cohort] * d[H_to_ICU_chance + 54 * r + cohort]
        d[H_to_ICU + r] = 0.0
        for cohort in range(54):
            d[H_to_ICU + r] += d[H_to_ICU_by_cohort + 54 * r + cohort]
            # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
            d[H_to_D_by_cohort + 54 * r + cohort] = v[dt_inverse] * v[H_to_D_chance + 54 * r + cohort] * d[H_cohorts + 54 * r + cohort] + v[dt_inverse] * v[H_cohorts + 54 * r + cohort] * d[H_to_D_chance + 54 * r + cohort]
        d[H_to_D + r] = 0.0
        for cohort in range(54):
            d[H_to_D + r] += d[H_to_D_by_cohort + 54 * r + cohort]
            # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
            d[H_to_R_by_cohort + 54 * r + cohort] = v[dt_inverse] * v[H_to_R_chance + 54 * r + cohort] * d[H_cohorts + 54 * r + cohort] + v[dt_inverse] * v[H_cohorts + 54 * r + cohort] * d[H_to_R_chance + 54 * r + cohort]
        d[H_to_R + r] = 0.0
        for cohort in range(54):
            d[H_to_R + r] += d[H_to_R_by_cohort + 54 * r + cohort]
            # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
            d[H_staying + 54 * r + cohort] = d[H_cohorts + 54 * r + cohort] - v[dt] * d[H_to_ICU_by_cohort + 54 * r + cohort] - v[dt] * d[H_to_D_by_cohort + 54 * r + cohort] - v[dt] * d[H_to_R_by_cohort + 54 * r + cohort]
        for cohort in range(53):
            d[H_older_ahead + 53 * r + cohort] = d[H_staying + 54 * r + cohort] + (1.0 if float(cohort) == 52.0 else 0.0) * d[H_staying + 54 * r + 53]
        # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
        d[H_gains + r] = 0.0
    for k in range(9):
        for c in range(10):
            for r in range(2):
                d[H_gains + r] += d[M_to_H + 20 * k + 2 * c + r]
    for r in range(2):
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        d[H_ahead + r] = v[engine_keep] * d[H + r] + v[engine_span] * d[H_gains + r] - v[engine_span] * d[H_to_ICU + r] - v[engine_span] * d[H_to_D + r] - v[engine_span] * d[H_to_R + r]
        d[ICU_newest_part + r] = 0.0
        for cohort in range(59):
            d[ICU_newest_part + r] += d[ICU_older + 59 * r + cohort]
        d[ICU_newest + r] = d[ICU + r] + -1.0 * d[ICU_newest_part + r]
        d[ICU_cohorts + 60 * r] = d[ICU_newest + r]
        for cohort in range(59):
            d[ICU_cohorts + 60 * r + cohort + 1] = d[ICU_older + 59 * r + cohort]
        for cohort in range(60):
            d[ICU_waiting + 60 * r + cohort] = v[ICU_to_D_until + cohort] * d[ICU_to_D_after + r] + v[ICU_to_R_until + cohort] * d[ICU_to_R_after + r]
            # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
            d[ICU_to_D_chance + 60 * r + cohort] = weighted(greater(v[ICU_to_D_until + cohort] - v[ICU_to_D_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] if v[ICU_waiting + 60 * r + cohort] > 0.0 else 1.0, d[ICU_to_D_after + r]) + weighted(v[ICU_to_D_after + r] * (-greater(v[ICU_to_D_until + cohort] - v[ICU_to_D_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] ** 2 if v[ICU_waiting + 60 * r + cohort] > 0.0 else 0.0), d[ICU_waiting + 60 * r + cohort])
            # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
            d[ICU_to_R_chance + 60 * r + cohort] = weighted(greater(v[ICU_to_R_until + cohort] - v[ICU_to_R_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] if v[ICU_waiting + 60 * r + cohort] > 0.0 else 1.0, d[ICU_to_R_after + r]) + weighted(v[ICU_to_R_after + r] * (-greater(v[ICU_to_R_until + cohort] - v[ICU_to_R_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] ** 2 if v[ICU_waiting + 60 * r + cohort] > 0.0 else 0.0), d[ICU_waiting + 60 * r + cohort])
            # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
            d[ICU_to_D_by_cohort + 60 * r + cohort] = v[dt_inverse] * v[ICU_to_D_chance + 60 * r + cohort] * d[ICU_cohorts + 60 * r + cohort] + v[dt_inverse] * v[ICU_cohorts + 60 * r + cohort] * d[ICU_to_D_chance + 60 * r + cohort]
        d[ICU_to_D + r] = 0.0
        for cohort in range(60):
            d[ICU_to_D + r] += d[ICU_to_D_by_cohort + 60 * r + cohort]
            # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
            d[ICU_to_R_by_cohort + 60 * r + cohort] = v[dt_inverse] * v[ICU_to_R_chance + 60 * r + cohort] * d[ICU_cohorts + 60 * r + cohort] + v[dt_inverse] * v[ICU_cohorts + 60 * r + cohort] * d[ICU_to_R_chance + 60 * r + cohort]
        d[ICU_to_R + r] = 0.0
        for cohort in range(60):
            d[ICU_to_R + r] += d[ICU_to_R_by_cohort + 60 * r + cohort]
            # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
            d[ICU_staying + 60 * r + cohort] = d[ICU_cohorts + 60 * r + cohort] - v[dt] * d[ICU_to_D_by_cohort + 60 * r + cohort] - v[dt] * d[ICU_to_R_by_cohort + 60 * r + cohort]
        for cohort in range(59):
            d[ICU_older_ahead + 59 * r + cohort] = d[ICU_staying + 60 * r + cohort] + (1.0 if float(cohort) == 58.0 else 0.0) * d[ICU_staying + 60 * r + 59]
        d[ICU_ahead + r] = v[engine_keep] * d[ICU + r] + v[engine_span] * d[H_to_ICU + r] - v[engine_span] * d[ICU_to_D + r] - v[engine_span] * d[ICU_to_R + r]
        # individuals.epi:38: flow A[k, c, r] -> R[r] after beta(3, 6, 21)
        d[R_gains + r] = 0.0
    for k in range(9):
        for c in range(10):
            for r in range(2):
                d[R_gains + r] += d[A_to_R + 20 * k + 2 * c + r]
                # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                d[R_gains + r] += d[M_to_R + 20 * k + 2 * c + r]
    for r in range(2):
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        d[R_ahead + r] = v[engine_keep] * d[R + r] + v[engine_span] * d[H_to_R + r] + v[engine_span] * d[ICU_to_R + r] + v[engine_span] * d[R_gains + r]
        # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
        d[D_gains + r] = 0.0
    for k in range(9):
        for c in range(10):
            for r in range(2):
                d[D_gains + r] += d[M_to_D + 20 * k + 2 * c + r]
    for r in range(2):
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        d[D_ahead + r] = v[engine_keep] * d[D + r] + v[engine_span] * d[H_to_D + r] + v[engine_span] * d[ICU_to_D + r] + v[engine_span] * d[D_gains + r]
    # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
    d[economy_integrand] = v[engine_span] * d[economy_integrand_part]
    # individuals.epi:50: cost deaths = final(sum(r, D[r]))
    d[deaths_sample] = 0.0
    for r in range(2):
        d[deaths_sample] += d[D + r]
    # individuals.epi:51: cost hospital_days = integral(sum(r, H[r] + ICU[r]))
    d[hospital_days_integrand_part] = 0.0
    for r in range(2):
        d[hospital_days_integrand_part] += d[H + r] + d[ICU + r]
    d[hospital_days_integrand] = v[engine_span] * d[hospital_days_integrand_part]


@kernel
def step_adjoint(v, a):
    # individuals.epi:51: cost hospital_days = integral(sum(r, H[r] + ICU[r]))
    a[hospital_days_integrand_part] += v[engine_span] * a[hospital_days_integrand]
    for r in range(2):
        a[H + r] += a[hospital_days_integrand_part]
        a[ICU + r] += a[hospital_days_integrand_part]
        # individuals.epi:50: cost deaths = final(sum(r, D[r]))
        a[D + r] += a[deaths_sample]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        a[D + r] += v[engine_keep] * a[D_ahead + r]
        a[H_to_D + r] += v[engine_span] * a[D_ahead + r]
        a[ICU_to_D + r] += v[engine_span] * a[D_ahead + r]
        a[D_gains + r] += v[engine_span] * a[D_ahead + r]
        a[R + r] += v[engine_keep] * a[R_ahead + r]
        a[H_to_R + r] += v[engine_span] * a[R_ahead + r]
        a[ICU_to_R + r] += v[engine_span] * a[R_ahead + r]
        a[R_gains + r] += v[engine_span] * a[R_ahead + r]
        a[ICU + r] += v[engine_keep] * a[ICU_ahead + r]
        a[H_to_ICU + r] += v[engine_span] * a[ICU_ahead + r]
        a[ICU_to_D + r] -= v[engine_span] * a[ICU_ahead + r]
        a[ICU_to_R + r] -= v[engine_span] * a[ICU_ahead + r]
        for cohort in range(59):
            a[ICU_staying + 60 * r + cohort] += a[ICU_older_ahead + 59 * r + cohort]
            a[ICU_staying + 60 * r + 59] += (1.0 if float(cohort) == 58.0 else 0.0) * a[ICU_older_ahead + 59 * r + cohort]
        for cohort in range(60):
            a[ICU_cohorts + 60 * r + cohort] += a[ICU_staying + 60 * r + cohort]
            a[ICU_to_D_by_cohort + 60 * r + cohort] -= v[dt] * a[ICU_staying + 60 * r + cohort]
            a[ICU_to_R_by_cohort + 60 * r + cohort] -= v[dt] * a[ICU_staying + 60 * r + cohort]
            # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
            a[ICU_to_R_by_cohort + 60 * r + cohort] += a[ICU_to_R + r]
            a[ICU_cohorts + 60 * r + cohort] += v[dt_inverse] * v[ICU_to_R_chance + 60 * r + cohort] * a[ICU_to_R_by_cohort + 60 * r + cohort]
            a[ICU_to_R_chance + 60 * r + cohort] += v[dt_inverse] * v[ICU_cohorts + 60 * r + cohort] * a[ICU_to_R_by_cohort + 60 * r + cohort]
            # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
            a[ICU_to_D_by_cohort + 60 * r + cohort] += a[ICU_to_D + r]
            a[ICU_cohorts + 60 * r + cohort] += v[dt_inverse] * v[ICU_to_D_chance + 60 * r + cohort] * a[ICU_to_D_by_cohort + 60 * r + cohort]
            a[ICU_to_D_chance + 60 * r + cohort] += v[dt_inverse] * v[ICU_cohorts + 60 * r + cohort] * a[ICU_to_D_by_cohort + 60 * r + cohort]
            # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
            a[ICU_to_R_after + r] += weighted(greater(v[ICU_to_R_until + cohort] - v[ICU_to_R_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] if v[ICU_waiting + 60 * r + cohort] > 0.0 else 1.0, a[ICU_to_R_chance + 60 * r + cohort])
            a[ICU_waiting + 60 * r + cohort] += weighted(v[ICU_to_R_after + r] * (-greater(v[ICU_to_R_until + cohort] - v[ICU_to_R_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] ** 2 if v[ICU_waiting + 60 * r + cohort] > 0.0 else 0.0), a[ICU_to_R_chance + 60 * r + cohort])
            # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
            a[ICU_to_D_after + r] += weighted(greater(v[ICU_to_D_until + cohort] - v[ICU_to_D_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] if v[ICU_waiting + 60 * r + cohort] > 0.0 else 1.0, a[ICU_to_D_chance + 60 * r + cohort])
            a[ICU_waiting + 60 * r + cohort] += weighted(v[ICU_to_D_after + r] * (-greater(v[ICU_to_D_until + cohort] - v[ICU_to_D_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] ** 2 if v[ICU_waiting + 60 * r + cohort] > 0.0 else 0.0), a[ICU_to_D_chance + 60 * r + cohort])
            # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
            a[ICU_to_D_after + r] += v[ICU_to_D_until + cohort] * a[ICU_waiting + 60 * r + cohort]
            a[ICU_to_R_after + r] += v[ICU_to_R_until + cohort] * a[ICU_waiting + 60 * r + cohort]
        for cohort in range(59):
            a[ICU_older + 59 * r + cohort] += a[ICU_cohorts + 60 * r + cohort + 1]
        a[ICU_newest + r] += a[ICU_cohorts + 60 * r]
        a[ICU + r] += a[ICU_newest + r]
        a[ICU_newest_part + r] += -1.0 * a[ICU_newest + r]
        for cohort in range(59):
            a[ICU_older + 59 * r + cohort] += a[ICU_newest_part + r]
        a[H + r] += v[engine_keep] * a[H_ahead + r]
        a[H_gains + r] += v[engine_span] * a[H_ahead + r]
        a[H_to_ICU + r] -= v[engine_span] * a[H_ahead + r]
        a[H_to_D + r] -= v[engine_span] * a[H_ahead + r]
        a[H_to_R + r] -= v[engine_span] * a[H_ahead + r]
        for cohort in range(53):
            a[H_staying + 54 * r + cohort] += a[H_older_ahead + 53 * r + cohort]
            a[H_staying + 54 * r + 53] += (1.0 if float(cohort) == 52.0 else 0.0) * a[H_older_ahead + 53 * r + cohort]
        for cohort in range(54):
            a[H_cohorts + 54 * r + cohort] += a[H_staying + 54 * r + cohort]
            a[H_to_ICU_by_cohort + 54 * r + cohort] -= v[dt] * a[H_staying + 54 * r + cohort]
            a[H_to_D_by_cohort + 54 * r + cohort] -= v[dt] * a[H_staying + 54 * r + cohort]
            a[H_to_R_by_cohort + 54 * r + cohort] -= v[dt] * a[H_staying + 54 * r + cohort]
            # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
            a[H_to_R_by_cohort + 54 * r + cohort] += a[H_to_R + r]
            a[H_cohorts + 54 * r + cohort] += v[dt_inverse] * v[H_to_R_chance + 54 * r + cohort] * a[H_to_R_by_cohort + 54 * r + cohort]
            a[H_to_R_chance + 54 * r + cohort] += v[dt_inverse] * v[H_cohorts + 54 * r + cohort] * a[H_to_R_by_cohort + 54 * r + cohort]
            # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
            a[H_to_D_by_cohort + 54 * r + cohort] += a[H_to_D + r]
            a[H_cohorts + 54 * r + cohort] += v[dt_inverse] * v[H_to_D_chance + 54 * r + cohort] * a[H_to_D_by_cohort + 54 * r + cohort]
            a[H_to_D_chance + 54 * r + cohort] += v[dt_inverse] * v[H_cohorts + 54 * r + cohort] * a[H_to_D_by_cohort + 54 * r + cohort]
            # individuals.epi:42: flow H[r] -> ICU[r] after gamma(3, 1.5) with p_critical[r]
            a[H_to_ICU_by_cohort + 54 * r + cohort] += a[H_to_ICU + r]
            a[H_cohorts + 54 * r + cohort] += v[dt_inverse] * v[H_to_ICU_chance + 54 * r + cohort] * a[H_to_ICU_by_cohort + 54 * r + cohort]
            a[H_to_ICU_chance + 54 * r + cohort] += v[dt_inverse] * v[H_cohorts + 54 * r + cohort] * a[H_to_ICU_by_cohort + 54 * r + cohort]
            # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
            a[H_to_R_after + r] += weighted(greater(v[H_to_R_until + cohort] - v[H_to_R_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] if v[H_waiting + 54 * r + cohort] > 0.0 else 1.0, a[H_to_R_chance + 54 * r + cohort])
            a[H_waiting + 54 * r + cohort] += weighted(v[H_to_R_after + r] * (-greater(v[H_to_R_until + cohort] - v[H_to_R_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 2 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0), a[H_to_R_chance + 54 * r + cohort])
            # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
            a[H_to_D_after + r] += weighted(greater(v[H_to_D_until + cohort] - v[H_to_D_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] if v[H_waiting + 54 * r + cohort] > 0.0 else 1.0, a[H_to_D_chance + 54 * r + cohort])
            a[H_waiting + 54 * r + cohort] += weighted(v[H_to_D_after + r] * (-greater(v[H_to_D_until + cohort] - v[H_to_D_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 2 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0), a[H_to_D_chance + 54 * r + cohort])
            # individuals.epi:42: flow H[r] -> ICU[r] after gamma(3, 1.5) with p_critical[r]
            a[H_waiting + 54 * r + cohort] += weighted(v[H_to_ICU_after + r] * (-greater(v[H_to_ICU_until + cohort] - v[H_to_ICU_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 2 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0), a[H_to_ICU_chance + 54 * r + cohort])
            # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
            a[H_to_D_after + r] += v[H_to_D_until + cohort] * a[H_waiting + 54 * r + cohort]
            a[H_to_R_after + r] += v[H_to_R_until + cohort] * a[H_waiting + 54 * r + cohort]
        for cohort in range(53):
            a[H_older + 53 * r + cohort] += a[H_cohorts + 54 * r + cohort + 1]
        a[H_newest + r] += a[H_cohorts + 54 * r]
        a[H + r] += a[H_newest + r]
        a[H_newest_part + r] += -1.0 * a[H_newest + r]
        for cohort in range(53):
            a[H_older + 53 * r + cohort] += a[H_newest_part + r]
        # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
        a[ICU_remainder + r] += a[ICU_to_R_after + r]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        a[ICU_to_D_after + r] += (0.0 if 0.0 >= 1.0 - v[ICU_to_D_after + r] else -1.0) * a[ICU_remainder + r]
        # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
        a[strain] += v[p_icu_death + r] * a[ICU_to_D_after + r]
        # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
        a[H_remainder + r] += a[H_to_R_after + r]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        a[H_to_D_after + r] += (0.0 if 0.0 >= 1.0 - (v[H_to_ICU_after + r] + v[H_to_D_after + r]) else -1.0) * a[H_remainder + r]
        # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
        a[strain] += v[p_ward_death + r] * a[H_to_D_after + r]
    # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
    a[economy_integrand_part] += v[engine_span] * a[economy_integrand]
    for k in range(9):
        for c in range(10):
            for r in range(2):
                # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
                a[M_to_D + 20 * k + 2 * c + r] += a[D_gains + r]
                # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                a[M_to_R + 20 * k + 2 * c + r] += a[R_gains + r]
                # individuals.epi:38: flow A[k, c, r] -> R[r] after beta(3, 6, 21)
                a[A_to_R + 20 * k + 2 * c + r] += a[R_gains + r]
                # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
                a[M_to_H + 20 * k + 2 * c + r] += a[H_gains + r]
                # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                a[M + 20 * k + 2 * c + r] += v[engine_keep] * a[M_ahead + 20 * k + 2 * c + r]
                a[L_to_M + 20 * k + 2 * c + r] += v[engine_span] * a[M_ahead + 20 * k + 2 * c + r]
                a[M_to_R + 20 * k + 2 * c + r] -= v[engine_span] * a[M_ahead + 20 * k + 2 * c + r]
                a[M_to_H + 20 * k + 2 * c + r] -= v[engine_span] * a[M_ahead + 20 * k + 2 * c + r]
                a[M_to_D + 20 * k + 2 * c + r] -= v[engine_span] * a[M_ahead + 20 * k + 2 * c + r]
                for cohort in range(19):
                    a[M_staying + 400 * k + 40 * c + 20 * r + cohort] += a[M_older_ahead + 380 * k + 38 * c + 19 * r + cohort]
                    a[M_staying + 400 * k + 40 * c + 20 * r + 19] += (1.0 if float(cohort) == 18.0 else 0.0) * a[M_older_ahead + 380 * k + 38 * c + 19 * r + cohort]
                    a[A_staying + 400 * k + 40 * c + 20 * r + cohort] += a[A_older_ahead + 380 * k + 38 * c + 19 * r + cohort]
                    a[A_staying + 400 * k + 40 * c + 20 * r + 19] += (1.0 if float(cohort) == 18.0 else 0.0) * a[A_older_ahead + 380 * k + 38 * c + 19 * r + cohort]
                for cohort in range(20):
                    a[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] += a[M_staying + 400 * k + 40 * c + 20 * r + cohort]
                    a[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] -= v[dt] * a[M_staying + 400 * k + 40 * c + 20 * r + cohort]
                    a[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort] -= v[dt] * a[M_staying + 400 * k + 40 * c + 20 * r + cohort]
                    a[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort] -= v[dt] * a[M_staying + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
                    a[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort] += a[M_to_D + 20 * k + 2 * c + r]
                    a[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] += v[M_to_D_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse] * a[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
                    a[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort] += a[M_to_H + 20 * k + 2 * c + r]
                    a[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] += v[M_to_H_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse] * a[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                    a[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] += a[M_to_R + 20 * k + 2 * c + r]
                    a[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] += v[M_to_R_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse] * a[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    a[A_cohorts + 400 * k + 40 * c + 20 * r + cohort] += a[A_staying + 400 * k + 40 * c + 20 * r + cohort]
                    a[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] -= v[dt] * a[A_staying + 400 * k + 40 * c + 20 * r + cohort]
                a[A + 20 * k + 2 * c + r] += v[engine_keep] * a[A_ahead + 20 * k + 2 * c + r]
                a[L_to_A + 20 * k + 2 * c + r] += v[engine_span] * a[A_ahead + 20 * k + 2 * c + r]
                a[A_to_R + 20 * k + 2 * c + r] -= v[engine_span] * a[A_ahead + 20 * k + 2 * c + r]
                for cohort in range(20):
                    # individuals.epi:38: flow A[k, c, r] -> R[r] after beta(3, 6, 21)
                    a[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] += a[A_to_R + 20 * k + 2 * c + r]
                    a[A_cohorts + 400 * k + 40 * c + 20 * r + cohort] += v[A_to_R_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse] * a[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                a[L + 20 * k + 2 * c + r] += v[engine_keep] * a[L_ahead + 20 * k + 2 * c + r]
                a[infection + 20 * k + 2 * c + r] += v[engine_span] * a[L_ahead + 20 * k + 2 * c + r]
                a[imported + 20 * k + 2 * c + r] += v[engine_span] * a[L_ahead + 20 * k + 2 * c + r]
                a[L_to_A + 20 * k + 2 * c + r] -= v[engine_span] * a[L_ahead + 20 * k + 2 * c + r]
                a[L_to_M + 20 * k + 2 * c + r] -= v[engine_span] * a[L_ahead + 20 * k + 2 * c + r]
                for cohort in range(20):
                    a[L_staying + 420 * k + 42 * c + 21 * r + cohort] += a[L_older_ahead + 400 * k + 40 * c + 20 * r + cohort]
                    a[L_staying + 420 * k + 42 * c + 21 * r + 20] += (1.0 if float(cohort) == 19.0 else 0.0) * a[L_older_ahead + 400 * k + 40 * c + 20 * r + cohort]
                for cohort in range(21):
                    a[L_cohorts + 420 * k + 42 * c + 21 * r + cohort] += a[L_staying + 420 * k + 42 * c + 21 * r + cohort]
                    a[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort] -= v[dt] * a[L_staying + 420 * k + 42 * c + 21 * r + cohort]
                    a[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort] -= v[dt] * a[L_staying + 420 * k + 42 * c + 21 * r + cohort]
                    # individuals.epi:37: flow L[k, c, r] -> M[k, c, r] after lognormal(1.6, 0.4) up to 21
                    a[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort] += a[L_to_M + 20 * k + 2 * c + r]
                    a[L_cohorts + 420 * k + 42 * c + 21 * r + cohort] += v[L_to_M_chance + 420 * k + 42 * c + 21 * r + cohort] * v[dt_inverse] * a[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort]
                    # individuals.epi:36: flow L[k, c, r] -> A[k, c, r] after lognormal(1.6, 0.4) with p_silent[r] up t...
                    a[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort] += a[L_to_A + 20 * k + 2 * c + r]
                    a[L_cohorts + 420 * k + 42 * c + 21 * r + cohort] += v[L_to_A_chance + 420 * k + 42 * c + 21 * r + cohort] * v[dt_inverse] * a[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort]
                for cohort in range(20):
                    # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                    a[L_older + 400 * k + 40 * c + 20 * r + cohort] += a[L_cohorts + 420 * k + 42 * c + 21 * r + cohort + 1]
                a[L_newest + 20 * k + 2 * c + r] += a[L_cohorts + 420 * k + 42 * c + 21 * r]
                a[L + 20 * k + 2 * c + r] += a[L_newest + 20 * k + 2 * c + r]
                a[L_newest_part + 20 * k + 2 * c + r] += -1.0 * a[L_newest + 20 * k + 2 * c + r]
                for cohort in range(20):
                    a[L_older + 400 * k + 40 * c + 20 * r + cohort] += a[L_newest_part + 20 * k + 2 * c + r]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                a[S + 20 * k + 2 * c + r] += v[engine_keep] * a[S_ahead + 20 * k + 2 * c + r]
                a[infection + 20 * k + 2 * c + r] -= v[engine_span] * a[S_ahead + 20 * k + 2 * c + r]
                a[imported + 20 * k + 2 * c + r] -= v[engine_span] * a[S_ahead + 20 * k + 2 * c + r]
                # individuals.epi:29: flow imported[k, c, r]:  S[k, c, r] -> L[k, c, r] total imports * share[r] / 90
                a[S_spare + 20 * k + 2 * c + r] += (0.0 if v[imported_total + 20 * k + 2 * c + r] <= v[S_spare + 20 * k + 2 * c + r] else 1.0) * a[imported + 20 * k + 2 * c + r]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                a[S + 20 * k + 2 * c + r] += v[S_spare_part] * a[S_spare + 20 * k + 2 * c + r]
                a[infection + 20 * k + 2 * c + r] += -1.0 * a[S_spare + 20 * k + 2 * c + r]
                # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
                a[S + 20 * k + 2 * c + r] += v[infection_rate + 20 * k + 2 * c + r] * v[S_crowding + 20 * k + 2 * c + r] * a[infection + 20 * k + 2 * c + r]
                a[infection_rate + 20 * k + 2 * c + r] += v[S + 20 * k + 2 * c + r] * v[S_crowding + 20 * k + 2 * c + r] * a[infection + 20 * k + 2 * c + r]
                a[S_crowding + 20 * k + 2 * c + r] += v[S + 20 * k + 2 * c + r] * v[infection_rate + 20 * k + 2 * c + r] * a[infection + 20 * k + 2 * c + r]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                a[S_hazard + 20 * k + 2 * c + r] += (fraction(v[S_hazard + 20 * k + 2 * c + r], 1.0) if v[engine_compete] != 0.0 else 0.0) * a[S_crowding + 20 * k + 2 * c + r]
                a[infection_rate + 20 * k + 2 * c + r] += v[dt] * a[S_hazard + 20 * k + 2 * c + r]
                # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
                a[infection_rate_part + 2 * k + r] += v[exposure + 10 * k + c] * a[infection_rate + 20 * k + 2 * c + r]
                a[exposure + 10 * k + c] += v[infection_rate_part + 2 * k + r] * a[infection_rate + 20 * k + 2 * c + r]
    # individuals.epi:35: let strain = 3 - 2 / (1 + (sum(k, active[k, "high"]) / overload) ^ 2)
    a[strain_part] += weighted(4.0 * v[strain_part] / (v[overload] ** 2 * (1.0 + v[strain_part] ** 2 / v[overload] ** 2) ** 2), a[strain])
    for k in range(9):
        a[active + 2 * k + 1] += a[strain_part]
        for r in range(2):
            for c in range(10):
                # individuals.epi:34: let active[k, r] = sum(c, A[k, c, r] + M[k, c, r])
                a[A + 20 * k + 2 * c + r] += a[active + 2 * k + r]
                a[M + 20 * k + 2 * c + r] += a[active + 2 * k + r]
        for c in range(10):
            # individuals.epi:26: let exposure[k, c] = (1 - nearby - far) * shedding[k, c] / (N[k] / 10) + near...
            a[shedding + 10 * k + c] += v[exposure_part] * v[exposure_part2 + k] * a[exposure + 10 * k + c]
            a[exposure_part3 + k] += a[exposure + 10 * k + c]
            a[exposure_part5] += a[exposure + 10 * k + c]
        a[exposure_part4 + k] += weighted(v[nearby] / v[N + k], a[exposure_part3 + k])
        for d_ in range(10):
            a[shedding + 10 * k + d_] += a[exposure_part4 + k]
    a[exposure_part6] += weighted(v[far] / v[people], a[exposure_part5])
    for m in range(9):
        for d_ in range(10):
            a[shedding + 10 * m + d_] += a[exposure_part6]
    for k in range(9):
        for c in range(10):
            for q in range(2):
                # individuals.epi:24: let shedding[k, c] = sum(q, contact[k, q] *
                a[contact + 2 * k + q] += (v[shedding_part + 20 * k + 2 * c + q] + v[shedding_part5] * v[shedding_part4 + 20 * k + 2 * c + q]) * a[shedding + 10 * k + c]
                a[shedding_part + 20 * k + 2 * c + q] += v[contact + 2 * k + q] * a[shedding + 10 * k + c]
                a[shedding_part4 + 20 * k + 2 * c + q] += v[shedding_part5] * v[contact + 2 * k + q] * a[shedding + 10 * k + c]
                for cohort in range(20):
                    a[A_cohorts + 400 * k + 40 * c + 20 * q + cohort] += v[shedding_part2 + cohort] * a[shedding_part4 + 20 * k + 2 * c + q]
                    a[M_cohorts + 400 * k + 40 * c + 20 * q + cohort] += v[shedding_part2 + cohort] * a[shedding_part + 20 * k + 2 * c + q]
            for r in range(2):
                for cohort in range(19):
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    a[A_older + 380 * k + 38 * c + 19 * r + cohort] += a[A_cohorts + 400 * k + 40 * c + 20 * r + cohort + 1]
                a[A_newest + 20 * k + 2 * c + r] += a[A_cohorts + 400 * k + 40 * c + 20 * r]
                a[A + 20 * k + 2 * c + r] += a[A_newest + 20 * k + 2 * c + r]
                a[A_newest_part + 20 * k + 2 * c + r] += -1.0 * a[A_newest + 20 * k + 2 * c + r]
                for cohort in range(19):
                    a[A_older + 380 * k + 38 * c + 19 * r + cohort] += a[A_newest_part + 20 * k + 2 * c + r]
                    a[M_older + 380 * k + 38 * c + 19 * r + cohort] += a[M_cohorts + 400 * k + 40 * c + 20 * r + cohort + 1]
                a[M_newest + 20 * k + 2 * c + r] += a[M_cohorts + 400 * k + 40 * c + 20 * r]
                a[M + 20 * k + 2 * c + r] += a[M_newest + 20 * k + 2 * c + r]
                a[M_newest_part + 20 * k + 2 * c + r] += -1.0 * a[M_newest + 20 * k + 2 * c + r]
                for cohort in range(19):
                    a[M_older + 380 * k + 38 * c + 19 * r + cohort] += a[M_newest_part + 20 * k + 2 * c + r]


@kernel
def step_second(v, d, a, da):
    # individuals.epi:51: cost hospital_days = integral(sum(r, H[r] + ICU[r]))
    da[hospital_days_integrand_part] += v[engine_span] * da[hospital_days_integrand]
    for r in range(2):
        da[H + r] += da[hospital_days_integrand_part]
        da[ICU + r] += da[hospital_days_integrand_part]
        # individuals.epi:50: cost deaths = final(sum(r, D[r]))
        da[D + r] += da[deaths_sample]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        da[D + r] += v[engine_keep] * da[D_ahead + r]
        da[H_to_D + r] += v[engine_span] * da[D_ahead + r]
        da[ICU_to_D + r] += v[engine_span] * da[D_ahead + r]
        da[D_gains + r] += v[engine_span] * da[D_ahead + r]
        da[R + r] += v[engine_keep] * da[R_ahead + r]
        da[H_to_R + r] += v[engine_span] * da[R_ahead + r]
        da[ICU_to_R + r] += v[engine_span] * da[R_ahead + r]
        da[R_gains + r] += v[engine_span] * da[R_ahead + r]
        da[ICU + r] += v[engine_keep] * da[ICU_ahead + r]
        da[H_to_ICU + r] += v[engine_span] * da[ICU_ahead + r]
        da[ICU_to_D + r] -= v[engine_span] * da[ICU_ahead + r]
        da[ICU_to_R + r] -= v[engine_span] * da[ICU_ahead + r]
        for cohort in range(59):
            da[ICU_staying + 60 * r + cohort] += da[ICU_older_ahead + 59 * r + cohort]
            da[ICU_staying + 60 * r + 59] += (1.0 if float(cohort) == 58.0 else 0.0) * da[ICU_older_ahead + 59 * r + cohort]
        for cohort in range(60):
            da[ICU_cohorts + 60 * r + cohort] += da[ICU_staying + 60 * r + cohort]
            da[ICU_to_D_by_cohort + 60 * r + cohort] -= v[dt] * da[ICU_staying + 60 * r + cohort]
            da[ICU_to_R_by_cohort + 60 * r + cohort] -= v[dt] * da[ICU_staying + 60 * r + cohort]
            # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
            da[ICU_to_R_by_cohort + 60 * r + cohort] += da[ICU_to_R + r]
            da[ICU_cohorts + 60 * r + cohort] += v[dt_inverse] * a[ICU_to_R_by_cohort + 60 * r + cohort] * d[ICU_to_R_chance + 60 * r + cohort] + v[dt_inverse] * v[ICU_to_R_chance + 60 * r + cohort] * da[ICU_to_R_by_cohort + 60 * r + cohort]
            da[ICU_to_R_chance + 60 * r + cohort] += v[dt_inverse] * a[ICU_to_R_by_cohort + 60 * r + cohort] * d[ICU_cohorts + 60 * r + cohort] + v[dt_inverse] * v[ICU_cohorts + 60 * r + cohort] * da[ICU_to_R_by_cohort + 60 * r + cohort]
            # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
            da[ICU_to_D_by_cohort + 60 * r + cohort] += da[ICU_to_D + r]
            da[ICU_cohorts + 60 * r + cohort] += v[dt_inverse] * a[ICU_to_D_by_cohort + 60 * r + cohort] * d[ICU_to_D_chance + 60 * r + cohort] + v[dt_inverse] * v[ICU_to_D_chance + 60 * r + cohort] * da[ICU_to_D_by_cohort + 60 * r + cohort]
            da[ICU_to_D_chance + 60 * r + cohort] += v[dt_inverse] * a[ICU_to_D_by_cohort + 60 * r + cohort] * d[ICU_cohorts + 60 * r + cohort] + v[dt_inverse] * v[ICU_cohorts + 60 * r + cohort] * da[ICU_to_D_by_cohort + 60 * r + cohort]
            # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
            da[ICU_to_R_after + r] += weighted(weighted(-greater(v[ICU_to_R_until + cohort] - v[ICU_to_R_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] ** 2 if v[ICU_waiting + 60 * r + cohort] > 0.0 else 0.0, a[ICU_to_R_chance + 60 * r + cohort]), d[ICU_waiting + 60 * r + cohort]) + weighted(greater(v[ICU_to_R_until + cohort] - v[ICU_to_R_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] if v[ICU_waiting + 60 * r + cohort] > 0.0 else 1.0, da[ICU_to_R_chance + 60 * r + cohort])
            da[ICU_waiting + 60 * r + cohort] += weighted(weighted(-greater(v[ICU_to_R_until + cohort] - v[ICU_to_R_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] ** 2 if v[ICU_waiting + 60 * r + cohort] > 0.0 else 0.0, a[ICU_to_R_chance + 60 * r + cohort]), d[ICU_to_R_after + r]) + weighted(weighted(v[ICU_to_R_after + r] * (2.0 * greater(v[ICU_to_R_until + cohort] - v[ICU_to_R_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] ** 3 if v[ICU_waiting + 60 * r + cohort] > 0.0 else 0.0), a[ICU_to_R_chance + 60 * r + cohort]), d[ICU_waiting + 60 * r + cohort]) + weighted(v[ICU_to_R_after + r] * (-greater(v[ICU_to_R_until + cohort] - v[ICU_to_R_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] ** 2 if v[ICU_waiting + 60 * r + cohort] > 0.0 else 0.0), da[ICU_to_R_chance + 60 * r + cohort])
            # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
            da[ICU_to_D_after + r] += weighted(weighted(-greater(v[ICU_to_D_until + cohort] - v[ICU_to_D_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] ** 2 if v[ICU_waiting + 60 * r + cohort] > 0.0 else 0.0, a[ICU_to_D_chance + 60 * r + cohort]), d[ICU_waiting + 60 * r + cohort]) + weighted(greater(v[ICU_to_D_until + cohort] - v[ICU_to_D_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] if v[ICU_waiting + 60 * r + cohort] > 0.0 else 1.0, da[ICU_to_D_chance + 60 * r + cohort])
            da[ICU_waiting + 60 * r + cohort] += weighted(weighted(-greater(v[ICU_to_D_until + cohort] - v[ICU_to_D_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] ** 2 if v[ICU_waiting + 60 * r + cohort] > 0.0 else 0.0, a[ICU_to_D_chance + 60 * r + cohort]), d[ICU_to_D_after + r]) + weighted(weighted(v[ICU_to_D_after + r] * (2.0 * greater(v[ICU_to_D_until + cohort] - v[ICU_to_D_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] ** 3 if v[ICU_waiting + 60 * r + cohort] > 0.0 else 0.0), a[ICU_to_D_chance + 60 * r + cohort]), d[ICU_waiting + 60 * r + cohort]) + weighted(v[ICU_to_D_after + r] * (-greater(v[ICU_to_D_until + cohort] - v[ICU_to_D_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] ** 2 if v[ICU_waiting + 60 * r + cohort] > 0.0 else 0.0), da[ICU_to_D_chance + 60 * r + cohort])
            # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
            da[ICU_to_D_after + r] += v[ICU_to_D_until + cohort] * da[ICU_waiting + 60 * r + cohort]
            da[ICU_to_R_after + r] += v[ICU_to_R_until + cohort] * da[ICU_waiting + 60 * r + cohort]
        for cohort in range(59):
            da[ICU_older + 59 * r + cohort] += da[ICU_cohorts + 60 * r + cohort + 1]
        da[ICU_newest + r] += da[ICU_cohorts + 60 * r]
        da[ICU + r] += da[ICU_newest + r]
        da[ICU_newest_part + r] += -1.0 * da[ICU_newest + r]
        for cohort in range(59):
            da[ICU_older + 59 * r + cohort] += da[ICU_newest_part + r]
        da[H + r] += v[engine_keep] * da[H_ahead + r]
        da[H_gains + r] += v[engine_span] * da[H_ahead + r]
        da[H_to_ICU + r] -= v[engine_span] * da[H_ahead + r]
        da[H_to_D + r] -= v[engine_span] * da[H_ahead + r]
        da[H_to_R + r] -= v[engine_span] * da[H_ahead + r]
        for cohort in range(53):
            da[H_staying + 54 * r + cohort] += da[H_older_ahead + 53 * r + cohort]
            da[H_staying + 54 * r + 53] += (1.0 if float(cohort) == 52.0 else 0.0) * da[H_older_ahead + 53 * r + cohort]
        for cohort in range(54):
            da[H_cohorts + 54 * r + cohort] += da[H_staying + 54 * r + cohort]
            da[H_to_ICU_by_cohort + 54 * r + cohort] -= v[dt] * da[H_staying + 54 * r + cohort]
            da[H_to_D_by_cohort + 54 * r + cohort] -= v[dt] * da[H_staying + 54 * r + cohort]
            da[H_to_R_by_cohort + 54 * r + cohort] -= v[dt] * da[H_staying + 54 * r + cohort]
            # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
            da[H_to_R_by_cohort + 54 * r + cohort] += da[H_to_R + r]
            da[H_cohorts + 54 * r + cohort] += v[dt_inverse] * a[H_to_R_by_cohort + 54 * r + cohort] * d[H_to_R_chance + 54 * r + cohort] + v[dt_inverse] * v[H_to_R_chance + 54 * r + cohort] * da[H_to_R_by_cohort + 54 * r + cohort]
            da[H_to_R_chance + 54 * r + cohort] += v[dt_inverse] * a[H_to_R_by_cohort + 54 * r + cohort] * d[H_cohorts + 54 * r + cohort] + v[dt_inverse] * v[H_cohorts + 54 * r + cohort] * da[H_to_R_by_cohort + 54 * r + cohort]
            # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
            da[H_to_D_by_cohort + 54 * r + cohort] += da[H_to_D + r]
            da[H_cohorts + 54 * r + cohort] += v[dt_inverse] * a[H_to_D_by_cohort + 54 * r + cohort] * d[H_to_D_chance + 54 * r + cohort] + v[dt_inverse] * v[H_to_D_chance + 54 * r + cohort] * da[H_to_D_by_cohort + 54 * r + cohort]
            da[H_to_D_chance + 54 * r + cohort] += v[dt_inverse] * a[H_to_D_by_cohort + 54 * r + cohort] * d[H_cohorts + 54 * r + cohort] + v[dt_inverse] * v[H_cohorts + 54 * r + cohort] * da[H_to_D_by_cohort + 54 * r + cohort]
            # individuals.epi:42: flow H[r] -> ICU[r] after gamma(3, 1.5) with p_critical[r]
            da[H_to_ICU_by_cohort + 54 * r + cohort] += da[H_to_ICU + r]
            da[H_cohorts + 54 * r + cohort] += v[dt_inverse] * a[H_to_ICU_by_cohort + 54 * r + cohort] * d[H_to_ICU_chance + 54 * r + cohort] + v[dt_inverse] * v[H_to_ICU_chance + 54 * r + cohort] * da[H_to_ICU_by_cohort + 54 * r + cohort]
            da[H_to_ICU_chance + 54 * r + cohort] += v[dt_inverse] * a[H_to_ICU_by_cohort + 54 * r + cohort] * d[H_cohorts + 54 * r + cohort] + v[dt_inverse] * v[H_cohorts + 54 * r + cohort] * da[H_to_ICU_by_cohort + 54 * r + cohort]
            # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
            da[H_to_R_after + r] += weighted(weighted(-greater(v[H_to_R_until + cohort] - v[H_to_R_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 2 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0, a[H_to_R_chance + 54 * r + cohort]), d[H_waiting + 54 * r + cohort]) + weighted(greater(v[H_to_R_until + cohort] - v[H_to_R_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] if v[H_waiting + 54 * r + cohort] > 0.0 else 1.0, da[H_to_R_chance + 54 * r + cohort])
            da[H_waiting + 54 * r + cohort] += weighted(weighted(-greater(v[H_to_R_until + cohort] - v[H_to_R_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 2 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0, a[H_to_R_chance + 54 * r + cohort]), d[H_to_R_after + r]) + weighted(weighted(v[H_to_R_after + r] * (2.0 * greater(v[H_to_R_until + cohort] - v[H_to_R_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 3 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0), a[H_to_R_chance + 54 * r + cohort]), d[H_waiting + 54 * r + cohort]) + weighted(v[H_to_R_after + r] * (-greater(v[H_to_R_until + cohort] - v[H_to_R_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 2 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0), da[H_to_R_chance + 54 * r + cohort])
            # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
            da[H_to_D_after + r] += weighted(weighted(-greater(v[H_to_D_until + cohort] - v[H_to_D_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 2 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0, a[H_to_D_chance + 54 * r + cohort]), d[H_waiting + 54 * r + cohort]) + weighted(greater(v[H_to_D_until + cohort] - v[H_to_D_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] if v[H_waiting + 54 * r + cohort] > 0.0 else 1.0, da[H_to_D_chance + 54 * r + cohort])
            da[H_waiting + 54 * r + cohort] += weighted(weighted(-greater(v[H_to_D_until + cohort] - v[H_to_D_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 2 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0, a[H_to_D_chance + 54 * r + cohort]), d[H_to_D_after + r]) + weighted(weighted(v[H_to_D_after + r] * (2.0 * greater(v[H_to_D_until + cohort] - v[H_to_D_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 3 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0), a[H_to_D_chance + 54 * r + cohort]), d[H_waiting + 54 * r + cohort]) + weighted(v[H_to_D_after + r] * (-greater(v[H_to_D_until + cohort] - v[H_to_D_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 2 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0), da[H_to_D_chance + 54 * r + cohort])
            # individuals.epi:42: flow H[r] -> ICU[r] after gamma(3, 1.5) with p_critical[r]
            da[H_waiting + 54 * r + cohort] += weighted(weighted(v[H_to_ICU_after + r] * (2.0 * greater(v[H_to_ICU_until + cohort] - v[H_to_ICU_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 3 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0), a[H_to_ICU_chance + 54 * r + cohort]), d[H_waiting + 54 * r + cohort]) + weighted(v[H_to_ICU_after + r] * (-greater(v[H_to_ICU_until + cohort] - v[H_to_ICU_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 2 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0), da[H_to_ICU_chance + 54 * r + cohort])
            # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
            da[H_to_D_after + r] += v[H_to_D_until + cohort] * da[H_waiting + 54 * r + cohort]
            da[H_to_R_after + r] += v[H_to_R_until + cohort] * da[H_waiting + 54 * r + cohort]
        for cohort in range(53):
            da[H_older + 53 * r + cohort] += da[H_cohorts + 54 * r + cohort + 1]
        da[H_newest + r] += da[H_cohorts + 54 * r]
        da[H + r] += da[H_newest + r]
        da[H_newest_part + r] += -1.0 * da[H_newest + r]
        for cohort in range(53):
            da[H_older + 53 * r + cohort] += da[H_newest_part + r]
        # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
        da[ICU_remainder + r] += da[ICU_to_R_after + r]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        da[ICU_to_D_after + r] += (0.0 if 0.0 >= 1.0 - v[ICU_to_D_after + r] else -1.0) * da[ICU_remainder + r]
        # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
        da[strain] += v[p_icu_death + r] * da[ICU_to_D_after + r]
        # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
        da[H_remainder + r] += da[H_to_R_after + r]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        da[H_to_D_after + r] += (0.0 if 0.0 >= 1.0 - (v[H_to_ICU_after + r] + v[H_to_D_after + r]) else -1.0) * da[H_remainder + r]
        # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
        da[strain] += v[p_ward_death + r] * da[H_to_D_after + r]
    # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
    da[economy_integrand_part] += v[engine_span] * da[economy_integrand]
    for k in range(9):
        for c in range(10):
            for r in range(2):
                # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
                da[M_to_D + 20 * k + 2 * c + r] += da[D_gains + r]
                # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                da[M_to_R + 20 * k + 2 * c + r] += da[R_gains + r]
                # individuals.epi:38: flow A[k, c, r] -> R[r] after beta(3, 6, 21)
                da[A_to_R + 20 * k + 2 * c + r] += da[R_gains + r]
                # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
                da[M_to_H + 20 * k + 2 * c + r] += da[H_gains + r]
                # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                da[M + 20 * k + 2 * c + r] += v[engine_keep] * da[M_ahead + 20 * k + 2 * c + r]
                da[L_to_M + 20 * k + 2 * c + r] += v[engine_span] * da[M_ahead + 20 * k + 2 * c + r]
                da[M_to_R + 20 * k + 2 * c + r] -= v[engine_span] * da[M_ahead + 20 * k + 2 * c + r]
                da[M_to_H + 20 * k + 2 * c + r] -= v[engine_span] * da[M_ahead + 20 * k + 2 * c + r]
                da[M_to_D + 20 * k + 2 * c + r] -= v[engine_span] * da[M_ahead + 20 * k + 2 * c + r]
                for cohort in range(19):
                    da[M_staying + 400 * k + 40 * c + 20 * r + cohort] += da[M_older_ahead + 380 * k + 38 * c + 19 * r + cohort]
                    da[M_staying + 400 * k + 40 * c + 20 * r + 19] += (1.0 if float(cohort) == 18.0 else 0.0) * da[M_older_ahead + 380 * k + 38 * c + 19 * r + cohort]
                    da[A_staying + 400 * k + 40 * c + 20 * r + cohort] += da[A_older_ahead + 380 * k + 38 * c + 19 * r + cohort]
                    da[A_staying + 400 * k + 40 * c + 20 * r + 19] += (1.0 if float(cohort) == 18.0 else 0.0) * da[A_older_ahead + 380 * k + 38 * c + 19 * r + cohort]
                for cohort in range(20):
                    da[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] += da[M_staying + 400 * k + 40 * c + 20 * r + cohort]
                    da[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] -= v[dt] * da[M_staying + 400 * k + 40 * c + 20 * r + cohort]
                    da[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort] -= v[dt] * da[M_staying + 400 * k + 40 * c + 20 * r + cohort]
                    da[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort] -= v[dt] * da[M_staying + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
                    da[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort] += da[M_to_D + 20 * k + 2 * c + r]
                    da[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] += v[M_to_D_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse] * da[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
                    da[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort] += da[M_to_H + 20 * k + 2 * c + r]
                    da[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] += v[M_to_H_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse] * da[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                    da[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] += da[M_to_R + 20 * k + 2 * c + r]
                    da[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] += v[M_to_R_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse] * da[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    da[A_cohorts + 400 * k + 40 * c + 20 * r + cohort] += da[A_staying + 400 * k + 40 * c + 20 * r + cohort]
                    da[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] -= v[dt] * da[A_staying + 400 * k + 40 * c + 20 * r + cohort]
                da[A + 20 * k + 2 * c + r] += v[engine_keep] * da[A_ahead + 20 * k + 2 * c + r]
                da[L_to_A + 20 * k + 2 * c + r] += v[engine_span] * da[A_ahead + 20 * k + 2 * c + r]
                da[A_to_R + 20 * k + 2 * c + r] -= v[engine_span] * da[A_ahead + 20 * k + 2 * c + r]
                for cohort in range(20):
                    # individuals.epi:38: flow A[k, c, r] -> R[r] after beta(3, 6, 21)
                    da[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] += da[A_to_R + 20 * k + 2 * c + r]
                    da[A_cohorts + 400 * k + 40 * c + 20 * r + cohort] += v[A_to_R_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse] * da[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                da[L + 20 * k + 2 * c + r] += v[engine_keep] * da[L_ahead + 20 * k + 2 * c + r]
                da[infection + 20 * k + 2 * c + r] += v[engine_span] * da[L_ahead + 20 * k + 2 * c + r]
                da[imported + 20 * k + 2 * c + r] += v[engine_span] * da[L_ahead + 20 * k + 2 * c + r]
                da[L_to_A + 20 * k + 2 * c + r] -= v[engine_span] * da[L_ahead + 20 * k + 2 * c + r]
                da[L_to_M + 20 * k + 2 * c + r] -= v[engine_span] * da[L_ahead + 20 * k + 2 * c + r]
                for cohort in range(20):
                    da[L_staying + 420 * k + 42 * c + 21 * r + cohort] += da[L_older_ahead + 400 * k + 40 * c + 20 * r + cohort]
                    da[L_staying + 420 * k + 42 * c + 21 * r + 20] += (1.0 if float(cohort) == 19.0 else 0.0) * da[L_older_ahead + 400 * k + 40 * c + 20 * r + cohort]
                for cohort in range(21):
                    da[L_cohorts + 420 * k + 42 * c + 21 * r + cohort] += da[L_staying + 420 * k + 42 * c + 21 * r + cohort]
                    da[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort] -= v[dt] * da[L_staying + 420 * k + 42 * c + 21 * r + cohort]
                    da[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort] -= v[dt] * da[L_staying + 420 * k + 42 * c + 21 * r + cohort]
                    # individuals.epi:37: flow L[k, c, r] -> M[k, c, r] after lognormal(1.6, 0.4) up to 21
                    da[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort] += da[L_to_M + 20 * k + 2 * c + r]
                    da[L_cohorts + 420 * k + 42 * c + 21 * r + cohort] += v[L_to_M_chance + 420 * k + 42 * c + 21 * r + cohort] * v[dt_inverse] * da[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort]
                    # individuals.epi:36: flow L[k, c, r] -> A[k, c, r] after lognormal(1.6, 0.4) with p_silent[r] up t...
                    da[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort] += da[L_to_A + 20 * k + 2 * c + r]
                    da[L_cohorts + 420 * k + 42 * c + 21 * r + cohort] += v[L_to_A_chance + 420 * k + 42 * c + 21 * r + cohort] * v[dt_inverse] * da[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort]
                for cohort in range(20):
                    # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                    da[L_older + 400 * k + 40 * c + 20 * r + cohort] += da[L_cohorts + 420 * k + 42 * c + 21 * r + cohort + 1]
                da[L_newest + 20 * k + 2 * c + r] += da[L_cohorts + 420 * k + 42 * c + 21 * r]
                da[L + 20 * k + 2 * c + r] += da[L_newest + 20 * k + 2 * c + r]
                da[L_newest_part + 20 * k + 2 * c + r] += -1.0 * da[L_newest + 20 * k + 2 * c + r]
                for cohort in range(20):
                    da[L_older + 400 * k + 40 * c + 20 * r + cohort] += da[L_newest_part + 20 * k + 2 * c + r]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                da[S + 20 * k + 2 * c + r] += v[engine_keep] * da[S_ahead + 20 * k + 2 * c + r]
                da[infection + 20 * k + 2 * c + r] -= v[engine_span] * da[S_ahead + 20 * k + 2 * c + r]
                da[imported + 20 * k + 2 * c + r] -= v[engine_span] * da[S_ahead + 20 * k + 2 * c + r]
                # individuals.epi:29: flow imported[k, c, r]:  S[k, c, r] -> L[k, c, r] total imports * share[r] / 90
                da[S_spare + 20 * k + 2 * c + r] += (0.0 if v[imported_total + 20 * k + 2 * c + r] <= v[S_spare + 20 * k + 2 * c + r] else 1.0) * da[imported + 20 * k + 2 * c + r]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                da[S + 20 * k + 2 * c + r] += v[S_spare_part] * da[S_spare + 20 * k + 2 * c + r]
                da[infection + 20 * k + 2 * c + r] += -1.0 * da[S_spare + 20 * k + 2 * c + r]
                # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
                da[S + 20 * k + 2 * c + r] += v[S_crowding + 20 * k + 2 * c + r] * a[infection + 20 * k + 2 * c + r] * d[infection_rate + 20 * k + 2 * c + r] + v[infection_rate + 20 * k + 2 * c + r] * a[infection + 20 * k + 2 * c + r] * d[S_crowding + 20 * k + 2 * c + r] + v[infection_rate + 20 * k + 2 * c + r] * v[S_crowding + 20 * k + 2 * c + r] * da[infection + 20 * k + 2 * c + r]
                da[infection_rate + 20 * k + 2 * c + r] += v[S_crowding + 20 * k + 2 * c + r] * a[infection + 20 * k + 2 * c + r] * d[S + 20 * k + 2 * c + r] + v[S + 20 * k + 2 * c + r] * a[infection + 20 * k + 2 * c + r] * d[S_crowding + 20 * k + 2 * c + r] + v[S + 20 * k + 2 * c + r] * v[S_crowding + 20 * k + 2 * c + r] * da[infection + 20 * k + 2 * c + r]
                da[S_crowding + 20 * k + 2 * c + r] += v[infection_rate + 20 * k + 2 * c + r] * a[infection + 20 * k + 2 * c + r] * d[S + 20 * k + 2 * c + r] + v[S + 20 * k + 2 * c + r] * a[infection + 20 * k + 2 * c + r] * d[infection_rate + 20 * k + 2 * c + r] + v[S + 20 * k + 2 * c + r] * v[infection_rate + 20 * k + 2 * c + r] * da[infection + 20 * k + 2 * c + r]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                da[S_hazard + 20 * k + 2 * c + r] += a[S_crowding + 20 * k + 2 * c + r] * (fraction(v[S_hazard + 20 * k + 2 * c + r], 2.0) if v[engine_compete] != 0.0 else 0.0) * d[S_hazard + 20 * k + 2 * c + r] + (fraction(v[S_hazard + 20 * k + 2 * c + r], 1.0) if v[engine_compete] != 0.0 else 0.0) * da[S_crowding + 20 * k + 2 * c + r]
                da[infection_rate + 20 * k + 2 * c + r] += v[dt] * da[S_hazard + 20 * k + 2 * c + r]
                # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
                da[infection_rate_part + 2 * k + r] += a[infection_rate + 20 * k + 2 * c + r] * d[exposure + 10 * k + c] + v[exposure + 10 * k + c] * da[infection_rate + 20 * k + 2 * c + r]
                da[exposure + 10 * k + c] += a[infection_rate + 20 * k + 2 * c + r] * d[infection_rate_part + 2 * k + r] + v[infection_rate_part + 2 * k + r] * da[infection_rate + 20 * k + 2 * c + r]
    # individuals.epi:35: let strain = 3 - 2 / (1 + (sum(k, active[k, "high"]) / overload) ^ 2)
    da[strain_part] += weighted(weighted(4.0 / (v[overload] ** 2 * (1.0 + v[strain_part] ** 2 / v[overload] ** 2) ** 2) - 16.0 * v[strain_part] ** 2 / ((v[overload] ** 2) ** 2 * (1.0 + v[strain_part] ** 2 / v[overload] ** 2) ** 3), a[strain]), d[strain_part]) + weighted(4.0 * v[strain_part] / (v[overload] ** 2 * (1.0 + v[strain_part] ** 2 / v[overload] ** 2) ** 2), da[strain])
    for k in range(9):
        da[active + 2 * k + 1] += da[strain_part]
        for r in range(2):
            for c in range(10):
                # individuals.epi:34: let active[k, r] = sum(c, A[k, c, r] + M[k, c, r])
                da[A + 20 * k + 2 * c + r] += da[active + 2 * k + r]
                da[M + 20 * k + 2 * c + r] += da[active + 2 * k + r]
        for c in range(10):
            # individuals.epi:26: let exposure[k, c] = (1 - nearby - far) * shedding[k, c] / (N[k] / 10) + near...
            da[shedding + 10 * k + c] += v[exposure_part] * v[exposure_part2 + k] * da[exposure + 10 * k + c]
            da[exposure_part3 + k] += da[exposure + 10 * k + c]
            da[exposure_part5] += da[exposure + 10 * k + c]
        da[exposure_part4 + k] += weighted(v[nearby] / v[N + k], da[exposure_part3 + k])
        for d_ in range(10):
            da[shedding + 10 * k + d_] += da[exposure_part4 + k]
    da[exposure_part6] += weighted(v[far] / v[people], da[exposure_part5])
    for m in range(9):
        for d_ in range(10):
            da[shedding + 10 * m + d_] += da[exposure_part6]
    for k in range(9):
        for c in range(10):
            for q in range(2):
                # individuals.epi:24: let shedding[k, c] = sum(q, contact[k, q] *
                da[contact + 2 * k + q] += a[shedding + 10 * k + c] * d[shedding_part + 20 * k + 2 * c + q] + v[shedding_part5] * a[shedding + 10 * k + c] * d[shedding_part4 + 20 * k + 2 * c + q] + (v[shedding_part + 20 * k + 2 * c + q] + v[shedding_part5] * v[shedding_part4 + 20 * k + 2 * c + q]) * da[shedding + 10 * k + c]
                da[shedding_part + 20 * k + 2 * c + q] += a[shedding + 10 * k + c] * d[contact + 2 * k + q] + v[contact + 2 * k + q] * da[shedding + 10 * k + c]
                da[shedding_part4 + 20 * k + 2 * c + q] += v[shedding_part5] * a[shedding + 10 * k + c] * d[contact + 2 * k + q] + v[shedding_part5] * v[contact + 2 * k + q] * da[shedding + 10 * k + c]
                for cohort in range(20):
                    da[A_cohorts + 400 * k + 40 * c + 20 * q + cohort] += v[shedding_part2 + cohort] * da[shedding_part4 + 20 * k + 2 * c + q]
                    da[M_cohorts + 400 * k + 40 * c + 20 * q + cohort] += v[shedding_part2 + cohort] * da[shedding_part + 20 * k + 2 * c + q]
            for r in range(2):
                for cohort in range(19):
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    da[A_older + 380 * k + 38 * c + 19 * r + cohort] += da[A_cohorts + 400 * k + 40 * c + 20 * r + cohort + 1]
                da[A_newest + 20 * k + 2 * c + r] += da[A_cohorts + 400 * k + 40 * c + 20 * r]
                da[A + 20 * k + 2 * c + r] += da[A_newest + 20 * k + 2 * c + r]
                da[A_newest_part + 20 * k + 2 * c + r] += -1.0 * da[A_newest + 20 * k + 2 * c + r]
                for cohort in range(19):
                    da[A_older + 380 * k + 38 * c + 19 * r + cohort] += da[A_newest_part + 20 * k + 2 * c + r]
                    da[M_older + 380 * k + 38 * c + 19 * r + cohort] += da[M_cohorts + 400 * k + 40 * c + 20 * r + cohort + 1]
                da[M_newest + 20 * k + 2 * c + r] += da[M_cohorts + 400 * k + 40 * c + 20 * r]
                da[M + 20 * k + 2 * c + r] += da[M_newest + 20 * k + 2 * c + r]
                da[M_newest_part + 20 * k + 2 * c + r] += -1.0 * da[M_newest + 20 * k + 2 * c + r]
                for cohort in range(19):
                    da[M_older + 380 * k + 38 * c + 19 * r + cohort] += da[M_newest_part + 20 * k + 2 * c + r]


@kernel
def step_sensitivity(v, a):
    # individuals.epi:51: cost hospital_days = integral(sum(r, H[r] + ICU[r]))
    a[hospital_days_integrand_part] += v[engine_span] * a[hospital_days_integrand]
    for r in range(2):
        a[H + r] += a[hospital_days_integrand_part]
        a[ICU + r] += a[hospital_days_integrand_part]
        # individuals.epi:50: cost deaths = final(sum(r, D[r]))
        a[D + r] += a[deaths_sample]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        a[D + r] += v[engine_keep] * a[D_ahead + r]
        a[H_to_D + r] += v[engine_span] * a[D_ahead + r]
        a[ICU_to_D + r] += v[engine_span] * a[D_ahead + r]
        a[D_gains + r] += v[engine_span] * a[D_ahead + r]
        a[R + r] += v[engine_keep] * a[R_ahead + r]
        a[H_to_R + r] += v[engine_span] * a[R_ahead + r]
        a[ICU_to_R + r] += v[engine_span] * a[R_ahead + r]
        a[R_gains + r] += v[engine_span] * a[R_ahead + r]
        a[ICU + r] += v[engine_keep] * a[ICU_ahead + r]
        a[H_to_ICU + r] += v[engine_span] * a[ICU_ahead + r]
        a[ICU_to_D + r] -= v[engine_span] * a[ICU_ahead + r]
        a[ICU_to_R + r] -= v[engine_span] * a[ICU_ahead + r]
        for cohort in range(59):
            a[ICU_staying + 60 * r + cohort] += a[ICU_older_ahead + 59 * r + cohort]
            a[ICU_staying + 60 * r + 59] += (1.0 if float(cohort) == 58.0 else 0.0) * a[ICU_older_ahead + 59 * r + cohort]
        for cohort in range(60):
            a[ICU_cohorts + 60 * r + cohort] += a[ICU_staying + 60 * r + cohort]
            a[ICU_to_D_by_cohort + 60 * r + cohort] -= v[dt] * a[ICU_staying + 60 * r + cohort]
            a[ICU_to_R_by_cohort + 60 * r + cohort] -= v[dt] * a[ICU_staying + 60 * r + cohort]
            # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
            a[ICU_to_R_by_cohort + 60 * r + cohort] += a[ICU_to_R + r]
            a[ICU_cohorts + 60 * r + cohort] += v[dt_inverse] * v[ICU_to_R_chance + 60 * r + cohort] * a[ICU_to_R_by_cohort + 60 * r + cohort]
            a[ICU_to_R_chance + 60 * r + cohort] += v[dt_inverse] * v[ICU_cohorts + 60 * r + cohort] * a[ICU_to_R_by_cohort + 60 * r + cohort]
            # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
            a[ICU_to_D_by_cohort + 60 * r + cohort] += a[ICU_to_D + r]
            a[ICU_cohorts + 60 * r + cohort] += v[dt_inverse] * v[ICU_to_D_chance + 60 * r + cohort] * a[ICU_to_D_by_cohort + 60 * r + cohort]
            a[ICU_to_D_chance + 60 * r + cohort] += v[dt_inverse] * v[ICU_cohorts + 60 * r + cohort] * a[ICU_to_D_by_cohort + 60 * r + cohort]
            # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
            a[ICU_to_R_after + r] += weighted(greater(v[ICU_to_R_until + cohort] - v[ICU_to_R_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] if v[ICU_waiting + 60 * r + cohort] > 0.0 else 1.0, a[ICU_to_R_chance + 60 * r + cohort])
            a[ICU_waiting + 60 * r + cohort] += weighted(v[ICU_to_R_after + r] * (-greater(v[ICU_to_R_until + cohort] - v[ICU_to_R_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] ** 2 if v[ICU_waiting + 60 * r + cohort] > 0.0 else 0.0), a[ICU_to_R_chance + 60 * r + cohort])
            # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
            a[ICU_to_D_after + r] += weighted(greater(v[ICU_to_D_until + cohort] - v[ICU_to_D_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] if v[ICU_waiting + 60 * r + cohort] > 0.0 else 1.0, a[ICU_to_D_chance + 60 * r + cohort])
            a[ICU_waiting + 60 * r + cohort] += weighted(v[ICU_to_D_after + r] * (-greater(v[ICU_to_D_until + cohort] - v[ICU_to_D_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] ** 2 if v[ICU_waiting + 60 * r + cohort] > 0.0 else 0.0), a[ICU_to_D_chance + 60 * r + cohort])
            # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
            a[ICU_to_D_after + r] += v[ICU_to_D_until + cohort] * a[ICU_waiting + 60 * r + cohort]
            a[ICU_to_R_after + r] += v[ICU_to_R_until + cohort] * a[ICU_waiting + 60 * r + cohort]
        for cohort in range(59):
            a[ICU_older + 59 * r + cohort] += a[ICU_cohorts + 60 * r + cohort + 1]
        a[ICU_newest + r] += a[ICU_cohorts + 60 * r]
        a[ICU + r] += a[ICU_newest + r]
        a[ICU_newest_part + r] += -1.0 * a[ICU_newest + r]
        for cohort in range(59):
            a[ICU_older + 59 * r + cohort] += a[ICU_newest_part + r]
        a[H + r] += v[engine_keep] * a[H_ahead + r]
        a[H_gains + r] += v[engine_span] * a[H_ahead + r]
        a[H_to_ICU + r] -= v[engine_span] * a[H_ahead + r]
        a[H_to_D + r] -= v[engine_span] * a[H_ahead + r]
        a[H_to_R + r] -= v[engine_span] * a[H_ahead + r]
        for cohort in range(53):
            a[H_staying + 54 * r + cohort] += a[H_older_ahead + 53 * r + cohort]
            a[H_staying + 54 * r + 53] += (1.0 if float(cohort) == 52.0 else 0.0) * a[H_older_ahead + 53 * r + cohort]
        for cohort in range(54):
            a[H_cohorts + 54 * r + cohort] += a[H_staying + 54 * r + cohort]
            a[H_to_ICU_by_cohort + 54 * r + cohort] -= v[dt] * a[H_staying + 54 * r + cohort]
            a[H_to_D_by_cohort + 54 * r + cohort] -= v[dt] * a[H_staying + 54 * r + cohort]
            a[H_to_R_by_cohort + 54 * r + cohort] -= v[dt] * a[H_staying + 54 * r + cohort]
            # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
            a[H_to_R_by_cohort + 54 * r + cohort] += a[H_to_R + r]
            a[H_cohorts + 54 * r + cohort] += v[dt_inverse] * v[H_to_R_chance + 54 * r + cohort] * a[H_to_R_by_cohort + 54 * r + cohort]
            a[H_to_R_chance + 54 * r + cohort] += v[dt_inverse] * v[H_cohorts + 54 * r + cohort] * a[H_to_R_by_cohort + 54 * r + cohort]
            # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
            a[H_to_D_by_cohort + 54 * r + cohort] += a[H_to_D + r]
            a[H_cohorts + 54 * r + cohort] += v[dt_inverse] * v[H_to_D_chance + 54 * r + cohort] * a[H_to_D_by_cohort + 54 * r + cohort]
            a[H_to_D_chance + 54 * r + cohort] += v[dt_inverse] * v[H_cohorts + 54 * r + cohort] * a[H_to_D_by_cohort + 54 * r + cohort]
            # individuals.epi:42: flow H[r] -> ICU[r] after gamma(3, 1.5) with p_critical[r]
            a[H_to_ICU_by_cohort + 54 * r + cohort] += a[H_to_ICU + r]
            a[H_cohorts + 54 * r + cohort] += v[dt_inverse] * v[H_to_ICU_chance + 54 * r + cohort] * a[H_to_ICU_by_cohort + 54 * r + cohort]
            a[H_to_ICU_chance + 54 * r + cohort] += v[dt_inverse] * v[H_cohorts + 54 * r + cohort] * a[H_to_ICU_by_cohort + 54 * r + cohort]
            # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
            a[H_to_R_after + r] += weighted(greater(v[H_to_R_until + cohort] - v[H_to_R_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] if v[H_waiting + 54 * r + cohort] > 0.0 else 1.0, a[H_to_R_chance + 54 * r + cohort])
            a[H_waiting + 54 * r + cohort] += weighted(v[H_to_R_after + r] * (-greater(v[H_to_R_until + cohort] - v[H_to_R_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 2 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0), a[H_to_R_chance + 54 * r + cohort])
            # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
            a[H_to_D_after + r] += weighted(greater(v[H_to_D_until + cohort] - v[H_to_D_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] if v[H_waiting + 54 * r + cohort] > 0.0 else 1.0, a[H_to_D_chance + 54 * r + cohort])
            a[H_waiting + 54 * r + cohort] += weighted(v[H_to_D_after + r] * (-greater(v[H_to_D_until + cohort] - v[H_to_D_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 2 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0), a[H_to_D_chance + 54 * r + cohort])
            # individuals.epi:42: flow H[r] -> ICU[r] after gamma(3, 1.5) with p_critical[r]
            a[H_to_ICU_after + r] += weighted(greater(v[H_to_ICU_until + cohort] - v[H_to_ICU_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] if v[H_waiting + 54 * r + cohort] > 0.0 else 1.0, a[H_to_ICU_chance + 54 * r + cohort])
            a[H_waiting + 54 * r + cohort] += weighted(v[H_to_ICU_after + r] * (-greater(v[H_to_ICU_until + cohort] - v[H_to_ICU_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] ** 2 if v[H_waiting + 54 * r + cohort] > 0.0 else 0.0), a[H_to_ICU_chance + 54 * r + cohort])
            # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
            a[H_to_ICU_after + r] += v[H_to_ICU_until + cohort] * a[H_waiting + 54 * r + cohort]
            a[H_to_D_after + r] += v[H_to_D_until + cohort] * a[H_waiting + 54 * r + cohort]
            a[H_to_R_after + r] += v[H_to_R_until + cohort] * a[H_waiting + 54 * r + cohort]
        for cohort in range(53):
            a[H_older + 53 * r + cohort] += a[H_cohorts + 54 * r + cohort + 1]
        a[H_newest + r] += a[H_cohorts + 54 * r]
        a[H + r] += a[H_newest + r]
        a[H_newest_part + r] += -1.0 * a[H_newest + r]
        for cohort in range(53):
            a[H_older + 53 * r + cohort] += a[H_newest_part + r]
        # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
        a[ICU_remainder + r] += a[ICU_to_R_after + r]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        a[ICU_to_D_after + r] += (0.0 if 0.0 >= 1.0 - v[ICU_to_D_after + r] else -1.0) * a[ICU_remainder + r]
        # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
        a[p_icu_death + r] += v[strain] * a[ICU_to_D_after + r]
        a[strain] += v[p_icu_death + r] * a[ICU_to_D_after + r]
        # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
        a[H_remainder + r] += a[H_to_R_after + r]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        a[H_to_ICU_after + r] += (0.0 if 0.0 >= 1.0 - (v[H_to_ICU_after + r] + v[H_to_D_after + r]) else -1.0) * a[H_remainder + r]
        a[H_to_D_after + r] += (0.0 if 0.0 >= 1.0 - (v[H_to_ICU_after + r] + v[H_to_D_after + r]) else -1.0) * a[H_remainder + r]
        # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
        a[p_ward_death + r] += v[strain] * a[H_to_D_after + r]
        a[strain] += v[p_ward_death + r] * a[H_to_D_after + r]
    # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
    a[economy_integrand_part] += v[engine_span] * a[economy_integrand]
    for k in range(9):
        for c in range(10):
            for r in range(2):
                # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
                a[M_to_D + 20 * k + 2 * c + r] += a[D_gains + r]
                # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                a[M_to_R + 20 * k + 2 * c + r] += a[R_gains + r]
                # individuals.epi:38: flow A[k, c, r] -> R[r] after beta(3, 6, 21)
                a[A_to_R + 20 * k + 2 * c + r] += a[R_gains + r]
                # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
                a[M_to_H + 20 * k + 2 * c + r] += a[H_gains + r]
                # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                a[M + 20 * k + 2 * c + r] += v[engine_keep] * a[M_ahead + 20 * k + 2 * c + r]
                a[L_to_M + 20 * k + 2 * c + r] += v[engine_span] * a[M_ahead + 20 * k + 2 * c + r]
                a[M_to_R + 20 * k + 2 * c + r] -= v[engine_span] * a[M_ahead + 20 * k + 2 * c + r]
                a[M_to_H + 20 * k + 2 * c + r] -= v[engine_span] * a[M_ahead + 20 * k + 2 * c + r]
                a[M_to_D + 20 * k + 2 * c + r] -= v[engine_span] * a[M_ahead + 20 * k + 2 * c + r]
                for cohort in range(19):
                    a[M_staying + 400 * k + 40 * c + 20 * r + cohort] += a[M_older_ahead + 380 * k + 38 * c + 19 * r + cohort]
                    a[M_staying + 400 * k + 40 * c + 20 * r + 19] += (1.0 if float(cohort) == 18.0 else 0.0) * a[M_older_ahead + 380 * k + 38 * c + 19 * r + cohort]
                    a[A_staying + 400 * k + 40 * c + 20 * r + cohort] += a[A_older_ahead + 380 * k + 38 * c + 19 * r + cohort]
                    a[A_staying + 400 * k + 40 * c + 20 * r + 19] += (1.0 if float(cohort) == 18.0 else 0.0) * a[A_older_ahead + 380 * k + 38 * c + 19 * r + cohort]
                for cohort in range(20):
                    a[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] += a[M_staying + 400 * k + 40 * c + 20 * r + cohort]
                    a[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] -= v[dt] * a[M_staying + 400 * k + 40 * c + 20 * r + cohort]
                    a[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort] -= v[dt] * a[M_staying + 400 * k + 40 * c + 20 * r + cohort]
                    a[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort] -= v[dt] * a[M_staying + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
                    a[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort] += a[M_to_D + 20 * k + 2 * c + r]
                    a[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] += v[dt_inverse] * v[M_to_D_chance + 400 * k + 40 * c + 20 * r + cohort] * a[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    a[M_to_D_chance + 400 * k + 40 * c + 20 * r + cohort] += v[dt_inverse] * v[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] * a[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
                    a[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort] += a[M_to_H + 20 * k + 2 * c + r]
                    a[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] += v[dt_inverse] * v[M_to_H_chance + 400 * k + 40 * c + 20 * r + cohort] * a[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    a[M_to_H_chance + 400 * k + 40 * c + 20 * r + cohort] += v[dt_inverse] * v[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] * a[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                    a[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] += a[M_to_R + 20 * k + 2 * c + r]
                    a[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] += v[dt_inverse] * v[M_to_R_chance + 400 * k + 40 * c + 20 * r + cohort] * a[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    a[M_to_R_chance + 400 * k + 40 * c + 20 * r + cohort] += v[dt_inverse] * v[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] * a[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    a[A_cohorts + 400 * k + 40 * c + 20 * r + cohort] += a[A_staying + 400 * k + 40 * c + 20 * r + cohort]
                    a[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] -= v[dt] * a[A_staying + 400 * k + 40 * c + 20 * r + cohort]
                a[A + 20 * k + 2 * c + r] += v[engine_keep] * a[A_ahead + 20 * k + 2 * c + r]
                a[L_to_A + 20 * k + 2 * c + r] += v[engine_span] * a[A_ahead + 20 * k + 2 * c + r]
                a[A_to_R + 20 * k + 2 * c + r] -= v[engine_span] * a[A_ahead + 20 * k + 2 * c + r]
                for cohort in range(20):
                    # individuals.epi:38: flow A[k, c, r] -> R[r] after beta(3, 6, 21)
                    a[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] += a[A_to_R + 20 * k + 2 * c + r]
                    a[A_cohorts + 400 * k + 40 * c + 20 * r + cohort] += v[A_to_R_chance + 400 * k + 40 * c + 20 * r + cohort] * v[dt_inverse] * a[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                a[L + 20 * k + 2 * c + r] += v[engine_keep] * a[L_ahead + 20 * k + 2 * c + r]
                a[infection + 20 * k + 2 * c + r] += v[engine_span] * a[L_ahead + 20 * k + 2 * c + r]
                a[imported + 20 * k + 2 * c + r] += v[engine_span] * a[L_ahead + 20 * k + 2 * c + r]
                a[L_to_A + 20 * k + 2 * c + r] -= v[engine_span] * a[L_ahead + 20 * k + 2 * c + r]
                a[L_to_M + 20 * k + 2 * c + r] -= v[engine_span] * a[L_ahead + 20 * k + 2 * c + r]
                for cohort in range(20):
                    a[L_staying + 420 * k + 42 * c + 21 * r + cohort] += a[L_older_ahead + 400 * k + 40 * c + 20 * r + cohort]
                    a[L_staying + 420 * k + 42 * c + 21 * r + 20] += (1.0 if float(cohort) == 19.0 else 0.0) * a[L_older_ahead + 400 * k + 40 * c + 20 * r + cohort]
                for cohort in range(21):
                    a[L_cohorts + 420 * k + 42 * c + 21 * r + cohort] += a[L_staying + 420 * k + 42 * c + 21 * r + cohort]
                    a[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort] -= v[dt] * a[L_staying + 420 * k + 42 * c + 21 * r + cohort]
                    a[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort] -= v[dt] * a[L_staying + 420 * k + 42 * c + 21 * r + cohort]
                    # individuals.epi:37: flow L[k, c, r] -> M[k, c, r] after lognormal(1.6, 0.4) up to 21
                    a[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort] += a[L_to_M + 20 * k + 2 * c + r]
                    a[L_cohorts + 420 * k + 42 * c + 21 * r + cohort] += v[dt_inverse] * v[L_to_M_chance + 420 * k + 42 * c + 21 * r + cohort] * a[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort]
                    a[L_to_M_chance + 420 * k + 42 * c + 21 * r + cohort] += v[dt_inverse] * v[L_cohorts + 420 * k + 42 * c + 21 * r + cohort] * a[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort]
                    # individuals.epi:36: flow L[k, c, r] -> A[k, c, r] after lognormal(1.6, 0.4) with p_silent[r] up t...
                    a[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort] += a[L_to_A + 20 * k + 2 * c + r]
                    a[L_cohorts + 420 * k + 42 * c + 21 * r + cohort] += v[dt_inverse] * v[L_to_A_chance + 420 * k + 42 * c + 21 * r + cohort] * a[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort]
                    a[L_to_A_chance + 420 * k + 42 * c + 21 * r + cohort] += v[dt_inverse] * v[L_cohorts + 420 * k + 42 * c + 21 * r + cohort] * a[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort]
                for cohort in range(20):
                    # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                    a[L_older + 400 * k + 40 * c + 20 * r + cohort] += a[L_cohorts + 420 * k + 42 * c + 21 * r + cohort + 1]
                a[L_newest + 20 * k + 2 * c + r] += a[L_cohorts + 420 * k + 42 * c + 21 * r]
                a[L + 20 * k + 2 * c + r] += a[L_newest + 20 * k + 2 * c + r]
                a[L_newest_part + 20 * k + 2 * c + r] += -1.0 * a[L_newest + 20 * k + 2 * c + r]
                for cohort in range(20):
                    a[L_older + 400 * k + 40 * c + 20 * r + cohort] += a[L_newest_part + 20 * k + 2 * c + r]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                a[S + 20 * k + 2 * c + r] += v[engine_keep] * a[S_ahead + 20 * k + 2 * c + r]
                a[infection + 20 * k + 2 * c + r] -= v[engine_span] * a[S_ahead + 20 * k + 2 * c + r]
                a[imported + 20 * k + 2 * c + r] -= v[engine_span] * a[S_ahead + 20 * k + 2 * c + r]
                # individuals.epi:29: flow imported[k, c, r]:  S[k, c, r] -> L[k, c, r] total imports * share[r] / 90
                a[imported_total + 20 * k + 2 * c + r] += (1.0 if v[imported_total + 20 * k + 2 * c + r] <= v[S_spare + 20 * k + 2 * c + r] else 0.0) * a[imported + 20 * k + 2 * c + r]
                a[S_spare + 20 * k + 2 * c + r] += (0.0 if v[imported_total + 20 * k + 2 * c + r] <= v[S_spare + 20 * k + 2 * c + r] else 1.0) * a[imported + 20 * k + 2 * c + r]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                a[S + 20 * k + 2 * c + r] += v[S_spare_part] * a[S_spare + 20 * k + 2 * c + r]
                a[infection + 20 * k + 2 * c + r] += -1.0 * a[S_spare + 20 * k + 2 * c + r]
                # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
                a[S + 20 * k + 2 * c + r] += v[infection_rate + 20 * k + 2 * c + r] * v[S_crowding + 20 * k + 2 * c + r] * a[infection + 20 * k + 2 * c + r]
                a[infection_rate + 20 * k + 2 * c + r] += v[S + 20 * k + 2 * c + r] * v[S_crowding + 20 * k + 2 * c + r] * a[infection + 20 * k + 2 * c + r]
                a[S_crowding + 20 * k + 2 * c + r] += v[S + 20 * k + 2 * c + r] * v[infection_rate + 20 * k + 2 * c + r] * a[infection + 20 * k + 2 * c + r]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                a[S_hazard + 20 * k + 2 * c + r] += (fraction(v[S_hazard + 20 * k + 2 * c + r], 1.0) if v[engine_compete] != 0.0 else 0.0) * a[S_crowding + 20 * k + 2 * c + r]
                a[infection_rate + 20 * k + 2 * c + r] += v[dt] * a[S_hazard + 20 * k + 2 * c + r]
                # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
                a[infection_rate_part + 2 * k + r] += v[exposure + 10 * k + c] * a[infection_rate + 20 * k + 2 * c + r]
                a[exposure + 10 * k + c] += v[infection_rate_part + 2 * k + r] * a[infection_rate + 20 * k + 2 * c + r]
    # individuals.epi:35: let strain = 3 - 2 / (1 + (sum(k, active[k, "high"]) / overload) ^ 2)
    a[strain_part] += weighted(4.0 * v[strain_part] / (v[overload] ** 2 * (1.0 + v[strain_part] ** 2 / v[overload] ** 2) ** 2), a[strain])
    a[overload] -= weighted(4.0 * v[strain_part] ** 2 / (v[overload] ** 3 * (1.0 + v[strain_part] ** 2 / v[overload] ** 2) ** 2), a[strain])
    for k in range(9):
        a[active + 2 * k + 1] += a[strain_part]
        for r in range(2):
            for c in range(10):
                # individuals.epi:34: let active[k, r] = sum(c, A[k, c, r] + M[k, c, r])
                a[A + 20 * k + 2 * c + r] += a[active + 2 * k + r]
                a[M + 20 * k + 2 * c + r] += a[active + 2 * k + r]
        for c in range(10):
            # individuals.epi:26: let exposure[k, c] = (1 - nearby - far) * shedding[k, c] / (N[k] / 10) + near...
            a[exposure_part] += v[shedding + 10 * k + c] * v[exposure_part2 + k] * a[exposure + 10 * k + c]
            a[shedding + 10 * k + c] += v[exposure_part] * v[exposure_part2 + k] * a[exposure + 10 * k + c]
            a[exposure_part2 + k] += v[exposure_part] * v[shedding + 10 * k + c] * a[exposure + 10 * k + c]
            a[exposure_part3 + k] += a[exposure + 10 * k + c]
            a[exposure_part5] += a[exposure + 10 * k + c]
        a[nearby] += weighted(v[exposure_part4 + k] / v[N + k], a[exposure_part3 + k])
        a[exposure_part4 + k] += weighted(v[nearby] / v[N + k], a[exposure_part3 + k])
        a[N + k] -= weighted(v[nearby] * v[exposure_part4 + k] / v[N + k] ** 2, a[exposure_part3 + k])
        for d_ in range(10):
            a[shedding + 10 * k + d_] += a[exposure_part4 + k]
    a[far] += weighted(v[exposure_part6] / v[people], a[exposure_part5])
    a[exposure_part6] += weighted(v[far] / v[people], a[exposure_part5])
    a[people] -= weighted(v[far] * v[exposure_part6] / v[people] ** 2, a[exposure_part5])
    for m in range(9):
        for d_ in range(10):
            a[shedding + 10 * m + d_] += a[exposure_part6]
    for k in range(9):
        for c in range(10):
            for q in range(2):
                # individuals.epi:24: let shedding[k, c] = sum(q, contact[k, q] *
                a[contact + 2 * k + q] += (v[shedding_part + 20 * k + 2 * c + q] + v[shedding_part5] * v[shedding_part4 + 20 * k + 2 * c + q]) * a[shedding + 10 * k + c]
                a[shedding_part + 20 * k + 2 * c + q] += v[contact + 2 * k + q] * a[shedding + 10 * k + c]
                a[shedding_part4 + 20 * k + 2 * c + q] += v[shedding_part5] * v[contact + 2 * k + q] * a[shedding + 10 * k + c]
                for cohort in range(20):
                    a[A_cohorts + 400 * k + 40 * c + 20 * q + cohort] += v[shedding_part2 + cohort] * a[shedding_part4 + 20 * k + 2 * c + q]
                    a[M_cohorts + 400 * k + 40 * c + 20 * q + cohort] += v[shedding_part2 + cohort] * a[shedding_part + 20 * k + 2 * c + q]
            for r in range(2):
                for cohort in range(19):
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    a[A_older + 380 * k + 38 * c + 19 * r + cohort] += a[A_cohorts + 400 * k + 40 * c + 20 * r + cohort + 1]
                a[A_newest + 20 * k + 2 * c + r] += a[A_cohorts + 400 * k + 40 * c + 20 * r]
                a[A + 20 * k + 2 * c + r] += a[A_newest + 20 * k + 2 * c + r]
                a[A_newest_part + 20 * k + 2 * c + r] += -1.0 * a[A_newest + 20 * k + 2 * c + r]
                for cohort in range(19):
                    a[A_older + 380 * k + 38 * c + 19 * r + cohort] += a[A_newest_part + 20 * k + 2 * c + r]
                    a[M_older + 380 * k + 38 * c + 19 * r + cohort] += a[M_cohorts + 400 * k + 40 * c + 20 * r + cohort + 1]
                a[M_newest + 20 * k + 2 * c + r] += a[M_cohorts + 400 * k + 40 * c + 20 * r]
                a[M + 20 * k + 2 * c + r] += a[M_newest + 20 * k + 2 * c + r]
                a[M_newest_part + 20 * k + 2 * c + r] += -1.0 * a[M_newest + 20 * k + 2 * c + r]
                for cohort in range(19):
                    a[M_older + 380 * k + 38 * c + 19 * r + cohort] += a[M_newest_part + 20 * k + 2 * c + r]


@kernel
def total(v):
    # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
    v[economy] = v[economy_integral]
    # individuals.epi:50: cost deaths = final(sum(r, D[r]))
    v[deaths] = v[deaths_final]
    # individuals.epi:51: cost hospital_days = integral(sum(r, H[r] + ICU[r]))
    v[hospital_days] = v[hospital_days_integral]
    # individuals.epi:59: constraint ordered: c1 <= c2
    v[ordered_excess] = v[c1] - v[c2]
    # individuals.epi:60: problem tune {
    v[tune_objective] = v[economy] + v[life] * v[deaths] + v[bed_day] * v[hospital_days]


@kernel
def total_tangent(v, d):
    # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
    d[economy] = d[economy_integral]
    # individuals.epi:50: cost deaths = final(sum(r, D[r]))
    d[deaths] = d[deaths_final]
    # individuals.epi:51: cost hospital_days = integral(sum(r, H[r] + ICU[r]))
    d[hospital_days] = d[hospital_days_integral]
    # individuals.epi:59: constraint ordered: c1 <= c2
    d[ordered_excess] = d[c1] + -1.0 * d[c2]
    # individuals.epi:60: problem tune {
    d[tune_objective] = d[economy] + v[life] * d[deaths] + v[bed_day] * d[hospital_days]


@kernel
def total_adjoint(v, a):
    # individuals.epi:60: problem tune {
    a[economy] += a[tune_objective]
    a[deaths] += v[life] * a[tune_objective]
    a[hospital_days] += v[bed_day] * a[tune_objective]
    # individuals.epi:59: constraint ordered: c1 <= c2
    a[c1] += a[ordered_excess]
    a[c2] += -1.0 * a[ordered_excess]
    # individuals.epi:51: cost hospital_days = integral(sum(r, H[r] + ICU[r]))
    a[hospital_days_integral] += a[hospital_days]
    # individuals.epi:50: cost deaths = final(sum(r, D[r]))
    a[deaths_final] += a[deaths]
    # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
    a[economy_integral] += a[economy]


@kernel
def total_second(v, d, a, da):
    # individuals.epi:60: problem tune {
    da[economy] += da[tune_objective]
    da[deaths] += v[life] * da[tune_objective]
    da[hospital_days] += v[bed_day] * da[tune_objective]
    # individuals.epi:59: constraint ordered: c1 <= c2
    da[c1] += da[ordered_excess]
    da[c2] += -1.0 * da[ordered_excess]
    # individuals.epi:51: cost hospital_days = integral(sum(r, H[r] + ICU[r]))
    da[hospital_days_integral] += da[hospital_days]
    # individuals.epi:50: cost deaths = final(sum(r, D[r]))
    da[deaths_final] += da[deaths]
    # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
    da[economy_integral] += da[economy]


@kernel
def total_sensitivity(v, a):
    # individuals.epi:60: problem tune {
    a[economy] += a[tune_objective]
    a[life] += v[deaths] * a[tune_objective]
    a[deaths] += v[life] * a[tune_objective]
    a[bed_day] += v[hospital_days] * a[tune_objective]
    a[hospital_days] += v[bed_day] * a[tune_objective]
    # individuals.epi:59: constraint ordered: c1 <= c2
    a[c1] += a[ordered_excess]
    a[c2] += -1.0 * a[ordered_excess]
    # individuals.epi:51: cost hospital_days = integral(sum(r, H[r] + ICU[r]))
    a[hospital_days_integral] += a[hospital_days]
    # individuals.epi:50: cost deaths = final(sum(r, D[r]))
    a[deaths_final] += a[deaths]
    # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
    a[economy_integral] += a[economy]


@kernel
def policy_thresholds(v):
    for k in range(9):
        for r in range(2):
            # individuals.epi:57: policy thresholds every 7 { distancing[k, r] = 1 if applies[k, r] else 0 if h...
            v[thresholds_rule + 2 * k + r] = 1.0 if v[applies + 2 * k + r] != 0.0 else 0.0 if v[h + k] < v[c1] else v[distancing + 2 * k + r]
            v[distancing + 2 * k + r] = (0.0 if not math.isnan(v[thresholds_rule + 2 * k + r]) else v[thresholds_rule + 2 * k + r]) if v[thresholds_rule + 2 * k + r] <= 0.5 else 1.0 if not math.isnan(v[thresholds_rule + 2 * k + r]) else v[thresholds_rule + 2 * k + r]


@kernel
def step_draw(v):
    for k in range(9):
        for c in range(10):
            for r in range(2):
                # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                v[M_newest_part + 20 * k + 2 * c + r] = 0.0
                for cohort in range(19):
                    v[M_newest_part + 20 * k + 2 * c + r] += v[M_older + 380 * k + 38 * c + 19 * r + cohort]
                v[M_newest + 20 * k + 2 * c + r] = v[M + 20 * k + 2 * c + r] - v[M_newest_part + 20 * k + 2 * c + r]
                v[M_cohorts + 400 * k + 40 * c + 20 * r] = v[M_newest + 20 * k + 2 * c + r]
                for cohort in range(19):
                    v[M_cohorts + 400 * k + 40 * c + 20 * r + cohort + 1] = v[M_older + 380 * k + 38 * c + 19 * r + cohort]
                v[A_newest_part + 20 * k + 2 * c + r] = 0.0
                for cohort in range(19):
                    v[A_newest_part + 20 * k + 2 * c + r] += v[A_older + 380 * k + 38 * c + 19 * r + cohort]
                v[A_newest + 20 * k + 2 * c + r] = v[A + 20 * k + 2 * c + r] - v[A_newest_part + 20 * k + 2 * c + r]
                v[A_cohorts + 400 * k + 40 * c + 20 * r] = v[A_newest + 20 * k + 2 * c + r]
                for cohort in range(19):
                    v[A_cohorts + 400 * k + 40 * c + 20 * r + cohort + 1] = v[A_older + 380 * k + 38 * c + 19 * r + cohort]
            for q in range(2):
                # individuals.epi:24: let shedding[k, c] = sum(q, contact[k, q] *
                v[shedding_part + 20 * k + 2 * c + q] = 0.0
                for cohort in range(20):
                    v[shedding_part + 20 * k + 2 * c + q] += v[M_cohorts + 400 * k + 40 * c + 20 * q + cohort] * v[shedding_part2 + cohort]
                v[shedding_part4 + 20 * k + 2 * c + q] = 0.0
                for cohort in range(20):
                    v[shedding_part4 + 20 * k + 2 * c + q] += v[A_cohorts + 400 * k + 40 * c + 20 * q + cohort] * v[shedding_part2 + cohort]
            v[shedding + 10 * k + c] = 0.0
            for q in range(2):
                v[shedding + 10 * k + c] += v[contact + 2 * k + q] * (v[shedding_part + 20 * k + 2 * c + q] + v[shedding_part4 + 20 * k + 2 * c + q] * v[shedding_part5])
        # individuals.epi:26: let exposure[k, c] = (1 - nearby - far) * shedding[k, c] / (N[k] / 10) + near...
        v[exposure_part4 + k] = 0.0
        for d_ in range(10):
            v[exposure_part4 + k] += v[shedding + 10 * k + d_]
        v[exposure_part3 + k] = v[nearby] * v[exposure_part4 + k] / v[N + k]
    v[exposure_part6] = 0.0
    for m in range(9):
        for d_ in range(10):
            v[exposure_part6] += v[shedding + 10 * m + d_]
    v[exposure_part5] = v[far] * v[exposure_part6] / v[people]
    for k in range(9):
        for c in range(10):
            v[exposure + 10 * k + c] = v[exposure_part] * v[shedding + 10 * k + c] * v[exposure_part2 + k] + v[exposure_part3 + k] + v[exposure_part5]
        for r in range(2):
            # individuals.epi:34: let active[k, r] = sum(c, A[k, c, r] + M[k, c, r])
            v[active + 2 * k + r] = 0.0
            for c in range(10):
                v[active + 2 * k + r] += v[A + 20 * k + 2 * c + r] + v[M + 20 * k + 2 * c + r]
    # individuals.epi:35: let strain = 3 - 2 / (1 + (sum(k, active[k, "high"]) / overload) ^ 2)
    v[strain_part] = 0.0
    for k in range(9):
        v[strain_part] += v[active + 2 * k + 1]
        # individuals.epi:55: let h[k] = mean(r, active[k, r] / (N[k] * share[r]))
        v[h_part + k] = 0.0
        for r in range(2):
            v[h_part + k] += v[active + 2 * k + r] / (v[N + k] * v[share + r])
        v[h + k] = v[h_part + k] / 2.0
        # individuals.epi:56: let applies[k, r] = h[k] > c2 and (r == "high" or active[k, "low"] > c3 * act...
        v[applies_part + k] = 1.0 if v[active + 2 * k] > v[c3] * v[active + 2 * k + 1] else 0.0
        for r in range(2):
            v[applies + 2 * k + r] = 1.0 if v[h + k] > v[c2] and (float(r) == 1.0 or v[applies_part + k] != 0.0) else 0.0
        for c in range(10):
            for r in range(2):
                # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
                v[infection_rate + 20 * k + 2 * c + r] = v[infection_rate_part + 2 * k + r] * v[exposure + 10 * k + c]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                v[S_hazard + 20 * k + 2 * c + r] = v[dt] * v[infection_rate + 20 * k + 2 * c + r]
                v[S_crowding + 20 * k + 2 * c + r] = fraction(v[S_hazard + 20 * k + 2 * c + r], 0.0) if v[engine_compete] != 0.0 else 1.0
                v[S_share + 20 * k + 2 * c + r] = v[S_hazard + 20 * k + 2 * c + r] * v[S_crowding + 20 * k + 2 * c + r]
                # individuals.epi:28: flow infection[k, c, r]: S[k, c, r] -> L[k, c, r] rate beta * density[k] * co...
                v[infection + 20 * k + 2 * c + r] = draw_binomial(stream(v[engine_key], infection + 20 * k + 2 * c + r), v[S + 20 * k + 2 * c + r], v[infection_rate + 20 * k + 2 * c + r] * v[S_crowding + 20 * k + 2 * c + r] * v[dt]) * v[dt_inverse]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                v[S_spare + 20 * k + 2 * c + r] = v[S + 20 * k + 2 * c + r] * v[S_spare_part] - v[infection + 20 * k + 2 * c + r]
                v[S_moved + 20 * k + 2 * c + r] = lesser(draw_poisson(stream(v[engine_key], S_moved + 20 * k + 2 * c + r), v[S_asked + 20 * k + 2 * c + r] * v[dt]), np.floor(v[S_spare + 20 * k + 2 * c + r] * v[dt] + 0.5))
                v[S_moved_whole + 20 * k + 2 * c + r] = v[S_asked + 20 * k + 2 * c + r]
                # individuals.epi:29: flow imported[k, c, r]:  S[k, c, r] -> L[k, c, r] total imports * share[r] / 90
                v[imported + 20 * k + 2 * c + r] = take(v, stream(v[engine_key], imported + 20 * k + 2 * c + r), S_moved + 20 * k + 2 * c + r, S_moved_whole + 20 * k + 2 * c + r, v[imported_total + 20 * k + 2 * c + r]) * v[dt_inverse]
                # individuals.epi:17: compartment S[k, c, r] = floor(N[k] / 10 * share[r] + 0.5) - L[k, c, r]
                v[S_ahead + 20 * k + 2 * c + r] = v[engine_keep] * v[S + 20 * k + 2 * c + r] + v[engine_span] * (-(v[infection + 20 * k + 2 * c + r] + v[imported + 20 * k + 2 * c + r]))
                # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                v[L_newest_part + 20 * k + 2 * c + r] = 0.0
                for cohort in range(20):
                    v[L_newest_part + 20 * k + 2 * c + r] += v[L_older + 400 * k + 40 * c + 20 * r + cohort]
                v[L_newest + 20 * k + 2 * c + r] = v[L + 20 * k + 2 * c + r] - v[L_newest_part + 20 * k + 2 * c + r]
                v[L_cohorts + 420 * k + 42 * c + 21 * r] = v[L_newest + 20 * k + 2 * c + r]
                for cohort in range(20):
                    v[L_cohorts + 420 * k + 42 * c + 21 * r + cohort + 1] = v[L_older + 400 * k + 40 * c + 20 * r + cohort]
                for cohort in range(21):
                    v[L_cohorts_left + 420 * k + 42 * c + 21 * r + cohort] = v[L_cohorts + 420 * k + 42 * c + 21 * r + cohort]
                    v[L_cohorts_left_whole + 420 * k + 42 * c + 21 * r + cohort] = 1.0
                    # individuals.epi:36: flow L[k, c, r] -> A[k, c, r] after lognormal(1.6, 0.4) with p_silent[r] up t...
                    v[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort] = take(v, stream(v[engine_key], L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort), L_cohorts_left + 420 * k + 42 * c + 21 * r + cohort, L_cohorts_left_whole + 420 * k + 42 * c + 21 * r + cohort, v[L_to_A_chance + 420 * k + 42 * c + 21 * r + cohort]) * v[dt_inverse]
                v[L_to_A + 20 * k + 2 * c + r] = 0.0
                for cohort in range(21):
                    v[L_to_A + 20 * k + 2 * c + r] += v[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort]
                    # individuals.epi:37: flow L[k, c, r] -> M[k, c, r] after lognormal(1.6, 0.4) up to 21
                    v[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort] = take(v, stream(v[engine_key], L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort), L_cohorts_left + 420 * k + 42 * c + 21 * r + cohort, L_cohorts_left_whole + 420 * k + 42 * c + 21 * r + cohort, v[L_to_M_chance + 420 * k + 42 * c + 21 * r + cohort]) * v[dt_inverse]
                v[L_to_M + 20 * k + 2 * c + r] = 0.0
                for cohort in range(21):
                    v[L_to_M + 20 * k + 2 * c + r] += v[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort]
                    # individuals.epi:18: compartment L[k, c, r] = 50 if k == "1" and c == "1" and r == "low" else 0
                    v[L_staying + 420 * k + 42 * c + 21 * r + cohort] = v[L_cohorts + 420 * k + 42 * c + 21 * r + cohort] - v[dt] * (v[L_to_A_by_cohort + 420 * k + 42 * c + 21 * r + cohort] + v[L_to_M_by_cohort + 420 * k + 42 * c + 21 * r + cohort])
                for cohort in range(20):
                    v[L_older_ahead + 400 * k + 40 * c + 20 * r + cohort] = v[L_staying + 420 * k + 42 * c + 21 * r + cohort] + (v[L_staying + 420 * k + 42 * c + 21 * r + 20] if float(cohort) == 19.0 else 0.0)
                v[L_ahead + 20 * k + 2 * c + r] = v[engine_keep] * v[L + 20 * k + 2 * c + r] + v[engine_span] * (v[infection + 20 * k + 2 * c + r] + v[imported + 20 * k + 2 * c + r] - (v[L_to_A + 20 * k + 2 * c + r] + v[L_to_M + 20 * k + 2 * c + r]))
                for cohort in range(20):
                    # individuals.epi:38: flow A[k, c, r] -> R[r] after beta(3, 6, 21)
                    v[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] = draw_binomial(stream(v[engine_key], A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort), v[A_cohorts + 400 * k + 40 * c + 20 * r + cohort], v[A_to_R_chance + 400 * k + 40 * c + 20 * r + cohort]) * v[dt_inverse]
                v[A_to_R + 20 * k + 2 * c + r] = 0.0
                for cohort in range(20):
                    v[A_to_R + 20 * k + 2 * c + r] += v[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    v[A_staying + 400 * k + 40 * c + 20 * r + cohort] = v[A_cohorts + 400 * k + 40 * c + 20 * r + cohort] - v[dt] * v[A_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    v[M_cohorts_left + 400 * k + 40 * c + 20 * r + cohort] = v[M_cohorts + 400 * k + 40 * c + 20 * r + cohort]
                    v[M_cohorts_left_whole + 400 * k + 40 * c + 20 * r + cohort] = 1.0
                    # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                    v[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] = take(v, stream(v[engine_key], M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort), M_cohorts_left + 400 * k + 40 * c + 20 * r + cohort, M_cohorts_left_whole + 400 * k + 40 * c + 20 * r + cohort, v[M_to_R_chance + 400 * k + 40 * c + 20 * r + cohort]) * v[dt_inverse]
                for cohort in range(19):
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    v[A_older_ahead + 380 * k + 38 * c + 19 * r + cohort] = v[A_staying + 400 * k + 40 * c + 20 * r + cohort] + (v[A_staying + 400 * k + 40 * c + 20 * r + 19] if float(cohort) == 18.0 else 0.0)
                v[A_ahead + 20 * k + 2 * c + r] = v[engine_keep] * v[A + 20 * k + 2 * c + r] + v[engine_span] * (v[L_to_A + 20 * k + 2 * c + r] - v[A_to_R + 20 * k + 2 * c + r])
                # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                v[M_to_R + 20 * k + 2 * c + r] = 0.0
                for cohort in range(20):
                    v[M_to_R + 20 * k + 2 * c + r] += v[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
                    v[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort] = take(v, stream(v[engine_key], M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort), M_cohorts_left + 400 * k + 40 * c + 20 * r + cohort, M_cohorts_left_whole + 400 * k + 40 * c + 20 * r + cohort, v[M_to_H_chance + 400 * k + 40 * c + 20 * r + cohort]) * v[dt_inverse]
                v[M_to_H + 20 * k + 2 * c + r] = 0.0
                for cohort in range(20):
                    v[M_to_H + 20 * k + 2 * c + r] += v[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
                    v[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort] = take(v, stream(v[engine_key], M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort), M_cohorts_left + 400 * k + 40 * c + 20 * r + cohort, M_cohorts_left_whole + 400 * k + 40 * c + 20 * r + cohort, v[M_to_D_chance + 400 * k + 40 * c + 20 * r + cohort]) * v[dt_inverse]
                v[M_to_D + 20 * k + 2 * c + r] = 0.0
                for cohort in range(20):
                    v[M_to_D + 20 * k + 2 * c + r] += v[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort]
                    # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
                    v[M_staying + 400 * k + 40 * c + 20 * r + cohort] = v[M_cohorts + 400 * k + 40 * c + 20 * r + cohort] - v[dt] * (v[M_to_R_by_cohort + 400 * k + 40 * c + 20 * r + cohort] + v[M_to_H_by_cohort + 400 * k + 40 * c + 20 * r + cohort] + v[M_to_D_by_cohort + 400 * k + 40 * c + 20 * r + cohort])
                for cohort in range(19):
                    v[M_older_ahead + 380 * k + 38 * c + 19 * r + cohort] = v[M_staying + 400 * k + 40 * c + 20 * r + cohort] + (v[M_staying + 400 * k + 40 * c + 20 * r + 19] if float(cohort) == 18.0 else 0.0)
                v[M_ahead + 20 * k + 2 * c + r] = v[engine_keep] * v[M + 20 * k + 2 * c + r] + v[engine_span] * (v[L_to_M + 20 * k + 2 * c + r] - (v[M_to_R + 20 * k + 2 * c + r] + v[M_to_H + 20 * k + 2 * c + r] + v[M_to_D + 20 * k + 2 * c + r]))
    # individuals.epi:35: let strain = 3 - 2 / (1 + (sum(k, active[k, "high"]) / overload) ^ 2)
    v[strain] = 3.0 - 2.0 / (1.0 + (v[strain_part] / v[overload]) ** 2)
    for r in range(2):
        # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
        v[H_to_D_after + r] = v[p_ward_death + r] * v[strain]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        v[H_remainder + r] = greater(0.0, 1.0 - (v[H_to_ICU_after + r] + v[H_to_D_after + r]))
        # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
        v[H_to_R_after + r] = v[H_remainder + r]
        # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
        v[ICU_to_D_after + r] = v[p_icu_death + r] * v[strain]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        v[ICU_remainder + r] = greater(0.0, 1.0 - v[ICU_to_D_after + r])
        # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
        v[ICU_to_R_after + r] = v[ICU_remainder + r]
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        v[H_branches + r] = 1.0 if v[H_to_ICU_after + r] + v[H_to_D_after + r] + v[H_to_R_after + r] == 0.0 else v[H_to_ICU_after + r] + v[H_to_D_after + r] + v[H_to_R_after + r]
        v[H_newest_part + r] = 0.0
        for cohort in range(53):
            v[H_newest_part + r] += v[H_older + 53 * r + cohort]
        v[H_newest + r] = v[H + r] - v[H_newest_part + r]
        v[H_cohorts + 54 * r] = v[H_newest + r]
        for cohort in range(53):
            v[H_cohorts + 54 * r + cohort + 1] = v[H_older + 53 * r + cohort]
        for cohort in range(54):
            v[H_cohorts_left + 54 * r + cohort] = v[H_cohorts + 54 * r + cohort]
            v[H_cohorts_left_whole + 54 * r + cohort] = 1.0
            v[H_waiting + 54 * r + cohort] = v[H_to_ICU_after + r] * v[H_to_ICU_until + cohort] + v[H_to_D_after + r] * v[H_to_D_until + cohort] + v[H_to_R_after + r] * v[H_to_R_until + cohort]
            # individuals.epi:42: flow H[r] -> ICU[r] after gamma(3, 1.5) with p_critical[r]
            v[H_to_ICU_chance + 54 * r + cohort] = v[H_to_ICU_after + r] * (greater(v[H_to_ICU_until + cohort] - v[H_to_ICU_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] if v[H_waiting + 54 * r + cohort] > 0.0 else 1.0)
            v[H_to_ICU_by_cohort + 54 * r + cohort] = take(v, stream(v[engine_key], H_to_ICU_by_cohort + 54 * r + cohort), H_cohorts_left + 54 * r + cohort, H_cohorts_left_whole + 54 * r + cohort, v[H_to_ICU_chance + 54 * r + cohort]) * v[dt_inverse]
        v[H_to_ICU + r] = 0.0
        for cohort in range(54):
            v[H_to_ICU + r] += v[H_to_ICU_by_cohort + 54 * r + cohort]
            # individuals.epi:43: flow H[r] -> D[r]   after gamma(4, 2) with p_ward_death[r] * strain
            v[H_to_D_chance + 54 * r + cohort] = v[H_to_D_after + r] * (greater(v[H_to_D_until + cohort] - v[H_to_D_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] if v[H_waiting + 54 * r + cohort] > 0.0 else 1.0)
            v[H_to_D_by_cohort + 54 * r + cohort] = take(v, stream(v[engine_key], H_to_D_by_cohort + 54 * r + cohort), H_cohorts_left + 54 * r + cohort, H_cohorts_left_whole + 54 * r + cohort, v[H_to_D_chance + 54 * r + cohort]) * v[dt_inverse]
        v[H_to_D + r] = 0.0
        for cohort in range(54):
            v[H_to_D + r] += v[H_to_D_by_cohort + 54 * r + cohort]
            # individuals.epi:44: flow H[r] -> R[r]   after gamma(4, 2.5)
            v[H_to_R_chance + 54 * r + cohort] = v[H_to_R_after + r] * (greater(v[H_to_R_until + cohort] - v[H_to_R_past + cohort], 0.0) / v[H_waiting + 54 * r + cohort] if v[H_waiting + 54 * r + cohort] > 0.0 else 1.0)
            v[H_to_R_by_cohort + 54 * r + cohort] = take(v, stream(v[engine_key], H_to_R_by_cohort + 54 * r + cohort), H_cohorts_left + 54 * r + cohort, H_cohorts_left_whole + 54 * r + cohort, v[H_to_R_chance + 54 * r + cohort]) * v[dt_inverse]
        v[H_to_R + r] = 0.0
        for cohort in range(54):
            v[H_to_R + r] += v[H_to_R_by_cohort + 54 * r + cohort]
            # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
            v[H_staying + 54 * r + cohort] = v[H_cohorts + 54 * r + cohort] - v[dt] * (v[H_to_ICU_by_cohort + 54 * r + cohort] + v[H_to_D_by_cohort + 54 * r + cohort] + v[H_to_R_by_cohort + 54 * r + cohort])
        for cohort in range(53):
            v[H_older_ahead + 53 * r + cohort] = v[H_staying + 54 * r + cohort] + (v[H_staying + 54 * r + 53] if float(cohort) == 52.0 else 0.0)
        # individuals.epi:40: flow M[k, c, r] -> H[r] after beta(3, 6, 21) with p_severe[r]
        v[H_gains + r] = 0.0
    for k in range(9):
        for c in range(10):
            for r in range(2):
                v[H_gains + r] += v[M_to_H + 20 * k + 2 * c + r]
    for r in range(2):
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        v[H_ahead + r] = v[engine_keep] * v[H + r] + v[engine_span] * (v[H_gains + r] - (v[H_to_ICU + r] + v[H_to_D + r] + v[H_to_R + r]))
        v[ICU_branches + r] = 1.0 if v[ICU_to_D_after + r] + v[ICU_to_R_after + r] == 0.0 else v[ICU_to_D_after + r] + v[ICU_to_R_after + r]
        v[ICU_newest_part + r] = 0.0
        for cohort in range(59):
            v[ICU_newest_part + r] += v[ICU_older + 59 * r + cohort]
        v[ICU_newest + r] = v[ICU + r] - v[ICU_newest_part + r]
        v[ICU_cohorts + 60 * r] = v[ICU_newest + r]
        for cohort in range(59):
            v[ICU_cohorts + 60 * r + cohort + 1] = v[ICU_older + 59 * r + cohort]
        for cohort in range(60):
            v[ICU_cohorts_left + 60 * r + cohort] = v[ICU_cohorts + 60 * r + cohort]
            v[ICU_cohorts_left_whole + 60 * r + cohort] = 1.0
            v[ICU_waiting + 60 * r + cohort] = v[ICU_to_D_after + r] * v[ICU_to_D_until + cohort] + v[ICU_to_R_after + r] * v[ICU_to_R_until + cohort]
            # individuals.epi:45: flow ICU[r] -> D[r] after weibull(2, 12) with p_icu_death[r] * strain
            v[ICU_to_D_chance + 60 * r + cohort] = v[ICU_to_D_after + r] * (greater(v[ICU_to_D_until + cohort] - v[ICU_to_D_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] if v[ICU_waiting + 60 * r + cohort] > 0.0 else 1.0)
            v[ICU_to_D_by_cohort + 60 * r + cohort] = take(v, stream(v[engine_key], ICU_to_D_by_cohort + 60 * r + cohort), ICU_cohorts_left + 60 * r + cohort, ICU_cohorts_left_whole + 60 * r + cohort, v[ICU_to_D_chance + 60 * r + cohort]) * v[dt_inverse]
        v[ICU_to_D + r] = 0.0
        for cohort in range(60):
            v[ICU_to_D + r] += v[ICU_to_D_by_cohort + 60 * r + cohort]
            # individuals.epi:46: flow ICU[r] -> R[r] after weibull(2, 16)
            v[ICU_to_R_chance + 60 * r + cohort] = v[ICU_to_R_after + r] * (greater(v[ICU_to_R_until + cohort] - v[ICU_to_R_past + cohort], 0.0) / v[ICU_waiting + 60 * r + cohort] if v[ICU_waiting + 60 * r + cohort] > 0.0 else 1.0)
            v[ICU_to_R_by_cohort + 60 * r + cohort] = take(v, stream(v[engine_key], ICU_to_R_by_cohort + 60 * r + cohort), ICU_cohorts_left + 60 * r + cohort, ICU_cohorts_left_whole + 60 * r + cohort, v[ICU_to_R_chance + 60 * r + cohort]) * v[dt_inverse]
        v[ICU_to_R + r] = 0.0
        for cohort in range(60):
            v[ICU_to_R + r] += v[ICU_to_R_by_cohort + 60 * r + cohort]
            # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
            v[ICU_staying + 60 * r + cohort] = v[ICU_cohorts + 60 * r + cohort] - v[dt] * (v[ICU_to_D_by_cohort + 60 * r + cohort] + v[ICU_to_R_by_cohort + 60 * r + cohort])
        for cohort in range(59):
            v[ICU_older_ahead + 59 * r + cohort] = v[ICU_staying + 60 * r + cohort] + (v[ICU_staying + 60 * r + 59] if float(cohort) == 58.0 else 0.0)
        v[ICU_ahead + r] = v[engine_keep] * v[ICU + r] + v[engine_span] * (v[H_to_ICU + r] - (v[ICU_to_D + r] + v[ICU_to_R + r]))
        # individuals.epi:38: flow A[k, c, r] -> R[r] after beta(3, 6, 21)
        v[R_gains + r] = 0.0
    for k in range(9):
        for c in range(10):
            for r in range(2):
                v[R_gains + r] += v[A_to_R + 20 * k + 2 * c + r]
                # individuals.epi:39: flow M[k, c, r] -> R[r] after beta(3, 6, 21)
                v[R_gains + r] += v[M_to_R + 20 * k + 2 * c + r]
    for r in range(2):
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        v[R_ahead + r] = v[engine_keep] * v[R + r] + v[engine_span] * (v[H_to_R + r] + v[ICU_to_R + r] + v[R_gains + r])
        # individuals.epi:41: flow M[k, c, r] -> D[r] after beta(3, 6, 21) with p_home_death[r]
        v[D_gains + r] = 0.0
    for k in range(9):
        for c in range(10):
            for r in range(2):
                v[D_gains + r] += v[M_to_D + 20 * k + 2 * c + r]
    for r in range(2):
        # individuals.epi:19: compartment A[k, c, r], M[k, c, r], H[r], ICU[r], R[r], D[r]
        v[D_ahead + r] = v[engine_keep] * v[D + r] + v[engine_span] * (v[H_to_D + r] + v[ICU_to_D + r] + v[D_gains + r])
    # individuals.epi:49: cost economy = integral(sum(k, r, N[k] * share[r] * distancing_day[r] * dista...
    v[economy_integrand] = v[engine_span] * v[economy_integrand_part]
    # individuals.epi:50: cost deaths = final(sum(r, D[r]))
    v[deaths_sample] = 0.0
    for r in range(2):
        v[deaths_sample] += v[D + r]
    # individuals.epi:51: cost hospital_days = integral(sum(r, H[r] + ICU[r]))
    v[hospital_days_integrand_part] = 0.0
    for r in range(2):
        v[hospital_days_integrand_part] += v[H + r] + v[ICU + r]
    v[hospital_days_integrand] = v[engine_span] * v[hospital_days_integrand_part]
