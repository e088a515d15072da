"""The ages of a length sample, through an age-length key (Quinn and Deriso 1999, chapter 8)."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from midas.data.ages import AgeFrequency, AgeReadings, age_labels
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.estimators.checks import Range, check_choice
from midas.estimators.growth_from_ages.length_strata import match_strata
from midas.estimators.numerical.intervals import normal_interval
from midas.estimators.result import Result, Summary, summarise

Uncovered = Literal["nearest", "omit"]

FEW_FISH = 50
FEW_AT_AGE = 10


@dataclass(frozen=True, eq=False)
class AgeLengthKey:
    """The aged fish by length class and whole age. `counts` has the shape (classes, ages)."""

    edges: Floats
    ages: Floats
    counts: Floats
    unit: str | None

    @property
    def shares(self) -> Floats:
        """The share of each class's aged fish at each age. A class with none is all zeros."""
        return self.counts / np.maximum(self.counts.sum(axis=1, keepdims=True), 1)


@dataclass(frozen=True, eq=False)
class KeyedAges(Result):
    """What a key says of a length sample. Each array has a value for each of `ages`, the ages that it gives any fish.

    Attributes:
        proportions, proportions_se: The share of the fish at each age, with the error of both samples. Counts are
            taken as fish drawn one by one.
        mean_lengths, mean_lengths_se, length_sds: Length at age, with each fish at the middle of its class.
        fish: The number measured that were given ages.
        uncovered, uncovered_fish: The classes with measured fish and no aged one, and the fish in them.
        plus_group: The age that holds all older fish too, or None.
    """

    key: AgeLengthKey = field(repr=False)
    ages: Floats
    proportions: Floats
    proportions_se: Floats
    mean_lengths: Floats
    mean_lengths_se: Floats
    length_sds: Floats
    fish: float
    uncovered: tuple[Range, ...]
    uncovered_fish: float
    warnings: tuple[str, ...]
    converged: bool = True
    plus_group: float | None = None

    @property
    def frequency(self) -> AgeFrequency:
        """The number of the measured fish at each age, for a catch curve."""
        return AgeFrequency(self.ages, self.fish * self.proportions, plus_group=self.plus_group)

    @property
    def proportions_interval(self) -> tuple[Floats, Floats]:
        """The 95% intervals, symmetric in log odds so that they stay between 0 and 1."""
        from scipy.special import expit, logit

        p = np.clip(self.proportions, 1e-15, 1 - 1e-15)
        low, high = normal_interval(logit(p), self.proportions_se / (p * (1 - p)))
        return expit(low), expit(high)

    @property
    def mean_lengths_interval(self) -> tuple[Floats, Floats]:
        """The 95% intervals."""
        return normal_interval(self.mean_lengths, self.mean_lengths_se)

    def _summary(self) -> Summary:
        return summarise(
            self,
            values={
                "measured_fish": self.fish,
                "aged_fish": self.key.counts.sum(),
                "uncovered_fish": self.uncovered_fish,
            },
            meanings={
                "measured_fish": "fish given an age",
                "aged_fish": "fish in the key",
                "uncovered_fish": "fish in classes with no aged fish",
            },
            table={
                "age": age_labels(self.ages, self.plus_group),
                "count": self.proportions * self.fish,
                "proportion": self.proportions,
                "proportion_se": self.proportions_se,
                "mean_length": self.mean_lengths,
                "mean_length_se": self.mean_lengths_se,
                "length_sd": self.length_sds,
            },
            # JSON keeps its ages as numbers.
            details={"key": self.key.shares, "key_edges": self.key.edges, "key_ages": self.key.ages}
            | {"age": self.ages, "plus_group": self.plus_group},
        )


def age_length_key(
    readings: AgeReadings, lengths: LengthFrequency, *, bin_width: float | None = None, uncovered: Uncovered = "nearest"
) -> KeyedAges:
    """Share out the fish in each length class among ages, as the aged fish of that class are shared.

    With l the share of the N measured fish in a class, and q the share of its n aged fish at an age, that age's
    proportion is p = Σ l q, with the variance Σ l² q (1 - q) / (n - 1) + Σ l (q - p)² / N. The standard deviation of
    length at age is that of Bettoli and Miranda (2001), and the mean's error is by the delta method.

    It assumes that the aged fish were drawn at random within each class, from the same stock in the same season as the
    lengths. The length samples are pooled, and should include the aged fish if those were picked from them.

    Args:
        bin_width: Pool the length sample's classes to this width for the key. By default they are kept.
        uncovered: A class with no aged fish takes the ages of the "nearest" class with some (the shorter, in a tie),
            or else "omit" leaves its fish out. Such classes tend to hold the oldest fish, so that raises Z.
    """
    check_choice("uncovered", uncovered, ("nearest", "omit"))
    strata = match_strata(readings, lengths, bin_width)
    inside = strata.of_fish >= 0
    whole_ages, plus_group = np.floor(readings.ages[inside]), readings.plus_group and math.floor(readings.plus_group)
    ages, column = np.unique(whole_ages.clip(max=plus_group) if plus_group else whole_ages, return_inverse=True)
    cells = np.bincount(strata.of_fish[inside] * ages.size + column, minlength=strata.aged.size * ages.size)
    key = AgeLengthKey(strata.edges, ages, cells.reshape(-1, ages.size).astype(float), lengths.unit)

    covered, mids = strata.aged.nonzero()[0], 0.5 * (strata.edges[:-1] + strata.edges[1:])
    donor = (0.5 * (mids[covered[:-1]] + mids[covered[1:]])).searchsorted(mids - 1e-9)[strata.of_class]
    measured = lengths.pooled if uncovered == "nearest" else lengths.pooled * (strata.aged > 0)[strata.of_class]
    fish = float(measured.sum())
    share, rows = measured / fish, key.shares[covered]
    has_fish = share @ rows[donor] > 0
    rows_variance = _sampling_variance(rows, strata.aged[covered])[:, has_fish]
    q, x = rows[donor][:, has_fish], lengths.mid_lengths

    # Classes that take their ages from one row of the key share its error, so they are summed before squaring.
    by_row = (donor == np.arange(covered.size)[:, None]) * share
    p = share @ q
    p_variance = by_row.sum(axis=1) ** 2 @ rows_variance + share @ (q - p) ** 2 / fish
    means = (share * x) @ q / p
    off = x[:, None] - means
    mean_variance = (((by_row @ off) ** 2 * rows_variance).sum(axis=0) + share @ (q * off) ** 2 / fish) / p**2
    at_age = np.maximum(fish * p, 2)  # under two fish, n / (n - 1) would run away
    sds = np.sqrt(share @ (q * off**2) / p * at_age / (at_age - 1))
    # A handful of aged fish can agree by chance, so a rare age is given at least the spread that all ages show.
    aged = key.counts.sum(axis=0)[has_fish]
    least_se = (p @ (sds / means)) * means / np.sqrt(aged) * (aged < FEW_AT_AGE)
    means_se = np.maximum(np.sqrt(mean_variance), least_se)

    warnings = []
    if strata.uncovered:
        outcome = "They took the ages of the nearest class." if uncovered == "nearest" else "They were left out."
        warnings.append(strata.uncovered_warning(outcome))
    if outside := readings.fish - column.size:
        warnings.append(f"{outside} aged fish lie outside the length sample's classes, and were not used.")
    if column.size < FEW_FISH:
        warnings.append(f"The key rests on only {column.size} aged fish.")
    return KeyedAges(
        key=key,
        ages=ages[has_fish],
        proportions=p,
        proportions_se=np.sqrt(p_variance),
        mean_lengths=means,
        mean_lengths_se=means_se,
        length_sds=sds,
        fish=fish,
        uncovered=strata.uncovered,
        uncovered_fish=strata.uncovered_fish,
        warnings=tuple(warnings),
        plus_group=plus_group,
    )


def _sampling_variance(rows: Floats, aged: NDArray[np.intp]) -> Floats:
    """Return the variance of each share in the key. A lone fish shows none, so it is compared with the next class."""
    variance = rows * (1 - rows) / np.maximum(aged - 1, 1)[:, None]
    lone = (aged == 1).nonzero()[0]
    if lone.size and aged.size > 1:
        beside = abs(lone - 1)
        variance[lone] = (rows[lone] - rows[beside]) ** 2 * (aged[beside] / (aged[beside] + 1))[:, None]
    return variance
