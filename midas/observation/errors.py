"""Observation error in measuring and ageing fish."""

import numpy as np

from midas.schema.monitoring import AgeingError, LengthError


def measure(lengths: np.ndarray, error: LengthError, rng: np.random.Generator) -> np.ndarray:
    """Return lengths as they are written down."""
    if not (error.bias or error.sd):
        return lengths
    return np.maximum(lengths + error.bias + error.sd * rng.standard_normal(lengths.size), 0)


def read_otoliths(
    ages: np.ndarray, error: AgeingError, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray | slice]:
    """Return whole ages as they are read, and which otoliths could be read."""
    if not (error.bias or error.cv or error.unreadable):
        return ages, slice(None)
    biased = _biased(ages, error.bias, rng)
    read = np.maximum(np.rint(biased + error.cv * ages * rng.standard_normal(ages.size)), 0)
    return read, rng.random(ages.size) >= error.unreadable


def weigh_otoliths(
    ages: np.ndarray, time_of_year: np.ndarray, cv: float, bias: float, rng: np.random.Generator
) -> np.ndarray:
    """Return whole ages as a regression on otolith weight predicts them. It is fitted to readings with this `bias`."""
    factors = 1 + cv * rng.standard_normal(ages.size)
    predicted = ((_biased(ages, bias, rng) if bias else ages) + time_of_year) * factors
    return np.maximum(np.rint(predicted - time_of_year), 0)


def _biased(ages: np.ndarray, bias: float, rng: np.random.Generator) -> np.ndarray:
    """Rounding the biased age at random keeps its mean, where rounding to the nearest would hide a small bias."""
    return np.floor(ages * (1 + bias) + rng.random(ages.size))
