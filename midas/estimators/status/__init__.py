"""Status."""

from dataclasses import replace
from typing import Any

from midas.errors import InputError
from midas.estimators.declaration import Method, Plot
from midas.estimators.options import (
    LINF,
    MATURITY,
    MATURITY_L50,
    REQUIRED,
    SELECTIVITY_L50,
    F,
    M,
    number,
    ogive,
    switch,
)
from midas.estimators.sources import LENGTHS, POOLED_LENGTHS


def _concern(fit: Any, f: float, reference_f: float | None, **against_m: float | None) -> Any:
    given = [value is not None for value in against_m.values()]
    if reference_f is not None and not any(given):
        return fit.concern(f, reference_f=reference_f)
    if reference_f is None and all(given):
        return fit.concern_against_m(f, **against_m)
    raise InputError("Give either --reference-f, or all of --natural-mortality, --selectivity-l50 and --maturity-l50.")


METHODS = (
    Method(
        "lbspr",
        "SPR, F / M and selectivity from each year's lengths.",
        replace(LENGTHS, years="apart", defaults=lambda options: {"closed": "right"} if options["like_r"] else {}),
        [
            LINF,
            number("m_over_k", "RATIO", "Natural mortality over K.", REQUIRED),
            ogive("maturity", MATURITY_L50, number("maturity_l95", "LENGTH", "At which 95% are mature.", REQUIRED)),
            number("cv_linf", "CV", "Of L∞, between fish.", 0.1),
            number("fecundity_power", "B", "Eggs go as length to this.", 3.0),
            switch("like_r", "Compute, and bin raw lengths, as R's LBSPR does."),
        ],
        plots=[Plot("the fitted lengths, selectivity and maturity", with_data=True)],
    ),
    Method(
        "immature_catch",
        "The share of the fish caught that are immature.",
        POOLED_LENGTHS,
        [MATURITY],
        plots=[
            Plot(
                "the lengths, split into immature and mature fish",
                lambda plot, share, lengths, options: plot.immature_catch(share, lengths, options["maturity"]),
            )
        ],
    ),
    Method(
        "concern",
        "The level of concern: F against a reference F, or against M.\n\n"
        "There is none below 1.5 times the reference, and it is serious above twice. Against M, fish must also be "
        "caught before they mature.",
        None,
        [
            F,
            number("reference_f", "RATE", "Such as F0.1 or F40%."),
            *(option.optional() for option in (M, SELECTIVITY_L50, MATURITY_L50)),
        ],
        plots=[Plot("F against the thresholds of concern")],
        call=_concern,
    ),
)
