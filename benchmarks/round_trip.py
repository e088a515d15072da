"""How near `midas assess` comes to a simulated truth, and how often its intervals hold it.

    python -m benchmarks.round_trip [DATA_SETS]

M, maturity and weight are given at their true values. At 40 data sets a row it takes about 5 minutes.
"""

import sys
from pathlib import Path

import numpy as np

import midas
from midas.errors import AssessmentError
from midas.estimators.growth_from_ages.von_bertalanffy import fit_von_bertalanffy
from midas.stock_status import assess

SARDINE = Path(midas.__file__).parent / "data" / "examples" / "simulated_sardine.toml"
RESAMPLES = 39  # the fewest whose extremes make a 95% interval
RECOVERED = ("linf", "k", "cv_linf", "selectivity_l50", "f", "spr")
COVERED = ("linf", "k", "selectivity_l50", "f", "f_over_f01", "f_over_f_spr40", "spr")


def emperor(f):
    """Return the main scenario at one F."""
    return midas.load_scenario("length_vs_age", overrides={"fleets.handline.initial_f": f, "sweep": {}})


def sardine():
    """Return the fast grower, sampled monthly."""
    return midas.load_scenario(SARDINE, overrides={"monitoring.samples_per_year": 12, "monitoring.lengths.fish": 3600})


def truth_of(scenario):
    """Return the true values, by the names of a route's. The CV of L∞ has no true value where K varies too."""
    (stock,), (fleet,) = scenario.base.stocks.values(), scenario.base.fleets.values()
    f = fleet.initial_f
    (equilibrium,) = midas.equilibrium(scenario, f=[f]).values()
    points = equilibrium.reference_points
    return {
        **{"linf": stock.growth.linf, "k": stock.growth.k, "selectivity_l50": fleet.selectivity.l50, "f": f},
        **{"f_over_f01": f / points.f01, "f_over_f_spr40": f / points.f_spr40, "spr": equilibrium.curve["spr"].item()},
    }


def assess_replicate(scenario, replicate, *, otoliths=True, bootstrap=0):
    """Simulate one data set, and assess it."""
    data, (stock,) = midas.simulate(scenario, replicate=replicate), scenario.base.stocks.values()
    return assess(
        lengths=data.lengths,
        ages=data.ages if otoliths else None,
        natural_mortality=stock.natural_mortality,
        maturity_l50=stock.maturity.l50,
        maturity_l95=stock.maturity.ogive.l95,
        weight_a=stock.weight.a,
        weight_b=stock.weight.b,
        bootstrap=bootstrap,
        seed=replicate,
    )


def _spread(values):
    return "{1:.3g} ({0:.3g} to {2:.3g})".format(*np.quantile(values, [0.1, 0.5, 0.9]))


def _row(label, scenario, sets, **options):
    truth, assessments = truth_of(scenario), [assess_replicate(scenario, n, **options) for n in range(sets)]
    print(f"\n{label}. Truth:", ", ".join(f"{name} {value:.3g}" for name, value in truth.items()))
    for name in assessments[0].routes:
        results = [assessment.routes[name] for assessment in assessments if not assessment.routes[name].failure]
        print(f"  By {name}s: {len(results)} of {sets} answer. Median (10% to 90%):")
        if results:
            print("   ", "; ".join(f"{key} {_spread([result[key] for result in results])}" for key in RECOVERED))
        if results and options.get("bootstrap"):
            intervals = {key: np.array([result.values[key].interval for result in results]) for key in COVERED}
            held = {key: np.mean((r[:, 0] <= truth[key]) & (truth[key] <= r[:, 1])) for key, r in intervals.items()}
            print("    Coverage:", "; ".join(f"{key} {share:.0%}" for key, share in held.items()))
    for method in "Length-converted catch curve", "Age catch curve":
        z = [
            estimate.z - assessment.lead["m"]
            for assessment in assessments
            if assessment.lead
            for estimate in assessment.customary
            if estimate.method == method and estimate.z
        ]
        if z:
            print(f"  {method}: F {_spread(z)}")
    plain = []
    for assessment in assessments:
        try:
            plain += (
                [fit_von_bertalanffy(assessment.samples.ages, decimal_ages=True)] if assessment.samples.ages else []
            )
        except AssessmentError:
            continue
    if plain:
        print(f"  {len(plain)} plain fits: L∞ {_spread([p.linf for p in plain])}, K {_spread([p.k for p in plain])}")
    sys.stdout.flush()


def main(sets=40):
    """Print each row."""
    _row("Emperor, F 0.25", emperor(0.25), sets, bootstrap=RESAMPLES)
    _row("Sardine, lengths alone", sardine(), sets, otoliths=False, bootstrap=RESAMPLES)
    _row("Emperor, F 0.05", emperor(0.05), sets)
    _row("Emperor, F 1.2", emperor(1.2), sets)
    _row("Emperor, F 0.25, lengths alone", emperor(0.25), sets, otoliths=False)
    _row("Emperor, F 0.7", emperor(0.7), sets, bootstrap=RESAMPLES)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
