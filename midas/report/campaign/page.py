"""The page that tells a manager which procedure to pick, and shows why."""

import os
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from midas.errors import InputError, naming_keywords
from midas.files import is_page
from midas.performance.results import Results, as_results
from midas.report.campaign.changes import changes_in_words
from midas.report.campaign.conclusion import Judgement, conclusion
from midas.report.campaign.figure_builder import FigureBuilder
from midas.report.campaign.finding import Finding, estimator_finding, methods_in_words, objectives_in_words
from midas.report.campaign.money import design_section, economics_section
from midas.report.campaign.panels import (
    MOST_PROCEDURES,
    all_procedures,
    choose_panels,
    choose_procedures,
    replicates_drawn,
)
from midas.report.campaign.sections import (
    Section,
    convergence_section,
    estimate_sections,
    management_sections,
    measures_section,
    verdicts_section,
    yield_section,
)
from midas.report.campaign.tables import bias_table, procedures_table, provenance_table
from midas.report.page import render_page, write_page
from midas.report.style import FIGURE_FORMATS, allowing_missing_letters, save_figure
from midas.words import NAME_MARK, counted, listed

_FEW_VERDICTS = 8
_MOST_LETTERS = 100_000
_ABOUT = (
    "This is a management strategy evaluation: each management procedure is tested on an operating model, which is a "
    "simulation of the fishery, and judged by performance measures. It has {}."
)


@naming_keywords
def write_report(
    results: Results | str | os.PathLike[str],
    *,
    out: str | os.PathLike[str] | None = None,
    cases: Sequence[int] | None = None,
    stocks: Sequence[str] | None = None,
    procedures: Sequence[str] | None = None,
    figures: str | os.PathLike[str] | None = None,
    figure_format: str = "png",
    overwrite: bool = False,
) -> Path:
    """Write one offline HTML page of the finding, the performance measures and the figures, and return its path.

    The finding always covers every case, stock and procedure. `cases`, `stocks` and `procedures` choose what is drawn.

    Args:
        results: From `midas.run` or `midas.open_results`, or the path of their file.
        out: The page. By default, the results file's name with `.html`.
        cases: Numbers from 0. By default up to four, spread evenly.
        stocks: By default up to six, with room made for the one that comes nearest to breaking a bound.
        procedures: Up to twelve. By default the first twelve, with room made for the best.
        figures: A folder in which to save each figure too.
        figure_format: "png", "svg" or "pdf".
        overwrite: Replace a file that is not an earlier page.
    """
    results = as_results(results)
    panels, shown = choose_panels(results, cases, stocks), choose_procedures(results, procedures)
    path = Path(out or _beside(results))
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: the name of a page must end in .html.")
    if path.exists() and not overwrite and not is_page(path):
        raise InputError(f"{path} is already there, and midas did not write it. Choose another name, or --overwrite.")
    if f".{figure_format}" not in FIGURE_FORMATS:
        raise InputError(f"the format of the figures is {figure_format}. Choose png, svg or pdf.")

    def keep(name: str, figure: Figure) -> None:
        if figures is not None:
            save_figure(figure, Path(figures, f"{name}.{figure_format}"))

    judgement = Judgement.of(results) if results.scenario.base.years else None
    if judgement:
        base, verdict = results.scenario.base, judgement.focus
        named = list(filter(None, [verdict.best, verdict.runner_up, verdict.nearest_miss]))
        if procedures is None:
            names = _with_room_for([standing.procedure for standing in named], list(base.procedures), MOST_PROCEDURES)
            shown = choose_procedures(results, names)
        if stocks is None:
            tightest = [standing.worst.stock for standing in named if standing.worst]
            stocks = _with_room_for(tightest, list(base.stocks), len({panel.stock for panel in panels}))
    if judgement and judgement.design_leads and cases is None:
        usual = list(dict.fromkeys(panel.case for panel in panels))
        cases = sorted(list(dict.fromkeys([judgement.focus.cases[0], *usual]))[: len(usual)])
    builder = FigureBuilder(results, choose_panels(results, cases, stocks), shown, keep)
    with allowing_missing_letters():
        return write_page(_page(builder, judgement), path, overwrite=overwrite)


def _beside(results: Results) -> Path:
    """Name the page after the results as the user named them: an unfinished run is read from a temporary file."""
    named = Path(results.name if results.is_partial else results.path)
    return named.with_name(named.name.removesuffix(".parts").removesuffix(".h5") + ".html")


def _page(builder: FigureBuilder, judgement: Judgement | None) -> str:
    results, scenario, base = builder.results, builder.results.scenario, builder.results.scenario.base
    finding, objectives, sections = _of_management(builder, judgement) if judgement else _of_estimators(builder)
    sizes = [(len(scenario.cases), "case"), (len(base.procedures), "procedure"), (len(base.stocks), "stock")]
    sizes += [(base.replicates, "replicate"), (base.years, "year")]
    text, drawn = scenario.to_toml(), {procedure.name for procedure in builder.procedures}
    return render_page(
        "campaign.html",
        title=base.name,
        subtitle=f"{base.description} {_ABOUT.format(listed([counted(*size) for size in sizes]))}".strip(),
        colours={procedure.name: procedure.colour for procedure in all_procedures(results)},
        partial=_partial(results, judgement),
        cautions=results.start_warnings(),
        finding=finding,
        name_mark=NAME_MARK,
        objectives=objectives,
        methods=[line for name, line in methods_in_words(scenario).items() if name in drawn],
        changes=changes_in_words(scenario),
        selection=_selection(builder),
        sections=[*sections, Section("Scenario", [], tables=[procedures_table(results), provenance_table(results)])],
        scenario=text if len(text) <= _MOST_LETTERS else f"{text[:_MOST_LETTERS]}\n… The rest is in the results file.",
    )


def _of_management(builder: FigureBuilder, judgement: Judgement) -> tuple[Finding, str, list[Section]]:
    results, by_case, focus = builder.results, judgement.by_case, judgement.focus
    is_shared = all(verdict.objectives == focus.objectives for verdict in by_case)
    design = design_section(builder, judgement) if judgement.designs else None
    cases = verdicts_section(results, by_case) if len(results.scenario.cases) > 1 else None
    is_short = len(by_case) <= _FEW_VERDICTS
    sections = [
        design if judgement.design_leads else None,
        cases if is_short else None,
        measures_section(builder, judgement),
        *management_sections(builder),
        *estimate_sections(builder),
        convergence_section(builder),
        yield_section(builder),
        economics_section(builder, judgement),
        None if judgement.design_leads else design,
        None if is_short else cases,
    ]
    return conclusion(results, judgement), objectives_in_words(focus) * is_shared, list(filter(None, sections))


def _of_estimators(builder: FigureBuilder) -> tuple[Finding, str, list[Section]]:
    procedures, estimates = builder.results.scenario.base.procedures, builder.results.estimates()
    knowing = [name for name, settings in procedures.items() if settings.knows_truth]
    estimates = estimates[~estimates.procedure.isin(knowing)]
    rows = dict(iter(estimates.groupby(["case", "stock"])))
    tables = [
        bias_table(panel.title, rows[key]) for panel in builder.panels if (key := (panel.case, panel.stock)) in rows
    ]
    return estimator_finding(estimates), "", [*estimate_sections(builder, tables), yield_section(builder)]


def _with_room_for(wanted: Sequence[str], names: Sequence[str], most: int) -> list[str]:
    """Return the first few names, in their order, with the last giving way to those that the finding speaks of."""
    return sorted([name for name in dict.fromkeys([*wanted, *names]) if name in names][:most], key=names.index)


def _partial(results: Results, judgement: Judgement | None) -> str:
    if not results.is_partial:
        return ""
    scenario, text = results.scenario, ""
    if judgement and len(judgement.focus.cases) > 1:
        shared = counted(judgement.focus.replicates, "replicate")
        text = f" Where cases are taken together, they count only the {shared} that all have finished."
    return (
        f"Only {results.runs_done:,} of {scenario.runs:,} runs have finished, in {len(results.cases):,} of "
        f"{counted(len(scenario.cases), 'case')}. Everything here rests on those, and may change.{text}"
    )


def _selection(builder: FigureBuilder) -> str:
    """Say what the figures leave out."""
    scenario, base = builder.results.scenario, builder.results.scenario.base
    kinds = [
        ("case", len(builder.cases), len(scenario.cases)),
        ("stock", len(builder.stocks), len(base.stocks)),
        ("procedure", len(builder.procedures), len(base.procedures)),
    ]
    cut = [(kind, some, every) for kind, some, every in kinds if some < every]
    sentences = []
    if cut:
        sentences.append(
            f"The figures show {listed([f'{some} of the {every:,} {kind}s' for kind, some, every in cut])}. "
            f"Choose others with {listed([f'--{kind}s' for kind, _, _ in cut])}. The finding is not affected."
        )
    if (drawn := replicates_drawn(scenario)) < base.replicates:
        sentences.append(
            "The trajectories, the Kobe plot, the estimates and the markers on the yield curve show the first "
            f"{drawn:,} replicates of a case. The rest uses all of them."
        )
    return " ".join(sentences)
