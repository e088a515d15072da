"""The figures of a whole assessment, and of a scenario beside the samples."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.conditioning import Match
from midas.data.ages import is_exact
from midas.estimators.status.concern import CONCERN_FROM, SERIOUS_ABOVE
from midas.estimators.status.equilibrium_catch.counts import ages_at_capture
from midas.report.figures.marks import AGE_LABEL, figure_legend, headline, legend, length_label, whole_ticks
from midas.report.style import BLUE, GREEN, GREY, INK, ORANGE, PALE, PURPLE, SKY, VERMILION, new_figure
from midas.stock_status import Assessment, MethodResult
from midas.stock_status.method_result import answered

_COLOURS = {"length": PURPLE, "age": BLUE}
_RATIOS = {"f_over_f01": "F / F0.1", "f_over_f_spr40": "F / F40%", "f_over_m": "F / M"}
_PANEL = 3.9, 3.0
_MOST_POINTS = 3000


def plot_status(assessment: Assessment) -> Figure:
    """Draw each method's F over the references, and its SPR, with their intervals."""
    figure, ((top,), (bottom,)) = new_figure(2, 1, panel=(4.8, 1.8), height_ratios=[3, 1])
    results = answered(assessment.routes)
    for index, result in enumerate(results):
        offset = 0.3 * (index - (len(results) - 1) / 2)
        for axes, names in (top, _RATIOS), (bottom, ["spr"]):
            for row, name in enumerate(names):
                value = result.values[name]
                label = f"By {result.name}s" if name == "spr" else None
                axes.plot(value.value, row + offset, "o", color=_COLOURS[result.name], label=label, clip_on=False)
                if value.interval:
                    axes.hlines(row + offset, *value.interval, color=_COLOURS[result.name], linewidth=2)
    ratios = [result[name] for result in results for name in _RATIOS]
    right = max(min(top.get_xlim()[1], 2 * max(ratios) + 2), 2.9)
    bands = (0.0, CONCERN_FROM, GREEN, "no concern"), (CONCERN_FROM, SERIOUS_ABOVE, ORANGE, "")
    for start, end, colour, name in (*bands, (SERIOUS_ABOVE, right, VERMILION, "serious")):
        top.axvspan(start, end, color=colour, alpha=0.15, linewidth=0)
        top.text((start + end) / 2, -0.65, name, ha="center", fontsize="small", color=INK)
    top.axvline(1, color=GREY, linestyle=":", linewidth=1)
    top.set(xlim=(0, right), ylim=(2.5, -0.55), yticks=range(3), yticklabels=list(_RATIOS.values()))
    bottom.axvline(0.4, color=GREY, linestyle=":", linewidth=1)
    bottom.set(xlim=(0, 1), ylim=(0.5, -0.5), yticks=[0], yticklabels=["SPR"])
    bottom.xaxis.set_major_formatter(PercentFormatter(1))
    figure_legend(figure, place="lower center", columns=2)
    return figure


def plot_method_growth(assessment: Assessment) -> Figure:
    """Draw each method's curve and its interval, over any aged fish."""
    figure, ((axes,),) = new_figure(panel=_PANEL)
    samples, results = assessment.samples, answered(assessment.routes)
    for fish, colour, label in (samples.ages, GREY, "Catch"), (samples.growth_sample, GREEN, "Growth sample"):
        if fish:
            shown = is_exact(fish.ages, fish.plus_group).nonzero()[0][:: fish.fish // _MOST_POINTS + 1]
            dots = ages_at_capture(fish)[shown], fish.lengths[shown]
            axes.scatter(*dots, s=8, color=colour, alpha=0.35, linewidth=0, label=label, rasterized=True)
    ages = np.linspace(0, 1.05 * (samples.oldest or 3 / results[0]["k"]) + 1, 200)
    if len(results) == 2 and results[0]["k"] == results[1]["k"]:
        results = [assessment.lead or results[0]]
    for result in results:
        curve = Growth(result["linf"], result["k"], result["t0"])
        axes.plot(ages, curve.length_at(ages), color=_COLOURS[result.name], label=f"By {result.name}s")
        if result.resamples:
            draws = zip(*(result.resamples[name] for name in ("linf", "k", "t0")), strict=True)
            band = np.quantile([Growth(*draw).length_at(ages) for draw in draws], [0.025, 0.975], axis=0)
            axes.fill_between(ages, *band, color=_COLOURS[result.name], alpha=0.2, linewidth=0)
    axes.set(xlabel=AGE_LABEL, ylabel=length_label("Length", samples.unit), xlim=(0, None), ylim=(0, None))
    headline(axes, "Growth of the median fish")
    legend(axes, "lower right")
    return figure


def plot_method_lengths(result: MethodResult, maturity: Ogive, unit: str | None) -> Figure:
    """Draw the lengths that a method fitted, its fit, and the ogives of capture and maturity."""
    figure, ((axes,),) = new_figure(panel=_PANEL)
    fit = result.fits["catch"]
    edges, counts = fit.counts.edges, fit.counts.lengths
    axes.stairs(counts, edges, fill=True, color=PALE)
    axes.plot(fit.counts.mid_lengths, counts.sum() * fit.shares.sum(axis=0), color=_COLOURS[result.name], label="Fit")
    top, lengths = 1.08 * axes.get_ylim()[1], np.linspace(edges[0], edges[-1], 300)
    axes.plot(lengths, top * fit.fishery.selectivity.at(lengths), "--", color=INK, linewidth=1, label="Selected")
    axes.plot(lengths, top * maturity.at(lengths), ":", color=VERMILION, label="Mature")
    axes.secondary_yaxis("right", (lambda fish: fish / top, lambda share: share * top)).set_ylabel("Share")
    axes.set(xlabel=length_label("Length", unit), ylabel="Number of fish", xlim=(edges[0], edges[-1]), ylim=(0, None))
    headline(axes, f"By {result.name}s: the catch, and the fit")
    legend(axes, "center right")
    return figure


def plot_match(match: Match) -> Figure:
    """Draw one of the user's samples over the simulated ones."""
    figure, ((axes,),) = new_figure(panel=_PANEL)
    by_length, is_share = match.what == "lengths", match.what != "length at age"
    x = (match.x[:-1] + match.x[1:]) / 2 if by_length else match.x
    low, high = np.nanquantile(match.simulated, [0.025, 0.975], axis=0)
    axes.fill_between(x, low, high, color=SKY, alpha=0.35, linewidth=0, label="95% of simulations")
    axes.plot(x, np.nanmean(match.simulated, axis=0), color=BLUE, label="Their mean")
    axes.plot(x, match.observed, "o", color=INK, markersize=3.5, label="Your sample")
    axes.set(xlabel="Length (cm)" if by_length else AGE_LABEL, ylim=(0, None))
    axes.set_ylabel("Share of the fish" if is_share else "Mean length (cm)")
    if not by_length:
        whole_ticks(axes.xaxis)
    headline(axes, f"{match.what.capitalize()}: a {match.grade} match")
    legend(axes, "best" if is_share else "lower right")
    return figure
