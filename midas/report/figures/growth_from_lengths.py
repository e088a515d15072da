"""The figures of growth from length samples: ELEFAN, SLCA, PROJMAT and Powell-Wetherall."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.errors import InputError
from midas.estimators.checks import Range
from midas.estimators.growth_from_lengths.elefan import ElefanFit, elefan_score, elefan_surface
from midas.estimators.growth_from_lengths.modes.fit import ModalFit
from midas.estimators.growth_from_lengths.modes.samples import sample_times
from midas.estimators.growth_from_lengths.powell_wetherall import PowellWetherall
from midas.estimators.growth_from_lengths.projmat import projmat_surface
from midas.estimators.growth_from_lengths.slca import SlcaFit, slca_surface
from midas.report.figures.marks import figure_legend, growth_text, headline, legend, length_label, with_unit, year_ticks
from midas.report.style import BLUE, GREY, INK, SKY, VERMILION, new_figure

_DATES_IN_A_ROW = 20
_CLOSEST_CURVES = 0.1
"""In K times years. Slower curves would hide the histograms, so only some of their cohorts are drawn."""
_MONTHS = "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"


def plot_length_samples(lengths: LengthFrequency, fit: ModalFit | None = None) -> Figure:
    """Draw each date's length histogram on its side, and each cohort's curve from `elefan`, `slca` or `projmat`.

    A histogram stands on its date, and is scaled to its own highest class. A long series runs on over several rows.
    """
    times, filled = sample_times(lengths, "The figure"), lengths.pooled.nonzero()[0]
    if not filled.size:
        raise InputError("The length samples hold no fish, so there is nothing to draw.")
    dates = np.unique(times[lengths.counts.any(axis=1)])
    heights = (dates[:, None] == times) @ lengths.counts / np.diff(lengths.edges)
    gaps = np.diff(dates)
    usual = min(float(np.median(gaps)), 1.0) if gaps.size else 0.5
    reaches = 0.85 * np.append(gaps, usual).clip(0.25 * usual, usual)
    top = 1.04 * lengths.edges[filled[-1] + 1]

    rows = np.array_split(np.arange(dates.size), math.ceil(dates.size / _DATES_IN_A_ROW))
    width = float(np.clip(4 + 0.6 * rows[0].size, 5.4, 11))
    figure, grid = new_figure(len(rows), panel=(width, 3.8 if len(rows) == 1 else 2.9), sharey=True)
    for axes, row in zip(grid[:, 0], rows, strict=True):
        outlines = []
        for i in row:
            bars = dates[i] + reaches[i] * np.concatenate([[0], heights[i].repeat(2), [0]]) / heights[i].max()
            outlines.append(np.column_stack([bars, lengths.edges.repeat(2)]))
        axes.add_collection(PolyCollection(outlines, facecolor=SKY, linewidth=0))
        axes.vlines(dates[row], 0, top, color=GREY, linewidth=0.5)
        span = dates[row[0]] - 0.4 * usual, dates[row[-1]] + usual
        if fit is not None:
            _cohorts(axes, fit, span)
        _date_axis(axes, span, is_dated=lengths.times is not None)
        axes.set(xlim=span, ylim=(0, top), ylabel=length_label("Length", lengths.unit))
    grid[-1, 0].set_xlabel("Years from the sample" if lengths.times is None else "Date")
    if fit is None:
        headline(grid[0, 0], f"{lengths.fish:,.0f} fish")
    else:
        thinned = f"\nOne cohort in {_years_apart(fit)} is drawn" if _years_apart(fit) > 1 else ""
        headline(grid[0, 0], _estimates(fit, lengths.unit) + thinned, converged=fit.converged)
    return figure


def plot_modal_fit(fit: ModalFit, lengths: LengthFrequency) -> Figure:
    """Draw the length histograms, with the fitted curve of each cohort through them."""
    return plot_length_samples(lengths, fit)


def plot_score_surface(fit: ModalFit, lengths: LengthFrequency, **elefan_options: Any) -> Figure:
    """Draw the score over the L∞ and K that were searched, with the best point and any bootstrap resamples.

    For an ELEFAN fit, give again any `window`, `damp_sparse` and `max_age` that it was made with.
    """
    linf, k = _axis(fit.linf_range, 120), _axis(fit.k_range, 160)
    if isinstance(fit, ElefanFit):
        curve: dict[str, Any] = {"linf": fit.linf, "k": fit.k, "t_anchor": fit.t_anchor, "c": fit.c, "ts": fit.ts}
        if not math.isclose(elefan_score(lengths, **curve, **elefan_options).rn, fit.rn, rel_tol=1e-6):
            raise InputError("The fit has another score on these samples. Give its window, damp_sparse and max_age.")
        label, scores = "Rn", elefan_surface(lengths, linf=linf, k=k, c=fit.c, ts=fit.ts, **elefan_options).rn
    elif elefan_options:
        raise InputError(f"{', '.join(elefan_options)}: only ELEFAN's score takes options. Leave them out.")
    elif isinstance(fit, SlcaFit):
        label, scores = "S", slca_surface(lengths, linf=linf, k=k)
    else:
        label, scores = "Share of the sum of squares explained", projmat_surface(lengths, linf=linf, k=k)

    figure, ((axes,),) = new_figure(panel=(6.2, 4.4))
    mesh = axes.pcolormesh(linf, k, scores.T, cmap="viridis", shading="nearest", rasterized=True)
    figure.colorbar(mesh, label=label)
    if fit.resamples:
        points = np.transpose([(curve.linf, curve.k) for curve in fit.resamples])
        axes.scatter(*points, s=7, color="white", edgecolor=INK, linewidth=0.3, label="Resamples")
    star = {"marker": "*", "markersize": 14, "color": VERMILION, "markeredgecolor": "white", "clip_on": False}
    axes.plot(fit.linf, fit.k, linestyle="", label="Best", **star)
    axes.set(xlabel=length_label("L∞", lengths.unit), ylabel="K (per year)", xlim=linf[[0, -1]], ylim=k[[0, -1]])
    if k[-1] > 5 * k[0]:
        axes.set_yscale("log")
        axes.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_formatter=NullFormatter())
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    figure_legend(figure, place="lower right", columns=2)
    headline(axes, _estimates(fit, lengths.unit), converged=fit.converged)
    return figure


def plot_powell_wetherall(fit: PowellWetherall, lengths: LengthFrequency) -> Figure:
    """Draw the mean excess length against the cut-off, with the points fitted filled in, and the line down to L∞."""
    figure, ((axes,),) = new_figure(panel=(5.4, 3.6))
    axes.plot(fit.cutoffs[fit.used], fit.excess[fit.used], "o", color=BLUE, markersize=5, label="Fitted")
    if not fit.used.all():
        left_out = fit.cutoffs[~fit.used], fit.excess[~fit.used]
        axes.plot(*left_out, "o", color=GREY, markerfacecolor="none", markersize=5, label="Left out")
    fitted, beyond = np.array(fit.fit_range), np.array([fit.fit_range[1], min(fit.linf, 2 * fit.cutoffs[-1])])
    axes.plot(fitted, fit.line.at(fitted), color=VERMILION)
    axes.plot(beyond, fit.line.at(beyond), color=VERMILION, linestyle="--", linewidth=1)
    axes.set(xlabel=length_label("Cut-off length, L′", lengths.unit), ylim=(0, None))
    axes.set_ylabel(length_label("Mean length above L′, less L′", lengths.unit))
    headline(axes, f"L∞ = {with_unit(fit.linf, lengths.unit)}, Z / K = {fit.z_over_k:.3g}")
    legend(axes, "upper right")
    return figure


def _estimates(fit: ModalFit, unit: str | None) -> str:
    method = "ELEFAN" if isinstance(fit, ElefanFit) else "SLCA" if isinstance(fit, SlcaFit) else "PROJMAT"
    seasons = f", C = {fit.c:.2f}, $t_s$ = {fit.ts:.2f}" if fit.c else ""
    return f"{method}, {growth_text(fit.linf, fit.k, unit)}{seasons}"


def _axis(searched: Range, values: int) -> Floats:
    """Return values through a range, or a fifth either side of a parameter that was held fixed."""
    low, high = searched
    return np.geomspace(low, high, values) if high > low else np.geomspace(0.8 * low, 1.2 * high, values)


def _years_apart(fit: ModalFit) -> int:
    return math.ceil(_CLOSEST_CURVES / fit.k)


def _cohorts(axes: Axes, fit: ModalFit, span: Range) -> None:
    """Draw each cohort for the whole years that it takes to reach 95% of L∞, as ELEFAN follows it by default."""
    oldest, apart = math.ceil(-math.log(0.05) / fit.k), _years_apart(fit)
    curves = []
    for year in range(apart * math.floor((span[0] - oldest) / apart), math.ceil(span[1]) + 1, apart):
        start = year + fit.growth.t0
        if start < span[1] and start + oldest > span[0]:
            dates = np.linspace(max(start, span[0]), min(start + oldest, span[1]), 200)
            curves.append(np.column_stack([dates, fit.growth.length_at(dates - year)]))
    axes.add_collection(LineCollection(curves, color=VERMILION, linewidth=1.1 if len(curves) < 20 else 0.6))


def _date_axis(axes: Axes, span: Range, *, is_dated: bool) -> None:
    """Mark months on a short series, and years on a long one."""
    years = span[1] - span[0]
    if not is_dated or years < 0.2:
        axes.ticklabel_format(axis="x", useOffset=False)
    elif years > 4:
        year_ticks(axes.xaxis)
    else:
        step = next(step for step in (1, 2, 3, 6) if 12 * years / step <= 9)
        months = range(step * math.ceil(12 * span[0] / step), math.floor(12 * span[1]) + 1, step)
        labels = [
            _MONTHS[month % 12] + f"\n{month // 12}" * (month % 12 == 0 or month == months[0]) for month in months
        ]
        axes.set_xticks(np.array(months) / 12, labels)
