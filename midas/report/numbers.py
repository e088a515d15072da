"""Numbers as a reader wants to see them."""

import math


def number(value: float | None, digits: int = 3) -> str:
    """Write a number to some significant digits, without an exponent unless it is tiny."""
    if value is None or math.isnan(value):
        return "none"
    if not value or abs(value) < 1e-4 or math.isinf(value):
        return f"{value:.{digits - 1}g}"
    return f"{value:,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def percent(share: float | None, decimals: int = 0) -> str:
    """Write a share of 1 as a percentage."""
    return "none" if share is None or math.isnan(share) else f"{share:.{decimals}%}"


def decimals_for(value: float) -> int:
    """Return the decimals, up to six, that show three digits of a value other than 0."""
    return min(max(2 - math.floor(math.log10(abs(value))), 0), 6)
