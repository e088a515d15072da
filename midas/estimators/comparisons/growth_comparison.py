"""Whether sexes or places share a von Bertalanffy curve (Kimura 1980; Chen et al. 1992)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from midas.biology.growth import Growth
from midas.data.ages import AgeReadings
from midas.data.arrays import Floats
from midas.errors import AssessmentError, Cause
from midas.estimators.columns import check_groups, common_unit, spread_warnings
from midas.estimators.growth_from_ages.growth_fit import Errors
from midas.estimators.growth_from_ages.von_bertalanffy import VonBertalanffyFit, fit_von_bertalanffy
from midas.estimators.result import Result, Summary, summarise, table_columns

_PARAMETERS = ("linf", "k", "t0")


class SharedParameter(NamedTuple):
    """A test that the groups share a parameter, or the whole curve, against a curve for each.

    Attributes:
        rss: The residual sum of squares with it shared.
        chi_squared, p_value: Kimura's likelihood ratio, N ln(rss / separate rss), on `degrees_of_freedom`.
        f_ratio, f_p_value: Chen's analysis of the residual sums of squares, which holds better in small samples.
    """

    rss: float
    degrees_of_freedom: int
    chi_squared: float
    p_value: float
    f_ratio: float
    f_p_value: float


@dataclass(frozen=True, eq=False)
class GrowthComparison(Result):
    """Each group's curve, and the tests between them. A small p-value says that the groups differ.

    Attributes:
        fits, pooled: The curve of each group, and of all the fish together.
        tests: By what is shared: "curve", "linf", "k", and "t0" unless it was fixed.
        rss: Of the separate curves together.
        converged: False if a group's curve did not converge, or the search for a shared parameter did not settle.
    """

    fits: Mapping[str, VonBertalanffyFit]
    pooled: VonBertalanffyFit = field(repr=False)
    tests: Mapping[str, SharedParameter]
    rss: float
    fish: int
    unit: str | None
    converged: bool
    warnings: tuple[str, ...]

    def _summary(self) -> Summary:
        def by_group(name: str) -> list[float]:
            return [getattr(fit, name) for fit in self.fits.values()]

        columns = "shared_rss degrees_of_freedom chi_squared p_value f_ratio f_p_value"
        return summarise(
            self,
            show="rss fish",
            values={"groups": list(self.fits), **{name: by_group(name) for name in _PARAMETERS}},
            meanings={"rss": "residual sum of squares of the separate curves"},
            table={"shared": list(self.tests), **table_columns(columns, self.tests.values())},
            details={f"{name}_se": by_group(f"{name}_se") for name in _PARAMETERS} | {"group_fish": by_group("fish")},
        )


def compare_growth(
    groups: Mapping[str, AgeReadings], *, t0: float | None = None, errors: Errors = "normal", decimal_ages: bool = False
) -> GrowthComparison:
    """Fit each group's curve, and test whether the groups share all of it or one parameter.

    It assumes that fish scatter equally about every curve. L∞ and K trade off, so two curves can differ clearly while
    no single parameter does: read the test of the whole curve first.

    Args:
        groups: The aged fish of each sex or place, by name.
        t0, errors, decimal_ages: As in `midas.fit.growth`, for every group.
    """
    check_groups(groups)
    unit = common_unit(groups)
    fits = {}
    for name, readings in groups.items():
        try:
            fits[str(name)] = fit_von_bertalanffy(readings, t0=t0, errors=errors, decimal_ages=decimal_ages)
        except AssessmentError as error:
            raise AssessmentError(error.cause, f"{name}: {error} Or leave that group out.") from None
    separate = list(fits.values())
    everyone = AgeReadings(
        np.concatenate([f.ages for f in separate]), np.concatenate([f.lengths for f in separate]), unit=unit
    )
    pooled = fit_von_bertalanffy(everyone, t0=t0, errors=errors)
    rss, free = sum(fit.rss for fit in separate), 3 if t0 is None else 2
    if rss <= 1e-12 * (pooled.fish if errors == "lognormal" else pooled.lengths @ pooled.lengths):
        raise AssessmentError(Cause.OTHER, "The lengths lie exactly on their curves. A test needs each fish's length.")

    def test(shared_rss: float, parameters: int) -> SharedParameter:
        from scipy.special import chdtrc, fdtrc

        freedom, spare = parameters * (len(separate) - 1), pooled.fish - free * len(separate)
        ratio = max(shared_rss / rss, 1.0)
        chi_squared, f = pooled.fish * math.log(ratio), (ratio - 1) * spare / freedom
        return SharedParameter(
            shared_rss, freedom, chi_squared, float(chdtrc(freedom, chi_squared)), f, float(fdtrc(freedom, spare, f))
        )

    tests, warnings = {"curve": test(pooled.rss, free)}, []
    for index, name in enumerate(_PARAMETERS[:free]):
        shared_rss, settled = _share(separate, pooled, index, free)
        tests[name] = test(shared_rss, 1)
        if not settled:
            warnings.append(f"The search for a shared {name} did not settle, so its p-value may be too small.")
    converged = not warnings and all(fit.converged for fit in separate)
    warnings += [f"{name}: {text}" for name, fit in fits.items() for text in fit.warnings]
    warnings += spread_warnings({name: fit.sigma for name, fit in fits.items()})
    return GrowthComparison(fits, pooled, tests, rss, pooled.fish, unit, converged, tuple(warnings))


def _share(fits: list[VonBertalanffyFit], pooled: VonBertalanffyFit, shared: int, free: int) -> tuple[float, bool]:
    """Return the least sum of squares with one parameter shared, and whether the search settled.

    It starts from the pooled curve, so it cannot do worse than that, and again from the separate ones.
    """
    from scipy.optimize import least_squares

    # The place of each group's parameters among those searched, which are ln L∞, ln K and t0.
    places = np.arange(len(fits) * free).reshape(-1, free)
    places[:, shared] = shared
    places = np.unique(places, return_inverse=True)[1].reshape(-1, free)

    def residuals(point: Floats) -> Floats:
        by_group = []
        for fit, (log_linf, log_k, *t0) in zip(fits, np.clip(point[places], -200, 200), strict=True):
            with np.errstate(over="ignore"):
                expected = Growth(math.exp(log_linf), math.exp(log_k), t0[0] if t0 else fit.t0).length_at(fit.ages)
            lengths = np.clip(expected / fit.lengths.max(), 1e-9 if fit.errors == "lognormal" else -1e9, 1e9)
            lengths *= fit.lengths.max()
            by_group.append(np.log(fit.lengths / lengths) if fit.errors == "lognormal" else fit.lengths - lengths)
        return np.concatenate(by_group) / pooled.sigma

    searches = []
    for curves in [pooled] * len(fits), fits:
        values = np.array([[math.log(fit.linf), math.log(fit.k), fit.t0][:free] for fit in curves])
        start = np.bincount(places.ravel(), values.ravel()) / np.bincount(places.ravel())
        searches.append(least_squares(residuals, start, method="lm", ftol=1e-10))
    best = min(searches, key=lambda search: search.cost)
    return float(2 * best.cost * pooled.sigma**2), bool(best.success)
