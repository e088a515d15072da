"""Yearly multipliers of recruitment and of past effort."""

import math
from collections.abc import Mapping

from midas.scenario.fleet import Fleet
from midas.scenario.recruitment import Recruitment
from midas.streams import Streams, autocorrelated, lognormal_factor


def recruitment_deviations(settings: Recruitment, normals: Mapping[int, float]) -> dict[int, float]:
    """Return each year's multiplier of recruitment, from its standard normal draw unless the scenario gives it."""
    cv, correlation, given = settings.cv, settings.autocorrelation, settings.past_deviations
    if given is None:
        scores = autocorrelated(normals, correlation, {0: normals[0]})
        return {year: lognormal_factor(cv, score) for year, score in scores.items()}
    # What is left of the nearest given deviation is kept apart from the scores, since at a CV of 0 it has no score.
    deviations, median = dict(zip(given.years, given.values, strict=True)), lognormal_factor(cv, 0)
    for year, score in autocorrelated(normals, correlation, dict.fromkeys(given.years, 0.0)).items():
        if year not in given.years:
            nearest = given.first_year if year < given.first_year else given.years[-1]
            left = (deviations[nearest] / median) ** (correlation ** abs(year - nearest))
            deviations[year] = lognormal_factor(cv, score) * left
    return deviations


def effort_deviations(name: str, fleet: Fleet, streams: Streams) -> dict[int, float]:
    """Return a fleet's multiplier of effort in each year that has one, from the start of its history to year 0."""
    if not (fleet.effort_variation and fleet.effort_history):
        return {}
    years = range(min(math.floor(fleet.effort_history.at[0]), 0), 1)
    normals = {year: streams.of("past effort", name, year).standard_normal() for year in years}
    scores = autocorrelated(normals, fleet.effort_variation.autocorrelation, {0: normals[0]})
    return {year: lognormal_factor(fleet.effort_variation.cv, score) for year, score in scores.items()}
