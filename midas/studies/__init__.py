"""The studies of Pilling et al. (1999), rerun and set beside its figures."""

import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from midas.errors import InputError, suggest
from midas.studies import catch_lengths, estimators, management, reasons, tuning
from midas.studies.store import Store
from midas.studies.tables import Statistic, StudyTable

__all__ = ["STUDIES", "Statistic", "StudyTable", "run_studies"]

STUDIES: dict[str, Callable[[Store], list[StudyTable]]] = {
    "catch_lengths": catch_lengths.catch_lengths,
    "estimators": estimators.estimators,
    "management": management.management,
    "tuning": tuning.tuning,
    "reasons": reasons.reasons,
}


def run_studies(
    names: Sequence[str] = (),
    *,
    replicates: int = 100,
    out: str | os.PathLike[str] = "runs/studies",
    jobs: int | None = None,
    overwrite: bool = False,
    progress: bool = False,
) -> Iterator[tuple[str, list[StudyTable]]]:
    """Check the request, and return each study's name and tables as it ends. Work already in `out` is not done again.

    Args:
        names: Keys of `STUDIES`. All of them if there are none.
        replicates: Of each case. The source used 100.
        out: The folder for the results files.
        jobs, overwrite, progress: As in `midas.run`.
    """
    for name in names:
        if name not in STUDIES:
            raise InputError(f"there is no study {name}. {suggest(name, STUDIES)}")
    if replicates < 2:
        raise InputError(f"replicates is {replicates}. A Monte Carlo error needs 2 or more.")
    if os.path.isfile(out):  # noqa: PTH113 - unlike Path.is_file, it does not raise on a name that is too long
        raise InputError(f"{os.fspath(out)} is a file. The studies write several, so give a folder.")
    store = Store(folder=Path(out), replicates=replicates, jobs=jobs, overwrite=overwrite, progress=progress)
    return ((name, STUDIES[name](store)) for name in dict.fromkeys(names or STUDIES))
