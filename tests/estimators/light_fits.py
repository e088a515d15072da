"""Fits whose kernels are all light. As a program, it pickles them, and says after each step whether numba is loaded."""

import pickle
import sys

import numpy as np

import midas
from midas import fit
from midas.errors import AssessmentError


def light_fits():
    random, growth = np.random.default_rng(4), midas.Growth(48, 0.2, -1)
    ages = 1.0 + random.geometric(0.3, 200)
    lengths = growth.length_at(ages) * random.lognormal(0, 0.08, ages.size)
    readings, measured = midas.AgeReadings(ages, lengths), midas.LengthFrequency.from_lengths(lengths)
    fits = [
        fit.growth(readings),
        fit.growth(readings, t0=-1, weights=ages),
        fit.catch_curve(readings.frequency(), weighted=True),
        fit.chapman_robson(readings.frequency()),
        fit.length_catch_curve(measured, growth),
    ]
    try:
        fit.growth(midas.AgeReadings(ages, 60 - lengths))
    except AssessmentError as error:
        fits.append(error.cause)
    return fits


if __name__ == "__main__":
    fits, loaded = light_fits(), ["numba" in sys.modules]
    midas.AgeReadings(np.ones(10**6), np.ones(10**6))
    sys.stdout.buffer.write(pickle.dumps((fits, [*loaded, "numba" in sys.modules])))
