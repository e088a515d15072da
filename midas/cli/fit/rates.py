"""Natural and fishing mortality, from numbers alone."""

from typing import Annotated

from midas.cli.fit.method import figure, method
from midas.cli.fit.options import AnyK, M, curve, number_option
from midas.cli.fit.outcome import Outcome, outcome
from midas.errors import InputError

_FORMULAS = {
    "pauly": "M by Pauly, from L∞, K and temperature",
    "ralston": "M by Ralston, from K, for snappers and groupers",
    "hoenig": "M by Hoenig, from the oldest age",
    "ursin": "M by Ursin, from mean weight",
    "then_age": "M by Then et al., from the oldest age",
    "then_growth": "M by Then et al., from L∞ and K",
}


@method(None, plot="the estimates side by side")
def natural_mortality(
    linf: Annotated[float | None, number_option("--linf", "CM", "Asymptotic length, in cm.")] = None,
    k: AnyK = None,
    temperature: Annotated[float | None, number_option("--temperature", "CELSIUS", "Where the fish live.")] = None,
    max_age: Annotated[float | None, number_option("--max-age", "YEARS", "The oldest age known.")] = None,
    mean_weight_g: Annotated[float | None, number_option("--mean-weight-g", "GRAMS", "Of a fish.")] = None,
) -> Outcome:
    """M by each empirical formula that the options allow."""
    from midas.estimators.mortality_rates.natural_mortality import natural_mortality_estimates

    growth = None if linf is None or k is None else curve(linf, k)
    if growth is None and ((linf, k, temperature) != (None, None, None) or (max_age, mean_weight_g) == (None, None)):
        raise InputError(
            "M needs --max-age, or --mean-weight-g, or both --linf and --k. With those two, --temperature adds Pauly's."
        )
    found = natural_mortality_estimates(growth, temperature=temperature, max_age=max_age, mean_weight_g=mean_weight_g)
    return outcome(found, values=found.estimates, meanings=_FORMULAS, plot=lambda: figure("natural_mortality", found))


@method(None, plot="F beside M and the limit")
def exploitation(
    z: Annotated[float, number_option("--z", "RATE", "Total mortality, per year.")],
    natural_mortality: M,
    z_se: Annotated[float, number_option("--z-se", "RATE", "The standard error of Z.")] = 0.0,
    natural_mortality_se: Annotated[float, number_option("--natural-mortality-se", "RATE", "That of M.")] = 0.0,
) -> Outcome:
    """F, the exploitation and harvest rates, and the limit 2M / 3."""
    from midas.estimators.mortality_rates.exploitation import exploitation
    from midas.estimators.status.concern import limit_f

    rates = exploitation(z, natural_mortality=natural_mortality, z_se=z_se, natural_mortality_se=natural_mortality_se)
    return outcome(
        rates,
        show="f e harvest_rate",
        values={"limit_f": limit_f(natural_mortality)},
        meanings={"harvest_rate": "share of the fish caught in a year", "limit_f": "the limit 2M / 3, per year"},
        exact=not (z_se or natural_mortality_se),
        plot=lambda: figure("exploitation", rates),
    )
