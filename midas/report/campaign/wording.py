"""How the values of performance measures, sums of money and names are written for a reader."""

import math

from midas.performance.case_runs import Span
from midas.performance.measures.declaration import Measure
from midas.report.cells import Cell
from midas.report.numbers import decimals_for, number, percent
from midas.words import NAME_MARK

# Those of the presets, which a user may not have chosen.
_CURRENCIES = {"MUR": "Mauritian rupees", "SCR": "Seychelles rupees"}
_AS_PERCENTAGES = ("percentage", "share", "risk")

ESTIMATES = {"linf": "L∞", "k": "K", "m": "M", "lc50": "Lc50", "z": "Z", "f": "F", "target": "Target F"}


def figure_of(measure: Measure, value: float, *, against: float | None = None) -> str:
    """Write a value of a measure, without its unit. It gets enough digits to be told from a bound it is `against`."""
    if math.isnan(value):
        return "none"
    scale, sign = (100, "%") if measure.kind in _AS_PERCENTAGES else (1, "")
    decimals = _decimals(measure, value)
    while against is not None and abs(value - against) > 1e-9 and decimals < 6:
        if (round(scale * value, decimals) - round(scale * against, 9)) * (value - against) > 0:
            break
        decimals += 1
    return f"{scale * value:,.{decimals}f}{sign}".replace("-", "−")


def mean_cell(measure: Measure, mean: float, error: float, *, against: float | None = None) -> Cell:
    """Write a mean for a table, with its standard error as the note."""
    if measure.kind == "money":
        return money_cell(mean, error)
    is_percentage = measure.kind in _AS_PERCENTAGES
    written = figure_of(measure, error) if is_percentage else f"{error:,.{_decimals(measure, mean)}f}"
    return Cell(figure_of(measure, mean, against=against), "" if math.isnan(error) else f"± {written}")


def money_cell(mean: float, error: float) -> Cell:
    """Do the same for a sum of money. An error that would not show in its three digits is left out."""
    return Cell(money(mean, brief=True), f"± {money(error, brief=True)}" * (error > 1e-3 * abs(mean)))


def amount(measure: Measure, value: float, *, against: float | None = None) -> str:
    """Write a value of a measure in a sentence."""
    return f"{figure_of(measure, value, against=against)} {measure.unit}".strip()


def a_measure_of(measure: Measure, value: str) -> str:
    """Write a measure and its value, as in "a risk of 5%"."""
    return f"{'an' if measure.phrase[0].lower() in 'aeio' else 'a'} {measure.phrase} of {value}"


def difference(measure: Measure, value: float, *, with_unit: bool = True) -> str:
    """Write a difference in a measure. One between percentages is in points."""
    written = figure_of(measure, value, against=0).removesuffix("%")
    unit = "percentage points" if measure.kind in _AS_PERCENTAGES else measure.unit
    return f"{written} {unit}".strip() if with_unit else written


def money(value: float, *, brief: bool = False) -> str:
    """Write a sum to three digits, with a word for a large one, or if `brief` a letter."""
    value = float(f"{value:.3g}") if math.isfinite(value) else value
    sizes = ((1e9, "bn"), (1e6, "m"), (1e3, "k")) if brief else ((1e9, " billion"), (1e6, " million"))
    size, word = next(((size, word) for size, word in sizes if abs(value) >= size), (1, ""))
    return f"{number(value / size)}{word}".replace("-", "−")


def currency_in_words(currency: str) -> str:
    """Spell out a preset's currency, for its first mention."""
    return f"{_CURRENCIES[currency]} ({currency})" if currency in _CURRENCIES else currency


def bound_of(measure: Measure, value: float) -> str:
    """Write a bound just as the user gave it."""
    return f"{100 * value:g}%" if measure.kind in _AS_PERCENTAGES else f"{value:,.12g} {measure.unit}".strip()


def share_text(share: float) -> str:
    """Write a share so that only none at all reads as 0."""
    return "0" if not share else "under 0.1%" if share < 0.001 else percent(share, 1)


def span_of(years: Span) -> str:
    """Write a span of years."""
    return f"year {years[0]}" if years[0] == years[1] else f"years {years[0]} to {years[1]}"


def named(name: str) -> str:
    """Mark a procedure's name, so that the page can set it apart from the sentence around it."""
    return f"{NAME_MARK}{name}{NAME_MARK}"


def _decimals(measure: Measure, value: float) -> int:
    if measure.decimals is not None:
        return measure.decimals
    if measure.kind in _AS_PERCENTAGES:
        return 1 if 0 < abs(value) < 0.0995 or 0.995 <= value < 1 else 0
    return decimals_for(value) if 1e-6 <= abs(value) < math.inf else 0
