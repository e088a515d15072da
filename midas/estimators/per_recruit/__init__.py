"""Per recruit."""

from collections.abc import Mapping
from typing import Any

from midas.estimators.declaration import Method, Plot
from midas.estimators.options import GROWTH, GROWTH_WITH_T0, MATURITY, SELECTIVITY_L50, F, M, Option, number, ogive


def _knife_edged(name: str, label: str, now: Option, shows: str) -> Method:
    """Declare a curve of Beverton and Holt's, on which the option `now` marks the present fishing."""

    def present(options: Mapping[str, Any]) -> dict[str, Any]:
        return {now.name: options[now.name]}

    return Method(
        name,
        label,
        None,
        [GROWTH, M, SELECTIVITY_L50, now],
        plots=[Plot(shows, lambda plot, points, _, options: getattr(plot, name)(points, **present(options)))],
        call=lambda fit, **options: getattr(fit, name)(**{key: options[key] for key in options.keys() - {now.name}}),
        summary=lambda points, options: points._summary(**present(options)),
    )


def _per_recruit(fit: Any, f: float, f_se: float, weight_a: float | None, **stock: Any) -> Any:
    return fit.per_recruit(
        fit.per_recruit_model(weight_a=1.0 if weight_a is None else weight_a, **stock), f=f, f_se=f_se
    )


def _weight_unit(options: Mapping[str, Any]) -> str | None:
    return None if options["weight_a"] is None else "unit of W"


def _draw_curves(plot: Any, status: Any, _: None, options: Mapping[str, Any]) -> Any:
    return plot.per_recruit(status, weight_unit=_weight_unit(options))


def _draw_isopleths(plot: Any, status: Any, _: None, options: Mapping[str, Any]) -> Any:
    from midas.estimators.per_recruit.per_recruit_status import isopleths

    return plot.isopleths(isopleths(status.model, reach_f=status.f), f=status.f, weight_unit=_weight_unit(options))


METHODS = (
    _knife_edged(
        "yield_per_recruit",
        "Beverton and Holt's F0.1 and Fmax, with knife-edged capture.",
        F.optional(),
        "yield per recruit against F",
    ),
    _knife_edged(
        "relative_yield",
        "Emax, E0.1 and E0.5, from relative yield and biomass.",
        number("e", "SHARE", "The exploitation rate now, F / Z."),
        "relative yield and biomass per recruit against E",
    ),
    Method(
        "per_recruit",
        "SPR, F30%, F40%, F0.1 and Fmax, from a cohort followed by months.",
        None,
        [
            GROWTH_WITH_T0,
            M,
            F,
            ogive(
                "selectivity",
                SELECTIVITY_L50,
                number("selectivity_l95", "LENGTH", "At 95% selection. By default, a knife edge."),
            ),
            MATURITY,
            number("f_se", "RATE", "The standard error of F.", 0.0),
            number("weight_a", "A", "In W = a L^b. Only yield needs it."),
            number("weight_b", "B", "In W = a L^b.", 3.0),
            number("max_age", "YEARS", "The age of the plus group."),
            Option("monthly_effort", "numbers", "N,...", "Twelve numbers in proportion to F, from the birthday on."),
        ],
        plots=[
            Plot("yield and SPR against F", _draw_curves),
            Plot("yield and SPR over F and length at capture", _draw_isopleths, name="plot_isopleths"),
        ],
        call=_per_recruit,
        summary=lambda status, options: status._summary(with_yield=options["weight_a"] is not None),
    ),
)
