"""Catch limits against the catch that the year then gives, and the trial years that they take."""

import numpy as np
import pytest

from midas.errors import InputError
from midas.operating_model.catch_limits import _meet_jointly
from midas.operating_model.cohorts import LivingFish
from midas.operating_model.controls import CatchLimit, Controls
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.population import Population
from midas.streams import Streams
from tests.scenarios import FLEET, NET, SNAPPER, STOCK, case

SMALL = {"simulation.individuals": 64, f"{STOCK}.max_age": 12, "monitoring.history": 1}
ONE_STEP = {"simulation.steps_per_year": 1}
TWO_FLEETS = {"fleets.net": NET}
FISHERIES = {
    "plain": {},
    "one step": ONE_STEP,
    "a slot, with release mortality": {
        f"{FLEET}.size_limit": 27.0,
        f"{FLEET}.max_size_limit": 36.0,
        f"{FLEET}.release_mortality": 0.6,
    },
    "small fish, with M by length": {
        **ONE_STEP,
        f"{STOCK}.natural_mortality_by_length": {"model": "gislason"},
        f"{FLEET}.selectivity": {"l50": 5.0},
        f"{FLEET}.initial_f": 0.05,
    },
    "an aggregation, closures and two fleets": {
        **TWO_FLEETS,
        f"{STOCK}.spawning.aggregation": {"catchability": 3, "season": [0.2, 0.4]},
        f"{FLEET}.closed_area.share": 0.4,
        f"{FLEET}.closed_season": [0.6, 0.9],
    },
}


def model_of(*settings):
    return OperatingModel(case(SMALL, *settings))


def year_under(model, effort, *limits, most=None, last_effort=None):
    """Return a model's year 1, from a planned effort and under some limits."""
    population, past = Population([model], [Streams(1, 0)]), model.past_controls[0]
    population.advance([[past if last_effort is None else past._replace(effort=last_effort)]])
    limits = tuple(map(CatchLimit._make, limits))
    return population.advance([[past._replace(effort=list(effort), catch_limits=limits, most_effort=most)]])


def landed(year, stock=0):
    return np.ravel(year.totals(stock).catch_by_fleet)


@pytest.fixture
def trials(monkeypatch):
    tried, try_year = [], LivingFish.try_year

    def counted(*arguments, **keywords):
        tried.append(arguments)
        return try_year(*arguments, **keywords)

    monkeypatch.setattr(LivingFish, "try_year", counted)
    return tried


@pytest.mark.parametrize("settings", FISHERIES.values(), ids=FISHERIES)
def test_a_tac_is_met_from_a_small_f_to_nearly_max_f(settings):
    model = model_of(settings)
    planned = model.fishery.initial_effort
    f = year_under(model, planned).f.item()
    for multiple in np.geomspace(0.01, 4.9 / f, 20):
        tac = landed(year_under(model, planned * multiple)).sum()
        assert landed(year_under(model, planned, (0, None, tac))).sum() == pytest.approx(tac, rel=4e-6)


@pytest.mark.parametrize("settings", FISHERIES.values(), ids=FISHERIES)
def test_a_tac_near_last_years_catch_takes_a_trial_or_two(settings, trials):
    model = model_of(settings)
    planned = model.fishery.initial_effort
    for multiple in 0.9, 1.1:
        trials.clear()
        year_under(model, planned, (0, None, multiple * landed(year_under(model, planned)).sum()))
        assert 1 <= len(trials) <= (1 if model.fishery.steps > 1 else 2)


@pytest.mark.parametrize("multiples", [(1.1, 0.8), (0.1, 10), (0.001, 3)])
def test_limits_by_fleet_lead_back_to_the_efforts_that_catch_them(multiples, trials):
    model = model_of(TWO_FLEETS, {"stocks.snapper": SNAPPER})
    planned = model.fishery.initial_effort
    handline, net = landed(year_under(model, planned * multiples))
    year = year_under(model, planned, (0, 0, handline), (0, 1, net), (1, 0, 1e7))
    assert landed(year) == pytest.approx([handline, net], rel=4e-6)
    assert year.effort.ravel() == pytest.approx(planned * multiples, rel=1e-4)
    assert len(trials) <= 2 * 10


def test_a_ceiling_stops_its_own_fleet_and_the_other_takes_the_rest():
    model = model_of(TWO_FLEETS)
    tac = landed(year_under(model, [0.4, 0.45])).sum()
    year = year_under(model, [0.4, 0.15], (0, None, tac), most=[0.4, np.inf])
    assert year.effort.ravel() == pytest.approx([0.4, 0.45], rel=1e-4)


@pytest.mark.parametrize("tac", [0, 1e-300, 1e-40, 1e-25, 10])
@pytest.mark.parametrize("planned", [1e-60, 1e-33, 0.4])
def test_a_vanishing_limit_or_effort_is_not_taken_for_a_limit_beyond_reach(tac, planned):
    year = year_under(model_of(), [planned], (0, None, tac), last_effort=[planned])
    assert landed(year).item() == pytest.approx(tac, rel=4e-6, abs=1e-30)


def test_limits_that_no_effort_meets_are_explained():
    controls = Controls([1.0], np.ones((1, 1)), (), (CatchLimit(0, 0, 5.0),))
    with pytest.raises(InputError, match="catch limits of 5 t"):
        _meet_jointly(controls, np.ones((1, 1)), 5, lambda effort: np.where(effort < 0.5, 1.0, 9.0)[None])
