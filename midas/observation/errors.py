"""Observation error in measuring and ageing fish."""

import numpy as np
from numpy.random import Generator

from midas.compiled import kernel
from midas.schema.monitoring import AgeingError, LengthError
from midas.streams import SharedStream


def measure(lengths: np.ndarray, error: LengthError, stream: SharedStream) -> np.ndarray:
    """Return lengths as they are written down."""
    if not (error.bias or error.sd):
        return lengths
    return np.maximum(lengths + error.bias + error.sd * stream.take(Generator.standard_normal, lengths.size), 0)


def read_otoliths(ages: np.ndarray, error: AgeingError, stream: SharedStream) -> tuple[np.ndarray, np.ndarray | None]:
    """Return whole ages as they are read, and which otoliths could be read, or None if all can."""
    if not (error.bias or error.cv or error.unreadable):
        return ages, None
    uniforms, normals, clarity = stream.take(_draws_of_readings, ages.size)
    read = np.empty(ages.size)
    _read(ages, error.bias, uniforms, error.cv, normals, read)
    return read, clarity >= error.unreadable if error.unreadable else None


def weigh_otoliths(
    ages: np.ndarray, time_of_year: np.ndarray, cv: float, bias: float, stream: SharedStream
) -> np.ndarray:
    """Return whole ages as a regression on otolith weight predicts them. It is fitted to readings with this `bias`."""
    normals = stream.take(Generator.standard_normal, ages.size)
    if bias:
        ages, _ = read_otoliths(ages, AgeingError(bias=bias), stream)
    return np.maximum(np.rint((ages + time_of_year) * (1 + cv * normals) - time_of_year), 0)


def _draws_of_readings(rng: Generator, fish: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return rng.random(fish), rng.standard_normal(fish), rng.random(fish)


@kernel(allocates=False)
def _read(
    ages: np.ndarray, bias: float, uniforms: np.ndarray, cv: float, normals: np.ndarray, read: np.ndarray
) -> None:
    for i in range(len(ages)):
        # Rounding the biased age at random keeps its mean, where rounding to the nearest would hide a small bias.
        biased = np.floor(ages[i] * (1 + bias) + uniforms[i])
        age = np.rint(biased + cv * ages[i] * normals[i])
        read[i] = age if age > 0 else 0.0
