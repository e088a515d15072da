"""A cohort as a few types of fish, from slow growers to fast, each at a score on the standard normal curve."""

import math

import numpy as np


def growth_types(count: int, reach: float) -> tuple[np.ndarray, np.ndarray]:
    """Return evenly spaced scores from -`reach` to `reach`, and the share of the recruits at each."""
    scores = np.linspace(-reach, reach, count)
    density = np.exp(-(scores**2) / 2)
    return scores, density / density.sum()


def log_sd(cv: float) -> float:
    """Return the sd of the logarithm of a lognormal variable that has this CV."""
    return math.sqrt(math.log1p(cv**2))


# Every model of ours is fitted and reported on these. LBSPR's groups are part of its published definition.
TYPES = 24
SCORES, SHARES = growth_types(TYPES, 3.6)
