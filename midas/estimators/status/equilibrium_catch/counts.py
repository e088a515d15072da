"""The samples as counts by time of year, age and length class."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from midas.biology.growth import Growth
from midas.data.ages import AgeReadings, is_exact, youngest_plus_group
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause
from midas.estimators.plausibility import scale_fault
from midas.estimators.plus_group import censored_warning

FEWEST_FISH, FEWEST_AGES = 50, 3
_MOST_CLASSES = 50
_OLDEST = 300
_LIFETIMES = 9  # in units of 1 / M, which leaves 1 fish in 8,000
_BEYOND_LARGEST = 1.15


class CatchCounts(NamedTuple):
    """What the likelihood reads.

    Attributes:
        edges: Of the length classes. The first and last classes are open.
        seasons: The times of year at which fish were taken, from 0 to 1.
        season_shares: The share of `lengths` that was taken at each.
        lengths: A random sample of the catch, of shape (classes,).
        aged: Fish whose ages are random within their length class, of shape (seasons, ages, classes).
        unmeasured: The ages of further fish of the catch, of shape (ages,).
        year_shares: The share of the aged fish that was taken in each year, from the first to the last.
        age_plus_group: The whole age at which all older fish are counted too, or None.
    """

    edges: Floats
    seasons: Floats
    season_shares: Floats
    lengths: Floats
    aged: Floats
    unmeasured: Floats
    year_shares: Floats
    age_plus_group: int | None = None

    @property
    def largest(self) -> float:
        """The top of the highest class with a fish."""
        return float(self.edges[(self.lengths + self.aged.sum(axis=(0, 1))).nonzero()[0][-1] + 1])

    @property
    def mid_lengths(self) -> Floats:
        """The middle of each class."""
        return (self.edges[:-1] + self.edges[1:]) / 2

    def plus_group_warnings(self) -> list[str]:
        """Say how the fish of any plus group of ages are taken."""
        last = self.age_plus_group
        fish = 0 if last is None else self.aged[:, last:].sum() + self.unmeasured[last:].sum()
        return [censored_warning(fish, last)] if last and fish else []


def count_catch(
    catch: LengthFrequency | AgeReadings,
    *,
    stratified: AgeReadings | None = None,
    rough_k: float,
    rough_m: float,
    plus_group: bool = False,
) -> CatchCounts:
    """Count a random sample of the catch, and any otoliths that were chosen by length.

    Without otoliths, cohorts cannot be placed in the year, so the fish are taken as caught evenly through it. Aged fish
    that have no date are taken as caught at mid-year.

    Args:
        rough_k, rough_m: They set how finely the year is cut, and how many ages are followed.
        plus_group: The last class of `catch` holds all larger fish too.
    """
    otoliths = [sample for sample in (catch, stratified) if isinstance(sample, AgeReadings)]
    ages = np.concatenate([[], *(ages_at_capture(sample) for sample in otoliths)])
    aged_lengths = np.concatenate([[], *(sample.lengths for sample in otoliths)])
    last_age = int(youngest) if (youngest := youngest_plus_group(*otoliths)) else None
    if isinstance(catch, AgeReadings):
        sizes, fish = np.concatenate([catch.lengths, catch.unaged_lengths]), None
        unmeasured, times = catch.unmeasured_ages, ages[: catch.fish or None] % 1
        # A plus group among decimal ages has lost its time of year.
        taken = is_exact(ages[: times.size], last_age) + 0.0 if catch.times is None else np.ones(times.size)
        edges = _round_edges(max(sizes.max(), aged_lengths.max()))
    else:
        sizes, fish, unmeasured = catch.mid_lengths, catch.pooled, np.empty(0)
        taken = catch.counts.sum(axis=1)
        times = np.full(taken.size, 0.5) if catch.times is None else catch.times % 1
        edges = _sample_edges(catch, aged_lengths.max(initial=0), plus_group)

    parts = min(max(math.ceil(16 * rough_k), 2), 24)
    if not otoliths:
        times, taken = (np.arange(parts) + 0.5) / parts, np.ones(parts)
    every_time = np.concatenate([times, ages % 1])
    _, season_of = np.unique((every_time * parts).astype(int), return_inverse=True)
    seasons = np.bincount(season_of, every_time) / np.bincount(season_of)
    shares = np.bincount(season_of[: times.size], taken, seasons.size) / taken.sum()

    oldest = max(ages.max(initial=0), unmeasured.max(initial=0))
    span = math.ceil(max(min(_LIFETIMES / rough_m, _OLDEST), 1.3 * oldest + 2))
    aged = np.zeros((seasons.size, span, edges.size - 1))
    np.add.at(aged, (season_of[times.size :], ages.astype(int).clip(0, last_age), classes_of(aged_lengths, edges)), 1)
    lengths = np.bincount(classes_of(sizes, edges), fish, edges.size - 1).astype(float)
    dated = np.floor(np.concatenate([[], *(sample.times for sample in otoliths if sample.times is not None)]))
    years = np.bincount((dated - dated.min()).astype(int)) / dated.size if dated.size else np.ones(1)
    at_age = np.bincount(unmeasured.astype(int).clip(0, last_age), minlength=span).astype(float)
    return CatchCounts(edges, seasons, shares, lengths, aged, at_age, years, last_age)


def rough_growth(otoliths: Sequence[AgeReadings]) -> Growth:
    """Refuse otoliths that cannot show growth, and return a curve of about their scale."""
    if (fish := sum(part.fish for part in otoliths)) < FEWEST_FISH:
        raise AssessmentError(
            Cause.TOO_FEW_FISH, f"{fish} fish have an age and a length, and {FEWEST_FISH} are needed."
        )
    ages, lengths = (np.concatenate([getattr(part, name) for part in otoliths]) for name in ("ages", "lengths"))
    if not (np.ptp(ages) and np.ptp(lengths) and np.corrcoef(ages, lengths)[0, 1] > 2 / np.sqrt(fish)):
        raise AssessmentError(Cause.NO_GROWTH_SIGNAL, "Length does not rise with age. Check the ages and columns.")
    if (classes := np.unique(np.floor(ages.clip(0, youngest_plus_group(*otoliths)))).size) < FEWEST_AGES:
        raise AssessmentError(
            Cause.TOO_FEW_POINTS,
            f"The fish are of {classes} whole ages, and {FEWEST_AGES} are needed. For short-lived fish, find the "
            "curve with `midas fit growth`, and give it as --linf and --k with --lengths.",
        )
    return Growth(float(lengths.max()), 1 / (ages.mean() + 0.5))


def check_scale(largest: float, unit: str | None, linf: float) -> None:
    """Refuse an L∞, given or estimated, that is too far from the fish for this model."""
    if fault := scale_fault(largest, unit, {"linf": linf}, within=2.5):
        raise AssessmentError(Cause.BEYOND_LINF, fault)


def ages_at_capture(sample: AgeReadings) -> Floats:
    """Return decimal ages, with whole ages that have no date put at mid-year."""
    return sample.ages + 0.5 if sample.times is None and not (sample.ages % 1).any() else sample.decimal_ages


def classes_of(lengths: Floats | Sequence[float], edges: Floats) -> np.ndarray:
    """Return each length's class, with the end classes open."""
    return edges[1:-1].searchsorted(np.asarray(lengths) * (1 + 1e-9), "right")


def _round_edges(largest: float) -> Floats:
    """Return classes of a round width, so that lengths read to a whole unit fall evenly into them."""
    decade = 10 ** math.floor(math.log10(largest / _MOST_CLASSES))
    width = next(step * decade for step in (1, 2, 5, 10) if largest <= step * decade * _MOST_CLASSES)
    return width * np.arange(math.ceil(_BEYOND_LARGEST * largest / width) + 2, dtype=float)


def _sample_edges(lengths: LengthFrequency, largest_aged: float, plus_group: bool) -> Floats:
    """Return a sample's classes, merged if they are many. Empty ones are added: a lack of fish is evidence too."""
    filled = lengths.pooled.nonzero()[0]
    given = lengths.edges[filled[0] : filled[-1] + 2]
    below = np.arange(given[0], 0, given[0] - given[1])[:0:-1]
    top = given[-1] if plus_group else _BEYOND_LARGEST * max(given[-1], largest_aged)
    above = (
        np.arange(given[-1], top + given[-1] - given[-2], given[-1] - given[-2])[1:] if top > given[-1] else given[:0]
    )
    edges = np.concatenate([below, given, above])
    step = math.ceil(edges.size / (1.5 * _MOST_CLASSES))
    return edges[(edges.size - 1) % step :: step]
