"""The tables of an assessment, for the terminal and the page alike."""

from collections.abc import Callable, Mapping

from midas.estimators.checks import Range
from midas.estimators.status.concern import Level
from midas.report.cells import Cell, PageTable, Tone
from midas.report.numbers import number, percent
from midas.stock_status import Assessment, MethodResult, Value
from midas.stock_status.method_result import REFERENCES, SET_BY_F, answered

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


def methods_table(assessment: Assessment) -> PageTable:
    """Set the methods that have an answer side by side."""
    results = answered(assessment.routes)
    unit = f" ({assessment.samples.unit})" if assessment.samples.unit else ""
    rows = [
        [Cell(label.format(unit=unit)), *(_cell(name, result.values[name]) for result in results)]
        for name, label in _LABELS.items()
    ]
    for name, label in REFERENCES.items():
        rows.append([Cell(f"Concern against {label}"), *(_level(result.concern[name]) for result in results)])
    caption = "Rates are per year."
    if assessment.bootstrap:
        caption += f" Ranges are 95% intervals from {assessment.bootstrap:,} resamples."
    if any(
        0 in (result["f"], *(result.values["f"].interval or ())) and result.values["f"].origin != "given"
        for result in results
    ):
        caption += " F stops at 0 where Z falls below M."
    return PageTable(["", *(f"By {result.name}s" for result in results)], rows, caption=caption)


def conventional_table(assessment: Assessment) -> PageTable:
    """List Z by each method, and by the conventional estimators."""
    rows: list[list[str | Cell]] = []
    for name, result in assessment.routes.items():
        if not result.failure:
            rows.append([f"By {name}s, as above", _cell("z", result.values["z"])])
        rows += [
            [Cell(estimate.method, estimate.failure or ""), Cell(number(estimate.z), _span(estimate.interval, number))]
            for estimate in assessment.customary
            if estimate.route == name
        ]
    return PageTable(["Method", "Z"], rows)


def m_sensitivity_table(assessment: Assessment) -> PageTable:
    """Show the status at other values of M."""
    rows: list[list[str | Cell]] = [
        [
            Cell(number(refit.m), "as above" if refit.factor == 1 else f"× {refit.factor:g}"),
            *(number(getattr(refit, name)) for name in SET_BY_F),
            percent(refit.spr),
            Cell("M exceeds Z", "the samples speak against this M")
            if refit.z is not None and refit.m is not None and refit.m > refit.z
            else _level(refit.level),
        ]
        for refit in assessment.other_m
    ]
    return PageTable(["M", *(_LABELS[name] for name in SET_BY_F), "SPR", "Concern"], rows)


def sources_table(values: Mapping[str, Value]) -> PageTable:
    """Say where each of some values came from."""
    rows = [[name, _any(value.value), value.provenance] for name, value in values.items()]
    return PageTable(["", "Value", "Source"], rows, text_columns=3)


def method_sources(assessment: Assessment, result: MethodResult) -> dict[str, Value]:
    """Return the values that go into a method's status, by their labels."""
    names = list(_LABELS)[: list(_LABELS).index("z")]
    values = {_LABELS[name].format(unit=""): result.values[name] for name in (*names, "f")}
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
    if isinstance(value, int | float):
        return f"{value:,}" if isinstance(value, int) else f"{value:.3g}"
    return value if isinstance(value, str) else "see the file"
