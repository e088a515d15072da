"""Growth from ages."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.declaration import Choice, Method, Plot
from midas.estimators.options import DECIMAL_AGES, ERRORS, FIXED_T0, Option, choice, number, span
from midas.estimators.sources import AGES, Sample

_BIN_WIDTH = number("bin_width", "WIDTH", "Of the length classes of the aged fish.")
_WEIGHT_TO = Option("weight_to", "file", "LENGTHS", "Undo ageing by length class, with a survey's lengths.")


def _curve(name: str, label: str, *options: Option, in_procedures: Sequence[Choice] = ()) -> Method:
    def call(fit: Any, sample: Sample, weight_to: Path | None, bin_width: float | None, **options: Any) -> Any:
        if "decimal_ages" in options:
            sample.check_decimal_ages(options["decimal_ages"])
        if weight_to:
            strata = fit.stratified_weights(sample.data, sample.lengths_beside(weight_to, bin_width))
            sample.cautions.extend(strata.warnings)
            options["weights"] = strata.weights
        elif bin_width is not None:
            raise InputError("--bin-width is for the classes of --weight-to. Give both, or neither.")
        return getattr(fit, name)(sample.data, **options)

    options = (FIXED_T0, ERRORS, *options, _WEIGHT_TO, _BIN_WIDTH)
    plots = [Plot("the curve and its residuals")]
    return Method(name, label, AGES, options, plots=plots, call=call, in_procedures=in_procedures)


def _age_length_key(fit: Any, sample: Sample, apply_to: Path | None, bin_width: float | None, uncovered: str) -> Any:
    return fit.age_length_key(sample.data, sample.lengths_beside(apply_to, bin_width), uncovered=uncovered)


def _growth_from_otoliths(readings: Any, **_: Any) -> Any:
    from midas.estimators.growth_from_ages.von_bertalanffy import fit_von_bertalanffy

    fit = fit_von_bertalanffy(readings, decimal_ages=True)
    if not fit.converged:
        raise AssessmentError(Cause.NOT_CONVERGED, " ".join(fit.warnings))
    return fit


def _z_from_key(lengths: Any, readings: Any, *, key_width: float, method: Any, **_: Any) -> Any:
    from midas.estimators.growth_from_ages.age_length_key import age_length_key
    from midas.estimators.mortality_from_ages.age_catch_curve import age_catch_curve

    key = age_length_key(readings, lengths, bin_width=key_width)
    curve = age_catch_curve(key.frequency, method=method)
    return replace(curve, warnings=key.warnings + curve.warnings) if key.warnings else curve


METHODS = (
    _curve(
        "growth",
        "The von Bertalanffy curve, by least squares.",
        DECIMAL_AGES,
        in_procedures=[Choice("growth", "otoliths", "growth from otoliths", ("growth_sample",), _growth_from_otoliths)],
    ),
    _curve("seasonal_growth", "The same with seasons. It needs dates or decimal ages."),
    _curve(
        "two_phase_growth",
        "The same with a slowing of growth around one age.",
        DECIMAL_AGES,
        span("th_range", "The ages among which to look for the slowing.", "--th"),
    ),
    Method(
        "age_length_key",
        "The ages of measured fish, from those that were also aged.\n\n"
        "With --format csv, it prints a file that the catch curves can read.",
        AGES,
        [
            Option("apply_to", "file", "LENGTHS", "The lengths to age. By default, all those in AGES."),
            _BIN_WIDTH,
            choice("uncovered", "nearest|omit", "For classes with no aged fish: borrow ages, or leave out.", "nearest"),
        ],
        plots=[Plot("the key, and the ages that it gives")],
        call=_age_length_key,
        in_procedures=[
            Choice(
                "total_mortality",
                "age_length_key",
                "lengths and an age-length key",
                ("lengths", "age_length_key"),
                _z_from_key,
            )
        ],
    ),
)
