"""The length method."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from midas.biology.growth import Growth
from midas.errors import AssessmentError, Cause
from midas.estimators.growth_from_lengths.elefan import elefan
from midas.estimators.growth_from_lengths.modes.samples import largest_fish
from midas.estimators.status.equilibrium_catch.counts import check_scale
from midas.estimators.status.equilibrium_catch.fit import EquilibriumCatchFit
from midas.estimators.status.equilibrium_catch.likelihood import LATEST_T0
from midas.estimators.status.equilibrium_catch.model import Fishery
from midas.stock_status.given_values import Value
from midas.stock_status.methods import GROWTH, Assumptions, Draw, Method, converged, fit_catch
from midas.stock_status.samples import Samples

_ELEFAN_RESAMPLES, _STEADY_K = 20, 1.5
_FROM_LENGTHS = "the shape of the catch's lengths"


class LengthMethod:
    """Growth by ELEFAN where the modes can be trusted, and then selectivity and F from the shape of the lengths."""

    def __init__(self, samples: Samples, assumptions: Assumptions, otoliths: Method | None) -> None:
        self._samples, self._assumed = samples, assumptions
        self.fits: dict[str, Any] = {}
        self.warnings: list[str] = []
        given = assumptions.fixed()
        self._method, growth = self._find_growth(given, otoliths)
        if self._method != "otoliths":
            growth = {"t0": Value(0.0, "assumed", "lengths do not show it"), "cv_linf": assumptions.cv_linf()} | growth
        self._held = growth | given
        fit = self._fit(samples, Draw(others={"age": otoliths.fishery} if otoliths else {}), None)
        self.fishery, self.fits["catch"] = fit.fishery, fit
        self.sources = dict.fromkeys(Fishery._fields, Value(None, "estimated", _FROM_LENGTHS)) | self._held

    def refit(self, samples: Samples, draw: Draw) -> Fishery:
        """Fit other samples in the same way."""
        return self._fit(samples, draw, self.fishery).fishery

    def _find_growth(self, given: Mapping[str, Value], otoliths: Method | None) -> tuple[str, dict[str, Value]]:
        borrowed = {name: otoliths.sources[name] for name in (*GROWTH, "cv_linf")} if otoliths else {}
        if "linf" in given and "k" in given:
            return ("otoliths", borrowed) if otoliths else ("given", {})
        try:
            curve = self._elefan(self._samples, "thorough")
            estimated = {name: Value(getattr(curve, name), "estimated", "ELEFAN") for name in GROWTH}
            ranges = {name: self._assumed.elefan.get(name) for name in ("linf", "k")}
            fixed = {name: Value(ends[0], "given") for name, ends in ranges.items() if ends and ends[0] == ends[1]}
            return "elefan", estimated | fixed
        except AssessmentError as failure:
            # The details are of a curve that nobody will see, unless they are the reason for there being no answer.
            unused = "ELEFAN gave no reliable curve, and was not used."
            if otoliths:
                self.warnings.append(f"Growth is the otoliths', so the methods are not independent. {unused}")
                return "otoliths", borrowed
            if listed := self._assumed.catalogue_growth():
                self.warnings.append(f"Growth is the catalogue's, and the intervals take it as exact. {unused}")
                return "catalogue", listed
            remedy = "Add otoliths, or give --linf and --k, or --species. If K has a known lower limit, give --k-range."
            reason = f"ELEFAN's growth curve cannot be trusted here. {failure}"
            raise AssessmentError(failure.cause, f"{reason} {remedy}") from None

    def _elefan(self, samples: Samples, effort: str) -> Growth:
        lengths, given = samples.lengths, self._assumed.given
        assert lengths is not None
        if lengths.times is None or np.count_nonzero(lengths.counts.any(axis=1)) < 2:
            raise AssessmentError(Cause.NO_GROWTH_SIGNAL, "It needs samples from two or more dates.")
        options = {**self._assumed.elefan, **{name: (v, v) for name in ("linf", "k") if (v := getattr(given, name))}}
        if first := self.fits.get("elefan"):
            options |= {"linf": first.linf_range, "k": first.k_range}
        fit = elefan(lengths, effort=effort, bootstrap=0 if first else _ELEFAN_RESAMPLES, **options)
        self.fits.setdefault("elefan", fit)
        # Where it follows noise it nearly always warns, and where modes are clear it never does: see docs/elefan.md.
        if problems := [sentence for sentence in fit.warnings if not sentence.startswith("The counts are not whole")]:
            raise AssessmentError(Cause.NO_GROWTH_SIGNAL, " ".join(problems))
        unsteady = sum(not 1 / _STEADY_K < curve.k / fit.k < _STEADY_K for curve in fit.resamples)
        if unsteady > len(fit.resamples) / 4:
            raise AssessmentError(
                Cause.NO_GROWTH_SIGNAL,
                f"Its K of {fit.k:.2g} moves by more than half in {unsteady} of {len(fit.resamples)} resamples.",
            )
        return Growth(fit.linf, fit.k, fit.t_anchor - (fit.t_anchor >= LATEST_T0))

    def _fit(self, samples: Samples, draw: Draw, start: Fishery | None) -> EquilibriumCatchFit:
        held = {name: value.value for name, value in self._held.items()}
        fresh: dict[str, float] = {}
        if self._method == "otoliths":
            fresh = {name: getattr(draw.of("age"), name) for name in (*GROWTH, "cv_linf")}
        else:
            if self._method == "elefan" and samples is not self._samples:
                fresh = {name: getattr(curve, name) for curve in [self._elefan(samples, "quick")] for name in GROWTH}
            if self._held["cv_linf"].origin == "assumed":
                fresh["cv_linf"] = min(held["cv_linf"] * draw.cv_factor, 0.5)
        held |= {name: value for name, value in fresh.items() if self._held[name].origin != "given"}
        assert samples.lengths is not None
        check_scale(largest_fish(samples.lengths), samples.unit, held["linf"])
        alone = Samples(samples.lengths, length_plus_group=samples.length_plus_group)
        return converged(fit_catch(alone, self._assumed, draw, held, Growth(held["linf"], held["k"]), start))
