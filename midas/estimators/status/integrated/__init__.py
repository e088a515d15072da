"""A statistical catch-at-age assessment in which gear selects among fast and slow growers."""

from midas.estimators.status.integrated.data import FisheryData
from midas.estimators.status.integrated.fit import IntegratedFit, integrated_assessment

__all__ = ["FisheryData", "IntegratedFit", "integrated_assessment"]
