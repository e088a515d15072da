"""Print fits in the format asked for. CSV and JSON are laid out here."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from midas.cli.fit.fitted import Fitted, by_series
from midas.cli.fit.text import print_as_text
from midas.cli.options import Format
from midas.cli.printing import print_csv, print_json


def print_fits(fits: Sequence[Fitted], output: Format) -> None:
    """Print the fits on standard output."""
    if output is Format.TABLE:
        print_as_text(fits)
        return
    names = dict.fromkeys(name for fit in fits for name in fit.summary.values)
    fits = [_with_names(fit, names) for fit in fits]
    if output is Format.JSON:
        print_json(_document(fits))
    else:
        import pandas as pd

        print_csv(pd.DataFrame([{**fit.group, **row} for fit in fits for row in fit.summary.rows()], dtype=object))


def _with_names(fit: Fitted, names: dict[str, None]) -> Fitted:
    """A fit that failed has the same names as the others, with nothing under them."""
    values = {**({"failure": str(fit.failure)} if fit.failure else {}), **names, **fit.summary.values, **fit.units}
    return replace(fit, summary=replace(fit.summary, values=values))


def _document(fits: Sequence[Fitted]) -> dict[str, Any]:
    groups = []
    for years in by_series(fits):
        records = [{**fit.group, **fit.summary.record()} for fit in years]
        groups.append({**records[-1], "by_year": records} if "year" in years[-1].group else records[-1])
    if not fits[0].series:
        return groups[0]
    return {
        "converged": all(group["converged"] for group in groups),
        "warnings": [text for years in by_series(fits) for text in years[-1].labelled_warnings],
        "by_group": groups,
    }
