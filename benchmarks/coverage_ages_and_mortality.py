"""Measure the estimators of growth from ages, keys, mortality and status on simulated samples whose truth is known.

python benchmarks/coverage_ages_and_mortality.py [growth | strata | key | ages | lengths | status]... [--datasets 500]

Each row gives the median bias, the root mean square error, the coverage of the 95% interval, the share of samples
with a warning, and the share that failed or did not converge. The other figures leave those last out.
"""

import argparse
from dataclasses import replace
from functools import partial

import numpy as np

from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.data import AgeFrequency, AgeReadings, LengthFrequency
from midas.errors import AssessmentError
from midas.estimators.growth_from_ages.age_length_key import age_length_key
from midas.estimators.growth_from_ages.seasonal_growth import fit_seasonal_growth
from midas.estimators.growth_from_ages.stratified_weights import stratified_weights
from midas.estimators.growth_from_ages.two_phase_growth import fit_two_phase_growth
from midas.estimators.growth_from_ages.von_bertalanffy import fit_von_bertalanffy
from midas.estimators.mortality_from_ages.age_catch_curve import age_catch_curve
from midas.estimators.mortality_from_ages.chapman_robson import chapman_robson
from midas.estimators.mortality_from_ages.logistic_catch_curve import logistic_catch_curve
from midas.estimators.mortality_from_lengths.beverton_holt_z import beverton_holt_z
from midas.estimators.mortality_from_lengths.length_catch_curve import length_catch_curve
from midas.estimators.mortality_from_lengths.selectivity import catch_curve_selectivity
from midas.estimators.mortality_rates.exploitation import exploitation
from midas.estimators.per_recruit.monthly_per_recruit import monthly_per_recruit
from midas.estimators.per_recruit.per_recruit_status import per_recruit_status
from midas.estimators.status.immature_catch import immature_catch

# Lethrinus mahsena, from Pilling et al. (1999), table 4.3 and section 3.3.3.
EMPEROR, M, HANDLINE, MATURITY = Growth(48.5, 0.14, -0.78), 0.4, Ogive(22.8, 24.3), Ogive(27.5, 27.5)
# The centre is the mean curve's ln(L∞ - L0), ln K and L0.
INDIVIDUALS = [3.772, -1.966, 5.02], [[0.06, -0.04, -0.26], [-0.04, 0.13, -0.10], [-0.26, -0.10, 7.61]]
AGES = np.arange(80)


def report(label, estimator, samples, truths, pick=lambda result, value: value, flag=""):
    """Print a row for each parameter in `truths`. `flag` counts only the warnings that hold those words."""
    results = []
    for sample in samples:
        try:
            results.append(estimator(sample))
        except AssessmentError:
            continue
    results = [result for result in results if result.converged]
    warned = np.mean([any(flag in sentence for sentence in result.warnings) for result in results])
    for name, truth in truths.items():
        errors = (np.array([pick(result, getattr(result, name)) for result in results]) - truth) / abs(truth)
        ends = [[pick(result, end) for end in getattr(result, f"{name}_interval")] for result in results]
        covered = np.mean([low <= truth <= high for low, high in ends])
        print(
            f"{label:56} {name:13} bias {np.median(errors):+6.1%}  rmse {np.sqrt(np.mean(errors**2)):6.1%}  "
            f"covers {covered:4.0%}  warns {warned:4.0%}  fails {1 - len(results) / len(samples):4.0%}"
        )


def growth(rng, datasets):
    """300 fish of evenly spread ages."""

    def draw(curve, oldest, lognormal=False):
        for ages in rng.uniform(0.5, oldest, (datasets, 300)):
            noise = rng.standard_normal(ages.size)
            yield AgeReadings(ages, curve(ages) * np.exp(0.1 * noise) if lognormal else abs(curve(ages) + 2 * noise))

    def two_phase(t):
        return 90 * (1 - np.exp(-0.2 * (1 - 0.2 / ((t - 5) ** 2 + 1)) * (t + 0.5)))

    truth, plain = {"linf": 48.5, "k": 0.14, "t0": -0.78}, list(draw(EMPEROR.length_at, 18))
    report("plain", fit_von_bertalanffy, plain, truth)
    report("t0 fixed", partial(fit_von_bertalanffy, t0=-0.78), plain, {"linf": 48.5, "k": 0.14})
    report(
        "lognormal", partial(fit_von_bertalanffy, errors="lognormal"), list(draw(EMPEROR.length_at, 18, True)), truth
    )
    seasons = Growth(50, 0.5, -0.2, c=0.6, ts=0.3)
    report("seasonal", fit_seasonal_growth, list(draw(seasons.length_at, 6)), vars(seasons), flag="chance")
    phases = {"linf": 90, "k": 0.2, "t0": -0.5, "h": 0.2, "th": 5}
    report("two-phase", fit_two_phase_growth, list(draw(two_phase, 16)), phases, flag="chance")
    report("seasonal, on plain growth", fit_seasonal_growth, plain, {"linf": 48.5}, flag="chance")
    report("two-phase, on plain growth", fit_two_phase_growth, plain, {"linf": 48.5}, flag="chance")


def varied_fish(rng, f):
    """Return the ages and lengths of fish that each have a curve, with their abundance and their share of the catch."""
    rise, k, start = rng.multivariate_normal(*INDIVIDUALS, 4000).T[:, :, None]
    ages = np.arange(0.05, 25, 0.1)
    lengths = np.maximum(start - np.exp(rise) * np.expm1(-np.exp(k) * ages), 0.1)
    fishing = f * HANDLINE.at(lengths)
    alive = np.exp(-M * ages - 0.1 * (fishing.cumsum(axis=1) - fishing / 2))
    return np.tile(ages, len(lengths)), lengths.ravel(), alive.ravel(), (alive * fishing).ravel()


def sampler(rng, abundance, among=None):
    """Return a function that picks some fish in proportion to their abundance."""
    among = np.arange(abundance.size) if among is None else among
    running = abundance[among].cumsum()
    return lambda fish: among[running.searchsorted(rng.uniform(0, running[-1], fish))]


def strata(rng, datasets):
    """10 otoliths from each 2 cm class, and 2,000 lengths. The truth is the fit to every fish, unfished."""

    def weighted_fit(pair):
        found = stratified_weights(*pair, bin_width=2)
        return replace(fit_von_bertalanffy(pair[0], weights=found.weights), warnings=found.warnings)

    for f in 0.05, 0.4:
        ages, lengths, alive, caught = varied_fish(rng, f)
        true = fit_von_bertalanffy(AgeReadings(ages, lengths), weights=np.exp(-M * ages))
        for source, abundance, low, high in ("stock", alive, 6, 48), ("stock", alive, 6, 70), ("catch", caught, 16, 70):
            classes = [sampler(rng, abundance, np.flatnonzero(lengths // 2 == i)) for i in range(low // 2, high // 2)]
            anywhere = sampler(rng, abundance, np.flatnonzero((lengths >= low) & (lengths < high)))
            samples = []
            for _ in range(datasets):
                aged, measured = np.concatenate([pick(10) for pick in classes]), lengths[anywhere(2000)]
                samples.append((AgeReadings(ages[aged], lengths[aged]), LengthFrequency.from_lengths(measured)))
            label, truths = f"F {f}, {source}, {low} to {high} cm", {"linf": true.linf, "k": true.k}
            report(f"{label}: plain", lambda pair: fit_von_bertalanffy(pair[0]), samples, truths)
            report(f"{label}: weighted", weighted_fit, samples, truths, flag="gear")


def key(rng, datasets):
    """400 lengths and 250 other fish aged, all drawn at random from the catch."""
    ages, lengths, _, caught = varied_fish(rng, 0.25)
    ages, pick = np.floor(ages), sampler(rng, caught)
    picks = [(pick(250), pick(400)) for _ in range(datasets)]
    samples = [(AgeReadings(ages[i], lengths[i]), LengthFrequency.from_lengths(lengths[j])) for i, j in picks]
    for age in 4, 7, 10:
        held = [pair for pair in samples if age in age_length_key(*pair, uncovered="omit").ages]
        at_age = caught * (ages == age)
        truths = {"proportions": at_age.sum() / caught.sum(), "mean_lengths": at_age @ lengths / at_age.sum()}
        for rule in "nearest", "omit":
            report(
                f"age {age}, {rule}",
                lambda pair, rule=rule: age_length_key(*pair, uncovered=rule),
                held,
                truths,
                pick=lambda result, values, age=age: values[result.ages == age].item(),
            )
    counts = np.bincount(ages.astype(int), caught)
    z = age_catch_curve(AgeFrequency(range(counts.size), 1e6 * counts), fit_range=(5, 24), method="poisson").z
    for rule in "nearest", "omit":

        def keyed_z(pair, rule=rule):
            return age_catch_curve(age_length_key(*pair, uncovered=rule).frequency, fit_range=(5, 24), method="poisson")

        report(f"poisson Z from age 5 through the key, {rule}", keyed_z, samples, {"z": z})


def age_samples(rng, datasets, shares, fish, recruitment_cv=0.0):
    strengths = rng.lognormal(0, np.sqrt(np.log1p(recruitment_cv**2)), (datasets, AGES.size))
    return [AgeFrequency(AGES, rng.multinomial(fish, row / row.sum())) for row in shares * strengths]


def ages(rng, datasets):
    """Fish that are all selected from age 3, and then fish selected by an ogive."""
    methods = {
        "regression": age_catch_curve,
        "weighted": partial(age_catch_curve, weighted=True),
        "poisson": partial(age_catch_curve, method="poisson"),
        "Chapman-Robson": chapman_robson,
    }
    for z, fish, cv in (0.45, 250, 0), (0.8, 250, 0), (0.45, 5000, 0), (0.45, 250, 0.6), (0.45, 5000, 0.6):
        samples = age_samples(rng, datasets, (AGES >= 3) * np.exp(-z * AGES), fish, cv)
        for name, method in methods.items():
            flag = "sparse" if name in ("regression", "weighted") else ""
            report(f"Z {z}, {fish} ages, recruitment CV {cv}: {name}", method, samples, {"z": z}, flag=flag)
    fishing = (0.8 - M) * Ogive.from_l95(4, 6).at(AGES)
    shares = fishing / (M + fishing) * -np.diff(np.exp(-np.cumsum(M + fishing)), prepend=1)
    for fish, cv in (250, 0), (1000, 0), (250, 0.6):
        samples, label = age_samples(rng, datasets, shares, fish, cv), f"Z 0.8, ogive, {fish} ages, recruitment CV {cv}"
        truths = {"z": 0.8, "t50": 4, "t95": 6}
        report(f"{label}: poisson", methods["poisson"], samples, {"z": 0.8})
        report(f"{label}: logistic", logistic_catch_curve, samples, truths)
        report(f"{label}: with M", partial(logistic_catch_curve, natural_mortality=M), samples, truths)


def length_samples(rng, datasets, z, selectivity, fish, m=M):
    """Identical fish, which die at `m` until the gear selects them, in 1 cm classes."""
    ages = np.arange(0.001, 60, 0.002)
    lengths = EMPEROR.length_at(ages)
    selected = selectivity.at(lengths)
    catch = np.bincount(lengths.astype(int), selected * np.exp(-0.002 * np.cumsum(m + (z - m) * selected)))
    edges = np.arange(catch.size + 1)
    return [LengthFrequency(edges, counts) for counts in rng.multinomial(fish, catch / catch.sum(), datasets)]


def lengths(rng, datasets):
    """Growth is known. A knife edge meets every assumption, and the handline's ogive does not."""
    for z, fish in (0.45, 400), (0.8, 400), (1.6, 400), (0.8, 5000), (1.6, 5000):
        for gear, ogive, m in ("knife edge", Ogive(23, 23), M), ("ogive", HANDLINE, M), ("Z from birth", HANDLINE, z):
            samples, label = length_samples(rng, datasets, z, ogive, fish, m), f"Z {z}, {fish} lengths, {gear}"
            by_mean = partial(beverton_holt_z, growth=EMPEROR, from_length=ogive.l50)
            report(f"{label}: Beverton-Holt", by_mean, samples, {"z": z})
            for method, flag in ("regression", "sparse"), ("poisson", ""):
                curve = partial(length_catch_curve, growth=EMPEROR, method=method)
                report(f"{label}: {method}", curve, samples, {"z": z}, flag=flag)
                if ogive is HANDLINE:
                    select = lambda sample, curve=curve: catch_curve_selectivity(curve(sample))  # noqa: E731
                    report(f"{label}: {method}", select, samples, {"l50": ogive.l50}, flag=flag)
    _, sizes, _, caught = varied_fish(rng, 0.8 - M)
    pick = sampler(rng, caught)
    samples = [LengthFrequency.from_lengths(sizes[pick(400)]) for _ in range(datasets)]
    by_mean = partial(beverton_holt_z, growth=EMPEROR, from_length=HANDLINE.l50)
    report("Z 0.8, 400 lengths, individuals vary: Beverton-Holt", by_mean, samples, {"z": 0.8})
    for method in "regression", "poisson":
        curve = partial(length_catch_curve, growth=EMPEROR, method=method)
        report(f"Z 0.8, 400 lengths, individuals vary: {method}", curve, samples, {"z": 0.8})


def status(rng, datasets):
    """Z from the Poisson curve on 400 lengths, with all else known."""
    gear = Ogive(23, 23)
    model = monthly_per_recruit(EMPEROR, natural_mortality=M, selectivity=gear, maturity=MATURITY)
    samples = length_samples(rng, datasets, 0.8, gear, 400)

    def rates(sample):
        curve = length_catch_curve(sample, EMPEROR, method="poisson")
        return exploitation(curve.z, natural_mortality=M, z_se=curve.z_se)

    def stock(sample):
        found = rates(sample)
        return per_recruit_status(model, f=found.f, f_se=found.f_se)

    report("F = Z - M", rates, samples, {"f": 0.8 - M})
    report("SPR", stock, samples, {"spr": model.spr(0.8 - M)})
    report("immature", partial(immature_catch, maturity=MATURITY), samples, {"share": model.immature_share(0.8 - M)})


def chosen_parts(description, *functions):
    """Return the parts that the command line names, and the number of data sets for each."""
    parts = {part.__name__: part for part in functions}
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--datasets", type=int, default=500)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part called {unknown.pop()}")
    return [parts[name] for name in options.parts or parts], options.datasets


if __name__ == "__main__":
    chosen, datasets = chosen_parts(__doc__, growth, strata, key, ages, lengths, status)
    for part in chosen:
        print(f"\n{part.__name__}: {part.__doc__}")
        part(np.random.default_rng(1), datasets)
