"""Quantiles of the beta distribution and of Student's t. Importing SciPy for them is an eighth of a short command."""

import functools
import math
from statistics import NormalDist

_AS_NORMAL = 1e8  # degrees of freedom
_LEAST_SHAPE = 1e-8  # with less, a quantile is 0 or 1 all the same
_MOST_STEPS, _MOST_TERMS = 200, 100_000


def beta_quantile(a: float, b: float, probability: float) -> float:
    """Return the value below which a beta distribution has some probability."""
    return math.exp(_log_share(_logit_quantile(max(a, _LEAST_SHAPE), max(b, _LEAST_SHAPE), probability)))


@functools.lru_cache(maxsize=256)
def student_quantile(degrees_of_freedom: float, probability: float) -> float:
    """Return a quantile of the upper half of Student's t. With no degrees of freedom it is NaN."""
    if not degrees_of_freedom > 0:
        return math.nan
    if degrees_of_freedom > _AS_NORMAL or probability == 0.5:
        return NormalDist().inv_cdf(probability)
    # df / (df + t²) has a beta distribution.
    log_t = (math.log(degrees_of_freedom) - _logit_quantile(degrees_of_freedom / 2, 0.5, 2 - 2 * probability)) / 2
    return math.exp(log_t) if log_t < 700 else math.inf


def _logit_quantile(a: float, b: float, probability: float) -> float:
    """Solve by Newton's method. The log of the probability is concave in the logit, so any start leads there."""
    if probability > 0.5:
        return -_logit_quantile(b, a, 1 - probability)
    if probability == 0:
        return -math.inf
    logit, spread = math.log(a / b), math.sqrt(1 / a + 1 / b)
    logit -= min(spread, 1)
    for _ in range(_MOST_STEPS):
        log_density = _log_density(a, b, logit)
        if logit < math.log((a + 1) / (b + 1)):
            log_below = log_density + _log_tail_ratio(a, b, logit)
        else:
            log_below = math.log1p(-math.exp(log_density + _log_tail_ratio(b, a, -logit)))
        step = (math.log(probability) - log_below) * math.exp(log_below - log_density)
        logit += step
        if not abs(step) > 1e-7 * spread:
            break
    return logit


def _log_share(logit: float) -> float:
    return min(logit, 0) - math.log1p(math.exp(-abs(logit)))


def _log_density(a: float, b: float, logit: float) -> float:
    """Return ln(xᵃ (1 - x)ᵇ / B(a, b)). Stirling's formula is taken out of B, whose logarithms would cancel."""
    mode = math.log(a / b)
    from_mode = a * (_log_share(logit) - _log_share(mode)) + b * (_log_share(-logit) - _log_share(-mode))
    errors = _stirling_error(a + b) - _stirling_error(a) - _stirling_error(b)
    return from_mode + math.log(a * b / (a + b) / math.tau) / 2 + errors


def _stirling_error(z: float) -> float:
    if z > 100:
        return (1 - 1 / (30 * z * z)) / (12 * z)
    return math.lgamma(z) - (z - 0.5) * math.log(z) + z - math.log(math.tau) / 2


def _log_tail_ratio(a: float, b: float, logit: float) -> float:
    """Return ln(lower tail / that density), from the incomplete beta's continued fraction by Lentz's method."""
    x, fraction, numerators, denominators = math.exp(_log_share(logit)), 1.0, 1.0, 0.0
    for m in range(_MOST_TERMS):
        last = fraction
        odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
        even = (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2))
        for term in odd, even:
            numerators, denominators = 1 + term / numerators or 1e-300, 1 / (1 + term * denominators or 1e-300)
            fraction *= numerators * denominators
        if not abs(fraction / last - 1) > 1e-14:
            break
    return -math.log(a * fraction)
