"""Natural and fishing mortality."""

from typing import Any

from midas.errors import InputError
from midas.estimators.declaration import Choice, Method, Plot
from midas.estimators.options import REQUIRED, K, M, curve, number


def _natural_mortality(fit: Any, linf: float | None, k: float | None, temperature: float | None, **others: Any) -> Any:
    growth = None if linf is None or k is None else curve(linf, k)
    if growth is None and ({linf, k, temperature} != {None} or set(others.values()) == {None}):
        raise InputError(
            "M needs --max-age, or --mean-weight-g, or both --linf and --k. With those two, --temperature adds Pauly's."
        )
    return fit.natural_mortality(growth, temperature=temperature, **others)


def _formula(name: str, phrase: str, *sources: str) -> Choice:
    def estimate(**inputs: Any) -> float:
        from midas.estimators.mortality_rates.natural_mortality import m_from_samples

        return m_from_samples(name, **inputs)

    return Choice("natural_mortality", name, phrase, sources, estimate)


METHODS = (
    Method(
        "natural_mortality",
        "M by each empirical formula that the options allow.",
        None,
        [
            number("linf", "CM", "Asymptotic length, in cm."),
            K.optional(),
            number("temperature", "CELSIUS", "Where the fish live."),
            number("max_age", "YEARS", "The oldest age known."),
            number("mean_weight_g", "GRAMS", "Of a fish."),
        ],
        plots=[Plot("the estimates side by side")],
        call=_natural_mortality,
        in_procedures=[
            _formula("pauly", "Pauly's M"),
            _formula("ralston", "Ralston's M"),
            _formula("hoenig", "Hoenig's M", "ages"),
            _formula("ursin", "Ursin's M", "lengths"),
            _formula("then_age", "Then's M from age", "ages"),
            _formula("then_growth", "Then's M from growth"),
        ],
    ),
    Method(
        "exploitation",
        "F, the exploitation and harvest rates, and the limit 2M / 3.",
        None,
        [
            number("z", "RATE", "Total mortality, per year.", REQUIRED),
            M,
            number("z_se", "RATE", "The standard error of Z.", 0.0),
            number("natural_mortality_se", "RATE", "That of M.", 0.0),
        ],
        plots=[Plot("F beside M and the limit")],
    ),
)
