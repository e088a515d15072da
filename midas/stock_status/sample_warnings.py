"""Warnings about the samples and the life history, which hold for every method."""

import math

import numpy as np

from midas.estimators.growth_from_lengths.modes.samples import from_one_season
from midas.stock_status.biology import Biology
from midas.stock_status.method_result import MethodResult
from midas.stock_status.samples import Samples

_MOST_YEARS = 6


def sample_warnings(samples: Samples, biology: Biology, lead: MethodResult | None) -> list[str]:
    """Return the warnings that do not depend on the method."""
    warnings, lengths, years = [], samples.lengths, samples.years
    if lead and lead.values["m"].origin == "assumed":
        warnings.append(
            "M is from a formula, which can be out by half or more, and F = Z - M takes up that error. "
            "Give --natural-mortality or --max-age if you know better."
        )
    if lead and lead.values["maturity_l50"].origin == "assumed":
        warnings.append("The length at maturity is assumed, so SPR and F40% are rough. Give --maturity-l50.")
    if years and years[-1] - years[0] >= _MOST_YEARS:
        warnings.append(
            f"Samples from {years[0]} to {years[-1]} are pooled, so the status is their average. For the present one, "
            f"give --year {years[-1] - 4}:{years[-1]}."
        )
    if any(part and (part.counts % 1).any() for part in (lengths, samples.age_counts)):
        warnings.append("Some counts are not whole. If they were raised to the catch, the intervals are too narrow.")
    if lengths and lead and lead["k"] > 0.5 and from_one_season(lengths):
        warnings.append(
            "These fish grow fast, and the lengths do not span the year. The length method assumes that they do, and "
            "may mistake one cohort's size for the gear's effect."
        )
    if lengths and samples.ages:
        aged = np.sort(np.concatenate([samples.ages.lengths, samples.ages.unaged_lengths]))
        gap = np.abs(aged.searchsorted(lengths.edges[1:]) / aged.size - lengths.pooled.cumsum() / lengths.fish).max()
        if gap > max(0.1, 1.63 * math.sqrt(1 / aged.size + 1 / lengths.fish)):
            warnings.append(
                f"The aged fish differ in length from the measured ones, by {gap:.0%} of the fish at worst, so both "
                "cannot be random samples of one catch. Give otoliths chosen by length as --growth-sample."
            )
    return [*warnings, *biology.warnings]
