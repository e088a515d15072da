"""The page of an assessment."""

import os
from collections.abc import Callable
from pathlib import Path

from midas.conditioning import ConditionedScenario, ScenarioCheck
from midas.estimators.mortality_from_ages.age_catch_curve import AgeCatchCurve
from midas.estimators.mortality_from_lengths.length_catch_curve import LengthCatchCurve
from midas.report import assessment_tables as tables
from midas.report.figures.assessment import plot_match, plot_method_growth, plot_method_lengths, plot_status
from midas.report.figures.growth_from_lengths import plot_length_samples
from midas.report.figures.mortality import plot_age_catch_curve, plot_length_catch_curve
from midas.report.figures.per_recruit import plot_per_recruit
from midas.report.page import Picture, picture, render_page, write_page
from midas.stock_status import Assessment

_GRADE_TONES = {"good": "good", "fair": "caution", "poor": "bad"}


def write_assessment_page(
    assessment: Assessment,
    out: str | os.PathLike[str],
    *,
    scenario: ConditionedScenario | None = None,
    check: ScenarioCheck | None = None,
    overwrite: bool = False,
) -> Path:
    """Write one HTML page that needs no network. It replaces an earlier page, and another file only on `overwrite`."""
    lead, verdict = assessment.lead, assessment.verdict
    tone = tables.TONES[verdict.level]
    page = render_page(
        "assessment.html",
        title=f"Stock status: {assessment.name}",
        subtitle=_subtitle(assessment),
        assessment=assessment,
        tone="caution" if tone == "good" and not verdict.sure else tone,
        methods=lead and tables.methods_table(assessment),
        status=lead and picture(plot_status(assessment), "F over F0.1, F40% and M, and SPR, by each method"),
        per_recruit=lead and picture(plot_per_recruit(lead.fits["per_recruit"]), "Yield per recruit and SPR against F"),
        other_m=tables.m_sensitivity_table(assessment),
        fits=_fits(assessment),
        modes=_modes(assessment),
        conventional=tables.conventional_table(assessment),
        catch_curves=_catch_curves(assessment),
        sources=lead and tables.sources_table(tables.method_sources(assessment, lead)),
        scenario=scenario,
        scenario_values=scenario and tables.sources_table(scenario.values),
        check=check,
        check_tone=check and _GRADE_TONES[check.grade],
        matches=check and [picture(plot_match(match), "A sample over simulated ones") for match in check.matches],
    )
    return write_page(page, out, overwrite=overwrite)


def _subtitle(assessment: Assessment) -> str:
    samples, years = assessment.samples, assessment.samples.years
    parts = [f"{samples.lengths.fish:,.0f} lengths"] if samples.lengths else []
    aged: float = sum(part.all_ages.size for part in samples.otoliths)
    if aged := samples.age_counts.fish if samples.age_counts else aged:
        parts.append(f"{aged:,.0f} ages")
    when = "" if not years else f", {years[0]}" if len(years) == 1 else f", {years[0]} to {years[-1]}"
    return " and ".join(parts) + when


def _fits(assessment: Assessment) -> list[Picture]:
    if assessment.lead is None:
        return []
    pictures = [picture(plot_method_growth(assessment), "Length against age, with the growth curves")]
    for result in assessment.routes.values():
        if not result.failure and "catch" in result.fits:
            figure = plot_method_lengths(result, assessment.biology.maturity(result["linf"]), assessment.samples.unit)
            pictures.append(picture(figure, f"The catch's lengths and their fit, by {result.name}s"))
    return pictures


def _modes(assessment: Assessment) -> Picture | None:
    lengths, result = assessment.samples.lengths, assessment.routes.get("length")
    if lengths is None or result is None:
        return None
    is_used = not result.failure and "ELEFAN" in (result.values["linf"].source, result.values["k"].source)
    caption = "The length samples, with ELEFAN's curves." if is_used else "The length samples."
    return picture(plot_length_samples(lengths, result.fits["elefan"] if is_used else None), caption, caption=caption)


def _catch_curves(assessment: Assessment) -> list[Picture]:
    pictures = []
    plots: dict[type, Callable] = {LengthCatchCurve: plot_length_catch_curve, AgeCatchCurve: plot_age_catch_curve}
    for kind, plot in plots.items():
        if first := next((estimate for estimate in assessment.customary if isinstance(estimate.fit, kind)), None):
            pictures.append(picture(plot(first.fit), first.method, caption=f"{first.method}."))
    return pictures
