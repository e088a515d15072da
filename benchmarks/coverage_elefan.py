"""Measure ELEFAN on simulated stocks: its bias, its intervals' coverage, and how near its search comes to the best.

python benchmarks/coverage_elefan.py [coverage | search] [--datasets 100]
"""

import argparse
import time
from dataclasses import dataclass, replace

import numpy as np

from midas.biology.growth import Growth
from midas.data import LengthFrequency
from midas.estimators.growth_from_lengths.elefan import elefan
from midas.estimators.growth_from_lengths.elefan.score import scorer_of, steps_of
from midas.estimators.growth_from_lengths.modes.search import Effort, Region, search


@dataclass(frozen=True)
class Stock:
    """A stock with one brief spawning a year, and how it is sampled. The CVs are between individuals."""

    growth: Growth
    z: float
    l50: float
    times: tuple[float, ...]
    fish: int
    cv_linf: float
    k_cv: float = 0.0
    recruitment_cv: float = 0.0
    linf_range: tuple[float, float] | None = None
    k_range: tuple[float, float] | None = None


CLEAR = Stock(Growth(50, 0.5, -0.7), z=0.6, l50=8, times=tuple(np.arange(6) / 6 + 0.05), fish=400, cv_linf=0.02)
BLURRED = replace(CLEAR, z=1.0, cv_linf=0.07, recruitment_cv=0.5)
SLOW = Stock(
    Growth(48.5, 0.14, -0.78),
    z=0.65,
    l50=22.8,
    times=tuple(np.arange(5) + 0.35),
    fish=400,
    cv_linf=0.2,
    k_cv=0.3,
    recruitment_cv=0.6,
    linf_range=(40, 90),
    k_range=(0.025, 0.4),
)
CASES = {
    "clear modes": (CLEAR, 5),
    "clear, K from 0.2": (replace(CLEAR, k_range=(0.2, 3)), 5),
    "blurred modes": (BLURRED, 5),
    "blurred, K from 0.2": (replace(BLURRED, k_range=(0.2, 3)), 5),
    "the same, window 11": (replace(BLURRED, k_range=(0.2, 3)), 11),
    "slow growth": (SLOW, 5),
}


def simulate(stock: Stock, seed: int) -> LengthFrequency:
    """Draw a stock's samples, in 1 cm classes."""
    random = np.random.default_rng(seed)
    growth, pool = stock.growth, 30 * stock.fish
    strengths = random.lognormal(0, np.sqrt(np.log1p(stock.recruitment_cv**2)), 200)
    samples = []
    for date in stock.times:
        elapsed = (date - growth.t0) % 1 + random.integers(0, int(10 / stock.z), pool)
        linf = growth.linf * random.lognormal(0, stock.cv_linf, pool)
        k = growth.k * random.lognormal(0, stock.k_cv, pool)
        lengths = replace(growth, linf=linf, k=k).length_at(growth.t0 + elapsed)
        cohort = np.rint(date - growth.t0 - elapsed).astype(int)
        weights = strengths[cohort] * np.exp(-stock.z * elapsed) / (1 + np.exp(0.73 * (stock.l50 - lengths)))
        caught = random.choice(lengths, stock.fish, p=weights / weights.sum())
        samples.append(LengthFrequency.from_lengths(caught, time=date))
    return LengthFrequency.join(samples)


def coverage(datasets: int) -> None:
    """Print the median bias, how often the 95% interval from 100 resamples holds the truth, and how often it warns."""
    print("case                 parameter  median bias  coverage  median width / truth  fits with a warning")
    for label, (stock, window) in CASES.items():
        # The score jumps wherever K changes the maximum age by a year, so no one true K is typical.
        truths = [replace(stock.growth, k=stock.growth.k * factor) for factor in np.linspace(0.8, 1.2, datasets)]
        options = {"linf": stock.linf_range, "k": stock.k_range, "window": window, "bootstrap": 100}
        fits = [
            elefan(simulate(replace(stock, growth=truth), seed), **options, seed=seed)
            for seed, truth in enumerate(truths)
        ]
        warned = np.mean([bool(fit.warnings) for fit in fits])
        for name in "linf", "k":
            true = np.array([getattr(truth, name) for truth in truths])
            bias = np.median([getattr(fit, name) for fit in fits] / true) - 1
            low, high = np.transpose([getattr(fit, f"{name}_interval") for fit in fits]) / true
            covered = np.mean((low <= 1) & (high >= 1))
            print(f"{label:20} {name:9} {bias:12.1%} {covered:9.0%} {np.median(high - low):21.0%} {warned:20.0%}")


def search_quality(datasets: int) -> None:
    """Print each search's ESP as a share of the best known, and its CPU time, on the slow-growing stock."""
    samples = [simulate(SLOW, seed) for seed in range(datasets)]
    region = Region(SLOW.linf_range, SLOW.k_range, (0, 0), (0, 0))

    def with_effort(grid, slots, rounds):
        effort = Effort(grid, (*grid, 1, 1), slots, rounds, finalists=100)
        options = {"window": 5, "damp_sparse": False, "max_age": None}
        return lambda lengths: search(scorer_of(steps_of(lengths, **options)), region, effort).score

    searches = {
        "21 × 17 grid alone": with_effort((21, 17), 128, ()),
        "quick": lambda lengths: elefan(lengths, linf=region.linf, k=region.k, effort="quick").esp,
        "thorough": lambda lengths: elefan(lengths, linf=region.linf, k=region.k).esp,
        "exhaustive": with_effort((768, 1536), 128, ((40000, 256), (20000, 512), (10000, 1024), (5000, 1024))),
    }
    scores, seconds = {}, {}
    for label, run in searches.items():
        run(samples[0])
        start = time.process_time()
        scores[label] = np.array([run(lengths) for lengths in samples])
        seconds[label] = (time.process_time() - start) / datasets
    best = np.max(list(scores.values()), axis=0)
    print("search              found the best  mean share  lowest share  ms a fit")
    for label, esp in scores.items():
        share = esp / best
        found = np.mean(share > 1 - 1e-9)
        print(f"{label:19} {found:14.0%} {share.mean():11.2%} {share.min():13.1%} {1e3 * seconds[label]:9.1f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", choices=["coverage", "search"], default="coverage")
    parser.add_argument("--datasets", type=int, default=100)
    arguments = parser.parse_args()
    {"coverage": coverage, "search": search_quality}[arguments.table](arguments.datasets)
