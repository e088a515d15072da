"""What each measure and estimate is called for a reader, and how its values are written."""

import math
from dataclasses import dataclass

from midas.performance.measures import Span
from midas.report.numbers import number
from midas.scenario.objectives import MONEY_MEASURES, SHARE_MEASURES


@dataclass(frozen=True)
class Wording:
    """A measure's name at the head of a column and in a sentence. `better` is 1 if more is, -1 if less is, or 0."""

    heading: str
    phrase: str
    better: int
    unit: str = ""

    @property
    def label(self) -> str:
        """The heading, with its unit."""
        return f"{self.heading} ({self.unit})" if self.unit else self.heading


_MEASURES = {
    "final_biomass_ratio": Wording("Final biomass / unfished", "final biomass over unfished", 1),
    "years_below_limit": Wording("Years below the limit", "time below the limit", -1, "years"),
    "final_f": Wording("Final F", "final F", 0, "per year"),
    "mean_catch": Wording("Mean catch", "mean catch", 1, "t a year"),
    "final_f_ratio": Wording("Final F / F0.1", "final F over F0.1", 0),
    "final_f_miss": Wording("Miss of F0.1", "final miss of F0.1", -1),
    "mean_catch_ratio": Wording("Mean catch / MSY", "mean catch over MSY", 1),
    "final_ssb_ratio": Wording("Final SSB / unfished", "final spawning biomass over unfished", 1),
    "risk_1": Wording("Risk", "risk", -1),
    "risk_2": Wording("Risk at least once", "risk in at least one year", -1),
    "risk_3": Wording("Risk in the worst year", "risk in the worst year", -1),
    "above_half_ssb_msy": Wording("Years above half SSB at MSY", "share of years above half the SSB at MSY", 1),
    "above_ssb_msy": Wording("Years above SSB at MSY", "share of years above the SSB at MSY", 1),
    "below_f_msy": Wording("Years below F at MSY", "share of years below the F at MSY", 1),
    "kobe_green": Wording("Years in Kobe green", "share of years in Kobe green", 1),
    "catch_variation": Wording("Yearly change in catch", "yearly change in catch", -1),
    "effort_variation": Wording("Yearly change in effort", "yearly change in effort", -1),
    "collapse": Wording("Risk of collapse", "risk of collapse", -1),
    "years_to_rebuild": Wording("Years to rebuild", "time to rebuild", -1, "years"),
    "net_present_value": Wording("Net present value", "net present value", 1),
    "monitoring_cost": Wording("Cost of monitoring", "cost of monitoring", -1),
    "assessment_failures": Wording("Failed assessments", "number of failed assessments", -1),
}
_AMOUNTS = ("mean_catch", *MONEY_MEASURES)
_PERCENTAGES = (*SHARE_MEASURES, "catch_variation", "effort_variation")

_CURRENCIES = {
    "MUR": "Mauritian rupees",
    "SCR": "Seychelles rupees",
}  # of the presets, which a user may not have chosen

NAME_MARK = "\0"  # on each side of a name in a sentence. No name can hold it.

ESTIMATES = {"linf": "L∞", "k": "K", "m": "M", "lc50": "Lc50", "z": "Z", "f": "F", "target": "Target F"}


def wording(measure: str) -> Wording:
    """Return a measure's names."""
    return _MEASURES[measure]


def column_label(measure: str) -> str:
    """Name a column or an axis, with the unit unless the name already gives it."""
    own = wording(measure)
    return own.heading if own.unit == "years" else own.label


def figure_of(measure: str, value: float, *, against: float | None = None) -> str:
    """Write a value of a measure, without its unit. It gets enough digits to be told from a bound it is `against`."""
    if math.isnan(value):
        return "none"
    scale, sign = (100, "%") if measure in _PERCENTAGES else (1, "")
    if sign:
        decimals = 1 if 0 < abs(value) < 0.0995 or 0.995 <= value < 1 else 0
    elif measure in _AMOUNTS:
        decimals = len(number(value).partition(".")[2]) if abs(value) >= 1e-4 else 0
    else:
        decimals = 1 if wording(measure).unit == "years" else 2
    while against is not None and abs(value - against) > 1e-9 and decimals < 6:
        if (round(scale * value, decimals) - round(scale * against, 9)) * (value - against) > 0:
            break
        decimals += 1
    return f"{scale * value:,.{decimals}f}{sign}".replace("-", "−")


def error_of(measure: str, error: float) -> str:
    """Write a standard error to go with `figure_of`, or nothing if there is none."""
    if math.isnan(error):
        return ""
    return f"± {number(error, 2) if measure in _AMOUNTS else figure_of(measure, error)}"


def amount(measure: str, value: float, *, against: float | None = None) -> str:
    """Write a value of a measure in a sentence."""
    return f"{figure_of(measure, value, against=against)} {wording(measure).unit}".strip()


def difference(measure: str, value: float, *, with_unit: bool = True) -> str:
    """Write a difference in a measure. One between percentages is in points."""
    written = figure_of(measure, value, against=0).removesuffix("%")
    unit = "percentage points" if measure in _PERCENTAGES else wording(measure).unit
    return f"{written} {unit}".strip() if with_unit else written


def money(value: float, *, brief: bool = False) -> str:
    """Write a sum to three digits, with a word for a large one, or if `brief` a letter."""
    value = float(f"{value:.3g}") if math.isfinite(value) else value
    sizes = ((1e9, "bn"), (1e6, "m"), (1e3, "k")) if brief else ((1e9, " billion"), (1e6, " million"))
    size, word = next((each for each in sizes if abs(value) >= each[0]), (1, ""))
    return f"{number(value / size)}{word}".replace("-", "−")


def currency_in_words(currency: str) -> str:
    """Spell out a preset's currency, for its first mention."""
    return f"{_CURRENCIES[currency]} ({currency})" if currency in _CURRENCIES else currency


def bound_of(measure: str, value: float) -> str:
    """Write a bound just as the user gave it."""
    return f"{100 * value:g}%" if measure in _PERCENTAGES else f"{value:,.12g} {wording(measure).unit}".strip()


def span_of(years: Span) -> str:
    """Write a span of years."""
    return f"year {years[0]}" if years[0] == years[1] else f"years {years[0]} to {years[1]}"


def named(name: str) -> str:
    """Mark a procedure's name, so that the page can set it apart from the sentence around it."""
    return f"{NAME_MARK}{name}{NAME_MARK}"
