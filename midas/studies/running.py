"""Run some of the studies."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from midas.errors import InputError, naming_keywords, suggest
from midas.files import PathLike
from midas.studies import catch_lengths, estimators, management, reasons, sensitivity, tuning
from midas.studies.store import Store
from midas.studies.tables import StudyTable

STUDIES: dict[str, Callable[[Store], list[StudyTable]]] = {
    "catch_lengths": catch_lengths.catch_lengths,
    "estimators": estimators.estimators,
    "management": management.management,
    "tuning": tuning.tuning,
    "reasons": reasons.reasons,
    "sensitivity": sensitivity.sensitivity,
}


@naming_keywords
def run_studies(
    names: str | Sequence[str] = (),
    *,
    replicates: int = 100,
    out: PathLike = "runs/studies",
    jobs: int | None = None,
    overwrite: bool = False,
    progress: bool = False,
    on_study: Callable[[str, list[StudyTable]], object] | None = None,
) -> dict[str, list[StudyTable]]:
    """Rerun studies of Pilling et al. (1999), and return the tables of each. Work already in `out` is not done again.

    Args:
        names: Of "catch_lengths", "estimators", "management", "tuning", "reasons" and "sensitivity". By default all.
        replicates: Of each case. The source used 100.
        out: The folder for the results files.
        jobs, overwrite, progress: As in `midas.run`.
        on_study: Called with each study's name and tables as soon as it ends.
    """
    names = [names] if isinstance(names, str) else names
    for name in names:
        if name not in STUDIES:
            raise InputError(f"there is no study {name}. {suggest(name, STUDIES)}")
    if replicates < 2:
        raise InputError(f"replicates is {replicates}. A Monte Carlo error needs 2 or more.")
    if os.path.isfile(out):  # noqa: PTH113 - unlike Path.is_file, it does not raise on a name that is too long
        raise InputError(f"{os.fspath(out)} is a file. The studies write several, so give a folder.")
    store = Store(folder=Path(out), replicates=replicates, jobs=jobs, overwrite=overwrite, progress=progress)
    tables = {}
    for name in dict.fromkeys(names or STUDIES):
        tables[name] = STUDIES[name](store)
        if on_study:
            on_study(name, tables[name])
    return tables
