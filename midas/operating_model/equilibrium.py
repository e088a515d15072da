"""Equilibria, found by following one cohort through the simulation's own kernel."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from midas.biology.recruitment import RecruitmentCurve
from midas.errors import InputError
from midas.operating_model.changes import Change
from midas.operating_model.fishery import Fishery
from midas.operating_model.fixed_point import fixed_point
from midas.operating_model.layout import Conditions
from midas.operating_model.stock import changed
from midas.operating_model.totals import Totals
from midas.scenario.case import Case
from midas.scenario.stock import DEFAULT_RECRUITS

# The lattice for the one cohort that is followed. The mean curve needs points only for birth dates and homes.
INDIVIDUALS, MEAN_CURVE_INDIVIDUALS = 2048, 512


@dataclass(frozen=True)
class StockAtEquilibrium:
    """One stock at an equilibrium."""

    f: float
    recruits: float
    conditions: Conditions
    tallies: np.ndarray  # by age, per recruit
    per_recruit: Totals
    totals: Totals


class Equilibria:
    """The unfished state of a case, its feedbacks, and its equilibrium at any effort.

    Attributes:
        curves: Each stock's recruitment curve.
        unfished: Each stock with no fishing.
    """

    def __init__(self, case: Case, *, mean_curve: bool = False) -> None:
        individuals = MEAN_CURVE_INDIVIDUALS if mean_curve else INDIVIDUALS
        self.fishery = Fishery(case, individuals=individuals, mean_curve=mean_curve)
        stocks = self.fishery.stocks
        self._cohorts = [stock.empty_fish(1) for stock in stocks]
        matrices = case.interactions.natural_mortality, case.interactions.juvenile_mortality, case.interactions.k
        self._effects = np.array(
            [
                [[matrix.get(row, {}).get(cause, 0.0) for cause in case.stocks] for row in case.stocks]
                for matrix in matrices
            ]
        )
        self._interacts = bool(self._effects.any())
        self.has_feedback = self._interacts or any(stock.gradients.any() for stock in stocks)

        no_effort = np.zeros_like(self.fishery.season)
        per_recruit = [self.per_recruit(index, no_effort) for index in range(len(stocks))]
        self.curves = _recruitment_curves(case, per_recruit)
        self.unfished = self._under([stock.unfished_conditions for stock in stocks], no_effort, 0)
        self._unfished_density = self._density([stock.totals for stock in self.unfished])
        self._last_density = np.ones(self._unfished_density.size)

    def per_recruit(self, index: int, effort: np.ndarray) -> Totals:
        """Return one stock's totals for each recruit, at unfished growth and natural mortality."""
        _, tallies = self._follow(index, self.fishery.stocks[index].unfished_conditions, effort, 0)
        return Totals(tallies.sum(axis=0), len(effort))

    def at(self, effort: np.ndarray, year: int = 0, changes: Sequence[Change | None] = ()) -> list[StockAtEquilibrium]:
        """Return every stock at the equilibrium of an effort by fleet and step, with the catchability of a year.

        `changes` has any lasting multipliers of each stock's biology.
        """
        if not self.has_feedback:
            return self._under([stock.unfished_conditions for stock in self.fishery.stocks], effort, year, changes)

        def update(density: np.ndarray) -> np.ndarray:
            return self._relative(
                [stock.totals for stock in self._under(self._conditions(density), effort, year, changes)]
            )

        try:
            self._last_density = fixed_point(update, self._last_density)
        except ArithmeticError:
            raise InputError(
                f"the stocks have no steady state at an effort of {effort.sum():.3g}. "
                "Weaken density_dependence or the interactions."
            ) from None
        return self._under(self._conditions(self._last_density), effort, year, changes)

    def conditions_after(self, last_year: Sequence[Totals]) -> list[Conditions]:
        """Return each stock's growth and natural mortality in the year after one with these totals."""
        if not self.has_feedback:
            return [stock.unfished_conditions for stock in self.fishery.stocks]
        return self._conditions(self._relative(last_year))

    def _density(self, totals: Sequence[Totals]) -> np.ndarray:
        """Return every biomass that feeds back: each size class of each stock, then any interacting adults."""
        adults = [stock.adult_biomass for stock in totals] if self._interacts else []
        return np.concatenate([*(stock.competitors for stock in totals), adults])

    def _relative(self, totals: Sequence[Totals]) -> np.ndarray:
        unfished = self._unfished_density
        return np.divide(self._density(totals), unfished, out=np.ones(unfished.size), where=unfished > 0)

    def _conditions(self, relative: np.ndarray) -> list[Conditions]:
        stocks, relative = self.fishery.stocks, np.maximum(relative, 0)
        changes = np.zeros((3, len(stocks)))
        if self._interacts:
            changes = self._effects @ ((relative - 1) * self._unfished_density)[-len(stocks) :]
        classes = np.split(relative, np.cumsum([stock.gradients.size for stock in stocks]))
        limit = self.fishery.case.interactions.limit
        return [stock.conditions(classes[index], tuple(changes[:, index]), limit) for index, stock in enumerate(stocks)]

    def _follow(self, index: int, conditions: Conditions, effort: np.ndarray, year: int) -> tuple[float, np.ndarray]:
        fishery, fish = self.fishery, self._cohorts[index]
        stock, gear = fishery.stocks[index], fishery.gears(fishery.unregulated)[index]
        f, ages = gear.f(effort, year), np.arange(stock.lifespan)
        stock.add_cohort(fish, 0, conditions, np.eye(3))
        return float(f.sum()), fishery.live(stock, fish, np.zeros_like(ages), ages, conditions, gear.fishing(f))[0]

    def _under(
        self, conditions: list[Conditions], effort: np.ndarray, year: int, changes: Sequence[Change | None] = ()
    ) -> list[StockAtEquilibrium]:
        stocks = []
        for index, curve in enumerate(self.curves):
            change = changes[index] if changes else None
            lived, survival = changed(conditions[index], change), change.recruitment if change else 1
            f, tallies = self._follow(index, lived, effort, year)
            lifetime = tallies.sum(axis=0)
            per_recruit = Totals(lifetime, len(effort))
            recruits = curve.equilibrium(per_recruit.ssb * survival) * survival
            totals = Totals(lifetime * recruits, len(effort))
            stocks.append(StockAtEquilibrium(f, recruits, lived, tallies, per_recruit, totals))
        return stocks


def _recruitment_curves(case: Case, per_recruit: list[Totals]) -> list[RecruitmentCurve]:
    curves = []
    for (name, stock), one, recruits in zip(
        case.stocks.items(), per_recruit, _unfished_recruits(case, per_recruit), strict=True
    ):
        if one.ssb < 1e-6 * one.biomass:
            raise InputError(f"stocks.{name}: no fish lives to spawn. Check its maturity, growth, M and max_age.")
        if not one.exploitable_biomass:
            raise InputError(f"stocks.{name}.exploitable_from is a length that no fish lives to reach. Lower it.")
        curve = stock.recruitment.direct_curve or stock.recruitment.curve_through(one.ssb * recruits, recruits)
        if not curve.equilibrium(one.ssb):
            raise InputError(
                f"stocks.{name}.recruitment gives {curve.slope:.4g} recruits per tonne at the origin, and the stock "
                f"needs over {1 / one.ssb:.4g} to replace itself with no fishing. Raise it."
            )
        curves.append(curve)
    return curves


def _unfished_recruits(case: Case, per_recruit: list[Totals]) -> list[float]:
    """Return each stock's R0. Stocks with biomass ratios take their scale from the one that gives its own, if any."""
    stocks = list(case.stocks.values())
    recruits = [stock.unfished_recruits or DEFAULT_RECRUITS for stock in stocks]
    relative = {
        i: stock.biomass_ratio / per_recruit[i].biomass for i, stock in enumerate(stocks) if stock.biomass_ratio
    }
    anchors = [index for index in relative if stocks[index].unfished_recruits] or list(relative)
    given, implied = sum(recruits[index] for index in anchors), sum(relative[index] for index in anchors)
    return [relative[index] * given / implied if index in relative else r0 for index, r0 in enumerate(recruits)]
