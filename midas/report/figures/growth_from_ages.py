"""The figures of a growth curve fitted to aged fish, and of an age-length key."""

import numpy as np
from matplotlib.figure import Figure

from midas.estimators.growth_from_ages.age_length_key import KeyedAges
from midas.estimators.growth_from_ages.growth_fit import GrowthFit
from midas.estimators.growth_from_ages.seasonal_growth import SeasonalGrowthFit
from midas.estimators.growth_from_ages.two_phase_growth import TwoPhaseGrowthFit
from midas.report.figures.dots import draw_fish
from midas.report.figures.marks import (
    AGE_LABEL,
    figure_legend,
    growth_text,
    headline,
    legend,
    length_label,
    whole_ticks,
)
from midas.report.style import BLUE, GREY, INK, PALE, VERMILION, new_figure


def plot_growth_fit(fit: GrowthFit) -> Figure:
    """Draw the fish, the plain, seasonal or two-phase curve through them, and the residuals."""
    figure, ((left, right),) = new_figure(1, 2)
    size = 12 if fit.weights is None else 3 + 9 * fit.weights
    draw_fish(left, fit.ages, fit.lengths, size=size)
    ages = np.linspace(max(fit.t0, 0), 1.03 * fit.ages.max(), 1500)
    left.plot(ages, fit.length_at(ages), color=VERMILION)
    if fit.linf < 1.5 * fit.lengths.max():
        left.axhline(fit.linf, color=GREY, linestyle=":", linewidth=1)
    left.set(xlabel=AGE_LABEL, ylabel=length_label("Length", fit.unit), xlim=(0, None), ylim=(0, None))
    estimates = growth_text(fit.linf, fit.k, fit.unit, t0=fit.t0)
    if isinstance(fit, SeasonalGrowthFit):
        estimates += f"\nC = {fit.c:.2f}, $t_s$ = {fit.ts:.2f}"
    if isinstance(fit, TwoPhaseGrowthFit):
        estimates += f"\nh = {fit.h:.2f}, $t_h$ = {fit.th:.3g}"
    headline(left, estimates, converged=fit.converged)

    draw_fish(right, fit.ages, fit.residuals, size=size)
    right.axhline(0, color=VERMILION)
    residual = "Residual of ln(length)" if fit.errors == "lognormal" else length_label("Residual", fit.unit)
    right.set(xlabel=AGE_LABEL, ylabel=residual, xlim=left.get_xlim())
    headline(right, f"{fit.fish:,} fish{'' if fit.weights is None else ', sized by their weight in the fit'}")
    return figure


def plot_age_length_key(keyed: KeyedAges) -> Figure:
    """Draw the key with the mean length at age and the lengths that it does not cover, and the ages that it gives."""
    figure, ((left, right),) = new_figure(1, 2, panel=(4.8, 3.8))
    key = keyed.key
    shares = np.zeros((key.edges.size - 1, round(np.ptp(key.ages)) + 1))
    shares[:, np.rint(key.ages - key.ages[0]).astype(int)] = key.shares
    age_edges = key.ages[0] - 0.5 + np.arange(shares.shape[1] + 1)
    mesh = left.pcolormesh(age_edges, key.edges, np.ma.masked_equal(shares, 0), cmap="Blues", vmin=-0.15, vmax=1)
    figure.colorbar(mesh, ax=left, label="Share of the length class").ax.set_ylim(0, 1)
    for i, (low, high) in enumerate(keyed.uncovered):
        left.axhspan(low, high, color=PALE, linewidth=0, label=None if i else "No aged fish")
    left.plot(keyed.ages, keyed.mean_lengths, "o", color=VERMILION, markersize=4, label="Mean length")
    rows = np.flatnonzero(key.counts.sum(axis=1))
    shown = [key.edges[rows[0]], key.edges[rows[-1] + 1], *np.ravel(keyed.uncovered)]
    left.set(xlabel=AGE_LABEL, ylabel=length_label("Length", key.unit), ylim=(min(shown), max(shown)))
    headline(left, f"Key from {key.counts.sum():,.0f} aged fish")
    figure_legend(figure, *left.get_legend_handles_labels(), place="lower left", columns=2)

    right.bar(keyed.ages, keyed.proportions, color=BLUE)
    right.vlines(keyed.ages, *keyed.proportions_interval, color=INK, linewidth=1, label="95% interval")
    right.set(xlabel=AGE_LABEL, ylabel="Share of the fish measured", ylim=(0, None))
    headline(right, f"Ages of {keyed.fish:,.0f} measured fish")
    legend(right, "upper right")
    for axes in left, right:
        whole_ticks(axes.xaxis)
    return figure
