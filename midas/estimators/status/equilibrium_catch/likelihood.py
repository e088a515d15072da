"""The log posterior of a fishery, with its gradient and Fisher's information.

Three kinds of count are multinomial: the catch's lengths, the ages of unmeasured fish, and the ages at each length.
A point holds ln L∞, ln K, K t0, ln CV, ln l50, ln width and ln(Z / M), and then the logarithm of each age's strength.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.linalg import toeplitz

from midas.data.arrays import Floats
from midas.estimators.plus_group import rough_survival
from midas.estimators.status.equilibrium_catch.counts import CatchCounts
from midas.estimators.status.equilibrium_catch.model import Fishery, catch_shares, numbers_alive

NAMES = Fishery._fields[:-1]
SHARED = len(NAMES)
# An age is counted from 1 January, and a fish born after September belongs to the next year's cohort.
LATEST_T0 = 0.74
_OUTLIERS = 0.002  # the share of fish that may be of any age and length, so that a misread one cannot bend the fit
_STEP = 1e-5
_AGE_SD = 0.05  # of an age's strength, besides what its cohorts give it
# Vague priors, as a mean and an sd, for when the catch holds no old fish, no young ones or no rising limb.
_LOG_LINF = 0.0, 0.25  # over the largest fish
_LENGTH_AT_BIRTH = 0.05, 0.1  # of -K t0, which is about L0 / L∞
_LOG_WIDTH = math.log(0.2), 1.0  # of the ogive's width over l50


class Expected(NamedTuple):
    """The share of every count, and how many sds each prior is from its mean. The rest are for the gradient."""

    shares: Floats
    priors: Floats
    catch: Floats
    at_length: Floats


class Likelihood:
    """The log probability of a point, at one M."""

    def __init__(self, counts: CatchCounts, held: Mapping[str, float], recruitment_cv: float) -> None:
        self.counts, self.held, self.m = counts, held, math.nan
        self.narrowest, self._largest = 0.3 * float(np.diff(counts.edges).min()), counts.largest
        in_class = counts.aged.sum(axis=1)
        self._filled = in_class.nonzero()
        self._aged = counts.aged[self._filled[0], :, self._filled[1]]
        parts = counts.lengths[None], counts.unmeasured[None], self._aged
        self._fish = np.concatenate([part.ravel() for part in parts])
        self._totals = np.concatenate([np.repeat(part.sum(axis=1), part.shape[1]) for part in parts])
        self._floor = np.concatenate([np.full(part.size, _OUTLIERS / part.shape[1]) for part in parts])

        at_age = self._aged.sum(axis=0) + counts.unmeasured
        self.ages = int(at_age.nonzero()[0].max(initial=-1)) + 1
        self.free = np.array([name not in held for name in NAMES] + [True] * self.ages)
        # Pooled years share cohorts, so neighbouring ages are alike in strength.
        years = counts.year_shares
        overlap = np.append(np.correlate(years, years, "full")[years.size - 1 :], np.zeros(self.ages))[: self.ages]
        covariance = math.log1p(recruitment_cv**2) * toeplitz(overlap) + _AGE_SD**2 * np.eye(self.ages)
        if counts.age_plus_group == self.ages - 1:  # it averages many cohorts, each a share S of the one before
            survival = rough_survival(at_age[: self.ages])
            scale = np.append(np.ones(self.ages - 1), math.sqrt((1 - survival) / (1 + survival)))
            covariance *= np.outer(scale, scale)
        self._precision = np.linalg.inv(covariance)

    def fishery(self, point: Floats) -> Fishery:
        """Return the fishery at a point."""
        values = dict(zip(NAMES, np.exp(point[:SHARED]).tolist(), strict=True)) | dict(self.held)
        values["t0"] = self.held.get("t0", min(point.item(2) / values["k"], LATEST_T0))
        values["width"] = max(values["width"], self.narrowest)
        values["f"] = self.held.get("f", self.m * math.expm1(point[SHARED - 1]))
        return Fishery(**values, m=self.m)

    def point(self, fishery: Fishery) -> Floats:
        """Return the point of a fishery whose cohorts are all alike."""
        linf, k, t0, cv, l50, width, f, m = fishery
        point = np.log([linf, k, 1, cv, l50, max(width, self.narrowest), max((f + m) / self.m, 0.3), *[1] * self.ages])
        point[2] = k * t0
        return point

    def expect(self, point: Floats) -> Expected:
        """Return what a point leads one to expect."""
        fishery = self.fishery(point)
        alive = numbers_alive(fishery, self.counts)
        alive[:, : self.ages] *= np.exp(point[SHARED:, None])
        catch = catch_shares(fishery, self.counts, alive)
        # At a length that no fish reaches, any age is as likely as another.
        at_length = alive[self._filled[0], :, self._filled[1]] + 1e-7 * alive.mean()
        at_length /= at_length.sum(axis=1, keepdims=True)
        shares = np.concatenate([catch.sum(axis=(0, 1)), catch.sum(axis=(0, 2)), at_length.ravel()])
        priors = [
            (math.log(fishery.linf / self._largest) - _LOG_LINF[0]) / _LOG_LINF[1] * self.free[0],
            (-fishery.k * fishery.t0 - _LENGTH_AT_BIRTH[0]) / _LENGTH_AT_BIRTH[1] * self.free[2],
            (math.log(fishery.width / fishery.l50) - _LOG_WIDTH[0]) / _LOG_WIDTH[1] * self.free[5],
        ]
        return Expected(shares + self._floor, np.array(priors), catch, at_length)

    def log_posterior(self, point: Floats, at: Expected) -> float:
        """Return the log posterior, but for a constant."""
        strengths = point[SHARED:]
        return float(
            self._fish @ np.log(at.shares) - (at.priors @ at.priors + strengths @ self._precision @ strengths) / 2
        )

    def score_and_information(self, point: Floats, at: Expected) -> tuple[Floats, Floats]:
        """Return the gradient and Fisher's information, over the free parameters."""
        slopes, prior_slopes = np.zeros((point.size, at.shares.size)), np.zeros((point.size, at.priors.size))
        for i in self.free[:SHARED].nonzero()[0]:
            near = self.expect(point + _STEP * (np.arange(point.size) == i))
            slopes[i], prior_slopes[i] = (near.shares - at.shares) / _STEP, (near.priors - at.priors) / _STEP
        if self.ages:
            slopes[SHARED:] = self._by_strength(at)
        score = slopes @ (self._fish / at.shares) - prior_slopes @ at.priors
        information = (slopes * (self._totals / at.shares)) @ slopes.T + prior_slopes @ prior_slopes.T
        score[SHARED:] -= self._precision @ point[SHARED:]
        information[SHARED:, SHARED:] += self._precision
        return score[self.free], information[np.ix_(self.free, self.free)]

    def _by_strength(self, at: Expected) -> Floats:
        """Return each share's derivative by each age's strength: that age gains, and all lose in proportion."""
        ages, at_age, at_length = self.ages, at.catch.sum(axis=2), at.at_length
        of_season = (at_age[:, :ages] / (at_age.sum(axis=1, keepdims=True) + 1e-300)).T
        is_age = np.eye(at_age.shape[1])[:ages]
        return np.hstack(
            [
                at.catch.sum(axis=0)[:ages] - of_season @ at.catch.sum(axis=1),
                is_age * at_age.sum(axis=0) - of_season @ at_age,
                (at_length * (is_age[:, None] - at_length.T[:ages, :, None])).reshape(ages, -1),
            ]
        )
