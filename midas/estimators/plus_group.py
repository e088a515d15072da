"""What the methods share in their treatment of a plus group of ages."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from midas.data.arrays import Floats


def years_survived(counts: list[float]) -> float:
    """Return the years that fish have lived past the first of some successive ages, added up."""
    return sum(step * count for step, count in enumerate(counts))


def censored_survival(counts: "Floats") -> float:
    """Return the likeliest yearly survival, from counts at successive ages of which the last is a plus group."""
    total = years_survived(counts.tolist())
    return float(total / (total + counts[:-1].sum()))


def rough_survival(counts: "Floats") -> float:
    """Return the same from the modal age on, kept clear of 0 and 1. The plus group must hold fish."""
    return min(max(censored_survival(counts[counts[:-1].argmax() :]), 0.01), 0.99)


def left_out_warnings(fish: float, plus_group: float | None) -> list[str]:
    """Say how many fish were left out, if any were."""
    if not fish:
        return []
    return [f"The {fish:,.6g} fish of the plus group, {plus_group:g}+, have no exact age, and were left out."]


def censored_warning(fish: float, plus_group: float) -> str:
    """Say how many fish were taken as at least so old, and what that assumes."""
    return (
        f"The {fish:,.6g} fish of the plus group, {plus_group:g}+, count as that old or older. They are taken to die "
        "and be caught as younger ones are."
    )
