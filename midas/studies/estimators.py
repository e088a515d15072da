"""Chapter 7: growth and mortality from lengths and from otoliths, in an established and a developing fishery."""

from collections.abc import Mapping

from midas.studies import published
from midas.studies.published import F01, LINF, K, M
from midas.studies.store import WARNED_COLUMNS, Runs, Store
from midas.studies.tables import Row, Statistic, StudyTable, bias, mean, table

METHODS = ("elefan", "otoliths")

# The source ran each only where it expected a difference.
_FISHERIES = {
    "established": (0.25, 0.7, 1.2),
    "established_linf": (0.7, 1.2),
    "established_k": (0.7, 1.2),
    "developing": (0.25, 0.7, 1.2),
    "developing_linf": (0.7, 1.2),
    "developing_k": (0.7, 1.2),
}


def estimators(store: Store) -> list[StudyTable]:
    """Rerun the four studies of section 7.4, with otoliths in all four."""
    results = store.run(store.load("pilling_estimators"))
    fisheries = [(case, f) for case, fs in _FISHERIES.items() for f in fs]
    runs: dict[Row, Runs] = {
        (method, case, f): Runs.find(results, method, case=case, f=f) for method in METHODS for case, f in fisheries
    }
    means: dict[Row, list[Statistic]] = {
        (case, f): [mean(runs[method, case, f].estimate(name)) for method in METHODS for name in ("linf", "k")]
        for case, f in fisheries
    }
    columns = dict(zip(published.GROWTH_MEANS.columns, (1, 3, 1, 3), strict=True))
    return [
        growth_bias("Bias in growth, %, in an established fishery", Runs.by_f(results, METHODS, case="established")),
        table("Mean growth estimates", ["fishery", "F"], columns, means, published.GROWTH_MEANS),
        mortality_bias("Bias, %, in Beverton and Holt's Z, Pauly's M, and what follows from them", runs),
    ]


def growth_bias(title: str, rows: Mapping[Row, Runs]) -> StudyTable:
    """Judge L∞ and K against the source's. A row's key is its method and F."""
    figures = {
        key: [bias(runs.estimate("linf"), LINF), bias(runs.estimate("k"), K), runs.warned("growth")]
        for key, runs in rows.items()
    }
    return table(title, ["growth", "F"], {"L∞": 0, "K": 0, "growth warned": 0}, figures, published.GROWTH_BIAS)


def mortality_bias(title: str, rows: Mapping[Row, Runs]) -> StudyTable:
    """Judge Z, M, F and F0.1 against the source's. A row's key is its method, fishery and F."""
    figures = {}
    for key, runs in rows.items():
        z, m, f = runs.estimate("z"), runs.estimate("m"), float(key[2])
        f01 = F01[str(key[1]).partition("_")[2] or "none"]
        # In chapter 7, Z - M may be negative. The stored F never is.
        figures[key] = [bias(z, f + M), bias(m, M), bias(z - m, f), bias(runs.estimate("target"), f01)]
        figures[key] += runs.all_warned()
    columns = dict.fromkeys(published.MORTALITY_BIAS.columns, 0) | WARNED_COLUMNS
    return table(title, ["growth", "fishery", "true F"], columns, figures, published.MORTALITY_BIAS)
