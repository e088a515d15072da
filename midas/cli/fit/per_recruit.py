"""Yield and biomass per recruit, from numbers alone."""

from typing import Annotated

import typer

from midas.cli.fit.method import figure, method
from midas.cli.fit.options import (
    T0,
    AnyF,
    AnyMaturityL95,
    F,
    K,
    Linf,
    M,
    MaturityL50,
    SelectivityL50,
    curve,
    number_option,
    ogive,
)
from midas.cli.fit.outcome import Outcome, outcome
from midas.cli.options import numbers

_MEANINGS = {
    "f01": "F0.1, where the slope of yield is a tenth of that at 0",
    "fmax": "F of the highest yield",
    "f_spr30": "F at an SPR of 30%",
    "f_spr40": "F at an SPR of 40%",
    "optimal_length": "length at which an unfished cohort weighs most",
    "relative_yield": "relative yield per recruit Y' now",
    "relative_biomass": "biomass per recruit now, over unfished",
    "emax": "E of the highest yield",
    "e01": "E at which the slope of yield is a tenth of that at 0",
    "e05": "E at half of the unfished biomass",
    "yield_per_recruit": "yield per recruit, in the unit of W = a L^b",
    "immature_share": "share of the catch, by number, that is immature",
}


@method(None, plot="yield per recruit against F")
def yield_per_recruit(
    linf: Linf, k: K, natural_mortality: M, selectivity_l50: SelectivityL50, f: AnyF = None
) -> Outcome:
    """Beverton and Holt's F0.1 and Fmax, with knife-edged capture."""
    from midas.estimators.per_recruit.yield_per_recruit import beverton_holt_reference_points

    points = beverton_holt_reference_points(
        curve(linf, k), natural_mortality=natural_mortality, selectivity_l50=selectivity_l50
    )
    return outcome(
        points,
        show="f01 fmax optimal_length",
        values={} if f is None else {"f": f, "relative_yield": points.yield_at(f)},
        meanings=_MEANINGS,
        plot=lambda: figure("yield_per_recruit", points, f=f),
    )


@method(None, plot="relative yield and biomass per recruit against E")
def relative_yield(
    linf: Linf,
    k: K,
    natural_mortality: M,
    selectivity_l50: SelectivityL50,
    e: Annotated[float | None, number_option("--e", "SHARE", "The exploitation rate now, F / Z.")] = None,
) -> Outcome:
    """Emax, E0.1 and E0.5, from relative yield and biomass."""
    from midas.estimators.per_recruit.relative_yield import relative_yield_per_recruit

    points = relative_yield_per_recruit(
        curve(linf, k), natural_mortality=natural_mortality, selectivity_l50=selectivity_l50
    )
    now = {} if e is None else {"e": e, "relative_yield": points.yield_at(e), "relative_biomass": points.biomass_at(e)}
    return outcome(
        points,
        show="emax e01 e05",
        values=now,
        meanings=_MEANINGS,
        plot=lambda: figure("relative_yield", points, e=e),
    )


@method(None, plot="yield and SPR against F", plot_isopleths="yield and SPR over F and length at capture")
def per_recruit(
    linf: Linf,
    k: K,
    natural_mortality: M,
    f: F,
    selectivity_l50: SelectivityL50,
    maturity_l50: MaturityL50,
    selectivity_l95: Annotated[
        float | None, number_option("--selectivity-l95", "LENGTH", "At 95% selection. By default, a knife edge.")
    ] = None,
    maturity_l95: AnyMaturityL95 = None,
    t0: T0 = 0.0,
    f_se: Annotated[float, number_option("--f-se", "RATE", "The standard error of F.")] = 0.0,
    weight_a: Annotated[float | None, number_option("--weight-a", "A", "In W = a L^b. Only yield needs it.")] = None,
    weight_b: Annotated[float, number_option("--weight-b", "B", "In W = a L^b.")] = 3.0,
    max_age: Annotated[float | None, number_option("--max-age", "YEARS", "The age of the plus group.")] = None,
    monthly_effort: Annotated[
        str | None, typer.Option(metavar="N,...", help="Twelve numbers in proportion to F, from the birthday on.")
    ] = None,
) -> Outcome:
    """SPR, F30%, F40%, F0.1 and Fmax, from a cohort followed by months."""
    from midas.estimators.per_recruit.monthly_per_recruit import monthly_per_recruit
    from midas.estimators.per_recruit.per_recruit_status import isopleths, per_recruit_status

    model = monthly_per_recruit(
        curve(linf, k, t0),
        natural_mortality=natural_mortality,
        selectivity=ogive("selectivity", selectivity_l50, selectivity_l95),
        maturity=ogive("maturity", maturity_l50, maturity_l95),
        weight_a=1.0 if weight_a is None else weight_a,
        weight_b=weight_b,
        max_age=max_age,
        monthly_effort=numbers("--monthly-effort", monthly_effort),
    )
    status = per_recruit_status(model, f=f, f_se=f_se)
    unit = None if weight_a is None else "unit of W"
    return outcome(
        status,
        show=f"f spr f_spr30 f_spr40 f01 fmax immature_share {'yield_per_recruit' if unit else ''}",
        meanings=_MEANINGS,
        exact=not f_se,
        plot=lambda: figure("per_recruit", status, weight_unit=unit),
        plot_isopleths=lambda: figure("isopleths", isopleths(model, reach_f=f), f=f, weight_unit=unit),
    )
