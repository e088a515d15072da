"""Total mortality and logistic selectivity together, from the whole of an age sample."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from midas.biology.ogives import Ogive
from midas.data.ages import AgeFrequency
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.checks import Range, check_positive
from midas.estimators.mortality_from_ages.age_range import choose_ages, with_empty_ages
from midas.estimators.numerical.intervals import Interval
from midas.estimators.numerical.poisson_decline import check_enough_fish, dispersion, poor_fit_warnings
from midas.estimators.plus_group import censored_warning
from midas.estimators.result import Result, Summary, fitted_range, summarise

_PARAMETERS = 4  # Z, t50, t95 and the sample's size
_Z_BOUNDS = 1e-3, 10.0
_NARROWEST = 0.1  # years from 50% to 95%: at whole ages, a knife edge
# The standard deviation of an age that is known only to lie within some one year.
_WITHIN_A_YEAR = 1 / math.sqrt(12)


@dataclass(frozen=True, eq=False)
class LogisticCatchCurve(Result):
    """A catch curve through both limbs.

    Attributes:
        z, z_se: Per year, of fully selected fish.
        t50, t95: The ages, as read, at which 50% and 95% of fish are selected.
        dispersion: χ² over its degrees of freedom, or 1 if that is more. The variances were multiplied by it.
        natural_mortality: As given.
        fit_range: The first and last ages fitted. Passed back in, it gives the same fit.
        ages, counts, expected: Each age fitted, with its observed and fitted catch.
        converged: False if the search did not settle, or the sample does not show where selection levels off.
    """

    z: float
    z_se: float
    t50: float
    t50_se: float
    t95: float
    t95_se: float
    dispersion: float
    degrees_of_freedom: int
    natural_mortality: float | None
    fit_range: Range
    fish: float
    ages: Floats = field(repr=False)
    counts: Floats = field(repr=False)
    expected: Floats = field(repr=False)
    converged: bool
    warnings: tuple[str, ...]

    z_interval = Interval()
    t50_interval = Interval()
    t95_interval = Interval()

    def at_age(self, ages: Floats) -> Floats:
        """Return the share selected, from 0 to 1."""
        return Ogive.from_l95(self.t50, self.t95).at(ages)

    def _summary(self) -> Summary:
        return summarise(self, show="z t50 t95 dispersion fish", values=fitted_range(self, "age"))


def logistic_catch_curve(
    ages: AgeFrequency, *, natural_mortality: float | None = None, fit_range: Range | None = None
) -> LogisticCatchCurve:
    """Estimate Z and an ogive S in age by multinomial likelihood, with no need to choose a fully selected age.

    The catch at age is proportional to S exp(-Z age). It assumes steady recruitment and mortality, and selectivity
    that does not fall again. A plus group is fitted as the sum of all its ages.

    Args:
        natural_mortality: Give M, and each age dies at M + (Z - M) S and is caught by Baranov's equation. Without it,
            young fish are given the Z of old ones, so t50 runs high and Z low where fishing is heavy.
        fit_range: Fit the ages between these two, empty ones included. By default they run from the first age in the
            table, and on past the oldest fish for as long again.
    """
    from scipy.optimize import least_squares

    if natural_mortality is not None:
        check_positive("natural_mortality", natural_mortality)
    bounds = (ages.ages.min(initial=1e9), math.inf) if fit_range is None else fit_range
    chosen = choose_ages(ages, fit_range=bounds, start="mode", fewest=_PARAMETERS, censors=True)
    x, counts = with_empty_ages(chosen, bounds, "The logistic catch curve")
    check_enough_fish(counts)
    fish, mode = float(counts.sum()), int(counts[: counts.size - chosen.is_censored].argmax())
    is_open = bool(x[-1] >= chosen.last_age)
    if mode == 0:
        raise AssessmentError(
            Cause.NO_ASCENDING_LIMB,
            f"The youngest age, {x[0]:g}, holds the most fish, so selectivity cannot be seen. List the younger ages, "
            "with zeros if none were caught, or use the age catch curve.",
        )

    def log_expected(parameters: Floats) -> Floats:
        z, t50, width = parameters.tolist()
        return math.log(fish) + _log_shares(x, z, t50, width, natural_mortality, is_open=is_open)

    z_start = math.log1p(counts[mode:].sum() / max((x - x[mode])[mode:] @ counts[mode:], 1e-9))
    low, high = np.array([_Z_BOUNDS, (x[0], chosen.fit_range[1]), (_NARROWEST, x[-1] - x[0])]).T
    trials = [
        least_squares(
            lambda parameters: _deviance_residuals(counts, log_expected(parameters)),
            np.clip([z_start, x[mode] - before, width], low, high),
            bounds=(low, high),
            ftol=1e-10,
            max_nfev=200,
        )
        for before, width in ((0.5, 0.7), (0.3 * mode, 0.4 * mode + 1))
    ]
    best = min(trials, key=lambda trial: trial.cost)
    z, t50, width = best.x.tolist()
    if z < 2 * _Z_BOUNDS[0]:
        raise AssessmentError(Cause.NO_DECLINE, "The catch does not fall with age, so it gives no Z. Widen the range.")

    expected = np.exp(log_expected(best.x))
    inflation, cells = dispersion(counts, expected, parameters=_PARAMETERS)
    gradients = np.transpose([log_expected(best.x + d) - log_expected(best.x - d) for d in 1e-6 * np.eye(3)]) / 2e-6
    rising = abs(x - t50) < 2 * width  # selected from 0.3% to 99.7%
    z_se, t50_se, t95_se = _standard_errors(gradients, expected / inflation, rising)

    warnings = poor_fit_warnings(counts, expected, inflation)
    if chosen.is_censored:
        warnings.append(censored_warning(counts[-1], chosen.last_age))
    if np.count_nonzero(rising) < 2:
        warnings.append("Selectivity rises almost within a year, so t50 and t95 are known only to that year.")
    if natural_mortality is not None and z < natural_mortality:
        warnings.append(f"Z ({z:.3g}) is below M ({natural_mortality:.3g}). M may be too high.")
    if z < 2 * z_se:
        warnings.append("Z is less than twice its standard error: the decline may be chance.")
    converged = bool(best.success) and t50 + width < chosen.fit_range[1] and z < 0.99 * _Z_BOUNDS[1]
    if not converged:
        warnings.append("The sample does not show where selection levels off, so Z is not fixed. Age more fish.")
    return LogisticCatchCurve(
        z=z,
        z_se=z_se,
        t50=t50,
        t50_se=t50_se,
        t95=t50 + width,
        t95_se=t95_se,
        dispersion=inflation,
        degrees_of_freedom=cells - _PARAMETERS,
        natural_mortality=natural_mortality,
        fit_range=(x.item(0), x.item(-1)),
        fish=fish,
        ages=x,
        counts=counts,
        expected=expected,
        converged=converged,
        warnings=tuple(warnings),
    )


def _log_shares(ages: Floats, z: float, t50: float, width: float, m: float | None, *, is_open: bool) -> Floats:
    """Return the logarithm of each age's share of the catch. Logs keep a stray far below the ogive finite."""
    last = ages.size - 1
    if is_open:  # selection may still rise within the plus group, so its first years are followed one by one
        ages = np.append(ages, ages[-1] + np.arange(1, ages.size + 1))
    log_selected = -np.logaddexp(0, -Ogive.from_l95(t50, t50 + width).slope * (ages - t50))
    rates = np.full(ages.size, z) if m is None else m + (z - m) * np.exp(log_selected)
    log_catch = log_selected - (np.cumsum(rates) - rates) + np.log(-np.expm1(-rates) / rates)
    if is_open:
        log_catch[-1] -= math.log(-math.expm1(-rates[-1]))
        log_catch = np.append(log_catch[:last], np.logaddexp.reduce(log_catch[last:]))
    return log_catch - np.logaddexp.reduce(log_catch)


def _deviance_residuals(counts: Floats, log_expected: Floats) -> Floats:
    """Return the residuals whose squares sum to the deviance, so that least squares maximises the likelihood."""
    excess = counts - np.exp(log_expected)
    deviance = counts * (np.log(np.where(counts > 0, counts, 1)) - log_expected) - excess
    return np.sign(excess) * np.sqrt(2 * np.maximum(deviance, 0))


def _standard_errors(gradients: Floats, precision: Floats, rising: NDArray[np.bool_]) -> tuple[float, float, float]:
    """Return those of Z, t50 and t95, from Fisher's information.

    Each age on the rise tells of one of the ogive's two parameters. Any that is left over is held fixed.
    """
    free = 1 + min(int(np.count_nonzero(rising)), 2)
    root = np.sqrt(precision)[:, None] * gradients[:, :free]
    _, singular, directions = np.linalg.svd(root, full_matrices=False)
    if not singular[-1] > 1e-10 * singular[0]:
        raise AssessmentError(
            Cause.NOT_CONVERGED, "These ages cannot tell Z from selectivity. Use the age catch curve."
        )
    contrasts = np.array([[1, 0, 0], [0, 1, 0], [0, 1, 1]])[:, :free]
    z_se, t50_se, t95_se = np.linalg.norm(contrasts @ directions.T / singular, axis=1).tolist()
    floor = _WITHIN_A_YEAR if free < 3 else 0.0
    return z_se, max(t50_se, floor), max(t95_se, floor)
