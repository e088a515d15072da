"""Fits as tables to read."""

from collections.abc import Mapping, Sequence
from typing import Any

from midas.cli.fit.fitted import Fitted, by_series
from midas.cli.printing import print_table, printable
from midas.report.numbers import number

_DIGITS = 4
_ERRORS = ("_se", "_lower", "_upper")


def print_as_text(fits: Sequence[Fitted]) -> None:
    """Print each fit, or for a series of years the last one and then a row for each."""
    if len(fits) > 1 and all("year" in fit.group for fit in fits):
        for count, years in enumerate(by_series(fits)):
            print(end="\n" if count else "")
            _print_fit(years[-1])
            print()
            _print_years(years)
    else:
        for count, fit in enumerate(fits):
            print(end="\n" if count else "")
            _print_fit(fit)


def _estimates(values: Mapping[str, Any]) -> list[str]:
    """The names that are not the error of another."""
    return [name for name in values if not any(name.endswith(end) and name[: -len(end)] in values for end in _ERRORS)]


def _print_fit(fit: Fitted) -> None:
    if fit.group:
        print(printable(fit.label))
    if fit.failure:
        print(f"no estimate ({fit.failure})")
        return
    values, unit = fit.summary.values, fit.units.get("unit")
    meanings = {
        name: text.replace("{length}", f", {unit}" if unit else "") for name, text in fit.summary.meanings.items()
    }
    arrays = [name for name in values if isinstance(values[name], list | tuple)]
    rows = [
        [
            name,
            meanings.get(name, ""),
            _text(values[name]),
            _text(values[f"{name}_se"]) if f"{name}_se" in values else "",
            f"{_text(values[f'{name}_lower'])} to {_text(values[f'{name}_upper'])}"
            if f"{name}_upper" in values
            else "",
        ]
        for name in _estimates(values)
        if name not in arrays
    ]
    if rows:
        headings = ["", "", "estimate", "standard error", "95% interval"]
        kept = [column for column in range(len(headings)) if column < 3 or any(row[column] for row in rows)]
        print_table([headings[n] for n in kept], [[row[n] for n in kept] for row in rows], text_columns=2)
    for name in arrays:
        print(f"\n{name}: {meanings.get(name, '')}".rstrip(": "))
        for row in values[name] if any(isinstance(row, list | tuple) for row in values[name]) else [values[name]]:
            print("".join(printable(_text(cell)).rjust(12) for cell in row))
    if fit.summary.table:
        print(end="\n" if values else "")
        cells = [[_text(cell) for cell in row.values()] for row in fit.summary.table_rows]
        print_table(list(fit.summary.table), cells, text_columns=1)
    if not fit.summary.converged:
        print("The fit did not converge. Do not use these estimates: see the warnings.")


def _print_years(years: Sequence[Fitted]) -> None:
    values = {name: value for fit in years for name, value in fit.summary.values.items()}
    names = [name for name in _estimates(values) if not isinstance(values[name], list | tuple)]
    rows = [
        [
            str(fit.group["year"]),
            *(_text(fit.summary.values.get(name)) for name in names),
            _text(fit.summary.converged),
        ]
        for fit in years
    ]
    print_table(["year", *names, "converged"], rows)


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if isinstance(value, int | float) and abs(value) < 1e12 and value == round(value):
        return f"{round(value):,}" if abs(value) >= 1e4 else str(round(value))
    return number(value, _DIGITS)
