"""Growth, selectivity and F together, from the catch of a steady fishery on fish that differ in L∞."""

from midas.estimators.status.equilibrium_catch.counts import CatchCounts, count_catch
from midas.estimators.status.equilibrium_catch.fit import EquilibriumCatchFit, fit_equilibrium_catch

__all__ = ["CatchCounts", "EquilibriumCatchFit", "count_catch", "fit_equilibrium_catch"]
