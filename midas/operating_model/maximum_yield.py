"""MSY: the highest peak of one stock's equilibrium yield, as all fleets scale together."""

import math

import numpy as np

from midas.errors import InputError
from midas.operating_model.equilibrium import Equilibria, Fished
from midas.operating_model.fixed_point import TOLERANCE, Estimate
from midas.operating_model.peaks import Curve, Peak, climb, refine, vertex
from midas.operating_model.per_recruit import LEAST_INTERPOLATED, OneCohort

# The spacing, in ln F, of the grids that look for peaks. A refuge or a dome can give a curve more than one.
_SERIES_GRID, _PILOT_GRID = 0.25, 0.5
_GRID_SPAN = 6.0
_GRID_TOLERANCE, _PILOT_TOLERANCE = 0.01, 2e-4  # of the densities
_PILOT_WIDTH = 0.13
_CONTENDER = 0.85  # a peak of the grid with less than this share of the best cannot overtake it


def maximum_yield(equilibria: Equilibria, index: int, f_collapse: float | None) -> Peak:
    """Return F_MSY, with the yield, the spawning biomass and the exploitable biomass there."""
    highest = f_collapse or equilibria.fishery.case.simulation.max_f
    series, recruitment = equilibria.per_recruit_curves[index], equilibria.curves[index]

    def recruits_at(f: float) -> float:
        return recruitment.equilibrium(max(series.ssb(f), 1e-300))

    def catch_at(f: float) -> list[float]:
        return [recruits_at(f) * series.catch(f)]

    rates = _grid(highest, _SERIES_GRID)
    yields = [catch_at(f)[0] for f in rates]
    f_msy = rates[0]  # if nothing is ever caught
    if equilibria.interacts or equilibria.fishery.stocks[index].gradients.any():
        # Density dependence moves the peaks that gear and recruitment make. Interactions can make new ones.
        first_peak = next((f for f, low, high in zip(rates, yields, yields[1:], strict=False) if high <= low), highest)
        for pilot in equilibria.pilot, equilibria.cohort:  # a small cohort may have no fish large enough to catch
            search = _SearchWithFeedback(equilibria, pilot, index, first_peak, highest)
            if starts := search.scan(first_peak / (30 if equilibria.interacts else 2), collapses=bool(f_collapse)):
                return max(map(search.peak_near, starts), key=lambda peak: peak.values[0])
    elif starts := _contenders(rates, yields, _SERIES_GRID):
        f_msy = max((_narrow_down(catch_at, f, highest) for f in starts), key=catch_at)

    biomasses, unfished = (series.ssb(f_msy), series.exploitable_biomass(f_msy)), equilibria.unfished[index].per_recruit
    if min(biomasses[0] / unfished.ssb, biomasses[1] / unfished.exploitable_biomass) < LEAST_INTERPOLATED:
        per_recruit = equilibria.per_recruit(index, f_msy * equilibria.effort_per_f[index])
        if not per_recruit.ssb:  # with no spawner left, even constant recruitment fails
            return maximum_yield(equilibria, index, 0.95 * f_msy)
        biomasses = per_recruit.ssb, per_recruit.exploitable_biomass
    return Peak(f_msy, [recruits_at(f_msy) * value for value in (series.catch(f_msy), *biomasses)], 0.0)


def _grid(highest: float, spacing: float) -> list[float]:
    return [highest * math.exp(-spacing * step) for step in range(round(_GRID_SPAN / spacing), -1, -1)]


def _contenders(rates: list[float], yields: list[float], spacing: float) -> list[float]:
    """Return roughly the F of each peak of a grid that may be the highest. There is none if nothing is ever caught."""
    least, starts = _CONTENDER * max(yields), []
    for f, below, middle, above in zip(rates, [-1.0, *yields], yields, [*yields[1:], -1.0], strict=False):
        if middle > max(below, least) and middle >= above:
            peak = vertex(f, spacing, [below], [middle], [above]) if min(below, above) >= 0 else None
            starts.append(peak.f if peak else f)
    return starts


def _narrow_down(curve: Curve, f: float, highest: float) -> float:
    for width in 0.05, 0.005, 0.0002:
        f = climb(curve, f, width, highest).f
    return f


class _Densities:
    """The densities that are known at some F, from which those at any other are guessed."""

    def __init__(self, typical_f: float) -> None:
        self._typical_f = typical_f
        self._known: dict[float, np.ndarray] = {}

    def __bool__(self) -> bool:
        return bool(self._known)

    def add(self, f: float, density: np.ndarray) -> None:
        self._known[round(self._place(f), 9)] = density

    def around(self, f: float, points: int = 3) -> "_Densities":
        """Return only the nearest few, whose guesses then change smoothly with F."""
        place, nearest = self._place(f), _Densities(self._typical_f)
        nearest._known = dict(sorted(self._known.items(), key=lambda known: abs(known[0] - place))[:points])
        return nearest

    def guess(self, f: float, points: int = 3) -> np.ndarray | float:
        """Return the polynomial through the nearest few, or 0 if none is known."""
        place, near = self._place(f), self.around(f, points)._known
        weights = [math.prod((place - other) / (one - other) for other in near if other != one) for one in near]
        return np.dot(weights, list(near.values())) if near else 0.0

    def _place(self, f: float) -> float:
        return f / (f + self._typical_f)  # densities fall about in a line with this


class _SearchWithFeedback:
    """A search in which each equilibrium starts from those before it. The pilot cohort does all but the last few."""

    def __init__(self, equilibria: Equilibria, pilot: OneCohort, index: int, typical_f: float, highest: float) -> None:
        self._equilibria, self._index, self._typical_f, self._highest = equilibria, index, typical_f, highest
        self._pilot = Fished(equilibria, pilot, equilibria.effort_per_f[index])
        self._full = Fished(equilibria, equilibria.cohort, equilibria.effort_per_f[index])
        self._scanned = _Densities(typical_f)
        self._latest = Estimate(equilibria.undepleted)

    def scan(self, lowest: float, *, collapses: bool) -> list[float]:
        """Return roughly the F of each peak. F rises, so as to follow the unfished stock's equilibrium."""
        rates, yields = [f for f in _grid(self._highest, _PILOT_GRID) if f >= lowest], []
        self._scanned.add(0, self._equilibria.undepleted)
        for f in rates[: len(rates) - collapses]:
            yields.append(self._settle(self._pilot, f, self._scanned.guess(f), _GRID_TOLERANCE, doubt=0.5)[0])
            self._scanned.add(f, self._latest.x)
        return _contenders(rates, yields + [0.0] * collapses, _PILOT_GRID)

    def peak_near(self, f: float) -> Peak:
        """Climb with the pilot cohort, and then with the full one. Each learns how far off its guesses are."""
        scanned = self._scanned.around(f)
        density = np.maximum(scanned.guess(f), 0)
        self._latest = Estimate(density, self._pilot.slopes(density, f), doubt=0.1)
        pilot_errors, full_errors = _Densities(self._typical_f), _Densities(self._typical_f)

        def pilot(f: float) -> tuple[float, ...]:
            guess = scanned.guess(f)
            values = self._settle(self._pilot, f, guess + pilot_errors.guess(f, 2), _PILOT_TOLERANCE)
            pilot_errors.add(f, self._latest.x - guess)
            return values

        def full(f: float) -> tuple[float, ...]:
            guess = scanned.guess(f) + pilot_errors.guess(f)
            values = self._settle(self._full, f, guess + full_errors.guess(f, 2), doubt=0 if full_errors else 1)
            full_errors.add(f, self._latest.x - guess)
            return values

        rough = climb(pilot, f, _PILOT_WIDTH, self._highest)
        return refine(full, rough, self._highest, is_smooth=not self._equilibria.interacts)

    def _settle(
        self, fished: Fished, f: float, guess: np.ndarray | float, tolerance: float = TOLERANCE, doubt: float = 0
    ) -> tuple[float, ...]:
        """Solve from a guess, with the latest slopes. `doubt` is the least to be had of them."""
        start = Estimate(np.maximum(guess, 0), self._latest.slopes, max(self._latest.doubt, doubt))
        try:
            self._latest, tallies = fished.settle(start, f, tolerance)
        except InputError:  # only the full cohort can say that there is no steady state
            if fished is self._full:
                raise
            self._latest, tallies = self._full.settle(start, f, tolerance)
        *_, totals = fished.recruited(self._index, tallies[self._index])
        return totals.catch, totals.ssb, totals.exploitable_biomass
