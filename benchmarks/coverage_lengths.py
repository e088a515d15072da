"""Measure the length-based estimators on simulated stocks: their bias, and the coverage of their 95% intervals.

python -m benchmarks.coverage_lengths [modes | powell_wetherall | lbspr | gedamke_hoenig] [--datasets N]

The stocks are built age by age, and share no code with the estimators but the growth curve and the ogive.
"""

import argparse
import time
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.coverage_elefan import BLURRED, CLEAR, SLOW, simulate
from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.data import LengthFrequency
from midas.errors import AssessmentError
from midas.estimators.growth_from_lengths.powell_wetherall import powell_wetherall
from midas.estimators.growth_from_lengths.projmat import projmat
from midas.estimators.growth_from_lengths.slca import slca
from midas.estimators.mortality_from_lengths.gedamke_hoenig import gedamke_hoenig
from midas.estimators.status.lbspr.fit import lbspr

GROWTH = Growth(50, 0.2)
M = 0.3
MATURITY = Ogive.from_l95(29, 34)
GEAR = Ogive.from_l95(22, 27)
LIFE_HISTORY = {"linf": GROWTH.linf, "m_over_k": M / GROWTH.k, "maturity": MATURITY}


def steady_stock(f, *, gear=GEAR, cv_linf=0.1, width=1.0, strengths=1.0):
    """Return the shares of the catch by length, and the SPR, of 13 growth groups followed in steps of 0.002 years.

    `strengths` are those of the 60 year classes in the catch, from the youngest.
    """
    step, deviations = 0.002, np.linspace(-2, 2, 13)[:, None]
    sizes = 1 + cv_linf * deviations
    typical = GROWTH.length_at(np.arange(step / 2, 60, step))
    lengths = sizes * typical
    selected = gear.at(lengths)

    def alive(f):
        deaths = (M + f * selected) * step
        return np.exp(-0.5 * deviations**2 - deaths.cumsum(axis=1) + deaths / 2)

    eggs = MATURITY.at(typical) * lengths**3
    cohorts = np.broadcast_to(strengths, 60).repeat(round(1 / step))
    edges = np.arange(0, lengths.max() + width, width)
    catch = np.histogram(lengths, edges, weights=alive(f) * selected * cohorts)[0]
    return LengthFrequency(edges, catch / catch.sum()), (alive(f) * eggs).sum() / (alive(0) * eggs).sum()


def changing_stock(z, change_years, *, years=25, recruitment_cv=0.0, random=None):
    """Return the shares of the catch in the middle of each year from 2000, in classes of 1 cm.

    Fish recruit all year at a length of 20, and are then all selected. Z takes its next value at each change.
    """
    step, samples = 0.005, []
    since = np.arange(step / 2, 60, step)
    lengths = GROWTH.length_at(GROWTH.age_at(20) + since)
    strengths = random.lognormal(0, np.sqrt(np.log1p(recruitment_cv**2)), 200) if recruitment_cv else np.ones(200)
    dates = 2000.5 + np.arange(years)
    for date in dates:
        deaths = np.take(z, np.searchsorted(change_years, date - since)) * step
        alive = strengths[(date - since - 1900).astype(int)] * np.exp(deaths / 2 - deaths.cumsum())
        samples.append(np.bincount(lengths.astype(int), alive / alive.sum(), minlength=50))
    return LengthFrequency(np.arange(51), samples, times=dates)


def draw(shares, fish, random):
    """Draw a number of fish for each sample."""
    return LengthFrequency(shares.edges, random.multinomial(fish, shares.counts), times=shares.times)


def report(label, estimator, samples, **truths):
    """Print each parameter's median bias and coverage, over the fits that gave an answer, and return those fits."""
    fits = []
    start = time.process_time()
    for lengths in samples:
        try:
            fits.append(estimator(lengths))
        except AssessmentError:
            continue
    milliseconds = 1e3 * (time.process_time() - start) / len(samples)
    cells = []
    for name, truth in truths.items():
        bias = np.median([getattr(fit, name) for fit in fits]) / truth - 1
        low, high = np.transpose([getattr(fit, f"{name}_interval") for fit in fits])
        cells.append(f"{name} {bias:+6.1%} {np.mean((low <= truth) & (truth <= high)):4.0%}")
    unconverged, warned = np.mean([(not fit.converged, bool(fit.warnings)) for fit in fits], axis=0)
    print(
        f"{label:42}{'   '.join(cells)}   failed {1 - len(fits) / len(samples):.0%}, "
        f"not converged {unconverged:.0%}, warned {warned:.0%}, {milliseconds:.2f} ms",
        flush=True,
    )
    return fits


def measure_modes(datasets=100):
    """SLCA and PROJMAT on ELEFAN's three stocks, with the quick search and 100 resamples."""
    for name, stock in {"clear modes": CLEAR, "blurred modes": BLURRED, "slow growth": SLOW}.items():
        samples = [simulate(stock, seed) for seed in range(datasets)]
        for method in slca, projmat:
            fit = partial(method, linf=stock.linf_range, k=stock.k_range, effort="quick", bootstrap=100)
            report(f"{method.__name__}, {name}", fit, samples, linf=stock.growth.linf, k=stock.growth.k)


def measure_powell_wetherall(datasets=1000):
    """At Z / K = 3. Z is the same at all lengths, as the method assumes, where the gear is knife-edged."""
    random, knife = np.random.default_rng(1), Ogive(20, 20)
    for label, fish, options in [
        ("knife edge, 2,000 fish", 2000, {"gear": knife, "cv_linf": 0}),
        ("knife edge, 400 fish", 400, {"gear": knife, "cv_linf": 0}),
        ("logistic gear, 2,000 fish", 2000, {"cv_linf": 0}),
        ("the same, L∞ varies by 10%", 2000, {}),
    ]:
        shares, _ = steady_stock(0.3, **options)
        samples = [draw(shares, fish, random) for _ in range(datasets)]
        fits = report(label, powell_wetherall, samples, linf=GROWTH.linf, z_over_k=3)
        scatter = [replace(fit, z_over_k_se=fit.line.slope_se / fit.line.slope**2) for fit in fits]
        slope = [replace(fit, z_over_k_se=fit.line.slope_se) for fit in fits]
        for source, others in ("the line's scatter", scatter), ("the slope's error", slope):
            held = np.mean([low <= 3 <= high for low, high in (fit.z_over_k_interval for fit in others)])
            print(f"    an interval for z_over_k from {source} would cover {held:.0%}")


def measure_lbspr(datasets=1000):
    """Both forms on the same samples, and then ours where its assumptions fail."""
    for f_over_m, width, fish in (1, 1, 1000), (1, 2, 1000), (1, 2, 200), (0.3, 2, 1000), (3, 2, 1000), (1, 4, 1000):
        shares, spr = steady_stock(f_over_m * M, width=width)
        random = np.random.default_rng(2)
        samples = [draw(shares, fish, random) for _ in range(datasets)]
        for like_r in False, True:
            label = f"F/M {f_over_m}, {width} cm, {fish} fish{', like_r' * like_r}"
            fit = partial(lbspr, **LIFE_HISTORY, like_r=like_r)
            report(label, fit, samples, sl50=GEAR.l50, sl95=GEAR.l95, f_over_m=f_over_m, spr=spr)

    shares, spr = steady_stock(M, width=2)
    samples = [draw(shares, 1000, random) for _ in range(datasets)]
    for name, factor in ("linf", 1.1), ("linf", 0.9), ("m_over_k", 1.2), ("m_over_k", 0.8):
        fit = partial(lbspr, **LIFE_HISTORY | {name: factor * LIFE_HISTORY[name]})
        report(f"{name} given {factor} times the truth", fit, samples, f_over_m=1, spr=spr)
    strengths = random.lognormal(0, np.sqrt(np.log1p(0.6**2)), (datasets // 4, 60))
    samples = [draw(steady_stock(M, width=2, strengths=row)[0], 1000, random) for row in strengths]
    report("recruitment CV 0.6", partial(lbspr, **LIFE_HISTORY), samples, f_over_m=1, spr=spr)


def measure_gedamke_hoenig(datasets=200):
    """The last Z from 25 years of 300 fish, with the number of changes chosen by the rule."""
    random = np.random.default_rng(3)
    for z, change_years, recruitment_cv in [
        ([0.5], [], 0),
        ([0.4, 0.8], [2012], 0),
        ([0.4, 0.9, 0.5], [2007, 2016], 0),
        ([0.5], [], 0.5),
        ([0.4, 0.8], [2012], 0.5),
    ]:
        stock = partial(changing_stock, z, change_years, recruitment_cv=recruitment_cv, random=random)
        samples = [draw(stock(), 300, random) for _ in range(datasets)]
        fit = partial(gedamke_hoenig, growth=GROWTH)
        fits = report(f"Z {z}, recruitment CV {recruitment_cv}", fit, samples, z=z[-1])
        print(f"    the right number of changes in {np.mean([fit.changes == len(change_years) for fit in fits]):.0%}")


TABLES = {
    "modes": measure_modes,
    "powell_wetherall": measure_powell_wetherall,
    "lbspr": measure_lbspr,
    "gedamke_hoenig": measure_gedamke_hoenig,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", choices=TABLES)
    parser.add_argument("--datasets", type=int)
    arguments = parser.parse_args()
    for table in [arguments.table] if arguments.table else TABLES:
        print(f"{table}: each parameter's median bias, then its coverage")
        TABLES[table](*[arguments.datasets] if arguments.datasets else [])
