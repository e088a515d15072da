"""What some results files, shards and folders of batches hold between them."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from midas.campaign.coverage import Batch, Shard, as_ranges, mask_of, stretches
from midas.campaign.parts import SUFFIX, Parts, parts_folder
from midas.campaign.results_file import ResultsFile
from midas.campaign.slurm_queue import Job, queued_jobs
from midas.campaign.writing import Source
from midas.errors import InputError

_MOST_NAMED = 5


class CompletedRuns:
    """The runs of one campaign under some paths. A results file's name stands for its unfinished batches too.

    Attributes:
        outs: The results file that each path names, or belongs to.
        campaign: The one that most of the paths hold, with the most replicates that any was run for.
        sources: Those that belong to it.
        problems: A sentence for each path that is foreign or cannot be read.
        done: The mask of what the sources hold.
    """

    def __init__(self, paths: Sequence[Path], *, without: Path | None = None) -> None:
        """`without` is a results file that is not to be read along with its folder of batches."""
        self.problems: list[str] = []
        self.outs = list(dict.fromkeys(out for out in map(_results_file, paths) if out.name))
        opened: list[Source] = []
        for path in dict.fromkeys(paths):
            try:
                opened += _sources(path, without)
            except InputError as error:
                self.problems.append(str(error))
        if not opened:
            raise InputError("\n".join(self.problems) or "no file was named.")
        ((identity, _),) = Counter(source.campaign.identity for source in opened).most_common(1)
        self.sources = [source for source in opened if source.campaign.identity == identity]
        # Among equals, a folder of batches has the newest scenario.
        largest = max(
            self.sources, key=lambda source: (source.campaign.scenario.base.replicates, isinstance(source, Parts))
        )
        self.campaign = largest.campaign
        for source in opened:
            if mismatch := self.campaign.mismatch(source.campaign):
                self.problems.append(f"{source.name} does not belong with {largest.name}: it holds {mismatch}.")
        self.done = mask_of(self.campaign.scenario, (batch for source in self.sources for batch in source.batches()))

    @property
    def folders(self) -> list[Parts]:
        """The sources that are folders of batches."""
        return [source for source in self.sources if isinstance(source, Parts)]

    def failures(self) -> dict[Batch, str]:
        """Return each batch that has failed and is still missing, with the reason."""
        failed = {batch: reason for parts in self.folders for batch, reason in parts.failures().items()}
        return {batch: reason for batch, reason in failed.items() if not self.done[batch.place].all()}

    def describe_failures(self) -> list[str]:
        """Say where and why each failed. A procedure's own error names its replicate, which is more exact."""
        return [
            f"{f'case {batch.case}' if 'in replicate ' in reason else batch}: {reason}"
            for batch, reason in self.failures().items()
        ]

    def queued_jobs(self) -> list[Job]:
        """Return the jobs that Slurm still has for these paths, or raise InputError if it cannot say."""
        return [job for out in self.outs for job in queued_jobs(out)]

    def missing_shards(self) -> list[Shard]:
        """Return the shards that have no file, if the files were cut one way."""
        shards = {source.shard for source in self.sources if source.shard}
        counts = {shard.count for shard in shards}
        if len(counts) != 1 or self.done.all():
            return []
        return [Shard(i, count) for count in counts for i in range(1, count + 1) if Shard(i, count) not in shards]

    def describe_gaps(self) -> list[str]:
        """Say what is missing, by name."""
        replicates, gaps = self.campaign.scenario.base.replicates, stretches(~self.done)
        lines = []
        if absent := self.missing_shards():
            named = ", ".join(map(str, absent))
            if len(absent) > _MOST_NAMED:
                named = f"{as_ranges(shard.index for shard in absent)} of {absent[0].count}"
            lines.append(f"Missing shard{'s' * (len(absent) > 1)}: {named}.")
        for source in self.sources:
            if source.shard and (run_for := source.campaign.scenario.base.replicates) < replicates:
                lines.append(f"{source.name} was run for {run_for:,} replicates, and not {replicates:,}.")
        more = f"; and {len(gaps) - _MOST_NAMED:,} more" if len(gaps) > _MOST_NAMED else ""
        return [*lines, f"Missing runs: {'; '.join(map(str, gaps[:_MOST_NAMED]))}{more}."] if gaps else []


def _results_file(path: Path) -> Path:
    names_folder = path.name.endswith(SUFFIX) and path.name != SUFFIX and not path.is_file()
    return path.with_name(path.name.removesuffix(SUFFIX)) if names_folder else path


def _sources(path: Path, without: Path | None) -> list[Source]:
    """Open a results file or a folder of batches, and with it the other of the pair if that is of the same campaign."""
    names_folder = (file := _results_file(path)) != path
    parts = Parts.if_labelled(parts_folder(file)) if file.name else None
    if not parts:
        return [ResultsFile(file)]
    if not file.is_file() or (names_folder and without and file.resolve() == without.resolve()):
        return [parts]
    try:
        stored = ResultsFile(file)
    except InputError:
        if names_folder:
            return [parts]
        raise
    if stored.campaign.identity == parts.campaign.identity:
        return [stored, parts]
    return [parts] if names_folder else [stored]
