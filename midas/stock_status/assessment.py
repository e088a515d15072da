"""The whole assessment: read, fit both routes, resample, judge."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from midas.data.ages import AgeFrequency, AgeReadings
from midas.data.lengths import LengthFrequency
from midas.data.reading import Account, ReadOptions
from midas.errors import AssessmentError, InputError
from midas.estimators.checks import Range, range_bounds
from midas.estimators.growth_from_lengths.modes.fit import check_search_options
from midas.estimators.status.equilibrium_catch.model import Fishery
from midas.scenario.catalogue import catalogue as whole_catalogue
from midas.scenario.catalogue import find_species, matching_name
from midas.stock_status.age_count_chain import AgeCountChain
from midas.stock_status.biology import Biology, find_biology
from midas.stock_status.chains import Chain, Draw, Setting
from midas.stock_status.conclusion import judge, ranked
from midas.stock_status.customary import customary_estimates
from midas.stock_status.doubts import sample_warnings
from midas.stock_status.files import Files, Source, Table
from midas.stock_status.known import KnownValues
from midas.stock_status.length_chain import LengthChain
from midas.stock_status.other_m import M_FACTORS, AtOtherM, at_other_m
from midas.stock_status.otolith_chain import OtolithChain
from midas.stock_status.resampling import resample
from midas.stock_status.result import Assessment
from midas.stock_status.route import Route, Status, finish_route, status_of
from midas.stock_status.samples import Samples
from midas.streams import lognormal_factor

MOST_RESAMPLES = 10_000
_SD_OF_ASSUMED_CV = 0.4  # of its logarithm


def assess(
    *,
    lengths: Source | LengthFrequency | None = None,
    ages: Source | AgeReadings | AgeFrequency | None = None,
    growth_sample: Source | AgeReadings | None = None,
    biology: Table | None = None,
    catalogue: str | None = None,
    name: str | None = None,
    reading: ReadOptions | None = None,
    ages_sheet: str | None = None,
    linf_range: Range | None = None,
    k_range: Range | None = None,
    window: int = 5,
    fit_ages: Range | None = None,
    bootstrap: int = 200,
    seed: int = 0,
    **known: Any,
) -> Assessment:
    """Estimate growth, selectivity, F and status from a fishery's lengths, its otoliths, or both.

    Data that cannot support an answer raise nothing: the route's `failure` says why, and `verdict.level` may be None.

    Args:
        lengths, ages: Random samples of the catch, each a file, a DataFrame or what a reader gave.
        growth_sample: Otoliths that were chosen by length, from the catch or a survey.
        biology: Fish with a maturity, a weight or otolith rings. The other files are searched for these too.
        catalogue: A species of the catalogue, for what the data cannot give. By default, any that `reading` keeps.
        name: The stock's, for the page and the scenario.
        reading: Options for every file. `ages_sheet` replaces its `sheet` for the ages.
        linf_range, k_range, window: ELEFAN's search and moving average.
        fit_ages: The first and last age of the catch curves.
        bootstrap, seed: The number of resamples, or 0 for none, and their seed.
        known: Values to take as they are: the fields of `KnownValues`, such as `natural_mortality=0.4`.
    """
    check_search_options("quick", bootstrap, seed)
    if bootstrap > MOST_RESAMPLES:
        raise InputError(f"bootstrap is {bootstrap:,}. Give {MOST_RESAMPLES:,} at most: 200 is usual.")
    if fit_ages is not None:
        range_bounds(fit_ages, "ages", name="--fit-ages")
    values, options = KnownValues.from_keywords(known), reading or ReadOptions()
    kept = matching_name(options.species[0], whole_catalogue()) if len(options.species) == 1 else None
    entry = find_species(chosen) if (chosen := catalogue or kept) else None
    files = Files(options, in_catalogue=kept is not None)
    samples = files.samples(lengths, ages, growth_sample, biology, ages_sheet=ages_sheet)
    if entry and samples.unit is None:
        raise InputError("The files state no unit of length, and the catalogue's lengths are in cm. Give --unit.")
    values.check_lengths(samples.largest, samples.unit)
    search = {"linf": linf_range, "k": k_range, "window": window}
    setting = Setting(values, entry, find_biology(samples, files, values, entry), search, fit_ages)

    chains, routes = _fit_chains(samples, setting)
    draws = _bootstrap(chains, samples, setting.biology, bootstrap, seed)
    for route, chain in chains.items():
        try:
            routes[route] = finish_route(route, chain, setting.biology, draws[route])
        except AssessmentError as failure:
            routes[route] = Route(route, str(failure), failure.cause, fits=chain.fits)
    routes = {route: routes[route] for route in ("length", "age") if route in routes}
    lead = next(iter(ranked(routes, samples)), None)
    other_m = _other_m(chains, lead.name, samples, setting.biology) if lead else ()
    return Assessment(
        name=name or (entry.name if entry else _name(files.accounts)),
        verdict=judge(routes, samples, other_m),
        routes=routes,
        customary=customary_estimates(samples, routes, setting),
        other_m=other_m,
        warnings=(*sample_warnings(samples, setting.biology, lead), *files.problems),
        bootstrap=bootstrap,
        accounts=tuple(files.accounts),
        samples=samples,
        biology=setting.biology,
        known=values,
        species=entry,
    )


def _fit_chains(samples: Samples, setting: Setting) -> tuple[dict[str, Chain], dict[str, Route]]:
    """Return the chains that fit, each after any that it leans on, and the routes that failed."""
    chains: dict[str, Chain] = {}
    failed: dict[str, Route] = {}

    def attempt(route: str, kind: Any, *leans_on: Chain | None) -> None:
        try:
            chain = kind(samples, setting, *leans_on)
            status_of(chain.fishery, setting.biology)
            chains[route] = chain
        except AssessmentError as failure:
            failed[route] = Route(route, str(failure), failure.cause)

    if samples.age_counts and samples.growth_sample:
        raise InputError("--growth-sample cannot be used with ages that have no lengths. Leave out one of the two.")
    if samples.ages or samples.growth_sample:
        attempt("age", OtolithChain)
    if samples.lengths:
        attempt("length", LengthChain, chains.get("age"))
    if samples.age_counts:
        attempt("age", AgeCountChain, chains.get("length"))
    return chains, failed


def _refit(chains: Mapping[str, Chain], samples: Samples, draw: Draw, biology: Biology, score: float) -> dict[str, Any]:
    """Return each route's status, or None where it fails."""
    fitted: dict[str, Fishery] = {}
    found: dict[str, Status | None] = dict.fromkeys(chains)
    for route, chain in chains.items():
        try:
            fitted[route] = chain.refit(samples, replace(draw, others=fitted))
            found[route] = status_of(fitted[route], biology, maturity_score=score)
        except AssessmentError:
            continue
    return found


def _bootstrap(
    chains: Mapping[str, Chain], samples: Samples, biology: Biology, draws: int, seed: int
) -> dict[str, list[Status | None]]:
    fit = next((chain.fits["catch"] for chain in chains.values() if "catch" in chain.fits), None)
    cv = biology.values["recruitment_cv"].value
    found: dict[str, list[Status | None]] = {route: [] for route in chains}
    for stream in np.random.SeedSequence(seed).spawn(draws if chains else 0):
        random = np.random.default_rng(stream)
        of_m, of_cv, of_maturity = random.standard_normal(3).tolist()
        m_factor = lognormal_factor(biology.mortality.cv, of_m) / lognormal_factor(biology.mortality.cv, 0)
        draw = Draw(m_factor, math.exp(_SD_OF_ASSUMED_CV * of_cv))
        fish = resample(samples, fit, recruitment_cv=cv, random=random)
        for route, status in _refit(chains, fish, draw, biology, of_maturity).items():
            found[route].append(status)
    return found


def _other_m(chains: Mapping[str, Chain], route: str, samples: Samples, biology: Biology) -> tuple[AtOtherM, ...]:
    return tuple(at_other_m(x, _refit(chains, samples, Draw(x), biology, 0.0)[route]) for x in M_FACTORS)


def _name(accounts: list[Account]) -> str:
    named = (name for account in accounts for name in account.selection.get("species", ()))
    return next(named, Path(accounts[0].source).stem if accounts else "stock")
