"""Whole replicates against a float64 restatement of the loop around the plain reference model.

The restatement solves its own equilibria and makes its own fish. It takes only the recruitment deviations.
"""

import numpy as np
from scipy import optimize

from midas.operating_model.cohorts import draw_cohorts
from midas.simulation.simulator import Simulator
from midas.streams import Streams
from tests.reference_model import live_a_year
from tests.scenarios import FLEET, STOCK, case, density_dependence
from tests.verification.checks import agrees
from tests.verification.theory import LINF, MAX_AGE, PLAIN, RECRUITS, F, K, length_at, log_sd, normal_quantiles

STEEPNESS, GRADIENT, TARGET, HISTORY, YEARS, CATCH_SHARE = 0.7, -30, 0.2, 3, 20, 0.6
PROCEDURES = {
    "stepwise": {"kind": "perfect_information", "target": TARGET, "rule": {"kind": "stepwise", "max_increase": 0.2}},
    "constant catch": {"kind": "constant_catch", "catch_multiplier": CATCH_SHARE},
}
SETTINGS = density_dependence("linf", GRADIENT) | {
    "years": YEARS,
    "monitoring.history": HISTORY,
    "procedures": PROCEDURES,
    f"{STOCK}.recruitment": {"model": "beverton_holt", "steepness": STEEPNESS, "cv": 0.5, "autocorrelation": 0.4},
    f"{STOCK}.spawning.season": [0.6, 0.9],
    f"{FLEET}.size_limit": 22.0,
    f"{FLEET}.release_mortality": 0.3,
}


class PlainLoop:
    """A stock is its lengths and numbers, of shape (ages, fish). Totals are in kg."""

    def __init__(self, settings, cv_linf):
        self.settings = settings
        self.linf = LINF * np.exp(log_sd(cv_linf) * normal_quantiles(400 if cv_linf else 1))
        _, self.unfished = self.spin_up([RECRUITS] * MAX_AGE, 1, 0)
        self.factor = optimize.brentq(lambda factor: self.equilibrium(factor)[1] - factor, 1, 1.3, xtol=1e-8)
        self.recruits = self.equilibrium(self.factor)[0]

    def growth_factor(self, biomass):
        return 1 - GRADIENT / 100 * (1 - biomass / self.unfished["biomass"])

    def beverton_holt(self, ssb):
        share = ssb / self.unfished["ssb"]
        return RECRUITS * 4 * STEEPNESS * share / (1 - STEEPNESS + (5 * STEEPNESS - 1) * share)

    def equilibrium(self, factor):
        """Return the recruits that replace themselves at a growth factor, and the factor that their biomass gives."""
        _, each = self.spin_up([1] * MAX_AGE, factor, F)
        recruits = optimize.brentq(lambda r: self.beverton_holt(r * each["ssb"]) - r, 1, 2 * RECRUITS)
        return recruits, self.growth_factor(recruits * each["biomass"])

    def spin_up(self, cohorts, factor, f):
        stock = np.empty((2, 0, self.linf.size))
        for recruits in cohorts:
            stock, totals = self.year(f, stock, recruits, factor)
        return stock, totals

    def year(self, f, stock, recruits, factor):
        born = [[length_at(0, factor * self.linf)], [np.full(self.linf.size, recruits / self.linf.size)]]
        length, number = np.concatenate([born, stock[:, : MAX_AGE - 1]], axis=1)
        fleets = {name: fleet.model_copy(update={"initial_f": f}) for name, fleet in self.settings.fleets.items()}
        fished, linf = self.settings.model_copy(update={"fleets": fleets}), np.tile(self.linf, len(length))
        # Nothing here follows age, so all the cohorts live their year together.
        *after, totals = live_a_year(fished, 0, 0, length.ravel(), linf, K, number.ravel(), factors=(factor,))
        return np.reshape(after, (2, *length.shape)), totals

    def f_for(self, catch, *state):
        return optimize.newton(lambda f: self.year(f, *state)[1]["catch handline"] / catch - 1, 0.2, tol=1e-7)

    def run(self, procedure, deviations, *, lag=1):
        """Return SSB, biomass, catch, dead releases, F and recruits, from year 0."""
        first = 1 - HISTORY
        cohorts = [self.recruits * deviations[year] for year in range(first - MAX_AGE, first)]
        stock, totals = self.spin_up(cohorts, self.factor, F)
        ssb, f, rows = [totals["ssb"]] * lag, F, []
        for year in range(first, YEARS + 1):
            recruits = self.beverton_holt(ssb[-lag]) * deviations[year]
            state = stock, recruits, self.growth_factor(totals["biomass"])
            if year > 0 and procedure == "stepwise":
                f *= np.clip(TARGET / f, 1 / 1.2, 1.2)
            elif year > 0:
                f = self.f_for(CATCH_SHARE * 1000 * np.mean([row[2] for row in rows[:HISTORY]]), *state)
            stock, totals = self.year(f, *state)
            ssb.append(totals["ssb"])
            tonnes = [totals[name] / 1000 for name in ("ssb", "biomass", "catch handline", "dead_releases")]
            rows.append([*tonnes, f, recruits])
        return np.array(rows[HISTORY - 1 :])


def checks(seed):
    # Identical fish differ only by float32 and the solvers' tolerances. Varied fish are also different fish.
    for fish, cv_linf, tolerance in ("identical fish", 0, 2e-4), ("varied fish", 0.1, 5e-3):
        settings = case(PLAIN, SETTINGS, {"seed": seed, f"{STOCK}.growth.variability": {"cv_linf": cv_linf}})
        simulator, plain = Simulator(settings), PlainLoop(settings, cv_linf)
        arrays = simulator.run(range(1))
        stock = simulator.operating_model(0).fishery.stocks[0]
        cohorts = draw_cohorts(stock, Streams(seed, 0), range(-HISTORY - MAX_AGE, YEARS + 1))
        deviations = cohorts.deviations
        for index, procedure in enumerate(PROCEDURES):
            names = "ssb", "biomass", "catch", "dead_releases", "f", "recruits"
            ours = np.transpose([arrays[name][index, 0, :, 0] for name in names])
            right, wrong = (plain.run(procedure, deviations, lag=lag) for lag in (1, 2))
            yield agrees(f"{procedure}, {fish}", ours, right, "recruits a year late", wrong, tolerance=tolerance)
