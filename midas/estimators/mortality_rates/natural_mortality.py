"""Empirical formulas for natural mortality M, per year.

Each is a regression across species, and can be far out for any one of them. Those that take L∞ need it in cm.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from midas.biology.growth import Growth
from midas.data.ages import AgeReadings
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.checks import check_growth, check_positive
from midas.estimators.result import Result, Summary, summarise

# Few fish pass 5 m, so a larger L∞ is more likely in mm.
_DOUBTFUL_LINF_CM = 500
_MEANINGS = {
    "pauly": "M by Pauly, from L∞, K and temperature",
    "ralston": "M by Ralston, from K, for snappers and groupers",
    "hoenig": "M by Hoenig, from the oldest age",
    "ursin": "M by Ursin, from mean weight",
    "then_age": "M by Then et al., from the oldest age",
    "then_growth": "M by Then et al., from L∞ and K",
}


@dataclass(frozen=True)
class NaturalMortality(Result):
    """M by each formula, per year, or None where an input is missing. Their spread is the only error given."""

    pauly: float | None
    ralston: float | None
    hoenig: float | None
    ursin: float | None
    then_age: float | None
    then_growth: float | None
    warnings: tuple[str, ...]
    converged: bool = True

    @property
    def estimates(self) -> dict[str, float]:
        """The values that could be computed, by name."""
        return {name: value for name, value in vars(self).items() if isinstance(value, float)}

    def _summary(self) -> Summary:
        return summarise(self, values=self.estimates, meanings=_MEANINGS)


def natural_mortality_estimates(
    growth: Growth | None = None,
    *,
    temperature: float | None = None,
    max_age: float | None = None,
    mean_weight_g: float | None = None,
    unit: str | None = "cm",
) -> NaturalMortality:
    """Estimate M by every formula that the inputs allow.

    Args:
        temperature: The mean that the fish live at, in °C.
        max_age: The oldest age known for the stock, in years.
        unit: That of L∞. Unless it is "cm", the formulas that take L∞ are left out.
    """
    if growth is None and max_age is None and mean_weight_g is None:
        raise InputError("No formula for M can be used. Give a growth curve, max_age or mean_weight_g.")
    in_cm, warnings = growth if unit == "cm" else None, []
    values = (
        None if in_cm is None or temperature is None else pauly_m(in_cm, temperature=temperature),
        None if growth is None else ralston_m(growth),
        None if max_age is None else hoenig_m(max_age),
        None if mean_weight_g is None else ursin_m(mean_weight_g),
        None if max_age is None else then_age_m(max_age),
        None if in_cm is None else then_growth_m(in_cm),
    )
    if growth and not in_cm:
        warnings.append("Pauly's and Then's formulas from growth need L∞ in cm, and were left out. State the unit.")
    if in_cm and in_cm.linf > _DOUBTFUL_LINF_CM:
        warnings.append(f"L∞ is {in_cm.linf:.4g} cm. If that is in mm, the formulas that use it give half the M.")
    estimates = [value for value in values if value is not None]
    if max(estimates) > 2 * min(estimates):
        warnings.append(
            f"The formulas give M from {min(estimates):.3g} to {max(estimates):.3g}. Judge status across that range."
        )
    return NaturalMortality(*values, tuple(warnings))


def m_from_samples(
    formula: str,
    *,
    growth: Growth,
    temperature: float,
    otoliths: Sequence[AgeReadings],
    lengths: LengthFrequency,
    weight_at: Callable[[Floats], Floats],
) -> float:
    """Return M by one formula, with the oldest age from some otoliths, or the mean weight from lengths in cm and kg."""
    if formula in ("hoenig", "then_age"):
        if not (oldest := max((sample.ages.max(initial=0) for sample in otoliths), default=0)):
            raise AssessmentError(Cause.TOO_FEW_FISH, "No fish of a year or more has been aged.")
        return hoenig_m(oldest) if formula == "hoenig" else then_age_m(oldest)
    if formula == "ursin":
        if not lengths.fish:
            raise AssessmentError(Cause.TOO_FEW_FISH, "No fish has been measured.")
        return ursin_m(1000 * float(weight_at(lengths.mid_lengths) @ lengths.pooled) / lengths.fish)
    if formula == "pauly":
        return pauly_m(growth, temperature=temperature)
    return {"ralston": ralston_m, "then_growth": then_growth_m}[formula](growth)


def pauly_m(growth: Growth, *, temperature: float) -> float:
    """ln M = -0.0152 - 0.279 ln L∞ + 0.6543 ln K + 0.4634 ln T, with T the mean temperature in °C (Pauly 1980)."""
    check_growth(growth)
    check_positive("The temperature in °C for Pauly's M", temperature)
    return math.exp(-0.0152) * growth.linf**-0.279 * growth.k**0.6543 * temperature**0.4634


def ralston_m(growth: Growth) -> float:
    """M = 0.0189 + 2.06 K, for snappers and groupers (Ralston 1987)."""
    check_growth(growth)
    return 0.0189 + 2.06 * growth.k


def hoenig_m(max_age: float) -> float:
    """ln M = 1.46 - 1.01 ln tmax, the equation for fish of Hoenig (1983), with tmax in years.

    If the oldest age was seen in a fished stock, this is Z rather than M.
    """
    check_positive("max_age", max_age)
    return math.exp(1.46) * max_age**-1.01


def ursin_m(mean_weight_g: float) -> float:
    """M = W^(-1/3), with W the mean weight in grams (Ursin 1967)."""
    check_positive("mean_weight_g", mean_weight_g)
    return mean_weight_g ** (-1 / 3)


def then_age_m(max_age: float) -> float:
    """M = 4.899 tmax^-0.916, with tmax in years (Then et al. 2015)."""
    check_positive("max_age", max_age)
    return 4.899 * max_age**-0.916


def then_growth_m(growth: Growth) -> float:
    """M = 4.118 K^0.73 L∞^-0.33, for when the oldest age is not known (Then et al. 2015)."""
    check_growth(growth)
    return 4.118 * growth.k**0.73 * growth.linf**-0.33
