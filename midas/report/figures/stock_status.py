"""The figures of natural and fishing mortality, of the level of concern, and of the immature catch."""

from matplotlib.figure import Figure

from midas.biology.ogives import Ogive
from midas.data.lengths import LengthFrequency
from midas.estimators.mortality_rates.exploitation import Exploitation
from midas.estimators.mortality_rates.natural_mortality import NaturalMortality
from midas.estimators.numerical.ogive_means import mean_between
from midas.estimators.status.concern import CONCERN_FROM, SERIOUS_ABOVE, Concern, limit_f
from midas.estimators.status.immature_catch import ImmatureCatch
from midas.report.figures.marks import figure_legend, headline, legend, length_label
from midas.report.style import BLUE, GREEN, GREY, INK, ORANGE, SKY, VERMILION, new_figure

_AUTHORS = {"then_age": "Then et al., by age", "then_growth": "Then et al., by growth"}


def plot_natural_mortality(found: NaturalMortality) -> Figure:
    """Draw M by each formula."""
    figure, ((axes,),) = new_figure(panel=(5.4, 1.2 + 0.35 * len(found.estimates)))
    names = [_AUTHORS.get(name, name.title()) for name in found.estimates]
    axes.bar_label(axes.barh(names, list(found.estimates.values()), color=SKY, height=0.6), fmt="%.3g", padding=3)
    axes.invert_yaxis()
    axes.margins(x=0.12)
    axes.set_xlabel("Natural mortality, M (per year)")
    return figure


def plot_exploitation(rates: Exploitation) -> Figure:
    """Draw Z, M and F, with F's 95% interval and the limit of 2M / 3."""
    figure, ((axes,),) = new_figure(panel=(5.4, 2.6))
    axes.barh(["F", "M", "Z"], [rates.f, rates.natural_mortality, rates.z], color=[BLUE, SKY, GREY], height=0.6)
    if rates.f_se:
        axes.plot(rates.f_interval, ["F", "F"], "|-", color=INK, label="95% interval")
    axes.vlines(limit_f(rates.natural_mortality), -0.45, 0.45, color=VERMILION, label="Limit, 2M / 3")
    axes.set_xlabel("Mortality (per year)")
    headline(axes, f"F = {rates.f:.3g}, E = {rates.e:.2f}")
    figure_legend(figure, place="lower right", columns=2)
    return figure


def plot_concern(concern: Concern) -> Figure:
    """Draw F over its reference, on the bands of no concern, concern and serious concern."""
    figure, ((axes,),) = new_figure(panel=(5.4, 1.8))
    bounds = min(0, 1.1 * concern.ratio), CONCERN_FROM, SERIOUS_ABOVE, max(3, 1.1 * concern.ratio)
    for low, high, colour in zip(bounds, bounds[1:], (GREEN, ORANGE, VERMILION), strict=False):
        axes.axvspan(low, high, color=colour, alpha=0.3, linewidth=0)
    axes.axvline(1, color=GREY, linestyle=":")
    axes.plot(concern.ratio, 0, "o", color=INK, clip_on=False)
    axes.set(xlim=(bounds[0], bounds[-1]), yticks=[], xlabel=f"F over its reference of {concern.reference_f:.3g}")
    level = {"none": "No concern", "concern": "Concern", "serious": "Serious concern"}[concern.level]
    spared = concern.level == "none" and round(concern.ratio, 9) >= CONCERN_FROM
    headline(axes, f"{level}{', as fish mature before capture' if spared else ''}: {concern.ratio:.2f} times")
    return figure


def plot_immature_catch(found: ImmatureCatch, lengths: LengthFrequency, maturity: Ogive) -> Figure:
    """Draw the pooled lengths, with each class split into immature and mature fish."""
    figure, ((axes,),) = new_figure(panel=(5.4, 3.6))
    immature = lengths.pooled * (1 - mean_between(maturity, lengths.edges))
    axes.stairs(lengths.pooled, lengths.edges, baseline=immature, fill=True, color=SKY, label="Mature")
    axes.stairs(immature, lengths.edges, fill=True, color=VERMILION, label="Immature")
    axes.set(xlabel=length_label("Length", lengths.unit), ylabel="Number of fish")
    headline(axes, f"{found.share:.0%} of the fish are immature")
    legend(axes)
    return figure
