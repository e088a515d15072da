"""`midas assess`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import midas
from midas.cli.fit.options import range_option
from midas.cli.options import Format, FormatOption, OverwriteOption, option
from midas.cli.printing import print_csv, print_json, print_table, printable, warn
from midas.cli.reading import FileOptions, print_account, reads_files
from midas.errors import AssessmentError, Cause, InputError
from midas.files import refuse_outputs

if TYPE_CHECKING:
    from midas.conditioning import ScenarioCheck

_NOT_FOR_ASSESS = ("bare_files", "out", "write_scenario", "check_scenario", "output_format", "overwrite")


@reads_files()
def assess(
    bare_files: Annotated[list[str] | None, typer.Argument(metavar="--lengths FILE|--ages FILE", hidden=True)] = None,
    lengths: Annotated[Path | None, option("FILE", "Lengths, at random from the catch.")] = None,
    ages: Annotated[Path | None, option("FILE", "Ages, at random from the catch, best with their lengths.")] = None,
    growth_sample: Annotated[Path | None, option("FILE", "Ages of fish that were chosen by length.")] = None,
    biology: Annotated[Path | None, option("FILE", "Fish with a maturity, a weight or otolith rings.")] = None,
    out: Annotated[Path, option("FILE.html", "The page to write.")] = Path("assessment.html"),
    write_scenario: Annotated[Path | None, option("FILE", "Write a scenario of this stock, and check it.")] = None,
    check_scenario: Annotated[str | None, option("SCENARIO", "Check this scenario against the samples.")] = None,
    name: Annotated[str | None, option("TEXT", "The stock's name.")] = None,
    catalogue: Annotated[str | None, option("NAME", "The species that fills gaps, if not that of --species.")] = None,
    natural_mortality: Annotated[str | None, option("M", "Or pauly, ralston, hoenig, then_age, then_growth.")] = None,
    natural_mortality_cv: Annotated[float | None, option("CV", "M's uncertainty: 0 if given, or else 0.3.")] = None,
    max_age: Annotated[float | None, option("YEARS", "The oldest age ever found, for M.")] = None,
    temperature: Annotated[float | None, option("CELSIUS", "The water's mean, for Pauly's M.")] = None,
    linf: Annotated[float | None, option("CM", "Take L∞ as known. Likewise the options down to --steepness.")] = None,
    k: Annotated[float | None, option("RATE", "The growth rate K.", "--k")] = None,
    t0: Annotated[float | None, option("YEARS", "The age at length 0.")] = None,
    cv_linf: Annotated[float | None, option("CV", "How fish differ in L∞.")] = None,
    selectivity_l50: Annotated[float | None, option("CM", "The length at 50% capture.")] = None,
    selectivity_l95: Annotated[float | None, option("CM", "The length at 95% capture.")] = None,
    maturity_l50: Annotated[float | None, option("CM", "The length at 50% maturity.")] = None,
    maturity_l95: Annotated[float | None, option("CM", "The length at 95% maturity.")] = None,
    weight_a: Annotated[float | None, option("A", "Weight in kg is a L^b, with L in cm.")] = None,
    weight_b: Annotated[float | None, option("B", "Its exponent.")] = None,
    f: Annotated[float | None, option("RATE", "The present F.", "--f")] = None,
    recruitment_cv: Annotated[float | None, option("CV", "How cohorts differ in strength.")] = None,
    steepness: Annotated[float | None, option("H", "Of the scenario's recruitment curve.")] = None,
    linf_range: Annotated[Any, range_option("--linf-range", "Where ELEFAN looks for L∞.")] = None,
    k_range: Annotated[Any, range_option("--k-range", "Where ELEFAN looks for K.")] = None,
    window: Annotated[int, option("CLASSES", "Of ELEFAN's moving average.")] = 5,
    fit_ages: Annotated[Any, range_option("--fit-ages", "The ages of the catch curves.", "FIRST:LAST")] = None,
    bootstrap: Annotated[int, option("N", "Resamples, or 0 for none.")] = 200,
    seed: Annotated[int, option("N", "Of the resamples.")] = 0,
    ages_sheet: Annotated[str | None, option("NAME", "The sheet of --ages, if not that of --sheet.")] = None,
    output_format: FormatOption = Format.TABLE,
    overwrite: OverwriteOption = False,
    *,
    reading: FileOptions,
) -> None:
    """Find a real stock's growth, F and status from its lengths, its otoliths or both, and write a page on it."""
    keywords = {key: value for key, value in locals().items() if key not in _NOT_FOR_ASSESS}
    if bare_files:
        raise InputError(f"Say what {bare_files[0]} holds: put --lengths or --ages before it. Both can name one file.")
    if write_scenario and check_scenario:
        raise InputError("--write-scenario checks the scenario that it writes. Leave out --check-scenario.")
    refuse_outputs(out, write_scenario, [lengths, ages, growth_sample, biology], overwrite=overwrite)
    scenario = midas.load_scenario(check_scenario) if check_scenario else None
    keywords["natural_mortality"] = _number_or_name(natural_mortality)
    assessment = midas.assess(**keywords)
    for account in assessment.accounts:
        print_account(account)
    conditioned = check = refusal = None
    try:
        conditioned = midas.scenario_from_assessment(assessment) if write_scenario and assessment.lead else None
        scenario = conditioned.scenario if conditioned else scenario
        check = midas.check_against_samples(scenario, assessment) if scenario else None
    except InputError as error:
        refusal = error  # the assessment stands without them, so it is given first
    written = [midas.write_assessment_page(assessment, out, scenario=conditioned, check=check, overwrite=overwrite)]
    if conditioned and write_scenario:
        written.append(conditioned.write(write_scenario, overwrite=overwrite))

    warnings = [*assessment.all_warnings, *(conditioned.warnings if conditioned else ())]
    if output_format is Format.JSON:
        files = [str(path) for path in written]
        print_json(assessment.to_dict() | {"warnings": warnings, "check": check and check.to_dict(), "files": files})
    elif output_format is Format.CSV:
        print_csv(assessment.to_frame())
    else:
        _print_summary(assessment, check, written)
    if check and check.grade != "good" and output_format is not Format.TABLE:  # the table has it already
        warnings.append(check.headline)
    for sentence in warnings:
        warn(sentence)
    if refusal:
        raise refusal
    if assessment.lead is None:
        cause = next(result.cause for result in assessment.routes.values()) or Cause.OTHER
        unwritten = ", so no scenario was written" if write_scenario else ""
        raise AssessmentError(cause, f"These data cannot support an answer{unwritten}. {out} says why.")


def _number_or_name(text: str | None) -> float | str | None:
    try:
        return None if text is None else float(text)
    except ValueError:
        return str(text).lower().replace("-", "_")


def _print_summary(assessment: "midas.Assessment", check: "ScenarioCheck | None", written: list[Path]) -> None:
    from midas.report.assessment_tables import methods_table

    if assessment.lead:
        table = methods_table(assessment)
        headings = ["", *(part for heading in table.headings[1:] for part in (heading, ""))]
        cells: Any = table.rows
        print_table(headings, ([row[0].text, *(part for c in row[1:] for part in (c.text, c.note))] for row in cells))
        print(table.caption, end="\n\n")
    lines = [
        f"{assessment.name}: {assessment.verdict.headline}",
        *(f"  {sentence}" for sentence in assessment.verdict.sentences),
    ]
    if check:
        lines += ["", check.headline, *(f"  {match.sentence}" for match in check.matches)]
    lines += ["", f"Wrote {' and '.join(map(str, written))}."]
    print(*map(printable, lines), sep="\n")
