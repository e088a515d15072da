"""Total mortality from mean length over time, where it has changed (Gedamke and Hoenig 2006)."""

from midas.estimators.mortality_from_lengths.gedamke_hoenig.fit import GedamkeHoenig, gedamke_hoenig

__all__ = ["GedamkeHoenig", "gedamke_hoenig"]
