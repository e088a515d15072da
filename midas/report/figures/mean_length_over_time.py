"""The figure of mean length over time, and of the history of Z that explains it."""

import numpy as np
from matplotlib.figure import Figure

from midas.data.lengths import LengthFrequency
from midas.estimators.mortality_from_lengths.gedamke_hoenig import GedamkeHoenig
from midas.report.figures.marks import headline, legend, length_label, with_unit, year_ticks
from midas.report.style import BLUE, GREY, VERMILION, new_figure


def plot_gedamke_hoenig(fit: GedamkeHoenig, lengths: LengthFrequency) -> Figure:
    """Draw each year's mean length with the fitted path, and below it Z in each period with its 95% interval."""
    figure, ((upper,), (lower,)) = new_figure(2, 1, panel=(6.4, 2.6), sharex=True)
    first, last = min([fit.times[0], *fit.change_years]) - 0.5, fit.times[-1] + 0.5
    dots = {"fmt": "o", "color": BLUE, "markersize": 4, "linewidth": 0.8}
    upper.errorbar(fit.times, fit.mean_lengths, 2 * fit.mean_lengths_se, label="Measured, ± 2 standard errors", **dots)
    along = np.linspace(first, last, 500)
    upper.plot(along, fit.mean_length_at(along), color=VERMILION, label="Fitted")
    upper.set_ylabel(length_label("Mean length", lengths.unit))
    headline(upper, f"Fish from {with_unit(fit.from_length, lengths.unit)} up")
    legend(upper)

    bounds = [first, *fit.change_years, last]
    low, high = np.transpose(fit.z_intervals)
    lower.stairs(high, bounds, baseline=low, fill=True, color=VERMILION, alpha=0.2, label="95% interval")
    lower.stairs(fit.z_by_period, bounds, baseline=None, color=VERMILION, linewidth=1.5)
    top = 1.1 * min(high.max(), 2 * max(fit.z_by_period))
    lower.set(xlabel="Year", ylabel="Z (per year)", xlim=(first, last), ylim=(0, top))
    year_ticks(lower.xaxis)
    later = (f", {z:.2f} from {year:.1f}" for z, year in zip(fit.z_by_period[1:], fit.change_years, strict=True))
    headline(lower, f"Z = {fit.z_by_period[0]:.2f}{''.join(later)}", converged=fit.converged)
    legend(lower, "lower right")
    for year in fit.change_years:
        upper.axvline(year, color=GREY, linestyle=":", linewidth=1)
    return figure
