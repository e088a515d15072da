"""The customary estimators of Z on the same samples, to set beside each route's own."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from midas.biology.growth import Growth
from midas.errors import AssessmentError, InputError
from midas.estimators.checks import Range
from midas.estimators.growth_from_ages.age_length_key import age_length_key
from midas.estimators.mortality_from_ages.chapman_robson import chapman_robson
from midas.estimators.mortality_from_lengths.beverton_holt_z import beverton_holt_z
from midas.estimators.mortality_from_lengths.length_catch_curve import length_catch_curve
from midas.stock_status.age_count_chain import catch_curve_at_age
from midas.stock_status.chains import Setting
from midas.stock_status.route import Route
from midas.stock_status.samples import Samples


@dataclass(frozen=True, eq=False)
class CustomaryZ:
    """One estimator's Z and its 95% interval, which takes growth as known, or why it gave none."""

    method: str
    route: str
    z: float | None = None
    interval: Range | None = None
    failure: str | None = None
    fit: Any = field(default=None, repr=False)


def customary_estimates(samples: Samples, routes: Mapping[str, Route], setting: Setting) -> tuple[CustomaryZ, ...]:
    """Run each estimator that the samples allow. Those from lengths take the length route's growth and selectivity."""
    found = []
    for method, route, estimate in _estimators(samples, routes.get("length"), setting.fit_ages):
        try:
            fit = estimate()
            found.append(CustomaryZ(method, route, fit.z, fit.z_interval, fit=fit))
        except (AssessmentError, InputError) as failure:
            found.append(CustomaryZ(method, route, failure=str(failure)))
    return tuple(found)


def _estimators(samples: Samples, route: Route | None, fit_ages: Range | None) -> Iterator[tuple[str, str, Callable]]:
    lengths, ages, aged = samples.lengths, samples.age_frequency, samples.growth_sample or samples.ages
    if lengths and route and not route.failure:
        growth, start = Growth(route["linf"], route["k"], route["t0"]), route["selectivity_l50"]
        yield "Length-converted catch curve", "length", lambda: length_catch_curve(lengths, growth, method="poisson")
        yield "Beverton-Holt mean length", "length", lambda: beverton_holt_z(lengths, growth, from_length=start)
    if ages:
        yield "Age catch curve", "age", lambda: catch_curve_at_age(samples, fit_ages)
        if samples.age_plus_group is None:
            yield "Chapman-Robson", "age", lambda: chapman_robson(ages, fit_range=fit_ages)
    if lengths and aged:
        keyed = lambda: age_length_key(samples.ages or aged, lengths).frequency  # noqa: E731
        yield "Catch curve by age-length key", "age", lambda: catch_curve_at_age(samples, fit_ages, keyed())
