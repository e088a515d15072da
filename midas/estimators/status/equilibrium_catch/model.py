"""The numbers at age and length that a steady fishery leaves.

A fish with the normal score z has the length μ(t) exp(σ z), where μ is the von Bertalanffy curve and σ² = ln(1 + CV²).
It survives to age t with the chance exp(-M t - F H), where H is the gear's logistic ogive summed along its own growth.
So the gear takes the fast growers first, and the old fish that are left are the slow ones.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, ndtr

from midas.biology.growth import Growth
from midas.biology.growth_types import SCORES, log_sd
from midas.biology.ogives import Ogive
from midas.data.arrays import Floats
from midas.estimators.numerical.ogive_means import mean_between
from midas.estimators.per_recruit.monthly_per_recruit import MonthlyPerRecruit, monthly_per_recruit
from midas.estimators.status.equilibrium_catch.counts import CatchCounts

_STEPS = 96
_LEAST_LENGTH = 0.005  # of L∞, for fish younger than t0


class Fishery(NamedTuple):
    """A stock and its gear. `width` runs from the length at 50% selection to that at 95%."""

    linf: float
    k: float
    t0: float
    cv_linf: float
    l50: float
    width: float
    f: float
    m: float

    @property
    def growth(self) -> Growth:
        """The curve of the median fish, before any fishing."""
        return Growth(self.linf, self.k, self.t0)

    @property
    def selectivity(self) -> Ogive:
        """The gear's ogive."""
        return Ogive.from_l95(self.l50, self.l50 + self.width)

    def per_recruit(self, maturity: Ogive, **weight: float) -> MonthlyPerRecruit:
        """Return the monthly per-recruit model, on the growth types of the fit. It takes `weight_a` and `weight_b`."""
        alike = monthly_per_recruit(
            self.growth, natural_mortality=self.m, selectivity=self.selectivity, maturity=maturity, **weight
        )
        return replace(alike, cv_linf=self.cv_linf)


def numbers_alive(fishery: Fishery, counts: CatchCounts) -> Floats:
    """Return the fish alive for each recruit, of shape (seasons, ages, classes). A plus group holds all older ones."""
    years, sigma = counts.aged.shape[1], log_sd(fishery.cv_linf)
    ages = (counts.seasons[:, None] + np.arange(years)).ravel()
    log_median = np.log(_median(fishery, ages))[:, None]
    below = ndtr((np.log(counts.edges[1:-1]) - log_median) / sigma)
    in_class = np.diff(below, prepend=0.0, append=1.0)

    place = np.clip((np.log(counts.mid_lengths) - log_median) / sigma - SCORES[0], 0, np.ptp(SCORES) - 1e-9)
    exposure = _exposure(fishery, sigma, ages, years)
    exposure = _between(exposure.ravel(), place / (SCORES[1] - SCORES[0]) + SCORES.size * np.arange(ages.size)[:, None])
    hazard = fishery.m * ages[:, None] + fishery.f * exposure
    alive = (in_class * np.exp(-np.maximum(hazard, 0))).reshape(counts.aged.shape)
    if (last := counts.age_plus_group) is not None and last < years:
        alive[:, last] = alive[:, last:].sum(axis=1)
        alive[:, last + 1 :] = 0
    return alive


def catch_shares(fishery: Fishery, counts: CatchCounts, alive: Floats) -> Floats:
    """Return the share of the sampled catch in each season, age and class."""
    caught = alive * mean_between(fishery.selectivity, counts.edges)
    return caught * (counts.season_shares / (caught.sum(axis=(1, 2)) + 1e-300))[:, None, None]


def _median(fishery: Fishery, ages: Floats) -> Floats:
    return np.maximum(fishery.growth.length_at(np.maximum(ages, fishery.t0)), _LEAST_LENGTH * fishery.linf)


def _exposure(fishery: Fishery, sigma: float, ages: Floats, years: int) -> Floats:
    """Return H at each age and score. The steps are short while fish are young, and grow fast."""
    bounds = years * np.linspace(0, 1, _STEPS + 1) ** 2
    lengths = _median(fishery, (bounds[:-1] + bounds[1:]) / 2)[:, None] * np.exp(sigma * SCORES)
    selected = expit(fishery.selectivity.slope * (lengths - fishery.l50))
    summed = np.vstack([np.zeros(SCORES.size), np.cumsum(selected * np.diff(bounds)[:, None], axis=0)])
    step = bounds.searchsorted(ages, "right") - 1
    return summed[step] + selected[step] * (ages - bounds[step])[:, None]


def _between(values: Floats, places: Floats) -> Floats:
    """Interpolate at fractional indices."""
    low = places.astype(np.intp)
    left = values[low]
    return left + (places - low) * (values[low + 1] - left)
