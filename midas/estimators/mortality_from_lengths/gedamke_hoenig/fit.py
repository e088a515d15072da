"""Fit a history of total mortality to yearly mean lengths (Gedamke and Hoenig 2006)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from midas.biology.growth import Growth
from midas.data.arrays import Floats, observed
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.checks import Range, check_growth, check_positive
from midas.estimators.mortality_from_lengths.beverton_holt_z import beverton_holt_z
from midas.estimators.mortality_from_lengths.full_selection import past_the_mode
from midas.estimators.mortality_from_lengths.gedamke_hoenig.history import (
    SHORTEST_PERIOD,
    Z_BOUNDS,
    History,
    Series,
    add_change,
    fit_with_dates,
    shortfalls_at,
)
from midas.estimators.numerical.intervals import interval
from midas.estimators.plausibility import check_lengths, unchecked
from midas.estimators.result import Result, Summary, summarise, table_columns

MOST_CHANGES = 3
SIGNIFICANCE = 0.01
"""Stricter than the usual 5%, since the search for the best date makes chance look like a change."""
SPARE_YEARS = 2
"""The years needed beyond one for each parameter."""


@dataclass(frozen=True, eq=False)
class GedamkeHoenig(Result):
    """Z in each period of a series of mean lengths. `z` is that of the last period.

    Attributes:
        z_by_period, z_by_period_se: Per year, from the earliest. The errors take growth and the number of changes as
            known.
        change_years, change_years_se: When Z changed, as decimal years. A date that was given has an error of 0.
        times, mean_lengths, mean_lengths_se, fish: For each year fitted, the mean date of its samples, and its fish
            from `from_length` up.
        converged: False if the search did not settle, or a Z is on its bounds.
    """

    z: float
    z_se: float
    z_by_period: tuple[float, ...]
    z_by_period_se: tuple[float, ...]
    change_years: tuple[float, ...]
    change_years_se: tuple[float, ...]
    from_length: float
    growth: Growth
    degrees_of_freedom: int
    times: Floats = field(repr=False)
    mean_lengths: Floats = field(repr=False)
    mean_lengths_se: Floats = field(repr=False)
    fish: Floats = field(repr=False)
    converged: bool
    warnings: tuple[str, ...]

    @property
    def changes(self) -> int:
        """The number of changes in Z."""
        return len(self.change_years)

    @property
    def z_interval(self) -> Range:
        """The 95% interval of the last Z."""
        return self.z_intervals[-1]

    @property
    def z_intervals(self) -> tuple[Range, ...]:
        """The 95% interval of each period's Z, even in its logarithm and cut off at its bounds."""
        pairs = zip(self.z_by_period, self.z_by_period_se, strict=True)
        logs = np.array([interval(math.log(z), se / z, self.degrees_of_freedom) for z, se in pairs])
        return tuple((low, high) for low, high in np.exp(logs.clip(*np.log(Z_BOUNDS))).tolist())

    def mean_length_at(self, times: ArrayLike) -> Floats:
        """Return the fitted mean length on some dates."""
        dates, z = observed("times", times, signed=True).copy(), np.array(self.z_by_period)
        shortfalls = shortfalls_at(dates, z, np.array(self.change_years), float(self.growth.k))
        return self.growth.linf - (self.growth.linf - self.from_length) * shortfalls

    def _summary(self) -> Summary:
        return summarise(
            self,
            show="z changes from_length",
            meanings={"z": "total mortality in the last period, per year", "changes": "changes in Z"},
            table={
                "period": range(1, self.changes + 2),
                "period_start": (None, *self.change_years),
                "period_start_se": (None, *self.change_years_se),
                "period_z": self.z_by_period,
                "period_z_se": self.z_by_period_se,
                **table_columns("period_z_lower period_z_upper", self.z_intervals),
            },
        )


def gedamke_hoenig(
    lengths: LengthFrequency,
    growth: Growth,
    *,
    from_length: float | None = None,
    changes: int | None = None,
    change_years: Sequence[float] | None = None,
) -> GedamkeHoenig:
    """Estimate a total mortality that changes in steps, from each calendar year's mean length of fully selected fish.

    After a change, mean length moves only slowly to its new level, so Beverton and Holt's Z lags. This fits the whole
    passage, by least squares weighted by each year's fish (Gedamke and Hoenig 2006). It assumes steady recruitment,
    growth and selectivity, and a stock at equilibrium before the first change.

    By default it takes the fewest changes, up to 3, that no fit with more beats in an F test at 1%. The variance, in
    that test and in the errors, is the scatter about the fit, but never less than the sampling of fish would give.

    Args:
        from_length: The length of full selection. By default, the upper edge of the modal class of all the years.
        changes: The number of changes, whose dates are then fitted.
        change_years: The dates of the changes, as decimal years, if they are known.

    Raises:
        AssessmentError: If too few years have enough fish, or a mean length is not below L∞.
    """
    check_growth(growth)
    if changes is not None and (not isinstance(changes, Integral) or changes < 0):
        raise InputError(f"changes is {changes!r}. Give a whole number, 0 or more, or none to have it chosen.")
    given = None if change_years is None else np.sort(observed("change_years", change_years, signed=True))
    if given is not None and changes not in (None, given.size):
        raise InputError(f"changes is {changes}, and change_years holds {given.size}. Give only one of them.")
    from_length = past_the_mode(lengths) if from_length is None else from_length
    check_positive("from_length", from_length, or_zero=True)
    doubts = check_lengths(lengths, linf=growth.linf, from_length=from_length)
    with unchecked():  # one year may hold only small fish
        (times, means, errors, fish), warnings = _yearly_means(lengths, growth, from_length)
    span = growth.linf - from_length
    series = Series(times, (growth.linf - means) / span, np.sqrt(fish), float(growth.k))
    _require_years(series, changes or 0, given)
    sampling = fish * (errors / span) ** 2
    least_variance = float(sampling.mean())

    history = _choose(series, changes, least_variance) if given is None else fit_with_dates(series, given)
    periods = history.z.size
    parameters = periods if given is not None else 2 * periods - 1
    freedom = times.size - parameters
    variance = max(history.squares / freedom, least_variance)
    se = np.zeros(2 * periods - 1)
    se[:parameters] = _standard_errors(series, history, parameters, sampling + variance - least_variance)

    faults = [] if history.settled else ["The search for the best fit did not settle."]
    if history.z.min() < 1.05 * Z_BOUNDS[0] or history.z.max() > 0.95 * Z_BOUNDS[1]:
        faults.append("A Z is on its bounds, so mortality alone does not explain the lengths. Check growth and gear.")
    warnings += _cautions(series, history, float(se[periods - 1]), variance / least_variance)
    return GedamkeHoenig(
        z=float(history.z[-1]),
        z_se=float(se[periods - 1]),
        z_by_period=tuple(history.z.tolist()),
        z_by_period_se=tuple(se[:periods].tolist()),
        change_years=tuple(history.changes.tolist()),
        change_years_se=tuple(se[periods:].tolist()),
        from_length=from_length,
        growth=growth,
        degrees_of_freedom=freedom,
        times=times,
        mean_lengths=means,
        mean_lengths_se=errors,
        fish=fish,
        converged=not faults,
        warnings=(*faults, *doubts, *warnings),
    )


def _yearly_means(lengths: LengthFrequency, growth: Growth, from_length: float) -> tuple[Floats, list[str]]:
    """Return the rows date, mean length, its error and fish, with a column for each year, and the years left out."""
    if lengths.times is None:
        raise InputError("The samples have no dates. Mean length over time needs a date or a year for each.")
    columns, left_out = [], []
    years = np.floor(lengths.times)
    for year in np.unique(years):
        counts = lengths.counts[years == year]
        try:
            mean = beverton_holt_z(LengthFrequency(lengths.edges, counts), growth, from_length=from_length)
        except AssessmentError as error:
            if error.cause == Cause.BEYOND_LINF:
                raise AssessmentError(error.cause, f"{year:.0f}: {error}") from None
            left_out.append(f"{year:.0f}")
            continue
        date = np.average(lengths.times[years == year], weights=counts[:, lengths.edges[1:] > from_length].sum(axis=1))
        columns.append((date, mean.mean_length, mean.mean_length_se, mean.fish))
    warning = f"Years with too few fish from {from_length:.4g} up were left out: {', '.join(left_out)}."
    return np.array(columns).reshape(-1, 4).T.copy(), [warning] if left_out else []


def _can_fit(series: Series, changes: int) -> bool:
    return series.times.size >= 2 * changes + 1 + SPARE_YEARS and series.room(changes) > 0


def _require_years(series: Series, changes: int, given: Floats | None) -> None:
    years = series.times.size
    if not (_can_fit(series, changes) if given is None else years >= given.size + 1 + SPARE_YEARS):
        raise AssessmentError(
            Cause.TOO_FEW_POINTS,
            f"{years} years have enough fish for a mean length. The fit needs {SPARE_YEARS} more than it has values "
            f"of Z and dates to find, and {SHORTEST_PERIOD:g} years after each change. "
            "Fit fewer changes, or use the Beverton-Holt Z.",
        )
    if given is not None and (np.diff([math.floor(series.times[0]) - 1e-9, *given, series.times[-1]]) <= 0).any():
        raise InputError(
            f"change_years holds {given.tolist()}. Give different dates, from the first year fitted "
            f"({math.floor(series.times[0])}) to before the last sample ({series.times[-1]:.2f})."
        )


def _choose(series: Series, changes: int | None, least_variance: float) -> History:
    """Return the best history with a number of changes, or else with the fewest that no fit with more beats."""
    from scipy.special import fdtrc

    fits = [fit_with_dates(series, np.empty(0))]
    while len(fits) <= (MOST_CHANGES if changes is None else changes) and _can_fit(series, len(fits)):
        fits.append(add_change(series, fits[-1]))
    if changes is not None:
        return fits[-1]

    def beats(more: int, fewer: int) -> bool:
        added, freedom = 2 * (more - fewer), series.times.size - 2 * more - 1
        variance = max(fits[more].squares / freedom, least_variance)
        gain = max(fits[fewer].squares - fits[more].squares, 0.0)
        return fdtrc(added, freedom, gain / added / variance) < SIGNIFICANCE

    return next(fit for n, fit in enumerate(fits) if not any(beats(more, n) for more in range(n + 1, len(fits))))


def _standard_errors(series: Series, history: History, parameters: int, variances: Floats) -> Floats:
    """Return the errors of the Zs and the fitted dates, from the variance of each year's residual.

    Lengths spread less under a high Z, so the years differ. A parameter of which the data say nothing gets an error
    about as wide as its bounds.
    """
    periods, step = history.z.size, 1e-6
    best = np.append(history.z, history.changes)
    widths = np.where(np.arange(parameters) < periods, Z_BOUNDS[1], np.ptp(series.times))
    slopes = np.empty((parameters, series.times.size))
    for i, move in enumerate(step * np.eye(parameters, best.size)):
        up, down = (series.residuals(*np.split(best + sign * move, [periods])) for sign in (1, -1))
        slopes[i] = widths[i] * (up - down) / (2 * step)
    axes, sizes, years = np.linalg.svd(slopes / math.sqrt(variances.mean()), full_matrices=False)
    return widths * np.sqrt(((axes / np.maximum(sizes, 1)) @ years) ** 2 @ variances / variances.mean())


def _cautions(series: Series, history: History, z_se: float, dispersion: float) -> list[str]:
    cautions = []
    if history.z[-1] < 2 * z_se:
        cautions.append("The last Z is less than twice its standard error.")
    if history.changes.size and series.times[-1] - history.changes[-1] < SHORTEST_PERIOD + 1:
        cautions.append("The last change is near the end of the series, so its date and the last Z are poorly known.")
    if history.changes.size and np.count_nonzero(series.times <= history.changes[0] + 1e-3) < 2:
        cautions.append("The first change is near the start of the series, so the first Z is poorly known.")
    if dispersion > 4:
        cautions.append(
            f"The mean lengths scatter {math.sqrt(dispersion):.1f} times as widely as the sampling of fish explains. "
            "Swings in recruitment can do that, and can pass for changes in Z."
        )
    return cautions
