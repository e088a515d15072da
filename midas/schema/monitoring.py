"""The keys of a monitoring programme."""

from typing import Any, Literal, Self

from pydantic import model_validator

from midas.schema.curves import Logistic
from midas.schema.section import REQUIRED, KeyProblem, Section, key
from midas.schema.values import Name, NonNegative, Number, Positive, Range, Season, Share, Whole

MOST_FISH = 10_000_000

FISH_SOURCES = ("lengths", "ages", "age_length_key", "otolith_weights", "growth_sample")
SOURCES = (*FISH_SOURCES, "catch", "index")

ERROR_KEYS: dict[str, Any] = {
    **dict.fromkeys(("length_error", "ageing_error", "clustering"), True),
    **{source: {"missed"} for source in FISH_SOURCES},
    "otolith_weights": {"missed", "cv"},
    "catch": {"missed", "bias", "cv"},
    "effort": True,
    "index": {"missed", "cv", "hyperstability"},
}


class Missed(Section):
    """Years in which a source gives no data, though the programme asks for them."""

    years: tuple[Whole, ...] = key((), "Years that are always missed. Year 0 is the last before management.")
    probability: Share = key(0.0, "The chance that any other year is missed.")


class Delayed(Section):
    """Data that take time to reach the manager, and may not be collected at all."""

    lag: Whole = key(0, "Extra years before the data reach the manager.", ge=0, le=50)
    missed: Missed | None = key(None, "Years in which the data are not collected.")


class Periodic(Delayed):
    """Data collected every year, or every few."""

    every: Whole = key(1, "Years between collections, counted from year 0.", ge=1, le=100)


class FishSample(Delayed):
    """Fish drawn from the catch or from the sea."""

    source: Literal["catch", "population"] = key("catch", "Where the fish come from.")
    fleet: Name | None = key(None, "The fleet whose catch is sampled. All of them, pooled, if not given.")

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        if self.fleet and self.source == "population":
            raise KeyProblem("fleet", 'is given for a sample of the population. Remove it, or set source = "catch".')
        return self


class LengthSample(FishSample, Periodic):
    """A random sample of lengths."""

    fish: Whole = key(400, "Fish measured in a year.", ge=0, le=MOST_FISH)
    bin_width: Positive = key(1.0, "Width of the length classes, cm.")


class AgeSample(FishSample, Periodic):
    """A random sample of otoliths, with lengths."""

    fish: Whole = key(250, "Fish whose otoliths are taken in a year.", ge=0, le=MOST_FISH)


class KeySample(AgeSample):
    """Otoliths spread evenly over the length classes, for an age-length key."""

    bin_width: Positive = key(2.0, "Width of the length classes, cm.")


class OtolithWeightSample(AgeSample):
    """A random sample whose ages are predicted from otolith weight."""

    cv: Share = key(0.15, "CV of a predicted age. Its bias is that of `ageing_error`.")


class GrowthSample(FishSample):
    """Otoliths from each length class, taken when growth is estimated."""

    per_bin: Whole = key(10, "The most fish from each class.", ge=0, le=10_000)
    bin_width: Positive = key(2.0, "Width of the length classes, cm.")
    range: Range | None = key(None, "The lengths, cm, that the classes span. All lengths if not given.")


class CatchReports(Periodic):
    """The reported catch."""

    bias: Number = key(0.0, "-0.2 reports 20% too little.", gt=-1, le=10)
    cv: NonNegative = key(0.0, "CV of each year's report, lognormal.", le=5)


class EffortReports(Section):
    """The reported effort of all fleets, which every procedure is given each year."""

    bias: Number = key(0.0, "-0.2 reports 20% too little from year 1, when management starts.", gt=-1, le=10)
    cv: NonNegative = key(0.0, "CV of each year's report, lognormal.", le=5)


class AbundanceIndex(Periodic):
    """An index of abundance: the fishery's catch per unit effort (CPUE), or a survey's."""

    source: Literal["catch", "population"] = key("catch", "The fleets' CPUE, or a survey of the population's biomass.")
    fleet: Name | None = key(None, "The fleet whose CPUE it is. All of them, pooled, if not given.")
    cv: NonNegative = key(0.0, "CV of each year's index, lognormal.", le=5)
    hyperstability: Positive = key(1.0, "The index is raised to this power. Below 1 it hides a decline.", le=5)
    selectivity: Logistic | None = key(None, "The survey's selectivity. It takes all fish alike if not given.")
    season: Season | None = key(None, "The part of the year of the survey. `monitoring.season` if not given.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.fleet and self.source == "population":
            raise KeyProblem("fleet", 'is given for a survey. Remove it, or set source = "catch".')
        if self.source == "catch" and (of_survey := self.given("selectivity", "season")):
            raise KeyProblem(of_survey[0], 'is only for a survey. Remove it, or set source = "population".')
        _check_within_year(self.season)
        return self


class LengthError(Section):
    """Observation error in every measured length."""

    bias: Number = key(0.0, "Added to each length, cm.", ge=-100, le=100)
    sd: NonNegative = key(0.0, "Standard deviation, cm.", le=100)


class AgeingError(Section):
    """Observation error in every otolith that is read."""

    bias: Number = key(0.0, "-0.1 makes ages 10% too young, from otolith weight too.", gt=-1, le=1)
    cv: Share = key(0.0, "CV of a reading.")
    unreadable: Share = key(0.0, "The share of otoliths that give no age.")


class Clustering(Section):
    """Fish of one trip are alike in length. It applies to the random samples."""

    trips: Whole = key(REQUIRED, "Trips in each sample.", ge=1, le=MOST_FISH)
    correlation: Share = key(REQUIRED, "Correlation of two fish of one trip, on the normal scores of their lengths.")


class Monitoring(Section):
    """What is collected. A sample is drawn only for the procedures that use it."""

    history: Whole = key(5, "Years of samples in hand when management starts.", ge=1, le=200)
    season: Season = key((0.0, 1.0), "The part of the year in which fish are sampled.")
    samples_per_year: Whole = key(1, "The season is cut into this many samples, which share the year's fish.", ge=1)
    lengths: LengthSample = key(LengthSample, "A random sample of lengths.")
    ages: AgeSample = key(AgeSample, "A random sample of otoliths.")
    age_length_key: KeySample = key(KeySample, "Otoliths spread evenly over the length classes.")
    otolith_weights: OtolithWeightSample = key(OtolithWeightSample, "Ages predicted from otolith weight.")
    growth_sample: GrowthSample = key(GrowthSample, "Otoliths from each length class, for growth.")
    catch: CatchReports = key(CatchReports, "The reported catch.")
    effort: EffortReports = key(EffortReports, "Observation error in the reported effort.")
    index: AbundanceIndex = key(AbundanceIndex, "An index of catch per unit effort (CPUE), or from a survey.")
    length_error: LengthError = key(LengthError, "Observation error in lengths.")
    ageing_error: AgeingError = key(AgeingError, "Observation error in ages.")
    clustering: Clustering | None = key(None, "Fish clustered by trip.")

    @property
    def survey_season(self) -> tuple[float, float]:
        """The part of the year in which a survey takes its index."""
        return self.index.season or self.season

    def as_designed(self) -> Self:
        """Return the programme as its manager knows it: with every observation error at its default."""
        return self.model_validate(self.model_dump(exclude_none=True, exclude=ERROR_KEYS))

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_within_year(self.season)
        return self


def _check_within_year(season: tuple[float, float] | None) -> None:
    if season and season[0] > season[1]:
        raise KeyProblem("season", f"is {list(season)}. Sampling cannot run over New Year: start earlier.")
