"""Reference points, stock status and isopleths from the monthly per-recruit model."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from midas.data.arrays import Floats, observed
from midas.errors import AssessmentError, InputError
from midas.estimators.checks import Range, check_positive
from midas.estimators.numerical.intervals import normal_interval
from midas.estimators.per_recruit.cohort import HIGHEST_F
from midas.estimators.per_recruit.monthly_per_recruit import MonthlyPerRecruit
from midas.estimators.plausibility import doubts_beside
from midas.estimators.result import Result, Summary, summarise


@dataclass(frozen=True, eq=False)
class PerRecruitStatus(Result):
    """A stock at one F, beside its reference points. A point is None if no F up to 20 a year reaches it.

    Attributes:
        spr, spr_se: The spawning potential ratio. Its error is that of F alone: growth, M and the ogives are taken as
            known, and usually matter more.
        immature_share: Of the catch, by number.
        f_spr30, f_spr40: The F at an SPR of 30% and of 40%.
    """

    f: float
    f_se: float
    spr: float
    spr_se: float
    yield_per_recruit: float
    immature_share: float
    f_spr30: float | None
    f_spr40: float | None
    f01: float | None
    fmax: float | None
    model: MonthlyPerRecruit = field(repr=False)
    warnings: tuple[str, ...]
    converged: bool = True

    @property
    def spr_interval(self) -> Range:
        """The SPR at the ends of F's 95% interval."""
        low, high = normal_interval(self.f, self.f_se)
        return self.model.spr(high), self.model.spr(max(low, 0))

    def _summary(self, *, with_yield: bool = True) -> Summary:
        return summarise(
            self,
            show=f"f spr f_spr30 f_spr40 f01 fmax immature_share {'yield_per_recruit' * with_yield}",
            meanings={
                "f_spr30": "F at an SPR of 30%",
                "f_spr40": "F at an SPR of 40%",
                "immature_share": "share of the catch, by number, that is immature",
                "yield_per_recruit": "yield per recruit, in the unit of W = a L^b",
            },
            exact=not self.f_se,
        )


@dataclass(frozen=True, eq=False)
class Isopleths(Result):
    """Yield per recruit and SPR, each of shape (capture lengths, values of F)."""

    f: Floats
    selectivity_l50: Floats
    yields: Floats = field(repr=False)
    spr: Floats = field(repr=False)
    model: MonthlyPerRecruit = field(repr=False)

    def _summary(self) -> Summary:
        lengths, f = np.meshgrid(self.selectivity_l50, self.f, indexing="ij")
        grids = {"selectivity_l50": lengths, "f": f, "yield_per_recruit": self.yields, "spr": self.spr}
        return summarise(self, table={name: grid.ravel() for name, grid in grids.items()})


def per_recruit_status(model: MonthlyPerRecruit, *, f: float, f_se: float = 0.0) -> PerRecruitStatus:
    """Return the SPR that an F would leave if it went on for ever, with F30%, F40%, F0.1 and Fmax."""
    check_positive("f_se", f_se, or_zero=True)
    spr = model.spr(f)
    warnings = doubts_beside("L∞", model.growth.linf, selectivity=model.selectivity, maturity=model.maturity)
    at_spr: dict[float, float | None] = {}
    for level in 0.3, 0.4:
        try:
            at_spr[level] = model.f_at_spr(level)
        except AssessmentError as failure:
            at_spr[level] = None
            warnings.append(failure.message)
    f01, fmax = model.f01(), model.fmax()
    if fmax is None:
        missing = "Fmax or F0.1" if f01 is None else "Fmax"
        warnings.append(f"There is no {missing}: yield per recruit is still rising at F = {HIGHEST_F:g}.")
    if f01 is not None and (left := model.spr(f01)) < 0.3:
        warnings.append(f"F0.1 leaves an SPR of only {left:.0%}, so it does not protect the spawning stock.")
    size = model.growth.length_at(model.max_age) / model.growth.linf
    if size < 0.95 and math.exp(-model.natural_mortality * model.max_age) > 0.05:
        warnings.append(f"The plus group stops many fish at {size:.0%} of L∞, which raises SPR. Give a higher max_age.")
    return PerRecruitStatus(
        f=f,
        f_se=f_se,
        spr=spr,
        spr_se=f_se * (spr - model.spr(f + 1e-6)) / 1e-6,
        yield_per_recruit=model.yield_at(f),
        immature_share=model.immature_share(f),
        f_spr30=at_spr[0.3],
        f_spr40=at_spr[0.4],
        f01=f01,
        fmax=fmax,
        model=model,
        warnings=tuple(warnings),
    )


def isopleths(
    model: MonthlyPerRecruit,
    *,
    f: ArrayLike | None = None,
    selectivity_l50: ArrayLike | None = None,
    reach_f: float = 0.0,
) -> Isopleths:
    """Compute yield and SPR over F and Lc50. The selection ogive keeps its width as it moves.

    Args:
        f: Rising values. By default, 61 from 0 to 4M, or to a quarter past `reach_f` if that is further.
        selectivity_l50: Rising values. By default, 41 from 10% to 90% of the length at the last age, and further if
            that is needed to hold the present Lc50.
    """
    if f is None:
        f = np.linspace(0, max(4 * model.natural_mortality, 1.25 * reach_f), 61)
    if selectivity_l50 is None:
        largest, now = model.growth.length_at(model.max_age), model.selectivity.l50
        selectivity_l50 = np.linspace(min(0.1 * largest, now), max(0.9 * largest, now), 41)
    rates, lengths = observed("f", f), observed("selectivity_l50", selectivity_l50)
    for name, values in ("f", rates), ("selectivity_l50", lengths):
        if values.size < 2 or (np.diff(values) <= 0).any():
            raise InputError(f"{name} is {values.tolist()}. Give two or more values that rise.")
    moved = [model.with_selectivity_l50(length) for length in lengths.tolist()]
    yields = np.array([[stock.yield_at(rate) for rate in rates.tolist()] for stock in moved])
    spr = np.array([[stock.spr(rate) for rate in rates.tolist()] for stock in moved])
    return Isopleths(rates, lengths, yields, spr, model)
