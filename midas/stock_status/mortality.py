"""The choice of M for an assessment."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from midas.biology.growth import Growth
from midas.errors import InputError
from midas.estimators.mortality_rates import natural_mortality as formulas
from midas.scenario.catalogue import Species
from midas.stock_status.given_values import M_FORMULAS, GivenValues, Value, from_catalogue
from midas.stock_status.samples import Samples

FORMULA_CV = 0.3


@dataclass(frozen=True)
class Mortality:
    """M as a function of growth, where it comes from, and its CV in the bootstrap."""

    of: Callable[[Growth], float]
    value: Value
    cv: float


def find_mortality(given: GivenValues, species: Species | None, samples: Samples) -> Mortality:
    """Take M as given, or from the catalogue, or from the formula that was named or that suits what is known."""
    choice, cv = given.natural_mortality, given.natural_mortality_cv
    if isinstance(choice, float):
        return Mortality(lambda _: choice, Value(choice, "given"), cv or 0.0)
    cv = FORMULA_CV if cv is None else cv
    if not (choice or given.max_age or given.temperature) and (listed := from_catalogue(species, "natural_mortality")):
        return Mortality(lambda _: listed.value, listed, cv)
    name = choice or ("then_age" if given.max_age else "pauly" if given.temperature else "then_growth")
    source, oldest = M_FORMULAS[str(name)], given.max_age or samples.oldest
    if name in ("hoenig", "then_age"):
        if oldest is None:
            raise InputError(f"M by {source}, needs that age. Give --max-age.")
        if not given.max_age and oldest >= (samples.age_plus_group or math.inf):
            raise InputError(f"M by {source}, needs that age, and these ages end in a plus group. Give --max-age.")
        m = (formulas.hoenig_m if name == "hoenig" else formulas.then_age_m)(oldest)
        seen = "" if given.max_age else " in these samples, where fishing has lowered it"
        return Mortality(lambda _: m, Value(m, "assumed", f"{source} ({oldest:g}){seen}"), cv)
    if name != "ralston" and samples.unit is None:
        raise InputError(
            "The files state no unit of length, and the formula for M needs cm. "
            "Give --unit, or give --natural-mortality or --max-age."
        )
    of_growth: Callable[[Growth], float] = formulas.ralston_m if name == "ralston" else formulas.then_growth_m
    if name == "pauly":
        of_growth = lambda growth: formulas.pauly_m(growth, temperature=given.temperature or 0)  # noqa: E731
    if choice or oldest is None:
        return Mortality(of_growth, Value(None, "assumed", source), cv)
    # Formulas from growth give several times too much for long-lived fish, and so hide overfishing.
    most = formulas.then_age_m(oldest)
    source += f", and at most the {most:.2g} that a fish of age {oldest:g} implies"
    return Mortality(lambda growth: min(of_growth(growth), most), Value(None, "assumed", source), cv)
