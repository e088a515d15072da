"""Years in which a source is missed, and what each kind of procedure makes of them."""

import numpy as np
import pytest

import midas
from midas.errors import Cause
from midas.management.procedures.rfb import rfb_multiplier
from midas.schema.monitoring import SOURCES
from midas.simulation.variables import FAILURES
from tests.management.test_closed_loop import TRUE_GROWTH, run_one
from tests.observation.test_sampler import collect
from tests.scenarios import scenario, simulate
from tests.simulation.watching import watch

NO_DATA = FAILURES.index(Cause.NO_DATA)


def missing(source, *years):
    return {f"monitoring.{source}.missed.years": list(years)}


def test_named_years_are_missed_unannounced_and_unbilled_and_move_no_other_draw():
    noise = {"years": 2, "monitoring.catch.cv": 0.2, "monitoring.index.cv": 0.2}
    _, whole = watch(SOURCES, noise)
    run, seen = watch(SOURCES, noise, *[missing(source, -1, 1) for source in SOURCES])
    for source in SOURCES:
        assert list(getattr(seen, source)) == [-4, -3, -2, 0, 2]
    assert (seen.catch[2], seen.index[2]) == (whole.catch[2], whole.index[2])
    assert (seen.ages[2].lengths == whole.ages[2].lengths).all()
    assert run["sampled_ages"].tolist() == [4 * 250, 0, 250]
    assert not run["sample_shortfall"][1]
    assert seen.monitoring == whole.monitoring


def test_years_are_missed_at_the_stated_rate_and_sources_apart():
    settings = {"monitoring.history": 200, "simulation.individuals": 1}
    settings |= {f"monitoring.{source}.missed.probability": 0.3 for source in ("catch", "index")}
    catch, index = (set(collect(source, settings)) for source in ("catch", "index"))
    assert [len(catch), len(index), len(catch & index)] == pytest.approx([140, 140, 98], abs=20)


def test_procedures_miss_the_same_years():
    procedures = {
        "few": {"kind": "length_step", "monitoring": {"lengths": {"fish": 50}}},
        "all": {"kind": "length_step"},
    }
    run = simulate({"years": 10, "procedures": procedures, "monitoring.lengths.missed.probability": 0.5})
    few, many = run["sampled_lengths"][:, 0, 1:, 0]
    assert set(few) == {0, 50}
    assert (8 * few == many).all()


@pytest.mark.parametrize(
    ("procedure", "source"),
    [
        ({"total_mortality": "beverton_holt"}, "lengths"),
        ({"total_mortality": "chapman_robson"}, "ages"),
        ({"total_mortality": "otolith_weights"}, "otolith_weights"),
        ({"total_mortality": "age_length_key"}, "age_length_key"),
        ({"total_mortality": "age_length_key"}, "lengths"),
        ({"reestimate_every": 2}, "growth_sample"),
        *[({"kind": kind}, "lengths") for kind in ("lbspr", "length_target", "length_step")],
    ],
)
def test_a_missed_sample_is_a_failure_that_takes_the_fallback(procedure, source):
    run = run_one(procedure | {"fallback": 0.9}, missing(source, 2), {"years": 4})
    assert run["failure"][0].tolist() == [0, 0, NO_DATA, 0, 0]
    assert run["f"][0, 3] == pytest.approx(0.9 * run["f"][0, 2])


def test_a_sample_that_is_taken_every_few_years_and_arrives_late_is_missed_once():
    design = {"monitoring.lengths.every": 3, "monitoring.lengths.lag": 1, "years": 7}
    run = run_one({"kind": "length_step"}, design, missing("lengths", 3))
    assert np.flatnonzero(run["failure"][0]).tolist() == [4]


def test_a_first_growth_sample_that_is_missed_is_taken_the_next_year():
    run = run_one({}, missing("growth_sample", 0), {"years": 2})
    assert run["failure"][0].tolist() == [NO_DATA, 0, 0]
    assert run["sampled_growth_sample"][0].tolist() == [0, 210, 0]


def test_rfb_keeps_each_index_in_its_year_and_fails_without_a_recent_one_or_lengths(monkeypatch):
    gaps = []

    def noting_gaps(index, **others):
        gaps.append([value is None for value in index])
        return rfb_multiplier(index, **others)

    monkeypatch.setattr("midas.management.procedures.rfb.rfb_multiplier", noting_gaps)
    run = run_one(
        {"kind": "rfb", "growth": TRUE_GROWTH}, missing("index", 1, 3, 4), missing("lengths", 6), {"years": 8}
    )
    assert gaps[1] == [False, False, False, True, False]
    assert run["failure"][0, ::2].tolist() == [0, 0, NO_DATA, NO_DATA, 0]
    assert run["advised_catch"][0, 3] == run["advised_catch"][0, 8]


def test_a_tac_starts_from_the_catches_that_were_reported():
    reported = watch(("catch",), {"years": 0})[1].catch
    run = run_one({"kind": "constant_catch"}, missing("catch", -4, -2, 0), {"years": 1})
    assert run["advised_catch"][0, 1] == pytest.approx((reported[-3] + reported[-1]) / 2)
    for procedure in {"kind": "constant_catch"}, {"kind": "length_step", "control": "catch"}:
        run = run_one(procedure, {"monitoring.catch.missed.probability": 1, "years": 1})
        assert (run["failure"] == NO_DATA).all()


def test_the_integrated_procedure_fits_the_years_that_it_has():
    gaps = missing("ages", -3, 1), missing("lengths", 0, 1), missing("catch", -4, 1), missing("growth_sample", 0)
    run = run_one({"kind": "integrated"}, *gaps, {"years": 2})
    assert not run["failure"].any()
    assert run["f_estimate"] == pytest.approx(run["f"], rel=0.5)


def test_simulated_files_leave_out_the_missed_years():
    data = midas.simulate(scenario(missing("ages", -1), missing("growth_sample", 0)))
    assert sorted(set(data.ages.date.str[:4])) == ["2021", "2022", "2023", "2025"]
    assert data.growth_sample.empty
    assert list(data.growth_sample) == list(data.ages)
