"""The directions of Pilling et al. (1999) that the full studies confirm, on a few replicates."""

import math

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

import midas
from midas.cli.studies import studies
from midas.operating_model.individuals import birth_times
from midas.studies import catch_lengths, published, tuning
from midas.studies.catch_lengths import mean_lengths
from midas.studies.running import STUDIES
from midas.studies.sensitivity import NO_COHORTS
from midas.studies.spreadsheet import spreadsheet_growth
from midas.studies.store import INITIAL_F, Runs, Store
from midas.studies.tables import bias, mean, share

GRADIENT = "stocks.emperor.growth.density_dependence.gradient"


@pytest.fixture
def store(tmp_path):
    def make(replicates):
        return Store(folder=tmp_path, replicates=replicates, jobs=1, overwrite=False, progress=False)

    return make


def test_figures_worked_by_hand_count_failed_assessments():
    figure = bias(np.array([11.0, np.nan, 13.0]), 10)
    assert (figure.value, figure.error, figure.missing) == pytest.approx((20, 10, 1))
    assert share(np.array([True, False, False, False])).value == 25
    assert math.isnan(mean(np.array([np.nan])).value)


def test_the_gauge_gives_the_mean_length_of_the_sample(store):
    folder = store(2)
    scenario = folder.load("pilling_catch_lengths", {"cases": {}, "sweep": {}})
    sample = midas.simulate(scenario, replicate=1).lengths
    expected = np.average(sample.mid_length_cm, weights=sample["count"])
    assert mean_lengths(Runs.find(folder.run(scenario), "mean_length"))[1] == pytest.approx(expected, rel=1e-5)


def test_table_5_8_fishing_lowers_the_mean_length_and_density_dependence_raises_it(store):
    folder = store(2)
    cases = {"light": {INITIAL_F: 0.05}, "heavy": {INITIAL_F: 1.2}, "dependent": {INITIAL_F: 1.2, GRADIENT: -70}}
    results = folder.run(folder.load("pilling_catch_lengths", {"sweep": {}, "cases": cases}))
    light, heavy, dependent = (mean_lengths(Runs.find(results, "mean_length", case=case)).mean() for case in cases)
    assert light > dependent > 1.05 * heavy


def test_chapter_7_both_methods_overestimate_linf_and_otoliths_are_nearer(store):
    folder = store(10)
    results = folder.run(folder.load("pilling_estimators", {"cases": {}, f"sweep.{INITIAL_F}": [0.05, 0.7]}))
    linf = {
        (method, f): bias(Runs.find(results, method, f=f).estimate("linf"), published.LINF).value
        for method in ("elefan", "otoliths")
        for f in (0.05, 0.7)
    }
    assert abs(linf["otoliths", 0.05]) < linf["otoliths", 0.7] < linf["elefan", 0.05]
    # In percent, with an error of 4.
    assert -35 < bias(Runs.find(results, "otoliths", f=0.7).estimate("z"), 0.7 + published.M).value < 0


def test_elefans_k_follows_its_window_and_not_the_cohorts(store):
    folder = store(8)
    keys = folder.load("pilling_sensitivity").base.model_dump(mode="json", exclude_none=True)["procedures"]
    one_f = {f"sweep.{INITIAL_F}": [0.25]}
    changes = {"years": 0, "procedures": {name: keys[name] for name in ("length_based", "window_11")}, **one_f}
    results = folder.run(folder.load("pilling_sensitivity", changes | {"cases": {"with": {}, "without": NO_COHORTS}}))
    for case in "with", "without":
        narrow, wide = (Runs.find(results, name, case=case) for name in changes["procedures"])
        assert mean(narrow.estimate("k")).value < 0.6 * published.K < mean(wide.estimate("k")).value
        assert narrow.warned("growth").value == 100 * (narrow.yearly("growth_fit") == 2).mean() > 80


def test_no_cohorts_means_births_that_are_even_through_the_year(store):
    peaks = store(2).load("pilling_sensitivity", NO_COHORTS).base.stocks["emperor"].recruitment.peaks
    assert np.histogram(birth_times(peaks, 1200) % 1, 12, (0, 1))[0] == pytest.approx(100, abs=2)


def test_the_simulators_otoliths_agree_with_a_direct_calculation(store):
    folder = store(30)
    scenario = folder.load("pilling_estimators", {"cases": {}, INITIAL_F: 0.05, "procedures.elefan": None})
    simulated = Runs.find(folder.run(scenario), "otoliths")
    for name, direct in zip(("linf", "k"), spreadsheet_growth(scenario.base, as_simulated=True), strict=True):
        one, other = mean(simulated.estimate(name)), mean(direct)
        assert abs(one.value - other.value) < 3 * math.hypot(one.error, other.error) < 0.1 * one.value


def test_chapter_8_density_dependence_makes_the_age_based_procedure_overfish(store):
    folder = store(6)
    procedures = {"age_based": {"growth": "otoliths", "natural_mortality": "ralston"}}
    results = folder.run(folder.load("pilling_management", {INITIAL_F: 0.7, "procedures": procedures}))
    plain, dependent = (Runs.find(results, "age_based", case=case).yearly("f")[:, -1] for case in ("none", "linf_70"))
    assert dependent.mean() > 1.5 * plain.mean()


def test_chapter_8_lengths_underfish_from_a_low_f_and_perfect_information_arrives_within_13_years(store):
    folder = store(8)
    dropped = {f"procedures.{name}": None for name in ("age_based", "length_reestimated", "age_reestimated")}
    results = folder.run(folder.load("pilling_management", {"cases": {}, INITIAL_F: 0.05, **dropped}))
    f01 = results.read("f01").mean()
    assert 0.02 < Runs.find(results, "length_based").yearly("f")[:, -1].mean() < f01 / 2  # its error is 0.03
    assert Runs.find(results, "perfect_information").yearly("f")[:, 13:] == pytest.approx(f01, rel=1e-4)


def test_table_8_4_ages_need_a_multiplier_below_1_from_a_low_f_and_it_is_not_tuned_twice(store, monkeypatch):
    first, reached, _ = tuning.tuned_multiplier(store(3), "light", "age_based")
    assert reached
    assert 0 < first.error < first.value < 1
    monkeypatch.delattr(tuning, "tune")
    assert tuning.tuned_multiplier(store(3), "light", "age_based")[:2] == (first, True)


def test_the_command_prints_ours_beside_the_published_and_resumes(tmp_path, monkeypatch):
    # Each density-dependent case needs its own reference points, which is most of a short run's time.
    monkeypatch.setattr(published, "STARTING_FS", (0.7,))
    load = Store.load
    monkeypatch.setattr(Store, "load", lambda self, name: load(self, name, {INITIAL_F: 0.7}))
    monkeypatch.setitem(STUDIES, "catch_lengths", lambda store: [catch_lengths._established(store)])
    app = typer.Typer(rich_markup_mode=None)
    app.command()(studies)
    arguments = ["catch_lengths", "--replicates", "3", "--jobs", "1", "--out", str(tmp_path)]
    first, again = (CliRunner().invoke(app, arguments) for _ in range(2))
    assert first.exit_code == again.exit_code == 0
    assert all(text in first.stdout for text in ("table 5.8", "±", "(4.4)", "(7.3)"))
    assert again.stdout == first.stdout
    assert "nothing left to do" in again.stderr
    assert midas.open_results(tmp_path / "pilling_catch_lengths_3.h5").scenario.base.replicates == 3
    assert all(name in CliRunner().invoke(app, ["--help"]).stdout for name in STUDIES)


@pytest.mark.parametrize(
    ("names", "options", "message"),
    [(["tunning"], {}, "tuning"), ([], {"replicates": 1}, "2 or more"), ([], {"out": __file__}, "give a folder")],
)
def test_bad_requests_are_refused_before_any_work(names, options, message):
    with pytest.raises(midas.InputError, match=message):
        midas.studies(names, **options)
