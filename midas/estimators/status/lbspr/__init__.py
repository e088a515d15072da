"""LBSPR: selectivity, F/M and the spawning potential ratio from one length composition (Hordyk et al. 2016)."""

from midas.estimators.status.lbspr.fit import LbsprFit, lbspr
from midas.estimators.status.lbspr.model import lbspr_composition, lbspr_spr

__all__ = ["LbsprFit", "lbspr", "lbspr_composition", "lbspr_spr"]
