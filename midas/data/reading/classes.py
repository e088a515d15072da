"""The edges of length classes, from their labels or for raw lengths."""

from dataclasses import dataclass

import numpy as np

from midas.data.lengths import class_index
from midas.data.reading import limits
from midas.data.reading.records import Records
from midas.errors import InputError

# The width for fish up to each length. With no unit, fish above 300 are likely to be in mm, where 10 is 1 cm.
_WIDTHS = ((3, 0.1), (6, 0.2), (12, 0.5), (200, 1.0), (300, 2.0))
_WIDTHS_BEYOND = {"cm": ((np.inf, 5.0),), None: ((2000, 10.0), (3000, 20.0), (np.inf, 50.0))}
_FEWEST_STEPS = 6  # fewer lengths may all be round by chance


@dataclass(frozen=True)
class Classes:
    """Edges, and how to find the class of a length or label: by `points` if the file has classes, or `bin_width`."""

    edges: np.ndarray
    labels: str | None = None
    points: np.ndarray | None = None
    classes: np.ndarray | None = None
    plus_group: float | None = None
    bin_width: float = 1.0
    closed: str = "left"

    @property
    def width(self) -> float | None:
        """The width, if all share one."""
        widths = np.diff(self.edges)
        return round(float(widths.mean()), 9) if np.ptp(widths) < 1e-6 else None

    def index(self, lengths: np.ndarray) -> np.ndarray:
        """Return the class of each length or label."""
        if self.points is None or self.classes is None:
            return _bin_index(lengths, self.bin_width, self.closed) - round(self.edges[0] / self.bin_width)
        return self.classes[np.searchsorted(self.points, lengths)]


def bins(records: Records, lengths: np.ndarray) -> Classes:
    """Make bins on multiples of the width, from the smallest fish to the largest."""
    distinct = np.unique(lengths[:20_000])
    step = float(np.diff(distinct).min().round(6)) if distinct.size >= 5 else 0.0
    large = float(np.quantile(lengths, 0.99, method="lower"))
    width = records.options.bin_width
    if width is None:
        width = next(width for most, width in _WIDTHS + _WIDTHS_BEYOND[records.log.units["length"]] if large <= most)
        width = max(width, min(step, 1.0)) if step in (0.2, 0.5, 1.0) else width
    if step > 1.01 * width and lengths.size > 3 * distinct.size:
        records.log.warnings.append(
            f"lengths go in steps of {step:g}, so some bins must be empty. Try --bin-width {step:g}."
        )
    _check_number(records, (lengths.max() - lengths.min()) / width, lengths.max())
    if lengths.max() > 3 * large:
        records.log.warnings.append(
            f"{_place(records, lengths.max())}: a length of {lengths.max():g} is over three times that of nearly all "
            "the others. Check it, or give it to --missing."
        )
    if lengths.max() / width > 1e6:
        raise InputError(
            f"{_place(records, lengths.max())}: {lengths.max():g} is a million bins of {width:g}. Check it."
        )
    closed = records.options.closed or "left"
    first, last = _bin_index(np.array([lengths.min(), lengths.max()]), width, closed)
    return Classes(np.round(width * np.arange(first, last + 2), 10), bin_width=width, closed=closed)


def coded(records: Records, lows: np.ndarray, widths: np.ndarray) -> Classes:
    """Make classes from lower bounds whose widths are known. Where those differ, all fish go into the widest."""
    width = float(np.nanmax(widths))
    if np.nanmin(widths) < width:
        records.log.notes.append(f"classes from {np.nanmin(widths):g} cm wide were merged into the widest")
    width = _width_measured(records, lows, width)
    _check_number(records, np.ptp(lows) / width, lows.max())
    points = np.unique(lows)
    steps = class_index(points, width)
    edges, classes = _merged(records, np.round(width * np.arange(steps[0], steps[-1] + 2), 10), steps - steps[0])
    return Classes(edges, "lower", points, classes)


def _width_measured(records: Records, lows: np.ndarray, width: float) -> float:
    """Return the step that the lengths keep to, since surveys often give the code for mm to fish measured by the cm."""
    for step in 1.0, 0.5:
        on_step = np.abs(lows / step - np.round(lows / step)) < 1e-6
        if step > width and on_step.mean() >= 0.95 and np.unique(lows[on_step]).size >= _FEWEST_STEPS:
            records.log.notes.append(
                f"the code gives classes {width:g} cm wide, but lengths go in steps of {step:g} cm, "
                "which was taken as their width"
            )
            return step
    return width


def _bin_index(lengths: np.ndarray, width: float, closed: str) -> np.ndarray:
    return class_index(lengths - 2e-9 * width if closed == "right" else lengths, width)


def labelled(records: Records, low: np.ndarray, high: np.ndarray) -> Classes:
    """Make classes from their labels. A class that is left out has no fish."""
    points, first = np.unique(low, return_index=True)
    _check_number(records, points.size, points[-1])
    uppers = high[first]
    if not np.array_equal(uppers[np.searchsorted(points, low)], high, equal_nan=True):
        twice = low[np.argmax(np.nan_to_num(uppers[np.searchsorted(points, low)]) != np.nan_to_num(high))]
        raise InputError(f"{_place(records, twice)}: two different classes start at {twice:g}. Use one set of classes.")
    if (early := np.isinf(uppers[:-1])).any():
        at = points[early.argmax()]
        raise InputError(
            f"{_place(records, at)}: the plus group {at:g}+ is not the last class. Use one set of classes."
        )
    if np.isfinite(uppers).any():
        kind = "range"
        edges, classes = _from_ranges(records, points, uppers)
    else:
        kind = records.options.class_labels or records.class_labels or "mid"
        edges, classes = _from_points(records, points, kind, plus=bool(np.isinf(uppers[-1])))
    plus_group = float(edges[-2]) if np.isinf(uppers[-1]) else None
    if plus_group is not None:
        records.log.warnings.append(
            f"the last class is a plus group. It was given the usual width, from {plus_group:g}."
        )
    if absent := edges.size - 1 - points.size:
        often = absent > 0.25 * points.size
        (records.log.warnings if often else records.log.notes).append(
            f"classes missing from the file were taken as empty: {absent} of {edges.size - 1}"
            + (". If the classes differ in width, label them as ranges, such as 10-12." if often else "")
        )
    edges, classes = _merged(records, np.round(edges, 10), classes)
    return Classes(edges, kind, points, classes, plus_group)


def _from_points(records: Records, points: np.ndarray, kind: str, *, plus: bool) -> tuple[np.ndarray, np.ndarray]:
    shift = {"lower": 0.0, "mid": 0.5, "upper": 1.0}[kind]
    if plus and points.size > 2:
        # After the mid-lengths 57.5 and 62.5, 65+ is named by its lower bound.
        width = np.diff(points[:-1]).min()
        if np.isclose(points[-1] - points[-2], (1 - shift) * width):
            points = np.append(points[:-1], points[-2] + width)
    if points.size == 1:
        if records.options.bin_width is None:
            raise InputError(f"{_place(records, points[0])}: one class does not show its width. Give --bin-width.")
        width, classes = records.options.bin_width, np.zeros(1, dtype=int)
    else:
        steps = np.diff(points)
        _check_number(records, (points[-1] - points[0]) / steps.min(), points[-1])
        # Labels may be rounded, as when classes of 2.95 are written to one decimal.
        usual = steps[steps < 1.12 * steps.min()].mean()
        classes = np.append(0, np.cumsum(np.round(steps / usual))).astype(int)
        width = (points[-1] - points[0]) / classes[-1]
        if np.abs(points - points[0] - width * classes).max() > 0.06 * width:
            worst = int(np.abs(steps / np.median(steps) - np.round(steps / np.median(steps))).argmax())
            raise InputError(
                f"{_place(records, points[worst + 1])}: the class {points[worst + 1]:g} follows {points[worst]:g}, out "
                "of step with the others. Correct it, label unequal classes as ranges, such as 10-12, or give "
                "--layout fish if these are measured lengths."
            )
    edges = points[0] + width * (np.arange(classes[-1] + 2) - shift)
    if edges[0] < -1e-9:
        raise InputError(
            f"{_place(records, points[0])}: a class {width:g} wide cannot have {points[0]:g} as its "
            f"{'mid-length' if kind == 'mid' else 'upper bound'}. Give --class-labels lower if that is what they are."
        )
    return np.maximum(edges, 0), classes


def _from_ranges(records: Records, lows: np.ndarray, highs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    if (bare := np.isnan(highs)).any():
        at = lows[bare.argmax()]
        raise InputError(f"{_place(records, at)}: {at:g} is one number among ranges. Label all the classes one way.")
    closed = np.isfinite(highs) & (lows >= 0)
    gaps = lows[1:] - highs[:-1]
    if not closed.any() or (gaps < -1e-9).any():
        at = lows[gaps.argmin() + 1] if gaps.size else lows[0]
        raise InputError(f"{_place(records, at)}: the class overlaps another, or has no width. Use one set of ranges.")
    # 10-11.9 and 10-11 end where 12-13.9 and 12-13 begin.
    spans, between = (highs - lows)[closed], gaps[closed[:-1] & closed[1:]]
    slack = between.min() if between.size and between.min() <= spans.min() + 1e-9 else 0.0
    width = float(np.median(spans)) + slack
    lows, highs = lows.copy(), np.where(closed, highs + slack, highs)
    if lows[0] < 0:
        lows[0] = max(highs[0] - width, 0)
        records.log.warnings.append(f"the first class is open. It was given the usual width, from {lows[0]:g}.")
    highs[-1] = highs[-1] if np.isfinite(highs[-1]) else lows[-1] + width
    _check_number(records, (highs[-1] - lows[0]) / width, lows[-1])
    edges, classes = [lows[0]], []
    for low, high in zip(lows, highs, strict=True):
        if low - edges[-1] > 0.25 * width:
            edges += np.linspace(edges[-1], low, max(round((low - edges[-1]) / width), 1) + 1)[1:].tolist()
        edges[-1] = low
        classes.append(len(edges) - 1)
        edges.append(high)
    return np.array(edges), np.array(classes)


def _merged(records: Records, edges: np.ndarray, classes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Merge classes up to --bin-width, with edges on its multiples where the file's edges allow."""
    asked, widths = records.options.bin_width, np.diff(edges)
    if widths.min() < 1e-6:
        raise InputError(f"{records.log.source} has a class of no width, at {edges[widths.argmin()]:g}. Correct it.")
    if asked is None:
        return edges, classes
    width = widths.mean()
    per_bin = round(asked / width)
    if np.ptp(widths) > 1e-6 or not 1 <= per_bin <= limits.CLASSES or abs(asked / width - per_bin) > 0.01:
        raise InputError(
            f"{records.log.source} has classes {width:g} wide, which cannot make bins of {asked:g}. "
            "Give --bin-width a whole multiple of equal classes, or leave it out."
        )
    start = edges[0] / width
    before = round(start) % per_bin if abs(start - round(start)) < 1e-6 else 0
    merged = (classes + before) // per_bin
    if per_bin > 1:
        records.log.notes.append(f"classes {width:g} wide were merged, {per_bin} to a bin")
    return np.maximum(np.round(edges[0] + width * (per_bin * np.arange(merged[-1] + 2) - before), 10), 0), merged


def _check_number(records: Records, classes: float, largest: float) -> None:
    if classes > limits.CLASSES:
        raise InputError(
            f"{_place(records, largest)}: lengths up to {largest:g} make more than the limit of {limits.CLASSES:,} "
            "classes. Check that value, or give a larger --bin-width, with --layout fish for measured lengths."
        )


def _place(records: Records, length: float) -> str:
    rows = records["length"] == length
    return records.place(rows) if rows.any() and "classes across" not in records.layout else records.log.source
