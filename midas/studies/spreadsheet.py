"""The source's otolith samples, which came from a spreadsheet and not from its simulator (section 4.3.1.2)."""

import numpy as np

from midas.biology.growth import Growth
from midas.data.ages import AgeReadings
from midas.errors import AssessmentError
from midas.estimators.growth_from_ages.von_bertalanffy import fit_von_bertalanffy
from midas.operating_model.individuals import GrowthSpread
from midas.scenario.case import Case
from midas.scenario.fleet import Selectivity
from midas.streams import Streams

_FISH = 500
_CLASSES, _WIDTH = np.arange(6, 48, 2), 2
_SHARES_OF_LIFE = (np.arange(40) + 0.5) / 40


def spreadsheet_growth(case: Case, *, as_simulated: bool) -> np.ndarray:
    """Return L∞ and K, each for every replicate, fitted to samples that follow the source's account. NaN is a failure.

    Each of 500 fish is put at a random length in each class, and picked by its chance of living to that length.

    Args:
        as_simulated: Also weight a fish by how long it stays in the class, as a sample of a living stock does, drop it
            at `max_age`, and take 10 from the last class, not 5. The result is then a check on the simulator that
            shares none of its time steps, deaths or sampling.
    """
    estimates = np.full((2, case.replicates), np.nan)
    for replicate in range(case.replicates):
        rng = Streams(case.seed, replicate).of("growth_sample", "spreadsheet", 0)
        try:
            fit = fit_von_bertalanffy(_sample(case, rng, as_simulated), decimal_ages=True)
        except AssessmentError:
            continue
        if fit.converged:
            estimates[:, replicate] = fit.growth.linf, fit.growth.k
    return estimates


def _sample(case: Case, rng: np.random.Generator, as_simulated: bool) -> AgeReadings:
    stock, fleet = case.stocks["emperor"], case.fleets["handline"].on("emperor")
    assert isinstance(fleet.selectivity, Selectivity)
    parameters = np.empty((3, _FISH), np.float32)
    scores = rng.standard_normal((3, _FISH), np.float32)
    GrowthSpread(stock.growth, stock.growth.variability).draw(scores, np.eye(3), *parameters)

    ages, lengths = [], []
    for lowest in _CLASSES:
        length = lowest + _WIDTH * rng.random(_FISH)
        reaches = (parameters[2] < length) & (length < parameters[0])
        length, (linf, k, l0) = length[reaches], parameters[:, reaches].astype(float)
        curves = Growth(linf, k, np.log1p(-l0 / linf) / k)
        age = curves.age_at(length)
        selected = fleet.selectivity.ogive.at(curves.length_at(np.outer(_SHARES_OF_LIFE, age))).mean(axis=0)
        weight = np.exp(-(stock.natural_mortality + fleet.initial_f * selected) * age)
        if as_simulated:
            weight *= (age < stock.lifespan) / (k * (linf - length))
        picks = rng.choice(age.size, 5 if lowest == _CLASSES[-1] and not as_simulated else 10, p=weight / weight.sum())
        ages.append(age[picks])
        lengths.append(length[picks])
    return AgeReadings(np.concatenate(ages), np.concatenate(lengths))
