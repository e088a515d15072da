"""A stock's settings, laid out for the kernel."""

import functools
import math
from collections.abc import Sequence

import numpy as np

from midas.biology.growth import seasonal_clock
from midas.biology.ogives import Ogive
from midas.biology.seasons import mid_steps, step_overlap
from midas.operating_model.changes import Change
from midas.operating_model.individuals import GrowthSpread, birth_times, enter, lattice
from midas.operating_model.layout import BY_LENGTH, Biology, Conditions, Fish, aligned_zeros, padded
from midas.scenario.by_age import ByAge
from midas.scenario.growth import SeasonalGrowth, Variability
from midas.scenario.stock import Stock
from midas.schema.curves import Logistic, value_at


def kernel_ogive(ogive: Ogive) -> tuple[float, float]:
    """Return an ogive as the kernel takes it."""
    return ogive.l50, 0.0 if math.isinf(ogive.slope) else ogive.slope / math.log(2)


def share_at_age(share: Logistic | ByAge | None, ages: np.ndarray) -> np.ndarray:
    """Return maturity or selectivity at some ages, as the kernel takes it."""
    return _float32(share.share_at(ages) if isinstance(share, ByAge) else np.full(ages.shape, BY_LENGTH))


class StockModel:
    """Everything about one stock that no year or replicate changes.

    Attributes:
        ages: Of shape (cohorts, steps), the mean age of a cohort's fish at mid-step.
    """

    def __init__(self, name: str, settings: Stock, *, individuals: int, steps: int, mean_curve: bool = False) -> None:
        self.name = name
        self.settings = settings
        self.individuals = individuals
        self.width = padded(individuals)
        self.lifespan = settings.lifespan
        self.whole_ages = np.arange(self.lifespan)
        self.sexes = settings.sexes
        self.lattice = lattice(individuals)
        variability = Variability() if mean_curve else settings.growth.variability
        self._spreads = [GrowthSpread(sex.growth, variability) for sex in self.sexes]

        dependence = settings.growth.density_dependence
        self.gradients = np.array(dependence.gradients if any(dependence.gradients) else [0.0])
        size_breaks = dependence.size_breaks if any(dependence.gradients) else ()

        # A fish enters at the first step that starts at or after its birth, with the time between them behind it.
        births = birth_times(settings.recruitment.peaks, individuals)
        entry_step = np.ceil(np.maximum(births * steps - 1e-6, 0))
        born = np.searchsorted(entry_step, np.arange(self.lifespan * steps), side="right").reshape(-1, steps)
        seasons = settings.growth.seasonal
        self._growth_before_entry = (_clock(seasons, entry_step / steps) - _clock(seasons, births)).astype(np.float32)
        wait = np.maximum(entry_step / steps - births, 0)
        self._hazard_before_entry = np.array(
            [settings.natural_mortality_at(sex, wait / 2) * wait for sex in self.sexes]
        )
        self._at_birth = np.array([[sex.share / individuals] for sex in self.sexes])
        self._at_entry = self._at_birth * np.exp(-self._hazard_before_entry)

        self.ages = ages = np.arange(self.lifespan)[:, None] + mid_steps(steps) - births.mean()
        self._juvenile = ages < (settings.juveniles.below_age if settings.juveniles else -np.inf)
        self.natural_mortality = np.array([settings.natural_mortality_at(sex, ages) for sex in self.sexes])
        self._natural = _float32(self.natural_mortality / steps)

        spawning = step_overlap(settings.spawning.season, steps)
        power, reference_length, flat_below = settings.m_by_length
        self.aggregation = settings.spawning.catchability_by_step(steps)
        self.biology = Biology(
            born=np.where(born == individuals, self.width, born),
            growth_time=_float32(np.diff(_clock(seasons, np.linspace(0, 1, steps + 1)))),
            weight=_float32([(math.log2(sex.weight.a), sex.weight.b) for sex in self.sexes]),
            maturity=_float32([kernel_ogive(sex.maturity.in_length(sex.growth.curve)) for sex in self.sexes]),
            mature_at_age=_float32([share_at_age(sex.maturity, ages) for sex in self.sexes]),
            aggregation=_float32(self.aggregation),
            m_by_length=_float32((power, math.log2(reference_length), flat_below)),
            sex_change=_float32(kernel_ogive(settings.sex_change.ogive) if settings.sex_change else (0, 0)),
            spawning_share=_float32(spawning / spawning.sum()),
            size_breaks=_float32(size_breaks),
            exploitable_from=np.float32(settings.exploitable_from),
            males_spawn=settings.spawning.sexes == "both",
            seasonal=bool(seasons.c or seasons.table),
        )
        self._spare: dict[int, Fish] = {}
        self.unfished_conditions = self.conditions([1.0] * self.gradients.size)

    @functools.cached_property
    def slots(self) -> list[np.ndarray]:
        """Where the cohort of each age is kept, by the slot of the year's own."""
        return list((self.whole_ages[:, None] - self.whole_ages) % self.lifespan)

    @property
    def has_sexes(self) -> bool:
        """Whether males and females are told apart."""
        return bool(self.settings.males or self.settings.sex_change)

    def conditions(
        self, density: Sequence[float], changes: tuple[float, float, float] = (0, 0, 0), limit: float = 0
    ) -> Conditions:
        """Return a year's natural mortality and growth.

        Args:
            density: B / B0 for each size class.
            changes: The rise in adult M, the rise in juvenile M and the fall in K that interactions ask for.
            limit: The share of each base value that those changes are held within.
        """
        adult, juvenile, k_fall = changes
        natural = self._natural
        if adult or juvenile:
            base = self.natural_mortality
            change = np.clip(np.where(self._juvenile, juvenile, adult), -limit * base, limit * base)
            natural = _float32((base + change) / base.shape[-1])
        by_class = zip(self.gradients.tolist(), density, strict=True)
        factors = [max(1 - gradient / 100 * (1 - relative), 0.1) for gradient, relative in by_class]
        growth = self.settings.growth
        k_factor = 1 - min(max(k_fall / growth.k, -limit), limit)
        if growth.density_dependence.parameter == "k":
            return Conditions(
                natural, _float32([1] * len(factors)), _float32([factor * k_factor for factor in factors])
            )
        return Conditions(natural, _float32(factors), _float32([k_factor] * len(factors)))

    def empty_fish(self, cohorts: int, *, whole: bool = False) -> Fish:
        """Return arrays for some cohorts in one branch, with no fish in them."""
        shape = cohorts, len(self.sexes), self.width
        length, linf, k, number = aligned_zeros(4, *shape)
        hazard_left, cause_draw = aligned_zeros(2, *shape[:2], self.width * whole)
        length[:] = 1  # the padding, too, needs a length that has a logarithm
        return Fish(length, linf, k, number[None], hazard_left[None], cause_draw)

    def spare_fish(self, branches: int) -> Fish:
        """Return arrays for a trial year of some branches. Each call returns the same ones."""
        if branches not in self._spare:
            shape, unused = (self.lifespan, len(self.sexes), self.width), aligned_zeros(0, 0, 0)
            number, hazard_met = aligned_zeros(2, branches, *shape)
            self._spare[branches] = Fish(aligned_zeros(*shape), unused, unused, number, hazard_met, unused)
        return self._spare[branches]

    def add_cohort(
        self,
        fish: Fish,
        slot: int,
        conditions: Conditions,
        rotation: np.ndarray,
        whole_fish: np.random.Generator | None = None,
    ) -> None:
        """Put new fish in a slot, each as it will be when it enters. `whole_fish` draws their deaths."""
        for sex, spread in enumerate(self._spreads):
            enter(
                fish,
                slot,
                sex,
                self.lattice.scores,
                spread.parameters,
                rotation,
                conditions,
                self._growth_before_entry,
                self._at_entry,
            )
        n, hazard = self.individuals, self._hazard_before_entry
        if conditions.m_factor != 1 or self.settings.natural_mortality_by_length:
            hazard = hazard * conditions.m_factor * self.settings.m_multiplier(fish.length[slot, :, :n])
            fish.number[:, slot, :, :n] = self._at_birth * np.exp(-hazard)
        if whole_fish is not None:
            hazard_left = whole_fish.standard_exponential(self._at_entry.shape) - hazard
            fish.hazard_left[:, slot, :, :n] = hazard_left
            fish.cause_draw[slot, :, :n] = whole_fish.random(self._at_entry.shape)
            fish.number[:, slot, :, :n] = self._at_birth * (hazard_left > 0)


def changed(conditions: Conditions, change: Change | None) -> Conditions:
    """Return a year's natural mortality and growth, under any multipliers."""
    if change is None:
        return conditions
    return Conditions(
        _float32(conditions.natural * change.natural_mortality),
        _float32(conditions.linf_factor * change.linf),
        _float32(conditions.k_factor * change.k),
        np.float32(change.natural_mortality[0]),
    )


def _float32(values: object) -> np.ndarray:
    return np.array(values, np.float32)


def _clock(seasons: SeasonalGrowth, times: np.ndarray) -> np.ndarray:
    """Return the integral of K's seasonal multiplier from time 0."""
    if seasons.table is None:
        return seasonal_clock(times, seasons.c, seasons.ts or 0) if seasons.c else times
    knots = np.union1d(np.linspace(0, 1, 1001), seasons.table.at)
    integral = np.append(0, np.cumsum(np.diff(knots) * value_at(seasons.table, (knots[1:] + knots[:-1]) / 2)))
    return np.floor(times) * integral[-1] + np.interp(times % 1, knots, integral)
