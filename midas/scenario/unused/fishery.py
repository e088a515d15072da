"""The keys of stocks and fleets that the rest of a case leaves unread."""

from midas.management.procedures.custom import CustomSettings
from midas.scenario.by_age import ByAge
from midas.scenario.case import Case
from midas.scenario.fleet import Fleet, StockInFleet
from midas.scenario.stock import Stock
from midas.scenario.unused.rule import Unread, keys, under


def unread(case: Case) -> Unread:
    """Yield those of every stock and fleet, and of the interactions."""
    interactions = case.interactions
    interacts = bool(interactions.natural_mortality or interactions.juvenile_mortality or interactions.k)
    if not interacts:
        yield from keys("interactions.limit", "the stocks do not interact")
    has_area = _procedures_may_set(case, "closed_area") or any(
        fleet.closed_area.share for fleet in case.fleets.values()
    )
    for name, stock in case.stocks.items():
        table = "stocks", name
        yield from under(table, _of_stock(stock))
        if not has_area:
            yield (*table, "site_attachment"), "there is no closed area"
        if stock.juveniles and not (stock.juveniles.natural_mortality or interacts):
            yield (*table, "juveniles"), "the juveniles have no natural_mortality of their own"
    for name, fleet in case.fleets.items():
        yield from under(("fleets", name), _of_fleet(case, fleet))


def _of_stock(stock: Stock) -> Unread:
    growth, recruitment = stock.growth, stock.recruitment
    if not (growth.variability.cv_linf and growth.variability.cv_k):
        yield from keys("growth.variability.correlation", "it needs both cv_linf and cv_k")
    # Not temperature, a fact of the habitat that the catalogue and `assess` write for every stock.
    # Not size_breaks: they stand beside a gradient of 0 in the main scenario, ready for it to be switched on.
    if not any(growth.density_dependence.gradients):
        yield from keys("growth.density_dependence.parameter", "the gradient is 0")
    if not growth.seasonal.c:
        yield from keys("growth.seasonal.ts", "the amplitude c is 0")
    if not (recruitment.cv or recruitment.past_deviations):
        yield from keys("recruitment.autocorrelation", "the recruitment's cv is 0")
    if len(recruitment.peaks) == 1:
        yield from keys("recruitment.peaks.0.share", "there is no other peak to share the births with")
    yield from under(("maturity",), _of_share(stock.maturity))
    yield from under(("males", "maturity"), _of_share(stock.males and stock.males.maturity))


def _of_fleet(case: Case, fleet: Fleet) -> Unread:
    if not (fleet.closed_area.share or _procedures_may_set(case, "closed_area")):
        yield from keys("closed_area.effort_moves", "the fleet has no closed area")
    if not fleet.initial_f:
        yield from keys("effort_history effort_variation", "it multiplies an initial_f of 0")
    elif fleet.effort_variation and not fleet.effort_variation.cv:
        yield from keys("effort_variation", "its cv is 0")
    for key in StockInFleet.model_fields:
        if all(name in fleet.stocks and fleet.stocks[name].given(key) for name in case.stocks):
            yield (key,), "the fleet has another value for every stock"
    yield from under(("selectivity",), _of_share(fleet.selectivity))

    may_be_limited = _procedures_may_set(case, "size_limit", "max_size_limit")
    gears = {name: fleet.on(name) for name in case.stocks}
    released = [name for name, gear in gears.items() if may_be_limited or gear.size_limit or gear.max_size_limit]
    if not released:
        yield ("release_mortality",), "there is no size limit, so no fish is released"
    for name, for_stock in fleet.stocks.items():
        if gears[name].catchability == 0:
            others = " ".join(StockInFleet.model_fields.keys() - {"catchability"})
            yield from under(("stocks", name), keys(others, f"the fleet's catchability of {name} is 0"))
        if name not in released:
            yield ("stocks", name, "release_mortality"), "there is no size limit, so no fish is released"
        yield from under(("stocks", name, "selectivity"), _of_share(for_stock.selectivity))


def _of_share(share: object) -> Unread:
    if isinstance(share, ByAge) and share.a50:
        yield ("interpolate",), "an ogive has no points to join"


def _procedures_may_set(case: Case, *controls: str) -> bool:
    procedures = case.procedures.values()
    return any(isinstance(settings, CustomSettings) or settings.given(*controls) for settings in procedures)
