"""What the samples that a procedure took cost, after Pilling et al. (1999), section 10.2.1."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from midas.scenario.economics import Costs, OtolithCosts, SampleCosts
from midas.schema.monitoring import FISH_SOURCES, Monitoring

OTOLITH_SOURCES = tuple(source for source in FISH_SOURCES if source != "lengths")
_STRATIFIED = ("age_length_key", "growth_sample")


@dataclass(frozen=True)
class Bill:
    """The costs of lengths, or of otoliths. Each array is (replicate, year, stock), and year 0 bears the history.

    Attributes:
        fish: Those paid for, with any that replace unreadable ones.
        samples: The yearly collections that they came in.
        sampling: The costs that grow with the number of fish, by class.
        sharing: The species among which the equipment is shared, as (replicate,).
    """

    fish: np.ndarray
    samples: np.ndarray
    sampling: Mapping[str, np.ndarray]
    analysis: np.ndarray
    equipment: np.ndarray
    sharing: np.ndarray

    @property
    def variable(self) -> np.ndarray:
        """All the costs that grow with the number of fish."""
        return np.sum(list(self.sampling.values()), axis=0)


def bills(taken: Mapping[str, np.ndarray], monitoring: Monitoring, costs: Costs) -> dict[str, Bill]:
    """Price the fish that one procedure took from each source, which are given as (replicate, year, stock).

    Returns:
        A bill for "lengths" and one for "otoliths".
    """
    used = {source: fish.any(axis=1) for source, fish in taken.items()}
    any_otoliths = np.any([used[source] for source in OTOLITH_SOURCES], axis=0)
    sectioned = np.any([used[source] for source in OTOLITH_SOURCES if source != "otolith_weights"], axis=0)
    saw = costs.otoliths.in_house_equipment * (costs.otoliths.preparation == "in_house")
    # Fish whose otoliths are taken are measured too.
    board = [(costs.lengths.equipment, used["lengths"] | any_otoliths)]
    laboratory = [(costs.otoliths.equipment, any_otoliths), (saw, sectioned)]
    return {
        "lengths": _bill({"lengths": taken["lengths"]}, monitoring, costs.lengths, board),
        "otoliths": _bill({name: taken[name] for name in OTOLITH_SOURCES}, monitoring, costs.otoliths, laboratory),
    }


def _bill(
    taken: Mapping[str, np.ndarray], monitoring: Monitoring, costs: SampleCosts, items: list[tuple[float, np.ndarray]]
) -> Bill:
    """Price some sources. `items` has the price of each piece of equipment, and which stocks need it."""
    fish, samples, equipment = np.zeros((3, *next(iter(taken.values())).shape))
    sampling = {"travel": np.zeros_like(fish)}
    for source, counts in taken.items():
        for times, size in _collections(counts, getattr(getattr(monitoring, source), "fish", 0)):
            needed, by_class = _sample(size, source, monitoring, costs)
            fish += times * needed
            samples += times * (size > 0)
            sampling |= {name: sampling.get(name, 0) + times * cost for name, cost in by_class.items()}
    sharing = np.maximum(costs.species, items[0][1].sum(axis=1))
    for price, is_needed in items:
        equipment[:, 0] += price * is_needed / sharing[:, None]
    return Bill(fish, samples, sampling, costs.analysis * (fish > 0), equipment, sharing)


def _collections(counts: np.ndarray, planned: int) -> list[tuple[np.ndarray | int, np.ndarray]]:
    """Part counts into so many samples of the planned size and a rest, since year 0 holds several years' fish."""
    if not counts.any():
        return []
    return [(counts // planned, np.array(planned)), (1, counts % planned)] if planned else [(1, counts)]


def _sample(
    fish: np.ndarray, source: str, monitoring: Monitoring, costs: SampleCosts
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Return the fish that one year's sample needs, and its costs by class."""
    otoliths = costs if isinstance(costs, OtolithCosts) else None
    is_read = source != "otolith_weights"
    if otoliths and is_read and not monitoring.ageing_error.unreadable:  # simulated ones are in the count already
        fish = _whole(fish * (1 + otoliths.extra_for_unreadable))
    visits = monitoring.samples_per_year * (monitoring.clustering.trips if monitoring.clustering else 1)
    trips = np.maximum(_whole(fish / costs.fish_per_trip), 0 if source in _STRATIFIED else np.minimum(visits, fish))
    by_class = {"travel": trips * costs.trip, "processing": fish * costs.processing}
    if otoliths is None:
        return fish, by_class
    by_class["purchase"] = fish * (otoliths.purchase * (1 - otoliths.resale) + otoliths.storage)
    if not is_read:
        weighing = otoliths.reading if otoliths.weighing is None else otoliths.weighing
        return fish, by_class | {"reading": fish * weighing}
    if otoliths.preparation == "in_house":
        by_class["preparation"] = fish * otoliths.in_house_preparation
    else:
        postage = _whole(fish / otoliths.otoliths_per_shipment) * otoliths.shipment
        by_class["preparation"] = fish * otoliths.contract_preparation + postage
    return fish, by_class | {"reading": fish * otoliths.reading}


def _whole(number: np.ndarray) -> np.ndarray:
    """Round up, but not for an error in the last bit: 100 × 1.1 is 110."""
    return np.ceil(np.round(number, 9))
