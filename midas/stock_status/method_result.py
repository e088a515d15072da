"""One method's answer: from growth, selectivity and F to status, with intervals."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, get_args

import numpy as np

from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.checks import Range
from midas.estimators.numerical.intervals import bootstrap_interval
from midas.estimators.per_recruit.cohort import HIGHEST_F
from midas.estimators.per_recruit.monthly_per_recruit import MonthlyPerRecruit
from midas.estimators.per_recruit.per_recruit_status import per_recruit_status
from midas.estimators.status.concern import Level, concern_against_m, level_of_concern
from midas.estimators.status.equilibrium_catch.model import Fishery
from midas.stock_status.biology import Biology
from midas.stock_status.given_values import Value
from midas.stock_status.methods import Method

LEVELS: tuple[Level, ...] = get_args(Level)
REFERENCES = {"f01": "F0.1", "f_spr40": "F40%", "m": "M"}
SET_BY_F = ("f", *(f"f_over_{name}" for name in REFERENCES))
_FIELD_OF = {"selectivity_l50": "l50", "selectivity_l95": "width"}


@dataclass(frozen=True, eq=False)
class MethodResult:
    """The status by lengths or by ages.

    Attributes:
        name: "length" or "age".
        failure, cause: Why there is no answer, or None. The rest is then empty, but for `fits`.
        values: `linf`, `k`, `t0`, `cv_linf`, `selectivity_l50`, `selectivity_l95`, `maturity_l50`, `m`, `z`, `f`,
            `f01`, `f_spr40`, `f_over_f01`, `f_over_f_spr40`, `f_over_m` and `spr`. A point that no F reaches is None,
            and F over it is 0. Where Z is below M, F and its ratios stop at 0, as do their intervals.
        concern: The level against each of "f01", "f_spr40" and "m". `level` is the worst of them.
        chances: The share of the resamples at each level.
        resamples, failed_resamples: Each value in every resample that gave an answer, and how many gave none.
            F is not cut off at 0 here.
        fits: The estimators' own results.
    """

    name: str
    failure: str | None = None
    cause: Cause | None = None
    values: Mapping[str, Value] = field(default_factory=dict)
    concern: Mapping[str, Level] = field(default_factory=dict)
    level: Level | None = None
    chances: Mapping[Level, float] = field(default_factory=dict)
    resamples: Mapping[str, Floats] = field(default_factory=dict, repr=False)
    failed_resamples: int = 0
    warnings: tuple[str, ...] = ()
    fits: Mapping[str, Any] = field(default_factory=dict, repr=False)

    def __getitem__(self, name: str) -> Any:
        return self.values[name].value


def answered(results: Mapping[str, MethodResult]) -> list[MethodResult]:
    """Return the results that have an answer."""
    return [result for result in results.values() if not result.failure]


class StatusEstimate(NamedTuple):
    """One fit carried through to its status. A reference point that no F reaches stands at the highest F tried."""

    values: dict[str, float]
    concern: dict[str, Level]
    model: MonthlyPerRecruit

    @property
    def level(self) -> Level:
        """The worst of the three levels."""
        return max(self.concern.values(), key=LEVELS.index)


def status_of(fishery: Fishery, biology: Biology, *, maturity_score: float = 0.0) -> StatusEstimate:
    """Judge F against F0.1, F40% and M. A negative F counts as 0 for SPR."""
    maturity, f, m = biology.maturity(fishery.linf, score=maturity_score), fishery.f, fishery.m
    a, b = (biology.values[name].value for name in ("weight_a", "weight_b"))
    model = fishery.per_recruit(maturity, weight_a=a, weight_b=b)
    f01, f_spr40 = model.f01() or HIGHEST_F, model.f_at_spr(0.4) if model.spr(HIGHEST_F) < 0.4 else HIGHEST_F
    values = {
        **{name: getattr(fishery, name) for name in ("linf", "k", "t0", "cv_linf")},
        "selectivity_l50": fishery.l50,
        "selectivity_l95": fishery.l50 + fishery.width,
        "maturity_l50": maturity.l50,
        **{"m": m, "z": f + m, "f": f, "f01": f01, "f_spr40": f_spr40},
        "f_over_f01": f / f01 * (f01 < HIGHEST_F),
        "f_over_f_spr40": f / f_spr40 * (f_spr40 < HIGHEST_F),
        "f_over_m": f / m,
        "spr": model.spr(max(f, 0)),
    }
    concern = {
        "f01": level_of_concern(f, reference_f=f01),
        "f_spr40": level_of_concern(f, reference_f=f_spr40),
        "m": concern_against_m(f, natural_mortality=m, selectivity_l50=fishery.l50, maturity_l50=maturity.l50),
    }
    return StatusEstimate(values, {name: judged.level for name, judged in concern.items()}, model)


def method_result(name: str, method: Method, biology: Biology, draws: Sequence[StatusEstimate | None]) -> MethodResult:
    """Put a method's status together with its resamples, of which those that failed are None."""
    status, good = status_of(method.fishery, biology), [draw for draw in draws if draw]
    failed = len(draws) - len(good)
    if failed > len(good):
        raise AssessmentError(
            Cause.NOT_CONVERGED,
            f"The fit is unstable: {failed} of {len(draws)} resamples gave no answer. Give --linf or --k, or add fish.",
        )
    resamples = {key: np.array([draw.values[key] for draw in good]) for key in status.values if good}
    sources = {**method.sources, "m": biology.mortality.value, **biology.maturity_values(method.fishery.linf)}
    values = {}
    for key, number in status.values.items():
        source = sources.get(_FIELD_OF.get(key, key), Value(None, "estimated"))
        is_missing = key in ("f01", "f_spr40") and number == HIGHEST_F
        interval = None if is_missing or key == "maturity_l50" else _interval(resamples.get(key))
        values[key] = replace(source, value=None if is_missing else number, interval=interval or source.interval)
    if (bounds := values["f"].interval) and bounds[1] < 0:
        raise AssessmentError(
            Cause.NO_DECLINE,
            f"Z ({status.values['z']:.2g}) is clearly below M ({method.fishery.m:.2g}), which cannot be. M is too "
            "high, L∞ too low, or the sample favours large fish. Give a lower --natural-mortality, or give --f.",
        )
    values |= {key: _from_zero(values[key]) for key in SET_BY_F}
    fits = {**method.fits, "per_recruit": per_recruit_status(status.model, f=max(method.fishery.f, 0))}
    return MethodResult(
        name,
        values=values,
        concern=status.concern,
        level=status.level,
        chances={level: sum(draw.level == level for draw in good) / len(good) for level in LEVELS if good},
        resamples=resamples,
        failed_resamples=failed,
        warnings=(*method.warnings, *_warnings(values, method, failed, len(draws))),
        fits=fits,
    )


def _interval(draws: Floats | None) -> Range | None:
    if draws is None or np.ptp(draws) <= 1e-12 * np.abs(draws).max():
        return None
    return bootstrap_interval(draws)


def _from_zero(estimate: Value) -> Value:
    bounds = estimate.interval and (max(estimate.interval[0], 0.0), max(estimate.interval[1], 0.0))
    return replace(estimate, value=max(0.0, estimate.value), interval=bounds)


def _warnings(values: Mapping[str, Value], method: Method, failed: int, draws: int) -> list[str]:
    warnings = []
    if method.fishery.f < 0:
        warnings.append(
            "Z is below M, so F is given as 0, and SPR as 100%. Either fishing is light or M is too high: this "
            "is no proof of light fishing."
        )
    if failed > 0.05 * draws:
        warnings.append(f"{failed} of {draws} resamples gave no answer, so the intervals are too narrow.")
    if (bounds := values["linf"].interval) and bounds[1] > 1.8 * bounds[0]:
        warnings.append(
            "L∞ and K are poorly known, as happens where few fish live to grow large. --linf would fix both."
        )
    if fit := method.fits.get("catch"):
        fish = fit.counts.lengths.sum()
        gap = np.abs(np.cumsum(fit.counts.lengths / fish - fit.shares.sum(axis=0))).max()
        if gap > max(0.06, 1.36 / math.sqrt(fish)):
            warnings.append(
                f"The fit differs from the catch's lengths, by {gap:.0%} of the fish at worst. Fishing may not be "
                "steady, or the gear may miss large fish, or a value that was not estimated may be wrong."
            )
    return warnings
