"""Growth from lengths."""

import importlib
from collections.abc import Callable, Mapping
from typing import Any

from midas.estimators.declaration import Choice, Method, Plot
from midas.estimators.options import LENGTH_RANGE, Option, choice, span, switch
from midas.estimators.sources import LENGTHS, POOLED_LENGTHS, Sample

_SEARCH = (
    span("linf", "L∞ to search. By default, 0.7 to 1.5 times the largest fish."),
    span("k", "K to search, per year. By default 0.03:3. One number holds it fixed."),
    switch("widen", "Search on past an edge on which the best curve lies, even of a range that you gave."),
    choice("effort", "thorough|quick", "How densely to search.", "thorough"),
    Option("bootstrap", "whole", "N", "Resamples for the 95% intervals, or 0 for none.", 100, most=10_000),
    Option("seed", "whole", "N", "Of the bootstrap.", 0),
)
_SCORING = (
    Option("window", "whole", "N", "Classes in the moving average, an odd number.", 5),
    switch("damp_sparse", "Let peaks of few fish count for less."),
    Option("max_age", "number", "YEARS", "How long to follow a cohort, such as 8 or 0.5."),
)
_SEASONS = (
    switch("seasonal", "Let growth vary through the year."),
    span("c", "The strength of the seasons to search, within 0:1."),
    span("ts", "The time of year of the fastest growth to search."),
)


def _elefan(fit: Any, sample: Sample, seasonal: bool, **options: Any) -> Any:
    return fit.elefan(sample.data, seasonal=seasonal or (options["c"], options["ts"]) != (None, None), **options)


def _draw_surface(plot: Any, result: Any, lengths: Any, options: Mapping[str, Any]) -> Any:
    scoring = {option.name: options[option.name] for option in _SCORING if option.name in options}
    return plot.score_surface(result, lengths, **scoring)


def _follows_modes(
    name: str, title: str, label: str, *options: Option, call: Callable[..., Any] | None = None
) -> Method:
    """Declare a search for the curve that best follows the modes, in the module and function of this name."""

    options = (*_SEARCH, *options)

    def growth(lengths: Any, **keys: Any) -> Any:
        search = getattr(importlib.import_module(f"{__name__}.{name}"), name)
        taken = {option.name: keys[option.name] for option in options if option.name in keys}
        return search(lengths, **taken, effort="quick")

    return Method(
        name,
        label,
        LENGTHS,
        options,
        plots=[
            Plot("the length histograms with the growth curves through them", with_data=True),
            Plot("the score over L∞ and K", _draw_surface, name="plot_surface"),
        ],
        call=call,
        in_procedures=[Choice("growth", name, f"growth from lengths ({title})", ("lengths",), growth)],
    )


METHODS = (
    _follows_modes(
        "elefan",
        "ELEFAN",
        "L∞ and K from the curve that passes through the most peaks.",
        *_SCORING,
        *_SEASONS,
        call=_elefan,
    ),
    _follows_modes("slca", "SLCA", "L∞ and K by Shepherd's length composition analysis."),
    _follows_modes("projmat", "projection matrix", "L∞ and K by projecting each sample on to the next."),
    Method(
        "powell_wetherall",
        "L∞ and Z / K from mean length above each cut-off.",
        POOLED_LENGTHS,
        [LENGTH_RANGE],
        plots=[Plot("the mean excess length against the cut-off", with_data=True)],
    ),
)
