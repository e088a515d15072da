"""How well readers of the same otoliths agree (Beamish and Fournier 1981; Chang 1982)."""

import itertools
import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from midas.data.arrays import Floats
from midas.errors import InputError
from midas.estimators.checks import Range
from midas.estimators.columns import check_fish, measured
from midas.estimators.numerical.intervals import Interval, share_interval
from midas.estimators.result import Result, Summary, summarise, table_columns

MOST_READERS = 20


class ReaderPair(NamedTuple):
    """Two readers, numbered from 1, on the fish that both read.

    `difference` is the mean of the second's age less the first's. `p_value` is that of the sign test that neither
    reads older, multiplied by the number of pairs.
    """

    first: int
    second: int
    fish: int
    difference: float
    p_value: float


@dataclass(frozen=True, eq=False)
class ReaderPrecision(Result):
    """Agreement between readers, in percent. It says nothing of whether they are right.

    Attributes:
        agreement, within_one_year: The fish on which all readings are the same, and span a year at most.
        ape: The mean over fish of the readings' mean absolute deviation over their mean.
        cv: The mean over fish of the readings' standard deviation over their mean.
        pairs: Every two readers who share a fish.
        readings: Of the fish used, of shape (fish, readers), with NaN where a reader gave no age.
    """

    agreement: float
    within_one_year: float
    ape: float
    cv: float
    ape_se: float
    cv_se: float
    agreement_interval: Range
    fish: int
    readers: int
    pairs: tuple[ReaderPair, ...]
    readings: Floats = field(repr=False)
    warnings: tuple[str, ...]
    converged: bool = True

    ape_interval = Interval(lambda fit: fit.fish - 1, lowest=0)
    cv_interval = Interval(lambda fit: fit.fish - 1, lowest=0)

    def _summary(self) -> Summary:
        return summarise(
            self,
            show="agreement within_one_year ape cv fish readers",
            meanings={
                "agreement": "fish on which all agree, %",
                "within_one_year": "or differ by a year at most, %",
                "ape": "average percent error",
                "cv": "average CV, %",
                "readers": "readers compared",
            },
            table=table_columns("first_reader second_reader pair_fish difference p_value", self.pairs),
        )


def reader_precision(readings: ArrayLike) -> ReaderPrecision:
    """Measure the agreement between readers, and test each pair for one who reads older.

    Args:
        readings: Ages, with a row for each fish and a column for each reader, and NaN where a reader gave none. A fish
            with under two readings is left out, with a warning. One that all read as age 0 counts as no error.
    """
    table = _table(readings)
    enough = np.count_nonzero(~np.isnan(table), axis=1) >= 2
    ages, fish = table[enough], int(enough.sum())
    check_fish(fish, 2, "a measure of precision, which counts only those read twice,")
    means = np.nanmean(ages, axis=1)
    percent = 100 / np.where(means > 0, means, 1)
    apes = percent * np.nanmean(np.abs(ages - means[:, None]), axis=1)
    cvs = percent * np.nanstd(ages, axis=1, ddof=1)
    spans = np.nanmax(ages, axis=1) - np.nanmin(ages, axis=1)
    low, high = share_interval(float((spans == 0).mean()), fish)
    pairs = _pairs(ages)

    warnings = []
    if not enough.all():
        warnings.append(f"{len(table) - fish} of the fish have under two readings, and were left out.")
    if fish < 30:
        warnings.append(f"The measures rest on only {fish} fish.")
    warnings += [
        f"Reader {pair.second} differs from reader {pair.first} by {pair.difference:+.2g} years on average "
        f"(p = {pair.p_value:.2g}). APE and CV mix that bias with imprecision."
        for pair in pairs
        if pair.p_value < 0.05
    ]
    return ReaderPrecision(
        agreement=100 * float((spans == 0).mean()),
        within_one_year=100 * float((spans <= 1 + 1e-9).mean()),
        ape=float(apes.mean()),
        cv=float(cvs.mean()),
        ape_se=float(apes.std(ddof=1)) / math.sqrt(fish),
        cv_se=float(cvs.std(ddof=1)) / math.sqrt(fish),
        agreement_interval=(100 * low, 100 * high),
        fish=fish,
        readers=ages.shape[1],
        pairs=pairs,
        readings=ages,
        warnings=tuple(warnings),
    )


def _table(readings: ArrayLike) -> Floats:
    try:
        table = np.array(readings, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"readings must be a table of numbers: {error}") from None
    if table.ndim != 2 or not 2 <= table.shape[1] <= MOST_READERS:
        raise InputError(
            f"readings has the shape {table.shape}. Give a row for each fish, and a column for each of 2 to "
            f"{MOST_READERS} readers."
        )
    measured("readings", table[~np.isnan(table)], or_zero=True)
    return table


def _pairs(ages: Floats) -> tuple[ReaderPair, ...]:
    from scipy.stats import binomtest

    pairs = []
    for first, second in itertools.combinations(range(ages.shape[1]), 2):
        gaps = ages[:, second] - ages[:, first]
        if (gaps := gaps[~np.isnan(gaps)]).size:
            older, differing = int((gaps > 0).sum()), int((gaps != 0).sum())
            p_value = float(binomtest(older, differing).pvalue) if differing else 1.0
            pairs.append(ReaderPair(first + 1, second + 1, gaps.size, float(gaps.mean()), p_value))
    return tuple(pair._replace(p_value=min(pair.p_value * len(pairs), 1.0)) for pair in pairs)
