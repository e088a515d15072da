"""One life history in two simulators that we did not write, fishdynr and LBSPR, called as black boxes."""

import math

import numpy as np
from scipy import stats

from benchmarks.peers import announce, run_r
from midas.operating_model.equilibrium import Equilibria
from midas.simulation.simulator import Simulator
from tests.scenarios import FLEET, STOCK, case
from tests.verification.checks import Check, agrees
from tests.verification.theory import PLAIN

LINF, K, M, F, CV, L50, L75, MATURE_50, MATURE_95 = 80.0, 0.5, 0.7, 0.7, 0.1, 30.0, 33.0, 40.0, 48.0
F_OVER_M = (0.5, 1.0, 2.0)
LIFE = {
    "simulation.steps_per_year": 12,
    f"{STOCK}.natural_mortality": M,
    f"{STOCK}.max_age": 20,
    f"{STOCK}.growth": {"linf": LINF, "k": K, "t0": 0.0},
    f"{STOCK}.maturity": {"l50": MATURE_50, "l95": MATURE_95},
    FLEET: {"initial_f": F, "selectivity": {"l50": L50, "l75": L75}},
}

# A tiny beta makes recruitment constant. The catch is pooled over 10 whole years, after 10 to settle.
FISHDYNR = f"""
stock <- virtualPop(
  tincr = 1 / 12, Linf.mu = {LINF}, K.mu = {K}, Linf.cv = {CV}, K.cv = {CV}, C = 0, M = {M}, harvest_rate = {F},
  L50 = {L50}, wqs = {2 * (L75 - L50)}, rmax = 20000, beta = 1e-6, repro_wt = c(1, rep(0, 11)), N0 = 2000,
  timemax = 20, fished_t = seq(0, 20, 1 / 12), lfqFrac = 1, progressBar = FALSE
)
tell("lengths", unlist(lapply(tail(stock$inds, 120), function(caught) caught$L)))
"""

# Its SPR errs in proportion to the width of its length classes, so they are very narrow.
LBSPR = f"""
spr <- function(fm, cv) {{
  life <- new("LB_pars"); life@Linf <- {LINF}; life@MK <- {M / K}; life@CVLinf <- cv; life@FM <- fm
  life@L50 <- {MATURE_50}; life@L95 <- {MATURE_95}; life@FecB <- 3
  life@SL50 <- {L50}; life@SL95 <- {L50 + (L75 - L50) * math.log(19) / math.log(3)}
  life@BinMin <- 0; life@BinMax <- 110; life@BinWidth <- 0.02
  LBSPRsim(life, verbose = FALSE)@SPR
}}
tell("alike", sapply(c{F_OVER_M}, spr, cv = 0.001)); tell("varied", sapply(c{F_OVER_M}, spr, cv = {CV}))
"""


def checks(seed):
    if announce("fishdynr"):
        yield from length_frequency(seed)
    if announce("LBSPR"):
        yield from spawning_potential()


def our_catch(seed, f):
    """Return the share of the equilibrium catch in each class of 1 cm, from so many fish that it has no error."""
    cv, counts = math.sqrt(math.expm1(CV**2)), []  # fishdynr's CV is the standard deviation of the logarithm
    settings = {
        "seed": seed,
        "simulation.individuals": 50_000,
        "monitoring.lengths.fish": 5_000_000,
        f"{STOCK}.growth.variability": {"cv_linf": cv, "cv_k": cv},
        f"{FLEET}.initial_f": f,
    }

    def on_year(year, samplers, streams):
        counts.extend(samplers[0].collect("lengths", year, streams).data.pooled)

    Simulator(case(PLAIN, LIFE, settings)).run(range(1), on_year=on_year)
    return np.array(counts) / sum(counts)


def length_frequency(seed):
    theirs = run_r("fishdynr", f"set.seed({seed})\n{FISHDYNR}")["lengths"]
    right, wrong = our_catch(seed, F), our_catch(seed, 1.1 * F)
    edges = np.array([0, *range(16, 74, 2), 1000])
    counts = np.histogram(theirs, edges)[0]
    shares = [np.histogram(np.arange(own.size), edges, weights=own)[0] for own in (right, wrong)]
    p, control_p = (stats.chisquare(counts, own * counts.sum()).pvalue for own in shares)
    gap = np.abs(np.cumsum(shares[0] - counts / counts.sum())).max()
    measured = (
        f"mean {right @ (np.arange(right.size) + 0.5):.2f} cm for {theirs.mean():.2f} +- {stats.sem(theirs):.2f}"
        f" in {theirs.size} fish, cumulative shares within {gap:.4f}"
    )
    yield Check("lengths of the catch, fishdynr", measured, p, "F 10% higher", control_p)


def ssb_per_recruit(overrides):
    """Return it unfished, at each F / M, and at each again with F 5% higher."""
    equilibria = Equilibria(case(PLAIN, LIFE, overrides))
    rates = M * np.array([0, *F_OVER_M, *np.multiply(F_OVER_M, 1.05)])
    return np.array([equilibria.per_recruit(0, np.full((1, 12), f / 12)).ssb for f in rates])


def spawning_potential():
    theirs = run_r("LBSPR", LBSPR)

    def compare(name, ssb, peers, tolerance):
        ours, wrong = np.split(ssb[1:] / ssb[0], 2)
        measured = f"{ours.round(4)} for {peers.round(4)}"
        return agrees(name, peers, ours, "F 5% higher", wrong, tolerance=tolerance, measured=measured)

    yield compare("SPR of identical fish, LBSPR", ssb_per_recruit({}), theirs["alike"], 0.002)
    varied = ssb_per_recruit({f"{STOCK}.growth.variability": {"cv_linf": CV}})
    yield compare("SPR of varied fish, LBSPR", varied, theirs["varied"], 0.01)

    # LBSPR has 13 groups within 2 standard deviations of a normal L∞, and each matures at the same share of its own.
    grouped = 0
    for score in np.linspace(-2, 2, 13):
        size = 1 + CV * score
        maturity = {"l50": MATURE_50 * size, "l95": MATURE_95 * size}
        group = {f"{STOCK}.growth.linf": LINF * size, f"{STOCK}.maturity": maturity}
        grouped += stats.norm.pdf(score) * ssb_per_recruit(group)
    yield compare("SPR of fish grouped as in LBSPR", grouped, theirs["varied"], 0.002)
