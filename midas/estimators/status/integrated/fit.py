"""The search for the most probable parameters, and its result."""

import contextlib
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.errors import AssessmentError, Cause
from midas.estimators.numerical.minimise import NOT_CONVERGED, Minimum, minimise, no_limits
from midas.estimators.status.integrated import parameters
from midas.estimators.status.integrated.data import FisheryData, Grid, Tables, tabulate
from midas.estimators.status.integrated.growth_types import gear
from midas.estimators.status.integrated.likelihood import Prediction, catch_residuals, negative_log_likelihood, predict
from midas.estimators.status.integrated.model import Expected, fishing_mortality, project, schedule_of
from midas.estimators.status.integrated.parameters import OF_SCHEDULE, OF_SHAPE, STRUCTURAL, K, M, Q
from midas.estimators.status.integrated.per_recruit import TypesPerRecruit
from midas.estimators.status.integrated.scoring import score_and_information

_MOST_STEPS = 60
_LONGEST_STEP = 1.0  # in any one parameter
_TOLERANCE = 0.1  # a step that promises less log probability than this is the last
_UPDATE_TOLERANCE = 10.0  # such a step lands close, and next year's takes up what is left
_START_TOLERANCE = 1.0
_HEAVY_FISHING = 4.0, 0.5  # times the first guesses of F and K
_MOST_ROUNDS, _SETTLED = 5, 0.25  # in ln of the catch's sd
_REFIT_GROWTH_AT = 1.2  # times the years of data of the last time
_DOUBTFUL_F_OVER_M = 0.3  # the standard error of its logarithm
_LEANS_ON_PRIOR = "The data hardly tell F from M, so both lean on M's prior. Add years in which effort differed."

# Each sd starts here, with the weight of this many observations, and is then learnt from the residuals.
_FIRST_CATCH_SD, _FIRST_CATCH_YEARS = 0.1, 0.1
_FIRST_SIZE_SD, _FIRST_SIZE_COHORTS = 0.2, 1


class SearchPoint(NamedTuple):
    """Where a search stands, from which the next can start. `growth_years` of data were behind the growth in it."""

    grid: Grid
    guess: np.ndarray
    values: np.ndarray
    catch_sd: float = _FIRST_CATCH_SD
    size_sd: float = _FIRST_SIZE_SD
    growth_years: int = 0


@dataclass(frozen=True, eq=False)
class IntegratedFit:
    """The estimates. Rates are per year, and lengths in cm.

    Attributes:
        growth: Of the median fish before any fishing.
        f: On a fully selected fish, by year.
        catchability: F for each unit of effort, in the last year.
        f_over_m_se: The standard error of ln(F / M), if the model is right, from when growth was last fitted.
        recruitment: By cohort, over the median.
        cohort_sizes: How much larger than usual each cohort's fish are, in standard deviations of length at age.
    """

    growth: Growth
    selectivity: Ogive
    m: float
    f: dict[int, float]
    catchability: float
    f_over_m_se: float
    recruitment: dict[int, float]
    cohort_sizes: dict[int, float]
    per_recruit: TypesPerRecruit
    point: SearchPoint
    mode: Minimum

    @property
    def warnings(self) -> list[str]:
        """What makes the estimates doubtful."""
        return [NOT_CONVERGED] * (not self.mode.converged) + [_LEANS_ON_PRIOR] * (self.f_over_m_se > _DOUBTFUL_F_OVER_M)


def integrated_assessment(data: FisheryData, *, start: IntegratedFit | None = None) -> IntegratedFit:
    """Estimate growth, selectivity, M, catchability and recruitments together, at the mode of their posterior.

    F is catchability × effort, so changes in effort tell it from M. With none, the split rests mostly on M's prior.
    `start`, a fit to the earlier years of the same data, saves most of the work. Growth and selectivity then stay as
    they were until the years of data have grown by a fifth.

    Raises:
        AssessmentError: There are too few otoliths, or no fishing, or the search does not settle.
    """
    grid = start.point.grid if start else Grid.to_suit(data)
    tables, years = tabulate(data, grid), len(data.effort)
    cohorts = range(tables.first_year - tables.design.ages + 1, tables.first_year + years)
    if start:
        point, recruitment, sizes = start.point, start.recruitment, start.cohort_sizes
    else:
        guess, recruitment, sizes = parameters.first_guess(data, grid), {}, {}
        point = SearchPoint(grid, guess, guess)
    of_cohorts = [
        *(math.log(recruitment.get(cohort, 1)) for cohort in cohorts),
        *(sizes.get(cohort, 0) for cohort in cohorts),
    ]
    point = point._replace(values=np.concatenate([point.values[:STRUCTURAL], of_cohorts]))
    held = OF_SCHEDULE if years < _REFIT_GROWTH_AT * point.growth_years else 0
    if start:
        point, mode = _refined(point, tables, held=held, tolerance=_UPDATE_TOLERANCE)
    else:
        point, mode = _first_fit(point, tables)

    values, root = mode.point, mode.root
    log_recruits, size = parameters.by_cohort(values)
    l50, scale = gear(values)
    catchability = fishing_mortality(values, np.ones(years)) / tables.effort_unit
    return IntegratedFit(
        growth=parameters.median_growth(values, grid),
        selectivity=Ogive(l50, l50 + math.log(3) * scale),
        m=math.exp(values[M]),
        f={year: q * data.effort[year] for year, q in enumerate(catchability.tolist(), tables.first_year)},
        catchability=float(catchability[-1]),
        f_over_m_se=start.f_over_m_se if start and held else float(np.linalg.norm(root[:, Q] - root[:, M])),
        recruitment=dict(zip(cohorts, np.exp(log_recruits).tolist(), strict=True)),
        cohort_sizes=dict(zip(cohorts, size.tolist(), strict=True)),
        per_recruit=TypesPerRecruit(values, grid, weight_b=data.weight_b, maturity=data.maturity),
        point=point if held else point._replace(growth_years=years),
        mode=mode,
    )


def _first_fit(point: SearchPoint, tables: Tables) -> tuple[SearchPoint, Minimum]:
    """Search from a rough guess, and again until the sd of the catch has settled."""
    # Gear that takes the fast growers flattens length at age, so a heavily fished stock can pass for a lightly fished
    # one of high K and M. Hence two starts. Both hold the shape, which would otherwise add false modes of its own.
    heavily_fished = point.values.copy()
    heavily_fished[[Q, K]] += np.log(_HEAVY_FISHING)
    modes = []
    for values in point.values, heavily_fished:
        with contextlib.suppress(AssessmentError):
            modes.append(_search(point._replace(values=values), tables, held=OF_SHAPE, tolerance=_START_TOLERANCE))
    if modes:
        point = point._replace(values=min(modes, key=lambda mode: mode.evaluation[0]).point)
    for _ in range(_MOST_ROUNDS):
        last = point.catch_sd
        point, mode = _refined(point, tables, held=0, tolerance=_TOLERANCE)
        if abs(math.log(point.catch_sd / last)) < _SETTLED:
            break
    return point, mode


def _refined(point: SearchPoint, tables: Tables, *, held: int, tolerance: float) -> tuple[SearchPoint, Minimum]:
    """Search, and learn the two sds from the result."""
    mode = _search(point, tables, held=held, tolerance=tolerance)
    sizes = parameters.by_cohort(mode.point)[1]
    size_sd = _size_sd(sizes, np.square(mode.root[:, -sizes.size :]).sum(axis=0), point.size_sd)
    catch_sd = _catch_sd(catch_residuals(mode.evaluation[-1], tables))
    return point._replace(values=mode.point, catch_sd=catch_sd, size_sd=size_sd), mode


def _search(point: SearchPoint, tables: Tables, *, held: int, tolerance: float) -> Minimum:
    """Find the posterior mode by Fisher's scoring, leaving the first `held` parameters alone."""
    catch_sd, design = point.catch_sd, tables.design
    precision = parameters.prior_precision((point.values.size - STRUCTURAL) // 2, point.size_sd)
    mean = parameters.prior_mean(point.guess, point.values, point.grid)

    def log_prior(values: np.ndarray) -> float:
        return -float((values - mean) @ precision @ (values - mean) / 2)

    def objective(values: np.ndarray, _: None) -> tuple[float, float, Expected, Prediction]:
        expected = project(values, design, schedule_of(values, design))
        prediction = predict(expected, design)
        of_data = negative_log_likelihood(prediction, tables, catch_sd)
        return of_data - log_prior(values), of_data, expected, prediction

    def derivatives(values: np.ndarray, evaluation: tuple) -> tuple[float, np.ndarray, np.ndarray]:
        # M's prior follows growth between steps. Within one, it would let the data bend K to get an M that they like.
        mean[:] = parameters.prior_mean(point.guess, values, point.grid)
        _, of_data, expected, prediction = evaluation
        score, information = score_and_information(values, expected, prediction, tables, catch_sd=catch_sd, held=held)
        score[held:] -= (precision @ (values - mean))[held:]
        return of_data - log_prior(values), -score, information + precision

    limits = no_limits(mean.size, _LONGEST_STEP)
    best = minimise(objective, None, point.values, limits, tolerance, most_steps=_MOST_STEPS, derivatives=derivatives)
    if not best.expected_gain < _UPDATE_TOLERANCE:
        raise AssessmentError(Cause.NOT_CONVERGED, "The integrated model found no best fit to these data.")
    return best


def _size_sd(sizes: np.ndarray, variances: np.ndarray, last: float) -> float:
    """Return the sd of the cohorts' sizes. A cohort counts by the share of its prior variance that the data removed."""
    counted = (1 - variances / last**2).sum()
    return math.sqrt((_FIRST_SIZE_COHORTS * _FIRST_SIZE_SD**2 + sizes @ sizes) / (_FIRST_SIZE_COHORTS + counted))


def _catch_sd(residuals: np.ndarray) -> float:
    """Return the sd of ln catch. Recruitments absorb part of each error, so a year counts as half."""
    squares = _FIRST_CATCH_YEARS * _FIRST_CATCH_SD**2 + residuals @ residuals
    return math.sqrt(squares / (_FIRST_CATCH_YEARS + residuals.size / 2))
