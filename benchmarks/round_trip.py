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
    (found,) = midas.equilibrium(scenario, f=[f]).values()
    points = found.reference_points
    return {
        **{"linf": stock.growth.linf, "k": stock.growth.k, "selectivity_l50": fleet.selectivity.l50, "f": f},
        **{"f_over_f01": f / points.f01, "f_over_f_spr40": f / points.f_spr40, "spr": found.curve["spr"].item()},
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
    truth, found = truth_of(scenario), [assess_replicate(scenario, n, **options) for n in range(sets)]
    print(f"\n{label}. Truth:", ", ".join(f"{name} {value:.3g}" for name, value in truth.items()))
    for name in found[0].routes:
        routes = [each.routes[name] for each in found if not each.routes[name].failure]
        print(f"  By {name}s: {len(routes)} of {sets} answer. Median (10% to 90%):")
        if routes:
            print("   ", "; ".join(f"{key} {_spread([route[key] for route in routes])}" for key in RECOVERED))
        if routes and options.get("bootstrap"):
            reaches = {key: np.array([route.values[key].interval for route in routes]) for key in COVERED}
            held = {key: np.mean((r[:, 0] <= truth[key]) & (truth[key] <= r[:, 1])) for key, r in reaches.items()}
            print("    Coverage:", "; ".join(f"{key} {share:.0%}" for key, share in held.items()))
    for method in "Length-converted catch curve", "Age catch curve":
        z = [
            own.z - each.lead["m"]
            for each in found
            if each.lead
            for own in each.customary
            if own.method == method and own.z
        ]
        if z:
            print(f"  {method}: F {_spread(z)}")
    plain = []
    for each in found:
        try:
            plain += [fit_von_bertalanffy(each.samples.ages, decimal_ages=True)] if each.samples.ages else []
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
