"""The figure of an LBSPR fit."""

import numpy as np
from matplotlib.figure import Figure

from midas.data.lengths import LengthFrequency
from midas.estimators.status.lbspr.fit import LbsprFit
from midas.report.figures.marks import headline, legend, length_label, with_unit
from midas.report.style import BLUE, GREEN, SKY, VERMILION, new_figure


def plot_lbspr(fit: LbsprFit, lengths: LengthFrequency) -> Figure:
    """Draw the pooled lengths with the fitted composition, and the fitted selectivity beside maturity."""
    figure, ((left, right),) = new_figure(1, 2, panel=(4.8, 3.4), sharex=True)
    left.stairs(lengths.pooled, lengths.edges, fill=True, color=SKY, label="Measured")
    left.plot(lengths.mid_lengths, fit.expected, color=VERMILION, label="Fitted")
    left.set(ylabel="Number of fish", ylim=(0, None))
    low, high = fit.spr_interval
    headline(
        left, f"SPR = {fit.spr:.2f} ({low:.2f} to {high:.2f}), F / M = {fit.f_over_m:.2f}", converged=fit.converged
    )

    top = max(lengths.edges[lengths.pooled.nonzero()[0][-1] + 1], fit.maturity.l95) * 1.05
    along = np.linspace(0, top, 600)
    right.plot(along, fit.selectivity.at(along), color=BLUE, label="Selected")
    right.plot(along, fit.maturity.at(along), color=GREEN, linestyle="--", label="Mature")
    right.set(ylabel="Share of fish", ylim=(0, 1.02))
    selected, mature = (with_unit(length, lengths.unit) for length in (fit.sl50, fit.maturity.l50))
    headline(right, f"Half selected at {selected}, half mature at {mature}")
    for axes in left, right:
        axes.set(xlabel=length_label("Length", lengths.unit), xlim=(0, top))
    legend(left)
    legend(right, "lower right")
    return figure
