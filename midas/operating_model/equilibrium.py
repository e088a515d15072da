"""Equilibria, found by following one cohort through the simulation's own kernel."""

import contextlib
import functools
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from midas.biology.recruitment import RecruitmentCurve
from midas.errors import InputError
from midas.operating_model.changes import Change
from midas.operating_model.fishery import Fishery
from midas.operating_model.fixed_point import TOLERANCE, Estimate, slopes_at, solve
from midas.operating_model.fleets import FleetsOnStock
from midas.operating_model.layout import Conditions
from midas.operating_model.per_recruit import OneCohort, PerRecruitCurve
from midas.operating_model.stock import changed
from midas.operating_model.totals import Totals
from midas.scenario.case import Case
from midas.scenario.stock import DEFAULT_RECRUITS

# The lattice for the one cohort that is followed. The mean curve needs points only for birth dates and homes.
INDIVIDUALS, MEAN_CURVE_INDIVIDUALS = 2048, 512
# A small cohort is within about 1% of that one, at a fifth of the cost. It only shows the solvers where to look.
_PILOT_INDIVIDUALS = 64
_START_TOLERANCE = 2e-3

# The keys that reference points follow from, with the fleets' proportions. Add any other that the kernel comes to read.
_SHARED_KEYS: dict[str, Any] = {
    "stocks": True,
    "interactions": True,
    "fleets": True,
    "simulation": {"steps_per_year", "max_f"},
}
_UNSHARED_KEYS: dict[str, Any] = {"fleets": {"__all__": {"initial_f", "effort_history"}}}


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
        effort_per_f: For each stock, the effort that gives it an F of 1, with the fleets in their initial proportions.
        per_recruit_curves: Each stock's, along that line of effort.
        undepleted: The relative densities of the unfished stocks, which are all 1.
        solved: Answers that hold for any case with these stocks and these proportions, such as the others of a sweep.
    """

    def __init__(self, case: Case, *, mean_curve: bool = False) -> None:
        individuals = MEAN_CURVE_INDIVIDUALS if mean_curve else INDIVIDUALS
        self.fishery = Fishery(case, individuals=individuals, mean_curve=mean_curve)
        self.cohort, self._mean_curve = OneCohort(self.fishery), mean_curve
        stocks = self.fishery.stocks
        matrices = case.interactions.natural_mortality, case.interactions.juvenile_mortality, case.interactions.k
        self._effects = np.array(
            [
                [[matrix.get(row, {}).get(cause, 0.0) for cause in case.stocks] for row in case.stocks]
                for matrix in matrices
            ]
        )
        self.interacts = bool(self._effects.any())
        ends = [0, *itertools.accumulate(stock.gradients.size for stock in stocks)]
        self._classes = [slice(*span) for span in itertools.pairwise(ends)]
        self.has_feedback = self.interacts or any(stock.gradients.any() for stock in stocks)

        shares = (self.fishery.initial_effort / (self.fishery.initial_effort.max() or 1)).astype(np.float32)
        self.effort_per_f = [_effort_per_f(gear, shares, self.fishery.season) for gear in self.cohort.gears]
        self.solved = _solved(
            case.model_dump_json(include=_SHARED_KEYS, exclude=_UNSHARED_KEYS), shares.tobytes(), mean_curve
        )
        if "per recruit" not in self.solved:
            self.solved["per recruit"] = [
                PerRecruitCurve(self.cohort, index, self.cohort.fishing(index, effort))
                for index, effort in enumerate(self.effort_per_f)
            ]
        self.per_recruit_curves: list[PerRecruitCurve] = self.solved["per recruit"]

        tallies = [curve.unfished for curve in self.per_recruit_curves]
        self.curves = _recruitment_curves(case, [Totals(by_age.sum(axis=0), len(case.fleets)) for by_age in tallies])
        no_fishing = Fished(self, self.cohort, 0 * self.fishery.season)
        self.unfished = no_fishing.under([stock.unfished_conditions for stock in stocks], tallies=tallies)
        self._unfished_density = self._density([stock.totals for stock in self.unfished])
        self.undepleted = np.ones(len(self._unfished_density))

    @functools.cached_property
    def pilot(self) -> OneCohort:
        """A cohort of few fish."""
        return OneCohort(Fishery(self.fishery.case, individuals=_PILOT_INDIVIDUALS, mean_curve=self._mean_curve))

    def per_recruit(self, index: int, effort: np.ndarray) -> Totals:
        """Return one stock's totals for each recruit, at unfished growth and natural mortality."""
        conditions = self.fishery.stocks[index].unfished_conditions
        tallies = self.cohort.tallies(index, conditions, self.cohort.fishing(index, effort))
        return Totals(tallies[0].sum(axis=0), len(effort))

    def at(self, effort: np.ndarray, year: int = 0, changes: Sequence[Change | None] = ()) -> list[StockAtEquilibrium]:
        """Return every stock at the equilibrium of an effort by fleet and step, with the catchability of a year.

        `changes` has any lasting multipliers of each stock's biology.
        """
        full = Fished(self, self.cohort, effort, year, changes)
        if not self.has_feedback:
            return full.under([stock.unfished_conditions for stock in self.fishery.stocks])
        pilot = Fished(self, self.pilot, effort, year, changes)
        density = self.undepleted
        with contextlib.suppress(InputError):  # the full cohort may still have a steady state
            density = pilot.settle(Estimate(density), tolerance=_START_TOLERANCE)[0].x
        settled, tallies = full.settle(Estimate(density, pilot.slopes(density)))
        return full.under(self.conditions_at(settled.x.tolist()), tallies=tallies)

    def conditions_after(self, last_year: Sequence[Totals]) -> list[Conditions]:
        """Return each stock's growth and natural mortality in the year after one with these totals."""
        if not self.has_feedback:
            return [stock.unfished_conditions for stock in self.fishery.stocks]
        return self.conditions_at(self.relative_density(last_year))

    def _density(self, totals: Sequence[Totals]) -> list[float]:
        """Return every biomass that feeds back: each size class of each stock, then any interacting adults."""
        adults = [stock.adult_biomass for stock in totals] if self.interacts else []
        return [mass for stock in totals for mass in stock.competitors] + adults

    def relative_density(self, totals: Sequence[Totals]) -> list[float]:
        """Return each of those over its unfished value."""
        pairs = zip(self._density(totals), self._unfished_density, strict=True)
        return [mass / unfished if unfished > 0 else 1.0 for mass, unfished in pairs]

    def conditions_at(self, relative: list[float]) -> list[Conditions]:
        """Return each stock's growth and natural mortality at those relative densities."""
        stocks, relative = self.fishery.stocks, [max(density, 0.0) for density in relative]
        if not self.interacts:
            return [stock.conditions(relative[classes]) for stock, classes in zip(stocks, self._classes, strict=True)]
        changes = self._effects @ ((np.array(relative) - 1) * self._unfished_density)[-len(stocks) :]
        limit = self.fishery.case.interactions.limit
        return [
            stock.conditions(relative[self._classes[i]], tuple(changes[:, i]), limit) for i, stock in enumerate(stocks)
        ]


class Fished:
    """The stocks under one pattern of effort, as one size of cohort has them. `multiple` scales that effort."""

    def __init__(
        self,
        equilibria: Equilibria,
        cohort: OneCohort,
        effort: np.ndarray,
        year: int = 0,
        changes: Sequence[Change | None] = (),
    ) -> None:
        self._equilibria, self._cohort, self._effort = equilibria, cohort, effort
        self._changes = changes or [None] * len(cohort.gears)
        by_step = [gear.f(effort, year) for gear in cohort.gears]
        self._f = [float(f.sum()) for f in by_step]
        self._fishing = [gear.fishing(f) for gear, f in zip(cohort.gears, by_step, strict=True)]
        self._updates: dict[tuple[float, bytes], np.ndarray] = {}

    def under(
        self, conditions: list[Conditions], multiple: float = 1.0, tallies: list[np.ndarray] | None = None
    ) -> list[StockAtEquilibrium]:
        """Return each stock at equilibrium if these conditions held. Any `tallies` spare the run of the kernel."""
        stocks = []
        for index, change in enumerate(self._changes):
            lived = changed(conditions[index], change)
            by_age = (
                tallies[index] if tallies else self._cohort.tallies(index, lived, self._fishing[index], [multiple])[0]
            )
            recruits, per_recruit, totals = self.recruited(index, by_age)
            stocks.append(StockAtEquilibrium(self._f[index] * multiple, recruits, lived, by_age, per_recruit, totals))
        return stocks

    def recruited(self, index: int, tallies: np.ndarray) -> tuple[float, Totals, Totals]:
        """Return the recruits that replace themselves with these tallies, and the totals of one and of all."""
        change, lifetime, fleets = self._changes[index], tallies.sum(axis=0), len(self._effort)
        per_recruit, survival = Totals(lifetime, fleets), change.recruitment if change else 1
        recruits = self._equilibria.curves[index].equilibrium(per_recruit.ssb * survival) * survival
        return recruits, per_recruit, Totals(lifetime * recruits, fleets)

    def settle(
        self, start: Estimate, multiple: float = 1.0, tolerance: float = TOLERANCE
    ) -> tuple[Estimate, list[np.ndarray]]:
        """Solve for the biomasses that feed back, each over its unfished value. Return them, and the tallies."""
        try:
            estimate, values = solve(functools.partial(self._update, multiple), start, tolerance)
        except ArithmeticError:
            raise InputError(
                f"the stocks have no steady state at an effort of {multiple * self._effort.sum():.3g}. "
                "Weaken density_dependence or the interactions."
            ) from None
        tallies, values = [], np.maximum(values, 0)
        for stock in self._equilibria.unfished:
            tallies.append(values[: stock.tallies.size].reshape(stock.tallies.shape))
            values = values[stock.tallies.size :]
        return estimate, tallies

    def slopes(self, density: np.ndarray, multiple: float = 1.0) -> np.ndarray:
        """Return the slopes that an `Estimate` holds."""
        return slopes_at(functools.partial(self._update, multiple), density)

    def _update(self, multiple: float, density: np.ndarray) -> np.ndarray:
        """Return the densities that these lead to, and then every tally. The last answer is kept."""
        if (key := (multiple, density.tobytes())) not in self._updates:
            stocks = self.under(self._equilibria.conditions_at(density.tolist()), multiple)
            led_to = self._equilibria.relative_density([stock.totals for stock in stocks])
            self._updates = {key: np.concatenate([led_to, *(stock.tallies.ravel() for stock in stocks)])}
        return self._updates[key]


@functools.lru_cache(maxsize=1024)
def _solved(settings: str, shares: bytes, mean_curve: bool) -> dict[str, Any]:
    """Return the place for the answers that follow from these alone."""
    return {}


def _effort_per_f(gear: FleetsOnStock, shares: np.ndarray, season: np.ndarray) -> np.ndarray:
    effort = shares[:, None] * season
    if not gear.f(effort, 0).any():  # nothing fishes the stock yet, so the fleets count alike
        effort = season
    return effort / (gear.f(effort, 0).sum() or 1)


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
