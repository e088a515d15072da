"""The folder in which finished batches wait, each in a file of its own, until they go into the results file."""

import contextlib
import functools
import io
import json
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Self

import filelock
import numpy as np

from midas.campaign.coverage import Batch
from midas.campaign.identity import Campaign
from midas.errors import InputError
from midas.files import cannot_write, has_locks, refuse_folder, remove, replacing, write_texts
from midas.scenario.loading import stored_scenario
from midas.simulation.variables import VARIABLES, Arrays

SUFFIX = ".parts"

_LABEL = "campaign.json"
_NAME = re.compile(r"([0-9a-f]+)_case(\d+)_(\d+)-(\d+)")


def parts_folder(out: Path) -> Path:
    """Return the folder that belongs to a results file."""
    return out.with_name(out.name + SUFFIX)


def has_label(folder: Path) -> bool:
    """Whether a folder of batches belongs to a campaign that is not finished."""
    return (folder / _LABEL).is_file()


@contextlib.contextmanager
def claimed(out: Path) -> Iterator[Path]:
    """Hold a results file against other writers, and give its folder, which goes at the end if it holds no work."""
    refuse_folder(out)
    folder = parts_folder(out)
    lock = filelock.FileLock(folder / "lock", timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if has_locks(folder):  # without them, writes are still whole
            lock.acquire()
    except filelock.Timeout:
        raise InputError(f"another run is writing {out}. Wait for it, or choose another --out.") from None
    except OSError as error:
        raise cannot_write(out, error) from None
    try:
        for abandoned in folder.glob(".results*.tmp"):
            remove(abandoned)
        yield folder
    finally:
        is_finished = not has_label(folder)
        leftovers = [*folder.glob(".*.tmp"), folder / "lock"] if is_finished else []
        lock.release()
        with contextlib.suppress(OSError):  # the folder stays if anything else is in it
            for path in leftovers:
                path.unlink(missing_ok=True)
            if is_finished:
                folder.rmdir()


class Parts:
    """One campaign's batches in a folder. Each bears the campaign's identity, so any number of jobs may add to it."""

    shard = None

    def __init__(self, folder: Path, campaign: Campaign) -> None:
        self.folder, self.campaign, self.name = folder, campaign, str(folder)

    @classmethod
    def if_labelled(cls, folder: Path) -> Self | None:
        """Open a folder as the campaign that it is labelled with, or return None if it has no label."""
        if not has_label(folder):
            return None
        try:
            label = json.loads((folder / _LABEL).read_bytes())
            return cls(folder, Campaign(stored_scenario(label["scenario"]), label["provenance"], label["scenario"]))
        except (OSError, ValueError, KeyError, TypeError, RecursionError) as error:
            raise InputError(f"{folder / _LABEL} cannot be read: {error} Run the scenario again to mend it.") from None

    def check_free(self) -> None:
        """Refuse a folder with batches that this campaign cannot use."""
        usable, replicates = self.batches(), self.campaign.scenario.base.replicates
        if len(usable) < len(list(self.folder.glob("*_case*.npz"))):
            work = "a different scenario or version"
        elif any(batch.replicates.stop > replicates for batch in usable):
            work = f"this scenario with more than {replicates:,} replicates"
        else:
            return
        raise InputError(
            f"{self.folder} holds unfinished work on {work}. Choose another --out, or drop that work with --overwrite."
        )

    def start(self, *, overwrite: bool) -> None:
        """Label the folder. Batches that are of no use to this campaign are dropped only if `overwrite` allows."""
        if not overwrite:
            self.check_free()
        replicates = self.campaign.scenario.base.replicates
        kept = {self._path(batch) for batch in self.batches() if batch.replicates.stop <= replicates}
        for path in {*self.folder.glob("*_case*.npz"), *self.folder.glob("*_case*.failed")} - kept:
            remove(path)
        label = {"scenario": self.campaign.text, "provenance": self.campaign.provenance}
        write_texts({self.folder / _LABEL: json.dumps(label, indent=2)}, overwrite=True)

    def finish(self, stored: np.ndarray) -> None:
        """Remove the batches that are in the results file, whose mask is `stored`, and the label if that is all."""
        for suffix in ".npz", ".failed":
            for batch in self._listed(suffix):
                if stored[batch.place].sum() == len(batch.replicates):
                    remove(self._path(batch, suffix))
        with contextlib.suppress(InputError):
            labelled = self.if_labelled(self.folder)
            if labelled and not self.campaign.mismatch(labelled.campaign) and not any(self.folder.glob("*_case*.npz")):
                remove(self.folder / _LABEL)

    def batches(self) -> list[Batch]:
        """Return the batches on the disk, without opening them."""
        return self._listed(".npz")

    def damage(self, batch: Batch) -> str | None:
        """Say what is wrong with a batch's file, or return None if it passes its checksums."""
        try:
            self.load(batch)
        except InputError as error:
            return str(error)
        return None

    def drop_damaged(self, wanted: np.ndarray) -> None:
        """Remove each damaged batch that lies in a mask, so that it is run again."""
        for batch in self.batches():
            if wanted[batch.place].any() and self.damage(batch):
                remove(self._path(batch))

    def save(self, batch: Batch, arrays: Arrays) -> None:
        """Store a batch, whole or not at all. Variables that a batch may lack are left out if they are all NaN."""
        unused = {name for name, variable in VARIABLES.items() if variable.since > 1 and np.isnan(arrays[name]).all()}
        save_arrays(self._path(batch), {name: array for name, array in arrays.items() if name not in unused})

    def load(self, batch: Batch) -> Arrays:
        """Read a batch back. It may lack any variable that came after format 1."""
        return load_arrays(self._path(batch))

    def record_failure(self, batch: Batch, error: Exception) -> None:
        """Keep the reason for which a batch could not be run."""
        reason = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        with contextlib.suppress(InputError):  # a full disk must not hide the error itself
            write_texts({self._path(batch, ".failed"): reason}, overwrite=True)

    def failures(self) -> dict[Batch, str]:
        """Return each batch that has failed, with the reason."""
        return {batch: self._path(batch, ".failed").read_text("utf-8", "replace") for batch in self._listed(".failed")}

    def _listed(self, suffix: str) -> list[Batch]:
        matches = (_NAME.fullmatch(path.stem) for path in self.folder.glob(f"{self.campaign.identity}_*{suffix}"))
        numbers = sorted(tuple(map(int, match.groups()[1:])) for match in matches if match)
        cases = len(self.campaign.scenario.cases)
        return [Batch(case, range(start, stop)) for case, start, stop in numbers if case < cases and start < stop]

    def _path(self, batch: Batch, suffix: str = ".npz") -> Path:
        replicates = f"{batch.replicates.start}-{batch.replicates.stop}"
        return self.folder / f"{self.campaign.identity}_case{batch.case}_{replicates}{suffix}"


def save_arrays(path: Path, arrays: Arrays) -> None:
    """Store a batch's arrays, whole or not at all."""
    with replacing(path) as temporary, temporary.open("wb") as file:
        np.savez(file, name=np.array(path.stem), contents=np.array(list(arrays)), **arrays)  # type: ignore[arg-type]


def load_arrays(path: Path) -> Arrays:
    """Read them back, and refuse a file that fails its checksums or was saved under another name."""
    try:
        with path.open("rb") as file, zipfile.ZipFile(file) as archive:

            def read(name: str) -> np.ndarray:
                return _array_in(archive.read(f"{name}.npy"))  # which tests the checksum

            if read("name") == path.stem:
                return {name: read(name) for name in read("contents").tolist()}
            problem = "it holds another batch"
    except Exception as error:  # zipfile and NumPy raise a dozen kinds at damage
        problem = str(error)
    raise InputError(f"{path} is damaged: {problem}. Run or submit the scenario again, and that batch is redone.")


def _array_in(content: bytes) -> np.ndarray:
    """Read an array in NumPy's format 1.0, whose header's length is in its ninth and tenth bytes."""
    start = 10 + int.from_bytes(content[8:10], "little")
    shape, is_fortran, dtype = _parsed_header(content[8:start])
    return np.frombuffer(content, dtype, offset=start).reshape(shape, order="F" if is_fortran else "C").copy()


@functools.lru_cache(maxsize=256)
def _parsed_header(header: bytes) -> tuple[tuple[int, ...], bool, np.dtype]:
    """Parsing takes longer than reading a small array, and a campaign's arrays share a few headers."""
    return np.lib.format.read_array_header_1_0(io.BytesIO(header))
