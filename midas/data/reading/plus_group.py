"""A last age that holds all older fish too: declared by an option, shown by a label such as 20+, or suspected."""

import numpy as np

from midas.data.reading.records import Records

_FEWEST_AGES, _FEWEST_FISH = 4, 6
_LEAST_SURVIVAL = 0.3
_TIMES_EXPECTED = 1.3
_STANDARD_ERRORS = 2.5
_FISH_BEHIND_SHARES = 200


def find_plus_group(records: Records) -> float | None:
    """Return the plus group of one group of fish, and enter it in the account."""
    names = ["age"] if "age" in records else [name for name in records.frame if name.startswith("reader_")]
    if not names or np.isnan(ages := np.fmax.reduce([records[name] for name in names])).all():
        return None
    counts, log = records.counts, records.log
    if "ring" in records and "fish" in records:
        counts = counts * ~records.frame["fish"].duplicated().to_numpy()
    labels, plus_group = _labelled_ages(records), records.options.age_plus_group
    is_last_alone = labels.size == 1 and labels[0] == np.nanmax(ages) > np.nanmin(ages) and labels[0] >= 1
    if is_last_alone:
        plus_group = min(labels.item(0), plus_group or np.inf)
    elif labels.size and (plus_group is None or labels[0] < plus_group):
        # 0+, 1+, 2+ is a common way to write whole ages.
        log.warnings.append(
            f"ages such as {labels[0]:g}+ were read without the plus. If all the fish from some age up were counted "
            "together, give that age as --age-plus-group."
        )
    if plus_group is not None:
        fish = f"{counts[ages >= plus_group].sum():,.2f}".removesuffix(".00")
        log.notes.append(f"age {plus_group:g} is a plus group: {fish} fish are that old or older")
        return float(plus_group)
    aged = ~np.isnan(ages)
    log.warnings += _full_last_age(np.bincount(ages[aged].astype(np.intp), counts[aged]))
    return None


def _labelled_ages(records: Records) -> np.ndarray:
    """Return the different ages that these records write with a plus, rising."""
    if "upper" in records:
        return np.unique(records["age"][np.isinf(records["upper"])])
    labelled = [ages[np.isin(lines, records["line"])] for lines, ages in records.log.ages_with_plus]
    return np.unique(np.concatenate([[], *labelled]))


def _full_last_age(counts: np.ndarray) -> list[str]:
    """Warn if the oldest age holds far more fish than the decline of those before it would leave."""
    filled = counts.nonzero()[0]
    if filled.size < _FEWEST_AGES:
        return []
    oldest = filled[-1]
    last, before = counts[oldest], counts[oldest - 2 : oldest].sum()
    scale = max(_FISH_BEHIND_SHARES / counts.sum(), 1) if (counts % 1).any() else 1
    decline = counts[counts[:oldest].argmax() : oldest]
    survival = np.clip(decline[1:].sum() / decline[:-1].sum(), _LEAST_SURVIVAL, 1) if decline.size > 2 else 1
    # The last of three ages should hold a binomial share of their fish.
    share, fish = survival**2 / (1 + survival + survival**2), scale * (last + before)
    excess = scale * last - share * fish - 0.5
    is_chance = scale * last < _FEWEST_FISH or excess < _STANDARD_ERRORS * np.sqrt(fish * share * (1 - share))
    if is_chance or last < _TIMES_EXPECTED * before * share / (1 - share):
        return []
    return [
        f"the oldest age, {oldest}, has {last:,.6g} fish, and the age before it has {counts[oldest - 1]:,.6g}. It was "
        f"taken as exact. If it holds all older fish too, give --age-plus-group {oldest}."
    ]
