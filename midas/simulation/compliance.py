"""Implementation error: how the fishing that happens differs from what was ordered."""

from dataclasses import replace

import numpy as np

from midas.operating_model.controls import Controls
from midas.scenario.case import Case
from midas.streams import Streams, lognormal_factor


def as_fished(orders: Controls, case: Case, streams: Streams, year: int) -> tuple[Controls, np.ndarray | float]:
    """Return the controls that the fleets really follow, and each fleet's effort over its ordered effort."""
    error = case.implementation
    if not (error.bias or error.cv or error.creep):
        return orders, 1.0
    scores = [streams.of("compliance", fleet, year).standard_normal() for fleet in case.fleets]
    factors = (1 + error.bias) * np.array([lognormal_factor(error.cv, score) for score in scores])
    shared = float(np.average(factors, weights=orders.effort + 1e-300))
    limits = tuple(
        replace(limit, tonnes=limit.tonnes * (shared if limit.fleet is None else factors[limit.fleet]))
        for limit in orders.catch_limits
    )
    fished = orders._replace(
        effort=orders.effort * factors,
        catch_limits=limits,
        most_effort=None if orders.most_effort is None else orders.most_effort * factors,
        catchability=(1 + error.creep) ** year,
    )
    return fished, factors
