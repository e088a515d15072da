"""Tables with a row for each procedure, and the shades and marks in their cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from midas.performance.verdict import Verdict
from midas.report.campaign.panels import Procedure
from midas.report.page import Cell, Tone


@dataclass(frozen=True)
class Shaded:
    """A cell of a table of procedures. `shade` runs from 0 to 1, the best."""

    text: str
    note: str = ""
    tone: Tone = "plain"
    shade: float = 0.0


@dataclass(frozen=True)
class Comparison:
    """A table with a row for each procedure. `remarks` go under the names of some."""

    title: str
    headings: Sequence[Cell]
    rows: Sequence[tuple[Procedure, Sequence[Shaded]]]
    remarks: Mapping[str, str]


def shades(means: Sequence[tuple[float, float]], better: int) -> list[float]:
    """Shade some means from the worst to the best. Differences of a few standard errors stay pale."""
    scores = np.array([better * mean for mean, _ in means])
    reach = np.nanmax([np.ptp(scores), *(4 * error for _, error in means), 1e-12])
    return ((scores - scores.min()) / reach).tolist()


def yardsticks(verdict: Verdict) -> dict[str, str]:
    """Return the remark for each procedure that cannot be chosen."""
    return {each.procedure: "yardstick" for each in verdict.standings if not each.candidate}


def mark_of(met: bool, sure: bool) -> str:
    """Return the sign of a bound that is met or missed, with a question mark if that may be chance."""
    return ("✓" if met else "✗") + ("" if sure else "?")


def tone_of(is_good: bool, sure: bool) -> Tone:
    """Return the colour of an answer."""
    return "caution" if not sure else "good" if is_good else "bad"
