"""What the methods share. Each goes from samples to growth, selectivity and F: once, and then for any resample."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from midas.biology.growth import Growth
from midas.errors import AssessmentError, Cause
from midas.estimators.checks import Range
from midas.estimators.status.equilibrium_catch.counts import count_catch
from midas.estimators.status.equilibrium_catch.fit import EquilibriumCatchFit, fit_equilibrium_catch
from midas.estimators.status.equilibrium_catch.model import Fishery
from midas.scenario.catalogue import Species
from midas.stock_status.biology import Biology, length_cv
from midas.stock_status.given_values import GivenValues, Value, from_catalogue
from midas.stock_status.samples import Samples

GROWTH = ("linf", "k", "t0")
USUAL_CV = Value(0.1, "assumed", "the usual CV of L∞")


@dataclass(frozen=True)
class Assumptions:
    """All that a method needs but the samples. `elefan` holds that function's options."""

    given: GivenValues
    species: Species | None
    biology: Biology
    elefan: Mapping[str, Any] = field(default_factory=dict)
    fit_ages: Range | None = None

    def fixed(self) -> dict[str, Value]:
        """Return what the user holds fixed, by the names of `Fishery`."""
        given = self.given
        values = {name: given.value(name) for name in (*GROWTH, "cv_linf", "f")}
        values["l50"] = given.value("selectivity_l50")
        if given.selectivity_l50 and given.selectivity_l95:
            values["width"] = Value(given.selectivity_l95 - given.selectivity_l50, "given")
        return {name: value for name, value in values.items() if value}

    def catalogue_growth(self) -> dict[str, Value]:
        """Return the catalogue's curve, or nothing."""
        return {name: value for name in GROWTH if (value := from_catalogue(self.species, f"growth.{name}"))}

    def cv_linf(self) -> Value:
        """Return the CV of L∞, for when there are no otoliths to show it."""
        return length_cv(self.species) or USUAL_CV


@dataclass(frozen=True)
class Draw:
    """What differs in a resample besides the fish: factors on M and an assumed CV of L∞, and other methods' fits."""

    m_factor: float = 1.0
    cv_factor: float = 1.0
    others: Mapping[str, Fishery] = field(default_factory=dict)

    def of(self, method: str) -> Fishery:
        """Return the fit of a method that this one depends on."""
        if method not in self.others:
            raise AssessmentError(Cause.NOT_CONVERGED, f"The {method} method gave no growth curve.")
        return self.others[method]


class Method(Protocol):
    """A fit to the user's samples. `sources` say where each part came from, and `fits` hold the estimators' results."""

    fishery: Fishery
    sources: dict[str, Value]
    fits: dict[str, Any]
    warnings: list[str]

    def refit(self, samples: Samples, draw: Draw) -> Fishery:
        """Fit other samples in the same way."""


def fit_catch(
    samples: Samples, assumptions: Assumptions, draw: Draw, held: dict[str, float], rough: Growth, start: Fishery | None
) -> EquilibriumCatchFit:
    """Fit the steady fishery to the catch's otoliths, or else its lengths, and to any growth sample."""

    def m(growth: Growth) -> float:
        return draw.m_factor * assumptions.biology.mortality.of(growth)

    catch, is_open = samples.ages or samples.lengths, samples.length_plus_group is not None
    assert catch is not None
    counts = count_catch(catch, stratified=samples.growth_sample, rough_k=rough.k, rough_m=m(rough), plus_group=is_open)
    cv = assumptions.biology.values["recruitment_cv"].value
    return fit_equilibrium_catch(counts, natural_mortality=m, held=held, recruitment_cv=cv, start=start)


def converged(fit: EquilibriumCatchFit) -> EquilibriumCatchFit:
    """Return a fit, or fail with its warnings."""
    if not fit.converged:
        raise AssessmentError(Cause.NOT_CONVERGED, " ".join(fit.warnings))
    return fit
