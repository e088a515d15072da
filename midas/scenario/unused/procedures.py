"""The keys of a management procedure that its other keys leave unread."""

import inspect

from midas.estimators.declaration import methods
from midas.management.life_history import EstimatesGrowth, EstimatesMortality, GrowthSearch
from midas.management.procedures.assessment import TOTAL_MORTALITY, AssessmentSettings
from midas.management.procedures.baselines import BaselineSettings, FixedSettings
from midas.management.procedures.constant_catch import ConstantCatchSettings
from midas.management.procedures.lbspr import LbsprSettings
from midas.management.procedures.rfb import RfbSettings
from midas.scenario.case import Case
from midas.scenario.unused.rule import Unread, keys, under


def unread(case: Case) -> Unread:
    """Yield those of every procedure."""
    for name, settings in case.procedures.items():
        yield from under(("procedures", name), _of_procedure(case, name))
        if isinstance(settings, EstimatesGrowth):
            yield from under(("procedures", name), _of_life_history(settings, case.years))


def _of_procedure(case: Case, name: str) -> Unread:
    match settings := case.procedures[name]:
        case AssessmentSettings(total_mortality=method):
            if "method" not in inspect.signature(TOTAL_MORTALITY[method].estimate).parameters:
                yield from keys("catch_curve", f'total_mortality = "{method}" fits no catch curve')
        case LbsprSettings() if settings.m_over_k:
            yield from keys("natural_mortality", "m_over_k takes its place")
        case BaselineSettings(kind="no_fishing"):
            controls = "stock interval lag size_limit max_size_limit closed_season closed_area"
            yield from keys(controls, "no_fishing closes the whole fishery for good")
        case BaselineSettings() | FixedSettings():
            yield from keys("interval lag", f"{settings.kind} reads no data, and gives the same advice every year")
            has_tac = isinstance(settings, FixedSettings) and settings.catch is not None
            if not (has_tac or settings.given("size_limit", "max_size_limit")):
                yield from keys("stock", f"{settings.kind} has no catch limit or size limit to put on one stock")
        case ConstantCatchSettings():
            reports = case.monitoring_of(name).catch
            if not (settings.lag or reports.lag):
                yield from keys("interval", "constant_catch sets the same TAC every year")
            if not reports.missed:
                yield from keys("fallback", "constant_catch fails only before it has a TAC to multiply")


def _of_life_history(settings: EstimatesGrowth, years: int) -> Unread:
    is_estimated = isinstance(settings.growth, str)
    search = methods().get(settings.growth) if isinstance(settings.growth, str) else None
    taken = {option.name for option in search.options} if search else set()
    growth = f'growth = "{settings.growth}"' if is_estimated else "a given growth curve"
    for key in sorted(GrowthSearch.model_fields.keys() - taken):
        yield from keys(f"growth_search.{key}", f"{growth} {'has no such setting' if search else 'needs no search'}")
    if isinstance(settings, LbsprSettings | RfbSettings):
        yield from keys("growth.t0", f"{settings.kind} works with lengths, and never turns them into ages")

    has_ratio = isinstance(settings, LbsprSettings) and settings.m_over_k
    reads_m = isinstance(settings, EstimatesMortality) and settings.m_sources and not has_ratio
    estimates_lc50 = isinstance(settings, AssessmentSettings) and not settings.lc50
    if not (is_estimated or reads_m or estimates_lc50):
        yield from keys("reestimate_every", "growth is given, and nothing else of the life history comes from samples")
    elif (settings.reestimate_every or 0) > years:
        yield from keys("reestimate_every", "the run ends before a second estimate is due")
