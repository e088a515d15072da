"""Which monitoring programme to buy: the page's section on the frontier."""

from dataclasses import replace

from matplotlib.figure import Figure

from midas.performance.design import Design, Programme
from midas.report.campaign.comparisons import mark_of, tone_of
from midas.report.campaign.conclusion import design_finding, whose_costs
from midas.report.campaign.judgement import Judgement
from midas.report.campaign.money import MOST_ROWS, judged_economics
from midas.report.campaign.sections import Section
from midas.report.campaign.studio import Studio
from midas.report.campaign.wording import error_of, figure_of, money, wording
from midas.report.figures.design import plot_design
from midas.report.page import Cell, PageTable


def design_section(studio: Studio, judgement: Judgement) -> Section:
    """Return the section on the frontier of monitoring programmes."""
    designs, design = judgement.designs, judgement.designs[0]
    marked = [each for each in (design.cheapest, design.cheapest_sure, design.nearest_miss) if each]
    shown = {id(each) for each in [*marked, *design.frontier][:MOST_ROWS]}
    rows = [_programme_row(each, design) for each in design.programmes if id(each) in shown]
    headings = ["Programme", f"Cost ({design.currency})", wording(design.risk_measure).heading, "Catch (t a year)"]
    fisheries = "Each programme is averaged over the cases that differ in anything else."
    caption = f"{len(rows)} of the {len(design.programmes):,} programmes. midas design --all lists them all."
    finding = design_finding(designs)
    words = [
        "" if judgement.design_leads else " ".join([finding.headline, *finding.paragraphs]),
        "The table lists the frontier: programmes that no other beats in cost, risk and catch at once. Costs are "
        "present values. In the figure, a filled mark meets the objectives, and bars are confidence intervals. "
        f"{fisheries if len(design.programmes[0].cases) > 1 else ''} "
        f"{whose_costs(judged_economics(studio, judgement))}",
    ]
    figure: Figure = plot_design([replace(each, label=f"{each.label} set" * (len(designs) > 1)) for each in designs])
    drawn = studio.framed(figure, "monitoring_design", "Risk and catch against the cost of monitoring")
    return Section("Monitoring design", words, pictures=[drawn], tables=[PageTable(headings, rows, caption=caption)])


def _programme_row(programme: Programme, design: Design) -> list[str | Cell]:
    standing, risk, catch = programme.standing, programme.risk, programme.catch
    mark, tone = mark_of(standing.meets, standing.sure), tone_of(standing.meets, standing.sure)
    bound = design.objectives.at_most.get(design.risk_measure)
    return [
        Cell(f"{mark} {programme.procedure}", programme.description, tone),
        money(programme.cost.mean, brief=True),
        Cell(
            figure_of(design.risk_measure, risk.mean, against=bound), error_of(design.risk_measure, risk.standard_error)
        ),
        Cell(figure_of("mean_catch", catch.mean), error_of("mean_catch", catch.standard_error)),
    ]
