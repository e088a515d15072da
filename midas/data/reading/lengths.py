"""Length samples, from a table in any layout."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from midas.data.lengths import LengthFrequency, mark_binned
from midas.data.reading import limits
from midas.data.reading.account import Reading
from midas.data.reading.classes import Classes, bins, coded, labelled
from midas.data.reading.layouts import layout_of
from midas.data.reading.options import TEXT_GROUPINGS
from midas.data.reading.records import Records, groups
from midas.data.reading.rings import one_row_per_fish
from midas.data.reading.table import DataTable
from midas.data.reading.unpacking import unpack
from midas.errors import InputError
from midas.words import counted


def length_samples(table: DataTable, by: Sequence[str]) -> dict[str, Reading[LengthFrequency]]:
    """Read each group. The groups of one species share their classes."""
    one_row_per_fish(table, by_age=False)
    layout = layout_of(table, "length")
    records = unpack(table, "length", layout, by)
    records.drop(np.isnan(records["length"]), "no length")
    measured = _are_measured(records, layout)
    if measured:
        records.drop(records["length"] == 0, "a length of 0")
    readings = {}
    for name, group in groups(records, by):
        same_species = records.frame
        if "species" in records and len(same_species) > len(group.frame):
            same_species = same_species[same_species["species"].isin(group.frame["species"].unique())]
        lengths, uppers = same_species["length"].to_numpy(), same_species["upper"].to_numpy()
        if measured and np.isinf(uppers).any():
            group.log.warnings.append(f"lengths such as {lengths[np.isinf(uppers)][0]:g}+ were read without the plus.")
        if by and not group.counts.any():
            continue
        if "width" in records:
            classes = coded(group, lengths, same_species["width"].to_numpy())
        else:
            classes = bins(group, lengths) if measured else labelled(group, lengths, uppers)
        readings[name] = _reading(group, classes)
    if not readings:
        raise _no_fish(records)
    return readings


def _are_measured(records: Records, layout: str) -> bool:
    """Whether lengths are those of fish, and not labels of classes."""
    options = records.options
    if np.isfinite(records["upper"]).any():
        return False
    if layout in ("fish", "raw-columns"):
        # Fish may be listed one by one under the label of their class.
        return not (options.class_labels or records.class_labels)
    if layout != "classes" or options.layout or options.class_labels or records.class_labels:
        return False
    if len(records.frame) >= 10 and (records["count"] == 1).all():
        records.layout = "a row per fish"
        return True
    points = np.unique(records["length"])
    if points.size >= 20 and np.ptp(points) > 2 * points.size * np.diff(points).min() and "species" not in records:
        records.layout = "a row per measured length, with a count"
        return True
    return False


def _reading(records: Records, classes: Classes) -> Reading[LengthFrequency]:
    log = records.log
    rule = records.options.samples or (
        "month" if records.layout.startswith(("a row per fish", "a row per measured")) else "date"
    )
    sample, times, words = _samples(records, rule)
    size = classes.edges.size - 1
    samples = int(sample.max()) + 1
    if samples * size > limits.COUNTS:
        raise InputError(
            f"{log.source} makes {samples:,} samples of {size:,} classes, above the limit of {limits.COUNTS:,} counts. "
            "Give --samples year, or a larger --bin-width."
        )
    cells = sample * size + classes.index(records["length"])
    weights = records.counts
    if classes.labels:
        _note_repeats(records)
    counts = np.bincount(cells, weights, minlength=samples * size).reshape(samples, size)
    filled = counts.sum(axis=1) > 0
    if not filled.any():
        raise _no_fish(records)
    if not filled.all():
        log.notes.append(f"{counted(int((~filled).sum()), 'sample')} with no fish left out")
        records.frame = records.frame[filled[sample]]
    unit = log.units["length"]
    data = LengthFrequency(classes.edges, counts[filled], times=None if times is None else times[filled], unit=unit)
    if not classes.labels:
        mark_binned(data)
    account = records.account(
        fish=data.fish,
        samples=len(data.counts),
        sample_rule=words,
        bin_width=classes.width,
        class_labels=classes.labels,
        closed=classes.closed,
        plus_group=classes.plus_group,
    )
    return Reading(data, account)


def _samples(records: Records, rule: str) -> tuple[np.ndarray, np.ndarray | None, str]:
    """Return each record's sample, each sample's time, and the rule in words."""
    undated = np.isnan(records["time"]) if "time" in records else np.ones(len(records.frame), dtype=bool)
    if undated.all() or (rule == "all" and undated.any()):
        if "month" in records and records["month"].any() and undated.all():
            records.log.warnings.append("the months have no year, so the fish make one sample with no date.")
        if "sample" in records and rule != "all":
            return pd.factorize(records["sample"], sort=True)[0], None, "as in the file"
        return np.zeros(undated.size, dtype=int), None, "of all the fish"
    if undated.mean() >= 0.5:
        raise InputError(
            f"{records.place(undated)} has no date, and nor have most rows. "
            "Fill the dates down, or give --samples all to read the fish as one sample."
        )
    if undated.any():
        records.log.warnings.append("rows with no date were skipped. --samples all keeps them.")
    records.drop(undated, "no date")
    year, month, time = records["year"], records["month"], records["time"]
    if rule != "year" and rule != "all" and month.any() and not month.all():
        records.log.warnings.append("some rows have a year and no month. They make samples of their own, at mid-year.")
    keys = {"date": time, "month": year * 16 + month, "quarter": year * 16 + (month + 2) // 3, "year": year}
    sample = pd.factorize(keys.get(rule, np.zeros_like(year)), sort=True)[0]
    # Measured from one of its own dates, a sample of a single day keeps that date to the bit.
    origin = np.zeros(sample.max() + 1)
    origin[sample] = time
    weights = records.counts
    fish = np.bincount(sample, weights)
    times = origin + np.bincount(sample, weights * (time - origin[sample])) / np.where(fish > 0, fish, 1)
    if rule == "all":
        return sample, times, "of all the fish, at their mean date"
    if not month.any():
        return sample, times, "one for each year, dated at its middle"
    if rule in ("date", "month") and not records["day"].any():
        return sample, times, "one for each month, dated on its 15th"
    return sample, times, f"one for each {rule}" + ("" if rule == "date" else ", at the mean date of its fish")


def _note_repeats(records: Records) -> None:
    """A class given twice for one sample may mean a column of species that went unrecognised."""
    if records.layout.startswith(("a row per class", "classes down")):
        keys = [role for role in ("length", "time", "sample", "haul", *TEXT_GROUPINGS) if role in records]
        if (again := records.frame.duplicated(keys).to_numpy()).any():
            records.log.warnings.append(
                f"{records.place(again)} repeats a class of its sample. Such rows were "
                "added together. If a column tells them apart, name it, as in --column species=NAME."
            )


def _no_fish(records: Records) -> InputError:
    return InputError(
        f"{records.log.source} has no fish: every count read is 0 or blank. Check the counts and filters."
    )
