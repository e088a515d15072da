"""The command of a declared method. It gains the file, the readers' flags, --by, --format and --plot."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from midas.cli.fit.fitted import Fitted, fit_sample
from midas.cli.fit.options import parameter_of
from midas.cli.fit.output import print_fits
from midas.cli.fit.plots import check_plot, save_plots
from midas.cli.options import Format, FormatOption
from midas.cli.printing import warn
from midas.cli.reading import ByOption, FileOptions, print_account, reads_files, set_parameters
from midas.errors import AssessmentError
from midas.estimators.declaration import Method
from midas.estimators.options import Option, switch
from midas.estimators.sources import Sample, Source


def command_of(method: Method) -> Callable[..., None]:
    """Return the function that Typer calls."""

    def run(**given: Any) -> None:
        _run(method, **given)

    source, parameters = method.reads, list(map(parameter_of, method.flags))
    if source:
        argument = Annotated[Path, typer.Argument(metavar=source.metavar, help=source.help)]
        parameters = [_parameter("file", argument), *parameters, _parameter("by", ByOption, None)]
        if source.years == "apart":
            parameters.append(parameter_of(switch("pool_years", "Fit all the years as one, and not each alone.")))
    parameters.append(_parameter("output", FormatOption, Format.TABLE))
    for plot in method.plots:
        parameters.append(parameter_of(Option(plot.name, "file", "FILE", f"Draw {plot.shows}, as .png, .svg or .pdf.")))
    run.__doc__ = method.label
    set_parameters(run, parameters)
    return reads_files(without=source.without)(run) if source else run


def _run(
    method: Method,
    /,
    *,
    output: Format,
    file: Path | None = None,
    reading: FileOptions | None = None,
    by: Sequence[str] | None = None,
    pool_years: bool = False,
    **given: Any,
) -> None:
    paths = {plot: check_plot(path) for plot in method.plots if (path := given[plot.name])}
    roles = list(dict.fromkeys(role.strip().lower() for text in by or () for role in text.split(",")))
    options = method.keywords(given)
    samples: Sequence[Sample | None] = [None]
    if method.reads and file and reading:
        samples = _read(method.reads, file, reading, roles, options, pool_years=pool_years)
    fits = [fit_sample(method, sample, options) for sample in samples]
    if all(fit.failure for fit in fits):
        raise _no_answer(file, fits)
    for fit in fits:
        for text in fit.labelled_warnings:
            warn(text)
    print_fits(fits, output)
    save_plots(method, fits, options, paths, each_year="year" in roles)


def _read(
    source: Source, file: Path, reading: FileOptions, roles: list[str], options: Mapping[str, Any], *, pool_years: bool
) -> list[Sample]:
    """Return what is fitted at once: each group, or each of its years."""
    defaults = {key: getattr(reading, key) or value for key, value in source.defaults(options).items()}
    samples = []
    for sample in source.read(file, reading.changed(**defaults), roles):
        print_account(sample.account, warnings=False)
        if source.years == "pooled" and (count := len(sample.data.years)) > 1:
            sample.notes.append(f"{count} years are added together. --by year fits each, and --year takes one")
        is_split = source.years == "apart" and not pool_years and "year" not in roles
        if is_split and len(years := sample.data.by_year()) > 1:
            for text in sample.warnings:
                warn(text)
            for year, data in years.items():
                samples.append(replace(sample, data=data, group={**sample.group, "year": year}, warnings=[]))
        else:
            samples.append(sample)
    return samples


def _no_answer(file: Path | None, fits: Sequence[Fitted]) -> AssessmentError:
    last = fits[-1]
    assert last.failure is not None
    for fit in fits:
        for text in fit.labelled_warnings[: -1 if fit is last else None]:
            warn(text)
    place = ", ".join(filter(None, [str(file or ""), last.label]))
    return AssessmentError(last.failure, f"{place}{': ' if place else ''}{last.summary.warnings[-1]}")


def _parameter(name: str, annotation: Any, default: Any = inspect.Parameter.empty) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
