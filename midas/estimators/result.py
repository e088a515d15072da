"""What every estimator's result reports: the same names in `to_dict`, in `to_frame` and from `midas fit`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

from midas.files import json_ready

if TYPE_CHECKING:
    import pandas as pd

Fields = ParamSpec("Fields")
Fit = TypeVar("Fit", bound="Result")

# What each name means wherever it appears. {length} becomes ", cm" where the unit is known.
MEANINGS = {
    "linf": "asymptotic length L∞{length}",
    "k": "growth coefficient K, per year",
    "t0": "age at length 0, years",
    "c": "strength of the seasons in growth",
    "ts": "time of year of the fastest growth",
    "h": "share by which K falls",
    "th": "age at which growth slows most, years",
    "rn": "goodness of fit, 10^(ESP / ASP) / 10",
    "esp": "explained sum of peaks",
    "asp": "available sum of peaks",
    "score": "score of the best curve",
    "t_anchor": "time of year at which a cohort has length 0",
    "phi_prime": "growth index φ'",
    "z": "total mortality, per year",
    "f": "fishing mortality, per year",
    "e": "exploitation rate F / Z",
    "spr": "spawning potential ratio",
    "f01": "F0.1, where the slope of yield is a tenth of that at 0",
    "fmax": "F of the highest yield",
    "relative_yield": "relative yield per recruit Y' now",
    "z_over_k": "total mortality over K",
    **{f"l{share}": f"length at {share}% selection{{length}}" for share in (50, 75, 95)},
    **{f"t{share}": f"age at {share}% selection, years" for share in (50, 75, 95)},
    "survival": "share that survives a year",
    "mean_length": "mean length of fully selected fish{length}",
    "groups": "those compared",
    "fish": "fish used",
    "first_age": "first age fitted",
    "last_age": "last age fitted",
    "first_length": "first length fitted{length}",
    "last_length": "last length fitted{length}",
    "from_length": "length of full selection{length}",
    "intercept": "height of the line at age 0",
    "dispersion": "χ² over its degrees of freedom",
}


@dataclass(frozen=True)
class Summary:
    """One fit, in plain values. `summarise` makes it, and describes the fields."""

    values: dict[str, Any]
    converged: bool
    warnings: tuple[str, ...]
    meanings: Mapping[str, str] = field(default_factory=dict)
    table: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    details: Mapping[str, Any] = field(default_factory=dict)

    @property
    def table_rows(self) -> list[dict[str, Any]]:
        """The table, row by row."""
        return [dict(zip(self.table, row, strict=True)) for row in zip(*self.table.values(), strict=True)]

    def record(self) -> dict[str, Any]:
        """Return everything by name, with a list for each column of the table."""
        return json_ready(
            {"converged": self.converged, "warnings": self.warnings, **self.values, **self.table, **self.details}
        )

    def rows(self) -> list[dict[str, Any]]:
        """Return one flat row, or one for each row of the table with the values beside it."""
        values = {"converged": self.converged, **self.values, "warnings": " ".join(self.warnings)}
        cells = {key: cell for name, value in values.items() for key, cell in _cells(name, value).items()}
        return [{**row, **cells} for row in self.table_rows or [{}]]


class Result(ABC):
    """The base of what the estimators return. `converged` is always True for a method that cannot fail to settle."""

    @abstractmethod
    def _summary(self) -> Summary:
        """Say what is reported. It is not public, so that its form is free to change."""

    def to_dict(self) -> dict[str, Any]:
        """Return the estimates as `--format json` gives them: plain numbers, text and lists, with None for no value.

        An estimate NAME comes with NAME_se, NAME_lower and NAME_upper, where the method has them.
        """
        return self._summary().record()

    def to_frame(self) -> "pd.DataFrame":
        """Return the estimates as `--format csv` gives them: one row, or a row for each age, month or the like."""
        import pandas as pd

        return pd.DataFrame(self._summary().rows())


def make_result(kind: Callable[Fields, Fit], /, *_: Fields.args, **fields: Fields.kwargs) -> Fit:
    """Return a result from all its fields, by name. A frozen dataclass's constructor can cost more than the fit."""
    result: Fit = object.__new__(kind)  # type: ignore[arg-type]
    object.__setattr__(result, "__dict__", fields)
    return result


def summarise(
    *results: Any,
    show: str = "",
    values: Mapping[str, Any] | None = None,
    meanings: Mapping[str, str] | None = None,
    table: Mapping[str, Iterable[Any]] | None = None,
    details: Mapping[str, Any] | None = None,
    exact: bool = False,
) -> Summary:
    """Gather what is reported of a result, and of any that it rests on, with their `warnings` and `converged`.

    Args:
        show: Names of attributes, between spaces, each taken from the first result that has it. NAME_se comes with
            NAME, and so does NAME_interval, as NAME_lower and NAME_upper.
        values: More, by name: numbers, text, None, or arrays.
        meanings: Words for the names that MEANINGS lacks.
        table: Columns of equal length, such as a value for each age.
        details: More that has no place in a table, such as a covariance matrix.
        exact: Leave out errors and intervals, as when the user gave none for the inputs.
    """
    shown: dict[str, Any] = {}
    for name in show.split():
        result = next((result for result in results if hasattr(result, name)), results[0])
        shown[name] = getattr(result, name)
        if exact:
            continue
        if hasattr(result, f"{name}_se"):
            shown[f"{name}_se"] = getattr(result, f"{name}_se")
        if (interval := getattr(result, f"{name}_interval", None)) is not None:
            shown[f"{name}_lower"], shown[f"{name}_upper"] = interval
    shown = {name: _plain(value) for name, value in {**shown, **(values or {})}.items()}
    warnings = list(dict.fromkeys(text for result in results for text in getattr(result, "warnings", ())))
    if lost := [name for name, value in shown.items() if isinstance(value, float) and math.isnan(value)]:
        warnings.append(f"{', '.join(lost)} could not be computed. Check the options for a number far out of range.")
    return Summary(
        shown,
        not lost and all(getattr(result, "converged", True) for result in results),
        tuple(warnings),
        {**MEANINGS, **(meanings or {})},
        {name: [_plain(cell) for cell in column] for name, column in (table or {}).items()},
        details or {},
    )


def fitted_range(result: Any, what: str) -> dict[str, float]:
    """Return a result's `fit_range` as first_age and last_age, or the like."""
    return dict(zip((f"first_{what}", f"last_{what}"), result.fit_range, strict=True))


def table_columns(names: str, rows: Iterable[Any]) -> dict[str, Any]:
    """Turn rows into the columns of a `table`. The names stand between spaces."""
    return dict(zip(names.split(), zip(*rows, strict=True), strict=True))


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


def _cells(name: str, value: Any) -> dict[str, Any]:
    """Spread an array over columns, numbered from 1."""
    if not isinstance(value, list | tuple):
        return {name: value}
    return {key: cell for n, part in enumerate(value, 1) for key, cell in _cells(f"{name}_{n}", part).items()}
