"""Store the files of the current results format: `python -m tests.promises.store_format [FOLDER]`.

Write `format_N/scenario.toml` first. Start from the last format's, keep its procedures, cases and replicates, and add
the keys that are new, so that the new variables hold numbers.
"""

import sys
from pathlib import Path

import midas
from midas.campaign.parts import Parts, parts_folder
from midas.campaign.results_file import FORMAT_VERSION
from midas.files import csv_text


def store(folder):
    if (folder / "results.h5").exists() or not (folder / "scenario.toml").is_file():
        sys.exit(f"{folder} must hold scenario.toml, and no results yet: stored files never change.")
    scenario = midas.load_scenario(folder / "scenario.toml")
    results = midas.run(scenario, out=folder / "results.h5", jobs=1)
    (folder / "summary.csv").write_text(csv_text(results.summary()), "utf-8", newline="")
    first, _ = (midas.run(scenario, out=folder / f"shard-{i}-of-2.h5", shard=f"{i}/2", jobs=1) for i in (1, 2))
    # A campaign that was stopped with only its first case stored.
    parts = Parts(parts_folder(folder / "unfinished.h5"), first.campaign)
    parts.folder.mkdir()
    parts.start(overwrite=False)
    for batch in first.batches():
        parts.save(batch, first.load(batch))


if __name__ == "__main__":
    # A results file records the command, which would otherwise hold the path of this checkout.
    given, sys.argv = sys.argv[1:], ["midas", "run", "scenario.toml"]
    store(Path(given[0]) if given else Path(__file__).with_name(f"format_{FORMAT_VERSION}"))
