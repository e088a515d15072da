"""The age method: for fish that have both an age and a length, and for ages alone."""

from typing import Any

from midas.biology.growth import Growth
from midas.errors import AssessmentError, Cause
from midas.estimators.checks import Range
from midas.estimators.growth_from_ages.growth_fit import DOUBTFUL_LINF
from midas.estimators.mortality_from_ages.age_catch_curve import age_catch_curve
from midas.estimators.mortality_from_ages.logistic_catch_curve import logistic_catch_curve
from midas.estimators.plausibility import check_lengths
from midas.estimators.status.equilibrium_catch.counts import rough_growth
from midas.estimators.status.equilibrium_catch.fit import EquilibriumCatchFit
from midas.estimators.status.equilibrium_catch.model import Fishery
from midas.stock_status.biology import catalogue_ogive
from midas.stock_status.given_values import Value
from midas.stock_status.methods import GROWTH, Assumptions, Draw, Method, converged, fit_catch
from midas.stock_status.samples import Samples

_FROM_OTOLITHS = "the otoliths, allowing for the gear"


class OtolithMethod:
    """Everything from the ages and lengths of the same fish."""

    def __init__(self, samples: Samples, assumptions: Assumptions) -> None:
        self._assumed, self.warnings = assumptions, []
        self._rough = rough_growth(samples.otoliths)
        check_lengths(*samples.otoliths, linf=assumptions.given.linf)
        self._held = assumptions.fixed()
        fit = self._fit(samples, Draw(), None)
        faults, largest = list(fit.warnings), fit.counts.largest
        if not faults and "linf" not in self._held and fit.fishery.linf > DOUBTFUL_LINF * largest:
            faults.append(
                f"Growth hardly slows over these ages: L∞ comes to {fit.fishery.linf:.4g}, with no fish above "
                f"{largest:.4g}. Give --linf."
            )
        if faults and "linf" not in self._held and (listed := assumptions.catalogue_growth()):
            self.warnings.append(f"L∞ is the catalogue's, since a free fit failed. {' '.join(faults)}")
            self._held["linf"] = listed["linf"]
        elif faults:
            raise AssessmentError(Cause.NOT_CONVERGED, " ".join(faults))
        else:
            self._rough = fit.fishery.growth
        fit = converged(self._fit(samples, Draw(), None if faults else fit.fishery))
        self.fishery, self.fits = fit.fishery, {"catch": fit}
        self.warnings += fit.counts.plus_group_warnings()
        self.sources = dict.fromkeys(Fishery._fields, Value(None, "estimated", _FROM_OTOLITHS)) | self._held

    def refit(self, samples: Samples, draw: Draw) -> Fishery:
        """Fit other samples in the same way."""
        return converged(self._fit(samples, draw, self.fishery)).fishery

    def _fit(self, samples: Samples, draw: Draw, start: Fishery | None) -> EquilibriumCatchFit:
        held = {name: value.value for name, value in self._held.items()}
        return fit_catch(samples, self._assumed, draw, held, self._rough, start)


class AgeCountMethod:
    """Z by a catch curve, for ages without lengths. Growth must come from elsewhere."""

    def __init__(self, samples: Samples, assumptions: Assumptions, lengths: Method | None) -> None:
        self._assumed, self._lengths, given = assumptions, lengths, assumptions.fixed()
        if lengths:
            borrowed = {name: lengths.sources[name] for name in (*GROWTH, "cv_linf", "l50", "width")}
        else:
            borrowed = {"t0": Value(0.0, "assumed"), "cv_linf": assumptions.cv_linf(), **assumptions.catalogue_growth()}
        self.sources = borrowed | given
        if not {"linf", "k"} <= self.sources.keys():
            raise AssessmentError(
                Cause.NO_DATA, "Ages without lengths give Z but no growth. Give --linf and --k, or --species."
            )
        curve = catch_curve_at_age(samples, assumptions.fit_ages)
        if "l50" not in self.sources:
            self.sources |= self._selectivity(samples, curve.fit_range[0] - 1)
        self.sources.setdefault("width", Value(0.0, "assumed", "a knife edge"))
        self.sources.setdefault("f", Value(None, "estimated", "Z of the age catch curve, less M"))
        self.fishery = self.refit(samples, Draw(others={"length": lengths.fishery} if lengths else {}))
        self.fits: dict[str, Any] = {}
        self.warnings = [
            "Z is from a catch curve. Where slow growers escape the gear for years it runs low, and F with it. "
            "The lengths of the aged fish would correct that.",
            *curve.warnings,
        ]

    def refit(self, samples: Samples, draw: Draw) -> Fishery:
        """Fit other samples in the same way."""
        values = draw.of("length")._asdict() if self._lengths else {}
        values |= {
            name: source.value for name, source in self.sources.items() if source.origin == "given" or not self._lengths
        }
        values["m"] = draw.m_factor * self._assumed.biology.mortality.of(Growth(*(values[name] for name in GROWTH)))
        if (f := self._assumed.given.f) is None:
            f = catch_curve_at_age(samples, self._assumed.fit_ages).z - values["m"]
        return Fishery(**values | {"f": f})

    def _selectivity(self, samples: Samples, modal_age: float) -> dict[str, Value]:
        growth = Growth(*(self.sources[name].value for name in GROWTH))
        try:
            assert samples.age_counts is not None
            fit = logistic_catch_curve(samples.age_counts, natural_mortality=self._assumed.biology.mortality.of(growth))
            ages, origin = ((fit.t50, fit.t95) if fit.converged else None), "the rising limb of the ages"
        except AssessmentError:
            ages = None
        if ages:
            l50, l95 = (Value(float(growth.length_at(age + 0.5)), "estimated", origin) for age in ages)
        elif listed := catalogue_ogive(self._assumed.species, "selectivity"):
            l50, l95 = listed.values()
        else:
            l50 = l95 = Value(float(growth.length_at(max(modal_age, 0.5))), "assumed", "the length at the modal age")
        return {"l50": l50, "width": Value(l95.value - l50.value, l95.origin, l95.source)}


def catch_curve_at_age(samples: Samples, fit_ages: Range | None, counts: Any = None) -> Any:
    """Fit the Poisson catch curve to the samples' ages, or to `counts`."""
    counts = counts or samples.age_frequency
    return age_catch_curve(counts, method="poisson", fit_range=fit_ages)
