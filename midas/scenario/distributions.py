"""Stock and fleet settings that are drawn afresh for each replicate."""

import math
from collections.abc import Iterator, Mapping
from statistics import NormalDist
from typing import Any, Literal, Self

from pydantic import model_validator

from midas.biology.growth_types import log_sd
from midas.scenario.dotted import KeyPath
from midas.schema.section import REQUIRED, KeyProblem, Section, key
from midas.schema.values import Number, Positive

UPPER_POINTS = {"l50": ("l75", "l95", "l25"), "a50": ("a95",)}  # of an ogive, which move with a drawn midpoint

Weights = tuple[tuple[str, float], ...]

_NEEDS = {
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "normal": ("mean", "sd"),
    "lognormal": ("median", "cv"),
}


class Distribution(Section):
    """Stands in for any number under `stocks` or `fleets`. Commands that run no campaign use its median."""

    distribution: Literal["uniform", "triangular", "normal", "lognormal"] = key(REQUIRED, "The family.")
    low: Number | None = key(None, "The least value. It cuts off a normal or lognormal.")
    high: Number | None = key(None, "The greatest value. It cuts off a normal or lognormal.")
    mode: Number | None = key(None, "Triangular: the peak.")
    mean: Number | None = key(None, "Normal: the mean.")
    sd: Positive | None = key(None, "Normal: the standard deviation.")
    median: Positive | None = key(None, "Lognormal: the median.")
    cv: Positive | None = key(None, "Lognormal: the CV.", le=10)

    @model_validator(mode="after")
    def _check(self) -> Self:
        needs = _NEEDS[self.distribution]
        given = self.given("low", "high", "mode", "mean", "sd", "median", "cv")
        if not set(needs) <= set(given) <= {*needs, "low", "high"}:
            raise KeyProblem("distribution", f"is {self.distribution}, which takes {' and '.join(needs)}.")
        low, high = self._bounds
        if low >= high or not low <= (low if self.mode is None else self.mode) <= high:
            raise KeyProblem("high", "must be above low, with any mode between them.")
        if self.distribution in ("normal", "lognormal") and self._share_below(high) - self._share_below(low) < 1e-6:
            raise KeyProblem("low", "and high leave almost none of the distribution. Widen them.")
        return self

    @property
    def _bounds(self) -> tuple[float, float]:
        return -math.inf if self.low is None else self.low, math.inf if self.high is None else self.high

    @property
    def _normal(self) -> NormalDist:
        if self.median and self.cv:
            return NormalDist(math.log(self.median), log_sd(self.cv) or 1e-300)
        return NormalDist(self.mean or 0, self.sd or 1)

    def _share_below(self, value: float) -> float:
        if self.median:
            return self._normal.cdf(math.log(value)) if value > 0 else 0
        return self._normal.cdf(value)

    def quantile(self, share: float) -> float:
        """Return the value that this share of draws fall below."""
        low, high = self._bounds
        if self.distribution == "uniform":
            return low + share * (high - low)
        if self.mode is not None:
            if share * (high - low) < self.mode - low:
                return low + math.sqrt(share * (high - low) * (self.mode - low))
            return high - math.sqrt((1 - share) * (high - low) * (high - self.mode))
        first, last = self._share_below(low), self._share_below(high)
        value = normal_quantile(self._normal, first + share * (last - first))
        return math.exp(value) if self.median else value


def normal_quantile(normal: NormalDist, share: float) -> float:
    """Return a quantile that is finite even at a share of 0 or 1."""
    return normal.inv_cdf(min(max(share, 1e-16), 1 - 1e-16))


class Drawn(Section):
    """Where in a scenario a distribution stood.

    Attributes:
        weights: If it is correlated, its normal score is the sum of these keys' independent scores, by these weights.
    """

    path: KeyPath
    table: Distribution
    weights: Weights = ()

    @property
    def dotted(self) -> str:
        """The key, as a user writes it."""
        return ".".join(self.path)

    def value_at(self, share: float) -> float:
        """Return the setting at a quantile, without the last bits of rounding noise."""
        value = float(f"{self.table.quantile(share):.12g}")
        return round(value) if self.path[-1] in ("max_age", "start") else value


def distributions_in(node: Any, path: KeyPath) -> Iterator[tuple[KeyPath, Mapping[str, Any]]]:
    """Yield every table below a node that names a distribution, with its place."""
    if isinstance(node, Mapping) and isinstance(node.get("distribution"), str):
        yield path, node
    elif isinstance(node, Mapping | list | tuple):
        for part, child in node.items() if isinstance(node, Mapping) else enumerate(node):
            yield from distributions_in(child, (*path, str(part)))
