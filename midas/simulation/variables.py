"""Every array that a run produces: its axes, unit and meaning."""

from dataclasses import dataclass

import numpy as np

from midas.errors import Cause
from midas.management.interface import ESTIMATES, FITS
from midas.scenario.case import Case
from midas.schema.monitoring import FISH_SOURCES

Arrays = dict[str, np.ndarray]

RUN_AXES = ("case", "procedure", "replicate")
FAILURES = ("none", *Cause)  # a failure is stored as its place in this list
FIT_OUTCOMES = ("none", "clean", "warned")  # and so is the outcome of a fit
NOT_RECORDED = -1  # in a whole-number variable, which has no NaN


@dataclass(frozen=True)
class Variable:
    """An array's description. `optional` ones are NaN where there is nothing to record.

    `since` is the first results format that has it. In runs made before that, it reads as `missing`.
    `flags` names the values from 0 up, in one that holds codes.
    """

    axes: tuple[str, ...]
    unit: str
    meaning: str
    dtype: type = np.float32
    optional: bool = False
    since: int = 1
    flags: tuple[str, ...] = ()

    @property
    def missing(self) -> float:
        """The value that stands for one that was not recorded."""
        return np.nan if np.issubdtype(self.dtype, np.floating) else NOT_RECORDED

    @property
    def replicate_axis(self) -> int:
        """The place of `replicate` among the axes of one case's array."""
        return self.axes.index("replicate") - 1

    def index(self, case: int, replicates: slice) -> tuple[int | slice, ...]:
        """Return the index of some replicates of one case."""
        return case, *[slice(None)] * self.replicate_axis, replicates


_STOCK = (*RUN_AXES, "year", "stock")
_FLEET = (*RUN_AXES, "year", "fleet")
_BOTH = (*_STOCK, "fleet")

YEARLY = {
    "ssb": Variable(_STOCK, "t", "Spawning biomass, averaged over the spawning season"),
    "exploitable_biomass": Variable(_STOCK, "t", "Biomass from exploitable_from up, averaged over the year"),
    "biomass": Variable(_STOCK, "t", "Biomass of all fish, averaged over the year"),
    "catch": Variable(_STOCK, "t", "Landings of all fleets"),
    "dead_releases": Variable(_STOCK, "t", "Fish that were released and died"),
    "f": Variable(_STOCK, "1/yr", "True fishing mortality on a fully selected fish"),
    "recruits": Variable(_STOCK, "fish", "The year's cohort, counted at birth"),
    "male_share": Variable(_STOCK, "1", "Males among the mature fish, in a stock with sexes", optional=True),
    "fleet_catch": Variable(_BOTH, "t", "Landings of each fleet"),
    "effort": Variable(_FLEET, "1/yr", "Effort spent, as the F that it puts on a stock of catchability 1"),
    "f_estimate": Variable(_STOCK, "1/yr", "The estimate of this year's F", optional=True),
    "z_estimate": Variable(_STOCK, "1/yr", "The estimate of this year's Z", optional=True),
    **{
        f"assessed_{name}": Variable(_STOCK, unit, f"The {name} of the assessment at this year's end", optional=True)
        for name, unit in ESTIMATES.items()
    },
    "failure": Variable(_STOCK, "1", "Why the assessment at this year's end failed, or 0", np.int8, flags=FAILURES),
    **{
        f"{fit}_fit": Variable(
            _STOCK, "1", f"Whether a fit of {what} at this year's end warned", np.int8, since=2, flags=FIT_OUTCOMES
        )
        for fit, what in FITS.items()
    },
    "advised_effort": Variable(_FLEET, "1/yr", "The effort, or the most effort, advised for the year", optional=True),
    "advised_catch": Variable(_STOCK, "t", "A TAC, on all fleets together", optional=True),
    "advised_fleet_catch": Variable(_BOTH, "t", "A catch limit on one fleet", optional=True),
    "advised_size_limit": Variable(_BOTH, "cm", "A size limit set by the procedure", optional=True),
    "advised_max_size_limit": Variable(
        _BOTH, "cm", "A maximum size limit set by the procedure", optional=True, since=2
    ),
    "advised_closed_area": Variable(_FLEET, "1", "A closed share of the ground set by the procedure", optional=True),
    "closed_season_loss": Variable(_FLEET, "1", "The share of effort lost to the procedure's closed season"),
    **{
        f"sampled_{source}": Variable(_STOCK, "fish", f"Fish taken for {source}. Year 0 counts the history", np.int32)
        for source in FISH_SOURCES
    },
    "sample_shortfall": Variable(_STOCK, "fish", "Fish that samples asked for and could not find", np.int32),
}

_POINT = ("case", "replicate", "stock")

REFERENCE_POINTS = {
    "recruits0": Variable(_POINT, "fish", "Unfished recruits"),
    "biomass0": Variable(_POINT, "t", "Unfished biomass"),
    "exploitable_biomass0": Variable(_POINT, "t", "Unfished exploitable biomass"),
    "ssb0": Variable(_POINT, "t", "Unfished spawning biomass"),
    "msy": Variable(_POINT, "t", "Maximum sustainable yield"),
    "f_msy": Variable(_POINT, "1/yr", "F at MSY"),
    "ssb_msy": Variable(_POINT, "t", "Spawning biomass at MSY"),
    "exploitable_biomass_msy": Variable(_POINT, "t", "Exploitable biomass at MSY"),
    "f01": Variable(_POINT, "1/yr", "F0.1 of yield per recruit", optional=True),
    "fmax": Variable(_POINT, "1/yr", "F at the most yield per recruit", optional=True),
    "f_spr30": Variable(_POINT, "1/yr", "F at an SPR of 30%", optional=True),
    "f_spr40": Variable(_POINT, "1/yr", "F at an SPR of 40%", optional=True),
    "f_collapse": Variable(_POINT, "1/yr", "The F at which the stock no longer replaces itself", optional=True),
    "true_linf": Variable(_POINT, "cm", "L∞ of the central curve, unfished"),
    "true_k": Variable(_POINT, "1/yr", "K of the central curve, unfished"),
    "true_m": Variable(_POINT, "1/yr", "Mean M of the fish above the length at capture"),
    "true_lc50": Variable(_POINT, "cm", "The fleets' mean length at capture"),
}

BY_RUN = YEARLY | {
    "true_target": Variable((*RUN_AXES, "stock"), "1/yr", "The procedure's target, from the truth", optional=True)
}
# These are the same under every procedure.
YEARLY_BY_REPLICATE = {
    "unfished_ssb": Variable(
        ("case", "replicate", "year", "stock"),
        "t",
        "SSB of the same replicate had it never been fished (dynamic B0)",
        optional=True,
        since=2,
    ),
}
VARIABLES = BY_RUN | YEARLY_BY_REPLICATE | REFERENCE_POINTS

DRAWN_VALUE = Variable(("case", "replicate", "setting"), "as the key", "The value drawn", np.float64, optional=True)
DONE = Variable(("case", "replicate"), "1", "1 for a replicate that is in this file, else 0", np.int8)


def stored_variables(*, has_draws: bool) -> dict[str, Variable]:
    """Return what is stored of each replicate. Only a scenario with distributions has draws."""
    return VARIABLES | {"drawn_value": DRAWN_VALUE} if has_draws else VARIABLES


def empty_arrays(case: Case, replicates: int) -> Arrays:
    """Return every variable, unfilled, for some replicates of one case. They have no axis for the case."""
    sizes = {"procedure": len(case.procedures), "replicate": replicates, "year": case.years + 1}
    sizes |= {"stock": len(case.stocks), "fleet": len(case.fleets)}
    return {
        name: np.full([sizes[axis] for axis in variable.axes[1:]], np.nan if variable.optional else 0, variable.dtype)
        for name, variable in VARIABLES.items()
    }
