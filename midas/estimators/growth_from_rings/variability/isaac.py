"""Isaac's (1990) method: a curve for each fish, and the mean and covariance of their parameters."""

import math

import numpy as np

from midas.data.ages import AgeReadings
from midas.errors import AssessmentError, Cause
from midas.estimators.growth_from_ages.growth_fit import Errors
from midas.estimators.growth_from_ages.von_bertalanffy import fit_von_bertalanffy
from midas.estimators.growth_from_rings.variability.histories import Histories, Spread

FEWEST_CURVES = 5


def fit_each_fish(data: Histories, errors: Errors) -> Spread:
    """Fit every fish that has four lengths or more, and keep the curves that converge."""
    fitted, rows, squares, freedom = [], [], 0.0, 0
    for index, (start, count) in enumerate(zip(data.starts, data.counts, strict=True)):
        of_fish = slice(start, start + count)
        try:
            fit = fit_von_bertalanffy(AgeReadings(data.ages[of_fish], data.lengths[of_fish]), errors=errors)
        except AssessmentError:
            continue
        if fit.converged:
            fitted.append(index)
            rows.append([math.log(fit.linf) + fit.k * fit.t0, math.log(fit.k), float(fit.length_at(0))])
            squares, freedom = squares + fit.rss, freedom + fit.degrees_of_freedom
    if len(rows) < FEWEST_CURVES:
        raise AssessmentError(
            Cause.TOO_FEW_FISH,
            f"{len(rows)} of the {data.names.size} fish have a growth curve of their own, and Isaac's method needs "
            f"{FEWEST_CURVES}. A fish needs four lengths, and growth that slows. Try the random-effects method.",
        )
    individuals = np.array(rows)
    covariance = np.cov(individuals.T)
    variances = covariance.diagonal()
    return Spread(
        centre=individuals.mean(axis=0),
        covariance=covariance,
        centre_covariance=covariance / len(rows),
        covariance_se=np.sqrt((covariance**2 + np.outer(variances, variances)) / (len(rows) - 1)),
        sigma=math.sqrt(squares / freedom),
        errors=errors,
        fitted=np.array(fitted),
        individuals=individuals,
    )
