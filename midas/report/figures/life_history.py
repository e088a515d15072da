"""The figures of weight, length conversions, ogives, the sex ratio and recruitment."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from midas.estimators.life_history.length_conversion import LengthConversion
from midas.estimators.life_history.length_weight import LengthWeight
from midas.estimators.life_history.logistic import AgeOgiveFit, LengthOgiveFit
from midas.estimators.life_history.recruitment_cv import RecruitmentCV
from midas.estimators.life_history.sex_ratio import SexRatio
from midas.report.figures.dots import draw_fish, draw_intervals, draw_shares, p_text
from midas.report.figures.marks import AGE_LABEL, figure_legend, headline, legend, length_label, whole_ticks, with_unit
from midas.report.style import BLUE, GREY, INK, PALE, VERMILION, literal, new_figure


def plot_length_weight(fit: LengthWeight) -> Figure:
    """Draw weight against length, and the residuals on logarithms."""
    figure, ((left, right),) = new_figure(1, 2)
    draw_fish(left, fit.lengths, fit.weights)
    lengths = np.linspace(fit.lengths.min(), fit.lengths.max(), 200)
    left.plot(lengths, fit.weight_at(lengths), color=VERMILION, label="Mean weight")
    left.set(xlabel=length_label("Length", fit.unit), ylabel=length_label("Weight", fit.weight_unit), ylim=(0, None))
    headline(left, f"a = {fit.a:.3g}, b = {fit.b:.3f}")
    legend(left, "upper left")
    draw_fish(right, fit.lengths, np.log(fit.weights) - fit.line.at(np.log(fit.lengths)))
    right.axhline(0, color=VERMILION)
    right.set(xlabel=left.get_xlabel(), ylabel="Residual of ln(weight)")
    headline(right, f"{fit.fish:,} fish, bias correction {fit.bias_correction:.3f}")
    return figure


def plot_length_conversion(fit: LengthConversion) -> Figure:
    """Draw one length against the other, and the residuals."""
    figure, ((left, right),) = new_figure(1, 2)
    across, up = (length_label(literal(name).capitalize(), fit.unit) for name in fit.names)
    draw_fish(left, fit.from_lengths, fit.to_lengths)
    ends = np.array([fit.from_lengths.min(), fit.from_lengths.max()])
    left.plot(ends, fit.convert(ends), color=VERMILION)
    left.set(xlabel=across, ylabel=up)
    headline(left, f"Intercept {with_unit(fit.intercept, fit.unit)}, slope {fit.slope:.4g}")
    draw_fish(right, fit.from_lengths, fit.to_lengths - fit.convert(fit.from_lengths))
    right.axhline(0, color=VERMILION)
    right.set(xlabel=across, ylabel=length_label("Residual", fit.unit))
    headline(right, f"{fit.fish:,} fish, r² = {fit.r_squared:.3f}")
    return figure


def plot_ogive(fit: LengthOgiveFit | AgeOgiveFit) -> Figure:
    """Draw an ogive of maturity or sex change, over the shares seen in classes of fish."""
    figure, ((axes,),) = new_figure(panel=(5.2, 3.4))
    if isinstance(fit, LengthOgiveFit):
        middle, label = fit.l50, length_label("Length", fit.unit)
        estimates = f"$L_{{50}}$ = {with_unit(fit.l50, fit.unit)}, $L_{{95}}$ = {with_unit(fit.l95, fit.unit)}"
    else:
        middle, label, estimates = fit.t50, AGE_LABEL, f"$t_{{50}}$ = {fit.t50:.3g}, $t_{{95}}$ = {fit.t95:.3g} years"
    rug = np.unique(np.column_stack([fit.values, fit.outcomes]), axis=0)
    axes.plot(rug[:, 0], 1.12 * rug[:, 1] - 0.06, "|", color=GREY, markersize=5, rasterized=True)
    draw_shares(axes, fit.values, fit.outcomes)
    values = np.linspace(fit.values.min(), fit.values.max(), 600)
    axes.plot(values, fit.share_at(values), color=VERMILION)
    if values[0] <= middle <= values[-1]:
        axes.plot([values[0], middle, middle], [0.5, 0.5, 0], color=GREY, linestyle=":", linewidth=1)
    axes.set(xlabel=label, ylabel=f"Share {fit.states.after}", ylim=(-0.1, 1.1))
    headline(axes, f"{estimates}, {fit.fish:,} fish", converged=fit.converged)
    figure_legend(figure, place="lower left")
    return figure


def plot_sex_ratio(found: SexRatio) -> Figure:
    """Draw the number of each sex, and the share of females by length if the fish were measured."""
    figure, grid = new_figure(1, 1 if found.lengths is None else 2)
    left, fish = grid[0, 0], found.females + found.males
    left.bar(["Female", "Male"], [found.females, found.males], color=PALE, width=0.6)
    low, high = fish * np.array(found.female_share_interval)
    bounds = [low, fish - high], [high, fish - low]
    draw_intervals(left, [0, 1], [found.females, found.males], bounds, label="Count, with 95% interval")
    expected = fish * np.array([found.expected_share, 1 - found.expected_share])
    left.hlines(expected, [-0.3, 0.7], [0.3, 1.3], color=VERMILION, label="Expected")
    left.set(ylabel="Fish", ylim=(0, 1.3 * max(high, fish - low, *expected)))
    headline(left, f"{found.female_share:.1%} female, χ² = {found.chi_squared:.3g} ({p_text(found.p_value)})")
    legend(left, "upper right")
    if found.lengths is not None:
        right = grid[0, 1]
        right.axhline(found.expected_share, color=VERMILION)
        draw_shares(right, found.lengths, found.is_female.astype(float))
        right.set(xlabel=length_label("Length", found.unit), ylabel="Share female")
        headline(right, "By length")
    return figure


def plot_recruitment_cv(found: RecruitmentCV) -> Figure:
    """Draw the counts at age, and the strength of each year class with the chance in its count."""
    figure, ((left, right),) = new_figure(1, 2)
    mean = found.recruits.mean()
    left.semilogy(found.ages, found.counts, "o", color=BLUE)
    left.plot(found.ages, mean * np.exp(-found.z * found.ages), color=VERMILION, label="At mean recruitment")
    left.set(xlabel=AGE_LABEL, ylabel="Fish")
    left.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_formatter=NullFormatter())
    left.yaxis.set_major_formatter("{x:,g}")
    headline(left, f"Z = {found.z:.3g}")
    legend(left, "upper right")
    strengths = found.recruits / mean
    reach = strengths / np.sqrt(found.counts)
    right.bar(found.ages, strengths, color=BLUE)
    right.vlines(found.ages, strengths - reach, strengths + reach, color=INK, linewidth=1, label="± 1 standard error")
    right.axhline(1, color=VERMILION)
    right.set(xlabel=AGE_LABEL, ylabel="Recruits over their mean", ylim=(0, 1.15 * (strengths + reach).max()))
    headline(right, f"CV {found.cv:.0%}, or {found.net_cv:.0%} net of chance", converged=found.converged)
    legend(right, "upper left")
    for axes in left, right:
        whole_ticks(axes.xaxis)
    return figure
