"""The integrated model as a function of a user's samples and series."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from midas.biology.ogives import Ogive
from midas.data.ages import AgeReadings
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.checks import Range, check_choice, check_ogive
from midas.estimators.numerical.intervals import with_errors
from midas.estimators.plausibility import check_lengths
from midas.estimators.plus_group import left_out_warnings
from midas.estimators.result import Result, Summary, summarise
from midas.estimators.status.integrated.data import SAMPLES, FisheryData, plus_group_of
from midas.estimators.status.integrated.fit import integrated_assessment
from midas.estimators.status.integrated.growth_types import gear
from midas.estimators.status.integrated.model import fishing_mortality
from midas.estimators.status.integrated.parameters import STRUCTURAL, M, median_growth
from midas.estimators.status.integrated.per_recruit import TypesPerRecruit


@dataclass(frozen=True, eq=False)
class IntegratedAssessment(Result):
    """The mode of the posterior, with standard errors from its curvature. Rates are per year, and lengths in cm.

    Attributes:
        linf, k, t0: The curve of the median fish before any fishing.
        sl50, sl95: The lengths at 50% and 95% selection.
        f: On fully selected fish, in the last year.
        spr: The spawning potential ratio that `f` would leave if it went on for ever.
        f01: F0.1, which is None if it lies above 20.
        years, f_by_year, recruitment: Each year of the data, its F, and its recruits over those of the median year.
        converged: False if the search stopped near the mode, but short of it.
    """

    linf: float
    linf_se: float
    k: float
    k_se: float
    t0: float
    t0_se: float
    sl50: float
    sl50_se: float
    sl95: float
    sl95_se: float
    natural_mortality: float
    natural_mortality_se: float
    f: float
    f_se: float
    spr: float
    spr_se: float
    f01: float | None
    f01_se: float | None
    years: tuple[int, ...]
    f_by_year: Floats = field(repr=False)
    f_by_year_se: Floats = field(repr=False)
    recruitment: Floats = field(repr=False)
    converged: bool
    warnings: tuple[str, ...]

    def _summary(self) -> Summary:
        by_year = {name: getattr(self, name) for name in ("f_by_year", "f_by_year_se", "recruitment")}
        table = {"year": self.years, **by_year}
        return summarise(self, show="linf k t0 sl50 sl95 natural_mortality f spr f01", table=table)


def integrated(
    *,
    ages: AgeReadings | Mapping[int, AgeReadings],
    effort: Mapping[int, float],
    maturity: Ogive,
    lengths: LengthFrequency | Mapping[int, LengthFrequency] | None = None,
    growth_sample: AgeReadings | Mapping[int, AgeReadings] | None = None,
    catch: Mapping[int, float] | None = None,
    weight_b: float = 3.0,
    season: Range = (0.0, 1.0),
    surveys: Collection[str] = (),
) -> IntegratedAssessment:
    """Estimate growth, selectivity, M, F and recruitment from all years at once, as the integrated procedure does.

    It is a statistical catch-at-age model in which the gear selects by length among fast and slow growers. F is
    catchability × effort, so changes in effort tell it from M. It assumes one logistic gear, one M and one growth curve
    for all years, ages without error, and steady fishing before the first year. Lengths are in cm.

    Args:
        ages, lengths: Random samples, of otoliths and of other fish. Each sample is dated, or is a mapping from years.
        effort: By year, in any unit, for every year that the data span.
        growth_sample: Otoliths that were chosen by length.
        catch: Weight by year, in any unit. Years may be missing.
        weight_b: The power of length in weight.
        season: The part of the year in which fish are sampled, as two fractions of it.
        surveys: Those of "ages", "lengths" and "growth_sample" whose fish were taken without the gear's selection.

    Raises:
        AssessmentError: If there are under 50 random otoliths, there was no fishing, or the search comes near no mode.
    """
    check_ogive("maturity", maturity)
    surveys = [surveys] if isinstance(surveys, str) else surveys
    for name in surveys:
        check_choice("surveys", name, SAMPLES)
    data = FisheryData(
        effort=_series("effort", effort),
        catch=_series("catch", {} if catch is None else catch),
        ages=_by_year("ages", ages, AgeReadings),
        lengths=_by_year("lengths", lengths, LengthFrequency),
        growth_sample=_by_year("growth_sample", growth_sample, AgeReadings),
        weight_b=weight_b,
        maturity=maturity,
        season=season,
        surveys=surveys,
    )
    check_lengths(*data.ages.values(), *data.lengths.values(), maturity=maturity)
    fit, years = integrated_assessment(data), tuple(sorted(data.effort))
    if maturity.l50 >= fit.growth.linf:
        raise AssessmentError(
            Cause.BEYOND_LINF, f"L∞ comes to {fit.growth.linf:.4g} cm, below the length at maturity. Check its unit."
        )
    efforts = np.array([data.effort[year] for year in years])

    def estimates(values: Floats) -> dict[str, Any]:
        growth, (l50, scale) = median_growth(values, fit.point.grid), gear(values)
        curves = TypesPerRecruit(values, fit.point.grid, weight_b, maturity)
        f = fishing_mortality(values, efforts / efforts[efforts > 0][0])
        return {
            **{"linf": growth.linf, "k": growth.k, "t0": growth.t0, "sl50": l50, "sl95": l50 + math.log(19) * scale},
            **{"natural_mortality": math.exp(values[M]), "f": f.item(-1), "f_by_year": f},
            **{"spr": curves.spr(f[-1]), "f01": curves.f01() or math.nan},
        }

    warnings = fit.warnings
    if plus_group := plus_group_of(data):
        otoliths = *data.ages.values(), *data.growth_sample.values()
        warnings += left_out_warnings(sum(int((part.ages >= plus_group).sum()) for part in otoliths), plus_group)
    fields = with_errors(estimates, fit.mode.point[:STRUCTURAL], fit.mode.root[:, :STRUCTURAL])
    if math.isnan(fields["f01_se"]):
        fields.update(f01=None, f01_se=None)
    return IntegratedAssessment(
        **fields,
        years=years,
        recruitment=np.array([fit.recruitment[year] for year in years]),
        converged=fit.mode.converged,
        warnings=tuple(warnings),
    )


def _series(name: str, values: Mapping[Any, Any]) -> dict[int, float]:
    try:
        return {_year(name, year): float(value) for year, value in values.items()}
    except (AttributeError, TypeError, ValueError):
        raise InputError(f"{name} must map whole years to numbers, as in {{2020: 310, 2021: 295}}.") from None


def _year(name: str, year: Any) -> int:
    if not isinstance(year, int | float | np.number) or float(year) % 1:
        raise InputError(f"{name} has the key {year!r}. Give whole years.")
    return int(year)


def _by_year(name: str, samples: Any, kind: type) -> dict[int, Any]:
    if isinstance(samples, LengthFrequency) and samples.times is not None:
        samples = samples.by_year()
    elif isinstance(samples, AgeReadings) and samples.times is not None:
        chosen = {year: np.floor(samples.times) == year for year in np.unique(np.floor(samples.times))}
        samples = {
            y: AgeReadings(samples.ages[at], samples.lengths[at], unit=samples.unit, plus_group=samples.plus_group)
            for y, at in chosen.items()
        }
    samples = {} if samples is None else samples
    if not isinstance(samples, Mapping) or not all(isinstance(sample, kind) for sample in samples.values()):
        raise InputError(f"{name} must be {kind.__name__} with dates, or a mapping from each year to its sample.")
    if any(sample.unit != "cm" for sample in samples.values()):
        raise InputError(f"{name} has no unit of length, and the prior of M needs cm. Give the unit when reading it.")
    return {_year(name, year): sample for year, sample in samples.items()}
