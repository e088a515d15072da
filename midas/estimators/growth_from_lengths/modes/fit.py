"""From a method's score to its result: the search, the warnings and the bootstrap."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import ClassVar, NamedTuple

import numpy as np

from midas.biology.growth import Growth, seasonal_clock
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, InputError
from midas.estimators.checks import Range, check_choice
from midas.estimators.growth_from_lengths.modes.ranges import DEFAULT_LINF, edges_reached, search_widening
from midas.estimators.growth_from_lengths.modes.samples import largest_fish
from midas.estimators.growth_from_lengths.modes.search import Best, Effort, Region, Scorer, search
from midas.estimators.growth_from_lengths.modes.timing import timing_cautions
from midas.estimators.numerical.intervals import bootstrap_interval
from midas.estimators.plausibility import check_lengths, is_checking
from midas.estimators.result import Result, Summary, summarise

FEWEST_RESAMPLES = 20


@dataclass(frozen=True, kw_only=True)
class ModalFit(Result):
    """The growth curve that best follows the modes of length samples.

    Attributes:
        linf, k: In the samples' unit of length, and per year.
        t_anchor: The time of year, from 0 to 1, at which each cohort has length 0.
        c, ts: The strength of the seasons, and the time of year of the fastest growth. Both are 0 without seasons.
        fish: The number in the samples.
        converged: False if the curve lies on an edge of the range searched, or explains nothing.
        linf_range, k_range: What was searched, after any widening.
        linf_interval, k_interval: The 95% bootstrap intervals, or None without a bootstrap. They show the spread
            from sampling, not the method's bias, and hold the truth less often than 95% of the time.
        resamples: The curve fitted to each bootstrap resample, to carry the uncertainty on into other estimates.
    """

    linf: float
    k: float
    t_anchor: float
    c: float
    ts: float
    fish: float
    converged: bool
    warnings: tuple[str, ...]
    linf_range: Range
    k_range: Range
    linf_interval: Range | None = None
    k_interval: Range | None = None
    resamples: tuple[Growth, ...] = field(default=(), repr=False)
    _is_seasonal: bool = field(repr=False)
    _scores: ClassVar[str] = "score"

    @property
    def growth(self) -> Growth:
        """The curve by age, counted from the 1 January after a cohort starts, so that t0 = t_anchor - 1.

        An age then differs from its date by whole years, and `ts` is still a time of year. Lengths alone cannot tell
        the true age: this one may be out by whole years.
        """
        return Growth(self.linf, self.k, self.t_anchor - 1, c=self.c, ts=self.ts)

    def _summary(self) -> Summary:
        return summarise(
            self,
            show=f"linf k t_anchor {'c ts' * self._is_seasonal} {self._scores}",
            values={"phi_prime": self.growth.phi_prime, "fish": self.fish},
            details={"linf_range": self.linf_range, "k_range": self.k_range},
        )


class ModalMethod(NamedTuple):
    """What sets one method apart.

    Attributes:
        scorer: Prepares samples for scoring, or raises AssessmentError.
        efforts: Its "quick" and "thorough" searches.
        cautions: Says what makes its best curve doubtful.
        no_score: The warning for a best score that is not above 0.
    """

    scorer: Callable[[LengthFrequency], Scorer]
    efforts: Mapping[str, Effort]
    cautions: Callable[[LengthFrequency, Best], list[str]]
    no_score: str


def check_search_options(effort: str, bootstrap: int, seed: int) -> None:
    """Refuse an effort, a number of resamples or a seed that cannot be used."""
    check_choice("effort", effort, ("quick", "thorough"))
    if not isinstance(bootstrap, Integral) or (bootstrap != 0 and bootstrap < FEWEST_RESAMPLES):
        raise InputError(f"bootstrap is {bootstrap!r}. Give 0 for none, or {FEWEST_RESAMPLES} or more. 200 is usual.")
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed is {seed!r}, and must be a whole number, 0 or more.")


def fit_modes(
    lengths: LengthFrequency,
    method: ModalMethod,
    region: Region,
    *,
    widen: bool,
    effort: str,
    bootstrap: int,
    seed: int,
    is_seasonal: bool = False,
) -> tuple[ModalFit, float]:
    """Return the best curve by a method, and its score."""
    scorer, largest = method.scorer(lengths), largest_fish(lengths)
    # The default range follows the very largest fish, which may be a stray.
    is_default = region.linf == (DEFAULT_LINF[0] * largest, DEFAULT_LINF[1] * largest)
    doubts = [] if is_default else check_lengths(lengths, linf=region.linf)
    start = region
    if widen:
        best, region = search_widening(scorer, region, method.efforts[effort], largest)
    else:
        best = search(scorer, region, method.efforts[effort])

    warnings = [_on_edge(best, region, name, end) for name, end in edges_reached(best, region)]
    if best.score <= 1e-9:
        warnings.append(f"{method.no_score} Check the range's unit.")
    converged = not warnings
    warnings += _outside(best, start)
    if not 0.7 * largest <= best.linf <= 1.4 * largest:
        side = "above" if best.linf > largest else "below"
        warnings.append(f"linf, {best.linf:.3g}, is far {side} the largest fish, {largest:.3g}.")
    warnings += [] if widen else doubts
    warnings += timing_cautions(lengths, best, region) if is_checking() else []
    warnings += method.cautions(lengths, best)
    resamples = _bootstrap(lengths, method, region, bootstrap, seed) if bootstrap else ()
    if len(resamples) < bootstrap:
        warnings.append(f"{bootstrap - len(resamples)} of {bootstrap} resamples had no peak, and were left out.")
    if bootstrap and (lengths.counts % 1).any():
        warnings.append("The counts are not whole. If they were raised to the catch, the intervals are too narrow.")
    intervals = {}
    for name in ("linf", "k") if resamples else ():
        low, high = intervals[f"{name}_interval"] = bootstrap_interval([getattr(curve, name) for curve in resamples])
        if not 0.999 * low <= getattr(best, name) <= 1.001 * high:
            symbol = "L∞" if name == "linf" else "K"
            warnings.append(f"The best {symbol} lies outside its own bootstrap interval. Trust neither closely.")
    fit = ModalFit(
        linf=best.linf,
        k=best.k,
        t_anchor=_t_anchor(best),
        c=best.c,
        ts=best.ts % 1,
        converged=converged,
        warnings=tuple(warnings),
        linf_range=region.linf,
        k_range=region.k,
        **intervals,
        resamples=resamples,
        fish=lengths.fish,
        _is_seasonal=is_seasonal,
    )
    return fit, best.score


def _on_edge(best: Best, region: Region, name: str, end: int) -> str:
    low, high = getattr(region, name)
    return (
        f"The best {name}, {getattr(best, name):.3g}, is at the {('lower', 'upper')[end]} edge of the range "
        f"searched, {low:.3g} to {high:.3g}. A better fit may lie beyond it."
    )


def _outside(best: Best, start: Region) -> list[str]:
    return [
        f"The best {name}, {value:.3g}, is outside the starting range, {low:.3g} to {high:.3g}, which was widened. If "
        "that range is a limit, switch widen off."
        for name, value, (low, high) in (("linf", best.linf, start.linf), ("k", best.k, start.k))
        if not low <= value <= high
    ]


def _t_anchor(best: Best) -> float:
    """Return the time of year at which the seasonal clock shows the best anchor."""
    if not best.c:
        return best.anchor
    from scipy.optimize import brentq

    return brentq(lambda time: seasonal_clock(time, best.c, best.ts) - best.anchor, -1, 2) % 1


def _bootstrap(
    lengths: LengthFrequency, method: ModalMethod, region: Region, draws: int, seed: int
) -> tuple[Growth, ...]:
    """Redraw each sample's fish with replacement, and fit each resample that can be scored."""
    fish: Floats = lengths.counts.sum(axis=1)
    shares = lengths.counts / np.where(fish > 0, fish, 1)[:, None]
    sizes = np.rint(fish).astype(np.int64)
    random = np.random.default_rng(seed)
    curves = []
    for _ in range(draws):
        resample = LengthFrequency(lengths.edges, random.multinomial(sizes, shares), times=lengths.times)
        try:
            best = search(method.scorer(resample), region, method.efforts["quick"])
        except AssessmentError:
            continue
        curves.append(Growth(best.linf, best.k, _t_anchor(best) - 1, c=best.c, ts=best.ts % 1))
    return tuple(curves)
