"""The tables of an assessment, for the terminal and the page alike."""

from collections.abc import Callable, Mapping

from midas.estimators.checks import Range
from midas.estimators.status.concern import Level
from midas.report.numbers import number, percent
from midas.report.page import Cell, Table, Tone
from midas.stock_status import Assessment, Route, Value
from midas.stock_status.route import REFERENCES, SET_BY_F, answered

TONES: dict[Level | None, Tone] = {"none": "good", "concern": "caution", "serious": "bad", None: "plain"}
_LABELS = {
    "linf": "L∞{unit}",
    "k": "K",
    "t0": "t0",
    "cv_linf": "CV of L∞",
    "selectivity_l50": "Length at 50% capture{unit}",
    "selectivity_l95": "Length at 95% capture{unit}",
    "maturity_l50": "Length at 50% maturity{unit}",
    "m": "M",
    "z": "Z",
    "f": "F",
    "f01": "F0.1",
    "f_spr40": "F40%",
    "f_over_f01": "F / F0.1",
    "f_over_f_spr40": "F / F40%",
    "f_over_m": "F / M",
    "spr": "SPR",
}


def routes_table(assessment: Assessment) -> Table:
    """Set the routes that have an answer side by side."""
    routes = answered(assessment.routes)
    unit = f" ({assessment.samples.unit})" if assessment.samples.unit else ""
    rows = [
        [Cell(label.format(unit=unit)), *(_cell(name, route.values[name]) for route in routes)]
        for name, label in _LABELS.items()
    ]
    for name, label in REFERENCES.items():
        rows.append([Cell(f"Concern against {label}"), *(_level(route.concern[name]) for route in routes)])
    caption = "Rates are per year."
    if assessment.bootstrap:
        caption += f" Ranges are 95% intervals from {assessment.bootstrap:,} resamples."
    if any(
        0 in (route["f"], *(route.values["f"].interval or ())) and route.values["f"].origin != "given"
        for route in routes
    ):
        caption += " F stops at 0 where Z falls below M."
    return Table(["", *(f"By {route.name}s" for route in routes)], rows, caption=caption)


def customary_table(assessment: Assessment) -> Table:
    """List Z by each route, and by the customary estimators."""
    rows: list[list[str | Cell]] = []
    for name, route in assessment.routes.items():
        if not route.failure:
            rows.append([f"By {name}s, as above", _cell("z", route.values["z"])])
        for each in assessment.customary:
            if each.route == name:
                rows.append([Cell(each.method, each.failure or ""), Cell(number(each.z), _span(each.interval, number))])
    return Table(["Method", "Z"], rows)


def other_m_table(assessment: Assessment) -> Table:
    """Show the status at other values of M."""
    rows: list[list[str | Cell]] = [
        [
            Cell(number(each.m), "as above" if each.factor == 1 else f"× {each.factor:g}"),
            *(number(getattr(each, name)) for name in SET_BY_F),
            percent(each.spr),
            Cell("M exceeds Z", "the samples speak against this M")
            if each.z is not None and each.m is not None and each.m > each.z
            else _level(each.level),
        ]
        for each in assessment.other_m
    ]
    return Table(["M", *(_LABELS[name] for name in SET_BY_F), "SPR", "Concern"], rows)


def sources_table(values: Mapping[str, Value]) -> Table:
    """Say where each of some values came from."""
    rows = [[name, _any(value.value), value.provenance] for name, value in values.items()]
    return Table(["", "Value", "Source"], rows, text_columns=3)


def route_sources(assessment: Assessment, route: Route) -> dict[str, Value]:
    """Return the values that go into a route's status, by their labels."""
    names = list(_LABELS)[: list(_LABELS).index("z")]
    values = {_LABELS[name].format(unit=""): route.values[name] for name in (*names, "f")}
    life = assessment.life_history
    return values | {"Power of length in weight": life["weight_b"], "CV of recruitment": life["recruitment_cv"]}


def _cell(name: str, value: Value) -> Cell:
    written: Callable = percent if name == "spr" else number
    notes = [_span(value.interval, written), "" if value.origin == "estimated" else value.origin]
    return Cell(written(value.value), ", ".join(note for note in notes if note))


def _span(interval: Range | None, written: Callable) -> str:
    return f"{written(interval[0])} to {written(interval[1])}" if interval else ""


def _level(level: Level | None) -> Cell:
    return Cell("no fit" if level is None else level, tone=TONES[level])


def _any(value: object) -> str:
    if isinstance(value, int) or not isinstance(value, float | str):
        return f"{value:,}" if isinstance(value, int) else "see the file"
    return value if isinstance(value, str) else f"{value:.3g}"
