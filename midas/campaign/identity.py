"""When two sets of runs belong to one campaign."""

import functools
import hashlib
import textwrap
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import tomli_w

from midas.campaign.provenance import provenance
from midas.scenario.scenario import Scenario
from midas.scenario.variations import value_as_text
from midas.words import printable

# Changing these changes no run that has been made.
_FREE_KEYS = ("replicates", "economics", "objectives")


@dataclass(frozen=True)
class Campaign:
    """A scenario, and the version of the model that runs it: by default this one.

    `stored_text` is the scenario as a file or a folder of batches has it. Written out again, it would gain the keys
    that midas has gained since, and so lose its identity.
    """

    scenario: Scenario
    provenance: dict[str, Any] = field(default_factory=provenance)
    stored_text: str | None = None

    @functools.cached_property
    def text(self) -> str:
        """The scenario as TOML, as the version that runs it writes it."""
        return self.stored_text or self.scenario.to_toml()

    @property
    def version(self) -> str:
        """The release, and the hash of the model's source."""
        versions = self.provenance["versions"]
        return f"{versions['midas']} (model {versions.get('model')})"

    @functools.cached_property
    def identity(self) -> str:
        """Equal for campaigns whose runs may be mixed."""
        return hashlib.sha256(f"{self.version}\n{tomli_w.dumps(self._simulated())}".encode()).hexdigest()[:16]

    def _simulated(self) -> dict[str, Any]:
        return {key: value for key, value in tomllib.loads(self.text).items() if key not in _FREE_KEYS}

    def mismatch(self, other: "Campaign") -> str | None:
        """Say why another campaign's runs cannot be taken into this one, or return None if they can."""
        if other.version != self.version:
            return f"results from midas {other.version}, and not {self.version}"
        if other.identity != self.identity:
            where = next(_differences(other._simulated(), self._simulated()), "its tables are in another order")
            return f"the results of a different scenario ({printable(where)})"
        if (theirs := other.scenario.base.replicates) > (ours := self.scenario.base.replicates):
            return f"this scenario with {theirs:,} replicates, which is more than {ours:,}"
        return None


def _differences(theirs: dict[str, Any], ours: dict[str, Any], prefix: str = "") -> Iterator[str]:
    """Yield a clause on each key of another scenario that is not as it is in this one."""
    for key in theirs | ours:
        dotted, there, here = prefix + key, theirs.get(key), ours.get(key)
        if isinstance(there, dict) and isinstance(here, dict):
            yield from _differences(there, here, f"{dotted}.")
        elif there is None or here is None:
            yield f"it {'has no' if there is None else 'also has'} {dotted}"
        elif there != here and key == "digest":
            yield f"{prefix.removesuffix('.')} had other code"
        elif there != here and prefix == "draws." and len(there) == len(here):
            row = next(row for row, pair in enumerate(zip(there, here, strict=True), 1) if pair[0] != pair[1])
            yield f"row {row} of its draws has another {key}"
        elif there != here:
            yield f"its {dotted} is {_brief(there)}, not {_brief(here)}"


def _brief(value: Any) -> str:
    return textwrap.shorten(value_as_text(value), 60, placeholder=" ...")
