"""The keys of a stock's recruitment."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from midas.biology.recruitment import Constant, RecruitmentCurve, Ricker, Shepherd
from midas.schema.section import REQUIRED, KeyProblem, Section, key
from midas.schema.values import NonNegative, Number, Positive, Share, Whole

DEFAULT_STEEPNESS = 0.75

# The sets of keys that can describe each model.
_FORMS: dict[str, list[tuple[str, ...]]] = {
    "constant": [()],
    "beverton_holt": [("steepness",), ()],
    "ricker": [("steepness",), ("a", "b"), ()],
    "shepherd": [("d",), ("peak_recruits", "peak_ssb"), ("beta", "unfished_slope"), ("p", "q", "beta")],
}
CURVE_KEYS = tuple(dict.fromkeys(name for forms in _FORMS.values() for form in forms for name in form))


class BirthPeak(Section):
    """A normal peak of births."""

    time: Share = key(REQUIRED, "Time of year. A peak at 0.75 or later belongs to the next January's cohort.")
    sd: NonNegative = key(0.0, "Standard deviation, years.", le=0.3)
    share: Positive = key(1.0, "Births in this peak, relative to the other peaks.")


class PastDeviations(Section):
    """Recruitment deviations that are known, as from an assessment."""

    first_year: Whole = key(REQUIRED, "The year of the first value. Year 0 is the last before management.", ge=-1000)
    values: tuple[Annotated[Number, Field(ge=1e-6, le=1e6)], ...] = key(
        REQUIRED, "Each year's recruits over those of the curve. They are not logarithms.", min_length=1
    )

    @property
    def years(self) -> range:
        """The year of each value."""
        return range(self.first_year, self.first_year + len(self.values))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.years[-1] > 0:
            raise KeyProblem(
                "first_year",
                f"is {self.first_year}, so the values end in year {self.years[-1]}, after management starts. "
                f"For them to end in year 0, give {1 - len(self.values)}.",
            )
        return self


class Recruitment(Section):
    """Recruits from spawning biomass."""

    model: Literal["constant", "beverton_holt", "ricker", "shepherd"] = key("beverton_holt", "The curve.")
    steepness: Number | None = key(
        None, f"Beverton-Holt and Ricker: R / R0 at a fifth of S0. {DEFAULT_STEEPNESS} if not given.", gt=0.2, le=5
    )
    d: Number | None = key(None, "Shepherd with β = 1: curvature. 1 is constant recruitment.", ge=0.001, le=1)
    peak_recruits: Number | None = key(None, "Domed Shepherd: the most recruits, over R0.", gt=1, le=100)
    peak_ssb: Number | None = key(None, "Domed Shepherd: the spawning biomass at that peak, over S0.", ge=0.01, le=100)
    beta: Number | None = key(None, "Shepherd: the exponent β.", ge=0.1, le=50)
    unfished_slope: Number | None = key(None, "Shepherd, with `beta`: the slope at S0, over R0 / S0.", lt=1)
    p: Positive | None = key(None, "Shepherd given directly: recruits per tonne at the origin.")
    q: Positive | None = key(None, "Shepherd given directly: the spawning biomass, t, that halves that rate.")
    a: Positive | None = key(None, "Ricker given directly: recruits per tonne at the origin.")
    b: Positive | None = key(None, "Ricker given directly: density dependence, per tonne.")
    cv: NonNegative = key(0.0, "CV of the yearly lognormal deviations.", le=5)
    autocorrelation: Number = key(0.0, "Correlation of one year's log deviation with the next.", gt=-1, lt=1)
    past_deviations: PastDeviations | None = key(None, "Given deviations, in place of the random ones of their years.")
    peaks: tuple[BirthPeak, ...] = key((), "Birth dates. Without peaks, all are born on 1 January.", max_length=24)

    @model_validator(mode="after")
    def _check(self) -> Self:
        given, forms = self.given(*CURVE_KEYS), _FORMS[self.model]
        if set(given) not in map(set, forms):
            wanted = "; or ".join(" and ".join(form) for form in forms if form) or "no key for its curve"
            raise KeyProblem("model", f"is {self.model}, which takes {wanted}. It has {', '.join(given) or 'none'}.")
        if self.model == "beverton_holt" and self.steepness and self.steepness > 1:
            raise KeyProblem("steepness", f"is {self.steepness:g}. A Beverton-Holt curve's is at most 1.")
        if self.beta and self.unfished_slope is not None and self.unfished_slope <= 1 - self.beta:
            raise KeyProblem("unfished_slope", f"is {self.unfished_slope:g}, and must be above 1 - beta.")
        if self.peak_recruits and self.peak_ssb and 1 <= self.peak_ssb <= self.peak_recruits:
            raise KeyProblem("peak_ssb", f"is {self.peak_ssb:g}. No curve peaks there: give one below 1.")
        return self

    @property
    def direct_curve(self) -> RecruitmentCurve | None:
        """The curve if it is given in absolute terms. It then sets the unfished point itself."""
        if self.a and self.b:
            return Ricker(self.a, self.b)
        return Shepherd(self.p, self.q, self.beta) if self.p and self.q and self.beta else None

    def curve_through(self, ssb0: float, recruits0: float) -> RecruitmentCurve:
        """Return the curve of this shape that passes through the unfished point."""
        steepness = self.steepness or DEFAULT_STEEPNESS
        if self.model == "ricker":
            return Ricker.from_steepness(steepness, ssb0, recruits0)
        if self.model == "beverton_holt" and steepness < 1:
            return Shepherd.from_steepness(steepness, ssb0, recruits0)
        if self.d and self.d < 1:
            return Shepherd.from_d(self.d, ssb0, recruits0)
        if self.peak_recruits and self.peak_ssb:
            return Shepherd.from_peak(self.peak_recruits, self.peak_ssb, ssb0, recruits0)
        if self.beta and self.unfished_slope is not None:
            return Shepherd.from_slope(self.beta, self.unfished_slope, ssb0, recruits0)
        return Constant(recruits0)
