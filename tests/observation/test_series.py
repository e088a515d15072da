"""The yearly series: reported effort, and the index."""

import numpy as np
import pytest
from scipy import stats

from midas.errors import InputError
from midas.observation.observation_model import ObservationModel
from midas.operating_model.layout import CATCH_AND_POPULATION
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.population import Population
from midas.operating_model.year import Year
from midas.streams import Streams
from tests.observation.test_sampler import PLAIN, collect
from tests.operating_model.test_properties import by_age
from tests.reference_model import live_a_year
from tests.scenarios import FLEET, STATUS_QUO, STOCK, case, only, simulate
from tests.simulation.watching import watch

FEW_FISH = {"simulation.individuals": 16}
SURVEY = {"monitoring.index.source": "population"}
CATCHABILITY = 10 ** Streams(case().seed, 0).of("survey catchability", "emperor", 0).uniform(-4, 0)


def test_reported_effort_has_its_cv_in_every_year_and_the_manager_is_not_told_of_it():
    _, seen = watch((), FEW_FISH, {"years": 200, "monitoring.history": 100, "monitoring.effort.cv": 0.3})
    reports = np.array(list(seen.effort.values()))
    assert np.unique(reports).size == 300
    assert stats.kstest(np.log(reports), "norm", (-np.log(1.09) / 2, np.log(1.09) ** 0.5)).pvalue > 0.001
    assert seen.monitoring.effort.cv == 0


def test_a_bias_in_effort_starts_with_management_and_spares_the_index():
    _, true = watch(("index",), FEW_FISH, {"years": 2})
    _, seen = watch(("index",), FEW_FISH, {"years": 2, "monitoring.effort.bias": -0.2})
    assert list(seen.effort.values()) == pytest.approx([1, 1, 1, 1, 1, 0.8, 0.8])
    assert seen.index == true.index
    assert seen.monitoring == true.monitoring


def test_a_closed_year_is_reported_as_no_effort():
    history = {f"{FLEET}.effort_history": {"at": [-4, -3], "values": [0, 1], "interpolate": False}}
    _, seen = watch((), FEW_FISH, history, {"years": 0, "monitoring.effort.cv": 0.3})
    assert seen.effort[-4] == 0 < seen.effort[-3]


def test_errors_in_effort_do_not_mislead_perfect_information():
    settings = FEW_FISH, only("perfect_information"), {"years": 4}
    misreported = simulate(*settings, {"monitoring.effort": {"cv": 0.5, "bias": -0.5}})
    assert (misreported["f"] == simulate(*settings)["f"]).all()


def test_a_survey_follows_the_closed_form_in_its_own_season():
    design = {"source": "population", "season": [0.67, 0.8], "selectivity": {"l50": 15.0, "l75": 19.0}}
    _, seen = watch(("index",), PLAIN, FEW_FISH, {"years": 0, "monitoring.index": design})
    start = np.arange(17)[:, None] + [0.6, 0.7]
    z, length = np.where(start < 4, 0.4, 0.8), 48.5 * -np.expm1(-0.14 * (start + 0.05 + 0.78))
    alive = 1e9 * np.exp(-0.4 * start - 0.4 * np.maximum(start - 4, 0)) * -np.expm1(-0.1 * z) / (0.1 * z)
    tonnes = (alive * 8.06e-8 * length**2.74 / (1 + 3 ** ((15 - length) / 4))).sum(axis=0) @ [3 / 13, 10 / 13]
    assert seen.index[0] == pytest.approx(CATCHABILITY * tonnes, rel=1e-4)


def test_a_survey_agrees_with_the_spawning_biomass_of_the_plain_reference():
    gear, season = {"l50": 24.0, "l75": 25.0}, [0.05, 0.32]
    males = {"growth": {"linf": 55.0, "k": 0.12}, "weight": {"a": 2e-5, "b": 3.1}}
    shared = FEW_FISH, STATUS_QUO, {f"{STOCK}.males": males, f"{STOCK}.recruitment.peaks": []}
    model = OperatingModel(
        case(*shared, SURVEY, {"monitoring.index.selectivity": gear, "monitoring.index.season": season})
    )
    streams, observation = Streams(model.case.seed, 0), ObservationModel(model)
    population = Population([model], [streams])
    before = population.branch(1).stocks[0]
    year, old = Year(population.start_year([[model.past_controls[population.year]]]), 0, 0), before.living[0].fish
    population.live(0, observation.records([CATCH_AND_POPULATION]))

    as_spawners = case(*shared, {f"{STOCK}.maturity": gear, f"{STOCK}.spawning": {"season": season, "sexes": "both"}})
    # The newborn are too small for the gear, and the oldest cohort is dropped. Nothing here depends on age.
    length, linf, k, number = (by_age(values, year.year - 1)[:-1] for values in (*old[:3], old.number[0]))
    fish = length, linf, k, number * before.recruits[0, 0, :-1, None, None]
    kg = sum(
        live_a_year(as_spawners, sex, 0, *(values[:, sex, :16].ravel() for values in fish))[2]["ssb"] for sex in (0, 1)
    )
    index = observation.samplers["same"][0].collect("index", year, streams).data
    assert index == pytest.approx(CATCHABILITY * kg / 1000, rel=1e-4)


def test_a_survey_goes_on_without_fishing_and_its_level_tells_nothing():
    unfished = PLAIN, FEW_FISH, SURVEY, {f"{FLEET}.initial_f": 0, "monitoring.history": 2}
    years = collect("index", *unfished, replicates=100)
    first, last = (np.array([sample.data for sample in years[year]]) for year in (-1, 0))
    assert last == pytest.approx(first, rel=1e-5)
    assert stats.kstest(np.log10(last / last[0] * CATCHABILITY), "uniform", (-4, 4)).pvalue > 0.001


def test_a_survey_in_another_season_moves_no_sample_and_each_branch_has_its_own():
    rfb = {"kind": "rfb", "monitoring": {"index": {"source": "population", "season": [0.0, 0.9], "cv": 0.1}}}
    others = only("length_based", "fully_age_based")["procedures"]
    cautious = {"cautious": rfb | {"precaution": 0.5}}
    together = simulate({"years": 4, "procedures": others | cautious | {"rfb": rfb}})
    without, alone = simulate({"years": 4, "procedures": others}), simulate({"years": 4, "procedures": {"rfb": rfb}})
    assert (together["f"][:2] == without["f"]).all()
    assert (together["f"][3] == alone["f"]).all()
    assert not alone["failure"].any()


@pytest.mark.parametrize(
    ("index", "message"),
    [
        ({"season": [0.1, 0.2]}, "monitoring.index.season is only for a survey"),
        ({"selectivity": {"l50": 9.0}}, "monitoring.index.selectivity is only for a survey"),
        ({"source": "population", "fleet": "handline"}, "monitoring.index.fleet is given for a survey"),
        ({"source": "population", "season": [0.9, 0.2]}, "monitoring.index.season .* New Year"),
        ({"source": "population", "selectivity": {"l50": 150.0}}, "monitoring.index.selectivity.l50 is 150"),
    ],
)
def test_a_survey_that_makes_no_sense_is_refused(index, message):
    with pytest.raises(InputError, match=message):
        case({"monitoring.index": index})
