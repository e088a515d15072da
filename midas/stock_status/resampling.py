"""Samples as they might have been: other fish, from cohorts of other strengths."""

import math
from dataclasses import replace

import numpy as np

from midas.data.ages import AgeFrequency, AgeReadings
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.estimators.status.equilibrium_catch.counts import classes_of
from midas.estimators.status.equilibrium_catch.fit import EquilibriumCatchFit
from midas.stock_status.samples import Samples

_COHORTS = 1024  # more than any samples span, so that a cohort's year can wrap around
_MOST_FISH = 50_000  # more would cost time, and sampling error is by then far below that from the cohorts


def resample(
    samples: Samples, fit: EquilibriumCatchFit | None, *, recruitment_cv: float, random: np.random.Generator
) -> Samples:
    """Give each cohort a lognormal weight, and redraw every sample's fish by the weights of their cohorts.

    Redrawing fish alone would miss the largest error in F, which is that the few cohorts in a catch are not of equal
    strength. `fit` says which ages lie behind a fish that was only measured.
    """
    strengths = np.exp(math.sqrt(math.log1p(recruitment_cv**2)) * random.standard_normal(_COHORTS))

    def by_age(years: Floats | int, ages: Floats) -> Floats:
        return strengths[np.asarray(np.floor(years) - np.floor(ages)).astype(int) % _COHORTS]

    def by_length(year: float, lengths: Floats) -> Floats:
        if fit is None:
            return np.ones(lengths.size)
        ages = fit.shares + 1e-12
        weights = by_age(int(year), np.arange(len(ages), dtype=float)) @ ages / ages.sum(axis=0)
        return weights[classes_of(lengths, fit.counts.edges)]

    def pick(weights: Floats, fish: int) -> np.ndarray:
        return random.choice(weights.size, fish, p=weights / weights.sum()) if fish else np.empty(0, int)

    def otoliths(sample: AgeReadings) -> AgeReadings:
        years = np.full(sample.fish, last_year) if sample.times is None else sample.times
        year, share = years.mean(), min(_MOST_FISH / (sample.fish + sample.unaged_lengths.size), 1)
        weights = by_age(years, sample.ages)
        # The aged fish and the unaged are one sample of lengths.
        together = np.concatenate([weights, by_length(year, sample.unaged_lengths)])
        chosen = pick(together, round(share * together.size))
        aged = chosen[chosen < sample.fish]
        others = pick(by_age(year, sample.unmeasured_ages), round(share * sample.unmeasured_ages.size))
        return AgeReadings(
            sample.ages[aged],
            sample.lengths[aged],
            times=None if sample.times is None else sample.times[aged],
            unit=sample.unit,
            unaged_lengths=sample.unaged_lengths[chosen[chosen >= sample.fish] - sample.fish],
            unmeasured_ages=sample.unmeasured_ages[others],
            plus_group=sample.plus_group,
        )

    def counts(seen: Floats, weights: Floats) -> np.ndarray:
        shares = seen * weights
        return random.multinomial(round(min(seen.sum(), 1e12)), shares / shares.sum()) if seen.any() else seen

    def measured(sample: LengthFrequency) -> LengthFrequency:
        years = last_year - np.arange(len(sample.counts))[::-1] if sample.times is None else sample.times
        rows = [
            counts(row, by_length(year, sample.mid_lengths)) for year, row in zip(years, sample.counts, strict=True)
        ]
        return LengthFrequency(sample.edges, rows, times=sample.times, unit=sample.unit)

    last_year, table = max(samples.years, default=0), samples.age_counts
    return replace(
        samples,
        lengths=samples.lengths and measured(samples.lengths),
        ages=samples.ages and otoliths(samples.ages),
        growth_sample=samples.growth_sample and otoliths(samples.growth_sample),
        age_counts=table
        and AgeFrequency(table.ages, counts(table.counts, by_age(last_year, table.ages)), plus_group=table.plus_group),
    )
