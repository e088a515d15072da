"""Fit LBSPR to a length composition (Hordyk et al. 2016)."""

import math
from dataclasses import dataclass, field

import numpy as np

from midas.biology.ogives import Ogive
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.checks import check_ogive, check_positive
from midas.estimators.numerical.intervals import Interval, normal
from midas.estimators.numerical.minimise import NOT_CONVERGED
from midas.estimators.numerical.poisson_decline import dispersion
from midas.estimators.plausibility import Sizes, check_lengths, scale_fault
from midas.estimators.result import MEANINGS, Result, Summary, summarise
from midas.estimators.status.lbspr.likelihood import Problem, covariance, maximise
from midas.estimators.status.lbspr.model import Groups, composition, groups_on, spawning_ratio

FEWEST_FISH = 20
FEW_FISH = 100
FEWEST_CLASSES = 4
"""Three parameters, and the total."""

HIGHEST_F_OVER_M = 50.0
HIGH_F_OVER_M = 5.0
MOST_BEYOND = 0.1
"""The share of the fish that may be larger than any in the model."""
SIGNIFICANCE = 0.01
"""Of the χ² test that says that the model does not fit."""


@dataclass(frozen=True, eq=False)
class LbsprFit(Result):
    """The selectivity and fishing that best explain a length composition, and the SPR that they leave.

    The standard errors take the life history as known, the stock as steady, and each count as fish drawn one by one.
    Where the counts stray from the fit by more than chance, the errors are widened to match, except with `like_r`.
    Error in L∞ or M / K usually matters more.

    Attributes:
        sl50, sl95: The lengths at 50% and 95% selection.
        f_over_m: Fishing mortality on fully selected fish, over natural mortality.
        spr: The spawning potential ratio, from 0 to 1.
        fish: The number fitted.
        expected: The fitted count in each class of the samples.
        converged: False if the search did not settle, or ended on a bound other than no fishing or a knife edge.
    """

    sl50: float
    sl50_se: float
    sl95: float
    sl95_se: float
    f_over_m: float
    f_over_m_se: float
    spr: float
    spr_se: float
    fish: float
    maturity: Ogive
    expected: Floats = field(repr=False)
    converged: bool
    warnings: tuple[str, ...]

    @property
    def selectivity(self) -> Ogive:
        """The fitted ogive."""
        return Ogive.from_l95(self.sl50, self.sl95)

    sl50_interval = Interval(normal, lowest=0)
    sl95_interval = Interval(normal, lowest=0)
    f_over_m_interval = Interval(normal, lowest=0)
    spr_interval = Interval(normal, lowest=0, highest=1)

    def _summary(self) -> Summary:
        meanings = {"sl50": MEANINGS["l50"], "sl95": MEANINGS["l95"], "f_over_m": "fishing over natural mortality"}
        return summarise(self, show="sl50 sl95 f_over_m spr fish", meanings=meanings)


def lbspr(
    lengths: LengthFrequency,
    *,
    linf: float,
    m_over_k: float,
    maturity: Ogive,
    cv_linf: float = 0.1,
    fecundity_power: float = 3.0,
    like_r: bool = False,
    start: LbsprFit | tuple[float, float, float] | None = None,
) -> LbsprFit:
    """Estimate logistic selectivity, F / M and the spawning potential ratio, with the samples pooled.

    This is the growth-type-group form (Hordyk et al. 2016), fitted by multinomial likelihood. It assumes a stock at
    equilibrium, a constant M, and gear that catches the largest fish. Domed selectivity makes SPR too low. Lengths
    outside the samples' classes count as classes in which no fish were caught.

    Args:
        linf, cv_linf: The mean L∞, in the samples' unit of length, and its CV between fish.
        maturity: Of a fish with the mean L∞.
        fecundity_power: A mature fish's eggs go as its length to this power.
        like_r: Do as the R package LBSPR does. It reads selectivity at a class's lower edge for mortality, and half a
            class lower again for SPR, which overstates SPR in wide classes. It also penalises an SL50 near L∞,
            and if the classes reach L∞, it leaves out of SPR the fish that would grow beyond them. Lengths that
            midas binned get empty classes up to 1.1 times L∞ or the largest fish, as the package's own do. To bin
            them as it does, read them with `closed="right"`.
        start: An earlier fit, or SL50, SL95 and F / M, to search from. Without it, or if it leads to no clean maximum,
            the search starts from two points read off the sample.

    Raises:
        AssessmentError: If there are too few fish or classes, or the fish are out of all proportion to L∞.
    """
    classes = lengths.edges.size - 1
    if like_r and lengths._is_binned:
        check_positive("linf", linf)
        lengths = lengths.padded_to(1.1 * max(linf, lengths.mid_lengths[-1]))
    groups = groups_on(lengths.edges, linf=linf, m_over_k=m_over_k, cv_linf=cv_linf, like_r=like_r)
    check_ogive("maturity", maturity)
    check_positive("fecundity_power", fecundity_power, or_zero=True)
    if maturity.l50 >= linf:
        raise InputError(f"maturity reaches 50% at {maturity.l50:g}, not below linf ({linf:g}). Are they in one unit?")
    first_guess = None if start is None else _parameters(start)
    counts, warnings = _usable_counts(lengths, groups, linf)
    warnings += check_lengths(lengths, linf=linf, maturity=maturity)
    width = float(groups.edges[1:][counts.argmax()] - groups.edges[counts.argmax()])
    lowest = np.array([1e-3 * linf, min(0.1 * width, 0.01 * linf), 0.0])
    highest = np.array([0.999 * linf, linf, HIGHEST_F_OVER_M])
    problem = Problem(groups, counts, lowest, highest, bool(like_r))

    maxima = [] if first_guess is None else [maximise(problem, first_guess)]
    if not maxima or not maxima[0][2] or _bounds_reached(problem, maxima[0][0]) or maxima[0][0][1] < width:
        maxima += [maximise(problem, guess) for guess in _guesses(groups, counts, width)]
    parameters, _, converged = min(maxima, key=lambda result: result[1])

    faults = _bounds_reached(problem, parameters) if converged else [NOT_CONVERGED]
    sl50, spread, f_over_m = parameters.tolist()
    spr, spr_slopes = spawning_ratio(groups, parameters, maturity, fecundity_power)
    fish = float(counts.sum())
    expected = fish * composition(groups, parameters)[0]
    inflation = _excess_variance(counts, expected)
    errors = covariance(problem, parameters) * (1.0 if like_r else inflation)
    if inflation > 1:
        warnings.append(
            f"The counts stray from the fit with {inflation:.1f} times the variance of a random sample. Uneven "
            "cohorts, domed selectivity or a wrong linf can do that, and bias SPR. So can raised or clustered counts."
        )
    if groups.edges[-1] < groups.linfs[-2] * (1 - 1e-9):  # the largest group alone hardly matters
        warnings.append(
            f"The classes end at {groups.edges[-1]:.4g}. As in R, fish that would grow beyond that are left out, which "
            f"overstates SPR. To count them, add empty classes up to {groups.linfs[-1]:.4g}."
        )
    return LbsprFit(
        sl50=sl50,
        sl50_se=math.sqrt(errors[0, 0]),
        sl95=sl50 + spread,
        sl95_se=math.sqrt(errors[:2, :2].sum()),
        f_over_m=f_over_m,
        f_over_m_se=math.sqrt(errors[2, 2]),
        spr=spr,
        spr_se=math.sqrt(max(float(spr_slopes @ errors @ spr_slopes), 0.0)),
        fish=fish,
        maturity=maturity,
        expected=expected[slice(*groups.given)][:classes],
        converged=not faults,
        warnings=(*faults, *warnings, *_cautions(counts, sl50 / linf, spread / width, f_over_m)),
    )


def _parameters(start: LbsprFit | tuple[float, float, float]) -> Floats:
    try:
        sl50, sl95, f_over_m = (start.sl50, start.sl95, start.f_over_m) if isinstance(start, LbsprFit) else start
        check_ogive("selectivity", selectivity := Ogive.from_l95(sl50, sl95))
        check_positive("f_over_m", f_over_m, or_zero=True)
        return np.array([selectivity.l50, max(selectivity.l95 - selectivity.l50, 1e-9), f_over_m], dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"start is {start!r}. Give an earlier fit, or sl50, a longer sl95 and f_over_m.") from None


def _usable_counts(lengths: LengthFrequency, groups: Groups, linf: float) -> tuple[Floats, list[str]]:
    """Return the counts on the groups' classes, without fish that no group grows to, and a warning of those."""
    counts = np.zeros(groups.mids.size)
    counts[slice(*groups.given)] = lengths.pooled
    fish, beyond = counts.sum(), counts[groups.reach[-1] :].sum()
    if fish < FEWEST_FISH:
        raise AssessmentError(
            Cause.TOO_FEW_FISH,
            f"The length samples hold {fish:g} fish, and LBSPR needs at least {FEWEST_FISH}. "
            "If the counts are proportions, multiply them by the number measured.",
        )
    # The model has no answer for such lengths, so they are refused in the closed loop too.
    if fault := scale_fault(large := Sizes.of(lengths).large, lengths.unit, {"linf": linf}):
        raise AssessmentError(Cause.TOO_FEW_FISH if linf > large else Cause.BEYOND_LINF, fault)
    too_long = f"{beyond:.4g} of {fish:.4g} fish are longer than the largest L∞ in the model, {groups.linfs[-1]:.4g}"
    if beyond > MOST_BEYOND * fish:
        raise AssessmentError(Cause.BEYOND_LINF, f"{too_long}. Check linf, and that both are in the same unit.")
    counts[groups.reach[-1] :] = 0
    filled = counts.nonzero()[0]
    if filled.size < FEWEST_CLASSES:
        raise AssessmentError(
            Cause.TOO_FEW_POINTS,
            f"The fish fill {filled.size} length classes, and LBSPR needs {FEWEST_CLASSES}. Use narrower classes.",
        )
    return counts, [f"{too_long}, and were left out. linf or cv_linf may be too low."] if beyond else []


def _excess_variance(counts: Floats, expected: Floats) -> float:
    """Return Pearson's χ² over its degrees of freedom, or 1 if chance can explain it."""
    from scipy.special import chdtrc

    ratio, cells = dispersion(counts, expected, parameters=FEWEST_CLASSES)
    freedom = cells - FEWEST_CLASSES
    return ratio if chdtrc(freedom, ratio * freedom) < SIGNIFICANCE else 1.0


def _guesses(groups: Groups, counts: Floats, width: float) -> list[Floats]:
    """Return a light fishery that starts among the small fish, and a heavy one that starts at the median."""
    small, quarter, median = groups.mids[counts.cumsum().searchsorted(counts.sum() * np.array([0.05, 0.2, 0.5]))]
    return [np.array([quarter, max(quarter - small, width), 0.5]), np.array([median, max(median - small, width), 3.0])]


def _bounds_reached(problem: Problem, parameters: Floats) -> list[str]:
    """Name the bounds that a fit lies on. No fishing and a knife edge are answers, so they are not among them."""
    names = "sl50", "sl95 - sl50", "f_over_m"
    return [
        f"{name} is on its bound, {value:.3g}, so the model does not explain these lengths. Check linf and m_over_k."
        for name, value, low, high in zip(names, parameters, problem.lowest, problem.highest, strict=True)
        if value >= high or (name == "sl50" and value <= low)
    ]


def _cautions(counts: Floats, sl50_over_linf: float, spread_in_classes: float, f_over_m: float) -> list[str]:
    warnings = []
    if counts.sum() < FEW_FISH:
        warnings.append(f"The fit rests on only {counts.sum():.0f} fish.")
    if (counts % 1).any():
        warnings.append(
            "The counts are not whole. If they were raised to the catch, the standard errors are too small."
        )
    if f_over_m == 0:
        warnings.append(
            "There are as many large fish as with no fishing at all. linf may be too low, or m_over_k too high."
        )
    if f_over_m > HIGH_F_OVER_M:
        warnings.append(
            f"f_over_m, {f_over_m:.3g}, is very high. linf may be too high, or the gear may miss large fish."
        )
    if sl50_over_linf > 0.85:
        warnings.append("sl50 is close to linf, which leaves few lengths to tell fishing from selectivity.")
    if spread_in_classes < 0.5:
        warnings.append("Selection rises within one class, so sl50 and sl95 are known only to about the class width.")
    return warnings
