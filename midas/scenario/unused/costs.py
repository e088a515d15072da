"""The keys of economics and objectives that price or judge nothing."""

from midas.scenario.case import Case
from midas.scenario.economics import Costs
from midas.scenario.unused.monitoring import Reads
from midas.scenario.unused.rule import Unread, keys, under
from midas.schema.monitoring import FISH_SOURCES

_OF_PREPARATION = {
    "in_house": "otoliths.in_house_equipment otoliths.in_house_preparation",
    "contract": "otoliths.contract_preparation otoliths.shipment otoliths.otoliths_per_shipment",
}
# Keys that only scale some costs.
_SCALES = [
    *((table, "fish_per_trip", ["trip"]) for table in ("lengths", "otoliths")),
    ("lengths", "species", ["equipment"]),
    ("otoliths", "species", ["equipment", "in_house_equipment"]),
    ("otoliths", "resale", ["purchase"]),
    ("otoliths", "otoliths_per_shipment", ["shipment"]),
]


def unread(case: Case, reads: Reads) -> Unread:
    """Yield those of the shared costs, of each cost set, and of the objectives."""
    economics = case.economics
    for table in ("economics",), *(("economics", "cost_sets", name) for name in economics.cost_sets):
        yield from under(table, _of_costs(case, reads, list(economics.resolved.values())))
    if not case.objectives.bounds:
        yield from keys("objectives.bound_years", "the objectives have no bounds")


def _of_costs(case: Case, reads: Reads, cost_sets: list[Costs]) -> Unread:
    taken = {source for sources in reads.values() for source in sources if source in FISH_SOURCES}
    sectioned = taken - {"lengths", "otolith_weights"}
    if not taken:
        yield from keys("lengths", "no procedure measures fish")
    elif "lengths" not in taken:  # fish whose otoliths are taken still need the equipment
        for_samples = "lengths.trip lengths.fish_per_trip lengths.processing lengths.analysis"
        yield from keys(for_samples, "no procedure takes a sample of lengths")
    if not taken - {"lengths"}:
        yield from keys("otoliths", "no procedure takes otoliths")
    if not sectioned:
        for_sections = f"otoliths.preparation otoliths.extra_for_unreadable {' '.join(_OF_PREPARATION.values())}"
        yield from keys(for_sections, "no procedure sections otoliths")
    if "otolith_weights" not in taken:
        yield from keys("otoliths.weighing", "no procedure weighs otoliths")
    if all(case.monitoring_of(name).ageing_error.unreadable for name in reads):
        yield from keys("otoliths.extra_for_unreadable", "monitoring.ageing_error.unreadable simulates those otoliths")
    for preparation, dotted in _OF_PREPARATION.items():
        if all(costs.otoliths.preparation != preparation for costs in cost_sets):
            yield from keys(dotted, f'otoliths.preparation is not "{preparation}"')
    for table, key, scaled in _SCALES:
        if not any(getattr(getattr(costs, table), name) for costs in cost_sets for name in scaled):
            yield (table, key), f"{table}.{scaled[0]} costs nothing"
