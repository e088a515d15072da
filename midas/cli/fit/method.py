"""Turning a function that calls an estimator into a command.

    @method(AGE_COUNTS)
    def chapman_robson(sample: Sample, fit_range: AgeRange = None) -> Outcome:
        '''The first line goes into `midas fit --help`.'''
        from midas.estimators.mortality_from_ages.chapman_robson import chapman_robson

        fit = chapman_robson(sample.data, fit_range=fit_range)
        return outcome(fit, show="z survival", plot=lambda: figure("chapman_robson", fit))

The command takes the function's name and options. It gains the file, the readers' flags, --by, --format and --plot.
Name an option as the estimator does, and the estimator's messages will name its flag.
"""

import inspect
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from midas.cli.fit.fitted import Fitted
from midas.cli.fit.outcome import Outcome
from midas.cli.fit.output import print_fits
from midas.cli.fit.plots import check_plot, save_plots
from midas.cli.fit.sources import Sample, Source
from midas.cli.options import Format, FormatOption
from midas.cli.printing import warn
from midas.cli.reading import ByOption, FileOptions, reads_files, set_parameters
from midas.errors import AssessmentError, InputError

_PoolYears = Annotated[bool, typer.Option("--pool-years", help="Fit all the years as one, and not each alone.")]


@dataclass(frozen=True)
class Method:
    """One `midas fit` method. `method` makes it, and describes the fields."""

    function: Callable[..., Outcome]
    source: Source | None
    plots: Mapping[str, str]
    yearly: bool

    @property
    def name(self) -> str:
        """As it is typed."""
        return self.function.__name__.replace("_", "-")

    @property
    def summary(self) -> str:
        """The first line of its help."""
        return (inspect.getdoc(self.function) or "").partition("\n")[0]

    def command(self) -> Callable[..., None]:
        """Return the function that Typer calls."""

        def run(**given: Any) -> None:
            self._run(**given)

        added: list[tuple[str, Any, Any]] = []
        if self.source:
            added.append(("by", ByOption, None))
        if self.yearly:
            added.append(("pool_years", _PoolYears, False))
        added.append(("output", FormatOption, Format.TABLE))
        for name, what in self.plots.items():
            option = typer.Option(_flag(name), metavar="FILE", help=f"Draw {what}, as .png, .svg or .pdf.")
            added.append((name, Annotated[Path | None, option], None))
        parameters = [*self._options(), *(_parameter(*each) for each in added)]
        if self.source:
            argument = typer.Argument(metavar=self.source.metavar, help=self.source.help)
            parameters.insert(0, _parameter("file", Annotated[Path, argument], inspect.Parameter.empty))
        run.__doc__ = self.function.__doc__
        set_parameters(run, parameters)
        return reads_files(without=self.source.without)(run) if self.source else run

    def _options(self) -> list[inspect.Parameter]:
        own = list(inspect.signature(self.function).parameters.values())[1 if self.source else 0 :]
        return [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in own]

    def _run(
        self,
        *,
        output: Format,
        file: Path | None = None,
        reading: FileOptions | None = None,
        by: Sequence[str] | None = None,
        pool_years: bool = False,
        **options: Any,
    ) -> None:
        plots = {name: check_plot(path) for name in self.plots if (path := options.pop(name))}
        roles = list(dict.fromkeys(role.strip().lower() for text in by or () for role in text.split(",")))
        if self.source and file and reading:
            if self.source.defaults:
                defaults = self.source.defaults(options)
                reading = reading.changed(**{key: getattr(reading, key) or value for key, value in defaults.items()})
            samples = self.source.read(file, reading, roles)
            if self.yearly and not pool_years and "year" not in roles:
                samples = [year for sample in samples for year in _years(sample)]
            fits = [self._fit(sample, options) for sample in samples]
        else:
            fits = [self._fit(None, options)]
        if all(fit.failure for fit in fits):
            raise _no_answer(file, fits)
        for fit in fits:
            for text in fit.labelled_warnings:
                warn(text)
        print_fits(fits, output)
        save_plots(fits, plots, each_year="year" in roles)

    def _fit(self, sample: Sample | None, options: dict[str, Any]) -> Fitted:
        failure = None
        try:
            found = self.function(sample, **options) if sample else self.function(**options)
        except InputError as error:
            raise InputError(self._with_flags(str(error))) from None
        except ArithmeticError as error:
            raise InputError(
                f"{self.name} met a number that it cannot hold ({error}). Check the options' units."
            ) from None
        except AssessmentError as error:
            failure = AssessmentError(error.cause, self._with_flags(error.message))
            found = Outcome({}, False, (f"No estimate ({error.cause}). {error}",))
        if lost := [name for name, value in found.values.items() if isinstance(value, float) and math.isnan(value)]:
            why = f"{', '.join(lost)} could not be computed. Check the options for a number far out of range."
            found = replace(found, converged=False, warnings=(*found.warnings, why))
        told = (*(sample.warnings if sample else ()), *map(self._with_flags, found.warnings))
        found = replace(found, warnings=told)
        if sample is None:
            return Fitted({}, found, {}, failure)
        return Fitted(sample.group, found, {"unit": sample.account.unit} if _has_lengths(sample) else {}, failure)

    def _with_flags(self, message: str) -> str:
        """Reword an estimator's message, which names Python's keywords, for the command line."""
        for parameter in self._options():
            name, option = parameter.name, get_args(parameter.annotation)[1]
            spelled = [text for text in (option.default, *option.param_decls) if str(text).startswith("--")]
            flag = spelled[0].partition("/")[0] if spelled else _flag(name)
            message = re.sub(rf"\b{name}=[\"'](\w+)[\"']", rf"{flag} \1", message).replace(f"{name}=True", flag)
            # A keyword that is also a plain word is a keyword only where it opens the message.
            message = re.sub(
                rf"(?<![\w/\\.-]){name}\b" if "_" in name else rf"^{name}(?= (?:is|has|holds|runs|starts|ends) )",
                flag,
                message,
            )
        return re.sub(r"^(--[\w-]+ is )\(([^,()]+?)(?:\.0)?, ([^,()]+?)(?:\.0)?\)", r"\1\2:\3", message)


def method(
    source: Source | None, *, yearly: bool = False, **plots: str | None
) -> Callable[[Callable[..., Outcome]], Method]:
    """Make a function a method of `midas fit`.

    Args:
        source: The file that it reads, which it gets first, as a `Sample`. None if it takes only options.
        yearly: Fit each year of a length file alone, unless --pool-years is given.
        plots: What each figure shows. `plot` is --plot, and None if there is no figure. `plot_surface` would add
            --plot-surface.
    """
    drawn = {name: what for name, what in {"plot": "the fit", **plots}.items() if what}
    return lambda function: Method(function, source, drawn, yearly)


def figure(name: str, *arguments: Any, **options: Any) -> Any:
    """Call a function of `midas.plot`, which is too slow to import until a figure is asked for."""
    from midas import plot

    return getattr(plot, name)(*arguments, **options)


def _years(sample: Sample) -> list[Sample]:
    years = sample.data.by_year()
    if len(years) == 1:
        return [sample]
    for text in sample.warnings:
        warn(text)
    return [
        replace(sample, data=data, group={**sample.group, "year": year}, warnings=[]) for year, data in years.items()
    ]


def _has_lengths(sample: Sample) -> bool:
    return any(role.endswith("length") for role in sample.account.units)


def _no_answer(file: Path | None, fits: Sequence[Fitted]) -> AssessmentError:
    last = fits[-1]
    assert last.failure is not None
    for fit in fits:
        for text in fit.labelled_warnings[: -1 if fit is last else None]:
            warn(text)
    place = ", ".join(filter(None, [str(file or ""), last.label]))
    return AssessmentError(last.failure.cause, f"{place}{': ' if place else ''}{last.outcome.warnings[-1]}")


def _parameter(name: str, annotation: Any, default: Any) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
