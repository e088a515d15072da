"""Measure how often the doubts about growth and L∞ are raised on simulated stocks, rightly or wrongly.

python benchmarks/warning_rates.py [--datasets 40]
"""

import argparse
import functools
from dataclasses import replace

import numpy as np
from coverage_elefan import BLURRED, CLEAR, SLOW, Stock, simulate

import midas
from midas.estimators.plausibility import check_lengths

DAY = 1 / 365.25
MONTHLY = tuple(np.arange(12) / 12 + 0.04)
ANNUAL = Stock(midas.Growth(20, 2.0, -0.9), z=3.0, l50=4, times=MONTHLY, fish=200, cv_linf=0.07)
FORTNIGHTLY = tuple(0.14 + 14 * DAY * np.arange(8))
SHORT_LIVED = Stock(midas.Growth(30, 6.0, -0.9), z=8.0, l50=3, times=FORTNIGHTLY, fish=120, cv_linf=0.08)
# Each stock, and the times of year by which further cohorts follow the first.
GROWTH_CASES = {
    "K 6, fortnightly": (SHORT_LIVED, ()),
    "K 10, weekly": (
        replace(SHORT_LIVED, growth=midas.Growth(30, 10, -0.9), times=tuple(0.12 + np.arange(8) / 52)),
        (),
    ),
    "K 4, monthly": (replace(SHORT_LIVED, growth=midas.Growth(30, 4, -0.9), z=5.0, times=MONTHLY), ()),
    "K 5, two cohorts a year": (replace(SHORT_LIVED, growth=midas.Growth(30, 5, -0.9), times=MONTHLY), (0.5,)),
    "K 0.5, three days running": (replace(BLURRED, times=(0.3, 0.3 + DAY, 0.3 + 2 * DAY)), ()),
    "K 0.5, clear modes": (CLEAR, ()),
    "K 0.5, blurred modes": (BLURRED, ()),
    "K 0.5, 40 fish a month": (replace(BLURRED, times=MONTHLY, fish=40), ()),
    "K 0.14, yearly": (SLOW, ()),
    "K 0.14, monthly": (replace(SLOW, times=MONTHLY, fish=100), ()),
    "K 0.5, gear that changes": (replace(BLURRED, times=MONTHLY, fish=100), ()),
    "K 2, monthly": (ANNUAL, ()),
}
TIMING = "From each sample", "The samples span"


def with_cohorts(stock: Stock, seed: int, delays: tuple[float, ...]) -> midas.LengthFrequency:
    """Draw samples of a stock that spawns more than once a year, with as many fish from each spawning."""
    starts = [stock.growth.t0 + delay for delay in (0, *delays)]
    parts = [simulate(replace(stock, growth=replace(stock.growth, t0=t0)), seed) for t0 in starts]
    joined = midas.LengthFrequency.join(parts)
    counts = joined.counts.reshape(len(parts), len(stock.times), -1).sum(axis=0)
    return midas.LengthFrequency(joined.edges, counts, times=stock.times)


def with_changing_gear(stock: Stock, seed: int) -> midas.LengthFrequency:
    """Draw each sample with a length at capture of its own, from 8 to 30 cm."""
    gears = zip(stock.times, np.random.default_rng(seed).uniform(8, 30, len(stock.times)), strict=True)
    return midas.LengthFrequency.join([simulate(replace(stock, times=(time,), l50=l50), seed) for time, l50 in gears])


def growth(datasets: int) -> None:
    """For each method, the fits with K out by over a factor of 2, doubted for timing, and wrong in silence."""
    print("stock: wrong, doubted, wrong in silence, for ELEFAN | SLCA | PROJMAT")
    for name, (stock, delays) in GROWTH_CASES.items():
        draw = with_changing_gear if "gear" in name else functools.partial(with_cohorts, delays=delays)
        samples, cells = [draw(stock, seed) for seed in range(datasets)], []
        for method in midas.fit.elefan, midas.fit.slca, midas.fit.projmat:
            fits = [method(sample, effort="quick") for sample in samples]
            wrong = np.array([not 0.5 < fit.k / stock.growth.k < 2 for fit in fits])
            doubted = [any(text.startswith(TIMING) for text in fit.warnings) for fit in fits]
            silent = wrong & [not fit.warnings for fit in fits]
            cells.append(" ".join(f"{np.mean(marks):4.0%}" for marks in (wrong, doubted, silent)))
        print(f"{name:28}", " | ".join(cells))


def linf(datasets: int) -> None:
    """The samples in which a given L∞ is doubted or refused, by its ratio to the truth."""
    ratios = 0.1, 0.5, 0.6, 0.7, 0.85, 1, 1.2, 2.54, 10
    print(f"{'L∞ over the truth':28}", *(f"{ratio:5g}" for ratio in ratios))
    for z_over_k, cv in (0.5, 0.1), (1, 0.1), (1.5, 0.1), (1.5, 0.2), (3, 0.1), (6, 0.1):
        stock = replace(BLURRED, z=0.5 * z_over_k, cv_linf=cv, l50=20, fish=100)
        samples = [simulate(stock, seed) for seed in range(datasets)]
        rates = [np.mean([is_doubted(sample, ratio * stock.growth.linf) for sample in samples]) for ratio in ratios]
        print(f"{f'Z / K {z_over_k}, CV {cv}':28}", *(f"{rate:5.0%}" for rate in rates))


def is_doubted(sample: midas.LengthFrequency, linf: float) -> bool:
    try:
        return bool(check_lengths(sample, linf=linf))
    except midas.AssessmentError:
        return True


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--datasets", type=int, default=40)
    datasets = parser.parse_args().datasets
    growth(datasets)
    linf(datasets)
