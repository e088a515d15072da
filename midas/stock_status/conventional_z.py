"""The conventional estimators of Z on the same samples, to set beside each method's Z."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from midas.biology.growth import Growth
from midas.errors import AssessmentError, InputError
from midas.estimators.checks import Range
from midas.estimators.growth_from_ages.age_length_key import age_length_key
from midas.estimators.mortality_from_ages.chapman_robson import chapman_robson
from midas.estimators.mortality_from_lengths.beverton_holt_z import beverton_holt_z
from midas.estimators.mortality_from_lengths.length_catch_curve import length_catch_curve
from midas.stock_status.age_method import catch_curve_at_age
from midas.stock_status.method_result import MethodResult
from midas.stock_status.samples import Samples


@dataclass(frozen=True, eq=False)
class ConventionalZ:
    """One estimator's Z and its 95% interval, which takes growth as known, or why it gave none."""

    method: str
    route: str
    z: float | None = None
    interval: Range | None = None
    failure: str | None = None
    fit: Any = field(default=None, repr=False)


def conventional_estimates(
    samples: Samples, by_lengths: MethodResult | None, fit_ages: Range | None
) -> tuple[ConventionalZ, ...]:
    """Run each estimator that the samples allow. Those from lengths take the length method's growth and selectivity."""
    estimates = []

    def add(label: str, method: str, estimate: Callable) -> None:
        try:
            fit = estimate()
            estimates.append(ConventionalZ(label, method, fit.z, fit.z_interval, fit=fit))
        except (AssessmentError, InputError) as failure:
            estimates.append(ConventionalZ(label, method, failure=str(failure)))

    lengths, ages, aged = samples.lengths, samples.age_frequency, samples.ages or samples.growth_sample
    if lengths and by_lengths and not by_lengths.failure:
        growth, start = Growth(by_lengths["linf"], by_lengths["k"], by_lengths["t0"]), by_lengths["selectivity_l50"]
        add("Length-converted catch curve", "length", lambda: length_catch_curve(lengths, growth, method="poisson"))
        add("Beverton-Holt mean length", "length", lambda: beverton_holt_z(lengths, growth, from_length=start))
    if ages:
        add("Age catch curve", "age", lambda: catch_curve_at_age(samples, fit_ages))
        add("Chapman-Robson", "age", lambda: chapman_robson(ages, fit_range=fit_ages))
    if lengths and aged:
        keyed = lambda: age_length_key(aged, lengths).frequency  # noqa: E731
        add("Catch curve by age-length key", "age", lambda: catch_curve_at_age(samples, fit_ages, keyed()))
    return tuple(estimates)
