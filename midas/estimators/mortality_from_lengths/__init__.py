"""Mortality from lengths."""

from typing import Any

from midas.estimators.declaration import Choice, Method, Plot, estimator
from midas.estimators.options import GROWTH, GROWTH_WITH_T0, LENGTH_RANGE, LINE, Option, number
from midas.estimators.sources import LENGTHS, POOLED_LENGTHS, Sample

_CATCH_CURVE = GROWTH_WITH_T0, LENGTH_RANGE, LINE
_FROM_LENGTH = number(
    "from_length", "LENGTH", "The length of full selection. By default, the modal class's upper edge."
)


def _beverton_holt_z(fit: Any, sample: Sample, growth: Any, from_length: float | None) -> Any:
    from midas.estimators.mortality_from_lengths.full_selection import past_the_mode

    start = past_the_mode(sample.data) if from_length is None else from_length
    return fit.beverton_holt_z(sample.data, growth, from_length=start)


def _z_by_catch_curve(lengths: Any, *, growth: Any, method: Any, **_: Any) -> Any:
    return estimator("mortality_from_lengths.length_catch_curve")(lengths, growth, method=method)


def _z_by_mean_length(lengths: Any, *, growth: Any, lc50: float, **_: Any) -> Any:
    return estimator("mortality_from_lengths.beverton_holt_z")(lengths, growth, from_length=lc50)


METHODS = (
    Method(
        "length_catch_curve",
        "Z from the length-converted catch curve.",
        POOLED_LENGTHS,
        _CATCH_CURVE,
        plots=[Plot("the catch curve, with the classes fitted marked")],
        in_procedures=[
            Choice("total_mortality", "length_catch_curve", "a catch curve of lengths", ("lengths",), _z_by_catch_curve)
        ],
    ),
    Method(
        "selectivity",
        "The selection ogive, from the left of that catch curve.",
        POOLED_LENGTHS,
        _CATCH_CURVE,
        plots=[Plot("the selection ogive", lambda plot, ogive, *_: plot.selectivity(ogive, ogive._curve))],
        call=lambda fit, sample, **options: fit.selectivity(fit.length_catch_curve(sample.data, **options)),
    ),
    Method(
        "beverton_holt_z",
        "Z from the mean length of fully selected fish.",
        POOLED_LENGTHS,
        [GROWTH, _FROM_LENGTH],
        plots=[Plot("the lengths, with the fish used and their mean", with_data=True)],
        call=_beverton_holt_z,
        in_procedures=[Choice("total_mortality", "beverton_holt", "the mean length", ("lengths",), _z_by_mean_length)],
    ),
    Method(
        "gedamke_hoenig",
        "A Z that has changed, from mean length over the years.",
        LENGTHS,
        [
            GROWTH,
            _FROM_LENGTH,
            Option("changes", "whole", "N", "Changes in Z. By default a test chooses."),
            Option("change_years", "numbers", "YEAR,...", "When Z changed, if known."),
        ],
        plots=[Plot("mean length and Z over the years", with_data=True)],
    ),
)
