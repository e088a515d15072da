"""The sections of a campaign's page, but for those on money."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from midas.performance.results import Results
from midas.performance.verdict import Verdict
from midas.performance.warned_words import HOW_TO_READ, UNKNOWN, warned_in_words
from midas.report.campaign import estimates, outcomes, trajectories
from midas.report.campaign.comparisons import KEY_TO_MARKS, Comparison
from midas.report.campaign.conclusion import Judgement
from midas.report.campaign.figure_builder import FigureBuilder, batches
from midas.report.campaign.finding import choice_in_brief
from midas.report.campaign.panels import MOST_STOCKS, case_titles, spread, title_of
from midas.report.campaign.tables import failures_table, measures_tables, warned_table
from midas.report.campaign.wording import span_of
from midas.report.cells import Cell, PageTable
from midas.report.page import Picture
from midas.words import counted, listed

_MOST_VERDICTS = 60


@dataclass
class Section:
    """A heading, a few words on how to read it, and then tables and figures."""

    heading: str
    words: Sequence[str]
    comparisons: Sequence[Comparison] = ()
    pictures: Sequence[Picture] = ()
    tables: Sequence[PageTable] = ()


def verdicts_section(results: Results, by_case: Sequence[Verdict]) -> Section:
    """Return the section that gives each case its verdict."""
    some = [by_case[place] for place in spread(range(len(by_case)), _MOST_VERDICTS)]
    words = f"These are {len(some)} of the {len(by_case):,} cases, spread evenly." * (len(some) < len(by_case))
    titles = case_titles(results.scenario)
    rows: list[list[str | Cell]] = [
        [
            Cell(titles[verdict.cases[0]], f"case {verdict.cases[0]}"),
            Cell(*choice_in_brief(verdict)),
            listed([other.procedure for other in verdict.meeting[1:]], 4),
        ]
        for verdict in some
    ]
    columns = 3 if any(row[2] for row in rows) else 2
    headings = ["Case", "Best procedure", "Others that meet the objectives"][:columns]
    return Section("Case by case", [words], tables=[PageTable(headings, [row[:columns] for row in rows], columns)])


def measures_section(builder: FigureBuilder, judgement: Judgement) -> Section:
    """Return the section of tables, for each set of cases and then each panel."""
    results, by_case, by_set = builder.results, judgement.by_case, judgement.by_set
    tables: list[Comparison] = []
    for verdict in by_set:
        which = counted(len(verdict.cases), f"{verdict.label} case" if len(by_set) > 1 else "case")
        for stock in builder.stocks:
            title = title_of(f"{which} together", stock, list(results.scenario.base.stocks))
            tables += measures_tables(results, title, stock, verdict)
    verdicts = {verdict.cases[0]: verdict for verdict in by_case}
    for panel in builder.panels:
        tables += measures_tables(results, panel.title, panel.stock, verdicts[panel.case])
    spans = {verdict.best_years for verdict in by_case}
    years = span_of(by_case[0].best_years) if len(spans) == 1 else "the years that each case's objectives give"
    words = (
        f"Means over the replicates, ± their Monte Carlo standard error. {KEY_TO_MARKS} "
        f"The other columns cover {years}, and the darker a cell, the better."
    )
    return Section("Performance measures", [words], comparisons=tables)


def management_sections(builder: FigureBuilder) -> Iterator[Section]:
    """Yield the sections on what management did."""
    across = [
        builder.draw(outcomes.plot_across_cases, f"Risk and catch of {stock} in each case", stock, stock=stock)
        for stock in (builder.stocks if len(builder.results.cases) > len(builder.cases) else ())
    ]
    yield Section(
        "Risk against catch",
        [
            "The best place is low and to the right. Bars are confidence intervals of the means, and a green strip is "
            "within the bound on risk.",
            "Across the cases, a dot is one case, and a marker is the mean of all." if across else "",
        ],
        pictures=builder.together(outcomes.plot_risk_against_catch, "Each procedure's risk against its catch") + across,
    )
    yield Section(
        "Trajectories",
        [
            "The bands hold 50% and 90% of the operating model's replicates, about their median. The thin lines are "
            "single replicates, the same ones for every procedure: a real fishery would follow a path like those. The "
            "solid line is the limit. Dashed lines are the levels at maximum sustainable yield (MSY). SSB is spawning "
            "stock biomass, and F is fishing mortality."
        ],
        pictures=builder.each_panel(trajectories.plot_fans, "Spawning biomass, F and catch over the years"),
    )
    yield Section(
        "Histograms",
        [
            "How the replicates differ in four measures. Each row is scaled to its tallest bar, with a tick at its "
            "mean. The last bar also holds those beyond it. Dashed lines are the biomass at MSY, F0.1 and MSY."
        ],
        pictures=builder.each_panel(outcomes.plot_histograms, "Histograms of four measures"),
    )
    yield Section(
        "Kobe plot",
        [
            "In the green corner, the stock is above its level at MSY and is fished at less than the rate for MSY. In "
            "the red one, neither holds. A line follows the median from year 0, the open circle, to the last year. "
            "Dots are single replicates in the last year."
        ],
        pictures=builder.together(trajectories.plot_kobe, "F against spawning biomass, each over its level at MSY"),
    )


def estimate_sections(builder: FigureBuilder, tables: Sequence[Comparison] = ()) -> Iterator[Section]:
    """Yield the sections on what the procedures estimated, with any tables of bias, and on failures and warnings."""
    results = builder.results
    has_estimates = any(any(estimates.estimate_ratios(panel, builder.procedures).values()) for panel in builder.panels)
    if any(estimates.pairs_of_f(panel, procedure).size for panel in builder.panels for procedure in builder.procedures):
        yield Section(
            "Estimated against true F",
            [
                "Below the diagonal, a procedure takes fishing to be lighter than it is. Dots are a sample of single "
                "estimates, with those beyond the frame on its edge. A line joins their medians."
            ],
            pictures=builder.together(estimates.plot_estimated_f, "Estimated against true F"),
        )
    yield Section(
        "Bias of the estimates",
        [
            "Each estimate of the first assessment, over its true value. A marker is the mean, and its line spans 90% "
            "of the replicates. Ratios beyond the frame are drawn on its edge."
            if has_estimates
            else "No procedure here estimates growth or mortality.",
            "The tables give the bias, its standard error and the CV. The darker a cell, the less the bias."
            * bool(tables),
        ],
        comparisons=tables,
        pictures=builder.together(estimates.plot_bias, "Each estimate over its true value") if has_estimates else (),
    )
    failures, short = results.failure_counts(), results.short_runs()
    yield Section(
        "Failed assessments",
        [
            "No assessment failed."
            if not failures
            else "When an assessment fails, the procedure follows its fallback. Those runs count in every result.",
            f"In {short:,} runs a sample was short, since there were too few fish to take." * bool(short),
        ],
        pictures=[builder.draw(estimates.plot_failures, "Shares of assessments that failed")] if failures else [],
        tables=[failures_table(failures)] if failures else [],
    )
    yield warned_section(results)


def warned_section(results: Results) -> Section:
    title, counts = "Fits that warned", results.warned_counts()
    if counts is None:
        return Section(title, [UNKNOWN[0].upper() + UNKNOWN[1:]])
    if not warned_in_words(counts):
        return Section(title, ["No fit warned." if counts else "No procedure here reports a fit."])
    words = (
        "An estimator warns when it doubts its answer, as when a growth curve may follow noise or a catch curve has "
        "a sparse tail. The procedure uses that answer all the same. Where most fits warn, the results show a method "
        "at settings that an analyst would question, and other settings may do better or worse."
    )
    return Section(title, [words, HOW_TO_READ], tables=[warned_table(counts)])


def convergence_section(builder: FigureBuilder) -> Section:
    """Return the section on whether there were enough replicates."""
    if builder.results.done.sum(axis=1).max() == 1:
        return Section("Convergence", ["With one replicate, Monte Carlo error cannot be measured."])
    words = (
        "The means as replicates are added, with bands of two standard errors. Four times the replicates halve a "
        "band. Procedures meet the same replicates, so their differences are surer than these bands suggest."
    )
    pictures = builder.together(outcomes.plot_convergence, "Mean risk and catch against the number of replicates")
    return Section("Convergence", [words], pictures=pictures)


def yield_section(builder: FigureBuilder) -> Section:
    """Return the section on the yield curve."""
    words = (
        "What the stock would give for ever at each F, with no variation in recruitment. Markers are each procedure's "
        "median in the last year. A catch well above the curve cannot last."
    )
    pictures = [
        builder.draw(trajectories.plot_yield_curve, "Equilibrium yield and biomass against F", case=case, stocks=stocks)
        for case in builder.cases[:1]
        for stocks in batches(builder.stocks, MOST_STOCKS)
    ]
    return Section("Yield curve", [words], pictures=pictures)
