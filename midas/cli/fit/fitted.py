"""The call of `midas.fit` for each group of fish, and the series that a group's years make."""

import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import midas
from midas.cli.reading import print_account
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.declaration import Method
from midas.estimators.result import Summary
from midas.estimators.sources import Sample


@dataclass(frozen=True)
class Fitted:
    """What came of one group of fish. If there was a `failure`, there is no result and the summary has no values."""

    sample: Sample | None
    result: Any
    summary: Summary
    failure: Cause | None

    @property
    def group(self) -> dict[str, Any]:
        """The value of each role that the fish were grouped by."""
        return self.sample.group if self.sample else {}

    @property
    def units(self) -> dict[str, str | None]:
        """The unit, if lengths were read."""
        has_lengths = self.sample and any(role.endswith("length") for role in self.sample.account.units)
        return {"unit": self.sample.unit} if self.sample and has_lengths else {}

    @property
    def label(self) -> str:
        """The group in words, or "" if there are no groups."""
        return ", ".join(f"{role} {value}" for role, value in self.group.items())

    @property
    def labelled_warnings(self) -> list[str]:
        """The warnings, each with its group."""
        return [f"{self.label}: {text}" if self.group else text for text in self.summary.warnings]

    @property
    def series(self) -> tuple[tuple[str, Any], ...]:
        """The group without its year."""
        return tuple((role, value) for role, value in self.group.items() if role != "year")


def fit_sample(method: Method, sample: Sample | None, options: Mapping[str, Any]) -> Fitted:
    """Call an estimator. Data that support no estimate are a failure of this group alone."""
    result = failure = None
    try:
        result = method.fit(midas.fit, sample, options)
        summary = method.summary(result, options)
    except InputError as error:
        raise InputError(_with_flags(method, str(error))) from None
    except ArithmeticError as error:
        raise InputError(
            f"{method.command} met a number that it cannot hold ({error}). Check the options' units."
        ) from None
    except AssessmentError as error:
        failure, summary = error.cause, Summary({}, False, (f"No estimate ({error.cause}). {error}",))
    finally:
        for account in sample.also_read if sample else ():
            print_account(account, warnings=False)
        for note in sample.notes if sample else ():
            print(f"note: {note}", file=sys.stderr)
    summary = replace(summary, warnings=tuple(_with_flags(method, text) for text in summary.warnings))
    if sample:
        warnings = tuple(dict.fromkeys((*sample.warnings, *summary.warnings, *sample.cautions)))
        summary = replace(summary, warnings=warnings, details={**summary.details, **sample.details})
    return Fitted(sample, result, summary, failure)


def by_series(fits: Sequence[Fitted]) -> list[list[Fitted]]:
    """Gather each group's years, with the latest last."""
    series: dict[Any, list[Fitted]] = {}
    for fit in fits:
        series.setdefault(fit.series, []).append(fit)
    return [sorted(years, key=_year) for years in series.values()]


def _year(fit: Fitted) -> float:
    year = fit.group.get("year")
    return year if isinstance(year, int) else -1


def _with_flags(method: Method, message: str) -> str:
    """Reword an estimator's message, which names Python's keywords, for the command line."""
    for name, flag in ((option.name, option.flag) for option in method.flags):
        message = re.sub(rf"\b{name}=[\"'](\w+)[\"']", rf"{flag} \1", message).replace(f"{name}=True", flag)
        # A keyword that is also a plain word is a keyword only where it opens the message.
        message = re.sub(
            rf"(?<![\w/\\.-]){name}\b" if "_" in name else rf"^{name}(?= (?:is|has|holds|runs|starts|ends) )",
            flag,
            message,
        )
    return re.sub(r"^(--[\w-]+ is )\(([^,()]+?)(?:\.0)?, ([^,()]+?)(?:\.0)?\)", r"\1\2:\3", message)
