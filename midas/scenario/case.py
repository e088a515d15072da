"""One case of a scenario: every key but the sweep, and the checks that span its tables."""

import functools
import json
from typing import TYPE_CHECKING, Literal, Self

import numpy as np
from pydantic import ValidationError, model_validator

from midas.biology.seasons import open_steps, step_overlap
from midas.management import procedures
from midas.management.interface import Observations
from midas.management.kinds import any_of, kinds_in
from midas.management.procedures.baselines import BaselineSettings
from midas.management.settings import Outline, ProcedureSettings
from midas.scenario.by_age import ByAge
from midas.scenario.distributions import Drawn
from midas.scenario.dotted import overlaid
from midas.scenario.draw_table import Tabled
from midas.scenario.economics import Economics
from midas.scenario.fleet import Fleet
from midas.scenario.objectives import Objectives
from midas.scenario.problems import describe
from midas.scenario.stock import Stock, check_below_linf, check_lived_to
from midas.schema.curves import Schedule
from midas.schema.monitoring import FISH_SOURCES, Monitoring
from midas.schema.section import REQUIRED, KeyProblem, Section, check_known, key
from midas.schema.values import Name, NonNegative, Number, Positive, Share, Switch, Whole

MOST_SIMULATED_FISH = 20_000_000
MOST_RECORDED_VALUES = 1_000_000_000
MOST_LENGTH_CLASSES = 1000

_Matrix = dict[Name, dict[Name, Number]]

if TYPE_CHECKING:
    AnyProcedure = ProcedureSettings
else:
    AnyProcedure = any_of(kinds_in(procedures, ProcedureSettings), default="assessment", what="procedure")


class Simulation(Section):
    """How the operating model is simulated."""

    individuals: Whole = key(1000, "Simulated fish in each cohort, of each sex.", ge=1, le=1_000_000)
    steps_per_year: Whole = key(10, "Time steps in a year.", ge=1, le=365)
    mortality: Literal["weighted", "whole"] = key(
        "weighted", "Whether a simulated fish stands for a number that decays, or lives and dies whole."
    )
    max_f: Positive = key(5.0, "The highest F on any stock, under every procedure.", le=50)
    dynamic_b0: Switch | None = key(
        None,
        "Also simulate each replicate unfished, and store its SSB. If not given, only where a stock has `changes`.",
    )


class Interactions(Section):
    """Effects of adult biomass, less its unfished value. Each is written `AFFECTED.CAUSE = change per tonne`."""

    natural_mortality: _Matrix = key(dict, "The rise in adult M.")
    juvenile_mortality: _Matrix = key(dict, "The rise in juvenile M.")
    k: _Matrix = key(dict, "The fall in K.")
    limit: Share = key(0.2, "Each rate stays within this share of its base value.", lt=1)


class ImplementationError(Section):
    """Implementation error: how fishing differs from the advice, from year 1. It does not add up over the years."""

    bias: Number = key(0.0, "0.1 makes effort, or the catch under a TAC, 10% more than advised.", gt=-1, le=10)
    cv: NonNegative = key(0.0, "CV of a lognormal error in each fleet and year.", le=5)
    creep: Number = key(0.0, "0.02 raises catchability by 2% a year, unseen by the manager.", gt=-0.5, le=0.5)
    unreported_catch: Literal["counts", "escapes"] = key(
        "counts", "Whether catch that `monitoring.catch.bias` leaves unreported counts against a catch limit."
    )


class Case(Section):
    """A fishery, its monitoring, and the management procedures that are compared."""

    name: Name = key("scenario", "Names the results file. If not given, the scenario file's own name.")
    description: str = key("", "Free text.")
    seed: Whole = key(1, "Seeds every random stream.", ge=0, lt=2**63)
    replicates: Whole = key(
        100, "Runs of each case and management procedure, each with other random numbers.", ge=1, le=100_000_000
    )
    years: Whole = key(20, "Years of management. Year 0 is the last before it.", ge=0, le=1000)
    simulation: Simulation = key(Simulation, "How the operating model is simulated.")
    stocks: dict[Name, Stock] = key(REQUIRED, "The stocks.", min_length=1, max_length=50)
    interactions: Interactions = key(Interactions, "Effects of the stocks on each other.")
    fleets: dict[Name, Fleet] = key(REQUIRED, "The fleets.", min_length=1, max_length=50)
    monitoring: Monitoring = key(Monitoring, "What is collected, and its observation error.")
    implementation: ImplementationError = key(ImplementationError, "How fishing differs from the advice.")
    procedures: dict[Name, AnyProcedure] = key(
        lambda: {"status_quo": BaselineSettings(kind="status_quo")},
        "The management procedures to compare. The status quo if there are none.",
        min_length=1,
        max_length=200,
    )
    economics: Economics = key(Economics, "Costs and prices.")
    objectives: Objectives = key(Objectives, "What a procedure must achieve.")
    drawn: tuple[Drawn | Tabled, ...] = ()  # the loader moves draws here, and leaves their medians in their places

    def monitoring_of(self, procedure: str) -> Monitoring:
        """Return the programme that a procedure has: the scenario's, with its own keys laid over it."""
        changes = self.procedures[procedure].monitoring
        if not changes:
            return self.monitoring
        return _programme(self.monitoring.model_dump_json(), json.dumps(changes, default=str))

    def prior_knowledge(self, stock: str, monitoring: Monitoring) -> Observations:
        """Return all that a manager is told of a stock before any data arrive. Give the programme `as_designed`."""
        settings = self.stocks[stock]
        return Observations(
            stock=stock,
            fleets=tuple(self.fleets),
            monitoring=monitoring,
            temperature=settings.temperature,
            weight=settings.weight,
            maturity=settings.maturity.in_length(settings.growth.curve),
        )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_names()
        self._check_fishing()
        self._check_monitoring(self.monitoring)
        self._check_procedures()
        self._check_biomass_ratios()
        self._check_size()
        self._check_objectives()
        self._check_prices()
        return self

    def check_stocks_and_fleets(self) -> None:
        """Make again those of the checks above that read a number of a stock or a fleet, which a draw can change."""
        self._check_fishing()
        self._check_sampled_fish(self.monitoring)
        for name, procedure in self.procedures.items():
            try:
                if procedure.monitoring:
                    self._check_sampled_fish(self.monitoring_of(name))
                self._check_slots(procedure)
            except KeyProblem as error:
                raise KeyProblem(f"procedures.{name}.{error.key}", error.problem) from None
        self._check_size()

    def _largest_linf(self) -> float:
        return max(sex.growth.linf for stock in self.stocks.values() for sex in stock.sexes)

    def _check_names(self) -> None:
        for name, fleet in self.fleets.items():
            check_known(f"fleets.{name}.stocks", fleet.stocks, self.stocks, "stock")
        for effect in "natural_mortality", "juvenile_mortality", "k":
            matrix = getattr(self.interactions, effect)
            check_known(f"interactions.{effect}", matrix, self.stocks, "stock")
            for affected, causes in matrix.items():
                check_known(f"interactions.{effect}.{affected}", causes, self.stocks, "stock")
        for name in self.interactions.juvenile_mortality:
            if self.stocks[name].juveniles is None:
                raise KeyProblem(f"interactions.juvenile_mortality.{name}", f"needs stocks.{name}.juveniles.below_age.")

    def _check_fishing(self) -> None:
        largest = self._largest_linf()
        for stock_name, stock in self.stocks.items():
            highest_f, caught = 0.0, False
            linf = max(sex.growth.linf for sex in stock.sexes)
            gathered = stock.spawning.catchability_by_step(steps := self.simulation.steps_per_year)
            for name, fleet in self.fleets.items():
                gear = fleet.on(stock_name)
                if not (catchability := _highest(gear.catchability)):
                    continue
                if gear.selectivity is None:
                    raise KeyProblem(
                        f"fleets.{name}.selectivity",
                        f"is missing, so nothing says which {stock_name} it catches. Add {{ l50 = ..., l75 = ... }}.",
                    )
                for_stock = fleet.stocks.get(stock_name)
                place = _place_in_fleet(name, fleet, stock_name, "max_size_limit")
                _check_slot(place, gear.size_limit, gear.max_size_limit, largest)
                l50 = 0 if isinstance(gear.selectivity, ByAge) else gear.selectivity.l50
                if (for_stock and for_stock.selectivity) or len(self.stocks) == 1:
                    check_lived_to(
                        _place_in_fleet(name, fleet, stock_name, "selectivity"), gear.selectivity, stock.lifespan
                    )
                for setting, length in ("selectivity.l50", l50), ("size_limit", gear.size_limit):
                    if for_stock and for_stock.given(setting.split(".")[0]):
                        check_below_linf(f"fleets.{name}.stocks.{stock_name}.{setting}", length, linf)
                    else:  # in a mixed fishery, a fleet's own may rightly be too large for the smaller species
                        check_below_linf(f"fleets.{name}.{setting}", length, largest)
                caught = True
                if stock.spawning.aggregation:
                    catchability *= float(np.average(gathered, weights=open_steps(gear.closed_season, steps)))
                highest_f += gear.initial_f * catchability * _highest(gear.effort_history or 1.0)
            if not caught:
                raise KeyProblem(f"stocks.{stock_name}", "is caught by no fleet. Give it a catchability above 0.")
            if highest_f > self.simulation.max_f:
                why = ", with its aggregation" * bool(stock.spawning.aggregation)
                raise KeyProblem(
                    "simulation.max_f",
                    f"is {self.simulation.max_f:g}, but the fleets' initial_f put an F of {highest_f:g} on "
                    f"{stock_name}{why}. Lower initial_f, or raise max_f.",
                )

    def _check_procedures(self) -> None:
        for name, procedure in self.procedures.items():
            try:
                monitoring = self.monitoring_of(name)
                if procedure.monitoring:
                    self._check_monitoring(monitoring)
                self._check_slots(procedure)
                procedure.check(Outline(tuple(self.stocks), tuple(self.fleets), monitoring))
            except ValidationError as error:
                raise KeyProblem(*f"procedures.{name}.monitoring.{describe(error)}".split(" ", 1)) from None
            except KeyProblem as error:
                raise KeyProblem(f"procedures.{name}.{error.key}", error.problem) from None

    def _check_slots(self, procedure: ProcedureSettings) -> None:
        if procedure.size_limit is None and procedure.max_size_limit is None:
            return
        largest = self._largest_linf()
        for name, fleet in self.fleets.items():
            for stock in [procedure.stock] if procedure.stock else self.stocks:
                gear, given = fleet.on(stock), (procedure.size_limit, procedure.max_size_limit)
                least, most = (limit.get(name) if isinstance(limit, dict) else limit for limit in given)
                limits = gear.size_limit if least is None else least, gear.max_size_limit if most is None else most
                _check_slot("size_limit" if most is None else "max_size_limit", *limits, largest)

    def _check_monitoring(self, monitoring: Monitoring) -> None:
        if monitoring.history > self.monitoring.history:
            raise KeyProblem("monitoring.history", "is longer than monitoring.history, which all share. Raise that.")
        steps = self.simulation.steps_per_year
        for source in *FISH_SOURCES, "index":
            design = getattr(monitoring, source)
            check_known(f"monitoring.{source}.fleet", [design.fleet], self.fleets, "fleet")
        self._check_sampled_fish(monitoring)
        start, end = monitoring.season
        if monitoring.samples_per_year > max(1, (end - start) * steps + 1e-9):
            raise KeyProblem(
                "monitoring.samples_per_year",
                f"is {monitoring.samples_per_year}, so a sample would be shorter than a time step. "
                "Take fewer, or raise simulation.steps_per_year.",
            )

    def _check_sampled_fish(self, monitoring: Monitoring) -> None:
        linf = max(stock.growth.linf for stock in self.stocks.values())
        for source in FISH_SOURCES:
            width = vars(getattr(monitoring, source)).get("bin_width")
            if width and linf / width > MOST_LENGTH_CLASSES:
                raise KeyProblem(
                    f"monitoring.{source}.bin_width",
                    f"is {width:g}, which makes over {MOST_LENGTH_CLASSES:,} classes up to linf. Widen it.",
                )
        if survey_gear := monitoring.index.selectivity:
            check_below_linf("monitoring.index.selectivity.l50", survey_gear.l50, self._largest_linf())
        if monitoring.lengths.source == "catch" and not any(
            _is_open_in(monitoring.season, fleet.closed_season, self.simulation.steps_per_year)
            for fleet in self.fleets.values()
        ):
            raise KeyProblem("monitoring.season", "lies within the closed season, when there is no catch. Move it.")

    def _check_objectives(self) -> None:
        check_known("objectives.stocks", self.objectives.stocks or (), self.stocks, "stock")
        check_known("objectives.candidates", self.objectives.candidates or (), self.procedures, "procedure")
        for name, (first, last) in zip(("bound_years", "best_years"), self.objectives.spans(self.years), strict=True):
            if not 0 <= first <= last <= self.years:
                raise KeyProblem(
                    f"objectives.{name}", f"is {[first, last]}. Give a rising span from 0 to {self.years}."
                )

    def _check_prices(self) -> None:
        for costs in self.economics.resolved.values():
            if isinstance(prices := costs.price_per_kg, dict):
                check_known("economics.price_per_kg", prices, self.stocks, "stock")
                if lacking := [name for name in self.stocks if name not in prices]:
                    raise KeyProblem("economics.price_per_kg", f"has no price for {lacking[0]}. Give each stock one.")

    def _check_biomass_ratios(self) -> None:
        with_ratio = {name: stock for name, stock in self.stocks.items() if stock.biomass_ratio}
        anchors = [name for name, stock in with_ratio.items() if stock.unfished_recruits]
        if len(anchors) > 1:
            raise KeyProblem(
                f"stocks.{anchors[1]}.unfished_recruits",
                f"conflicts with {anchors[0]}'s. Of the stocks with a biomass_ratio, only one can set the scale.",
            )
        if len(with_ratio) == 1:
            raise KeyProblem(f"stocks.{next(iter(with_ratio))}.biomass_ratio", "needs a second stock with a ratio.")

    @property
    def has_dynamic_b0(self) -> bool:
        """Whether each replicate is also simulated unfished."""
        asked = self.simulation.dynamic_b0
        return any(stock.changes and stock.changes.starts for stock in self.stocks.values()) if asked is None else asked

    @property
    def simulated_fish(self) -> int:
        """The number of simulated fish, over all stocks and cohorts."""
        return self.simulation.individuals * sum(len(stock.sexes) * stock.lifespan for stock in self.stocks.values())

    def _check_size(self) -> None:
        fish = self.simulated_fish
        bounds = *self.monitoring.season, *self.monitoring.survey_season
        start, end = min(bounds), max(bounds)
        recorded = fish * (len(self.fleets) + 2) * (end - start) * self.simulation.steps_per_year
        if fish > MOST_SIMULATED_FISH or recorded > MOST_RECORDED_VALUES:
            raise KeyProblem(
                "simulation.individuals",
                f"is {self.simulation.individuals:,}, which makes {fish:,} fish in all. The limits are "
                f"{MOST_SIMULATED_FISH:,} fish, and 4 GB to hold them through the sampling season. Use fewer.",
            )


@functools.lru_cache(maxsize=256)
def _programme(monitoring: str, changes: str) -> Monitoring:
    """Take both as JSON, so that the replicates of a case with draws share the answer."""
    return Monitoring.model_validate(overlaid(json.loads(monitoring), json.loads(changes)))


@functools.lru_cache(maxsize=256)
def _is_open_in(season: tuple[float, float], closed_season: tuple[float, float] | None, steps: int) -> bool:
    return bool(step_overlap(season, steps) @ open_steps(closed_season, steps))


def _place_in_fleet(name: str, fleet: Fleet, stock: str, setting: str) -> str:
    is_by_stock = stock in fleet.stocks and fleet.stocks[stock].given(setting)
    return f"fleets.{name}.stocks.{stock}.{setting}" if is_by_stock else f"fleets.{name}.{setting}"


def _check_slot(place: str, least: float, most: float | None, linf: float) -> None:
    if most and most <= least:
        raise KeyProblem(place, f"leaves no legal fish: none is above {least:g} cm and below {most:g}. Widen the slot.")
    if most and most < linf / 50:
        raise KeyProblem(place, f"is {most:g}, which would release every fish. Lengths are in cm: is this in m?")
    if most and most > 2 * linf:  # some fish do grow well past linf
        check_below_linf(place, most, linf)


def _highest(setting: float | Schedule) -> float:
    return max(setting.values) if isinstance(setting, Schedule) else setting
