"""ELEFAN: growth from the way that modes move through length samples."""

from midas.estimators.growth_from_lengths.elefan.fit import ElefanFit, elefan
from midas.estimators.growth_from_lengths.elefan.restructure import restructure
from midas.estimators.growth_from_lengths.elefan.score import ElefanScore, elefan_score, elefan_surface

__all__ = ["ElefanFit", "ElefanScore", "elefan", "elefan_score", "elefan_surface", "restructure"]
