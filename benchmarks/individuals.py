"""Whether results depend on the number of simulated fish, or on how they die. It takes a few minutes."""

import numpy as np

import midas
from midas.simulation.simulator import Simulator

REPLICATES = 200
MEASURES = {
    "final biomass (t)": lambda run: run["exploitable_biomass"][0, :, -1, 0],
    "mean catch (t)": lambda run: run["catch"][0, :, 1:, 0].mean(axis=1),
    "final F": lambda run: run["f"][0, :, -1, 0],
}


def simulate(procedure, initial_f, **simulation):
    overrides = {"procedures": {"tried": procedure}, "fleets.handline.initial_f": initial_f, "simulation": simulation}
    return Simulator(midas.load_scenario("length_vs_age", overrides=overrides).base).run(range(REPLICATES))


def compare(label, run, reference):
    """Print each measure's mean, and its paired difference from the reference with the standard error of that."""
    cells = []
    for measure in MEASURES.values():
        difference = measure(run).astype(float) - measure(reference)
        error = difference.std(ddof=1) / np.sqrt(REPLICATES)
        cells.append(f"{measure(run).mean():.4g} ({difference.mean():+.2g} ± {error:.2g})")
    print("|", label, "|", " | ".join(cells), "|", flush=True)


def main():
    print("| |", " | ".join(MEASURES), "|")
    length_based = midas.load_scenario("length_vs_age").base.procedures["length_based"].model_dump(exclude_none=True)
    for initial_f in 0.25, 1.2:
        reference = simulate(length_based, initial_f, individuals=16_000)
        for individuals in 250, 1000:
            run = simulate(length_based, initial_f, individuals=individuals)
            compare(f"length-based from F = {initial_f}, {individuals:,} against 16,000", run, reference)
    for initial_f in 0.25, 1.2:
        whole, weighted = (simulate({"kind": "status_quo"}, initial_f, mortality=way) for way in ("whole", "weighted"))
        compare(f"constant F = {initial_f}, 1,000 whole against weighted", whole, weighted)
    whole = simulate({"kind": "status_quo"}, 1.2, mortality="whole", individuals=16_000)
    compare("constant F = 1.2, 16,000 whole against weighted", whole, weighted)


if __name__ == "__main__":
    main()
