"""Random streams keyed by what they are for, and never by the order of work."""

import hashlib
import math
import struct
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np

Drawn = TypeVar("Drawn")

_MOST_SHARED = 5000  # values in one draw. Larger draws are made again, to save memory.


class Streams:
    """The random numbers of one replicate. Every case and procedure of a scenario shares them.

    The seed, replicate, process and subject make a Philox key, and the year picks a stretch of its counter. That gives
    each year an independent stream, for a tenth of the cost of seeding a new generator.
    """

    def __init__(self, seed: int, replicate: int) -> None:
        self.seed, self.replicate = seed, replicate
        self._generators: dict[tuple[str, str], tuple[np.random.Generator, Any]] = {}
        self._drawn: dict[tuple[Any, ...], Any] = {}

    def of(self, process: str, subject: str, year: int) -> np.random.Generator:
        """Start the stream of one process, for one stock or fleet, in one year. It ends that process's last one."""
        if (process, subject) not in self._generators:
            name = hashlib.blake2b(f"{process}\0{subject}".encode(), digest_size=8).digest()
            key = np.frombuffer(struct.pack("<QI8s", self.seed, self.replicate, name), "<u4")
            bits = np.random.Philox(np.random.SeedSequence(key))
            fresh: Any = bits.state  # it is quicker to set from lists than from arrays
            fresh |= {"state": {k: v.tolist() for k, v in fresh["state"].items()}, "buffer": fresh["buffer"].tolist()}
            self._generators[process, subject] = np.random.Generator(bits), fresh
        generator, fresh = self._generators[process, subject]
        fresh["state"]["counter"][-1] = year % 2**64
        generator.bit_generator.state = fresh
        return generator

    def shared(self, process: str, subject: str, year: int) -> "SharedStream":
        """Start the same stream as `of`, in a form that does not draw again what another branch has drawn."""
        return SharedStream(self, (process, subject, year), self._drawn)

    def noise(self, process: str, subject: str, year: int, cv: float) -> float:
        """Return a year's lognormal error, which has a mean of 1."""
        if not cv:
            return 1.0
        return lognormal_factor(cv, self.shared(process, subject, year).take(np.random.Generator.standard_normal))


class SharedStream:
    """A stream whose draws are kept under all the requests that led to them. They must never be changed in place."""

    __slots__ = "_drawn", "_generator", "_key", "_streams"

    def __init__(self, streams: Streams, name: tuple[str, str, int], drawn: dict[tuple[Any, ...], Any]) -> None:
        self._streams, self._drawn = streams, drawn
        self._key: tuple[Any, ...] = name
        self._generator: np.random.Generator | None = None

    def take(self, draw: Callable[..., Drawn], *arguments: Any) -> Drawn:
        """Return `draw(generator, *arguments)`. The first argument, if any, is its size or a tuple of sizes."""
        key: tuple[Any, ...] = (*self._key, (draw, arguments))
        self._key = key
        if self._generator is None:
            if (kept := self._drawn.get(key)) is not None:
                return kept
            self._generator = self._streams.of(*key[:3])
            for earlier, its_arguments in key[3:-1]:  # to reach this place in the stream
                earlier(self._generator, *its_arguments)
        values = draw(self._generator, *arguments)
        size = arguments[0] if arguments else 1
        if (sum(size) if type(size) is tuple else size) <= _MOST_SHARED:
            self._drawn[key] = values
        return values


def autocorrelated(normals: Mapping[int, float], correlation: float, fixed: Mapping[int, float]) -> dict[int, float]:
    """Turn each year's standard normal draw into an AR(1) series of scores, through a span of years that is `fixed`.

    The series runs outwards from that span, which it can since it looks the same backwards. So no year's score depends
    on how long the history is.
    """
    scores, fresh = dict(fixed), math.sqrt(1 - correlation**2)
    for year in range(max(fixed) + 1, max(normals) + 1):
        scores[year] = correlation * scores[year - 1] + fresh * normals[year]
    for year in range(min(fixed) - 1, min(normals) - 1, -1):
        scores[year] = correlation * scores[year + 1] + fresh * normals[year]
    return scores


def lognormal_factor(cv: float, score: float) -> float:
    """Turn a standard normal score into a lognormal multiplier with a mean of 1 and this CV."""
    variance = math.log1p(cv**2)
    return math.exp(score * math.sqrt(variance) - variance / 2)
