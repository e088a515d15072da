"""Total mortality from a regression of log catch on age (Ricker 1975)."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from midas.data.ages import AgeFrequency
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.checks import Range, check_choice
from midas.estimators.mortality_from_ages.age_range import Start, choose_ages, with_empty_ages
from midas.estimators.numerical.intervals import Interval
from midas.estimators.numerical.poisson_decline import fit_poisson_decline
from midas.estimators.numerical.regression import (
    FEWEST_POINTS,
    METHODS,
    Line,
    Method,
    decline_warnings,
    fit_decline,
    sparse_tail_warnings,
)
from midas.estimators.result import Result, Summary, fitted_range, make_result, summarise


@dataclass(frozen=True, eq=False)
class AgeCatchCurve(Result):
    """A line through the descending limb of ln(count) against age. There is a point for each age that holds fish.

    Attributes:
        z, z_se: Per year. The standard error comes from the scatter about the line.
        intercept: The line's height at age 0.
        fit_range: The first and last ages fitted. Passed back in, it gives the same fit.
        fish: The number at the ages fitted.
        ages, log_catch: Each point's age and ln(count). `used` says which were fitted.
        empty_ages: The ages without fish that the Poisson method fitted too.
    """

    z: float
    z_se: float
    intercept: float
    fit_range: Range
    fish: float
    ages: Floats = field(repr=False)
    log_catch: Floats = field(repr=False)
    line: Line = field(repr=False)
    warnings: tuple[str, ...]
    converged: bool = True
    method: Method = "regression"
    empty_ages: tuple[float, ...] = field(default=(), repr=False)

    @property
    def used(self) -> NDArray[np.bool_]:
        """Whether each point was fitted."""
        return (self.ages >= self.fit_range[0]) & (self.ages <= self.fit_range[1])

    z_interval = Interval(lambda fit: fit.line.points - 2)
    """A regression's ignores the bias of a sparse tail, and then often lies below the truth."""

    def _summary(self) -> Summary:
        return summarise(self, show="z intercept fish", values=fitted_range(self, "age"))


def age_catch_curve(
    ages: AgeFrequency,
    *,
    fit_range: Range | None = None,
    weighted: bool = False,
    start: Start = "after_mode",
    method: Method = "regression",
) -> AgeCatchCurve:
    """Estimate total mortality from how the catch falls off with age.

    ln(count) = intercept - Z age. It assumes steady recruitment and mortality, and equal selection of the ages fitted.
    An empty age has no logarithm, so it is left out. The ones and twos of a sparse tail then flatten the line, and Z
    runs low. Weighting lessens that, and the Poisson method avoids it. A plus group is left out.

    Args:
        fit_range: Fit the ages between these two, both included. By default the line runs from `start`, and stops
            before more than two empty ages in a row (Heupel et al. 2010).
        weighted: Fit again, weighting each age by the ln(count) that the plain line predicts (Maceina and Bettoli
            1998). Where that is not above 0, the age takes the least of the other weights.
        start: At the modal age, or at the next age with fish. A `fit_range` overrides it.
        method: "poisson" fits the same line to the counts by maximum likelihood, empty ages included. By default it
            takes every fish from `start` on, and as many empty ages again past the oldest. Its standard error is
            raised for overdispersion.
    """
    check_choice("method", method, METHODS)
    is_poisson = method == "poisson"
    if is_poisson and weighted:
        raise InputError("weighted is for the regression. The poisson method weights the ages itself: drop one.")
    chosen = choose_ages(ages, fit_range=fit_range, start=start, fewest=FEWEST_POINTS, to_oldest=is_poisson)
    log_catch = np.log(chosen.counts)
    youngest, oldest = chosen.fit_range
    empty_ages = ()
    if is_poisson:
        x, counts = with_empty_ages(chosen, fit_range or (youngest, math.inf), "The poisson method")
        line, tail = fit_poisson_decline(x, counts, np.ones(x.size))
        youngest, oldest, empty_ages = x.item(0), x.item(-1), tuple(x[counts == 0].tolist())
    else:
        x, y = chosen.ages[chosen.fitted], log_catch[chosen.fitted]
        line = fit_decline(x, y)
        if weighted:
            line = fit_decline(x, y, weights=_weights(line.at(x)))
        tail = sparse_tail_warnings(chosen.counts[chosen.fitted].tolist(), line.points)
        span = round(oldest - youngest) + 1
        if (empty := span - line.points) > 0:
            tail.append(f"Empty ages in the range ({empty} of {span}) were left out, so Z may be too low.")
    return make_result(
        AgeCatchCurve,
        z=-line.slope,
        z_se=line.slope_se,
        intercept=line.intercept,
        fit_range=(youngest, oldest),
        fish=chosen.fish,
        ages=chosen.ages,
        log_catch=log_catch,
        line=line,
        warnings=(*chosen.warnings, *decline_warnings(line), *tail),
        converged=True,
        method=method,
        empty_ages=empty_ages,
    )


def _weights(predicted: Floats) -> Floats:
    positive = predicted[predicted > 1e-9]
    if not positive.size:
        raise AssessmentError(
            Cause.TOO_FEW_FISH,
            "No age is expected to hold more than one fish, so none has any weight. Give counts rather than shares, "
            "or fit without weights.",
        )
    return np.maximum(predicted, positive[-1])  # the line falls, so the last is the least
