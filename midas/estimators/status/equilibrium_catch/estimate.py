"""The equilibrium catch model as a function of a user's samples."""

import math
from dataclasses import dataclass

from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.data.ages import AgeReadings
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.checks import check_ogive, check_positive
from midas.estimators.growth_from_ages.growth_fit import DOUBTFUL_LINF
from midas.estimators.numerical.intervals import with_errors
from midas.estimators.plausibility import check_lengths
from midas.estimators.result import Result, Summary, summarise
from midas.estimators.status.equilibrium_catch.counts import check_scale, count_catch, rough_growth
from midas.estimators.status.equilibrium_catch.fit import fit_equilibrium_catch
from midas.estimators.status.equilibrium_catch.likelihood import LATEST_T0, SHARED


@dataclass(frozen=True, eq=False)
class EquilibriumCatch(Result):
    """Growth, selectivity and fishing. A value that was given, or that lies on its bound, has a standard error of 0.

    The errors take M, maturity and any given growth as known. Without otoliths they leave out uneven cohorts too, and
    are then too small: `midas.assess` resamples those.

    Attributes:
        linf, k, t0, cv_linf: The curve of the median fish before any fishing, and the CV of L∞ between fish.
        sl50, sl95: The lengths at 50% and 95% selection.
        f: Per year, on fully selected fish. It is negative if Z is below M.
        spr: The spawning potential ratio, from 0 to 1.
        converged: False if the search did not settle, or ran to a limit that no real stock reaches.
    """

    linf: float
    linf_se: float
    k: float
    k_se: float
    t0: float
    t0_se: float
    cv_linf: float
    cv_linf_se: float
    sl50: float
    sl50_se: float
    sl95: float
    sl95_se: float
    f: float
    f_se: float
    spr: float
    spr_se: float
    converged: bool
    warnings: tuple[str, ...]

    def _summary(self) -> Summary:
        return summarise(self, show="linf k t0 cv_linf sl50 sl95 f spr")


def equilibrium_catch(
    sample: LengthFrequency | AgeReadings,
    *,
    natural_mortality: float,
    maturity: Ogive,
    growth_sample: AgeReadings | None = None,
    linf: float | None = None,
    k: float | None = None,
    t0: float | None = None,
    cv_linf: float | None = None,
    selectivity: Ogive | None = None,
    weight_b: float = 3.0,
    recruitment_cv: float = 0.6,
    plus_group: bool = False,
) -> EquilibriumCatch:
    """Estimate growth, selectivity, F and the spawning potential ratio together, as `midas.assess` does.

    Fish differ lognormally in L∞ and the gear is logistic in length, so fishing takes the fast growers first. The
    catch's lengths, and the ages at each length, are multinomial. It assumes steady fishing for a fish's lifetime, no
    trend in recruitment, one M at all ages, and gear that takes large fish fully.

    Args:
        sample: Lengths, or ages with lengths, at random from the catch. Years are pooled.
        growth_sample: Otoliths that were chosen by length.
        linf, k, t0, cv_linf, selectivity: Each is held if given. Without otoliths, `linf` and `k` are needed, and `t0`
            and `cv_linf` are held at 0 and 0.1 by default.
        weight_b: The power of length in weight.
        recruitment_cv: How much cohorts vary, so that a strong one among the otoliths is not read as growth.
        plus_group: The last length class holds all larger fish too.

    Raises:
        AssessmentError: If there are too few fish or ages, or they are out of all proportion to L∞ or to maturity.
    """
    if not isinstance(sample, LengthFrequency | AgeReadings) or not isinstance(growth_sample, AgeReadings | None):
        raise InputError("sample must be a LengthFrequency or AgeReadings, and growth_sample must be AgeReadings.")
    if not sample.fish:
        raise AssessmentError(Cause.TOO_FEW_FISH, "The sample holds no fish.")
    check_ogive("maturity", maturity)
    check_positive("recruitment_cv", recruitment_cv, or_zero=True)
    held = {name: value for name, value in (("linf", linf), ("k", k), ("cv_linf", cv_linf)) if value is not None}
    for name, value in (held | {"natural_mortality": natural_mortality, "weight_b": weight_b}).items():
        check_positive(name, value)
    if cv_linf and cv_linf > 0.5:
        raise InputError(f"cv_linf is {cv_linf:g}, and must be 0.5 or less. It is a share: 0.1 is usual.")
    if t0 is not None:
        if not -math.inf < t0 <= LATEST_T0:
            raise InputError(f"t0 is {t0}. Give a finite age of {LATEST_T0} or less, counted from 1 January.")
        held["t0"] = t0
    if selectivity is not None:
        check_ogive("selectivity", selectivity)
        check_positive("selectivity.l50", selectivity.l50)
        held |= {"l50": selectivity.l50, "width": selectivity.l95 - selectivity.l50}
    if otoliths := [part for part in (sample, growth_sample) if isinstance(part, AgeReadings)]:
        rough = rough_growth(otoliths)
    elif linf and k:
        rough, held = Growth(linf, k), {"t0": 0.0, "cv_linf": 0.1} | held
    else:
        raise InputError("Lengths alone do not show growth. Give linf and k, or otoliths as growth_sample.")

    counts = count_catch(
        sample, stratified=growth_sample, rough_k=k or rough.k, rough_m=natural_mortality, plus_group=plus_group
    )
    if linf:
        check_scale(counts.largest, sample.unit, linf)
    doubts = check_lengths(sample, growth_sample, linf=linf, maturity=maturity, selectivity=selectivity)
    fit = fit_equilibrium_catch(
        counts, natural_mortality=lambda _: natural_mortality, held=held, recruitment_cv=recruitment_cv
    )

    def estimates(point: Floats) -> dict[str, float]:
        fishery = fit.likelihood.fishery(point)
        spr = fishery.per_recruit(maturity, weight_b=weight_b).spr(max(fishery.f, 0))
        named = {name: float(getattr(fishery, name)) for name in ("linf", "k", "t0", "cv_linf", "f")}
        return named | {"sl50": fishery.l50, "sl95": fishery.l50 + fishery.width, "spr": spr}

    warnings = [*fit.warnings, *doubts, *counts.plus_group_warnings()]
    if fit.fishery.f < 0:
        warnings.append("Z is below M, so SPR is given as 100%. Either fishing is light or M is too high.")
    if not linf and fit.fishery.linf > DOUBTFUL_LINF * counts.largest:
        warnings.append(f"Growth hardly slows, so L∞ is far above the largest fish, {counts.largest:.4g}. Give linf.")
    fields = with_errors(estimates, fit.mode.point[:SHARED], fit.mode.root[:, :SHARED])
    return EquilibriumCatch(**fields, converged=fit.converged, warnings=tuple(warnings))
