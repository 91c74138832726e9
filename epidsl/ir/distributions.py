"""The one table of distributions, for `observe`, `random` and the `~` of a parameter.

In the IR a distribution is an operation whose name starts with `~`. Its mean, variance and loss are formulas of its
arguments, so that they are differentiated like any other. `common/laws.py` names those arguments, `samplers.py.jinja`
has its `draw_`, and `common/cuts.py` its distribution function.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from ..common.cuts import NUMBERED
from .expr import ONE, ZERO, Expr, Num, Op, add, op, times

_ROUNDING = 1e-6  # how far below 0 an interpolated count may fall, and still be a count of 0
_HALF, _TWO, _INFINITY, _INVALID = Num(0.5), Num(2.0), Num(math.inf), Num(math.nan)
_LOG_ROOT_OF_TWO_PI = Num(0.5 * math.log(2 * math.pi))


class Distribution(NamedTuple):
    """`loss` is the negative log-density, of a value and then the arguments. It is NaN if those are not valid."""

    mean: Callable[..., Expr]
    variance: Callable[..., Expr]
    loss: Callable[..., Expr]
    support: str  # the values that it allows, as a message words them
    counts: bool = False


def _minus(a: Expr, b: Expr) -> Expr:
    return op("-", a, b)


def _over(a: Expr, b: Expr) -> Expr:
    return op("/", a, b)


def _squared(x: Expr) -> Expr:
    return op("^", x, _TWO)


def _log(x: Expr) -> Expr:
    return op("log", x)


def _positive(x: Expr) -> Expr:
    return op(">", x, ZERO)


def _between(low: Expr, x: Expr, high: Expr) -> Expr:
    return op("and", op("<=", low, x), op("<=", x, high))


def _or_one(x: Expr) -> Expr:
    """For a branch that is taken only above 0. Pyomo evaluates both branches of a choice."""
    return op("if", _positive(x), x, ONE)


def _requiring(condition: Expr, otherwise: Expr = _INVALID) -> Expr:
    """A term that is 0 if the condition holds."""
    return op("if", condition, ZERO, otherwise)


def _stirling_error(x: Expr) -> Expr:
    return op("stirling_error", x, ZERO)


def _log_gamma(x: Expr) -> Expr:
    return add(_minus(times(_minus(x, _HALF), _log(x)), x), _LOG_ROOT_OF_TWO_PI, _stirling_error(x))


def _deviance(y: Expr, mean: Expr, size: Expr = _INFINITY) -> Expr:
    return op("half_deviance", y, mean, size, ZERO)


def _normal(y: Expr, mean: Expr, sd: Expr) -> Expr:
    return add(times(_HALF, _squared(_over(_minus(y, mean), sd))), _log(sd), _LOG_ROOT_OF_TWO_PI)


def _at_its_mean(y: Expr) -> Expr:
    """Poisson's loss where the mean is the count, which is above 0."""
    return add(times(_HALF, _log(times(Num(2 * math.pi), y))), _stirling_error(y))


def _counted(y: Expr, mean: Expr, size: Expr, dispersion: Expr) -> Expr:
    """Half the deviance, plus the loss where the mean equals the count, which `dispersion` raises above Poisson's.

    This is the saddle-point form of Loader (2000). Unlike the textbook's, it has no large terms that cancel.
    """
    least = op("if", _positive(y), add(_at_its_mean(_or_one(y)), dispersion), ZERO)
    return add(_deviance(y, mean, size), op("+", least, _requiring(op(">", y, Num(-_ROUNDING)))))


def _poisson(y: Expr, mean: Expr) -> Expr:
    return _counted(y, mean, _INFINITY, ZERO)


def _negative_binomial(y: Expr, mean: Expr, size: Expr) -> Expr:
    wider = times(_HALF, _log(add(ONE, _over(y, size))))
    return _counted(y, mean, size, add(wider, _minus(_stirling_error(size), _stirling_error(add(y, size)))))


def _given_their_sum(y: Expr, n: Expr, p: Expr, loss: Callable[[Expr, Expr], Expr]) -> Expr:
    """Of y out of n, from that of two independent counts whose means are the shares p and 1 - p of n."""
    both = _minus(add(loss(y, p), loss(_minus(n, y), _minus(ONE, p))), loss(n, ONE))
    return add(both, _requiring(_between(Num(-_ROUNDING), p, Num(1 + _ROUNDING))))


def _binomial(y: Expr, n: Expr, p: Expr) -> Expr:
    return _given_their_sum(y, n, p, lambda count, share: _poisson(count, times(n, share)))


def _beta_binomial(y: Expr, n: Expr, p: Expr, size: Expr) -> Expr:
    def loss(count: Expr, share: Expr) -> Expr:
        some = _or_one(share)
        none = _requiring(op("<=", count, ZERO), _INFINITY)
        return op("if", _positive(share), _negative_binomial(count, times(n, some), times(size, some)), none)

    return _given_their_sum(y, n, p, loss)


def _zero_inflated(loss: Callable[..., Expr]) -> Callable[..., Expr]:
    def inflated(y: Expr, share: Expr, *arguments: Expr) -> Expr:
        plain, rest = loss(y, *arguments), _minus(ONE, share)
        # The chance of none is kept above 0, in case it underflows while `share` is 0.
        none = op("neg", _log(add(share, times(rest, op("exp", op("neg", plain))), Num(1e-300))))
        underflows = op("and", op("==", share, ZERO), op(">", plain, Num(600.0)))
        whole = op("if", op("or", _positive(y), underflows), _minus(plain, _log(rest)), none)
        return add(whole, _requiring(_between(ZERO, share, ONE)))

    return inflated


def _uniform(y: Expr, low: Expr, high: Expr) -> Expr:
    return add(_log(_minus(high, low)), _requiring(_between(low, y, high), _INFINITY))


def _at_zero(y: Expr, shape: Expr, inside: Expr, flat: Expr) -> Expr:
    """For a density that goes as y ^ (shape - 1) near 0. Its loss there is `flat` if the shape is 1."""
    edge = op("if", op("==", shape, ONE), flat, op("if", op(">", shape, ONE), _INFINITY, Num(-math.inf)))
    return op("if", _positive(y), inside, op("if", op("==", y, ZERO), edge, _INFINITY))


def _gamma(y: Expr, shape: Expr, scale: Expr) -> Expr:
    x = _or_one(y)
    inside = add(_deviance(shape, _over(x, scale)), _at_its_mean(shape), _log(_over(x, shape)))
    return add(_at_zero(y, shape, inside, _log(scale)), _requiring(op("and", _positive(shape), _positive(scale))))


def _beta(y: Expr, a: Expr, b: Expr) -> Expr:
    x, rest, n = _or_one(y), _or_one(_minus(ONE, y)), add(a, b)
    spread = add(_deviance(a, times(n, x)), _deviance(b, times(n, rest)), _at_its_mean(a), _at_its_mean(b))
    inside = add(_minus(spread, _at_its_mean(n)), _log(_over(times(x, rest, n), times(a, b))))
    upper = _at_zero(_minus(ONE, y), b, inside, op("neg", _log(a)))
    return add(_at_zero(y, a, upper, op("neg", _log(b))), _requiring(op("and", _positive(a), _positive(b))))


def _lognormal(y: Expr, mu: Expr, sigma: Expr) -> Expr:
    logarithm = _log(_or_one(y))
    return add(_normal(logarithm, mu, sigma), logarithm, _requiring(_positive(y), _INFINITY))


def _lognormal_mean(mu: Expr, sigma: Expr) -> Expr:
    return op("exp", add(mu, times(_HALF, _squared(sigma))))


def _exponential(y: Expr, mean: Expr) -> Expr:
    return add(_log(mean), _over(y, mean), _requiring(op(">=", y, ZERO), _INFINITY))


def _weibull(y: Expr, shape: Expr, scale: Expr) -> Expr:
    power = times(shape, _log(_over(_or_one(y), scale)))
    inside = add(_minus(op("exp", power), power), _log(_over(_or_one(y), shape)))
    return add(_at_zero(y, shape, inside, _log(scale)), _requiring(op("and", _positive(shape), _positive(scale))))


def _weibull_moment(order: Expr, shape: Expr, scale: Expr) -> Expr:
    return times(op("^", scale, order), op("exp", _log_gamma(add(ONE, _over(order, shape)))))


def _triangular(y: Expr, low: Expr, mode: Expr, high: Expr) -> Expr:
    rising, falling = (
        _over(_minus(y, low), _or_one(_minus(mode, low))),
        _over(_minus(high, y), _or_one(_minus(high, mode))),
    )
    height = op("if", op("<", y, mode), rising, op("if", op(">", y, mode), falling, ONE))
    inside = _minus(_log(times(_HALF, _minus(high, low))), _log(_or_one(height)))
    return add(inside, _requiring(_positive(height), _INFINITY), _requiring(_between(low, mode, high)))


def _triangular_variance(low: Expr, mode: Expr, high: Expr) -> Expr:
    return _over(add(*(_squared(_minus(a, b)) for a, b in ((high, low), (mode, low), (high, mode)))), Num(36.0))


def _student(y: Expr, df: Expr, location: Expr, scale: Expr) -> Expr:
    """A deviance from 0 is size * log(1 + mean / size), which keeps its digits however large `df` is."""
    half, more = times(_HALF, df), times(_HALF, add(df, ONE))
    kernel = times(
        add(ONE, _over(ONE, df)), _deviance(ZERO, times(_HALF, _squared(_over(_minus(y, location), scale))), half)
    )
    gammas = add(_minus(_HALF, _deviance(ZERO, _HALF, half)), _minus(_stirling_error(half), _stirling_error(more)))
    return add(kernel, gammas, _log(scale), _LOG_ROOT_OF_TWO_PI)


def _inflated(plain: Distribution) -> Distribution:
    def mean(share: Expr, *arguments: Expr) -> Expr:
        return times(_minus(ONE, share), plain.mean(*arguments))

    def variance(share: Expr, *arguments: Expr) -> Expr:
        return times(
            _minus(ONE, share), add(plain.variance(*arguments), times(share, _squared(plain.mean(*arguments))))
        )

    return Distribution(mean, variance, _zero_inflated(plain.loss), plain.support, True)


_ANY, _COUNT, _OUT_OF, _ABOVE, _WITHIN = (
    "any value",
    "counts",
    "counts up to `n`",
    "values above 0",
    "values in its range",
)
_POISSON = Distribution(lambda mean: mean, lambda mean: mean, _poisson, _COUNT, True)
_NEGATIVE_BINOMIAL = Distribution(
    lambda mean, size: mean, lambda mean, size: add(mean, _over(_squared(mean), size)),
    _negative_binomial, _COUNT, True,
)  # fmt: skip
DISTRIBUTIONS = {
    "normal": Distribution(lambda mean, sd: mean, lambda mean, sd: _squared(sd), _normal, _ANY),
    "student": Distribution(
        lambda df, location, scale: location,  # its centre, even where it has no mean
        lambda df, location, scale: op(
            "if", op(">", df, _TWO), _over(times(df, scale, scale), _minus(df, _TWO)), _INFINITY
        ),
        _student,
        _ANY,
    ),
    "uniform": Distribution(
        lambda low, high: times(_HALF, add(low, high)),
        lambda low, high: _over(_squared(_minus(high, low)), Num(12.0)),
        _uniform,
        _WITHIN,
    ),
    "triangular": Distribution(
        lambda *corners: _over(add(*corners), Num(3.0)),
        _triangular_variance,
        _triangular,
        _WITHIN,
    ),
    "beta": Distribution(
        lambda a, b: _over(a, add(a, b)),
        lambda a, b: _over(times(a, b), times(add(a, b), add(a, b), add(a, b, ONE))),
        _beta,
        "values between 0 and 1",
    ),
    "gamma": Distribution(times, lambda shape, scale: times(shape, scale, scale), _gamma, _ABOVE),
    "exponential": Distribution(lambda mean: mean, _squared, _exponential, "values from 0 up"),
    "lognormal": Distribution(
        _lognormal_mean,
        lambda mu, sigma: times(_minus(op("exp", _squared(sigma)), ONE), _squared(_lognormal_mean(mu, sigma))),
        _lognormal,
        _ABOVE,
    ),
    "weibull": Distribution(
        lambda *both: _weibull_moment(ONE, *both),
        lambda *both: _minus(_weibull_moment(_TWO, *both), _squared(_weibull_moment(ONE, *both))),
        _weibull,
        _ABOVE,
    ),
    "poisson": _POISSON,
    "negbin": _NEGATIVE_BINOMIAL,
    "binomial": Distribution(times, lambda n, p: times(n, p, _minus(ONE, p)), _binomial, _OUT_OF, True),
    "beta_binomial": Distribution(
        lambda n, p, size: times(n, p),
        lambda n, p, size: times(n, p, _minus(ONE, p), _over(add(size, n), add(size, ONE))),
        _beta_binomial,
        _OUT_OF,
        True,
    ),
    "zero_inflated_poisson": _inflated(_POISSON),
    "zero_inflated_negbin": _inflated(_NEGATIVE_BINOMIAL),
}
CUT = "~cut"
"""The operation that cuts a distribution to a range. Its operands are the distribution and the two ends."""


def is_law(expr: object) -> bool:
    return isinstance(expr, Op) and expr.op.startswith("~")


def distribution_of(law: Op) -> Distribution:
    return DISTRIBUTIONS[law.op[1:]]


def cut_operands(cut: Op) -> tuple[Expr, ...]:
    """What the functions of `common/cuts.py` take: the number of the distribution, the range, and three arguments."""
    law, low, high = cut.args
    assert isinstance(law, Op)
    return (Num(float(NUMBERED.index(law.op[1:]))), low, high, *(*law.args, ZERO, ZERO)[:3])


def mean_of(law: Op) -> Expr:
    return op("cut_mean", *cut_operands(law), ZERO) if law.op == CUT else distribution_of(law).mean(*law.args)


def spread_of(law: Op) -> Expr:
    """The standard deviation, or a multiple of it. Where there is a location and a scale, it is the scale."""
    if law.op in ("~normal", "~student"):
        return law.args[-1]
    if law.op == "~uniform":
        return _minus(law.args[1], law.args[0])
    return op("sqrt", distribution_of(law).variance(*law.args))


def rounds_its_count(law: Op) -> bool:
    """Whether its first argument is a number of trials."""
    return distribution_of(law).support == _OUT_OF
