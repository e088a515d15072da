"""Each fish's length at its earlier ages, from the rings of its otolith or scale (Fraser 1916; Lee 1920)."""

import math
from dataclasses import dataclass, field
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.checks import check_choice
from midas.estimators.columns import Indices, check_fish, check_same_size, labelled, measured
from midas.estimators.numerical.intervals import Interval
from midas.estimators.numerical.lines import REGRESSIONS, Regression, intercept_se, line_warnings, rising_line
from midas.estimators.numerical.regression import Line
from midas.estimators.result import Result, Summary, summarise

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class BackCalculation(Result):
    """Lengths at the rings. `names`, `ages` and `lengths` are what `growth_variability` takes.

    Attributes:
        intercept, intercept_se: The length at a radius of 0. One that was given has a standard error of 0.
        line, r_squared: The regression of length on radius at capture, or None if the intercept was given.
        names, ages, lengths: The fish, number and back-calculated length of each ring, in the order given.
        rings, ring_fish, mean_lengths: Each ring number, how many fish have it, and their mean length at it.
        length_sds, mean_lengths_se: Their spread, and the mean's error, which includes that of the intercept. A ring
            that only one fish has takes the spread of the nearest ring that has more.
        capture_radii, capture_lengths: Of each fish.
        converged: False if a length came out at or below 0.
    """

    intercept: float
    intercept_se: float
    regression: Regression | None
    line: Line | None = field(repr=False)
    r_squared: float | None
    fish: int
    names: NDArray[np.str_] = field(repr=False)
    ages: Floats = field(repr=False)
    lengths: Floats = field(repr=False)
    rings: Floats = field(repr=False)
    ring_fish: Indices = field(repr=False)
    mean_lengths: Floats = field(repr=False)
    length_sds: Floats = field(repr=False)
    mean_lengths_se: Floats = field(repr=False)
    capture_radii: Floats = field(repr=False)
    capture_lengths: Floats = field(repr=False)
    unit: str | None
    converged: bool
    warnings: tuple[str, ...]

    intercept_interval = Interval(lambda fit: max(fit.fish - 2, 1))

    def _summary(self, *, each_fish: bool = False) -> Summary:
        if each_fish:  # further columns of numbers would look like counts to the reader of the next command
            return summarise(self, table={"fish": self.names, "age": self.ages, "length": self.lengths})
        return summarise(
            self,
            show="intercept r_squared fish",
            meanings={"intercept": "length at a radius of 0{length}", "r_squared": "of length on radius at capture"},
            table={
                "ring": self.rings,
                "ring_fish": self.ring_fish,
                "mean_length": self.mean_lengths,
                "mean_length_se": self.mean_lengths_se,
                "length_sd": self.length_sds,
            },
        )


def back_calculate(
    fish: ArrayLike,
    rings: ArrayLike,
    radii: ArrayLike,
    capture_lengths: ArrayLike,
    capture_radii: ArrayLike,
    *,
    capture_ages: ArrayLike | None = None,
    regression: Regression = "ordinary",
    intercept: float | None = None,
    unit: str | None = "cm",
) -> BackCalculation:
    """Back-calculate by Fraser-Lee: L = c + (capture length - c) radius / capture radius.

    Every argument has a value for each ring. It assumes that each fish's length has been a straight line in its
    radius, through the same intercept c.

    Args:
        fish: The name or number of the ring's fish.
        rings: The ring's number, which is the fish's age when it formed.
        capture_ages: Rings numbered above the fish's age, which are the otolith's edge, are then left out.
        regression: How c is found from length and radius at capture. "geometric_mean" treats the two alike (Ricker
            1992), and gives a lower c.
        intercept: Use this c instead, such as a standard or biological one. 0 gives the Dahl-Lea method.
    """
    check_choice("regression", regression, REGRESSIONS)
    names, owner = labelled("fish", fish)
    ages, radius = measured("rings", rings, or_zero=True), measured("radii", radii)
    length, edge = measured("capture_lengths", capture_lengths), measured("capture_radii", capture_radii)
    oldest = None if capture_ages is None else measured("capture_ages", capture_ages, or_zero=True)
    check_same_size(
        fish=owner, rings=ages, radii=radius, capture_lengths=length, capture_radii=edge, capture_ages=oldest
    )
    check_fish(names.size, 1, "back-calculation")
    each_length, each_edge = _per_fish(names, owner, length, "length"), _per_fish(names, owner, edge, "radius")
    warnings = _ring_warnings(names, owner, ages, radius, edge)

    line, r_squared, se = None, None, 0.0
    if intercept is None:
        line, r_squared = rising_line(each_edge, each_length, ("radii", "lengths"), regression=regression)
        intercept, se = line.intercept, intercept_se(line)
        warnings += line_warnings(line, each_edge, each_length)
        if r_squared < 0.7:
            warnings.append(f"Radius explains only {r_squared:.0%} of the variance in length, so c is doubtful.")
    elif not (isinstance(intercept, Real) and math.isfinite(intercept)):
        raise InputError(f"intercept is {intercept}. Give a finite length, or None to estimate it.")
    if small := np.count_nonzero(each_length <= intercept):
        warnings.append(
            f"{small} of the fish are no longer than the intercept, {intercept:.4g}, so they seem to shrink."
        )

    kept = np.full(ages.size, True) if oldest is None else ages <= oldest
    if not kept.any():
        raise AssessmentError(Cause.NO_DATA, "Every ring is numbered above its fish's age. Check both columns.")
    if not kept.all():
        warnings.append(
            f"{np.count_nonzero(~kept)} of the rings are numbered above their fish's age, and were left out."
        )
    shares = (radius / edge)[kept]
    lengths = intercept + (length[kept] - intercept) * shares
    if lost := np.count_nonzero(lengths <= 0):
        warnings.append(
            f"{lost} of the lengths are not above 0, as the intercept is {intercept:.4g}. Give a higher one."
        )

    numbers, ring, counts = np.unique(ages[kept], return_inverse=True, return_counts=True)
    means = np.bincount(ring, lengths) / counts
    spread = np.sqrt(np.bincount(ring, (lengths - means[ring]) ** 2) / np.maximum(counts - 1, 1))
    if (shared_rings := np.flatnonzero(counts > 1)).size:
        spread = spread[shared_rings[np.abs(numbers[:, None] - numbers[shared_rings]).argmin(axis=1)]]
    else:
        warnings.append("No two fish share a ring, so the spread of length is unknown and is given as 0.")
    return BackCalculation(
        intercept=float(intercept),
        intercept_se=se,
        regression=None if line is None else regression,
        line=line,
        r_squared=r_squared,
        fish=names.size,
        names=names[owner[kept]],
        ages=ages[kept],
        lengths=lengths,
        rings=numbers,
        ring_fish=counts,
        mean_lengths=means,
        length_sds=spread,
        mean_lengths_se=np.hypot(spread / np.sqrt(counts), se * np.bincount(ring, 1 - shares) / counts),
        capture_radii=each_edge,
        capture_lengths=each_length,
        unit=unit,
        converged=not lost,
        warnings=tuple(warnings),
    )


def back_calculate_table(rings: "pd.DataFrame", **options: Any) -> BackCalculation:
    """Back-calculate a table of rings, as `read_fish` gives it. A fish with no age keeps all its rings."""
    return back_calculate(
        *(rings[role] for role in ("fish", "ring", "radius", "length", "capture_radius")),
        capture_ages=rings["age"].fillna(rings["ring"]) if "age" in rings else None,
        **options,
    )


def _per_fish(names: NDArray[np.str_], owner: Indices, values: Floats, what: str) -> Floats:
    """Return the one value that all the rings of each fish give."""
    by_fish = np.empty(names.size)
    by_fish[owner] = values
    if (differs := ~np.isclose(values, by_fish[owner], rtol=1e-6, atol=0)).any():
        row = differs.argmax()
        raise InputError(
            f"Fish {names[owner[row]]} has a {what} at capture of both {values[row]:g} and {by_fish[owner[row]]:g}. "
            "Correct it, or give each fish a name of its own."
        )
    return by_fish


def _ring_warnings(names: NDArray[np.str_], owner: Indices, ages: Floats, radii: Floats, edges: Floats) -> list[str]:
    """Say which rings cannot be where they are said to be, and refuse a ring given twice."""
    order = np.lexsort((ages, owner))
    later, same_fish = order[1:], np.diff(owner[order]) == 0
    if (twice := later[same_fish & (np.diff(ages[order]) == 0)]).size:
        raise InputError(
            f"Fish {names[owner[twice[0]]]} has ring {ages[twice[0]]:g} twice. Give each fish a name of its own."
        )
    faults = {
        "inside the ring before": later[same_fish & (np.diff(radii[order]) < 0)],
        "beyond the radius at capture": np.flatnonzero(radii > 1.001 * edges),
    }
    return [
        f"{rows.size} of the rings lie {where}, and were kept. One is ring {ages[rows[0]]:g} of fish "
        f"{names[owner[rows[0]]]}. Check the radii."
        for where, rows in faults.items()
        if rows.size
    ]
