"""ELEFAN and LBSPR beside the R packages TropFishR and LBSPR, in CPU time, where those are installed.

python -m benchmarks.peers [--data alba synLFQ4]

The length samples are TropFishR's own. Its ELEFAN_GA takes minutes on synLFQ4, so that is run only if it is named.
"""

import argparse
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.lbspr_forward import lbspr_composition
from midas.biology.ogives import Ogive
from midas.campaign.provenance import provenance
from midas.data import LengthFrequency
from midas.data.dates import decimal_years
from midas.estimators.growth_from_lengths.elefan import elefan, elefan_score
from midas.estimators.status.lbspr.fit import lbspr

CURVES = {"alba": (11, 2), "synLFQ4": (80, 0.5)}
"""The L∞ and K about which each data set's scores are timed."""

PRELUDE = """
tell <- function(name, values) cat("\\n@", name, sprintf("%.17g", as.numeric(values)), "\\n")
seconds <- function(work) sum(system.time(work)[c("user.self", "sys.self")])
"""

TROPFISHR = """
data({name}); lfq <- {name}
tell("mids", lfq$midLengths); tell("days", lfq$dates); tell("counts", lfq$catch)
prepared <- lfqRestructure(lfq, MA = 5)
linf <- c({linf}); k <- c({k}); anchor <- c({anchor})
score <- function(i) lfqFitCurves(prepared, par = list(Linf = linf[i], K = k[i], t_anchor = anchor[i]))$ESP
tell("esp", sapply(seq_along(k), score))
tell("score_seconds", min(replicate(3, seconds(sapply(seq_along(k), score)))) / length(k))
tell("fit_seconds", seconds(fit <- ELEFAN_GA(lfq, seed = 1, monitor = FALSE, plot = FALSE, plot.score = FALSE)))
tell("rn", fit$Rn_max); tell("best", c(fit$par$Linf, fit$par$K, fit$par$t_anchor))
"""

LBSPR = """
life <- new("LB_pars"); life@Linf <- 100; life@MK <- 1.5; life@L50 <- 66; life@L95 <- 70
counts <- matrix(c({counts}), nrow = 64)
samples <- lapply(seq_len(ncol(counts)), function(i) {{
  one <- new("LB_lengths"); one@LMids <- seq(1, 127, 2); one@LData <- counts[, i, drop = FALSE]
  one@Years <- 1; one@NYears <- 1; one
}})
fit <- function(one) {{ found <- LBSPRfit(life, one, verbose = FALSE); c(found@SL50, found@SL95, found@SPR) }}
tell("estimates", sapply(samples, fit))
tell("seconds", min(replicate(3, seconds(sapply(samples, fit)))) / length(samples))
"""


def run_r(package, script):
    """Run a script with a package loaded, and return the numbers that it tells, by name."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "peer.R").write_text(f"{PRELUDE}library({package})\n{script}")
        done = subprocess.run(["Rscript", "peer.R"], cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise SystemExit(f"{package} failed:\n{done.stderr}")
    told = [line.split()[1:] for line in done.stdout.splitlines() if line.startswith("@ ")]
    return {name: np.array(values, dtype=float) for name, *values in told}


def announce(package):
    """Print a package's version, or why it is skipped. Return whether it can be run."""
    if not shutil.which("Rscript"):
        print(f"\n{package}: skipped, since R is not installed, or Rscript is not on the PATH.")
        return False
    asked = f"library({package}); cat(format(packageVersion('{package}')))"
    done = subprocess.run(["Rscript", "-e", asked], capture_output=True, text=True, errors="replace")
    print(
        f"\n{package}: skipped, since it is not installed, or R cannot load it."
        if done.returncode
        else f"\n{package} {done.stdout}"
    )
    return not done.returncode


def our_seconds(work, rounds=5):
    """The least CPU time of some rounds, after one that compiles. Short work is repeated, for a coarse clock."""
    work()
    times = []
    for _ in range(rounds):
        start, calls = time.process_time(), 0
        while (spent := time.process_time() - start) < 0.1:
            work()
            calls += 1
        times.append(spent / calls)
    return min(times)


def row(label, ours, theirs, target=None):
    verdict = "" if target is None else f"  target {target:,}: {'met' if theirs / ours >= target else 'MISSED'}"
    print(
        f"  {label:46}{1e3 * ours:10.4g} ms{1e3 * theirs:12,.1f} ms in R{theirs / ours:10,.0f} ×{verdict}", flush=True
    )


def listed(values):
    return ", ".join(map(repr, np.ravel(values).tolist()))


def beside_tropfishr(name):
    """One score, and a whole fit at each side's defaults."""
    random = np.random.default_rng(0)
    linf, k = (centre * random.uniform(0.8, 1.2, 40) for centre in CURVES[name])
    anchor = random.random(40)
    peer = run_r("TropFishR", TROPFISHR.format(name=name, linf=listed(linf), k=listed(k), anchor=listed(anchor)))
    mids, half = peer["mids"], (peer["mids"][1] - peer["mids"][0]) / 2
    times = decimal_years(peer["days"].astype(int).astype("datetime64[D]"))
    lengths = LengthFrequency(
        np.append(mids - half, mids[-1] + half), peer["counts"].reshape(-1, mids.size), times=times
    )

    many = {"linf": np.tile(linf, 250), "k": np.tile(k, 250), "t_anchor": np.tile(anchor, 250)}
    theirs = peer["score_seconds"][0]
    row(
        f"{name}: one score, of 10,000 in a call",
        our_seconds(lambda: elefan_score(lengths, **many)) / 1e4,
        theirs,
        2000,
    )
    alone = our_seconds(lambda: elefan_score(lengths, linf=linf[0], k=k[0], t_anchor=anchor[0]))
    row(f"{name}: one score alone, with restructuring", alone, theirs)
    gap = np.abs(elefan_score(lengths, linf=linf, k=k, t_anchor=anchor).esp - peer["esp"]).max()
    print(f"    ESP differs by at most {gap:.1g} over 40 curves")

    row(f"{name}: a default fit, beside ELEFAN_GA", our_seconds(lambda: elefan(lengths)), peer["fit_seconds"][0], 100)
    fit, (their_linf, their_k, _) = elefan(lengths), peer["best"]
    print(
        f"    Rn {fit.rn:.4f} (L∞ {fit.linf:.1f}, K {fit.k:.3f}) against {peer['rn'][0]:.4f} "
        f"(L∞ {their_linf:.1f}, K {their_k:.3f}): {'met' if fit.rn >= peer['rn'][0] - 1e-9 else 'MISSED'}"
    )


def beside_lbspr():
    """Fits to 20 simulated samples, each of 400 fish in 64 classes."""
    edges, life = 2.0 * np.arange(65), {"linf": 100, "m_over_k": 1.5}
    shares = lbspr_composition(edges, **life, selectivity=Ogive.from_l95(50, 62), f_over_m=1)
    counts = np.random.default_rng(0).multinomial(400, shares, 20)
    peer = run_r("LBSPR", LBSPR.format(counts=listed(counts)))
    samples = [LengthFrequency(edges, sample) for sample in counts]

    def fit_all(like_r):
        return [lbspr(lengths, **life, maturity=Ogive.from_l95(66, 70), like_r=like_r) for lengths in samples]

    row("one fit", our_seconds(lambda: fit_all(False)) / len(samples), peer["seconds"][0], 30)
    row("one fit with like_r", our_seconds(lambda: fit_all(True)) / len(samples), peer["seconds"][0], 30)
    ours = np.ravel([(fit.sl50, fit.sl95, fit.spr) for fit in fit_all(True)])
    print(f"    with like_r, SL50, SL95 and SPR differ by at most {np.abs(ours / peer['estimates'] - 1).max():.2%}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", nargs="+", choices=CURVES, default=["alba"])
    arguments = parser.parse_args()
    print(provenance()["processor"])
    if announce("LBSPR"):
        beside_lbspr()
    if announce("TropFishR"):
        for name in arguments.data:
            beside_tropfishr(name)


if __name__ == "__main__":
    main()
