"""`midas assess`."""

import os
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from midas.cli.fit.options import range_option
from midas.cli.options import Format, FormatOption, OverwriteOption
from midas.cli.printing import print_csv, print_json, print_table, printable, warn
from midas.cli.reading import FileOptions, print_account, reads_files
from midas.errors import AssessmentError, Cause, InputError

if TYPE_CHECKING:
    from midas.conditioning import ScenarioCheck
    from midas.stock_status import Assessment


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


@reads_files()
def assess(
    bare_files: Annotated[list[str] | None, typer.Argument(metavar="--lengths FILE|--ages FILE", hidden=True)] = None,
    lengths: Annotated[Path | None, _option("FILE", "Lengths, at random from the catch.")] = None,
    ages: Annotated[Path | None, _option("FILE", "Ages, at random from the catch, best with their lengths.")] = None,
    growth_sample: Annotated[Path | None, _option("FILE", "Ages of fish that were chosen by length.")] = None,
    biology: Annotated[Path | None, _option("FILE", "Fish with a maturity, a weight or otolith rings.")] = None,
    out: Annotated[Path, typer.Option(metavar="FILE.html", help="The page to write.")] = Path("assessment.html"),
    write_scenario: Annotated[Path | None, _option("FILE", "Write a scenario of this stock, and check it.")] = None,
    check_scenario: Annotated[str | None, _option("SCENARIO", "Check this scenario against the samples.")] = None,
    name: Annotated[str | None, _option("TEXT", "The stock's name.")] = None,
    catalogue: Annotated[str | None, _option("NAME", "The species that fills gaps, if not that of --species.")] = None,
    natural_mortality: Annotated[str | None, _option("M", "Or pauly, ralston, hoenig, then_age, then_growth.")] = None,
    natural_mortality_cv: Annotated[float | None, _option("CV", "M's uncertainty: 0 if given, or else 0.3.")] = None,
    max_age: Annotated[float | None, _option("YEARS", "The oldest age ever found, for M.")] = None,
    temperature: Annotated[float | None, _option("CELSIUS", "The water's mean, for Pauly's M.")] = None,
    linf: Annotated[float | None, _option("CM", "Take L∞ as known. Likewise the options down to --steepness.")] = None,
    k: Annotated[float | None, typer.Option("--k", metavar="RATE", help="The growth rate K.")] = None,
    t0: Annotated[float | None, _option("YEARS", "The age at length 0.")] = None,
    cv_linf: Annotated[float | None, _option("CV", "How fish differ in L∞.")] = None,
    selectivity_l50: Annotated[float | None, _option("CM", "The length at 50% capture.")] = None,
    selectivity_l95: Annotated[float | None, _option("CM", "The length at 95% capture.")] = None,
    maturity_l50: Annotated[float | None, _option("CM", "The length at 50% maturity.")] = None,
    maturity_l95: Annotated[float | None, _option("CM", "The length at 95% maturity.")] = None,
    weight_a: Annotated[float | None, _option("A", "Weight in kg is a L^b, with L in cm.")] = None,
    weight_b: Annotated[float | None, _option("B", "Its exponent.")] = None,
    f: Annotated[float | None, typer.Option("--f", metavar="RATE", help="The present F.")] = None,
    recruitment_cv: Annotated[float | None, _option("CV", "How cohorts differ in strength.")] = None,
    steepness: Annotated[float | None, _option("H", "Of the scenario's recruitment curve.")] = None,
    linf_range: Annotated[Any, range_option("--linf-range", "Where ELEFAN looks for L∞.")] = None,
    k_range: Annotated[Any, range_option("--k-range", "Where ELEFAN looks for K.")] = None,
    window: Annotated[int, typer.Option(metavar="CLASSES", help="Of ELEFAN's moving average.")] = 5,
    fit_ages: Annotated[Any, range_option("--fit-ages", "The ages of the catch curves.", "FIRST:LAST")] = None,
    bootstrap: Annotated[int, typer.Option(metavar="N", help="Resamples, or 0 for none.")] = 200,
    seed: Annotated[int, typer.Option(metavar="N", help="Of the resamples.")] = 0,
    ages_sheet: Annotated[str | None, _option("NAME", "The sheet of --ages, if not that of --sheet.")] = None,
    output_format: FormatOption = Format.TABLE,
    overwrite: OverwriteOption = False,
    *,
    reading: FileOptions,
) -> None:
    """Find a real stock's growth, F and status from its lengths, its otoliths or both, and write a page on it."""
    given = dict(locals())
    from midas import conditioning as own_stock
    from midas import stock_status as status
    from midas.report.assessment import write_assessment_page
    from midas.scenario.loading import load_scenario

    if bare_files:
        raise InputError(f"Say what {bare_files[0]} holds: put --lengths or --ages before it. Both can name one file.")
    if write_scenario and check_scenario:
        raise InputError("--write-scenario checks the scenario that it writes. Leave out --check-scenario.")
    _check_outputs(out, write_scenario, [lengths, ages, growth_sample, biology], overwrite)
    scenario = load_scenario(check_scenario) if check_scenario else None
    known: dict[str, Any] = {field.name: given[field.name] for field in fields(status.GivenValues)}
    known["natural_mortality"] = _number_or_name(natural_mortality)
    found = status.assess(
        **{key: given[key] for key in ("lengths", "ages", "growth_sample", "biology", "name", "reading", "ages_sheet")},
        **{key: given[key] for key in ("linf_range", "k_range", "fit_ages")},
        **known,
        catalogue=catalogue,
        window=window,
        bootstrap=bootstrap,
        seed=seed,
    )
    for account in found.accounts:
        print_account(account)
    own = check = refusal = None
    try:
        own = own_stock.scenario_from_assessment(found) if write_scenario and found.lead else None
        scenario = own.scenario if own else scenario
        check = own_stock.check_against_samples(scenario, found) if scenario else None
    except InputError as error:
        refusal = error  # the assessment stands without them, so it is given first
    written = [write_assessment_page(found, out, scenario=own, check=check, overwrite=overwrite)]
    if own and write_scenario:
        written.append(own.write(write_scenario, overwrite=overwrite))

    warnings = [*found.all_warnings, *(own.warnings if own else ())]
    if output_format is Format.JSON:
        files = [str(path) for path in written]
        print_json(found.to_dict() | {"warnings": warnings, "check": check and check.to_dict(), "files": files})
    elif output_format is Format.CSV:
        print_csv(found.to_frame())
    else:
        _print_summary(found, check, written)
    if check and check.grade != "good" and output_format is not Format.TABLE:  # the table has it already
        warnings.append(check.headline)
    for sentence in warnings:
        warn(sentence)
    if refusal:
        raise refusal
    if found.lead is None:
        cause = next(route.cause for route in found.routes.values()) or Cause.OTHER
        unwritten = ", so no scenario was written" if write_scenario else ""
        raise AssessmentError(cause, f"These data cannot support an answer{unwritten}. {out} says why.")


def _check_outputs(page: Path, scenario: Path | None, inputs: list[Path | None], overwrite: bool) -> None:
    """Refuse before the work, not after it."""
    from midas.report.page import is_page

    taken = [os.path.realpath(path) for path in inputs if path]
    for path in filter(None, (page, scenario)):
        if os.path.isdir(path) or os.path.realpath(path) in taken:  # noqa: PTH112 - it cannot raise on a long name
            raise InputError(f"{path} is a folder, or a file that this command already uses. Choose another name.")
        if os.path.lexists(path) and not overwrite and not (path is page and is_page(path)):
            raise InputError(f"{path} is already there. Choose another name, or replace it with --overwrite.")
        taken.append(os.path.realpath(path))


def _number_or_name(text: str | None) -> float | str | None:
    try:
        return None if text is None else float(text)
    except ValueError:
        return str(text).lower().replace("-", "_")


def _print_summary(found: "Assessment", check: "ScenarioCheck | None", written: list[Path]) -> None:
    from midas.report.assessment_tables import methods_table

    if found.lead:
        table = methods_table(found)
        headings = ["", *(part for heading in table.headings[1:] for part in (heading, ""))]
        cells: Any = table.rows
        print_table(headings, ([row[0].text, *(part for c in row[1:] for part in (c.text, c.note))] for row in cells))
        print(table.caption, end="\n\n")
    lines = [f"{found.name}: {found.verdict.headline}", *(f"  {sentence}" for sentence in found.verdict.sentences)]
    if check:
        lines += ["", check.headline, *(f"  {match.sentence}" for match in check.matches)]
    lines += ["", f"Wrote {' and '.join(map(str, written))}."]
    print(*map(printable, lines), sep="\n")
