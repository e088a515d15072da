"""How often each procedure's assessments failed, and why."""

from typing import NamedTuple

from midas.performance.results import Results


class FailureCount(NamedTuple):
    """The failures among some assessments. `causes` has the number for each cause, the commonest first."""

    causes: dict[str, int]
    failed: int
    assessments: int


def failure_counts(results: Results, *, by_stock: bool = False) -> dict[tuple[str, ...], FailureCount]:
    """Count over all cases, by (procedure,) or by (procedure, stock). Those with no failure are left out."""
    counts = {}
    for names, rows in results.failures().groupby(["procedure", "stock"][: 1 + by_stock], sort=False):
        causes = rows.groupby("cause").failures.sum().sort_values(ascending=False)
        made = results.assessments(names[0], stock=names[1] if by_stock else None)
        counts[names] = FailureCount(causes.to_dict(), int(causes.sum()), made)
    return counts
