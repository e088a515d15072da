"""The tables of docs/integrated.md: how the integrated procedure manages, and its time beside the plain loop.

Results are kept in runs/, so a second call only prints them. The arguments name the parts to run, and are
`integrated integrated_robustness time` if left out.
"""

import sys
import time
from pathlib import Path

import numpy as np
import threadpoolctl

import midas
from benchmarks.plain_loop import plain_seconds
from midas.campaign.provenance import provenance
from midas.simulation.simulator import Simulator

COMPARED = "length_based", "age_based", "integrated"
SHOWN = "final_f_miss", "risk_1", "mean_catch_ratio"
ROUNDS, REPLICATES = 3, 3


def row(*cells):
    print("|", " | ".join(cells), "|")


def mean_and_error(values):
    return f"{values.mean():.2f} ± {values.std(ddof=1) / np.sqrt(values.size):.2f}"


def print_outcomes(name):
    """A row for each case. The ratio is of the integrated procedure's error to the smaller of the other two."""
    scenario = midas.load_scenario(name)
    results = midas.run(scenario, out=Path("runs", f"{name}.h5"), jobs=1)
    columns = [list(scenario.base.procedures).index(procedure) for procedure in COMPARED]
    headings = [f"{measure}: {letter}" for measure in ("Error", "Risk", "Catch") for letter in "LAI"]
    row("Case", "F", *headings[:3], "Ratio", *headings[3:], "Failures: I")
    row(*["---"] * 13)
    for case in results.cases:
        measures = {measure: values[columns, :, 0] for measure, values in results.measures(case).items()}
        *others, ours = measures["final_f_miss"]
        better = min(others, key=np.mean)
        ratio = ours.mean() / better.mean()
        paired = ratio + (ours - ratio * better) / better.mean()  # the delta method
        cells = [mean_and_error(values) for measure in SHOWN for values in measures[measure]]
        row(
            scenario.case_columns.get("case_name", {case: "main"})[case],
            f"{results.read('f', case=case)[0, 0, 0, 0]:.3g}",
            *cells[:3],
            mean_and_error(paired),
            *cells[3:],
            f"{measures['assessment_failures'][-1].mean():.2f}",
        )
    print()


def replicate_seconds(simulators):
    """One replicate's spin-up, 20 years, samples and 21 assessments, averaged over the starting Fs."""
    start = time.process_time()
    for simulator in simulators:
        simulator.run(range(REPLICATES))
    return (time.process_time() - start) / REPLICATES / len(simulators)


def print_time():
    alone = {"procedures": {"integrated": {"kind": "integrated"}}}
    simulators = [Simulator(case) for case in midas.load_scenario("length_vs_age", overrides=alone).cases]
    with threadpoolctl.threadpool_limits(1):
        simulators[0].run(range(1))  # compiles
        # The best of some interleaved rounds, since other work on the machine can only add time.
        plain, ours = np.min([(plain_seconds(), replicate_seconds(simulators)) for _ in range(ROUNDS)], axis=0)
    print(provenance()["processor"])
    print(f"A replicate takes {1e3 * ours:.0f} ms, and the plain loop {1e3 * plain:.0f} ms: {ours / plain:.2f} times.")


if __name__ == "__main__":
    for part in sys.argv[1:] or ["integrated", "integrated_robustness", "time"]:
        print_time() if part == "time" else print_outcomes(part)
