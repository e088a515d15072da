"""The variability of recruitment, from the scatter of a catch curve (Doherty and Fowler 1994)."""

from dataclasses import dataclass, field

import numpy as np

from midas.data.ages import AgeFrequency
from midas.data.arrays import Floats
from midas.errors import InputError
from midas.estimators.checks import Range, check_positive
from midas.estimators.mortality_from_ages.age_range import Start, choose_ages, count_by_year
from midas.estimators.numerical.regression import fit_decline, fit_line
from midas.estimators.result import Result, Summary, fitted_range, summarise

FEWEST_AGES = 4
HIGHEST_CV = 5.0


@dataclass(frozen=True, eq=False)
class RecruitmentCV(Result):
    """How much year classes differ in strength. A CV is a share, as in a scenario: 0.6 is 60%.

    Attributes:
        cv: The standard deviation of `recruits`, dividing by n, over their mean (Pilling et al. 1999). It includes the
            chance in the counts, so even steady recruitment gives a CV well above 0.
        net_cv, net_cv_interval: The CV that remains once that chance is allowed for, and its 95% interval. This is the
            one for a scenario's `recruitment.cv`. It fits its own decline, whatever `z` was given.
        z: The mortality along which fish were carried back.
        ages, counts, recruits: Each age used that holds fish, its count, and count × exp(Z age).
        converged: False if `net_cv` is at its limit of 5.
    """

    cv: float
    net_cv: float
    net_cv_interval: Range
    z: float
    fit_range: Range
    fish: float
    ages: Floats = field(repr=False)
    counts: Floats = field(repr=False)
    recruits: Floats = field(repr=False)
    converged: bool
    warnings: tuple[str, ...]

    def _summary(self) -> Summary:
        return summarise(
            self,
            show="cv net_cv z fish",
            values=fitted_range(self, "age"),
            meanings={
                "cv": "CV of the counts carried back to age 0",
                "net_cv": "the same net of chance, for a scenario",
            },
            table={"age": self.ages, "count": self.counts, "recruits": self.recruits},
        )


def recruitment_cv(
    ages: AgeFrequency, *, z: float | None = None, fit_range: Range | None = None, start: Start = "after_mode"
) -> RecruitmentCV:
    """Carry each fully selected age back to age 0 along Z, and measure how much the year classes differ.

    It assumes one year's random sample, a steady Z and exact ages. Pooled years and errors in ageing blur the year
    classes, and lower the CV.

    Args:
        z: Total mortality. By default it is that of the plain catch curve over the same ages.
        fit_range, start: The ages to use, as in `catch_curve`.
    """
    if z is not None:
        check_positive("z", z)
    chosen = choose_ages(ages, fit_range=fit_range, start=start, fewest=FEWEST_AGES)
    used, counts = chosen.ages[chosen.fitted], chosen.counts[chosen.fitted]
    by_year = count_by_year(used, counts, "The recruitment CV")
    if z is None:
        z = -fit_decline(used, np.log(counts)).slope
    if z * used[-1] > 200:
        raise InputError(f"With Z at {z:g}, no fish would reach age {used[-1]:g}. Give Z per year, and ages in years.")
    recruits = counts * np.exp(z * used)
    cv = float(recruits.std() / recruits.mean())
    low, net, high = _net_cvs(by_year)

    warnings = chosen.warnings
    if used.size < 8:
        warnings.append(f"The CV rests on only {used.size} year classes.")
    if (counts % 1).any():
        warnings.append("The counts are not whole fish. net_cv needs the numbers that were aged, not raised ones.")
    if low == 0:
        warnings.append("Chance in the counts could explain all the scatter: recruitment may be steady. Age more fish.")
    if net == HIGHEST_CV:
        warnings.append("The counts do not follow a catch curve. Check the ages, and the range.")
    return RecruitmentCV(
        cv, net, (low, high), z, chosen.fit_range, chosen.fish, used, counts, recruits, net < HIGHEST_CV, (*warnings,)
    )


def _net_cvs(counts: Floats) -> list[float]:
    """Return the CVs at which Pearson's χ² equals its upper 2.5% point, its mean and its lower 2.5% point.

    A count of mean m has a variance of m + (CV m)², so χ² falls as the CV rises (Breslow 1984).
    """
    from scipy.optimize import brentq
    from scipy.special import chdtri

    def reaching(goal: float) -> float:
        if _pearson(counts, 0) <= goal:
            return 0.0
        if _pearson(counts, HIGHEST_CV) >= goal:
            return HIGHEST_CV
        return float(brentq(lambda cv: _pearson(counts, cv) - goal, 0, HIGHEST_CV, xtol=1e-6))

    freedom = counts.size - 2
    return [reaching(goal) for goal in (chdtri(freedom, 0.025), freedom, chdtri(freedom, 0.975))]


def _pearson(counts: Floats, cv: float) -> float:
    """Return χ² about the exponential decline that fits the counts best at this CV, by reweighted least squares."""
    years = np.arange(counts.size, dtype=float)
    logs = np.full(counts.size, np.log(counts.mean()))
    for _ in range(200):
        expected = np.exp(logs)
        step = fit_line(years, counts / expected - 1, weights=expected / (1 + cv**2 * expected)).at(years)
        if (reach := np.abs(step).max()) < 1e-7:
            break
        logs = np.maximum(logs + step / max(reach, 1), -200)
    return float(((counts - expected) ** 2 / (expected + (cv * expected) ** 2)).sum())
