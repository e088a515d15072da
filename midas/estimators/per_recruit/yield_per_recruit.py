"""Yield per recruit with knife-edged capture and cubic weight, and its reference points (Beverton and Holt 1957)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from midas.biology.growth import Growth
from midas.compiled import kernel
from midas.data.arrays import observed
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.checks import check_growth, check_positive
from midas.estimators.plausibility import doubts_beside
from midas.estimators.result import Result, Summary, summarise


@dataclass(frozen=True)
class YieldReferencePoints(Result):
    """Two values of F, per year, on the curve of yield per recruit. They are exact for the inputs, which are not.

    Attributes:
        f01: Where the curve's slope is a tenth of its slope at F = 0.
        fmax: Where the curve is highest, or None if it rises for ever.
        optimal_length: L∞ 3 / (3 + M / K), at which an unfished cohort weighs most. Fmax exists only if fish are
            caught below it.
    """

    f01: float
    fmax: float | None
    optimal_length: float
    growth: Growth
    natural_mortality: float
    selectivity_l50: float
    warnings: tuple[str, ...]
    converged: bool = True

    def yield_at(self, f: ArrayLike) -> Any:
        """Return the curve, as `beverton_holt_yield` gives it by default."""
        return beverton_holt_yield(
            f, self.growth, natural_mortality=self.natural_mortality, selectivity_l50=self.selectivity_l50
        )

    def _summary(self, f: float | None = None) -> Summary:
        now = {} if f is None else {"f": f, "relative_yield": self.yield_at(f)}
        meanings = {"optimal_length": "length at which an unfished cohort weighs most"}
        return summarise(self, show="f01 fmax optimal_length", values=now, meanings=meanings)


def beverton_holt_yield(
    f: ArrayLike,
    growth: Growth,
    *,
    natural_mortality: float,
    selectivity_l50: float,
    recruit_length: float = 0.0,
    asymptotic_weight: float = 1.0,
) -> Any:
    """Return the yield per recruit at one F or a list of them, in the unit of `asymptotic_weight`.

    Y / R = F W∞ exp(-M (tc - tr)) (1 / Z - 3U / (Z + K) + 3U² / (Z + 2K) - U³ / (Z + 3K)), with U = 1 - Lc / L∞,
    after Beverton and Holt (1957). Recruits are counted at `recruit_length`, which they reach at age tr. With the
    defaults this is the relative yield per recruit, Y'.
    """
    check_fishery(growth, natural_mortality, selectivity_l50)
    check_positive("recruit_length", recruit_length, or_zero=True)
    check_positive("asymptotic_weight", asymptotic_weight)
    if recruit_length > selectivity_l50:
        raise InputError(
            f"recruit_length is {recruit_length:g}, above selectivity_l50 ({selectivity_l50:g}). "
            "Count recruits at or before first capture."
        )
    m, size = float(natural_mortality), selectivity_l50 / growth.linf
    survival = ((growth.linf - selectivity_l50) / (growth.linf - recruit_length)) ** (m / growth.k)
    yields = np.array([yield_and_slope(rate, m, float(growth.k), size)[0] for rate in observed("f", f)])
    return asymptotic_weight * survival * (yields if np.ndim(f) else float(yields[0]))


def beverton_holt_reference_points(
    growth: Growth, *, natural_mortality: float, selectivity_l50: float
) -> YieldReferencePoints:
    """Solve for F0.1 and Fmax on the curve of `beverton_holt_yield`. Neither depends on t0, W∞ or recruit length."""
    check_fishery(growth, natural_mortality, selectivity_l50)
    m, k, size = float(natural_mortality), float(growth.k), selectivity_l50 / growth.linf
    optimal_length = growth.linf * 3 / (3 + m / k)
    fmax, warnings = None, doubts_beside("L∞", growth.linf, selectivity_l50=selectivity_l50)
    if selectivity_l50 >= optimal_length:
        warnings.append(
            f"There is no Fmax: yield per recruit rises with F for ever, since fish are first caught at "
            f"{selectivity_l50:.4g} and a cohort weighs most at {optimal_length:.4g}."
        )
    else:
        fmax = _f_at_slope(0.0, m, k, size)
        # At an infinite F, every fish is caught as it reaches the capture length.
        if size**3 > 0.95 * yield_and_slope(fmax, m, k, size)[0]:
            warnings.append("Fmax is poorly defined: however high F goes beyond it, yield per recruit falls under 5%.")
    f01 = _f_at_slope(0.1, m, k, size)
    return YieldReferencePoints(f01, fmax, optimal_length, growth, m, selectivity_l50, tuple(warnings))


def check_fishery(growth: Growth, natural_mortality: float, selectivity_l50: float) -> None:
    """Refuse what no per-recruit model can use."""
    check_growth(growth)
    check_positive("natural_mortality", natural_mortality)
    check_positive("selectivity_l50", selectivity_l50, or_zero=True)
    if selectivity_l50 >= growth.linf:
        raise AssessmentError(
            Cause.BEYOND_LINF,
            f"The length at capture, {selectivity_l50:.4g}, is not below L∞ ({growth.linf:.4g}), so there is no yield. "
            "Check the growth curve, and that both are in the same unit.",
        )


@kernel(allocates=False)
def yield_and_slope(f: float, m: float, k: float, size: float) -> tuple[float, float]:
    """Return the yield over W∞ for each fish that reaches capture at `size` = Lc / L∞, and its derivative in F.

    The usual four terms alternate in sign, and cancel badly when Z is far above K. The same sum is written here with
    terms that are all positive: over j from 0 to 3, 3! / (3 - j)! size^(3 - j) (U K)^j / (Z (Z + K) ... (Z + jK)).
    """
    z = f + m
    factor, gain = 1 / z, m / z
    biomass = slope = 0.0
    for j in range(4):
        term = factor * size ** (3 - j)
        biomass += term
        slope += term * gain
        factor *= (3 - j) * (1 - size) * k / (z + (j + 1) * k)
        gain -= f / (z + (j + 1) * k)
    return f * biomass, slope


@kernel(allocates=False)
def _f_at_slope(share: float, m: float, k: float, size: float) -> float:
    """Return the F at which the slope is a share of the slope at F = 0. Bisecting on F / Z brackets every F.

    This closed form stays apart from `cohort.py` and `RootSearch`. It is exact, its F0.1 exists however high it is, and
    the procedures of Pilling et al. need it in microseconds.
    """
    wanted = share * yield_and_slope(0.0, m, k, size)[1]
    low, high, f = 0.0, 1.0, 0.0
    for _ in range(50):
        exploitation = 0.5 * (low + high)
        f = m * exploitation / (1 - exploitation)
        if yield_and_slope(f, m, k, size)[1] > wanted:
            low = exploitation
        else:
            high = exploitation
    return f
