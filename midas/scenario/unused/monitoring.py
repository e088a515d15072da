"""The keys of a monitoring programme that no management procedure reads."""

from collections.abc import Collection, Mapping
from typing import Any, cast

from midas.management.calendar import Calendar
from midas.management.procedures.baselines import FixedSettings
from midas.management.procedures.custom import CustomSettings
from midas.management.procedures.integrated import IntegratedSettings
from midas.management.settings import Context, Truth
from midas.scenario.case import Case
from midas.scenario.dotted import KeyPath, value_at_path
from midas.scenario.unused.rule import Unread, keys, under
from midas.schema.monitoring import FISH_SOURCES, SOURCES, Monitoring

Reads = Mapping[str, Collection[str]]  # by procedure

# The keys that several sources share, each with those that it bears on.
_SHARED_KEYS = {
    "season": FISH_SOURCES,
    "samples_per_year clustering": ("lengths", "ages", "otolith_weights"),
    "length_error": ("lengths", "age_length_key", "growth_sample"),
    "ageing_error.bias": ("ages", "age_length_key", "growth_sample", "otolith_weights"),
    "ageing_error.cv ageing_error.unreadable": ("ages", "age_length_key", "growth_sample"),
}


def sources_read(case: Case, name: str) -> set[str]:
    """Ask a procedure which data it wants, up to its second decision. A user's class may want any."""
    settings, programme = case.procedures[name], case.monitoring_of(name)
    if isinstance(settings, CustomSettings):
        return {*SOURCES, "effort"}
    no_truth = Truth(cast(Any, None))  # it is read only when advice is given
    procedure = settings.start(Context(Calendar(programme, settings.interval, settings.lag), no_truth))
    last = settings.interval + max(getattr(getattr(programme, source), "every", 1) for source in SOURCES)
    sources = {source for year in range(1 - programme.history, last + 1) for source in procedure.sources(year)}
    return sources.union(["catch"] * settings.sets_tac, ["effort"] * isinstance(settings, IntegratedSettings))


def has_catch_limit(case: Case, name: str) -> bool:
    """Whether a procedure sets one, or may."""
    settings = case.procedures[name]
    is_fixed = isinstance(settings, FixedSettings) and settings.catch is not None
    return is_fixed or settings.sets_tac or isinstance(settings, CustomSettings)


def unread(case: Case, reads: Reads) -> Unread:
    """Yield those of each procedure's own programme, and those of the scenario's that no procedure is left with."""
    by_procedure = {name: dict(_of_procedure(case, name, reads[name])) for name in case.procedures}
    for name, paths in by_procedure.items():
        reason = f"{name} reads no data that depend on it"
        yield from under(("procedures", name, "monitoring"), ((path, reason) for path in paths))
    for path in _key_paths(case.monitoring):
        readers = [name for name, paths in by_procedure.items() if not {path[:1], path[:2]} & paths.keys()]
        if path == ("history",):  # it also sets how long the past is
            continue
        if not readers:
            yield ("monitoring", *path), "no procedure reads the data concerned"
        elif all(value_at_path(case.procedures[name].monitoring, path) is not None for name in readers):
            yield ("monitoring", *path), "each procedure that reads those data has its own value"
    is_underreported = any(has_catch_limit(case, name) and case.monitoring_of(name).catch.bias for name in reads)
    if not is_underreported:
        yield from keys("implementation.unreported_catch", "no procedure has both a catch limit and a catch.bias")


def _of_procedure(case: Case, name: str, sources: Collection[str]) -> Unread:
    programme = case.monitoring_of(name)
    escapes = case.implementation.unreported_catch == "escapes" and has_catch_limit(case, name)
    for source in {*SOURCES, "effort"}.difference(sources):
        for key in type(getattr(programme, source)).model_fields:
            if not (escapes and (source, key) == ("catch", "bias")):
                yield (source, key), ""
    survey_needs_season = "index" in sources and programme.index.source == "population" and not programme.index.season
    for dotted, bears_on in _SHARED_KEYS.items():
        if set(bears_on).isdisjoint(sources) and not (dotted == "season" and survey_needs_season):
            yield from keys(dotted, "")
    if not sources and not case.procedures[name].knows_truth:
        yield ("history",), ""


def _key_paths(programme: Monitoring) -> list[KeyPath]:
    return [
        (name, *inner)
        for name, value in programme
        for inner in ([(key,) for key in type(value).model_fields] if hasattr(type(value), "model_fields") else [()])
    ]
