"""Chapter 8: twenty years of management, untuned."""

from collections.abc import Mapping

import numpy as np

from midas.studies import published
from midas.studies.store import WARNED_COLUMNS, Runs, Store
from midas.studies.tables import Published, Row, Statistic, StudyTable, mean, share, table

SOURCE_PROCEDURES = ("length_based", "age_based")

# Each measure's heading and decimals.
_MEASURES = {
    "final_biomass_ratio": ("final biomass", 2),
    "years_below_limit": ("years below limit", 1),
    "final_f": ("final F", 2),
    "final_f_miss": ("error in F", 2),
    "mean_catch": ("mean catch", 1),
    "collapse": ("collapse", 2),
    "collapse_under_management": ("managed collapse", 2),
    "assessment_failures": ("failures", 2),
}


def management(store: Store) -> list[StudyTable]:
    """Rerun sections 8.3.1 and 8.3.2, with re-estimation and the age catch curve beside them."""
    results = store.run(store.load("pilling_management"))
    every, compared = results.scenario.base.procedures, (*SOURCE_PROCEDURES, "perfect_information")
    informed = Runs.find(results, "perfect_information", case="none", f=0.05)
    f = informed.yearly("f")
    years: dict[Row, list[Statistic]] = {(0.05,): [mean(np.isclose(f, f[:, -1:], rtol=1e-3).argmax(axis=1))]}
    arrival = "Years for perfect information to reach its target"
    dependent = Runs.by_f(results, every, (0.7, 1.2), case="linf_70")
    return [
        outcomes("Outcomes without density dependence", Runs.by_f(results, every, case="none")),
        outcome_shares("Shares of runs, %, without density dependence", Runs.by_f(results, compared, case="none")),
        table(arrival, ["first F"], {"years": 0}, years, published.YEARS_TO_TARGET),
        outcomes("Outcomes with density dependence in L∞ at -70", dependent),
    ]


def outcomes(title: str, rows: Mapping[Row, Runs], source: Published | None = None) -> StudyTable:
    """Give the source's four measures, the error |ln(final F / true F0.1)|, collapses, failures and warned fits."""
    figures = {}
    for key, runs in rows.items():
        measures = runs.measures()
        figures[key] = [mean(measures[name]) for name in _MEASURES] + runs.all_warned()
    return table(title, ["procedure", "first F"], dict(_MEASURES.values()) | WARNED_COLUMNS, figures, source)


def outcome_shares(title: str, rows: Mapping[Row, Runs]) -> StudyTable:
    """Give the bars of the source's histograms whose heights it states."""
    figures = {}
    for key, runs in rows.items():
        measures, years = runs.measures(), runs.results.scenario.base.years
        final_f, below = measures["final_f"], measures["years_below_limit"]
        figures[key] = [share(final_f < 0.15), on_target(final_f), share(below == 0), share(below == years)]
    columns = dict.fromkeys(published.OUTCOME_SHARES.columns, 0)
    return table(title, ["procedure", "first F"], columns, figures, published.OUTCOME_SHARES)


def on_target(final_f: np.ndarray) -> Statistic:
    """Return the share of runs that end in the source's bar around F0.1."""
    return share((final_f >= 0.35) & (final_f <= 0.45))
