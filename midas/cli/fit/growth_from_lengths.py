"""Growth from length samples."""

import importlib
from collections.abc import Callable
from typing import Annotated, Any

import typer

from midas.cli.fit.method import Method, figure, method
from midas.cli.fit.options import Bootstrap, LengthRange, Seed, choice_option, range_option
from midas.cli.fit.outcome import Outcome, fitted_range, outcome
from midas.cli.fit.sources import LENGTHS, Sample, pooled

LinfRange = Annotated[Any, range_option("--linf", "L∞ to search. By default, 0.7 to 1.5 times the largest fish.")]
KRange = Annotated[Any, range_option("--k", "K to search, per year. By default 0.03:3. One number holds it fixed.")]
Widen = Annotated[bool, typer.Option("--widen", help="Search on past an edge on which the best curve lies.")]
Effort = Annotated[Any, choice_option("--effort", "thorough|quick", "How densely to search.")]

_PLOTS: dict[str, Any] = {
    "plot": "the length histograms with the growth curves through them",
    "plot_surface": "the score over L∞ and K",
}
_RESAMPLES = 100
_MEANINGS = {
    "t_anchor": "time of year at which a cohort has length 0",
    "rn": "goodness of fit, 10^(ESP / ASP) / 10",
    "esp": "explained sum of peaks",
    "asp": "available sum of peaks",
    "score": "score of the best curve",
}


@method(LENGTHS, **_PLOTS)
def elefan(
    sample: Sample,
    linf: LinfRange = None,
    k: KRange = None,
    window: Annotated[int, typer.Option(metavar="N", help="Classes in the moving average, an odd number.")] = 5,
    seasonal: Annotated[bool, typer.Option("--seasonal", help="Let growth vary through the year.")] = False,
    c: Annotated[Any, range_option("--c", "The strength of the seasons to search, within 0:1.")] = None,
    ts: Annotated[Any, range_option("--ts", "The time of year of the fastest growth to search.")] = None,
    damp_sparse: Annotated[bool, typer.Option("--damp-sparse", help="Let peaks of few fish count for less.")] = False,
    max_age: Annotated[int | None, typer.Option(metavar="YEARS", help="How long to follow a cohort.")] = None,
    widen: Widen = False,
    effort: Effort = "thorough",
    bootstrap: Bootstrap = _RESAMPLES,
    seed: Seed = 0,
) -> Outcome:
    """L∞ and K from the curve that passes through the most peaks."""
    from midas.estimators.growth_from_lengths.elefan import elefan

    scoring = {"window": window, "damp_sparse": damp_sparse, "max_age": max_age}
    seasonal = seasonal or c is not None or ts is not None
    search = {"linf": linf, "k": k, "widen": widen, "effort": effort, "bootstrap": bootstrap, "seed": seed}
    show = f"{'c ts' if seasonal else ''} rn esp asp"
    return _modes(elefan, sample, show, scoring, seasonal=seasonal, c=c, ts=ts, **search)


def _search_alone(name: str, summary: str) -> Method:
    """Make a method whose only options are those of the search."""

    def run(
        sample: Sample,
        linf: LinfRange = None,
        k: KRange = None,
        widen: Widen = False,
        effort: Effort = "thorough",
        bootstrap: Bootstrap = _RESAMPLES,
        seed: Seed = 0,
    ) -> Outcome:
        estimator = getattr(importlib.import_module(f"midas.estimators.growth_from_lengths.{name}"), name)
        return _modes(
            estimator, sample, "score", {}, linf=linf, k=k, widen=widen, effort=effort, bootstrap=bootstrap, seed=seed
        )

    run.__name__, run.__doc__ = name, summary
    return method(LENGTHS, **_PLOTS)(run)


slca = _search_alone("slca", "L∞ and K by Shepherd's length composition analysis.")
projmat = _search_alone("projmat", "L∞ and K by projecting each sample on to the next.")


@method(LENGTHS, plot="the mean excess length against the cut-off")
def powell_wetherall(sample: Sample, fit_range: LengthRange = None) -> Outcome:
    """L∞ and Z / K from mean length above each cut-off."""
    from midas.estimators.growth_from_lengths.powell_wetherall import powell_wetherall

    fit = powell_wetherall(pooled(sample), fit_range=fit_range)
    return outcome(
        fit,
        show="linf z_over_k fish",
        values=fitted_range(fit, "length"),
        meanings={"z_over_k": "total mortality over K"},
        plot=lambda: figure("powell_wetherall", fit, sample.data),
    )


def _modes(estimator: Callable[..., Any], sample: Sample, show: str, scoring: dict[str, Any], **search: Any) -> Outcome:
    fit = estimator(sample.data, **scoring, **search)
    bounds = [("L∞", fit.linf, fit.linf_interval), ("K", fit.k, fit.k_interval)]
    outside = [name for name, best, ends in bounds if ends and not 0.999 * ends[0] <= best <= 1.001 * ends[1]]
    return outcome(
        fit,
        warnings=[
            f"The best {name} lies outside its own bootstrap interval. Trust neither closely." for name in outside
        ],
        show=f"linf k t_anchor {show}",
        values={"phi_prime": fit.growth.phi_prime, "fish": sample.data.fish},
        meanings=_MEANINGS,
        details={"linf_range": fit.linf_range, "k_range": fit.k_range},
        plot=lambda: figure("length_samples", sample.data, fit),
        plot_surface=lambda: figure("score_surface", fit, sample.data, **scoring),
    )
