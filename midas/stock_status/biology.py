"""The life history that both methods share. Each part is given, or estimated, or the catalogue's, or assumed."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.data.ages import AgeReadings
from midas.errors import AssessmentError, InputError
from midas.estimators.life_history.length_weight import length_weight
from midas.estimators.life_history.maturity import maturity_ogive
from midas.estimators.life_history.recruitment_cv import recruitment_cv
from midas.scenario.catalogue import Species
from midas.stock_status.files import Files
from midas.stock_status.given_values import GivenValues, Value, from_catalogue
from midas.stock_status.mortality import Mortality, find_mortality
from midas.stock_status.samples import Samples

_L75_OVER_L50 = 1.06  # as in the catalogue
_CONDITION = 1.5e-5  # kg / cm³
_RECRUITMENT_CV, _LEAST_RECRUITMENT_CV = 0.6, 0.3
_FEWEST_FOR_COHORTS = 100


@dataclass(frozen=True, eq=False)
class Biology:
    """What does not depend on the method.

    Attributes:
        values: `maturity_l50`, `maturity_l95`, `weight_a`, `weight_b` and `recruitment_cv`. Without `maturity_l50`,
            each method takes half of its own L∞.
        fits: The fits behind them, by "maturity" and "weight", and any table of "rings" for a scenario.
    """

    mortality: Mortality
    values: dict[str, Value]
    fits: dict[str, Any]
    warnings: tuple[str, ...]

    def maturity_values(self, linf: float) -> dict[str, Value]:
        """Return `maturity_l50` and `maturity_l95`, for a stock of this L∞."""
        l50 = self.values.get("maturity_l50") or Value(linf / 2, "assumed", "half of L∞")
        usual = Value(Ogive(l50.value, _L75_OVER_L50 * l50.value).l95, "assumed", "75% are mature at 1.06 × l50")
        return {"maturity_l50": l50, "maturity_l95": self.values.get("maturity_l95", usual)}

    def maturity(self, linf: float, *, score: float = 0.0) -> Ogive:
        """Return the ogive, moved by `score` standard errors if it was estimated."""
        l50, l95 = (value.value for value in self.maturity_values(linf).values())
        shift = max(score * self.fits["maturity"].l50_se, -l50 / 2) if "maturity" in self.fits else 0.0
        return Ogive.from_l95(l50 + shift, l95 + shift)


def find_biology(samples: Samples, files: Files, given: GivenValues, species: Species | None) -> Biology:
    """Settle each part, in the order: given, estimated, the catalogue's, assumed."""
    fits: dict[str, Any] = {}
    warnings: list[str] = []
    estimators: dict[str, Callable] = {"maturity": maturity_ogive, "weight": length_weight}
    for role, fixed in ("maturity", given.maturity_l50), ("weight", given.weight_b):
        if fixed is None and (reading := files.fish_with(role)):
            if reading.account.unit != samples.unit or (role == "weight" and not reading.account.units.get(role)):
                warnings.append(f"The fish's {role} was not used, for want of a unit. Give --unit or --weight-unit.")
                continue
            try:
                fit = estimators[role](reading.data["length"], reading.data[role], unit=samples.unit)
            except AssessmentError as failure:
                warnings.append(f"The fish's {role} was not used: {failure}")
                continue
            warnings += [f"{role.capitalize()}: {sentence}" for sentence in fit.warnings]
            if fit.converged and (role == "maturity" or 1 <= fit.b <= 4.5):
                fits[role] = fit
            else:
                warnings.append(f"The fish's {role} gave no usable fit, and was not used.")
    if (rings := files.fish_with("ring")) and rings.account.unit == samples.unit:
        fits["rings"] = rings.data
    values = {
        **_maturity(given, fits.get("maturity"), species),
        **_weight(given, fits.get("weight"), species),
        "recruitment_cv": given.value("recruitment_cv") or _recruitment_cv(samples, species),
    }
    return Biology(find_mortality(given, species, samples), values, fits, tuple(warnings))


def catalogue_ogive(species: Species | None, name: str) -> dict[str, Value]:
    """Return a species' "maturity" or "selectivity" as NAME_l50 and NAME_l95, or nothing."""
    l50, l75, l95 = (from_catalogue(species, f"{name}.{point}") for point in ("l50", "l75", "l95"))
    if l50 and l75:
        l95 = Value(Ogive(l50.value, l75.value).l95, l75.origin, l75.source)
    return {f"{name}_l50": l50, f"{name}_l95": l95 or l50} if l50 else {}


def _maturity(given: GivenValues, fit: Any, species: Species | None) -> dict[str, Value]:
    if given.maturity_l50:
        return {name: value for name in ("maturity_l50", "maturity_l95") if (value := given.value(name))}
    if fit is None:
        return catalogue_ogive(species, "maturity")
    source = f"logistic regression on {fit.fish:,} fish"
    return {
        "maturity_l50": Value(fit.l50, "estimated", source, fit.l50_interval),
        "maturity_l95": Value(fit.l95, "estimated", source, fit.l95_interval),
    }


def _weight(given: GivenValues, fit: Any, species: Species | None) -> dict[str, Value]:
    if fit is not None:
        source = f"regression on {fit.fish:,} weights"
        a, b = Value(fit.mean_a, "estimated", source), Value(fit.b, "estimated", source, fit.b_interval)
        return {"weight_a": a, "weight_b": b}
    if not given.weight_b and (listed := from_catalogue(species, "weight.a")):
        return {"weight_a": listed, "weight_b": from_catalogue(species, "weight.b") or Value(3.0, "assumed")}
    b = given.value("weight_b") or Value(3.0, "assumed", "weight goes as the cube of length")
    usual = Value(
        _CONDITION * 30 ** (3 - b.value), "assumed", "a fish of 30 cm weighs 0.4 kg. It only scales the catch"
    )
    return {"weight_a": given.value("weight_a") or usual, "weight_b": b}


def _recruitment_cv(samples: Samples, species: Species | None) -> Value:
    """Take each year alone, since pooling years would average the cohorts out."""
    usual = Value(_RECRUITMENT_CV, "assumed", "about that of Lethrinus mahsena")
    fallback = from_catalogue(species, "recruitment.cv") or usual

    def not_estimated(reason: str) -> Value:
        return replace(fallback, source=f"{fallback.source}. {reason}")

    ages, frequency = samples.ages, samples.age_frequency
    by_year = [frequency] if frequency else []
    if by_year and ages and ages.times is not None:
        years = np.floor(ages.times)
        by_year = [
            AgeReadings([], [], unmeasured_ages=ages.ages[years == year], plus_group=ages.plus_group).frequency()
            for year in np.unique(years)
        ]
    by_year = [counts for counts in by_year if counts.fish >= _FEWEST_FOR_COHORTS]
    if not by_year:
        return not_estimated(f"An estimate needs {_FEWEST_FOR_COHORTS} fish aged at random in one year")
    squares = []
    for counts in by_year:
        try:
            squares.append(recruitment_cv(counts).net_cv ** 2)
        except (AssessmentError, InputError):
            continue  # a year with no clear decline says nothing, and the source counts only those that do
    if not squares:
        return not_estimated("No year's ages make a catch curve to estimate it from")
    # A few cohorts can be alike by chance, and to believe that would make every result look surer than it is.
    if (cv := math.sqrt(np.mean(squares))) < _LEAST_RECRUITMENT_CV:
        return not_estimated(f"The ages give {cv:.2f}, but a CV under {_LEAST_RECRUITMENT_CV} may be chance")
    source = f"scatter of {len(squares)} catch curve{'s' * (len(squares) > 1)}, less that of sampling. It is rough"
    return Value(cv, "estimated", source)


def length_cv(species: Species | None) -> Value | None:
    """Return the CV of L∞ that spreads lengths as a species' variability does, when its fish are two thirds grown."""
    if species is None or not (listed := from_catalogue(species, "growth.variability.covariance")):
        return from_catalogue(species, "growth.variability.cv_linf")
    growth = Growth(*(species.values[f"growth.{name}"].value for name in ("linf", "k", "t0")))
    age, length = growth.age_at(2 * growth.linf / 3), 2 * growth.linf / 3
    slopes = np.array([length - growth.length_at(0), growth.k * age * (growth.linf - length), 1.0])
    return Value(float(np.sqrt(slopes @ np.array(listed.value) @ slopes) / length), listed.origin, listed.source)
