"""The state of a stock."""

from dataclasses import replace
from typing import Annotated, Any

import typer

from midas.cli.fit.method import figure, method
from midas.cli.fit.options import (
    AnyM,
    AnyMaturityL50,
    AnyMaturityL95,
    AnySelectivityL50,
    F,
    Linf,
    MaturityL50,
    MaturityL95,
    number_option,
    ogive,
)
from midas.cli.fit.outcome import Outcome, outcome
from midas.cli.fit.sources import LENGTHS, Sample, pooled
from midas.errors import InputError


def _bins_like_r(options: dict[str, Any]) -> dict[str, Any]:
    return {"closed": "right"} if options["like_r"] else {}


@method(replace(LENGTHS, defaults=_bins_like_r), yearly=True, plot="the fitted lengths, selectivity and maturity")
def lbspr(
    sample: Sample,
    linf: Linf,
    m_over_k: Annotated[float, number_option("--m-over-k", "RATIO", "Natural mortality over K.")],
    maturity_l50: MaturityL50,
    maturity_l95: MaturityL95,
    cv_linf: Annotated[float, number_option("--cv-linf", "CV", "Of L∞, between fish.")] = 0.1,
    fecundity_power: Annotated[float, number_option("--fecundity-power", "B", "Eggs go as length to this.")] = 3.0,
    like_r: Annotated[bool, typer.Option("--like-r", help="Compute, and bin raw lengths, as R's LBSPR does.")] = False,
) -> Outcome:
    """SPR, F / M and selectivity from each year's lengths."""
    from midas.estimators.status.lbspr import lbspr

    lengths = sample.data
    if like_r and not sample.account.class_labels:  # the package's own classes reach past L∞ and the largest fish
        lengths = lengths.padded_to(1.1 * max(linf, lengths.mid_lengths[-1]))
    fit = lbspr(
        lengths,
        linf=linf,
        m_over_k=m_over_k,
        maturity=ogive("maturity", maturity_l50, maturity_l95),
        cv_linf=cv_linf,
        fecundity_power=fecundity_power,
        like_r=like_r,
    )
    return outcome(
        fit,
        show="sl50 sl95 f_over_m spr fish",
        meanings={
            "sl50": "length at 50% selection{length}",
            "sl95": "length at 95% selection{length}",
            "f_over_m": "fishing over natural mortality",
        },
        plot=lambda: figure("lbspr", fit, lengths),
    )


@method(LENGTHS, plot="the lengths, split into immature and mature fish")
def immature_catch(sample: Sample, maturity_l50: MaturityL50, maturity_l95: AnyMaturityL95 = None) -> Outcome:
    """The share of the fish caught that are immature."""
    from midas.estimators.status.immature_catch import immature_catch

    maturity = ogive("maturity", maturity_l50, maturity_l95)
    found = immature_catch(pooled(sample), maturity)
    return outcome(
        found,
        show="share fish",
        meanings={"share": "share of the fish, by number, that are immature"},
        plot=lambda: figure("immature_catch", found, sample.data, maturity),
    )


@method(None, plot="F against the thresholds of concern")
def concern(
    f: F,
    reference_f: Annotated[float | None, number_option("--reference-f", "RATE", "Such as F0.1 or F40%.")] = None,
    natural_mortality: AnyM = None,
    selectivity_l50: AnySelectivityL50 = None,
    maturity_l50: AnyMaturityL50 = None,
) -> Outcome:
    """The level of concern: F against a reference F, or against M.

    There is none below 1.5 times the reference, and it is serious above twice. Against M, fish must also be caught
    before they mature.
    """
    from midas.estimators.status.concern import concern_against_m, level_of_concern

    against_m: dict[str, Any] = {
        "natural_mortality": natural_mortality,
        "selectivity_l50": selectivity_l50,
        "maturity_l50": maturity_l50,
    }
    given = [value is not None for value in against_m.values()]
    if reference_f is not None and not any(given):
        found = level_of_concern(f, reference_f=reference_f)
    elif reference_f is None and all(given):
        found = concern_against_m(f, **against_m)
    else:
        raise InputError(
            "Give either --reference-f, or all of --natural-mortality, --selectivity-l50 and --maturity-l50."
        )
    return outcome(
        found,
        show="level ratio reference_f",
        meanings={
            "level": "level of concern",
            "ratio": "F over the reference",
            "reference_f": "the reference, per year",
        },
        plot=lambda: figure("concern", found),
    )
