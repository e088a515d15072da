"""The whole assessment: read, fit both methods, resample, judge."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from midas.data.ages import AgeFrequency, AgeReadings
from midas.data.lengths import LengthFrequency
from midas.data.reading import Account, Reading, ReadOptions
from midas.data.reading.source import Source
from midas.errors import AssessmentError, InputError
from midas.estimators.checks import Range, range_bounds
from midas.estimators.growth_from_lengths.modes.fit import check_search_options
from midas.estimators.plausibility import Sizes
from midas.estimators.status.equilibrium_catch.model import Fishery
from midas.scenario.catalogue import catalogue as whole_catalogue
from midas.scenario.catalogue import find_species, matching_name
from midas.stock_status.age_method import AgeCountMethod, OtolithMethod
from midas.stock_status.biology import Biology, find_biology
from midas.stock_status.conclusion import M_FACTORS, judge, m_sensitivity, ranked
from midas.stock_status.conventional_z import conventional_estimates
from midas.stock_status.files import Files
from midas.stock_status.given_values import GivenValues
from midas.stock_status.length_method import LengthMethod
from midas.stock_status.method_result import MethodResult, StatusEstimate, method_result, status_of
from midas.stock_status.methods import Assumptions, Draw, Method
from midas.stock_status.resampling import resample
from midas.stock_status.result import Assessment
from midas.stock_status.sample_warnings import sample_warnings
from midas.stock_status.samples import Samples
from midas.streams import lognormal_factor

MOST_RESAMPLES = 10_000
_SD_OF_ASSUMED_CV = 0.4  # of its logarithm


def assess(
    *,
    lengths: Source | Reading | LengthFrequency | None = None,
    ages: Source | Reading | AgeReadings | AgeFrequency | None = None,
    growth_sample: Source | Reading | AgeReadings | None = None,
    biology: Source | None = None,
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
    **given: Any,
) -> Assessment:
    """Estimate growth, selectivity, F and status from a fishery's lengths, its otoliths, or both.

    Data that cannot support an answer raise nothing: the method's `failure` says why, and `verdict.level` may be None.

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
        given: Values to take as they are: the fields of `GivenValues`, such as `natural_mortality=0.4`.
    """
    check_search_options("quick", bootstrap, seed)
    if bootstrap > MOST_RESAMPLES:
        raise InputError(f"bootstrap is {bootstrap:,}. Give {MOST_RESAMPLES:,} at most: 200 is usual.")
    if fit_ages is not None:
        range_bounds(fit_ages, "ages", name="--fit-ages")
    given_values, options = GivenValues.from_keywords(given), reading or ReadOptions()
    kept = matching_name(options.species[0], whole_catalogue()) if len(options.species) == 1 else None
    entry = find_species(chosen) if (chosen := catalogue or kept) else None
    files = Files(options, in_catalogue=kept is not None)
    samples = files.samples(lengths, ages, growth_sample, biology, ages_sheet=ages_sheet)
    if entry and samples.unit is None:
        raise InputError("The files state no unit of length, and the catalogue's lengths are in cm. Give --unit.")
    doubts = given_values.check_lengths(Sizes.of(samples.lengths, *samples.otoliths), linf_range)
    search = {"linf": linf_range, "k": k_range, "window": window}
    assumptions = Assumptions(given_values, entry, find_biology(samples, files, given_values, entry), search, fit_ages)

    methods, results = _fit_methods(samples, assumptions)
    draws = _bootstrap(methods, samples, assumptions.biology, bootstrap, seed)
    for method_name, method in methods.items():
        try:
            results[method_name] = method_result(method_name, method, assumptions.biology, draws[method_name])
        except AssessmentError as failure:
            results[method_name] = MethodResult(method_name, str(failure), failure.cause, fits=method.fits)
    results = {method_name: results[method_name] for method_name in ("length", "age") if method_name in results}
    lead = next(iter(ranked(results, samples)), None)
    refits = ((x, _refit(methods, samples, Draw(x), assumptions.biology, 0.0)) for x in M_FACTORS)
    other_m = tuple(m_sensitivity(x, statuses[lead.name]) for x, statuses in refits) if lead else ()
    return Assessment(
        name=name or (entry.name if entry else _name(files.accounts)),
        verdict=judge(results, samples, other_m),
        routes=results,
        customary=conventional_estimates(samples, results.get("length"), fit_ages),
        other_m=other_m,
        warnings=(*doubts, *sample_warnings(samples, assumptions.biology, lead), *files.problems),
        bootstrap=bootstrap,
        accounts=tuple(files.accounts),
        samples=samples,
        biology=assumptions.biology,
        given=given_values,
        species=entry,
    )


def _fit_methods(samples: Samples, assumptions: Assumptions) -> tuple[dict[str, Method], dict[str, MethodResult]]:
    """Return the methods that fit, each after any that it depends on, and the results of those that failed."""
    methods: dict[str, Method] = {}
    failed: dict[str, MethodResult] = {}

    def attempt(name: str, kind: Any, *depends_on: Method | None) -> None:
        try:
            method = kind(samples, assumptions, *depends_on)
            status_of(method.fishery, assumptions.biology)
            methods[name] = method
        except AssessmentError as failure:
            failed[name] = MethodResult(name, str(failure), failure.cause)

    if samples.age_counts and samples.growth_sample:
        raise InputError("--growth-sample cannot be used with ages that have no lengths. Leave out one of the two.")
    if samples.ages or samples.growth_sample:
        attempt("age", OtolithMethod)
    if samples.lengths:
        attempt("length", LengthMethod, methods.get("age"))
    if samples.age_counts:
        attempt("age", AgeCountMethod, methods.get("length"))
    return methods, failed


def _refit(
    methods: Mapping[str, Method], samples: Samples, draw: Draw, biology: Biology, score: float
) -> dict[str, Any]:
    """Return each method's status, or None where it fails."""
    fitted: dict[str, Fishery] = {}
    statuses: dict[str, StatusEstimate | None] = dict.fromkeys(methods)
    for name, method in methods.items():
        try:
            fitted[name] = method.refit(samples, replace(draw, others=fitted))
            statuses[name] = status_of(fitted[name], biology, maturity_score=score)
        except AssessmentError:
            continue
    return statuses


def _bootstrap(
    methods: Mapping[str, Method], samples: Samples, biology: Biology, draws: int, seed: int
) -> dict[str, list[StatusEstimate | None]]:
    fit = next((method.fits["catch"] for method in methods.values() if "catch" in method.fits), None)
    cv = biology.values["recruitment_cv"].value
    statuses: dict[str, list[StatusEstimate | None]] = {name: [] for name in methods}
    for stream in np.random.SeedSequence(seed).spawn(draws if methods else 0):
        random = np.random.default_rng(stream)
        of_m, of_cv, of_maturity = random.standard_normal(3).tolist()
        m_factor = lognormal_factor(biology.mortality.cv, of_m) / lognormal_factor(biology.mortality.cv, 0)
        draw = Draw(m_factor, math.exp(_SD_OF_ASSUMED_CV * of_cv))
        fish = resample(samples, fit, recruitment_cv=cv, random=random)
        for name, status in _refit(methods, fish, draw, biology, of_maturity).items():
            statuses[name].append(status)
    return statuses


def _name(accounts: list[Account]) -> str:
    named = (name for account in accounts for name in account.selection.get("species", ()))
    return next(named, Path(accounts[0].source).stem if accounts else "stock")
