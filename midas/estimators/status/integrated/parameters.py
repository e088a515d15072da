"""The parameters, their priors and where the search starts. No prior comes from any one stock."""

import functools
import math

import numpy as np

from midas.biology.growth import Growth
from midas.compiled import kernel
from midas.estimators.mortality_rates.natural_mortality import then_growth_m
from midas.estimators.numerical.cholesky import inverse_root
from midas.estimators.status.integrated.data import FisheryData, Grid, pooled_otoliths

# Places in the vector of parameters. Each cohort's ln recruitment follows them, oldest first, and then each cohort's
# size: the shift of its fish towards the fast types, in standard deviations.
(
    CV_SLOPE,  # of ln CV of length at age, from halfway between birth and L∞ to either end
    CV_BEND,
    SKEW,  # of length at age: 0 is close to normal, and 1 is lognormal
    YOUNG_LENGTH,  # ln of the median length at the grid's young age
    LENGTH_GAIN,  # ln of what it gains by the old age
    K,  # ln
    CV,  # ln, at that halfway point
    L50,  # ln, of selectivity
    WIDTH,  # ln of the logistic's scale over L50
    MIXING,  # ln of the yearly rate at which a fish's rank in its cohort fades
    M,  # ln
    Q,  # ln of F in the first year of fishing
    CREEP,  # yearly change in ln catchability
    PAST,  # ln of effort before the data, over that of their first year
) = range(14)
STRUCTURAL = 14
OF_SHAPE = YOUNG_LENGTH  # those before it set the finer shape of length at age
OF_SCHEDULE = MIXING  # those before it set lengths and selectivity

_SD = np.zeros(STRUCTURAL)
_SD[[YOUNG_LENGTH, LENGTH_GAIN, K, L50, WIDTH]] = 1.0
_SD[[CV, CV_SLOPE, CV_BEND, SKEW, MIXING]] = 0.7, 0.5, 0.5, 0.5, 1.0
_SD[[M, Q, CREEP, PAST]] = 0.6, 1.5, 0.01, 0.3

RECRUITMENT_SD = 0.6
# Recruitment also drifts, with the spawning stock or the climate. Without this, a trend would be read as mortality.
DRIFT_SD, DRIFT_YEARS = 0.3, 10.0


@kernel()
def by_cohort(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return views of the cohorts' ln recruitments and of their sizes."""
    middle = (values.size + STRUCTURAL) // 2
    return values[STRUCTURAL:middle], values[middle:]


def median_growth(values: np.ndarray, grid: Grid) -> Growth:
    """Return the curve of the median fish, from its lengths at two ages (Schnute 1981)."""
    young, gain, k = np.exp(values[[YOUNG_LENGTH, LENGTH_GAIN, K]]).tolist()
    linf = young - gain / math.expm1(-k * (grid.old_age - grid.young_age))
    return Growth(linf, k, grid.young_age + math.log1p(-young / linf) / k)


def first_guess(data: FisheryData, grid: Grid) -> np.ndarray:
    """Return rough values from the otoliths, which also centre the vague priors."""
    ages, lengths = pooled_otoliths(data)
    young = max(float(lengths[ages <= grid.young_age].mean()), 0.1 * lengths.mean())
    old = float(lengths[ages >= min(grid.old_age - 1, ages.max())].mean())
    caught = np.concatenate([sample.lengths for sample in data.ages.values()])
    values = np.zeros(STRUCTURAL)
    values[[YOUNG_LENGTH, LENGTH_GAIN, K]] = np.log([young, max(old - young, 0.1 * young), 1.5 / grid.old_age])
    values[[CV, L50, WIDTH]] = np.log([0.12, max(np.quantile(caught, 0.2), 0.1 * young), 0.1])
    values[SKEW], values[MIXING] = 0.5, math.log(0.03)
    values[M] = values[Q] = math.log(then_growth_m(median_growth(values, grid)))
    return values


def prior_mean(guess: np.ndarray, values: np.ndarray, grid: Grid) -> np.ndarray:
    """Centre M on the formula of Then et al. (2015) at the current growth, F on that M, and recruitments on 0."""
    mean = np.zeros(values.size)
    mean[:STRUCTURAL] = guess
    mean[M] = mean[Q] = math.log(then_growth_m(median_growth(values, grid)))
    return mean


def prior_precision(cohorts: int, size_sd: float) -> np.ndarray:
    """Return the inverse of the prior covariance of all the parameters."""
    precision = np.diag(np.concatenate([_SD**-2, np.full(2 * cohorts, size_sd**-2)]))
    precision[STRUCTURAL:-cohorts, STRUCTURAL:-cohorts] = _recruitment_precision(cohorts)
    return precision


@functools.lru_cache(maxsize=128)
def _recruitment_precision(cohorts: int) -> np.ndarray:
    apart = np.abs(np.subtract.outer(np.arange(cohorts), np.arange(cohorts)))
    root = inverse_root(RECRUITMENT_SD**2 * np.eye(cohorts) + DRIFT_SD**2 * np.exp(-apart / DRIFT_YEARS))
    return np.einsum("ki,kj->ij", root, root)
