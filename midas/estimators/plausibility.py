"""Whether a given length suits the fish. The usual fault is a length in mm beside fish in cm, or the reverse."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import numpy as np

from midas.biology.ogives import Ogive
from midas.data.ages import AgeReadings
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause
from midas.estimators.checks import Range

Given = float | Range | Ogive | None

# Each kind of length over that of the large fish, at the least and the most. A wrong unit is a factor of 10. A small
# length at capture is odd but possible, so it is only doubted.
_LIMITS = {
    "linf": (1 / 3, 5.0),
    "maturity_l50": (0.1, 3.0),
    "maturity_l95": (0.0, 4.0),
    "selectivity_l50": (0.0, 3.0),
    "selectivity_l95": (0.0, 4.0),
    "from_length": (0.0, 3.0),
    "fit_range": (0.1, 3.0),
}
_LARGE = 0.99  # the quantile that stands for the largest fish, since the very largest may be a slip of the pen
_DOUBTFULLY_SMALL = 0.1
# Fish differ in L∞, so in a stock that lives long many pass the mean. But they do not pass it by far.
_MANY_ABOVE_LINF, _MOST_ABOVE_LINF, _FAR_ABOVE_LINF = 0.1, 0.3, 1.35
_HIGH_LINF = 2.0

_is_checking = ContextVar("is_checking", default=True)


@contextmanager
def unchecked() -> Iterator[None]:
    """Take lengths as they come. In the closed loop no unit can be wrong, and a poor estimate must have its effect."""
    token = _is_checking.set(False)
    try:
        yield
    finally:
        _is_checking.reset(token)


def is_checking() -> bool:
    """Whether estimators are to spend time on doubts about plausibility."""
    return _is_checking.get()


class Sizes(NamedTuple):
    """The lengths of some fish, rising: the least and the most that each may be, and how many fish are so."""

    least: Floats
    most: Floats
    counts: Floats
    unit: str | None

    @classmethod
    def of(cls, *samples: LengthFrequency | AgeReadings | None) -> "Sizes":
        """Pool some samples."""
        parts, unit = [np.empty((3, 0))], None
        for sample in filter(None, samples):
            if isinstance(sample, AgeReadings):
                lengths = np.append(sample.lengths, sample.unaged_lengths)
                parts.append(np.array([lengths, lengths, np.ones(lengths.size)]))
            else:
                parts.append(np.array([sample.edges[:-1], sample.edges[1:], sample.pooled]))
            unit = sample.unit
        table = np.hstack(parts)
        least, most, counts = table[:, table[1].argsort()]
        return cls(least, most, counts, unit)

    @property
    def large(self) -> float:
        """The length that 99% of the fish do not pass, or 0 if there are none."""
        below = self.counts.cumsum()
        return float(self.most[below.searchsorted(_LARGE * below[-1])]) if self.counts.any() else 0.0


def scale_fault(large: float, unit: str | None, given: Mapping[str, Given], *, within: float = math.inf) -> str | None:
    """Say which length is out of all proportion to the large fish, if one is. A range is so only if all of it is.

    Args:
        given: By the names of `_LIMITS`, or as the ogives "maturity" and "selectivity".
        within: A narrower factor, either way, for a model that needs one.
    """
    for name, (low, high) in _ranges(given):
        least, most = max(_LIMITS[name][0], 1 / within), min(_LIMITS[name][1], within)
        if large and (low > most * large or 0 < high < least * large):
            value = f"{low:.4g}" if low == high else f"{low:.4g} to {high:.4g}"
            remedy = "Give it in the unit of the fish's lengths."
            if unit:
                remedy = f"Give it in {unit}" + (": is this in mm?" if low > large else ", and check the file's unit.")
            fish = f"{large:.4g} {unit or ''}".strip()
            return f"{name} is {value}, and the largest fish are about {fish}. Both must be in one unit. {remedy}"
    return None


def check_lengths(*samples: LengthFrequency | AgeReadings | None, **given: Given) -> list[str]:
    """Refuse lengths that are out of all proportion to the samples, and return the doubts about the others."""
    if not is_checking():
        return []
    sizes = Sizes.of(*samples)
    if fault := scale_fault(sizes.large, sizes.unit, given):
        raise AssessmentError(Cause.BEYOND_LINF, fault)
    return doubts(sizes, given)


def doubts(sizes: Sizes, given: Mapping[str, Given]) -> list[str]:
    """Say which lengths are possible for these fish, but unlikely."""
    if not (large := sizes.large):
        return []
    warnings = _small_lengths(given, large, f"the largest fish, about {large:.4g}")
    for low, high in (ends for name, ends in _ranges(given) if name == "linf"):
        above, fish = sizes.counts[sizes.least >= high].sum(), sizes.counts.sum()
        if above > fish * (_MANY_ABOVE_LINF if large > _FAR_ABOVE_LINF * high else _MOST_ABOVE_LINF):
            warnings.append(
                f"{share_of_fish(above, fish)} are longer than L∞ ({high:.4g}), and the largest are about {large:.4g}. "
                "Unless fish live long past their full size, L∞ is too low, and so is any mortality that rests on it."
            )
        elif low > _HIGH_LINF * large:
            warnings.append(
                f"L∞ ({low:.4g}) is over twice the largest fish, about {large:.4g}. If it is too high, or the gear "
                "misses large fish, any mortality that rests on it is too high."
            )
    return warnings


def doubts_beside(reference: str, length: float, **given: Given) -> list[str]:
    """Without samples, say which lengths are too small or too large beside another, such as L∞."""
    if not is_checking():
        return []
    return _small_lengths(given, length, f"{reference} ({length:.4g})") + [
        f"{name} is {low:.4g}, far above {reference} ({length:.4g}). Check that both are in one unit."
        for name, (low, _) in _ranges(given)
        if low > _LIMITS[name][1] * length
    ]


def share_of_fish(some: float, fish: float) -> str:
    """Write how many of the fish something holds for."""
    return f"{some:,.7g} of {fish:,.7g} fish ({100 * some / fish:.3g}%)"


def _small_lengths(given: Mapping[str, Given], length: float, described: str) -> list[str]:
    return [
        f"{name} is {high:.4g}, under a tenth of {described}. Check that both are in one unit."
        for name, (_, high) in _ranges(given)
        if 0 < high < _DOUBTFULLY_SMALL * length and not name.endswith("l95")
    ]


def _ranges(given: Mapping[str, Given]) -> Iterator[tuple[str, Range]]:
    for name, value in given.items():
        if isinstance(value, Ogive):
            yield from _ranges({f"{name}_l50": value.l50, f"{name}_l95": value.l95})
        elif isinstance(value, float):
            yield name, (value, value)
        elif value is not None:
            yield name, (float(np.min(value)), float(np.max(value)))  # type: ignore[arg-type]
