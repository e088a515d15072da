"""What a management procedure sees, and what it answers."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from midas.biology.ogives import Ogive
from midas.data.ages import AgeReadings
from midas.data.lengths import LengthFrequency
from midas.schema.curves import Weight
from midas.schema.monitoring import Monitoring

ByFleet = float | Mapping[str, float]

# What a procedure may put in `Observations.estimates`, with units, for the results file to keep.
ESTIMATES = {
    "linf": "cm",
    "k": "1/yr",
    "m": "1/yr",
    "z": "1/yr",
    "lc50": "cm",
    "f": "1/yr",
    "target": "1/yr",
    "spr": "1",
}

# The fits whose warnings are counted. They are kept apart, since one growth curve may serve twenty estimates of Z.
FITS = {"growth": "growth", "target": "Lc50 and the target F", "mortality": "Z, F or SPR"}


@dataclass(frozen=True, kw_only=True)
class Advice:
    """A decision. Whatever it leaves out stays as it was. A number is for all fleets, and a mapping for those named.

    Attributes:
        effort_change: Multiplies last year's effort or, after a closure, the last effort before it.
        effort: Effort relative to year 0.
        catch: A TAC in tonnes, which effort is solved to meet. With an effort too, the first reached holds.
        size_limit: Fish below this length, in cm, are released.
        max_size_limit: Fish above this length, in cm, are released. 0 lifts the limit.
        closed_season: Start and end, as fractions of a year. Its effort is lost. Equal ends open it again.
        closed_area: The closed share of the ground.
    """

    effort_change: ByFleet | None = None
    effort: ByFleet | None = None
    catch: ByFleet | None = None
    size_limit: ByFleet | None = None
    max_size_limit: ByFleet | None = None
    closed_season: tuple[float, float] | Mapping[str, tuple[float, float]] | None = None
    closed_area: ByFleet | None = None


@dataclass(kw_only=True)
class Observations:
    """All that a manager knows of one stock on 1 January of `year`. Data are keyed by the year of their collection.

    A year that was missed has no entry.

    Attributes:
        monitoring: Its own programme, without the true observation errors in it.
        catch: Reported tonnes.
        effort: All fleets' reported effort, relative to the true effort of year 0.
        index: A survey's index, or the catch per unit effort (CPUE), of which a year with no fishing has none.
        advice: The procedure's own past advice, by the year that it was for.
        estimates: Starts empty each year. The procedure writes its estimates here, to have them stored.
        fit_warnings: Starts empty each year. The procedure writes the warnings of each fit that it has just made, even
            if there are none, under "growth", "target" or "mortality", to have them counted.
        data_year: The year whose F those estimates describe. The procedure sets it, if that is not last year.
    """

    year: int = 0
    stock: str
    fleets: tuple[str, ...]
    monitoring: Monitoring
    temperature: float
    weight: Weight
    maturity: Ogive
    lengths: dict[int, LengthFrequency] = field(default_factory=dict)
    ages: dict[int, AgeReadings] = field(default_factory=dict)
    age_length_key: dict[int, AgeReadings] = field(default_factory=dict)
    otolith_weights: dict[int, AgeReadings] = field(default_factory=dict)
    growth_sample: dict[int, AgeReadings] = field(default_factory=dict)
    catch: dict[int, float] = field(default_factory=dict)
    effort: dict[int, float] = field(default_factory=dict)
    index: dict[int, float] = field(default_factory=dict)
    advice: dict[int, Advice] = field(default_factory=dict)
    estimates: dict[str, float] = field(default_factory=dict)
    fit_warnings: dict[str, Sequence[str]] = field(default_factory=dict)
    data_year: int = 0


class Procedure(Protocol):
    """A management procedure at work on one stock. Each replicate gets a new one."""

    def sources(self, year: int) -> Collection[str]:
        """Name the data to collect in a year."""

    def advise(self, observations: Observations) -> Advice:
        """Decide a year's fishing, or raise AssessmentError to take the fallback."""
