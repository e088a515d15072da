"""The search for the most probable parameters, and its result."""

import contextlib
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.errors import AssessmentError, Cause
from midas.estimators.status.integrated import parameters
from midas.estimators.status.integrated.cholesky import inverse_root
from midas.estimators.status.integrated.data import FisheryData, Grid, Tables, tabulate
from midas.estimators.status.integrated.growth_types import gear
from midas.estimators.status.integrated.likelihood import Prediction, catch_residuals, misfit, predict
from midas.estimators.status.integrated.model import Expected, fishing_mortality, project, schedule_of
from midas.estimators.status.integrated.parameters import OF_SCHEDULE, OF_SHAPE, STRUCTURAL, K, M, Q
from midas.estimators.status.integrated.per_recruit import TypesPerRecruit
from midas.estimators.status.integrated.scoring import score_and_information

_MOST_STEPS, _MOST_HALVINGS = 60, 8
_LONGEST_STEP = 1.0  # in any one parameter
_CLOSE = 0.1  # a step that promises less log probability than this is the last
_CLOSE_IN_UPDATE = 10.0  # such a step lands close, and next year's takes up what is left
_CLOSE_IN_START = 1.0
_HEAVY_FISHING = 4.0, 0.5  # times the first guesses of F and K
_MOST_ROUNDS, _SETTLED = 5, 0.25  # in ln of the catch's sd
_REFIT_GROWTH_AT = 1.2  # times the years of data of the last time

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


class _Peak(NamedTuple):
    values: np.ndarray
    root: np.ndarray  # the `inverse_root` of their information
    catch_residuals: np.ndarray
    cost: float  # the negative log posterior, but for a constant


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
    own = [math.log(recruitment.get(cohort, 1)) for cohort in cohorts] + [sizes.get(cohort, 0) for cohort in cohorts]
    point = point._replace(values=np.concatenate([point.values[:STRUCTURAL], own]))
    held = OF_SCHEDULE if years < _REFIT_GROWTH_AT * point.growth_years else 0
    if start:
        point, root = _refined(point, tables, held=held, close=_CLOSE_IN_UPDATE)
    else:
        point, root = _from_afar(point, tables)

    values = point.values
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
    )


def _from_afar(point: SearchPoint, tables: Tables) -> tuple[SearchPoint, np.ndarray]:
    """Search from a rough guess, and again until the sd of the catch has settled."""
    # Gear that takes the fast growers flattens length at age, so a heavily fished stock can pass for a lightly fished
    # one of high K and M. Hence two starts. Both hold the shape, which would otherwise add false peaks of its own.
    heavily_fished = point.values.copy()
    heavily_fished[[Q, K]] += np.log(_HEAVY_FISHING)
    peaks = []
    for values in point.values, heavily_fished:
        with contextlib.suppress(AssessmentError):
            peaks.append(_search(point._replace(values=values), tables, held=OF_SHAPE, close=_CLOSE_IN_START))
    if peaks:
        point = point._replace(values=min(peaks, key=lambda peak: peak.cost).values)
    for _ in range(_MOST_ROUNDS):
        last = point.catch_sd
        point, root = _refined(point, tables, held=0, close=_CLOSE)
        if abs(math.log(point.catch_sd / last)) < _SETTLED:
            break
    return point, root


def _refined(point: SearchPoint, tables: Tables, *, held: int, close: float) -> tuple[SearchPoint, np.ndarray]:
    """Search, and learn the two sds from the result. Return also the `inverse_root` of the information."""
    values, root, residuals, _ = _search(point, tables, held=held, close=close)
    sizes = parameters.by_cohort(values)[1]
    size_sd = _size_sd(sizes, np.square(root[:, -sizes.size :]).sum(axis=0), point.size_sd)
    return point._replace(values=values, catch_sd=_catch_sd(residuals), size_sd=size_sd), root


def _search(point: SearchPoint, tables: Tables, *, held: int, close: float) -> _Peak:
    """Take Fisher's scoring steps, each halved until it helps, leaving the first `held` parameters alone."""
    values, catch_sd, design = point.values, point.catch_sd, tables.design
    precision = parameters.prior_precision((values.size - STRUCTURAL) // 2, point.size_sd)

    def evaluate(values: np.ndarray) -> tuple[Expected, Prediction, float]:
        expected = project(values, design, schedule_of(values, design))
        prediction = predict(expected, design)
        return expected, prediction, misfit(prediction, tables, catch_sd)

    def surprise(apart: np.ndarray) -> float:
        return float(apart @ precision @ apart / 2)

    expected, prediction, cost = evaluate(values)
    for _ in range(_MOST_STEPS):
        mean = parameters.prior_mean(point.guess, values, point.grid)
        score, information = score_and_information(values, expected, prediction, tables, catch_sd=catch_sd, held=held)
        score[held:] -= (precision @ (values - mean))[held:]
        root = inverse_root(information + precision)
        step = root @ score @ root
        promised, to_beat = step @ score / 2, cost + surprise(values - mean)
        step /= max(np.abs(step).max() / _LONGEST_STEP, 1)
        for _ in range(_MOST_HALVINGS):
            trial = evaluate(values + step)
            if helped := trial[2] + surprise(values + step - mean) < to_beat:
                values, (expected, prediction, cost) = values + step, trial
                break
            step /= 2
        if promised < (close if helped else _CLOSE_IN_UPDATE):
            return _Peak(values, root, catch_residuals(prediction, tables), cost + surprise(values - mean))
        if not helped:
            break
    raise AssessmentError(Cause.NOT_CONVERGED, "The integrated model found no best fit to these data.")


def _size_sd(sizes: np.ndarray, variances: np.ndarray, last: float) -> float:
    """Return the sd of the cohorts' sizes. A cohort counts by the share of its prior variance that the data removed."""
    counted = (1 - variances / last**2).sum()
    return math.sqrt((_FIRST_SIZE_COHORTS * _FIRST_SIZE_SD**2 + sizes @ sizes) / (_FIRST_SIZE_COHORTS + counted))


def _catch_sd(residuals: np.ndarray) -> float:
    """Return the sd of ln catch. Recruitments absorb part of each error, so a year counts as half."""
    squares = _FIRST_CATCH_YEARS * _FIRST_CATCH_SD**2 + residuals @ residuals
    return math.sqrt(squares / (_FIRST_CATCH_YEARS + residuals.size / 2))
