"""A results file with the work towards it: what is there already, and what is missing."""

from pathlib import Path

import numpy as np

from midas.campaign.coverage import Batch, Shard, mask_of, stretches
from midas.campaign.identity import Campaign
from midas.campaign.parts import Parts, parts_folder
from midas.campaign.results_file import ResultsFile
from midas.campaign.writing import Source, write_results
from midas.errors import InputError
from midas.files import PathLike, file_name, refuse_folder
from midas.scenario.scenario import Scenario


def results_path(scenario: Scenario, out: PathLike | None, shard: Shard | None = None) -> Path:
    """Return `out`, or by default a file under runs/ that is named after the scenario."""
    require_scenario(scenario)
    if out is None:
        suffix = f".shard-{shard.index}-of-{shard.count}.h5" if shard else ".h5"
        return Path("runs", file_name(scenario.name) + suffix)
    refuse_folder(path := Path(out))
    return path


def require_scenario(scenario: object) -> None:
    """Refuse a scenario's name or path, which the commands take and the functions do not."""
    if not isinstance(scenario, Scenario):
        raise InputError("a Scenario is needed. Read one with midas.load_scenario.")


def holds_whole(out: Path, campaign: Campaign) -> bool:
    """Whether a results file has every run of a campaign."""
    try:
        stored = ResultsFile(out)
    except InputError:
        return False
    return not stored.campaign.mismatch(campaign) and bool(stored.done[:, : campaign.scenario.base.replicates].all())


class Destination:
    """Where a campaign, or one shard of it, is to be stored. A file that holds anything else is refused.

    Attributes:
        stored: The file as it is, if its runs are to be kept.
        parts: The batches that are not yet in it.
    """

    def __init__(self, out: Path, campaign: Campaign, *, overwrite: bool, shard: Shard | None = None) -> None:
        self.out, self.campaign, self.shard = out, campaign, shard
        self.parts = Parts(parts_folder(out), campaign)
        self.stored = None if overwrite or not out.is_file() else self._reusable()

    def unstored(self) -> np.ndarray:
        """Return the mask of the replicates that the file lacks."""
        return ~mask_of(self.campaign.scenario, stretches(self.stored.done) if self.stored else ())

    def is_finished(self, wanted: np.ndarray) -> bool:
        """Whether the file has this very scenario, and every replicate in a mask."""
        if not self.stored or self.stored.scenario.to_toml() != self.campaign.scenario.to_toml():
            return False
        return not (wanted & ~self.stored.done).any() and self.stored.shard == self.shard

    def missing(self, wanted: np.ndarray) -> list[Batch]:
        """Return the replicates in a mask that are neither in the file nor in a sound batch."""
        wanted = wanted & self.unstored()
        self.parts.drop_damaged(wanted)
        return stretches(wanted & ~mask_of(self.campaign.scenario, self.parts.batches()))

    def write(self) -> None:
        """Move the batches into the file."""
        self.parts.drop_damaged(~self.unstored())
        sources: list[Source] = [self.stored, self.parts] if self.stored else [self.parts]
        self.parts.finish(write_results(self.out, self.campaign, sources, shard=self.shard, folder=self.parts.folder))

    def _reusable(self) -> ResultsFile:
        try:
            self.out.open("rb").close()
        except OSError as error:  # it may hold good results, so --overwrite is no remedy
            raise InputError(f"{self.out} cannot be read: {error.strerror}. Try again once it can be.") from None
        try:
            stored = ResultsFile(self.out)
        except InputError:
            mismatch: str | None = "something other than results that this midas can read"
        else:
            mismatch = self.campaign.mismatch(stored.campaign)
            if not mismatch and self.shard not in (None, stored.shard):
                mismatch = f"shard {stored.shard}" if stored.shard else "results that are not a shard"
            if not mismatch:
                return stored
        raise InputError(f"{self.out} holds {mismatch}. Choose another --out, or replace it with --overwrite.")
