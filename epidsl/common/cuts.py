"""Distributions that are cut to a range: their means, and their quantiles for drawing.

Kernels hold a copy of these functions, so they are plain scalar code that Numba can compile. `law` is a place in
`NUMBERED`, and `a`, `b` and `c` are its arguments, with 0 for those that it lacks.
"""

import math

NUMBERED = (
    "normal", "student", "uniform", "triangular", "beta", "gamma", "exponential", "lognormal", "weibull",
    "poisson", "negbin", "binomial", "beta_binomial", "zero_inflated_poisson", "zero_inflated_negbin",
)  # fmt: skip
NORMAL, STUDENT, UNIFORM, TRIANGULAR, BETA, GAMMA, EXPONENTIAL, LOGNORMAL, WEIBULL = range(9)
POISSON, NEGBIN, BINOMIAL, BETA_BINOMIAL, INFLATED_POISSON, INFLATED_NEGBIN = range(9, 15)  # these are counts
MOST_TERMS = 10_000_000  # of a series, so that no argument can keep it going for ever


def gamma_sides(x: float, a: float) -> tuple[float, float]:
    """The chances below and above x: by a series up to the mode, and then by Legendre's continued fraction."""
    if x <= 0.0 or x == math.inf:
        return (0.0, 1.0) if x <= 0.0 else (1.0, 0.0)
    front = math.exp(a * math.log(x) - x - math.lgamma(a))
    if x < a + 1.0:
        total = term = 1.0 / a
        for n in range(1, MOST_TERMS):
            term *= x / (a + n)
            total += term
            if term < 1e-17 * total:
                return front * total, 1.0 - front * total
        return math.nan, math.nan
    rest = 0.0
    for n in range(int(min(100 + 10 * math.sqrt(a), MOST_TERMS)), 0, -1):
        rest = n * (a - n) / (x + 2 * n + 1.0 - a + rest)
    above = front / (x + 1.0 - a + rest)
    return 1.0 - above, above


def beta_sides(x: float, y: float, a: float, b: float) -> tuple[float, float]:
    """The chances below and above x, where y is 1 - x. The continued fraction is taken on the side of the mean."""
    if x <= 0.0 or y <= 0.0:
        return (0.0, 1.0) if x <= 0.0 else (1.0, 0.0)
    front = math.exp(a * math.log(x) + b * math.log(y) + math.lgamma(a + b) - math.lgamma(a) - math.lgamma(b))
    lower = x * (a + b + 2.0) < a + 1.0
    z, p, q, rest = x if lower else y, a if lower else b, b if lower else a, 0.0
    for n in range(int(min(100 + 10 * math.sqrt(min(a, b)), MOST_TERMS)) if front > 0.0 else -1, -1, -1):
        rest = (n + 1) * (q - n - 1) * z / ((p + 2 * n + 1) * (p + 2 * n + 2)) / (1.0 + rest)
        rest = -(p + n) * (p + q + n) * z / ((p + 2 * n) * (p + 2 * n + 1)) / (1.0 + rest)
    near = front / p / (1.0 + rest)
    return (near, 1.0 - near) if lower else (1.0 - near, near)


def continuous_sides(law: float, x: float, a: float, b: float, c: float) -> tuple[float, float]:
    """The chances below and above a finite x. The smaller keeps its digits."""
    if law >= BETA and x <= 0.0:
        return 0.0, 1.0
    if law in (NORMAL, LOGNORMAL):
        z = ((x if law == NORMAL else math.log(x)) - a) / (b * math.sqrt(2.0))
        return 0.5 * math.erfc(-z), 0.5 * math.erfc(z)
    if law == STUDENT:
        square = min(abs(x - b) / c, 1e150) ** 2
        beyond = 0.5 * beta_sides(a / (a + square), square / (a + square), 0.5 * a, 0.5)[0]
        return (beyond, 1.0 - beyond) if x < b else (1.0 - beyond, beyond)
    if law in (UNIFORM, TRIANGULAR):
        end = b if law == UNIFORM else c
        if not a < x < end:
            return (0.0, 1.0) if x <= a else (1.0, 0.0)
        if law == UNIFORM:
            return (x - a) / (b - a), (b - x) / (b - a)
        corner = (x - a) ** 2 / (b - a) / (c - a) if x < b else (c - x) ** 2 / (c - b) / (c - a)
        return (corner, 1.0 - corner) if x < b else (1.0 - corner, corner)
    if law == BETA:
        return beta_sides(x, 1.0 - x, a, b)
    if law == GAMMA:
        return gamma_sides(x / b, a)
    hazard = x / a if law == EXPONENTIAL else math.exp(min(a * math.log(x / b), 700.0))
    return -math.expm1(-hazard), math.exp(-hazard)


def count_sides(law: float, k: float, a: float, b: float, c: float) -> tuple[float, float]:
    """The chances of at most k and of more, for a whole k that is not negative."""
    if law == BETA_BINOMIAL:
        hits, misses, below, above = b * c, (1.0 - b) * c, 0.0, 0.0
        logarithm = math.lgamma(a + misses) + math.lgamma(c) - math.lgamma(a + c) - math.lgamma(misses)
        for j in range(int(a) + 1):
            below, above = (below + math.exp(logarithm), above) if j <= k else (below, above + math.exp(logarithm))
            if j < a:
                logarithm += math.log((a - j) * (j + hits) / ((j + 1.0) * (a - j - 1.0 + misses)))
        return below, above
    share, mean, size = (a, b, c) if law > BETA_BINOMIAL else (0.0, a, b)
    if law == BINOMIAL:
        above, below = beta_sides(b, 1.0 - b, k + 1.0, a - k) if k < a else (0.0, 1.0)
    elif law in (POISSON, INFLATED_POISSON):
        above, below = gamma_sides(mean, k + 1.0)
    else:
        above, below = beta_sides(mean / (mean + size), size / (mean + size), k + 1.0, size)
    return share + (1.0 - share) * below, (1.0 - share) * above


def both_sides(law: float, x: float, a: float, b: float, c: float) -> tuple[float, float]:
    """The chances of at most x, and of more."""
    if abs(x) == math.inf or (law >= POISSON and x < 0.0):
        return (0.0, 1.0) if x < 0.0 else (1.0, 0.0)
    return count_sides(law, x // 1.0, a, b, c) if law >= POISSON else continuous_sides(law, x, a, b, c)


def just_below(law: float, low: float) -> float:
    """The highest value that a range leaves out at its lower end."""
    return -(-low // 1.0) - 1.0 if law >= POISSON and abs(low) < math.inf else low


def mass_within(law: float, low: float, high: float, a: float, b: float, c: float) -> float:
    """The chance of a value in a range, from whichever tail is smaller there."""
    first, last = both_sides(law, just_below(law, low), a, b, c), both_sides(law, high, a, b, c)
    return last[0] - first[0] if first[0] < 0.5 else first[1] - last[1]


def has_valid_arguments(law: float, a: float, b: float, c: float) -> bool:
    if not abs(a) + abs(b) + abs(c) < math.inf:
        return False
    if law in (NORMAL, LOGNORMAL):
        return b > 0.0
    if law in (UNIFORM, TRIANGULAR):
        return a < b if law == UNIFORM else a <= b <= c and a < c
    if law in (BINOMIAL, BETA_BINOMIAL):
        inside = 0.0 <= b <= 1.0 if law == BINOMIAL else 0.0 < b < 1.0 and c > 0.0 and a < MOST_TERMS
        return inside and a >= 0.0 and a % 1.0 == 0.0
    if law > BETA_BINOMIAL:
        return 0.0 <= a <= 1.0 and b >= 0.0 and (law == INFLATED_POISSON or c > 0.0)
    return a > 0.0 and (c > 0.0 if law == STUDENT else law in (EXPONENTIAL, POISSON) or b > 0.0)


def centred_moment(law: float, x: float, a: float, b: float, c: float) -> float:
    """An integral up to x of the density times the distance from the centre, for the normal and Student's law."""
    if law == NORMAL:
        return -b * math.exp(-0.5 * min(abs(x - a) / b, 1e3) ** 2) / math.sqrt(2.0 * math.pi)
    height = c * math.exp(math.lgamma(0.5 * (a + 1.0)) - math.lgamma(0.5 * a)) * math.sqrt(a / math.pi)
    logarithm = math.inf if abs(x) == math.inf else math.log1p(min(abs(x - b) / c, 1e150) ** 2 / a)
    return 0.5 * height * logarithm if a == 1.0 else height * math.exp(0.5 * (1.0 - a) * logarithm) / (1.0 - a)


def moment_within(law: float, low: float, high: float, a: float, b: float, c: float) -> float:
    """The integral over a range of the value times its density. That product is mostly a law of the same family."""
    if law in (NORMAL, STUDENT):
        centre = (a if law == NORMAL else b) * mass_within(law, low, high, a, b, c)
        if law == STUDENT and low == -math.inf and high == math.inf:
            return centre
        return centre + centred_moment(law, high, a, b, c) - centred_moment(law, low, a, b, c)
    if law == UNIFORM:
        return 0.5 * (max(low, a) + min(high, b)) * mass_within(law, low, high, a, b, c)
    if law == TRIANGULAR:
        near, far = max(low, a) - a, min(high, b) - a
        rising = (a * (far**2 - near**2) + 2 / 3 * (far**3 - near**3)) / (b - a) if near < far else 0.0
        near, far = c - min(high, c), c - max(low, b)
        falling = (c * (far**2 - near**2) - 2 / 3 * (far**3 - near**3)) / (c - b) if near < far else 0.0
        return (rising + falling) / (c - a)
    factor, family, first, second, third = a, law, a, b, c
    if law == BETA:
        factor, first = a / (a + b), a + 1.0
    elif law in (GAMMA, EXPONENTIAL):
        shape, second = (a, b) if law == GAMMA else (1.0, a)
        factor, family, first = shape * second, float(GAMMA), shape + 1.0
    elif law == LOGNORMAL:
        factor, first = math.exp(a + 0.5 * b * b), a + b * b
    elif law == WEIBULL:
        low, high = (max(low, 0.0) / b) ** a, (max(high, 0.0) / b) ** a
        factor, family, first, second = b * math.exp(math.lgamma(1.0 + 1.0 / a)), float(GAMMA), 1.0 + 1.0 / a, 1.0
    elif law in (BINOMIAL, BETA_BINOMIAL):
        factor, first = a * b, max(a - 1.0, 0.0)
        second, third = (b, c) if law == BINOMIAL else ((b * c + 1.0) / (c + 1.0), c + 1.0)
    else:
        share, mean, size = (a, b, c) if law > BETA_BINOMIAL else (0.0, a, b)
        factor, family, first = (1.0 - share) * mean, float(POISSON), mean
        if law in (NEGBIN, INFLATED_NEGBIN):
            family, first, second = float(NEGBIN), mean * (size + 1.0) / size, size + 1.0
    less = 1.0 if law >= POISSON else 0.0  # for a count, that other law is of one fewer
    return factor * mass_within(family, low - less, high - less, first, second, third)


def plain_cut_mean(law: float, low: float, high: float, a: float, b: float, c: float) -> float:
    """NaN if the arguments are not valid, or the range has no chance."""
    if not (has_valid_arguments(law, a, b, c) and low <= high):
        return math.nan
    mass = mass_within(law, low, high, a, b, c)
    if not mass > 1e-300:
        return math.nan
    mean = moment_within(law, low, high, a, b, c) / mass
    return low if mean < low else high if mean > high else mean


def cut_quantile(share: float, law: float, low: float, high: float, a: float, b: float, c: float) -> float:
    """The value below which lies a share of the cut distribution, by bisection. NaN as for `plain_cut_mean`."""
    mass = mass_within(law, low, high, a, b, c) if has_valid_arguments(law, a, b, c) and low <= high else math.nan
    if not mass > 1e-300:
        return math.nan
    before = both_sides(law, just_below(law, low), a, b, c)
    left, right = math.asinh(max(just_below(law, low), -1e300)), math.asinh(min(high, 1e300))
    while left < 0.5 * (left + right) < right:  # on a scale that spans every magnitude
        middle = 0.5 * (left + right)
        sides = both_sides(law, math.sinh(middle), a, b, c)
        if (sides[0] - before[0] if before[0] < 0.5 else before[1] - sides[1]) < share * mass:
            left = middle
        else:
            right = middle
    value = (math.sinh(right) + 0.5) // 1.0 if law >= POISSON else math.sinh(right)
    return min(max(value, low), high)
