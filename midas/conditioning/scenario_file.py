"""The commented scenario, in which each value says where it came from."""

import os
import tomllib
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from midas.conditioning.monitoring import monitoring_like, steps_needed
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.growth_from_rings.back_calculation import back_calculate_table
from midas.estimators.growth_from_rings.variability.fit import growth_variability
from midas.files import file_name, write_texts
from midas.scenario.case import Simulation
from midas.scenario.commented import commented_toml
from midas.scenario.dotted import Document, KeyPath, split_key, with_value
from midas.scenario.recruitment import CURVE_KEYS, DEFAULT_STEEPNESS
from midas.scenario.scenario import Scenario
from midas.scenario.stock import DEFAULT_RECRUITS
from midas.stock_status import Assessment, MethodResult, Value
from midas.stock_status.given_values import from_catalogue

LEAST_F_OVER_M = 0.05
_Key = tuple[KeyPath, Any, str]  # its place, value and comment


@dataclass(frozen=True, eq=False)
class ConditionedScenario:
    """A scenario as `text` and ready to run. `values` hold the stock's and the fleet's keys, with their origins."""

    text: str = field(repr=False)
    scenario: Scenario = field(repr=False)
    values: dict[str, Value]
    warnings: tuple[str, ...]

    def write(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write the TOML file."""
        return write_texts({Path(path): self.text}, overwrite=overwrite)[0]


def scenario_from_assessment(assessment: Assessment) -> ConditionedScenario:
    """Describe the assessed stock, its fishery and its sampling, with some procedures to compare.

    It takes the method that the verdict rests on. Its length and age frequencies are worth a look before a campaign:
    see `check_against_samples`.
    """
    result, warnings = assessment.lead, list[str]()
    if result is None:
        raise AssessmentError(Cause.NO_DATA, "No scenario can be written, since neither method has an answer.")
    monitoring = monitoring_like(assessment.samples, linf=result["linf"])
    name = file_name(assessment.name.lower().replace(".", " ")).strip("_") or "stock"
    stock, fleet = _stock(assessment, result, warnings), _fleet(result, warnings)
    keys: list[_Key] = [(("seed",), 1, ""), (("replicates",), 50, ""), (("years",), 20, "of management")]
    if (steps := steps_needed(monitoring)) > Simulation().steps_per_year:
        keys.append((("simulation", "steps_per_year"), steps, "so that no sample is shorter than a step"))
    if result["f"] > 2.5:
        keys.append((("simulation", "max_f"), min(round(2 * result["f"]), 50), "room above the present F"))
    keys += _table(stock, "stocks", name) + _table(fleet, "fleets", "main") + _table(monitoring, "monitoring")
    keys += _management(result)
    document: Document = {}
    for path, value, _ in keys:
        document = with_value(document, path, value)
    header = [
        f"{assessment.name}, as `midas assess` found it by {result.name}s. {assessment.verdict.headline}",
        "Each value is marked as estimated, given, from the catalogue or assumed. Replace or sweep the assumed ones.",
        "Lengths are in cm, weights in kg, rates per year, and times of year from 0 to 1.",
    ]
    text = commented_toml(document, comments={path: note for path, _, note in keys if note}, header="\n".join(header))
    text += _sweep(result)
    try:
        scenario = Scenario.from_dict({"name": name, **tomllib.loads(text)})
    except InputError as error:
        raise InputError(f"These values make no scenario that runs, so none was written. {error}") from None
    return ConditionedScenario(text, scenario, stock | fleet, tuple(warnings))


def _table(values: dict[str, Value], *table: str) -> list[_Key]:
    return [((*table, *split_key(key)), _rounded(value.value), _comment(value)) for key, value in values.items()]


def _stock(assessment: Assessment, result: MethodResult, warnings: list[str]) -> dict[str, Value]:
    values, life, t0 = result.values, assessment.life_history, result.values["t0"]
    keys = {
        "natural_mortality": values["m"],
        "temperature": assessment.given.value("temperature")
        or from_catalogue(assessment.species, "temperature")
        or Value(27.0, "assumed", "only Pauly's M uses it"),
        "unfished_recruits": Value(
            DEFAULT_RECRUITS, "assumed", "samples do not show a stock's size. It scales catches"
        ),
        "growth.linf": values["linf"],
        "growth.k": values["k"],
        "growth.t0": t0,
        **(_from_rings(assessment, warnings) or {"growth.variability.cv_linf": values["cv_linf"]}),
        "weight.a": life["weight_a"],
        "weight.b": life["weight_b"],
        "maturity.l50": life["maturity_l50"],
        "maturity.l95": life["maturity_l95"],
        **_recruitment_curve(assessment, result, warnings),
        "recruitment.cv": life["recruitment_cv"],
    }
    if t0.value > 0:
        keys["growth.t0"] = Value(0.0, t0.origin, "fish have no length at birth, which `peaks` dates")
        keys["recruitment.peaks"] = Value(
            [{"time": t0.value, "sd": 0.05}], t0.origin, "the time is t0; the sd is assumed"
        )
    return keys


def _from_rings(assessment: Assessment, warnings: list[str]) -> dict[str, Value]:
    """Rings show how fish differ in K as well as in L∞."""
    rings = assessment.biology.fits.get("rings")
    if rings is None or assessment.given.cv_linf:
        return {}
    try:
        lengths = back_calculate_table(rings)
        fit = growth_variability(lengths.names, lengths.ages, lengths.lengths)
        if not fit.converged:
            raise AssessmentError(Cause.NOT_CONVERGED, " ".join(fit.warnings))
    except (AssessmentError, InputError) as failure:
        warnings.append(f"The rings gave no individual variability, so the scenario has only a CV of L∞. {failure}")
        return {}
    warnings += [f"Rings: {sentence}" for sentence in (*lengths.warnings, *fit.warnings)]
    source = f"random effects on the rings of {fit.fish:,} fish. It is over ln(L∞ - L0), ln K and L0"
    return {"growth.variability.covariance": Value(fit.covariance, "estimated", source)}


def _recruitment_curve(assessment: Assessment, result: MethodResult, warnings: list[str]) -> dict[str, Value]:
    # A Beverton-Holt stock dies out below an SPR of (1 - h) / 4h. This steepness puts that at half the present SPR.
    needed = 1 / (1 + 2 * result["spr"])
    if given := assessment.given.value("steepness"):
        return {"recruitment.steepness": given}
    if needed > DEFAULT_STEEPNESS:
        warnings.append(
            f"Steepness is set to {needed:.2f}: at the usual {DEFAULT_STEEPNESS}, this F would leave few fish."
        )
        return {"recruitment.steepness": Value(needed, "assumed", "high enough for the stock to bear the present F")}
    keys = (f"recruitment.{name}" for name in ("model", *CURVE_KEYS))
    listed = {key: value for key in keys if (value := from_catalogue(assessment.species, key))}
    return listed or {"recruitment.steepness": Value(DEFAULT_STEEPNESS, "assumed", "samples cannot show it: sweep it")}


def _fleet(result: MethodResult, warnings: list[str]) -> dict[str, Value]:
    f, least = result.values["f"], LEAST_F_OVER_M * result["m"]
    if f.value < least and f.origin != "given":
        warnings.append(f"F was estimated as {f.value:.2g}. The scenario has {least:.2g}, so that there is a catch.")
        f = replace(f, value=least, origin="assumed", source=f"a twentieth of M, since the estimate was {f.value:.2g}")
    return {
        "initial_f": f,
        **{f"selectivity.{point}": result.values[f"selectivity_{point}"] for point in ("l50", "l95")},
    }


def _management(result: MethodResult) -> list[_Key]:
    shared = {"catch_curve": "poisson", "natural_mortality": _rounded(result["m"]), "target": "f0.1"}
    by_elefan = result.values["k"].source == "ELEFAN"
    growth = "elefan" if by_elefan else {name: _rounded(result[name]) for name in ("linf", "k", "t0")}
    by_length = {"growth": growth, "total_mortality": "length_catch_curve", **shared}
    by_age = {"growth": "otoliths", "total_mortality": "age_catch_curve", **shared}
    procedures = {
        "length_based": (by_length, "Each year F = Z - M is estimated from lengths, and effort moves to F0.1."),
        "age_based": (by_age, "The same, from otoliths."),
        "perfect_information": ({"kind": "perfect_information"}, "The same, with no error of estimation."),
        "status_quo": ({"kind": "status_quo"}, "No change."),
    }
    heading = "Management procedures to compare. These are a start, and are given the true M."
    return [(("procedures",), {}, heading), *((("procedures", name), *entry) for name, entry in procedures.items())]


def _sweep(result: MethodResult) -> str:
    """Return the last table. Its example stands below the heading, so that it works once its # is gone."""
    least = LEAST_F_OVER_M * result["m"]
    now = max(result["f"], least)
    span = [_rounded(max(f, least)) for f in result.values["f"].interval or (now / 2, now * 2)]
    advice = "To run the comparison across what F may be, take the # off the next line."
    return f'\n[sweep]\n# {advice}\n# "fleets.main.initial_f" = {span}\n'


def _comment(value: Value) -> str:
    if value.interval is None or value.origin != "estimated":
        return value.provenance
    return f"{value.provenance} (95%: {value.interval[0]:.3g} to {value.interval[1]:.3g})"


def _rounded(value: Any) -> Any:
    if isinstance(value, np.ndarray):  # a covariance, which rounding must not take past singular
        matrix = (value + value.T) / 2 + 1e-4 * np.diag(value.diagonal())
        return [[float(f"{entry:.6g}") for entry in row] for row in matrix.tolist()]
    if isinstance(value, dict):
        return {name: _rounded(part) for name, part in value.items()}
    if isinstance(value, list):
        return [_rounded(part) for part in value]
    return float(f"{value:.4g}") if isinstance(value, float) else value
