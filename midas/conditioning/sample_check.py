"""The user's samples beside those that a scenario gives."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

import numpy as np

from midas.conditioning.monitoring import length_classes, monitoring_like, steps_needed
from midas.data.ages import AgeFrequency, AgeReadings
from midas.data.arrays import Floats
from midas.data.lengths import LengthFrequency
from midas.errors import InputError
from midas.estimators.status.equilibrium_catch.counts import classes_of
from midas.observation.sampler import Sampler
from midas.operating_model.year import Year
from midas.scenario.scenario import Scenario
from midas.simulation.simulator import Simulator
from midas.stock_status import Assessment
from midas.stock_status.samples import Samples
from midas.streams import Streams

Grade = Literal["good", "fair", "poor"]

REPLICATES = 40
# Gaps up to these pass whatever chance allows, since no model is exact: in the share of fish, and in mean length.
_SMALL_SHARE, _SMALL_LENGTH = 0.05, 0.03
_FAIR = 1.5
_LARGE = 3  # times a small gap. Beyond it no match is good, however much chance allows.
_FEWEST_AT_AGE = 3
_HEADLINES = {
    "good": "The scenario matches the samples.",
    "fair": "The scenario matches the samples only roughly. Look at the figure before a campaign.",
    "poor": "The scenario does not match the samples. Do not run a campaign on it as it is.",
}


@dataclass(frozen=True, eq=False)
class Match:
    """One comparison: "lengths", "ages" or "length at age".

    Attributes:
        x: Class edges for lengths, and otherwise ages.
        observed, simulated: Shares of the fish, or mean lengths. `simulated` has a row for each replicate, in which an
            age with no fish has a mean length of NaN.
        gap: The largest difference in cumulative share from the mean simulation, or the mean relative one in length.
        chance_gap: The gap that 95% of the replicates themselves stay within.
    """

    what: str
    x: Floats = field(repr=False)
    observed: Floats = field(repr=False)
    simulated: Floats = field(repr=False)
    gap: float
    chance_gap: float
    grade: Grade
    sentence: str


@dataclass(frozen=True, eq=False)
class ScenarioCheck:
    """The comparisons, and the worst of their grades."""

    grade: Grade
    headline: str
    matches: tuple[Match, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return the verdicts, without the frequencies."""
        kept = ("what", "gap", "chance_gap", "grade", "sentence")
        matches = [{name: getattr(match, name) for name in kept} for match in self.matches]
        return {"grade": self.grade, "headline": self.headline, "matches": matches}


def check_against_samples(scenario: Scenario, assessment: Assessment) -> ScenarioCheck:
    """Sample a scenario's fishery as the user sampled the real one, 40 times, and grade the match.

    A match is good if the gap is small, or is modest and within what chance gives. It is poor if the gap is half as
    large again as those allow. A good match does not prove the scenario: samples cannot tell M from F.
    """
    samples, stocks = assessment.samples, list(scenario.base.stocks.values())
    if len(stocks) != 1:
        raise InputError(f"{scenario.name} has {len(stocks)} stocks, and the samples are of one. Keep only that one.")
    lengths, otoliths, years = _simulate(scenario, samples, stocks[0].growth.linf)
    if not all(sample.fish for sample in lengths) or not all(sample.fish for sample in otoliths):
        return ScenarioCheck("poor", f"The match is poor: the scenario has no catch to sample. {_no_catch(years)}", ())
    matches = []
    if catch := samples.lengths or samples.ages:
        matches.append(_match_lengths(catch, lengths if samples.lengths else otoliths, samples.length_plus_group))
    if frequency := samples.age_frequency:
        matches.append(_match_ages(frequency, otoliths, samples))
        if samples.ages and (by_age := _match_length_at_age(samples.ages, otoliths)):
            matches.append(by_age)
    grade = max((match.grade for match in matches), key=get_args(Grade).index)
    return ScenarioCheck(grade, _HEADLINES[grade], tuple(matches))


def _no_catch(years: list[tuple[float, float]]) -> str:
    """Say why some replicate caught nothing, from the F and the recruits of every year that was sampled."""
    f, recruits = np.transpose(years)
    if not f.any():
        return "It has no fishing. Give a fleet an initial_f above 0."
    if recruits.min() < 1:
        return f"Its stock dies out at an F of {f.max():.2g}. Lower initial_f, or raise the steepness."
    return "Its gear takes no fish. Check selectivity and any size limit against L∞."


def _simulate(
    scenario: Scenario, samples: Samples, linf: float
) -> tuple[list[LengthFrequency], list[AgeReadings], list[tuple[float, float]]]:
    """Return each replicate's lengths and otoliths before management, and each year's F and recruits."""
    monitoring = monitoring_like(samples, linf=linf)
    design = {f"monitoring.{key}": setting.value for key, setting in monitoring.items()}
    design["simulation.steps_per_year"] = max(scenario.base.simulation.steps_per_year, steps_needed(monitoring))
    alone = {"sweep": {}, "years": 0, "procedures": {"none": {"kind": "status_quo"}}}
    case = scenario.with_overrides(alone | design).base
    taken: dict[str, list[list[Any]]] = {kind: [[] for _ in range(REPLICATES)] for kind in ("lengths", "ages")}
    sampled: list[tuple[float, float]] = []

    def on_year(year: Year, samplers: list[Sampler], streams: Streams) -> None:
        if year.year > -case.monitoring.history:
            sampled.append((year.stocks[0].f, float(year.stocks[0].recruits[0])))
            for kind, replicates in taken.items():
                if collected := samplers[0].collect(kind, year, streams):
                    replicates[streams.replicate].append(collected.data)

    Simulator(case).run(range(REPLICATES), on_year=on_year)
    otoliths = [
        AgeReadings(*(np.concatenate([getattr(year, name) for year in years]) for name in ("ages", "lengths")))
        for years in taken["ages"]
    ]
    return [LengthFrequency.join(years) for years in taken["lengths"]], otoliths, sampled


def _match_lengths(catch: LengthFrequency | AgeReadings, simulated: list[Any], plus_group: float | None) -> Match:
    counts = length_classes(catch)
    edges = counts.edges if plus_group is None else counts.edges[: counts.lengths.nonzero()[0][-1] + 2]

    def shares(sample: LengthFrequency | AgeReadings) -> Floats:
        if isinstance(sample, AgeReadings):
            return np.bincount(classes_of(sample.lengths, edges), minlength=edges.size - 1) / sample.fish
        below = np.interp(edges[1:-1], sample.edges, np.append(0, sample.pooled.cumsum()) / sample.fish)
        return np.diff(below, prepend=0, append=1)

    observed = counts.lengths[: edges.size - 1] / counts.lengths.sum()
    others = np.array([shares(sample) for sample in simulated])
    return _frequencies("lengths", edges, observed, others, ("smaller", "larger"))


def _match_ages(frequency: AgeFrequency, simulated: list[AgeReadings], samples: Samples) -> Match:
    # A table that starts at its mode has left the young fish out.
    first = int(frequency.ages[0]) if samples.age_counts and frequency.counts.argmax() == 0 else 0
    last = int(
        samples.age_plus_group or max(frequency.ages[-1], *(np.quantile(sample.ages, 0.995) for sample in simulated))
    )

    def shares(counts: AgeFrequency) -> Floats:
        fish = np.bincount(np.minimum(counts.ages.astype(int), last), counts.counts, last + 1)[first:]
        return fish / max(fish.sum(), 1e-9)

    others = np.array([shares(sample.frequency()) for sample in simulated])
    return _frequencies("ages", np.arange(first, last + 1.0), shares(frequency), others, ("younger", "older"))


def _match_length_at_age(readings: AgeReadings, simulated: list[AgeReadings]) -> Match | None:
    fish = np.bincount(readings.ages.astype(int))[: int(readings.plus_group) if readings.plus_group else None]

    def means(sample: AgeReadings) -> Floats:
        ages = sample.ages.astype(int)
        number, total = (np.bincount(ages, weights, fish.size)[: fish.size] for weights in (None, sample.lengths))
        return np.where(number > 0, total / np.maximum(number, 1), np.nan)

    others = np.array([means(replicate) for replicate in simulated])
    shown = (fish >= _FEWEST_AT_AGE) & (np.isfinite(others).sum(axis=0) >= 2)
    if not shown.any():
        return None
    observed, others, weights = means(readings)[shown], others[:, shown], fish[shown]
    centre = np.nanmean(others, axis=0)

    def gap(lengths: Floats) -> float:
        seen = np.isfinite(lengths)
        return float(weights[seen] @ np.abs(lengths / centre - 1)[seen] / max(weights[seen].sum(), 1))

    side = "longer" if weights @ (observed - centre) > 0 else "shorter"
    ages = shown.nonzero()[0].astype(float)
    return _graded("length at age", ages, observed, others, gap, _SMALL_LENGTH, f"{side} for their age", "on average")


def _frequencies(what: str, x: Floats, observed: Floats, simulated: Floats, sides: tuple[str, str]) -> Match:
    centre = simulated.mean(axis=0)

    def gap(shares: Floats) -> float:
        return float(np.abs(np.cumsum(shares - centre)).max())

    side = sides[bool(np.cumsum(observed - centre).sum() < 0)]
    return _graded(what, x, observed, simulated, gap, _SMALL_SHARE, side, "of the fish at worst")


def _graded(
    what: str, x: Floats, observed: Floats, simulated: Floats, gap: Callable, small: float, side: str, measure: str
) -> Match:
    observed_gap, chance = gap(observed), float(np.quantile([gap(row) for row in simulated], 0.95, method="weibull"))
    allowed = max(chance, small)
    grade: Grade = "fair" if observed_gap <= _FAIR * allowed else "poor"
    if observed_gap <= min(allowed, _LARGE * small):
        grade = "good"
    sentence = (
        f"{what.capitalize()}: {grade}. The gap is {observed_gap:.1%} {measure}, and chance gives up to {chance:.1%}."
    )
    if grade != "good":
        sentence += f" Your fish are {side} than the scenario's."
    return Match(what, x, observed, simulated, observed_gap, chance, grade, sentence)
