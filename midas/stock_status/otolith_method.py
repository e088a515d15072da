"""The age method, for fish that have both an age and a length."""

from midas.errors import AssessmentError, Cause
from midas.estimators.growth_from_ages.growth_fit import DOUBTFUL_LINF
from midas.estimators.status.equilibrium_catch import EquilibriumCatchFit
from midas.estimators.status.equilibrium_catch.counts import rough_growth
from midas.estimators.status.equilibrium_catch.model import Fishery
from midas.stock_status.given_values import Value
from midas.stock_status.methods import Assumptions, Draw, fit_catch
from midas.stock_status.samples import Samples

_FROM_OTOLITHS = "the otoliths, allowing for the gear"


class OtolithMethod:
    """Everything from the ages and lengths of the same fish."""

    def __init__(self, samples: Samples, assumptions: Assumptions) -> None:
        self._assumed, self.warnings = assumptions, []
        self._rough = rough_growth(samples.otoliths)
        self._held = assumptions.fixed()
        fit = self._fit(samples, Draw(), None, strict=False)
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
        fit = self._fit(samples, Draw(), None if faults else fit.fishery)
        self.fishery, self.fits = fit.fishery, {"catch": fit}
        self.sources = dict.fromkeys(Fishery._fields, Value(None, "estimated", _FROM_OTOLITHS)) | self._held

    def refit(self, samples: Samples, draw: Draw) -> Fishery:
        """Fit other samples in the same way."""
        return self._fit(samples, draw, self.fishery).fishery

    def _fit(self, samples: Samples, draw: Draw, start: Fishery | None, *, strict: bool = True) -> EquilibriumCatchFit:
        held = {name: value.value for name, value in self._held.items()}
        catch = samples.ages or samples.lengths
        return fit_catch(catch, samples, self._assumed, draw, held, self._rough, start, otoliths=True, strict=strict)
