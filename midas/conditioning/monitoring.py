"""A monitoring programme like the one that gave the user's samples."""

import math

import numpy as np

from midas.data.ages import AgeReadings
from midas.data.lengths import LengthFrequency
from midas.errors import InputError
from midas.estimators.status.equilibrium_catch.counts import CatchCounts, count_catch
from midas.stock_status.given_values import Value
from midas.stock_status.samples import Samples

_MOST_FISH, _MOST_YEARS = 20_000, 20
_SHORTEST_SEASON = 0.1
_MOST_STEPS = 24


def monitoring_like(samples: Samples, *, linf: float) -> dict[str, Value]:
    """Return the dotted keys of `monitoring`. A kind of sample that the user lacks gets a usual size."""
    if samples.unit is None:
        raise InputError("The files state no unit of length, and a scenario's lengths are in cm. Give --unit.")
    lengths, ages = samples.lengths, samples.ages
    years = max(_years(lengths), _years(ages))
    keys = {"history": Value(min(years, _MOST_YEARS), "given", "your years of samples")}
    keys |= _season(samples)
    if lengths:
        width = float(np.median(np.diff(lengths.edges)))
        keys["lengths.fish"] = _yearly(lengths.fish, _years(lengths), "measured")
        keys["lengths.bin_width"] = Value(max(width, linf / 900), "given", "your classes")
    elif ages:
        keys["lengths.fish"] = _yearly(ages.fish + ages.unaged_lengths.size, years, "measured")
        keys["lengths.bin_width"] = Value(float(np.diff(length_classes(ages).edges)[0]), "assumed")
    else:
        keys["lengths.fish"] = Value(400, "assumed", "you gave no lengths")
        keys["lengths.bin_width"] = Value(float(f"{linf / 50:.1g}"), "assumed")
    if aged := (ages.all_ages.size if ages else samples.age_counts.fish if samples.age_counts else 0):
        keys["ages.fish"] = _yearly(aged, _years(ages), "aged")
    else:
        keys["ages.fish"] = Value(250, "assumed", "you gave no random otoliths, so this asks what some would be worth")
    width = float(f"{linf / 25:.1g}")
    keys["growth_sample.bin_width"] = Value(width, "assumed")
    keys["growth_sample.per_bin"] = Value(10, "assumed", "otoliths from each class, read once, for growth")
    if stratified := samples.growth_sample:
        per_bin = round(stratified.fish / np.unique(stratified.lengths // width).size)
        keys["growth_sample.per_bin"] = Value(min(per_bin, 10_000), "given", "your mean in classes of this width")
    keys["growth_sample.source"] = Value("population", "assumed", 'a survey, with the small fish that "catch" lacks')
    return keys


def steps_needed(monitoring: dict[str, Value]) -> int:
    """Return the fewest steps in a year at which no sample is shorter than a step."""
    (start, end), samples = monitoring["season"].value, monitoring.get("samples_per_year")
    return math.ceil(samples.value / (end - start)) if samples and samples.value > 1 else 1


def length_classes(catch: LengthFrequency | AgeReadings) -> CatchCounts:
    """Return a sample's lengths in the classes that the assessment used."""
    return count_catch(catch, rough_k=1.0, rough_m=1.0)


def _years(sample: LengthFrequency | AgeReadings | None) -> int:
    if sample is None or sample.times is None:
        return len(sample.counts) if isinstance(sample, LengthFrequency) else 1
    return np.unique(np.floor(sample.times)).size


def _yearly(fish: float, years: int, how: str) -> Value:
    if fish / years > _MOST_FISH:
        return Value(_MOST_FISH, "assumed", f"your {fish / years:,.0f} a year may be raised counts")
    return Value(max(round(fish / years), 1), "given", f"your mean number {how} in a year")


def _season(samples: Samples) -> dict[str, Value]:
    dated = [part.times % 1 for part in (samples.ages, samples.lengths) if part and part.times is not None]
    if not dated:
        return {"season": Value([0.0, 1.0], "assumed", "your samples have no dates")}
    lengths = samples.lengths
    count = 1 if lengths is None else min(max(round(len(lengths.counts) / _years(lengths)), 1), 12)
    reaches = np.array([np.quantile(times, [0.02, 0.98]) for times in dated])
    first, last = reaches[:, 0].min(), reaches[:, 1].max()
    margin = max((last - first) / (2 * count - 2) if count > 1 else 0, _SHORTEST_SEASON / 2)
    start, end = round(max(first - margin, 0), 2), round(min(last + margin, 1), 2)
    count = max(min(count, math.floor(_MOST_STEPS * (end - start))), 1)
    return {
        "season": Value([start, end], "given", "your dates"),
        "samples_per_year": Value(count, "given", "your length samples in a year"),
    }
