"""How individuals differ in growth, from each fish's lengths at several ages."""

from midas.estimators.growth_from_rings.variability.fit import GrowthVariability, growth_variability

__all__ = ["GrowthVariability", "growth_variability"]
