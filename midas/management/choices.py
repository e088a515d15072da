"""The estimators that a procedure's keys `growth`, `natural_mortality` and `total_mortality` can name.

The functions of one key are all called with the same keywords, and each takes those that it needs.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from midas.biology.growth import Growth
from midas.data.ages import AgeReadings
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause
from midas.estimators.growth_from_ages.age_length_key import age_length_key
from midas.estimators.growth_from_ages.von_bertalanffy import fit_von_bertalanffy
from midas.estimators.growth_from_lengths.elefan import elefan
from midas.estimators.growth_from_lengths.projmat import projmat
from midas.estimators.growth_from_lengths.slca import slca
from midas.estimators.mortality_from_ages.age_catch_curve import age_catch_curve
from midas.estimators.mortality_from_ages.chapman_robson import chapman_robson
from midas.estimators.mortality_from_lengths.beverton_holt_z import beverton_holt_z
from midas.estimators.mortality_from_lengths.length_catch_curve import length_catch_curve
from midas.estimators.mortality_rates.natural_mortality import (
    hoenig_m,
    pauly_m,
    ralston_m,
    then_age_m,
    then_growth_m,
    ursin_m,
)

Estimate = TypeVar("Estimate")


@dataclass(frozen=True)
class Choice(Generic[Estimate]):
    """An estimator in a procedure: its name in a scenario, its phrase in the report, and the samples that it reads."""

    name: str
    phrase: str
    sources: tuple[str, ...]
    estimate: Callable[..., Estimate]


def _by_name(*choices: Choice[Estimate]) -> dict[str, Choice[Estimate]]:
    return {choice.name: choice for choice in choices}


def _growth_from_otoliths(readings: AgeReadings, **_: Any) -> Growth:
    fit = fit_von_bertalanffy(readings, decimal_ages=True)
    if not fit.converged:
        raise AssessmentError(Cause.NOT_CONVERGED, " ".join(fit.warnings))
    return fit.growth


def _growth_from_lengths(search: Callable[..., Any]) -> Callable[..., Growth]:
    return lambda lengths, *, linf, k: search(lengths, linf=linf, k=k, widen=True, effort="quick").growth


# Called with the sample, and the ranges `linf` and `k` where a search starts, each of which may be None.
GROWTH = _by_name(
    Choice("otoliths", "growth from otoliths", ("growth_sample",), _growth_from_otoliths),
    Choice("elefan", "growth from lengths (ELEFAN)", ("lengths",), _growth_from_lengths(elefan)),
    Choice("slca", "growth from lengths (SLCA)", ("lengths",), _growth_from_lengths(slca)),
    Choice("projmat", "growth from lengths (projection matrix)", ("lengths",), _growth_from_lengths(projmat)),
)


def _oldest(otoliths: Sequence[AgeReadings]) -> float:
    if not (oldest := max((sample.ages.max(initial=0) for sample in otoliths), default=0)):
        raise AssessmentError(Cause.TOO_FEW_FISH, "No fish of a year or more has been aged.")
    return oldest


def _ursin(*, lengths: LengthFrequency, weight_at: Callable[[Any], Any], **_: Any) -> float:
    if not lengths.fish:
        raise AssessmentError(Cause.TOO_FEW_FISH, "No fish has been measured.")
    return ursin_m(1000 * (weight_at(lengths.mid_lengths) @ lengths.pooled) / lengths.fish)


# Called with `growth`, `temperature`, `weight_at` (kg from cm), `otoliths` (every sample of them in hand) and `lengths`
# (the newest, for a formula that reads them).
NATURAL_MORTALITY = _by_name(
    Choice("pauly", "Pauly's M", (), lambda *, growth, temperature, **_: pauly_m(growth, temperature=temperature)),
    Choice("ralston", "Ralston's M", (), lambda *, growth, **_: ralston_m(growth)),
    Choice("hoenig", "Hoenig's M", ("ages",), lambda *, otoliths, **_: hoenig_m(_oldest(otoliths))),
    Choice("ursin", "Ursin's M", ("lengths",), _ursin),
    Choice("then_age", "Then's M from age", ("ages",), lambda *, otoliths, **_: then_age_m(_oldest(otoliths))),
    Choice("then_growth", "Then's M from growth", (), lambda *, growth, **_: then_growth_m(growth)),
)


def _z_from_lengths(lengths: LengthFrequency, *, growth: Growth, method: Any, **_: Any) -> float:
    return length_catch_curve(lengths, growth, method=method).z


def _z_from_mean_length(lengths: LengthFrequency, *, growth: Growth, lc50: float, **_: Any) -> float:
    return beverton_holt_z(lengths, growth, from_length=lc50).z


def _z_from_ages(readings: AgeReadings, *, method: Any, **_: Any) -> float:
    return age_catch_curve(readings.frequency(), method=method).z


def _z_by_chapman_robson(readings: AgeReadings, **_: Any) -> float:
    return chapman_robson(readings.frequency()).z


def _z_from_key(lengths: LengthFrequency, readings: AgeReadings, *, key_width: float, method: Any, **_: Any) -> float:
    return age_catch_curve(age_length_key(readings, lengths, bin_width=key_width).frequency, method=method).z


# Called with the newest sample of each source, the first of which dates the estimate, and with `growth`, `lc50`,
# `method` (of fitting a catch curve) and `key_width` (of the age-length key's classes).
TOTAL_MORTALITY = _by_name(
    Choice("length_catch_curve", "a catch curve of lengths", ("lengths",), _z_from_lengths),
    Choice("beverton_holt", "the mean length", ("lengths",), _z_from_mean_length),
    Choice("age_catch_curve", "a catch curve of ages", ("ages",), _z_from_ages),
    Choice("chapman_robson", "ages (Chapman-Robson)", ("ages",), _z_by_chapman_robson),
    Choice("age_length_key", "lengths and an age-length key", ("lengths", "age_length_key"), _z_from_key),
    Choice("otolith_weights", "otolith weights", ("otolith_weights",), _z_from_ages),
)
